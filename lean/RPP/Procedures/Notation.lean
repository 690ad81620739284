import Lean.Elab.Term
import Lean.Elab.SyntheticMVars
import RPP.Operators
import RPP.Procedures.Exec

/-!
# How to write a procedure, with names for its variables

```
open Exec.Written in
def every_form : Exec.Procedure :=
  proc (n, total, «end») {
    total += 2 * n ^ 2 - max n 0;
    total -= if n < 0 ∨ n % 2 = 1 then √n else «end» / 3;
    negate n;
    swap n, «end»;
    repeat n + 1 { total += 1 };
    for n { };
    if n ≠ 0 { negate total };
    if n > 0 { total += 1 } else { total -= 1 };
    if n = 0 { n += 1 } fi n = 1;
    if n = 0 { n += 1 } else { n += 2 } fi n = 1;
    local q, r {
      with { call divide (n, q, r) } do { total += q }
    };
    uncall divide (n, total, «end»);
    call ‹It Su› (n, total);
    uncall ‹Sw› (n, total)
  }
```

Amounts, counts and conditions are terms of Lean, in which each variable is an integer. The word
`proc` and the signs `+=` and `-=` are reserved only where `Exec.Written` is open, and no other
word is.
-/

namespace RPP.Exec.Written

open Lean Meta Elab Parser

/-- A statement of a procedure. -/
declare_syntax_cat rpp_statement (behavior := both)

/-- A term that ends where a block starts. -/
@[run_parser_attribute_hooks] def heading : Parser := withForbidden "{" termParser

/-- Statements in sequence. -/
syntax braced := "{" sepBy(rpp_statement, "; ") "}"

/-- A procedure by its name, or a term. -/
syntax callee := ident <|> ("‹" term "›")

scoped syntax ident " += " term : rpp_statement
scoped syntax ident " -= " term : rpp_statement
scoped syntax &"negate " ident : rpp_statement
scoped syntax &"swap " ident ", " ident : rpp_statement
scoped syntax "repeat " heading braced : rpp_statement
scoped syntax "for " heading braced : rpp_statement
scoped syntax "if " heading braced (" else " braced)? (&" fi " term)? : rpp_statement
scoped syntax "local " ident,+ braced : rpp_statement
scoped syntax "with " braced " do " braced : rpp_statement
scoped syntax &"call " callee "(" ident,* ")" : rpp_statement
scoped syntax &"uncall " callee "(" ident,* ")" : rpp_statement

/-- Knows the variables in scope, outermost first. -/
abbrev Writing := ReaderT (Array Expr) TermElabM

/-- Brings more variables into scope. -/
def declaring {α : Type} (names : List Ident) (inner : Writing α) : Writing α :=
  match names with
  | [] => inner
  | name :: names => withLocalDeclD name.getId (mkConst ``Int) fun x =>
    withReader (·.push x) (declaring names inner)

/-- The number of the variable with this name. -/
def numberOf (name : Ident) : Writing ℕ := do
  let declared := (← getLCtx).findFromUserName? name.getId
  let some number := declared.bind ((← read).idxOf? ·.toExpr)
    | throwErrorAt name "`{name}` is no variable of this procedure"
  return number

/-- Adds the variables from left to right, each as often as it is written. -/
def mentions (scope : Array Expr) (found : Array ℕ) (e : Expr) : Array ℕ :=
  if !e.hasFVar then found else
  match e with
  | .fvar _ => (scope.idxOf? e).elim found found.push
  | .app f a =>
    -- The instance of an `if` repeats its condition.
    if f.isAppOfArity ``ite 2 then mentions scope found f
    else mentions scope (mentions scope found f) a
  | .mdata _ a | .proj _ _ a => mentions scope found a
  | .forallE _ a b _ | .lam _ a b _ | .letE _ _ a b _ => mentions scope (mentions scope found a) b
  | _ => found

/-- Elaborates a term in full, so that a long procedure leaves no pile of open problems. -/
def closed (text : Syntax) (type : Expr) : TermElabM Expr := do
  instantiateMVars (← Term.withSynthesize (Term.elabTermEnsuringType text type))

/-- The `Expression` that computes `result`, and reads what `written` mentions. -/
def expression (type written result : Expr) : Writing Expr := do
  let scope ← read
  let evaluate ← withLocalDeclD `env (← mkArrow (mkConst ``Nat) (mkConst ``Int)) fun env =>
    mkLambdaFVars #[env] (result.replaceFVars scope (scope.mapIdx fun i _ => env.app (toExpr i)))
  return mkApp3 (mkConst ``Expression.mk) type (toExpr (mentions scope #[] written).toList) evaluate

/-- An amount or a count. -/
def integer (text : Syntax) : Writing Expr := do
  let e ← closed text (mkConst ``Int)
  expression (mkConst ``Int) e e

/-- A condition. -/
def condition (text : Syntax) : Writing Expr := do
  let test ← closed text (.sort .zero)
  expression (mkConst ``Bool) test (← withRef text (mkDecide test))

/-- A call or an uncall. -/
def invocation (uncall : Bool) (target : TSyntax ``callee) (arguments : Array Ident) :
    Writing Expr := do
  let (form, text, type) := match target with
    | `(callee| ‹$f›) => (``Command.callTerm, f.raw, ``RPP.Term)
    | _ => (``Command.callProcedure, target.raw[0], ``Procedure)
  -- The variables do not hide a callee.
  let outside := (← read).foldl (·.erase ·.fvarId!) (← getLCtx)
  let called ← withLCtx' outside (closed text (mkConst type))
  return mkApp3 (mkConst form) (toExpr uncall) called (toExpr (← arguments.mapM numberOf).toList)

/-- The command of a statement, given those of its blocks. -/
def statement (commands : Syntax → Writing Expr) (text : Syntax) : Writing Expr := do
  let form (name : Name) (parts : Array Expr) := mkAppN (mkConst name) parts
  let target (x : Ident) := toExpr <$> numberOf x
  match text with
  | `(rpp_statement| $x:ident += $e) =>
    return form ``Command.update #[toExpr false, ← target x, ← integer e]
  | `(rpp_statement| $x:ident -= $e) =>
    return form ``Command.update #[toExpr true, ← target x, ← integer e]
  | `(rpp_statement| negate $x) => return form ``Command.negate #[← target x]
  | `(rpp_statement| swap $x, $y) => return form ``Command.swap #[← target x, ← target y]
  | `(rpp_statement| repeat $e:term $body:braced) =>
    return form ``Command.loop #[toExpr false, ← integer e, ← commands body]
  | `(rpp_statement| for $e:term $body:braced) =>
    return form ``Command.loop #[toExpr true, ← integer e, ← commands body]
  | `(rpp_statement| if $entry:term $yes:braced $[else $no]? $[fi $exit]?) =>
    let parts := #[← condition entry, ← commands yes, ← commands (no.elim .missing (·.raw))]
    let some exit := exit | return form ``Command.plain parts
    return form ``Command.janus (parts.push (← condition exit))
  | `(rpp_statement| local $names,* $body:braced) =>
    let names := names.getElems.toList
    return form ``Command.locals #[toExpr names.length, ← declaring names (commands body)]
  | `(rpp_statement| with $setup do $body) =>
    return form ``Command.with #[← commands setup, ← commands body]
  | `(rpp_statement| call $callee ($arguments,*)) => invocation false callee arguments
  | `(rpp_statement| uncall $callee ($arguments,*)) => invocation true callee arguments
  | _ => throwUnsupportedSyntax

/-- The command of a block that nests less than `depth` deep. A missing block does nothing. -/
def commands (depth : ℕ) (text : Syntax) : Writing Expr := do
  let depth + 1 := depth | throwMaxRecDepthAt text
  let parts ← text[1].getSepArgs.mapM (statement (commands depth))
  return parts.foldr (mkApp2 (mkConst ``Command.sequence)) (mkConst ``Command.nothing)

/-- A procedure, as its source has it. -/
scoped elab "proc " "(" parameters:ident,* ")" body:braced : term => do
  let names := parameters.getElems.toList
  let body ← (declaring names (commands (← MonadRecDepth.getMaxRecDepth) body)).run #[]
  return mkApp2 (mkConst ``Procedure.mk) (toExpr names.length) body

end RPP.Exec.Written
