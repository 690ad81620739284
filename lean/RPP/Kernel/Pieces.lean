import RPP.Kernel.Fast
import RPP.Kernel.Passes

/-!
# Many runs, a few at a time

The kernel remembers all that it computes for one theorem. So a test of many points is run in
pieces, each a theorem of its own.
-/

namespace RPP.Kernel

open Lean Meta

/-- The value of a closed number. -/
def evaluated (count : Expr) : MetaM Nat := do
  let value ← ofExceptKernelException (Kernel.whnf (← getEnv) {} (mkNatAdd count (toExpr 0)))
  value.rawNatLit?.getDM (throwError "{count} is no number")

/-- How many allocations one piece of a table should take, and how many points at most. -/
def piece : Nat × Nat := (3000000, 256)

/-- A proof of `Passes test count`, with a theorem for each piece. -/
def inPieces (test : Expr) (count : Nat) : MetaM Expr := do
  let passed (count : Nat) := mkApp2 (mkConst ``Passes) test (mkRawNatLit count)
  let yes := toExpr true
  let mut (proof, start, size) := (Expr.app (mkConst ``Passes.none) test, 0, 1)
  for _ in 0...count do
    if start = count then break
    size := min size (count - start)
    let points := #[mkRawNatLit start, mkRawNatLit size]
    let run ← mkEq (mkAppN (.app (mkConst ``passes) test) points) yes
    let ran := mkApp2 (mkConst ``eagerReduce [0]) run (← mkEqRefl yes)
    let name ← mkAuxDeclName (.mkSimple s!"from{start}")
    let before ← IO.getNumHeartbeats
    addDecl <| .thmDecl {
      name, levelParams := [], type := passed (start + size)
      value := mkApp5 (mkConst ``Passes.more) test points[0]! proof points[1]! ran }
    let spent := (← IO.getNumHeartbeats) - before
    (proof, start) := (mkConst name, start + size)
    size := (size * piece.1 / (spent + 1)).min (min (4 * size) piece.2) |>.max 1
  return proof

/-- A proof of `Passes test count`, by the fast form of the test. -/
def running (test count : Expr) : MetaM Expr := do
  let faster ← fast (← mkAuxDeclName `fast) (← Core.betaReduce test)
  let name ← mkAuxDeclName `test
  addDecl <| .defnDecl {
    name, levelParams := [], type := ← inferType test, value := faster.expr, hints := .abbrev
    safety := .safe }
  -- A piece must be checked at once, for its cost to be known.
  let passed ← withOptions (Elab.async.set · false) (inPieces (mkConst name) (← evaluated count))
  return mkApp5 (mkConst ``Passes.of_eq) test faster.expr count (← faster.getProof) passed

end RPP.Kernel
