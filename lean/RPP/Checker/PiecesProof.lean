import RPP.Checker.Lowering
import RPP.Checker.CodeProof

/-!
# What a piece does, once it is known as a series, a local, a loop or a choice
-/

namespace RPP.Checker

open Exec

variable {s t vs ws : List ℤ} {xs zs : List ℕ} {m n x : ℕ} {p q : Piece} {e : Expr}
  {enter exit : Exprs} {kept kept' : List ℤ → Bool} {result : Option (List ℤ)}

theorem promising_ext (same : ∀ t, result = some t → kept t = kept' t) :
    promising kept result = promising kept' result := by
  cases result <;> simp [Option.filter, same]

theorem promising_always (always : ∀ t, result = some t → kept t = true) :
    promising kept result = result := by
  cases result <;> simp [Option.filter, always]

theorem promising_both :
    promising (fun t => kept t && kept' t) result = promising kept (promising kept' result) := by
  ext; simp [and_comm (a := kept _ = true)]

/-- On states with further variables at their ends, of which `zs` has all, and otherwise `xs`. -/
theorem through_longer {f : Action} (keeps : keepsLength f)
    (apart : separate (s ++ vs).length zs = true) (many : ws.length = vs.length)
    (members : ∀ y, y ∈ zs ↔ y ∈ xs ∨ y ∈ List.range' s.length vs.length) :
    through zs f (s ++ vs) = some (t ++ ws) ↔ t.length = s.length ∧
      f (zs.map (get (s ++ vs))) = some (zs.map (get (t ++ ws))) ∧ ∀ y ∉ xs, get t y = get s y := by
  rw [through_iff keeps, and_iff_right apart]
  simp only [List.length_append, many, Nat.add_right_cancel_iff, members, List.mem_range'_1]
  refine and_congr_right fun long => and_congr_right fun _ => forall_congr' fun y => ?_
  by_cases within : y < s.length
  · rw [get_front within, get_front (long ▸ within), or_iff_left (by omega)]
  · refine iff_of_true (fun absent => ?_) fun _ => ?_ <;>
      rw [get_beyond (by grind), get_beyond (by grind)]

section Renaming

variable [Bodies]

theorem renamed_right (xs : List ℕ) (env : ℕ → ℤ) :
    (∀ e, value env (renamed xs e) = value (fun i => env (wireOf xs i)) e) ∧
    (∀ es, values env (allRenamed xs es) = values (fun i => env (wireOf xs i)) es) ∧
    ∀ test, passes env (testRenamed xs test) = passes (fun i => env (wireOf xs i)) test := by
  apply expr_mutual_ind <;> simp +contextual [renamed, allRenamed, testRenamed, value, values]

theorem values_renamed {es : Exprs} (within : ∀ i ∈ exprsReads es, i < n) (wide : n ≤ xs.length)
    (s : List ℤ) : values (get s) (allRenamed xs es) = values (get (xs.map (get s))) es :=
  ((renamed_right ..).2.1 es).trans <| values_agree fun i read =>
    (get_gets (Nat.lt_of_lt_of_le (within i read) wide)).symm

@[simp] theorem values_noughts (env : ℕ → ℤ) (n : ℕ) : values env (noughts n) = zeros n := by
  simp [noughts, value]

end Renaming

variable [Program] [Meanings]

/-- What a piece does to all the variables. -/
def on (p : Piece) : Action := through p.2 (act p.1)

theorem on_keeps (p : Piece) : keepsLength (on p) := through_keeps _ _

theorem on_framed (apart : separate n p.2 = true) : framed n (on p) := through_framed apart

variable [Consistent]

theorem on_undone : on (undone p) t = some s ↔ on p s = some t := by
  simp only [on, through_iff (act_keeps _), undone, act_inverse]
  constructor <;> exact fun ⟨apart, long, ran, rest⟩ =>
    ⟨long ▸ apart, long.symm, ran, fun y absent => (rest y absent).symm⟩

theorem on_stays (kept : keepsPlaced p.1 p.2 x = true) : stays (on p) x :=
  stays_through keeps_right kept

theorem bare_right {c : Code} (found : bare n xs c = some p) :
    separate n xs = true ∧ separate n p.2 = true ∧
      ∀ s, n ≤ s.length → through xs (act c) s = on p s := by
  simp only [bare, Option.bind_eq_some_iff, Option.ite_none_right_eq_some, Option.some_inj] at found
  obtain ⟨w, counted, both, is⟩ := found
  simp only [is, proper, Bool.and_eq_true] at both
  obtain ⟨⟨outer, wide⟩, inner, fitting⟩ := both
  refine ⟨outer, inner, fun s long => ?_⟩
  have outer := separate_wider outer long
  have inner := separate_wider inner long
  split at is <;> subst is
  · obtain ⟨means, w, counted, fits⟩ := form_at_right ‹_›
    rw [means]
    exact through_through (act_keeps _) outer
      (separate_wider (Bool.and_eq_true_iff.1 fits).1 (by simpa [fitsIn, counted] using wide)) inner
  · simpa [on] using
      through_front (ys := xs.drop w) (by simpa) inner (act_keeps c) (act_framed fitting)

theorem opened_right {form : Form} (found : opened n p = some form) :
    separate n p.2 = true ∧ act p.1 = actForm act form ∧
      ∃ w ≤ p.2.length, formFits w form = true := by
  simp only [opened, proper, Option.ite_none_right_eq_some, Bool.and_eq_true] at found
  obtain ⟨means, w, counted, fits⟩ := form_at_right found.2
  exact ⟨found.1.1, means, w, by simpa [fitsIn, counted] using found.1.2, fits⟩

private theorem all_bare_right {parts : List Code} {ps : List Piece}
    (found : allBare s.length xs parts = some ps) :
    inTurn (fun part => through xs (act part)) parts s = inTurn on ps s := by
  induction parts generalizing ps s with
  | nil => cases found; rfl
  | cons c parts ih =>
    simp only [allBare, Option.bind_eq_some_iff, Option.map_eq_some_iff] at found
    obtain ⟨q, first, ps, later, rfl⟩ := found
    rw [inTurn, (bare_right first).2.2 s (Nat.le_refl _)]
    exact Option.bind_congr fun t ran => ih (on_keeps _ _ _ ran ▸ later)

theorem as_series_right {ps : List Piece} (found : asSeries s.length p = some ps) :
    on p s = inTurn on ps s := by
  unfold asSeries at found
  split at found <;> try contradiction
  obtain ⟨apart, means, _⟩ := opened_right ‹_›
  rw [on, means, actForm, through_in_turn act_keeps _ apart, all_bare_right found]

theorem as_local_right (found : asLocal s.length enter exit p = some q) :
    on p s = some t ↔ on q (s ++ values (get s) enter) = some (t ++ values (get t) exit) := by
  unfold asLocal at found
  split at found <;> try contradiction
  next enter' body exit' inside =>
  obtain ⟨apart, means, w, wide, fits⟩ := opened_right inside
  simp only [formFits, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq, beq_iff_eq,
    Option.ite_none_right_eq_some] at fits found
  obtain ⟨⟨⟨paired, _⟩, entering⟩, leaving⟩ := fits
  obtain ⟨⟨rfl, rfl⟩, found⟩ := found
  obtain ⟨all, _, same⟩ := bare_right found
  have gets (u : List ℤ) (long : u.length = s.length) (vs : List ℤ)
      (many : vs.length = count enter') :
      (List.range' s.length (count enter') ++ p.2).map (get (u ++ vs)) = vs ++ p.2.map (get u) := by
    rw [List.map_append, gets_front (xs := p.2) (long ▸ apart), ← long, ← many, gets_back]
  rw [values_renamed entering wide, values_renamed leaving wide, ← same _ (by simp), on,
    through_iff (act_keeps _), and_iff_right apart, means, local_iff,
    through_longer (xs := p.2) (act_keeps _) (by simpa) (by simp [paired]) (by simp [or_comm])]
  refine and_congr_right fun long => ?_
  rw [gets s rfl _ (by simp), gets t long _ (by simp [paired])]

/-- The body of a `local` is on variables of its own. -/
theorem as_local_apart (found : asLocal n enter exit p = some q) :
    separate (n + count enter) q.2 = true := by
  unfold asLocal at found
  split at found <;> try contradiction
  simp only [Bool.and_eq_true, beq_iff_eq, Option.ite_none_right_eq_some] at found
  rw [← found.1.1, ← count_values fun _ => 0, (renamed_right ..).2.1, count_values]
  exact (bare_right found.2).2.1

/-- A `local` whose body leaves its own variables alone only compares `exit` with `enter`. -/
theorem as_local_alone (found : asLocal s.length enter exit p = some q)
    (paired : count exit = count enter)
    (alone : on q (s ++ values (get s) enter) = result.map (· ++ values (get s) enter))
    (means : ∀ t, kept t = true ↔ values (get t) exit = values (get s) enter) :
    on p s = promising kept result := by
  refine Option.ext fun t => ?_
  rw [as_local_right found, alone, promising_iff, means, Option.map_eq_some_iff]
  refine ⟨fun ⟨u, ran, same⟩ => ?_, fun ⟨ran, same⟩ => ⟨t, ran, by rw [same]⟩⟩
  obtain ⟨rfl, ends⟩ := List.append_inj' same (by simp [paired])
  exact ⟨ran, ends.symm⟩

theorem as_repeat_right (found : asRepeat m s.length x p = some q) (long : m ≤ s.length) :
    separate m q.2 = true ∧ on p s = repeated (get s x) (on q) s ∧
      ∀ t, on p s = some t → get t x = get s x := by
  unfold asRepeat at found
  split at found <;> try contradiction
  next body first xs inside wires =>
  obtain ⟨apart, means, _⟩ := opened_right inside
  simp only [beq_iff_eq, Option.ite_none_right_eq_some] at found
  obtain ⟨rfl, found⟩ := found
  obtain ⟨_, inner, same⟩ := bare_right found
  have keeps := repeated_keeps (get s first) (act_keeps body)
  rw [wires] at apart
  rw [on, means, wires, actForm, through_steered apart keeps]
  obtain ⟨_, fresh, apart⟩ := separate_cons.1 apart
  refine ⟨inner, ?_, fun t ran => ((through_iff keeps).1 ran).2.2.2 _ fresh⟩
  rw [through_repeated (act_keeps _) apart]
  exact repeated_ext (on_keeps q) fun W wide => same W (wide ▸ long)

/-- A loop promises that its count stays. -/
abbrev counting (e : Expr) (s : List ℤ) : Option (List ℤ) → Option (List ℤ) :=
  promising fun t => value (get t) e == value (get s) e

theorem as_loop_right (found : asLoop s.length e p = some q) :
    on p s = counting e s (repeated (value (get s) e) (on q) s) := by
  unfold asLoop at found
  split at found <;> try contradiction
  · next e _ _ rounds inside =>
    obtain ⟨apart, same, _⟩ :=
      as_repeat_right (s := s ++ [value (get s) e]) (by simpa using found) (Nat.le_of_lt (by simp))
    refine as_local_alone inside rfl ?_ (by simp)
    simpa [same, get_back] using
      repeated_framed _ (on_keeps q) (on_framed apart) s _ (Nat.le_refl _)
  · obtain ⟨_, same, kept⟩ := as_repeat_right found (Nat.le_refl _)
    rw [value, ← same]
    exact (promising_always fun t ran => beq_iff_eq.2 (kept t ran)).symm

theorem as_signed_loop_right (found : asSignedLoop s.length e p = some q) :
    on p s = counting e s
      (if value (get s) e < 0 then repeated (-value (get s) e) (on (undone q)) s
       else repeated (value (get s) e) (on q) s) := by
  unfold asSignedLoop at found
  split at found <;> try contradiction
  next forth back parts =>
  obtain ⟨first, second⟩ : asLoop s.length e forth = some q ∧
      asLoop s.length (.neg e) back = some (undone q) := by simpa [Option.any_eq_true] using found
  rw [as_series_right parts, inTurn, in_turn_one]
  split
  · rw [as_loop_right first, repeated_none (by omega)]
    simp only [Option.filter_some, BEq.rfl, if_true, Option.bind_some, as_loop_right second, value]
    exact promising_ext fun t _ => by rw [Bool.eq_iff_iff]; simp [value]
  · rw [← as_loop_right first]
    refine (Option.bind_congr fun t ran => ?_).trans (Option.bind_fun_some _)
    have same := (promising_iff.1 ((as_loop_right first).symm.trans ran)).2
    rw [beq_iff_eq] at same
    rw [as_loop_right (on_keeps _ _ _ ran ▸ second), repeated_none (by rw [value]; omega)]
    simp

theorem as_choice_right {entry exit : Condition} {arms : Piece × Piece}
    (found : asChoice s.length entry exit p = some arms) :
    on p s = promising (fun t => passes (get t) exit == passes (get s) entry)
      (if passes (get s) entry then on arms.1 s else on arms.2 s) := by
  obtain ⟨choice, flagged, inner⟩ := Option.bind_eq_some_iff.1 found
  refine as_local_alone flagged rfl ?_ fun t => ?_ <;>
    simp only [flagOf, listed, values, value, decided_holds]
  · split at inner <;> try contradiction
    next inside wires =>
    obtain ⟨apart, means, _⟩ := opened_right inside
    simp only [beq_iff_eq, Option.ite_none_right_eq_some, Option.bind_eq_some_iff,
      Option.map_eq_some_iff] at inner
    obtain ⟨rfl, yes, is_yes, no, is_no, rfl⟩ := inner
    obtain ⟨_, yes_apart, is_yes⟩ := bare_right is_yes
    obtain ⟨_, no_apart, is_no⟩ := bare_right is_no
    rw [on, means, wires, actForm, through_steered (by simpa [wires] using apart) (act_keeps _)]
    split <;> simp [get_back, bySign, is_yes, is_no, on_framed yes_apart s, on_framed no_apart s]
  · cases passes (get t) exit <;> cases passes (get s) entry <;> decide

theorem unwatched_right (found : unwatched s.length xs p = some q) :
    on p s = promising (unchanged xs s) (on q s) := by
  unfold unwatched at found
  split at found
  · next all =>
    cases found
    exact .symm <| promising_always fun t ran => unchanged_iff.2 fun x member =>
      (on_stays (List.all_eq_true.1 all x member) s t ran).symm
  split at found <;> try contradiction
  simp only [Option.filter_eq_some_iff, Bool.and_eq_true, List.all_eq_true, Bool.or_eq_true,
    List.contains_iff_mem] at found
  generalize List.map (wireOf p.2) _ = watched at found
  obtain ⟨found, ⟨apart, among⟩, each⟩ := found
  rw [as_local_alone (kept := unchanged watched s) found rfl (on_framed apart s _ (Nat.le_refl _))
    fun t => by simp [unchanged_iff, value, eq_comm (a := get t _)]]
  refine promising_ext fun t ran => ?_
  rw [Bool.eq_iff_iff, unchanged_iff, unchanged_iff]
  exact ⟨fun same x member => (each x member).elim (same x) (on_stays · s t ran |>.symm),
    fun same x member => same x (among x member)⟩

end RPP.Checker
