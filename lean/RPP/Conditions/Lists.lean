import RPP.Logic.Goal
import RPP.Programs.ValuesProof

/-! # Lists within lists: their items and their lengths -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

variable {α β : Type}

/-! ## Two lists side by side -/

inductive Forall₂ (R : α → β → Prop) : List α → List β → Prop
  | nil : Forall₂ R [] []
  | cons {a b l m} : R a b → Forall₂ R l m → Forall₂ R (a :: l) (b :: m)

namespace Forall₂

variable {R : α → β → Prop} {a : α} {b : β} {l l' : List α} {m m' : List β}

attribute [simp] nil

@[simp] theorem cons_iff : Forall₂ R (a :: l) (b :: m) ↔ R a b ∧ Forall₂ R l m :=
  ⟨fun | .cons first rest => ⟨first, rest⟩, fun h => .cons h.1 h.2⟩

theorem head (h : Forall₂ R (a :: l) (b :: m)) : R a b := (cons_iff.1 h).1
theorem tail (h : Forall₂ R (a :: l) (b :: m)) : Forall₂ R l m := (cons_iff.1 h).2
theorem of_nil (h : Forall₂ R [] m) : m = [] := by cases h; rfl
theorem of_cons (h : Forall₂ R (a :: l) m) : ∃ b m', m = b :: m' := by cases h; exact ⟨_, _, rfl⟩
theorem length_eq (h : Forall₂ R l m) : l.length = m.length := by induction h <;> simp [*]

theorem of_mem (h : Forall₂ R l m) (listed : a ∈ l) : ∃ b, R a b := by
  induction h with
  | nil => cases listed
  | cons first _ ih => cases listed; exact ⟨_, first⟩; exact ih (by assumption)

theorem append (h : Forall₂ R l m) (h' : Forall₂ R l' m') : Forall₂ R (l ++ l') (m ++ m') := by
  induction h <;> simp [*]

theorem snoc (h : Forall₂ R l m) (h' : R a b) : Forall₂ R (l ++ [a]) (m ++ [b]) :=
  h.append (.cons h' .nil)

theorem reverse (h : Forall₂ R l m) : Forall₂ R l.reverse m.reverse := by
  induction h <;> simp [snoc, *]

theorem getD (h : Forall₂ R l m) (default : R a b) (k : ℕ) : R (l.getD k a) (m.getD k b) := by
  induction h generalizing k with
  | nil => exact default
  | cons first _ ih => cases k; exact first; exact ih _

theorem set (h : Forall₂ R l m) (k : ℕ) (new : R a b) : Forall₂ R (l.set k a) (m.set k b) := by
  induction h generalizing k with
  | nil => exact .nil
  | cons first rest ih => cases k; exact .cons new rest; exact .cons first (ih _)

end Forall₂

/-! ## Items -/

theorem item_of_lt {l : List α} {k : ℕ} (h : k < l.length) : item l k = .done l[k] :=
  item_done.2 ⟨k, rfl, by simp⟩

theorem change_of_lt {l : List α} {k : ℕ} (h : k < l.length) (f : α → α) :
    change l k f = l.set k (f l[k]) := by
  simp [change, h]

theorem holding_of_lt {s : State} {k : ℕ} (h : k < s.length) : holding s k = s[k] := by
  simp [holding, h]

@[simp] theorem len_items (l : List Value) : len (.items l) = l.length := rfl
@[simp] theorem len_number (n : ℤ) : len (.number n) = 0 := rfl
@[simp] theorem asNumber_number (n : ℤ) : asNumber (.number n) = n := rfl

theorem row_of_lt {l : List Value} {k : ℕ} (h : k < l.length) : row (.items l) k = l[k] := by
  simp [row_nth, h]

theorem exists_index {l : List Value} {i : ℤ} (h : 0 ≤ i ∧ i < len (.items l)) :
    ∃ k : ℕ, i = k ∧ k < l.length :=
  ⟨i.toNat, by rw [len_items] at h; omega⟩

theorem forall_rows {l : List Value} {P : Value → Prop} :
    (∀ i, 0 ≤ i ∧ i < len (.items l) → P (row (.items l) i)) ↔ ∀ r ∈ l, P r := by
  refine ⟨fun all r listed => ?_, fun all i within => ?_⟩
  · obtain ⟨k, h, rfl⟩ := List.getElem_of_mem listed
    exact row_of_lt h ▸ all k (by simp [h])
  · obtain ⟨k, rfl, h⟩ := exists_index within
    exact all _ (by simp [row_of_lt h])

theorem rows_ext (f : Value → α) {l m : List Value} (long : len (.items l) = len (.items m))
    (same : ∀ i, 0 ≤ i ∧ i < len (.items l) → f (row (.items l) i) = f (row (.items m) i)) :
    l.map f = m.map f := by
  refine List.ext_getElem (by simpa [Int.natCast_inj] using long) fun k left right => ?_
  rw [List.length_map] at left right
  simpa [row_of_lt left, row_of_lt right] using same k (by simp [left])

/-! ## Parts -/

@[simp] theorem part_nil (x : Value) : part x [] = x := rfl
@[simp] theorem part_cons (x : Value) (i is) : part x (i :: is) = part (row x i) is := rfl

@[simp] theorem part_append (x : Value) (a b) : part x (a ++ b) = part (part x a) b :=
  List.foldl_append

/-- Every index is in range. -/
def Inside (x : Value) : List ℤ → Prop
  | [] => True
  | i :: rest => (0 ≤ i ∧ i < len x) ∧ Inside (row x i) rest

theorem inside_snoc {x : Value} {is i} :
    Inside x (is ++ [i]) ↔ Inside x is ∧ 0 ≤ i ∧ i < len (part x is) := by
  induction is generalizing x <;> simp [Inside, and_assoc, *]

theorem get_inside {is : List ℤ} {x y : Value} :
    get is x = .done y ↔ Inside x is ∧ y = part x is := by
  induction is generalizing x with
  | nil => simp [Programs.get, Inside, eq_comm]
  | cons i is ih =>
    rcases x with n | l
    · simp [Programs.get, Inside]; omega
    simp only [Programs.get, bind_done, ih, Inside, part_cons, item_done]
    constructor
    · rintro ⟨r, ⟨k, rfl, found⟩, rest⟩
      obtain ⟨h, rfl⟩ := List.getElem?_eq_some_iff.1 found
      simpa [row_of_lt h, h] using rest
    · rintro ⟨⟨within, deeper⟩, rfl⟩
      obtain ⟨k, rfl, h⟩ := exists_index within
      exact ⟨_, ⟨k, rfl, by simp [row_of_lt h]⟩, deeper, rfl⟩

theorem get_variable {s : State} {x : ℕ} (h : x < s.length) (is : List ℤ) :
    get (x :: is) (.items s) = get is (holding s x) := by
  simp [Programs.get, item_of_lt h, holding_of_lt h]

theorem put_variable {s : State} {x : ℕ} (h : x < s.length) (is : List ℤ) (y : Value) :
    put (x :: is) y (.items s) = .items (s.set x (put is y (holding s x))) := by
  simp [put, change_of_lt h, holding_of_lt h]

theorem put_same {p : Path} {x y : Value} (found : get p x = .done y) : put p y x = x := by
  induction p generalizing x with
  | nil => cases found; rfl
  | cons i p ih =>
    rcases x with n | l
    · rfl
    simp only [Programs.get, bind_done, item_done, List.getElem?_eq_some_iff] at found
    obtain ⟨_, ⟨k, rfl, h, rfl⟩, found⟩ := found
    simp [put, change_of_lt h, ih found]

theorem overlap_iff {p q : Path} (long : p.length = q.length) : overlap p q ↔ p = q := by
  induction p generalizing q with
  | nil => cases q <;> simp_all [overlap]
  | cons i p ih => cases q <;> simp_all [overlap]

/-! ## Lengths -/

theorem len_blank (x : Value) : len (blank x) = len x := by cases x <;> simp [blank]

theorem row_blank (x : Value) (i : ℤ) : row (blank x) i = blank (row x i) := by
  rcases i with k | k
  · rcases x with n | l
    · rfl
    simp only [blank, blanks_eq, Int.ofNat_eq_natCast, row_nth, List.getElem?_map]
    cases l[k]? <;> rfl
  · rfl

theorem same_rows {x y : Value} (same : blank x = blank y) (i : ℤ) :
    blank (row x i) = blank (row y i) := by
  rw [← row_blank, same, row_blank]

theorem same_len {x y : Value} (same : blank x = blank y) : len x = len y := by
  rw [← len_blank, same, len_blank]

theorem same_parts {x y : Value} (same : blank x = blank y) (is : List ℤ) :
    blank (part x is) = blank (part y is) := by
  induction is generalizing x y with
  | nil => exact same
  | cons i _ ih => exact ih (same_rows same i)

theorem same_lengths {x y : Value} (same : blank x = blank y) (is : List ℤ) :
    len (part x is) = len (part y is) := same_len (same_parts same is)

theorem same_inside {x y : Value} (same : blank x = blank y) {is : List ℤ} :
    Inside x is ↔ Inside y is := by
  induction is generalizing x y with
  | nil => rfl
  | cons i _ ih => rw [Inside, Inside, ih (same_rows same i), same_len same]

end RPP.Conditions
