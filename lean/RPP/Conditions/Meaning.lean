import RPP.Conditions.Generator
import RPP.Conditions.Shapes

/-!
# What a contract and a script say

The propositions here compute to the words in which a certificate prints them, up to the grouping
of conjunctions and the names of results.
-/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

/-- Those whose flag is set have later values, and the others the same. -/
inductive Later : List Bool → List Kind → State → State → Prop
  | nil : Later [] [] [] []
  | cons {flag changed k kinds x xs y ys} : (bif flag then Follows k x y else y = x) →
    Later changed kinds xs ys → Later (flag :: changed) (k :: kinds) (x :: xs) (y :: ys)

theorem Later.trans {changed kinds s t u} (first : Later changed kinds s t)
    (second : Later changed kinds t u) : Later changed kinds s u := by
  induction first generalizing u with
  | nil => exact second
  | @cons flag _ _ _ _ _ _ _ one _ ih =>
    obtain _ | ⟨two, rest⟩ := second
    refine .cons ?_ (ih rest)
    cases flag
    · exact Eq.trans two one
    · exact ⟨two.conforms, fun flat => (two.shape flat).trans (one.shape flat)⟩

theorem Later.fits {changed types xs ys} (later : Later changed (List.map kindOf types) xs ys)
    (fit : allFit types xs) : allFit types ys := by
  induction types generalizing changed xs ys with
  | nil => cases later; rfl
  | cons t types ih =>
    cases later with | @cons flag _ _ _ _ _ _ _ first rest
    simp only [allFit, Bool.and_eq_true] at fit ⊢
    refine ⟨?_, ih rest fit.2⟩
    cases flag
    · cases first; exact fit.1
    · exact Follows.fits first fit.1

/-! ## Integers and lists of them -/

def Nested : ℕ → Type
  | 0 => ℤ
  | inner + 1 => List (Nested inner)

def asValue : (dimensions : ℕ) → Nested dimensions → Value
  | 0 => number
  | inner + 1 => rows (asValue inner)

theorem exists_nested {d x} (h : deep d x) : ∃ y, x = asValue d y := by
  induction d generalizing x with
  | zero => cases x; exact ⟨_, rfl⟩; exact h.elim
  | succ d ih =>
    rcases x with _ | l
    · exact h.elim
    induction l with
    | nil => exact ⟨[], rfl⟩
    | cons r l rest =>
      obtain ⟨first, others⟩ := List.forall_mem_cons.1 h
      obtain ⟨y, rfl⟩ := ih first
      obtain ⟨ys, ⟨⟩⟩ := rest others
      exact ⟨y :: ys, rfl⟩

/-- `P` holds of some values with the dimensions of these types. -/
def SomeValues : List Ty → (List Value → Prop) → Prop
  | [], P => P []
  | t :: types, P => ∃ x, SomeValues types fun ys => P (asValue (depthOf t) x :: ys)

theorem SomeValues.intro {types} {P : List Value → Prop} (ys) (fit : allFit types ys) (h : P ys) :
    SomeValues types P := by
  fun_induction allFit types ys generalizing P with
  | case1 => exact h
  | case2 t _ _ _ ih =>
    rw [Bool.and_eq_true] at fit
    obtain ⟨x, rfl⟩ := exists_nested (fits_iff.1 fit.1).1.deep
    exact ⟨x, ih fit.2 h⟩
  | case3 => cases fit

/-- `P` holds of all values with the dimensions of these types. -/
def AllValues : List Ty → (List Value → Prop) → Prop
  | [], P => P []
  | t :: types, P => ∀ x, AllValues types fun xs => P (asValue (depthOf t) x :: xs)

/-- A parameter's dimensions say all that its type does. -/
def isPlain : Ty → Bool
  | .integer | .stack | .array none .integer => true
  | _ => false

theorem plain_fits {t} (plain : isPlain t) (x) : fits t (asValue (depthOf t) x) := by
  unfold isPlain at plain
  split at plain
  · rfl
  · exact fits_iff.2 ⟨shaped_numbers x, nofun⟩
  · exact fits_iff.2 ⟨shaped_numbers x, nofun⟩
  · cases plain

/-- `rest`, with a premise for each type that is not plain. -/
def IfTyped (rest : Prop) : List Ty → List Value → Prop
  | t :: types, x :: xs =>
    bif isPlain t then IfTyped rest types xs else is t x → IfTyped rest types xs
  | _, _ => rest

/-- `P` holds of all values of these types. -/
def ForArguments (types : List Ty) (P : List Value → Prop) : Prop :=
  AllValues types fun xs => IfTyped (P xs) types xs

theorem ForArguments.intro {types} {P : List Value → Prop} (all : ∀ xs, allFit types xs → P xs) :
    ForArguments types P := by
  suffices ∀ Q : List Value → Prop,
      (∀ xs, (∀ R, (allFit types xs → R) → IfTyped R types xs) → Q xs) → AllValues types Q from
    this _ fun xs typed => typed _ (all xs)
  clear all
  induction types with
  | nil => exact fun Q all => all [] fun R h => h rfl
  | cons t types ih =>
    refine fun Q all x => ih _ fun xs typed => all _ fun R h => ?_
    simp only [allFit, Bool.and_eq_true, and_imp] at h
    unfold IfTyped
    cases plain : isPlain t
    · exact fun fit => typed R (h fit)
    · exact typed R (h (plain_fits plain x))

/-! ## Contracts and scripts -/

def runsIn (backwards : Bool) : Procedure → List Value → List Value → Prop :=
  bif backwards then runsBack else runs

theorem runsIn_iff {backwards p xs ys} :
    runsIn backwards p xs ys ↔ ∃ fuel, perform fuel backwards p xs = .done ys := by
  cases backwards <;> rfl

def parameterTypes [Procedures] (callee : ℕ) : List Ty :=
  (declarations.getD callee ([], .dNothing)).1

theorem parameterTypes_eq [Procedures] {callee d} (found : declarations[callee]? = some d) :
    parameterTypes callee = d.1 := by
  simp [parameterTypes, found]

variable [Functions]

def inputValue (values : List Value) : Input → Value
  | .ofVariable x => holding values x
  | .ofNumber e => number (valueOf (holding values) [] e)
  | .ofNumbers cells => numbers (cells.map (valueOf (holding values) []))

variable [Procedures]

/-- What the steps say, of variables that hold these values. -/
def Claimed : List ScriptStep → List Value → Prop
  | [], _ => True
  | .given c :: rest, values => asserts (holding values) [] c → Claimed rest values
  | .show c :: rest, values => asserts (holding values) [] c ∧ Claimed rest values
  | .run backwards callee inputs :: rest, values =>
    SomeValues (parameterTypes callee) fun ys =>
      runsIn backwards (procedureAt callee) (inputs.map (inputValue values)) ys
        ∧ Claimed rest (values ++ ys)

namespace Contract

/-- A run from `xs` gives `ys`, as the contract says. -/
structure Keeps (l : Contract) (xs ys : List Value) : Prop where
  runs : runsIn l.inverted (procedureAt l.subject) xs ys
  ensures : ∀ c ∈ l.ensures, asserts (holding (xs ++ ys)) [] c
  later : Later l.changes ((parameterTypes l.subject).map kindOf) xs ys

/-- The contract is true of these arguments. -/
def Meets (l : Contract) (xs : List Value) : Prop :=
  allFit (parameterTypes l.subject) xs → (∀ c ∈ l.requires, asserts (holding xs) [] c) →
    ∃ ys, l.Keeps xs ys

def IsTrue (l : Contract) : Prop := ∀ xs, l.Meets xs

/-- A contract in the form in which a certificate states it. -/
def Stated (l : Contract) : Prop :=
  ForArguments (parameterTypes l.subject) fun xs =>
    l.requires.foldr (asserts (holding xs) [] · → ·) <|
      SomeValues (parameterTypes l.subject) fun ys =>
        runsIn l.inverted (procedureAt l.subject) xs ys
          ∧ l.ensures.foldr (asserts (holding (xs ++ ys)) [] · ∧ ·) True

theorem IsTrue.stated {l : Contract} (h : l.IsTrue) : l.Stated := by
  refine .intro fun xs fit => ?_
  replace h := h xs fit
  generalize l.requires = requires at h
  induction requires with
  | cons c cs ih => exact fun first => ih fun rest => h (List.forall_mem_cons.2 ⟨first, rest⟩)
  | nil =>
    obtain ⟨ys, ran, ensured, later⟩ := h nofun
    refine .intro ys (later.fits fit) ⟨ran, ?_⟩
    generalize l.ensures = ensures at ensured
    induction ensures with
    | nil => trivial
    | cons c cs ih => exact (List.forall_mem_cons.1 ensured).imp_right ih

end Contract

end RPP.Conditions
