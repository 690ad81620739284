import RPP.Stack.BoundsProof
import RPP.Stack.SumsProof

/-! # Exact numbers: their signs, their words and their order -/

namespace RPP.Stack

open Build World Interval

variable {w : World} {a b : Number} {c : Operand} {words left right : List Operand} {m n : ℤ} {k :
    ℕ}
  {mode : Mode}

namespace World.HasNumber

theorem lowest (has : w.HasNumber a n) : w.Has (lowest a.words) (.ofInt 32 n) :=
  has.spelt.lowest has.some

/-- In as many words as its bounds ask for. -/
theorem whole {bounds : Bounds} (spelt : w.Spells words bounds.any.words n)
    (holds : bounds.any.Holds n) : w.HasNumber ⟨words, bounds⟩ n := by
  have some := bounds.any.words_pos
  have spans := holds.spans
  rw [← spelt.length] at some spans
  exact ⟨spelt.length.symm ▸ spelt, some, holds, spans⟩

theorem of {a : Operand} {bounds : Bounds} (has : w.Has a (.ofInt 32 n)) (holds :
    bounds.any.Holds n)
    (fits : -2 ^ 31 ≤ n ∧ n < 2 ^ 31 ∨ bounds.any.isNatural ∧ n < 2 ^ 32) :
    w.HasNumber (.of a bounds) n := by
  refine ⟨.single has, Nat.one_pos, holds, ?_⟩
  change Spans (!bounds.any.isNatural) 1 n
  cases natural : bounds.any.isNatural
  · exact .of_integer (fits.resolve_right (by simp [natural])) Nat.one_pos
  · exact ⟨Int.le_trans (isNatural_iff.1 natural) holds.1, by rw [radix_one]; omega⟩

theorem small (k : ℕ) (fits : k < 2 ^ 31 := by decide) : w.HasNumber (.small k) k :=
  .of (has_const.2 (BitVec.ofInt_natCast ..).symm) ⟨Int.le_refl _, Int.le_refl _⟩ (by omega)

/-- A number between this one and 0 needs no more words. -/
theorem shrunk (spelt : w.Spells words k m) (some : 0 < k) (holds : a.range.Holds n)
    (spans : Spans (!a.range.isNatural) k n) (between : min n 0 ≤ m ∧ m ≤ max n 0) :
    w.HasNumber ⟨words, a.bounds.orZero⟩ m := by
  obtain rfl := spelt.length
  have natural : a.bounds.orZero.any.isNatural = a.range.isNatural :=
    decide_eq_decide.2 (show 0 ≤ min a.range.least 0 ↔ _ by omega)
  refine ⟨spelt, some, ?_, ?_⟩
  · have ⟨_, _⟩ := holds
    exact (by omega : min a.range.least 0 ≤ m ∧ m ≤ max a.range.most 0)
  · have := radix_pos words.length
    simp only [Number.range, natural, Spans] at spans ⊢
    split <;> rename_i signed <;> first | rw [if_pos signed] at spans | rw [if_neg signed] at spans
    all_goals omega

theorem «extends» (has : w.HasNumber a n) (sign : w.Has c (.ofInt 32 (signOf n))) :
    w.Extends a.words c n := ⟨has.spelt, has.spans.loose, sign⟩

end World.HasNumber

private theorem last_word (spelt : w.Spells words (k + 1) n) (spans : Spans true (k + 1) n) :
    ∃ top, w.Has (words.getLastD c) (.ofInt 32 top) ∧ (-2 ^ 31 ≤ top ∧ top < 2 ^ 31) ∧
      (top < 0 ↔ n < 0) := by
  induction k generalizing words n c with
  | zero =>
    obtain _ | ⟨has, _ | _⟩ := spelt
    have : -2 ^ 32 ≤ 2 * n ∧ 2 * n < 2 ^ 32 := spans
    exact ⟨n, has, by omega, .rfl⟩
  | succ k higher =>
    obtain _ | ⟨-, rest⟩ := spelt
    rw [List.getLastD_cons]
    exact (higher rest (spans.higher (by omega))).imp fun _ ⟨has, _, _⟩ => ⟨has, by omega⟩

variable [Routines]

theorem Computes.signOf (has : w.HasNumber a n) : Computes a.sign w (.ofInt 32 (signOf n)) := by
  have spans := has.spans
  unfold Number.sign
  cases natural : a.range.isNatural <;> rw [natural] at spans
  · obtain ⟨k, count⟩ := Nat.exists_eq_add_one.2 has.some
    have ⟨top, last, fits, sign⟩ := last_word (c := zero) (count ▸ has.spelt) (count ▸ spans)
    exact (Computes.sign last).to (by simp only [word_sign fits, Stack.signOf, sign])
  · exact Gives.pure (has_const.2 (by rw [Stack.signOf, if_neg (Int.not_lt.2 spans.1)]; rfl))

protected theorem Spelling.low (has : w.HasNumber a n) (k) : Spelling (a.low k) w k n := by
  unfold Number.low
  split
  · exact Gives.map (Gives.mono (Computes.signOf has) fun _ _ _ sign =>
      (has.mono.extends sign).padded)
  · exact Gives.pure (has.spelt.take (by omega))

theorem Gives.requireSame {a b x} (first : w.Has a x) (second : w.Has b x) {α} {rest :
    Unit → Build α}
    {post} (next : ∀ w', w ≤ w' → Gives (rest ()) w' post) :
    Gives (Build.same a b >>= fun test => requireFit test >>= rest) w post := by
  beyond Gives.same first second with _ ⟨_, tests⟩
  beyond Gives.of_acts (.requireFit (tests.holds.trans BEq.rfl)) with _ _
  exact next _ (by growing)

private theorem requireAll_right (sign : w.Has c (.ofInt 32 n)) (fixed : n / 2 ^ 32 = n)
    (spelt : w.Spells words k n) : Gives (requireAll c words) w fun _ _ => True := by
  induction k generalizing w words with
  | zero => cases spelt; exact .pure trivial
  | succ k higher =>
    obtain _ | ⟨first, rest⟩ := spelt
    exact .requireSame first sign fun _ _ => higher sign.now (Spells.to rest.now fixed)

protected theorem Spelling.inMode (has : w.HasNumber a n) (fits : mode.wraps ∨ isSmall n) :
    Spelling (a.inMode mode) w mode.words n := by
  unfold Number.inMode
  split
  · exact .low has _
  next checked =>
  have small := isSmall_iff.1 (fits.resolve_left fun wraps => checked (by simp [wraps]))
  have := signOf_cases n
  beyond (Computes.sign has.lowest).to (word_sign (by omega)) with _ sign
  beyond Spelling.low has.mono _ with _ spelt
  rw [show max a.words.length 2 = max a.words.length 2 - 1 + 1 by omega] at spelt
  obtain _ | ⟨-, higher⟩ := spelt
  beyond requireAll_right sign.now (by omega) (Spells.to higher (by omega)) with _ _
  exact Spelling.low has.mono _

private theorem lessWords_right {signed lower : Bool} (first : w.Spells left (k + 1) m)
    (second : w.Spells right (k + 1) n) (third : w.Has c (flag lower))
    (ours : Spans signed (k + 1) m) (theirs : Spans signed (k + 1) n) :
    Computes (lessWords signed c left right) w (flag (m < n || m = n && lower)) := by
  have carried {w : World} {a b c m n here isLess lower} {rest : Operand → Build Operand} {x}
      (first : w.Has a (.ofInt 32 m)) (second : w.Has b (.ofInt 32 n)) (third :
        w.Has c (flag lower))
      (has : w.Has here (flag isLess))
      (next : ∀ d w', w ≤ w' → w'.Has d (flag (isLess || m % 2 ^ 32 = n % 2 ^ 32 && lower)) →
        Computes (rest d) w' x) :
      Computes (if c = zero then pure here >>= rest
        else (Build.equal a b >>= (Build.and · c) >>= Build.or here) >>= rest) w x := by
    split <;> refine Gives.bind ?_ next
    · subst_vars; exact .pure (has.to (by simp [flag_eq_zero.1 (has_const.1 third).symm]))
    refine Gives.bind (Gives.bind (Computes.equal first second) fun _ _ _ same =>
      (Computes.and same third.now).to (flag_and ..)) fun _ _ _ both => ?_
    exact (Computes.or has.now both).to (by rw [flag_or, word_beq])
  induction k generalizing w left right m n c lower with
  | zero =>
    obtain _ | ⟨a, _ | _⟩ := first
    obtain _ | ⟨b, _ | _⟩ := second
    unfold lessWords
    cases signed <;> simp only [Spans, Nat.zero_add, radix_one, Bool.false_eq_true, if_true,
      if_false] at ours theirs
    case' false => beyond (Computes.below a b).to (congrArg flag (word_ult ..)) with _ here
    case' true => beyond (Computes.less a b).to (congrArg flag (word_slt (by omega) (by omega)))
      with _ here
    all_goals
      refine carried a.now b.now third.now here fun _ _ _ has =>
        Gives.pure (has.to (congrArg flag ?_))
      rw [Bool.eq_iff_iff]; cases lower <;> simp <;> omega
  | succ k higher =>
    obtain _ | ⟨a, moreLeft⟩ := first
    obtain _ | ⟨b, moreRight⟩ := second
    unfold lessWords
    rw [if_neg (by cases moreLeft; simp)]
    beyond (Computes.below a b).to (congrArg flag (word_ult ..)) with _ here
    refine carried a.now b.now third.now here fun _ _ _ has =>
      (higher moreLeft.now moreRight.now has
      (ours.higher (by omega)) (theirs.higher (by omega))).to (congrArg flag ?_)
    rw [Bool.eq_iff_iff]; cases lower <;> simp <;> omega

theorem Computes.isLess (first : w.HasNumber a m) (second : w.HasNumber b n) :
    Computes (a.less b) w (flag (m < n)) := by
  have ⟨_, _⟩ := first.holds
  have ⟨_, _⟩ := second.holds
  unfold Number.less
  split
  · exact Gives.pure (has_const.2 (by rw [decide_eq_true (by omega)]; rfl))
  split
  · exact Gives.pure (has_const.2 (by rw [decide_eq_false (by omega)]; rfl))
  have ours := first.holds.left b.range
  have theirs := second.holds.right a.range
  generalize a.range.hull b.range = both at *
  have spans {n} (holds : both.Holds n) : Spans (both.isInteger || !both.isNatural)
      both.words n := by
    cases integer : both.isInteger
    · exact holds.spans
    · exact .of_integer (holds.integer integer) both.words_pos
  beyond Spelling.low first _ with _ left
  beyond Spelling.low second.mono _ with _ right
  obtain ⟨k, count⟩ := Nat.exists_eq_add_one.2 both.words_pos
  rw [count] at left right spans
  exact (lessWords_right (lower := false) left.now right .const (spans ours) (spans theirs)).to
    (by simp)

private theorem equalWords_right {soFar : Option Operand} {lower signed : Bool}
    (first : w.Spells left (k + 1) m) (second : w.Spells right (k + 1) n)
    (third : w.Has (soFar.getD one) (flag lower))
    (ours : Spans signed (k + 1) m) (theirs : Spans signed (k + 1) n) :
    Computes (equalWords soFar left right) w (flag (lower && m = n)) := by
  induction k using Nat.strongRecOn generalizing w left right m n soFar lower with
  | _ k higher =>
  obtain _ | ⟨a, moreLeft⟩ := first
  obtain _ | ⟨b, moreRight⟩ := second
  beyond (Computes.equal a b).to (congrArg flag (word_beq ..)) with _ here
  refine Gives.bind (post := fun c w => w.Has c (flag (lower && m % 2 ^ 32 = n % 2 ^ 32))) ?_
    fun _ _ _ has => ?_
  · cases soFar
    · obtain rfl : lower = true := by have := has_const.1 third; revert this; cases lower <;> decide
      exact .pure here
    · exact (Computes.and third.now here).to (flag_and ..)
  cases k with
  | zero =>
    cases moreLeft
    refine .pure (has.to (congrArg (fun same => flag (lower && same)) (decide_eq_decide.2 ?_)))
    simp only [Spans, Nat.zero_add, radix_one] at ours theirs
    cases signed <;> simp only [Bool.false_eq_true, if_true, if_false] at ours theirs <;> omega
  | succ k =>
    refine (higher k k.lt_succ_self (soFar := some _) moreLeft.now moreRight.now has
      (ours.higher (by omega)) (theirs.higher (by omega))).to (congrArg flag ?_)
    rw [Bool.eq_iff_iff]; cases lower <;> simp <;> omega

theorem Computes.isEqual (first : w.HasNumber a m) (second : w.HasNumber b n) :
    Computes (a.equal b) w (flag (m = n)) := by
  have ours := (first.holds.left b.range).spans
  have theirs := (second.holds.right a.range).spans
  beyond Spelling.low first _ with _ left
  beyond Spelling.low second.mono _ with _ right
  obtain ⟨k, count⟩ := Nat.exists_eq_add_one.2 (a.range.hull b.range).words_pos
  rw [count] at left right ours theirs
  exact equalWords_right (lower := true) (soFar := none) left.now right .const ours theirs

theorem Computes.flipped {write truth} (computes : Computes write w (flag truth)) (flips : Bool) :
    Computes (write >>= (Build.xor · (.const (flag flips)))) w (flag (truth ^^ flips)) :=
  Gives.bind computes fun _ _ _ has => (Computes.xor has .const).to (flag_xor ..)

protected theorem Computes.compare (first : w.HasNumber a m) (second : w.HasNumber b n) (r) :
    Computes (a.compare r b) w (flag (Logic.relatedb r m n)) := by
  cases r
  case' equal => refine ((Computes.isEqual first second).flipped false).to ?_
  case' unequal => refine ((Computes.isEqual first second).flipped true).to ?_
  case' less => refine ((Computes.isLess first second).flipped false).to ?_
  case' atLeast => refine ((Computes.isLess first second).flipped true).to ?_
  case' greater => refine ((Computes.isLess second first).flipped false).to ?_
  case' atMost => refine ((Computes.isLess second first).flipped true).to ?_
  all_goals exact congrArg flag (by rw [Bool.eq_iff_iff]; simp [Logic.relatedb])

protected theorem Gives.atMost (has : w.HasNumber a n) (most : ℕ) :
    Gives (a.atMost most) w fun c w' =>
    most < 2 ^ 31 ∧ w'.Has c (.ofNat 32 (min n.toNat most)) := by
  refine .checking fun fits => .mono ?_ fun _ _ _ has => ⟨of_decide_eq_true fits, has⟩
  beyond Computes.isLess has (.small 0) with _ isNegative
  refine Computes.either isNegative (fun negative _ _ => ?_) fun natural _ _ => ?_
  · have := of_decide_eq_true negative
    exact Gives.pure (has_const.2 (by rw [show min n.toNat most = 0 by omega]; rfl))
  have := of_decide_eq_false natural
  beyond Computes.isLess (.small most (of_decide_eq_true fits)) has.mono with _ isAbove
  refine Computes.either isAbove (fun above _ _ => ?_) fun within _ _ => ?_
  · have := of_decide_eq_true above
    exact Gives.pure (has_const.2 (congrArg _ (by omega)))
  · have := of_decide_eq_false within
    exact Gives.pure (has.lowest.now.to (by rw [← BitVec.ofInt_natCast]; congr 1; omega))

end RPP.Stack
