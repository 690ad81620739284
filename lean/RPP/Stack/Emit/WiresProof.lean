import RPP.Stack.Emit.View
import RPP.Stack.Emit.Program

/-! # Loading, storing and printing the wires -/

namespace RPP.Stack.Emit

/-- The address is that of a wire's cell. -/
abbrev IsWire (width : Nat) (address : Word) : Prop := 2 ≤ address.toNat ∧ address.toNat < width + 2

/-- The register slots and the wires' cells hold these, and the other registers are 0. -/
def resting (width : Nat) (held cells : Nat → Word) (σ : State) : State where
  reg
    | .wire _ => 0
    | .cpu number => if 11 ≤ number ∧ number < 32 then held (number - 11) else 0
  mem address := if IsWire width address then some (cells (address.toNat - 2)) else σ.mem address
  out := σ.out

def splice (count : Nat) (below above : Nat → Word) (i : Nat) : Word :=
  if i < count then below i else above i

variable [Bodies] {width count : Nat} {held cells : Nat → Word} {σ : State}
  (small : width + 2 ≤ 2 ^ 32)

omit [Bodies] in
include small in
private theorem mem_resting {wire} (within : wire < width) :
    (resting width held cells σ).mem (addressOf wire) = some (cells wire) := by
  simp [resting, IsWire, toNat_addressOf (slot := wire) (by omega), within]

include small

private theorem exchange_slot {slot} (within : slot < width) (inRegister : slot < 21) :
    Exec false (.exch (.cpu (slot + 11)) (.cpu 4))
      ((resting width (splice slot cells held) (splice slot held cells) σ).set (.cpu 4)
        (addressOf slot))
      ((resting width (splice (slot + 1) cells held) (splice (slot + 1) held cells) σ).set (.cpu 4)
        (addressOf slot)) := by
  refine (Exec.exch (value := splice slot held cells slot)
    (by simpa using mem_resting small within)).to ?_
  refine same_state (fun _ => ?_) (fun _ => ?_) <;>
    simp only [resting, splice, Reg.cpu.injEq, State.reg_set, State.mem_set, State.reg_store,
      State.mem_store, if_true, eq_addressOf (slot := slot) (by omega)] <;>
    grind -ext (splits := 20)

private theorem exchange_up_to {slot} (within : slot < width) (inRegister : slot < 21) :
    Exec false (exchangeUpTo slot) (resting width held cells σ)
      ((resting width (splice (slot + 1) cells held) (splice (slot + 1) held cells) σ).set (.cpu 4)
        (addressOf slot)) := by
  induction slot with
  | zero => exact .seq (Both.addTo.there.to rfl) (exchange_slot small within inRegister)
  | succ slot earlier =>
    refine .seq (earlier (by omega) (by omega)) <|
      .seq (Both.addTo.there.to ?_) (exchange_slot small within inRegister)
    rw [State.set_set]
    exact congrArg _ (BitVec.ofNat_add (slot + 2) 1).symm

theorem Exec.exchangeWithCells (within : count ≤ width) (inRegisters : count ≤ 21) :
    Exec false (exchangeWithCells count) (resting width held cells σ)
      (resting width (splice count cells held) (splice count held cells) σ) := by
  cases count with
  | zero => exact .skip
  | succ last =>
    refine .seq (exchange_up_to small within inRegisters) (Both.addTo.there.to ?_)
    simp only [State.set_set, State.reg_set, if_true, BitVec.add_right_neg]
    exact State.set_self (r := .cpu 4)

/-- The state in which so many wires have been printed. -/
private def printing (cells : Nat → Word) (s : State) (done : Nat) : State :=
  { s.set (.cpu 3) (.ofNat 32 done) with out := printout cells done ++ s.out }

omit small in
private theorem print_wire {s : State} {wire} (newline : s.reg (.cpu 5) = 0xFF00)
    (held : s.mem (addressOf wire) = some (cells wire)) :
    Exec false printWire (printing cells s wire) (printing cells s (wire + 1)) := by
  have address : BitVec.ofNat 32 wire + addressOf 0 = addressOf wire := (BitVec.ofNat_add ..).symm
  have fetched (out : List Word) :=
    (Both.addTo (s := { printing cells s wire with out }) (r := .cpu 3) (amount := addressOf 0)).seq
      (.exch (r := .cpu 4) (address := .cpu 3) (value := cells wire) (by simp)
        (by simpa [printing, address] using held))
  refine .seq (Exec.around (back := false) (fetched _) ((Exec.seq .show (.seq .show .show)).to ?_)
    (fetched (printout cells (wire + 1) ++ s.out))) (Both.addTo.there.to ?_)
  · exact State.ext rfl rfl (by simp [printing, printout, newline])
  · refine State.ext (funext fun other => ?_) rfl rfl
    by_cases other = .cpu 3 <;> simp [printing, BitVec.ofNat_add, *]

private theorem print_rounds {s : State} (within : count ≤ width)
    (newline : s.reg (.cpu 5) = 0xFF00)
    (total : s.reg (.cpu 6) = .ofNat 32 count)
    (held : ∀ wire < width, s.mem (addressOf wire) = some (cells wire)) :
    ∀ left done, done + 1 + left = count →
      Exec true (.pair ⟨Reg.cpu 3, .eq, .const 0⟩ printWire ⟨Reg.cpu 3, .eq, Reg.cpu 6⟩)
        (printing cells s done) (printing cells s count) := by
  have differ {a b : Nat} (_ : a ≤ count ∧ b ≤ count ∧ a ≠ b) :
      (BitVec.ofNat 32 a == .ofNat 32 b) = false := by
    simp only [beq_eq_false_iff_ne, ne_eq, ← BitVec.toNat_inj, BitVec.toNat_ofNat]; omega
  intro left
  induction left with
  | zero =>
    rintro done rfl
    exact .leave (print_wire newline (held _ (by omega)))
      (by simp [Test.holds, Relation.holds, printing, State.get, total])
  | succ left later =>
    intro done sum
    exact .again (print_wire newline (held _ (by omega)))
      ((congrArg (_ == ·) total).trans (differ (a := done + 1) (by omega)))
      (differ (a := done + 1) (b := 0) (by omega)) (later _ (by omega))

theorem Exec.printWires (within : count ≤ width) :
    Exec false (printWires count) (resting width held cells σ)
      (resting width held cells { σ with out := printout cells count ++ σ.out }) := by
  cases count with
  | zero => exact .skip
  | succ last =>
    let ready (s : State) := (s.set (.cpu 5) 0xFF00).set (.cpu 6) (.ofNat 32 (last + 1))
    refine Exec.around (back := false) (s' := ready (resting width held cells σ))
      (t' := ready (resting width held cells { σ with out := printout cells (last + 1) ++ σ.out }))
      ?before ?_ ?after
    case before | after =>
      refine (Both.seq .update (.seq .update .update)).to ?_
      simp [Update.apply, resting, ready, show (255#32).rotateLeft 8 = 65280#32 from rfl]
    have rounds := print_rounds (s := ready (resting width held cells σ)) small within rfl rfl
      (fun _ within => by simpa [ready] using mem_resting small within) last 0 (by omega)
    have first {s : State} (zero : s.reg (.cpu 3) = 0#32) : printing cells s 0 = s := by
      rw [printing, ← zero, State.set_self]; rfl
    rw [first rfl] at rounds
    refine .seq (.enter rfl rounds) (Exec.update.to (State.ext (funext fun other => ?_) rfl rfl))
    by_cases other = .cpu 3 <;> simp [printing, ready, resting, Update.apply, *]

end RPP.Stack.Emit
