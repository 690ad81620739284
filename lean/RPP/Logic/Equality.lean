import RPP.Logic.Forms

/-! # `==` on claims

Lean derives no test for nested types that its kernel could run. -/

namespace RPP.Logic

/-- A number for each operator, which the kernel compares at once. -/
def Operator.code : Operator → ℕ
  | .div => 0 | .mod => 1 | .sqrt => 2 | .abs => 3 | .min => 4 | .max => 5 | .monus => 6
  | .mkpair => 7 | .first => 8 | .second => 9 | .power => 10 | .shiftLeft => 11
  | .shiftRight => 12 | .bitAnd => 13 | .bitXor => 14 | .bitOr => 15 | .call k => k + 16

/-- The operator with a number. -/
def Operator.ofCode (n : ℕ) : Operator :=
  [div, mod, sqrt, abs, min, max, monus, mkpair, first, second, power, shiftLeft, shiftRight,
    bitAnd, bitXor, bitOr].getD n (.call (n - 16))

instance : BEq Operator := ⟨fun a b => a.code.beq b.code⟩

instance : LawfulBEq Operator where
  rfl := Nat.beq_refl _
  eq_of_beq {a b} same := by
    have back (op : Operator) : .ofCode op.code = op := by cases op <;> rfl
    rw [← back a, Nat.eq_of_beq_eq_true same, back]

mutual
/-- The test behind `==`. -/
def Expr.beq : Expr → Expr → Bool
  | .const n, e => if let .const m := e then n == m else false
  | .var x, e => if let .var y := e then x.beq y else false
  | .neg a, e => if let .neg c := e then a.beq c else false
  | .add a b, e => if let .add c d := e then a.beq c && b.beq d else false
  | .sub a b, e => if let .sub c d := e then a.beq c && b.beq d else false
  | .mul a b, e => if let .mul c d := e then a.beq c && b.beq d else false
  | .pow a j, e => if let .pow c k := e then a.beq c && j.beq k else false
  | .apply f l, e => if let .apply g m := e then f == g && Expr.beqAll l m else false
  | .choice p a b, e => if let .choice q c d := e then p.beq q && (a.beq c && b.beq d) else false
  | .cell x l, e => if let .cell y m := e then x.beq y && Expr.beqAll l m else false
  | .length x l, e => if let .length y m := e then x.beq y && Expr.beqAll l m else false
  | .bound j, e => if let .bound k := e then j.beq k else false
  | .fold f a b p, e =>
    if let .fold g c d q := e then f == g && (a.beq c && (b.beq d && p.beq q)) else false
  | .promised r a, e => if let .promised s c := e then r == s && a.beq c else false
termination_by structural e => e

/-- The test behind `==`. -/
def Condition.beq : Condition → Condition → Bool
  | .compare a r b, e => if let .compare c s d := e then a.beq c && (r == s && b.beq d) else false
  | .not a, e => if let .not c := e then a.beq c else false
  | .and a b, e => if let .and c d := e then a.beq c && b.beq d else false
  | .or a b, e => if let .or c d := e then a.beq c && b.beq d else false
  | .implies a b, e => if let .implies c d := e then a.beq c && b.beq d else false
  | .truth a, e => if let .truth c := e then a == c else false
  | .quantified f a b p, e =>
    if let .quantified g c d q := e then f == g && (a.beq c && (b.beq d && p.beq q)) else false
  | .lists r a b, e => if let .lists s c d := e then r == s && (a.beq c && b.beq d) else false
termination_by structural c => c

/-- The test behind `==`. -/
def ListExpr.beq : ListExpr → ListExpr → Bool
  | .of x l, e => if let .of y m := e then x.beq y && Expr.beqAll l m else false
  | .numbers l, e => if let .numbers m := e then Expr.beqAll l m else false
  | .rows l, e => if let .rows m := e then ListExpr.beqAll l m else false
termination_by structural l => l

/-- The same, item by item. -/
def Expr.beqAll : List Expr → List Expr → Bool
  | [], m => m.isEmpty
  | a :: l, m => if let c :: m := m then a.beq c && Expr.beqAll l m else false
termination_by structural l => l

/-- The same, item by item. -/
def ListExpr.beqAll : List ListExpr → List ListExpr → Bool
  | [], m => m.isEmpty
  | a :: l, m => if let c :: m := m then a.beq c && ListExpr.beqAll l m else false
termination_by structural l => l
end

private theorem beq_iff :
    (∀ a b : Expr, a.beq b ↔ a = b) ∧ (∀ a b : Condition, a.beq b ↔ a = b) ∧
      ∀ a b : ListExpr, a.beq b ↔ a = b := by
  have exprs {l} (each : ∀ a ∈ l, ∀ b : Expr, a.beq b ↔ a = b) (m) : Expr.beqAll l m ↔ l = m := by
    induction l generalizing m <;> cases m <;> simp_all [Expr.beqAll]
  have lists {l} (each : ∀ a ∈ l, ∀ b : ListExpr, a.beq b ↔ a = b) (m) :
      ListExpr.beqAll l m ↔ l = m := by
    induction l generalizing m <;> cases m <;> simp_all [ListExpr.beqAll]
  apply syntax_ind <;> intro a parts b <;> cases a <;>
    dsimp only [onExprParts, onConditionParts, onListParts] at parts
  all_goals
    first | unfold Expr.beq | unfold Condition.beq | unfold ListExpr.beq
    split
    · try first | replace parts := exprs parts | replace parts := lists parts
      simp [parts]
    · exact ⟨nofun, fun same => by subst same; exact False.elim (by solve_by_elim)⟩

instance : BEq Expr := ⟨Expr.beq⟩
instance : BEq Condition := ⟨Condition.beq⟩
instance : BEq ListExpr := ⟨ListExpr.beq⟩

instance : LawfulBEq Expr where
  rfl := (beq_iff.1 _ _).2 rfl
  eq_of_beq := (beq_iff.1 _ _).1

instance : LawfulBEq Condition where
  rfl := (beq_iff.2.1 _ _).2 rfl
  eq_of_beq := (beq_iff.2.1 _ _).1

instance : LawfulBEq ListExpr where
  rfl := (beq_iff.2.2 _ _).2 rfl
  eq_of_beq := (beq_iff.2.2 _ _).1

end RPP.Logic
