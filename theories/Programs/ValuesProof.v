(** Rounds, paths and lists: what the proofs about procedures need of them. *)

From Coq Require Import Lia.
From RPP Require Import Iteration.
From RPP Require Export Programs.Values.

Lemma bind_done {A B} (r : outcome A) (f : A -> outcome B) b :
  bind r f = Done b -> exists a, r = Done a /\ f a = Done b.
Proof. destruct r; simpl; eauto; easy. Qed.

(** Takes apart each hypothesis that a sequence of steps has ended. *)
Ltac steps :=
  repeat match goal with
         | ran : bind _ _ = Done _ |- _ => apply bind_done in ran as (? & ? & ran)
         | ran : (promise ?kept; _) = Done _ |- _ => destruct kept eqn:?; [| discriminate ran]
         | ran : Done _ = Done _ |- _ => injection ran as ran; try subst
         | ran : Broken = Done _ |- _ => discriminate ran
         end.

(** * Rounds *)

Section Rounds.
  Context {A : Type}.
  Implicit Type f : Z -> A -> outcome A.

  Lemma upwards_none from to f a : to <= from -> upwards from to f a = Done a.
  Proof. intros empty. unfold upwards. now rewrite iter_nonpos by lia. Qed.

  Lemma upwards_last from to f a :
    from <= to -> upwards from (to + 1) f a = bind (upwards from to f a) (f to).
  Proof.
    intros ordered. unfold upwards. replace (to + 1 - from) with (to - from + 1) by lia.
    rewrite iter_succ by lia. set (last := Z.iter _ _ _).
    enough (fst last = from + (to - from)) by (destruct last; simpl in *; do 2 f_equal; lia).
    apply (iter_invariant (fun k state => fst state = from + k)); [simpl; lia .. |].
    intros k []. simpl. lia.
  Qed.

  (** The rule for a counted loop that must end and keep its promises. *)
  Lemma upwards_keeps (P : Z -> A -> Prop) from to f a :
    from <= to -> P from a ->
    (forall i a, from <= i < to -> P i a -> exists b, f i a = Done b /\ P (i + 1) b) ->
    exists b, upwards from to f a = Done b /\ P to b.
  Proof.
    intros ordered first. pattern to. apply Zlt_lower_bound_ind with from; [| assumption].
    clear to ordered. intros to IH ordered next. destruct (Z.eq_dec from to) as [<- |].
    - exists a. now rewrite upwards_none.
    - destruct (IH (to - 1)) as (b & ran & so_far); [lia | intros; apply next; [lia | easy] |].
      rewrite <- (Z.sub_add 1 to), upwards_last, ran by lia. apply next; [lia | assumption].
  Qed.

  (** The rule for one that is known to have done so. *)
  Lemma upwards_ind (P : Z -> A -> Prop) from to f a :
    from <= to -> P from a ->
    (forall i a b, from <= i < to -> P i a -> f i a = Done b -> P (i + 1) b) ->
    forall b, upwards from to f a = Done b -> P to b.
  Proof.
    intros ordered first. pattern to. apply Zlt_lower_bound_ind with from; [| assumption].
    clear to ordered. intros to IH ordered next b. destruct (Z.eq_dec from to) as [<- |].
    - rewrite upwards_none by lia. now intros [= <-].
    - rewrite <- (Z.sub_add 1 to), upwards_last by lia. intros (c & ran & last)%bind_done.
      apply next with c; [lia | | assumption].
      apply IH; [lia | | assumption]. intros i ? ? ?. apply next. lia.
  Qed.

  Lemma upwards_undone from to f g a b :
    (forall i a b, f i a = Done b -> g (from + to - 1 - i) b = Done a) ->
    upwards from to f a = Done b -> upwards from to g b = Done a.
  Proof.
    intros undone ran. destruct (Z.le_ge_cases to from) as [empty | ordered].
    { rewrite upwards_none in * by assumption. congruence. }
    set (P i c := upwards from (from + to - i) g b = Done c -> upwards from to g b = Done a).
    apply (upwards_ind P) in ran; unfold P in *.
    - apply ran, upwards_none. lia.
    - assumption.
    - now rewrite Z.add_simpl_l.
    - intros i c d within so_far step%undone back. apply so_far.
      replace (from + to - (i + 1)) with (from + to - 1 - i) in back by lia.
      replace (from + to - i) with (from + to - 1 - i + 1) by lia.
      now rewrite upwards_last, back by lia.
  Qed.
End Rounds.

(** * Paths *)

Lemma item_change {A} (l : list A) f : forall i j,
  item (change l i f) j = if i =? j then a <- item l j; Done (f a) else item l j.
Proof.
  induction l as [| a l IH]; intros i j; simpl; [now destruct (i =? j) |].
  destruct (Z.eqb_spec i 0); simpl; rewrite ?IH;
    destruct (Z.eqb_spec j 0), (Z.eqb_spec i j), (Z.eqb_spec (i - 1) (j - 1)); reflexivity || lia.
Qed.

Lemma overlap_sym p : forall q, overlap p q = overlap q p.
Proof. induction p as [| i p IH]; intros []; simpl; auto. now rewrite IH, Z.eqb_sym. Qed.

Lemma get_put p new : forall v old, get p v = Done old -> get p (put p new v) = Done new.
Proof.
  induction p as [| i p IH]; intros [| l] old found; try easy. simpl in *.
  apply bind_done in found as (row & at_i & found). rewrite item_change, Z.eqb_refl, at_i.
  simpl. eauto.
Qed.

Lemma get_put_other p new : forall q v, overlap p q = false -> get q (put p new v) = get q v.
Proof.
  induction p as [| i p IH]; intros [| j q] [| l] distinct; try easy. simpl in *.
  rewrite item_change. destruct (i =? j); [destruct (item l j); simpl |]; auto.
Qed.

Lemma put_back p new : forall v old, get p v = Done old -> put p old (put p new v) = v.
Proof.
  induction p as [| i p IH]; intros [| l] old found; simpl in *; steps; try easy. f_equal.
  revert i H. induction l as [| a l rest]; intros i at_i; [easy |]. simpl in *.
  destruct (i =? 0) eqn:here; simpl; rewrite here; f_equal; steps; auto.
Qed.

Lemma put_comm p a b : forall q v, overlap p q = false -> put p a (put q b v) = put q b (put p a v).
Proof.
  induction p as [| i p IH]; intros [| j q] [| l] distinct; try easy. simpl in *. f_equal.
  revert i j distinct. induction l as [| c l rest]; intros i j distinct; [easy |]. simpl.
  destruct (i =? 0) eqn:at_i, (j =? 0) eqn:at_j; simpl; rewrite at_i, at_j; f_equal.
  - apply Z.eqb_eq in at_i, at_j. subst. auto.
  - apply rest. destruct (Z.eqb_spec i j), (Z.eqb_spec (i - 1) (j - 1)); easy || lia.
Qed.

Lemma put_all_other p ps : existsb (overlap p) ps = false -> forall news v,
  get p (put_all ps news v) = get p v
  /\ forall a, put p a (put_all ps news v) = put_all ps news (put p a v).
Proof.
  induction ps as [| q ps IH]; [easy |]. intros [distinct rest]%orb_false_elim [| new news] v;
    [easy |].
  destruct (IH rest news v) as [kept commutes]. simpl. split.
  - now rewrite get_put_other by now rewrite overlap_sym.
  - intros a. now rewrite put_comm, commutes.
Qed.

Lemma map_all_ext {A B} (f g : A -> outcome B) l :
  (forall a, In a l -> f a = g a) -> map_all f l = map_all g l.
Proof. induction l as [| a l IH]; simpl; intros same; [| rewrite same, IH]; auto. Qed.

Lemma map_all_length {A B} (f : A -> outcome B) l : forall bs,
  map_all f l = Done bs -> length bs = length l.
Proof. induction l; simpl; intros bs ran; steps; simpl; auto. Qed.

Lemma put_all_back ps v : forall olds news,
  apart ps = true -> length news = length ps -> map_all (fun p => get p v) ps = Done olds ->
  map_all (fun p => get p (put_all ps news v)) ps = Done news
  /\ put_all ps olds (put_all ps news v) = v.
Proof.
  induction ps as [| p ps IH]; intros olds [| new news]; try easy. simpl.
  intros [alone%negb_true_iff others]%andb_prop [= long].
  intros (old & found & (rest & fetched & [= <-])%bind_done)%bind_done.
  destruct (IH rest news others long fetched) as [again back].
  pose proof (put_all_other p ps alone) as aside. split.
  - erewrite get_put by (rewrite (proj1 (aside _ _)); eassumption).
    erewrite map_all_ext; [now rewrite again |]. intros q listed. apply get_put_other.
    destruct (overlap p q) eqn:?; [| easy]. rewrite <- alone. symmetry. apply existsb_exists. eauto.
  - rewrite <- (proj2 (aside _ _)), back. now apply put_back.
Qed.
