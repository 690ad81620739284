import RPP.Conditions.Fast
import RPP.Conditions.Soundness
import RPP.Conditions.Stated
import RPP.Logic.CheckProof

/-!
# What a certificate calls

The goal is made from the procedure and checked, in one computation. `stated%` then gives the
theorem the form in which it is printed:

```
theorem true_1 : setting.IsTrue contract_1 := setting.contract .nil measure evidence computed%
theorem valid_1 : ∀ …, … := stated% true_1.claimed
```
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

abbrev functionsOf (bodies : List (List ℤ → ℤ)) : Functions := ⟨(pick bodies · fun _ => 0)⟩

abbrev proceduresOf (written : List Procedure) (data : List Declaration) : Procedures :=
  ⟨(written.getD · (.procedure [] 0)), data⟩

/-- The functions and procedures of a certificate, as they are written and as data. -/
structure Setting where
  equations : List (ℕ × Definition)
  bodies : List (List ℤ → ℤ)
  written : List Procedure
  data : List Declaration
  obeyed : bodies = equations.map fun f => @defined (functionsOf bodies) f.1 f.2
  declared : written =
    data.zipIdx.map fun d => @declaredAs (functionsOf bodies) (proceduresOf written data) d.2 d.1

/-- What the search has found for one contract or script. -/
structure Evidence where
  /-- Of each variable of the goal. -/
  dimensions : List ℕ
  notes : List Note
  /-- Of each assertion of the goal. -/
  proofs : List Proof

/-- More than any procedure is deep. -/
def fuel : ℕ := 200000

namespace Setting

variable (s : Setting)

abbrev functions : Functions := functionsOf s.bodies
abbrev procedures : Procedures := proceduresOf s.written s.data

theorem obeys : @obeys s.functions s.equations := fun k _ _ found _ => by
  have := congrArg (·[k]?) s.obeyed
  simp only [List.getElem?_map, found] at this
  simp only [functionAt, pick, this]; rfl

theorem isDeclared : @Declared s.functions s.procedures := fun k _ (found : s.data[k]? = _) => by
  have := congrArg (·[k]?) s.declared
  simp only [List.getElem?_map, List.getElem?_zipIdx, found, Nat.zero_add] at this
  simp only [procedureAt, List.getD_eq_getElem?_getD, this]; rfl

def IsTrue (l : Contract) : Prop := @l.IsTrue s.functions s.procedures

/-- The script holds of all arguments of these types. -/
def Claims (types : List Ty) (steps : List ScriptStep) : Prop :=
  ForArguments types (@Claimed s.functions s.procedures steps)

/-- The contracts that a goal may use. -/
inductive Cited : List Contract → Prop
  | nil : Cited []
  | cons {l cited} : s.IsTrue l → Cited cited → Cited (l :: cited)

def accepts (m : Builder Unit) (e : Evidence) : Bool :=
  e.dimensions.getD 0 0 == 0
    && @check s.functions e.dimensions s.equations (goalOf m e.dimensions e.notes) e.proofs

def acceptsContract (cited : List Contract) (l : Contract) (measure : Expr) : Evidence → Bool :=
  s.accepts (@ofContract s.functions s.procedures fuel cited l measure)

def acceptsScript (cited : List Contract) (types : List Ty) (steps : List ScriptStep) :
    Evidence → Bool :=
  s.accepts (@ofScript s.functions s.procedures fuel cited types steps)

variable {s} {cited : List Contract} {l : Contract}

theorem Cited.all (h : s.Cited cited) : ∀ l ∈ cited, s.IsTrue l := by
  induction h <;> simp_all

theorem IsTrue.claimed (h : s.IsTrue l) : @l.Stated s.functions s.procedures :=
  @Contract.IsTrue.stated s.functions s.procedures l h

theorem accepts_valid {m e} (accepted : s.accepts m e) : e.dimensions.getD 0 0 = 0
    ∧ @valid s.functions e.dimensions (goalOf m e.dimensions e.notes) := by
  letI := s.functions
  rw [accepts, Bool.and_eq_true, beq_iff_eq] at accepted
  exact ⟨accepted.1, check_valid s.obeys accepted.2⟩

variable (s)

theorem contract (areTrue : s.Cited cited) (measure : Expr) (e : Evidence)
    (accepted : s.acceptsContract cited l measure e) : s.IsTrue l :=
  letI := s.functions
  letI := s.procedures
  contract_sound s.isDeclared areTrue.all (accepts_valid accepted).1 (accepts_valid accepted).2

theorem script {types steps} (areTrue : s.Cited cited) (e : Evidence)
    (accepted : s.acceptsScript cited types steps e) : s.Claims types steps :=
  letI := s.functions
  letI := s.procedures
  .intro (script_sound s.isDeclared areTrue.all
    (accepts_valid accepted).1 (accepts_valid accepted).2)

derive_fast acceptsContract acceptsScript

end Setting

end RPP.Conditions
