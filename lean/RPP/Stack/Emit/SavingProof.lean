import RPP.Stack.Emit.LayoutProof
import RPP.Stack.Emit.Program

/-!
# Every run of steps is simulated

The steps of a subroutine see 0 in the wires that they are not given, and nothing of what the call
has saved. Its code sees the caller's whole state. `State.over` relates the two.
-/

namespace RPP.Stack.Emit

variable {width given first count : Nat} {inside : Bool} {step : Step} {σ τ : State}
  {stash : Nat → Word}

theorem among_of_width (fits : step.width ≤ count) : step.among (· < count) := by
  have reg (r : Reg) : r.among (· < count) ↔ r.width ≤ count := by
    cases r <;> simp [Reg.among, Reg.width, Nat.succ_le_iff]
  have operand (a : Operand) : a.among (· < count) ↔ a.width ≤ count := by
    cases a <;> simp [Operand.among, Operand.width, reg]
  induction step with
  | call _ wires =>
    induction wires <;> simp_all [Step.among, Step.width, Nat.max_le, Nat.succ_le_iff]
  | swap => simp [Step.among, Step.width] at fits ⊢; omega
  | _ => simp_all [Step.among, Step.width, Test.among, Test.width, Nat.max_le]

private theorem among_inverse {kept} : step.inverse.among kept = step.among kept := by
  induction step <;> simp only [Step.inverse, Step.among, *] <;> ac_rfl

/-- It has no branch and no call. -/
def isStraight : Step → Bool
  | .seq first rest => isStraight first && isStraight rest
  | .pair .. | .call .. => false
  | _ => true

private theorem save_straight :
    isStraight (save given count) ∧ isStraight (save given count).inverse := by
  induction count <;> simp [save, push, addTo, isStraight, Step.inverse, *]

/-- The state after `first` words and then `count` wires are pushed. `stash` has those words. -/
def saving (given first count : Nat) (stash : Nat → Word) (σ : State) : State where
  reg
    | .wire number => if given ≤ number ∧ number < given + count then 0 else σ.reg (.wire number)
    | .cpu number =>
      if number = 1 then σ.reg .stack - .ofNat 32 (first + count) else σ.reg (.cpu number)
  mem address :=
    if σ.below (first + count) address then some (stash (σ.reg .stack - 1 - address).toNat)
    else σ.mem address
  out := σ.out

private theorem saving_nothing : saving given 0 0 stash σ = σ := by
  refine State.ext (funext fun r => ?_) (funext fun _ => by simp [saving, State.below]) rfl
  cases r <;> simp +contextual [saving] <;> omega

private theorem Fenced.saving (fenced : Fenced width σ) (room : σ.Room (first + count)) :
    Fenced width (saving given first count stash σ) := fun address slot =>
  (if_neg fun below => by simpa [fenced _ slot] using room.2 address below).trans (fenced _ slot)

private theorem room_less {more} (room : σ.Room more) (less : count ≤ more) : σ.Room count :=
  ⟨Nat.lt_of_le_of_lt less room.1, fun _ below => room.2 _ (Nat.lt_of_lt_of_le below less)⟩

/-- The cell that is pushed after so many others. -/
private theorem eq_next (small : count < 2 ^ 32) (top address : Word) :
    address = top - .ofNat 32 count + -1 ↔ (top - 1 - address).toNat = count := by
  conv => rhs; rw [← Nat.mod_eq_of_lt small, ← BitVec.toNat_ofNat, BitVec.toNat_inj]
  generalize BitVec.ofNat 32 count = n
  grind

private theorem lowered (top : Word) :
    top - .ofNat 32 count + -1 = top - .ofNat 32 (count + 1) := by
  rw [BitVec.ofNat_add]; generalize BitVec.ofNat 32 count = n; grind -ext

section
variable [Routines]

theorem same_cells (run : Goes inside step σ τ) (address : Word) :
    τ.mem address = none ↔ σ.mem address = none := by
  induction run with
  | seq _ _ first rest | again _ _ _ _ first rest => exact rest.trans first
  | exch _ held => simp only [State.mem_set, State.mem_store]; split <;> simp [*]
  | @call _ _ _ r σ τ _ _ _ before after stack _ _ body =>
    have same : τ.below r.saved address ↔ σ.below r.saved address := by
      simp only [State.below, stack]
    by_cases below : σ.below r.saved address
    · simp [before.2 _ below, after.2 _ (same.2 below)]
    · simpa [State.entered, same, below] using body
  | _ => first | assumption | rfl

theorem Fenced.after (fenced : Fenced width σ) (run : Goes inside step σ τ) : Fenced width τ :=
  fun address slot => (same_cells run address).2 (fenced address slot)

private theorem runs_save (room : σ.Room (first + count))
    (stashed : ∀ i, stash (first + i) = σ.reg (.wire (given + i))) :
    Runs (save given count) (saving given first 0 stash σ) (saving given first count stash σ) := by
  induction count with
  | zero => exact .skip
  | succ count earlier =>
    have next := eq_next (count := first + count) (by have := room.1; omega) (σ.reg .stack)
    have top := (next _).1 rfl
    refine .seq (earlier (room_less room (by omega))) <|
      .seq (.update (by simp) (by simp)) ((Goes.exch (value := 0) (by simp) ?_).to ?_)
    · exact (if_neg (Nat.not_lt.2 (Nat.le_of_eq top.symm))).trans
        (room.2 _ (Nat.lt_succ_of_le (Nat.le_of_eq top)))
    refine State.ext (funext fun r => ?_) (funext fun address => ?_) rfl
    · have := lowered (count := first + count) (σ.reg .stack)
      cases r with
      | wire number =>
        simp only [saving, State.reg_set, State.reg_store, reduceCtorEq, if_false]; grind -ext
      | cpu number =>
        simp only [saving, State.reg_set, State.reg_store, reduceCtorEq, if_false, if_true,
          Update.apply, State.get_const, this, Reg.cpu.injEq, Nat.add_assoc]
        split <;> rfl
    · have := stashed count
      simp only [saving, State.reg_set, State.mem_set, State.mem_store, reduceCtorEq, if_false,
        if_true, Update.apply, State.get_const, next, State.below]
      have cases (n : Nat) : (if n = first + count then some (stash (first + count))
          else if n < first + count then some (stash n) else σ.mem address) =
          if n < first + (count + 1) then some (stash n) else σ.mem address := by
        clear next top earlier; grind -ext
      simpa only [Nat.lt_irrefl, and_false, if_false, this] using cases _

variable [Bodies]

theorem Simulated.straight (straight : isStraight step) (run : Runs step σ τ)
    (fenced : Fenced width σ) : Simulated width step σ τ := by
  induction step generalizing σ τ with
  | seq _ _ first rest =>
    have ⟨one, two⟩ := Bool.and_eq_true_iff.1 straight
    cases run with | seq a b => exact (first one a fenced).seq (rest two b (fenced.after a))
  | pair | call => cases straight
  | skip => cases run; exact .skip
  | update => cases run; exact .update
  | exch => cases run with | exch _ held => exact .exch fenced held
  | «show» => cases run; exact .show
  | swap => cases run; exact .swap
  | trap => cases run

omit [Routines] in
private theorem push_way (fenced : Fenced width σ) (room : σ.Room 1) :
    Both (push (.cpu 2)) (view width (stash 0) id σ)
      (view width 0 id (saving given 1 0 stash σ)) := by
  have next := eq_next (count := 0) (by decide) (σ.reg .stack)
  rw [BitVec.sub_zero] at next
  have held := room.2 _ (Nat.lt_succ_of_le (Nat.le_of_eq ((next _).1 rfl)))
  have apart : ¬IsSlot width (σ.reg .stack + -1) := fun slot => by
    rw [fenced _ slot] at held; cases held
  have found : (view width (stash 0) id σ).mem (σ.reg .stack + -1) = some 0 := by
    simp only [view, if_neg apart, held]
  have top : (view width (stash 0) id σ).reg .stack = σ.reg .stack := rfl
  refine .seq .addTo ((Both.exch (value := 0) (by simp) ?_).to ?_)
  · rw [State.mem_set, State.reg_set, if_pos rfl, top, found]
  refine same_state (fun number => ?_) fun address => ?_
  · simp only [view, saving, State.reg_set, State.reg_store, Reg.cpu.injEq]
    grind -ext (splits := 20)
  · simp only [State.mem_set, State.mem_store, State.reg_set, if_true, top]
    have empty (n : Nat) : ¬(given ≤ n ∧ n < given + 0) := by omega
    simp only [view, saving, empty, if_false, State.below, Nat.lt_one_iff, Nat.add_zero 1]
    split
    next same => subst same; simp only [if_neg apart, (next _).1 rfl, if_true]; rfl
    next other => simp only [mt (next _).2 other, if_false]

/-- The state in which a subroutine's own steps run. -/
def inner (r : Routine) : (Nat → Word) → State → State :=
  saving r.given (if r.isLeaf then 0 else 1) (r.body.width - r.given)

/-- The subroutine saves the words of the stash in this state. -/
structure Saves (width : Nat) (r : Routine) (stash : Nat → Word) (σ : State) : Prop where
  fenced : Fenced width σ
  room : σ.Room r.saved
  wires : ∀ i, stash ((if r.isLeaf then 0 else 1) + i) = σ.reg (.wire (r.given + i))

theorem Exec.subroutine {r code way back} (small : width + 2 ≤ 2 ^ 32)
    (written : subroutine width r = some code) (stashed : r.isLeaf = false → stash 0 = way)
    (before : Saves width r stash σ) (after : Saves width r stash τ)
    (run : Simulated width (r.body.inverseIf back) (inner r stash σ) (inner r stash τ)) :
    Exec false (code.inverseIf back) (view width way id σ) (view width way id τ) := by
  obtain ⟨code, made, rfl⟩ := Option.map_eq_some_iff.1 written
  let c : Setting := ⟨⟨width, r.isLeaf, 21 < max r.given r.body.width⟩,
    if r.isLeaf then way else 0, small, by simp +contextual⟩
  have pushed {σ} (saves : Saves width r stash σ) :
      Both (if r.isLeaf then .skip else push (.cpu 2)) (view width way id σ)
        (view width c.way id (saving r.given (if r.isLeaf then 0 else 1) 0 stash σ)) := by
    cases leaf : r.isLeaf <;> simp only [c, leaf, if_true, Bool.false_eq_true, if_false]
    · exact stashed leaf ▸ push_way saves.fenced
        (room_less saves.room (by simp [Routine.saved, leaf]))
    · rw [saving_nothing]; exact .skip
  refine .around (pushed before) (Simulated.codeOf (c := c) ?_ made) (pushed after)
  have saved := Simulated.straight save_straight.1 (runs_save before.room before.wires)
    (before.fenced.saving (room_less before.room (Nat.le_add_right ..)))
  have restored := Simulated.straight save_straight.2
    ((runs_save after.room after.wires).inverse rfl) (after.fenced.saving after.room)
  cases back
  · exact saved.seq (run.seq restored)
  · simp only [Step.inverseIf, if_true, Emit.around, Step.inverse, Step.inverse_inverse]
    exact (saved.seq run).seq restored

end

/-- The state that a subroutine's code runs in extends the one that its steps see. `outer` is any
state with the same stack pointer and the same values in the wires that are not given. -/
private theorem inner_eq {r : Routine} {wires : List Nat} {kept rest} {wire : Nat → Nat}
    (outer : State)
    (given : wires.length = r.given) (mine : wires.all kept)
    (placed : ∀ slot own, wires[slot]? = some own → wire slot = own)
    (stack : outer.reg .stack = σ.reg .stack)
    (others : ∀ slot, r.given ≤ slot →
      (σ.over kept rest).reg (.wire (wire slot)) = outer.reg (.wire slot)) :
    inner r stash (arranged wire (σ.over kept rest)) =
      (σ.entered wires r.saved).over (· < max r.given r.body.width)
        { outer with mem := fun address =>
          if outer.below r.saved address then some (stash (outer.reg .stack - 1 - address).toNat)
          else rest.mem address } := by
  refine State.ext (funext fun reg => ?_) (funext fun address => ?_) rfl
  · cases reg with
    | cpu => rfl
    | wire slot =>
      show (if _ then 0 else (σ.over kept rest).reg (.wire (wire slot))) =
        if decide (slot < max r.given r.body.width) then _ else outer.reg _
      simp only [State.entered, decide_eq_true_eq]
      cases found : wires[slot]? with
      | none => have := List.getElem?_eq_none_iff.1 found; rw [others slot (by omega)]; grind -ext
      | some own =>
        have := (List.getElem?_eq_some_iff.1 found).1
        rw [if_neg (by omega), if_pos (by omega), placed _ _ found]
        exact State.reg_over (List.all_eq_true.1 mine own (List.mem_of_getElem? found))
  · have same : outer.below r.saved address ↔ σ.below r.saved address := by
      simp only [State.below, stack]
    show (if σ.below r.saved address then some (stash (σ.reg .stack - 1 - address).toNat)
      else _) = _
    by_cases σ.below r.saved address <;> simp [State.over, State.entered, arranged, *]

/-- Under each label stands the code of the routine of that name. -/
@[instance_reducible] def compiled [Routines] (width : Nat) : Bodies :=
  ⟨fun label code => ∀ r, Routines.routine label = some r → subroutine width r = some code⟩

theorem Simulated.of_run [Routines] (small : width + 2 ≤ 2 ^ 32) (run : Goes inside step σ τ)
    {kept rest}
    (mine : step.among kept) (fenced : Fenced width (σ.over kept rest)) :
    letI := compiled width
    match inside, step with
    | true, .pair entry body exit =>
      Repeated width entry body exit (σ.over kept rest) (τ.over kept rest)
    | true, _ => True
    | false, _ => Simulated width step (σ.over kept rest) (τ.over kept rest) := by
  letI := compiled width
  induction run generalizing kept rest with
  | skip => exact .skip
  | update a b => exact .straight rfl ((Goes.update a b).over mine rest) fenced
  | exch apart held => exact .straight rfl ((Goes.exch apart held).over mine rest) fenced
  | «show» => exact .straight rfl (Goes.show.over mine rest) fenced
  | swap => exact .straight rfl (Goes.swap.over mine rest) fenced
  | seq run _ first later =>
    have ⟨one, two⟩ := Bool.and_eq_true_iff.1 mine
    exact .seq (first one fenced) (later two (fenced.after (run.over one rest)))
  | bypass entry exit =>
    simp only [Step.among, Bool.and_eq_true] at mine
    exact .bypass ((Test.holds_over mine.1.1).trans entry) ((Test.holds_over mine.1.2).trans exit)
  | enter entry _ later =>
    refine .enter ?_ (later mine fenced)
    simp only [Step.among, Bool.and_eq_true] at mine
    exact (Test.holds_over mine.1.1).trans entry
  | leave _ exit body =>
    simp only [Step.among, Bool.and_eq_true] at mine
    exact .leave (body mine.2 fenced) ((Test.holds_over mine.1.2).trans exit)
  | again run exit entry _ body later =>
    have later := @later kept rest mine
    simp only [Step.among, Bool.and_eq_true] at mine
    exact .again (body mine.2 fenced) ((Test.holds_over mine.1.2).trans exit)
      ((Test.holds_over mine.1.1).trans entry) (later (fenced.after (run.over mine.2 rest)))
  | @call label wires backwards r σ τ known given distinct before after stack others run body =>
    have whole := (Goes.call known given distinct before after stack others run).over mine rest
    refine .call fun wire injective placed code way has => ?_
    let outer := arranged wire (σ.over kept rest)
    let stash (depth : Nat) : Word := if r.isLeaf then outer.reg (.wire (r.given + depth)) else
      match depth with | 0 => way | i + 1 => outer.reg (.wire (r.given + i))
    have same (slot : Nat) (later : r.given ≤ slot) :
        (τ.over kept rest).reg (.wire (wire slot)) = outer.reg (.wire slot) := by
      have : wire slot ∉ wires := fun member => by
        obtain ⟨own, found⟩ := List.getElem?_of_mem member
        have := injective (placed _ _ found)
        have := (List.getElem?_eq_some_iff.1 found).1
        omega
      simp only [outer, arranged, State.over, others _ this]
    have saves : Saves width r stash outer :=
      ⟨fenced, before.over (kept := kept) (rest := rest), fun i => by
      cases leaf : r.isLeaf <;> simp [stash, leaf, Nat.add_comm 1]⟩
    refine .subroutine small (has r known) (fun leaf => by simp [stash, leaf]) saves
      ⟨(fenced.after whole :), after.over (kept := kept) (rest := rest),
        fun i => (saves.wires i).trans (same _ (by omega)).symm⟩ ?_
    have inside : Fenced width (inner r stash outer) := saves.fenced.saving saves.room
    rw [inner_eq (σ := σ) (rest := rest) outer given mine placed rfl fun _ _ => rfl] at inside ⊢
    rw [inner_eq (σ := τ) outer given mine placed stack.symm same]
    refine body ?_ inside
    have := among_of_width (Nat.le_max_right r.given r.body.width)
    cases backwards
    · exact this
    · exact among_inverse.trans this

end RPP.Stack.Emit
