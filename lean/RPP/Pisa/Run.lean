import RPP.Pisa.Energy

/-!
# A run, as a function

`run` is `Steps` with a limit on their number, and with the counts of the energy model.
-/

namespace RPP.Pisa

/-- Why a run stops here, if it does. While a run is retraced nothing halts, since it may have gone
past a `START`. -/
def Program.stop (code : Program) (retracing : Bool) (σ : State) : Option Stop :=
  match code[σ.pc.toNat]? with
  | none => some .noInstruction
  | some instruction => (instruction.stop code σ).filter fun stop => !retracing || stop != .halted

/-- Takes at most so many steps, counts them if there is a tally, and says how many are left. -/
def run (code : Program) (retracing : Bool) :
    Nat → State → Option Tally → Nat × State × Option Tally
  | 0, σ, tally => (0, σ, tally)
  | n + 1, σ, tally =>
    match code.stop retracing σ, code[σ.pc.toNat]? with
    | none, some instruction =>
      let τ := (σ.execute instruction).advance
      run code retracing n τ (tally.map (·.count instruction σ.reg τ.reg))
    | _, _ => (n + 1, σ, tally)

theorem step_eq_error {code σ stop} :
    step code σ = .error stop ↔ code.stop false σ = some stop := by
  unfold step Program.stop
  cases code[σ.pc.toNat]? with
  | none => simp
  | some instruction => cases h : instruction.stop code σ <;> simp [h, Option.filter]

/-- `run` takes the machine's steps, and leaves some only where the machine stops. -/
theorem run_steps {code n σ tally left τ counted}
    (ran : run code false n σ tally = (left, τ, counted)) :
    ∃ taken, n = taken + left ∧ Steps code taken σ τ ∧
      (left ≠ 0 → (code.stop false τ).isSome) := by
  fun_induction run code false n σ tally with
  | case1 => cases ran; exact ⟨0, rfl, .refl, by simp⟩
  | case2 n σ tally instruction fetched goes next ih =>
    obtain ⟨taken, rfl, steps, stops⟩ := ih ran
    refine ⟨taken + 1, by omega, .step ?_ steps, stops⟩
    have : instruction.stop code σ = none := by
      cases h : instruction.stop code σ <;> simp_all [Program.stop]
    simp only [step, fetched, this, next]
  | case3 n σ tally stuck =>
    cases ran
    refine ⟨0, by omega, .refl, fun _ => ?_⟩
    cases fetched : code[τ.pc.toNat]? with
    | none => simp [Program.stop, fetched]
    | some instruction => exact Option.isSome_iff_ne_none.2 (stuck instruction · fetched)

end RPP.Pisa
