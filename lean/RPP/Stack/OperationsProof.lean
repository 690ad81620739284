import RPP.Stack.Operations

/-! # What the operations do -/

namespace RPP.Stack

open Build

theorem getElem_rotateRight (x : Word) (n i : Nat) (within : i < 32) :
    (x.rotateRight n)[i] = x[(i + n) % 32]'(Nat.mod_lt _ (by decide)) := by
  rw [BitVec.getElem_rotateRight]
  split <;> (congr 1; omega)

theorem rotateRight_xor (x y : Word) (n : Nat) :
    (x ^^^ y).rotateRight n = x.rotateRight n ^^^ y.rotateRight n := by
  ext i within; simp only [getElem_rotateRight, BitVec.getElem_xor]

theorem rotateRight_add (x : Word) (m n : Nat) :
    (x.rotateRight m).rotateRight n = x.rotateRight (m + n) := by
  ext i within; simp only [getElem_rotateRight]; congr 1; omega

@[simp] theorem rotateRight_zero (x : Word) : x.rotateRight 0 = x := by
  ext i within; simp only [getElem_rotateRight]; congr 1; omega

@[simp] theorem rotateLeft_zero (x : Word) : x.rotateLeft 0 = x := by
  simpa using rotateLeft_rotateRight x 0

/-- The registers into which constants are loaded are free. -/
def State.Spare (σ : State) : Prop := σ.reg (.cpu 8) = 0 ∧ σ.reg (.cpu 9) = 0

/-- It is neither of those. -/
def Operand.NotSpare (a : Operand) : Prop := a ≠ .reg (.cpu 8) ∧ a ≠ .reg (.cpu 9)

@[simp] theorem notSpare_const {value} : (Operand.const value).NotSpare := ⟨nofun, nofun⟩
@[simp] theorem notSpare_wire {number} : (wire number).NotSpare := ⟨nofun, nofun⟩
@[simp] theorem notSpare_cpu {k} : (Operand.reg (.cpu k)).NotSpare ↔ k ≠ 8 ∧ k ≠ 9 := by
  simp [Operand.NotSpare]

@[simp] theorem State.spare_set_wire {σ : State} {number value} :
    (σ.set (.wire number) value).Spare ↔ σ.Spare := .rfl

theorem State.set_comm (σ : State) {r s : Reg} (apart : r ≠ s) (a b : Word) :
    (σ.set r a).set s b = (σ.set s b).set r a := by
  refine State.ext (funext fun other => ?_) rfl rfl
  simp only [reg_set]; grind

/-- The state after an update. -/
abbrev State.updated (σ : State) (how : Update) (target : Reg) (a b : Operand) : State :=
  σ.set target (how.apply (σ.reg target) (σ.get a) (σ.get b))

variable [Routines] {α : Type} {free : Nat} {σ τ : State} {target : Reg}

namespace Acts

theorem runs {write : Build Unit} {built} (acts : Acts write free σ τ)
    (made : write free = some built) : Runs built.steps σ τ ∧ built.taken = 0 := by
  obtain ⟨_, run, none, rfl⟩ := acts built made
  exact ⟨run, by omega⟩

/-- `within`, for a setup that takes no wires. -/
theorem conjugate {setup : Build Unit} {action : Unit → Build Unit} {start finish : State}
    (there : Acts setup free σ start) (acts : Acts (action ()) free start finish)
    (back : Acts setup free τ finish) (silent : finish.out = τ.out) :
    Acts (within setup action) free σ τ :=
  .withinIf fun _ made _ =>
    ⟨start, finish, (there.runs made).1, (back.runs made).1, silent, (there.runs made).2 ▸ acts⟩

protected theorem immediate {how : Update} {value : Word} (idle : ∀ old, how.apply old 0 0 = old) :
    Acts (immediate how target value) free σ (σ.updated how target (.const value) zero) := by
  unfold immediate
  split
  next none => exact Acts.pure.to (by simp only [State.updated, none, State.get_const, idle, State.set_self])
  · exact .emit (.update nofun nofun)

protected theorem xorPieces {bits x : Word} {turned places} (small : turned < 32) :
    Acts (xorPieces target bits turned places) free (σ.set target (x.rotateRight turned))
      (σ.set target (x ^^^ bits)) := by
  have exact {n : Nat} (small : n < 32) : (BitVec.ofNat 32 n).toNat = n := by
    rw [BitVec.toNat_ofNat]; omega
  induction places generalizing bits x turned with
  | nil =>
    refine Does.check fun none => (Acts.immediate (by simp [Update.apply])).to ?_
    simp only [State.updated, State.set_set, State.reg_set, if_true, State.get_const, Update.apply,
      exact small, rotateLeft_rotateRight, of_decide_eq_true none]
    simp
  | cons place places later =>
    rw [xorPieces]
    split
    · exact later small
    generalize bits >>> place &&& 0x7FFF = piece
    refine Does.check fun ordered => ?_
    simp only [Bool.and_eq_true, decide_eq_true_eq] at ordered
    refine Acts.seq (.immediate (by simp [Update.apply])) ?_
    refine Acts.seq (.immediate (by simp [Update.apply])) ?_
    simp only [State.updated, State.set_set, State.reg_set, if_true, State.get_const, Update.apply,
      exact (n := place - turned) (by omega), rotateRight_add, Nat.add_sub_cancel' ordered.1]
    have := @later (bits ^^^ piece.rotateLeft place) (x ^^^ piece.rotateLeft place) place ordered.2
    rwa [rotateRight_xor, rotateRight_rotateLeft, BitVec.xor_assoc, BitVec.xor_comm bits,
      ← BitVec.xor_assoc (piece.rotateLeft place), BitVec.xor_self, BitVec.zero_xor,
      BitVec.xor_comm _ bits] at this

protected theorem xorConstant {bits : Word} :
    Acts (xorConstant target bits) free σ (σ.set target (σ.reg target ^^^ bits)) := by
  unfold xorConstant
  split
  · exact .immediate (by simp [Update.apply])
  · simpa using Acts.xorPieces (σ := σ) (target := target) (x := σ.reg target) (turned := 0) (by decide)

/-- `use` either gets the operand as it is, or finds its value in the spare register. -/
protected theorem loading {spare stands} {a : Operand} {use : Operand → Build Unit}
    (before : σ.reg (.cpu spare) = 0) (after : τ.reg (.cpu spare) = 0) (plain : Acts (use a) free σ τ)
    (loaded : Acts (use (.reg (.cpu spare))) free (σ.set (.cpu spare) (σ.get a))
      (τ.set (.cpu spare) (σ.get a))) : Acts (loading spare stands a use) free σ τ := by
  unfold loading
  split
  · split
    · exact plain
    · exact .conjugate (Acts.xorConstant.to (by simp [before])) loaded
        (Acts.xorConstant.to (by simp [after])) rfl
  · exact plain

private theorem second {how} {a b : Operand} (empty : σ.reg (.cpu 8) = 0) (mine : target ≠ .cpu 8)
    (other : a ≠ .reg (.cpu 8)) (first : a ≠ .reg target) (second : b ≠ .reg target) :
    Acts (loading 8 (takesSecond how) b fun b => emit (.update how target a b)) free σ
      (σ.updated how target a b) := by
  refine .loading empty (by simp [mine.symm, empty]) (.emit (.update first second)) ?_
  refine .emit ((Goes.update first (by simpa using mine.symm)).to ?_)
  simp [State.get_set_of_ne other, mine, State.set_comm _ mine]

protected theorem op {how} {a b : Operand} (spare : σ.Spare)
    (mine : (Operand.reg target).NotSpare := by simp) (first : a.NotSpare := by simp)
    (last : b.NotSpare := by simp) : Acts (op how target a b) free σ (σ.updated how target a b) := by
  have ⟨not8, not9⟩ : target ≠ .cpu 8 ∧ target ≠ .cpu 9 := by simpa [Operand.NotSpare] using mine
  unfold op
  extract_lets general
  have : Acts general free σ (σ.updated how target a b) := by
    refine Does.check fun apart => ?_
    simp only [Bool.and_eq_true, bne_iff_ne] at apart
    refine Acts.loading spare.2 (by simp [not9.symm, spare.2])
      (second spare.1 not8 first.1 apart.1 apart.2) ?_
    refine (second (by simp [spare.1]) not8 (by simp) (by simpa using not9.symm) apart.2).to ?_
    simp [State.updated, State.get_set_of_ne last.2, not9, State.set_comm _ not9]
  split
  · exact .xorConstant
  · exact .immediate (by simp [Update.apply])
  · exact .immediate (by simp [Update.apply])
  · split; exact .immediate (by simp [Update.apply]); exact this
  · split; exact .immediate (by simp [Update.apply]); exact this
  · exact this

protected theorem exch {r address : Reg} {value} (found : σ.mem (σ.reg address) = some value) :
    Acts (exch r address) free σ ((σ.store (σ.reg address) (σ.reg r)).set r value) :=
  Does.check fun apart => Acts.emit (.exch (by simpa using apart) found)

end Acts

/-! ## Counted loops -/

/-- The rounds run from `low` to `high` in this state, whatever their index holds. -/
structure Build.Rounds.Span (r : Rounds) (σ : State) (low high : Int) : Prop where
  low_eq : (σ.get r.low).toInt = low
  high_eq : (σ.get r.high).toInt = high
  any_eq : r.any.holds σ = decide (low < high)
  index_eq : σ.reg (.wire r.index) = 0
  spare : σ.Spare
  ends : ∀ a ∈ [r.low, r.high], a.NotSpare ∧ a ≠ wire r.index

/-- `state i` is what lies between the rounds `i - 1` and `i`. -/
protected theorem Acts.count {r : Rounds} {downwards : Bool} {round : Build Unit} {low high : Int}
    (state : Int → State) (some : low < high)
    (spans : ∀ i, low ≤ i → i ≤ high → r.Span (state i) low high)
    (rounds : ∀ i, low ≤ i → i < high → Acts round free
      ((state (if downwards then i + 1 else i)).set (.wire r.index) (.ofInt 32 i))
      ((state (if downwards then i else i + 1)).set (.wire r.index) (.ofInt 32 i))) :
    Acts (count r downwards round) free (state (if downwards then high else low))
      (state (if downwards then low else high)) := by
  have whole := spans low (Int.le_refl _) (Int.le_of_lt some)
  have ⟨⟨lowSpare, lowApart⟩, highSpare, highApart⟩ :=
    And.intro (whole.ends r.low (by simp)) (whole.ends r.high (by simp))
  have least := whole.low_eq ▸ BitVec.le_toInt (state low |>.get r.low)
  have most := whole.high_eq ▸ BitVec.toInt_lt (x := state low |>.get r.high)
  have same {i j : Int} (_ : low ≤ i) (_ : i ≤ high) (_ : low ≤ j) (_ : j ≤ high) :
      BitVec.ofInt 32 i = .ofInt 32 j ↔ i = j := by
    rw [← BitVec.toInt_inj, BitVec.toInt_ofInt_eq_self, BitVec.toInt_ofInt_eq_self] <;> omega
  let position (k : Nat) : Int := if downwards then high - k else low + k
  let counted (i : Int) := (state i).set (.wire r.index) (.ofInt 32 i)
  have ends i (a : low ≤ i) (b : i ≤ high) :
      (state i).get r.low = .ofInt 32 low ∧ (state i).get r.high = .ofInt 32 high := by
    rw [← (spans i a b).low_eq, ← (spans i a b).high_eq]; simp
  have tests i (a : low ≤ i) (b : i ≤ high) :
      (is (wire r.index) r.low).holds (counted i) = decide (i = low) ∧
      (is (wire r.index) r.high).holds (counted i) = decide (i = high) := by
    simp [counted, is, Test.holds, Relation.holds, State.get_set_of_ne lowApart,
      State.get_set_of_ne highApart, ends i a b, Bool.beq_eq_decide_eq,
      same a b (Int.le_refl _) (Int.le_of_lt some), same a b (Int.le_of_lt some) (Int.le_refl _)]
  have cleared i (a : low ≤ i) (b : i ≤ high) : (state i).set (.wire r.index) 0 = state i := by
    rw [← (spans i a b).index_eq, State.set_self]
  obtain ⟨last, total⟩ : ∃ last : Nat, high = low + (last + 1) := ⟨(high - low - 1).toNat, by omega⟩
  have start : position 0 = if downwards then high else low := by simp [position]
  have finish : position (last + 1) = if downwards then low else high := by
    simp only [position]; split <;> omega
  have inside k (_ : k ≤ last + 1) : low ≤ position k ∧ position k ≤ high := by
    simp only [position]; split <;> omega
  have spanAt k early := spans _ (inside k early).1 (inside k early).2
  have testAt k early := tests _ (inside k early).1 (inside k early).2
  rw [← start, ← finish]
  refine .when_holds (by simp [(spanAt 0 (by omega)).any_eq, some]) ?_
    (by simp [(spanAt _ (Nat.le_refl _)).any_eq, some])
  refine .seq (τ := counted (position 0))
    ((Acts.op (spanAt 0 (by omega)).spare (first := by split <;> assumption)).to ?_) ?_
  · have := ends _ (inside 0 (by omega)).1 (inside 0 (by omega)).2
    have empty := (spanAt 0 (by omega)).index_eq
    cases downwards <;> simp_all [State.updated, Update.apply, counted]
  refine .seq (Acts.loop (fun k => counted (position k)) last ?_ ?_ ?_ ?_)
    ((Acts.op (σ := counted _) (spanAt _ (Nat.le_refl _)).spare (first := by split <;> assumption)).to ?_)
  · have := testAt 0 (by omega); cases downwards <;> simp [this] <;> exact start
  · have := testAt _ (Nat.le_refl _); cases downwards <;> simp [this] <;> exact finish
  · intro k early
    have := testAt (k + 1) (by omega)
    cases downwards <;> simp [this] <;> simp [position] <;> omega
  · intro k early
    have first := (spanAt k (by omega)).spare
    have second := (spanAt (k + 1) (by omega)).spare
    cases downwards
    · have next : position (k + 1) = position k + 1 := by simp [position]; omega
      refine .seq ((Acts.op (σ := counted _) first).to (by simp [State.updated, Update.apply, counted]))
        (.seq (rounds (position k) (inside k (by omega)).1 (by simp [position]; omega))
          ((Acts.op (by simpa [next] using second)).to ?_))
      simp [State.updated, Update.apply, counted, next, BitVec.ofInt_add]
    · have next : position k = position (k + 1) + 1 := by simp [position]; omega
      refine .seq ((Acts.op (σ := counted _) first).to ?_)
        (.seq (rounds (position (k + 1)) (inside _ (by omega)).1 (by simp [position]; omega))
          ((Acts.op (by simpa using second)).to (by simp [State.updated, Update.apply, counted])))
      simp [State.updated, Update.apply, counted, next, BitVec.ofInt_add, BitVec.add_sub_cancel]
  · have ⟨a, b⟩ := inside _ (Nat.le_refl _)
    refine Eq.trans ?_ (cleared _ a b)
    have := ends _ a b
    cases downwards <;>
      simp [State.updated, Update.apply, counted, State.get_set_of_ne lowApart,
        State.get_set_of_ne highApart, this] <;> simp [finish]

theorem Acts.count_none {r : Rounds} {downwards : Bool} {round : Build Unit} {low high : Int}
    (span : r.Span σ low high) (none : high ≤ low) : Acts (count r downwards round) free σ σ :=
  .when_fails (by simp [span.any_eq, none])

end RPP.Stack
