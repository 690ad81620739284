import RPP.Pisa.Run

/-!
# A step is undone by the step backwards

All but the output, which is never taken back. The conditions are `Instruction.Reversible`.
-/

namespace RPP.Pisa

/-- It does not read the register that it changes, and is not `EMIT`. -/
def Instruction.Reversible : Instruction → Prop
  | .ADD d s | .SUB d s | .XOR d s | .RLV d s | .RRV d s | .EXCH d s | .ANDIX d s _ | .ORIX d s _
  | .SLTIX d s _ | .SLLX d s _ | .SRAX d s _ | .SRLX d s _ => s ≠ d
  | .ANDX d s t | .ORX d s t | .NORX d s t | .SLTX d s t | .SLLVX d s t | .SRAVX d s t
  | .SRLVX d s t => s ≠ d ∧ t ≠ d
  | .EMIT _ => False
  | _ => True

/-- `RR` rotates to the right. -/
theorem rotateLeft_neg (a amount : Word) :
    a.rotateLeft (-amount).toNat = a.rotateRight amount.toNat := by
  have : (-amount).toNat % 32 = (32 - amount.toNat % 32) % 32 := by
    rw [BitVec.toNat_neg]; omega
  ext i hi
  simp only [BitVec.getElem_rotateLeft, BitVec.getElem_rotateRight, this]
  split <;> split <;> first | omega | (congr 1; omega)

theorem rotateLeft_cancel (a amount : Word) :
    (a.rotateLeft amount.toNat).rotateLeft (-amount).toNat = a := by
  rw [rotateLeft_neg]
  ext i hi
  simp only [BitVec.getElem_rotateLeft, BitVec.getElem_rotateRight]
  split <;> split <;> first | omega | (congr 1; omega)

namespace State

/-- `turn`, in the middle of a step. -/
def flip (σ : State) : State := { σ with br := -σ.br, forwards := !σ.forwards }

def withOut (σ : State) (out : List Output) : State := { σ with out }

theorem turn_advance (σ : State) : σ.advance.turn = σ.flip := by
  obtain ⟨reg, mem, pc, br, forwards, out⟩ := σ
  by_cases zero : br = 0#32 <;> cases forwards <;>
    simp [turn, advance, flip, directed, zero, BitVec.add_assoc, BitVec.add_right_neg]

/-- Turning round twice changes nothing. -/
theorem turn_turn (σ : State) : σ.turn.turn = σ := by
  rw [show σ.turn = σ.flip.advance from rfl, turn_advance]
  simp [flip]

theorem pc_execute (σ : State) (instruction) : (σ.execute instruction).pc = σ.pc := by
  cases instruction <;> rfl

private theorem restored {α} [DecidableEq α] (f : α → Word) (d : α) (value : Word) :
    (fun r => if r = d then f d else if r = d then value else f r) = f := by
  funext r; by_cases h : r = d <;> simp [h]

variable {σ : State} {out : List Output} {d : Register} {a b : Word}

private theorem add_undone (same : b = a) :
    ((σ.add d a).flip.withOut out).add d b = σ.flip.withOut out := by
  obtain ⟨_, _, _, _, _ | _, _⟩ := σ <;>
    simp [same, add, set, flip, withOut, directed, restored, BitVec.add_neg_eq_sub,
      BitVec.add_sub_cancel, BitVec.sub_add_cancel]

private theorem rotate_undone (same : b = a) :
    ((σ.rotate d a).flip.withOut out).rotate d b = σ.flip.withOut out := by
  have opposite (value) : ((σ.set d value).flip.withOut out).directed a = -σ.directed a := by
    obtain ⟨_, _, _, _, _ | _, _⟩ := σ <;> simp [set, flip, withOut, directed]
  simp only [same, rotate, opposite]
  simp only [set, flip, withOut, ↓reduceIte, rotateLeft_cancel, restored]

private theorem xor_undone (same : b = a) :
    ((σ.xor d a).flip.withOut out).xor d b = σ.flip.withOut out := by
  simp [same, xor, set, flip, withOut, restored, BitVec.xor_assoc]

private theorem branch_undone (taken : Bool) :
    ((σ.branch taken a).flip.withOut out).branch taken a = σ.flip.withOut out := by
  cases taken <;> simp [branch, flip, withOut, BitVec.neg_add, BitVec.sub_add_cancel]

theorem execute_undone {instruction : Instruction} (reversible : instruction.Reversible)
    (σ : State) (out) :
    ∃ out', ((σ.execute instruction).flip.withOut out).execute instruction
      = σ.flip.withOut out' := by
  have kept {d s value} (other : s ≠ d) : ((σ.set d value).flip.withOut out).reg s = σ.reg s :=
    if_neg other
  cases instruction
  case EMIT => contradiction
  case SHOW | START | FINISH | DATA => exact ⟨_, rfl⟩
  all_goals refine ⟨out, ?_⟩
  case ADDI => exact add_undone rfl
  case ADD => exact add_undone (kept reversible)
  case SUB => exact add_undone (congrArg _ (kept reversible))
  case RL | RR => exact rotate_undone rfl
  case RLV => exact rotate_undone (kept reversible)
  case RRV => exact rotate_undone (congrArg _ (kept reversible))
  case BRA | BEQ | BNE | BGEZ | BGTZ | BLEZ | BLTZ => exact branch_undone _
  case RBRA => simp [execute, branch, flip, withOut, BitVec.neg_add, BitVec.sub_add_cancel]
  case NEG => simp [execute, set, flip, withOut, restored]
  case EXCH => simp [execute, set, store, flip, withOut, restored, if_neg reversible]
  case SWAPBR =>
    obtain ⟨_, _, _, _, _ | _, _⟩ := σ <;> simp [execute, set, flip, withOut, directed, restored]
  case XORI => exact xor_undone rfl
  case XOR | ANDIX | ORIX | SLTIX | SLLX | SRAX | SRLX =>
    exact xor_undone (by simp only [execute, xor, kept reversible])
  all_goals exact xor_undone (by simp only [execute, xor, kept reversible.1, kept reversible.2])

end State

/-- The step backwards is the same instruction, and can only stop by halting. -/
private theorem undone {code : Program} {σ τ} (stepped : step code σ = .ok τ)
    (reversible : ∀ instruction, code[σ.pc.toNat]? = some instruction → instruction.Reversible)
    (out) :
    ∃ instruction out', code[σ.pc.toNat]? = some instruction ∧ (τ.turn.withOut out).pc = σ.pc ∧
      ((τ.turn.withOut out).execute instruction).advance = σ.turn.withOut out' ∧
      instruction.stop code (τ.turn.withOut out)
        = if instruction matches .START | .FINISH then some .halted else none := by
  unfold step at stepped
  split at stepped; contradiction
  rename_i instruction fetched
  split at stepped; contradiction
  rename_i goes
  cases stepped
  have reversible := reversible instruction fetched
  obtain ⟨out', back⟩ := σ.execute_undone reversible out
  rw [State.turn_advance]
  refine ⟨instruction, out', fetched, σ.pc_execute _, by rw [back]; rfl, ?_⟩
  cases instruction
  case DATA => contradiction
  case START | FINISH => obtain ⟨_, _, _, _, _ | _, _⟩ := σ <;> first | rfl | contradiction
  case EXCH d s =>
    have : ((σ.execute (.EXCH d s)).flip.withOut out).reg s = σ.reg s := if_neg reversible
    exact (congrArg (fun address => if code.isCode address then _ else _) this).trans goes
  all_goals rfl

/-- After turning round, the next step undoes the last. `START` and `FINISH` change nothing, and
halt the way back. -/
theorem step_undone {code : Program} {σ τ instruction}
    (fetched : code[σ.pc.toNat]? = some instruction) (reversible : instruction.Reversible)
    (inner : instruction ≠ .START ∧ instruction ≠ .FINISH)
    (stepped : step code σ = .ok τ) : ∃ out, step code τ.turn = .ok (σ.turn.withOut out) := by
  obtain ⟨_, out, same, pc, back, stop⟩ := undone stepped (by simp_all) τ.turn.out
  cases fetched.symm.trans same
  rw [show τ.turn.withOut τ.turn.out = τ.turn from rfl] at pc back stop
  have : instruction.stop code τ.turn = none := by
    rw [stop]; split <;> simp_all
  exact ⟨out, by simp only [step, pc, fetched, this, back]⟩

/-- A run is retraced by as many steps, as `rpp pisa --round-trip` does it. -/
theorem Steps.undone {code : Program} {n σ τ}
    (reversible : ∀ instruction ∈ code, instruction.Reversible) (steps : Steps code n σ τ) :
    ∃ out, run code true n τ.turn none = (0, σ.turn.withOut out, none) := by
  suffices ∀ more, ∃ out, run code true (more + n) τ.turn none
      = run code true more (σ.turn.withOut out) none by simpa [run] using this 0
  induction steps with
  | @refl σ => exact fun _ => ⟨σ.turn.out, rfl⟩
  | @step n σ next τ stepped _ ih =>
    intro more
    obtain ⟨out, rest⟩ := ih (more + 1)
    obtain ⟨instruction, out', fetched, pc, back, stop⟩ :=
      Pisa.undone stepped (fun _ h => reversible _ (List.mem_of_getElem? h)) out
    have goes : code.stop true (next.turn.withOut out) = none := by
      simp only [Program.stop, pc, fetched, stop]
      split <;> rfl
    refine ⟨out', ?_⟩
    rw [show more + (n + 1) = more + 1 + n by omega, rest]
    simp only [run, goes, pc, fetched, back, Option.map_none]

end RPP.Pisa
