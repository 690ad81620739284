(** What a contract says, and the values of the expressions that the compiler makes up. *)

From RPP Require Export Procedures.Compiler.

(** It computes to the very proposition that the term's theorem states. *)
Definition fulfilled `{Meanings} (procedures : list procedure) (c : contract) : Prop :=
  match c with
  | Adds amount count scratch f =>
      for_all (N.to_nat count) (fun vs => forall z,
        ‹term f› (vs ++ z :: zeros (N.to_nat scratch))
        = vs ++ z + value (argument vs) amount :: zeros (N.to_nat scratch))
  | Encodes function count scratch f =>
      for_all (N.to_nat count) (fun vs => forall z,
        fold_right (fun v (rest : Prop) => 0 <= v -> rest)
          (‹term f› (z :: vs ++ zeros (N.to_nat scratch))
           = z + call function vs :: vs ++ zeros (N.to_nat scratch)) vs)
  | Agrees number f => agrees (procedure_at procedures number) (term f)
  end.

Lemma given_iff {A B} result (next : A -> option B) b :
  given result next = Some b <-> exists a, result = Some a /\ next a = Some b.
Proof. destruct result; simpl; split; eauto; try easy; now intros (? & [= <-] & ?). Qed.

Lemma provided_iff {A} test (a b : A) : provided test a = Some b <-> test = true /\ a = b.
Proof. destruct test; simpl; intuition congruence. Qed.

Lemma first_of_some {A B} P (pick : A -> option B) items b :
  Forall P items -> first_of pick items = Some b -> exists item, P item /\ pick item = Some b.
Proof.
  induction 1 as [|item items]; simpl; [easy |].
  destruct (pick item) eqn:?; [intros [= <-] |]; eauto.
Qed.

Section Contracts.
  Context `{Meanings} (procedures : list procedure) (contracts : list contract).
  Hypothesis known : Forall (fulfilled procedures) contracts.

  Lemma leaf_adds f before after target free scratch amount s :
    separate free (target :: before ++ after) = true -> clean s free ->
    (forall z, ‹term f› (map s before ++ z :: map s after ++ zeros scratch)
               = map s before ++ z + amount :: map s after ++ zeros scratch) ->
    adds (leaf f (before ++ target :: after ++ row free scratch)) target amount s.
  Proof.
    intros [[fresh _]%NoDup_cons_iff [below _]%Forall_cons_iff]%separate_iff zero computes z.
    rewrite in_app_iff in fresh.
    assert (untouched : forall z wires, ~ In target wires ->
      map (set s target z) wires = map s wires).
    { intros v wires outside. apply map_ext_in. intros w ?. unfold set.
      now destruct (N.eqb_spec w target) as [-> |]. }
    split.
    - rewrite !map_app, !map_cons, !map_app, !untouched, clean_row
        by (rewrite ?in_row; tauto || lia).
      unfold set. rewrite N.eqb_refl. apply computes.
    - intros w outside. unfold set. destruct (N.eqb_spec w target) as [-> |]; [| reflexivity].
      destruct outside. apply in_elt.
  Qed.

  Lemma operation_at_right amount wires target free g s :
    operation_at contracts amount wires target free = Some g -> clean s free ->
    adds g target (value (argument (map s wires)) amount) s.
  Proof.
    intros ([amount' count scratch f | |] & contract & found)%(first_of_some _ _ _ _ known) zero;
      try easy.
    destruct expr_eq_dec as [-> |]; [| easy].
    apply provided_iff in found as [[->%N.eqb_eq apart]%andb_prop <-].
    apply (leaf_adds f wires []); [now rewrite app_nil_r | assumption |].
    cbn [fulfilled] in contract. rewrite for_all_iff in contract. apply contract.
    rewrite length_map. lia.
  Qed.

  Lemma encoding_at_right function wires target free g s :
    encoding_at contracts function wires target free = Some g -> clean s free ->
    Forall (Z.le 0) (map s wires) -> adds g target (call function (map s wires)) s.
  Proof.
    intros ([| function' count scratch f |] & contract & found)%(first_of_some _ _ _ _ known) zero;
      try easy.
    destruct (N.eqb_spec function' function) as [-> |]; [| easy]. intros natural.
    apply provided_iff in found as [[->%N.eqb_eq apart]%andb_prop <-].
    apply (leaf_adds f [] wires); [assumption .. |]. intros z.
    cbn [fulfilled] in contract. rewrite for_all_iff in contract.
    specialize (contract (map s wires) ltac:(rewrite length_map; lia) z). revert contract.
    cbn [map app]. generalize (‹term f› (z :: map s wires ++ zeros (N.to_nat scratch))
      = z + call function (map s wires) :: map s wires ++ zeros (N.to_nat scratch)).
    induction natural as [| v vs ? _ IH]; intros P holds; [assumption | now apply IH, holds].
  Qed.
End Contracts.

(** * Values *)

Section Values.
  Context `{Meanings}.

  Definition total (env : N -> Z) : list (expr * bool) -> Z :=
    fold_right (fun part rest =>
      (if snd part : bool then - value env (fst part) else value env (fst part)) + rest) 0.

  Lemma is_constant_right e c : is_constant e c = true -> e = Const c.
  Proof. destruct e; try easy. now intros ->%Z.eqb_eq. Qed.

  Lemma summands_right env e : forall (negative : bool) later,
    total env (summands e negative later)
    = (if negative then - value env e else value env e) + total env later.
  Proof.
    induction e as [c | | | | | | | |]; intros negative later; cbn [summands is_constant];
      try reflexivity;
      rewrite ?IHe, ?IHe1, ?IHe2; cbn [value]; try (destruct negative; cbn [negb]; lia).
    destruct (Z.eqb_spec c 0) as [-> |]; now destruct negative.
  Qed.

  Lemma summands_total env e : total env (summands e false []) = value env e.
  Proof. rewrite summands_right. apply Z.add_0_r. Qed.

  Lemma values_listed env es : values env es = map (value env) (listed es).
  Proof. induction es; simpl; congruence. Qed.

  Lemma value_of_right op vs : value (argument vs) (value_of op (length vs)) = operate op vs.
  Proof.
    cbn [value_of value]. f_equal. rewrite <- (get_row vs) at 3.
    induction (row _ _); simpl; now f_equal.
  Qed.

  Lemma value_same env env' e : (forall i, env i = env' i) -> value env e = value env' e.
  Proof. intros equal. now apply reads_suffice, Forall_forall. Qed.

  Lemma interpret_clamped f vs : interpret f (map (fun v => Z.max v 0) vs) = interpret f vs.
  Proof.
    assert (equal : forall i, Z.max (argument (map (fun v => Z.max v 0) vs) i) 0
                              = Z.max (argument vs i) 0).
    { intros i. unfold argument. rewrite (map_nth (fun v => Z.max v 0) vs 0). lia. }
    destruct f; cbn [interpret]; [now apply value_same |]. unfold recurse. f_equal.
    rewrite equal. erewrite (value_same _ _ base); [apply iter_ext; intros []; f_equal |];
      try apply value_same; intros i; unfold set; now rewrite equal.
  Qed.

  Lemma call_clamped functions k vs :
    bodies = map interpret functions -> call k (map (fun v => Z.max v 0) vs) = call k vs.
  Proof.
    intros defined. unfold call. rewrite defined. generalize (N.to_nat k). clear.
    induction functions; intros []; simpl; auto using interpret_clamped.
  Qed.
End Values.
