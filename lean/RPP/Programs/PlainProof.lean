import RPP.Procedures.Reversal
import RPP.Programs.Plain
import RPP.Programs.ValuesProof

/-!
# On plain procedures the two meanings are one

`Programs.exec` gives the results of `Exec.exec`, and breaks a promise just where that gives `none`.
-/

namespace RPP.Programs.Plain

open Exec (keepsLength promising)

variable {s : List ℤ} {xs : List ℕ} {size x : ℕ} {e : Expr} {u : (ℕ → ℤ) → ℤ} {f : Action}
  {g : Exec.Action} {result : Option (List ℤ)}

/-- The two actions do the same on `size` integers. -/
def Agree (size : ℕ) (f : Action) (g : Exec.Action) : Prop :=
  ∀ s, s.length = size → f (s.map number) = lifted (g s)

/-! ## Variables and expressions -/

theorem item_number (s : List ℤ) (x : ℕ) :
    item (s.map number) x = if x < s.length then .done (number (Exec.get s x)) else .broken := by
  rw [item_nth]
  by_cases within : x < s.length <;> simp [within, Exec.get_within]

theorem reads_plain (plain : IsPlain size e u) : ∀ x ∈ reads e, ∃ k < size, x = k := by
  induction plain <;> simp only [reads, readsAll_eq] <;> grind

theorem plain_eval {changed : List Path} (plain : IsPlain s.length e u)
    (aside : ∀ x ∈ reads e, changed.any (overlap [x]) = false) :
    eval changed (s.map number) e = .done (u (Exec.get s)) := by
  induction plain with simp only [reads, readsAll_eq, List.forall_mem_append] at aside
  | const => rfl
  | read within =>
    simp [eval, mapAll, aside _ (.head _), get, item_number, within, numberIn]
  | unary _ ih => simp [eval, ih aside]
  | binary _ _ left right => simp [eval, left aside.1, right aside.2]
  | apply value _ ih =>
    rw [eval, evalAll_eq, map_all_done fun a member =>
      ih a member fun x read => aside x (List.mem_flatMap.2 ⟨a, member, read⟩)]
    rfl
  | choice _ _ _ test yes no =>
    simp [eval, test aside.1, yes aside.2.1, no aside.2.2, apply_ite Outcome.done]

theorem integers_fit (count : ℕ) (s : List ℤ) :
    allFit (.replicate count .integer) (s.map number) = (s.length == count) := by
  induction count generalizing s <;> cases s <;> simp [List.replicate, allFit, fits, *]

theorem integer_at (size : ℕ) (p : Place) : typeAt (.replicate size .integer) p = .integer := by
  unfold typeAt
  split
  · obtain ⟨k, _, found⟩ := item_done.1 ‹_›
    exact List.eq_of_mem_replicate (List.mem_of_getElem? found)
  · rfl

/-! ## Ways to put actions together -/

theorem bind_agrees (same : Agree size f g) (long : ∀ t, result = some t → t.length = size) :
    lifted result >>= f = lifted (result.bind g) := by
  cases result
  · rfl
  · exact same _ (long _ rfl)

theorem between_agrees {α : Type} [BEq α] {before after : State → Outcome α} {f : α → Action}
    {a : α} {kept : List ℤ → Bool} (first : before (s.map number) = .done a)
    (ran : f a (s.map number) = lifted result)
    (last : ∀ t, result = some t → ∃ b, after (t.map number) = .done b ∧ (a == b) = kept t) :
    between before after f (s.map number) = lifted (promising kept result) := by
  simp only [between, first, done_bind, ran]
  obtain _ | t := result
  · rfl
  obtain ⟨b, seen, same⟩ := last t rfl
  cases answer : kept t <;> simp [lifted, seen, same, answer, Option.filter]

theorem values_agrees {changed : List Path} {f : List ℤ → Action} (plain : IsPlain s.length e u)
    (aside : ∀ x ∈ reads e, changed.any (overlap [x]) = false)
    (ran : f [u (Exec.get s)] (s.map number) = lifted result)
    (long : ∀ t, result = some t → t.length = s.length) :
    withValues changed [e] f (s.map number) =
      lifted (promising (fun t => u (Exec.get t) == u (Exec.get s)) result) :=
  between_agrees (by simp [mapAll, plain_eval plain aside]) ran fun t ran =>
    ⟨[u (Exec.get t)], by simp [mapAll, plain_eval (long t ran ▸ plain) aside],
      by simp [BEq.comm (a := u (Exec.get s))]⟩

theorem controlled_agrees {f : List ℤ → Action} (plain : IsPlain s.length e u)
    (ran : f [u (Exec.get s)] (s.map number) = lifted result)
    (long : ∀ t, result = some t → t.length = s.length) :
    controlledBy [e] f (s.map number) = lifted (promising (fun t =>
      Exec.unchanged ((reads e).map Int.toNat) s t && u (Exec.get t) == u (Exec.get s))
        result) := by
  simp only [promising, Bool.and_comm (Exec.unchanged ..), ← Option.filter_filter]
  refine between_agrees rfl (values_agrees plain (fun _ _ => rfl) ran long)
    fun t ran => ⟨_, rfl, ?_⟩
  have long := long t (Exec.promising_iff.1 ran).1
  simp only [Bool.eq_iff_iff (b := Exec.unchanged ..), beq_iff_eq, Exec.unchanged_iff, controls,
    List.flatMap_singleton, List.map_inj_left, List.forall_mem_map]
  refine forall_congr' fun x => forall_congr' fun read => ?_
  obtain ⟨k, within, rfl⟩ := reads_plain plain x read
  simp [item_number, within, long]

theorem holds_agrees {e' : Expr} {u' : (ℕ → ℤ) → ℤ} {f : Bool → Action}
    (first : IsPlain s.length e u) (last : IsPlain s.length e' u')
    (ran : f (isSet (u (Exec.get s))) (s.map number) = lifted result)
    (long : ∀ t, result = some t → t.length = s.length) :
    between (holds e) (holds e') f (s.map number) =
      lifted (promising (fun t => isSet (u' (Exec.get t)) == isSet (u (Exec.get s))) result) :=
  between_agrees (by rw [holds, plain_eval first fun _ _ => rfl]; rfl) ran fun t ran =>
    ⟨_, by rw [holds, plain_eval (long t ran ▸ last) fun _ _ => rfl]; rfl, BEq.comm⟩

/-- The paths of some variables. -/
def paths (xs : List ℕ) : List Path := xs.map fun x : ℕ => [x]

theorem at_wholes (xs : List ℕ) (f : List Path → Action) :
    atPlaces (xs.map wholePlace) f = f (paths xs) := by
  have each (changed s) : mapAll (pathOf changed s) (xs.map wholePlace) = .done (paths xs) := by
    rw [map_all_map]; exact map_all_done fun _ _ => rfl
  have changing : (xs.map wholePlace).filter (·.changing) = xs.map wholePlace :=
    List.filter_eq_self.2 (List.forall_mem_map.2 fun _ _ => rfl)
  funext s
  simp [atPlaces, between, locate, changing, each]

private theorem fetch (s : List ℤ) (xs : List ℕ) :
    (do promise (apart (paths xs)); mapAll (get · (.items (s.map number))) (paths xs)) =
      if Exec.separate s.length xs then .done ((xs.map (Exec.get s)).map number) else .broken := by
  induction xs with
  | nil => rfl
  | cons x xs ih =>
    have twice : (paths xs).any (overlap [x]) = xs.contains x := by
      rw [Bool.eq_iff_iff]; simp [paths, overlap, Int.natCast_inj]
    rw [show paths (x :: xs) = [↑x] :: paths xs from rfl]
    simp only [apart, twice, mapAll, get, item_number, Exec.separate]
    revert ih
    cases apart (paths xs) <;> by_cases rest : Exec.separate s.length xs <;>
      by_cases again : x ∈ xs <;> by_cases within : x < s.length <;>
      simp +contextual [rest, again, within]

private theorem put_numbers (s : List ℤ) (xs : List ℕ) (vs : List ℤ) :
    putAll (paths xs) (vs.map number) (.items (s.map number)) =
      .items ((Exec.putAll s xs vs).map number) := by
  induction xs generalizing vs with
  | nil => rfl
  | cons x xs ih =>
    obtain _ | ⟨v, vs⟩ := vs
    · rfl
    refine (congrArg (put [x] (number v)) (ih vs)).trans (congrArg Value.items ?_)
    rw [change_nat, Exec.putAll, List.map_set]
    exact List.ext_getElem? fun i => by
      simp only [List.getElem?_modify, List.getElem?_set, put]; grind

theorem through_agrees (same : Agree xs.length f g) (keeps : keepsLength g) (s : List ℤ) :
    through (paths xs) f (s.map number) = lifted (Exec.through xs g s) := by
  rw [through, ← bind_assoc, fetch, Exec.through]
  split
  · rw [done_bind, same _ (List.length_map _)]
    cases ran : g (xs.map (Exec.get s)) with
    | none => rfl
    | some vs =>
      have long : vs.length = (paths xs).length := by simpa [paths] using keeps _ _ ran
      simp [lifted, long, put_numbers, itemsIn]
  · rfl

theorem rounds_agree (n : ℤ) (same : Agree size f g) (keeps : keepsLength g) :
    Agree size (upwards 0 n fun _ => f) (Exec.repeated n g) := fun s long => by
  induction n using Exec.rounds_ind with
  | none k idle => rw [upwards_none idle, Exec.repeated_none idle, lifted]
  | next k natural ih =>
    rw [upwards_last natural, ih, Exec.repeated_last natural]
    exact bind_agrees same fun t ran => (Exec.repeated_keeps k keeps s t ran).trans long

theorem lending_agrees (same : Agree (s.length + 1) f g) (keeps : keepsLength g) :
    lending (fun _ => .done (number 0)) (fun _ => .done (number 0)) f (s.map number) =
      lifted (Exec.lending 1 g s) := by
  have ran := same (s ++ [0]) (by simp)
  rw [List.map_append, List.map_singleton] at ran
  simp only [lending, Exec.lending, done_bind, ran, List.replicate_one]
  cases after : g (s ++ [0]) with
  | none => rfl
  | some t =>
    have long := keeps _ _ after
    obtain rfl | ⟨t, last, rfl⟩ := t.eq_nil_or_concat <;> simp at long
    by_cases zero : last = 0 <;> simp [lifted, ← long, zero, beq_eq_false_iff_ne.2]

theorem term_agrees (f : Term) (size : ℕ) :
    Agree size (runningTerm f) (Exec.lending (f.arity - size) fun vs => some (‹f› vs)) := by
  rintro s rfl
  have numbers : mapAll numberIn (s.map number) = .done s := by
    rw [map_all_map, map_all_done (f := fun n => numberIn (number n)) (g := id) fun _ _ => rfl,
      List.map_id]
  simp only [runningTerm, numbers, done_bind, Exec.lending, Option.bind_some]
  cases List.all _ _ <;> rfl

/-! ## Commands and procedures -/

theorem perform_agrees {fuel count : ℕ} {b : Bool} {a : Command} {a' : Exec.Command}
    (same : ∀ group, Agree count (run fuel (calling (perform fuel) group)
      (.replicate count .integer) b a) (Exec.run b a')) (s : List ℤ) :
    perform (fuel + 1) b (onIntegers count a) (s.map number) =
      lifted (Exec.perform b ⟨count, a'⟩ s) := by
  have first {α} (only : α) : item [only] 0 = .done only := rfl
  simp only [onIntegers, perform, first, done_bind, integers_fit, Exec.perform]
  split
  · next long =>
    rw [same _ s long]
    cases ran : Exec.run b a' s with
    | none => simp [long, lifted]
    | some t => simp [long, lifted, integers_fit, Exec.run_keeps _ _ _ _ ran]
  · next short => rw [beq_eq_false_iff_ne.2 short]; rfl

private theorem one_number {change : ℤ → ℤ}
    (each : ∀ n, f [number n] = .done [number (change n)]) :
    Agree 1 f fun vs => some (vs.map change)
  | [n], _ => each n

theorem commands_agree {depth fuel : ℕ} {c : Command} {d : Exec.Command}
    (same : IsCommand depth size c d) (enough : depth ≤ fuel) (group : List (List Ty × Command))
    (b : Bool) :
    Agree size (run fuel (calling (perform fuel) group) (.replicate size .integer) b c)
      (Exec.run b d) := by
  induction same generalizing fuel group b with (rintro s rfl; simp only [run, Exec.run])
  | nothing => rfl
  | sequence _ _ first rest =>
    split
    · rw [rest enough _ _ s rfl, bind_agrees (first enough _ _) (Exec.run_keeps _ _ s)]
    · rw [first enough _ _ s rfl, bind_agrees (rest enough _ _) (Exec.run_keeps _ _ s)]
  | @update _ _ e u subtract x plain alone =>
    refine (congrFun (at_wholes [x] _) _).trans
      (values_agrees plain ?_ ?_ (Exec.through_keeps _ _ s))
    · intro y read
      simpa [paths, overlap] using fun same : y = x => alone (same ▸ read)
    · refine through_agrees (xs := [x]) (one_number fun n => ?_) (Exec.map_keeps _) s
      cases b <;> cases subtract <;>
        simp [integer_at, updating, onNumber, wrapped, width, inverse, updatedInteger, numberOf]
  | negate x =>
    refine (congrFun (at_wholes [x] _) _).trans
      (through_agrees (xs := [x]) (one_number fun n => ?_) (Exec.map_keeps _) s)
    simp [integer_at, negating, onNumber, wrapped, width]
  | @swap _ _ x y different =>
    refine (congrFun (at_wholes [x, y] _) _).trans (.trans ?_
      (through_agrees (f := swapping .integer) (fun | [_, _], _ => rfl) Exec.rev_keeps s))
    simp [integer_at, paths, exchanging, Int.natCast_inj, different]
  | @loop _ _ e u _ a signed plain _ body =>
    refine controlled_agrees (u := u) plain ?_ ?_ (result :=
      if signed && u (Exec.get s) < 0 then Exec.repeated (-u (Exec.get s)) (Exec.run (!b) a) s
      else Exec.repeated (u (Exec.get s)) (Exec.run b a) s)
    · simp only [List.getD_cons_zero]
      split <;> exact rounds_agree _ (body enough _ _) (Exec.run_keeps _ _) s rfl
    · split <;> exact Exec.repeated_keeps _ (Exec.run_keeps _ _) s
  | @plain _ _ e u _ a _ a' plain tests _ _ yes no =>
    rw [controlled_agrees (result := if isSet (u (Exec.get s)) then Exec.run b a s
      else Exec.run b a' s) plain]
    · refine congrArg (fun kept => lifted (promising kept _)) (funext fun t => congrArg _ ?_)
      rcases tests (Exec.get s) with before | before <;>
        rcases tests (Exec.get t) with after | after <;> simp [testOf, isSet, before, after]
    · simp only [List.getD_cons_zero]
      split
      · exact yes enough _ _ s rfl
      · exact no enough _ _ s rfl
    · split <;> exact Exec.run_keeps _ _ s
  | janus first last _ _ yes no =>
    cases b <;> simp only [testOf, if_true, Bool.false_eq_true, if_false] <;>
      refine holds_agrees ‹_› ‹_› ?_ ?_ <;> split <;>
      first | exact yes enough _ _ s rfl | exact no enough _ _ s rfl | exact Exec.run_keeps _ _ s
  | «local» _ body =>
    rw [ite_self, ← List.replicate_succ']
    exact lending_agrees (body enough _ _) (Exec.run_keeps _ _)
  | «with» _ _ setup body =>
    rw [← bind_assoc, setup enough _ _ s rfl, bind_agrees (body enough _ _) (Exec.run_keeps _ _ s)]
    refine bind_agrees (setup enough _ _) fun u ran => ?_
    obtain ⟨t, before, after⟩ := Option.bind_eq_some_iff.1 ran
    exact (Exec.run_keeps _ _ _ _ after).trans (Exec.run_keeps _ _ _ _ before)
  | term uncall f xs =>
    rw [at_wholes]
    exact through_agrees (term_agrees _ _) (Exec.lending_keeps _ (Exec.ev_keeps _)) s
  | call uncall xs _ body =>
    obtain _ | fuel := fuel
    · contradiction
    rw [at_wholes]
    exact through_agrees (fun vs _ => perform_agrees (body (Nat.le_of_succ_le_succ enough) · _) vs)
      (Exec.perform_keeps _ _) s

end Plain

/-- With more fuel than its calls are deep, a plain procedure runs as `Exec` says. -/
theorem plain_agrees {depth fuel count : ℕ} {body : Command} {body' : Exec.Command}
    (same : IsCommand depth count body body') (enough : depth < fuel) (backwards : Bool)
    (xs : List ℤ) :
    perform fuel backwards (onIntegers count body) (xs.map number) =
      lifted (Exec.perform backwards ⟨count, body'⟩ xs) := by
  obtain _ | fuel := fuel
  · contradiction
  exact Plain.perform_agrees (Plain.commands_agree same (Nat.le_of_lt_succ enough) · backwards) xs

end RPP.Programs
