import RPP.Stack.Operations

/-!
# Functions of words

They are modulo 2³². Each leaves its operands alone, and costs nothing where constants decide it. A
flag is 0 or 1. It follows `src/target/pisa/words.rs`; products are in `Products`.
-/

namespace RPP.Stack

def flag (truth : Bool) : Word := if truth then 1 else 0

namespace Build

def resulting (how : Update) (a b : Operand) : Build Operand := wire <$> result how a b

/-- A copy of `a`, updated by `b`. -/
def updated (how : Update) (a b : Operand) : Build Operand :=
  if b = zero then pure a
  else do let target ← copy a; op how (.wire target) b; pure (wire target)

/-- The constant that the function gives for two constants, and `otherwise` for any others. -/
def folding (f : Word → Word → Word) (a b : Operand) (otherwise : Build Operand) : Build Operand :=
  match a, b with
  | .const x, .const y => pure (.const (f x y))
  | _, _ => otherwise

def xor (a b : Operand) : Build Operand :=
  folding (· ^^^ ·) a b (if a = zero then pure b else updated .xor a b)

def and (a b : Operand) : Build Operand := folding (· &&& ·) a b <|
  if a = zero ∨ b = zero then pure zero
  else if a = .const (-1) then pure b
  else if b = .const (-1) then pure a
  else if a matches .const _ then resulting .andx b a
  else resulting .andx a b

def or (a b : Operand) : Build Operand := folding (· ||| ·) a b <|
  if a = zero then pure b else if b = zero then pure a else resulting .orx a b

def plus (a b : Operand) : Build Operand :=
  folding (· + ·) a b (if a = zero then pure b else updated .add a b)

def minus (a b : Operand) : Build Operand := folding (· - ·) a b (updated .sub a b)

/-- The places count modulo 32, as in the other shifts. -/
def shiftUp (a places : Operand) : Build Operand :=
  folding (fun x k => x <<< (k.toNat % 32)) a places <|
    if a = zero ∨ places = zero then pure a else resulting .sllx a places

/-- Copies the sign in. -/
def shiftDown (a places : Operand) : Build Operand :=
  folding (fun x k => x.sshiftRight (k.toNat % 32)) a places <|
    if a = zero ∨ places = zero then pure a else resulting .srax a places

/-- −1 if the top bit is set, and otherwise 0. -/
def sign (a : Operand) : Build Operand := shiftDown a (.const 31)

def lowBits (a : Operand) (count : Nat) : Build Operand :=
  and a (.const (.ofNat 32 (2 ^ min count 32 - 1)))

def less (a b : Operand) : Build Operand := folding (fun x y => flag (x.slt y)) a b (resulting .sltx a b)

def flipIfNegative (target : Reg) : Operand → Build Unit
  | .const value => op .xor target (.const (flag (value.slt 0)))
  | a => op .sltx target a zero

/-- Flips the low bit of the target if `a < b` without their signs. -/
def flipIfBelow (target : Reg) (a b : Operand) : Build Unit := do
  op .sltx target a b
  flipIfNegative target a
  flipIfNegative target b

/-- `less` without signs. -/
def below (a b : Operand) : Build Operand := folding (fun x y => flag (x.ult y)) a b <|
  if b = zero then pure zero
  else do let target ← fresh; flipIfBelow (.wire target) a b; pure (wire target)

/-- A branch takes no constant but 0. -/
def same (a b : Operand) : Build Test :=
  match a, b with
  | .reg (.wire _), .reg (.wire _) => pure (is a b)
  | _, _ => (is · zero) <$> xor a b

def equal (a b : Operand) : Build Operand := do
  let test ← same a b
  folding (fun x y => flag (x == y)) test.left test.right do
    let target ← fresh
    when test (op .xor (.wire target) one)
    pure (wire target)

def several : Nat → Build (List Nat)
  | 0 => pure []
  | count + 1 => do let first ← fresh; (first :: ·) <$> several count

def xorEach : List Nat → List Operand → Build Unit
  | target :: targets, a :: rest => do op .xor (.wire target) a; xorEach targets rest
  | _, _ => pure ()

/-- Copies the words to wires that are 0. -/
def filling (targets : List Nat) (words : Build (List Operand)) : Build Unit := do
  let words ← words
  check (targets.all fun target => !words.contains (wire target))
  xorEach targets words

/-- Works out only the `count` words that are chosen: `yes` if the test is not 0. -/
def choose (test : Operand) (count : Nat) (yes no : Build (List Operand)) : Build (List Operand) :=
  match test with
  | .const value => if value = 0 then no else yes
  | _ => do
    let chosen ← several count
    when (isNot test zero) (filling chosen yes)
    when (is test zero) (filling chosen no)
    pure (chosen.map wire)

def chooseOne (test : Operand) (yes no : Build Operand) : Build Operand :=
  (·.headD zero) <$> choose test 1 (([·]) <$> yes) (([·]) <$> no)

end Build

end RPP.Stack
