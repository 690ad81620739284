(** A function meets its equations. *)

From Coq Require Import Lia ZifyBool.
From RPP Require Import Iteration.
From RPP Require Export Logic.ListsProof.

Lemma map_setting {A B} (f : A -> B) l on a : map f (setting l on a) = setting (map f l) on (f a).
Proof. unfold setting. now rewrite map_app, firstn_map, skipn_map. Qed.

Lemma setting_facts {A} (d : A) l : forall on a b, (on < length l)%nat ->
  length (setting l on a) = length l /\ nth on (setting l on a) d = a /\ setting (setting l on a) on b = setting l on b.
Proof.
  induction l as [| x l IH]; intros [| on] a b inside; try easy.
  destruct (IH on a b) as (size & there & twice); [simpl in inside; lia |].
  change (setting (x :: l) (S on) ?y) with (x :: setting l on y).
  change (setting (x :: ?m) (S on) b) with (x :: setting m on b). simpl. now rewrite twice, size.
Qed.

Lemma Forall_setting {A} (P : A -> Prop) l : forall on a, Forall P l -> P a -> Forall P (setting l on a).
Proof. induction l as [| x l IH]; intros [| on] a all new; inversion all; constructor; auto. now apply IH. Qed.

Lemma all_arguments (ns : list Z) : map (fun i => nth i ns 0) (seq 0 (length ns)) = ns.
Proof. induction ns; simpl; [easy |]. now rewrite <- seq_shift, map_map, IHns. Qed.

Lemma counting_back k : rev (seq 0 k) = map (fun places => k - places)%nat (seq 1 k).
Proof.
  induction k; [easy |]. rewrite seq_S at 1. rewrite rev_app_distr, IHk. cbn [seq map rev app].
  rewrite <- (seq_shift _ 1), map_map. f_equal. lia.
Qed.

Lemma recurse_ext base f g n : (forall k previous, f k previous = g k previous) -> recurse base f n = recurse base g n.
Proof.
  intros same. unfold recurse. f_equal. destruct n as [| p |]; try easy. cbn [Z.iter]. symmetry.
  apply (Pos.iter_swap_gen _ _ (fun state => state)). intros [k previous]. now rewrite same.
Qed.

(** * Recurrences *)

Section Recurrence.
  Variable equations : (Z -> Z -> Z) -> list (list Z * (Z -> Z)).

  Let at_age (history : list array) age member :=
    match item history age with Done all => cell all member | _ => 0 end.
  Let value (n : Z) '((bases, step) : list Z * (Z -> Z)) :=
    if n <? len (numbers bases) then cell (numbers bases) n else step (n - len (numbers bases)).
  Let next '(n, history) :=
    (n + 1, map (value n) (equations (fun member m => at_age history (n - 1 - m) member)) :: history).
  Let state n := Z.iter n next (0, []).

  Lemma recurrence_state member n : recurrence equations member n = at_age (snd (state (Z.max n 0 + 1))) 0 member.
  Proof. reflexivity. Qed.

  Lemma history n : 0 <= n -> fst (state n) = n
    /\ forall member m, 0 <= m < n -> at_age (snd (state n)) (n - 1 - m) member = recurrence equations member m.
  Proof.
    revert n. apply natlike_ind; [split; [easy | lia] |]. intros n natural [count IH]. unfold Z.succ.
    assert (step : state (n + 1) = next (state n)) by now apply iter_succ.
    split; [rewrite step; destruct (state n); simpl in *; lia |]. intros member m inside.
    destruct (Z.eq_dec m n) as [-> |]; [rewrite recurrence_state, Z.max_l by lia; f_equal; lia |].
    rewrite <- IH, step by lia. destruct (state n). unfold at_age. cbn [next snd item].
    destruct (Z.eqb_spec (n + 1 - 1 - m) 0); [lia |]. now replace (n + 1 - 1 - m - 1) with (n - 1 - m) by lia.
  Qed.

  (** The equations hold, with something that gives the earlier values. *)
  Lemma recurrence_step member n : exists earlier,
    (forall other m, 0 <= m < n -> earlier other m = recurrence equations other m)
    /\ forall bases step, item (equations earlier) member = Done (bases, step) ->
       recurrence equations member n = value (Z.max n 0) (bases, step).
  Proof.
    destruct (history (Z.max n 0)) as [count known]; [lia |].
    exists (fun other m => at_age (snd (state (Z.max n 0))) (Z.max n 0 - 1 - m) other).
    split; [intros; apply known; lia |]. intros bases step. rewrite recurrence_state. unfold state at 2.
    rewrite iter_succ by lia. fold (state (Z.max n 0)). destruct (state _) as [m past]. simpl in count. subst m.
    cbn [next snd]. unfold at_age at 2. cbn [item Z.eqb]. generalize (equations (fun other m => at_age past (Z.max n 0 - 1 - m) other)).
    unfold cell, row, numbers, rows. cbn [items]. intros all. revert member.
    induction all as [| e all IH]; intros member; [easy |]. cbn [map item].
    destruct (member =? 0); [now intros [= ->] | apply IH].
  Qed.
End Recurrence.

Lemma item_map {A B} (f : A -> B) l : forall i a, item l i = Done a -> item (map f l) i = Done (f a) /\ In a l /\ 0 <= i < Values.len l.
Proof.
  unfold Values.len. induction l as [| x l IH]; intros i a; [easy |]. cbn [item map length In].
  destruct (Z.eqb_spec i 0); [intros [= ->] | intros (? & ? & ?)%IH]; repeat split; auto; lia.
Qed.

Section Calls.
  Context `{Functions} (table : list (nat * definition)) (v : valuation).
  Hypothesis obeyed : obeys table.

  Let value := value_of v [].
  Let at_values ns := value_of (holding (map Number ns)) [].
  Let is_body e := scoped (fun _ => true) nothing 0 e = true.

  Lemma steady_apply op arguments : Forall (steady v) arguments -> steady v (Apply op arguments).
  Proof. intros all inner. cbn [value_of]; refold. f_equal. apply map_ext_Forall. eapply Forall_impl; [| eassumption]. auto. Qed.

  Lemma steady_back arguments on k : Forall (steady v) arguments -> steady v (Sub (nth on arguments (Const 0)) (Const k)).
  Proof.
    intros all inner. cbn [value_of]; refold. f_equal.
    destruct (nth_in_or_default on arguments (Const 0)) as [inside | ->]; [| easy]. now apply (proj1 (Forall_forall _ _) all).
  Qed.

  Lemma steady_const k : steady v (Const k).
  Proof. easy. Qed.

  Lemma value_nth arguments on : value_of v [] (nth on arguments (Const 0)) = nth on (map (value_of v []) arguments) 0.
  Proof. now rewrite <- (map_nth (value_of v [])). Qed.

  Lemma first_base (test : nat -> condition) (base : nat -> expr) step n count : forall first,
    (forall k, truth v [] (test k) = (n <=? Z.of_nat k)) -> Z.of_nat first <= Z.max n 0 ->
    value (fold_right (fun k => Choice (test k) (base k)) step (seq first count))
    = if Z.max n 0 <? Z.of_nat (first + count) then value (base (Z.to_nat n)) else value step.
  Proof.
    induction count as [| count IH]; intros first tests reached; cbn [seq fold_right].
    - destruct (Z.ltb_spec (Z.max n 0) (Z.of_nat (first + 0))); [lia | easy].
    - unfold value. cbn [value_of]; refold. rewrite tests. destruct (Z.leb_spec n (Z.of_nat first)).
      + replace (Z.to_nat n) with first by lia. destruct (Z.ltb_spec (Z.max n 0) (Z.of_nat (first + S count))); [easy | lia].
      + fold value. now rewrite IH, Nat.add_succ_r by (assumption || lia).
  Qed.

  Lemma member_true k on members position arguments e :
    nth_error table (N.to_nat k) = Some (length arguments, Member on members position) ->
    Forall (steady v) arguments -> (forall body, In body (bodies (Member on members position)) -> is_body body) ->
    equations table k (Member on members position) arguments = Some e -> function_at k (map value arguments) = value e.
  Proof.
    intros entry all scopes. cbn [equations]. destruct (item members position) as [[bases step] | |] eqn:own; try easy.
    intros [[[inside%Nat.ltb_lt some%Nat.ltb_lt]%andb_prop siblings]%andb_prop [= <-]]%provided_some.
    set (ns := map value arguments). assert (size : length ns = length arguments) by apply length_map.
    rewrite (obeyed _ _ _ entry), <- size. unfold defined. rewrite all_arguments.
    match goal with |- recurrence ?eqs _ ?at_ = _ => destruct (recurrence_step eqs position at_) as (earlier & known & meets) end.
    match type of meets with context [map ?f members] => destruct (item_map f _ _ _ own) as (found & listed & _) end.
    rewrite (meets _ _ found). clear meets found. set (n := nth on ns 0) in *.
    assert (body : forall b, In b (step :: bases) -> is_body b).
    { intros b there. apply scopes, in_flat_map. now exists (bases, step). }
    rewrite (first_base (fun k => Compare _ AtMost (Const (Z.of_nat k))) _ _ n) 
      by first [lia | intros; cbn [truth relatedb]; refold; now rewrite value_nth].
    unfold len, Values.len, cell, numbers, rows. cbn [items Nat.add]. rewrite !length_map.
    destruct (Z.ltb_spec (Z.max n 0) (Z.of_nat (length bases))); unfold value.
    - rewrite value_given, (map_setting (value_of v [])); auto using Forall_setting, steady_const; [| apply body; right; apply nth_In; lia].
      replace (Z.max n 0) with (Z.of_nat (Z.to_nat n)) by lia. rewrite row_nth, map_map.
      erewrite nth_error_nth; [| apply map_nth_error, nth_error_nth'; lia]. reflexivity.
    - rewrite value_given; [| | apply body; now left].
      2: { apply Forall_app. split; auto using Forall_setting, steady_back. apply Forall_flat_map, Forall_forall. intros.
           apply Forall_map, Forall_forall. auto using steady_apply, Forall_setting, steady_back. }
      rewrite (map_app (value_of v [])), (map_setting (value_of v [])). cbn [value_of]; refold. rewrite value_nth, Z.max_l by lia. do 4 f_equal.
      rewrite counting_back, !flat_map_concat_map, concat_map, !map_map. f_equal. apply map_ext_in. intros places ?%in_seq.
      rewrite map_map. apply map_ext_in. intros m member. cbn [value_of operate]; refold.
      apply (proj1 (forallb_forall _ _) siblings) in member. unfold stands_at in member.
      destruct (nth_error table (N.to_nat (_ + _))) as [f |] eqn:sibling; [| easy]. destruct (definition_eq_dec _ _) as [-> |]; [| easy].
      rewrite (obeyed _ _ _ sibling), map_setting. cbn [value_of]; refold. rewrite value_nth. fold value ns n.
      pose proof (fun b => setting_facts 0 ns on (n - Z.of_nat places) b ltac:(lia)) as facts.
      destruct (facts 0) as (same_size & there & _). rewrite <- size, <- same_size. unfold defined. rewrite all_arguments, there.
      rewrite known by (destruct (length bases - places)%nat eqn:?; lia).
      replace (match (length bases - places)%nat with O => _ | _ => _ end) with (n - Z.of_nat places)
        by (destruct (length bases - places)%nat eqn:?; lia).
      assert (forgets : forall b, firstn on (setting ns on (n - Z.of_nat places)) ++ b :: skipn (S on) (setting ns on (n - Z.of_nat places))
                                  = firstn on ns ++ b :: skipn (S on) ns) by apply facts.
      assert (front : firstn on (setting ns on (n - Z.of_nat places)) = firstn on ns).
      { unfold setting. rewrite firstn_app, firstn_firstn, length_firstn, Nat.min_id.
        replace (on - _)%nat with O by lia. apply app_nil_r. }
      specialize (forgets 0). rewrite front in *. apply app_inv_head in forgets.
      now rewrite (f_equal (@tl Z) forgets : skipn (S on) (setting ns on (n - Z.of_nat places)) = skipn (S on) ns).
  Qed.

  Theorem call_true k arguments e :
    Forall (steady v) arguments -> call table k arguments = Some e -> function_at k (map value arguments) = value e.
  Proof.
    intros all. unfold call. destruct (nth_error _ _) as [[parameters f] |] eqn:entry; [| easy].
    intros [[->%Nat.eqb_eq scopes]%andb_prop made]%provided_some. rewrite forallb_forall in scopes.
    assert (naturals : Forall (steady v) (map (fun a => Apply Max [a; Const 0]) arguments)).
    { apply Forall_map. eapply Forall_impl; [| eassumption]. auto using steady_apply, steady_const. }
    assert (clamped : map (value_of v []) (map (fun a => Apply Max [a; Const 0]) arguments) = map (fun n => Z.max n 0) (map value arguments))
      by now rewrite !map_map.
    destruct f as [body | on base step | body |]; [.. | eapply member_true; eassumption];
      rewrite (obeyed _ _ _ entry), <- (length_map value); unfold defined; rewrite all_arguments; cbn [equations bodies In] in *.
    - injection made as <-. unfold value at 2. now rewrite value_given, clamped by auto.
    - apply provided_some in made as [inside%Nat.ltb_lt [= <-]]. unfold value at 6. cbn [value_of truth relatedb]; refold.
      rewrite !value_given by (rewrite ?Forall_app; auto 7 using Forall_setting, steady_const, steady_back, steady_apply).
      rewrite (map_app (value_of v [])), !(map_setting (value_of v [])), clamped. cbn [map value_of operate]; refold. rewrite (map_setting (value_of v [])). cbn [value_of]; refold.
      rewrite value_nth. fold value. set (ns := map value arguments). rewrite (map_nth (fun n => Z.max n 0) ns 0 on : nth on _ 0 = _).
      set (n := nth on ns 0). assert (size : length ns = length arguments) by apply length_map.
      destruct (Z.leb_spec n 0); [now rewrite Z.max_r by lia |].
      replace (Z.max n 0) with (n - 1 + 1) by lia. rewrite recurse_succ by lia. do 5 f_equal.
      destruct (setting_facts 0 ns on (n - 1) 0) as (same_size & _); [lia |].
      rewrite (obeyed _ _ _ entry), <- size, <- same_size. unfold defined. rewrite all_arguments, map_setting, Z.max_l by lia.
      set (clamps := map _ ns). assert (on < length clamps)%nat as within by (unfold clamps; rewrite length_map; lia).
      pose proof (fun b => setting_facts 0 clamps on (n - 1) b within) as facts.
      assert (forgets : forall b, firstn on (setting clamps on (n - 1)) ++ b :: skipn (S on) (setting clamps on (n - 1))
                                  = firstn on clamps ++ b :: skipn (S on) clamps) by apply facts.
      rewrite (proj1 (proj2 (facts 0))), forgets. apply recurse_ext. intros. now rewrite forgets.
    - injection made as <-. unfold value at 2. now rewrite value_given by auto.
  Qed.
End Calls.
