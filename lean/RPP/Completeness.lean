import RPP.Encoders
import RPP.Pairing

/-!
# Every primitive recursive function has an encoding

Section 4 of the paper. A construction uses terms whose arity it does not know, so the proofs run
on a supply of zero wires that is only known to be long enough.
-/

namespace RPP

open List

/-- The term adds `F n` to its first wire, and gives back its ancillae. -/
def encode (F : ℕ → ℕ) (f : Term) : Prop :=
  ∀ (z : ℤ) (n : ℕ), ‹f› (z :: ↑n :: replicate (f.arity - 2) 0) =
    (z + F n) :: ↑n :: replicate (f.arity - 2) 0

namespace Primrec

open Library

/-- At least `k` wires, all of them 0. It is a class so that `simp` sees through leading zeros. -/
class Spare (k : ℕ) (X : List ℤ) : Prop where
  zeros : ∃ more, X = replicate (k + more) 0

instance {k X} [spare : Spare k X] : Spare k (0 :: X) :=
  ⟨spare.zeros.elim fun more same => ⟨more + 1, congrArg _ same⟩⟩

/-- `encode`, on any `k` ancillae or more. -/
def ComputesOn (k : ℕ) (F : ℕ → ℕ) (f : Term) : Prop :=
  ∀ (z : ℤ) (n : ℕ) (X : List ℤ) [Spare k X], ‹f› (z :: ↑n :: X) = (z + F n) :: ↑n :: X

/-- `encode`, without the count of ancillae. -/
def Computes (F : ℕ → ℕ) (f : Term) : Prop := ∃ k, ComputesOn k F f

variable {F G : ℕ → ℕ} {f g h : Term} {k : ℕ} {X : List ℤ}

theorem Computes.encode : Computes F f → encode F f := fun ⟨k, runs⟩ z n => by
  have := @runs z n (replicate (f.arity - 2) 0 ++ replicate k 0) ⟨f.arity - 2, by simp; omega⟩
  simp only [← cons_append] at this
  rwa [ev_app _ _ _ (by simp; omega), append_left_inj] at this

theorem Computes.both : Computes F f → Computes G g → ∃ k, ComputesOn k F f ∧ ComputesOn k G g :=
  fun ⟨i, first⟩ ⟨j, second⟩ => ⟨i + j,
    fun z n X ⟨more, zeros⟩ => @first z n X ⟨j + more, by rw [zeros, Nat.add_assoc]⟩,
    fun z n X ⟨more, zeros⟩ => @second z n X ⟨i + more, by rw [zeros]; congr 1; omega⟩⟩

/-- Figure 12a. No construction needs more than ten ancillae of its own. -/
theorem via_computes (k : ℕ) (prepares : ∀ (n : ℕ) X [Spare k X], ∃ garbage, ∀ z,
    ‹h› (z :: ↑n :: (replicate 10 0 ++ X)) = ↑(F n) :: z :: garbage) : Computes F (via h) := by
  refine ⟨10 + k, fun z n X ⟨more, zeros⟩ => ?_⟩
  obtain ⟨garbage, runs⟩ := @prepares n (replicate (k + more) 0) ⟨more, rfl⟩
  rw [replicate_append_replicate, ← Nat.add_assoc, ← zeros] at runs
  simp [via, ev_inv_iff, runs]

theorem mkpair_cast_zero (a : ℕ) : Pair.mkpair a 0 = pack a 0 := mkpair_cast a 0

attribute [local simp] mkpair_cast mkpair_cast_zero unpair_cast

/-! ## The cases without recursion -/

theorem zero_computes : Computes (fun _ => 0) (Id 2) := ⟨0, by simp [ComputesOn]⟩

theorem succ_computes : Computes Nat.succ encodeSucc :=
  ⟨0, by simp [ComputesOn, encodeSucc, via]; omega⟩

theorem left_computes : Computes first encodeLeft :=
  via_computes 0 fun n X _ => ⟨_, fun z => by simp; rfl⟩

theorem right_computes : Computes second encodeRight :=
  via_computes 0 fun n X _ => ⟨_, fun z => by simp; rfl⟩

theorem pair_computes (hf : ComputesOn k F f) (hg : ComputesOn k G g) :
    Computes (fun n => pack (F n) (G n)) (encodePair f g) :=
  via_computes k fun n X _ => ⟨_, fun z => by simp [hf _, hg _]; rfl⟩

theorem comp_computes (hf : ComputesOn k F f) (hg : ComputesOn k G g) :
    Computes (fun n => F (G n)) (encodeComp f g) :=
  via_computes k fun n X _ => ⟨_, fun z => by simp [hf _, hg _]; rfl⟩

/-! ## Recursion -/

theorem ev_start (hf : ComputesOn k F f) [Spare k X] (z : ℤ) (n : ℕ) :
    ‹start f› (z :: ↑n :: 0 :: 0 :: 0 :: 0 :: X) =
      z :: ↑(second n) :: ↑(F (first n)) :: ↑(first n) :: 0 :: 0 :: X := by
  simp [start, hf _]

theorem ev_advance (hg : ComputesOn k G g) [Spare k X] (s : ℤ) (a n r : ℕ) :
    ‹advance g› (s :: ↑a :: ↑n :: ↑r :: 0 :: 0 :: 0 :: 0 :: X) =
      ↑a :: ↑n :: ↑(G (pack a (pack n r))) :: s :: ↑r :: 0 :: 0 :: 0 :: X := by
  simp [advance, hg _]

/-- Saves `r` on the history `s`, whose values add up to `t`. The earlier `s` and `r` are a quotient
and a remainder of the later `s`, so `div⁻¹` clears them. -/
theorem ev_push (t s r : ℕ) : ‹push› (↑t :: ↑s :: ↑r :: 0 :: 0 :: X) =
    (t + r : ℤ) :: (s * (t + r + 1) + r : ℤ) :: 0 :: 0 :: 0 :: X := by
  have := div_laps (m := s * t + s * r + r + s) (n := t + r) (q := 0) (r := r) (X := X) s
    (by omega) (by omega) (by omega) (by grind)
  rw [← ev_inv_iff, Int.add_sub_cancel, Int.zero_add] at this
  simp [push, this]; grind

/-- A loop whose state is known but for a history. -/
theorem rounds_run {History : Type} (round : Term) (state : History → ℕ → List ℤ) (empty : History)
    (n : ℕ) (next : ∀ past i, ∃ more, ‹round› (state past i) = state more (i + 1)) :
    ∃ past, ‹round›^[↓n] (state empty 0) = state past n := by
  induction n with
  | zero => exact ⟨empty, rfl⟩
  | succ n ih =>
    obtain ⟨past, ran⟩ := ih
    rw [Int.natCast_succ, iter_succ (by omega), ran]
    exact next past n

variable (hf : ComputesOn k F f) (hg : ComputesOn k G g)
include hf hg

theorem paper_prec_computes :
    Computes (fun n => recursion F G (first n) (second n)) (paperPrec f g) :=
  via_computes k fun n X _ => by
    obtain ⟨s, loop⟩ := rounds_run (paperRound g)
      (fun (s i : ℕ) => ↑s :: ↑(first n) :: ↑i :: ↑(recursion F G (first n) i) ::
        (replicate 6 0 ++ X))
      0 (second n) fun s i =>
        ⟨pack s (recursion F G (first n) i), by simp [paperRound, ev_advance hg, recursion]⟩
    simp [recursion] at loop
    exact ⟨_, fun z => by simp [ev_start hf, loop]; rfl⟩

theorem compact_prec_computes :
    Computes (fun n => recursion F G (first n) (second n)) (compactPrec f g) :=
  via_computes k fun n X _ => by
    obtain ⟨past, loop⟩ := rounds_run (compactRound g)
      (fun (past : ℕ × ℕ) i => ↑past.1 :: ↑past.2 :: ↑(first n) :: ↑i ::
        ↑(recursion F G (first n) i) :: (replicate 5 0 ++ X))
      (0, 0) (second n) fun (t, s) i =>
        let r := recursion F G (first n) i
        ⟨(t + r, s * (t + r + 1) + r), by simp [compactRound, ev_advance hg, ev_push, recursion, r]⟩
    simp [recursion] at loop
    exact ⟨_, fun z => by simp [ev_start hf, loop]; rfl⟩

theorem adding_prec_computes
    (onlyAdds : ∀ z n r, G (pack z (pack n r)) = r + G (pack z (pack n 0))) :
    Computes (fun n => recursion F G (first n) (second n)) (addingPrec f g) :=
  via_computes k fun n X _ => by
    obtain ⟨_, loop⟩ := rounds_run (addingRound g)
      (fun _ i => ↑(recursion F G (first n) i) :: ↑(first n) :: ↑i :: (replicate 7 0 ++ X))
      () (second n) fun _ i => ⟨(), by rw [recursion, onlyAdds]; simp [addingRound, hg _]⟩
    simp [recursion] at loop
    exact ⟨_, fun z => by simp [ev_start hf, loop]; rfl⟩

omit hf hg in
theorem encode_with_computes {prec} (recurs : ∀ F G f g k, ComputesOn k (meaning F) f →
    ComputesOn k (meaning G) g → Computes (meaning (.prec F G)) (prec G f g)) (F : Code) :
    Computes (meaning F) (encodeWith prec F) := by
  induction F with
  | zero => exact zero_computes
  | succ => exact succ_computes
  | left => exact left_computes
  | right => exact right_computes
  | pair _ _ f g => exact (f.both g).elim fun _ ⟨f, g⟩ => pair_computes f g
  | comp _ _ f g => exact (f.both g).elim fun _ ⟨f, g⟩ => comp_computes (G := meaning _) f g
  | prec _ _ f g => exact (f.both g).elim fun _ ⟨f, g⟩ => recurs _ _ _ _ _ f g

end Primrec

/-! ## The theorems -/

open Primrec

theorem encode_paper_correct (F : Code) : encode (meaning F) (encodePaper F) :=
  (encode_with_computes (fun _ _ _ _ _ => paper_prec_computes) F).encode

theorem encode_compact_correct (F : Code) : encode (meaning F) (encodeCompact F) := by
  refine (encode_with_computes (fun F G f g k base step => ?_) F).encode
  split
  · exact adding_prec_computes base step (adds_correct ‹_›)
  · exact compact_prec_computes base step

theorem completeness (F : ℕ → ℕ) : primrec F → ∃ f, encode F f := fun derived =>
  (primrec_iff_code.1 derived).elim fun c same => ⟨encodePaper c, same ▸ encode_paper_correct c⟩

end RPP
