(** What the shape of a code shows is true of its runs. *)

From RPP Require Import Procedures.Reversal Procedures.Source.
From RPP Require Export Checker.Code.

(** Takes apart each check that has passed. *)
Ltac checked :=
  repeat match goal with
         | both : _ && _ = true |- _ => apply andb_prop in both as [? ?]
         | same : decided _ = true |- _ => apply decided_right in same
         end.

Lemma forallb_in {A} (test : A -> bool) xs x : forallb test xs = true -> In x xs -> test x = true.
Proof. rewrite forallb_forall. auto. Qed.

Lemma in_upto i first count : In i (upto first count) <-> (first <= i < first + N.of_nat count)%N.
Proof.
  unfold upto. rewrite in_map_iff. split; [intros (j & <- & ?%in_seq); lia |].
  exists (N.to_nat i). rewrite in_seq. lia.
Qed.

Lemma app_same {A} (X X' Y Y' : list A) :
  length X = length X' -> X ++ Y = X' ++ Y' -> X = X' /\ Y = Y'.
Proof.
  revert X'. induction X as [|x X IH]; intros [|x' X'] [=]; [easy |].
  intros [= -> [-> ->]%IH]; auto.
Qed.

Section Expressions.
  Context `{Meanings}.

  Lemma count_values env es : length (values env es) = count es.
  Proof. induction es; simpl; congruence. Qed.

  Lemma values_agree env env' es :
    (forall i, In i (exprs_reads es) -> env i = env' i) -> values env es = values env' es.
  Proof. intros same. now apply reads_suffice, Forall_forall. Qed.

  Lemma value_agrees env env' e :
    (forall i, In i (expr_reads e) -> env i = env' i) -> value env e = value env' e.
  Proof. intros same. now apply reads_suffice, Forall_forall. Qed.

  Lemma leave_iff exit X Y : leave exit X = Some Y <-> X = values (get Y) exit ++ Y.
  Proof.
    unfold leave. split.
    - destruct list_eq_dec as [same |]; intros [= <-]. now rewrite <- same, firstn_skipn.
    - intros ->. rewrite <- (count_values (get Y)), firstn_app, skipn_app, Nat.sub_diag.
      rewrite firstn_all, skipn_all, app_nil_r. now destruct list_eq_dec.
  Qed.

  Lemma local_iff act enter body exit X Y :
    act_form act (Local enter body exit) X = Some Y
    <-> act body (values (get X) enter ++ X) = Some (values (get Y) exit ++ Y).
  Proof.
    cbn [act_form]. rewrite bind_iff. setoid_rewrite leave_iff.
    split; [now intros (W & -> & ->) | eauto].
  Qed.
End Expressions.

Section Codes.
  Context `{Consistent}.

  Lemma term_canonical f : alike (term (canonical_in terms f)) (term f).
  Proof.
    unfold canonical_in. destruct lookup eqn:found; [| reflexivity].
    symmetry. now apply terms_right in found as [].
  Qed.

  Lemma consistent_at number b : lookup blocks number = Some b -> consistent number b = true.
  Proof. apply (all_pass_right _ _ blocks_consistent). Qed.

  Lemma block_fits number b :
    lookup blocks number = Some b -> form_fits (span b) (form_of b) = true.
  Proof. intros right%consistent_at. unfold consistent in right. now checked. Qed.

  Lemma parts_earlier number b part :
    lookup blocks number = Some b -> In part (inside (form_of b)) ->
    (rank part < Npos number)%N /\ exists wires, fits_in wires part = true.
  Proof.
    intros found listed. split.
    - apply consistent_at in found. unfold consistent in found. checked.
      apply N.ltb_lt. eauto using (forallb_in (fun part => rank part <? Npos number)%N).
    - apply block_fits in found. destruct (form_of b); cbn [form_fits] in found; checked;
        try easy; eauto using forallb_in; destruct listed as [<- | []]; eauto.
  Qed.

  (** The rule for codes. A block that is not described has no runs. *)
  Lemma parts_ind (P : code -> Prop) :
    (forall f, P (Term f)) -> (forall number, lookup blocks number = None -> P (Block number)) ->
    (forall number b, lookup blocks number = Some b ->
       (forall part, In part (inside (form_of b)) -> P part) -> P (Block number)) ->
    forall c, P c.
  Proof.
    intros of_term absent of_block c.
    induction c as [[f | number] IH] using (induction_ltof1 _ (fun c => N.to_nat (rank c)));
      [easy |].
    destruct (lookup blocks number) as [b |] eqn:found; [| auto]. apply (of_block _ _ found).
    intros part [earlier _]%(parts_earlier _ _ _ found). apply IH. unfold ltof. cbn [rank]. lia.
  Qed.

  Lemma act_form_ext f g s X :
    (forall part, In part (inside s) -> forall X, f part X = g part X) ->
    act_form f s X = act_form g s X.
  Proof.
    destruct s; cbn [act_form inside]; intros same; try easy.
    - now apply in_turn_ext, Forall_forall.
    - apply through_ext, same. now left.
    - rewrite same; [easy | now left].
    - destruct X; [easy |]. cbn [steered]. f_equal. apply iter_ext.
      intros result. apply bind_ext. auto with datatypes.
    - destruct X as [|[] X]; simpl; rewrite ?same; simpl; auto.
  Qed.

  Lemma run_form_right f s X : run_form f s X = act_form f s X.
  Proof.
    destruct s, X as [|[] X]; try reflexivity. cbn [run_form act_form steered]. f_equal.
    apply (until_broken_right _ _ (Some X)).
  Qed.

  Lemma act_term f X : act (Term f) X = Some (‹term f› X).
  Proof. reflexivity. Qed.

  Lemma act_absent number X : lookup blocks number = None -> act (Block number) X = None.
  Proof. intros absent. unfold act. destruct N.to_nat; simpl; now rewrite ?absent. Qed.

  Lemma act_by_right c : forall run_term fuel wires X,
    (forall f n X, lookup (nodes terms) f = Some n -> run_term f X = ‹term f› X) ->
    (N.to_nat (rank c) <= fuel)%nat -> fits_in wires c = true -> act_by run_term fuel c X = act c X.
  Proof.
    induction c as [f | number absent | number b found IH] using parts_ind;
      intros run_term fuel wires X right enough; unfold fits_in; cbn [wire_count].
    - destruct lookup eqn:found; [| easy]. destruct fuel; simpl; now rewrite (right _ _ _ found).
    - now rewrite absent.
    - intros _. unfold act. cbn [rank] in *.
      destruct fuel, (N.to_nat (Npos number)) eqn:own; try lia. cbn [act_by]. rewrite found.
      rewrite !run_form_right. apply act_form_ext. intros part listed Y.
      destruct (parts_earlier _ _ _ found listed) as [earlier [w fitting]].
      rewrite !(IH part listed _ _ w); auto; lia.
  Qed.

  Lemma act_block number b X :
    lookup blocks number = Some b -> act (Block number) X = act_form act (form_of b) X.
  Proof.
    intros found. unfold act at 1. cbn [rank]. destruct N.to_nat eqn:own; [lia |]. cbn [act_by].
    rewrite found, run_form_right. apply act_form_ext. intros part listed Y.
    destruct (parts_earlier _ _ _ found listed) as [earlier [w fitting]].
    apply (act_by_right _ _ _ w); auto. lia.
  Qed.

  Lemma form_at_right c s :
    form_at c = Some s ->
    (forall X, act c X = act_form act s X)
    /\ exists w, wire_count c = Some w /\ form_fits w s = true.
  Proof.
    destruct c as [| number]; [easy |]. unfold form_at. cbn [described wire_count].
    destruct lookup eqn:found; intros [= <-]. simpl.
    split; eauto using act_block, block_fits.
  Qed.

  Lemma shape_at_right c s X : shape_at c = Some s -> act c X = Some (‹build term s› X).
  Proof.
    destruct c as [f |]; [| easy]. cbn [shape_at]. destruct lookup eqn:found; intros [= <-].
    apply terms_right in found as (_ & shaped & _). rewrite act_term. unfold term.
    now rewrite shaped.
  Qed.

  Lemma has_shape_right c s X : has_shape c s = true -> act c X = Some (‹build term s› X).
  Proof.
    unfold has_shape. destruct shape_at eqn:found; [| easy]. intros <-%decided_right.
    now apply shape_at_right.
  Qed.

  (** * Lengths and inverses *)

  Lemma act_keeps c : keeps_length (act c).
  Proof.
    induction c as [f | number absent | number b found IH] using parts_ind; intros X Y;
      [apply ev_keeps | now rewrite act_absent |].
    rewrite (act_block _ _ _ found). apply block_fits in found.
    destruct (form_of b); cbn [inside form_fits] in *.
    - destruct X; now intros [= <-].
    - now apply in_turn_keeps, Forall_forall.
    - apply through_keeps.
    - intros long%local_iff%IH; [| now left]. rewrite !length_app, !count_values in long. lia.
    - intros (x & U & V & -> & -> & ?%repeated_keeps)%steered_iff; simpl; auto with datatypes.
    - intros (x & U & V & -> & -> & ?%IH)%steered_iff; simpl; [auto | destruct x; auto].
  Qed.

  Lemma amount_ignores wires subtract e x y X :
    form_fits wires (Adding subtract e) = true -> value (get (y :: X)) e = value (get (x :: X)) e.
  Proof.
    intros [_ scoped]%andb_prop. apply value_agrees. intros i ?%(forallb_in _ _ _ scoped).
    rewrite !get_cons. now replace (i =? 0)%N with false by lia.
  Qed.

  Lemma inverse_undoes c : undoes (act (inverse c)) (act c).
  Proof.
    induction c as [f | number absent | number b found IH] using parts_ind; intros X Y ran;
      (split; [revert ran | now apply act_keeps in ran]);
      [| now rewrite act_absent |]; cbn [inverse].
    { rewrite !act_term, term_canonical. intros [= <-]. unfold term. rewrite term_opposite.
      f_equal. apply inv_co_l. }
    pose proof (consistent_at _ _ found) as [_ undone]%andb_prop.
    rewrite found, (act_block _ _ _ found). apply block_fits in found.
    destruct (lookup blocks (undoing b)) as [back |] eqn:exists_back; [| easy].
    rewrite (act_block _ _ _ exists_back). apply andb_prop in undone as [_ ->%decided_right].
    destruct (form_of b) as [subtract e | all | | | |]; cbn [invert_form map_form inside] in *.
    - destruct X as [|x X]; intros [= <-]. cbn [act_form].
      set (amount := value (get (x :: X)) e). rewrite (amount_ignores _ _ _ x _ _ found).
      fold amount. destruct subtract; simpl; do 2 f_equal; lia.
    - unfold rev'. rewrite <- rev_alt. clear found. cbn [act_form]. revert X.
      induction all as [|part all IHall]; intros X; [now intros [= <-] |].
      intros (W & [first _]%IH & later%IHall)%bind_iff; auto with datatypes.
      cbn [rev]. rewrite map_app, in_turn_app, later. simpl. now rewrite first.
    - intros ran. eapply through_undoes in ran; [apply ran | apply IH; now left | apply act_keeps].
    - rewrite !local_iff. apply IH. now left.
    - cbn [act_form]. rewrite !steered_iff. intros (x & U & V & -> & -> & ran).
      eapply repeated_undoes in ran as []; [eauto 6 | apply IH; now left].
    - cbn [act_form]. rewrite !steered_iff. intros (x & U & V & -> & -> & ran). exists x, V, U.
      repeat split. destruct x; apply IH; simpl; auto.
  Qed.

  Lemma act_inverse c X Y : act (inverse c) Y = Some X <-> act c X = Some Y.
  Proof.
    split; [| apply inverse_undoes]. intros [<- _]%inverse_undoes. destruct c as [f | number].
    - cbn [inverse]. rewrite !act_term, term_canonical. unfold term.
      rewrite term_opposite. fold term. rewrite term_canonical. unfold term.
      now rewrite term_opposite, inv_involute.
    - cbn [inverse]. destruct (lookup blocks number) eqn:found; [| now rewrite found].
      apply consistent_at, andb_prop in found as [_ undone]. destruct lookup; [| easy].
      now apply andb_prop in undone as [->%Pos.eqb_eq _].
  Qed.

  (** * Wires that pass through *)

  Lemma fits_wider m n c : fits_in m c = true -> (m <= n)%N -> fits_in n c = true.
  Proof. unfold fits_in. destruct wire_count; lia. Qed.

  Lemma size_after c X Y : act c X = Some Y -> size Y = size X.
  Proof. unfold size. now intros ->%act_keeps. Qed.

  Lemma size_local env es X : size (values env es ++ X) = (N.of_nat (count es) + size X)%N.
  Proof. rewrite size_app. unfold size. now rewrite count_values. Qed.

  Lemma values_front wires es X tail :
    forallb (fun i => i <? wires)%N (exprs_reads es) = true -> (wires <= size X)%N ->
    values (get (X ++ tail)) es = values (get X) es.
  Proof.
    intros scoped wide. apply values_agree. intros i ?%(forallb_in _ _ _ scoped).
    apply get_front. lia.
  Qed.

  Lemma split_front {A} n (X : list A) :
    (n <= length X)%nat -> exists front back, X = front ++ back /\ length front = n.
  Proof. exists (firstn n X), (skipn n X). now rewrite firstn_skipn, firstn_length_le. Qed.

  Lemma leave_app exit new X :
    length new = count exit ->
    leave exit (new ++ X) = if list_eq_dec Z.eq_dec new (values (get X) exit) then Some X else None.
  Proof.
    unfold leave. intros <-.
    now rewrite firstn_app, skipn_app, Nat.sub_diag, firstn_all, skipn_all, app_nil_r.
  Qed.

  (** What a [Local]'s body gives. *)
  Lemma body_result body env enter X W :
    act body (values env enter ++ X) = Some W ->
    exists new Y, W = new ++ Y /\ length new = count enter /\ size Y = size X.
  Proof.
    intros long%act_keeps. rewrite length_app, count_values in long.
    destruct (split_front (count enter) W) as (new & Y & -> & counted); [lia |].
    exists new, Y. rewrite length_app in long. unfold size. repeat split; lia.
  Qed.

  Lemma act_framed c : forall wires, fits_in wires c = true -> framed wires (act c).
  Proof.
    induction c as [f | number absent | number b found IH] using parts_ind;
      intros wires fitting X tail wide; unfold fits_in in fitting; cbn [wire_count] in fitting.
    { destruct lookup eqn:found; [| easy]. apply terms_right in found as (_ & _ & arity_is).
      rewrite !act_term, ev_app; [easy |]. unfold term, size in *. simpl in fitting. lia. }
    { now rewrite absent in fitting. }
    rewrite found in fitting. rewrite !(act_block _ _ _ found). apply block_fits in found.
    assert (enough : (span b <= size X)%N) by (simpl in fitting; lia). clear fitting wide.
    revert X tail enough. change (framed (span b) (act_form act (form_of b))).
    destruct (form_of b) as [subtract e | all | | enter body exit | |]; cbn [inside form_fits] in *.
    - apply andb_prop in found as [positive scoped]. intros [|x X] tail wide; [cbn in wide; lia |].
      cbn [act_form app bind]. do 3 f_equal. apply value_agrees.
      intros i ?%(forallb_in _ _ _ scoped). apply (get_front (x :: X)). lia.
    - induction all as [|part all IHall]; intros X tail wide; [easy |].
      apply andb_prop in found as [first later]. cbn [act_form in_turn] in *.
      rewrite (IH part (or_introl eq_refl) _ first) by assumption.
      destruct (act part X) eqn:ran; [| easy]. apply size_after in ran.
      apply IHall; auto with datatypes. lia.
    - checked. now apply through_framed.
    - intros X tail wide. checked. cbn [act_form].
      erewrite values_front, app_assoc, IH
        by (eassumption || now left) || (rewrite size_local; lia).
      destruct act eqn:ran; [| easy]. apply body_result in ran as (new & Y & -> & counted & long).
      cbn [bind]. rewrite <- app_assoc, !leave_app by lia.
      erewrite values_front by (eassumption || lia). now destruct list_eq_dec.
    - cbn [forallb] in found. checked. apply steered_framed; [lia |]. intros x.
      apply repeated_framed; auto using act_keeps with datatypes.
    - cbn [forallb] in found. checked. apply steered_framed; [lia |].
      intros []; apply IH; simpl; auto.
  Qed.

  (** * Wires that stay *)

  Definition stays (f : action) (wire : N) : Prop :=
    forall X Y, f X = Some Y -> get Y wire = get X wire.

  Lemma stays_beyond c wire : fits_in wire c = true -> stays (act c) wire.
  Proof.
    intros fitting X Y ran. destruct (N.le_ge_cases (size X) wire) as [| long].
    { now rewrite !get_beyond by now rewrite ?(size_after _ _ _ ran). }
    destruct (split_front (N.to_nat wire) X) as (front & back & -> & counted);
      [unfold size in long; lia |].
    rewrite (act_framed _ _ fitting) in ran by sizes.
    apply bind_iff in ran as (W & same%size_after & [= <-]).
    rewrite !get_back, same by (rewrite ?same; unfold size; lia). reflexivity.
  Qed.

  Lemma stays_through c places wire :
    (forall i, keeps c i = true -> stays (act c) i) -> keeps_placed c places wire = true ->
    stays (through places (act c)) wire.
  Proof.
    intros inner all X Y (_ & _ & ran & rest)%through_iff; [| apply act_keeps].
    destruct (in_dec N.eq_dec wire places) as [(i & below & <-)%(In_nth _ _ 0%N) |]; [| auto].
    rewrite <- (Nnat.Nat2N.id i) in *. fold (wire_of places (N.of_nat i)) in *.
    rewrite <- !get_gets by sizes. apply inner; [| assumption].
    apply (forallb_in _ _ (N.of_nat i)) in all; [| apply in_upto; lia].
    cbv beta in all. now rewrite N.eqb_refl in all.
  Qed.

  Lemma stays_steered f wire :
    (wire <> 0%N -> forall x, stays (f x) (wire - 1)) -> stays (steered f) wire.
  Proof.
    intros inner X Y (x & U & V & -> & -> & ran)%steered_iff. rewrite !get_cons.
    destruct (N.eqb_spec wire 0); [easy | eapply inner; eassumption].
  Qed.

  Lemma get_local env es X i : get (values env es ++ X) (N.of_nat (count es) + i)%N = get X i.
  Proof. rewrite get_back; unfold size; rewrite count_values; [f_equal |]; lia. Qed.

  Lemma keeps_right c : forall wire, keeps c wire = true -> stays (act c) wire.
  Proof.
    induction c as [f | number absent | number b found IH] using parts_ind;
      intros wire [?%stays_beyond | listed]%orb_prop; try easy; cbn [described] in listed;
      [now rewrite absent in listed |].
    rewrite found in listed. apply listed_iff in listed. intros X Y.
    rewrite (act_block _ _ _ found).
    assert (kept_here : form_keeps (form_of b) wire = true).
    { apply consistent_at in found. unfold consistent in found. checked. eauto using forallb_in. }
    apply block_fits in found. revert X Y. change (stays (act_form act (form_of b)) wire).
    destruct (form_of b) as [subtract e | all | | enter body exit | |];
      cbn [inside form_keeps forallb form_fits] in *.
    - intros [|x X] Y [= <-]. rewrite !get_cons. now replace (wire =? 0)%N with false by lia.
    - clear found. induction all as [|part all IHall]; intros X Y; [now intros [= <-] |].
      apply andb_prop in kept_here as [first later].
      intros (W & <-%(IH _ (or_introl eq_refl) _ first) & ran)%bind_iff.
      apply IHall; auto with datatypes.
    - apply stays_through; auto with datatypes.
    - intros X Y same%local_iff%(IH _ (or_introl eq_refl) _ kept_here).
      rewrite get_local in same. replace (count enter) with (count exit) in same by lia.
      now rewrite get_local in same.
    - apply stays_steered. intros nonzero x X Y.
      apply (repeated_ind (fun _ W => get W (wire - 1)%N = get X (wire - 1)%N)); [easy |].
      intros k U V _ <-. apply IH; [now left | lia].
    - apply stays_steered. intros nonzero []; apply IH; simpl; auto; lia.
  Qed.

  (** * Codes that never fail *)

  Definition succeeds (wires : N) (f : action) : Prop :=
    forall X, (wires <= size X)%N -> exists Y, f X = Some Y.

  Lemma steered_succeeds wires f :
    (0 < wires)%N -> (forall x, succeeds (wires - 1) (f x)) -> succeeds wires (steered f).
  Proof.
    unfold succeeds, size. intros positive inner [|x X] wide; cbn [length] in wide; [lia |].
    simpl. destruct (inner x X) as [Y ->]; [lia | simpl; eauto].
  Qed.

  Lemma local_succeeds enter body X W :
    act body (values (get X) enter ++ X) = Some W ->
    forallb (keeps body) (upto 0 (count enter)) = true ->
    forallb (form_keeps (Local enter body enter)) (exprs_reads enter) = true ->
    exists Y, leave enter W = Some Y.
  Proof.
    intros ran new_kept read_kept.
    destruct (body_result _ _ _ _ _ ran) as (new & Y & -> & counted & long).
    exists Y. apply leave_iff. f_equal. transitivity (values (get X) enter).
    - apply get_ext; [now rewrite count_values |]. intros i.
      destruct (N.lt_ge_cases i (N.of_nat (count enter)));
        [| now rewrite !get_beyond by (unfold size; rewrite ?count_values; lia)].
      apply (keeps_right _ i) in ran; [| apply (forallb_in _ _ _ new_kept), in_upto; lia].
      now rewrite !get_front in ran by (unfold size; rewrite ?count_values; lia).
    - apply values_agree. intros i same%(forallb_in _ _ _ read_kept)%keeps_right.
      apply same in ran. rewrite get_local, get_back in ran by sizes.
      rewrite <- ran. f_equal. unfold size. lia.
  Qed.

  Lemma total_right c : forall wires,
    total c = true -> fits_in wires c = true -> succeeds wires (act c).
  Proof.
    induction c as [f | number absent | number b found IH] using parts_ind; intros wires;
      unfold total at 1, fits_in at 1; cbn [described wire_count]; rewrite ?absent, ?found;
      [now eexists | easy |].
    intros flagged fitting X wide. rewrite (act_block _ _ _ found).
    assert (shown : form_total (form_of b) = true).
    { apply consistent_at in found. unfold consistent in found. rewrite flagged in found.
      now checked. }
    apply block_fits in found. apply andb_prop in shown as [each own].
    assert (inner : forall part, In part (inside (form_of b)) ->
                    forall wires, fits_in wires part = true -> succeeds wires (act part))
      by eauto using forallb_in.
    assert (enough : (span b <= size X)%N) by (simpl in fitting; lia).
    clear fitting wide each IH. revert X enough.
    change (succeeds (span b) (act_form act (form_of b))).
    destruct (form_of b) as [subtract e | all | c places | enter body exit | |];
      cbn [inside form_fits forallb] in *; checked.
    - intros [|x X] wide; [cbn in wide; lia | now eexists].
    - induction all as [|part all IHall]; intros X wide; [now eexists |].
      apply andb_prop in found as [first later]. cbn [act_form in_turn].
      destruct (inner _ (or_introl eq_refl) _ first X wide) as [W ran]. rewrite ran.
      apply size_after in ran. apply IHall; auto with datatypes. lia.
    - intros X wide. cbn [act_form]. unfold through. erewrite separate_wider by eassumption.
      destruct (inner c (or_introl eq_refl) (size places)) with (X := map (get X) places) as [Y ->];
        [assumption | sizes | now eexists].
    - subst exit. intros X wide. cbn [act_form].
      edestruct (inner body (or_introl eq_refl)) with (X := values (get X) enter ++ X) as [W ran];
        [eassumption | rewrite size_local; lia |].
      rewrite ran. eapply local_succeeds; eassumption.
    - apply steered_succeeds; [lia |]. intros x X wide.
      induction x as [|k natural [W ran]] using rounds_ind; [eexists; now apply repeated_none |].
      rewrite repeated_last, ran by assumption. apply repeated_keeps in ran; [| apply act_keeps].
      eapply inner; [now left | eassumption | unfold size in *; lia].
    - apply steered_succeeds; [lia |]. intros []; apply inner; simpl; auto.
  Qed.
End Codes.
