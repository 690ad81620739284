import RPP.Checker.Formula
import RPP.Checker.Log

/-!
# Reasoning from facts

The arithmetic of a refutation, which proofs about terms and proofs of verification conditions
share: a fact follows from a sum of products of others, or from the refutation of its rivals.
-/

namespace RPP.Checker

/-- The formulas that are known. -/
abbrev Facts := Log Formula

/-- A polynomial that cannot be negative. -/
inductive Summand where
  | multiple (p : Poly) (equation : Nat)
  | product (factor : Int) (inequalities : List Nat)
  | square (p : Poly)

/-- Whether a summand is known to be 0. -/
def Summand.exact : Summand → Bool
  | .multiple .. => true
  | _ => false

namespace Facts

/-- Every fact is true. -/
def Hold (v : Valuation) (facts : Facts) : Prop := facts.All (·.truth v = true)

mutual
/-- Adds the parts of nested conjunctions, from left to right. -/
def assume (facts : Facts) : Formula → Facts
  | .nonneg p => facts.push (.nonneg p)
  | .null p => facts.push (.null p)
  | .nonnull p => facts.push (.nonnull p)
  | .all parts => assumeAll facts parts
  | .any parts => facts.push (.any parts)
termination_by structural f => f
def assumeAll (facts : Facts) : List Formula → Facts
  | [] => facts
  | f :: fs => assumeAll (assume facts f) fs
termination_by structural fs => fs
end

/-- Whether the last fact is `falsehood`. -/
def refuted : Facts → Bool
  | .empty => false
  | .add _ _ _ last => last.beq .falsehood

/-- The polynomial that a fact says is 0. -/
def equation (facts : Facts) (i : Nat) : Option Poly :=
  match facts.get? i with
  | some (.null p) => some p
  | _ => none

/-- Multiplies `p` by the polynomials that some facts say are not negative. -/
def product (facts : Facts) (p : Poly) : List Nat → Option Poly
  | [] => some p
  | i :: later =>
    match facts.get? i with
    | some (.nonneg q) => product facts (p.mul q) later
    | _ => none

/-- The polynomial of a summand, if it cites facts of the right kinds. -/
def summand (facts : Facts) : Summand → Option Poly
  | .multiple p i => (facts.equation i).map p.mul
  | .product factor inequalities => facts.product (.constant factor.natAbs) inequalities
  | .square p => some (p.mul p)

/-- Adds the summands to `p`. -/
def summed (facts : Facts) (p : Poly) : List Summand → Option Poly
  | [] => some p
  | s :: sum => (facts.summand s).bind fun q => summed facts (p.add q) sum

/-- By how much the sum exceeds `factor * p`, if by a constant. -/
def slack (facts : Facts) (p : Poly) (factor : Int) (sum : List Summand) : Option Int :=
  (facts.summed (p.scale (-factor) .one) sum).bind Poly.asConstant

/-- Whether the sum shows that `fact` is true. -/
def derives (facts : Facts) (fact : Formula) (factor : Int) (sum : List Summand) : Bool :=
  decide (0 < factor) &&
    match fact with
    | .nonneg p => (facts.slack p factor sum).any (· < factor)
    | .null p => sum.all Summand.exact && (facts.slack p factor sum).any (· == 0)
    | _ => false

/-! ## Soundness -/

variable {v : Valuation} {facts : Facts}

mutual
theorem Hold.assume {facts : Facts} (hold : facts.Hold v) :
    ∀ {f : Formula}, f.truth v = true → (facts.assume f).Hold v
  | .nonneg _, h | .null _, h | .nonnull _, h | .any _, h => Log.All.push hold h
  | .all parts, h => hold.assumeAll (fs := parts) (Formula.truth_all .. ▸ h)
theorem Hold.assumeAll {facts : Facts} (hold : facts.Hold v) :
    ∀ {fs : List Formula}, fs.all (Formula.truth v) = true → (facts.assumeAll fs).Hold v
  | [], _ => hold
  | f :: fs, h =>
    have h := Bool.and_eq_true_iff.1 h
    (hold.assume (f := f) h.1).assumeAll (fs := fs) h.2
end

theorem Hold.get? (hold : facts.Hold v) {i f} (found : facts.get? i = some f) : f.truth v = true :=
  Log.All.get? (P := (Formula.truth v · = true)) hold found

theorem Hold.not_refuted (hold : facts.Hold v) : facts.refuted ≠ true := by
  cases facts with
  | empty => nofun
  | add _ _ _ last => intro same; cases Formula.eq_of_beq same; cases hold.2

theorem Hold.equation (hold : facts.Hold v) {i p} (h : facts.equation i = some p) :
    p.eval v = 0 := by
  unfold Facts.equation at h
  split at h <;> cases h
  next found => simpa using hold.get? found

theorem Hold.product (hold : facts.Hold v) {p q numbers} (h : facts.product p numbers = some q)
    (natural : 0 ≤ p.eval v) : 0 ≤ q.eval v := by
  fun_induction Facts.product facts p numbers with
  | case1 => cases h; exact natural
  | case2 p i later r found ih =>
    exact ih h (Poly.eval_mul .. ▸ Int.mul_nonneg natural (by simpa using hold.get? found))
  | case3 => cases h

theorem Hold.summand (hold : facts.Hold v) {s q} (h : facts.summand s = some q) :
    0 ≤ q.eval v ∧ (s.exact = true → q.eval v = 0) := by
  cases s with
  | multiple p i =>
    obtain ⟨zero, found, rfl⟩ := Option.map_eq_some_iff.1 h
    simp [hold.equation found]
  | product => exact ⟨hold.product h (by simp), nofun⟩
  | square p =>
    cases h
    exact ⟨by rw [Poly.eval_mul, ← Int.natAbs_mul_self]; omega, nofun⟩

theorem Hold.summed (hold : facts.Hold v) {p q sum} (h : facts.summed p sum = some q) :
    p.eval v ≤ q.eval v ∧ (sum.all Summand.exact = true → q.eval v = p.eval v) := by
  induction sum generalizing p with
  | nil => cases h; simp
  | cons s sum ih =>
    obtain ⟨r, first, rest⟩ := Option.bind_eq_some_iff.1 h
    have ⟨low, zero⟩ := hold.summand first
    have ⟨more, same⟩ := ih rest
    rw [Poly.eval_add] at more same
    rw [List.all_cons, Bool.and_eq_true]
    exact ⟨by omega, fun h => by rw [same h.2, zero h.1, Int.add_zero]⟩

theorem Hold.slack (hold : facts.Hold v) {p factor sum c} (h : facts.slack p factor sum = some c) :
    -(factor * p.eval v) ≤ c ∧ (sum.all Summand.exact = true → c = -(factor * p.eval v)) := by
  obtain ⟨q, whole, left⟩ := Option.bind_eq_some_iff.1 h
  simpa only [Poly.asConstant_eval v left, Poly.eval_scale, Monomial.eval, Int.mul_one, Int.neg_mul]
    using hold.summed whole

theorem Hold.derives (hold : facts.Hold v) {fact factor sum}
    (h : facts.derives fact factor sum = true) : fact.truth v = true := by
  simp only [Facts.derives, Bool.and_eq_true, decide_eq_true_eq] at h
  obtain ⟨positive, h⟩ := h
  split at h
  next p =>
    obtain ⟨c, found, small⟩ := (Option.any_eq_true ..).1 h
    have := (hold.slack found).1
    have : -1 < p.eval v := Int.lt_of_mul_lt_mul_left (a := factor) (by grind) (by omega)
    simp; omega
  next p =>
    obtain ⟨exact, h⟩ := Bool.and_eq_true_iff.1 h
    obtain ⟨c, found, zero⟩ := (Option.any_eq_true ..).1 h
    have := (hold.slack found).2 exact
    have : factor * p.eval v = 0 := by grind
    simpa [Int.ne_of_gt positive] using Int.mul_eq_zero.1 this
  next => cases h

end Facts

/-- Of a true formula's cases, the one that is left when the others are false is true. -/
theorem kept_case {v} {f : Formula} {keep} (holds : f.truth v = true)
    (others : (f.cases.eraseIdx keep).any (Formula.truth v) = false) :
    (f.cases.getD keep .falsehood).truth v = true := by
  rw [← Formula.truth_cases] at holds
  generalize f.cases = fs at holds others
  induction fs generalizing keep with
  | nil => cases holds
  | cons g fs ih =>
    cases keep with
    | zero => simpa [show fs.any _ = false from others] using holds
    | succ keep =>
      have ⟨first, rest⟩ := Bool.or_eq_false_iff.1 others
      exact ih (by simpa [first] using holds) rest

end RPP.Checker
