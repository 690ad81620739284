(** If each atom's variable has the atom's value, each formula says what its condition does. *)

From Coq Require Import Lia.
From RPP Require Import Checker.Formula.
From RPP Require Export Logic.Ground Logic.BindersProof.

Section Meaning.
  Context `{Functions} (v : valuation).

  Definition worth (a : expr + condition) : Z :=
    match a with inl e => value_of v [] e | inr c => if truth v [] c then 0 else -1 end.

  Definition with_operands (form : expr + condition) (ns : list Z) : expr + condition :=
    let '(from, to) := (Const (nth 0 ns 0), Const (nth 1 ns 0)) in
    match form with
    | inl (Apply op _) => inl (Apply op (map Const ns))
    | inl (Cell x _) => inl (Cell x (map Const ns))
    | inl (Length x _) => inl (Length x (map Const ns))
    | inl (Fold how _ _ body) => inl (Fold how from to body)
    | inr (Quantified q _ _ body) => inr (Quantified q from to body)
    | _ => form
    end.

  Section Valuation.
    Variable w : Polynomial.valuation.

    Notation amount := (Polynomial.eval w).

    Let each (P : Z -> atom -> Prop) atoms := forall i a, nth_error atoms i = Some a -> P (w (N.of_nat i)) a.
    Let names := each (fun n a => n = worth (written a)).
    Let fits := each (fun n a => n = worth (with_operands (form_of a) (map amount (operands a)))).

    Definition gives {A} (m : naming A) (P : A -> Prop) : Prop :=
      forall atoms, names (snd (m atoms)) -> names atoms /\ (fits atoms -> fits (snd (m atoms)) /\ P (fst (m atoms))).

    Lemma just_gives {A} (a : A) (P : A -> Prop) : P a -> gives (just a) P.
    Proof. now intros ? atoms. Qed.

    Lemma after_gives {A B} (m : naming A) (k : A -> naming B) P (Q : B -> Prop) :
      gives m P -> (forall a, gives (k a) (fun b => P a -> Q b)) -> gives (after m k) Q.
    Proof.
      intros first next atoms. specialize (first atoms). unfold after. destruct (m atoms) as [a more].
      specialize (next a more). simpl in *. tauto.
    Qed.

    Lemma one_gives {A B} (f : A -> B) m (P : A -> Prop) (Q : B -> Prop) :
      gives m P -> (forall a, P a -> Q (f a)) -> gives (one f m) Q.
    Proof. intros first follows. eapply after_gives; eauto using just_gives. Qed.

    Lemma two_gives {A B C} (f : A -> B -> C) m k (P : A -> Prop) (Q : B -> Prop) (R : C -> Prop) :
      gives m P -> gives k Q -> (forall a b, P a -> Q b -> R (f a b)) -> gives (two f m k) R.
    Proof. intros first second follows. eapply after_gives; eauto. intros a. eapply one_gives; eauto. Qed.

    Lemma in_turn_gives {A B C} (f : A -> naming B) (read : B -> C) (meant : A -> C) l :
      Forall (fun a => gives (f a) (fun b => read b = meant a)) l ->
      gives (in_turn f l) (fun bs => map read bs = map meant l).
    Proof. induction 1; [now apply just_gives |]. eapply two_gives; eauto. simpl. congruence. Qed.

    Lemma found form ps atoms : forall i, position (is_atom form ps) atoms = Some i ->
      exists a, nth_error atoms i = Some a /\ form_of a = form /\ operands a = ps.
    Proof.
      induction atoms as [| a atoms IH]; simpl; [easy |]. destruct (is_atom form ps a) eqn:is_it.
      - intros _ [= <-]. exists a. unfold is_atom in is_it. destruct (list_eqb _ _ _) eqn:same; [| easy].
        apply polys_eqb_eq in same. destruct (form_of a), form; try easy;
          [destruct (expr_eq_dec _ _) | destruct (condition_eq_dec _ _)]; now subst.
      - destruct (position _ atoms); [| easy]. intros _ [= <-]. now apply IH.
    Qed.

    Lemma named_gives whole form ps (P : Prop) :
      (P -> worth (with_operands form (map amount ps)) = worth whole) ->
      forall atoms, names (snd (named whole form ps atoms)) ->
      names atoms /\ (P -> fits atoms -> fits (snd (named whole form ps atoms)) /\ amount (fst (named whole form ps atoms)) = worth whole).
    Proof.
      intros same atoms. unfold named. destruct (position _ atoms) as [i |] eqn:where_; cbn [fst snd]; rewrite eval_variable.
      - apply found in where_ as (a & there & <- & <-). intros known. split; [easy |].
        intros holds all. split; [easy |]. now rewrite (all _ _ there), same.
      - intros known. assert (new : w (N.of_nat (length atoms)) = worth whole).
        { apply (known _ (Build_atom whole form ps)). now rewrite nth_error_app2, Nat.sub_diag. }
        split; [| split; [| easy]]; intros i a there.
        + apply known. rewrite nth_error_app1; [easy |]. apply nth_error_Some. congruence.
        + destruct (Nat.lt_ge_cases i (length atoms)); [rewrite nth_error_app1 in there by easy; auto |].
          rewrite nth_error_app2 in there by easy. destruct (i - length atoms)%nat as [| []] eqn:gap; try easy.
          injection there as <-. replace i with (length atoms) by lia. simpl. now rewrite same.
    Qed.

    Lemma opaque_gives whole form parts ns :
      gives parts (fun ps => map amount ps = ns) -> worth (with_operands form ns) = worth whole ->
      gives (after parts (named whole form)) (fun p => amount p = worth whole).
    Proof.
      intros first same atoms. specialize (first atoms). unfold after. destruct (parts atoms) as [ps more].
      pose proof (named_gives whole form ps (map amount ps = ns) ltac:(now intros ->) more). simpl in *. tauto.
    Qed.

    Let is e p := amount p = value_of v [] e.

    Lemma ends_give from to : gives (poly_of from) (is from) -> gives (poly_of to) (is to) ->
      gives (two both (poly_of from) (poly_of to)) (fun ps => map amount ps = [value_of v [] from; value_of v [] to]).
    Proof. intros. eapply two_gives; eauto. now intros a b <- <-. Qed.

    Lemma poly_gives e : gives (poly_of e) (is e).
    Proof.
      revert e. apply (syntax_ind _ (fun _ => True) (fun _ => True)); try easy.
      intros e parts. unfold is. destruct e; simpl in parts; decompose [and] parts; cbn [poly_of];
        match goal with
        | |- gives (just _) _ => apply just_gives, eval_constant
        | |- gives (one _ _) _ => eapply one_gives; [eassumption |]; unfold is; cbn [value_of]; refold; intros ? <-
        | |- gives (two _ _ _) _ => eapply two_gives; [eassumption .. |]; unfold is; cbn [value_of]; refold; intros ? ? <- <-
        | |- gives (after _ (named ?whole _)) _ =>
            eapply (opaque_gives whole);
            [first [now apply just_gives | now apply ends_give | now apply (in_turn_gives _ _ (value_of v []))] |];
            cbn [with_operands worth value_of nth]; refold; now rewrite ?map_map
        end; auto using eval_neg, eval_add, eval_sub, eval_mul, eval_pow.
    Qed.

    Lemma ground_gives c : gives (ground c) (fun f => Formula.truth w f = truth v [] c).
    Proof.
      induction c as [a r b | | | | | b | |]; cbn [ground].
      - eapply two_gives; try apply poly_gives. unfold is, comparison. cbn [truth]; refold. intros p q <- <-.
        rewrite truth_compared. now destruct r.
      - eapply one_gives; eauto. cbn [truth]; refold. intros f <-. apply truth_negated.
      - eapply two_gives; eauto. cbn [truth]; refold. intros f g <- <-. simpl. now rewrite andb_true_r.
      - eapply two_gives; eauto. cbn [truth]; refold. intros f g <- <-. simpl. now rewrite orb_false_r.
      - eapply two_gives; eauto. cbn [truth]; refold. intros f g <- <-. apply truth_implies.
      - apply just_gives. now destruct b.
      - eapply one_gives; [eapply opaque_gives; [apply ends_give; apply poly_gives | reflexivity] |].
        intros p. cbn [Formula.truth worth]. intros ->. now destruct (truth v [] (Quantified q from to c)).
      - eapply one_gives; [eapply opaque_gives; [now apply just_gives | reflexivity] |].
        intros p. cbn [Formula.truth worth]. intros ->. now destruct (truth v [] _).
    Qed.
  End Valuation.

  Theorem grounded conditions : exists w, map (Formula.truth w) (formulas_of conditions) = map (truth v []) conditions.
  Proof.
    set (atoms := snd (in_turn ground conditions [])).
    set (w := fun i => match nth_error atoms (N.to_nat i) with Some a => worth (written a) | None => 0 end).
    exists w. apply (in_turn_gives w ground (Formula.truth w) (truth v []) conditions).
    - apply Forall_forall. intros. apply ground_gives.
    - intros i a there. unfold w. fold atoms in there. now rewrite Nnat.Nat2N.id, there.
    - now intros [].
  Qed.
End Meaning.
