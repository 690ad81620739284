import RPP.Checker.RunsProof

/-!
# What the shape of a code shows is true of its runs

Wires past its span pass through, kept wires stay, and a total code never fails.
-/

namespace RPP.Checker

open Exec

variable {X Y W tail : List ℤ} {c body : Code} {es enter : Exprs} {s : Form} {wire wires : ℕ}

theorem split_front {α : Type} {n : ℕ} {X : List α} (long : n ≤ X.length) :
    ∃ front back, X = front ++ back ∧ front.length = n :=
  ⟨X.take n, X.drop n, (X.take_append_drop n).symm, List.length_take_of_le long⟩

theorem values_front [Bodies] (within : ∀ i ∈ exprsReads es, i < wires) (wide : wires ≤ X.length) :
    values (get (X ++ tail)) es = values (get X) es :=
  values_agree fun i read => get_front (Nat.lt_of_lt_of_le (within i read) wide)

theorem get_local [Bodies] (env : ℕ → ℤ) (es : Exprs) (X : List ℤ) (i : ℕ) :
    get (values env es ++ X) (count es + i) = get X i := by
  simp [get_back]

variable [Program] [Meanings] [Consistent]

/-- What the body of a `local` gives. -/
theorem body_result {env : ℕ → ℤ} (ran : act body (values env enter ++ X) = some W) :
    ∃ new Y, W = new ++ Y ∧ new.length = count enter ∧ Y.length = X.length := by
  have long : W.length = count enter + X.length := by simpa using size_after ran
  obtain ⟨new, Y, rfl, counted⟩ := split_front (n := count enter) (X := W) (by omega)
  exact ⟨new, Y, rfl, counted, by simpa [counted] using long⟩

/-! ## Wires that pass through -/

private theorem form_framed (fits : formFits wires s = true)
    (inner : ∀ part ∈ inside s, ∀ {wires}, fitsIn wires part = true → framed wires (act part)) :
    framed wires (actForm act s) := by
  cases s with
    simp only [formFits, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq, beq_iff_eq] at fits
  | adding subtract e =>
    intro X tail wide
    have same : value (get (X ++ tail)) e = value (get X) e :=
      value_agrees fun i read => get_front (Nat.lt_of_lt_of_le (fits.2 i read).2 wide)
    cases X
    · exact absurd wide (Nat.not_le.2 fits.1)
    · simp only [actForm, same]; rfl
  | series parts =>
    refine (in_turn_ind (fun f => keepsLength f ∧ framed wires f) ⟨?_, fun _ _ _ => rfl⟩ ?_
      fun part member => ⟨act_keeps part, inner part member (fits part member)⟩).2
    · rintro _ _ ⟨⟩; rfl
    · refine fun f g first second => ⟨fun X Y ran => ?_, fun X tail wide => ?_⟩
      · obtain ⟨W, before, after⟩ := Option.bind_eq_some_iff.1 ran
        exact (second.1 _ _ after).trans (first.1 _ _ before)
      · simp only [first.2 X tail wide]
        cases ran : f X
        · rfl
        · exact second.2 _ _ (first.1 _ _ ran ▸ wide)
  | placed => exact through_framed fits.1
  | «local» enter body exit =>
    obtain ⟨⟨⟨paired, fitting⟩, entering⟩, leaving⟩ := fits
    intro X tail wide
    simp only [actForm]
    rw [values_front entering wide, ← List.append_assoc, inner _ (.head _) fitting _ _ (by simpa)]
    cases ran : act body (values (get X) enter ++ X) with
    | none => rfl
    | some W =>
      obtain ⟨new, Y, rfl, counted, long⟩ := body_result ran
      simp [leave_app (counted.trans paired), values_front leaving (long ▸ wide)]
  | «repeat» =>
    exact steered_framed fits.1 fun x => repeated_framed x (act_keeps _) (inner _ (.head _) fits.2)
  | select =>
    exact steered_framed fits.1 fun x => inner _ (by_sign_mem x ..) (fits.2 _ (by_sign_mem x ..))

theorem act_framed (fitting : fitsIn wires c = true) : framed wires (act c) := by
  induction c using parts_ind generalizing wires with intro X tail wide
  | term f =>
    obtain ⟨w, counted, narrow⟩ := fits_iff.1 fitting
    simp [ev_app _ X tail (wire_count_term counted ▸ Nat.le_trans narrow wide)]
  | absent number absent => simp [act_absent absent]
  | block number b found ih =>
    rw [act_block found]
    exact form_framed (block_fits found) ih X tail
      (Nat.le_trans ((fits_block found).1 fitting) wide)

/-! ## Wires that stay -/

theorem stays_beyond (fitting : fitsIn wire c = true) : stays (act c) wire := fun X Y ran => by
  rcases Nat.le_total X.length wire with short | long
  · rw [get_beyond short, get_beyond (size_after ran ▸ short)]
  · obtain ⟨front, back, rfl, rfl⟩ := split_front long
    rw [act_framed fitting front back (Nat.le_refl _)] at ran
    obtain ⟨W, short, rfl⟩ := Option.map_eq_some_iff.1 ran
    simp [get_back, size_after short]

theorem stays_through {places : List ℕ} (inner : ∀ {i}, keeps c i = true → stays (act c) i)
    (all : keepsPlaced c places wire = true) : stays (through places (act c)) wire := by
  intro X Y ran
  obtain ⟨_, _, ran, rest⟩ := (through_iff (act_keeps c)).1 ran
  by_cases member : wire ∈ places
  · obtain ⟨i, below, rfl⟩ := List.getElem_of_mem member
    have kept : keeps c i = true := by
      simpa using List.all_eq_true.1 all (places[i], i) (by simp [List.mem_zipIdx_iff_getElem?])
    simpa only [get_gets below, wire_of_within below] using inner kept _ _ ran
  · exact rest wire member

private theorem form_stays (fits : formFits wires s = true) (kept : formKeeps s wire = true)
    (inner : ∀ part ∈ inside s, ∀ {wire}, keeps part wire = true → stays (act part) wire) :
    stays (actForm act s) wire := by
  cases s with
    simp only [formKeeps, Bool.or_eq_true, List.all_eq_true, decide_eq_true_eq, beq_iff_eq] at kept
  | adding =>
    obtain ⟨wire, rfl⟩ := Nat.exists_eq_add_one.2 kept
    rintro (_ | ⟨x, X⟩) Y ⟨⟩
    rfl
  | series parts =>
    refine in_turn_ind (stays · wire) (by rintro _ _ ⟨⟩; rfl) (fun f g first second X Y ran => ?_)
      fun part member => inner part member (kept part member)
    obtain ⟨W, before, after⟩ := Option.bind_eq_some_iff.1 ran
    exact (second _ _ after).trans (first _ _ before)
  | placed => exact stays_through (inner _ (.head _)) kept
  | «local» enter body exit =>
    intro X Y ran
    simp only [formFits, Bool.and_eq_true, beq_iff_eq] at fits
    have same := inner _ (.head _) kept _ _ (local_iff.1 ran)
    rwa [get_local, fits.1.1.1, get_local] at same
  | «repeat» =>
    refine stays_steered fun nonzero x X Y =>
      repeated_ind (fun _ W => get W (wire - 1) = get X (wire - 1)) rfl fun _ U V _ same ran => ?_
    exact (inner _ (.head _) (kept.resolve_left nonzero) U V ran).trans same
  | select =>
    exact stays_steered fun nonzero x =>
      inner _ (by_sign_mem x ..) (kept.resolve_left nonzero _ (by_sign_mem x ..))

theorem keeps_right (kept : keeps c wire = true) : stays (act c) wire := by
  induction c using parts_ind generalizing wire with
    refine (Bool.or_eq_true_iff.1 kept).elim stays_beyond fun listed => ?_
  | term f => contradiction
  | absent number absent => simp [described, absent] at listed
  | block number b found ih =>
    rw [act_block found]
    exact form_stays (block_fits found)
      ((consistent_at found).kept wire (by simpa [described, found] using listed)) ih

/-! ## Codes that never fail -/

private theorem local_succeeds (ran : act body (values (get X) enter ++ X) = some W)
    (own : ∀ i < count enter, keeps body i = true)
    (read : ∀ i ∈ exprsReads enter, keeps body (count enter + i) = true) :
    ∃ Y, leave enter W = some Y := by
  obtain ⟨new, Y, rfl, counted, long⟩ := body_result ran
  have before : new = values (get X) enter :=
    List.ext_getElem (by simpa) fun i below below' => by
      simpa only [get_front below, get_front below', get_within below, get_within below'] using
        keeps_right (own i (counted ▸ below)) _ _ ran
  subst before
  refine ⟨Y, leave_iff.2 (congrArg (· ++ Y) (values_agree fun i member => ?_))⟩
  simpa only [get_local] using (keeps_right (read i member) _ _ ran).symm

private theorem form_succeeds (fits : formFits wires s = true) (shown : formTotal s = true)
    (inner : ∀ part ∈ inside s, ∀ {wires}, fitsIn wires part = true → succeeds wires (act part)) :
    succeeds wires (actForm act s) := by
  cases s with
    simp only [formFits, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq, beq_iff_eq] at fits
  | adding =>
    rintro (_ | ⟨x, X⟩) wide
    · exact absurd wide (Nat.not_le.2 fits.1)
    · exact ⟨_, rfl⟩
  | series parts =>
    clear shown
    induction parts with intro X wide
    | nil => exact ⟨X, rfl⟩
    | cons part parts ih =>
      obtain ⟨W, ran⟩ := inner part (.head _) (fits part (.head _)) X wide
      simp only [actForm, inTurn, ran]
      exact ih (fun _ member => inner _ (.tail _ member)) (fun _ member => fits _ (.tail _ member))
        W (size_after ran ▸ wide)
  | placed c places =>
    intro X wide
    obtain ⟨Y, ran⟩ := inner c (.head _) fits.2 (places.map (get X)) (by simp)
    simp [actForm, through_eq (separate_wider fits.1 wide), ran]
  | «local» enter body exit =>
    intro X wide
    simp only [formTotal, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at shown
    obtain ⟨_, ⟨rfl, own⟩, read⟩ := shown
    obtain ⟨W, ran⟩ := inner body (.head _) fits.1.1.2 (values (get X) enter ++ X) (by simpa)
    simp only [actForm, ran]
    exact local_succeeds ran (by simpa using own) read
  | «repeat» body =>
    refine steered_succeeds fits.1 fun x X wide => ?_
    induction x using rounds_ind with
    | none k idle => exact ⟨X, repeated_none idle⟩
    | next k natural ih =>
      obtain ⟨W, ran⟩ := ih
      rw [repeated_last natural, ran]
      exact inner body (.head _) fits.2 W (repeated_keeps k (act_keeps _) _ _ ran ▸ wide)
  | select =>
    exact steered_succeeds fits.1 fun x => inner _ (by_sign_mem x ..) (fits.2 _ (by_sign_mem x ..))

theorem total_right (flagged : total c = true) (fitting : fitsIn wires c = true) :
    succeeds wires (act c) := by
  induction c using parts_ind generalizing wires with intro X wide
  | term f => exact ⟨_, rfl⟩
  | absent number absent => simp [fitsIn, wireCount, absent] at fitting
  | block number b found ih =>
    have shown := (consistent_at found).total (by simpa [total, described, found] using flagged)
    have each := List.all_eq_true.1 (Bool.and_eq_true_iff.1 shown).1
    rw [act_block found]
    exact form_succeeds (block_fits found) shown
      (fun part member _ => ih part member (each _ member))
      X (Nat.le_trans ((fits_block found).1 fitting) wide)

end RPP.Checker
