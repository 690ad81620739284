import RPP.Checker.PiecesProof

/-!
# A block that passes for a procedure's has exactly its runs, and fails where it does
-/

namespace RPP.Checker

open Exec

variable {s X Y : List ℤ} {xs : List ℕ} {own n number : ℕ} {p : Piece} {ps : List Piece} {c : Code}
  {backwards : Bool} {procedures : List Procedure}

theorem alone_iff {test : Piece → Bool} : alone ps test = true ↔ ∃ p, ps = [p] ∧ test p = true := by
  unfold alone; split <;> grind

theorem lending_same {f g : Action} (keeps : keepsLength f)
    (same : ∀ t, g s = some t ↔ f (s ++ zeros n) = some (t ++ zeros n)) : lending n f s = g s :=
  Option.ext fun t => by rw [lending_iff keeps, same]

variable [Program]

theorem lowering_inverse (found : lowering number backwards n = some c) :
    wireCount c = some n ∧ number < lowered.length ∧
      ∃ forth, lowering number false n = some forth ∧ c = directed backwards forth := by
  simp only [lowering, Option.bind_eq_some_iff, Option.ite_none_right_eq_some, Bool.and_eq_true,
    Option.any_eq_true, beq_iff_eq, exists_eq_right, Option.some_inj] at found ⊢
  obtain ⟨b, listed, ⟨forth, back⟩, rfl⟩ := found
  exact ⟨back, (List.getElem?_eq_some_iff.1 listed).1, _, ⟨b, listed, ⟨forth, forth⟩, rfl⟩, rfl⟩

variable [Meanings]

/-- The statements and the action do the same on every state of `n` variables. -/
def does (procedures : List Procedure) (n : ℕ) (c : Source) (f : Action) : Prop :=
  ∀ s, s.length = n → run false (commandOf procedures c) s = f s

variable [Consistent]

theorem is_update_right {subtract : Bool} {x : ℕ} {e : Expr}
    (found : isUpdate s.length subtract x e p = true) :
    run false (.update subtract x (exprReading e)) s = on p s := by
  unfold isUpdate at found
  split at found <;> try contradiction
  next down amount first xs inside wires =>
  obtain ⟨apart, means, w, wide, fits⟩ := opened_right inside
  simp only [Bool.and_eq_true, beq_iff_eq] at found
  obtain ⟨⟨rfl, rfl⟩, rfl⟩ := found
  rw [on, means]
  rw [wires] at apart wide ⊢
  obtain ⟨within, fresh, _⟩ := separate_cons.1 apart
  have read (t : List ℤ) : value (get t) (renamed (first :: xs) amount) =
      value (get (get t first :: xs.map (get t))) amount := by
    refine ((renamed_right ..).1 _).trans (value_agrees fun i read => (get_gets ?_).symm)
    simp only [formFits, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at fits
    exact Nat.lt_of_lt_of_le (fits.2 i read).2 wide
  simp only [run, exprReading, read, Bool.false_xor]
  rw [promising_always]
  · rw [through_eq apart, through_eq (by simpa [separate])]
    simp [actForm, putAll]
  · intro t ran
    have rest := ((through_iff (map_keeps _)).1 ran).2.2.2
    rw [beq_iff_eq, amount_ignores fits (get s first), List.map_congr_left]
    exact fun y member => rest y fun same => fresh (List.mem_singleton.1 same ▸ member)

theorem is_primitive_right {shape : Shape} {f : Action} (found : isPrimitive shape xs p = true)
    (same : f (xs.map (get s)) = some (‹build term shape› (xs.map (get s)))) :
    through xs f s = on p s := by
  simp only [isPrimitive, Bool.and_eq_true, beq_iff_eq] at found
  obtain ⟨shaped, rfl⟩ := found
  exact through_ext (by rw [same, has_shape_right shaped])

theorem is_term_call_right {f : Ref} {g : Term} (same : alike (term f) g)
    (found : isTermCall s.length (.term f) xs p = true) :
    through xs (lending (g.arity - xs.length) fun vs => some (‹g› vs)) s = on p s := by
  obtain ⟨w, counted, called⟩ := (Option.any_eq_true ..).1 found
  rw [← same.arity, wire_count_term counted]
  generalize w - xs.length = more at called ⊢
  simp only [beq_iff_eq] at called
  split at called
  · subst more
    rw [beq_iff_eq.1 called]
    exact through_ext (lending_same (ev_keeps g) (by simp [same.ev]))
  simp only [Bool.and_eq_true, Option.any_eq_true, beq_iff_eq, exists_eq_right] at called
  obtain ⟨apart, inner⟩ := called
  have all := as_local_apart inner
  rw [← count_values (get s), values_noughts] at all
  have read (u : List ℤ) (long : u.length = s.length) :
      (xs ++ List.range' s.length more).map (get (u ++ zeros more)) =
        xs.map (get u) ++ zeros more := by
    simpa [gets_front (long ▸ apart), long] using gets_back u (zeros more)
  refine Option.ext fun t => ?_
  rw [as_local_right inner, values_noughts, values_noughts, on,
    through_iff (lending_keeps _ (ev_keeps g)), and_iff_right apart, lending_iff (ev_keeps g),
    through_longer (xs := xs) (act_keeps _) (by simpa using all) rfl (by simp)]
  refine and_congr_right fun long => ?_
  rw [read s rfl, read t long, act_term, same.ev]

theorem does_backwards {c : Source} (same : does procedures n c (on p)) (long : s.length = n) :
    run true (commandOf procedures c) s = on (undone p) s := by
  refine Option.ext fun t => ?_
  rw [run_backwards, on_undone]
  exact ⟨fun ran => same t (run_keeps _ _ _ _ ran ▸ long) ▸ ran,
    fun ran => (same t (on_keeps _ _ _ ran ▸ long)).trans ran⟩

theorem does_block {body : Source}
    (ih : ∀ {n ps}, implements own n body ps = true → does procedures n body (inTurn on ps))
    (right : (asStatements n body p).any (implements own n body) = true) :
    does procedures n body (on p) := by
  rintro s rfl
  obtain ⟨ps, found, right⟩ := (Option.any_eq_true ..).1 right
  rw [ih right s rfl]
  unfold asStatements at found
  split at found
  · cases found; rw [in_turn_one]
  · exact (as_series_right found).symm

theorem implements_right (callees : ∀ number < own, lowersOne procedures number) {c : Source}
    (right : implements own n c ps = true) : does procedures n c (inTurn on ps) := by
  induction c generalizing n ps with
    (rintro s rfl
     unfold implements at right
     try (obtain ⟨p, rfl, passed⟩ := alone_iff.1 right; clear right; rw [in_turn_one]))
  | dNothing => rw [List.isEmpty_iff.1 right]; rfl
  | dSequence first rest ih_first ih_rest =>
    obtain _ | ⟨p, ps⟩ := ps
    · contradiction
    obtain ⟨head, later⟩ := Bool.and_eq_true_iff.1 right
    simp only [commandOf, run, Bool.false_eq_true, if_false, ih_first head s rfl, in_turn_one]
    exact Option.bind_congr fun t ran => ih_rest later t (on_keeps _ _ _ ran)
  | dUpdate => exact is_update_right passed
  | dNegate | dSwap => exact is_primitive_right passed rfl
  | dLoop signed e body ih =>
    obtain ⟨q, watched, passed⟩ := (Option.any_eq_true ..).1 passed
    obtain ⟨round, found, passed⟩ := (Option.any_eq_true ..).1 passed
    have same := does_block ih passed
    simp only [commandOf, run, exprReading, promising_both, Bool.not_false,
      unwatched_right watched, repeated_ext (on_keeps _) same,
      repeated_ext (on_keeps _) fun _ => does_backwards same]
    cases signed
    · rw [as_loop_right found]; rfl
    · simp [as_signed_loop_right found]
  | dPlain test yes no ih_yes ih_no =>
    obtain ⟨q, watched, passed⟩ := (Option.any_eq_true ..).1 passed
    obtain ⟨arms, found, passed⟩ := (Option.any_eq_true ..).1 passed
    obtain ⟨first, second⟩ := Bool.and_eq_true_iff.1 passed
    rw [unwatched_right watched, as_choice_right found, ← promising_both,
      ← does_block ih_yes first s rfl, ← does_block ih_no second s rfl]
    rfl
  | dJanus entry yes no exit ih_yes ih_no =>
    obtain ⟨arms, found, passed⟩ := (Option.any_eq_true ..).1 passed
    obtain ⟨first, second⟩ := Bool.and_eq_true_iff.1 passed
    rw [as_choice_right found, ← does_block ih_yes first s rfl, ← does_block ih_no second s rfl]
    rfl
  | dLocals more body ih =>
    obtain ⟨q, found, passed⟩ := (Option.any_eq_true ..).1 passed
    refine lending_same (run_keeps _ _) fun t => ?_
    rw [as_local_right found, values_noughts, values_noughts, does_block ih passed _ (by simp)]
  | dWith setup body ih_setup ih_body =>
    split at passed <;> try contradiction
    next first middle last parts =>
    simp only [Bool.and_eq_true, beq_iff_eq] at passed
    obtain ⟨⟨rfl, before⟩, within⟩ := passed
    have before := does_block ih_setup before
    rw [as_series_right parts, commandOf, run, before s rfl, Option.bind_assoc]
    refine Option.bind_congr fun t ran => ?_
    have long := on_keeps _ _ _ ran
    rw [does_block ih_body within t long, inTurn, in_turn_one]
    exact Option.bind_congr fun u ran => does_backwards before ((on_keeps _ _ _ ran).trans long)
  | dCallTerm uncall f xs =>
    refine is_term_call_right ((term_canonical _).trans ?_) passed
    cases uncall <;> simp [term_inverse]
  | dCallProcedure uncall number xs =>
    simp only [Bool.and_eq_true, decide_eq_true_eq, Option.any_eq_true, beq_iff_eq] at passed
    obtain ⟨earlier, c, found, rfl⟩ := passed
    exact through_ext (callees number earlier _ _ c (by simpa using found))

theorem all_lowered_right {declarations : List Declaration}
    (same : declared procedures declarations) (all : allLowered declarations = true) :
    lowers procedures := by
  intro number
  induction number using Nat.strongRecOn with | _ number ih
  have forwards {X c} (found : lowering number false (List.length X) = some c) :
      exec (procedureAt procedures number) X = act c X := by
    obtain ⟨wide, below, _⟩ := lowering_inverse found
    have right := List.all_eq_true.1 all number (by simpa)
    simp only [isLowered, Option.any_eq_true] at right
    obtain ⟨⟨n, body, _⟩, listed, own, found', right⟩ := right
    obtain rfl : own = c := by
      simp only [lowering, Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at found found'
      grind
    obtain rfl : X.length = n := Option.some.inj (wide.symm.trans (lowering_inverse found').1)
    rw [declared_at same listed, exec, reading, perform, if_pos rfl,
      implements_right ih right X rfl, ← through_all (act_keeps own)]
    cases series : asSeries X.length (own, .range' 0 X.length)
    · exact congrFun (in_turn_one ..) X
    · exact (as_series_right series).symm
  intro backwards X c known
  obtain ⟨_, _, forth, found, rfl⟩ := lowering_inverse known
  cases backwards
  · exact forwards found
  refine Option.ext fun Y => unexec_exec.trans (Iff.trans ?_ act_inverse.symm)
  exact ⟨fun ran => forwards (perform_keeps _ _ _ _ ran ▸ found) ▸ ran,
    fun ran => (forwards (size_after ran ▸ found)).trans ran⟩

/-- A claim's lists may be longer than the parameters. -/
theorem lowering_gives (right : lowers procedures) (found : lowering number backwards n = some c)
    (wide : fitsIn X.length c = true) :
    perform backwards (procedureAt procedures number) (X.take n) = some (Y.take n) ∧
      X.drop n = Y.drop n ↔ act c X = some Y := by
  have counted := (lowering_inverse found).1
  obtain ⟨front, back, rfl, rfl⟩ :=
    split_front (n := n) (X := X) (by simpa [fitsIn, counted] using wide)
  rw [List.take_left, List.drop_left, right _ _ _ c found,
    act_framed (fits_iff.2 ⟨_, counted, Nat.le_refl _⟩) front back (Nat.le_refl _),
    Option.map_eq_some_iff]
  constructor
  · exact fun ⟨ran, rest⟩ => ⟨_, ran, by rw [rest, List.take_append_drop]⟩
  · rintro ⟨W, ran, rfl⟩
    simp [← size_after ran, ran]

end RPP.Checker
