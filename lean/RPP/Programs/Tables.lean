import RPP.Kernel.Passes
import RPP.Programs.ClaimsProof
import RPP.Programs.Fuel
import RPP.Programs.WordsProof

/-! # Proofs by running

A claim is computed at every point that its premises allow. `Programs/Tabulate.lean` follows a
statement and puts these rules together, so nothing here has to be trusted. -/

namespace RPP.Programs.Tables

/-- `none` leaves it open. -/
def Decides (P : Prop) : Option Bool → Prop
  | some true => P
  | some false => ¬P
  | none => True

/-! ## Connectives -/

variable {P Q : Prop} {a b : Option Bool}

theorem Decides.test (P : Prop) [Decidable P] : Decides P (some (decide P)) := by
  by_cases h : P <;> simp [Decides, h]

theorem Decides.of_iff (decided : Decides P a) (same : P ↔ Q) : Decides Q a :=
  propext same ▸ decided

theorem Decides.bool {test : Bool} (same : test ↔ P) : Decides P (some test) := by
  cases test <;> simp [Decides, ← same]

theorem Decides.eq {α : Type} [BEq α] [LawfulBEq α] (x y : α) : Decides (x = y) (some (x == y)) :=
  .bool beq_iff_eq

theorem Decides.is (t : Ty) (v : Value) : Decides (is t v) (some (fits t v)) := .bool .rfl

theorem Decides.permutation (v w : Value) : Decides (permutation v w) (some (isPermutation v w)) :=
  .bool is_permutation_iff

/-- The answer to `¬P`. -/
def negation (a : Option Bool) : Option Bool := a.map (!·)

/-- The answer to `P ∧ Q`. -/
def both (a b : Option Bool) : Option Bool := match a with | some true => b | other => other

/-- Keeps only a yes. -/
def affirmed (a : Option Bool) : Option Bool := match a with | some true => some true | _ => none

/-- The answer to `P ∨ Q`. -/
def either (a b : Option Bool) : Option Bool :=
  match a with | some true => some true | some false => b | none => affirmed b

theorem Decides.not (first : Decides P a) : Decides (¬P) (negation a) := by
  rcases a with _ | _ | _ <;> simp_all [Decides, negation]

theorem Decides.and (first : Decides P a) (second : Decides Q b) : Decides (P ∧ Q) (both a b) := by
  rcases a with _ | _ | _
  · trivial
  · exact mt And.left first
  · exact second.of_iff (and_iff_right first).symm

theorem Decides.weaken (first : Decides P a) (follows : P → Q) : Decides Q (affirmed a) := by
  rcases a with _ | _ | _ <;> first | exact follows first | trivial

theorem Decides.or (first : Decides P a) (second : Decides Q b) : Decides (P ∨ Q) (either a b) := by
  rcases a with _ | _ | _
  · exact second.weaken .inr
  · exact second.of_iff (or_iff_right first).symm
  · exact .inl first

theorem Decides.implies (first : Decides P a) (second : Decides Q b) :
    Decides (P → Q) (either (negation a) b) :=
  (first.not.or second).of_iff (by by_cases h : P <;> simp [h])

/-- The answer to `∃`, with `x` for a witness. -/
def trying {α : Type} (x : α) (a : α → Option Bool) : Option Bool := affirmed (a x)

theorem Decides.witness {α : Type} (x : α) {P : α → Prop} {a : α → Option Bool}
    (each : ∀ y, Decides (P y) (a y)) : Decides (∃ y, P y) (trying x a) := (each x).weaken (⟨x, ·⟩)

/-! ## Ranges -/

/-- The answer to `∀` over `low..high`. -/
def every (low high : ℤ) (a : ℤ → Option Bool) : Option Bool :=
  (span low high).foldr (fun i => both (a i)) (some true)

theorem Decides.all (low high : ℤ) {P : ℤ → Prop} {a : ℤ → Option Bool}
    (each : ∀ i, Decides (P i) (a i)) :
    Decides (∀ i, low ≤ i ∧ i < high → P i) (every low high a) := by
  simp only [← in_span, every]
  induction span low high with
  | nil => exact List.forall_mem_nil _
  | cons i _ ih => exact ((each i).and ih).of_iff List.forall_mem_cons.symm

theorem Decides.any (low high : ℤ) {P : ℤ → Prop} {a : ℤ → Option Bool}
    (each : ∀ i, Decides (P i) (a i)) :
    Decides (∃ i, (low ≤ i ∧ i < high) ∧ P i) (negation (every low high fun i => negation (a i))) :=
  (Decides.all low high fun i => (each i).not).not.of_iff (by simp [and_assoc])

/-! ## Runs -/

/-- The answer to whether a run gives `ys`. -/
def gives (ys : List Value) : Outcome (List Value) → Option Bool
  | .done found => some (found == ys)
  | .broken => some false
  | .outOfFuel => none

theorem Decides.run (fuel : ℕ) (backwards : Bool) (p : Procedure) (xs ys : List Value) :
    Decides (∃ fuel, perform fuel backwards p xs = .done ys)
      (gives ys (perform fuel backwards p xs)) := by
  have same (ended : perform fuel backwards p xs ≠ .outOfFuel) :
      perform fuel backwards p xs = .done ys ↔ ∃ fuel, perform fuel backwards p xs = .done ys :=
    ⟨(⟨fuel, ·⟩), fun ⟨_, ran⟩ => (any_fuel ended (ran ▸ nofun)).trans ran⟩
  cases ran : perform fuel backwards p xs with
  | outOfFuel => trivial
  | _ => exact .bool (by rw [← same (ran ▸ nofun), ran]; simp)

/-- What a run gives, as witnesses. -/
def results : Outcome (List Value) → List Value
  | .done ys => ys
  | _ => []

/-- `List.getD`, which is not inlined: see `isYes`. -/
def nth {α : Type} (l : List α) (i : ℕ) (absent : α) : α := l.getD i absent

/-- A value as an array. -/
def asNumbers (v : Value) : List ℤ := (items v).map asNumber

/-- A value as a matrix. -/
def asTable (v : Value) : List (List ℤ) := (items v).map asNumbers

/-! ## Points, by their numbers -/

export RPP.Kernel (Passes)

/-- `P` holds if the test passes at `count` points. -/
def Tabulates (count : ℕ) (test : ℕ → Bool) (P : Prop) : Prop := Passes test count → P

/-- Unlike `Option.getD` it is not inlined, which would make the kernel run a closed claim twice. -/
def isYes : Option Bool → Bool
  | some answer => answer
  | none => false

theorem Tabulates.point (decided : Decides P a) : Tabulates 1 (fun _ => isYes a) P := by
  intro all
  rcases a with _ | _ | _ <;> first | exact decided | cases all 0 Nat.one_pos

/-- What `inside` holds of are among the first `size` values. -/
def Covers {α : Type} (size : ℕ) (value : ℕ → α) (inside : α → Prop) : Prop :=
  ∀ x, inside x → ∃ i < size, value i = x

theorem Tabulates.parameter {α : Type} {size count : ℕ} {value : ℕ → α} {inside P : α → Prop}
    {test : α → ℕ → Bool} (covers : Covers size value inside)
    (each : ∀ x, Tabulates count (test x) (P x)) :
    Tabulates (size * count) (fun i => test (value (i % size)) (i / size))
      (∀ x, inside x → P x) := by
  refine fun all x h => each x fun j _ => ?_
  obtain ⟨i, small, rfl⟩ := covers x h
  have := Nat.mul_le_mul_left size (show j + 1 ≤ count by omega)
  simpa [Nat.mod_eq_of_lt small, Nat.add_mul_div_left _ _ (Nat.zero_lt_of_lt small),
    Nat.div_eq_of_lt small] using all (i + size * j) (by rw [Nat.mul_succ] at this; omega)

/-! ## Domains -/

theorem Covers.span (low high : ℤ) :
    Covers (high - low).toNat (fun i => low + i) fun x => low ≤ x ∧ x < high :=
  fun x _ => ⟨(x - low).toNat, by omega, by simp only; omega⟩

/-- How many lists have at most so many words. -/
def listCount (bits : ℕ) : (longest : ℕ) → ℕ
  | 0 => 1
  | longest + 1 => 2 ^ bits * listCount bits longest + 1

/-- The lists of words, by number. -/
def listAt (bits : ℕ) : (longest i : ℕ) → List ℤ
  | longest + 1, i + 1 => (i % 2 ^ bits : ℕ) :: listAt bits longest (i / 2 ^ bits)
  | _, _ => []

/-- They are all words. -/
def Words (bits : ℕ) (l : List ℤ) : Prop := ∀ n ∈ l, isWord bits n

theorem Covers.lists (bits longest : ℕ) :
    Covers (listCount bits longest) (listAt bits longest)
      fun l => Words bits l ∧ len l ≤ longest := by
  simp only [len_numbers, Int.ofNat_le]
  intro l ⟨words, short⟩
  induction l generalizing longest with
  | nil => exact ⟨0, by cases longest <;> simp [listCount, listAt]⟩
  | cons n l ih =>
    obtain _ | longest := longest; cases short
    have ⟨first, rest⟩ := List.forall_mem_cons.1 words
    obtain ⟨i, inside, rfl⟩ := ih longest rest (Nat.le_of_succ_le_succ short)
    obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le (is_word_spec.1 first).1
    have small : n < 2 ^ bits := by exact_mod_cast (is_word_spec.1 first).2
    have := Nat.mul_le_mul_left (2 ^ bits) inside
    refine ⟨n + 2 ^ bits * i + 1, by rw [listCount]; rw [Nat.mul_succ] at this; omega, ?_⟩
    rw [listAt, Nat.add_mul_mod_self_left, Nat.add_mul_div_left _ _ (by omega),
      Nat.mod_eq_of_lt small, Nat.div_eq_of_lt small, Nat.zero_add]

/-! ## What a premise says of a parameter's domain -/

theorem word_range {bits : ℕ} {n : ℤ} (typed : is (word bits) (number n)) : 0 ≤ n ∧ n < 2 ^ bits :=
  is_word_spec.1 typed

theorem stated_length {n : ℤ} {t : Ty} {v : Value} (typed : is (ofLength n t) v) : len v = n := by
  cases v with
  | number => cases typed
  | items => exact eq_of_beq (Bool.and_eq_true_iff.1 typed).1

theorem len_nonneg {t : Ty} {v : Value} (_ : is t v) : 0 ≤ len v := Int.natCast_nonneg _

theorem all_words {stated : Option Expr} {bits : ℕ} {l : List ℤ}
    (typed : is (.array stated (word bits)) l) : Words bits l := fun _ listed =>
  (Bool.and_eq_true_iff.1
    (List.all_eq_true.1 (Bool.and_eq_true_iff.1 typed).2 _ (List.mem_map_of_mem listed))).1

end RPP.Programs.Tables
