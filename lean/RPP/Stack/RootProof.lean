import RPP.Stack.MultiplyProof

/-! # The subroutine that takes square roots -/

namespace RPP.Stack.BuiltIn

open Bits

variable {s : Scratch} {x first : Word} {n : Nat}

/-- The bit that is tried when `n` rounds are left. After the last it comes round to the top. -/
private def trial (n : Nat) : Word := .twoPow 32 ((2 * n + 30) % 32)

private theorem trial_succ : ∀ n < 16,
    (trial (n + 1)).rotateRight 2 = trial n ∧ (trial (n + 1)).toNat = 4 ^ n := by decide

private theorem trial_eq : ∀ count ≤ 16, ∀ n < count,
    (trial n = trial 0 ↔ n = 0) ∧ (0 < n → trial n ≠ trial count) := by decide +kernel

private theorem trial_apart {multiple} (early : n < 16) (even : x.toNat = 2 * (multiple * 4 ^ n)) :
    x &&& trial (n + 1) = 0#32 := by
  have : x.toNat = 2 ^ (2 * n + 1) * multiple := by rw [even, Nat.pow_succ, Nat.pow_mul]; ac_rfl
  rw [trial, show (2 * (n + 1) + 30) % 32 = 2 * n by omega, BitVec.and_twoPow, BitVec.getLsbD, this,
    Nat.testBit_two_pow_mul]
  simp [Nat.not_succ_le_self]

private theorem flipIfBelow_trial :
    (flipIfBelow 9 4 5).effect s = { s with r9 := s.r9 ^^^ flag (s.r4.ult s.r5) } := by
  rw [flag_ult]; simp only [← BitVec.xor_assoc]; rfl

private theorem rootRound_effect {rest root bit top : Word} (some : bit ≠ 0#32)
    (apart : root.rotateRight 1 &&& bit = 0#32) :
    rootRound.effect ⟨rest, root, first, bit, top, 0, 0⟩ =
      if rest.ult (root ^^^ bit) then
        ⟨rest, root.rotateRight 1, first, bit.rotateRight 2, top, 0, 0⟩
      else ⟨rest - (root ^^^ bit), root.rotateRight 1 ^^^ bit, first,
        bit.rotateRight 2, top, 0, 0⟩ := by
  have set : (root.rotateRight 1 ^^^ bit) &&& bit = bit := by
    ext i within
    have := congrArg (·[i]) apart
    simp only [BitVec.getElem_and, BitVec.getElem_xor, BitVec.getElem_zero] at this ⊢
    grind
  simp only [rootRound, block, Step.effect.eq_1, flipIfBelow_trial]
  cases short : rest.ult (root ^^^ bit) <;> simp [short, flag, apart, set, some]

/-- With `n` rounds left, `known` is the root of all but the lowest `2 * n` bits. -/
private def Rooting (x first : Word) (n : Nat) (s : Scratch) : Prop :=
  ∃ rest root known, s = ⟨rest, root, first, trial n, trial 0, 0, 0⟩ ∧ root.toNat = known * 4 ^ n ∧
    rest.toNat + known * root.toNat = x.toNat ∧ rest.toNat < 2 * root.toNat + 4 ^ n

private theorem Rooting.next (early : n < 16) (holds : Rooting x first (n + 1) s) :
    Rooting x first n (rootRound.effect s) := by
  obtain ⟨rest, root, known, rfl, scaled, sum, close⟩ := holds
  obtain ⟨turned, power⟩ := trial_succ n early
  have positive : 0 < 4 ^ n := Nat.pow_pos (by decide)
  rw [Nat.pow_succ, ← Nat.mul_assoc] at scaled
  have half : (root.rotateRight 1).toNat = 2 * (known * 4 ^ n) := by
    rw [BitVec.toNat_rotateRight, show 1 % 32 = 1 from rfl, show 32 - 1 = 31 from rfl,
      show root.toNat <<< 31 % 2 ^ 32 = 0 by omega, Nat.or_zero]
    omega
  have apart := trial_apart early half
  have tried := toNat_xor (trial_apart (x := root) (multiple := 2 * known) early (by grind))
  rw [rootRound_effect (fun none => by rw [none] at power; exact Nat.ne_of_lt positive power) apart,
    turned]
  simp only [BitVec.ult, decide_eq_true_eq]
  split
  · exact ⟨_, _, 2 * known, rfl, by rw [half, Nat.mul_assoc], by rw [half, ← sum, scaled]; grind,
      by omega⟩
  next enough =>
    have left := BitVec.toNat_sub_of_le (x := rest) (y := root ^^^ trial (n + 1))
      (Nat.le_of_not_lt enough)
    refine ⟨_, _, 2 * known + 1, rfl, ?_⟩
    rw [toNat_xor apart, half, power]
    have square : (2 * known + 1) * (2 * (known * 4 ^ n) + 4 ^ n) =
      known * root.toNat + root.toNat + 4 ^ n := by rw [scaled]; grind
    exact ⟨by rw [Nat.add_mul, Nat.mul_assoc, Nat.one_mul], by omega, by omega⟩

private theorem skipZeros_effect {bits top : Word} :
    (skipZeros bits).effect ⟨x, 0, first, 0, top, 0, 0⟩ =
      ⟨x, 0, if shiftInSign x bits = 0#32 then first.rotateRight bits.toNat else first,
        0, top, 0, 0⟩ := by
  by_cases none : shiftInSign x bits = 0#32 <;> simp [skipZeros, none]

private theorem first_trial : ∃ count, 0 < count ∧ count ≤ 16 ∧ x.toNat < 4 ^ count ∧
    (block [skipZeros 16, skipZeros 8, skipZeros 4]).effect ⟨x, 0, trial 0, 0, trial 0, 0, 0⟩ =
      ⟨x, 0, trial count, 0, trial 0, 0, 0⟩ := by
  have small k (few : k < 32) (none : shiftInSign x (OfNat.ofNat k) = 0#32) : x.toNat < 2 ^ k := by
    replace none := (shiftInSign_ofNat few).symm.trans none
    have natural : x.msb = false := by simpa using congrArg BitVec.msb none
    exact shifted_eq_zero.1 (BitVec.sshiftRight_eq_of_msb_false natural ▸ none)
  have a := small 16 (by decide); have b := small 8 (by decide); have c := small 4 (by decide)
  simp only [block, Step.effect.eq_1, skipZeros_effect]
  refine ⟨16 - (if shiftInSign x 16 = 0#32 then 8 else 0) -
    (if shiftInSign x 8 = 0#32 then 4 else 0) -
    (if shiftInSign x 4 = 0#32 then 2 else 0), ?_⟩
  by_cases p : shiftInSign x 16 = 0#32 <;> by_cases q : shiftInSign x 8 = 0#32 <;>
    by_cases r : shiftInSign x 4 = 0#32 <;>
    simp only [p, q, r, if_true, if_false, forall_const] at a b c ⊢ <;>
    exact ⟨by decide, by decide, by omega, rfl⟩

theorem root_turns [Routines] : ∃ rest first,
    Turns root ⟨x, 0, 0, 0, 0, 0, 0⟩ ⟨rest, .ofNat 32 x.toNat.sqrt, first, 0, 0, 0, 0⟩ := by
  obtain ⟨count, some, few, small, skips⟩ := @first_trial x
  obtain ⟨_, rounds, rest, root, known, rfl, scaled, sum, close⟩ :=
    Turns.invariant (entry := ⟨r 7, .eq, r 6⟩) (body := rootRound) (exit := ⟨r 7, .eq, r 8⟩)
      (s := ⟨x, 0, trial count, trial count, trial 0, 0, 0⟩)
      (fun k => Rooting x (trial count) (count - k)) some
      ⟨x, 0, 0, rfl, by simpa using small⟩ (by simp)
      fun k early s holds => by
        rw [show count - k = count - (k + 1) + 1 by omega] at holds
        have next := holds.next (by omega)
        refine ⟨_, .effect (by decide) s, next, ?_⟩
        obtain ⟨_, _, _, same, -⟩ := next
        have ⟨leaves, stays⟩ := trial_eq count few (count - (k + 1)) (by omega)
        rw [same]
        exact ⟨by simp [leaves]; omega, fun _ => by simpa using stays (by omega)⟩
  rw [Nat.sub_self] at rounds scaled close
  obtain rfl : root.toNat = known := by omega
  have exact : x.toNat.sqrt = root.toNat := by
    have above : x.toNat < (root.toNat + 1) * (root.toNat + 1) := by grind
    have := Nat.mul_self_lt_mul_self_iff.1 (Nat.lt_of_le_of_lt x.toNat.sqrt_le above)
    have := Nat.mul_self_lt_mul_self_iff.1
      (Nat.lt_of_le_of_lt (show root.toNat * root.toNat ≤ _ by omega) x.toNat.lt_succ_sqrt)
    omega
  rw [exact, BitVec.ofNat_toNat, BitVec.setWidth_eq]
  have top : ((0#32).rotateRight 30 ^^^ 1#32).rotateLeft 30 = trial 0 ∧
    ((trial 0).rotateRight 30 ^^^ 1#32).rotateLeft 30 = 0#32 := by decide
  refine ⟨rest, trial count, .cons (.straight ?_) <| .cons (.straight skips) <|
    .cons (.straight ?_) <| .cons rounds <| .straight ?_⟩
  · simpa [flipTop] using top.1
  · simp
  · simpa [flipTop] using top.2

end RPP.Stack.BuiltIn
