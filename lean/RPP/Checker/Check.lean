import RPP.Checker.Machine
import RPP.Checker.Unfolding

/-!
# Proof objects, and the function that checks them

The twin of `src/prove/kernel/proof.rs` and `mod.rs`. A proof assumes that the statement fails, and
derives a contradiction.
-/

namespace RPP.Checker

/-- A proof. `src/prove/kernel/proof.rs` describes each step. -/
inductive Step where
  | done
  | then (first second : Step)
  | derive (fact : Formula) (factor : ℤ) (sum : List Summand)
  | cases (fact keep : ℕ) (refutations : List Step)
  | have (fact : Formula) (refutation : Step)
  | define (d : Definition)
  | unfold (d : ℕ)
  | clamp (d : ℕ)
  | congruent (d e : ℕ)
  | cite (l : ℕ) (arguments : List Poly)
  | establish (s : Statement) (fixed : List Poly) (induction : Option ℕ) (refutation : Step)
  | invert (r : ℕ)
  | agree (r s : ℕ)
  | keep (r : ℕ) (refutation : Step)
  | start (r : ℕ)
  | finish
  | name
  | use (r : ℕ)
  | advance (steps : ℕ)
  | evaluate
  | leave (refutation : Step)
  | fail (refutation : Step)
  | group (f : Ref)
  | replace (wire fact : ℕ)
  | branch (arm : ℕ) (refutation : Step)
  | skip (refutation : Step)
  | peel (first : Bool) (su : Ref) (refutation : Step)

/-! ## Refutations and lemmas -/

/-- Checks that the assumption contradicts the context, and leaves the context as it was. -/
def refute (assumption : Formula) (steps : CheckM Unit) : CheckM Unit := fun c =>
  match (do assume assumption; steps) c with
  | some (_, after) => ensure (after.facts.refuted && assumption.within c.variables) c
  | none => none

/-- Proves a formula by refuting its opposite. -/
def byRefuting (steps : CheckM Unit) (f : Formula) : CheckM Unit := refute f.negated steps

/-- `0 ≤ low < high`. -/
def fromTo (low high : Poly) : Formula := .all [.nonneg low, .positive (high.sub low)]

/-- The induction hypothesis, if the proof has one. -/
def hypothesis (s : Statement) (held arguments : List Poly) : Option ℕ → CheckM Unit
  | none => pure ()
  | some i => addLemma ⟨s, held, some (i, arguments.getD i .nil)⟩

/-- One operator has equal values on equal arguments. -/
def congruent : Poly × Definition → Poly × Definition → Option Formula
  | (x, .applied f ps), (y, .applied g qs) =>
    if f == g then some ((Formula.allEqual ps qs).implies (.null (x.sub y))) else none
  | _, _ => none

/-- Moves the top machine. -/
def steer (next : Machine → Option Machine) : CheckM Unit := do
  setMachine (← require (next (← topMachine)))

/-- The machine is moved only once the condition is proved without it. -/
def replaceJob (plan : Job → List Poly → CheckM Outcome) (prove : Formula → CheckM Unit) :
    CheckM Unit := do
  let (j, ps, after) ← require (← topMachine).nextJob
  let o ← plan j ps
  prove o.provided
  setMachine (after o)

/-- Does a move whose condition the steps prove. -/
def moveIf (move : Move) (steps : CheckM Unit) : CheckM Unit :=
  replaceJob (fun | .run c, ps => require (move c ps) | .drop _, _ => fail) (byRefuting steps)

variable [Program]

/-- What a lemma says of its remaining parameters. -/
def instantiate (l : Lemma) (rest : List Poly) : CheckM Formula := do
  let arguments := l.fixed ++ rest
  ensure (arguments.length == l.says.parameters)
  let f ← ofStatement none l.says arguments
  match l.below with
  | none => return f
  | some (i, bound) =>
    let x := arguments.getD i .nil
    return (Formula.any [fromTo x bound, fromTo x.neg bound.neg]).implies f

/-- Proves a statement of fresh variables for the parameters that are not `held`. -/
def attempt (s : Statement) (held : List Poly) (induction : Option ℕ) (steps : CheckM Unit) :
    CheckM Unit := do
  let new ← fresh (fun _ => true) (s.parameters - held.length)
  hypothesis s held (held ++ new) induction
  byRefuting steps (← ofStatement none s (held ++ new))

/-- Proves a statement whose first parameters are `held`, and leaves the context as it was. -/
def prove (s : Statement) (held : List Poly) (induction : Option ℕ) (steps : CheckM Unit) :
    CheckM Unit := fun c =>
  ensure (held.all (Poly.within c.variables) && (attempt s held induction steps c).isSome) c

/-! ## Steps -/

/-- One code has equal results on equal inputs. -/
def agreeing (r s : Run) : Formula :=
  (Formula.allEqual r.inputs s.inputs).implies
    (.sameResult r.outputs s.outputs (unlessTotal r.code (r.broken.sub s.broken)))

mutual
/-- Adds to the context what the steps show, or fails. -/
def check : Step → CheckM Unit
  | .done => pure ()
  | .then first second => do check first; check second
  | .derive fact factor sum => do
    ensure ((← current).facts.derives fact factor sum)
    assume fact
  | .cases i keep refutations => do
    let f ← consult (·.facts.get? i)
    refuteEach refutations (f.cases.eraseIdx keep)
    assume (f.cases.getD keep .falsehood)
  | .have fact refutation => do byRefuting (check refutation) fact; assume fact
  | .define d => do let _ ← define d
  | .unfold i => do let (x, d) ← definitionAt i; assume (← unfolded x d)
  | .clamp i => do let (x, d) ← definitionAt i; assume (← clamped x d)
  | .congruent i j => do assume (← require (congruent (← definitionAt i) (← definitionAt j)))
  | .cite i arguments => do assume (← instantiate (← lemmaAt i) arguments)
  | .establish s held induction refutation => do
    prove s held induction (check refutation)
    addLemma ⟨s, held, none⟩
  | .invert i => do
    let r ← runAt i
    ensure (r.broken.beq .nil)
    addRun ⟨inverse r.code, r.outputs, r.inputs, .nil⟩
  | .agree i j => do
    let r ← runAt i
    let s ← runAt j
    ensure (r.code == s.code)
    assume (agreeing r s)
  | .keep i refutation => do
    let r ← runAt i
    refute (.nonnull r.broken) (check refutation)
    addRun { r with broken := .nil }
  | .start i => do
    let r ← runAt i
    pushMachine ⟨r.code, r.inputs, r.inputs, [(.run r.code, 0)]⟩
  | .finish => do
    let m ← topMachine
    ensure m.tasks.isEmpty
    dropMachine
    addRun ⟨m.subject, m.initial, m.wires, .nil⟩
  | .name => do
    let (.run c, ps, _) ← require (← topMachine).nextJob | fail
    let _ ← promise (.run c) ps
  | .use i => do steer (Machine.play (use (← runAt i)))
  | .advance steps => steer (Machine.advanceBy steps)
  | .evaluate => replaceJob evaluate fun f => ensure (f.beq (.all []))
  | .leave refutation => replaceJob finishLocal (byRefuting (check refutation))
  | .fail refutation => do
    let m ← topMachine
    let (j, ps, _) ← require m.nextJob
    refute (← promise j ps) (check refutation)
    dropMachine
    addRun ⟨m.subject, m.initial, m.initial, .constant 1⟩
  | .group f => do steer (Machine.group (← nodeOf f))
  | .replace wire i => do
    let zero ← consult (·.facts.equation i)
    steer fun m => some (m.replaced wire zero)
  | .branch arm refutation => moveIf (branch arm) (check refutation)
  | .skip refutation => moveIf skip (check refutation)
  | .peel first su refutation => moveIf (peel first su) (check refutation)
termination_by structural s => s

/-- Refutes each formula by the steps in its place. -/
def refuteEach : List Step → List Formula → CheckM Unit
  | [], fs => ensure fs.isEmpty
  | r :: refutations, fs =>
    match fs with
    | [] => fail
    | f :: fs => do refute f (check r); refuteEach refutations fs
termination_by structural refutations => refutations
end

/-- Whether the steps prove `s`. The `cited` statements are the first lemmas. -/
def accepts (cited : List Statement) (s : Statement) (induction : Option ℕ) (refutation : Step) :
    Bool :=
  let lemmas := cited.foldl (fun log says => log.push ⟨says, [], none⟩) .empty
  (prove s [] induction (check refutation) { lemmas }).isSome

end RPP.Checker
