import RPP.Conditions.Avoids
import RPP.Conditions.Lists
import RPP.Programs.Undoing

/-! # A statement does the same whatever a variable holds that it does not name -/

namespace RPP.Conditions

open Programs

variable {α : Type} {x : ℕ} {new : Value}

theorem allAvoid_iff {es} : allAvoid x es ↔ ∀ e ∈ es, avoids x e := by
  induction es <;> simp [allAvoid, *]

theorem reads_avoided {e} (avoided : avoids x e) : (x : ℤ) ∉ reads e := by
  induction e <;> simp only [avoids, Bool.and_eq_true, allAvoid_iff, bne_iff_ne] at avoided <;>
    simp_all [reads]

theorem item_set {s : State} {y : ℤ} (other : (x : ℤ) ≠ y) : item (s.set x new) y = item s y := by
  rcases y with y | y
  · simp only [item, List.getElem?_set_ne (show x ≠ y from fun h => other (h ▸ rfl))]
  · rfl

/-- What is seen does not depend on whether `x` holds `new`. -/
def Blind (x : ℕ) (new : Value) (look : State → Outcome α) : Prop :=
  ∀ s : State, x < s.length → look (s.set x new) = look s

theorem eval_blind {changed e} (avoided : avoids x e) : Blind x new (eval changed · e) := by
  induction e <;> intro s within <;>
    simp only [avoids, Bool.and_eq_true, allAvoid_iff, bne_iff_ne] at avoided <;>
    simp only [eval, evalAll_eq, Programs.get]
  case read ih | length ih =>
    rw [item_set avoided.1, map_all_ext fun e h => ih e h (avoided.2 e h) s within]
  case apply ih => rw [map_all_ext fun e h => ih e h (avoided e h) s within]
  case unary ih | promised ih => simp only [ih avoided s within]
  case binary a b => simp only [a avoided.1 s within, b avoided.2 s within]
  case choice a b c =>
    simp only [a avoided.1.1 s within, b avoided.1.2 s within, c avoided.2 s within]
  case fold a b c =>
    have body (i) := c avoided.2 (s ++ [.number i]) (by simp; omega)
    simp only [List.set_append_left _ _ within] at body
    simp only [a avoided.1.1 s within, b avoided.1.2 s within, body]

theorem values_blind {changed es} (avoided : allAvoid x es) :
    Blind x new fun s => mapAll (eval changed s) es :=
  fun s within => map_all_ext fun e h => eval_blind (allAvoid_iff.1 avoided e h) s within

theorem holds_blind {e} (avoided : avoids x e) : Blind x new (holds e) :=
  fun s within => congrArg (· >>= _) (eval_blind avoided s within)

theorem local_blind {t given} (avoided : endAvoids x t given) :
    Blind x new (localValue t given) := by
  intro s within
  cases given with
  | some e => exact congrArg (· >>= _) (eval_blind avoided s within)
  | none =>
    simp only [endAvoids, localValue] at avoided ⊢
    fun_induction zerosOf t s <;> try rfl
    rename_i ih
    simp only [typeAvoids, Bool.and_eq_true] at avoided
    simp only [zerosOf, eval_blind avoided.1 s within, ih avoided.2]

/-- The action keeps the number of variables, and carries `new` in `x` along. -/
def Ignores (x : ℕ) (new : Value) (f : Action) : Prop :=
  ∀ s t : State, x < s.length → f s = .done t →
    f (s.set x new) = .done (t.set x new) ∧ t.length = s.length

namespace Ignores

variable {f g : Action}

theorem done : Ignores x new .done := by rintro s _ _ ⟨⟩; exact ⟨rfl, rfl⟩

theorem ite {c : Prop} [Decidable c] (yes : Ignores x new f) (no : Ignores x new g) :
    Ignores x new (if c then f else g) := by split <;> assumption

theorem bind (first : Ignores x new f) (rest : Ignores x new g) : Ignores x new (f · >>= g) := by
  intro s t within ran
  obtain ⟨u, early, late⟩ := bind_done.1 ran
  obtain ⟨early, long⟩ := first s u within early
  obtain ⟨late, same⟩ := rest u t (long ▸ within) late
  exact ⟨bind_done.2 ⟨_, early, late⟩, same.trans long⟩

theorem between [BEq α] [LawfulBEq α] {before after} {f : α → Action} (first : Blind x new before)
    (last : Blind x new after) (inner : ∀ s a, before s = .done a → Ignores x new (f a)) :
    Ignores x new (between before after f) := by
  intro s t within ran
  obtain ⟨a, seen, ran, again⟩ := between_iff.1 ran
  obtain ⟨ran, long⟩ := inner s a seen s t within ran
  exact ⟨between_iff.2 ⟨a, (first s within).trans seen, ran,
    (last t (long ▸ within)).trans again⟩, long⟩

theorem through {ps} (aside : ps.any (overlap [x]) = false) : Ignores x new (through ps f) := by
  intro s t within ran
  have stores {s : State} (h : x < s.length) : Value.items (s.set x new) = put [x] new (.items s) :=
    (put_variable h [] new).symm
  have sized (ws) : len (putAll ps ws (.items s)) = s.length := by
    clear ran
    induction ps generalizing ws with
    | nil => rfl
    | cons p ps ih =>
      rw [List.any_cons, Bool.or_eq_false_iff] at aside
      rcases ws with _ | ⟨a, ws⟩
      · rfl
      rcases p with _ | ⟨i, p⟩
      · cases aside.1
      rw [← ih aside.2 ws, putAll]
      cases putAll ps ws (.items s) <;> simp [put]
  simp only [Programs.through, promise_bind_done] at ran ⊢
  obtain ⟨distinct, ran⟩ := ran
  obtain ⟨vs, fetched, ran⟩ := bind_done.1 ran
  obtain ⟨ws, acted, ran⟩ := bind_done.1 ran
  obtain ⟨counted, ran⟩ := promise_bind_done.1 ran
  have stored : putAll ps ws (.items s) = .items t := by
    generalize putAll ps ws (.items s) = whole at ran
    cases whole <;> cases ran; rfl
  have long : t.length = s.length := by simpa [stored, Int.natCast_inj] using sized ws
  refine ⟨⟨distinct, ?_⟩, long⟩
  rw [stores within,
    map_all_ext fun p h => get_put_other (by simpa using List.any_eq_false.1 aside p h)]
  simp only [fetched, acted, counted, done_bind, promise_true,
    ← (put_all_other aside ws _).2, stored, ← stores (long ▸ within), itemsIn]

theorem atPlaces {places} {f : List Path → Action} (avoided : placesAvoid x places)
    (inner : ∀ ps, ps.any (overlap [x]) = false → Ignores x new (f ps)) :
    Ignores x new (atPlaces places f) := by
  simp only [placesAvoid, List.all_eq_true, Bool.and_eq_true, bne_iff_ne] at avoided
  have blind : Blind x new (locate places) := fun s within => by
    have each (changed p) (h : p ∈ places) : pathOf changed (s.set x new) p = pathOf changed s p :=
      congrArg (· >>= _) (values_blind (avoided p h).2 s within)
    simp only [locate, map_all_ext fun p h => each _ p (List.mem_filter.1 h).1,
      map_all_ext (each _)]
  refine .between blind blind fun s ps found => inner ps ?_
  replace found := bind_done.1 found
  obtain ⟨changed, -, found⟩ := found
  clear blind
  induction places generalizing ps with
  | nil => cases found; rfl
  | cons p places ih =>
    obtain ⟨_, first, ps, rest, rfl⟩ := map_all_cons.1 found
    obtain ⟨_, -, ⟨⟩⟩ := bind_done.1 first
    rw [List.forall_mem_cons] at avoided
    rw [List.any_cons, ih avoided.2 ps rest]
    simpa [overlap] using avoided.1.1

theorem withValues {changed es} {f : List ℤ → Action} (avoided : allAvoid x es)
    (inner : ∀ ns, Ignores x new (f ns)) : Ignores x new (withValues changed es f) :=
  .between (values_blind avoided) (values_blind avoided) fun _ ns _ => inner ns

theorem controlledBy {es} {f : List ℤ → Action} (avoided : allAvoid x es)
    (inner : ∀ ns, Ignores x new (f ns)) : Ignores x new (controlledBy es f) := by
  have blind : Blind x new fun s => .done (controls es s) := fun s _ => by
    refine congrArg _ (List.map_congr_left fun y read => ?_)
    obtain ⟨e, listed, read⟩ := List.mem_flatMap.1 read
    rw [item_set fun same => reads_avoided (allAvoid_iff.1 avoided e listed) (same ▸ read)]
  exact .between blind blind fun _ _ _ => .withValues avoided inner

theorem upwards {low high} {f : ℤ → Action} (each : ∀ i, Ignores x new (f i)) :
    Ignores x new (upwards low high f) := by
  unfold Programs.upwards
  generalize (high - low).toNat = count
  induction count generalizing low with
  | zero => exact .done
  | succ _ ih => exact (each low).bind ih

theorem lending {first last} (starts : Blind x new first) (ends : Blind x new last)
    (inner : Ignores x new f) : Ignores x new (lending first last f) := by
  intro s t within ran
  obtain ⟨a, b, began, ran, ended⟩ := lending_iff.1 ran
  obtain ⟨ran, long⟩ := inner _ _ (by simp; omega) ran
  replace long : t.length = s.length := by simpa using long
  rw [List.set_append_left _ _ within, List.set_append_left _ _ (long ▸ within)] at ran
  exact ⟨lending_iff.2 ⟨a, b, (starts s within).trans began, ran,
    (ends t (long ▸ within)).trans ended⟩, long⟩

theorem expecting {truth e} (avoided : avoids x e) : Ignores x new (expecting truth e) := by
  intro s t within ran
  obtain ⟨held, rfl⟩ := expecting_iff.1 ran
  exact ⟨expecting_iff.2 ⟨(holds_blind avoided t within).trans held, rfl⟩, rfl⟩

theorem looping {fuel entry exit} (enters : avoids x entry) (exits : avoids x exit)
    (first : Ignores x new f) (second : Ignores x new g) :
    Ignores x new (looping fuel entry f g exit) := by
  induction fuel with
  | zero => exact nofun
  | succ _ ih =>
    refine first.bind fun s t within ran => ?_
    obtain ⟨ends, held, ran⟩ := bind_done.1 ran
    simp only [holds_blind exits s within, held, done_bind]
    cases ends
    · exact second.bind ((expecting enters).bind ih) s t within ran
    · exact done s t within ran

end Ignores

theorem run_ignores {fuel call c} (avoided : commandAvoids x c) (scope backwards) :
    Ignores x new (run fuel call scope backwards c) := by
  induction c generalizing scope backwards <;>
    simp only [commandAvoids, Bool.and_eq_true] at avoided <;> simp only [run]
  case nothing => exact .done
  case sequence a b =>
    cases backwards
    · exact (a avoided.1 _ _).bind (b avoided.2 _ _)
    · exact (b avoided.2 _ _).bind (a avoided.1 _ _)
  case update =>
    exact .atPlaces avoided.1 fun _ aside => .withValues avoided.2 fun _ => .through aside
  case negate | push | call => exact .atPlaces avoided fun _ => .through
  case swap =>
    refine .atPlaces avoided fun ps aside => ?_
    unfold exchanging
    split
    · exact .ite (.through (by simp_all)) (.through aside)
    · exact nofun
  case assert => exact .expecting avoided
  case loop body =>
    exact .controlledBy avoided.1 fun _ =>
      .ite (.upwards fun _ => body avoided.2 _ _) (.upwards fun _ => body avoided.2 _ _)
  case range body =>
    refine .controlledBy avoided.1 fun _ => ?_
    split <;>
      exact .upwards fun _ => .lending (fun _ _ => rfl) (fun _ _ => rfl) (body avoided.2 _ _)
  case «from» a b =>
    obtain ⟨⟨⟨_, _⟩, first⟩, second⟩ := avoided
    exact (Ignores.expecting (by split <;> assumption)).bind <| .looping (by split <;> assumption)
      (by split <;> assumption) (a first _ _) (b second _ _)
  case plain a b =>
    exact .controlledBy avoided.1.1 fun _ => .ite (a avoided.1.2 _ _) (b avoided.2 _ _)
  case janus a b =>
    obtain ⟨⟨⟨_, _⟩, yes⟩, no⟩ := avoided
    exact .between (holds_blind (by split <;> assumption)) (holds_blind (by split <;> assumption))
      fun _ _ _ => .ite (a yes _ _) (b no _ _)
  case «local» body =>
    obtain ⟨⟨_, _⟩, inner⟩ := avoided
    exact .lending (local_blind (by split <;> assumption)) (local_blind (by split <;> assumption))
      (body inner _ _)
  case «with» a b =>
    exact (a avoided.1 _ _).bind ((b avoided.2 _ _).bind (a avoided.1 _ _))

end RPP.Conditions
