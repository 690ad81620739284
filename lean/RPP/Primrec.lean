import RPP.Operators

/-!
# The primitive recursive functions

Figure 11 of the paper, as a property of functions and as syntax.
-/

namespace RPP

namespace Primrec

/-- The pairing of Figure 8d, on natural numbers. -/
def pack (a b : ℕ) : ℕ := (Pair.mkpair a b).toNat

/-- The first of a packed pair. -/
def first (n : ℕ) : ℕ := (Pair.unpair n).1.toNat

/-- The second of a packed pair. -/
def second (n : ℕ) : ℕ := (Pair.unpair n).2.toNat

/-- `F z`, and then `n` rounds of `G`. -/
def recursion (F G : ℕ → ℕ) (z : ℕ) : ℕ → ℕ
  | 0 => F z
  | n + 1 => G (pack z (pack n (recursion F G z n)))

end Primrec

open Primrec in
/-- Figure 11: the primitive recursive functions of one argument. -/
inductive primrec : (ℕ → ℕ) → Prop where
  | zero : primrec fun _ => 0
  | succ : primrec Nat.succ
  | left : primrec first
  | right : primrec second
  | pair {F G} : primrec F → primrec G → primrec fun n => pack (F n) (G n)
  | comp {F G} : primrec F → primrec G → primrec fun n => F (G n)
  | prec {F G} : primrec F → primrec G → primrec fun n => recursion F G (first n) (second n)

namespace Primrec

/-- Figure 11 as syntax, which an encoder can look at. -/
inductive Code where
  | zero
  | succ
  | left
  | right
  | pair (F G : Code)
  | comp (F G : Code)
  | prec (F G : Code)
  deriving DecidableEq, Repr

/-- The function that a code stands for. -/
def meaning : Code → ℕ → ℕ
  | .zero => fun _ => 0
  | .succ => Nat.succ
  | .left => first
  | .right => second
  | .pair F G => fun n => pack (meaning F n) (meaning G n)
  | .comp F G => fun n => meaning F (meaning G n)
  | .prec F G => fun n => recursion (meaning F) (meaning G) (first n) (second n)

theorem _root_.RPP.primrec_iff_code {F : ℕ → ℕ} : primrec F ↔ ∃ c, meaning c = F := by
  constructor
  · intro derived
    induction derived with
    | zero => exact ⟨.zero, rfl⟩
    | succ => exact ⟨.succ, rfl⟩
    | left => exact ⟨.left, rfl⟩
    | right => exact ⟨.right, rfl⟩
    | pair _ _ hf hg => obtain ⟨⟨f, rfl⟩, g, rfl⟩ := And.intro hf hg; exact ⟨.pair f g, rfl⟩
    | comp _ _ hf hg => obtain ⟨⟨f, rfl⟩, g, rfl⟩ := And.intro hf hg; exact ⟨.comp f g, rfl⟩
    | prec _ _ hf hg => obtain ⟨⟨f, rfl⟩, g, rfl⟩ := And.intro hf hg; exact ⟨.prec f g, rfl⟩
  · rintro ⟨c, rfl⟩
    induction c with
    | zero => exact .zero
    | succ => exact .succ
    | left => exact .left
    | right => exact .right
    | pair _ _ f g => exact f.pair g
    | comp _ _ f g => exact f.comp g
    | prec _ _ f g => exact f.prec g

theorem mkpair_cast (a b : ℕ) : Pair.mkpair a b = pack a b :=
  (Int.toNat_of_nonneg (mkpair_natural (by omega) (by omega))).symm

theorem unpair_cast (n : ℕ) : Pair.unpair n = (↑(first n), ↑(second n)) := by
  have natural := unpair_natural (Int.natCast_nonneg n)
  rw [first, second, Int.toNat_of_nonneg natural.1, Int.toNat_of_nonneg natural.2]

@[simp] theorem first_pack (a b : ℕ) : first (pack a b) = a := by simp [first, ← mkpair_cast]

@[simp] theorem second_pack (a b : ℕ) : second (pack a b) = b := by simp [second, ← mkpair_cast]

@[simp] theorem pack_first_second (n : ℕ) : pack (first n) (second n) = n := by
  simpa only [unpair_cast, mkpair_cast, Int.ofNat_inj] using mkpair_unpair n

/-! ## Steps that only add to the accumulator

A step is applied to `pack z (pack n r)`, where `r` is the accumulator.
-/

/-- The sum of a packed pair. -/
def addition : Code := .prec (.pair .left .right) (.comp .succ (.comp .right .right))

/-- Whether its form shows that a step does not read the accumulator. -/
def ignores : Code → Bool
  | .zero | .left | .comp .left .right => true
  | .comp _ B => ignores B
  | .pair A B => ignores A && ignores B
  | _ => false

/-- Whether its form shows that a step only adds to the accumulator. -/
def adds : Code → Bool
  | .comp .right .right => true
  | .comp .succ B => adds B
  | .comp F (.pair A B) => F = addition && (adds A && ignores B || ignores A && adds B)
  | _ => false

theorem meaning_addition (a b : ℕ) : meaning addition (pack a b) = a + b := by
  simp only [addition, meaning, first_pack, second_pack]
  induction b <;> simp_all [recursion, Nat.add_assoc]

theorem ignores_correct {E : Code} (ignored : ignores E) (z n r : ℕ) :
    meaning E (pack z (pack n r)) = meaning E (pack z (pack n 0)) := by
  fun_induction ignores E <;> simp_all [meaning]

theorem adds_correct {G : Code} (added : adds G) (z n r : ℕ) :
    meaning G (pack z (pack n r)) = r + meaning G (pack z (pack n 0)) := by
  fun_induction adds G with
  | case1 => simp [meaning]
  | case2 B ih => simp [meaning, ih added, Nat.add_assoc]
  | case3 F A B _ ihA ihB =>
    simp only [Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq] at added
    obtain ⟨rfl, ⟨a, b⟩ | ⟨a, b⟩⟩ := added <;> simp only [meaning, meaning_addition]
    · rw [ihA a, ignores_correct b z n r]; omega
    · rw [ihB b, ignores_correct a z n r]; omega
  | case4 => cases added

end Primrec

end RPP
