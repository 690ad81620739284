import RPP.Checker.ClaimProof
import RPP.Checker.Machine

/-!
# A machine that makes right moves still holds
-/

namespace RPP.Checker

open List

variable {v : Valuation}

/-- Runs a term from the wire `first` on. -/
def atWire (first : ℕ) (f : Term) (X : List ℤ) : List ℤ := X.take first ++ ‹f› (X.drop first)

theorem at_wire_eq (first f X) : atWire first f X = ‹Id first ‖ f› X := rfl

theorem at_wire_co (first f g X) : atWire first (f ;; g) X = atWire first g (atWire first f X) := by
  simp [atWire, take_drop_replaced first X _ _ rfl (ev_length f _)]

theorem at_wire_pa (first f g X) :
    atWire first (f ‖ g) X = atWire (first + f.arity) g (atWire first f X) := by
  induction first generalizing X with
  | zero => simpa [atWire] using ev_pa_in_turn f g X
  | succ first ih =>
    cases X with
    | nil => simp [atWire]
    | cons x X => rw [Nat.add_right_comm]; exact congrArg (x :: ·) (ih X)

theorem at_wire_alike {f g} (same : alike f g) (first X) : atWire first f X = atWire first g X := by
  simp only [atWire, same.ev]

theorem after_series_right {first parts ts later}
    (found : afterSeries first parts ts = some later) :
    ts = inSeries first (parts.map .term) ++ later := by
  fun_induction afterSeries first parts ts <;> simp_all [inSeries]

variable [Program] [Meanings]

/-! ## Tasks -/

@[simp] theorem do_nil : doTasks [] = some := rfl

theorem do_term (f first ts X) :
    doTasks ((.run (.term f), first) :: ts) X = doTasks ts (atWire first (term f) X) := rfl

theorem do_first (j ts X) : doTasks ((j, 0) :: ts) X = (Job.work j X).bind (doTasks ts) := rfl

theorem do_second (j ts x X) :
    doTasks ((j, 1) :: ts) (x :: X) = (Job.work j X).bind fun Y => doTasks ts (x :: Y) := rfl

theorem do_moved (X Y : List ℤ) (ts later) :
    doTasks (moved X.length later ts) (X ++ Y) =
      (doTasks ts Y).bind fun W => doTasks later (X ++ W) := by
  induction ts generalizing Y with
  | nil => rfl
  | cons t ts ih =>
    simp only [moved, doTasks, drop_length_add_append, take_length_add_append, append_assoc, ih,
      Option.bind_assoc]

theorem do_codes (parts) : doTasks (inSeries 0 parts) = inTurn act parts := by
  induction parts with
  | nil => rfl
  | cons c parts ih => exact funext fun X => congrArg (act c X).bind ih

theorem do_in_series (first) (parts : List Ref) (later X) :
    doTasks (inSeries first (parts.map .term) ++ later) X =
      doTasks later (atWire first (chain Co (parts.map term)) X) := by
  induction parts generalizing X with
  | nil => simp [inSeries, atWire, chain]
  | cons f parts ih =>
    rw [map_cons, map_cons, at_wire_alike (chain_co_cons ..), at_wire_co, ← ih]; rfl

/-- The outcome does what the job does, if its condition holds. -/
def Replaces (j : Job) (ps : List Poly) (o : Outcome) (v : Valuation) : Prop :=
  o.provided.truth v = true → doTasks o.todo (evals v o.result) = j.work (evals v ps)

def MoveRight (v : Valuation) (move : Move) : Prop :=
  ∀ {c ps o}, move c ps = some o → Replaces (.run c) ps o v

/-! ## Machines -/

variable {m m' : Machine}

theorem Machine.Holds.nextJob (before : m.Holds v) {j ps after}
    (found : m.nextJob = some (j, ps, after)) :
    (∀ o, Replaces j ps o v → o.provided.truth v = true → (after o).Holds v) ∧
      (j.work (evals v ps) = none → act m.subject (evals v m.initial) = none) := by
  obtain ⟨subject, initial, wires, _ | ⟨⟨job, first⟩, later⟩⟩ := m
  · cases found
  obtain ⟨⟨above, rest⟩, parted, ⟨⟩⟩ := Option.map_eq_some_iff.1 found
  obtain ⟨rfl, rfl⟩ := split_at_right parted
  simp only [Machine.Holds, evals, map_append, doTasks] at before ⊢
  rw [← length_map (Poly.eval v) (as := above)] at before ⊢
  rw [← before, drop_left, take_left]
  exact ⟨fun o right provided => by rw [do_moved, right provided], fun fails => by rw [fails]; rfl⟩

theorem Machine.Holds.play (before : m.Holds v) {move} (right : MoveRight v move)
    (played : m.play move = some m') : m'.Holds v := by
  unfold Machine.play at played
  split at played
  next found =>
    split at played <;> cases played
    next moved => exact (before.nextJob found).1 _ (right moved) rfl
  next => cases played

theorem Machine.Holds.replaced (before : m.Holds v) {zero : Poly} (isZero : zero.eval v = 0)
    (wire) : (m.replaced wire zero).Holds v := by
  refine .trans (congrArg _ ?_) before
  simp only [Machine.replaced, evals, map_set, Poly.eval_sub, isZero, Int.sub_zero,
    ← argument_evals]
  exact Exec.put_get

variable [Faithful]

theorem Machine.Holds.group (before : m.Holds v) {f n} (found : lookup terms.nodes f = some n)
    (joined : m.group n = some m') : m'.Holds v := by
  have ⟨same, shaped, _⟩ := node_at found
  unfold Machine.group at joined
  split at joined
  next view _ =>
    obtain ⟨later, series, rfl⟩ := Option.map_eq_some_iff.1 joined
    refine .trans ?_ before
    rw [after_series_right series, do_in_series, do_term,
      at_wire_alike (same.symm.trans shaped), view]
    rfl
  next => cases joined

end RPP.Checker
