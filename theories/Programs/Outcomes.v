(** How a run ends, and the ways to put runs one after another. *)

From Coq Require Export Bool ZArith List.
From RPP Require Export Lengths.
Export ListNotations.
Open Scope Z_scope.

Inductive outcome (A : Type) : Type :=
| Done (result : A)
| Broken (** a promise is broken *)
| OutOfFuel.
Arguments Done {A}.
Arguments Broken {A}.
Arguments OutOfFuel {A}.

Definition bind {A B} (first : outcome A) (next : A -> outcome B) : outcome B :=
  match first with Done a => next a | Broken => Broken | OutOfFuel => OutOfFuel end.

Notation "a <- first ; next" := (bind first (fun a => next))
  (at level 100, first at next level, right associativity).

Notation "'promise' kept ; next" := (if kept then next else Broken)
  (at level 100, kept at next level, right associativity).

Definition map_all {A B} (f : A -> outcome B) : list A -> outcome (list B) :=
  fix all l := match l with [] => Done [] | a :: l => b <- f a; bs <- all l; Done (b :: bs) end.

(** [f i] for each [i] in [from..to], without [to]. *)
Definition upwards {A} (from to : Z) (f : Z -> A -> outcome A) (a : A) : outcome A :=
  snd (Z.iter (to - from) (fun '(i, so_far) => (i + 1, bind so_far (f i))) (from, Done a)).

Definition downwards {A} (from to : Z) (f : Z -> A -> outcome A) : A -> outcome A :=
  upwards from to (fun i => f (from + to - 1 - i)).
