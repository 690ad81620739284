import RPP.Automation
import RPP.Library

/-!
# Schemes

What the library's schemes do, whatever term fills their hole.
-/

namespace RPP.Library

variable (f g h : Term) {x y : ℤ} {X Y : List ℤ}

@[simp] theorem arity_ItR : (ItR f).arity = 1 + f.arity := by simp [ItR]

@[simp] theorem arity_for : («for» f).arity = 1 + f.arity := by simp [«for»]

@[simp] theorem arity_step : (step h).arity = 1 + max 2 h.arity := by simp [step]; omega

/-- `ItR f`, the iterator of the original RPP, runs `f` as often as the counter's absolute value. -/
@[simp] theorem ev_ItR : ‹ItR f› (x :: X) = x :: ‹f›^[↓x.natAbs] X := by
  rcases Int.le_total x 0 with sign | sign
  · simp [ItR, sign, Int.ofNat_natAbs_of_nonpos]
  · simp [ItR, sign, Int.natAbs_of_nonneg]

/-- `for f`, the loop of SRL, runs `f` for a positive counter, and `f⁻¹` for a negative one. -/
theorem ev_for : ‹«for» f› (x :: X) = x :: ‹if x < 0 then f⁻¹ else f›^[↓x.natAbs] X := by
  split
  next negative => simp [«for», Int.le_of_lt negative, Int.ofNat_natAbs_of_nonpos]
  next natural => simp [«for», Int.not_lt.1 natural, Int.natAbs_of_nonneg]

/-- Figure 9b: above the axis, a step goes down the diagonal. -/
@[simp] theorem step_down (natural : 0 ≤ x) (above : 0 < y) :
    ‹step h› (x :: y :: 0 :: X) = (x + 1) :: (y - 1) :: 0 :: X := by
  simp [step, above, show 0 < x + 1 by omega]

/-- Figure 9c: on the axis, a step is `h`, provided that `h` brings `x` to 0. -/
theorem step_hop (hop : ‹h› (x :: 0 :: X) = 0 :: y :: Y) :
    ‹step h› (x :: 0 :: 0 :: X) = 0 :: y :: 0 :: Y := by
  simp [step, hop]

/-- `r` steps down a diagonal. -/
theorem steps_down {r : ℤ} (natural : 0 ≤ r) (within : r ≤ y) :
    ‹step h›^[↓r] (0 :: y :: 0 :: X) = r :: (y - r) :: 0 :: X := by
  revert within
  refine natural_induction natural (by simp) fun k natural ih within => ?_
  rw [iter_succ natural, ih (by omega), step_down h natural (by omega), Int.sub_sub]

/-- Figure 8: a path that starts at `(0, d)`, and that each hop moves `gap` diagonals outwards.
After `q` hops, and `before q` steps in all, the other wires hold `rest q`. -/
theorem walk (d gap : ℤ) (before : ℤ → ℤ) (rest : ℤ → List ℤ) (q r : ℤ)
    (hop : ∀ x q, ‹h› (x :: 0 :: rest q) = 0 :: (x + gap) :: rest (q + 1))
    (lap : before 0 = 0 ∧ ∀ q, before (q + 1) = before q + (d + gap * q) + 1)
    (natural : 0 ≤ d ∧ 0 ≤ gap ∧ 0 ≤ q ∧ 0 ≤ r) (within : r ≤ d + gap * q) :
    ‹step h›^[↓before q + r] (0 :: d :: 0 :: rest 0) = r :: (d + gap * q - r) :: 0 :: rest q := by
  obtain ⟨hd, hgap, hq, hr⟩ := natural
  suffices 0 ≤ before q ∧
      ‹step h›^[↓before q] (0 :: d :: 0 :: rest 0) = 0 :: (d + gap * q) :: 0 :: rest q by
    rw [iter_add this.1 hr, this.2, steps_down h hr within]
  refine natural_induction hq (by simp [lap.1]) fun k hk ⟨steps, walked⟩ => ?_
  have long : 0 ≤ d + gap * k := Int.add_nonneg hd (Int.mul_nonneg hgap hk)
  rw [lap.2, iter_succ (by omega), iter_add steps long, walked, steps_down h long (Int.le_refl _),
    Int.sub_self, step_hop h (hop ..)]
  grind

end RPP.Library
