import RPP.Conditions.Changes
import RPP.Conditions.Promises

/-!
# How a statement takes the values at its places, and puts others back

The twin of `src/prove/conditions/places.rs`.
-/

namespace RPP.Conditions

open Logic

/-- Those whose flag is set. -/
def masked {α : Type} : List Bool → List α → List α
  | flag :: mask, a :: l => bif flag then a :: masked mask l else masked mask l
  | _, _ => []

/-- `b` is a later value of the same variable. -/
def alike (a b : Slot) : Bool := a.withValue b == b

def namesOf (state : List Slot) : List Expr → Builder (List Expr) :=
  each fun e => name (inLogic state e)

def evaluate (state : List Slot) (changed : List Site) (es : List Expr) : Builder (List Expr) := do
  let names ← namesOf state es
  claim (allPromises state changed 0 es)
  return names

/-- Each expression that reads otherwise `after` still has the value of its name. -/
def sameValues (before after : List Slot) : List Expr → List Expr → List Condition
  | e :: es, name :: names =>
    bif inLogic before e == inLogic after e then sameValues before after es names
    else (inLogic after e ≐ name) :: sameValues before after es names
  | _, _ => []

def evaluateAgain (before after : List Slot) (changed : List Site) (es names : List Expr) :
    Builder Unit :=
  let again := allPromises after changed 0 es
  claim ((bif allPromises before changed 0 es == again then [] else again)
    ++ sameValues before after es names)

def locateSite (state : List Slot) (p : Site × Bool) : Builder Site := do
  require (inScope state p.1.1)
  let names ← namesOf state p.1.2
  return (p.1.1, names)

def locateAgain (before after : List Slot) (changed : List Site) :
    List (Site × Bool) → List Site → Builder Unit
  | p :: places, found :: sites => do
    evaluateAgain before after changed p.1.2 found.2
    locateAgain before after changed places sites
  | _, _ => pure ()

def take (state : List Slot) (p : Site) : Builder Slot :=
  let whole := slotAt state p.1
  bif p.2.isEmpty then pure whole else do
    require (whole.kind.depth == p.2.length)
    claim (inRange whole [] p.2)
    let a ← declare ⟨whole.kind.bits, 0, false⟩
    assume [a.cell [] ≐ whole.cell p.2]
    return a

/-- `whole` with `new` in one cell. -/
def store (whole : Slot) (indices : List Expr) (new : Slot) : Builder Slot := do
  require (whole.kind.depth == indices.length && new.kind == ⟨whole.kind.bits, 0, false⟩)
  let next ← renew whole
  assume [next.every whole.kind.depth fun is =>
    next.cell is ≐ .choice (sameIndices is indices) (new.cell []) (whole.cell is)]
  return next

def putOne (before state : List Slot) (p : Site) (old new : Slot) : Builder (List Slot) :=
  let whole := slotAt state p.1
  bif p.2.isEmpty then pure (state.set p.1 new)
  else bif new.now == old.now && whole.now == (slotAt before p.1).now then pure state
  else do
    require (alike (slotAt before p.1) whole && !whole.kind.isStack)
    let next ← store whole p.2 new
    return state.set p.1 next

def putBack (before : List Slot) : List Site → List Slot → List Slot → Builder (List Slot)
  | [], [], [] => pure before
  | p :: sites, a :: old, b :: new => do
    let state ← putBack before sites old new
    putOne before state p a b
  | _, _, _ => refuse

/-- `act` is given names for the operands, and the values at the places. -/
def onPlaces (state : List Slot) (places : List (Site × Bool)) (operands : List Expr)
    (mustBeApart : Bool) (act : List Expr → List Slot → Builder (List Slot)) :
    Builder (List Slot) := do
  let sites ← each (locateSite state) places
  let changed := masked (places.map (·.2)) sites
  claim (places.flatMap fun p => allPromises state changed 0 p.1.2)
  let names ← evaluate state changed operands
  claim (bif mustBeApart then allApart sites else [])
  let old ← each (take state) sites
  let new ← act names old
  let after ← putBack state sites old new
  evaluateAgain state after changed operands names
  locateAgain state after changed places sites
  return after

def test (state : List Slot) (c : Condition) : Builder Condition := do
  claim (conditionPromises state [] 0 c)
  return conditionInLogic state c

def expect (state : List Slot) (c : Condition) (truth : Bool) : Builder Unit := do
  let found ← test state c
  claim [bif truth then found else .not found]

/-- What a local holds at one of its ends. -/
def localSlot (state : List Slot) (bits : Option ℕ) :
    Option (List Expr) → Option Expr → Builder Slot
  | some [], some e => do
    let values ← evaluate state [] [e]
    let a ← declare ⟨bits, 0, false⟩
    assume [a.cell [] ≐ wrappedAs bits (values.getD 0 (.const 0))]
    return a
  | some lengths, none => do
    let values ← evaluate state [] lengths
    zeros ⟨bits, lengths.length, false⟩ values
  | none, none => zeros stackKind [.const 0]
  | _, _ => refuse

end RPP.Conditions
