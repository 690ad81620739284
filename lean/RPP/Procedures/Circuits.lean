import RPP.Procedures.Gates

/-!
# The gates of an expression

`src/circuit/expression.rs` again, on gates. The two must change together. Where a fact about wires
is cheaper to check than to prove, this one checks it.
-/

namespace RPP.Exec.Gates

open Checker

/-- What is known of a term, whose last `scratch` wires start and end as 0. -/
inductive Contract where
  /-- It adds to the wire after its operands. -/
  | adds (amount : Expr) (operands scratch : ℕ) (f : Ref)
  /-- It adds to its first wire. -/
  | encodes (function operands scratch : ℕ) (f : Ref)
  /-- It is the term of a procedure. -/
  | agrees (number : ℕ) (f : Ref)

/-- A result, if a check passes. -/
@[inline] def provided {α : Type} (test : Bool) (a : α) : Option α := if test then some a else none

/-! ## Expressions as the compiler sees them -/

def unlist : Exprs → List Expr
  | .end => []
  | .more e es => e :: unlist es

def truth (test : Condition) : Expr := .choice test (.const 1) (.const 0)

/-- A factor up to 3 is a repeated sum. -/
def smallFactor : Expr → Option ℕ
  | .const (.ofNat c) => provided (c ≤ 3) c
  | _ => none

/-- A constant up to 16 is a row of `Su`. -/
def isCounted (c : ℤ) : Bool := c.natAbs ≤ 16

/-- The parts of a sum, each with whether it is subtracted. -/
def summands (negative : Bool) (later : List (Expr × Bool)) : Expr → List (Expr × Bool)
  | .add a b => summands negative (summands negative later b) a
  | .sub a b => summands negative (summands (!negative) later b) a
  | .neg a => summands (!negative) later a
  | e => if e == .const 0 then later else (e, negative) :: later

mutual

/-- Whether it calls a `primrec` function, which is computed only if it is needed. -/
def exprCalls : Expr → Bool
  | .const _ | .var _ => false
  | .neg a | .pow a _ => exprCalls a
  | .add a b | .sub a b | .mul a b => exprCalls a || exprCalls b
  | .apply op arguments => op matches .call _ || exprsCall arguments
  | .choice test a b => conditionCalls test || exprCalls a || exprCalls b

@[inherit_doc exprCalls]
def exprsCall : Exprs → Bool
  | .end => false
  | .more e es => exprCalls e || exprsCall es

@[inherit_doc exprCalls]
def conditionCalls : Condition → Bool
  | .test a _ b => exprCalls a || exprCalls b
  | .testNot a => conditionCalls a
  | .testAnd a b | .testOr a b | .testImplies a b => conditionCalls a || conditionCalls b

end

/-! What the operators of `library/operators.rpp` add. -/

def copyOf : Expr := .var 0
def positivePart : Expr := .apply .max (.more (.var 0) (.more (.const 0) .end))
def squareOf : Expr := .mul (.var 0) (.var 0)
def productOf : Expr := .mul (.var 0) (.var 1)
def choiceOf : Expr := .choice (.test (.var 0) .greater (.const 0)) (.var 1) (.var 2)
def comparisonOf (r : Relation) : Expr := truth (.test (.var 0) r (.var 1))
def valueOf (op : Operator) (count : ℕ) : Expr :=
  .apply op (listed ((List.range' 0 count).map .var))

/-- Digits in Fibonacci's base, the least first, and what is left of the value. -/
def digitsOf (value : ℕ) : (fuel weight next : ℕ) → List Bool × ℕ
  | 0, _, _ => ([], value)
  | fuel + 1, weight, next =>
    if value < weight then ([], value)
    else
      let (digits, rest) := digitsOf value fuel next (weight + next)
      if weight ≤ rest then (true :: digits, rest - weight) else (false :: digits, rest)

/-- What two wires that hold `a` and `b` make of some digits, on the first. -/
def loaded (a b : ℤ) : List Bool → ℤ
  | [] => a
  | digit :: digits => loaded (b + (a + digit.toInt)) (a + digit.toInt) digits

/-! ## Building a setup -/

/-- From the first free wire to a result, the gates that must run first, and the next free wire. -/
def Builder (α : Type) : Type := ℕ → Option (α × List Gate × ℕ)

variable {α β : Type}

protected def Builder.bind (m : Builder α) (next : α → Builder β) : Builder β := fun free => do
  let (a, first, free) ← m free
  let (b, second, free) ← next a free
  some (b, first ++ second, free)

instance : Monad Builder where
  pure a := fun free => some (a, [], free)
  bind := Builder.bind

def emit (g : Gate) : Builder Unit := fun free => some ((), [g], free)

def readingFree (f : ℕ → Option α) : Builder α := fun free => (f free).map (·, [], free)

/-- A further ancilla, which `fill` adds to. -/
def filled (fill : ℕ → Builder Unit) : Builder ℕ := fun free => do
  let (_, setup, next) ← fill free (free + 1)
  some (free, setup, next)

def branching (flag : ℕ) (yes no : Builder Unit) : Builder Unit := fun free => do
  let (_, first, free) ← yes free
  let (_, second, free) ← no free
  emit (.choose flag (series first) (series second)) free

/-- A term of the graph on some wires. -/
def leaf (f : Ref) : List ℕ → Gate := .leaf (.same false f)

/-- Turns a gate that adds a truth value `t` into one that adds `1 - t`. -/
def oppositeIf (negated : Bool) (target : ℕ) (g : Gate) : Gate :=
  if negated then series [.inverse g, .leaf .sSu [target]] else g

variable (contracts : List Contract)

/-- The term that adds `amount`, as a function of some wires, to another. -/
def operationAt (amount : Expr) (operands : List ℕ) (target free : ℕ) : Option Gate :=
  contracts.findSome? fun
    | .adds own count scratch f =>
      provided (own == amount && count == operands.length && separate free (target :: operands))
        (leaf f (operands ++ target :: List.range' free scratch))
    | _ => none

/-- The same, for a `primrec` function. -/
def encodingAt (function : ℕ) (operands : List ℕ) (target free : ℕ) : Option Gate :=
  contracts.findSome? fun
    | .encodes own count scratch f =>
      provided (own == function && count == operands.length && separate free (target :: operands))
        (leaf f (target :: (operands ++ List.range' free scratch)))
    | _ => none

def operation (amount : Expr) (operands : List ℕ) (target : ℕ) : Builder Gate :=
  readingFree (operationAt contracts amount operands target)

def result (amount : Expr) (operands : List ℕ) : Builder ℕ :=
  filled fun target => operation contracts amount operands target >>= emit

def loading (shift : Gate) (first : ℕ) : List Bool → Gate
  | [] => .idle
  | true :: digits => .before (.leaf .sSu [first]) (.before shift (loading shift first digits))
  | false :: digits => .before shift (loading shift first digits)

/-- Puts a large constant on a further ancilla. -/
def load (c : ℤ) : Builder ℕ := fun free => do
  let digits := (digitsOf c.natAbs (2 * c.natAbs.log2 + 2) 1 2).1.reverse
  let add ← operationAt contracts copyOf [free] (free + 1) (free + 2)
  let gate := loading (series [add, .leaf .sSw [free, free + 1]]) free digits
  provided (loaded 0 0 digits == c.natAbs)
    (free, gate :: if c < 0 then [.leaf .sNe [free]] else [], free + 2)

/-- Squares and multiplies, up to the operator that gives the power and its operands. -/
def lastFactor (base exponent : ℕ) : Builder (Expr × List ℕ) :=
  if exponent ≤ 1 then pure (copyOf, [base])
  else do
    let w ← (if exponent / 2 = 1 then pure base
      else lastFactor base (exponent / 2) >>= fun last => result contracts last.1 last.2)
    if exponent % 2 = 0 then pure (squareOf, [w])
    else result contracts squareOf [w] >>= fun w => pure (productOf, [base, w])

def positiveParts : List ℕ → Builder (List ℕ)
  | [] => pure []
  | w :: wires => do
    let w ← result contracts positivePart [w]
    return w :: (← positiveParts wires)

/-! ## Expressions

`smaller target e` is the gate that adds a smaller expression to a wire, if it runs right after the
setup.
-/

variable (wireOf : ℕ → Option ℕ) (smaller : ℕ → Expr → Builder Gate)

def accumulate (target : ℕ) : List (Expr × Bool) → Builder Unit
  | [] => pure ()
  | (e, negative) :: parts => do
    (smaller target e >>= fun g => emit (inverseIf negative g))
    accumulate target parts

def addUp (e : Expr) (target : ℕ) : Builder Unit := accumulate smaller target (summands false [] e)

/-- A wire that holds the value of an expression. -/
def operand : Expr → Builder ℕ
  | .var x => readingFree fun _ => wireOf x
  | .const c => if isCounted c then filled (addUp smaller (.const c)) else load contracts c
  | e => filled (addUp smaller e)

/-- Different wires for several. -/
def operands (earlier : List ℕ) : List Expr → Builder (List ℕ)
  | [] => pure []
  | e :: es => do
    let w ← operand contracts wireOf smaller e
    let w ← (if earlier.contains w then result contracts copyOf [w] else pure w)
    return w :: (← operands (w :: earlier) es)

def applying (amount : Expr) (es : List Expr) (target : ℕ) : Builder Gate := do
  operation contracts amount (← operands contracts wireOf smaller [] es) target

def setFlag (test : Condition) (negated : Bool) (flag : ℕ) : Builder Unit := do
  emit (oppositeIf negated flag (← smaller flag (truth test)))

def both (target : ℕ) (a : Condition) (negateA : Bool) (b : Condition) (negateB : Bool) :
    Builder Gate := do
  let first ← filled (setFlag smaller a negateA)
  if conditionCalls b then
    let second ← filled fun flag => branching first (setFlag smaller b negateB flag) (pure ())
    operation contracts copyOf [second] target
  else
    let second ← filled (setFlag smaller b negateB)
    operation contracts (valueOf .min 2) [first, second] target

def negating (target : ℕ) (m : Builder Gate) : Builder Gate := do
  return oppositeIf true target (← m)

def testing (target : ℕ) (test : Condition) : Builder Gate :=
  let comparing r a b := applying contracts wireOf smaller (comparisonOf r) [a, b] target
  match test with
  | .test a .equal b => comparing .equal a b
  | .test a .unequal b => negating target (comparing .equal a b)
  | .test a .less b => comparing .less a b
  | .test a .atLeast b => negating target (comparing .less a b)
  | .test a .greater b => comparing .less b a
  | .test a .atMost b => negating target (comparing .less b a)
  | .testNot a => negating target (smaller target (truth a))
  | .testAnd a b => both contracts smaller target a false b false
  | .testOr a b => negating target (both contracts smaller target a true b true)
  | .testImplies a b => negating target (both contracts smaller target a false b true)

def choosing (target : ℕ) (test : Condition) (a b : Expr) : Builder Gate := do
  let flag ← filled (setFlag smaller test false)
  if exprCalls a || exprCalls b then
    let w ← filled fun w => branching flag (addUp smaller a w) (addUp smaller b w)
    operation contracts copyOf [w] target
  else
    let wires ← operands contracts wireOf smaller [] [a, b]
    operation contracts choiceOf (flag :: wires) target

def multiple (target times : ℕ) (e : Expr) : Builder Gate := do
  let w ← operand contracts wireOf smaller e
  let g ← operation contracts copyOf [w] target
  return .spanning [w, target] (series (.replicate times g))

def operating (target : ℕ) : Operator → List Expr → Builder Gate
  | .call function, es => do
    let wires ← operands contracts wireOf smaller [] es
    let wires ← positiveParts contracts wires
    readingFree (encodingAt contracts function wires target)
  | .monus, [a, b] => applying contracts wireOf smaller positivePart [.sub a b] target
  | op, es => applying contracts wireOf smaller (valueOf op es.length) es target

def step (target : ℕ) : Expr → Builder Gate
  | .const c =>
    if isCounted c then
      pure (inverseIf (c < 0) (series (.replicate c.natAbs (.leaf .sSu [target]))))
    else applying contracts wireOf smaller copyOf [.const c] target
  | .mul a b =>
    match smallFactor a, smallFactor b with
    | some times, _ => multiple contracts wireOf smaller target times b
    | none, some times => multiple contracts wireOf smaller target times a
    | none, none =>
      if a == b then applying contracts wireOf smaller squareOf [a] target
      else applying contracts wireOf smaller productOf [a, b] target
  | .pow base exponent =>
    if exponent = 0 then pure (.leaf .sSu [target])
    else do
      let w ← operand contracts wireOf smaller base
      let last ← lastFactor contracts w exponent
      operation contracts last.1 last.2 target
  | .apply op arguments => operating contracts wireOf smaller target op (unlist arguments)
  | .choice test a b =>
    if a == .const 1 && b == .const 0 then testing contracts wireOf smaller target test
    else choosing contracts wireOf smaller target test a b
  | e => applying contracts wireOf smaller copyOf [e] target

/-- The gate that adds an expression to a wire. The fuel bounds how deep expressions nest. -/
def lastStep : ℕ → ℕ → Expr → Builder Gate
  | 0, _, _ => fun _ => none
  | fuel + 1, target, e => step contracts wireOf (lastStep fuel) target e

end RPP.Exec.Gates
