import RPP.Stack.Emit.Code
import RPP.Stack.Emit.Layout

/-!
# From steps to a program of the machine

What `Compiler::finish` does in `src/target/pisa/mod.rs`: the wires are loaded, run, stored and
printed, and each subroutine saves what it finds in the wires that it is not given.
-/

namespace RPP.Stack.Emit

open Pisa (Instruction)

/-- Leaves it 0. -/
def push (r : Reg) : Step := .seq (addTo .stack (-1)) (.exch r .stack)

/-- Pushes so many wires after the given ones. -/
def save (given : Nat) : Nat → Step
  | 0 => .skip
  | count + 1 => .seq (save given count) (push (.wire (given + count)))

/-- The code between a subroutine's entry and its last branch, in a program of this width. -/
def subroutine (width : Nat) (r : Routine) : Option Step :=
  (codeOf ⟨width, r.isLeaf, 21 < max r.given r.body.width⟩
    (around (save r.given (r.body.width - r.given)) r.body)).map
    (around (if r.isLeaf then .skip else push (.cpu 2)))

/-- `overflow` and `full`. It overflows either way, and a machine that wraps meets a data cell. -/
def stopping : Routine where
  given := 0
  isLeaf := true
  body := around (.seq (xorInto (.cpu 10) (.const 1)) <|
    .seq (.update .rr (.cpu 10) (.const 1) (.const 0))
      (.update .neg (.cpu 10) (.const 0) (.const 0)))
    .trap

/-- Swaps the register slots up to this one with their cells, and leaves its address in `$4`. -/
def exchangeUpTo : Nat → Step
  | 0 => .seq (addTo (.cpu 4) (addressOf 0)) (.exch (.cpu 11) (.cpu 4))
  | slot + 1 =>
    .seq (exchangeUpTo slot) (.seq (addTo (.cpu 4) 1) (.exch (.cpu (slot + 1 + 11)) (.cpu 4)))

/-- Swaps so many register slots with their cells. -/
def exchangeWithCells : Nat → Step
  | 0 => .skip
  | last + 1 => .seq (exchangeUpTo last) (addTo (.cpu 4) (-addressOf last))

/-- Prints the wire whose number is in `$3`, and goes on to the next. -/
def printWire : Step :=
  .seq (around (.seq (addTo (.cpu 3) (addressOf 0)) (.exch (.cpu 4) (.cpu 3))) <|
      .seq (.show (.const 0)) (.seq (.show (Reg.cpu 4)) (.show (Reg.cpu 5))))
    (addTo (.cpu 3) 1)

/-- Prints the first wires from their cells, one a line. -/
def printWires (count : Nat) : Step :=
  if count = 0 then .skip
  else around (.seq (xorInto (.cpu 5) (.const 255)) <|
      .seq (.update .rl (.cpu 5) (.const 8) (.const 0))
        (xorInto (.cpu 6) (.const (.ofNat 32 count))))
    (.seq (.pair ⟨Reg.cpu 3, .eq, .const 0⟩ printWire ⟨Reg.cpu 3, .eq, Reg.cpu 6⟩)
      (xorInto (.cpu 3) (Reg.cpu 6)))

/-- The words that this shows, the last first: for each wire a header, its value, and a newline. -/
def printout (wires : Nat → Word) : Nat → List Word
  | 0 => []
  | count + 1 => 0xFF00 :: wires count :: 0 :: printout wires count

/-- All that decides a program's instructions. -/
structure Program where
  main : Step
  /-- So many wires count as main's, even if it does not mention them. -/
  taken : Nat
  /-- So many wires have a cell, even if nothing mentions them. -/
  given : Nat
  /-- So many wires are printed after main. -/
  printed : Nat
  /-- In the order of their cells. -/
  routines : List (Label × Routine)

def calls (label : Label) : Step → Bool
  | .seq first rest => calls label first || calls label rest
  | .pair _ body _ => calls label body
  | .call called _ _ => key called == key label
  | _ => false

/-- A program's own routines, and then those of the leaves and of the two stops that it calls. -/
def withCalled (main : Step) (own leaves : List (Label × Routine)) : List (Label × Routine) :=
  own ++ (leaves ++ [(Label.overflow, stopping), (Label.full, stopping)]).filter fun (label, _) =>
    calls label main || own.any (calls label ·.2.body)

def bodiesOf (width : Nat) : List (Label × Routine) → Option (List (Label × Step))
  | [] => some []
  | (label, r) :: later =>
    (subroutine width r).bind fun body => (bodiesOf width later).map ((label, body) :: ·)

namespace Program

def mainWidth (p : Program) : Nat := max p.taken p.main.width

/-- How many wires have a cell. -/
def width (p : Program) : Nat :=
  max p.mainWidth (p.routines.foldr (fun (_, r) => max (max r.given r.body.width)) p.given)

def mainCode (p : Program) : Option Step :=
  let exchange := exchangeWithCells (min p.mainWidth 21)
  (codeOf ⟨p.width, false, 21 < p.mainWidth⟩ p.main).map fun run =>
    .seq exchange (.seq run (.seq exchange (printWires p.printed)))

/-- The cells between the branch after the wires and the first list. -/
def assemble (p : Program) : Option (List Instruction) :=
  p.mainCode.bind fun main => (bodiesOf p.width p.routines).bind fun bodies =>
    (link main bodies (p.width + 3)).filter fun code =>
      p.printed ≤ p.width ∧ p.width + 3 + code.length < 2 ^ 32

end Program

/-- All the cells of a file. The lists begin at `wires.length + 3 + code.length`. -/
def image (wires : List Word) (code : List Instruction) (lists : List Word) : Pisa.Program :=
  .START :: .BRA (addressOf wires.length) ::
    (wires.map .DATA ++ .BRA 1 :: (code ++ lists.map .DATA))

end RPP.Stack.Emit
