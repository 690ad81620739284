import RPP.Procedures.Source
import RPP.Checker.Code

/-!
# Whether a block is a procedure's statements

`src/prove/kernel/lower.rs` puts them so. Each statement is visited once. A part that runs again
backwards is compared with the inverse of its first run, and a callee with the block that it has
been given. Throughout, `n` variables are in scope.
-/

namespace RPP.Checker

/-- A code, and the variable on each of its wires. -/
abbrev Piece := Code × List ℕ

mutual

/-- Puts the variable on each wire for its number. -/
def renamed (xs : List ℕ) : Expr → Expr
  | .const c => .const c
  | .var i => .var (wireOf xs i)
  | .neg a => .neg (renamed xs a)
  | .add a b => .add (renamed xs a) (renamed xs b)
  | .sub a b => .sub (renamed xs a) (renamed xs b)
  | .mul a b => .mul (renamed xs a) (renamed xs b)
  | .pow a exponent => .pow (renamed xs a) exponent
  | .apply op arguments => .apply op (allRenamed xs arguments)
  | .choice test a b => .choice (testRenamed xs test) (renamed xs a) (renamed xs b)
termination_by structural e => e

@[inherit_doc renamed]
def allRenamed (xs : List ℕ) : Exprs → Exprs
  | .end => .end
  | .more e es => .more (renamed xs e) (allRenamed xs es)
termination_by structural es => es

@[inherit_doc renamed]
def testRenamed (xs : List ℕ) : Condition → Condition
  | .test a r b => .test (renamed xs a) r (renamed xs b)
  | .testNot a => .testNot (testRenamed xs a)
  | .testAnd a b => .testAnd (testRenamed xs a) (testRenamed xs b)
  | .testOr a b => .testOr (testRenamed xs a) (testRenamed xs b)
  | .testImplies a b => .testImplies (testRenamed xs a) (testRenamed xs b)
termination_by structural test => test

end

/-- So many zeros. -/
def noughts (count : ℕ) : Exprs := listed (.replicate count (.const 0))

/-- 1 if the test passes, and otherwise 0. -/
def flagOf (test : Condition) : Exprs := listed [.choice test (.const 1) (.const 0)]

section Pieces

variable [Program]

/-- Whether a piece has a variable of its own for each wire. -/
def proper (n : ℕ) (p : Piece) : Bool := separate n p.2 && fitsIn p.2.length p.1

/-- The same piece without a `placed` around it, on just the variables that it takes. -/
def bare (n : ℕ) (xs : List ℕ) (c : Code) : Option Piece :=
  (wireCount c).bind fun w =>
    let p := match formAt c with
      | some (.placed inner places _) => (inner, places.map (wireOf xs))
      | _ => (c, xs.take w)
    if proper n (c, xs) && proper n p then some p else none

/-- The form of a proper piece. -/
def opened (n : ℕ) (p : Piece) : Option Form := if proper n p then formAt p.1 else none

/-- Each of some codes on the same variables, as `bare` gives it. -/
def allBare (n : ℕ) (xs : List ℕ) : List Code → Option (List Piece)
  | [] => some []
  | c :: parts => (bare n xs c).bind fun p => (allBare n xs parts).map (p :: ·)

/-- The parts of a `series`. -/
def asSeries (n : ℕ) (p : Piece) : Option (List Piece) :=
  match opened n p with
  | some (.series parts) => allBare n p.2 parts
  | _ => none

/-- The body of a `local` with these expressions. Its own variables are `n` and up. -/
def asLocal (n : ℕ) (enter exit : Exprs) (p : Piece) : Option Piece :=
  match opened n p with
  | some (.local enter' body exit') =>
    if allRenamed p.2 enter' == enter && allRenamed p.2 exit' == exit then
      bare (n + count enter') (.range' n (count enter') ++ p.2) body
    else none
  | _ => none

/-- The round of a `repeat` that `x` counts. It may use the first `m` variables. -/
def asRepeat (m n x : ℕ) (p : Piece) : Option Piece :=
  match opened n p, p.2 with
  | some (.repeat body), first :: xs => if first == x then bare m xs body else none
  | _, _ => none

/-- The round of `repeat e`. A local counts, unless a variable can. -/
def asLoop (n : ℕ) (e : Expr) (p : Piece) : Option Piece :=
  match asLocal n (listed [e]) (listed [e]) p, e with
  | some rounds, _ => asRepeat n (n + 1) n rounds
  | none, .var x => asRepeat n n x p
  | none, _ => none

/-- The inverse, on the same variables. -/
def undone (p : Piece) : Piece := (inverse p.1, p.2)

/-- The round of `for e`, which is a loop forwards and then one backwards. -/
def asSignedLoop (n : ℕ) (e : Expr) (p : Piece) : Option Piece :=
  match asSeries n p with
  | some [forth, back] =>
    (asLoop n e forth).filter fun round => (asLoop n (.neg e) back).any (· == undone round)
  | _ => none

/-- The arms of a conditional. -/
def asChoice (n : ℕ) (entry exit : Condition) (p : Piece) : Option (Piece × Piece) :=
  (asLocal n (flagOf entry) (flagOf exit) p).bind fun choice =>
    match opened (n + 1) choice, choice.2 with
    | some (.select yes no _), first :: xs =>
      if first == n then (bare n xs yes).bind fun yes => (bare n xs no).map (yes, ·) else none
    | _, _ => none

/-- What is inside the `local` that watches those of the variables that might change, if any. -/
def unwatched (n : ℕ) (vs : List ℕ) (p : Piece) : Option Piece :=
  if vs.all (keepsPlaced p.1 p.2) then some p else
  match opened n p with
  | some (.local enter _ _) =>
    let watched := (exprsReads enter).map (wireOf p.2)
    let copies := listed (watched.map .var)
    (asLocal n copies copies p).filter fun q =>
      separate n q.2 && watched.all vs.contains &&
        vs.all fun x => watched.contains x || keepsPlaced q.1 q.2 x
  | _ => none

/-- A piece for each statement of a body. -/
def asStatements (n : ℕ) (body : Source) (p : Piece) : Option (List Piece) :=
  match body with
  | .dSequence _ .dNothing => some [p]
  | _ => asSeries n p

/-- Whether a piece is `x += e` or `x -= e`. -/
def isUpdate (n : ℕ) (subtract : Bool) (x : ℕ) (e : Expr) (p : Piece) : Bool :=
  match opened n p, p.2 with
  | some (.adding down amount), first :: _ =>
    down == subtract && first == x && renamed p.2 amount == e
  | _, _ => false

/-- Whether a piece is a term of this shape on these variables. -/
def isPrimitive (s : Shape) (xs : List ℕ) (p : Piece) : Bool := hasShape p.1 s && p.2 == xs

/-- Whether a piece calls a term, with locals for the wires that have no argument. -/
def isTermCall (n : ℕ) (c : Code) (xs : List ℕ) (p : Piece) : Bool :=
  (wireCount c).any fun w =>
    let more := w - xs.length
    if more == 0 then p == (c, xs)
    else separate n xs &&
      (asLocal n (noughts more) (noughts more) p).any (· == (c, xs ++ .range' n more))

/-- The block of a procedure with so many parameters. -/
def lowering (number : ℕ) (backwards : Bool) (parameters : ℕ) : Option Code :=
  lowered[number]?.bind fun b =>
    let c := directed backwards (.block b)
    let takes c := (wireCount c).any (· == parameters)
    if takes (.block b) && takes c then some c else none

/-- Whether there is just one piece, and it passes a test. -/
def alone (ps : List Piece) (test : Piece → Bool) : Bool :=
  match ps with
  | [p] => test p
  | _ => false

/-- Whether the pieces in turn are the statements of procedure number `own`. -/
def implements (own n : ℕ) (c : Source) (ps : List Piece) : Bool :=
  match c with
  | .dNothing => ps.isEmpty
  | .dSequence first rest =>
    match ps with
    | p :: ps => implements own n first [p] && implements own n rest ps
    | [] => false
  | .dUpdate subtract x e => alone ps (isUpdate n subtract x e)
  | .dNegate x => alone ps (isPrimitive .sNe [x])
  | .dSwap x y => alone ps (isPrimitive .sSw [x, y])
  | .dLoop signed e body => alone ps fun p =>
    (unwatched n (exprReads e) p).any fun p =>
      (if signed then asSignedLoop n e p else asLoop n e p).any fun round =>
        (asStatements n body round).any (implements own n body)
  | .dPlain test yes no => alone ps fun p =>
    (unwatched n (conditionReads test) p).any fun p =>
      (asChoice n test test p).any fun arms =>
        (asStatements n yes arms.1).any (implements own n yes) &&
          (asStatements n no arms.2).any (implements own n no)
  | .dJanus entry yes no exit => alone ps fun p =>
    (asChoice n entry exit p).any fun arms =>
      (asStatements n yes arms.1).any (implements own n yes) &&
        (asStatements n no arms.2).any (implements own n no)
  | .dLocals more body => alone ps fun p =>
    (asLocal n (noughts more) (noughts more) p).any fun q =>
      (asStatements (n + more) body q).any (implements own (n + more) body)
  | .dWith setup body => alone ps fun p =>
    match asSeries n p with
    | some [first, middle, last] =>
      last == undone first && (asStatements n setup first).any (implements own n setup) &&
        (asStatements n body middle).any (implements own n body)
    | _ => false
  | .dCallTerm uncall f xs =>
    alone ps (isTermCall n (.term (canonicalIn terms (if uncall then opposite f else f))) xs)
  | .dCallProcedure uncall number xs => alone ps fun p =>
    number < own && (lowering number uncall xs.length).any fun c => p == (c, xs)
termination_by structural c

/-- A procedure's own block is a series, or else its only statement. -/
def isLowered (declarations : List Declaration) (number : ℕ) : Bool :=
  declarations[number]?.any fun d =>
    let n := d.declaredWidth
    (lowering number false n).any fun c =>
      let p := (c, .range' 0 n)
      implements number n d.declaredBody ((asSeries n p).getD [p])

/-- Whether each procedure that has a block is that block. -/
def allLowered (declarations : List Declaration) : Bool :=
  (List.range' 0 lowered.length).all (isLowered declarations)

variable [Meanings]

/-- A procedure has exactly the runs of its block. -/
def lowersOne (procedures : List Procedure) (number : ℕ) : Prop :=
  ∀ backwards X c, lowering number backwards X.length = some c →
    perform backwards (procedureAt procedures number) X = act c X

/-- Each procedure has exactly the runs of its block. -/
def lowers (procedures : List Procedure) : Prop := ∀ number, lowersOne procedures number

end Pieces

end RPP.Checker
