(** A procedure's term agrees with it on every run that keeps its promises. *)

From RPP Require Export Procedures.Layout Procedures.PlacementProof.

Section Statements.
  Context `{Meanings} (procedures : list procedure) (contracts : list contract).
  Variables (terms : graph) (functions : list function).
  Hypothesis right : graph_right entries terms.
  Hypothesis defined : bodies = map interpret functions.
  Hypothesis known : Forall (fulfilled procedures) contracts.

  (** The gate takes the variables from [s] to [t], whatever the ancillae below [free] hold. *)
  Definition takes (g : gate) (L : layout) (free : wire) (s t : list Z) : Prop :=
    forall others, clean others free -> runs g (laid L s others) (laid L t others).

  Lemma takes_leaf f L free xs wires scratch s t :
    laid_below L free -> wires_for (wire_of L) xs = Some wires ->
    (forall y, ~ In y xs -> get t y = get s y) ->
    ‹build term f› (map (get s) xs ++ zeros scratch) = map (get t) xs ++ zeros scratch ->
    takes (Leaf f (wires ++ row free scratch)) L free s t.
  Proof.
    intros below found rest ran others zero. split.
    - now rewrite !map_app, !(laid_wires L free _ _ _ _ below found), !clean_row
        by now apply laid_clean.
    - intros w outside. unfold laid. destruct owner eqn:owned; [| reflexivity]. apply rest.
      rewrite (owned_listed L free xs wires _ w) by assumption. auto with datatypes.
  Qed.

  Lemma takes_call framed (uncall : bool) f L free xs gates s t :
    let scratch := zeros (arity (term f) - length xs) in
    laid_below L free -> calling terms (wire_of L) framed uncall f xs free = Some gates ->
    (forall y, ~ In y xs -> get t y = get s y) ->
    ‹if uncall then (term f)⁻¹ else term f› (map (get s) xs ++ scratch)
    = map (get t) xs ++ scratch ->
    takes (series gates) L free s t.
  Proof.
    intros scratch below (wires & found & (width & wide & [= <-])%given_iff)%given_iff.
    rewrite <- (width_at_right _ right _ _ wide). intros rest ran others zero. apply runs_one.
    destruct uncall; [rewrite ev_inv_iff in ran |]; destruct (framed && _); cbn [inverse_if runs];
      apply (takes_leaf (Same false f) L free xs); auto; symmetry; auto.
  Qed.

  Lemma guarded_right L free xs setup body gates others middle s t :
    laid_below L free -> guarded (wire_of L) xs free setup body = Some gates ->
    unchanged xs s t = true -> runs (series setup) (laid L s others) middle ->
    (forall w, (w < free)%N -> middle w = laid L s others w) ->
    runs body (laid L s middle) (laid L t middle) ->
    runs (series gates) (laid L s others) (laid L t others).
  Proof.
    intros below (read & found & [inside <-]%provided_iff)%given_iff.
    intros steady%unchanged_iff set_up kept ran.
    rewrite Forall_forall in steady.
    assert (owned_below : forall w x, owner L w = Some x -> (w < free)%N)
      by now intros w x ?%below%below.
    assert (alike : forall w x, owner L w = Some x -> existsb (N.eqb w) read = true ->
      get s x = get t x).
    { intros w x ? ?%listed_iff. now apply steady, (owned_listed L free xs read x w). }
    apply runs_one, (runs_within _ _ _ (laid L s middle) (laid L t middle));
      [| now apply runs_one |].
    - apply (runs_same _ _ _ _ _ set_up); [easy |]. intros w. unfold laid in *.
      destruct owner eqn:owned; [| reflexivity]. rewrite kept by eauto. now rewrite owned.
    - apply (runs_mixed _ (laid L t others) _ _ _ inside) in set_up.
      apply (runs_same _ _ _ _ _ set_up); intros w; unfold mix;
        (destruct (N.leb_spec free w); [now rewrite ?(laid_free L free) |]);
        specialize (kept w ltac:(assumption)); unfold laid in *; specialize (alike w);
        destruct (owner L w), existsb; rewrite ?kept; auto.
  Qed.

  Lemma takes_turns body L free (back : bool) c count others s t :
    (forall u v, length u = length s -> run false c u = Some v -> takes body L free u v) ->
    clean others free -> repeated count (run back c) s = Some t ->
    turns (runs body) back (Z.to_nat count) (laid L s others) (laid L t others).
  Proof.
    intros round zero ran. replace (Z.to_nat count) with (Z.to_nat (Z.max count 0)) by lia.
    apply (repeated_ind (fun k u => length u = length s
             /\ turns (runs body) back (Z.to_nat k) (laid L s others) (laid L u others))) in ran;
      [easy | easy |].
    intros k u v natural [long turned] step. pose proof (run_keeps _ _ _ _ step).
    split; [congruence |]. replace (Z.to_nat (k + 1)) with (S (Z.to_nat k)) by lia.
    eexists. split; [exact turned |].
    destruct back; [apply run_backwards in step |]; apply round; assumption || congruence.
  Qed.

  Lemma turns_avoiding body w v back count s : forall t,
    avoids w body = true -> turns (runs body) back count s t ->
    turns (runs body) back count (set s w v) (set t w v).
  Proof.
    induction count as [|count IH]; cbn [turns]; intros t apart.
    - intros equal other. unfold set. now rewrite equal.
    - intros (u & ? & ?). exists (set u w v). destruct back; auto using runs_avoiding.
  Qed.

  Lemma looping_right L signed xs free counter inner setup body gates others middle count s t :
    let back := signed && (count <? 0) in
    laid_below L free ->
    looping contracts (wire_of L) signed xs free counter inner setup body = Some gates ->
    unchanged xs s t = true -> runs (series setup) (laid L s others) middle ->
    keeps (World (laid L s others) free) (World middle inner) -> clean middle inner ->
    middle counter = count ->
    turns (runs body) back (Z.to_nat (if back then - count else count))
          (laid L s middle) (laid L t middle) ->
    runs (series gates) (laid L s others) (laid L t others).
  Proof.
    intros back below built steady set_up [wider kept] zero counted turned. simpl in wider, kept.
    unfold looping in built. destruct existsb.
    - set (copy := fold_left _ _ _) in built. clearbody copy.
      apply given_iff in built as (add & added & built).
      destruct (_ && avoids _ _) eqn:apart; [apply andb_prop in apart as [? apart] | easy].
      apply (operation_at_right procedures _ known _ _ _ _ _ middle), adds_now in added;
        [| intros w ?; apply zero; lia].
      change (value _ copy_of) with (middle counter) in added.
      rewrite zero, counted in added by lia.
      apply (guarded_right _ _ _ _ _ _ _ (set middle copy count) _ _ below built steady).
      + eapply runs_app; [eassumption | now apply runs_one].
      + intros w ?. unfold set. rewrite (proj2 (N.eqb_neq w copy)) by lia. auto.
      + apply (runs_same _ (set (laid L s middle) copy count) (set (laid L t middle) copy count));
          [| apply (laid_set L free); assumption || lia ..].
        cbn [runs]. replace (set _ copy count copy) with count
          by (unfold set; now rewrite N.eqb_refl).
        now apply turns_avoiding.
    - apply (guarded_right _ _ _ _ _ _ _ middle _ _ below built steady set_up kept). cbn [runs].
      replace (laid L s middle counter) with count; [assumption |]. subst count. unfold laid.
      destruct owner eqn:owned; [| reflexivity].
      rewrite kept by now apply below, below in owned. unfold laid. now rewrite owned.
  Qed.

  Lemma takes_choice L free flag (taken : bool) yes no others s t :
    laid_below L free -> (free <= flag)%N -> others flag = Z.b2z taken ->
    runs (if taken then yes else no) (laid L s others) (laid L t others) ->
    runs (Choose flag yes no) (laid L s others) (laid L t others).
  Proof. intros. cbn [runs]. rewrite (laid_free L free) by assumption. destruct taken; auto. Qed.

  Theorem compile_right fuel c : forall L free gates s t,
    laid_below L free -> N.of_nat (length s) = size L ->
    compile terms contracts fuel c (wire_of L) (size L) free = Some gates ->
    run false (command_of procedures c) s = Some t -> takes (series gates) L free s t.
  Proof.
    pose proof (fun L s free => last_step_right procedures contracts functions (wire_of L) (get s)
                                  free known defined fuel) as expressions.
    induction c as [| a IHa b IHb | subtract x e | x | x y | signed e body IH
                    | test yes IHyes no IHno | entry yes IHyes no IHno exit | count body IH
                    | setup IHsetup body IHbody | uncall f xs | uncall number xs];
      intros L free gates s t below long built ran; cbn [compile command_of run xorb] in built, ran.
    - injection built as <-. now injection ran as <-.
    - apply given_iff in built as (one & ? & (two & ? & [= <-])%given_iff).
      apply bind_iff in ran as (u & first & second). intros others zero.
      apply runs_app with (laid L u others); [now apply (IHa L free) |].
      apply (IHb L free); now rewrite ?(run_keeps _ _ _ _ first).
    - apply given_iff in built as (w & wired & (g & added & [= <-])%given_iff).
      apply promising_iff in ran as [(_ & _ & [= changed] & rest)%through_iff _];
        [| apply map_keeps].
      intros others zero. apply runs_one.
      apply (add_all_right procedures _ functions _ _ _ known defined _ _ (World _ free) _ _
               (laid_ready L free s others below zero)), (adds_inverse subtract), adds_now in added.
      apply (runs_same _ _ _ _ _ added); [easy |]. intros v. unfold set. cbn [values_in].
      destruct (N.eqb_spec v w) as [-> |].
      + rewrite !(laid_wire L free _ _ x), summands_total, <- changed by assumption.
        now destruct subtract.
      + unfold laid. destruct owner eqn:owned; [| reflexivity]. symmetry. apply rest.
        intros [<- | []]. apply below in owned. congruence.
    - apply given_iff in built as (wires & found & [= <-]).
      apply through_iff in ran as (_ & _ & [= changed] & rest); [| apply map_keeps].
      intros others zero. apply runs_one. rewrite <- (app_nil_r wires).
      apply (takes_leaf SNe L free [x] wires 0); simpl; auto. congruence.
    - apply given_iff in built as (wires & found & [= <-]).
      apply through_iff in ran as (_ & _ & [= ? ?] & rest); [| apply rev_keeps].
      intros others zero. apply runs_one. rewrite <- (app_nil_r wires).
      apply (takes_leaf SSw L free [x; y] wires 0); simpl; auto. congruence.
    - apply given_iff in built
        as ([[counter setup] inner] & counted & (inside & ? & built)%given_iff).
      apply promising_iff in ran as [ran [steady _]%andb_prop]. intros others zero.
      apply (operand_right procedures _ _ _ _ known _ (expressions L s free) _ _
               (laid_ready L free s others below zero)) in counted
        as (middle & set_up & (wider & zero' & _) & kept & _ & counted).
      eapply looping_right; [eassumption .. |].
      cbn [evaluate expr_reading] in ran.
      destruct (signed && _); (eapply takes_turns; [| eassumption ..]); intros u v ?;
        apply IH; eauto using laid_later; congruence.
    - apply given_iff in built as ([[flag setup] inner] & flagged & built).
      apply given_iff in built as (one & ? & (two & ? & built)%given_iff).
      apply promising_iff in ran as [ran [steady _]%andb_prop]. intros others zero.
      assert (flag = free) as ->.
      { apply given_iff in flagged as ([[] ?] & _ & [= <-]). reflexivity. }
      apply (flag_right _ _ _ _ (expressions L s free) _ _ _
            (laid_ready L free s others below zero))
        in flagged as (middle & set_up & (wider & zero' & _) & [_ kept] & _ & flagged).
      rewrite xorb_false_l in flagged.
      apply (guarded_right _ _ _ _ _ _ _ _ _ _ below built steady set_up kept).
      apply (takes_choice L free _ _ _ _ _ _ _ below (N.le_refl _) flagged).
      cbn [evaluate condition_reading] in ran.
      destruct passes; [apply (IHyes L inner) | apply (IHno L inner)]; eauto using laid_later.
    - apply given_iff in built as (first & entered & built).
      apply given_iff in built
        as (one & ? & (two & ? & (last & left & [= <-])%given_iff)%given_iff).
      apply promising_iff in ran as [ran promised%eqb_prop].
      cbn [evaluate condition_reading] in ran, promised. intros others zero.
      assert (later : laid_below L (N.succ free))
        by (apply (laid_later L free); [assumption | lia]).
      set (flagged := set others free (Z.b2z (passes (get s) entry))).
      assert (flags : forall u test g,
        add_cleanly contracts (wire_of L) fuel free (N.succ free) (truth test) = Some g ->
        runs g (laid L u others) (laid L u (set others free (Z.b2z (passes (get u) test))))).
      { intros u test g added.
        apply (add_cleanly_right procedures _ functions _ (get u) (N.succ free) known defined
                 _ _ _ _ (World (laid L u others) _)), adds_now in added;
          [| apply laid_ready; [assumption | intros w ?; apply zero; lia]].
        cbn [values_in] in added. rewrite (laid_free L free), zero in added by easy.
        now apply (runs_same _ _ _ _ _ added), (laid_set L free). }
      apply runs_one. exists (laid L s flagged). split; [now apply flags |].
      exists (laid L t flagged).
      split; [| apply runs_one; unfold flagged; rewrite <- promised; now apply flags].
      apply (takes_choice L free _ (passes (get s) entry)); try easy.
      { unfold flagged, set. now rewrite N.eqb_refl. }
      assert (clean flagged (N.succ free)).
      { intros w ?. unfold flagged, set. rewrite (proj2 (N.eqb_neq w free)), zero; lia. }
      clearbody flagged.
      destruct (passes _ entry);
        [now apply (IHyes L (N.succ free)) | now apply (IHno L (N.succ free))].
    - apply given_iff in built as (inside & built & [= <-]).
      apply lending_iff in ran; [| apply run_keeps]. pose proof (run_keeps _ _ _ _ ran) as kept.
      rewrite !length_app in kept. intros others zero. apply runs_one. cbn [runs].
      eapply runs_same; [apply (IH (extend L count free) (free + count)%N) | apply laid_extend ..];
        try eassumption; try lia.
      + now apply extend_below.
      + rewrite length_app, zeros_length. simpl. lia.
      + intros w ?. apply zero. lia.
    - apply given_iff in built as (one & ? & (two & ? & [= <-])%given_iff).
      apply bind_iff in ran as (v & (u & first & second)%bind_iff & third%run_backwards).
      pose proof (run_keeps _ _ _ _ first). pose proof (run_keeps _ _ _ _ second).
      pose proof (run_keeps _ _ _ _ third). intros others zero.
      apply runs_one, (runs_within _ _ _ (laid L u others) (laid L v others));
        [apply (IHsetup L free) | apply (IHbody L free) | apply (IHsetup L free)];
        assumption || congruence.
    - apply through_iff in ran as (_ & _ & ran & rest); [| apply lending_keeps, ev_keeps].
      apply lending_iff in ran; [injection ran as ran | apply ev_keeps].
      apply (takes_call _ _ _ _ _ _ _ _ _ below built rest).
      destruct uncall; now rewrite ?arity_inv in ran.
    - apply through_iff in ran as (_ & _ & ran & rest); [| apply perform_keeps].
      apply given_iff in built as (f & found & built).
      apply (first_of_some _ _ _ _ known) in found as ([] & contract & found); try easy.
      apply provided_iff in found as [->%N.eqb_eq ->].
      apply (takes_call _ _ _ _ _ _ _ _ _ below built rest).
      apply contract in ran. rewrite length_map in ran. now destruct uncall.
  Qed.

  Lemma first_uses_right first wires : forall seen,
    NoDup (first_uses first seen wires)
    /\ forall w, In w (first_uses first seen wires) ->
                 (first <= w)%N /\ lookup seen (N.succ_pos w) = None.
  Proof.
    induction wires as [|w wires IH]; intros seen; cbn [first_uses]; [repeat constructor; easy |].
    destruct lookup eqn:new, (N.leb_spec first w); try apply IH.
    destruct (IH (store seen (N.succ_pos w) tt)) as [distinct later]. split.
    - constructor; [| assumption]. intros [_ unseen]%later.
      now rewrite lookup_store, Pos.eqb_refl in unseen.
    - intros v [<- | [? unseen]%later]; [easy |]. rewrite lookup_store in unseen.
      now destruct Pos.eqb.
  Qed.

  Lemma nodup_row wires count : forall first,
    NoDup wires -> (forall w, In w wires -> first + N.of_nat count <= w)%N ->
    NoDup (row first count ++ wires).
  Proof.
    induction count as [|count IH]; intros first distinct later; [assumption |]. cbn [row app].
    constructor; [intros [?%in_row | ?%later]%in_app_iff | apply IH; [| intros w ?%later]];
      easy || lia.
  Qed.

  Lemma agrees_forwards p f :
    (forall xs ys, exec p xs = Some ys ->
       ‹f› (xs ++ zeros (arity f - length xs)) = ys ++ zeros (arity f - length xs)) ->
    agrees p f.
  Proof.
    intros forwards [] xs ys ran; cbv zeta; [| auto]. rewrite <- (perform_keeps _ _ _ _ ran).
    now apply ev_inv_iff, forwards, unexec_exec.
  Qed.

  Theorem validate_right d :
    validate terms contracts d = true -> agrees (reading procedures d) (term (compiled d)).
  Proof.
    unfold validate. generalize most_levels. intros fuel. set (n := declared_width d).
    destruct compile as [body |] eqn:built; [| easy]. destruct width_at eqn:wide; [| easy].
    destruct (first_uses_right n (wires_of (series body) []) Empty) as [distinct later].
    set (ancillae := first_uses _ _ _) in *. intros [->%N.eqb_eq fitted]%andb_prop.
    apply agrees_forwards. intros xs ys. cbn [exec perform reading]. fold n.
    destruct (N.eqb_spec (N.of_nat (length xs)) n) as [long |]; [intros ran | easy].
    pose (L := extend (Layout (fun _ => None) (fun _ => None) 0) n 0).
    assert (below : laid_below L n) by now apply (extend_below _ n 0).
    assert (wires : forall s, length s = length xs ->
      map (laid L s (fun _ => 0)) (row 0 (N.to_nat n) ++ ancillae)
      = s ++ zeros (arity (term (compiled d)) - length xs)).
    { intros s equal. rewrite map_app, (width_at_right _ right _ _ wide). f_equal.
      - rewrite <- (get_row s) at 2. replace (N.to_nat n) with (length s) by lia.
        apply map_ext_in. intros w ?%in_row. apply (laid_wire L n); [assumption |].
        simpl. unfold extended. replace (w <? 0)%N with false by lia. apply provided_iff. lia.
      - replace (_ - _)%nat with (length (map (laid L s (fun _ => 0)) ancillae))
          by (rewrite length_map; lia).
        apply Forall_eq_repeat, Forall_map, Forall_forall. intros w []%later.
        now rewrite (laid_free L n). }
    rewrite <- !wires by eauto using (run_keeps _ _ _ _ ran).
    eapply (fits_padded_right _ right); [| exact fitted |].
    - now apply (compile_right fuel (declared_body d) L n).
    - apply nodup_row; [assumption | intros w []%later; lia].
  Qed.
End Statements.
