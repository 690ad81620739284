(** The lengths of lists, under the names that Coq 8.20 gave them. Coq 8.16 lacks these names, and
    Rocq deprecates the ones that it has. *)

From Coq Require Import List PeanoNat.

Lemma length_app [A] (l m : list A) : length (l ++ m) = length l + length m.
Proof. induction l; simpl; auto. Qed.

Lemma length_map [A B] (f : A -> B) l : length (map f l) = length l.
Proof. induction l; simpl; auto. Qed.

Lemma length_rev [A] (l : list A) : length (rev l) = length l.
Proof.
  induction l as [| a l IH]; simpl; [reflexivity |].
  rewrite length_app, IH. apply Nat.add_1_r.
Qed.

Lemma length_seq count start : length (seq start count) = count.
Proof. revert start. induction count; simpl; auto. Qed.

Lemma length_firstn [A] n (l : list A) : length (firstn n l) = min n (length l).
Proof. revert l. induction n; intros []; simpl; auto. Qed.

Lemma length_skipn [A] n (l : list A) : length (skipn n l) = length l - n.
Proof. revert l. induction n; intros []; simpl; auto. Qed.
