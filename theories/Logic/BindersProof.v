(** Only what is in scope matters, and replacing a variable is giving it a value. *)

From Coq Require Import Lia ZifyBool.
From RPP Require Export Logic.Binders.

Lemma map_where {A B} (test : A -> bool) (f g : A -> B) l :
  Forall (fun a => test a = true -> f a = g a) l -> forallb test l = true -> map f l = map g l.
Proof. induction 1; simpl; [easy |]. intros []%andb_prop. f_equal; auto. Qed.

(** [cbn] leaves the other functions of a mutual recursion unfolded. *)
Ltac refold := repeat match goal with v : valuation |- _ => progress fold (value_of v) (truth v) (list_of v) in * end.

Ltac split_tests :=
  repeat match goal with known : _ && _ = true |- _ => apply andb_prop in known as [] end.

(** Both sides have the same form, and [finish] shows their parts equal. *)
Ltac by_parts finish :=
  repeat first
    [ solve [finish]
    | apply fold_ext; intros | apply quantifier_ext; intros
    | rewrite map_map
    | eapply map_where; [| eassumption]; eapply Forall_impl; [| eassumption]; simpl; intros
    | match goal with
      | |- (if ?a then _ else _) = (if ?b then _ else _) =>
          replace a with b by (symmetry; finish); destruct b
      | |- ?f ?a ?b _ = ?f ?c ?d _ =>
          progress (replace a with c by (symmetry; finish); replace b with d by (symmetry; finish))
      end
    | progress f_equal ].

Section Meaning.
  Context `{Functions} (numbers lists : N -> bool) (v w : valuation).
  Hypothesis same_lists : forall x, lists x = true -> v x = w x.

  Definition alike (depth : nat) (first second : list Z) : Prop :=
    forall i, (i < depth)%nat -> nth i first 0 = nth i second 0.

  Lemma alike_cons depth first second i : alike depth first second -> alike (S depth) (i :: first) (i :: second).
  Proof. intros same [| k] ?; simpl; auto. apply same. lia. Qed.

  Lemma in_scope :
    (forall x, numbers x = true -> v x = w x) ->
    (forall e depth p q, scoped numbers lists depth e = true -> alike depth p q -> value_of v p e = value_of w q e)
    /\ (forall c depth p q, scoped_condition numbers lists depth c = true -> alike depth p q -> truth v p c = truth w q c)
    /\ (forall l depth p q, scoped_list numbers lists depth l = true -> alike depth p q -> list_of v p l = list_of w q l).
  Proof.
    intros same_numbers.
    apply syntax_ind; intros [] parts depth here there fits same; simpl in parts; decompose [and] parts;
      cbn [scoped scoped_condition scoped_list] in fits; split_tests; cbn [value_of truth list_of];
      try (apply same, Nat.ltb_lt, fits); by_parts ltac:(eauto using alike_cons).
  Qed.

  Variables (for_variable : N -> expr) (for_index : nat -> nat -> expr) (outer : list Z).
  Hypotheses
    (variables : forall x inner, value_of v inner (for_variable x) = as_number (w x))
    (indices : forall k inner, value_of v inner (for_index (length inner) k) = nth k (inner ++ outer) 0).

  Lemma replacing :
    (forall e depth p, scoped numbers lists depth e = true ->
       value_of v p (replaced for_variable for_index (length p) e) = value_of w (p ++ outer) e)
    /\ (forall c depth p, scoped_condition numbers lists depth c = true ->
       truth v p (replaced_condition for_variable for_index (length p) c) = truth w (p ++ outer) c)
    /\ (forall l depth p, scoped_list numbers lists depth l = true ->
       list_of v p (replaced_list for_variable for_index (length p) l) = list_of w (p ++ outer) l).
  Proof.
    apply syntax_ind; intros [] parts depth p fits; simpl in parts; decompose [and] parts;
      cbn [scoped scoped_condition scoped_list] in fits; split_tests;
      cbn [replaced replaced_condition replaced_list value_of truth list_of];
      by_parts ltac:(first [ solve [eauto]
                           | match goal with IH : forall _ : nat, _ |- _ ?v (?i :: ?p) _ = _ =>
                               eapply (IH _ (i :: p)); eassumption end ]).
  Qed.
End Meaning.

Definition agree_below (n : N) (v w : valuation) : Prop := forall x, below n x = true -> v x = w x.

Section Uses.
  Context `{Functions} (v : valuation) (n : N).

  Let no_ranges p q : alike 0 p q.
  Proof. now intros ? ?%Nat.nlt_0_r. Qed.

  (** Its value is the same within any ranges. *)
  Definition steady (e : expr) : Prop := forall inner, value_of v inner e = value_of v [] e.

  Lemma closed_steady e : closed n e = true -> steady e.
  Proof. intros fits inner. eapply (in_scope (below n) (below n) v v); eauto. Qed.

  Lemma closed_list l inner : scoped_list (below n) (below n) 0 l = true -> list_of v inner l = list_of v [] l.
  Proof. intros fits. eapply (in_scope (below n) (below n) v v); eauto. Qed.

  Lemma constant_value e : scoped nothing nothing 0 e = true -> forall w, value_of v [] e = value_of w [] e.
  Proof. intros fits w. eapply (in_scope nothing nothing v w); now eauto. Qed.

  Lemma agreeing w : agree_below n v w ->
    (forall e depth p, scoped (below n) (below n) depth e = true -> value_of w p e = value_of v p e)
    /\ (forall c depth p, scoped_condition (below n) (below n) depth c = true -> truth w p c = truth v p c)
    /\ (forall l depth p, scoped_list (below n) (below n) depth l = true -> list_of w p l = list_of v p l).
  Proof.
    intros same. destruct (in_scope (below n) (below n) v w same same) as (exprs & conditions & lists).
    repeat split; symmetry; [eapply exprs | eapply conditions | eapply lists]; now eauto.
  Qed.

  Lemma opened index k inner : steady index ->
    value_of v inner (opening index (length inner) k) = nth k (inner ++ [value_of v [] index]) 0.
  Proof.
    intros same. unfold opening. destruct (Nat.eqb_spec k (length inner)) as [-> |].
    - now rewrite nth_middle.
    - cbn [value_of]. destruct (Nat.lt_ge_cases k (length inner)); [now rewrite app_nth1 |].
      rewrite !nth_overflow; rewrite ?length_app; simpl; lia.
  Qed.

  Lemma value_at index body : steady index -> scoped (below n) (below n) 1 body = true ->
    value_of v [] (expr_at index body) = value_of v [value_of v [] index] body.
  Proof.
    intros same fits.
    destruct (replacing (below n) (below n) v v (fun _ _ => eq_refl) Var (opening index) [value_of v [] index])
      as (exprs & _); auto using opened. exact (exprs _ _ [] fits).
  Qed.

  Lemma truth_at index body : steady index -> scoped_condition (below n) (below n) 1 body = true ->
    truth v [] (condition_at index body) = truth v [value_of v [] index] body.
  Proof.
    intros same fits.
    destruct (replacing (below n) (below n) v v (fun _ _ => eq_refl) Var (opening index) [value_of v [] index])
      as (_ & conditions & _); auto using opened. exact (conditions _ _ [] fits).
  Qed.

  Lemma value_given arguments body : Forall steady arguments -> scoped (fun _ => true) nothing 0 body = true ->
    value_of v [] (given arguments body) = value_of (holding (map Number (map (value_of v []) arguments))) [] body.
  Proof.
    intros same fits.
    edestruct (replacing (fun _ => true) nothing v (holding (map Number (map (value_of v []) arguments))))
      with (outer := @nil Z) as (exprs & _); [easy | | | exact (exprs _ _ [] fits)].
    - intros x inner. unfold holding. rewrite (map_nth Number _ 0), (map_nth (value_of v []) _ (Const 0)).
      destruct (nth_in_or_default (N.to_nat x) arguments (Const 0)) as [inside | ->]; [| easy].
      now apply (proj1 (Forall_forall _ _) same).
    - intros. now rewrite app_nil_r.
  Qed.
End Uses.
