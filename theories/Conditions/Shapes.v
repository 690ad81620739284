(** Lists within lists: their lengths, their cells and their types. *)

From Coq Require Import Permutation.
From RPP Require Import Programs.Words Programs.WordsProof.
From RPP Require Export Programs.ValuesProof Conditions.Facts.

(** * Items *)

Lemma item_nth {A} (l : list A) : forall i,
  item l i = if i <? 0 then Broken
             else match nth_error l (Z.to_nat i) with Some a => Done a | None => Broken end.
Proof.
  induction l as [| a l IH]; intros i; simpl; [now destruct (i <? 0), (Z.to_nat i) |].
  destruct (Z.eqb_spec i 0) as [-> |]; [reflexivity |]. rewrite IH.
  destruct (Z.ltb_spec i 0), (Z.ltb_spec (i - 1) 0); try lia; [reflexivity |].
  now replace (Z.to_nat i) with (S (Z.to_nat (i - 1))) by lia.
Qed.

Lemma item_at {A} (l : list A) x default :
  (N.to_nat x < length l)%nat -> item l (Z.of_N x) = Done (nth (N.to_nat x) l default).
Proof.
  intros within. rewrite item_nth. destruct (Z.ltb_spec (Z.of_N x) 0); [lia |].
  replace (Z.to_nat (Z.of_N x)) with (N.to_nat x) by lia. now rewrite (nth_error_nth' _ default).
Qed.

Lemma item_found {A} (l : list A) i a : item l i = Done a -> 0 <= i < Values.len l /\ In a l.
Proof.
  rewrite item_nth. destruct (Z.ltb_spec i 0); [easy |].
  destruct nth_error eqn:found; intros [= <-].
  split; [| eauto using nth_error_In].
  assert (Z.to_nat i < length l)%nat by (apply nth_error_Some; congruence). unfold Values.len. lia.
Qed.

Lemma item_exists {A} (l : list A) i : 0 <= i < Values.len l -> exists a, item l i = Done a.
Proof.
  unfold Values.len. intros within. rewrite item_nth. destruct (Z.ltb_spec i 0); [lia |].
  destruct nth_error eqn:found; [eauto | apply nth_error_None in found; lia].
Qed.

Lemma item_app {A} (l m : list A) : forall i, 0 <= i ->
  item (l ++ m) i = if i <? Values.len l then item l i else item m (i - Values.len l).
Proof.
  intros i natural. rewrite !item_nth. unfold Values.len. destruct (Z.ltb_spec i 0); [lia |].
  destruct (Z.ltb_spec i (Z.of_nat (length l))); [now rewrite nth_error_app1 by lia |].
  destruct (Z.ltb_spec (i - Z.of_nat (length l)) 0); [lia |]. rewrite nth_error_app2 by lia.
  now replace (Z.to_nat i - length l)%nat with (Z.to_nat (i - Z.of_nat (length l))) by lia.
Qed.

Lemma item_map {A B} (f : A -> B) l : forall i, item (map f l) i = (a <- item l i; Done (f a)).
Proof. induction l as [| a l IH]; intros i; simpl; [| destruct (i =? 0)]; auto. Qed.

Lemma change_length {A} (l : list A) f : forall i, length (change l i f) = length l.
Proof. induction l as [| a l IH]; intros i; simpl; [| destruct (i =? 0); simpl]; auto. Qed.

Lemma change_same {A B} (g : A -> B) (l : list A) f : forall i a,
  item l i = Done a -> g (f a) = g a -> map g (change l i f) = map g l.
Proof.
  induction l as [| b l IH]; intros i a; simpl; [easy |].
  destruct (i =? 0); simpl; [intros [= ->] -> | intros; erewrite IH]; eauto.
Qed.

Lemma change_permutes {A} (l : list A) b : forall i a,
  item l i = Done a -> Permutation (a :: change l i (fun _ => b)) (b :: l).
Proof.
  induction l as [| c l IH]; intros i a; simpl; [easy |].
  destruct (i =? 0); [intros [= ->]; constructor | intros found%IH].
  rewrite perm_swap, found. constructor.
Qed.

Lemma row_found l i : 0 <= i < len (Items l) -> item l i = Done (row (Items l) i).
Proof. intros [a found]%item_exists. unfold row. simpl in *. now rewrite found. Qed.

Lemma in_rows l r : In r l <-> exists i, 0 <= i < len (Items l) /\ row (Items l) i = r.
Proof.
  split; [| now intros (i & ?%row_found%item_found & <-)].
  intros [n found]%In_nth_error. exists (Z.of_nat n).
  assert (at_n : item l (Z.of_nat n) = Done r).
  { rewrite item_nth, Nat2Z.id, found. now destruct (Z.ltb_spec (Z.of_nat n) 0); [lia |]. }
  unfold row. simpl. rewrite at_n. now apply item_found in at_n.
Qed.

Lemma rows_ext {A} (f : value -> A) l m :
  len (Items l) = len (Items m) ->
  (forall i, 0 <= i < len (Items l) -> f (row (Items l) i) = f (row (Items m) i)) ->
    map f l = map f m.
Proof.
  intros long same. unfold len, Values.len in *. simpl in *.
  apply (nth_ext _ _ (f (Items [])) (f (Items []))); rewrite !length_map; [lia |]. intros n within.
  specialize (same (Z.of_N (N.of_nat n))). unfold row in same. simpl in same.
  rewrite !(item_at _ _ (Items [])), Nnat.Nat2N.id in same by lia. rewrite !map_nth. apply same.
  lia.
Qed.

(** * Lengths *)

(** Every index is in range. *)
Fixpoint inside (x : value) (indices : list Z) : Prop :=
  match indices with [] => True | i :: rest => 0 <= i < len x /\ inside (row x i) rest end.

Lemma part_app x a b : part x (a ++ b) = part (part x a) b.
Proof. apply fold_left_app. Qed.

Lemma inside_snoc indices i : forall x,
  inside x (indices ++ [i]) <-> inside x indices /\ 0 <= i < len (part x indices).
Proof. induction indices as [| j rest IH]; intros x; simpl; [| rewrite IH]; tauto. Qed.

Lemma get_inside indices : forall x y, get indices x = Done y <-> inside x indices /\ y
  = part x indices.
Proof.
  induction indices as [| i rest IH]; intros x y; simpl; [intuition congruence |].
  destruct x as [n | l]; [split; [easy | cbn; lia] |]. split.
  - intros (r & found & ?%IH)%bind_done. destruct (item_found _ _ _ found) as [within _].
    rewrite (row_found _ _ within) in found. injection found as <-. tauto.
  - intros [[within ?] ?]. rewrite (row_found _ _ within). now apply IH.
Qed.

Lemma len_blank x : len (blank x) = len x.
Proof. destruct x; [easy |]. unfold len, Values.len. simpl. now rewrite length_map. Qed.

Lemma row_blank x i : row (blank x) i = blank (row x i).
Proof. destruct x; [easy |]. unfold row. simpl. rewrite item_map. now destruct (item items i). Qed.

Lemma same_lengths indices : forall x y, blank x = blank y ->
  len (part x indices) = len (part y indices) /\ (inside x indices <-> inside y indices).
Proof.
  assert (long : forall x y, blank x = blank y -> len x = len y)
    by (intros x y same; now rewrite <- len_blank, same, len_blank).
  induction indices as [| i rest IH]; intros x y same; simpl; [split; [auto | easy] |].
  destruct (IH (row x i) (row y i)) as [? ->]; [now rewrite <- !row_blank, same |].
  now rewrite (long _ _ same).
Qed.

(** It has so many dimensions, and its rows are equally long. *)
Fixpoint regular (dimensions : nat) (x : value) : Prop :=
  match dimensions, x with
  | O, Number _ => True
  | S inner, Items _ =>
      forall i, 0 <= i < len x -> regular inner (row x i) /\ blank (row x i) = blank (row x 0)
  | _, _ => False
  end.

Lemma regular_deep d : forall x, regular d x -> deep d x.
Proof.
  induction d as [| d IH]; intros [n | l]; try easy. intros rows. apply Forall_forall.
  intros r (i & within & <-)%in_rows. now apply IH, rows.
Qed.

Lemma regular_blank d : forall x y, blank x = blank y -> regular d x -> regular d y.
Proof.
  induction d as [| d IH]; intros [n | l] [k | m] same; try easy. intros rows i within.
  assert (each : forall i, blank (row (Items l) i) = blank (row (Items m) i))
    by (intros; now rewrite <- !row_blank, same).
  rewrite <- len_blank, <- same, len_blank in within. destruct (rows i within).
  rewrite <- !each. eauto.
Qed.

Lemma regular_part d indices : forall x,
  regular (length indices + d) x -> inside x indices ->
  regular d (part x indices) /\ blank (part x indices) = blank (part x (repeat 0 (length indices))).
Proof.
  induction indices as [| i rest IH]; [easy |]. intros [n | l]; [easy |].
  intros rows [within deeper].
  destruct (rows i within) as [inner even]. destruct (IH _ inner deeper) as [? same].
  split; [easy |].
  cbn [part fold_left length repeat]. unfold part in same. rewrite same. revert even.
  generalize (row (Items l) i) (row (Items l) 0). clear.
  induction (repeat 0 (length rest)) as [| j js IH]; intros x y same; [easy |].
  apply IH. now rewrite <- !row_blank, same.
Qed.

Lemma regular_ext d : forall x y, regular d x -> regular d y ->
  (forall at_, (length at_ < d)%nat -> inside x at_ -> len (part x at_) = len (part y at_)) ->
  blank x = blank y
  /\ ((forall at_, length at_ = d -> inside x at_ -> as_number (part x at_)
    = as_number (part y at_)) -> x = y).
Proof.
  induction d as [| d IH]; intros [n | l] [k | m]; try easy.
  { split; [easy |]. intros cells. f_equal. now apply (cells []). }
  intros left right lengths.
  assert (long : len (Items l) = len (Items m)) by (apply (lengths []); simpl; auto; lia).
  assert (rows := fun i (within : 0 <= i < len (Items l)) =>
    IH _ _ (proj1 (left i within)) (proj1 (right i ltac:(lia)))
       (fun at_ short deeper => lengths (i :: at_) (le_n_S _ _ short) (conj within deeper))).
  split; [simpl; f_equal; apply rows_ext; [easy | apply rows] |]. intros cells. f_equal.
  rewrite <- (map_id l), <- (map_id m). apply rows_ext; [easy |]. intros i within.
  apply (rows i within).
  intros at_ counted deeper. apply (cells (i :: at_)); simpl; auto.
Qed.

(** * Cells *)

Lemma put_cell n indices : forall x, regular (length indices) x -> inside x indices ->
  blank (put indices (Number n) x) = blank x
  /\ forall at_, length at_ = length indices ->
     part (put indices (Number n) x) at_ = if path_eq_dec at_ indices then Number n else part x at_.
Proof.
  induction indices as [| i rest IH]; intros [k | l]; try easy; [now split; [| intros []] |].
  intros rows [within deeper]. destruct (IH _ (proj1 (rows i within)) deeper) as [same cells].
  pose proof (row_found _ _ within) as found. split; [simpl; f_equal; eapply change_same; eauto |].
  intros [| j at_] [= counted]. cbn [put part fold_left]. unfold row at 2. cbn [items].
  rewrite item_change.
  destruct (Z.eqb_spec i j) as [<- |].
  - rewrite found. cbn [bind]. unfold part in cells. rewrite cells by assumption.
    destruct (path_eq_dec at_ rest), (path_eq_dec (i :: at_)); congruence.
  - destruct path_eq_dec; [congruence | reflexivity].
Qed.

Lemma put_get p : forall x y, get p x = Done y -> put p y x = x.
Proof.
  induction p as [| i p IH]; intros [n | l] y found; simpl in *; steps; try easy. f_equal.
  rewrite <- (map_id (change _ _ _)), (change_same (fun a => a) l _ i x), map_id; auto.
Qed.

(** * Types *)

Definition in_width (width : option positive) (n : Z) : Prop :=
  match width with Some width => 0 <= n < 2 ^ Zpos width | None => True end.

Definition conforms (k : kind) (x : value) : Prop :=
  regular (depth k) x
  /\ forall at_, length at_ = depth k -> inside x at_ -> in_width (bits k) (as_number (part x at_)).

Definition has_length (x : value) (stated : nat * Z) : Prop :=
  forall at_, length at_ = fst stated -> inside x at_ -> len (part x at_) = snd stated.

Lemma conforms_number width stack x :
  conforms (Kind width 0 stack) x <-> exists n, x = Number n /\ in_width width n.
Proof.
  split; [| intros (n & -> & ?); split; [easy | now intros []]].
  destruct x as [n |]; intros [? cells]; [| easy]. exists n. split; [easy | now apply (cells [])].
Qed.

Lemma conforms_rows width d stack other l :
  conforms (Kind width (S d) stack) (Items l) <->
  forall i, 0 <= i < len (Items l) ->
    conforms (Kind width d other) (row (Items l) i) /\ blank (row (Items l) i)
      = blank (row (Items l) 0).
Proof.
  split.
  - intros [rows cells] i within. destruct (rows i within). repeat split; try easy.
    intros at_ counted deeper. apply (cells (i :: at_)); simpl in *; auto.
  - intros rows. split; [intros i within; now destruct (rows i within) as [[]] |].
    intros [| i at_] [= counted] [within deeper]. now apply (rows i within).
Qed.

Lemma same_shape_iff x y : same_shape x y = true <-> blank x = blank y.
Proof. unfold same_shape. now destruct value_eq_dec. Qed.

Lemma conforms_stack stack l :
  conforms (Kind None 1 stack) (Items l) <-> Forall (fun r => exists n, r = Number n) l.
Proof.
  rewrite (conforms_rows _ _ _ false), Forall_forall. setoid_rewrite conforms_number. split.
  - intros rows r (i & within & <-)%in_rows. destruct (rows i within) as [(n & ? & _) _]. eauto.
  - intros rows i within.
    assert (each : forall j, 0 <= j <= i -> exists n, row (Items l) j = Number n).
    { intros j ?. apply rows, in_rows. exists j. split; [lia | easy]. }
    destruct (each i ltac:(lia)) as [n ->], (each 0 ltac:(lia)) as [k ->].
    split; [now exists n | easy].
Qed.

Lemma fits_iff t : forall x, fits t x = true <-> conforms (kind_of t) x
  /\ Forall (has_length x) (stated t).
Proof.
  induction t as [| width | length cell IH |]; intros x; unfold kind_of;
    cbn [Evaluation.width depth_of stated].
  - rewrite conforms_number. destruct x as [n |]; split; try easy; [| now intros [(? & [=] & _) _]].
    split; [now exists n | constructor].
  - rewrite conforms_number.
    destruct x as [n |]; cbn [fits]; [| split; [easy | now intros [(? & [=] & _) _]]].
    rewrite is_word_spec.
    split; [split; [now exists n | constructor] | now intros [(? & [= <-] & ?) _]].
  - destruct x as [n | l]; [split; [easy | now intros [[]]] |]. cbn [fits].
    rewrite andb_true_iff, forallb_forall, conforms_rows, Forall_app, Forall_map.
    setoid_rewrite andb_true_iff. setoid_rewrite IH. setoid_rewrite same_shape_iff.
    assert (first : forall r, In r l -> hd r l = row (Items l) 0) by now destruct l.
    match goal with |- ?own = true /\ _ <-> _ /\ ?said /\ _ => assert (own = true <-> said) as ->
      end.
    { destruct length as [[] |]; try (split; constructor). rewrite Z.eqb_eq, Forall_cons_iff.
      split; [split; [now intros [] | constructor] | intros [long _]; now apply (long [])]. }
    split.
    + intros [? rows].
      assert (each := fun i w => rows _ (proj2 (in_rows l _) (ex_intro _ i (conj w eq_refl)))).
      split; [| split; [easy |]].
      * intros i within. destruct (each i within) as [[good _] ->]. split; [exact good |].
        rewrite first; [easy | apply in_rows; eauto].
      * apply Forall_forall. intros [outer n] listed [| i at_] [= counted] [within deeper].
        destruct (each i within) as [[_ long] _]. rewrite Forall_forall in long.
        now apply (long _ listed).
    + intros (rows & ? & lengths). split; [easy |]. intros r listed. rewrite first by easy.
      apply in_rows in listed as (i & within & <-). destruct (rows i within) as [good ?].
      split; [split; [exact good |] | easy]. revert lengths. apply Forall_impl.
      intros [outer n] long at_ counted deeper. apply (long (i :: at_)); simpl in *; auto.
  - destruct x as [n | l]; [split; [easy | now intros [[]]] |]. cbn [fits].
    rewrite conforms_stack, forallb_forall, Forall_forall. setoid_rewrite same_shape_iff. split.
    + intros each. split; [| constructor]. intros [] ?%each; eauto; easy.
    + now intros [each _] r [n ->]%each.
Qed.

(** A later value of the same variable. *)
Definition follows (k : kind) (old new : value) : Prop :=
  conforms k new /\ (is_stack k = false -> blank new = blank old).

Lemma fits_follows t old new : fits t old = true -> follows (kind_of t) old new ->
  fits t new = true.
Proof.
  rewrite !fits_iff. intros [_ lengths] [good same]. split; [easy |].
  destruct t; try constructor. specialize (same eq_refl). revert lengths. apply Forall_impl.
  intros said long at_ counted deeper. destruct (same_lengths at_ _ _ same) as [-> ?].
  apply long; tauto.
Qed.

(** * Zeros *)

Definition box (lengths : list Z) : value :=
  fold_right (fun n r => Items (repeat r (Z.to_nat n))) (Number 0) lengths.

Lemma box_len n lengths : len (box (n :: lengths)) = Z.max n 0.
Proof. unfold len, Values.len. simpl. rewrite repeat_length. lia. Qed.

Lemma box_row n lengths i : 0 <= i < len (box (n :: lengths)) -> row (box (n :: lengths)) i
  = box lengths.
Proof. now intros [_ ?%repeat_spec]%row_found%item_found. Qed.

Lemma box_conforms width lengths :
  forall stack, conforms (Kind width (length lengths) stack) (box lengths).
Proof.
  induction lengths as [| n lengths IH]; intros stack.
  - apply conforms_number. exists 0. destruct width; cbn [in_width]; [split; [easy |] | easy].
    split; [lia | now apply Z.pow_pos_nonneg].
  - apply (conforms_rows _ _ _ false). fold (box lengths).
    change (Items _) with (box (n :: lengths)).
    intros i within. now rewrite !box_row by lia.
Qed.

Lemma box_part at_ : forall lengths, (length at_ <= length lengths)%nat ->
  inside (box lengths) at_ ->
  as_number (part (box lengths) at_) = 0
  /\ len (part (box lengths) at_) = Z.max (nth (length at_) lengths 0) 0.
Proof.
  induction at_ as [| i at_ IH]; intros [| n lengths] short; try easy;
    [now rewrite <- box_len with (lengths := lengths) |].
  intros [within deeper]. cbn [part fold_left length nth]. rewrite box_row in * by easy.
  apply IH; [simpl in short; lia | easy].
Qed.
