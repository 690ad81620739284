import RPP.Checker.Polynomial

/-!
# Formulas

Formulas over polynomials, with every negation pushed into the atoms.
-/

namespace RPP.Checker

/-- What is said of some polynomials, in comparison with 0. -/
inductive Formula where
  | nonneg (p : Poly)
  | null (p : Poly)
  | nonnull (p : Poly)
  | all (parts : List Formula)
  | any (parts : List Formula)

namespace Formula

mutual
/-- Whether a formula is true. -/
def truth (v : Valuation) : Formula → Bool
  | nonneg p => decide (0 ≤ p.eval v)
  | null p => p.eval v == 0
  | nonnull p => p.eval v != 0
  | all parts => allTrue v parts
  | any parts => anyTrue v parts
def allTrue (v : Valuation) : List Formula → Bool
  | [] => true
  | f :: fs => f.truth v && allTrue v fs
def anyTrue (v : Valuation) : List Formula → Bool
  | [] => false
  | f :: fs => f.truth v || anyTrue v fs
end

/-- What a refutation derives. -/
def falsehood : Formula := nonneg (.plus (-1) .one .nil)

def positive (p : Poly) : Formula := nonneg (p.offset (-1))

def negative (p : Poly) : Formula := positive p.neg

/-- Each of `ps` equals the one of `qs` in its place. -/
def equations : List Poly → List Poly → List Formula
  | p :: ps, q :: qs => null (p.sub q) :: equations ps qs
  | _, _ => []

/-- Two lists are equal. -/
def allEqual (ps qs : List Poly) : Formula :=
  bif ps.length.beq qs.length then all (equations ps qs) else falsehood

/-- `allEqual`, and `broken` is 0 if there is one. -/
def sameResult (ps qs : List Poly) : (broken : Option Poly) → Formula
  | none => allEqual ps qs
  | some flag =>
    bif ps.length.beq qs.length then all (equations ps qs ++ [null flag]) else falsehood

mutual
/-- The opposite formula. -/
def negated : Formula → Formula
  | nonneg p => negative p
  | null p => nonnull p
  | nonnull p => null p
  | all parts => any (eachNegated parts)
  | any parts => all (eachNegated parts)
def eachNegated : List Formula → List Formula
  | [] => []
  | f :: fs => f.negated :: eachNegated fs
end

def implies (f g : Formula) : Formula := any [f.negated, g]

/-- Formulas of which one is true if this one is. -/
def cases : Formula → List Formula
  | any parts => parts
  | nonnull p => [positive p, negative p]
  | f => [f]

mutual
/-- Whether every variable is below `bound`. -/
def within (bound : Nat) : Formula → Bool
  | nonneg p | null p | nonnull p => p.within bound
  | all parts | any parts => allWithin bound parts
def allWithin (bound : Nat) : List Formula → Bool
  | [] => true
  | f :: fs => f.within bound && allWithin bound fs
end

mutual
def beq : Formula → Formula → Bool
  | nonneg p, g => match g with | nonneg q => p.beq q | _ => false
  | null p, g => match g with | null q => p.beq q | _ => false
  | nonnull p, g => match g with | nonnull q => p.beq q | _ => false
  | all fs, g => match g with | all gs => beqList fs gs | _ => false
  | any fs, g => match g with | any gs => beqList fs gs | _ => false
termination_by structural f => f
def beqList : List Formula → List Formula → Bool
  | [], gs => gs.isEmpty
  | f :: fs, gs => match gs with | g :: gs => f.beq g && beqList fs gs | [] => false
termination_by structural fs => fs
end

mutual
theorem eq_of_beq : ∀ {f g : Formula}, f.beq g = true → f = g
  | nonneg p, g, h | null p, g, h | nonnull p, g, h => by
    cases g <;> first | cases h | rw [Poly.eq_of_beq h]
  | all fs, g, h | any fs, g, h => by
    cases g <;> first | cases h | rw [eq_of_beqList (fs := fs) h]
theorem eq_of_beqList : ∀ {fs gs : List Formula}, beqList fs gs = true → fs = gs
  | [], [], _ => rfl
  | f :: fs, g :: gs, h => by
    rw [beqList, Bool.and_eq_true] at h
    rw [eq_of_beq h.1, eq_of_beqList h.2]
end

/-! ## Truth -/

variable (v : Valuation)

@[simp] theorem truth_nonneg (p) : (nonneg p).truth v = decide (0 ≤ p.eval v) := rfl
@[simp] theorem truth_null (p) : (null p).truth v = (p.eval v == 0) := rfl
@[simp] theorem truth_nonnull (p) : (nonnull p).truth v = (p.eval v != 0) := rfl
@[simp] theorem truth_falsehood : falsehood.truth v = false := rfl

@[simp] theorem truth_all (fs) : (all fs).truth v = fs.all (truth v) := by
  rw [truth]; induction fs <;> simp [allTrue, *]

@[simp] theorem truth_any (fs) : (any fs).truth v = fs.any (truth v) := by
  rw [truth]; induction fs <;> simp [anyTrue, *]

@[simp] theorem truth_positive (p) : (positive p).truth v = decide (0 < p.eval v) := by
  simp only [positive, truth_nonneg, Poly.eval_offset, decide_eq_decide]; omega

@[simp] theorem truth_negative (p) : (negative p).truth v = decide (p.eval v < 0) := by
  simp [negative]

mutual
@[simp] theorem truth_negated : ∀ f : Formula, f.negated.truth v = !f.truth v
  | nonneg p => by simp [negated, ← Int.not_le]
  | null p | nonnull p => by simp [negated, bne]
  | all fs => (truth_eachNegated fs).1
  | any fs => (truth_eachNegated fs).2
theorem truth_eachNegated : ∀ fs : List Formula,
    anyTrue v (eachNegated fs) = (!allTrue v fs) ∧ allTrue v (eachNegated fs) = !anyTrue v fs
  | [] => ⟨rfl, rfl⟩
  | f :: fs => by simp [eachNegated, anyTrue, allTrue, truth_negated f, truth_eachNegated fs]
end

@[simp] theorem truth_implies (f g : Formula) :
    (f.implies g).truth v = true ↔ (f.truth v = true → g.truth v = true) := by
  cases h : f.truth v <;> simp [implies, h]

theorem truth_equations (ps qs : List Poly) :
    ps.length = qs.length ∧ (equations ps qs).all (truth v) = true ↔
      ps.map (Poly.eval v) = qs.map (Poly.eval v) := by
  induction ps generalizing qs with
  | nil => cases qs <;> simp [equations]
  | cons p ps ih =>
    cases qs with
    | nil => simp
    | cons q qs => simp [equations, ← ih, Int.sub_eq_zero, and_left_comm]

@[simp] theorem truth_allEqual (ps qs) :
    (allEqual ps qs).truth v = true ↔ ps.map (Poly.eval v) = qs.map (Poly.eval v) := by
  by_cases h : ps.length = qs.length <;> simp [← truth_equations, allEqual, cond_eq_ite, h]

theorem truth_sameResult (ps qs broken) :
    (sameResult ps qs broken).truth v = true ↔
      ps.map (Poly.eval v) = qs.map (Poly.eval v) ∧
        ∀ flag, broken = some flag → flag.eval v = 0 := by
  cases broken with
  | none => simp [sameResult]
  | some flag =>
    by_cases h : ps.length = qs.length <;> simp [← truth_equations, sameResult, cond_eq_ite, h]

theorem truth_cases (f : Formula) : f.cases.any (truth v) = f.truth v := by
  cases f with
  | nonnull p => rw [Bool.eq_iff_iff]; simp [cases]; omega
  | _ => simp [cases]

variable {v} {w : Valuation} {bound : Nat}

mutual
theorem truth_within (same : Agree bound v w) :
    ∀ {f : Formula}, f.within bound = true → f.truth w = f.truth v
  | nonneg p, h | null p, h | nonnull p, h => by simp [Poly.eval_within same (p := p) h]
  | all fs, h => (truths_within same (fs := fs) h).1
  | any fs, h => (truths_within same (fs := fs) h).2
theorem truths_within (same : Agree bound v w) : ∀ {fs : List Formula}, allWithin bound fs = true →
    allTrue w fs = allTrue v fs ∧ anyTrue w fs = anyTrue v fs
  | [], _ => ⟨rfl, rfl⟩
  | f :: fs, h => by
    rw [allWithin, Bool.and_eq_true] at h
    simp [allTrue, anyTrue, truth_within same h.1, truths_within same h.2]
end

end Formula

end RPP.Checker
