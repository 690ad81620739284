import RPP.Procedures.Exec

/-!
# Reversal

A procedure that runs backwards undoes what it did forwards, and the other way round.
-/

namespace RPP.Exec

variable {s t vs : List ℤ} {xs : List ℕ} {x y count : ℕ} {f g : Action}

/-! ## Variables -/

@[simp] theorem get_nil : get [] x = 0 := rfl

@[simp] theorem get_cons_zero {v : ℤ} : get (v :: s) 0 = v := rfl

@[simp] theorem get_cons_succ {v : ℤ} : get (v :: s) (x + 1) = get s x := rfl

theorem get_within (within : x < s.length) : get s x = s[x] := by simp [get, within]

theorem get_beyond (beyond : s.length ≤ x) : get s x = 0 := by simp [get, beyond]

theorem get_front (within : x < s.length) : get (s ++ t) x = get s x := by
  simp [get, List.getElem?_append_left within]

theorem get_back (beyond : s.length ≤ x) : get (s ++ t) x = get t (x - s.length) := by
  simp [get, List.getElem?_append_right beyond]

theorem get_put {v : ℤ} (within : x < s.length) :
    get (s.set x v) y = if y = x then v else get s y := by
  unfold get; grind

@[simp] theorem put_get : s.set x (get s x) = s := by
  induction s generalizing x <;> cases x <;> simp [*]

theorem get_ext (long : s.length = t.length) (same : ∀ x, get s x = get t x) : s = t :=
  List.ext_getElem long fun x _ _ => by rw [← get_within, ← get_within, same]

@[simp] theorem put_all_length : (putAll s xs vs).length = s.length := by
  fun_induction putAll <;> simp [*]

theorem separate_cons :
    separate count (x :: xs) = true ↔ x < count ∧ x ∉ xs ∧ separate count xs = true := by
  simp [separate, and_assoc]

theorem separate_iff : separate count xs = true ↔ xs.Nodup ∧ ∀ x ∈ xs, x < count := by
  induction xs with
  | nil => simp [separate]
  | cons x xs ih => simp only [separate_cons, ih, List.nodup_cons, List.forall_mem_cons]; grind

theorem get_put_all (apart : separate s.length xs = true) (long : vs.length = xs.length) :
    xs.map (get (putAll s xs vs)) = vs ∧ ∀ y ∉ xs, get (putAll s xs vs) y = get s y := by
  induction xs generalizing vs with
  | nil => simp_all [putAll]
  | cons x xs ih =>
    obtain _ | ⟨v, vs⟩ := vs
    · contradiction
    obtain ⟨within, fresh, apart⟩ := separate_cons.1 apart
    obtain ⟨listed, others⟩ := ih apart (Nat.succ.inj long)
    have put (y) := @get_put (putAll s xs vs) x y v (by simpa)
    refine ⟨?_, by simp +contextual [putAll, put, others]⟩
    rw [putAll, List.map_cons, put, if_pos rfl, List.map_congr_left, listed]
    exact fun y member => (put y).trans (if_neg fun same : y = x => fresh (same ▸ member))

/-- A state is known by its length, the values of some variables, and those of the others. -/
theorem put_all_gets (apart : separate s.length xs = true) (long : t.length = s.length)
    (others : ∀ y ∉ xs, get t y = get s y) : putAll s xs (xs.map (get t)) = t := by
  obtain ⟨listed, rest⟩ := get_put_all (vs := xs.map (get t)) apart (by simp)
  refine get_ext (by simp [long]) fun y => ?_
  by_cases member : y ∈ xs
  · exact List.map_inj_left.1 listed y member
  · rw [rest y member, others y member]

/-! ## What it takes for an action to succeed -/

theorem promising_iff {kept : List ℤ → Bool} {result : Option (List ℤ)} :
    promising kept result = some t ↔ result = some t ∧ kept t = true := Option.filter_eq_some_iff

theorem unchanged_iff : unchanged xs s t = true ↔ ∀ x ∈ xs, get s x = get t x := by
  simp [unchanged]

/-- No run adds or drops a variable. -/
def keepsLength (f : Action) : Prop := ∀ s t, f s = some t → t.length = s.length

theorem through_iff (keeps : keepsLength f) :
    through xs f s = some t ↔ separate s.length xs = true ∧ t.length = s.length ∧
      f (xs.map (get s)) = some (xs.map (get t)) ∧ ∀ y ∉ xs, get t y = get s y := by
  simp only [through, Option.ite_none_right_eq_some, Option.map_eq_some_iff]
  refine and_congr_right fun apart => ⟨?_, fun ⟨long, ran, others⟩ => ?_⟩
  · rintro ⟨vs, ran, rfl⟩
    obtain ⟨listed, others⟩ := get_put_all apart (by simpa using keeps _ _ ran)
    exact ⟨put_all_length, by rw [listed, ran], others⟩
  · exact ⟨_, ran, put_all_gets apart long others⟩

theorem through_keeps (xs : List ℕ) (f : Action) : keepsLength (through xs f) := by
  simp only [keepsLength, through, Option.ite_none_right_eq_some, Option.map_eq_some_iff]
  rintro s _ ⟨_, _, _, rfl⟩
  exact put_all_length

theorem lending_iff (keeps : keepsLength f) :
    lending count f s = some t ↔ f (s ++ zeros count) = some (t ++ zeros count) := by
  simp only [lending, Option.bind_eq_some_iff, Option.ite_none_right_eq_some, Option.some_inj]
  constructor
  · rintro ⟨u, ran, clean, rfl⟩
    have : u.drop s.length = zeros count :=
      List.eq_replicate_iff.2 ⟨by simp [keeps _ _ ran], by simpa using clean⟩
    rw [ran, ← this, List.take_append_drop]
  · intro ran
    have long : t.length = s.length := by simpa using keeps _ _ ran
    exact ⟨_, ran, by simp [← long]⟩

/-! ## Loops -/

variable {k : ℤ}

theorem repeated_none (idle : k ≤ 0) : repeated k f s = some s := by
  rw [repeated, Int.toNat_of_nonpos idle, rounds]

private theorem rounds_succ : rounds f (count + 1) s = (f s).bind (rounds f count) := by
  rw [rounds]; split <;> simp [*]

theorem repeated_first (natural : 0 ≤ k) : repeated (k + 1) f s = (f s).bind (repeated k f) := by
  rw [repeated, show (k + 1).toNat = k.toNat + 1 by omega, rounds_succ, repeated]

theorem repeated_last (natural : 0 ≤ k) : repeated (k + 1) f s = (repeated k f s).bind f := by
  rw [repeated, show (k + 1).toNat = k.toNat + 1 by omega, repeated]
  induction k.toNat generalizing s with
  | zero => rw [rounds_succ]; exact Option.bind_fun_some _
  | succ _ ih => rw [rounds_succ, rounds_succ, Option.bind_assoc]; exact congrArg _ (funext @ih)

/-- Induction on the count of a loop. -/
@[elab_as_elim]
theorem rounds_ind {P : ℤ → Prop} (none : ∀ k ≤ 0, P k) (next : ∀ k, 0 ≤ k → P k → P (k + 1))
    (k : ℤ) : P k :=
  (Int.le_total k 0).elim (none k) (natural_induction · (none 0 (by decide)) next)

/-- The rule for loops: `P k` holds after `k` rounds. -/
theorem repeated_ind (P : ℤ → List ℤ → Prop) (first : P 0 s)
    (next : ∀ k u v, 0 ≤ k → P k u → f u = some v → P (k + 1) v) (ran : repeated k f s = some t) :
    P (max k 0) t := by
  induction k using rounds_ind generalizing t with
  | none k idle => rw [repeated_none idle] at ran; cases ran; rwa [Int.max_eq_right idle]
  | next k natural ih =>
    obtain ⟨u, before, last⟩ := Option.bind_eq_some_iff.1 (repeated_last natural ▸ ran)
    rw [Int.max_eq_left (by omega)]
    exact next k u t natural (Int.max_eq_left natural ▸ ih before) last

theorem repeated_keeps (k : ℤ) (keeps : keepsLength f) : keepsLength (repeated k f) := fun s _ =>
  repeated_ind (fun _ u => u.length = s.length) rfl fun _ _ _ _ long ran =>
    (keeps _ _ ran).trans long

/-! ## Undoing -/

/-- Each run of `f` keeps the length, and `g` takes it back. -/
def undoes (g f : Action) : Prop := ∀ s t, f s = some t → g t = some s ∧ t.length = s.length

theorem undoes_keeps (undone : undoes g f) : keepsLength f := fun s t ran => (undone s t ran).2

theorem through_undoes (xs : List ℕ) (undone : undoes g f) (keeps : keepsLength g) :
    undoes (through xs g) (through xs f) := fun s t => by
  rw [through_iff keeps, through_iff (undoes_keeps undone)]
  exact fun ⟨apart, long, ran, others⟩ =>
    ⟨⟨long ▸ apart, long.symm, (undone _ _ ran).1, fun y absent => (others y absent).symm⟩, long⟩

theorem lending_undoes (count : ℕ) (undone : undoes g f) (keeps : keepsLength g) :
    undoes (lending count g) (lending count f) := fun s t => by
  rw [lending_iff keeps, lending_iff (undoes_keeps undone)]
  exact fun ran => by simpa using undone _ _ ran

theorem repeated_undoes (k : ℤ) (undone : undoes g f) : undoes (repeated k g) (repeated k f) := by
  refine fun s t ran => ⟨?_, repeated_keeps k (undoes_keeps undone) s t ran⟩
  rw [repeated, show k.toNat = (max k 0).toNat by omega]
  refine repeated_ind (fun k u => repeated k g u = some s) rfl ?_ ran
  intro k u v natural back step
  rwa [repeated_first natural, (undone u v step).1]

theorem lending_keeps (count : ℕ) (keeps : keepsLength f) : keepsLength (lending count f) :=
  fun s t ran => by simpa using keeps _ _ ((lending_iff keeps).1 ran)

theorem ev_keeps (f : Term) : keepsLength fun vs => some (‹f› vs) := by simp [keepsLength]

theorem map_keeps (change : ℤ → ℤ) : keepsLength fun vs => some (vs.map change) := by
  simp [keepsLength]

theorem rev_keeps : keepsLength fun vs => some vs.reverse := by
  rintro s _ ⟨⟩; exact List.length_reverse

theorem map_undoes {back change : ℤ → ℤ} (undone : ∀ v, back (change v) = v) :
    undoes (fun vs => some (vs.map back)) fun vs => some (vs.map change) := by
  simp [undoes, Function.comp_def, undone]

theorem unchanged_sym (same : unchanged xs s t = true) : unchanged xs t s = true :=
  unchanged_iff.2 fun x member => (unchanged_iff.1 same x member).symm

mutual

/-- Either direction of a command undoes the other. -/
theorem run_undoes (c : Command) (b : Bool) : undoes (run (!b) c) (run b c) := fun s t => by
  match c with
  | .nothing => simp +contextual [run]
  | .sequence first rest =>
    have first := run_undoes first b
    have rest := run_undoes rest b
    cases b <;> simp [run, Option.bind_eq_some_iff, undoes] at first rest ⊢ <;> grind
  | .update subtract x e =>
    simp only [run, promising_iff, beq_iff_eq, and_imp]
    intro ran same
    simp only [same, and_true]
    refine through_undoes _ (map_undoes ?_) (map_keeps _) s t ran
    cases b <;> cases subtract <;> simp
  | .negate x => exact through_undoes _ (map_undoes Int.neg_neg) (map_keeps _) s t
  | .swap x y => exact through_undoes _ (by rintro s _ ⟨⟩; simp) rev_keeps s t
  | .loop signed e body =>
    simp only [run, promising_iff, Bool.and_eq_true, beq_iff_eq, and_imp]
    intro ran kept same
    simp only [same, unchanged_sym kept, and_true]
    revert ran
    split <;> exact repeated_undoes _ (run_undoes body _) s t
  | .plain test yes no =>
    simp only [run, promising_iff, Bool.and_eq_true, beq_iff_eq, and_imp]
    intro ran kept same
    simp only [same, unchanged_sym kept, and_true]
    revert ran
    split
    · exact run_undoes yes b s t
    · exact run_undoes no b s t
  | .janus entry yes no exit =>
    have yes := run_undoes yes b s t
    have no := run_undoes no b s t
    cases b <;> simp [run] at yes no ⊢ <;> grind
  | .locals count body =>
    exact lending_undoes _ (run_undoes body b) (undoes_keeps (run_undoes body _)) s t
  | .with setup body =>
    simp only [run, Option.bind_eq_some_iff]
    rintro ⟨v, ⟨u, first, second⟩, third⟩
    have first := run_undoes setup _ _ _ first
    have second := run_undoes body _ _ _ second
    have third := run_undoes setup _ _ _ third
    exact ⟨⟨u, ⟨v, third.1, second.1⟩, first.1⟩, by omega⟩
  | .callTerm uncall f xs =>
    have (f : Term) := through_undoes xs (lending_undoes (f.arity - xs.length)
      (f := fun vs => some (‹f› vs)) (by simp [undoes]) (ev_keeps f⁻¹))
      (lending_keeps _ (ev_keeps _)) s t
    cases b <;> cases uncall <;> first | simpa [run] using this f | simpa [run] using this f⁻¹
  | .callProcedure uncall p xs =>
    simp only [run, Bool.not_xor]
    exact through_undoes _ (perform_undoes p _) (undoes_keeps (perform_undoes p _)) s t
termination_by structural c

/-- Either direction of a procedure undoes the other. -/
theorem perform_undoes (p : Procedure) (b : Bool) : undoes (perform (!b) p) (perform b p) :=
  match p with
  | ⟨parameters, body⟩ => fun s t => by
    simp only [perform, Option.ite_none_right_eq_some, and_imp]
    intro counted ran
    simp [run_undoes body b s t ran, counted]
termination_by structural p

end

theorem run_keeps (backwards : Bool) (c : Command) : keepsLength (run backwards c) :=
  undoes_keeps (run_undoes c backwards)

theorem perform_keeps (backwards : Bool) (p : Procedure) : keepsLength (perform backwards p) :=
  undoes_keeps (perform_undoes p backwards)

theorem run_backwards {c : Command} : run true c t = some s ↔ run false c s = some t :=
  ⟨fun ran => (run_undoes c true _ _ ran).1, fun ran => (run_undoes c false _ _ ran).1⟩

/-- `uncall` undoes `call`, and `call` undoes `uncall`. -/
theorem unexec_exec {p : Procedure} {xs ys : List ℤ} :
    unexec p ys = some xs ↔ exec p xs = some ys :=
  ⟨fun ran => (perform_undoes p true _ _ ran).1, fun ran => (perform_undoes p false _ _ ran).1⟩

end RPP.Exec
