import RPP.Logic.Forms
import RPP.Programs.ClaimsProof

/-! # The meaning of claims

They are read as `Lenient` reads them, so each has a value.
`valueOf` and `asserts` compute to the very words in which a certificate prints them. -/

namespace RPP.Logic
open Programs

/-- The functions that `Operator.call` refers to by number. -/
class Functions where
  functionAt : ℕ → List ℤ → ℤ

export Functions (functionAt)

/-- What each variable holds. -/
abbrev Valuation := ℕ → Value

/-- The meaning of a relation. -/
def related (r : Relation) (a b : ℤ) : Prop :=
  match r with
  | .equal => a = b | .unequal => a ≠ b
  | .less => a < b | .atMost => a ≤ b | .greater => a > b | .atLeast => a ≥ b

/-- The same, as a test. -/
def relatedb (r : Relation) (a b : ℤ) : Bool :=
  match r with
  | .equal => a == b | .unequal => a != b
  | .less => a < b | .atMost => a ≤ b | .greater => a > b | .atLeast => a ≥ b

/-- The row or the cell at some indices. -/
def part (v : Value) (indices : List ℤ) : Value := indices.foldl row v

/-- `sum` or `product`. -/
def Fold.over : Fold → (low high : ℤ) → (ℤ → ℤ) → ℤ
  | .sum => Programs.sum
  | .product => Programs.product

/-- `allIn` or `anyIn`. -/
def Quantifier.over : Quantifier → (low high : ℤ) → (ℤ → Bool) → Bool
  | .all => allIn
  | .any => anyIn

/-- `isSame` or `isPermutation`. -/
def ListRelation.test : ListRelation → Value → Value → Bool
  | .same => isSame
  | .permuted => isPermutation

instance : ∀ r a b, Decidable (related r a b)
  | .equal, a, b => (inferInstance : Decidable (a = b))
  | .unequal, a, b => (inferInstance : Decidable (a ≠ b))
  | .less, a, b => (inferInstance : Decidable (a < b))
  | .atMost, a, b => (inferInstance : Decidable (a ≤ b))
  | .greater, a, b => (inferInstance : Decidable (a > b))
  | .atLeast, a, b => (inferInstance : Decidable (a ≥ b))

/-- A proposition that an `if` can test. -/
structure Decided where of ::
  holds : Prop
  [decision : Decidable holds]

attribute [instance] Decided.decision

/-- A quantifier, in the test of an `if`. -/
def Quantifier.decided (q : Quantifier) (low high : ℤ) (body : ℤ → Decided) : Decided :=
  match q with
  | .all => .of (∀ i, low ≤ i ∧ i < high → (body i).holds)
  | .any => .of (∃ i, (low ≤ i ∧ i < high) ∧ (body i).holds)

/-- A relation of lists, in the test of an `if`. -/
def ListRelation.decided (r : ListRelation) (a b : Value) : Decided :=
  match r with
  | .same => .of (a = b)
  | .permuted => .of (permutation a b)

/-- `List.getD`. Of two sides the kernel unfolds an `abbrev` first, and so it reads the data before
it would start to compute what a statement applies. -/
abbrev pick {α : Type} (l : List α) (i : ℕ) (absent : α) : α :=
  match l[i]? with
  | some a => a
  | none => absent

@[simp] theorem pick_eq {α : Type} (l : List α) (i : ℕ) (absent : α) :
    pick l i absent = l.getD i absent := by
  rw [pick, List.getD_eq_getElem?_getD]; cases l[i]? <;> rfl

/-- An argument of a function, as a certificate reads it. -/
abbrev operand (values : List ℤ) (i : ℕ) : ℤ := pick values i 0

variable [Functions]

/-- The meaning of an operator. An argument that is missing reads as 0. -/
def operate (op : Operator) (values : List ℤ) : ℤ :=
  let a := pick values 0 0
  let b := pick values 1 0
  match op with
  | .div => a / b | .mod => a % b
  | .sqrt => isqrt a | .abs => a.natAbs
  | .min => min a b | .max => max a b
  | .monus => monus a b
  | .mkpair => Pair.mkpair a b
  | .first => (Pair.unpair a).1 | .second => (Pair.unpair a).2
  | .power => power a b | .shiftLeft => shiftLeft a b | .shiftRight => shiftRight a b
  | .bitAnd => a &&& b | .bitXor => a ^^^ b | .bitOr => a ||| b
  | .call k => functionAt k values

mutual
/-- `bound` has the indices of the ranges around it, the innermost first. -/
def valueOf (v : Valuation) (bound : List ℤ) : Expr → ℤ
  | .const n => n
  | .var x => asNumber (v x)
  | .neg a => -valueOf v bound a
  | .add a b => valueOf v bound a + valueOf v bound b
  | .sub a b => valueOf v bound a - valueOf v bound b
  | .mul a b => valueOf v bound a * valueOf v bound b
  | .pow a exponent => valueOf v bound a ^ exponent
  | .apply op arguments => operate op (valuesOf v bound arguments)
  | .choice test a b =>
    if (decided v bound test).holds then valueOf v bound a else valueOf v bound b
  | .cell x indices => asNumber (part (v x) (valuesOf v bound indices))
  | .length x indices => len (part (v x) (valuesOf v bound indices))
  | .bound outwards => bound.getD outwards 0
  | .fold how low high body =>
    how.over (valueOf v bound low) (valueOf v bound high) fun i => valueOf v (i :: bound) body
  | .promised _ a => valueOf v bound a
termination_by structural e => e

/-- The test of an `if`, with the instance that Lean infers for it. -/
def decided (v : Valuation) (bound : List ℤ) : Condition → Decided
  | .compare a r b => .of (related r (valueOf v bound a) (valueOf v bound b))
  | .not a => .of ¬(decided v bound a).holds
  | .and a b => .of ((decided v bound a).holds ∧ (decided v bound b).holds)
  | .or a b => .of ((decided v bound a).holds ∨ (decided v bound b).holds)
  | .implies a b => .of ((decided v bound a).holds → (decided v bound b).holds)
  | .truth b => bif b then .of True else .of False
  | .quantified q low high body =>
    q.decided (valueOf v bound low) (valueOf v bound high) fun i => decided v (i :: bound) body
  | .lists r a b => r.decided (listOf v bound a) (listOf v bound b)
termination_by structural c => c

/-- The value of a list. -/
def listOf (v : Valuation) (bound : List ℤ) : ListExpr → Value
  | .of x indices => part (v x) (valuesOf v bound indices)
  | .numbers cells => numbers (valuesOf v bound cells)
  | .rows rows => .items (listsOf v bound rows)
termination_by structural l => l

/-- `List.map (valueOf v bound)`. -/
def valuesOf (v : Valuation) (bound : List ℤ) : List Expr → List ℤ
  | [] => []
  | e :: es => valueOf v bound e :: valuesOf v bound es
termination_by structural es => es

/-- `List.map (listOf v bound)`. -/
def listsOf (v : Valuation) (bound : List ℤ) : List ListExpr → List Value
  | [] => []
  | l :: ls => listOf v bound l :: listsOf v bound ls
termination_by structural ls => ls
end

@[simp] theorem valuesOf_eq (v : Valuation) (bound : List ℤ) (es : List Expr) :
    valuesOf v bound es = es.map (valueOf v bound) := by
  induction es with
  | nil => rfl
  | cons e _ ih => exact congrArg (valueOf v bound e :: ·) ih

@[simp] theorem listsOf_eq (v : Valuation) (bound : List ℤ) (ls : List ListExpr) :
    listsOf v bound ls = ls.map (listOf v bound) := by
  induction ls with
  | nil => rfl
  | cons l _ ih => exact congrArg (listOf v bound l :: ·) ih

/-- Whether a condition holds. -/
def truth (v : Valuation) (bound : List ℤ) : Condition → Bool
  | .compare a r b => relatedb r (valueOf v bound a) (valueOf v bound b)
  | .not a => !truth v bound a
  | .and a b => truth v bound a && truth v bound b
  | .or a b => truth v bound a || truth v bound b
  | .implies a b => !truth v bound a || truth v bound b
  | .truth b => b
  | .quantified q low high body =>
    q.over (valueOf v bound low) (valueOf v bound high) fun i => truth v (i :: bound) body
  | .lists r a b => r.test (listOf v bound a) (listOf v bound b)
termination_by structural c => c

/-- The same as `truth`, as a proposition. -/
def asserts (v : Valuation) (bound : List ℤ) : Condition → Prop
  | .compare a r b => related r (valueOf v bound a) (valueOf v bound b)
  | .not a => ¬asserts v bound a
  | .and a b => asserts v bound a ∧ asserts v bound b
  | .or a b => asserts v bound a ∨ asserts v bound b
  | .implies a b => asserts v bound a → asserts v bound b
  | .truth b => bif b then True else False
  | .quantified .all low high body =>
    ∀ i, valueOf v bound low ≤ i ∧ i < valueOf v bound high → asserts v (i :: bound) body
  | .quantified .any low high body =>
    ∃ i, (valueOf v bound low ≤ i ∧ i < valueOf v bound high) ∧ asserts v (i :: bound) body
  | .lists .same a b => listOf v bound a = listOf v bound b
  | .lists .permuted a b => permutation (listOf v bound a) (listOf v bound b)
termination_by structural c => c

/-! ## Functions as equations: `src/algebra/function.rs` -/

/-- The first two are a `primrec`, and the others a `function`. -/
inductive Definition where
  | direct (body : Expr)
  | recursive (on : ℕ) (base step : Expr)
  | formula (body : Expr)
  | member (on : ℕ) (members : List (List Expr × Expr)) (position : ℤ)

/-- Variable `i` holds the `i`th. -/
def holding (values : List Value) : Valuation := fun x => values.getD x (number 0)

/-- The value of a function's body. -/
def atValues (ns : List ℤ) (body : Expr) : ℤ := valueOf (holding (ns.map number)) [] body

/-- `n + k`, as a certificate prints it. -/
def ahead (n : ℤ) : ℕ → ℤ
  | 0 => n
  | k + 1 => n + (k + 1 : ℕ)

/-- The equations of a recurrence on argument `on`. A step has further variables for the earlier
values of all members, the latest first. -/
def equationsOf (arguments : List ℤ) (on : ℕ) (members : List (List Expr × Expr)) : Equations :=
  fun earlier => members.map fun member =>
    (member.1.map (atValues (arguments.set on 0)), fun n =>
      let past := (List.range member.1.length).reverse.flatMap fun k =>
        (List.range members.length).map fun m : ℕ => earlier m (ahead n k)
      atValues (arguments.set on n ++ past) member.2)

/-- What the equations of a function with so many parameters define. -/
def defined (parameters : ℕ) (f : Definition) (given : List ℤ) : ℤ :=
  let arguments := (List.range parameters).map (given.getD · 0)
  let naturals := arguments.map (max · 0)
  match f with
  | .direct body => atValues naturals body
  | .recursive on base step =>
    recurse (atValues (naturals.set on 0) base)
      (fun n previous => atValues (naturals.set on n ++ [previous]) step) (naturals.getD on 0)
  | .formula body => atValues arguments body
  | .member on members position =>
    recurrence (equationsOf arguments on members) position (arguments.getD on 0)

/-- Each function is the one that its equations define. A certificate shows it by conversion. -/
def obeys (table : List (ℕ × Definition)) : Prop :=
  ∀ k parameters f, table[k]? = some (parameters, f) →
    ∀ given, functionAt k given = defined parameters f given

end RPP.Logic
