import RPP.Logic.Goal

/-!
# A goal as it is built

The twin of `src/prove/conditions/state.rs`. A `require` that Rust does not have is true by
construction there.
-/

namespace RPP.Conditions

open Logic

/-- What the search has chosen for a loop or a call. -/
inductive Note where
  | invariants (changed : List ℕ) (conditions : List Condition) (measure : Expr)
  | unroll (rounds : ℕ)
  | inline
  | byContract

structure Built (α : Type) where
  value : α
  /-- The first variable that is still free. -/
  next : ℕ
  /-- Those that are left. -/
  notes : List Note
  entries : List Entry

/-- It is given the dimensions of all variables, the first free one, and the notes. -/
def Builder (α : Type) : Type := List ℕ → ℕ → List Note → Option (Built α)

variable {α β : Type}

protected def Builder.pure (a : α) : Builder α := fun _ n notes => some ⟨a, n, notes, []⟩

protected def Builder.bind (m : Builder α) (f : α → Builder β) : Builder β :=
  fun dimensions n notes =>
  match m dimensions n notes with
  | none => none
  | some ⟨a, n, notes, first⟩ =>
    match f a dimensions n notes with
    | none => none
    | some ⟨b, n, notes, rest⟩ => some ⟨b, n, notes, first ++ rest⟩

instance : Monad Builder where
  pure := Builder.pure
  bind := Builder.bind

def refuse : Builder α := fun _ _ _ => none

def require (test : Bool) : Builder Unit := bif test then pure () else refuse

def nextVariable : Builder ℕ := fun _ n notes => some ⟨n, n, notes, []⟩

def nextNote : Builder Note := fun _ n notes =>
  match notes with
  | [] => none
  | first :: rest => some ⟨first, n, rest, []⟩

def fresh (depth : ℕ) : Builder ℕ := fun dimensions n notes =>
  bif (dimensions.getD n 0).beq depth then some ⟨n, n + 1, notes, []⟩ else none

def assume (facts : List Condition) : Builder Unit := fun _ n notes =>
  some ⟨(), n, notes, facts.map .assume⟩

def claim (claims : List Condition) : Builder Unit := fun _ n notes =>
  some ⟨(), n, notes, claims.map .assert⟩

/-- What `inner` assumes is forgotten after it. -/
def aside (inner : Builder Unit) : Builder Unit := fun dimensions n notes =>
  match inner dimensions n notes with
  | none => none
  | some ⟨_, m, notes, entries⟩ => bif n.ble m then some ⟨(), m, notes, [.scope entries]⟩ else none

def arms (test : Condition) (yes no : Builder α) : Builder (α × α) := fun dimensions n notes =>
  match yes dimensions n notes with
  | none => none
  | some ⟨a, m, notes, first⟩ =>
    match no dimensions m notes with
    | none => none
    | some ⟨b, k, notes, second⟩ =>
      bif n.ble m && m.ble k then some ⟨(a, b), k, notes, [.branch test first second]⟩ else none

def each (f : α → Builder β) : List α → Builder (List β)
  | [] => pure []
  | a :: l => do
    let b ← f a
    let bs ← each f l
    return b :: bs

/-- Variable 0 stands for any that is out of scope. -/
def goalOf (m : Builder Unit) (dimensions : List ℕ) (notes : List Note) : List Entry :=
  match m dimensions 1 notes with
  | some built => built.entries
  | none => [.assert (.truth false)]

end RPP.Conditions
