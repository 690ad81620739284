import RPP.Checker.Context
import RPP.Checker.Lowering

/-!
# From statements to formulas

The twin of `src/prove/kernel/meaning.rs`. Every value that is not a polynomial gets a variable,
from left to right and inside out.
-/

namespace RPP.Checker

/-- The atom for a comparison. -/
def compared (a : Poly) (r : Relation) (b : Poly) : Formula :=
  match r with
  | .equal => .null (a.sub b)
  | .unequal => .nonnull (a.sub b)
  | .less => .positive (b.sub a)
  | .atMost => .nonneg (b.sub a)
  | .greater => .positive (a.sub b)
  | .atLeast => .nonneg (a.sub b)

def Definition.beq : Definition → Definition → Bool
  | .applied f ps, .applied g qs => f == g && Poly.beqList ps qs
  | .chosen s a b, .chosen t c d => s.beq t && (a.beq c && b.beq d)
  | _, _ => false

def Definition.within (d : Definition) (bound : ℕ) : Bool :=
  match d with
  | .applied _ arguments => arguments.all (Poly.within bound)
  | .chosen test a b => test.within bound && (a.within bound && b.within bound)

/-- The variable that has this definition, which is a new one if none has. -/
def define (d : Definition) : CheckM Poly := do
  match (← current).definitions.find? (·.2.beq d) with
  | some (old, _) => pure old
  | none =>
    let [new] ← fresh d.within 1 | fail
    addDefinition new d
    pure new

/-- The first `n` items, if there are so many, and the others. -/
def splitAt? {α : Type} (n : ℕ) (xs : List α) : Option (List α × List α) :=
  bif n.beq 0 then some ([], xs) else
    match xs with
    | [] => none
    | x :: xs => (splitAt? (n - 1) xs).map fun (front, back) => (x :: front, back)
termination_by structural xs

/-- The values of a statement's variables. Those of an `exists` have none outside it. -/
abbrev Bindings := ℕ → Option Poly

def boundTo (arguments : List Poly) : Bindings := fun i => arguments[i]?

/-- A remainder is written with the quotient, and gets no variable of its own. -/
def applied (op : Operator) (arguments : List Poly) : CheckM Poly :=
  match op, arguments with
  | .mod, [a, b] => return a.sub (b.mul (← define (.applied .div [a, b])))
  | op, arguments => define (.applied op arguments)

mutual
def ofExpr (known : Bindings) : Expr → CheckM Poly
  | .const c => pure (.constant c)
  | .var i => require (known i)
  | .neg a => return (← ofExpr known a).neg
  | .add a b => return (← ofExpr known a).add (← ofExpr known b)
  | .sub a b => return (← ofExpr known a).sub (← ofExpr known b)
  | .mul a b => return (← ofExpr known a).mul (← ofExpr known b)
  | .pow a exponent => return (← ofExpr known a).pow exponent
  | .apply op arguments => do applied op (← ofExprs known arguments)
  | .choice test a b => do
    define (.chosen (← ofCondition known test) (← ofExpr known a) (← ofExpr known b))
termination_by structural e => e

def ofExprs (known : Bindings) : Exprs → CheckM (List Poly)
  | .end => pure []
  | .more e es => return (← ofExpr known e) :: (← ofExprs known es)
termination_by structural es => es

def ofCondition (known : Bindings) : Condition → CheckM Formula
  | .test a r b => return compared (← ofExpr known a) r (← ofExpr known b)
  | .testNot a => return (← ofCondition known a).negated
  | .testAnd a b => return .all [← ofCondition known a, ← ofCondition known b]
  | .testOr a b => return .any [← ofCondition known a, ← ofCondition known b]
  | .testImplies a b => return (← ofCondition known a).implies (← ofCondition known b)
termination_by structural test => test
end

/-- The variable that an output is, if it still wants a value. -/
def unfound (known : Bindings) : Expr → Option ℕ
  | .var i => if (known i).isNone then some i else none
  | _ => none

def anyUnfound (known : Bindings) : Exprs → Bool
  | .end => false
  | .more e written => (unfound known e).isSome || anyUnfound known written

/-- Gives the unfound variables among the `written` outputs their `actual` values. -/
def learn (known : Bindings) (written : Exprs) : (actual : List Poly) → Bindings
  | [] => known
  | p :: actual =>
    match written with
    | .end => known
    | .more e written =>
      match unfound known e with
      | some i => learn (set known i (some p)) written actual
      | none => learn known written actual

/-- For a table, where every value is a number: operators and runs are computed, and not named. -/
structure Computer where
  onNumbers : Bodies
  runNumbers : Code → Exec.Action

/-- The value of a polynomial without variables. -/
def Poly.number (p : Poly) : ℤ := p.eval fun _ => 0

/-- What a run records: whether it is broken, and its outputs. -/
def ending (X : List ℤ) : Option (List ℤ) → ℤ × List ℤ
  | some Y => (0, Y)
  | none => (1, X)

def Run.isOf (r : Run) (c : Code) (given : List Poly) : Bool :=
  r.code == c && Poly.beqList r.inputs given

def ofValues (computing : Option Computer) (known : Bindings) (es : Exprs) : CheckM (List Poly) :=
  match computing with
  | none => ofExprs known es
  | some how => do
    ensure ((exprsReads es).all fun i => (known i).any (Poly.within 0))
    return (@values how.onNumbers (fun i => ((known i).getD .nil).number) es).map .constant

variable [Program] (computing : Option Computer)

def nodeOf (r : Ref) : CheckM Node := require (lookup terms.nodes r)

/-- A run whose results are fresh variables, or are computed. -/
def newRun (c : Code) (given : List Poly) : CheckM Run :=
  match computing with
  | none => do
    let new ← fresh (fun bound => given.all (Poly.within bound)) given.length
    if total c then return ⟨c, given, new, .nil⟩ else
      let [flag] ← fresh (fun bound => given.all (Poly.within bound)) 1 | fail
      return ⟨c, given, new, flag⟩
  | some how => do
    ensure (given.all (Poly.within 0))
    let X := given.map Poly.number
    let (flag, Y) := ending X (how.runNumbers c X)
    return ⟨c, given, Y.map .constant, .constant flag⟩

/-- The newest run with this code and these inputs, or else a new one. -/
def runOf (c : Code) (given : List Poly) : CheckM Run := do
  match (← current).runs.find? (·.isOf c given) with
  | some r => pure r
  | none =>
    ensure (fitsIn given.length c)
    let r ← newRun computing c given
    addRun r
    pure r

/-- The first of the wires, as many as the code takes, and the others. -/
def taken (c : Code) (ps : List Poly) : Option (List Poly × List Poly) :=
  (wireCount c).bind (splitAt? · ps)

def codeOf : Runner → Option Code
  | .ofTerm f => some (.term (canonicalIn terms f))
  | .ofBlock number => some (.block number)
  | .ofProcedure backwards number parameters => lowering number backwards parameters

/-- The flag of a run, if the code can fail. -/
def unlessTotal (c : Code) (flag : Poly) : Option Poly := if total c then none else some flag

/-- The outputs, and whether it fails. Wires past the code's pass through. -/
def ofRun (known : Bindings) (f : Runner) (given : Exprs) : CheckM (List Poly × Option Poly) := do
  let given ← ofValues computing known given
  let c ← require (codeOf f)
  let (front, back) ← require (taken c given)
  let r ← runOf computing c front
  return (r.outputs ++ back, unlessTotal c r.broken)

/-- A variable that stands alone as an output of a conjunct can have only that value. -/
def witnesses (known : Bindings) : Claim → CheckM Bindings
  | .exists i body => return set (← witnesses (set known i none) body) i none
  | .both a b => do witnesses (← witnesses known a) b
  | .run f given written _ =>
    if anyUnfound known written then return learn known written (← ofRun computing known f given).1
    else pure known
  | _ => pure known

def ofClaim (known : Bindings) : Claim → CheckM Formula
  | .compare a r b => do
    let [p, q] ← ofValues computing known (.more a (.more b .end)) | fail
    return compared p r q
  | .run f given written _ =>
    if count given = count written then do
      let (actual, broken) ← ofRun computing known f given
      return .sameResult actual (← ofValues computing known written) broken
    else pure .falsehood
  | .arity f r number =>
    return if relatedb r (← nodeOf f).width number then .nonneg .nil else .falsehood
  | .not a => return (← ofClaim known a).negated
  | .both a b => return .all [← ofClaim known a, ← ofClaim known b]
  | .either a b => return .any [← ofClaim known a, ← ofClaim known b]
  | .implies a b => return (← ofClaim known a).implies (← ofClaim known b)
  | .exists i body => do
    let found ← witnesses computing (set known i none) body
    ofClaim (set known i (found i)) body

def ofClaims (known : Bindings) : List Claim → CheckM (List Formula)
  | [] => pure []
  | c :: cs => return (← ofClaim computing known c) :: (← ofClaims known cs)

/-- The formula that is true exactly if the statement is, of these arguments. -/
def ofStatement (s : Statement) (arguments : List Poly) : CheckM Formula := do
  let given ← ofClaims computing (boundTo arguments) s.premises
  return (Formula.all given).implies (← ofClaim computing (boundTo arguments) s.conclusion)

end RPP.Checker
