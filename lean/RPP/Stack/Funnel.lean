import RPP.Stack.WordsProof

/-! # A shift across two words -/

namespace RPP.Stack

open Build

/-- Shifts `low` down by less than 32 places, with the bits of `high` coming in. -/
def Build.funnel (low high places : Operand) : Build Operand :=
  if places = zero then pure low
  else do
    let wrong ← xor high (← sign low)
    let wrong ← match places with
      | .const k => shiftUp wrong (.const (32 - k))
      | _ => do let once ← shiftUp wrong one; shiftUp once (← xor places (.const 31))
    xor (← shiftDown low places) wrong

private theorem funnel_bits (x y : Word) {k : Nat} (near : k < 32) :
    x.sshiftRight k ^^^ (y ^^^ x.sshiftRight 31) <<< (32 - k) = x >>> k ||| y <<< (32 - k) := by
  refine BitVec.eq_of_getLsbD_eq fun i within => ?_
  have top : x.getLsbD 31 = x.msb := (BitVec.msb_eq_getLsbD_last x).symm
  simp only [BitVec.getLsbD_xor, BitVec.getLsbD_or, BitVec.getLsbD_sshiftRight,
    BitVec.getLsbD_shiftLeft, BitVec.getLsbD_ushiftRight]
  by_cases inside : k + i < 32
  · simp [inside, show i < 32 - k by omega, show ¬32 ≤ i by omega]
  · have sign : (if 31 + (i - (32 - k)) < 32 then x.getLsbD (31 + (i - (32 - k))) else x.msb)
        = x.msb := by
      split
      · rw [← top]; congr 1; omega
      · rfl
    rw [sign, BitVec.getLsbD_of_ge x (k + i) (by omega)]
    simp only [inside, within, show ¬i < 32 - k by omega, show ¬32 ≤ i by omega,
      show ¬32 ≤ i - (32 - k) by omega, if_false]
    cases x.msb <;> simp

protected theorem Computes.funnel [Routines] {w : World} {a b c : Operand} {x y k : Word}
    (low : w.Has a x) (high : w.Has b y) (places : w.Has c k) (near : k.toNat < 32) :
    Computes (funnel a b c) w (x >>> k.toNat ||| y <<< (32 - k.toNat)) := by
  unfold funnel
  split
  · subst_vars; exact Gives.pure (low.to (by simp [← World.has_const.1 places]))
  next some =>
  refine Gives.bind (Computes.sign low) fun _ w₁ g₁ sign => ?_
  refine Gives.bind (Computes.xor (high.mono g₁) sign) fun _ w₂ g₂ wrong => ?_
  have g₂ := g₁.trans g₂
  have finish {w₃ d} (g₃ : w ≤ w₃) (has : w₃.Has d ((y ^^^ x.sshiftRight 31) <<< (32 - k.toNat))) :
      Computes (do xor (← shiftDown a c) d) w₃ (x >>> k.toNat ||| y <<< (32 - k.toNat)) :=
    Gives.bind (Computes.shiftDown (low.mono g₃) (places.mono g₃) (by rintro rfl; simp at near))
      fun _ _ g down => (Computes.xor down (has.mono g)).to <| by
        rw [Nat.mod_eq_of_lt near, funnel_bits x y near]
  cases c with
  | const c =>
    obtain rfl := World.has_const.1 places
    have : c.toNat ≠ 0 := fun none => some (congrArg _ (BitVec.eq_of_toNat_eq none))
    refine Gives.bind (Computes.shiftUp wrong .const) fun _ _ g has =>
      finish (g₂.trans g) (has.to ?_)
    congr 1; simp [BitVec.toNat_sub]; omega
  | reg r =>
    refine Gives.bind (Computes.shiftUp wrong .const) fun _ _ g₃ once => ?_
    refine Gives.bind (Computes.xor (places.mono (g₂.trans g₃)) .const) fun _ _ g₄ rest => ?_
    refine Gives.bind (Computes.shiftUp (once.mono g₄) rest) fun _ _ g has =>
      finish (((g₂.trans g₃).trans g₄).trans g) (has.to ?_)
    have flipped : ∀ k < 32, 1 + (k ^^^ 31) % 32 = 32 - k := by decide
    rw [← BitVec.shiftLeft_add, ← flipped _ near, BitVec.toNat_xor]; rfl

end RPP.Stack
