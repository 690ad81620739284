import RPP.Conditions.Control

/-!
# Calls, by a contract or by the callee's statements

The twin of `src/prove/conditions/calls.rs`.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

/-- Its variables are the parameters at entry, and then those at the end. -/
structure Contract where
  subject : ℕ
  /-- Whether it is about an `uncall`. -/
  inverted : Bool
  requires : List Condition
  ensures : List Condition
  changes : List Bool

/-- The contract being proved has its measure, which must be below the `limit` at a call. -/
structure Lemmas where
  known : List (Contract × Option Expr)
  limit : Expr

/-- The statements of a procedure, by its number, the types in scope and the direction. -/
abbrev Statements := ℕ → List Ty → Bool → Source → Block

def Lemmas.about (given : Lemmas) (callee : ℕ) (backwards : Bool) :
    Option (Contract × Option Expr) :=
  given.known.find? fun l => l.1.subject == callee && l.1.inverted == backwards

def acceptAll : List Ty → Block
  | [], [] => pure []
  | t :: types, a :: arguments => do
    let a ← accept t a
    let rest ← acceptAll types arguments
    return a :: rest
  | _, _ => refuse

def inlined (statement : Statements) (callee : ℕ) (d : Declaration) (backwards : Bool) : Block :=
  fun arguments => do
  let results ← statement callee d.1 backwards d.2 arguments
  keep (arguments.map fun _ => true) arguments results

def falls (limit : Expr) (state : List Slot) : Option Expr → List Condition
  | some measure =>
    [.compare (.const 0) .atMost limit, .compare (inLogic state measure) .less limit]
  | none => []

def claimRequires (given : Lemmas) (l : Contract × Option Expr) (state : List Slot) :
    Builder Unit :=
  claim (l.1.requires.map (conditionInLogic state) ++ falls given.limit state l.2)

def byLemma (given : Lemmas) (l : Contract × Option Expr) : Block := fun arguments => do
  claimRequires given l arguments
  let results ← havoc l.1.changes arguments
  assume (l.1.ensures.map (conditionInLogic (arguments ++ results)))
  return results

/-- The results of `undo` are arguments of which the contract holds. -/
def againstLemma (given : Lemmas) (l : Contract × Option Expr) (undo : Block) : Block :=
  fun arguments => do
  let results ← undo arguments
  claimRequires given l results
  assume (l.1.ensures.map (conditionInLogic (results ++ arguments)))
  return results

def invoke [Procedures] (given : Lemmas) (statement : Statements) (callee : ℕ) (backwards : Bool) :
    Block := fun arguments =>
  match declarations[callee]? with
  | none => refuse
  | some d => do
    let arguments ← acceptAll d.1 arguments
    match ← nextNote with
    | .inline => inlined statement callee d backwards arguments
    | .byContract =>
      match given.about callee backwards, given.about callee false with
      | some l, _ => byLemma given l arguments
      | none, some l => againstLemma given l (inlined statement callee d true) arguments
      | none, none => refuse
    | _ => refuse

end RPP.Conditions
