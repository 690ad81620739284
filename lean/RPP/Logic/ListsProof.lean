import RPP.Logic.BindersProof
import RPP.Logic.Goal
import RPP.Logic.Rules
import RPP.Programs.ValuesProof

/-! # The rules on lists: equality item by item, and permutations by counting -/

namespace RPP.Logic
open Programs

theorem provided_some {α : Type} {test : Bool} {result : Option α} {a : α} :
    provided test result = some a ↔ test ∧ result = some a := by
  cases test <;> simp [provided]

/-! ## Rows -/

variable {u : Value} {i : ℤ} {d : ℕ}

theorem row_outside (outside : ¬(0 ≤ i ∧ i < len u)) : row u i = .items [] := by
  rw [row, item_outside outside]

theorem part_last (u : Value) (indices : List ℤ) (i : ℤ) :
    part u (indices ++ [i]) = row (part u indices) i := List.foldl_append

theorem row_deep (fits : deep (d + 1) u) (inside : 0 ≤ i ∧ i < len u) : deep d (row u i) := by
  obtain _ | l := u; cases fits
  obtain ⟨k, rfl⟩ := Int.eq_ofNat_of_zero_le inside.1
  rw [row_nth, List.getElem?_eq_getElem (l := l) (Int.ofNat_lt.1 inside.2)]
  exact fits _ (List.getElem_mem _)

theorem part_deep {indices : List ℤ} (fits : deep (d + indices.length + 1) u) :
    deep (d + 1) (part u indices) := by
  induction indices generalizing u with
  | nil => exact fits
  | cons i indices ih =>
    refine ih (u := row u i) ?_
    by_cases inside : 0 ≤ i ∧ i < len u
    · exact row_deep fits inside
    · rw [row_outside inside]; exact List.forall_mem_nil _

theorem rows_of (l : List Value) : (span 0 l.length).map (row (.items l)) = l :=
  List.ext_getElem (by simp [span]) fun k _ inside => by simp [span, row_nth, inside]

theorem same_rows {xs ys : List Value} :
    Value.items xs = .items ys ↔ len (.items xs) = len (.items ys) ∧
      ∀ i, 0 ≤ i ∧ i < len (.items xs) → row (.items xs) i = row (.items ys) i := by
  refine ⟨by simp +contextual, fun ⟨lengths, rows⟩ => congrArg _ ?_⟩
  rw [← rows_of xs, ← rows_of ys, ← show (xs.length : ℤ) = ys.length from lengths]
  exact List.map_congr_left fun i inside => rows i (in_span.1 inside)

variable [Functions] {dimensions : List ℕ} {v : Valuation} {n : ℕ} {a b l : ListExpr}

theorem place_deep (isTyped : typed dimensions v) {x indices}
    (depth : depthOf dimensions (.of x indices) = d + 1) :
    deep (d + 1) (listOf v [] (.of x indices)) := by
  refine part_deep ?_
  rw [depthOf] at depth
  rw [valuesOf_eq, List.length_map, show d + indices.length + 1 = dimensions.getD x 0 by omega]
  exact isTyped x

theorem is_list (isTyped : typed dimensions v) (depth : 0 < depthOf dimensions l) :
    ∃ xs, listOf v [] l = .items xs := by
  obtain ⟨x, indices⟩ | _ | _ := l
  · have := place_deep isTyped (Nat.sub_add_cancel depth).symm
    generalize listOf v [] _ = u at this
    cases u with
    | number => cases this
    | items => exact ⟨_, rfl⟩
  all_goals exact ⟨_, rfl⟩

theorem length_value (l : ListExpr) : valueOf v [] (lengthOf l) = len (listOf v [] l) := by
  cases l <;> simp [lengthOf, valueOf, listOf, len, items, numbers, rows]

/-! ## Equality -/

/-- Position `i` is a constant, or the innermost index. -/
def Stands (bound : List ℤ) (i : ℤ) : Option ℕ → Prop
  | some k => bound = [] ∧ i = k
  | none => bound = [i]

variable {position : Option ℕ} {bound : List ℤ} {c : Condition}

theorem item_is (isTyped : typed dimensions v) (fits : l.inScope (below n) (below n) 0) {it}
    (found : itemOf dimensions l position = some it) (there : Stands bound i position)
    (inside : 0 ≤ i ∧ i < len (listOf v [] l)) :
    row (listOf v [] l) i = it.elim (fun e => number (valueOf v bound e)) (listOf v bound) := by
  obtain ⟨x, indices⟩ | cells | rows := l
  · have index : valueOf v bound (indexAt position) = i := by
      cases position with
      | none => cases there; rfl
      | some => exact there.2.symm
    have reached : listOf v bound (.of x (indices ++ [indexAt position])) =
        row (listOf v [] (.of x indices)) i := by
      rw [← closed_list fits bound]
      simp only [listOf, valuesOf_eq, List.map_append, List.map, part_last, index]
    cases found
    split
    next flat =>
      have := row_deep (place_deep isTyped flat) inside
      change _ = number (asNumber (listOf v bound (.of x _)))
      rw [reached]
      generalize row _ i = u at this
      cases u with
      | number => rfl
      | items => cases this
    next => exact reached.symm
  all_goals
    simp only [itemOf, Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
    obtain ⟨k, rfl, _, item, rfl⟩ := found
    obtain ⟨rfl, rfl⟩ := there
    simp [listOf, numbers, Programs.rows, row_nth, item]

section
variable (isTyped : typed dimensions v) (first : a.inScope (below n) (below n) 0)
  (second : b.inScope (below n) (below n) 0) (lengths : len (listOf v [] a) = len (listOf v [] b))
include isTyped first second lengths

theorem same_items_iff (found : sameItems dimensions a b position = some c)
    (there : Stands bound i position) (inside : 0 ≤ i ∧ i < len (listOf v [] a)) :
    truth v bound c ↔ row (listOf v [] a) i = row (listOf v [] b) i := by
  unfold sameItems at found
  split at found <;> cases found
  all_goals
    next left right =>
    rw [item_is isTyped first left there inside,
      item_is isTyped second right there (lengths ▸ inside), truth_iff]
    simp [asserts, related]

theorem written_items {ks : List ℕ} (found : sameAt dimensions a b ks = some c)
    (inside : ∀ k ∈ ks, k < len (listOf v [] a)) :
    truth v [] c ↔ ∀ k ∈ ks, row (listOf v [] a) k = row (listOf v [] b) k := by
  induction ks generalizing c with
  | nil => cases found; exact ⟨nofun, fun _ => rfl⟩
  | cons k ks ih =>
    simp only [sameAt, Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
    obtain ⟨_, here, _, later, rfl⟩ := found
    rw [List.forall_mem_cons] at inside ⊢
    rw [truth, Bool.and_eq_true, ih later inside.2,
      same_items_iff isTyped first second lengths here ⟨rfl, rfl⟩ ⟨by omega, inside.1⟩]

theorem all_items_iff (found : allItems dimensions a b = some c) :
    truth v [] c ↔
      ∀ i, 0 ≤ i ∧ i < len (listOf v [] a) → row (listOf v [] a) i = row (listOf v [] b) i := by
  have written (l k) (h : writtenLength l = some k) : len (listOf v [] l) = k := by
    rw [← length_value]; cases l <;> cases h <;> rfl
  have left := written a
  have right := written b
  unfold allItems at found
  split at found
  · obtain ⟨body, made, rfl⟩ := Option.map_eq_some_iff.1 found
    rw [truth, length_value]
    exact all_in_iff.trans <| forall_congr' fun i => forall_congr' fun inside =>
      same_items_iff isTyped first second lengths made rfl inside
  all_goals
    generalize count : List.range _ = ks at found
    have mem (k : ℕ) : k ∈ ks ↔ k < len (listOf v [] a) := by
      rw [← count, List.mem_range]
      try specialize left _ ‹_›
      try specialize right _ ‹_›
      omega
    rw [written_items isTyped first second lengths found fun k => (mem k).1]
    refine ⟨fun all i inside => ?_, fun all k h => all k ⟨by omega, (mem k).1 h⟩⟩
    obtain ⟨k, rfl⟩ := Int.eq_ofNat_of_zero_le inside.1
    exact all k ((mem k).2 inside.2)
end

theorem unfold_lists_true (isTyped : typed dimensions v) (fits : c.closed n) {formula}
    (made : unfoldLists dimensions c = some formula) : truth v [] formula := by
  unfold unfoldLists at made
  split at made
  next =>
    cases made
    simp only [truth_iff, asserts, related, length_value]
    exact fun same => congrArg Int.ofNat same.length_eq
  next a b =>
    have ⟨first, second⟩ := Bool.and_eq_true_iff.1 fits
    simp only [provided_some, Bool.and_eq_true, decide_eq_true_eq, Option.map_eq_some_iff] at made
    obtain ⟨⟨left, right⟩, items, each, rfl⟩ := made
    have meaning := and_congr_right fun lengths => all_items_iff isTyped first second lengths each
    obtain ⟨xs, left⟩ := is_list isTyped left
    obtain ⟨ys, right⟩ := is_list isTyped right
    rw [left, right, ← same_rows, truth_iff] at meaning
    simp only [truth_iff, asserts, related, length_value, left, right]
    exact ⟨meaning.2, meaning.1⟩
  next => cases made

/-! ## Counting -/

/-- How often a list has `k`. -/
def often (u : Value) (k : ℤ) : ℕ := (items u).count (number k)

theorem flat (isTyped : typed dimensions v) (depth : depthOf dimensions l = 1) :
    ∃ ns, listOf v [] l = numbers ns := by
  obtain ⟨x, indices⟩ | _ | _ := l
  · have all := place_deep isTyped depth
    generalize listOf v [] _ = u at all
    obtain _ | xs := u; cases all
    refine ⟨xs.map asNumber, congrArg _ ((List.map_id xs).symm.trans ?_)⟩
    rw [List.map_map]
    exact List.map_congr_left fun | .number _, _ => rfl | .items _, h => (all _ h).elim
  · exact ⟨_, rfl⟩
  · cases depth

omit [Functions] in
theorem often_numbers (ns : List ℤ) (k : ℤ) :
    (often (numbers ns) k : ℤ) = (ns.map fun m => if m = k then 1 else 0).sum := by
  induction ns with
  | nil => rfl
  | cons m ns ih =>
    rw [List.map_cons, List.sum_cons, ← ih]
    by_cases same : m = k <;> simp [often, numbers, rows, items, same, Int.add_comm]

theorem count_value (isTyped : typed dimensions v) (fits : l.inScope (below n) (below n) 0)
    (depth : depthOf dimensions l = 1) {value : Expr} (same : Steady v value) :
    valueOf v [] (count l value) = often (listOf v [] l) (valueOf v [] value) := by
  have isIt (bound item) :
      valueOf v bound (.choice (.compare item .equal value) (.const 1) (.const 0)) =
        if valueOf v bound item = valueOf v [] value then 1 else 0 := by rw [← same bound]; rfl
  obtain ⟨x, indices⟩ | cells | _ := l
  · obtain ⟨ns, isFlat⟩ := flat isTyped depth
    have cells (i) : valueOf v [i] (.cell x (indices ++ [.bound 0])) = cell ns i := by
      rw [← isFlat, ← closed_list fits [i]]
      simp only [valueOf, listOf, valuesOf_eq, List.map_append, List.map, part_last]; rfl
    rw [count, valueOf, length_value, isFlat, often_numbers]
    simp only [isIt, cells]
    exact congrArg List.sum <| List.ext_getElem (by simp [span, valueOf]) fun k _ inside => by
      simp only [List.length_map] at inside; simp [span, valueOf, inside]
  · rw [listOf, often_numbers, count]
    clear fits depth
    induction cells with
    | nil => rfl
    | cons e cells ih => rw [List.foldr, valueOf, isIt, ih]; rfl
  · cases depth

theorem counted_alike (isTyped : typed dimensions v) (first : depthOf dimensions a = 1)
    (second : depthOf dimensions b = 1) :
    permutation (listOf v [] a) (listOf v [] b) ↔
      ∀ k, often (listOf v [] a) k = often (listOf v [] b) k := by
  refine List.perm_iff_count.trans ⟨fun all k => all _, fun all u => ?_⟩
  obtain k | _ := u; exact all k
  obtain ⟨xs, left⟩ := flat isTyped first
  obtain ⟨ys, right⟩ := flat isTyped second
  rw [left, right, List.count_eq_zero.2, List.count_eq_zero.2] <;> simp [numbers, rows, items]

end RPP.Logic
