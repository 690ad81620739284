import RPP.Operators
import RPP.Programs.Forms
import RPP.Programs.Values
import RPP.Programs.Words

/-! # The value of an expression in a statement, and the values of a type

It follows `src/algebra/eval.rs`. -/

namespace RPP.Programs

/-- The meaning of an operator of one operand. -/
def unaryValue (op : Unary) (a : ℤ) : ℤ :=
  match op with
  | .opposite => -a
  | .root => isqrt a
  | .absolute => a.natAbs
  | .first => (Pair.unpair a).1
  | .second => (Pair.unpair a).2

/-- The meaning of an operator of two operands. -/
def binaryValue (op : Binary) (a b : ℤ) : ℤ :=
  match op with
  | .plus => a + b | .minus => a - b | .times => a * b
  | .quotient => a / b | .residue => a % b
  | .least => min a b | .greatest => max a b
  | .monus => monus a b | .paired => Pair.mkpair a b
  | .power => power a b | .shiftLeft => shiftLeft a b | .shiftRight => shiftRight a b
  | .bitAnd => a &&& b | .bitXor => a ^^^ b | .bitOr => a ||| b
  | .equal => (a == b).toInt | .unequal => (a != b).toInt
  | .less => (decide (a < b)).toInt | .atMost => (decide (a ≤ b)).toInt
  | .greater => (decide (a > b)).toInt | .atLeast => (decide (a ≥ b)).toInt

/-- A number as a condition. -/
def isSet (n : ℤ) : Bool := n != 0

/-- `∀` and `∃` evaluate no more once they are decided. -/
def folded (how : Fold) (low high : ℤ) (body : ℤ → Outcome ℤ) : Outcome ℤ :=
  match how with
  | .sum => upwards low high (fun i total => do let n ← body i; .done (total + n)) 0
  | .product => upwards low high (fun i total => do let n ← body i; .done (total * n)) 1
  | .all => upwards low high (fun i soFar => if isSet soFar then body i else .done soFar) 1
  | .any => upwards low high (fun i soFar => if isSet soFar then .done soFar else body i) 0

/-- A list where a number is due breaks a promise. -/
def numberIn : Value → Outcome ℤ
  | .number n => .done n
  | .items _ => .broken

/-- So does a number where a list is due. -/
def itemsIn : Value → Outcome (List Value)
  | .items l => .done l
  | .number _ => .broken

mutual
/-- It breaks a promise at an index out of range, and if it reads what is being `changed`. -/
def eval (changed : List Path) (s : State) : Expr → Outcome ℤ
  | .const n => .done n
  | .read x indices => do
    let position ← evalAll changed s indices
    promise (!changed.any (overlap (x :: position)))
    get (x :: position) (.items s) >>= numberIn
  | .length x indices => do
    let position ← evalAll changed s indices
    let v ← get (x :: position) (.items s)
    let l ← itemsIn v
    .done l.length
  | .unary op a => do let a ← eval changed s a; .done (unaryValue op a)
  | .binary op a b => do
    let a ← eval changed s a
    let b ← eval changed s b
    .done (binaryValue op a b)
  | .apply f arguments => do let ns ← evalAll changed s arguments; .done (f ns)
  | .choice test yes no => do
    let n ← eval changed s test
    if isSet n then eval changed s yes else eval changed s no
  | .fold how low high body => do
    let low ← eval changed s low
    let high ← eval changed s high
    folded how low high fun i => eval changed (s ++ [.number i]) body
  | .promised relation a => do
    let a ← eval changed s a
    promise (isSet (binaryValue relation a 0))
    .done a
termination_by structural e => e
/-- `mapAll (eval changed s)`. -/
def evalAll (changed : List Path) (s : State) : List Expr → Outcome (List ℤ)
  | [] => .done []
  | e :: es => do let n ← eval changed s e; let ns ← evalAll changed s es; .done (n :: ns)
termination_by structural es => es
end

@[simp] theorem evalAll_eq (changed : List Path) (s : State) (es : List Expr) :
    evalAll changed s es = mapAll (eval changed s) es := by
  induction es <;> simp only [evalAll, mapAll, *]

/-- The value of a condition. -/
def holds (test : Expr) (s : State) : Outcome Bool := do let n ← eval [] s test; .done (isSet n)

mutual
/-- The variables whose numbers it may read. -/
def reads : Expr → List ℤ
  | .const _ => []
  | .read x indices => x :: readsAll indices
  | .length _ parts | .apply _ parts => readsAll parts
  | .unary _ a | .promised _ a => reads a
  | .binary _ a b => reads a ++ reads b
  | .choice a b c | .fold _ a b c => reads a ++ (reads b ++ reads c)
/-- `List.flatMap reads`. -/
def readsAll : List Expr → List ℤ
  | [] => []
  | e :: es => reads e ++ readsAll es
end

@[simp] theorem readsAll_eq (es : List Expr) : readsAll es = es.flatMap reads := by
  induction es <;> simp [readsAll, *]

/-- Where a place is. -/
def pathOf (changed : List Path) (s : State) (p : Place) : Outcome Path := do
  let position ← mapAll (eval changed s) p.indices
  .done (p.var :: position)

/-- Where the places are. No index may read one that is changing. -/
def locate (places : List Place) (s : State) : Outcome (List Path) := do
  let changed ← mapAll (pathOf [] s) (places.filter (·.changing))
  mapAll (pathOf changed s) places

/-! ## Types -/

/-- The bits of its numbers, if they are words. -/
def width : Ty → Option ℕ
  | .word bits => some bits
  | .array _ cell => width cell
  | .integer | .stack => none

/-- `n`, as a variable of this type holds it. -/
def wrapped (t : Ty) (n : ℤ) : ℤ := match width t with | some bits => wrap bits n | none => n

/-- They differ only in their numbers. -/
def sameShape (v w : Value) : Bool := blank v == blank w

/-- A stated length counts only if it is a constant. -/
def hasLength (stated : Option Expr) (l : List Value) : Bool :=
  match stated with | some (.const n) => (l.length : ℤ) == n | _ => true

/-- The value is of the type. The rows of an array have one shape. -/
def fits : Ty → Value → Bool
  | .integer, .number _ => true
  | .word bits, .number n => isWord bits n
  | .array stated cell, .items l =>
    hasLength stated l && l.all fun row => fits cell row && sameShape row (l.headD row)
  | .stack, .items l => l.all (sameShape (.number 0))
  | _, _ => false
termination_by structural t => t

/-- Each value is of its type. -/
def allFit : List Ty → List Value → Bool
  | [], [] => true
  | t :: ts, v :: vs => fits t v && allFit ts vs
  | _, _ => false
termination_by structural ts => ts

/-- What a local holds if it is given no value. -/
def zerosOf (t : Ty) (s : State) : Outcome Value :=
  match t with
  | .integer | .word _ => .done (.number 0)
  | .array (some count) cell => do
    let count ← eval [] s count
    let row ← zerosOf cell s
    .done (.items (List.replicate count.toNat row))
  | .array none _ | .stack => .done (.items [])

/-- What a local holds at one of its ends. -/
def localValue (t : Ty) (given : Option Expr) (s : State) : Outcome Value :=
  match given with
  | some e => do let n ← eval [] s e; .done (.number (wrapped t n))
  | none => zerosOf t s

end RPP.Programs
