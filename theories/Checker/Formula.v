(** Formulas over polynomials, with every negation pushed into the atoms. *)

From RPP Require Export Checker.Polynomial Checker.Language.

Inductive formula : Type :=
| Nonneg (p : poly)
| Null (p : poly)
| Nonnull (p : poly)
| All (parts : list formula)
| Any (parts : list formula).

Section Induction.
  Variable P : formula -> Prop.
  Hypotheses (nonneg : forall p, P (Nonneg p)) (null : forall p, P (Null p))
    (nonnull : forall p, P (Nonnull p))
    (all : forall parts, Forall P parts -> P (All parts))
    (any : forall parts, Forall P parts -> P (Any parts)).

  Fixpoint formula_nested_ind (f : formula) : P f :=
    let each :=
      list_ind (Forall P) (Forall_nil P) (fun f _ => Forall_cons f (formula_nested_ind f)) in
    match f with
    | Nonneg p => nonneg p
    | Null p => null p
    | Nonnull p => nonnull p
    | All parts => all parts (each parts)
    | Any parts => any parts (each parts)
    end.
End Induction.

Fixpoint truth (v : valuation) (f : formula) : bool :=
  match f with
  | Nonneg p => 0 <=? eval v p
  | Null p => eval v p =? 0
  | Nonnull p => negb (eval v p =? 0)
  | All parts => forallb (truth v) parts
  | Any parts => existsb (truth v) parts
  end.

Definition falsehood : formula := Nonneg (constant (-1)).
Definition positive_ (p : poly) : formula := Nonneg (offset p (-1)).
Definition negative (p : poly) : formula := positive_ (neg p).

Definition compared (a : poly) (r : Language.relation) (b : poly) : formula :=
  let difference := sub a b in
  match r with
  | Equal => Null difference
  | Unequal => Nonnull difference
  | Less => negative difference
  | AtMost => Nonneg (neg difference)
  | Greater => positive_ difference
  | AtLeast => Nonneg difference
  end.

Definition all_equal (ps qs : list poly) : formula :=
  if Nat.eqb (length ps) (length qs)
  then All (map (fun '(p, q) => Null (sub p q)) (combine ps qs))
  else falsehood.

(** The same, and [broken] is 0 if there is one. *)
Definition same_result (ps qs : list poly) (broken : option poly) : formula :=
  match all_equal ps qs, broken with
  | All parts, Some flag => All (parts ++ [Null flag])
  | equal, _ => equal
  end.

Fixpoint negated (f : formula) : formula :=
  match f with
  | Nonneg p => negative p
  | Null p => Nonnull p
  | Nonnull p => Null p
  | All parts => Any (map negated parts)
  | Any parts => All (map negated parts)
  end.

Definition implies (f g : formula) : formula := Any [negated f; g].

Definition cases (f : formula) : list formula :=
  match f with
  | Any parts => parts
  | Nonnull p => [positive_ p; negative p]
  | _ => [f]
  end.

(** The parts of nested conjunctions, from left to right. *)
Fixpoint conjuncts (f : formula) : list formula :=
  match f with All parts => flat_map conjuncts parts | _ => [f] end.

Fixpoint formula_within (bound : N) (f : formula) : bool :=
  match f with
  | Nonneg p | Null p | Nonnull p => within bound p
  | All parts | Any parts => forallb (formula_within bound) parts
  end.

Definition list_eqb {A} (eqb : A -> A -> bool) : list A -> list A -> bool :=
  fix equal xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => if eqb x y then equal xs ys else false
    | _, _ => false
    end.

Fixpoint formula_eqb (f g : formula) : bool :=
  match f, g with
  | Nonneg p, Nonneg q | Null p, Null q | Nonnull p, Nonnull q => poly_eqb p q
  | All fs, All gs | Any fs, Any gs => list_eqb formula_eqb fs gs
  | _, _ => false
  end.

Lemma list_eqb_eq {A} (eqb : A -> A -> bool) xs :
  Forall (fun x => forall y, eqb x y = true -> x = y) xs ->
  forall ys, list_eqb eqb xs ys = true -> xs = ys.
Proof.
  induction 1 as [|x xs first _ IH]; intros [|y ys]; try easy. simpl.
  destruct (eqb x y) eqn:same; [| easy]. intros <-%IH. now rewrite (first y).
Qed.

Lemma polys_eqb_eq ps qs : list_eqb poly_eqb ps qs = true -> ps = qs.
Proof. apply list_eqb_eq, Forall_forall. auto using poly_eqb_eq. Qed.

Lemma formula_eqb_eq f : forall g, formula_eqb f g = true -> f = g.
Proof.
  induction f using formula_nested_ind; intros []; try discriminate; simpl; intros same; f_equal;
    eauto using poly_eqb_eq, list_eqb_eq.
Qed.

Section Truth.
  Variable v : valuation.

  Lemma truth_positive p : truth v (positive_ p) = (0 <? eval v p).
  Proof. cbn [positive_ truth]. rewrite eval_offset. lia. Qed.

  Lemma truth_negative p : truth v (negative p) = (eval v p <? 0).
  Proof. unfold negative. rewrite truth_positive, eval_neg. lia. Qed.

  Lemma truth_compared a r b : truth v (compared a r b) = relatedb r (eval v a) (eval v b).
  Proof.
    destruct r; cbn [compared relatedb]; rewrite ?truth_negative, ?truth_positive; cbn [truth];
      autorewrite with values; lia.
  Qed.

  Lemma truth_negated f : truth v (negated f) = negb (truth v f).
  Proof.
    induction f as [| | | parts IH | parts IH] using formula_nested_ind; cbn [negated];
      rewrite ?truth_negative; cbn [truth]; try lia; induction IH; simpl; lia.
  Qed.

  Lemma truth_implies f g : truth v (implies f g) = implb (truth v f) (truth v g).
  Proof. simpl. rewrite truth_negated. now destruct (truth v f), (truth v g). Qed.

  Lemma truth_all_equal ps qs :
    truth v (all_equal ps qs) = true <-> map (eval v) ps = map (eval v) qs.
  Proof.
    unfold all_equal. revert qs. induction ps as [|p ps IH]; intros [|q qs]; try easy.
    specialize (IH qs). cbn [length Nat.eqb combine map]. destruct Nat.eqb.
    - cbn [truth forallb] in *. rewrite andb_true_iff, IH, eval_sub.
      split; [intros []; f_equal; auto; lia | intros [=]; split; auto; lia].
    - split; [easy | intros [=]; now apply IH].
  Qed.

  Lemma truth_same_result ps qs broken :
    truth v (same_result ps qs broken) = true
    <-> map (eval v) ps = map (eval v) qs /\ forall flag, broken = Some flag -> eval v flag = 0.
  Proof.
    rewrite <- truth_all_equal. unfold same_result, all_equal.
    destruct Nat.eqb, broken as [flag |]; cbn [falsehood]; try easy.
    cbn [truth]. rewrite forallb_app, andb_true_iff. apply and_iff_compat_l. simpl.
    split; [intros ? ? [= <-] | intros zero; specialize (zero _ eq_refl)]; lia.
  Qed.

  Lemma truth_cases f : existsb (truth v) (cases f) = truth v f.
  Proof.
    destruct f; cbn [cases existsb]; rewrite ?truth_positive, ?truth_negative, ?orb_false_r;
      try easy.
    cbn [truth]. lia.
  Qed.

  Lemma truth_conjuncts f : forallb (truth v) (conjuncts f) = truth v f.
  Proof.
    induction f as [| | | parts IH |] using formula_nested_ind; try apply andb_true_r.
    simpl. induction IH; simpl; rewrite ?forallb_app; congruence.
  Qed.
End Truth.

#[export] Hint Rewrite truth_positive truth_negative truth_compared truth_negated
  truth_implies : values.

Lemma truth_within bound v w f :
  agree bound v w -> formula_within bound f = true -> truth w f = truth v f.
Proof.
  intros same. induction f as [| | | parts IH | parts IH] using formula_nested_ind; simpl.
  1-3: intros scoped; now rewrite (eval_within bound v w).
  all: induction IH as [|f parts first _ rest]; [easy |]; simpl; intros [? ?]%andb_prop;
    now rewrite first, rest.
Qed.
