import RPP.Procedures.Contracts

/-!
# Rules for builders

What running a builder's setup does to the wires.
-/

namespace RPP.Exec.Gates

open Checker

/-- The variables, with their values, on wires below `base`. -/
structure Scope where
  wireOf : ℕ → Option ℕ
  env : ℕ → ℤ
  base : ℕ

/-- The wires, and the first that is free. -/
structure World where
  state : State
  free : ℕ

/-- The variables are on their wires, and the free wires are 0. -/
structure Ready (S : Scope) (W : World) : Prop where
  above : S.base ≤ W.free
  clean : Clean W.state W.free
  laid : ∀ x w, S.wireOf x = some w → w < S.base ∧ W.state w = S.env x

/-- The wires in use stay as they are. -/
structure Keeps (W W' : World) : Prop where
  wider : W.free ≤ W'.free
  kept : ∀ w < W.free, W'.state w = W.state w

/-- A wire in use holds a value. -/
def Has (v : ℤ) (w : ℕ) (W : World) : Prop := w < W.free ∧ W.state w = v

/-- Wires in use hold some values. -/
def HasAll (vs : List ℤ) (wires : List ℕ) (W : World) : Prop :=
  (∀ w ∈ wires, w < W.free) ∧ wires.map W.state = vs

variable {α β : Type} {S : Scope} {U W W' : World} {v a b : ℤ} {vs : List ℤ} {w target : ℕ}
  {wires : List ℕ}

theorem Keeps.refl : Keeps W W := ⟨Nat.le_refl _, fun _ _ => rfl⟩

theorem Keeps.trans (first : Keeps W U) (second : Keeps U W') : Keeps W W' :=
  ⟨Nat.le_trans first.wider second.wider, fun w below =>
    (second.kept w (Nat.lt_of_lt_of_le below first.wider)).trans (first.kept w below)⟩

theorem Has.kept (has : Has v w W) (keeps : Keeps W W') : Has v w W' :=
  ⟨Nat.lt_of_lt_of_le has.1 keeps.wider, (keeps.kept w has.1).trans has.2⟩

theorem HasAll.kept (has : HasAll vs wires W) (keeps : Keeps W W') : HasAll vs wires W' :=
  ⟨fun w listed => Nat.lt_of_lt_of_le (has.1 w listed) keeps.wider,
    (List.map_congr_left fun w listed => keeps.kept w (has.1 w listed)).trans has.2⟩

theorem HasAll.nil : HasAll [] [] W := ⟨nofun, rfl⟩

theorem Has.cons (has : Has v w W) (rest : HasAll vs wires W) : HasAll (v :: vs) (w :: wires) W :=
  ⟨List.forall_mem_cons.2 ⟨has.1, rest.1⟩, by rw [List.map_cons, has.2, rest.2]⟩

theorem Has.alone (has : Has v w W) : HasAll [v] [w] W := has.cons .nil

theorem Ready.later {free} (ready : Ready S W) (le : W.free ≤ free) : Ready S ⟨W.state, free⟩ :=
  ⟨Nat.le_trans ready.above le, ready.clean.later le, ready.laid⟩

theorem Ready.set (ready : Ready S W) (above : S.base ≤ target) (below : target < W.free) (v : ℤ) :
    Ready S ⟨set W.state target v, W.free⟩ :=
  ⟨ready.above, ready.clean.set below v, fun x w found =>
    have laid := ready.laid x w found
    ⟨laid.1, (if_neg (by omega)).trans laid.2⟩⟩

variable [Meanings]

/-- If the builder succeeds, its setup leads to a world in which its result has a property. -/
def Builds (S : Scope) (m : Builder α) (W : World) (Q : α → World → Prop) : Prop :=
  Ready S W → ∀ a setup free, m W.free = some (a, setup, free) →
    ∃ s, (series setup).Runs W.state s ∧ Ready S ⟨s, free⟩ ∧ Q a ⟨s, free⟩

/-- The setup changes only ancillae of its own. -/
def Yields (S : Scope) (m : Builder α) (W : World) (Q : α → World → Prop) : Prop :=
  Builds S m W fun a W' => Keeps W W' ∧ Q a W'

/-- The setup also adds to an earlier ancilla. -/
def Raises (S : Scope) (m : Builder Unit) (target : ℕ) (amount : ℤ) (W : World) : Prop :=
  S.base ≤ target → target < W.free →
    Builds S m W fun _ => Keeps ⟨set W.state target (W.state target + amount), W.free⟩

/-- The gate adds an amount to a wire. -/
def Adding (target : ℕ) (amount : ℤ) (g : Gate) (W : World) : Prop := g.Adds target amount W.state

variable {m : Builder α} {next : α → Builder β} {Q Q' : α → World → Prop} {R : β → World → Prop}

theorem Builds.bind (first : Builds S m W Q) (second : ∀ a U, Q a U → Builds S (next a) U R) :
    Builds S (m >>= next) W R := by
  intro ready b setup free built
  obtain ⟨⟨a, one, middle⟩, head, tail⟩ := Option.bind_eq_some_iff.1 built
  obtain ⟨⟨b, two, last⟩, rest, ⟨⟩⟩ := Option.bind_eq_some_iff.1 tail
  obtain ⟨u, ran, midway, post⟩ := first ready _ _ _ head
  obtain ⟨t, ran', final⟩ := second _ _ post midway _ _ _ rest
  exact ⟨t, runs_app ran ran', final⟩

theorem Builds.weaken (built : Builds S m W Q) (weaker : ∀ a U, Q a U → Q' a U) : Builds S m W Q' :=
  fun ready a setup free found => (built ready a setup free found).imp fun _ ⟨ran, ready, post⟩ =>
    ⟨ran, ready, weaker _ _ post⟩

theorem Yields.bind (first : Yields S m W Q)
    (second : ∀ a U, Keeps W U → Q a U → Yields S (next a) U R) : Yields S (m >>= next) W R :=
  Builds.bind first fun a U ⟨keeps, post⟩ =>
    Builds.weaken (second a U keeps post) fun _ _ => .imp_left keeps.trans

theorem Yields.reading {f : ℕ → Option α} (post : ∀ a, Ready S W → f W.free = some a → Q a W) :
    Yields S (readingFree f) W Q := by
  intro ready a setup free built
  obtain ⟨a, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 built
  exact ⟨W.state, rfl, ready, .refl, post _ ready found⟩

theorem Yields.pure {a : α} (post : Q a W) : Yields S (pure a) W Q :=
  Yields.reading (f := fun _ => some a) fun | _, _, rfl => post

theorem Yields.emit {m : Builder Gate} (built : Yields S m W (Adding target a))
    (change : Gate → Gate) (changed : ∀ g s, g.Adds target a s → (change g).Adds target b s) :
    Raises S (m >>= fun g => emit (change g)) target b W := by
  refine fun above below => Builds.bind built ?_
  rintro g U ⟨⟨wider, kept⟩, added⟩ ready _ _ _ ⟨⟩
  refine ⟨_, runs_one (changed _ _ added).now, ready.set above (by omega) _, wider,
    fun w used => ?_⟩
  simp only [Checker.set, kept target below, kept w used]

theorem Raises.nothing : Raises S (pure ()) target 0 W := by
  rintro _ _ ready _ _ _ ⟨⟩
  exact ⟨W.state, rfl, ready, by rw [Int.add_zero, set_self]; exact .refl⟩

theorem Raises.bind {m next : Builder Unit} (first : Raises S m target a W)
    (second : ∀ U, Raises S next target b U) : Raises S (m >>= fun _ => next) target (a + b) W := by
  refine fun above below => (first above below).bind fun _ U ⟨wider, one⟩ => ?_
  refine (second U above (Nat.lt_of_lt_of_le below wider)).weaken fun _ V ⟨widest, two⟩ => ?_
  refine ⟨Nat.le_trans wider widest, fun w used => ?_⟩
  rw [two w (Nat.lt_of_lt_of_le used wider)]
  simp only [Checker.set, one w used, one target below]
  split <;> simp [Int.add_assoc]

theorem Yields.filled {fill : ℕ → Builder Unit}
    (raised : ∀ target U, Keeps W U → Raises S (fill target) target v U) :
    Yields S (filled fill) W (Has v) := by
  intro ready w setup free built
  obtain ⟨⟨_, setup, free⟩, built, ⟨⟩⟩ := Option.bind_eq_some_iff.1 built
  have le := Nat.le_succ W.free
  obtain ⟨s, ran, final, wider, kept⟩ :=
    raised W.free ⟨W.state, W.free + 1⟩ ⟨le, fun _ _ => rfl⟩ ready.above (Nat.lt_succ_self _)
      (ready.later le) _ _ _ built
  refine ⟨s, ran, final, ⟨Nat.le_trans le wider, fun w used => ?_⟩, wider, ?_⟩
  · exact (kept w (Nat.lt_succ_of_lt used)).trans (if_neg (Nat.ne_of_lt used))
  · simpa [Checker.set, ready.clean W.free] using kept W.free (Nat.lt_succ_self _)

theorem Raises.branching {flag} {taken : Bool} {yes no : Builder Unit}
    (flagged : Has taken.toInt flag W) (first : ∀ U, Raises S yes target a U)
    (second : ∀ U, Raises S no target b U) :
    Raises S (branching flag yes no) target (if taken then a else b) W := by
  intro above below ready _ setup free built
  obtain ⟨⟨_, one, middle⟩, head, tail⟩ := Option.bind_eq_some_iff.1 built
  obtain ⟨⟨_, two, last⟩, rest, ⟨⟩⟩ := Option.bind_eq_some_iff.1 tail
  obtain ⟨u, ran, midway, wider, kept⟩ := first W above below ready _ _ _ head
  obtain ⟨v, ran', final, widest, kept'⟩ :=
    second ⟨W.state, middle⟩ above (Nat.lt_of_lt_of_le below wider) (ready.later wider) _ _ _ rest
  have le := Nat.le_trans wider widest
  cases taken
  · exact ⟨v, runs_one (runs_choose flagged.2 ran'), final, le,
      fun w used => kept' w (Nat.lt_of_lt_of_le used wider)⟩
  · exact ⟨u, runs_one (runs_choose flagged.2 ran), midway.later widest, le, kept⟩

end RPP.Exec.Gates
