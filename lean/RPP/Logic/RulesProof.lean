import RPP.Logic.CallsProof
import RPP.Logic.LawsProof

/-! # Each rule gives a true formula

A witness does so for some value of its variable. -/

namespace RPP.Logic
open Programs

theorem least_failure (P : ℤ → Prop) (low high : ℤ) : ∃ k,
    (∀ i, low ≤ i ∧ i < high → P i) ∨
      (low ≤ k ∧ k < high) ∧ ¬P k ∧ ∀ i, low ≤ i ∧ i < k → P i := by
  induction low using span_ind high with
  | none => exact ⟨0, .inl (by omega)⟩
  | first low _ ih =>
    by_cases here : P low
    · exact ih.imp fun k => by grind
    · exact ⟨low, .inr ⟨by omega, here, by omega⟩⟩

/-- The value of `joined`. -/
def Fold.join : Fold → ℤ → ℤ → ℤ
  | .sum => (· + ·)
  | .product => (· * ·)

theorem fold_split (how : Fold) {low middle high : ℤ} (f : ℤ → ℤ) (first : low ≤ middle)
    (second : middle ≤ high) :
    how.over low high f = how.join (how.over low middle f) (how.over middle high f) := by
  cases how <;>
    simp only [Fold.over, Fold.join, sum, product, span_split first second, List.map_append]
  · exact List.sum_append
  · induction (span low middle).map f <;> simp [Int.mul_assoc, *]

variable [Functions] {dimensions : List ℕ} {table : List (ℕ × Definition)} {v : Valuation} {n : ℕ}
  {c formula : Condition} {e : Expr}

theorem value_joined (how : Fold) (a b : Expr) :
    valueOf v [] (joined how a b) = how.join (valueOf v [] a) (valueOf v [] b) := by
  cases how <;> rfl

theorem asserts_at {body : Condition} (same : Steady v e)
    (fits : body.inScope (below n) (below n) 1) :
    asserts v [] (body.at e) ↔ asserts v [valueOf v [] e] body := by
  rw [← truth_iff, truth_at same fits, truth_iff]

theorem equally_often_iff {a b : ListExpr} (isTyped : typed dimensions v)
    (fits : (Condition.lists .permuted a b).closed n) (same : Steady v e)
    (made : equallyOften dimensions a b e = some c) :
    asserts v [] c ↔
      often (listOf v [] a) (valueOf v [] e) = often (listOf v [] b) (valueOf v [] e) := by
  have ⟨first, second⟩ := Bool.and_eq_true_iff.1 fits
  simp only [equallyOften, provided_some, Bool.and_eq_true, beq_iff_eq] at made
  obtain ⟨⟨left, right⟩, ⟨⟩⟩ := made
  simp only [asserts, related, count_value isTyped first left same,
    count_value isTyped second right same, Int.natCast_inj]

theorem permuted_iff {a b : ListExpr} (isTyped : typed dimensions v)
    (made : equallyOften dimensions a b e = some c) :
    permutation (listOf v [] a) (listOf v [] b) ↔
      ∀ k, often (listOf v [] a) k = often (listOf v [] b) k := by
  simp only [equallyOften, provided_some, Bool.and_eq_true, beq_iff_eq] at made
  exact counted_alike isTyped made.1.1 made.1.2

theorem instance_true (isTyped : typed dimensions v) (fits : c.closed n) (same : Steady v e)
    (made : instanceOf dimensions c e = some formula) : truth v [] formula := by
  rw [truth_iff]
  unfold instanceOf at made
  split at made
  · cases made
    exact fun ⟨all, inside⟩ => (asserts_at same (Bool.and_eq_true_iff.1 fits).2).2 (all _ inside)
  · cases made
    exact fun ⟨inside, h⟩ => ⟨_, inside, (asserts_at same (Bool.and_eq_true_iff.1 fits).2).1 h⟩
  · obtain ⟨c, counted, rfl⟩ := Option.map_eq_some_iff.1 made
    exact fun h => (equally_often_iff isTyped fits same counted).2
      ((permuted_iff isTyped counted).1 h _)
  · cases made

theorem witness_true (isTyped : typed dimensions v) (fits : c.closed n)
    (made : witness dimensions c (.var n) = some formula) :
    ∃ k, ∀ w, typed dimensions w → AgreeBelow n v w → w n = number k → truth w [] formula := by
  have steady (w) : Steady w (.var n) := fun _ => rfl
  have value {w : Valuation} {k} (new : w n = number k) : valueOf w [] (.var n) = k :=
    congrArg asNumber new
  cases c with
  | quantified q low high body =>
    simp only [Condition.closed, Condition.inScope, Bool.and_eq_true] at fits
    obtain ⟨k, least⟩ := least_failure (fun i => asserts v [i] body ↔ q = .all)
      (valueOf v [] low) (valueOf v [] high)
    refine ⟨k, fun w _ same new => ?_⟩
    have bodies (i) : asserts w [i] body ↔ asserts v [i] body := by
      rw [← truth_iff, same.meaning.2.1 body [i] fits.2, truth_iff]
    cases q <;> cases made <;>
      simp only [truth_iff, asserts, inRange, related, asserts_at (steady w) fits.2, value new,
        bodies, same.meaning.1 low [] fits.1.1, same.meaning.1 high [] fits.1.2] <;>
      simpa using least
  | lists r a b =>
    obtain _ | _ := r; cases made
    obtain ⟨c, counted, rfl⟩ := Option.map_eq_some_iff.1 made
    have ⟨first, second⟩ := Bool.and_eq_true_iff.1 fits
    have ⟨k, differs⟩ : ∃ k, permutation (listOf v [] a) (listOf v [] b) ∨
        often (listOf v [] a) k ≠ often (listOf v [] b) k := by
      rw [permuted_iff isTyped counted]
      exact (Classical.em _).elim (⟨0, .inl ·⟩) fun h =>
        (Classical.not_forall.1 h).imp fun _ => .inr
    refine ⟨k, fun w alsoTyped same new => ?_⟩
    simpa only [truth_iff, asserts, equally_often_iff alsoTyped fits (steady w) counted, value new,
      same.meaning.2.2 a [] first, same.meaning.2.2 b [] second] using differs
  | _ => cases made

theorem missing_true {x : ℕ} {indices : List Expr} (made : missing e x indices = some c)
    (empty : part (v x) (valuesOf v [] indices) = .items [] → valueOf v [] e = 0) :
    asserts v [] c := by
  unfold missing at made
  split at made <;> cases made
  next last outer reversed =>
  rw [List.reverse_eq_cons_iff.1 reversed, valuesOf_eq, List.map_append, List.map_singleton,
    part_last, ← valuesOf_eq] at empty
  exact (Classical.em _).imp_right fun outside => empty (row_outside outside)

theorem unfold_true (obeyed : obeys table) (fits : e.closed n)
    (made : unfoldNumber table e = some formula) : truth v [] formula := by
  rw [truth_iff]
  unfold unfoldNumber at made
  split at made
  next =>
    cases made
    have test {c} : (decided v [] c).holds ↔ asserts v [] c := decided_iff.trans truth_iff
    exact ⟨fun h => if_pos (test.2 h), fun h => if_neg (mt test.1 h)⟩
  next => cases made; rfl
  next => exact missing_true made (congrArg asNumber)
  next x indices =>
    cases made
    refine ⟨Int.natCast_nonneg _, ?_⟩
    cases found : missing _ x indices with
    | none => trivial
    | some => exact missing_true found (congrArg len)
  next how low high body =>
    cases made
    simp only [Expr.closed, Expr.inScope, Bool.and_eq_true] at fits
    have last : Steady v (high.sub (.const 1)) := fun inner =>
      congrArg (· - 1) (closed_steady fits.1.2 inner)
    simp only [byCases, asserts, related, value_joined, value_at last fits.2, valueOf]
    generalize valueOf v [] low = low, valueOf v [] high = high
    refine ⟨fun _ => ?_, fun _ => ?_⟩
    · rw [fold_split how (middle := high - 1) _ (by omega) (by omega)]
      have := Int.sub_add_cancel high 1 ▸ span_one (high - 1)
      cases how <;> simp [Fold.over, sum, product, this]
    · cases how <;> simp [Fold.over, sum, product, neutral, span_none (show high ≤ low by omega)]
  next k arguments =>
    obtain ⟨e, called, rfl⟩ := Option.map_eq_some_iff.1 made
    refine call_true (ns := valuesOf v [] arguments) (fun inner => ?_) obeyed called
    rw [valuesOf_eq]
    exact List.map_congr_left fun a listed => closed_steady (allInScope_iff.1 fits a listed) inner
  next => cases made

theorem equal_operands {first second : List Expr} (made : pairwise first second = some c)
    (holds : asserts v [] c) : valuesOf v [] first = valuesOf v [] second := by
  fun_induction pairwise first second generalizing c with
  | case1 => rfl
  | case2 _ _ _ _ ih =>
    obtain ⟨_, later, rfl⟩ := Option.map_eq_some_iff.1 made
    exact List.cons_eq_cons.2 ⟨holds.1, ih later holds.2⟩
  | case3 => cases made

theorem congruent_true {a b : Expr} (made : sameOperands a b = some c) (holds : asserts v [] c) :
    valueOf v [] a = valueOf v [] b := by
  unfold sameOperands at made
  split at made <;> simp only [provided_some, beq_iff_eq, reduceCtorEq] at made
  iterate 3 simp only [valueOf, made.1, equal_operands made.2 holds]
  obtain ⟨rfl, ⟨⟩⟩ := made
  have ⟨low, high, terms⟩ := holds
  simp only [asserts, related] at low high terms
  simp only [valueOf, ← low, ← high]
  exact fold_ext _ terms

theorem split_true {middle : Expr} (made : splitAt e middle = some formula) :
    truth v [] formula := by
  unfold splitAt at made
  split at made <;> cases made
  exact truth_iff.2 fun h =>
    (fold_split _ _ h.1 h.2).trans (value_joined _ (.fold ..) (.fold ..)).symm

theorem rule_true (obeyed : obeys table) (isTyped : typed dimensions v)
    (past : dimensions.length ≤ n) {r : Rule}
    (made : formulaOf dimensions table n r = some formula) :
    ∃ w, typed dimensions w ∧ AgreeBelow n v w ∧ truth w [] formula := by
  cases r <;> simp only [formulaOf, provided_some, Bool.and_eq_true] at made
  case witness =>
    obtain ⟨k, holds⟩ := witness_true isTyped made.1 made.2
    let w x := if x = n then number k else v x
    have alsoTyped : typed dimensions w := fun x => by
      unfold w; split
      next new => simp [new, past, deep]
      next => exact isTyped x
    have same : AgreeBelow n v w := fun _ h => if_neg (Nat.ne_of_lt h)
    exact ⟨w, alsoTyped, same, holds w alsoTyped same (if_pos rfl)⟩
  all_goals refine ⟨v, isTyped, fun _ _ => rfl, ?_⟩
  case «instance» => exact instance_true isTyped made.1.1 (closed_steady made.1.2) made.2
  case unfold => exact unfold_true obeyed made.1 made.2
  case unfoldLists => exact unfold_lists_true isTyped made.1 made.2
  case congruent =>
    obtain ⟨_, premise, rfl⟩ := Option.map_eq_some_iff.1 made
    exact truth_iff.2 (congruent_true premise)
  case split => exact split_true made
  case compute => obtain ⟨fits, ⟨⟩⟩ := made; exact truth_iff.2 (constant_value fits)
  case law => cases made; exact laws_hold ..

end RPP.Logic
