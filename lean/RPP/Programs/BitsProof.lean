import RPP.Programs.Words

/-! # The laws of `&&&`, `|||` and `^^^` on ℤ -/

namespace RPP.Programs

/-- Bit `i`, in two's complement. -/
def bit : ℤ → ℕ → Bool
  | .ofNat n, i => n.testBit i
  | .negSucc n, i => !n.testBit i

variable (x y z : ℤ) (i k : ℕ)

theorem bit_zero : bit x 0 = decide (x % 2 = 1) := by
  rw [Bool.eq_iff_iff]; cases x <;> simp [bit] <;> omega

theorem bit_succ : bit x (i + 1) = bit (x / 2) i := by
  cases x with
  | ofNat n => exact n.testBit_succ i
  | negSucc n => exact congrArg (!·) (n.testBit_succ i)

theorem bits_inj {x y : ℤ} (same : ∀ i, bit x i = bit y i) : x = y := by
  have signs {m n : ℕ} (same : ∀ i, m.testBit i = !n.testBit i) : False := by
    have := m.add n |>.lt_two_pow_self
    have := same (m.add n)
    rw [Nat.testBit_lt_two_pow (by simp at *; omega),
      Nat.testBit_lt_two_pow (by simp at *; omega)] at this
    cases this
  cases x <;> cases y
  · exact congrArg _ (Nat.eq_of_testBit_eq same)
  · exact (signs same).elim
  · exact (signs fun i => (same i).symm).elim
  · exact congrArg _ (Nat.eq_of_testBit_eq fun i => Bool.not_inj (same i))

@[simp] theorem bit_land : bit (x &&& y) i = (bit x i && bit y i) := by
  change bit (land x y) i = _
  obtain m | m := x <;> obtain n | n := y <;>
    simp only [land, bit, Nat.testBit_and, Nat.testBit_or, Nat.testBit_xor] <;>
    cases m.testBit i <;> cases n.testBit i <;> rfl

@[simp] theorem bit_lor : bit (x ||| y) i = (bit x i || bit y i) := by
  change bit (lor x y) i = _
  obtain m | m := x <;> obtain n | n := y <;>
    simp only [lor, bit, Nat.testBit_and, Nat.testBit_or, Nat.testBit_xor] <;>
    cases m.testBit i <;> cases n.testBit i <;> rfl

@[simp] theorem bit_lxor : bit (x ^^^ y) i = (bit x i ^^ bit y i) := by
  change bit (lxor x y) i = _
  obtain m | m := x <;> obtain n | n := y <;> simp only [lxor, bit, Nat.testBit_xor] <;>
    cases m.testBit i <;> cases n.testBit i <;> rfl

@[simp] theorem bit_none : bit 0 i = false := Nat.zero_testBit i

@[simp] theorem bit_all : bit (-1) i = true := congrArg (!·) (Nat.zero_testBit i)

@[simp] theorem bit_complement : bit (-1 - x) i = !bit x i := by
  induction i generalizing x with
  | zero => rw [bit_zero, bit_zero, Bool.eq_iff_iff]; simp; omega
  | succ i ih => rw [bit_succ, bit_succ, ← ih]; congr 1; omega

@[simp] theorem bit_div : bit (x / 2 ^ k) i = bit x (i + k) := by
  induction k generalizing x with
  | zero => simp
  | succ k ih =>
    rw [← Nat.add_assoc, bit_succ, ← ih, Int.pow_succ', Int.ediv_ediv_of_nonneg]; decide

@[simp] theorem bit_mod : bit (x % 2 ^ k) i = (decide (i < k) && bit x i) := by
  induction k generalizing x i with
  | zero => simp
  | succ k ih =>
    rw [Int.pow_succ']
    cases i with
    | zero => simp [bit_zero]
    | succ i =>
      have : x % (2 * 2 ^ k) / 2 = x / 2 % 2 ^ k := by
        rw [Int.emod_def, Int.emod_def, Int.ediv_ediv_of_nonneg (by decide), Int.mul_assoc]; omega
      simp [bit_succ, this, ih]

@[simp] theorem bit_mask : bit (2 ^ k - 1) i = decide (i < k) := by
  have positive : (0 : ℤ) < 2 ^ k := Int.pow_pos (by decide)
  have : (2 ^ k - 1 : ℤ) = -1 % 2 ^ k := by
    rw [← Int.add_emod_right, Int.emod_eq_of_lt] <;> omega
  simp [this]

/-- Numbers with no bit in common add with no carry. -/
theorem add_nocarry {x y : ℤ} (apart : x &&& y = 0) : x + y = x ^^^ y := by
  replace apart (i) : (bit x i && bit y i) = false := by rw [← bit_land, apart, bit_none]
  refine bits_inj fun i => ?_
  rw [bit_lxor]
  induction i generalizing x y with
  | zero => simp only [bit_zero]; grind
  | succ i ih =>
    have low := apart 0
    simp only [bit_zero, Bool.and_eq_false_iff, decide_eq_false_iff_not] at low
    simp only [bit_succ, ← ih fun i => bit_succ x i ▸ bit_succ y i ▸ apart (i + 1)]
    congr 1; omega

/-- Proves an equation between bit operations, bit by bit. -/
scoped macro "bitwise" : tactic => `(tactic|
  (refine bits_inj fun i => ?_
   simp only [bit_land, bit_lor, bit_lxor, bit_complement, bit_none, bit_all, bit_div, bit_mod,
     bit_mask] <;> grind))

@[simp] theorem lxor_cancel : x ^^^ y ^^^ y = x := by bitwise

theorem land_complement : x &&& (-1 - y) = x - (x &&& y) := by
  have : (x &&& (-1 - y)) + (x &&& y) = x := by rw [add_nocarry] <;> bitwise
  omega

theorem lor_sum : x ||| y = x + y - (x &&& y) := by
  have : (x &&& (-1 - y)) + y = x ||| y := by rw [add_nocarry] <;> bitwise
  rw [land_complement] at this; omega

theorem lxor_sum : x ^^^ y = x + y - 2 * (x &&& y) := by
  have : (x ^^^ y) + (x &&& y) = x ||| y := by rw [add_nocarry] <;> bitwise
  rw [lor_sum] at this; omega

theorem land_nonneg {x y : ℤ} (sign : 0 ≤ x ∨ 0 ≤ y) : 0 ≤ x &&& y := by
  cases x <;> cases y <;> first | exact Int.natCast_nonneg _ | omega

theorem land_at_most {x y : ℤ} (sign : 0 ≤ x ∨ y < 0) : x &&& y ≤ x := by
  have := land_nonneg (x := x) (y := -1 - y) (by omega)
  rw [land_complement] at this; omega

theorem land_splits :
    x &&& y = 2 ^ k * (x / 2 ^ k &&& y / 2 ^ k) + (x % 2 ^ k &&& y % 2 ^ k) := by
  rw [← Int.mul_ediv_add_emod (x &&& y) (2 ^ k)]
  congr 1
  · congr 1; bitwise
  · bitwise

theorem lor_fits {x y : ℤ} {k : ℕ} (first : 0 ≤ x ∧ x < 2 ^ k) (second : 0 ≤ y ∧ y < 2 ^ k) :
    x ||| y < 2 ^ k := by
  have : x % 2 ^ k ||| y % 2 ^ k = (x ||| y) % 2 ^ k := by bitwise
  rw [Int.emod_eq_of_lt first.1 first.2, Int.emod_eq_of_lt second.1 second.2] at this
  exact this ▸ Int.emod_lt_of_pos _ (by omega)

end RPP.Programs
