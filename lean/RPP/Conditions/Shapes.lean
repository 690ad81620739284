import RPP.Conditions.Facts
import RPP.Conditions.Lists

/-! # The values of a kind, and of a type -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

def InWidth : Option ℕ → ℤ → Prop
  | some bits, n => 0 ≤ n ∧ n < 2 ^ bits
  | none, _ => True

/-- It has so many dimensions, its rows are equally long, and its numbers are of the width. -/
def Shaped (bits : Option ℕ) : ℕ → Value → Prop
  | 0, .number n => InWidth bits n
  | d + 1, .items l => ∀ r ∈ l, Shaped bits d r ∧ blank r = blank (row (.items l) 0)
  | _, _ => False

abbrev Conforms (k : Kind) (x : Value) : Prop := Shaped k.bits k.depth x

variable {bits other : Option ℕ} {d : ℕ} {x y : Value} {is : List ℤ}

theorem shaped_zero : Shaped bits 0 x ↔ ∃ n, x = .number n ∧ InWidth bits n := by
  cases x <;> simp [Shaped]

theorem shaped_stack {l} : Shaped none 1 (.items l) ↔ ∀ r ∈ l, ∃ n, r = .number n := by
  simp only [Shaped, shaped_zero, InWidth, and_true]
  refine ⟨fun all r h => (all r h).1, fun all r h => ⟨all r h, ?_⟩⟩
  rcases l with _ | ⟨first, l⟩
  · cases h
  obtain ⟨_, rfl⟩ := all r h
  obtain ⟨_, rfl⟩ := all first (by simp)
  rfl

theorem shaped_numbers (l : List ℤ) : Shaped none 1 (numbers l) :=
  shaped_stack.2 (List.forall_mem_map.2 fun n _ => ⟨n, rfl⟩)

namespace Shaped

theorem items (h : Shaped bits (d + 1) x) : ∃ l, x = .items l := by
  cases x
  · exact h.elim
  · exact ⟨_, rfl⟩

theorem row (h : Shaped bits (d + 1) x) {i} (within : 0 ≤ i ∧ i < len x) :
    Shaped bits d (row x i) ∧ blank (row x i) = blank (row x 0) := by
  obtain ⟨l, rfl⟩ := h.items
  exact forall_rows.2 h i within

theorem deep (h : Shaped bits d x) : deep d x := by
  induction d generalizing x with
  | zero => obtain ⟨_, rfl, _⟩ := shaped_zero.1 h; trivial
  | succ d ih => obtain ⟨l, rfl⟩ := h.items; exact fun r listed => ih (h r listed).1

theorem part {n} (h : Shaped bits n x) (inside : Inside x is) (deeper : n = d + is.length) :
    Shaped bits d (part x is)
      ∧ blank (part x is) = blank (part x (List.replicate is.length 0)) := by
  subst deeper
  induction is generalizing x with
  | nil => exact ⟨h, rfl⟩
  | cons i is ih =>
    obtain ⟨inner, even⟩ := row (d := d + is.length) h inside.1
    obtain ⟨shaped, same⟩ := ih inside.2 inner
    exact ⟨shaped, same.trans (same_parts even _)⟩

theorem cell (h : Shaped bits d x) (inside : Inside x is) (long : is.length = d) :
    ∃ n, Logic.part x is = .number n ∧ InWidth bits n :=
  shaped_zero.1 (h.part inside (by omega)).1

theorem inWidth (h : Shaped bits d x) (is) (long : is.length = d) (inside : Inside x is) :
    InWidth bits (asNumber (Logic.part x is)) := by
  obtain ⟨n, same, within⟩ := h.cell inside long
  rwa [same]

theorem of_cells (h : Shaped other d y) (same : blank x = blank y)
    (cells : ∀ is, is.length = d → Inside x is → InWidth bits (asNumber (Logic.part x is))) :
    Shaped bits d x := by
  induction d generalizing x y with
  | zero =>
    obtain ⟨_, rfl, _⟩ := shaped_zero.1 h
    cases x
    · exact cells [] rfl trivial
    · cases same
  | succ d ih =>
    obtain ⟨_, rfl⟩ := h.items
    cases x
    · cases same
    refine forall_rows.1 fun i within => ?_
    obtain ⟨inner, even⟩ := h.row (same_len same ▸ within)
    exact ⟨ih inner (same_rows same i) fun is long deeper =>
      cells (i :: is) (congrArg _ long) ⟨within, deeper⟩, by rwa [same_rows same, same_rows same]⟩

theorem blank_ext (left : Shaped bits d x) (right : Shaped other d y)
    (lengths : ∀ is, is.length < d → Inside x is → len (Logic.part x is) = len (Logic.part y is)) :
    blank x = blank y := by
  induction d generalizing x y with
  | zero =>
    obtain ⟨_, rfl, _⟩ := shaped_zero.1 left
    obtain ⟨_, rfl, _⟩ := shaped_zero.1 right
    rfl
  | succ d ih =>
    have long : len x = len y := lengths [] (by simp) trivial
    obtain ⟨l, rfl⟩ := left.items
    obtain ⟨m, rfl⟩ := right.items
    simp only [blank, blanks_eq, Value.items.injEq]
    exact rows_ext _ long fun i within => ih (left.row within).1 (right.row (long ▸ within)).1
      fun is short deeper => lengths (i :: is) (Nat.succ_lt_succ short) ⟨within, deeper⟩

theorem ext (left : Shaped bits d x) (same : blank x = blank y)
    (cells : ∀ is, is.length = d → Inside x is →
      asNumber (Logic.part x is) = asNumber (Logic.part y is)) : x = y := by
  induction d generalizing x y with
  | zero =>
    obtain ⟨_, rfl, _⟩ := shaped_zero.1 left
    cases y
    · exact congrArg _ (cells [] rfl trivial)
    · cases same
  | succ d ih =>
    obtain ⟨l, rfl⟩ := left.items
    cases y
    · cases same
    simpa using rows_ext id (same_len same) fun i within =>
      ih (left.row within).1 (same_rows same i) fun is long deeper =>
        cells (i :: is) (congrArg _ long) ⟨within, deeper⟩

theorem put (h : Shaped bits is.length x) (inside : Inside x is) (n : ℤ) :
    blank (put is (.number n) x) = blank x ∧ ∀ js, js.length = is.length →
      Logic.part (put is (.number n) x) js = if js = is then .number n else Logic.part x js := by
  induction is generalizing x with
  | nil =>
    obtain ⟨_, rfl, _⟩ := shaped_zero.1 h
    exact ⟨rfl, fun js long => by cases List.length_eq_zero_iff.1 long; rfl⟩
  | cons i is ih =>
    obtain ⟨same, cells⟩ := ih (h.row inside.1).1 inside.2
    obtain ⟨l, rfl⟩ := h.items
    obtain ⟨k, rfl, within⟩ := exists_index inside.1
    rw [row_of_lt within] at same cells
    simp only [Programs.put, change_of_lt within, blank, blanks_eq, List.map_set, same]
    refine ⟨by rw [← List.getElem_map blank (h := by simpa), List.set_getElem_self], ?_⟩
    rintro (_ | ⟨j | j, js⟩) long
    · cases long
    · by_cases here : k = j
      · subst here; simp [row_nth, within, cells js (Nat.succ.inj long)]
      · simp [row_nth, here, Int.natCast_inj, Ne.symm here]
    · rw [if_neg (by simp)]; rfl

end Shaped

/-! ## Types -/

/-- Each list at so many indices has this length. -/
def HasLength (x : Value) (said : ℕ × ℤ) : Prop :=
  ∀ is, is.length = said.1 → Inside x is → len (part x is) = said.2

theorem hasLength_zero {n} : HasLength x (0, n) ↔ len x = n := by
  simp [HasLength, Inside]

theorem hasLength_succ {l outer n} :
    HasLength (.items l) (outer + 1, n) ↔ ∀ r ∈ l, HasLength r (outer, n) := by
  rw [← forall_rows]
  refine ⟨fun all i within is long deeper => all (i :: is) (congrArg _ long) ⟨within, deeper⟩, ?_⟩
  rintro all (_ | ⟨i, is⟩) long inside
  · cases long
  · exact all i inside.1 is (Nat.succ.inj long) inside.2

theorem fits_iff {t : Ty} :
    fits t x ↔ Conforms (kindOf t) x ∧ ∀ said ∈ stated t, HasLength x said := by
  induction t generalizing x with
  | integer | word =>
    cases x <;> simp [fits, Conforms, kindOf, width, depthOf, Shaped, InWidth, stated, isWord]
  | stack =>
    rcases x with n | l
    · simp [fits, Conforms, kindOf, depthOf, Shaped]
    have (r : Value) : sameShape (.number 0) r ↔ ∃ n, r = .number n := by
      cases r <;> simp [sameShape, blank]
    simp [fits, Conforms, kindOf, width, depthOf, shaped_stack, stated, this]
  | array length cell ih =>
    rcases x with n | l
    · simp [fits, Conforms, kindOf, depthOf, Shaped]
    have own : hasLength length l ↔ ∀ said ∈ ownLength length, HasLength (.items l) said := by
      unfold hasLength ownLength
      split <;> simp [hasLength_zero]
    have first (r) (h : r ∈ l) : l.headD r = row (.items l) 0 := by cases h <;> rfl
    simp +contextual only [fits, Bool.and_eq_true, List.all_eq_true, ih, own, first, sameShape,
      beq_iff_eq, stated, List.forall_mem_append, List.forall_mem_map, hasLength_succ]
    exact ⟨fun ⟨own, all⟩ =>
        ⟨fun r h => ⟨(all r h).1.1, (all r h).2⟩, own, fun said is r h => (all r h).1.2 said is⟩,
      fun ⟨all, own, lengths⟩ =>
        ⟨own, fun r h => ⟨⟨(all r h).1, fun said is => lengths said is r h⟩, (all r h).2⟩⟩⟩

/-- A later value of the same variable. -/
structure Follows (k : Kind) (old new : Value) : Prop where
  conforms : Conforms k new
  shape : k.isStack = false → blank new = blank old

theorem Follows.fits {t : Ty} (h : Follows (kindOf t) x y) (fit : fits t x) : fits t y := by
  refine fits_iff.2 ⟨h.conforms, fun said listed is long inside => ?_⟩
  have same := h.shape (by cases t <;> first | rfl | cases listed)
  rw [same_lengths same]
  exact (fits_iff.1 fit).2 said listed is long ((same_inside same).1 inside)

/-! ## Zeros -/

def box : List ℤ → Value
  | [] => .number 0
  | n :: lengths => .items (List.replicate n.toNat (box lengths))

theorem box_row {n lengths i} (within : 0 ≤ i ∧ i < len (box (n :: lengths))) :
    row (box (n :: lengths)) i = box lengths :=
  (forall_rows (P := (· = box lengths))).2 (fun _ => List.eq_of_mem_replicate) i within

theorem box_shaped (lengths : List ℤ) : Shaped bits lengths.length (box lengths) := by
  induction lengths with
  | nil => cases bits; trivial; exact ⟨Int.le_refl 0, Int.pow_pos (by decide)⟩
  | cons n lengths ih =>
    refine forall_rows.1 fun i within => ?_
    rw [← box] at within ⊢
    rw [box_row within, box_row (by omega)]
    exact ⟨ih, rfl⟩

theorem box_part {lengths} (inside : Inside (box lengths) is) :
    asNumber (part (box lengths) is) = 0
      ∧ len (part (box lengths) is) = max (lengths.getD is.length 0) 0 := by
  induction is generalizing lengths with
  | nil => cases lengths <;> simp [box, asNumber]
  | cons i is ih =>
    obtain ⟨within, deeper⟩ := inside
    cases lengths
    · simp only [box, len_number] at within; omega
    rw [box_row within] at deeper
    rw [part_cons, box_row within]
    exact ih deeper

end RPP.Conditions
