(** Refutations by arithmetic alone: those steps of [Checker/Check.v] that know nothing of terms. *)

From Coq Require Import ZifyBool.
From RPP Require Export Checker.Formula.

Inductive summand : Type :=
| Multiple (p : poly) (equation : N)
| Product (factor : Z) (inequalities : list N)
| Square (p : poly).

Inductive step : Type :=
| Done
| Then (first second : step)
| Derive (fact : formula) (factor : Z) (sum : list summand)
| Cases (fact keep : N) (refutations : list step)
| Have (fact : formula) (refutation : step).

(** A number that refers to no fact of the right kind gives 0. *)
Definition fact_at (facts : list formula) (i : N) : formula := nth (N.to_nat i) facts (Nonneg Nil).

Definition of_summand (facts : list formula) (s : summand) : poly :=
  match s with
  | Multiple p i => match fact_at facts i with Null q => mul p q | _ => Nil end
  | Product factor inequalities =>
      fold_right (fun i rest => match fact_at facts i with Nonneg p => mul p rest | _ => Nil end)
                 (constant (Z.abs factor)) inequalities
  | Square p => mul p p
  end.

Definition derives (facts : list formula) (fact : formula) (factor : Z) (sum : list summand) : bool :=
  let whole := fold_right (fun s => add (of_summand facts s)) Nil sum in
  let slack p test := match as_constant (sub whole (mul (constant factor) p)) with Some c => test c | None => false end in
  (0 <? factor) && match fact with
                   | Nonneg p => slack p (fun c => c <? factor)
                   | Null p => forallb (fun s => match s with Multiple _ _ => true | _ => false end) sum && slack p (Z.eqb 0)
                   | _ => false
                   end.

Definition is_refuted (facts : option (list formula)) : bool :=
  match facts with Some facts => formula_eqb (last facts (Nonneg Nil)) falsehood | None => false end.

Definition all_pairs {A B} (test : A -> B -> bool) : list A -> list B -> bool :=
  fix all xs ys := match xs, ys with [], [] => true | x :: xs, y :: ys => test x y && all xs ys | _, _ => false end.

Fixpoint run (s : step) (facts : list formula) : option (list formula) :=
  let adding (test : bool) fact := if test then Some (facts ++ conjuncts fact) else None in
  let refutes r assumption := is_refuted (run r (facts ++ conjuncts assumption)) in
  match s with
  | Done => Some facts
  | Then first second => match run first facts with Some more => run second more | None => None end
  | Derive fact factor sum => adding (derives facts fact factor sum) fact
  | Have fact r => adding (refutes r (negated fact)) fact
  | Cases i keep refutations =>
      let '(all, keep) := (cases (fact_at facts i), N.to_nat keep) in
      adding (all_pairs refutes refutations (firstn keep all ++ skipn (S keep) all)) (nth keep all falsehood)
  end.

Definition refutes (s : step) (formulas : list formula) : bool := is_refuted (run s (flat_map conjuncts formulas)).

(** * Soundness *)

Section Soundness.
  Variable v : valuation.
  Let hold facts := forallb (truth v) facts = true.

  Lemma fact_holds facts i : hold facts -> truth v (fact_at facts i) = true.
  Proof.
    intros all. unfold fact_at. destruct (nth_in_or_default (N.to_nat i) facts (Nonneg Nil)) as [inside | ->]; [| easy].
    now apply (proj1 (forallb_forall _ _) all).
  Qed.

  Lemma summand_sign facts s : hold facts ->
    0 <= eval v (of_summand facts s) /\ (match s with Multiple _ _ => eval v (of_summand facts s) = 0 | _ => True end).
  Proof.
    intros all. destruct s as [p i | factor inequalities | p]; cbn [of_summand].
    - pose proof (fact_holds facts i all) as known. destruct (fact_at facts i); rewrite ?eval_mul; simpl in *; nia.
    - split; [| easy]. induction inequalities as [| i rest IH]; cbn [fold_right]; [rewrite eval_constant; lia |].
      pose proof (fact_holds facts i all) as known. destruct (fact_at facts i); try easy.
      rewrite eval_mul. simpl in known. nia.
    - rewrite eval_mul. nia.
  Qed.

  Lemma derived facts fact factor sum : hold facts -> derives facts fact factor sum = true -> truth v fact = true.
  Proof.
    intros all. unfold derives. set (whole := fold_right _ Nil sum). set (exact := forallb _ sum).
    assert (sign : 0 <= eval v whole /\ (exact = true -> eval v whole = 0)).
    { subst whole exact. induction sum as [| s sum IH]; [easy |]. cbn [fold_right forallb]. rewrite eval_add.
      pose proof (summand_sign facts s all). destruct s; lia. }
    destruct fact as [p | p | | |]; try lia; destruct (as_constant _) eqn:slack; try lia;
      apply (as_constant_eval v) in slack; rewrite eval_sub, eval_mul, eval_constant in slack; cbn [truth]; nia.
  Qed.

  Lemma adding facts fact : hold facts -> truth v fact = true -> hold (facts ++ conjuncts fact).
  Proof. unfold hold. rewrite forallb_app, truth_conjuncts. now intros -> ->. Qed.

  Let sound s := forall facts more, run s facts = Some more -> hold facts -> hold more.

  Lemma not_refuted s facts : sound s -> hold facts -> is_refuted (run s facts) = false.
  Proof.
    intros ok all. destruct (run s facts) as [more |] eqn:ran; [| easy]. apply (fun ran => ok _ _ ran all) in ran.
    apply not_true_is_false. intros same%formula_eqb_eq. clear - ran same.
    induction more as [| f more IH]; [easy |]. destruct more; [simpl in same; now subst |].
    apply andb_prop in ran as []. auto.
  Qed.

  Fixpoint run_sound s : sound s.
  Proof.
    intros facts more. destruct s as [| first second | | i keep refutations | fact r]; cbn [run].
    - now intros [= <-].
    - destruct (run first facts) eqn:ran; [| easy]. intros rest all.
      exact (run_sound second _ _ rest (run_sound first _ _ ran all)).
    - destruct (derives _ _ _ _) eqn:follows; [| easy]. intros [= <-] all. eauto using adding, derived.
    - destruct (all_pairs _ _ _) eqn:refuted; [| easy]. intros [= <-] all. apply adding; [easy |].
      pose proof (fact_holds facts i all) as some. rewrite <- truth_cases in some.
      assert (none : forall others, all_pairs (fun r f => is_refuted (run r (facts ++ conjuncts f))) refutations others = true ->
                       existsb (truth v) others = false).
      { clear refuted. induction refutations as [| r rest IH]; intros [| f others]; try easy.
        intros [here later%IH]%andb_prop. simpl. rewrite later. destruct (truth v f) eqn:holds; [| easy].
        now rewrite (not_refuted r _ (run_sound r)) in here by now apply adding. }
      apply none in refuted. clear - some refuted. revert some refuted. generalize (N.to_nat keep).
      induction (cases _) as [| f all IH]; intros [| k]; simpl; try easy; [lia |].
      intros some [here later]%orb_false_iff. rewrite here in some. auto.
    - destruct (is_refuted _) eqn:refuted; [| easy]. intros [= <-] all. apply adding; [easy |].
      destruct (truth v fact) eqn:holds; [easy |]. rewrite (not_refuted r _ (run_sound r)) in refuted; [easy |].
      apply adding; [easy |]. now rewrite truth_negated, holds.
  Qed.

  Theorem refuted s formulas : refutes s formulas = true -> forallb (truth v) formulas = false.
  Proof.
    intros found. apply not_true_is_false. intros all. unfold refutes in found.
    rewrite (not_refuted s _ (run_sound s)) in found; [easy |].
    unfold hold. rewrite <- all. exact (truth_conjuncts v (All formulas)).
  Qed.
End Soundness.
