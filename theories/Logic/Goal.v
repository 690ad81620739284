(** What is left to prove of a program: [src/prove/logic/goal.rs]. *)

From RPP Require Export Logic.Language.

Inductive entry : Type :=
| Assume (c : condition)
| Assert (c : condition)
| Branch (test : condition) (first second : list entry)
| Scope (inner : list entry).

Section Meaning.
  Context `{Functions} (v : valuation).

  (** No assertion fails, and [rest] holds unless an assumption does. *)
  Fixpoint entry_holds (e : entry) (rest : Prop) : Prop :=
    let all entries rest := fold_right entry_holds rest entries in
    match e with
    | Assume c => truth v [] c = true -> rest
    | Assert c => truth v [] c = true /\ rest
    | Branch test first second => if truth v [] test then all first rest else all second rest
    | Scope inner => all inner True /\ rest
    end.

  Definition entries_hold (entries : list entry) (rest : Prop) : Prop :=
    fold_right entry_holds rest entries.
End Meaning.

(** So many indices lead to a number. Rows need not be equally long. *)
Fixpoint deep (dimensions : nat) (v : value) : Prop :=
  match dimensions, v with
  | O, Number _ => True
  | S dimensions, Items l => Forall (deep dimensions) l
  | _, _ => False
  end.

(** Variables past the list are numbers. *)
Definition typed (dimensions : list nat) (v : valuation) : Prop :=
  forall x, deep (nth (N.to_nat x) dimensions O) (v x).

Definition valid `{Functions} (dimensions : list nat) (entries : list entry) : Prop :=
  forall v, typed dimensions v -> entries_hold v entries True.
