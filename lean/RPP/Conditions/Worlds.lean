import RPP.Conditions.Builder
import RPP.Logic.Renaming

/-!
# How a builder is shown right

A *world* is the set of valuations that describe the run so far. Each fresh variable narrows it to
the value that the run gives. Membership and narrowing are instances, so that what is known of a
world can be cited as it stands in any later one.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

structure World where
  mem : Valuation → Prop
  inhabited : ∃ v, mem v
  zero : ∀ v, mem v → v 0 = .number 0

class World.Has (w : World) (v : outParam Valuation) : Prop where
  mem : w.mem v

/-- Variable 0, which stands for any that is out of scope, is 0. -/
class Zeroed (v : Valuation) : Prop where
  zero : v 0 = .number 0

class Narrows (later w : World) : Prop where
  mem : ∀ v, later.mem v → w.mem v

section
-- A search finds the worlds among the hypotheses.
set_option synthInstance.checkSynthOrder false
variable {last later w : World} {v : Valuation}

scoped instance : Narrows w w := ⟨fun _ => id⟩

scoped instance (priority := low) [a : Narrows later w] [b : Narrows last later] : Narrows last w :=
  ⟨fun v h => a.mem v (b.mem v h)⟩

scoped instance [a : Narrows later w] [h : later.Has v] : w.Has v := ⟨a.mem v h.mem⟩

scoped instance [h : w.Has v] : Zeroed v := ⟨w.zero v h.mem⟩

end

/-- `P` holds throughout the world. -/
scoped macro "∀ᵛ " v:ident " ∈ " w:term ", " P:term : term =>
  `(∀ {$v : Valuation} [World.Has $w $v], $P)

theorem World.learn {P : Prop} (w : World) (seen : ∀ᵛ _v ∈ w, P) : P :=
  let ⟨v, h⟩ := w.inhabited
  @seen v ⟨h⟩

def setting (v : Valuation) (x : ℕ) (new : Value) : Valuation := fun y => if y = x then new else v y

/-- The world says nothing of the variables from `n` on. -/
def Open (dimensions : List ℕ) (n : ℕ) (w : World) : Prop :=
  ∀ v x new, w.mem v → n ≤ x → deep (dimensions.getD x 0) new → w.mem (setting v x new)

theorem Open.later {dimensions n m w} (free : Open dimensions n w) (h : n ≤ m) :
    Open dimensions m w :=
  fun v x new inside _ => free v x new inside (by omega)

variable [Functions] {α β : Type}

def Hold (v : Valuation) (bound : List ℤ) (cs : List Condition) : Prop :=
  ∀ c ∈ cs, asserts v bound c

section
variable {v : Valuation} {bound : List ℤ}

@[simp] theorem hold_nil : Hold v bound [] := nofun

@[simp] theorem hold_cons {c cs} : Hold v bound (c :: cs) ↔ asserts v bound c ∧ Hold v bound cs :=
  List.forall_mem_cons

@[simp] theorem hold_append {a b} : Hold v bound (a ++ b) ↔ Hold v bound a ∧ Hold v bound b :=
  List.forall_mem_append

theorem hold_map {f : α → Condition} {l : List α} :
    Hold v bound (l.map f) ↔ ∀ a ∈ l, asserts v bound (f a) := List.forall_mem_map

theorem entriesHold_append {a b rest} :
    entriesHold v (a ++ b) rest ↔ entriesHold v a (entriesHold v b rest) := by
  suffices entriesHold v (a ++ b) rest = entriesHold v a (entriesHold v b rest) by rw [this]
  induction a <;> simp [entriesHold, *]

theorem entriesHold_assume {cs : List Condition} {rest} :
    entriesHold v (cs.map .assume) rest ↔ (Hold v [] cs → rest) := by
  induction cs <;> simp [entriesHold, entryHolds, truth_iff, *]

theorem entriesHold_assert {cs : List Condition} {rest} :
    entriesHold v (cs.map .assert) rest ↔ Hold v [] cs ∧ rest := by
  induction cs <;> simp [entriesHold, entryHolds, truth_iff, and_assoc, *]

end

omit [Functions] in
theorem bind_built {m : Builder α} {f : α → Builder β} {dimensions n notes built}
    (h : (m >>= f) dimensions n notes = some built) :
    ∃ first rest, m dimensions n notes = some first
      ∧ f first.value dimensions first.next first.notes = some rest
      ∧ built = { rest with entries := first.entries ++ rest.entries } := by
  simp only [bind, Builder.bind] at h
  repeat' split at h
  all_goals cases h
  exact ⟨_, _, by assumption, by assumption, rfl⟩

/-- If what `m` adds to the goal holds in `w`, then so does the rest in some narrower world. -/
structure Yields (m : Builder α) (w : World) (post : α → World → Prop) : Prop where
  run : ∀ {dimensions n notes built}, m dimensions n notes = some built → Open dimensions n w →
    ∀ rest : Valuation → Prop, (∀ v, w.mem v → entriesHold v built.entries (rest v)) →
    ∃ later : World, (∀ v, later.mem v → w.mem v ∧ rest v) ∧ Open dimensions built.next later
      ∧ post built.value later

variable {w : World} {m : Builder α} {f : α → Builder β} {first : α → World → Prop}
  {post : β → World → Prop}

namespace Yields

theorem pure {b : β} (h : post b w) : Yields (pure b) w post :=
  ⟨by rintro _ _ _ _ ⟨⟩ free rest holding; exact ⟨w, fun v hv => ⟨hv, holding v hv⟩, free, h⟩⟩

theorem refuse : Yields refuse w post := ⟨nofun⟩

theorem mono {post : α → World → Prop} (h : Yields m w first)
    (so : ∀ later [Narrows later w] a, first a later → post a later) : Yields m w post := by
  refine ⟨fun ran free rest holding => ?_⟩
  obtain ⟨later, narrow, free, known⟩ := h.run ran free rest holding
  exact ⟨later, narrow, free, @so later ⟨fun v hv => (narrow v hv).1⟩ _ known⟩

/-- In the second case the builder is looked at again, from the same world. -/
theorem retry (h : Yields m w first)
    (next : ∀ later [Narrows later w] a, first a later →
      Yields (f a) later post ∨ Yields (m >>= f) w post) : Yields (m >>= f) w post := by
  refine ⟨fun whole free rest holding => ?_⟩
  obtain ⟨early, late, ran, goesOn, rfl⟩ := bind_built whole
  obtain ⟨later, narrow, free', known⟩ :=
    h.run ran free (fun v => entriesHold v late.entries (rest v))
    fun v hv => entriesHold_append.1 (holding v hv)
  obtain on | again := @next later ⟨fun v hv => (narrow v hv).1⟩ _ known
  · obtain ⟨last, further, done⟩ := on.run goesOn free' rest fun v hv => (narrow v hv).2
    exact ⟨last, fun v hv => ⟨(narrow v (further v hv).1).1, (further v hv).2⟩, done⟩
  · exact again.run whole free rest holding

theorem bind (h : Yields m w first)
    (next : ∀ later [Narrows later w] a, first a later → Yields (f a) later post) :
    Yields (m >>= f) w post :=
  h.retry fun later _ a known => .inl (next later a known)

/-- A world is not empty, so what holds throughout it holds. -/
theorem learn (P : Prop) (seen : ∀ᵛ _v ∈ w, P) (next : P → Yields m w first) : Yields m w first :=
  next (w.learn seen)

theorem cond {test : Bool} {yes no : Builder β} (onYes : test = true → Yields yes w post)
    (onNo : test = false → Yields no w post) : Yields (bif test then yes else no) w post := by
  cases test
  · exact onNo rfl
  · exact onYes rfl

end Yields

/-- `past rule with a h` goes past the first step of a builder by a rule about it, and names its
result and what is known of that. -/
scoped macro "past " rule:term " with" names:(ppSpace colGt rintroPat)+ : tactic =>
  `(tactic| focus
    refine Yields.bind $rule ?_
    rotate_right
    intro _ _
    rintro $names*
    rotate_left)

/-- As `past`, for the last step. -/
scoped macro "lastly " rule:term " with" names:(ppSpace colGt rintroPat)+ : tactic =>
  `(tactic| focus
    refine Yields.mono $rule ?_
    rotate_right
    intro _ _
    rintro $names*
    rotate_left)

/-- `learn h : P := by …` proves `P`, which is about the run alone, at any valuation. -/
scoped macro "learn " name:rcasesPat " : " P:term " := " proof:term : tactic =>
  `(tactic| (refine Yields.learn $P (fun {_} _ => $proof) ?_; rintro $name:rcasesPat))

/-- Takes any valuation of the world. -/
scoped macro "look" : tactic => `(tactic| intro _ _)

/-! ## The primitive builders -/

theorem require_right {test : Bool} : Yields (require test) w fun _ _ => test = true :=
  .cond (fun h => .pure h) fun _ => .refuse

theorem assume_right {facts} (h : ∀ᵛ v ∈ w, Hold v [] facts) :
    Yields (assume facts) w fun _ _ => True := by
  refine ⟨?_⟩
  rintro _ _ _ _ ⟨⟩ free rest holding
  exact ⟨w, fun v hv => ⟨hv, entriesHold_assume.1 (holding v hv) (@h v ⟨hv⟩)⟩, free, trivial⟩

theorem claim_right {claims} : Yields (claim claims) w fun _ w => ∀ᵛ v ∈ w, Hold v [] claims := by
  refine ⟨?_⟩
  rintro _ _ _ _ ⟨⟩ free rest holding
  simp only [entriesHold_assert] at holding
  exact ⟨w, fun v hv => ⟨hv, (holding v hv).2⟩, free, @fun v hv => (holding v hv.mem).1⟩

theorem fresh_right {depth : ℕ} (new : Value) (fits : deep depth new) :
    Yields (fresh depth) w fun x w => ∀ᵛ v ∈ w, v x = new := by
  refine ⟨fun {dimensions n _ _} ran free rest holding => ?_⟩
  simp only [fresh, cond_eq_ite, Nat.beq_eq, Option.ite_none_right_eq_some] at ran
  obtain ⟨rfl, ⟨⟩⟩ := ran
  obtain ⟨v, hv⟩ := w.inhabited
  refine ⟨⟨fun v => w.mem v ∧ v n = new, ⟨_, free v n new hv n.le_refl fits, if_pos rfl⟩,
    fun v h => w.zero v h.1⟩, fun v h => ⟨h.1, holding v h.1⟩, ?_, @fun _ h => h.mem.2⟩
  intro u x other h (_ : n + 1 ≤ x) fits
  exact ⟨free u x other h.1 (by omega) fits, (if_neg (by omega)).trans h.2⟩

theorem nextVariable_right : Yields nextVariable w fun first w =>
    ∃ origin : Valuation, ∀ᵛ v ∈ w, ∀ x < first, v x = origin x := by
  refine ⟨?_⟩
  rintro _ n _ _ ⟨⟩ free rest holding
  obtain ⟨origin, inside⟩ := w.inhabited
  refine ⟨⟨fun v => w.mem v ∧ ∀ x < n, v x = origin x, ⟨origin, inside, fun _ _ => rfl⟩,
    fun v h => w.zero v h.1⟩, fun v h => ⟨h.1, holding v h.1⟩, ?_, origin, @fun _ h => h.mem.2⟩
  intro u x other h (past : n ≤ x) fits
  exact ⟨free u x other h.1 past fits, fun y early => (if_neg (by omega)).trans (h.2 y early)⟩

theorem nextNote_right : Yields nextNote w fun _ _ => True := by
  refine ⟨?_⟩
  rintro _ _ (_ | _) _ ⟨⟩ free rest holding
  exact ⟨w, fun v hv => ⟨hv, holding v hv⟩, free, trivial⟩

/-- Only facts about the run leave a scope, and only if the run `enters` it. -/
theorem aside_right {inner} (enters P : Prop) (h : enters → Yields inner w fun _ _ => P) :
    Yields (aside inner) w fun _ _ => enters → P := by
  refine ⟨fun ran free rest holding => ?_⟩
  simp only [aside, cond_eq_ite, Nat.ble_eq] at ran
  repeat' split at ran
  all_goals cases ran
  rename_i inside ordered
  simp only [entriesHold, entryHolds] at holding
  refine ⟨w, fun v hv => ⟨hv, (holding v hv).2⟩, free.later ordered, fun entered => ?_⟩
  obtain ⟨_, _, _, known⟩ :=
    (h entered).run inside free (fun _ => True) fun v hv => (holding v hv).1
  exact known

theorem arms_right {test} {yes no : Builder α} (taken : Bool)
    (known : ∀ᵛ v ∈ w, truth v [] test = taken)
    (arm : Yields (bif taken then yes else no) w first) :
    Yields (arms test yes no) w fun both => first (bif taken then both.1 else both.2) := by
  refine ⟨fun ran free rest holding => ?_⟩
  simp only [arms, cond_eq_ite, Bool.and_eq_true, Nat.ble_eq] at ran
  repeat' split at ran
  all_goals cases ran
  rename_i onYes _ _ _ _ _ onNo ordered
  replace holding := fun v hv => show _ from by
    simpa only [entriesHold, entryHolds, @known v ⟨hv⟩] using holding v hv
  cases taken
  · exact arm.run onNo (free.later ordered.1) rest holding
  · obtain ⟨later, narrow, free, done⟩ := arm.run onYes free rest holding
    exact ⟨later, narrow, free.later ordered.2, done⟩

end RPP.Conditions
