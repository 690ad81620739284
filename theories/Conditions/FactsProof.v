(** What [Conditions/Facts.v] assumes is true of the run, and what it asserts is enough. *)

From RPP Require Import Programs.Words Programs.WordsProof.
From RPP Require Export Conditions.Shapes Conditions.Worlds.

Definition denotes (v : valuation) (a : slot) (x : value) : Prop :=
  v (now a) = x /\ blank (v (shape a)) = blank x /\ conforms a x.

Section Facts.
  Context `{Functions} `{Dimensions}.

  (** Under any ranges. *)
  Definition names (v : valuation) (e : expr) (n : Z) : Prop :=
    forall bound, value_of v bound e = n.

  Lemma cell_value {v a x} : denotes v a x -> forall bound at_,
    value_of v bound (cell_of a at_) = as_number (part x (map (value_of v bound) at_)).
  Proof. now intros [<- _] bound []. Qed.

  Lemma length_value {v a x} : denotes v a x -> forall bound at_,
    value_of v bound (length_of a at_) = len (part x (map (value_of v bound) at_)).
  Proof. intros (_ & same & _) bound at_. now apply same_lengths. Qed.

  Lemma bounds_value v at_ : map (value_of v (rev at_)) (bounds (length at_)) = at_.
  Proof.
    rewrite <- (app_nil_r (rev at_)). generalize (@nil Z).
    induction at_ as [| i at_ IH]; intros outer; [easy |].
    cbn [rev length bounds map value_of]. rewrite <- app_assoc, IH, <- length_rev. simpl.
    now rewrite nth_middle.
  Qed.

  Lemma nest_iff {v a x} : denotes v a x -> forall count body,
    asserts v [] (nest a count body) <-> forall at_, length at_ = count -> inside x at_ ->
      asserts v (rev at_) body.
  Proof.
    intros known. induction count as [| count IH]; intros body; cbn [nest].
    { split; [now intros ? [] | intros all; now apply (all [])]. }
    rewrite IH. cbn [asserts]. setoid_rewrite (length_value known). split.
    - intros all at_. destruct at_ as [| i at_ _] using rev_ind; [easy |].
      rewrite length_app, Nat.add_comm, inside_snoc, rev_unit. intros [= <-] [? ?].
      apply all; auto. now rewrite bounds_value.
    - intros all at_ <- ? i. rewrite bounds_value, <- rev_unit. intros.
      apply all; [| now apply inside_snoc].
      now rewrite length_app, Nat.add_comm.
  Qed.

  Lemma every_intro {v a x} : denotes v a x -> forall count body,
    (forall bound es at_, map (value_of v bound) es = at_ -> length at_ = count -> inside x at_ ->
      asserts v bound (body es)) ->
    asserts v [] (every a count body).
  Proof.
    intros known count body all. apply (nest_iff known). intros at_ <- ?. eauto using bounds_value.
  Qed.

  Lemma every_elim {v a x count body} : denotes v a x -> asserts v [] (every a count body) ->
    forall at_, length at_ = count -> inside x at_ ->
    exists bound es, map (value_of v bound) es = at_ /\ asserts v bound (body es).
  Proof.
    intros known all at_ <- ?. unfold every in all. rewrite (nest_iff known) in all.
    eauto using bounds_value.
  Qed.
End Facts.

(** Reads the cells and the lengths of slots as those of their values. *)
Ltac read :=
  cbn [asserts related within] in *;
  repeat (match goal with
          | known : denotes ?v ?a _ |- context [value_of ?v _ (cell_of ?a _)] =>
            rewrite !(cell_value known)
          | known : denotes ?v ?a _ |- context [value_of ?v _ (length_of ?a _)] =>
            rewrite !(length_value known)
          | known : names ?v ?e _ |- context [value_of ?v _ ?e] => rewrite !known
          | _ => progress cbn [asserts related within value_of operate map nth]
          end).

Ltac everywhere :=
  let at_ := fresh "at_" in
  eapply every_intro; [eassumption |]; intros ? ? at_ ?read_as ?counted ?deeper; read;
  match goal with same : map _ _ = at_ |- _ => rewrite ?same end.

Ltac each_fact := repeat first [apply Forall_nil | apply Forall_cons | apply Forall_app; split].

Section Builders.
  Context `{Functions} `{Dimensions}.

  Lemma words_true v a x : denotes v a x -> Forall (asserts v []) (holds_words a (bits a)).
  Proof.
    intros known. pose proof known as (_ & _ & _ & words).
    destruct (bits a); cbn [holds_words]; each_fact.
    everywhere. now apply words.
  Qed.

  Lemma name_right e n w :
    sees w (fun v => value_of v [] e = n) ->
      yields (name e) w (fun e w' => sees w' (fun v => names v e n)).
  Proof.
    intros known. assert (yields (let* x := fresh 0 in assume [Var x == e] >>> ret (Var x)) w
                                 (fun e w' => sees w' (fun v => names v e n))).
    { past (fresh_right 0 (Number n)); [easy |]. intros x holds. past assume_right.
      - look. each_fact. read. now rewrite holds.
      - intros _ _. apply yields_ret. look. intros bound. read. now rewrite holds. }
    destruct e; try assumption; apply yields_ret; look; now intros bound.
  Qed.

  Lemma declare_right k x w :
    conforms k x -> yields (declare k) w (fun a w' => kind_of_slot a = k /\ sees w' (fun v =>
      denotes v a x)).
  Proof.
    intros good. unfold declare. past (fresh_right _ x); [apply regular_deep, good |].
    intros y holds.
    assert (known : sees w' (fun v => denotes v (Slot k y y) x)) by (look; split; [| split]; simpl;
      congruence).
    past assume_right; [look; now apply (words_true _ _ _ known) |]. intros _ _. apply yields_ret.
    split; [easy | now look].
  Qed.

  Lemma with_value_denotes v a b old new :
    denotes v a old -> denotes v b new -> follows a old new -> denotes v (with_value a b) new.
  Proof.
    intros (_ & shaped & _) (? & ? & _) [good same]. split; [easy | split; [| easy]]. simpl.
    destruct (is_stack a); [easy | now rewrite same].
  Qed.

  (** Of the old slot, only the lengths matter. *)
  Lemma renew_right old new w :
    sees w (fun v => conforms (kind_of_slot old) new /\ (is_stack old = false ->
      blank (v (shape old)) = blank new)) ->
    yields (renew old) w (fun a w' => kind_of_slot a = old /\ sees w' (fun v => denotes v a new)).
  Proof.
    intros fitting. learn (conforms old new); [easy |]. intros good. unfold renew.
    past (fresh_right _ new); [apply regular_deep, good |]. intros y holds.
    set (a := with_value _ _).
    assert (known : sees w' (fun v => denotes v a new)).
    { look. split; [easy | split; [| easy]]. simpl.
      destruct (is_stack old); [congruence | now apply fitting]. }
    past assume_right; [| intros _ _; apply yields_ret; split; [easy | now look]].
    look. each_fact; [apply (words_true _ _ _ known) |]. destruct (is_stack old); [easy |].
    apply Forall_map, Forall_forall. intros outer _. everywhere. now rewrite holds.
  Qed.

  Lemma renew_follows old x new w :
    sees w (fun v => denotes v old x) -> follows old x new ->
    yields (renew old) w (fun a w' => kind_of_slot a = old /\ sees w' (fun v => denotes v a new)).
  Proof.
    intros known [good same]. apply renew_right. look. split; [easy |]. intros ->%same. apply known.
  Qed.

  Lemma denotes_number v a x : denotes v a x -> depth a = O -> exists n,
    x = Number n /\ in_width (bits a) n.
  Proof.
    destruct a as [[width d stack] ? ?]. intros (_ & _ & good) flat. simpl in flat. subst d.
    now apply conforms_number in good.
  Qed.

  Lemma number_follows v a k n : denotes v a (Number k) -> in_width (bits a) n ->
    follows a (Number k) (Number n).
  Proof.
    destruct a as [[width [] stack] ? ?]; intros (_ & _ & [flat _]) ?; [| easy].
    split; [apply conforms_number; eauto | easy].
  Qed.

  Lemma assign_right n old k e w :
    sees w (fun v => denotes v old (Number k)) ->
      sees w (fun v => value_of v [] e = n /\ in_width (bits old) n) ->
    yields (assign old e) w (fun a w' => kind_of_slot a = old /\ sees w' (fun v =>
      denotes v a (Number n))).
  Proof.
    intros known valued.
    learn (follows old (Number k) (Number n)); [now eapply number_follows; [eassumption |] |].
    intros later. unfold assign. past (renew_follows _ _ (Number n)). intros a [? holds].
    past assume_right.
    - look. each_fact. read. now destruct valued.
    - intros _ _. apply yields_ret. split; [easy | now look].
  Qed.

  Lemma stated_iff v a x t :
    denotes v a x -> Forall (asserts v []) (stated_lengths t a) <->
      Forall (has_length x) (stated t).
  Proof.
    intros known. unfold stated_lengths. rewrite Forall_map.
    split; apply Forall_impl; intros [outer n] all.
    - intros at_ counted deeper.
      destruct (every_elim known all at_ counted deeper) as (bound & es & <- & same).
      revert same. now read.
    - everywhere. now apply all.
  Qed.

  Lemma parameter_right t x w :
    fits t x = true -> yields (parameter t) w (fun a w' => sees w' (fun v => denotes v a x)).
  Proof.
    intros [good lengths]%fits_iff. unfold parameter. past declare_right. intros a [kinded known].
    past assume_right; [| intros _ _; apply yields_ret; now look].
    look. each_fact; [| now apply (stated_iff _ _ _ _ known)]. apply Forall_map, Forall_forall.
    intros outer ?%in_seq.
    everywhere. replace (map _ (repeat (Const 0) outer)) with (repeat 0 outer)
      by (clear; induction outer as [| outer IH]; [easy | cbn [repeat map]; now rewrite <- IH]).
    rewrite <- len_blank. subst outer.
    destruct (regular_part (depth_of t - length at_) at_ x) as [_ ->]; [| easy | apply len_blank].
    replace (length at_ + _)%nat with (depth_of t) by lia. apply good.
  Qed.

  Lemma accept_right t a x w :
    sees w (fun v => denotes v a x) ->
    yields (accept t a) w (fun b w' => kind_of_slot b = kind_of t /\ fits t x = true
      /\ sees w' (fun v => denotes v b x)).
  Proof.
    intros known. unfold accept. required as deep%Nat.eqb_eq. past assert_right. intros _ checked.
    learn (fits t x = true).
    - apply Forall_app in checked as [words lengths]. apply fits_iff.
      split; [| now apply (stated_iff _ _ _ _ known)].
      pose proof known as (_ & _ & even & own). split; simpl; rewrite deep; [easy |].
      destruct kind_eq_dec as [[= ->] |]; [easy |]. destruct (width t); [| easy].
      intros at_ counted deeper.
      apply Forall_inv in words.
      destruct (every_elim known words at_ counted deeper) as (bound & es & <- & within).
      revert within. now read.
    - intros fit. apply yields_ret. split; [easy | split; [easy |]]. look. apply fits_iff in fit.
      destruct known as (? & ? & _). now split; [| split].
  Qed.

  Lemma same_lengths_right a b x y w :
    sees w (fun v => denotes v a x) -> sees w (fun v => denotes v b y) ->
    yields (assert_same_lengths a b) w (fun _ _ => depth a = depth b /\ blank x = blank y).
  Proof.
    intros left right. unfold assert_same_lengths. required as deep%Nat.eqb_eq.
    destruct (N.eqb_spec (shape a) (shape b)) as [same |]; [| past assert_right; intros ? checked].
    all: learn (blank x = blank y); [| intros; now apply yields_ret].
    - destruct left as (_ & <- & _), right as (_ & <- & _). now rewrite same.
    - refine (proj1 (regular_ext (depth a) x y _ _ _)); [apply left | rewrite deep; apply right |].
      intros at_ short deeper.
      rewrite Forall_map, Forall_forall in checked.
      specialize (checked (length at_) ltac:(apply in_seq; lia)).
      destruct (every_elim left checked at_ eq_refl deeper) as (bound & es & <- & same).
      revert same. now read.
  Qed.

  Lemma same_right a b x y w :
    sees w (fun v => denotes v a x) -> sees w (fun v => denotes v b y) ->
      yields (assert_same a b) w (fun _ _ => x = y).
  Proof.
    intros left right. unfold assert_same. destruct (N.eqb_spec (now a) (now b)) as [same |].
    - learn (x = y); [| intros; now apply yields_ret]. destruct left, right. congruence.
    - past (same_lengths_right a b x y). intros _ [deep shaped]. past assert_right.
      intros ? checked.
      learn (x = y); [| intros; now apply yields_ret].
      apply (regular_ext (depth a)); [apply left | rewrite deep; apply right | intros;
        now apply same_lengths |].
      intros at_ counted deeper. apply Forall_inv in checked.
      destruct (every_elim left checked at_ counted deeper) as (bound & es & <- & same).
      revert same. now read.
  Qed.

  Lemma zeros_right k es ns w :
    depth k = length ns -> sees w (fun v => Forall2 (names v) es ns) ->
    yields (zeros k es) w (fun a w' => sees w' (fun v => denotes v a (box ns))).
  Proof.
    destruct k as [width d stack]. simpl. intros -> named. unfold zeros.
    past (declare_right _ (box ns)); [apply box_conforms |].
    intros a [_ known]. past assume_right; [| intros _ _; apply yields_ret; now look]. look.
    each_fact.
    - apply Forall_map, Forall_forall. intros outer ?%in_seq. simpl depth in *. everywhere.
      destruct (box_part at_ ns) as [_ ->]; [lia | easy |]. rewrite counted.
      assert (each : names v (nth outer es (Const 0)) (nth outer ns 0))
        by (clear - named; revert outer; induction named; intros []; simpl; auto; easy).
      rewrite <- (each bound). now destruct (nth outer es _).
    - everywhere. apply box_part; [simpl in *; lia | easy].
  Qed.
End Builders.
