import RPP.Checker.Arithmetic
import RPP.Checker.Statement

/-!
# Contexts

What is known at one point of a proof, and the monad of the code that extends it.
-/

namespace RPP.Checker

/-- A value that is not a polynomial. -/
inductive Definition where
  | applied (op : Operator) (arguments : List Poly)
  | chosen (test : Formula) (a b : Poly)

/-- If the code fails, `broken` is 1 and the outputs are the inputs. If not, `broken` is 0. -/
structure Run where
  code : Code
  inputs : List Poly
  outputs : List Poly
  broken : Poly

/-- A statement that may be cited. -/
structure Lemma where
  says : Statement
  /-- The values of its first parameters. -/
  fixed : List Poly
  /-- For an induction hypothesis, a parameter that must be nearer to 0 than a value. -/
  below : Option (ℕ × Poly)

/-- What a machine has to do. -/
inductive Job where
  | run (c : Code)
  /-- The end of a `local`, whose new wires are still there. -/
  | drop (exit : Exprs)

/-- A job, with its first wire. -/
abbrev Task := Job × ℕ

/-- A run in progress: the tasks take the wires to what the subject makes of the initial ones. -/
structure Machine where
  subject : Code
  initial : List Poly
  wires : List Poly
  tasks : List Task

/-- What is known. `variables` counts those made so far, and the first machine is the top one. -/
structure Context where
  variables : ℕ := 0
  facts : Facts := .empty
  definitions : Log (Poly × Definition) := .empty
  runs : Log Run := .empty
  lemmas : Log Lemma := .empty
  machines : List Machine := []

/-- Code that extends a context, or fails.

Contexts are taken apart by `match`: in the kernel, a projection would stay suspended. -/
def CheckM (α : Type) : Type := Context → Option (α × Context)

variable {α β : Type}

@[inline] protected def CheckM.pure (a : α) : CheckM α := fun c => some (a, c)

@[inline] protected def CheckM.bind (m : CheckM α) (next : α → CheckM β) : CheckM β := fun c =>
  match m c with
  | some (a, c) => next a c
  | none => none

instance : Monad CheckM where
  pure := CheckM.pure
  bind := CheckM.bind

@[inline] def fail : CheckM α := fun _ => none

@[inline] def current : CheckM Context := fun c => some (c, c)

@[inline] def change (f : Context → Context) : CheckM Unit := fun c => some ((), f c)

@[inline] def ensure (test : Bool) : CheckM Unit := fun c => bif test then some ((), c) else none

@[inline] def require (found : Option α) : CheckM α := fun c => found.map (·, c)

/-- Looks something up in the context. -/
@[inline] def consult (look : Context → Option α) : CheckM α := fun c => require (look c) c

def definitionAt (i : ℕ) : CheckM (Poly × Definition) := consult (·.definitions.get? i)
def runAt (i : ℕ) : CheckM Run := consult (·.runs.get? i)
def lemmaAt (i : ℕ) : CheckM Lemma := consult (·.lemmas.get? i)
def topMachine : CheckM Machine := consult (·.machines.head?)

def assume (f : Formula) : CheckM Unit :=
  change fun ⟨n, fs, ds, rs, ls, ms⟩ => ⟨n, fs.assume f, ds, rs, ls, ms⟩

def addDefinition (p : Poly) (d : Definition) : CheckM Unit :=
  change fun ⟨n, fs, ds, rs, ls, ms⟩ => ⟨n, fs, ds.push (p, d), rs, ls, ms⟩

def addRun (r : Run) : CheckM Unit :=
  change fun ⟨n, fs, ds, rs, ls, ms⟩ => ⟨n, fs, ds, rs.push r, ls, ms⟩

def addLemma (l : Lemma) : CheckM Unit :=
  change fun ⟨n, fs, ds, rs, ls, ms⟩ => ⟨n, fs, ds, rs, ls.push l, ms⟩

def pushMachine (m : Machine) : CheckM Unit :=
  change fun ⟨n, fs, ds, rs, ls, ms⟩ => ⟨n, fs, ds, rs, ls, m :: ms⟩

def dropMachine : CheckM Unit :=
  change fun ⟨n, fs, ds, rs, ls, ms⟩ => ⟨n, fs, ds, rs, ls, ms.tail⟩

/-- Replaces the top machine. -/
def setMachine (m : Machine) : CheckM Unit :=
  change fun ⟨n, fs, ds, rs, ls, ms⟩ => ⟨n, fs, ds, rs, ls, m :: ms.tail⟩

def variablesFrom (first : ℕ) : ℕ → List Poly
  | 0 => []
  | count + 1 => .var first :: variablesFrom (first + 1) count

/-- New variables, for values that depend only on what `inScope` has checked. -/
def fresh (inScope : ℕ → Bool) (count : ℕ) : CheckM (List Poly) := fun ⟨n, fs, ds, rs, ls, ms⟩ =>
  bif inScope n then some (variablesFrom n count, ⟨n + count, fs, ds, rs, ls, ms⟩) else none

end RPP.Checker
