import RPP.Stack.DivisionProof
import RPP.Stack.KeepsProof
import RPP.Stack.RangesProof

/-! # The ways to use an expression, given that its nodes are compiled right -/

namespace RPP.Stack

open Build World Interval
open Logic (Expr Functions)
open Programs (Value Path)

variable {w w' : World} {changed : List Path} {f : Frame} {p : Point} {n : ℤ}

theorem World.HasShape.mono {cells v base lengths} (shape : w.HasShape cells v base lengths)
    (grows : w ≤ w') : w'.HasShape cells v base lengths :=
  ⟨shape.base_has.mono grows, shape.lengths_has.mono grows, shape.rows⟩

theorem World.HasValue.mono {spots x binding v} (has : w.HasValue spots changed x binding v)
    (grows : w ≤ w') : w'.HasValue spots changed x binding v := by
  cases binding with
  | number => exact HasNumber.mono has grows
  | list =>
    have ⟨base, lengths, shape, cells⟩ := has
    refine ⟨base, lengths, shape.mono grows, fun position n inside free => ?_⟩
    have ⟨stored, apart⟩ := cells position n inside free
    refine ⟨grows.mem ▸ stored, fun spot among same => ?_⟩
    have ⟨a, other, found, has, differs⟩ := apart spot among same
    exact ⟨a, other, found, has.mono grows, differs⟩

theorem World.HasNumber.length {a} {length : Word} {count : ℕ} (has : w.Has a length)
    (same : length.toInt = count) : w.HasNumber (lengthNumber a) count := by
  have := same ▸ BitVec.toInt_lt (x := length)
  refine .of (has.to (by rw [← same, BitVec.ofInt_toInt])) ?_ (by omega)
  cases a with
  | const => rw [has_const.1 has]; exact ⟨Int.le_of_eq same, Int.le_of_eq same.symm⟩
  | reg => exact (by omega : 0 ≤ (count : ℤ) ∧ (count : ℤ) ≤ 2 ^ 31 - 1)

/-- The frame stands for this point. -/
structure Frame.Stands (f : Frame) (w : World) (changed : List Path) (p : Point) : Prop where
  described : f.survey.Describes p
  has : ∀ x binding, f.used x → f.variables[x]? = some binding →
    w.HasValue f.changed changed x binding (p.variables x)
  indices : ∀ (k : ℕ) a, f.indices[k]? = some a → w.HasNumber a (p.indices.getD k 0)

theorem Frame.Stands.mono (stands : f.Stands w changed p) (grows : w ≤ w' := by growing) :
    f.Stands w' changed p :=
  ⟨stands.described, fun x binding used found => (stands.has x binding used found).mono grows,
    fun k a found => (stands.indices k a found).mono grows⟩

theorem Frame.Stands.enter (stands : f.Stands w changed p) {index} (has : w.HasNumber index n) :
    (f.enter index).Stands w changed (p.enter n) :=
  ⟨stands.described.enter has.holds.allows, stands.has, fun
    | 0, _, same => Option.some.inj same ▸ has
    | k + 1, a, found => stands.indices k a found⟩

/-- These are the lengths of its rows, by depth. -/
abbrev HasRows (v : Value) (lengths : List Word) : Prop :=
  ∀ position l, Programs.get position v = .done (.items l) →
    ∃ length : Word, lengths[position.length]? = some length ∧ length.toInt = l.length

private theorem HasRows.step {v length lengths i position found} (rows :
    HasRows v (length :: lengths))
    (inside : Programs.get (i :: position) v = .done found) :
    (0 ≤ i ∧ i < length.toInt) ∧ ∃ row, HasRows row lengths ∧
    Programs.get position row = .done found := by
  obtain ⟨l, row, rfl, first, rest⟩ := get_cons inside
  obtain ⟨_, ⟨⟩, same⟩ := rows [] l rfl
  refine ⟨?_, row, fun position l inside =>
    rows (i :: position) l (Programs.bind_done.2 ⟨_, first, inside⟩), rest⟩
  obtain ⟨k, rfl, listed⟩ := Programs.item_done.1 first
  have := (List.getElem?_eq_some_iff.1 listed).1
  omega

variable [Routines]

private theorem isInside_right {index length : Number} {m} (first : w.HasNumber index m)
    (second : w.HasNumber length n) (inside : 0 ≤ m ∧ m < n) (small : n < 2 ^ 31) :
    Computes (isInside index length) w (flag true) := by
  have less {w'} (grows : w ≤ w') := (Computes.isLess (first.mono grows) (second.mono grows)).to
    (congrArg flag (decide_eq_true inside.2))
  unfold isInside
  split
  · exact less w.le_refl
  split
  · exact (Computes.below first.lowest second.lowest).to
      (by rw [word_ult, decide_eq_true (by omega)])
  beyond (Computes.compare first (.small 0) .atLeast).to (congrArg flag (decide_eq_true inside.1))
    with _ natural
  beyond less ‹_› with _ below
  exact Computes.and natural.now below

private theorem allApart_right {x a address spots} (has : w.Has a address)
    (apart : ∀ spot ∈ spots, spot.var = x → ∃ a other, spot.address = some a ∧ w.Has a other ∧
    address ≠ other) :
    Acts (allApart ⟨x, some a⟩ spots) w.free w.state w.state := by
  induction spots with
  | nil => exact .pure
  | cons spot spots later =>
    refine .seq ?_ (later fun spot among => apart spot (.tail _ among))
    unfold Spot.requireApart
    split
    next same =>
      have ⟨_, _, found, other, differs⟩ := apart spot (.head _) same.symm
      rw [found]
      exact .require (Tests.holds ⟨_, _, has, other, bne_iff_ne.2 differs⟩)
    · exact .pure

private theorem fetch_right {a address value} (has : w.Has a address) (stored :
    w.state.mem address = some value) :
    Computes (fetch a) w value := by
  match a, has with
  | .const _, _ => exact Gives.refuse
  | .reg (.wire n), ⟨below, (same : w.state.reg _ = _)⟩ =>
    subst same
    have other : n ≠ w.free := Nat.ne_of_lt below
    refine Leads.fresh (Acts.andThen (τ := w.state.set (.wire w.free) value) ?_
      (Leads.pure (w := (w.take 1).set w.free _ (Nat.lt_succ_self _))
        ⟨(w.le_take 1).set (Nat.le_refl _), has_set⟩))
    refine .conjugate (σ := w.state) (.exch stored)
      ((Acts.op (by simpa [State.Spare] using w.spare)).to ?_)
      (.exch (value := value) (by simpa [other] using stored)) rfl
    refine State.ext (funext fun r => ?_) (funext fun _ => by simp [State.updated, other]) rfl
    simp [State.updated, Update.apply, w.clean]; grind

variable [Functions]

structure Compiler.NodesRight (inner : Compiler) (limits : Limits) : Prop where
  spelling : ∀ {f : Frame} {w changed p e} (mode : Mode), f.Stands w changed p → p.keeps changed e →
    limits.parts f.survey p mode.wraps e → mode.wraps ∨ isSmall (p.value e) →
    Spelling (inner.node f mode e) w mode.words (p.value e)

namespace Compiler.NodesRight

variable [Formulas] [Formulas.Lawful] {inner : Compiler} {limits : Limits} {e : Expr} {mode : Mode}
  (right : inner.NodesRight limits) (stands : f.Stands w changed p)
include right stands

private theorem whole (kept : p.keeps changed e) (fits : limits.parts f.survey p true e)
    (bounded : (f.survey.bounds e).any.isAll = false) :
    Gives (inner.whole f e (f.survey.bounds e)) w fun a w' =>
      a.bounds = f.survey.bounds e ∧ w'.HasNumber a (p.value e) :=
  .map (Gives.mono (right.spelling (.low _) stands kept fits (.inl rfl)) fun _ _ _ spelt =>
    ⟨rfl, .whole spelt ((stands.described.allows e).holds bounded)⟩)

theorem exact (kept : p.keeps changed e) (fits : limits.exact f.survey p e) :
    Gives (inner.exact f e) w fun a w' => a.bounds = (f.survey.bounds e).exact ∧
    w'.HasNumber a (p.value e) := by
  simp only [Compiler.exact, Bounds.exact, Limits.exact] at fits ⊢
  split at fits <;> rename_i exact
  · rw [if_pos exact, if_pos exact]; exact right.whole stands kept fits (Bounds.not_isAll exact)
  rw [if_neg exact, if_neg exact]
  have ⟨parts, small⟩ := Bool.and_eq_true_iff.1 fits
  refine .map (Gives.mono (right.spelling .checked stands kept parts (.inr small)) ?_)
  rintro _ _ _ (_ | ⟨has, _ | _⟩)
  exact ⟨rfl, .of has (Bounds.holds_asInteger (stands.described.allows e) small)
    (by have := isSmall_iff.1 small; omega)⟩

theorem dividend (kept : p.keeps changed e) (fits : limits.dividend f.survey p e) :
    Yields (inner.dividend f e) w (p.value e) := by
  unfold Limits.dividend at fits
  unfold Compiler.dividend
  split at fits <;> rename_i wide
  · rw [if_pos wide]
    exact (right.whole stands kept fits (by simpa using (Bool.and_eq_true_iff.1 wide).2)).mono
      fun _ _ _ => And.right
  · rw [if_neg wide]; exact (right.exact stands kept fits).mono fun _ _ _ => And.right

omit [Routines] [Formulas.Lawful] right stands in
theorem _root_.RPP.Stack.Limits.small {known wraps} (fits : limits.operand known p wraps e) :
    wraps ∨ isSmall (p.value e) := by
  cases wraps
  · exact .inr (Bool.and_eq_true_iff.1 fits).2
  · exact .inl rfl

theorem value (kept : p.keeps changed e) (fits : limits.operand f.survey p mode.wraps e) :
    Spelling (inner.value f mode e) w mode.words (p.value e) := by
  cases mode with
  | low => exact right.spelling (.low _) stands kept fits (.inl rfl)
  | checked =>
    have ⟨exact, small⟩ := Bool.and_eq_true_iff.1 fits
    exact Gives.bind (right.exact stands kept exact) fun _ _ _ has =>
      Spelling.inMode has.2 (.inr small)

theorem integer (kept : p.keeps changed e) (fits : limits.integer f.survey p e) :
    Computes (inner.integer f e) w (.ofInt 32 (p.value e)) :=
  (right.value (mode := .checked) stands kept fits).lowest

theorem rounds {low high} (keptLow : p.keeps changed low) (keptHigh : p.keeps changed high)
    (first : limits.integer f.survey p low) (last : limits.integer f.survey p high) :
    Gives (inner.rounds f low high) w fun (r, index) w' =>
      w.free ≤ r.index ∧ w'.HasRounds r (.ofInt 32 (p.value low)) (.ofInt 32 (p.value high)) ∧
      isSmall (p.value low) ∧ isSmall (p.value high) ∧
      index = .of (wire r.index) (f.survey.index low high) ∧
      ∀ i, p.value low ≤ i → i < p.value high → index.range.Holds i := by
  refine .bind (right.integer stands keptLow first) fun _ _ g₁ a => ?_
  refine .bind (right.integer stands.mono keptHigh last) fun _ _ g₂ b => ?_
  have first := (Bool.and_eq_true_iff.1 first).2
  have last := (Bool.and_eq_true_iff.1 last).2
  exact .map ((Gives.rounds a.now b).mono fun _ _ _ ⟨late, has⟩ =>
    ⟨Nat.le_trans (g₁.trans g₂).free late, has, first, last, rfl, fun _ => Bounds.holds_ofIndex
      (Bounds.holds_asInteger (stands.described.allows _) first)
      (Bounds.holds_asInteger (stands.described.allows _) last)⟩)

private theorem index {a} {length : Word} (has : w.Has a length) (kept : p.keeps changed e)
    (fits : limits.exact f.survey p e) (inside : 0 ≤ p.value e ∧ p.value e < length.toInt) :
    Computes (inner.index f a e) w (.ofInt 32 (p.value e)) := by
  have := BitVec.toInt_lt (x := length)
  beyond right.exact stands kept fits with _ ⟨_, i⟩
  beyond Gives.of_acts (.looking (isInside_right i (.length (count := length.toInt.toNat) has.now
    (by omega))
    (by omega) (by omega)) fun _ _ _ isSet => .require (Tests.holds ⟨_, 0, isSet, .const, rfl⟩))
      with _ _
  exact .pure i.lowest.now

theorem length {operands lengths v indices l} (has : w.HasAll operands lengths) (rows :
    HasRows v lengths)
    (kept : p.keepsAll changed indices) (fits : indices.all (limits.exact f.survey p))
    (inside : Programs.get (indices.map p.value) v = .done (.items l)) :
    Yields (inner.length f operands indices) w l.length := by
  induction indices generalizing w operands lengths v with
  | nil =>
    obtain _ | ⟨first, -⟩ := has
    · exact Gives.refuse
    obtain ⟨_, ⟨⟩, same⟩ := rows [] l inside
    exact Gives.pure (.length first same)
  | cons e indices deeper =>
    obtain _ | ⟨first, rest⟩ := has
    · exact Gives.refuse
    have ⟨within, _, rows, inside⟩ := HasRows.step rows inside
    have kept := Bool.and_eq_true_iff.1 kept
    have fits := Bool.and_eq_true_iff.1 fits
    beyond right.index stands first kept.1 fits.1 within with _ _
    exact deeper stands.mono rest.now rows kept.2 fits.2 inside

variable [BuiltIn]

private theorem offset {a soFar operands lengths v indices found} (start : w.Has a soFar)
    (has : w.HasAll operands lengths) (rows : HasRows v lengths)
    (kept : p.keepsAll changed indices) (fits : indices.all (limits.exact f.survey p))
    (inside : Programs.get (indices.map p.value) v = .done found) :
    Computes (inner.offset f a operands indices) w
    (offsetOf soFar lengths (indices.map p.value)) := by
  induction indices generalizing w a soFar operands lengths v with
  | nil => cases has <;> exact Gives.pure start
  | cons e indices deeper =>
    obtain _ | ⟨first, rest⟩ := has
    · exact Gives.refuse
    have ⟨within, _, rows, inside⟩ := HasRows.step rows inside
    have kept := Bool.and_eq_true_iff.1 kept
    have fits := Bool.and_eq_true_iff.1 fits
    beyond right.index stands first kept.1 fits.1 within with _ i
    beyond Computes.times start.now first.now with _ before
    beyond Computes.plus before i.now with _ soFar
    exact deeper stands.mono soFar rest.now rows kept.2 fits.2 inside

theorem address {cells base lengths v indices found} (shape : w.HasShape cells v base lengths)
    (kept : p.keepsAll changed indices) (fits : indices.all (limits.exact f.survey p))
    (inside : Programs.get (indices.map p.value) v = .done found) :
    Computes (inner.address f cells indices) w (base + offsetOf 0 lengths (indices.map p.value)) :=
  Gives.bind (right.offset stands .const shape.lengths_has shape.rows kept fits inside)
    fun _ _ grows offset => Computes.plus (shape.base_has.mono grows) offset

theorem cell {x indices} (kept : p.keeps changed (.cell x indices))
    (fits : indices.all (limits.exact f.survey p)) :
    Yields (inner.cell f x indices) w (p.value (.cell x indices)) := by
  simp only [Point.keeps, Bool.and_eq_true, Bool.not_eq_true'] at kept
  obtain ⟨⟨kept, free⟩, found⟩ := kept
  split at found
  case h_2 => cases found
  rename_i n inside
  rw [Point.value_cell, part_of_get inside]
  unfold Compiler.cell Frame.withList
  split
  case h_2 => exact Gives.refuse
  next cells used listed =>
  have ⟨_, _, shape, stored⟩ := stands.has _ _ used listed
  have typed := (stands.described.lists x cells.bits _
    ((List.getElem?_map ..).trans (congrArg _ listed))).2.1 _ _ inside
  have ⟨stored, apart⟩ := stored _ _ inside free
  refine Gives.checking fun narrow => .bind (right.address stands shape kept fits inside)
    fun _ _ g₁ address => ?_
  refine .bind (.of_acts (allApart_right address fun spot among same => ?_)) fun _ _ g₂ _ => ?_
  · have ⟨a, other, found, has, differs⟩ := apart spot among same
    exact ⟨a, other, found, has.mono g₁, differs⟩
  refine .map (Gives.mono (fetch_right address.now ((g₁.trans g₂).mem ▸ stored)) fun _ _ _ has =>
    .of has typed ?_)
  generalize cells.bits = bits at typed narrow
  cases bits with
  | none => exact .inl (typed.integer rfl)
  | some bits =>
    have := two_pow_le (j := bits) (k := 32) (of_decide_eq_true narrow)
    exact .inr ⟨rfl, Int.lt_of_le_sub_one (Int.le_trans typed.2 (Int.sub_le_sub_right this 1))⟩

end Compiler.NodesRight

end RPP.Stack
