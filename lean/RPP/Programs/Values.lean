import RPP.Programs.Outcomes

/-! # What variables hold, and where -/

namespace RPP.Programs

/-- A number, or the items of an array, of a row, or of a stack from its bottom. -/
inductive Value where
  | number (n : ℤ)
  | items (items : List Value)
  deriving Inhabited

export Value (number)

/-- A value as `rpp` prints it. -/
protected def Value.format : Value → Std.Format
  | .number n => repr n
  | .items l => .sbracket (.joinSep (l.map Value.format) ("," ++ .line))

instance : Repr Value := ⟨fun v _ => v.format⟩

@[induction_eliminator]
theorem Value.induct {motive : Value → Prop} (number : ∀ n, motive (.number n))
    (items : ∀ l, (∀ v ∈ l, motive v) → motive (.items l)) (v : Value) : motive v :=
  Value.rec (motive_2 := fun l => ∀ v ∈ l, motive v) number items nofun
    (fun _ _ first rest => List.forall_mem_cons.2 ⟨first, rest⟩) v

mutual
/-- The test behind `==`. -/
protected def Value.beq : Value → Value → Bool
  | .number n, w => match w with | .number m => n == m | .items _ => false
  | .items l, w => match w with | .items m => Value.beqAll l m | .number _ => false
termination_by structural v => v
/-- The same, item by item. -/
protected def Value.beqAll : List Value → List Value → Bool
  | [], m => m.isEmpty
  | v :: l, m => match m with | w :: m => v.beq w && Value.beqAll l m | [] => false
termination_by structural l => l
end

mutual
theorem Value.beq_iff : ∀ v w : Value, v.beq w ↔ v = w
  | .number _, w => by cases w <;> simp [Value.beq]
  | .items l, w => by cases w <;> simp [Value.beq, beqAll_iff l]
theorem Value.beqAll_iff : ∀ l m, Value.beqAll l m ↔ l = m
  | [], m => by cases m <;> simp [Value.beqAll]
  | v :: l, m => by cases m <;> simp [Value.beqAll, beq_iff v, beqAll_iff l]
end

instance : BEq Value := ⟨Value.beq⟩

instance : LawfulBEq Value where
  rfl := (Value.beq_iff _ _).2 rfl
  eq_of_beq := (Value.beq_iff _ _).1

instance : DecidableEq Value := fun v w => decidable_of_iff _ (v.beq_iff w)

mutual
/-- Zeros in the same shape. -/
def blank : Value → Value
  | .number _ => .number 0
  | .items l => .items (blanks l)
/-- `List.map blank`. -/
def blanks : List Value → List Value
  | [] => []
  | v :: l => blank v :: blanks l
end

@[simp] theorem blanks_eq (l : List Value) : blanks l = l.map blank := by
  induction l <;> simp [blanks, *]

variable {α : Type}

/-- An index out of range breaks a promise. -/
def item (l : List α) : ℤ → Outcome α
  | .ofNat k => match l[k]? with | some a => .done a | none => .broken
  | .negSucc _ => .broken

/-- Applies `f` to one item, if there is one at `i`. -/
def change (l : List α) (i : ℤ) (f : α → α) : List α :=
  match i with
  | .ofNat k => match l[k]? with | some a => l.set k (f a) | none => l
  | .negSucc _ => l

/-- A variable's number, and then some indices. -/
abbrev Path := List ℤ

/-- What lies at a path. -/
def get : Path → Value → Outcome Value
  | [], v => .done v
  | i :: p, v => match v with | .items l => item l i >>= get p | .number _ => .broken

/-- Replaces what lies at a path. -/
def put : Path → (new : Value) → Value → Value
  | [], new, _ => new
  | i :: p, new, v => match v with | .items l => .items (change l i (put p new)) | .number _ => v

/-- `put` at each path. -/
def putAll : List Path → (news : List Value) → Value → Value
  | [], _, v => v
  | p :: ps, news, v => match news with | new :: news => put p new (putAll ps news v) | [] => v

/-- One is the other, or lies within it. -/
def overlap : Path → Path → Bool
  | [], _ => true
  | i :: p, q => match q with | j :: q => i == j && overlap p q | [] => true

/-- No two overlap. -/
def apart : List Path → Bool
  | [] => true
  | p :: ps => !ps.any (overlap p) && apart ps

/-- The parameters, and then the locals and indices in scope, outermost first. -/
abbrev State := List Value

end RPP.Programs
