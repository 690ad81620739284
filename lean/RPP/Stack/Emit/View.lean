import RPP.Stack.Emit.Exec

/-! # A state of steps, as it lies in the machine's registers and cells -/

namespace RPP.Stack.Emit

/-- The address is that of a slot. -/
abbrev IsSlot (width : Nat) (address : Word) : Prop :=
  23 ≤ address.toNat ∧ address.toNat < width + 2

/-- Each slot holds the value of its `wire`, and `$2` holds the `way` back. -/
def view (width : Nat) (way : Word) (wire : Nat → Nat) (σ : State) : State where
  reg
    | .wire _ => 0
    | .cpu number =>
      if number = 2 then way
      else if number < 11 then σ.reg (.cpu number)
      else if number < 32 then σ.reg (.wire (wire (number - 11))) else 0
  mem address :=
    if IsSlot width address then some (σ.reg (.wire (wire (address.toNat - 2)))) else σ.mem address
  out := σ.out

/-- The tables are inverses, and a wire that has not moved is in its slot of the `start`. -/
structure Layout.Valid (layout : Layout) (start : Nat → Nat) : Prop where
  inverse : ∀ wire slot, layout.slot wire = slot ↔ layout.wire slot = wire
  stays : ∀ wire ∉ layout.moved, layout.slot wire = start wire

variable {width : Nat} {way : Word} {layout : Layout} {start : Nat → Nat} {σ s : State} {r c : Reg}

theorem toNat_addressOf {slot} (small : slot + 2 < 2 ^ 32) : (addressOf slot).toNat = slot + 2 :=
  Nat.mod_eq_of_lt small

theorem eq_addressOf {slot} (small : slot + 2 < 2 ^ 32) (address : Word) :
    address = addressOf slot ↔ address.toNat = slot + 2 := by
  rw [← BitVec.toNat_inj, toNat_addressOf small]

theorem Layout.slot_swap (a b wire : Nat) : (layout.swap a b).slot wire =
    if wire = b then layout.slot a else if wire = a then layout.slot b else layout.slot wire := by
  simp only [slot, swap, Checker.Table.lookup_store, apply_ite (Option.getD · wire)]; rfl

theorem Layout.wire_swap (a b slot : Nat) : (layout.swap a b).wire slot =
    if slot = layout.slot a then b else if slot = layout.slot b then a else layout.wire slot := by
  simp only [wire, swap, Checker.Table.lookup_store, apply_ite (Option.getD · slot)]; rfl

theorem Layout.has_eq {wires : List Nat} {first} (has : layout.has wires first) {i wire}
    (found : wires[i]? = some wire) : layout.wire (first + i) = wire := by
  induction wires generalizing first i with
  | nil => cases found
  | cons _ _ later =>
    simp only [Layout.has, Bool.and_eq_true, beq_iff_eq] at has
    cases i with
    | zero => cases found; exact has.1
    | succ i => rw [← later has.2 (i := i) found]; congr 1; omega

namespace Layout.Valid

theorem first : Valid {} id := ⟨fun _ _ => eq_comm, fun _ _ => rfl⟩

variable (valid : layout.Valid start)
include valid

theorem wire_slot (wire : Nat) : layout.wire (layout.slot wire) = wire := (valid.inverse ..).1 rfl

theorem slot_wire (slot : Nat) : layout.slot (layout.wire slot) = slot := (valid.inverse ..).2 rfl

theorem swap (a b : Nat) : (layout.swap a b).Valid start where
  inverse wire slot := by
    have := valid.wire_slot; have := valid.slot_wire
    rw [slot_swap, wire_swap]; grind
  stays wire still := by
    simp only [Layout.swap, List.mem_cons, not_or] at still
    rw [slot_swap, if_neg still.2.1, if_neg still.1, valid.stays _ still.2.2]

theorem reg (known : layout.register r = some c) :
    (view width way layout.wire σ).reg c = σ.reg r := by
  cases r <;> obtain ⟨_, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 known
  · simp only [view, Nat.add_sub_cancel, valid.wire_slot]; grind
  · simp [view, *]

theorem set (known : layout.register r = some c) (value : Word) :
    (view width way layout.wire σ).set c value = view width way layout.wire (σ.set r value) := by
  have := valid.wire_slot; have := valid.slot_wire
  cases r <;> obtain ⟨_, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 known <;>
    refine State.ext (funext fun other => ?_) (funext fun address => ?_) rfl <;>
    simp only [view, State.reg_set, State.mem_set] <;> grind

theorem get {a b : Operand} (known : layout.operand a = some b) :
    (view width way layout.wire σ).get b = σ.get a := by
  cases a with
  | const => cases known; rfl
  | reg r => obtain ⟨_, found, rfl⟩ := Option.map_eq_some_iff.1 known; exact valid.reg found

theorem holds {test located : Test} (known : layout.test test = some located) :
    located.holds (view width way layout.wire σ) = test.holds σ := by
  simp only [Layout.test, Option.bind_eq_some_iff, Option.map_eq_some_iff] at known
  obtain ⟨_, left, _, right, rfl⟩ := known
  simp only [Test.holds, valid.get left, valid.get right]

end Layout.Valid

theorem view_congr {first second : Nat → Nat} {τ : State}
    (wires : ∀ slot, σ.reg (.wire (first slot)) = τ.reg (.wire (second slot)))
    (cpu : ∀ number, σ.reg (.cpu number) = τ.reg (.cpu number)) (mem : σ.mem = τ.mem)
    (out : σ.out = τ.out) : view width way first σ = view width way second τ := by
  simp only [view, wires, cpu, mem, out]

theorem view_store {wire address} (apart : ¬IsSlot width address) (value : Word) :
    (view width way wire σ).store address value = view width way wire (σ.store address value) := by
  refine State.ext rfl (funext fun other => ?_) rfl
  by_cases other = address <;> simp [view, *]

variable [Bodies]

theorem Both.exchangeCell {slot value} (free : s.reg (.cpu 2) = 0) (apart : .cpu 2 ≠ r)
    (held : s.mem (addressOf slot) = some value) :
    Both (exchangeCell r slot) s ((s.store (addressOf slot) (s.reg r)).set r value) := by
  refine .around .addTo ((Both.exch (value := value) apart (by simpa [free])).to ?_) .addTo
  refine State.ext (funext fun other => ?_) (funext fun other => ?_) rfl
  · simp only [State.reg_set, State.reg_store]; grind
  · simp [free, apart.symm]

theorem Both.swapSlots {low high} {wire swapped : Nat → Nat} (small : width + 2 ≤ 2 ^ 32)
    (ordered : low < high) (within : high < width)
    (same : ∀ slot, swapped slot =
      if slot = low then wire high else if slot = high then wire low else wire slot) :
    Both (swapSlots low high) (view width 0 wire σ) (view width 0 swapped σ) := by
  have atLow := eq_addressOf (slot := low) (by omega)
  have atHigh := eq_addressOf (slot := high) (by omega)
  have held {slot} (inCell : 21 ≤ slot ∧ slot < width) :
      (view width 0 wire σ).mem (addressOf slot) = some (σ.reg (.wire (wire slot))) := by
    simp [view, IsSlot, toNat_addressOf (slot := slot) (by omega), inCell]
  unfold Emit.swapSlots
  split
  · have apart : low ≠ high := by omega
    have cancel (x y : Word) : x ^^^ (y ^^^ x) = y := by
      rw [BitVec.xor_comm y, ← BitVec.xor_assoc]; simp
    refine (Both.seq (.update (by simpa using apart.symm)) <|
      .seq (.update (by simpa)) (.update (by simpa using apart.symm))).to ?_
    simp only [Update.apply, State.get_reg, State.reg_set, Reg.cpu.injEq, Nat.add_right_cancel_iff,
      apart, apart.symm, if_true, if_false, cancel, BitVec.xor_assoc]
    refine same_state (fun _ => ?_) fun _ => ?_ <;>
      simp only [view, State.reg_set, Reg.cpu.injEq, State.mem_set, same] <;>
      clear held same atLow atHigh <;> grind -ext (splits := 20)
  split
  · refine (Both.exchangeCell rfl (by simp) (held (by omega))).to ?_
    refine same_state (fun _ => ?_) fun _ => ?_ <;>
      simp only [view, State.reg_set, Reg.cpu.injEq, State.mem_set, State.reg_store,
        State.mem_store, same, atHigh] <;>
      clear held same atLow atHigh <;> grind -ext (splits := 20)
  · have apart : addressOf high ≠ addressOf low := by rw [ne_eq, atLow, (atHigh _).1 rfl]; omega
    refine (Both.seq (.exchangeCell rfl (by simp) (held (by omega))) <|
      .seq (.exchangeCell rfl (by simp) ((if_neg apart).trans (held (by omega))))
        (.exchangeCell rfl (by simp) ((if_neg apart.symm).trans (if_pos rfl)))).to ?_
    refine same_state (fun _ => ?_) fun _ => ?_ <;>
      simp only [view, State.reg_set, Reg.cpu.injEq, State.mem_set, State.reg_store,
        State.mem_store, same, atHigh, atLow] <;>
      clear held same atLow atHigh <;> grind -ext (splits := 20)

end RPP.Stack.Emit
