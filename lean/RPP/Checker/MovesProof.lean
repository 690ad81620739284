import RPP.Checker.MachineProof

/-!
# Each move of the machine follows `ev`, or the meaning of a block
-/

namespace RPP.Checker

open List

variable {v : Valuation} {m m' : Machine}

theorem evals_pick (ps order) : evals v (pick ps order) = order.map ((evals v ps).getD · 0) := by
  simp only [pick, evals, map_map]
  exact map_congr_left fun i _ => (argument_evals v ps i).symm

theorem rewired_right {inverted front ps new} (found : rewired inverted front ps = some new)
    (term) : ‹build term (.sRewire inverted front)› (evals v ps) = evals v new := by
  simp only [rewired, Option.ite_none_right_eq_some, Bool.and_eq_true, distinct_iff, all_eq_true,
    decide_eq_true_eq] at found
  obtain ⟨⟨different, within⟩, found⟩ := found
  have forwards (qs : List Poly) (same : qs.length = ps.length) :
      ‹rewire front› (evals v qs) = evals v (pick qs (front ++ others front ps.length)) := by
    rw [evals_pick, ev_rewire different (by simpa [same]), length_map, same]
  cases inverted with
  | false => cases found; exact forwards ps rfl
  | true =>
    obtain ⟨undone, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
    rw [build, ev_inv_iff, forwards _ (by simp [pick]), Poly.eq_of_beqList undone]

variable [Program] [Meanings] [Faithful]

theorem do_side_by_side {first parts ts} (laid : sideBySide first parts = some ts) (X) :
    doTasks ts X = some (atWire first (chain Pa (parts.map term)) X) := by
  induction parts generalizing first ts X with
  | nil => cases laid; simp [atWire, chain]
  | cons f parts ih =>
    obtain ⟨n, found, laid⟩ := Option.bind_eq_some_iff.1 laid
    obtain ⟨later, rest, ⟨⟩⟩ := Option.bind_eq_some_iff.1 laid
    rw [do_term, ih rest, map_cons, at_wire_alike (chain_pa_cons ..), at_wire_pa,
      (node_at found).2.2]

theorem advance_term_right {f n ps o} (found : lookup terms.nodes f = some n)
    (moved : advanceTerm n ps = some o) : Replaces (.run (.term f)) ps o v := by
  have ⟨_, shaped, wide⟩ := node_at found
  intro _
  rw [Job.work, act_term]
  unfold advanceTerm at moved
  generalize n.view = s at shaped moved
  split at moved
  iterate 5 cases moved; simp [shaped.ev, build, Int.sub_eq_add_neg]
  · cases moved
    simpa [shaped.ev, build, atWire] using do_in_series 0 _ [] _
  · obtain ⟨ts, laid, ⟨⟩⟩ := Option.bind_eq_some_iff.1 moved
    exact shaped.ev _ ▸ do_side_by_side laid _
  · obtain ⟨new, done, ⟨⟩⟩ := Option.bind_eq_some_iff.1 moved
    rw [ev_split, wide, shaped.ev, ← map_take, rewired_right done]
    simp
  · cases moved

theorem advance_right : MoveRight v advance := by
  rintro (f | number) ps o moved
  · obtain ⟨n, found, moved⟩ := Option.bind_eq_some_iff.1 moved
    exact advance_term_right found moved
  intro _
  rw [advance] at moved
  split at moved
  next found => cases moved; rw [do_codes, Job.work, (form_at_right found).1]; rfl
  next inner places there found =>
    obtain ⟨checks, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 moved
    obtain ⟨shaped, apart⟩ := Bool.and_eq_true_iff.1 checks
    obtain ⟨means, _, _, fitting⟩ := form_at_right found
    have back Y : act (inverse (.term there)) Y = some (‹(rewire places)⁻¹› Y) :=
      act_inverse.2 ((has_shape_right shaped _).trans (congrArg some (ev_ev_inv ..)))
    rw [do_codes, Job.work, means, actForm, through_rewire (by simpa using apart) (act_keeps _)
      (act_framed (Bool.and_eq_true_iff.1 fitting).2)]
    simp only [inTurn, has_shape_right shaped, back, build, Option.bind_some, Option.map_eq_bind]
    rfl
  next => cases moved

theorem Machine.Holds.advanceBy (before : m.Holds v) {steps} (moved : m.advanceBy steps = some m') :
    m'.Holds v := by
  induction steps generalizing m with
  | zero => cases moved; exact before
  | succ steps ih =>
    obtain ⟨next, first, rest⟩ := Option.bind_eq_some_iff.1 moved
    exact ih (before.play advance_right first) rest

theorem use_right {r : Run} (known : r.Holds v) : MoveRight v (use r) := by
  intro c ps o moved _
  obtain ⟨⟨front, back⟩, parted, moved⟩ := Option.bind_eq_some_iff.1 moved
  obtain ⟨checks, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 moved
  simp only [Bool.and_eq_true] at checks
  obtain ⟨rfl, rfl⟩ := Run.is_of_right checks.1.1
  rw [(split_at_right parted).1]
  exact ((known.extended checks.1.2 ..).2 ⟨rfl, Poly.eq_of_beq checks.2 ▸ rfl⟩).symm

theorem arms_right {c f g h} (found : arms c = some (f, g, h)) (x X) :
    act c (x :: X) = (act (bySign x f g h) X).map (x :: ·) := by
  unfold arms at found
  split at found
  next shaped =>
    cases found
    simp only [shape_at_right shaped, build, ev_if, bySign]
    repeat' split
    all_goals rfl
  next =>
    split at found <;> cases found
    next formed => rw [(form_at_right formed).1]; rfl

theorem round_right {c body} (found : round c = some body) (x X) :
    act c (x :: X) = (repeated x (act body) X).map (x :: ·) := by
  unfold round at found
  split at found
  next f shaped =>
    cases found
    have : repeated x (act (.term f)) X = some (‹term f›^[↓x] X) := by
      induction x using Exec.rounds_ind with
      | none k idle => rw [Exec.repeated_none idle, iter_nonpos idle]
      | next k natural ih => rw [Exec.repeated_last natural, ih, iter_succ natural]; rfl
    rw [shape_at_right shaped, this]; rfl
  next =>
    split at found <;> cases found
    next formed => rw [(form_at_right formed).1]; rfl

theorem branch_right {arm} : MoveRight v (branch arm) := by
  intro c ps o moved
  unfold branch at moved
  split at moved <;> cases moved
  next f g h p ps found =>
    generalize [f, g, h].getD arm f = taken
    intro selected
    have : bySign (p.eval v) f g h = taken := by
      simp [and_assoc] at selected
      unfold bySign; grind
    simp [do_second, Job.work, arms_right found, this, Option.map_eq_bind, _root_.Function.comp_def]

theorem skip_right : MoveRight v skip := by
  intro c ps o moved idle
  unfold skip at moved
  split at moved <;> cases moved
  next found => simp [Job.work, round_right found, Exec.repeated_none (by simpa using idle)]

theorem peel_right {first su} : MoveRight v (peel first su) := by
  intro c ps o moved positive
  simp only [peel] at moved
  split at moved <;> cases moved
  next body p ps found isSu =>
    obtain ⟨k, count⟩ : ∃ k, p.eval v = k + 1 := ⟨p.eval v - 1, by omega⟩
    have less : (p.offset (-1)).eval v = k := by rw [Poly.eval_offset]; omega
    have natural : 0 ≤ k := less ▸ of_decide_eq_true positive
    simp only [evals, map_cons, less, count, Job.work, round_right found]
    cases first
    · rw [Exec.repeated_last natural]
      simp [do_first, do_second, Job.work, round_right found, has_shape_right isSu, build,
        Option.map_eq_bind, Option.bind_assoc, _root_.Function.comp_def]
    · rw [Exec.repeated_first natural]
      simp [do_first, do_second, Job.work, round_right found, has_shape_right isSu, build,
        Option.map_eq_bind, Option.bind_assoc, _root_.Function.comp_def]

variable {P : Valuation → Prop}

theorem safe_evaluate {j ps} : Safe P (evaluate j ps) (Replaces j ps) := by
  cases j with
  | drop => exact .fail
  | run c =>
    rw [evaluate.eq_def]; dsimp only
    split
    next subtract e p rest found =>
      refine safe_of_expr.map fun amount v same _ => ?_
      cases subtract <;>
        simp [Job.work, (form_at_right found).1, actForm, same _ (fits_arguments _ _)]
    next found =>
      refine safe_of_exprs.map fun new v same _ => ?_
      simp [Job.work, (form_at_right found).1, actForm, ← same _ (fits_arguments _ _), doTasks]
    next => exact .fail

theorem safe_promise {j ps} :
    Safe P (promise j ps) fun f v => f.truth v = true ↔ ∃ Y, j.work (evals v ps) = some Y := by
  cases j with
  | run c =>
    refine .require_bind fun ⟨front, back⟩ parted => (safe_run_of symbolic).map ?_
    obtain ⟨rfl, wide⟩ := taken_right parted
    rintro r v ⟨rfl, rfl, known⟩
    simp only [Job.work, known.extended wide]
    simp
  | drop exit =>
    refine .require_bind fun ⟨new, own⟩ parted => safe_of_exprs.map fun wanted v same => ?_
    obtain ⟨rfl, counted⟩ := split_at_right parted
    simp [Job.work, leave_app ((length_map _).trans counted), ← same _ (fits_arguments _ _)]

theorem safe_finish_local {j ps} : Safe P (finishLocal j ps) (Replaces j ps) := by
  cases j with
  | run => exact .fail
  | drop exit =>
    refine safe_promise.map fun f v means holds => ?_
    obtain ⟨Y, kept⟩ := means.1 holds
    obtain ⟨_, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 kept
    simp [kept]

end RPP.Checker
