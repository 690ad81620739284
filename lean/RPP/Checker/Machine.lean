import RPP.Checker.Translation

/-!
# Terms and blocks on wires that hold polynomials

The twin of `src/prove/kernel/machine.rs`.
-/

namespace RPP.Checker

/-- What replaces a task. Wires are counted from the first wire of the task. -/
structure Outcome where
  todo : List Task
  result : List Poly
  /-- The condition under which the tasks and the wires are right. -/
  provided : Formula := .all []

/-- A way to replace the run of a code on some wires. -/
abbrev Move := Code → List Poly → Option Outcome

@[inline] def outright (todo : List Task) (result : List Poly) : Option Outcome :=
  some { todo, result }

/-- The wires in another order. -/
def pick (ps : List Poly) (order : List ℕ) : List Poly := order.map (ps.getD · .nil)

/-- The inverse is guessed, and checked by rewiring it. -/
def rewired (inverted : Bool) (front : List ℕ) (ps : List Poly) : Option (List Poly) :=
  let n := ps.length
  let order := front ++ others front n
  if distinct front && front.all (· < n) then
    if inverted then
      let guess := pick ps ((List.range n).map (order.idxOf ·))
      if Poly.beqList (pick guess order) ps then some guess else none
    else some (pick ps order)
  else none

/-- Puts tasks, counted from the wire `first`, before the `later` ones. -/
def moved (first : ℕ) (later : List Task) : List Task → List Task
  | [] => later
  | (j, i) :: ts => (j, first + i) :: moved first later ts

/-- Tasks that all start at one wire. -/
def inSeries (first : ℕ) (parts : List Code) : List Task := parts.map fun c => (.run c, first)

/-- The next job, the wires from its first on, and the machine that an outcome leads to. -/
@[inline] def Machine.nextJob : Machine → Option (Job × List Poly × (Outcome → Machine))
  | ⟨_, _, _, []⟩ => none
  | ⟨subject, initial, wires, (j, first) :: later⟩ =>
    (splitAt? first wires).map fun (above, ps) =>
      (j, ps, fun ⟨todo, result, _⟩ => ⟨subject, initial, above ++ result, moved first later todo⟩)

/-- Does a move that has no condition on the next task. -/
def Machine.play (move : Move) (m : Machine) : Option Machine :=
  match m.nextJob with
  | some (.run c, ps, after) =>
    match move c ps with
    | some ⟨todo, result, .all []⟩ => some (after { todo, result })
    | _ => none
  | _ => none

/-- Subtracts from a wire what is known to be 0. -/
def Machine.replaced (wire : ℕ) (zero : Poly) : Machine → Machine
  | ⟨subject, initial, wires, tasks⟩ =>
    ⟨subject, initial, wires.set wire ((wires.getD wire .nil).sub zero), tasks⟩

/-- The tasks after those that run `parts` from the wire `first`. -/
def afterSeries (first : ℕ) : (parts : List Ref) → List Task → Option (List Task)
  | [], ts => some ts
  | f :: parts, (.run (.term g), i) :: ts =>
    if g = f ∧ i = first then afterSeries first parts ts else none
  | _, _ => none

/-- Joins the next tasks, which are the parts of `n` and start at one wire. -/
def Machine.group (n : Node) (m : Machine) : Option Machine :=
  match n.view, m.tasks with
  | .sCo parts, (_, first) :: _ =>
    (afterSeries first parts m.tasks).map fun later =>
      { m with tasks := (.run (.term n.canonical), first) :: later }
  | _, _ => none

variable [Program]

/-- A task for each part of a parallel composition. -/
def sideBySide (first : ℕ) : List Ref → Option (List Task)
  | [] => some []
  | f :: parts => do
    let n ← lookup terms.nodes f
    return (.run (.term f), first) :: (← sideBySide (first + n.width) parts)

def advanceTerm (n : Node) (ps : List Poly) : Option Outcome :=
  match n.view, ps with
  | .sId _, ps => outright [] ps
  | .sNe, p :: ps => outright [] (p.neg :: ps)
  | .sSu, p :: ps => outright [] (p.offset 1 :: ps)
  | .sPr, p :: ps => outright [] (p.offset (-1) :: ps)
  | .sSw, p :: q :: ps => outright [] (q :: p :: ps)
  | .sCo parts, ps => outright (inSeries 0 (parts.map .term)) ps
  | .sPa parts, ps => (sideBySide 0 parts).bind (outright · ps)
  | .sRewire inverted front, ps =>
    (rewired inverted front (ps.take n.width)).bind fun new => outright [] (new ++ ps.drop n.width)
  | _, _ => none

/-- One step that needs no proof. -/
def advance : Move
  | .term f, ps => (lookup terms.nodes f).bind (advanceTerm · ps)
  | .block number, ps =>
    match formAt (.block number) with
    | some (.series parts) => outright (inSeries 0 parts) ps
    | some (.placed inner places there) =>
      if hasShape (.term there) (.sRewire false places) && Exec.separate ps.length places then
        outright (inSeries 0 [.term there, inner, inverse (.term there)]) ps
      else none
    | _ => none

def Machine.advanceBy : ℕ → Machine → Option Machine
  | 0, m => some m
  | steps + 1, m => (m.play advance).bind (advanceBy steps)

/-- Replaces the inputs of a run that is known not to fail by its outputs. -/
def use (r : Run) : Move := fun c ps => do
  let (front, back) ← splitAt? r.inputs.length ps
  if r.isOf c front && fitsIn r.inputs.length c && r.broken.beq .nil then
    outright [] (r.outputs ++ back)
  else none

/-- The arms of an `If` or a `select`. -/
def arms (c : Code) : Option (Code × Code × Code) :=
  match shapeAt c with
  | some (.sIf f g h) => some (.term f, .term g, .term h)
  | _ =>
    match formAt c with
    | some (.select f g h) => some (f, g, h)
    | _ => none

/-- The round of an `It` or a `repeat`. -/
def round (c : Code) : Option Code :=
  match shapeAt c with
  | some (.sIt f) => some (.term f)
  | _ =>
    match formAt c with
    | some (.repeat body) => some body
    | _ => none

/-- Takes one arm of a choice, provided that the sign selects it or an equal one. -/
def branch (arm : ℕ) : Move := fun c ps =>
  match arms c, ps with
  | some (f, g, h), p :: ps =>
    let taken := [f, g, h].getD arm f
    let ifTaken (other : Code) (sign : Formula) := if other == taken then [sign] else []
    some ⟨[(.run taken, 1)], p :: ps,
      .any (ifTaken f (.positive p) ++ ifTaken g (.null p) ++ ifTaken h (.negative p))⟩
  | _, _ => none

/-- Passes a loop that has no rounds. -/
def skip : Move := fun c ps =>
  match round c, ps with
  | some _, p :: ps => some ⟨[], p :: ps, .nonneg p.neg⟩
  | _, _ => none

/-- Takes the first or the last round out of a loop. `su` is the number of `Su`. -/
def peel (first : Bool) (su : Ref) : Move := fun c ps =>
  let up := Code.term (canonicalIn terms su)
  match round c, ps, hasShape up .sSu with
  | some body, p :: ps, true =>
    let todo :=
      if first then [(.run body, 1), (.run c, 0), (.run up, 0)]
      else [(.run c, 0), (.run body, 1), (.run up, 0)]
    some ⟨todo, p.offset (-1) :: ps, .nonneg (p.offset (-1))⟩
  | _, _, _ => none

/-- Does an `adding`, or starts a `local`. -/
def evaluate : Job → List Poly → CheckM Outcome
  | .drop _, _ => fail
  | .run c, ps =>
    match formAt c, ps with
    | some (.adding subtract e), p :: rest => do
      let amount ← ofExpr (boundTo (p :: rest)) e
      return { todo := [], result := (if subtract then p.sub amount else p.add amount) :: rest }
    | some (.local enter body exit), ps => do
      let new ← ofExprs (boundTo ps) enter
      return { todo := [(.run body, 0), (.drop exit, 0)], result := new ++ ps }
    | _, _ => fail

/-- The condition under which a job does not fail. -/
def promise : Job → List Poly → CheckM Formula
  | .run c, ps => do
    let (front, _) ← require (taken c ps)
    return .null (← runOf none c front).broken
  | .drop exit, ps => do
    let (new, own) ← require (splitAt? (count exit) ps)
    return .allEqual new (← ofExprs (boundTo own) exit)

/-- Ends a `local`, provided that its promise is kept. -/
def finishLocal : Job → List Poly → CheckM Outcome
  | .run _, _ => fail
  | .drop exit, ps => return ⟨[], ps.drop (count exit), ← promise (.drop exit) ps⟩

end RPP.Checker
