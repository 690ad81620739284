import RPP.Conditions.DataProof
import RPP.Conditions.FactsProof
import RPP.Conditions.Promises
import RPP.Programs.WordsProof

/-! # Where its promises hold, a statement reads an expression as a claim does -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

variable {v : Valuation} {slots : List Slot} {s : State}

theorem stands_at [zero : Zeroed v] (standing : Stands v slots s) (x : ℕ) :
    Denotes v (slotAt slots x) (holding s x) :=
  have zero : Denotes v ⟨integerKind, 0, 0⟩ (.number 0) :=
    ⟨zero.zero, congrArg _ zero.zero, trivial⟩
  standing.getD zero x

variable [Functions] {bound : List ℤ}

/-! ## Slots -/

section
variable [Zeroed v] (standing : Stands v slots s)
include standing

theorem inLogic_renamed :
    (∀ e bound, valueOf v bound (inLogic slots e) = valueOf (holding s) bound e)
      ∧ ∀ c bound, truth v bound (conditionInLogic slots c) = truth (holding s) bound c :=
  (renamed _ _ v _ (fun x => (stands_at standing x).now)
    fun x => same_lengths (stands_at standing x).shape).imp_right (·.1)

theorem inLogic_value (e bound) : valueOf v bound (inLogic slots e) = valueOf (holding s) bound e :=
  (inLogic_renamed standing).1 e bound

theorem inLogic_truth (c bound) :
    truth v bound (conditionInLogic slots c) = truth (holding s) bound c :=
  (inLogic_renamed standing).2 c bound

theorem inLogic_asserts (c bound) :
    asserts v bound (conditionInLogic slots c) ↔ asserts (holding s) bound c := by
  rw [← truth_iff, ← truth_iff, inLogic_truth standing]

theorem inLogic_values (es : List Expr) (bound) :
    (es.map (inLogic slots)).map (valueOf v bound) = es.map (valueOf (holding s) bound) := by
  simp [inLogic_value standing]

theorem inLogic_hold {cs : List Condition} :
    Hold v [] (cs.map (conditionInLogic slots)) ↔ Hold (holding s) [] cs := by
  simp only [hold_map, inLogic_asserts standing]; rfl

end

/-! ## Places -/

/-- The site is at the path, which is within one of `size` variables. -/
def Points (v : Valuation) (size : ℕ) (p : Site) (path : Path) : Prop :=
  p.1 < size ∧ ∃ is, path = (p.1 : ℤ) :: is ∧ Forall₂ (Names v) p.2 is

theorem sameIndices_truth (a b : List Expr) :
    truth v bound (sameIndices a b)
      = overlap (a.map (valueOf v bound)) (b.map (valueOf v bound)) := by
  induction a generalizing b with
  | nil => rfl
  | cons i a ih => cases b <;> simp [sameIndices, truth, relatedb, overlap, ih]

theorem apart_right {size others paths} {p : Site} (pointing : Forall₂ (Points v size) others paths)
    (kept : Hold v bound (apartFrom p others)) :
    paths.any (overlap (p.1 :: p.2.map (valueOf v bound))) = false := by
  induction pointing with
  | nil => rfl
  | @cons q _ _ _ first _ ih =>
    obtain ⟨-, is, rfl, named⟩ := first
    simp only [apartFrom, cond_eq_ite, Nat.beq_eq] at kept
    split at kept
    · rw [hold_cons, asserts, ← truth_iff, sameIndices_truth, names_values named] at kept
      rw [List.any_cons, ih kept.2]
      simp [overlap, kept.1]
    · rw [List.any_cons, ih kept]
      simp [overlap]; omega

theorem beyond {size sites paths} {x : ℕ} (pointing : Forall₂ (Points v size) sites paths)
    (past : size ≤ x) : paths.any (overlap [x]) = false := by
  induction pointing with
  | nil => rfl
  | cons first _ ih =>
    obtain ⟨_, _, rfl, -⟩ := first
    rw [List.any_cons, ih]
    simp [overlap]; omega

theorem inRange_right {a x outer es} (known : Denotes v a x)
    (kept : Hold v bound (inRange a outer es)) :
    Inside (part x (List.map (valueOf v bound) outer)) (es.map (valueOf v bound)) := by
  induction es generalizing outer with
  | nil => trivial
  | cons e es ih =>
    obtain ⟨first, rest⟩ := hold_cons.1 kept
    exact ⟨by simpa [known.length] using first, by simpa using ih rest⟩

/-! ## Expressions -/

theorem hold_insist {test} : Hold v bound (insist test) ↔ test := by cases test <;> simp [insist]

theorem hold_implies {c} {cs : List Condition} :
    Hold v bound (cs.map (.implies c)) ↔ (truth v bound c → Hold v bound cs) := by
  simp only [hold_map, asserts, truth_iff]
  exact ⟨fun all h c listed => all c listed h, fun all c listed h => all h c listed⟩

theorem hold_throughout {low high} {cs : List Condition} :
    Hold v bound (cs.map (.quantified .all low high)) ↔
      ∀ i, valueOf v bound low ≤ i ∧ i < valueOf v bound high → Hold v (i :: bound) cs := by
  simp only [hold_map, asserts]
  exact ⟨fun all i h c listed => all c listed i h, fun all c listed i h => all i h c listed⟩

theorem hold_allPromises {changed ranges es} : Hold v bound (allPromises slots changed ranges es) ↔
    ∀ e ∈ es, Hold v bound (promises slots changed ranges e) := by
  induction es <;> simp [allPromises, *]

/-- The state with the indices of the ranges around an expression. -/
def extended (s : State) (bound : List ℤ) : State := s ++ bound.reverse.map .number

section
variable [Zeroed v] {changed : List Site} {paths ps : List Path} (standing : Stands v slots s)
include standing

theorem part_read {x} {es : List Expr} (named : inScope slots x)
    (within : Hold v bound (inRange (slotAt slots x) [] (es.map (inLogic slots)))) {d}
    (deep : (slotAt slots x).kind.depth = d + es.length) :
    let is := es.map (valueOf (holding s) bound)
    get (x :: is) (.items (extended s bound)) = .done (part (holding s x) is)
      ∧ Shaped (slotAt slots x).kind.bits d (part (holding s x) is) := by
  have inside := inRange_right (stands_at standing x) within
  rw [inLogic_values standing] at inside
  rw [inScope, Nat.blt_eq, standing.length_eq] at named
  refine ⟨?_, ((stands_at standing x).conforms.part inside (by simpa using deep)).1⟩
  rw [get_variable (by simp [extended]; omega), get_inside]
  simpa [holding, extended, List.getElem?_append_left named] using inside

variable (pointing : Forall₂ (Points v s.length) changed paths) (chosen : ps = paths ∨ ps = [])
include pointing chosen

theorem cell_read {x indices} {es : List Expr}
    (found : mapAll (eval ps (extended s bound)) indices
      = .done (es.map (valueOf (holding s) bound)))
    (sorted : inScope slots x ∧ (slotAt slots x).kind.depth = es.length)
    (within : Hold v bound (inRange (slotAt slots x) [] (es.map (inLogic slots))))
    (alone : Hold v bound (apartFrom (x, es.map (inLogic slots)) changed)) :
    eval ps (extended s bound) (.read x indices)
      = .done (asNumber (part (holding s x) (es.map (valueOf (holding s) bound)))) := by
  replace alone : ps.any (overlap (x :: es.map (valueOf (holding s) bound))) = false := by
    obtain rfl | rfl := chosen
    · exact inLogic_values standing es bound ▸ apart_right pointing alone
    · rfl
  obtain ⟨got, flat⟩ := part_read (d := 0) standing sorted.1 within (by omega)
  obtain ⟨n, same, -⟩ := shaped_zero.1 flat
  simp only [eval, evalAll_eq, found, done_bind, alone, got, same]; rfl

omit standing [Zeroed v] in
theorem bound_read {k} (within : k < bound.length) :
    eval ps (extended s bound) (.read (s.length + bound.length - 1 - k : ℕ) [])
      = .done (bound.getD k 0) := by
  rw [show s.length + bound.length - 1 - k = s.length + (bound.length - 1 - k) by omega]
  have alone : ps.any (overlap [(s.length + (bound.length - 1 - k) : ℕ)]) = false := by
    obtain rfl | rfl := chosen
    · exact beyond pointing (by omega)
    · rfl
  have there : (extended s bound)[s.length + (bound.length - 1 - k)]?
      = some (.number bound[k]) := by
    rw [extended, List.getElem?_append_right (by omega), List.getElem?_map,
      List.getElem?_reverse' (j := k) (by omega), List.getElem?_eq_getElem within]
    rfl
  simp only [eval, evalAll, done_bind, alone, Programs.get, item_nth, there]
  simp [within, numberIn]

theorem promised :
    (∀ e bound, Hold v bound (promises slots changed bound.length e) →
      eval ps (extended s bound) (readExpr (s.length + bound.length) e)
        = .done (valueOf (holding s) bound e))
    ∧ (∀ c bound, Hold v bound (conditionPromises slots changed bound.length c) →
      eval ps (extended s bound) (readCondition (s.length + bound.length) c)
        = .done (truth (holding s) bound c).toInt)
    ∧ ∀ _ : ListExpr, True := by
  have deeper (bound i) : extended s bound ++ [.number i] = extended s (i :: bound) := by
    simp [extended]
  refine syntax_ind (fun e parts bound kept => ?_) (fun c parts bound kept => ?_) fun _ _ => trivial
  · cases e <;> dsimp only [onExprParts] at parts <;>
      simp only [promises, hold_append, hold_insist, hold_implies, hold_throughout,
        hold_allPromises, Bool.and_eq_true, Nat.beq_eq, Nat.blt_eq, inLogic_value standing,
        inLogic_truth standing, truth] at kept <;>
      simp only [readExpr, valueOf, valuesOf_eq]
    case const => rfl
    case var => exact cell_read standing pointing chosen (es := []) rfl kept.1 nofun kept.2
    case neg => rw [eval, parts _ kept]; rfl
    case add | sub | mul => rw [eval, parts.1 _ kept.1, parts.2 _ kept.2]; rfl
    case pow => simp [eval, parts _ kept, binaryValue, power_spec]
    case apply => exact readApply_value _ (readExprs_value fun e h => parts e h _ (kept e h))
    case choice test _ _ =>
      simp only [eval, parts.1 _ kept.1, decided_iff]
      cases taken : truth (holding s) bound test
      · exact parts.2.2 _ (kept.2.2 (by simp [taken]))
      · exact parts.2.1 _ (kept.2.1 taken)
    case cell =>
      exact cell_read standing pointing chosen
        (readExprs_value fun e h => parts e h _ (kept.2.1 e h))
        kept.1 kept.2.2.1 kept.2.2.2
    case length x es =>
      obtain ⟨got, listed⟩ := part_read (d := (slotAt slots x).kind.depth - es.length - 1 + 1)
        standing kept.1.1 kept.2.2 (by omega)
      obtain ⟨l, same⟩ := listed.items
      simp only [eval, evalAll_eq, readExprs_value fun e h => parts e h _ (kept.2.1 e h), done_bind,
        got, same]
      rfl
    case bound => exact bound_read pointing chosen kept
    case fold =>
      rw [eval, parts.1 _ kept.1, parts.2.1 _ kept.2.1]
      exact folded_numbers _ fun i within => deeper _ i ▸ parts.2.2 (i :: bound) (kept.2.2 i within)
    case promised =>
      have : related _ _ _ := (hold_cons.1 kept.2).1
      rw [inLogic_value standing, ← relatedb_iff] at this
      simpa [eval, parts _ kept.1, comparing_value] using this
  · cases c <;> dsimp only [onConditionParts] at parts <;>
      simp only [conditionPromises, hold_append, hold_implies, hold_throughout,
        inLogic_value standing, inLogic_truth standing, truth] at kept <;>
      simp only [readCondition, truth]
    case compare => rw [eval, parts.1 _ kept.1, parts.2 _ kept.2, ← comparing_value]; rfl
    case not a => rw [eval, parts _ kept]; cases truth (holding s) bound a <;> rfl
    case and a _ | or a _ | implies a _ =>
      rw [eval, parts.1 _ kept.1]
      cases taken : truth (holding s) bound a <;> rw [taken] at kept <;>
        first | exact parts.2 _ (kept.2 rfl) | rfl
    case truth => rfl
    case quantified =>
      rw [eval, parts.1 _ kept.1, parts.2.1 _ kept.2.1]
      exact folded_tests _ fun i within => deeper _ i ▸ parts.2.2 (i :: bound) (kept.2.2 i within)
    case lists => simp at kept

theorem expressions_read {es} (kept : Hold v [] (allPromises slots changed 0 es)) :
    mapAll (eval ps s) (readExprs s.length es) = .done (es.map (valueOf (holding s) [])) :=
  readExprs_value fun e h => by
    simpa [extended] using (promised standing pointing chosen).1 e [] (hold_allPromises.1 kept e h)

omit pointing chosen in
theorem condition_read {c} (kept : Hold v [] (conditionPromises slots [] 0 c)) :
    eval [] s (readCondition s.length c) = .done (truth (holding s) [] c).toInt := by
  simpa [extended] using (promised standing .nil (.inl rfl)).2.1 c [] kept

end

end RPP.Conditions
