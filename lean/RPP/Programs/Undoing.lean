import RPP.Programs.Fuel
import RPP.Programs.ValuesProof
import RPP.Programs.WordsProof

/-! # A procedure that runs backwards undoes what it did forwards, and the other way round -/

namespace RPP.Programs

/-- `g` gives back what `f` was given, whenever `f` is done. -/
def undoes (g f : Action) : Prop := ∀ s t, f s = .done t → g t = .done s

/-! ## Numbers -/

variable {how : Operation} {operands : List ℤ} {n m : ℤ}

theorem integer_undone (ran : updatedInteger how operands n = .done m) :
    updatedInteger (inverse how) operands m = .done n := by
  have reduced {a k : ℤ} (h : 0 ≤ n ∧ n < k) : 0 ≤ a % k ∧ a % k < k :=
    ⟨Int.emod_nonneg _ (by omega), Int.emod_lt_of_pos _ (by omega)⟩
  unfold updatedInteger at ran
  split at ran <;>
    simp only [promise_bind_done, Outcome.done.injEq, Bool.and_eq_true, decide_eq_true_eq, isSet,
      bne_iff_ne, beq_iff_eq, reduceCtorEq, inverse, updatedInteger] at ran ⊢
  · omega
  · omega
  · obtain ⟨h, rfl⟩ := ran; simp [reduced h, Int.emod_eq_of_lt h.1 h.2]
  · obtain ⟨h, rfl⟩ := ran; simp [reduced h, Int.emod_eq_of_lt h.1 h.2]
  · rw [← ran, lxor_cancel]
  · obtain ⟨h, rfl⟩ := ran; simp [h]
  · obtain ⟨h, rfl⟩ := ran; exact ⟨h.1, Int.ediv_mul_cancel (Int.dvd_of_emod_eq_zero h.2)⟩

theorem word_undone {bits : ℕ} (word : wrap bits n = n)
    (ran : updatedWord bits how operands n = .done m) :
    wrap bits m = m ∧ updatedWord bits (inverse how) operands m = .done n := by
  have back (k) := rotate_back k (wrap_fixed.1 word)
  unfold updatedWord at ran
  split at ran <;>
    simp only [promise_bind_done, Outcome.done.injEq, beq_iff_eq, reduceCtorEq, inverse,
      updatedWord] at ran ⊢
  · subst ran; exact ⟨wrap_wrap, by simpa [wrap] using word⟩
  · subst ran; exact ⟨wrap_wrap, by simpa [wrap] using word⟩
  · subst ran; exact ⟨wrap_wrap, by rw [wrap_xor, lxor_cancel, word]⟩
  · obtain ⟨odd, rfl⟩ := ran
    exact ⟨wrap_wrap, odd, by rw [wrap_mul, Int.mul_assoc, reciprocal_spec odd, word]⟩
  · obtain ⟨odd, rfl⟩ := ran
    exact ⟨wrap_wrap, odd, by
      rw [wrap_mul, Int.mul_right_comm, Int.mul_assoc, reciprocal_spec odd, word]⟩
  · subst ran; exact ⟨wrap_fixed.2 (back _).1, (back _).2⟩
  next k => subst ran; exact ⟨wrap_fixed.2 (back _).1, by simpa using (back (-k)).2⟩

theorem on_number_undoes {t : Ty} {g f : ℤ → Outcome ℤ}
    (undone : ∀ n m, wrapped t n = n → f n = .done m → wrapped t m = m ∧ g m = .done n) :
    undoes (onNumber t g) (onNumber t f) := by
  intro vs ws ran
  unfold onNumber at ran
  split at ran
  · obtain ⟨word, ran⟩ := promise_bind_done.1 ran
    obtain ⟨m, step, ⟨⟩⟩ := bind_done.1 ran
    simp [onNumber, undone _ m (eq_of_beq word) step]
  · cases ran

theorem updating_undoes (t : Ty) (how : Operation) (operands : List ℤ) :
    undoes (updating t (inverse how) operands) (updating t how operands) := by
  refine on_number_undoes fun n m => ?_
  unfold wrapped
  cases width t with
  | none => exact fun _ ran => ⟨rfl, integer_undone ran⟩
  | some bits => exact word_undone

theorem negating_undoes (t : Ty) : undoes (negating t) (negating t) := by
  refine on_number_undoes ?_
  rintro n _ word ⟨⟩
  unfold wrapped at *
  split at word
  · refine ⟨wrap_wrap, congrArg _ ?_⟩
    rw [← Int.mul_neg_one (wrap ..), wrap_mul, Int.mul_neg_one, Int.neg_neg, word]
  · simp

/-! ## Lists and terms -/

theorem swapping_undoes (t : Ty) : undoes (swapping t) (swapping t) := by
  intro vs ws ran
  unfold swapping at ran
  split at ran
  · obtain ⟨shapes, ⟨⟩⟩ := promise_bind_done.1 ran
    refine promise_bind_done.2 ⟨?_, rfl⟩
    cases t <;> first | rfl | exact BEq.symm shapes
  · cases ran

theorem popping_undoes : undoes popping pushing := by
  intro vs ws ran
  unfold pushing at ran
  split at ran <;> cases ran
  simp [popping]

theorem pushing_undoes : undoes pushing popping := by
  intro vs ws ran
  unfold popping at ran
  split at ran
  · obtain ⟨zero, ran⟩ := promise_bind_done.1 ran
    split at ran <;> cases ran
    next last => simp [pushing, eq_of_beq zero, List.reverse_eq_cons_iff.1 last]
  · cases ran

theorem numbers_iff {vs : List Value} {ns : List ℤ} :
    mapAll numberIn vs = .done ns ↔ vs = ns.map number := by
  induction vs generalizing ns with
  | nil => cases ns <;> simp [mapAll]
  | cons v vs ih => cases v <;> cases ns <;> simp [map_all_cons, numberIn, ih]; grind

theorem term_undoes (f : Term) : undoes (runningTerm f⁻¹) (runningTerm f) := by
  intro vs ws ran
  obtain ⟨ns, given, rest⟩ := bind_done.1 ran
  cases numbers_iff.1 given
  obtain ⟨clean, ⟨⟩⟩ := promise_bind_done.1 rest
  clear ran rest
  generalize result : ‹f› _ = wires at clean
  have long : wires.length = ns.length + (f.arity - ns.length) := by simp [← result]
  have rest : wires.drop ns.length = List.replicate (f.arity - ns.length) 0 :=
    List.eq_replicate_iff.2 ⟨by simp [long], by simpa using clean⟩
  have front : (wires.take ns.length).length = ns.length := by simp [long]
  simp only [runningTerm, numbers_iff.2 rfl, done_bind, arity_inv, front]
  rw [← rest, List.take_append_drop, ev_inv_iff.2 result]
  simp

/-! ## Statements -/

theorem between_iff {α : Type} [BEq α] [LawfulBEq α] {before after : State → Outcome α}
    {f : α → Action} {s t : State} :
    between before after f s = .done t ↔
      ∃ a, before s = .done a ∧ f a s = .done t ∧ after t = .done a := by
  constructor
  · simp only [between, bind_done, promise_done, beq_iff_eq]
    rintro ⟨a, first, _, ran, _, last, _, rfl, ⟨⟩⟩
    exact ⟨a, first, ran, last⟩
  · rintro ⟨a, first, ran, last⟩; simp [between, first, ran, last]

theorem between_undoes {α : Type} [BEq α] [LawfulBEq α] {before after : State → Outcome α}
    {g f : α → Action} (undone : ∀ a, undoes (g a) (f a)) :
    undoes (between after before g) (between before after f) := fun s t ran =>
  have ⟨a, first, ran, last⟩ := between_iff.1 ran
  between_iff.2 ⟨a, last, undone a s t ran, first⟩

variable {f g f' g' : Action}

theorem through_undoes {ps : List Path} (undone : undoes g f) :
    undoes (through ps g) (through ps f) := by
  intro s t ran
  simp only [through, bind_done, promise_done, beq_iff_eq] at ran
  obtain ⟨_, distinct, vs, fetched, ws, ran, _, long, stored⟩ := ran
  have ⟨again, back⟩ := put_all_back distinct long fetched
  generalize putAll ps ws _ = u at *
  cases u <;> cases stored
  simp [through, distinct, again, undone _ _ ran, map_all_length fetched, back, itemsIn]

theorem lending_iff {first last : State → Outcome Value} {s t : State} :
    lending first last f s = .done t ↔
      ∃ v w, first s = .done v ∧ f (s ++ [v]) = .done (t ++ [w]) ∧ last t = .done w := by
  constructor
  · intro ran
    obtain ⟨v, starts, ran⟩ := bind_done.1 ran
    obtain ⟨u, inner, rest⟩ := bind_done.1 ran
    split at rest
    next w _ same =>
      simp only [bind_done, promise_done, beq_iff_eq] at rest
      obtain ⟨_, ends, _, rfl, ⟨⟩⟩ := rest
      exact ⟨v, w, starts, List.reverse_eq_cons_iff.1 same ▸ inner, ends⟩
    next => cases rest
  · rintro ⟨v, w, starts, ran, ends⟩; simp [lending, starts, ran, ends]

theorem lending_undoes {first last : State → Outcome Value} (undone : undoes g f) :
    undoes (lending last first g) (lending first last f) := fun _ _ ran =>
  have ⟨v, w, starts, ran, ends⟩ := lending_iff.1 ran
  lending_iff.2 ⟨w, v, ends, undone _ _ ran, starts⟩

theorem expecting_iff {truth : Bool} {test : Expr} {s t : State} :
    expecting truth test s = .done t ↔ holds test s = .done truth ∧ t = s := by
  unfold expecting
  cases holds test s <;> simp [eq_comm (a := s)]

theorem ite_undoes {c : Prop} [Decidable c] (yes : undoes f' f) (no : undoes g' g) :
    undoes (if c then f' else g') (if c then f else g) := by split <;> assumption

/-- `soFar` rounds lead from `origin` to `s`. -/
theorem looping_undone {entry exit : Expr} (first : undoes f' f) (second : undoes g' g)
    {origin s t : State} {fuel soFar : ℕ}
    (back : ∀ u, f s = .done u → looping (soFar + 1) exit f' g' entry u = .done origin)
    (ran : looping fuel entry f g exit s = .done t) :
    holds exit t = .done true ∧ looping (soFar + fuel) exit f' g' entry t = .done origin := by
  induction fuel generalizing soFar s with
  | zero => cases ran
  | succ fuel ih =>
    obtain ⟨u, step, rest⟩ := bind_done.1 ran
    obtain ⟨_ | _, tested, rest⟩ := bind_done.1 rest
    · obtain ⟨v, turned, rest⟩ := bind_done.1 rest
      obtain ⟨_, again, later⟩ := bind_done.1 rest
      obtain ⟨entered, rfl⟩ := expecting_iff.1 again
      rw [show soFar + (fuel + 1) = soFar + 1 + fuel by omega]
      refine ih (fun w next => ?_) later
      rw [looping]
      simp [first _ _ next, entered, second _ _ turned, expecting, tested, back u step]
    · cases rest
      have more := looping_extends (entry := exit) (exit := entry) (f := f') (g := g')
        (fun _ => .rfl) (fun _ => .rfl) (show soFar + 1 ≤ soFar + (fuel + 1) by omega) t
      rw [back t step] at more
      exact ⟨tested, more.resolve_left nofun⟩

theorem from_undoes {entry exit : Expr} {fuel : ℕ} (first : undoes f' f) (second : undoes g' g) :
    undoes (fun s => expecting true exit s >>= looping fuel exit f' g' entry)
      (fun s => expecting true entry s >>= looping fuel entry f g exit) := by
  intro s t ran
  obtain ⟨u, entered, rest⟩ := bind_done.1 ran
  obtain ⟨tested, rfl⟩ := expecting_iff.1 entered
  have ⟨ended, back⟩ := looping_undone (origin := u) (soFar := 0) first second
    (fun _ step => by simp [looping, first _ _ step, tested]) rest
  simpa [expecting, ended] using back

theorem undoes.bind (first : undoes f' f) (second : undoes g' g) :
    undoes (fun t => g' t >>= f') (fun s => f s >>= g) := fun _ _ ran =>
  have ⟨u, step, rest⟩ := bind_done.1 ran
  bind_done.2 ⟨u, second _ _ rest, first _ _ step⟩

theorem run_undoes {fuel : ℕ} {call : Bool → Callee → Action}
    (calls : ∀ b f, undoes (call (!b) f) (call b f)) (c : Command) (scope : List Ty) (b : Bool) :
    undoes (run fuel call scope (!b) c) (run fuel call scope b c) := by
  have idle : undoes .done .done := fun _ _ => Eq.symm
  induction c generalizing scope b <;> simp only [run]
  case nothing => exact idle
  case sequence first rest =>
    cases b
    · exact (first _ false).bind (rest _ false)
    · exact (rest _ true).bind (first _ true)
  case update how _ _ =>
    refine between_undoes fun _ => between_undoes fun _ => through_undoes ?_
    cases b
    · exact updating_undoes _ how _
    · have : inverse (inverse how) = how := by cases how <;> rfl
      simpa [this] using updating_undoes _ (inverse how) _
  case negate => exact between_undoes fun _ => through_undoes (negating_undoes _)
  case swap =>
    refine between_undoes fun _ => ?_
    unfold exchanging; split
    · exact ite_undoes (through_undoes idle) (through_undoes (swapping_undoes _))
    · nofun
  case push pop _ _ =>
    refine between_undoes fun _ => through_undoes ?_
    rw [Bool.not_xor]; cases b ^^ pop
    · exact popping_undoes
    · exact pushing_undoes
  case assert => intro s t ran; cases (expecting_iff.1 ran).2; exact ran
  case loop ih =>
    exact between_undoes fun _ => between_undoes fun _ =>
      ite_undoes (fun _ _ => upwards_undone fun _ => ih _ _)
        (fun _ _ => upwards_undone fun _ => ih _ _)
  case range reversed _ _ _ ih =>
    refine between_undoes fun _ => between_undoes fun _ => ?_
    rw [Bool.not_xor]
    cases b ^^ reversed <;> refine fun _ _ => upwards_undone fun i => ?_ <;>
      (try rw [Int.sub_sub_self]) <;> exact lending_undoes (ih _ _)
  case «from» first second => cases b <;> exact from_undoes (first _ _) (second _ _)
  case plain yes no =>
    exact between_undoes fun _ => between_undoes fun _ => ite_undoes (yes _ _) (no _ _)
  case janus yes no => cases b <;> exact between_undoes fun _ => ite_undoes (yes _ _) (no _ _)
  case «local» ih => cases b <;> exact lending_undoes (ih _ _)
  case «with» setup body =>
    simpa using (setup scope false).bind ((body scope b).bind (setup scope true))
  case call => rw [Bool.not_xor]; exact between_undoes fun _ => through_undoes (calls _ _)

theorem perform_undoes (fuel : ℕ) (b : Bool) (p : Procedure) :
    undoes (perform fuel (!b) p) (perform fuel b p) := by
  induction fuel generalizing b p with
  | zero => nofun
  | succ fuel ih =>
    obtain ⟨group, position⟩ := p
    intro s t ran
    simp only [perform, bind_done, promise_done] at ran ⊢
    obtain ⟨member, found, _, given, _, ran, _, results, ⟨⟩⟩ := ran
    refine ⟨member, found, (), results, s, run_undoes ?_ _ _ _ _ _ ran, (), given, rfl⟩
    intro b f
    cases f with
    | term f =>
      cases b
      · exact term_undoes f
      · simpa [calling] using term_undoes f⁻¹
    | _ => exact ih _ _

/-- Every procedure is reversible, with the same fuel. -/
theorem unexec_exec {fuel : ℕ} {p : Procedure} {xs ys : List Value} :
    unexec fuel p ys = .done xs ↔ exec fuel p xs = .done ys :=
  ⟨perform_undoes fuel true p ys xs, perform_undoes fuel false p xs ys⟩

end RPP.Programs
