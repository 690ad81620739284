import RPP.Procedures.Source

/-!
# Gates

Terms on numbered wires, as `src/circuit/` builds them, but without the rewirings.
-/

namespace RPP.Exec.Gates

open Checker

export Checker (set)

/-- A term that names its wires. -/
inductive Gate where
  | leaf (f : Shape) (wires : List ℕ)
  | idle
  | before (first rest : Gate)
  | inverse (g : Gate)
  | within (setup body : Gate)
  | rounds (signed : Bool) (count : ℕ) (body : Gate)
  | choose (flag : ℕ) (yes no : Gate)
  /-- Between two identities, which mark a promise. -/
  | framed (g : Gate)
  /-- With wires that it need not use. -/
  | spanning (leading : List ℕ) (g : Gate)

/-- One gate after another. -/
def series : List Gate → Gate
  | [] => .idle
  | g :: gates => .before g (series gates)

/-- The body, between the setup and its inverse. -/
def within : List Gate → List Gate → Gate
  | [], body => series body
  | setup, body => .within (series setup) (series body)

def inverseIf (flip : Bool) (g : Gate) : Gate := if flip then .inverse g else g

/-- The wires in the order of their use, with repetitions. -/
def Gate.wires : Gate → List ℕ → List ℕ
  | .leaf _ own, later => own ++ later
  | .idle, later => later
  | .before a b, later | .within a b, later => a.wires (b.wires later)
  | .inverse g, later | .framed g, later => g.wires later
  | .rounds _ count body, later => count :: body.wires later
  | .choose flag yes no, later => flag :: yes.wires (no.wires later)
  | .spanning leading g, later => leading ++ g.wires later

/-- It uses only wires that are `allowed`. -/
def Gate.confined (allowed : ℕ → Bool) : Gate → Bool
  | .leaf _ own => own.all allowed
  | .idle => true
  | .before a b | .within a b => a.confined allowed && b.confined allowed
  | .inverse g | .framed g | .spanning _ g => g.confined allowed
  | .rounds _ count body => allowed count && body.confined allowed
  | .choose flag yes no => allowed flag && (yes.confined allowed && no.confined allowed)

/-- It does not use this wire. -/
def Gate.avoids (g : Gate) (w : ℕ) : Bool := g.confined (· != w)

/-! ## Meaning -/

/-- A value for each wire. -/
abbrev State := ℕ → ℤ

/-- The term, laid on these wires, takes one state to the other. -/
def Acts (f : Term) (wires : List ℕ) (s t : State) : Prop :=
  ‹f› (wires.map s) = wires.map t ∧ ∀ w ∉ wires, t w = s w

/-- So many steps of a relation. -/
def Turns (R : State → State → Prop) : ℕ → State → State → Prop
  | 0, s, t => s = t
  | count + 1, s, t => ∃ u, R s u ∧ Turns R count u t

/-- The steps of a loop, which go backwards if it is signed and its count is negative. -/
def Loops (R : State → State → Prop) (signed : Bool) (count : ℤ) (s t : State) : Prop :=
  if signed ∧ count < 0 then Turns (fun u v => R v u) (-count).toNat s t
  else Turns R count.toNat s t

variable {R : State → State → Prop} {s t u v : State}

theorem Turns.map {count} (change : State → State) (step : ∀ s t, R s t → R (change s) (change t))
    (turned : Turns R count s t) : Turns R count (change s) (change t) := by
  induction count generalizing s with
  | zero => exact congrArg change turned
  | succ _ ih => exact turned.elim fun u ⟨first, rest⟩ => ⟨_, step _ _ first, ih rest⟩

theorem Turns.keeps {count w} (step : ∀ s t, R s t → t w = s w) (turned : Turns R count s t) :
    t w = s w := by
  induction count generalizing s with
  | zero => exact congrFun turned.symm w
  | succ _ ih => exact turned.elim fun u ⟨first, rest⟩ => (ih rest).trans (step _ _ first)

theorem Loops.map {signed count} (change : State → State)
    (step : ∀ s t, R s t → R (change s) (change t)) :
    Loops R signed count s t → Loops R signed count (change s) (change t) := by
  unfold Loops
  split
  · exact Turns.map change fun s t => step t s
  · exact Turns.map change step

theorem Loops.keeps {signed count w} (step : ∀ s t, R s t → t w = s w) :
    Loops R signed count s t → t w = s w := by
  unfold Loops
  split
  · exact Turns.keeps fun s t back => (step t s back).symm
  · exact Turns.keeps step

/-- The `chosen` wires of one state, and the rest of another. -/
def mix (chosen : ℕ → Bool) (others s : State) : State := fun w =>
  if chosen w then s w else others w

/-- The wires from `free` on are 0. -/
def Clean (s : State) (free : ℕ) : Prop := ∀ w, free ≤ w → s w = 0

theorem Clean.later {free later} (zero : Clean s free) (le : free ≤ later) : Clean s later :=
  fun w above => zero w (Nat.le_trans le above)

theorem Clean.set {free w} (zero : Clean s free) (below : w < free) (z : ℤ) :
    Clean (set s w z) free :=
  fun other above => (if_neg (by omega)).trans (zero other above)

theorem Clean.row {free} (zero : Clean s free) (count : ℕ) :
    (List.range' free count).map s = zeros count :=
  List.eq_replicate_iff.2 ⟨by simp, List.forall_mem_map.2 fun w listed =>
    zero w (List.mem_range'_1.1 listed).1⟩

theorem get_row (vs : List ℤ) : (List.range' 0 vs.length).map (get vs) = vs := by
  rw [← List.range_eq_range']; exact map_getD_range vs 0

theorem set_self (s : State) (w : ℕ) : set s w (s w) = s := by
  funext other; unfold Checker.set; split <;> simp [*]

variable [Meanings]

/-- The gate takes one state to the other. -/
def Gate.Runs : Gate → State → State → Prop
  | .leaf f own, s, t => Acts (build term f) own s t
  | .idle, s, t => s = t
  | .before a b, s, t => ∃ u, a.Runs s u ∧ b.Runs u t
  | .inverse g, s, t => g.Runs t s
  | .within setup body, s, t => ∃ u v, setup.Runs s u ∧ body.Runs u v ∧ setup.Runs t v
  | .rounds signed count body, s, t => Loops body.Runs signed (s count) s t
  | .choose flag yes no, s, t => s flag = 1 ∧ yes.Runs s t ∨ s flag = 0 ∧ no.Runs s t
  | .framed g, s, t | .spanning _ g, s, t => g.Runs s t

variable {g : Gate} {allowed : ℕ → Bool}

/-- The other wires may hold anything. -/
theorem runs_mixed (others : State) (inside : g.confined allowed) (ran : g.Runs s t) :
    g.Runs (mix allowed others s) (mix allowed others t) := by
  have kept (s : State) {w} (yes : allowed w) : mix allowed others s w = s w := if_pos yes
  induction g generalizing s t with
    simp only [Gate.confined, Bool.and_eq_true, List.all_eq_true] at inside
  | leaf f own =>
    have same (s : State) : own.map (mix allowed others s) = own.map s :=
      List.map_congr_left fun w listed => kept s (inside w listed)
    exact ⟨by rw [same, same, ran.1], fun w outside => by simp only [mix, ran.2 w outside]⟩
  | idle => exact congrArg _ ran
  | before a b iha ihb =>
    exact ran.elim fun u ⟨first, second⟩ => ⟨_, iha inside.1 first, ihb inside.2 second⟩
  | inverse _ ih | framed _ ih | spanning _ _ ih => exact ih inside ran
  | within a b iha ihb =>
    obtain ⟨u, v, first, second, third⟩ := ran
    exact ⟨_, _, iha inside.1 first, ihb inside.2 second, iha inside.1 third⟩
  | rounds signed count body ih =>
    rw [Gate.Runs, kept s inside.1]
    exact Loops.map _ (fun _ _ => ih inside.2) ran
  | choose flag yes no ihyes ihno =>
    rw [Gate.Runs, kept s inside.1]
    exact ran.imp (.imp_right (ihyes inside.2.1)) (.imp_right (ihno inside.2.2))

theorem runs_outside {w} (outside : ¬allowed w) (inside : g.confined allowed) (ran : g.Runs s t) :
    t w = s w := by
  induction g generalizing s t with
    simp only [Gate.confined, Bool.and_eq_true, List.all_eq_true] at inside
  | leaf f own => exact ran.2 w (mt (inside w) outside)
  | idle => exact congrFun ran.symm w
  | before a b iha ihb =>
    exact ran.elim fun u ⟨first, second⟩ => (ihb inside.2 second).trans (iha inside.1 first)
  | inverse _ ih => exact (ih inside ran).symm
  | framed _ ih | spanning _ _ ih => exact ih inside ran
  | within a b iha ihb =>
    obtain ⟨u, v, first, second, third⟩ := ran
    rw [← iha inside.1 third, ihb inside.2 second, iha inside.1 first]
  | rounds signed count body ih => exact Loops.keeps (fun _ _ => ih inside.2) ran
  | choose flag yes no ihyes ihno =>
    exact ran.elim (ihyes inside.2.1 ·.2) (ihno inside.2.2 ·.2)

theorem runs_avoiding {w} (z : ℤ) (apart : g.avoids w) (ran : g.Runs s t) :
    g.Runs (set s w z) (set t w z) := by
  have same (s : State) : mix (· != w) (fun _ => z) s = set s w z := by
    funext other; simp [mix, Checker.set]
  exact same s ▸ same t ▸ runs_mixed _ apart ran

theorem runs_one (ran : g.Runs s t) : (series [g]).Runs s t := ⟨t, ran, rfl⟩

theorem runs_app {first second} (one : (series first).Runs s u) (two : (series second).Runs u t) :
    (series (first ++ second)).Runs s t := by
  induction first generalizing s with
  | nil => cases one; exact two
  | cons g first ih => exact one.elim fun v ⟨head, rest⟩ => ⟨v, head, ih rest⟩

theorem runs_within {setup body} (first : (series setup).Runs s u) (second : (series body).Runs u v)
    (third : (series setup).Runs t v) : (within setup body).Runs s t := by
  cases setup with
  | nil => cases first; cases third; exact second
  | cons => exact ⟨u, v, first, second, third⟩

theorem runs_choose {flag yes no} {taken : Bool} (flagged : s flag = taken.toInt)
    (ran : if taken then yes.Runs s t else no.Runs s t) : (Gate.choose flag yes no).Runs s t := by
  cases taken
  · exact .inr ⟨flagged, ran⟩
  · exact .inl ⟨flagged, ran⟩

/-! ## Gates that add to a wire -/

/-- In this state, and whatever the target holds, the gate adds an amount to it. -/
def Gate.Adds (g : Gate) (target : ℕ) (amount : ℤ) (s : State) : Prop :=
  ∀ z, g.Runs (set s target z) (set s target (z + amount))

variable {target : ℕ} {m n : ℤ}

theorem Gate.Adds.now (added : g.Adds target n s) : g.Runs s (set s target (s target + n)) := by
  simpa only [set_self] using added (s target)

theorem adds_idle : Gate.idle.Adds target 0 s := fun z => by rw [Int.add_zero]; rfl

theorem Gate.Adds.before {rest : Gate} (first : g.Adds target m s) (second : rest.Adds target n s) :
    (g.before rest).Adds target (m + n) s :=
  fun z => ⟨_, first z, Int.add_assoc .. ▸ second _⟩

theorem Gate.Adds.inverseIf (added : g.Adds target n s) :
    ∀ flip, (inverseIf flip g).Adds target (if flip then -n else n) s
  | false => added
  | true => fun z => by
    have := added (z + -n)
    rwa [Int.neg_add_cancel_right] at this

theorem Gate.Adds.repeated (added : g.Adds target n s) (count : ℕ) :
    (series (.replicate count g)).Adds target (count * n) s := by
  induction count with
  | zero => simpa [series] using adds_idle
  | succ count ih =>
    rw [Int.natCast_succ, Int.add_mul, Int.one_mul, Int.add_comm]
    exact added.before ih

theorem adds_one : (Gate.leaf .sSu [target]).Adds target 1 s := fun z => by
  simp +contextual [Gate.Runs, Acts, build, Checker.set]

theorem Gate.Adds.within {setup} (added : g.Adds target n u) (apart : (series setup).avoids target)
    (ran : (series setup).Runs s u) : (Gates.within setup [g]).Adds target n s := fun z =>
  runs_within (runs_avoiding _ apart ran) (runs_one (added z)) (runs_avoiding _ apart ran)

end RPP.Exec.Gates
