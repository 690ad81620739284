import RPP.Procedures.Circuits
import RPP.Procedures.Reversal

/-!
# Contracts of terms

What a contract says, and the values of the expressions that the compiler makes up.
-/

namespace RPP.Exec.Gates

open Checker

theorem provided_iff {α : Type} {test : Bool} {a b : α} :
    provided test a = some b ↔ test = true ∧ a = b := by
  simp [provided]

/-- `P`, if none of the values is negative. -/
def ifNatural (P : Prop) : List ℤ → Prop
  | [] => P
  | v :: vs => 0 ≤ v → ifNatural P vs

theorem ifNatural.elim {P : Prop} :
    ∀ {vs : List ℤ}, ifNatural P vs → (∀ v ∈ vs, 0 ≤ v) → P
  | [], holds, _ => holds
  | _ :: _, holds, natural =>
    have natural := List.forall_mem_cons.1 natural
    (holds natural.1).elim natural.2

variable [Meanings]

/-- It computes to the very proposition that the term's theorem states. -/
def fulfilled (procedures : List Procedure) : Contract → Prop
  | .adds amount count scratch f => forAll count fun vs => ∀ z,
    ‹term f› (vs ++ z :: zeros scratch) = vs ++ (z + value (argument vs) amount) :: zeros scratch
  | .encodes function count scratch f => forAll count fun vs => ∀ z, ifNatural
    (‹term f› (z :: (vs ++ zeros scratch)) = (z + call function vs) :: (vs ++ zeros scratch)) vs
  | .agrees number f => agrees (procedureAt procedures number) (term f)

/-- Every contract of a list is fulfilled. -/
def Known (procedures : List Procedure) (contracts : List Contract) : Prop :=
  ∀ c ∈ contracts, fulfilled procedures c

variable {procedures : List Procedure} {contracts : List Contract} {wires : List ℕ}
  {target free : ℕ} {g : Gate} {s : State}

theorem leaf_adds {f scratch amount} (before after : List ℕ)
    (apart : separate free (target :: (before ++ after))) (zero : Clean s free)
    (computes : ∀ z, ‹term f› (before.map s ++ z :: (after.map s ++ zeros scratch)) =
      before.map s ++ (z + amount) :: (after.map s ++ zeros scratch)) :
    (leaf f (before ++ target :: (after ++ List.range' free scratch))).Adds target amount s := by
  obtain ⟨below, fresh, -⟩ := separate_cons.1 apart
  rw [List.mem_append, not_or] at fresh
  have untouched z {wires : List ℕ} (outside : target ∉ wires) :
      wires.map (set s target z) = wires.map s :=
    List.map_congr_left fun w listed => if_neg fun same : w = target => outside (same ▸ listed)
  refine fun z => ⟨?_, fun w outside => ?_⟩
  · simp only [List.map_append, List.map_cons, untouched _ fresh.1, untouched _ fresh.2,
      (zero.set below _).row]
    simpa [Checker.set, build] using computes z
  · have : w ≠ target := by rintro rfl; simp at outside
    simp [Checker.set, this]

theorem operation_at_right {amount} (known : Known procedures contracts)
    (found : operationAt contracts amount wires target free = some g) (zero : Clean s free) :
    g.Adds target (value (argument (wires.map s)) amount) s := by
  obtain ⟨c, listed, found⟩ := List.exists_of_findSome?_eq_some found
  cases c <;> simp only [provided_iff, Bool.and_eq_true, beq_iff_eq, reduceCtorEq] at found
  obtain ⟨⟨⟨rfl, rfl⟩, apart⟩, rfl⟩ := found
  exact leaf_adds wires [] (by simpa) zero (for_all_iff.1 (known _ listed) _ (List.length_map _))

theorem encoding_at_right {function} (known : Known procedures contracts)
    (found : encodingAt contracts function wires target free = some g) (zero : Clean s free)
    (natural : ∀ v ∈ wires.map s, 0 ≤ v) : g.Adds target (call function (wires.map s)) s := by
  obtain ⟨c, listed, found⟩ := List.exists_of_findSome?_eq_some found
  cases c <;> simp only [provided_iff, Bool.and_eq_true, beq_iff_eq, reduceCtorEq] at found
  obtain ⟨⟨⟨rfl, rfl⟩, apart⟩, rfl⟩ := found
  exact leaf_adds [] wires apart zero fun z =>
    (for_all_iff.1 (known _ listed) _ (List.length_map _) z).elim natural

/-! ## Values -/

variable (env : ℕ → ℤ)

/-- The value of a sum. -/
def total : List (Expr × Bool) → ℤ
  | [] => 0
  | (e, negative) :: parts => (if negative then -value env e else value env e) + total parts

theorem summands_right (negative : Bool) (later : List (Expr × Bool)) (e : Expr) :
    total env (summands negative later e) =
      (if negative then -value env e else value env e) + total env later := by
  fun_induction summands with
  | case1 negative | case2 negative | case3 negative =>
    simp only [value, *]; cases negative <;> simp <;> omega
  | case4 => simp_all [value]
  | case5 => rfl

theorem summands_total (e : Expr) : total env (summands false [] e) = value env e := by
  simp [summands_right, total]

theorem values_unlist : ∀ es, values env es = (unlist es).map (value env)
  | .end => rfl
  | .more _ es => congrArg (_ :: ·) (values_unlist es)

theorem value_truth (test : Condition) : value env (truth test) = (passes env test).toInt := by
  rw [truth, value_choice]; cases passes env test <;> rfl

theorem value_of_right (op : Operator) (vs : List ℤ) :
    value (argument vs) (valueOf op vs.length) = operate op vs := by
  rw [valueOf, value, values_listed, List.map_map]
  exact congrArg _ (get_row vs)

/-- A function reads a negative argument as 0. -/
theorem call_clamped {functions : List Function} (defined : bodies = functions.map interpret)
    (k : ℕ) (vs : List ℤ) : call k (vs.map (max · 0)) = call k vs := by
  have (i : ℕ) : max (get (vs.map (max · 0)) i) 0 = max (get vs i) 0 := by
    simp only [get, List.getD_eq_getElem?_getD, List.getElem?_map]
    cases vs[i]? <;> simp <;> omega
  rw [call, call, defined, List.getElem?_map]
  cases functions[k]? <;> simp only [Option.map, interpret, this]

end RPP.Exec.Gates
