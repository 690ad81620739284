import RPP.Conditions.ChangesProof
import RPP.Conditions.Places
import RPP.Conditions.PromisesProof

/-! # A statement's expressions have values, and its places are found, before it and after it -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

variable {α β γ : Type}

theorem Forall₂.masked {R : α → β → Prop} {l m} (h : Forall₂ R l m) (mask) :
    Forall₂ R (masked mask l) (masked mask m) := by
  induction h generalizing mask with
  | nil => cases mask <;> exact .nil
  | cons first _ ih => rcases mask with _ | ⟨_ | _, _⟩ <;> simp [Conditions.masked, *]

theorem masked_map (flag : α → Bool) (f : α → β) (l : List α) :
    masked (l.map flag) (l.map f) = (l.filter flag).map f := by
  induction l with
  | nil => rfl
  | cons a l ih => cases h : flag a <;> simp [masked, ih, h]

variable [Functions] {v : Valuation} {w : World} {slots before after : List Slot} {s t : State}
  {changed : List Site} {es ns : List Expr} {values : List ℤ}

theorem each_right {f : α → Builder β} (R : Valuation → β → γ → Prop) (g : α → γ) {l}
    (all : ∀ later [Narrows later w] a, Yields (f a) later fun b w => ∀ᵛ v ∈ w, R v b (g a)) :
    Yields (each f l) w fun bs w => ∀ᵛ v ∈ w, Forall₂ (R v) bs (l.map g) := by
  induction l generalizing w with
  | nil => exact .pure .nil
  | cons a l ih =>
    unfold each
    past all w a with b first
    past ih (fun later _ => all later) with bs rest
    exact .pure (.cons first rest)

abbrev valuesIn (s : State) (es : List Expr) : List ℤ := es.map (valueOf (holding s) [])

theorem names_right (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (namesOf slots es) w fun ns w => ∀ᵛ v ∈ w, Forall₂ (Names v) ns (valuesIn s es) :=
  each_right Names _ fun _ _ e => name_right _ (inLogic_value standing e [])

/-- All that is known of some expressions that have been evaluated. -/
structure Seen (v : Valuation) (slots : List Slot) (changed : List Site) (es ns : List Expr)
    (values : List ℤ) : Prop where
  kept : Hold v [] (allPromises slots changed 0 es)
  named : Forall₂ (Names v) ns values
  valued : (es.map (inLogic slots)).map (valueOf v []) = values

theorem Seen.read [Zeroed v] {paths ps} (seen : Seen v slots changed es ns values)
    (standing : Stands v slots s) (pointing : Forall₂ (Points v s.length) changed paths)
    (chosen : ps = paths ∨ ps = []) :
    mapAll (eval ps s) (readExprs s.length es) = .done values := by
  rw [expressions_read standing pointing chosen seen.kept, ← seen.valued, inLogic_values standing]

theorem evaluate_right (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (evaluate slots changed es) w fun ns w =>
      ∀ᵛ v ∈ w, Seen v slots changed es ns (valuesIn s es) := by
  unfold evaluate
  past names_right standing with ns named
  past claim_right with - kept
  exact .pure ⟨kept, named, inLogic_values standing es []⟩

theorem sameValues_right (named : Forall₂ (Names v) ns values)
    (valued : (es.map (inLogic before)).map (valueOf v []) = values)
    (same : Hold v [] (sameValues before after es ns)) :
    (es.map (inLogic after)).map (valueOf v []) = values := by
  subst valued
  induction es generalizing ns with
  | nil => rfl
  | cons e es ih =>
    obtain _ | ⟨first, rest⟩ := named
    simp only [sameValues, cond_eq_ite] at same
    split at same
    next unchanged => simp only [List.map, ih same rest, eq_of_beq unchanged]
    rw [hold_cons] at same
    exact List.cons_eq_cons.2 ⟨Eq.trans same.1 (first []), ih same.2 rest⟩

theorem again_right (seen : ∀ᵛ v ∈ w, Seen v before changed es ns values) :
    Yields (evaluateAgain before after changed es ns) w fun _ w =>
      ∀ᵛ v ∈ w, Seen v after changed es ns values := by
  lastly claim_right with - checked
  look
  obtain ⟨kept, same⟩ := hold_append.1 checked
  refine ⟨?_, seen.named, sameValues_right seen.named seen.valued same⟩
  rw [cond_eq_ite] at kept
  split at kept
  next unchanged => exact eq_of_beq unchanged ▸ seen.kept
  exact kept

/-! ## Places -/

def pathIn (s : State) (p : Site × Bool) : Path := p.1.1 :: valuesIn s p.1.2

/-- The indices of the places have the values that they had in `s`. -/
abbrev AllSeen (v : Valuation) (slots : List Slot) (changed : List Site) (s : State) :
    List (Site × Bool) → List Site → Prop :=
  Forall₂ fun p found => Seen v slots changed p.1.2 found.2 (valuesIn s p.1.2)

variable {places : List (Site × Bool)} {sites : List Site}

theorem locateSites_right (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (each (locateSite slots) places) w fun sites w =>
      ∀ᵛ v ∈ w, Forall₂ (Points v s.length) sites (places.map (pathIn s)) := by
  refine each_right (Points · s.length) _ fun _ _ p => ?_
  unfold locateSite
  past require_right with - within
  rw [inScope, Nat.blt_eq, w.learn (P := slots.length = s.length) standing.length_eq] at within
  past names_right standing with ns named
  exact .pure ⟨within, _, rfl, named⟩

theorem allSeen_of_points [Zeroed v] (standing : Stands v slots s)
    (pointing : Forall₂ (Points v s.length) sites (places.map (pathIn s)))
    (kept : Hold v [] (places.flatMap fun p => allPromises slots changed 0 p.1.2)) :
    AllSeen v slots changed s places sites := by
  induction places generalizing sites with
  | nil => cases pointing; exact .nil
  | cons p places ih =>
    obtain _ | ⟨⟨-, _, same, named⟩, rest⟩ := pointing
    obtain ⟨first, others⟩ := hold_append.1 kept
    exact .cons ⟨first, (List.cons.inj same).2 ▸ named, inLogic_values standing _ _⟩
      (ih rest others)

theorem locateAgain_right (seen : ∀ᵛ v ∈ w, AllSeen v before changed s places sites) :
    Yields (locateAgain before after changed places sites) w fun _ w =>
      ∀ᵛ v ∈ w, AllSeen v after changed s places sites := by
  induction places generalizing sites w with
  | nil => learn rfl : sites = [] := seen.of_nil; exact .pure .nil
  | cons p places ih =>
    learn ⟨found, sites, rfl⟩ : ∃ a l, sites = a :: l := seen.of_cons
    unfold locateAgain
    past again_right seen.head with - first
    lastly ih seen.tail with - rest
    exact .cons first rest

theorem located [Zeroed v] (standing : Stands v slots t)
    (pointing : Forall₂ (Points v t.length) sites (places.map (pathIn s)))
    (seen : AllSeen v slots (masked (places.map (·.2)) sites) s places sites) :
    locate (places.map (readPlace t.length)) t = .done (places.map (pathIn s)) := by
  have each {ps} (chosen : ps = masked (places.map (·.2)) (places.map (pathIn s)) ∨ ps = [])
      (p) (listed : p ∈ places) : pathOf ps t (readPlace t.length p) = .done (pathIn s p) := by
    obtain ⟨_, seen⟩ := seen.of_mem listed
    simp only [pathOf, readPlace, seen.read standing (pointing.masked _) chosen]; rfl
  rw [locate, List.filter_map, map_all_map,
    map_all_done fun p listed => each (.inr rfl) p (List.mem_filter.1 listed).1,
    done_bind, map_all_map]
  exact map_all_done (each (.inl (masked_map ..).symm))

theorem apart_paths {size paths} (pointing : Forall₂ (Points v size) sites paths)
    (kept : Hold v [] (allApart sites)) : apart paths := by
  induction pointing with
  | nil => rfl
  | cons first others ih =>
    obtain ⟨-, is, rfl, named⟩ := first
    obtain ⟨alone, rest⟩ := hold_append.1 kept
    rw [apart, ih rest, ← names_values named [], apart_right others alone]; rfl

/-! ## Conditions and locals -/

theorem test_right {c} (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (test slots c) w fun found w => ∀ᵛ v ∈ w,
      truth v [] found = truth (holding s) [] c ∧ Hold v [] (conditionPromises slots [] 0 c) := by
  unfold test
  past claim_right with - kept
  exact .pure ⟨inLogic_truth standing c [], kept⟩

theorem test_holds {c} (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (test slots c) w fun found w =>
      ∃ b, holds (readCondition s.length c) s = .done b ∧ ∀ᵛ v ∈ w, truth v [] found = b :=
  (test_right standing).mono fun w _ _ known =>
    ⟨_, w.learn (by look; rw [holds, condition_read standing known.2, done_bind, isSet_toInt]),
      known.1⟩

theorem expect_right {c b} (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (expect slots c b) w fun _ _ => holds (readCondition s.length c) s = .done b := by
  unfold expect
  past test_holds standing with found ⟨other, ran, known⟩
  refine claim_right.mono fun w _ _ checked => w.learn ?_
  look
  have := truth_iff.2 (hold_cons.1 checked).1
  rw [ran, ← known]
  cases b <;> simpa [truth] using this

theorem plain_values (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (evaluate slots [] es) w fun ns w =>
      mapAll (eval [] s) (readExprs s.length es) = .done (valuesIn s es)
        ∧ ∀ᵛ v ∈ w, Seen v slots [] es ns (valuesIn s es) :=
  (evaluate_right standing).mono fun w _ _ seen =>
    ⟨w.learn (seen.read standing .nil (.inl rfl)), seen⟩

theorem zerosOf_box {size bits} (ran : mapAll (eval [] s) (readExprs size es) = .done values) :
    zerosOf (localType size bits (some es)) s = .done (box values) := by
  induction es generalizing values with
  | nil => cases ran; cases bits <;> rfl
  | cons e es ih =>
    obtain ⟨n, first, ns, rest, rfl⟩ := map_all_cons.1 ran
    simp only [localType] at ih
    simp only [localType, List.foldr, zerosOf, first, ih rest]; rfl

theorem local_right {bits lengths given} (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (localSlot slots bits lengths given) w fun a w => ∃ x,
      localValue (localType s.length bits lengths) (given.map (readExpr s.length)) s = .done x
        ∧ ∀ᵛ v ∈ w, Denotes v a x := by
  unfold localSlot
  split
  next e =>
    past plain_values standing with ns ⟨ran, seen⟩
    obtain ⟨_, ran, _, -, ⟨⟩⟩ := map_all_cons.1 ran
    past declare_right (.number (modulo bits (valueOf (holding s) [] e))) (modulo_inWidth _ _)
      with a ⟨-, made⟩
    past assume_right ?_ with - -
    · look; simpa [made.cell] using congrArg (modulo bits) (names_at seen.named 0 []).symm
    refine .pure ⟨_, ?_, made⟩
    simp only [Option.map, localValue, ran]
    cases bits <;> rfl
  next lengths =>
    past plain_values standing with ns ⟨ran, seen⟩
    lastly zeros_right (valuesIn s lengths) (by simp) seen.named with a made
    exact ⟨_, zerosOf_box ran, made⟩
  · lastly zeros_right [0] rfl (.cons (fun _ => rfl) .nil) with a made
    exact ⟨_, rfl, made⟩
  · exact .refuse

end RPP.Conditions
