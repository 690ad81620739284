import RPP.Stack.Fits
import RPP.Stack.Numbers

/-!
# What the variables of an expression stand for

A variable is its position in the source's state. It follows `src/target/pisa/scope.rs`.
-/

namespace RPP.Stack

open Build
open Programs (Value Path asNumber)

/-- An array or a stack. Its cells lie row by row from its base. -/
structure Cells where
  base : Operand
  /-- Outermost first. A stated length is a constant. Those after a 0 mean nothing. -/
  lengths : List Operand
  /-- Of its cells, if they are words. -/
  bits : Option ℕ
  isStack : Bool

def lengthNumber (length : Operand) : Number :=
  .of length (match length with | .const n => .just ⟨n.toInt, n.toInt⟩ | .reg _ => .length)

inductive Binding where
  | number (number : Number)
  | list (cells : Cells)

def Binding.kind : Binding → Kind
  | .number a => .number a.bounds
  | .list cells => .list cells.bits (cells.lengths.map (lengthNumber · |>.bounds))

/-- A variable, and the address if it is one cell of it. -/
structure Spot where
  var : ℕ
  address : Option Operand

/-- Two variables never share a cell, since no call is given one twice. -/
def Spot.requireApart (ours theirs : Spot) : Build Unit :=
  if ours.var = theirs.var then
    match ours.address, theirs.address with
    | some a, some b => require (isNot a b)
    | _, _ => require (isNot zero zero)
  else pure ()

structure Scope where
  variables : List Binding
  /-- What the statement changes, and so may not read. -/
  changed : List Spot := []

def Scope.kinds (scope : Scope) : List Kind := scope.variables.map (·.kind)

/-! ## What is true of a state -/

/-- `n` is between the ends. -/
def Interval.Holds (a : Interval) (n : ℤ) : Prop := a.least ≤ n ∧ n ≤ a.most

/-- The value is of this kind. -/
def Kind.Holds : Kind → Value → Prop
  | .number bounds, v => bounds.any.Holds (asNumber v)
  | .list bits lengths, v =>
    (∃ l, v = .items l) ∧
    (∀ position n, Programs.get position v = .done (.number n) → (Bounds.ofType bits).any.Holds n) ∧
    ∀ position l bounds, Programs.get position v = .done (.items l) →
      lengths[position.length]? = some bounds → bounds.any.Holds l.length

/-- How many numbers so many words can spell. -/
def radix (count : ℕ) : ℤ := 2 ^ (32 * count)

/-- So many words tell `n` exactly. -/
def Spans (signed : Bool) (count : ℕ) (n : ℤ) : Prop :=
  if signed then -radix count ≤ 2 * n ∧ 2 * n < radix count else 0 ≤ n ∧ n < radix count

/-- The cell at a position, counted from the row at `offset` among all those of its depth. -/
def offsetOf (offset : Word) : (lengths : List Word) → (position : List ℤ) → Word
  | length :: lengths, i :: position => offsetOf (offset * length + .ofInt 32 i) lengths position
  | _, _ => offset

namespace World

/-- The operands are the lowest words of `n`. -/
abbrev Spells (w : World) (words : List Operand) (count : ℕ) (n : ℤ) : Prop :=
  w.HasAll words (digits count n)

structure HasNumber (w : World) (a : Number) (n : ℤ) : Prop where
  spelt : w.Spells a.words a.words.length n
  some : 0 < a.words.length
  holds : a.range.Holds n
  spans : Spans (!a.range.isNatural) a.words.length n

/-- The list's base and lengths are these, and they are the lengths of the rows of `v`. -/
structure HasShape (w : World) (cells : Cells) (v : Value) (base : Word) (lengths : List Word) :
    Prop where
  base_has : w.Has cells.base base
  lengths_has : w.HasAll cells.lengths lengths
  rows : ∀ position l, Programs.get position v = .done (.items l) →
    ∃ length : Word, lengths[position.length]? = some length ∧ length.toInt = l.length

/-- The cell at this address holds `n`, and is none of the spots. -/
structure HasCell (w : World) (spots : List Spot) (x : ℕ) (address : Word) (n : ℤ) : Prop where
  stored : w.state.mem address = some (.ofInt 32 n)
  apart : ∀ spot ∈ spots, spot.var = x →
    ∃ a other, spot.address = some a ∧ w.Has a other ∧ address ≠ other

/-- The binding of variable `x` stands for `v`, but for the cells that are being `changed`. -/
def HasValue (w : World) (spots : List Spot) (changed : List Path) (x : ℕ) :
    Binding → Value → Prop
  | .number a, v => w.HasNumber a (asNumber v)
  | .list cells, v => ∃ base lengths, w.HasShape cells v base lengths ∧
    ∀ position n, Programs.get position v = .done (.number n) →
      changed.any (Programs.overlap (x :: position)) = false →
      w.HasCell spots x (base + offsetOf 0 lengths position) n

end World

/-- The scope stands for the source's state `s`. Only the variables that are `used` need be in the
world. -/
structure Scope.Represents (scope : Scope) (w : World) (changed : List Path) (s : List Value)
    (used : ℕ → Bool) : Prop where
  size : scope.variables.length = s.length
  typed : ∀ (x : ℕ) binding v, scope.variables[x]? = some binding → s[x]? = some v →
    binding.kind.Holds v
  has : ∀ x binding v, used x → scope.variables[x]? = some binding → s[x]? = some v →
    w.HasValue scope.changed changed x binding v

end RPP.Stack
