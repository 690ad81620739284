import RPP.Rewiring
import RPP.Procedures.Reversal
import RPP.Checker.Actions

/-!
# How the ways to put actions together commute
-/

namespace RPP.Checker

export Exec (Action get putAll zeros promising repeated separate through lending unchanged
  keepsLength undoes)

open Exec

variable {α : Type} {X Y : List ℤ} {xs ys places : List ℕ} {i m n x width wire : ℕ} {k : ℤ}
  {f g : Action}

/-! ## Series and loops -/

theorem in_turn_app (f : α → Action) (first second : List α) (X : List ℤ) :
    inTurn f (first ++ second) X = (inTurn f first X).bind (inTurn f second) := by
  induction first generalizing X with
  | nil => rfl
  | cons _ _ ih => simp only [List.cons_append, inTurn, funext ih, Option.bind_assoc]

@[simp] theorem in_turn_one (f : α → Action) (part : α) : inTurn f [part] = f part :=
  funext fun _ => Option.bind_fun_some _

theorem in_turn_ext {f g : α → Action} {parts : List α} (same : ∀ part ∈ parts, f part = g part) :
    inTurn f parts = inTurn g parts := by
  induction parts with
  | nil => rfl
  | cons _ _ ih =>
    rw [List.forall_mem_cons] at same
    exact funext fun X => by rw [inTurn, inTurn, same.1, ih same.2]

/-- What holds of doing nothing and of each part, and passes to a series of two, holds of all. -/
theorem in_turn_ind (P : Action → Prop) {f : α → Action} {parts : List α} (none : P some)
    (both : ∀ f g : Action, P f → P g → P fun X => (f X).bind g)
    (each : ∀ part ∈ parts, P (f part)) : P (inTurn f parts) := by
  induction parts with
  | nil => exact none
  | cons _ _ ih =>
    rw [List.forall_mem_cons] at each
    exact both _ _ each.1 (ih each.2)

theorem in_turn_keeps {f : α → Action} {parts : List α}
    (each : ∀ part ∈ parts, keepsLength (f part)) : keepsLength (inTurn f parts) := by
  refine in_turn_ind _ (by rintro _ _ ⟨⟩; rfl) (fun f g first second X Y ran => ?_) each
  obtain ⟨W, before, after⟩ := Option.bind_eq_some_iff.1 ran
  exact (second _ _ after).trans (first _ _ before)

theorem repeated_ext (keeps : keepsLength g) (same : ∀ W, W.length = X.length → f W = g W) :
    repeated k f X = repeated k g X := by
  induction k using rounds_ind with
  | none k idle => rw [repeated_none idle, repeated_none idle]
  | next k natural ih =>
    rw [repeated_last natural, repeated_last natural, ih]
    exact Option.bind_congr fun W ran => same W (repeated_keeps k keeps _ _ ran)

theorem repeated_framed (k : ℤ) (keeps : keepsLength f) (frame : framed width f) :
    framed width (repeated k f) := fun X tail wide => by
  induction k using rounds_ind with
  | none k idle => simp [repeated_none idle]
  | next k natural ih =>
    rw [repeated_last natural, repeated_last natural, ih]
    cases ran : repeated k f X
    · rfl
    · exact frame _ _ (repeated_keeps k keeps _ _ ran ▸ wide)

theorem steered_iff {f : ℤ → Action} :
    steered f X = some Y ↔ ∃ x U V, X = x :: U ∧ Y = x :: V ∧ f x U = some V := by
  cases X <;> simp [steered] <;> grind

theorem steered_framed {f : ℤ → Action} (positive : 0 < width)
    (frame : ∀ x, framed (width - 1) (f x)) : framed width (steered f)
  | [], _, wide => absurd wide (Nat.not_le.2 positive)
  | x :: X, tail, wide => by
    simp [steered, frame x X tail (Nat.sub_le_of_le_add wide), Function.comp_def]

theorem steered_succeeds {f : ℤ → Action} (positive : 0 < width)
    (inner : ∀ x, succeeds (width - 1) (f x)) : succeeds width (steered f)
  | [], wide => absurd wide (Nat.not_le.2 positive)
  | x :: X, wide =>
    have ⟨Y, ran⟩ := inner x X (Nat.sub_le_of_le_add wide)
    ⟨x :: Y, by simp [steered, ran]⟩

theorem stays_steered {f : ℤ → Action} (inner : wire ≠ 0 → ∀ x, stays (f x) (wire - 1)) :
    stays (steered f) wire := fun X Y whole => by
  obtain ⟨x, U, V, rfl, rfl, ran⟩ := steered_iff.1 whole
  cases wire
  · rfl
  · exact inner nofun x U V ran

theorem by_sign_mem (x : ℤ) (f g h : α) : bySign x f g h ∈ [f, g, h] := by
  unfold bySign; grind

theorem by_sign_map {β : Type} (change : α → β) (x : ℤ) (f g h : α) :
    bySign x (change f) (change g) (change h) = change (bySign x f g h) := by
  simp only [bySign, apply_ite change]

/-! ## Wires by number -/

theorem separate_wider (apart : separate m xs = true) (wider : m ≤ n) : separate n xs = true :=
  have ⟨different, below⟩ := separate_iff.1 apart
  separate_iff.2 ⟨different, fun x member => Nat.lt_of_lt_of_le (below x member) wider⟩

theorem separate_below (apart : separate n xs = true) (member : x ∈ xs) : x < n :=
  (separate_iff.1 apart).2 x member

theorem gets_front (apart : separate X.length xs = true) :
    xs.map (get (X ++ Y)) = xs.map (get X) :=
  List.map_congr_left fun _ member => get_front (separate_below apart member)

theorem gets_back (X Y : List ℤ) : (List.range' X.length Y.length).map (get (X ++ Y)) = Y :=
  List.ext_getElem (by simp) fun i _ within => by simp [get_back, get_within within]

theorem wire_of_within (below : i < xs.length) : wireOf xs i = xs[i] := by simp [wireOf, below]

theorem get_gets (below : i < xs.length) : get (xs.map (get X)) i = get X (wireOf xs i) := by
  rw [get_within (by simpa), List.getElem_map, wire_of_within below]

/-! ## Acting on some of the wires -/

theorem through_ext (same : f (xs.map (get X)) = g (xs.map (get X))) :
    through xs f X = through xs g X := by
  simp only [through, same]

theorem through_eq (apart : separate X.length xs = true) :
    through xs f X = (f (xs.map (get X))).map (putAll X xs) := if_pos apart

private theorem put_all_front (below : ∀ x ∈ xs, x < X.length) (vs : List ℤ) :
    putAll (X ++ Y) xs vs = putAll X xs vs ++ Y := by
  induction xs generalizing vs <;> cases vs <;> simp_all [putAll]

theorem through_framed (apart : separate width xs = true) : framed width (through xs f) := by
  intro X tail wide
  have apart := separate_wider apart wide
  rw [through_eq apart, through_eq (separate_wider apart (by simp)), gets_front apart,
    Option.map_map]
  refine congrArg (Option.map · _) (funext fun vs => ?_)
  exact put_all_front (separate_iff.1 apart).2 vs

theorem through_nothing (apart : separate X.length xs = true) : through xs some X = some X := by
  rw [through_eq apart, Option.map_some, put_all_gets apart rfl fun _ _ => rfl]

theorem through_bind (f_keeps : keepsLength f) (g_keeps : keepsLength g) :
    through xs (fun W => (f W).bind g) X = (through xs f X).bind (through xs g) := by
  cases first : through xs f X with
  | none => simp_all +contextual [through]
  | some U =>
    obtain ⟨apart, long, ran, rest⟩ := (through_iff f_keeps).1 first
    rw [through_ext (g := fun _ => g (xs.map (get U))) (by rw [ran]; rfl), Option.bind_some,
      through_eq apart, through_eq (long ▸ apart)]
    refine Option.map_congr fun vs ran => ?_
    obtain ⟨listed, others⟩ :=
      get_put_all (s := U) (long ▸ apart) (by simpa using g_keeps _ _ ran)
    have := put_all_gets (t := putAll U xs vs) apart (by simp [long])
      fun y absent => (others y absent).trans (rest y absent)
    rwa [listed] at this

theorem through_in_turn {f : α → Action} (keeps : ∀ part, keepsLength (f part)) (parts : List α)
    (apart : separate X.length xs = true) :
    through xs (inTurn f parts) X = inTurn (fun part => through xs (f part)) parts X := by
  induction parts generalizing X with
  | nil => exact through_nothing apart
  | cons part parts ih =>
    refine (through_bind (keeps part) (in_turn_keeps fun part _ => keeps part)).trans ?_
    exact Option.bind_congr fun Y ran => ih (through_keeps _ _ _ _ ran ▸ apart)

theorem through_repeated (keeps : keepsLength f) (apart : separate X.length xs = true) :
    through xs (repeated k f) X = repeated k (through xs f) X := by
  induction k using rounds_ind with
  | none k idle => rw [through_ext (repeated_none idle), repeated_none idle, through_nothing apart]
  | next k natural ih =>
    rw [repeated_last natural, ← ih, ← through_bind (repeated_keeps k keeps) keeps]
    exact through_ext (repeated_last natural)

theorem through_steered {f : ℤ → Action} (all : separate X.length (x :: xs) = true)
    (keeps : keepsLength (f (get X x))) :
    through (x :: xs) (steered f) X = through xs (f (get X x)) X := by
  obtain ⟨_, fresh, apart⟩ := separate_cons.1 all
  rw [through_eq all, through_eq apart, List.map_cons, steered, Option.map_map]
  refine Option.map_congr fun vs ran => ?_
  rw [Function.comp, putAll, ← (get_put_all apart (by simpa using keeps _ _ ran)).2 x fresh,
    put_get]

@[simp] theorem put_all_own : putAll X xs (xs.map (get X)) = X := by
  induction xs <;> simp [putAll, *]

private theorem put_all_more {vs : List ℤ} (long : vs.length = xs.length) :
    putAll X (xs ++ ys) (vs ++ ys.map (get X)) = putAll X xs vs := by
  induction xs generalizing vs <;> cases vs <;> simp_all [putAll]

theorem through_front (all : separate X.length (xs ++ ys) = true)
    (apart : separate X.length xs = true) (keeps : keepsLength f) (frame : framed xs.length f) :
    through (xs ++ ys) f X = through xs f X := by
  rw [through_eq all, through_eq apart, List.map_append, frame _ _ (by simp), Option.map_map]
  refine Option.map_congr fun vs ran => ?_
  exact put_all_more (by simpa using keeps _ _ ran)

theorem through_through (keeps : keepsLength f) (outer : separate X.length xs = true)
    (inner : separate xs.length places = true)
    (both : separate X.length (places.map (wireOf xs)) = true) :
    through xs (through places f) X = through (places.map (wireOf xs)) f X := by
  have picked (W : List ℤ) :
      places.map (get (xs.map (get W))) = (places.map (wireOf xs)).map (get W) := by
    rw [List.map_map]
    exact List.map_congr_left fun i member => get_gets (separate_below inner member)
  refine Option.ext fun Y => ?_
  simp only [through_iff (through_keeps _ _), through_iff keeps, picked, List.length_map, outer,
    inner, both, true_and, and_assoc]
  refine and_congr_right fun _ => and_congr_right fun _ =>
    ⟨fun ⟨within, beyond⟩ y unplaced => ?_, fun rest => ⟨fun i unplaced => ?_, fun y absent => ?_⟩⟩
  · by_cases member : y ∈ xs
    · obtain ⟨i, below, rfl⟩ := List.getElem_of_mem member
      rw [← wire_of_within below] at unplaced ⊢
      rw [← get_gets below, ← get_gets below, within i (mt List.mem_map_of_mem unplaced)]
    · exact beyond y member
  · by_cases below : i < xs.length
    · rw [get_gets below, get_gets below]
      refine rest _ fun placed => ?_
      obtain ⟨j, member, same⟩ := List.mem_map.1 placed
      rw [wire_of_within below, wire_of_within (separate_below inner member)] at same
      exact unplaced ((List.getElem_inj (separate_iff.1 outer).1).1 same ▸ member)
    · rw [get_beyond (by simpa using below), get_beyond (by simpa using below)]
  · refine rest _ fun placed => ?_
    obtain ⟨j, member, rfl⟩ := List.mem_map.1 placed
    exact absent (wire_of_within (separate_below inner member) ▸ List.getElem_mem _)

/-- A rewiring, an action and the inverse rewiring. -/
theorem through_rewire (apart : separate X.length places = true) (keeps : keepsLength f)
    (frame : framed places.length f) :
    through places f X = (f (‹rewire places› X)).map ‹(rewire places)⁻¹› := by
  have moved (W : List ℤ) (long : W.length = X.length) :
      ‹rewire places› W = places.map (get W) ++ (others places X.length).map (get W) := by
    obtain ⟨different, below⟩ := separate_iff.1 apart
    rw [ev_rewire different (long ▸ below), long, List.map_append]; rfl
  rw [moved X rfl, frame _ _ (by simp), through_eq apart, Option.map_map]
  refine Option.map_congr fun vs ran => (ev_inv_iff.2 ?_).symm
  obtain ⟨listed, unlisted⟩ := get_put_all apart (by simpa using keeps _ _ ran)
  rw [moved _ put_all_length, listed,
    List.map_congr_left fun i member => unlisted i (mem_others.1 member).2]

theorem through_all (keeps : keepsLength f) : through (.range' 0 X.length) f X = f X := by
  have all (W : List ℤ) : (List.range' 0 W.length).map (get W) = W := gets_back [] W
  have apart : separate X.length (.range' 0 X.length) = true :=
    separate_iff.2 ⟨List.nodup_range', by simp⟩
  rw [through_eq apart, all]
  refine (Option.map_congr fun Y ran => ?_).trans Option.map_id'
  have long := keeps _ _ ran
  have := put_all_gets apart long fun y absent => by
    have beyond : X.length ≤ y := by simpa using absent
    rw [get_beyond beyond, get_beyond (long ▸ beyond)]
  rwa [← long, all, long] at this

end RPP.Checker
