import RPP.Checker.TranslationProof
import RPP.Checker.Unfolding

/-!
# What `unfolded` and `clamped` say is true
-/

namespace RPP.Checker

variable {v : Valuation} {x a b : Poly}

theorem truth_either {test : Formula}
    (h : x.eval v = if test.truth v then a.eval v else b.eval v) :
    (either x test a b).truth v = true := by
  cases chosen : test.truth v <;> simp [either, h, chosen]

theorem truth_quotient_bounds (h : x.eval v = a.eval v / b.eval v) :
    (quotientBounds x a b).truth v = true := by
  by_cases zero : b.eval v = 0
  · simp [quotientBounds, h, zero]
  · have := Int.emod_nonneg (a.eval v) zero
    have := Int.emod_lt (a.eval v) zero
    simp [quotientBounds, h, ← Int.emod_def, zero]
    omega

theorem truth_root_bounds (h : x.eval v = √(a.eval v)) : (rootBounds x a).truth v = true := by
  rcases Int.lt_or_le (a.eval v) 0 with negative | natural
  · simp [rootBounds, Poly.squared, h, isqrt_nonpos (Int.le_of_lt negative)]; omega
  · simp [rootBounds, Poly.squared, h, isqrt_spec natural]

theorem argument_set {xs : List ℤ} {on} (listed : on < xs.length) (y i) :
    argument (xs.set on y) i = if i = on then y else argument xs i := by
  simp only [argument, Exec.get]; grind

/-- A function's arguments, as it reads them. -/
abbrev clampedArgument (xs : List ℤ) (i : ℕ) : ℤ := max (argument xs i) 0

theorem fits_natural {arguments : List Poly}
    (natural : (Formula.all (arguments.map .nonneg)).truth v = true) :
    Fits v (boundTo arguments) (clampedArgument (evals v arguments)) := by
  intro i p found
  have : 0 ≤ p.eval v := by
    simp at natural
    exact natural p (List.mem_of_getElem? found)
  rw [clampedArgument, ← fits_arguments v arguments i p found]
  omega

section
variable [Bodies]

theorem interpret_ext {f xs ys} (same : clampedArgument xs = clampedArgument ys) :
    interpret f xs = interpret f ys := by
  have same := congrFun same
  simp only [clampedArgument] at same
  simp only [interpret, same]

theorem interpret_step {on previous base step xs n} (natural : 0 ≤ n)
    (next : argument xs on = n + 1) (listed : on < xs.length) :
    interpret (.recursive on previous base step) xs =
      value (set (set (clampedArgument xs) on n) previous
        (interpret (.recursive on previous base step) (xs.set on n))) step := by
  have others (k) : set (clampedArgument (xs.set on n)) on k = set (clampedArgument xs) on k := by
    funext i; simp only [set, clampedArgument, argument_set listed]; split <;> rfl
  have here : max (argument (xs.set on n) on) 0 = n := by
    rw [argument_set listed, if_pos rfl]; omega
  unfold clampedArgument at others
  simp only [interpret, others, here]
  rw [show max (argument xs on) 0 = n + 1 by omega, recurse_succ natural]

theorem unfolded_binary_right {op f} (found : unfoldedBinary x a b op = some f)
    (h : x.eval v = operate op [a.eval v, b.eval v]) : f.truth v = true := by
  cases op <;> cases found
  case div => exact truth_quotient_bounds h
  all_goals
    apply truth_either
    simp [h, operate, Exec.get, monus, Pair.mkpair, Poly.squared] <;> omega

end

variable [Program] [Meanings] {P : Valuation → Prop}

theorem safe_equations {k arguments f} (calls : ∀ xs, call k xs = interpret f xs) :
    Safe P (equations x k arguments f) fun holding v => x.eval v = call k (evals v arguments) →
      Fits v (boundTo arguments) (clampedArgument (evals v arguments)) →
        holding.truth v = true := by
  cases f with
  | direct body =>
    exact safe_of_expr.map fun p v same h fits => by simp [h, calls, same _ fits, interpret]
  | recursive on previous base step =>
    refine .require_bind fun n found => ?_
    pass safe_of_expr with first
    pass safe_define with before
    pass safe_of_expr with next
    refine .pure fun v ⟨⟨⟨_, firstIs⟩, beforeIs⟩, nextIs⟩ h fits => ?_
    have clamped := fits on n found
    have plain := fits_arguments v arguments on n found
    by_cases zero : n.eval v = 0
    · have unchanged : set (clampedArgument (evals v arguments)) on 0 =
          clampedArgument (evals v arguments) := by
        funext i; unfold set; split
        next here => rw [here, ← clamped, zero]
        next => rfl
      have : x.eval v = first.eval v := by
        rw [h, calls, firstIs _ fits, interpret,
          recurse_nonpos (Int.le_of_eq (clamped.symm.trans zero))]
        exact congrArg (value · base) unchanged
      simp [zero, this]
    · have positive : 0 < n.eval v := by unfold clampedArgument at clamped; omega
      have listed : on < (evals v arguments).length := by
        simpa using (List.getElem?_eq_some_iff.1 found).1
      have : x.eval v = next.eval v := by
        rw [h, calls, interpret_step (n := n.eval v + -1) (by omega) (by omega) listed]
        refine (nextIs _ ((fits.set on ?_).set previous ?_)).symm <;> rintro _ ⟨⟩
        · exact Poly.eval_offset ..
        · simp [beforeIs, Definition.value, operate, calls]
      simp [positive, this]

theorem safe_unfolded_unary {op} :
    Safe P (unfoldedUnary x a op) fun f v =>
      x.eval v = operate op [a.eval v] → f.truth v = true := by
  cases op
  case abs => exact .pure fun v _ h => truth_either (by simp [h, operate, Exec.get]; omega)
  case sqrt => exact .pure fun v _ h => truth_root_bounds h
  case first | second =>
    refine safe_define.map fun root v (same : _ = √(a.eval v)) h => truth_either ?_
    simp [h, same, operate, Exec.get, Pair.unpair, Poly.squared]
    split <;> rfl
  all_goals exact .fail

variable [Faithful]

theorem safe_unfolded {d} :
    Safe P (unfolded x d) fun f v => x.eval v = d.value v → f.truth v = true := by
  unfold unfolded
  repeat' split
  · exact .pure fun _ _ => truth_either
  next k =>
    refine .require_bind fun f found => ?_
    refine (safe_equations fun xs => ?_).map fun holding v equal h => ?_
    · rw [call_interprets Faithful.functions_right, found]; rfl
    · simp only [Formula.truth_all _ [_, _], List.all_cons, List.all_nil, Bool.and_true,
        Bool.and_eq_true, Formula.truth_implies]
      exact ⟨decide_eq_true
        (h ▸ call_natural Faithful.functions_right Faithful.functions_natural ..),
        fun natural => equal h (fits_natural natural)⟩
  · exact safe_unfolded_unary
  · exact .require fun _ found _ _ => unfolded_binary_right found
  · exact .fail

omit [Faithful] in
theorem safe_clamps {arguments} :
    Safe P (clamps arguments) fun ps v => evals v ps = (evals v arguments).map (max · 0) := by
  induction arguments generalizing P with
  | nil => exact .pure fun _ _ => rfl
  | cons a arguments ih =>
    exact .both safe_define ih fun _ _ _ first rest => congr (congrArg _ first) rest

theorem safe_clamped {d} :
    Safe P (clamped x d) fun f v => x.eval v = d.value v → f.truth v = true := by
  unfold clamped
  split
  next k arguments =>
    pass safe_clamps with natural
    pass safe_define with y
    refine .pure fun v ⟨⟨_, naturalAre⟩, yIs⟩ xIs => ?_
    have same (f) : interpret f (evals v natural) = interpret f (evals v arguments) := by
      refine interpret_ext (funext fun i => ?_)
      rw [naturalAre]
      generalize evals v arguments = xs
      simp only [clampedArgument, argument, Exec.get, List.getD_eq_getElem?_getD, List.getElem?_map]
      cases xs[i]? <;> simp
    simp [xIs, yIs, Definition.value, operate, call_interprets Faithful.functions_right, same]
  · exact .fail

end RPP.Checker
