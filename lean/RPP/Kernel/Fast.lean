import Lean.Meta.Tactic.Simp.Main
import Lean.Meta.Eqns
import RPP.Kernel.Rules

/-!
# Fast forms

A checker is written plainly, and proved sound as it is written. The kernel would then spend most
of its time on instances, matchers and the encoding of recursion. So `optimise` derives for each
function a *fast form* without those, and a proof that the two are equal. Nothing here is trusted:
the kernel checks each proof.

- Instances, matchers and inline functions are unfolded down to recursors.
- Tests become `Bool` functions, by the equations of `Rules`.
- A recursive function becomes its own equation, `unrolled`.
- A large branch is closed over its variables, so that the kernel copies it only if it is taken.
-/

namespace RPP.Kernel

open Lean Meta

/-- For each function seen, the name of its fast form, if that is another term. -/
initialize fastForms : SimplePersistentEnvExtension (Name × Option Name) (NameMap (Option Name)) ←
  let add (known : NameMap (Option Name)) entry := known.insert entry.1 entry.2
  registerSimplePersistentEnvExtension {
    addEntryFn := add, addImportedFn := mkStateFromImportedEntries add {}, asyncMode := .local }

structure Setting where
  /-- Fast forms are declared under this name. -/
  home : Name
  /-- What stands for each function of the recursion that is being unrolled. -/
  recursive : NameMap Simp.Result := {}

abbrev Optimiser := ReaderT Setting <| MonadCacheT ExprStructEq Simp.Result MetaM

/-- No run in the kernel goes this deep. One that did would go on with the plain function. -/
def unrollingDepth : Nat := 1000000000

/-- A branch of more nodes than this is worth the step that closing it costs. -/
def largeBranch : Nat := 24

def rewrite? (e : Expr) (rule : Name) : MetaM (Option Simp.Result) := withNewMCtxDepth do
  let proof ← mkConstWithFreshMVarLevels rule
  let (unknowns, _, equation) ← forallMetaTelescope (← inferType proof)
  unless ← withReducibleAndInstances (isDefEq equation.appFn!.appArg! e) do return none
  let proof ← instantiateMVars (mkAppN proof unknowns)
  if proof.hasMVar then return none
  return some { expr := ← instantiateMVars equation.appArg!, proof? := proof }

def isInlined (name : Name) : MetaM Bool := do
  let env ← getEnv
  if ← isRecursiveDefinition name then return false
  return isAuxRecursor env name || isSparseCasesOn env name || isMatcherCore env name
    || env.isProjectionFn name || Compiler.hasInlineAttribute env name
    || Compiler.hasMacroInlineAttribute env name || (← isReducible name)

/-- Closed lists and trees hold no work, and can be huge. -/
def isData (e : Expr) : MetaM Bool := do
  let some (.ctorInfo constructor) := e.getAppFn.constName?.bind (← getEnv).find? | return false
  return !e.hasFVar && (← getConstInfoInduct constructor.induct).isRec

/-- Whether the value of `function` has a type that does not depend on its next argument. -/
def takesAnyArgument (function : Expr) : MetaM Bool :=
  return (← whnfD (← Core.betaReduce (← inferType function))).isArrow

/-- A matcher leaves redexes in the types of binders, which the kernel would copy at each call. -/
def plainBinders : Expr → MetaM Expr
  | .lam name type body info => return .lam name (← Core.betaReduce type) (← plainBinders body) info
  | e => pure e

/-- `e` as a closed function applied to its variables. -/
def closedOver (e : Expr) : MetaM Expr := do
  let used ← (collectFVars {} e).addDependencies
  let variables := (← sortFVarIds used.fvarIds).map mkFVar
  if e.sizeWithoutSharing ≤ largeBranch + 4 * variables.size then return e
  return mkAppN (← mkLambdaFVars variables e) variables

def tupleType (types : Array Expr) : MetaM Expr :=
  types.foldrM (fun type rest => mkAppM ``PProd #[type, rest]) (.const ``Unit [])

def tuple (items : Array Expr) : MetaM Expr :=
  items.foldrM (fun item rest => mkAppM ``PProd.mk #[item, rest]) (.const ``Unit.unit [])

def component (index : Nat) (tuple : Expr) : Expr :=
  .proj ``PProd 0 (index.repeat (.proj ``PProd 1) tuple)

/-- Spells out what is proved. Otherwise the kernel would meet the difference between two forms
further out, among the arguments of an unrolled function, and might unroll that without end. -/
def pinned (e : Expr) (r : Simp.Result) : MetaM Simp.Result := do
  if r.expr == e && r.proof?.isNone then return r
  return { r with proof? := mkExpectedPropHint (← r.getProof) (← mkEq e r.expr) }

/-- From `a = b` to `view a = view b`. -/
def viewed (view : Expr → Expr) (a : Expr) (r : Simp.Result) : MetaM Simp.Result := do
  let proof? ← r.proof?.mapM fun proof => do
    let function ← withLocalDeclD `x (← inferType a) fun x => mkLambdaFVars #[x] (view x)
    mkCongrArg function proof
  return { expr := view r.expr, proof? }

/-- Declares a form of `e` under a name, and the proof that it is the same under `name.same`. -/
def named (name : Name) (levelParams : List Name) (e : Expr) (fast : Simp.Result) :
    MetaM Simp.Result := do
  let constant (name : Name) := Expr.const name (levelParams.map .param)
  addDecl <| .defnDecl {
    name, levelParams, type := ← inferType e, value := fast.expr, safety := .safe
    hints := .regular (getMaxHeight (← getEnv) fast.expr + 1) }
  addDecl <| .thmDecl {
    name := name ++ `same, levelParams, value := ← fast.getProof, type := ← mkEq e (constant name) }
  modifyEnv (fastForms.addEntry · (name, none))
  return { expr := constant name, proof? := constant (name ++ `same) }

def fastName (function : ConstantInfo) : Optimiser Name :=
  return (← read).home ++ function.name.eraseMacroScopes

def declare (function : ConstantInfo) (fast : Option Simp.Result) : Optimiser Unit := do
  let (name, levels) := (← fastName function, function.levelParams)
  if let some fast := fast then
    discard <| named name levels (.const function.name (levels.map .param)) fast
  modifyEnv (fastForms.addEntry · (function.name, fast.map fun _ => name))

mutual

/-- A term that is equal to `e` and that the kernel computes faster. -/
partial def optimise (e : Expr) : Optimiser Simp.Result := do
  if e.isFVar || e.isRawNatLit then return { expr := e }
  checkCache (e : ExprStructEq) fun _ => do
    if ← isData e <||> isProof e <||> isTypeFormer e then return { expr := e }
    let better ← match e.consumeMData with
      | e@(.lam ..) =>
        lambdaTelescope (← plainBinders e) fun xs body => do (← optimise body).addLambdas xs
      | e => optimiseCall e.getAppFn.consumeMData e.getAppArgs
    pinned e better

partial def optimiseCall (head : Expr) (arguments : Array Expr) : Optimiser Simp.Result := do
  match head with
  | .lam .. => optimise (head.beta arguments)
  | .letE name type value body nondep =>
    -- A join point is kept, since copies of it could double at each `if`.
    if nondep && value.isLambda then
      withArguments (← optimise (.lam name type body .default)) (#[value] ++ arguments)
    else optimise ((body.instantiate1 value).beta arguments)
  | .proj name index whole =>
    if let some field ← withReducibleAndInstances (project? whole index) then
      return ← optimise (field.beta arguments)
    let independent ← withLocalDeclD `x (← inferType whole) fun x =>
      return !(← inferType (.proj name index x)).containsFVar x.fvarId!
    let part ← if independent then optimise whole else pure { expr := whole }
    withArguments (← viewed (.proj name index) whole part) arguments
  | .const name levels => optimiseConstant name levels arguments
  | _ => withArguments { expr := head } arguments

partial def optimiseConstant (name : Name) (levels : List Level) (arguments : Array Expr) :
    Optimiser Simp.Result := do
  let head := Expr.const name levels
  if let some below := (← read).recursive.find? name then return ← withArguments below arguments
  for rule in rules name do
    let arity := (← getConstInfo name).type.getForallArity
    if let some rewritten ← rewrite? (mkAppN head (arguments.take arity)) rule then
      let rewritten ← (arguments.drop arity).foldlM (Simp.mkCongrFun · ·) rewritten
      return ← rewritten.mkEqTrans (← optimise rewritten.expr)
  match ← getConstInfo name with
  | .recInfo recursor =>
    withArguments { expr := head } arguments (branches := recursor.numMinors > 1)
  | function@(.defnInfo _) =>
    if primitives.contains name then return ← withArguments { expr := head } arguments
    if ← isInlined name then
      let call ← withDiscriminants head arguments
      let body ← instantiateValueLevelParams function levels
      return ← call.mkEqTrans (← optimise (body.beta call.expr.getAppArgs))
    let some fast ← fastForm function | withArguments { expr := head } arguments
    withArguments { expr := .const fast levels, proof? := mkConst (fast ++ `same) levels } arguments
  | _ => withArguments { expr := head } arguments

/-- Inside a matcher with a wildcard, types depend on what is matched. So that goes first. -/
partial def withDiscriminants (head : Expr) (arguments : Array Expr) : Optimiser Simp.Result := do
  let some matcher ← getMatcherInfo? head.constName! | return { expr := mkAppN head arguments }
  let (first, after) := (matcher.getFirstDiscrPos, matcher.getFirstAltPos)
  let call ← withArguments { expr := mkAppN head (arguments.take first) }
    (arguments.extract first after)
  (arguments.drop after).foldlM (Simp.mkCongrFun · ·) call

/-- An argument on which later types depend stays as it is. -/
partial def withArguments (function : Simp.Result) (arguments : Array Expr) (branches := false) :
    Optimiser Simp.Result :=
  arguments.foldlM (init := function) fun function argument => do
    unless ← takesAnyArgument function.expr do
      return ← Simp.mkCongrFun function (← Core.betaReduce argument)
    let better ← optimise argument
    unless branches do return ← Simp.mkCongr function better
    Simp.mkCongr function (← pinned argument { better with expr := ← closedOver better.expr })

/-- The name of a function's fast form, which is derived when it is first asked for. -/
partial def fastForm (function : ConstantInfo) : Optimiser (Option Name) := do
  let known : Optimiser _ := return (fastForms.getState (← getEnv)).find? function.name
  if let some fast ← known then return fast
  if ← isData function.value! then return none
  if ← isRecursiveDefinition function.name then
    unroll (← function.all.toArray.mapM getConstInfo)
  else
    let fast ← afresh {} function.value!
    declare function (if fast.expr == function.value! then none else fast)
  return (← known).join

partial def afresh (recursive : NameMap Simp.Result) (e : Expr) : Optimiser Simp.Result := do
  let fast : MetaM _ := ((optimise e).run { ← read with recursive }).run
  fast

/-- Functions that call each other are unrolled as one tuple. The kernel caches a projection, so it
unrolls each level once, whatever the number of calls. -/
partial def unroll (group : Array ConstantInfo) : Optimiser Unit := do
  let functions := group.map fun f => Expr.const f.name (f.levelParams.map .param)
  let (start, type) := (← tuple functions, ← tupleType (group.map (·.type)))
  let (step, fixed) ← withLocalDeclD `below type fun below => do
    withLocalDeclD `same (← mkEq start below) fun same => do
      let mut recursive := {}
      for f in group, index in 0...* do
        let call ← viewed (component index) start { expr := below, proof? := same }
        recursive := recursive.insert f.name call
      let bodies ← functions.mapM fun f => do
        let equation ← equationOf f
        equation.mkEqTrans (← afresh recursive equation.expr)
      let all ← bodies.foldrM (init := { expr := .const ``Unit.unit [] }) fun body rest => do
        let pair := (← mkAppM ``PProd.mk #[body.expr, rest.expr]).appFn!.appFn!
        Simp.mkCongr (← Simp.mkCongr { expr := pair } body) rest
      return (← mkLambdaFVars #[below] all.expr, ← mkLambdaFVars #[below, same] (← all.getProof))
  let arguments := #[type, start, step]
  let level ← getLevel type
  let depth := mkRawNatLit unrollingDepth
  let whole : Simp.Result := {
    expr := mkAppN (.const ``unrolled [level]) (arguments.push depth)
    proof? := mkAppN (.const ``eq_unrolled [level]) (arguments ++ #[fixed, depth]) }
  let whole ← match group.toList with
    | first :: _ :: _ => named ((← fastName first) ++ `group) first.levelParams start whole
    | _ => pure whole
  for f in group, index in 0...* do declare f (← viewed (component index) start whole)

/-- That a recursive function equals its body. -/
partial def equationOf (function : Expr) : MetaM Simp.Result := do
  let some equation ← getUnfoldEqnFor? function.constName! | throwError "{function} has no equation"
  let proof := Expr.const equation function.constLevels!
  forallTelescope (← inferType proof) fun xs claim =>
    Simp.Result.addLambdas { expr := claim.appArg!, proof? := mkAppN proof xs } xs

end

/-- `optimise`, with the fast forms that are still missing declared under `home`. -/
def fast (home : Name) (e : Expr) : MetaM Simp.Result := ((optimise e).run { home }).run

end RPP.Kernel
