(** Each move of the machine follows [ev], or the meaning of a block. *)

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
  { intros qs same. rewrite map_pick, ev_rewire; rewrite ?length_map, ?same; try easy.
    apply Forall_forall. intros i ?%within. lia. }
  destruct inverted; cbn [build].
  - destruct list_eqb eqn:undone; intros [= <-]. apply polys_eqb_eq in undone. apply ev_inv_iff.
    rewrite forwards; [now rewrite undone |]. unfold pick. now rewrite !length_map, length_seq.
  - intros [= <-]. now apply forwards.
Qed.

Section Moves.
  Context `{Faithful}.

  Definition at_wire (first : nat) (f : rpp) (X : list Z) : list Z :=
    firstn first X ++ ‹f› (skipn first X).

  Lemma perform_term f first ts X :
    perform ((Do (Term f), first) :: ts) X = perform ts (at_wire first (term f) X).
  Proof. reflexivity. Qed.

  Lemma perform_at X j ts Y :
    perform ((j, length X) :: ts) (X ++ Y) = work j Y >>= fun W => perform ts (X ++ W).
  Proof.
    unfold perform. cbn [in_turn].
    rewrite firstn_app, skipn_app, Nat.sub_diag, firstn_all, skipn_all, app_nil_r. cbn [skipn app].
    now destruct work.
  Qed.

  Lemma perform_first j ts X : perform ((j, O) :: ts) X = work j X >>= perform ts.
  Proof. apply (perform_at []). Qed.

  Lemma perform_second j ts x X :
    perform ((j, 1%nat) :: ts) (x :: X) = work j X >>= fun Y => perform ts (x :: Y).
  Proof. apply (perform_at [x]). Qed.

  Lemma perform_moved X ts later : forall Y,
    perform (moved (length X) ts ++ later) (X ++ Y)
    = perform ts Y >>= fun W => perform later (X ++ W).
  Proof.
    induction ts as [|[j i] ts IH]; intros Y; [easy |]. unfold perform in *.
    cbn [moved map app in_turn].
    replace (skipn (length X + i) (X ++ Y)) with (skipn i Y) by (clear; now induction X).
    rewrite firstn_app_2. destruct work; [| easy]. cbn [Exec.bind]. rewrite <- app_assoc. apply IH.
  Qed.

  Lemma perform_codes parts : forall X, perform (in_series 0 parts) X = in_turn act parts X.
  Proof.
    induction parts as [|c parts IH]; intros X; [easy |]. cbn [in_series map].
    rewrite perform_first. now apply bind_ext.
  Qed.

  Lemma perform_in_series first parts : forall X,
    perform (in_series first (map Term parts)) X
    = Some (at_wire first (chain Co (map term parts)) X).
  Proof.
    unfold at_wire. induction parts as [|f parts IH]; intros X; [simpl; now rewrite firstn_skipn |].
    cbn [in_series map]. rewrite perform_term, IH, chain_co_cons. unfold at_wire.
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
      perform ts X = Some (at_wire first (chain Pa (map term parts)) X).
  Proof.
    induction parts as [|f parts IH]; intros first ts X; cbn [side_by_side map].
    - intros [= <-]. unfold at_wire. simpl. now rewrite firstn_skipn.
    - destruct lookup eqn:found; [| easy]. apply terms_right in found as (_ & _ & wide).
      destruct side_by_side eqn:later; intros [= <-]. rewrite perform_term.
      rewrite (IH _ _ _ later), <- wide, <- at_wire_pa. unfold at_wire. now rewrite chain_pa_cons.
  Qed.

  (** The outcome does what the job does, if its condition holds. *)
  Definition replaces (j : job) (ps : list poly) (o : outcome) (v : valuation) : Prop :=
    truth v (provided o) = true ->
    perform (todo o) (map (eval v) (result o)) = work j (map (eval v) ps).

  Definition move_right (v : valuation) (mv : move) : Prop :=
    forall c ps o, mv c ps = Some o -> replaces (Do c) ps o v.

  Lemma advance_term_right v f n ps o :
    node_right entries f n -> advance_term n ps = Some o -> replaces (Do (Term f)) ps o v.
  Proof.
    intros (_ & shaped & wide). unfold advance_term, replaces. cbn [work]. rewrite act_term.
    unfold term.
    destruct (view n) as [| | | | | parts | parts | | | inverted front |]; try discriminate.
    1-5: rewrite shaped; destruct ps as [|p [|q ps]]; intros [= <-] _; simpl;
         now autorewrite with values.
    - rewrite shaped. intros [= <-] _. apply perform_in_series.
    - rewrite shaped. destruct side_by_side eqn:laid; intros [= <-] _.
      apply (perform_side_by_side _ _ _ _ laid).
    - destruct rewired eqn:done; intros [= <-] _. apply (rewired_right v (term_in entries)) in done.
      rewrite ev_split, wide, shaped, firstn_map, skipn_map, done. simpl. now rewrite map_app.
  Qed.

  Lemma advance_right v : move_right v advance.
  Proof.
    intros [f | number] ps o; unfold advance.
    { destruct lookup eqn:found; [| easy]. now apply advance_term_right, terms_right. }
    destruct form_at as [s |] eqn:found; [| easy].
    apply form_at_right in found as (means & w & _ & fitting). unfold replaces. cbn [work].
    rewrite means. destruct s as [| | inner places there | | |]; try discriminate.
    - intros [= <-] _. apply perform_codes.
    - destruct (_ && _) eqn:checks; intros [= <-] _. cbn [form_fits] in fitting.
      apply andb_prop in checks as [shaped apart], fitting as [_ frame%act_framed].
      cbn [act_form todo result].
      change (perform _) with (perform (in_series 0 [Term there; inner; inverse (Term there)])).
      rewrite perform_codes, through_rewire;
        [| unfold size; now rewrite length_map | apply act_keeps | assumption].
      cbn [in_turn]. rewrite (has_shape_right _ _ _ shaped). cbn [Exec.bind]. apply bind_ext.
      intros Y _.
      rewrite bind_some. apply act_inverse. rewrite (has_shape_right _ _ _ shaped). f_equal.
      apply inv_co_r.
  Qed.

  Lemma use_right v r : run_holds v r -> move_right v (use r).
  Proof.
    intros known c ps o. unfold use. destruct (_ && _) eqn:same; intros [= <-] _.
    apply andb_prop in same as [[[<- given]%is_run_right wide]%andb_prop unbroken%poly_eqb_eq].
    symmetry. rewrite <- (firstn_skipn (length (inputs r)) ps) at 1. rewrite <- given.
    apply run_extended; now rewrite ?unbroken.
  Qed.

  Lemma arms_right c f g h x X :
    arms c = Some (f, g, h) -> act c (x :: X) = act (by_sign x f g h) X >>= fun Y => Some (x :: Y).
  Proof.
    unfold arms. destruct c; [destruct shape_at as [[] |] eqn:found | cbn [shape_at]];
      try discriminate.
    - intros [= <- <- <-]. rewrite (shape_at_right _ _ _ found). now destruct x.
    - destruct form_at as [[] |] eqn:found; intros [= <- <- <-].
      now apply form_at_right in found as [-> _].
  Qed.

  Lemma round_right c body x X :
    round c = Some body -> act c (x :: X) = Exec.repeated x (act body) X >>= fun Y => Some (x :: Y).
  Proof.
    unfold round.
    destruct c; [destruct shape_at as [[| | | | | | | g | | |] |] eqn:found | cbn [shape_at]];
      try discriminate.
    - intros [= <-]. rewrite (shape_at_right _ _ _ found).
      enough (Exec.repeated x (act (Term g)) X = Some (Z.iter x ‹term g› X)) as -> by easy.
      destruct x; try easy. symmetry. now apply (Pos.iter_swap_gen _ _ (@Some _)).
    - destruct form_at as [[] |] eqn:found; intros [= <-].
      now apply form_at_right in found as [-> _].
  Qed.

  Lemma branch_right v arm : move_right v (branch arm).
  Proof.
    intros c ps o. unfold branch. destruct arms as [[[f g] h] |] eqn:found, ps as [|p ps]; try easy.
    generalize (nth (N.to_nat arm) [f; g; h] f) as taken. intros taken [= <-]. unfold replaces.
    cbn [provided truth todo result map]. rewrite !existsb_app, !orb_true_iff, perform_second.
    cbn [work]. rewrite (arms_right _ _ _ _ _ _ found).
    intros [selected | [selected | selected]]; destruct code_eq_dec as [-> |] in selected; try easy;
      cbn [existsb] in selected; autorewrite with values in selected; cbn [truth] in selected;
      destruct (eval v p); reflexivity || lia.
  Qed.

  Lemma skip_right v : move_right v skip.
  Proof.
    intros c ps o. unfold skip. destruct round eqn:found, ps as [|p ps]; intros [= <-].
    unfold replaces. cbn [provided truth work map]. rewrite eval_neg. intros idle.
    now rewrite (round_right _ _ _ _ found), repeated_none by lia.
  Qed.

  Lemma peel_right v first su : move_right v (peel first su).
  Proof.
    intros c ps o. unfold peel. generalize (Term (canonical_in terms su)) as up. intros up.
    destruct round as [body |] eqn:found, ps as [|p ps], (has_shape up SSu) eqn:is_su;
      intros [= <-].
    unfold replaces. cbn [provided truth todo result map work]. rewrite eval_offset. intros natural.
    replace (eval v p) with (eval v p + -1 + 1) at 2 by lia. set (k := eval v p + -1) in *.
    assert (last : forall Y, perform [(Do up, O)] (k :: Y) = Some (k + 1 :: Y))
      by (intros Y; rewrite perform_first; cbn [work]; now rewrite (has_shape_right _ _ _ is_su)).
    rewrite (round_right _ _ _ _ found). destruct first; cbn [app].
    - rewrite repeated_first, perform_second by lia. cbn [work]. destruct (act body); [| easy].
      cbn [Exec.bind]. rewrite perform_first. cbn [work]. rewrite (round_right _ _ _ _ found).
      destruct Exec.repeated; [apply last | easy].
    - rewrite repeated_last, perform_first by lia. cbn [work]. rewrite (round_right _ _ _ _ found).
      destruct Exec.repeated; [| easy]. cbn [Exec.bind]. rewrite perform_second. now apply bind_ext.
  Qed.

  Lemma safe_evaluate P j ps : safe P (evaluate j ps) (replaces j ps).
  Proof.
    destruct j as [c |]; [| apply safe_fail]. unfold evaluate, replaces. cbn [work].
    destruct form_at as [s |] eqn:found; [| apply safe_fail].
    apply form_at_right in found as [means _].
    destruct s as [subtract e | | | enter body exit | |]; try apply safe_fail.
    - destruct ps as [|p ps]; [apply safe_fail |]. pass safe_of_expr as amount. apply safe_ret.
      intros v [_ is] _. specialize (is _ (fits_arguments _ _)). rewrite means.
      destruct subtract; cbn [result map]; autorewrite with values; now rewrite is.
    - pass safe_of_exprs as new. apply safe_ret. intros v [_ are] _. cbn [todo result].
      rewrite means, map_app, (are _ (fits_arguments _ _)), perform_first. apply bind_ext.
      intros Y _. rewrite perform_first. apply bind_some.
  Qed.

  Lemma safe_promise P j ps :
    safe P (promise j ps)
      (fun f v => truth v f = true <-> exists Y, work j (map (eval v) ps) = Some Y).
  Proof.
    destruct j as [c | exit]; cbn [promise work].
    - pass safe_taken as [front back]. pass safe_run_of as r; [easy |]. apply safe_ret.
      cbn [fst snd].
      intros v [[_ [-> wide]] (<- & <- & known)]. setoid_rewrite run_extended; try assumption.
      cbn [truth]. rewrite Z.eqb_eq. split; [eauto | now intros []].
    - pass safe_require as [new own]. pass safe_of_exprs as wanted. apply safe_ret. cbn [fst snd].
      intros v [[_ [-> counted]%split_at_right] are].
      rewrite truth_all_equal, (are _ (fits_arguments _ _)), map_app, leave_app
        by now rewrite length_map.
      destruct list_eq_dec; split; eauto; [easy | now intros []].
  Qed.

  Lemma safe_finish_local P j ps : safe P (finish_local j ps) (replaces j ps).
  Proof.
    destruct j; [apply safe_fail |]. pass safe_promise as f. apply safe_ret.
    intros v [_ means] [Y kept]%means. rewrite kept. revert kept. unfold work, leave. cbn [result].
    rewrite skipn_map. now destruct list_eq_dec.
  Qed.

  Lemma next_job_right v m j ps after :
    next_job m = Some (j, ps, after) -> machine_holds v m ->
    (forall o, replaces j ps o v -> truth v (provided o) = true -> machine_holds v (after o))
    /\ (work j (map (eval v) ps) = None -> act (subject m) (map (eval v) (initial m)) = None).
  Proof.
    unfold next_job, machine_holds. destruct (tasks m) as [|[job first] later]; [easy |].
    destruct split_at as [[above rest] |] eqn:split; intros [= -> -> <-].
    apply split_at_right in split as [-> <-]. cbn [tasks wires subject initial]. intros <-.
    rewrite map_app, <- (length_map (eval v) above), perform_at. split; [| now intros ->].
    intros o right provided. now rewrite map_app, perform_moved, right.
  Qed.

  Lemma play_right v mv m m' :
    move_right v mv -> play mv m = Some m' -> machine_holds v m -> machine_holds v m'.
  Proof.
    unfold play. intros right. destruct next_job as [[[[c |] ps] after] |] eqn:found; try easy.
    destruct mv as [[? ? [| | | [] |]] |] eqn:played; intros [= <-] before.
    apply (next_job_right v _ _ _ _ found before); auto.
  Qed.

  Lemma advance_by_right v steps m :
    machine_holds v m -> forall m', advance_by steps m = Some m' -> machine_holds v m'.
  Proof.
    intros before. unfold advance_by.
    apply (N.iter_invariant _ _ _ (fun now => forall m', now = Some m' -> machine_holds v m'));
      [| now intros ? [= <-]].
    intros [so_far |] IH m'; [| easy]. eauto using play_right, advance_right.
  Qed.

  Lemma group_right v f n m m' :
    node_right entries f n -> group n m = Some m' -> machine_holds v m -> machine_holds v m'.
  Proof.
    intros (same & shaped & _). rewrite same in shaped. unfold group, machine_holds.
    destruct (view n); try discriminate. destruct (tasks m) as [|[g first] later]; [easy |].
    generalize (@cons task (g, first) later) as all. intros all.
    destruct list_eqb eqn:joined; intros [= <-]. cbn [tasks wires subject initial]. intros <-.
    apply list_eqb_eq in joined.
    - rewrite <- (firstn_skipn (length parts) all) at 2. unfold perform at 2. rewrite in_turn_app.
      fold perform. rewrite joined, perform_in_series, perform_term. unfold at_wire, term.
      now rewrite shaped.
    - apply Forall_forall. intros [[] ?] _ [[] ?]; try easy.
      now intros [->%decided_right ->%Nat.eqb_eq]%andb_prop.
  Qed.
End Moves.
