import RPP.Stack.Values
import RPP.Stack.Words

/-! # What the functions of words compute -/

namespace RPP.Stack

open Build

/-- The operands have these values, in order. -/
inductive World.HasAll (w : World) : List Operand → List Word → Prop
  | nil : w.HasAll [] []
  | cons {a x rest values} : w.Has a x → w.HasAll rest values → w.HasAll (a :: rest) (x :: values)

theorem World.HasAll.mono {w w' : World} {all values} (has : w.HasAll all values) (grows : w ≤ w') :
    w'.HasAll all values := by
  induction has with
  | nil => exact .nil
  | cons first _ rest => exact .cons (first.mono grows) rest

theorem World.HasAll.set {w : World} {all values number new used} (has : w.HasAll all values)
    (other : wire number ∉ all) : (w.set number new used).HasAll all values := by
  induction has with
  | nil => exact .nil
  | cons first _ rest =>
    exact .cons (first.set fun same => other (same ▸ .head _)) (rest fun among => other (.tail _ among))

/-- The test reads only what is in use, and comes out so. -/
def World.Tests (w : World) (test : Test) (truth : Bool) : Prop :=
  ∃ x y, w.Has test.left x ∧ w.Has test.right y ∧ test.relation.holds x y = truth

theorem World.Tests.holds {w : World} {test truth} (tests : w.Tests test truth) :
    test.holds w.state = truth := by
  obtain ⟨_, _, left, right, outcome⟩ := tests
  rwa [Test.holds, left.get, right.get]

theorem World.Tests.mono {w w' : World} {test truth} (tests : w.Tests test truth) (grows : w ≤ w') :
    w'.Tests test truth :=
  have ⟨x, y, left, right, outcome⟩ := tests
  ⟨x, y, left.mono grows, right.mono grows, outcome⟩

theorem flag_ult (x y : Word) :
    flag (x.ult y) = flag (x.slt y) ^^^ flag (x.slt 0) ^^^ flag (y.slt 0) := by
  rw [BitVec.slt_eq_ult (x := x) (y := y)]
  simp only [BitVec.ofNat_eq_ofNat, BitVec.slt_zero_eq_msb]
  cases x.msb <;> cases y.msb <;> cases x.ult y <;> rfl

variable [Routines] {w : World} {a b : Operand} {x y : Word}

theorem Acts.flipIfNegative {free} {σ : State} {target : Reg} (spare : σ.Spare)
    (mine : (Operand.reg target).NotSpare) (first : a.NotSpare) :
    Acts (flipIfNegative target a) free σ (σ.set target (σ.reg target ^^^ flag ((σ.get a).slt 0))) := by
  cases a
  · exact Acts.op (how := .xor) (b := zero) spare mine notSpare_const notSpare_const
  · exact Acts.op (how := .sltx) (b := zero) spare mine first notSpare_const

namespace Computes

theorem to {write} (computes : Computes write w x) (same : x = y) : Computes write w y :=
  same ▸ computes

protected theorem folding {f otherwise} (first : w.Has a x) (second : w.Has b y)
    (computes : Computes otherwise w (f x y)) : Computes (folding f a b otherwise) w (f x y) := by
  unfold folding
  split
  · exact Gives.pure (by simp_all)
  · exact computes

variable (first : w.Has a x) (second : w.Has b y)
include first second

protected theorem resulting {how} : Computes (resulting how a b) w (how.apply 0 x y) :=
  Gives.map ((Gives.result first second).mono fun _ _ _ => And.right)

protected theorem updated {how : Update} (idle : how.apply x 0 0 = x) :
    Computes (updated how a b) w (how.apply x y 0) := by
  unfold updated
  split
  · exact Gives.pure (first.to (by simp_all))
  · exact Leads.bind (Gives.copy first) fun _ _ ⟨grows, later, has⟩ =>
      .op has (second.mono grows) .const (.pure ⟨grows.set later, World.has_set⟩)

protected theorem xor : Computes (xor a b) w (x ^^^ y) := by
  refine .folding (f := (· ^^^ ·)) first second ?_
  split
  · exact Gives.pure (second.to (by subst_vars; simp [← World.has_const.1 first]))
  · exact .updated (how := .xor) first second (by simp [Update.apply])

protected theorem plus : Computes (plus a b) w (x + y) := by
  refine .folding (f := (· + ·)) first second ?_
  split
  · exact Gives.pure (second.to (by subst_vars; simp [← World.has_const.1 first]))
  · exact .updated (how := .add) first second (by simp [Update.apply])

protected theorem minus : Computes (minus a b) w (x - y) :=
  .folding (f := (· - ·)) first second (.updated (how := .sub) first second (by simp [Update.apply]))

protected theorem and : Computes (Build.and a b) w (x &&& y) := by
  refine .folding (f := (· &&& ·)) first second ?_
  have ones : (-1 : Word) = .allOnes 32 := rfl
  split
  next either =>
    refine Gives.pure (World.has_const.2 ?_)
    rcases either with rfl | rfl
    · simp [← World.has_const.1 first]
    · simp [← World.has_const.1 second]
  split
  · subst_vars; rw [← World.has_const.1 first, ones, BitVec.allOnes_and]; exact Gives.pure second
  split
  · subst_vars; rw [← World.has_const.1 second, ones, BitVec.and_allOnes]; exact Gives.pure first
  have plain := (Computes.resulting (how := .andx) first second).to (BitVec.zero_xor (x := x &&& y))
  have turned := (Computes.resulting (how := .andx) second first).to
    ((BitVec.zero_xor (x := y &&& x)).trans (BitVec.and_comm ..))
  cases a <;> assumption

protected theorem or : Computes (Build.or a b) w (x ||| y) := by
  refine .folding (f := (· ||| ·)) first second ?_
  split
  · exact Gives.pure (second.to (by subst_vars; simp [← World.has_const.1 first]))
  split
  · exact Gives.pure (first.to (by subst_vars; simp [← World.has_const.1 second]))
  · exact (Computes.resulting first second).to (by simp [Update.apply])

protected theorem shiftUp : Computes (shiftUp a b) w (x <<< (y.toNat % 32)) := by
  refine .folding (f := fun x k => x <<< (k.toNat % 32)) first second ?_
  split
  next either =>
    refine Gives.pure (first.to ?_)
    rcases either with rfl | rfl
    · simp [← World.has_const.1 first]
    · simp [← World.has_const.1 second]
  · exact (Computes.resulting first second).to (by simp [Update.apply])

protected theorem shiftDown (proper : y ≠ 32 := by decide) :
    Computes (shiftDown a b) w (x.sshiftRight (y.toNat % 32)) := by
  refine .folding (f := fun x k => x.sshiftRight (k.toNat % 32)) first second ?_
  split
  next either =>
    refine Gives.pure (first.to ?_)
    rcases either with rfl | rfl
    · simp [← World.has_const.1 first]
    · simp [← World.has_const.1 second]
  · exact (Computes.resulting first second).to (by simp [Update.apply, shiftInSign_of_ne proper])

protected theorem less : Computes (less a b) w (flag (x.slt y)) :=
  .folding (f := fun x y => flag (x.slt y)) first second <|
    (Computes.resulting first second).to (by simp [Update.apply, flag])

protected theorem below : Computes (below a b) w (flag (x.ult y)) := by
  refine .folding (f := fun x y => flag (x.ult y)) first second ?_
  split
  · exact Gives.pure (by subst_vars; simp [← World.has_const.1 second, flag, BitVec.ult])
  have (value : Word) := State.get_set_of_ne (σ := w.state) (value := value) (first.ne (Nat.le_refl _))
  have (value : Word) := State.get_set_of_ne (σ := w.state) (value := value) (second.ne (Nat.le_refl _))
  refine Leads.fresh (Acts.andThen (τ := w.state.set (.wire w.free) (flag (x.ult y))) ?_
    (Leads.pure (w := (w.take 1).set w.free _ (Nat.lt_succ_self _))
      ⟨(w.le_take 1).set (Nat.le_refl _), World.has_set⟩))
  refine .seq (.op (σ := w.state) w.spare notSpare_wire first.notSpare second.notSpare) <|
    .seq (.flipIfNegative (by simpa using w.spare) notSpare_wire first.notSpare) <|
    (Acts.flipIfNegative (by simpa using w.spare) notSpare_wire second.notSpare).to ?_
  rw [flag_ult]
  simp [*, first.get, second.get, Update.apply, w.clean, flag]

theorem _root_.RPP.Stack.Gives.same :
    Gives (same a b) w fun test w' => test.relation = .eq ∧ w'.Tests test (x == y) := by
  unfold Build.same
  split
  · exact .pure ⟨rfl, x, y, first, second, rfl⟩
  · refine .map (Gives.mono (Computes.xor first second) fun _ _ _ has => ⟨rfl, _, 0, has, .const, ?_⟩)
    simp [is, Relation.holds, Bool.beq_eq_decide_eq]

protected theorem equal : Computes (equal a b) w (flag (x == y)) := by
  refine Gives.bind (.same first second) fun test w' _ ⟨relation, tests⟩ => ?_
  have ⟨u, v, left, right, outcome⟩ := tests
  rw [relation] at outcome
  rw [← outcome] at tests ⊢
  refine Computes.folding (f := fun x y => flag (x == y)) left right (Leads.fresh ?_)
  have taken := w'.le_take 1
  refine Leads.bind (post := fun _ w'' => w' ≤ w'' ∧ w''.Has (wire w'.free) (flag (u == v))) ?_
    fun _ _ holds => .pure holds
  have empty := w'.has_taken (k := 0) Nat.one_pos
  change w'.Tests test (u == v) at tests
  generalize (u == v) = truth at tests
  cases truth
  · exact .when_fails (tests.mono taken).holds fun _ =>
      ⟨taken.trans (World.le_take ..), empty.mono (World.le_take ..)⟩
  · have grows : w' ≤ (w'.take 1).set w'.free 1 empty.below := taken.set (Nat.le_refl _)
    refine .when_holds (tests.mono taken).holds <|
      Does.mono (Acts.op (w'.take 1).spare) fun _ _ _ _ ended =>
        ⟨_, ?_, ?_, (tests.mono grows).holds, grows, World.has_set⟩
    · exact ended.1.symm
    · simp [ended.2, World.set, State.updated, Update.apply, World.take, w'.clean]

end Computes

protected theorem Computes.sign (has : w.Has a x) : Computes (sign a) w (x.sshiftRight 31) :=
  .shiftDown has (.const (value := 31))

protected theorem Computes.lowBits (has : w.Has a x) {count} :
    Computes (lowBits a count) w (x &&& .ofNat 32 (2 ^ min count 32 - 1)) := .and has .const

protected theorem Leads.several {count} : Leads (several count) w fun wires w' =>
    wires = List.range' w.free count ∧ w' = w.take count := by
  induction count generalizing w with
  | zero => exact .pure ⟨rfl, rfl⟩
  | succ count more =>
    refine .fresh (.bind more ?_)
    rintro _ _ ⟨rfl, rfl⟩
    exact .pure ⟨rfl, by simp only [World.take, World.mk.injEq, and_true]; omega⟩

/-- Xors values into the wires from `first` on, which are 0 and are none of the operands. -/
protected theorem Leads.xorEach {all values} {first : Nat} (has : w.HasAll all values)
    (empty : ∀ k < values.length, w.Has (wire (first + k)) 0)
    (apart : ∀ k < values.length, wire (first + k) ∉ all) :
    Leads (xorEach (List.range' first values.length) all) w fun _ w' =>
      w'.HasAll ((List.range' first values.length).map wire) values ∧
      (∀ a x, w.Has a x → (∀ k < values.length, a ≠ wire (first + k)) → w'.Has a x) ∧
      ∀ base, base ≤ w → base.free ≤ first → base ≤ w' := by
  induction values generalizing w all first with
  | nil => exact .pure ⟨.nil, fun _ _ has _ => has, fun _ grows _ => grows⟩
  | cons x values more =>
    obtain _ | ⟨head, tail⟩ := has
    have shifted k : first + 1 + k = first + (k + 1) := by omega
    have mine := empty 0 (Nat.succ_pos _)
    refine .op mine head .const (Leads.mono (more (first := first + 1) ?_ ?_ ?_) ?_)
    · exact tail.set fun among => apart 0 (Nat.succ_pos _) (.tail _ among)
    · exact fun k early => shifted k ▸ (empty _ (Nat.succ_lt_succ early)).set (by simp)
    · exact fun k early among => apart _ (Nat.succ_lt_succ early) (.tail _ (shifted k ▸ among))
    refine fun _ w' ⟨written, kept, grown⟩ => ⟨.cons ?_ written, fun a y has other => ?_,
      fun base grows early => grown _ (grows.set early) (Nat.le_succ_of_le early)⟩
    · exact (kept _ _ World.has_set (by simp; omega)).to BitVec.zero_xor
    · exact kept _ _ (has.set (other 0 (Nat.succ_pos _)))
        fun k early => shifted k ▸ other _ (Nat.succ_lt_succ early)

/-- Only the arm that is chosen need be right. -/
protected theorem Gives.choose {yes no} {values : List Word} (has : w.Has a x)
    (arm : ∀ w', w ≤ w' →
      Gives (if x = 0 then no else yes) w' fun all w'' => w''.HasAll all values) :
    Gives (choose a values.length yes no) w fun all w' => w'.HasAll all values := by
  unfold choose
  split
  · rw [World.has_const.1 has]; exact arm w w.le_refl
  refine Leads.bind .several ?_
  rintro _ _ ⟨rfl, rfl⟩
  let chosen := (List.range' w.free values.length).map wire
  have tests {w'} (grows : w ≤ w') : (is a zero).holds w'.state = decide (x = 0) ∧
      (isNot a zero).holds w'.state = !decide (x = 0) := by
    simp [is, isNot, Test.holds, Relation.holds, (has.mono grows).get, bne, Bool.beq_eq_decide_eq]
  have taken := w.le_take values.length
  have filled {w'} (grows : w.take values.length ≤ w') :
      Leads (filling (List.range' w.free values.length) (if x = 0 then no else yes)) w'
        fun _ w'' => w ≤ w'' ∧ w''.HasAll chosen values := by
    refine .bind (arm w' (taken.trans grows)) fun all w'' ⟨later, has⟩ => Does.check fun apart => ?_
    refine (Leads.xorEach has (fun _ early => (World.has_taken early).mono (grows.trans later))
      fun k early => ?_).mono fun _ _ ⟨written, _, grown⟩ =>
        ⟨grown _ (taken.trans (grows.trans later)) (Nat.le_refl _), written⟩
    simpa using List.all_eq_true.1 apart (w.free + k) (by simp [early])
  by_cases none : x = 0 <;> simp only [none, if_true, if_false, decide_true, decide_false] at filled tests
  · refine .bind (.when_fails (post := fun _ w' => w.take values.length ≤ w') (tests taken).2
      (World.le_take _)) fun _ w' grows => ?_
    exact .bind (.when_holds (tests (taken.trans grows)).1
      ((filled grows).mono fun _ _ holds => ⟨(tests holds.1).1, holds⟩)) fun _ _ holds => .pure holds
  · refine .bind (.when_holds (tests taken).2 ((filled (World.le_refl _)).mono
      fun _ _ holds => ⟨(tests holds.1).2, holds⟩)) fun _ w' holds => ?_
    exact .bind (.when_fails (post := fun _ w'' => w' ≤ w'') (tests holds.1).1 w'.le_take)
      fun _ _ later => .pure ⟨holds.1.trans later, holds.2.mono later⟩

protected theorem Computes.chooseOne {yes no} (has : w.Has a x)
    (arm : ∀ w', w ≤ w' → Computes (if x = 0 then no else yes) w' y) :
    Computes (chooseOne a yes no) w y := by
  refine Gives.map ((Gives.choose (values := [y]) has fun w' grows => ?_).mono ?_)
  · have := arm w' grows
    split <;> simp only [*, if_true, if_false] at this <;>
      exact .map (Gives.mono this fun _ _ _ has => .cons has .nil)
  · rintro _ _ _ (_ | ⟨first, -⟩); exact first

/-- The rounds read only what is in use. -/
structure World.HasRounds (w : World) (r : Rounds) (low high : Word) : Prop where
  low_has : w.Has r.low low
  high_has : w.Has r.high high
  any : w.Tests r.any (low.slt high)
  index : w.Has (wire r.index) 0
  apart : r.low ≠ wire r.index ∧ r.high ≠ wire r.index

omit [Routines] in
theorem World.HasRounds.span {r} (has : w.HasRounds r x y) : r.Span w.state x.toInt y.toInt where
  low_eq := by rw [has.low_has.get]
  high_eq := by rw [has.high_has.get]
  any_eq := has.any.holds
  index_eq := has.index.get
  spare := w.spare
  ends := by simp [has.low_has.notSpare, has.high_has.notSpare, has.apart]

protected theorem Computes.comparable (has : w.Has a x) : Computes (comparable a) w x := by
  unfold comparable
  split
  · exact Gives.pure has
  · exact Gives.map (.onWire has)

protected theorem Gives.rounds (first : w.Has a x) (second : w.Has b y) :
    Gives (rounds a b) w fun r w' => w.free ≤ r.index ∧ w'.HasRounds r x y := by
  refine .bind (post := fun any w' => w'.Tests any (x.slt y)) ?_ fun any w₁ grows₁ tests => ?_
  · unfold anyRound
    split
    · exact .pure ⟨y, 0, second, .const, by subst_vars; rw [← World.has_const.1 first]; rfl⟩
    split
    · exact .pure ⟨x, 0, first, .const, by subst_vars; rw [← World.has_const.1 second]; rfl⟩
    · refine .map ((Gives.result first second).mono fun _ _ _ has => ⟨_, 0, has.2, .const, ?_⟩)
      simp only [Update.apply]; cases x.slt y <;> rfl
  refine .bind (Computes.comparable (first.mono grows₁)) fun low w₂ grows₂ hasLow => ?_
  refine .bind (Computes.comparable (second.mono (grows₁.trans grows₂))) fun high w₃ grows₃ hasHigh => ?_
  have taken := w₃.le_take 1
  exact Leads.fresh (.pure ⟨taken, (grows₁.trans (grows₂.trans grows₃)).free,
    hasLow.mono (grows₃.trans taken), hasHigh.mono taken, tests.mono (grows₂.trans (grows₃.trans taken)),
    w₃.has_taken (k := 0) Nat.one_pos, hasLow.ne grows₃.free, hasHigh.ne (Nat.le_refl _)⟩)

end RPP.Stack
