import Lean.Elab.SyntheticMVars
import RPP.Programs.Claims

/-!
# From what was checked to the statement as it is printed

A script is a straight line, in which each run has variables of its own for all its results. The
printed statement groups its conjunctions as the source does, binds only the results that it names,
and may write others out. `stated% checked` walks it beside the script and builds the proof. It
compares no claims: the kernel does that, and rejects a statement that says anything else.
-/

namespace RPP.Conditions

theorem Stated.cons {α : Type} (x y : α) (xs ys : List α) (first : x = y) (rest : xs = ys) :
    x :: xs = y :: ys := first ▸ rest ▸ rfl

namespace Stated

open Lean Meta

structure Fact where
  proof : Expr
  claim : Expr

/-- The state is what is known and not yet used, in the order of the statement. -/
abbrev Walk := StateRefT (List Fact) MetaM

def push (fact : Fact) : Walk Unit := modify (fact :: ·)

/-- The next fact, with its outermost connective exposed. -/
def pop : Walk Fact := do
  let fact :: rest ← get | throwError "the statement says more than was checked"
  set rest
  return { fact with claim := ← whnf fact.claim }

/-- The left half of a conjunction. The right half is kept for later. -/
def split? (fact : Fact) : Walk (Option Fact) := do
  let some (left, right) := fact.claim.and? | return none
  push ⟨mkApp3 (.const ``And.right []) left right fact.proof, right⟩
  return some ⟨mkApp3 (.const ``And.left []) left right fact.proof, left⟩

/-- The next fact that is not a conjunction. -/
partial def single : Walk Fact := do
  let fact ← pop
  let some left ← split? fact | return fact
  push left
  single

/-- The next result of a run. -/
def result : Walk Expr := do
  let fact ← pop
  let_expr Exists type body := fact.claim | throwError "the statement has too many results"
  let witness := mkApp3 (.const ``Exists.choose [.one]) type body fact.proof
  push ⟨mkApp3 (.const ``Exists.choose_spec [.one]) type body fact.proof, body.beta #[witness]⟩
  return witness

partial def itemsOf (list : Expr) : MetaM (List Expr) := do
  let_expr List.cons _ first rest := ← whnfCore list | return []
  return first :: (← itemsOf rest)

def isRun (e : Expr) : Bool :=
  e.isAppOfArity ``Programs.runs 3 || e.isAppOfArity ``Programs.runsBack 3

/-- An output that is just a bound variable names its result. For each other one, the script goes
on with an equation. -/
def run (goal : Expr) : Walk Expr := do
  let value := Expr.const ``Programs.Value []
  let outputs ← itemsOf goal.appArg!
  let results ← outputs.mapM fun _ => result
  let some ran ← split? (← pop) | throwError "the statement has a run that was not checked"
  let named ← (outputs.zip results).mapM fun (output, result) => do
    let .app _ (.mvar unknown) ← instantiateMVars output | return false
    unknown.assign result
    return true
  let equations ← (outputs.zip (results.zip named)).mapM fun (output, result, named) => do
    if named then return mkApp2 (.const ``Eq.refl [.one]) value output
    let equation := (← single).proof
    let_expr Programs.Value.number n := ← whnfR output | return equation
    return mkApp6 (.const ``congrArg [.one, .one]) Int.mkType value result n
      (.const ``Programs.Value.number []) equation
  let (list, nil) := (.app (.const ``List [.zero]) value, .app (.const ``List.nil [.zero]) value)
  let cons := mkApp3 (.const ``List.cons [.zero]) value
  let (xs, ys, same) := ((← itemsOf ran.claim.appArg!).zip (outputs.zip equations)).foldr
    (fun (x, y, first) (xs, ys, rest) =>
      (cons x xs, cons y ys, mkApp7 (.const ``Stated.cons []) value x y xs ys first rest))
    (nil, nil, mkApp2 (.const ``Eq.refl [.one]) list nil)
  return mkApp6 (.const ``Eq.subst [.one]) list goal.appFn! xs ys same ran.proof

/-- A tail of wires, which only the run of a term could use. -/
def isUnusedTail (type body : Expr) (fact : Fact) : MetaM Bool := do
  unless type.isAppOf ``List && !body.hasLooseBVars do return false
  let .forallE _ parameter _ _ := fact.claim | return true
  return !(← whnf parameter).isAppOf ``List

partial def prove (goal : Expr) : Walk Expr := do
  let goal := goal.cleanupAnnotations
  if isRun goal then return ← run goal
  if let some (left, right) := goal.and? then
    return mkApp4 (.const ``And.intro []) left right (← prove left) (← prove right)
  if let some (type, body) := goal.app2? ``Exists then
    if (body.find? isRun).isSome then
      let witness ← mkFreshExprMVar type
      return mkApp4 (.const ``Exists.intro [.one]) type body witness
        (← prove (body.beta #[witness]))
  let fact ← single
  let .forallE name type body info := goal | return fact.proof
  withLocalDecl name info type fun x => do
    if ← isUnusedTail type body fact then push fact
    else
      let .forallE _ _ rest _ := fact.claim | throwError "the statement has a premise too many"
      push ⟨.app fact.proof x, rest.instantiate1 x⟩
    mkLambdaFVars #[x] (← instantiateMVars (← prove (body.instantiate1 x)))

end Stated

open Lean Meta Elab Term in
/-- Proves a statement about procedures from the script or the contract that was checked for it. -/
elab "stated% " checked:term : term <= goal => do
  let goal ← tryPostponeIfHasMVars goal "the statement is not known in full"
  let checked ← elabTermAndSynthesize checked none
  let proof ← withTransparency .all <| (Stated.prove goal).run' [⟨checked, ← inferType checked⟩]
  return mkExpectedPropHint (← instantiateMVars proof) goal

end RPP.Conditions
