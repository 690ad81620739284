import RPP.Stack.Words

/-!
# Products, quotients and roots

The calls of the built-in subroutines, and the products that need none. It follows
`src/target/pisa/arithmetic.rs`, and parts of `routines.rs` and `words.rs`.
-/

namespace RPP.Stack.Build

/-- Has a copy of the operand in a scratch register meanwhile. -/
def reading (k : Nat) (a : Operand) (action : Build Unit) : Build Unit :=
  within (op .xor (.cpu k) a) fun _ => action

/-- Moves a wire to a scratch register meanwhile. -/
def moving (k number : Nat) (action : Build Unit) : Build Unit :=
  within (do op .xor (.cpu k) (wire number); op .xor (.wire number) (.reg (.cpu k))) fun _ => action

def placing (k : Nat) (read : List Operand) (changed : List Nat) (action : Build Unit) :
    Build Unit :=
  let moved := (changed.zipIdx (k + read.length)).foldr (fun (n, k) => moving k n) action
  (read.zipIdx k).foldr (fun (a, k) => reading k a) moved

/-- Copies what is `read` to the first scratch registers, and moves the other wires to the next. -/
def inScratch (read : List Operand) (changed : List Nat) (action : Build Unit) : Build Unit := do
  check (changed.all fun number => !read.contains (wire number))
  placing 4 read changed action

def callBuiltIn (label : Label) (backwards := false) : Build Unit := emit (.call label [] backwards)

def runBuiltIn (label : Label) (read : List Operand) (changed : List Nat) : Build Unit :=
  inScratch read changed (callBuiltIn label)

/-- Ends the run with an overflow unless the test holds. -/
def requireFit (test : Test) : Build Unit := when test.not (callBuiltIn .overflow)

/-! ## Sums of products, in place -/

def repeatedly (write : Build Unit) : Nat → Build Unit
  | 0 => pure ()
  | count + 1 => do write; repeatedly write count

def addTimes (target : Nat) (a : Operand) (count : Int) : Build Unit := do
  check (a != wire target)
  repeatedly (op (if 0 < count then .add else .sub) (.wire target) a) count.natAbs

/-- Adds the product `count` times. Unless the first factor is `signed`, it is its positive part. -/
def multiply (target : Nat) (a b : Operand) (signed : Bool) (count : Int) : Build Unit :=
  let calls (count : Int) := repeatedly (callBuiltIn .multiply (count < 0)) count.natAbs
  inScratch [a, b] [target] do
    calls count
    if signed then within (op .neg (.cpu 4)) fun _ => calls (-count)

/-- A multiple is written out as up to 8 additions. -/
def addMultiple (target : Nat) (a : Operand) (count : Word) : Build Unit :=
  if count.toInt.natAbs ≤ 8 then addTimes target a count.toInt
  else if count = .intMin 32 then multiply target a (.const count) true 1
  else if count.slt 0 then multiply target (.const (-count)) a false (-1)
  else multiply target (.const count) a false 1

def addProduct (target : Nat) (a b : Operand) : Build Unit :=
  if b = one then op .add (.wire target) a
  else if a = one then op .add (.wire target) b
  else match a, b with
    | .const count, b => addMultiple target b count
    | a, .const count => addMultiple target a count
    | a, b => multiply target a b true 1

/-- A product that is an overflow if it does not fit. -/
def product (a b : Operand) : Build Operand :=
  let added : Build Operand := do let target ← fresh; addProduct target a b; pure (wire target)
  if b = one then pure a
  else if a = one then pure b
  else match a, b with
    | .const x, .const y =>
      if (x * y).toInt = x.toInt * y.toInt then pure (.const (x * y)) else added
    | _, _ => added

/-! ## Modulo 2³² -/

/-- The places of the bits that are set, if they are few enough to multiply by shifts. -/
def fewBits : Operand → Option (List Nat)
  | .const bits =>
    let places := (List.range 32).filter bits.getLsbD
    if places.length ≤ 4 then some places else none
  | .reg _ => none

def addShifts (a sum : Operand) : List Nat → Build Operand
  | [] => pure sum
  | place :: places => do addShifts a (← plus sum (← shiftUp a (.const (.ofNat 32 place)))) places

def times (a b : Operand) : Build Operand := folding (· * ·) a b <|
  match fewBits a, fewBits b with
  | some places, _ => addShifts b zero places
  | _, some places => addShifts a zero places
  | _, _ => do
    let target ← fresh
    let digits ← fresh
    runBuiltIn .times [a, b] [target, digits]
    pure (wire target)

/-- Without its sign. -/
def highHalf (a : Operand) : Build Operand := do
  let wrong ← shiftUp (← sign a) (.const 16)
  xor (← shiftDown a (.const 16)) wrong

/-- The upper half of the unsigned product, from the products of half words. -/
def timesHigh (a b : Operand) : Build Operand :=
  if a = zero ∨ b = zero then pure zero
  else do
    let a₁ ← highHalf a
    let a₀ ← lowBits a 16
    let b₁ ← highHalf b
    let b₀ ← lowBits b 16
    let first ← plus (← times a₁ b₀) (← highHalf (← times a₀ b₀))
    let second ← plus (← times a₀ b₁) (← lowBits first 16)
    plus (← times a₁ b₁) (← plus (← highHalf first) (← highHalf second))

/-- Multiplies a wire by an odd factor, in place. -/
def scale (factor : Operand) (target : Nat) : Build Unit := runBuiltIn .scale [factor] [target]

/-- Divides `rest * 2³² + digit` in place, unsigned. It keeps one more wire. -/
def divide (divisor : Operand) (rest digit : Nat) : Build Unit := do
  check (rest != digit)
  runBuiltIn .divide [divisor] [rest, digit, ← fresh]

/-- The square root of an unsigned word. -/
def root (a : Operand) : Build Operand := do
  let rest ← copy a
  let root ← fresh
  runBuiltIn .root [] [rest, root, ← fresh]
  pure (wire root)

end RPP.Stack.Build
