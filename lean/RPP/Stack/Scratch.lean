import RPP.Stack.BuiltIn
import RPP.Stack.StepsProof

/-!
# Steps that use only the scratch registers

What such a step does is a relation between two sets of seven words. Without loops it is a function,
which `simp` evaluates.
-/

namespace RPP.Stack

structure Scratch where
  (r4 r5 r6 r7 r8 r9 r10 : Word)

namespace Scratch

abbrev Has (k : Nat) : Prop := 4 ≤ k ∧ k ≤ 10

@[simp] def reg (s : Scratch) : Nat → Word
  | 4 => s.r4 | 5 => s.r5 | 6 => s.r6 | 7 => s.r7 | 8 => s.r8 | 9 => s.r9 | _ => s.r10

@[simp] def set (s : Scratch) (k : Nat) (value : Word) : Scratch :=
  match k with
  | 4 => { s with r4 := value } | 5 => { s with r5 := value } | 6 => { s with r6 := value }
  | 7 => { s with r7 := value } | 8 => { s with r8 := value } | 9 => { s with r9 := value }
  | _ => { s with r10 := value }

@[simp] def get (s : Scratch) : Operand → Word
  | .const value => value
  | .reg (.cpu k) => s.reg k
  | .reg (.wire _) => 0

@[simp] def holds (s : Scratch) (test : Test) : Bool :=
  test.relation.holds (s.get test.left) (s.get test.right)

theorem Has.cases {k} (has : Has k) : k = 4 ∨ k = 5 ∨ k = 6 ∨ k = 7 ∨ k = 8 ∨ k = 9 ∨ k = 10 := by
  omega

theorem reg_set {s : Scratch} {k j value} (first : Has k) (second : Has j) :
    (s.set k value).reg j = if j = k then value else s.reg j := by
  rcases first.cases with rfl | rfl | rfl | rfl | rfl | rfl | rfl <;>
    rcases second.cases with rfl | rfl | rfl | rfl | rfl | rfl | rfl <;> rfl

end Scratch

def Operand.isScratch : Operand → Bool
  | .const _ => true
  | .reg (.cpu k) => Scratch.Has k
  | .reg (.wire _) => false

def Test.isScratch (test : Test) : Bool := test.left.isScratch && test.right.isScratch

def State.withScratch (σ : State) (s : Scratch) : State :=
  { σ with reg := fun
      | .cpu k => if Scratch.Has k then s.reg k else σ.reg (.cpu k)
      | r => σ.reg r }

section
variable {σ : State} {s : Scratch} {k : Nat} {value : Word}

theorem State.reg_withScratch (has : Scratch.Has k) : (σ.withScratch s).reg (.cpu k) = s.reg k :=
  if_pos has

theorem State.get_withScratch {a : Operand} (mine : a.isScratch) :
    (σ.withScratch s).get a = s.get a := by
  match a, mine with
  | .const _, _ => rfl
  | .reg (.cpu _), mine => exact reg_withScratch (of_decide_eq_true mine)

theorem State.set_withScratch (has : Scratch.Has k) :
    (σ.withScratch s).set (.cpu k) value = σ.withScratch (s.set k value) := by
  refine State.ext (funext fun r => ?_) rfl rfl
  cases r with
  | wire => rfl
  | cpu j =>
    simp only [reg_set, withScratch, Reg.cpu.injEq]
    by_cases other : Scratch.Has j
    · rw [if_pos other, if_pos other, Scratch.reg_set has other]
    · rw [if_neg other, if_neg other, if_neg (by omega)]

theorem Test.holds_withScratch {test : Test} (mine : test.isScratch) :
    test.holds (σ.withScratch s) = s.holds test := by
  simp only [isScratch, Bool.and_eq_true] at mine
  rw [holds, State.get_withScratch mine.1, State.get_withScratch mine.2, Scratch.holds]

end

namespace Step

def updates (a : Operand) : Step → Bool
  | .seq first rest => first.updates a || rest.updates a
  | .update _ target _ _ => a == .reg target
  | .pair _ body _ => body.updates a
  | _ => false

/-- It uses only scratch registers, and each pair is an `if` that leaves its test alone. -/
def isStraight : Step → Bool
  | .skip => true
  | .seq first rest => first.isStraight && rest.isStraight
  | .update _ (.cpu k) a b =>
    Scratch.Has k ∧ a.isScratch ∧ b.isScratch ∧ a ≠ .reg (.cpu k) ∧ b ≠ .reg (.cpu k)
  | .pair ⟨a, relation, b⟩ body exit =>
    body.isStraight ∧ (exit.left, exit.relation, exit.right) = (a, relation, b) ∧
      a.isScratch ∧ b.isScratch ∧ body.updates a = false ∧ body.updates b = false
  | _ => false

@[simp] def effect (s : Scratch) : Step → Scratch
  | .seq first rest => rest.effect (first.effect s)
  | .update how (.cpu k) a b => s.set k (how.apply (s.reg k) (s.get a) (s.get b))
  | .pair entry body _ => if s.holds entry then body.effect s else s
  | _ => s

theorem get_effect {step : Step} {a : Operand} (straight : step.isStraight) (mine : a.isScratch)
    (kept : step.updates a = false) (s : Scratch) : (step.effect s).get a = s.get a := by
  fun_induction isStraight step generalizing s with
  | case1 => rfl
  | case2 _ _ first rest =>
    simp only [updates, Bool.and_eq_true, Bool.or_eq_false_iff] at straight kept
    exact (rest straight.2 kept.2 _).trans (first straight.1 kept.1 _)
  | case3 =>
    match a, mine with
    | .const _, _ => rfl
    | .reg (.cpu _), mine =>
      exact (Scratch.reg_set (of_decide_eq_true straight).1 (of_decide_eq_true mine)).trans
        (if_neg (by simpa [updates] using kept))
  | case4 _ _ _ _ _ body =>
    rw [effect]
    split
    · exact body (of_decide_eq_true straight).1 kept _
    · rfl
  | case5 => cases straight

end Step

variable [Routines] {step first body : Step} {rest : List Step} {s t u : Scratch}

/-- The step changes the scratch registers so, whatever else the state holds. -/
def Turns (step : Step) (s t : Scratch) : Prop :=
  ∀ σ : State, Runs step (σ.withScratch s) (σ.withScratch t)

namespace Turns

theorem to (turns : Turns step s t) (same : t = u) : Turns step s u := same ▸ turns

theorem inverse (turns : Turns step s t) : Turns step.inverse t s := fun σ => (turns σ).inverse rfl

theorem cons (turns : Turns first s t) (later : Turns (BuiltIn.block rest) t u) :
    Turns (BuiltIn.block (first :: rest)) s u := fun σ => .seq (turns σ) (later σ)

theorem last (turns : Turns first s t) : Turns (BuiltIn.block [first]) s t :=
  turns.cons fun _ => .skip

theorem when_holds {test : Test} (turns : Turns body s t) (before : s.holds test)
    (after : t.holds test) (mine : test.isScratch := by decide) :
    Turns (.pair test body test) s t := fun σ =>
  .enter ((Test.holds_withScratch mine).trans before)
    (.leave (turns σ) ((Test.holds_withScratch mine).trans after))

theorem when_fails {test : Test} (fails : s.holds test = false)
    (mine : test.isScratch := by decide) : Turns (.pair test body test) s s := fun _ =>
  .bypass ((Test.holds_withScratch mine).trans fails) ((Test.holds_withScratch mine).trans fails)

theorem effect (straight : step.isStraight) (s : Scratch) : Turns step s (step.effect s) := by
  fun_induction Step.isStraight step generalizing s with
  | case1 => exact fun _ => .skip
  | case2 _ _ first rest =>
    rw [Bool.and_eq_true] at straight
    exact fun σ => .seq (first straight.1 _ σ) (rest straight.2 _ σ)
  | case3 =>
    have ⟨has, a, b, notA, notB⟩ := of_decide_eq_true straight
    refine fun σ => (Goes.update notA notB).to ?_
    rw [State.set_withScratch has, State.reg_withScratch has, State.get_withScratch a,
      State.get_withScratch b, Step.effect]
  | case4 a relation b body exit inside =>
    obtain ⟨plain, same, left, right, keptLeft, keptRight⟩ := of_decide_eq_true straight
    obtain rfl : exit = ⟨a, relation, b⟩ := by cases exit; cases same; rfl
    have mine : Test.isScratch ⟨a, relation, b⟩ := Bool.and_eq_true_iff.2 ⟨left, right⟩
    rw [Step.effect]
    split
    next holds =>
      refine when_holds (inside plain s) holds ?_ mine
      rwa [Scratch.holds, Step.get_effect plain left keptLeft,
        Step.get_effect plain right keptRight]
    next fails => exact when_fails (eq_false_of_ne_true fails) mine
  | case5 => cases straight

theorem straight (same : step.effect s = t) (straight : step.isStraight := by decide) :
    Turns step s t := (effect straight s).to same

/-- A loop of `count` rounds. `invariant k` holds after `k` of them. -/
theorem invariant {entry exit : Test} (invariant : Nat → Scratch → Prop) {count : Nat}
    (some : 0 < count) (start : invariant 0 s) (enters : s.holds entry)
    (rounds : ∀ k < count, ∀ s, invariant k s → ∃ t, Turns body s t ∧ invariant (k + 1) t ∧
      (t.holds exit ↔ k + 1 = count) ∧ (k + 1 < count → t.holds entry = false))
    (mine : entry.isScratch ∧ exit.isScratch := by decide) :
    ∃ t, Turns (.pair entry body exit) s t ∧ invariant count t := by
  suffices ∀ left k s, k + 1 + left = count → invariant k s → ∃ t, invariant count t ∧
      ∀ σ : State, Goes true (.pair entry body exit) (σ.withScratch s) (σ.withScratch t) by
    have ⟨t, holds, run⟩ := this (count - 1) 0 s (by omega) start
    exact ⟨t, fun σ => .enter ((Test.holds_withScratch mine.1).trans enters) (run σ), holds⟩
  intro left
  induction left with
  | zero =>
    rintro k s rfl holds
    have ⟨t, turns, holds, leaves, _⟩ := rounds k (by omega) s holds
    exact ⟨t, holds, fun σ =>
      .leave (turns σ) ((Test.holds_withScratch mine.2).trans (leaves.2 rfl))⟩
  | succ left later =>
    intro k s total holds
    have ⟨t, turns, holds, leaves, stays⟩ := rounds k (by omega) s holds
    have ⟨u, holds, run⟩ := later (k + 1) t (by omega) holds
    exact ⟨u, holds, fun σ => .again (turns σ)
      ((Test.holds_withScratch mine.2).trans (eq_false_of_ne_true (mt leaves.1 (by omega))))
      ((Test.holds_withScratch mine.1).trans (stays (by omega))) (run σ)⟩

/-- A loop of `count` rounds, through these states. -/
theorem loop {entry exit : Test} (state : Nat → Scratch) {count : Nat} (some : 0 < count)
    (enters : (state 0).holds entry)
    (rounds : ∀ k < count, Turns body (state k) (state (k + 1)))
    (tests : ∀ k < count,
      (state (k + 1)).holds entry = false ∧ ((state (k + 1)).holds exit ↔ k + 1 = count))
    (mine : entry.isScratch ∧ exit.isScratch := by decide) :
    Turns (.pair entry body exit) (state 0) (state count) := by
  obtain ⟨_, turns, rfl⟩ := invariant (fun k s => s = state k) some rfl enters
    (fun k early _ same =>
      ⟨_, same ▸ rounds k early, rfl, (tests k early).2, fun _ => (tests k early).1⟩) mine
  exact turns

end Turns

end RPP.Stack
