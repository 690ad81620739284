import foundations

open list nat
variables {α : Type*} (k : ℕ)

section
local attribute [simp] ev

lemma inv_involute (f : rpp) : (f⁻¹)⁻¹ = f := by induction f; simp *

@[simp, priority 100]
theorem ev_length {X : list ℤ} : (‹shift› X).length = X.length :=
begin
  have h : ∀ x, x = x := λ _, rfl,
  exact ‹_›
end

  protected lemma shift_def (x y : ℤ) (X : list ℤ) :
    ‹shift› ([x, y] ++ X) = x :: (y + 1) :: X := rfl

lemma shift_zero : ∀ (n : ℕ), ‹shift› (n :: list.repeat 0 (shift.arity - 1)) = [↑n, (1 : ℤ)]
| 0 := rfl
| (n + 1) := rfl

lemma shift.arity_eq : (shift ;; Sw)⁻¹.arity = 2 := rfl

-- This `less` is not the library's.
lemma less_def (n : ℕ) : ‹less› [n, n, 0] = [n, n, 0] := sorry

-- Lean does not fill a short list with zeros.
lemma short (x : ℤ) : ‹Sw› [x] = [x] := rfl

lemma whole (X : list ℤ) : ‹Ne ;; Ne› X = X := by simp

lemma by_cases (x : ℤ) : x = 0 ↔ -x = 0 := by simp

-- Over ℕ, subtraction stops at 0.
lemma truncated (n : ℕ) : ‹Id₁› [↑(n - (n + 1))] = [ite (n - (n + 1) < 0) 5 0] := sorry

lemma not_truncated (n : ℕ) : ‹Id₁› [n - (n + 1)] = [0] := sorry

lemma root_of_square (n : ℕ) : ‹Id₁› [√n^2] = [√(n * n)] := sorry

lemma first_def (n : ℕ) : ‹Id₁› [(nat.unpair n).fst] = [n.unpair.1] := rfl

variables (rest : list ℤ)
lemma section_tail (x : ℤ) : ‹Ne› (x :: rest) = -x :: rest := rfl

lemma untyped_tail (x : ℤ) {l} : ‹Su› (x :: l) = (x + 1) :: l := rfl

lemma untyped_number (x) : ‹Su› [x] = [x + 1] := rfl

example : true := trivial
lemma closes_dot (n : ℕ) (h : 0 < n) : ‹If Su Id₁ Pr› [n.succ, 0] = [succ n, 1] :=
by { simp }
end
