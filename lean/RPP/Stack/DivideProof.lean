import RPP.Stack.MultiplyProof

/-! # The subroutine that divides -/

namespace RPP.Stack.BuiltIn

open Bits

variable {s : Scratch} {divisor rest low count round x : Word} {n : Nat}

private theorem flipIfBelow_quotient :
    (flipIfBelow 6 5 4).effect s = { s with r6 := s.r6 ^^^ flag (s.r5.ult s.r4) } := by
  rw [flag_ult]; simp only [← BitVec.xor_assoc]; rfl

private theorem rotateBoth_effect :
    rotateBoth.effect s = { s with r5 := enter s.r5 s.r6.msb, r6 := enter s.r6 s.r5.msb } := by
  simp [rotateBoth, rotateLeft_one, enter_and, enter_xor]
  cases s.r5.msb <;> cases s.r6.msb <;> simp

private theorem subtractIfFits_effect {carry fits} (decides : fits = !(carry ^^ rest.ult divisor)) :
    subtractIfFits.effect ⟨divisor, rest, enter low carry, count, round, 0, 0⟩ =
      ⟨divisor, if fits then rest - divisor else rest, enter low fits, count, round, 0, 0⟩ := by
  have flipped : enter low carry ^^^ flag (rest.ult divisor) ^^^ 1#32 = enter low fits := by
    rw [enter_xor, decides, ← Bool.xor_true]; exact enter_xor (c := true)
  clear decides
  simp only [subtractIfFits, block, Step.effect.eq_1, flipIfBelow_quotient]
  generalize enter low carry ^^^ flag (rest.ult divisor) = word at flipped
  cases fits <;> simp [flipped, enter_and, flag]

/-- One digit of the quotient. -/
private theorem divideRound_effect (small : rest.toNat < divisor.toNat) :
    ∃ (left : Word) (digit : Bool),
      divideRound.effect ⟨divisor, rest, low, count, round, 0, 0⟩ =
        ⟨divisor, left, enter low digit, count, round + 1#32, 0, 0⟩ ∧
      left.toNat < divisor.toNat ∧
      digit.toNat * divisor.toNat + left.toNat = 2 * rest.toNat + low.toNat / 2 ^ 31 := by
  obtain ⟨fits, decides⟩ : ∃ fits, fits = !(rest.msb ^^ (enter rest low.msb).ult divisor) :=
    ⟨_, rfl⟩
  refine ⟨if fits then enter rest low.msb - divisor else enter rest low.msb, fits, ?_, ?_⟩
  · simp only [divideRound, block, Step.effect.eq_1, rotateBoth_effect,
      subtractIfFits_effect decides]
    rfl
  have doubled := @toNat_enter rest low.msb
  have carried := @toNat_msb rest
  rw [toNat_msb] at doubled
  generalize enter rest low.msb = twice, rest.msb = carry at decides doubled carried
  subst decides
  by_cases short : twice.toNat < divisor.toNat <;> cases carry <;>
    simp [BitVec.ult, short] at carried ⊢ <;> omega

private theorem toNat_rotateRight_top (some : 0 < n) (few : n ≤ 32) (small : x.toNat < 2 ^ n) :
    (x.rotateRight (BitVec.ofNat 32 n &&& 31#32).toNat).toNat * 2 ^ n = x.toNat * 2 ^ 32 := by
  obtain rfl | few := Nat.eq_or_lt_of_le few
  · exact congrArg (·.toNat * 2 ^ 32) (rotateRight_zero x)
  have exact : ∀ n < 32, (BitVec.ofNat 32 n &&& 31#32).toNat = n := by decide
  have whole : 2 ^ n * 2 ^ (32 - n) = 2 ^ 32 := by rw [← Nat.pow_add]; congr 1; omega
  rw [exact n few, BitVec.toNat_rotateRight, Nat.mod_eq_of_lt few, Nat.shiftRight_eq_zero _ _ small,
    Nat.zero_or, Nat.shiftLeft_eq,
    Nat.mod_eq_of_lt (whole ▸ Nat.mul_lt_mul_of_pos_right small (Nat.two_pow_pos _)), ← whole]
  ac_rfl

variable [Routines]

private theorem quotientDigits_turns : ∃ n, 0 < n ∧ n ≤ 32 ∧ low.toNat < 2 ^ n ∧
    rest.toNat * 2 ^ n = rest.toNat * 2 ^ 32 ∧
    Turns quotientDigits ⟨divisor, rest, low, 0, 0, 0, 0⟩
      ⟨divisor, rest, low, .ofNat 32 n, 0, 0, 0⟩ := by
  have all : Turns (op .xor 7 (.const 32)) ⟨divisor, rest, low, 0, 0, 0, 0⟩
    ⟨divisor, rest, low, 32#32, 0, 0, 0⟩ := .straight (by simp)
  by_cases none : rest = 0#32
  case neg =>
    exact ⟨32, by decide, by decide, low.isLt, rfl,
      .cons all (.last (.when_fails (test := sign 5 .eq) (by simpa using none)))⟩
  subst none
  cases natural : low.msb
  case true =>
    refine ⟨32, by decide, by decide, low.isLt, rfl, .cons all <| .last <|
      .when_holds (.last (.when_fails ?_)) rfl rfl⟩
    simpa [BitVec.slt_zero_eq_msb] using natural
  have counts := countDigits_turns (rest := 9) (whole := 6) (shift := 7)
    (fun a n => ⟨divisor, 0, low, n, 0, a, 0⟩) natural
      (fun _ _ => .straight rfl) fun _ _ => ⟨rfl, rfl⟩
  refine ⟨digits low, Nat.succ_pos _, digits_le_width,
    (digits_le (Nat.succ_pos _)).1 (Nat.le_refl _), by simp,
    .cons all <| .last <| .when_holds (.last <| .when_holds
      (.cons (.straight rfl) <| .cons (.straight (by simp)) <| .last counts) ?_ ?_) rfl rfl⟩ <;>
    simpa [BitVec.slt_zero_eq_msb] using natural

/-- After `k` rounds, so many bits of `low` have left at the top, and the quotient of what has left
has come in at the bottom. -/
private def Dividing (divisor high low count : Word) (k : Nat) (s : Scratch) : Prop :=
  ∃ rest word quotient, s = ⟨divisor, rest, word, count, .ofNat 32 k, 0, 0⟩ ∧
    rest.toNat < divisor.toNat ∧ quotient < 2 ^ k ∧
    word.toNat = low.toNat * 2 ^ k % 2 ^ 32 + quotient ∧
    quotient * divisor.toNat + rest.toNat = high.toNat * 2 ^ k + low.toNat * 2 ^ k / 2 ^ 32

omit [Routines] in
private theorem Dividing.next {high k} (early : k < 32)
    (holds : Dividing divisor high low count k s) :
    Dividing divisor high low count (k + 1) (divideRound.effect s) := by
  obtain ⟨rest, word, quotient, rfl, small, short, packed, sum⟩ := holds
  obtain ⟨left, digit, effect, smaller, step⟩ :=
    divideRound_effect (low := word) (count := count) (round := .ofNat 32 k) small
  have divides : 2 ^ k ∣ 2 ^ 31 := Nat.pow_dvd_pow 2 (by omega)
  have gap : 2 ^ k ≤ 2 ^ 31 - low.toNat * 2 ^ k % 2 ^ 31 := Nat.le_of_dvd (by omega)
    (Nat.dvd_sub divides ((Nat.dvd_mod_iff divides).2 (Nat.dvd_mul_left ..)))
  have := digit.toNat_le
  refine ⟨left, _, 2 * quotient + digit.toNat, ofNat_succ ▸ effect, smaller, by omega, ?_, ?_⟩
  · rw [toNat_enter, Nat.pow_succ 2 k, ← Nat.mul_assoc]; omega
  · rw [Nat.pow_succ 2 k, ← Nat.mul_assoc, ← Nat.mul_assoc, Nat.add_mul, Nat.mul_assoc 2]; omega

theorem divide_turns {high : Word} (fits : high.toNat < divisor.toNat) : ∃ count,
    Turns divide ⟨divisor, high, low, 0, 0, 0, 0⟩
      ⟨divisor, .ofNat 32 ((high.toNat * 2 ^ 32 + low.toNat) % divisor.toNat),
        .ofNat 32 ((high.toNat * 2 ^ 32 + low.toNat) / divisor.toNat), count, 0, 0, 0⟩ := by
  obtain ⟨n, some, few, small, enough, counts⟩ := @quotientDigits_turns divisor high low _
  have aligned := toNat_rotateRight_top some few small
  generalize turned : low.rotateRight _ = top at aligned
  obtain ⟨_, rounds, rest, word, quotient, rfl, less, -, packed, sum⟩ :=
    Turns.invariant (entry := sign 8 .eq) (body := divideRound) (exit := ⟨r 8, .eq, r 7⟩)
      (Dividing divisor high top (.ofNat 32 n)) some ⟨high, top, 0, rfl, fits, by omega⟩ rfl
      fun k early s holds => by
        have next := holds.next (by omega)
        refine ⟨_, .effect (by decide) s, next, ?_⟩
        obtain ⟨_, _, _, same, -⟩ := next
        rw [same]
        simp [ofNat_inj (show k + 1 ≤ 32 by omega) few,
          ofNat_inj (show k + 1 ≤ 32 by omega) (Nat.zero_le _)]
  obtain ⟨whole, left⟩ := (Nat.div_mod_unique (a := high.toNat * 2 ^ 32 + low.toNat)
    (d := word.toNat)
    (c := rest.toNat) (Nat.zero_lt_of_lt fits)).2
    ⟨by rw [show word.toNat = quotient by omega, Nat.mul_comm]; omega, less⟩
  rw [whole, left]
  exact ⟨.ofNat 32 n, .cons counts <| .cons (.straight (by simp [← turned])) <| .cons rounds <|
    .straight (by simp)⟩

end RPP.Stack.BuiltIn
