import RPP.Logic.Language

/-!
# Procedures of the whole language as data

Their expressions are the logic's. `reading` computes to the very procedure that a certificate
prints, so nothing here has to be trusted: Lean compares the two.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

/-- A variable, and some indices. -/
abbrev Site := ℕ × List Expr

inductive Source where
  | dNothing
  | dSequence (first rest : Source)
  | dUpdate (how : Operation) (target : Site) (operands : List Expr)
  | dNegate (target : Site)
  | dSwap (a b : Site)
  | dPush (pop : Bool) (a stack : Site)
  | dAssert (test : Condition)
  | dLoop (signed : Bool) (count : Expr) (body : Source)
  | dRange (reversed : Bool) (low high : Expr) (body : Source)
  | dFrom (entry : Condition) (first second : Source) (exit : Condition)
  | dPlain (test : Condition) (yes no : Source)
  | dJanus (entry : Condition) (yes no : Source) (exit : Condition)
  /-- A stack has no `lengths`. -/
  | dLocal (bits : Option ℕ) (lengths : Option (List Expr)) (start : Option Expr) (body : Source)
    (finish : Option Expr)
  | dWith (setup body : Source)
  | dCall (uncall : Bool) (callee : ℕ) (arguments : List (Site × Bool))

/-- The types of a procedure's parameters, and its body. -/
abbrev Declaration := List Ty × Source

class Procedures where
  procedureAt : ℕ → Procedure
  declarations : List Declaration

export Procedures (procedureAt declarations)

def comparing : Relation → Binary
  | .equal => .equal | .unequal => .unequal | .less => .less
  | .atMost => .atMost | .greater => .greater | .atLeast => .atLeast

def unaryOf : Operator → Option Unary
  | .sqrt => some .root | .abs => some .absolute
  | .first => some .first | .second => some .second
  | _ => none

def binaryOf : Operator → Option Binary
  | .div => some .quotient | .mod => some .residue
  | .min => some .least | .max => some .greatest
  | .monus => some .monus | .mkpair => some .paired | .power => some .power
  | .shiftLeft => some .shiftLeft | .shiftRight => some .shiftRight
  | .bitAnd => some .bitAnd | .bitXor => some .bitXor | .bitOr => some .bitOr
  | _ => none

def foldOf : Fold → Programs.Fold
  | .sum => .sum | .product => .product

def quantifierOf : Quantifier → Programs.Fold
  | .all => .all | .any => .any

section Reading

variable [Functions]

def readApply (op : Operator) (arguments : List Programs.Expr) : Programs.Expr :=
  match arguments with
  | [a] => (unaryOf op).elim (.apply (operate op) [a]) (.unary · a)
  | [a, b] => (binaryOf op).elim (.apply (operate op) [a, b]) (.binary · a b)
  | all => .apply (operate op) all

mutual

/-- `size` variables are in scope, with the indices of ranges. -/
def readExpr (size : ℕ) : Expr → Programs.Expr
  | .const n => .const n
  | .var x => .read x []
  | .neg a => .unary .opposite (readExpr size a)
  | .add a b => .binary .plus (readExpr size a) (readExpr size b)
  | .sub a b => .binary .minus (readExpr size a) (readExpr size b)
  | .mul a b => .binary .times (readExpr size a) (readExpr size b)
  | .pow a exponent => .binary .power (readExpr size a) (.const exponent)
  | .apply op arguments => readApply op (readExprs size arguments)
  | .choice test a b => .choice (readCondition size test) (readExpr size a) (readExpr size b)
  | .cell x indices => .read x (readExprs size indices)
  | .length x indices => .length x (readExprs size indices)
  | .bound outwards => .read (size - 1 - outwards : ℕ) []
  | .fold how low high body =>
    .fold (foldOf how) (readExpr size low) (readExpr size high) (readExpr (size + 1) body)
  | .promised r a => .promised (comparing r) (readExpr size a)
termination_by structural e => e

def readExprs (size : ℕ) : List Expr → List Programs.Expr
  | [] => []
  | e :: es => readExpr size e :: readExprs size es
termination_by structural es => es

def readCondition (size : ℕ) : Condition → Programs.Expr
  | .compare a r b => .binary (comparing r) (readExpr size a) (readExpr size b)
  | .not a => .choice (readCondition size a) (.const 0) (.const 1)
  | .and a b => .choice (readCondition size a) (readCondition size b) (.const 0)
  | .or a b => .choice (readCondition size a) (.const 1) (readCondition size b)
  | .implies a b => .choice (readCondition size a) (readCondition size b) (.const 1)
  | .truth b => .const b.toInt
  | .quantified q low high body =>
    .fold (quantifierOf q) (readExpr size low) (readExpr size high) (readCondition (size + 1) body)
  | .lists .. => .const 0
termination_by structural c => c

end

def readPlace (size : ℕ) (p : Site × Bool) : Place := ⟨p.1.1, readExprs size p.1.2, p.2⟩

def cellType : Option ℕ → Ty
  | some bits => .word bits
  | none => .integer

def localType (size : ℕ) (bits : Option ℕ) : Option (List Expr) → Ty
  | some lengths => lengths.foldr (fun length => .array (readExpr size length)) (cellType bits)
  | none => .stack

variable [Procedures]

/-- `own` is the number of its procedure. -/
def reading (own size : ℕ) : Source → Command
  | .dNothing => .nothing
  | .dSequence first rest => .sequence (reading own size first) (reading own size rest)
  | .dUpdate how p operands => .update how (readPlace size (p, true)) (readExprs size operands)
  | .dNegate p => .negate (readPlace size (p, true))
  | .dSwap p q => .swap (readPlace size (p, true)) (readPlace size (q, true))
  | .dPush pop p q => .push pop (readPlace size (p, true)) (readPlace size (q, true))
  | .dAssert c => .assert (readCondition size c)
  | .dLoop signed count body => .loop signed (readExpr size count) (reading own size body)
  | .dRange reversed low high body =>
    .range reversed (readExpr size low) (readExpr size high) (reading own (size + 1) body)
  | .dFrom entry first second exit =>
    .from (readCondition size entry) (reading own size first) (reading own size second)
      (readCondition size exit)
  | .dPlain c yes no => .plain (readCondition size c) (reading own size yes) (reading own size no)
  | .dJanus entry yes no exit =>
    .janus (readCondition size entry) (reading own size yes) (reading own size no)
      (readCondition size exit)
  | .dLocal bits lengths start body finish =>
    .local (localType size bits lengths) (start.map (readExpr size)) (reading own (size + 1) body)
      (finish.map (readExpr size))
  | .dWith setup body => .with (reading own size setup) (reading own size body)
  | .dCall uncall callee arguments =>
    .call uncall (bif callee.beq own then .member 0 else .earlier (procedureAt callee))
      (arguments.map (readPlace size))

def declaredAs (number : ℕ) (d : Declaration) : Procedure :=
  ⟨[(d.1, reading number d.1.length d.2)], 0⟩

/-- Each procedure is what its data say. A certificate shows this by conversion. -/
def Declared : Prop :=
  ∀ number d, declarations[number]? = some d → procedureAt number = declaredAs number d

end Reading

end RPP.Conditions
