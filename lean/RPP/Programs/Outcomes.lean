import RPP.Syntax

/-! # How a run ends, and the ways to put runs one after another -/

namespace RPP.Programs

/-- How a run ends. -/
inductive Outcome (α : Type) where
  | done (result : α)
  /-- A promise is broken. -/
  | broken
  | outOfFuel
  deriving DecidableEq

variable {α β : Type}

instance [Repr α] : Repr (Outcome α) where
  reprPrec
    | .done a, outer => Repr.addAppParen f!"done {reprArg a}" outer
    | .broken, _ => "broken"
    | .outOfFuel, _ => "outOfFuel"

/-- Goes on only after a run that is done. -/
protected def Outcome.bind (first : Outcome α) (next : α → Outcome β) : Outcome β :=
  match first with
  | .done a => next a
  | .broken => .broken
  | .outOfFuel => .outOfFuel

instance : Monad Outcome where
  pure := .done
  bind := Outcome.bind

instance : LawfulMonad Outcome :=
  .mk' _ (fun r => by cases r <;> rfl) (fun _ _ => rfl) (fun r _ _ => by cases r <;> rfl)

/-- The run goes on if the promise is kept. -/
def promise (kept : Bool) : Outcome Unit := bif kept then .done () else .broken

/-- `f` at each item, from the left. -/
def mapAll (f : α → Outcome β) : List α → Outcome (List β)
  | [] => .done []
  | a :: l => do let b ← f a; let bs ← mapAll f l; .done (b :: bs)

/-- `f i`, `f (i + 1)` and so on, `count` times. -/
def rounds (f : ℤ → α → Outcome α) : (count : ℕ) → (i : ℤ) → α → Outcome α
  | 0, _, a => .done a
  | count + 1, i, a => f i a >>= rounds f count (i + 1)

/-- `f i` for each `i` in `low..high`, without `high`. -/
def upwards (low high : ℤ) (f : ℤ → α → Outcome α) (a : α) : Outcome α :=
  rounds f (high - low).toNat low a

/-- The same rounds, from `high - 1` down. -/
def downwards (low high : ℤ) (f : ℤ → α → Outcome α) : α → Outcome α :=
  upwards low high fun i => f (low + high - 1 - i)

@[simp] theorem pure_eq (a : α) : pure a = Outcome.done a := rfl
@[simp] theorem done_bind (a : α) (f : α → Outcome β) : .done a >>= f = f a := rfl
@[simp] theorem broken_bind (f : α → Outcome β) : .broken >>= f = .broken := rfl
@[simp] theorem outOfFuel_bind (f : α → Outcome β) : .outOfFuel >>= f = .outOfFuel := rfl
@[simp] theorem bind_done_right (r : Outcome α) : r >>= .done = r := by cases r <;> rfl
@[simp] theorem promise_true : promise true = .done () := rfl
@[simp] theorem promise_false : promise false = .broken := rfl

@[simp] theorem promise_done {kept : Bool} {u : Unit} : promise kept = .done u ↔ kept = true := by
  cases kept <;> simp

theorem bind_done {r : Outcome α} {f : α → Outcome β} {b : β} :
    r >>= f = .done b ↔ ∃ a, r = .done a ∧ f a = .done b := by
  cases r <;> simp

@[simp] theorem promise_bind_done {kept : Bool} {f : Unit → Outcome β} {b : β} :
    promise kept >>= f = .done b ↔ kept = true ∧ f () = .done b := by
  cases kept <;> simp

end RPP.Programs
