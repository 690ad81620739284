import RPP.Stack.ShiftsProof

/-! # Quotients, remainders and roots -/

namespace RPP.Stack

open Build World Interval
open scoped Programs

/-- `n`, with its bits flipped if `t` is negative. -/
private def flipped (t n : ℤ) : ℤ := if t < 0 then -1 - n else n

private theorem xor_signOf (t n : ℤ) : n ^^^ signOf t = flipped t n := by
  unfold signOf flipped; split <;> bitwise

private theorem flipped_div (n : ℤ) {d : ℤ} (positive : 0 < d) :
    n / d = flipped n (flipped n n / d) ∧
      n % d = flipped n (flipped n n % d) + if n < 0 then d else 0 := by
  unfold flipped
  split
  · have := Int.emod_add_mul_ediv (-1 - n) d
    have := Int.emod_nonneg (-1 - n) (Int.ne_of_gt positive)
    have := Int.emod_lt_of_pos (-1 - n) positive
    exact (Int.ediv_emod_unique positive).2 ⟨by rw [Int.mul_sub]; omega, by omega⟩
  · omega

private theorem long_step (n : ℤ) {d : ℤ} (positive : 0 < d) :
    ∃ part, n / 2 ^ 32 % d * 2 ^ 32 + n % 2 ^ 32 = part ∧ n / d = part / d + 2 ^ 32 *
    (n / 2 ^ 32 / d) ∧ n % d = part % d ∧ 0 ≤ part / d ∧ part / d < 2 ^ 32 := by
  generalize same : n / 2 ^ 32 % d * 2 ^ 32 + n % 2 ^ 32 = part
  have whole : n = part + d * (2 ^ 32 * (n / 2 ^ 32 / d)) := by
    have := Int.emod_add_mul_ediv (n / 2 ^ 32) d
    rw [Int.mul_left_comm]; omega
  have := Int.emod_nonneg (n / 2 ^ 32) (Int.ne_of_gt positive)
  have := Int.emod_lt_of_pos (n / 2 ^ 32) positive
  exact ⟨part, rfl, (congrArg (· / d) whole).trans (Int.add_mul_ediv_left _ _
    (Int.ne_of_gt positive)),
    (congrArg (· % d) whole).trans (Int.add_mul_emod_self_left ..),
    Int.ediv_nonneg (by omega) (by omega), Int.ediv_lt_of_lt_mul positive (by omega)⟩

/-- The base is a variable, so that the kernel never computes with it. -/
private theorem cast_step {high low size base : ℕ} {h l d b : ℤ} (first : high = h) (second :
    low = l)
    (third : size = d) (fourth : base = b) :
    BitVec.ofNat 32 ((high * base + low) % size) = .ofInt 32 ((h * b + l) % d) ∧
      BitVec.ofNat 32 ((high * base + low) / size) = .ofInt 32 ((h * b + l) / d) := by
  subst_vars; exact ⟨(BitVec.ofInt_natCast ..).symm, (BitVec.ofInt_natCast ..).symm⟩

theorem World.HasAll.imp {w w' : World} {all values} (has : w.HasAll all values)
    (kept : ∀ a ∈ all, ∀ x, w.Has a x → w'.Has a x) : w'.HasAll all values := by
  induction has with
  | nil => exact .nil
  | cons first _ rest =>
    exact .cons (kept _ (.head _) _ first) (rest fun a among => kept a (.tail _ among))

theorem World.HasAll.not_mem {w : World} {all values number} (has : w.HasAll all values)
    (later : w.free ≤ number) : wire number ∉ all := by
  induction has with
  | nil => nofun
  | cons first _ rest =>
    exact fun among => (List.mem_cons.1 among).elim (first.ne later ·.symm) rest

variable [Routines] {w : World} {a b : Number} {c sign : Operand} {words : List Operand} {m n t : ℤ}
  {k : ℕ} {mode : Mode}

private theorem xorAll_right (has : w.Has sign (.ofInt 32 (signOf t))) (spelt :
    w.Spells words k n) :
    Spelling (xorAll sign words) w k (flipped t n) := by
  rw [xorAll, spelt.length, ← xor_signOf]
  exact .wordwise (g := (· ^^^ ·)) (fun a b => (Computes.xor a b).to (word_xor ..)) lxor_div spelt
    (.replicate has)

private theorem onlyWord_right (spelt : w.Spells words k n) (some : 0 < k) (fits :
    0 ≤ n ∧ n < 2 ^ 32) :
    Computes (onlyWord words) w (.ofInt 32 n) := by
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_one.2 some
  obtain _ | @⟨word, _, higher, _, first, rest⟩ := spelt
  replace rest : w.Spells higher k 0 := Spells.to rest (by omega)
  clear some
  induction k generalizing w higher with
  | zero => cases rest; exact Gives.pure first
  | succ k later =>
    obtain _ | ⟨none, rest⟩ := rest
    beyond Gives.of_acts (.requireFit (Tests.holds ⟨_, 0, none, .const, rfl⟩)) with _ _
    exact later first.now rest.now

private theorem size_right (has : w.HasNumber b n) (signed : w.Has sign (.ofInt 32 (signOf n)))
    (narrow : n.natAbs < 2 ^ 32) : Computes (b.size sign) w (.ofInt 32 n.natAbs) := by
  beyond xorAll_right signed has.spelt with _ spelt
  beyond Spelling.sumWords spelt (Spells.replicate signed.now) with _ size
  exact onlyWord_right (size.to (by simp only [combined, flipped, signOf, if_true]; omega)) has.some
    (by omega)

variable [BuiltIn]

private theorem longDivision_right {d : ℤ} (spelt : w.Spells words k n) (size :
    w.Has c (.ofInt 32 d))
    (signed : w.Has sign (.ofInt 32 (signOf t))) (narrow : 0 < d ∧ d < 2 ^ 32)
    (within : Spans false k (flipped t n)) :
    Gives (longDivision c sign words) w fun (rest, quotient) w' =>
    w.free ≤ rest ∧ wire rest ∉ quotient ∧
      w'.Has (wire rest) (.ofInt 32 (flipped t n % d)) ∧ w'.Spells quotient k
    (flipped t n / d) := by
  induction k generalizing words n with
  | zero =>
    cases spelt
    have : 0 ≤ flipped t n ∧ flipped t n < 1 := within
    rw [show flipped t n = 0 by omega]
    exact Leads.fresh (.pure ⟨w.le_take 1, Nat.le_refl _, nofun, w.has_taken (k := 0) Nat.one_pos,
      .nil⟩)
  | succ k higher =>
    obtain _ | ⟨word, more⟩ := spelt
    have above : flipped t (n / 2 ^ 32) = flipped t n / 2 ^ 32 := by unfold flipped; omega
    refine Leads.bind (higher more (above ▸ within.higher nofun)) ?_
    rintro ⟨rest, quotient⟩ w₁ ⟨g₁, late, apart, upper, spelt⟩
    refine .bind (Gives.copy word.now) fun digit w₂ ⟨g₂, later, lower⟩ =>
      .op lower signed.now .const ?_
    rw [show Update.xor.apply _ _ _ = _ from word_xor .., xor_signOf]
    rw [above] at upper spelt
    generalize flipped t n = n at *
    have g₃ : w₁ ≤ w₂.set digit (.ofInt 32 n) lower.below := g₂.set later
    have divisor : ((BitVec.ofInt 32 d).toNat : ℤ) = d := by rw [toNat_word]; omega
    have := Int.emod_nonneg (n / 2 ^ 32) (Int.ne_of_gt narrow.1)
    have := Int.emod_lt_of_pos (n / 2 ^ 32) narrow.1
    have high : ((BitVec.ofInt 32 (n / 2 ^ 32 % d)).toNat : ℤ) = n / 2 ^ 32 % d := by
      rw [toNat_word]; omega
    refine .bind (Leads.divide size.now (upper.mono g₃) has_set (by omega))
      fun _ _ ⟨left, new, kept, grown⟩ => .pure ?_
    have cast := cast_step high (toNat_word n) divisor (show ((2 ^ 32 : ℕ) : ℤ) = 2 ^ 32 by decide)
    rw [cast.1] at left
    rw [cast.2] at new
    clear cast
    obtain ⟨part, same, whole, remainder, _, _⟩ := long_step n narrow.1
    rw [same] at left new
    clear same
    refine ⟨grown w (g₁.trans g₃) late (Nat.le_trans g₁.free later), late,
      fun among => (List.mem_cons.1 among).elim (upper.ne later) apart, remainder ▸ left,
      .cons (new.to (word_eq.2 (by omega))) (Spells.to (n := n / 2 ^ 32 / d) ?_ (by omega))⟩
    exact (spelt.mono g₃).imp fun _ among _ has =>
      kept _ _ has (fun same => apart (same ▸ among)) fun same => spelt.not_mem later (same ▸ among)

private theorem divideByNonzero_right {remainder : Bool} (first : w.HasNumber a m)
    (second : w.HasNumber b n) (some : n ≠ 0) (narrow : n.natAbs < 2 ^ 32)
    (fits : mode.wraps ∨ isSmall (if remainder then m % n else m / n)) :
    Spelling (a.divideByNonzero b remainder mode) w mode.words
    (if remainder then m % n else m / n) := by
  have positive : (0 : ℤ) < n.natAbs := by omega
  have ⟨floor, residue⟩ := flipped_div m positive
  beyond Computes.signOf first with _ sign
  beyond Computes.signOf second.mono with _ divisorSign
  beyond size_right second.mono divisorSign narrow with _ size
  beyond longDivision_right first.spelt.now size sign.now (by omega)
    (by have := first.spans.loose; simp only [Spans, flipped, Bool.false_eq_true, if_false]; omega)
    with (_, _) ⟨_, _, rest, quotient⟩
  cases remainder <;> simp only [Bool.false_eq_true, if_true, if_false] at fits ⊢
  · have signed : m / n = if n < 0 then -(m / n.natAbs) else m / n.natAbs := by
      split
      · rw [← Int.ediv_neg]; congr 1; omega
      · congr 1; omega
    beyond (xorAll_right sign.now quotient).to floor.symm with _ spelt
    beyond Spelling.inMode (.shrunk spelt first.some first.holds first.spans
      (ediv_between m positive))
      (fits.imp_right (by simp only [isSmall_iff]; omega)) with _ spelt
    have := signOf_cases n
    refine Spelling.choose divisorSign.now (fun isSet _ _ => ?_) fun clear _ _ => ?_
    · rw [ne_eq, word_eq_zero] at isSet
      exact (Spelling.sum true Spells.literal spelt.now).to
        (by simp only [combined, if_true]; omega)
    · rw [word_eq_zero] at clear
      exact Gives.pure (Spells.to spelt.now (by omega))
  beyond (Computes.xor rest sign.now).to (word_xor ..) with _ turned
  beyond (Computes.and size.now sign.now).to (word_and ..) with _ more
  beyond (Computes.plus turned.now more).to (BitVec.ofInt_add ..).symm with _ rest
  rw [xor_signOf, show (n.natAbs : ℤ) &&& signOf m = if m < 0 then (n.natAbs : ℤ) else 0 by
    unfold signOf; split <;> bitwise, ← residue,
    show m % n.natAbs = m % n by
      rcases Int.natAbs_eq n with same | same
      · rw [← same]
      · rw [← Int.emod_neg, ← same]] at rest
  have := Int.emod_nonneg m some
  have := Int.emod_lt m some
  have ⟨_, _⟩ := second.holds
  exact Spelling.inMode (.of rest (by simp only [Holds, Bounds.just, clamp]; omega)
    (.inr ⟨rfl, by omega⟩)) fits

private theorem divide_right (remainder : Bool) (first : w.HasNumber a m) (second : w.HasNumber b n)
    (narrow : n.natAbs < 2 ^ 32) (fits :
    mode.wraps ∨ isSmall (if remainder then m % n else m / n)) :
    Spelling (a.divide b remainder mode) w mode.words (if remainder then m % n else m / n) := by
  refine Gives.bind (post := fun c w => w.Has c (flag (n = 0))) ?_ fun _ _ _ isZero =>
    Spelling.choose isZero (fun isSet _ _ => ?_) fun clear _ _ =>
      divideByNonzero_right first.mono second.mono (by simpa using clear) narrow fits
  · split
    · exact Computes.isEqual second (.small 0)
    next never =>
      have ⟨_, _⟩ := second.holds
      exact .pure (has_const.2 (by rw [decide_eq_false (by simp [hasZero] at never; omega)]; rfl))
  obtain rfl : n = 0 := by simpa using isSet
  rw [Int.emod_zero, Int.ediv_zero] at *
  cases remainder
  · exact Gives.pure Spells.literal
  · exact .inMode first.mono fits

protected theorem Gives.quotient (first : w.HasNumber a n) (second : w.HasNumber b m)
    (narrow : b.range.logarithm.isSome ∨ m.natAbs < 2 ^ 32) (fits : mode.wraps ∨ isSmall (n / m)) :
    Spelling (a.quotient b mode) w mode.words (n / m) := by
  unfold Number.quotient
  split
  next bits power =>
    obtain rfl := second.holds.logarithm power
    exact Gives.checking fun few =>
      .bind (Yields.shiftRight first (.small bits (of_decide_eq_true few)))
      fun _ _ _ has => Spelling.inMode has fits
  next none => exact divide_right false first second (by simpa [none] using narrow) fits

protected theorem Gives.remainder (first : w.HasNumber a n) (second : w.HasNumber b m)
    (narrow : m.natAbs < 2 ^ 32) (fits : mode.wraps ∨ isSmall (n % m)) :
    Spelling (a.remainder b mode) w mode.words (n % m) := divide_right true first second narrow fits

protected theorem Yields.root (has : w.HasNumber a n) (narrow : n < 2 ^ 32) :
    Yields a.root w (isqrt n) := by
  have natural := isqrt_nonneg n
  have : isqrt n < 2 ^ 16 := Int.ofNat_lt.2 <| Nat.lt_of_not_le fun more => by
    have : 2 ^ 16 * 2 ^ 16 ≤ n.toNat := Nat.le_trans (Nat.mul_le_mul more more) n.toNat.sqrt_le
    omega
  beyond Computes.signOf has with _ sign
  refine .map (Gives.mono (Computes.chooseOne (y := .ofInt 32 (isqrt n)) sign fun _ _ => ?_)
    fun _ _ _ root => .of root ⟨natural, Int.le_sub_one_of_lt this⟩ (by omega))
  have := signOf_cases n
  split <;> rename_i tested <;> rw [word_eq_zero] at tested
  · beyond onlyWord_right has.spelt.now has.some (by omega) with _ word
    refine (Computes.root word).to ?_
    rw [isqrt, BitVec.ofInt_natCast, show (BitVec.ofInt 32 n).toNat = n.toNat by
      have := toNat_word n; omega]
  · exact Gives.pure (has_const.2 (by rw [isqrt_nonpos (by omega)]; rfl))

end RPP.Stack
