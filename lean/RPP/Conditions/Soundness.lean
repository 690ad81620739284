import RPP.Conditions.GeneratorProof

/-! # A contract or a theorem is true if its goal is valid -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

variable [Functions] {α : Type} {w : World} {P Q : Prop} {m : Builder Unit}

/-- As `Yields`, where nothing follows. -/
def Proves (m : Builder Unit) (w : World) (P : Prop) : Prop :=
  ∀ dimensions n notes built, m dimensions n notes = some built → Open dimensions n w →
    (∀ v, w.mem v → entriesHold v built.entries True) → P

theorem Yields.proves (h : Yields m w fun _ _ => P) : Proves m w P := fun _ _ _ _ ran free all =>
  let ⟨_, _, _, known⟩ := h.run ran free (fun _ => True) all
  known

theorem Yields.thenProves {m : Builder α} {f first} (h : Yields m w first)
    (next : ∀ later [Narrows later w] a, first a later → Proves (f a) later P) :
    Proves (m >>= f) w P := by
  intro _ _ _ _ whole free holding
  obtain ⟨early, late, ran, goesOn, rfl⟩ := bind_built whole
  obtain ⟨later, narrow, free, known⟩ := h.run ran free (entriesHold · late.entries True)
    fun v hv => entriesHold_append.1 (holding v hv)
  exact @next later ⟨fun v hv => (narrow v hv).1⟩ _ known _ _ _ _ goesOn free
    fun v hv => (narrow v hv).2

theorem Proves.so (h : Proves m w P) (so : P → Q) : Proves m w Q :=
  fun _ _ _ _ ran free all => so (h _ _ _ _ ran free all)

theorem Proves.given (h : P → Proves m w Q) : Proves m w (P → Q) :=
  fun _ _ _ _ ran free all premise => h premise _ _ _ _ ran free all

variable {dimensions : List ℕ} {notes : List Note}

theorem valid_proves (first : dimensions.getD 0 0 = 0)
    (all : valid dimensions (goalOf m dimensions notes)) (gives : ∀ w, Proves m w P) : P := by
  let origin : Valuation := fun x => if dimensions.getD x 0 = 0 then .number 0 else .items []
  have isTyped : typed dimensions origin := fun x => by
    simp only [origin]; cases dimensions.getD x 0 <;> simp [deep]
  unfold goalOf at all
  split at all
  next built ran =>
    refine gives ⟨fun v => typed dimensions v ∧ v 0 = .number 0, ⟨origin, isTyped, if_pos first⟩,
      fun _ h => h.2⟩ _ _ _ _ ran (fun v x new h _ fits => ⟨fun y => ?_, ?_⟩) fun v h => all v h.1
    · unfold setting; split; (next same => exact same ▸ fits); exact h.1 y
    · exact (if_neg (by omega)).trans h.2
  · cases (all origin isTyped).1

theorem parameters_right {types xs} (fit : allFit types xs) :
    Yields (each parameter types) w fun slots w => ∀ᵛ v ∈ w, Stands v slots xs := by
  fun_induction allFit types xs generalizing w with
  | case1 => exact .pure .nil
  | case2 _ _ _ _ ih =>
    rw [Bool.and_eq_true] at fit
    unfold each
    past parameter_right fit.1 with a first
    past ih fit.2 with rest others
    exact .pure (.cons first others)
  | case3 => cases fit

theorem argument_right {slots s} (i) (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (argument slots i) w fun a w => ∀ᵛ v ∈ w, Denotes v a (inputValue s i) := by
  cases i <;> simp only [argument, inputValue]
  case ofVariable =>
    past require_right with - -
    exact .pure (stands_at standing _)
  case ofNumber e =>
    past declare_right (k := integerKind) (.number (valueOf (holding s) [] e)) trivial
      with a ⟨-, known⟩
    past assume_right (by look; simp [known.cell, inLogic_value standing]) with - -
    exact .pure known
  case ofNumbers cells =>
    past declare_right (k := ⟨none, 1, false⟩) _ (shaped_numbers (valuesIn s cells))
      with a ⟨-, known⟩
    past assume_right (by look; simp [listOf, known.now, inLogic_value standing]) with - -
    exact .pure known

variable [Procedures] {fuel : ℕ} {cited : List Contract}

theorem unguarded_true (areTrue : ∀ l ∈ cited, l.IsTrue) : ∀ l ∈ unguarded cited, l.1.IsTrue :=
  List.forall_mem_map.2 areTrue

theorem contract_sound {l measure} (declared : Declared) (areTrue : ∀ l ∈ cited, l.IsTrue)
    (first : dimensions.getD 0 0 = 0)
    (all : valid dimensions (goalOf (ofContract fuel cited l measure) dimensions notes)) :
    l.IsTrue := by
  intro xs
  induction size : (valueOf (holding xs) [] measure + 1).toNat using Nat.strongRecOn generalizing xs
    with | ind _ ih
  refine fun fit needed => valid_proves first all fun _ => Yields.proves ?_
  unfold ofContract
  split
  · exact .refuse
  next d found =>
  have types := parameterTypes_eq found
  rw [types] at fit
  past parameters_right fit with slots standing
  past assume_right ((inLogic_hold standing).2 needed) with - -
  past name_right _ (inLogic_value standing measure []) with limit named
  rename World => w
  have lemmas : ∀ᵛ v ∈ w, Lemmas.HoldAt ⟨(l, some measure) :: unguarded cited, limit⟩ v := by
    look
    refine List.forall_mem_cons.2 ⟨fun _ ys arguments below => ih _ ?_ ys rfl,
      fun l listed _ ys _ _ => unguarded_true areTrue l listed ys⟩
    simp [falls, named [], inLogic_value arguments] at below
    omega
  past inlined_right declared (statement_right (w := w) declared lemmas fuel) found fit standing
    with results ⟨ys, ran, last⟩
  past require_right with - kinds
  past keep_right standing last with kept ⟨next, last⟩
  exact claim_right.mono fun w _ _ checked => ⟨ys, (ran (eq_of_beq kinds)).1,
    w.learn ((inLogic_hold (standing.append last)).1 checked), types ▸ eq_of_beq kinds ▸ next⟩

theorem follow_right {given slots s} (declared : Declared)
    (lemmas : ∀ v, Lemmas.HoldAt given v) (steps) (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Proves (follow fuel given steps slots) w (Claimed steps s) := by
  induction steps generalizing slots s w with
  | nil => exact (Yields.pure trivial).proves
  | cons step steps ih =>
    cases step <;> simp only [follow, Claimed]
    case given c =>
      exact .given fun premise => (assume_right (hold_cons.2
        ⟨(inLogic_asserts standing c []).2 premise, hold_nil⟩)).thenProves
        fun _ _ _ _ => ih standing
    case «show» c =>
      exact claim_right.thenProves fun w _ _ checked => (ih standing).so <|
        And.intro (w.learn ((inLogic_asserts standing c []).1 (hold_cons.1 checked).1))
    case run =>
      refine (each_right Denotes (inputValue s) fun _ _ i => argument_right i standing).thenProves
        fun w _ _ fetched => ?_
      refine (invoke_right declared (lemmas _) (statement_right (w := w) declared (lemmas _) fuel)
        fetched).thenProves ?_
      rintro _ _ results ⟨ys, ⟨ran, fit⟩, last⟩
      exact (ih (standing.append last)).so fun rest => .intro ys fit ⟨ran, rest⟩

theorem script_sound {types steps} (declared : Declared) (areTrue : ∀ l ∈ cited, l.IsTrue)
    (first : dimensions.getD 0 0 = 0)
    (all : valid dimensions (goalOf (ofScript fuel cited types steps) dimensions notes)) (xs)
    (fit : allFit types xs) : Claimed steps xs :=
  valid_proves first all fun _ => (parameters_right fit).thenProves fun _ _ _ standing =>
    follow_right declared (fun _ l listed _ ys _ _ => unguarded_true areTrue l listed ys)
      steps standing

end RPP.Conditions
