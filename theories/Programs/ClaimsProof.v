(** What the words of [Programs/Claims.v] mean. *)

From Coq Require Import Permutation.
From RPP Require Export Programs.Execution Programs.Claims.

Lemma span_none from to : to <= from -> span from to = [].
Proof. intros empty. unfold span. now rewrite iter_nonpos by lia. Qed.

Lemma span_first from to : from < to -> span from to = from :: span (from + 1) to.
Proof.
  intros some. unfold span. replace (to - from) with (to - (from + 1) + 1) by lia.
  rewrite iter_succ by lia. set (last := Z.iter _ _ _).
  enough (fst last = to - (to - (from + 1))) by (destruct last; simpl in *; f_equal; lia).
  apply (iter_invariant (fun k s => fst s = to - k)); [simpl; lia .. |]. intros k []. simpl. lia.
Qed.

(** Induction on a range, from its first index. *)
Lemma span_ind (P : Z -> Prop) to :
  (forall from, to <= from -> P from) -> (forall from, from < to -> P (from + 1) -> P from) ->
  forall from, P from.
Proof.
  intros none first from. remember (Z.to_nat (to - from)) as count eqn:counted. revert from counted.
  induction count as [| count IH]; intros; [apply none | apply first, IH]; lia.
Qed.

Lemma in_span from to i : In i (span from to) <-> from <= i < to.
Proof.
  revert from. refine (span_ind _ to _ _); [intros from ? | intros from ? IH].
  - rewrite span_none by assumption. simpl. lia.
  - rewrite span_first by assumption. simpl. rewrite IH. lia.
Qed.

Lemma span_split from middle to :
  from <= middle <= to -> span from to = span from middle ++ span middle to.
Proof.
  revert from. refine (span_ind _ middle _ _); [intros from ? ? | intros from ? IH ?].
  - rewrite (span_none from middle) by assumption. simpl. f_equal. lia.
  - now rewrite (span_first from to), (span_first from middle), IH by lia.
Qed.

Lemma span_last from to : from <= to -> span from (to + 1) = span from to ++ [to].
Proof. intros. now rewrite (span_split from to), (span_first to), (span_none (to + 1)) by lia. Qed.

Lemma all_in_iff from to test : all_in from to test = true <-> forall i, from <= i < to ->
  test i = true.
Proof. unfold all_in. rewrite forallb_forall. now setoid_rewrite in_span. Qed.

Lemma any_in_iff from to test : any_in from to test = true <-> exists i, from <= i < to /\ test i
  = true.
Proof. unfold any_in. rewrite existsb_exists. now setoid_rewrite in_span. Qed.

Lemma is_same_iff a b : is_same a b = true <-> a = b.
Proof. unfold is_same. now destruct value_eq_dec. Qed.

Lemma is_permutation_iff a b : is_permutation a b = true <-> permutation a b.
Proof.
  unfold permutation, is_permutation.
  rewrite (Permutation_count_occ value_eq_dec), forallb_forall. setoid_rewrite Nat.eqb_eq.
  split; [intros same x | auto].
  destruct (in_dec value_eq_dec x (items a ++ items b)) as [| absent]; [auto |].
  rewrite in_app_iff in absent. rewrite !(proj1 (count_occ_not_In value_eq_dec _ _)); tauto.
Qed.
