import RPP.Conditions.Statements

/-!
# The goal of a contract or of a theorem

The twin of `src/prove/conditions/entry.rs`.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

inductive Input where
  | ofVariable (x : ℕ)
  | ofNumber (e : Expr)
  | ofNumbers (cells : List Expr)

/-- Its variables are the parameters, and then all the results of each run in turn. -/
inductive ScriptStep where
  | given (c : Condition)
  | run (backwards : Bool) (callee : ℕ) (inputs : List Input)
  | show (c : Condition)

def unguarded (cited : List Contract) : List (Contract × Option Expr) := cited.map (·, none)

def argument (state : List Slot) : Input → Builder Slot
  | .ofVariable x => do
    require (inScope state x)
    return slotAt state x
  | .ofNumber e => do
    let a ← declare integerKind
    assume [a.cell [] ≐ inLogic state e]
    return a
  | .ofNumbers cells => do
    let a ← declare ⟨none, 1, false⟩
    assume [.lists .same (.of a.now []) (.numbers (cells.map (inLogic state)))]
    return a

variable [Functions] [Procedures]

def ofContract (fuel : ℕ) (cited : List Contract) (l : Contract) (measure : Expr) : Builder Unit :=
  match declarations[l.subject]? with
  | none => refuse
  | some d => do
    let parameters ← each parameter d.1
    assume (l.requires.map (conditionInLogic parameters))
    let limit ← name (inLogic parameters measure)
    let given : Lemmas := ⟨(l, some measure) :: unguarded cited, limit⟩
    let results ← inlined (statement given fuel) l.subject d l.inverted parameters
    require (parameters.map (·.kind) == d.1.map kindOf)
    let results ← keep l.changes parameters results
    claim (l.ensures.map (conditionInLogic (parameters ++ results)))

def follow (fuel : ℕ) (given : Lemmas) : List ScriptStep → List Slot → Builder Unit
  | [], _ => pure ()
  | .given c :: rest, state => do
    assume [conditionInLogic state c]
    follow fuel given rest state
  | .show c :: rest, state => do
    claim [conditionInLogic state c]
    follow fuel given rest state
  | .run backwards callee inputs :: rest, state => do
    let arguments ← each (argument state) inputs
    let results ← invoke given (statement given fuel) callee backwards arguments
    follow fuel given rest (state ++ results)

def ofScript (fuel : ℕ) (cited : List Contract) (types : List Ty) (steps : List ScriptStep) :
    Builder Unit := do
  let parameters ← each parameter types
  follow fuel ⟨unguarded cited, .const 0⟩ steps parameters

end RPP.Conditions
