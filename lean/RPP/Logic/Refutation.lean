import RPP.Checker.Arithmetic
import RPP.Syntax

/-! # Refutations by arithmetic alone

These are the steps of `Checker/Check.lean` that know nothing of terms. -/

namespace RPP.Logic
open Checker (Formula Facts Summand)

/-- Each adds to the facts. -/
inductive Step where
  | done
  | then (first second : Step)
  | derive (fact : Formula) (factor : ℤ) (sum : List Summand)
  | cases (fact keep : ℕ) (refutations : List Step)
  | have (fact : Formula) (refutation : Step)

mutual
/-- The facts after a step, if it is right. -/
def Step.run (facts : Facts) : Step → Option Facts
  | .done => some facts
  | .then first second => (first.run facts).bind fun more => second.run more
  | .derive fact factor sum =>
    if facts.derives fact factor sum then some (facts.assume fact) else none
  | .cases i keep refutations => (facts.get? i).bind fun fact =>
    if refuteEach facts refutations (fact.cases.eraseIdx keep) then
      some (facts.assume (fact.cases.getD keep .falsehood))
    else none
  | .have fact refutation =>
    if (refutation.run (facts.assume fact.negated)).any Facts.refuted then some (facts.assume fact)
    else none
termination_by structural s => s

/-- Each step refutes its formula. -/
def refuteEach (facts : Facts) : List Step → List Formula → Bool
  | [], formulas => formulas.isEmpty
  | s :: steps, formulas =>
    match formulas with
    | f :: formulas => (s.run (facts.assume f)).any Facts.refuted && refuteEach facts steps formulas
    | [] => false
termination_by structural steps => steps
end

/-- The step shows that the formulas are not all true. -/
def Step.refutes (s : Step) (formulas : List Formula) : Bool :=
  (s.run (Facts.assumeAll .empty formulas)).any Facts.refuted

variable {v : Checker.Valuation}

private theorem not_refuted {result : Option Facts} (refuted : result.any Facts.refuted) :
    ¬∀ more, result = some more → more.Hold v := fun hold =>
  have ⟨more, ran, last⟩ := (Option.any_eq_true ..).1 refuted
  (hold more ran).not_refuted last

mutual
theorem run_sound {facts : Facts} (hold : facts.Hold v) :
    ∀ (s : Step) (more : Facts), s.run facts = some more → more.Hold v
  | .done, _, ran => Option.some.inj ran ▸ hold
  | .then first second, _, ran =>
    have ⟨_, here, later⟩ := Option.bind_eq_some_iff.1 ran
    run_sound (run_sound hold first _ here) second _ later
  | .derive .., _, ran =>
    have ⟨follows, same⟩ := Option.ite_some_none_eq_some.1 ran
    same ▸ hold.assume (hold.derives follows)
  | .cases _ _ refutations, _, ran =>
    have ⟨_, found, ran⟩ := Option.bind_eq_some_iff.1 ran
    have ⟨refuted, same⟩ := Option.ite_some_none_eq_some.1 ran
    same ▸ hold.assume (Checker.kept_case (hold.get? found) (each_false hold refutations _ refuted))
  | .have fact refutation, _, ran =>
    have ⟨refuted, same⟩ := Option.ite_some_none_eq_some.1 ran
    same ▸ hold.assume (Decidable.byContradiction fun fails =>
      not_refuted refuted (run_sound (hold.assume (by simpa using fails)) refutation))
termination_by structural s => s

theorem each_false {facts : Facts} (hold : facts.Hold v) : ∀ (steps : List Step) formulas,
    refuteEach facts steps formulas → formulas.any (Formula.truth v) = false
  | _, [], _ => rfl
  | s :: steps, _ :: formulas, refuted =>
    have ⟨here, later⟩ := Bool.and_eq_true_iff.1 refuted
    Bool.or_eq_false_iff.2 ⟨Bool.eq_false_iff.2 fun holds =>
      not_refuted here (run_sound (hold.assume holds) s), each_false hold steps formulas later⟩
termination_by structural steps => steps
end

theorem refuted {s : Step} {formulas : List Formula} (found : s.refutes formulas) :
    ¬formulas.all (Formula.truth v) := fun all =>
  not_refuted found (run_sound (Facts.Hold.assumeAll (facts := .empty) trivial all) s)

end RPP.Logic
