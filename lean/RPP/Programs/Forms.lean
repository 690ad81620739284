import RPP.Programs.Outcomes

/-! # The syntax of the whole language of procedures

It follows `src/program/procedure.rs`. A variable is its position in the state, from 0. -/

namespace RPP.Programs

/-- The operators of one operand. -/
inductive Unary where
  | opposite | root | absolute | first | second

/-- The operators of two operands. -/
inductive Binary where
  | plus | minus | times | quotient | residue | least | greatest | monus | paired
  | power | shiftLeft | shiftRight | bitAnd | bitXor | bitOr
  | equal | unequal | less | atMost | greater | atLeast

/-- `∑ ∏ ∀ ∃`. -/
inductive Fold where
  | sum | product | all | any

/-- A condition is an expression that gives 1 or 0, and `¬ ∧ ∨ →` are written with `choice`. -/
inductive Expr where
  | const (n : ℤ)
  | read (var : ℤ) (indices : List Expr)
  | length (var : ℤ) (indices : List Expr)
  | unary (op : Unary) (a : Expr)
  | binary (op : Binary) (a b : Expr)
  /-- A `function` or a `primrec`. -/
  | apply (f : List ℤ → ℤ) (arguments : List Expr)
  | choice (test yes no : Expr)
  /-- The index is a further variable of the body. -/
  | fold (how : Fold) (low high body : Expr)
  /-- `a`, which stands in this relation to 0. -/
  | promised (relation : Binary) (a : Expr)

/-- The type of a variable. -/
inductive Ty where
  | integer
  | word (bits : ℕ)
  | array (statedLength : Option Expr) (cell : Ty)
  | stack

/-- An index may read a place of its own statement only if that is not `changing`. -/
structure Place where
  var : ℤ
  indices : List Expr
  changing : Bool

/-- `+= -= ^= *= /= <<= >>=`. -/
inductive Operation where
  | increase | decrease | xor | multiply | divide | rotateLeft | rotateRight

mutual
/-- A statement. -/
inductive Command where
  | nothing
  | sequence (first rest : Command)
  /-- A second operand is a modulus. -/
  | update (how : Operation) (target : Place) (operands : List Expr)
  | negate (target : Place)
  | swap (a b : Place)
  | push (pop : Bool) (a stack : Place)
  | assert (test : Expr)
  | loop (signed : Bool) (count : Expr) (body : Command)
  | range (reversed : Bool) (low high : Expr) (body : Command)
  | from (entry : Expr) (first second : Command) (exit : Expr)
  | plain (test : Expr) (yes no : Command)
  | janus (entry : Expr) (yes no : Command) (exit : Expr)
  | local (t : Ty) (start : Option Expr) (body : Command) (finish : Option Expr)
  | with (setup body : Command)
  | call (uncall : Bool) (f : Callee) (arguments : List Place)

/-- What a call runs. -/
inductive Callee where
  | term (f : Term)
  | earlier (p : Procedure)
  /-- Of the caller's group. -/
  | member (position : ℤ)

/-- One of a group of procedures that call each other. Most are alone in theirs. -/
inductive Procedure where
  | procedure (group : List (List Ty × Command)) (position : ℤ)
end

@[induction_eliminator]
theorem Expr.induct {motive : Expr → Prop} (const : ∀ n, motive (.const n))
    (read : ∀ x indices, (∀ e ∈ indices, motive e) → motive (.read x indices))
    (length : ∀ x indices, (∀ e ∈ indices, motive e) → motive (.length x indices))
    (unary : ∀ op a, motive a → motive (.unary op a))
    (binary : ∀ op a b, motive a → motive b → motive (.binary op a b))
    (apply : ∀ f arguments, (∀ e ∈ arguments, motive e) → motive (.apply f arguments))
    (choice : ∀ c a b, motive c → motive a → motive b → motive (.choice c a b))
    (fold : ∀ how a b e, motive a → motive b → motive e → motive (.fold how a b e))
    (promised : ∀ r a, motive a → motive (.promised r a)) (e : Expr) : motive e :=
  Expr.rec (motive_2 := fun l => ∀ e ∈ l, motive e) const read length unary binary apply choice
    fold promised nofun (fun _ _ first rest => List.forall_mem_cons.2 ⟨first, rest⟩) e

/-- Induction that does not enter a callee. -/
@[induction_eliminator]
theorem Command.induct {motive : Command → Prop} (nothing : motive .nothing)
    (sequence : ∀ a b, motive a → motive b → motive (.sequence a b))
    (update : ∀ how target operands, motive (.update how target operands))
    (negate : ∀ target, motive (.negate target)) (swap : ∀ a b, motive (.swap a b))
    (push : ∀ pop a stack, motive (.push pop a stack)) (assert : ∀ test, motive (.assert test))
    (loop : ∀ signed count a, motive a → motive (.loop signed count a))
    (range : ∀ reversed low high a, motive a → motive (.range reversed low high a))
    («from» : ∀ entry a b exit, motive a → motive b → motive (.from entry a b exit))
    (plain : ∀ test a b, motive a → motive b → motive (.plain test a b))
    (janus : ∀ entry a b exit, motive a → motive b → motive (.janus entry a b exit))
    («local» : ∀ t start a finish, motive a → motive (.local t start a finish))
    («with» : ∀ a b, motive a → motive b → motive (.with a b))
    (call : ∀ uncall f arguments, motive (.call uncall f arguments)) (c : Command) : motive c := by
  apply Command.rec (motive_1 := motive) (motive_2 := fun _ => True) (motive_3 := fun _ => True)
    (motive_4 := fun _ => True) (motive_5 := fun _ => True) nothing sequence update negate swap push
    assert loop range «from» plain janus «local» «with» (fun _ _ _ _ => call _ _ _)
  all_goals intros; trivial

end RPP.Programs
