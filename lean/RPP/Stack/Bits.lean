import RPP.Stack.WordsProof

/-! # Facts about the binary digits of words -/

namespace RPP.Stack.Bits

variable {x y : Word} {k j : Nat}

theorem xor_cancel : x ^^^ y ^^^ y = x := by simp [BitVec.xor_assoc]

theorem xor_eq_add (apart : x &&& y = 0#32) : x ^^^ y = x + y := by
  rw [BitVec.add_eq_or_of_and_eq_zero _ _ apart]
  ext i within
  have := congrArg (·[i]) apart
  simp only [BitVec.getElem_and, BitVec.getElem_zero, BitVec.getElem_xor,
    BitVec.getElem_or] at this ⊢
  revert this; cases x[i] <;> cases y[i] <;> simp

theorem toNat_xor (apart : x &&& y = 0#32) : (x ^^^ y).toNat = x.toNat + y.toNat := by
  rw [xor_eq_add apart, BitVec.toNat_add_of_and_eq_zero apart]

theorem ofNat_inj (first : k ≤ 32) (second : j ≤ 32) :
    BitVec.ofNat 32 k = BitVec.ofNat 32 j ↔ k = j := by
  simp only [BitVec.toNat_eq, BitVec.toNat_ofNat]; omega

theorem ofNat_succ : BitVec.ofNat 32 k + 1#32 = .ofNat 32 (k + 1) := (BitVec.ofNat_add k 1).symm

theorem places (small : k < 32) : (BitVec.ofNat 32 k).toNat % 32 = k := by
  rw [BitVec.toNat_ofNat]; omega

theorem shiftInSign_ofNat (small : k < 32) : shiftInSign x (.ofNat 32 k) = x.sshiftRight k := by
  rw [shiftInSign_of_ne (mt (ofNat_inj (j := 32) (by omega) (by omega)).1 (by omega)), places small]

theorem shiftInSign_natural (natural : x.msb = false) (small : k < 32) :
    shiftInSign x (.ofNat 32 k) = x >>> k := by
  rw [shiftInSign_ofNat small, BitVec.sshiftRight_eq_of_msb_false natural]

theorem and_one : x &&& 1#32 = flag (x.getLsbD 0) := by
  rw [BitVec.and_one_eq_setWidth_ofBool_getLsbD]; cases x.getLsbD 0 <;> rfl

theorem read (small : k < 32) : shiftInSign x (.ofNat 32 k) &&& 1#32 = flag (x.getLsbD k) := by
  rw [shiftInSign_ofNat small, and_one, BitVec.getLsbD_sshiftRight]; simp [small]

/-- How many digits it has. 0 has one. -/
def digits (x : Word) : Nat := x.toNat.log2 + 1

theorem digits_le (some : 0 < k) : digits x ≤ k ↔ x.toNat < 2 ^ k := by
  by_cases none : x.toNat = 0
  · simp [digits, none, Nat.two_pow_pos]; omega
  · exact Nat.log2_lt none

theorem digits_le_width : digits x ≤ 32 := (digits_le (by decide)).2 x.isLt

theorem digits_natural (natural : x.msb = false) : digits x ≤ 31 :=
  (digits_le (by decide)).2 (BitVec.toNat_lt_of_msb_false natural)

theorem shifted_eq_zero : x >>> k = 0#32 ↔ x.toNat < 2 ^ k := by
  simp [BitVec.toNat_eq, Nat.shiftRight_eq_div_pow]

/-- Without its lowest `k` bits. -/
def upper (x : Word) (k : Nat) : Word := x >>> k <<< k

theorem upper_zero : upper x 0 = x := by simp [upper]

theorem upper_eq_zero : upper x k = 0#32 ↔ x.toNat < 2 ^ k := by
  have := Nat.lt_of_le_of_lt (Nat.div_mul_le_self x.toNat (2 ^ k)) x.isLt
  simp only [upper, BitVec.toNat_eq, BitVec.toNat_shiftLeft, BitVec.toNat_ushiftRight,
    Nat.shiftRight_eq_div_pow, Nat.shiftLeft_eq, Nat.mod_eq_of_lt this]
  simp [Nat.mul_eq_zero]

theorem upper_digits : upper x (digits x) = 0#32 :=
  upper_eq_zero.2 ((digits_le (Nat.succ_pos _)).1 (Nat.le_refl _))

theorem getLsbD_upper : (upper x k).getLsbD j = (decide (k ≤ j) && x.getLsbD j) := by
  by_cases early : k ≤ j
  · simpa [upper, early, Nat.not_lt.2 early] using BitVec.lt_of_getLsbD
  · simp [upper, early, Nat.not_le.1 early]

theorem getLsbD_flag {b} : (flag b <<< k).getLsbD j = (decide (j < 32 ∧ j = k) && b) := by
  cases b <;> simp [flag]; grind

theorem upper_xor : upper x k ^^^ flag (x.getLsbD k) <<< k = upper x (k + 1) := by
  refine BitVec.eq_of_getLsbD_eq fun i within => ?_
  simp only [BitVec.getLsbD_xor, getLsbD_upper, getLsbD_flag]; grind

theorem upper_add : upper x k = upper x (k + 1) + flag (x.getLsbD k) <<< k := by
  rw [← xor_eq_add, ← upper_xor, xor_cancel]
  refine BitVec.eq_of_getLsbD_eq fun i within => ?_
  simp only [BitVec.getLsbD_and, getLsbD_upper, getLsbD_flag, BitVec.getLsbD_zero]; grind

/-- What one bit adds to a product. -/
theorem upper_mul :
    upper x k * y = upper x (k + 1) * y + if x.getLsbD k then y <<< k else 0#32 := by
  rw [upper_add, BitVec.add_mul]
  cases x.getLsbD k <;>
    simp [flag, BitVec.shiftLeft_eq_mul_twoPow y, BitVec.mul_comm y, BitVec.twoPow]

theorem upper_mul_even : upper x k * y <<< 1 = (x >>> k * y) <<< (k + 1) := by
  rw [BitVec.shiftLeft_add, upper]
  simp only [BitVec.shiftLeft_eq_mul_twoPow]; ac_rfl

theorem getLsbD_add_shifted (low : j < k) (small : k ≤ 32) :
    (x + y <<< k).getLsbD j = x.getLsbD j := by
  have none : (y <<< k).setWidth k = 0#k := by ext i within; simp [within]
  have := congrArg (·.getLsbD j) (BitVec.setWidth_add x (y <<< k) small)
  simpa only [none, BitVec.add_zero, BitVec.getLsbD_setWidth, low, decide_true, Bool.true_and]
    using this

/-- Shifts a bit in at the bottom. -/
def enter (x : Word) (bit : Bool) : Word := x <<< 1 ^^^ flag bit

theorem rotateLeft_one : x.rotateLeft 1 = enter x x.msb := by
  refine BitVec.eq_of_getLsbD_eq fun i within => ?_
  have := @getLsbD_flag 0 i x.msb
  rw [BitVec.shiftLeft_zero] at this
  rw [enter, BitVec.getLsbD_xor, this, BitVec.getLsbD_rotateLeft, BitVec.getLsbD_shiftLeft,
    BitVec.msb_eq_getLsbD_last]
  cases i <;> simp [within]

theorem enter_and {b} : enter x b &&& 1#32 = flag b := by
  rw [and_one]; cases b <;> simp [enter, flag]

theorem enter_xor {b c} : enter x b ^^^ flag c = enter x (b ^^ c) := by
  rw [enter, BitVec.xor_assoc]; cases b <;> cases c <;> rfl

theorem toNat_enter {b} : (enter x b).toNat = 2 * x.toNat % 2 ^ 32 + b.toNat := by
  rw [enter, toNat_xor]
  · cases b <;> simp [flag, Nat.shiftLeft_eq, Nat.mul_comm]
  · cases b <;> simp [flag, and_one]

theorem toNat_msb : x.msb.toNat = x.toNat / 2 ^ 31 := by
  have := x.isLt
  rw [BitVec.msb_eq_decide]
  by_cases large : 2 ^ (32 - 1) ≤ x.toNat <;>
    simp only [large, decide_true, decide_false, Bool.toNat_true, Bool.toNat_false] <;> omega

end RPP.Stack.Bits
