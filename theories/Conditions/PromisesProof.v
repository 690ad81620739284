(** Where its promises hold, a statement reads an expression as a claim does. *)

From RPP Require Import Programs.Words Programs.WordsProof.
From RPP Require Export Conditions.FactsProof Conditions.Places.

Definition stands (v : valuation) : list slot -> state -> Prop := Forall2 (denotes v).

Lemma Forall2_length {A B} (R : A -> B -> Prop) l m : Forall2 R l m -> length l = length m.
Proof. induction 1; simpl; congruence. Qed.

Lemma stands_at {v slots s} : zeroed v -> stands v slots s -> forall x,
  denotes v (slot_at slots x) (holding s x).
Proof.
  intros zero all x. unfold slot_at, holding. generalize (N.to_nat x).
  assert (denotes v (Slot integer_kind 0 0) (Number 0)).
  { split; [easy | split; [simpl; now rewrite zero | apply conforms_number; now exists 0]]. }
  induction all; intros []; simpl; auto.
Qed.

Lemma upwards_fold {A} (f : Z -> A -> outcome A) (g : A -> Z -> A) from to a :
  (forall i a, from <= i < to -> f i a = Done (g a i)) -> upwards from to f a
    = Done (fold_left g (span from to) a).
Proof.
  intros each. destruct (Z.le_ge_cases to from); [now rewrite upwards_none, span_none |].
  destruct (upwards_keeps (fun i b => b = fold_left g (span from i) a) from to f a)
    as (b & -> & ->);
    [easy | now rewrite span_none | | easy].
  intros i b within ->. rewrite span_last, fold_left_app by lia. eauto.
Qed.

Lemma folded_numbers how from to body f :
  (forall i, from <= i < to -> body i = Done (f i)) ->
  folded match how with Sum => Forms.Sum | Product => Forms.Product end from to body
  = Done (match how with Sum => sum | Product => product end from to f).
Proof.
  intros each. destruct how; cbn [folded]; [rewrite (upwards_fold _ (fun a i => a + f i))
    | rewrite (upwards_fold _ (fun a i => a * f i))];
    try (intros; now rewrite each); f_equal.
  - rewrite <- Z.add_0_l. unfold sum. generalize 0 at 1 2.
    induction (span from to) as [| i l IH]; intros; simpl; rewrite ?IH; lia.
  - rewrite <- Z.mul_1_l. unfold product. generalize 1 at 1 2.
    induction (span from to) as [| i l IH]; intros; simpl; rewrite ?IH; lia.
Qed.

Lemma folded_tests q from to body f :
  (forall i, from <= i < to -> body i = Done (Z.b2z (f i))) ->
  folded match q with All => Forms.All | Any => Forms.Any end from to body
  = Done (Z.b2z (match q with All => all_in | Any => any_in end from to f)).
Proof.
  intros each. destruct q; cbn [folded];
    [rewrite (upwards_fold _ (fun a i => if is_set a then Z.b2z (f i) else a))
    | rewrite (upwards_fold _ (fun a i => if is_set a then a else Z.b2z (f i)))];
    try (intros i a ?; rewrite each by easy; now destruct is_set); f_equal.
  - unfold all_in. rewrite <- (andb_true_l (forallb _ _)). change 1 with (Z.b2z true).
    generalize true.
    induction (span from to) as [| i l IH]; intros []; try easy;
      [apply (IH (f i)) | apply (IH false)].
  - unfold any_in. rewrite <- (orb_false_l (existsb _ _)). change 0 with (Z.b2z false).
    generalize false.
    induction (span from to) as [| i l IH]; intros []; try easy;
      [apply (IH true) | apply (IH (f i))].
Qed.

Lemma comparing_value r a b : binary_value (comparing r) a b = Z.b2z (relatedb r a b).
Proof. now destruct r. Qed.

Lemma is_set_b2z b : is_set (Z.b2z b) = b.
Proof. now destruct b. Qed.

Section Promises.
  Context `{Functions} (v : valuation).

  Definition points (size : nat) (p : site) (path : path) : Prop :=
    (N.to_nat (fst p) < size)%nat /\ exists indices, path = Z.of_N (fst p) :: indices
      /\ Forall2 (names v) (snd p) indices.

  Lemma names_values es ns bound : Forall2 (names v) es ns -> map (value_of v bound) es = ns.
  Proof. induction 1 as [| e n ? ? named]; simpl; now rewrite ?named, ?IHForall2. Qed.

  Lemma same_indices_truth bound a : forall b,
    truth v bound (same_indices a b)
      = overlap (map (value_of v bound) a) (map (value_of v bound) b).
  Proof.
    unfold same_indices. induction a as [| i a IH]; intros []; try easy. cbn [map overlap].
    now rewrite <- IH.
  Qed.

  Lemma apart_right size bound x es others paths :
    Forall2 (points size) others paths -> Forall (asserts v bound) (apart_from (x, es) others) ->
    existsb (overlap (Z.of_N x :: map (value_of v bound) es)) paths = false.
  Proof.
    unfold apart_from. induction 1 as [| [y at_] path ? ? (_ & indices & -> & named) _ IH];
      [easy |].
    cbn [filter fst snd existsb overlap] in *. destruct (N.eqb_spec y x) as [-> |].
    - intros [distinct ->%IH]%Forall_cons_iff. cbn [asserts snd] in distinct.
      rewrite <- truth_iff, same_indices_truth, (names_values _ _ _ named), not_true_iff_false in
      distinct.
      now rewrite distinct, andb_false_r.
    - intros ->%IH. now destruct (Z.eqb_spec (Z.of_N x) (Z.of_N y)); [lia |].
  Qed.

  Lemma beyond size sites paths x : Forall2 (points size) sites paths -> Z.of_nat size <= x ->
    existsb (overlap [x]) paths = false.
  Proof.
    intros all ?. induction all as [| ? ? ? ? (? & ? & -> & _) _ IH]; [easy |]. cbn [existsb].
    rewrite IH. cbn [overlap].
    now rewrite (proj2 (Z.eqb_neq _ _)) by lia.
  Qed.

  Lemma in_range_right bound a x es : denotes v a x -> forall outer,
    Forall (asserts v bound) (in_range a outer es) ->
      inside (part x (map (value_of v bound) outer)) (map (value_of v bound) es).
  Proof.
    intros known. induction es as [| e es IH]; [easy |].
    intros outer [first rest%IH]%Forall_cons_iff.
    rewrite map_app, part_app in rest. split; [revert first; now read | exact rest].
  Qed.

  Variables (slots : list slot) (s : state).
  Hypotheses (zero : zeroed v) (standing : stands v slots s).

  Lemma in_logic_values :
    (forall e bound, value_of v bound (in_logic slots e) = value_of (holding s) bound e)
    /\ forall c bound, truth v bound (condition_in_logic slots c) = truth (holding s) bound c.
  Proof.
    split; apply renamed; intros x; destruct (stands_at zero standing x) as (? & ? & _); auto;
      intros; now apply same_lengths.
  Qed.

  Lemma in_logic_asserts c : asserts v [] (condition_in_logic slots c) <-> asserts (holding s) [] c.
  Proof. now rewrite <- !truth_iff, (proj2 in_logic_values). Qed.

  Lemma in_logic_all es bound : map (value_of v bound) (map (in_logic slots) es)
    = map (value_of (holding s) bound) es.
  Proof. rewrite map_map. apply map_ext. intros. apply in_logic_values. Qed.

  Lemma get_variable x indices more :
    in_scope slots x = true -> get (Z.of_N x :: indices) (Items (s ++ more))
      = get indices (holding s x).
  Proof.
    intros within%Nat.ltb_lt. rewrite (Forall2_length _ _ _ standing) in within. cbn [get].
    rewrite (item_at _ _ (Number 0)), app_nth1 by (rewrite ?length_app; lia). reflexivity.
  Qed.

  (** [ps] are the paths that are changed, or none. *)
  Variables (changed : list site) (paths ps : list path).
  Hypotheses (pointing : Forall2 (points (length s)) changed paths) (chosen : ps = paths \/ ps
    = []).

  Let extended bound := s ++ map Number (rev bound).
  Let size (bound : list Z) := Values.len s + Values.len bound.

  Lemma size_cons i bound : size bound + 1 = size (i :: bound) /\ extended bound ++ [Number i]
    = extended (i :: bound).
  Proof.
    unfold size, extended, Values.len.
    split; [simpl length; lia | simpl; now rewrite map_app, app_assoc].
  Qed.

  Lemma unless_true bound test : Forall (asserts v bound) (unless test) -> test = true.
  Proof. destruct test; [easy | now intros ?%Forall_inv]. Qed.

  Lemma provided bound c l : Forall (asserts v bound) (map (Implies c) l) -> truth v bound c
    = true -> Forall (asserts v bound) l.
  Proof.
    rewrite Forall_map, truth_iff. intros all ?. revert all. apply Forall_impl. simpl. auto.
  Qed.

  Lemma throughout bound from to l i :
    Forall (asserts v bound) (map (Quantified All (in_logic slots from) (in_logic slots to)) l) ->
    value_of (holding s) bound from <= i < value_of (holding s) bound to ->
      Forall (asserts v (i :: bound)) l.
  Proof.
    rewrite Forall_map, <- !(proj1 in_logic_values). intros all ?. revert all. apply Forall_impl.
    simpl. auto.
  Qed.

  Let reads_well e :=
    forall bound, Forall (asserts v bound) (promises slots changed (length bound) e) ->
    eval ps (extended bound) (read_expr (size bound) e) = Done (value_of (holding s) bound e).

  Lemma all_read es bound : Forall reads_well es ->
    Forall (asserts v bound) (flat_map (promises slots changed (length bound)) es) ->
    map_all (eval ps (extended bound)) (map (read_expr (size bound)) es)
      = Done (map (value_of (holding s) bound) es).
  Proof.
    induction 1 as [| e es first _ IH]; [easy |]. simpl. now intros [->%first ->%IH]%Forall_app.
  Qed.

  Lemma cell_read x es bound :
    in_scope slots x && (depth (slot_at slots x) =? length es)%nat = true ->
    Forall (asserts v bound) (in_range (slot_at slots x) [] (map (in_logic slots) es)) ->
    Forall (asserts v bound) (apart_from (x, map (in_logic slots) es) changed) ->
    let at_ := map (value_of (holding s) bound) es in
    (promise negb (existsb (overlap (Z.of_N x :: at_)) ps);
     r <- get (Z.of_N x :: at_) (Items (extended bound)); match r with Number n =>
       Done n | Items _ => Broken end)
    = Done (as_number (part (holding s x) at_)).
  Proof.
    pose proof (stands_at zero standing x) as known.
    intros [scoped deep%Nat.eqb_eq]%andb_prop within%(in_range_right _ _ _ _ known)
      alone%(apart_right _ _ _ _ _ _ pointing) at_.
    rewrite in_logic_all in *. change (part (holding s x) _) with (holding s x) in within.
    fold at_ in within, alone.
    replace (existsb _ ps) with false by now destruct chosen as [-> | ->]. unfold extended.
    cbn [negb].
    rewrite get_variable, (proj2 (get_inside _ _ _) (conj within eq_refl)) by easy.
    cbn [bind part fold_left map].
    destruct (regular_part 0 at_ (holding s x)) as [flat _];
      [| easy | unfold part in *; now destruct fold_left].
    unfold at_. rewrite Nat.add_0_r, length_map, <- deep. apply known.
  Qed.

  Lemma promised :
    (forall e, reads_well e)
    /\ (forall c bound,
      Forall (asserts v bound) (condition_promises slots changed (length bound) c) ->
          eval ps (extended bound) (read_condition (size bound) c)
            = Done (Z.b2z (truth (holding s) bound c)))
    /\ (forall l : list_expr, True).
  Proof.
    destruct in_logic_values as [values truths].
    apply syntax_ind; [intros e | intros c | easy].
    - destruct e as [n | x | a | a b | a b | a b | a k | op es | c a b | x es | x es | k
        | how from to body | r a];
        cbn [on_expr_parts]; intros parts bound; cbn [promises read_expr value_of];
          fold read_condition (truth (holding s)); rewrite ?Forall_app.
      + easy.
      + intros [?%unless_true ?].
        apply (cell_read x [] bound); [assumption | constructor | assumption].
      + cbn [eval]. now intros ->%parts.
      + destruct parts as [IHa IHb]. cbn [eval]. now intros [->%IHa ->%IHb].
      + destruct parts as [IHa IHb]. cbn [eval]. now intros [->%IHa ->%IHb].
      + destruct parts as [IHa IHb]. cbn [eval]. now intros [->%IHa ->%IHb].
      + cbn [eval]. intros ->%parts. cbn [bind binary_value].
        now rewrite power_spec, Z.max_l by lia.
      + intros all%(all_read _ _ parts).
        assert (whole : eval ps (extended bound)
          (Forms.Apply (operate op) (map (read_expr (size bound)) es))
                        = Done (operate op (map (value_of (holding s) bound) es)))
                          by (cbn [eval]; now rewrite all).
        destruct (form_of op) as [[f | f] |] eqn:form, es as [| a [| b []]]; try exact whole;
          cbn [map map_all eval] in *.
        * destruct (eval ps _ (read_expr _ a)); try easy. injection all as ->.
          now destruct op; try easy; injection form as <-.
        * destruct (eval ps _ (read_expr _ a)), (eval ps _ (read_expr _ b)); try easy.
          injection all as -> ->.
          now destruct op; try easy; injection form as <-.
      + destruct parts as (IHc & IHa & IHb). cbn [eval]. intros (->%IHc & yes & no). cbn [bind].
        rewrite is_set_b2z, <- truths.
        destruct (truth v bound _) eqn:taken; [eapply IHa, provided | eapply IHb, provided]; eauto.
        now apply negb_true_iff.
      + cbn [eval]. intros (?%unless_true & ->%(all_read _ _ parts) & ? & ?). now apply cell_read.
      + pose proof (stands_at zero standing x) as known. cbn [eval].
        intros ([scoped short%Nat.ltb_lt]%unless_true%andb_prop & ->%(all_read _ _ parts) &
          within%(in_range_right _ _ _ _ known)).
        rewrite in_logic_all in within. change (part (holding s x) _) with (holding s x) in within.
        cbn [bind]. unfold extended.
        rewrite get_variable, (proj2 (get_inside _ _ _) (conj within eq_refl)) by easy.
        cbn [bind map part fold_left].
        destruct (regular_part (S (depth (slot_at slots x) - length es - 1))
          (map (value_of (holding s) bound) es) (holding s x)) as [listed _]; [| easy |].
        * rewrite length_map. replace (_ + _)%nat with (depth (slot_at slots x)) by lia.
          apply known.
        * unfold part in *. cbn [map fold_left] in listed.
          now destruct (fold_left row (map _ es) _).
      + intros within%unless_true%Nat.ltb_lt. cbn [eval map_all bind].
        replace (existsb _ ps) with false.
        * unfold extended, size, Values.len. cbn [negb get].
          replace (_ - _ - _) with (Z.of_N (N.of_nat (length s + (length bound - S k)))) by lia.
          rewrite (item_at _ _ (Number 0)), Nnat.Nat2N.id, app_nth2_plus, map_nth,
            rev_nth by (rewrite ?length_app, ?length_map, ?length_rev; lia).
          simpl. do 2 f_equal. lia.
        * destruct chosen as [-> | ->]; [| easy]. symmetry. apply (beyond _ _ _ _ pointing).
          unfold size, Values.len. lia.
      + destruct parts as (IHa & IHb & IH). cbn [eval]. intros (->%IHa & ->%IHb & all).
        apply folded_numbers. intros i ?.
        destruct (size_cons i bound) as [-> ->]. eapply IH, throughout; eauto.
      + cbn [eval]. intros [->%parts kept%Forall_inv]. cbn [bind asserts] in *.
        rewrite values, <- relatedb_iff in kept.
        cbn [value_of] in kept. now rewrite comparing_value, kept.
    - destruct c as [a r b | a | a b | a b | a b | b | q from to body | r a b];
        cbn [on_condition_parts]; intros parts bound;
          cbn [condition_promises read_condition truth eval]; fold read_expr (value_of (holding s));
          rewrite ?Forall_app.
      + destruct parts as [IHa IHb]. intros [->%IHa ->%IHb]. cbn [bind].
        now rewrite comparing_value.
      + intros ->%parts. now destruct (truth _ _ a).
      + destruct parts as [IHa IHb]. intros [->%IHa rest].
        destruct (truth _ _ a) eqn:first; [| easy].
        eapply IHb, provided; [eassumption | now rewrite truths].
      + destruct parts as [IHa IHb]. intros [->%IHa rest].
        destruct (truth _ _ a) eqn:first; [easy |].
        eapply IHb, provided; [eassumption | apply negb_true_iff; now rewrite <- truths in first].
      + destruct parts as [IHa IHb]. intros [->%IHa rest].
        destruct (truth _ _ a) eqn:first; [| easy].
        eapply IHb, provided; [eassumption | now rewrite truths].
      + easy.
      + destruct parts as (IHa & IHb & IH). intros (->%IHa & ->%IHb & all). apply folded_tests.
        intros i ?.
        destruct (size_cons i bound) as [-> ->]. eapply IH, throughout; eauto.
      + now intros ?%Forall_inv.
  Qed.

  Lemma expressions_read es :
    Forall (asserts v []) (all_promises slots changed es) ->
    map_all (eval ps s) (map (read_expr (Values.len s)) es)
      = Done (map (value_of (holding s) []) es).
  Proof.
    intros all%(all_read es []); [| apply Forall_forall; intros; apply promised].
    unfold extended, size in all. now rewrite app_nil_r, Z.add_0_r in all.
  Qed.

  Lemma condition_read c :
    Forall (asserts v []) (condition_promises slots changed 0 c) ->
    eval ps s (read_condition (Values.len s) c) = Done (Z.b2z (truth (holding s) [] c)).
  Proof.
    intros all%(proj1 (proj2 promised) c []). unfold extended, size in all.
    now rewrite app_nil_r, Z.add_0_r in all.
  Qed.
End Promises.
