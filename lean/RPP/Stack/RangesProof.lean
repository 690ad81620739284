import RPP.Stack.Expression
import RPP.Stack.NumbersProof

/-! # Adding to a wire, and the loops of sums and of quantifiers -/

namespace RPP.Stack

open Build World

theorem Build.Rounds.avoids_iff {r : Rounds} {number} : r.avoids number ↔
    r.low ≠ wire number ∧ r.high ≠ wire number ∧ r.any.left ≠ wire number ∧
    r.any.right ≠ wire number := by
  simp only [Rounds.avoids, Bool.and_eq_true, bne_iff_ne, and_assoc]

private theorem first_found (f : ℤ → Bool) {low high : ℤ} (some : low < high) :
    ∃ last : ℕ, low + last < high ∧ (∀ j, low ≤ j → j < low + last → f j = false) ∧
      (f (low + last) ∨ low + last + 1 = high) := by
  induction low using Programs.span_ind high with
  | none => omega
  | first low _ later =>
    by_cases stops : f low ∨ low + 1 = high
    · exact ⟨0, by omega, by omega, by simpa using stops⟩
    have ⟨last, _, earlier, found⟩ := later (by omega)
    refine ⟨last + 1, by omega, fun j _ _ => ?_, by
      rwa [show low + (last + 1 : ℕ) = low + 1 + last by omega]⟩
    by_cases same : j = low
    · simpa [same] using (not_or.1 stops).1
    · exact earlier j (by omega) (by omega)

variable [Routines] {α : Type} {w : World} {target : ℕ} {old new x : Word} {m n low high : ℤ} {r :
    Rounds}

/-- Whatever the target holds, this adds `n` to it. -/
def Adds (write : Build Unit) (w : World) (target : ℕ) (n : ℤ) : Prop :=
  ∀ old, Acts write w.free (w.state.set (.wire target) old) (w.state.set (.wire target)
    (old + .ofInt 32 n))

/-- The setup does not mention the target, so it does not matter what that holds. -/
theorem Acts.changing_from {setup : Build α} {action : α → Build Unit} {post} (gives :
    Gives setup w post)
    (acts : ∀ a w', w ≤ w' → post a w' →
      Acts (action a) w'.free (w'.state.set (.wire target) old) (w'.state.set (.wire target) new)) :
    Acts (changing [target] setup action) w.free (w.state.set (.wire target) old)
      (w.state.set (.wire target) new) := by
  refine .withinIf fun built made avoids => ?_
  obtain ⟨_, run, w', free, rfl, grows, holds⟩ := gives built made
  have again (value : Word) :
      Runs built.steps (w.state.set (.wire target) value) (w'.state.set (.wire target) value) := by
    have framed (σ : State) : σ.over (![target].contains ·) ⟨fun _ => value, fun _ => none, []⟩ =
        σ.set (.wire target) value :=
      State.ext (funext fun r => by cases r <;> simp [State.over, Reg.among]) (funext fun _ =>
        Option.or_none) rfl
    simpa only [framed] using run.over avoids ⟨fun _ => value, fun _ => none, []⟩
  exact ⟨_, _, again old, again new, grows.out, free ▸ acts _ _ grows holds⟩

protected theorem Acts.applying {how value} (computes : Computes value w x) :
    Acts (applying how target value) w.free (w.state.set (.wire target) old)
      (w.state.set (.wire target) (how.apply old x 0)) :=
  .changing_from computes fun _ w' _ has => Does.check fun apart =>
    (Acts.op (by simpa using w'.spare) (first := has.notSpare)).to <| by
      simp [State.updated, State.get_set_of_ne (bne_iff_ne.1 apart), has.get]

protected theorem Adds.addingProduct [BuiltIn] {factors} (used : target < w.free) (small :
    isSmall m)
    (gives : Gives factors w fun both w' => w'.Has both.1 (.ofInt 32 m) ∧
    w'.Has both.2 (.ofInt 32 n)) :
    Adds (addingProduct target factors) w target (m * n) := fun old =>
  .changing_from gives fun (_, _) w' grows ⟨first, second⟩ => Does.check fun apart => by
    simp only [Bool.and_eq_true, bne_iff_ne] at apart
    exact (Acts.addProduct (w := w'.set target old (Nat.lt_of_lt_of_le used grows.free)) has_set
      (first.set apart.1) (second.set apart.2) (word_ne_intMin small)).to
      (by simp [World.set, BitVec.ofInt_mul])

protected theorem Adds.summing {round} {f : ℤ → ℤ} (used : target < w.free)
    (has : w.HasRounds r (.ofInt 32 low) (.ofInt 32 high)) (first : isSmall low) (last :
    isSmall high)
    (rounds : ∀ i, low ≤ i → i < high → Adds round (w.set r.index (.ofInt 32 i) has.index.below)
    target (f i)) :
    Adds (summing target r round) w target (Programs.sum low high f) := fun old =>
    Does.check fun apart => by
  simp only [Bool.and_eq_true, Rounds.avoids_iff, bne_iff_ne] at apart
  obtain ⟨⟨lowApart, highApart, leftApart, rightApart⟩, other⟩ := apart
  rw [isSmall_iff] at first last
  have spans (value : Word) : r.Span (w.state.set (.wire target) value) low high := by
    have ⟨x, y, left, right, outcome⟩ := has.any
    have := HasRounds.span (w := w.set target value used) ⟨has.low_has.set lowApart,
      has.high_has.set highApart,
      ⟨x, y, left.set leftApart, right.set rightApart, outcome⟩,
        has.index.set (by simpa using other), has.apart⟩
    rwa [toInt_word (by omega), toInt_word (by omega)] at this
  have none {high} (empty : high ≤ low) : old + .ofInt 32 (Programs.sum low high f) = old := by
    simp [Programs.sum, Programs.span_none empty]
  rcases Int.lt_or_le low high with some | empty
  case inr => rw [none empty]; exact Acts.count_none (spans _) empty
  have := Acts.count (r := r) (downwards := false) (round := round) (free := w.free)
    (fun i => w.state.set (.wire target) (old + .ofInt 32 (Programs.sum low i f))) some
      (fun _ _ _ => spans _)
    fun i first last => by
      have := rounds i first last (old + .ofInt 32 (Programs.sum low i f))
      simp only [World.set, State.set_comm w.state (r := .wire r.index) (s := .wire target)
        (by simpa using other)] at this
      simpa [Programs.sum, Programs.span_last first, BitVec.ofInt_add, BitVec.add_assoc] using this
  simp only [Bool.false_eq_true, if_false, none (Int.le_refl _)] at this
  exact this

protected theorem Leads.search {base : World} {test} {f : ℤ → Bool} (grows : base ≤ w)
    (late : base.free ≤ r.index) (has : w.HasRounds r (.ofInt 32 low) (.ofInt 32 high))
    (first : isSmall low) (last : isSmall high)
    (rounds : ∀ i, low ≤ i → i < high → (∀ j, low ≤ j → j < i → f j = false) →
      ∀ w', base ≤ w' → w'.Has (wire r.index) (.ofInt 32 i) → Computes test w' (flag (f i))) :
    Leads (search r test) w fun a w' =>
    base ≤ w' ∧ w'.Has a (flag (Programs.anyIn low high f)) := by
  refine Does.check fun apart => Leads.fresh (.fresh ?_)
  obtain ⟨lowApart, highApart, leftApart, rightApart⟩ := Rounds.avoids_iff.1 apart
  rw [isSmall_iff] at first last
  have used : r.index < w.free := has.index.below
  -- The world with these in the index, the flag `found` and the flag `isOver`.
  let W (i a b : Word) : World := (((w.take 2).set r.index i (Nat.lt_add_right 2 used)).set w.free a
    (Nat.lt_add_of_pos_right (by decide))).set (w.free + 1) b (Nat.lt_succ_self _)
  have kept {c x} (has : w.Has c x) (other : c ≠ wire r.index) {i a b} : (W i a b).Has c x :=
    (((has.mono (w.le_take 2)).set other).set (has.ne (Nat.le_refl _))).set (has.ne (Nat.le_succ _))
  have grown {i a b} : base ≤ W i a b :=
    (((grows.trans (w.le_take 2)).set late).set grows.free).set (Nat.le_succ_of_le grows.free)
  have index {i a b} : (W i a b).Has (wire r.index) i :=
    (has_set.set (by simp; omega)).set (by simp; omega)
  have found {i a b} : (W i a b).Has (wire w.free) a := has_set.set (by simp)
  have isOver {i a b} : (W i a b).Has (wire (w.free + 1)) b := has_set
  have setIndex {i a b j} : (W i a b).state.set (.wire r.index) j = (W j a b).state :=
    State.ext (funext fun _ => by simp only [W, World.set, State.reg_set]; grind) rfl rfl
  have setFound {i a b c} : (W i a b).state.set (.wire w.free) c = (W i c b).state :=
    State.ext (funext fun _ => by simp only [W, World.set, State.reg_set]; grind) rfl rfl
  have setOver {i a b c} : (W i a b).state.set (.wire (w.free + 1)) c = (W i a c).state :=
    State.set_set
  have start : w.state = (W 0 0 0).state := by
    have := w.clean _ (Nat.le_refl _)
    have := w.clean _ (Nat.le_succ _)
    have : w.state.reg (.wire r.index) = 0 := has.index.get
    exact State.ext (funext fun _ => by simp only [W, World.set, World.take, State.reg_set]; grind)
      rfl rfl
  have any {i a b} : r.any.holds (W i a b).state = decide (low < high) := by
    have ⟨x, y, left, right, outcome⟩ := has.any
    exact Tests.holds ⟨x, y, kept left leftApart, kept right rightApart,
      outcome.trans (word_slt (by omega) (by omega))⟩
  have update {how c x i a b} (has : (W i a b).Has c x) :
    Acts (op how (.wire r.index) c) (w.free + 2)
      (W i a b).state (W (how.apply i x 0) a b).state :=
    (Acts.op (W i a b).spare (first := has.notSpare)).to <| by
      rw [State.updated, has.get, show (W i a b).state.reg _ = i from index.get, setIndex]; rfl
  have finish {i b write} (acts : Acts write (w.free + 2) (W 0 0 0).state
    (W i (flag (Programs.anyIn low high f)) b).state) :
      Leads (write >>= fun _ => pure (wire w.free)) (w.take 2)
        fun a w' => base ≤ w' ∧ w'.Has a (flag (Programs.anyIn low high f)) :=
    Acts.andThen (σ := w.state) (start ▸ acts) (Leads.pure (w := W i _ b) ⟨grown, found⟩)
  rcases Int.lt_or_le low high with some | empty
  case inr =>
    refine finish (i := 0) (b := 0) ?_
    rw [Programs.anyIn, Programs.span_none empty]
    exact .when_fails (any.trans (decide_eq_false (by omega)))
  obtain ⟨count, inside, earlier, stops⟩ := first_found f some
  have outcome : Programs.anyIn low high f = f (low + count) := by
    rw [Bool.eq_iff_iff, Programs.any_in_iff]
    refine ⟨fun ⟨i, within, hit⟩ => stops.elim id fun _ => ?_, fun hit => ⟨_, by omega, hit⟩⟩
    by_cases same : i = low + count
    · exact same ▸ hit
    · cases (earlier i within.1 (by omega)).symm.trans hit
  let after (i : ℤ) := W (.ofInt 32 (i + 1)) (flag (f i)) (flag (f i || i + 1 = high))
  let state : ℕ → World | 0 => W (.ofInt 32 low) 0 0 | k + 1 => after (low + k)
  have going k (early : k ≤ count) : state k = W (.ofInt 32 (low + k)) 0 0 := by
    cases k with
    | zero => simp [state]
    | succ k =>
      simp only [state, after, earlier (low + k) (by omega) (by omega),
        decide_eq_false (show ¬low + k + 1 = high by omega)]
      rw [Int.add_assoc]; rfl
  have entry {i a b} : (is (wire r.index) r.low).holds (W (.ofInt 32 i) a b).state = decide
    (i % 2 ^ 32 = low % 2 ^ 32) :=
    Tests.holds ⟨_, _, index, kept has.low_has lowApart, word_beq ..⟩
  have exit {i a b} : (isNot (wire (w.free + 1)) zero).holds (W i a (flag b)).state = b :=
    Tests.holds ⟨_, 0, isOver, .const, by cases b <;> rfl⟩
  refine finish (i := .ofInt 32 (low + count + 1)) (b :=
    flag (f (low + count) || low + count + 1 = high)) ?_
  rw [outcome]
  refine .when_holds (any.trans (decide_eq_true some)) (.seq (update (kept has.low_has lowApart))
    ?_)
    (any.trans (decide_eq_true some))
  rw [show Update.xor.apply 0 _ 0 = _ from BitVec.zero_xor]
  refine .loop (fun k => (state k).state) count (entry.trans (decide_eq_true rfl))
    (exit.trans (by simpa using stops)) (fun k early => ?_) fun k early => ?_
  · rw [going _ early]; exact ⟨entry.trans (decide_eq_false (by omega)), exit (b := false)⟩
  rw [going _ early]
  have tested := Acts.applying (how := .xor) (target := w.free) (old := 0) <|
    rounds (low + k) (by omega) (by omega) (fun j _ _ => earlier j ‹_› (by omega)) (W _ 0 0)
      grown index
  have ended := Acts.applying (how := .xor) (target := w.free + 1) (old := 0)
    (w := W (.ofInt 32 (low + k + 1)) (flag (f (low + k))) 0) <|
    Gives.bind (Computes.equal index (kept has.high_has highApart)) fun _ _ grows same =>
      (Computes.or (found.mono grows) same).to (flag_or ..)
  rw [setFound, setFound, show Update.xor.apply 0 _ 0 = _ from BitVec.zero_xor] at tested
  rw [setOver, setOver, show Update.xor.apply 0 _ 0 = _ from BitVec.zero_xor, word_beq,
    show decide ((low + k + 1) % 2 ^ 32 = high % 2 ^ 32) = decide (low + k + 1 = high) from
      decide_eq_decide.2 (by omega), BitVec.ofInt_add (x := low + k)] at ended
  exact .seq tested (.seq (update .const)
    (ended.to (by simp only [state, after, BitVec.ofInt_add])))

end RPP.Stack
