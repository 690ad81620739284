(** If what a statement adds to the goal holds, it ends and keeps its promises. *)

From RPP Require Import Programs.Undoing Conditions.Locality.
From RPP Require Export Conditions.ControlProof Conditions.Generator.

Lemma performs fuel backwards p xs ys :
  perform fuel backwards p xs = Done ys -> with_fuel (fun n => perform n backwards p xs = Done ys).
Proof.
  intros ran. exists fuel. intros n ?.
  now rewrite (more_fuel fuel n), ran by (try rewrite ran; easy).
Qed.

Lemma stands_unique v slots s : stands v slots s -> forall t, stands v slots t -> s = t.
Proof.
  induction 1 as [| a x ? ? []]; intros t other; inversion_clear other as [| ? ? ? ? []]; f_equal;
    auto; congruence.
Qed.

Lemma len_snoc {A} (l : list A) a : Values.len (l ++ [a]) = Values.len l + 1.
Proof. unfold Values.len. rewrite length_app. simpl. lia. Qed.

Lemma swap_in_place ps ty s t p q :
  ps = [p; q] -> passing ps (swapping ty) s = Done t -> (overlap p q = true -> p = q) ->
  (if path_eq_dec p q then through [p] Done else through ps (swapping ty)) s = Done t.
Proof.
  intros -> ran same. destruct path_eq_dec as [<- |].
  - unfold passing, through in *. cbn [map_all apart existsb negb andb] in *.
    destruct (get p (Items s)) as [a | |] eqn:found; try easy.
    cbn [bind swapping] in *. destruct (match ty with Array _ _ => _ | _ => _ end); [| easy].
    cbn [bind length Nat.eqb put_all] in *. now rewrite !(put_get _ _ _ found) in *.
  - unfold through. cbn [apart existsb]. destruct (overlap p q); [tauto | exact ran].
Qed.

Lemma overlap_equal p : forall q, length p = length q -> overlap p q = true -> p = q.
Proof.
  induction p as [| i p IH]; intros [| j q] [=]; [easy |]. now intros [->%Z.eqb_eq ->%IH]%andb_prop.
Qed.

Section Meaning.
  Context `{Functions} `{Procedures}.

  Definition parameter_types (callee : nat) : list type :=
    fst (nth callee declarations ([], DNothing)).

  (** The contract is true of these arguments. *)
  Definition meets (l : contract) (xs : list value) : Prop :=
    all_fit (parameter_types (subject l)) xs = true ->
      Forall (asserts (holding xs) []) (requires l) ->
    exists ys, (exists fuel, perform fuel (inverted l) (procedure_at (subject l)) xs = Done ys)
      /\ Forall (asserts (holding (xs ++ ys)) []) (ensures l)
               /\ later (changes l) (map kind_of (parameter_types (subject l))) xs ys.
End Meaning.

Section Generator.
  Context `{Functions} `{Procedures} `{Dimensions} (is_declared : declared) (given : lemmas)
    (bound : Z).

  Definition is_below (measure : option expr) (xs : list value) : Prop :=
    match measure with Some measure => 0 <= bound /\ value_of (holding xs) [] measure < bound
      | None => True end.

  Hypothesis lemmas_hold : forall l xs, In l (known given) -> is_below (snd l) xs ->
    meets (fst l) xs.

  Let limited w := sees w (fun v => names v (limit given) bound).

  Definition running group own scope backwards c (fuel : nat) : action :=
    run fuel (calling (perform fuel) group) scope backwards (reading own (Values.len scope) c).

  Definition is_right (statement : nat -> list type -> bool -> source -> block) : Prop :=
    forall group own scope backwards c slots s w,
      procedure_at own = Procedure group 0 -> limited w -> sees w (fun v => stands v slots s) ->
      leads (statement own scope backwards c slots) w (fun t =>
        with_fuel (fun n => running group own scope backwards c n s = Done t)).

  Lemma accept_all_right types : forall slots xs w, sees w (fun v => stands v slots xs) ->
    yields (accept_all types slots) w (fun accepted w' =>
      map kind_of_slot accepted = map kind_of types /\ all_fit types xs = true /\ sees w' (fun v =>
        stands v accepted xs)).
  Proof.
    induction types as [| t types IH]; intros [| a slots] [| x xs] w standing;
      try apply yields_refuse;
      try (learn False; [now inversion standing | easy]); [now apply yields_ret |].
    cbn [accept_all]. past (accept_right t a x); [look; now inversion standing |].
    intros b (? & first & ?).
    past (IH slots xs); [look; now inversion standing |]. intros rest (? & others & ?).
    apply yields_ret. simpl. rewrite first.
    split; [congruence | split; [easy | look; now constructor]].
  Qed.

  Lemma clauses_iff v slots s cs : zeroed v -> stands v slots s ->
    Forall (asserts v []) (map (condition_in_logic slots) cs) <->
      Forall (asserts (holding s) []) cs.
  Proof.
    intros. rewrite Forall_map. split; apply Forall_impl; intros c; now apply in_logic_asserts.
  Qed.

  Lemma requires_right l slots xs w :
    In l (known given) -> all_fit (parameter_types (subject (fst l))) xs = true ->
    limited w -> sees w (fun v => stands v slots xs) ->
    yields (assert_requires given l slots) w (fun _ _ => exists ys,
      (exists fuel, perform fuel (inverted (fst l)) (procedure_at (subject (fst l))) xs = Done ys)
        /\ Forall (asserts (holding (xs ++ ys)) []) (ensures (fst l))
      /\ later (changes (fst l)) (map kind_of (parameter_types (subject (fst l)))) xs ys).
  Proof.
    unfold limited. intros listed fit named standing. unfold assert_requires. past assert_right.
    intros ? checked.
    eapply yields_learn; [| intros found; apply yields_ret; exact found]. look.
    apply Forall_app in checked as [needed falls].
    apply lemmas_hold; try easy; [| now apply (clauses_iff v slots)]. destruct (snd l); [| easy].
    rewrite !Forall_cons_iff in falls. cbn [asserts related] in falls.
    rewrite named, (proj1 (in_logic_values v slots xs zero standing)) in falls.
    cbn [value_of] in falls. simpl. tauto.
  Qed.

  Lemma steady_right controls whole before after s t w :
    sees w (fun v => stands v before s) -> sees w (fun v => stands v after t) ->
    yields (steady controls whole before after) w (fun kept w' => kept = after /\ Values.len t
      = Values.len s
      /\ condition_in_logic before whole = condition_in_logic after whole
      /\ condition_promises before [] 0 whole = condition_promises after [] 0 whole
      /\ forall f ns, map_all (eval [] s) controls = Done ns -> map_all (eval [] t) controls
        = Done ns -> f ns s = Done t ->
                      controlled_by controls f s = Done t).
  Proof.
    intros first last. unfold steady. required as [long%Nat.eqb_eq kept]%andb_prop.
    required as [= ? ?].
    eapply yields_learn; [| intros facts; apply yields_ret; exact (conj eq_refl facts)]. look.
    assert (same : length t = length s) by now rewrite <- (Forall2_length _ _ _ first),
      <- (Forall2_length _ _ _ last).
    split; [unfold Values.len; congruence | split; [easy | split; [easy |]]]. intros f ns ? ? ?.
    eapply between_done; [reflexivity | eapply between_done; eassumption | f_equal].
    apply map_ext_in. rewrite forallb_forall in kept.
    intros x [natural%Z.leb_le slot%N.eqb_eq]%kept%andb_prop.
    assert (read : forall u, match item u x with Done a => a | _ =>
      Number 0 end = holding u (Z.to_N x)).
    { intros u. unfold holding. rewrite item_nth, Z_N_nat, <- nth_default_eq. unfold nth_default.
      destruct (Z.ltb_spec x 0); [lia | now destruct nth_error]. }
    rewrite !read. destruct (stands_at zero first (Z.to_N x)), (stands_at zero last (Z.to_N x)).
    congruence.
  Qed.

  Section Step.
    Variable statement : nat -> list type -> bool -> source -> block.
    Hypothesis inner : is_right statement.

    Lemma inline_right callee d backwards slots xs w :
      nth_error declarations callee = Some d -> all_fit (fst d) xs = true -> limited w ->
        sees w (fun v => stands v slots xs) ->
      leads (inline statement callee d backwards slots) w (fun ys => map kind_of_slot slots
        = map kind_of (fst d) ->
        all_fit (fst d) ys = true /\ with_fuel (fun n =>
          perform n backwards (procedure_at callee) xs = Done ys)).
    Proof.
      intros found%is_declared fit ? standing. unfold inline, is_right, leads in *.
      past (inner _ callee (fst d) backwards (snd d) slots xs w found).
      intros results (ys & [enough ran] & ?). past (keep_right _ slots results xs ys).
      intros kept [next ?]. apply yields_ret.
      exists ys. split; [| easy]. intros kinded. rewrite kinded in next.
      apply later_fits in next; [| easy]. split; [easy |].
      apply (performs (S enough)). rewrite found. specialize (ran enough (le_n _)).
      unfold running in ran.
      cbn [declared_as perform item Z.eqb bind]. rewrite fit, ran. cbn [bind]. now rewrite next.
    Qed.

    Lemma invoke_right callee backwards slots xs w :
      limited w -> sees w (fun v => stands v slots xs) ->
      leads (invoke given statement callee backwards slots) w (fun ys =>
        with_fuel (fun n => perform n backwards (procedure_at callee) xs = Done ys)
          /\ all_fit (parameter_types callee) ys = true).
    Proof.
      intros named standing. unfold invoke, leads, limited in *.
      destruct (nth_error _ _) as [d |] eqn:found; [| apply yields_refuse].
      assert (types : parameter_types callee = fst d) by (unfold parameter_types;
        now erewrite nth_error_nth). rewrite types.
      past (accept_all_right _ slots xs). intros arguments (kinded & fit & accepted).
      past next_note_right.
      pose proof inline_right as inlined. unfold leads, limited in inlined.
      intros [| | |] _; try apply yields_refuse.
      { past (inlined callee d backwards arguments xs). intros results (ys & [] & ?); [easy |].
        apply yields_ret. eauto. }
      destruct (lemma_for given callee backwards) as [l |] eqn:chosen.
      2: destruct backwards; [clear chosen | rewrite chosen; apply yields_refuse].
      2: destruct (lemma_for given callee false) as [l |] eqn:chosen; [| apply yields_refuse].
      all: apply find_some in chosen as [listed [<-%Nat.eqb_eq direction%Bool.eqb_prop]%andb_prop].
      all: pose proof (fun slots xs w => requires_right l slots xs w listed) as lemma.
      all: unfold limited in lemma; rewrite types, direction in lemma; cycle 1.
      - past (inlined _ d true arguments xs). intros results (ys & [fit' ran] & ?); [easy |].
        past (lemma results ys). intros _ (zs & [fuel forwards]  & ensured & _).
        assert (zs = xs) as ->.
        { destruct (with_fuel_both _ _ (fun _ => zs = xs) ran (performs _ _ _ _ _ forwards))
            as [n same]; [| now apply (same n)].
          intros n back%unexec_exec ?. unfold exec in back. congruence. }
        past assume_right; [look; eapply clauses_iff; [easy | apply Forall2_app |]; eassumption |].
        intros _ _. apply yields_ret. exists ys. split; [easy | now look].
      - past (lemma arguments xs). intros _ (ys & [fuel ran%performs] & ensured & next).
        past (havoc_right _ arguments xs ys); [now rewrite kinded |]. intros results [_ ?].
        past assume_right; [look; eapply clauses_iff; [easy | apply Forall2_app |]; eassumption |].
        intros _ _. apply yields_ret. exists ys. split; [eauto using later_fits | now look].
    Qed.

    Lemma undone_right group own scope setup undo before ready after s r u w :
      with_fuel (fun n => running group own scope false setup n s = Done r) ->
      sees w (fun v => stands v before s /\ stands v ready r /\ stands v after u) ->
      leads (undo after) w (fun t => with_fuel (fun n => running group own scope true setup n u
        = Done t)) ->
      leads (undone (reading own (Values.len scope) setup) undo before ready after) w
            (fun t => with_fuel (fun n => running group own scope true setup n u = Done t)).
    Proof.
      intros ran standing slowly. unfold undone. set (changed := filter _ _).
      destruct forallb eqn:aside; [| easy].
      unfold leads. required as long%Nat.eqb_eq. required as same.
      set (moved s := fold_right (fun x s => change s (Z.of_N x) (fun _ => holding u x)) s changed).
      assert (move : forall v slots s, zeroed v -> stands v after u -> stands v slots s ->
                stands v (fold_right (fun x slots =>
                  set_slot slots x (slot_at after x)) slots changed) (moved s)).
      { clear. intros. unfold moved. induction changed; [easy |].
        apply stands_set; [easy | now apply stands_at]. }
      learn (moved r = u /\ length s = length ready).
      { destruct standing as (first & middle & last).
        split; [| now rewrite <- (Forall2_length _ _ _ first)].
        apply (stands_unique v after); [rewrite <- same at 1; now apply move | easy]. }
      intros [reached sized]. apply yields_ret. exists (moved s). split; [| look; now apply move].
      apply (with_fuel_so _ _ ran). intros n forwards. rewrite <- reached.
      apply (run_undoes n _) with (b := false).
      { intros b []; cbn [calling]; [destruct b; cbn [negb]; [rewrite <- (inv_involute f) at 1 |];
          apply term_undoes | apply perform_undoes ..]. }
      assert (scoped : forall x, In x changed -> (N.to_nat x < length s)%nat)
        by (intros x [(? & <- & ?%in_seq)%in_map_iff _]%filter_In; lia).
      rewrite forallb_forall in aside. clear - forwards aside scoped. revert moved.
      generalize (holding u). clearbody changed. intros values. simpl.
      induction changed as [| x changed IH]; [easy |]. cbn [fold_right].
      eapply (run_ignores _ _ n _ _ scope false (aside x (or_introl eq_refl)) (Values.len s));
        [| apply IH; auto using in_cons].
      specialize (scoped x (or_introl eq_refl)). unfold Values.len. split; [lia | f_equal]. clear.
      induction changed; simpl; now rewrite ?change_length.
    Qed.

    Lemma step_right : is_right (step given statement).
    Proof.
      intros group own scope backwards c slots s w grouped named standing. unfold step, leads.
      required as sized%Nat.eqb_eq.
      assert (size_of : forall slots s w A (m : builder A) post, length slots = length scope ->
        sees w (fun v => stands v slots s) ->
                (Values.len scope = Values.len s -> yields m w post) -> yields m w post).
      { intros ? ? ? ? ? ? ? all. apply yields_learn. look. unfold Values.len.
        now rewrite <- (Forall2_length _ _ _ all); f_equal. }
      apply (size_of slots s); [easy .. |]. intros size.
      assert (block : forall scope backwards c slots s w', sees w' w ->
        sees w' (fun v => stands v slots s) ->
        yields (statement own scope backwards c slots) w' (fun after w'' => exists t,
          with_fuel (fun n => running group own scope backwards c n s = Done t)
            /\ sees w'' (fun v => stands v after t))).
      { intros. apply inner; [easy | unfold limited in *; now look | easy]. }
      assert (on_number : forall p operands f (g : list Z ->
        action) (t := type_at scope (read_place (Values.len scope) (p, true))),
        (forall es a n w' (ns := map (value_of (holding s) []) operands), bits (kind_of_slot a)
          = width t -> in_width (width t) n ->
           sees w' (fun v => denotes v a (Number n)) ->
             sees w' (fun v => Forall2 (names v) es ns) ->
           yields (f es a) w' (fun b w'' => exists m, g ns [Number n] = Done [Number m]
             /\ sees w'' (fun v => denotes v b (Number m)))) ->
        yields (on_places slots [(p, true)] operands true (fun names old =>
                  match old with [a] => require kind_eq_dec a (Kind (width t) 0 false); let* a :=
                    f names a in ret [a] | _ => refuse end)) w
          (fun after w' => exists u, sees w' (fun v => stands v after u) /\ exists ps ns,
            through ps (g ns) s = Done u /\ ns = map (value_of (holding s) []) operands
             /\ forall r, r = s \/ r = u -> locate [read_place (Values.len scope) (p, true)] r
               = Done ps
                                            /\ map_all (eval ps r)
                                              (map (read_expr (Values.len scope)) operands)
                                              = Done ns)).
      { intros p operands f g t acts.
        past (on_places_right slots s _ _ _ _ (fun _ =>
          g (map (value_of (holding s) []) operands))).
        - intros es [| a []] xs w' ? ? old; try apply yields_refuse. required as kinded.
          learn (exists n, xs = [Number n] /\ in_width (width t) n).
          { inversion_clear old as [| ? ? ? ? (_ & _ & good) none]. inversion none.
            rewrite kinded in good. apply conforms_number in good as (n & -> & ?). eauto. }
          intros (n & -> & ?). past (acts es a n); [now rewrite kinded | look; now inversion old |].
          intros b (m & ? & ?).
          apply yields_ret. exists [Number m].
          split; [now apply always | look; constructor; [easy | constructor]].
        - intros after (u & ? & [n ran] & _ & found). apply yields_ret. exists u. split; [easy |].
          rewrite size.
          eexists [_], _. split; [exact (ran n (le_n _)) | split; [reflexivity | exact found]]. }
      destruct c as [| first rest | how p operands | p | p q | pops p q | c | signed count body
        | reversed from to body | entry first second exit
                     | c yes no | entry yes no exit | width lengths start body finish | setup body
                       | uncall callee arguments].
      - apply yields_ret. exists s. split; [now apply always | easy].
      - destruct backwards; past (block _ _ _ slots s); intros middle (t & early & ?);
          past (block _ _ _ middle t); intros last (u & late & ?);
          apply yields_ret; exists u; (split; [| easy]); apply (with_fuel_both _ _ _ early late);
            unfold running; cbn [reading run]; now intros n ->.
      - past (on_number p operands (fun names a =>
          update a _ names) (updating _ (if backwards then inverse how else how))).
        { intros. now apply update_right; eauto. }
        intros after (t & ? & ps & ns & ran & _ & found). apply yields_ret. exists t.
        split; [apply always; intros n | easy].
        eapply between_done; [| eapply between_done; [| exact ran |] |]; apply found; auto.
      - past (on_number p [] (fun _ a => assign a _) (fun _ =>
          negating (type_at scope (read_place (Values.len scope) (p, true))))).
        { intros es a n w' ns worded ? ? _. past (assign_right (modulo_width (bits a) (- n))).
          - look. rewrite wrapped_value. split; [now read | apply modulo_in_width].
          - intros b [_ ?]. apply yields_ret. eexists. split; [| eassumption].
            apply on_number_done; [easy | now rewrite wrapped_spec, worded]. }
        intros after (t & ? & ps & ns & ran & _ & found). apply yields_ret. exists t.
        split; [apply always; intros n | easy].
        eapply between_done; [| exact ran |]; apply found; auto.
      - required as alike_places. set (ty := type_at _ _).
        past (on_places_right slots s _ _ _ _ (fun _ => swapping ty)).
        { intros es [| a [| b []]] xs w' ? _ old; try apply yields_refuse. required as stacked.
          learn (exists x y, xs = [x; y]);
            [apply Forall2_length in old; destruct xs as [| ? [| ? []]]; eauto; easy |].
          intros (x & y & ->).
          past (swap_right a b x y ty); [look; now inversion old | look; inversion_clear old
            as [| ? ? ? ? ? rest]; now inversion rest |].
          intros new [? ?]. apply yields_ret. eauto using always. }
        intros after (t & later & [n ran] & _ & found). specialize (ran n (le_n _)).
        past assume_right.
        + look. destruct p as [x [| i []]], q as [y [| j []]]; try constructor. cbn [permuted].
          destruct (N.eqb_spec x y) as [<- |]; each_fact.
          destruct (stands_at zero standing x) as [old _], (stands_at zero later x) as [new _].
          change (permutation (v (now (slot_at after x))) (v (now (slot_at slots x)))).
          rewrite old, new. eapply swap_permutes, ran.
        + intros _ _. apply yields_ret. exists t. split; [apply always; intros m | now look].
          unfold running. cbn [reading run]. fold ty. rewrite size.
          eapply between_done; [apply found; auto | | apply found; auto].
          apply swap_in_place; [easy | exact ran |].
          intros overlapping. apply overlap_equal; [| easy]. unfold path_in in *.
          cbn [fst snd overlap length] in *. rewrite !length_map.
          apply andb_prop in overlapping as [same%Z.eqb_eq%N2Z.inj _].
          rewrite same, N.eqb_refl in alike_places. f_equal. now apply Nat.eqb_eq.
      - past (on_places_right slots s _ _ _ _ (fun _ => if xorb backwards pops then popping
          else pushing)).
        { intros es [| a [| b []]] xs w' ? _ old; try apply yields_refuse. required as ?.
          required as ?.
          learn (exists x y, xs = [x; y]);
            [apply Forall2_length in old; destruct xs as [| ? [| ? []]]; eauto; easy |].
          intros (x & y & ->).
          past (push_right _ a b x y); [look; now inversion old | look; inversion_clear old
            as [| ? ? ? ? ? rest]; now inversion rest |].
          intros new (? & ? & ?). apply yields_ret. eauto using always. }
        intros after (t & ? & ran & distinct & found). apply yields_ret. exists t. split; [| easy].
        apply (with_fuel_so _ _ ran). intros n ?.
        unfold running. cbn [reading run]. rewrite size.
        eapply between_done; [apply found; auto | | apply found; auto]. unfold through.
        now rewrite distinct.
      - past (expect_right slots s). intros _ ?. apply yields_ret. exists s.
        split; [apply always; intros n | now look].
        apply expecting_iff. now rewrite size.
      - past (plain_values slots s). intros values [counted seen'].
        set (k := value_of (holding s) [] count) in *. set (rounds := hd _ _).
        assert (known : sees w' (fun v => names v rounds k))
          by (look; destruct seen' as (_ & all & _); unfold rounds; inversion all; now subst).
        assert (repeated : forall b to k, sees w' (fun v => names v to k) ->
          leads (let* to := name to in Control.counted false (Const 0) to (fun _ =>
            statement own scope b body) slots) w'
                (fun t => with_fuel (fun n =>
                  upwards 0 k (fun _ => running group own scope b body n) s = Done t))).
        { intros b to j ?. unfold leads. past (name_right to j). intros e ?.
          apply (counted_right false _ _ 0 j _ (fun n _ => running group own scope b body n));
            try now look. intros. apply block; [now look | easy]. }
        eapply yields_bind with (first := fun after w => exists t, with_fuel (fun n =>
          (if signed && (k <? 0) then upwards 0 (- k) (fun _ =>
            running group own scope (negb backwards) body n)
           else upwards 0 k (fun _ => running group own scope backwards body n)) s = Done t)
             /\ sees w (fun v => stands v after t)).
        { destruct signed; [apply (branch_right _ (k <? 0)); [look; cbn [truth]; fold (value_of v);
            now rewrite known |] | now apply repeated].
          destruct (k <? 0); apply repeated; [look; now apply negated_names | easy]. }
        intros after w1 ? (t & ran & later). past (steady_right _ _ slots after s t).
        intros kept (-> & long & [= same] & promises & controlled).
        learn (map_all (eval [] t) [read_expr (Values.len scope) count] = Done [k]).
        { rewrite size, <- long. eapply (seen_read v after t [] [] [] [count]); eauto.
          destruct seen' as (early & all & valued).
          split; [| split; [exact all |]]; [refine (eq_ind _ (Forall _) early _ promises)
            | refine (eq_trans _ valued); cbn [map]; do 2 f_equal; exact (eq_sym same)]. }
        intros again. apply yields_ret. exists t. split; [| now look]. apply (with_fuel_so _ _ ran).
        intros n ?.
        apply (controlled _ [k]); [now rewrite size | easy | easy].
      - past (plain_values slots s). intros values [counted seen']. cbn [map] in counted.
        set (a := value_of (holding s) [] from) in *. set (b := value_of (holding s) [] to) in *.
        set (round n i := lending (fun _ => Done (Number i)) (fun _ =>
          Done (Number i)) (running group own (scope ++ [Integer]) backwards body n)).
        pose proof counted_right as counting. unfold leads in counting.
        past (counting _ _ _ a b _ round slots s).
        1-2: look; destruct seen' as (_ & all & _); inversion_clear all as [| ? ? ? ? ? rest];
          now inversion rest.
        { intros index i others r w1 ? ? ?.
          apply lend_right with (Number i); try easy; [intros; apply block; [now look | easy] |].
          intros. apply yields_ret. eexists. split; [reflexivity | now look]. }
        intros after (t & ran & later). past (steady_right _ _ slots after s t).
        intros kept (-> & long & [= low high] & promises & controlled).
        learn (map_all (eval [] t) [read_expr (Values.len scope) from;
          read_expr (Values.len scope) to] = Done [a; b]).
        { rewrite size, <- long. eapply (seen_read v after t [] [] [] [from; to]); eauto.
          destruct seen' as (early & all & valued).
          split; [| split; [exact all |]].
          - unfold all_promises in *. cbn [flat_map] in *. rewrite app_nil_r in *.
            exact (eq_ind _ (Forall _) early _ promises).
          - refine (eq_trans _ valued). cbn [map].
            f_equal; [| f_equal]; f_equal; [exact (eq_sym low) | exact (eq_sym high)]. }
        intros again. apply yields_ret. exists t. split; [| now look]. apply (with_fuel_so _ _ ran).
        intros n rounds.
        apply (controlled _ [a; b]); [now rewrite size | easy |]. unfold round, running in rounds.
        now rewrite len_snoc in rounds.
      - set (test := read_condition (Values.len scope)).
        assert (whole : forall entry exit, yields (expect slots entry true >>>
        let* state := statement own scope backwards first slots in
          loop (fun state => require (length state =? length scope)%nat;
            let* stops := Places.test state exit in ret (Not stops))
               (fun state => let* state := statement own scope backwards second state in
                             require (length state =? length scope)%nat;
                               expect state entry false >>>
                             statement own scope backwards first state) state) w
          (fun after w' => exists t, with_fuel (fun n => (u <- expecting true (test entry) s;
             looping n (test entry) (running group own scope backwards first n)
               (running group own scope backwards second n) (test exit) u) = Done t)
             /\ sees w' (fun v => stands v after t))); [clear entry exit | destruct backwards;
               apply whole].
        intros entry exit. past (expect_right slots s). rewrite <- size. intros _ entered.
        past (block _ _ _ slots s). intros head (u & began & ?).
        pose proof loop_right as looped. unfold leads in looped.
        past (looped _ _ w (fun s more => holds (test exit) s = Done (negb more)) (fun s t =>
          exists r, holds (test entry) r = Done false
                /\ with_fuel (fun n => running group own scope backwards second n s = Done r
                  /\ running group own scope backwards first n r = Done t))).
        + intros others r w1 ? ?. required as ?%Nat.eqb_eq. apply (size_of others r); [easy .. |].
          intros same.
          past (test_right others r). intros stops (_ & b & ran%holds_b2z & known).
          apply yields_ret. exists (negb b). unfold test.
          split; [now rewrite same, negb_involutive | look; now destruct known as [<- _]].
        + intros others r w1 ? ?. past (block _ _ _ others r). intros middle (r' & turned & ?).
          required as ?%Nat.eqb_eq.
          apply (size_of middle r'); [easy .. |]. intros same. past (expect_right middle r').
          rewrite <- same. intros _ ?.
          past (block _ _ _ middle r'). intros last (t & again & ?). apply yields_ret. exists t.
          split; [| easy].
          exists r'. split; [easy | now apply (with_fuel_both _ _ _ turned again)].
        + intros after (t & chained%(looping_chain _ _ (running group own scope backwards first)
            (running group own scope backwards second)) & ?).
          apply yields_ret. exists t. split; [| easy]. apply (with_fuel_both _ _ _ began chained).
          intros n ? rest.
          unfold expecting. fold test in entered. rewrite entered. now apply rest.
      - past (test_right slots s). intros taken (-> & b & tested & known).
        pose proof branch_right as branching. unfold leads in branching.
        past (branching _ b _ _ _ (fun t =>
          with_fuel (fun n => running group own scope backwards (if b then yes else no) n s
          = Done t)));
          [now look | destruct b; apply block; now look |].
        intros after (t & ran & later). past (steady_right _ _ slots after s t).
        intros kept (-> & long & same & promises & controlled).
        learn (eval [] t (read_condition (Values.len scope) c) = Done (Z.b2z b)).
        { destruct known as [<- early].
          rewrite size, <- long, same, (proj2 (in_logic_values v after t zero later)).
          rewrite promises in early. eapply condition_read; eauto. }
        intros again. apply yields_ret. exists t. split; [| now look]. apply (with_fuel_so _ _ ran).
        intros n ?.
        apply (controlled _ [Z.b2z b]); [cbn [map_all]; now rewrite size, tested | cbn [map_all];
          now rewrite again | now destruct b].
      - set (test := read_condition (Values.len scope)).
        assert (whole : forall entry exit (arm := fun c truth =>
          let* after := statement own scope backwards c slots in
                                                     require (length after =? length scope)%nat;
                                                       expect after exit truth >>> ret after),
          leads (let* taken := Places.test slots entry in
          branch taken (arm yes true) (arm no false)) w (fun t => with_fuel (fun n =>
            between bool_dec (holds (test entry)) (holds (test exit))
              (fun b => if b then running group own scope backwards yes n
                else running group own scope backwards no n) s = Done t)));
          [clear entry exit | destruct backwards; apply whole].
        intros entry exit arm. unfold leads. past (test_right slots s). rewrite <- size.
        intros taken (_ & b & tested%holds_b2z & known).
        apply (branch_right _ b); [now look |].
        replace (if b then _ else _) with (arm (if b then yes else no) b) by now destruct b.
        unfold leads, arm. past (block _ _ _ slots s). intros after (t & ran & ?).
        required as ?%Nat.eqb_eq.
        apply (size_of after t); [easy .. |]. intros same. past (expect_right after t).
        rewrite <- same. intros _ ?. apply yields_ret.
        exists t. split; [| now look]. apply (with_fuel_so _ _ ran). intros n ?.
        apply between_done with b; now destruct b.
      - set (ty := local_type _ _ _).
        set (value := fun e => local_value ty (option_map (read_expr (Values.len scope)) e)).
        assert (whole : forall start finish, leads (let* a := local slots width lengths start in
          lend a (statement own (scope ++ [ty]) backwards body) (fun state =>
            require (length state =? length scope)%nat; local state width lengths finish) slots) w
          (fun t => with_fuel (fun n =>
            lending (value start) (value finish) (running group own (scope
            ++ [ty]) backwards body n) s = Done t))).
        2: { unfold running in whole. rewrite len_snoc in whole. destruct backwards; apply whole. }
        clear start finish. intros start finish. unfold leads. past (local_right slots s).
        rewrite <- size. intros a (x & began & ?).
        apply lend_right with x; [exact began | now look | easy | intros; now apply block |].
        intros after t w1 ? ?. required as ?%Nat.eqb_eq. apply (size_of after t); [easy .. |].
        intros same.
        unfold value, ty. rewrite same. now apply local_right.
      - past (block _ _ _ slots s). intros ready (r & prepared & ?). past (block _ _ _ ready r).
        intros after (u & worked & ?).
        eapply leads_so; [apply (undone_right group own scope setup _ _ _ _ s r u _ prepared);
          [now look | apply block; now look] |].
        intros t undid.
        apply (with_fuel_both _ _ _ (with_fuel_both _ _ _ prepared worked (fun _ =>
          @conj _ _)) undid).
        unfold running. cbn [reading run]. intros n [-> ran] ?. cbn [bind]. now rewrite ran.
      - past (on_places_right slots s _ _ _ _ (fun n =>
          perform n (xorb backwards uncall) (procedure_at callee))).
        { intros es old xs w' ? _ ?.
          eapply leads_so; [apply (invoke_right _ _ old xs); [unfold limited in *; now look | easy]
            | now intros ? []]. }
        intros after (t & ? & ran & distinct & found). apply yields_ret. exists t. split; [| easy].
        apply (with_fuel_so _ _ ran). intros n ?.
        unfold running. cbn [reading run]. rewrite size.
        eapply between_done; [apply found; auto | | apply found; auto]. unfold through.
        rewrite distinct by easy.
        destruct (Nat.eqb_spec callee own) as [-> |]; cbn [calling]; now rewrite <- ?grouped.
    Qed.
  End Step.

  Lemma statement_right fuel : is_right (statement given fuel).
  Proof.
    induction fuel; [intros ? ? ? ? ? ? ? ? _ _ _; apply yields_refuse | now apply step_right].
  Qed.
End Generator.
