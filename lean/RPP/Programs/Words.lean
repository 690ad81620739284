import RPP.Syntax

/-! # Powers, shifts, bits and words, on all of ℤ

Each is made of operations on `ℕ` that the kernel computes at once. -/

namespace RPP.Programs

/-- `a ^ k`, where a negative `k` reads as 0. A huge `k` is quick if the result is small. -/
def power (a k : ℤ) : ℤ :=
  if a.natAbs ≤ 1 ∧ 0 < k then (if k % 2 = 0 then a * a else a) else a ^ k.toNat

/-- `a * 2 ^ k`, where a negative `k` reads as 0. -/
def shiftLeft (a k : ℤ) : ℤ := if a = 0 then 0 else a <<< k.toNat

/-- `a / 2 ^ k`, where a negative `k` reads as 0. -/
def shiftRight (a k : ℤ) : ℤ := a >>> k.toNat

/-! ## Bits, in two's complement: `.negSucc n` has the bits that `n` lacks -/

/-- `a &&& b`. -/
def land : ℤ → ℤ → ℤ
  | .ofNat m, .ofNat n => .ofNat (m &&& n)
  | .ofNat m, .negSucc n => .ofNat (m ^^^ (m &&& n))
  | .negSucc m, .ofNat n => .ofNat (n ^^^ (n &&& m))
  | .negSucc m, .negSucc n => .negSucc (m ||| n)

/-- `a ||| b`. -/
def lor : ℤ → ℤ → ℤ
  | .ofNat m, .ofNat n => .ofNat (m ||| n)
  | .ofNat m, .negSucc n => .negSucc (n ^^^ (n &&& m))
  | .negSucc m, .ofNat n => .negSucc (m ^^^ (m &&& n))
  | .negSucc m, .negSucc n => .negSucc (m &&& n)

/-- `a ^^^ b`. -/
def lxor : ℤ → ℤ → ℤ
  | .ofNat m, .ofNat n => .ofNat (m ^^^ n)
  | .ofNat m, .negSucc n => .negSucc (m ^^^ n)
  | .negSucc m, .ofNat n => .negSucc (m ^^^ n)
  | .negSucc m, .negSucc n => .ofNat (m ^^^ n)

scoped instance : AndOp ℤ := ⟨land⟩
scoped instance : OrOp ℤ := ⟨lor⟩
scoped instance : XorOp ℤ := ⟨lxor⟩

/-! ## Words -/

variable (bits : ℕ)

/-- `0 ≤ n < 2 ^ bits`. -/
def isWord (n : ℤ) : Bool := 0 ≤ n && n < 2 ^ bits

/-- `n` modulo `2 ^ bits`. -/
def wrap (n : ℤ) : ℤ := n % 2 ^ bits

/-- Rotates by `k` places towards the high bit. -/
def rotate (n k : ℤ) : ℤ :=
  let k := (k % bits).toNat
  wrap bits (n <<< k) + n >>> (bits - k)

/-- The word whose product with an odd `n` is 1. Each round doubles the bits that are right. -/
def reciprocal (n : ℤ) : ℤ := (bits.log2 + 1).repeat (fun r => wrap bits (r * (2 - n * r))) 1

end RPP.Programs
