import RPP.Checker.LoweringProof
import RPP.Checker.TranslationProof

/-!
# A statement and its formula are true together
-/

namespace RPP.Checker

theorem Agree.zero {v w} : Agree 0 v w := fun _ h => absurd h (Nat.not_lt_zero _)

theorem Poly.eval_number {p : Poly} (closed : p.within 0 = true) (v) : p.eval v = p.number :=
  Poly.eval_within .zero closed

@[simp] theorem evals_constants (v) (X : List ℤ) : evals v (X.map .constant) = X := by
  simp [evals, _root_.Function.comp_def]

theorem Run.is_of_right {r : Run} {c given} (h : r.isOf c given = true) :
    r.code = c ∧ r.inputs = given :=
  have h := Bool.and_eq_true_iff.1 h
  ⟨eq_of_beq h.1, Poly.eq_of_beqList h.2⟩

theorem taken_right [Program] {c ps front back} (h : taken c ps = some (front, back)) :
    ps = front ++ back ∧ fitsIn front.length c = true := by
  obtain ⟨wires, counted, parted⟩ := Option.bind_eq_some_iff.1 h
  obtain ⟨rfl, rfl⟩ := split_at_right parted
  exact ⟨rfl, fits_iff.2 ⟨_, counted, Nat.le_refl _⟩⟩

theorem Fits.learn [Bodies] {v known env written actual} (fits : Fits v known env)
    (same : evals v actual = values env written) : Fits v (learn known written actual) env := by
  fun_induction Checker.learn known written actual with
  | case1 | case2 => exact fits
  | case3 known p actual e written i found ih =>
    have ⟨first, rest⟩ := List.cons.inj same
    refine ih (fun j q => ?_) rest
    have : e = .var i := by unfold unfound at found; split at found <;> simp_all
    subst e
    unfold Checker.set
    split
    · rintro ⟨⟩; subst j; exact first
    · exact fits j q
  | case4 _ _ _ _ _ _ ih => exact ih fits (List.cons.inj same).2

variable [Program] [Meanings]

/-- A computer gives what the definitions do. -/
structure Computer.Right (how : Computer) : Prop where
  numbers : how.onNumbers = callable
  runs : ∀ {c wires}, fitsIn wires c = true → how.runNumbers c = act c

/-- Where nothing is computed, no computer has to be right. -/
theorem symbolic : ∀ how ∈ (none : Option Computer), how.Right := fun _ h => by cases h

/-- `r` is a true run of `c` on `given`. -/
def RunFor (c : Code) (given : List Poly) (r : Run) (v : Valuation) : Prop :=
  r.code = c ∧ r.inputs = given ∧ r.Holds v

/-- The formula says what the claim does. -/
def Expresses (v : Valuation) (known : Bindings) (f : Formula) (c : Claim) : Prop :=
  ∀ tails env, Fits v known env → (f.truth v = true ↔ asserts tails env c)

variable {P : Valuation → Prop} {computing : Option Computer}

theorem safe_of_values (right : ∀ how ∈ computing, how.Right) {known es} :
    Safe P (ofValues computing known es) fun ps v =>
      ∀ env, Fits v known env → evals v ps = values env es := by
  cases computing with
  | none => exact safe_of_exprs
  | some how =>
    refine .ensure_bind fun all => .pure fun v _ env fits => ?_
    rw [evals_constants, (right how rfl).numbers]
    refine values_agree fun i read => ?_
    obtain ⟨p, found, closed⟩ := (Option.any_eq_true ..).1 (List.all_eq_true.1 all i read)
    rw [found, ← fits i p found, Poly.eval_number closed, Option.getD_some]

theorem gives_length [Consistent] {f X Y tail} (h : gives f X Y tail) : Y.length = X.length := by
  cases f with
  | ofTerm f => simpa using (congrArg List.length h).symm
  | ofBlock => exact size_after h
  | ofProcedure backwards number n =>
    have ⟨front, back⟩ := passing_iff.1 h
    have front := Exec.perform_keeps _ _ _ _ front
    have back := congrArg List.length back
    simp only [List.length_take, List.length_drop] at front back
    omega

variable [Faithful]

/-! ## Runs -/

theorem safe_new_run (right : ∀ how ∈ computing, how.Right) {c} {given : List Poly}
    (fitting : fitsIn given.length c = true) :
    Safe P (newRun computing c given) (RunFor c given) := by
  cases computing with
  | some how =>
    refine .ensure_bind fun closed => .pure fun v _ => ⟨rfl, rfl, ?_⟩
    have numbers : evals v given = given.map Poly.number :=
      Poly.evals_within .zero closed
    simp only [Run.Holds, numbers, evals_constants, Poly.eval_constant,
      (right how rfl).runs fitting]
    rfl
  | none =>
    let result v := ending (evals v given) (act c (evals v given))
    have stable n v w (inScope : given.all (Poly.within n) = true) (same : Agree n v w) :
        result w = result v := by simp only [result, evals, Poly.evals_within same inScope]
    have counted v : (result v).2.length = given.length := by
      cases ran : act c (evals v given) <;> simp only [result, ran, ending, List.length_map]
      simpa using size_after ran
    pass safe_fresh (fun v => (result v).2) (fun n v w h same => by rw [stable n v w h same])
      counted with new
    split
    next never =>
      refine .pure fun v ⟨_, outputs⟩ => ⟨rfl, rfl, Prod.ext ?_ outputs.symm⟩
      obtain ⟨Y, ran⟩ := total_right never fitting (evals v given) (by simp)
      simp only [ran]; rfl
    next =>
      pass safe_fresh (fun v => [(result v).1]) (fun n v w h same => by rw [stable n v w h same])
        (fun _ => rfl) with flags
      split
      · exact .pure fun v ⟨⟨_, outputs⟩, flag⟩ =>
          ⟨rfl, rfl, Prod.ext (List.head_eq_of_cons_eq flag).symm outputs.symm⟩
      · exact .fail

theorem safe_run_of (right : ∀ how ∈ computing, how.Right) {c given} :
    Safe P (runOf computing c given) (RunFor c given) := by
  pass safe_current with known
  split
  next r found =>
    refine .pure fun v ⟨_, holds⟩ => ?_
    have ⟨holds, same⟩ := holds.runs.find? found
    exact ⟨(Run.is_of_right same).1, (Run.is_of_right same).2, holds⟩
  next =>
    refine .ensure_bind fun fitting => ?_
    pass safe_new_run right fitting with r
    pass safe_add_run (fun _ h => h.2.2.2) with _
    exact .pure fun _ h => h.1.2

/-- A known run, with further wires. -/
theorem Run.Holds.extended {v} {r : Run} (known : r.Holds v)
    (fitting : fitsIn r.inputs.length r.code = true) (back Y) :
    act r.code (evals v (r.inputs ++ back)) = some Y ↔
      evals v (r.outputs ++ back) = Y ∧ r.broken.eval v = 0 := by
  unfold Run.Holds at known
  simp only [evals, List.map_append] at known ⊢
  rw [act_framed fitting _ _ (by simp)]
  cases ran : act r.code (r.inputs.map (Poly.eval v)) <;> rw [ran] at known <;>
    simp [← (Prod.mk.inj known).1, ← (Prod.mk.inj known).2]

theorem Run.Holds.unbroken {v} {r : Run} (known : r.Holds v)
    (fitting : fitsIn r.inputs.length r.code = true) :
    (∀ flag, unlessTotal r.code r.broken = some flag → flag.eval v = 0) ↔ r.broken.eval v = 0 := by
  unfold unlessTotal
  split
  next never =>
    obtain ⟨Y, ran⟩ := total_right never fitting (evals v r.inputs) (by simp)
    rw [Run.Holds, ran] at known
    simp [← (Prod.mk.inj known).1]
  next => simp

theorem code_of_right {f c} {X : List ℤ} (found : codeOf f = some c)
    (fitting : fitsIn X.length c = true) (Y tail) : gives f X Y tail ↔ act c X = some Y := by
  cases f with
  | ofTerm f =>
    cases found
    have longer := Option.some.inj (act_framed fitting X tail (Nat.le_refl _))
    simp [gives, ← (term_canonical f).ev, longer]
  | ofBlock => cases found; rfl
  | ofProcedure => exact passing_iff.trans (lowering_gives Faithful.lowered_right found fitting)

theorem safe_of_run (right : ∀ how ∈ computing, how.Right) {known f given} :
    Safe P (ofRun computing known f given) fun actual v => ∀ env Y tail, Fits v known env →
      (gives f (values env given) Y tail ↔
        evals v actual.1 = Y ∧ ∀ flag, actual.2 = some flag → flag.eval v = 0) := by
  pass safe_of_values right with ps
  refine .require_bind fun c found => .require_bind fun ⟨front, back⟩ parted => ?_
  obtain ⟨rfl, wide⟩ := taken_right parted
  pass safe_run_of right with r
  refine .pure ?_
  rintro v ⟨⟨_, same⟩, rfl, rfl, holds⟩ env Y tail fits
  rw [← same env fits, code_of_right found (fits_wider wide (by simp)), holds.extended wide,
    holds.unbroken wide]

/-! ## Claims -/

theorem safe_witnesses (right : ∀ how ∈ computing, how.Right) {known c} :
    Safe P (witnesses computing known c) fun found v =>
      ∀ tails env, Fits v known env → asserts tails env c → Fits v found env := by
  induction c generalizing P known with
  | run f given written tail =>
    rw [witnesses]
    split
    · exact (safe_of_run right).map fun _ v result _ env fits ran =>
        fits.learn ((result env _ _ fits).1 ran).1
    · exact .pure fun _ _ _ _ fits _ => fits
  | both a b first second =>
    rw [witnesses]
    pass first with found
    exact second.weaken fun _ _ h later tails env fits both =>
      later tails env (h.2 tails env fits both.1) both.2
  | «exists» i body ih =>
    rw [witnesses]
    refine ih.map fun found v inner tails env fits ⟨x, holds⟩ j p => ?_
    have := inner tails _ (fits.set i nofun) holds j p
    unfold set at this ⊢
    split <;> simp_all
  | _ => exact .pure fun _ _ _ _ fits _ => fits

theorem safe_of_claim (right : ∀ how ∈ computing, how.Right) {known c} :
    Safe P (ofClaim computing known c) fun f v => Expresses v known f c := by
  induction c generalizing P known with rw [ofClaim]
  | compare a r b =>
    pass safe_of_values right with sides
    split
    · refine .pure fun v ⟨_, same⟩ _ env fits => ?_
      have same := same env fits
      simp only [evals, List.map, values, List.cons.injEq] at same
      simp [asserts, same]
    · exact .fail
  | run f given written tail =>
    split
    · pass safe_of_run right with ⟨actual, broken⟩
      pass safe_of_values right with claimed
      refine .pure fun v ⟨⟨_, result⟩, same⟩ _ env fits => ?_
      rw [Formula.truth_sameResult, asserts, result env _ _ fits, ← same env fits]
    next unequal =>
      exact .pure fun _ _ _ _ _ =>
        ⟨nofun, fun ran => absurd (by simpa using (gives_length ran).symm) unequal⟩
  | arity f r number =>
    refine .require_bind fun n found => .pure fun v _ _ _ _ => ?_
    rw [asserts, (node_at found).2.2, ← relatedb_iff]
    cases relatedb r n.width number <;> simp
  | not a ih => exact ih.map fun _ _ a tails env fits => by simp [asserts, ← a tails env fits]
  | both a b first second | either a b first second | implies a b first second =>
    exact .both first second fun _ _ _ a b tails env fits => by
      simp [asserts, a tails env fits, b tails env fits]
  | «exists» i body ih =>
    pass safe_witnesses right with found
    refine ih.weaken fun f v ⟨_, only⟩ inner tails env fits =>
      ⟨fun holds => ?_, fun ⟨x, holds⟩ => ?_⟩
    · exact ⟨((found i).getD .nil).eval v,
        (inner tails _ (fits.set i fun p h => by rw [h]; rfl)).1 holds⟩
    · refine (inner tails _ (fits.set i fun p h => ?_)).2 holds
      exact (only tails _ (fits.set i nofun) holds i p h).trans (if_pos rfl)

theorem safe_of_claims (right : ∀ how ∈ computing, how.Right) {known cs} :
    Safe P (ofClaims computing known cs) fun fs v => ∀ f c, Expresses v known f c →
      Expresses v known ((Formula.all fs).implies f) (cs.foldr .implies c) := by
  induction cs generalizing P with
  | nil => exact .pure fun _ _ _ _ last tails env fits => by simpa using last tails env fits
  | cons c cs ih =>
    refine .both (safe_of_claim right) ih fun _ _ _ first rest f c last tails env fits => ?_
    simp [asserts, ← first tails env fits, ← rest f c last tails env fits]

theorem safe_of_statement (right : ∀ how ∈ computing, how.Right) {s arguments} :
    Safe P (ofStatement computing s arguments) fun f v =>
      f.truth v = true ↔ validAt s (evals v arguments) := by
  refine .both (safe_of_claims right) (safe_of_claim right) fun given claimed v each last => ?_
  have whole tails := each _ _ last tails _ (fits_arguments v arguments)
  rw [validAt, for_all_iff]
  exact ⟨fun holds tails _ => (whole tails).1 holds,
    fun always => (whole _).2 (always (.replicate s.lists []) List.length_replicate)⟩

end RPP.Checker
