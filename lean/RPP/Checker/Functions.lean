import RPP.Checker.Language

/-!
# The values of `primrec` functions are natural
-/

namespace RPP.Checker

mutual
/-- No negation, no subtraction, no negative constant, and calls only of functions below `bound`. -/
def natural (bound : ℕ) : Expr → Bool
  | .const c => 0 ≤ c
  | .var _ => true
  | .neg _ | .sub _ _ => false
  | .add a b | .mul a b | .choice _ a b => natural bound a && natural bound b
  | .pow a _ => natural bound a
  | .apply op arguments =>
    match op with
    | .call k => k < bound
    | _ => naturals bound arguments
termination_by structural e => e
def naturals (bound : ℕ) : Exprs → Bool
  | .end => true
  | .more e es => natural bound e && naturals bound es
termination_by structural es => es
end

def naturalFunction (bound : ℕ) : Function → Bool
  | .direct body => natural bound body
  | .recursive _ _ base step => natural bound base && natural bound step

/-- Each function calls only earlier ones, where they are numbered from `first`. -/
def naturalFunctions (first : ℕ) : List Function → Bool
  | [] => true
  | f :: fs => naturalFunction first f && naturalFunctions (first + 1) fs

theorem natural_functions_nth {fs first i f} (all : naturalFunctions first fs = true)
    (found : fs[i]? = some f) : naturalFunction (first + i) f = true := by
  induction fs generalizing first i with
  | nil => cases found
  | cons g fs ih =>
    have ⟨here, later⟩ := Bool.and_eq_true_iff.1 all
    cases i with
    | zero => cases found; exact here
    | succ i => exact Nat.add_right_comm first 1 i ▸ ih later found

variable [Bodies] {bound : ℕ}

theorem operate_natural {op} {xs : List ℤ} (plain : ∀ k, op ≠ .call k) (given : ∀ i, 0 ≤ get xs i) :
    0 ≤ operate op xs := by
  have a := given 0
  have b := given 1
  cases op <;> simp only [operate, operand_eq, monus] <;> try omega
  · exact Int.ediv_nonneg a b
  · by_cases zero : get xs 1 = 0
    · rwa [zero, Int.emod_zero]
    · exact Int.emod_nonneg _ zero
  · exact isqrt_nonneg _
  · exact mkpair_natural a b
  · exact (unpair_natural a).1
  · exact (unpair_natural a).2
  · exact absurd rfl (plain _)

section
variable {env : ℕ → ℤ}

mutual
theorem natural_right (calls : ∀ k < bound, ∀ xs, 0 ≤ call k xs) (given : ∀ i, 0 ≤ env i) :
    ∀ e, natural bound e = true → 0 ≤ value env e
  | .const _, h => of_decide_eq_true h
  | .var i, _ => given i
  | .add a b, h =>
    have h := Bool.and_eq_true_iff.1 h
    Int.add_nonneg (natural_right calls given a h.1) (natural_right calls given b h.2)
  | .mul a b, h =>
    have h := Bool.and_eq_true_iff.1 h
    Int.mul_nonneg (natural_right calls given a h.1) (natural_right calls given b h.2)
  | .choice _ a b, h => by
    have h := Bool.and_eq_true_iff.1 h
    rw [value_choice]; split
    · exact natural_right calls given a h.1
    · exact natural_right calls given b h.2
  | .pow a _, h => Int.pow_nonneg (natural_right calls given a h)
  | .apply op es, h => by
    unfold natural at h
    split at h
    · exact calls _ (of_decide_eq_true h) _
    · exact operate_natural (by assumption) (naturals_right calls given es h)
theorem naturals_right (calls : ∀ k < bound, ∀ xs, 0 ≤ call k xs) (given : ∀ i, 0 ≤ env i) :
    ∀ es, naturals bound es = true → ∀ i, 0 ≤ get (values env es) i
  | .end, _, _ => Int.le_refl 0
  | .more e _, h, 0 => natural_right calls given e (Bool.and_eq_true_iff.1 h).1
  | .more _ es, h, i + 1 => naturals_right calls given es (Bool.and_eq_true_iff.1 h).2 i
end

end

theorem interpret_natural {f} (calls : ∀ k < bound, ∀ xs, 0 ≤ call k xs)
    (checked : naturalFunction bound f = true) (arguments) : 0 ≤ interpret f arguments := by
  cases f with
  | direct body => exact natural_right calls (fun _ => Int.le_max_right ..) body checked
  | recursive on previous base step =>
    have ⟨first, next⟩ := Bool.and_eq_true_iff.1 checked
    simp only [interpret]
    refine natural_induction (Int.le_max_right (argument arguments on) 0) ?_ fun n _ before => ?_
    · exact natural_right calls (fun i => by simp only [set]; omega) base first
    · rw [recurse_succ (by assumption)]
      exact natural_right calls (fun i => by simp only [set]; omega) step next

theorem call_interprets {fs : List Function} (defined : bodies = fs.map interpret) (k arguments) :
    call k arguments = (fs[k]?.map (interpret · arguments)).getD 0 := by
  rw [call, defined, List.getElem?_map]
  cases fs[k]? <;> rfl

theorem call_natural {fs : List Function} (defined : bodies = fs.map interpret)
    (checked : naturalFunctions 0 fs = true) (k arguments) : 0 ≤ call k arguments := by
  induction k using Nat.strongRecOn generalizing arguments with | _ k ih =>
  rw [call_interprets defined]
  cases found : fs[k]? with
  | none => exact Int.le_refl 0
  | some f => exact interpret_natural ih (Nat.zero_add k ▸ natural_functions_nth checked found) _

end RPP.Checker
