import RPP.Checker.Functions
import RPP.Checker.Translation

/-!
# What a context means, and a program logic for the code that extends it
-/

namespace RPP.Checker

/-- The data of a program tells the truth about what it stands for. -/
class Faithful [Program] [Meanings] : Prop extends Consistent where
  functions_right : bodies = functions.map interpret
  functions_natural : naturalFunctions 0 functions = true
  lowered_right : lowers named

/-- The values of some polynomials. -/
abbrev evals (v : Valuation) (ps : List Poly) : List ℤ := ps.map (Poly.eval v)

/-- A valuation can be extended to give new variables any values. -/
theorem extend (xs : List ℤ) (n : ℕ) (v : Valuation) : ∃ w, Agree n v w ∧
    ∀ u, Agree (n + xs.length) w u → evals u (variablesFrom n xs.length) = xs := by
  induction xs generalizing n v with
  | nil => exact ⟨v, fun _ _ => rfl, fun _ _ => rfl⟩
  | cons x xs ih =>
    obtain ⟨w, keeps, gives⟩ := ih (n + 1) fun i => if i = n then x else v i
    refine ⟨w, fun i old => (keeps i (by omega)).trans (if_neg (by omega)), fun u same => ?_⟩
    rw [List.length_cons] at same
    have first : u n = x := (same n (by omega)).trans ((keeps n (by omega)).trans (if_pos rfl))
    simpa [variablesFrom, first] using gives u fun i _ => same i (by omega)

theorem ending_zero {X result Y} : ending X result = (0, Y) ↔ result = some Y := by
  cases result <;> simp [ending]

def Definition.value [Bodies] (v : Valuation) : Definition → ℤ
  | .applied op arguments => operate op (evals v arguments)
  | .chosen test a b => if test.truth v then a.eval v else b.eval v

variable [Program] [Meanings]

def Run.Holds (v : Valuation) (r : Run) : Prop :=
  ending (evals v r.inputs) (act r.code (evals v r.inputs)) = (r.broken.eval v, evals v r.outputs)

def Lemma.Holds (v : Valuation) (l : Lemma) : Prop :=
  ∀ rest, (evals v l.fixed ++ rest).length = l.says.parameters →
    (∀ i bound, l.below = some (i, bound) →
      (argument (evals v l.fixed ++ rest) i).natAbs < (bound.eval v).natAbs) →
    validAt l.says (evals v l.fixed ++ rest)

/-- What a job does to the wires from its first on. -/
def Job.work : Job → Exec.Action
  | .run c => act c
  | .drop exit => leave exit

/-- What some tasks do, one after the other. -/
def doTasks : List Task → Exec.Action
  | [], X => some X
  | (j, first) :: ts, X => (j.work (X.drop first)).bind fun Y => doTasks ts (X.take first ++ Y)

def Machine.Holds (v : Valuation) (m : Machine) : Prop :=
  doTasks m.tasks (evals v m.wires) = act m.subject (evals v m.initial)

/-- All that a context knows is true of `v`. -/
structure Context.Holds (v : Valuation) (c : Context) : Prop where
  facts : c.facts.Hold v
  definitions : c.definitions.All fun d => d.1.eval v = d.2.value v
  runs : c.runs.All (Run.Holds v)
  lemmas : c.lemmas.All (Lemma.Holds v)
  machines : ∀ m ∈ c.machines, m.Holds v

/-- Some values of the variables made so far satisfy `c` and `P`, whatever later ones get. -/
def Possible (c : Context) (P : Valuation → Prop) : Prop :=
  ∃ v, ∀ w, Agree c.variables v w → c.Holds w ∧ P w

variable {α β : Type} {P : Valuation → Prop}

/-- If `m` succeeds, it keeps a possible context possible, and its result satisfies `Q`. -/
structure Safe (P : Valuation → Prop) (m : CheckM α) (Q : α → Valuation → Prop) : Prop where
  run : ∀ {c a c'}, m c = some (a, c') → Possible c P → Possible c' fun v => P v ∧ Q a v

/-- Safe, with nothing to say of the result. -/
abbrev Keeps (P : Valuation → Prop) (m : CheckM Unit) : Prop := Safe P m fun _ _ => True

theorem Possible.weaken {c} {Q : Valuation → Prop} (before : Possible c P)
    (weaker : ∀ v, c.Holds v → P v → Q v) : Possible c Q :=
  before.imp fun _ model w same => have ⟨holds, p⟩ := model w same; ⟨holds, weaker w holds p⟩

theorem Possible.exists {c} (h : Possible c P) : ∃ v, c.Holds v ∧ P v :=
  h.imp fun v model => model v fun _ _ => rfl

namespace Safe

variable {m : CheckM α} {Q Q' : α → Valuation → Prop} {R : β → Valuation → Prop}

protected theorem pure {a : α} (follows : ∀ v, P v → Q a v) : Safe P (pure a) Q :=
  ⟨by rintro c _ _ ⟨⟩ before; exact before.weaken fun v _ p => ⟨p, follows v p⟩⟩

protected theorem fail : Safe P fail Q := ⟨nofun⟩

protected theorem bind {next : α → CheckM β} (first : Safe P m Q)
    (second : ∀ a, Safe (fun v => P v ∧ Q a v) (next a) R) : Safe P (m >>= next) R := by
  refine ⟨fun {c b last} ran before => ?_⟩
  change CheckM.bind m next c = _ at ran
  unfold CheckM.bind at ran
  split at ran
  next a _ step =>
    exact ((second a).run ran (first.run step before)).weaken fun _ _ h => ⟨h.1.1, h.2⟩
  next => cases ran

theorem weaken (strong : Safe P m Q) (weaker : ∀ a v, P v → Q a v → Q' a v) : Safe P m Q' :=
  ⟨fun ran before => (strong.run ran before).weaken fun v _ h => ⟨h.1, weaker _ v h.1 h.2⟩⟩

protected theorem require {found : Option α} (follows : ∀ a, found = some a → ∀ v, P v → Q a v) :
    Safe P (require found) Q := by
  cases found with
  | none => exact .fail
  | some a => exact .pure (follows a rfl)

theorem require_bind {found : Option α} {next : α → CheckM β}
    (rest : ∀ a, found = some a → Safe P (next a) R) : Safe P (require found >>= next) R := by
  cases found with
  | none => exact .fail
  | some a => exact rest a rfl

theorem ensure_bind {test} {next : Unit → CheckM β} (rest : test = true → Safe P (next ()) R) :
    Safe P (ensure test >>= next) R := by
  cases test with
  | false => exact .fail
  | true => exact rest rfl

end Safe

/-- Passes the first action of a `do` by its rule, and names its result. -/
scoped macro "pass " rule:term " with " result:rintroPat : tactic =>
  `(tactic| (refine Safe.bind $rule ?_; rintro $result))

/-! ## The rules of the primitives -/

theorem safe_ensure {test} : Safe P (ensure test) fun _ _ => test = true := by
  cases test with
  | false => exact .fail
  | true => exact .pure (a := ()) fun _ _ => rfl

theorem safe_consult {look : Context → Option α} {Q : α → Valuation → Prop}
    (known : ∀ {v c a}, c.Holds v → look c = some a → Q a v) : Safe P (consult look) Q := by
  refine ⟨fun ran before => ?_⟩
  obtain ⟨a, found, ⟨⟩⟩ := Option.map_eq_some_iff.1 ran
  exact before.weaken fun v holds p => ⟨p, known holds found⟩

theorem safe_current : Safe P current fun c v => c.Holds v :=
  safe_consult (look := some) fun holds same => Option.some.inj same ▸ holds

theorem safe_definition {i} : Safe P (definitionAt i) fun d v => d.1.eval v = d.2.value v :=
  safe_consult fun holds found => holds.definitions.get? found

theorem safe_run {i} : Safe P (runAt i) fun r v => r.Holds v :=
  safe_consult fun holds found => holds.runs.get? found

theorem safe_lemma {i} : Safe P (lemmaAt i) fun l v => l.Holds v :=
  safe_consult fun holds found => holds.lemmas.get? found

theorem safe_top_machine : Safe P topMachine fun m v => m.Holds v :=
  safe_consult fun holds found => holds.machines _ (List.mem_of_head? found)

theorem safe_change {f : Context → Context} (same : ∀ c, (f c).variables = c.variables)
    (keeps : ∀ v c, P v → c.Holds v → (f c).Holds v) : Keeps P (change f) := by
  refine ⟨?_⟩
  rintro c _ _ ⟨⟩ ⟨v, model⟩
  refine ⟨v, fun w near => ?_⟩
  have ⟨holds, p⟩ := model w (same c ▸ near)
  exact ⟨keeps w c p holds, p, trivial⟩

theorem safe_assume {f : Formula} (right : ∀ v, P v → f.truth v = true) : Keeps P (assume f) :=
  safe_change (fun _ => rfl) fun v _ p h => { h with facts := h.facts.assume (right v p) }

theorem safe_add_definition {x : Poly} {d : Definition} (right : ∀ v, P v → x.eval v = d.value v) :
    Keeps P (addDefinition x d) :=
  safe_change (fun _ => rfl) fun v _ p h => { h with definitions := h.definitions.push (right v p) }

theorem safe_add_run {r : Run} (right : ∀ v, P v → r.Holds v) : Keeps P (addRun r) :=
  safe_change (fun _ => rfl) fun v _ p h => { h with runs := h.runs.push (right v p) }

theorem safe_add_lemma {l : Lemma} (right : ∀ v, P v → l.Holds v) : Keeps P (addLemma l) :=
  safe_change (fun _ => rfl) fun v _ p h => { h with lemmas := h.lemmas.push (right v p) }

theorem safe_push_machine {m : Machine} (right : ∀ v, P v → m.Holds v) : Keeps P (pushMachine m) :=
  safe_change (fun _ => rfl) fun v _ p h =>
    { h with machines := List.forall_mem_cons.2 ⟨right v p, h.machines⟩ }

theorem safe_drop_machine : Keeps P dropMachine :=
  safe_change (fun _ => rfl) fun _ _ _ h =>
    { h with machines := fun m listed => h.machines m (List.mem_of_mem_tail listed) }

theorem safe_set_machine {m : Machine} (right : ∀ v, P v → m.Holds v) : Keeps P (setMachine m) :=
  safe_change (fun _ => rfl) fun v _ p h =>
    { h with machines := List.forall_mem_cons.2
               ⟨right v p, fun m listed => h.machines m (List.mem_of_mem_tail listed)⟩ }

/-- New variables can stand for any values that later variables have no bearing on. -/
theorem safe_fresh (wanted : Valuation → List ℤ) {inScope count}
    (stable : ∀ n v w, inScope n = true → Agree n v w → wanted w = wanted v)
    (counted : ∀ v, (wanted v).length = count) :
    Safe P (fresh inScope count) fun ps v => evals v ps = wanted v := by
  refine ⟨?_⟩
  rintro ⟨n, _⟩ ps _ ran ⟨v, model⟩
  cases checked : inScope n <;> simp only [fresh, checked] at ran <;> cases ran
  obtain ⟨w, keeps, gives⟩ := extend (wanted v) n v
  rw [counted] at gives
  refine ⟨w, fun u same => ?_⟩
  have old : Agree n v u := fun i h => (same i (Nat.lt_add_right _ h)).trans (keeps i h)
  have ⟨holds, p⟩ := model u old
  exact ⟨{ holds with }, p, (gives u same).trans (stable n v u checked old).symm⟩

end RPP.Checker
