import RPP.Programs.BitsProof

/-! # What the operations of `Programs/Words.lean` are in ordinary arithmetic -/

namespace RPP.Programs

theorem power_spec (a k : ℤ) : power a k = a ^ k.toNat := by
  unfold power
  split
  next small =>
    obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le (Int.le_of_lt small.2)
    obtain rfl | rfl | rfl : a = 0 ∨ a = 1 ∨ a = -1 := by omega
    · simp [Int.zero_pow (show n ≠ 0 by omega)]
    · simp [Int.one_pow]
    · have : (-1 : ℤ) ^ n = (-1) ^ (n % 2) := by
        conv => lhs; rw [← Nat.div_add_mod n 2, Int.pow_add, Int.pow_mul]
        simp [Int.one_pow]
      rw [Int.toNat_natCast, this]
      split
      · rw [show n % 2 = 0 by omega]; rfl
      · rw [show n % 2 = 1 by omega]; rfl
  next => rfl

theorem shift_left_spec (a k : ℤ) : shiftLeft a k = a * 2 ^ k.toNat := by
  unfold shiftLeft; split <;> simp [Int.shiftLeft_eq, *]

theorem shift_right_spec (a k : ℤ) : shiftRight a k = a / 2 ^ k.toNat := by
  simp [shiftRight, Int.shiftRight_eq_div_pow]

theorem size_positive (bits : ℕ) : (0 : ℤ) < 2 ^ bits := Int.pow_pos (by decide)

variable {bits : ℕ} {n : ℤ}

theorem is_word_spec : isWord bits n ↔ 0 ≤ n ∧ n < 2 ^ bits := by simp [isWord]

theorem wrap_spec : wrap bits n = n % 2 ^ bits := rfl

theorem wrap_range (bits : ℕ) (n : ℤ) : 0 ≤ wrap bits n ∧ wrap bits n < 2 ^ bits :=
  have positive := size_positive bits
  ⟨Int.emod_nonneg n (by omega), Int.emod_lt_of_pos n positive⟩

theorem wrap_fixed : wrap bits n = n ↔ 0 ≤ n ∧ n < 2 ^ bits :=
  ⟨fun same => same ▸ wrap_range bits n, fun h => Int.emod_eq_of_lt h.1 h.2⟩

@[simp] theorem wrap_wrap : wrap bits (wrap bits n) = wrap bits n := Int.emod_emod ..

theorem wrap_xor (a b : ℤ) : wrap bits (wrap bits a ^^^ b) = wrap bits (a ^^^ b) := by
  unfold wrap; bitwise

theorem wrap_mul (a b : ℤ) : wrap bits (wrap bits a * b) = wrap bits (a * b) := by
  unfold wrap; rw [Int.mul_emod, Int.emod_emod, ← Int.mul_emod]

/-- With `j` for the places that it turns, and `up + j` for the bits. -/
private theorem rotate_by {k : ℤ} {up j : ℕ} (places : (k % (up + j : ℕ)).toNat = j) :
    rotate (up + j) n k = n % 2 ^ up * 2 ^ j + n / 2 ^ up := by
  simp only [rotate, places, wrap, Int.shiftLeft_eq, Int.shiftRight_eq_div_pow, Nat.add_sub_cancel]
  rw [Int.pow_add, Int.mul_comm n, Int.mul_comm (2 ^ up), Int.mul_emod_mul_of_pos _ _
    (size_positive j), Int.mul_comm]
  simp

theorem rotate_spec (positive : 0 < bits) (n k : ℤ) :
    rotate bits n k = n % 2 ^ (bits - (k % bits).toNat) * 2 ^ (k % bits).toNat
      + n / 2 ^ (bits - (k % bits).toNat) := by
  have := Int.emod_lt_of_pos k (b := bits) (by omega)
  have whole : bits - (k % bits).toNat + (k % bits).toNat = bits := by omega
  rw [← rotate_by (k := k) (by rw [whole]), whole]

/-- Exchanges two digits, and back. -/
private theorem digits_back {up down : ℤ} (h : 0 < up) (h' : 0 < down)
    (within : 0 ≤ n ∧ n < down * up) :
    let m := n % down * up + n / down
    (0 ≤ m ∧ m < down * up) ∧ m % up * down + m / up = n := by
  have low := Int.emod_nonneg n (Int.ne_of_gt h')
  have high := Int.ediv_nonneg within.1 (Int.le_of_lt h')
  have small : n / down < up := Int.ediv_lt_of_lt_mul h' (Int.mul_comm .. ▸ within.2)
  have := Int.mul_nonneg low (Int.le_of_lt h)
  have := Int.mul_le_mul_of_nonneg_right (Int.add_one_le_of_lt (Int.emod_lt_of_pos n h'))
    (Int.le_of_lt h)
  rw [Int.add_mul] at this
  refine ⟨by omega, ?_⟩
  rw [Int.add_comm _ (n / down), Int.add_mul_emod_self_right,
    Int.add_mul_ediv_right _ _ (Int.ne_of_gt h), Int.emod_eq_of_lt high small,
    Int.ediv_eq_zero_of_lt high small, Int.zero_add, Int.ediv_mul_add_emod]

theorem rotate_back (k : ℤ) (within : 0 ≤ n ∧ n < 2 ^ bits) :
    (0 ≤ rotate bits n k ∧ rotate bits n k < 2 ^ bits) ∧
      rotate bits (rotate bits n k) (-k) = n := by
  obtain rfl | positive := Nat.eq_zero_or_pos bits
  · obtain rfl : n = 0 := by omega
    simp [rotate, wrap]
  have := Int.emod_lt_of_pos k (b := bits) (by omega)
  have := Int.emod_nonneg k (b := bits) (by omega)
  simp only [rotate_spec positive, Int.neg_emod, Int.dvd_iff_emod_eq_zero]
  split
  next idle =>
    simp [idle, Int.emod_eq_of_lt within.1 within.2, Int.ediv_eq_zero_of_lt within.1 within.2,
      within]
  next =>
    generalize places : (k % bits).toNat = j
    rw [show ((bits : ℤ).natAbs - k % bits).toNat = bits - j by omega,
      show bits - (bits - j) = j by omega]
    rw [show (2 : ℤ) ^ bits = 2 ^ (bits - j) * 2 ^ j by rw [← Int.pow_add]; congr 1; omega]
      at within ⊢
    exact digits_back (size_positive _) (size_positive _) within

/-- `n * reciprocal bits n` acts as 1. -/
theorem reciprocal_spec (odd : n % 2 = 1) (a : ℤ) :
    wrap bits (a * (n * reciprocal bits n)) = wrap bits a := by
  have right (k : ℕ) : ∃ a b : ℤ,
      n * k.repeat (fun r => wrap bits (r * (2 - n * r))) 1 = 1 + a * 2 ^ 2 ^ k + b * 2 ^ bits := by
    induction k with
    | zero => exact ⟨n / 2, 0, by simp [Nat.repeat]; omega⟩
    | succ k ih =>
      obtain ⟨a, b, soFar⟩ := ih
      rw [Nat.repeat]
      generalize k.repeat _ _ = r at soFar
      rw [wrap, Int.emod_def, Nat.pow_succ, Int.pow_mul]
      generalize (2 : ℤ) ^ 2 ^ k = m, (2 : ℤ) ^ bits = size at *
      generalize _ / size = q
      exact ⟨-a * a, -2 * a * b * m - b * b * size - n * q, by grind⟩
  obtain ⟨c, d, same⟩ := right (bits.log2 + 1)
  obtain ⟨more, enough⟩ := Nat.exists_eq_add_of_le (Nat.le_of_lt (Nat.lt_log2_self (n := bits)))
  rw [reciprocal, same, enough, Int.pow_add, wrap, wrap,
    ← Int.add_mul_emod_self_right a (a * (c * 2 ^ more + d))]
  congr 1; grind

end RPP.Programs
