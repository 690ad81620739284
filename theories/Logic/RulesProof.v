(** Each rule gives a true formula. A witness does so for some value of its variable. *)

From Coq Require Import Lia ZifyBool.
From RPP Require Export Logic.CallsProof Logic.LawsProof.

Lemma least_failure from to test : all_in from to test = false ->
  exists i, from <= i < to /\ test i = false /\ all_in from i test = true.
Proof.
  unfold all_in. revert from. refine (span_ind _ to _ _); [intros from ?; now rewrite span_none | intros from ? IH].
  rewrite span_first by easy. simpl. destruct (test from) eqn:here.
  - intros (i & ? & ? & ?)%IH. exists i. rewrite span_first by lia. simpl. rewrite here. repeat split; (assumption || lia).
  - exists from. rewrite span_none by lia. repeat split; (assumption || lia).
Qed.

Lemma any_as_all from to test : any_in from to test = negb (all_in from to (fun i => negb (test i))).
Proof. unfold any_in, all_in. induction (span from to); simpl; lia. Qed.

Lemma fold_split how from middle to f : from <= middle <= to ->
  let over := match how with Sum => sum | Product => product end in
  over from to f = match how with Sum => Z.add | Product => Z.mul end (over from middle f) (over middle to f).
Proof.
  intros between. destruct how; cbv zeta; unfold sum, product; rewrite (span_split from middle to), map_app by easy;
    induction (map f (span from middle)) as [| a l IH]; cbn [app fold_right]; rewrite ?IH; ring.
Qed.

Section Rules.
  Context `{Functions} (dimensions : list nat) (table : list (nat * definition)).
  Hypothesis obeyed : obeys table.

  Lemma equally_often_truth v n a b value c :
    typed dimensions v -> closed_condition n (Lists Permuted a b) = true -> steady v value ->
    equally_often dimensions a b value = Some c ->
    let often l := Z.of_nat (count_occ value_eq_dec (items (list_of v [] l)) (Number (value_of v [] value))) in
    truth v [] c = (often a =? often b).
  Proof.
    intros is_typed [first second]%andb_prop same [[?%Nat.eqb_eq ?%Nat.eqb_eq]%andb_prop [= <-]]%provided_some.
    cbn [truth relatedb]; refold. now rewrite !(count_value dimensions v n).
  Qed.

  Lemma instance_true v n c index formula :
    typed dimensions v -> closed_condition n c = true -> steady v index ->
    instance dimensions c index = Some formula -> truth v [] formula = true.
  Proof.
    intros is_typed fits same. destruct c as [| | | | | | [] from to body | [] a b]; try easy; cbn [instance].
    1, 2: apply andb_prop in fits as [_ fits]; intros [= <-]; cbn [truth in_range relatedb]; refold;
      rewrite (truth_at v n) by easy; apply implb_true_iff; intros [? ?]%andb_prop.
    - eapply all_in_iff in H0; [eassumption | lia].
    - apply any_in_iff. eexists. split; [| eassumption]. lia.
    - destruct (equally_often _ _ _ _) as [c |] eqn:made; [| easy]. intros [= <-]. cbn [truth]; refold.
      rewrite (equally_often_truth v n a b index c) by easy.
      apply provided_some in made as [[first%Nat.eqb_eq second%Nat.eqb_eq]%andb_prop _].
      pose proof (counted_alike dimensions v is_typed a b first second) as alike.
      destruct (is_permutation _ _); [apply Z.eqb_eq, alike | easy].
  Qed.

  Lemma witness_true v n c formula :
    typed dimensions v -> closed_condition n c = true -> witness dimensions c (Var n) = Some formula ->
    exists k, forall w, typed dimensions w -> agree_below n v w -> w n = Number k -> truth w [] formula = true.
  Proof.
    intros is_typed fits. destruct c as [| | | | | | q from to body | [] a b]; try easy; cbn [witness].
    - apply andb_prop in fits as [[first second]%andb_prop inner]. intros made.
      set (test i := truth v [i] body).
      assert (exists k, forall test', test' = match q with All => test | Any => fun i => negb (test i) end ->
                all_in (value_of v [] from) (value_of v [] to) test' = false ->
                value_of v [] from <= k < value_of v [] to /\ test' k = false /\ all_in (value_of v [] from) k test' = true)
        as [k least].
      { destruct (all_in (value_of v [] from) (value_of v [] to) match q with All => test | Any => fun i => negb (test i) end) eqn:answer.
        - exists 0. intros ? ->. congruence.
        - apply least_failure in answer as [k ?]. exists k. now intros ? ->. }
      specialize (least _ eq_refl). exists k. intros w _ same new. destruct (agreeing v n w same) as (exprs & conditions & _).
      pose proof (fun to => quantifier_ext q (value_of v [] from) to _ test (fun i _ => conditions _ _ [i] inner)) as bodies.
      destruct q; injection made as <-; cbn [truth in_range relatedb value_of]; refold;
        rewrite (truth_at w n), (conditions _ _ _ inner), (exprs _ _ _ first), (exprs _ _ _ second), !bodies by easy;
        cbn [value_of]; refold; rewrite new, ?any_as_all; cbn [as_number]; fold (test k); lia.
    - destruct (equally_often _ _ _ _) as [c |] eqn:made; [| easy]. intros [= <-].
      pose proof (provided_some _ _ _ made) as [[first%Nat.eqb_eq second%Nat.eqb_eq]%andb_prop _].
      pose proof (counted_alike dimensions v is_typed a b first second) as alike.
      assert (exists k, is_permutation (list_of v [] a) (list_of v [] b) = false ->
                Z.of_nat (count_occ value_eq_dec (items (list_of v [] a)) (Number k))
                <> Z.of_nat (count_occ value_eq_dec (items (list_of v [] b)) (Number k))) as [k differs].
      { destruct (is_permutation _ _); [now exists 0 | destruct alike as [k ?]; now exists k]. }
      exists k. intros w also_typed same new. destruct (agreeing v n w same) as (_ & _ & lists).
      cbn [truth]; refold. rewrite (equally_often_truth w n a b (Var n) c) by easy. apply andb_prop in fits as [left right].
      cbn [value_of]; refold. rewrite new, (lists _ _ _ left), (lists _ _ _ right). cbn [as_number]. clear alike. lia.
  Qed.

  Lemma missing_true v x indices e c :
    missing e x indices = Some c -> (part (v x) (map (value_of v []) indices) = Items [] -> value_of v [] e = 0) ->
    truth v [] c = true.
  Proof.
    unfold missing. rewrite <- (rev_involutive indices) at 2. destruct (rev indices) as [| last outer]; [easy |].
    intros [= <-]. cbn [rev]. rewrite map_app. cbn [map truth in_range relatedb value_of]; refold. rewrite part_last. intros empty.
    pose proof (fun outside => empty (row_outside _ _ outside)). fold (value_of v). lia.
  Qed.

  Lemma unfold_true v n e formula : closed n e = true -> unfold table e = Some formula -> truth v [] formula = true.
  Proof.
    intros fits. destruct e as [| | | | | | | [] arguments | | | | | how from to body |]; try easy; cbn [unfold].
    - destruct (call _ _ _) as [e |] eqn:made; [| easy]. intros [= <-]. apply Z.eqb_eq, (call_true table v obeyed); [| easy].
      apply Forall_forall. intros a inside. now apply (closed_steady v n), (proj1 (forallb_forall _ _) fits).
    - intros [= <-]. cbn [by_cases truth relatedb value_of]; refold. destruct (truth v [] test); simpl; lia.
    - intros made. apply (missing_true v _ _ _ _ made). cbn [value_of]; refold. now intros ->.
    - intros [= <-]. cbn [truth]; refold. apply andb_true_intro. split; [cbn; unfold len, Values.len; lia |].
      destruct (missing _ _ _) eqn:made; [| easy]. apply (missing_true v _ _ _ _ made). cbn [value_of]; refold. now intros ->.
    - apply andb_prop in fits as [[_ last]%andb_prop inner]. intros [= <-]. apply truth_iff.
      assert (same : steady v (Sub to (Const 1))) by (apply (closed_steady v n); now apply andb_true_intro).
      pose proof (value_at v n _ _ same inner) as term. cbn [by_cases asserts related]; refold. split; intros order.
      + pose proof (fold_split how (value_of v [] from) (value_of v [] to - 1) (value_of v [] to) (fun i => value_of v [i] body)) as parts.
        destruct how; cbn [joined value_of] in *; refold; rewrite term, parts by lia; f_equal; unfold sum, product;
          rewrite span_first, span_none by lia; cbn [map fold_right]; lia.
      + destruct how; cbn [value_of]; refold; unfold sum, product; now rewrite span_none by lia.
    - intros [= <-]. apply Z.eqb_refl.
  Qed.

  Lemma equal_operands v first : forall second, length first = length second ->
    truth v [] (all_of (map (fun '(p, q) => Compare p Equal q) (combine first second))) = true ->
    map (value_of v []) first = map (value_of v []) second.
  Proof.
    induction first as [| p first IH]; intros [| q second] [=]; [easy |]. cbn [combine map all_of fold_right truth relatedb]; refold. intros [->%Z.eqb_eq ->%IH]%andb_prop; auto.
  Qed.

  Lemma congruent_true v a b formula : congruent a b = Some formula -> truth v [] formula = true.
  Proof.
    unfold congruent. match goal with |- option_map _ ?found = _ -> _ => destruct found as [premise |] eqn:made end; [| easy].
    intros [= <-]. cbn [truth relatedb]; refold. apply implb_true_iff. intros holds. apply Z.eqb_eq.
    destruct a as [| | | | | | | | | | | | [] |]; try easy; destruct b as [| | | | | | | | | | | | [] |]; try easy.
    1-3: apply provided_some in made as [[same lengths%Nat.eqb_eq]%andb_prop [= <-]];
      apply equal_operands in holds; [| easy]; cbn [value_of]; refold; rewrite holds.
    - unfold is_expr in same. now destruct (expr_eq_dec _ _) as [[= ->] |].
    - now apply N.eqb_eq in same as ->.
    - now apply N.eqb_eq in same as ->.
    - injection made as <-. apply truth_iff in holds as (from & to & terms). cbn [value_of]; refold. rewrite <- from, <- to. now apply (fold_ext Sum).
    - injection made as <-. apply truth_iff in holds as (from & to & terms). cbn [value_of]; refold. rewrite <- from, <- to. now apply (fold_ext Product).
  Qed.

  Lemma split_true v whole middle formula : split_at whole middle = Some formula -> truth v [] formula = true.
  Proof.
    destruct whole as [| | | | | | | | | | | | how |]; try easy. intros [= <-]. apply truth_iff. cbn [asserts related]; refold.
    intros between. destruct how; cbn [joined value_of]; refold; [exact (fold_split Sum _ _ _ _ between) | exact (fold_split Product _ _ _ _ between)].
  Qed.

  Theorem rule_true v n r formula :
    typed dimensions v -> (length dimensions <= N.to_nat n)%nat -> formula_of dimensions table n r = Some formula ->
    exists w, typed dimensions w /\ agree_below n v w /\ truth w [] formula = true.
  Proof.
    intros is_typed past made.
    assert (unchanged : truth v [] formula = true -> exists w, typed dimensions w /\ agree_below n v w /\ truth w [] formula = true)
      by now exists v.
    destruct r; cbn [formula_of] in made; try apply provided_some in made as [fits made].
    - apply andb_prop in fits as []. eauto using instance_true, closed_steady.
    - destruct (witness_true v n _ _ is_typed fits made) as [k true_at].
      set (w x := if (x =? n)%N then Number k else v x).
      assert (typed dimensions w /\ agree_below n v w) as [].
      { split; intros x; unfold w, below; destruct (N.eqb_spec x n) as [-> |]; auto; [now rewrite nth_overflow | lia]. }
      exists w. repeat split; try easy. apply true_at; try easy. unfold w. now rewrite N.eqb_refl.
    - eauto using unfold_true.
    - eauto using unfold_lists_true.
    - eauto using congruent_true.
    - eauto using split_true.
    - injection made as <-. now apply unchanged, Z.eqb_eq, constant_value.
    - injection made as <-. apply unchanged, laws_hold.
  Qed.
End Rules.
