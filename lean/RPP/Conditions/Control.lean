import RPP.Conditions.Places

/-!
# Choices and loops, whatever their blocks are

The twin of `src/prove/conditions/loops.rs`.
-/

namespace RPP.Conditions

open Logic

/-- From the slots before some statements to those after them. -/
abbrev Block := List Slot → Builder (List Slot)

def copyOf (a b : Slot) : List Condition :=
  (bif a.kind.isStack then [a.length [] ≐ b.length []] else [])
    ++ [a.every a.kind.depth fun is => a.cell is ≐ b.cell is]

def joinSlots (taken : Condition) (yes no : Slot) : Builder Slot :=
  bif yes == no then pure yes else do
    require (alike yes no)
    let a ← renew yes
    assume ((copyOf a yes).map (.implies taken) ++ (copyOf a no).map (.implies (.not taken)))
    return a

def join (taken : Condition) : List Slot → Block
  | [], [] => pure []
  | yes :: first, no :: second => do
    let a ← joinSlots taken yes no
    let rest ← join taken first second
    return a :: rest
  | _, _ => refuse

def branch (taken : Condition) (yes no : Builder (List Slot)) : Builder (List Slot) := do
  let both ← arms taken yes no
  join taken both.1 both.2

/-- Any values for those whose flag is set. -/
def havoc : List Bool → Block
  | [], [] => pure []
  | flag :: changed, a :: state => do
    let a ← (bif flag then renew a else pure a)
    let rest ← havoc changed state
    return a :: rest
  | _, _ => refuse

/-- Those whose flag is not set must have their values from before, and get those slots back. -/
def keep : List Bool → List Slot → Block
  | [], [], [] => pure []
  | flag :: changed, old :: before, new :: after => do
    (bif flag then require (alike old new) else claimSame old new)
    let rest ← keep changed before after
    return (bif flag then new else old) :: rest
  | _, _, _ => refuse

/-! ## Loops -/

def unrolled (goesOn : List Slot → Builder Condition) (round : Block) : ℕ → Block
  | 0, state => do
    let more ← goesOn state
    claim [.not more]
    return state
  | rounds + 1, state => do
    let more ← goesOn state
    claim [more]
    let state ← round state
    unrolled goesOn round rounds state

/-- What a note says of a loop. It calls the `changed` variables `first` and up. -/
structure Abstraction where
  first : ℕ
  changed : List Bool
  conditions : List Condition
  measure : Expr

namespace Abstraction

def present (a : Abstraction) (state : List Slot) (x : ℕ) : ℕ :=
  bif x.blt a.first then x else (slotAt (masked a.changed state) (x - a.first)).now

def invariantsAt (a : Abstraction) (state : List Slot) : List Condition :=
  a.conditions.map (renameCondition (a.present state) (a.present state))

def measureAt (a : Abstraction) (state : List Slot) : Expr :=
  rename (a.present state) (a.present state) a.measure

/-- The state before any test, and that test. -/
def anyRound (a : Abstraction) (goesOn : List Slot → Builder Condition) (round : Block)
    (state : List Slot) : Builder (List Slot × Condition) := do
  let head ← havoc a.changed state
  assume (a.invariantsAt head)
  let more ← goesOn head
  aside do
    assume [more]
    let after ← round head
    let after ← keep a.changed head after
    claim (a.invariantsAt after ++ [.compare (.const 0) .atMost (a.measureAt head),
      .compare (a.measureAt after) .less (a.measureAt head)])
  return (head, more)

def allRounds (a : Abstraction) (goesOn : List Slot → Builder Condition) (round : Block) : Block :=
  fun state => do
  let last ← a.anyRound goesOn round state
  assume [.not last.2]
  return last.1

end Abstraction

def loop (goesOn : List Slot → Builder Condition) (round : Block) : Block := fun state => do
  match ← nextNote with
  | .unroll rounds => unrolled goesOn round rounds state
  | .invariants positions conditions measure => do
    let first ← nextVariable
    let changed := (List.range' 0 state.length).map fun i => positions.any i.beq
    let a : Abstraction := ⟨first, changed, conditions, measure⟩
    claim (a.invariantsAt state)
    a.allRounds goesOn round state
  | _ => refuse

def unsnoc (state : List Slot) : Builder (List Slot × Slot) :=
  match state.reverse with
  | last :: others => pure (others.reverse, last)
  | [] => refuse

/-- `body` with a further variable, which must end as `due` says. -/
def lend (first : Slot) (body : Block) (due : List Slot → Builder Slot) : Block := fun state => do
  let after ← body (state ++ [first])
  let parts ← unsnoc after
  let last ← due parts.1
  claimSame parts.2 last
  return parts.1

/-- The last variable, and the others. -/
def counter (state : List Slot) : Builder (List Slot × Slot) := do
  let parts ← unsnoc state
  require (parts.2.kind == integerKind)
  return parts

def countedTest (downwards : Bool) (low high : Expr) (state : List Slot) : Builder Condition := do
  let parts ← counter state
  let i := parts.2.cell []
  return bif downwards then .compare low .less i else .compare i .less high

def countedRound (downwards : Bool) (body : Slot → Block) : Block := fun state => do
  let parts ← counter state
  let next ← assign parts.2 (.add (parts.2.cell []) (.const (bif downwards then -1 else 1)))
  let after ← body (bif downwards then next else parts.2) parts.1
  return after ++ [next]

/-- `body` is given the index of its round. -/
def counted (downwards : Bool) (low high : Expr) (body : Slot → Block) : Block := fun state => do
  let i ← declare integerKind
  assume [i.cell [] ≐ bif downwards then high else low]
  let after ← loop (countedTest downwards low high) (countedRound downwards body) (state ++ [i])
  let parts ← unsnoc after
  return parts.1

end RPP.Conditions
