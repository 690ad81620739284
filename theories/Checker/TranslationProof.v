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

  Lemma safe_outputs_of P f given :
    safe P (outputs_of f given) (fun ps v => map (eval v) ps = ‹term f› (map (eval v) given)).
  Proof.
    pass safe_current as c. destruct find as [r |] eqn:found.
    - apply find_some in found as [listed same].
      destruct (Pos.eqb_spec (ran r) f) as [<- |]; [| easy].
      apply polys_eqb_eq in same as <-.
      apply safe_ret. intros v [_ all%runs_hold]. rewrite Forall_forall in all. symmetry.
      now apply all.
    - eapply safe_bind; [apply (safe_fresh (fun v => ‹term f› (map (eval v) given))) | intros new].
      + intros n v w scoped same. now rewrite (evals_within n v w).
      + intros v. now rewrite ev_length, map_length.
      + pass safe_add_run as ?; [gathered | finish]; easy.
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

  Lemma safe_of_run P known f given :
    safe P (of_run known f given) (fun ps v => forall env tail,
      fits v known env -> ‹term f› (values env given ++ tail) = map (eval v) ps ++ tail).
  Proof.
    pass safe_of_exprs as polys. pass safe_node_of as n. pass safe_require as [front back].
    pass safe_outputs_of as taken. apply safe_ret.
    intros v [[[[_ polys_are] (same & _ & wide)] [-> fills]%split_at_right] result]
      env tail fitting.
    rewrite <- polys_are, !map_app, <- !app_assoc, result by assumption. unfold term.
    now rewrite ev_app, same by (rewrite map_length; lia).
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
    safe P (witnesses known c) (fun found v => forall tails env,
      fits v known env -> asserts tails env c -> fits v found env).
  Proof.
    induction c as [| f given written tail | | | a IHa b IHb | | | i body IH]; intros P known;
      cbn [witnesses asserts]; try now apply safe_ret.
    - destruct any_unfound; [| now apply safe_ret].
      pass safe_of_run as actual. apply safe_ret. intros v [_ result] tails env fitting.
      rewrite result by assumption. intros same%app_inv_tail. now apply fits_learn.
    - pass IHa as found. eapply safe_weaken; [apply IHb |].
      intros more v [_ first] second tails env fitting []. eauto.
    - pass IH as found. apply safe_ret. intros v [_ inner] tails env fitting [x true_of_x] j p.
      apply inner in true_of_x; [| now apply fits_set]. specialize (true_of_x j p).
      unfold set in *. now destruct N.eqb.
  Qed.

  Lemma count_values env es : length (values env es) = count es.
  Proof. induction es; simpl; congruence. Qed.

  Definition expresses (v : valuation) (known : bindings) (f : formula) (c : claim) : Prop :=
    forall tails env, fits v known env -> truth v f = true <-> asserts tails env c.

  Local Ltac by_connective :=
    finish; intros tails env fitting; autorewrite with values; cbn [asserts truth forallb existsb];
    repeat match goal with part : expresses _ _ _ _ |- _ => rewrite <- (part tails env fitting) end;
    repeat destruct (truth _ _); simpl; intuition congruence.

  Lemma safe_of_claim c :
    forall P known, safe P (of_claim known c) (fun f v => expresses v known f c).
  Proof.
    induction c as [a r b | f given written tail | f r number | a IHa | a IHa b IHb | a IHa b IHb
                    | a IHa b IHb | i body IH]; intros P known; cbn [of_claim].
    4: pass IHa as ?; by_connective.
    4-6: pass IHa as ?; pass IHb as ?; by_connective.
    - eapply safe_weaken; [apply safe_of_condition |]. intros f v _ same tails env fitting.
      rewrite (same env fitting). apply relatedb_iff.
    - destruct (Nat.eqb_spec (count given) (count written)).
      + pass safe_of_run as actual. pass safe_of_exprs as claimed. apply safe_ret.
        intros v [[_ result] claimed_are] tails env fitting. cbn [asserts].
        now rewrite truth_all_equal, result, (claimed_are env), app_inv_tail_iff.
      + finish. intros tails env _. split; [easy |]. intros same%(f_equal (@length Z)).
        rewrite ev_length, !app_length, !count_values in same. lia.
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
    safe P (of_claims known cs) (fun fs v => Forall2 (expresses v known) fs cs).
  Proof.
    induction cs as [|c cs IH]; intros P; [now apply safe_ret |].
    pass safe_of_claim as f. pass IH as fs. finish. now constructor.
  Qed.

  Theorem safe_of_statement P s arguments :
    safe P (of_statement s arguments)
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
