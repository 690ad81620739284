import RPP.Procedures.Gates

/-!
# Placement

Whether a term of the graph is a given gate, with the rewirings of `src/circuit/placement.rs`.

The gate leads the comparison, which so never looks inside a callee, and looks only once at a part
that is also run backwards.
-/

namespace RPP.Exec.Gates

open Checker

/-- The wires whose positions, counted from `position`, are not in `front`. -/
def unlisted (front : List ℕ) (position : ℕ) : List ℕ → List ℕ
  | [] => []
  | w :: wires =>
    if front.contains position then unlisted front (position + 1) wires
    else w :: unlisted front (position + 1) wires

/-- The order of the wires after a rewiring. -/
def rewired (front wires : List ℕ) : List ℕ := front.map (wires.getD · 0) ++ unlisted front 0 wires

variable (terms : Graph)

def shapeAt (r : Ref) : Shape :=
  match lookup terms.nodes r with
  | some n => n.view
  | none => .same false r

def widthAt (r : Ref) : Option ℕ := (lookup terms.nodes r).map (·.width)

def equal (r r' : Ref) : Bool := Nat.beq (canonicalIn terms r) (canonicalIn terms r')

def hasShape (s : Shape) (r : Ref) : Bool :=
  match s with
  | .same _ f => equal terms r f
  | _ => shapeAt terms r == s

def isIdentity (r : Ref) : Bool := shapeAt terms r matches .sId _

/-- The term passes the check, or its part below an identity does. -/
def lowered (check : Ref → List ℕ → Bool) (r : Ref) (wires : List ℕ) : Bool :=
  check r wires ||
    match shapeAt terms r with
    | .sPa [above, f] =>
      match shapeAt terms above with
      | .sId n => check f (wires.drop n)
      | _ => false
    | _ => false

/-- The same, perhaps between a rewiring and its inverse. -/
def placed (check : Ref → List ℕ → Bool) (r : Ref) (wires : List ℕ) : Bool :=
  lowered terms check r wires ||
    match shapeAt terms r with
    | .sCo [there, f, back] =>
      match shapeAt terms there with
      | .sRewire false front =>
        equal terms back (opposite there) && separate wires.length front &&
          lowered terms check f (rewired front wires)
      | _ => false
    | _ => false

/-- The body of `It f`. -/
def iterated (r : Ref) : Option Ref :=
  match shapeAt terms r with
  | .sIt f => some f
  | _ => none

/-- The body of `It f`, or if the loop is signed, of `It f ;; Ne ;; It f⁻¹ ;; Ne`. -/
def loopBody (signed : Bool) (r : Ref) : Option Ref :=
  if signed then
    match shapeAt terms r with
    | .sCo [there, turn, back, turn'] =>
      if hasShape terms .sNe turn && equal terms back (opposite there) && hasShape terms .sNe turn'
      then iterated terms there else none
    | _ => none
  else iterated terms r

mutual

/-- Whether the term is the gate, if its first wire is the first of the list, and so on. -/
def fits : Gate → Ref → List ℕ → Bool
  | .leaf f own => placed terms fun r wires =>
    hasShape terms f r && own.isPrefixOf wires && (widthAt terms r).any (· ≤ own.length)
  | .idle => fun r _ => isIdentity terms r
  | .before first rest =>
    if rest matches .idle then fits first
    else placed terms fun r wires =>
      match shapeAt terms r with
      | .sCo (f :: parts) => fits first f wires && allFit rest parts wires
      | _ => false
  | .inverse g => fun r => fits g (opposite r)
  | .within setup body => placed terms fun r wires =>
    match shapeAt terms r with
    | .sCo [there, f, back] =>
      equal terms back (opposite there) && fits setup there wires && fits body f wires
    | _ => false
  | .rounds signed count body => placed terms fun r wires =>
    match loopBody terms signed r, wires with
    | some f, w :: wires => w == count && fits body f wires
    | _, _ => false
  | .choose flag yes no => placed terms fun r wires =>
    match shapeAt terms r, wires with
    | .sIf f f' _, w :: wires => w == flag && fits yes f wires && fits no f' wires
    | _, _ => false
  | .framed g => placed terms fun r wires =>
    match shapeAt terms r with
    | .sCo [before, f, after] =>
      isIdentity terms before && isIdentity terms after && fits g f wires
    | _ => false
  | .spanning _ g => fits g
termination_by structural g => g

/-- Whether the parts are the gates of a series. -/
def allFit : Gate → List Ref → List ℕ → Bool
  | .idle, [], _ => true
  | .before first rest, f :: parts, wires => fits first f wires && allFit rest parts wires
  | _, _, _ => false
termination_by structural g => g

end

/-- A whole procedure's term is padded with an identity, and is only that if it has no wires. -/
def fitsPadded (g : Gate) (r : Ref) (wires : List ℕ) : Bool :=
  isIdentity terms r && g.confined (fun _ => false) || fits terms g r wires ||
    match shapeAt terms r with
    | .sPa [f, rest] => isIdentity terms rest && fits terms g f wires
    | _ => false

end RPP.Exec.Gates
