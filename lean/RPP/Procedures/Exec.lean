import RPP.Semantics

/-!
# Procedures and their meaning

What rpp checks before a run is checked during the run here. So every procedure is reversible,
with no side condition: see `RPP.Procedures.Reversal`.

A variable is a number. The parameters count from 0, and the locals in scope follow them,
outermost first.
-/

namespace RPP.Exec

/-- A function of the variables, with those that it mentions. -/
structure Expression (α : Type) where
  reads : List ℕ
  evaluate : (ℕ → ℤ) → α

mutual

/-- A statement, or several in sequence. -/
inductive Command where
  | nothing
  | sequence (first rest : Command)
  | update (subtract : Bool) (target : ℕ) (amount : Expression ℤ)
  | negate (x : ℕ)
  | swap (x y : ℕ)
  | loop (signed : Bool) (count : Expression ℤ) (body : Command)
  | plain (test : Expression Bool) (yes no : Command)
  | janus (entry : Expression Bool) (yes no : Command) (exit : Expression Bool)
  | locals (count : ℕ) (body : Command)
  | with (setup body : Command)
  | callTerm (uncall : Bool) (f : Term) (arguments : List ℕ)
  | callProcedure (uncall : Bool) (p : Procedure) (arguments : List ℕ)

/-- A procedure on integers. -/
inductive Procedure where
  | mk (parameters : ℕ) (body : Command)

end

/-! ## Actions -/

/-- From the values of the variables to their next values, or to `none` at a broken promise. -/
abbrev Action := List ℤ → Option (List ℤ)

/-- The value of a variable. -/
def get (s : List ℤ) (x : ℕ) : ℤ := s.getD x 0

/-- Gives each of some variables its value. -/
def putAll (s : List ℤ) : List ℕ → List ℤ → List ℤ
  | x :: xs, v :: vs => (putAll s xs vs).set x v
  | _, _ => s

/-- The values of fresh variables. -/
abbrev zeros (count : ℕ) : List ℤ := List.replicate count 0

/-- Fails unless the result keeps a promise. -/
abbrev promising (kept : List ℤ → Bool) (result : Option (List ℤ)) : Option (List ℤ) :=
  result.filter kept

/-- Runs `f` so many times, and stops at the first round that fails. -/
def rounds (f : Action) : ℕ → Action
  | 0, s => some s
  | count + 1, s =>
    match f s with
    | some t => rounds f count t
    | none => none

/-- No round if `count` is negative. -/
def repeated (count : ℤ) (f : Action) : Action := rounds f count.toNat

/-- The variables exist, and no two are the same. -/
def separate (count : ℕ) : List ℕ → Bool
  | [] => true
  | x :: xs => x < count && !xs.contains x && separate count xs

/-- Runs `f` on the values of some variables. -/
def through (xs : List ℕ) (f : Action) : Action := fun s =>
  if separate s.length xs then (f (xs.map (get s))).map (putAll s xs) else none

/-- Lends `f` further variables, which start as 0 and must end so. -/
def lending (count : ℕ) (f : Action) : Action := fun s =>
  (f (s ++ zeros count)).bind fun t =>
    if (t.drop s.length).all (· == 0) then some (t.take s.length) else none

/-- Whether some variables have the same values in two states. -/
def unchanged (xs : List ℕ) (s t : List ℤ) : Bool := xs.all fun x => get s x == get t x

/-! ## The interpreter -/

mutual

/-- Runs a command, forwards or backwards. -/
def run (backwards : Bool) (c : Command) (s : List ℤ) : Option (List ℤ) :=
  match c with
  | .nothing => some s
  | .sequence first rest =>
    if backwards then (run backwards rest s).bind (run backwards first)
    else (run backwards first s).bind (run backwards rest)
  | .update subtract x e =>
    let amount := e.evaluate (get s)
    let change v := if backwards ^^ subtract then v - amount else v + amount
    promising (fun t => e.evaluate (get t) == amount)
      (through [x] (fun vs => some (vs.map change)) s)
  | .negate x => through [x] (fun vs => some (vs.map (-·))) s
  | .swap x y => through [x, y] (fun vs => some vs.reverse) s
  | .loop signed e body =>
    let count := e.evaluate (get s)
    promising (fun t => unchanged e.reads s t && e.evaluate (get t) == count)
      (if signed && count < 0 then repeated (-count) (run (!backwards) body) s
       else repeated count (run backwards body) s)
  | .plain test yes no =>
    let taken := test.evaluate (get s)
    promising (fun t => unchanged test.reads s t && test.evaluate (get t) == taken)
      (if taken then run backwards yes s else run backwards no s)
  | .janus entry yes no exit =>
    let taken := (if backwards then exit else entry).evaluate (get s)
    promising (fun t => (if backwards then entry else exit).evaluate (get t) == taken)
      (if taken then run backwards yes s else run backwards no s)
  | .locals count body => lending count (run backwards body) s
  | .with setup body => ((run false setup s).bind (run backwards body)).bind (run true setup)
  | .callTerm uncall f xs =>
    let f := if backwards ^^ uncall then f⁻¹ else f
    through xs (lending (f.arity - xs.length) fun vs => some (‹f› vs)) s
  | .callProcedure uncall p xs => through xs (perform (backwards ^^ uncall) p) s
termination_by structural c

/-- Runs a procedure, forwards or backwards. -/
def perform (backwards : Bool) (p : Procedure) (arguments : List ℤ) : Option (List ℤ) :=
  match p with
  | ⟨parameters, body⟩ =>
    if arguments.length = parameters then run backwards body arguments else none
termination_by structural p

end

/-- As `call p`: the values of the arguments afterwards, or `none` at a broken promise. -/
abbrev exec (p : Procedure) (arguments : List ℤ) : Option (List ℤ) := perform false p arguments

/-- As `uncall p`. -/
abbrev unexec (p : Procedure) (arguments : List ℤ) : Option (List ℤ) := perform true p arguments

/-- On each run that keeps its promises, the term does the same and gives back its ancillae. -/
def agrees (p : Procedure) (f : Term) : Prop :=
  ∀ (backwards : Bool) (xs ys : List ℤ), perform backwards p xs = some ys →
    let ancillae := zeros (f.arity - xs.length)
    ‹if backwards then f⁻¹ else f› (xs ++ ancillae) = ys ++ ancillae

end RPP.Exec
