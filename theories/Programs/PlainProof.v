(** On the plain part of the language, the two meanings of a procedure are one: [exec] here gives
    the results of [Procedures/Exec.v], and breaks a promise just where that gives [None]. *)

From RPP Require Procedures.Reversal.
From RPP Require Import Programs.ValuesProof.
From RPP Require Export Programs.Plain.

Definition lifted (result : option (list Z)) : outcome (list value) :=
  match result with Some s => Done (map Number s) | None => Broken end.

(** * They agree *)

Definition agree (size : nat) (f : action) (g : Exec.action) : Prop := forall s, length s = size ->
  f (map Number s) = lifted (g s).

Lemma item_number s : forall x,
  item (map Number s) (Z.of_N x) = if (x <? N.of_nat (length s))%N then Done (Number (Exec.get s x))
    else Broken.
Proof.
  unfold Exec.get. induction s as [| n s IH]; intros x; [now destruct x |].
  destruct x as [| x _] using N.peano_ind; [easy |].
  cbn [map item length]. rewrite Nnat.N2Nat.inj_succ, (proj2 (Z.eqb_neq _ _)) by lia.
  replace (Z.of_N (N.succ x) - 1) with (Z.of_N x) by lia. rewrite IH.
  destruct (N.ltb_spec x (N.of_nat (length s))), (N.ltb_spec (N.succ x) (N.of_nat (S (length s))));
    easy || lia.
Qed.

Lemma change_number n s : forall x, change (map Number s) (Z.of_N x) (put [] (Number n))
  = map Number (Exec.put s (N.to_nat x) n).
Proof.
  induction s as [| k s IH]; intros x; [easy |]. destruct x as [| x _] using N.peano_ind; [easy |].
  cbn [map change]. rewrite Nnat.N2Nat.inj_succ, (proj2 (Z.eqb_neq _ _)) by lia.
  replace (Z.of_N (N.succ x) - 1) with (Z.of_N x) by lia. now rewrite IH.
Qed.

Lemma plain_eval changed s : forall e, is_plain (length s) e = true ->
  (forall x, In x (reads e) -> existsb (overlap [x]) changed = false) ->
  eval changed (map Number s) e = Done (plain_value (Exec.get s) e).
Proof.
  fix IH 1. intros [| x [] | | op a | op a b | f es | c a b | |]; try discriminate;
    cbn [is_plain reads eval plain_value map_all bind];
    rewrite ?andb_true_iff; intros plain aside.
  - reflexivity.
  - rewrite aside by now left. rewrite Z.leb_le, Z.ltb_lt in plain.
    rewrite <- (Z2N.id x) at 1 by easy. cbn [negb get].
    now rewrite item_number, (proj2 (N.ltb_lt _ _)) by lia.
  - now rewrite (IH a).
  - rewrite (IH a), (IH b); try easy; auto using in_or_app.
  - enough (map_all (eval changed (map Number s)) es = Done (map (plain_value (Exec.get s)) es))
      as -> by easy.
    induction es as [| e es rest]; [easy |]. simpl in *. apply andb_prop in plain as [].
    rewrite (IH e), rest; auto using in_or_app.
  - rewrite (IH c), (IH a), (IH b); try easy; auto 6 using in_or_app. simpl. now destruct is_set.
Qed.

Lemma reads_plain size : forall e x, is_plain size e = true -> In x (reads e) ->
  0 <= x < Z.of_nat size.
Proof.
  fix IH 1. intros [| y [] | | op a | op a b | f es | c a b | |] x; try discriminate;
    cbn [is_plain reads]; rewrite ?andb_true_iff, ?in_app_iff.
  - easy.
  - rewrite Z.leb_le, Z.ltb_lt. now intros ? [<- | []].
  - apply IH.
  - pose proof (IH a x). pose proof (IH b x). tauto.
  - induction es as [| e es rest]; simpl; [easy |]. rewrite andb_true_iff, in_app_iff.
    pose proof (IH e x). tauto.
  - pose proof (IH a x). pose proof (IH b x). pose proof (IH c x). tauto.
Qed.

Lemma test_value env e : is_test e = true -> plain_value env e = Z.b2z (is_set (plain_value env e)).
Proof.
  induction e as [[| [] |] | | | | [] | | c _ a IHa b IHb | |]; try easy;
    cbn [is_test plain_value binary_value];
    try (intros _; match goal with |- Z.b2z ?b = _ => now destruct b end).
  intros []%andb_prop. destruct (is_set (plain_value env c)); auto.
Qed.

Definition path_of (x : Exec.variable) : path := [Z.of_N x].

Lemma at_wholes xs f s : at_places (map whole xs) f s = f (map path_of xs) s.
Proof.
  assert (found : forall t, locate (map whole xs) t = Done (map path_of xs)).
  { intros t. unfold locate.
    replace (filter changing _) with (map whole xs) by (induction xs; simpl; congruence).
    assert (each : forall changed, map_all (fun p => is <- map_all (eval changed t) (indices p);
      Done (variable p :: is)) (map whole xs)
                                   = Done (map path_of xs)) by (induction xs as [| x xs IH]; intros;
                                     simpl; now rewrite ?IH).
    rewrite each. apply each. }
  unfold at_places, between. rewrite found. simpl. destruct (f _ s); try easy. simpl. rewrite found.
  simpl. now destruct list_eq_dec.
Qed.

Lemma through_agrees size xs f g : agree (length xs) f g -> Reversal.keeps_length g ->
  agree size (through (map path_of xs) f) (Exec.through xs g).
Proof.
  intros same keeps s _. unfold through, Exec.through.
  assert (fetch : (promise apart (map path_of xs);
    map_all (fun p => get p (Items (map Number s))) (map path_of xs))
                  = promise Exec.separate (N.of_nat (length s)) xs;
                    Done (map Number (map (Exec.get s) xs))).
  { clear. induction xs as [| x xs IH]; [easy |]. cbn [map apart map_all Exec.separate].
    replace (existsb (overlap _) _) with (existsb (N.eqb x) xs).
    - cbn [path_of get]. rewrite item_number.
      destruct (x <? _)%N, existsb, (apart _), (Exec.separate _ xs); simpl in *; now rewrite ?IH.
    - clear. induction xs as [| y xs IH]; [easy |]. cbn [map existsb]. rewrite IH. f_equal. simpl.
      destruct (N.eqb_spec x y), (Z.eqb_spec (Z.of_N x) (Z.of_N y)); easy || lia. }
  destruct (apart _), (Exec.separate _ xs); try easy; rewrite fetch; [cbn [bind] | easy].
  rewrite same by apply length_map. destruct (g _) as [vs |] eqn:ran; [| easy]. apply keeps in ran.
  cbn [lifted bind Exec.bind].
  rewrite !length_map in *. rewrite ran, Nat.eqb_refl.
  enough (put_all (map path_of xs) (map Number vs) (Items (map Number s))
    = Items (map Number (Exec.put_all s xs vs))) as -> by easy.
  clear. revert vs. induction xs as [| x xs IH]; intros [| n vs]; try easy.
  cbn [map put_all Exec.put_all]. rewrite IH, <- change_number. easy.
Qed.

Lemma rounds_agree size n f g : agree size f g -> Reversal.keeps_length g ->
  agree size (upwards 0 n (fun _ => f)) (Exec.repeated n g).
Proof.
  intros same keeps s long.
  destruct (Z.le_ge_cases n 0); [unfold Exec.repeated; now rewrite upwards_none, iter_nonpos |].
  pattern n. apply natlike_ind; [easy | | easy]. intros k ? IH. unfold Z.succ.
  rewrite upwards_last, IH by easy.
  unfold Exec.repeated at 2. rewrite iter_succ by easy. fold (Exec.repeated k g s).
  destruct (Exec.repeated k g s) as [t |] eqn:ran; [| easy].
  apply same. apply (Reversal.repeated_ind (fun _ u => length u = size)) in ran; [easy .. |].
  now intros ? u v _ <- ?%keeps.
Qed.

Lemma controlled_agrees size e f s result (check : list Z -> bool) :
  is_plain size e = true -> length s = size -> f [plain_value (Exec.get s) e] (map Number s)
    = lifted result ->
  (forall t, result = Some t -> length t = size /\ check t
    = (plain_value (Exec.get t) e =? plain_value (Exec.get s) e)) ->
  controlled_by [e] f (map Number s)
    = lifted (Exec.promising (fun t => Exec.unchanged (map Z.to_N (reads e)) s t
    && check t) result).
Proof.
  intros plain <- ran checks. unfold controlled_by, with_values, between.
  cbn [bind map_all flat_map]. rewrite plain_eval by easy. cbn [bind].
  rewrite ran, app_nil_r. destruct result as [t |]; [| easy].
  destruct (checks t eq_refl) as [long same]. cbn [lifted bind Exec.promising Exec.bind].
  rewrite plain_eval, same by (easy || congruence). cbn [bind].
  destruct (list_eq_dec Z.eq_dec _ _) as [[= <-] |].
  2: { destruct (Z.eqb_spec (plain_value (Exec.get t) e) (plain_value (Exec.get s) e));
    [congruence | now rewrite andb_false_r]. }
  rewrite Z.eqb_refl, andb_true_r. cbn [bind].
  assert (read : forall u, length u = length s -> forall x, In x (reads e) ->
            match item (map Number u) x with Done v => v | _ =>
              Number 0 end = Number (Exec.get u (Z.to_N x))).
  { intros u ? x ?%(reads_plain _ _ _ plain). rewrite <- (Z2N.id x) at 1 by easy.
    now rewrite item_number, (proj2 (N.ltb_lt _ _)) by lia. }
  rewrite (map_ext_in _ _ _ (read s eq_refl)), (map_ext_in _ _ _ (read t long)).
  destruct list_eq_dec as [equal | differ], Exec.unchanged eqn:kept; try easy; exfalso.
  - apply not_true_iff_false in kept. apply kept, Reversal.unchanged_iff, Forall_map, Forall_forall.
    intros x listed.
    now injection (ext_in_map equal x listed).
  - apply Reversal.unchanged_iff in kept. rewrite Forall_map, Forall_forall in kept.
    apply differ, map_ext_in. intros. f_equal. auto.
Qed.

Lemma integers_fit count : forall s, all_fit (repeat Integer count) (map Number s)
  = (length s =? count)%nat.
Proof. induction count; intros []; simpl; auto. Qed.

Lemma integer_at size p : type_at (repeat Integer size) p = Integer.
Proof.
  unfold type_at. generalize (variable p). induction size; intros i; simpl; [| destruct (i =? 0)];
    auto.
Qed.

Lemma perform_agrees fuel backwards count a a' :
  (forall group,
    agree count (run fuel (calling (perform fuel) group) (repeat Integer count) backwards a)
    (Exec.run backwards a')) ->
  forall s, perform (S fuel) backwards (Procedure [(repeat Integer count, a)] 0) (map Number s)
            = lifted (Exec.perform backwards (Exec.Procedure (N.of_nat count) a') s).
Proof.
  intros same s. cbn [perform item Z.eqb bind Exec.perform]. rewrite integers_fit.
  destruct (Nat.eqb_spec (length s) count) as [long |],
    (N.eqb_spec (N.of_nat (length s)) (N.of_nat count)); try (easy || lia).
  rewrite same by easy. destruct (Exec.run _ _ _) eqn:ran; [| easy].
  apply Reversal.run_keeps in ran. simpl.
  now rewrite integers_fit, ran, long, Nat.eqb_refl.
Qed.

Lemma commands_agree depth size c d : is_command depth size c d -> forall fuel group backwards,
  (depth <= fuel)%nat ->
  agree size (run fuel (calling (perform fuel) group) (repeat Integer size) backwards c)
    (Exec.run backwards d).
Proof.
  assert (then_ : forall size f g r, agree size f g -> (forall t, r = Some t -> length t = size) ->
    bind (lifted r) f = lifted (Exec.bind r g))
    by (intros ? f g [t |] same long; simpl; auto).
  assert (long : forall b d s t, Exec.run b d s = Some t -> length t = length s)
    by apply Reversal.run_keeps.
  induction 1 as [| ? ? ? ? ? ? _ IHa _ IHb | ? ? subtract x e plain alone | ? ? x | ? ? x y differ
    | ? ? signed e ? ? plain _ IH
    | ? ? e ? ? ? ? plain tests _ IHa _ IHb | ? ? e f ? ? ? ? first last _ IHa _ IHb | ? ? ? ? _ IH
      | ? ? ? ? ? ? _ IHa _ IHb
    | ? ? uncall f xs | ? ? uncall count ? ? xs _ IH]; intros fuel group backwards enough s <-;
      cbn [run Exec.run].
  - reflexivity.
  - destruct backwards; [rewrite IHb by easy | rewrite IHa by easy]; eapply then_; eauto.
  - rewrite (at_wholes [x]), integer_at.
    set (change_ n := if xorb backwards subtract then n - plain_value (Exec.get s) e
      else n + plain_value (Exec.get s) e).
    assert (aside : forall y, In y (reads e) -> existsb (overlap [y]) (map path_of [x]) = false)
      by (intros y ?; simpl; destruct (Z.eqb_spec y (Z.of_N x)); now subst).
    unfold with_values, between. cbn [map_all]. rewrite plain_eval by easy.
    cbn [bind Exec.evaluate number_of]. fold change_.
    rewrite (through_agrees (length s) [x] _ (fun vs => Some (map change_ vs)));
      [| | apply Reversal.map_keeps | easy].
    + destruct (Exec.through _ _ s) as [t |] eqn:ran; [| easy].
      apply Reversal.through_iff in ran as (_ & same & _); [| apply Reversal.map_keeps].
      cbn [lifted bind Exec.promising Exec.bind]. rewrite plain_eval by (easy || congruence).
      cbn [bind].
      destruct list_eq_dec, (Z.eqb_spec (plain_value (Exec.get t) e) (plain_value (Exec.get s) e));
        easy || congruence.
    + intros [| n []] [=]. unfold change_, updating, on_number, wrapped. cbn [map width].
      rewrite Z.eqb_refl. now destruct backwards, subtract.
  - rewrite (at_wholes [x]), integer_at.
    apply (through_agrees (length s) [x]); [| apply Reversal.map_keeps | easy].
    intros [| n []] [=]. unfold negating, on_number, wrapped. cbn [map width].
    now rewrite Z.eqb_refl.
  - rewrite (at_wholes [x; y]), integer_at. cbn [map]. destruct path_eq_dec as [[= ?] |]; [lia |].
    apply (through_agrees (length s) [x; y]); [now intros [| ? [| ? []]] | apply Reversal.rev_keeps
      | easy].
  - apply (controlled_agrees (length s)); try easy; cbn [nth Exec.evaluate number_of].
    + destruct (signed && _); apply (rounds_agree (length s)); auto using Reversal.run_keeps.
    + intros t ran. split; [| easy].
      destruct (signed && _); apply (Reversal.repeated_ind (fun _ u => length u = length s)) in ran;
        try easy;
        now intros ? u v _ <- ?%long.
  - apply (controlled_agrees (length s)); try easy; cbn [nth Exec.evaluate test_of].
    + destruct is_set; [now apply IHa | now apply IHb].
    + intros t ran. split; [destruct is_set; eauto |].
      rewrite (test_value (Exec.get t) e), (test_value (Exec.get s) e) at 2 by easy.
      now destruct (is_set (plain_value (Exec.get t) e)), (is_set (plain_value (Exec.get s) e)).
  - assert (both : forall e f, is_plain (length s) e = true -> is_plain (length s) f = true ->
      between bool_dec (holds e) (holds f) (fun taken =>
        if taken then run fuel (calling (perform fuel) group) (repeat Integer (length s)) backwards
        a
                                                          else run fuel
                                                            (calling (perform fuel) group)
                                                            (repeat Integer (length s)) backwards b)
                                                            (map Number s)
      = lifted (Exec.promising (fun t =>
        eqb (is_set (plain_value (Exec.get t) f)) (is_set (plain_value (Exec.get s) e)))
                 (if is_set (plain_value (Exec.get s) e) then Exec.run backwards a' s
                   else Exec.run backwards b' s)));
      [clear first last e f | destruct backwards; now apply both].
    intros e f ? ?. unfold between, holds. rewrite plain_eval by easy. cbn [bind].
    destruct (is_set (plain_value _ e)); [rewrite IHa by easy | rewrite IHb by easy].
    all: destruct (Exec.run _ _ s) as [t |] eqn:ran; [apply long in ran | easy];
      cbn [lifted bind Exec.promising Exec.bind].
    all: rewrite plain_eval by (easy || congruence); cbn [bind]; now destruct is_set.
  - replace (if backwards then _ else _) with (@None expr, @None expr) by now destruct backwards.
    unfold lending, Exec.lending.
    cbn [local_value zeros_of bind]. rewrite <- repeat_cons.
    change [Number 0] with (map Number [0]). rewrite <- map_app.
    change (Integer :: _) with (repeat Integer (S (length s))). change (Exec.zeros _) with [0].
    rewrite IH by (rewrite ?length_app; simpl; lia).
    destruct (Exec.run _ _ _) as [t |] eqn:ran; [apply long in ran | easy].
    rewrite length_app in ran. destruct t as [| n t _] using rev_ind; [simpl in ran; lia |].
    rewrite length_app in ran. simpl in ran.
    cbn [lifted bind Exec.bind]. replace (length s) with (length t) by lia.
    rewrite map_app, skipn_app, firstn_app, skipn_all, firstn_all, Nat.sub_diag, app_nil_r.
    cbn [map]. rewrite rev_unit, rev_involutive.
    now destruct value_eq_dec as [[= ->] |]; [| destruct n].
  - rewrite IHa by easy. destruct (Exec.run false _ s) as [t |] eqn:ran; [apply long in ran | easy].
    cbn [lifted bind Exec.bind].
    rewrite IHb by easy. apply (then_ (length s)); [now apply IHa | intros u ?%long; congruence].
  - rewrite at_wholes.
    apply (through_agrees (length s)); [| apply Reversal.lending_keeps, Reversal.ev_keeps | easy].
    intros vs <-. cbn [calling]. unfold running_term.
    replace (map_all _ (map Number vs)) with (Done vs) by (clear; induction vs as [| n vs IH];
      simpl; now rewrite <- ?IH).
    unfold Exec.lending, Exec.zeros. cbn [bind Exec.bind]. now destruct forallb.
  - rewrite at_wholes. apply (through_agrees (length s)); [| apply Reversal.perform_keeps | easy].
    destruct fuel; [lia |]. intros vs _. apply perform_agrees. intros. apply IH. lia.
Qed.

Theorem plain_agrees depth count body body' fuel backwards xs :
  is_command depth count body body' -> (depth < fuel)%nat ->
  perform fuel backwards (Procedure [(repeat Integer count, body)] 0) (map Number xs)
  = lifted (Exec.perform backwards (Exec.Procedure (N.of_nat count) body') xs).
Proof.
  intros same enough. destruct fuel; [lia |]. apply perform_agrees. intros.
  eapply commands_agree; [eassumption | lia].
Qed.
