import RPP.Logic.Induction

/-! # Renaming the variables of a claim

A variable gets one name where its numbers are read, and one where its lengths are. -/

namespace RPP.Logic
open Programs

variable (forValues forLengths : ℕ → ℕ)

mutual
/-- Renames in an expression. -/
def rename : Expr → Expr
  | .const n => .const n
  | .bound outwards => .bound outwards
  | .var x => .var (forValues x)
  | .neg a => .neg (rename a)
  | .add a b => .add (rename a) (rename b)
  | .sub a b => .sub (rename a) (rename b)
  | .mul a b => .mul (rename a) (rename b)
  | .pow a exponent => .pow (rename a) exponent
  | .apply op arguments => .apply op (renameAll arguments)
  | .choice test a b => .choice (renameCondition test) (rename a) (rename b)
  | .cell x indices => .cell (forValues x) (renameAll indices)
  | .length x indices => .length (forLengths x) (renameAll indices)
  | .fold how low high body => .fold how (rename low) (rename high) (rename body)
  | .promised r a => .promised r (rename a)
termination_by structural e => e

/-- Renames in a condition. -/
def renameCondition : Condition → Condition
  | .compare a r b => .compare (rename a) r (rename b)
  | .not a => .not (renameCondition a)
  | .and a b => .and (renameCondition a) (renameCondition b)
  | .or a b => .or (renameCondition a) (renameCondition b)
  | .implies a b => .implies (renameCondition a) (renameCondition b)
  | .truth b => .truth b
  | .quantified q low high body => .quantified q (rename low) (rename high) (renameCondition body)
  | .lists r a b => .lists r (renameList a) (renameList b)
termination_by structural c => c

/-- Renames in a list. -/
def renameList : ListExpr → ListExpr
  | .of x indices => .of (forValues x) (renameAll indices)
  | .numbers cells => .numbers (renameAll cells)
  | .rows rows => .rows (renameRows rows)
termination_by structural l => l

/-- `List.map rename`. -/
def renameAll : List Expr → List Expr
  | [] => []
  | e :: es => rename e :: renameAll es
termination_by structural es => es

/-- `List.map renameList`. -/
def renameRows : List ListExpr → List ListExpr
  | [] => []
  | l :: ls => renameList l :: renameRows ls
termination_by structural ls => ls
end

@[simp] theorem renameAll_eq (es : List Expr) :
    renameAll forValues forLengths es = es.map (rename forValues forLengths) := by
  induction es with
  | nil => rfl
  | cons _ _ ih => exact congrArg (_ :: ·) ih

@[simp] theorem renameRows_eq (ls : List ListExpr) :
    renameRows forValues forLengths ls = ls.map (renameList forValues forLengths) := by
  induction ls with
  | nil => rfl
  | cons _ _ ih => exact congrArg (_ :: ·) ih

theorem renamed [Functions] (v w : Valuation) (values : ∀ x, v (forValues x) = w x)
    (lengths : ∀ x indices, len (part (v (forLengths x)) indices) = len (part (w x) indices)) :
    (∀ e bound, valueOf v bound (rename forValues forLengths e) = valueOf w bound e) ∧
    (∀ c bound, truth v bound (renameCondition forValues forLengths c) = truth w bound c) ∧
    ∀ l bound, listOf v bound (renameList forValues forLengths l) = listOf w bound l := by
  apply syntax_ind <;> intro a parts bound <;> cases a <;>
    dsimp only [onExprParts, onConditionParts, onListParts] at parts <;>
    simp only [rename, renameCondition, renameList, valueOf, truth, listOf, renameAll_eq,
      renameRows_eq, valuesOf_eq, listsOf_eq, List.map_map, Function.comp_def, values, lengths,
      decided_iff, parts] <;>
    rw [List.map_congr_left fun a inside => parts a inside bound]

end RPP.Logic
