import RPP.Stack.Steps

/-!
# The built-in subroutines

They stand for what PISA has no instruction for, work in `$4` to `$10`, and take a few steps for
each binary digit. They follow `src/target/pisa/routines.rs`.
-/

namespace RPP.Stack

namespace BuiltIn

def block : List Step → Step
  | [] => .skip
  | step :: rest => .seq step (block rest)

/-- The machine's register of this number. -/
abbrev r (k : Nat) : Operand := .reg (.cpu k)

abbrev op (how : Update) (target : Nat) (a : Operand) (b : Operand := .const 0) : Step :=
  .update how (.cpu target) a b

abbrev sign (k : Nat) (relation : Relation) : Test := ⟨r k, relation, .const 0⟩

abbrev when (test : Test) (body : List Step) : Step := .pair test (block body) test

/-- Keeps `rest = whole >> shift` as the shift grows by 1. -/
def moveShift (rest whole shift : Nat) : Step := block [
  op .srax rest (r whole) (r shift), op .add shift (.const 1), op .srax rest (r whole) (r shift)]

/-- Counts the digits of `whole`, of which `rest` is a copy that is used up. -/
def countDigits (rest whole shift : Nat) : Step :=
  .pair (sign shift .eq) (moveShift rest whole shift) (sign rest .eq)

/-- `$9` is `$4 >> $8`, and `$7` is `$5 << $8` meanwhile. If a round follows, `$7` is doubled in
`$10` and halved again: that is an overflow exactly if the next shift loses a bit. -/
def multiplyRound : Step := block [
  op .sllx 7 (r 5) (r 8),
  op .andx 10 (r 9) (.const 1), when (sign 10 .ne) [op .add 6 (r 7)], op .andx 10 (r 9) (.const 1),
  op .xor 9 (.const 1),
  when (sign 9 .ne) [op .xor 10 (r 7), op .add 10 (r 7), op .sub 10 (r 7), op .xor 10 (r 7)],
  op .xor 9 (.const 1),
  op .sllx 7 (r 5) (r 8),
  moveShift 9 4 8]

/-- `$6 += $4 * $5`, if `$4` is positive. -/
def multiply : Step := when (sign 4 .gt) [
  op .xor 9 (r 4),
  .pair (sign 8 .eq) multiplyRound (sign 9 .eq),
  (countDigits 9 4 8).inverse,
  op .xor 9 (r 4)]

/-- Xors a bit of `bits` into `$10`. -/
def readBit (bits shift : Nat) : Step := block [
  op .srax 9 (r bits) (r shift), op .andx 10 (r 9) (.const 1), op .srax 9 (r bits) (r shift)]

/-- `total += addend << shift`, if `$10` is set. -/
def addIfSet (total addend shift : Nat) : Step := when (sign 10 .ne) [
  op .sllx 9 (r addend) (r shift), op .add total (r 9), op .sllx 9 (r addend) (r shift)]

/-- `$8` has the bits of `$4` that are still to come. -/
def timesRound : Step := block [
  readBit 4 7, addIfSet 6 5 7, op .sllx 8 (r 10) (r 7), readBit 4 7, op .add 7 (.const 1)]

/-- `$6 += $4 * $5`. `$7` counts the digits. -/
def times : Step := block [op .xor 8 (r 4), .pair (sign 7 .eq) timesRound (sign 8 .eq)]

def scaleRound : Step := block [op .sub 6 (.const 1), readBit 5 6, addIfSet 5 4 6, readBit 5 6]

/-- `$5 *= $4`, which is odd. It adds `$5` times `$4 − 1`, from the top bit down. That is even, so
what a bit adds changes only the bits above it. -/
def scale : Step := block [
  op .xor 4 (.const 1), op .xor 7 (.const 31), op .xor 6 (r 7),
  .pair ⟨r 6, .eq, r 7⟩ scaleRound (sign 6 .eq),
  op .xor 7 (.const 31), op .xor 4 (.const 1)]

/-- Flips the low bit of the target if `a < b` without their signs. -/
def flipIfBelow (target a b : Nat) : Step := block [
  op .sltx target (r a) (r b), op .sltx target (r a), op .sltx target (r b)]

/-- Rotates `$5` and `$6` to the left as one word. -/
def rotateBoth : Step := block [
  op .rl 5 (.const 1), op .rl 6 (.const 1),
  op .andx 5 (r 6) (.const 1), op .andx 6 (r 5) (.const 1), op .andx 5 (r 6) (.const 1)]

/-- The low bit of `$6` is the one that left `$5`, and becomes the quotient's. -/
def subtractIfFits : Step := block [
  flipIfBelow 6 5 4, op .xor 6 (.const 1),
  op .andx 9 (r 6) (.const 1), when (sign 9 .ne) [op .sub 5 (r 4)], op .andx 9 (r 6) (.const 1)]

def divideRound : Step := block [rotateBoth, subtractIfFits, op .add 8 (.const 1)]

/-- Sets `$7` to a number of digits that is enough for the quotient. -/
def quotientDigits : Step := block [
  op .xor 7 (.const 32),
  when (sign 5 .eq) [when (sign 6 .ge) [op .xor 7 (.const 32), op .xor 9 (r 6), countDigits 9 6 7]]]

/-- Divides `$5 * 2³² + $6` by `$4`, unsigned, leaving `$6` and the remainder `$5`. -/
def divide : Step := block [
  quotientDigits,
  block [op .andx 9 (r 7) (.const 31), op .rr 6 (r 9), op .andx 9 (r 7) (.const 31)],
  .pair (sign 8 .eq) divideRound ⟨r 8, .eq, r 7⟩,
  op .xor 8 (r 7)]

/-- `$7` is the power of 4 that is tried, and `$9` says that `$4` is too small for it. -/
def rootRound : Step := block [
  op .xor 5 (r 7), flipIfBelow 9 4 5, when (sign 9 .eq) [op .sub 4 (r 5)], op .xor 5 (r 7),
  op .rr 5 (.const 1), when (sign 9 .eq) [op .xor 5 (r 7)],
  op .andx 10 (r 5) (r 7), when (sign 10 .eq) [op .xor 9 (.const 1)], op .andx 10 (r 5) (r 7),
  op .rr 7 (.const 2)]

/-- Xors 2³⁰ into `$8`. -/
def flipTop : Step := block [op .rr 8 (.const 30), op .xor 8 (.const 1), op .rl 8 (.const 30)]

/-- Lowers the first trial if `$4` has no more than so many bits. -/
def skipZeros (bits : Word) : Step := block [
  op .srax 10 (r 4) (.const bits), when (sign 10 .eq) [op .rr 6 (.const bits)],
  op .srax 10 (r 4) (.const bits)]

/-- `$5` becomes the root of the unsigned `$4`, and `$4` what is left. `$6` is the first trial. -/
def root : Step := block [
  block [flipTop, op .xor 6 (r 8)],
  block [skipZeros 16, skipZeros 8, skipZeros 4],
  op .xor 7 (r 6),
  .pair ⟨r 7, .eq, r 6⟩ rootRound ⟨r 7, .eq, r 8⟩,
  block [op .xor 7 (r 8), flipTop]]

def routine (label : Label) : Option Routine :=
  let leaf (body : Step) : Option Routine := some ⟨0, body, true⟩
  match label with
  | .multiply => leaf multiply
  | .times => leaf times
  | .scale => leaf scale
  | .divide => leaf divide
  | .root => leaf root
  | _ => none

end BuiltIn

/-- The program has the built-in subroutines. -/
class BuiltIn [Routines] : Prop where
  has : ∀ label leaf, BuiltIn.routine label = some leaf → Routines.routine label = some leaf

end RPP.Stack
