import RPP.Pisa.Emulator
import Std.Data.HashMap.Lemmas

/-! # The certified emulator is the machine -/

namespace RPP.Pisa.Emulator

variable (m : Emulator)

theorem get_eq (r) : (m.get r).toBitVec = m.state.reg r := rfl

theorem state_set (d value) : (m.set d value).state = m.state.set d value.toBitVec := by
  simp only [state, set, State.set, State.mk.injEq, and_true]
  funext r
  simp only [registers, Vector.getElem_set, Fin.ext_iff, eq_comm (a := r.val)]
  split <;> rfl

theorem state_store (address value) :
    (m.store address value).state = m.state.store address.toBitVec value.toBitVec := by
  simp only [state, store, State.store, State.mk.injEq, and_true, true_and]
  funext a
  have : a = address.toBitVec ↔ address = .ofBitVec a := by
    rw [eq_comm, ← UInt32.toBitVec_inj]
  by_cases zero : value = 0 <;> by_cases same : address = .ofBitVec a <;>
    simp [zero, same, Std.HashMap.getD_erase, Std.HashMap.getD_insert] <;> simp_all

theorem directed_eq (word) : (m.directed word).toBitVec = m.state.directed word.toBitVec := by
  cases h : m.forwards <;> simp [directed, State.directed, state, h]

theorem shiftLeft_eq (a b : UInt32) : (a <<< b).toBitVec = shiftLeft a.toBitVec b.toBitVec := by
  simp [shiftLeft]

theorem shiftInZeros_eq (a b : UInt32) :
    (a >>> b).toBitVec = shiftInZeros a.toBitVec b.toBitVec := by
  simp [shiftInZeros]

theorem rotateLeft_eq (a b) :
    (rotateLeft a b).toBitVec = a.toBitVec.rotateLeft b.toBitVec.toNat := by
  have zero : b % 32 = 0 ↔ b.toBitVec.toNat % 32 = 0 := by simp [← UInt32.toNat_inj]
  simp only [rotateLeft, zero, BitVec.rotateLeft_def]
  split
  next h => rw [h, BitVec.ushiftRight_eq_zero (by omega)]; simp
  next h =>
    have : (-b.toBitVec).toNat % 32 = 32 - b.toBitVec.toNat % 32 := by
      rw [BitVec.toNat_neg]; omega
    simp only [UInt32.toBitVec_or, shiftLeft_eq, shiftInZeros_eq, shiftLeft, shiftInZeros,
      UInt32.toBitVec_neg, this]

theorem slt_eq (a b) : slt a b = a.toBitVec.slt b.toBitVec := by
  simp [slt, Int32.lt_iff_toBitVec_slt]

theorem less_eq (a b) : (less a b).toBitVec = Pisa.less a.toBitVec b.toBitVec := by
  simp only [less, Pisa.less, slt_eq]
  split <;> rfl

theorem shiftInSign_eq (a b) :
    (shiftInSign a b).toBitVec = Pisa.shiftInSign a.toBitVec b.toBitVec := by
  have whole : b = 32 ↔ b.toBitVec = 32#32 := UInt32.toBitVec_inj.symm
  cases sign : a.toBitVec.msb <;> by_cases h : b.toBitVec = 32#32 <;>
    simp [shiftInSign, Pisa.shiftInSign, slt_eq, BitVec.slt_zero_eq_msb, sign, whole, h,
      BitVec.sshiftRight_eq_of_msb_true, BitVec.sshiftRight_eq_of_msb_false]

theorem beq_eq (a b : UInt32) : (a == b) = (a.toBitVec == b.toBitVec) := by
  rw [Bool.eq_iff_iff]; simp [UInt32.toBitVec_inj]

theorem state_branch (taken target) :
    (m.branch taken target).state = m.state.branch taken target := by
  cases taken <;> rfl

theorem state_advance : m.advance.state = m.state.advance := by
  have zero : m.br = 0 ↔ m.br.toBitVec = 0#32 := UInt32.toBitVec_inj.symm
  by_cases h : m.br.toBitVec = 0#32 <;>
    simp [advance, State.advance, zero, h, state, directed_eq]

theorem state_turn : m.turn.state = m.state.turn := state_advance _

theorem state_execute (instruction) :
    (m.execute instruction).state = m.state.execute instruction := by
  cases instruction <;>
    simp only [execute, State.execute, add, State.add, xor, State.xor, rotate, State.rotate,
      state_set, state_store, state_branch, get_eq, directed_eq, rotateLeft_eq, less_eq, slt_eq,
      shiftLeft_eq, shiftInZeros_eq, shiftInSign_eq, bne, beq_eq, UInt32.toBitVec_add,
      UInt32.toBitVec_neg, UInt32.toBitVec_xor, UInt32.toBitVec_and, UInt32.toBitVec_or,
      UInt32.toBitVec_not]
  case SWAPBR => obtain ⟨_, _, _, _, _ | _, _⟩ := m <;> rfl
  all_goals rfl

theorem isCode_eq (code address) :
    isCode code address = Program.isCode code.toList address.toBitVec := by
  simp only [isCode, Program.isCode, Array.getElem?_toList]; rfl

theorem fetch_eq (code : Array Instruction) : code.toList[m.state.pc.toNat]? = code[m.pc.toNat]? :=
  Array.getElem?_toList

theorem stop_eq (code retracing) :
    m.stop code retracing = Program.stop code.toList retracing m.state := by
  simp only [stop, Program.stop, fetch_eq, isCode_eq, get_eq]
  rcases code[m.pc.toNat]? with _ | instruction
  · rfl
  cases instruction
  case START | FINISH => obtain ⟨_, _, _, _, _ | _, _⟩ := m <;> cases retracing <;> rfl
  case EXCH => simp only [Instruction.stop]; split <;> cases retracing <;> rfl
  case DATA => cases retracing <;> rfl
  all_goals rfl

/-- The emulator takes the same steps as the machine, to the same state, with the same counts. -/
theorem run_eq (code retracing n tally) :
    Pisa.run code.toList retracing n m.state tally
      = (run code retracing n m tally).map id (Prod.map state id) := by
  induction n generalizing m tally with
  | zero => rfl
  | succ n ih =>
    simp only [Pisa.run, run, ← stop_eq, fetch_eq]
    cases m.stop code retracing <;> cases code[m.pc.toNat]? <;> try rfl
    simp only [← state_execute, ← state_advance]
    cases tally <;> exact ih _ _

theorem state_load (code start) : (load code start).state = Program.load code.toList start := by
  have filled (n : Nat) : (n.fold (init := { pc := .ofBitVec start }) fun address _ m =>
      store m (.ofNat address) (preset code (.ofNat address))).state
      = { Program.load code.toList start with
          mem a := if a.toNat < n then (preset code (.ofBitVec a)).toBitVec else 0 } := by
    induction n with
    | zero => simp [state, Program.load, funext_iff, registers]
    | succ n ih =>
      simp only [Nat.fold_succ, state_store, ih, State.store, State.mk.injEq, and_true, true_and]
      funext a
      have same : a = (UInt32.ofNat n).toBitVec ↔ a.toNat = n % 2 ^ 32 := by
        simp [BitVec.toNat_eq]
      split
      next h => rw [if_pos (by have := same.1 h; omega), h]
      next h => simp only [show a.toNat < n + 1 ↔ a.toNat < n by have := mt same.2 h; omega]
  rw [load, filled]
  simp only [Program.load, State.mk.injEq, and_true, true_and, preset, Array.getElem?_toList,
    UInt32.toNat_ofBitVec]
  funext a
  split
  · rcases code[a.toNat]? with _ | instruction
    · rfl
    · cases instruction <;> rfl
  · rw [Array.getElem?_eq_none (by omega)]

theorem garbage_eq (tally : Tally) (isResult) (last : Emulator) :
    tally.Garbage isResult m.state last.state (garbage tally isResult m last) := by
  refine ⟨_, List.Pairwise.filter _ ?_, rfl, fun place => ?_⟩
  · refine List.pairwise_append.2 ⟨List.pairwise_map.2 ?_, List.pairwise_map.2 ?_, ?_⟩
    · exact (List.nodup_finRange 32).imp (by simp)
    · exact Std.HashMap.distinct_keys.imp (by simp [UInt32.toBitVec_inj])
    · simp only [List.forall_mem_map]; intros; nofun
  rw [List.mem_filter, and_iff_right_iff_imp, List.mem_append]
  intro garbage
  cases place with
  | register r => exact .inl (List.mem_map_of_mem (List.mem_finRange r))
  | cell address =>
    refine .inr (List.mem_map.2 ⟨.ofBitVec address, ?_, rfl⟩)
    rw [Std.HashMap.mem_keys, Std.HashMap.mem_union_iff]
    refine Decidable.by_contra fun absent => ?_
    simp [Tally.isGarbage, State.get, state, Std.HashMap.getD_eq_fallback (absent ∘ .inl),
      Std.HashMap.getD_eq_fallback (absent ∘ .inr)] at garbage

/-- When the emulator halts, so does the machine, after as many steps and in the same state. -/
theorem certified {code n m tally left last counted}
    (ran : run code false n m tally = (left, last, counted))
    (halted : last.stop code false = some .halted) :
    Steps code.toList (n - left) m.state last.state ∧
      step code.toList last.state = .error .halted := by
  obtain ⟨taken, rfl, steps, _⟩ :=
    run_steps ((m.run_eq code false n tally).trans (congrArg _ ran))
  exact ⟨by simpa using steps, step_eq_error.2 (stop_eq .. ▸ halted)⟩

end RPP.Pisa.Emulator
