(** Each move of the machine follows [ev]. *)

From RPP Require Export Checker.Machine.

Lemma map_pick v ps order : map (eval v) (pick Nil ps order) = pick 0 (map (eval v) ps) order.
Proof.
  unfold pick. rewrite map_map. apply map_ext. intros i. symmetry. apply (map_nth (eval v) _ Nil).
Qed.

Lemma rewired_right v term inverted front ps new :
  rewired inverted front ps = Some new ->
  ‹build term (SRewire inverted front)› (map (eval v) ps) = map (eval v) new.
Proof.
  unfold rewired. destruct (_ && _) eqn:checked; [| easy].
  apply andb_prop in checked as [different%distinct_right within]. rewrite forallb_forall in within.
  set (listed := map N.to_nat front) in *.
  assert (forwards : forall qs, length qs = length ps ->
            ‹rewire listed› (map (eval v) qs)
            = map (eval v) (pick Nil qs (listed ++ others listed (length ps)))).
  { intros qs same. rewrite map_pick, ev_rewire; rewrite ?map_length, ?same; try easy.
    apply Forall_forall. intros i ?%within. lia. }
  destruct inverted; cbn [build].
  - destruct list_eqb eqn:undone; intros [= <-]. apply polys_eqb_eq in undone. apply ev_inv_iff.
    rewrite forwards; [now rewrite undone |]. unfold pick. now rewrite !map_length, seq_length.
  - intros [= <-]. now apply forwards.
Qed.

Section Moves.
  Context `{Faithful}.

  Lemma perform_app ts us X : perform (ts ++ us) X = perform us (perform ts X).
  Proof. revert X. induction ts as [|[] ts IH]; simpl; auto. Qed.

  Lemma at_wire_app X Y i f : at_wire (length X + i) f (X ++ Y) = X ++ at_wire i f Y.
  Proof. unfold at_wire. induction X; simpl; congruence. Qed.

  Lemma perform_moved X ts : forall Y, perform (moved (length X) ts) (X ++ Y) = X ++ perform ts Y.
  Proof. induction ts as [|[] ts IH]; intros Y; simpl; now rewrite ?at_wire_app, ?IH. Qed.

  Lemma perform_in_series first parts : forall X,
    perform (in_series first parts) X = at_wire first (chain Co (map term parts)) X.
  Proof.
    unfold at_wire. induction parts as [|f parts IH]; intros X; [symmetry; apply firstn_skipn |].
    cbn [in_series map perform]. rewrite IH, chain_co_cons. unfold at_wire.
    now destruct (firstn_skipn_replaced first X _ _ eq_refl (ev_length (term f) _)) as [-> ->].
  Qed.

  Lemma at_wire_pa first f g X :
    at_wire first (f ‖ g) X = at_wire (arity f + first) g (at_wire first f X).
  Proof.
    rewrite Nat.add_comm. revert X.
    induction first as [|first IH]; intros X; [apply ev_pa_in_turn |].
    destruct X as [|x X]; [| unfold at_wire in *; cbn [Nat.add firstn skipn app]; now rewrite IH].
    unfold at_wire. cbn [firstn skipn]. now rewrite !ev_nil.
  Qed.

  Lemma perform_side_by_side parts : forall first ts X,
    side_by_side first parts = Some ts ->
      perform ts X = at_wire first (chain Pa (map term parts)) X.
  Proof.
    induction parts as [|f parts IH]; intros first ts X; cbn [side_by_side map].
    - intros [= <-]. symmetry. apply firstn_skipn.
    - destruct lookup eqn:found; [| easy]. apply terms_right in found as (_ & _ & wide).
      destruct side_by_side eqn:later; intros [= <-]. cbn [perform].
      rewrite (IH _ _ _ later), <- wide, <- at_wire_pa. unfold at_wire. now rewrite chain_pa_cons.
  Qed.

  Definition move_right (v : valuation) (mv : move) : Prop :=
    forall f n ps o, node_right entries f n -> mv f n ps = Some o -> truth v (provided o) = true ->
    perform (todo o) (map (eval v) (result o)) = ‹term f› (map (eval v) ps).

  Lemma advance_right v : move_right v advance.
  Proof.
    intros f n ps o (_ & shaped & wide). unfold advance, term.
    destruct (view n) as [| | | | | parts | parts | | | inverted front |]; try discriminate.
    1-5: rewrite shaped; destruct ps as [|p [|q ps]]; intros [= <-] _; simpl;
         now autorewrite with values.
    - rewrite shaped. intros [= <-] _. apply perform_in_series.
    - rewrite shaped. destruct side_by_side eqn:laid; intros [= <-] _.
      apply (perform_side_by_side _ _ _ _ laid).
    - destruct rewired eqn:done; intros [= <-] _. apply (rewired_right v (term_in entries)) in done.
      rewrite ev_split, wide, shaped, firstn_map, skipn_map, done. apply map_app.
  Qed.

  Lemma use_right v r : run_holds v r -> move_right v (use r).
  Proof.
    intros known f n ps o (_ & _ & wide). unfold use. destruct (_ && _) eqn:same; intros [= <-] _.
    apply andb_prop in same as [<-%Pos.eqb_eq given%polys_eqb_eq]. fold term in wide.
    rewrite ev_split, wide, firstn_map, skipn_map, <- given, known. apply map_app.
  Qed.

  Lemma branch_right v arm : move_right v (branch arm).
  Proof.
    intros f n ps o (_ & shaped & _). unfold branch, term. rewrite shaped.
    destruct (view n) as [| | | | | | | | a b c | |], ps as [|p ps]; try discriminate.
    generalize (nth (N.to_nat arm) [a; b; c] a) as taken. intros taken [= <-].
    cbn [provided truth]. rewrite !existsb_app, !orb_true_iff. cbn [build map result].
    intros [selected | [selected | selected]];
      destruct (Pos.eqb _ _) eqn:same in selected; try easy; apply Pos.eqb_eq in same as ->;
      cbn [existsb] in selected; autorewrite with values in selected; cbn [truth] in selected.
    - now rewrite ev_if_positive by lia.
    - now rewrite ev_if_zero by lia.
    - now rewrite ev_if_negative by lia.
  Qed.

  Lemma skip_right v : move_right v skip.
  Proof.
    intros f n ps o (_ & shaped & _). unfold skip, term. rewrite shaped.
    destruct (view n), ps as [|p ps]; intros [= <-]. simpl. rewrite eval_neg.
    intros idle. now rewrite iter_nonpos by lia.
  Qed.

  Lemma peel_right v first su : move_right v (peel first su).
  Proof.
    intros f n ps o (_ & shaped & _). unfold peel.
    destruct (view n), ps as [|p ps]; try discriminate.
    destruct lookup as [[su' ? []] |] eqn:found; intros [= <-].
    apply terms_right in found as (same & is_su & _). rewrite same in is_su.
    cbn [canonical view] in is_su.
    cbn [provided truth todo result map]. rewrite eval_offset. intros natural.
    replace (eval v p) with (eval v p + -1 + 1) at 2 by lia. set (k := eval v p + -1) in *.
    destruct first; cbn [app perform]; unfold at_wire, term; cbn [firstn skipn app];
      rewrite is_su, !shaped; simpl; [rewrite iter_succ_r | rewrite iter_succ]; reflexivity || lia.
  Qed.

  Lemma play_right v mv m m' condition :
    play mv m = Some (m', condition) -> move_right v mv -> truth v condition = true ->
    machine_holds v m -> machine_holds v m'.
  Proof.
    unfold play, machine_holds. destruct (tasks m) as [|[f first] later]; [easy |].
    destruct lookup eqn:found; [| easy]. destruct split_at as [[above ps] |] eqn:split; [| easy].
    apply terms_right in found. apply split_at_right in split as [-> <-].
    destruct mv eqn:played; intros [= <- <-] right provided. cbn. intros <-.
    rewrite perform_app, !map_app, <- (map_length (eval v) above), perform_moved.
    rewrite <- (Nat.add_0_r (length _)), at_wire_app. now erewrite right by eassumption.
  Qed.

  Lemma advance_by_right v steps m :
    machine_holds v m -> forall m', advance_by steps m = Some m' -> machine_holds v m'.
  Proof.
    intros before. unfold advance_by.
    apply (N.iter_invariant _ _ _ (fun now => forall m', now = Some m' -> machine_holds v m'));
      [| now intros ? [= <-]].
    intros [so_far |] IH m'; [| easy].
    destruct play as [[next [| | | [] |]] |] eqn:played; intros [= <-].
    eapply play_right; eauto using advance_right.
  Qed.

  Lemma group_right v f n m m' :
    node_right entries f n -> group n m = Some m' -> machine_holds v m -> machine_holds v m'.
  Proof.
    intros (same & shaped & _). rewrite same in shaped. unfold group, machine_holds.
    destruct (view n); try discriminate. destruct (tasks m) as [|[g first] later]; [easy |].
    generalize (@cons task (g, first) later) as all. intros all.
    destruct list_eqb eqn:joined; intros [= <-]. cbn. intros <-.
    apply list_eqb_eq in joined;
      [| apply Forall_forall; intros [] _ [] ?; simpl in *; f_equal; lia].
    rewrite <- (firstn_skipn (length parts) all) at 2.
    rewrite perform_app, joined, perform_in_series. unfold at_wire, term. now rewrite shaped.
  Qed.
End Moves.
