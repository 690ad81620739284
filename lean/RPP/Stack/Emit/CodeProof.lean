import RPP.Stack.Emit.Exec
import RPP.Stack.Emit.InstructionProof

/-! # The machine runs the cells as the code runs, in either direction -/

namespace RPP.Stack.Emit

open Pisa (Instruction)
open Checker (Table)

variable (program : Pisa.Program) (addresses : Table Nat)

/-- The cell is this instruction, which was not refused. -/
def At (pc : Word) (made : Option Instruction) : Prop :=
  ∃ i, program[pc.toNat]? = some i ∧ made = some i

/-- Read in this direction, the cells from `pc` up to `stop` are the code. -/
def Lies (back : Bool) : Step → (pc stop : Word) → Prop
  | .skip, pc, stop => stop = pc
  | .seq first rest, pc, stop => ∃ middle, Lies back first pc middle ∧ Lies back rest middle stop
  | .update how target a b, pc, stop => stop = pc + heading back ∧
    At program pc ((register target).bind (instruction (bif back then how.inverse else how) · a b))
  | .exch r address, pc, stop => stop = pc + heading back ∧
    At program pc ((register r).bind fun d => (register address).map (.EXCH d))
  | .show a, pc, stop => stop = pc + heading back ∧ At program pc ((source a).map .SHOW)
  | .swap .., _, _ | .trap, _, _ => True
  | .pair entry body exit, pc, stop => ∃ far, stop = far + heading back ∧ far ≠ pc ∧
    At program pc (branchUnless entry far) ∧ At program far (branchUnless exit pc) ∧
    Lies back body (pc + heading back) far
  | .call label _ backwards, pc, stop => stop = pc + heading back ∧ At program pc
    ((addresses.lookup (key label)).map fun start => calling (backwards ^^ back) (.ofNat 32 start))

/-- A subroutine with this code is entered here. -/
def Enters (start : Word) (body : Step) : Prop :=
  ∃ bottom, bottom ≠ start - 1 ∧ program[(start - 1).toNat]? = some (.BRA bottom) ∧
    program[start.toNat]? = some (.SWAPBR 2) ∧ program[(start + 1).toNat]? = some (.NEG 2) ∧
    Lies program addresses false body (start + 1 + 1) bottom ∧
    program[bottom.toNat]? = some (.BRA (start - 1))

/-- The program has these cells from this address on. -/
def Holds (cells : Cells) (here : Nat) : Prop :=
  ∃ list, cells here = some list ∧ list <+: program.drop here ∧ here + list.length < 2 ^ 32

variable {program addresses} {code body : Step} {pc stop start : Word} {back : Bool} {s t : State}

private theorem back_one (pc : Word) : pc - 1 = pc + heading true := BitVec.sub_eq_add_neg ..

private theorem there_and_back (pc : Word) : pc + heading false - 1 = pc := BitVec.add_sub_cancel ..

theorem Lies.inverse (lies : Lies program addresses false code pc stop) :
    Lies program addresses true code.inverse (stop - 1) (pc - 1) := by
  induction code generalizing pc stop with
  | skip => cases lies; rfl
  | swap | trap => trivial
  | seq _ _ first rest => obtain ⟨_, a, b⟩ := lies; exact ⟨_, rest b, first a⟩
  | update how =>
    obtain ⟨rfl, found⟩ := lies
    rw [there_and_back]; cases how <;> exact ⟨back_one _, found⟩
  | exch | «show» => obtain ⟨rfl, found⟩ := lies; rw [there_and_back]; exact ⟨back_one _, found⟩
  | call _ _ backwards =>
    obtain ⟨rfl, found⟩ := lies
    rw [there_and_back]; cases backwards <;> exact ⟨back_one _, found⟩
  | pair _ _ _ body =>
    obtain ⟨far, rfl, apart, near, away, inner⟩ := lies
    have inner := body inner
    rw [there_and_back] at inner ⊢
    exact ⟨pc, back_one _, apart.symm, away, near, back_one far ▸ inner⟩

/-! ## The cells that are written lie so -/

theorem Holds.cell {first rest here} (holds : Holds program (cell first rest) here) :
    At program (.ofNat 32 here) first ∧ Holds program rest (here + 1) := by
  obtain ⟨_, written, ⟨more, same⟩, small⟩ := holds
  simp only [Emit.cell, Option.bind_eq_some_iff, Option.map_eq_some_iff] at written
  obtain ⟨i, rfl, list, written, rfl⟩ := written
  rw [List.length_cons] at small
  refine ⟨⟨i, ?_, rfl⟩, list, written, ⟨more, ?_⟩, by omega⟩
  · rw [BitVec.toNat_ofNat, Nat.mod_eq_of_lt (by omega), ← List.head?_drop, ← same]; rfl
  · rw [← List.tail_drop, ← same]; rfl

private theorem Holds.apart {cells here} (holds : Holds program cells here) {a b : Nat}
    (ordered : a < b ∧ b ≤ here) : BitVec.ofNat 32 b ≠ .ofNat 32 a := by
  obtain ⟨_, _, _, small⟩ := holds
  simp only [ne_eq, ← BitVec.toNat_inj, BitVec.toNat_ofNat]; omega

private theorem next (here : Nat) : BitVec.ofNat 32 (here + 1) = .ofNat 32 here + 1 :=
  BitVec.ofNat_add ..

theorem Holds.flatten {rest here} (holds : Holds program (flatten addresses code rest) here) :
    Lies program addresses false code (.ofNat 32 here) (.ofNat 32 (here + size code)) ∧
      Holds program rest (here + size code) := by
  induction code generalizing rest here with
  | skip => exact ⟨rfl, holds⟩
  | swap => obtain ⟨_, ⟨⟩, _⟩ := holds
  | trap => exact ⟨trivial, holds.cell.2⟩
  | update | exch | «show» => exact ⟨⟨next _, holds.cell.1⟩, holds.cell.2⟩
  | call _ _ backwards => cases backwards <;> exact ⟨⟨next _, holds.cell.1⟩, holds.cell.2⟩
  | seq _ _ first second =>
    have ⟨a, holds⟩ := first holds
    have ⟨b, holds⟩ := second holds
    rw [Nat.add_assoc] at b holds
    exact ⟨⟨_, a, b⟩, holds⟩
  | pair entry body exit inner =>
    have ⟨near, holds⟩ := Holds.cell (first := branchUnless entry _) (here := here) holds
    have ⟨inner, holds⟩ := inner holds
    have ⟨away, holds⟩ := holds.cell
    rw [show here + size (.pair entry body exit) = here + 1 + size body + 1 by simp [size]; omega]
    exact ⟨⟨_, next _, holds.apart (by omega), near, away, by rwa [next] at inner⟩, holds⟩

theorem At.eq {i} (found : At program pc (some i)) : program[pc.toNat]? = some i := by
  obtain ⟨_, found, ⟨⟩⟩ := found; exact found

private theorem key_injective {a b : Label} (same : key a = key b) : a = b := by
  cases a <;> cases b <;> simp_all [key]

theorem Holds.subroutines {bodies top label start}
    (holds : Holds program (subroutines addresses bodies) top)
    (known : (addressesOf bodies top).lookup (key label) = some start) :
    ∃ body, (label, body) ∈ bodies ∧ Enters program addresses (.ofNat 32 start) body := by
  induction bodies generalizing top with
  | nil => cases known
  | cons first later others =>
    obtain ⟨own, body⟩ := first
    have ⟨above, holds⟩ := Holds.cell (first := some (.BRA _)) (here := top) holds
    have ⟨swap, holds⟩ := holds.cell
    have ⟨negate, holds⟩ := holds.cell
    have ⟨lies, holds⟩ := holds.flatten
    have apart := holds.apart (a := top) (b := top + 3 + size body) (by omega)
    have ⟨below, holds⟩ := holds.cell
    rw [addressesOf, Table.lookup_store] at known
    split at known
    next same =>
      cases known; cases key_injective same
      have before : BitVec.ofNat 32 (top + 1) - 1 = .ofNat 32 top := by
        rw [next, BitVec.add_sub_cancel]
      refine ⟨body, .head _, .ofNat 32 (top + 3 + size body), ?_⟩
      rw [before, ← next, ← next]
      exact ⟨apart, above.eq, swap.eq, negate.eq, lies, below.eq⟩
    · have ⟨body, member, enters⟩ := others holds known
      exact ⟨body, .tail _ member, enters⟩

/-! ## Runs -/

attribute [local irreducible] Leads Branches

/-- A subroutine is entered with an offset in `BR`, and leaves with the opposite one. -/
theorem Enters.leads {offset} (enters : Enters program addresses start body)
    (before : s.reg (.cpu 2) = 0) (after : t.reg (.cpu 2) = 0)
    (runs : ∀ way pc stop, Lies program addresses back (body.inverseIf back) pc stop →
      Leads program ⟨s.set (.cpu 2) way, pc, 0, back⟩ ⟨t.set (.cpu 2) way, stop, 0, back⟩) :
    Leads program ⟨s, start, offset, back⟩ (Point.advance ⟨t, start, -offset, back⟩) := by
  obtain ⟨bottom, apart, above, swap, negate, lies, below⟩ := enters
  have negated {s : State} {way} : Leads program ⟨s.set (.cpu 2) way, start + 1, 0, back⟩
      ⟨s.set (.cpu 2) (-way), start + 1 + heading back, 0, back⟩ :=
    (Leads.update (how := .neg) (r := .cpu 2) (a := .const 0) (b := .const 0) negate rfl
      (by cases back <;> rfl)).to (by simp [Update.apply])
  have clean : t.set (.cpu 2) 0#32 = t := by rw [show 0#32 = _ from after.symm, State.set_self]
  cases back
  · refine ((Leads.swapbr swap).to ?_).trans <| (negated (way := offset)).trans <|
      (runs _ _ _ lies).trans <| ((Branches.always below).jump (.always above) apart.symm).trans <|
      (BitVec.sub_add_cancel start 1).symm ▸ (Leads.swapbr ?_).to ?_
    · rw [before]; rfl
    all_goals simp [swap, clean]
  · have lies := lies.inverse
    rw [BitVec.add_sub_cancel, back_one] at lies
    refine ((Leads.swapbr swap).to ?_).trans <|
      ((Branches.always above).jump (.always below) apart).trans <|
      (runs (-offset) _ _ lies).trans <| negated.trans ?_
    · rw [before, back_one]; rfl
    · rw [← back_one, BitVec.add_sub_cancel]
      exact (Leads.swapbr swap).to (by simp [clean])

private theorem At.taken {test target} (found : At program pc (branchUnless test target))
    (fails : test.holds s = false) : Branches program s pc target true := by
  have ⟨_, found, known⟩ := found
  simpa only [fails, Bool.not_false] using Branches.unless (s := s) found known

private theorem At.pass {test target} (found : At program pc (branchUnless test target))
    (holds : test.holds s = true) :
      Leads program ⟨s, pc, 0, back⟩ ⟨s, pc + heading back, 0, back⟩ := by
  have ⟨_, found, known⟩ := found
  exact Branches.pass (target := target)
    (by simpa only [holds, Bool.not_true] using Branches.unless (s := s) found known)

/-- The machine follows a run of code that lies in its program. -/
theorem Exec.leads [Bodies] {inside}
    (linked : ∀ label start, addresses.lookup (key label) = some start →
      ∃ body, Bodies.has label body ∧ Enters program addresses (.ofNat 32 start) body)
    (run : Exec inside code s t) (lies : Lies program addresses back code pc stop) :
    Leads program ⟨s, bif inside then pc + heading back else pc, 0, back⟩ ⟨t, stop, 0, back⟩ := by
  induction run generalizing back pc stop with simp only [cond_true, cond_false] at *
  | skip => cases lies; exact .refl
  | seq _ _ first rest => obtain ⟨_, a, b⟩ := lies; exact (first a).trans (rest b)
  | update =>
    obtain ⟨rfl, _, found, known⟩ := lies
    obtain ⟨_, target, made⟩ := Option.bind_eq_some_iff.1 known
    exact .update found target made
  | exch held =>
    obtain ⟨rfl, _, found, known⟩ := lies
    simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at known
    obtain ⟨_, first, _, second, rfl⟩ := known
    exact .exch found first second held
  | «show» =>
    obtain ⟨rfl, _, found, known⟩ := lies
    obtain ⟨_, shown, rfl⟩ := Option.map_eq_some_iff.1 known
    exact .show found shown
  | bypass entry exit =>
    obtain ⟨far, rfl, apart, near, away, _⟩ := lies
    exact (near.taken entry).jump (away.taken exit) apart
  | enter entry _ rounds =>
    have ⟨_, _, _, near, _⟩ := lies
    exact (near.pass entry).trans (rounds lies)
  | leave _ exit body =>
    obtain ⟨far, rfl, _, _, away, inner⟩ := lies
    exact (body inner).trans (away.pass exit)
  | again _ exit entry _ body rounds =>
    have ⟨far, _, apart, near, away, inner⟩ := lies
    exact (body inner).trans <|
      ((away.taken exit).jump (near.taken entry) apart.symm).trans (rounds lies)
  | @call label _ backwards s t before after _ runs =>
    obtain ⟨rfl, _, found, known⟩ := lies
    obtain ⟨start, address, rfl⟩ := Option.map_eq_some_iff.1 known
    obtain ⟨body, has, enters⟩ := linked _ _ address
    generalize BitVec.ofNat 32 start = start at found enters
    have apart : start ≠ pc := by
      rintro rfl
      obtain ⟨_, _, _, swap, _⟩ := enters
      rw [swap, calling] at found
      split at found <;> cases found
    have inner := enters.leads (back := backwards) (offset := start - pc) before after
      fun way _ _ lies => runs body way has lies
    rw [show -(start - pc) = pc - start by grind, advance_jump apart.symm] at inner
    refine ((Leads.calling found).to ?_).trans (inner.trans ((Leads.calling found).to ?_))
    · simpa using advance_jump apart
    · rw [show pc - start + (start - pc) = 0 by grind]
      cases backwards <;> cases back <;> rfl

end RPP.Stack.Emit
