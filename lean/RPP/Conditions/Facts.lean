import RPP.Conditions.Builder
import RPP.Logic.Equality
import RPP.Logic.Renaming

/-!
# What a goal says of single variables

The twin of `src/prove/conditions/facts.rs`.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

structure Kind where
  bits : Option ℕ
  depth : ℕ
  isStack : Bool
deriving BEq, ReflBEq, LawfulBEq

/-- The logic's variables for one of a procedure: `now` holds its value, and `shape` has the same
lengths. -/
structure Slot where
  kind : Kind
  now : ℕ
  shape : ℕ
deriving BEq, ReflBEq, LawfulBEq

def integerKind : Kind := ⟨none, 0, false⟩
def stackKind : Kind := ⟨none, 1, true⟩

def depthOf : Ty → ℕ
  | .array _ cell => depthOf cell + 1
  | .stack => 1
  | _ => 0

def isStackType : Ty → Bool
  | .stack => true
  | _ => false

def kindOf (t : Ty) : Kind := ⟨width t, depthOf t, isStackType t⟩

def ownLength : Option Programs.Expr → List (ℕ × ℤ)
  | some (.const n) => [(0, n)]
  | _ => []

/-- Each stated length, after how many indices it is met. -/
def stated : Ty → List (ℕ × ℤ)
  | .array length cell => ownLength length ++ (stated cell).map fun said => (said.1 + 1, said.2)
  | _ => []

/-! ## Slots -/

def slotAt (state : List Slot) (x : ℕ) : Slot := state.getD x ⟨integerKind, 0, 0⟩

def inLogic (state : List Slot) : Expr → Expr :=
  rename (fun x => (slotAt state x).now) fun x => (slotAt state x).shape

def conditionInLogic (state : List Slot) : Condition → Condition :=
  renameCondition (fun x => (slotAt state x).now) fun x => (slotAt state x).shape

def Slot.cell (a : Slot) : List Expr → Expr
  | [] => .var a.now
  | indices => .cell a.now indices

def Slot.length (a : Slot) (indices : List Expr) : Expr := .length a.shape indices

/-- The same variable with the value of another. -/
def Slot.withValue (a b : Slot) : Slot :=
  ⟨a.kind, b.now, bif a.kind.isStack then b.shape else a.shape⟩

/-- The indices of so many ranges, the outermost first. -/
def bounds : ℕ → List Expr
  | 0 => []
  | count + 1 => .bound count :: bounds count

def Slot.nest (a : Slot) : ℕ → Condition → Condition
  | 0, body => body
  | outer + 1, body => a.nest outer (.quantified .all (.const 0) (a.length (bounds outer)) body)

/-- `body` holds at any `count` indices that are in range. -/
def Slot.every (a : Slot) (count : ℕ) (body : List Expr → Condition) : Condition :=
  a.nest count (body (bounds count))

scoped notation:50 a:51 " ≐ " b:51 => Condition.compare a Relation.equal b

def within (value limit : Expr) : Condition :=
  .and (.compare (.const 0) .atMost value) (.compare value .less limit)

def Slot.holdsWords (a : Slot) : Option ℕ → List Condition
  | some bits => [a.every a.kind.depth fun is => within (a.cell is) (.const (2 ^ bits))]
  | none => []

def statedLengths (t : Ty) (a : Slot) : List Condition :=
  (stated t).map fun said => a.every said.1 fun is => a.length is ≐ .const said.2

/-! ## Fresh variables -/

/-- A constant or a variable with the value of `e`. -/
def name (e : Expr) : Builder Expr :=
  match e with
  | .const _ | .var _ => pure e
  | _ => do
    let x ← fresh 0
    assume [.var x ≐ e]
    return .var x

def declare (k : Kind) : Builder Slot := do
  let x ← fresh k.depth
  assume (Slot.holdsWords ⟨k, x, x⟩ k.bits)
  return ⟨k, x, x⟩

/-- The value of `a` has the lengths of its shape. -/
def Slot.keepsLengths (a : Slot) : List Condition :=
  bif a.kind.isStack then []
  else (List.range' 0 a.kind.depth).map fun outer =>
    a.every outer fun is => .length a.now is ≐ a.length is

/-- Any later value of the same variable. -/
def renew (old : Slot) : Builder Slot := do
  let x ← fresh old.kind.depth
  let a := old.withValue ⟨old.kind, x, x⟩
  assume (a.holdsWords old.kind.bits ++ a.keepsLengths)
  return a

def assign (old : Slot) (value : Expr) : Builder Slot := do
  let a ← renew old
  assume [a.cell [] ≐ value]
  return a

def parameter (t : Ty) : Builder Slot := do
  let a ← declare (kindOf t)
  let even outer :=
    a.every outer fun is => a.length is ≐ a.length (List.replicate outer (.const 0))
  assume ((List.range' 1 (depthOf t - 1)).map even ++ statedLengths t a)
  return a

def natural : Expr → Expr
  | .const n => .const (max n 0)
  | e => .apply .max [e, .const 0]

/-- Zeros, in lists of these lengths. -/
def zeros (k : Kind) (lengths : List Expr) : Builder Slot := do
  let a ← declare k
  let long outer := a.every outer fun is => a.length is ≐ natural (lengths.getD outer (.const 0))
  assume ((List.range' 0 k.depth).map long ++ [a.every k.depth fun is => a.cell is ≐ .const 0])
  return a

/-! ## Claims -/

/-- An argument is of its parameter's type. -/
def accept (t : Ty) (a : Slot) : Builder Slot := do
  require (depthOf t == a.kind.depth)
  claim (a.holdsWords (bif width t == a.kind.bits then none else width t) ++ statedLengths t a)
  return ⟨kindOf t, a.now, a.shape⟩

def claimSameLengths (a b : Slot) : Builder Unit := do
  require (a.kind.depth == b.kind.depth)
  bif a.shape == b.shape then pure ()
  else claim ((List.range' 0 a.kind.depth).map fun outer =>
    a.every outer fun is => a.length is ≐ b.length is)

def claimSame (a b : Slot) : Builder Unit :=
  bif a.now == b.now then pure () else do
    claimSameLengths a b
    claim [a.every a.kind.depth fun is => a.cell is ≐ b.cell is]

end RPP.Conditions
