import RPP.Rewiring

/-!
# The laws of the simplifier

The laws of `src/simplify/law.rs`, after the lemmas that let a law be used anywhere in a term.
-/

namespace RPP.Simplify

open List

/-! ## Terms that agree on all long lists -/

/-- It holds of every list that is long enough. -/
def Eventually (P : List ℤ → Prop) : Prop := ∃ n, ∀ X, n ≤ X.length → P X

/-- The terms do the same when there are wires enough. -/
def Equivalent (f g : Term) : Prop := Eventually fun X => ‹f› X = ‹g› X

@[inherit_doc] scoped infix:50 " ≡ " => Equivalent

variable {f f' g g' h h' r : Term} {X : List ℤ}

theorem everywhere (same : ∀ X, ‹f› X = ‹g› X) : f ≡ g := ⟨0, fun X _ => same X⟩

/-- The arity is long enough, whichever wires were dropped or added on the way. -/
theorem equivalent_from_arity (same : f ≡ g) (hf : f.arity ≤ X.length) (hg : g.arity ≤ X.length) :
    ‹f› X = ‹g› X := by
  obtain ⟨n, same⟩ := same
  apply append_cancel_right (bs := replicate n 0)
  rw [← ev_app _ _ _ hf, ← ev_app _ _ _ hg, same _ (by simp)]

theorem equivalent_sym : f ≡ g → g ≡ f := fun ⟨n, same⟩ => ⟨n, fun X long => (same X long).symm⟩

theorem equivalent_trans : f ≡ g → g ≡ h → f ≡ h := fun ⟨m, first⟩ ⟨n, second⟩ =>
  ⟨m + n, fun X _ => (first X (by omega)).trans (second X (by omega))⟩

theorem under_inv : f ≡ g → f⁻¹ ≡ g⁻¹ := fun ⟨n, same⟩ =>
  ⟨n, fun X long => ev_inv_iff.2 ((same _ (by simpa)).trans (ev_ev_inv g X))⟩

theorem under_co : f ≡ f' → g ≡ g' → f ;; g ≡ f' ;; g' := fun ⟨m, first⟩ ⟨n, second⟩ =>
  ⟨m + n, fun X _ => (congrArg _ (first X (by omega))).trans (second _ (by simp; omega))⟩

/-- The upper part must keep its arity, which says where the lower part begins. -/
theorem under_pa (width : f.arity = f'.arity) (upper : f ≡ f') : g ≡ g' → f ‖ g ≡ f' ‖ g' :=
  fun ⟨n, lower⟩ => ⟨f.arity + n, fun X _ => by
    simp only [ev_pa, ← width]
    rw [equivalent_from_arity upper, lower] <;> simp <;> omega⟩

theorem under_it : f ≡ g → It f ≡ It g := fun ⟨n, same⟩ => ⟨n + 1, fun
  | x :: X, long => by
    simp only [ev_it, iter, cons.injEq, true_and]
    induction x.toNat with
    | zero => rfl
    | succ k ih =>
      rw [Nat.repeat, ih]
      exact same _ (iter_preserves (n := k) (n ≤ length ·) (by simp) (Nat.le_of_succ_le_succ long))⟩

theorem under_if : f ≡ f' → g ≡ g' → h ≡ h' → If f g h ≡ If f' g' h' :=
  fun ⟨l, positive⟩ ⟨m, zero⟩ ⟨n, negative⟩ => ⟨l + m + n + 1, fun
    | x :: X, long => by
      rw [length_cons] at long
      simp only [ev_if, positive X (by omega), zero X (by omega), negative X (by omega)]⟩

/-! ## Series and parallel stages -/

theorem drop_identity (n : ℕ) (f : Term) :
    Id n ;; f ≡ f ∧ f ;; Id n ≡ f ∧ f ‖ Id n ≡ f ∧ Id 0 ‖ f ≡ f :=
  ⟨everywhere fun _ => rfl, everywhere fun _ => rfl, everywhere fun X => (ev_split f X).symm,
    everywhere fun _ => rfl⟩

theorem cancel_inverse (f : Term) : f ;; f⁻¹ ≡ Id 0 := everywhere (inv_co_l f)

theorem regroup (f g h : Term) : f ;; g ;; h ≡ f ;; (g ;; h) ∧ f ‖ g ‖ h ≡ f ‖ (g ‖ h) :=
  ⟨everywhere fun _ => rfl, everywhere (by simp [take_take, drop_take])⟩

theorem fuse_parallel (same : f.arity = f'.arity) : f ‖ g ;; f' ‖ g' ≡ (f ;; f') ‖ (g ;; g') :=
  everywhere fun X => pa_co_pa f f' g g' X same

/-! ## Loops and branches -/

theorem idle_loop (n : ℕ) : It (Id n) ≡ Id 0 := everywhere fun
  | [] => rfl
  | x :: X => congrArg (x :: ·) (iter_preserves (· = X) (fun _ same => same) rfl)

theorem cancel_loops : f ;; g ≡ Id 0 → It f ;; It g ≡ Id 0 := fun ⟨n, undoes⟩ =>
  have inverse : g ≡ f⁻¹ := ⟨n, fun X long => by simpa using undoes (‹f⁻¹› X) (by simpa)⟩
  equivalent_trans (under_co (everywhere fun _ => rfl) (under_it inverse)) (cancel_inverse (It f))

theorem same_branches (f : Term) : If f f f ≡ Id 1 ‖ f := everywhere fun X => by cases X <;> simp

theorem fuse_branches : If f g h ;; If f' g' h' ≡ If (f ;; f') (g ;; g') (h ;; h') :=
  everywhere fun X => by cases X <;> simp <;> grind

/-! ## Rewirings -/

/-- Wire `i` receives the value of wire `source i`. -/
def Moves (r : Term) (source : ℕ → ℕ) : Prop := Eventually fun X => ∀ i, (‹r› X)[i]? = X[source i]?

theorem sw_moves : Moves Sw fun | 0 => 1 | 1 => 0 | i => i :=
  ⟨2, fun | _ :: _ :: _, _, 0 | _ :: _ :: _, _, 1 | _ :: _ :: _, _, _ + 2 => rfl⟩

theorem rewire_moves {front : List ℕ} (distinct : front.Nodup) :
    Moves (rewire front) fun i => (front ++ others front (span front)).getD i i := by
  have within : ∀ i ∈ front, i < span front := by clear distinct; induction front <;> grind [span]
  refine ⟨span front, fun X long i => ?_⟩
  have wide : (take (span front) X).length = span front := length_take_of_le long
  have moved := ev_rewire (X := take (span front) X) distinct (by rwa [wide])
  have count := congrArg length moved
  rw [ev_length, length_map, wide] at count
  have inside : ∀ j ∈ front ++ others front (span front), j < span front := by
    grind [mem_others]
  rw [ev_split, arity_rewire distinct, moved, wide]
  generalize front ++ others front (span front) = order at count inside
  by_cases listed : i < order.length
  · have := inside _ (getElem_mem listed)
    simp [getElem?_append_left, listed, this, Nat.lt_of_lt_of_le this long]
  · simp [getElem?_append_right, Nat.not_lt.1 listed, count]

theorem merge_rewirings {r' both : Term} {s s' : ℕ → ℕ} :
    Moves r s → Moves r' s' → Moves both (s ∘ s') → r ;; r' ≡ both :=
  fun ⟨l, first⟩ ⟨m, second⟩ ⟨n, merged⟩ => ⟨l + m + n, fun X _ => ext_getElem? fun i => by
    rw [ev_co, second _ (by simp; omega), first X (by omega), merged X (by omega)]; rfl⟩

/-- `Id a ‖ f` runs `f` on its window, and leaves the other wires alone. -/
theorem shifted_wires {a : ℕ} (long : a + f.arity ≤ X.length) (i : ℕ) : (‹Id a ‖ f› X)[i]? =
    if a ≤ i ∧ i < a + f.arity then (‹f› (take f.arity (drop a X)))[i - a]? else X[i]? := by
  rw [ev_pa, ev_id, Term.arity, ev_split f]
  simp only [getElem?_append, ev_length, getElem?_take, getElem?_drop,
    length_take_of_le (l := X) (i := a) (by omega),
    length_take_of_le (l := drop a X) (i := f.arity) (by simp; omega)]
  repeat' split
  all_goals first | rfl | omega | exact congrArg _ (by omega)

theorem slide_rewiring {s : ℕ → ℕ} {a b : ℕ} (moves : Moves r s)
    (injective : ∀ i j, s i = s j → i = j) (together : ∀ i < f.arity, s (a + i) = b + i) :
    r ;; Id a ‖ f ≡ Id b ‖ f ;; r := by
  obtain ⟨n, moved⟩ := moves
  refine ⟨n + a + b + f.arity, fun X long => ext_getElem? fun i => ?_⟩
  have window : take f.arity (drop a (‹r› X)) = take f.arity (drop b X) := ext_getElem? fun j => by
    simp +contextual only [getElem?_take, getElem?_drop, moved X (by omega), together]
  rw [ev_co, ev_co, shifted_wires (by simp; omega), moved (‹_ ‖ f› X) (by rw [ev_length]; omega),
    shifted_wires (by omega), window, moved X (by omega)]
  split
  next inside =>
    have := together (i - a) (by omega)
    rw [Nat.add_sub_cancel' inside.1] at this
    rw [if_pos (by omega), this, Nat.add_sub_cancel_left]
  next outside =>
    refine (if_neg fun inside => ?_).symm
    have := injective i (a + (s i - b)) (by rw [together _ (by omega)]; omega)
    omega

end RPP.Simplify
