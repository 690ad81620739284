import RPP.Checker.Actions
import RPP.Checker.Language

/-!
# What a run is of, a term or a block of statements

The twin of `src/prove/kernel/code.rs`.
-/

namespace RPP.Checker

/-- Equal codes have one number. -/
inductive Code where
  | term (f : Ref)
  | block (number : ℕ)
  deriving BEq, ReflBEq, LawfulBEq

/-- Expressions number the block's own wires. `there` is the rewiring of the `places`. -/
inductive Form where
  | adding (subtract : Bool) (amount : Expr)
  | series (parts : List Code)
  | placed (inner : Code) (places : List ℕ) (there : Ref)
  | local (enter : Exprs) (body : Code) (exit : Exprs)
  | repeat (body : Code)
  | select (positive zero negative : Code)
  deriving BEq, ReflBEq, LawfulBEq

/-- A form with what a certificate says of it, which `consistent` checks: its inverse, wires that
no run changes, and whether it never fails. -/
structure Block where
  span : ℕ
  formOf : Form
  undoing : ℕ
  kept : List ℕ
  infallible : Bool

/-- The program as data. `Meanings` has what it stands for. `lowered` has each procedure's block. -/
class Program where
  terms : Graph
  functions : List Function
  blocks : Table Block
  lowered : List ℕ

export Program (terms functions blocks lowered)

/-- The parts of a form. -/
def inside : Form → List Code
  | .adding _ _ => []
  | .series parts => parts
  | .placed part _ _ | .local _ part _ | .repeat part => [part]
  | .select f g h => [f, g, h]

/-- Changes each part. -/
def mapForm (change : Code → Code) : Form → Form
  | .adding subtract e => .adding subtract e
  | .series parts => .series (parts.map change)
  | .placed inner places there => .placed (change inner) places there
  | .local enter body exit => .local enter (change body) exit
  | .repeat body => .repeat (change body)
  | .select f g h => .select (change f) (change g) (change h)

/-! ## Meaning -/

/-- Drops the first wires, which must be what `exit` gives on the others. -/
def leave [Bodies] (exit : Exprs) : Action := fun X =>
  let rest := X.drop (count exit)
  if X.take (count exit) == values (get rest) exit then some rest else none

/-- What a form does, given what its parts do. -/
def actForm [Bodies] (act : Code → Action) : Form → Action
  | .adding subtract e => fun X =>
    match X with
    | x :: rest => some ((if subtract then x - value (get X) e else x + value (get X) e) :: rest)
    | [] => none
  | .series parts => inTurn act parts
  | .placed inner places _ => through places (act inner)
  | .local enter body exit => fun X => (act body (values (get X) enter ++ X)).bind (leave exit)
  | .repeat body => steered fun x => repeated x (act body)
  | .select f g h => steered fun x => act (bySign x f g h)

/-- A block's parts have lesser numbers, so its own `rank` is enough `fuel`. -/
def actBy [Program] [Bodies] (runTerm : Ref → List ℤ → List ℤ) (fuel : ℕ) (c : Code) (X : List ℤ) :
    Option (List ℤ) :=
  match c, fuel with
  | .term f, _ => some (runTerm f X)
  | .block number, fuel + 1 =>
    match lookup blocks number with
    | some b => actForm (actBy runTerm fuel) b.formOf X
    | none => none
  | .block _, 0 => none
termination_by structural fuel

/-- Greater than that of each part. -/
def rank : Code → ℕ
  | .term _ => 0
  | .block number => number

/-- What a code does. -/
def act [Program] [Meanings] (c : Code) : Action := actBy (fun f => ‹term f›) (rank c) c

/-! ## What the shape of a code shows -/

section Shape

variable [Program]

/-- What the certificate says of a block. -/
def described : Code → Option Block
  | .term _ => none
  | .block number => lookup blocks number

/-- The form of a block. -/
def formAt (c : Code) : Option Form := (described c).map (·.formOf)

/-- The shape of a term. -/
def shapeAt : Code → Option Shape
  | .term f => (lookup terms.nodes f).map (·.view)
  | .block _ => none

/-- Whether a code is a term of this shape. -/
def hasShape (c : Code) (s : Shape) : Bool := (shapeAt c).any (· == s)

/-- How many wires a code takes. -/
def wireCount : Code → Option ℕ
  | .term f => (lookup terms.nodes f).map (·.width)
  | .block number => (lookup blocks number).map (·.span)

/-- Whether a code takes at most so many wires. -/
def fitsIn (wires : ℕ) (c : Code) : Bool := (wireCount c).any (· ≤ wires)

/-- The code that undoes another. -/
def inverse : Code → Code
  | .term f => .term (canonicalIn terms (opposite f))
  | .block number =>
    match lookup blocks number with
    | some b => .block b.undoing
    | none => .block number

/-- A code or its inverse. -/
def directed (backwards : Bool) (c : Code) : Code := if backwards then inverse c else c

/-- Whether it is known that no run changes a wire. -/
def keeps (c : Code) (wire : ℕ) : Bool := fitsIn wire c || (described c).any (·.kept.contains wire)

/-- Whether it is known that no run fails. -/
def total (c : Code) : Bool := (described c).all (·.infallible)

/-- Whether a code on these `places` keeps a wire. -/
def keepsPlaced (c : Code) (places : List ℕ) (wire : ℕ) : Bool :=
  places.zipIdx.all fun (place, i) => place != wire || keeps c i

/-- The form of the inverse. -/
def invertForm : Form → Form
  | .adding subtract e => .adding (!subtract) e
  | .series parts => .series (parts.reverse.map inverse)
  | .local enter body exit => .local exit (inverse body) enter
  | s => mapForm inverse s

/-- Whether a form stays within so many wires. -/
def formFits (wires : ℕ) : Form → Bool
  | .adding _ e => 0 < wires && (exprReads e).all fun i => 0 < i && i < wires
  | .series parts => parts.all (fitsIn wires)
  | .placed inner places _ => separate wires places && fitsIn places.length inner
  | .local enter body exit =>
    count enter == count exit && fitsIn (count enter + wires) body &&
      (exprsReads enter).all (· < wires) && (exprsReads exit).all (· < wires)
  | .repeat body => 0 < wires && fitsIn (wires - 1) body
  | .select f g h => 0 < wires && [f, g, h].all (fitsIn (wires - 1))

/-- Whether the parts of a form show that it keeps a wire. -/
def formKeeps (s : Form) (wire : ℕ) : Bool :=
  match s with
  | .adding _ _ => 0 < wire
  | .series parts => parts.all (keeps · wire)
  | .placed inner places _ => keepsPlaced inner places wire
  | .local enter body _ => keeps body (count enter + wire)
  | .repeat body => wire == 0 || keeps body (wire - 1)
  | .select f g h => wire == 0 || [f, g, h].all (keeps · (wire - 1))

/-- Whether the parts of a form show that it never fails. -/
def formTotal (s : Form) : Bool :=
  (inside s).all total &&
    match s with
    | .local enter body exit =>
      enter == exit && (List.range' 0 (count enter)).all (keeps body) &&
        (exprsReads enter).all fun i => keeps body (count enter + i)
    | _ => true

/-- Whether what a certificate says of a block follows from what it says of the others. -/
def consistent (number : ℕ) (b : Block) : Bool :=
  let s := b.formOf
  0 < number && (inside s).all (rank · < number) && formFits b.span s &&
    b.kept.all (formKeeps s) && (!b.infallible || formTotal s) &&
    (lookup blocks b.undoing).any fun back => back.undoing == number && back.formOf == invertForm s

end Shape

/-- The program tells the truth about its terms and its blocks. -/
class Consistent [Program] [Meanings] : Prop where
  terms_right : graphRight entries terms
  blocks_consistent : allPass consistent blocks = true

export Consistent (terms_right blocks_consistent)

end RPP.Checker
