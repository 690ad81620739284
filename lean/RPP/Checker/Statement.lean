import RPP.Procedures.Source
import RPP.Checker.Code

/-!
# Statements as data, and the propositions that they stand for

`valid s` computes to the very proposition that a certificate prints, so nothing here has to be
trusted: the kernel compares the two.
-/

namespace RPP.Checker

/-- What a claim runs. Only the lemmas within a proof speak of blocks. -/
inductive Runner where
  | ofTerm (f : Ref)
  | ofBlock (number : ℕ)
  | ofProcedure (backwards : Bool) (number parameters : ℕ)

/-- A proposition as data. The `tail` of a run is the number of a list. -/
inductive Claim where
  | compare (a : Expr) (r : Relation) (b : Expr)
  | run (f : Runner) (inputs outputs : Exprs) (tail : Option ℕ)
  | arity (f : Ref) (r : Relation) (number : ℤ)
  | not (a : Claim)
  | both (a b : Claim)
  | either (a b : Claim)
  | implies (a b : Claim)
  | exists (index : ℕ) (body : Claim)

/-- A claim about all integers and lists. The premises include `0 ≤ n` for each natural `n`. -/
structure Statement where
  parameters : ℕ
  lists : ℕ
  premises : List Claim
  conclusion : Claim

/-- The list that ends both sides of a run. -/
def tailOf (tails : List (List ℤ)) : Option ℕ → List ℤ
  | some i => tails.getD i []
  | none => []

/-- Values past a procedure's parameters pass through. -/
def passing (P : Prop) : List ℤ → List ℤ → Prop
  | [], [] => P
  | X, Y => P ∧ X = Y

@[simp] theorem passing_iff {P : Prop} {X Y : List ℤ} : passing P X Y ↔ P ∧ X = Y := by
  unfold passing; split <;> simp

/-- The premises imply the conclusion. -/
def asClaim (s : Statement) : Claim := s.premises.foldr .implies s.conclusion

variable [Program] [Meanings]

/-- A run on `X` gives `Y`. -/
def gives (f : Runner) (X Y tail : List ℤ) : Prop :=
  match f with
  | .ofTerm f => ‹term f› (X ++ tail) = Y ++ tail
  | .ofBlock number => act (.block number) X = some Y
  | .ofProcedure backwards number n =>
    passing (perform backwards (procedureAt named number) (X.take n) = some (Y.take n))
      (X.drop n) (Y.drop n)

/-- What a claim says. -/
def asserts (tails : List (List ℤ)) (env : ℕ → ℤ) : Claim → Prop
  | .compare a r b => related r (value env a) (value env b)
  | .run f inputs outputs tail =>
    gives f (values env inputs) (values env outputs) (tailOf tails tail)
  | .arity f r number => related r (term f).arity number
  | .not a => ¬asserts tails env a
  | .both a b => asserts tails env a ∧ asserts tails env b
  | .either a b => asserts tails env a ∨ asserts tails env b
  | .implies a b => asserts tails env a → asserts tails env b
  | .exists index body => ∃ x, asserts tails (set env index x) body

/-- What a statement says of these values of its parameters. -/
def validAt (s : Statement) (arguments : List ℤ) : Prop :=
  forAll s.lists fun tails => asserts tails (argument arguments) (asClaim s)

/-- What a statement says. -/
def valid (s : Statement) : Prop := forAll s.parameters (validAt s)

end RPP.Checker
