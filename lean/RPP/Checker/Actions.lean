import RPP.Procedures.Exec

/-!
# Ways to put partial functions on wires together

`RPP.Checker.ActionsProof` shows how they commute.
-/

namespace RPP.Checker

open Exec

/-- The action of each part, one after the other. -/
def inTurn {α : Type} (f : α → Action) : List α → Action
  | [], X => some X
  | part :: parts, X => (f part X).bind (inTurn f parts)

/-- The first wire stays, and says what happens to the others. -/
def steered (f : ℤ → Action) : Action
  | x :: X => (f x X).map (x :: ·)
  | [] => none

/-- One of three, by the sign of `x`. -/
def bySign {α : Type} (x : ℤ) (positive zero negative : α) : α :=
  if 0 < x then positive else if x = 0 then zero else negative

/-- The variable on a wire. -/
def wireOf (xs : List ℕ) (i : ℕ) : ℕ := xs.getD i 0

/-- Past the first `width` wires, all pass through. -/
def framed (width : ℕ) (f : Action) : Prop :=
  ∀ X tail, width ≤ X.length → f (X ++ tail) = (f X).map (· ++ tail)

/-- No run changes this wire. -/
def stays (f : Action) (wire : ℕ) : Prop :=
  ∀ X Y, f X = some Y → Exec.get Y wire = Exec.get X wire

/-- No run on enough wires fails. -/
def succeeds (wires : ℕ) (f : Action) : Prop := ∀ X, wires ≤ X.length → ∃ Y, f X = some Y

end RPP.Checker
