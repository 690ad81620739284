(** Procedures of the whole language as data, with the logic's expressions.

    [reading] computes to the very procedure that a certificate prints, so nothing here has to be
    trusted: Coq compares the two. *)

From RPP Require Export Logic.Language.

(** A variable, and some indices. *)
Definition site : Type := N * list expr.

Inductive source : Type :=
| DNothing
| DSequence (first rest : source)
| DUpdate (how : operation) (target : site) (operands : list expr)
| DNegate (target : site)
| DSwap (a b : site)
| DPush (pop : bool) (a stack : site)
| DAssert (test : condition)
| DLoop (signed : bool) (count : expr) (body : source)
| DRange (reversed : bool) (from to : expr) (body : source)
| DFrom (entry : condition) (first second : source) (exit : condition)
| DPlain (test : condition) (yes no : source)
| DJanus (entry : condition) (yes no : source) (exit : condition)
(** A stack has no [lengths]. *)
| DLocal (bits : option positive) (lengths : option (list expr))
         (start : option expr) (body : source) (finish : option expr)
| DWith (setup body : source)
| DCall (uncall : bool) (callee : nat) (arguments : list (site * bool)).

Class Procedures := { procedure_at : nat -> procedure; declarations : list (list type * source) }.

Definition comparing (r : relation) : binary :=
  match r with
  | Equal => Forms.Equal | Unequal => Forms.Unequal | Less => Forms.Less
  | AtMost => Forms.AtMost | Greater => Forms.Greater | AtLeast => Forms.AtLeast
  end.

Definition form_of (op : operator) : unary + binary + N :=
  match op with
  | Sqrt => inl (inl Root) | Abs => inl (inl Absolute)
  | First => inl (inl Forms.First) | Second => inl (inl Forms.Second)
  | Div => inl (inr Quotient) | Mod => inl (inr Residue)
  | Min => inl (inr Least) | Max => inl (inr Greatest)
  | Monus => inl (inr Forms.Monus) | Mkpair => inl (inr Paired) | Power => inl (inr Forms.Power)
  | ShiftLeft => inl (inr Forms.ShiftLeft) | ShiftRight => inl (inr Forms.ShiftRight)
  | BitAnd => inl (inr Forms.BitAnd) | BitXor => inl (inr Forms.BitXor) | BitOr =>
    inl (inr Forms.BitOr)
  | Call k => inr k
  end.

Section Reading.
  Context `{Functions} `{Procedures}.

  (** [size] variables are in scope, with the indices of ranges. *)
  Fixpoint read_expr (size : Z) (e : expr) : Forms.expr :=
    let inner := read_expr size in
    match e with
    | Const n => Forms.Const n
    | Var x => Read (Z.of_N x) []
    | Neg a => Unary Opposite (inner a)
    | Add a b => Binary Plus (inner a) (inner b)
    | Sub a b => Binary Minus (inner a) (inner b)
    | Mul a b => Binary Times (inner a) (inner b)
    | Pow a exponent => Binary Forms.Power (inner a) (Forms.Const (Z.of_N exponent))
    | Apply op arguments =>
        match form_of op, map inner arguments with
        | inl (inl op), [a] => Unary op a
        | inl (inr op), [a; b] => Binary op a b
        | _, all => Forms.Apply (operate op) all
        end
    | Choice test a b => Forms.Choice (read_condition size test) (inner a) (inner b)
    | Cell x indices => Read (Z.of_N x) (map inner indices)
    | Length x indices => Forms.Length (Z.of_N x) (map inner indices)
    | Bound outwards => Read (size - 1 - Z.of_nat outwards) []
    | Fold how from to body =>
        Forms.Fold match how with Sum => Forms.Sum | Product => Forms.Product end
                   (inner from) (inner to) (read_expr (size + 1) body)
    | Promised r a => Forms.Promised (comparing r) (inner a)
    end
  with read_condition (size : Z) (c : condition) : Forms.expr :=
    let inner := read_condition size in
    match c with
    | Compare a r b => Binary (comparing r) (read_expr size a) (read_expr size b)
    | Not a => Forms.Choice (inner a) (Forms.Const 0) (Forms.Const 1)
    | And a b => Forms.Choice (inner a) (inner b) (Forms.Const 0)
    | Or a b => Forms.Choice (inner a) (Forms.Const 1) (inner b)
    | Implies a b => Forms.Choice (inner a) (inner b) (Forms.Const 1)
    | Truth b => Forms.Const (Z.b2z b)
    | Quantified q from to body =>
        Forms.Fold match q with All => Forms.All | Any => Forms.Any end
                   (read_expr size from) (read_expr size to) (read_condition (size + 1) body)
    | Lists _ _ _ => Forms.Const 0
    end.

  Definition read_place (size : Z) (p : site * bool) : place :=
    Place (Z.of_N (fst (fst p))) (map (read_expr size) (snd (fst p))) (snd p).

  Definition local_type (size : Z) (bits : option positive) (lengths : option (list expr)) : type :=
    match lengths with
    | Some lengths =>
        fold_right (fun length => Array (Some (read_expr size length)))
                   match bits with Some bits => Word bits | None => Integer end lengths
    | None => Stack
    end.

  (** [own] is the number of its procedure. *)
  Fixpoint reading (own : nat) (size : Z) (c : source) : command :=
    let inner := reading own size in
    let changed p := read_place size (p, true) in
    let test := read_condition size in
    match c with
    | DNothing => Nothing
    | DSequence first rest => Sequence (inner first) (inner rest)
    | DUpdate how target operands => Update how (changed target) (map (read_expr size) operands)
    | DNegate target => Negate (changed target)
    | DSwap a b => Swap (changed a) (changed b)
    | DPush pop a stack => Push pop (changed a) (changed stack)
    | DAssert c => Forms.Assert (test c)
    | DLoop signed count body => Loop signed (read_expr size count) (inner body)
    | DRange reversed from to body =>
        Range reversed (read_expr size from) (read_expr size to) (reading own (size + 1) body)
    | DFrom entry first second exit => From (test entry) (inner first) (inner second) (test exit)
    | DPlain c yes no => Plain (test c) (inner yes) (inner no)
    | DJanus entry yes no exit => Janus (test entry) (inner yes) (inner no) (test exit)
    | DLocal bits lengths start body finish =>
        Local (local_type size bits lengths) (option_map (read_expr size) start)
              (reading own (size + 1) body) (option_map (read_expr size) finish)
    | DWith setup body => With (inner setup) (inner body)
    | DCall uncall callee arguments =>
        Forms.Call uncall (if (callee =? own)%nat then Forms.Member 0
          else Earlier (procedure_at callee))
                   (map (read_place size) arguments)
    end.

  Definition declared_as (number : nat) (d : list type * source) : procedure :=
    Procedure [(fst d, reading number (Values.len (fst d)) (snd d))] 0.

  (** A certificate shows this by conversion. *)
  Definition declared : Prop :=
    forall number d, nth_error declarations number = Some d -> procedure_at number
      = declared_as number d.
End Reading.

(** * What a statement names *)

Fixpoint avoids (x : Z) (e : Forms.expr) : bool :=
  match e with
  | Forms.Const _ => true
  | Read y parts | Forms.Length y parts => negb (x =? y) && forallb (avoids x) parts
  | Forms.Apply _ parts => forallb (avoids x) parts
  | Unary _ a | Forms.Promised _ a => avoids x a
  | Binary _ a b => avoids x a && avoids x b
  | Forms.Choice a b c | Forms.Fold _ a b c => avoids x a && avoids x b && avoids x c
  end.

Definition place_avoids (x : Z) (p : place) : bool :=
  negb (x =? variable p) && forallb (avoids x) (indices p).

Fixpoint type_avoids (x : Z) (t : type) : bool :=
  match t with Array (Some length) cell => avoids x length && type_avoids x cell | _ => true end.

Definition end_avoids (x : Z) (t : type) (given : option Forms.expr) : bool :=
  match given with Some e => avoids x e | None => type_avoids x t end.

Fixpoint command_avoids (x : Z) (c : command) : bool :=
  let inner := command_avoids x in
  match c with
  | Nothing => true
  | Sequence a b | With a b => inner a && inner b
  | Update _ p operands => forallb (place_avoids x) [p] && forallb (avoids x) operands
  | Negate p => forallb (place_avoids x) [p]
  | Swap p q | Push _ p q => forallb (place_avoids x) [p; q]
  | Forms.Assert test => avoids x test
  | Loop _ count body => forallb (avoids x) [count] && inner body
  | Range _ from to body => forallb (avoids x) [from; to] && inner body
  | From entry a b exit | Janus entry a b exit => avoids x entry && avoids x exit && inner a
    && inner b
  | Plain test a b => forallb (avoids x) [test] && inner a && inner b
  | Local t start body finish => end_avoids x t start && end_avoids x t finish && inner body
  | Forms.Call _ _ arguments => forallb (place_avoids x) arguments
  end.
