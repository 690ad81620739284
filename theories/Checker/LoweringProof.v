(** A block that passes for a procedure's has exactly its runs, and fails where it does. *)

From RPP Require Import Procedures.Reversal Procedures.Source.
From RPP Require Export Checker.Lowering Checker.CodeProof.

Lemma then_try_some {A B} found (next : A -> option B) b :
  then_try found next = Some b -> exists a, found = Some a /\ next a = Some b.
Proof. destruct found; [eauto | easy]. Qed.

Lemma only_if_some {A} test found (a : A) :
  only_if test found = Some a -> test = true /\ found = Some a.
Proof. now destruct test. Qed.

Lemma satisfies_true {A} found (test : A -> bool) :
  satisfies found test = true -> exists a, found = Some a /\ test a = true.
Proof. destruct found; [eauto | easy]. Qed.

Lemma upto_length first count : length (upto first count) = count.
Proof. unfold upto. now rewrite length_map, length_seq. Qed.

Lemma gets_back X Y : map (get (X ++ Y)) (upto (size X) (length Y)) = Y.
Proof.
  unfold upto, size. rewrite Nnat.Nat2N.id, map_map. revert X.
  induction Y as [|y Y IH]; intros X; [easy |]. cbn [length seq map]. f_equal.
  - unfold get. rewrite Nnat.Nat2N.id. apply nth_middle.
  - specialize (IH (X ++ [y])). now rewrite <- app_assoc, length_app, Nat.add_1_r in IH.
Qed.

Lemma separate_upto first count : separate (first + N.of_nat count) (upto first count) = true.
Proof.
  apply separate_iff. split; [| apply Forall_forall; intros ? ?%in_upto; lia].
  apply (NoDup_map_inv N.to_nat). unfold upto.
  rewrite map_map, (map_ext _ _ Nnat.Nat2N.id), map_id. apply seq_NoDup.
Qed.

Lemma through_all f X : keeps_length f -> through (upto 0 (length X)) f X = f X.
Proof.
  assert (all : forall W, map (get W) (upto 0 (length W)) = W) by apply (gets_back []).
  intros keeps. apply same_results. intros Y. rewrite through_iff, all by assumption.
  split.
  - intros (_ & <- & ran & _). now rewrite all in ran.
  - intros ran. pose proof (keeps _ _ ran) as long. split; [apply (separate_upto 0) |].
    rewrite <- long, all. repeat split; try easy. intros y beyond.
    rewrite in_upto in beyond. now rewrite !get_beyond by sizes.
Qed.

(** On states with new variables at their ends, of which [zs] has all, and otherwise just [xs]. *)
Lemma through_longer zs xs f s t vs ws :
  keeps_length f -> separate (size s) xs = true -> separate (size (s ++ vs)) zs = true ->
  length ws = length vs -> (forall y, In y zs <-> In y xs \/ In y (upto (size s) (length vs))) ->
  through zs f (s ++ vs) = Some (t ++ ws)
  <-> length t = length s /\ f (map (get (s ++ vs)) zs) = Some (map (get (t ++ ws)) zs)
      /\ forall y, ~ In y xs -> get t y = get s y.
Proof.
  intros keeps apart all_apart as_many members. rewrite through_iff by assumption. split.
  - intros (_ & long & ran & rest). repeat split; [sizes | easy |]. intros y absent.
    destruct (N.lt_ge_cases y (size s)); [| now rewrite !get_beyond by sizes].
    rewrite <- (get_front s vs), <- (get_front t ws) by sizes. apply rest.
    rewrite members, in_upto. intros []; [easy | lia].
  - intros (long & ran & rest). repeat split; [easy | sizes | easy |]. intros y.
    rewrite members, in_upto. intros absent. destruct (N.lt_ge_cases y (size s)).
    + rewrite !get_front by sizes. apply rest. tauto.
    + assert (~ (size s <= y < size s + N.of_nat (length vs))%N) by tauto.
      now rewrite !get_beyond by sizes.
Qed.

Lemma promising_ext kept kept' result :
  (forall t, result = Some t -> kept t = kept' t) -> promising kept result = promising kept' result.
Proof. intros same. apply bind_ext. now intros t ->%same. Qed.

Lemma promising_always kept result :
  (forall t, result = Some t -> kept t = true) -> promising kept result = result.
Proof. intros always. rewrite (promising_ext _ _ _ always). apply bind_some. Qed.

Lemma promising_both first second result :
  promising (fun t => first t && second t) result = promising first (promising second result).
Proof.
  destruct result as [t |]; [simpl | easy]. destruct (second t); simpl; now destruct first.
Qed.

Lemma appended_iff result t (vs ws : list Z) :
  length ws = length vs ->
  result >>= (fun u => Some (u ++ vs)) = Some (t ++ ws) <-> result = Some t /\ ws = vs.
Proof.
  intros as_many. destruct result as [u |]; [simpl | easy]. split; [| now intros [[= ->] ->]].
  intros [= same]. apply app_same in same as [-> ->]; [easy |].
  apply (f_equal (@length Z)) in same. sizes.
Qed.

Section Pieces.
  Context `{Consistent}.

  Definition on (p : piece) : action := through (snd p) (act (fst p)).

  Lemma renamed_right xs env :
    let inner i := env (wire_of xs i) in
    (forall e, value env (renamed xs e) = value inner e)
    /\ (forall es, values env (all_renamed xs es) = values inner es)
    /\ (forall test, passes env (test_renamed xs test) = passes inner test).
  Proof.
    apply expr_mutual_ind; intros; simpl;
      repeat match goal with IH : _ = _ |- _ => rewrite IH; clear IH end; reflexivity.
  Qed.

  Lemma values_renamed w xs es s :
    forallb (fun i => i <? w)%N (exprs_reads es) = true -> (w <= size xs)%N ->
    values (get s) (all_renamed xs es) = values (get (map (get s) xs)) es.
  Proof.
    intros scoped wide. rewrite (proj1 (proj2 (renamed_right _ _))). apply values_agree.
    intros i ?%(forallb_in _ _ _ scoped). rewrite get_gets; [easy | sizes].
  Qed.

  Lemma values_listed env es : values env (listed es) = map (value env) es.
  Proof. induction es; simpl; congruence. Qed.

  Lemma values_noughts env count : values env (noughts count) = zeros count.
  Proof. unfold noughts, zeros. induction count; simpl; congruence. Qed.

  Lemma on_undone p s t : on (undone p) t = Some s <-> on p s = Some t.
  Proof.
    unfold on. rewrite !through_iff by apply act_keeps. cbn [undone fst snd]. rewrite act_inverse.
    split; intros (apart & -> & ran & rest); repeat split; auto; symmetry; auto.
  Qed.

  Lemma bare_right n xs c p :
    bare n xs c = Some p ->
    separate n (snd p) = true /\ forall s, (n <= size s)%N -> through xs (act c) s = on p s.
  Proof.
    intros (w & counted & [[[outer wide]%andb_prop [inner fitting]%andb_prop]%andb_prop
                           [= is]]%only_if_some)%then_try_some.
    rewrite is in inner, fitting. split; [easy |]. intros s long. cbn [fst snd] in outer, wide.
    apply separate_wider with (2 := long) in outer, inner.
    assert (plain : p = (c, firstn (N.to_nat w) xs) -> through xs (act c) s = on p s).
    { intros ->. rewrite <- (firstn_skipn (N.to_nat w) xs) in outer |- * at 1.
      apply through_front; auto using act_keeps, act_framed. }
    destruct (form_at c) as [[] |] eqn:found; auto. subst p.
    apply form_at_right in found as (means & w' & counted' & [placed _]%andb_prop).
    rewrite (through_ext _ _ _ _ (means _)). apply through_through; auto using act_keeps.
    apply (separate_wider _ _ _ placed). unfold fits_in in wide. rewrite counted' in wide. sizes.
  Qed.

  Lemma opened_right n p form :
    opened n p = Some form ->
    separate n (snd p) = true /\ (forall s, on p s = through (snd p) (act_form act form) s)
    /\ keeps_length (act_form act form)
    /\ exists w, (w <= size (snd p))%N /\ form_fits w form = true.
  Proof.
    intros [[apart wide]%andb_prop (means & w & counted & fitting)%form_at_right]%only_if_some.
    unfold fits_in in wide. rewrite counted in wide.
    repeat split; [easy | | | exists w; split; [lia | easy]].
    - intros s. now apply through_ext.
    - intros X Y. rewrite <- means. apply act_keeps.
  Qed.

  Lemma on_size p s t : on p s = Some t -> size t = size s.
  Proof. unfold size. now intros ->%through_keeps. Qed.

  Lemma as_series_right p ps s : as_series (size s) p = Some ps -> on p s = in_turn on ps s.
  Proof.
    unfold as_series. destruct opened as [[| all | | | |] |] eqn:found; try easy.
    apply opened_right in found as (apart & -> & _). cbn [act_form].
    rewrite through_in_turn by auto using act_keeps. clear apart. revert ps s.
    induction all as [|c all IH]; intros ps s; [now intros [= <-] |].
    intros (q & [_ first]%bare_right & later)%then_try_some.
    destruct each_of eqn:others in later; [injection later as <- | easy]. cbn [in_turn].
    rewrite first by lia. apply bind_ext. intros t long%on_size. apply IH. now rewrite long.
  Qed.

  Lemma as_local_right enter exit p q s t :
    as_local (size s) enter exit p = Some q ->
    on p s = Some t <-> on q (s ++ values (get s) enter) = Some (t ++ values (get t) exit).
  Proof.
    unfold as_local. destruct opened as [[| | | enter' body exit' | |] |] eqn:found; try easy.
    apply opened_right in found as (apart & -> & keeps & w & wide & fitting).
    intros [[<-%decided_right <-%decided_right]%andb_prop found]%only_if_some.
    cbn [form_fits] in fitting. checked. erewrite !values_renamed by eassumption.
    rewrite through_iff, local_iff by assumption.
    set (vs := values _ enter'). set (ws := values _ exit').
    assert (counted : count enter' = length vs) by (symmetry; apply count_values).
    assert (as_many : length ws = length vs) by (unfold ws; rewrite count_values; lia).
    rewrite counted in found. fold (size vs) in found. rewrite <- size_app in found.
    rewrite <- (proj2 (bare_right _ _ _ _ found)) by lia.
    apply then_try_some in found
      as (? & _ & [[[all_apart _]%andb_prop _]%andb_prop _]%only_if_some).
    rewrite (through_longer _ (snd p)); auto using act_keeps;
      [| intros y; rewrite in_app_iff; tauto].
    rewrite !map_app, gets_back, (gets_front s) by assumption.
    enough (length t = length s -> map (get (t ++ ws)) (upto (size s) (length vs)) = ws
                                   /\ map (get (t ++ ws)) (snd p) = map (get t) (snd p)) as read.
    { split; [intros (_ & long & ?) | intros (long & ran)]; destruct (read long) as [new old];
        unfold variable in *; [now rewrite new, old | now rewrite new, old in ran]. }
    unfold size in *. rewrite <- as_many. intros long. rewrite <- long in *.
    split; [apply gets_back | now apply gets_front].
  Qed.

  (** A [Local] whose body leaves its new variables alone only compares [exit] with [enter]. *)
  Lemma as_local_alone enter exit p q s result kept :
    as_local (size s) enter exit p = Some q -> count exit = count enter ->
    on q (s ++ values (get s) enter) = (result >>= fun u => Some (u ++ values (get s) enter)) ->
    (forall t, kept t = true <-> values (get t) exit = values (get s) enter) ->
    on p s = promising kept result.
  Proof.
    intros found counted alone means. apply same_results. intros t.
    now rewrite (as_local_right _ _ _ _ _ _ found), alone, appended_iff, promising_iff, means
      by now rewrite !count_values.
  Qed.

  Lemma on_framed n p : separate n (snd p) = true -> framed n (on p).
  Proof. apply through_framed. Qed.

  Lemma get_last s v : get (s ++ [v]) (size s) = v.
  Proof. now rewrite get_back, N.sub_diag by lia. Qed.

  Lemma as_repeat_right m x p q s :
    as_repeat m (size s) x p = Some q -> (m <= size s)%N ->
    separate m (snd q) = true /\ on p s = repeated (get s x) (on q) s
    /\ forall t, on p s = Some t -> get t x = get s x.
  Proof.
    unfold as_repeat. destruct opened as [[] |] eqn:found; try easy.
    apply opened_right in found as (apart & -> & _). destruct (snd p) as [|first xs]; [easy |].
    intros [->%N.eqb_eq [inner same]%bare_right]%only_if_some long. cbn [act_form].
    assert (keeps : keeps_length (repeated (get s x) (act body)))
      by apply repeated_keeps, act_keeps.
    rewrite through_steered by assumption. cbn [separate] in apart. repeat split; [easy | |].
    - rewrite through_repeated by (apply act_keeps || lia).
      apply repeated_ext; [apply through_keeps |]. intros W ?. apply same. sizes.
    - intros t (_ & _ & _ & rest)%through_iff; [| assumption]. apply rest. rewrite <- listed_iff.
      lia.
  Qed.

  Definition counting (e : expr) (s : list Z) : option (list Z) -> option (list Z) :=
    promising (fun t => value (get t) e =? value (get s) e).

  Lemma as_loop_right e p q s :
    as_loop (size s) e p = Some q -> on p s = counting e s (repeated (value (get s) e) (on q) s).
  Proof.
    unfold as_loop. destruct as_local as [rounds |] eqn:found.
    - change 1%N with (size [value (get s) e]). rewrite <- size_app.
      intros (apart & same & _)%as_repeat_right; [| sizes].
      apply (as_local_alone _ _ _ _ _ _ _ found); [easy | |].
      + cbn [listed fold_right values]. rewrite same, get_last.
        apply (repeated_framed (size s)); [apply through_keeps | now apply on_framed | lia].
      + intros t. rewrite Z.eqb_eq. simpl. intuition congruence.
    - destruct e; try easy. intros (_ & same & kept)%as_repeat_right; [| lia]. cbn [value].
      rewrite <- same. symmetry. apply promising_always. intros t ?%kept. simpl. lia.
  Qed.

  Lemma as_signed_loop_right e p q s :
    as_signed_loop (size s) e p = Some q ->
    let count := value (get s) e in
    on p s = counting e s (if count <? 0 then repeated (- count) (on (undone q)) s
                           else repeated count (on q) s).
  Proof.
    unfold as_signed_loop. destruct as_series as [[|forth [|back []]] |] eqn:found; try easy.
    intros (round & first & (other & second & [->%decided_right [= ->]]%only_if_some)%then_try_some
           )%then_try_some. set (count := value (get s) e).
    rewrite (as_series_right _ _ _ found). cbn [in_turn]. destruct (Z.ltb_spec count 0).
    - rewrite (as_loop_right _ _ _ _ first), repeated_none by (fold count; lia).
      unfold counting at 1. cbn [promising bind]. rewrite Z.eqb_refl. cbn [bind].
      rewrite bind_some, (as_loop_right _ _ _ _ second). apply promising_ext. cbn [value]. lia.
    - unfold count. rewrite <- (as_loop_right _ _ _ _ first).
      destruct (on forth s) as [t |] eqn:ran; [| easy]. cbn [bind].
      rewrite <- (on_size _ _ _ ran) in second. rewrite (as_loop_right _ _ _ _ first) in ran.
      apply promising_iff in ran as [_ same].
      rewrite (as_loop_right _ _ _ _ second), repeated_none by (cbn [value]; lia).
      unfold counting. cbn [promising bind]. now rewrite Z.eqb_refl.
  Qed.

  Lemma as_choice_right entry exit p arms s :
    as_choice (size s) entry exit p = Some arms ->
    let taken := passes (get s) entry in
    on p s = promising (fun t => eqb (passes (get t) exit) taken)
                       (if taken then on (fst arms) s else on (snd arms) s).
  Proof.
    intros (choice & found & inner)%then_try_some taken.
    apply (as_local_alone _ _ _ _ _ _ _ found); [easy | |];
      cbn [flag_of listed fold_right values value];
      fold taken; [| intros t; destruct (passes (get t) exit), taken; easy].
    destruct opened as [[| | | | | f g h] |] eqn:open; try easy.
    apply opened_right in open as (apart & -> & _). destruct (snd choice) as [|first xs]; [easy |].
    apply only_if_some in inner
      as [->%N.eqb_eq (yes & [yes_apart is_yes]%bare_right & inner)%then_try_some].
    destruct bare as [no |] eqn:is_no in inner; [injection inner as <- | easy].
    apply bare_right in is_no as [no_apart is_no]. cbn [act_form fst snd].
    rewrite through_steered, get_last by (apply act_keeps || now rewrite size_app).
    destruct taken; cbn [by_sign]; rewrite ?is_yes, ?is_no by sizes; now apply (on_framed (size s)).
  Qed.

  Lemma on_stays p x : keeps_placed (fst p) (snd p) x = true -> stays (on p) x.
  Proof. apply stays_through, keeps_right. Qed.

  Lemma unwatched_right vs p q s :
    unwatched (size s) vs p = Some q -> on p s = promising (unchanged vs s) (on q s).
  Proof.
    unfold unwatched. destruct forallb eqn:all.
    { intros [= <-]. symmetry. apply promising_always. intros t ran.
      apply unchanged_iff, Forall_forall.
      intros x kept%(forallb_in _ _ _ all)%on_stays. symmetry. now apply kept. }
    destruct opened as [[] |]; try easy. generalize (map (wire_of (snd p)) (exprs_reads enter)).
    intros watched (inner & found & [[[apart some]%andb_prop each]%andb_prop [= ->]]%only_if_some
                   )%then_try_some.
    rewrite (as_local_alone _ _ _ _ _ (on q s) (unchanged watched s) found).
    - apply promising_ext. intros t ran. apply eq_true_iff_eq.
      rewrite !unchanged_iff, !Forall_forall.
      split; intros same x member.
      + apply (forallb_in _ _ _ each), orb_prop in member as [?%listed_iff | kept%on_stays];
          [auto |].
        symmetry. now apply kept.
      + now apply same, listed_iff, (forallb_in _ _ _ some).
    - easy.
    - now apply (on_framed (size s)).
    - intros t. rewrite unchanged_iff, Forall_forall, !values_listed, !map_map, map_ext_in_iff.
      cbn [value]. split; symmetry; auto.
  Qed.

  Lemma is_update_right subtract x e p s :
    is_update (size s) subtract x e p = true ->
    run false (Update subtract x (expr_reading e)) s = on p s.
  Proof.
    unfold is_update. destruct opened as [[down amount | | | | |] |] eqn:found; try easy.
    apply opened_right in found as (apart & -> & _ & w & wide & fitting).
    destruct (snd p) as [|first xs]; [easy |].
    intros [[->%eqb_prop ->%N.eqb_eq]%andb_prop <-%decided_right]%andb_prop.
    assert (read : forall t, value (get t) (renamed (x :: xs) amount)
                             = value (get (map (get t) (x :: xs))) amount).
    { intros t. rewrite (proj1 (renamed_right _ _)). apply andb_prop in fitting as [_ scoped].
      apply value_agrees. intros i ?%(forallb_in _ _ _ scoped). rewrite get_gets; [easy | sizes]. }
    cbn [run expr_reading evaluate]. rewrite xorb_false_l, promising_always.
    - unfold through. fold (size s). rewrite apart, read. cbn [separate] in *.
      replace (_ && _) with true by (cbn [existsb]; lia). cbn [map act_form bind put_all].
      replace (put_all s xs (map (get s) xs)) with s; [now destruct subtract |].
      clear. induction xs as [|y ys IH]; simpl; [easy |]. rewrite <- IH. symmetry. apply put_get.
    - intros t (_ & _ & _ & rest)%through_iff; [| apply map_keeps]. apply Z.eqb_eq. rewrite !read.
      cbn [map]. rewrite (amount_ignores _ _ _ (get s x) _ _ fitting). do 3 f_equal.
      apply map_ext_in. intros y member. apply rest. intros [<- | []].
      apply listed_iff in member. cbn [separate] in apart. lia.
  Qed.

  Lemma is_primitive_right shape xs p f s :
    is_primitive shape xs p = true ->
    f (map (get s) xs) = Some (‹build term shape› (map (get s) xs)) ->
    through xs f s = on p s.
  Proof.
    intros [shaped <-%decided_right]%andb_prop same. apply through_ext.
    now rewrite (has_shape_right _ _ _ shaped).
  Qed.

  Lemma lending_same count f g s :
    keeps_length f -> (forall t, g s = Some t <-> f (s ++ zeros count) = Some (t ++ zeros count)) ->
    lending count f s = g s.
  Proof. intros keeps same. apply same_results. intros t. now rewrite lending_iff, same. Qed.

  Lemma is_term_call_right f g xs p s :
    alike (term f) g -> is_term_call (size s) (Term f) xs p = true ->
    through xs (lending (arity g - length xs) (fun vs => Some (‹g› vs))) s = on p s.
  Proof.
    intros same (w & counted & called)%satisfies_true. cbn [wire_count] in counted.
    destruct lookup eqn:found; [injection counted as <- | easy].
    apply terms_right in found as (_ & _ & wide). fold term in wide. rewrite same in wide.
    rewrite wide. unfold variable. destruct (_ - _)%nat as [|fewer].
    { apply decided_right in called as ->. apply through_ext, lending_same; [apply ev_keeps |].
      intros t. cbn [fst]. now rewrite !app_nil_r, act_term, same. }
    set (more := S fewer) in *. clearbody more.
    apply andb_prop in called as [apart (call & found & ->%decided_right)%satisfies_true].
    apply same_results. intros t.
    rewrite (as_local_right _ _ _ _ _ _ found), !values_noughts. unfold on. cbn [fst snd].
    rewrite through_iff, lending_iff, (through_longer _ xs);
      auto using lending_keeps, ev_keeps, act_keeps; rewrite ?zeros_length.
    - assert (read : forall u, length u = length s ->
                map (get (u ++ zeros more)) (xs ++ upto (size s) more)
                = map (get u) xs ++ zeros more).
      { intros u long. unfold size in *. rewrite <- long in *.
        rewrite map_app, gets_front by assumption.
        f_equal. rewrite <- (zeros_length more) at 2. apply gets_back. }
      rewrite act_term, same. split; [intros (_ & long & ran) | intros (long & ran)];
        [now rewrite !read | now rewrite !read in ran].
    - unfold as_local in found. destruct opened as [[] |]; try easy.
      apply only_if_some in found as [[counted%decided_right _]%andb_prop [all_apart _]%bare_right].
      apply (separate_wider _ _ _ all_apart). apply (f_equal (values (get s))) in counted.
      rewrite values_noughts, (proj1 (proj2 (renamed_right _ _))) in counted.
      rewrite <- counted, size_app. unfold size. rewrite count_values. lia.
    - intros y. apply in_app_iff.
  Qed.

  Variable procedures : list procedure.

  (** The statements and the action do the same on every state of [n] variables. *)
  Definition does (n : N) (c : source) (f : action) : Prop :=
    forall s, size s = n -> run false (command_of procedures c) s = f s.

  Lemma does_backwards n c p s :
    does n c (on p) -> size s = n -> run true (command_of procedures c) s = on (undone p) s.
  Proof.
    intros same long. apply same_results. intros t. rewrite run_backwards, on_undone.
    split; intros ran; [rewrite <- same | rewrite same]; try assumption;
      [apply run_keeps in ran | apply on_size in ran]; sizes.
  Qed.

  Lemma does_block own n body p :
    (forall ps, implements own n body ps = true -> does n body (in_turn on ps)) ->
    satisfies (as_statements n body p) (implements own n body) = true -> does n body (on p).
  Proof.
    intros IH (ps & found & right%IH)%satisfies_true s <-. rewrite right by reflexivity.
    assert (as_series (size s) p = Some ps \/ Some [p] = Some ps) as [| [= <-]]
      by (destruct body as [| ? [] | | | | | | | | | |]; auto).
    - symmetry. now apply as_series_right.
    - apply bind_some.
  Qed.

  Theorem implements_right own :
    (forall number, (number < own)%N -> lowers_one procedures number) ->
    forall c n ps, implements own n c ps = true -> does n c (in_turn on ps).
  Proof.
    intros callees.
    induction c as [| first IHfirst rest IHrest | | | | signed e body IH | test yes IHyes no IHno
                    | entry yes IHyes no IHno exit | more body IH | setup IHsetup body IHbody
                    | uncall f xs | uncall number xs]; intros n [|p ps]; try easy.
    { intros [head%IHfirst later%IHrest]%andb_prop s long. cbn [command_of run].
      rewrite head by assumption. cbn [in_turn]. rewrite bind_some. apply bind_ext.
      intros t ?%on_size. apply later. congruence. }
    all: destruct ps; [| easy]; cbn [implements in_turn]; intros right s <-; rewrite bind_some;
      cbn [command_of].
    - now apply is_update_right.
    - now apply (is_primitive_right _ _ _ _ _ right).
    - now apply (is_primitive_right _ _ _ _ _ right).
    - apply satisfies_true in right
        as (q & ->%unwatched_right & (round & found & right)%satisfies_true).
      apply does_block in right; [| apply IH]. cbn [run expr_reading evaluate reads negb].
      rewrite promising_both. f_equal.
      rewrite (repeated_ext (run false _) (on round)),
        (repeated_ext (run true _) (on (undone round)));
        try apply through_keeps.
      + symmetry. destruct signed; [now apply as_signed_loop_right | now apply as_loop_right].
      + intros W ?. apply (does_backwards _ _ _ _ right). sizes.
      + intros W ?. apply right. sizes.
    - apply satisfies_true in right as (q & ->%unwatched_right & right).
      apply satisfies_true in right as (arms & ->%as_choice_right & [first second]%andb_prop).
      apply does_block in first, second; auto. cbn [run condition_reading evaluate reads].
      now rewrite promising_both, first, second.
    - apply satisfies_true in right as (arms & ->%as_choice_right & [first second]%andb_prop).
      apply does_block in first, second; auto. cbn [run condition_reading evaluate].
      now rewrite first, second.
    - apply satisfies_true in right as (q & found & right%does_block); [| apply IH].
      apply lending_same; [apply run_keeps |]. intros t.
      rewrite (as_local_right _ _ _ _ _ _ found), !values_noughts, right; [easy |].
      rewrite size_app. unfold size. rewrite zeros_length. lia.
    - destruct as_series as [[|first [|middle [|last []]]] |] eqn:found; try easy.
      apply andb_prop in right as [[->%decided_right before]%andb_prop within].
      apply does_block in before, within; auto. rewrite (as_series_right _ _ _ found).
      cbn [run in_turn]. rewrite before by easy. destruct (on first s) as [t |] eqn:ran; [| easy].
      apply on_size in ran. cbn [bind]. rewrite within by easy. apply bind_ext. intros u ?%on_size.
      rewrite bind_some. apply (does_backwards _ _ _ _ before). congruence.
    - cbn [run]. rewrite xorb_false_l. apply is_term_call_right with (2 := right).
      rewrite term_canonical. destruct uncall; unfold term; now rewrite ?term_opposite.
    - apply andb_prop in right as [earlier (c & found & ->%decided_right)%satisfies_true].
      cbn [run]. rewrite xorb_false_l. apply through_ext, callees; [lia |]. unfold size.
      now rewrite length_map.
  Qed.

  Lemma lowering_inverse number backwards n c :
    lowering number backwards n = Some c ->
    wire_count c = Some n /\ (number < size lowered)%N
    /\ exists forth, lowering number false n = Some forth /\ c = directed backwards forth.
  Proof.
    intros (b & found & [[forth back]%andb_prop [= <-]]%only_if_some)%then_try_some. repeat split.
    - now apply satisfies_true in back as (? & -> & ->%N.eqb_eq).
    - assert (N.to_nat number < length lowered)%nat by (apply nth_error_Some; congruence). sizes.
    - exists (Block b). unfold lowering. rewrite found. cbn [then_try directed]. now rewrite forth.
  Qed.

  Theorem all_lowered_right declarations :
    declared procedures declarations -> all_lowered declarations = true -> lowers procedures.
  Proof.
    intros same all number. induction number as [number IH] using (well_founded_ind N.lt_wf_0).
    assert (forwards : forall X c, lowering number false (size X) = Some c ->
                                   exec (procedure_at procedures number) X = act c X).
    { intros X c found. destruct (lowering_inverse _ _ _ _ found) as (wide & below & _).
      apply (forallb_in _ _ number) in all; [| apply in_upto; sizes].
      apply satisfies_true in all as (d & ->%(declared_at _ _ _ _ same) & right).
      apply satisfies_true in right as (c' & found' & right%(implements_right _ IH)).
      assert (c' = c) as ->.
      { revert found found'. unfold lowering. destruct nth_error; [| easy].
        now intros [_ [= <-]]%only_if_some [_ [= <-]]%only_if_some. }
      apply lowering_inverse in found' as [wide' _].
      unfold exec, reading. replace (declared_width d) with (size X) in * by congruence.
      cbn [perform]. rewrite N.eqb_refl, right, <- (through_all _ X (act_keeps c)) by easy.
      unfold size at 2 3. rewrite Nnat.Nat2N.id.
      destruct (as_series _ (c, upto 0 (length X))) eqn:series; [| apply bind_some].
      symmetry. apply (as_series_right _ _ _ series). }
    intros backwards X c (_ & _ & forth & found & ->)%lowering_inverse.
    destruct backwards; [| now apply forwards]. apply same_results. intros Y.
    fold unexec. cbn [directed]. rewrite unexec_exec, act_inverse.
    split; intros ran; [rewrite <- (forwards Y) | rewrite (forwards Y forth)]; try assumption;
      [apply perform_keeps in ran | apply act_keeps in ran]; unfold size; now rewrite <- ran.
  Qed.

  (** A claim's lists may be longer than the parameters. *)
  Lemma lowering_gives number backwards parameters c X Y :
    lowers procedures -> lowering number backwards parameters = Some c ->
    fits_in (size X) c = true ->
    let n := N.to_nat parameters in
    perform backwards (procedure_at procedures number) (firstn n X) = Some (firstn n Y)
    /\ skipn n X = skipn n Y <-> act c X = Some Y.
  Proof.
    intros right found wide n. destruct (lowering_inverse _ _ _ _ found) as [counted _].
    unfold fits_in in wide. rewrite counted in wide.
    assert (long : size (firstn n X) = parameters)
      by (unfold size in *; rewrite length_firstn; lia).
    rewrite (right _ _ _ c) by now rewrite long. rewrite <- (firstn_skipn n X) at 3.
    rewrite (act_framed c parameters) by (unfold fits_in; rewrite ?counted; lia).
    destruct act as [W |] eqn:ran; [| easy]. apply act_keeps in ran. cbn [bind]. split.
    - intros [[= ->] ->]. now rewrite firstn_skipn.
    - intros [= <-]. now destruct (firstn_skipn_replaced n X _ _ ran eq_refl) as [-> ->].
  Qed.
End Pieces.
