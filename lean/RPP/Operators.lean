import RPP.Iteration

/-!
# Operators

The operators of the language that Lean's `Int` lacks, on all of ℤ. Its `/` and `%` are ours:
Euclid's, with `a / 0 = 0` and `a % 0 = a`.
-/

namespace RPP

/-- The subtraction of natural numbers, which stops at 0. -/
def monus (a b : ℤ) : ℤ := max (a - b) 0

/-- The square root, rounded down, and 0 for a negative number. It is written `√a`. -/
def isqrt (a : ℤ) : ℤ := a.toNat.sqrt

@[inherit_doc] scoped prefix:max "√" => isqrt

variable {a b n s : ℤ}

@[simp] theorem isqrt_nonneg (a : ℤ) : 0 ≤ √a := Int.natCast_nonneg _

theorem isqrt_nonpos (h : a ≤ 0) : √a = 0 := by
  rw [isqrt, Int.toNat_of_nonpos h]; decide +kernel

theorem isqrt_spec (natural : 0 ≤ a) : √a * √a ≤ a ∧ a < (√a + 1) * (√a + 1) := by
  obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le natural
  exact ⟨Int.ofNat_le.2 n.sqrt_le, Int.ofNat_lt.2 n.lt_succ_sqrt⟩

theorem isqrt_unique (natural : 0 ≤ s) (low : s * s ≤ a) (high : a ≤ s * s + 2 * s) : √a = s := by
  have square {x y : ℤ} (hx : 0 ≤ x) (h : x ≤ y) : x * x ≤ y * y :=
    Int.mul_le_mul h h hx (by omega)
  have := isqrt_spec (Int.le_trans (Int.mul_nonneg natural natural) low)
  have := isqrt_nonneg a
  have := @square (s + 1) √a
  have := @square (√a + 1) s
  grind

namespace Pair

/-- Figure 8d: how many steps lead to `(a, b)`, on a path through ever larger squares. -/
def mkpair (a b : ℤ) : ℤ := if a < b then b * b + a else a * a + a + b

/-- Where that path is after `n` steps. -/
def unpair (n : ℤ) : ℤ × ℤ :=
  let root := √n
  let rest := n - root * root
  if rest < root then (rest, root) else (root, rest - root)

end Pair

theorem mkpair_natural (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ Pair.mkpair a b := by
  have := Int.mul_nonneg ha ha
  have := Int.mul_nonneg hb hb
  unfold Pair.mkpair; omega

theorem unpair_natural (natural : 0 ≤ n) : 0 ≤ (Pair.unpair n).1 ∧ 0 ≤ (Pair.unpair n).2 := by
  have := (isqrt_spec natural).1
  have := isqrt_nonneg n
  simp only [Pair.unpair]; split <;> omega

@[simp] theorem mkpair_unpair (n : ℤ) : Pair.mkpair (Pair.unpair n).1 (Pair.unpair n).2 = n := by
  have := @isqrt_spec n
  have := @isqrt_nonpos n
  simp only [Pair.mkpair, Pair.unpair]; grind

@[simp] theorem unpair_mkpair (ha : 0 ≤ a) (hb : 0 ≤ b) :
    Pair.unpair (Pair.mkpair a b) = (a, b) := by
  unfold Pair.mkpair Pair.unpair
  split
  · rw [isqrt_unique hb (by omega) (by omega)]; grind
  · rw [isqrt_unique ha (by omega) (by omega)]; grind

/-- Primitive recursion: `base`, and then `step k` for each `k` from 0 to `n - 1`. -/
def recurse (base : ℤ) (step : ℤ → ℤ → ℤ) (n : ℤ) : ℤ :=
  ((fun (k, previous) => (k + 1, step k previous))^[↓n] ((0 : ℤ), base)).2

variable {base : ℤ} {step : ℤ → ℤ → ℤ}

@[simp] theorem recurse_zero : recurse base step 0 = base := rfl

theorem recurse_nonpos (h : n ≤ 0) : recurse base step n = base := by
  rw [recurse, iter_nonpos h]

theorem recurse_succ (natural : 0 ≤ n) :
    recurse base step (n + 1) = step n (recurse base step n) := by
  rw [recurse, iter_succ natural]
  refine congrArg (step · _) ?_
  exact iter_invariant (fun k (state : ℤ × ℤ) => state.1 = k) natural rfl
    fun _ _ _ h => congrArg (· + 1) h

end RPP
