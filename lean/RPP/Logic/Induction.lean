import RPP.Logic.Language

/-! # The three readings of a condition agree, and only a range's own indices matter -/

namespace RPP.Logic
open Programs

theorem relatedb_iff {r : Relation} {a b : ℤ} : relatedb r a b ↔ related r a b := by
  cases r <;> simp [relatedb, related]

theorem truth_iff [Functions] {v : Valuation} {bound : List ℤ} {c : Condition} :
    truth v bound c ↔ asserts v bound c := by
  induction c generalizing bound with
  | compare => exact relatedb_iff
  | not a ih => simp [truth, asserts, ← ih]
  | and a b iha ihb | or a b iha ihb => simp [truth, asserts, iha, ihb]
  | implies a b iha ihb => cases h : truth v bound a <;> simp [truth, asserts, ← iha, ihb, h]
  | truth b => cases b <;> simp [truth, asserts]
  | quantified q _ _ _ ih =>
    cases q <;> simp only [truth, asserts, Quantifier.over, all_in_iff, any_in_iff, ih]
  | lists r => cases r; exact is_same_iff; exact is_permutation_iff

@[simp] theorem decided_iff [Functions] {v : Valuation} {bound : List ℤ} {c : Condition} :
    (decided v bound c).holds ↔ truth v bound c := by
  simp only [truth_iff]
  induction c generalizing bound with
  | compare => exact .rfl
  | not _ ih => exact not_congr ih
  | and _ _ a b => exact and_congr a b
  | or _ _ a b => exact or_congr a b
  | implies _ _ a b => exact imp_congr a b
  | truth b | lists b => cases b <;> exact .rfl
  | quantified q _ _ _ ih =>
    cases q
    · exact forall_congr' fun _ => imp_congr .rfl ih
    · exact exists_congr fun _ => and_congr .rfl ih

theorem fold_ext (how : Fold) {low high : ℤ} {f g : ℤ → ℤ}
    (same : ∀ i, low ≤ i ∧ i < high → f i = g i) : how.over low high f = how.over low high g := by
  have := List.map_congr_left fun i inside => same i (in_span.1 inside)
  cases how <;> simp only [Fold.over, sum, product, this]

theorem quantifier_ext (q : Quantifier) {low high : ℤ} {f g : ℤ → Bool}
    (same : ∀ i, low ≤ i ∧ i < high → f i = g i) : q.over low high f = q.over low high g := by
  rw [Bool.eq_iff_iff]
  cases q <;> simp only [Quantifier.over, all_in_iff, any_in_iff]
  · exact forall_congr' fun i => forall_congr' fun inside => by rw [same i inside]
  · exact exists_congr fun i => and_congr_right fun inside => by rw [same i inside]

end RPP.Logic
