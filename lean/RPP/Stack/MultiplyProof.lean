import RPP.Stack.Bits
import RPP.Stack.Scratch

/-! # The subroutines that multiply -/

namespace RPP.Stack.BuiltIn

open Bits

attribute [scoped simp] block Update.apply Relation.holds xor_cancel

variable [Routines] {x y total : Word} {k : Nat}

/-- `state` gives the registers for each value of `rest` and `shift`. -/
theorem countDigits_turns {rest whole shift} (state : Word → Word → Scratch)
    (natural : x.msb = false)
    (moves : ∀ a n, Turns (moveShift rest whole shift) (state a n)
      (state (a ^^^ shiftInSign x n ^^^ shiftInSign x (n + 1#32)) (n + 1#32)))
    (reads : ∀ a n, (state a n).reg rest = a ∧ (state a n).reg shift = n)
    (mine : (sign shift .eq).isScratch ∧ (sign rest .eq).isScratch := by decide) :
    Turns (countDigits rest whole shift) (state x 0) (state 0 (.ofNat 32 (digits x))) := by
  have few := digits_natural natural
  refine (Turns.loop (fun k => state (x >>> k) (.ofNat 32 k)) (count := digits x) (Nat.succ_pos _)
    ?_ (fun k early => (moves _ _).to ?_) (fun k early => ?_) mine).to ?_
  · simp [-Scratch.reg, reads]
  · simp [ofNat_succ, shiftInSign_natural natural (show k < 32 by omega),
      shiftInSign_natural natural (show k + 1 < 32 by omega)]
  · simp [-Scratch.reg, reads, ofNat_inj (show k + 1 ≤ 32 by omega) (Nat.zero_le _),
      shifted_eq_zero, ← digits_le]
    omega
  · rw [shifted_eq_zero.2 ((digits_le (k := digits x) (Nat.succ_pos _)).1 (Nat.le_refl _))]; rfl

/-- The total after the lowest `k` bits of `x`. -/
private def partialSum (x y total : Word) (k : Nat) : Word := total + x * y - upper x k * y

omit [Routines] in
private theorem partialSum_succ : partialSum x y total (k + 1) =
    partialSum x y total k + if x.getLsbD k then y <<< k else 0#32 := by
  rw [partialSum, partialSum, upper_mul (k := k)]; grind

omit [Routines] in
private theorem partialSum_ends :
    partialSum x y total 0 = total ∧ partialSum x y total (digits x) = total + x * y := by
  simp [partialSum, upper_zero, upper_digits, BitVec.add_sub_cancel]

omit [Routines] in
private theorem multiplyRound_effect {rest n : Word} :
    multiplyRound.effect ⟨x, y, total, 0, n, rest, 0⟩ =
      ⟨x, y, total + if rest.getLsbD 0 then y <<< (n.toNat % 32) else 0#32, 0, n + 1#32,
        rest ^^^ shiftInSign x n ^^^ shiftInSign x (n + 1#32), 0⟩ := by
  have low := @and_one rest
  generalize rest.getLsbD 0 = bit at low
  cases bit <;> simp [multiplyRound, moveShift, low, flag, BitVec.add_sub_cancel]

theorem multiply_turns : Turns multiply ⟨x, y, total, 0, 0, 0, 0⟩
    ⟨x, y, total + (if BitVec.slt 0 x then x else 0) * y, 0, 0, 0, 0⟩ := by
  split
  case isFalse fails => exact (Turns.when_fails (by simpa using fails)).to (by simp)
  rename_i positive
  have natural : x.msb = false := by
    rw [BitVec.msb_eq_toInt]; simp [BitVec.slt] at positive ⊢; omega
  have few := digits_natural natural
  have adds := Turns.loop (entry := sign 8 .eq) (body := multiplyRound) (exit := sign 9 .eq)
    (fun k => ⟨x, y, partialSum x y total k, 0, .ofNat 32 k, x >>> k, 0⟩) (count := digits x)
    (Nat.succ_pos _) rfl
    (fun k early => .straight <| by
      rw [multiplyRound_effect, places (by omega), ofNat_succ, partialSum_succ,
        shiftInSign_natural natural (by omega), shiftInSign_natural natural (by omega),
        BitVec.getLsbD_ushiftRight]
      simp)
    (fun k early => by
      simp [ofNat_inj (show k + 1 ≤ 32 by omega) (Nat.zero_le _), shifted_eq_zero, ← digits_le]
      omega)
  rw [partialSum_ends.1, partialSum_ends.2,
    shifted_eq_zero.2 ((digits_le (k := digits x) (Nat.succ_pos _)).1 (Nat.le_refl _))] at adds
  have counts := countDigits_turns (rest := 9) (whole := 4) (shift := 8)
    (fun a n => ⟨x, y, total + x * y, 0, n, a, 0⟩) natural
    (fun _ _ => .straight rfl) fun _ _ => ⟨rfl, rfl⟩
  exact .when_holds (.cons (.straight (by simp)) <| .cons adds <| .cons counts.inverse <|
    .straight (by simp)) positive positive

theorem times_turns : Turns times ⟨x, y, total, 0, 0, 0, 0⟩
    ⟨x, y, total + x * y, .ofNat 32 (digits x), 0, 0, 0⟩ := by
  have few := @digits_le_width x
  refine .cons (.straight (by simp [partialSum_ends, upper_zero])) <| .last <|
    (Turns.loop (fun k => ⟨x, y, partialSum x y total k, .ofNat 32 k, upper x k, 0, 0⟩)
      (count := digits x) (Nat.succ_pos _) rfl (fun k early => .straight ?_) fun k early => ?_).to
      (by simp [partialSum_ends, upper_digits])
  · have bit := @read x k (by omega)
    rw [partialSum_succ, ← upper_xor, ← ofNat_succ]
    generalize x.getLsbD k = b at bit
    have exact := @places k (by omega)
    generalize BitVec.ofNat 32 k = n at bit exact
    cases b <;> simp [timesRound, readBit, addIfSet, bit, exact, flag]
  · simp [ofNat_inj (show k + 1 ≤ 32 by omega) (Nat.zero_le _), upper_eq_zero, ← digits_le]
    omega

private theorem scaleRound_turns (small : k < 31) :
    Turns scaleRound ⟨y <<< 1, x + upper x (k + 1) * y <<< 1, .ofNat 32 (k + 1), 31, 0, 0, 0⟩
      ⟨y <<< 1, x + upper x k * y <<< 1, .ofNat 32 k, 31, 0, 0, 0⟩ := by
  have bit j (_ : k ≤ j) (_ : j < 32) :
      shiftInSign (x + upper x j * y <<< 1) (.ofNat 32 k) &&& 1#32 = flag (x.getLsbD k) := by
    rw [read (by omega), upper_mul_even, getLsbD_add_shifted (by omega) (by omega)]
  have before := bit (k + 1) (by omega) (by omega)
  have after := bit k (by omega) (by omega)
  have exact := @places k (by omega)
  clear bit
  rw [upper_mul (k := k), ← BitVec.add_assoc] at after ⊢
  rw [← ofNat_succ]
  generalize x + upper x (k + 1) * y <<< 1 = word, y <<< 1 = even, x.getLsbD k = b,
    BitVec.ofNat 32 k = n at before after exact
  refine .straight ?_
  cases b <;> simp at after <;>
    simp [scaleRound, readBit, addIfSet, BitVec.add_sub_cancel, before, after, exact, flag]

theorem scale_turns (odd : y.toNat % 2 = 1) :
    Turns scale ⟨y, x, 0, 0, 0, 0, 0⟩ ⟨y, x * y, 0, 0, 0, 0, 0⟩ := by
  obtain ⟨half, rfl⟩ : ∃ half : Word, y = enter half true :=
    ⟨y >>> 1, BitVec.eq_of_toNat_eq (by have := y.isLt; simp [toNat_enter]; omega)⟩
  have sum : enter half true = half <<< 1 + 1#32 := xor_eq_add (by simp [and_one, flag])
  have rounds := Turns.loop (entry := ⟨r 6, .eq, r 7⟩) (body := scaleRound) (exit := sign 6 .eq)
    (fun k => ⟨half <<< 1, x + upper x (31 - k) * half <<< 1, .ofNat 32 (31 - k), 31, 0, 0, 0⟩)
    (count := 31) (by decide) rfl
    (fun k early => show 30 - k + 1 = 31 - k by omega ▸ show 30 - k = 31 - (k + 1) by omega ▸
      scaleRound_turns (by omega))
    (fun k early => by simp [BitVec.toNat_eq]; omega)
  rw [upper_mul_even, BitVec.shiftLeft_eq_zero (n := 31 - 0 + 1) (by decide)] at rounds
  refine .cons (.straight rfl) <| .cons (.straight rfl) <| .cons (.straight ?_) <| .cons rounds <|
    .straight ?_
  · simp [enter, flag]
  · simp [upper_zero]
    exact ⟨rfl, by rw [sum]; grind⟩

end RPP.Stack.BuiltIn
