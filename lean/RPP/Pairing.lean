import RPP.Algorithms

/-!
# Pairing

Cantor's pairing of Figures 8a and 9, and the `mkpair` of Figure 8d. Each term computes the code
beside the pair, and then undoes the computation of the pair from the code.
-/

namespace RPP

variable {n x y : ℤ} {X : List ℤ}

/-- The sum of the numbers up to `n`. -/
def triangle (n : ℤ) : ℤ := n * (n + 1) / 2

/-- Cantor's code of a pair: how many steps lead to it, along ever longer diagonals. -/
def Pair.cantor (x y : ℤ) : ℤ := triangle (x + y) + x

/-- The pair with a code. -/
def Pair.uncantor (n : ℤ) : ℤ × ℤ :=
  let diagonal := (√(8 * n + 1) - 1) / 2
  (n - triangle diagonal, diagonal - (n - triangle diagonal))

@[simp] theorem triangle_zero : triangle 0 = 0 := rfl

theorem triangle_succ (n : ℤ) : triangle (n + 1) = triangle n + n + 1 := by grind [triangle]

theorem two_mul_triangle (natural : 0 ≤ n) : 2 * triangle n = n * (n + 1) :=
  natural_induction natural rfl fun k _ ih => by grind [triangle_succ k]

@[simp] theorem cantor_uncantor (n : ℤ) :
    Pair.cantor (Pair.uncantor n).1 (Pair.uncantor n).2 = n := by
  have (a b : ℤ) : a + (b - a) = b := by omega
  simp only [Pair.cantor, Pair.uncantor, this]

theorem uncantor_natural (natural : 0 ≤ n) : 0 ≤ (Pair.uncantor n).1 ∧ 0 ≤ (Pair.uncantor n).2 := by
  have bounds := isqrt_spec (a := 8 * n + 1) (by omega)
  have root := isqrt_nonneg (8 * n + 1)
  simp only [Pair.uncantor]
  generalize √(8 * n + 1) = s at bounds root
  have : s ≠ 0 := by rintro rfl; omega
  have := two_mul_triangle (n := (s - 1) / 2) (by omega)
  obtain ⟨d, rfl | rfl⟩ : ∃ d, s = 2 * d + 1 ∨ s = 2 * d + 2 := ⟨(s - 1) / 2, by omega⟩ <;>
    rw [show (_ - 1) / 2 = d by omega] at this ⊢ <;> grind

instance [Natural n] : Natural (triangle n) := inferInstanceAs (Natural (n * (n + 1) / 2))
instance [Natural x] [Natural y] : Natural (Pair.cantor x y) := inferInstanceAs (Natural (_ + x))
instance [h : Natural n] : Natural (Pair.uncantor n).1 := ⟨(uncantor_natural h.1).1⟩
instance [h : Natural n] : Natural (Pair.uncantor n).2 := ⟨(uncantor_natural h.1).2⟩

namespace Library

/-! ## Figure 9: Cantor's pairing -/

@[simp] theorem arity_cp : cp.arity = 4 := rfl
@[simp] theorem arity_cu : cu.arity = 4 := rfl
@[simp] theorem inv_cp : cp⁻¹ = cu := rfl
@[simp] theorem inv_cu : cu⁻¹ = cp := inv_involute cp

@[simp] theorem ev_cp_in (hx : 0 ≤ x) (hy : 0 ≤ y) :
    ‹cp_in› (x :: y :: 0 :: 0 :: X) = x :: y :: Pair.cantor x y :: 0 :: X := by
  have natural := Int.add_nonneg hx hy
  have summed : ‹Su ;; inc›^[↓x + y] (0 :: 0 :: X) = (x + y) :: triangle (x + y) :: X :=
    iter_states (fun k => k :: triangle k :: X) natural rfl fun k _ => by
      simp [triangle_succ]; omega
  simp [cp_in, Pair.cantor, Int.add_comm y x, hx, natural, summed]; omega

theorem cu_in_walks (hx : 0 ≤ x) (hy : 0 ≤ y) :
    ‹cu_in› (Pair.cantor x y :: 0 :: 0 :: 0 :: X) = Pair.cantor x y :: x :: y :: 0 :: X := by
  rw [cu_in, ev_it, Pair.cantor, walk (Su ;; Sw) 0 1 triangle (fun _ => X) (x + y) x (by simp)
    (by simp [triangle_succ]) (by omega) (by omega)]
  simp; omega

@[simp] theorem ev_cu_in (natural : 0 ≤ n) : ‹cu_in› (n :: 0 :: 0 :: 0 :: X) =
    n :: (Pair.uncantor n).1 :: (Pair.uncantor n).2 :: 0 :: X := by
  simpa only [cantor_uncantor] using
    cu_in_walks (uncantor_natural natural).1 (uncantor_natural natural).2

@[simp] theorem ev_cp (hx : 0 ≤ x) (hy : 0 ≤ y) :
    ‹cp› (x :: y :: 0 :: 0 :: X) = Pair.cantor x y :: 0 :: 0 :: 0 :: X := by
  simp [cp, hx, hy, ev_inv_iff.2 (cu_in_walks hx hy)]

@[simp] theorem ev_cu (natural : 0 ≤ n) :
    ‹cu› (n :: 0 :: 0 :: 0 :: X) = (Pair.uncantor n).1 :: (Pair.uncantor n).2 :: 0 :: 0 :: X :=
  ev_inv_iff.2 (by simp [uncantor_natural natural])

@[simp] theorem cp_def (x y : ℕ) (X : List ℤ) :
    ‹cp› (↑x :: ↑y :: 0 :: 0 :: X) = Pair.cantor x y :: 0 :: 0 :: 0 :: X := by simp

@[simp] theorem cu_def (n : ℕ) (X : List ℤ) :
    ‹cu› (↑n :: 0 :: 0 :: 0 :: X) = (Pair.uncantor n).1 :: (Pair.uncantor n).2 :: 0 :: 0 :: X := by
  simp

/-- The walk to a code ends in only one place. -/
@[simp] theorem _root_.RPP.uncantor_cantor (hx : 0 ≤ x) (hy : 0 ≤ y) :
    Pair.uncantor (Pair.cantor x y) = (x, y) := by
  have : Natural x := ⟨hx⟩
  have : Natural y := ⟨hy⟩
  simpa [Prod.ext_iff] using cu_in_walks (X := []) hx hy

/-! ## Figure 8d: the edges of growing squares -/

@[simp] theorem arity_mkpair : mkpair.arity = 5 := by decide +kernel
@[simp] theorem inv_mkpair : mkpair⁻¹ = unpair := rfl
@[simp] theorem inv_unpair : unpair⁻¹ = mkpair := inv_involute mkpair
@[simp] theorem arity_unpair : unpair.arity = 5 := (arity_inv mkpair).trans arity_mkpair

@[simp] theorem ev_mkpair_in {z : ℤ} (hx : 0 ≤ x) (hy : 0 ≤ y) :
    ‹mkpair_in› (x :: y :: z :: 0 :: 0 :: X) = x :: y :: (z + Pair.mkpair x y) :: 0 :: 0 :: X := by
  by_cases order : x < y <;> simp [mkpair_in, Pair.mkpair, hx, hy, order] <;> omega

@[simp] theorem ev_unpair_in (natural : 0 ≤ n) : ‹unpair_in› (n :: 0 :: 0 :: 0 :: 0 :: X) =
    n :: (Pair.unpair n).1 :: (Pair.unpair n).2 :: 0 :: 0 :: X := by
  have bounds := isqrt_spec natural
  have hr : 0 ≤ n - √n * √n := by omega
  have within : ¬√n < n - √n * √n - √n := by grind
  rw [unpair_in, ev_co, ev_sqrt natural, Pair.unpair]
  generalize n - √n * √n = r at hr within
  by_cases order : r < √n <;> simp [turn_corner, hr, within, order]

@[simp] theorem ev_mkpair (hx : 0 ≤ x) (hy : 0 ≤ y) :
    ‹mkpair› (x :: y :: 0 :: 0 :: 0 :: X) = Pair.mkpair x y :: 0 :: 0 :: 0 :: 0 :: X := by
  simp [mkpair, ev_inv_iff, hx, hy, mkpair_natural hx hy]

@[simp] theorem ev_unpair (natural : 0 ≤ n) : ‹unpair› (n :: 0 :: 0 :: 0 :: 0 :: X) =
    (Pair.unpair n).1 :: (Pair.unpair n).2 :: 0 :: 0 :: 0 :: X :=
  ev_inv_iff.2 (by simp [unpair_natural natural])

@[simp] theorem mkpair_def (x y : ℕ) (X : List ℤ) :
    ‹mkpair› (↑x :: ↑y :: 0 :: 0 :: 0 :: X) = Pair.mkpair x y :: 0 :: 0 :: 0 :: 0 :: X := by simp

@[simp] theorem unpair_def (n : ℕ) (X : List ℤ) : ‹unpair› (↑n :: 0 :: 0 :: 0 :: 0 :: X) =
    (Pair.unpair n).1 :: (Pair.unpair n).2 :: 0 :: 0 :: 0 :: X := by simp

end Library

end RPP
