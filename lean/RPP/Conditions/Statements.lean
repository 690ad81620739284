import RPP.Conditions.Avoids
import RPP.Conditions.Calls

/-!
# What each statement adds to a goal

The twin of `src/prove/conditions/statements.rs`.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

/-! ## Without a block -/

/-- Changes one number, in a variable of type `t`. -/
def onCell (state : List Slot) (t : Ty) (p : Site) (operands : List Expr)
    (f : List Expr → Slot → Builder Slot) : Builder (List Slot) :=
  onPlaces state [(p, true)] operands true fun names old =>
    match old with
    | [a] => do
      require (a.kind == ⟨width t, 0, false⟩)
      let a ← f names a
      return [a]
    | _ => refuse

def onPair (state : List Slot) (p q : Site) (mustBeApart : Bool)
    (f : Slot → Slot → Builder (List Slot)) : Builder (List Slot) :=
  onPlaces state [(p, true), (q, true)] [] mustBeApart fun _ old =>
    match old with
    | [a, b] => f a b
    | _ => refuse

def permuted (p q : Site) (before after : List Slot) : List Condition :=
  bif p.1 == q.1 && p.2.length == 1 && q.2.length == 1
  then [.lists .permuted (.of (slotAt after p.1).now []) (.of (slotAt before p.1).now [])]
  else []

def ofSwap (t : Ty) (p q : Site) : Block := fun state => do
  require (p.1 != q.1 || p.2.length == q.2.length)
  let after ← onPair state p q false fun a b => do
    require (!a.kind.isStack || isStackType t)
    swap a b
  assume (permuted p q state after)
  return after

def ofPush (pops : Bool) (p q : Site) : Block := fun state =>
  onPair state p q true fun a stack => do
    require (a.kind == integerKind && stack.kind == stackKind)
    bif pops then pop a stack else push a stack

/-! ## With blocks -/

/-- There are `size` variables in scope. -/
def sized (size : ℕ) (state : List Slot) : Builder Unit := require (state.length == size)

def isKept (before after : List Slot) (x : ℤ) : Bool :=
  0 ≤ x && (slotAt before x.toNat).now == (slotAt after x.toNat).now

/-- What controls a counted loop or a plain `if` must be the very same after it. -/
def steady (controls : List Programs.Expr) (whole : Condition) (before after : List Slot) :
    Builder Unit :=
  require (after.length == before.length && (controls.flatMap reads).all (isKept before after)
    && conditionInLogic before whole == conditionInLogic after whole
    && conditionPromises before [] 0 whole == conditionPromises after [] 0 whole)

def repeated (body : Block) (rounds : Expr) : Block := fun state => do
  let rounds ← name rounds
  counted false (.const 0) rounds (fun _ => body) state

def ofFrom (size : ℕ) (entry : Condition) (first second : Block) (exit : Condition) : Block :=
  fun state => do
  expect state entry true
  let state ← first state
  loop
    (fun state => do
      sized size state
      let stops ← test state exit
      return .not stops)
    (fun state => do
      let state ← second state
      sized size state
      expect state entry false
      first state)
    state

/-- One arm of a Janus `if`. -/
def arm (size : ℕ) (body : Block) (exit : Condition) (truth : Bool) : Block := fun state => do
  let after ← body state
  sized size after
  expect after exit truth
  return after

def ofJanus (size : ℕ) (entry : Condition) (yes no : Block) (exit : Condition) : Block :=
  fun state => do
  let taken ← test state entry
  branch taken (arm size yes exit true state) (arm size no exit false state)

def ofLocal (size : ℕ) (bits : Option ℕ) (lengths : Option (List Expr)) (start : Option Expr)
    (body : Block) (finish : Option Expr) : Block := fun state => do
  let a ← localSlot state bits lengths start
  lend a body (fun state => do sized size state; localSlot state bits lengths finish) state

/-- `state`, with the `changed` slots of `after`. -/
def moved (after state : List Slot) (changed : List ℕ) : List Slot :=
  changed.foldr (fun x state => state.set x (slotAt after x)) state

/-- If the setup has not seen what has changed, its inverse gives back the rest. -/
def undone (setup : Command) (undo : Block) (before ready : List Slot) : Block := fun after =>
  let changed := (List.range' 0 ready.length).filter fun x => slotAt ready x != slotAt after x
  bif changed.all fun x => commandAvoids x setup then do
    require (ready.length == before.length && moved after ready changed == after)
    return moved after before changed
  else undo after

variable [Functions]

/-- `body` is given whether to go against the loop's own direction. -/
def ofLoop (size : ℕ) (signed : Bool) (count : Expr) (body : Bool → Block) : Block :=
  fun state => do
  let values ← evaluate state [] [count]
  let rounds := values.getD 0 (.const 0)
  let forwards := repeated (body false) rounds state
  let after ← (bif signed
    then branch (.compare rounds .less (.const 0)) (repeated (body true) (negated rounds) state)
      forwards
    else forwards)
  steady [readExpr size count] (count ≐ .const 0) state after
  return after

def ofRange (size : ℕ) (downwards : Bool) (low high : Expr) (body : Block) : Block :=
  fun state => do
  let values ← evaluate state [] [low, high]
  let after ← counted downwards (values.getD 0 (.const 0)) (values.getD 1 (.const 0))
    (fun i => lend i body fun _ => pure i) state
  steady [readExpr size low, readExpr size high] (low ≐ high) state after
  return after

def ofPlain (size : ℕ) (c : Condition) (yes no : Block) : Block := fun state => do
  let taken ← test state c
  let after ← branch taken (yes state) (no state)
  steady [readCondition size c] c state after
  return after

variable [Procedures]

def step (given : Lemmas) (statement : Statements) : Statements :=
  fun own scope backwards c state =>
  let inner := statement own scope backwards
  let size := scope.length
  let typeOf p := typeAt scope (readPlace size (p, true))
  match c with
  | .dNothing => pure state
  | .dSequence first rest => do
    let state ← inner (bif backwards then rest else first) state
    inner (bif backwards then first else rest) state
  | .dUpdate how p operands =>
    onCell state (typeOf p) p operands fun names a =>
      update a (bif backwards then inverse how else how) names
  | .dNegate p =>
    onCell state (typeOf p) p [] fun _ a => assign a (wrappedAs a.kind.bits (.neg (a.cell [])))
  | .dSwap p q => ofSwap (typeOf p) p q state
  | .dPush pops p q => ofPush (backwards ^^ pops) p q state
  | .dAssert c => do
    expect state c true
    return state
  | .dLoop signed count body =>
    ofLoop size signed count (fun against => statement own scope (backwards ^^ against) body) state
  | .dRange reversed low high body =>
    ofRange size (backwards ^^ reversed) low high
      (statement own (scope ++ [.integer]) backwards body) state
  | .dFrom entry first second exit =>
    ofFrom size (bif backwards then exit else entry) (inner first) (inner second)
      (bif backwards then entry else exit) state
  | .dPlain c yes no => ofPlain size c (inner yes) (inner no) state
  | .dJanus entry yes no exit =>
    ofJanus size (bif backwards then exit else entry) (inner yes) (inner no)
      (bif backwards then entry else exit) state
  | .dLocal bits lengths start body finish =>
    ofLocal size bits lengths (bif backwards then finish else start)
      (statement own (scope ++ [localType size bits lengths]) backwards body)
      (bif backwards then start else finish) state
  | .dWith setup body => do
    let ready ← statement own scope false setup state
    let after ← inner body ready
    undone (reading own size setup) (statement own scope true setup) state ready after
  | .dCall uncall callee arguments =>
    onPlaces state arguments [] true fun _ => invoke given statement callee (backwards ^^ uncall)

/-- The fuel bounds the depth of statements and of inlined calls. -/
def statement (given : Lemmas) : ℕ → Statements
  | 0, _, _, _, _, _ => refuse
  | fuel + 1, own, scope, backwards, c, state => do
    sized scope.length state
    step given (statement given fuel) own scope backwards c state

end RPP.Conditions
