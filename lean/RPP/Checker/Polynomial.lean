/-!
# Polynomials

Polynomials with integer coefficients, in the normal form of `src/algebra/poly.rs`. Soundness does
not depend on that form: only completeness does.
-/

namespace RPP.Checker

/-- A value for each variable. -/
abbrev Valuation := Nat → Int

/-- `w` has the values of `v` for the variables below `bound`. -/
def Agree (bound : Nat) (v w : Valuation) : Prop := ∀ x, x < bound → w x = v x

/-- Highest variable first, and no exponent is 0. -/
inductive Monomial where
  | one
  | times (var exponent : Nat) (rest : Monomial)

/-- Lowest monomial first, and no coefficient is 0. -/
inductive Poly where
  | nil
  | plus (coefficient : Int) (m : Monomial) (rest : Poly)

namespace Monomial

def eval (v : Valuation) : Monomial → Int
  | one => 1
  | times x i m => v x ^ i * m.eval v

/-- The order of the normal form. -/
def order : Monomial → Monomial → Ordering
  | one, one => .eq
  | one, times .. => .lt
  | times .., one => .gt
  | times x i m, times y j n =>
    bif x.beq y then
      bif i.beq j then order m n else bif i.ble j then .lt else .gt
    else bif x.ble y then .lt else .gt

def beq : Monomial → Monomial → Bool
  | one, one => true
  | times x i m, times y j n => x.beq y && (i.beq j && beq m n)
  | _, _ => false

/-- Multiplies by `times x i m`, where `byRest` multiplies by `m`. -/
def mulTimes (x i : Nat) (m : Monomial) (byRest : Monomial → Monomial) : Monomial → Monomial
  | one => times x i m
  | times y j n =>
    bif x.beq y then times x (i + j) (byRest n)
    else bif x.ble y then times y j (mulTimes x i m byRest n)
    else times x i (byRest (times y j n))

def mul : Monomial → Monomial → Monomial
  | one => fun n => n
  | times x i m => mulTimes x i m (mul m)

/-- Whether every variable is below `bound`. -/
def within (bound : Nat) : Monomial → Bool
  | one => true
  | times x _ m => x.blt bound && m.within bound

theorem eq_of_order {m n : Monomial} : order m n = .eq → m = n := by
  fun_induction order m n <;> grind [Nat.beq_eq]

theorem eq_of_beq {m n : Monomial} : beq m n = true → m = n := by
  fun_induction beq m n <;> grind [Nat.beq_eq]

@[simp] theorem eval_mul (v : Valuation) (m n : Monomial) :
    (mul m n).eval v = m.eval v * n.eval v := by
  induction m generalizing n with
  | one => simp [mul, eval]
  | times x i m ih =>
    rw [mul]
    induction n with
    | one => simp [mulTimes, eval]
    | times y j n ihn =>
      simp only [mulTimes, cond_eq_ite, Nat.beq_eq]
      split
      · subst y; simp only [eval, ih, Int.pow_add]; ac_rfl
      · split <;> simp only [eval, ih, ihn] <;> ac_rfl

theorem eval_within {bound v w} (same : Agree bound v w) {m : Monomial} :
    m.within bound = true → m.eval w = m.eval v := by
  induction m with
  | one => simp [eval]
  | times x i m ih =>
    simp only [within, Bool.and_eq_true, Nat.blt_eq, eval]
    exact fun h => by rw [same x h.1, ih h.2]

end Monomial

namespace Poly

def eval (v : Valuation) : Poly → Int
  | nil => 0
  | plus c m p => c * m.eval v + p.eval v

/-- Puts a term in front, unless its coefficient is 0. -/
def plusTerm (c : Int) (m : Monomial) (rest : Poly) : Poly :=
  match c with
  | .ofNat n => bif n.beq 0 then rest else plus (.ofNat n) m rest
  | .negSucc n => plus (.negSucc n) m rest

def constant (c : Int) : Poly := plusTerm c .one nil

def var (x : Nat) : Poly := plus 1 (.times x 1 .one) nil

/-- Adds `plus c m p`, where `addRest` adds `p`. -/
def addPlus (c : Int) (m : Monomial) (p : Poly) (addRest : Poly → Poly) : Poly → Poly
  | nil => plus c m p
  | plus d n q =>
    match m.order n with
    | .eq => plusTerm (c + d) m (addRest q)
    | .lt => plus c m (addRest (plus d n q))
    | .gt => plus d n (addPlus c m p addRest q)

def add : Poly → Poly → Poly
  | nil => fun q => q
  | plus c m p => addPlus c m p (add p)

def neg : Poly → Poly
  | nil => nil
  | plus c m p => plus (-c) m p.neg

def sub (p q : Poly) : Poly := p.add q.neg

/-- Adds a constant. -/
def offset (p : Poly) (c : Int) : Poly := (constant c).add p

/-- Multiplies by one term. -/
def scale (c : Int) (m : Monomial) : Poly → Poly
  | nil => nil
  | plus d n p => plus (c * d) (m.mul n) (scale c m p)

def mul : Poly → Poly → Poly
  | nil, _ => nil
  | plus c m p, q => (mul p q).add (scale c m q)

/-- By repeated squaring, for an exponent that `fuel` is not less than. -/
def power (p : Poly) : (fuel exponent : Nat) → Poly
  | 0, _ => constant 1
  | fuel + 1, e =>
    bif e.beq 0 then constant 1
    else bif e.beq 1 then p
    else
      let root := power p fuel (e / 2)
      bif (e % 2).beq 0 then root.mul root else p.mul (root.mul root)

def pow (p : Poly) (exponent : Nat) : Poly := power p exponent exponent

/-- The value, if there is no variable. -/
def asConstant : Poly → Option Int
  | nil => some 0
  | plus c .one nil => some c
  | _ => none

def beq : Poly → Poly → Bool
  | nil, nil => true
  | plus c m p, plus d n q => m.beq n && (c == d && beq p q)
  | _, _ => false

/-- Whether every variable is below `bound`. -/
def within (bound : Nat) : Poly → Bool
  | nil => true
  | plus _ m p => m.within bound && p.within bound

theorem eq_of_beq {p q : Poly} : beq p q = true → p = q := by
  fun_induction beq p q with
  | case2 c m p d n q ih =>
    simp only [Bool.and_eq_true, beq_iff_eq, plus.injEq]
    exact fun h => ⟨h.2.1, Monomial.eq_of_beq h.1, ih h.2.2⟩
  | _ => simp

/-! ## Values -/

variable (v : Valuation)

@[simp] theorem eval_nil : nil.eval v = 0 := rfl

theorem eval_plusTerm (c m p) : (plusTerm c m p).eval v = c * m.eval v + p.eval v := by
  rcases c with (_ | n) | n
  · simp [plusTerm]
  · rfl
  · rfl

@[simp] theorem eval_constant (c) : (constant c).eval v = c := by
  simp [constant, eval_plusTerm, Monomial.eval]

@[simp] theorem eval_var (x) : (var x).eval v = v x := by
  simp [var, eval, Monomial.eval, Int.pow_one]

@[simp] theorem eval_add (p q : Poly) : (p.add q).eval v = p.eval v + q.eval v := by
  induction p generalizing q with
  | nil => simp [add]
  | plus c m p ih =>
    rw [add]
    induction q with
    | nil => simp [addPlus]
    | plus d n q ihq =>
      rw [addPlus]
      split
      next same =>
        cases Monomial.eq_of_order same
        simp only [eval_plusTerm, eval, ih, Int.add_mul]; omega
      all_goals simp only [eval, ih, ihq]; omega

@[simp] theorem eval_neg (p : Poly) : p.neg.eval v = -p.eval v := by
  induction p <;> simp [neg, eval, Int.neg_mul, Int.neg_add, *]

@[simp] theorem eval_sub (p q : Poly) : (p.sub q).eval v = p.eval v - q.eval v := by
  simp [sub, Int.sub_eq_add_neg]

@[simp] theorem eval_offset (p : Poly) (c) : (p.offset c).eval v = p.eval v + c := by
  simp [offset, Int.add_comm]

@[simp] theorem eval_scale (c m p) : (scale c m p).eval v = c * m.eval v * p.eval v := by
  induction p with
  | nil => simp [scale]
  | plus d n p ih => simp only [scale, eval, ih, Monomial.eval_mul, Int.mul_add]; ac_rfl

@[simp] theorem eval_mul (p q : Poly) : (p.mul q).eval v = p.eval v * q.eval v := by
  induction p <;> simp [mul, eval, Int.add_mul, Int.add_comm, *]

theorem eval_power (p : Poly) (fuel e) (enough : e ≤ fuel) :
    (power p fuel e).eval v = p.eval v ^ e := by
  induction fuel generalizing e with
  | zero => simp [power, Nat.le_zero.1 enough]
  | succ fuel ih =>
    simp only [power, cond_eq_ite, Nat.beq_eq]
    repeat' split
    · simp [*]
    · simp [*, Int.pow_one]
    · rw [eval_mul, ih _ (by omega), ← Int.pow_add]; congr 1; omega
    · rw [eval_mul, eval_mul, ih _ (by omega), ← Int.pow_add, ← Int.pow_succ']; congr 1; omega

@[simp] theorem eval_pow (p : Poly) (e) : (p.pow e).eval v = p.eval v ^ e :=
  eval_power v p e e (Nat.le_refl e)

theorem asConstant_eval {p : Poly} {c} (h : p.asConstant = some c) : p.eval v = c := by
  unfold asConstant at h
  split at h <;> cases h <;> simp [eval, Monomial.eval]

variable {v}

theorem eval_within {bound w} (same : Agree bound v w) {p : Poly} :
    p.within bound = true → p.eval w = p.eval v := by
  induction p with
  | nil => simp
  | plus c m p ih =>
    simp only [within, Bool.and_eq_true, eval]
    exact fun h => by rw [Monomial.eval_within same h.1, ih h.2]

theorem evals_within {bound w} (same : Agree bound v w) {ps : List Poly}
    (h : ps.all (within bound) = true) : ps.map (eval w) = ps.map (eval v) :=
  List.map_congr_left fun p listed => eval_within same (List.all_eq_true.1 h p listed)

def beqList : List Poly → List Poly → Bool
  | [], [] => true
  | p :: ps, q :: qs => p.beq q && beqList ps qs
  | _, _ => false

theorem eq_of_beqList {ps qs : List Poly} : beqList ps qs = true → ps = qs := by
  fun_induction beqList ps qs with
  | case2 p ps q qs ih => simpa using fun h t => ⟨eq_of_beq h, ih t⟩
  | _ => simp

end Poly

end RPP.Checker
