import RPP.Pisa.Machine
import RPP.Stack.Steps
import RPP.Checker.Table

/-!
# From nested code to cells

*Code* is a step that mentions only the machine's registers, and whose calls pass no wires. Here its
pairs become branches and its subroutines get addresses, as in `src/target/pisa/code.rs`.
-/

namespace RPP.Stack.Emit

open Pisa (Instruction Register)
open Checker (Table)

/-- Any but `$0`. -/
def register : Reg → Option Register
  | .cpu number => if 0 < number ∧ number < 32 then some (.ofNat 32 number) else none
  | .wire _ => none

/-- The only constant that a register holds is the 0 in `$0`. -/
def source : Operand → Option Register
  | .const value => if value = 0 then some 0 else none
  | .reg r => register r

/-- The form of an instruction that takes this as its last operand. -/
def either (a : Operand) (immediate : Word → Instruction) (plain : Register → Instruction) :
    Option Instruction :=
  match a with
  | .const value => some (if value = 0 then plain 0 else immediate value)
  | .reg r => (register r).map plain

def instruction (how : Update) (d : Register) (a b : Operand) : Option Instruction :=
  match how with
  | .add => either a (.ADDI d) (.ADD d)
  | .sub => either a (fun amount => .ADDI d (-amount)) (.SUB d)
  | .neg => some (.NEG d)
  | .xor => either a (.XORI d) (.XOR d)
  | .rl => either a (.RL d) (.RLV d)
  | .rr => either a (.RR d) (.RRV d)
  | .andx => (source a).bind fun s => either b (.ANDIX d s) (.ANDX d s)
  | .orx => (source a).bind fun s => (source b).map (.ORX d s)
  | .sltx => (source a).bind fun s => (source b).map (.SLTX d s)
  | .sllx => (source a).bind fun s => either b (.SLLX d s) (.SLLVX d s)
  | .srax => (source a).bind fun s => either b (.SRAX d s) (.SRAVX d s)

/-- A branch that is taken when the test fails. -/
def branchUnless (test : Test) (target : Word) : Option Instruction :=
  (source test.left).bind fun s => (source test.right).bind fun t =>
    match test.relation with
    | .eq => some (.BNE s t target)
    | .ne => some (.BEQ s t target)
    | .lt => if t.val = 0 then some (.BGEZ s target) else none
    | .le => if t.val = 0 then some (.BGTZ s target) else none
    | .gt => if t.val = 0 then some (.BLEZ s target) else none
    | .ge => if t.val = 0 then some (.BLTZ s target) else none

def calling (backwards : Bool) (target : Word) : Instruction :=
  if backwards then .RBRA target else .BRA target

/-- How many cells the code takes. -/
def size : Step → Nat
  | .skip => 0
  | .seq first rest => size first + size rest
  | .pair _ body _ => size body + 2
  | _ => 1

def key : Label → Nat
  | .multiply => 0 | .times => 1 | .scale => 2 | .divide => 3 | .root => 4
  | .overflow => 5 | .full => 6
  | .own number => number + 7

/-- The cells from a given address to the end of the code, unless they are refused. -/
abbrev Cells := Nat → Option (List Instruction)

def cell (first : Option Instruction) (rest : Cells) : Cells := fun here =>
  first.bind fun first => (rest (here + 1)).map (first :: ·)

/-- The cells of the code, and then the rest. -/
def flatten (addresses : Table Nat) : Step → Cells → Cells
  | .skip, rest => rest
  | .seq first second, rest => flatten addresses first (flatten addresses second rest)
  | .update how target a b, rest => cell ((register target).bind (instruction how · a b)) rest
  | .exch r address, rest => cell ((register r).bind fun d => (register address).map (.EXCH d)) rest
  | .show a, rest => cell ((source a).map .SHOW) rest
  | .swap .., _ => fun _ => none
  | .pair entry body exit, rest => fun top =>
    cell (branchUnless entry (.ofNat 32 (top + 1 + size body)))
      (flatten addresses body (cell (branchUnless exit (.ofNat 32 top)) rest)) top
  | .call label _ backwards, rest =>
    cell ((addresses.lookup (key label)).map fun start => calling backwards (.ofNat 32 start)) rest
  -- To run into a data cell is a fault.
  | .trap, rest => cell (some (.DATA 0)) rest

/-- Each subroutine is entered at its second cell, and has its way back in `$2`. -/
def subroutines (addresses : Table Nat) : List (Label × Step) → Cells
  | [] => fun _ => some []
  | (_, body) :: later => fun top =>
    cell (some (.BRA (.ofNat 32 (top + 3 + size body))))
      (cell (some (.SWAPBR 2)) <| cell (some (.NEG 2)) <| flatten addresses body <|
        cell (some (.BRA (.ofNat 32 top))) (subroutines addresses later)) top

/-- Where the subroutines are entered, if the first cell of the first is `top`. -/
def addressesOf : List (Label × Step) → (top : Nat) → Table Nat
  | [], _ => .empty
  | (label, body) :: later, top =>
    (addressesOf later (top + 3 + size body + 1)).store (key label) (top + 1)

/-- The main code, `FINISH`, and the subroutines. -/
def link (main : Step) (bodies : List (Label × Step)) : Cells := fun start =>
  let addresses := addressesOf bodies (start + size main + 1)
  flatten addresses main (cell (some .FINISH) (subroutines addresses bodies)) start

end RPP.Stack.Emit
