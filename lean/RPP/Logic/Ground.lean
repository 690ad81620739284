import RPP.Checker.Formula
import RPP.Logic.Equality

/-! # Conditions as formulas over polynomials

Their variables stand for all that is no polynomial. It follows `src/prove/logic/ground.rs`. -/

namespace RPP.Logic
open Checker (Poly Formula)

/-- What a variable of the polynomials stands for. -/
structure Atom where
  /-- As it was first met. -/
  written : Expr ⊕ Condition
  /-- The same with no operands. -/
  form : Expr ⊕ Condition
  operands : List Poly

/-- It may add atoms, at the front. The number of each is how many come after it. -/
abbrev Naming := StateM (List Atom)

/-- It has this form and these operands. -/
def Atom.is (a : Atom) (form : Expr ⊕ Condition) (operands : List Poly) : Bool :=
  (match a.form, form with
    | .inl e, .inl f => e == f
    | .inr c, .inr d => c == d
    | _, _ => false) && Poly.beqList a.operands operands

/-- The number of the atom with this form and these operands. -/
def position (form : Expr ⊕ Condition) (operands : List Poly) : List Atom → Option ℕ
  | [] => none
  | a :: atoms => if a.is form operands then some atoms.length else position form operands atoms

/-- The variable of an atom, which is added if it is not there. -/
def named (whole form : Expr ⊕ Condition) (operands : List Poly) : Naming Poly := fun atoms =>
  match position form operands atoms with
  | some i => (.var i, atoms)
  | none => (.var atoms.length, ⟨whole, form, operands⟩ :: atoms)

mutual
/-- An expression as a polynomial. -/
def polyOf : Expr → Naming Poly
  | .const n => pure (.constant n)
  | .neg a => return (← polyOf a).neg
  | .add a b => return (← polyOf a).add (← polyOf b)
  | .sub a b => return (← polyOf a).sub (← polyOf b)
  | .mul a b => return (← polyOf a).mul (← polyOf b)
  | .pow a exponent => return (← polyOf a).pow exponent
  | .apply op parts => polysOf parts >>= named (.inl (.apply op parts)) (.inl (.apply op []))
  | .cell x parts => polysOf parts >>= named (.inl (.cell x parts)) (.inl (.cell x []))
  | .length x parts => polysOf parts >>= named (.inl (.length x parts)) (.inl (.length x []))
  | .fold how low high body => do
    named (.inl (.fold how low high body)) (.inl (.fold how (.const 0) (.const 0) body))
      [← polyOf low, ← polyOf high]
  | .var x => named (.inl (.var x)) (.inl (.var x)) []
  | .choice c a b => named (.inl (.choice c a b)) (.inl (.choice c a b)) []
  | .bound k => named (.inl (.bound k)) (.inl (.bound k)) []
  | .promised r a => named (.inl (.promised r a)) (.inl (.promised r a)) []
termination_by structural e => e

/-- The same, from left to right. -/
def polysOf : List Expr → Naming (List Poly)
  | [] => pure []
  | e :: es => return (← polyOf e) :: (← polysOf es)
termination_by structural es => es
end

/-- A relation between two polynomials, given their difference. -/
def comparison (r : Relation) (difference : Poly) : Formula :=
  match r with
  | .equal => .null difference
  | .unequal => .nonnull difference
  | .less => .negative difference
  | .atMost => .nonneg difference.neg
  | .greater => .positive difference
  | .atLeast => .nonneg difference

/-- The variable of a quantifier or a relation of lists is 0 if that holds, and otherwise -1. -/
def ground : Condition → Naming Formula
  | .truth b => pure (if b then .nonneg .nil else .falsehood)
  | .compare a r b => return comparison r ((← polyOf a).sub (← polyOf b))
  | .not a => return (← ground a).negated
  | .and a b => return .all [← ground a, ← ground b]
  | .or a b => return .any [← ground a, ← ground b]
  | .implies a b => return (← ground a).implies (← ground b)
  | .quantified q low high body => do
    let ends ← polysOf [low, high]
    return .nonneg (← named (.inr (.quantified q low high body))
      (.inr (.quantified q (.const 0) (.const 0) body)) ends)
  | .lists r a b => return .nonneg (← named (.inr (.lists r a b)) (.inr (.lists r a b)) [])
termination_by structural c => c

/-- The same, from left to right. -/
def groundAll : List Condition → Naming (List Formula)
  | [] => pure []
  | c :: cs => return (← ground c) :: (← groundAll cs)

/-- The formulas of some conditions, which share their atoms. -/
def formulasOf (conditions : List Condition) : List Formula := (groundAll conditions []).1

end RPP.Logic
