import RPP.Conditions.Control
import RPP.Conditions.Meaning
import RPP.Conditions.PlacesProof

/-! # The rules for choices, and for variables that are lent -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

/-- `P` holds with enough fuel. -/
def Eventually (P : ℕ → Prop) : Prop := ∃ enough, ∀ fuel, enough ≤ fuel → P fuel

namespace Eventually
variable {P Q : ℕ → Prop}

theorem always (h : ∀ fuel, P fuel) : Eventually P := ⟨0, fun _ _ => h _⟩

theorem mono (h : Eventually P) (so : ∀ fuel, P fuel → Q fuel) : Eventually Q :=
  Exists.imp (fun _ all fuel enough => so _ (all fuel enough)) h

theorem and : Eventually P → Eventually Q → Eventually fun fuel => P fuel ∧ Q fuel
  | ⟨m, p⟩, ⟨n, q⟩ => ⟨m + n, fun _ _ => ⟨p _ (by omega), q _ (by omega)⟩⟩

theorem witness : Eventually P → ∃ fuel, P fuel
  | ⟨enough, all⟩ => ⟨enough, all _ (Nat.le_refl _)⟩

end Eventually

/-- With enough fuel, `f` takes `s` to `t`. -/
abbrev Ends (f : ℕ → Action) (s t : State) : Prop := Eventually fun fuel => f fuel s = .done t

theorem Ends.bind {f g s t u} (first : Ends f s t) (rest : Ends g t u) :
    Ends (fun n s => f n s >>= g n) s u :=
  (first.and rest).mono fun _ h => bind_done.2 ⟨t, h⟩

variable {v : Valuation} {w : World} {slots before after : List Slot} {s t : State} {a b : Slot}
  {x : Value}

theorem later_refl (standing : Stands v slots s) {changed : List Bool}
    (long : changed.length = slots.length) : Later changed (slots.map (·.kind)) s s := by
  induction standing generalizing changed with
  | nil => cases List.length_eq_zero_iff.1 long; exact .nil
  | cons known _ ih =>
    obtain ⟨flag, _, rfl⟩ := List.exists_cons_of_length_eq_add_one long
    refine .cons ?_ (ih (Nat.succ.inj long))
    cases flag
    · rfl
    · exact ⟨known.conforms, fun _ => rfl⟩

variable [Functions]

theorem Leads.so {m} {P Q : State → Prop} (h : Leads m w P) (so : ∀ t, P t → Q t) : Leads m w Q :=
  h.mono fun _ _ _ => Exists.imp fun t => And.imp_left (so t)

/-- From any state, the block leads to one that is as `step` says. -/
abbrev Steps (block : Block) (w : World) (step : State → State → Prop) : Prop :=
  ∀ {later} [Narrows later w] {slots s},
    (∀ᵛ v ∈ later, Stands v slots s) → Leads (block slots) later (step s)

theorem copy_true (left : Denotes v a x) (right : Denotes v b x) : Hold v [] (copyOf a b) := by
  unfold copyOf
  cases a.kind.isStack <;> simp [left.every, left.cell, right.cell, left.length, right.length]

theorem joinSlots_right {test} (taken : Bool) (tested : ∀ᵛ v ∈ w, truth v [] test = taken)
    (known : ∀ᵛ v ∈ w, Denotes v (bif taken then a else b) x) :
    Yields (joinSlots test a b) w fun c w => ∀ᵛ v ∈ w, Denotes v c x := by
  refine .cond (fun same => .pure ?_) fun _ => ?_
  · look; simpa [eq_of_beq same] using known
  past require_right with - later
  obtain ⟨kind, shape⟩ := alike_spec later
  past renew_right x (w.learn ?_) ?_ with c ⟨-, joined⟩
  · look; cases taken; exact kind ▸ known.conforms; exact known.conforms
  · look; intro flat; cases taken; exact shape flat ▸ known.shape; exact known.shape
  past assume_right ?_ with - -
  · look
    have := copy_true joined known
    cases taken <;> simpa [hold_implies, truth, tested] using this
  exact .pure joined

theorem join_right {test first second} (taken : Bool) (tested : ∀ᵛ v ∈ w, truth v [] test = taken)
    (standing : ∀ᵛ v ∈ w, Stands v (bif taken then first else second) t) :
    Yields (join test first second) w fun after w => ∀ᵛ v ∈ w, Stands v after t := by
  fun_induction join test first second generalizing t w with
  | case1 => exact .pure (by look; simpa using standing)
  | case2 yes first no second ih =>
    replace standing : ∀ᵛ v ∈ w,
        Stands v ((bif taken then yes else no) :: bif taken then first else second) t := by
      cases taken <;> exact standing
    learn ⟨x, t, rfl⟩ : ∃ a l, t = a :: l := standing.of_cons
    past joinSlots_right taken tested standing.head with a known
    past ih tested standing.tail with rest others
    exact .pure (.cons known others)
  | case3 => exact .refuse

theorem branch_right {test yes no P} (taken : Bool) (tested : ∀ᵛ v ∈ w, truth v [] test = taken)
    (arm : Leads (bif taken then yes else no) w P) : Leads (branch test yes no) w P := by
  unfold branch
  past arms_right taken tested arm with both ⟨t, ends, standing⟩
  lastly join_right taken tested standing with after joined
  exact ⟨t, ends, joined⟩

theorem havoc_right {changed} (next : Later changed (slots.map (·.kind)) s t)
    (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (havoc changed slots) w fun after w =>
      after.map (·.kind) = slots.map (·.kind) ∧ ∀ᵛ v ∈ w, Stands v after t := by
  induction slots generalizing changed s t w with
  | nil => cases next; exact .pure ⟨rfl, .nil⟩
  | cons a slots ih =>
    cases next with | @cons flag _ _ _ _ _ y _ first next
    unfold havoc
    refine Yields.bind (first := fun b w => b.kind = a.kind ∧ ∀ᵛ v ∈ w, Denotes v b y) ?_ ?_
    · cases flag
      · cases first; exact .pure ⟨rfl, standing.head⟩
      · exact renew_follows standing.head first
    rintro _ _ b ⟨kind, known⟩
    past ih next standing.tail with rest ⟨kinds, others⟩
    exact .pure ⟨List.cons_eq_cons.2 ⟨kind, kinds⟩, .cons known others⟩

theorem keep_right {changed} (first : ∀ᵛ v ∈ w, Stands v before s)
    (last : ∀ᵛ v ∈ w, Stands v after t) :
    Yields (keep changed before after) w fun kept w =>
      Later changed (before.map (·.kind)) s t ∧ ∀ᵛ v ∈ w, Stands v kept t := by
  fun_induction keep changed before after generalizing s t w with
  | case1 =>
    learn ⟨rfl, rfl⟩ : s = [] ∧ t = [] := ⟨first.of_nil, last.of_nil⟩
    exact .pure ⟨.nil, .nil⟩
  | case2 flag changed old before new after ih =>
    learn ⟨x, s, rfl⟩ : ∃ a l, s = a :: l := first.of_cons
    learn ⟨y, t, rfl⟩ : ∃ a l, t = a :: l := last.of_cons
    cases flag
    · past same_right first.head last.head with - rfl
      past ih first.tail last.tail with rest ⟨next, kept⟩
      exact .pure ⟨.cons rfl next, .cons first.head kept⟩
    · past require_right with - later
      past ih first.tail last.tail with rest ⟨next, kept⟩
      exact .pure ⟨.cons (w.learn (alike_follows later first.head last.head)) next,
        .cons last.head kept⟩
  | case3 => exact .refuse

theorem unsnoc_right (standing : ∀ᵛ v ∈ w, Stands v slots s) :
    Yields (unsnoc slots) w fun parts w =>
      ∃ t x, s = t ++ [x] ∧ ∀ᵛ v ∈ w, Stands v parts.1 t ∧ Denotes v parts.2 x := by
  unfold unsnoc
  split
  next last others same =>
    have reversed : ∀ᵛ v ∈ w, Stands v (last :: others) s.reverse := same ▸ standing.reverse
    learn ⟨x, t, parts⟩ : ∃ a l, s.reverse = a :: l := reversed.of_cons
    rw [parts] at reversed
    exact .pure ⟨t.reverse, x, List.reverse_eq_cons_iff.1 parts,
      reversed.tail.reverse, reversed.head⟩
  · exact .refuse

theorem lend_right {body due f} {first last : State → Outcome Value} (starts : first s = .done x)
    (standing : ∀ᵛ v ∈ w, Stands v slots s) (known : ∀ᵛ v ∈ w, Denotes v a x)
    (inner : Steps body w (Ends f))
    (ending : ∀ later [Narrows later w] after t, (∀ᵛ v ∈ later, Stands v after t) →
      Yields (due after) later fun b w => ∃ y, last t = .done y ∧ ∀ᵛ v ∈ w, Denotes v b y) :
    Leads (lend a body due slots) w (Ends (fun n => lending first last (f n)) s) := by
  unfold lend
  past inner (standing.snoc known) with after ⟨u, ran, worked⟩
  past unsnoc_right worked with parts ⟨t, y, rfl, both⟩
  past ending _ _ t both.1 with b ⟨z, ends, due⟩
  past same_right both.2 due with - rfl
  exact .pure ⟨t, ran.mono fun _ ran => lending_iff.2 ⟨x, y, starts, ran, ends⟩, both.1⟩

end RPP.Conditions
