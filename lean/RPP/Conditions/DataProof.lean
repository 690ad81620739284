import RPP.Conditions.Data
import RPP.Programs.ValuesProof

/-! # The ranges and operators of a statement are those of a claim -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

theorem upwards_fold {α : Type} {f : ℤ → α → Outcome α} (g : α → ℤ → α) {low high : ℤ} (a : α)
    (each : ∀ i a, low ≤ i ∧ i < high → f i a = .done (g a i)) :
    upwards low high f a = .done ((span low high).foldl g a) := by
  induction low using span_ind high generalizing a with
  | none low empty => rw [upwards_none empty, span_none empty]; rfl
  | first low some ih =>
    rw [upwards_first some, span_first some, each low a (by omega)]
    exact ih _ fun i a _ => each i a (by omega)

theorem folded_numbers (how : Fold) {low high body} {f : ℤ → ℤ}
    (each : ∀ i, low ≤ i ∧ i < high → body i = .done (f i)) :
    folded (foldOf how) low high body = .done (how.over low high f) := by
  cases how <;> simp only [foldOf, folded, Fold.over, sum, product]
  · rw [upwards_fold (· + f ·) 0 (by simp +contextual [each]), List.sum_eq_foldl, List.foldl_map]
  · rw [upwards_fold (· * f ·) 1 (by simp +contextual [each])]
    suffices ∀ a, (span low high).foldl (· * f ·) a = a * ((span low high).map f).foldr (· * ·) 1 by
      rw [this, Int.one_mul]
    induction span low high <;> simp [Int.mul_assoc, *]

@[simp] theorem isSet_toInt (b : Bool) : isSet b.toInt = b := by cases b <;> rfl

theorem folded_tests (q : Quantifier) {low high body} {f : ℤ → Bool}
    (each : ∀ i, low ≤ i ∧ i < high → body i = .done (f i).toInt) :
    folded (quantifierOf q) low high body = .done (q.over low high f).toInt := by
  cases q <;> simp only [quantifierOf, folded, Quantifier.over, allIn, anyIn]
  · rw [upwards_fold (fun a i => if isSet a then (f i).toInt else a) 1
      fun i a within => by split <;> simp [each i within]]
    suffices ∀ b : Bool,
        (span low high).foldl (fun a i => if isSet a then (f i).toInt else a) b.toInt
        = (b && (span low high).all f).toInt from congrArg _ (this true)
    induction span low high with
    | nil => simp
    | cons i _ ih => rintro (_ | _); exact ih false; exact ih (f i)
  · rw [upwards_fold (fun a i => if isSet a then a else (f i).toInt) 0
      fun i a within => by split <;> simp [each i within]]
    suffices ∀ b : Bool,
        (span low high).foldl (fun a i => if isSet a then a else (f i).toInt) b.toInt
        = (b || (span low high).any f).toInt from congrArg _ (this false)
    induction span low high with
    | nil => simp
    | cons i _ ih => rintro (_ | _); exact ih (f i); exact ih true

theorem comparing_value (r a b) : binaryValue (comparing r) a b = (relatedb r a b).toInt := by
  cases r <;> rfl

variable [Functions] {s : State}

theorem readApply_value {ps es ns} (op) (ran : mapAll (eval ps s) es = .done ns) :
    eval ps s (readApply op es) = .done (operate op ns) := by
  have whole : eval ps s (.apply (operate op) es) = .done (operate op ns) := by
    rw [eval, evalAll_eq, ran]; rfl
  unfold readApply
  split
  · obtain ⟨a, first, _, ⟨⟩, rfl⟩ := map_all_cons.1 ran
    cases op <;> first | exact whole | exact congrArg (· >>= _) first
  · rename_i left right
    obtain ⟨a, first, _, rest, rfl⟩ := map_all_cons.1 ran
    obtain ⟨b, second, _, ⟨⟩, rfl⟩ := map_all_cons.1 rest
    have binary (f) : eval ps s (.binary f left right) = .done (binaryValue f a b) := by
      rw [eval, first, second]; rfl
    cases op <;> first | exact binary _ | exact whole
  · exact whole

theorem readExprs_value {ps size es} {f : Expr → ℤ}
    (each : ∀ e ∈ es, eval ps s (readExpr size e) = .done (f e)) :
    mapAll (eval ps s) (readExprs size es) = .done (es.map f) := by
  induction es with
  | nil => rfl
  | cons e es ih =>
    rw [List.forall_mem_cons] at each
    rw [readExprs, mapAll, each.1, ih each.2]; rfl

end RPP.Conditions
