import RPP.Pisa.Machine

/-!
# The printer

The words of `SHOW` alternate between a header and what it announces. `EMIT` prints a line.
-/

namespace RPP.Pisa

private def padded (width : Nat) (digits : String) : String :=
  "".pushn '0' (width - digits.length) ++ digits

private def hex (word : Word) : String := .ofList (Nat.toDigits 16 word.toNat)

/-- The integer nearest to `a / b`, or the even one of two. -/
private def nearest (a b : Nat) : Nat :=
  if 2 * (a % b) + a / b % 2 > b then a / b + 1 else a / b

private def millionths (n : Nat) : String := s!"{n / 10 ^ 6}.{padded 6 (toString (n % 10 ^ 6))}"

/-- The word as an IEEE single, in C's `%f` or its `%e`. -/
def float (word : Word) (withExponent : Bool) : String :=
  let sign := if word.msb then "-" else ""
  let (exponent, fraction) := (word.toNat / 2 ^ 23 % 256, word.toNat % 2 ^ 23)
  if exponent = 255 then (if fraction = 0 then sign ++ "inf" else "nan") else
  -- The magnitude is exactly `n / 10 ^ 149`.
  let n := 5 ^ 149 * if exponent = 0 then fraction else (2 ^ 23 + fraction) * 2 ^ (exponent - 1)
  if !withExponent then sign ++ millionths (nearest n (10 ^ 143)) else
  let power := if n = 0 then 149 else (toString n).length - 1
  let power := if nearest n (10 ^ (power - 6)) = 10 ^ 7 then power + 1 else power
  let suffix := (if power < 149 then "e-" else "e+") ++ padded 2 s!"{(power - 149 : Int).natAbs}"
  sign ++ millionths (nearest n (10 ^ (power - 6))) ++ suffix

/-- The header whose value comes next, after this word is shown. -/
def nextHeader (word : Word) : Option Word → Option Word
  | none => if word = 0xFF00 ∨ word = -1 then none else some word
  | some header =>
    let type := header &&& 0xFF00
    if type = 0 ∨ type = 0x200 ∨ (type = 0x100 ∧ word >>> 24 = 0) then none else some header

/-- What `SHOW` prints. -/
def shownText (word : Word) : Option Word → ByteArray
  | none => (if word = 0xFF00 then "\n" else "").toUTF8
  | some header =>
    let type := header &&& 0xFF00
    if type = 0 then
      if header[4] then (hex word).toUTF8
      else if header[0] then (toString word.toNat).toUTF8
      else (toString word.toInt).toUTF8
    else if type = 0x100 then
      (([0, 8, 16, 24].map fun low => UInt8.ofBitVec (word.extractLsb' low 8)).takeWhile
        (· != 0)).toByteArray
    else if type = 0x200 then (float word header[0]).toUTF8
    else s!"unknown type: {hex word}\n".toUTF8

/-- What `EMIT` prints. -/
def emittedText (hexadecimal : Bool) (word : Word) : String :=
  if hexadecimal then padded 8 (hex word) ++ "\n"
  else if word.msb then "-" ++ padded 7 (toString word.toInt.natAbs) ++ "\n"
  else padded 8 (toString word.toNat) ++ "\n"

structure Printer where
  /-- `EMIT` prints in hexadecimal. -/
  hexadecimal : Bool := false
  header : Option Word := none
  bytes : ByteArray := .empty

def Printer.send (printer : Printer) : Output → Printer
  | .shown word => { printer with
      header := nextHeader word printer.header
      bytes := printer.bytes ++ shownText word printer.header }
  | .emitted word =>
    { printer with bytes := printer.bytes ++ (emittedText printer.hexadecimal word).toUTF8 }

/-- Prints the words of `State.out`, of which the last is the first. -/
def Printer.print (printer : Printer) (out : List Output) : Printer :=
  out.reverse.foldl send printer

end RPP.Pisa
