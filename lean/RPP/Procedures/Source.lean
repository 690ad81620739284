import RPP.Checker.Language

/-!
# Procedures as data

Terms, functions and other procedures are numbers in it. `reading` computes to the very procedure
that a certificate prints, so nothing here has to be trusted: the kernel compares the two.
-/

namespace RPP.Exec

open Checker

/-- A `Command` as data. -/
inductive Source where
  | dNothing
  | dSequence (first rest : Source)
  | dUpdate (subtract : Bool) (target : ℕ) (amount : Expr)
  | dNegate (x : ℕ)
  | dSwap (x y : ℕ)
  | dLoop (signed : Bool) (count : Expr) (body : Source)
  | dPlain (test : Condition) (yes no : Source)
  | dJanus (entry : Condition) (yes no : Source) (exit : Condition)
  | dLocals (count : ℕ) (body : Source)
  | dWith (setup body : Source)
  | dCallTerm (uncall : Bool) (f : Ref) (arguments : List ℕ)
  | dCallProcedure (uncall : Bool) (number : ℕ) (arguments : List ℕ)

/-- A `Procedure` as data. Its calls are of earlier declarations, and `compiled` is its term. -/
structure Declaration where
  declaredWidth : ℕ
  declaredBody : Source
  compiled : Ref

/-- The procedure with a number. -/
def procedureAt (procedures : List Procedure) (number : ℕ) : Procedure :=
  match procedures[number]? with
  | some p => p
  | none => ⟨0, .nothing⟩

variable [Meanings] (procedures : List Procedure)

/-- What an expression stands for. -/
def exprReading (e : Expr) : Expression ℤ := ⟨exprReads e, fun env => value env e⟩

/-- What a condition stands for. -/
def conditionReading (test : Condition) : Expression Bool :=
  ⟨conditionReads test, fun env => passes env test⟩

/-- What a statement stands for. -/
def commandOf : Source → Command
  | .dNothing => .nothing
  | .dSequence first rest => .sequence (commandOf first) (commandOf rest)
  | .dUpdate subtract x e => .update subtract x (exprReading e)
  | .dNegate x => .negate x
  | .dSwap x y => .swap x y
  | .dLoop signed e body => .loop signed (exprReading e) (commandOf body)
  | .dPlain test yes no => .plain (conditionReading test) (commandOf yes) (commandOf no)
  | .dJanus entry yes no exit =>
    .janus (conditionReading entry) (commandOf yes) (commandOf no) (conditionReading exit)
  | .dLocals count body => .locals count (commandOf body)
  | .dWith setup body => .with (commandOf setup) (commandOf body)
  | .dCallTerm uncall f xs => .callTerm uncall (term f) xs
  | .dCallProcedure uncall number xs => .callProcedure uncall (procedureAt procedures number) xs

/-- What a declaration stands for. -/
def reading (d : Declaration) : Procedure := ⟨d.declaredWidth, commandOf procedures d.declaredBody⟩

/-- A certificate proves this by conversion, which stops at the name of each callee. -/
def declared (declarations : List Declaration) : Prop :=
  procedures = declarations.map (reading procedures)

variable {procedures} in
theorem declared_at {declarations : List Declaration} {number : ℕ} {d : Declaration}
    (same : declared procedures declarations) (found : declarations[number]? = some d) :
    procedureAt procedures number = reading procedures d := by
  have : procedures[number]? = some (reading procedures d) :=
    (congrArg (·[number]?) same).trans (by simp [found])
  rw [procedureAt, this]

end RPP.Exec

namespace RPP.Checker

export Exec (Source Declaration procedureAt commandOf reading declared)

end RPP.Checker
