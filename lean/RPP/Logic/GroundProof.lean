import RPP.Logic.Ground
import RPP.Logic.Induction

/-! # If each atom's variable has the atom's value, each formula says what its condition does -/

namespace RPP.Logic
open Checker (Poly Formula)

/-- Puts constants for the operands of a form. -/
def withOperands (ns : List ℤ) : Expr ⊕ Condition → Expr ⊕ Condition
  | .inl (.apply op _) => .inl (.apply op (ns.map .const))
  | .inl (.cell x _) => .inl (.cell x (ns.map .const))
  | .inl (.length x _) => .inl (.length x (ns.map .const))
  | .inl (.fold how _ _ body) => .inl (.fold how (.const (ns.getD 0 0)) (.const (ns.getD 1 0)) body)
  | .inr (.quantified q _ _ body) =>
    .inr (.quantified q (.const (ns.getD 0 0)) (.const (ns.getD 1 0)) body)
  | form => form

variable [Functions] (v : Valuation) (w : Checker.Valuation) {α β : Type}

/-- The value of an atom's variable. -/
def worth : Expr ⊕ Condition → ℤ
  | .inl e => valueOf v [] e
  | .inr c => if truth v [] c then 0 else -1

/-- Each atom's variable has the worth of the atom as it was written. -/
def Names : List Atom → Prop
  | [] => True
  | a :: atoms => w atoms.length = worth v a.written ∧ Names atoms

/-- Each atom is its form, at the values of its operands. -/
def Fit (atoms : List Atom) : Prop :=
  ∀ a ∈ atoms, worth v (withOperands (a.operands.map (·.eval w)) a.form) = worth v a.written

/-- If `w` names the atoms that there are after `m`, its result has the property. -/
def Gives (m : Naming α) (P : α → Prop) : Prop :=
  ∀ atoms, Names v w (m atoms).2 →
    Names v w atoms ∧ (Fit v w atoms → Fit v w (m atoms).2 ∧ P (m atoms).1)

variable {v w}

theorem Gives.pure {a : α} {P : α → Prop} (holds : P a) : Gives v w (pure a) P :=
  fun _ names => ⟨names, (⟨·, holds⟩)⟩

theorem Gives.bind {m : Naming α} {k : α → Naming β} {P : α → Prop} {Q : β → Prop}
    (first : Gives v w m P) (next : ∀ a, Gives v w (k a) (P a → Q ·)) : Gives v w (m >>= k) Q := by
  intro atoms names
  have ⟨between, later⟩ := next (m atoms).1 (m atoms).2 names
  have ⟨before, sooner⟩ := first atoms between
  exact ⟨before, fun fit => (later (sooner fit).1).imp_right (· (sooner fit).2)⟩

theorem found {form operands atoms i} (there : position form operands atoms = some i)
    (names : Names v w atoms) :
    ∃ a ∈ atoms, a.form = form ∧ a.operands = operands ∧ w i = worth v a.written := by
  fun_induction position form operands atoms with
  | case1 => cases there
  | case2 a _ is =>
    cases there
    have ⟨forms, same⟩ := Bool.and_eq_true_iff.1 is
    exact ⟨a, .head _, by split at forms <;> simp_all, Poly.eq_of_beqList same, names.1⟩
  | case3 _ _ _ ih => exact (ih there names.2).imp fun _ => .imp_left (.tail _)

/-- `known` is what the operands are known to be. -/
theorem named_gives {whole form : Expr ⊕ Condition} {operands : List Poly} {known : Prop}
    {Q : Poly → Prop}
    (same : known → worth v (withOperands (operands.map (·.eval w)) form) = worth v whole)
    (follows : ∀ p : Poly, p.eval w = worth v whole → Q p) (atoms : List Atom)
    (names : Names v w (named whole form operands atoms).2) :
    Names v w atoms ∧ (known → Fit v w atoms → Fit v w (named whole form operands atoms).2 ∧
      Q (named whole form operands atoms).1) := by
  unfold named at names ⊢
  split at names
  next there =>
    obtain ⟨a, listed, rfl, rfl, value⟩ := found there names
    exact ⟨names, fun h fit =>
      ⟨fit, follows _ (by rw [Poly.eval_var, value, ← fit a listed, same h])⟩⟩
  next =>
    exact ⟨names.2, fun h fit =>
      ⟨List.forall_mem_cons.2 ⟨same h, fit⟩, follows _ ((Poly.eval_var ..).trans names.1)⟩⟩

theorem opaque_gives {whole form : Expr ⊕ Condition} {parts : Naming (List Poly)} {ns : List ℤ}
    (first : Gives v w parts (·.map (·.eval w) = ns))
    (same : worth v (withOperands ns form) = worth v whole) :
    Gives v w (parts >>= named whole form) (·.eval w = worth v whole) := by
  intro atoms names
  have ⟨between, later⟩ := named_gives (known := (parts atoms).1.map (·.eval w) = ns) (· ▸ same)
    (fun _ => id) _ names
  have ⟨before, sooner⟩ := first atoms between
  exact ⟨before, fun fit => later (sooner fit).2 (sooner fit).1⟩

theorem polys_give {es : List Expr}
    (each : ∀ e ∈ es, Gives v w (polyOf e) (·.eval w = valueOf v [] e)) :
    Gives v w (polysOf es) (·.map (·.eval w) = es.map (valueOf v [])) := by
  induction es with
  | nil => exact .pure rfl
  | cons e es ih =>
    have ⟨first, rest⟩ := List.forall_mem_cons.1 each
    exact first.bind fun _ => (ih rest).bind fun _ => .pure fun _ _ => by simp only [List.map, *]

theorem poly_gives (e : Expr) : Gives v w (polyOf e) (·.eval w = valueOf v [] e) := by
  induction e with
  | const => exact .pure (Poly.eval_constant ..)
  | neg _ ih | pow _ _ ih => exact ih.bind fun _ => .pure fun h => by simp [valueOf, h]
  | add _ _ a b | sub _ _ a b | mul _ _ a b =>
    exact a.bind fun _ => b.bind fun _ => .pure fun h k => by simp [valueOf, h, k]
  | apply _ _ ih | cell _ _ ih | length _ _ ih =>
    refine opaque_gives (polys_give ih) ?_
    simp only [withOperands, worth, valueOf, valuesOf_eq, List.map_map, Function.comp_def]
  | fold _ low high _ a b =>
    exact opaque_gives
      (polys_give (es := [low, high]) (by simp only [List.forall_mem_cons, *]; simp)) rfl
  | _ => exact opaque_gives (parts := pure []) (.pure rfl) rfl

theorem ground_gives (c : Condition) : Gives v w (ground c) (·.truth w = truth v [] c) := by
  have flag (c : Condition) (p : Poly) (h : p.eval w = worth v (.inr c)) :
      (Formula.nonneg p).truth w = truth v [] c := by
    rw [Formula.truth_nonneg, h, worth]; cases truth v [] c <;> rfl
  induction c with
  | compare a r b =>
    refine (poly_gives a).bind fun _ => (poly_gives b).bind fun _ => .pure fun h k => ?_
    rw [Bool.eq_iff_iff]
    cases r <;> simp [comparison, truth, relatedb, h, k] <;> omega
  | not _ ih => exact ih.bind fun _ => .pure fun h => by simp [truth, h]
  | and _ _ a b | or _ _ a b | implies _ _ a b =>
    exact a.bind fun _ => b.bind fun _ => .pure fun h k => by
      simp [truth, Formula.implies, h, k]
  | truth b => cases b <;> exact .pure rfl
  | quantified q low high body =>
    exact (opaque_gives (whole := .inr (.quantified q low high body))
      (form := .inr (.quantified q (.const 0) (.const 0) body))
      (polys_give (es := [low, high]) fun e _ => poly_gives e) rfl).bind fun p => .pure (flag _ p)
  | lists r a b =>
    exact (opaque_gives (whole := .inr (.lists r a b)) (form := .inr (.lists r a b))
      (parts := pure []) (.pure rfl) rfl).bind fun p => .pure (flag _ p)

theorem all_give (cs : List Condition) :
    Gives v w (groundAll cs) (·.all (Formula.truth w) = cs.all (truth v [])) := by
  induction cs with
  | nil => exact .pure rfl
  | cons c cs ih =>
    exact (ground_gives c).bind fun _ => ih.bind fun _ => .pure fun h k => by
      simp only [List.all_cons, h, k]

theorem names_exist (v : Valuation) (atoms : List Atom) :
    ∃ u, ∀ w, Checker.Agree atoms.length u w → Names v w atoms := by
  induction atoms with
  | nil => exact ⟨fun _ => 0, fun _ _ => trivial⟩
  | cons a atoms ih =>
    obtain ⟨u, names⟩ := ih
    exact ⟨fun i => if i = atoms.length then worth v a.written else u i, fun w same =>
      ⟨(same _ (Nat.lt_succ_self _)).trans (if_pos rfl),
        names w fun i h => (same i (Nat.lt_succ_of_lt h)).trans (if_neg (Nat.ne_of_lt h))⟩⟩

theorem grounded (v : Valuation) (conditions : List Condition) :
    ∃ w, (formulasOf conditions).all (Formula.truth w) = conditions.all (truth v []) :=
  have ⟨w, names⟩ := names_exist v (groundAll conditions []).2
  ⟨w, ((all_give conditions [] (names w fun _ _ => rfl)).2 nofun).2⟩

end RPP.Logic
