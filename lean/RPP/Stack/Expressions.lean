import RPP.Stack.ExpressionProof

/-!
# The code of an expression gives its value

Each theorem is about an evaluation that is done and stays within 32 bits, in a world that has the
variables that the expression mentions.
-/

namespace RPP.Stack

open Build
open Logic (Expr Condition Functions)
open Programs (Value Path)

/-- In a statement that changes these places, the expression has the value `n`. -/
abbrev Evaluates [Functions] (changed : List Path) (s : List Value) (e : Expr) (n : ℤ) : Prop :=
  Programs.eval changed s (Conditions.readExpr s.length e) = .done n

theorem Scope.Represents.mono {scope : Scope} {w w' changed s used}
    (represents : scope.Represents w changed s used) (grows : w ≤ w') :
    scope.Represents w' changed s used :=
  { represents with has := fun x binding v used bound found =>
    (represents.has x binding v used bound found).mono grows }

theorem Scope.Represents.stands {scope : Scope} {w changed s used} (represents :
    scope.Represents w changed s used) :
    Frame.Stands { scope with used } w changed ⟨Logic.holding s, []⟩ := by
  have value {x : ℕ} {binding} (bound : scope.variables[x]? = some binding) :
      s[x]? = some (Logic.holding s x) := by
    simp [Logic.holding, represents.size ▸ (List.getElem?_eq_some_iff.1 bound).1]
  have typed {x : ℕ} {kind} (found : scope.kinds[x]? = some kind) :
      kind.Holds (Logic.holding s x) := by
    obtain ⟨_, bound, rfl⟩ := Option.map_eq_some_iff.1 ((List.getElem?_map ..).symm.trans found)
    exact represents.typed _ _ _ bound (value bound)
  exact ⟨⟨fun _ _ found => Interval.Holds.allows (typed found), fun _ _ _ => typed, nofun⟩,
    fun x _ used bound => represents.has x _ _ used bound (value bound), nofun⟩

namespace Scope.Represents

variable [Functions] [Formulas] [Formulas.Lawful] [Routines] [BuiltIn] {scope : Scope} {w : World}
  {changed : List Path} {s : List Value} {e : Expr} {n : ℤ}

omit [Formulas] [Formulas.Lawful] [BuiltIn] in
private theorem checked {α used free σ post} {write : Unit → Build α} (represents :
    scope.Represents w changed s used)
    (ran : Evaluates changed s e n)
    (next : Point.keeps changed ⟨Logic.holding s, []⟩ e → Point.value ⟨Logic.holding s, []⟩ e = n →
      Does (write ()) free σ post) :
    Does (check (allReadable scope.variables.length 0 [e]) >>= write) free σ post :=
  Does.check fun readable =>
    (keeps_of_eval (represents.size ▸ (Bool.and_eq_true_iff.1 readable).1) ran).elim next

theorem exact (represents : scope.Represents w changed s (mentions e)) (ran :
    Evaluates changed s e n)
    (within : staysWithin scope.kinds s .exact e) :
    Gives (scope.exact e) w fun a w' => a.bounds = (scope.bounds e).exact ∧ w'.HasNumber a n :=
  represents.checked ran fun kept same =>
    same ▸ (Compiler.right deepest).node.exact represents.stands kept within

theorem dividend (represents : scope.Represents w changed s (mentions e)) (ran :
    Evaluates changed s e n)
    (within : staysWithin scope.kinds s .dividend e) :
    Gives (scope.dividend e) w fun a w' => w'.HasNumber a n :=
  represents.checked ran fun kept same =>
    same ▸ (Compiler.right deepest).node.dividend represents.stands kept within

theorem integer (represents : scope.Represents w changed s (mentions e)) (ran :
    Evaluates changed s e n)
    (within : staysWithin scope.kinds s .integer e) :
    Gives (scope.integer e) w fun a w' =>
      w'.Has a (.ofInt 32 n) ∧ isSmall n ∧ (scope.bounds e).asInteger.any.Holds n :=
  represents.checked ran fun kept same => same ▸
    have small := (Bool.and_eq_true_iff.1 within).2
    Gives.mono ((Compiler.right deepest).node.integer represents.stands kept within)
      fun _ _ _ has =>
      ⟨has, small, Bounds.holds_asInteger (represents.stands.described.allows e) small⟩

theorem lowWord (represents : scope.Represents w changed s (mentions e)) (ran :
    Evaluates changed s e n)
    (within : staysWithin scope.kinds s .lowBits e) : Computes (scope.lowWord e) w (.ofInt 32 n) :=
  represents.checked ran fun kept same =>
    same ▸ ((Compiler.right deepest).node.spelling (.low 1) represents.stands kept within
      (.inl rfl)).lowest

theorem ofWidth (bits : ℕ) (represents : scope.Represents w changed s (mentions e)) (ran :
    Evaluates changed s e n)
    (within : staysWithin scope.kinds s .lowBits e) :
    Computes (scope.ofWidth e (some bits)) w (.ofInt 32 (Programs.wrap bits n)) := by
  have lowWord : Gives (scope.lowWord e) w fun a w' => w'.Has a (.ofInt 32 n) ∧
    (scope.bounds e).any.Allows n :=
    represents.checked ran fun kept same => Gives.mono
      ((Compiler.right deepest).node.spelling (.low 1) represents.stands kept within
        (.inl rfl)).lowest fun _ _ _ has =>
      same ▸ ⟨has, represents.stands.described.allows e⟩
  beyond lowWord with _ ⟨has, allows⟩
  dsimp only
  split
  next inside =>
    simp only [Interval.liesIn, Bool.and_eq_true, decide_eq_true_iff, Bool.not_eq_true'] at inside
    have holds := allows.holds inside.2
    rw [Programs.wrap_fixed.2 ⟨Int.le_trans inside.1.1 holds.1, Int.lt_of_le_sub_one
      (Int.le_trans holds.2 inside.1.2)⟩]
    exact .pure has
  · exact (Computes.lowBits has).to (word_mask ..)

theorem truth {c : Condition} (represents : scope.Represents w changed s (testMentions c))
    (ran : Programs.eval changed s (Conditions.readCondition s.length c) = .done n)
    (within : testStaysWithin scope.kinds s c) :
    Computes (scope.truth c) w (flag (Programs.isSet n)) :=
  Gives.checking fun readable =>
    have ⟨kept, same⟩ := keepsTest_of_eval (represents.size ▸ readable) ran
    same ▸ (Compiler.right deepest).truth represents.stands kept within

/-- The target may hold anything. -/
theorem addTo {target : ℕ} (used : target < w.free) (old : Word)
    (represents : scope.Represents w changed s (mentions e)) (ran : Evaluates changed s e n)
    (within : staysWithin scope.kinds s .added e) :
    Acts (scope.addTo target e) w.free (w.state.set (.wire target) old)
      (w.state.set (.wire target) (old + .ofInt 32 n)) :=
  represents.checked ran fun kept same =>
    same ▸ (Compiler.right deepest).addTo represents.stands used kept within old

theorem rounds {low high : Expr} {m : ℤ}
    (represents : scope.Represents w changed s (anyMentions [low, high]))
    (first : Evaluates changed s low m) (second : Evaluates changed s high n)
    (lowWithin : staysWithin scope.kinds s .integer low) (highWithin :
    staysWithin scope.kinds s .integer high) :
    Gives (scope.rounds low high) w fun (r, index) w' =>
      w.free ≤ r.index ∧ w'.HasRounds r (.ofInt 32 m) (.ofInt 32 n) ∧ isSmall m ∧ isSmall n ∧
      index = .of (wire r.index) (Survey.index ⟨scope.kinds, []⟩ low high) ∧
      ∀ i, m ≤ i → i < n → index.range.Holds i := by
  refine Gives.checking fun readable => ?_
  simp only [allReadable, represents.size, Bool.and_eq_true] at readable
  obtain ⟨keptLow, rfl⟩ := keeps_of_eval readable.1 first
  obtain ⟨keptHigh, rfl⟩ := keeps_of_eval readable.2.1 second
  exact (Compiler.right deepest).node.rounds represents.stands keptLow keptHigh lowWithin highWithin

theorem address {indices : List Expr} {position : List ℤ} {cells v found base lengths}
    (represents : scope.Represents w changed s (anyMentions indices))
    (shape : w.HasShape cells v base lengths)
    (ran : Programs.mapAll (Programs.eval changed s) (Conditions.readExprs s.length indices) = .done
    position)
    (inside : Programs.get position v = .done found)
    (within : ∀ e ∈ indices, staysWithin scope.kinds s .exact e) :
    Computes (scope.address cells indices) w (base + offsetOf 0 lengths position) := by
  refine Gives.checking fun readable => ?_
  obtain ⟨kept, rfl⟩ := keepsAll_of_eval (represents.size ▸ readable) ran
  exact (Compiler.right deepest).node.address represents.stands shape kept
    (List.all_eq_true.2 within) inside

end Scope.Represents

end RPP.Stack
