import RPP.Stack.Emit.Code
import RPP.Stack.StepsProof

/-! # What the machine does at each cell of code -/

namespace RPP.Stack.Emit

open Pisa (Instruction Register)

/-- The machine between two steps. -/
structure Point where
  state : State
  pc : Word
  br : Word
  back : Bool

/-- `DIR`. -/
def heading (back : Bool) : Word := bif back then -1 else 1

def registers (s : State) (r : Register) : Word := if r = 0 then 0 else s.reg (.cpu r)

variable (program : Pisa.Program)

/-- A cell that may not be touched is as it was loaded. -/
def Point.machine (p : Point) : Pisa.State where
  reg := registers p.state
  mem address := (p.state.mem address).getD (program.load.mem address)
  pc := p.pc
  br := p.br
  forwards := !p.back
  out := p.state.out.map .shown

/-- No instruction may be touched. -/
def Guarded (s : State) : Prop := ∀ address, program.isCode address → s.mem address = none

/-- The machine goes from one point to the other. -/
def Leads (p q : Point) : Prop :=
  Guarded program p.state →
    Guarded program q.state ∧ ∃ n, Pisa.Steps program n (p.machine program) (q.machine program)

variable {program} {p q last : Point} {s t : State} {pc br target : Word} {back : Bool}
  {i : Instruction} {d : Register} {r : Reg} {a b : Operand}

theorem Leads.refl : Leads program p p := fun guarded => ⟨guarded, 0, .refl⟩

theorem Leads.trans (first : Leads program p q) (rest : Leads program q last) :
    Leads program p last := fun guarded =>
  have ⟨guarded, _, first⟩ := first guarded
  have ⟨guarded, _, rest⟩ := rest guarded
  ⟨guarded, _, first.trans rest⟩

theorem Leads.to (leads : Leads program p q) (same : q = last) : Leads program p last :=
  same ▸ leads

/-- The second half of a step. -/
def Point.advance (p : Point) : Point :=
  { p with pc := p.pc + if p.br = 0 then heading p.back else p.br }

theorem Leads.step (found : program[p.pc.toNat]? = some i)
    (goes : Guarded program p.state →
      i.stop program (p.machine program) = none ∧ Guarded program q.state)
    (does : (p.machine program).execute i = q.machine program) : Leads program p q.advance := by
  refine fun guarded => ⟨(goes guarded).2, 1, .step ?_ .refl⟩
  have : program[(p.machine program).pc.toNat]? = some i := found
  simp only [Pisa.step, this, (goes guarded).1, does]
  obtain ⟨_, _, _, _ | _⟩ := q <;> rfl

theorem register_eq (known : register r = some d) : r = .cpu d ∧ d ≠ 0 := by
  cases r <;> simp only [register, Option.ite_none_right_eq_some, reduceCtorEq] at known
  obtain ⟨⟨positive, small⟩, ⟨⟩⟩ := known
  simp [Fin.ext_iff, Nat.mod_eq_of_lt small]; omega

theorem registers_register (known : register r = some d) : registers s d = s.reg r := by
  simp [registers, register_eq known]

theorem registers_source (known : source a = some d) : registers s d = s.get a := by
  cases a with
  | reg r => exact registers_register known
  | const value =>
    obtain ⟨rfl, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 known
    rfl

theorem machine_set (known : register r = some d) (value : Word) :
    (Point.machine program ⟨s, pc, br, back⟩).set d value =
      Point.machine program ⟨s.set r value, pc, br, back⟩ := by
  obtain ⟨rfl, proper⟩ := register_eq known
  refine Pisa.State.ext (funext fun other => ?_) rfl rfl rfl rfl rfl
  by_cases other = d <;> simp [Pisa.State.set, Point.machine, registers, Fin.val_inj, *]

private theorem rotateLeft_neg (x amount : Word) :
    x.rotateLeft (-amount).toNat = x.rotateRight amount.toNat := by
  ext i within
  simp only [BitVec.getElem_rotateRight, BitVec.getElem_rotateLeft, BitVec.toNat_neg]
  have := amount.isLt
  split <;> split <;> (congr 1; omega)

private theorem either_eq {immediate plain}
    (known : either a immediate plain = some i) (s : State) :
    i = immediate (s.get a) ∨ ∃ t, i = plain t ∧ registers s t = s.get a := by
  cases a with
  | reg r =>
    obtain ⟨t, found, rfl⟩ := Option.map_eq_some_iff.1 known
    exact .inr ⟨t, rfl, registers_register found⟩
  | const value =>
    cases known
    split
    next zero => exact .inr ⟨0, rfl, zero.symm⟩
    · exact .inl rfl

/-- Backwards, the instruction of an update does the inverse. -/
private theorem execute_instruction {how : Update} (known : instruction how d a b = some i)
    (m : Pisa.State) (same : m.reg = registers s) :
    i.stop program m = none ∧ m.execute i =
      m.set d ((bif m.forwards then how else how.inverse).apply (m.reg d) (s.get a) (s.get b)) := by
  have rotate := rotateLeft_neg
  cases how <;>
    simp only [instruction, Option.bind_eq_some_iff, Option.map_eq_some_iff] at known
  case' neg => cases known
  case' add | sub | xor | rl | rr => obtain rfl | ⟨t, rfl, second⟩ := either_eq known s
  case' orx | sltx =>
    obtain ⟨_, first, _, second, rfl⟩ := known
    have first := registers_source (s := s) first
    have second := registers_source (s := s) second
  case' andx | sllx | srax =>
    obtain ⟨_, first, last⟩ := known
    have first := registers_source (s := s) first
    obtain rfl | ⟨t, rfl, second⟩ := either_eq last s
  all_goals
    refine ⟨rfl, congrArg (m.set d) ?_⟩
    cases forwards : m.forwards <;>
      simp only [Pisa.State.directed, Update.inverse, Update.apply, cond, BitVec.sub_eq_add_neg,
        BitVec.neg_neg, Bool.false_eq_true, if_true, if_false, *] <;> rfl

theorem Leads.update {how : Update} (found : program[pc.toNat]? = some i)
    (target : register r = some d)
    (known : instruction (bif back then how.inverse else how) d a b = some i) :
    Leads program ⟨s, pc, 0, back⟩
      ⟨s.set r (how.apply (s.reg r) (s.get a) (s.get b)), pc + heading back, 0, back⟩ := by
  have ⟨goes, does⟩ :=
    execute_instruction (program := program) known (Point.machine program ⟨s, pc, 0, back⟩) rfl
  refine .step (q := ⟨s.set r _, pc, 0, back⟩) found (⟨goes, ·⟩) (does.trans ?_)
  rw [← machine_set target, ← registers_register target]
  cases back
  · rfl
  · cases how <;> rfl

theorem Leads.exch {address e value} (found : program[pc.toNat]? = some (.EXCH d e))
    (first : register r = some d) (second : register address = some e)
    (held : s.mem (s.reg address) = some value) :
    Leads program ⟨s, pc, 0, back⟩
      ⟨(s.store (s.reg address) (s.reg r)).set r value, pc + heading back, 0, back⟩ := by
  refine .step (q := ⟨(s.store _ _).set r value, pc, 0, back⟩) found (fun guarded => ?_) ?_
  · have data : ¬program.isCode (s.reg address) := fun code => by
      simpa [held] using guarded _ code
    refine ⟨by simpa [Instruction.stop, Point.machine, registers_register second] using data, ?_⟩
    intro other code
    exact (if_neg fun same : other = s.reg address => data (same ▸ code)).trans (guarded _ code)
  · rw [← machine_set first]
    simp only [Pisa.State.execute, Point.machine, registers_register first,
      registers_register second, held, Pisa.State.store, State.mem_store]
    congr 2
    funext other
    split <;> rfl

theorem Leads.show (found : program[pc.toNat]? = some (.SHOW d)) (known : source a = some d) :
    Leads program ⟨s, pc, 0, back⟩
      ⟨{ s with out := s.get a :: s.out }, pc + heading back, 0, back⟩ :=
  .step (q := ⟨_, pc, 0, back⟩) found (⟨rfl, ·⟩) (by rw [← registers_source known]; rfl)

/-- In this state the cell is a branch to the target, which is or is not taken. -/
def Branches (program : Pisa.Program) (s : State) (pc target : Word) (taken : Bool) : Prop :=
  ∀ br back, Leads program ⟨s, pc, br, back⟩
    (Point.advance ⟨s, pc, if taken then br + (target - pc) else br, back⟩)

theorem Branches.always (found : program[pc.toNat]? = some (.BRA target)) :
    Branches program s pc target true := fun _ _ => .step found (⟨rfl, ·⟩) rfl

theorem Branches.unless {test : Test} (found : program[pc.toNat]? = some i)
    (known : branchUnless test target = some i) :
    Branches program s pc target (!test.holds s) := by
  intro br back
  simp only [branchUnless, Option.bind_eq_some_iff] at known
  obtain ⟨left, first, right, second, known⟩ := known
  rw [Test.holds, ← registers_source first, ← registers_source second]
  split at known <;> rename_i relation <;> rw [relation]
  iterate 2
    cases known
    exact .step found (⟨rfl, ·⟩) (by simp only [Relation.holds, bne, Bool.not_not]; rfl)
  all_goals
    obtain ⟨zero, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 known
    obtain rfl : right = 0 := Fin.ext zero
    exact .step found (⟨rfl, ·⟩) (by simp only [Relation.holds, Bool.not_not]; rfl)

theorem Branches.pass (branch : Branches program s pc target false) :
    Leads program ⟨s, pc, 0, back⟩ ⟨s, pc + heading back, 0, back⟩ := branch 0 back

theorem advance_jump (apart : target ≠ pc) :
    Point.advance ⟨s, pc, target - pc, back⟩ = ⟨s, target, target - pc, back⟩ := by
  have : target - pc ≠ 0 := by grind
  simp only [Point.advance, if_neg this]
  congr 1; grind

/-- Two branches that point at each other. -/
theorem Branches.jump (there : Branches program s pc target true)
    (again : Branches program s target pc true) (apart : target ≠ pc) :
    Leads program ⟨s, pc, 0, back⟩ ⟨s, target + heading back, 0, back⟩ := by
  refine ((there 0 back).to ?_).trans ((again (target - pc) back).to ?_)
  · simpa using advance_jump apart
  · rw [if_pos rfl, show target - pc + (pc - target) = 0 by grind]; rfl

theorem Leads.calling {turns} (found : program[pc.toNat]? = some (calling turns target)) :
    Leads program ⟨s, pc, br, back⟩ (Point.advance ⟨s, pc, br + (target - pc), turns ^^ back⟩) := by
  cases turns <;> cases back <;> exact .step found (⟨rfl, ·⟩) rfl

theorem Leads.swapbr (found : program[pc.toNat]? = some (.SWAPBR 2)) :
    Leads program ⟨s, pc, br, back⟩ (Point.advance ⟨s.set (.cpu 2) (bif back then -br else br), pc,
      bif back then -s.reg (.cpu 2) else s.reg (.cpu 2), back⟩) := by
  refine .step found (⟨rfl, ·⟩) ?_
  rw [← machine_set (d := 2) rfl]
  cases back <;> rfl

end RPP.Stack.Emit
