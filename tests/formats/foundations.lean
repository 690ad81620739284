import data.list.basic tactic

/-! The kinds of command that a development starts with. None of them is a term. -/

inductive rpp : Type
| Id (n : ℕ) : rpp
| Su : rpp
| Co (f g : rpp) : rpp

namespace rpp

infixl `;;` : 50 := Co
notation `⌊` wires:(foldr `, ` (w rest, w :: rest) [] `⌉`) := rewire wires

def Id₁ := Id 1

@[simp] def arity : rpp → ℕ
| (Id n)   := n
| (Co f g) := max (arity f) (arity g)
| Su       := 1

def rewire (wires : list ℕ) : rpp := Su

def less : ℕ → rpp := λ n, Id n

private def shift : rpp := Id₁ ‖ rpp.Su
#eval "a string with -- and /- in it"

end rpp
