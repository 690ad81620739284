import RPP.Programs.WordsProof
import RPP.Stack.DigitsProof

/-! # The intervals hold the values of their operations -/

namespace RPP.Stack

open scoped Programs

private abbrev Between (a n b : ℤ) : Prop := a ≤ n ∧ n ≤ b ∨ b ≤ n ∧ n ≤ a

private theorem between_mul {a n b : ℤ} (low : a ≤ n) (high : n ≤ b) (c : ℤ) :
    Between (a * c) (n * c) (b * c) := by
  rcases Int.le_total 0 c with sign | sign
  · exact .inl ⟨Int.mul_le_mul_of_nonneg_right low sign, Int.mul_le_mul_of_nonneg_right high sign⟩
  · exact .inr ⟨Int.mul_le_mul_of_nonpos_right high sign, Int.mul_le_mul_of_nonpos_right low sign⟩

private theorem between_div {a d b : ℤ} (positive : 0 < a) (low : a ≤ d) (high : d ≤ b) (n : ℤ) :
    Between (n / a) (n / d) (n / b) := by
  have step {d e : ℤ} (positive : 0 < d) (more : d ≤ e) :
      (0 ≤ n → n / e ≤ n / d) ∧ (n < 0 → n / d ≤ n / e) := by
    have := ediv_between n positive
    have := ediv_between n (d := e) (by omega)
    refine ⟨fun _ => Int.le_ediv_of_mul_le positive ?_, fun _ =>
      Int.le_ediv_of_mul_le (by omega) ?_⟩
    · exact Int.le_trans (Int.mul_le_mul_of_nonneg_left more (by omega))
        (Int.ediv_mul_le _ (by omega))
    · exact Int.le_trans (Int.mul_le_mul_of_nonpos_left (by omega) more)
        (Int.ediv_mul_le _ (by omega))
  have := step positive low
  have := step (by omega) high
  omega

private theorem between_pow {a k b : ℕ} (low : a ≤ k) (high : k ≤ b) (n : ℕ) :
    Between ((n : ℤ) ^ a) ((n : ℤ) ^ k) ((n : ℤ) ^ b) := by
  simp only [← Int.natCast_pow, Between, Int.ofNat_le]
  cases n with
  | zero => cases a <;> cases k <;> cases b <;> simp <;> omega
  | succ n => exact .inl ⟨Nat.pow_le_pow_right n.succ_pos low, Nat.pow_le_pow_right n.succ_pos high⟩

namespace Interval

variable {a b : Interval} {m n : ℤ}

/-- `n` is between the ends that are bounds. -/
def Allows (a : Interval) (n : ℤ) : Prop :=
  (a.least ≤ -2 ^ 127 ∨ a.least ≤ n) ∧ (2 ^ 127 - 1 ≤ a.most ∨ n ≤ a.most)

theorem isAll_eq_false : a.isAll = false ↔ -2 ^ 127 < a.least ∧ a.most < 2 ^ 127 - 1 := by
  simp only [isAll, Bool.or_eq_false_iff, decide_eq_false_iff_not]; omega

theorem isInteger_iff : a.isInteger ↔ -2 ^ 31 ≤ a.least ∧ a.most ≤ 2 ^ 31 - 1 := by
  rw [isInteger, liesIn, Bool.and_eq_true, decide_eq_true_iff, decide_eq_true_iff]; rfl

theorem isNatural_iff : a.isNatural ↔ 0 ≤ a.least := decide_eq_true_iff

theorem Holds.allows (holds : a.Holds n) : a.Allows n := ⟨.inr holds.1, .inr holds.2⟩

theorem Allows.holds (allows : a.Allows n) (bounded : a.isAll = false) : a.Holds n := by
  simp only [isAll_eq_false, Allows, Holds] at *; omega

theorem Holds.integer (holds : a.Holds n) (integer : a.isInteger) : -2 ^ 31 ≤ n ∧ n < 2 ^ 31 := by
  simp only [isInteger_iff, Holds] at *; omega

theorem Holds.left (holds : a.Holds n) (b) : (a.hull b).Holds n := by
  simp only [Holds, hull] at *; omega

theorem Holds.right (holds : b.Holds n) (a) : (hull a b).Holds n := by
  simp only [Holds, hull] at *; omega

theorem Allows.left (allows : a.Allows n) (b) : (a.hull b).Allows n := by
  simp only [Allows, hull] at *; omega

theorem Allows.right (allows : b.Allows n) (a) : (hull a b).Allows n := by
  simp only [Allows, hull] at *; omega

theorem allows_all : all.Allows n := ⟨.inl (Int.le_refl _), .inl (Int.le_refl _)⟩

theorem allows_point : (point n).Allows n := by
  unfold point; split
  · exact Holds.allows ⟨Int.le_refl _, Int.le_refl _⟩
  · exact allows_all

theorem Allows.clamped (allows : a.Allows n) {low high : ℤ}
    (bounded : -2 ^ 127 ≤ low ∧ high ≤ 2 ^ 127 - 1 := by decide) :
    (a.clamped ⟨low, high⟩).Holds (max low (min n high)) := by
  simp only [Allows, Holds, Interval.clamped, clamp] at *; omega

theorem Allows.convex {low high : ℤ} (first : a.Allows low) (second : a.Allows high)
    (between : low ≤ n ∧ n ≤ high ∨ high ≤ n ∧ n ≤ low) : a.Allows n := by
  unfold Allows at *; omega

theorem Holds.bits (holds : a.Holds n) : -2 ^ a.bits ≤ n ∧ n < 2 ^ a.bits := by
  have : ((max a.most (-1 - a.least)).toNat : ℤ) < 2 ^ a.bits := by
    unfold Interval.bits
    split <;> rename_i same <;> rw [same]
    · decide
    · exact_mod_cast Nat.lt_log2_self
  unfold Holds at holds; omega

theorem words_pos (a : Interval) : 0 < a.words := by unfold words; omega

theorem Holds.spans (holds : a.Holds n) : Spans (!a.isNatural) a.words n := by
  have := holds.bits
  cases natural : a.isNatural
  · have : (2 : ℤ) ^ (a.bits + 1) ≤ radix a.words := two_pow_le (by simp [words, natural]; omega)
    exact (by omega : -radix a.words ≤ 2 * n ∧ 2 * n < radix a.words)
  · have : (2 : ℤ) ^ a.bits ≤ radix a.words := two_pow_le (by simp [words, natural]; omega)
    exact ⟨Int.le_trans (isNatural_iff.1 natural) holds.1, by omega⟩

theorem Holds.logarithm {k} (holds : a.Holds n) (power : a.logarithm = some k) : n = 2 ^ k := by
  obtain ⟨⟨_, _⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 power
  unfold Holds at holds; omega

private theorem allows_corners {f : ℤ → ℤ → ℤ} (first : a.Allows m) (second : b.Allows n)
    (left : a.Holds m → b.Holds n → Between (f a.least n) (f m n) (f a.most n))
    (right : b.Holds n → ∀ m, a.Holds m → Between (f m b.least) (f m n) (f m b.most)) :
    (corners f a b).Allows (f m n) := by
  unfold corners
  split
  · exact allows_all
  next bounded =>
  rw [Bool.not_eq_true, Bool.or_eq_false_iff] at bounded
  have first := first.holds bounded.1
  have second := second.holds bounded.2
  have ordered := Int.le_trans first.1 first.2
  refine .convex (.left ?_ _) (.right ?_ _) (left first second)
  · exact .convex (allows_point.left _) (allows_point.right _)
      (right second _ ⟨Int.le_refl _, ordered⟩)
  · exact .convex (allows_point.left _) (allows_point.right _)
      (right second _ ⟨ordered, Int.le_refl _⟩)

theorem allows_around {size : ℕ} (within : n.natAbs ≤ size) : (around size).Allows n := by
  unfold around; split
  · simp only [Allows]; omega
  · exact allows_all

theorem Allows.size (allows : a.Allows n) (bounded : a.size < 2 ^ 126) : n.natAbs ≤ a.size := by
  simp only [Allows, Interval.size] at *; omega

theorem Allows.root (allows : a.Allows n) : a.root.Allows (isqrt n) := by
  unfold Interval.root
  split
  · exact allows_all
  next bounded =>
  refine Holds.allows ⟨isqrt_nonneg n, Int.ofNat_le.2 (Nat.le_of_not_lt fun more => ?_)⟩
  have := (allows.holds (by simpa using bounded)).2
  have := Nat.mul_le_mul more more
  have := n.toNat.sqrt_le
  have := a.most.toNat.lt_succ_sqrt
  omega

section

variable (first : a.Allows m) (second : b.Allows n)
include first second

theorem Allows.add : (corners (· + ·) a b).Allows (m + n) :=
  allows_corners (f := (· + ·)) first second (fun ⟨_, _⟩ _ => by omega) fun ⟨_, _⟩ _ _ => by omega

theorem Allows.sub : (corners (· - ·) a b).Allows (m - n) :=
  allows_corners (f := (· - ·)) first second (fun ⟨_, _⟩ _ => by omega) fun ⟨_, _⟩ _ _ => by omega

theorem Allows.times : (a.times b).Allows (m * n) :=
  allows_corners (f := (· * ·)) first second (fun ⟨low, high⟩ _ => between_mul low high _)
    fun ⟨low, high⟩ m _ => by simpa only [Int.mul_comm m] using between_mul low high m

theorem Allows.power : (a.power b).Allows (m ^ n.toNat) := by
  have exponent := second.clamped (low := 0) (high := 2 ^ 32 - 1)
  have natural : 0 ≤ (b.clamped ⟨0, 2 ^ 32 - 1⟩).least := Int.le_max_left ..
  unfold Interval.power
  generalize b.clamped _ = e at *
  dsimp only
  split
  · exact allows_all
  next bounded =>
  simp only [Bool.not_eq_true, Bool.or_eq_false_iff, decide_eq_false_iff_not] at bounded
  have ⟨_, _⟩ := first.holds bounded.2
  have ⟨_, _⟩ := exponent
  rw [show n.toNat = (max 0 (min n (2 ^ 32 - 1))).toNat by omega]
  generalize max 0 (min n (2 ^ 32 - 1)) = k at *
  split
  · rw [show m = a.most by omega, show k = e.most by omega]; exact allows_point
  split
  next base =>
    have base := isNatural_iff.1 base
    have cast {x : ℤ} (natural : 0 ≤ x) := Int.eq_ofNat_of_zero_le natural
    have mono {x y : ℤ} (natural : 0 ≤ x) (more : x ≤ y) : x ^ k.toNat ≤ y ^ k.toNat := by
      obtain ⟨x, rfl⟩ := cast natural
      obtain ⟨y, rfl⟩ := cast (Int.le_trans natural more)
      exact_mod_cast Nat.pow_le_pow_left (Int.ofNat_le.1 more) _
    refine allows_corners (f := (· ^ ·.toNat)) first exponent.allows
      (fun _ _ => .inl ⟨mono base ‹_›, mono (by omega) ‹_›⟩) fun _ x ⟨low, _⟩ => ?_
    obtain ⟨x, rfl⟩ := cast (Int.le_trans base low)
    exact between_pow (by omega) (by omega) x
  · refine allows_around (Int.natAbs_pow .. ▸ ?_)
    exact Nat.le_trans (Nat.pow_le_pow_left (by unfold Interval.size; omega) _)
      (Nat.pow_le_pow_right (by omega) (by omega))

theorem Allows.div : (ofOperator .div a b).Allows (m / n) := by
  simp only [ofOperator]
  split
  next positive =>
    refine allows_corners (f := (· / ·)) first second (fun ⟨low, high⟩ ⟨_, _⟩ => ?_)
      fun ⟨low, high⟩ m _ => between_div positive low high m
    exact .inl ⟨Int.ediv_le_ediv (by omega) low, Int.ediv_le_ediv (by omega) high⟩
  by_cases bounded : a.size < 2 ^ 126
  · exact allows_around (Nat.le_trans (Int.natAbs_ediv_le_natAbs ..) (first.size bounded))
  · rw [mirrored, around, if_neg bounded]; exact allows_all

theorem Allows.remainder : (a.remainder b).Allows (m % n) := by
  unfold Interval.remainder
  extract_lets bound most
  split
  · exact allows_all
  by_cases none : n = 0
  · have : b.hasZero := by unfold Allows at second; simp only [hasZero]; simp; omega
    rw [if_pos this, none, Int.emod_zero]; exact first.right _
  suffices Holds ⟨0, most⟩ (m % n) by split; exact this.allows.left _; exact this.allows
  refine ⟨Int.emod_nonneg _ none, ?_⟩
  have := Int.emod_lt m none
  have := second.size
  have : 0 ≤ m → m % n ≤ m := fun natural => by
    obtain ⟨m, rfl⟩ := Int.eq_ofNat_of_zero_le natural
    exact Int.ofNat_le.2 (Nat.mod_le ..)
  unfold Allows at first
  simp only [most, bound, isNatural_iff] at *
  omega

theorem Allows.shiftRight : (ofOperator .shiftRight a b).Allows (m / 2 ^ n.toNat) := by
  cases bounded : a.isAll
  case true => simp only [ofOperator, corners, bounded, Bool.true_or, if_true]; exact allows_all
  have ⟨_, _⟩ := first.holds bounded
  have ⟨_, _⟩ := isAll_eq_false.1 bounded
  have shift (x k : ℤ) : x >>> k.toNat = x / 2 ^ k.toNat := Programs.shift_right_spec x k
  have : m / 2 ^ n.toNat = m >>> (max 0 (min n 127)).toNat := by
    rw [shift]
    by_cases near : n ≤ 127
    · congr 2; omega
    have := two_pow_le (j := 127) (k := n.toNat) (by omega)
    rw [show (max 0 (min n 127)).toNat = 127 by omega, ediv_eq_signOf, ediv_eq_signOf] <;> omega
  rw [this]
  refine allows_corners (f := (· >>> ·.toNat)) first second.clamped.allows
    (fun ⟨low, high⟩ _ => ?_) fun ⟨low, high⟩ m _ => ?_ <;> simp only [shift]
  · exact .inl ⟨Int.ediv_le_ediv (two_pow_pos _) low, Int.ediv_le_ediv (two_pow_pos _) high⟩
  · exact between_div (two_pow_pos _) (two_pow_le (Int.toNat_le_toNat low))
      (two_pow_le (Int.toNat_le_toNat high)) m

theorem Allows.bitwise (f : ℤ → ℤ → ℤ) (shifts : ∀ m n k, f m n / 2 ^ k = f (m / 2 ^ k) (n / 2 ^ k))
    (signs : f 0 0 = 0 ∧ ∀ m ∈ [0, -1], ∀ n ∈ [0, -1], -1 ≤ f m n ∧ f m n ≤ 0 := by decide) :
    (a.bitwise b).Allows (f m n) := by
  have first := first.left b
  have second := second.right a
  unfold Interval.bitwise
  generalize a.hull b = both at *
  dsimp only
  split
  · exact allows_all
  next bounded =>
  rw [Bool.not_eq_true, Bool.or_eq_false_iff] at bounded
  have first := first.holds bounded.2
  have second := second.holds bounded.2
  have top := shifts m n both.bits
  rw [ediv_eq_signOf first.bits.1 first.bits.2, ediv_eq_signOf second.bits.1 second.bits.2] at top
  have sign (n) : signOf n ∈ [0, -1] := by unfold signOf; split <;> decide
  have ⟨low, high⟩ := top ▸ signs.2 _ (sign m) _ (sign n)
  have positive := two_pow_pos both.bits
  have := (Int.le_ediv_iff_mul_le positive).1 low
  have := (Int.ediv_lt_iff_lt_mul positive).1 (Int.lt_add_one_of_le high)
  refine Holds.allows ⟨?_, by dsimp only; omega⟩
  dsimp only
  split
  next natural =>
    have := isNatural_iff.1 natural
    rw [signOf, signOf, if_neg (by have := first.1; omega), if_neg (by have := second.1; omega),
      signs.1] at top
    have := (Int.le_ediv_iff_mul_le positive).1 (Int.le_of_eq top.symm)
    omega
  · omega

theorem Allows.and : (ofOperator .bitAnd a b).Allows (m &&& n) := by
  have := @Programs.land_nonneg m n
  have := @Programs.land_at_most m n
  have := (by bitwise : n &&& m = m &&& n) ▸ @Programs.land_at_most n m
  have general := first.bitwise second (· &&& ·) land_div
  simp only [ofOperator, isNatural_iff]
  repeat' split
  all_goals first | exact general | (clear general; simp only [Allows] at *; omega)

end

end Interval

namespace Bounds

open Interval

variable {a b : Bounds} {m n : ℤ}

theorem holds_asInteger (allows : a.any.Allows n) (small : isSmall n) :
    a.asInteger.any.Holds n := by
  have clamped := allows.clamped (low := -2 ^ 31) (high := 2 ^ 31 - 1)
  have := isSmall_iff.1 small
  rwa [show max (-2 ^ 31) (min n (2 ^ 31 - 1)) = n by omega] at clamped

theorem isInteger_asInteger (a : Bounds) : a.asInteger.any.isInteger := by
  simp only [isInteger_iff, asInteger, combine, just, clamped, clamp, Interval.integer]; omega

theorem not_isAll (exact : a.isExact) : a.any.isAll = false := by
  simp only [isExact, Bool.or_eq_true, Bool.and_eq_true, Bool.not_eq_true', isInteger_iff] at exact
  exact exact.elim (fun _ => isAll_eq_false.2 (by omega)) And.left

theorem holds_ofIndex {i} (low : a.asInteger.any.Holds m) (high : b.asInteger.any.Holds n)
    (first : m ≤ i) (last : i < n) : (ofIndex a b).any.Holds i := by
  have bounded (a : Bounds) : a.asInteger.any.isAll = false :=
    isAll_eq_false.2 (by have := isInteger_iff.1 a.isInteger_asInteger; omega)
  change Holds (between a.asInteger.any b.asInteger.any) i
  simp only [between, bounded, Bool.or_self, Bool.false_eq_true, if_false, Holds] at *
  omega

end Bounds

end RPP.Stack
