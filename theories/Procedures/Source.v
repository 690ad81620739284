(** Procedures as data, in which terms, functions and other procedures are numbers.

    [reading] computes to the very procedure that a certificate prints, so nothing here has to be
    trusted: Coq compares the two. *)

From RPP Require Export Procedures.Exec Checker.Language.

Inductive source : Type :=
| DNothing
| DSequence (first rest : source)
| DUpdate (subtract : bool) (target : N) (amount : expr)
| DNegate (x : N)
| DSwap (x y : N)
| DLoop (signed : bool) (count : expr) (body : source)
| DPlain (test : condition) (yes no : source)
| DJanus (entry : condition) (yes no : source) (exit : condition)
| DLocals (count : N) (body : source)
| DWith (setup body : source)
| DCallTerm (uncall : bool) (f : ref) (arguments : list N)
| DCallProcedure (uncall : bool) (number : N) (arguments : list N).

(** Its calls are of earlier declarations, and [compiled] is its term. *)
Record declaration := Declaration { declared_width : N; declared_body : source; compiled : ref }.

(** The variables from left to right, each as often as it occurs. *)
Fixpoint expr_reads (e : expr) : list N :=
  match e with
  | Const _ => []
  | Var x => [x]
  | Neg a | Pow a _ => expr_reads a
  | Add a b | Sub a b | Mul a b => expr_reads a ++ expr_reads b
  | Apply _ arguments => exprs_reads arguments
  | Choice test a b => condition_reads test ++ expr_reads a ++ expr_reads b
  end
with exprs_reads (es : exprs) : list N :=
  match es with
  | End => []
  | More e es => expr_reads e ++ exprs_reads es
  end
with condition_reads (test : condition) : list N :=
  match test with
  | Test a _ b => expr_reads a ++ expr_reads b
  | TestNot a => condition_reads a
  | TestAnd a b | TestOr a b | TestImplies a b => condition_reads a ++ condition_reads b
  end.

Section Reading.
  Context `{Meanings} (procedures : list procedure).

  Definition procedure_at (number : N) : procedure :=
    nth (N.to_nat number) procedures (Procedure 0 Nothing).

  Definition expr_reading (e : expr) := Expression (expr_reads e) (fun env => value env e).

  Definition condition_reading (test : condition) :=
    Expression (condition_reads test) (fun env => passes env test).

  Fixpoint command_of (c : source) : command :=
    match c with
    | DNothing => Nothing
    | DSequence first rest => Sequence (command_of first) (command_of rest)
    | DUpdate subtract x e => Update subtract x (expr_reading e)
    | DNegate x => Negate x
    | DSwap x y => Swap x y
    | DLoop signed e body => Loop signed (expr_reading e) (command_of body)
    | DPlain test yes no => Plain (condition_reading test) (command_of yes) (command_of no)
    | DJanus entry yes no exit =>
        Janus (condition_reading entry) (command_of yes) (command_of no) (condition_reading exit)
    | DLocals count body => Locals count (command_of body)
    | DWith setup body => With (command_of setup) (command_of body)
    | DCallTerm uncall f xs => CallTerm uncall (term f) xs
    | DCallProcedure uncall number xs => CallProcedure uncall (procedure_at number) xs
    end.

  Definition reading (d : declaration) : procedure :=
    Procedure (declared_width d) (command_of (declared_body d)).

  (** A certificate proves this by conversion, which stops at the name of each callee. *)
  Definition declared (declarations : list declaration) : Prop :=
    procedures = map reading declarations.

  Lemma declared_at declarations number d :
    declared declarations -> nth_error declarations (N.to_nat number) = Some d ->
    procedure_at number = reading d.
  Proof.
    intros same found. apply nth_error_nth. unfold declared in same.
    rewrite same at 1. now apply map_nth_error.
  Qed.

  Lemma reads_suffice env env' :
    let same xs := Forall (fun x => env x = env' x) xs in
    (forall e, same (expr_reads e) -> value env e = value env' e)
    /\ (forall es, same (exprs_reads es) -> values env es = values env' es)
    /\ (forall test, same (condition_reads test) -> passes env test = passes env' test).
  Proof.
    apply expr_mutual_ind; cbn [expr_reads exprs_reads condition_reads value values passes];
      intros; rewrite ?Forall_app, ?Forall_cons_iff in *;
      repeat match goal with IH : _ -> _ = _ |- _ => rewrite IH by tauto; clear IH end; tauto.
  Qed.
End Reading.
