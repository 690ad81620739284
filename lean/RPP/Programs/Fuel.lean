import RPP.Programs.Execution

/-! # More fuel never changes a result, whether that is values or a broken promise -/

namespace RPP.Programs

variable {α β : Type}

/-- `later` has the result of `sooner`, if that has one. -/
def Refines (sooner later : Outcome α) : Prop := sooner = .outOfFuel ∨ later = sooner

/-- `g` has every result that `f` has. -/
def Extends (f g : Action) : Prop := ∀ s, Refines (f s) (g s)

theorem Refines.rfl {r : Outcome α} : Refines r r := .inr (Eq.refl r)

theorem Refines.bind {r r' : Outcome α} {f g : α → Outcome β} (first : Refines r r')
    (next : ∀ a, Refines (f a) (g a)) : Refines (r >>= f) (r' >>= g) := by
  obtain same | same := first <;> subst same
  · exact .inl (Eq.refl _)
  · cases r' with
    | done a => exact next a
    | _ => exact .rfl

theorem Refines.after {r : Outcome α} {f g : α → Outcome β} :
    (∀ a, Refines (f a) (g a)) → Refines (r >>= f) (r >>= g) := Refines.rfl.bind

theorem Refines.before {r r' : Outcome α} {f : α → Outcome β} (first : Refines r r') :
    Refines (r >>= f) (r' >>= f) := first.bind fun _ => .rfl

variable {f g f' g' : Action}

theorem upwards_extends {low high : ℤ} {f g : ℤ → Action} (round : ∀ i, Extends (f i) (g i)) :
    Extends (upwards low high f) (upwards low high g) := by
  unfold upwards
  generalize (high - low).toNat = count
  induction count generalizing low with
  | zero => exact fun _ => .rfl
  | succ _ ih => exact fun s => (round low s).bind ih

theorem between_extends [BEq α] {before after : State → Outcome α} {f g : α → Action}
    (inner : ∀ a, Extends (f a) (g a)) :
    Extends (between before after f) (between before after g) :=
  fun s => .after fun a => .before (inner a s)

theorem lending_extends {first last : State → Outcome Value} (inner : Extends f g) :
    Extends (lending first last f) (lending first last g) :=
  fun _ => .after fun _ => .before (inner _)

theorem ite_extends {c : Prop} [Decidable c] (yes : Extends f f') (no : Extends g g') :
    Extends (if c then f else g) (if c then f' else g') := by split <;> assumption

theorem looping_extends {entry exit : Expr} (first : Extends f f') (second : Extends g g')
    {fuel more : ℕ} (enough : fuel ≤ more) :
    Extends (looping fuel entry f g exit) (looping more entry f' g' exit) := by
  induction fuel generalizing more with
  | zero => exact fun _ => .inl rfl
  | succ fuel ih =>
    obtain _ | more := more; omega
    refine fun s => (first s).bind fun t => .after fun ends => ?_
    cases ends
    · exact (second t).bind fun _ => .after (ih (by omega))
    · exact .rfl

theorem run_extends {fuel more : ℕ} {call call' : Bool → Callee → Action} (enough : fuel ≤ more)
    (calls : ∀ b f, Extends (call b f) (call' b f)) (c : Command) (scope : List Ty) (b : Bool) :
    Extends (run fuel call scope b c) (run more call' scope b c) := by
  induction c generalizing scope b <;> simp only [run]
  case sequence first rest =>
    intro s; split
    · exact (rest _ _ s).bind (first _ _)
    · exact (first _ _ s).bind (rest _ _)
  case loop ih =>
    exact between_extends fun _ => between_extends fun _ =>
      ite_extends (upwards_extends fun _ => ih _ _) (upwards_extends fun _ => ih _ _)
  case range ih =>
    refine between_extends fun _ => between_extends fun _ => ?_
    split <;> exact upwards_extends fun _ => lending_extends (ih _ _)
  case «from» first second =>
    exact fun _ => .after (looping_extends (first _ _) (second _ _) enough)
  case plain yes no =>
    exact between_extends fun _ => between_extends fun _ => ite_extends (yes _ _) (no _ _)
  case janus yes no => exact between_extends fun _ => ite_extends (yes _ _) (no _ _)
  case «local» ih => exact lending_extends (ih _ _)
  case «with» setup body =>
    exact fun s => (setup _ _ s).bind fun t => (body _ _ t).bind (setup _ _)
  case call =>
    exact between_extends fun _ _ => .after fun _ => .after fun _ => .before (calls _ _ _)
  all_goals exact fun _ => .rfl

theorem perform_extends {fuel more : ℕ} (enough : fuel ≤ more) (b : Bool) (p : Procedure) :
    Extends (perform fuel b p) (perform more b p) := by
  induction fuel generalizing more b p with
  | zero => exact fun _ => .inl rfl
  | succ fuel ih =>
    obtain _ | more := more; omega
    obtain ⟨group, position⟩ := p
    have enough := Nat.le_of_succ_le_succ enough
    refine fun s => .after fun _ => .after fun _ => .before (run_extends enough ?_ _ _ _ _)
    intro b f
    cases f with
    | term => exact fun _ => .rfl
    | _ => exact ih enough _ _

variable {fuel more other : ℕ} {backwards : Bool} {p : Procedure} {xs : List Value}

/-- A run that has ended ends alike with more fuel. -/
theorem more_fuel (enough : fuel ≤ more) (ended : perform fuel backwards p xs ≠ .outOfFuel) :
    perform more backwards p xs = perform fuel backwards p xs :=
  (perform_extends enough backwards p xs).resolve_left ended

/-- All runs that end agree. -/
theorem any_fuel (first : perform fuel backwards p xs ≠ .outOfFuel)
    (second : perform other backwards p xs ≠ .outOfFuel) :
    perform fuel backwards p xs = perform other backwards p xs :=
  (Nat.le_total fuel other).elim (fun h => (more_fuel h first).symm) (more_fuel · second)

end RPP.Programs
