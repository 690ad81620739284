import RPP.Stack.Emit.View

/-!
# Code does in the slots what steps do on the wires

A subroutine that is called backwards runs the inverse of its steps, but the machine runs its code
from the end. So each fact is about code and about its inverse.
-/

namespace RPP.Stack.Emit

open Writer

/-- The code of a routine is written for this frame, and runs with this in `$2`. -/
structure Setting extends Frame where
  way : Word
  small : width + 2 ≤ 2 ^ 32
  free : isLeaf = false → way = 0

abbrev Setting.view (c : Setting) (layout : Layout) : State → State :=
  Emit.view c.width c.way layout.wire

variable [Bodies]

/-- Unless the writer refuses, its code, run in this direction, takes one state to the other. -/
def Writes (c : Setting) (writer : Writer) (back : Bool) (σ τ : State) : Prop :=
  ∀ ⦃start before code after⦄, Layout.Valid before start → writer before = some (code, after) →
    after.Valid start ∧ Exec false (code.inverseIf back)
      (c.view (bif back then after else before) σ) (c.view (bif back then before else after) τ)

/-- Its code only moves wires. -/
def Moves (c : Setting) (writer : Writer) : Prop := ∀ back σ, Writes c writer back σ σ

variable {c : Setting} {writer first rest : Writer} {back : Bool} {σ τ υ : State}

theorem Writes.andThen (a : Writes c (bif back then rest else first) back σ τ)
    (b : Writes c (bif back then first else rest) back τ υ) :
    Writes c (first.andThen rest) back σ υ := by
  intro start before code after valid written
  simp only [Writer.andThen, Option.bind_eq_some_iff, Option.map_eq_some_iff] at written
  obtain ⟨⟨_, _⟩, one, ⟨_, _⟩, two, ⟨⟩⟩ := written
  cases back
  · have ⟨valid, a⟩ := a valid one
    have ⟨valid, b⟩ := b valid two
    exact ⟨valid, a.andThen b⟩
  · have ⟨valid, b⟩ := b valid one
    have ⟨valid, a⟩ := a valid two
    exact ⟨valid, a.andThen_inverse b⟩

theorem Moves.before (moves : Moves c first) (writes : Writes c rest back σ τ) :
    Writes c (first.andThen rest) back σ τ := by
  cases back
  · exact .andThen (moves _ _) writes
  · exact .andThen writes (moves _ _)

theorem Moves.after (moves : Moves c rest) (writes : Writes c first back σ τ) :
    Writes c (first.andThen rest) back σ τ := by
  cases back
  · exact .andThen writes (moves _ _)
  · exact .andThen (moves _ _) writes

theorem Writes.just {made : Layout → Option Step}
    (runs : ∀ {start layout code}, Layout.Valid layout start → made layout = some code →
      Exec false (code.inverseIf back) (c.view layout σ) (c.view layout τ)) :
    Writes c (just made) back σ τ := by
  intro start before code after valid written
  obtain ⟨_, known, ⟨⟩⟩ := Option.map_eq_some_iff.1 written
  exact ⟨valid, by simpa using runs valid known⟩

namespace Moves

theorem nothing : Moves c nothing := by
  rintro (_ | _) σ start before code after valid ⟨⟩ <;> exact ⟨valid, .skip⟩

theorem andThen (a : Moves c first) (b : Moves c rest) : Moves c (first.andThen rest) :=
  fun _ _ => a.before (b _ _)

theorem each {write : Nat → Writer} (moves : ∀ wire, Moves c (write wire)) :
    ∀ wires, Moves c (each write wires)
  | [] => nothing
  | wire :: later => (moves wire).andThen (each moves later)

theorem place {wire slot} : Moves c (place c.toFrame wire slot) := by
  intro back σ start before code after valid written
  simp only [Emit.place] at written
  split at written
  · exact nothing _ _ valid written
  obtain ⟨⟨_, _, inner⟩, made⟩ := Option.ite_none_right_eq_some.1 written
  obtain ⟨chosen, rfl⟩ := Prod.mk.inj (Option.some.inj made)
  have both : Both code (c.view before σ) (c.view (before.swap wire (before.wire slot)) σ) := by
    have := valid.wire_slot wire
    simp only [Setting.view, c.free inner, ← chosen]
    split <;> refine .swapSlots c.small (by omega) ‹_› fun _ => ?_ <;>
      rw [Layout.wire_swap, valid.slot_wire] <;> grind
  cases back
  · exact ⟨valid.swap .., both.there⟩
  · exact ⟨valid.swap .., both.back⟩

theorem placeAll : ∀ {wires slot}, Moves c (placeAll c.toFrame wires slot)
  | [], _ => nothing
  | _ :: _, _ => place.andThen placeAll

theorem fetch {wires} : Moves c (fetch c.toFrame wires) := by
  refine each (fun wire back σ start before code after valid written => ?_) _
  dsimp only at written
  split at written
  · exact nothing _ _ valid written
  · have := place back σ (start := start) (by exact ⟨valid.inverse, valid.stays⟩) written
    cases back <;> exact this

theorem restore {start} : Moves c (restore c.toFrame start) :=
  fun _ _ _ _ _ _ valid written => each (fun _ => place) _ _ _ valid written

end Moves

omit [Bodies] in
theorem block_eq {frame before code after}
    (written : block frame writer before = some (code, after)) :
    ∃ victim, after = { before with victim } := by
  obtain ⟨⟨_, last⟩, _, checked⟩ := Option.bind_eq_some_iff.1 written
  obtain ⟨_, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 checked
  exact ⟨_, rfl⟩

theorem Writes.block {start before code after} (writes : Writes c writer back σ τ)
    (valid : Layout.Valid before start)
    (written : block c.toFrame writer before = some (code, after)) :
    Exec false (code.inverseIf back) (c.view before σ) (c.view before τ) := by
  obtain ⟨⟨_, last⟩, inner, checked⟩ := Option.bind_eq_some_iff.1 written
  obtain ⟨restored, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 checked
  have ⟨final, runs⟩ := Moves.restore.after writes (start := before.slot)
    (by exact ⟨valid.inverse, fun _ _ => rfl⟩) inner
  have slots (wire : Nat) : last.slot wire = before.slot wire := by
    by_cases moved : wire ∈ last.moved
    · simpa using List.all_eq_true.1 restored wire moved
    · exact final.stays wire moved
  have wires : last.wire = before.wire :=
    funext fun slot => (final.inverse ..).1 (by rw [slots, valid.slot_wire])
  cases back <;> simp only [Setting.view, cond, wires] at runs <;> exact runs

/-- Wherever the step or its inverse is written, the code does what the step does here. -/
def Simulated (width : Nat) (step : Step) (σ τ : State) : Prop :=
  ∀ (c : Setting) back, c.width = width → Writes c (write c.toFrame (step.inverseIf back)) back σ τ

/-- Likewise, for a pair from the start of its body. -/
def Repeated (width : Nat) (entry : Test) (body : Step) (exit : Test) (σ τ : State) : Prop :=
  ∀ (c : Setting) back, c.width = width → ∀ ⦃start before first last code after⦄,
    Layout.Valid before start → before.test entry = some first → before.test exit = some last →
    block c.toFrame (write c.toFrame (body.inverseIf back)) before = some (code, after) →
    Exec true (.pair first (code.inverseIf back) last) (c.view before σ) (c.view before τ)

variable {width : Nat} {entry exit : Test} {body : Step}

theorem Repeated.leave (round : Simulated width body σ τ) (done : exit.holds τ = true) :
    Repeated width entry body exit σ τ := fun c back same _ _ _ _ _ _ valid _ last written =>
  .leave ((round c back same).block valid written) ((valid.holds last).trans done)

theorem Repeated.again (round : Simulated width body σ τ) (notLast : exit.holds τ = false)
    (notFirst : entry.holds τ = false) (later : Repeated width entry body exit τ υ) :
    Repeated width entry body exit σ υ := fun c back same _ _ _ _ _ _ valid first last written =>
  .again ((round c back same).block valid written) ((valid.holds last).trans notLast)
    ((valid.holds first).trans notFirst) (later c back same valid first last written)

/-- The steps may not touch the slots' cells. -/
def Fenced (width : Nat) (σ : State) : Prop :=
  ∀ address, IsSlot width address → σ.mem address = none

/-- The state whose wire `i` is the `wire i` of this one. -/
def arranged (wire : Nat → Nat) (σ : State) : State :=
  { σ with reg := fun
    | .wire slot => σ.reg (.wire (wire slot))
    | .cpu number => σ.reg (.cpu number) }

namespace Simulated

theorem skip : Simulated width .skip σ σ := by
  rintro c (_ | _) _ <;> exact Moves.nothing _ _

theorem seq {first rest} (a : Simulated width first σ τ) (b : Simulated width rest τ υ) :
    Simulated width (.seq first rest) σ υ := by
  rintro c (_ | _) same
  · exact .andThen (a c false same) (b c false same)
  · exact .andThen (a c true same) (b c true same)

theorem update {how target a b} : Simulated width (.update how target a b) σ
    (σ.set target (how.apply (σ.reg target) (σ.get a) (σ.get b))) := by
  rintro c (_ | _) _ <;> refine Moves.fetch.before (.just fun valid written => ?_) <;>
  · simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at written
    obtain ⟨_, target, _, a, _, b, rfl⟩ := written
    rw [Setting.view, ← valid.set target, ← valid.reg target, ← valid.get a, ← valid.get b]
    cases how <;> exact .update

theorem exch {r address value} (fenced : Fenced width σ)
    (held : σ.mem (σ.reg address) = some value) :
    Simulated width (.exch r address) σ ((σ.store (σ.reg address) (σ.reg r)).set r value) := by
  have apart : ¬IsSlot width (σ.reg address) := fun slot => by simp [fenced _ slot] at held
  rintro c (_ | _) rfl <;> refine Moves.fetch.before (.just fun valid written => ?_) <;>
  · simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at written
    obtain ⟨_, first, _, second, rfl⟩ := written
    refine (Exec.exch (value := value) ?_).to ?_
    · rw [valid.reg second]; exact (if_neg apart).trans held
    · rw [valid.reg first, valid.reg second, view_store apart, valid.set first]

theorem «show» {a} : Simulated width (.show a) σ { σ with out := σ.get a :: σ.out } := by
  rintro c (_ | _) _ <;> refine Moves.fetch.before (.just fun valid written => ?_) <;>
  · obtain ⟨_, known, rfl⟩ := Option.map_eq_some_iff.1 written
    exact Exec.show.to (by rw [valid.get known]; rfl)

theorem swap {a b} : Simulated width (.swap a b) σ
    ((σ.set (.wire a) (σ.reg (.wire b))).set (.wire b) (σ.reg (.wire a))) := by
  rintro c (_ | _) _ start before code after valid ⟨⟩ <;>
  · refine ⟨valid.swap .., Exec.skip.to (view_congr (fun slot => ?_) (fun _ => rfl) rfl rfl)⟩
    have := valid.inverse a slot; have := valid.inverse b slot
    simp only [cond, Layout.wire_swap, State.reg_set]; grind -ext

private theorem pair
    (runs : ∀ (c : Setting) back, c.width = width → ∀ ⦃start before first last code after⦄,
      Layout.Valid before start → before.test entry = some first → before.test exit = some last →
      block c.toFrame (write c.toFrame (body.inverseIf back)) before = some (code, after) →
      Exec false (.pair first (code.inverseIf back) last) (c.view before σ) (c.view before τ)) :
    Simulated width (.pair entry body exit) σ τ := by
  intro c back same
  have runs := runs c back same
  cases back <;>
  · refine (Moves.fetch.andThen .fetch).before fun start before code after valid written => ?_
    simp only [paired, Option.bind_eq_some_iff, Option.map_eq_some_iff] at written
    obtain ⟨_, _, _, _, ⟨_, _⟩, inner, ⟨⟩⟩ := written
    obtain ⟨_, rfl⟩ := block_eq inner
    exact ⟨⟨valid.inverse, valid.stays⟩, (runs valid ‹_› ‹_› inner).pair⟩

theorem bypass (notFirst : entry.holds σ = false) (notLast : exit.holds σ = false) :
    Simulated width (.pair entry body exit) σ σ := pair fun _ _ _ _ _ _ _ _ _ valid first last _ =>
  .bypass ((valid.holds first).trans notFirst) ((valid.holds last).trans notLast)

theorem enter (begins : entry.holds σ = true) (rounds : Repeated width entry body exit σ τ) :
    Simulated width (.pair entry body exit) σ τ :=
  pair fun c back same _ _ _ _ _ _ valid first last written =>
    .enter ((valid.holds first).trans begins) (rounds c back same valid first last written)

omit [Bodies] in
private theorem view_way {wire way} :
    (view width 0 wire σ).set (.cpu 2) way = view width way id (arranged wire σ) := by
  refine same_state (fun number => ?_) fun _ => rfl
  by_cases number = 2 <;> simp [view, arranged, *]

/-- The subroutine finds the wires that it is given first, and the others in any order. -/
theorem call {label backwards} {wires : List Nat}
    (runs : ∀ wire : Nat → Nat, wire.Injective →
      (∀ slot own, wires[slot]? = some own → wire slot = own) →
      ∀ body way, Bodies.has label body → Exec false (body.inverseIf backwards)
        (view width way id (arranged wire σ)) (view width way id (arranged wire τ))) :
    Simulated width (.call label wires backwards) σ τ := by
  rintro c (_ | _) rfl <;>
    refine Moves.placeAll.before (.just fun {_ layout _} valid written => ?_) <;>
  · obtain ⟨⟨inner, placed⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 written
    have runs := runs layout.wire (Function.LeftInverse.injective valid.slot_wire)
      fun _ _ found => by simpa using Layout.has_eq placed found
    simp only [← view_way] at runs
    rw [Setting.view, c.free inner]
    cases backwards <;> exact .call rfl rfl runs

theorem codeOf {steps code : Step} (run : Simulated c.width (steps.inverseIf back) σ τ)
    (written : codeOf c.toFrame steps = some code) :
    Exec false (code.inverseIf back) (view c.width c.way id σ) (view c.width c.way id τ) := by
  obtain ⟨⟨_, _⟩, inner, rfl⟩ := Option.map_eq_some_iff.1 written
  have writes := run c back rfl
  rw [show (steps.inverseIf back).inverseIf back = steps by cases back <;> simp [Step.inverseIf]]
    at writes
  exact writes.block .first inner

end Simulated

end RPP.Stack.Emit
