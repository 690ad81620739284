import RPP.Stack.Survey

/-!
# What it is for an expression to stay within 32 bits

An integer *fits* if its size is below `2 ^ 31`. An expression that is used as an integer must fit,
and so must the operands of its `+ - * ^ <<` and bit operators. There are two exceptions.

- Where only the low bits are wanted, as in the update of a word, these need not fit.
- Nor need they where the types alone bound the value, and either that bound is an integer's or it
  is words and large constants that take it further (`Bounds.isExact`).

The operands of `/ % >> √`, of comparisons and of functions, and indices, are wanted exactly: they
fit, or come under the second exception. The size of a divisor and the operand of `√` are below
`2 ^ 32`. Only what is evaluated counts.
-/

namespace RPP.Stack

open Logic (Expr Condition Functions Valuation valueOf truth holding)
open Programs (Value Path)

def isSmall (n : ℤ) : Bool := n.natAbs < 2 ^ 31

/-- `test` holds of each index from `i` on, up to the first at which the range does not go on. -/
def reached (goesOn test : ℤ → Bool) : (count : ℕ) → (i : ℤ) → Bool
  | 0, _ => true
  | count + 1, i => test i && (!goesOn i || reached goesOn test count (i + 1))

/-- The values of the variables, and of the ranges around an expression, the innermost first. -/
structure Point where
  variables : Valuation
  indices : List ℤ := []

variable [Functions]

namespace Point

def enter (p : Point) (i : ℤ) : Point := ⟨p.variables, i :: p.indices⟩
def value (p : Point) (e : Expr) : ℤ := valueOf p.variables p.indices e
def truth (p : Point) (c : Condition) : Bool := Logic.truth p.variables p.indices c

/-- Where a function's body is evaluated. -/
def call (p : Point) (arguments : List Expr) : Point :=
  ⟨holding ((arguments.map p.value).map .number), []⟩

/-- The test holds in each round of a range that is reached. -/
def throughout (p : Point) (low high : Expr) (goesOn test : Point → Bool) : Bool :=
  reached (fun i => goesOn (p.enter i)) (fun i => test (p.enter i))
    (p.value high - p.value low).toNat (p.value low)

variable (changed : List Path)

mutual
/-- No promise is broken: an index is in range, and no cell is read that is being `changed`. -/
def keeps (p : Point) : Expr → Bool
  | .const _ | .var _ | .bound _ => true
  | .neg a | .pow a _ => keeps p a
  | .add a b | .sub a b | .mul a b => keeps p a && keeps p b
  | .apply _ parts => keepsAll p parts
  | .cell x parts =>
    keepsAll p parts && !changed.any (Programs.overlap (x :: parts.map p.value)) &&
      (Programs.get (parts.map p.value) (p.variables x) matches .done (.number _))
  | .length x parts =>
    keepsAll p parts && (Programs.get (parts.map p.value) (p.variables x) matches .done (.items _))
  | .choice test a b => keepsTest p test && if p.truth test then keeps p a else keeps p b
  | .fold _ low high body =>
    keeps p low && keeps p high && p.throughout low high (fun _ => true) (keeps · body)
  | .promised r a => keeps p a && Logic.relatedb r (p.value a) 0
termination_by structural e => e

def keepsTest (p : Point) : Condition → Bool
  | .truth _ | .lists .. => true
  | .compare a _ b => keeps p a && keeps p b
  | .not a => keepsTest p a
  | .and a b | .implies a b => keepsTest p a && (!p.truth a || keepsTest p b)
  | .or a b => keepsTest p a && (p.truth a || keepsTest p b)
  | .quantified q low high body =>
    keeps p low && keeps p high &&
      p.throughout low high (·.truth body == (q == .all)) (keepsTest · body)
termination_by structural c => c

def keepsAll (p : Point) : List Expr → Bool
  | [] => true
  | e :: es => keeps p e && keepsAll p es
termination_by structural es => es
end

end Point

/-- What is wanted of an expression. -/
inductive Use where
  | lowBits
  | exact
  /-- Exactly, to be reduced by a modulus. -/
  | dividend
  | integer
  /-- An integer that `+=` or `∑` adds. Its terms must fit, but their partial sums need not. -/
  | added

/-- That the parts of an expression, and those of a condition, are within the limits. -/
structure Limits where
  /-- The flag says that the low bits are enough. -/
  parts : Survey → Point → Bool → Expr → Bool
  test : Survey → Point → Condition → Bool

variable [Formulas]

namespace Limits

variable (inner : Limits) (known : Survey) (p : Point)

def exact (e : Expr) : Bool :=
  if (known.bounds e).isExact then inner.parts known p true e
  else inner.parts known p false e && isSmall (p.value e)

def integer (e : Expr) : Bool := inner.exact known p e && isSmall (p.value e)

def operand (wraps : Bool) (e : Expr) : Bool :=
  if wraps then inner.parts known p true e else inner.integer known p e

def dividend (e : Expr) : Bool :=
  if known.isWideDividend e then inner.parts known p true e else inner.exact known p e

def added (e : Expr) : Bool := (known.summands e).all (inner.integer known p ·.1)

def ofOperator (wraps : Bool) (op : Logic.Operator) (a b : Expr) : Bool :=
  let exact := inner.exact known p
  let operand := inner.operand known p wraps
  let isMask := (known.bounds b).exact.any.logarithm.isSome
  match op with
  | .div => exact a && exact b && (isMask || (p.value b).natAbs < 2 ^ 32)
  | .mod => exact b &&
    if isMask then inner.parts known p true a
    else inner.dividend known p a && (p.value b).natAbs < 2 ^ 32
  | .power =>
    match a with | .const 2 => exact b | _ => operand a && inner.integer known p b
  | .shiftLeft => operand a && exact b
  | .shiftRight => exact a && exact b
  | _ => operand a && operand b

def ofExpr (wraps : Bool) (e : Expr) : Bool :=
  let exact := inner.exact known p
  let operand := inner.operand known p wraps
  match e with
  | .const _ | .var _ | .bound _ => true
  | .cell _ indices | .length _ indices => indices.all exact
  | .neg a | .pow a _ => operand a
  | .add a b | .sub a b | .mul a b => operand a && operand b
  | .promised _ a => exact a
  | .choice test a b => inner.test known p test && operand (if p.truth test then a else b)
  | .fold _ low high body =>
    let inside := known.enter (known.index low high)
    inner.integer known p low && inner.integer known p high &&
      p.throughout low high (fun _ => true) fun p =>
        if wraps then inner.parts inside p true body else inner.added inside p body
  | .apply op arguments =>
    match formula op arguments.length with
    | some body =>
      -- The body of a function makes no promises, so it keeps them.
      arguments.all exact && (p.call arguments).keeps [] body &&
        inner.operand (.ofArguments (arguments.map fun a => (known.bounds a).exact))
          (p.call arguments) wraps body
    | none =>
      match arguments with
      | [a] => exact a && p.value a < 2 ^ 32
      | [a, b] => inner.ofOperator known p wraps op a b
      | _ => true

def ofCondition : Condition → Bool
  | .truth _ | .lists .. => true
  | .compare a _ b => inner.exact known p a && inner.exact known p b
  | .not a => inner.test known p a
  | .and a b | .implies a b => inner.test known p a && (!p.truth a || inner.test known p b)
  | .or a b => inner.test known p a && (p.truth a || inner.test known p b)
  | .quantified q low high body =>
    inner.integer known p low && inner.integer known p high &&
      p.throughout low high (·.truth body == (q == .all))
        (inner.test (known.enter (known.index low high)) · body)

/-- For expressions that nest no deeper. -/
def upTo : (depth : ℕ) → Limits
  | 0 => ⟨fun _ _ _ _ => false, fun _ _ _ => false⟩
  | depth + 1 => ⟨(upTo depth).ofExpr, (upTo depth).ofCondition⟩

end Limits

/-- In this state, of whose variables so much is known, the expression stays within 32 bits. -/
def staysWithin (kinds : List Kind) (s : List Value) (use : Use) (e : Expr) : Bool :=
  let limits := Limits.upTo deepest
  let known : Survey := ⟨kinds, []⟩
  let p : Point := ⟨holding s, []⟩
  match use with
  | .lowBits => limits.parts known p true e
  | .exact => limits.exact known p e
  | .dividend => limits.dividend known p e
  | .integer => limits.integer known p e
  | .added => limits.added known p e

/-- The same for a condition. -/
def testStaysWithin (kinds : List Kind) (s : List Value) (c : Condition) : Bool :=
  (Limits.upTo deepest).test ⟨kinds, []⟩ ⟨holding s, []⟩ c

end RPP.Stack
