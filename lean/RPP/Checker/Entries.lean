import RPP.Kernel
import RPP.Checker.Graph

/-!
# The table and the graph of a certificate's terms

`entries% names shapes` is the `Table Term` whose entry `k`, counted from 1, has the `k`th shape.
One that is marked as named is the next of `names`. The table is stored as data, so a lookup costs
the kernel little, and `faithful_of` has it check that the entries have their shapes.

`graph% shapes` is `graphOf shapes`, likewise stored and checked.

`evaluated%` would not do: it would unfold the names, the inverses and the rewirings, and take
minutes over a long chain.
-/

namespace RPP.Checker

open Lean (toExpr mkApp mkApp2 mkApp3 mkApp4 mkConst mkRawNatLit)
open Lean.Elab.Term (elabTermAndSynthesize)
open Lean.Meta

/-- The items of a closed list. -/
def itemsOf (list : Lean.Expr) : MetaM (List Lean.Expr) := do
  let mut items := #[]
  let mut rest ← whnfD list
  while rest.isAppOfArity ``List.cons 3 do
    items := items.push rest.appFn!.appArg!
    rest ← whnfD rest.appArg!
  return items.toList

/-- The items of a closed list of some type. -/
def listOf (type : Lean.Name) (text : Lean.Syntax) : Lean.Elab.TermElabM (List Lean.Expr) := do
  itemsOf (← elabTermAndSynthesize text (mkApp (.const ``List [.zero]) (mkConst type)))

/-- The shape that `data%` has made. -/
def readShape (s : Lean.Expr) : MetaM Shape := do
  let number (n : Lean.Expr) : MetaM ℕ := n.rawNatLit?.getDM (throwError "{n} is not a numeral")
  let numbers list : MetaM (List ℕ) := do (← itemsOf list).mapM number
  match_expr s with
  | Shape.sId n => return .sId (← number n)
  | Shape.sNe => return .sNe
  | Shape.sSu => return .sSu
  | Shape.sPr => return .sPr
  | Shape.sSw => return .sSw
  | Shape.sCo parts => return .sCo (← numbers parts)
  | Shape.sPa parts => return .sPa (← numbers parts)
  | Shape.sIt f => return .sIt (← number f)
  | Shape.sIf f g h => return .sIf (← number f) (← number g) (← number h)
  | Shape.sRewire back front => return .sRewire (back.isConstOf ``true) (← numbers front)
  | Shape.same named f => return .same (named.isConstOf ``true) (← number f)
  | _ => throwError "{s} is not a shape"

/-- With its numerals as the kernel has them, which spares it an instance for each. -/
def withRawNumerals (e : Lean.Expr) : Lean.Expr :=
  e.replace fun part => if part.isAppOfArity ``OfNat.ofNat 3 then part.appFn!.appArg! else none

/-- `build (termIn entries) s`, unfolded as far as the terms that a person would write. -/
def quoteShape (entries : Table Lean.Expr) (s : Shape) : Lean.Expr :=
  let identity (n : ℕ) := mkApp (mkConst ``Term.Id) (mkRawNatLit n)
  let inverted (really : Bool) f := if really then mkApp (mkConst ``Term.inv) f else f
  let term (r : ℕ) := (lookup entries (r / 2)).elim (identity 0) (inverted (r % 2 == 1))
  let chain (join : Lean.Name) : List ℕ → Lean.Expr
    | [] => identity 0
    | first :: rest => (rest.map term).foldl (mkApp2 (mkConst join)) (term first)
  match s with
  | .sId n => identity n
  | .sNe => mkConst ``Term.Ne
  | .sSu => mkConst ``Term.Su
  | .sPr => mkConst ``Term.Pr
  | .sSw => mkConst ``Term.Sw
  | .sCo parts => chain ``Term.Co parts
  | .sPa parts => chain ``Term.Pa parts
  | .sIt f => mkApp (mkConst ``Term.It) (term f)
  | .sIf f g h => mkApp3 (mkConst ``Term.If) (term f) (term g) (term h)
  | .sRewire back front =>
    inverted back (mkApp (mkConst ``rewire) (withRawNumerals (toExpr front)))
  | .same _ f => term f

/-- A table, as a term. -/
def quoteTable {α : Type} (type : Lean.Expr) (quote : α → Lean.Expr) : Table α → Lean.Expr
  | .empty => mkApp (mkConst ``Table.empty) type
  | .leaf key value => mkApp3 (mkConst ``Table.leaf) type (mkRawNatLit key) (quote value)
  | .fork mask off on => mkApp4 (mkConst ``Table.fork) type (mkRawNatLit mask)
    (quoteTable type quote off) (quoteTable type quote on)

/-- The table of the terms with these names and shapes. -/
elab "entries% " names:term:max shapes:term:max : term => do
  let mut names ← listOf ``Term names
  let mut entries : Table Lean.Expr := .empty
  for s in ← listOf ``Shape shapes, k in 1...* do
    match ← readShape s, names with
    | .same true _, name :: rest => entries := store entries k name; names := rest
    | s, _ => entries := store entries k (quoteShape entries s)
  let type := mkConst ``Term
  Kernel.stored (mkApp (mkConst ``Table) type) (quoteTable type id entries)

deriving instance Lean.ToExpr for Shape
deriving instance Lean.ToExpr for Node

/-- The graph of these shapes. -/
elab "graph% " shapes:term:max : term => do
  let g := graphOf (← (← listOf ``Shape shapes).mapM (readShape ·))
  let quote {α : Type} [Lean.ToExpr α] (table : Table α) :=
    quoteTable (Lean.toTypeExpr α) (withRawNumerals <| toExpr ·) table
  Kernel.stored (mkConst ``Graph) (mkApp2 (mkConst ``Graph.mk) (quote g.nodes) (quote g.byHash))

end RPP.Checker
