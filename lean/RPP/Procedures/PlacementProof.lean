import RPP.Checker.GraphProof
import RPP.Procedures.Placement
import RPP.Procedures.Reversal

/-!
# A term that fits a gate does what the gate does
-/

namespace RPP.Exec.Gates

open Checker

/-! ## Terms on wires -/

section Acts

variable {f g : Term} {own wires front : List ℕ} {s t u : State}

theorem Acts.alike (acted : Acts g wires s t) (same : alike f g) : Acts f wires s t :=
  ⟨(same.ev _).trans acted.1, acted.2⟩

theorem acts_id {n} : Acts (Id n) wires s s := ⟨rfl, fun _ _ => rfl⟩

theorem Acts.co (first : Acts f wires s u) (second : Acts g wires u t) : Acts (f ;; g) wires s t :=
  ⟨by rw [ev_co, first.1, second.1],
    fun w outside => (second.2 w outside).trans (first.2 w outside)⟩

theorem Acts.inv (acted : Acts f wires t s) : Acts f⁻¹ wires s t :=
  ⟨ev_inv_iff.2 acted.1, fun w outside => (acted.2 w outside).symm⟩

theorem Acts.apart (acted : Acts f own s t) (apart : ∀ w ∈ wires, w ∉ own) :
    wires.map t = wires.map s :=
  List.map_congr_left fun w listed => acted.2 w (apart w listed)

theorem Acts.below {n} (acted : Acts f (wires.drop n) s t) (distinct : wires.Nodup) :
    Acts (Id n ‖ f) wires s t := by
  rw [← wires.take_append_drop n, List.nodup_append] at distinct
  have above := acted.apart fun w top bottom => distinct.2.2 w top w bottom rfl
  refine ⟨?_, fun w outside => acted.2 w (mt List.mem_of_mem_drop outside)⟩
  rw [ev_pa, ev_id, Term.arity, ← List.map_take, ← List.map_drop, acted.1, ← above,
    ← List.map_append, List.take_append_drop]

theorem Acts.begun (acted : Acts f own s t) (begun : own <+: wires) (distinct : wires.Nodup)
    (enough : f.arity ≤ own.length) : Acts f wires s t := by
  obtain ⟨rest, rfl⟩ := begun
  have below := acted.apart fun w bottom top =>
    (List.nodup_append.1 distinct).2.2 w top w bottom rfl
  refine ⟨?_, fun w outside => acted.2 w (mt (List.mem_append_left _) outside)⟩
  rw [List.map_append, ev_app _ _ _ (by simpa), acted.1, List.map_append, below]

theorem Acts.cons {w} (acted : Acts f wires s t) (fresh : w ∉ wires)
    (leads : ‹g› (s w :: wires.map s) = s w :: ‹f› (wires.map s)) : Acts g (w :: wires) s t :=
  ⟨by rw [List.map_cons, leads, acted.1, List.map_cons, acted.2 w fresh],
    fun v outside => acted.2 v (List.not_mem_of_not_mem_cons outside)⟩

theorem rewired_eq :
    rewired front wires = (front ++ others front wires.length).map (wires.getD · 0) := by
  have (wire : ℕ → ℕ) (count first : ℕ) :
      unlisted front first ((List.range' first count).map wire) =
        ((List.range' first count).filter (· ∉ front)).map wire := by
    induction count generalizing first with
    | zero => rfl
    | succ count ih => by_cases h : first ∈ front <;> simp [List.range'_succ, unlisted, h, ih]
  specialize this (wires.getD · 0) wires.length 0
  rw [← List.range_eq_range', map_getD_range] at this
  rw [rewired, this, List.map_append, others_eq]

theorem rewired_perm (apart : separate wires.length front) : (rewired front wires).Perm wires := by
  obtain ⟨distinct, inside⟩ := separate_iff.1 apart
  have : (front ++ others front wires.length).Perm (List.range wires.length) := by
    refine (List.perm_ext_iff_of_nodup ?_ List.nodup_range).2 fun i => ?_
    · exact List.nodup_append.2 ⟨distinct, List.nodup_range.filter _,
        fun i listed j other same => (mem_others.1 other).2 (same ▸ listed)⟩
    · simp only [List.mem_append, mem_others, List.mem_range]; grind
  simpa only [rewired_eq, map_getD_range] using this.map (wires.getD · 0)

theorem Acts.rewired (acted : Acts f (rewired front wires) s t)
    (apart : separate wires.length front) :
    Acts (rewire front ;; f ;; (rewire front)⁻¹) wires s t := by
  obtain ⟨distinct, inside⟩ := separate_iff.1 apart
  have moves (s : State) : ‹rewire front› (wires.map s) = (Gates.rewired front wires).map s := by
    rw [ev_rewire distinct (by simpa), rewired_eq, List.map_map, List.length_map]
    refine List.map_congr_left fun i listed => ?_
    have : i < wires.length := (List.mem_append.1 listed).elim (inside i) (mem_others.1 · |>.1)
    simp [this]
  exact ⟨ev_inv_iff.2 (by rw [ev_co, moves, moves, acted.1]),
    fun w outside => acted.2 w (mt (rewired_perm apart).mem_iff.1 outside)⟩

variable {R : State → State → Prop}

theorem Turns.acts {count} (round : ∀ u v, R u v → Acts f wires u v) (turned : Turns R count s t) :
    ‹f›^[↓count] (wires.map s) = wires.map t := by
  induction count generalizing s with
  | zero => cases turned; rfl
  | succ count ih =>
    obtain ⟨u, first, rest⟩ := turned
    rw [Int.natCast_succ, iter_succ_r (by omega), (round _ _ first).1, ih rest]

/-- The term of a loop. -/
def loop (signed : Bool) (f : Term) : Term := if signed then It f ;; Ne ;; (It f)⁻¹ ;; Ne else It f

theorem Loops.acts {signed w} (round : ∀ u v, R u v → Acts f wires u v) (fresh : w ∉ wires)
    (looped : Loops R signed (s w) s t) : Acts (loop signed f) (w :: wires) s t := by
  have kept v (outside : v ∉ wires) := looped.keeps fun s t step => (round s t step).2 v outside
  refine ⟨?_, fun v outside => kept v (List.not_mem_of_not_mem_cons outside)⟩
  rw [List.map_cons, List.map_cons, kept w fresh]
  unfold Loops at looped
  split at looped
  next back =>
    have : ‹f⁻¹›^[↓-s w] _ = _ := looped.acts fun u v step => (round v u step).inv
    simp [loop, back.1, Int.le_of_lt back.2, this]
  next forth =>
    have : ‹f›^[↓s w] _ = _ := looped.acts round
    cases signed
    · simp [loop, this]
    · simp [loop, this, iter_nonpos (n := -s w) (by simp at forth; omega)]

end Acts

/-! ## Terms of the graph -/

variable [Meanings] {terms : Graph} {r r' : Ref} {s t : State} {check : Ref → List ℕ → Bool}

/-- Each term that passes the check takes one state to the other. -/
def Decides (check : Ref → List ℕ → Bool) (s t : State) : Prop :=
  ∀ r wires, check r wires → wires.Nodup → Acts (term r) wires s t

variable (right : graphRight entries terms)
include right

theorem shape_at_right {shape} (found : shapeAt terms r = shape) :
    alike (term r) (build term shape) := by
  subst found
  unfold shapeAt
  split
  · exact (right.1 _ _ ‹_›).2.1
  · rfl

theorem width_at_right {n} (found : widthAt terms r = some n) : (term r).arity = n := by
  obtain ⟨node, stored, rfl⟩ := Option.map_eq_some_iff.1 found
  exact (right.1 _ _ stored).2.2

theorem equal_right (same : equal terms r r') : alike (term r) (term r') :=
  (canonical_right right r).symm.trans (Nat.eq_of_beq_eq_true same ▸ canonical_right right r')

theorem opposite_right (same : equal terms r (opposite r')) : alike (term r) (term r')⁻¹ := by
  simpa only [term, term_opposite] using equal_right right same

theorem has_shape_right {shape} (has : hasShape terms shape r) :
    alike (term r) (build term shape) := by
  unfold hasShape at has
  split at has
  · exact equal_right right has
  · exact shape_at_right right (eq_of_beq has)

theorem is_identity_right {wires} (idle : isIdentity terms r) : Acts (term r) wires s s := by
  unfold isIdentity at idle
  split at idle
  · exact acts_id.alike (shape_at_right right ‹_›)
  · cases idle

theorem lowered_right (sound : Decides check s t) : Decides (lowered terms check) s t := by
  intro r wires passed distinct
  obtain direct | passed := Bool.or_eq_true_iff.1 passed
  · exact sound _ _ direct distinct
  split at passed <;> try contradiction
  next above f whole =>
  split at passed <;> try contradiction
  next n top =>
  exact ((sound _ _ passed (distinct.sublist (List.drop_sublist ..))).below distinct).alike <|
    (shape_at_right right whole).trans (.pa (shape_at_right right top) (.refl _))

theorem placed_right (sound : Decides check s t) : Decides (placed terms check) s t := by
  intro r wires passed distinct
  obtain direct | passed := Bool.or_eq_true_iff.1 passed
  · exact lowered_right right sound _ _ direct distinct
  split at passed <;> try contradiction
  next there f back whole =>
  split at passed <;> try contradiction
  next front first =>
  simp only [Bool.and_eq_true] at passed
  obtain ⟨⟨undoes, apart⟩, passed⟩ := passed
  have first := shape_at_right right first
  have acted := lowered_right right sound _ _ passed ((rewired_perm apart).nodup_iff.2 distinct)
  exact (acted.rewired apart).alike <| (shape_at_right right whole).trans <|
    .co (.co first (.refl _)) ((opposite_right right undoes).trans first.inv)

theorem loop_body_right {signed f} (found : loopBody terms signed r = some f) :
    alike (term r) (loop signed (term f)) := by
  have plain {r} (found : iterated terms r = some f) : alike (term r) (It (term f)) := by
    unfold iterated at found
    split at found <;> cases found
    exact shape_at_right right ‹_›
  cases signed
  · exact plain found
  rw [loopBody, if_pos rfl] at found
  split at found <;> try contradiction
  next there turn back turn' whole =>
  simp only [Option.ite_none_right_eq_some, Bool.and_eq_true] at found
  obtain ⟨⟨⟨first, undoes⟩, second⟩, found⟩ := found
  exact (shape_at_right right whole).trans <|
    .co (.co (.co (plain found) (has_shape_right right first))
      ((opposite_right right undoes).trans (plain found).inv)) (has_shape_right right second)

theorem fits_right {g : Gate} (ran : g.Runs s t) : Decides (fits terms g) s t ∧
    ∀ parts wires, allFit terms g parts wires → wires.Nodup →
      Acts (chain Co (parts.map term)) wires s t := by
  induction g generalizing s t with
  | idle =>
    cases ran
    refine ⟨fun r wires passed _ => is_identity_right right passed, ?_⟩
    rintro (_ | _) wires ⟨⟩ _
    exact acts_id
  | before a b iha ihb =>
    obtain ⟨u, first, second⟩ := ran
    have both f parts wires (passed : (fits terms a f wires && allFit terms b parts wires) = true)
        (distinct : wires.Nodup) : Acts (chain Co ((f :: parts).map term)) wires s t :=
      have passed := Bool.and_eq_true_iff.1 passed
      (((iha first).1 _ _ passed.1 distinct).co ((ihb second).2 _ _ passed.2 distinct)).alike
        (chain_co_cons ..)
    refine ⟨?_, fun | f :: parts => both f parts | [] => nofun⟩
    unfold fits
    split
    · cases second; exact (iha first).1
    · refine placed_right right fun r wires passed distinct => ?_
      split at passed <;> try contradiction
      exact (both _ _ _ passed distinct).alike (shape_at_right right ‹_›)
  | leaf f own =>
    refine ⟨placed_right right fun r wires passed distinct => ?_, nofun⟩
    simp only [Bool.and_eq_true, List.isPrefixOf_iff_prefix, Option.any_eq_true] at passed
    obtain ⟨⟨has, begun⟩, n, wide, enough⟩ := passed
    exact (Acts.alike ran (has_shape_right right has)).begun begun distinct
      (width_at_right right wide ▸ of_decide_eq_true enough)
  | inverse g ih =>
    refine ⟨fun r wires passed distinct => ?_, nofun⟩
    simpa only [term, term_opposite, inv_involute] using ((ih ran).1 _ _ passed distinct).inv
  | within a b iha ihb =>
    obtain ⟨u, v, first, second, third⟩ := ran
    refine ⟨placed_right right fun r wires passed distinct => ?_, nofun⟩
    split at passed <;> try contradiction
    simp only [Bool.and_eq_true] at passed
    obtain ⟨⟨undoes, setup⟩, body⟩ := passed
    exact ((((iha first).1 _ _ setup distinct).co ((ihb second).1 _ _ body distinct)).co
      (((iha third).1 _ _ setup distinct).inv.alike (opposite_right right undoes))).alike
      (shape_at_right right ‹_›)
  | rounds signed count body ih =>
    refine ⟨placed_right right fun r wires passed distinct => ?_, nofun⟩
    split at passed <;> try contradiction
    simp only [Bool.and_eq_true, beq_iff_eq, List.nodup_cons] at passed distinct
    obtain ⟨rfl, passed⟩ := passed
    exact (Loops.acts (fun _ _ step => (ih step).1 _ _ passed distinct.2) distinct.1 ran).alike
      (loop_body_right right ‹_›)
  | choose flag yes no ihyes ihno =>
    refine ⟨placed_right right fun r wires passed distinct => ?_, nofun⟩
    split at passed <;> try contradiction
    simp only [Bool.and_eq_true, beq_iff_eq, List.nodup_cons] at passed distinct
    obtain ⟨⟨rfl, first⟩, second⟩ := passed
    refine .alike ?_ (shape_at_right right ‹_›)
    obtain ⟨flagged, ran⟩ | ⟨flagged, ran⟩ := ran
    · exact ((ihyes ran).1 _ _ first distinct.2).cons distinct.1 (by rw [flagged]; rfl)
    · exact ((ihno ran).1 _ _ second distinct.2).cons distinct.1 (by rw [flagged]; rfl)
  | framed g ih =>
    refine ⟨placed_right right fun r wires passed distinct => ?_, nofun⟩
    split at passed <;> try contradiction
    simp only [Bool.and_eq_true] at passed
    exact (((is_identity_right right passed.1.1).co ((ih ran).1 _ _ passed.2 distinct)).co
      (is_identity_right right passed.1.2)).alike (shape_at_right right ‹_›)
  | spanning _ g ih => exact ⟨(ih ran).1, nofun⟩

theorem fits_padded_right {g : Gate} (ran : g.Runs s t) : Decides (fitsPadded terms g) s t := by
  intro r wires passed distinct
  simp only [fitsPadded, Bool.or_eq_true, Bool.and_eq_true] at passed
  obtain (⟨idle, empty⟩ | direct) | passed := passed
  · obtain rfl : t = s := funext fun w => runs_outside Bool.false_ne_true empty ran
    exact is_identity_right right idle
  · exact (fits_right right ran).1 _ _ direct distinct
  split at passed <;> try contradiction
  next f rest whole =>
  obtain ⟨idle, passed⟩ := Bool.and_eq_true_iff.1 passed
  have acted := (fits_right right ran).1 _ _ passed distinct
  unfold isIdentity at idle
  split at idle <;> try contradiction
  next n padding =>
  exact Acts.alike (g := term f ‖ Id n) ⟨(ev_split ..).symm.trans acted.1, acted.2⟩ <|
    (shape_at_right right whole).trans (.pa (.refl _) (shape_at_right right padding))

end RPP.Exec.Gates
