import RPP.Checker.Check
import RPP.Checker.MovesProof
import RPP.Checker.UnfoldingProof

/-!
# Whatever the checker accepts is true
-/

namespace RPP.Checker

theorem ensure_some {test c a c'} (ran : ensure test c = some (a, c')) : test = true ∧ c = c' := by
  cases test <;> cases ran; exact ⟨rfl, rfl⟩

variable [Program] [Meanings] {P : Valuation → Prop} {steps : CheckM Unit}

/-- The steps add only what is true. -/
def Harmless (steps : CheckM Unit) : Prop := ∀ {P}, Keeps P steps

/-! ## Refutations and lemmas -/

theorem safe_refute (inner : Harmless steps) {f} :
    Safe P (refute f steps) fun _ v => f.truth v = false := by
  refine ⟨fun {c _ _} ran ⟨v, model⟩ => ?_⟩
  unfold refute at ran
  split at ran
  case h_2 => cases ran
  next assumed =>
  obtain ⟨checked, rfl⟩ := ensure_some ran
  have ⟨absurd, inScope⟩ := Bool.and_eq_true_iff.1 checked
  have stable {w} (same : Agree c.variables v w) := Formula.truth_within same inScope
  cases holds : f.truth v with
  | false =>
    exact ⟨v, fun w same => ⟨(model w same).1, (model w same).2, (stable same).trans holds⟩⟩
  | true =>
    have safe : Keeps (f.truth · = true) (do assume f; steps) :=
      (safe_assume fun _ h => h).bind fun _ => inner
    obtain ⟨_, after, _⟩ :=
      (safe.run assumed ⟨v, fun w same => ⟨(model w same).1, (stable same).trans holds⟩⟩).exists
    exact (after.facts.not_refuted absurd).elim

theorem safe_by_refuting (inner : Harmless steps) {f} :
    Safe P (byRefuting steps f) fun _ v => f.truth v = true :=
  (safe_refute inner).weaken fun _ _ _ h => by simpa using h

theorem safe_refute_each {refutations fs} (inner : ∀ r ∈ refutations, Harmless (check r)) :
    Safe P (refuteEach refutations fs) fun _ v => fs.any (Formula.truth v) = false := by
  induction refutations generalizing P fs with
  | nil => exact safe_ensure.weaken fun _ _ _ empty => List.isEmpty_iff.1 empty ▸ rfl
  | cons r later ih =>
    obtain _ | ⟨f, fs⟩ := fs
    · exact .fail
    pass safe_refute (inner r (.head _)) with _
    exact (ih fun r listed => inner r (.tail _ listed)).weaken fun _ _ first rest =>
      Bool.or_eq_false_iff.2 ⟨first.2, rest⟩

omit [Program] in
theorem congruent_right {v d e f} (found : congruent d e = some f)
    (first : d.1.eval v = d.2.value v) (second : e.1.eval v = e.2.value v) : f.truth v = true := by
  unfold congruent at found
  split at found
  · obtain ⟨same, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
    dsimp only [Definition.value] at first second
    simp +contextual only [Formula.truth_implies, Formula.truth_allEqual, Formula.truth_null,
      Poly.eval_sub, first, second, eq_of_beq same, evals, Int.sub_self, BEq.rfl, implies_true]
  · cases found

theorem agreeing_right {v} {r s : Run} (same : r.code = s.code) (first : r.Holds v)
    (second : s.Holds v) : (agreeing r s).truth v = true := by
  rw [agreeing, Formula.truth_implies, Formula.truth_allEqual, Formula.truth_sameResult]
  intro equal
  rw [Run.Holds, same, evals, equal] at first
  have ⟨flags, outputs⟩ := Prod.mk.inj (first.symm.trans second)
  refine ⟨outputs, fun flag found => ?_⟩
  obtain ⟨_, ⟨⟩⟩ := Option.ite_none_left_eq_some.1 found
  simp [flags]

theorem safe_steer {next : Machine → Option Machine}
    (right : ∀ {v m m'}, P v → m.Holds v → next m = some m' → m'.Holds v) : Keeps P (steer next) :=
  safe_top_machine.bind fun _ => .require_bind fun _ found =>
    safe_set_machine fun _ h => right h.1 h.2 found

theorem safe_replace_job {plan : Job → List Poly → CheckM Outcome} {prove : Formula → CheckM Unit}
    (planned : ∀ {P j ps}, Safe P (plan j ps) (Replaces j ps))
    (proved : ∀ {P f}, Safe P (prove f) fun _ v => f.truth v = true) :
    Keeps P (replaceJob plan prove) := by
  pass safe_top_machine with m
  refine .require_bind fun ⟨j, ps, after⟩ found => ?_
  pass planned with o
  pass proved with _
  exact safe_set_machine fun _ ⟨⟨⟨_, before⟩, right⟩, provided⟩ =>
    (before.nextJob found).1 o right provided

theorem safe_move_if {move} (right : ∀ {v}, MoveRight v move) (inner : Harmless steps) :
    Keeps P (moveIf move steps) := by
  refine safe_replace_job (fun {_ j _} => ?_) (safe_by_refuting inner)
  cases j with
  | run => exact .require fun _ found _ _ => right found
  | drop => exact .fail

variable [Faithful]

theorem safe_instantiate {l rest} :
    Safe P (instantiate l rest) fun f v => l.Holds v → f.truth v = true := by
  refine .ensure_bind fun counted => ?_
  pass safe_of_statement symbolic with f
  have counted v : (evals v l.fixed ++ evals v rest).length = l.says.parameters := by
    simpa using counted
  split
  next plain =>
    refine .pure fun v ⟨_, means⟩ given => means.2 ?_
    rw [evals, List.map_append]
    exact given _ (counted v) (by simp [plain])
  next i bound below =>
    refine .pure fun v ⟨_, means⟩ given => (Formula.truth_implies ..).2 fun nearer => means.2 ?_
    rw [evals, List.map_append]
    refine given _ (counted v) ?_
    rw [below, ← List.map_append]
    rintro _ _ ⟨⟩
    rw [argument_evals]
    generalize (l.fixed ++ rest).getD i .nil = x at nearer
    simp [fromTo] at nearer
    omega

/-- One instance of a statement, given those that an induction may use. -/
theorem safe_attempt (inner : Harmless steps) {s} {held : List Poly} {induction} {xs ys : List ℤ}
    (counted : held.length + ys.length = s.parameters)
    (smaller : ∀ i zs, induction = some i → (xs ++ zs).length = s.parameters →
      (argument (xs ++ zs) i).natAbs < (argument (xs ++ ys) i).natAbs → validAt s (xs ++ zs)) :
    Safe (evals · held = xs) (attempt s held induction steps) fun _ _ => validAt s (xs ++ ys) := by
  pass safe_fresh (fun _ => ys) (fun _ _ _ _ _ => rfl) (fun _ => by omega) with new
  refine Safe.bind (Q := fun _ _ => True) ?_ fun _ => ?_
  · cases induction with
    | none => exact .pure fun _ _ => trivial
    | some i =>
      refine safe_add_lemma ?_
      rintro v ⟨rfl, rfl⟩ zs counted nearer
      refine smaller i zs rfl counted ?_
      simpa only [← argument_evals, evals, List.map_append] using nearer i _ rfl
  pass safe_of_statement symbolic with goal
  refine (safe_by_refuting inner).weaken ?_
  rintro _ v ⟨⟨⟨rfl, rfl⟩, _⟩, means⟩ holds
  simpa only [evals, List.map_append] using means.1 holds

theorem safe_prove (inner : Harmless steps) {s held induction} :
    Safe P (prove s held induction steps) fun _ v => Lemma.Holds v ⟨s, held, none⟩ := by
  refine ⟨fun {c _ _} ran ⟨v, model⟩ => ?_⟩
  obtain ⟨checked, rfl⟩ := ensure_some ran
  have ⟨inScope, attempted⟩ := Bool.and_eq_true_iff.1 checked
  obtain ⟨⟨_, _⟩, attempted⟩ := Option.isSome_iff_exists.1 attempted
  have stable {w} (same : Agree c.variables v w) : evals w held = evals v held :=
    Poly.evals_within same inScope
  refine ⟨v, fun w same => ⟨(model w same).1, (model w same).2, fun ys counted ignored => ?_⟩⟩
  clear ignored
  simp only [stable same] at counted ⊢
  let size zs := (argument (evals v held ++ zs) (induction.getD 0)).natAbs
  induction ys using (measure size).wf.induction with | _ ys ih =>
  have safe := safe_attempt inner (s := s) (held := held) (induction := induction) (ys := ys)
    (by simpa using counted) fun i zs on counted nearer => ih zs (by subst on; exact nearer) counted
  obtain ⟨_, _, _, proved⟩ :=
    (safe.run attempted ⟨v, fun w same => ⟨(model w same).1, stable same⟩⟩).exists
  exact proved

/-! ## Steps -/

theorem check_harmless (s : Step) : Harmless (check s) := fun {P} =>
  match s with
  | .done => .pure fun _ _ => trivial
  | .then first second => (check_harmless first).bind fun _ => check_harmless second
  | .derive .. => safe_current.bind fun _ => .ensure_bind fun follows =>
    safe_assume fun _ h => h.2.facts.derives follows
  | .cases _ _ refutations =>
    (safe_consult (Q := fun f v => Formula.truth v f = true) fun h => h.facts.get?).bind fun _ =>
      (safe_refute_each (refutations := refutations) fun r _ => check_harmless r).bind fun _ =>
        safe_assume fun _ h => kept_case h.1.2 h.2
  | .have _ r => (safe_by_refuting (check_harmless r)).bind fun _ => safe_assume fun _ h => h.2
  | .define _ => safe_define.bind fun _ => .pure fun _ _ => trivial
  | .unfold _ => safe_definition.bind fun _ => safe_unfolded.bind fun _ =>
    safe_assume fun _ h => h.2 h.1.2
  | .clamp _ => safe_definition.bind fun _ => safe_clamped.bind fun _ =>
    safe_assume fun _ h => h.2 h.1.2
  | .congruent .. => safe_definition.bind fun _ => safe_definition.bind fun _ =>
    .require_bind fun _ found => safe_assume fun _ h => congruent_right found h.1.2 h.2
  | .cite .. => safe_lemma.bind fun _ => safe_instantiate.bind fun _ =>
    safe_assume fun _ h => h.2 h.1.2
  | .establish _ _ _ r =>
    (safe_prove (check_harmless r)).bind fun _ => safe_add_lemma fun _ h => h.2
  | .invert _ => safe_run.bind fun r => .ensure_bind fun unbroken =>
    safe_add_run fun v ⟨_, (forwards : r.Holds v)⟩ => by
      rw [Run.Holds, Poly.eq_of_beq unbroken] at forwards
      exact ending_zero.2 (act_inverse.2 (ending_zero.1 forwards))
  | .agree .. => safe_run.bind fun _ => safe_run.bind fun _ => .ensure_bind fun same =>
    safe_assume fun _ h => agreeing_right (eq_of_beq same) h.1.2 h.2
  | .keep _ r => safe_run.bind fun _ => (safe_refute (check_harmless r)).bind fun _ =>
    safe_add_run fun _ h => h.1.2.trans (Prod.ext (by simpa using h.2) rfl)
  | .start _ => safe_run.bind fun _ => safe_push_machine fun _ _ => Option.bind_fun_some _
  | .finish => safe_top_machine.bind fun m => .ensure_bind fun done =>
    safe_drop_machine.bind fun _ => safe_add_run fun v ⟨⟨_, (holds : m.Holds v)⟩, _⟩ => by
      rw [Machine.Holds, List.isEmpty_iff.1 done] at holds
      exact ending_zero.2 holds.symm
  | .name => safe_top_machine.bind fun _ => .require_bind fun
    | (.run _, _), _ => safe_promise.bind fun _ => .pure fun _ _ => trivial
    | (.drop _, _), _ => .fail
  | .use _ => safe_run.bind fun _ => safe_steer fun h before => before.play (use_right h.2)
  | .advance _ => safe_steer fun _ before => before.advanceBy
  | .evaluate => safe_replace_job safe_evaluate <|
    safe_ensure.weaken fun _ _ _ same => Formula.eq_of_beq same ▸ rfl
  | .leave r => safe_replace_job safe_finish_local (safe_by_refuting (check_harmless r))
  | .fail r => safe_top_machine.bind fun m => .require_bind fun (j, ps, _) found =>
    safe_promise.bind fun _ => (safe_refute (check_harmless r)).bind fun _ =>
      safe_drop_machine.bind fun _ =>
        safe_add_run fun v ⟨⟨⟨⟨_, (before : m.Holds v)⟩, means⟩, refuted⟩, _⟩ => by
          have fails : j.work (evals v ps) = none :=
            Option.eq_none_iff_forall_ne_some.2 fun Y ran =>
              Bool.false_ne_true (refuted.symm.trans (means.2 ⟨Y, ran⟩))
          simp [Run.Holds, (before.nextJob found).2 fails, ending]
  | .group _ => .require_bind fun _ found => safe_steer fun _ before => before.group found
  | .replace .. =>
    (safe_consult (Q := fun p v => Poly.eval v p = 0) fun h => h.facts.equation).bind fun _ =>
      safe_steer fun h before same => Option.some.inj same ▸ before.replaced h.2 _
  | .branch _ r => safe_move_if branch_right (check_harmless r)
  | .skip r => safe_move_if skip_right (check_harmless r)
  | .peel _ _ r => safe_move_if peel_right (check_harmless r)
termination_by s

/-- The checker is sound. -/
theorem accepts_valid {cited s induction refutation} (given : ∀ t ∈ cited, valid t)
    (accepted : accepts cited s induction refutation = true) : valid s := by
  obtain ⟨⟨_, _⟩, ran⟩ := Option.isSome_iff_exists.1 accepted
  have lemmas v := List.foldlRecOn (motive := Log.All (Lemma.Holds v)) cited
    (fun log says => log.push ⟨says, [], none⟩) (b := .empty) trivial
    fun _ before t listed =>
      before.push fun rest counted _ => for_all_iff.1 (given t listed) _ counted
  obtain ⟨_, _, _, proved⟩ := ((safe_prove (P := fun _ => True) (check_harmless refutation)).run ran
    ⟨fun _ => 0, fun v _ => ⟨⟨trivial, trivial, trivial, lemmas v, nofun⟩, trivial⟩⟩).exists
  exact for_all_iff.2 fun arguments counted => proved arguments counted nofun

end RPP.Checker
