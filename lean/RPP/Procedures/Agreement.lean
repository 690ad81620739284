import RPP.Procedures.Expressions
import RPP.Procedures.Layout
import RPP.Procedures.PlacementProof

/-!
# A procedure's term agrees with it on every run that keeps its promises
-/

namespace RPP.Exec.Gates

open Checker

variable [Meanings] {procedures : List Procedure} {contracts : List Contract} {terms : Graph}
  {functions : List Function} {L : Layout} {free : ℕ} {s t : List ℤ} {xs wires : List ℕ}
  {g body : Gate} {gates setup : List Gate} {others middle : State}

/-- The gate takes the variables from `s` to `t`, whatever the ancillae below `free` hold. -/
def Takes (g : Gate) (L : Layout) (free : ℕ) (s t : List ℤ) : Prop :=
  ∀ others, Clean others free → g.Runs (L.laid s others) (L.laid t others)

theorem takes_leaf {f scratch} (below : L.Below free) (found : wiresFor L.wireOf xs = some wires)
    (rest : ∀ y ∉ xs, get t y = get s y)
    (ran : ‹build term f› (xs.map (get s) ++ zeros scratch) = xs.map (get t) ++ zeros scratch) :
    Takes (.leaf f (wires ++ List.range' free scratch)) L free s t := by
  obtain ⟨values, listed⟩ := below.wires_for found
  refine fun others zero => ⟨?_, fun w outside => ?_⟩
  · simpa only [List.map_append, values, (below.laid_clean zero).row] using ran
  · unfold Layout.laid
    cases owned : L.owner w with
    | none => rfl
    | some x => exact rest x fun own => outside (List.mem_append_left _ ((listed x w owned).1 own))

theorem takes_call {framed uncall f} (right : graphRight entries terms) (below : L.Below free)
    (built : calling terms L.wireOf framed uncall f xs free = some gates)
    (rest : ∀ y ∉ xs, get t y = get s y)
    (ran : ‹if uncall then (term f)⁻¹ else term f›
      (xs.map (get s) ++ zeros ((term f).arity - xs.length)) =
        xs.map (get t) ++ zeros ((term f).arity - xs.length)) :
    Takes (series gates) L free s t := by
  obtain ⟨wires, found, built⟩ := Option.bind_eq_some_iff.1 built
  obtain ⟨width, wide, ⟨⟩⟩ := Option.bind_eq_some_iff.1 built
  rw [width_at_right right wide] at ran
  refine fun others zero => runs_one ?_
  cases uncall
  · have := takes_leaf (f := .same false f) below found rest ran others zero
    split <;> exact this
  · have := takes_leaf (f := .same false f) below found (fun y absent => (rest y absent).symm)
      (ev_inv_iff.1 ran) others zero
    split <;> exact this

theorem guarded_right (below : L.Below free)
    (built : guarded L.wireOf xs free setup body = some gates) (steady : unchanged xs s t)
    (prepared : (series setup).Runs (L.laid s others) middle)
    (kept : ∀ w < free, middle w = L.laid s others w)
    (ran : body.Runs (L.laid s middle) (L.laid t middle)) :
    (series gates).Runs (L.laid s others) (L.laid t others) := by
  obtain ⟨read, found, built⟩ := Option.bind_eq_some_iff.1 built
  obtain ⟨inside, rfl⟩ := provided_iff.1 built
  rw [← below.laid_kept kept] at prepared
  refine runs_one (runs_within prepared (runs_one ran) ?_)
  have mixed {ancillae} (same : ∀ w < free, L.owner w = none → ancillae w = others w) :
      mix (fun w => free ≤ w || read.contains w) (L.laid t others) (L.laid s ancillae) =
        L.laid t ancillae := by
    funext w
    have := same w
    simp only [mix, Layout.laid]
    cases owned : L.owner w with
    | none => grind [Option.elim]
    | some x =>
      have := (below.wires_for found).2 x w owned
      have := unchanged_iff.1 steady x
      have := (below.bounded owned).2
      grind [Option.elim]
  have undone := runs_mixed (L.laid t others) inside prepared
  rwa [mixed fun _ _ _ => rfl, mixed fun w used none => by simp [kept w used, Layout.laid, none]]
    at undone

omit [Meanings] in
theorem takes_turns {R : State → State → Prop} {f : Action} {count} (keeps : keepsLength f)
    (round : ∀ u v, u.length = L.size → f u = some v → R (L.laid u others) (L.laid v others))
    (long : s.length = L.size) (ran : rounds f count s = some t) :
    Turns R count (L.laid s others) (L.laid t others) := by
  fun_induction rounds f count s with
  | case1 => cases ran; rfl
  | case2 count s u first ih => exact ⟨_, round s u long first, ih (keeps s u first ▸ long) ran⟩
  | case3 => cases ran

variable (known : Known procedures contracts)
include known

theorem looping_right {signed counter inner count} (below : L.Below free)
    (built : looping contracts L.wireOf signed xs free counter inner setup body = some gates)
    (steady : unchanged xs s t) (prepared : (series setup).Runs (L.laid s others) middle)
    (keeps : Keeps ⟨L.laid s others, free⟩ ⟨middle, inner⟩) (zero : Clean middle inner)
    (counted : middle counter = count)
    (looped : Loops body.Runs signed count (L.laid s middle) (L.laid t middle)) :
    (series gates).Runs (L.laid s others) (L.laid t others) := by
  unfold looping at built
  split at built
  · generalize past inner _ = copy at built
    obtain ⟨add, added, built⟩ := Option.bind_eq_some_iff.1 built
    simp only [Option.ite_none_right_eq_some, Bool.and_eq_true, decide_eq_true_eq] at built
    obtain ⟨⟨later, apart⟩, built⟩ := built
    have above : free ≤ copy := Nat.le_trans keeps.wider later
    have copied : add.Runs middle (set middle copy (middle copy + middle counter)) :=
      (operation_at_right known added (zero.later (by omega))).now
    rw [zero copy later, Int.zero_add, counted] at copied
    refine guarded_right below built steady (runs_app prepared (runs_one copied))
      (fun w used => (if_neg (by omega)).trans (keeps.kept w used)) ?_
    rw [← below.laid_set above, ← below.laid_set above, Gate.Runs, Checker.set, if_pos rfl]
    exact looped.map (set · copy count) fun _ _ => runs_avoiding _ apart
  · refine guarded_right below built steady prepared keeps.kept ?_
    rwa [Gate.Runs, (congrFun (below.laid_kept keeps.kept) counter).trans counted]

variable (defined : bodies = functions.map interpret)
include defined

theorem adder_right (S : Scope) : Correct S (adder contracts S.wireOf) :=
  last_step_right known defined _

theorem add_cleanly_right {S W target e} (ready : Ready S W)
    (built : addCleanly contracts S.wireOf target W.free e = some g) :
    g.Adds target (value S.env e) W.state := by
  obtain ⟨⟨last, setup, free⟩, found, built⟩ := Option.bind_eq_some_iff.1 built
  obtain ⟨apart, rfl⟩ := provided_iff.1 built
  obtain ⟨_, ran, -, -, added⟩ := adder_right known defined S _ _ _ ready _ _ _ found
  exact Gate.Adds.within added apart ran

theorem add_all_right {S W target parts} (ready : Ready S W)
    (built : addAll contracts S.wireOf target W.free parts = some g) :
    g.Adds target (total S.env parts) W.state := by
  induction parts generalizing g with
  | nil => cases built; exact adds_idle
  | cons part parts ih =>
    obtain ⟨_, first, built⟩ := Option.bind_eq_some_iff.1 built
    obtain ⟨_, rest, ⟨⟩⟩ := Option.bind_eq_some_iff.1 built
    exact ((add_cleanly_right known defined ready first).inverseIf _).before (ih rest)

/-- The gate of a test of Janus sets its flag. -/
theorem flag_set {test} (below : L.Below free) (zero : Clean others free) (s : List ℤ)
    (built : addCleanly contracts L.wireOf free (free + 1) (truth test) = some g) :
    g.Runs (L.laid s others) (L.laid s (set others free (passes (get s) test).toInt)) := by
  have le := Nat.le_succ free
  have := (add_cleanly_right known defined ((below.later le).ready s (zero.later le)) built).now
  simpa only [value_truth, below.laid_clean zero free (Nat.le_refl _), Int.zero_add,
    below.laid_set (Nat.le_refl _)] using this

theorem compile_right (right : graphRight entries terms) {c : Source} (below : L.Below free)
    (long : s.length = L.size) (built : compile terms contracts L.wireOf L.size free c = some gates)
    (ran : run false (commandOf procedures c) s = some t) : Takes (series gates) L free s t := by
  have stays {b c s t n} (ran : run b c s = some t) (long : s.length = n) : t.length = n :=
    (run_keeps _ _ _ _ ran).trans long
  induction c generalizing L free gates s t with
    (simp only [compile, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.some_inj,
      Prod.exists] at built
     simp only [commandOf, run, Bool.false_xor, Bool.false_eq_true, if_false, promising_iff,
      Option.bind_eq_some_iff, Bool.and_eq_true, beq_iff_eq, exprReading, conditionReading] at ran
     intro others zero)
  | dNothing => cases built; cases ran; rfl
  | dSequence a b iha ihb =>
    obtain ⟨_, one, _, two, rfl⟩ := built
    obtain ⟨u, first, second⟩ := ran
    exact runs_app (iha below long one first _ zero)
      (ihb below (stays first long) two second _ zero)
  | dUpdate subtract x e =>
    obtain ⟨w, wired, g, added, rfl⟩ := built
    obtain ⟨-, -, changed, rest⟩ := (through_iff (map_keeps _)).1 ran.1
    have := ((add_all_right known defined (below.ready s zero) added).inverseIf subtract).now
    refine runs_one (cast (congrArg _ (funext fun v => ?_)) this)
    simp only [Checker.set, summands_total, below.laid_wire wired]
    split
    next same =>
      cases subtract <;> simpa [same, below.laid_wire wired, Int.sub_eq_add_neg] using changed
    next other =>
      unfold Layout.laid
      cases owned : L.owner v with
      | none => rfl
      | some y => exact (rest y (by have := below.inverse.2 owned; grind)).symm
  | dNegate x =>
    obtain ⟨wires, found, rfl⟩ := built
    obtain ⟨-, -, changed, rest⟩ := (through_iff (map_keeps _)).1 ran
    exact runs_one (wires.append_nil ▸
      takes_leaf (f := .sNe) (scratch := 0) below found rest (Option.some.inj changed) _ zero)
  | dSwap x y =>
    obtain ⟨wires, found, rfl⟩ := built
    obtain ⟨-, -, changed, rest⟩ := (through_iff rev_keeps).1 ran
    exact runs_one (wires.append_nil ▸
      takes_leaf (f := .sSw) (scratch := 0) below found rest (Option.some.inj changed) _ zero)
  | dLoop signed e body ih =>
    obtain ⟨counter, setup, inner, counted, inside, compiled, built⟩ := built
    obtain ⟨ran, steady, -⟩ := ran
    obtain ⟨middle, prepared, ready, keeps, -, counted⟩ :=
      operand_right (adder_right known defined _) known e (below.ready s zero) _ _ _ counted
    have round {u v} long ran :=
      @ih _ _ u v _ (below.later keeps.wider) long compiled ran _ ready.clean
    refine looping_right known below built steady prepared keeps ready.clean counted ?_
    simp only [decide_eq_true_eq] at ran
    unfold Loops
    split <;> simp only [*, and_self, if_true, if_false] at ran
    · exact takes_turns (run_keeps _ _)
        (fun u v long step => round (stays step long) (run_backwards.1 step)) long ran
    · exact takes_turns (run_keeps _ _) (fun u v => round) long ran
  | dPlain test yes no ihyes ihno =>
    obtain ⟨flag, setup, inner, flagged, _, one, _, two, built⟩ := built
    obtain ⟨ran, steady, -⟩ := ran
    obtain ⟨middle, prepared, ready, keeps, -, held⟩ :=
      flag_right (adder_right known defined _) test false (below.ready s zero) _ _ _ flagged
    obtain ⟨_, -, ⟨⟩⟩ := Option.bind_eq_some_iff.1 flagged
    refine guarded_right below built steady prepared keeps.kept
      (runs_choose ((below.laid_free (Nat.le_refl _)).trans (Bool.false_xor _ ▸ held)) ?_)
    split <;> simp only [*, if_true] at ran
    · exact ihyes (below.later keeps.wider) long one ran _ ready.clean
    · exact ihno (below.later keeps.wider) long two ran _ ready.clean
  | dJanus entry yes no exit ihyes ihno =>
    obtain ⟨_, entered, _, one, _, two, _, left, rfl⟩ := built
    obtain ⟨ran, promised⟩ := ran
    have le := Nat.le_succ free
    have flagged := (zero.later le).set (Nat.lt_succ_self _) (passes (get s) entry).toInt
    refine runs_one ⟨_, flag_set known defined below zero s entered, _, ?_,
      runs_one (flag_set known defined below zero t left)⟩
    rw [promised]
    refine runs_choose ((below.laid_free (Nat.le_refl _)).trans (if_pos rfl)) ?_
    split <;> rename_i taken
    · exact ihyes (below.later le) long one ((if_pos taken).symm.trans ran) _ flagged
    · exact ihno (below.later le) long two ((if_neg taken).symm.trans ran) _ flagged
  | dLocals count body ih =>
    obtain ⟨_, inside, rfl⟩ := built
    have kept := (lending_keeps _ (run_keeps _ _) _ _ ran).trans long
    have := ih (below.extend count) (by simp [Layout.extend, long]) inside
      ((lending_iff (run_keeps _ _)).1 ran) _ (zero.later (Nat.le_add_right ..))
    rw [below.laid_extend zero long, below.laid_extend zero kept] at this
    exact runs_one this
  | dWith setup body ihsetup ihbody =>
    obtain ⟨_, one, _, two, rfl⟩ := built
    obtain ⟨v, ⟨u, first, second⟩, third⟩ := ran
    exact runs_one <| runs_within (ihsetup below long one first _ zero)
      (ihbody below (stays first long) two second _ zero)
      (ihsetup below (stays third (stays second (stays first long))) one (run_backwards.1 third) _
        zero)
  | dCallTerm uncall f xs =>
    obtain ⟨-, -, ran, rest⟩ := (through_iff (lending_keeps _ (ev_keeps _))).1 ran
    have ran := (lending_iff (ev_keeps _)).1 ran
    exact takes_call right below built rest (by cases uncall <;> simpa using ran) _ zero
  | dCallProcedure uncall number xs =>
    obtain ⟨-, -, ran, rest⟩ := (through_iff (perform_keeps _ _)).1 ran
    obtain ⟨f, found, built⟩ := built
    obtain ⟨c, listed, found⟩ := List.exists_of_findSome?_eq_some found
    cases c <;> simp only [provided_iff, beq_iff_eq, reduceCtorEq] at found
    obtain ⟨rfl, rfl⟩ := found
    exact takes_call right below built rest (by simpa using known _ listed _ _ _ ran) _ zero

end RPP.Exec.Gates
