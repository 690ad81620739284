import RPP.Checker.CheckProof
import RPP.Checker.ComputeProof
import RPP.Checker.Entries
import RPP.Checker.Fast

/-!
# What a generated certificate calls

A certificate gives its program as data, proves it `Faithful` to the definitions that its theorems
speak of, and then proves each statement `valid` by `certify`, `tabulate` or `by_agreement`.
-/

namespace RPP.Checker

/-- Gives each term in a form its first number. -/
def tidyForm (g : Graph) (s : Form) : Form :=
  match mapForm (fun | .term f => .term (canonicalIn g f) | c => c) s with
  | .placed inner places there => .placed inner places (canonicalIn g there)
  | s => s

/-- Numbers the blocks from `number` on. A certificate stores the table `evaluated%`. -/
def addBlocks (g : Graph) (table : Table Block) (number : ℕ) : List Block → Table Block
  | [] => table
  | b :: later =>
    addBlocks g (store table number { b with formOf := tidyForm g b.formOf }) (number + 1) later

/-- What is checked once for a whole certificate. -/
def wellFormed (program : Program) (declarations : List Declaration) : Bool :=
  naturalFunctions 0 functions && allPass consistent blocks && allLowered declarations

/-- The first three premises compare a certificate's definitions, on the left, with its data. -/
theorem faithful_of (program : Program) (meanings : Meanings) (shapes : List Shape)
    (declarations : List Declaration) (read : declared named declarations)
    (built : (List.range' 1 shapes.length).map (fun k => term (2 * k)) = shapes.map (build term))
    (defined : bodies = functions.map interpret) (graph : graphOf shapes = terms)
    (checked : wellFormed program declarations = true) : @Faithful program meanings := by
  simp only [wellFormed, Bool.and_eq_true] at checked
  obtain ⟨⟨natural, blocksRight⟩, tied⟩ := checked
  have : Consistent := ⟨graph ▸ graph_of_right built, blocksRight⟩
  exact ⟨defined, natural, all_lowered_right read tied⟩

variable [program : Program]

/-- A procedure's run is its term's too: `agreement` of `src/prove/reading.rs`. -/
def agreement (backwards : Bool) (number parameters : ℕ) (f : Ref) : Statement :=
  let wires (first more : ℕ) :=
    listed ((List.range' first parameters).map .var ++ .replicate more (.const 0))
  let run (f : Runner) (more : ℕ) : Claim := .run f (wires 0 more) (wires parameters more) none
  ⟨2 * parameters, 0, [run (.ofProcedure backwards number parameters) 0],
    run (.ofTerm (if backwards then opposite f else f)) (arityAt f - parameters)⟩

variable {program} {meanings : Meanings}

/-- A list of valid statements, as `certify` takes it. -/
inductive Cited (program : Program) (meanings : Meanings) : List Statement → Prop
  | nil : Cited program meanings []
  | cons {s cited} : valid s → Cited program meanings cited → Cited program meanings (s :: cited)

/-- Proves a statement by a refutation, which may cite others. -/
theorem certify (faithful : @Faithful program meanings) (s : Statement) (induction : Option ℕ)
    (refutation : Step) {cited} (given : Cited program meanings cited)
    (accepted : accepts cited s induction refutation = true) : valid s := by
  refine accepts_valid ?_ accepted
  clear accepted
  induction given with
  | nil => nofun
  | cons first _ rest => exact List.forall_mem_cons.2 ⟨first, rest⟩

/-- Proves a statement by a table, given that its premises keep it within the ranges. -/
theorem tabulate (faithful : @Faithful program meanings) (s : Statement)
    (calls : List (List ℤ → ℤ)) (limit : ℕ) (rs : List Range) (same : callable = ⟨calls⟩)
    (checked : tabulable limit s rs = true)
    (passed : Kernel.Passes (holdsAt ⟨calls⟩ limit s rs) (pointCount rs))
    (confined : valid (bounded s rs)) : valid s :=
  tabulates_valid confined checked (same ▸ passed)

/-- Proves that a procedure's run is its term's too, for a refutation to cite. -/
theorem by_agreement (faithful : @Faithful program meanings) (backwards : Bool)
    (number parameters : ℕ) (f : Ref) (agreed : Exec.agrees (procedureAt named number) (term f))
    (known : (lookup terms.nodes f).isSome = true) :
    valid (agreement backwards number parameters f) := by
  refine for_all_iff.2 fun arguments _ premise => ?_
  have ran := (passing_iff.1 premise).1
  rw [List.take_of_length_le (by simp), List.take_of_length_le (by simp)] at ran
  have := agreed _ _ _ ran
  cases backwards <;>
    simpa [agreement, asserts, gives, tailOf, value, term_inverse, arity_at_right known] using this

derive_fast graphOf addBlocks wellFormed agreement

end RPP.Checker
