import RPP.Logic.Binders
import RPP.Logic.Equality
import RPP.Logic.Language
import RPP.Logic.Laws

/-! # The rules, each of which gives a formula that is always true

It follows `src/prove/logic/rules.rs`. -/

namespace RPP.Logic
open Programs

/-- What a proof may add to its facts. -/
inductive Rule where
  | instance (c : Condition) (index : Expr)
  | witness (c : Condition)
  | unfold (e : Expr)
  | unfoldLists (c : Condition)
  | congruent (a b : Expr)
  | split (whole middle : Expr)
  | compute (e : Expr)
  | law (l : Law) (x y z : Expr)

local notation:50 a:51 " ≐ " b:51 => Condition.compare a Relation.equal b
local infixr:25 " ⟹ " => Condition.implies

/-- `low ≤ index ∧ index < high`. -/
def inRange (low high index : Expr) : Condition :=
  .and (.compare low .atMost index) (.compare index .less high)

/-- The result, if the test passes. -/
def provided {α : Type} (test : Bool) (result : Option α) : Option α :=
  bif test then result else none

/-! ## Lists -/

/-- The length of a list that is written out. -/
def writtenLength : ListExpr → Option ℕ
  | .of .. => none
  | .numbers cells => some cells.length
  | .rows rows => some rows.length

/-- The length of any list. -/
def lengthOf : ListExpr → Expr
  | .of x indices => .length x indices
  | .numbers cells => .const cells.length
  | .rows rows => .const rows.length

/-- How often a list of numbers has `value`. -/
def count (l : ListExpr) (value : Expr) : Expr :=
  let isIt item := Expr.choice (item ≐ value) (.const 1) (.const 0)
  match l with
  | .of x indices => .fold .sum (.const 0) (lengthOf l) (isIt (.cell x (indices ++ [.bound 0])))
  | .numbers cells => cells.foldr (fun item rest => .add (isIt item) rest) (.const 0)
  | .rows _ => .const 0

/-- A constant, or else the index of the innermost range. -/
def indexAt : Option ℕ → Expr
  | some k => .const k
  | none => .bound 0

section
variable (dimensions : List ℕ)

/-- How many indices lead to a number, at the least. -/
def depthOf : ListExpr → ℕ
  | .of x indices => dimensions.getD x 0 - indices.length
  | .numbers _ => 1
  | .rows _ => 2

/-- Two lists of numbers have `value` equally often. -/
def equallyOften (a b : ListExpr) (value : Expr) : Option Condition :=
  provided (depthOf dimensions a == 1 && depthOf dimensions b == 1)
    (some (count a value ≐ count b value))

/-- The cell or the row at `indexAt position`. -/
def itemOf (l : ListExpr) (position : Option ℕ) : Option (Expr ⊕ ListExpr) :=
  match l with
  | .of x indices =>
    let indices := indices ++ [indexAt position]
    some (if depthOf dimensions l = 1 then .inl (.cell x indices) else .inr (.of x indices))
  | .numbers cells => position.bind fun k => cells[k]?.map .inl
  | .rows rows => position.bind fun k => rows[k]?.map .inr

/-- They have the same item there. -/
def sameItems (a b : ListExpr) (position : Option ℕ) : Option Condition :=
  match itemOf dimensions a position, itemOf dimensions b position with
  | some (.inl a), some (.inl b) => some (a ≐ b)
  | some (.inr a), some (.inr b) => some (.lists .same a b)
  | _, _ => none

/-- They have the same item at each of these constants. -/
def sameAt (a b : ListExpr) : List ℕ → Option Condition
  | [] => some (.truth true)
  | k :: ks => (sameItems dimensions a b (some k)).bind fun c => (sameAt a b ks).map c.and

/-- They have the same items, if they are equally long. -/
def allItems (a b : ListExpr) : Option Condition :=
  match writtenLength a, writtenLength b with
  | none, none => (sameItems dimensions a b none).map (.quantified .all (.const 0) (lengthOf a))
  | some m, some n => sameAt dimensions a b (List.range (min m n))
  | some n, none | none, some n => sameAt dimensions a b (List.range n)

/-- What a relation of lists says of their lengths and items. -/
def unfoldLists (c : Condition) : Option Condition :=
  match c with
  | .lists .permuted a b => some (c ⟹ lengthOf a ≐ lengthOf b)
  | .lists .same a b =>
    provided (0 < depthOf dimensions a && 0 < depthOf dimensions b) <|
      (allItems dimensions a b).map fun items =>
        let meaning := Condition.and (lengthOf a ≐ lengthOf b) items
        .and (c ⟹ meaning) (meaning ⟹ c)
  | _ => none

/-! ## Quantifiers -/

/-- A quantifier at one index, or a permutation at one value. -/
def instanceOf (c : Condition) (index : Expr) : Option Condition :=
  match c with
  | .quantified .all low high body => some (c.and (inRange low high index) ⟹ body.at index)
  | .quantified .any low high body => some ((inRange low high index).and (body.at index) ⟹ c)
  | .lists .permuted a b => (equallyOften dimensions a b index).map c.implies
  | _ => none

/-- `new` is the first index that decides a quantifier, or a value that refutes a permutation. -/
def witness (c : Condition) (new : Expr) : Option Condition :=
  match c with
  | .quantified .all low high body =>
    some <| c.or <| (inRange low high new).and <|
      (body.at new).not.and (.quantified .all low new body)
  | .quantified .any low high body =>
    some <| c.not.or <| (inRange low high new).and <|
      (body.at new).and (.not (.quantified .any low new body))
  | .lists .permuted a b => (equallyOften dimensions a b new).map fun same => c.or same.not
  | _ => none
end

/-! ## Functions -/

/-- The expressions of its equations. -/
def bodies : Definition → List Expr
  | .direct body | .formula body => [body]
  | .recursive _ base step => [base, step]
  | .member _ members _ => members.flatMap fun member => member.2 :: member.1

/-- Argument `on` is at most `bound`. -/
def atMost (arguments : List Expr) (on bound : ℕ) : Condition :=
  .compare (arguments.getD on (.const 0)) .atMost (.const bound)

/-- Argument `on`, less some `places`. -/
def back (arguments : List Expr) (on places : ℕ) : Expr :=
  .sub (arguments.getD on (.const 0)) (.const places)

variable (table : List (ℕ × Definition))

/-- The members of a recurrence stand together in the table. -/
def standsAt (first parameters on : ℕ) (members : List (List Expr × Expr)) (m : ℕ) : Bool :=
  match table[first + m]? with
  | some (parameters', .member on' members' position) =>
    parameters' == parameters && on' == on && members' == members && position == m
  | _ => false

/-- The equations of function `k` at these arguments. -/
def equations (k : ℕ) (f : Definition) (arguments : List Expr) : Option Expr :=
  let naturals := arguments.map fun a => .apply .max [a, .const 0]
  let earlier k on places := Expr.apply (.call k) (arguments.set on (back arguments on places))
  match f with
  | .formula body => some (body.given arguments)
  | .direct body => some (body.given naturals)
  | .recursive on base step =>
    provided (on < arguments.length) <| some <|
      .choice (atMost arguments on 0) (base.given (naturals.set on (.const 0)))
        (step.given (naturals.set on (back arguments on 1) ++ [earlier k on 1]))
  | .member on members position =>
    let first := k - position.toNat
    let all := List.range members.length
    match item members position with
    | .done (bases, step) =>
      let past := (List.range' 1 bases.length).flatMap fun places =>
        all.map fun m => earlier (first + m) on places
      let base k := Expr.choice (atMost arguments on k)
        ((bases.getD k (.const 0)).given (arguments.set on (.const 0)))
      provided (on < arguments.length && all.all (standsAt table first arguments.length on members)
          && 0 < bases.length) <| some <|
        (List.range' 0 bases.length).foldr base
          (step.given (arguments.set on (back arguments on bases.length) ++ past))
    | _ => none

/-- What a call of function `k` equals. -/
def call (k : ℕ) (arguments : List Expr) : Option Expr :=
  table[k]?.bind fun (parameters, f) =>
    provided (parameters == arguments.length && allInScope (fun _ => true) nothing 0 (bodies f))
      (equations table k f arguments)

/-! ## Numbers -/

/-- `+` or `*`. -/
def joined : Fold → Expr → Expr → Expr
  | .sum => .add
  | .product => .mul

/-- The value of an empty range. -/
def neutral : Fold → ℤ
  | .sum => 0
  | .product => 1

/-- What is read out of range is 0. -/
def missing (e : Expr) (x : ℕ) (indices : List Expr) : Option Condition :=
  match indices.reverse with
  | last :: outer => some ((inRange (.const 0) (.length x outer.reverse) last).or (e ≐ .const 0))
  | [] => none

/-- What an expression that is no polynomial means. -/
def unfoldNumber (e : Expr) : Option Condition :=
  match e with
  | .choice test yes no => some (byCases e test yes no)
  | .promised _ a => some (e ≐ a)
  | .cell x indices => missing e x indices
  | .length x indices =>
    some (.and (.compare (.const 0) .atMost e) ((missing e x indices).getD (.truth true)))
  | .fold how low high body =>
    let last := high.sub (.const 1)
    some <| byCases e (.compare low .less high)
      (joined how (.fold how low last body) (body.at last)) (.const (neutral how))
  | .apply (.call k) arguments => (call table k arguments).map (e ≐ ·)
  | _ => none

/-- Two lists of operands are equal one by one. -/
def pairwise : List Expr → List Expr → Option Condition
  | [], [] => some (.truth true)
  | p :: ps, q :: qs => (pairwise ps qs).map (.and (p ≐ q))
  | _, _ => none

/-- What makes two expressions of one form equal. -/
def sameOperands : Expr → Expr → Option Condition
  | .apply f first, .apply g second => provided (f == g) (pairwise first second)
  | .cell x first, .cell y second | .length x first, .length y second =>
    provided (x == y) (pairwise first second)
  | .fold how low high p, .fold how' low' high' q =>
    provided (how == how') <| some <|
      .and (low ≐ low') (.and (high ≐ high') (.quantified .all low high (p ≐ q)))
  | _, _ => none

/-- A sum or a product is that of its two parts. -/
def splitAt (whole middle : Expr) : Option Condition :=
  match whole with
  | .fold how low high body =>
    some (.and (.compare low .atMost middle) (.compare middle .atMost high) ⟹
      whole ≐ joined how (.fold how low middle body) (.fold how middle high body))
  | _ => none

/-- The formula of a rule, where there are `n` variables. A witness is the next. -/
def formulaOf [Functions] (dimensions : List ℕ) (table : List (ℕ × Definition)) (n : ℕ) :
    Rule → Option Condition
  | .instance c index => provided (c.closed n && index.closed n) (instanceOf dimensions c index)
  | .witness c => provided (c.closed n) (witness dimensions c (.var n))
  | .unfold e => provided (e.closed n) (unfoldNumber table e)
  | .unfoldLists c => provided (c.closed n) (unfoldLists dimensions c)
  | .congruent a b => (sameOperands a b).map (· ⟹ a ≐ b)
  | .split whole middle => splitAt whole middle
  | .compute e =>
    provided (e.inScope nothing nothing 0) (some (e ≐ .const (valueOf (holding []) [] e)))
  | .law l x y z => some (lawAt l x y z)

/-- How many variables there are after a rule. -/
def variablesAfter (n : ℕ) : Rule → ℕ
  | .witness _ => n + 1
  | _ => n

end RPP.Logic
