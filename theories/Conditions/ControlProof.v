(** The rules for choices and loops. *)

From RPP Require Export Conditions.PlacesProof Conditions.Control.

(** Those that are [changed] have later values, and the others the same. *)
Inductive later : list bool -> list kind -> state -> state -> Prop :=
| later_nil : later [] [] [] []
| later_cons (flag : bool) changed k kinds x xs y ys :
    (if flag then follows k x y else y = x) -> later changed kinds xs ys ->
    later (flag :: changed) (k :: kinds) (x :: xs) (y :: ys).

Lemma later_trans changed kinds s t : later changed kinds s t -> forall u,
  later changed kinds t u -> later changed kinds s u.
Proof.
  induction 1 as [| flag ? ? ? ? ? ? ? first _ IH]; intros u next; inversion_clear next
    as [| ? ? ? ? ? ? ? ? second]; constructor; auto.
  destruct flag; [| congruence]. destruct first as [_ one], second as [? two]. split; [easy |].
  intros. now rewrite two, one.
Qed.

Lemma later_refl v slots s : stands v slots s -> forall changed, length changed = length slots ->
  later changed (map kind_of_slot slots) s s.
Proof.
  induction 1 as [| a x ? ? known]; intros [| []] [=]; constructor; auto.
  split; [apply known | easy].
Qed.

Lemma later_fits types : forall changed xs ys,
  later changed (map kind_of types) xs ys -> all_fit types xs = true -> all_fit types ys = true.
Proof.
  induction types as [| t types IH]; intros changed xs ys next; inversion_clear next as [| flag];
    [easy |]. simpl.
  intros [first rest]%andb_prop. erewrite IH by eassumption.
  destruct flag; [erewrite fits_follows by eassumption | subst; rewrite first]; easy.
Qed.

(** The states before the tests of a loop, from the first to the one that ends it. *)
Inductive chain (goes_on : state -> bool -> Prop) (round : state -> state -> Prop) :
  state -> state -> Prop :=
| chain_end s : goes_on s false -> chain goes_on round s s
| chain_round s t u : goes_on s true -> round s t -> chain goes_on round t u ->
  chain goes_on round s u.

Section Control.
  Context `{Functions} `{Dimensions}.

  (** The builder gives a state, which is one that is as [ends] says. *)
  Definition leads (m : builder (list slot)) (w : world) (ends : state -> Prop) : Prop :=
    yields m w (fun after w' => exists t, ends t /\ sees w' (fun v => stands v after t)).

  Lemma leads_so m w (P Q : state -> Prop) : leads m w P -> (forall t, P t -> Q t) -> leads m w Q.
  Proof.
    intros known so. unfold leads in *. past known. intros after (t & ? & ?). apply yields_ret.
    eauto.
  Qed.

  Lemma copy_true v a b x : denotes v a x -> denotes v b x -> Forall (asserts v []) (copy_of a b).
  Proof.
    intros. unfold copy_of. destruct (is_stack a); each_fact; [now read | now everywhere ..].
  Qed.

  Lemma join_right taken (b : bool) first : forall second t w,
    sees w (fun v => truth v [] taken = b) ->
      sees w (fun v => stands v (if b then first else second) t) ->
    yields (join taken first second) w (fun after w' => sees w' (fun v => stands v after t)).
  Proof.
    induction first as [| yes first IH]; intros [| no second] t w tested standing;
      try apply yields_refuse.
    { apply yields_ret. now destruct b. }
    destruct t as [| x t]; [learn False; [destruct b; inversion standing | easy] |]. cbn [join].
    assert (known : sees w (fun v => denotes v (if b then yes else no) x)) by (look; destruct b;
      now inversion standing).
    eapply yields_bind with (first := fun a w' => sees w' (fun v => denotes v a x)).
    - destruct slot_eq_dec as [<- |]; [apply yields_ret; now destruct b |].
      required as [kinded shaped]%alike_spec.
      past (renew_right yes x).
      { look. destruct known as (_ & ? & ?), b; [easy |].
        split; [congruence | intros ?%shaped; congruence]. }
      intros a [_ joined]. past assume_right; [| intros _ _; apply yields_ret; now look]. look.
      apply Forall_app. rewrite !Forall_map.
      split; apply Forall_forall; intros c listed; cbn [asserts]; rewrite <- (truth_iff v taken),
        tested.
      all: destruct b; try easy; intros _; revert c listed; apply Forall_forall; eapply copy_true;
        eassumption.
    - intros a w' ? ?. past (IH second t); [look; destruct b; now inversion standing |].
      intros rest ?. apply yields_ret. look. now constructor.
  Qed.

  Lemma branch_right taken (b : bool) yes no w P :
    sees w (fun v => truth v [] taken = b) -> leads (if b then yes else no) w P ->
      leads (branch taken yes no) w P.
  Proof.
    intros tested arm. unfold branch, leads in *. past (arms_right taken b).
    intros [first second] (t & ? & standing).
    past (join_right taken b first second t). intros after ?. apply yields_ret. eauto.
  Qed.

  Lemma havoc_right changed : forall slots s t w,
    later changed (map kind_of_slot slots) s t -> sees w (fun v => stands v slots s) ->
    yields (havoc changed slots) w (fun after w' => map kind_of_slot after = map kind_of_slot slots
      /\ sees w' (fun v => stands v after t)).
  Proof.
    induction changed as [| flag changed IH]; intros [| a slots] s t w next standing;
      try apply yields_refuse;
      inversion next as [| ? ? ? ? x xs y ys first]; subst; [now apply yields_ret |]. cbn [havoc].
    assert (known : sees w (fun v => denotes v a x)) by (look; now inversion standing).
    eapply yields_bind with (first := fun b w' => kind_of_slot b = a /\ sees w' (fun v =>
      denotes v b y)).
    { destruct flag; [now apply (renew_follows _ x) | subst; now apply yields_ret]. }
    intros b w' ? [? ?]. past (IH slots xs ys); [look; now inversion standing |]. intros rest [? ?].
    apply yields_ret.
    split; [simpl; congruence | look; now constructor].
  Qed.

  Lemma keep_right changed : forall before after s t w,
    sees w (fun v => stands v before s) -> sees w (fun v => stands v after t) ->
    yields (keep changed before after) w (fun kept w' => later changed (map kind_of_slot before) s t
      /\ sees w' (fun v => stands v kept t)).
  Proof.
    induction changed as [| flag changed IH]; intros [| old before] [| new after] s t w first last;
      try apply yields_refuse.
    all: destruct s as [| x s], t as [| y t];
      try (learn False; [inversion first; inversion last | easy]; fail).
    { apply yields_ret. split; [constructor | easy]. }
    assert (left : sees w (fun v => denotes v old x)) by (look; now inversion first).
    assert (right : sees w (fun v => denotes v new y)) by (look; now inversion last). cbn [keep].
    eapply yields_bind with (first := fun a w' => (if flag then follows old x y else y = x)
      /\ sees w' (fun v => denotes v a y)).
    - destruct flag.
      + required as same.
        learn (follows old x y); [eauto using alike_follows | intros; now apply yields_ret].
      + past (same_right old new x y). intros _ <-. apply yields_ret. split; [easy | now look].
    - intros a w' ? [? ?].
      past (IH before after s t); [look; now inversion first | look; now inversion last |].
      intros rest [? ?]. apply yields_ret. split; [now constructor | look; now constructor].
  Qed.

  (** * Loops *)

  Section Loop.
    Variables (test : list slot -> builder condition) (round : block) (outer : world).
    Variables (goes_on : state -> bool -> Prop) (step : state -> state -> Prop).
    Hypothesis test_is_right : forall slots s w, sees w outer ->
      sees w (fun v => stands v slots s) ->
      yields (test slots) w (fun c w' => exists b, goes_on s b /\ sees w' (fun v =>
        truth v [] c = b)).
    Hypothesis round_is_right : forall slots s w, sees w outer ->
      sees w (fun v => stands v slots s) ->
      leads (round slots) w (step s).

    Lemma unrolled_right rounds : forall slots s w, sees w outer ->
      sees w (fun v => stands v slots s) ->
      leads (unrolled test round rounds slots) w (chain goes_on step s).
    Proof.
      unfold leads in *. induction rounds as [| rounds IH]; intros slots s w ? standing;
        cbn [unrolled];
        past (test_is_right slots s); intros c (b & tested & known); past assert_right;
          intros _ checked.
      - learn (b = false); [apply Forall_inv, truth_iff, negb_true_iff in checked;
          now rewrite <- known |]. intros ->.
        apply yields_ret. exists s. split; [now constructor | now look].
      - learn (b = true); [apply Forall_inv, truth_iff in checked; congruence |]. intros ->.
        past (round_is_right slots s). intros next (t & ? & ?). past (IH next t).
        intros last (u & ? & ?).
        apply yields_ret. eauto using chain_round.
    Qed.

    Section Abstracted.
      Variables (first : N) (origin : valuation) (changed : list bool) (conditions : list condition)
        (measure : expr).

      (** What the variables of the note hold in a state. *)
      Let noted (s : state) : valuation := fun x =>
        if (x <? first)%N then origin x
          else nth (N.to_nat (x - first)) (masked changed s) (Number 0).

      Let fixed v := forall x, (x < first)%N -> v x = origin x.

      Lemma noted_right v slots s : zeroed v -> fixed v -> stands v slots s ->
        value_of v [] (measure_at first changed measure slots) = value_of (noted s) [] measure
        /\ (Forall (asserts v []) (invariants_at first changed conditions slots) <->
          Forall (asserts (noted s) []) conditions).
      Proof.
        intros zero same standing.
        assert (values : forall x, v (present first changed slots x) = noted s x).
        { intros x. unfold present, noted. destruct (N.ltb_spec x first); [auto |].
          generalize (N.to_nat (x - first)).
          induction (Forall2_masked _ _ _ standing changed) as [| ? ? ? ? []]; intros []; simpl;
            auto. }
        destruct (renamed _ (present first changed slots) v (noted s) values)
          as (numbers & truths & _); [intros; now rewrite values |].
        split; [apply numbers |]. unfold invariants_at. rewrite Forall_map.
        split; apply Forall_impl; intros c; now rewrite <- !truth_iff, truths.
      Qed.

      Lemma abstracted_right slots s w : sees w outer -> sees w fixed ->
        sees w (fun v => stands v slots s) ->
        forall u, later changed (map kind_of_slot slots) s u ->
          Forall (asserts (noted u) []) conditions ->
        leads (let* last := any_round test round first changed conditions measure slots in
        assume [Not (snd last)] >>> ret (fst last))
              w (chain goes_on step u).
      Proof.
        intros ? same standing u.
        remember (Z.to_nat (value_of (noted u) [] measure + 1)) as size eqn:sized. revert u sized.
        induction size as [size IH] using lt_wf_ind. intros u -> reached invariant.
        unfold leads in *.
        set (again t := step u t /\ later changed (map kind_of_slot slots) u t
          /\ Forall (asserts (noted t) []) conditions
                        /\ 0 <= value_of (noted u) [] measure
                          /\ value_of (noted t) [] measure < value_of (noted u) [] measure).
        apply yields_retry with (first := fun last w' => exists b,
          goes_on u b /\ (b = true -> exists t, again t)
                                  /\ sees w' (fun v => truth v [] (snd last) = b
                                    /\ stands v (fst last) u)).
        - unfold any_round. past (havoc_right changed slots s u). intros head [kinded standing'].
          past assume_right; [look; now apply (noted_right v head u) |]. intros _ _.
          past (test_is_right head u). intros more (b & tested & known).
          past (scope_right b (exists t, again t)).
          2: { intros _ ?. apply yields_ret. exists b. split; [easy | split; [easy | now look]]. }
          intros ->. past assume_right; [look; each_fact; now apply truth_iff |]. intros _ _.
          past (round_is_right head u). intros after (t & stepped & ?).
          past (keep_right changed head after u t).
          intros kept [next last]. past assert_right. intros ? checked.
          learn (again t); [| intros; apply yields_ret; eauto].
          rewrite Forall_app, !Forall_cons_iff in checked.
          cbn [asserts related value_of] in checked.
          destruct (noted_right v head u) as [old _], (noted_right v kept t) as [new held];
            try easy.
          rewrite old, new, held in checked. rewrite kinded in next. unfold again. tauto.
        - intros [head more] w' ? ([] & tested & next & known); [right | left].
          + destruct (next eq_refl) as (t & stepped & further & kept & ? & ?).
            eapply leads_so; [eapply (IH _ _ t eq_refl); eauto using later_trans
              | eauto using chain_round]. Unshelve. lia.
          + past assume_right; [look; each_fact; apply truth_iff, negb_true_iff, known |].
            intros _ _.
            apply yields_ret. exists u. split; [now constructor | now look].
      Qed.
    End Abstracted.

    Lemma loop_right slots s w : sees w outer -> sees w (fun v => stands v slots s) ->
      leads (loop test round slots) w (chain goes_on step s).
    Proof.
      intros ? standing. unfold loop, leads. past next_note_right.
      intros [positions conditions measure | rounds | |] _; try apply yields_refuse.
      - set (changed := map _ _).
        assert (counted : length changed = length slots) by (unfold changed; now rewrite length_map,
          length_seq).
        past next_variable_right. intros first [origin same]. past assert_right. intros _ checked.
        learn (later changed (map kind_of_slot slots) s s);
          [eauto using later_refl | intros reached].
        eapply yields_learn;
          [| refine (abstracted_right first origin changed conditions measure slots s _ _ _ _ s
          reached); now look].
        look. now apply (noted_right first origin changed conditions measure v slots s).
      - apply unrolled_right; now look.
    Qed.
  End Loop.

  Lemma unsnoc_right slots s w : sees w (fun v => stands v slots s) ->
    yields (unsnoc slots) w (fun parts w' => exists t x, s = t ++ [x] /\ sees w' (fun v =>
      stands v (fst parts) t /\ denotes v (snd parts) x)).
  Proof.
    intros standing. unfold unsnoc. rewrite <- (rev_involutive slots) in standing.
    destruct (rev slots) as [| a others]; [apply yields_refuse |].
    destruct s as [| x t _] using rev_ind.
    - learn False; [| easy]. apply Forall2_length in standing. now rewrite length_rev in standing.
    - apply yields_ret. exists t, x. split; [easy | look].
      apply Forall2_app_inv_l in standing as (u & last & ? & one & same).
      inversion one as [| ? ? ? ? ? none]. inversion none. subst.
      now apply app_inj_tail in same as [-> ->].
  Qed.

  Lemma lend_right a x body due slots s w (f : nat -> action) (first last : state ->
    outcome value) :
    first s = Done x -> sees w (fun v => stands v slots s) -> sees w (fun v => denotes v a x) ->
    (sees w (fun v => stands v (slots ++ [a]) (s ++ [x])) -> leads (body (slots ++ [a])) w (fun t =>
      with_fuel (fun n => f n (s ++ [x]) = Done t))) ->
    (forall after t w', sees w' w -> sees w' (fun v => stands v after t) ->
       yields (due after) w' (fun b w'' => exists y, last t = Done y /\ sees w'' (fun v =>
         denotes v b y))) ->
    leads (lend a body due slots) w (fun t => with_fuel (fun n => lending first last (f n) s
      = Done t)).
  Proof.
    intros starts standing known inner ending. unfold lend, leads in *.
    past inner; [look; apply Forall2_app; auto |].
    intros after (u & ran & ?). past (unsnoc_right after u). intros parts (t & y & -> & ?).
    past (ending (fst parts) t); [now look |].
    intros b (z & ends & ?). past (same_right (snd parts) b y z); [now look |]. intros _ <-.
    apply yields_ret. exists t. split; [| now look].
    apply (with_fuel_so _ _ ran). intros n ended. unfold lending. rewrite starts. cbn [bind].
    rewrite ended. cbn [bind].
    rewrite rev_unit, rev_involutive, ends. simpl. now destruct value_eq_dec.
  Qed.

  Lemma counted_right (down : bool) from to a b body (f : nat -> Z -> action) slots s w :
    sees w (fun v => names v from a) -> sees w (fun v => names v to b) ->
      sees w (fun v => stands v slots s) ->
    (forall index i slots s w', sees w' w -> sees w' (fun v => denotes v index (Number i)) ->
      sees w' (fun v => stands v slots s) ->
       leads (body index slots) w' (fun t => with_fuel (fun n => f n i s = Done t))) ->
    leads (counted down from to body slots) w (fun t =>
      with_fuel (fun n => (if down then downwards else upwards) a b (f n) s = Done t)).
  Proof.
    intros low high standing rounds. set (place i := if down then a + b - i else i).
    set (g n k := f n (if down then a + b - 1 - k else k)).
    set (goes_on u more := forall t i, u = t ++ [Number i] -> more = (place i <? b)).
    set (step u u' := forall t i, u = t ++ [Number i] -> exists t' j, u' = t' ++ [Number j]
      /\ place j = place i + 1
                                                              /\ with_fuel (fun n => g n (place i) t
                                                                = Done t')).
    assert (counter : forall A (k : list slot -> slot -> builder A) slots u w post,
      sees w (fun v => stands v slots u) ->
      (forall others c t i w', sees w' w -> u = t ++ [Number i] -> kind_of_slot c = integer_kind ->
         sees w' (fun v => stands v others t) -> sees w' (fun v => denotes v c (Number i)) ->
           yields (k others c) w' post) ->
      yields (let* parts := unsnoc slots in require kind_eq_dec (snd parts) integer_kind;
        k (fst parts) (snd parts)) w post).
    { clear - H. intros A k slots u w post ? next. past (unsnoc_right slots u).
      intros parts (t & x & -> & both). required as kinded.
      learn (exists i, x = Number i); [destruct (denotes_number _ _ _ (proj2 both)) as (? & ? & _);
        [now rewrite kinded | eauto] |].
      intros [i ->]. eapply next; eauto; now look. }
    unfold counted, leads in *. set (start := if down then b else a).
    past (declare_right _ (Number start)); [apply conforms_number; now exists start |].
    intros c [_ started]. past assume_right; [look; each_fact; destruct down; now read |].
    intros _ _.
    past (loop_right _ _ w goes_on step) .
    - intros all u w1 ? ?.
      refine (counter _ (fun _ i => ret (if down then Compare from Less (cell_of i [])
        else Compare (cell_of i []) Less to)) all u _ _ _ _); [easy |].
      intros others d t i w2 ? -> _ _ known. apply yields_ret. exists (place i <? b).
      split; [now intros ? ? [_ [= <-]]%app_inj_tail |]. look. unfold place.
      destruct down; cbn [truth relatedb]; fold (value_of v); read; [cbn [part fold_left as_number];
        apply eq_true_iff_eq; rewrite !Z.ltb_lt; lia | easy].
    - intros all u w1 ? ?. unfold leads.
      refine (counter _ (fun state i =>
        let* next := assign i (Add (cell_of i []) (Const (if down then -1 else 1))) in
                                        let* after := body (if down then next else i) state in
                                        ret (after ++ [next])) all u _ _ _ _); [easy |].
      intros others d t i w2 ? -> kinded ? known.
      past (assign_right (i + if down then -1 else 1) d i); [look; rewrite kinded; now read |].
      intros next [_ stepped].
      past (rounds (if down then next else d) (if down then i + -1 else i) others t);
        [look; now destruct down |].
      intros after (t' & ran & ?). apply yields_ret. eexists.
      split; [| look; apply Forall2_app; [eassumption | constructor; [eassumption | constructor]]].
      intros ? ? [<- [= <-]]%app_inj_tail. do 2 eexists. split; [reflexivity |]. unfold g, place.
      destruct down; (split; [lia |]); [now replace (a + b - 1 - (a + b - i)) with (i + -1) by lia
        | easy].
    - look. apply Forall2_app; [eassumption | constructor; [eassumption | constructor]].
    - intros after (u & chained & ?). past (unsnoc_right after u). intros parts (t & x & -> & ?).
      apply yields_ret. exists t. split; [| now look].
      enough (all : forall u u', chain goes_on step u u' -> forall r i, u = r ++ [Number i] ->
        u' = t ++ [x] -> a <= place i <= Z.max a b ->
                    with_fuel (fun n => upwards a (place i) (g n) s = Done r) ->
                      with_fuel (fun n => upwards a b (g n) s = Done t)).
      { assert (first : place start = a) by (unfold place, start; destruct down; lia).
        eapply with_fuel_so; [apply (all _ _ chained s start); try easy;
          [lia |] | now destruct down].
        apply always. intros. apply upwards_none. lia. }
      clear - g. induction 1 as [u stops | u u' last more stepped later IH]; intros r i ->
        ended within so_far.
      + apply app_inj_tail in ended as [-> _]. specialize (stops _ _ eq_refl). symmetry in stops.
        apply Z.ltb_ge in stops.
        apply (with_fuel_so _ _ so_far). intros n.
        destruct (Z.le_ge_cases a b);
          [now replace (place i) with b by lia | now rewrite !upwards_none by lia].
      + specialize (more _ _ eq_refl). symmetry in more. apply Z.ltb_lt in more.
        destruct (stepped _ _ eq_refl) as (r' & j & -> & next & ran).
        apply IH with r' j; try easy; [lia |]. apply (with_fuel_both _ _ _ so_far ran).
        intros n early ?. now rewrite next, upwards_last, early by lia.
  Qed.

  Lemma looping_chain entry exit (first second : nat -> action) u t :
    chain (fun s more => holds exit s = Done (negb more))
          (fun s t => exists r, holds entry r = Done false /\ with_fuel (fun n =>
            second n s = Done r /\ first n r = Done t)) u t ->
    with_fuel (fun n => forall fuel s, (n <= fuel)%nat -> first fuel s = Done u -> forall rounds,
      (n <= rounds)%nat ->
                looping rounds entry (first fuel) (second fuel) exit s = Done t).
  Proof.
    induction 1 as [u stops | u u' t more (r & again & enough & ran) _ [many IH]].
    - exists 1%nat. intros n ? fuel s _ ran [| rounds] ?; [lia |]. cbn [looping]. rewrite ran.
      cbn [bind]. now rewrite stops.
    - exists (S (enough + many)). intros n ? fuel s ? began [| rounds] ?; [lia |].
      destruct (ran fuel ltac:(lia)) as [turned next].
      cbn [looping]. rewrite began. cbn [bind]. rewrite more. cbn [bind negb]. rewrite turned.
      cbn [bind]. unfold expecting. rewrite again.
      apply (IH many); auto; lia.
  Qed.
End Control.
