import RPP.Syntax

/-!
# Expressions and functions as data

`RPP.Checker.Language` says what they stand for.
-/

namespace RPP.Checker

/-- What an expression can apply, besides the operations of a ring. -/
inductive Operator where
  | div | mod | sqrt | abs | min | max | monus | mkpair | first | second
  | call (function : ℕ)

/-- A different number for each operator, which is quick to compare. -/
def Operator.index : Operator → ℕ
  | .div => 0 | .mod => 1 | .sqrt => 2 | .abs => 3 | .min => 4 | .max => 5 | .monus => 6
  | .mkpair => 7 | .first => 8 | .second => 9
  | .call k => k + 10

instance : BEq Operator := ⟨fun f g => Nat.beq f.index g.index⟩

instance : LawfulBEq Operator where
  rfl := Nat.beq_refl _
  eq_of_beq {f g} same := by
    let ofIndex : ℕ → Operator
      | 0 => .div | 1 => .mod | 2 => .sqrt | 3 => .abs | 4 => .min | 5 => .max | 6 => .monus
      | 7 => .mkpair | 8 => .first | 9 => .second
      | k + 10 => .call k
    have back (f : Operator) : ofIndex f.index = f := by cases f <;> rfl
    rw [← back f, Nat.eq_of_beq_eq_true same, back]

/-- How two integers compare. -/
inductive Relation where
  | equal | unequal | less | atMost | greater | atLeast
  deriving BEq, ReflBEq, LawfulBEq

mutual

/-- An integer that depends on some variables. -/
inductive Expr where
  | const (value : ℤ)
  | var (index : ℕ)
  | neg (a : Expr)
  | add (a b : Expr)
  | sub (a b : Expr)
  | mul (a b : Expr)
  | pow (a : Expr) (exponent : ℕ)
  | apply (op : Operator) (arguments : Exprs)
  | choice (test : Condition) (a b : Expr)

/-- A list of expressions. -/
inductive Exprs where
  | end
  | more (first : Expr) (rest : Exprs)

/-- A test of expressions. -/
inductive Condition where
  | test (a : Expr) (r : Relation) (b : Expr)
  | testNot (a : Condition)
  | testAnd (a b : Condition)
  | testOr (a b : Condition)
  | testImplies (a b : Condition)

end

/-- In a `step`, the variable `previous` is the function's value at `on`. -/
inductive Function where
  | direct (body : Expr)
  | recursive (on previous : ℕ) (base step : Expr)

/-! ## Equality -/

mutual

/-- Whether two expressions are the same. -/
protected def Expr.beq (e other : Expr) : Bool :=
  match e with
  | .const c => match other with | .const c' => c == c' | _ => false
  | .var i => match other with | .var i' => Nat.beq i i' | _ => false
  | .neg a => match other with | .neg a' => a.beq a' | _ => false
  | .add a b => match other with | .add a' b' => a.beq a' && b.beq b' | _ => false
  | .sub a b => match other with | .sub a' b' => a.beq a' && b.beq b' | _ => false
  | .mul a b => match other with | .mul a' b' => a.beq a' && b.beq b' | _ => false
  | .pow a n => match other with | .pow a' n' => a.beq a' && Nat.beq n n' | _ => false
  | .apply op es => match other with | .apply op' es' => op == op' && es.beq es' | _ => false
  | .choice t a b =>
    match other with | .choice t' a' b' => t.beq t' && a.beq a' && b.beq b' | _ => false
termination_by structural e

/-- Whether two lists of expressions are the same. -/
protected def Exprs.beq (es other : Exprs) : Bool :=
  match es with
  | .end => match other with | .end => true | _ => false
  | .more e es => match other with | .more e' es' => e.beq e' && es.beq es' | _ => false
termination_by structural es

/-- Whether two conditions are the same. -/
protected def Condition.beq (t other : Condition) : Bool :=
  match t with
  | .test a r b =>
    match other with | .test a' r' b' => a.beq a' && r == r' && b.beq b' | _ => false
  | .testNot a => match other with | .testNot a' => a.beq a' | _ => false
  | .testAnd a b => match other with | .testAnd a' b' => a.beq a' && b.beq b' | _ => false
  | .testOr a b => match other with | .testOr a' b' => a.beq a' && b.beq b' | _ => false
  | .testImplies a b => match other with | .testImplies a' b' => a.beq a' && b.beq b' | _ => false
termination_by structural t

end

/-- Induction on the three kinds of expression at once. -/
theorem expr_mutual_ind {P : Expr → Prop} {Q : Exprs → Prop} {R : Condition → Prop}
    (const : ∀ c, P (.const c)) (var : ∀ i, P (.var i)) (neg : ∀ a, P a → P (.neg a))
    (add : ∀ a b, P a → P b → P (.add a b)) (sub : ∀ a b, P a → P b → P (.sub a b))
    (mul : ∀ a b, P a → P b → P (.mul a b)) (pow : ∀ a n, P a → P (.pow a n))
    (apply : ∀ op es, Q es → P (.apply op es))
    (choice : ∀ t a b, R t → P a → P b → P (.choice t a b))
    («end» : Q .end) (more : ∀ e es, P e → Q es → Q (.more e es))
    (test : ∀ a r b, P a → P b → R (.test a r b)) (testNot : ∀ a, R a → R (.testNot a))
    (testAnd : ∀ a b, R a → R b → R (.testAnd a b)) (testOr : ∀ a b, R a → R b → R (.testOr a b))
    (testImplies : ∀ a b, R a → R b → R (.testImplies a b)) :
    (∀ e, P e) ∧ (∀ es, Q es) ∧ ∀ t, R t :=
  ⟨@Expr.rec P Q R const var neg add sub mul pow apply choice «end» more test testNot testAnd
      testOr testImplies,
    @Exprs.rec P Q R const var neg add sub mul pow apply choice «end» more test testNot testAnd
      testOr testImplies,
    @Condition.rec P Q R const var neg add sub mul pow apply choice «end» more test testNot testAnd
      testOr testImplies⟩

private theorem beq_iff :
    (∀ e other : Expr, e.beq other ↔ e = other) ∧ (∀ es other : Exprs, es.beq other ↔ es = other) ∧
      ∀ t other : Condition, t.beq other ↔ t = other := by
  apply expr_mutual_ind <;> intros <;>
    (first | unfold Expr.beq | unfold Exprs.beq | unfold Condition.beq) <;> split <;>
    simp [*, and_assoc] <;> grind

instance : BEq Expr := ⟨Expr.beq⟩
instance : BEq Exprs := ⟨Exprs.beq⟩
instance : BEq Condition := ⟨Condition.beq⟩

instance : LawfulBEq Expr := { rfl := (beq_iff.1 _ _).2 rfl, eq_of_beq := (beq_iff.1 _ _).1 }
instance : LawfulBEq Exprs := { rfl := (beq_iff.2.1 _ _).2 rfl, eq_of_beq := (beq_iff.2.1 _ _).1 }
instance : LawfulBEq Condition :=
  { rfl := (beq_iff.2.2 _ _).2 rfl, eq_of_beq := (beq_iff.2.2 _ _).1 }

/-! ## Lists and variables -/

/-- The expressions of a list. -/
def listed : List Expr → Exprs
  | [] => .end
  | e :: es => .more e (listed es)

/-- How many expressions there are. -/
def count : Exprs → ℕ
  | .end => 0
  | .more _ es => count es + 1

mutual

/-- The variables from left to right, each as often as it occurs. -/
def exprReads : Expr → List ℕ
  | .const _ => []
  | .var x => [x]
  | .neg a | .pow a _ => exprReads a
  | .add a b | .sub a b | .mul a b => exprReads a ++ exprReads b
  | .apply _ arguments => exprsReads arguments
  | .choice test a b => conditionReads test ++ (exprReads a ++ exprReads b)
termination_by structural e => e

@[inherit_doc exprReads]
def exprsReads : Exprs → List ℕ
  | .end => []
  | .more e es => exprReads e ++ exprsReads es
termination_by structural es => es

@[inherit_doc exprReads]
def conditionReads : Condition → List ℕ
  | .test a _ b => exprReads a ++ exprReads b
  | .testNot a => conditionReads a
  | .testAnd a b | .testOr a b | .testImplies a b => conditionReads a ++ conditionReads b
termination_by structural test => test

end

end RPP.Checker
