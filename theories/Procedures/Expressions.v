(** The gates of an expression compute its value. *)

From RPP Require Export Procedures.Contracts.

Section Builders.
  Context `{Meanings} (procedures : list procedure) (contracts : list contract).
  Variables (functions : list function) (wire_of : variable -> option wire) (env : N -> Z).
  Variable base : wire.
  Hypothesis known : Forall (fulfilled procedures) contracts.
  Hypothesis defined : bodies = map interpret functions.

  Record world := World { values_in :> state; next_free : wire }.

  (** The variables are on their wires, which are below [base]. *)
  Definition ready (W : world) : Prop :=
    (base <= next_free W)%N /\ clean W (next_free W)
    /\ forall x w, wire_of x = Some w -> (w < base)%N /\ W w = env x.

  Definition has (W : world) (w : wire) (v : Z) : Prop := (w < next_free W)%N /\ W w = v.

  Definition keeps (W W' : world) : Prop :=
    (next_free W <= next_free W')%N /\ forall w, (w < next_free W)%N -> W' w = W w.

  Definition builds {A} (m : builder A) (W : world) (Q : A -> world -> Prop) : Prop :=
    ready W -> forall a setup free, m (next_free W) = Some (a, setup, free) ->
    exists s, runs (series setup) W s /\ ready (World s free) /\ Q a (World s free).

  (** The setup changes only ancillae of its own. *)
  Definition yields {A} (m : builder A) (W : world) (Q : A -> world -> Prop) : Prop :=
    builds m W (fun a W' => keeps W W' /\ Q a W').

  (** The setup also adds to an earlier ancilla. *)
  Definition raises (m : builder unit) (target : wire) (amount : Z) (W : world) : Prop :=
    (base <= target < next_free W)%N ->
    builds m W (fun _ => keeps (World (set W target (W target + amount)) (next_free W))).

  Definition holding (v : Z) (w : wire) (W : world) : Prop := has W w v.
  Definition holding_all vs (wires : list wire) (W : world) : Prop := Forall2 (has W) wires vs.
  Definition adding target amount (g : gate) (W : world) : Prop := adds g target amount W.

  Lemma keeps_refl W : keeps W W.
  Proof. now split. Qed.

  Lemma keeps_trans U V W : keeps U V -> keeps V W -> keeps U W.
  Proof. intros [? first] [? second]. split; [| intros; rewrite second, first]; lia. Qed.

  Lemma has_kept W W' w v : keeps W W' -> has W w v -> has W' w v.
  Proof. intros [? kept] []. split; [| rewrite kept]; lia. Qed.

  Lemma all_kept W W' wires vs :
    keeps W W' -> Forall2 (has W) wires vs -> Forall2 (has W') wires vs.
  Proof. induction 2; eauto using has_kept. Qed.

  Lemma all_values W wires vs : Forall2 (has W) wires vs -> map W wires = vs.
  Proof. induction 1 as [| ? ? ? ? []]; simpl; congruence. Qed.

  #[local] Hint Unfold holding holding_all adding : core.
  #[local] Hint Resolve has_kept : core.

  Lemma builds_after {A B} (m : builder A) (next : A -> builder B) W Q R :
    builds m W Q -> (forall a W', Q a W' -> builds (next a) W' R) -> builds (after m next) W R.
  Proof.
    intros first second start b setup free
      ([[a one] middle] & built & ([[b' two] last] & rest & [= <- <- <-])%given_iff)%given_iff.
    destruct (first start _ _ _ built) as (u & ? & midway & post).
    destruct (second _ _ post midway _ _ _ rest) as (t & ? & ?). eauto using runs_app.
  Qed.

  Lemma builds_weaken {A} (m : builder A) W (Q R : A -> world -> Prop) :
    builds m W Q -> (forall a W', Q a W' -> R a W') -> builds m W R.
  Proof. intros built weaker start ? ? ? (s & ? & ? & ?)%built; eauto. Qed.

  Lemma yields_after {A B} (m : builder A) (next : A -> builder B) W Q R :
    yields m W Q -> (forall a W', keeps W W' -> Q a W' -> yields (next a) W' R) ->
    yields (after m next) W R.
  Proof.
    intros first second. apply (builds_after _ _ _ _ _ first). intros a W' [].
    eapply builds_weaken; [now apply second |]. intros ? ? []. eauto using keeps_trans.
  Qed.

  Lemma yields_reading {A} (f : wire -> option A) W (Q : A -> world -> Prop) :
    (forall a, ready W -> f (next_free W) = Some a -> Q a W) -> yields (reading_free f) W Q.
  Proof.
    intros post start a setup free (a' & ? & [= <- <- <-])%given_iff. destruct W as [s free].
    exists s. split; [easy | auto using keeps_refl].
  Qed.

  Lemma yields_giving {A} (a : A) W (Q : A -> world -> Prop) : Q a W -> yields (giving a) W Q.
  Proof. intros post. apply (yields_reading (fun _ => Some a)). now intros ? _ [= <-]. Qed.

  Lemma yields_equal {A} (m : builder A) W (Q : Z -> A -> world -> Prop) v v' :
    yields m W (Q v) -> v = v' -> yields m W (Q v').
  Proof. now intros ? <-. Qed.

  Lemma ready_set W target v :
    (base <= target < next_free W)%N -> ready W -> ready (World (set W target v) (next_free W)).
  Proof.
    intros ancilla (? & zero & variables). split; [assumption |]. unfold set. split.
    - intros w ?. simpl in *. destruct (N.eqb_spec w target); [lia | auto].
    - intros x w ?%variables. simpl. destruct (N.eqb_spec w target); lia.
  Qed.

  Lemma ready_later W free : ready W -> (next_free W <= free)%N -> ready (World W free).
  Proof.
    intros (? & zero & ?) ?. split; [| split; [intros w ?; apply zero |]]; simpl in *; easy || lia.
  Qed.

  Lemma raises_emit m (change : gate -> gate) target v v' W :
    yields m W (adding target v) ->
    (forall g s, adds g target v s -> adds (change g) target v' s) ->
    raises (after m (fun g => emit (change g))) target v' W.
  Proof.
    intros built changed ancilla. apply (builds_after _ _ _ _ _ built).
    intros g W' [[? kept] added%changed%adds_now] start ? ? ? [= <- <- <-]. eexists.
    split; [apply runs_one, added |]. split; [apply ready_set; [lia | assumption] |].
    split; [assumption |]. intros w ?. unfold set. simpl in *. now rewrite !kept by lia.
  Qed.

  Lemma raises_nothing target W : raises (giving tt) target 0 W.
  Proof.
    intros _. eapply builds_weaken; [now apply (yields_giving _ _ (fun _ _ => True)) |].
    intros _ W' [[? kept] _]. split; [assumption |]. intros w ?. simpl.
    now rewrite Z.add_0_r, set_same, kept.
  Qed.

  Lemma raises_after m next target a b W :
    raises m target a W -> (forall W', raises next target b W') ->
    raises (after m (fun _ => next)) target (a + b) W.
  Proof.
    intros first second ancilla. apply (builds_after _ _ _ _ _ (first ancilla)).
    intros _ U [? one]. eapply builds_weaken; [apply second; simpl in *; lia |].
    intros _ V [? two]. simpl in *. split; simpl; [lia |]. intros w ?. rewrite two by lia.
    unfold set in *. rewrite !one, N.eqb_refl by lia. destruct N.eqb; lia.
  Qed.

  Lemma yields_filled fill v W :
    (forall target W', keeps W W' -> raises (fill target) target v W') ->
    yields (filled fill) W (holding v).
  Proof.
    intros raised start. pose (W' := World W (N.succ (next_free W))).
    assert (later : ready W') by (apply ready_later; [assumption | lia]).
    revert later. change (builds (after (fill (next_free W)) (fun _ => giving (next_free W))) W'
                                 (fun w W'' => keeps W W'' /\ holding v w W'')).
    destruct start as (? & zero & _).
    eapply builds_after; [apply raised; [split |]; simpl; easy || lia |].
    intros _ U [? kept] start ? ? ? [= <- <- <-]. destruct U as [u free]. exists u. simpl in *.
    split; [easy |]. split; [assumption |]. unfold set in kept.
    split; split; simpl; intros; rewrite ?kept by lia; try lia.
    - destruct (N.eqb_spec w (next_free W)); lia.
    - now rewrite N.eqb_refl, zero by lia.
  Qed.

  Lemma raises_branching flag (taken : bool) yes no target a b W :
    has W flag (Z.b2z taken) -> (forall W', raises yes target a W') ->
    (forall W', raises no target b W') ->
    raises (branching flag yes no) target (if taken then a else b) W.
  Proof.
    intros [_ flagged] first second ancilla start ? setup free
      ([[[] one] middle] & built & ([[[] two] last] & rest & [= <- <- <-])%given_iff)%given_iff.
    destruct (first W ancilla start _ _ _ built) as (u & ran & midway & wider & kept). simpl in *.
    destruct (second (World W middle) ltac:(simpl; lia) (ready_later _ _ start wider) _ _ _ rest)
      as (v & ran' & final & widest & kept'). simpl in *.
    destruct taken; [exists u | exists v]; (split; [eexists; split; [| easy]; auto |]).
    - split; [now apply (ready_later (World u middle)) | split; simpl; [lia | assumption]].
    - split; [assumption | split; simpl; [| intros; apply kept']; lia].
  Qed.

  (** Passes the first step of a builder by its rule, and names the result. *)
  Tactic Notation "pass" uconstr(rule) "as" simple_intropattern(result) :=
    eapply yields_after; [eapply rule; eauto 8 | intros result ? ? ?; autounfold in *].

  (** * Operators *)

  Lemma operation_right amount wires vs target W :
    Forall2 (has W) wires vs ->
    yields (operation contracts amount wires target) W (adding target (value (argument vs) amount)).
  Proof.
    intros <-%all_values. apply yields_reading. intros g (_ & ? & _) ?.
    eapply operation_at_right; eassumption.
  Qed.

  Lemma result_right amount wires vs W :
    Forall2 (has W) wires vs ->
    yields (result contracts amount wires) W (holding (value (argument vs) amount)).
  Proof.
    intros held. apply yields_filled. intros target W' kept.
    eapply (raises_emit _ (fun g => g)); [apply operation_right |]; eauto using all_kept.
  Qed.

  Lemma loading_right add first next digits :
    (forall s, clean s next -> adds add (N.succ first) (s first) s) -> (N.succ first < next)%N ->
    forall s, clean s next ->
    exists t, runs (loading (series [add; Leaf SSw [first; N.succ first]]) first digits) s t
      /\ t first = fst (fold_left shifted digits (s first, s (N.succ first)))
      /\ forall w, w <> first -> w <> N.succ first -> t w = s w.
  Proof.
    intros added below. set (second := N.succ first) in *.
    assert (one : (first =? second)%N = false) by lia.
    assert (two : (second =? first)%N = false) by lia.
    induction digits as [|digit digits IH]; intros s zero; [now exists s |].
    pose (u := set s first (s first + Z.b2z digit)).
    pose (v := set (set s first (s second + (s first + Z.b2z digit))) second
          (s first + Z.b2z digit)).
    assert (clean u next /\ clean v next) as [zero_u zero_v].
    { split; intros w ?; unfold u, v, set; rewrite ?(proj2 (N.eqb_neq w _)) by lia; auto. }
    destruct (IH v zero_v) as (t & ran & computed & others). exists t. split; [| split].
    - assert (shift : runs (series [add; Leaf SSw [first; second]]) u v).
      { eexists. split; [now apply adds_now, added | apply runs_one]. unfold u, v, set.
        split; simpl.
        - now rewrite !N.eqb_refl, one, two.
        - intros w ?. now rewrite !(proj2 (N.eqb_neq w _)) by intuition congruence. }
      apply (runs_app _ _ _ v); [| exact ran]. destruct digit.
      + exists u. split; [apply adds_now, adds_one | now apply runs_one].
      + apply runs_one, (runs_same _ _ _ _ _ shift); [| easy]. unfold u. rewrite Z.add_0_r.
        apply set_same.
    - rewrite computed. unfold v, set. now rewrite !N.eqb_refl, one.
    - intros w ? ?. rewrite others by assumption. unfold v, set.
      now rewrite !(proj2 (N.eqb_neq w _)).
  Qed.

  Lemma load_right c W : yields (load contracts c) W (holding c).
  Proof.
    intros (? & zero & variables) w setup free
      (add & added & [loaded%Z.eqb_eq [= <- <- <-]]%provided_iff)%given_iff.
    set (digits := rev' _) in *. set (first := next_free W) in *.
    destruct (loading_right add first (N.succ (N.succ first)) digits) with (s := values_in W)
      as (t & ran & computed & others); [| lia | intros w ?; apply zero; lia |].
    { intros s. now apply (operation_at_right procedures _ known _ _ _ _ _ _ added). }
    rewrite !zero, loaded in computed by lia. exists (set t first c). split.
    - exists t. split; [assumption |]. destruct (Z.ltb_spec c 0).
      + apply runs_one. unfold set. split; simpl; [rewrite N.eqb_refl; f_equal; lia |].
        intros w ?. now rewrite (proj2 (N.eqb_neq w _)) by intuition congruence.
      + intros w. replace c with (t first) by lia. now rewrite set_same.
    - assert (kept : forall w, (w < first \/ N.succ first < w)%N -> set t first c w = W w).
      { intros w ?. unfold set. rewrite (proj2 (N.eqb_neq w _)), others; lia. }
      split; [split; [| split] | split; split]; simpl; try lia.
      + intros w ?. rewrite kept, zero; lia.
      + intros x w ?%variables. rewrite kept; lia.
      + auto.
      + unfold set. now rewrite N.eqb_refl.
  Qed.

  Lemma last_factor_right w b exponent : forall W,
    has W w b ->
    yields (last_factor contracts w exponent) W (fun last W' =>
      exists vs, Forall2 (has W') (snd last) vs
      /\ value (argument vs) (fst last) = b ^ Zpos exponent).
  Proof.
    induction exponent as [half IH | half IH |]; intros W held; cbn [last_factor].
    1-2: apply yields_after with (Q := holding (b ^ Zpos half));
      [| intros v U ? ?; autounfold in *].
    1, 3: destruct (Pos.eqb_spec half 1) as [-> |]; [rewrite Z.pow_1_r; now apply yields_giving |];
      eapply yields_after; [now apply IH | intros last U _ (vs & ? & <-); now apply result_right].
    1: pass result_right as square.
    all: apply yields_giving; eexists; cbn [fst snd]; (split; [eauto 8 |]).
    - now rewrite Pos2Z.inj_xI, Z.add_comm, Z.pow_add_r, Z.pow_twice_r, Z.pow_1_r.
    - now rewrite Pos2Z.inj_xO, Z.pow_twice_r.
    - now rewrite Z.pow_1_r.
  Qed.

  Lemma positive_parts_right wires : forall vs W,
    Forall2 (has W) wires vs ->
    yields (positive_parts contracts wires) W (holding_all (map (fun v => Z.max v 0) vs)).
  Proof.
    induction wires as [|w wires IH]; intros vs W held; inversion_clear held; cbn [positive_parts].
    - apply yields_giving. constructor.
    - pass result_right as part. eapply yields_after; [eauto using all_kept |].
      intros rest V ? ?. apply yields_giving. constructor; eauto.
  Qed.

  Lemma opposite_if_right negated target (b : bool) g s :
    adds g target (Z.b2z b) s ->
    adds (opposite_if negated target g) target (Z.b2z (xorb negated b)) s.
  Proof.
    destruct negated; [| now destruct b]. intros added.
    replace (Z.b2z (xorb true b)) with (- Z.b2z b + (1 + 0)) by now destruct b.
    apply adds_before; [now apply (adds_inverse true) | apply adds_before];
      [apply adds_one | apply adds_idle].
  Qed.

  (** * Expressions *)

  Definition correct (step : wire -> expr -> builder gate) : Prop :=
    forall target e W, yields (step target e) W (adding target (value env e)).

  Section Step.
    Variable smaller : wire -> expr -> builder gate.
    Hypothesis IH : correct smaller.

    Lemma add_up_right e target W : raises (add_up smaller e target) target (value env e) W.
    Proof.
      rewrite <- summands_total. unfold add_up. revert W.
      induction (summands e false []) as [|[part negative] parts rest]; intros W.
      - apply raises_nothing.
      - apply raises_after; [| assumption]. eapply raises_emit; [apply IH |].
        intros g s. apply adds_inverse.
    Qed.

    Lemma operand_right e W :
      yields (operand contracts wire_of smaller e) W (holding (value env e)).
    Proof.
      assert (yields (filled (add_up smaller e)) W (holding (value env e)))
        by (apply yields_filled; intros; apply add_up_right).
      destruct e; cbn [operand]; try assumption.
      - destruct is_counted; [assumption | apply load_right].
      - apply yields_reading. intros w (? & _ & variables) []%variables. split; [lia | assumption].
    Qed.

    Lemma operands_right es : forall earlier W,
      yields (operands contracts wire_of smaller earlier es) W (holding_all (map (value env) es)).
    Proof.
      induction es as [|e es rest]; intros earlier W; [apply yields_giving; constructor |].
      cbn [operands]. pass operand_right as w. apply yields_after with (Q := holding (value env e)).
      - destruct existsb; [apply (result_right copy_of _ [value env e]) | apply yields_giving];
          auto.
      - intros own U ? ?. pass rest as wires. apply yields_giving. constructor; eauto.
    Qed.

    Lemma applying_right amount es target v W :
      value (argument (map (value env) es)) amount = v ->
      yields (applying contracts wire_of smaller amount es target) W (adding target v).
    Proof. intros <-. pass operands_right as wires. now apply operation_right. Qed.

    Lemma truth_right target test W :
      yields (smaller target (truth test)) W (adding target (Z.b2z (passes env test))).
    Proof. apply (IH target (truth test)). Qed.

    Lemma set_flag_right test negated flag W :
      raises (set_flag smaller test negated flag) flag (Z.b2z (xorb negated (passes env test))) W.
    Proof. eapply raises_emit; [apply truth_right | intros g s; apply opposite_if_right]. Qed.

    Lemma flag_right test negated W :
      yields (filled (set_flag smaller test negated)) W
             (holding (Z.b2z (xorb negated (passes env test)))).
    Proof. apply yields_filled. intros. apply set_flag_right. Qed.

    Lemma both_right target a negate_a b negate_b W :
      yields (both contracts smaller target a negate_a b negate_b) W
        (adding target (Z.b2z (xorb negate_a (passes env a) && xorb negate_b (passes env b)))).
    Proof.
      pass flag_right as first. destruct condition_calls.
      - eapply yields_after; [apply yields_filled; intros; eapply raises_branching |];
          [eauto | intros; apply set_flag_right | intros; apply raises_nothing |].
        intros second U ? ?. autounfold in *.
        eapply (yields_equal _ _ (adding target)); [apply operation_right; eauto |].
        now destruct (xorb negate_a _).
      - pass flag_right as second.
        eapply (yields_equal _ _ (adding target)); [apply operation_right; eauto |].
        now destruct (xorb negate_a _), (xorb negate_b _).
    Qed.

    Lemma testing_right target test W :
      yields (testing contracts wire_of smaller target test) W
             (adding target (Z.b2z (passes env test))).
    Proof.
      assert (negating : forall negated m b b',
        yields m W (adding target (Z.b2z b)) -> xorb negated b = b' ->
        yields (after m (fun g => giving (opposite_if negated target g))) W
            (adding target (Z.b2z b'))).
      { intros negated m b b' built <-. pass built as g.
        now apply yields_giving, opposite_if_right. }
      assert (comparing : forall r a b,
        yields (applying contracts wire_of smaller (comparison_of r) [a; b] target) W
               (adding target (Z.b2z (relatedb r (value env a) (value env b)))))
        by (intros; now apply applying_right).
      destruct test as [a [] b | | | |]; cbn [testing passes];
        (eapply negating; [apply comparing || apply both_right || apply truth_right |]);
        cbn [relatedb]; rewrite ?xorb_false_l, ?xorb_true_l; try lia.
    Qed.

    Lemma choosing_right target test a b W :
      yields (choosing contracts wire_of smaller target test a b) W
             (adding target (value env (Choice test a b))).
    Proof.
      cbn [value]. pass flag_right as flag. rewrite xorb_false_l in *. destruct (_ || _).
      - eapply yields_after; [apply yields_filled; intros; eapply raises_branching |];
          [eauto | intros; apply add_up_right .. |].
        intros w U ? ?. autounfold in *.
        eapply (yields_equal _ _ (adding target)); [apply operation_right; eauto | reflexivity].
      - pass operands_right as wires.
        eapply (yields_equal _ _ (adding target)); [apply operation_right; eauto |].
        now destruct passes.
    Qed.

    Lemma multiple_right target factor times e W :
      small_factor factor = Some times ->
      yields (multiple contracts wire_of smaller target times e) W
             (adding target (value env factor * value env e)).
    Proof.
      destruct factor as [c | | | | | | | |]; try easy. intros [small counted]%provided_iff.
      pass operand_right as w. pass operation_right as g. apply yields_giving.
      replace (value env (Const c)) with (Z.of_nat times) by (simpl; lia).
      now apply adds_repeated.
    Qed.

    Lemma operating_right target op es W :
      yields (operating contracts wire_of smaller target op es) W
             (adding target (operate op (map (value env) es))).
    Proof.
      assert (yields (applying contracts wire_of smaller (value_of op (length es)) es target) W
                     (adding target (operate op (map (value env) es)))).
      { apply applying_right. rewrite <- (length_map (value env)). apply value_of_right. }
      destruct op; try assumption.
      - destruct es as [|a [|b []]]; try assumption. now apply applying_right.
      - cbn [operating operate]. pass operands_right as wires. pass positive_parts_right as parts.
        rewrite <- (call_clamped functions) by assumption. apply yields_reading.
        intros g (_ & zero & _) found.
        apply (encoding_at_right _ _ known _ _ _ _ _ _ found) in zero;
          erewrite all_values in * by eassumption; [assumption |].
        apply Forall_map, Forall_forall. lia.
    Qed.

    Lemma step_right : correct (step contracts wire_of smaller).
    Proof.
      intros target e W. destruct e as [c | | | | | a b | a [|exponent] | | test a b]; cbn [step];
        try now apply applying_right.
      - destruct is_counted; [apply yields_giving | now apply applying_right].
        replace (value env (Const c))
          with (if c <? 0 then - (Z.of_nat (Z.abs_nat c) * 1) else Z.of_nat (Z.abs_nat c) * 1)
          by (simpl; destruct (Z.ltb_spec c 0); lia).
        apply adds_inverse, adds_repeated, adds_one.
      - cbn [value]. destruct (small_factor a) eqn:?; [now apply multiple_right |].
        destruct (small_factor b) eqn:?; [rewrite Z.mul_comm; now apply multiple_right |].
        destruct expr_eq_dec as [-> |]; now apply applying_right.
      - apply yields_giving, adds_one.
      - pass operand_right as w. eapply yields_after; [eapply last_factor_right; eassumption |].
        intros last U _ (vs & ? & computed). cbn [value Z.of_N]. rewrite <- computed.
        now apply operation_right.
      - cbn [value]. rewrite values_listed. apply operating_right.
      - destruct (_ && _) eqn:plain; [| apply choosing_right].
        apply andb_prop in plain as [->%is_constant_right ->%is_constant_right].
        apply testing_right.
    Qed.
  End Step.

  Lemma last_step_right fuel : correct (last_step contracts wire_of fuel).
  Proof. induction fuel; [easy | now apply step_right]. Qed.

  Lemma add_cleanly_right fuel target e g W :
    ready W -> add_cleanly contracts wire_of fuel target (next_free W) e = Some g ->
    adds g target (value env e) W.
  Proof.
    intros start ([[last setup] free] & built & [apart <-]%provided_iff)%given_iff.
    apply last_step_right in built as (s & ? & _ & _ & ?); eauto using adds_within.
  Qed.

  Lemma add_all_right fuel target W parts : forall g,
    ready W -> add_all contracts wire_of fuel target (next_free W) parts = Some g ->
    adds g target (total env parts) W.
  Proof.
    induction parts as [|[e negative] parts IH]; intros g start.
    - intros [= <-]. apply adds_idle.
    - intros (first & ? & (rest & ? & [= <-])%given_iff)%given_iff.
      apply adds_before; [eapply adds_inverse, add_cleanly_right |]; eauto.
  Qed.
End Builders.
