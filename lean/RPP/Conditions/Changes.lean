import RPP.Conditions.Facts

/-!
# What a statement without a block does to its slots

The twin of `src/prove/conditions/changes.rs`.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

def wrappedAs : Option ℕ → Expr → Expr
  | none, e => e
  | some bits, .const n => .const (n % 2 ^ bits)
  | some bits, e => .apply .mod [e, .const (2 ^ bits)]

def negated : Expr → Expr
  | .const n => .const (-n)
  | e => .neg e

/-- The part below `low` is multiplied by `up`, and the rest comes down. -/
def turned (a : Slot) (up low : Expr) : Builder Slot :=
  assign a (.add (.mul (.apply .mod [a.cell [], low]) up) (.apply .div [a.cell [], low]))

def rotated (a : Slot) (bits : ℕ) (amount : Expr) : Builder Slot := do
  require (Nat.blt 0 bits)
  match amount with
  | .const k => turned a (.const (2 ^ (k % bits).toNat)) (.const (2 ^ (bits - (k % bits).toNat)))
  | _ => do
    let k ← name (.apply .mod [amount, .const bits])
    turned a (.apply .power [.const 2, k]) (.apply .power [.const 2, .sub (.const bits) k])

/-- A product with `e` can be undone. -/
def isFactor : Option ℕ → Expr → Condition
  | some _, e => .apply .mod [e, .const 2] ≐ .const 1
  | none, e => .compare e .unequal (.const 0)

def divided (a : Slot) (e : Expr) : Builder Slot := do
  claim (isFactor a.kind.bits e ::
    bif a.kind.bits.isSome then [] else [.apply .mod [a.cell [], e] ≐ .const 0])
  let quotient ← renew a
  assume [wrappedAs a.kind.bits (.mul (quotient.cell []) e) ≐ a.cell []]
  return quotient

def updateBy (a : Slot) (e : Expr) : Operation → Builder Slot
  | .increase => assign a (wrappedAs a.kind.bits (.add (a.cell []) e))
  | .decrease => assign a (wrappedAs a.kind.bits (.sub (a.cell []) e))
  | .xor => assign a (.apply .bitXor [a.cell [], wrappedAs a.kind.bits e])
  | .multiply => do
    claim [isFactor a.kind.bits e]
    assign a (wrappedAs a.kind.bits (.mul (a.cell []) e))
  | .divide => divided a e
  | .rotateLeft => a.kind.bits.elim refuse (rotated a · e)
  | .rotateRight => a.kind.bits.elim refuse (rotated a · (negated e))

def updateModulo (a : Slot) (e modulus : Expr) (how : Operation) : Builder Slot := do
  require a.kind.bits.isNone
  claim [within (a.cell []) modulus]
  match how with
  | .increase => assign a (.apply .mod [.add (a.cell []) e, modulus])
  | .decrease => assign a (.apply .mod [.sub (a.cell []) e, modulus])
  | _ => refuse

def update (a : Slot) (how : Operation) : List Expr → Builder Slot
  | [e] => updateBy a e how
  | [e, modulus] => updateModulo a e modulus how
  | _ => refuse

def swap (a b : Slot) : Builder (List Slot) := do
  require (a.kind == b.kind)
  (bif a.kind.isStack then pure () else claimSameLengths a b)
  return [a.withValue b, b.withValue a]

def push (a stack : Slot) : Builder (List Slot) := do
  let next ← renew stack
  assume [next.length [] ≐ .add (stack.length []) (.const 1),
    stack.every 1 fun is => next.cell is ≐ stack.cell is,
    next.cell [stack.length []] ≐ a.cell []]
  let zero ← assign a (.const 0)
  return [zero, next]

def pop (a stack : Slot) : Builder (List Slot) := do
  let last := Expr.sub (stack.length []) (.const 1)
  claim [a.cell [] ≐ .const 0, .compare (.const 0) .atMost last]
  let next ← renew stack
  assume [next.length [] ≐ last, next.every 1 fun is => next.cell is ≐ stack.cell is]
  let top ← assign a (stack.cell [last])
  return [top, next]

end RPP.Conditions
