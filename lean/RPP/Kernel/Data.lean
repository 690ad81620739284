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

/-- What the reader does next. -/
inductive Move where
  /-- Reads a value of the type with this number. -/
  | value (wanted : Nat)
  /-- Goes on with the next part of an unfinished value. -/
  | fields (soFar : Expr) (fields : Array Nat) (next : Nat)
  | items (item : Nat) (nil cons : Expr) (soFar : List Expr)
  /-- Hands a finished value to the frame that waits for it. -/
  | deliver (value : Expr)

/-- What follows the first token of a value that has no label. -/
def opening (labels : Std.HashMap String Expr) (wanted : Nat) (token : String) : Reader Move := do
  if token.front == '#' then
    let some value := labels[token]? | throwError "nothing has the label `{token}`"
    return .deliver value
  if token.front == '@' then
    return .deliver
      (.const (← realizeGlobalConstNoOverload (mkIdent (token.drop 1).copy.toName)) [])
  match ← shapeOf wanted with
  | .nat => return .deliver (mkRawNatLit (← numeral token))
  | .int => return .deliver (← integer token)
  | .list item nil cons =>
    unless token == "[" do throwError "expected a list, and found `{token}`"
    return .items item nil cons []
  | .single head fields => return .fields head fields 0
  | .choice constructors =>
    let some (head, fields) := constructors[token]?
      | throwError "`{token}` is no constructor of {(← get).types[wanted]!}"
    return .fields head fields 0

/-- Reads to the end. It is one function, since the interpreter loops only on a call of itself. -/
partial def read (tokens : List String) (stack : List Frame) (labels : Std.HashMap String Expr) :
    Move → Reader Expr
  | .value wanted =>
    match tokens with
    | [] => throwError "the data ends too soon"
    | token :: tokens =>
      if token.front == '=' then
        read tokens (.label ("#" ++ (token.drop 1).copy) :: stack) labels (.value wanted)
      else do read tokens stack labels (← opening labels wanted token)
  | .fields soFar fields next =>
    match fields[next]? with
    | some field => read tokens (.fields soFar fields (next + 1) :: stack) labels (.value field)
    | none => read tokens stack labels (.deliver soFar)
  | .items item nil cons soFar =>
    match tokens with
    | "]" :: tokens =>
      read tokens stack labels (.deliver (soFar.foldl (fun rest x => mkApp2 cons x rest) nil))
    | _ => read tokens (.items item nil cons soFar :: stack) labels (.value item)
  | .deliver value =>
    match stack, tokens with
    | .fields soFar fields next :: stack, _ =>
      read tokens stack labels (.fields (.app soFar value) fields next)
    | .items item nil cons soFar :: stack, _ =>
      read tokens stack labels (.items item nil cons (value :: soFar))
    | .label name :: stack, _ => read tokens stack (labels.insert name value) (.deliver value)
    | [], [] => pure value
    | [], token :: _ => throwError "`{token}` follows the end of the data"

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
  stored type (← (do read tokens [] {} (.value (← numberOf type)) : Reader _).run' {})

end RPP.Kernel
