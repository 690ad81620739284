import RPP.Syntax

/-!
# Iteration

The paper's `f^[↓n]`, and the rules for reasoning about it.
-/

namespace RPP

variable {α : Type _} {β : Type _}

/-- Applies `f` `n` times, and not at all when `n` is negative. It is written `f^[↓n]`. -/
def iter (n : ℤ) (f : α → α) (x : α) : α := Nat.repeat f n.toNat x

@[inherit_doc] scoped notation:max f:max "^[↓" n "]" => iter n f

/-- Induction over the integers that are not negative. -/
@[elab_as_elim]
theorem natural_induction {motive : ℤ → Prop} {n : ℤ} (natural : 0 ≤ n) (zero : motive 0)
    (succ : ∀ k, 0 ≤ k → motive k → motive (k + 1)) : motive n := by
  obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le natural
  induction n with
  | zero => exact zero
  | succ n ih => exact succ n (by omega) (ih (by omega))

variable {m n : ℤ} {f g : α → α} {x : α}

@[simp] theorem iter_zero : f^[↓0] x = x := rfl

@[simp] theorem iter_one : f^[↓1] x = f x := rfl

@[simp] theorem iter_nonpos (idle : n ≤ 0) : f^[↓n] x = x := by
  rw [iter, Int.toNat_of_nonpos idle, Nat.repeat]

theorem iter_succ (natural : 0 ≤ n) : f^[↓n + 1] x = f (f^[↓n] x) := by
  rw [iter, show (n + 1).toNat = n.toNat + 1 by omega]; rfl

/-- The rule for loops: `P k` holds after `k` rounds. -/
theorem iter_invariant (P : ℤ → α → Prop) (natural : 0 ≤ n) (first : P 0 x)
    (next : ∀ k y, 0 ≤ k → P k y → P (k + 1) (f y)) : P n (f^[↓n] x) :=
  natural_induction natural first fun k hk holds => iter_succ hk ▸ next k _ hk holds

/-- The same, for a loop whose state after `k` rounds is known. -/
theorem iter_states (state : ℤ → α) (natural : 0 ≤ n) (first : x = state 0)
    (next : ∀ k, 0 ≤ k → f (state k) = state (k + 1)) : f^[↓n] x = state n :=
  iter_invariant (fun k y => y = state k) natural first fun k _ hk same => same ▸ next k hk

theorem iter_preserves (P : α → Prop) (next : ∀ y, P y → P (f y)) (first : P x) :
    P (f^[↓n] x) := by
  unfold iter
  induction n.toNat with
  | zero => exact first
  | succ _ ih => exact next _ ih

/-- A change of representation that commutes with one round commutes with all. -/
theorem iter_swap_gen (h : α → β) {g : β → β} (commutes : ∀ y, h (f y) = g (h y)) :
    h (f^[↓n] x) = g^[↓n] (h x) := by
  unfold iter
  induction n.toNat <;> simp [Nat.repeat, *]

theorem iter_succ_r (natural : 0 ≤ n) : f^[↓n + 1] x = f^[↓n] (f x) := by
  rw [iter_succ natural, iter_swap_gen f fun _ => rfl]

theorem iter_ext (same : ∀ y, f y = g y) : f^[↓n] x = g^[↓n] x := by
  rw [funext same]

theorem iter_add (hm : 0 ≤ m) (hn : 0 ≤ n) : f^[↓m + n] x = f^[↓n] (f^[↓m] x) :=
  .symm <| iter_states (fun k => f^[↓m + k] x) hn (by simp) fun k hk => by
    rw [← Int.add_assoc, iter_succ (by omega)]

theorem iter_cancel (undoes : ∀ y, g (f y) = y) : g^[↓n] (f^[↓n] x) = x := by
  rcases Int.le_total n 0 with idle | natural
  · simp [idle]
  · refine natural_induction natural rfl fun k hk holds => ?_
    rw [iter_succ_r hk, iter_succ hk, undoes, holds]

end RPP
