import RPP.Stack.NumbersProof

/-! # Shifts and masks of several words -/

namespace RPP.Stack

open Build World Interval

private theorem div_div_comm (n : ℤ) (j k : ℕ) : n / 2 ^ j / 2 ^ k = n / 2 ^ k / 2 ^ j := by
  rw [Int.ediv_ediv_of_nonneg (Int.le_of_lt (two_pow_pos j)),
    Int.ediv_ediv_of_nonneg (Int.le_of_lt (two_pow_pos k)), Int.mul_comm]

/-- A shift by all the digits of a number, or by more, leaves its sign. -/
private theorem div_pow_min {n : ℤ} {most : ℕ} (within : -2 ^ most ≤ n ∧ n < 2 ^ most) (k : ℕ) :
    n / 2 ^ min k most = n / 2 ^ k := by
  rcases Nat.le_total k most with near | far
  · rw [Nat.min_eq_left near]
  · have := two_pow_le far
    rw [Nat.min_eq_right far, ediv_eq_signOf, ediv_eq_signOf] <;> omega

private theorem toNat_places {k : ℕ} (near : k < 32) : (BitVec.ofNat 32 k).toNat % 32 = k := by
  rw [BitVec.toNat_ofNat]; omega

variable [Routines] {w : World} {a b : Number} {c d fill : Operand} {words : List Operand} {m n : ℤ}
  {j k : ℕ} {mode : Mode}

private theorem shiftDown_right (has : w.Has c (.ofInt 32 n)) (fits : -2 ^ 31 ≤ n ∧ n < 2 ^ 31)
    (places : w.Has d (.ofNat 32 k)) (near : k < 32) :
    Computes (shiftDown c d) w (.ofInt 32 (n / 2 ^ k)) :=
  (Computes.shiftDown has places fun same => by
    have := toNat_places near; rw [same] at this; subst this; cases same).to
    (by rw [toNat_places near, word_sshiftRight fits])

private theorem funnels_right (all : w.Extends words fill n) (places : w.Has d (.ofNat 32 j))
    (near : j < 32) : Spelling (funnels fill d k words) w k (n / 2 ^ j) := by
  induction k generalizing w words n with
  | zero => exact Gives.pure .nil
  | succ k higher =>
    cases words with
    | nil =>
      have := two_pow_pos j
      have : -1 ≤ n ∧ n < 1 := all.within
      exact Gives.pure (all.padded.to (by rw [ediv_eq_signOf (by omega) (by omega), all.eq_signOf]))
    | cons word words =>
      have count : (BitVec.ofNat 32 j).toNat = j := by rw [BitVec.toNat_ofNat]; omega
      beyond Computes.funnel all.head all.tail.head places (count.symm ▸ near) with _ first
      rw [count, word_funnel n near] at first
      exact Spelling.cons first ((higher all.tail.mono places.now).to (div_div_comm ..))

private theorem tests_choice {first} (skipped : w.Has d (.ofNat 32 j)) (few : j < 2 ^ 32)
    (fewer : first < 2 ^ 32) :
    Gives (same d (.const (.ofNat 32 first))) w fun test w' => w'.Tests test (j = first) :=
  (Gives.same skipped .const).mono fun _ _ _ ⟨_, tests⟩ => by
    rwa [show (BitVec.ofNat 32 j == .ofNat 32 first) = decide (j = first) by
      rw [Bool.eq_iff_iff]; simp [← BitVec.toNat_inj]; omega] at tests

private theorem select_past {result choices first} (skipped : w.Has d (.ofNat 32 j)) (past :
    j < first)
    (few : first + choices ≤ 2 ^ 32) : Gives (select result d words choices first) w fun _ _ =>
    True := by
  induction choices generalizing w first with
  | zero => exact .pure trivial
  | succ choices later =>
    beyond tests_choice skipped (by omega) (by omega) with _ tests
    refine .checking fun _ => .bind (post := fun _ _ => True) (Leads.when_fails
      (tests.holds.trans (decide_eq_false (by omega))) fun _ => ⟨le_take .., trivial⟩)
        fun _ _ _ _ => ?_
    exact later skipped.now (by omega) (by omega)

private theorem select_right {base : World} {choices first} (taken : base.take k ≤ w)
    (skipped : base.Has d (.ofNat 32 j)) (spelt : base.Spells ((words.drop j).take k) k n)
    (among : first ≤ j ∧ j < first + choices) (few : first + choices ≤ 2 ^ 32) :
    Leads (select (List.range' base.free k) d words choices first) w fun _ w' =>
      base ≤ w' ∧ w'.Spells ((List.range' base.free k).map wire) k n := by
  have start := base.le_take k
  induction choices generalizing w first with
  | zero => omega
  | succ choices later =>
    refine .bind (tests_choice skipped.now (by omega) (by omega)) fun test w₁ ⟨_, tests⟩ =>
      Does.check fun apart => ?_
    by_cases here : j = first
    case neg =>
      exact Leads.bind (.when_fails (post := fun _ w' =>
        w₁ ≤ w') (tests.holds.trans (decide_eq_false here))
        w₁.le_take) fun _ _ _ => later (by growing) (by omega) (by omega)
    subst here
    rw [List.length_range']
    refine Leads.bind (post := fun _ w' =>
      base ≤ w' ∧ w'.Spells ((List.range' base.free k).map wire) k n)
      (.when_holds (tests.holds.trans (decide_eq_true rfl)) ?_) fun _ _ ⟨grows, filled⟩ =>
      Leads.mono (select_past (skipped.mono grows) j.lt_succ_self (by omega))
        fun _ _ ⟨more, _⟩ => ⟨grows.trans more, filled.mono more⟩
    refine .bind (.pure (post := fun a w' => a = (words.drop j).take k ∧ w' = w₁) ⟨rfl, rfl⟩) ?_
    rintro _ w₁ ⟨rfl, rfl⟩
    refine Does.check fun others => ?_
    have filled := Leads.xorEach (w := w₁) (first := base.free) spelt.now
    rw [length_digits] at filled
    have listed i (early : i < k) : base.free + i ∈ List.range' base.free k := by simp [early]
    refine (filled (fun _ early => (has_taken early).now) fun i early => by
      simpa using List.all_eq_true.1 others _ (listed i early)).mono
      fun _ _ ⟨written, kept, grown⟩ => ⟨?_, grown _ (by growing) (Nat.le_refl _), written⟩
    have ⟨x, y, left, right, outcome⟩ := tests
    have apart i early := Bool.and_eq_true_iff.1 (List.all_eq_true.1 apart _ (listed i early))
    exact (Tests.holds ⟨x, y, kept _ _ left fun i early => bne_iff_ne.1 (apart i early).1,
      kept _ _ right fun i early => bne_iff_ne.1 (apart i early).2, outcome⟩).trans
        (decide_eq_true rfl)

protected theorem Spelling.shiftedDown (all : w.Extends words fill n) (places :
    w.Has d (.ofNat 32 j))
    (near : j ≤ 32 * k) (few : 32 * k < 2 ^ 31) :
    Spelling (shiftedDown words fill d k) w k (n / 2 ^ j) := by
  rw [← BitVec.ofInt_natCast] at places
  have whole : n / radix (j / 32) / 2 ^ (j % 32) = n / 2 ^ j := by
    rw [Int.ediv_ediv_of_nonneg (Int.le_of_lt (radix_pos _)), radix, ← Int.pow_add, Nat.div_add_mod]
  beyond (Computes.and places .const).to ((word_mask j 5).trans (BitVec.ofInt_natCast _ (j % 32)))
    with _ rest
  beyond (shiftDown_right (k := 5) places.now (by omega) .const (by decide)).to
    (BitVec.ofInt_natCast _ (j / 32)) with s skipped
  cases s with
  | const s =>
    obtain rfl := has_const.1 skipped
    dsimp only
    rw [show (BitVec.ofNat 32 (j / 32)).toNat = j / 32 by rw [BitVec.toNat_ofNat]; omega]
    exact (funnels_right (all.drop _).mono rest.now (by omega)).to whole
  | reg =>
    beyond funnels_right all.mono rest.now (by omega) with _ spelt
    refine Leads.bind .several ?_
    rintro _ _ ⟨rfl, rfl⟩
    rw [show 2 * k = 2 * k - j / 32 + j / 32 by omega] at spelt
    exact .bind (select_right (World.le_refl _) skipped.now
      ((spelt.drop.take (by omega)).to ((div_div_comm ..).trans whole)) (by omega) (by omega))
      fun _ _ filled => .pure filled

protected theorem Yields.shiftRight (first : w.HasNumber a m) (second : w.HasNumber b n) :
    Yields (a.shiftRight b) w (m / 2 ^ n.toNat) := by
  have between := ediv_between m (two_pow_pos n.toNat)
  refine Gives.map ?_
  split
  next integer =>
    have fits := first.holds.integer integer
    beyond Gives.atMost second 31 with _ ⟨_, places⟩
    refine .mono (Spelling.single ((shiftDown_right first.lowest.now fits places (by omega)).to
      (congrArg _ (div_pow_min fits _)))) fun _ _ _ spelt => ?_
    exact .shrunk spelt Nat.one_pos first.holds
      (HasNumber.of first.lowest first.holds (.inl fits)).spans between
  · beyond Computes.signOf first with _ sign
    beyond Gives.atMost second.mono _ with _ ⟨few, places⟩
    exact .mono ((Spelling.shiftedDown (first.mono.extends sign.now) places (by omega) few).to
      (div_pow_min first.spans.loose _))
      fun _ _ _ spelt => .shrunk spelt first.some first.holds first.spans between

protected theorem Spelling.shiftLeft (first : w.Spells words mode.words m) (second :
    w.HasNumber b n)
    (fits : mode.wraps ∨ isSmall (m * 2 ^ n.toNat)) :
    Spelling (mode.shiftLeft words b) w mode.words (m * 2 ^ n.toNat) := by
  have split {j k : ℕ} (fewer : j ≤ k) : (2 : ℤ) ^ k = 2 ^ j * 2 ^ (k - j) := by
    rw [← Int.pow_add, Nat.add_sub_cancel' fewer]
  unfold Mode.shiftLeft
  split
  next one =>
    rw [one] at first ⊢
    beyond Gives.atMost second 31 with _ ⟨_, places⟩
    beyond Computes.isLess second.mono (.small 32) with _ isNear
    refine .bind (Computes.either (x := .ofInt 32 (m * 2 ^ n.toNat)) isNear (fun near _ _ => ?_)
      fun far _ _ => ?_) fun _ _ _ shifted => ?_
    · have := of_decide_eq_true near
      refine (Computes.shiftUp first.lowest.now places.now).to ?_
      rw [toNat_places (by omega), word_shiftLeft, Nat.min_eq_left (by omega)]
    · have := of_decide_eq_false far
      refine Gives.pure (has_const.2 (word_eq_zero.2 ?_).symm)
      rw [split (j := 32) (k := n.toNat) (by omega), Int.mul_left_comm]; omega
    split
    · exact .pure (Spells.single shifted)
    have small := isSmall_iff.1 (fits.resolve_left ‹_›)
    beyond shiftDown_right shifted (by omega) places.now (by omega) with _ back
    refine .requireSame (back.to (congrArg _ ?_)) first.lowest.now
      fun _ _ => .pure (Spells.single shifted.now)
    by_cases near : n.toNat ≤ 31
    · rw [Nat.min_eq_left near, Int.mul_ediv_cancel _ (Int.ne_of_gt (two_pow_pos _))]
    rw [split (j := 32) (k := n.toNat) (by omega), Int.mul_left_comm] at small
    have : m * 2 ^ (n.toNat - 32) = 0 := by omega
    simp [(Int.mul_eq_zero.1 this).resolve_right (Int.ne_of_gt (two_pow_pos _))]
  generalize mode.words = k at *
  refine .checking fun _ => ?_
  beyond Gives.atMost second _ with _ ⟨few, places⟩
  beyond (Computes.minus .const places).to
    (BitVec.ofNat_sub_ofNat_of_le _ _ (by omega) (Nat.min_le_right ..)) with _ back
  have positive := radix_pos k
  have natural := Int.emod_nonneg m (Int.ne_of_gt positive)
  have raised := (first.congr (m / radix k) (Int.emod_add_mul_ediv ..).symm).raised k
  have above := Int.mul_nonneg (Int.le_of_lt positive) natural
  have all : w.Extends (zeros k ++ words) zero (radix k * (m % radix k)) := by
    refine ⟨raised.length.symm ▸ raised, ?_, has_const.2 (by rw [signOf, if_neg (by omega)]; rfl)⟩
    have := radix_pos (k + k)
    rw [raised.length]
    exact ⟨by omega, radix_add k k ▸ Int.mul_lt_mul_of_pos_left (Int.emod_lt_of_pos m positive)
      positive⟩
  refine .mono (Spelling.shiftedDown all.mono back (Nat.sub_le ..) few) fun _ _ _ spelt => ?_
  have whole := Int.emod_add_mul_ediv m (radix k)
  generalize m % radix k = rest, m / radix k = more at *
  rw [show radix k * rest = rest * 2 ^ min n.toNat (32 * k) * 2 ^ (32 * k - min n.toNat (32 * k)) by
    rw [Int.mul_assoc, ← split (Nat.min_le_right ..), Int.mul_comm]; rfl,
    Int.mul_ediv_cancel _ (Int.ne_of_gt (two_pow_pos _))] at spelt
  rcases Nat.le_total n.toNat (32 * k) with near | far
  · exact spelt.congr (-more * 2 ^ n.toNat) (by rw [Nat.min_eq_left near, ← whole]; grind only)
  · refine spelt.congr (rest - m * 2 ^ (n.toNat - 32 * k)) ?_
    rw [Nat.min_eq_right far, split far, ← radix]; grind only

open scoped Programs in
protected theorem Spelling.masked {bits} (spelt : w.Spells words k n) :
    Spelling (masked bits words) w k (n % 2 ^ bits) := by
  induction k generalizing w words n bits with
  | zero => cases spelt; exact Gives.pure .nil
  | succ k higher =>
    obtain _ | ⟨first, rest⟩ := spelt
    beyond (Computes.lowBits first).to (word_mask ..) with _ word
    exact Spelling.cons word ((higher rest.now).to (by bitwise))

end RPP.Stack
