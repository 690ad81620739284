import RPP.Kernel
import RPP.Checker.Graph

/-!
# The table of a certificate's terms

`entries% names shapes` is the `Table Term` whose entry `k`, counted from 1, has the `k`th shape.
One that is marked as named is the next of `names`. The table is stored as data, so a lookup costs
the kernel little, and `faithful_of` has it check that the entries have their shapes.

`evaluated%` would not do: it would unfold the names, the inverses and the rewirings.
-/

namespace RPP.Checker

open Lean (mkApp mkApp2 mkApp3 mkApp4 mkConst mkRawNatLit)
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

/-- `build (termIn entries) s`, unfolded as far as the terms that a person would write. -/
def quoteShape (entries : Table Lean.Expr) (s : Lean.Expr) : MetaM Lean.Expr := do
  let nothing := mkApp (mkConst ``Term.Id) (mkRawNatLit 0)
  let inverted (really : Bool) f := if really then mkApp (mkConst ``Term.inv) f else f
  let term (r : Lean.Expr) : MetaM Lean.Expr := do
    let some r := (← whnfD r).rawNatLit? | throwError "{r} is not a numeral"
    return (lookup entries (r / 2)).elim nothing (inverted (r % 2 == 1))
  let chain (join : Lean.Name) parts : MetaM Lean.Expr := do
    let first :: rest ← (← itemsOf parts).mapM term | return nothing
    return rest.foldl (mkApp2 (mkConst join)) first
  match_expr s with
  | Shape.sId n => return mkApp (mkConst ``Term.Id) n
  | Shape.sNe => return mkConst ``Term.Ne
  | Shape.sSu => return mkConst ``Term.Su
  | Shape.sPr => return mkConst ``Term.Pr
  | Shape.sSw => return mkConst ``Term.Sw
  | Shape.sCo parts => chain ``Term.Co parts
  | Shape.sPa parts => chain ``Term.Pa parts
  | Shape.sIt f => return mkApp (mkConst ``Term.It) (← term f)
  | Shape.sIf f g h => return mkApp3 (mkConst ``Term.If) (← term f) (← term g) (← term h)
  | Shape.sRewire back front =>
    return inverted (back.isConstOf ``true) (mkApp (mkConst ``rewire) front)
  | Shape.same _ f => term f
  | _ => throwError "{s} is not a shape"

/-- A table of terms, as a term. -/
def quoteTable (type : Lean.Expr) : Table Lean.Expr → Lean.Expr
  | .empty => mkApp (mkConst ``Table.empty) type
  | .leaf key value => mkApp3 (mkConst ``Table.leaf) type (mkRawNatLit key) value
  | .fork mask off on =>
    mkApp4 (mkConst ``Table.fork) type (mkRawNatLit mask) (quoteTable type off) (quoteTable type on)

/-- The table of the terms with these names and shapes. -/
elab "entries% " names:term:max shapes:term:max : term => do
  let listOf (type : Lean.Name) text :=
    elabTermAndSynthesize text (mkApp (.const ``List [.zero]) (mkConst type)) >>= (itemsOf ·)
  let mut names ← listOf ``Term names
  let mut entries : Table Lean.Expr := .empty
  for s in ← listOf ``Shape shapes, k in 1...* do
    match s.isAppOfArity ``Shape.same 2 && s.appFn!.appArg!.isConstOf ``true, names with
    | true, name :: rest => entries := store entries k name; names := rest
    | _, _ => entries := store entries k (← quoteShape entries s)
  let type := mkConst ``Term
  Kernel.stored (mkApp (mkConst ``Table) type) (quoteTable type entries)

end RPP.Checker
