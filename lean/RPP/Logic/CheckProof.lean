import RPP.Logic.Check
import RPP.Logic.GroundProof
import RPP.Logic.RulesProof

/-! # A goal that the checker accepts is valid -/

namespace RPP.Logic
open Checker (Log)

variable [Functions] {dimensions : List ℕ} {table : List (ℕ × Definition)} {v : Valuation}

theorem applied_true (obeyed : obeys table) (isTyped : typed dimensions v) {n rules instances}
    (past : dimensions.length ≤ n) (made : applied dimensions table n rules = some instances) :
    ∃ w, AgreeBelow n v w ∧ ∀ c ∈ instances, truth w [] c := by
  induction rules generalizing n v instances with
  | nil => cases made; exact ⟨v, fun _ _ => rfl, nofun⟩
  | cons r rules ih =>
    simp only [applied, Option.bind_eq_some_iff, provided_some, Option.map_eq_some_iff] at made
    obtain ⟨c, here, fits, later, rest, rfl⟩ := made
    have : n ≤ variablesAfter n r := by unfold variablesAfter; split <;> omega
    obtain ⟨u, alsoTyped, first, holds⟩ := rule_true obeyed isTyped past here
    obtain ⟨w, second, all⟩ := ih alsoTyped (by omega) rest
    exact ⟨w, fun x h => (second x (by omega)).trans (first x h),
      List.forall_mem_cons.2 ⟨(second.meaning.2.1 c [] fits).trans holds, all⟩⟩

/-- The claim holds if the facts do. -/
def Sequent.Follows (v : Valuation) (s : Sequent) : Prop :=
  s.facts.All (truth v [] ·) → truth v [] s.claim

theorem sequent_true (obeyed : obeys table) (isTyped : typed dimensions v) {s p}
    (accepted : checkSequent dimensions table s p) : s.Follows v := by
  refine fun facts => Decidable.byContradiction fun fails => ?_
  simp only [checkSequent, Bool.and_eq_true, Option.any_eq_true, List.all_eq_true] at accepted
  obtain ⟨fits, instances, made, refutes⟩ := accepted
  obtain ⟨w, same, all⟩ := applied_true obeyed isTyped (Nat.le_refl _) made
  refine (grounded w _).elim fun _ meant => refuted refutes (meant.trans ?_)
  refine List.all_eq_true.2 (List.forall_mem_append.2 ⟨fun c stated => ?_, all⟩)
  rw [same.meaning.2.1 c [] (fits c stated)]
  simp only [List.mem_append, List.mem_map, List.mem_singleton] at stated
  obtain ⟨i, _, rfl⟩ | rfl := stated
  · cases found : s.facts.get? i with
    | none => rfl
    | some => exact facts.get? found
  · simpa [truth] using fails

theorem all_pushed {facts : Log Condition} {more : List Condition} (old : facts.All (truth v [] ·))
    (new : ∀ c ∈ more, truth v [] c) : (more.foldl .push facts).All (truth v [] ·) := by
  induction more generalizing facts with
  | nil => exact old
  | cons _ _ ih => rw [List.forall_mem_cons] at new; exact ih (old.push new.1) new.2

mutual
theorem entry_sound {facts : Log Condition} {rest : Prop} (known : facts.All (truth v [] ·)) :
    ∀ e, (∀ s ∈ sequents facts e, s.Follows v) → ((∀ c ∈ learnt e, truth v [] c) → rest) →
      entryHolds v e rest
  | .assume _, _, next => fun holds => next (List.forall_mem_singleton.2 holds)
  | .assert _, proved, next =>
    have holds := proved _ (.head _) known
    ⟨holds, next (List.forall_mem_singleton.2 holds)⟩
  | .scope inner, proved, next =>
    ⟨along_sound known inner proved fun _ => trivial, next (List.forall_mem_nil _)⟩
  | .branch test first second, proved, next => by
    have ⟨left, right⟩ := List.forall_mem_append.1 proved
    simp only [learnt, List.forall_mem_append, List.forall_mem_map, truth] at next
    rw [entryHolds]; split
    next taken =>
      exact along_sound (known.push taken) first left fun new => next (by simpa [taken] using new)
    next taken =>
      exact along_sound (known.push (by simpa [truth] using taken)) second right fun new =>
        next (by simpa [taken] using new)
termination_by structural e => e

theorem along_sound {facts : Log Condition} {rest : Prop} (known : facts.All (truth v [] ·)) :
    ∀ entries, (∀ s ∈ along facts entries, s.Follows v) →
      ((∀ c ∈ learntAll entries, truth v [] c) → rest) → entriesHold v entries rest
  | [], _, next => next (List.forall_mem_nil _)
  | e :: entries, proved, next =>
    have ⟨here, later⟩ := List.forall_mem_append.1 proved
    entry_sound known e here fun new => along_sound (all_pushed known new) entries later fun more =>
      next (List.forall_mem_append.2 ⟨new, more⟩)
termination_by structural entries => entries
end

/-- The checker is sound. -/
theorem check_valid (obeyed : obeys table) {entries : List Entry} {proofs : List Proof}
    (accepted : check dimensions table entries proofs = true) : valid dimensions entries := by
  refine fun v isTyped => along_sound (facts := .empty) trivial entries ?_ fun _ => trivial
  unfold check at accepted
  generalize along _ _ = all at accepted
  fun_induction checkEach dimensions table all proofs with
  | case1 => nofun
  | case2 _ _ _ _ ih =>
    have ⟨here, later⟩ := Bool.and_eq_true_iff.1 accepted
    exact List.forall_mem_cons.2 ⟨sequent_true obeyed isTyped here, ih later⟩
  | case3 => cases accepted

end RPP.Logic
