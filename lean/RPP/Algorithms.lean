import RPP.Schemes

/-!
# Counting, division and square roots

Figures 6 and 10. Each `…_def` is a lemma as the paper has it, on natural numbers. Each `ev_…` says
the same of integers, so that it also applies to what an earlier stage has computed. All are marked
for `simp`, and so are their inverses.
-/

namespace RPP.Library

variable {n m x q : ℤ} {X : List ℤ}

@[simp] theorem arity_inc : inc.arity = 2 := rfl
@[simp] theorem arity_dec : dec.arity = 2 := rfl
@[simp] theorem arity_add : add.arity = 2 := rfl
@[simp] theorem arity_mul : mul.arity = 3 := rfl
@[simp] theorem arity_square : square.arity = 3 := rfl
@[simp] theorem arity_less : less.arity = 3 := rfl
@[simp] theorem arity_div : div.arity = 5 := rfl
@[simp] theorem arity_sqrt : sqrt.arity = 5 := rfl

/-! ## Figure 6: counting -/

private theorem counting {f : Term} (state : ℤ → List ℤ) (first : X = state 0)
    (next : ∀ k, ‹f› (state k) = state (k + 1)) : ‹f›^[↓n] X = state (max n 0) := by
  rcases Int.le_total n 0 with idle | natural
  · rw [iter_nonpos idle, Int.max_eq_right idle, first]
  · rw [max_zero natural, iter_states state natural first fun k _ => next k]

@[simp] theorem iter_su : ‹Su›^[↓n] (x :: X) = (x + max n 0) :: X :=
  counting (fun k => (x + k) :: X) (by simp) (by simp [Int.add_assoc])

@[simp] theorem iter_pr : ‹Pr›^[↓n] (x :: X) = (x - max n 0) :: X :=
  counting (fun k => (x - k) :: X) (by simp) (by simp [Int.sub_sub])

@[simp] theorem inv_inc : inc⁻¹ = dec := rfl
@[simp] theorem inv_dec : dec⁻¹ = inc := rfl

@[simp] theorem ev_inc : ‹inc› (n :: x :: X) = n :: (x + max n 0) :: X := by simp [inc]

@[simp] theorem ev_dec : ‹dec› (n :: x :: X) = n :: (x - max n 0) :: X := by simp [dec]

@[simp] theorem ev_for_su : ‹«for» Su› (n :: x :: X) = n :: (x + n) :: X := by simp [«for»]; omega

@[simp] theorem ev_add : ‹add› (n :: x :: X) = n :: (x + n) :: X := ev_for_su

@[simp] theorem ev_add_inv : ‹add⁻¹› (n :: x :: X) = n :: (x - n) :: X := ev_inv_iff.2 (by simp)

@[simp] theorem iter_inc : ‹inc›^[↓n] (m :: x :: X) = m :: (x + max n 0 * max m 0) :: X :=
  counting (fun k => m :: (x + k * max m 0) :: X) (by simp) (by simp [Int.add_mul, Int.add_assoc])

@[simp] theorem iter_dec : ‹dec›^[↓n] (m :: x :: X) = m :: (x - max n 0 * max m 0) :: X :=
  counting (fun k => m :: (x - k * max m 0) :: X) (by simp) (by simp [Int.add_mul, Int.sub_sub])

@[simp] theorem ev_mul : ‹mul› (n :: m :: x :: X) = n :: m :: (x + max n 0 * max m 0) :: X := by
  simp [mul]

@[simp] theorem ev_mul_inv :
    ‹mul⁻¹› (n :: m :: x :: X) = n :: m :: (x - max n 0 * max m 0) :: X := by
  simp [mul]

@[simp] theorem ev_square (natural : 0 ≤ n) :
    ‹square› (n :: x :: 0 :: X) = n :: (x + n * n) :: 0 :: X := by
  simp [square, natural]

@[simp] theorem ev_square_inv (natural : 0 ≤ n) :
    ‹square⁻¹› (n :: x :: 0 :: X) = n :: (x - n * n) :: 0 :: X :=
  ev_inv_iff.2 (by simp [natural])

@[simp] theorem ev_less (natural : 0 ≤ n) :
    ‹less› (n :: m :: x :: X) = n :: m :: (x + if n < m then 1 else 0) :: X := by
  by_cases order : n < m <;> simp [less, natural, order]

@[simp] theorem ev_less_inv (natural : 0 ≤ n) :
    ‹less⁻¹› (n :: m :: x :: X) = n :: m :: (x - if n < m then 1 else 0) :: X :=
  ev_inv_iff.2 (by simp [natural])

@[simp] theorem inc_def (n : ℕ) (x : ℤ) (X : List ℤ) :
    ‹inc› (↑n :: x :: X) = ↑n :: (x + n) :: X := by simp

@[simp] theorem dec_def (n : ℕ) (x : ℤ) (X : List ℤ) :
    ‹dec› (↑n :: x :: X) = ↑n :: (x - n) :: X := by simp

@[simp] theorem mul_def (n m : ℕ) (x : ℤ) (X : List ℤ) :
    ‹mul› (↑n :: ↑m :: x :: X) = ↑n :: ↑m :: (x + n * m) :: X := by simp

@[simp] theorem square_def (n : ℕ) (x : ℤ) (X : List ℤ) :
    ‹square› (↑n :: x :: 0 :: X) = ↑n :: (x + n * n) :: 0 :: X := by simp

/-! ## Figure 10a: division, by laps of one diagonal -/

theorem div_laps {r : ℤ} (k : ℤ) (hk : 0 ≤ k) (hr : 0 ≤ r) (within : r ≤ n)
    (whole : m = k * (n + 1) + r) :
    ‹div› (m :: 0 :: n :: 0 :: q :: X) = m :: r :: (n - r) :: 0 :: (q + k) :: X := by
  simpa [div, whole] using walk (Sw ‖ Su) n 0 (· * (n + 1)) (fun k => (q + k) :: X) k r
    (by simp [Int.add_assoc]) (by grind) (by omega) (by omega)

@[simp] theorem ev_div (hm : 0 ≤ m) (hn : 0 ≤ n) : ‹div› (m :: 0 :: n :: 0 :: q :: X) =
    m :: m % (n + 1) :: (n - m % (n + 1)) :: 0 :: (q + m / (n + 1)) :: X :=
  div_laps _ (Int.ediv_nonneg hm (by omega)) (Int.emod_nonneg _ (by omega))
    (Int.le_of_lt_add_one (Int.emod_lt_of_pos _ (by omega))) (Int.ediv_mul_add_emod ..).symm

@[simp] theorem ev_div_inv {r : ℤ} (hm : 0 ≤ m) (hn : 0 ≤ n) (hr : r = m % (n + 1)) :
    ‹div⁻¹› (m :: r :: (n - r) :: 0 :: q :: X) = m :: 0 :: n :: 0 :: (q - m / (n + 1)) :: X :=
  ev_inv_iff.2 (by simp [*])

/-- The third wire ends as `n - r`, where the paper's figure has `n + 1 - r`. -/
@[simp] theorem div_def (m n : ℕ) (X : List ℤ) : ‹div› (↑m :: 0 :: ↑n :: 0 :: 0 :: X) =
    ↑m :: (m % (n + 1) : ℤ) :: (n - m % (n + 1) : ℤ) :: 0 :: (m / (n + 1) : ℤ) :: X := by simp

/-! ## Figure 10b: the square root, by a walk on every other diagonal -/

@[simp] theorem ev_sqrt (natural : 0 ≤ n) : ‹sqrt› (n :: 0 :: 0 :: 0 :: 0 :: X) =
    n :: (n - √n * √n) :: (√n + √n - (n - √n * √n)) :: 0 :: √n :: X := by
  have := isqrt_spec natural
  have := isqrt_nonneg n
  have := walk (Su ;; Su ;; Sw ‖ Su) 0 2 (fun s => s * s) (· :: X) √n (n - √n * √n)
    (by simp [Int.add_assoc]) (by grind) (by omega) (by grind)
  rw [show √n * √n + (n - √n * √n) = n by omega] at this
  rw [sqrt, ev_it, this, Int.zero_add, Int.two_mul]

@[simp] theorem ev_sqrt_inv {r y s : ℤ} (natural : 0 ≤ n) (hr : r = n - √n * √n)
    (hy : y = √n + √n - (n - √n * √n)) (hs : s = √n) :
    ‹sqrt⁻¹› (n :: r :: y :: 0 :: s :: X) = n :: 0 :: 0 :: 0 :: 0 :: X :=
  ev_inv_iff.2 (by rw [ev_sqrt natural, hr, hy, hs])

@[simp] theorem sqrt_def (n : ℕ) (X : List ℤ) : ‹sqrt› (↑n :: 0 :: 0 :: 0 :: 0 :: X) =
    ↑n :: (n - √n * √n) :: (√n + √n - (n - √n * √n)) :: 0 :: √n :: X := by simp

end RPP.Library
