(** A statement is true if it is at each point of some ranges that its premises keep it in. *)

From RPP Require Export Checker.Compute.

Fixpoint in_ranges (rs : ranges) (point : list Z) : bool :=
  match rs, point with
  | [], [] => true
  | Range least greatest :: rs, x :: point =>
      (least <=? x) && (x <=? greatest) && in_ranges rs point
  | _, _ => false
  end.

Lemma all_points_right rs : forall test point,
  all_points test rs = true -> in_ranges rs point = true -> test point = true.
Proof.
  induction rs as [|[least greatest] rs IH]; intros test [|x point]; try easy.
  cbn [all_points in_ranges]. intros all [range rest]%andb_prop.
  apply (IH (fun rest => test (x :: rest))); [| assumption]. revert all.
  set (tested := all_points (fun rest => test (x :: rest)) rs = true). set (last := Z.iter _ _ _).
  set (reached k (state : Z * bool) :=
         fst state = least + k /\ (snd state = true -> x < fst state -> tested)).
  enough (reached (greatest - least + 1) last) as [? before]
    by (intros; apply before; [easy | lia]).
  apply (iter_invariant reached); unfold reached; [lia | simpl; lia |].
  intros k [y []] _; simpl; intros [-> before]; split; try easy; try lia.
  destruct (Z.eq_dec x (least + k)) as [-> |]; [easy | intros; apply before; lia].
Qed.

Section Soundness.
  Context `{Faithful}.

  Lemma run_term_right limit : grounded limit = true -> forall fuel f n X,
    lookup (nodes terms) f = Some n -> (Pos.to_nat f <= fuel)%nat -> run_term fuel f X = ‹term f› X.
  Proof.
    intros [ordered%all_pass_right _]%andb_prop.
    induction fuel as [|fuel IH]; intros f n X found enough;
      [lia |].
    assert (parts_run : forall part, In part (children (view n)) ->
              arity_at part = arity (term part) /\ forall Y, run_term fuel part Y = ‹term part› Y).
    { apply ordered, andb_prop in found as [_ all]. intros part earlier%(forallb_in _ _ _ all).
      unfold arity_at. destruct (lookup _ part) eqn:known; [| easy].
      split; [symmetry; now apply terms_right | intros Y; apply (IH _ _ _ known); lia]. }
    cbn [run_term]. rewrite found. apply terms_right in found as (_ & shaped & _).
    fold term in shaped.
    rewrite shaped. clear shaped.
    destruct (view n) as [| | | | | all | all | | | [] |]; try reflexivity;
      cbn [build children] in *.
    - revert X. induction all as [|part all IHall]; intros X; [easy |]. cbn [fold_left map].
      destruct (parts_run part) as [_ ->]; [now left |].
      rewrite chain_co_cons, IHall; auto with datatypes.
    - revert X. induction all as [|part all IHall]; intros X; [easy |]. cbn [fold_right map].
      destruct (parts_run part) as [-> ->]; [now left |].
      rewrite chain_pa_cons, IHall; auto with datatypes.
    - destruct X; [easy |]. simpl. f_equal. apply iter_ext, parts_run. now left.
    - destruct X as [|[] X]; simpl; f_equal; apply parts_run; simpl; auto.
    - apply parts_run. now left.
  Qed.

  Lemma computer_of_right limit :
    grounded limit = true -> computes (computer_of callable (Pos.to_nat limit)).
  Proof.
    intros ground. split; [easy |]. intros c X fitting.
    pose proof ground as [of_terms%all_pass_right of_blocks%all_pass_right]%andb_prop.
    apply act_by_right with (3 := fitting).
    - intros f n Y found. apply (run_term_right _ ground _ _ _ _ found). apply of_terms in found.
      lia.
    - destruct c; [simpl; lia |]. unfold fits_in in fitting. cbn [wire_count rank] in *.
      destruct lookup eqn:found; [apply of_blocks in found; lia | easy].
  Qed.

  Lemma true_at_right how s point : computes how -> true_at how s point = true -> valid_at s point.
  Proof.
    unfold true_at. intros right. destruct of_statement as [[f c] |] eqn:ran; [| easy].
    intros [closed is_true]%andb_prop.
    assert (only : forall other, Some how = Some other -> computes other) by now intros ? [= <-].
    destruct (safe_of_statement _ only (fun _ => True) _ _ _ _ _ ran) as [v model];
      [exists (fun _ => 0); repeat constructor |].
    destruct (model v) as (_ & _ & means); [easy |]. rewrite eval_constants in means. apply means.
    rewrite <- is_true. apply (truth_within 0); [intros ? ?; lia | assumption].
  Qed.

  (** A claim under some premises. *)
  Lemma given_weaken tails env given a b :
    (asserts tails env a -> asserts tails env b) ->
    asserts tails env (fold_right Implies a given) ->
    asserts tails env (fold_right Implies b given).
  Proof. induction given; simpl; auto. Qed.

  Lemma valid_at_weaken s t point :
    lists s = lists t ->
    (forall tails, asserts tails (argument point) (as_claim s) ->
                   asserts tails (argument point) (as_claim t)) ->
    valid_at s point -> valid_at t point.
  Proof. unfold valid_at. rewrite !for_all_iff. intros <-. auto. Qed.

  Lemma bounds_right tails rs : forall before point,
    length point = length rs ->
    asserts tails (argument (before ++ point)) (bounds (size before) rs) ->
    in_ranges rs point = true.
  Proof.
    induction rs as [|[least greatest] rs IH]; intros before [|x point]; try easy.
    intros [= counted].
    cbn [bounds asserts related value in_ranges]. intros (low & high & rest).
    unfold argument, size in low, high. rewrite Nnat.Nat2N.id, nth_middle in low, high.
    rewrite (IH (before ++ [x])); [lia | easy |]. rewrite <- app_assoc, size_app.
    now rewrite <- N.add_1_r in rest.
  Qed.

  Theorem tabulates_valid limit s rs :
    valid (bounded s rs) -> tabulates callable limit s rs = true -> valid s.
  Proof.
    unfold valid. rewrite !for_all_iff.
    intros confined [[right%computer_of_right as_many]%andb_prop all]%andb_prop point counted.
    destruct (in_ranges rs point) eqn:listed.
    - apply all_points_right with (2 := listed) in all.
      destruct true_at eqn:idle in all; [| now apply true_at_right in all].
      apply true_at_right in idle; [| assumption]. revert idle. apply valid_at_weaken; [easy |].
      intros tails. apply given_weaken. simpl. lia.
    - generalize (confined point counted). apply valid_at_weaken; [easy |]. intros tails.
      unfold as_claim. cbn [bounded premises conclusion]. rewrite fold_right_app.
      apply given_weaken.
      induction (conclusion s); cbn [leading_premises fold_right];
        try (intros found%(bounds_right _ _ []); [congruence | sizes]).
      simpl. auto.
  Qed.
End Soundness.
