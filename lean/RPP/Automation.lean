import RPP.Operators
import RPP.Rewiring

/-!
# Running a term by `simp`

`simp [myTerm]` follows a term from left to right, on a list whose first wires are written out.
This file teaches it rewirings, and which integers are natural, as most algorithms ask.
-/

namespace RPP

/-! ## Rewirings -/

@[simp] theorem length_others_zero (listed : List ℕ) : (others listed 0).length = 0 := rfl

@[simp] theorem length_others_succ (listed : List ℕ) (n : ℕ) :
    (others listed (n + 1)).length = (others listed n).length + if n ∈ listed then 0 else 1 := by
  simp [others_succ, apply_ite List.length]

@[simp] theorem rewire_cons (i : ℕ) (front : List ℕ) :
    rewire (i :: front) = rewireAfter [] (i :: front) := rfl

attribute [simp] rewireAfter

variable (i : ℕ) (x y : ℤ) (X : List ℤ)

@[simp] theorem raise_zero : raise 0 = Id 1 := rfl

@[simp] theorem ev_raise_succ : ‹raise (i + 1)› (x :: X) = ‹Sw› (x :: ‹raise i› X) := rfl

@[simp] theorem ev_raise_inv_succ :
    ‹(raise (i + 1))⁻¹› (x :: y :: X) = y :: ‹(raise i)⁻¹› (x :: X) := rfl

/-- A short cut for the most common `‖`. -/
@[simp high] theorem ev_below (f : Term) : ‹Id 1 ‖ f› (x :: X) = x :: ‹f› X := rfl

/-! ## Natural integers -/

/-- An integer whose form shows that it is not negative. `simp` would look only two levels into a
sum or a product, and the search for an instance looks all the way. -/
class Natural (n : ℤ) : Prop where
  nonneg : 0 ≤ n

attribute [scoped simp] Natural.nonneg

@[scoped simp] theorem max_zero {n : ℤ} (natural : 0 ≤ n) : max n 0 = n := Int.max_eq_left natural

variable {a b : ℤ}

instance (n : ℕ) : Natural n := ⟨Int.natCast_nonneg n⟩
instance (n : ℕ) : Natural (no_index (OfNat.ofNat n)) := ⟨Int.natCast_nonneg n⟩
instance : Natural √a := ⟨isqrt_nonneg a⟩
instance : Natural (max a 0) := ⟨Int.le_max_right ..⟩

variable [first : Natural a] [second : Natural b]

instance : Natural (a + b) := ⟨Int.add_nonneg first.1 second.1⟩
instance : Natural (a * b) := ⟨Int.mul_nonneg first.1 second.1⟩
instance : Natural (a / b) := ⟨Int.ediv_nonneg first.1 second.1⟩
instance (n : ℕ) : Natural (a ^ n) := ⟨Int.pow_nonneg first.1⟩
instance (p : Prop) [Decidable p] : Natural (if p then a else b) := by split <;> assumption
instance : Natural (Pair.mkpair a b) := ⟨mkpair_natural first.1 second.1⟩
instance : Natural (Pair.unpair a).1 := ⟨(unpair_natural first.1).1⟩
instance : Natural (Pair.unpair a).2 := ⟨(unpair_natural first.1).2⟩
instance : Natural (a - √a * √a) := ⟨Int.sub_nonneg.2 (isqrt_spec first.1).1⟩

instance (divisor : ℤ) : Natural (a % divisor) where
  nonneg := if zero : divisor = 0 then by simp [zero] else Int.emod_nonneg a zero

end RPP
