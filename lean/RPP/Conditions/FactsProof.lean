import RPP.Conditions.Shapes
import RPP.Conditions.Worlds

/-! # What `Conditions/Facts.lean` assumes is true of the run, and what it claims is enough -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

attribute [scoped simp] valueOf asserts related within operate

/-- The slot describes the value. -/
structure Denotes (v : Valuation) (a : Slot) (x : Value) : Prop where
  now : v a.now = x
  shape : blank (v a.shape) = blank x
  conforms : Conforms a.kind x

/-- The slots describe the state. -/
abbrev Stands (v : Valuation) : List Slot → State → Prop := Forall₂ (Denotes v)

variable {v : Valuation} {w : World} {a b : Slot} {x y : Value}

theorem Denotes.withValue (old : Denotes v a x) (new : Denotes v b y) (later : Follows a.kind x y) :
    Denotes v (a.withValue b) y := by
  refine ⟨new.now, ?_, later.conforms⟩
  cases stack : a.kind.isStack <;> simp [Slot.withValue, stack, new.shape, old.shape, later.shape]

theorem Denotes.number {bits stack} (h : Denotes v a x) (kind : a.kind = ⟨bits, 0, stack⟩) :
    ∃ n, x = .number n ∧ InWidth bits n :=
  shaped_zero.1 (show Conforms ⟨bits, 0, stack⟩ x from kind ▸ h.conforms)

theorem Denotes.follows {k n} (h : Denotes v a (.number k)) (fits : InWidth a.kind.bits n) :
    Follows a.kind (.number k) (.number n) := by
  rcases a with ⟨⟨_, _ | _, _⟩⟩
  · exact ⟨fits, fun _ => rfl⟩
  · exact h.conforms.elim

variable [Functions]

/-- `e` is `n` under any ranges. -/
abbrev Names (v : Valuation) (e : Expr) (n : ℤ) : Prop := ∀ bound, valueOf v bound e = n

theorem names_values {es ns} (h : Forall₂ (Names v) es ns) (bound) :
    es.map (valueOf v bound) = ns := by
  induction h <;> simp [*]

theorem names_at {es ns} (h : Forall₂ (Names v) es ns) (k : ℕ) :
    Names v (es.getD k (.const 0)) (ns.getD k 0) := h.getD (fun _ => rfl) k

theorem Denotes.cell (h : Denotes v a x) (bound is) :
    valueOf v bound (a.cell is) = asNumber (part x (is.map (valueOf v bound))) := by
  cases is <;> simp [Slot.cell, h.now]

theorem Denotes.length (h : Denotes v a x) (bound is) :
    valueOf v bound (a.length is) = len (part x (is.map (valueOf v bound))) := by
  simp [Slot.length, same_lengths h.shape]

@[simp] theorem bounds_value (is : List ℤ) :
    (bounds is.length).map (valueOf v is.reverse) = is := by
  suffices ∀ outer, (bounds is.length).map (valueOf v (is.reverse ++ outer)) = is by
    simpa using this []
  induction is <;> simp [bounds, *]

theorem Denotes.nest (h : Denotes v a x) (count body) : asserts v [] (a.nest count body) ↔
    ∀ is, is.length = count → Inside x is → asserts v is.reverse body := by
  induction count generalizing body with
  | zero => simp [Slot.nest, Inside]
  | succ count ih =>
    simp only [Slot.nest, ih, asserts, valueOf, h.length]
    constructor
    · intro all is long inside
      obtain rfl | ⟨is, i, rfl⟩ := is.eq_nil_or_concat
      · cases long
      obtain rfl : is.length = count := by simpa using long
      rw [List.concat_eq_append, inside_snoc] at inside
      simpa using all is rfl inside.1 i (by simpa using inside.2)
    · rintro all is rfl inside i within
      simpa using all (is ++ [i]) (by simp) (inside_snoc.2 ⟨inside, by simpa using within⟩)

theorem Denotes.every (h : Denotes v a x) (count body) : asserts v [] (a.every count body) ↔
    ∀ is, is.length = count → Inside x is → asserts v is.reverse (body (bounds is.length)) := by
  rw [Slot.every, h.nest]
  exact forall_congr' fun is => forall_congr' fun long => by rw [long]

theorem Denotes.holdsWords (h : Denotes v a x) (bits) : Hold v [] (a.holdsWords bits) ↔
    ∀ is, is.length = a.kind.depth → Inside x is → InWidth bits (asNumber (part x is)) := by
  cases bits <;> simp [Slot.holdsWords, InWidth, h.every, h.cell]

theorem Denotes.statedLengths (h : Denotes v a x) (t) :
    Hold v [] (statedLengths t a) ↔ ∀ said ∈ stated t, HasLength x said := by
  simp [Conditions.statedLengths, hold_map, h.every, h.length, HasLength]

/-! ## Fresh variables -/

theorem name_right {e} (n : ℤ) (known : ∀ᵛ v ∈ w, valueOf v [] e = n) :
    Yields (name e) w fun e w => ∀ᵛ v ∈ w, Names v e n := by
  unfold name
  split
  · exact .pure fun _ => by simpa using known
  · exact .pure fun _ => by simpa using known
  past fresh_right (depth := 0) (.number n) trivial with x holds
  past assume_right (by look; simp [holds, known]) with - -
  exact .pure (by look; simp [Names, holds])

theorem declare_right {k} (x : Value) (good : Conforms k x) :
    Yields (declare k) w fun a w => a.kind = k ∧ ∀ᵛ v ∈ w, Denotes v a x := by
  unfold declare
  past fresh_right x good.deep with y holds
  rename World => w
  have known : ∀ᵛ v ∈ w, Denotes v ⟨k, y, y⟩ x := ⟨holds, congrArg _ holds, good⟩
  past assume_right ((known.holdsWords _).2 good.inWidth) with - -
  exact .pure ⟨rfl, known⟩

/-- Of the old slot, only the lengths matter. -/
theorem renew_right (new : Value) (good : Conforms a.kind new)
    (shape : ∀ᵛ v ∈ w, a.kind.isStack = false → blank (v a.shape) = blank new) :
    Yields (renew a) w fun b w => b.kind = a.kind ∧ ∀ᵛ v ∈ w, Denotes v b new := by
  unfold renew
  past fresh_right new good.deep with y holds
  rename World => w
  have known : ∀ᵛ v ∈ w, Denotes v (a.withValue ⟨a.kind, y, y⟩) new := by
    look
    refine ⟨holds, ?_, good⟩
    cases stack : a.kind.isStack <;> simp [Slot.withValue, stack, holds, shape]
  past assume_right ?_ with - -
  · look
    refine hold_append.2 ⟨(known.holdsWords _).2 good.inWidth, ?_⟩
    unfold Slot.keepsLengths
    cases (a.withValue ⟨a.kind, y, y⟩).kind.isStack <;>
      simp [hold_map, known.every, known.length, known.now]
  exact .pure ⟨rfl, known⟩

theorem renew_follows (known : ∀ᵛ v ∈ w, Denotes v a x) (later : Follows a.kind x y) :
    Yields (renew a) w fun b w => b.kind = a.kind ∧ ∀ᵛ v ∈ w, Denotes v b y :=
  renew_right y later.conforms fun flat => known.shape.trans (later.shape flat).symm

theorem assign_right {k e} (n : ℤ) (known : ∀ᵛ v ∈ w, Denotes v a (.number k))
    (fits : InWidth a.kind.bits n) (valued : ∀ᵛ v ∈ w, valueOf v [] e = n) :
    Yields (assign a e) w fun b w => ∀ᵛ v ∈ w, Denotes v b (.number n) := by
  unfold assign
  past renew_follows known (w.learn (known.follows fits)) with b ⟨-, holds⟩
  past assume_right (by look; simp [holds.cell, valued]) with - -
  exact .pure holds

theorem parameter_right {t} (fit : fits t x) :
    Yields (parameter t) w fun a w => ∀ᵛ v ∈ w, Denotes v a x := by
  obtain ⟨good, lengths⟩ := fits_iff.1 fit
  unfold parameter
  past declare_right x good with a ⟨-, known⟩
  past assume_right ?_ with - -
  · look
    refine hold_append.2 ⟨hold_map.2 fun outer listed => ?_, (known.statedLengths t).2 lengths⟩
    rw [List.mem_range'_1] at listed
    rw [known.every]
    rintro is rfl inside
    have even := (good.part (d := depthOf t - is.length) inside (by simp only [kindOf]; omega)).2
    simpa [known.length] using same_len even
  exact .pure known

theorem natural_value {bound e} : valueOf v bound (natural e) = max (valueOf v bound e) 0 := by
  unfold natural; split <;> simp

theorem zeros_right {k es} (ns : List ℤ) (deep : k.depth = ns.length)
    (named : ∀ᵛ v ∈ w, Forall₂ (Names v) es ns) :
    Yields (zeros k es) w fun a w => ∀ᵛ v ∈ w, Denotes v a (box ns) := by
  unfold zeros
  past declare_right (box ns) (by rw [Conforms, deep]; exact box_shaped ns) with a ⟨-, known⟩
  past assume_right ?_ with - -
  · look
    simp only [hold_append, hold_map, hold_cons, hold_nil, known.every, asserts, related, valueOf,
      known.length, known.cell, bounds_value, natural_value, names_at named _ _, and_true]
    exact ⟨fun _ _ is long inside => long ▸ (box_part inside).2,
      fun _ _ inside => (box_part inside).1⟩
  exact .pure known

/-! ## Claims -/

theorem accept_right {t} (known : ∀ᵛ v ∈ w, Denotes v a x) :
    Yields (accept t a) w fun b w => b.kind = kindOf t ∧ fits t x ∧ ∀ᵛ v ∈ w, Denotes v b x := by
  unfold accept
  past require_right with - deep
  past claim_right with - checked
  learn fit : fits t x := by
    obtain ⟨words, lengths⟩ := hold_append.1 checked
    refine fits_iff.2 ⟨?_, (known.statedLengths t).1 lengths⟩
    rw [Conforms, kindOf, eq_of_beq deep]
    cases same : width t == a.kind.bits
    · rw [same] at words
      exact known.conforms.of_cells rfl ((known.holdsWords _).1 words)
    · exact eq_of_beq same ▸ known.conforms
  exact .pure ⟨rfl, fit, ⟨known.now, known.shape, (fits_iff.1 fit).1⟩⟩

theorem same_lengths_right (left : ∀ᵛ v ∈ w, Denotes v a x) (right : ∀ᵛ v ∈ w, Denotes v b y) :
    Yields (claimSameLengths a b) w fun _ _ => blank x = blank y := by
  unfold claimSameLengths
  past require_right with - deep
  refine .cond (fun same => .pure (w.learn ?_)) fun _ => claim_right.mono fun w _ _ checked => ?_
  · look; rw [← left.shape, ← right.shape, eq_of_beq same]
  refine w.learn ?_
  look
  refine left.conforms.blank_ext (other := b.kind.bits) ?_ fun is short inside => ?_
  · rw [eq_of_beq deep]; exact right.conforms
  simpa [left.length, right.length] using
    (left.every _ _).1 (hold_map.1 checked is.length (by simpa using short)) is rfl inside

theorem same_right (left : ∀ᵛ v ∈ w, Denotes v a x) (right : ∀ᵛ v ∈ w, Denotes v b y) :
    Yields (claimSame a b) w fun _ _ => x = y := by
  refine .cond (fun same => .pure (w.learn ?_)) fun _ => ?_
  · look; rw [← left.now, ← right.now, eq_of_beq same]
  past same_lengths_right left right with - shaped
  refine claim_right.mono fun w _ _ checked => w.learn ?_
  look
  exact left.conforms.ext shaped (by simpa [left.every, left.cell, right.cell] using checked)

end RPP.Conditions
