import RPP.Semantics
import RPP.Programs.Evaluation

/-! # What a statement does to the values of its places

It follows `src/procedure/exec/change.rs`. -/

namespace RPP.Programs

/-- From some values to their new values. -/
abbrev Action := List Value → Outcome (List Value)

/-- The update that undoes it. -/
def inverse : Operation → Operation
  | .increase => .decrease | .decrease => .increase
  | .xor => .xor
  | .multiply => .divide | .divide => .multiply
  | .rotateLeft => .rotateRight | .rotateRight => .rotateLeft

/-- The new value of an integer `n`. -/
def updatedInteger (how : Operation) (operands : List ℤ) (n : ℤ) : Outcome ℤ :=
  match how, operands with
  | .increase, [e] => .done (n + e)
  | .decrease, [e] => .done (n - e)
  | .increase, [e, m] => do promise (0 ≤ n && n < m); .done ((n + e) % m)
  | .decrease, [e, m] => do promise (0 ≤ n && n < m); .done ((n - e) % m)
  | .xor, [e] => .done (n ^^^ e)
  | .multiply, [e] => do promise (isSet e); .done (n * e)
  | .divide, [e] => do promise (isSet e && n % e == 0); .done (n / e)
  | _, _ => .broken

/-- The new value of a word `n`. -/
def updatedWord (bits : ℕ) (how : Operation) (operands : List ℤ) (n : ℤ) : Outcome ℤ :=
  match how, operands with
  | .increase, [e] => .done (wrap bits (n + e))
  | .decrease, [e] => .done (wrap bits (n - e))
  | .xor, [e] => .done (wrap bits (n ^^^ e))
  | .multiply, [e] => do promise (e % 2 == 1); .done (wrap bits (n * e))
  | .divide, [e] => do promise (e % 2 == 1); .done (wrap bits (n * reciprocal bits e))
  | .rotateLeft, [k] => .done (rotate bits n k)
  | .rotateRight, [k] => .done (rotate bits n (-k))
  | _, _ => .broken

/-- Changes one number, in a variable of type `t`. -/
def onNumber (t : Ty) (f : ℤ → Outcome ℤ) : Action
  | [.number n] => do promise (wrapped t n == n); let n ← f n; .done [.number n]
  | _ => .broken

/-- `x += e` and its like. -/
def updating (t : Ty) (how : Operation) (operands : List ℤ) : Action :=
  onNumber t fun n => match width t with
    | some bits => updatedWord bits how operands n
    | none => updatedInteger how operands n

/-- `negate x`. -/
def negating (t : Ty) : Action := onNumber t fun n => .done (wrapped t (-n))

/-- `swap a, b`. Two arrays must have one shape. -/
def swapping (t : Ty) : Action
  | [v, w] => do promise (match t with | .array _ _ => sameShape v w | _ => true); .done [w, v]
  | _ => .broken

/-- `push x, s`. -/
def pushing : Action
  | [v, .items l] => .done [.number 0, .items (l ++ [v])]
  | _ => .broken

/-- `pop x, s`. -/
def popping : Action
  | [x, .items l] => do
    promise (x == .number 0)
    match l.reverse with
    | v :: l => .done [v, .items l.reverse]
    | [] => .broken
  | _ => .broken

/-- The term's further wires start as 0, and must end so. -/
def runningTerm (f : Term) : Action := fun vs => do
  let ns ← mapAll numberIn vs
  let wires := ‹f› (ns ++ List.replicate (f.arity - ns.length) 0)
  promise ((wires.drop ns.length).all (· == 0))
  .done ((wires.take ns.length).map .number)

end RPP.Programs
