(** The statements without a block do to their slots what [Programs/Changes.v] does to values. *)

From RPP Require Import Programs.Words Programs.WordsProof.
From RPP Require Export Conditions.FactsProof.

Definition modulo_width (width : option positive) (n : Z) : Z :=
  match width with Some width => n mod 2 ^ Zpos width | None => n end.

Lemma wrapped_spec t n : wrapped t n = modulo_width (width t) n.
Proof. unfold wrapped. destruct (width t); [apply wrap_spec | easy]. Qed.

Lemma modulo_in_width width n : in_width width (modulo_width width n).
Proof.
  destruct width as [width |]; [| easy]. pose proof (size_large width). apply Z.mod_pos_bound. lia.
Qed.

Lemma on_number_done t f n m :
  in_width (width t) n -> f n = Done m -> on_number t f [Number n] = Done [Number m].
Proof.
  intros within ran. simpl. rewrite wrapped_spec, ran.
  destruct (width t); simpl modulo_width; now rewrite ?Z.mod_small, Z.eqb_refl.
Qed.

Lemma xor_word width n e : 0 <= n < 2 ^ Zpos width -> wrap width (Z.lxor n e)
  = Z.lxor n (e mod 2 ^ Zpos width).
Proof.
  intros <-%wrap_fixed. rewrite <- wrap_spec. apply Z.bits_inj. intros i. unfold wrap.
  repeat rewrite ?Z.land_spec, ?Z.lxor_spec.
  now destruct (Z.testbit n i), (Z.testbit e i), (Z.testbit (_ - 1) i).
Qed.

Section Changes.
  Context `{Functions} `{Dimensions}.

  Lemma wrapped_value v bound k e :
    value_of v bound (wrapped_as k e) = modulo_width (bits k) (value_of v bound e).
  Proof.
    unfold wrapped_as. destruct (bits k) as [width |]; [| easy]. pose proof (size_large width).
    destruct e; try reflexivity; apply emod_positive; cbn [map nth value_of]; lia.
  Qed.

  Lemma negated_names v e n : names v e n -> names v (negated e) (- n).
  Proof. intros named bound. rewrite <- (named bound). now destruct e. Qed.

  Lemma rotated_right (a : slot) width e n k w :
    bits a = Some width -> 0 <= n < 2 ^ Zpos width ->
    sees w (fun v => denotes v a (Number n)) -> sees w (fun v => names v e k) ->
    yields (rotated a width e) w (fun b w' =>
      sees w' (fun v => denotes v b (Number (rotate width n k)))).
  Proof.
    intros worded within known named. pose proof (Z.mod_pos_bound k (Zpos width) eq_refl).
    assert (turned : forall up low w', sees w' w ->
      sees w' (fun v => value_of v [] up = 2 ^ (k mod Zpos width) /\ value_of v [] low
        = 2 ^ (Zpos width - k mod Zpos width)) ->
      yields (assign a (Add (Mul (Apply Mod [cell_of a []; low]) up) (Apply Div [cell_of a [];
        low]))) w'
             (fun b w' => sees w' (fun v => denotes v b (Number (rotate width n k))))).
    { intros up low w' ? both.
      past (assign_right (rotate width n k)); [| intros b []; now apply yields_ret].
      look. rewrite worded. split; [| now apply rotate_back]. read. destruct both as [-> ->].
      rewrite rotate_spec, emod_positive, ediv_positive by (apply Z.pow_pos_nonneg; lia).
      reflexivity. }
    assert (yields (let* k := name (Apply Mod [e; Const (Zpos width)]) in
                    assign a (Add (Mul (Apply Mod [cell_of a [];
                      Apply Power [Const 2; Sub (Const (Zpos width)) k]]) (Apply Power [Const 2;
                      k]))
                                  (Apply Div [cell_of a [];
                                    Apply Power [Const 2; Sub (Const (Zpos width)) k]]))) w
                   (fun b w' => sees w' (fun v => denotes v b (Number (rotate width n k))))).
    { past (name_right _ (k mod Zpos width)); [look; read; now apply emod_positive |]. intros j by_.
      apply turned; [easy |].
      look. read. unfold Claims.power. now rewrite !power_spec, !Z.max_l by lia. }
    destruct e; try assumption. apply turned; [easy |]. look. now rewrite <- (named []).
  Qed.

  Lemma update_right (a : slot) t how es ns n w :
    bits a = width t -> in_width (width t) n ->
    sees w (fun v => denotes v a (Number n)) -> sees w (fun v => Forall2 (names v) es ns) ->
    yields (update a how es) w (fun b w' =>
      exists m, updating t how ns [Number n] = Done [Number m] /\ sees w' (fun v =>
        denotes v b (Number m))).
  Proof.
    intros worded within known named. unfold updating.
    set (f := match width t with Some _ => _ | None => _ end).
    assert (finish : forall m e w', sees w' w -> f n = Done m ->
      sees w' (fun v => value_of v [] e = m) -> in_width (width t) m ->
      yields (assign a e) w' (fun b w' => exists m, on_number t f [Number n] = Done [Number m]
        /\ sees w' (fun v => denotes v b (Number m)))).
    { intros m e w' ? ran valued ?. past (assign_right m); [look; now rewrite worded |].
      intros b []. apply yields_ret. eauto using on_number_done. }
    assert (wraps : forall m e w', sees w' w -> f n = Done (modulo_width (width t) m) ->
      sees w' (fun v => value_of v [] e = m) ->
      yields (assign a (wrapped_as a e)) w' (fun b w' => exists m, on_number t f [Number n]
        = Done [Number m] /\ sees w' (fun v => denotes v b (Number m)))).
    { intros m e w' ? ran valued. eapply finish; eauto using modulo_in_width. look.
      now rewrite wrapped_value, worded, valued. }
    destruct es as [| e [| modulus [| ]]]; try (destruct how; apply yields_refuse).
    - learn (exists k, ns = [k]); [inversion_clear named as [| ? ? ? ? ? []]; eauto; easy |].
      intros [k ->].
      assert (operand : sees w (fun v => names v e k)) by (look; now inversion named). clear named.
      assert (factor : forall v, names v e k ->
        asserts v [] (if bits a then Apply Mod [e; Const 2] == Const 1
          else Compare e Unequal (Const 0)) ->
        (if width t then Z.odd k else is_set k) = true).
      { intros v ?. rewrite worded.
        destruct (width t); read; [rewrite emod_positive, Zmod_odd by easy; now destruct Z.odd
          | now destruct k]. }
      destruct how; cbn [update].
      + apply (wraps (n + k)); [easy | | look; now read]. unfold f.
        destruct (width t); simpl updated_word; now rewrite ?wrap_spec.
      + apply (wraps (n - k)); [easy | | look; now read]. unfold f.
        destruct (width t); simpl updated_word; now rewrite ?wrap_spec.
      + apply (finish (Z.lxor n (modulo_width (width t) k)));
          [easy | | look; read; rewrite wrapped_value, worded; now read |].
        all: unfold f; destruct (width t) as [b |]; try easy; cbn [updated_word modulo_width];
          rewrite <- xor_word by easy; try easy.
        apply wrap_fixed, wrap_wrap.
      + past assert_right. intros _ checked. learn ((if width t then Z.odd k else is_set k) = true);
          [apply Forall_inv in checked; eauto |].
        intros good. apply (wraps (n * k)); [easy | | look; now read].
        unfold f. destruct (width t); cbn [updated_word updated_integer]; now rewrite good,
          ?wrap_spec.
      + past assert_right. intros _ checked.
        learn (exists m, f n = Done m /\ in_width (width t) m /\ modulo_width (width t) (m * k)
          = n).
        { apply Forall_cons_iff in checked as [good%factor exact]; [| easy].
          rewrite worded in exact. unfold f.
          destruct (width t) as [b |]; cbn [updated_word updated_integer modulo_width];
            rewrite good.
          - eexists. split; [reflexivity | split; [apply wrap_fixed, wrap_wrap |]].
            rewrite wrap_spec, Zmult_mod_idemp_l, <- Z.mul_assoc, (Z.mul_comm _ k),
              <- Zmult_mod_idemp_r.
            now rewrite reciprocal_spec, Z.mul_1_r, Z.mod_small.
          - apply Forall_inv in exact. revert exact. read. unfold emod.
            cbn [part fold_left as_number]. intros exact.
            assert (k <> 0) by now destruct k. replace n with (ediv n k * k) by lia.
            rewrite Z_mod_mult, Z.div_mul by easy. now eexists. }
        intros (m & ran & ? & back).
        learn (follows a (Number n) (Number m));
          [eapply number_follows; [eassumption | congruence] |].
        intros later. past renew_follows. intros q [_ quotient]. past assume_right.
        * look. each_fact. cbn [asserts related]. rewrite wrapped_value, worded. now read.
        * intros _ _. apply yields_ret. exists m. split; [now apply on_number_done | now look].
      + subst f. rewrite <- worded in *.
        destruct (bits a) as [b |] eqn:wide; [| apply yields_refuse].
        past (rotated_right a b e n k). intros r ?. apply yields_ret. eexists.
        split; [| eassumption].
        apply on_number_done; [now rewrite <- worded | easy].
      + subst f. rewrite <- worded in *.
        destruct (bits a) as [b |] eqn:wide; [| apply yields_refuse].
        past (rotated_right a b (negated e) n (- k)); [look; now apply negated_names |]. intros r ?.
        apply yields_ret.
        eexists. split; [| eassumption]. apply on_number_done; [now rewrite <- worded | easy].
    - learn (exists k m, ns = [k; m]); [inversion_clear named as [| ? ? ? ? ? rest];
        inversion_clear rest as [| ? ? ? ? ? []]; eauto; easy |].
      intros (k & m & ->).
      assert (operand : sees w (fun v => names v e k)) by (look; now inversion named).
      assert (other : sees w (fun v => names v modulus m)) by (look; inversion_clear named
        as [| ? ? ? ? ? rest]; now inversion rest).
      unfold update. rewrite worded. subst f. destruct how, (width t); try apply yields_refuse.
      all: past assert_right; intros _ checked;
        (learn (0 <= n < m); [apply Forall_inv in checked; revert checked; now read |]).
      all: intros reduced; eapply finish; [easy | | look; read; apply emod_positive; lia | easy].
      all: cbn [updated_integer]; now destruct reduced as [->%Z.leb_le ->%Z.ltb_lt].
  Qed.

  Lemma swap_right (a b : slot) x y t w :
    implb (is_stack a) (is_stack (kind_of t)) = true -> sees w (fun v => denotes v a x) ->
      sees w (fun v => denotes v b y) ->
    yields (swap a b) w (fun new w' => swapping t [x; y] = Done [y; x] /\ sees w' (fun v =>
      Forall2 (denotes v) new [y; x])).
  Proof.
    intros typed left right. unfold swap. required as same.
    eapply yields_bind with (first := fun _ _ => is_stack a = false -> blank x = blank y).
    { destruct (is_stack a); [now apply yields_ret | past (same_lengths_right a b x y); intros ? [];
        now apply yields_ret]. }
    intros _ w' ? shaped. apply yields_ret. split.
    - simpl. destruct t; try easy. destruct (is_stack a); [easy |].
      now rewrite (proj2 (same_shape_iff x y)) by auto.
    - look. constructor; [| constructor; [| constructor]]; eapply with_value_denotes; eauto; split.
      + rewrite same. apply right.
      + symmetry. auto.
      + rewrite <- same. apply left.
      + now rewrite <- same.
  Qed.

  Lemma stack_rows l r :
    len (Items (l ++ [r])) = len (Items l) + 1 /\ row (Items (l ++ [r])) (len (Items l)) = r
    /\ forall at_, length at_ = 1%nat -> inside (Items l) at_ -> part (Items (l ++ [r])) at_
      = part (Items l) at_.
  Proof.
    unfold len, row. cbn [items].
    split; [unfold Values.len; rewrite length_app; simpl; lia | split].
    - now rewrite item_app, Z.ltb_irrefl, Z.sub_diag by apply Nat2Z.is_nonneg.
    - intros [| i []] [=] [[? below%Z.ltb_lt] _]. unfold part, row, len in *. simpl in *.
      now rewrite item_app, below.
  Qed.

  Lemma push_right (pops : bool) a stack x y w :
    kind_of_slot a = integer_kind -> kind_of_slot stack = stack_kind ->
    sees w (fun v => denotes v a x) -> sees w (fun v => denotes v stack y) ->
    yields (if pops then pop a stack else push a stack) w (fun new w' =>
      exists ws, (if pops then popping else pushing) [x; y] = Done ws /\ sees w' (fun v =>
        Forall2 (denotes v) new ws)).
  Proof.
    intros number stacked left right.
    learn (exists n l, x = Number n /\ y = Items l /\ Forall (fun r => exists n, r = Number n) l).
    { destruct (denotes_number _ _ _ left) as (n & -> & _); [now rewrite number |].
      destruct right as (_ & _ & good).
      rewrite stacked in good. destruct y as [| l]; [now destruct good |].
      apply conforms_stack in good. eauto. }
    intros (n & l & -> & -> & cells).
    assert (later : forall m, Forall (fun r => exists n, r = Number n) m ->
      follows stack (Items l) (Items m))
      by (intros; rewrite stacked; split; [now apply conforms_stack | easy]).
    destruct pops; [unfold pop | unfold push].
    - past assert_right. intros _ checked. learn (n = 0 /\ l <> []).
      { rewrite !Forall_cons_iff in checked. revert checked. read. intros (? & ? & _).
        split; [easy | now intros ->]. }
      intros [-> (m & top & ->)%exists_last].
      apply Forall_app in cells as [others [k ->]%Forall_inv].
      destruct (stack_rows m (Number k)) as (long & last & kept).
      past (renew_follows _ _ (Items m)); [now apply later |]. intros next [_ shorter].
      past assume_right.
      { look. each_fact; [read; cbn [part fold_left]; lia | everywhere; now rewrite kept]. }
      intros _ _. past (assign_right k).
      { look. rewrite number. split; [read | easy]. cbn [part fold_left].
        now rewrite long, Z.add_simpl_r, last. }
      intros b [_ popped]. apply yields_ret. exists [Number k; Items m].
      split; [simpl; now rewrite rev_unit, rev_involutive | look; auto].
    - destruct (stack_rows l (Number n)) as (long & last & kept).
      past (renew_follows _ _ (Items (l ++ [Number n]))); [apply later, Forall_app; eauto |].
      intros next [_ longer]. past assume_right.
      { look. each_fact; [now read | everywhere; now rewrite kept | read; cbn [part fold_left];
          now rewrite last]. }
      intros _ _. past (assign_right 0); [look; now rewrite number |].
      intros b [_ emptied]. apply yields_ret. eexists. split; [reflexivity | look; auto].
  Qed.
End Changes.
