import RPP.Conditions.StatementsProof
import RPP.Programs.Fuel

/-! # If what a statement adds to the goal holds, it ends and keeps its promises -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

theorem runsIn_ends {backwards p xs ys} :
    runsIn backwards p xs ys ↔ Ends (perform · backwards p) xs ys := by
  rw [runsIn_iff]
  exact ⟨fun ⟨fuel, ran⟩ => ⟨fuel, fun _ more => (more_fuel more (by simp [ran])).trans ran⟩,
    Eventually.witness⟩

theorem calling_undoes (fuel group b f) :
    undoes (calling (perform fuel) group (!b) f) (calling (perform fuel) group b f) := by
  cases f with
  | term f => cases b; exact term_undoes f; simpa [calling] using term_undoes f⁻¹
  | earlier | member => exact perform_undoes _ _ _

variable [Functions] {w : World} {slots : List Slot} {s xs : State}

theorem acceptAll_right {types} (standing : ∀ᵛ v ∈ w, Stands v slots xs) :
    Yields (acceptAll types slots) w fun accepted w => accepted.map (·.kind) = types.map kindOf
      ∧ allFit types xs ∧ ∀ᵛ v ∈ w, Stands v accepted xs := by
  fun_induction acceptAll types slots generalizing xs w with
  | case1 => learn rfl : xs = [] := standing.of_nil; exact .pure ⟨rfl, rfl, .nil⟩
  | case2 t types a slots ih =>
    learn ⟨x, xs, rfl⟩ : ∃ a l, xs = a :: l := standing.of_cons
    past accept_right standing.head with b ⟨kind, fit, first⟩
    past ih standing.tail with rest ⟨kinds, fits, others⟩
    exact .pure ⟨List.cons_eq_cons.2 ⟨kind, kinds⟩, by simp [allFit, fit, fits], .cons first others⟩
  | case3 => exact .refuse

variable [Procedures] {given : Lemmas} {inner : Statements}

/-- Each lemma is true of the arguments at which its measure falls. -/
def Lemmas.HoldAt (given : Lemmas) (v : Valuation) : Prop :=
  ∀ l ∈ given.known, ∀ slots xs, Stands v slots xs → Hold v [] (falls given.limit slots l.2) →
    l.1.Meets xs

/-- The meaning of a statement of a procedure that is the first of `group`. -/
def running (group : List (List Ty × Command)) (own : ℕ) (scope : List Ty) (backwards : Bool)
    (c : Source) (fuel : ℕ) : Action :=
  run fuel (calling (perform fuel) group) scope backwards (reading own scope.length c)

abbrev IsRight (inner : Statements) (w : World) : Prop :=
  ∀ {later} [Narrows later w] {group own}, procedureAt own = .procedure group 0 →
    ∀ scope backwards c,
      Steps (inner own scope backwards c) later (Ends (running group own scope backwards c))

/-! ## Calls -/

theorem inlined_right {callee d backwards} (declared : Declared) (right : IsRight inner w)
    (found : declarations[callee]? = some d) (fit : allFit d.1 xs)
    (standing : ∀ᵛ v ∈ w, Stands v slots xs) :
    Leads (inlined inner callee d backwards slots) w fun ys => slots.map (·.kind) = d.1.map kindOf →
      runsIn backwards (procedureAt callee) xs ys ∧ allFit d.1 ys := by
  unfold inlined
  past right (later := w) (declared _ _ found) _ _ _ standing with results ⟨ys, ran, last⟩
  lastly keep_right standing last with kept ⟨next, last⟩
  refine ⟨ys, fun kinds => ?_, last⟩
  have fits := (kinds ▸ next).fits fit
  obtain ⟨fuel, ran⟩ := ran.witness
  refine ⟨runsIn_iff.2 ⟨fuel + 1, ?_⟩, fits⟩
  rw [declared _ _ found]
  exact promise_bind_done.2 ⟨fit, bind_done.2 ⟨ys, ran, promise_bind_done.2 ⟨fits, rfl⟩⟩⟩

theorem requires_right {l} (lemmas : ∀ᵛ v ∈ w, given.HoldAt v) (listed : l ∈ given.known)
    (fit : allFit (parameterTypes l.1.subject) xs) (standing : ∀ᵛ v ∈ w, Stands v slots xs) :
    Yields (claimRequires given l slots) w fun _ _ => ∃ ys, l.1.Keeps xs ys :=
  claim_right.mono fun w _ _ checked => w.learn <|
    lemmas l listed slots xs standing (hold_append.1 checked).2 fit
      ((inLogic_hold standing).1 (hold_append.1 checked).1)

omit [Functions] [Procedures] in
theorem Lemmas.about_spec {callee backwards l} (found : given.about callee backwards = some l) :
    l ∈ given.known ∧ l.1.subject = callee ∧ l.1.inverted = backwards :=
  ⟨List.mem_of_find?_eq_some found, by simpa using List.find?_some found⟩

theorem invoke_right {callee backwards} (declared : Declared) (lemmas : ∀ᵛ v ∈ w, given.HoldAt v)
    (right : IsRight inner w) (standing : ∀ᵛ v ∈ w, Stands v slots xs) :
    Leads (invoke given inner callee backwards slots) w fun ys =>
      runsIn backwards (procedureAt callee) xs ys ∧ allFit (parameterTypes callee) ys := by
  unfold invoke
  split
  · exact .refuse
  next d found =>
  have types := parameterTypes_eq found
  past acceptAll_right standing with arguments ⟨kinds, fit, accepted⟩
  past nextNote_right with note -
  split
  · exact (inlined_right declared right found fit accepted).so fun _ h => types ▸ h kinds
  · split
    next l chosen =>
      obtain ⟨listed, rfl, rfl⟩ := Lemmas.about_spec chosen
      rw [← types] at fit kinds
      unfold byLemma
      past requires_right lemmas listed fit accepted with - ⟨ys, ran, ensured, next⟩
      past havoc_right (kinds ▸ next) accepted with results ⟨-, last⟩
      past assume_right ((inLogic_hold (accepted.append last)).2 ensured) with - -
      exact .pure ⟨ys, ⟨ran, next.fits fit⟩, last⟩
    next l missing chosen =>
      obtain ⟨listed, rfl, forwards⟩ := Lemmas.about_spec chosen
      obtain rfl : backwards = true := by cases backwards; cases missing.symm.trans chosen; rfl
      unfold againstLemma
      past inlined_right declared right found fit accepted with results ⟨ys, undone, last⟩
      obtain ⟨back, fits⟩ := types ▸ undone kinds
      past requires_right lemmas listed fits last with - ⟨zs, ran, ensured, -⟩
      obtain ⟨fuel, left, right⟩ :=
        ((runsIn_ends.1 back).and (runsIn_ends.1 (forwards ▸ ran))).witness
      obtain ⟨⟩ := (unexec_exec.1 left).symm.trans right
      past assume_right ((inLogic_hold (last.append accepted)).2 ensured) with - -
      exact .pure ⟨ys, ⟨back, fits⟩, last⟩
    · exact .refuse
  · exact .refuse

/-! ## Statements -/

theorem step_right {group own scope} (declared : Declared) (lemmas : ∀ᵛ v ∈ w, given.HoldAt v)
    (right : IsRight inner w) (grouped : procedureAt own = .procedure group 0) (backwards c)
    (size : scope.length = s.length) (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (step given inner own scope backwards c slots) w
      (Ends (running group own scope backwards c) s) := by
  have sized {scope size} (same : scope.length = size) (backwards c) :
      Steps (inner own scope backwards c) w (Ends fun n =>
        run n (calling (perform n) group) scope backwards (reading own size c)) := by
    subst same; exact right (later := w) grouped _ _ _
  have block := sized size
  have within (t) := @sized (scope ++ [t]) (s.length + 1) (by simp [size])
  unfold running
  cases c <;> simp only [step, reading, run, size]
  case dNothing => exact .pure ⟨s, .always fun _ => rfl, standing⟩
  case dSequence =>
    past block _ _ standing with middle ⟨t, early, standing⟩
    refine (block _ _ standing).so fun u late => ?_
    cases backwards <;> exact early.bind late
  case dUpdate how p operands =>
    rw [cond_eq_ite]
    refine (onCell_right (updated _ _ (valuesIn s operands)) standing
      fun _ _ es a n worded within known named =>
        worded ▸ update_right _ (worded ▸ within) known named).so ?_
    rintro t ⟨_, _, acted, ran⟩
    exact .always fun _ => acted.atPlaces (acted.withValues (updating_eq .. ▸ ran))
  case dNegate p =>
    refine (onCell_right
      (fun n => .done (wrapped (typeAt scope (readPlace s.length (p, true))) (-n))) standing
      fun _ _ _ a n worded _ known _ => ?_).so
      fun t ⟨_, _, acted, ran⟩ => .always fun _ => acted.atPlaces ran
    exact wrapped_computes (-n) known (by look; simp [known.cell]) (by rw [wrapped_eq, worded])
  case dSwap => exact (ofSwap_right standing).so fun _ ran => .always fun _ => ran
  case dPush => exact (ofPush_right standing).so fun _ ran => .always fun _ => ran
  case dAssert =>
    past expect_right standing with - held
    exact .pure ⟨s, .always fun _ => expecting_iff.2 ⟨held, rfl⟩, standing⟩
  case dLoop =>
    exact ofLoop_right (by rw [Bool.xor_false]; exact block _ _)
      (by rw [Bool.xor_true]; exact block _ _) standing
  case dRange => exact ofRange_right (within _ _ _) standing
  case dFrom => cases backwards <;> exact ofFrom_right (block _ _) (block _ _) standing
  case dPlain => exact ofPlain_right (block _ _) (block _ _) standing
  case dJanus => cases backwards <;> exact ofJanus_right (block _ _) (block _ _) standing
  case dLocal => cases backwards <;> exact ofLocal_right (within _ _ _) standing
  case dWith =>
    past block _ _ standing with ready ⟨r, prepared, middle⟩
    past block _ _ middle with after ⟨u, worked, last⟩
    exact (undone_right (fun n => run_undoes (calling_undoes n group) _ _ false)
      (fun _ _ _ avoided => run_ignores avoided _ _) prepared (block _ _) standing middle last).so
      fun _ undid => prepared.bind (worked.bind undid)
  case dCall uncall callee arguments =>
    refine (onPlaces_right _ standing fun _ _ _ _ _ _ taken =>
      invoke_right declared lemmas right taken).so ?_
    rintro t ⟨xs, ys, ⟨ran, -⟩, acted, distinct⟩
    refine (runsIn_ends.1 ran).mono fun n ran => acted.atPlaces (acted.through (distinct rfl) ?_)
    cases itself : callee.beq own
    · exact ran
    · rwa [Nat.eq_of_beq_eq_true itself, grouped] at ran

theorem statement_right (declared : Declared) (lemmas : ∀ᵛ v ∈ w, given.HoldAt v) (fuel) :
    IsRight (statement given fuel) w := by
  induction fuel with
  | zero => intro _ _ _ _ _ _ _ _ _ _ _ _ _; exact .refuse
  | succ _ ih =>
    intro _ _ _ _ grouped _ _ _ _ _ _ _ standing
    unfold statement
    past sized_right standing with - size
    exact step_right declared lemmas ih grouped _ _ size standing

end RPP.Conditions
