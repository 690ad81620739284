(** Terms that cannot be told apart, and [;;] and [‖] with any number of parts. *)

From Coq Require Export Setoid Morphisms.
From RPP Require Export Rewiring.

Definition alike (f g : rpp) : Prop := arity f = arity g /\ forall X, ‹f› X = ‹g› X.

#[export] Instance alike_equivalence : Equivalence alike.
Proof. split; [easy | intros f g [? ?] | intros f g h [? ?] [? ?]]; split; congruence. Qed.

#[export] Instance arity_alike : Proper (alike ==> eq) arity.
Proof. now intros f g []. Qed.

#[export] Instance ev_alike : Proper (alike ==> eq ==> eq) ev.
Proof. now intros f g [] X Y ->. Qed.

#[export] Instance inv_alike : Proper (alike ==> alike) inv.
Proof.
  intros f g [wide runs]. split; [now rewrite !arity_inv |].
  intros X. apply ev_inv_iff. rewrite runs. apply inv_co_r.
Qed.

#[export] Instance co_alike : Proper (alike ==> alike ==> alike) Co.
Proof. intros f f' [? ?] g g' [? ?]. split; simpl; congruence. Qed.

#[export] Instance pa_alike : Proper (alike ==> alike ==> alike) Pa.
Proof. intros f f' [? ?] g g' [? ?]. split; simpl; congruence. Qed.

#[export] Instance it_alike : Proper (alike ==> alike) It.
Proof.
  intros f g [? runs]. split; simpl; [congruence |].
  intros [|x X]; [reflexivity |]. now rewrite (iter_ext x _ _ X runs).
Qed.

#[export] Instance if_alike : Proper (alike ==> alike ==> alike ==> alike) If.
Proof.
  intros f f' [? ?] g g' [? ?] h h' [? ?]. split; simpl; [| intros [|[] X]]; congruence.
Qed.

(** Parts grouped to the left, as [;;] and [‖] are read. *)
Fixpoint joined (join : rpp -> rpp -> rpp) (first : rpp) (parts : list rpp) : rpp :=
  match parts with
  | [] => first
  | part :: parts => joined join (join first part) parts
  end.

Definition chain (join : rpp -> rpp -> rpp) (parts : list rpp) : rpp :=
  match parts with
  | [] => Id 0
  | first :: parts => joined join first parts
  end.

Lemma co_assoc f g h : alike (f ;; g ;; h) (f ;; (g ;; h)).
Proof. split; simpl; [lia | reflexivity]. Qed.

Lemma pa_assoc f g h : alike (f ‖ g ‖ h) (f ‖ (g ‖ h)).
Proof.
  split; simpl; [lia |]. intros X. rewrite <- app_assoc, firstn_firstn, Nat.min_l by lia.
  rewrite <- firstn_skipn_comm. do 3 f_equal.
  revert X. induction (arity f) as [|n IH]; intros [|x X]; simpl; now rewrite ?skipn_nil.
Qed.

Lemma chain_co_cons f parts : alike (chain Co (f :: parts)) (f ;; chain Co parts).
Proof.
  revert f. induction parts as [|g parts IH]; intros f.
  - split; simpl; [lia | reflexivity].
  - change (chain Co (f :: g :: parts)) with (chain Co ((f ;; g) :: parts)).
    now rewrite !IH, co_assoc.
Qed.

Lemma chain_pa_cons f parts : alike (chain Pa (f :: parts)) (f ‖ chain Pa parts).
Proof.
  revert f. induction parts as [|g parts IH]; intros f.
  - split; simpl; [lia | apply ev_split].
  - change (chain Pa (f :: g :: parts)) with (chain Pa ((f ‖ g) :: parts)).
    now rewrite !IH, pa_assoc.
Qed.

Lemma chain_co_app first second :
  alike (chain Co (first ++ second)) (chain Co first ;; chain Co second).
Proof.
  induction first as [|f first IH]; [easy |].
  now rewrite <- app_comm_cons, !chain_co_cons, IH, co_assoc.
Qed.
