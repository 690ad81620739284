import Lean.Elab.Tactic.Basic
import RPP.Kernel
import RPP.Programs.Tables

/-! # `tabulated%`, which proves a statement by running it at every point

```
theorem twice : ∀ (x : ℤ), is (word 8) (number x) →
    ∃ y, runs complement [number x] [number y] ∧ runs complement [number y] [number x] :=
  tabulated% 2 [numbersIn 0 256]
```

It takes fuel for the runs, and for each parameter a domain that the premises keep it in:
`numbersIn low high`, without `high`, or `wordLists bits longest`. The witness of an `∃` is the
result of a run in its body. The kernel remembers all that it computes for one theorem, so the
points are checked a few at a time. -/

namespace RPP.Programs.Tables
open Lean Meta Elab

/-- The direction, procedure, arguments and results of a claim that is a run. -/
def asRun (claim : Lean.Expr) : Option (Array Lean.Expr) :=
  if claim.isAppOfArity ``runs 3 then some (#[toExpr false] ++ claim.getAppArgs)
  else if claim.isAppOfArity ``runsBack 3 then some (#[toExpr true] ++ claim.getAppArgs)
  else none

/-- The ends of `low ≤ i ∧ i < high`, where the ends do not mention `i`. -/
def asRange (i range : Lean.Expr) : Option (Lean.Expr × Lean.Expr) := do
  let (first, second) ← range.and?
  let (_, _, low, j) ← first.app4? ``LE.le
  let (_, _, k, high) ← second.app4? ``LT.lt
  guard (j == i && k == i && !i.occurs low && !i.occurs high)
  return (low, high)

/-- The variables of `∃` whose values are not known yet, and the values of the others. -/
abbrev Witnesses := Array (Lean.Expr × Option Lean.Expr)

/-- Learns witnesses from the fact that the list `found` is the list `written`. -/
def learn (known : Witnesses) (found written : Lean.Expr) : MetaM Witnesses := do
  let found := found.replace fun e => (known.find? (·.1 == e)).bind (·.2)
  let some (type, outputs) := written.listLit? | return known
  if known.any (·.1.occurs found) then return known
  let absent := if type.isConstOf ``Value then .app (mkConst ``number) (toExpr (0 : ℤ))
    else toExpr (0 : ℤ)
  let readers := [(``Value.number, ``asNumber), (``numbers, ``asNumbers), (``table, ``asTable)]
  outputs.zipIdx.foldlM (init := known) fun known (output, i) => do
    let item ← mkAppM ``nth #[found, toExpr i, absent]
    let (x, value) := match output.getAppFn.constName?.bind (readers.lookup ·) with
      | some reader => (output.appArg!, .app (mkConst reader) item)
      | none => (output, item)
    return known.map fun (y, old) => (y, if y == x then old <|> some value else old)

/-- Goes through the conjuncts of a claim in their order, for runs that give witnesses. -/
def witnesses (fuel : Lean.Expr) : (depth : ℕ) → List Lean.Expr → Witnesses → MetaM Witnesses
  | 0, _, known | _, [], known => return known
  | depth + 1, claim :: rest, known => do
    let claim := claim.cleanupAnnotations
    if let some (a, b) := claim.and? then return ← witnesses fuel depth (a :: b :: rest) known
    if let some (type, body) := claim.app2? ``Exists then
      return ← withLocalDeclD `x type fun x =>
        witnesses fuel depth (body.beta #[x] :: rest) (known.push (x, none))
    let known ← match asRun claim, claim.eq? with
      | some run, _ =>
        learn known (.app (mkConst ``results) (mkAppN (.app (mkConst ``perform) fuel) run.pop))
          run.back!
      | _, some (_, a, b) => do learn (← learn known a b) b a
      | _, _ => pure known
    witnesses fuel depth rest known

/-- A proof of `Decides claim _`, given how to make one for a part. -/
def connective (fuel : Lean.Expr) (part : Lean.Expr → MetaM Lean.Expr) (claim : Lean.Expr) :
    MetaM Lean.Expr := do
  let rule name (parts : Array Lean.Expr) : MetaM _ := do mkAppM name (← parts.mapM part)
  let over name i (ends : Lean.Expr × Lean.Expr) body : MetaM _ := do
    mkAppM name #[ends.1, ends.2, ← mkLambdaFVars #[i] (← part body)]
  if let some run := asRun claim then return mkAppN (.app (mkConst ``Decides.run) fuel) run
  if let .forallE name type body _ := claim then
    if claim.isArrow then return ← rule ``Decides.implies #[type, body]
    return ← withLocalDeclD name type fun i => do
      let some (range, body) := (body.instantiate1 i).arrow? | throwError "no range in {claim}"
      let some ends := asRange i range | throwError "no range in {claim}"
      over ``Decides.all i ends body
  match_expr claim with
  | And a b => rule ``Decides.and #[a, b]
  | Or a b => rule ``Decides.or #[a, b]
  | Not a => rule ``Decides.not #[a]
  | Eq _ a b => mkAppM ``Decides.eq #[a, b]
  | is t v => mkAppM ``Decides.is #[t, v]
  | permutation a b => mkAppM ``Decides.permutation #[a, b]
  | Exists type body =>
    withLocalDeclD `i type fun i => do
      if let some (_, some x) := (← witnesses fuel claim.sizeWithoutSharing [claim] #[])[0]? then
        return ← mkAppM ``Decides.witness #[x, ← mkLambdaFVars #[i] (← part (body.beta #[i]))]
      let some (range, body) := (body.beta #[i]).and? | throwError "no witness for {claim}"
      let some ends := asRange i range | throwError "no witness for {claim}"
      over ``Decides.any i ends body
  | _ => mkAppOptM ``Decides.test #[claim, none]

/-- A proof of `Decides claim _`, for a claim that nests less than `depth` deep. -/
def decider (fuel : Lean.Expr) : (depth : ℕ) → (claim : Lean.Expr) → MetaM Lean.Expr
  | 0, _ => throwMaxRecDepthAt .missing
  | depth + 1, claim => connective fuel (decider fuel depth) claim.cleanupAnnotations

/-- Shows from the premises that a parameter is inside its domain. -/
def inDomain (premises : Array Lean.Expr) (inside : Lean.Expr) : TermElabM Lean.Expr := do
  let mut goal := (← mkFreshExprSyntheticOpaqueMVar inside).mvarId!
  let proof := Lean.Expr.mvar goal
  for premise in ← premises.filterM fun h => return (← inferType h).isAppOf ``is do
    for rule in [``word_range, ``stated_length, ``len_nonneg, ``all_words] do
      if let some fact ← observing? (mkAppM rule #[premise]) then goal := (← goal.note `h fact).2
  let script ← if inside.appFn!.appArg!.isAppOf ``Words
    then `(tactic| exact ⟨by assumption, by omega⟩) else `(tactic| omega)
  discard <| Tactic.run goal (Tactic.withoutRecover (Tactic.evalTactic script))
  instantiateMVars proof

/-- The values that the premises leave a parameter. -/
declare_syntax_cat rpp_domain (behavior := symbol)

syntax &"numbersIn " term:max term:max : rpp_domain
syntax &"wordLists " num num : rpp_domain

/-- The proof that a domain is covered. -/
def covering : Syntax → TermElabM Lean.Expr
  | `(rpp_domain| numbersIn $low $high) => do
    Term.elabTermAndSynthesize (← `(Covers.span $low $high)) none
  | `(rpp_domain| wordLists $bits $longest) => do
    Term.elabTermAndSynthesize (← `(Covers.lists $bits $longest)) none
  | _ => throwUnsupportedSyntax

/-- A proof of `Tabulates _ _ _` for a statement whose parameters are kept in their domains. -/
def tabulation (fuel : Lean.Expr) (domains : Array Lean.Expr) (statement : Lean.Expr) :
    MetaM Lean.Expr :=
  forallBoundedTelescope statement domains.size fun parameters claim => do
    unless parameters.size = domains.size do throwError "there are more domains than parameters"
    let point ← mkAppM ``Tabulates.point #[← decider fuel (← MonadRecDepth.getMaxRecDepth) claim]
    (parameters.zip domains).foldrM (init := point) fun (x, covers) inner => do
      mkAppM ``Tabulates.parameter #[covers, ← mkLambdaFVars #[x] inner]

/-- Proves a statement by running it at every point of the domains, with so much fuel. -/
elab "tabulated% " fuel:num " [" domains:rpp_domain,* "]" : term <= statement => do
  let statement ← RPP.Kernel.knownGoal statement
  let domains ← domains.getElems.raw.mapM covering
  let tabulates ← tabulation (toExpr fuel.getNat) domains statement
  let_expr Tabulates count test _ := ← inferType tabulates | throwError "expected a table"
  let passed ← RPP.Kernel.running test count
  forallTelescope statement fun all _ => do
    let premises := all.drop domains.size
    let inside ← (all.zip domains).flatMapM fun (x, covers) => do
      return #[x, ← inDomain premises ((← inferType covers).appArg!.beta #[x])]
    mkLambdaFVars all (mkAppN (.app tabulates passed) (inside ++ premises))

derive_fast perform isYes trying nth gives results every either asTable listAt
  isPermutation cell len

end RPP.Programs.Tables
