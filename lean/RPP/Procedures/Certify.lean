import RPP.Checker.ContextProof
import RPP.Checker.Fast
import RPP.Procedures.Agreement

/-!
# What a certificate calls for the agreement of a procedure and its term

It lists the contracts that the term relies on, each with its proof, and has the kernel run the
validator:

```
theorem agreed : agrees (procedureAt procedures 3) (term 42) :=
  Certify.validated_agrees faithful declared
    (.cite (.adds (.var 0) 1 0 30) (unchecked% valid_6) <| .nil) computed%
```
-/

namespace RPP.Exec.Gates

open Checker

theorem first_uses_right (first seen : ℕ) (wires : List ℕ) : (firstUses first seen wires).Nodup ∧
    ∀ w ∈ firstUses first seen wires, first ≤ w ∧ seen.testBit w = false := by
  fun_induction firstUses with
  | case1 => simp
  | case2 seen w wires fresh ih =>
    simp only [Nat.testBit_or, Nat.testBit_two_pow] at ih
    grind
  | case3 => assumption

theorem agrees_forwards {p : Procedure} {f : Term} (forwards : ∀ xs ys, exec p xs = some ys →
    ‹f› (xs ++ zeros (f.arity - xs.length)) = ys ++ zeros (f.arity - xs.length)) : agrees p f
  | false, xs, ys, ran => forwards xs ys ran
  | true, xs, ys, ran =>
    perform_keeps _ _ _ _ ran ▸ ev_inv_iff.2 (forwards ys xs (unexec_exec.1 ran))

/-- `primrec F := G` gives `F` the body of `G`, or a call of `G`. -/
def isAlias (program : Program) (alias target : ℕ) : Bool :=
  match functions[alias]? with
  | some (.direct body) =>
    body == valueOf (.call target) 1 ||
      match functions[target]? with
      | some (.direct other) => body == other
      | _ => false
  | _ => false

/-- Whether the procedure with this number compiles to this term. -/
def validated (program : Program) (contracts : List Contract) (declarations : List Declaration)
    (number : ℕ) (f : Ref) : Bool :=
  declarations[number]?.any fun d => d.compiled == f && validate terms contracts d

derive_fast isAlias validated

variable {meanings : Meanings} {procedures : List Procedure} {contracts : List Contract}

theorem validate_right {terms : Graph} {functions : List Function} {d : Declaration}
    (known : Known procedures contracts) (defined : bodies = functions.map interpret)
    (right : graphRight entries terms) (valid : validate terms contracts d) :
    agrees (reading procedures d) (term d.compiled) := by
  obtain ⟨n, source, f⟩ := d
  rw [validate] at valid
  split at valid <;> try contradiction
  next body width built wide =>
  obtain ⟨distinct, later⟩ := first_uses_right n 0 ((series body).wires [])
  generalize firstUses .. = ancillae at valid distinct later
  simp only [Bool.and_eq_true, beq_iff_eq] at valid
  refine agrees_forwards fun xs ys ran => ?_
  obtain ⟨long, ran⟩ := Option.ite_none_right_eq_some.1 ran
  let L := Layout.extend ⟨fun _ => none, fun _ => none, 0⟩ n 0
  have below : L.Below n :=
    n.zero_add ▸ Layout.Below.extend (free := 0) ⟨by simp, by simp⟩ n
  have wires {s : List ℤ} (long : s.length = n) :
      (List.range' 0 n ++ ancillae).map (L.laid s fun _ => 0) = s ++ zeros ancillae.length := by
    rw [List.map_append]
    congr 1
    · refine .trans (List.map_congr_left fun w listed => ?_) (long ▸ get_row s)
      exact below.laid_wire (by simpa [L, Layout.extend, extended, provided] using listed)
    · exact List.map_eq_replicate_iff.2 fun w listed => below.laid_free (later w listed).1
  have sized : L.size = n := n.zero_add
  have taken := compile_right (gates := body) known defined right below (long.trans sized.symm)
    (by rwa [sized]) ran (fun _ => 0) fun _ _ => rfl
  have acted := fits_padded_right right taken _ _ valid.2 <| List.nodup_append.2
    ⟨List.nodup_range' .., distinct, fun v own w lent => by have := later w lent; grind⟩
  rw [width_at_right right wide, valid.1, long, Nat.add_sub_cancel_left, ← wires long, acted.1,
    wires ((run_keeps _ _ _ _ ran).trans long)]

theorem Known.nil : Known procedures [] := nofun

/-- Adds a contract, with its proof. -/
theorem Known.cite (contract : Contract) (proof : fulfilled procedures contract)
    (rest : Known procedures contracts) : Known procedures (contract :: contracts) :=
  List.forall_mem_cons.2 ⟨proof, rest⟩

/-- Adds the contract of an alias, with the proof of its target's. -/
theorem Known.citeAlias {program : Program} (faithful : Faithful) (alias target scratch : ℕ)
    (f : Ref) (aliased : isAlias program alias target = true)
    (proof : fulfilled procedures (.encodes target 1 scratch f))
    (rest : Known procedures contracts) :
    Known procedures (.encodes alias 1 scratch f :: contracts) := by
  refine .cite _ (fun v z natural => ?_) rest
  suffices call alias [v] = call target [v] from this ▸ proof v z natural
  have called {k f} (found : functions[k]? = some f) : call k [v] = interpret f [v] := by
    simp [call, faithful.functions_right, found]
  unfold isAlias at aliased
  split at aliased <;> try contradiction
  rw [called ‹_›]
  obtain same | aliased := Bool.or_eq_true_iff.1 aliased
  · rw [eq_of_beq same]
    exact congrArg (call target [·]) (Int.max_eq_left natural)
  · split at aliased <;> try contradiction
    rw [called (k := target) ‹_›, eq_of_beq aliased]

end RPP.Exec.Gates

namespace RPP.Exec.Certify

open Checker Gates

/-- A term that passes the validator agrees with its procedure. -/
theorem validated_agrees {program : Program} {meanings : Meanings}
    {procedures declarations contracts number f} (faithful : Faithful)
    (same : declared procedures declarations)
    (known : Known procedures contracts)
    (valid : validated program contracts declarations number f = true) :
    agrees (procedureAt procedures number) (term f) := by
  simp only [validated, Option.any_eq_true, Bool.and_eq_true, beq_iff_eq] at valid
  obtain ⟨d, found, rfl, valid⟩ := valid
  exact declared_at same found ▸
    validate_right known faithful.functions_right faithful.terms_right valid

end RPP.Exec.Certify
