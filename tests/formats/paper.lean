-- The paper's own definitions of our built-in words, and terms that use them.
import data.list.basic data.nat.sqrt tactic

open list

inductive rpp : Type
| Id (n : ℕ) : rpp
| Ne : rpp
| Su : rpp
| Pr : rpp
| Sw : rpp
| Co (f g : rpp) : rpp
| Pa (f g : rpp) : rpp
| It (f : rpp) : rpp
| If (f g h : rpp) : rpp

namespace rpp

infix `‖`  : 55 := Pa
infix `;;` : 50 := Co

@[simp] def arity : rpp → ℕ
| (Id n)     := n
| Ne         := 1
| Su         := 1
| Pr         := 1
| Sw         := 2
| (f ‖ g)    := f.arity + g.arity
| (f ;; g)   := max f.arity g.arity
| (It f)     := 1 + f.arity
| (If f g h) := 1 + max (max f.arity g.arity) h.arity

def inv : rpp → rpp
| (Id n)     := Id n
| Ne         := Ne
| Su         := Pr
| Pr         := Su
| Sw         := Sw
| (f ‖ g)    := inv f ‖ inv g
| (f ;; g)   := inv g ;; inv f
| (It f)     := It (inv f)
| (If f g h) := If (inv f) (inv g) (inv h)

notation f `⁻¹` := inv f

prefix `↓` : 70 := int.to_nat

def ev : rpp → list ℤ → list ℤ
| (Id n)     X                    := X
| Ne         (x :: X)             := -x :: X
| Su         (x :: X)             := (x + 1) :: X
| Pr         (x :: X)             := (x - 1) :: X
| Sw         (x :: y :: X)        := y :: x :: X
| (f ;; g)   X                    := ev g (ev f X)
| (f ‖ g)    X                    := ev f (take f.arity X) ++ ev g (drop f.arity X)
| (It f)     (x :: X)             := x :: ((ev f)^[↓x] X)
| (If f g h) (0 :: X)             := 0 :: ev g X
| (If f g h) (((n : ℕ) + 1) :: X) := (n + 1) :: ev f X
| (If f g h) (-[1 + n] :: X)      := -[1 + n] :: ev h X
| _          X                    := X

notation `‹` f `›` := ev f

instance : inhabited rpp := ⟨Id 0⟩

def Id₁ := Id 1

def raise : ℕ → rpp
| 0       := Id₁
| (i + 1) := Id i ‖ Sw ;; raise i

def raise_all : list ℕ → rpp
| []       := Id 0
| (i :: l) := raise i ;; Id₁ ‖ raise_all (l.map (λ j, if j < i then j else j - 1))

def rewire (l : list ℕ) : rpp := raise_all l

notation `⌊` l:(foldr `, ` (h t, list.cons h t) list.nil `⌉`) := rewire l

local prefix `√` : 70 := nat.sqrt

def step (h : rpp) :=
  Id₁ ‖ If Su Id₁ Id₁ ;; ⌊2, 0, 1⌉ ;; If (Su ‖ Pr) h Id₁ ;; Sw ;; If Pr Id₁ Id₁ ;; Id₁ ‖ Sw

def sqrt := It (step (Su ;; Su ;; Sw ‖ Su))

@[simp] lemma sqrt_arity : sqrt.arity = 5 := rfl

lemma sqrt_def (n : ℕ) (X : list ℤ) :
  ‹sqrt›(n::0::0::0::0::X) = n::(n-√n*√n)::(√n+√n-(n-√n*√n))::0::√n::X :=
begin
  have h : ∀ k : ℕ, k = k := λ k, match k with | 0 := rfl | _ := rfl
  end,
  sorry
end

lemma undone (x : ℤ) : ‹Su ;; Su⁻¹› [x] = [x] := sorry

end rpp
