import RPP.Checker.Translation

/-!
# What operators and `primrec` functions mean, as formulas

The twin of `src/prove/kernel/meaning.rs`.
-/

namespace RPP.Checker

open Formula (nonneg null positive negative)

/-- `x` is `a` if the test holds, and `b` if not. -/
def either (x : Poly) (test : Formula) (a b : Poly) : Formula :=
  .any [.all [test, null (x.sub a)], .all [test.negated, null (x.sub b)]]

def Poly.squared (p : Poly) : Poly := p.mul p

/-- `x` is `a / b`. -/
def quotientBounds (x a b : Poly) : Formula :=
  let rest := a.sub (b.mul x)
  let under (size : Poly) : Formula := .all [positive size, nonneg rest, positive (size.sub rest)]
  .any [under b, .all [null b, null x], under b.neg]

/-- `x` is the square root of `a`. -/
def rootBounds (x a : Poly) : Formula :=
  .all [nonneg x, positive ((x.offset 1).squared.sub a),
    .any [nonneg (a.sub x.squared), .all [negative a, null x]]]

/-- What holds of `x = call k arguments` when no argument is negative. -/
def equations (x : Poly) (k : ℕ) (arguments : List Poly) : Function → CheckM Formula
  | .direct body => return null (x.sub (← ofExpr (boundTo arguments) body))
  | .recursive on previous base step => do
    let known := boundTo arguments
    let n ← require (known on)
    let first ← ofExpr known base
    let before ← define (.applied (.call k) (arguments.set on (n.offset (-1))))
    let next ← ofExpr (set (set known on (some (n.offset (-1)))) previous (some before)) step
    return .any [.all [null n, null (x.sub first)], .all [positive n, null (x.sub next)]]

def unfoldedUnary (x a : Poly) : Operator → CheckM Formula
  | .abs => pure (either x (nonneg a) a a.neg)
  | .sqrt => pure (rootBounds x a)
  | .first => do
    let root ← define (.applied .sqrt [a])
    let rest := a.sub root.squared
    return either x (positive (root.sub rest)) rest root
  | .second => do
    let root ← define (.applied .sqrt [a])
    let rest := a.sub root.squared
    return either x (positive (root.sub rest)) root (rest.sub root)
  | _ => fail

def unfoldedBinary (x a b : Poly) : Operator → Option Formula
  | .min => either x (nonneg (b.sub a)) a b
  | .max => either x (nonneg (a.sub b)) a b
  | .monus => either x (nonneg (a.sub b)) (a.sub b) .nil
  | .div => quotientBounds x a b
  | .mkpair => either x (positive (b.sub a)) (b.squared.add a) ((a.squared.add a).add b)
  | _ => none

/-- What holds of `x`, given its definition. -/
def unfolded [Program] (x : Poly) : Definition → CheckM Formula
  | .chosen test a b => pure (either x test a b)
  | .applied op arguments =>
    match op with
    | .call k => do
      let holding ← equations x k arguments (← require functions[k]?)
      return .all [nonneg x, (Formula.all (arguments.map nonneg)).implies holding]
    | op =>
      match arguments with
      | [a] => unfoldedUnary x a op
      | [a, b] => require (unfoldedBinary x a b op)
      | _ => fail

def clamps : List Poly → CheckM (List Poly)
  | [] => pure []
  | a :: arguments => return (← define (.applied .max [a, .nil])) :: (← clamps arguments)

/-- A call reads its negative arguments as 0. -/
def clamped (x : Poly) : Definition → CheckM Formula
  | .applied (.call k) arguments => do
    let natural ← clamps arguments
    return null (x.sub (← define (.applied (.call k) natural)))
  | _ => fail

end RPP.Checker
