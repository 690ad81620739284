import RPP.Checker.ActionsProof
import RPP.Checker.GraphProof
import RPP.Checker.Code

/-!
# The runs of a code

Those of a block are those of its form. They keep the length, and the inverse takes them back.
-/

namespace RPP.Checker

open Exec

variable {X Y : List ℤ} {c part body : Code} {enter exit : Exprs} {s : Form} {b : Block}
  {number wires : ℕ}

section Forms

variable [Bodies] {f g : Code → Action}

theorem leave_app {new : List ℤ} (counted : new.length = count exit) :
    leave exit (new ++ X) = if new = values (get X) exit then some X else none := by
  simp [leave, ← counted]

theorem leave_iff : leave exit X = some Y ↔ X = values (get Y) exit ++ Y := by
  constructor
  · simp only [leave, beq_iff_eq, Option.ite_none_right_eq_some, Option.some_inj]
    rintro ⟨same, rfl⟩
    rw [← same, List.take_append_drop]
  · rintro rfl
    rw [leave_app (count_values ..), if_pos rfl]

theorem local_iff :
    actForm f (.local enter body exit) X = some Y ↔
      f body (values (get X) enter ++ X) = some (values (get Y) exit ++ Y) := by
  simp [actForm, Option.bind_eq_some_iff, leave_iff]

theorem act_form_ext (same : ∀ part ∈ inside s, f part = g part) : actForm f s = actForm g s := by
  cases s with
  | adding => rfl
  | series => exact in_turn_ext same
  | select => exact congrArg steered (funext fun x => same _ (by_sign_mem x ..))
  | _ => simp only [actForm, same _ (.head _)]

end Forms

variable [Program]

theorem fits_iff : fitsIn wires c = true ↔ ∃ w, wireCount c = some w ∧ w ≤ wires := by
  simp [fitsIn, Option.any_eq_true]

theorem fits_wider {m n : ℕ} (fitting : fitsIn m c = true) (wider : m ≤ n) : fitsIn n c = true :=
  have ⟨w, counted, narrow⟩ := fits_iff.1 fitting
  fits_iff.2 ⟨w, counted, Nat.le_trans narrow wider⟩

theorem fits_block (found : lookup blocks number = some b) :
    fitsIn wires (.block number) = true ↔ b.span ≤ wires := by
  simp [fitsIn, wireCount, found]

variable [Meanings]

@[simp] theorem act_term (f : Ref) (X : List ℤ) : act (.term f) X = some (‹term f› X) := rfl

theorem act_absent (absent : lookup blocks number = none) (X : List ℤ) :
    act (.block number) X = none := by
  cases number <;> simp [act, rank, actBy, absent]

omit [Program] in
theorem term_inverse (f : Ref) : term (opposite f) = (term f)⁻¹ := term_opposite entries f

theorem amount_ignores {subtract : Bool} {e : Expr}
    (fitting : formFits wires (.adding subtract e) = true) (x y : ℤ) (X : List ℤ) :
    value (get (y :: X)) e = value (get (x :: X)) e := by
  simp only [formFits, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at fitting
  exact value_agrees fun
    | 0, read => nomatch (fitting.2 0 read).1
    | _ + 1, _ => rfl

/-- What `consistent` checks. -/
structure Sound (number : ℕ) (b : Block) : Prop where
  positive : 0 < number
  earlier : ∀ part ∈ inside b.formOf, rank part < number
  fits : formFits b.span b.formOf = true
  kept : ∀ wire ∈ b.kept, formKeeps b.formOf wire = true
  total : b.infallible = true → formTotal b.formOf = true
  undone : ∃ back, lookup blocks b.undoing = some back ∧
    back.undoing = number ∧ back.formOf = invertForm b.formOf

variable [Consistent]

theorem term_canonical (f : Ref) : alike (term (canonicalIn terms f)) (term f) :=
  canonical_right terms_right f

/-- A node tells the truth about its term. -/
theorem node_at {f : Ref} {n : Node} (found : lookup terms.nodes f = some n) :
    alike (term f) (term n.canonical) ∧ alike (term f) (build term n.view) ∧
      (term f).arity = n.width :=
  terms_right.1 f n found

theorem wire_count_term {f : Ref} (counted : wireCount (.term f) = some wires) :
    (term f).arity = wires := by
  obtain ⟨n, found, rfl⟩ := Option.map_eq_some_iff.1 counted
  exact (node_at found).2.2

theorem consistent_at (found : lookup blocks number = some b) : Sound number b := by
  have all := all_pass_right blocks_consistent number b found
  simp only [consistent, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq, Option.any_eq_true,
    beq_iff_eq] at all
  obtain ⟨⟨⟨⟨⟨positive, earlier⟩, fits⟩, kept⟩, total⟩, undone⟩ := all
  exact ⟨positive, earlier, fits, kept, fun flagged => by simpa [flagged] using total, undone⟩

theorem block_fits (found : lookup blocks number = some b) : formFits b.span b.formOf = true :=
  (consistent_at found).fits

theorem parts_earlier (found : lookup blocks number = some b) (member : part ∈ inside b.formOf) :
    rank part < number ∧ ∃ wires, fitsIn wires part = true := by
  refine ⟨(consistent_at found).earlier part member, ?_⟩
  have fits := block_fits found
  generalize b.formOf = s at fits member
  cases s <;> simp only [formFits, Bool.and_eq_true, List.all_eq_true, inside] at fits member <;>
    grind

/-- The rule for codes. A block that is not described has no runs. -/
@[elab_as_elim]
theorem parts_ind {P : Code → Prop} (term : ∀ f, P (.term f))
    (absent : ∀ number, lookup blocks number = none → P (.block number))
    (block : ∀ number b, lookup blocks number = some b → (∀ part ∈ inside b.formOf, P part) →
      P (.block number)) (c : Code) : P c := by
  induction own : rank c using Nat.strongRecOn generalizing c with | _ n ih
  obtain f | number := c
  · exact term f
  · cases found : lookup blocks number with
    | none => exact absent _ found
    | some b =>
      exact block _ b found fun part member => ih _ (own ▸ (parts_earlier found member).1) part rfl

theorem act_by_right {runTerm : Ref → List ℤ → List ℤ} {fuel : ℕ}
    (right : ∀ f n X, lookup terms.nodes f = some n → runTerm f X = ‹term f› X)
    (enough : rank c ≤ fuel) (fitting : fitsIn wires c = true) : actBy runTerm fuel c = act c := by
  funext X
  induction c using parts_ind generalizing runTerm fuel wires X with
  | term f =>
    obtain ⟨_, counted, _⟩ := fits_iff.1 fitting
    obtain ⟨n, found, _⟩ := Option.map_eq_some_iff.1 counted
    rw [actBy, right f n X found, act_term]
  | absent number absent => simp [fitsIn, wireCount, absent] at fitting
  | block number b found ih =>
    obtain ⟨own, rfl⟩ := Nat.exists_eq_add_one.2 (consistent_at found).positive
    obtain _ | fuel := fuel
    · contradiction
    simp only [act, rank, actBy, found] at enough ⊢
    refine congrFun (act_form_ext fun part member => funext fun Y => ?_) X
    obtain ⟨earlier, w, fitting⟩ := parts_earlier found member
    rw [ih part member right (by omega) fitting,
      ih part member (fun _ _ _ _ => rfl) (by omega) fitting]

theorem act_block (found : lookup blocks number = some b) :
    act (.block number) = actForm act b.formOf := by
  obtain ⟨own, rfl⟩ := Nat.exists_eq_add_one.2 (consistent_at found).positive
  funext X
  simp only [act, rank, actBy, found]
  refine congrFun (act_form_ext fun part member => ?_) X
  obtain ⟨earlier, w, fitting⟩ := parts_earlier found member
  exact act_by_right (fun _ _ _ _ => rfl) (by omega) fitting

theorem form_at_right (known : formAt c = some s) :
    act c = actForm act s ∧ ∃ w, wireCount c = some w ∧ formFits w s = true := by
  obtain _ | number := c
  · contradiction
  obtain ⟨b, found, rfl⟩ := Option.map_eq_some_iff.1 known
  exact ⟨act_block found, b.span, congrArg (Option.map Block.span) found, block_fits found⟩

theorem shape_at_right {s : Shape} (known : shapeAt c = some s) (X : List ℤ) :
    act c X = some (‹build term s› X) := by
  obtain f | _ := c
  · obtain ⟨n, found, rfl⟩ := Option.map_eq_some_iff.1 known
    rw [act_term, (node_at found).2.1.ev]
  · contradiction

theorem has_shape_right {s : Shape} (shaped : hasShape c s = true) (X : List ℤ) :
    act c X = some (‹build term s› X) :=
  shape_at_right (by simpa [hasShape, Option.any_eq_true] using shaped) X

/-! ## Lengths and inverses -/

theorem act_keeps (c : Code) : keepsLength (act c) := by
  induction c using parts_ind with
  | term f => exact ev_keeps _
  | absent number absent => simp [keepsLength, act_absent absent]
  | block number b found ih =>
    have fits := block_fits found
    rw [act_block found]
    generalize b.formOf = s at fits ih
    intro X Y ran
    cases s with
    | adding => cases X <;> cases ran; rfl
    | series => exact in_turn_keeps ih X Y ran
    | placed => exact through_keeps _ _ X Y ran
    | «local» =>
      have long := ih _ (.head _) _ _ (local_iff.1 ran)
      simp only [formFits, Bool.and_eq_true, beq_iff_eq] at fits
      simpa [fits.1.1.1] using long
    | «repeat» =>
      obtain ⟨x, U, V, rfl, rfl, rest⟩ := steered_iff.1 ran
      exact congrArg (· + 1) (repeated_keeps x (ih _ (.head _)) U V rest)
    | select =>
      obtain ⟨x, U, V, rfl, rfl, rest⟩ := steered_iff.1 ran
      exact congrArg (· + 1) (ih _ (by_sign_mem x ..) U V rest)

theorem size_after (ran : act c X = some Y) : Y.length = X.length := act_keeps c X Y ran

private theorem invert_form_undoes (fits : formFits wires s = true)
    (inner : ∀ part ∈ inside s, undoes (act (inverse part)) (act part))
    (ran : actForm act s X = some Y) : actForm act (invertForm s) Y = some X := by
  cases s with
  | adding subtract e =>
    obtain _ | ⟨x, X⟩ := X <;> cases ran
    simp only [invertForm, actForm]
    cases subtract <;> simp [amount_ignores fits x (x + _), amount_ignores fits x (x - _)]
  | series parts =>
    simp only [invertForm, actForm, inside] at ran inner ⊢
    clear fits
    induction parts generalizing X with
    | nil => exact ran.symm
    | cons part parts ih =>
      obtain ⟨W, first, later⟩ := Option.bind_eq_some_iff.1 ran
      rw [List.forall_mem_cons] at inner
      rw [List.reverse_cons, List.map_append, in_turn_app, ih inner.2 later]
      simpa using (inner.1 _ _ first).1
  | placed => exact (through_undoes _ (inner _ (.head _)) (act_keeps _) X Y ran).1
  | «local» => exact local_iff.2 (inner _ (.head _) _ _ (local_iff.1 ran)).1
  | «repeat» =>
    obtain ⟨x, U, V, rfl, rfl, rest⟩ := steered_iff.1 ran
    simp [invertForm, mapForm, actForm, steered, repeated_undoes x (inner _ (.head _)) U V rest]
  | select =>
    obtain ⟨x, U, V, rfl, rfl, rest⟩ := steered_iff.1 ran
    simp [invertForm, mapForm, actForm, steered, by_sign_map inverse,
      inner _ (by_sign_mem x ..) U V rest]

theorem inverse_undoes (c : Code) : undoes (act (inverse c)) (act c) := by
  induction c using parts_ind with refine fun X Y ran => ⟨?_, size_after ran⟩
  | term f => cases ran; simp [inverse, (term_canonical _).ev, term_inverse]
  | absent number absent => simp [act_absent absent] at ran
  | block number b found ih =>
    obtain ⟨back, other, _, inverted⟩ := (consistent_at found).undone
    simp only [inverse, found, act_block other, inverted]
    exact invert_form_undoes (block_fits found) ih (act_block found ▸ ran)

theorem act_inverse : act (inverse c) Y = some X ↔ act c X = some Y := by
  refine ⟨fun ran => ?_, fun ran => (inverse_undoes c X Y ran).1⟩
  rw [← (inverse_undoes _ Y X ran).1]
  obtain f | number := c
  · simp [inverse, (term_canonical _).ev, (term_canonical _).inv.ev, term_inverse]
  · cases found : lookup blocks number with
    | none => simp only [inverse, found]
    | some b =>
      obtain ⟨back, other, same, _⟩ := (consistent_at found).undone
      simp only [inverse, found, other, same]

end RPP.Checker
