import RPP.Procedures.Circuits
import RPP.Procedures.Placement

/-!
# The gates of a procedure

`src/procedure/compile.rs` again, on gates. The two must change together.
-/

namespace RPP.Exec.Gates

open Checker

/-- Far more than `src/limits.rs` lets expressions nest. -/
def mostLevels : ℕ := 100000

variable (terms : Graph) (contracts : List Contract) (wireOf : ℕ → Option ℕ)

/-- The gate that adds an expression to a wire, if it runs right after the setup. -/
def adder : ℕ → Expr → Builder Gate := lastStep contracts wireOf mostLevels

/-- Adds a summand, with every ancilla cleaned and free again. -/
def addCleanly (target free : ℕ) (e : Expr) : Option Gate := do
  let (g, setup, _) ← adder contracts wireOf target e free
  provided ((series setup).avoids target) (within setup [g])

def addAll (target free : ℕ) : List (Expr × Bool) → Option Gate
  | [] => some .idle
  | (e, negative) :: parts => do
    let g ← addCleanly contracts wireOf target free e
    some (.before (inverseIf negative g) (← addAll target free parts))

def wiresFor : List ℕ → Option (List ℕ)
  | [] => some []
  | x :: xs => do some ((← wireOf x) :: (← wiresFor xs))

/-- The setup can be undone after the body if it reads no variable but `xs`. -/
def guarded (xs : List ℕ) (free : ℕ) (setup : List Gate) (body : Gate) : Option (List Gate) := do
  let read ← wiresFor wireOf xs
  provided ((series setup).confined fun w => free ≤ w || read.contains w) [within setup [body]]

/-- A term on some variables, and on as many free wires as it needs. -/
def calling (framed uncall : Bool) (f : Ref) (xs : List ℕ) (free : ℕ) : Option (List Gate) := do
  let wires ← wiresFor wireOf xs
  let scratch := (← widthAt terms f) - xs.length
  let g := leaf f (wires ++ List.range' free scratch)
  some [inverseIf uncall (if framed && 0 < scratch then .framed g else g)]

/-- The first wire from `free` on that is past all of a list. -/
def past (free : ℕ) : List ℕ → ℕ
  | [] => free
  | w :: wires => if free ≤ w then past (w + 1) wires else past free wires

/-- The body cannot see the wire that counts, so then a copy does, on a wire past the body's. -/
def looping (signed : Bool) (xs : List ℕ) (free counter inner : ℕ) (setup : List Gate)
    (body : Gate) : Option (List Gate) :=
  if (body.wires []).contains counter then do
    let copy := past inner (body.wires [])
    let add ← operationAt contracts copyOf [counter] copy (copy + 1)
    if inner ≤ copy && body.avoids copy
    then guarded wireOf xs free (setup ++ [add]) (.rounds signed copy body) else none
  else guarded wireOf xs free setup (.rounds signed counter body)

/-- Gives `count` more variables the wires from `free` on. -/
def extended (size count free x : ℕ) : Option ℕ :=
  if x < size then wireOf x else provided (x < size + count) (free + (x - size))

/-- The term of a callee. -/
def termOf (number : ℕ) : Option Ref :=
  contracts.findSome? fun
    | .agrees own f => provided (own == number) f
    | _ => none

/-- The gates of a statement, with `size` variables in scope. -/
def compile (wireOf : ℕ → Option ℕ) (size free : ℕ) : Source → Option (List Gate)
  | .dNothing => some []
  | .dSequence a b => do
    some ((← compile wireOf size free a) ++ (← compile wireOf size free b))
  | .dUpdate subtract x e => do
    let w ← wireOf x
    some [inverseIf subtract (← addAll contracts wireOf w free (summands false [] e))]
  | .dNegate x => do some [.leaf .sNe (← wiresFor wireOf [x])]
  | .dSwap x y => do some [.leaf .sSw (← wiresFor wireOf [x, y])]
  | .dLoop signed e body => do
    let (counter, setup, inner) ← operand contracts wireOf (adder contracts wireOf) e free
    let body ← compile wireOf size inner body
    looping contracts wireOf signed (exprReads e) free counter inner setup (series body)
  | .dPlain test yes no => do
    let (_, setup, inner) ← filled (setFlag (adder contracts wireOf) test false) free
    let yes ← compile wireOf size inner yes
    let no ← compile wireOf size inner no
    guarded wireOf (conditionReads test) free setup (.choose free (series yes) (series no))
  | .dJanus entry yes no exit => do
    let first ← addCleanly contracts wireOf free (free + 1) (truth entry)
    let yes ← compile wireOf size (free + 1) yes
    let no ← compile wireOf size (free + 1) no
    let last ← addCleanly contracts wireOf free (free + 1) (truth exit)
    let steps := [first, .choose free (series yes) (series no), .inverse last]
    some [.framed (.spanning [free] (series steps))]
  | .dLocals count body => do
    let body ← compile (extended wireOf size count free) (size + count) (free + count) body
    some [.framed (.spanning (List.range' free count) (series body))]
  | .dWith setup body => do
    some [within (← compile wireOf size free setup) (← compile wireOf size free body)]
  | .dCallTerm uncall f xs => calling terms wireOf true uncall f xs free
  | .dCallProcedure uncall number xs => do
    calling terms wireOf false uncall (← termOf contracts number) xs free

/-- The wires from `first` on, each at its first use. `seen` has a bit for each wire. -/
def firstUses (first seen : ℕ) : List ℕ → List ℕ
  | [] => []
  | w :: wires =>
    if first ≤ w && !seen.testBit w then w :: firstUses first (seen ||| 2 ^ w) wires
    else firstUses first seen wires

/-- Whether the declaration's term is what its body compiles to. -/
def validate : Declaration → Bool
  | ⟨n, source, f⟩ =>
    match compile terms contracts (extended (fun _ => none) 0 n 0) n n source, widthAt terms f with
    | some body, some width =>
      let ancillae := firstUses n 0 ((series body).wires [])
      width == n + ancillae.length &&
        fitsPadded terms (series body) f (List.range' 0 n ++ ancillae)
    | _, _ => false

end RPP.Exec.Gates
