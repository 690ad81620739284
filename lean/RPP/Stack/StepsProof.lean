import RPP.Stack.Steps

/-! # Steps run backwards, and leave alone what they do not mention -/

namespace RPP.Stack

namespace State

variable {σ : State} {r other : Reg} {value address : Word}

@[simp] theorem get_const : σ.get (.const value) = value := rfl
@[simp] theorem get_reg : σ.get (.reg r) = σ.reg r := rfl
@[simp] theorem reg_set : (σ.set r value).reg other = if other = r then value else σ.reg other := rfl
@[simp] theorem mem_set : (σ.set r value).mem = σ.mem := rfl
@[simp] theorem out_set : (σ.set r value).out = σ.out := rfl
@[simp] theorem reg_store : (σ.store address value).reg = σ.reg := rfl
@[simp] theorem out_store : (σ.store address value).out = σ.out := rfl
@[simp] theorem mem_store {a} :
    (σ.store address value).mem a = if a = address then some value else σ.mem a := rfl

theorem get_set_of_ne {a : Operand} (apart : a ≠ .reg r) : (σ.set r value).get a = σ.get a := by
  cases a <;> simp_all

@[simp] theorem set_set {first} : (σ.set r first).set r value = σ.set r value := by
  refine State.ext (funext fun other => ?_) rfl rfl
  by_cases other = r <;> simp [*]

@[simp] theorem set_self : σ.set r (σ.reg r) = σ := by
  refine State.ext (funext fun other => ?_) rfl rfl
  by_cases other = r <;> simp [*]

/-- `σ`, with the wires that are not `kept` and the cells that it lacks taken from `rest`. -/
def over (σ : State) (kept : Nat → Bool) (rest : State) : State where
  reg r := if r.among kept then σ.reg r else rest.reg r
  mem address := (σ.mem address).or (rest.mem address)
  out := σ.out

end State

theorem rotateRight_rotateLeft (x : Word) (n : Nat) : (x.rotateLeft n).rotateRight n = x := by
  ext i within
  simp only [BitVec.getElem_rotateRight, BitVec.getElem_rotateLeft]
  split <;> split <;> first | omega | (congr 1; omega)

theorem rotateLeft_rotateRight (x : Word) (n : Nat) : (x.rotateRight n).rotateLeft n = x := by
  ext i within
  simp only [BitVec.getElem_rotateRight, BitVec.getElem_rotateLeft]
  split <;> split <;> first | omega | (congr 1; omega)

@[simp] theorem shiftInSign_of_ne {a places : Word} (proper : places ≠ 32) :
    shiftInSign a places = a.sshiftRight (places.toNat % 32) := if_neg fun both => proper both.1

theorem Update.inverse_apply (how : Update) (old a b : Word) :
    how.inverse.apply (how.apply old a b) a b = old := by
  cases how <;> simp only [inverse, apply, BitVec.xor_assoc, BitVec.xor_self, BitVec.xor_zero,
    BitVec.add_sub_cancel, BitVec.sub_add_cancel, BitVec.neg_neg, rotateRight_rotateLeft,
    rotateLeft_rotateRight]

@[simp] theorem Step.inverse_inverse (step : Step) : step.inverse.inverse = step := by
  induction step with
  | update how => cases how <;> rfl
  | _ => simp [inverse, *]

@[simp] theorem Test.holds_not (test : Test) (σ : State) : test.not.holds σ = !test.holds σ := by
  obtain ⟨a, relation, b⟩ := test
  cases relation <;> simp [Test.not, holds, Relation.holds, bne]

variable [Routines] {inside : Bool} {step : Step} {σ τ : State}

theorem Goes.to {υ} (run : Goes inside step σ τ) (same : τ = υ) : Goes inside step σ υ := same ▸ run

theorem Goes.out_le (run : Goes inside step σ τ) : σ.out.length ≤ τ.out.length := by
  induction run <;> first | assumption | omega | simp

private theorem Goes.undone (run : Goes inside step σ τ) (silent : τ.out.length ≤ σ.out.length) :
    match inside, step with
    | true, .pair _ body exit => exit.holds τ = true ∧ ∀ start,
        (∀ next, Runs body.inverse next σ → Goes true step.inverse next start) →
        Goes true step.inverse τ start
    | true, _ => True
    | false, _ => Runs step.inverse τ σ := by
  induction run with
  | skip => exact .skip
  | seq first rest undoFirst undoRest =>
    have := first.out_le; have := rest.out_le
    exact .seq (undoRest (by omega)) (undoFirst (by omega))
  | update a b =>
    exact (Goes.update a b).to (by simp [State.get_set_of_ne, a, b, Update.inverse_apply])
  | @exch r address σ value apart found =>
    refine (Goes.exch (value := σ.reg r) apart (by simp [apart.symm])).to ?_
    refine State.ext (funext fun other => ?_) (funext fun other => ?_) rfl
    · by_cases other = r <;> simp [*]
    · by_cases other = σ.reg address <;> simp [apart.symm, *]
  | «show» => simp at silent; omega
  | @swap a b σ =>
    refine Goes.swap.to (State.ext (funext fun other => ?_) rfl rfl)
    simp only [State.reg_set]; grind
  | bypass entry exit => exact .bypass exit entry
  | enter entry _ undo => exact .enter (undo silent).1 ((undo silent).2 _ fun _ run => .leave run entry)
  | leave _ exit undo => exact ⟨exit, fun _ rest => rest _ (undo silent)⟩
  | again body exit entry later undoBody undoLater =>
    have := body.out_le; have := later.out_le
    obtain ⟨left, back⟩ := undoLater (by omega)
    exact ⟨left, fun _ rest => back _ fun _ run => .again run entry exit (rest _ (undoBody (by omega)))⟩
  | @call label wires backwards r σ τ known given distinct before after stack others _ undo =>
    refine .call known given distinct after before stack.symm (fun w h => (others w h).symm) ?_
    have : Runs _ _ _ := undo silent
    cases backwards <;> simpa [Step.inverseIf] using this

/-- A run that shows nothing is undone by the inverse step. -/
theorem Goes.inverse (run : Runs step σ τ) (silent : τ.out = σ.out) : Runs step.inverse τ σ :=
  run.undone (silent ▸ Nat.le_refl _)

section
variable {kept : Nat → Bool} {rest : State}
omit [Routines]

theorem State.reg_over {r : Reg} (mine : r.among kept) : (σ.over kept rest).reg r = σ.reg r :=
  if_pos mine

theorem State.get_over {a : Operand} (mine : a.among kept) : (σ.over kept rest).get a = σ.get a := by
  cases a with
  | const => rfl
  | reg r => exact reg_over mine

theorem Test.holds_over {test : Test} (mine : test.among kept) :
    test.holds (σ.over kept rest) = test.holds σ := by
  simp only [among, Bool.and_eq_true] at mine
  simp only [holds, State.get_over mine.1, State.get_over mine.2]

theorem State.set_over {r : Reg} {value} (mine : r.among kept) :
    (σ.over kept rest).set r value = (σ.set r value).over kept rest := by
  refine State.ext (funext fun other => ?_) rfl rfl
  by_cases other = r <;> simp [over, *]

theorem State.Room.over {count} (room : σ.Room count) : (σ.over kept rest).Room count :=
  ⟨room.1, fun address below => by simp [State.over, room.2 address below]⟩

theorem Step.among_all (step : Step) : step.among fun _ => true := by
  have reg (r : Reg) : r.among fun _ => true := by cases r <;> rfl
  have operand (a : Operand) : a.among fun _ => true := by cases a <;> first | rfl | apply reg
  induction step <;> simp [Step.among, Test.among, *]

private theorem entered_over {wires : List Nat} {saved} (mine : wires.all kept) (top : State)
    (stack : σ.reg .stack = top.reg .stack) :
    (σ.over kept rest).entered wires saved = (σ.entered wires saved).over (fun _ => true)
      { rest with mem address := if top.below saved address then none else rest.mem address } := by
  refine State.ext (funext fun r => ?_) (funext fun address => ?_) rfl
  · cases r with
    | cpu => rfl
    | wire number =>
      simp only [State.entered, State.over, Reg.among, if_true]
      split
      next wire found => simp [List.all_eq_true.1 mine wire (List.mem_of_getElem? found)]
      · rfl
  · have : (σ.over kept rest).below saved address ↔ σ.below saved address := .rfl
    have same : top.below saved address ↔ σ.below saved address := by rw [State.below, ← stack]; rfl
    simp only [State.entered, this]
    by_cases σ.below saved address <;> simp [State.over, *]

end

/-- A run is the same with any values in the wires that it does not mention, and with more cells. -/
theorem Goes.over (run : Goes inside step σ τ) {kept} (mine : step.among kept) (rest : State) :
    Goes inside step (σ.over kept rest) (τ.over kept rest) := by
  induction run generalizing kept rest with
  | skip => exact .skip
  | seq _ _ first later =>
    simp only [Step.among, Bool.and_eq_true] at mine
    exact .seq (first mine.1 _) (later mine.2 _)
  | update a b =>
    simp only [Step.among, Bool.and_eq_true] at mine
    exact (Goes.update a b).to (by
      rw [State.reg_over mine.1.1, State.get_over mine.1.2, State.get_over mine.2,
        State.set_over mine.1.1])
  | @exch r address σ value apart found =>
    simp only [Step.among, Bool.and_eq_true] at mine
    refine (Goes.exch (value := value) apart (by rw [State.reg_over mine.2]; simp [State.over, found])).to ?_
    rw [← State.set_over mine.1, State.reg_over mine.1, State.reg_over mine.2]
    congr 1
    refine State.ext rfl (funext fun other => ?_) rfl
    by_cases other = σ.reg address <;> simp [State.over, *]
  | «show» => exact Goes.show.to (by rw [State.get_over mine]; rfl)
  | @swap a b σ =>
    have ⟨a, b⟩ : (Reg.wire a).among kept ∧ (Reg.wire b).among kept := by
      simpa [Step.among, Reg.among] using mine
    exact Goes.swap.to (by
      rw [State.reg_over a, State.reg_over b, State.set_over a, State.set_over b])
  | bypass entry exit =>
    simp only [Step.among, Bool.and_eq_true] at mine
    exact .bypass ((Test.holds_over mine.1.1).trans entry) ((Test.holds_over mine.1.2).trans exit)
  | enter entry _ later =>
    refine .enter ?_ (later mine _)
    simp only [Step.among, Bool.and_eq_true] at mine
    exact (Test.holds_over mine.1.1).trans entry
  | leave _ exit body =>
    simp only [Step.among, Bool.and_eq_true] at mine
    exact .leave (body mine.2 _) ((Test.holds_over mine.1.2).trans exit)
  | again _ exit entry _ body later =>
    have later := later mine rest
    simp only [Step.among, Bool.and_eq_true] at mine
    exact .again (body mine.2 _) ((Test.holds_over mine.1.2).trans exit)
      ((Test.holds_over mine.1.1).trans entry) later
  | @call label wires backwards r σ τ known given distinct before after stack others _ body =>
    refine .call known given distinct before.over after.over stack
      (fun wire other => by simp [State.over, others wire other]) ?_
    rw [entered_over mine σ rfl, entered_over mine σ stack]
    exact body (Step.among_all _) _

end RPP.Stack
