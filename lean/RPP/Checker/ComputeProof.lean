import RPP.Checker.ClaimProof
import RPP.Checker.Compute
import RPP.Kernel.Passes

/-!
# A statement is true if it is at each point of some ranges that its premises keep it in
-/

namespace RPP.Checker

/-- Each value is in the range in its place. -/
def InRanges : List Range → List ℤ → Prop
  | [], [] => True
  | r :: rs, x :: point => r.least ≤ x ∧ x ≤ r.greatest ∧ InRanges rs point
  | _, _ => False

theorem InRanges.numbered {rs point} (listed : InRanges rs point) :
    ∃ number < pointCount rs, pointAt number rs = point := by
  fun_induction InRanges rs point with
  | case1 => exact ⟨0, Nat.one_pos, rfl⟩
  | case2 r rs x point ih =>
    obtain ⟨low, high, rest⟩ := listed
    obtain ⟨number, below, rfl⟩ := ih rest
    have digit : (x - r.least).toNat < r.size := by unfold Range.size; omega
    refine ⟨r.size * number + (x - r.least).toNat, ?_, ?_⟩
    · exact Nat.lt_of_lt_of_le (Nat.add_lt_add_left digit _) (Nat.mul_le_mul_left r.size below)
    · rw [pointAt, Nat.mul_add_mod, Nat.mod_eq_of_lt digit, Nat.mul_add_div (by omega),
        Nat.div_eq_of_lt digit]
      congr 1; omega
  | case3 => cases listed

theorem forced_eq (X next) : forced X next = next X := by
  fun_induction forced X next <;> first | rfl | assumption

theorem iterated_eq (f : List ℤ → List ℤ) (x : ℤ) (X) : iterated f x.toNat X = f^[↓x] X := by
  induction x using Exec.rounds_ind generalizing X with
  | none k idle => rw [Int.toNat_of_nonpos idle, iter_nonpos idle, iterated]
  | next k natural ih =>
    rw [show (k + 1).toNat = k.toNat + 1 by omega, iterated, forced_eq, ih, iter_succ_r natural]

variable [Program] [Meanings]

theorem run_shape_right {run s}
    (parts : ∀ f ∈ children s, arityAt f = (term f).arity ∧ run f = ‹term f›) (X) :
    runShape run s X = ‹build term s› X := by
  cases s with
  | sCo all =>
    simp only [runShape, build, children] at parts ⊢
    induction all generalizing X with
    | nil => rfl
    | cons f all ih =>
      have ⟨first, rest⟩ := List.forall_mem_cons.1 parts
      rw [List.foldl_cons, ih _ rest, first.2, List.map_cons, (chain_co_cons ..).ev, ev_co]
  | sPa all =>
    simp only [runShape, build, children] at parts ⊢
    induction all generalizing X with
    | nil => rfl
    | cons f all ih =>
      have ⟨first, rest⟩ := List.forall_mem_cons.1 parts
      rw [runParts, ih _ rest, first.1, first.2, List.map_cons, (chain_pa_cons ..).ev, ev_pa]
  | sIt f => cases X <;> simp [runShape, build, iterated_eq, (parts f (.head _)).2]
  | sIf f g h =>
    simp only [children, List.forall_mem_cons] at parts
    obtain _ | ⟨x, X⟩ := X
    · rfl
    simp only [runShape, build, ev_if, ← parts.1.2, ← parts.2.1.2, ← parts.2.2.1.2]
    exact congrArg _ (by_sign_map (run · X) x f g h).symm
  | same _ f => exact congrFun (parts f (.head _)).2 X
  | sRewire inverted => cases inverted <;> rfl
  | _ => rfl

/-! ## Claims under premises -/

theorem given_weaken {tails env a b} (given : List Claim)
    (weaker : asserts tails env a → asserts tails env b) :
    asserts tails env (given.foldr .implies a) → asserts tails env (given.foldr .implies b) := by
  induction given with
  | nil => exact weaker
  | cons _ _ ih => exact fun holds premise => ih (holds premise)

theorem bounds_right {tails rs} {point : List ℤ} {env : ℕ → ℤ} {first}
    (counted : point.length = rs.length) (same : ∀ i, env (first + i) = argument point i)
    (holds : asserts tails env (bounds first rs)) : InRanges rs point := by
  induction rs generalizing point first with
  | nil => cases point; trivial; cases counted
  | cons r rs ih =>
    obtain _ | ⟨x, point⟩ := point
    · cases counted
    have here : env first = x := same 0
    exact ⟨here ▸ holds.1, here ▸ holds.2.1,
      ih (Nat.succ.inj counted) (fun i => Nat.add_right_comm .. ▸ same (i + 1)) holds.2.2⟩

/-- If a claim's leading premises lead to something false, the claim holds. -/
theorem of_leading_premises {tails env a} (fails : ¬asserts tails env a) (c : Claim)
    (holds : asserts tails env ((leadingPremises c).foldr .implies a)) : asserts tails env c := by
  induction c with
  | implies _ _ _ ih => exact fun premise => ih (holds premise)
  | _ => exact absurd holds fails

variable [Faithful]

theorem arity_at_right {f} (known : (lookup terms.nodes f).isSome = true) :
    arityAt f = (term f).arity := by
  obtain ⟨n, found⟩ := Option.isSome_iff_exists.1 known
  simp [arityAt, found, (node_at found).2.2]

theorem computer_of_right {limit} (ground : grounded limit = true) :
    (computerOf callable limit).Right := by
  have ⟨ofTerms, ofBlocks⟩ := Bool.and_eq_true_iff.1 ground
  have ofTerms := all_pass_right ofTerms
  simp only [everywhere, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at ofTerms
  have runs (fuel f : ℕ) n (found : lookup terms.nodes f = some n) (enough : f < fuel) :
      runTerm fuel f = ‹term f› := by
    induction fuel generalizing f n with
    | zero => omega
    | succ fuel ih =>
      funext X
      simp only [runTerm, found, (node_at found).2.1.ev]
      refine run_shape_right (fun part listed => ?_) X
      have ⟨earlier, known⟩ := (ofTerms f n found).2 part listed
      obtain ⟨_, found⟩ := Option.isSome_iff_exists.1 known
      exact ⟨arity_at_right known,
        ih _ _ found (Nat.lt_of_lt_of_le earlier (Nat.le_of_lt_succ enough))⟩
  refine ⟨rfl, fun {c _} fitting => act_by_right (fun f n X found => ?_) ?_ fitting⟩
  · rw [runs _ f n found (Nat.lt_succ_of_le (ofTerms f n found).1)]
  · cases c with
    | term => exact Nat.zero_le _
    | block number =>
      obtain ⟨_, counted, _⟩ := fits_iff.1 fitting
      obtain ⟨b, found, _⟩ := Option.map_eq_some_iff.1 counted
      exact of_decide_eq_true (all_pass_right ofBlocks number b found)

theorem true_at_right {how : Computer} (right : how.Right) {s point}
    (computed : trueAt how s point = true) : validAt s point := by
  obtain ⟨⟨f, _⟩, ran, checked⟩ := (Option.any_eq_true ..).1 computed
  have ⟨closed, holds⟩ := Bool.and_eq_true_iff.1 checked
  have safe := safe_of_statement (P := fun _ => True) (computing := some how) (s := s)
    (arguments := point.map .constant) (by simpa using right)
  obtain ⟨v, _, _, means⟩ := (safe.run ran
    ⟨fun _ => 0, fun _ _ => ⟨⟨trivial, trivial, trivial, trivial, nofun⟩, trivial⟩⟩).exists
  rw [evals_constants] at means
  exact means.1 ((Formula.truth_within .zero closed).trans holds)

/-- A proof by table is sound. -/
theorem tabulates_valid {limit s rs} (confined : valid (bounded s rs))
    (checked : tabulable limit s rs = true)
    (passed : Kernel.Passes (holdsAt callable limit s rs) (pointCount rs)) : valid s := by
  simp only [tabulable, Bool.and_eq_true, beq_iff_eq] at checked
  obtain ⟨ground, asMany⟩ := checked
  have right := computer_of_right ground
  refine for_all_iff.2 fun point counted => ?_
  by_cases listed : InRanges rs point
  · obtain ⟨number, below, rfl⟩ := listed.numbered
    obtain idle | holds := Bool.or_eq_true_iff.1 (passed number below)
    · refine for_all_iff.2 fun tails long => given_weaken _ (fun absurd => ?_)
        (for_all_iff.1 (true_at_right right idle) tails long)
      exact (Int.lt_irrefl 0 absurd).elim
    · exact true_at_right right holds
  · refine for_all_iff.2 fun tails long => ?_
    have within := for_all_iff.1 (for_all_iff.1 confined point counted) tails long
    rw [asClaim, bounded, List.foldr_append] at within
    refine given_weaken _ (of_leading_premises (fun holds => listed ?_) _) within
    exact bounds_right (counted.trans asMany.symm) (fun i => by rw [Nat.zero_add]) holds

end RPP.Checker
