import RPP.Syntax

/-! # Claims with no run in them, as data

It follows `src/algebra/expr.rs`. -/

namespace RPP.Logic

/-- What is applied to a list of arguments. -/
inductive Operator where
  | div | mod | sqrt | abs | min | max | monus | mkpair | first | second
  | power | shiftLeft | shiftRight | bitAnd | bitXor | bitOr
  | call (function : ℕ)

/-- `= ≠ < ≤ > ≥`. -/
inductive Relation where
  | equal | unequal | less | atMost | greater | atLeast
  deriving BEq, ReflBEq, LawfulBEq

/-- `∑ ∏`. -/
inductive Fold where
  | sum | product
  deriving BEq, ReflBEq, LawfulBEq

/-- `∀ ∃`. -/
inductive Quantifier where
  | all | any
  deriving BEq, ReflBEq, LawfulBEq

/-- Equality of lists, and equality in any order. -/
inductive ListRelation where
  | same | permuted
  deriving BEq, ReflBEq, LawfulBEq

mutual
/-- `bound 0` is the index of the innermost range. The ends of a range do not see its index. -/
inductive Expr where
  | const (n : ℤ)
  | var (x : ℕ)
  | neg (a : Expr)
  | add (a b : Expr)
  | sub (a b : Expr)
  | mul (a b : Expr)
  | pow (a : Expr) (exponent : ℕ)
  | apply (op : Operator) (arguments : List Expr)
  | choice (test : Condition) (a b : Expr)
  | cell (x : ℕ) (indices : List Expr)
  | length (x : ℕ) (indices : List Expr)
  | bound (outwards : ℕ)
  | fold (how : Fold) (low high body : Expr)
  | promised (r : Relation) (a : Expr)

/-- What is true or false. -/
inductive Condition where
  | compare (a : Expr) (r : Relation) (b : Expr)
  | not (a : Condition)
  | and (a b : Condition)
  | or (a b : Condition)
  | implies (a b : Condition)
  | truth (b : Bool)
  | quantified (q : Quantifier) (low high : Expr) (body : Condition)
  | lists (r : ListRelation) (a b : ListExpr)

/-- A variable or a row of it, or a list that is written out. -/
inductive ListExpr where
  | of (x : ℕ) (indices : List Expr)
  | numbers (cells : List Expr)
  | rows (rows : List ListExpr)
end

/-! ## Induction -/

section
variable (P : Expr → Prop) (Q : Condition → Prop) (R : ListExpr → Prop)

/-- What is known of the parts of an expression. -/
def onExprParts : Expr → Prop
  | .const _ | .var _ | .bound _ => True
  | .neg a | .pow a _ | .promised _ a => P a
  | .add a b | .sub a b | .mul a b => P a ∧ P b
  | .apply _ parts | .cell _ parts | .length _ parts => ∀ a ∈ parts, P a
  | .choice test a b => Q test ∧ P a ∧ P b
  | .fold _ low high body => P low ∧ P high ∧ P body

/-- What is known of the parts of a condition. -/
def onConditionParts : Condition → Prop
  | .compare a _ b => P a ∧ P b
  | .not a => Q a
  | .and a b | .or a b | .implies a b => Q a ∧ Q b
  | .truth _ => True
  | .quantified _ low high body => P low ∧ P high ∧ Q body
  | .lists _ a b => R a ∧ R b

/-- What is known of the parts of a list. -/
def onListParts : ListExpr → Prop
  | .of _ parts | .numbers parts => ∀ a ∈ parts, P a
  | .rows rows => ∀ l ∈ rows, R l

variable {P Q R}

theorem syntax_ind (onExpr : ∀ e, onExprParts P Q e → P e)
    (onCondition : ∀ c, onConditionParts P Q R c → Q c) (onList : ∀ l, onListParts P R l → R l) :
    (∀ e, P e) ∧ (∀ c, Q c) ∧ ∀ l, R l := by
  refine ⟨fun e => ?_, fun c => ?_, fun l => ?_⟩
  case' refine_1 => apply @Expr.rec P Q R (∀ e ∈ ·, P e) (∀ l ∈ ·, R l) (t := e)
  case' refine_2 => apply @Condition.rec P Q R (∀ e ∈ ·, P e) (∀ l ∈ ·, R l) (t := c)
  case' refine_3 => apply @ListExpr.rec P Q R (∀ e ∈ ·, P e) (∀ l ∈ ·, R l) (t := l)
  iterate 3
    iterate 14 (intros; apply onExpr; dsimp only [onExprParts] <;> and_intros <;> assumption)
    iterate 8
      (intros; apply onCondition; dsimp only [onConditionParts] <;> and_intros <;> assumption)
    iterate 3 (intros; apply onList; assumption)
    iterate 2
      exact List.forall_mem_nil _
      exact fun _ _ first rest => List.forall_mem_cons.2 ⟨first, rest⟩
end

/-- Induction that does not enter a condition. -/
@[induction_eliminator]
theorem Expr.induct {motive : Expr → Prop} (const : ∀ n, motive (.const n))
    (var : ∀ x, motive (.var x)) (neg : ∀ a, motive a → motive (.neg a))
    (add : ∀ a b, motive a → motive b → motive (.add a b))
    (sub : ∀ a b, motive a → motive b → motive (.sub a b))
    (mul : ∀ a b, motive a → motive b → motive (.mul a b))
    (pow : ∀ a exponent, motive a → motive (.pow a exponent))
    (apply : ∀ op parts, (∀ a ∈ parts, motive a) → motive (.apply op parts))
    (choice : ∀ test a b, motive a → motive b → motive (.choice test a b))
    (cell : ∀ x parts, (∀ a ∈ parts, motive a) → motive (.cell x parts))
    (length : ∀ x parts, (∀ a ∈ parts, motive a) → motive (.length x parts))
    (bound : ∀ outwards, motive (.bound outwards))
    (fold : ∀ how a b e, motive a → motive b → motive e → motive (.fold how a b e))
    (promised : ∀ r a, motive a → motive (.promised r a)) (e : Expr) : motive e := by
  apply @Expr.rec motive (fun _ => True) (fun _ => True) (∀ e ∈ ·, motive e) (fun _ => True) const
    var neg add sub mul pow apply (fun _ _ _ _ => choice _ _ _) cell length bound fold promised
  case nil => exact List.forall_mem_nil _
  case cons => exact fun _ _ first rest => List.forall_mem_cons.2 ⟨first, rest⟩
  all_goals intros; trivial

/-- Induction that does not enter an expression. -/
@[induction_eliminator]
theorem Condition.induct {motive : Condition → Prop} (compare : ∀ a r b, motive (.compare a r b))
    (not : ∀ a, motive a → motive (.not a)) (and : ∀ a b, motive a → motive b → motive (.and a b))
    (or : ∀ a b, motive a → motive b → motive (.or a b))
    (implies : ∀ a b, motive a → motive b → motive (.implies a b)) (truth : ∀ b, motive (.truth b))
    (quantified : ∀ q low high body, motive body → motive (.quantified q low high body))
    (lists : ∀ r a b, motive (.lists r a b)) (c : Condition) : motive c := by
  apply @Condition.rec (fun _ => True) motive (fun _ => True) (fun _ => True) (fun _ => True) <;>
    intros <;> first | exact .intro | solve_by_elim

end RPP.Logic
