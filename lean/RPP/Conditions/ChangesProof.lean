import RPP.Conditions.Changes
import RPP.Conditions.FactsProof
import RPP.Programs.WordsProof

/-! # The statements without a block do to slots what `Programs/Changes.lean` does to values -/

namespace RPP.Conditions

open Programs hiding Expr Fold
open Logic

def modulo : Option ℕ → ℤ → ℤ
  | some bits, n => wrap bits n
  | none, n => n

theorem wrapped_eq (t : Ty) (n : ℤ) : wrapped t n = modulo (width t) n := by
  unfold wrapped; cases width t <;> rfl

theorem modulo_inWidth (bits n) : InWidth bits (modulo bits n) := by
  cases bits
  · trivial
  · exact wrap_range _ _

theorem onNumber_done {t f n m} (within : InWidth (width t) n) (ran : f n = .done m) :
    onNumber t f [.number n] = .done [.number m] := by
  have : modulo (width t) n = n := by
    generalize width t = bits at within
    cases bits
    · rfl
    · exact wrap_fixed.2 within
  simp [onNumber, wrapped_eq, this, ran]

/-- The new value of a number of this width. -/
def updated : Option ℕ → Operation → List ℤ → ℤ → Outcome ℤ
  | some bits => updatedWord bits
  | none => updatedInteger

theorem updating_eq (t how ns) : updating t how ns = onNumber t (updated (width t) how ns) := by
  unfold updating; cases width t <;> rfl

theorem xor_word {bits n} (e : ℤ) (within : InWidth (some bits) n) :
    wrap bits (n ^^^ e) = n ^^^ wrap bits e := by
  rw [← wrap_fixed.2 within]; unfold wrap; bitwise

def IsFactor : Option ℕ → ℤ → Prop
  | some _, k => k % 2 = 1
  | none, k => k ≠ 0

theorem exists_quotient {bits n k} (within : InWidth bits n) (factor : IsFactor bits k)
    (exact : bits = none → n % k = 0) :
    ∃ m, updated bits .divide [k] n = .done m ∧ InWidth bits m ∧ modulo bits (m * k) = n := by
  rcases bits with _ | bits <;> simp only [IsFactor] at factor
  · exact ⟨n / k, by simp [updated, updatedInteger, isSet, factor, exact], trivial,
      Int.ediv_mul_cancel (Int.dvd_of_emod_eq_zero (exact rfl))⟩
  · refine ⟨wrap bits (n * reciprocal bits k), by simp [updated, updatedWord, factor],
      wrap_range _ _, ?_⟩
    rw [modulo, wrap_mul, Int.mul_assoc, Int.mul_comm _ k, reciprocal_spec factor,
      wrap_fixed.2 within]

variable [Functions] {v : Valuation} {w : World} {a b : Slot} {x y : Value} {e : Expr} {n k : ℤ}

@[simp] theorem wrappedAs_value {bound bits} :
    valueOf v bound (wrappedAs bits e) = modulo bits (valueOf v bound e) := by
  unfold wrappedAs; split <;> simp [modulo, wrap]

@[simp] theorem negated_value {bound} : valueOf v bound (negated e) = -valueOf v bound e := by
  unfold negated; split <;> simp

theorem isFactor_iff {bits} : asserts v [] (isFactor bits e) ↔ IsFactor bits (valueOf v [] e) := by
  cases bits <;> simp [isFactor, IsFactor]

/-- `m` gives a slot for the number that is the outcome. -/
abbrev Computes (m : Builder Slot) (w : World) (outcome : Outcome ℤ) : Prop :=
  Yields m w fun b w => ∃ n, outcome = .done n ∧ ∀ᵛ v ∈ w, Denotes v b (.number n)

theorem assign_computes {outcome} (m : ℤ) (known : ∀ᵛ v ∈ w, Denotes v a (.number n))
    (fits : InWidth a.kind.bits m) (valued : ∀ᵛ v ∈ w, valueOf v [] e = m)
    (ran : outcome = .done m) : Computes (assign a e) w outcome :=
  (assign_right m known fits valued).mono fun _ _ _ h => ⟨m, ran, h⟩

theorem wrapped_computes {outcome} (m : ℤ) (known : ∀ᵛ v ∈ w, Denotes v a (.number n))
    (valued : ∀ᵛ v ∈ w, valueOf v [] e = m) (ran : outcome = .done (modulo a.kind.bits m)) :
    Computes (assign a (wrappedAs a.kind.bits e)) w outcome :=
  assign_computes _ known (modulo_inWidth _ m) (by look; simp [valued]) ran

theorem rotated_right {bits} (worded : a.kind.bits = some bits) (within : InWidth (some bits) n)
    (known : ∀ᵛ v ∈ w, Denotes v a (.number n)) (named : ∀ᵛ v ∈ w, Names v e k) :
    Computes (rotated a bits e) w (.done (rotate bits n k)) := by
  have fits : InWidth a.kind.bits (rotate bits n k) := worded ▸ (rotate_back k within).1
  unfold rotated
  past require_right with - positive
  rw [Nat.blt_eq] at positive
  split
  · learn rfl : _ = k := named []
    exact assign_computes _ known fits (by look; simp [known.cell, rotate_spec positive]) rfl
  past name_right (k % bits) (by look; simp [named []]) with j amount
  have : (bits - k % bits).toNat = bits - (k % bits).toNat := by
    have := Int.emod_nonneg k (b := bits) (by omega)
    omega
  exact assign_computes _ known fits
    (by look; simp [known.cell, amount [], rotate_spec positive, power_spec, this]) rfl

theorem divided_right (within : InWidth a.kind.bits n) (known : ∀ᵛ v ∈ w, Denotes v a (.number n))
    (named : ∀ᵛ v ∈ w, Names v e k) :
    Computes (divided a e) w (updated a.kind.bits .divide [k] n) := by
  unfold divided
  past claim_right with - checked
  learn ⟨factor, exact⟩ : IsFactor a.kind.bits k ∧ (a.kind.bits = none → n % k = 0) := by
    obtain ⟨factor, exact⟩ := hold_cons.1 checked
    exact ⟨named [] ▸ isFactor_iff.1 factor, fun plain => by
      simpa [plain, known.cell, named []] using exact⟩
  obtain ⟨m, ran, fits, back⟩ := exists_quotient within factor exact
  past renew_follows known (w.learn (known.follows fits)) with q ⟨-, quotient⟩
  past assume_right (by look; simp [quotient.cell, known.cell, named [], back]) with - -
  exact .pure ⟨m, ran, quotient⟩

theorem updateBy_right (how) (within : InWidth a.kind.bits n)
    (known : ∀ᵛ v ∈ w, Denotes v a (.number n)) (named : ∀ᵛ v ∈ w, Names v e k) :
    Computes (updateBy a e how) w (updated a.kind.bits how [k] n) := by
  cases how <;> simp only [updateBy]
  · exact wrapped_computes (n + k) known (by look; simp [known.cell, named []])
      (by cases a.kind.bits <;> rfl)
  · exact wrapped_computes (n - k) known (by look; simp [known.cell, named []])
      (by cases a.kind.bits <;> rfl)
  · refine assign_computes (modulo a.kind.bits (n ^^^ k)) known (modulo_inWidth _ _) ?_
      (by cases a.kind.bits <;> rfl)
    look
    generalize a.kind.bits = bits at within
    cases bits <;> simp [known.cell, named [], modulo, xor_word, within]
  · past claim_right with - checked
    learn factor : IsFactor a.kind.bits k := named [] ▸ isFactor_iff.1 (hold_cons.1 checked).1
    refine wrapped_computes (n * k) known (by look; simp [known.cell, named []]) ?_
    generalize a.kind.bits = bits at factor
    cases bits <;>
      simpa [IsFactor, updated, updatedInteger, updatedWord, isSet, modulo] using factor
  · exact divided_right within known named
  · cases worded : a.kind.bits
    · exact .refuse
    · exact rotated_right worded (worded ▸ within) known named
  · cases worded : a.kind.bits
    · exact .refuse
    · exact rotated_right worded (worded ▸ within) known (by look; simp [Names, named _])

theorem updateModulo_right {modulus m} (how) (known : ∀ᵛ v ∈ w, Denotes v a (.number n))
    (named : ∀ᵛ v ∈ w, Names v e k) (other : ∀ᵛ v ∈ w, Names v modulus m) :
    Computes (updateModulo a e modulus how) w (updated a.kind.bits how [k, m] n) := by
  unfold updateModulo
  past require_right with - plain
  rw [Option.isNone_iff_eq_none] at plain
  past claim_right with - checked
  learn reduced : 0 ≤ n ∧ n < m := by simpa [known.cell, other []] using checked
  split
  · exact assign_computes ((n + k) % m) known (by simp [plain, InWidth])
      (by look; simp [known.cell, named [], other []])
      (by simp [plain, updated, updatedInteger, reduced])
  · exact assign_computes ((n - k) % m) known (by simp [plain, InWidth])
      (by look; simp [known.cell, named [], other []])
      (by simp [plain, updated, updatedInteger, reduced])
  · exact .refuse

theorem update_right {es ns} (how) (within : InWidth a.kind.bits n)
    (known : ∀ᵛ v ∈ w, Denotes v a (.number n)) (named : ∀ᵛ v ∈ w, Forall₂ (Names v) es ns) :
    Computes (update a how es) w (updated a.kind.bits how ns n) := by
  have long : es.length = ns.length := w.learn named.length_eq
  unfold update
  split
  · match ns, long with
    | [_], _ => exact updateBy_right how within known named.head
  · match ns, long with
    | [_, _], _ => exact updateModulo_right how known named.head named.tail.head
  · exact .refuse

/-! ## Two places -/

/-- `m` gives slots for a state that is as `ends` says. -/
abbrev Leads (m : Builder (List Slot)) (w : World) (ends : State → Prop) : Prop :=
  Yields m w fun after w => ∃ t, ends t ∧ ∀ᵛ v ∈ w, Stands v after t

theorem swap_right {t} (typed : a.kind.isStack → isStackType t) (left : ∀ᵛ v ∈ w, Denotes v a x)
    (right : ∀ᵛ v ∈ w, Denotes v b y) : Leads (swap a b) w (swapping t [x, y] = .done ·) := by
  unfold swap
  past require_right with - same
  replace same := eq_of_beq same
  refine Yields.bind (first := fun _ _ => a.kind.isStack = false → blank x = blank y)
    (.cond (fun stack => .pure (by simp [stack]))
      fun _ => (same_lengths_right left right).mono fun _ _ _ h _ => h) fun _ _ _ shaped => ?_
  refine .pure ⟨[y, x], ?_, ?_⟩
  · cases t <;> simp [swapping, sameShape]
    exact shaped (by simpa [isStackType] using typed)
  look
  exact .cons (left.withValue right ⟨same ▸ right.conforms, fun flat => (shaped flat).symm⟩)
    (.cons (right.withValue left (same ▸ ⟨left.conforms, shaped⟩)) .nil)

omit [Functions] in
theorem Denotes.stack (h : Denotes v b y) (kind : b.kind = stackKind) :
    ∃ l, y = .items l ∧ ∀ r ∈ l, ∃ n, r = .number n := by
  have good : Shaped none 1 y := show Conforms stackKind y from kind ▸ h.conforms
  obtain ⟨l, rfl⟩ := good.items
  exact ⟨l, rfl, shaped_stack.1 good⟩

omit [Functions] in
theorem stack_follows {l} (kind : b.kind = stackKind) (cells : ∀ r ∈ l, ∃ n, r = .number n) :
    Follows b.kind y (.items l) := kind ▸ ⟨shaped_stack.2 cells, nofun⟩

omit [Functions] in
theorem below_top {l : List Value} (top : Value) (is) (long : is.length = 1)
    (inside : Inside (.items l) is) : part (.items (l ++ [top])) is = part (.items l) is := by
  obtain ⟨i, rfl⟩ := List.length_eq_one_iff.1 long
  obtain ⟨k, rfl, within⟩ := exists_index inside.1
  simp [row_nth, List.getElem?_append_left within]

theorem push_right (number : a.kind = integerKind) (stack : b.kind = stackKind)
    (left : ∀ᵛ v ∈ w, Denotes v a x) (right : ∀ᵛ v ∈ w, Denotes v b y) :
    Leads (push a b) w (pushing [x, y] = .done ·) := by
  learn ⟨n, rfl, -⟩ : ∃ n, x = .number n ∧ InWidth none n := left.number number
  learn ⟨l, rfl, cells⟩ : ∃ l, y = .items l ∧ ∀ r ∈ l, ∃ n, r = .number n := right.stack stack
  unfold push
  past renew_follows right (stack_follows (l := l ++ [.number n]) stack
    (List.forall_mem_append.2 ⟨cells, by simp⟩)) with next ⟨-, longer⟩
  past assume_right ?_ with - -
  · look
    simp [longer.length, longer.cell, right.length, right.cell, right.every, left.cell, row_nth]
    exact fun is long inside => congrArg _ (below_top _ is long inside)
  past assign_right 0 left (number ▸ trivial) rfl with zero emptied
  exact .pure ⟨_, rfl, .cons emptied (.cons longer .nil)⟩

theorem pop_right (number : a.kind = integerKind) (stack : b.kind = stackKind)
    (left : ∀ᵛ v ∈ w, Denotes v a x) (right : ∀ᵛ v ∈ w, Denotes v b y) :
    Leads (pop a b) w (popping [x, y] = .done ·) := by
  learn ⟨n, rfl, -⟩ : ∃ n, x = .number n ∧ InWidth none n := left.number number
  learn ⟨l, rfl, cells⟩ : ∃ l, y = .items l ∧ ∀ r ∈ l, ∃ n, r = .number n := right.stack stack
  unfold pop
  past claim_right with - checked
  learn ⟨rfl, long⟩ : n = 0 ∧ 1 ≤ (l.length : ℤ) := by
    simpa [left.cell, right.length] using checked
  obtain rfl | ⟨l, top, same⟩ := l.eq_nil_or_concat
  · simp at long
  rw [List.concat_eq_append] at same
  subst same
  obtain ⟨k, rfl⟩ := cells top (by simp)
  past renew_follows right (stack_follows stack (List.forall_mem_append.1 cells).1)
    with next ⟨-, shorter⟩
  past assume_right ?_ with - -
  · look
    simp [shorter.length, shorter.cell, right.length, right.cell, shorter.every]
    exact fun is long inside => congrArg _ (below_top _ is long inside).symm
  past assign_right k left (number ▸ trivial) (by look; simp [right.cell, right.length, row_nth])
    with top popped
  exact .pure ⟨[.number k, .items l], by simp [popping], .cons popped (.cons shorter .nil)⟩

end RPP.Conditions
