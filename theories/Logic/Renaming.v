(** Induction on claims, and the renaming of their variables. *)

From Coq Require Import ZifyBool.
From RPP Require Export Logic.Language.

Section Induction.
  Variables (P : expr -> Prop) (Q : condition -> Prop) (R : list_expr -> Prop).

  (** What is known of the parts of each. *)
  Definition on_expr_parts (e : expr) : Prop :=
    match e with
    | Const _ | Var _ | Bound _ => True
    | Neg a | Pow a _ | Promised _ a => P a
    | Add a b | Sub a b | Mul a b => P a /\ P b
    | Apply _ parts | Cell _ parts | Length _ parts => Forall P parts
    | Choice test a b => Q test /\ P a /\ P b
    | Fold _ from to body => P from /\ P to /\ P body
    end.

  Definition on_condition_parts (c : condition) : Prop :=
    match c with
    | Compare a _ b => P a /\ P b
    | Not a => Q a
    | And a b | Or a b | Implies a b => Q a /\ Q b
    | Truth _ => True
    | Quantified _ from to body => P from /\ P to /\ Q body
    | Lists _ a b => R a /\ R b
    end.

  Definition on_list_parts (l : list_expr) : Prop :=
    match l with Of _ parts | Numbers parts => Forall P parts | Rows rows => Forall R rows end.

  Hypotheses (on_expr : forall e, on_expr_parts e -> P e)
             (on_condition : forall c, on_condition_parts c -> Q c)
             (on_list : forall l, on_list_parts l -> R l).

  Let all {A} (S : A -> Prop) (each : forall a, S a) : forall l, Forall S l :=
    fix all l := match l with [] => Forall_nil S | a :: l => Forall_cons a (each a) (all l) end.

  Fixpoint every_expr e : P e with every_condition c : Q c with every_list l : R l.
  Proof.
    - apply on_expr. destruct e; cbn [on_expr_parts]; repeat split;
        first [apply every_expr | apply every_condition | exact (all P every_expr _)].
    - apply on_condition. destruct c; cbn [on_condition_parts]; repeat split;
        first [apply every_expr | apply every_condition | apply every_list].
    - apply on_list. destruct l; first [exact (all P every_expr _) | exact (all R every_list _)].
  Defined.

  Lemma syntax_ind : (forall e, P e) /\ (forall c, Q c) /\ (forall l, R l).
  Proof. exact (conj every_expr (conj every_condition every_list)). Qed.
End Induction.

Lemma relatedb_iff r a b : relatedb r a b = true <-> related r a b.
Proof. destruct r; simpl; lia. Qed.

Lemma truth_iff `{Functions} v c : forall bound, truth v bound c = true <-> asserts v bound c.
Proof.
  induction c as [| a IH | a IHa b IHb | a IHa b IHb | a IHa b IHb | [] | [] ? ? body IH | []];
    intros bound; cbn [truth asserts]; try easy.
  - apply relatedb_iff.
  - now rewrite <- IH, negb_true_iff, not_true_iff_false.
  - now rewrite <- IHa, <- IHb, andb_true_iff.
  - now rewrite <- IHa, <- IHb, orb_true_iff.
  - now rewrite <- IHa, <- IHb, implb_true_iff.
  - rewrite all_in_iff. now setoid_rewrite IH.
  - rewrite any_in_iff. now setoid_rewrite IH.
  - apply is_same_iff.
  - apply is_permutation_iff.
Qed.

Lemma fold_ext how from to f g :
  (forall i, from <= i < to -> f i = g i) ->
  match how with Sum => sum | Product => product end from to f
  = match how with Sum => sum | Product => product end from to g.
Proof.
  intros same. destruct how; unfold sum, product; f_equal; apply map_ext_in;
    now intros i ?%in_span%same.
Qed.

Lemma quantifier_ext q from to f g :
  (forall i, from <= i < to -> f i = g i) ->
  match q with All => all_in | Any => any_in end from to f
  = match q with All => all_in | Any => any_in end from to g.
Proof.
  setoid_rewrite <- in_span. destruct q; unfold all_in, any_in;
    induction (span from to) as [| i l IH]; simpl; intros same; now rewrite ?same, ?IH by auto.
Qed.

(** * Renaming *)

Section Renaming.
  (** A variable gets one name where its numbers are read, and one where its lengths are. *)
  Variables for_values for_lengths : N -> N.

  Fixpoint rename (e : expr) : expr :=
    match e with
    | Const _ | Bound _ => e
    | Var x => Var (for_values x)
    | Neg a => Neg (rename a)
    | Add a b => Add (rename a) (rename b)
    | Sub a b => Sub (rename a) (rename b)
    | Mul a b => Mul (rename a) (rename b)
    | Pow a exponent => Pow (rename a) exponent
    | Apply op arguments => Apply op (map rename arguments)
    | Choice test a b => Choice (rename_condition test) (rename a) (rename b)
    | Cell x indices => Cell (for_values x) (map rename indices)
    | Length x indices => Length (for_lengths x) (map rename indices)
    | Fold how from to body => Fold how (rename from) (rename to) (rename body)
    | Promised r a => Promised r (rename a)
    end
  with rename_condition (c : condition) : condition :=
    match c with
    | Compare a r b => Compare (rename a) r (rename b)
    | Not a => Not (rename_condition a)
    | And a b => And (rename_condition a) (rename_condition b)
    | Or a b => Or (rename_condition a) (rename_condition b)
    | Implies a b => Implies (rename_condition a) (rename_condition b)
    | Truth _ => c
    | Quantified q from to body => Quantified q (rename from) (rename to) (rename_condition body)
    | Lists r a b => Lists r (rename_list a) (rename_list b)
    end
  with rename_list (l : list_expr) : list_expr :=
    match l with
    | Of x indices => Of (for_values x) (map rename indices)
    | Numbers cells => Numbers (map rename cells)
    | Rows rows => Rows (map rename_list rows)
    end.

  Lemma renamed `{Functions} v w :
    (forall x, v (for_values x) = w x) ->
    (forall x indices, len (part (v (for_lengths x)) indices) = len (part (w x) indices)) ->
    (forall e bound, value_of v bound (rename e) = value_of w bound e)
    /\ (forall c bound, truth v bound (rename_condition c) = truth w bound c)
    /\ (forall l bound, list_of v bound (rename_list l) = list_of w bound l).
  Proof.
    intros values lengths.
    assert (each : forall A B (f g : list Z -> A -> B) (r : A -> A) l bound,
               Forall (fun a => forall bound, f bound (r a) = g bound a) l ->
               map (f bound) (map r l) = map (g bound) l).
    { induction 1 as [| a l same]; simpl; now rewrite ?same, ?IHForall. }
    apply syntax_ind; intros [] parts bound; simpl in parts; decompose [and] parts;
      cbn [rename rename_condition rename_list value_of truth list_of];
      rewrite ?values, ?lengths, ?(each _ _ _ _ _ _ _ parts);
      repeat match goal with known : forall _ : list Z, _ = _ |- _ => rewrite known end;
      auto using fold_ext, quantifier_ext.
  Qed.
End Renaming.
