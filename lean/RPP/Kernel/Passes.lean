/-!
# A test that passes at many points

`RPP.Kernel.Pieces` proves it a few points at a time.
-/

namespace RPP.Kernel

/-- The test passes at the first `count` points. -/
def Passes (test : Nat → Bool) (count : Nat) : Prop := ∀ i < count, test i

/-- Runs the test at `count` points from `start` on. It is written for the kernel. -/
noncomputable def passes (test : Nat → Bool) (start count : Nat) : Bool :=
  count.rec true fun k others => test (start.add k) && others

theorem Passes.none (test : Nat → Bool) : Passes test 0 := nofun

theorem Passes.more {test : Nat → Bool} {start : Nat} (before : Passes test start) (count : Nat)
    (ran : passes test start count = true) : Passes test (start + count) := by
  induction count with
  | zero => exact before
  | succ count ih =>
    have ⟨last, others⟩ := Bool.and_eq_true_iff.1 ran
    exact Nat.forall_lt_succ_right.2 ⟨ih others, last⟩

theorem Passes.of_eq {test other : Nat → Bool} {count : Nat} (same : test = other)
    (passed : Passes other count) : Passes test count := same ▸ passed

end RPP.Kernel
