import RPP.Logic.Language

/-! # What is left to prove of a program

It follows `src/prove/logic/goal.rs`. -/

namespace RPP.Logic
open Programs

/-- A goal is a list of these. What a `scope` assumes is forgotten after it. -/
inductive Entry where
  | assume (c : Condition)
  | assert (c : Condition)
  | branch (test : Condition) (first second : List Entry)
  | scope (inner : List Entry)

mutual
/-- No assertion fails, and `rest` holds unless an assumption does. -/
def entryHolds [Functions] (v : Valuation) : Entry → (rest : Prop) → Prop
  | .assume c, rest => truth v [] c = true → rest
  | .assert c, rest => truth v [] c = true ∧ rest
  | .branch test first second, rest =>
    if truth v [] test then entriesHold v first rest else entriesHold v second rest
  | .scope inner, rest => entriesHold v inner True ∧ rest
termination_by structural e => e

/-- The same, for one entry after another. -/
def entriesHold [Functions] (v : Valuation) : List Entry → (rest : Prop) → Prop
  | [], rest => rest
  | e :: entries, rest => entryHolds v e (entriesHold v entries rest)
termination_by structural entries => entries
end

/-- So many indices lead to a number. Rows need not be equally long. -/
def deep : (dimensions : ℕ) → Value → Prop
  | 0, .number _ => True
  | dimensions + 1, .items l => ∀ v ∈ l, deep dimensions v
  | _, _ => False
termination_by structural dimensions => dimensions

/-- Variables past the list are numbers. -/
def typed (dimensions : List ℕ) (v : Valuation) : Prop := ∀ x, deep (dimensions.getD x 0) (v x)

/-- The goal holds whatever its variables are. -/
def valid [Functions] (dimensions : List ℕ) (entries : List Entry) : Prop :=
  ∀ v, typed dimensions v → entriesHold v entries True

end RPP.Logic
