import RPP.Stack.StepsProof

/-!
# Writing steps

`Build` collects steps and hands out wires that are 0, as `src/target/pisa/builder.rs` does. It may
also refuse. So where a proof needs a fact about the steps, such as that they do not mention a wire,
the builder checks it.
-/

namespace RPP.Stack

structure Built (α : Type) where
  value : α
  steps : Step
  /-- How many wires it has taken and not given back. -/
  taken : Nat

/-- It is given the first free wire. -/
def Build (α : Type) := Nat → Option (Built α)

/-- `seq`, such that only `skip` is empty. -/
def Step.andThen : Step → Step → Step
  | .skip, rest => rest
  | first, .skip => first
  | first, rest => .seq first rest

namespace Build

variable {α β : Type}

protected def pure (value : α) : Build α := fun _ => some ⟨value, .skip, 0⟩

protected def bind (first : Build α) (rest : α → Build β) : Build β := fun free =>
  (first free).bind fun ⟨a, before, taken⟩ =>
    (rest a (free + taken)).map fun ⟨b, after, more⟩ => ⟨b, before.andThen after, taken + more⟩

instance : Monad Build where
  pure := Build.pure
  bind := Build.bind

def refuse : Build α := fun _ => none

def check (fact : Bool) : Build Unit := if fact then pure () else refuse

def emit (step : Step) : Build Unit := fun _ => some ⟨(), step, 0⟩

def fresh : Build Nat := fun free => some ⟨free, .skip, 1⟩

/-- The steps of what must give back all the wires that it takes. They are not kept here. -/
def capture (write : Build Unit) : Build Step := fun free =>
  (write free).bind fun built => if built.taken = 0 then some ⟨built.steps, .skip, 0⟩ else none

def backwardsIf (backwards : Bool) (write : Build Unit) : Build Unit := do
  emit ((← capture write).inverseIf backwards)

/-- `setup`, `action`, and the inverse of `setup`, whose wires are then free again. The steps of
`setup` must pass the test. -/
def withinIf (allowed : Step → Bool) (setup : Build α) (action : α → Build Unit) : Build Unit :=
  fun free => (setup free).bind fun ⟨a, before, taken⟩ =>
    (capture (action a) (free + taken)).bind fun middle =>
      if allowed before then some ⟨(), before.andThen (middle.value.andThen before.inverse), 0⟩
      else none

def within (setup : Build α) (action : α → Build Unit) : Build Unit :=
  withinIf (fun _ => true) setup action

/-- `within`, for an action that changes only these wires. The setup must not mention them. -/
def changing (wires : List Nat) (setup : Build α) (action : α → Build Unit) : Build Unit :=
  withinIf (·.among (!wires.contains ·)) setup action

def pair (entry : Test) (body : Step) (exit : Test) : Step :=
  match body with
  | .skip => .skip
  | body => .pair entry body exit

/-- The body must leave the test as it was. It may take wires. -/
def when (test : Test) (body : Build Unit) : Build Unit := fun free =>
  match test with
  | ⟨.const a, relation, .const b⟩ => (if relation.holds a b then body else pure ()) free
  | _ => (body free).map fun built => { built with steps := pair test built.steps test }

/-- `first` holds only before the first round, and `last` only after the last. -/
def loop (first last : Test) (round : Build Unit) : Build Unit := do
  emit (pair first (← capture round) last)

/-- The run stops unless the test holds. -/
def require (test : Test) : Build Unit := when test.not (emit .trap)

end Build

open Build

variable [Routines] {α β : Type} {free : Nat} {σ τ υ : State}

/-- Unless `write` refuses, its steps run from `σ` to a state of which `post` holds, with the value
and the first wire that is then free. -/
def Does (write : Build α) (free : Nat) (σ : State) (post : α → Nat → State → Prop) : Prop :=
  ∀ built, write free = some built →
    ∃ τ, Runs built.steps σ τ ∧ post built.value (free + built.taken) τ

/-- Its steps take one state to the other, and it keeps no wire. -/
def Acts (write : Build Unit) (free : Nat) (σ τ : State) : Prop :=
  Does write free σ fun _ later υ => later = free ∧ υ = τ

theorem Goes.andThen {first rest : Step} (a : Runs first σ τ) (b : Runs rest τ υ) :
    Runs (first.andThen rest) σ υ := by
  unfold Step.andThen
  split
  · cases a; exact b
  · cases b; exact a
  · exact .seq a b

namespace Does

variable {write : Build α} {post weaker : α → Nat → State → Prop}

theorem mono (does : Does write free σ post)
    (implies : ∀ a later τ, free ≤ later → post a later τ → weaker a later τ) :
    Does write free σ weaker := fun built made =>
  have ⟨τ, run, holds⟩ := does built made
  ⟨τ, run, implies _ _ _ (Nat.le_add_right ..) holds⟩

protected theorem pure {a : α} (holds : post a free σ) : Does (pure a) free σ post := by
  rintro _ ⟨⟩; exact ⟨σ, .skip, holds⟩

protected theorem bind {rest : α → Build β} {final} (first : Does write free σ post)
    (next : ∀ a later τ, free ≤ later → post a later τ → Does (rest a) later τ final) :
    Does (write >>= rest) free σ final := by
  intro built made
  simp only [bind, Build.bind, Option.bind_eq_some_iff, Option.map_eq_some_iff] at made
  obtain ⟨a, madeFirst, b, madeRest, rfl⟩ := made
  obtain ⟨τ, runFirst, holds⟩ := first a madeFirst
  obtain ⟨υ, runRest, holds⟩ := next _ _ _ (Nat.le_add_right ..) holds b madeRest
  exact ⟨υ, runFirst.andThen runRest, Nat.add_assoc .. ▸ holds⟩

protected theorem refuse : Does refuse free σ post := nofun

theorem check {fact : Bool} {rest : Unit → Build α} (next : fact → Does (rest ()) free σ post) :
    Does (check fact >>= rest) free σ post := by
  cases fact
  · nofun
  · exact .bind (post := fun _ later τ => later = free ∧ τ = σ) (.pure ⟨rfl, rfl⟩)
      fun _ _ _ _ ⟨a, b⟩ => a ▸ b ▸ next rfl

protected theorem fresh {rest : Nat → Build α} (next : Does (rest free) (free + 1) σ post) :
    Does (fresh >>= rest) free σ post := by
  refine .bind (post := fun a later τ => a = free ∧ later = free + 1 ∧ τ = σ) ?_ ?_
  · rintro _ ⟨⟩; exact ⟨σ, .skip, rfl, rfl, rfl⟩
  · rintro _ _ _ _ ⟨rfl, rfl, rfl⟩; exact next

/-- The continuation learns what the captured steps do, from every state. -/
theorem capture {inner : Build Unit} {rest : Step → Build α}
    (next : ∀ steps, (∀ τ υ, Acts inner free τ υ → Runs steps τ υ) → Does (rest steps) free σ post) :
    Does (capture inner >>= rest) free σ post := by
  refine .bind (post := fun steps later τ =>
    (∀ τ υ, Acts inner free τ υ → Runs steps τ υ) ∧ later = free ∧ τ = σ) ?_ ?_
  · intro built made
    simp only [Build.capture, Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at made
    obtain ⟨inside, made, -, ⟨⟩⟩ := made
    refine ⟨σ, .skip, fun τ υ acts => ?_, rfl, rfl⟩
    obtain ⟨_, run, -, rfl⟩ := acts inside made
    exact run
  · rintro _ _ _ _ ⟨known, rfl, rfl⟩; exact next _ known

theorem when_holds {test : Test} {body : Build Unit} {post} (holds : test.holds σ)
    (does : Does body free σ fun a later τ => test.holds τ ∧ post a later τ) :
    Does (when test body) free σ post := by
  intro built made
  unfold when at made
  split at made
  · rw [if_pos (by exact holds)] at made; exact does.mono (fun _ _ _ _ => And.right) built made
  · obtain ⟨inside, written, rfl⟩ := Option.map_eq_some_iff.1 made
    obtain ⟨τ, run, still, holdsAfter⟩ := does inside written
    refine ⟨τ, ?_, holdsAfter⟩
    dsimp only [pair]
    split
    next empty => rwa [empty] at run
    · exact .enter holds (.leave run still)

end Does

/-- What a `when` writes is passed by, where its test fails. -/
theorem when_bypassed {test : Test} {body : Build Unit} {built} (fails : test.holds σ = false)
    (made : when test body free = some built) : Runs built.steps σ σ := by
  unfold when at made
  split at made
  · rw [if_neg (by exact ne_true_of_eq_false fails)] at made; cases made; exact .skip
  · obtain ⟨inside, -, rfl⟩ := Option.map_eq_some_iff.1 made
    dsimp only [pair]
    split
    · exact .skip
    · exact .bypass fails fails

theorem Does.when_fails {test : Test} {body : Build Unit} {post} (fails : test.holds σ = false)
    (holds : ∀ later, free ≤ later → post () later σ) : Does (when test body) free σ post :=
  fun _ made => ⟨σ, when_bypassed fails made, holds _ (Nat.le_add_right ..)⟩

/-- `when`, with a body that must keep no wire. -/
def Build.whenClean (test : Test) (body : Build Unit) : Build Unit :=
  when test (capture body >>= emit)

namespace Acts

theorem to {write : Build Unit} (acts : Acts write free σ τ) (same : τ = υ) : Acts write free σ υ :=
  same ▸ acts

protected theorem pure : Acts (pure ()) free σ σ := Does.pure ⟨rfl, rfl⟩

theorem andThen {first : Build Unit} {rest : Unit → Build α} {post} (acts : Acts first free σ τ)
    (next : Does (rest ()) free τ post) : Does (first >>= rest) free σ post :=
  Does.bind acts fun _ _ _ _ ⟨a, b⟩ => a ▸ b ▸ next

theorem seq {first : Build Unit} {rest : Unit → Build Unit} (acts : Acts first free σ τ)
    (next : Acts (rest ()) free τ υ) : Acts (first >>= rest) free σ υ := acts.andThen next

protected theorem emit {step : Step} (run : Runs step σ τ) : Acts (emit step) free σ τ := by
  rintro _ ⟨⟩; exact ⟨τ, run, rfl, rfl⟩

theorem forwards {write : Build Unit} (acts : Acts write free σ τ) :
    Acts (backwardsIf false write) free σ τ :=
  Does.capture fun _ known => Acts.emit (known _ _ acts)

theorem backwards {write : Build Unit} (acts : Acts write free τ σ) (silent : σ.out = τ.out) :
    Acts (backwardsIf true write) free σ τ :=
  Does.capture fun _ known => Acts.emit ((known _ _ acts).inverse silent)

theorem when_holds {test : Test} {body : Build Unit} (before : test.holds σ)
    (acts : Acts body free σ τ) (after : test.holds τ) : Acts (whenClean test body) free σ τ :=
  Does.when_holds before <| Does.capture fun _ known =>
    Does.mono (Acts.emit (known _ _ acts)) fun _ _ _ _ ended => ⟨ended.2 ▸ after, ended⟩

private theorem when_keeps_none {test : Test} {body : Build Unit}
    (none : ∀ built, body free = some built → built.taken = 0) (fails : test.holds σ = false) :
    Acts (when test body) free σ σ := by
  refine fun built made => ⟨σ, when_bypassed fails made, ?_, rfl⟩
  unfold when at made
  split at made
  · rw [if_neg (by exact ne_true_of_eq_false fails)] at made; cases made; rfl
  · obtain ⟨inside, written, rfl⟩ := Option.map_eq_some_iff.1 made
    simp [none inside written]

theorem when_fails {test : Test} {body : Build Unit} (fails : test.holds σ = false) :
    Acts (whenClean test body) free σ σ := by
  refine when_keeps_none (fun built made => ?_) fails
  simp only [bind, Build.bind, capture, emit, Option.bind_eq_some_iff, Option.map_some,
    Option.ite_none_right_eq_some] at made
  obtain ⟨_, ⟨_, -, -, ⟨⟩⟩, ⟨⟩⟩ := made
  rfl

protected theorem require {test : Test} (holds : test.holds σ) : Acts (require test) free σ σ :=
  when_keeps_none (by rintro _ ⟨⟩; rfl) (by simp [holds])

/-- A loop of `last + 1` rounds, through these states. -/
protected theorem loop {entry exit : Test} {round : Build Unit} (state : Nat → State) (last : Nat)
    (enters : entry.holds (state 0)) (leaves : exit.holds (state (last + 1)))
    (between : ∀ k < last, entry.holds (state (k + 1)) = false ∧ exit.holds (state (k + 1)) = false)
    (rounds : ∀ k ≤ last, Acts round free (state k) (state (k + 1))) :
    Acts (loop entry exit round) free (state 0) (state (last + 1)) := by
  refine Does.capture fun body known => Acts.emit ?_
  replace rounds k early := known _ _ (rounds k early)
  clear known
  unfold pair
  split
  · have same k (early : k ≤ last) : state (k + 1) = state k := by
      have run := rounds k early
      generalize state (k + 1) = next at run
      cases run; rfl
    have (k : Nat) : k ≤ last + 1 → state k = state 0 := by
      induction k with
      | zero => exact fun _ => rfl
      | succ k earlier => exact fun early => (same k (by omega)).trans (earlier (by omega))
    exact Goes.skip.to (this _ (Nat.le_refl _)).symm
  · suffices ∀ left k, k + left = last → Goes true (.pair entry body exit) (state k) (state (last + 1))
      from .enter enters (this last 0 (Nat.zero_add _))
    intro left
    induction left with
    | zero => rintro k rfl; exact .leave (rounds k (Nat.le_refl _)) leaves
    | succ left later =>
      intro k total
      have ⟨a, b⟩ := between k (by omega)
      exact .again (rounds k (by omega)) b a (later _ (by omega))

/-- The setup takes `σ` to where the action starts, and `τ` to where it ends. -/
protected theorem withinIf {allowed} {setup : Build α} {action : α → Build Unit}
    (both : ∀ built, setup free = some built → allowed built.steps →
      ∃ start finish, Runs built.steps σ start ∧ Runs built.steps τ finish ∧ finish.out = τ.out ∧
        Acts (action built.value) (free + built.taken) start finish) :
    Acts (withinIf allowed setup action) free σ τ := by
  intro built made
  simp only [Build.withinIf, capture, Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at made
  obtain ⟨before, madeSetup, _, ⟨middle, madeAction, -, ⟨⟩⟩, passes, ⟨⟩⟩ := made
  obtain ⟨start, finish, there, back, silent, acts⟩ := both before madeSetup passes
  obtain ⟨_, run, -, rfl⟩ := acts middle madeAction
  exact ⟨τ, there.andThen (run.andThen (back.inverse silent)), rfl, rfl⟩

end Acts

end RPP.Stack
