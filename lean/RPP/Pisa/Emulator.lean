import RPP.Pisa.Run

/-!
# The certified emulator

The machine on arrays and the processor's own words. `Emulator.state` is the state that one stands
for, and `EmulatorProof` shows that each function here is its namesake on states.
-/

namespace RPP.Pisa

structure Emulator where
  reg : Vector UInt32 32 := .replicate 32 0
  /-- The cells that are not 0. -/
  mem : Std.HashMap UInt32 UInt32 := ∅
  pc : UInt32
  br : UInt32 := 0
  forwards := true
  out : List Output := []

namespace Emulator

def registers (reg : Vector UInt32 32) (r : Register) : Word := reg[r.val].toBitVec

def state (m : Emulator) : State where
  reg := registers m.reg
  mem address := (m.mem.getD (.ofBitVec address) 0).toBitVec
  pc := m.pc.toBitVec
  br := m.br.toBitVec
  forwards := m.forwards
  out := m.out

@[inline] def get (m : Emulator) (r : Register) : UInt32 := m.reg[r.val]

@[inline] def set (m : Emulator) (d : Register) (value : UInt32) : Emulator :=
  { m with reg := m.reg.set d value }

def store (m : Emulator) (address value : UInt32) : Emulator :=
  { m with mem := if value = 0 then m.mem.erase address else m.mem.insert address value }

@[inline] def directed (m : Emulator) (word : UInt32) : UInt32 := if m.forwards then word else -word

def add (m : Emulator) (d : Register) (amount : UInt32) : Emulator :=
  m.set d (m.get d + m.directed amount)

def rotateLeft (a amount : UInt32) : UInt32 :=
  if amount % 32 = 0 then a else a <<< amount ||| a >>> (-amount)

def rotate (m : Emulator) (d : Register) (amount : UInt32) : Emulator :=
  m.set d (rotateLeft (m.get d) (m.directed amount))

def xor (m : Emulator) (d : Register) (value : UInt32) : Emulator := m.set d (m.get d ^^^ value)

def branch (m : Emulator) (taken : Bool) (target : Word) : Emulator :=
  { m with br := if taken then m.br + (.ofBitVec target - m.pc) else m.br }

def advance (m : Emulator) : Emulator :=
  { m with pc := m.pc + if m.br = 0 then m.directed 1 else m.br }

def turn (m : Emulator) : Emulator := advance { m with br := -m.br, forwards := !m.forwards }

@[inline] def slt (a b : UInt32) : Bool := a.toInt32 < b.toInt32

def less (a b : UInt32) : UInt32 := if slt a b then 1 else 0

def shiftInSign (a amount : UInt32) : UInt32 :=
  if slt a 0 then (if amount = 32 then -1 else ~~~(~~~a >>> amount)) else a >>> amount

def execute (m : Emulator) : Instruction → Emulator
  | .ADD d s => m.add d (m.get s)
  | .SUB d s => m.add d (-m.get s)
  | .ADDI d c => m.add d (.ofBitVec c)
  | .NEG d => m.set d (-m.get d)
  | .XOR d s => m.xor d (m.get s)
  | .XORI d c => m.xor d (.ofBitVec c)
  | .ANDX d s t => m.xor d (m.get s &&& m.get t)
  | .ANDIX d s c => m.xor d (m.get s &&& .ofBitVec c)
  | .ORX d s t => m.xor d (m.get s ||| m.get t)
  | .ORIX d s c => m.xor d (m.get s ||| .ofBitVec c)
  | .NORX d s t => m.xor d (~~~(m.get s ||| m.get t))
  | .SLTX d s t => m.xor d (less (m.get s) (m.get t))
  | .SLTIX d s c => m.xor d (less (m.get s) (.ofBitVec c))
  | .RL d c => m.rotate d (.ofBitVec c)
  | .RLV d s => m.rotate d (m.get s)
  | .RR d c => m.rotate d (-.ofBitVec c)
  | .RRV d s => m.rotate d (-m.get s)
  | .SLLX d s c => m.xor d (m.get s <<< UInt32.ofBitVec c)
  | .SLLVX d s t => m.xor d (m.get s <<< m.get t)
  | .SRAX d s c => m.xor d (shiftInSign (m.get s) (.ofBitVec c))
  | .SRAVX d s t => m.xor d (shiftInSign (m.get s) (m.get t))
  | .SRLX d s c => m.xor d (m.get s >>> UInt32.ofBitVec c)
  | .SRLVX d s t => m.xor d (m.get s >>> m.get t)
  | .EXCH d s =>
    let old := m.mem.getD (m.get s) 0
    (m.store (m.get s) (m.get d)).set d old
  | .BRA l => m.branch true l
  | .RBRA l => { m.branch true l with forwards := !m.forwards }
  | .BEQ s t l => m.branch (m.get s == m.get t) l
  | .BNE s t l => m.branch (m.get s != m.get t) l
  | .BGEZ s l => m.branch (!slt (m.get s) 0) l
  | .BGTZ s l => m.branch (slt 0 (m.get s)) l
  | .BLEZ s l => m.branch (!slt 0 (m.get s)) l
  | .BLTZ s l => m.branch (slt (m.get s) 0) l
  | .SWAPBR d => { m with br := m.directed (m.get d) }.set d (m.directed m.br)
  | .SHOW s => { m with out := .shown (m.get s).toBitVec :: m.out }
  | .EMIT d => { m with out := .emitted (m.get d).toBitVec :: m.out }.set d 0
  | .START | .FINISH | .DATA _ => m

def isCode (code : Array Instruction) (address : UInt32) : Bool :=
  match code[address.toNat]? with
  | none | some (.DATA _) => false
  | some _ => true

def stop (code : Array Instruction) (retracing : Bool) (m : Emulator) : Option Stop :=
  match code[m.pc.toNat]? with
  | none | some (.DATA _) => some .noInstruction
  | some .START => if m.forwards || retracing then none else some .halted
  | some .FINISH => if !m.forwards || retracing then none else some .halted
  | some (.EXCH _ s) => if isCode code (m.get s) then some .exchangeWithCode else none
  | some _ => none

def run (code : Array Instruction) (retracing : Bool) :
    Nat → Emulator → Option Tally → Nat × Emulator × Option Tally
  | 0, m, tally => (0, m, tally)
  | n + 1, m, tally =>
    match m.stop code retracing, code[m.pc.toNat]? with
    | none, some instruction =>
      -- Only a tally keeps the old registers, so that without one they change in place.
      match tally with
      | none => run code retracing n (m.execute instruction).advance none
      | some tally =>
        let old := m.reg
        let m := (m.execute instruction).advance
        run code retracing n m (tally.count instruction (registers old) (registers m.reg))
    | _, _ => (n + 1, m, tally)

def preset (code : Array Instruction) (address : UInt32) : UInt32 :=
  match code[address.toNat]? with | some (.DATA c) => .ofBitVec c | _ => 0

def load (code : Array Instruction) (start : Word) : Emulator :=
  code.size.fold (init := { pc := .ofBitVec start }) fun address _ m =>
    m.store (.ofNat address) (preset code (.ofNat address))

/-- G, for a run from `m` to `last`. -/
def garbage (tally : Tally) (isResult : Place → Bool) (m last : Emulator) : Nat :=
  let places := (List.finRange 32).map .register ++
    (m.mem ∪ last.mem).keys.map fun address => Place.cell address.toBitVec
  32 * (places.filter (tally.isGarbage isResult m.state last.state)).length

end Emulator

end RPP.Pisa
