import RPP.Programs.Execution

/-! # The words in which certificates state contracts, theorems about lists, and functions

An array is a `List ℤ`, and so is a stack, from its bottom. A matrix is a `List (List ℤ)`. Lean
takes either for a `Value` where one is due. -/

namespace RPP.Programs

/-! ## Runs -/

/-- On these arguments the procedure ends, keeps every promise, and gives those results. It does
not if an argument is not of its parameter's type. -/
def runs (p : Procedure) (arguments results : List Value) : Prop :=
  ∃ fuel, exec fuel p arguments = .done results

/-- The same, for `uncall p`. -/
def runsBack (p : Procedure) (arguments results : List Value) : Prop :=
  ∃ fuel, unexec fuel p arguments = .done results

/-! ## Values -/

/-- A list as a value. -/
def rows {α : Type} (each : α → Value) (l : List α) : Value := .items (l.map each)

/-- An array or a stack as a value. -/
@[coe] def numbers (l : List ℤ) : Value := rows number l

/-- A matrix as a value. -/
@[coe] def table (m : List (List ℤ)) : Value := rows numbers m

instance : Coe (List ℤ) Value := ⟨numbers⟩
instance : Coe (List (List ℤ)) Value := ⟨table⟩

/-- A number has none. -/
def items : Value → List Value
  | .items l => l
  | .number _ => []

/-- A list reads as 0. -/
def asNumber : Value → ℤ
  | .number n => n
  | .items _ => 0

/-- `v[i]`, as a list. It is empty out of range. -/
def row (v : Value) (i : ℤ) : Value := match item (items v) i with | .done r => r | _ => .items []

/-- `v[i]`, as a number. It is 0 out of range. -/
def cell (v : Value) (i : ℤ) : ℤ := asNumber (row v i)

/-- How many items it has. -/
def len (v : Value) : ℤ := (items v).length

/-- They have the same items, in any order. -/
def permutation (a b : Value) : Prop := (items a).Perm (items b)

/-! ## Types -/

/-- The value is of the type. The rows of an array are equally long. -/
def is (t : Ty) (v : Value) : Prop := fits t v = true

export Ty (integer word)

/-- `a[]`. -/
def anyLength (cell : Ty) : Ty := .array none cell

/-- `a[length]`. -/
def ofLength (length : ℤ) (cell : Ty) : Ty := .array (some (.const length)) cell

/-! ## Expressions -/

/-- `low..high`, without `high`. -/
def span (low high : ℤ) : List ℤ := (List.range' 0 (high - low).toNat).map fun k : ℕ => low + k

/-- `∑ i in low..high, f i`. -/
def sum (low high : ℤ) (f : ℤ → ℤ) : ℤ := ((span low high).map f).sum

/-- `∏ i in low..high, f i`. -/
def product (low high : ℤ) (f : ℤ → ℤ) : ℤ := ((span low high).map f).foldr (· * ·) 1

/-- The sum over a range, without its upper end. The body binds as a product does. -/
scoped macro "∑ " i:ident " in " low:term ".." high:term ", " body:term:67 : term =>
  `(sum $low $high fun $i => $body)

/-- The product over a range, without its upper end. -/
scoped macro "∏ " i:ident " in " low:term ".." high:term ", " body:term:67 : term =>
  `(product $low $high fun $i => $body)

/-- Prints a sum as it is written. -/
@[scoped app_unexpander sum] def unexpandSum : Lean.PrettyPrinter.Unexpander
  | `($_ $low $high fun $i:ident => $body) => `(∑ $i in $low..$high, $body)
  | _ => throw ()

/-- Prints a product as it is written. -/
@[scoped app_unexpander product] def unexpandProduct : Lean.PrettyPrinter.Unexpander
  | `($_ $low $high fun $i:ident => $body) => `(∏ $i in $low..$high, $body)
  | _ => throw ()

/-- `∀` over a range, as a test. -/
def allIn (low high : ℤ) (test : ℤ → Bool) : Bool := (span low high).all test

/-- `∃` over a range, as a test. -/
def anyIn (low high : ℤ) (test : ℤ → Bool) : Bool := (span low high).any test

/-- Equality of lists, as a test. -/
def isSame (a b : Value) : Bool := a == b

/-- `permutation`, as a test. -/
def isPermutation (a b : Value) : Bool := (items a).isPerm (items b)

/-! ## Recursive functions -/

/-- Functions that recurse together. Each has `k` base cases, and a step that gives its value at
`n + k`. They are given the earlier values, by the member's position and the argument. -/
abbrev Equations := (earlier : ℤ → ℤ → ℤ) → List (List ℤ × (ℤ → ℤ))

/-- The value of a member, `age` arguments before the latest. -/
def atAge (history : List (List ℤ)) (age member : ℤ) : ℤ :=
  match item history age with | .done all => cell all member | _ => 0

/-- What one member's base cases and step give at `n`. -/
def nextValue (n : ℕ) (equation : List ℤ × (ℤ → ℤ)) : ℤ :=
  match equation.1[n]? with | some base => base | none => equation.2 (n - equation.1.length)

/-- The values of all members below `n`, the latest first. -/
def history (equations : Equations) : ℕ → List (List ℤ)
  | 0 => []
  | n + 1 =>
    let past := history equations n
    (equations fun member m => atAge past (n - 1 - m) member).map (nextValue n) :: past

/-- The value of a member at `n`, where a negative `n` reads as 0. -/
def recurrence (equations : Equations) (member n : ℤ) : ℤ :=
  atAge (history equations (n.toNat + 1)) 0 member

end RPP.Programs
