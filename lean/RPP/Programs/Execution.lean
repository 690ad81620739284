import RPP.Programs.Changes

/-! # The meaning of a procedure of the whole language

It follows `src/procedure/exec/run.rs`. What `rpp` checks before a run is checked during the run
here. So every procedure is reversible, with no side condition: see `Programs/Undoing.lean`. -/

namespace RPP.Programs

/-- `f` acts on what is seen `before` it, and the same must be seen `after` it. -/
def between {α : Type} [BEq α] (before after : State → Outcome α) (f : α → Action) : Action :=
  fun s => do
    let a ← before s
    let t ← f a s
    let b ← after t
    promise (a == b)
    .done t

/-- `f` acts on the paths of the places, and does not move them. -/
def atPlaces (places : List Place) (f : List Path → Action) : Action :=
  between (locate places) (locate places) f

/-- `f` acts on the values of `es`, and keeps them. -/
def withValues (changed : List Path) (es : List Expr) (f : List ℤ → Action) : Action :=
  between (fun s => mapAll (eval changed s) es) (fun s => mapAll (eval changed s) es) f

/-- What the variables hold that `es` may read. -/
def controls (es : List Expr) (s : State) : List Value :=
  (es.flatMap reads).map fun x => match item s x with | .done v => v | _ => .number 0

/-- `f` changes none of the variables that are read by `es`. -/
def controlledBy (es : List Expr) (f : List ℤ → Action) : Action :=
  between (fun s => .done (controls es s)) (fun s => .done (controls es s))
    fun _ => withValues [] es f

/-- Runs `f` on the values at some paths. -/
def through (ps : List Path) (f : Action) : Action := fun s => do
  promise (apart ps)
  let vs ← mapAll (fun p => get p (.items s)) ps
  let ws ← f vs
  promise (ws.length == ps.length)
  itemsIn (putAll ps ws (.items s))

/-- Lends `f` a further variable. -/
def lending (first last : State → Outcome Value) (f : Action) : Action := fun s => do
  let v ← first s
  let t ← f (s ++ [v])
  match t.reverse with
  | w :: t => do
    let due ← last t.reverse
    promise (w == due)
    .done t.reverse
  | [] => .broken

/-- The test comes out as `truth`. -/
def expecting (truth : Bool) (test : Expr) : Action := fun s => do
  let found ← holds test s
  promise (found == truth)
  .done s

/-- A `from` loop after its entry. -/
def looping (fuel : ℕ) (entry : Expr) (first second : Action) (exit : Expr) : Action := fun s =>
  match fuel with
  | 0 => .outOfFuel
  | fuel + 1 => do
    let t ← first s
    let ends ← holds exit t
    if ends then .done t
    else do
      let u ← second t
      let u ← expecting false entry u
      looping fuel entry first second exit u

/-- The type of a place's variable. -/
def typeAt (scope : List Ty) (p : Place) : Ty :=
  match item scope p.var with | .done t => t | _ => .integer

/-- A place may be swapped with itself. -/
def exchanging (t : Ty) : List Path → Action
  | [p, q] => if p == q then through [p] .done else through [p, q] (swapping t)
  | _ => fun _ => .broken

/-- Runs a statement. `scope` has the type of each variable, and `call` runs a callee. -/
def run (fuel : ℕ) (call : Bool → Callee → Action) (scope : List Ty) (backwards : Bool) :
    Command → Action
  | .nothing => .done
  | .sequence first rest => fun s =>
    if backwards then run fuel call scope backwards rest s >>= run fuel call scope backwards first
    else run fuel call scope backwards first s >>= run fuel call scope backwards rest
  | .update how target operands =>
    atPlaces [target] fun ps => withValues ps operands fun ns =>
      through ps (updating (typeAt scope target) (if backwards then inverse how else how) ns)
  | .negate target => atPlaces [target] fun ps => through ps (negating (typeAt scope target))
  | .swap a b => atPlaces [a, b] (exchanging (typeAt scope a))
  | .push pop a stack =>
    atPlaces [a, stack] fun ps => through ps (if backwards ^^ pop then popping else pushing)
  | .assert test => expecting true test
  | .loop signed count body =>
    controlledBy [count] fun ns =>
      if signed && ns.getD 0 0 < 0 then
        upwards 0 (-ns.getD 0 0) fun _ => run fuel call scope (!backwards) body
      else upwards 0 (ns.getD 0 0) fun _ => run fuel call scope backwards body
  | .range reversed low high body =>
    controlledBy [low, high] fun ns =>
      (if backwards ^^ reversed then downwards else upwards) (ns.getD 0 0) (ns.getD 1 0) fun i =>
        lending (fun _ => .done (.number i)) (fun _ => .done (.number i))
          (run fuel call (scope ++ [.integer]) backwards body)
  | .from entry first second exit => fun s =>
    expecting true (if backwards then exit else entry) s >>=
      looping fuel (if backwards then exit else entry) (run fuel call scope backwards first)
        (run fuel call scope backwards second) (if backwards then entry else exit)
  | .plain test yes no =>
    controlledBy [test] fun ns =>
      if isSet (ns.getD 0 0) then run fuel call scope backwards yes
      else run fuel call scope backwards no
  | .janus entry yes no exit =>
    between (holds (if backwards then exit else entry)) (holds (if backwards then entry else exit))
      fun taken =>
        if taken then run fuel call scope backwards yes else run fuel call scope backwards no
  | .local t start body finish =>
    lending (localValue t (if backwards then finish else start))
      (localValue t (if backwards then start else finish))
      (run fuel call (scope ++ [t]) backwards body)
  | .with setup body => fun s => do
    let t ← run fuel call scope false setup s
    let u ← run fuel call scope backwards body t
    run fuel call scope true setup u
  | .call uncall f arguments =>
    atPlaces arguments fun ps => through ps (call (backwards ^^ uncall) f)
termination_by structural c => c

/-- Runs a callee of a member of `group`. -/
def calling (perform : Bool → Procedure → Action) (group : List (List Ty × Command))
    (backwards : Bool) : Callee → Action
  | .term f => runningTerm (if backwards then f⁻¹ else f)
  | .earlier p => perform backwards p
  | .member position => perform backwards (.procedure group position)

/-- `fuel` bounds the depth of calls, and the rounds of any one `from` loop. -/
def perform : (fuel : ℕ) → (backwards : Bool) → Procedure → Action
  | 0, _, _, _ => .outOfFuel
  | fuel + 1, backwards, .procedure group position, arguments => do
    let member ← item group position
    promise (allFit member.1 arguments)
    let results ← run fuel (calling (perform fuel) group) member.1 backwards member.2 arguments
    promise (allFit member.1 results)
    .done results
termination_by structural fuel => fuel

/-- As `call p`. -/
def exec (fuel : ℕ) : Procedure → Action := perform fuel false

/-- As `uncall p`. -/
def unexec (fuel : ℕ) : Procedure → Action := perform fuel true

end RPP.Programs
