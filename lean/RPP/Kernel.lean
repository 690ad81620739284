import Lean.Elab.Command
import Lean.Meta.Reduce
import RPP.Kernel.Data
import RPP.Kernel.Pieces

/-!
# Proofs that leave the work to the kernel

The elaborator would do the same work first, and far more slowly. If the claim is false, it is the
kernel that rejects the theorem. The kernel obeys `maxRecDepth` and `maxHeartbeats` too, so a
file that uses these must raise both.
-/

namespace RPP.Kernel

open Lean Meta Elab Term

def knownGoal (goal : Expr) : TermElabM Expr :=
  tryPostponeIfHasMVars goal "the claim is not known in full"

/-- The proof of a claim that is definitionally equal to the goal. -/
elab "unchecked% " proof:term:max : term <= goal => do
  let goal ← knownGoal goal
  return mkExpectedPropHint (← elabTermAndSynthesize proof none) goal

/-- Proves `a = b`, where the two are definitionally equal. -/
elab "converted%" : term <= goal => do
  let goal ← knownGoal goal
  let some (_, a, _) := goal.cleanupAnnotations.eq? | throwError "expected an equation"
  return mkExpectedPropHint (← mkEqRefl a) goal

/-- Proves `e = true`, or that `e` is some other data, by running the fast form of `e`. -/
elab "computed%" : term <= goal => do
  let goal ← knownGoal goal
  let some (type, e, result) := goal.cleanupAnnotations.eq? | throwError "expected `_ = true`"
  let faster ← fast (← mkAuxDeclName `fast) e
  let run := mkApp2 (.const ``eagerReduce [.zero]) (← mkEq faster.expr result) (← mkEqRefl result)
  return mkApp6 (.const ``Eq.trans [← getLevel type]) type e faster.expr result
    (← faster.getProof) run

/-- Proves `Passes test count` by running the fast form of the test, a few points at a time. -/
elab "enumerated%" : term <= goal => do
  let goal ← knownGoal goal
  let some (test, count) := goal.cleanupAnnotations.app2? ``Passes | throwError "expected `Passes`"
  running test count

/-- The value of `e`, as data. The kernel's cache ends with each declaration, so it would compute
`e` again in each one that uses it. `computed%` proves the two equal. -/
elab "evaluated% " e:term : term <= type => do
  let type ← tryPostponeIfHasMVars type "the type of the value is not known"
  let faster ← fast (← mkAuxDeclName `fast) (← elabTermAndSynthesize e type)
  stored type (← withTransparency .all (Meta.reduce faster.expr))

/-- Derives the fast forms of these functions and of all that they call, once for all importers. -/
elab "derive_fast " functions:ident+ : command =>
  let patient (options : Options) := maxRecDepth.set (maxHeartbeats.set options 0) 100000
  Command.withScope (fun scope => { scope with opts := patient scope.opts }) <|
    Command.liftTermElabM <| functions.forM fun function => do
      let function ← mkConstWithLevelParams (← realizeGlobalConstNoOverloadWithInfo function)
      discard <| fast (`Fast ++ (← getMainModule)) function

end RPP.Kernel
