import RPP.Semantics

/-!
# Rewiring

Figure 6e: `⌊i, …, j⌉` is a series of `Sw` that brings the listed wires to the front.
-/

namespace RPP

open List

/-- Brings wire `i` to the front. -/
def raise : ℕ → Term
  | 0 => Id 1
  | i + 1 => Id 1 ‖ raise i ;; Sw

/-- The wires below `n` that are not `listed`, in order. -/
def others (listed : List ℕ) (n : ℕ) : List ℕ := (range n).filter fun i => !listed.any (Nat.beq i)

/-- Acts on the wires that have not `moved` yet. -/
def rewireAfter (moved : List ℕ) : List ℕ → Term
  | [] => Id 0
  | i :: front => raise (others moved i).length ;; Id 1 ‖ rewireAfter (moved ++ [i]) front

/-- Brings the listed wires to the front, and keeps the others in order. -/
def rewire (front : List ℕ) : Term := rewireAfter [] front

@[inherit_doc rewire] scoped syntax:max "⌊" term,+ "⌉" : term

macro_rules | `(⌊$wires,*⌉) => `(rewire [$wires,*])

/-- Prints a rewiring as it is written. -/
@[scoped app_unexpander rewire] def unexpandRewire : Lean.PrettyPrinter.Unexpander
  | `($_ [$first, $rest,*]) => `(⌊$first, $rest,*⌉)
  | `($_ [$only]) => `(⌊$only⌉)
  | _ => throw ()

@[simp] theorem arity_raise (i : ℕ) : (raise i).arity = i + 1 := by
  induction i <;> simp [raise, *]; omega

theorem ev_raise (X : List ℤ) (x : ℤ) (Y : List ℤ) :
    ‹raise X.length› (X ++ x :: Y) = x :: (X ++ Y) := by
  induction X <;> simp [raise, *]

variable {listed moved front : List ℕ} {i m n : ℕ}

theorem others_eq : others listed n = (range n).filter (· ∉ listed) := by
  unfold others; congr; funext i; rw [Bool.eq_iff_iff]; simp; grind

theorem mem_others : i ∈ others listed n ↔ i < n ∧ i ∉ listed := by simp [others_eq]

theorem others_nil : others [] n = range n := by simp [others]

theorem others_succ :
    others listed (n + 1) = others listed n ++ if n ∈ listed then [] else [n] := by
  by_cases h : n ∈ listed <;> simp [others_eq, range_succ, h]

theorem others_monotone (le : m ≤ n) : (others listed m).length ≤ (others listed n).length :=
  ((range_sublist.2 le).filter _).length_le

theorem others_below (below : n ≤ i) : others (moved ++ [i]) n = others moved n := by
  simp only [others_eq]
  exact filter_congr fun j within => by grind

theorem others_around (fresh : i ∉ moved) (below : i < n) :
    ∃ later, others moved n = others moved i ++ i :: later ∧
      others (moved ++ [i]) n = others moved i ++ later := by
  induction below with
  | refl => exact ⟨[], by simp [others_succ, fresh, others_below]⟩
  | @step n above ih =>
    obtain ⟨later, before, after⟩ := ih
    have : n ≠ i := Nat.ne_of_gt above
    exact ⟨later ++ if n ∈ moved then [] else [n], by simp [others_succ, *]⟩

theorem ev_rewire_after (wire : ℕ → ℤ) (distinct : (moved ++ front).Nodup)
    (within : ∀ i ∈ front, i < n) :
    ‹rewireAfter moved front› ((others moved n).map wire) =
      (front ++ others (moved ++ front) n).map wire := by
  induction front generalizing moved with
  | nil => simp [rewireAfter]
  | cons i front ih =>
    have fresh : i ∉ moved := fun h => (nodup_append.1 distinct).2.2 i h i mem_cons_self rfl
    obtain ⟨later, before, after⟩ := others_around fresh (within i mem_cons_self)
    have rest := @ih (moved ++ [i]) (by simpa using distinct) fun j h => within j (.tail _ h)
    rw [rewireAfter, ev_co, before, map_append, map_cons, ← length_map wire, ev_raise]
    simpa [after] using rest

theorem map_getD_range {α} (X : List α) (d : α) : (range X.length).map (X.getD · d) = X :=
  ext_getElem (by simp) fun i _ within => by simp [within]

/-- The listed wires come first, and the others keep their order. -/
theorem ev_rewire {X : List ℤ} (distinct : front.Nodup) (within : ∀ i ∈ front, i < X.length) :
    ‹rewire front› X = (front ++ others front X.length).map (X.getD · 0) := by
  have := ev_rewire_after (moved := []) (X.getD · 0) distinct within
  rwa [others_nil, map_getD_range] at this

/-- The largest index plus one. -/
@[simp] def span : List ℕ → ℕ
  | [] => 0
  | i :: front => max (i + 1) (span front)

theorem arity_rewire_after (distinct : (moved ++ front).Nodup) :
    (rewireAfter moved front).arity = (others moved (span front)).length := by
  induction front generalizing moved with
  | nil => rfl
  | cons i front ih =>
    have fresh : i ∉ moved := fun h => (nodup_append.1 distinct).2.2 i h i mem_cons_self rfl
    simp only [rewireAfter, arity, arity_raise, span, @ih (moved ++ [i]) (by simpa using distinct)]
    rcases Nat.lt_or_ge i (span front) with above | below
    · obtain ⟨later, before, after⟩ := others_around fresh above
      rw [Nat.max_eq_right above, before, after]
      simp only [length_append, length_cons]; omega
    · have := others_monotone (listed := moved) below
      rw [Nat.max_eq_left (a := i + 1) (by omega), others_below below, others_succ, if_neg fresh]
      simp only [length_append, length_singleton]; omega

theorem arity_rewire (distinct : front.Nodup) : (rewire front).arity = span front := by
  rw [rewire, arity_rewire_after (moved := []) distinct, others_nil, length_range]

end RPP
