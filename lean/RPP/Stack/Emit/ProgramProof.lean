import RPP.Stack.Emit.CodeProof
import RPP.Stack.Emit.SavingProof
import RPP.Stack.Emit.WiresProof

/-! # A run of main is a run of the machine -/

namespace RPP.Stack.Emit

open Pisa (Instruction)

variable {p : Program} {σ τ : State} {width : Nat}

private theorem untouched [Routines] {inside step kept wire} (run : Goes inside step σ τ)
    (mine : step.among kept) (other : kept wire = false) :
    τ.reg (.wire wire) = σ.reg (.wire wire) := by
  have apart {r : Reg} (mine : r.among kept) : .wire wire ≠ r := by
    rintro rfl; simp [Reg.among, other] at mine
  induction run with
  | call _ _ _ _ _ _ others =>
    exact others _ fun member => apart (r := .wire _) (List.all_eq_true.1 mine _ member) rfl
  | enter _ _ rounds => exact rounds mine
  | skip | «show» | bypass => rfl
  | _ => simp_all [Step.among] <;> grind

/-- While main runs, the cells of its register slots are 0, and no other wire is in a register. -/
private def parked (width loaded : Nat) (σ : State) : State where
  reg | .wire slot => if slot < 21 then 0 else σ.reg (.wire slot) | .cpu _ => 0
  mem address :=
    if IsWire width address ∧ address.toNat < 23 then
      some (if address.toNat - 2 < loaded then 0 else σ.reg (.wire (address.toNat - 2)))
    else none
  out := []

/-- The wires are in their cells, and every register is 0. -/
def stored (width : Nat) (σ : State) : State := resting width (fun _ => 0) (σ.reg <| .wire ·) σ

private theorem view_parked {loaded} (clean : ∀ number, τ.reg (.cpu number) = 0)
    (hidden : ∀ address, IsWire width address → τ.mem address = none)
    (same : ∀ wire, loaded ≤ wire → σ.reg (.wire wire) = τ.reg (.wire wire)) :
    view width 0 id (τ.over (· < loaded) (parked width loaded σ)) =
      resting width (splice (min loaded 21) (τ.reg <| .wire ·) fun _ => 0)
        (splice (min loaded 21) (fun _ => 0) (τ.reg <| .wire ·)) τ := by
  refine State.ext (funext fun r => ?_) (funext fun address => ?_) rfl
  · cases r with
    | wire => rfl
    | cpu => simp only [view, resting, splice, State.over, parked, Reg.among, clean, id]; grind -ext
  · have := hidden address; have := same (address.toNat - 2)
    simp only [view, resting, splice, State.over, parked, Reg.among, id]; grind -ext

private theorem runs_main [Routines] {code} (small : p.width + 2 ≤ 2 ^ 32)
    (printed : p.printed ≤ p.width) (written : p.mainCode = some code) (run : Runs p.main σ τ)
    (before : ∀ number, σ.reg (.cpu number) = 0) (after : ∀ number, τ.reg (.cpu number) = 0)
    (hidden : ∀ address, IsWire p.width address → σ.mem address = none) :
    letI := compiled p.width
    Exec false code (stored p.width σ)
      (stored p.width { τ with out := printout (τ.reg <| .wire ·) p.printed ++ τ.out }) := by
  letI := compiled p.width
  obtain ⟨code, made, rfl⟩ := Option.map_eq_some_iff.1 written
  have mine : p.main.among (· < p.mainWidth) := among_of_width (Nat.le_max_right ..)
  have within : min p.mainWidth 21 ≤ p.width :=
    Nat.le_trans (Nat.min_le_left ..) (Nat.le_max_left ..)
  have simulated := Simulated.of_run (rest := parked p.width p.mainWidth σ) small run mine
    fun address slot => by
      simp only [State.over, hidden address (by omega), parked, Option.none_or]
      exact if_neg (by omega)
  have runs := Simulated.codeOf (c := ⟨⟨p.width, false, _⟩, 0, small, fun _ => rfl⟩) (back := false)
    simulated made
  rw [view_parked before hidden fun _ _ => rfl,
    view_parked after (fun address wire => (same_cells run _).2 (hidden address wire))
      fun _ later => (untouched run mine (by simpa using later)).symm] at runs
  have twice (count : Nat) (a b : Nat → Word) :
    splice count (splice count a b) (splice count b a) = a :=
    funext fun i => by by_cases i < count <;> simp [splice, *]
  refine .seq (.exchangeWithCells small within (Nat.min_le_right ..)) <| .seq runs <|
    .seq (.exchangeWithCells small within (Nat.min_le_right ..)) ?_
  rw [twice, twice]
  exact .printWires small printed

private theorem of_bodiesOf {routines bodies label body}
    (written : bodiesOf width routines = some bodies)
    (member : (label, body) ∈ bodies) :
      ∃ r, (label, r) ∈ routines ∧ subroutine width r = some body := by
  induction routines generalizing bodies with
  | nil => cases written; cases member
  | cons first _ later =>
    simp only [bodiesOf, Option.bind_eq_some_iff, Option.map_eq_some_iff] at written
    obtain ⟨_, made, _, others, rfl⟩ := written
    cases member with
    | head => exact ⟨_, .head _, made⟩
    | tail _ member =>
      have ⟨r, member, made⟩ := later others member; exact ⟨r, .tail _ member, made⟩

section
variable {wires lists : List Word} {code : List Instruction}

private theorem image_wire {i} (within : i < wires.length) :
    (image wires code lists)[i + 2]? = some (.DATA wires[i]) := by
  simp [image, List.getElem?_append_left, within]

private theorem image_drop :
    (image wires code lists).drop (wires.length + 2) = .BRA 1 :: (code ++ lists.map .DATA) := by
  simp [image]

/-- After the code come the lists, and then nothing. -/
theorem image_list (i : Nat) :
    (image wires code lists)[wires.length + 3 + code.length + i]? = lists[i]?.map .DATA := by
  rw [show wires.length + 3 + code.length + i = wires.length + 2 + (code.length + i + 1) by omega,
    ← List.getElem?_drop, image_drop]
  simp [List.getElem?_append_right]

end

/-- The state in which the machine halts, if main ends in `τ` and the wires fill these cells. -/
def Program.final (p : Program) (loaded : Word → Word) (τ : State) (pc : Word) : Pisa.State where
  reg _ := 0
  mem address :=
    if IsWire p.width address then τ.reg (.wire (address.toNat - 2))
    else (τ.mem address).getD (loaded address)
  pc := pc
  br := 0
  forwards := true
  out := (printout (τ.reg <| .wire ·) p.printed ++ τ.out).map .shown

/-- The state in which main begins, if the file has these wires, this code and these lists. It may
touch any cells after the code, which hold the lists and then 0. -/
structure Begins (wires : List Word) (code : List Instruction) (lists : List Word) (σ : State) :
    Prop where
  wire : ∀ number (within : number < wires.length), σ.reg (.wire number) = wires[number]
  cpu : ∀ number, σ.reg (.cpu number) = 0
  mem : ∀ address value, σ.mem address = some value →
    ∃ i, address.toNat = wires.length + 3 + code.length + i ∧ value = lists.getD i 0
  out : σ.out = []

section
variable {wires lists : List Word} {code : List Instruction}

private theorem Begins.hidden (begins : Begins wires code lists σ) {address : Word}
    (early : address.toNat < wires.length + 3 + code.length) : σ.mem address = none :=
  Option.eq_none_iff_forall_ne_some.2 fun _ held => by
    have ⟨_, _, _⟩ := begins.mem _ _ held; omega

private theorem registers_stored : registers (stored width σ) = fun _ => 0 :=
  funext fun _ => by simp [registers, stored, resting]

private theorem Begins.loaded (begins : Begins wires code lists σ) :
    Guarded (image wires code lists) (stored wires.length σ) ∧
      Point.machine (image wires code lists) ⟨stored wires.length σ, 0, 0, false⟩ =
        (image wires code lists).load := by
  have data {address value} (held : (stored wires.length σ).mem address = some value) :
      (image wires code lists).isCode address = false ∧
        (image wires code lists).load.mem address = value := by
    simp only [stored, resting] at held
    simp only [Pisa.Program.isCode, Pisa.Program.load]
    split at held
    · cases held
      have within : address.toNat - 2 < wires.length := by omega
      have := image_wire (code := code) (lists := lists) within
      rw [Nat.sub_add_cancel (by omega)] at this
      simp [this, begins.wire _ within]
    · obtain ⟨i, place, rfl⟩ := begins.mem _ _ held
      rw [place, image_list, List.getD_eq_getElem?_getD]
      cases lists[i]? <;> exact ⟨rfl, rfl⟩
  refine ⟨fun address isCode => Option.eq_none_iff_forall_ne_some.2 fun _ held => ?_,
    Pisa.State.ext registers_stored (funext fun address => ?_) rfl rfl rfl
      (congrArg (List.map _) begins.out)⟩
  · simp [(data held).1] at isCode
  · simp only [Point.machine]
    cases held : (stored wires.length σ).mem address
    · rfl
    · exact (data held).2.symm

/-- If main runs to a state in which the machine's own registers are 0 again, then the machine halts
with every register 0, the wires in their cells, the cells that main may touch as it leaves them,
and every other cell as it was loaded. This holds for all data. -/
theorem Program.halts [Routines] (assembled : p.assemble = some code)
    (linked : ∀ label r, (label, r) ∈ p.routines →
      ∀ known, Routines.routine label = some known → known = r)
    (filled : wires.length = p.width) (begins : Begins wires code lists σ) (run : Runs p.main σ τ)
    (clean : ∀ number, τ.reg (.cpu number) = 0) :
    ∃ pc, Pisa.Halts (image wires code lists) (image wires code lists).load
      (p.final (image wires code lists).load.mem τ pc) := by
  letI := compiled p.width
  simp only [assemble, Option.bind_eq_some_iff, Option.filter_eq_some_iff, decide_eq_true_eq]
    at assembled
  obtain ⟨main, mainMade, bodies, bodiesMade, written, printed, small⟩ := assembled
  have runs := runs_main (by omega) printed mainMade run begins.cpu clean
    fun _ _ => begins.hidden (by omega)
  have ⟨guarded, loaded⟩ := begins.loaded
  have dropped := @image_drop wires lists code
  have started : (image wires code lists)[(0 : Word).toNat]? = some .START := rfl
  have over : (image wires code lists)[(1 : Word).toNat]? =
    some (.BRA (addressOf wires.length)) := rfl
  generalize image wires code lists = program at *
  rw [filled] at guarded loaded dropped over
  have place := toNat_addressOf (slot := p.width) (by omega)
  have ⟨lies, holds⟩ := Holds.flatten (program := program) (here := p.width + 3)
    ⟨code, written, by rw [← List.tail_drop, dropped]; exact List.prefix_append .., small⟩
  have ⟨finish, holds⟩ := holds.cell
  have leads := Exec.leads (fun label _ known => by
    have ⟨body, member, enters⟩ := holds.subroutines known
    have ⟨r, member, made⟩ := of_bodiesOf bodiesMade member
    exact ⟨body, fun known same => linked _ _ member known same ▸ made, enters⟩) runs lies
  have start : Leads program ⟨stored p.width σ, 0, 0, false⟩ ⟨stored p.width σ, 1, 0, false⟩ :=
    .step (q := ⟨stored p.width σ, 0, 0, false⟩) started (⟨rfl, ·⟩) rfl
  have jump := (Branches.always (s := stored p.width σ) over).jump (back := false)
    (.always (by rw [place, ← List.head?_drop, dropped]; rfl))
    (fun same => by simp [same] at place)
  rw [show addressOf p.width + heading false = _ from
    (BitVec.ofNat_add (p.width + 2) 1).symm] at jump
  have ⟨_, steps, run⟩ := (start.trans (jump.trans leads)) guarded
  refine ⟨.ofNat 32 (p.width + 3 + size main), steps, ?_, ?_⟩
  · rw [loaded] at run
    refine cast (congrArg (Pisa.Steps program steps program.load) ?_) run
    refine Pisa.State.ext (by exact registers_stored) (funext fun _ => ?_) rfl rfl rfl rfl
    simp only [Point.machine, stored, resting, final]
    split <;> rfl
  · simp only [Pisa.step, final, finish.eq]; rfl

end

end RPP.Stack.Emit
