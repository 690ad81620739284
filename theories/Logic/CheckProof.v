(** A goal that the checker accepts is valid. *)

From Coq Require Import Lia ZifyBool.
From RPP Require Import Logic.RulesProof Logic.GroundProof.
From RPP Require Export Logic.Check.

Section Soundness.
  Context `{Functions} (dimensions : list nat) (table : list (nat * definition)).
  Hypothesis obeyed : obeys table.

  Let hold v (conditions : list condition) := Forall (fun c => truth v [] c = true) conditions.
  Let follows v (s : sequent) := hold v (fst s) -> truth v [] (snd s) = true.

  Lemma applied_true rules : forall n v instances,
    typed dimensions v -> (length dimensions <= N.to_nat n)%nat -> applied dimensions table n rules = Some instances ->
    exists w, agree_below n v w /\ hold w instances.
  Proof.
    induction rules as [| r rules IH]; intros n v instances is_typed past; cbn [applied].
    - intros [= <-]. exists v. split; [easy | constructor].
    - destruct (formula_of _ _ _ _) as [c |] eqn:made; [| easy]. destruct (applied _ _ _ _) as [later |] eqn:rest; [| easy].
      intros [fits [= <-]]%provided_some. assert (n <= variables_after n r)%N by (destruct r; simpl; lia).
      destruct (rule_true dimensions table obeyed v n r c) as (u & also_typed & first & true_); try easy.
      destruct (IH _ u _ also_typed ltac:(eapply Nat.le_trans; [exact past | instantiate (1 := variables_after n r); lia]) rest) as (w & second & all).
      exists w. split.
      + intros x inside. rewrite first, second; unfold below in *; (easy || lia).
      + constructor; [| easy]. now rewrite (proj1 (proj2 (agreeing u _ w second)) _ _ _ fits).
  Qed.

  Lemma sequent_true v s p : typed dimensions v -> check_sequent dimensions table s p = true -> follows v s.
  Proof.
    unfold check_sequent. set (stated := _ ++ [Not (snd s)]). intros is_typed.
    destruct (applied _ _ _ _) as [instances |] eqn:made; [| easy]. intros [fits refuted]%andb_prop facts.
    apply (applied_true _ _ v) in made as (w & same & all); [| easy | lia].
    destruct (truth v [] (snd s)) eqn:claim; [easy |]. destruct (grounded w (stated ++ instances)) as [values meant].
    apply (Refutation.refuted values) in refuted. rewrite <- refuted. clear refuted.
    assert (everything : hold w (stated ++ instances)).
    { apply Forall_app. split; [| easy]. apply Forall_forall. intros c inside. rewrite forallb_forall in fits.
      rewrite (proj1 (proj2 (agreeing v _ w same)) _ _ _ (fits c inside)).
      apply in_app_or in inside as [(i & <- & _)%in_map_iff | [<- | []]]; [| cbn [truth]; refold; now rewrite claim].
      destruct (nth_in_or_default (N.to_nat i) (fst s) (Truth true)) as [there | ->]; [| easy].
      now apply (proj1 (Forall_forall _ _) facts). }
    apply forallb_forall. intros f inside%(in_map (Formula.truth values)). rewrite meant in inside.
    apply in_map_iff in inside as (c & <- & inside). now apply (proj1 (Forall_forall _ _) everything).
  Qed.

  Let sound v e := forall facts (rest : Prop),
    Forall (follows v) (sequents e facts) -> hold v facts -> (hold v (learnt e) -> rest) -> entry_holds v e rest.

  Lemma along_sound v entries : Forall (sound v) entries -> forall facts (rest : Prop),
    Forall (follows v) (along sequents entries facts) -> hold v facts -> (hold v (flat_map learnt entries) -> rest) ->
    entries_hold v entries rest.
  Proof.
    induction 1 as [| e entries first _ IH]; intros facts rest; cbn [along flat_map]; [intros _ _ done; apply done; constructor |].
    intros [here later]%Forall_app known done. apply (first facts); try easy. intros new.
    apply (IH _ _ later); [| intros more; apply done]; now apply Forall_app.
  Qed.

  Lemma guarded v test conditions :
    (truth v [] test = true -> hold v conditions) -> hold v (map (Implies test) conditions).
  Proof.
    intros all. apply Forall_map, Forall_forall. intros c inside. cbn [truth]; refold. destruct (truth v [] test); [| easy].
    now apply (proj1 (Forall_forall _ _) (all eq_refl)).
  Qed.

  Fixpoint entry_sound v e {struct e} : sound v e.
  Proof.
    pose (all := fix all entries : Forall (sound v) entries :=
                   match entries with [] => Forall_nil _ | e :: entries => Forall_cons e (entry_sound v e) (all entries) end).
    destruct e as [c | c | test first second | inner]; intros facts rest; cbn [sequents learnt entry_holds].
    - intros _ _ done holds. apply done. now repeat constructor.
    - intros holds%Forall_inv known done. specialize (holds known). split; [easy |]. apply done. now repeat constructor.
    - intros [left right]%Forall_app known done. destruct (truth v [] test) eqn:taken;
        [apply (along_sound v first (all first) _ _ left) | apply (along_sound v second (all second) _ _ right)];
        try (apply Forall_app; split; [easy | repeat constructor; cbn [truth]; refold; now rewrite taken]);
        intros new; apply done, Forall_app; split; apply guarded; cbn [truth]; refold; now rewrite taken.
    - intros proved known done. split; [now apply (along_sound v inner (all inner) facts) | apply done; constructor].
  Qed.

  Theorem check_valid entries proofs : check dimensions table entries proofs = true -> valid dimensions entries.
  Proof.
    unfold check. intros accepted v is_typed. apply (along_sound v entries) with (facts := []); try easy; [| | constructor].
    - apply Forall_forall. intros. apply entry_sound.
    - revert proofs accepted. induction (along _ _ _) as [| s rest IH]; intros [| p proofs]; try easy.
      intros [here later]%andb_prop. constructor; eauto using sequent_true.
  Qed.
End Soundness.
