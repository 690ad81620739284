import RPP.Stack.OperationsProof

/-!
# Values on fresh wires

A value is worked out on wires that were free, and all that was needed on the way is kept. `within`
then uses it, and runs those steps backwards. `Gives` is the judgement for such a computation.
-/

namespace RPP.Stack

open Build

/-- The scratch registers are 0. -/
def State.Idle (σ : State) : Prop := ∀ k, 4 ≤ k → σ.reg (.cpu k) = 0

/-- A state between two operations, and its first free wire. -/
structure World where
  free : Nat
  state : State
  clean : ∀ number, free ≤ number → state.reg (.wire number) = 0
  idle : state.Idle

/-- It is a constant, or a wire that is in use. -/
def Operand.Below (free : Nat) : Operand → Prop
  | .const _ => True
  | .reg (.wire number) => number < free
  | .reg (.cpu _) => False

namespace World

variable {w w' w'' : World} {a : Operand} {value : Word}

/-- Only wires that were free have changed. -/
structure Grows (w later : World) : Prop where
  free : w.free ≤ later.free
  wires : ∀ number < w.free, later.state.reg (.wire number) = w.state.reg (.wire number)
  cpu : ∀ k, later.state.reg (.cpu k) = w.state.reg (.cpu k)
  mem : later.state.mem = w.state.mem
  out : later.state.out = w.state.out

instance : LE World := ⟨Grows⟩

@[refl, simp] theorem le_refl (w : World) : w ≤ w := ⟨Nat.le_refl _, fun _ _ => rfl, fun _ => rfl, rfl, rfl⟩

theorem Grows.trans (first : w ≤ w') (second : w' ≤ w'') : w ≤ w'' :=
  ⟨Nat.le_trans first.free second.free,
    fun n used => (second.wires n (Nat.lt_of_lt_of_le used first.free)).trans (first.wires n used),
    fun k => (second.cpu k).trans (first.cpu k), second.mem.trans first.mem, second.out.trans first.out⟩

structure Has (w : World) (a : Operand) (value : Word) : Prop where
  below : a.Below w.free
  get : w.state.get a = value

theorem spare (w : World) : w.state.Spare := ⟨w.idle 8 (by decide), w.idle 9 (by decide)⟩

@[simp] theorem has_const {c : Word} : w.Has (.const c) value ↔ c = value :=
  ⟨(·.get), fun same => ⟨trivial, same⟩⟩

theorem Has.const : w.Has (.const value) value := has_const.2 rfl

theorem Has.to {other} (has : w.Has a value) (same : value = other) : w.Has a other := same ▸ has

theorem Has.mono (has : w.Has a value) (grows : w ≤ w') : w'.Has a value := by
  match a, has with
  | .const _, has => exact ⟨trivial, has.get⟩
  | .reg (.wire n), ⟨below, get⟩ =>
    exact ⟨Nat.lt_of_lt_of_le below grows.free, (grows.wires n below).trans get⟩

theorem Has.notSpare (has : w.Has a value) : a.NotSpare := by
  constructor <;> (rintro rfl; exact has.below)

/-- It is not a wire that was free. -/
theorem Has.ne (has : w.Has a value) {number} (later : w.free ≤ number) : a ≠ wire number := by
  rintro rfl; exact Nat.not_lt.2 later has.below

/-- With more wires taken, which are still 0. -/
def take (w : World) (count : Nat) : World :=
  { w with free := w.free + count, clean := fun n later => w.clean n (by omega) }

theorem le_take (w : World) (count) : w ≤ w.take count :=
  ⟨Nat.le_add_right .., fun _ _ => rfl, fun _ => rfl, rfl, rfl⟩

theorem has_taken {count k} (among : k < count) : (w.take count).Has (wire (w.free + k)) 0 :=
  ⟨Nat.add_lt_add_left among _, w.clean _ (Nat.le_add_right ..)⟩

/-- With another value in a wire that is in use. -/
def set (w : World) (number : Nat) (value : Word) (used : number < w.free) : World where
  free := w.free
  state := w.state.set (.wire number) value
  clean n later := by simpa [show n ≠ number by omega] using w.clean n later
  idle := w.idle

theorem has_set {number used} : (w.set number value used).Has (wire number) value :=
  ⟨used, by simp [set]⟩

theorem Has.set {number new used} (has : w.Has a value) (other : a ≠ wire number) :
    (w.set number new used).Has a value :=
  ⟨has.below, (State.get_set_of_ne other).trans has.get⟩

theorem Grows.set {number used} (grows : w ≤ w') (later : w.free ≤ number) :
    w ≤ w'.set number value used :=
  ⟨grows.free, fun n early => by simpa [World.set, show n ≠ number by omega] using grows.wires n early,
    grows.cpu, grows.mem, grows.out⟩

end World

/-- With other values in some wires. -/
def State.assign (σ : State) (wires : List Nat) (new : State) : State :=
  { σ with reg := fun r => if r.among (!wires.contains ·) then σ.reg r else new.reg r }

@[simp] theorem State.assign_nil (σ new : State) : σ.assign [] new = σ := by
  refine State.ext (funext fun r => ?_) rfl rfl
  cases r <;> rfl

@[simp] theorem State.assign_cons (σ new : State) (number wires) :
    σ.assign (number :: wires) new = (σ.assign wires new).set (.wire number) (new.reg (.wire number)) := by
  refine State.ext (funext fun r => ?_) rfl rfl
  cases r with
  | cpu => rfl
  | wire n => by_cases n = number <;> simp [assign, Reg.among, *]

variable [Routines] {α β : Type} {w : World}

/-- From `w` it leads to a world of which `post` holds. It may change wires that are in use. -/
def Leads (write : Build α) (w : World) (post : α → World → Prop) : Prop :=
  Does write w.free w.state fun a later τ => ∃ w' : World, w'.free = later ∧ w'.state = τ ∧ post a w'

/-- It works out a value, and changes only wires that were free. -/
abbrev Gives (write : Build α) (w : World) (post : α → World → Prop) : Prop :=
  Leads write w fun a w' => w ≤ w' ∧ post a w'

/-- It gives an operand with this value. -/
abbrev Computes (write : Build Operand) (w : World) (value : Word) : Prop :=
  Gives write w fun a w' => w'.Has a value

namespace Leads

variable {write : Build α} {post weaker : α → World → Prop}

theorem mono (leads : Leads write w post) (implies : ∀ a w', post a w' → weaker a w') :
    Leads write w weaker :=
  Does.mono leads fun _ _ _ _ ⟨w', free, state, holds⟩ => ⟨w', free, state, implies _ _ holds⟩

protected theorem pure {a : α} (holds : post a w) : Leads (pure a) w post :=
  Does.pure ⟨w, rfl, rfl, holds⟩

protected theorem bind {rest : α → Build β} {final} (first : Leads write w post)
    (next : ∀ a w', post a w' → Leads (rest a) w' final) : Leads (write >>= rest) w final :=
  Does.bind first fun _ _ _ _ ⟨w', free, state, holds⟩ => free ▸ state ▸ next _ w' holds

protected theorem fresh {rest : Nat → Build α} (next : Leads (rest w.free) (w.take 1) post) :
    Leads (fresh >>= rest) w post := Does.fresh next

/-- An update of a wire that is in use. -/
protected theorem op {how target a b} {old x y : Word} {rest : Unit → Build α}
    (mine : w.Has (wire target) old) (first : w.Has a x) (second : w.Has b y)
    (next : Leads (rest ()) (w.set target (how.apply old x y) mine.below) post) :
    Leads (op how (.wire target) a b >>= rest) w post := by
  refine (Acts.op w.spare (first := first.notSpare) (last := second.notSpare)).andThen ?_
  rw [State.updated, first.get, second.get, show w.state.reg _ = old from mine.get]
  exact next

theorem when_holds {test : Test} {body : Build Unit} {post : Unit → World → Prop}
    (holds : test.holds w.state) (leads : Leads body w fun a w' => test.holds w'.state ∧ post a w') :
    Leads (when test body) w post :=
  Does.when_holds holds <| Does.mono leads fun _ _ _ _ ⟨w', free, state, still, holds⟩ =>
    ⟨state ▸ still, w', free, state, holds⟩

theorem when_fails {test : Test} {body : Build Unit} {post : Unit → World → Prop}
    (fails : test.holds w.state = false) (holds : ∀ count, post () (w.take count)) :
    Leads (when test body) w post :=
  Does.when_fails fails fun later more =>
    ⟨w.take (later - w.free), by simp only [World.take]; omega, rfl, holds _⟩

end Leads

namespace Gives

variable {write : Build α} {post weaker : α → World → Prop}

theorem mono (gives : Gives write w post) (implies : ∀ a w', w ≤ w' → post a w' → weaker a w') :
    Gives write w weaker := Leads.mono gives fun _ _ holds => ⟨holds.1, implies _ _ holds.1 holds.2⟩

protected theorem pure {a : α} (holds : post a w) : Gives (pure a) w post :=
  Leads.pure ⟨w.le_refl, holds⟩

protected theorem bind {rest : α → Build β} {final} (first : Gives write w post)
    (next : ∀ a w', w ≤ w' → post a w' → Gives (rest a) w' final) : Gives (write >>= rest) w final :=
  Leads.bind first fun _ _ ⟨grows, holds⟩ =>
    Leads.mono (next _ _ grows holds) fun _ _ later => ⟨grows.trans later.1, later.2⟩

protected theorem map {f : α → β} {final : β → World → Prop}
    (gives : Gives write w fun a => final (f a)) : Gives (f <$> write) w final :=
  Gives.bind gives fun _ _ _ holds => Gives.pure holds

/-- What changes nothing, such as a check. -/
theorem of_acts {write : Build Unit} (acts : Acts write w.free w.state w.state) :
    Gives write w fun _ _ => True :=
  Does.mono acts fun _ _ _ _ ended => ⟨w, ended.1.symm, ended.2.symm, w.le_refl, trivial⟩

/-- The wire is one that was free, so it may be updated further. -/
protected theorem result {how a b} {x y : Word} (first : w.Has a x) (second : w.Has b y) :
    Gives (result how a b) w fun target w' => w.free ≤ target ∧ w'.Has (wire target) (how.apply 0 x y) :=
  Leads.fresh <| .op (w.has_taken (k := 0) Nat.one_pos) (first.mono (w.le_take 1))
    (second.mono (w.le_take 1)) <|
    .pure ⟨(w.le_take 1).set (Nat.le_refl _), Nat.le_refl _, World.has_set⟩

protected theorem copy {a} {x : Word} (has : w.Has a x) :
    Gives (copy a) w fun target w' => w.free ≤ target ∧ w'.Has (wire target) x := by
  have := Gives.result (how := .xor) has (.const (value := 0))
  rwa [show Update.xor.apply 0 x 0 = x from BitVec.zero_xor] at this

protected theorem onWire {a} {x : Word} (has : w.Has a x) :
    Gives (onWire a) w fun target w' => w'.Has (wire target) x := by
  unfold onWire
  split
  · exact .pure has
  · exact (Gives.copy has).mono fun _ _ _ => And.right

end Gives

/-- The action changes only the listed wires, to what they are in `new`. -/
protected theorem Acts.changing {wires} {setup : Build α} {action : α → Build Unit} {post} (new : State)
    (gives : Gives setup w post)
    (acts : ∀ a w', w ≤ w' → post a w' →
      Acts (action a) w'.free w'.state (w'.state.assign wires new)) :
    Acts (changing wires setup action) w.free w.state (w.state.assign wires new) := by
  refine .withinIf fun built made avoids => ?_
  obtain ⟨_, run, w', free, rfl, grows, holds⟩ := gives built made
  have framed (σ : State) : σ.over (!wires.contains ·) { new with mem := fun _ => none } =
    σ.assign wires new := State.ext rfl (funext fun _ => Option.or_none) rfl
  have again := run.over avoids { new with mem := fun _ => none }
  rw [framed, framed] at again
  exact ⟨_, _, run, again, grows.out, free ▸ acts _ _ grows holds⟩

/-- The action changes one wire. -/
theorem Acts.changing_one {target} {value : Word} {setup : Build α} {action : α → Build Unit} {post}
    (gives : Gives setup w post)
    (acts : ∀ a w', w ≤ w' → post a w' →
      Acts (action a) w'.free w'.state (w'.state.set (.wire target) value)) :
    Acts (changing [target] setup action) w.free w.state (w.state.set (.wire target) value) := by
  simpa using Acts.changing (wires := [target]) (w.state.set (.wire target) value) gives (by simpa using acts)

/-- The action changes nothing, as a check does. -/
theorem Acts.looking {setup : Build α} {action : α → Build Unit} {post} (gives : Gives setup w post)
    (acts : ∀ a w', w ≤ w' → post a w' → Acts (action a) w'.free w'.state w'.state) :
    Acts (within setup action) w.free w.state w.state := by
  refine .withinIf fun built made _ => ?_
  obtain ⟨_, run, w', free, rfl, grows, holds⟩ := gives built made
  exact ⟨_, _, run, run, grows.out, free ▸ acts _ _ grows holds⟩

end RPP.Stack
