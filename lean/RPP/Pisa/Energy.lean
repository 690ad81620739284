import RPP.Pisa.Printer
import Std.Data.HashSet.Basic

/-!
# The counts of the energy model

N, H, X and B are sums over the steps of a run, and G compares its end with its start.
-/

namespace RPP.Pisa

inductive Class where
  | arithmetic | logic | shift | memory | control | output

/-- Its class, and the register that it writes. -/
def Instruction.kind : Instruction → Class × Option Register
  | .ADD d _ | .SUB d _ | .ADDI d _ | .NEG d => (.arithmetic, d)
  | .XOR d _ | .XORI d _ | .ANDX d .. | .ANDIX d .. | .ORX d .. | .ORIX d .. | .NORX d ..
  | .SLTX d .. | .SLTIX d .. => (.logic, d)
  | .RL d _ | .RLV d _ | .RR d _ | .RRV d _ | .SLLX d .. | .SLLVX d .. | .SRAX d .. | .SRAVX d ..
  | .SRLX d .. | .SRLVX d .. => (.shift, d)
  | .EXCH d _ => (.memory, d)
  | .DATA _ => (.memory, none)
  | .SWAPBR d => (.control, d)
  | .BRA _ | .RBRA _ | .BEQ .. | .BNE .. | .BGEZ .. | .BGTZ .. | .BLEZ .. | .BLTZ .. | .START
  | .FINISH => (.control, none)
  | .SHOW _ => (.output, none)
  | .EMIT d => (.output, d)

inductive Place where
  | register (r : Register)
  | cell (address : Word)
  deriving DecidableEq, Hashable

def State.get (σ : State) : Place → Word
  | .register r => σ.reg r
  | .cell address => σ.mem address

/-- The number of ones in binary. -/
def ones (n : Nat) (sum := 0) : Nat := if n = 0 then sum else ones (n / 2) (sum + n % 2)

structure Tally where
  /-- N, by class. -/
  steps : Vector Nat 6 := .replicate 6 0
  /-- H: the bits toggled in registers and memory. -/
  toggled := 0
  /-- X: a word for each `EMIT`. -/
  discarded := 0
  /-- B: a word for each write. -/
  overwritten := 0
  /-- Nothing is printed. -/
  silent := false
  /-- As the printer has it. -/
  header : Option Word := none
  /-- The registers whose value was printed, and the cells to which `EXCH` has moved one. -/
  printed : Std.HashSet Place := ∅

namespace Tally

def stepsOf (tally : Tally) (kind : Class) : Nat := tally.steps[kind.ctorIdx]!

def write (tally : Tally) (old new : Word) : Tally :=
  { tally with
    toggled := tally.toggled + ones (old ^^^ new).toNat
    overwritten := tally.overwritten + 32 }

def mark (tally : Tally) (place : Place) (isPrinted : Bool) : Tally :=
  { tally with
    printed := if isPrinted then tally.printed.insert place else tally.printed.erase place }

/-- Counts a step, from the registers before and after it. -/
def count (tally : Tally) (instruction : Instruction) (old new : Register → Word) : Tally :=
  let (kind, written) := instruction.kind
  let tally := { tally with steps := tally.steps.set! kind.ctorIdx (tally.stepsOf kind + 1) }
  let was (place : Place) := tally.printed.contains place
  match instruction, written with
  | .SHOW s, _ =>
    if tally.silent then tally else
    let marked := if tally.header.isSome then tally.mark (.register s) true else tally
    { marked with header := nextHeader (old s) marked.header }
  | .EXCH d s, _ =>
    let (register, cell) := (was (.register d), was (.cell (old s)))
    let tally := (tally.write (old d) (new d)).write (new d) (old d)
    (tally.mark (.cell (old s)) register).mark (.register d) (cell || register && old d == new d)
  | _, some d =>
    let tally := if old d = new d then tally else tally.mark (.register d) false
    let lost := if instruction matches .EMIT _ then 32 else 0
    { tally with discarded := tally.discarded + lost }.write (old d) (new d)
  | _, none => tally

/-- It ends changed, and is neither printed nor a result. -/
def isGarbage (tally : Tally) (isResult : Place → Bool) (σ τ : State) (place : Place) : Bool :=
  σ.get place != τ.get place && !tally.printed.contains place && !isResult place

/-- G: a word for each place that is garbage. -/
def Garbage (tally : Tally) (isResult : Place → Bool) (σ τ : State) (bits : Nat) : Prop :=
  ∃ places : List Place, places.Nodup ∧ bits = 32 * places.length ∧
    ∀ place, place ∈ places ↔ tally.isGarbage isResult σ τ place

end Tally

end RPP.Pisa
