/-!
# Steps

PISA with any number of registers, with nested branches, and with calls that pass wires. Terms and
statements are both lowered to this: see `src/target/pisa/steps.rs`.
-/

namespace RPP.Stack

abbrev Word := BitVec 32

/-- A wire gets its register or cell later. The machine's own registers are `$1`, the stack
pointer, `$3`, the round of a term's loop, and `$4` to `$10`, for scratch. -/
inductive Reg where
  | wire (number : Nat)
  | cpu (number : Nat)
  deriving DecidableEq

/-- The stack grows down, and this points at its last cell. -/
abbrev Reg.stack : Reg := .cpu 1

inductive Operand where
  | const (value : Word)
  | reg (r : Reg)
  deriving DecidableEq

instance : Coe Reg Operand := ⟨.reg⟩

/-- The instructions that change one register. Those from `andx` on xor a result into it. -/
inductive Update where
  | add | sub | neg | xor | rl | rr | andx | orx | sltx | sllx | srax
  deriving DecidableEq

inductive Relation where
  | eq | ne | lt | le | gt | ge
  deriving DecidableEq

/-- A signed comparison. Only `eq` and `ne` can be compiled with anything but 0 on the right. -/
structure Test where
  left : Operand
  relation : Relation
  right : Operand

/-- The name of a subroutine. `overflow` and `full` end the run. -/
inductive Label where
  | multiply | times | scale | divide | root | overflow | full
  | own (number : Nat)
  deriving DecidableEq

inductive Step where
  | skip
  | seq (first rest : Step)
  /-- An operand that the update does not use is 0. -/
  | update (how : Update) (target : Reg) (a b : Operand)
  | exch (r address : Reg)
  | «show» (a : Operand)
  | swap (a b : Nat)
  /-- Two branches that point at each other, each taken when its test fails. With one test at both
  ends it is an `if`. In a loop, `entry` holds before the first round and `exit` after the last. -/
  | pair (entry : Test) (body : Step) (exit : Test)
  | call (label : Label) (wires : List Nat) (backwards : Bool)
  /-- A broken promise. No run goes past it. -/
  | trap

/-- A subroutine is given its first wires. The others start and end as 0. -/
structure Routine where
  given : Nat
  body : Step
  /-- It has no wires and calls nothing, so its way back can stay in a register. -/
  isLeaf : Bool

class Routines where
  routine : Label → Option Routine

/-! ## Syntax -/

def Update.inverse : Update → Update
  | .add => .sub | .sub => .add | .rl => .rr | .rr => .rl
  | how => how

def Step.inverse : Step → Step
  | .seq first rest => .seq rest.inverse first.inverse
  | .update how target a b => .update how.inverse target a b
  | .pair entry body exit => .pair exit body.inverse entry
  | .call label wires backwards => .call label wires !backwards
  | step => step

def Step.inverseIf (backwards : Bool) (step : Step) : Step :=
  if backwards then step.inverse else step

def Test.not (test : Test) : Test :=
  { test with relation := match test.relation with
      | .eq => .ne | .ne => .eq | .lt => .ge | .le => .gt | .gt => .le | .ge => .lt }

/-- One more than its number, if it is a wire. -/
def Reg.width : Reg → Nat
  | .wire number => number + 1
  | .cpu _ => 0

def Operand.width : Operand → Nat
  | .const _ => 0
  | .reg r => r.width

def Test.width (test : Test) : Nat := max test.left.width test.right.width

/-- One more than the highest wire that it mentions. -/
def Step.width : Step → Nat
  | .skip | .trap => 0
  | .seq first rest => max first.width rest.width
  | .update _ target a b => max target.width (max a.width b.width)
  | .exch r address => max r.width address.width
  | .show a => a.width
  | .swap a b => max a b + 1
  | .pair entry body exit => max (max entry.width exit.width) body.width
  | .call _ wires _ => wires.foldr (fun wire => max (wire + 1)) 0

def Reg.among (wires : Nat → Bool) : Reg → Bool
  | .wire number => wires number
  | .cpu _ => true

def Operand.among (wires : Nat → Bool) : Operand → Bool
  | .const _ => true
  | .reg r => r.among wires

def Test.among (wires : Nat → Bool) (test : Test) : Bool :=
  test.left.among wires && test.right.among wires

/-- It mentions only these wires. -/
def Step.among (wires : Nat → Bool) : Step → Bool
  | .skip | .trap => true
  | .seq first rest => first.among wires && rest.among wires
  | .update _ target a b => target.among wires && a.among wires && b.among wires
  | .exch r address => r.among wires && address.among wires
  | .show a => a.among wires
  | .swap a b => wires a && wires b
  | .pair entry body exit => entry.among wires && exit.among wires && body.among wires
  | .call _ given _ => given.all wires

/-- The cells of the stack that a call takes: its way back, and the caller's values in the wires
that it is not given. -/
def Routine.saved (r : Routine) : Nat := (if r.isLeaf then 0 else 1) + (r.body.width - r.given)

/-! ## Meaning -/

/-- A cell that is `none` may not be touched: it holds code, a wire, or what a call has saved. -/
@[ext] structure State where
  reg : Reg → Word
  mem : Word → Option Word
  /-- The words that were shown, the last first. -/
  out : List Word

namespace State

def get (σ : State) : Operand → Word
  | .const value => value
  | .reg r => σ.reg r

def set (σ : State) (r : Reg) (value : Word) : State :=
  { σ with reg := fun other => if other = r then value else σ.reg other }

def store (σ : State) (address value : Word) : State :=
  { σ with mem := fun other => if other = address then some value else σ.mem other }

/-- The address is one of the `count` next below the stack pointer. -/
def below (σ : State) (count : Nat) (address : Word) : Prop :=
  (σ.reg .stack - 1 - address).toNat < count

instance {σ count address} : Decidable (below σ count address) := Nat.decLt _ _

/-- The stack can grow by so many cells, which are 0. -/
def Room (σ : State) (count : Nat) : Prop :=
  count < 2 ^ 32 ∧ ∀ address, σ.below count address → σ.mem address = some 0

/-- The state as a subroutine sees it that is given these wires. -/
def entered (σ : State) (wires : List Nat) (saved : Nat) : State where
  reg
    | .wire number => match wires[number]? with | some wire => σ.reg (.wire wire) | none => 0
    | .cpu number => if number = 1 then σ.reg .stack - .ofNat 32 saved else σ.reg (.cpu number)
  mem address := if σ.below saved address then none else σ.mem address
  out := σ.out

end State

/-- The places count modulo 32, but for the machine's one exception. -/
def shiftInSign (a places : Word) : Word :=
  if places = 32 ∧ a.slt 0 then -1 else a.sshiftRight (places.toNat % 32)

def Update.apply (how : Update) (old a b : Word) : Word :=
  match how with
  | .add => old + a
  | .sub => old - a
  | .neg => -old
  | .xor => old ^^^ a
  | .rl => old.rotateLeft a.toNat
  | .rr => old.rotateRight a.toNat
  | .andx => old ^^^ (a &&& b)
  | .orx => old ^^^ (a ||| b)
  | .sltx => old ^^^ if a.slt b then 1 else 0
  | .sllx => old ^^^ a <<< (b.toNat % 32)
  | .srax => old ^^^ shiftInSign a b

def Relation.holds : Relation → Word → Word → Bool
  | .eq, a, b => a == b
  | .ne, a, b => a != b
  | .lt, a, b => a.slt b
  | .le, a, b => !b.slt a
  | .gt, a, b => b.slt a
  | .ge, a, b => !a.slt b

def Test.holds (test : Test) (σ : State) : Bool :=
  test.relation.holds (σ.get test.left) (σ.get test.right)

/-- `Goes true` is a pair from the start of its body, and `Goes false` is any step from its start.
One relation serves for both, so that plain induction works. -/
inductive Goes [Routines] : Bool → Step → State → State → Prop
  | skip {σ} : Goes false .skip σ σ
  | seq {first rest σ τ υ} : Goes false first σ τ → Goes false rest τ υ →
      Goes false (.seq first rest) σ υ
  | update {how target a b σ} : a ≠ .reg target → b ≠ .reg target →
      Goes false (.update how target a b) σ
        (σ.set target (how.apply (σ.reg target) (σ.get a) (σ.get b)))
  | exch {r address σ value} : r ≠ address → σ.mem (σ.reg address) = some value →
      Goes false (.exch r address) σ ((σ.store (σ.reg address) (σ.reg r)).set r value)
  | «show» {a σ} : Goes false (.show a) σ { σ with out := σ.get a :: σ.out }
  | swap {a b σ} : Goes false (.swap a b) σ
      ((σ.set (.wire a) (σ.reg (.wire b))).set (.wire b) (σ.reg (.wire a)))
  | bypass {entry body exit σ} : entry.holds σ = false → exit.holds σ = false →
      Goes false (.pair entry body exit) σ σ
  | enter {entry body exit σ τ} : entry.holds σ = true → Goes true (.pair entry body exit) σ τ →
      Goes false (.pair entry body exit) σ τ
  | leave {entry body exit σ τ} : Goes false body σ τ → exit.holds τ = true →
      Goes true (.pair entry body exit) σ τ
  | again {entry body exit σ τ υ} : Goes false body σ τ → exit.holds τ = false →
      entry.holds τ = false → Goes true (.pair entry body exit) τ υ →
      Goes true (.pair entry body exit) σ υ
  | call {label wires backwards r} {σ τ : State} : Routines.routine label = some r →
      wires.length = r.given → wires.Nodup → σ.Room r.saved → τ.Room r.saved →
      τ.reg .stack = σ.reg .stack → (∀ wire ∉ wires, τ.reg (.wire wire) = σ.reg (.wire wire)) →
      Goes false (r.body.inverseIf backwards) (σ.entered wires r.saved) (τ.entered wires r.saved) →
      Goes false (.call label wires backwards) σ τ

/-- The step takes one state to the other. -/
abbrev Runs [Routines] : Step → State → State → Prop := Goes false

end RPP.Stack
