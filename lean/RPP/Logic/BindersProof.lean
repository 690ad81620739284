import RPP.Logic.Binders
import RPP.Logic.Induction

/-! # Only what is in scope matters, and replacing a variable is giving it a value -/

namespace RPP.Logic
open Programs

variable {numbers lists : ℕ → Bool} {forVariable : ℕ → Expr} {forIndex : ℕ → ℕ → Expr} {depth : ℕ}

theorem allInScope_iff {es : List Expr} :
    allInScope numbers lists depth es ↔ ∀ e ∈ es, e.inScope numbers lists depth := by
  induction es with
  | nil => exact ⟨nofun, fun _ => rfl⟩
  | cons _ _ ih => rw [List.forall_mem_cons, ← ih]; exact Bool.and_eq_true_iff

theorem rowsInScope_iff {ls : List ListExpr} :
    rowsInScope numbers lists depth ls ↔ ∀ l ∈ ls, l.inScope numbers lists depth := by
  induction ls with
  | nil => exact ⟨nofun, fun _ => rfl⟩
  | cons _ _ ih => rw [List.forall_mem_cons, ← ih]; exact Bool.and_eq_true_iff

theorem allReplaced_eq (es : List Expr) :
    allReplaced forVariable forIndex depth es = es.map (·.replaced forVariable forIndex depth) := by
  induction es with
  | nil => rfl
  | cons _ _ ih => exact congrArg (_ :: ·) ih

theorem rowsReplaced_eq (ls : List ListExpr) : rowsReplaced forVariable forIndex depth ls =
    ls.map (·.replaced forVariable forIndex depth) := by
  induction ls with
  | nil => rfl
  | cons _ _ ih => exact congrArg (_ :: ·) ih

variable [Functions] {v w : Valuation} {n : ℕ}

/-- The ranges of `p` are in scope, and those further out are not. -/
theorem in_scope (sameNumbers : ∀ x, numbers x → v x = w x) (sameLists : ∀ x, lists x → v x = w x)
    (here there : List ℤ) :
    (∀ e (p : List ℤ), Expr.inScope numbers lists p.length e →
      valueOf v (p ++ here) e = valueOf w (p ++ there) e) ∧
    (∀ c (p : List ℤ), Condition.inScope numbers lists p.length c →
      truth v (p ++ here) c = truth w (p ++ there) c) ∧
    ∀ l (p : List ℤ), ListExpr.inScope numbers lists p.length l →
      listOf v (p ++ here) l = listOf w (p ++ there) l := by
  apply syntax_ind <;> intro a parts p fits <;> cases a <;>
    dsimp only [onExprParts, onConditionParts, onListParts] at parts <;>
    simp only [Expr.inScope, Condition.inScope, ListExpr.inScope, Bool.and_eq_true, allInScope_iff,
      rowsInScope_iff, decide_eq_true_eq] at fits <;>
    simp only [valueOf, truth, listOf, valuesOf_eq, listsOf_eq, decided_iff, ← List.cons_append,
      List.length_cons, List.getD_eq_getElem?_getD, List.getElem?_append_left, parts, fits,
      sameNumbers, sameLists] <;>
    rw [List.map_congr_left fun a inside => parts a inside p (by simp only [fits, inside])]

/-- The indices of `outer` are replaced, and so are the variables. -/
theorem replacing (sameLists : ∀ x, lists x → v x = w x) (outer : List ℤ)
    (variables : ∀ x inner, valueOf v inner (forVariable x) = asNumber (w x))
    (indices : ∀ k inner, valueOf v inner (forIndex inner.length k) = (inner ++ outer).getD k 0) :
    (∀ e p d, p.length = d → Expr.inScope numbers lists (outer.length + d) e →
      valueOf v p (e.replaced forVariable forIndex d) = valueOf w (p ++ outer) e) ∧
    (∀ c p d, p.length = d → Condition.inScope numbers lists (outer.length + d) c →
      truth v p (c.replaced forVariable forIndex d) = truth w (p ++ outer) c) ∧
    ∀ l p d, p.length = d → ListExpr.inScope numbers lists (outer.length + d) l →
      listOf v p (l.replaced forVariable forIndex d) = listOf w (p ++ outer) l := by
  apply syntax_ind <;> rintro a parts p _ rfl fits <;> cases a <;>
    dsimp only [onExprParts, onConditionParts, onListParts] at parts <;>
    simp only [Expr.inScope, Condition.inScope, ListExpr.inScope, Bool.and_eq_true, allInScope_iff,
      rowsInScope_iff, Nat.add_assoc] at fits <;>
    simp only [Expr.replaced, Condition.replaced, ListExpr.replaced, allReplaced_eq,
      rowsReplaced_eq, valueOf, truth, listOf, valuesOf_eq, listsOf_eq, decided_iff,
      List.cons_append, List.length_cons, List.map_map, Function.comp_def, parts, fits, sameLists,
      variables, indices] <;>
    rw [List.map_congr_left fun a inside => parts a inside p _ rfl (by simp only [fits, inside])]

/-- They give the first `n` variables the same values. -/
def AgreeBelow (n : ℕ) (v w : Valuation) : Prop := ∀ x, x < n → w x = v x

/-- Its value is the same within any ranges. -/
def Steady (v : Valuation) (e : Expr) : Prop := ∀ inner, valueOf v inner e = valueOf v [] e

theorem closed_steady {e : Expr} (fits : e.closed n) : Steady v e := fun inner =>
  (in_scope (fun _ _ => rfl) (fun _ _ => rfl) inner []).1 e [] fits

theorem closed_list {l : ListExpr} (fits : l.inScope (below n) (below n) 0) (inner : List ℤ) :
    listOf v inner l = listOf v [] l :=
  (in_scope (fun _ _ => rfl) (fun _ _ => rfl) inner []).2.2 l [] fits

theorem constant_value {e : Expr} (fits : e.inScope nothing nothing 0) :
    valueOf v [] e = valueOf w [] e :=
  (in_scope (numbers := nothing) (lists := nothing) nofun nofun [] []).1 e [] fits

theorem AgreeBelow.meaning (same : AgreeBelow n v w) :
    (∀ e (p : List ℤ), Expr.inScope (below n) (below n) p.length e →
      valueOf w p e = valueOf v p e) ∧
    (∀ c (p : List ℤ), Condition.inScope (below n) (below n) p.length c →
      truth w p c = truth v p c) ∧
    ∀ l (p : List ℤ), ListExpr.inScope (below n) (below n) p.length l →
      listOf w p l = listOf v p l := by
  have same x (inside : below n x) := same x (of_decide_eq_true inside)
  simpa only [List.append_nil] using in_scope same same [] []

theorem opened {index : Expr} (same : Steady v index) (k : ℕ) (inner : List ℤ) :
    valueOf v inner (opening index inner.length k) = (inner ++ [valueOf v [] index]).getD k 0 := by
  unfold opening
  split
  next last => simp [last, same inner]
  next => change inner.getD k 0 = _; grind

theorem value_at {index body : Expr} (same : Steady v index) (fits : body.inScope numbers lists 1) :
    valueOf v [] (body.at index) = valueOf v [valueOf v [] index] body :=
  (replacing (forVariable := .var) (fun _ _ => rfl) [_] (fun _ _ => rfl) (opened same)).1
    body [] 0 rfl fits

theorem truth_at {index : Expr} {body : Condition} (same : Steady v index)
    (fits : body.inScope numbers lists 1) :
    truth v [] (body.at index) = truth v [valueOf v [] index] body :=
  (replacing (forVariable := .var) (fun _ _ => rfl) [_] (fun _ _ => rfl) (opened same)).2.1
    body [] 0 rfl fits

theorem value_getD (bound : List ℤ) (es : List Expr) (k : ℕ) :
    valueOf v bound (es.getD k (.const 0)) = (es.map (valueOf v bound)).getD k 0 := by
  simp only [List.getD_eq_getElem?_getD, List.getElem?_map]; cases es[k]? <;> rfl

theorem value_given {arguments : List Expr} {body : Expr} (ns : List ℤ)
    (fits : body.inScope numbers nothing 0) (same : ∀ inner, arguments.map (valueOf v inner) = ns) :
    valueOf v [] (body.given arguments) = atValues ns body := by
  refine (replacing (lists := nothing) nofun [] (fun x inner => ?_) ?_).1 body [] 0 rfl fits
  · rw [value_getD, same]
    simp only [holding, List.getD_eq_getElem?_getD, List.getElem?_map]; cases ns[x]? <;> rfl
  · intro _ _; rw [List.append_nil]; rfl

end RPP.Logic
