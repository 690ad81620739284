import RPP.Stack.Builder

/-!
# Instructions with any constant, counted loops, and the stack

An immediate has 16 bits, and only some instructions take one. Any other constant is loaded into a
scratch register meanwhile. It follows `src/target/pisa/builder.rs`.
-/

namespace RPP.Stack.Build

abbrev zero : Operand := .const 0
abbrev one : Operand := .const 1
abbrev wire (number : Nat) : Operand := .reg (.wire number)

def isShort (value : Word) : Bool := value.toInt.natAbs ≤ 32767

/-- An update by a constant, which is left out if that is 0. -/
def immediate (how : Update) (target : Reg) (value : Word) : Build Unit :=
  if value = 0 then pure () else emit (.update how target (.const value) zero)

/-- Xors `bits` into a register that is `turned` to the right, 15 at a time, and turns it back. -/
def xorPieces (target : Reg) (bits : Word) (turned : Nat) : (places : List Nat) → Build Unit
  | [] => do check (bits = 0); immediate .rl target (.ofNat 32 turned)
  | place :: places =>
    let piece := bits >>> place &&& 0x7FFF
    if piece = 0 then xorPieces target bits turned places
    else do
      check (turned ≤ place && place < 32)
      immediate .rr target (.ofNat 32 (place - turned))
      immediate .xor target piece
      xorPieces target (bits ^^^ piece.rotateLeft place) place places

def xorConstant (target : Reg) (bits : Word) : Build Unit :=
  if isShort bits then immediate .xor target bits else xorPieces target bits 0 [0, 15, 30]

/-- Has an operand in the `spare` register, if it is a constant that cannot stand as it is. -/
def loading (spare : Nat) (stands : Word → Bool) (a : Operand) (use : Operand → Build Unit) :
    Build Unit :=
  match a with
  | .const value =>
    if value = 0 || stands value then use a
    else within (xorConstant (.cpu spare) value) fun _ => use (.reg (.cpu spare))
  | .reg _ => use a

/-- Whether the instruction has a form with this constant as its last operand. -/
def takesSecond (how : Update) (value : Word) : Bool :=
  match how with | .andx => isShort value | .sllx | .srax => true | _ => false

/-- Any update. Where a constant is loaded, `$8` and `$9` must be 0 and no operands. -/
def op (how : Update) (target : Reg) (a : Operand := zero) (b : Operand := zero) : Build Unit :=
  let general : Build Unit := do
    check (a != .reg target && b != .reg target)
    loading 9 (fun _ => false) a fun a => loading 8 (takesSecond how) b fun b =>
      emit (.update how target a b)
  match how, a with
  | .xor, .const bits => xorConstant target bits
  | .rl, .const places => immediate .rl target places
  | .rr, .const places => immediate .rr target places
  | .add, .const amount => if isShort amount then immediate .add target amount else general
  | .sub, .const amount => if isShort amount then immediate .sub target amount else general
  | _, _ => general

def exch (r address : Reg) : Build Unit := do check (r != address); emit (.exch r address)

/-- Leaves it 0. -/
def push (r : Reg) : Build Unit := do op .add .stack (.const (-1)); exch r .stack

/-- What an update makes of a wire that is 0. -/
def result (how : Update) (a : Operand) (b : Operand := zero) : Build Nat := do
  let target ← fresh
  op how (.wire target) a b
  pure target

def copy (a : Operand) : Build Nat := result .xor a

def onWire (a : Operand) : Build Nat :=
  match a with | .reg (.wire number) => pure number | a => copy a

def is (a b : Operand) : Test := ⟨a, .eq, b⟩
def isNot (a b : Operand) : Test := ⟨a, .ne, b⟩
def signIs (a : Operand) (relation : Relation) : Test := ⟨a, relation, zero⟩

/-- The indices from `low` up to `high`, without it. -/
structure Rounds where
  index : Nat
  low : Operand
  high : Operand
  /-- That there is a round. -/
  any : Test

/-- A branch compares with no constant but 0. -/
def comparable (a : Operand) : Build Operand := if a = zero then pure a else wire <$> onWire a

def anyRound (low high : Operand) : Build Test :=
  if low = zero then pure (signIs high .gt)
  else if high = zero then pure (signIs low .lt)
  else (fun flag => isNot (wire flag) zero) <$> result .sltx low high

def rounds (low high : Operand) : Build Rounds := do
  let any ← anyRound low high
  let low ← comparable low
  let high ← comparable high
  pure ⟨← fresh, low, high, any⟩

def count (r : Rounds) (downwards : Bool) (round : Build Unit) : Build Unit :=
  let first := if downwards then r.high else r.low
  let last := if downwards then r.low else r.high
  whenClean r.any do
    op .xor (.wire r.index) first
    loop (is (wire r.index) first) (is (wire r.index) last) do
      op .sub (.wire r.index) (if downwards then one else zero)
      round
      op .add (.wire r.index) (if downwards then zero else one)
    op .xor (.wire r.index) last

end RPP.Stack.Build
