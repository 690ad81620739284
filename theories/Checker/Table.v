(** Lookup by binary number. *)

From Coq Require Import PArith.

Inductive table (A : Type) : Type :=
| Empty
| Fork (here : option A) (even odd : table A).
Arguments Empty {A}.
Arguments Fork {A}.

Fixpoint lookup {A} (t : table A) (key : positive) : option A :=
  match t, key with
  | Empty, _ => None
  | Fork here _ _, xH => here
  | Fork _ even _, xO key => lookup even key
  | Fork _ _ odd, xI key => lookup odd key
  end.

Fixpoint store {A} (t : table A) (key : positive) (value : A) : table A :=
  match key, t with
  | xH, Empty => Fork (Some value) Empty Empty
  | xH, Fork _ even odd => Fork (Some value) even odd
  | xO key, Empty => Fork None (store Empty key value) Empty
  | xO key, Fork here even odd => Fork here (store even key value) odd
  | xI key, Empty => Fork None Empty (store Empty key value)
  | xI key, Fork here even odd => Fork here even (store odd key value)
  end.

Lemma lookup_store {A} (t : table A) key value other :
  lookup (store t key value) other = if Pos.eqb other key then Some value else lookup t other.
Proof.
  revert t other. induction key as [key IH | key IH |]; intros [] []; simpl; rewrite ?IH; reflexivity.
Qed.

Definition everywhere {A} (P : positive -> A -> Prop) (t : table A) : Prop :=
  forall key value, lookup t key = Some value -> P key value.

Lemma everywhere_store {A} P (t : table A) key value :
  everywhere P t -> P key value -> everywhere P (store t key value).
Proof.
  intros before new other found. rewrite lookup_store.
  destruct (Pos.eqb_spec other key) as [-> |]; [now intros [= <-] | apply before].
Qed.
