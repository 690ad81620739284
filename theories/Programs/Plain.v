(** A plain procedure, in the syntax of [Procedures/Exec.v]. *)

From RPP Require Procedures.Reversal.
From RPP Require Import Programs.ValuesProof.
From RPP Require Export Programs.Execution.

Fixpoint is_plain (size : nat) (e : expr) : bool :=
  match e with
  | Const _ => true
  | Read x [] => (0 <=? x) && (x <? Z.of_nat size)
  | Unary _ a => is_plain size a
  | Binary _ a b => is_plain size a && is_plain size b
  | Apply _ arguments => forallb (is_plain size) arguments
  | Choice test a b => is_plain size test && is_plain size a && is_plain size b
  | _ => false
  end.

Fixpoint plain_value (env : Exec.variable -> Z) (e : expr) : Z :=
  let inner := plain_value env in
  match e with
  | Const n => n
  | Read x _ => env (Z.to_N x)
  | Unary op a => unary_value op (inner a)
  | Binary op a b => binary_value op (inner a) (inner b)
  | Apply f arguments => f (map inner arguments)
  | Choice test a b => if is_set (inner test) then inner a else inner b
  | _ => 0
  end.

Definition number_of (e : expr) :=
  Exec.Expression (map Z.to_N (reads e)) (fun env => plain_value env e).
Definition test_of (e : expr) :=
  Exec.Expression (map Z.to_N (reads e)) (fun env => is_set (plain_value env e)).

(** The test of a plain [if] is a comparison, or made of them. *)
Fixpoint is_test (e : expr) : bool :=
  match e with
  | Const 0 | Const 1 | Binary (Equal | Unequal | Less | AtMost | Greater | AtLeast) _ _ => true
  | Choice _ a b => is_test a && is_test b
  | _ => false
  end.

Definition whole (x : Exec.variable) : place := Place (Z.of_N x) [] true.

(** [c] among [size] integers is [d]. Its calls are at most [depth] deep. *)
Inductive is_command : nat -> nat -> command -> Exec.command -> Prop :=
| is_nothing depth size : is_command depth size Nothing Exec.Nothing
| is_sequence depth size a a' b b' :
    is_command depth size a a' -> is_command depth size b b' ->
      is_command depth size (Sequence a b) (Exec.Sequence a' b')
| is_update depth size (subtract : bool) x e :
    is_plain size e = true -> ~ In (Z.of_N x) (reads e) ->
    is_command depth size (Update (if subtract then Decrease else Increase) (whole x) [e])
      (Exec.Update subtract x (number_of e))
| is_negate depth size x : is_command depth size (Negate (whole x)) (Exec.Negate x)
| is_swap depth size x y :
  x <> y -> is_command depth size (Swap (whole x) (whole y)) (Exec.Swap x y)
| is_loop depth size signed e a a' :
    is_plain size e = true -> is_command depth size a a' ->
      is_command depth size (Loop signed e a) (Exec.Loop signed (number_of e) a')
| is_if depth size e a a' b b' :
    is_plain size e = true -> is_test e = true -> is_command depth size a a' ->
      is_command depth size b b' ->
    is_command depth size (Plain e a b) (Exec.Plain (test_of e) a' b')
| is_if_fi depth size e f a a' b b' :
    is_plain size e = true -> is_plain size f = true -> is_command depth size a a' ->
      is_command depth size b b' ->
    is_command depth size (Janus e a b f) (Exec.Janus (test_of e) a' b' (test_of f))
| is_local depth size a a' : is_command depth (S size) a a' ->
  is_command depth size (Local Integer None a None) (Exec.Locals 1 a')
| is_with depth size a a' b b' :
    is_command depth size a a' -> is_command depth size b b' ->
      is_command depth size (With a b) (Exec.With a' b')
| is_term depth size uncall f xs :
  is_command depth size (Call uncall (Term f) (map whole xs)) (Exec.CallTerm uncall f xs)
| is_call depth size uncall count a a' xs :
    is_command depth count a a' ->
    is_command (S depth) size (Call uncall (Earlier (Procedure [(repeat Integer count, a)] 0))
      (map whole xs))
               (Exec.CallProcedure uncall (Exec.Procedure (N.of_nat count) a') xs).
