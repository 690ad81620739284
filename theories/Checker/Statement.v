(** Statements as data, and the propositions that they stand for.

    [valid s] computes to the very proposition that a certificate prints, so nothing here has to be
    trusted: Coq compares the two. *)

From RPP Require Import Procedures.Source.
From RPP Require Export Checker.Code.

(** Only the lemmas within a proof speak of blocks. *)
Inductive runner : Type :=
| OfTerm (f : ref)
| OfBlock (number : positive)
| OfProcedure (backwards : bool) (number parameters : N).

Inductive claim : Type :=
| Compare (a : expr) (r : relation) (b : expr)
| Run (f : runner) (inputs outputs : exprs) (tail : option N)
| Arity (f : ref) (r : relation) (number : Z)
| Not (a : claim)
| Both (a b : claim)
| Either (a b : claim)
| Implies (a b : claim)
| Exists (variable : N) (body : claim).

(** The premises include [0 <= n] for each natural parameter. *)
Record statement :=
  Statement { parameters : N; lists : N; premises : list claim; conclusion : claim }.

Definition tail_of (tails : list (list Z)) (tail : option N) : list Z :=
  match tail with Some i => nth (N.to_nat i) tails [] | None => [] end.

(** Values past a procedure's parameters pass through. *)
Definition passing (P : Prop) (X Y : list Z) : Prop :=
  match X, Y with [], [] => P | _, _ => P /\ X = Y end.

Lemma passing_iff P X Y : passing P X Y <-> P /\ X = Y.
Proof. destruct X, Y; simpl; tauto. Qed.

Definition as_claim (s : statement) : claim := fold_right Implies (conclusion s) (premises s).

Section Meaning.
  Context `{Program} `{Meanings}.

  Definition gives (f : runner) (X Y tail : list Z) : Prop :=
    match f with
    | OfTerm f => ‹term f› (X ++ tail) = Y ++ tail
    | OfBlock number => act (Block number) X = Some Y
    | OfProcedure backwards number parameters =>
        let n := N.to_nat parameters in
        passing (perform backwards (procedure_at named number) (firstn n X) = Some (firstn n Y))
                (skipn n X) (skipn n Y)
    end.

  Fixpoint asserts (tails : list (list Z)) (env : N -> Z) (c : claim) : Prop :=
    match c with
    | Compare a r b => related r (value env a) (value env b)
    | Run f inputs outputs tail =>
        gives f (values env inputs) (values env outputs) (tail_of tails tail)
    | Arity f r number => related r (Z.of_nat (arity (term f))) number
    | Not a => ~ asserts tails env a
    | Both a b => asserts tails env a /\ asserts tails env b
    | Either a b => asserts tails env a \/ asserts tails env b
    | Implies a b => asserts tails env a -> asserts tails env b
    | Exists variable body => exists x, asserts tails (set env variable x) body
    end.

  Definition valid_at (s : statement) (arguments : list Z) : Prop :=
    for_all (N.to_nat (lists s)) (fun tails => asserts tails (argument arguments) (as_claim s)).

  Definition valid (s : statement) : Prop := for_all (N.to_nat (parameters s)) (valid_at s).
End Meaning.
