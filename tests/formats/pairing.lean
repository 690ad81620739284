-- A development that builds the paper's algorithms for itself, with the ancilla first in `step`.
import data.nat.pairing data.nat.sqrt

open list

namespace rpp

local prefix `√` : 70 := nat.sqrt

def inc := It Su
def dec := inc⁻¹
def mul := It inc
def square := Id₁ ‖ Sw ;; inc ;; mul ;; dec ;; Id₁ ‖ Sw

@[simp] lemma square_def (n : ℕ) (x : ℤ) (X : list ℤ) :
  ‹square› (n :: x :: 0 :: X) = n :: (x + n * n) :: 0 :: X := sorry

def less := dec ;; Id₁ ‖ If Su Id₁ Id₁ ;; inc

@[simp] lemma less_def (n m : ℕ) (X : list ℤ) :
  ‹less› (n :: m :: 0 :: X) = n :: m :: ite (n < m) 1 0 :: X := sorry

def step (hop : rpp) :=
  ⌊2⌉ ;; If Su Id₁ Id₁ ;; ⌊1, 2⌉ ;; If (Su ‖ Pr) hop Id₁ ;; Sw ;; If Pr Id₁ Id₁ ;; Sw

def sqrt := ⌊0, 3⌉ ;; It (step (Su ;; Su ;; Sw ‖ Su)) ;; ⌊0, 2, 3, 1⌉

@[simp] lemma sqrt_arity : sqrt.arity = 5 := rfl

@[simp] lemma sqrt_def (n : ℕ) (X : list ℤ) :
  ‹sqrt› (n::0::0::0::0::X) = n::(n-√n*√n)::(√n+√n-(n-√n*√n))::0::√n::X := sorry

def mkpairᵢ :=
  less ;; ⌊2⌉ ;;
  If (Id₁ ‖ square ;; ⌊0, 2⌉ ;; inc ;; ⌊0, 2⌉) (Id₁ ‖ inc ;; Sw ;; Id₁ ‖ (square ;; inc) ;; Sw) Id₁ ;;
  ⌊1, 2⌉ ;; less⁻¹ ;; Id 2 ‖ Sw

@[simp] lemma mkpairᵢ_def (n m : ℕ) (X : list ℤ) :
  ‹mkpairᵢ› (n :: m :: 0 :: 0 :: 0 :: X) = n :: m :: nat.mkpair n m :: 0 :: 0 :: X := sorry

def unpairᵢ :=
  sqrt ;; Id₁ ‖ (inc ;; ⌊3, 1⌉ ;; dec ;; dec ;; ⌊2, 0⌉ ;;
    Id 2 ‖ Su ;; less⁻¹ ;; ⌊2⌉ ;; If (Sw ;; dec) Id₁ Id₁ ;; ⌊1, 2⌉ ;; less ;; Id 2 ‖ Pr)

@[simp] lemma unpairᵢ_def (n : ℕ) (X : list ℤ) :
  ‹unpairᵢ› (n :: 0 :: 0 :: 0 :: 0 :: X) =
    n :: (nat.unpair n).1 :: (nat.unpair n).2 :: 0 :: 0 :: X := sorry

def mkpair := mkpairᵢ ;; ⌊2⌉ ;; unpairᵢ⁻¹

lemma mkpair_def (n m : ℕ) : ‹mkpair› (n :: m :: repeat 0 3) = nat.mkpair n m :: repeat 0 4 := sorry

def unpair := mkpair⁻¹

lemma unpair_def (n : ℕ) :
  ‹unpair› (n :: repeat 0 4) = (nat.unpair n).fst :: (nat.unpair n).snd :: repeat 0 3 := sorry

end rpp
