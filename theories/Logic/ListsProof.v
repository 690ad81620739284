(** The rules on lists: equality item by item, and permutations by counting. *)

From Coq Require Import Lia Permutation ZifyBool.
From RPP Require Export Logic.Goal Logic.Rules Logic.BindersProof.

Lemma provided_some {A} test result (a : A) : provided test result = Some a -> test = true /\ result = Some a.
Proof. now destruct test. Qed.

Lemma item_nth {A} (l : list A) : forall k, item l (Z.of_nat k) = match nth_error l k with Some a => Done a | None => Broken end.
Proof.
  induction l as [| a l IH]; intros [| k]; try easy. cbn [item nth_error].
  rewrite <- IH. replace (Z.of_nat (S k) - 1) with (Z.of_nat k) by lia. now destruct (Z.eqb_spec (Z.of_nat (S k)) 0).
Qed.

Lemma item_outside {A} (l : list A) : forall i, ~ 0 <= i < Values.len l -> item l i = Broken.
Proof.
  unfold Values.len. induction l as [| a l IH]; intros i outside; [easy |]. cbn [item length] in *.
  destruct (Z.eqb_spec i 0); [| apply IH]; lia.
Qed.

Lemma row_nth l k : row (Items l) (Z.of_nat k) = nth k l (Items []).
Proof. unfold row. cbn [items]. rewrite item_nth, <- nth_default_eq. unfold nth_default. now destruct (nth_error l k). Qed.

Lemma row_outside u i : ~ 0 <= i < len u -> row u i = Items [].
Proof. intros outside. unfold row. now rewrite item_outside. Qed.

Lemma part_last u indices i : part u (indices ++ [i]) = row (part u indices) i.
Proof. unfold part. now rewrite fold_left_app. Qed.

Lemma row_deep d u i : deep (S d) u -> 0 <= i < len u -> deep d (row u i).
Proof.
  destruct u as [| l]; [easy |]. unfold len, Values.len. simpl. intros all inside.
  rewrite <- (Z2Nat.id i), row_nth by lia. apply Forall_nth; [easy | lia].
Qed.

Lemma part_deep indices : forall d u, deep (length indices + S d) u -> deep (S d) (part u indices).
Proof.
  induction indices as [| i indices IH]; intros d u fits; [easy |]. apply IH.
  assert (0 <= i < len u \/ ~ 0 <= i < len u) as [| ->%row_outside] by lia; [now apply row_deep |].
  rewrite Nat.add_succ_r. constructor.
Qed.

Lemma same_rows xs ys :
  Items xs = Items ys <-> len (Items xs) = len (Items ys) /\ forall i, 0 <= i < len (Items xs) -> row (Items xs) i = row (Items ys) i.
Proof.
  split; [now intros -> |]. unfold len, Values.len. cbn [items]. intros [lengths rows]. f_equal.
  apply (nth_ext _ _ (Items []) (Items [])); [lia |]. intros k inside. rewrite <- !row_nth. apply rows. lia.
Qed.

Lemma rows_of l : map (row (Items l)) (span 0 (Values.len l)) = l.
Proof.
  unfold Values.len. induction l as [| a l IH] using rev_ind; [easy |].
  rewrite length_app, Nat2Z.inj_add, span_last, map_app by lia. cbn [map]. rewrite row_nth, nth_middle. f_equal.
  rewrite <- IH at 3. apply map_ext_in. intros i inside%in_span. rewrite <- (Z2Nat.id i), !row_nth by lia.
  apply app_nth1. lia.
Qed.

Section Lists.
  Context `{Functions} (dimensions : list nat) (v : valuation) (n : N).
  Hypothesis is_typed : typed dimensions v.

  Let closed_list_ l := scoped_list (below n) (below n) 0 l = true.
  Let depth := depth_of dimensions.

  Lemma place_deep x indices d : depth (Of x indices) = S d -> deep (S d) (list_of v [] (Of x indices)).
  Proof.
    intros deepness. apply part_deep. rewrite length_map. cbn [depth depth_of] in deepness.
    replace (_ + _)%nat with (nth (N.to_nat x) dimensions O) by lia. apply is_typed.
  Qed.

  Lemma is_list l : (0 < depth l)%nat -> exists xs, list_of v [] l = Items xs.
  Proof.
    destruct l as [x indices | |]; try now eexists. destruct (depth _) eqn:deepness; [easy |].
    apply place_deep in deepness. destruct (list_of _ _ _); [easy | eauto].
  Qed.

  Lemma length_value l : value_of v [] (length_of l) = len (list_of v [] l).
  Proof. destruct l; [easy | ..]; unfold len, Values.len; simpl; now rewrite !length_map. Qed.

  Let item_value i (it : expr + list_expr) bound :=
    match it with inl e => Number (value_of v bound e) | inr r => list_of v bound r end = i.

  (** A position is a constant, or the innermost index. *)
  Let stands (position : option nat) (bound : list Z) (i : Z) :=
    match position with Some k => bound = [] /\ i = Z.of_nat k | None => bound = [i] end.

  Lemma item_is l position it bound i :
    closed_list_ l -> item_of dimensions l position = Some it -> stands position bound i ->
    0 <= i < len (list_of v [] l) -> item_value (row (list_of v [] l) i) it bound.
  Proof.
    intros fits found there inside. destruct l as [x indices | cells | rows]; cbn [item_of] in found.
    - assert (reached : list_of v bound (Of x (indices ++ [match position with Some k => Const (Z.of_nat k) | None => Bound 0 end]))
                        = row (list_of v [] (Of x indices)) i).
      { rewrite <- (closed_list v n (Of x indices) bound fits). cbn [list_of]; refold. rewrite map_app. cbn [map]. rewrite part_last.
        destruct position; [destruct there as [_ ->] | rewrite there]; reflexivity. }
      injection found as <-. destruct (Nat.eqb_spec (depth_of dimensions (Of x indices)) 1) as [flat |]; cbn [depth_of] in *.
      + rewrite flat. apply place_deep in flat. apply (row_deep _ _ i) in flat; [| easy].
        unfold item_value. cbn [Nat.eqb value_of]; refold. cbn [list_of] in reached, flat |- *; refold. rewrite reached. now destruct (row _ i).
      + now destruct (Nat.eqb_spec (nth (N.to_nat x) dimensions O - length indices) 1).
    - destruct position as [k |]; [| easy]. destruct there as [-> ->], (nth_error cells k) eqn:item; [| easy].
      injection found as <-. unfold item_value. cbn [list_of]; refold. unfold numbers, rows. rewrite row_nth, map_map.
      symmetry. now apply nth_error_nth, (map_nth_error (fun e => number (value_of v [] e))).
    - destruct position as [k |]; [| easy]. destruct there as [-> ->], (nth_error rows k) eqn:item; [| easy].
      injection found as <-. unfold item_value. cbn [list_of]; refold. rewrite row_nth. symmetry. now apply nth_error_nth, map_nth_error.
  Qed.

  Section Pair.
    Variables a b : list_expr.
    Hypotheses (first : closed_list_ a) (second : closed_list_ b) (lengths : len (list_of v [] a) = len (list_of v [] b)).
    Let same i := row (list_of v [] a) i = row (list_of v [] b) i.

    Lemma same_items_iff position c bound i :
      same_items dimensions a b position = Some c -> stands position bound i -> 0 <= i < len (list_of v [] a) ->
      truth v bound c = true <-> same i.
    Proof.
      unfold same_items, same. intros found there inside.
      destruct (item_of _ a _) as [p |] eqn:left; [| easy]. destruct (item_of _ b _) as [q |] eqn:right; [| now destruct p].
      rewrite <- (item_is a position p bound i), <- (item_is b position q bound i) by (assumption || lia).
      destruct p, q; try easy; injection found as <-; cbn [truth relatedb]; refold; [| apply is_same_iff].
      rewrite Z.eqb_eq. split; congruence.
    Qed.

    Lemma written_items ks : forall cs,
      each_of (fun k => same_items dimensions a b (Some k)) ks = Some cs -> (forall k, In k ks -> Z.of_nat k < len (list_of v [] a)) ->
      truth v [] (all_of cs) = true <-> Forall (fun k => same (Z.of_nat k)) ks.
    Proof.
      induction ks as [| k ks IH]; cbn [each_of fold_right]; [now intros _ [= <-] |].
      destruct (same_items _ _ _ _) as [c |] eqn:here; [| easy]. destruct (each_of _ ks) as [cs |] eqn:later; [| easy].
      intros _ [= <-] inside. rewrite Forall_cons_iff, <- (IH cs eq_refl), <- (same_items_iff _ c [] _ here); simpl; auto.
      - apply andb_true_iff.
      - specialize (inside k (or_introl eq_refl)). lia.
      - intros. apply inside. now right.
    Qed.

    Lemma all_items_iff c : all_items dimensions a b = Some c ->
      truth v [] c = true <-> forall i, 0 <= i < len (list_of v [] a) -> same i.
    Proof.
      assert (written : forall l k, written_length l = Some k -> len (list_of v [] l) = Z.of_nat k).
      { intros l k. rewrite <- length_value. destruct l; now intros [= <-]. }
      assert (counted : forall k, len (list_of v [] a) = Z.of_nat k ->
                option_map all_of (each_of (fun k => same_items dimensions a b (Some k)) (seq 0 k)) = Some c ->
                truth v [] c = true <-> forall i, 0 <= i < len (list_of v [] a) -> same i).
      { intros k size. destruct (each_of _ _) as [cs |] eqn:made; [| easy]. intros [= <-].
        rewrite (written_items _ _ made), Forall_forall by (intros ? ?%in_seq; lia). setoid_rewrite in_seq.
        split; intros all i inside; [rewrite <- (Z2Nat.id i) by lia |]; apply all; lia. }
      unfold all_items. pose proof (written a) as left. pose proof (written b) as right.
      destruct (written_length a), (written_length b); try specialize (left _ eq_refl); try specialize (right _ eq_refl);
        try (apply counted; lia).
      destruct (same_items _ _ _ _) as [body |] eqn:made; [| easy]. intros [= <-]. cbn [truth]; refold. rewrite all_in_iff, length_value.
      split; intros all i inside; now apply (same_items_iff None body [i] i made), all.
    Qed.
  End Pair.

  Lemma unfold_lists_true c formula :
    closed_condition n c = true -> unfold_lists dimensions c = Some formula -> truth v [] formula = true.
  Proof.
    destruct c as [| | | | | | | [] a b]; try easy; intros [first second]%andb_prop; cbn [unfold_lists].
    - intros [[left%Nat.ltb_lt%is_list right%Nat.ltb_lt%is_list]%andb_prop made]%provided_some.
      destruct (all_items _ _ _) as [items |] eqn:each; [| easy]. injection made as <-.
      pose proof (fun lengths => all_items_iff a b first second lengths items each) as meaning.
      apply truth_iff. cbn [asserts related]; refold. rewrite <- truth_iff, !length_value.
      destruct left as [xs left], right as [ys right]. rewrite left, right in *. rewrite same_rows. tauto.
    - intros [= <-]. apply truth_iff. cbn [asserts related]; refold. rewrite !length_value.
      unfold len, Values.len. now intros ->%Permutation_length.
  Qed.

  (** * Counting *)

  Let often (u : value) (k : Z) : Z := Z.of_nat (count_occ value_eq_dec (items u) (Number k)).

  Lemma flat l : depth l = 1%nat -> Forall (deep 0) (items (list_of v [] l)).
  Proof.
    destruct l as [x indices | cells |]; [| | easy].
    - intros all%place_deep. now destruct (list_of _ _ _).
    - intros _. simpl. rewrite !Forall_map. now apply Forall_forall.
  Qed.

  Lemma count_value l value : closed_list_ l -> depth l = 1%nat -> steady v value ->
    value_of v [] (count l value) = often (list_of v [] l) (value_of v [] value).
  Proof.
    intros fits deepness same. set (k := value_of v [] value).
    assert (counting : forall xs, Forall (deep 0) xs ->
              fold_right Z.add 0 (map (fun u => if as_number u =? k then 1 else 0) xs) = often (Items xs) k).
    { unfold often. induction 1 as [| [m |] xs]; try easy. cbn [map fold_right items count_occ as_number] in *.
      destruct (value_eq_dec _ _), (Z.eqb_spec m k); congruence || lia. }
    destruct (is_list l) as [xs is_xs]; [lia |]. pose proof (flat l deepness) as numbers.
    rewrite is_xs in numbers |- *. rewrite <- (counting xs numbers).
    destruct l as [x indices | cells |]; [| | easy]; cbn [count length_of value_of]; refold.
    - change (part (v x) (map (value_of v []) indices)) with (list_of v [] (Of x indices)). rewrite is_xs. unfold sum.
      rewrite <- (rows_of xs) at 2. rewrite map_map. f_equal. apply map_ext. intros i.
      cbn [truth relatedb value_of]; refold. rewrite same, map_app. cbn [map]. rewrite part_last.
      change (part (v x) _) with (list_of v [i] (Of x indices)). now rewrite (closed_list v n _ _ fits), is_xs.
    - injection is_xs as <-. clear. induction cells as [| e cells IH]; [easy | exact (f_equal (Z.add _) IH)].
  Qed.

  Lemma counted_alike a b : depth a = 1%nat -> depth b = 1%nat ->
    if is_permutation (list_of v [] a) (list_of v [] b)
    then forall k, often (list_of v [] a) k = often (list_of v [] b) k
    else exists k, often (list_of v [] a) k <> often (list_of v [] b) k.
  Proof.
    intros first%flat second%flat. unfold often. destruct (is_permutation _ _) eqn:answer.
    - apply is_permutation_iff in answer. intros k. f_equal. now apply Permutation_count_occ.
    - unfold is_permutation in answer. pose proof (proj2 (Forall_app _ _ _) (conj first second)) as all.
      induction all as [| [k |] xs]; try easy. cbn [forallb] in answer.
      apply andb_false_iff in answer as [|]; [exists k; lia | auto].
  Qed.
End Lists.
