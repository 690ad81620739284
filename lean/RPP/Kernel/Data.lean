import Lean.Elab.Term

/-!
# Data as a string

`data% "…"` is a value of the expected type. Lean's parser and elaborator would spend longer on a
proof object than its checker does, so this reads one straight into a term for the kernel.

The string is in prefix form, with white space between tokens.

| Token | Is |
|---|---|
| `add`, `Add` | a constructor, before its arguments. If the type has only one, any token will do |
| `12`, `-3`, `0xff` | a numeral |
| `[ a b ]` | a list |
| `@name` | a constant |
| `=7 a`, `#7` | `a` with a label, and the same again |
-/

namespace RPP.Kernel

open Lean Meta Elab Term

/-- How to read a type. Types refer to each other by their numbers in a `Grammar`. -/
inductive Shape where
  | nat
  | int
  | list (item : Nat) (nil cons : Expr)
  | single (head : Expr) (fields : Array Nat)
  | choice (constructors : Std.HashMap String (Expr × Array Nat))
  deriving Inhabited

/-- The types met so far. A shape is worked out when a value of the type is first read. -/
structure Grammar where
  types : Array Expr := #[]
  shapes : Array (Option Shape) := #[]

abbrev Reader := StateRefT Grammar TermElabM

def numberOf (type : Expr) : Reader Nat := do
  let type ← whnfD type
  let g ← get
  if let some number := g.types.idxOf? type then return number
  set { types := g.types.push type, shapes := g.shapes.push none : Grammar }
  return g.types.size

def describe (type : Expr) : Reader Shape := do
  let .const name levels := type.getAppFn | throwError "no data has the type {type}"
  let applied (constructor : Name) := mkAppN (.const constructor levels) type.getAppArgs
  if name == ``Nat then return .nat
  if name == ``Int then return .int
  if name == ``List then
    return .list (← numberOf type.appArg!) (applied ``List.nil) (applied ``List.cons)
  let mut constructors := []
  for constructor in (← getConstInfoInduct name).ctors do
    let head := applied constructor
    let fields ← forallTelescope (← inferType head) fun fields _ => fields.mapM (inferType ·)
    constructors := (constructor.getString!, head, ← fields.mapM numberOf) :: constructors
  if let [(_, head, fields)] := constructors then return .single head fields
  return .choice <| .ofList <|
    constructors.map (fun (name, rest) => (name.capitalize, rest)) ++ constructors

def shapeOf (number : Nat) : Reader Shape := do
  if let some shape := (← get).shapes[number]! then return shape
  let shape ← describe (← get).types[number]!
  modify fun g => { g with shapes := g.shapes.set! number shape }
  return shape

/-- A value whose parts are being read. The stack is data, since a proof can be very deep. -/
inductive Frame where
  | fields (soFar : Expr) (fields : Array Nat) (next : Nat)
  | items (item : Nat) (nil cons : Expr) (soFar : List Expr)
  | label (name : String)

def numeral (digits : String) : Reader Nat := do
  let some n := Syntax.decodeNatLitVal? digits | throwError "`{digits}` is not a numeral"
  return n

def integer (token : String) : Reader Expr := do
  let negative := token.front == '-'
  match negative, ← numeral (if negative then (token.drop 1).copy else token) with
  | true, n + 1 => return .app (.const ``Int.negSucc []) (mkRawNatLit n)
  | _, n => return .app (.const ``Int.ofNat []) (mkRawNatLit n)

mutual

/-- Reads a value of the type numbered `wanted`, and then what the stack still lacks. -/
partial def read (tokens : List String) (stack : List Frame) (labels : Std.HashMap String Expr)
    (wanted : Nat) : Reader Expr := do
  let token :: tokens := tokens | throwError "the data ends too soon"
  let first := token.front
  if first == '=' then
    read tokens (.label ("#" ++ (token.drop 1).copy) :: stack) labels wanted
  else if first == '#' then
    let some value := labels[token]? | throwError "nothing has the label `{token}`"
    deliver tokens stack labels value
  else if first == '@' then
    let name ← realizeGlobalConstNoOverload (mkIdent (token.drop 1).copy.toName)
    deliver tokens stack labels (.const name [])
  else match ← shapeOf wanted with
    | .nat => deliver tokens stack labels (mkRawNatLit (← numeral token))
    | .int => deliver tokens stack labels (← integer token)
    | .list item nil cons =>
      unless token == "[" do throwError "expected a list, and found `{token}`"
      readItems tokens stack labels item nil cons []
    | .single head fields => readFields tokens stack labels head fields 0
    | .choice constructors =>
      let some (head, fields) := constructors[token]?
        | throwError "`{token}` is no constructor of {(← get).types[wanted]!}"
      readFields tokens stack labels head fields 0

partial def readFields (tokens : List String) (stack : List Frame)
    (labels : Std.HashMap String Expr) (soFar : Expr) (fields : Array Nat) (next : Nat) :
    Reader Expr :=
  match fields[next]? with
  | some field => read tokens (.fields soFar fields (next + 1) :: stack) labels field
  | none => deliver tokens stack labels soFar

partial def readItems (tokens : List String) (stack : List Frame)
    (labels : Std.HashMap String Expr) (item : Nat) (nil cons : Expr) (soFar : List Expr) :
    Reader Expr :=
  match tokens with
  | "]" :: tokens =>
    deliver tokens stack labels (soFar.foldl (fun rest x => mkApp2 cons x rest) nil)
  | _ => read tokens (.items item nil cons soFar :: stack) labels item

/-- Hands a finished value to the frame that waits for it. -/
partial def deliver (tokens : List String) (stack : List Frame) (labels : Std.HashMap String Expr)
    (value : Expr) : Reader Expr :=
  match stack, tokens with
  | .fields soFar fields next :: stack, _ =>
    readFields tokens stack labels (.app soFar value) fields next
  | .items item nil cons soFar :: stack, _ =>
    readItems tokens stack labels item nil cons (value :: soFar)
  | .label name :: stack, _ => deliver tokens stack (labels.insert name value) value
  | [], [] => pure value
  | [], token :: _ => throwError "`{token}` follows the end of the data"

end

/-- As a constant, a large value is out of the way of the elaborator's passes. -/
def stored (type value : Expr) : TermElabM Expr := do
  let name ← mkAuxDeclName `data
  addDecl <| .defnDecl {
    name, levelParams := [], type, value := ShareCommon.shareCommon' value
    hints := .abbrev, safety := .safe }
  return .const name []

/-- A value of the expected type, from its prefix form. It cannot be compiled. -/
elab "data% " text:str : term <= type => do
  let type ← tryPostponeIfHasMVars type "the type of the data is not known"
  let tokens := ((text.getString.replace "\n" " ").splitOn " ").filter (!·.isEmpty)
  stored type (← (numberOf type >>= read tokens [] {}).run' {})

end RPP.Kernel
