import RPP.Stack.Builder
import RPP.Checker.Table

/-!
# Which register or cell holds each wire

The first 21 slots are the registers from `$11` on, and a later slot is the cell of the wire with
its number. Values change slots only by being swapped. It follows `src/target/pisa/layout.rs` and
`emit.rs`. What is fetched, and in whose place, plays no part in the proof.
-/

namespace RPP.Stack.Emit

open Checker (Table)

/-- At first, each wire is in the slot of its number. -/
structure Layout where
  slots : Table Nat := .empty
  wires : Table Nat := .empty
  /-- The wires that have moved in the innermost block. -/
  moved : List Nat := []
  /-- The register slot that was given up last. -/
  victim : Nat := 0

namespace Layout

def slot (layout : Layout) (wire : Nat) : Nat := (layout.slots.lookup wire).getD wire

def wire (layout : Layout) (slot : Nat) : Nat := (layout.wires.lookup slot).getD slot

/-- Swaps two wires without moving their values. -/
def swap (layout : Layout) (a b : Nat) : Layout :=
  { layout with
    slots := (layout.slots.store a (layout.slot b)).store b (layout.slot a)
    wires := (layout.wires.store (layout.slot b) a).store (layout.slot a) b
    moved := a :: b :: layout.moved }

/-- Of a wire that has been fetched, or of a register that steps may use. -/
def register (layout : Layout) : Reg → Option Reg
  | .wire number => if layout.slot number < 21 then some (.cpu (layout.slot number + 11)) else none
  | .cpu number => if number ≠ 0 ∧ number ≠ 2 ∧ number < 11 then some (.cpu number) else none

def operand (layout : Layout) : Operand → Option Operand
  | .const value => some (.const value)
  | .reg r => (layout.register r).map .reg

def test (layout : Layout) (test : Test) : Option Test :=
  (layout.operand test.left).bind fun left =>
    (layout.operand test.right).map (⟨left, test.relation, ·⟩)

/-- The wires fill the slots from this one on. -/
def has (layout : Layout) : List Nat → Nat → Bool
  | [], _ => true
  | wire :: later, slot => layout.wire slot == wire && layout.has later (slot + 1)

end Layout

/-- The address of a wire's cell. -/
def addressOf (wire : Nat) : Word := .ofNat 32 (wire + 2)

def addTo (r : Reg) (amount : Word) : Step := .update .add r (.const amount) (.const 0)

def xorInto (r : Reg) (a : Operand) : Step := .update .xor r a (.const 0)

/-- The action between a setup and its inverse. -/
def around (setup action : Step) : Step := .seq setup (.seq action setup.inverse)

/-- Outside a leaf, `$2` is free to hold the address. -/
def exchangeCell (r : Reg) (slot : Nat) : Step :=
  around (addTo (.cpu 2) (addressOf slot)) (.exch r (.cpu 2))

def swapSlots (low high : Nat) : Step :=
  let first := Reg.cpu (low + 11)
  let second := Reg.cpu (high + 11)
  if high < 21 then
    .seq (xorInto first second) (.seq (xorInto second first) (xorInto first second))
  else if low < 21 then exchangeCell first high
  -- `$4` gets its own value back.
  else
    .seq (exchangeCell (.cpu 4) low) (.seq (exchangeCell (.cpu 4) high) (exchangeCell (.cpu 4) low))

/-- What is known of the routine that is being written. -/
structure Frame where
  /-- How many wires have a cell in the program. -/
  width : Nat
  isLeaf : Bool
  /-- It has more wires than there are registers for. -/
  hasCells : Bool

/-- It writes code and changes the layout, or refuses. -/
def Writer := Layout → Option (Step × Layout)

namespace Writer

def nothing : Writer := fun layout => some (.skip, layout)

def andThen (first rest : Writer) : Writer := fun layout =>
  (first layout).bind fun (before, middle) =>
    (rest middle).map fun (after, last) => (before.andThen after, last)

/-- Code that leaves the layout alone. -/
def just (code : Layout → Option Step) : Writer := fun layout => (code layout).map (·, layout)

def each (write : Nat → Writer) : List Nat → Writer
  | [] => nothing
  | wire :: later => (write wire).andThen (each write later)

end Writer

open Writer

variable (frame : Frame)

def place (wire slot : Nat) : Writer := fun layout =>
  let left := layout.slot wire
  if left = slot then some (.skip, layout)
  else if left < frame.width ∧ slot < frame.width ∧ frame.isLeaf = false then
    some (if left < slot then swapSlots left slot else swapSlots slot left,
      layout.swap wire (layout.wire slot))
  else none

/-- Puts the wires in the slots from this one on. -/
def placeAll : List Nat → Nat → Writer
  | [], _ => nothing
  | wire :: later, slot => (place frame wire slot).andThen (placeAll later (slot + 1))

/-- The next register slot, downwards and round, that holds none of the wires. -/
def nextVictim (layout : Layout) (wires : List Nat) : (fuel last : Nat) → Nat
  | 0, last => last
  | fuel + 1, last =>
    let next := (last + 20) % 21
    if wires.contains (layout.wire next) then nextVictim layout wires fuel next else next

/-- Brings wires into registers. -/
def fetch (wires : List Nat) : Writer :=
  each (fun wire layout =>
    if layout.slot wire < 21 then some (.skip, layout)
    else
      let victim := nextVictim layout wires 21 layout.victim
      place frame wire victim { layout with victim }) wires

def wiresOf : List Operand → List Nat
  | [] => []
  | .reg (.wire number) :: later => number :: wiresOf later
  | _ :: later => wiresOf later

/-- Different wires that fit in the registers. -/
structure Needed where
  /-- The last first. -/
  wires : List Nat := []
  mask : Nat := 0
  count : Nat := 0

def Needed.add : List Nat → Needed → Option Needed
  | [], known => some known
  | wire :: later, known@⟨wires, mask, count⟩ =>
    if mask >>> wire % 2 = 1 then add later known
    else if count < 21 then add later ⟨wire :: wires, mask ||| 1 <<< wire, count + 1⟩ else none

def needed : Step → Needed → Option Needed
  | .skip, known | .trap, known => some known
  | .seq first rest, known => (needed first known).bind (needed rest)
  | .update _ target a b, known => known.add (wiresOf [target, a, b])
  | .exch r address, known => known.add (wiresOf [r, address])
  | .show a, known => known.add (wiresOf [a])
  | .swap a b, known => known.add [a, b]
  | .pair entry body exit, known =>
    (known.add (wiresOf [entry.left, entry.right, exit.left, exit.right])).bind (needed body)
  | .call _ wires _, known => known.add wires

/-- If all that a loop needs fits in the registers, it is fetched once and not in each round. -/
def fetchForPair (entry : Test) (body : Step) (exit : Test) : Writer :=
  let all := if frame.hasCells then needed (.pair entry body exit) {} else none
  (fetch frame (all.elim [] (·.wires.reverse))).andThen
    (fetch frame (wiresOf [entry.left, entry.right, exit.left, exit.right]))

/-- Which of the lowest `2 ^ depth` bits of the mask are set, in order, counting from `first`. -/
def ascending : (depth first mask : Nat) → List Nat → List Nat
  | 0, first, mask, rest => if mask = 0 then rest else first :: rest
  | depth + 1, first, mask, rest =>
    let half := 2 ^ depth
    if mask = 0 then rest
    else ascending depth first (mask % 2 ^ half)
      (ascending depth (first + half) (mask >>> half) rest)

/-- Puts every wire back where it was at the start, the lowest first. -/
def restore (start : Layout) : Writer := fun layout =>
  let mask := layout.moved.foldr (fun wire mask => mask ||| 1 <<< wire) 0
  each (fun wire => place frame wire (start.slot wire)) (ascending 15 0 mask []) layout

/-- Leaves every wire where it was, as code that may be skipped or repeated must. -/
def block (body : Writer) : Writer := fun start =>
  (body.andThen (restore frame start) { start with moved := [] }).bind fun (code, last) =>
    if last.moved.all fun wire => last.slot wire == start.slot wire then
      some (code, { start with victim := last.victim })
    else none

def paired (entry : Test) (body : Writer) (exit : Test) : Writer := fun layout =>
  (layout.test entry).bind fun entry => (layout.test exit).bind fun exit =>
    (block frame body layout).map fun (code, last) => (Build.pair entry code exit, last)

def write : Step → Writer
  | .skip => nothing
  | .seq first rest => (write first).andThen (write rest)
  | .update how target a b => (fetch frame (wiresOf [target, a, b])).andThen <| just fun layout =>
    (layout.register target).bind fun target => (layout.operand a).bind fun a =>
      (layout.operand b).map (.update how target a)
  | .exch r address => (fetch frame (wiresOf [r, address])).andThen <| just fun layout =>
    (layout.register r).bind fun r => (layout.register address).map (.exch r)
  | .show a =>
    (fetch frame (wiresOf [a])).andThen <| just fun layout => (layout.operand a).map .show
  | .swap a b => fun layout => some (.skip, layout.swap a b)
  | .pair entry body exit =>
    (fetchForPair frame entry body exit).andThen (paired frame entry (write body) exit)
  | .call label wires backwards => (placeAll frame wires 0).andThen <| just fun layout =>
    if frame.isLeaf = false ∧ layout.has wires 0 then some (.call label [] backwards) else none
  | .trap => just fun _ => some .trap

/-- The code of a routine that finds each wire in the slot of its number, and leaves it there. -/
def codeOf (steps : Step) : Option Step := (block frame (write frame steps) {}).map (·.1)

end RPP.Stack.Emit
