import RPP.Operators
import RPP.Checker.Expr
import RPP.Checker.Graph
import RPP.Procedures.Exec

/-!
# The values that expressions and functions stand for

Each meaning unfolds to what a person would write in Lean, instances included. So the kernel can
compare a statement with its data by itself.
-/

namespace RPP.Checker

export Exec (Action get putAll zeros promising repeated separate through lending unchanged
  Procedure perform)

/-- The functions that expressions call by number. -/
class Bodies where
  bodies : List (List ℤ → ℤ)

/-- The terms, the functions and the procedures that statements refer to by number. -/
class Meanings where
  entries : Table Term
  callable : Bodies
  named : List Procedure

attribute [instance_reducible, instance] Meanings.callable

export Bodies (bodies)
export Meanings (entries callable named)

/-- Gives one variable another value. -/
def set {α : Type} (env : ℕ → α) (index : ℕ) (value : α) : ℕ → α :=
  fun i => if i = index then value else env i

/-- The variables are the positions in a list. -/
abbrev argument (values : List ℤ) : ℕ → ℤ := get values

/-- What a relation says. -/
def related (r : Relation) (a b : ℤ) : Prop :=
  match r with
  | .equal => a = b
  | .unequal => a ≠ b
  | .less => a < b
  | .atMost => a ≤ b
  | .greater => a > b
  | .atLeast => a ≥ b

instance related.decidable (r : Relation) (a b : ℤ) : Decidable (related r a b) :=
  match r with
  | .equal => inferInstanceAs (Decidable (a = b))
  | .unequal => inferInstanceAs (Decidable (a ≠ b))
  | .less => inferInstanceAs (Decidable (a < b))
  | .atMost => inferInstanceAs (Decidable (a ≤ b))
  | .greater => inferInstanceAs (Decidable (a > b))
  | .atLeast => inferInstanceAs (Decidable (a ≥ b))

/-- Whether a relation holds. -/
def relatedb (r : Relation) (a b : ℤ) : Bool := decide (related r a b)

@[simp] theorem relatedb_iff {r : Relation} {a b : ℤ} : relatedb r a b = true ↔ related r a b :=
  decide_eq_true_iff

/-- One quantifier for each item of a list. -/
def forAll {α : Type} : ℕ → (List α → Prop) → Prop
  | 0, P => P []
  | count + 1, P => ∀ x, forAll count fun rest => P (x :: rest)

theorem for_all_iff {α : Type} {count : ℕ} {P : List α → Prop} :
    forAll count P ↔ ∀ values, values.length = count → P values := by
  induction count generalizing P with
  | zero => simp [forAll]
  | succ count ih =>
    simp only [forAll, ih]
    refine ⟨?_, fun holds x rest long => holds _ (congrArg (· + 1) long)⟩
    rintro holds (_ | ⟨x, rest⟩) ⟨⟩
    exact holds x rest rfl

/-! ## Meaning -/

/-- The term with a number. -/
def term [Meanings] (r : Ref) : Term := termIn entries r

/-- `argument`, for the operands of a function. Of two sides the kernel unfolds an `abbrev` first,
and so it reads the data before it would start to compute what a statement applies. -/
abbrev operand (values : List ℤ) (i : ℕ) : ℤ :=
  match values[i]? with
  | some v => v
  | none => 0

/-- The function with a number. It is an `abbrev` for the same reason. -/
abbrev call [Bodies] (k : ℕ) (arguments : List ℤ) : ℤ :=
  match bodies[k]? with
  | some f => f arguments
  | none => 0

set_option allowUnsafeReducibility true in
attribute [semireducible] operand call

@[simp] theorem operand_eq (values : List ℤ) (i : ℕ) : operand values i = get values i := by
  rw [operand, Exec.get, List.getD_eq_getElem?_getD]
  cases values[i]? <;> rfl

/-- What an operator gives. A missing argument is 0. -/
def operate [Bodies] (op : Operator) (values : List ℤ) : ℤ :=
  let a := operand values 0
  let b := operand values 1
  match op with
  | .div => a / b
  | .mod => a % b
  | .sqrt => √a
  | .abs => a.natAbs
  | .min => min a b
  | .max => max a b
  | .monus => monus a b
  | .mkpair => Pair.mkpair a b
  | .first => (Pair.unpair a).1
  | .second => (Pair.unpair a).2
  | .call k => call k values

/-- The condition of an `if`, with the instance that Lean finds for it. -/
structure Decided where
  holds : Prop
  decision : Decidable holds

attribute [instance] Decided.decision

mutual

/-- The value of an expression. -/
def value [Bodies] (env : ℕ → ℤ) : Expr → ℤ
  | .const c => c
  | .var i => env i
  | .neg a => -value env a
  | .add a b => value env a + value env b
  | .sub a b => value env a - value env b
  | .mul a b => value env a * value env b
  | .pow a exponent => value env a ^ exponent
  | .apply op arguments => operate op (values env arguments)
  | .choice test a b => if (decided env test).holds then value env a else value env b
termination_by structural e => e

/-- The values of some expressions. -/
def values [Bodies] (env : ℕ → ℤ) : Exprs → List ℤ
  | .end => []
  | .more e es => value env e :: values env es
termination_by structural es => es

/-- What a condition says. Proofs use `passes`. -/
def decided [Bodies] (env : ℕ → ℤ) : Condition → Decided
  | .test a r b => ⟨related r (value env a) (value env b), inferInstance⟩
  | .testNot a => ⟨¬(decided env a).holds, inferInstance⟩
  | .testAnd a b => ⟨(decided env a).holds ∧ (decided env b).holds, inferInstance⟩
  | .testOr a b => ⟨(decided env a).holds ∨ (decided env b).holds, inferInstance⟩
  | .testImplies a b => ⟨(decided env a).holds → (decided env b).holds, inferInstance⟩
termination_by structural test => test

end

/-- Whether a condition holds. -/
def passes [Bodies] (env : ℕ → ℤ) (test : Condition) : Bool := decide (decided env test).holds

/-- A function reads a negative argument as 0. -/
def interpret [Bodies] (f : Function) (arguments : List ℤ) : ℤ :=
  let env i := max (argument arguments i) 0
  match f with
  | .direct body => value env body
  | .recursive on previous base step =>
    recurse (value (set env on 0) base) (fun n r => value (set (set env on n) previous r) step)
      (env on)

/-! ## Laws -/

section Laws

variable [Bodies] (env : ℕ → ℤ)

@[simp] theorem decided_holds (test : Condition) : (decided env test).holds ↔ passes env test :=
  decide_eq_true_iff.symm

theorem value_choice (test : Condition) (a b : Expr) :
    value env (.choice test a b) = if passes env test then value env a else value env b := by
  simp [value]

@[simp] theorem passes_test (a : Expr) (r : Relation) (b : Expr) :
    passes env (.test a r b) = relatedb r (value env a) (value env b) := rfl

@[simp] theorem passes_not (a : Condition) : passes env (.testNot a) = !passes env a := decide_not

@[simp] theorem passes_and (a b : Condition) :
    passes env (.testAnd a b) = (passes env a && passes env b) := Bool.decide_and ..

@[simp] theorem passes_or (a b : Condition) :
    passes env (.testOr a b) = (passes env a || passes env b) := Bool.decide_or ..

@[simp] theorem passes_implies (a b : Condition) :
    passes env (.testImplies a b) = (!passes env a || passes env b) := by
  rw [Bool.eq_iff_iff, ← decided_holds, decided]
  cases first : passes env a <;> simp [first]

@[simp] theorem count_values : ∀ es, (values env es).length = count es
  | .end => rfl
  | .more _ es => congrArg (· + 1) (count_values es)

@[simp] theorem values_listed (es : List Expr) : values env (listed es) = es.map (value env) := by
  induction es <;> simp [listed, values, *]

theorem reads_suffice (env' : ℕ → ℤ) :
    (∀ e, (∀ x ∈ exprReads e, env x = env' x) → value env e = value env' e) ∧
    (∀ es, (∀ x ∈ exprsReads es, env x = env' x) → values env es = values env' es) ∧
    ∀ test, (∀ x ∈ conditionReads test, env x = env' x) → passes env test = passes env' test := by
  apply expr_mutual_ind <;>
    simp +contextual [-List.mem_append, exprReads, exprsReads, conditionReads, value, values,
      List.forall_mem_append]

variable {env} {env' : ℕ → ℤ}

theorem value_agrees {e : Expr} (same : ∀ x ∈ exprReads e, env x = env' x) :
    value env e = value env' e := (reads_suffice env env').1 e same

theorem values_agree {es : Exprs} (same : ∀ x ∈ exprsReads es, env x = env' x) :
    values env es = values env' es := (reads_suffice env env').2.1 es same

end Laws

end RPP.Checker
