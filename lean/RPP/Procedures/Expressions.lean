import RPP.Procedures.Builders

/-!
# The gates of an expression compute its value
-/

namespace RPP.Exec.Gates

open Checker

variable [Meanings] {procedures : List Procedure} {contracts : List Contract}
  {functions : List Function} {S : Scope} {W : World} {w target : ℕ} {wires : List ℕ} {v : ℤ}
  {vs : List ℤ} {amount : Expr}

/-! ## Operators -/

theorem loading_right {add : Gate} {first : ℕ} {s : State} (zero : Clean s (first + 2))
    (added : ∀ s, Clean s (first + 2) → add.Adds (first + 1) (s first) s) (digits : List Bool) :
    ∃ t, (loading (series [add, .leaf .sSw [first, first + 1]]) first digits).Runs s t ∧
      t first = loaded (s first) (s (first + 1)) digits ∧
      ∀ w, w ≠ first → w ≠ first + 1 → t w = s w := by
  have shift {s} (zero : Clean s (first + 2)) : (series [add, .leaf .sSw [first, first + 1]]).Runs s
      (set (set s first (s (first + 1) + s first)) (first + 1) (s first)) :=
    ⟨_, (added s zero).now, runs_one (by simp +contextual [Gate.Runs, Acts, build, Checker.set])⟩
  induction digits generalizing s with
  | nil => exact ⟨s, rfl, rfl, fun _ _ _ => rfl⟩
  | cons digit digits ih =>
    have raised := zero.set (w := first) (by omega) (s first + digit.toInt)
    have shifted := shift raised
    generalize same : set (set (set s _ _) _ _) _ _ = u at shifted
    obtain ⟨t, ran, computed, others⟩ :=
      @ih u (same ▸ (raised.set (by omega) _).set (by omega) _)
    refine ⟨t, ?_, by simp [computed, ← same, Checker.set, loaded],
      by simp +contextual [others, ← same, Checker.set]⟩
    cases digit
    · exact ⟨u, by simpa [set_self] using shifted, ran⟩
    · exact ⟨_, adds_one.now, u, shifted, ran⟩

theorem opposite_if_right {g : Gate} {b : Bool} {s} (added : g.Adds target b.toInt s) :
    ∀ negated, (oppositeIf negated target g).Adds target (negated ^^ b).toInt s
  | false => by rwa [Bool.false_xor]
  | true => by
    have := (added.inverseIf true).before (adds_one.before adds_idle)
    cases b <;> exact this

theorem negating_right {m} {b c : Bool} (built : Yields S m W (Adding target b.toInt))
    (opposite : (!b) = c) : Yields S (negating target m) W (Adding target c.toInt) :=
  built.bind fun _ _ _ added => .pure (opposite ▸ Bool.true_xor b ▸ opposite_if_right added true)

section Operators

variable (known : Known procedures contracts)
include known

theorem operation_right (held : HasAll vs wires W) (computes : value (argument vs) amount = v) :
    Yields S (operation contracts amount wires target) W (Adding target v) :=
  .reading fun _ ready found => computes ▸ held.2 ▸ operation_at_right known found ready.clean

theorem result_right (held : HasAll vs wires W) (computes : value (argument vs) amount = v) :
    Yields S (result contracts amount wires) W (Has v) :=
  .filled fun _ _ keeps => (operation_right known (held.kept keeps) computes).emit id fun _ _ => id

theorem load_right (c : ℤ) : Yields S (load contracts c) W (Has c) := by
  intro ready w setup free built
  obtain ⟨add, added, built⟩ := Option.bind_eq_some_iff.1 built
  obtain ⟨size, ⟨⟩⟩ := provided_iff.1 built
  generalize List.reverse _ = digits at size ⊢
  obtain ⟨t, ran, computed, others⟩ := loading_right (ready.clean.later (Nat.le_add_right ..))
    (fun _ => operation_at_right known added) digits
  rw [ready.clean _ (by omega), ready.clean _ (by omega), eq_of_beq size] at computed
  have kept w (apart : w < W.free ∨ W.free + 2 ≤ w) : set t W.free c w = W.state w :=
    (if_neg (by omega)).trans (others w (by omega) (by omega))
  have above := ready.above
  refine ⟨set t W.free c, ⟨t, ran, ?_⟩, ⟨Nat.le_add_right_of_le above, fun w free => ?_, ?_⟩,
    ⟨Nat.le_add_right .., fun w used => kept w (.inl used)⟩, by simp, if_pos rfl⟩
  · split
    · exact runs_one (by simp +contextual [Gate.Runs, Acts, build, Checker.set]; omega)
    · exact (show t W.free = c by omega) ▸ (set_self ..).symm
  · exact (kept w (.inr free)).trans (ready.clean w (Nat.le_of_add_right_le free))
  · exact fun x w found =>
      have laid := ready.laid x w found
      ⟨laid.1, (kept w (by omega)).trans laid.2⟩

theorem last_factor_right {b : ℤ} (exponent : ℕ) (positive : exponent ≠ 0) (held : Has b w W) :
    Yields S (lastFactor contracts w exponent) W fun last U =>
      ∃ vs, HasAll vs last.2 U ∧ value (argument vs) last.1 = b ^ exponent := by
  induction exponent using Nat.strongRecOn with | _ exponent ih
  unfold lastFactor
  split
  · exact .pure ⟨_, held.alone, by rw [show exponent = 1 by omega, Int.pow_one]; rfl⟩
  refine .bind (Q := Has (b ^ (exponent / 2))) ?_ fun half U keeps halved => ?_
  · split
    next one => exact .pure (by rwa [one, Int.pow_one])
    exact (ih _ (by omega) (by omega)).bind fun _ _ _ ⟨_, held, computes⟩ =>
      result_right known held computes
  split
  · exact .pure ⟨_, halved.alone, (Int.pow_add ..).symm.trans (congrArg _ (by omega))⟩
  refine (result_right known halved.alone (Int.pow_add ..).symm).bind fun _ V more squared => ?_
  exact .pure ⟨_, (held.kept (keeps.trans more)).cons squared.alone,
    (Int.pow_succ' ..).symm.trans (congrArg _ (by omega))⟩

theorem positive_parts_right (held : HasAll vs wires W) :
    Yields S (positiveParts contracts wires) W (HasAll (vs.map (max · 0))) := by
  induction wires generalizing vs W with obtain ⟨used, rfl⟩ := held
  | nil => exact .pure .nil
  | cons w wires ih =>
    rw [List.forall_mem_cons] at used
    exact (result_right known (Has.alone ⟨used.1, rfl⟩) rfl).bind fun _ _ keeps part =>
      (ih (.kept ⟨used.2, rfl⟩ keeps)).bind fun _ _ keeps rest =>
        .pure ((part.kept keeps).cons rest)

end Operators

/-! ## Expressions -/

/-- It gives the gate that adds an expression's value to a wire. -/
def Correct (S : Scope) (step : ℕ → Expr → Builder Gate) : Prop :=
  ∀ target e W, Yields S (step target e) W (Adding target (value S.env e))

variable {smaller : ℕ → Expr → Builder Gate} (ih : Correct S smaller)

section Step

include ih

theorem add_up_right (e : Expr) : Raises S (addUp smaller e target) target (value S.env e) W := by
  rw [← summands_total, addUp]
  induction summands false [] e generalizing W with
  | nil => exact .nothing
  | cons part parts rest =>
    exact ((ih _ _ _).emit _ fun _ _ added => added.inverseIf _).bind fun _ => rest

theorem set_flag_right (test : Condition) (negated : Bool) :
    Raises S (setFlag smaller test negated w) w (negated ^^ passes S.env test).toInt W :=
  (value_truth .. ▸ ih w (truth test) W).emit _ fun _ _ added => opposite_if_right added negated

theorem flag_right (test : Condition) (negated : Bool) :
    Yields S (filled (setFlag smaller test negated)) W (Has (negated ^^ passes S.env test).toInt) :=
  .filled fun _ _ _ => set_flag_right ih test negated

variable (known : Known procedures contracts)
include known

theorem operand_right (e : Expr) :
    Yields S (operand contracts S.wireOf smaller e) W (Has (value S.env e)) := by
  have general e : Yields S (filled (addUp smaller e)) W (Has (value S.env e)) :=
    .filled fun _ _ _ => add_up_right ih e
  fun_cases operand
  · exact .reading fun w ready found =>
      (ready.laid _ w found).imp_left (Nat.lt_of_lt_of_le · ready.above)
  · exact general _
  · exact load_right known _
  · exact general _

theorem operands_right {earlier} (es : List Expr) :
    Yields S (operands contracts S.wireOf smaller earlier es) W
      (HasAll (es.map (value S.env))) := by
  induction es generalizing earlier W with
  | nil => exact .pure .nil
  | cons e es rest =>
    refine (operand_right ih known e).bind fun w _ _ held => .bind (Q := Has (value S.env e)) ?_
      fun _ _ _ own => rest.bind fun _ _ keeps others => .pure ((own.kept keeps).cons others)
    split
    · exact result_right known held.alone rfl
    · exact .pure held

theorem applying_right {es : List Expr}
    (computes : value (argument (es.map (value S.env))) amount = v) :
    Yields S (applying contracts S.wireOf smaller amount es target) W (Adding target v) :=
  (operands_right ih known es).bind fun _ _ _ held => operation_right known held computes

theorem both_right {a b negateA negateB} {c : Bool}
    (computes : ((negateA ^^ passes S.env a) && (negateB ^^ passes S.env b)) = c) :
    Yields S (both contracts smaller target a negateA b negateB) W (Adding target c.toInt) := by
  subst computes
  refine (flag_right ih a negateA).bind fun _ _ _ first => ?_
  split
  · refine (Yields.filled fun _ _ keeps => .branching (first.kept keeps)
      (fun _ => set_flag_right ih b negateB) fun _ => .nothing).bind fun _ _ _ second => ?_
    exact operation_right known second.alone (by cases negateA ^^ _ <;> rfl)
  · refine (flag_right ih b negateB).bind fun _ _ keeps second => ?_
    exact operation_right known ((first.kept keeps).cons second.alone)
      (by cases negateA ^^ _ <;> cases negateB ^^ _ <;> rfl)

theorem testing_right (test : Condition) : Yields S (testing contracts S.wireOf smaller target test)
    W (Adding target (passes S.env test).toInt) := by
  have comparing r a b :
      Yields S (applying contracts S.wireOf smaller (comparisonOf r) [a, b] target)
      W (Adding target (relatedb r (value S.env a) (value S.env b)).toInt) :=
    applying_right ih known (value_truth ..)
  match test with
  | .test a .equal b | .test a .less b => exact comparing _ a b
  | .test a .greater b => exact comparing .less b a
  | .test a .unequal b | .test a .atLeast b | .test a .atMost b =>
    refine negating_right (comparing _ _ _) (Bool.eq_iff_iff.2 ?_)
    simp only [Bool.not_eq_true', ← Bool.not_eq_true, passes_test, relatedb_iff, related] <;> omega
  | .testNot a => exact negating_right (value_truth .. ▸ ih _ (truth a) _) (passes_not ..).symm
  | .testAnd a b => exact both_right ih known (by simp)
  | .testOr a b | .testImplies a b => exact negating_right (both_right ih known rfl) (by simp)

theorem choosing_right (test : Condition) (a b : Expr) :
    Yields S (choosing contracts S.wireOf smaller target test a b) W
      (Adding target (value S.env (.choice test a b))) := by
  refine (flag_right ih test false).bind fun _ _ _ flag => ?_
  rw [Bool.false_xor] at flag
  split
  · refine (Yields.filled fun _ _ keeps => .branching (flag.kept keeps)
      (fun _ => add_up_right ih a) fun _ => add_up_right ih b).bind fun _ _ _ chosen => ?_
    exact operation_right known chosen.alone (value_choice ..).symm
  · refine (operands_right ih known [a, b]).bind fun _ _ keeps held => ?_
    exact operation_right known ((flag.kept keeps).cons held)
      (by rw [value_choice]; cases passes S.env test <;> rfl)

theorem multiple_right {factor times} (e : Expr) (small : smallFactor factor = some times) :
    Yields S (multiple contracts S.wireOf smaller target times e) W
      (Adding target (value S.env factor * value S.env e)) := by
  unfold smallFactor at small
  split at small <;> try contradiction
  obtain ⟨-, rfl⟩ := provided_iff.1 small
  exact (operand_right ih known e).bind fun _ _ _ held =>
    (operation_right known held.alone rfl).bind fun _ _ _ added =>
      .pure (Gate.Adds.repeated added _)

variable (defined : bodies = functions.map interpret)
include defined

theorem operating_right (op : Operator) (es : List Expr) :
    Yields S (operating contracts S.wireOf smaller target op es) W
      (Adding target (operate op (es.map (value S.env)))) := by
  fun_cases operating
  · refine (operands_right ih known _).bind fun _ _ _ held =>
      (positive_parts_right known held).bind fun _ _ _ parts => .reading fun _ ready found => ?_
    have := encoding_at_right known found ready.clean
    rw [parts.2, call_clamped defined] at this
    exact this (List.forall_mem_map.2 fun _ _ => Int.le_max_right ..)
  · exact applying_right ih known rfl
  · exact applying_right ih known (List.length_map (value S.env) ▸ value_of_right ..)

theorem step_right : Correct S (step contracts S.wireOf smaller) := by
  intro target e W
  fun_cases step
  next c _ =>
    have := ((@adds_one W.state _ target).repeated c.natAbs).inverseIf (c < 0)
    exact .pure (by rwa [show (if decide (c < 0) then _ else _) = c by simp; omega] at this)
  next => exact applying_right ih known rfl
  next => exact multiple_right ih known _ ‹_›
  next => rw [value, Int.mul_comm]; exact multiple_right ih known _ ‹_›
  next same => cases eq_of_beq same; exact applying_right ih known rfl
  next => exact applying_right ih known rfl
  next => rw [value, Int.pow_zero]; exact .pure adds_one
  next base exponent positive =>
    exact (operand_right ih known base).bind fun _ _ _ held =>
      (last_factor_right known exponent positive held).bind fun _ _ _ ⟨_, held, computes⟩ =>
        operation_right known held computes
  next => rw [value, values_unlist]; exact operating_right ih known defined _ _
  next test a b plain =>
    simp only [Bool.and_eq_true, beq_iff_eq] at plain
    rw [plain.1, plain.2, ← truth, value_truth]
    exact testing_right ih known test
  next => exact choosing_right ih known _ _ _
  next => exact applying_right ih known rfl

end Step

theorem last_step_right (known : Known procedures contracts)
    (defined : bodies = functions.map interpret) :
    ∀ fuel, Correct S (lastStep contracts S.wireOf fuel)
  | 0 => fun _ _ _ _ => nofun
  | fuel + 1 => step_right (last_step_right known defined fuel) known defined

end RPP.Exec.Gates
