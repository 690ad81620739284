(** A statement and its formula are true together. *)

From RPP Require Export Checker.Translation.

Lemma definition_eqb_eq d e : definition_eqb d e = true -> d = e.
Proof.
  destruct d, e; try discriminate; simpl.
  - destruct operator_eq_dec as [-> |]; [now intros ->%polys_eqb_eq | easy].
  - destruct formula_eqb eqn:same; [| easy]. apply formula_eqb_eq in same as ->.
    now intros [->%poly_eqb_eq ->%poly_eqb_eq]%andb_prop.
Qed.

Lemma split_at_right {A} n (xs front back : list A) :
  split_at n xs = Some (front, back) -> xs = front ++ back /\ length front = n.
Proof.
  unfold split_at. destruct (Nat.eqb_spec (length (firstn n xs)) n); intros [= <- <-].
  now rewrite firstn_skipn.
Qed.

Definition fits (v : valuation) (known : bindings) (env : N -> Z) : Prop :=
  forall i p, known i = Some p -> eval v p = env i.

Lemma fits_set v known env i found x :
  fits v known env -> (forall p, found = Some p -> eval v p = x) ->
  fits v (set known i found) (set env i x).
Proof. intros old new j p. unfold set. destruct N.eqb; auto. Qed.

Lemma fits_arguments v arguments : fits v (bound_to arguments) (argument (map (eval v) arguments)).
Proof. intros i p found. symmetry. now apply nth_error_nth, map_nth_error. Qed.

Definition computes `{Program} `{Meanings} (how : computer) : Prop :=
  on_numbers how = callable
  /\ forall c X, fits_in (size X) c = true -> run_numbers how c X = act c X.

Lemma eval_number v p : within 0 p = true -> eval v p = number p.
Proof. apply eval_within. intros ? ?. lia. Qed.

Lemma eval_constants v X : map (eval v) (map constant X) = X.
Proof. rewrite map_map, (map_ext _ _ (eval_constant v)). apply map_id. Qed.

Section Translation.
  Context `{Faithful}.

  Lemma safe_define P d : safe P (define d) (fun p v => eval v p = defined v d).
  Proof.
    pass safe_current as c. destruct find as [old |] eqn:found.
    - apply find_some in found as [listed <-%definition_eqb_eq].
      apply safe_ret. intros v [_ all%definitions_hold]. rewrite Forall_forall in all. auto.
    - eapply safe_bind; [apply (safe_fresh (fun v => [defined v d])); [| reflexivity] | intros new].
      + intros n v w scoped same. destruct d; simpl in *.
        * now rewrite (evals_within n v w).
        * now rewrite (truth_within n v w), !(eval_within n v w) by (assumption || lia).
      + assert (first : forall v, map (eval v) new = [defined v d] ->
          eval v (hd Nil new) = defined v d)
          by (destruct new; now intros v [=]).
        pass safe_add_definition as ?; [gathered | finish]; auto.
  Qed.

  Lemma safe_applied P op arguments :
    safe P (applied op arguments) (fun p v => eval v p = operate op (map (eval v) arguments)).
  Proof.
    destruct op; try apply safe_define. destruct arguments as [|a [|b [|]]]; try apply safe_define.
    pass safe_define as quotient. apply safe_ret. intros v [_ divides].
    now rewrite eval_sub, eval_mul, divides.
  Qed.

  (** Rewrites with what the parts of an expression have established. *)
  Local Ltac by_parts :=
    finish; intros env fitting; autorewrite with values; cbn [map truth forallb existsb];
    repeat match goal with
           part : forall env, fits _ _ env -> _ |- _ => rewrite (part env fitting)
           end;
    now rewrite ?andb_true_r, ?orb_false_r.

  Lemma safe_expressions known :
    (forall e P, safe P (of_expr known e)
                   (fun p v => forall env, fits v known env -> eval v p = value env e))
    /\ (forall es P, safe P (of_exprs known es)
                       (fun ps v => forall env, fits v known env ->
                         map (eval v) ps = values env es))
    /\ (forall test P, safe P (of_condition known test)
                         (fun f v => forall env, fits v known env -> truth v f = passes env test)).
  Proof.
    apply expr_mutual_ind; intros; cbn [of_expr of_exprs of_condition];
      repeat (eapply safe_bind; [solve [eauto] | intros ?; cbv beta]); try by_parts.
    - eapply safe_weaken; [apply safe_require |]. intros p v _ found env fitting. now apply fitting.
    - eapply safe_weaken; [apply safe_applied |]. intros p v [_ parts] -> env fitting.
      now rewrite (parts env fitting).
    - eapply safe_weaken; [apply safe_define |].
      intros p v [[[_ test_is] a_is] b_is] -> env fitting.
      cbn [defined]. now rewrite (test_is env), (a_is env), (b_is env).
  Qed.

  Definition safe_of_expr known := proj1 (safe_expressions known).
  Definition safe_of_exprs known := proj1 (proj2 (safe_expressions known)).
  Definition safe_of_condition known := proj2 (proj2 (safe_expressions known)).

  Variable computing : option computer.
  Hypothesis computing_right : forall how, computing = Some how -> computes how.

  Lemma safe_of_values P known es :
    safe P (of_values computing known es)
      (fun ps v => forall env, fits v known env -> map (eval v) ps = values env es).
  Proof.
    destruct computing as [how |]; [| apply safe_of_exprs]. pass safe_ensure as ?.
    destruct (computing_right how eq_refl) as [-> _]. apply safe_ret. intros v [_ all] env fitting.
    rewrite eval_constants. apply values_agree. intros i read%(forallb_in _ _ _ all).
    destruct (known i) eqn:found; [| easy]. now rewrite <- (fitting _ _ found), eval_number.
  Qed.

  Definition run_for (c : code) (given : list poly) (r : run) (v : valuation) : Prop :=
    ran r = c /\ inputs r = given /\ run_holds v r.

  Lemma safe_new_run P c given :
    fits_in (size given) c = true -> safe P (new_run computing c given) (run_for c given).
  Proof.
    intros fitting. set (result v := let X := map (eval v) given in ending X (act c X)).
    assert (wide : forall f : poly -> Z, fits_in (size (map f given)) c = true)
      by (intros f; unfold size; now rewrite length_map).
    destruct computing as [how |]; cbn [new_run].
    - pass safe_ensure as ?. rewrite (proj2 (computing_right how eq_refl)) by apply wide.
      destruct ending eqn:ended. apply safe_ret. intros v [_ numbers]. repeat split.
      unfold run_holds. cbn [ran inputs outputs broken]. rewrite eval_constant, eval_constants.
      rewrite (map_ext_in _ number); eauto using eval_number, forallb_in.
    - assert (stable : forall n v w, forallb (within n) given = true -> agree n v w ->
                                     result w = result v)
        by (intros n v w ? ?; unfold result; now rewrite (evals_within n v w)).
      pass (safe_fresh (fun v => snd (result v))) as new;
        [intros; now erewrite stable by eassumption | |].
      { intros v. unfold result. cbv zeta. destruct act eqn:ran; simpl;
          now rewrite ?(act_keeps _ _ _ ran), length_map. }
      pass (safe_fresh (fun v => if total c then [] else [fst (result v)])) as flag;
        [intros; now erewrite stable by eassumption | now destruct total |].
      apply safe_ret. intros v [[_ new_are] flag_is]. repeat split. unfold run_holds.
      cbn [ran inputs outputs broken]. rewrite new_are.
      change (result v = (eval v (hd Nil flag), snd (result v))).
      destruct (total c) eqn:never, flag; try easy.
      + unfold result. cbv zeta.
        now destruct (total_right _ _ never (wide (eval v)) _ (N.le_refl _)) as [Y ->].
      + injection flag_is as first _. cbn [hd]. rewrite first. apply surjective_pairing.
  Qed.

  Lemma is_run_right c given r : is_run c given r = true -> ran r = c /\ inputs r = given.
  Proof. unfold is_run. destruct code_eq_dec; [auto using polys_eqb_eq | easy]. Qed.

  Lemma safe_run_of P c given : safe P (run_of computing c given) (run_for c given).
  Proof.
    pass safe_current as known. destruct find as [r |] eqn:found.
    - apply find_some in found as [listed []%is_run_right].
      apply safe_ret. intros v [_ all%runs_hold]. rewrite Forall_forall in all. repeat split; auto.
    - destruct fits_in eqn:fitting; [| apply safe_fail]. pass safe_ensure as ?.
      pass safe_new_run as r; [assumption |].
      pass safe_add_run as ?; [| now finish]. now intros v (_ & _ & _ & ?).
  Qed.

  Lemma safe_taken P c ps :
    safe P (taken c ps) (fun parts _ => ps = fst parts ++ snd parts
                                        /\ fits_in (size (fst parts)) c = true).
  Proof.
    pass safe_require as wires. eapply safe_weaken; [apply safe_require |].
    intros [front back] v [_ counted] [-> fills]%split_at_right. unfold fits_in. rewrite counted.
    split; [easy | cbn [fst]; sizes].
  Qed.

  (** A known run, with further wires. *)
  Lemma run_extended v r back Y :
    run_holds v r -> fits_in (size (inputs r)) (ran r) = true ->
    act (ran r) (map (eval v) (inputs r ++ back)) = Some Y
    <-> map (eval v) (outputs r ++ back) = Y /\ eval v (broken r) = 0.
  Proof.
    unfold run_holds. intros known fitting. rewrite !map_app, (act_framed _ _ fitting) by sizes.
    destruct act; injection known as <- <-; simpl; intuition congruence.
  Qed.

  Lemma total_unbroken v r :
    run_holds v r -> fits_in (size (inputs r)) (ran r) = true ->
    (forall flag, unless_total (ran r) (broken r) = Some flag -> eval v flag = 0)
    <-> eval v (broken r) = 0.
  Proof.
    unfold run_holds, unless_total. intros known fitting.
    destruct total eqn:never; [| split; [auto | now intros ? ? [= <-]]].
    destruct (total_right _ _ never fitting (map (eval v) (inputs r))) as [Y ran]; [sizes |].
    rewrite ran in known. now injection known.
  Qed.

  Lemma safe_code_of P f :
    safe P (code_of f) (fun c _ => forall X Y tail,
      fits_in (size X) c = true -> gives f X Y tail <-> act c X = Some Y).
  Proof.
    destruct f as [f | | backwards k parameters]; [| now apply safe_ret |].
    - apply safe_ret. intros _ _ X Y tail fitting%act_framed.
      specialize (fitting X tail (N.le_refl _)). injection fitting as longer. cbn [gives].
      rewrite <- term_canonical, longer, app_inv_tail_iff, act_term. intuition congruence.
    - eapply safe_weaken; [apply safe_require |]. intros c v _ found X Y tail fitting. cbn [gives].
      rewrite passing_iff. now apply lowering_gives with (2 := found); [apply lowered_right |].
  Qed.

  Lemma gives_length f X Y tail : gives f X Y tail -> length Y = length X.
  Proof.
    destruct f as [| | ? ? n]; cbn [gives]; [| apply act_keeps |].
    - intros same%(f_equal (@length Z)). rewrite ev_length, !length_app in same. lia.
    - intros [front%Reversal.perform_keeps back]%passing_iff.
      now rewrite <- (firstn_skipn (N.to_nat n) Y), <- back, length_app, front, <- length_app,
        firstn_skipn.
  Qed.

  Lemma safe_of_run P known f given :
    safe P (of_run computing known f given) (fun actual v => forall env Y tail,
      fits v known env -> gives f (values env given) Y tail
      <-> map (eval v) (fst actual) = Y /\ forall flag, snd actual = Some flag -> eval v flag = 0).
  Proof.
    pass safe_of_values as polys. pass safe_code_of as c. pass safe_taken as [front back].
    pass safe_run_of as r. apply safe_ret. cbn [fst snd].
    intros v [[[[_ polys_are] means] [-> wide]] (<- & <- & holding)] env Y tail fitting.
    rewrite <- polys_are, means, total_unbroken
      by (try assumption; apply (fits_wider _ _ _ wide); sizes).
    now apply run_extended.
  Qed.

  Lemma fits_learn v env written : forall known actual,
    fits v known env -> map (eval v) actual = values env written ->
      fits v (learn known written actual) env.
  Proof.
    induction written as [|e written IH]; intros known [|p actual] fitting; try easy.
    intros [= first rest]. apply IH; [| assumption].
    destruct e as [| i | | | | | | |]; try assumption. simpl. destruct (known i); [assumption |].
    intros j q. unfold set.
    destruct (N.eqb_spec j i) as [-> |]; [now intros [= <-] | apply fitting].
  Qed.

  Lemma safe_witnesses c : forall P known,
    safe P (witnesses computing known c) (fun found v => forall tails env,
      fits v known env -> asserts tails env c -> fits v found env).
  Proof.
    induction c as [| f given written tail | | | a IHa b IHb | | | i body IH]; intros P known;
      cbn [witnesses asserts]; try now apply safe_ret.
    - destruct any_unfound; [| now apply safe_ret].
      pass safe_of_run as actual. apply safe_ret. intros v [_ result] tails env fitting.
      intros [same _]%result; [now apply fits_learn | assumption].
    - pass IHa as found. eapply safe_weaken; [apply IHb |].
      intros more v [_ first] second tails env fitting []. eauto.
    - pass IH as found. apply safe_ret. intros v [_ inner] tails env fitting [x true_of_x] j p.
      apply inner in true_of_x; [| now apply fits_set]. specialize (true_of_x j p).
      unfold set in *. now destruct N.eqb.
  Qed.

  Definition expresses (v : valuation) (known : bindings) (f : formula) (c : claim) : Prop :=
    forall tails env, fits v known env -> truth v f = true <-> asserts tails env c.

  Local Ltac by_connective :=
    finish; intros tails env fitting; autorewrite with values; cbn [asserts truth forallb existsb];
    repeat match goal with part : expresses _ _ _ _ |- _ => rewrite <- (part tails env fitting) end;
    repeat destruct (truth _ _); simpl; intuition congruence.

  Lemma safe_of_claim c :
    forall P known, safe P (of_claim computing known c) (fun f v => expresses v known f c).
  Proof.
    induction c as [a r b | f given written tail | f r number | a IHa | a IHa b IHb | a IHa b IHb
                    | a IHa b IHb | i body IH]; intros P known; cbn [of_claim].
    4: pass IHa as ?; by_connective.
    4-6: pass IHa as ?; pass IHb as ?; by_connective.
    - pass safe_of_values as sides. apply safe_ret. intros v [_ same] tails env fitting.
      rewrite truth_compared, <- !(map_nth (eval v)), (same env fitting). apply relatedb_iff.
    - destruct (Nat.eqb_spec (count given) (count written)).
      + pass safe_of_run as actual. pass safe_of_values as claimed. apply safe_ret.
        intros v [[_ result] claimed_are] tails env fitting. cbn [asserts].
        now rewrite truth_same_result, result, (claimed_are env).
      + finish. intros tails env _. split; [easy |]. intros same%gives_length.
        rewrite !count_values in same. lia.
    - pass safe_node_of as n. apply safe_ret. intros v (_ & _ & _ & wide) tails env _.
      cbn [asserts]. unfold term. rewrite wide, N_nat_Z, <- relatedb_iff. now destruct relatedb.
    - pass safe_witnesses as found. eapply safe_weaken; [apply IH |].
      intros f v [_ only] inner tails env fitting. split.
      + exists match found i with Some p => eval v p | None => 0 end.
        apply inner; [| assumption]. apply fits_set; [assumption | now intros p ->].
      + intros [x true_of_x]. apply (inner tails (set env i x)); [| assumption].
        apply fits_set; [assumption |]. intros p is_found.
        apply only in true_of_x; [| now apply fits_set].
        rewrite (true_of_x i p is_found). unfold set. now rewrite N.eqb_refl.
  Qed.

  Lemma safe_of_claims known cs : forall P,
    safe P (of_claims computing known cs) (fun fs v => Forall2 (expresses v known) fs cs).
  Proof.
    induction cs as [|c cs IH]; intros P; [now apply safe_ret |].
    pass safe_of_claim as f. pass IH as fs. finish. now constructor.
  Qed.

  Theorem safe_of_statement P s arguments :
    safe P (of_statement computing s arguments)
      (fun f v => truth v f = true <-> valid_at s (map (eval v) arguments)).
  Proof.
    pass safe_of_claims as given. pass safe_of_claim as claimed.
    apply safe_ret. intros v [[_ each] last].
    assert (whole : expresses v (bound_to arguments) (implies (All given) claimed) (as_claim s)).
    { intros tails env fitting. rewrite truth_implies. unfold as_claim. cbn [truth].
      induction each as [|f c fs cs first _ IH]; [now apply last |].
      cbn [fold_right asserts forallb]. rewrite <- IH, <- (first tails env fitting).
      destruct (truth v f); simpl; intuition congruence. }
    unfold valid_at. rewrite for_all_iff. pose proof (fits_arguments v arguments) as fitting. split.
    - intros is_true tails _. now apply whole.
    - intros always. eapply whole, (always (repeat [] _)), repeat_length. assumption.
  Qed.
End Translation.
