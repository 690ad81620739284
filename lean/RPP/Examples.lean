import RPP.Completeness

/-!
# Examples

How to run a term, and how to prove what it does in the paper's style: by `simp`, with the lemmas
of the algorithms that it is made of.
-/

namespace RPP.Examples

open Library

/-- Example 1 of the paper. -/
def example1 : Term := Id 1 ‖ Sw ;; It Su ‖ Id 1 ;; Id 1 ‖ If Su (Id 1) Pr

/-- info: [2, 7, 4] -/
#guard_msgs in
#eval ‹example1› [2, 3, 5]

/-- info: Id 1 ‖ If Pr (Id 1) Su ;; (It Pr ‖ Id 1 ;; Id 1 ‖ Sw) -/
#guard_msgs in
#eval example1⁻¹

example (x : ℕ) (y z : ℤ) (positive : 0 < z + x) : ‹example1› [x, y, z] = [↑x, z + x, y + 1] := by
  simp [example1, positive]

/-- Adds a square root to the second wire, and then cleans the ancillae. -/
def addRoot : Term := within (⌊0, 2, 3, 4, 5⌉ ;; sqrt) (Id 4 ‖ inc)

example : addRoot.arity = 6 := by simp [addRoot, within]

example (n : ℕ) (z : ℤ) (X : List ℤ) :
    ‹addRoot› (n :: z :: 0 :: 0 :: 0 :: 0 :: X) = ↑n :: (z + √n) :: 0 :: 0 :: 0 :: 0 :: X := by
  simp [addRoot, within]

/-- Adds the quotient by `n + 1` to the third wire. -/
def addQuotient : Term := within (⌊0, 3, 1, 4, 5⌉ ;; div) (Id 4 ‖ inc)

example (m n : ℕ) (z : ℤ) :
    ‹addQuotient› [m, n, z, 0, 0, 0] = [↑m, ↑n, z + m / (n + 1), 0, 0, 0] := by
  simp [addQuotient, within]

/-- Each stage works on what the one before has computed. -/
def hypotenuse : Term := ⌊0, 2, 3⌉ ;; square ;; ⌊3, 1, 2⌉ ;; square ;; ⌊1, 2, 4, 5, 6⌉ ;; sqrt

example (a b : ℕ) : (‹hypotenuse› [a, b, 0, 0, 0, 0, 0])[4]? = some √(a * a + b * b) := by
  simp [hypotenuse]

/-- From Cantor's code of a pair to its other code. -/
def recode : Term := cu ;; mkpair

example (a b : ℕ) : ‹recode› [Pair.cantor a b, 0, 0, 0, 0] = [Pair.mkpair a b, 0, 0, 0, 0] := by
  simp [recode]

/-- The kernel can run a term too. -/
example : ‹div› [17, 0, 4, 0, 0] = [17, 2, 2, 0, 3] := by decide +kernel

end RPP.Examples
