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

(** Evaluates a table's root before going on. Coq compares lazily, and a long line of suspended
    [store]s would take it quadratic time. *)
Definition forced {A B} (t : table A) (next : table A -> B) : B :=
  match t with Empty => next Empty | Fork here even odd => next (Fork here even odd) end.

Fixpoint store {A} (t : table A) (key : positive) (value : A) : table A :=
  match key, t with
  | xH, Empty => Fork (Some value) Empty Empty
  | xH, Fork _ even odd => Fork (Some value) even odd
  | xO key, Empty => Fork None (store Empty key value) Empty
  | xO key, Fork here even odd => forced (store even key value) (fun even => Fork here even odd)
  | xI key, Empty => Fork None Empty (store Empty key value)
  | xI key, Fork here even odd => forced (store odd key value) (Fork here even)
  end.

Lemma forced_eq {A B} t (next : table A -> B) : forced t next = next t.
Proof. now destruct t. Qed.

Lemma lookup_store {A} (t : table A) key value other :
  lookup (store t key value) other = if Pos.eqb other key then Some value else lookup t other.
Proof.
  revert t other. induction key as [key IH | key IH |]; intros [] []; cbn [store];
    rewrite ?forced_eq; simpl; rewrite ?IH; reflexivity.
Qed.

Definition everywhere {A} (P : positive -> A -> Prop) (t : table A) : Prop :=
  forall key value, lookup t key = Some value -> P key value.

Lemma everywhere_store {A} P (t : table A) key value :
  everywhere P t -> P key value -> everywhere P (store t key value).
Proof.
  intros before new other found. rewrite lookup_store.
  destruct (Pos.eqb_spec other key) as [-> |]; [now intros [= <-] | apply before].
Qed.

(** Whether every entry passes a test. *)
Fixpoint all_pass {A} (test : positive -> A -> bool) (t : table A) : bool :=
  match t with
  | Empty => true
  | Fork here even odd =>
      match here with Some value => test xH value | None => true end
      && all_pass (fun key => test (xO key)) even && all_pass (fun key => test (xI key)) odd
  end.

Lemma all_pass_right {A} (t : table A) : forall test,
  all_pass test t = true -> everywhere (fun key value => test key value = true) t.
Proof.
  induction t as [|here even IHeven odd IHodd]; intros test; [easy |].
  intros [[root evens%IHeven]%andb_prop odds%IHodd]%andb_prop [key | key |] value; simpl; auto.
  now intros ->.
Qed.
