import RPP.Stack.ProductsProof
import RPP.Stack.SpellingProof

/-! # Sums, products and powers of several words -/

namespace RPP.Stack

open Build World

def combined (subtracts : Bool) (m n : ℤ) : ℤ := if subtracts then m - n else m + n

/-- Whether the lowest words give a carry, or a borrow. -/
private def carries (subtracts : Bool) (m n : ℤ) : Bool :=
  if subtracts then m % 2 ^ 32 < n % 2 ^ 32 else (m + n) % 2 ^ 32 < m % 2 ^ 32

theorem isSmall_pow {n : ℤ} {j k : ℕ} (small : isSmall (n ^ k)) (fewer : j ≤ k) :
    isSmall (n ^ j) := by
  rw [isSmall_iff, Int.natAbs_pow] at *
  cases size : n.natAbs with
  | zero => cases j <;> simp
  | succ => exact Nat.lt_of_le_of_lt (Nat.pow_le_pow_right (by omega) fewer) (size ▸ small)

variable [Routines] {w : World} {a b c : Operand} {left right total : List Operand} {m n t : ℤ}
  {j k : ℕ} {subtracts : Bool} {mode : Mode}

private theorem combine_right (first : w.Has a (.ofInt 32 m)) (second : w.Has b (.ofInt 32 n)) :
    Computes (combine subtracts a b) w (.ofInt 32 (combined subtracts m n)) := by
  cases subtracts
  · exact (Computes.plus first second).to (BitVec.ofInt_add ..).symm
  · exact (Computes.minus first second).to (word_sub ..).symm

private theorem carryOf_right (first : w.Has a (.ofInt 32 m)) (second : w.Has b (.ofInt 32 n))
    (result : w.Has c (.ofInt 32 (combined subtracts m n))) :
    Computes (carryOf subtracts a b c) w (flag (carries subtracts m n)) := by
  unfold carryOf
  split
  · subst_vars
    have := word_eq_zero.1 (has_const.1 second).symm
    refine Gives.pure (has_const.2 (flag_eq_zero.2 ?_).symm)
    cases subtracts <;> exact decide_eq_false (by omega)
  cases subtracts
  · exact (Computes.below result first).to (congrArg flag (word_ult ..))
  · exact (Computes.below first second).to (congrArg flag (word_ult ..))

private theorem sumWords_right {carry : Bool} (first : w.Spells left k m) (second :
    w.Spells right k n)
    (third : w.Has c (flag carry)) :
    Spelling (sumWords subtracts c left right) w k
      (combined subtracts (combined subtracts m n) carry.toInt) := by
  induction k generalizing w left right m n c carry with
  | zero => cases first; exact Gives.pure .nil
  | succ k higher =>
    obtain _ | @⟨_, _, left, _, a, moreLeft⟩ := first
    obtain _ | ⟨b, moreRight⟩ := second
    rw [flag_eq_word] at third
    unfold sumWords
    beyond combine_right a b with _ part
    beyond combine_right part third.now with _ word
    split
    next last =>
      obtain rfl : k = 0 := by rw [← Spells.length moreLeft]; simpa using last
      exact .pure (Spells.single word)
    beyond carryOf_right a.now b.now part.now with _ one
    beyond carryOf_right part.now third.now word.now with _ other
    beyond (Computes.or one.now other).to (flag_or ..) with _ next
    refine Spelling.cons word.now ((higher moreLeft.now moreRight.now next).to ?_)
    have : carry.toInt = 0 ∨ carry.toInt = 1 := by cases carry <;> decide
    generalize carry.toInt = c at this
    have number (b : Bool) : b.toInt = if b then 1 else 0 := by cases b <;> rfl
    cases subtracts <;>
      simp only [combined, carries, number, Bool.false_eq_true, if_true, if_false, Bool.or_eq_true,
        decide_eq_true_iff] <;> omega

protected theorem Spelling.sumWords (first : w.Spells left k m) (second : w.Spells right k n) :
    Spelling (sumWords subtracts zero left right) w k (combined subtracts m n) :=
  (sumWords_right (carry := false) first second .const).to (by simp [combined])

protected theorem Spelling.sum (subtracts) (first : w.Spells left mode.words m)
    (second : w.Spells right mode.words n) :
    Spelling (mode.sum subtracts left right) w mode.words (combined subtracts m n) := by
  cases mode with
  | low => exact .sumWords first second
  | checked =>
    refine Leads.bind (Gives.copy first.lowest) fun _ _ ⟨grows, later, has⟩ =>
      .op has (second.lowest.mono grows) .const
        (.pure ⟨grows.set later, Spells.single (has_set.to ?_)⟩)
    cases subtracts
    · exact (BitVec.ofInt_add ..).symm
    · exact (word_sub ..).symm

protected theorem Spelling.constant (fits : mode.wraps ∨ isSmall n) :
    Spelling (mode.constant n) w mode.words n := by
  have : (mode.wraps || (-2 ^ 31 ≤ n && n < 2 ^ 31)) = true := by
    simp only [isSmall_iff, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_iff] at *
    exact fits.imp_right (by omega)
  rw [Mode.constant, this]
  exact Gives.bind (.of_acts (.requireFit rfl)) fun _ _ _ _ => .pure Spells.literal

protected theorem Spelling.wordwise {f} {g : ℤ → ℤ → ℤ}
    (each : ∀ {w : World} {a b m n}, w.Has a (.ofInt 32 m) → w.Has b (.ofInt 32 n) →
      Computes (f a b) w (.ofInt 32 (g m n)))
    (shifts : ∀ m n k, g m n / 2 ^ k = g (m / 2 ^ k) (n / 2 ^ k))
    (first : w.Spells left k m) (second : w.Spells right k n) :
    Spelling (wordwise f left right) w k (g m n) := by
  induction k generalizing w left right m n with
  | zero => cases first; exact Gives.pure .nil
  | succ k higher =>
    obtain _ | ⟨a, moreLeft⟩ := first
    obtain _ | ⟨b, moreRight⟩ := second
    beyond each a b with _ word
    exact Spelling.cons word ((higher moreLeft.now moreRight.now).to (shifts ..).symm)

variable [BuiltIn]

private theorem wordProduct_right (first : w.Has a (.ofInt 32 m)) (second : w.Has b (.ofInt 32 n)) :
    Spelling (wordProduct a b k) w (k + 1) (m % 2 ^ 32 * (n % 2 ^ 32)) := by
  have same : BitVec.ofInt 32 m * .ofInt 32 n = .ofInt 32 (m % 2 ^ 32 * (n % 2 ^ 32)) := by
    rw [← BitVec.ofInt_mul, word_eq, Int.mul_emod]
  beyond (Computes.times first second).to same with _ low
  cases k with
  | zero => exact .pure (Spells.single low)
  | succ k =>
    refine .map (Gives.mono (Computes.timesHigh first.now second.now) fun _ _ _ high => ?_)
    have := Nat.mul_lt_mul'' (BitVec.ofInt 32 m).isLt (BitVec.ofInt 32 n).isLt
    rw [← toNat_word, ← toNat_word, ← Int.natCast_mul] at low ⊢
    generalize (BitVec.ofInt 32 m).toNat * _ = product at *
    refine .cons low.now (.cons (high.to ?_) ((Spells.replicate (n := 0) .const).to ?_))
    · rw [← BitVec.ofInt_natCast]; rfl
    · rw [signOf]; omega

private theorem addRow_right {place} (first : w.Has a (.ofInt 32 m)) (second : w.Spells right j n)
    (third : w.Spells total k t) (count : j + place = k) :
    Spelling (addRow a place total right) w k (t + radix place * (m % 2 ^ 32 * n)) := by
  induction j generalizing w right n total t place with
  | zero =>
    cases second
    obtain rfl : place = k := by omega
    exact Gives.pure (third.congr (-(m % 2 ^ 32 * n)) (by grind))
  | succ j higher =>
    obtain _ | ⟨b, more⟩ := second
    beyond wordProduct_right first b with _ part
    have part := part.raised place
    rw [Spells.length more, count] at part
    beyond Spelling.sumWords part third.now with _ total
    refine (higher first.now more.now total (by omega)).to ?_
    have := Int.emod_add_mul_ediv n (2 ^ 32)
    rw [radix_succ, combined, if_neg nofun]
    generalize n % 2 ^ 32 = low, n / 2 ^ 32 = high, m % 2 ^ 32 = factor at *
    subst this; grind only

private theorem addRows_right {place} (first : w.Spells left j m) (second : w.Spells right k n)
    (third : w.Spells total k t) (count : j + place = k) :
    Spelling (addRows right place total left) w k (t + radix place * (m * n)) := by
  induction j generalizing w left m total t place with
  | zero =>
    cases first
    obtain rfl : place = k := by omega
    exact Gives.pure (third.congr (-(m * n)) (by grind))
  | succ j higher =>
    obtain _ | ⟨a, more⟩ := first
    have := Spells.length more
    beyond addRow_right a (second.take (by omega)) third (by omega) with _ total
    refine (higher more.now second.now total (by omega)).to ?_
    have := Int.emod_add_mul_ediv m (2 ^ 32)
    rw [radix_succ]
    generalize m % 2 ^ 32 = low, m / 2 ^ 32 = high at *
    subst this; grind only

protected theorem Spelling.product (first : w.Spells left mode.words m)
    (second : w.Spells right mode.words n) (fits : mode.wraps ∨ isSmall m) :
    Spelling (mode.product left right) w mode.words (m * n) := by
  cases mode with
  | low =>
    exact (addRows_right (place := 0) first second Spells.literal rfl).to (by simp [radix_zero])
  | checked =>
    exact .single ((Computes.product first.lowest second.lowest
      (word_ne_intMin (fits.resolve_left nofun))).to (BitVec.ofInt_mul ..).symm)

protected theorem Spelling.powerTo {bits} (base : w.Spells left mode.words n)
    (fits : mode.wraps ∨ isSmall (n ^ k)) :
    Spelling (mode.powerTo left bits k) w mode.words (n ^ k) := by
  induction bits generalizing k with
  | zero => exact Gives.refuse
  | succ bits higher =>
    have smaller {j} (fewer : j ≤ k) := fits.imp_right (isSmall_pow · fewer)
    unfold Mode.powerTo
    split
    · subst_vars; exact Gives.pure (Spells.literal.to (Int.pow_zero n).symm)
    beyond higher (smaller (Nat.div_le_self k 2)) with _ half
    beyond Spelling.product half half (smaller (Nat.div_le_self k 2)) with _ square
    rw [← Int.pow_add] at square
    split
    · refine (Spelling.product base.now square (Int.pow_one n ▸ smaller (by omega))).to ?_
      rw [← Int.pow_succ']; congr 1; omega
    · exact .pure (square.to (by congr 1; omega))

protected theorem Spelling.power (base : w.Spells left mode.words m) (exponent :
    w.Has a (.ofInt 32 n))
    (small : isSmall n) (fits : mode.wraps ∨ isSmall (m ^ n.toNat)) :
    Spelling (mode.power left a) w mode.words (m ^ n.toNat) := by
  cases a with
  | reg => exact Gives.refuse
  | const =>
    rw [has_const.1 exponent, Mode.power, toInt_word (by have := isSmall_iff.1 small; omega)]
    exact .powerTo base fits

end RPP.Stack
