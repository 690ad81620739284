import RPP.Conditions.Locality
import RPP.Conditions.LoopsProof

/-! # The rule for each statement, whatever its blocks are -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

variable {v : Valuation} {w : World} {slots before after : List Slot} {s t : State}

theorem stands_unique (left : Stands v slots s) (right : Stands v slots t) : s = t := by
  induction left generalizing t with
  | nil => exact right.of_nil.symm
  | cons first _ ih => obtain _ | ⟨other, rest⟩ := right; rw [← first.now, ← other.now, ih rest]

theorem controlledBy_done {es f ns} (kept : controls es t = controls es s)
    (before : mapAll (eval [] s) es = .done ns) (after : mapAll (eval [] t) es = .done ns)
    (ran : f ns s = .done t) : controlledBy es f s = .done t :=
  between_iff.2 ⟨_, rfl, between_iff.2 ⟨ns, before, ran, after⟩, congrArg _ kept⟩

variable [Functions] {p q : Site} {ty : Ty}

/-! ## Without a block -/

theorem onCell_right {operands f} (g : ℤ → Outcome ℤ) (standing : ∀ᵛ v ∈ w, Stands v slots s)
    (acts : ∀ later [Narrows later w] es (a : Slot) n, a.kind.bits = width ty →
      InWidth (width ty) n →
      (∀ᵛ v ∈ later, Denotes v a (.number n)) →
      (∀ᵛ v ∈ later, Forall₂ (Names v) es (valuesIn s operands)) → Computes (f es a) later (g n)) :
    Leads (onCell slots ty p operands f) w fun t => ∃ xs ys, Acts [(p, true)] operands s xs ys t
      ∧ through [pathIn s (p, true)] (onNumber ty g) s = .done t := by
  refine (onPlaces_right (onNumber ty g · = .done ·) standing
    fun _ _ es old xs named taken => ?_).so
    fun t ⟨xs, ys, ran, acted, _⟩ => ⟨xs, ys, acted, acted.through rfl ran⟩
  split
  next a =>
    past require_right with - kind
    replace kind := eq_of_beq kind
    learn ⟨x, xs, rfl⟩ : ∃ a l, xs = a :: l := taken.of_cons
    learn rfl : xs = [] := taken.tail.of_nil
    learn ⟨n, rfl, within⟩ : ∃ n, x = .number n ∧ InWidth (width ty) n := taken.head.number kind
    past acts _ es a n (by rw [kind]) within taken.head named with b ⟨m, ran, known⟩
    exact .pure ⟨_, onNumber_done within ran, .cons known .nil⟩
  · exact .refuse

theorem onPair_right {mustBeApart f} (g : Action) (standing : ∀ᵛ v ∈ w, Stands v slots s)
    (acts : ∀ later [Narrows later w] a b x y, (∀ᵛ v ∈ later, Denotes v a x) →
      (∀ᵛ v ∈ later, Denotes v b y) → Leads (f a b) later (g [x, y] = .done ·)) :
    Leads (onPair slots p q mustBeApart f) w fun t => ∃ xs ys, g xs = .done ys
      ∧ Acts [(p, true), (q, true)] [] s xs ys t
      ∧ (mustBeApart → apart [pathIn s (p, true), pathIn s (q, true)]) := by
  refine onPlaces_right (g · = .done ·) standing fun _ _ _ old xs _ taken => ?_
  split
  · learn ⟨x, xs, rfl⟩ : ∃ a l, xs = a :: l := taken.of_cons
    learn ⟨y, xs, rfl⟩ : ∃ a l, xs = a :: l := taken.tail.of_cons
    learn rfl : xs = [] := taken.tail.tail.of_nil
    exact acts _ _ _ x y taken.head taken.tail.head
  · exact .refuse

theorem ofSwap_right (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (ofSwap ty p q slots) w
      (atPlaces [readPlace s.length (p, true), readPlace s.length (q, true)]
        (exchanging ty) s = .done ·) := by
  unfold ofSwap
  past require_right with - level
  past onPair_right (swapping ty) standing ?_ with after ⟨t, ⟨xs, ys, ran, acted, -⟩, last⟩
  · intro _ _ a b x y left right
    past require_right with - typed
    exact swap_right (fun stack => by simpa [stack] using typed) left right
  past assume_right ?_ with - -
  · look
    rw [permuted, cond_eq_ite]
    split
    next cells =>
      simp only [Bool.and_eq_true, beq_iff_eq, List.length_eq_one_iff] at cells
      rcases p with ⟨n, _⟩
      rcases q with ⟨_, _⟩
      obtain ⟨⟨⟨⟩, i, ⟨⟩⟩, j, ⟨⟩⟩ := cells
      simpa [listOf, (stands_at last n).now, (stands_at standing n).now] using acted.permutation ran
    · exact hold_nil
  refine .pure ⟨t, acted.atPlaces (acted.exchanging ran fun same => ?_), last⟩
  simpa [show p.1 = q.1 from same] using level

theorem ofPush_right {pops} (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (ofPush pops p q slots) w
      (atPlaces [readPlace s.length (p, true), readPlace s.length (q, true)]
        (through · (if pops then popping else pushing)) s = .done ·) := by
  refine (onPair_right (if pops then popping else pushing) standing
    fun _ _ a b x y left right => ?_).so
    fun t ⟨_, _, ran, acted, distinct⟩ => acted.atPlaces (acted.through (distinct rfl) ran)
  past require_right with - kinds
  simp only [Bool.and_eq_true, beq_iff_eq] at kinds
  cases pops
  · exact push_right kinds.1 kinds.2 left right
  · exact pop_right kinds.1 kinds.2 left right

/-! ## With blocks -/

theorem sized_right {size} (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (sized size slots) w fun _ _ => size = s.length :=
  require_right.mono fun _ _ _ h => w.learn ((eq_of_beq h).symm.trans standing.length_eq)

theorem steady_right {es whole} (first : ∀ᵛ v ∈ w, Stands v before s)
    (last : ∀ᵛ v ∈ w, Stands v after t) :
    Yields (steady es whole before after) w fun _ _ => t.length = s.length
      ∧ controls es t = controls es s ∧ conditionInLogic before whole = conditionInLogic after whole
      ∧ conditionPromises before [] 0 whole = conditionPromises after [] 0 whole := by
  refine require_right.mono fun _ _ _ h => w.learn ?_
  intro v _
  simp only [Bool.and_eq_true, beq_iff_eq, List.all_eq_true, isKept, decide_eq_true_eq] at h
  obtain ⟨⟨⟨long, kept⟩, same⟩, promised⟩ := h
  refine ⟨by rw [← first.length_eq, ← last.length_eq, long], List.map_congr_left fun x read => ?_,
    same, promised⟩
  obtain ⟨natural, slot⟩ := kept x read
  obtain ⟨x, rfl⟩ := Int.eq_ofNat_of_zero_le natural
  have := congrArg v slot
  rw [(stands_at first _).now, (stands_at last _).now] at this
  revert this
  simp only [holding, Int.toNat_natCast, List.getD_eq_getElem?_getD, item_nth]
  cases s[x]? <;> cases t[x]? <;> exact Eq.symm

/-- One or two expressions are compared as the sides of an equation. -/
theorem Seen.steady {a b es ns values} (seen : Seen v before [] es ns values)
    (sides : es = [a] ∧ b = .const 0 ∨ es = [a, b])
    (same : conditionInLogic before (a ≐ b) = conditionInLogic after (a ≐ b))
    (promised : conditionPromises before [] 0 (a ≐ b) = conditionPromises after [] 0 (a ≐ b)) :
    Seen v after [] es ns values := by
  obtain ⟨left, -, right⟩ :
      inLogic before a = inLogic after a ∧ _ ∧ inLogic before b = inLogic after b :=
    Condition.compare.inj same
  have whole (slots) : allPromises slots [] 0 es = conditionPromises slots [] 0 (a ≐ b) := by
    obtain ⟨rfl, rfl⟩ | rfl := sides <;> simp [allPromises, conditionPromises, promises]
  refine ⟨by rw [whole, ← promised, ← whole]; exact seen.kept, seen.named, ?_⟩
  rw [← seen.valued]
  obtain ⟨rfl, -⟩ | rfl := sides <;> simp [left, right]

variable {f g : ℕ → Action} {yes no body : Block}

theorem repeated_right {e} (k : ℤ) (inner : Steps body w (Ends f))
    (valued : ∀ᵛ v ∈ w, valueOf v [] e = k)
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (repeated body e slots) w (Ends (fun n => upwards 0 k fun _ => f n) s) := by
  unfold repeated
  past name_right k valued with rounds named
  exact counted_right 0 k (fun n _ => f n) (fun _ => rfl) named standing fun _ _ _ _ _ => inner

theorem ofLoop_right {signed count} {body : Bool → Block} (forwards : Steps (body false) w (Ends f))
    (backwards : Steps (body true) w (Ends g)) (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (ofLoop s.length signed count body slots) w (Ends (fun n =>
      controlledBy [readExpr s.length count] fun ns =>
        if signed && ns.getD 0 0 < 0 then upwards 0 (-ns.getD 0 0) fun _ => g n
        else upwards 0 (ns.getD 0 0) fun _ => f n) s) := by
  unfold ofLoop
  past plain_values standing with ns ⟨counted, seen⟩
  let k := valueOf (holding s) [] count
  rename World => w
  have known : ∀ᵛ v ∈ w, valueOf v [] (ns.getD 0 (.const 0)) = k := names_at seen.named 0 []
  past (show Leads _ w (Ends (fun n => if signed && k < 0 then upwards 0 (-k) fun _ => g n
    else upwards 0 k fun _ => f n) s) from ?_) with after ⟨t, ran, last⟩
  · cases signed
    · exact repeated_right k forwards known standing
    refine branch_right (k < 0) (congrArg (fun k : ℤ => decide (k < 0)) known) ?_
    cases decide (k < 0)
    · exact repeated_right k forwards known standing
    · exact repeated_right (-k) backwards (negated_value.trans (congrArg _ known)) standing
  past steady_right standing last with - ⟨long, kept, same, promised⟩
  learn again : mapAll (eval [] t) (readExprs s.length [count]) = .done [k] :=
    long ▸ (seen.steady (.inl ⟨rfl, rfl⟩) same promised).read last .nil (.inl rfl)
  exact .pure ⟨t, ran.mono fun _ ran => controlledBy_done kept counted again ran, last⟩

theorem ofRange_right {down low high} (inner : Steps body w (Ends f))
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (ofRange s.length down low high body slots) w (Ends (fun n =>
      controlledBy [readExpr s.length low, readExpr s.length high] fun ns =>
        (if down then downwards else upwards) (ns.getD 0 0) (ns.getD 1 0) fun i =>
          lending (fun _ => .done (.number i)) (fun _ => .done (.number i)) (f n)) s) := by
  unfold ofRange
  past plain_values standing with ns ⟨counted, seen⟩
  past counted_right _ _
    (fun n i => lending (fun _ => .done (.number i)) (fun _ => .done (.number i)) (f n))
    (names_at seen.named 0) (names_at seen.named 1) standing ?_ with after ⟨t, ran, last⟩
  · intro _ _ index i known _ _ _ _ standing
    exact lend_right rfl standing known inner fun _ _ _ _ _ => .pure ⟨_, rfl, known⟩
  past steady_right standing last with - ⟨long, kept, same, promised⟩
  learn again : mapAll (eval [] t) (readExprs s.length [low, high])
      = .done (valuesIn s [low, high]) :=
    long ▸ (seen.steady (.inr rfl) same promised).read last .nil (.inl rfl)
  exact .pure ⟨t, ran.mono fun _ ran => controlledBy_done kept counted again ran, last⟩

theorem ofFrom_right {entry exit} {first second : Block} (onFirst : Steps first w (Ends f))
    (onSecond : Steps second w (Ends g)) (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (ofFrom s.length entry first second exit slots) w (Ends (fun n u =>
      expecting true (readCondition s.length entry) u >>=
        looping n (readCondition s.length entry) (f n) (g n) (readCondition s.length exit)) s) := by
  unfold ofFrom
  past expect_right standing with - entered
  past onFirst standing with head ⟨u, began, atHead⟩
  refine (loop_right ?_ ?_ atHead).so fun _ chain =>
    Ends.bind (.always fun _ => expecting_iff.2 ⟨entered, rfl⟩) (looping_chain began chain)
  · intro _ _ _ _ standing
    past sized_right standing with - size
    past test_holds standing with stops ⟨b, ran, known⟩
    exact .pure ⟨!b, by simpa [size] using ran, congrArg (!·) known⟩
  · intro _ _ _ _ standing
    past onSecond standing with middle ⟨r, turned, standing⟩
    past sized_right standing with - size
    past expect_right standing with - again
    exact (onFirst standing).so fun _ next => ⟨r, turned, size ▸ again, next⟩

theorem ofPlain_right {c} (onYes : Steps yes w (Ends f)) (onNo : Steps no w (Ends g))
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (ofPlain s.length c yes no slots) w (Ends (fun n =>
      controlledBy [readCondition s.length c] fun ns =>
        if isSet (ns.getD 0 0) then f n else g n) s) := by
  unfold ofPlain
  past test_right standing with taken known
  past branch_right
    (P := Ends (fun n => if isSet (truth (holding s) [] c).toInt then f n else g n) s)
    (truth (holding s) [] c) known.1 ?_ with after ⟨t, ran, last⟩
  · cases truth (holding s) [] c
    · exact onNo standing
    · exact onYes standing
  past steady_right standing last with - ⟨long, kept, same, promised⟩
  learn tested : eval [] s (readCondition s.length c) = .done (truth (holding s) [] c).toInt :=
    condition_read standing known.2
  learn again : eval [] t (readCondition s.length c) = .done (truth (holding s) [] c).toInt := by
    rw [← long, condition_read last (promised ▸ known.2), ← inLogic_truth last, ← same,
      inLogic_truth standing]
  exact .pure ⟨t, ran.mono fun _ ran => controlledBy_done (ns := [_]) kept
    (by rw [mapAll, tested]; rfl) (by rw [mapAll, again]; rfl) ran, last⟩

theorem arm_right {size exit b} (inner : Steps body w (Ends f))
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (arm size body exit b slots) w fun t =>
      Ends f s t ∧ holds (readCondition size exit) t = .done b := by
  unfold arm
  past inner standing with after ⟨t, ran, last⟩
  past sized_right last with - rfl
  past expect_right last with - held
  exact .pure ⟨t, ⟨ran, held⟩, last⟩

theorem ofJanus_right {entry exit} (onYes : Steps yes w (Ends f)) (onNo : Steps no w (Ends g))
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Leads (ofJanus s.length entry yes no exit slots) w (Ends (fun n =>
      between (holds (readCondition s.length entry)) (holds (readCondition s.length exit))
        fun taken => if taken then f n else g n) s) := by
  unfold ofJanus
  past test_holds standing with taken ⟨b, tested, known⟩
  refine branch_right b known ?_
  cases b
  · exact (arm_right onNo standing).so fun _ h =>
      h.1.mono fun _ ran => between_iff.2 ⟨_, tested, ran, h.2⟩
  · exact (arm_right onYes standing).so fun _ h =>
      h.1.mono fun _ ran => between_iff.2 ⟨_, tested, ran, h.2⟩

theorem ofLocal_right {bits lengths start finish} (inner : Steps body w (Ends f))
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    let value given :=
      localValue (localType s.length bits lengths) (Option.map (readExpr s.length) given)
    Leads (ofLocal s.length bits lengths start body finish slots) w
      (Ends (fun n => lending (value start) (value finish) (f n)) s) := by
  intro value
  unfold ofLocal
  past local_right standing with a ⟨x, began, known⟩
  refine lend_right began standing known inner fun _ _ after t last => ?_
  past sized_right last with - size
  simp only [value, size]
  exact local_right last

/-- `f` is the setup, and `g` undoes it. -/
theorem undone_right {setup undo ready r u} (inverse : ∀ n, undoes (g n) (f n))
    (ignores : ∀ n (x : ℕ) new, commandAvoids x setup → Ignores x new (f n)) (ran : Ends f s r)
    (slowly : Steps undo w (Ends g)) (first : ∀ᵛ v ∈ w, Stands v before s)
    (middle : ∀ᵛ v ∈ w, Stands v ready r) (last : ∀ᵛ v ∈ w, Stands v after u) :
    Leads (undone setup undo before ready after) w (Ends g u) := by
  unfold undone
  extract_lets changed
  refine .cond (fun aside => ?_) fun _ => slowly last
  past require_right with - checked
  simp only [Bool.and_eq_true, beq_iff_eq] at checked
  learn within : ∀ x ∈ changed, x < s.length := fun x listed => by
    simpa [checked.1, first.length_eq] using (List.mem_filter.1 listed).1
  clear_value changed
  let shifted (s : State) := changed.foldr (fun x s => s.set x (holding u x)) s
  have move {v} [Zeroed v] {slots s} (last : Stands v after u) (standing : Stands v slots s) :
      Stands v (moved after slots changed) (shifted s) :=
    List.foldr_rel standing fun x _ _ _ h => h.set x (stands_at last x)
  learn reached : shifted r = u := stands_unique (checked.2 ▸ move last middle) last
  refine .pure ⟨shifted s, ran.mono fun n forwards => reached ▸ inverse n _ _ ?_, move last first⟩
  refine (List.foldr_rel (r := fun a b => f n a = .done b ∧ a.length = s.length) ⟨forwards, rfl⟩
    fun x listed a b h => ⟨?_, List.length_set.trans h.2⟩).1
  exact (ignores n x _ (List.all_eq_true.1 aside x listed) a b (h.2 ▸ within x listed) h.1).1

end RPP.Conditions
