import RPP.Conditions.EvaluationProof
import RPP.Programs.Undoing

/-! # A statement's places are taken and put back as `Programs/Execution.lean` does it -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

variable {v : Valuation} {w : World} {slots before : List Slot} {s t xs ys : State} {a b : Slot}
  {x y : Value}

theorem alike_spec (h : alike a b) :
    b.kind = a.kind ∧ (a.kind.isStack = false → b.shape = a.shape) := by
  rw [← eq_of_beq h]
  exact ⟨rfl, fun flat => by simp [Slot.withValue, flat]⟩

theorem alike_follows (h : alike a b) (old : Denotes v a x) (new : Denotes v b y) :
    Follows a.kind x y :=
  ⟨(alike_spec h).1 ▸ new.conforms, fun flat => by
    rw [← old.shape, ← new.shape, (alike_spec h).2 flat]⟩

variable [Functions] {p : Site} {path : Path} {sites : List Site} {paths : List Path}

/-- What is the same in all valuations. -/
theorem World.points (w : World) {size} (pointing : ∀ᵛ v ∈ w, Points v size p path) :
    p.1 < size ∧ ∃ is, path = (p.1 : ℤ) :: is ∧ p.2.length = is.length
      ∧ ∀ᵛ v ∈ w, Forall₂ (Names v) p.2 is := by
  refine w.learn ?_
  look
  obtain ⟨within, is, rfl, named⟩ := id pointing
  refine ⟨within, is, rfl, named.length_eq, ?_⟩
  look
  obtain ⟨-, _, same, named⟩ := pointing
  exact (List.cons.inj same).2 ▸ named

theorem take_right (standing : ∀ᵛ v ∈ w, Stands v slots s)
    (pointing : ∀ᵛ v ∈ w, Points v s.length p path) :
    Yields (take slots p) w fun a w =>
      ∃ x, get path (.items s) = .done x ∧ ∀ᵛ v ∈ w, Denotes v a x := by
  obtain ⟨within, is, rfl, long, named⟩ := w.points pointing
  have known : ∀ᵛ v ∈ w, Denotes v (slotAt slots p.1) (holding s p.1) := stands_at standing _
  rw [get_variable within]
  refine .cond (fun empty => ?_) fun _ => ?_
  · obtain rfl : is = [] := by simpa [List.isEmpty_iff.1 empty] using long.symm
    exact .pure ⟨_, rfl, known⟩
  past require_right with - deep
  past claim_right with - checked
  learn inside : Inside (holding s p.1) is := names_values named [] ▸ inRange_right known checked
  learn good : Shaped (slotAt slots p.1).kind.bits 0 (part (holding s p.1) is) :=
    (known.conforms.part inside (by rw [eq_of_beq deep]; omega)).1
  past declare_right _ good with a ⟨-, taken⟩
  past assume_right (by look; simp [taken.cell, known.cell, names_values named]) with - -
  exact .pure ⟨_, get_inside.2 ⟨inside, rfl⟩, taken⟩

theorem take_all (standing : ∀ᵛ v ∈ w, Stands v slots s)
    (pointing : ∀ᵛ v ∈ w, Forall₂ (Points v s.length) sites paths) :
    Leads (each (take slots) sites) w (mapAll (get · (.items s)) paths = .done ·) := by
  induction sites generalizing paths w with
  | nil => learn rfl : paths = [] := pointing.of_nil; exact .pure ⟨[], rfl, .nil⟩
  | cons p sites ih =>
    learn ⟨path, paths, rfl⟩ : ∃ a l, paths = a :: l := pointing.of_cons
    unfold each
    past take_right standing pointing.head with a ⟨x, found, first⟩
    past ih standing pointing.tail with old ⟨xs, others, rest⟩
    exact .pure ⟨_, map_all_cons.2 ⟨x, found, xs, others, rfl⟩, .cons first rest⟩

theorem store_right {es is} (inside : Inside x is) (known : ∀ᵛ v ∈ w, Denotes v a x)
    (named : ∀ᵛ v ∈ w, Forall₂ (Names v) es is) (new : ∀ᵛ v ∈ w, Denotes v b y) :
    Yields (store a es b) w fun next w => ∀ᵛ v ∈ w, Denotes v next (put is y x) := by
  unfold store
  past require_right with - sorted
  simp only [Bool.and_eq_true, beq_iff_eq] at sorted
  learn deep : a.kind.depth = is.length := sorted.1.trans named.length_eq
  learn ⟨k, rfl, fits⟩ : ∃ k, y = .number k ∧ InWidth a.kind.bits k := new.number sorted.2
  learn good : Shaped a.kind.bits a.kind.depth x := known.conforms
  obtain ⟨shaped, cells⟩ := (deep ▸ good).put inside k
  past renew_follows (y := put is (.number k) x) known ⟨good.of_cells shaped ?_, fun _ => shaped⟩
    with next ⟨-, changed⟩
  · intro js long deeper
    rw [cells js (by omega)]
    split
    · exact fits
    · exact good.inWidth js long ((same_inside shaped).1 deeper)
  past assume_right ?_ with - -
  · look
    refine hold_cons.2 ⟨(changed.every _ _).2 fun js long _ => ?_, hold_nil⟩
    rw [deep] at long
    simp only [asserts, related, valueOf, changed.cell, new.cell, known.cell, sameIndices_truth,
      bounds_value, names_values named, cells js long, decided_iff, overlap_iff long]
    split <;> rfl
  exact .pure changed

theorem putOne_right (long : t.length = s.length) (found : get path (.items s) = .done x)
    (first : ∀ᵛ v ∈ w, Stands v before s) (standing : ∀ᵛ v ∈ w, Stands v slots t)
    (pointing : ∀ᵛ v ∈ w, Points v s.length p path) (old : ∀ᵛ v ∈ w, Denotes v a x)
    (new : ∀ᵛ v ∈ w, Denotes v b y) :
    Leads (putOne before slots p a b) w fun u =>
      put path y (.items t) = .items u ∧ u.length = s.length := by
  obtain ⟨within, is, rfl, counted, named⟩ := w.points pointing
  have was : ∀ᵛ v ∈ w, Denotes v (slotAt before p.1) (holding s p.1) := stands_at first _
  have known : ∀ᵛ v ∈ w, Denotes v (slotAt slots p.1) (holding t p.1) := stands_at standing _
  have stored := And.intro (put_variable (long ▸ within) is y)
    ((List.length_set (i := p.1) (a := put is y (holding t p.1))).trans long)
  rw [get_variable within] at found
  refine .cond (fun empty => ?_) fun _ => .cond (fun idle => ?_) fun _ => ?_
  · obtain rfl : is = [] := by simpa [List.isEmpty_iff.1 empty] using counted.symm
    exact .pure ⟨_, stored, standing.set _ new⟩
  · simp only [Bool.and_eq_true, beq_iff_eq] at idle
    learn rfl : y = x := by rw [← old.now, ← new.now, idle.1]
    learn same : holding t p.1 = holding s p.1 := by rw [← was.now, ← known.now, idle.2]
    exact .pure ⟨t, ⟨put_same (by rwa [get_variable (long ▸ within), same]), long⟩, standing⟩
  past require_right with - later
  simp only [Bool.and_eq_true, Bool.not_eq_true'] at later
  learn shaped : blank (holding t p.1) = blank (holding s p.1) :=
    (alike_follows later.1 was known).shape ((alike_spec later.1).1 ▸ later.2)
  past store_right ((same_inside shaped).2 (get_inside.1 found).1) known named new with next changed
  exact .pure ⟨_, stored, standing.set _ changed⟩

theorem putBack_right {old new} (fetched : mapAll (get · (.items s)) paths = .done xs)
    (first : ∀ᵛ v ∈ w, Stands v before s)
    (pointing : ∀ᵛ v ∈ w, Forall₂ (Points v s.length) sites paths)
    (taken : ∀ᵛ v ∈ w, Stands v old xs) (given : ∀ᵛ v ∈ w, Stands v new ys) :
    Leads (putBack before sites old new) w fun t =>
      putAll paths ys (.items s) = .items t ∧ ys.length = paths.length ∧ t.length = s.length := by
  fun_induction putBack before sites old new generalizing paths xs ys with
  | case1 =>
    learn ⟨rfl, rfl⟩ : paths = [] ∧ ys = [] := ⟨pointing.of_nil, given.of_nil⟩
    exact .pure ⟨s, ⟨rfl, rfl, rfl⟩, first⟩
  | case2 p sites a old b new ih =>
    learn ⟨path, paths, rfl⟩ : ∃ a l, paths = a :: l := pointing.of_cons
    learn ⟨y, ys, rfl⟩ : ∃ a l, ys = a :: l := given.of_cons
    obtain ⟨x, found, xs, others, rfl⟩ := map_all_cons.1 fetched
    past ih others pointing.tail taken.tail given.tail
      with slots ⟨t, ⟨rest, counted, long⟩, standing⟩
    lastly putOne_right long found first standing pointing.head taken.head given.head
      with after ⟨u, ⟨stored, long⟩, last⟩
    exact ⟨u, ⟨by simpa only [putAll, rest] using stored, congrArg (· + 1) counted, long⟩, last⟩
  | case3 => exact .refuse

/-- The values `xs` at the places give way to `ys`. No place moves, and no operand changes. -/
structure Acts (places : List (Site × Bool)) (operands : List Expr) (s xs ys t : State) : Prop where
  fetched : mapAll (get · (.items s)) (places.map (pathIn s)) = .done xs
  stored : putAll (places.map (pathIn s)) ys (.items s) = .items t
  counted : ys.length = (places.map (pathIn s)).length
  found : ∀ u, u = s ∨ u = t →
    locate (places.map (readPlace s.length)) u = .done (places.map (pathIn s))
      ∧ mapAll (eval (masked (places.map (·.2)) (places.map (pathIn s))) u)
        (readExprs s.length operands) = .done (valuesIn s operands)

variable {places : List (Site × Bool)} {operands : List Expr}

theorem Acts.atPlaces (h : Acts places operands s xs ys t) {f : List Path → Action}
    (ran : f (places.map (pathIn s)) s = .done t) :
    atPlaces (places.map (readPlace s.length)) f s = .done t :=
  between_iff.2 ⟨_, (h.found s (.inl rfl)).1, ran, (h.found t (.inr rfl)).1⟩

theorem Acts.withValues (h : Acts places operands s xs ys t) {f : List ℤ → Action}
    (ran : f (valuesIn s operands) s = .done t) :
    withValues (masked (places.map (·.2)) (places.map (pathIn s))) (readExprs s.length operands) f s
      = .done t :=
  between_iff.2 ⟨_, (h.found s (.inl rfl)).2, ran, (h.found t (.inr rfl)).2⟩

theorem Acts.through (h : Acts places operands s xs ys t) {f : Action}
    (distinct : apart (places.map (pathIn s))) (ran : f xs = .done ys) :
    through (places.map (pathIn s)) f s = .done t := by
  simp only [Programs.through, distinct, h.fetched, ran, h.counted, h.stored,
    promise_true, done_bind, BEq.rfl, itemsIn]

theorem onPlaces_right {mustBeApart act} (R : State → State → Prop)
    (standing : ∀ᵛ v ∈ w, Stands v slots s)
    (acting : ∀ later [Narrows later w] ns old xs,
      (∀ᵛ v ∈ later, Forall₂ (Names v) ns (valuesIn s operands)) →
      (∀ᵛ v ∈ later, Stands v old xs) → Leads (act ns old) later (R xs)) :
    Leads (onPlaces slots places operands mustBeApart act) w fun t => ∃ xs ys, R xs ys
      ∧ Acts places operands s xs ys t ∧ (mustBeApart → apart (places.map (pathIn s))) := by
  unfold onPlaces
  past locateSites_right standing with sites pointing
  past claim_right with - kept
  past evaluate_right standing with ns operated
  past claim_right with - distinct
  past take_all standing pointing with old ⟨xs, fetched, taken⟩
  past acting _ ns old xs operated.named taken with new ⟨ys, ran, given⟩
  past putBack_right fetched standing pointing taken given
    with after ⟨t, ⟨stored, counted, long⟩, last⟩
  past again_right operated with - again
  past locateAgain_right (allSeen_of_points standing pointing kept) with - seen
  rename World => w
  refine .pure ⟨t, ⟨xs, ys, ran, ⟨fetched, stored, counted, w.learn ?_⟩, w.learn ?_⟩, last⟩
  · look
    rintro _ (rfl | rfl)
    · exact ⟨located standing pointing (allSeen_of_points standing pointing kept),
        operated.read standing (pointing.masked _) (.inl rfl)⟩
    · have pointing := long.symm ▸ id pointing
      exact long ▸ ⟨located last pointing seen, again.read last (pointing.masked _) (.inl rfl)⟩
  · look
    rintro rfl
    exact apart_paths pointing distinct

/-! ## Swaps -/

omit [Functions] in
theorem swapping_done {ty} (ran : swapping ty xs = .done ys) :
    ∃ x y, xs = [x, y] ∧ ys = [y, x] := by
  unfold swapping at ran
  split at ran
  · exact ⟨_, _, rfl, (Outcome.done.inj (promise_bind_done.1 ran).2).symm⟩
  · cases ran

theorem Acts.exchanging {p q ty} (h : Acts [p, q] operands s xs ys t)
    (ran : swapping ty xs = .done ys) (level : p.1.1 = q.1.1 → p.1.2.length = q.1.2.length) :
    exchanging ty [pathIn s p, pathIn s q] s = .done t := by
  simp only [Programs.exchanging, beq_iff_eq]
  split
  next same =>
    obtain ⟨x, y, rfl, rfl⟩ := swapping_done ran
    obtain ⟨_, left, _, rest, ⟨⟩⟩ := map_all_cons.1 h.fetched
    obtain ⟨_, right, _, -, ⟨⟩⟩ := map_all_cons.1 rest
    have stored := h.stored
    simp only [List.map, putAll, ← same] at stored right
    obtain ⟨⟩ := left.symm.trans right
    simp only [put_same left] at stored
    cases stored
    simp [Programs.through, apart, mapAll, left, putAll, put_same left, itemsIn]
  next differ =>
    refine h.through ?_ ran
    suffices ¬overlap (pathIn s p) (pathIn s q) by simpa [apart]
    refine fun overlapping => differ ((overlap_iff ?_).1 overlapping)
    simp only [pathIn, overlap, Bool.and_eq_true, beq_iff_eq, Int.natCast_inj] at overlapping
    simpa [pathIn] using level overlapping.1

theorem Acts.permutation {n i j ty flag} (ran : swapping ty xs = .done ys)
    (h : Acts [((n, [i]), flag), ((n, [j]), flag)] operands s xs ys t) :
    permutation (holding t n) (holding s n) := by
  obtain ⟨x, y, rfl, rfl⟩ := swapping_done ran
  obtain ⟨_, left, _, rest, ⟨⟩⟩ := map_all_cons.1 h.fetched
  obtain ⟨_, right, _, -, ⟨⟩⟩ := map_all_cons.1 rest
  have stored := h.stored
  simp only [List.map, putAll, pathIn, valuesIn] at stored left right
  have within : n < s.length := by simpa using (get_inside.1 left).1.1
  rw [get_variable within, get_inside] at left right
  rw [put_variable within, put_variable (by simpa)] at stored
  cases stored
  simp only [holding_of_lt, List.length_set, within, List.getElem_set_self] at left right ⊢
  generalize s[n] = whole at left right
  rcases whole with _ | l
  · exact .refl _
  obtain ⟨i, here, hi⟩ := exists_index left.1.1
  obtain ⟨j, there, hj⟩ := exists_index right.1.1
  simp only [left.2, right.2, here, there, part_cons, part_nil, row_of_lt, hi, hj,
    put, change_of_lt, List.length_set]
  exact List.set_set_perm hj hi

end RPP.Conditions
