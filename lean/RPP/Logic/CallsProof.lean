import RPP.Logic.ListsProof

/-! # A function meets its equations -/

namespace RPP.Logic
open Programs

/-! ## Recurrences -/

theorem history_at (equations : Equations) (member : ℤ) {n : ℕ} {m : ℤ} (inside : 0 ≤ m ∧ m < n) :
    atAge (history equations n) (n - 1 - m) member = recurrence equations member m := by
  obtain ⟨m, rfl⟩ := Int.eq_ofNat_of_zero_le inside.1
  obtain ⟨age, rfl⟩ := Nat.exists_eq_add_of_lt (Int.ofNat_lt.1 inside.2)
  rw [show ((m + age + 1 : ℕ) - 1 - m : ℤ) = age by omega]
  clear inside
  induction age with
  | zero => rfl
  | succ age ih => exact ih

/-- The equations hold, with something that gives the earlier values. -/
theorem recurrence_step (equations : Equations) (member n : ℤ) : ∃ earlier,
    (∀ other m, 0 ≤ m ∧ m < n → earlier other m = recurrence equations other m) ∧
    ∀ equation, item (equations earlier) member = .done equation →
      recurrence equations member n = nextValue n.toNat equation := by
  refine ⟨fun other m => atAge (history equations n.toNat) (n.toNat - 1 - m) other,
    fun other m _ => history_at _ _ (by omega), fun equation found => ?_⟩
  obtain ⟨k, rfl, there⟩ := item_done.1 found
  change cell (numbers (List.map _ _)) k = _
  rw [cell_numbers, List.getElem?_map, there]; rfl

theorem counting_back (k : ℕ) : (List.range k).reverse = (List.range' 1 k).map (k - ·) :=
  List.ext_getElem (by simp) fun _ _ _ => by simp; omega

theorem ahead_eq (n : ℤ) (k : ℕ) : ahead n k = n + k := by cases k <;> simp [ahead]

theorem all_arguments {ns : List ℤ} {count : ℕ} (size : ns.length = count) :
    (List.range count).map (ns.getD · 0) = ns :=
  List.ext_getElem (by simp [size]) fun _ _ inside => by simp [inside]

theorem getD_set {ns : List ℤ} {on : ℕ} (inside : on < ns.length) (n : ℤ) :
    (ns.set on n).getD on 0 = n := by simp [inside]

/-! ## Calls -/

variable [Functions] {table : List (ℕ × Definition)} {v : Valuation} {arguments : List Expr}
  {ns : List ℤ} {k on : ℕ} {e : Expr}

omit [Functions] in
theorem standsAt_true {first parameters members m}
    (stands : standsAt table first parameters on members m) :
    table[first + m]? = some (parameters, .member on members m) := by
  unfold standsAt at stands
  split at stands <;> simp_all

section
variable (same : ∀ inner, arguments.map (valueOf v inner) = ns)
include same

theorem value_back (inner : List ℤ) (places : ℕ) :
    valueOf v inner (back arguments on places) = ns.getD on 0 - places := by
  rw [back, valueOf, value_getD, same]; rfl

theorem value_atMost (bound : ℕ) (a b : Expr) :
    valueOf v [] (.choice (atMost arguments on bound) a b) =
      if ns.getD on 0 ≤ bound then valueOf v [] a else valueOf v [] b := by
  rw [← same [], ← value_getD]; rfl

theorem value_earlier (inner : List ℤ) (places : ℕ) :
    valueOf v inner (.apply (.call k) (arguments.set on (back arguments on places))) =
      functionAt k (ns.set on (ns.getD on 0 - places)) := by
  rw [valueOf, valuesOf_eq, List.map_set, same, value_back same]; rfl

theorem first_base (base : ℕ → Expr) (step : Expr) (count first : ℕ)
    (reached : first ≤ (ns.getD on 0).toNat) :
    valueOf v [] ((List.range' first count).foldr
        (fun k => .choice (atMost arguments on k) (base k)) step) =
      if (ns.getD on 0).toNat < first + count then valueOf v [] (base (ns.getD on 0).toNat)
      else valueOf v [] step := by
  induction count generalizing first with
  | zero => exact (if_neg (by omega)).symm
  | succ count ih =>
    rw [List.range'_succ, List.foldr_cons, value_atMost same]
    by_cases here : ns.getD on 0 ≤ first
    · rw [if_pos here, if_pos (by omega), show (ns.getD on 0).toNat = first by omega]
    · rw [if_neg here, ih _ (by omega), Nat.add_right_comm, Nat.add_assoc]

theorem member_true (obeyed : obeys table) {members position}
    (entry : table[k]? = some (arguments.length, .member on members position))
    (scopes : ∀ body ∈ bodies (.member on members position), body.inScope (fun _ => true) nothing 0)
    (made : equations table k (.member on members position) arguments = some e) :
    functionAt k ns = valueOf v [] e := by
  have size : ns.length = arguments.length := by rw [← same [], List.length_map]
  simp only [equations] at made
  split at made
  case h_2 => cases made
  next bases step own =>
  simp only [provided_some, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true,
    Option.some.injEq] at made
  obtain ⟨⟨⟨inside, siblings⟩, _⟩, rfl⟩ := made
  have isBody (b) (listed : b ∈ step :: bases) : b.inScope (fun _ => true) nothing 0 :=
    have ⟨_, _, there⟩ := item_done.1 own
    scopes b (List.mem_flatMap.2 ⟨_, List.mem_of_getElem? there, listed⟩)
  obtain ⟨earlier, known, meets⟩ :=
    recurrence_step (equationsOf ns on members) position (ns.getD on 0)
  rw [equationsOf, item_map, own] at meets
  rw [obeyed _ _ _ entry, first_base same _ _ _ _ (Nat.zero_le _), Nat.zero_add]
  simp only [defined, all_arguments size]
  simp only [meets _ rfl, nextValue, List.getElem?_map]
  by_cases early : (ns.getD on 0).toNat < bases.length
  · rw [if_pos early, List.getD_eq_getElem?_getD (l := bases), List.getElem?_eq_getElem early]
    exact .symm <| value_given _ (isBody _ (.tail _ (List.getElem_mem _))) fun inner => by
      rw [List.map_set, same]; rfl
  rw [if_neg early, List.getElem?_eq_none (by omega)]
  refine .symm <| value_given _ (isBody _ (.head _)) fun inner => ?_
  rw [List.map_append, List.map_set, same, value_back same, List.length_map, counting_back,
    List.flatMap_map, List.map_flatMap, Int.toNat_of_nonneg (by omega), List.flatMap_def,
    List.flatMap_def]
  refine congrArg (_ ++ List.flatten ·) (List.map_congr_left fun places within => ?_)
  rw [List.mem_range'_1] at within
  rw [List.map_map]
  refine List.map_congr_left fun m listed => ?_
  rw [Function.comp, value_earlier same, obeyed _ _ _ (standsAt_true (siblings m listed)), ahead_eq,
    known _ _ (by omega)]
  simp only [defined, all_arguments (List.length_set.trans size), getD_set (size ▸ inside)]
  congr 1
  · unfold equationsOf; simp only [List.set_set]
  · omega

theorem call_true (obeyed : obeys table) (made : call table k arguments = some e) :
    functionAt k ns = valueOf v [] e := by
  have size : ns.length = arguments.length := by rw [← same [], List.length_map]
  have naturals (inner) : (arguments.map fun a => .apply .max [a, .const 0]).map (valueOf v inner)
      = ns.map (max · 0) := by rw [← same inner, List.map_map, List.map_map]; rfl
  simp only [call, Option.bind_eq_some_iff, provided_some, Bool.and_eq_true, beq_iff_eq,
    allInScope_iff, Prod.exists] at made
  obtain ⟨_, f, entry, ⟨rfl, scopes⟩, made⟩ := made
  cases f with
  | member => exact member_true same obeyed entry scopes made
  | direct body =>
    cases made
    simp only [obeyed _ _ _ entry, defined, all_arguments size]
    exact (value_given _ (scopes _ (.head _)) naturals).symm
  | formula body =>
    cases made
    simp only [obeyed _ _ _ entry, defined, all_arguments size]
    exact (value_given _ (scopes _ (.head _)) same).symm
  | recursive on base step =>
    obtain ⟨inside, ⟨⟩⟩ := provided_some.1 made
    replace inside : on < ns.length := size ▸ of_decide_eq_true inside
    have count : (ns.map (max · 0)).getD on 0 = max (ns.getD on 0) 0 := by simp [inside]
    rw [value_atMost same]
    simp only [obeyed _ _ _ entry, defined, all_arguments size, count]
    split
    · rw [recurse_nonpos (by omega)]
      exact .symm <| value_given _ (scopes _ (.head _)) fun inner => by
        rw [List.map_set, naturals]; rfl
    · rw [show max (ns.getD on 0) 0 = ns.getD on 0 - 1 + 1 by omega, recurse_succ (by omega)]
      refine .symm <| value_given _ (scopes _ (.tail _ (.head _))) fun inner => ?_
      rw [List.map_append, List.map_set, naturals, value_back same, List.map_singleton,
        value_earlier same, obeyed _ _ _ entry]
      simp only [defined, all_arguments (List.length_set.trans size), List.map_set, List.set_set]
      rw [getD_set (by rwa [List.length_map]), Int.max_eq_left (by omega)]; rfl
end

end RPP.Logic
