import RPP.Checker.Translation

/-!
# Proofs by running

The twin of `src/prove/kernel/compute.rs`. A statement is true if it is at each point of some
ranges that its premises keep it in.
-/

namespace RPP.Checker

/-- The values of one parameter. -/
structure Range where
  least : ℤ
  greatest : ℤ

/-- The `a` and `b` of `a → b → c`. -/
def leadingPremises : Claim → List Claim
  | .implies premise c => premise :: leadingPremises c
  | _ => []

/-- The variables from `first` on are in their ranges. -/
def bounds (first : ℕ) : List Range → Claim
  | [] => .compare (.const 0) .equal (.const 0)
  | ⟨least, greatest⟩ :: rs =>
    .both (.compare (.const least) .atMost (.var first))
      (.both (.compare (.var first) .atMost (.const greatest)) (bounds (first + 1) rs))

/-- Under the statement's premises, the leading ones of its claim included, every parameter is in
its range. -/
def bounded (s : Statement) (rs : List Range) : Statement :=
  { s with premises := s.premises ++ leadingPremises s.conclusion, conclusion := bounds 0 rs }

/-- The premises fail. -/
def vacuous (s : Statement) : Statement :=
  { s with conclusion := .compare (.const 0) .less (.const 0) }

def Range.size (r : Range) : ℕ := (r.greatest - r.least + 1).toNat

def pointCount : List Range → ℕ
  | [] => 1
  | r :: rs => r.size * pointCount rs

/-- The point with a number, whose digits give the parameters. -/
def pointAt (number : ℕ) : List Range → List ℤ
  | [] => []
  | r :: rs => (r.least + (number % r.size : ℕ)) :: pointAt (number / r.size) rs

/-- Computes the wires before going on. The kernel is lazy, and would otherwise keep the whole
history of a loop, to go through it at the end in one deep recursion. -/
def forced (X : List ℤ) (next : List ℤ → List ℤ) : List ℤ :=
  match X with
  | [] => next []
  | .ofNat 0 :: X => forced X fun X => next (.ofNat 0 :: X)
  | .ofNat (n + 1) :: X => forced X fun X => next (.ofNat (n + 1) :: X)
  | .negSucc 0 :: X => forced X fun X => next (.negSucc 0 :: X)
  | .negSucc (n + 1) :: X => forced X fun X => next (.negSucc (n + 1) :: X)

/-- `count` rounds of `f`. -/
def iterated (f : List ℤ → List ℤ) : ℕ → List ℤ → List ℤ
  | 0, X => X
  | count + 1, X => forced (f X) (iterated f count)

variable [Program]

def arityAt (f : Ref) : ℕ := ((lookup terms.nodes f).map (·.width)).getD 0

/-- Runs some terms side by side. -/
def runParts (run : Ref → List ℤ → List ℤ) : List Ref → List ℤ → List ℤ
  | [], X => X
  | f :: parts, X => run f (X.take (arityAt f)) ++ runParts run parts (X.drop (arityAt f))

/-- What a shape does, given what its parts do. -/
def runShape (run : Ref → List ℤ → List ℤ) (s : Shape) (X : List ℤ) : List ℤ :=
  match s with
  | .sCo parts => parts.foldl (fun X part => run part X) X
  | .sPa parts => runParts run parts X
  | .sIt body => match X with | x :: X => x :: iterated (run body) x.toNat X | [] => []
  | .sIf f g h => match X with | x :: X => x :: run (bySign x f g h) X | [] => []
  | .same _ f => run f X
  | leaf => ‹build (fun _ => Id 0) leaf› X

/-- `ev` on the graph. A term's parts have lesser numbers, so any greater `fuel` is enough. -/
def runTerm : (fuel : ℕ) → Ref → List ℤ → List ℤ
  | 0, _, X => X
  | fuel + 1, f, X =>
    match lookup terms.nodes f with
    | some n => runShape (runTerm fuel) n.view X
    | none => X

/-- No code has a number over `limit`, and a term's parts have nodes and lesser numbers. -/
def grounded (limit : ℕ) : Bool :=
  let earlier (f part : Ref) := part < f && (lookup terms.nodes part).isSome
  allPass (fun f n => f ≤ limit && (children n.view).all (earlier f)) terms.nodes &&
    allPass (fun number _ => number ≤ limit) blocks

/-- For a program that is `grounded` by `limit`. -/
def computerOf (callable : Bodies) (limit : ℕ) : Computer :=
  ⟨callable, actBy (runTerm (limit + 1)) limit⟩

/-- Computes whether a statement is true at a point. -/
def trueAt (how : Computer) (s : Statement) (point : List ℤ) : Bool :=
  (ofStatement (some how) s (point.map .constant) {}).any fun (f, _) =>
    f.within 0 && f.truth fun _ => 0

/-- What is checked once for a table. -/
def tabulable (limit : ℕ) (s : Statement) (rs : List Range) : Bool :=
  grounded limit && rs.length == s.parameters

/-- Tests the point with a number. The claim is computed only where the premises hold. -/
def holdsAt (callable : Bodies) (limit : ℕ) (s : Statement) (rs : List Range) (number : ℕ) : Bool :=
  let how := computerOf callable limit
  trueAt how (vacuous s) (pointAt number rs) || trueAt how s (pointAt number rs)

end RPP.Checker
