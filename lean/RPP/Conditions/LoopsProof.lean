import RPP.Conditions.ControlProof

/-! # The rules for loops -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

/-- The states before the tests of a loop, from the first to the one that ends it. -/
inductive Chain (goesOn : State → Bool → Prop) (step : State → State → Prop) : State → State → Prop
  | done {s} : goesOn s false → Chain goesOn step s s
  | round {s t u} : goesOn s true → step s t → Chain goesOn step t u → Chain goesOn step s u

theorem looping_chain {entry exit first second s u t} (began : Ends first s u)
    (chain : Chain (fun s more => holds exit s = .done !more)
      (fun s t => ∃ r, Ends second s r ∧ holds entry r = .done false ∧ Ends first r t) u t) :
    Ends (fun n => looping n entry (first n) (second n) exit) s t := by
  suffices ∃ rounds, Eventually fun n => ∀ more, rounds < more →
      looping more entry (first n) (second n) exit s = .done t by
    obtain ⟨rounds, ends⟩ := this
    exact (ends.and ⟨rounds + 1, fun _ h => h⟩).mono fun n h => h.1 n h.2
  induction chain generalizing s with
  | done stops =>
    exact ⟨0, began.mono fun n ran (_ + 1) _ => by simp [looping, ran, stops]⟩
  | round more step _ ih =>
    obtain ⟨r, turned, again, next⟩ := step
    obtain ⟨rounds, rest⟩ := ih next
    refine ⟨rounds + 1, (began.and (turned.and rest)).mono fun n h (k + 1) _ => ?_⟩
    simp [looping, h.1, more, h.2.1, expecting, again, h.2.2 k (by omega)]

variable [Functions] {v : Valuation} {w : World} {slots : List Slot} {s : State}

/-- In any state, the test gives a condition whose truth is as `goesOn` says. -/
abbrev Tests (test : List Slot → Builder Condition) (w : World)
    (goesOn : State → Bool → Prop) : Prop :=
  ∀ {later} [Narrows later w] {slots s}, (∀ᵛ v ∈ later, Stands v slots s) →
    Yields (test slots) later fun c w => ∃ b, goesOn s b ∧ ∀ᵛ v ∈ w, truth v [] c = b

section Loop

variable {test : List Slot → Builder Condition} {round : Block} {goesOn : State → Bool → Prop}
  {step : State → State → Prop}

theorem unrolled_right (tests : Tests test w goesOn) (steps : Steps round w step) (rounds) :
    Steps (unrolled test round rounds) w (Chain goesOn step) := by
  induction rounds with
  | zero =>
    intro _ _ _ s standing
    unfold unrolled
    past tests standing with c ⟨b, tested, known⟩
    past claim_right with - checked
    learn rfl : b = false := by simpa [← truth_iff, truth, known, -asserts] using checked
    exact .pure ⟨s, .done tested, standing⟩
  | succ rounds ih =>
    intro _ _ _ s standing
    unfold unrolled
    past tests standing with c ⟨b, tested, known⟩
    past claim_right with - checked
    learn rfl : b = true := by simpa [← truth_iff, known] using checked
    past steps standing with next ⟨t, stepped, later⟩
    exact (ih later).so fun _ => .round tested stepped

namespace Abstraction

variable (a : Abstraction) (origin : Valuation)

/-- What the variables of the note hold in a state. -/
def noted (s : State) : Valuation := fun x =>
  bif x.blt a.first then origin x else holding (masked a.changed s) (x - a.first)

variable {a origin}

theorem noted_right [Zeroed v] (fixed : ∀ x < a.first, v x = origin x)
    (standing : Stands v slots s) :
    valueOf v [] (a.measureAt slots) = valueOf (a.noted origin s) [] a.measure
      ∧ (Hold v [] (a.invariantsAt slots) ↔ Hold (a.noted origin s) [] a.conditions) := by
  have values (x) : v (a.present slots x) = a.noted origin s x := by
    simp only [present, noted, cond_eq_ite, Nat.blt_eq]
    split
    next early => exact fixed x early
    exact (stands_at (standing.masked _) _).now
  obtain ⟨numbers, truths, -⟩ := renamed _ (a.present slots) v _ values fun x _ => by rw [values]
  exact ⟨numbers _ _, by rw [invariantsAt, hold_map]; simp only [Hold, ← truth_iff, truths]⟩

/-- A round from `u` to `t` keeps the invariants, and lowers the measure. -/
structure Lowers (a : Abstraction) (origin : Valuation) (kinds : List Kind) (u t : State) :
    Prop where
  later : Later a.changed kinds u t
  invariant : Hold (a.noted origin t) [] a.conditions
  natural : 0 ≤ valueOf (a.noted origin u) [] a.measure
  lower : valueOf (a.noted origin t) [] a.measure < valueOf (a.noted origin u) [] a.measure

variable (tests : Tests test w goesOn) (steps : Steps round w step)
  (fixed : ∀ᵛ v ∈ w, ∀ x < a.first, v x = origin x) (standing : ∀ᵛ v ∈ w, Stands v slots s)
include tests steps fixed standing

theorem anyRound_right {u} (reached : Later a.changed (slots.map (·.kind)) s u)
    (invariant : Hold (a.noted origin u) [] a.conditions) :
    Yields (a.anyRound test round slots) w fun last w => ∃ b, goesOn u b
      ∧ (b = true → ∃ t, step u t ∧ a.Lowers origin (slots.map (·.kind)) u t)
      ∧ ∀ᵛ v ∈ w, truth v [] last.2 = b ∧ Stands v last.1 u := by
  unfold anyRound
  past havoc_right reached standing with head ⟨kinds, atHead⟩
  past assume_right ((noted_right fixed atHead).2.2 invariant) with - -
  past tests atHead with more ⟨b, tested, known⟩
  past aside_right (b = true) (∃ t, step u t ∧ a.Lowers origin (slots.map (·.kind)) u t) ?_
    with - again
  · rintro rfl
    past assume_right (hold_cons.2 ⟨truth_iff.1 known, hold_nil⟩) with - -
    past steps atHead with after ⟨t, stepped, atEnd⟩
    past keep_right atHead atEnd with kept ⟨next, last⟩
    refine claim_right.mono fun w _ _ checked => ⟨t, stepped, w.learn ?_⟩
    look
    obtain ⟨invariant, natural, lower, -⟩ : _ ∧ _ ∧ _ ∧ _ := by
      simpa only [hold_append, hold_cons, asserts, related, valueOf, noted_right fixed atHead,
        noted_right fixed last] using checked
    exact ⟨kinds ▸ next, invariant, natural, lower⟩
  exact .pure ⟨b, tested, again, known, atHead⟩

/-- The one round in the goal is read anew for each round of the run. -/
theorem allRounds_right {u} (reached : Later a.changed (slots.map (·.kind)) s u)
    (invariant : Hold (a.noted origin u) [] a.conditions) :
    Leads (a.allRounds test round slots) w (Chain goesOn step u) := by
  induction size : (valueOf (a.noted origin u) [] a.measure + 1).toNat using Nat.strongRecOn
    generalizing u with | ind _ ih
  refine (anyRound_right tests steps fixed standing reached invariant).retry ?_
  rintro _ _ last ⟨_ | _, tested, again, known⟩
  · left
    past assume_right (by look; simp [← truth_iff, truth, known, -asserts]) with - -
    exact .pure ⟨u, .done tested, known.2⟩
  · obtain ⟨t, stepped, further, invariant, _, _⟩ := again rfl
    exact .inr <| (ih _ (by omega) (reached.trans further) invariant rfl).so
      fun _ => .round tested stepped

end Abstraction

theorem loop_right (tests : Tests test w goesOn) (steps : Steps round w step)
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (loop test round slots) w (Chain goesOn step s) := by
  unfold loop
  past nextNote_right with note -
  split
  · exact unrolled_right (w := w) tests steps _ standing
  · past nextVariable_right with first ⟨origin, fixed⟩
    past claim_right with - checked
    rename World => w
    exact Abstraction.allRounds_right (origin := origin) tests steps fixed standing
      (w.learn (later_refl standing (by simp)))
      (w.learn ((Abstraction.noted_right fixed standing).2.1 checked))
  · exact .refuse

end Loop

/-! ## Counted loops -/

theorem counter_right (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (counter slots) w fun parts w => ∃ t i, s = t ++ [.number i] ∧ parts.2.kind = integerKind
      ∧ ∀ᵛ v ∈ w, Stands v parts.1 t ∧ Denotes v parts.2 (.number i) := by
  unfold counter
  past unsnoc_right standing with parts ⟨t, x, rfl, both⟩
  past require_right with - kind
  learn ⟨i, rfl, -⟩ : ∃ i, x = .number i ∧ InWidth none i := both.2.number (eq_of_beq kind)
  exact .pure ⟨t, i, rfl, eq_of_beq kind, both⟩

theorem counted_right {down low high body} (a b : ℤ) (f : ℕ → ℤ → Action)
    (first : ∀ᵛ v ∈ w, Names v low a) (last : ∀ᵛ v ∈ w, Names v high b)
    (standing : ∀ᵛ v ∈ w, Stands v slots s)
    (rounds : ∀ later [Narrows later w] index i, (∀ᵛ v ∈ later, Denotes v index (.number i)) →
      Steps (body index) later (Ends (f · i))) :
    Leads (counted down low high body slots) w
      (Ends (fun n => (if down then downwards else upwards) a b (f n)) s) := by
  -- A loop that goes down is one that goes up, in which the counter `i` stands for `place i`.
  let place (i : ℤ) := bif down then a + b - i else i
  let g (n : ℕ) (k : ℤ) := f n (bif down then a + b - 1 - k else k)
  let goesOn (u : State) (more : Bool) := ∀ t i, u = t ++ [.number i] → (more ↔ place i < b)
  let step (u u' : State) := ∀ t i, u = t ++ [.number i] →
    ∃ t' j, u' = t' ++ [.number j] ∧ place j = place i + 1 ∧ Ends (g · (place i)) t t'
  have rest {u u'} (chain : Chain goesOn step u u') : ∀ r i t x, u = r ++ [.number i] →
      u' = t ++ [x] → Ends (fun n => upwards (place i) b (g n)) r t := by
    induction chain with
    | done stops =>
      rintro r i t x rfl same
      obtain ⟨rfl, -⟩ := List.append_singleton_inj.1 same
      exact .always fun _ => upwards_none (by simpa using stops _ _ rfl)
    | round more stepped _ ih =>
      rintro r i t x rfl same
      obtain ⟨r', j, rfl, next, ran⟩ := stepped _ _ rfl
      exact (ran.bind (next ▸ ih _ _ _ _ rfl same)).mono fun _ =>
        (upwards_first ((more _ _ rfl).1 rfl)).trans
  unfold counted
  past declare_right (k := integerKind) (.number (bif down then b else a)) trivial
    with c ⟨-, started⟩
  past assume_right (by look; cases down <;> simp [started.cell, first [], last []]) with - -
  past loop_right (goesOn := goesOn) (step := step) ?_ ?_ (standing.snoc started)
    with after ⟨u, chain, ended⟩
  · intro _ _ _ _ standing
    unfold countedTest
    past counter_right standing with parts ⟨t, i, rfl, -, both⟩
    refine .pure ⟨place i < b, by simp [goesOn], ?_⟩
    look
    cases down <;> simp [truth, relatedb, both.2.cell, first [], last [], place]
    omega
  · intro _ _ _ _ standing
    unfold countedRound
    past counter_right standing with parts ⟨t, i, rfl, kind, both⟩
    past assign_right (i + bif down then -1 else 1) both.2 (kind ▸ trivial)
      (by look; simp [both.2.cell]) with next stepped
    rename World => w
    past rounds w _ (bif down then a + b - 1 - place i else place i) ?_ both.1
      with after ⟨t', ran, worked⟩
    · look
      cases down
      · exact both.2
      · exact (by simp [place]; omega : i + -1 = a + b - 1 - place i) ▸ stepped
    refine .pure ⟨_, fun _ _ same => ?_, worked.snoc stepped⟩
    obtain ⟨rfl, ⟨⟩⟩ := List.append_singleton_inj.1 same
    exact ⟨_, _, rfl, by cases down <;> simp [place]; omega, ran⟩
  past unsnoc_right ended with parts ⟨t, x, rfl, both⟩
  refine .pure ⟨t, ?_, both.1⟩
  have ran := rest chain _ _ _ _ rfl rfl
  cases down
  · exact ran
  · rwa [show place (bif true then b else a) = a by simp [place]] at ran

end RPP.Conditions
