import RPP.Stack.DivideProof
import RPP.Stack.Products
import RPP.Stack.RootProof

/-! # What the calls of the built-in subroutines do -/

namespace RPP.Stack

open Build

variable {free k target : Nat} {σ τ : State} {s t : Scratch} {w : World} {a b : Operand}
  {x y old : Word} {action : Build Unit}

theorem State.Idle.withScratch (idle : σ.Idle) : σ.withScratch ⟨0, 0, 0, 0, 0, 0, 0⟩ = σ := by
  refine State.ext (funext fun r => ?_) rfl rfl
  cases r with
  | wire => rfl
  | cpu k =>
    refine ite_eq_right_iff.2 fun has => ?_
    rw [idle k has.1]; unfold Scratch.reg; split <;> rfl

theorem State.set_wire_withScratch :
    (σ.withScratch s).set (.wire target) x = (σ.set (.wire target) x).withScratch s :=
  State.ext (funext fun r => by cases r <;> rfl) rfl rfl

theorem World.Has.reg (has : w.Has (wire target) x) : w.state.reg (.wire target) = x := has.get

private theorem same_wires (same : ∀ r, σ.reg r = τ.reg r) (mem : σ.mem = τ.mem := by rfl)
    (out : σ.out = τ.out := by rfl) : σ = τ := State.ext (funext same) mem out

variable [Routines]

namespace Acts

/-- It loads no constant, so any register will do. -/
protected theorem xor {r : Reg} : Acts (op .xor r a) free σ (σ.set r (σ.reg r ^^^ σ.get a)) := by
  cases a
  · exact .xorConstant
  · exact Does.check fun apart => Acts.emit (.update (by simpa using apart) nofun)

private theorem load (outside : a.Below free) (mine : Scratch.Has k) (empty : s.reg k = 0) :
    Acts (op .xor (.cpu k) a) free (σ.withScratch s) (σ.withScratch (s.set k (σ.get a))) := by
  have : (σ.withScratch s).get a = σ.get a := by
    match a, outside with
    | .const _, _ | .reg (.wire _), _ => rfl
  refine Acts.xor.to ?_
  rw [State.reg_withScratch mine, State.set_withScratch mine, empty, this]
  exact congrArg (fun v => σ.withScratch (s.set k v)) BitVec.zero_xor

protected theorem reading (has : w.Has a x) (after : τ.get a = x)
    (acts : Acts action w.free (w.state.withScratch (s.set k x)) (τ.withScratch (t.set k x)))
    (mine : Scratch.Has k := by exact of_decide_eq_true rfl)
    (empty : s.reg k = 0 ∧ t.reg k = 0 := by exact ⟨rfl, rfl⟩) :
    Acts (reading k a action) w.free (w.state.withScratch s) (τ.withScratch t) :=
  .conjugate (has.get ▸ load has.below mine empty.1) acts (after ▸ load has.below mine empty.2) rfl

protected theorem moving (before : σ.reg (.wire target) = x) (after : τ.reg (.wire target) = y)
    (acts : Acts action free ((σ.set (.wire target) 0).withScratch (s.set k x))
      ((τ.set (.wire target) 0).withScratch (t.set k y)))
    (mine : Scratch.Has k := by exact of_decide_eq_true rfl)
    (empty : s.reg k = 0 ∧ t.reg k = 0 := by exact ⟨rfl, rfl⟩) :
    Acts (moving k target action) free (σ.withScratch s) (τ.withScratch t) := by
  have moves {σ : State} {s : Scratch} (empty : s.reg k = 0) :
      Acts (do op .xor (.cpu k) (wire target); op .xor (.wire target) (.reg (.cpu k))) free
        (σ.withScratch s)
        ((σ.set (.wire target) 0).withScratch (s.set k (σ.reg (.wire target)))) := by
    refine .seq .xor (Acts.xor.to ?_)
    rw [← State.set_withScratch mine, ← State.set_wire_withScratch,
      State.reg_withScratch mine, empty,
      State.set_comm _ (show Reg.cpu k ≠ .wire target from nofun)]
    simp [State.withScratch]
  exact .conjugate (before ▸ moves empty.1) acts (after ▸ moves empty.2) rfl

protected theorem inScratch {read changed} (idle : τ.Idle)
    (acts : (∀ number ∈ changed, wire number ∉ read) → Acts (placing 4 read changed action) w.free
      (w.state.withScratch ⟨0, 0, 0, 0, 0, 0, 0⟩) (τ.withScratch ⟨0, 0, 0, 0, 0, 0, 0⟩)) :
    Acts (inScratch read changed action) w.free w.state τ :=
  Does.check fun apart => by
    have := acts (by simpa using apart)
    rwa [w.idle.withScratch, idle.withScratch] at this

protected theorem requireFit {test : Test} (holds : test.holds σ) :
    Acts (requireFit test) free σ σ := by
  refine fun built made => ⟨σ, when_bypassed (by simp [holds]) made, ?_, rfl⟩
  unfold requireFit when at made
  split at made
  · split at made <;> (cases made; rfl)
  · cases made; rfl

/-- Each time adds the same amount. -/
protected theorem repeatedly {write} (state : Word → State) {count : Int}
    (acts : ∀ v, Acts write free (state v) (state (if count < 0 then v - x else v + x))) :
    Acts (repeatedly write count.natAbs) free (state old) (state (old + .ofInt 32 count * x)) := by
  have all (n : Nat) : ∀ old, Acts (repeatedly write n) free (state old)
      (state (old + .ofNat 32 n * if count < 0 then -x else x)) := by
    induction n with
    | zero => exact fun _ => Acts.pure.to (by simp)
    | succ n more =>
      exact fun old => .seq (acts old)
        ((more _).to (congrArg state (by rw [BitVec.ofNat_add]; grind)))
  refine (all _ old).to (congrArg state ?_)
  rw [← BitVec.ofInt_natCast]
  split
  · rw [show (count.natAbs : Int) = -count by omega, BitVec.ofInt_neg, BitVec.neg_mul_neg]
  · rw [show (count.natAbs : Int) = count by omega]

variable [BuiltIn]

protected theorem callBuiltIn {label body backwards}
    (turns : Turns (Step.inverseIf backwards body) s t)
    (same : σ = τ) (known : BuiltIn.routine label = some ⟨0, body, true⟩ := by rfl)
    (narrow : body.width = 0 := by decide) :
    Acts (callBuiltIn label backwards) free (σ.withScratch s) (τ.withScratch t) := by
  subst same
  have none : Routine.saved ⟨0, body, true⟩ = 0 := by simp [Routine.saved, narrow]
  have room (σ : State) : σ.Room 0 := ⟨by decide, fun _ below => nomatch below⟩
  have entered s : (σ.withScratch s).entered [] 0 = (σ.entered [] 0).withScratch s := by
    refine State.ext (funext fun r => ?_) rfl rfl
    cases r with
    | wire => rfl
    | cpu k => by_cases k = 1 <;> simp [State.entered, State.withScratch, Scratch.Has, *]
  refine .emit (.call (BuiltIn.has _ _ known) rfl .nil ?_ ?_ rfl (fun _ _ => rfl) ?_) <;> rw [none]
  · exact room _
  · exact room _
  · rw [entered, entered]; exact turns _

private theorem multiplies (count : Int) :
    Acts (repeatedly (callBuiltIn .multiply (count < 0)) count.natAbs) free
      (σ.withScratch ⟨x, y, old, 0, 0, 0, 0⟩)
      (σ.withScratch
        ⟨x, y, old + .ofInt 32 count * ((if BitVec.slt 0 x then x else 0) * y), 0, 0, 0, 0⟩) := by
  refine .repeatedly (fun v => σ.withScratch ⟨x, y, v, 0, 0, 0, 0⟩) fun v =>
    .callBuiltIn (body := BuiltIn.multiply) ?_ rfl
  by_cases negative : count < 0 <;> simp only [negative, if_true, if_false]
  · exact (BuiltIn.multiply_turns.to (by rw [BitVec.sub_add_cancel])).inverse
  · exact BuiltIn.multiply_turns

omit [Routines] [BuiltIn] in
theorem _root_.RPP.Stack.positive_iff : BitVec.slt 0 x ↔ 0 < x.toNat ∧ x.toNat < 2 ^ 31 := by
  simp only [BitVec.slt, decide_eq_true_eq, BitVec.toInt_eq_toNat_cond]
  simp; omega

/-- `-2³¹` is its own negation, so as a signed first factor it adds nothing. -/
protected theorem multiply {signed : Bool} {count : Int} (mine : w.Has (wire target) old)
    (first : w.Has a x) (second : w.Has b y) (proper : signed → x = .intMin 32 → x * y = 0) :
    Acts (multiply target a b signed count) w.free w.state (w.state.set (.wire target)
      (old + .ofInt 32 count * ((if signed ∨ BitVec.slt 0 x then x else 0) * y))) := by
  refine .inScratch w.idle fun apart => ?_
  simp only [List.mem_cons, List.not_mem_nil, or_false, forall_eq, not_or] at apart
  refine .reading first ((State.get_set_of_ne (Ne.symm apart.1)).trans first.get) <|
    .reading second ((State.get_set_of_ne (Ne.symm apart.2)).trans second.get) <|
    .moving mine.reg (if_pos rfl) ?_
  rw [State.set_set]
  refine .seq (multiplies (x := x) (y := y) (old := old) count) ?_
  cases signed
  · exact Acts.pure.to (by simp)
  have negates {σ : State} {v : Word} : Acts (op .neg (.cpu 4)) w.free
      (σ.withScratch ⟨x, y, v, 0, 0, 0, 0⟩) (σ.withScratch ⟨-x, y, v, 0, 0, 0, 0⟩) :=
    (Acts.op ⟨rfl, rfl⟩).to (State.set_withScratch (by decide))
  refine .conjugate negates ((multiplies (-count)).to ?_) negates rfl
  have parts : (if BitVec.slt 0 x then x else 0) - (if BitVec.slt 0 (-x) then -x else 0) =
      if x = .intMin 32 then 0 else x := by
    simp only [positive_iff, show BitVec.intMin 32 = 2147483648#32 from rfl]
    split <;> split <;> split <;> bv_omega
  have whole : (if x = .intMin 32 then 0 else x) * y = x * y := by
    split
    next least => rw [proper rfl least]; exact BitVec.zero_mul
    · rfl
  simp only [true_or, if_true, ← whole, ← parts, BitVec.ofInt_neg]
  generalize (if BitVec.slt 0 x then x else 0) = p, (if BitVec.slt 0 (-x) then -x else 0) = q
  congr 2
  clear negates parts whole proper
  grind

protected theorem scale (mine : w.Has (wire target) old) (has : w.Has a x)
    (odd : x.toNat % 2 = 1) :
    Acts (scale a target) w.free w.state (w.state.set (.wire target) (old * x)) := by
  refine .inScratch w.idle fun apart => ?_
  show Acts (reading 4 a (moving 5 target (callBuiltIn .scale))) _ _ _
  refine .reading has ((State.get_set_of_ne (Ne.symm (by simpa using apart))).trans has.get) ?_
  refine .moving (y := old * x) mine.reg (if_pos rfl) ?_
  exact .callBuiltIn (body := BuiltIn.scale) (BuiltIn.scale_turns odd) State.set_set.symm

end Acts

variable [BuiltIn]

/-- The call of `times`, into two fresh wires. -/
theorem Computes.timesByLoop (first : w.Has a x) (second : w.Has b y) :
    Computes (do let target ← fresh; runBuiltIn .times [a, b] [target, ← fresh]; pure (wire target))
      w (x * y) := by
  have taken := w.le_take 2
  let final := ((w.take 2).set (w.free + 1) (.ofNat 32 (Bits.digits x)) (Nat.lt_succ_self _)).set
    w.free (x * y) (Nat.lt_add_of_pos_right Nat.two_pos)
  have grows : w ≤ final := (taken.set (Nat.le_succ _)).set (Nat.le_refl _)
  refine Does.fresh <| Does.fresh <| Acts.andThen (τ := final.state) ?_
    (Leads.pure (w := final) ⟨grows, World.has_set⟩)
  refine .inScratch (w := w.take 2) final.idle fun _ => ?_
  show Acts (reading 4 a (reading 5 b
    (moving 6 w.free (moving 7 (w.free + 1) (callBuiltIn .times))))) _ _ _
  refine .reading (first.mono taken) (first.mono grows).get ?_
  refine .reading (second.mono taken) (second.mono grows).get ?_
  refine .moving (σ := w.state) (y := 0 + x * y) (w.clean _ (Nat.le_refl _))
    (by simp [final, World.set]) ?_
  refine .moving (x := 0) (y := .ofNat 32 (Bits.digits x)) (by simp [w.clean])
    (by simp [final, World.set]) ?_
  refine .callBuiltIn (body := BuiltIn.times) BuiltIn.times_turns (same_wires fun r => ?_)
  simp only [final, World.set, World.take, State.reg_set]; grind

protected theorem Leads.divide {rest digit : Nat} {high low : Word} (has : w.Has a x)
    (upper : w.Has (wire rest) high) (lower : w.Has (wire digit) low)
    (fits : high.toNat < x.toNat) :
    Leads (divide a rest digit) w fun _ w' =>
      w'.Has (wire rest) (.ofNat 32 ((high.toNat * 2 ^ 32 + low.toNat) % x.toNat)) ∧
      w'.Has (wire digit) (.ofNat 32 ((high.toNat * 2 ^ 32 + low.toNat) / x.toNat)) ∧
      (∀ b y, w.Has b y → b ≠ wire rest → b ≠ wire digit → w'.Has b y) ∧
      ∀ base, base ≤ w → base.free ≤ rest → base.free ≤ digit → base ≤ w' := by
  obtain ⟨count, turns⟩ := BuiltIn.divide_turns (low := low) fits
  generalize BitVec.ofNat 32 (_ % _) = left at turns ⊢
  generalize BitVec.ofNat 32 (_ / _) = quotient at turns ⊢
  refine Does.check fun distinct => Does.fresh ?_
  replace distinct : rest ≠ digit := by simpa using distinct
  have taken := w.le_take 1
  have grows := taken.set (value := count) (used := Nat.lt_succ_self w.free) (Nat.le_refl _)
  let final := (((w.take 1).set w.free count (Nat.lt_succ_self _)).set digit quotient
    (Nat.lt_succ_of_lt lower.below)).set rest left (Nat.lt_succ_of_lt upper.below)
  have kept b y (has : w.Has b y) (first : b ≠ wire rest) (second : b ≠ wire digit) :
    final.Has b y :=
    ((has.mono grows).set second).set first
  refine Does.mono (?_ : Acts _ _ _ final.state) fun _ _ _ _ ended =>
    ⟨final, ended.1.symm, ended.2.symm, World.has_set,
      World.has_set.set (by simpa using distinct.symm), kept,
      fun base early first second => ((early.trans grows).set second).set first⟩
  have := Nat.ne_of_gt (show rest < w.free from upper.below)
  have := Nat.ne_of_gt (show digit < w.free from lower.below)
  have := distinct.symm
  refine .inScratch (w := w.take 1) final.idle fun apart => ?_
  show Acts (reading 4 a (moving 5 rest
    (moving 6 digit (moving 7 w.free (callBuiltIn .divide))))) _ _ _
  refine .reading (has.mono taken) (kept _ _ has (Ne.symm (by simpa using apart rest (by simp)))
    (Ne.symm (by simpa using apart digit (by simp)))).get ?_
  refine .moving (σ := w.state) (τ := final.state) (y := left) upper.reg (if_pos rfl) ?_
  refine .moving (x := low) (y := quotient) (by simp [lower.reg, *])
    (by simp [final, World.set, *]) ?_
  refine .moving (x := 0) (y := count) (by simp [w.clean]) (by simp [final, World.set, *]) ?_
  refine .callBuiltIn (body := BuiltIn.divide) turns (same_wires fun r => ?_)
  simp only [final, World.set, World.take, State.reg_set]; grind

protected theorem Computes.root (has : w.Has a x) :
    Computes (root a) w (.ofNat 32 x.toNat.sqrt) := by
  obtain ⟨left, first, turns⟩ := BuiltIn.root_turns (x := x)
  generalize BitVec.ofNat 32 _ = value at turns ⊢
  refine Leads.bind (Gives.copy has) fun rest v ⟨grows, later, copied⟩ => ?_
  have early : rest < v.free := copied.below
  let final := (((v.take 2).set rest left (Nat.lt_add_right 2 early)).set (v.free + 1) first
    (Nat.lt_succ_self _)).set v.free value (Nat.lt_add_of_pos_right Nat.two_pos)
  refine Does.fresh <| Does.fresh <| Acts.andThen (τ := final.state) ?_ <|
    Leads.pure (w := final) ⟨(((grows.trans (v.le_take 2)).set later).set
      (Nat.le_succ_of_le grows.free)).set grows.free, World.has_set⟩
  have ⟨p, q⟩ : rest ≠ v.free ∧ rest ≠ v.free + 1 := by omega
  refine .inScratch (w := v.take 2) final.idle fun _ => ?_
  show Acts (moving 4 rest (moving 5 v.free (moving 6 (v.free + 1) (callBuiltIn .root)))) _ _ _
  refine .moving (σ := v.state) (y := left) copied.reg (by simp [final, World.set, p, q]) ?_
  refine .moving (x := 0) (y := value) (by simp [v.clean]) (by simp [final, World.set, p.symm]) ?_
  refine .moving (x := 0) (y := first) (by simp [v.clean]) (by simp [final, World.set, q.symm]) ?_
  refine .callBuiltIn (body := BuiltIn.root) turns (same_wires fun r => ?_)
  simp only [final, World.set, World.take, State.reg_set]; grind

end RPP.Stack
