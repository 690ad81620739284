(** Rewiring, Figure 6e: a series of [Sw] that brings the listed wires to the front. *)

From RPP Require Export Semantics.
Local Open Scope nat_scope.

(** Brings wire [i] to the front. *)
Fixpoint raise (i : nat) : rpp :=
  match i with
  | 0 => Id 1
  | S i => Id 1 ‖ raise i ;; Sw
  end.

(** The wires below [n] that are not [listed], in order. *)
Definition others (listed : list nat) (n : nat) : list nat :=
  filter (fun i => negb (existsb (Nat.eqb i) listed)) (seq 0 n).

(** Acts on the wires that have not [moved] yet. *)
Fixpoint rewire_after (moved front : list nat) : rpp :=
  match front with
  | [] => Id 0
  | i :: front => raise (length (others moved i)) ;; Id 1 ‖ rewire_after (moved ++ [i]) front
  end.

Definition rewire (front : list nat) : rpp := rewire_after [] front.

Notation "⌊ i , .. , j ⌉" := (rewire (cons i%nat .. (cons j%nat nil) ..))
  (format "⌊ i ,  .. ,  j ⌉").

Lemma arity_raise i : arity (raise i) = S i.
Proof. induction i as [|i IH]; cbn [raise arity]; lia. Qed.

Lemma ev_raise X x Y : ‹raise (length X)› (X ++ x :: Y) = x :: X ++ Y.
Proof. induction X as [|y X IH]; simpl; now rewrite ?IH. Qed.

Lemma others_nil n : others [] n = seq 0 n.
Proof. unfold others. induction (seq 0 n); simpl in *; congruence. Qed.

Lemma others_succ listed n :
  others listed (S n) = others listed n ++ if existsb (Nat.eqb n) listed then [] else [n].
Proof. unfold others. rewrite seq_S, filter_app. simpl. now destruct existsb. Qed.

Lemma others_monotone listed m n : m <= n -> length (others listed m) <= length (others listed n).
Proof. induction 1; rewrite ?others_succ, ?length_app; lia. Qed.

Lemma others_below moved i n : n <= i -> others (moved ++ [i]) n = others moved n.
Proof.
  intros below. apply filter_ext_in. intros j [_ within]%in_seq.
  rewrite existsb_app. simpl. destruct (Nat.eqb_spec j i); [lia | now rewrite Bool.orb_false_r].
Qed.

Lemma others_around moved i n :
  ~ In i moved -> i < n ->
  exists later, others moved n = others moved i ++ i :: later
             /\ others (moved ++ [i]) n = others moved i ++ later.
Proof.
  intros fresh. induction 1 as [|n above (later & before & after)];
    rewrite !others_succ, existsb_app; simpl.
  - exists []. rewrite Nat.eqb_refl, Bool.orb_true_r, others_below by lia.
    destruct existsb eqn:found; [| easy].
    now apply existsb_exists in found as (j & listed & <-%Nat.eqb_eq).
  - rewrite before, after, <- !app_assoc. destruct (Nat.eqb_spec n i); [lia |].
    rewrite Bool.orb_false_r. now eexists.
Qed.

Lemma ev_rewire_after (wire : nat -> Z) n front moved :
  NoDup (moved ++ front) -> Forall (fun i => i < n) front ->
  ‹rewire_after moved front› (map wire (others moved n))
  = map wire (front ++ others (moved ++ front) n).
Proof.
  revert moved. induction front as [|i front IH]; intros moved distinct within.
  - now rewrite app_nil_r.
  - inversion_clear within as [| ? ? below rest].
    destruct (others_around moved i n) as (later & before & after); [| assumption |].
    { apply NoDup_remove_2 in distinct. auto with datatypes. }
    simpl. rewrite before, map_app, <- (length_map wire). simpl. rewrite ev_raise. simpl.
    now rewrite <- map_app, <- after, IH; rewrite <- ?app_assoc.
Qed.

Lemma map_nth_seq {A} (X : list A) d : map (fun i => nth i X d) (seq 0 (length X)) = X.
Proof. induction X as [|x X IH]; simpl; now rewrite <- ?seq_shift, ?map_map, ?IH. Qed.

(** The listed wires come first, and the others keep their order. *)
Theorem ev_rewire front X :
  NoDup front -> Forall (fun i => i < length X) front ->
  ‹rewire front› X = map (fun i => nth i X 0%Z) (front ++ others front (length X)).
Proof.
  intros distinct within. rewrite <- (map_nth_seq X 0%Z) at 1. rewrite <- others_nil.
  now apply (ev_rewire_after _ _ front []).
Qed.

Lemma arity_rewire_after front moved :
  NoDup (moved ++ front) ->
  arity (rewire_after moved front) = length (others moved (list_max (map S front))).
Proof.
  revert moved. induction front as [|i front IH]; intros moved distinct; [reflexivity |].
  assert (fresh : ~ In i moved) by (apply NoDup_remove_2 in distinct; auto with datatypes).
  cbn [rewire_after arity]. rewrite arity_raise, IH by now rewrite <- app_assoc.
  change (list_max (map S (i :: front))) with (Nat.max (S i) (list_max (map S front))).
  generalize (list_max (map S front)) as n. intros n.
  destruct (others_around moved i (Nat.max (S i) n) fresh) as (later & -> & after); [lia |].
  apply (f_equal (@length _)) in after. rewrite length_app in *. cbn [length].
  destruct (Nat.le_gt_cases n i) as [below | above].
  - rewrite Nat.max_l, others_succ, existsb_app, others_below in after by lia.
    simpl in after. rewrite Nat.eqb_refl, Bool.orb_true_r, app_nil_r in after.
    rewrite others_below by assumption. pose proof (others_monotone moved n i below). lia.
  - rewrite Nat.max_r in after; lia.
Qed.

(** The arity is the largest index plus one. *)
Theorem arity_rewire front : NoDup front -> arity (rewire front) = list_max (map S front).
Proof.
  intros distinct. unfold rewire. now rewrite arity_rewire_after, others_nil, length_seq.
Qed.
