import RPP.Logic.Forms

/-!
# Intervals

An integer has one word. Arithmetic on words passes 32 bits as a matter of course, and gets all the
words that it can need. It follows `src/target/pisa/bounds.rs`.
-/

namespace RPP.Stack

open Logic (Operator)

/-- An end of size `2 ^ 127 - 1` or more is no bound. -/
structure Interval where
  least : ℤ
  most : ℤ

namespace Interval

def all : Interval := ⟨-2 ^ 127, 2 ^ 127 - 1⟩
def integer : Interval := ⟨-2 ^ 31, 2 ^ 31 - 1⟩

def isAll (a : Interval) : Bool := a.least ≤ -2 ^ 127 || 2 ^ 127 - 1 ≤ a.most
def liesIn (a outer : Interval) : Bool := outer.least ≤ a.least && a.most ≤ outer.most
def isInteger (a : Interval) : Bool := a.liesIn integer
def isNatural (a : Interval) : Bool := 0 ≤ a.least
def hasZero (a : Interval) : Bool := a.least ≤ 0 && 0 ≤ a.most

/-- Binary digits, without a sign. -/
def bits (a : Interval) : ℕ :=
  match (max a.most (-1 - a.least)).toNat with
  | 0 => 0
  | n + 1 => (n + 1).log2 + 1

/-- In two's complement, but with no sign bit if it is natural. -/
def words (a : Interval) : ℕ := max ((a.bits + (if a.isNatural then 31 else 32)) / 32) 1

/-- Its exponent, if it is one power of 2. -/
def logarithm (a : Interval) : Option ℕ :=
  let k := a.most.toNat.log2
  if a.least = a.most ∧ a.most = 2 ^ k then some k else none

def hull (a b : Interval) : Interval := ⟨min a.least b.least, max a.most b.most⟩

def clamp (n : ℤ) (to : Interval) : ℤ := max to.least (min n to.most)

def clamped (a to : Interval) : Interval := ⟨clamp a.least to, clamp a.most to⟩

def point (n : ℤ) : Interval := if n.natAbs < 2 ^ 126 then ⟨n, n⟩ else all

/-- For an operation that is monotone in each operand. -/
def corners (f : ℤ → ℤ → ℤ) (a b : Interval) : Interval :=
  if a.isAll || b.isAll then all
  else ((point (f a.least b.least)).hull (point (f a.least b.most))).hull
    ((point (f a.most b.least)).hull (point (f a.most b.most)))

def times : Interval → Interval → Interval := corners (· * ·)

def size (a : Interval) : ℕ := max a.least.natAbs a.most.natAbs

def around (size : ℕ) : Interval := if size < 2 ^ 126 then ⟨-size, size⟩ else all

/-- With 0 and the negatives of its values. -/
def mirrored (a : Interval) : Interval := around a.size

def power (a exponent : Interval) : Interval :=
  let exponent := exponent.clamped ⟨0, 2 ^ 32 - 1⟩
  if 126 < exponent.most || a.isAll then all
  else if a.least = a.most ∧ exponent.least = exponent.most then point
    (a.most ^ exponent.most.toNat)
  else if a.isNatural then corners (· ^ ·.toNat) a exponent
  else around (max a.size 1 ^ exponent.most.toNat)

def remainder (a divisor : Interval) : Interval :=
  let most : ℤ := if divisor.size < 2 ^ 126 then divisor.size - 1 else 2 ^ 127 - 1
  let most := max (if a.isNatural then min most a.most else most) 0
  if 2 ^ 127 - 1 ≤ most then all else if divisor.hasZero then hull ⟨0, most⟩ a else ⟨0, most⟩

def bitwise (a b : Interval) : Interval :=
  let both := a.hull b
  if 126 ≤ both.bits || both.isAll then all
  else ⟨if both.isNatural then 0 else -2 ^ both.bits, 2 ^ both.bits - 1⟩

def root (a : Interval) : Interval := if a.isAll then all else ⟨0, a.most.toNat.sqrt⟩

def ofOperator (op : Operator) (a b : Interval) : Interval :=
  match op with
  | .div => if 0 < b.least then corners (· / ·) a b else a.mirrored
  | .mod => a.remainder b
  | .power => a.power b
  | .shiftLeft => a.times (power ⟨2, 2⟩ b)
  | .shiftRight => corners (· >>> ·.toNat) a (b.clamped ⟨0, 127⟩)
  | .bitAnd =>
    if a.isNatural then ⟨0, if b.isNatural then min a.most b.most else a.most⟩
    else if b.isNatural then ⟨0, b.most⟩
    else a.bitwise b
  | .bitXor | .bitOr => a.bitwise b
  | _ => all

/-- From the least of `low` to below the most of `high`. -/
def between (low high : Interval) : Interval :=
  if low.isAll || high.isAll then all else ⟨low.least, max low.least (high.most - 1)⟩

end Interval

structure Bounds where
  any : Interval
  /-- If all integers were tiny. It only chooses between two ways that are both right. -/
  usual : Interval

namespace Bounds

def just (a : Interval) : Bounds := ⟨a, a⟩
def integer : Bounds := ⟨.integer, ⟨-1, 1⟩⟩
def length : Bounds := ⟨⟨0, 2 ^ 31 - 1⟩, ⟨0, 1⟩⟩
def ofConstant (n : ℤ) : Bounds := just (.point n)

/-- Of a word of so many bits, or of an integer. -/
def ofType : Option ℕ → Bounds
  | some bits => just ⟨0, 2 ^ bits - 1⟩
  | none => integer

def combine (f : Interval → Interval → Interval) (a b : Bounds) : Bounds :=
  ⟨f a.any b.any, f a.usual b.usual⟩

/-- Of the value once it is known to fit in one signed word. -/
def asInteger (a : Bounds) : Bounds := combine .clamped a (just .integer)

def orZero (a : Bounds) : Bounds := combine .hull a (just ⟨0, 0⟩)

/-- The ends of a range are integers. -/
def ofIndex (low high : Bounds) : Bounds := combine .between low.asInteger high.asInteger

/-- Whether the value is worked out in as many words as it can need. -/
def isExact (a : Bounds) : Bool := a.any.isInteger || (!a.any.isAll && !a.usual.isInteger)

/-- Of the value once it has been worked out exactly. -/
def exact (a : Bounds) : Bounds := if a.isExact then a else a.asInteger

end Bounds

end RPP.Stack
