/-!
# Numbered items

A proof refers to its facts, definitions, runs and lemmas by number, from the oldest. It mostly
wants recent ones, so the newest is kept outermost, each with its number. A long proof also wants
items that are thousands back, so each has a shortcut, as in a Fenwick tree. The kernel is lazy,
and computes only the shortcuts that are taken.
-/

namespace RPP.Checker

/-- Items that are numbered from 0. `far` is the log as it was with item `shortcut number`. -/
inductive Log (α : Type) where
  | empty
  | add (older far : Log α) (number : Nat) (item : α)

namespace Log

variable {α : Type}

/-- Clears the lowest bit that is set. -/
@[inline] def shortcut (n : Nat) : Nat := n.land (n - 1)

/-- The log as it was with item `i`. -/
def upTo (i : Nat) : Log α → Log α
  | empty => empty
  | add older far n a =>
    bif n.ble i then add older far n a
    else bif i.ble (shortcut n) then far.upTo i else older.upTo i

/-- Adds an item, with the next number. -/
def push (log : Log α) (a : α) : Log α :=
  match log with
  | empty => add empty empty 0 a
  | add _ _ n _ => add log (log.upTo (shortcut (n + 1))) (n + 1) a

/-- The item with a number. -/
def get? (i : Nat) : Log α → Option α
  | empty => none
  | add older far n a =>
    bif n.beq i then some a else bif i.ble (shortcut n) then far.get? i else older.get? i

/-- The newest item that passes a test. -/
def find? (test : α → Bool) : Log α → Option α
  | empty => none
  | add older _ _ a => bif test a then some a else older.find? test

/-- Every item has a property. -/
def All (P : α → Prop) : Log α → Prop
  | empty => True
  | add older far _ a => (older.All P ∧ far.All P) ∧ P a

variable {P : α → Prop} {log : Log α} {a : α}

theorem All.upTo (all : log.All P) (i) : (log.upTo i).All P := by
  induction log <;> grind [Log.upTo, All]

theorem All.push (old : log.All P) (new : P a) : (log.push a).All P := by
  cases log with
  | empty => exact ⟨⟨old, old⟩, new⟩
  | add => exact ⟨⟨old, old.upTo _⟩, new⟩

theorem All.get? {i} (all : log.All P) (found : log.get? i = some a) : P a := by
  induction log <;> grind [Log.get?, All]

theorem All.find? {test} (all : log.All P) (found : log.find? test = some a) :
    P a ∧ test a = true := by
  induction log <;> grind [Log.find?, All]

end Log

end RPP.Checker
