import RPP.Logic.Forms

/-! # The scope of a claim, and putting values for its variables

It follows `src/algebra/binders.rs`. -/

namespace RPP.Logic

section
variable (numbers lists : ℕ → Bool)

mutual
/-- It reads only these variables as `numbers` and as `lists`, within `depth` ranges. -/
def Expr.inScope (depth : ℕ) : Expr → Bool
  | .const _ => true
  | .var x => numbers x
  | .bound outwards => outwards < depth
  | .neg a | .pow a _ | .promised _ a => a.inScope depth
  | .add a b | .sub a b | .mul a b => a.inScope depth && b.inScope depth
  | .apply _ parts => allInScope depth parts
  | .cell x parts | .length x parts => lists x && allInScope depth parts
  | .choice test a b => test.inScope depth && a.inScope depth && b.inScope depth
  | .fold _ low high body => low.inScope depth && high.inScope depth && body.inScope (depth + 1)
termination_by structural e => e

@[inherit_doc Expr.inScope]
def Condition.inScope (depth : ℕ) : Condition → Bool
  | .truth _ => true
  | .compare a _ b => a.inScope depth && b.inScope depth
  | .not a => a.inScope depth
  | .and a b | .or a b | .implies a b => a.inScope depth && b.inScope depth
  | .quantified _ low high body =>
    low.inScope depth && high.inScope depth && body.inScope (depth + 1)
  | .lists _ a b => a.inScope depth && b.inScope depth
termination_by structural c => c

@[inherit_doc Expr.inScope]
def ListExpr.inScope (depth : ℕ) : ListExpr → Bool
  | .of x parts => lists x && allInScope depth parts
  | .numbers parts => allInScope depth parts
  | .rows rows => rowsInScope depth rows
termination_by structural l => l

/-- `List.all Expr.inScope`. -/
def allInScope (depth : ℕ) : List Expr → Bool
  | [] => true
  | e :: es => e.inScope depth && allInScope depth es
termination_by structural es => es

/-- `List.all ListExpr.inScope`. -/
def rowsInScope (depth : ℕ) : List ListExpr → Bool
  | [] => true
  | l :: ls => l.inScope depth && rowsInScope depth ls
termination_by structural ls => ls
end
end

section
variable (forVariable : ℕ → Expr) (forIndex : (depth outwards : ℕ) → Expr)

mutual
/-- Replaces each variable that is a number, and each index, within `depth` ranges. -/
def Expr.replaced (depth : ℕ) : Expr → Expr
  | .const n => .const n
  | .var x => forVariable x
  | .bound outwards => forIndex depth outwards
  | .neg a => .neg (a.replaced depth)
  | .add a b => .add (a.replaced depth) (b.replaced depth)
  | .sub a b => .sub (a.replaced depth) (b.replaced depth)
  | .mul a b => .mul (a.replaced depth) (b.replaced depth)
  | .pow a exponent => .pow (a.replaced depth) exponent
  | .apply op arguments => .apply op (allReplaced depth arguments)
  | .choice test a b => .choice (test.replaced depth) (a.replaced depth) (b.replaced depth)
  | .cell x indices => .cell x (allReplaced depth indices)
  | .length x indices => .length x (allReplaced depth indices)
  | .fold how low high body =>
    .fold how (low.replaced depth) (high.replaced depth) (body.replaced (depth + 1))
  | .promised r a => .promised r (a.replaced depth)
termination_by structural e => e

@[inherit_doc Expr.replaced]
def Condition.replaced (depth : ℕ) : Condition → Condition
  | .truth b => .truth b
  | .compare a r b => .compare (a.replaced depth) r (b.replaced depth)
  | .not a => .not (a.replaced depth)
  | .and a b => .and (a.replaced depth) (b.replaced depth)
  | .or a b => .or (a.replaced depth) (b.replaced depth)
  | .implies a b => .implies (a.replaced depth) (b.replaced depth)
  | .quantified q low high body =>
    .quantified q (low.replaced depth) (high.replaced depth) (body.replaced (depth + 1))
  | .lists r a b => .lists r (a.replaced depth) (b.replaced depth)
termination_by structural c => c

@[inherit_doc Expr.replaced]
def ListExpr.replaced (depth : ℕ) : ListExpr → ListExpr
  | .of x indices => .of x (allReplaced depth indices)
  | .numbers cells => .numbers (allReplaced depth cells)
  | .rows rows => .rows (rowsReplaced depth rows)
termination_by structural l => l

/-- `List.map Expr.replaced`. -/
def allReplaced (depth : ℕ) : List Expr → List Expr
  | [] => []
  | e :: es => e.replaced depth :: allReplaced depth es
termination_by structural es => es

/-- `List.map ListExpr.replaced`. -/
def rowsReplaced (depth : ℕ) : List ListExpr → List ListExpr
  | [] => []
  | l :: ls => l.replaced depth :: rowsReplaced depth ls
termination_by structural ls => ls
end
end

/-- The first `n` variables. -/
def below (n x : ℕ) : Bool := x < n

/-- No variable. -/
def nothing (_ : ℕ) : Bool := false

/-- It has only the first `n` variables, and each of its indices has its range. -/
def Expr.closed (n : ℕ) (e : Expr) : Bool := e.inScope (below n) (below n) 0

@[inherit_doc Expr.closed]
def Condition.closed (n : ℕ) (c : Condition) : Bool := c.inScope (below n) (below n) 0

/-- Puts `index` for the index of the outermost range. -/
def opening (index : Expr) (depth outwards : ℕ) : Expr :=
  if outwards = depth then index else .bound outwards

/-- The body of a range, at a closed index. -/
def Expr.at (body index : Expr) : Expr := body.replaced .var (opening index) 0

@[inherit_doc Expr.at]
def Condition.at (body : Condition) (index : Expr) : Condition :=
  body.replaced .var (opening index) 0

/-- The body of a function, at closed arguments. -/
def Expr.given (body : Expr) (arguments : List Expr) : Expr :=
  body.replaced (arguments.getD · (.const 0)) (fun _ => .bound) 0

end RPP.Logic
