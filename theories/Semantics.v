(** The meaning of a term, Figure 5 of the paper, and what holds of every term. *)

From Coq Require Export ZArith List Lia.
From RPP Require Export Lengths.
From RPP Require Export Syntax Iteration.
Export ListNotations.
Open Scope Z_scope.

Fixpoint ev (f : rpp) (X : list Z) : list Z :=
  match f, X with
  | Ne, x :: X => - x :: X
  | Su, x :: X => x + 1 :: X
  | Pr, x :: X => x - 1 :: X
  | Sw, x :: y :: X => y :: x :: X
  | f ;; g, _ => ev g (ev f X)
  | f ‖ g, _ => ev f (firstn (arity f) X) ++ ev g (skipn (arity f) X)
  | It f, x :: X => x :: Z.iter x (ev f) X
  | If f g h, x :: X => x :: match x with Zpos _ => ev f X | Z0 => ev g X | Zneg _ => ev h X end
  | _, _ => X
  end.

Notation "‹ f ›" := (ev f) (format "‹ f ›").

(** * Lengths *)

Lemma ev_length f X : length (‹f› X) = length X.
Proof.
  revert X. induction f; intros X; simpl.
  1-5: now destruct X as [|x [|y X]].
  - congruence.
  - now rewrite length_app, IHf1, IHf2, <- length_app, firstn_skipn.
  - destruct X as [|x X]; simpl; [reflexivity | f_equal].
    apply (iter_preserves (fun Y => length Y = length X)); congruence.
  - destruct X as [|[] X]; simpl; auto.
Qed.

Lemma ev_nil f : ‹f› [] = [].
Proof. apply length_zero_iff_nil, ev_length. Qed.

(** * A term touches only as many wires as its arity *)

Lemma ev_app f X Y : (arity f <= length X)%nat -> ‹f› (X ++ Y) = ‹f› X ++ Y.
Proof.
  revert X. induction f; intros X enough; simpl in *.
  1-5: destruct X as [|x [|y X]]; simpl in *; reflexivity || lia.
  - rewrite IHf1, IHf2; rewrite ?ev_length; reflexivity || lia.
  - rewrite firstn_app, skipn_app. replace (arity f1 - length X)%nat with 0%nat by lia.
    simpl. now rewrite app_nil_r, IHf2, app_assoc by (rewrite length_skipn; lia).
  - destruct X as [|x X]; simpl in *; [lia | f_equal].
    destruct (Z.le_ge_cases x 0); [now rewrite !iter_nonpos |].
    apply (iter_states (fun k => Z.iter k ‹f› X ++ Y)); auto.
    intros k natural. rewrite iter_succ by assumption. apply IHf.
    apply (iter_preserves (fun W => arity f <= length W)%nat); intros; rewrite ?ev_length; lia.
  - destruct X as [|[] X]; simpl in *; [lia | ..]; now rewrite ?IHf1, ?IHf2, ?IHf3 by lia.
Qed.

Lemma ev_split_at n f X : (arity f <= n)%nat -> ‹f› X = ‹f› (firstn n X) ++ skipn n X.
Proof.
  intros wide. destruct (Nat.le_ge_cases n (length X)).
  - now rewrite <- ev_app, firstn_skipn by (rewrite length_firstn; lia).
  - now rewrite firstn_all2, skipn_all2, app_nil_r.
Qed.

Theorem ev_split f X : ‹f› X = ‹f› (firstn (arity f) X) ++ skipn (arity f) X.
Proof. now apply ev_split_at. Qed.

Lemma firstn_skipn_replaced {A} n (X Y Y' : list A) :
  length Y = length (firstn n X) -> length Y' = length (skipn n X) ->
  firstn n (Y ++ Y') = Y /\ skipn n (Y ++ Y') = Y'.
Proof.
  revert X Y. induction n as [|n IH]; intros [|x X] [|y Y] top bottom; try easy.
  - now destruct Y'.
  - simpl. injection top as top. now destruct (IH X Y top bottom) as [-> ->].
Qed.

(** * Series and parallel composition *)

Lemma ev_pa_app f g X Y : arity f = length X -> ‹f ‖ g› (X ++ Y) = ‹f› X ++ ‹g› Y.
Proof.
  intros fits. simpl. rewrite fits, firstn_app, skipn_app, Nat.sub_diag, firstn_all, skipn_all.
  simpl. now rewrite app_nil_r.
Qed.

(** The upper term may run first, on the whole list. *)
Lemma ev_pa_in_turn f g X : ‹f ‖ g› X = ‹Id (arity f) ‖ g› (‹f› X).
Proof.
  rewrite (ev_split f X). simpl.
  now destruct (firstn_skipn_replaced (arity f) X _ _ (ev_length f _) eq_refl) as [-> ->].
Qed.

Lemma pa_co_pa f f' g g' X :
  arity f = arity f' -> ‹f ‖ g ;; f' ‖ g'› X = ‹(f ;; f') ‖ (g ;; g')› X.
Proof.
  intros same. simpl. rewrite <- same, Nat.max_id.
  now destruct (firstn_skipn_replaced (arity f) X _ _ (ev_length f _) (ev_length g _)) as [-> ->].
Qed.

(** * Every term is a permutation *)

Theorem inv_co_l h X : ‹h ;; h⁻¹› X = X.
Proof.
  revert X. induction h; intros X.
  1-5: destruct X as [|x [|y X]]; simpl; f_equal; lia.
  - simpl in *. now rewrite IHh2, IHh1.
  - change (h1 ‖ h2)⁻¹ with (h1⁻¹ ‖ h2⁻¹). rewrite pa_co_pa by now rewrite arity_inv.
    simpl in *. now rewrite IHh1, IHh2, firstn_skipn.
  - destruct X as [|x X]; simpl; [reflexivity | f_equal].
    now apply iter_cancel.
  - destruct X as [|[] X]; simpl in *; congruence.
Qed.

Theorem inv_co_r h X : ‹h⁻¹ ;; h› X = X.
Proof. rewrite <- (inv_involute h) at 2. apply inv_co_l. Qed.

Corollary ev_inv_iff f X Y : ‹f⁻¹› Y = X <-> ‹f› X = Y.
Proof. split; intros <-; [apply inv_co_r | apply inv_co_l]. Qed.

(** * Selection by the sign of the first wire *)

Lemma ev_if_positive f g h x X : 0 < x -> ‹If f g h› (x :: X) = x :: ‹f› X.
Proof. now destruct x. Qed.

Lemma ev_if_zero f g h x X : x = 0 -> ‹If f g h› (x :: X) = x :: ‹g› X.
Proof. now intros ->. Qed.

Lemma ev_if_negative f g h x X : x < 0 -> ‹If f g h› (x :: X) = x :: ‹h› X.
Proof. now destruct x. Qed.
