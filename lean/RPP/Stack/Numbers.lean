import RPP.Stack.Bounds
import RPP.Stack.Funnel
import RPP.Stack.Products

/-!
# Arithmetic over ℤ, on numbers of one word or of several

Words are listed from the lowest. It follows `src/target/pisa/numbers.rs`.
-/

namespace RPP.Stack

open Build

/-- The lowest words of an integer, in two's complement. -/
def digits : (count : ℕ) → ℤ → List Word
  | 0, _ => []
  | count + 1, n => .ofInt 32 n :: digits count (n / 2 ^ 32)

/-- An exact value. -/
structure Number where
  words : List Operand
  bounds : Bounds

/-- How much of a value is wanted. -/
inductive Mode where
  /-- All of it in one signed word, or else an overflow. -/
  | checked
  /-- So many of its lowest words. -/
  | low (count : ℕ)

namespace Build

def lowest (words : List Operand) : Operand := words.headD zero

def zeros (count : ℕ) : List Operand := List.replicate count zero

/-- The first `count` words, where `fill` comes above the last. -/
def padded (fill : Operand) : (count : ℕ) → List Operand → List Operand
  | 0, _ => []
  | count + 1, words => words.headD fill :: padded fill count words.tail

def wordwise (f : Operand → Operand → Build Operand) :
    List Operand → List Operand → Build (List Operand)
  | a :: left, b :: right => do let first ← f a b; (first :: ·) <$> wordwise f left right
  | _, _ => pure []

/-- Each word must be the same as `a`. -/
def requireAll (a : Operand) : List Operand → Build Unit
  | [] => pure ()
  | word :: words => do requireFit (← same word a); requireAll a words

/-- The lowest word of a natural number, which is an overflow if it has more. -/
def onlyWord (words : List Operand) : Build Operand :=
  words.tail.foldr (fun word rest => do requireFit (is word zero); rest) (pure (lowest words))

def combine (subtracts : Bool) (a b : Operand) : Build Operand :=
  if subtracts then minus a b else plus a b

def carryOf (subtracts : Bool) (a b result : Operand) : Build Operand :=
  if b = zero then pure zero else if subtracts then below a b else below result a

def sumWords (subtracts : Bool) (carry : Operand) :
    List Operand → List Operand → Build (List Operand)
  | a :: left, b :: right => do
    let part ← combine subtracts a b
    let word ← combine subtracts part carry
    if left.isEmpty then pure [word]
    else do
      let first ← carryOf subtracts a b part
      let second ← carryOf subtracts part carry word
      let carry ← or first second
      (word :: ·) <$> sumWords subtracts carry left right
  | _, _ => pure []

/-- The product of two words, in `more + 1` words. -/
def wordProduct (a b : Operand) (more : ℕ) : Build (List Operand) := do
  let low ← times a b
  match more with
  | 0 => pure [low]
  | more + 1 => (fun high => low :: high :: zeros more) <$> timesHigh a b

/-- Adds the product of one word and several, moved up by `place` words. -/
def addRow (a : Operand) (place : ℕ) (total : List Operand) : List Operand → Build (List Operand)
  | [] => pure total
  | b :: right => do
    let part ← wordProduct a b right.length
    let total ← sumWords false zero (zeros place ++ part) total
    addRow a (place + 1) total right

def addRows (right : List Operand) (place : ℕ) (total : List Operand) :
    List Operand → Build (List Operand)
  | [] => pure total
  | a :: left => do
    let total ← addRow a place total (right.take (left.length + 1))
    addRows right (place + 1) total left

/-- The lowest `count` words after a shift by less than a word. -/
def funnels (fill places : Operand) : (count : ℕ) → List Operand → Build (List Operand)
  | 0, _ => pure []
  | count + 1, [] => pure (padded fill (count + 1) [])
  | count + 1, word :: words => do
    let first ← funnel word (words.headD fill) places
    (first :: ·) <$> funnels fill places count words

/-- Copies the words from the one that is `skipped` on. The choices start with `first`. -/
def select (result : List ℕ) (skipped : Operand) (words : List Operand) :
    (choices first : ℕ) → Build Unit
  | 0, _ => pure ()
  | choices + 1, first => do
    let test ← same skipped (.const (.ofNat 32 first))
    check (result.all fun target => test.left != wire target && test.right != wire target)
    when test (filling result (pure ((words.drop first).take result.length)))
    select result skipped words choices (first + 1)

/-- The lowest `count` words after a shift by at most `count` words. Above the last comes `fill`. -/
def shiftedDown (words : List Operand) (fill places : Operand) (count : ℕ) :
    Build (List Operand) := do
  let near ← and places (.const 31)
  let skipped ← shiftDown places (.const 5)
  match skipped with
  | .const skipped => funnels fill near count (words.drop skipped.toNat)
  | .reg _ => do
    let all ← funnels fill near (2 * count) words
    let result ← several count
    select result skipped all (count + 1) 0
    pure (result.map wire)

/-- `lower` says whether the words below these compared as less. -/
def lessWords (signed : Bool) (lower : Operand) : List Operand → List Operand → Build Operand
  | a :: left, b :: right => do
    let here ← if signed && left.isEmpty then less a b else below a b
    let lower ← if lower = zero then pure here else equal a b >>= (and · lower) >>= or here
    lessWords signed lower left right
  | _, _ => pure lower

def equalWords (soFar : Option Operand) : List Operand → List Operand → Build Operand
  | a :: left, b :: right => do
    let here ← equal a b
    let soFar ← soFar.elim (pure here) (and · here)
    equalWords soFar left right
  | _, _ => pure (soFar.getD one)

/-- Divides the words, each xored with `sign`. It gives the remainder's wire, and the quotient. -/
def longDivision (size sign : Operand) : List Operand → Build (ℕ × List Operand)
  | [] => (·, []) <$> fresh
  | word :: words => do
    let (rest, higher) ← longDivision size sign words
    let digit ← copy word
    op .xor (.wire digit) sign
    divide size rest digit
    pure (rest, wire digit :: higher)

def xorAll (a : Operand) (words : List Operand) : Build (List Operand) :=
  wordwise xor words (List.replicate words.length a)

/-- Keeps the lowest bits of a number. -/
def masked (bits : ℕ) : List Operand → Build (List Operand)
  | [] => pure []
  | word :: words => do let first ← lowBits word bits; (first :: ·) <$> masked (bits - 32) words

end Build

namespace Mode

def words : Mode → ℕ
  | .checked => 1
  | .low count => count

def wraps : Mode → Bool
  | .checked => false
  | .low _ => true

def literal (mode : Mode) (n : ℤ) : List Operand := (digits mode.words n).map .const

def constant (mode : Mode) (n : ℤ) : Build (List Operand) := do
  requireFit (isNot (.const (flag (mode.wraps || (-2 ^ 31 ≤ n && n < 2 ^ 31)))) zero)
  pure (mode.literal n)

def sum (mode : Mode) (subtracts : Bool) (left right : List Operand) : Build (List Operand) :=
  match mode with
  | .checked => do
    let total ← copy (lowest left)
    op (if subtracts then .sub else .add) (.wire total) (lowest right)
    pure [wire total]
  | .low _ => sumWords subtracts zero left right

def product (mode : Mode) (left right : List Operand) : Build (List Operand) :=
  match mode with
  | .checked => ([·]) <$> Build.product (lowest left) (lowest right)
  | .low _ => addRows right 0 (mode.literal 0) left

/-- Squares from the top bit of the exponent down, so no step is larger than the result. -/
def powerTo (mode : Mode) (base : List Operand) : (bits exponent : ℕ) → Build (List Operand)
  | 0, _ => refuse
  | bits + 1, exponent =>
    if exponent = 0 then pure (mode.literal 1)
    else do
      let half ← powerTo mode base bits (exponent / 2)
      let square ← mode.product half half
      if exponent % 2 = 1 then mode.product base square else pure square

/-- An exponent that is no constant is refused. -/
def power (mode : Mode) (base : List Operand) : Operand → Build (List Operand)
  | .const exponent => mode.powerTo base 32 exponent.toInt.toNat
  | .reg _ => refuse

end Mode

namespace Number

def of (a : Operand) (bounds : Bounds) : Number := ⟨[a], bounds⟩

/-- It must be below `2 ^ 31`. -/
def small (n : ℕ) : Number := of (.const (.ofNat 32 n)) (.just ⟨n, n⟩)

abbrev range (a : Number) : Interval := a.bounds.any

/-- −1 if it is negative, and otherwise 0. -/
def sign (a : Number) : Build Operand :=
  if a.range.isNatural then pure zero else Build.sign (a.words.getLastD zero)

def low (a : Number) (count : ℕ) : Build (List Operand) :=
  if a.words.length < count then (padded · count a.words) <$> a.sign else pure (a.words.take count)

def inMode (a : Number) (mode : Mode) : Build (List Operand) :=
  if mode.wraps || a.range.isInteger then a.low mode.words
  else do
    let sign ← Build.sign (lowest a.words)
    let words ← a.low (max a.words.length 2)
    requireAll sign words.tail
    a.low mode.words

def less (a b : Number) : Build Operand :=
  if a.range.most < b.range.least then pure one
  else if b.range.most ≤ a.range.least then pure zero
  else do
    let both := a.range.hull b.range
    let left ← a.low both.words
    let right ← b.low both.words
    lessWords (both.isInteger || !both.isNatural) zero left right

def equal (a b : Number) : Build Operand := do
  let both := a.range.hull b.range
  let left ← a.low both.words
  let right ← b.low both.words
  equalWords none left right

/-- The flag of the relation. -/
def compare (a : Number) (r : Logic.Relation) (b : Number) : Build Operand :=
  match r with
  | .equal => a.equal b >>= (xor · zero)
  | .unequal => a.equal b >>= (xor · one)
  | .less => a.less b >>= (xor · zero)
  | .atLeast => a.less b >>= (xor · one)
  | .greater => b.less a >>= (xor · zero)
  | .atMost => b.less a >>= (xor · one)

/-- The nearest number from 0 to `most`. -/
def atMost (a : Number) (most : ℕ) : Build Operand := do
  check (most < 2 ^ 31)
  let isNegative ← a.less (small 0)
  chooseOne isNegative (pure zero) do
    let isAbove ← (small most).less a
    chooseOne isAbove (pure (.const (.ofNat 32 most))) (pure (lowest a.words))

def shiftRight (a places : Number) : Build Number :=
  (⟨·, a.bounds.orZero⟩) <$>
    if a.range.isInteger then places.atMost 31 >>= fun k => ([·]) <$> shiftDown (lowest a.words) k
    else do
      let sign ← a.sign
      let k ← places.atMost (32 * a.words.length)
      shiftedDown a.words sign k a.words.length

/-- Of a divisor. -/
def size (b : Number) (sign : Operand) : Build Operand := do
  let flipped ← xorAll sign b.words
  sumWords true zero flipped (List.replicate b.words.length sign) >>= onlyWord

/-- Below 0, the quotient is `−1 − (−1 − a) / size`. -/
def divideByNonzero (a b : Number) (remainder : Bool) (mode : Mode) : Build (List Operand) := do
  let sign ← a.sign
  let divisorSign ← b.sign
  let size ← b.size divisorSign
  let (rest, quotient) ← longDivision size sign a.words
  if remainder then do
    let flipped ← xor (wire rest) sign
    let more ← and size sign
    let rest ← plus flipped more
    let most := Interval.clamp (max b.range.most (-b.range.least) - 1) ⟨0, 2 ^ 32 - 1⟩
    (of rest (.just ⟨0, most⟩)).inMode mode
  else do
    let words ← xorAll sign quotient
    let floor ← inMode ⟨words, a.bounds.orZero⟩ mode
    choose divisorSign mode.words (mode.sum true (mode.literal 0) floor) (pure floor)

/-- The divisor's size must fit in one word. -/
def divide (a b : Number) (remainder : Bool) (mode : Mode) : Build (List Operand) :=
  (if b.range.hasZero then b.equal (small 0) else pure zero) >>= fun isZero =>
    choose isZero mode.words (if remainder then a.inMode mode else pure (mode.literal 0))
      (a.divideByNonzero b remainder mode)

def quotient (a b : Number) (mode : Mode) : Build (List Operand) :=
  match b.range.logarithm with
  | some bits => do check (bits < 2 ^ 31); (← a.shiftRight (small bits)).inMode mode
  | none => a.divide b false mode

def remainder (a b : Number) (mode : Mode) : Build (List Operand) := a.divide b true mode

/-- The number must be negative, or fit in one word. -/
def root (a : Number) : Build Number := do
  let sign ← a.sign
  (of · (.ofType (some 16))) <$> chooseOne sign (pure zero) (onlyWord a.words >>= Build.root)

end Number

def Mode.shiftLeft (mode : Mode) (words : List Operand) (places : Number) : Build (List Operand) :=
  if mode.words = 1 then do
    let k ← places.atMost 31
    let isNear ← places.less (.small 32)
    let shifted ← chooseOne isNear (shiftUp (lowest words) k) (pure zero)
    if mode.wraps then pure [shifted]
    else do
      let back ← shiftDown shifted k
      requireFit (← same back (lowest words))
      pure [shifted]
  else do
    let bits := 32 * mode.words
    check (bits < 2 ^ 31)
    let k ← places.atMost bits
    let back ← minus (.const (.ofNat 32 bits)) k
    shiftedDown (zeros mode.words ++ words) zero back mode.words

end RPP.Stack
