import RPP.Checker.ContextProof

/-!
# An expression and its polynomial have one value
-/

namespace RPP.Checker

@[simp] theorem truth_compared (v a r b) :
    (compared a r b).truth v = relatedb r (a.eval v) (b.eval v) := by
  rw [Bool.eq_iff_iff]
  cases r <;> simp [compared, related] <;> omega

theorem Definition.eq_of_beq {d e : Definition} : d.beq e = true → d = e := by
  cases d <;> cases e <;> simp only [beq, Bool.and_eq_true, beq_iff_eq, reduceCtorEq, imp_self]
  · exact fun ⟨op, arguments⟩ => by rw [op, Poly.eq_of_beqList arguments]
  · exact fun ⟨test, a, b⟩ => by rw [Formula.eq_of_beq test, Poly.eq_of_beq a, Poly.eq_of_beq b]

theorem Definition.value_within [Bodies] {d : Definition} {n v w} (inScope : d.within n = true)
    (same : Agree n v w) : d.value w = d.value v := by
  cases d with
  | applied op arguments => exact congrArg (operate op) (Poly.evals_within same inScope)
  | chosen test a b =>
    simp only [within, Bool.and_eq_true] at inScope
    simp only [value, Formula.truth_within same inScope.1, Poly.eval_within same inScope.2.1,
      Poly.eval_within same inScope.2.2]

theorem split_at_right {α} {n} {xs front back : List α} (h : splitAt? n xs = some (front, back)) :
    xs = front ++ back ∧ front.length = n := by
  induction n generalizing xs front with
  | zero => unfold splitAt? at h; cases h; exact ⟨rfl, rfl⟩
  | succ n ih =>
    cases xs with
    | nil => cases h
    | cons x xs =>
      obtain ⟨⟨front, back⟩, rest, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
      obtain ⟨rfl, rfl⟩ := ih rest
      exact ⟨rfl, rfl⟩

/-- The polynomials that are known have the values of their variables. -/
def Fits (v : Valuation) (known : Bindings) (env : ℕ → ℤ) : Prop :=
  ∀ i p, known i = some p → p.eval v = env i

theorem Fits.set {v known env} (old : Fits v known env) (i) {found : Option Poly} {x}
    (new : ∀ p, found = some p → p.eval v = x) : Fits v (set known i found) (set env i x) := by
  intro j p
  unfold Checker.set
  split
  · exact new p
  · exact old j p

theorem argument_evals (v ps i) : argument (evals v ps) i = (ps.getD i .nil).eval v := by
  simp only [argument, Exec.get, List.getD_eq_getElem?_getD, List.getElem?_map]
  cases ps[i]? <;> rfl

theorem fits_arguments (v arguments) : Fits v (boundTo arguments) (argument (evals v arguments)) :=
  fun i p (found : arguments[i]? = some p) => by simp [argument_evals, found]

variable [Program] [Meanings] {P : Valuation → Prop}

theorem safe_define {d} : Safe P (define d) fun p v => p.eval v = d.value v := by
  pass safe_current with c
  split
  next old e found =>
    refine .pure fun v ⟨_, holds⟩ => ?_
    have ⟨right, same⟩ := holds.definitions.find? found
    exact Definition.eq_of_beq same ▸ right
  next =>
    pass safe_fresh (fun v => [d.value v]) (fun _ _ _ inScope same => by
      rw [d.value_within inScope same]) (fun _ => rfl) with new
    split
    · pass safe_add_definition (fun _ h => List.head_eq_of_cons_eq h.2) with _
      exact .pure fun _ h => List.head_eq_of_cons_eq h.1.2
    · exact .fail

theorem safe_applied {op arguments} :
    Safe P (applied op arguments) fun p v => p.eval v = operate op (evals v arguments) := by
  unfold applied
  split
  · pass safe_define with quotient
    refine .pure fun v ⟨_, divides⟩ => ?_
    rw [Poly.eval_sub, Poly.eval_mul, divides]
    exact (Int.emod_def ..).symm
  · exact safe_define

/-- Two actions, and a function of their results. -/
theorem Safe.both {α β γ : Type} {m : CheckM α} {n : CheckM β} {f : α → β → γ} {Q R}
    {S : γ → Valuation → Prop} (first : ∀ {P}, Safe P m Q) (second : ∀ {P}, Safe P n R)
    (follows : ∀ a b v, Q a v → R b v → S (f a b) v) :
    Safe P (m >>= fun a => n >>= fun b => pure (f a b)) S :=
  first.bind fun a => second.bind fun b => .pure fun v h => follows a b v h.1.2 h.2

/-- An action, and a function of its result. -/
theorem Safe.map {α β : Type} {m : CheckM α} {f : α → β} {Q} {R : β → Valuation → Prop}
    (first : Safe P m Q) (follows : ∀ a v, Q a v → R (f a) v) :
    Safe P (m >>= fun a => pure (f a)) R :=
  first.bind fun a => .pure fun v h => follows a v h.2

theorem safe_expressions (known : Bindings) :
    (∀ e {P}, Safe P (ofExpr known e) fun p v => ∀ env, Fits v known env → p.eval v = value env e) ∧
    (∀ es {P}, Safe P (ofExprs known es) fun ps v =>
      ∀ env, Fits v known env → evals v ps = values env es) ∧
    ∀ test {P}, Safe P (ofCondition known test) fun f v =>
      ∀ env, Fits v known env → f.truth v = passes env test := by
  apply expr_mutual_ind
  case const => exact fun _ _ => .pure fun _ _ _ _ => Poly.eval_constant ..
  case var => exact fun i _ => .require fun p found _ _ _ fits => fits i p found
  case «end» => exact .pure fun _ _ _ _ => rfl
  case neg | testNot => exact fun _ a _ => a.map fun _ _ a env fits => by simp [value, a env fits]
  case pow => exact fun _ _ a _ => a.map fun _ _ a env fits => by simp [value, a env fits]
  case add | sub | mul | more | testAnd | testOr | testImplies =>
    exact fun _ _ a b _ => .both a b fun _ _ _ a b env fits => by
      simp [value, values, Formula.implies, ← a env fits, ← b env fits]
  case test =>
    exact fun _ _ _ a b _ => .both a b fun _ _ _ a b env fits => by simp [a env fits, b env fits]
  case apply =>
    intro op es arguments P
    pass arguments with ps
    exact safe_applied.weaken fun p v h same env fits => by rw [same, h.2 env fits, value]
  case choice =>
    intro _ _ _ test a b P
    pass test with f
    pass a with p
    pass b with q
    refine safe_define.weaken fun x v ⟨⟨⟨_, test⟩, a⟩, b⟩ same env fits => ?_
    rw [same, Definition.value, test env fits, a env fits, b env fits, value_choice]

theorem safe_of_expr {known e} :
    Safe P (ofExpr known e) fun p v => ∀ env, Fits v known env → p.eval v = value env e :=
  (safe_expressions known).1 e

theorem safe_of_exprs {known es} :
    Safe P (ofExprs known es) fun ps v => ∀ env, Fits v known env → evals v ps = values env es :=
  (safe_expressions known).2.1 es

end RPP.Checker
