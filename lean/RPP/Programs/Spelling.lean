import Lean.Elab.Term
import Lean.Elab.SyntheticMVars
import RPP.Programs.Forms
import RPP.Programs.Grammar

/-! # How to write a procedure of the whole language, with names for its variables

```
open Programs.Written in
def every_form : Programs.Procedure :=
  proc (x : ℤ, «len», w : word 8, a[] : ℤ, m[][3] : word 8, s : stack) {
    x += -«len» * 2 ^ 3 / 4 % 5 - (1 ∸ ⌜-2⌝) + (len a << 1 >> 2 & 3 ⊕ 4 ||| len m[0]);
    x -= min (√«len», abs «len») + max (unpair1 7, unpair2 7) + mkpair (a[0], fib (3));
    x += (∑ k in 0..len a, a[k]) * (∏ k in 1..4, k) * promised greater 1;
    x += if ¬«len» = 0 ∧ (1 ≠ 2 ∨ 1 < 2) → 1 ≤ 2 then 1 else 0;
    assert (∀ k in 0..len a, a[k] ≥ 0) ∨ (∃ k in 0..2, k > 0);
    a[0] += 1 mod 7; a[0] -= 1 mod 7;
    w ^= 1; w *= 3; w /= 3; w <<= 1; w >>= 1;
    negate w; swap m[0][0], m[0][1]; push x, s; pop x, s;
    repeat 2 { x += 1 };
    for «len» { };
    for i in 0..len a { a[i] += i };
    for i in rev 0..len a { a[i] -= i };
    local k = 0 { from k = 0 { } loop { k += 1 } until k = 3 } delocal 3;
    if x > 0 { negate w } else { };
    if x = 0 { x += 1 } else { x += 2 } fi x = 1;
    local t[len a][2] : ℤ, u : stack { with { t[0][0] += 1 } do { x += t[0][0] } };
    call add_program (a[«len»], const «len»);
    uncall ‹Sw› (x, «len»);
    if 0 { call itself (x, «len», w, a, m, s); call member 0 (x, «len», w, a, m, s) }
  }

open Programs in
#eval exec 9 every_form [number 1, number 0, number 0, numbers [2], table [[1, 2, 3]], numbers []]
```

`⌜n⌝` is a constant that Lean computes, `f (a, b)` applies a function of Lean, and `member k` is one
of some procedures that are put `together`. The word `proc` and the signs are reserved only where
`Programs.Written` is open, and no other word is. Any name may be written in `«»`, where it is no
word of the grammar. -/

namespace RPP.Programs

/-- One of some procedures that call each other by their positions. -/
def together (members : List Procedure) (position : ℤ) : Procedure :=
  .procedure (members.flatMap fun | .procedure group _ => group) position

namespace Written
open Lean Meta Elab

/-- Knows the variables in scope, outermost first. -/
abbrev Writing := ReaderT (Array Name) TermElabM

/-- Brings a variable into scope. -/
def declaring {α : Type} (name : Syntax) : Writing α → Writing α :=
  withReader (·.push name.getId.eraseMacroScopes)

/-- The number of the innermost variable with this name. -/
def numberOf (name : Syntax) : Writing Lean.Expr := do
  let some later := (← read).reverse.idxOf? name.getId.eraseMacroScopes
    | throwErrorAt name "`{name}` is no variable of this procedure"
  return toExpr (Int.ofNat ((← read).size - 1 - later))

/-- A constructor with its arguments. -/
def form (name : Name) (parts : Array Lean.Expr := #[]) : Lean.Expr := mkAppN (mkConst name) parts

/-- A list of `type`. -/
def listOf (type : Lean.Expr) (items : Array Lean.Expr) : Lean.Expr :=
  items.foldr (mkApp3 (mkConst ``List.cons [0]) type) (.app (mkConst ``List.nil [0]) type)

/-- An `Option Expr`. -/
def maybe : Option Lean.Expr → Lean.Expr
  | some e => mkApp2 (mkConst ``some [0]) (form ``Expr) e
  | none => .app (mkConst ``none [0]) (form ``Expr)

/-- Elaborates a term in full, so that a long procedure leaves no pile of open problems. -/
def closed (text : Syntax) (type : Lean.Expr) : TermElabM Lean.Expr := do
  instantiateMVars (← Term.withSynthesize (Term.elabTermEnsuringType text type))

/-- The constructor that each sign stands for. -/
def signs : List (String × Name) :=
  [("^", ``Binary.power), ("*", ``Binary.times), ("/", ``Binary.quotient), ("%", ``Binary.residue),
   ("+", ``Binary.plus), ("-", ``Binary.minus), ("∸", ``Binary.monus), ("<<", ``Binary.shiftLeft),
   (">>", ``Binary.shiftRight), ("&", ``Binary.bitAnd), ("⊕", ``Binary.bitXor),
   ("|||", ``Binary.bitOr), ("=", ``Binary.equal), ("≠", ``Binary.unequal), ("<", ``Binary.less),
   ("≤", ``Binary.atMost), (">", ``Binary.greater), ("≥", ``Binary.atLeast),
   ("∑", ``Fold.sum), ("∏", ``Fold.product), ("∀", ``Fold.all), ("∃", ``Fold.any),
   ("+=", ``Operation.increase), ("-=", ``Operation.decrease), ("^=", ``Operation.xor),
   ("*=", ``Operation.multiply), ("/=", ``Operation.divide), ("<<=", ``Operation.rotateLeft),
   (">>=", ``Operation.rotateRight)]

/-- The first token. -/
def token (text : Syntax) : String := (text.find? (·.isAtom)).elim "" (·.getAtomVal)

/-- The operator, fold or operation of a sign. -/
def sign (text : Syntax) : Writing Lean.Expr :=
  (signs.lookup (token text)).elim throwUnsupportedSyntax (pure <| form ·)

/-- A function of `count` integers, as a function of their list. -/
def uncurried (f : Ident) (count : ℕ) : TermElabM Lean.Expr := do
  let operands ← (Array.range count).mapM fun i => `(List.getD operands $(quote i) 0)
  closed (← `(fun operands => $f $operands*)) (← mkArrow (toTypeExpr (List ℤ)) (toTypeExpr ℤ))

/-- The variable and the indices of a place, given how to read an index. -/
def located (value : Syntax → Writing Lean.Expr) (text : Syntax) : Writing (Array Lean.Expr) :=
  return #[← numberOf text[0], listOf (form ``Expr) (← text[1].getArgs.mapM (value ·[1]))]

/-- An expression, given how to read its parts. -/
def operation (value : Syntax → Writing Lean.Expr) (text : Syntax) : Writing Lean.Expr := do
  let constant (n : ℤ) := form ``Expr.const #[toExpr n]
  let unary op a := return form ``Expr.unary #[form op, ← value a]
  let binary op a b := return form ``Expr.binary #[op, ← value a, ← value b]
  let choice := mkApp3 (form ``Expr.choice)
  if [``powers, ``products, ``sums, ``shifts, ``bitAnd, ``bitXor, ``bitOr, ``comparison].contains
      text.getKind then
    return ← binary (← sign text[1]) text[0] text[2]
  if text.isOfKind ``ranging then
    return form ``Expr.fold
      #[← sign text[0], ← value text[3], ← value text[5], ← declaring text[1] (value text[7])]
  match text with
  | `(rpp_value| $n:num) => return constant n.getNat
  | `(rpp_value| $p:place) => return form ``Expr.read (← located value p)
  | `(rpp_value| ($a)) => value a
  | `(rpp_value| ⌜$n⌝) => return form ``Expr.const #[← closed n (toTypeExpr ℤ)]
  | `(rpp_value| $f:ident ($operands,*)) =>
    let operands ← operands.getElems.raw.mapM value
    return form ``Expr.apply #[← uncurried f operands.size, listOf (form ``Expr) operands]
  | `(rpp_value| len $p) => return form ``Expr.length (← located value p)
  | `(rpp_value| -$a) => unary ``Unary.opposite a
  | `(rpp_value| √$a) => unary ``Unary.root a
  | `(rpp_value| abs $a) => unary ``Unary.absolute a
  | `(rpp_value| unpair1 $a) => unary ``Unary.first a
  | `(rpp_value| unpair2 $a) => unary ``Unary.second a
  | `(rpp_value| min ($a, $b)) => binary (form ``Binary.least) a b
  | `(rpp_value| max ($a, $b)) => binary (form ``Binary.greatest) a b
  | `(rpp_value| mkpair ($a, $b)) => binary (form ``Binary.paired) a b
  | `(rpp_value| promised $relation $a) =>
    return form ``Expr.promised #[← closed (← `(.$relation)) (form ``Binary), ← value a]
  | `(rpp_value| ¬$a) => return choice (← value a) (constant 0) (constant 1)
  | `(rpp_value| $a ∧ $b) => return choice (← value a) (← value b) (constant 0)
  | `(rpp_value| $a ∨ $b) => return choice (← value a) (constant 1) (← value b)
  | `(rpp_value| $a → $b) => return choice (← value a) (← value b) (constant 1)
  | `(rpp_value| if $c then $a else $b) => return choice (← value c) (← value a) (← value b)
  | _ => throwUnsupportedSyntax

/-- Reads what nests less than `depth` deep, one `level` at a time. -/
def nested (level : (Syntax → Writing Lean.Expr) → Syntax → Writing Lean.Expr) :
    (depth : ℕ) → Syntax → Writing Lean.Expr
  | 0, text => throwMaxRecDepthAt text
  | depth + 1, text => level (nested level depth) text

/-- An expression or a condition. -/
def value (text : Syntax) : Writing Lean.Expr := do
  nested operation (← MonadRecDepth.getMaxRecDepth) text

/-- A place of a statement. -/
def placeOf (text : Syntax) (changing := true) : Writing Lean.Expr :=
  return form ``Place.mk ((← located value text).push (toExpr changing))

/-- The type in a declaration. -/
def typeOf (text : Syntax) : Writing Lean.Expr := do
  let cell := match text[2].find? (·.isOfKind numLitKind) with
    | some bits => form ``Ty.word #[toExpr bits.toNat]
    | none => form (if token text[2][1] == "stack" then ``Ty.stack else ``Ty.integer)
  text[1].getArgs.foldrM (init := cell) fun dimension cell =>
    return form ``Ty.array #[maybe (← dimension[1].getOptional?.mapM value), cell]

/-- A call or an uncall. -/
def invocation (uncall : Bool) (target : Syntax) (arguments : Array Syntax) :
    Writing Lean.Expr := do
  let member (position : ℤ) := pure (form ``Callee.member #[toExpr position])
  let callee ← match target with
    | `(rpp_callee| itself) => member 0
    | `(rpp_callee| member $position) => member position.getNat
    | `(rpp_callee| ‹$f›) => (form ``Callee.term #[·]) <$> closed f (form ``RPP.Term)
    | _ => (form ``Callee.earlier #[·]) <$> closed target[0] (form ``Procedure)
  let places ← arguments.mapM fun argument => placeOf argument[1] argument[0].isNone
  return form ``Command.call #[toExpr uncall, callee, listOf (form ``Place) places]

/-- A statement, given how to read its blocks. -/
def statement (block : Syntax → Writing Lean.Expr) (text : Syntax) : Writing Lean.Expr := do
  let command name (parts : Array (Writing Lean.Expr)) := (form name ·) <$> parts.mapM id
  let flag (b : Bool) : Writing Lean.Expr := pure (toExpr b)
  let declare (declared : Syntax) (start finish : Option Syntax) body := command ``Command.local
    #[typeOf declared, maybe <$> start.mapM value, declaring declared[0] body,
      maybe <$> finish.mapM value]
  if text.isOfKind ``update then
    let operands := #[text[2]] ++ text[3].getArgs.drop 1
    return ← command ``Command.update
      #[sign text[1], placeOf text[0], listOf (form ``Expr) <$> operands.mapM value]
  match text with
  | `(rpp_command| negate $a) => command ``Command.negate #[placeOf a]
  | `(rpp_command| swap $a, $b) => command ``Command.swap #[placeOf a, placeOf b]
  | `(rpp_command| push $a, $s) => command ``Command.push #[flag false, placeOf a, placeOf s]
  | `(rpp_command| pop $a, $s) => command ``Command.push #[flag true, placeOf a, placeOf s]
  | `(rpp_command| assert $test) => command ``Command.assert #[value test]
  | `(rpp_command| repeat $n:rpp_value $body:statements) =>
    command ``Command.loop #[flag false, value n, block body]
  | `(rpp_command| for $n:rpp_value $body:statements) =>
    command ``Command.loop #[flag true, value n, block body]
  | `(rpp_command| for $i:ident in $[rev%$reversed]? $low:rpp_value..$high:rpp_value
      $body:statements) =>
    command ``Command.range #[flag reversed.isSome, value low, value high, declaring i (block body)]
  | `(rpp_command| from $entry:rpp_value $first:statements loop $second until $exit) =>
    command ``Command.from #[value entry, block first, block second, value exit]
  | `(rpp_command| if $entry:rpp_value $yes:statements $[else $no]? $[fi $exit]?) =>
    let parts := #[value entry, block yes, block (no.elim .missing (·.raw))]
    let some exit := exit | command ``Command.plain parts
    command ``Command.janus (parts.push (value exit))
  | `(rpp_command| local $all:declaration,* $body:statements) =>
    all.getElems.raw.foldr (declare · none none) (block body)
  | `(rpp_command| local $declared:declaration = $start:rpp_value $body:statements
      delocal $finish) =>
    declare declared start.raw finish.raw (block body)
  | `(rpp_command| with $setup do $body) => command ``Command.with #[block setup, block body]
  | `(rpp_command| call $callee ($arguments,*)) => invocation false callee arguments.getElems
  | `(rpp_command| uncall $callee ($arguments,*)) => invocation true callee arguments.getElems
  | _ => throwUnsupportedSyntax

/-- A block, given how to read those within it. One that is missing does nothing. -/
def sequence (block : Syntax → Writing Lean.Expr) (text : Syntax) : Writing Lean.Expr := do
  let parts ← text[1].getSepArgs.mapM (statement block)
  return parts.foldr (mkApp2 (form ``Command.sequence)) (form ``Command.nothing)

/-- A procedure, as its source has it. -/
scoped elab "proc " "(" parameters:declaration,* ")" body:statements : term => do
  let mut (scope, types) := (#[], #[])
  for parameter in parameters.getElems.raw do
    types := types.push (← typeOf parameter scope)
    scope ← declaring parameter[0] read scope
  let body ← nested sequence (← MonadRecDepth.getMaxRecDepth) body scope
  let member ← mkAppM ``Prod.mk #[listOf (form ``Ty) types, body]
  return form ``Procedure.procedure #[listOf (← inferType member) #[member], toExpr (0 : ℤ)]

end RPP.Programs.Written
