import RPP.Logic.Language
import RPP.Stack.Bounds

/-!
# What types tell of an expression

It follows `src/target/pisa/formulas.rs`, and `Survey` in `bounds.rs`.
-/

namespace RPP.Stack

open Logic (Expr Condition Operator Definition)

/-- The program's functions, by number, each with its count of parameters. -/
class Formulas where
  table : List (ℕ × Definition)

/-- Each function is what the table says. -/
class Formulas.Lawful [Logic.Functions] [Formulas] : Prop where
  obeyed : Logic.obeys Formulas.table

/-- No expression nests deeper, once its functions are written out. -/
def deepest : ℕ := 100000

variable [Formulas]

/-- What is written out where an operator is used. Variable `i` is argument `i`. -/
def formula (op : Operator) (arguments : ℕ) : Option Expr :=
  let a := Expr.var 0
  let b := Expr.var 1
  let ifLess (a b : Expr) := Expr.choice (.compare a .less b)
  match op with
  | .abs => ifLess a (.const 0) (.sub (.const 0) a) a
  | .min => ifLess a b a b
  | .max => ifLess a b b a
  | .monus => ifLess a b (.const 0) (.sub a b)
  | .mkpair => ifLess a b (.add (.mul b b) a) (.add (.add (.mul a a) a) b)
  | .call k =>
    match Formulas.table[k]? with
    | some (parameters, .formula body) => if parameters = arguments then body else none
    | _ => none
  | _ => none

/-- What is known of a variable before the run. -/
inductive Kind where
  | number (bounds : Bounds)
  /-- Its cells are words of so many bits, or integers. The outermost length is first. -/
  | list (bits : Option ℕ) (lengths : List Bounds)

structure Survey where
  variables : List Kind
  /-- Of the ranges around the expression, the innermost first. -/
  indices : List Bounds := []

namespace Survey

def ofArguments (arguments : List Bounds) : Survey := ⟨arguments.map .number, []⟩

def enter (known : Survey) (index : Bounds) : Survey := ⟨known.variables, index :: known.indices⟩

def boundsTo : (depth : ℕ) → Survey → Expr → Bounds
  | 0, _, _ => .just .all
  | depth + 1, known, e =>
    let of := boundsTo depth known
    match e with
    | .const n => .ofConstant n
    | .var x => match known.variables[x]? with | some (.number bounds) => bounds | _ => .just .all
    | .cell x _ =>
      match known.variables[x]? with | some (.list bits _) => .ofType bits | _ => .just .all
    | .length x indices =>
      match known.variables[x]? with
      | some (.list _ lengths) =>
        let bounds := lengths[indices.length]?.getD (.just .all)
        if indices.isEmpty then bounds else bounds.orZero
      | _ => .just .all
    | .bound outwards => known.indices[outwards]?.getD (.just .all)
    | .neg a => .combine (.corners (· - ·)) (.ofConstant 0) (of a)
    | .add a b => .combine (.corners (· + ·)) (of a) (of b)
    | .sub a b => .combine (.corners (· - ·)) (of a) (of b)
    | .mul a b => .combine .times (of a) (of b)
    | .pow a exponent => .combine .power (of a) (.ofConstant exponent)
    | .choice _ a b => .combine .hull (of a) (of b)
    | .promised _ a => of a
    | .fold .product .. => .just .all
    | .fold .sum low high body =>
      let index := Bounds.combine .between (of low) (of high)
      .combine (fun index each =>
          if index.isAll then .all else .times ⟨0, index.most - index.least + 1⟩ each)
        index (boundsTo depth (known.enter index) body)
    | .apply op arguments =>
      match formula op arguments.length with
      | some body => boundsTo depth (ofArguments (arguments.map of)) body
      | none =>
        match op, arguments with
        | .sqrt, [a] => ⟨(of a).any.root, (of a).usual.root⟩
        | op, [a, b] => .combine (.ofOperator op) (of a) (of b)
        | _, _ => .just .all
termination_by structural depth => depth

/-- Every value that the expression can have lies in these. -/
def bounds : Survey → Expr → Bounds := boundsTo deepest

/-- Of the index of a range. -/
def index (known : Survey) (low high : Expr) : Bounds :=
  .ofIndex (known.bounds low) (known.bounds high)

end Survey

def isSmallConstant : Expr → Bool
  | .const n => -128 ≤ n && n < 128
  | _ => false

mutual
/-- It has a power, or a product with no small constant as a factor. -/
def hasProduct : Expr → Bool
  | .const _ | .var _ | .bound _ => false
  | .pow .. => true
  | .mul a b => !(isSmallConstant a || isSmallConstant b) || hasProduct a || hasProduct b
  | .neg a | .promised _ a => hasProduct a
  | .add a b | .sub a b => hasProduct a || hasProduct b
  | .apply _ parts | .cell _ parts | .length _ parts => anyHasProduct parts
  | .choice test a b => testHasProduct test || hasProduct a || hasProduct b
  | .fold _ low high body => hasProduct low || hasProduct high || hasProduct body
termination_by structural e => e

def testHasProduct : Condition → Bool
  | .truth _ | .lists .. => false
  | .compare a _ b => hasProduct a || hasProduct b
  | .not a => testHasProduct a
  | .and a b | .or a b | .implies a b => testHasProduct a || testHasProduct b
  | .quantified _ low high body => hasProduct low || hasProduct high || testHasProduct body
termination_by structural c => c

def anyHasProduct : List Expr → Bool
  | [] => false
  | e :: es => hasProduct e || anyHasProduct es
termination_by structural es => es
end

/-- A product that is reduced by a modulus gets all the words that it can need. -/
def Survey.isWideDividend (known : Survey) (e : Expr) : Bool :=
  hasProduct e && !(known.bounds e).any.isAll

/-- The terms of a sum, each with whether it is subtracted, before `later`. -/
def summands (negative : Bool) (later : List (Expr × Bool)) : Expr → List (Expr × Bool)
  | .add a b => summands negative (summands negative later b) a
  | .sub a b => summands negative (summands (!negative) later b) a
  | .neg a => summands (!negative) later a
  | .const n => if n = 0 then later else (.const n, negative) :: later
  | e => (e, negative) :: later
termination_by structural e => e

/-- What `+=` adds one by one. -/
def Survey.summands (known : Survey) (e : Expr) : List (Expr × Bool) :=
  if (known.bounds e).isExact then [(e, false)] else Stack.summands false [] e

end RPP.Stack
