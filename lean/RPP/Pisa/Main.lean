import RPP.Pisa.Emulator

/-!
# The certified emulator as a program

It reads a request from one file, writes what the run prints to another, and reports the end of the
run on standard output. `src/api/emulator/record.rs` writes the request, and the same report.
-/

namespace RPP.Pisa

def Instruction.parse (d s t : Register) (c : Word) : String → Option Instruction
  | "ADD" => ADD d s | "SUB" => SUB d s | "ADDI" => ADDI d c | "NEG" => NEG d
  | "XOR" => XOR d s | "XORI" => XORI d c | "ANDX" => ANDX d s t | "ANDIX" => ANDIX d s c
  | "ORX" => ORX d s t | "ORIX" => ORIX d s c | "NORX" => NORX d s t
  | "SLTX" => SLTX d s t | "SLTIX" => SLTIX d s c
  | "RL" => RL d c | "RLV" => RLV d s | "RR" => RR d c | "RRV" => RRV d s
  | "SLLX" => SLLX d s c | "SLLVX" => SLLVX d s t | "SRAX" => SRAX d s c | "SRAVX" => SRAVX d s t
  | "SRLX" => SRLX d s c | "SRLVX" => SRLVX d s t | "EXCH" => EXCH d s | "DATA" => DATA c
  | "BRA" => BRA c | "RBRA" => RBRA c | "BEQ" => BEQ d s c | "BNE" => BNE d s c
  | "BGEZ" => BGEZ d c | "BGTZ" => BGTZ d c | "BLEZ" => BLEZ d c | "BLTZ" => BLTZ d c
  | "SWAPBR" => SWAPBR d | "START" => START | "FINISH" => FINISH
  | "SHOW" => SHOW d | "EMIT" => EMIT d
  | _ => none

structure Request where
  code : Array Instruction := #[]
  start : Word := 0
  settings : Array (Place × UInt32) := #[]
  results : Std.HashSet Place := ∅
  steps := 0
  maxBytes := 0
  /-- Any of `inverse`, `round-trip`, `hexadecimal` and `energy`. -/
  flags : List String := []

/-- A line is a name and natural numbers. -/
def Request.read (r : Request) (line : String) : Option Request := do
  let name :: numbers := line.splitOn " " | none
  let (register, word) := (Fin.ofNat 32, BitVec.ofNat 32)
  match name, ← numbers.mapM String.toNat? with
  | flag, [] => return { r with flags := flag :: r.flags }
  | "start", [address] => return { r with start := word address }
  | "steps", [steps] => return { r with steps }
  | "memory", [maxBytes] => return { r with maxBytes }
  | "set-register", [d, c] =>
    return { r with settings := r.settings.push (.register (register d), .ofNat c) }
  | "set-cell", [a, c] => return { r with settings := r.settings.push (.cell (word a), .ofNat c) }
  | "result-register", [d] => return { r with results := r.results.insert (.register (register d)) }
  | "result-cell", [a] => return { r with results := r.results.insert (.cell (word a)) }
  | _, [d, s, t, c] =>
    let instruction ← Instruction.parse (register d) (register s) (register t) (word c) name
    return { r with code := r.code.push instruction }
  | _, _ => none

def Request.first (r : Request) : Emulator :=
  r.settings.foldl (init := { Emulator.load r.code r.start with forwards := "inverse" ∉ r.flags })
    fun
    | m, (.register d, value) => m.set d value
    | m, (.cell address, value) => m.store (.ofBitVec address) value

/-- Between slices of so many steps, the output is written and the memory is measured. -/
def slice := 65536

/-- About what a cell that is not 0 takes. -/
def cellBytes := 48

/-- `Emulator.run`, in slices. What is printed goes to `output`. -/
def Request.run (r : Request) (retracing : Bool) (output : Option IO.FS.Handle) (m : Emulator)
    (tally : Option Tally) : IO (Nat × Emulator × Option Tally) := do
  let mut (taken, m, tally) := (0, m, tally)
  let mut printer : Printer := { hexadecimal := "hexadecimal" ∈ r.flags }
  for _ in [0:r.steps:slice] do
    let steps := min slice (r.steps - taken)
    let (left, next, counted) := m.run r.code retracing steps tally
    if let some output := output then
      printer := { printer with bytes := .empty }.print next.out
      output.write printer.bytes
    (taken, m, tally) := (taken + steps - left, { next with out := [] }, counted)
    if m.mem.size * cellBytes > r.maxBytes then throw (.userError "out of memory")
    if left ≠ 0 then break
  return (taken, m, tally)

def say {α} [ToString α] (name : String) (value : α) : IO Unit := IO.println s!"{name} = {value}"

/-- Places that hold 0 are left out. -/
def Emulator.report (m : Emulator) (way : String) (steps : Nat) : IO Unit := do
  say s!"{way}steps" steps
  say s!"{way}PC" m.pc.toBitVec.toInt
  say s!"{way}BR" m.br.toBitVec.toInt
  say s!"{way}DIR" (if m.forwards then "1" else "-1")
  for r in List.finRange 32 do
    if m.get r ≠ 0 then say s!"{way}${r}" (m.get r).toBitVec.toInt
  for (address, value) in m.mem.toList.mergeSort (·.1 ≤ ·.1) do
    say s!"{way}[{address.toBitVec.toInt}]" value.toBitVec.toInt

def Request.answer (r : Request) (output : IO.FS.Handle) : IO Unit := do
  let silent : Bool := "inverse" ∈ r.flags
  let tally : Option Tally := if "energy" ∈ r.flags then some { silent } else none
  let (steps, last, tally) ← r.run false (if silent then none else output) r.first tally
  output.flush
  say "the next step" <| match last.stop r.code false with
    | none => "possible"
    | some .halted => "a halt"
    | some .noInstruction => "at no instruction"
    | some .exchangeWithCode => "an exchange with code"
  last.report "" steps
  if let some tally := tally then
    for name in ["arithmetic", "logic", "shift", "memory", "control", "output"], n in tally.steps do
      say s!"{name} steps" n
    say "bits toggled" tally.toggled
    say "bits discarded" tally.discarded
    say "bits of garbage" (Emulator.garbage tally r.results.contains r.first last)
    say "bits overwritten" tally.overwritten
  if "round-trip" ∈ r.flags then
    let (steps, back, _) ← r.run true none last.turn none
    back.report "after the way back, " steps

end RPP.Pisa

def main (arguments : List String) : IO Unit := do
  let [request, output] := arguments | throw (.userError "usage: emulator REQUEST OUTPUT")
  let some request := (← IO.FS.lines request).foldlM RPP.Pisa.Request.read {}
    | throw (.userError "the request cannot be read")
  request.answer (← IO.FS.Handle.mk output .write)
