import RPP.Procedures.Builders
import RPP.Procedures.Compiler

/-!
# The variables of a procedure on the wires of its term
-/

namespace RPP.Exec.Gates

open Checker

/-- Where each of `size` variables is, and which variable each wire holds. -/
structure Layout where
  wireOf : ℕ → Option ℕ
  owner : ℕ → Option ℕ
  size : ℕ

/-- The two maps agree, and the variables' wires are below `free`. -/
structure Layout.Below (L : Layout) (free : ℕ) : Prop where
  inverse : ∀ {x w}, L.wireOf x = some w ↔ L.owner w = some x
  bounded : ∀ {x w}, L.owner w = some x → x < L.size ∧ w < free

/-- The variables' values on their wires, and `others` on the rest. -/
def Layout.laid (L : Layout) (s : List ℤ) (others : State) : State := fun w =>
  (L.owner w).elim (others w) (get s)

/-- Gives `count` more variables the wires from `free` on. -/
def Layout.extend (L : Layout) (count free : ℕ) : Layout where
  wireOf := extended L.wireOf L.size count free
  owner w := if w < free then L.owner w else provided (w < free + count) (L.size + (w - free))
  size := L.size + count

namespace Layout.Below

variable {L : Layout} {free x w : ℕ} {s : List ℤ} {others : State} {xs wires : List ℕ}
  (below : L.Below free)
include below

theorem later {later} (le : free ≤ later) : L.Below later :=
  ⟨below.inverse, fun owned => (below.bounded owned).imp_right (Nat.lt_of_lt_of_le · le)⟩

theorem unowned (above : free ≤ w) : L.owner w = none :=
  Option.eq_none_iff_forall_ne_some.2 fun _ owned => Nat.not_lt.2 above (below.bounded owned).2

theorem laid_wire (found : L.wireOf x = some w) : L.laid s others w = get s x := by
  simp only [laid, below.inverse.1 found, Option.elim]

theorem laid_free (above : free ≤ w) : L.laid s others w = others w := by
  simp only [laid, below.unowned above, Option.elim]

theorem laid_clean (zero : Clean others free) : Clean (L.laid s others) free :=
  fun w above => (below.laid_free above).trans (zero w above)

theorem ready (s : List ℤ) (zero : Clean others free) :
    Ready ⟨L.wireOf, get s, free⟩ ⟨L.laid s others, free⟩ :=
  ⟨Nat.le_refl _, below.laid_clean zero, fun _ _ found =>
    ⟨(below.bounded (below.inverse.1 found)).2, below.laid_wire found⟩⟩

theorem laid_set {v} (above : free ≤ w) :
    set (L.laid s others) w v = L.laid s (set others w v) := by
  funext other
  by_cases same : other = w <;> simp [Checker.set, laid, same, below.unowned above]

/-- A state that has the variables on their wires. -/
theorem laid_kept {middle : State} (kept : ∀ w < free, middle w = L.laid s others w) :
    L.laid s middle = middle := by
  funext w
  cases owned : L.owner w with
  | none => simp [laid, owned]
  | some x => simp [kept w (below.bounded owned).2, laid, owned]

theorem extend (count : ℕ) : (L.extend count free).Below (free + count) := by
  constructor <;> intro x w <;> have := @below.inverse x w <;> have := @below.bounded x w <;>
    simp only [Layout.extend, extended, provided] <;> grind

theorem laid_extend {count} (zero : Clean others free) (long : s.length = L.size) :
    (L.extend count free).laid (s ++ zeros count) others = L.laid s others := by
  funext w
  simp only [laid, Layout.extend]
  split
  · cases owned : L.owner w
    · rfl
    · exact get_front (long ▸ (below.bounded owned).1)
  · rw [below.unowned (by omega), zero w (by omega), provided]
    split
    · rw [Option.elim, get_back (by omega)]; simp [get]; grind
    · rfl

theorem wires_for (found : wiresFor L.wireOf xs = some wires) :
    (∀ s others, wires.map (L.laid s others) = xs.map (get s)) ∧
      ∀ x w, L.owner w = some x → (x ∈ xs ↔ w ∈ wires) := by
  induction xs generalizing wires with
  | nil => cases found; simp
  | cons y xs ih =>
    obtain ⟨v, first, found⟩ := Option.bind_eq_some_iff.1 found
    obtain ⟨rest, later, ⟨⟩⟩ := Option.bind_eq_some_iff.1 found
    refine ⟨by simp [below.laid_wire first, (ih later).1], fun x w owned => ?_⟩
    have := below.inverse.1 first
    have := below.inverse.2 owned
    rw [List.mem_cons, List.mem_cons, (ih later).2 x w owned]
    grind

end Layout.Below

end RPP.Exec.Gates
