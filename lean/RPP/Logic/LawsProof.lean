import RPP.Logic.Induction
import RPP.Logic.Laws
import RPP.Programs.WordsProof

/-! # The laws hold of all integers -/

namespace RPP.Logic
open Programs

theorem laws_hold [Functions] (v : Valuation) (l : Law) (x y z : Expr) :
    truth v [] (lawAt l x y z) := by
  rw [truth_iff]
  cases l <;>
    simp only [lawAt, allOf, byCases, List.foldr, asserts, related, valueOf, valuesOf, operate,
      pick_eq, List.getD_cons_zero, List.getD_cons_succ, cond_true, and_true, power_spec,
      shift_left_spec, shift_right_spec] <;>
    generalize valueOf v [] x = x, valueOf v [] y = y, valueOf v [] z = z
  case division =>
    have := Int.mul_ediv_add_emod x y
    have := @Int.emod_nonneg x y
    have := @Int.emod_lt x y
    exact ⟨by omega, by omega, by omega, by rintro rfl; simp⟩
  case multiple =>
    refine fun positive => ⟨fun h => ?_, fun h => ?_, by rintro rfl; simp⟩
    · simpa using Int.mul_le_mul_of_nonneg_left (show 1 ≤ y from h) (Int.le_of_lt positive)
    · have := Int.mul_le_mul_of_nonneg_left (show y ≤ -1 by omega) (Int.le_of_lt positive)
      omega
  case root =>
    refine ⟨isqrt_nonneg x, ?_, fun h => (isqrt_spec h).1, isqrt_nonpos⟩
    by_cases h : 0 ≤ x
    · exact (isqrt_spec h).2
    · rw [isqrt_nonpos (by omega)]; omega
  case abs | min | max => omega
  case monus => unfold monus; omega
  case mkpair => exact ⟨fun h => if_pos h, fun h => if_neg h⟩
  case unpair => simp +contextual only [Pair.unpair, if_true, if_false, implies_true, and_self]
  case power =>
    refine ⟨fun _ => ?_, fun _ => ?_⟩
    · rw [← Int.pow_succ']; congr 1; omega
    · rw [Int.toNat_of_nonpos (by omega), Int.pow_zero]
  case powerOfSum => exact fun h => by rw [Int.toNat_add h.1 h.2, Int.pow_add]
  case powerGrows =>
    refine fun positive => ⟨Int.pow_pos positive, fun _ => ?_⟩
    obtain ⟨more, same⟩ := Nat.exists_eq_add_of_le (show y.toNat ≤ z.toNat by omega)
    simpa [same, Int.pow_add] using
      Int.mul_le_mul_of_nonneg_left (show 1 ≤ x ^ more from Int.pow_pos positive)
        (Int.le_of_lt (Int.pow_pos positive (m := y.toNat)))
  case xor => exact lxor_sum x y
  case or => exact lor_sum x y
  case and =>
    exact ⟨by bitwise, fun h => ⟨land_nonneg (.inl h), land_at_most (.inl h)⟩,
      fun h => land_at_most (.inr h.2)⟩
  case andUnits => and_intros <;> rintro rfl <;> bitwise
  case andComplement => exact land_complement x y
  case andMask => rintro rfl; bitwise
  case andSplits => exact land_splits x y _
  case andAssociates | xorAssociates | andDistributes => bitwise
  case xorUndoes => rintro rfl; and_intros <;> bitwise
  case orFits => exact fun h => lor_sum x y ▸ lor_fits h.1 h.2

end RPP.Logic
