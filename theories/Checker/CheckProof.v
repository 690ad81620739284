(** Whatever the checker accepts is true. *)

From RPP Require Export Checker.Check Checker.MachineProof.

Section Soundness.
  Context `{Faithful}.

  (** * Arithmetic *)

  Lemma safe_equation P i : safe P (equation i) (fun p v => eval v p = 0).
  Proof. pass safe_fact as []; try apply safe_fail. finish. simpl in *. lia. Qed.

  Lemma safe_product_of inequalities : forall P,
    safe P (product_of inequalities) (fun p v => 0 <= eval v p).
  Proof.
    induction inequalities as [|i later IH]; intros P; [now apply safe_ret |].
    pass safe_fact as []; try apply safe_fail. pass IH as q. finish.
    rewrite eval_mul. simpl in *. lia.
  Qed.

  Lemma safe_summed sum : forall P,
    safe P (summed sum) (fun p v => 0 <= eval v p /\ (forallb exact sum = true -> eval v p = 0)).
  Proof.
    induction sum as [|s sum IH]; intros P; [now apply safe_ret |].
    eapply (safe_bind _ _ _ (fun p v => 0 <= eval v p /\ (exact s = true -> eval v p = 0))).
    - destruct s; [pass safe_equation as q | pass safe_product_of as q |]; finish;
        autorewrite with values; cbn [exact]; nia.
    - intros p. pass IH as q. finish. rewrite eval_add. cbn [forallb]. lia.
  Qed.

  Lemma safe_derive P fact factor sum :
    safe P (derive fact factor sum) (fun _ v => truth v fact = true).
  Proof.
    pass safe_ensure as ?. pass safe_summed as whole.
    destruct fact; try apply safe_fail; pass safe_require as c;
      (eapply safe_weaken; [apply safe_ensure |]);
      intros _ v [[[_ positive] sign] slack%(as_constant_eval v)] small;
      autorewrite with values in slack; cbn [truth]; nia.
  Qed.

  (** * Refutations and lemmas *)

  Definition sound (steps : action unit) : Prop := forall P, safe P steps nothing.

  Lemma safe_refute P f steps :
    sound steps -> safe P (refute f steps) (fun _ v => truth v f = false).
  Proof.
    intros inner c a c'. unfold refute.
    destruct bind as [[[] [n [|last]]] |] eqn:ran; try easy.
    destruct (_ && _) eqn:checked; intros [= <- <-].
    apply andb_prop in checked as [scoped ->%formula_eqb_eq]. intros [v model].
    assert (stable : forall w, agree (variables c) v w -> truth w f = truth v f)
      by eauto using truth_within.
    destruct (truth v f).
    - assert (assumed : safe (fun w => truth w f = true) (do _ <- assume f; steps) nothing)
        by (pass safe_assume as ?; [auto | apply inner]).
      destruct (assumed _ _ _ ran) as [u absurd];
        [exists v; intros w ?; split; [apply model |]; auto |].
      destruct (absurd u) as [[false_fact] _]; [easy | now inversion false_fact].
    - exists v. intros w same. destruct (model w same). auto.
  Qed.

  Lemma safe_refute_each refutations :
    Forall (fun r => sound (check r)) refutations -> forall P fs,
    safe P (refute_each check refutations fs) (fun _ v => existsb (truth v) fs = false).
  Proof.
    induction 1 as [|r refutations first _ IH]; intros P [|f fs]; try apply safe_fail.
    - now apply safe_ret.
    - pass safe_refute as ?; [assumption |]. eapply safe_weaken; [apply IH |]. simpl. lia.
  Qed.

  Lemma kept_case v fs : forall keep,
    existsb (truth v) fs = true -> existsb (truth v) (without keep fs) = false ->
    truth v (nth keep fs falsehood) = true.
  Proof.
    unfold without.
    induction fs as [|f fs IH]; intros [|keep]; try easy; cbn [firstn app existsb nth].
    - cbn [skipn]. lia.
    - rewrite skipn_cons. intros some none. apply IH; lia.
  Qed.

  Lemma argument_eval v ps i : argument (map (eval v) ps) i = eval v (nth (N.to_nat i) ps Nil).
  Proof. apply (map_nth (eval v) _ Nil). Qed.

  Lemma safe_instance P l rest :
    safe P (instance l rest) (fun f v => lemma_holds v l -> truth v f = true).
  Proof.
    pass safe_ensure as ?. pass safe_of_statement as f; [easy |]. unfold lemma_holds.
    destruct (below l) as [[i bound] |]; apply safe_ret; intros v [[_ counted] means] given;
      specialize (given (map (eval v) rest)); cbv zeta in given;
      rewrite <- map_app, length_map, <- means, ?argument_eval in given; [| lia].
    rewrite truth_implies. cbn [from_to truth existsb forallb]. autorewrite with values. lia.
  Qed.

  (** One instance of a statement, given those that an induction may use. *)
  Lemma safe_attempt s held induction steps xs ys :
    sound steps -> length (xs ++ ys) = N.to_nat (parameters s) -> length xs = length held ->
    (forall i zs, induction = Some i -> length (xs ++ zs) = N.to_nat (parameters s) ->
                  Z.abs (argument (xs ++ zs) i) < Z.abs (argument (xs ++ ys) i) ->
                    valid_at s (xs ++ zs)) ->
    safe (fun v => map (eval v) held = xs) (attempt s held induction steps)
         (fun _ _ => valid_at s (xs ++ ys)).
  Proof.
    intros inner counted as_many smaller. rewrite length_app in counted.
    eapply safe_bind; [apply (safe_fresh (fun _ => ys)); [reflexivity | lia] | intros new].
    eapply (safe_bind _ _ _ nothing).
    - destruct induction as [i |]; [| now apply safe_ret]. apply safe_add_lemma.
      intros v [<- <-] zs. cbn. rewrite <- argument_eval, map_app. now apply smaller.
    - intros ?. pass safe_of_statement as goal; [easy |].
      eapply safe_weaken; [now apply safe_refute |].
      intros _ v [[[<- <-] _] means]. rewrite truth_negated, <- map_app, <- means. lia.
  Qed.

  Lemma safe_prove P s held induction steps :
    sound steps ->
    safe P (prove s held induction steps)
         (fun _ v => lemma_holds v {| says := s; fixed := held; below := None |}).
  Proof.
    intros inner c a c'. unfold prove. destruct forallb eqn:scoped; [| easy].
    destruct attempt as [[] |] eqn:ran; intros [= <- <-] [v model].
    exists v. intros w same. destruct (model w same). split; [easy | split; [easy |]].
    intros ys. cbn. rewrite (evals_within _ v w _ same scoped). intros counted _.
    set (xs := map (eval v) held) in *.
    set (size zs := match induction with Some i => Z.abs (argument (xs ++ zs) i) | None => 0 end).
    induction ys as [ys IH] using (induction_ltof1 _ (fun zs => Z.to_nat (size zs))).
    destruct (safe_attempt s held induction steps xs ys inner counted) with (3 := ran)
      as [v' proved].
    - apply length_map.
    - intros i zs -> as_many nearer. apply IH; [unfold ltof, size; lia | assumption].
    - exists v. intros near alike.
      split; [now apply model | now apply (evals_within (variables c))].
    - now apply (proved v').
  Qed.

  (** * Steps *)

  Lemma congruent_right v d e f :
    congruent d e = Some f ->
    eval v (fst d) = defined v (snd d) -> eval v (fst e) = defined v (snd e) -> truth v f = true.
  Proof.
    destruct d as [x [op ps |]], e as [y [op' qs |]]; try discriminate.
    cbn [congruent fst snd defined].
    destruct operator_eq_dec as [<- |]; intros [= <-] x_is y_is. rewrite truth_implies.
    destruct (truth v (all_equal ps qs)) eqn:same; [| reflexivity].
    apply truth_all_equal in same. rewrite same in x_is. cbn [implb truth]. rewrite eval_sub. lia.
  Qed.

  Lemma replaced_right v wire zero m :
    eval v zero = 0 -> machine_holds v m -> machine_holds v (replaced wire zero m).
  Proof.
    unfold machine_holds. cbn [replaced tasks wires subject initial]. intros is_zero <-. f_equal.
    revert wire.
    induction (wires m) as [|p ps IH]; intros [|wire]; cbn [update nth map]; f_equal; auto.
    rewrite eval_sub. lia.
  Qed.

  Lemma safe_set_machine (P : valuation -> Prop) m :
    (forall v, P v -> machine_holds v m) -> safe P (set_machine m) nothing.
  Proof. intros right. pass safe_drop_machine as ?. apply safe_push_machine. gathered. auto. Qed.

  Lemma safe_steer (P : valuation -> Prop) next :
    (forall v m m', P v -> next m = Some m' -> machine_holds v m -> machine_holds v m') ->
    safe P (steer next) nothing.
  Proof.
    intros right. pass safe_top_machine as m. pass safe_require as m'.
    apply safe_set_machine. gathered. eauto.
  Qed.

  Definition proves (prove : formula -> action unit) : Prop :=
    forall P f, safe P (prove f) (fun _ v => truth v f = true).

  Lemma by_refuting_proves steps : sound steps -> proves (by_refuting steps).
  Proof.
    intros inner P f. eapply safe_weaken; [now apply safe_refute |]. intros [] v _.
    cbv beta. rewrite truth_negated. apply negb_false_iff.
  Qed.

  Lemma sound_replace_job plan prove :
    (forall P j ps, safe P (plan j ps) (replaces j ps)) -> proves prove ->
    sound (replace_job plan prove).
  Proof.
    intros planned proved P. pass safe_top_machine as m. pass safe_require as [[j ps] after].
    pass planned as o. pass proved as ?. apply safe_set_machine.
    intros v [[[[_ before] found] right] provided].
    now apply (next_job_right _ _ _ _ _ found before).
  Qed.

  Lemma sound_move_if mv steps :
    (forall v, move_right v mv) -> sound steps -> sound (move_if mv steps).
  Proof.
    intros right inner. apply sound_replace_job; [| now apply by_refuting_proves].
    intros P [c |] ps; [| apply safe_fail]. eapply safe_weaken; [apply safe_require |].
    intros o v _. apply right.
  Qed.

  Lemma sound_check : forall s, sound (check s).
  Proof.
    fix IH 1. intros s P. destruct s; cbn [check].
    - now apply safe_ret.
    - pass IH as ?. apply IH.
    - pass safe_derive as ?. apply safe_assume. now gathered.
    - pass safe_fact as f. pass safe_refute_each as ?.
      + induction refutations; constructor; [apply IH | assumption].
      + apply safe_assume. gathered. apply kept_case; now rewrite ?truth_cases.
    - pass safe_refute as ?; [apply IH |]. apply safe_assume. intros v [_ refuted].
      rewrite truth_negated in refuted. now apply negb_false_iff.
    - pass safe_define as ?. now apply safe_ret.
    - pass safe_definition as ?. pass safe_unfolded as f. apply safe_assume. gathered. auto.
    - pass safe_definition as ?. pass safe_clamped as f. apply safe_assume. gathered. auto.
    - pass safe_definition as ?. pass safe_definition as ?. pass safe_require as f.
      apply safe_assume. gathered. eapply congruent_right; eassumption.
    - pass safe_lemma as ?. pass safe_instance as f. apply safe_assume. gathered. auto.
    - pass safe_prove as ?; [apply IH |]. apply safe_add_lemma. now gathered.
    - pass safe_run as known. pass safe_ensure as ?. apply safe_add_run.
      intros v [[_ forwards] unbroken%poly_eqb_eq]. unfold run_holds in *.
      rewrite unbroken in forwards.
      apply ending_zero in forwards. now apply ending_zero, act_inverse.
    - pass safe_run as one. pass safe_run as other. pass safe_ensure as ?. apply safe_assume.
      intros v [[[_ first] second] same%decided_right]. unfold run_holds in *.
      rewrite truth_implies. apply implb_true_iff. rewrite truth_all_equal, truth_same_result.
      intros equal. rewrite same, equal, second in first. injection first as flags ->.
      unfold unless_total. split; [easy |]. destruct total; intros ? [= <-]. rewrite eval_sub. lia.
    - pass safe_run as known. pass safe_refute as ?; [apply IH |]. apply safe_add_run.
      intros v [[_ before] unbroken]. unfold run_holds in *.
      cbn [ran inputs outputs broken truth] in *.
      rewrite before. f_equal. simpl. lia.
    - pass safe_run as known. apply safe_push_machine. intros v _. unfold machine_holds.
      cbn [tasks]. rewrite perform_first. apply bind_some.
    - pass safe_top_machine as m. pass safe_ensure as ?. pass safe_drop_machine as ?.
      apply safe_add_run. unfold machine_holds. gathered. apply ending_zero. now destruct (tasks m).
    - pass safe_top_machine as m. destruct next_job as [[[[] ps] ?] |]; try apply safe_fail.
      pass safe_promise as ?. now apply safe_ret.
    - pass safe_run as known. apply safe_steer. intros v m m' [_ right%use_right].
      now apply play_right.
    - apply safe_steer. eauto using advance_by_right.
    - apply sound_replace_job; [apply safe_evaluate |]. intros Q f.
      eapply safe_weaken; [apply safe_ensure |]. now intros _ v _ ->%formula_eqb_eq.
    - apply sound_replace_job; [apply safe_finish_local | apply by_refuting_proves, IH].
    - pass safe_top_machine as m. pass safe_require as [[j ps] after]. pass safe_promise as kept.
      pass safe_refute as ?; [apply IH |]. pass safe_drop_machine as ?. apply safe_add_run.
      intros v [[[[[_ before] found] means] refuted] _]. unfold run_holds.
      cbn [ran inputs fst snd] in *.
      rewrite (proj2 (next_job_right _ _ _ _ _ found before)); [easy |].
      destruct work; [| easy]. rewrite (proj2 means) in refuted; [easy | eauto].
    - pass safe_node_of as n. apply safe_steer. intros v m m' [_ right]. eauto using group_right.
    - pass safe_equation as zero. apply safe_steer. intros v m m' [] [= <-].
      now apply replaced_right.
    - apply sound_move_if; [intros v; apply branch_right | apply IH].
    - apply sound_move_if; [apply skip_right | apply IH].
    - apply sound_move_if; [intros v; apply peel_right | apply IH].
  Qed.

  Theorem accepts_valid cited s induction refutation :
    Forall valid cited -> accepts cited s induction refutation = true -> valid s.
  Proof.
    intros given. unfold accepts. destruct prove as [[] |] eqn:ran; [intros _ | easy].
    destruct (safe_prove (fun _ => True) _ _ _ _ (sound_check _) _ _ _ ran) as [v proved].
    - exists (fun _ => 0). repeat constructor. apply Forall_map, Forall_rev.
      eapply Forall_impl; [| exact given]. intros t always arguments ? counted _.
      now apply (for_all_iff _ (valid_at t)) with (1 := always).
    - apply for_all_iff. intros arguments counted. now apply (proved v).
  Qed.
End Soundness.
