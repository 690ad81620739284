/-!
# The Pendulum machine

PISA as `docs/pisa.md` describes it. A program is the list of its cells, from address 0, with
numbers for its labels: `[START, ADDI 3 7, BEQ 3 0 4, NEG 3, BEQ 3 0 2, FINISH, DATA 5]`.
-/

namespace RPP.Pisa

abbrev Word := BitVec 32

abbrev Register := Fin 32

/-- A cell of a program. `d` changes, `s` and `t` are read, `c` is an immediate, and `l` is the
absolute target of a branch. -/
inductive Instruction where
  | ADD (d s : Register) | SUB (d s : Register) | ADDI (d : Register) (c : Word)
  | NEG (d : Register) | XOR (d s : Register) | XORI (d : Register) (c : Word)
  | ANDX (d s t : Register) | ANDIX (d s : Register) (c : Word)
  | ORX (d s t : Register) | ORIX (d s : Register) (c : Word) | NORX (d s t : Register)
  | SLTX (d s t : Register) | SLTIX (d s : Register) (c : Word)
  | RL (d : Register) (c : Word) | RLV (d s : Register)
  | RR (d : Register) (c : Word) | RRV (d s : Register)
  | SLLX (d s : Register) (c : Word) | SLLVX (d s t : Register)
  | SRAX (d s : Register) (c : Word) | SRAVX (d s t : Register)
  | SRLX (d s : Register) (c : Word) | SRLVX (d s t : Register)
  | EXCH (d s : Register) | DATA (c : Word)
  | BRA (l : Word) | RBRA (l : Word)
  | BEQ (s t : Register) (l : Word) | BNE (s t : Register) (l : Word)
  | BGEZ (s : Register) (l : Word) | BGTZ (s : Register) (l : Word)
  | BLEZ (s : Register) (l : Word) | BLTZ (s : Register) (l : Word)
  | SWAPBR (d : Register) | START | FINISH
  | SHOW (s : Register) | EMIT (d : Register)

abbrev Program := List Instruction

/-- A word that was sent to the printer. -/
inductive Output where
  | shown (word : Word)
  | emitted (word : Word)
  deriving DecidableEq

@[ext] structure State where
  reg : Register → Word
  /-- The data. No run reads or changes this at the address of an instruction. -/
  mem : Word → Word
  pc : Word
  br : Word
  /-- `DIR` is +1. -/
  forwards : Bool
  /-- The last first. -/
  out : List Output

/-- Why there is no next step. -/
inductive Stop where
  | halted
  /-- A fault: `PC` is at a data cell or an empty one. -/
  | noInstruction
  /-- A fault: `EXCH` was given the address of an instruction. -/
  | exchangeWithCode
  deriving DecidableEq

/-- There is an instruction at this address, and not a data cell or an empty one. -/
def Program.isCode (code : Program) (address : Word) : Bool :=
  match code[address.toNat]? with
  | none | some (.DATA _) => false
  | some _ => true

/-- The state in which a run begins. -/
def Program.load (code : Program) (start : Word := 0) : State where
  reg _ := 0
  mem address := match code[address.toNat]? with | some (.DATA c) => c | _ => 0
  pc := start
  br := 0
  forwards := true
  out := []

namespace State

def set (σ : State) (d : Register) (value : Word) : State :=
  { σ with reg := fun r => if r = d then value else σ.reg r }

def store (σ : State) (address value : Word) : State :=
  { σ with mem := fun a => if a = address then value else σ.mem a }

/-- The word times `DIR`. -/
def directed (σ : State) (word : Word) : Word := if σ.forwards then word else -word

def add (σ : State) (d : Register) (amount : Word) : State :=
  σ.set d (σ.reg d + σ.directed amount)

/-- To the left, modulo 32. -/
def rotate (σ : State) (d : Register) (amount : Word) : State :=
  σ.set d ((σ.reg d).rotateLeft (σ.directed amount).toNat)

def xor (σ : State) (d : Register) (value : Word) : State := σ.set d (σ.reg d ^^^ value)

def branch (σ : State) (taken : Bool) (target : Word) : State :=
  { σ with br := if taken then σ.br + (target - σ.pc) else σ.br }

/-- The second half of a step. -/
def advance (σ : State) : State :=
  { σ with pc := σ.pc + if σ.br = 0 then σ.directed 1 else σ.br }

/-- Turns round between two steps, so that the last instruction is the next. -/
def turn (σ : State) : State := advance { σ with br := -σ.br, forwards := !σ.forwards }

end State

def less (a b : Word) : Word := if a.slt b then 1 else 0

def shiftLeft (a amount : Word) : Word := a <<< (amount.toNat % 32)

def shiftInZeros (a amount : Word) : Word := a >>> (amount.toNat % 32)

/-- Modulo 32, but for PendVM's one exception. -/
def shiftInSign (a amount : Word) : Word :=
  if amount = 32 ∧ a.slt 0 then -1 else a.sshiftRight (amount.toNat % 32)

/-- The first half of a step. -/
def State.execute (σ : State) : Instruction → State
  | .ADD d s => σ.add d (σ.reg s)
  | .SUB d s => σ.add d (-σ.reg s)
  | .ADDI d c => σ.add d c
  | .NEG d => σ.set d (-σ.reg d)
  | .XOR d s => σ.xor d (σ.reg s)
  | .XORI d c => σ.xor d c
  | .ANDX d s t => σ.xor d (σ.reg s &&& σ.reg t)
  | .ANDIX d s c => σ.xor d (σ.reg s &&& c)
  | .ORX d s t => σ.xor d (σ.reg s ||| σ.reg t)
  | .ORIX d s c => σ.xor d (σ.reg s ||| c)
  | .NORX d s t => σ.xor d (~~~(σ.reg s ||| σ.reg t))
  | .SLTX d s t => σ.xor d (less (σ.reg s) (σ.reg t))
  | .SLTIX d s c => σ.xor d (less (σ.reg s) c)
  | .RL d c => σ.rotate d c
  | .RLV d s => σ.rotate d (σ.reg s)
  | .RR d c => σ.rotate d (-c)
  | .RRV d s => σ.rotate d (-σ.reg s)
  | .SLLX d s c => σ.xor d (shiftLeft (σ.reg s) c)
  | .SLLVX d s t => σ.xor d (shiftLeft (σ.reg s) (σ.reg t))
  | .SRAX d s c => σ.xor d (shiftInSign (σ.reg s) c)
  | .SRAVX d s t => σ.xor d (shiftInSign (σ.reg s) (σ.reg t))
  | .SRLX d s c => σ.xor d (shiftInZeros (σ.reg s) c)
  | .SRLVX d s t => σ.xor d (shiftInZeros (σ.reg s) (σ.reg t))
  | .EXCH d s => (σ.store (σ.reg s) (σ.reg d)).set d (σ.mem (σ.reg s))
  | .BRA l => σ.branch true l
  | .RBRA l => { σ.branch true l with forwards := !σ.forwards }
  | .BEQ s t l => σ.branch (σ.reg s == σ.reg t) l
  | .BNE s t l => σ.branch (σ.reg s != σ.reg t) l
  | .BGEZ s l => σ.branch (!(σ.reg s).slt 0) l
  | .BGTZ s l => σ.branch (BitVec.slt 0 (σ.reg s)) l
  | .BLEZ s l => σ.branch (!BitVec.slt 0 (σ.reg s)) l
  | .BLTZ s l => σ.branch ((σ.reg s).slt 0) l
  | .SWAPBR d => { σ.set d (σ.directed σ.br) with br := σ.directed (σ.reg d) }
  | .SHOW s => { σ with out := .shown (σ.reg s) :: σ.out }
  | .EMIT d => { σ.set d 0 with out := .emitted (σ.reg d) :: σ.out }
  | .START | .FINISH | .DATA _ => σ

/-- Why the instruction is not executed, if it is not. -/
def Instruction.stop (code : Program) (σ : State) : Instruction → Option Stop
  | .START => if σ.forwards then none else some .halted
  | .FINISH => if σ.forwards then some .halted else none
  | .DATA _ => some .noInstruction
  | .EXCH _ s => if code.isCode (σ.reg s) then some .exchangeWithCode else none
  | _ => none

/-- One step. -/
def step (code : Program) (σ : State) : Except Stop State :=
  match code[σ.pc.toNat]? with
  | none => .error .noInstruction
  | some instruction =>
    match instruction.stop code σ with
    | some stop => .error stop
    | none => .ok (σ.execute instruction).advance

/-- So many steps take one state to the other. -/
inductive Steps (code : Program) : Nat → State → State → Prop
  | refl {σ} : Steps code 0 σ σ
  | step {n σ τ υ} : step code σ = .ok τ → Steps code n τ υ → Steps code (n + 1) σ υ

/-- The run from `σ` halts in `τ`. The instruction that halts is not counted as a step. -/
def Halts (code : Program) (σ τ : State) : Prop :=
  ∃ n, Steps code n σ τ ∧ step code τ = .error .halted

theorem Steps.trans {code m n σ τ υ} (first : Steps code m σ τ) (rest : Steps code n τ υ) :
    Steps code (n + m) σ υ := by
  induction first with
  | refl => exact rest
  | step one _ ih => exact .step one (ih rest)

end RPP.Pisa
