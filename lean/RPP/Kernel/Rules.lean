/-!
# What fast forms are made of

The kernel decides `if a < b` through a `Decidable` instance, in dozens of steps. These equations
lead to `Bool` functions that it computes in one or two.
-/

namespace RPP.Kernel

universe u

/-- `step` applied `depth` times to `start`. The kernel unfolds only as much as a call needs. -/
noncomputable def unrolled {α : Sort u} (start : α) (step : α → α) (depth : Nat) : α :=
  Nat.rec start (fun _ below => step below) depth

/-- Unrolling a fixed point changes nothing, however the recursion is known to end. -/
theorem eq_unrolled {α : Sort u} (start : α) (step : α → α)
    (fixed : ∀ below, start = below → start = step below) (depth : Nat) :
    start = unrolled start step depth := by
  induction depth with
  | zero => rfl
  | succ _ ih => exact fixed _ ih

namespace Rule

theorem ite {α : Sort u} (p : Prop) [Decidable p] (a b : α) :
    (if p then a else b) = (decide p).rec b a := by
  by_cases h : p <;> simp [h]

theorem dite {α : Sort u} (p : Prop) [Decidable p] (a b : α) :
    (if _ : p then a else b) = (decide p).rec b a := ite p a b

theorem guarded {α : Type} (p : Prop) [Decidable p] (rest : Unit → Option α) :
    (guard p >>= rest) = if p then rest () else none := by
  by_cases h : p <;> simp [guard, h] <;> rfl

theorem isTrue (b : Bool) (i : Decidable (b = true)) : @decide _ i = b := by simp
theorem isFalse (b : Bool) (i : Decidable (b = false)) : @decide _ i = !b := by simp
theorem not (p : Prop) [Decidable p] : decide (¬p) = !decide p := by simp
theorem and (p q : Prop) [Decidable p] [Decidable q] :
    decide (p ∧ q) = (decide p && decide q) := by simp
theorem or (p q : Prop) [Decidable p] [Decidable q] :
    decide (p ∨ q) = (decide p || decide q) := by simp

theorem natEq (a b : Nat) (i : Decidable (a = b)) : @decide _ i = a.beq b := by
  rw [Bool.eq_iff_iff]; simp
theorem natLe (a b : Nat) (i : Decidable (a ≤ b)) : @decide _ i = a.ble b := by
  rw [Bool.eq_iff_iff]; simp
theorem natLt (a b : Nat) (i : Decidable (a < b)) : @decide _ i = a.succ.ble b := by
  rw [Bool.eq_iff_iff]; simp; omega

theorem intEq (a b : Int) (i : Decidable (a = b)) : @decide _ i = a.beq' b := by
  rw [Bool.eq_iff_iff]; simp
theorem intLe (a b : Int) (i : Decidable (a ≤ b)) : @decide _ i = a.ble' b := by
  rw [Bool.eq_iff_iff]; simp
theorem intLt (a b : Int) (i : Decidable (a < b)) : @decide _ i = a.blt' b := by
  rw [Bool.eq_iff_iff]; simp

end Rule

/-- The equations for each function, in the order in which they are tried. -/
def rules : Lean.Name → List Lean.Name
  | ``ite => [``Rule.ite]
  | ``dite => [``Rule.dite]
  | ``Bind.bind => [``Rule.guarded]
  | ``decide =>
    [``Rule.isTrue, ``Rule.isFalse, ``Rule.natEq, ``Rule.natLe, ``Rule.natLt, ``Rule.intEq,
      ``Rule.intLe, ``Rule.intLt, ``Rule.not, ``Rule.and, ``Rule.or]
  | _ => []

/-- The kernel computes these with GMP. -/
def primitives : List Lean.Name :=
  [``Nat.add, ``Nat.sub, ``Nat.mul, ``Nat.div, ``Nat.mod, ``Nat.gcd, ``Nat.pow, ``Nat.log2,
    ``Nat.beq, ``Nat.ble, ``Nat.land, ``Nat.lor, ``Nat.xor, ``Nat.shiftLeft, ``Nat.shiftRight]

end RPP.Kernel
