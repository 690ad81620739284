import RPP.Iteration

/-!
# The meaning of a term

Figure 5 of the paper, and what holds of every term. `#eval ‹It Su› [3, 4]` runs one.
-/

namespace RPP

open List

/-- Figure 5: what a term does to a list of wires. It is written `‹f›`. -/
def ev : Term → List ℤ → List ℤ
  | Ne,       x :: X      => -x :: X
  | Su,       x :: X      => (x + 1) :: X
  | Pr,       x :: X      => (x - 1) :: X
  | Sw,       x :: y :: X => y :: x :: X
  | f ;; g,   X           => ev g (ev f X)
  | f ‖ g,    X           => ev f (take f.arity X) ++ ev g (drop f.arity X)
  | It f,     x :: X      => x :: (ev f)^[↓x] X
  | If f g h, x :: X      => x :: if 0 < x then ev f X else if x = 0 then ev g X else ev h X
  | _,        X           => X
termination_by structural f => f

@[inherit_doc] scoped notation:max (name := evaluation) (priority := high) "‹" f "›" => ev f

/-- The brackets hide Lean's own, for a hypothesis. With a hole they keep that meaning. -/
scoped macro_rules (kind := evaluation) | `(‹_›) => `(by assumption)

variable (f g h : Term) (x y : ℤ) (X Y : List ℤ)

@[simp] theorem ev_id (n : ℕ) : ‹Id n› X = X := rfl
@[simp] theorem ev_ne : ‹Ne› (x :: X) = -x :: X := rfl
@[simp] theorem ev_su : ‹Su› (x :: X) = (x + 1) :: X := rfl
@[simp] theorem ev_pr : ‹Pr› (x :: X) = (x - 1) :: X := rfl
@[simp] theorem ev_sw : ‹Sw› (x :: y :: X) = y :: x :: X := rfl
@[simp] theorem ev_sw_singleton : ‹Sw› [x] = [x] := rfl
@[simp] theorem ev_co : ‹f ;; g› X = ‹g› (‹f› X) := rfl
@[simp] theorem ev_pa : ‹f ‖ g› X = ‹f› (take f.arity X) ++ ‹g› (drop f.arity X) := rfl
@[simp] theorem ev_it : ‹It f› (x :: X) = x :: ‹f›^[↓x] X := rfl
@[simp] theorem ev_if :
    ‹If f g h› (x :: X) = x :: if 0 < x then ‹f› X else if x = 0 then ‹g› X else ‹h› X := rfl

@[simp] theorem ev_nil : ‹f› [] = [] := by
  induction f <;> first | rfl | simp [*]

@[simp] theorem ev_length : (‹f› X).length = X.length := by
  induction f generalizing X with
  | Co | Pa => simp [*] <;> omega
  | It f ih =>
    rcases X with _ | ⟨x, X⟩
    · rfl
    · exact congrArg (· + 1) (iter_preserves (length · = X.length) (by simp [ih]) rfl)
  | If => cases X <;> simp [apply_ite length, *]
  | _ => rcases X with _ | ⟨x, _ | ⟨y, X⟩⟩ <;> rfl

/-! ## A term touches only as many wires as its arity -/

theorem ev_app (enough : f.arity ≤ X.length) : ‹f› (X ++ Y) = ‹f› X ++ Y := by
  induction f generalizing X with simp only [arity] at enough
  | Co f g ihf ihg => rw [ev_co, ihf X (by omega), ihg _ (by simp; omega), ev_co]
  | Pa f g _ ihg =>
    have fits : f.arity ≤ X.length := by omega
    rw [ev_pa, take_append_of_le_length fits, drop_append_of_le_length fits,
      ihg _ (by simp; omega), ev_pa, append_assoc]
  | It f ih =>
    rcases X with _ | ⟨x, X⟩
    · simp at enough
    · simp only [cons_append, ev_it, iter, length_cons, cons.injEq, true_and] at enough ⊢
      induction x.toNat with
      | zero => rfl
      | succ n rounds =>
        rw [Nat.repeat, rounds, Nat.repeat]
        exact ih _ (iter_preserves (n := n) (f.arity ≤ length ·) (by simp) (by omega))
  | If f g h ihf ihg ihh =>
    rcases X with _ | ⟨x, X⟩ <;> simp at enough
    simp [ihf X (by omega), ihg X (by omega), ihh X (by omega), apply_ite (· ++ Y)]
  | _ => rcases X with _ | ⟨x, _ | ⟨y, X⟩⟩ <;> first | rfl | simp at enough

theorem ev_split_at (n : ℕ) (f : Term) (X : List ℤ) (wide : f.arity ≤ n) :
    ‹f› X = ‹f› (take n X) ++ drop n X := by
  rcases Nat.le_total n X.length with long | short
  · rw [← ev_app _ _ _ (by simp; omega), take_append_drop]
  · rw [take_of_length_le short, drop_of_length_le short, append_nil]

theorem ev_split : ‹f› X = ‹f› (take f.arity X) ++ drop f.arity X :=
  ev_split_at _ f X (Nat.le_refl _)

theorem take_drop_replaced {α} (n : ℕ) (X Y Y' : List α) (top : Y.length = (take n X).length)
    (bottom : Y'.length = (drop n X).length) : take n (Y ++ Y') = Y ∧ drop n (Y ++ Y') = Y' :=
  append_inj (take_append_drop ..) (by simp at top bottom ⊢; omega)

/-! ## Series and parallel composition -/

theorem ev_pa_app (fits : f.arity = X.length) : ‹f ‖ g› (X ++ Y) = ‹f› X ++ ‹g› Y := by
  simp [fits]

/-- The upper term may run first, on the whole list. -/
theorem ev_pa_in_turn : ‹f ‖ g› X = ‹Id f.arity ‖ g› (‹f› X) := by
  rw [ev_split f X]
  simp [take_drop_replaced f.arity X _ _ (ev_length f _) rfl]

theorem pa_co_pa (f f' g g' : Term) (X : List ℤ) (same : f.arity = f'.arity) :
    ‹f ‖ g ;; f' ‖ g'› X = ‹(f ;; f') ‖ (g ;; g')› X := by
  simp [← same, take_drop_replaced f.arity X _ _ (ev_length f _) (ev_length g _)]

/-! ## Every term is a permutation -/

theorem inv_co_l : ‹h ;; h⁻¹› X = X := by
  induction h generalizing X with
  | Co => simp_all
  | Pa f g => rw [inv_pa, pa_co_pa _ _ _ _ _ (arity_inv f).symm, ev_pa]; simp [-ev_co, *]
  | It f ih => cases X <;> simp [iter_cancel (f := ‹f›) (g := ‹f⁻¹›) ih]
  | If => cases X <;> simp_all +contextual <;> grind
  | _ => rcases X with _ | ⟨x, _ | ⟨y, X⟩⟩ <;> simp

theorem inv_co_r : ‹h⁻¹ ;; h› X = X := by
  simpa only [inv_involute] using inv_co_l h⁻¹ X

@[simp] theorem ev_inv_ev : ‹f⁻¹› (‹f› X) = X := inv_co_l f X

@[simp] theorem ev_ev_inv : ‹f› (‹f⁻¹› X) = X := inv_co_r f X

theorem ev_inv_iff {f : Term} {X Y : List ℤ} : ‹f⁻¹› Y = X ↔ ‹f› X = Y :=
  ⟨fun h => h ▸ ev_ev_inv f Y, fun h => h ▸ ev_inv_ev f X⟩

/-! ## Selection by the sign of the first wire -/

theorem ev_if_positive (positive : 0 < x) : ‹If f g h› (x :: X) = x :: ‹f› X := by
  simp [positive]

theorem ev_if_zero (zero : x = 0) : ‹If f g h› (x :: X) = x :: ‹g› X := by
  simp [zero]

theorem ev_if_negative (negative : x < 0) : ‹If f g h› (x :: X) = x :: ‹h› X := by
  rw [ev_if, if_neg (by omega), if_neg (by omega)]

end RPP
