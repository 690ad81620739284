import RPP.Logic.Induction
import RPP.Programs.ValuesProof
import RPP.Stack.BoundsProof

/-! # Every value of an expression lies within its bounds -/

namespace RPP.Stack

open Logic (Expr Functions valueOf holding part operate)
open Programs (Value asNumber)
open Interval
open scoped Programs

theorem get_cons {i : ℤ} {position v found} (inside :
    Programs.get (i :: position) v = .done found) :
    ∃ l row, v = .items l ∧ Programs.item l i = .done row ∧
    Programs.get position row = .done found := by
  cases v with
  | number => cases inside
  | items l => have ⟨row, both⟩ := Programs.bind_done.1 inside; exact ⟨l, row, rfl, both⟩

theorem part_of_get {position v found} (inside : Programs.get position v = .done found) :
    part v position = found := by
  induction position generalizing v with
  | nil => cases inside; rfl
  | cons i position deeper =>
    obtain ⟨l, row, rfl, first, rest⟩ := get_cons inside
    simpa only [part, List.foldl, Programs.row, Programs.items, first] using deeper rest

theorem part_cases (v : Value) (position : List ℤ) :
    Programs.get position v = .done (part v position) ∨ part v position = .items [] := by
  induction position generalizing v with
  | nil => exact .inl rfl
  | cons i position deeper =>
    have empty : part (.items []) position = .items [] := by
      clear deeper
      induction position with
      | nil => rfl
      | cons i _ rest => cases i <;> exact rest
    rw [show part v (i :: position) = part (Programs.row v i) position from rfl]
    cases v with
    | number => cases i <;> exact .inr empty
    | items l =>
      simp only [Programs.get, Programs.row, Programs.items]
      cases Programs.item l i
      · exact deeper _
      all_goals exact .inr empty

/-- What is known is true at this point. -/
structure Survey.Describes (known : Survey) (p : Point) : Prop where
  numbers : ∀ (x : ℕ) bounds, known.variables[x]? = some (.number bounds) →
    bounds.any.Allows (asNumber (p.variables x))
  lists : ∀ (x : ℕ) bits lengths, known.variables[x]? = some (.list bits lengths) →
    (Kind.list bits lengths).Holds (p.variables x)
  indices : ∀ (k : ℕ) bounds, known.indices[k]? = some bounds → bounds.any.Allows
    (p.indices.getD k 0)

variable {known : Survey} {p : Point}

theorem Survey.Describes.enter (described : known.Describes p) {index : Bounds} {i}
    (allows : index.any.Allows i) : (known.enter index).Describes (p.enter i) :=
  ⟨described.numbers, described.lists, fun
    | 0, _, same => Option.some.inj same ▸ allows
    | k + 1, bounds, found => described.indices k bounds found⟩

theorem sum_between {low high least most : ℤ} {f : ℤ → ℤ}
    (each : ∀ i, low ≤ i → i < high → least ≤ f i ∧ f i ≤ most) :
    (high - low).toNat * least ≤ Programs.sum low high f ∧
      Programs.sum low high f ≤ (high - low).toNat * most := by
  induction low using Programs.span_ind high with
  | none low empty =>
    simp [Programs.sum, Programs.span_none empty, show (high - low).toNat = 0 by
      omega, -Int.ofNat_toNat]
  | first low some later =>
    have := later fun i _ _ => each i (by omega) ‹_›
    have := each low (Int.le_refl _) some
    rw [show ((high - low).toNat : ℤ) = (high - (low + 1)).toNat + 1 by omega]
    simp only [Programs.sum, Programs.span_first some, List.map, List.sum_cons, Int.add_mul] at *
    omega

theorem allows_sum {a b each : Interval} {low high : ℤ} {f : ℤ → ℤ} (first : a.Allows low)
    (second : b.Allows high) (bounded : (between a b).isAll = false)
    (all : ∀ i, (between a b).Allows i → each.Allows (f i)) :
    (times ⟨0, (between a b).most - (between a b).least + 1⟩ each).Allows
      (Programs.sum low high f) := by
  cases wide : each.isAll
  case true => simp only [times, corners, wide, Bool.or_true, if_true]; exact allows_all
  unfold between at *
  split at bounded
  · cases bounded
  next ends =>
  rw [if_neg ends] at all ⊢
  rw [Bool.not_eq_true, Bool.or_eq_false_iff] at ends
  have ⟨_, _⟩ := first.holds ends.1
  have ⟨_, _⟩ := second.holds ends.2
  have holds i (low : a.least ≤ i) (high : i ≤ max a.least (b.most - 1)) :=
    (all i (Holds.allows ⟨low, high⟩)).holds wide
  have ⟨_, _⟩ := holds a.least (by omega) (by omega)
  have count : Allows ⟨0, max a.least (b.most - 1) - a.least + 1⟩ (high - low).toNat :=
    Holds.allows (by simp only [Holds]; omega)
  exact .convex (count.times (n := each.least) (Holds.allows ⟨by omega, by omega⟩))
    (count.times (n := each.most) (Holds.allows ⟨by omega, by omega⟩))
    (.inl (sum_between fun i _ _ => holds i (by omega) (by omega)))

variable [Functions]

theorem Point.value_apply (p : Point) (op arguments) :
    p.value (.apply op arguments) = operate op (arguments.map p.value) :=
  congrArg (operate op) (Logic.valuesOf_eq ..)

theorem Point.value_cell (p : Point) (x indices) :
    p.value (.cell x indices) = asNumber (part (p.variables x) (indices.map p.value)) :=
  congrArg (asNumber <| part _ ·) (Logic.valuesOf_eq ..)

theorem Point.value_length (p : Point) (x indices) :
    p.value (.length x indices) = Programs.len (part (p.variables x) (indices.map p.value)) :=
  congrArg (Programs.len <| part _ ·) (Logic.valuesOf_eq ..)

theorem Point.value_choice (p : Point) (test a b) :
    p.value (.choice test a b) = if p.truth test then p.value a else p.value b := by
  simp only [Point.value, Point.truth, valueOf, Logic.decided_iff]; rfl

theorem Point.call_variables (p : Point) (arguments : List Expr) (x : ℕ) :
    asNumber ((p.call arguments).variables x) = (arguments.map p.value)[x]?.getD 0 := by
  simp only [Point.call, holding, List.getD_eq_getElem?_getD, List.getElem?_map]
  cases arguments[x]? <;> rfl

theorem Survey.describes_call {arguments : List Expr} {of : Expr → Bounds}
    (each : ∀ a ∈ arguments, (of a).any.Allows (p.value a)) :
    (ofArguments (arguments.map of)).Describes (p.call arguments) := by
  refine ⟨fun x bounds found => ?_, fun x _ _ found => ?_, nofun⟩ <;>
    simp only [ofArguments, List.getElem?_map, Option.map_map, Option.map_eq_some_iff] at found <;>
    obtain ⟨a, listed, ⟨⟩⟩ := found
  simpa [Point.call_variables, listed] using each a (List.mem_of_getElem? listed)

theorem allows_ofOperator {a b : Interval} {m n} (first : a.Allows m) (second : b.Allows n) (op) :
    (ofOperator op a b).Allows (operate op [m, n]) := by
  cases op
  case div => exact first.div second
  case mod => exact first.remainder second
  case power => exact (Programs.power_spec m n ▸ first.power second : Allows _ (Programs.power m n))
  case shiftLeft =>
    exact (Programs.shift_left_spec m n ▸ first.times (Allows.power (Holds.allows ⟨by decide, by
      decide⟩) second) :
      Allows (a.times (power ⟨2, 2⟩ b)) (Programs.shiftLeft m n))
  case shiftRight =>
    exact (Programs.shift_right_spec m n ▸ first.shiftRight second :
      Allows _ (Programs.shiftRight m n))
  case bitAnd => exact first.and second
  case bitXor => exact first.bitwise second (· ^^^ ·) lxor_div
  case bitOr => exact first.bitwise second (· ||| ·) lor_div
  all_goals exact allows_all

variable [Formulas] [Formulas.Lawful]

theorem Point.value_formula (p : Point) {op arguments body}
    (found : formula op arguments.length = some body) :
    p.value (.apply op arguments) = (p.call arguments).value body := by
  rw [Point.value_apply]
  have var (x) : valueOf (p.call arguments).variables (p.call arguments).indices (.var x) = _ :=
    p.call_variables arguments x
  cases op
  case call k =>
    simp only [formula] at found
    split at found
    next listed =>
      obtain ⟨rfl, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
      refine (Formulas.Lawful.obeyed _ _ _ listed _).trans (congrArg (Logic.atValues · body) ?_)
      exact List.ext_getElem (by simp) (by simp +contextual)
    · cases found
  all_goals cases found
  all_goals
    rw [Point.value_choice]
    simp only [valueOf] at var
    simp only [operate, Logic.pick_eq, List.getD_eq_getElem?_getD, Point.truth, Logic.truth,
      Logic.relatedb, decide_eq_true_iff, monus, Pair.mkpair]
    generalize arguments.map p.value = values at *
    simp only [Point.value, valueOf, var] <;> omega

theorem Survey.Describes.allowsTo (described : known.Describes p) (depth : ℕ) (e : Expr) :
    (boundsTo depth known e).any.Allows (p.value e) := by
  induction depth generalizing known p e with
  | zero => exact allows_all
  | succ depth inner =>
    have of := inner described
    unfold boundsTo
    cases e <;> dsimp only
    case const => exact allows_point
    case var => split; exact described.numbers _ _ ‹_›; exact allows_all
    case neg a => exact (Int.zero_sub _ ▸ Allows.sub allows_point (of a) : Allows _ (-p.value a))
    case add a b => exact (of a).add (of b)
    case sub a b => exact (of a).sub (of b)
    case mul a b => exact (of a).times (of b)
    case pow a exponent => exact (of a).power (allows_point (n := exponent))
    case promised a => exact of a
    case choice a b => rw [Point.value_choice]; split; exact (of a).left _; exact (of b).right _
    case bound k =>
      cases found : known.indices[k]?
      · exact allows_all
      · exact described.indices k _ found
    case cell x indices =>
      split
      case h_2 => exact allows_all
      next bits _ found =>
      have zero : (Bounds.ofType bits).any.Holds 0 := by
        cases bits
        · exact ⟨by decide, by decide⟩
        · exact ⟨Int.le_refl _, Int.le_sub_one_of_lt (two_pow_pos _)⟩
      have cases := part_cases (p.variables x) (indices.map p.value)
      rw [Point.value_cell]
      generalize part _ _ = v at cases
      cases v
      · exact ((described.lists _ _ _ found).2.1 _ _ (cases.resolve_right nofun)).allows
      · exact zero.allows
    case length x indices =>
      split
      case h_2 => exact allows_all
      next lengths found =>
      have ⟨⟨l, whole⟩, _, rows⟩ := described.lists _ _ _ found
      have row {l} (inside : Programs.get (indices.map p.value) (p.variables x) = .done
        (.items l)) :
          (lengths[indices.length]?.getD (.just .all)).any.Allows l.length := by
        cases listed : lengths[indices.length]?
        · exact allows_all
        · exact (rows _ _ _ inside (by simpa using listed)).allows
      rw [Point.value_length]
      cases indices with
      | nil => rw [whole] at row ⊢; exact row rfl
      | cons i indices =>
        have zero (a : Bounds) : a.orZero.any.Allows 0 :=
          (Holds.allows (a := ⟨0, 0⟩) ⟨by decide, by decide⟩).right _
        have cases := part_cases (p.variables x) ((i :: indices).map p.value)
        generalize part _ _ = v at cases
        obtain inside | rfl := cases
        · cases v; exact zero _; exact (row inside).left _
        · exact zero _
    case fold how low high body =>
      cases how
      case product => exact allows_all
      dsimp only [Bounds.combine]
      split
      · exact allows_all
      · exact allows_sum (of low) (of high) (Bool.eq_false_iff.2 ‹_›)
          fun i allows => inner (described.enter (index := ⟨_, _⟩) allows) body
    case apply op arguments =>
      split
      next body found => exact p.value_formula found ▸ inner (describes_call fun a _ => of a) body
      split
      · exact (of _).root
      · exact allows_ofOperator (of _) (of _) _
      · exact allows_all

theorem Survey.Describes.allows (described : known.Describes p) (e : Expr) :
    (known.bounds e).any.Allows (p.value e) := described.allowsTo _ e

end RPP.Stack
