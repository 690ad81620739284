import RPP.Programs.Claims

/-! # What the words of `Programs/Claims.lean` mean -/

namespace RPP.Programs

variable {low middle high : ℤ}

theorem span_none (empty : high ≤ low) : span low high = [] := by
  simp [span]; omega

theorem span_split (first : low ≤ middle) (second : middle ≤ high) :
    span low high = span low middle ++ span middle high := by
  have : (high - low).toNat = (middle - low).toNat + (high - middle).toNat := by omega
  simp only [span, ← List.range_eq_range', this, List.range_add, List.map_append, List.map_map]
  exact congrArg _ (List.map_congr_left fun k _ => by simp only [Function.comp]; omega)

@[simp] theorem span_one (i : ℤ) : span i (i + 1) = [i] := by
  simp [span, show i + 1 - i = 1 by omega]

theorem span_first (some : low < high) : span low high = low :: span (low + 1) high := by
  rw [span_split (middle := low + 1) (by omega) some, span_one]; rfl

theorem span_last (ordered : low ≤ high) : span low (high + 1) = span low high ++ [high] := by
  rw [span_split ordered (by omega), span_one]

/-- Induction on a range, from its first index. -/
theorem span_ind {motive : ℤ → Prop} (high : ℤ) (none : ∀ low, high ≤ low → motive low)
    (first : ∀ low, low < high → motive (low + 1) → motive low) (low : ℤ) : motive low := by
  induction counted : (high - low).toNat generalizing low with
  | zero => exact none _ (by omega)
  | succ _ ih => exact first _ (by omega) (ih _ (by omega))

@[simp] theorem in_span {i : ℤ} : i ∈ span low high ↔ low ≤ i ∧ i < high := by
  simp only [span, ← List.range_eq_range', List.mem_map, List.mem_range]
  exact ⟨by omega, fun _ => ⟨(i - low).toNat, by omega⟩⟩

theorem all_in_iff {test : ℤ → Bool} :
    allIn low high test ↔ ∀ i, low ≤ i ∧ i < high → test i := by
  simp only [allIn, List.all_eq_true, in_span]

theorem any_in_iff {test : ℤ → Bool} :
    anyIn low high test ↔ ∃ i, (low ≤ i ∧ i < high) ∧ test i := by
  simp only [anyIn, List.any_eq_true, in_span]

theorem is_same_iff {a b : Value} : isSame a b ↔ a = b := beq_iff_eq

theorem is_permutation_iff {a b : Value} : isPermutation a b ↔ permutation a b := List.isPerm_iff

/-! ## Conditions, for an `if` -/

instance (priority := high) decidableAll (low high : ℤ) (P : ℤ → Prop) [∀ i, Decidable (P i)] :
    Decidable (∀ i, low ≤ i ∧ i < high → P i) :=
  decidable_of_iff (allIn low high (P ·)) (by simp only [all_in_iff, decide_eq_true_eq])

instance (priority := high) decidableAny (low high : ℤ) (P : ℤ → Prop) [∀ i, Decidable (P i)] :
    Decidable (∃ i, (low ≤ i ∧ i < high) ∧ P i) :=
  decidable_of_iff (anyIn low high (P ·)) (by simp only [any_in_iff, decide_eq_true_eq])

instance (a b : Value) : Decidable (permutation a b) := decidable_of_iff _ is_permutation_iff

/-! ## Lists as values -/

@[simp] theorem len_numbers (l : List ℤ) : len l = l.length := by simp [len, numbers, rows, items]

@[simp] theorem len_table (m : List (List ℤ)) : len m = m.length := by
  simp [len, table, rows, items]

theorem row_nth (l : List Value) (k : ℕ) : row (.items l) k = l[k]?.getD (.items []) := by
  simp only [row, items, item]; cases l[k]? <;> rfl

@[simp] theorem cell_numbers (l : List ℤ) (k : ℕ) : cell l k = l[k]?.getD 0 := by
  simp only [cell, numbers, rows, row_nth, List.getElem?_map]; cases l[k]? <;> rfl

@[simp] theorem row_table (m : List (List ℤ)) (k : ℕ) : row m k = numbers (m[k]?.getD []) := by
  simp only [table, rows, row_nth, List.getElem?_map]; cases m[k]? <;> rfl

@[simp] theorem numbers_inj {a b : List ℤ} : numbers a = numbers b ↔ a = b := by
  simp [numbers, rows, List.map_inj_right fun _ _ => Value.number.inj]

@[simp] theorem table_inj {a b : List (List ℤ)} : table a = table b ↔ a = b := by
  simp [table, rows, List.map_inj_right fun _ _ => numbers_inj.1]

end RPP.Programs
