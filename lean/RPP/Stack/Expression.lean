import RPP.Stack.Readable
import RPP.Stack.Scope

/-!
# From expressions and conditions to the steps that work them out on fresh wires

It follows `src/target/pisa/expression.rs`. What keeps its earlier values on the machine's stack is
refused: `∏`, a sum in several words, an exponent that is no constant unless the base is 2, and a
function that is a subroutine. So are `first` and `second`.
-/

namespace RPP.Stack

open Build
open Logic (Expr Condition Operator)

/-- A scope, within an expression. -/
structure Frame extends Scope where
  /-- The variables that may be read. -/
  used : ℕ → Bool
  /-- Of the ranges around the expression, the innermost first. -/
  indices : List Number := []

namespace Frame

def survey (f : Frame) : Survey := ⟨f.kinds, f.indices.map (·.bounds)⟩

def enter (f : Frame) (index : Number) : Frame := { f with indices := index :: f.indices }

def ofArguments (arguments : List Number) : Frame :=
  { variables := arguments.map .number, used := fun _ => true }

def withNumber {α : Type} (f : Frame) (x : ℕ) (use : Number → Build α) : Build α :=
  match f.used x, f.variables[x]? with
  | true, some (.number a) => use a
  | _, _ => refuse

def withList {α : Type} (f : Frame) (x : ℕ) (use : Cells → Build α) : Build α :=
  match f.used x, f.variables[x]? with
  | true, some (.list cells) => use cells
  | _, _ => refuse

end Frame

namespace Build

def each {α β : Type} (f : α → Build β) : List α → Build (List β)
  | [] => pure []
  | a :: rest => do let first ← f a; (first :: ·) <$> each f rest

def allApart (spot : Spot) : List Spot → Build Unit
  | [] => pure ()
  | other :: rest => do spot.requireApart other; allApart spot rest

/-- Copies a cell to a fresh wire. -/
def fetch : Operand → Build Operand
  | .reg address => do
    let value ← fresh
    within (exch (.cpu 4) address) fun _ => op .xor (.wire value) (.reg (.cpu 4))
    pure (wire value)
  | .const _ => refuse

/-- Its ends, and the test whether there is a round, do not read this wire. -/
def Rounds.avoids (r : Rounds) (number : ℕ) : Bool :=
  r.low != wire number && r.high != wire number &&
    r.any.left != wire number && r.any.right != wire number

/-- Updates the target by a value, whose wires are then free again. -/
def applying (how : Update) (target : ℕ) (value : Build Operand) : Build Unit :=
  changing [target] value fun a => do check (a != wire target); op how (.wire target) a

def addingProduct (target : ℕ) (factors : Build (Operand × Operand)) : Build Unit :=
  changing [target] factors fun (a, b) => do
    check (a != wire target && b != wire target)
    addProduct target a b

/-- Runs rounds that each add to the target. -/
def summing (target : ℕ) (r : Rounds) (round : Build Unit) : Build Unit := do
  check (r.avoids target && r.index != target)
  count r false round

/-- Whether there is a round with a flag that is set. No later one is tried. -/
def search (r : Rounds) (flag : Build Operand) : Build Operand := do
  check (r.avoids r.index)
  let found ← fresh
  let isOver ← fresh
  whenClean r.any do
    op .xor (.wire r.index) r.low
    loop (is (wire r.index) r.low) (isNot (wire isOver) zero) do
      applying .xor found flag
      op .add (.wire r.index) one
      applying .xor isOver (equal (wire r.index) r.high >>= or (wire found))
  pure (wire found)

/-- The flag that an index is below a length, and not negative. -/
def isInside (index length : Number) : Build Operand :=
  if index.range.isNatural then index.less length
  -- Without its sign, a negative word is larger than any length.
  else if index.range.isInteger then below (lowest index.words) (lowest length.words)
  else do
    let isNatural ← index.compare .atLeast (.small 0)
    index.less length >>= and isNatural

end Build

/-- How the parts of an expression are worked out. -/
structure Compiler where
  node : Frame → Mode → Expr → Build (List Operand)
  truth : Frame → Condition → Build Operand
  addTo : Frame → ℕ → Expr → Build Unit

variable [Formulas]

namespace Compiler

variable (inner : Compiler) (f : Frame)

def whole (e : Expr) (bounds : Bounds) : Build Number :=
  (⟨·, bounds⟩) <$> inner.node f (.low bounds.any.words) e

def exact (e : Expr) : Build Number :=
  let bounds := f.survey.bounds e
  if bounds.isExact then inner.whole f e bounds
  else (⟨·, bounds.asInteger⟩) <$> inner.node f .checked e

def dividend (e : Expr) : Build Number :=
  if f.survey.isWideDividend e then inner.whole f e (f.survey.bounds e) else inner.exact f e

def value (mode : Mode) (e : Expr) : Build (List Operand) :=
  if mode.wraps then inner.node f mode e else inner.exact f e >>= (·.inMode mode)

def integer (e : Expr) : Build Operand := lowest <$> inner.value f .checked e

/-- The rounds of a range, and its index as a number. -/
def rounds (low high : Expr) : Build (Rounds × Number) := do
  let a ← inner.integer f low
  let b ← inner.integer f high
  (fun r => (r, .of (wire r.index) (f.survey.index low high))) <$> Build.rounds a b

/-- An index, which is promised to be in range. -/
def index (length : Operand) (e : Expr) : Build Operand := do
  let i ← inner.exact f e
  within (isInside i (lengthNumber length)) fun flag => require (isNot flag zero)
  pure (lowest i.words)

def offset (soFar : Operand) : (lengths : List Operand) → List Expr → Build Operand
  | _, [] => pure soFar
  | [], _ :: _ => refuse
  | length :: lengths, e :: indices => do
    let i ← inner.index f length e
    let rows ← times soFar length
    let soFar ← plus rows i
    offset soFar lengths indices

def address (cells : Cells) (indices : List Expr) : Build Operand :=
  inner.offset f zero cells.lengths indices >>= plus cells.base

def length : (lengths : List Operand) → List Expr → Build Number
  | [], _ => refuse
  | first :: _, [] => pure (lengthNumber first)
  | first :: lengths, e :: indices => inner.index f first e >>= fun _ => length lengths indices

def cell (x : ℕ) (indices : List Expr) : Build Number := f.withList x fun cells => do
  check (cells.bits.all (· ≤ 32))
  let address ← inner.address f cells indices
  allApart ⟨x, address⟩ f.changed
  (Number.of · (.ofType cells.bits)) <$> fetch address

def lowBits (e : Expr) (bits : ℕ) : Build Number := do
  let bounds := Bounds.ofType (some bits)
  let words ← inner.node f (.low bounds.any.words) e
  (⟨·, bounds⟩) <$> masked bits words

def ofOperator (mode : Mode) (op : Operator) (a b : Expr) : Build (List Operand) :=
  let value := inner.value f mode
  let exact := inner.exact f
  let bitwise how := do let left ← value a; value b >>= wordwise how left
  match op with
  | .div => do let a ← exact a; let b ← exact b; a.quotient b mode
  | .mod => do
    let b ← exact b
    match b.range.logarithm with
    | some bits => inner.lowBits f a bits >>= (·.inMode mode)
    | none => inner.dividend f a >>= (·.remainder b mode)
  | .power =>
    match a with
    | .const 2 => exact b >>= mode.shiftLeft (mode.literal 1)
    | _ => do let base ← value a; inner.integer f b >>= mode.power base
  | .shiftLeft => do let words ← value a; exact b >>= mode.shiftLeft words
  | .shiftRight => do let a ← exact a; let b ← exact b; a.shiftRight b >>= (·.inMode mode)
  | .bitAnd => bitwise Build.and
  | .bitXor => bitwise Build.xor
  | .bitOr => bitwise Build.or
  | _ => refuse

def ofApply (mode : Mode) (op : Operator) (arguments : List Expr) : Build (List Operand) :=
  match formula op arguments.length with
  | some body => each (inner.exact f) arguments >>= fun all =>
    inner.value (.ofArguments all) mode body
  | none =>
    match arguments with
    | [a] => do
      check (op matches .sqrt)
      let a ← inner.exact f a
      a.root >>= (·.inMode mode)
    | [a, b] => inner.ofOperator f mode op a b
    | _ => refuse

def ofSum (mode : Mode) (low high body : Expr) : Build (List Operand) := do
  check (mode.words = 1)
  let (r, index) ← inner.rounds f low high
  let total ← fresh
  summing total r <|
    if mode.wraps then applying .add total (lowest <$> inner.node (f.enter index) mode body)
    else inner.addTo (f.enter index) total body
  pure [wire total]

def isIndicator : Expr → Expr → Bool
  | .const a, .const b => a = 1 && b = 0
  | _, _ => false

def ofExpr (mode : Mode) (e : Expr) : Build (List Operand) :=
  let value := inner.value f mode
  match e with
  | .const n => mode.constant n
  | .var x => f.withNumber x (·.inMode mode)
  | .bound outwards => f.indices[outwards]?.elim refuse (·.inMode mode)
  | .cell x indices => inner.cell f x indices >>= (·.inMode mode)
  | .length x indices =>
    f.withList x fun cells => inner.length f cells.lengths indices >>= (·.inMode mode)
  | .neg a => value a >>= mode.sum true (mode.literal 0)
  | .add a b => do let left ← value a; value b >>= mode.sum false left
  | .sub a b => do let left ← value a; value b >>= mode.sum true left
  | .mul a b => do let left ← value a; value b >>= mode.product left
  | .pow a exponent => value a >>= (mode.powerTo · 32 exponent)
  | .choice test a b => do
    let flag ← inner.truth f test
    if isIndicator a b then (Number.of flag (.just ⟨0, 1⟩)).inMode mode
    else choose flag mode.words (value a) (value b)
  | .fold .sum low high body => inner.ofSum f mode low high body
  | .fold .product .. => refuse
  | .apply op arguments => inner.ofApply f mode op arguments
  | .promised r a => do
    let a ← inner.exact f a
    let flag ← a.compare r (.small 0)
    require (isNot flag zero)
    a.inMode mode

def ofCondition : Condition → Build Operand
  | .truth b => pure (.const (flag b))
  | .compare a r b => do let a ← inner.exact f a; inner.exact f b >>= a.compare r
  | .not a => inner.truth f a >>= (Build.xor · one)
  | .and a b => inner.truth f a >>= (chooseOne · (inner.truth f b) (pure zero))
  | .or a b => inner.truth f a >>= (chooseOne · (pure one) (inner.truth f b))
  | .implies a b => inner.truth f a >>= (chooseOne · (inner.truth f b) (pure one))
  | .quantified q low high body => do
    let usual := Operand.const (flag (q == .all))
    let (r, index) ← inner.rounds f low high
    let found ← search r (inner.truth (f.enter index) body >>= (Build.xor · usual))
    Build.xor found usual
  | .lists .. => refuse

/-- Adds one term. `whole` works out all of it, where its parts cannot go straight to the target. -/
def addSummand (whole : Build Operand) (target : ℕ) (e : Expr) : Build Unit :=
  let plain := addingProduct target ((·, one) <$> whole)
  if (f.survey.bounds e).isExact then plain
  else
    match e with
    | .mul a b => addingProduct target do let a ← inner.integer f a; (a, ·) <$> inner.integer f b
    | .pow a (exponent + 1) => addingProduct target do
      let a ← inner.integer f a
      (a, lowest ·) <$> Mode.checked.powerTo [a] 32 exponent
    | .fold .sum low high body =>
      changing [target] (inner.rounds f low high) fun (r, index) =>
        summing target r (inner.addTo (f.enter index) target body)
    | _ => plain

/-- For expressions that nest one level deeper. -/
def deeper : Compiler :=
  let partly : Compiler := { inner with node := inner.ofExpr }
  { node := inner.ofExpr
    truth := inner.ofCondition
    addTo := fun f target e => (f.survey.summands e).foldr (init := pure ()) fun (e, negative)
      rest =>
      backwardsIf negative (inner.addSummand f (partly.integer f e) target e) >>= fun _ => rest }

def upTo : (depth : ℕ) → Compiler
  | 0 => ⟨fun _ _ _ => refuse, fun _ _ => refuse, fun _ _ _ => refuse⟩
  | depth + 1 => (upTo depth).deeper

end Compiler

/-! ## The expressions of statements -/

/-- The variable is in the expression. -/
def mentions (e : Expr) (x : ℕ) : Bool := !e.inScope (· != x) (· != x) 0

def testMentions (c : Condition) (x : ℕ) : Bool := !c.inScope (· != x) (· != x) 0

def anyMentions (es : List Expr) (x : ℕ) : Bool := es.any (mentions · x)

namespace Scope

variable (scope : Scope)

def bounds (e : Expr) : Bounds := Survey.bounds ⟨scope.kinds, []⟩ e

/-- Runs the compiler on expressions that have only variables of the scope. -/
def compiling {α : Type} (es : List Expr) (used : ℕ → Bool) (write : Compiler → Frame → Build α) :
    Build α := do
  check (allReadable scope.variables.length 0 es)
  write (.upTo deepest) { scope with used }

def exact (e : Expr) : Build Number := scope.compiling [e] (mentions e) (·.exact · e)

/-- As `exact`. A product may pass 32 bits, as modular arithmetic needs. -/
def dividend (e : Expr) : Build Number := scope.compiling [e] (mentions e) (·.dividend · e)

def integer (e : Expr) : Build Operand := scope.compiling [e] (mentions e) (·.integer · e)

/-- Its lowest word. -/
def lowWord (e : Expr) : Build Operand :=
  scope.compiling [e] (mentions e) fun inner f => lowest <$> inner.node f (.low 1) e

/-- Modulo 2 to this power, or else as an integer. -/
def ofWidth (e : Expr) : Option ℕ → Build Operand
  | none => scope.integer e
  | some bits => do
    let word ← scope.lowWord e
    let range := (scope.bounds e).any
    if range.liesIn (Bounds.ofType bits).any && !range.isAll then pure word else lowBits word bits

/-- The flag of a condition. -/
def truth (c : Condition) : Build Operand := do
  check (testIsReadable scope.variables.length 0 c)
  (Compiler.upTo deepest).truth { scope with used := testMentions c } c

/-- `target += e` for an integer. What can go straight to the target need not be cleared. -/
def addTo (target : ℕ) (e : Expr) : Build Unit :=
  scope.compiling [e] (mentions e) (·.addTo · target e)

/-- The rounds of a range, and its index as a number. -/
def rounds (low high : Expr) : Build (Rounds × Number) :=
  scope.compiling [low, high] (anyMentions [low, high]) (·.rounds · low high)

/-- Of a cell of the list, whose indices are promised to be in range. -/
def address (cells : Cells) (indices : List Expr) : Build Operand :=
  scope.compiling indices (anyMentions indices) (·.address · cells indices)

end Scope

end RPP.Stack
