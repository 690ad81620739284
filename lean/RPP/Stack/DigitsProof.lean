import RPP.Programs.BitsProof
import RPP.Stack.Scope

/-! # Integers as lists of words -/

namespace RPP.Stack

open Build
open Programs (bit)
open scoped Programs

variable {m n : ℤ} {j k : ℕ}

theorem two_pow_pos (k : ℕ) : (0 : ℤ) < 2 ^ k := Int.pow_pos (by decide)

theorem two_pow_le (fewer : j ≤ k) : (2 : ℤ) ^ j ≤ 2 ^ k := by
  exact_mod_cast Nat.pow_le_pow_right (n := 2) (by decide) fewer

theorem radix_zero : radix 0 = 1 := rfl
theorem radix_one : radix 1 = 2 ^ 32 := rfl
theorem radix_pos (k : ℕ) : 0 < radix k := two_pow_pos _
theorem radix_le (fewer : j ≤ k) : radix j ≤ radix k := two_pow_le (by omega)

theorem radix_add (j k : ℕ) : radix (j + k) = radix j * radix k := by
  rw [radix, Nat.mul_add, Int.pow_add]; rfl

theorem radix_succ (k : ℕ) : radix (k + 1) = 2 ^ 32 * radix k := by
  rw [radix_add, Int.mul_comm]; rfl

theorem isSmall_iff : isSmall n ↔ n.natAbs < 2 ^ 31 := decide_eq_true_iff

/-- What fills the words above a number's last. -/
def signOf (n : ℤ) : ℤ := if n < 0 then -1 else 0

theorem signOf_cases (n : ℤ) : n < 0 ∧ signOf n = -1 ∨ 0 ≤ n ∧ signOf n = 0 := by
  unfold signOf; omega

theorem ediv_eq_signOf {d : ℤ} (low : -d ≤ n) (high : n < d) : n / d = signOf n := by
  have positive : 0 < d := by omega
  have := Int.le_ediv_iff_mul_le (a := signOf n) (b := n) positive
  have := Int.ediv_lt_iff_lt_mul (a := n) (b := signOf n + 1) positive
  have cases := signOf_cases n
  generalize signOf n = sign at *
  rcases cases with ⟨_, rfl⟩ | ⟨_, rfl⟩ <;> omega

theorem ediv_between {d : ℤ} (n : ℤ) (positive : 0 < d) : min n 0 ≤ n / d ∧ n / d ≤ max n 0 := by
  have := Int.natAbs_ediv_le_natAbs n d
  have := Int.le_ediv_iff_mul_le (a := 0) (b := n) positive
  omega

/-! ## One word -/

theorem toNat_word (n : ℤ) : ((BitVec.ofInt 32 n).toNat : ℤ) = n % 2 ^ 32 := by
  rw [BitVec.toNat_ofInt]; omega

theorem toInt_word (fits : -2 ^ 31 ≤ n ∧ n < 2 ^ 31) : (BitVec.ofInt 32 n).toInt = n :=
  BitVec.toInt_ofInt_eq_self (by decide) fits.1 fits.2

theorem word_eq : BitVec.ofInt 32 m = .ofInt 32 n ↔ m % 2 ^ 32 = n % 2 ^ 32 := by
  rw [← BitVec.toNat_inj, ← toNat_word, ← toNat_word]; omega

theorem word_eq_zero : BitVec.ofInt 32 n = 0 ↔ n % 2 ^ 32 = 0 := word_eq (n := 0)

theorem word_sub (m n : ℤ) : BitVec.ofInt 32 (m - n) = .ofInt 32 m - .ofInt 32 n := by
  rw [Int.sub_eq_add_neg, BitVec.ofInt_add, BitVec.ofInt_neg, BitVec.sub_eq_add_neg]

theorem word_ult (m n : ℤ) :
    (BitVec.ofInt 32 m).ult (.ofInt 32 n) = decide (m % 2 ^ 32 < n % 2 ^ 32) := by
  rw [BitVec.ult, ← toNat_word, ← toNat_word, decide_eq_decide]; omega

theorem word_slt (first : -2 ^ 31 ≤ m ∧ m < 2 ^ 31) (second : -2 ^ 31 ≤ n ∧ n < 2 ^ 31) :
    (BitVec.ofInt 32 m).slt (.ofInt 32 n) = decide (m < n) := by
  rw [BitVec.slt, toInt_word first, toInt_word second]

theorem word_beq (m n : ℤ) :
    (BitVec.ofInt 32 m == .ofInt 32 n) = decide (m % 2 ^ 32 = n % 2 ^ 32) := by
  rw [Bool.eq_iff_iff, beq_iff_eq, word_eq, decide_eq_true_iff]

theorem word_sshiftRight (fits : -2 ^ 31 ≤ n ∧ n < 2 ^ 31) (k : ℕ) :
    (BitVec.ofInt 32 n).sshiftRight k = .ofInt 32 (n / 2 ^ k) := by
  rw [BitVec.sshiftRight, toInt_word fits, Int.shiftRight_eq_div_pow]; simp

theorem word_sign (fits : -2 ^ 31 ≤ n ∧ n < 2 ^ 31) :
    (BitVec.ofInt 32 n).sshiftRight 31 = .ofInt 32 (signOf n) := by
  rw [word_sshiftRight fits, ediv_eq_signOf fits.1 fits.2]

theorem word_shiftLeft (n : ℤ) (k : ℕ) : BitVec.ofInt 32 n <<< k = .ofInt 32 (n * 2 ^ k) := by
  rw [BitVec.shiftLeft_eq_mul_twoPow, BitVec.ofInt_mul]
  congr 1
  rw [show (2 : ℤ) ^ k = (2 ^ k : ℕ) by simp, BitVec.ofInt_natCast]
  exact BitVec.eq_of_toNat_eq (by simp)

theorem word_ne_intMin (small : isSmall n) : BitVec.ofInt 32 n ≠ .intMin 32 := fun same => by
  have := word_eq.1 (same.trans (show _ = BitVec.ofInt 32 (2 ^ 31) by decide))
  have := isSmall_iff.1 small
  omega

theorem getLsbD_word (n : ℤ) (i : ℕ) :
    (BitVec.ofInt 32 n).getLsbD i = (decide (i < 32) && bit n i) := by
  rw [← Programs.bit_mod, ← toNat_word]; rfl

theorem word_and (m n : ℤ) : BitVec.ofInt 32 m &&& .ofInt 32 n = .ofInt 32 (m &&& n) :=
  BitVec.eq_of_getLsbD_eq fun i within => by
    simp only [BitVec.getLsbD_and, getLsbD_word, Programs.bit_land, within]; rfl

theorem word_or (m n : ℤ) : BitVec.ofInt 32 m ||| .ofInt 32 n = .ofInt 32 (m ||| n) :=
  BitVec.eq_of_getLsbD_eq fun i within => by
    simp only [BitVec.getLsbD_or, getLsbD_word, Programs.bit_lor, within]; rfl

theorem word_xor (m n : ℤ) : BitVec.ofInt 32 m ^^^ .ofInt 32 n = .ofInt 32 (m ^^^ n) :=
  BitVec.eq_of_getLsbD_eq fun i within => by
    simp only [BitVec.getLsbD_xor, getLsbD_word, Programs.bit_lxor, within]; rfl

theorem word_mask (n : ℤ) (k : ℕ) :
    BitVec.ofInt 32 n &&& .ofNat 32 (2 ^ min k 32 - 1) = .ofInt 32 (n % 2 ^ k) :=
  BitVec.eq_of_getLsbD_eq fun i within => by
    simp only [BitVec.getLsbD_and, getLsbD_word, Programs.bit_mod, BitVec.getLsbD_ofNat,
      Nat.testBit_two_pow_sub_one]
    grind

theorem word_funnel (n : ℤ) (near : k < 32) :
    BitVec.ofInt 32 n >>> k ||| BitVec.ofInt 32 (n / 2 ^ 32) <<< (32 - k) = .ofInt 32 (n / 2 ^ k) :=
  BitVec.eq_of_getLsbD_eq fun i within => by
    simp only [BitVec.getLsbD_or, BitVec.getLsbD_ushiftRight, BitVec.getLsbD_shiftLeft,
      getLsbD_word, Programs.bit_div]
    by_cases inside : k + i < 32
    · simp [inside, within, show i < 32 - k by omega, Nat.add_comm i]
    · simp [inside, within, show ¬i < 32 - k by omega, show i - (32 - k) < 32 by omega,
        show i - (32 - k) + 32 = i + k by omega]

theorem land_div (m n : ℤ) (k : ℕ) : (m &&& n) / 2 ^ k = m / 2 ^ k &&& n / 2 ^ k := by bitwise
theorem lor_div (m n : ℤ) (k : ℕ) : (m ||| n) / 2 ^ k = m / 2 ^ k ||| n / 2 ^ k := by bitwise
theorem lxor_div (m n : ℤ) (k : ℕ) : (m ^^^ n) / 2 ^ k = m / 2 ^ k ^^^ n / 2 ^ k := by bitwise

theorem flag_eq_word (truth : Bool) : flag truth = .ofInt 32 truth.toInt := by cases truth <;> rfl

@[simp] theorem flag_eq_zero {truth : Bool} : flag truth = 0#32 ↔ truth = false := by
  cases truth <;> decide

theorem flag_and (a b : Bool) : flag a &&& flag b = flag (a && b) := by revert a b; decide
theorem flag_or (a b : Bool) : flag a ||| flag b = flag (a || b) := by revert a b; decide
theorem flag_xor (a b : Bool) : flag a ^^^ flag b = flag (a ^^ b) := by revert a b; decide

/-! ## Several words -/

@[simp] theorem length_digits (k : ℕ) (n : ℤ) : (digits k n).length = k := by
  induction k generalizing n <;> simp [digits, *]

theorem digits_add_mul (k : ℕ) (n m : ℤ) : digits k (n + radix k * m) = digits k n := by
  induction k generalizing n with
  | zero => rfl
  | succ k higher =>
    rw [digits, digits, ← higher (n / _), radix_succ, Int.mul_assoc]
    exact List.cons_eq_cons.2 ⟨word_eq.2 (by omega), congrArg _ (by omega)⟩

theorem Spans.loose {signed} (spans : Spans signed k n) : -radix k ≤ n ∧ n < radix k := by
  have := radix_pos k
  unfold Spans at spans
  split at spans <;> omega

/-- A signed number keeps its last word. -/
theorem Spans.higher {signed} (spans : Spans signed (k + 1) n) (more : signed → 0 < k) :
    Spans signed k (n / 2 ^ 32) := by
  cases signed <;> simp only [Spans, radix_succ, Bool.false_eq_true, if_true, if_false] at spans ⊢
  · omega
  · obtain ⟨k, rfl⟩ : ∃ j, k = j + 1 := ⟨k - 1, by have := more rfl; omega⟩
    rw [radix_succ] at spans ⊢; omega

theorem Spans.of_integer (fits : -2 ^ 31 ≤ n ∧ n < 2 ^ 31) (some : 0 < k) : Spans true k n := by
  have := radix_one ▸ radix_le some
  exact (by omega : -radix k ≤ 2 * n ∧ 2 * n < radix k)

end RPP.Stack
