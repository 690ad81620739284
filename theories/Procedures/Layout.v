(** The variables of a procedure on the wires of its term. *)

From RPP Require Export Procedures.Expressions.

Record layout := Layout {
  wire_of : variable -> option wire;
  owner : wire -> option variable;
  size : N
}.

Definition laid_below (L : layout) (free : wire) : Prop :=
  (forall x w, wire_of L x = Some w <-> owner L w = Some x)
  /\ forall x w, wire_of L x = Some w -> (x < size L /\ w < free)%N.

(** The variables' values on their wires, and [others] on the rest. *)
Definition laid (L : layout) (s : list Z) (others : state) : state :=
  fun w => match owner L w with Some x => get s x | None => others w end.

Definition extend (L : layout) (count free : N) : layout := {|
  wire_of := extended (wire_of L) (size L) count free;
  owner w := if (w <? free)%N then owner L w
             else provided (w <? free + count)%N (size L + (w - free))%N;
  size := size L + count
|}.

Lemma laid_later L free free' : laid_below L free -> (free <= free')%N -> laid_below L free'.
Proof. intros [? bounded] ?. split; [assumption |]. intros x w ?%bounded. lia. Qed.

Lemma unowned L free w : laid_below L free -> (free <= w)%N -> owner L w = None.
Proof.
  intros [inverse bounded] ?. destruct owner eqn:owned; [| easy]. apply inverse, bounded in owned.
  lia.
Qed.

Lemma laid_wire L free s others x w :
  laid_below L free -> wire_of L x = Some w -> laid L s others w = get s x.
Proof. intros [inverse _] owned%inverse. unfold laid. now rewrite owned. Qed.

Lemma laid_free L free s others w :
  laid_below L free -> (free <= w)%N -> laid L s others w = others w.
Proof. intros. unfold laid. now rewrite (unowned L free). Qed.

Lemma laid_clean L free s others :
  laid_below L free -> clean others free -> clean (laid L s others) free.
Proof. intros ? zero w ?. rewrite (laid_free L free); auto. Qed.

Lemma laid_ready L free s others :
  laid_below L free -> clean others free ->
  ready (wire_of L) (get s) free (World (laid L s others) free).
Proof.
  intros below zero. split; [reflexivity |]. split; [now apply laid_clean |].
  intros x w found. split; [now apply below in found | now apply (laid_wire L free)].
Qed.

Lemma laid_set L free s others w v :
  laid_below L free -> (free <= w)%N ->
  same (set (laid L s others) w v) (laid L s (set others w v)).
Proof.
  intros ? ? other. unfold set, laid. destruct (N.eqb_spec other w) as [-> |]; [| reflexivity].
  now rewrite (unowned L free).
Qed.

Lemma extend_below L count free :
  laid_below L free -> laid_below (extend L count free) (free + count).
Proof.
  intros [inverse bounded]. split; intros x w; specialize (inverse x w); specialize (bounded x w);
    simpl; unfold extended; destruct (N.ltb_spec x (size L)), (N.ltb_spec w free);
    rewrite ?provided_iff; intuition lia.
Qed.

Lemma get_app s later x :
  get (s ++ later) x
  = if (x <? N.of_nat (length s))%N then get s x else get later (x - N.of_nat (length s))%N.
Proof.
  unfold get. destruct (N.ltb_spec x (N.of_nat (length s))); [apply app_nth1; lia |].
  rewrite app_nth2 by lia. f_equal. lia.
Qed.

Lemma laid_extend L count free s others :
  laid_below L free -> clean others free -> N.of_nat (length s) = size L ->
  same (laid (extend L count free) (s ++ zeros (N.to_nat count)) others) (laid L s others).
Proof.
  intros below zero long w. unfold laid. simpl. destruct (N.ltb_spec w free).
  - destruct (owner L w) as [x |] eqn:owned; [| reflexivity].
    apply below, below in owned. rewrite get_app. now replace (x <? _)%N with true by lia.
  - rewrite (unowned L free), zero by assumption. destruct N.ltb; simpl; [| auto].
    rewrite get_app. replace (_ <? _)%N with false by lia. apply nth_repeat.
Qed.

Lemma wires_for_right wire_of xs : forall wires,
  wires_for wire_of xs = Some wires -> map wire_of xs = map Some wires.
Proof.
  induction xs as [|x xs IH]; intros wires; [now intros [= <-] |].
  intros (w & ? & (rest & ?%IH & [= <-])%given_iff)%given_iff. simpl. congruence.
Qed.

Lemma laid_wires L free s others xs wires :
  laid_below L free -> wires_for (wire_of L) xs = Some wires ->
  map (laid L s others) wires = map (get s) xs.
Proof.
  intros below found%wires_for_right. revert wires found.
  induction xs; intros []; try easy. intros [= ? ?]. simpl. f_equal; eauto using laid_wire.
Qed.

Lemma owned_listed L free xs wires x w :
  laid_below L free -> wires_for (wire_of L) xs = Some wires -> owner L w = Some x ->
  In x xs <-> In w wires.
Proof.
  intros [inverse _] found%wires_for_right owned. revert wires found.
  induction xs as [|y xs IH]; intros [|v wires]; try easy. intros [= first rest%IH]. simpl.
  pose proof (proj1 (inverse _ _) first). apply inverse in owned as wired.
  intuition (subst; auto; left; congruence).
Qed.
