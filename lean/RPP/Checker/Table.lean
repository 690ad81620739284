/-!
# Lookup by number

A trie whose forks hold the bit that they test. So a lookup costs the kernel one operation on
numbers for each level, and the key stays as it is on the way down.
-/

namespace RPP.Checker

/-- A finite map from natural numbers. A key goes to `off` if it has no bit of the `mask`. -/
inductive Table (α : Type) where
  | empty
  | leaf (key : Nat) (value : α)
  | fork (mask : Nat) (off on : Table α)

namespace Table

variable {α : Type}

/-- The value at a key. -/
def lookup : Table α → Nat → Option α
  | empty, _ => none
  | leaf own value, key => bif Nat.beq key own then some value else none
  | fork mask off on, key =>
    bif Nat.beq (Nat.land key mask) 0 then off.lookup key else on.lookup key

/-- The lowest bit that `high` has and `low` lacks. -/
def parting (low high : Nat) : Nat :=
  let extra := Nat.xor high (Nat.land high low)
  Nat.xor extra (Nat.land extra (Nat.sub extra 1))

/-- Sets the value at a key. -/
def store : Table α → Nat → α → Table α
  | empty, key, value => leaf key value
  | leaf own old, key, value =>
    bif Nat.ble key own then
      bif Nat.beq key own then leaf key value
      else fork (parting key own) (leaf key value) (leaf own old)
    else fork (parting own key) (leaf own old) (leaf key value)
  | fork mask off on, key, value =>
    bif Nat.beq (Nat.land key mask) 0 then fork mask (off.store key value) on
    else fork mask off (on.store key value)

/-- Whether every entry passes a test. -/
def allPass (test : Nat → α → Bool) : Table α → Bool
  | empty => true
  | leaf key value => test key value
  | fork _ off on => off.allPass test && on.allPass test

/-- Every entry has a property. -/
def everywhere (P : Nat → α → Prop) (t : Table α) : Prop :=
  ∀ key value, t.lookup key = some value → P key value

private theorem xor_and_ne_zero {a b : Nat} (less : b < a) : a ^^^ (a &&& b) ≠ 0 := fun zero => by
  have : a &&& b = a := by
    simpa [← Nat.xor_assoc] using congrArg (a ^^^ ·) zero
  have := @Nat.and_le_right a b
  omega

private theorem parting_parts {low high : Nat} (less : low < high) :
    low &&& parting low high = 0 ∧ high &&& parting low high ≠ 0 := by
  have extra := xor_and_ne_zero less
  have : parting low high ≠ 0 := xor_and_ne_zero (Nat.sub_one_lt extra)
  suffices low &&& parting low high = 0 ∧ high &&& parting low high = parting low high by omega
  constructor <;> refine Nat.eq_of_testBit_eq fun i => ?_ <;>
    simp only [parting, Nat.xor_eq, Nat.land_eq, Nat.testBit_and, Nat.testBit_xor] <;>
    cases low.testBit i <;> cases high.testBit i <;> simp

@[simp] theorem lookup_empty (key : Nat) : (empty : Table α).lookup key = none := rfl

theorem lookup_store (t : Table α) (key : Nat) (value : α) (other : Nat) :
    (t.store key value).lookup other = if other = key then some value else t.lookup other := by
  induction t with
  | empty => simp [store, lookup, cond_eq_ite]
  | leaf own old =>
    have := @parting_parts key own
    have := @parting_parts own key
    simp only [store, cond_eq_ite, apply_ite (lookup · other), lookup, Nat.beq_eq, Nat.ble_eq,
      Nat.land_eq]
    grind
  | fork mask off on =>
    simp only [store, cond_eq_ite, apply_ite (lookup · other), lookup, Nat.beq_eq, Nat.land_eq]
    grind

theorem everywhere_store {P : Nat → α → Prop} {t : Table α} {key : Nat} {value : α}
    (before : everywhere P t) (added : P key value) : everywhere P (t.store key value) := by
  intro other found
  rw [lookup_store]
  split
  · rintro ⟨⟩; subst other; exact added
  · exact before other found

theorem all_pass_right {test : Nat → α → Bool} {t : Table α} (all : t.allPass test = true) :
    everywhere (fun key value => test key value = true) t := by
  intro key value
  induction t <;> simp only [allPass, lookup, cond_eq_ite, Nat.beq_eq] at * <;> grind

end Table

export Table (lookup store allPass everywhere lookup_store everywhere_store all_pass_right)

end RPP.Checker
