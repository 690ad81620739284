(** Ways to put partial functions on wires together, and how they commute. *)

From Coq Require Export Bool ZifyBool.
From RPP Require Import Rewiring Procedures.Reversal.

Infix ">>=" := bind (at level 60, right associativity).

Definition size {A} (xs : list A) : N := N.of_nat (length xs).

Ltac sizes := unfold size, variable in *; rewrite ?length_map, ?length_app in *; lia.

Definition in_turn {A} (f : A -> action) : list A -> action :=
  fix each parts X := match parts with [] => Some X | part :: parts => f part X >>= each parts end.

(** The first wire stays, and says what happens to the others. *)
Definition steered (f : Z -> action) : action :=
  fun X => match X with x :: X => f x X >>= fun Y => Some (x :: Y) | [] => None end.

Definition by_sign {A} (x : Z) (positive zero negative : A) : A :=
  match x with Zpos _ => positive | Z0 => zero | Zneg _ => negative end.

(** Past the first [width] wires, all pass through. *)
Definition framed (width : N) (f : action) : Prop :=
  forall X tail, (width <= size X)%N -> f (X ++ tail) = f X >>= fun Y => Some (Y ++ tail).

(** * Series and loops *)

Lemma same_results {A} (a b : option A) : (forall x, a = Some x <-> b = Some x) -> a = b.
Proof.
  intros same. destruct a; [symmetry; now apply same |]. destruct b; [now apply same | easy].
Qed.

Lemma bind_ext result f g :
  (forall X, result = Some X -> f X = g X) -> result >>= f = result >>= g.
Proof. destruct result; simpl; auto. Qed.

Lemma bind_some result : result >>= (fun X => Some X) = result.
Proof. now destruct result. Qed.

Lemma in_turn_app {A} (f : A -> action) first second : forall X,
  in_turn f (first ++ second) X = in_turn f first X >>= in_turn f second.
Proof. induction first as [|part first IH]; intros X; simpl; [| destruct f; simpl]; auto. Qed.

Lemma in_turn_ext {A} (f g : A -> action) parts :
  Forall (fun part => forall X, f part X = g part X) parts ->
  forall X, in_turn f parts X = in_turn g parts X.
Proof. induction 1 as [|? ? first]; intros X; simpl; rewrite ?first; auto using bind_ext. Qed.

Lemma in_turn_keeps {A} (f : A -> action) parts :
  Forall (fun part => keeps_length (f part)) parts -> keeps_length (in_turn f parts).
Proof.
  induction 1 as [|? ? first _ IH]; intros X Y; [now intros [= <-] |].
  intros (W & ?%first & ?%IH)%bind_iff. congruence.
Qed.

Lemma repeated_none rounds f X : rounds <= 0 -> repeated rounds f X = Some X.
Proof. intros. now apply iter_nonpos. Qed.

Lemma repeated_last rounds f X :
  0 <= rounds -> repeated (rounds + 1) f X = repeated rounds f X >>= f.
Proof. intros natural. unfold repeated. now rewrite iter_succ. Qed.

Lemma repeated_first rounds f X :
  0 <= rounds -> repeated (rounds + 1) f X = f X >>= repeated rounds f.
Proof.
  intros natural. unfold repeated. rewrite iter_succ_r by assumption. cbn [bind].
  destruct (f X); [easy |]. apply iter_preserves; [now intros ? -> | easy].
Qed.

Lemma rounds_ind (P : Z -> Prop) :
  (forall k, k <= 0 -> P k) -> (forall k, 0 <= k -> P k -> P (k + 1)) -> forall k, P k.
Proof.
  intros none next k. destruct (Z.le_ge_cases k 0); [auto |]. apply natlike_ind; auto with zarith.
Qed.

(** [repeated], but it stops counting at the first round that fails. *)
Fixpoint until_broken (rounds : positive) (f : action) (X : list Z) : option (list Z) :=
  match rounds with
  | xH => f X
  | xO half => until_broken half f X >>= until_broken half f
  | xI half => (until_broken half f X >>= until_broken half f) >>= f
  end.

Lemma until_broken_right rounds f : forall result,
  result >>= until_broken rounds f = Pos.iter (fun so_far => so_far >>= f) result rounds.
Proof.
  induction rounds as [half IH | half IH |]; intros result; cbn [Pos.iter]; rewrite <- ?IH;
    now destruct result.
Qed.

Lemma repeated_keeps rounds f : keeps_length f -> keeps_length (repeated rounds f).
Proof.
  intros keeps X Y. apply (repeated_ind (fun _ W => length W = length X)); [easy |].
  intros k U V _ <-. apply keeps.
Qed.

Lemma repeated_ext f g X rounds :
  keeps_length g -> (forall W, length W = length X -> f W = g W) ->
  repeated rounds f X = repeated rounds g X.
Proof.
  intros keeps same. induction rounds as [|k natural IH] using rounds_ind.
  - now rewrite !repeated_none.
  - rewrite !repeated_last, IH by assumption. apply bind_ext. intros W ?%repeated_keeps; auto.
Qed.

Lemma repeated_framed width f rounds :
  keeps_length f -> framed width f -> framed width (repeated rounds f).
Proof.
  intros keeps frame X tail wide. induction rounds as [|k natural IH] using rounds_ind.
  - now rewrite !repeated_none.
  - rewrite !repeated_last, IH by assumption. destruct (repeated k f X) eqn:ran; [| easy].
    apply repeated_keeps in ran; [| assumption]. apply frame. unfold size in *. lia.
Qed.

Lemma steered_iff f X Y :
  steered f X = Some Y <-> exists x U V, X = x :: U /\ Y = x :: V /\ f x U = Some V.
Proof.
  split; [| intros (x & U & V & -> & -> & ran); simpl; now rewrite ran].
  destruct X; [easy |]. intros (V & ran & [= <-])%bind_iff. eauto 6.
Qed.

Lemma steered_framed width f :
  (0 < width)%N -> (forall x, framed (width - 1) (f x)) -> framed width (steered f).
Proof.
  unfold framed, size. intros positive frame [|x X] tail wide; cbn [length] in wide; [lia |].
  simpl. rewrite frame by lia. now destruct f.
Qed.

(** * Wires by number *)

Lemma size_app {A} (xs ys : list A) : size (xs ++ ys) = (size xs + size ys)%N.
Proof. unfold size. rewrite length_app. lia. Qed.

Lemma get_front X Y i : (i < size X)%N -> get (X ++ Y) i = get X i.
Proof. unfold size. intros below. apply app_nth1. lia. Qed.

Lemma get_back X Y i : (size X <= i)%N -> get (X ++ Y) i = get Y (i - size X)%N.
Proof. unfold size, get. intros above. rewrite app_nth2 by lia. f_equal. lia. Qed.

Lemma get_beyond X i : (size X <= i)%N -> get X i = 0.
Proof. unfold size. intros above. apply nth_overflow. lia. Qed.

Lemma get_cons x X i : get (x :: X) i = if (i =? 0)%N then x else get X (i - 1)%N.
Proof. destruct (N.eqb_spec i 0) as [-> |]; [easy |]. apply (get_back [x]). cbn. lia. Qed.

Lemma put_get X i : put X i (nth i X 0) = X.
Proof. revert i. induction X; intros []; simpl; congruence. Qed.

Lemma separate_wider m n xs : separate m xs = true -> (m <= n)%N -> separate n xs = true.
Proof.
  rewrite !separate_iff. intros [apart below] wider. split; [easy |].
  revert below. apply Forall_impl. lia.
Qed.

Lemma separate_below n xs x : separate n xs = true -> In x xs -> (x < n)%N.
Proof. intros [_ below]%separate_iff. revert x. now apply Forall_forall. Qed.

Lemma gets_front X Y xs : separate (size X) xs = true -> map (get (X ++ Y)) xs = map (get X) xs.
Proof. intros apart. apply map_ext_in. eauto using get_front, separate_below. Qed.

(** * Acting on some of the wires *)

Lemma through_keeps xs f : keeps_length (through xs f).
Proof.
  intros X Y. unfold through. destruct separate; [| easy].
  intros (vs & _ & [= <-])%bind_iff. apply put_all_length.
Qed.

Lemma through_ext xs f g X :
  f (map (get X) xs) = g (map (get X) xs) -> through xs f X = through xs g X.
Proof. unfold through. now intros ->. Qed.

Lemma through_framed width xs f : separate width xs = true -> framed width (through xs f).
Proof.
  intros apart X tail wide. apply separate_wider with (2 := wide) in apart. unfold through.
  fold (size X) (size (X ++ tail)).
  rewrite apart, gets_front, (separate_wider _ _ _ apart) by (rewrite ?size_app; lia).
  destruct f as [vs |]; [| easy]. cbn [bind]. f_equal. revert vs.
  induction xs as [|x xs IH]; intros [|v vs]; try easy. cbn [put_all separate] in *.
  rewrite IH by lia. assert (below : (N.to_nat x < length (put_all X xs vs))%nat)
    by (rewrite put_all_length; unfold size in apart; lia).
  revert below. generalize (N.to_nat x). clear.
  induction (put_all X xs vs); intros [] ?; simpl in *; f_equal; auto with arith; lia.
Qed.

Lemma through_nothing xs X : separate (size X) xs = true -> through xs (fun W => Some W) X = Some X.
Proof.
  intros apart. apply through_iff; [now intros ? ? [= <-] | easy].
Qed.

Lemma through_bind xs f g X :
  keeps_length f -> keeps_length g ->
  through xs (fun W => f W >>= g) X = through xs f X >>= through xs g.
Proof.
  intros f_keeps g_keeps. destruct (through xs f X) as [U |] eqn:first.
  - apply through_iff in first as (_ & long & ran & rest); [| assumption].
    rewrite (through_ext _ _ (fun _ => g (map (get U) xs))) by now rewrite ran.
    unfold through. cbn [bind]. rewrite long. destruct separate eqn:apart; [| easy].
    apply bind_ext. intros vs counted%g_keeps. rewrite length_map in counted. f_equal.
    destruct (get_put_all X xs vs apart counted) as [listed others]. rewrite <- long in apart.
    destruct (get_put_all U xs vs apart counted) as [listed' others'].
    apply get_ext; [now rewrite !put_all_length |]. intros y.
    destruct (in_dec N.eq_dec y xs); [| now rewrite others, others', rest].
    rewrite <- listed' in listed at 2. now apply (ext_in_map listed).
  - revert first. unfold through. now destruct separate, f.
Qed.

Lemma through_in_turn {A} xs (f : A -> action) parts :
  (forall part, keeps_length (f part)) -> forall X, separate (size X) xs = true ->
  through xs (in_turn f parts) X = in_turn (fun part => through xs (f part)) parts X.
Proof.
  intros keeps. induction parts as [|part parts IH]; intros X apart; [now apply through_nothing |].
  cbn [in_turn]. rewrite through_bind; [| easy | now apply in_turn_keeps, Forall_forall].
  apply bind_ext. intros Y long%through_keeps. apply IH. unfold size. now rewrite long.
Qed.

Lemma through_repeated xs f rounds X :
  keeps_length f -> separate (size X) xs = true ->
  through xs (repeated rounds f) X = repeated rounds (through xs f) X.
Proof.
  intros keeps apart. induction rounds as [|k natural IH] using rounds_ind.
  - rewrite repeated_none, <- (through_nothing xs) by assumption.
    now apply through_ext, repeated_none.
  - rewrite repeated_last, <- IH, <- through_bind by auto using repeated_keeps.
    now apply through_ext, repeated_last.
Qed.

Lemma through_steered x xs f X :
  separate (size X) (x :: xs) = true -> keeps_length (f (get X x)) ->
  through (x :: xs) (steered f) X = through xs (f (get X x)) X.
Proof.
  unfold through, size. intros all keeps. rewrite all. cbn [separate] in all.
  apply andb_prop in all as [[_ fresh]%andb_prop apart]. rewrite apart. cbn [map steered].
  destruct f as [vs |] eqn:ran; [| easy]. apply keeps in ran. rewrite length_map in ran.
  cbn [bind put_all].
  rewrite <- (proj2 (get_put_all X xs vs apart ran) x); [f_equal; apply put_get |].
  rewrite <- listed_iff. lia.
Qed.

Lemma through_front xs ys f X :
  separate (size X) (xs ++ ys) = true -> separate (size X) xs = true ->
  keeps_length f -> framed (size xs) f -> through (xs ++ ys) f X = through xs f X.
Proof.
  unfold through, framed, size. intros -> -> keeps frame.
  rewrite map_app, frame by (rewrite length_map; lia).
  destruct f as [vs |] eqn:ran; [| easy]. apply keeps in ran. rewrite length_map in ran.
  cbn [bind]. f_equal. revert vs ran. clear.
  induction xs as [|x xs IH]; intros [|v vs] [=]; simpl; [| now rewrite IH].
  induction ys as [|y ys IH]; simpl; [easy |]. rewrite IH. apply put_get.
Qed.

Definition wire_of (xs : list N) (i : N) : N := nth (N.to_nat i) xs 0%N.

Lemma get_gets X xs i : (i < size xs)%N -> get (map (get X) xs) i = get X (wire_of xs i).
Proof.
  unfold size. intros below. unfold get at 1.
  rewrite (nth_indep _ _ (get X 0%N)) by (rewrite length_map; lia). apply map_nth.
Qed.

Lemma through_through xs places f X :
  keeps_length f -> separate (size X) xs = true -> separate (size xs) places = true ->
  separate (size X) (map (wire_of xs) places) = true ->
  through xs (through places f) X = through (map (wire_of xs) places) f X.
Proof.
  intros keeps outer inner both. apply same_results. intros Y.
  assert (picked : forall W, map (get (map (get W) xs)) places
                             = map (get W) (map (wire_of xs) places)).
  { intros W. rewrite map_map. apply map_ext_in. eauto using get_gets, separate_below. }
  rewrite !through_iff, !picked, !length_map by auto using through_keeps. split.
  - intros (_ & long & (_ & _ & ran & within) & beyond). repeat split; try easy. intros y unplaced.
    destruct (in_dec N.eq_dec y xs) as [(i & below & <-)%(In_nth _ _ 0%N) |]; [| auto].
    rewrite <- (Nnat.Nat2N.id i) in *. fold (wire_of xs (N.of_nat i)) in *.
    rewrite <- !get_gets by sizes. auto using in_map.
  - intros (_ & long & ran & rest). repeat split; try easy.
    + intros i unplaced. destruct (N.lt_ge_cases i (size xs)) as [below |];
        [| now rewrite !get_beyond by (unfold size; now rewrite length_map)].
      rewrite !get_gets by assumption. apply rest. intros (j & same & listed)%in_map_iff.
      pose proof (separate_below _ _ _ inner listed). apply separate_iff in outer as [apart _].
      apply NoDup_nth in same; [| easy | sizes ..].
      now apply Nnat.N2Nat.inj in same as ->.
    + intros y absent. apply rest. intros (j & <- & listed)%in_map_iff. apply absent, nth_In.
      apply (separate_below _ _ _ inner) in listed. sizes.
Qed.

(** A rewiring, an action and the inverse rewiring. *)
Lemma through_rewire places f X :
  let there := rewire (map N.to_nat places) in
  separate (size X) places = true -> keeps_length f -> framed (size places) f ->
  through places f X = f (‹there› X) >>= fun Y => Some (‹there⁻¹› Y).
Proof.
  intros there apart keeps frame. set (rest := others (map N.to_nat places) (length X)).
  assert (moved : forall W, length W = length X ->
                  ‹there› W = map (get W) places ++ map (fun i => nth i W 0) rest).
  { intros W long. apply separate_iff in apart as [different below]. unfold there.
    rewrite ev_rewire, map_app, map_map, long; [easy | |].
    - apply (NoDup_map_inv N.of_nat). now rewrite map_map, (map_ext _ _ Nnat.N2Nat.id), map_id.
    - apply Forall_map. revert below. apply Forall_impl. unfold size. lia. }
  rewrite moved, frame by sizes. unfold through. fold (size X).
  rewrite apart. destruct f as [vs |] eqn:ran; [| easy]. apply keeps in ran.
  rewrite length_map in ran. destruct (get_put_all X places vs apart ran) as [listed unlisted].
  cbn [bind]. f_equal. symmetry. apply ev_inv_iff. rewrite moved, listed by apply put_all_length.
  f_equal. apply map_ext_in. intros i [_ absent]%filter_In. rewrite <- (Nnat.Nat2N.id i) in *.
  apply unlisted. intros placed%(in_map N.to_nat).
  rewrite (proj2 (existsb_exists _ _)) in absent; eauto using Nat.eqb_refl. easy.
Qed.
