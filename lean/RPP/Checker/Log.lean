/-!
# Numbered items

A proof refers to its facts, definitions, runs and lemmas by number, from the oldest. It mostly
wants recent ones, so the newest is kept outermost, each with its number.
-/

namespace RPP.Checker

/-- Items that are numbered from 0. -/
inductive Log (α : Type) where
  | empty
  | add (older : Log α) (number : Nat) (item : α)

namespace Log

variable {α : Type}

/-- Adds an item, with the next number. -/
def push (log : Log α) (a : α) : Log α :=
  match log with
  | empty => add empty 0 a
  | add older n b => add (add older n b) (n + 1) a

/-- The item with a number. -/
def get? (i : Nat) : Log α → Option α
  | empty => none
  | add older n a => bif n.beq i then some a else older.get? i

/-- The newest item that passes a test. -/
def find? (test : α → Bool) : Log α → Option α
  | empty => none
  | add older _ a => bif test a then some a else older.find? test

/-- Every item has a property. -/
def All (P : α → Prop) : Log α → Prop
  | empty => True
  | add older _ a => older.All P ∧ P a

variable {P : α → Prop} {log : Log α} {a : α}

theorem All.push (old : log.All P) (new : P a) : (log.push a).All P := by
  cases log <;> exact ⟨old, new⟩

theorem All.get? {i} (all : log.All P) (found : log.get? i = some a) : P a := by
  induction log <;> grind [Log.get?, All]

theorem All.find? {test} (all : log.All P) (found : log.find? test = some a) :
    P a ∧ test a = true := by
  induction log <;> grind [Log.find?, All]

end Log

end RPP.Checker
