import RPP.Stack.CallsProof

/-! # What the products compute -/

namespace RPP.Stack

open Build

variable [Routines] {w : World} {a b : Operand} {x y old : Word} {target : Nat}

protected theorem Acts.addTimes {count : Int} (mine : w.Has (wire target) old) (has : w.Has a x) :
    Acts (addTimes target a count) w.free w.state
      (w.state.set (.wire target) (old + .ofInt 32 count * x)) := by
  refine Does.check fun apart => ?_
  by_cases none : count = 0
  · subst none; exact Acts.pure.to (by simp [← mine.reg])
  conv => arg 3; rw [← w.state.set_self (r := .wire target), mine.reg]
  refine Acts.repeatedly (w.state.set (.wire target)) fun v =>
    (Acts.op (σ := w.state.set (.wire target) v) w.spare (first := has.notSpare)).to ?_
  rw [State.updated, State.get_set_of_ne (bne_iff_ne.1 apart), has.get]
  by_cases negative : count < 0
  · simp [negative, show ¬0 < count by omega, Update.apply]
  · simp [negative, show 0 < count by omega, Update.apply]

protected theorem Computes.highHalf (has : w.Has a x) : Computes (highHalf a) w (x >>> 16) := by
  refine Gives.bind (Computes.sign has) fun _ _ first sign => ?_
  refine Gives.bind (Computes.shiftUp sign .const) fun _ _ second wrong => ?_
  refine Gives.bind (Computes.shiftDown (has.mono (first.trans second)) .const)
    fun _ _ third down => ?_
  refine (Computes.xor down (wrong.mono third)).to (BitVec.eq_of_getLsbD_eq fun i within => ?_)
  show (x.sshiftRight 16 ^^^ x.sshiftRight 31 <<< 16).getLsbD i = _
  simp only [BitVec.getLsbD_xor, BitVec.getLsbD_shiftLeft, BitVec.getLsbD_sshiftRight,
    BitVec.getLsbD_ushiftRight, BitVec.msb_eq_getLsbD_last]
  have := BitVec.getLsbD_of_ge x (16 + i)
  grind

private theorem Computes.addShifts {places : List Nat} (has : w.Has a x) (sum : w.Has b y)
    (small : ∀ place ∈ places, place < 32) :
    Computes (addShifts a b places) w (places.foldl (fun sum place => sum + x <<< place) y) := by
  induction places generalizing w b y with
  | nil => exact Gives.pure sum
  | cons place places more =>
    refine Gives.bind (Computes.shiftUp has .const) fun _ _ first shifted => ?_
    rw [Bits.places (small _ (.head _))] at shifted
    exact Gives.bind (Computes.plus (sum.mono first) shifted) fun _ _ second sum =>
      more (has.mono (first.trans second)) sum fun _ among => small _ (.tail _ among)

private theorem Computes.timesByShifts {places} (first : w.Has a x) (second : w.Has b y)
    (few : fewBits a = some places) : Computes (Build.addShifts b zero places) w (x * y) := by
  obtain rfl : places = (List.range 32).filter x.getLsbD := by
    cases a <;> simp only [fewBits, Option.ite_none_right_eq_some, reduceCtorEq] at few
    rw [← World.has_const.1 first, Option.some.inj few.2]
  have partly (k : Nat) :
      ((List.range k).filter x.getLsbD).foldl (fun sum place => sum + y <<< place) 0
      + Bits.upper x k * y = x * y := by
    induction k with
    | zero => simp [Bits.upper_zero]
    | succ k earlier =>
      rw [← earlier, Bits.upper_mul (k := k), List.range_succ, List.filter_append,
        List.foldl_append]
      cases set : x.getLsbD k <;> simp [set]; ac_rfl
  refine (Computes.addShifts second .const fun _ among =>
    List.mem_range.1 (List.mem_filter.1 among).1).to ?_
  rw [← partly 32, Bits.upper_eq_zero.2 x.isLt, BitVec.zero_mul, BitVec.add_zero]

variable [BuiltIn]

protected theorem Acts.addMultiple (mine : w.Has (wire target) old) (has : w.Has a x) :
    Acts (addMultiple target a y) w.free w.state (w.state.set (.wire target) (old + x * y)) := by
  unfold addMultiple
  split
  · exact (Acts.addTimes mine has).to (by simp [BitVec.mul_comm])
  rename_i large
  split
  next least =>
    exact (Acts.multiply mine has .const fun _ same => by rw [same, least]; rfl).to (by simp)
  rename_i proper
  have signs : if y.slt 0 then BitVec.slt 0 (-y) else BitVec.slt 0 y := by
    have : y.toNat ≠ 2 ^ 31 := fun same => proper (BitVec.eq_of_toNat_eq same)
    have : y.toNat ≠ 0 := fun same => large (by rw [BitVec.eq_of_toNat_eq (y := 0) same]; decide)
    split <;> rename_i sign <;> rw [positive_iff] <;>
      simp [BitVec.slt_zero_eq_msb, BitVec.msb_eq_decide] at sign ⊢ <;> omega
  split <;> rename_i sign <;> simp only [sign, if_true, Bool.false_eq_true, if_false] at signs <;>
    refine (Acts.multiply (signed := false) mine .const has nofun).to ?_ <;>
      rw [if_pos (.inr signs)] <;> congr 2
  · rw [BitVec.ofInt_neg, BitVec.neg_mul y, BitVec.neg_mul_neg]; simp [BitVec.mul_comm]
  · simp [BitVec.mul_comm]

/-- Modulo 2³², unless the first factor is `-2³¹`, whose negation is an overflow. -/
protected theorem Acts.addProduct (mine : w.Has (wire target) old) (first : w.Has a x)
    (second : w.Has b y) (proper : x ≠ .intMin 32) :
    Acts (addProduct target a b) w.free w.state (w.state.set (.wire target) (old + x * y)) := by
  have adds {a x} (has : w.Has a x) :
      Acts (op .add (.wire target) a) w.free w.state (w.state.set (.wire target) (old + x)) :=
    (Acts.op w.spare (first := has.notSpare)).to (by rw [State.updated, has.get, mine.reg]; rfl)
  unfold addProduct
  split
  next unit => exact (adds first).to (by simp [← World.has_const.1 (unit ▸ second)])
  split
  next unit => exact (adds second).to (by simp [← World.has_const.1 (unit ▸ first)])
  split
  · rw [World.has_const.1 first, BitVec.mul_comm]; exact .addMultiple mine second
  · rw [World.has_const.1 second]; exact .addMultiple mine first
  · exact (Acts.multiply mine first second fun _ least => absurd least proper).to (by simp)

protected theorem Computes.product (first : w.Has a x) (second : w.Has b y)
    (proper : x ≠ .intMin 32) : Computes (product a b) w (x * y) := by
  unfold product
  extract_lets added
  have taken := w.le_take 1
  have empty := w.has_taken (k := 0) Nat.one_pos
  have : Computes added w (x * y) := Leads.fresh <|
    (Acts.addProduct empty (first.mono taken) (second.mono taken) proper).andThen <|
      Leads.pure (w := (w.take 1).set w.free _ empty.below)
        ⟨taken.set (Nat.le_refl _), World.has_set.to (BitVec.zero_add _)⟩
  split
  next unit => exact Gives.pure (first.to (by simp [← World.has_const.1 (unit ▸ second)]))
  split
  next unit => exact Gives.pure (second.to (by simp [← World.has_const.1 (unit ▸ first)]))
  split
  · split
    · rw [World.has_const.1 first, World.has_const.1 second]; exact Gives.pure .const
    · exact this
  · exact this

protected theorem Computes.times (first : w.Has a x) (second : w.Has b y) :
    Computes (times a b) w (x * y) := by
  refine .folding (f := (· * ·)) first second ?_
  split
  · exact .timesByShifts first second ‹_›
  · exact (Computes.timesByShifts second first ‹_›).to (BitVec.mul_comm ..)
  · exact .timesByLoop first second

omit [Routines] [BuiltIn] in
/-- No sum on the way wraps. -/
private theorem halves {a₁ a₀ b₁ b₀ first second mask : Word} (low : mask = .ofNat 32 (2 ^ 16 - 1))
    (ha₁ : a₁ = x >>> 16) (ha₀ : a₀ = x &&& mask) (hb₁ : b₁ = y >>> 16) (hb₀ : b₀ = y &&& mask)
    (lower : first = a₁ * b₀ + (a₀ * b₀) >>> 16) (middle : second = a₀ * b₁ + (first &&& mask)) :
    a₁ * b₁ + (first >>> 16 + second >>> 16) = .ofNat 32 (x.toNat * y.toNat / 2 ^ 32) := by
  have masked (v : Word) : (v &&& mask).toNat = v.toNat % 2 ^ 16 :=
    low ▸ Nat.and_two_pow_sub_one_eq_mod v.toNat 16
  have parts {v high low : Word} (a : high = v >>> 16) (b : low = v &&& mask) :
      v.toNat = high.toNat * 65536 + low.toNat ∧ high.toNat ≤ 65535 ∧ low.toNat ≤ 65535 := by
    rw [a, b, masked, BitVec.toNat_ushiftRight]; omega
  obtain ⟨left, p₁, p₀⟩ := parts ha₁ ha₀
  obtain ⟨right, q₁, q₀⟩ := parts hb₁ hb₀
  have expanded (p q r s : Nat) : (p * 65536 + q) * (r * 65536 + s) =
    p * r * 2 ^ 32 + (p * s + q * r) * 65536 + q * s := by grind
  replace lower := congrArg BitVec.toNat lower
  replace middle := congrArg BitVec.toNat middle
  apply BitVec.eq_of_toNat_eq
  rw [left, right, expanded]
  simp only [BitVec.toNat_add, BitVec.toNat_mul, BitVec.toNat_ushiftRight, masked,
    BitVec.toNat_ofNat,
    Nat.shiftRight_eq_div_pow, Nat.mod_add_mod, Nat.add_mod_mod] at lower middle ⊢
  have := Nat.mul_le_mul p₁ q₀; have := Nat.mul_le_mul p₀ q₁; have := Nat.mul_le_mul p₀ q₀
  rw [Nat.mod_eq_of_lt (by omega), Nat.mod_eq_of_lt (by omega)] at lower
  rw [Nat.mod_eq_of_lt (by omega)] at middle
  congr 1
  omega

/-- Finds the value of an operand in an earlier world. -/
local macro "earlier" : term =>
  `(by repeat first | assumption | (apply World.Has.mono; rotate_left; assumption))

protected theorem Computes.timesHigh (first : w.Has a x) (second : w.Has b y) :
    Computes (timesHigh a b) w (.ofNat 32 (x.toNat * y.toNat / 2 ^ 32)) := by
  unfold timesHigh
  split
  next either =>
    refine Gives.pure (World.has_const.2 ?_)
    rcases either with rfl | rfl
    · simp [← World.has_const.1 first]
    · simp [← World.has_const.1 second]
  refine Gives.bind (Computes.highHalf first) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.lowBits earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.highHalf earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.lowBits earlier) fun _ _ _ _ => ?_
  iterate 2 refine Gives.bind (Computes.times earlier earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.highHalf earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.plus earlier earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.times earlier earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.lowBits earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.plus earlier earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.times earlier earlier) fun _ _ _ _ => ?_
  iterate 2 refine Gives.bind (Computes.highHalf earlier) fun _ _ _ _ => ?_
  refine Gives.bind (Computes.plus earlier earlier) fun _ _ _ _ => ?_
  rw [← halves (x := x) (y := y) rfl rfl rfl rfl rfl rfl rfl]
  exact Computes.plus earlier earlier

end RPP.Stack
