(** A procedure that runs backwards undoes what it did forwards, and the other way round. *)

From Coq Require Import Bool.
From RPP Require Export Procedures.Exec.

Scheme command_mind := Induction for command Sort Prop
with procedure_mind := Induction for procedure Sort Prop.
Combined Scheme command_mutual_ind from command_mind, procedure_mind.

(** * Variables *)

Lemma put_length s position v : length (put s position v) = length s.
Proof. revert position. induction s; intros []; simpl; auto. Qed.

Lemma put_all_length s xs vs : length (put_all s xs vs) = length s.
Proof. revert vs. induction xs; intros []; simpl; rewrite ?put_length; auto. Qed.

Lemma get_put s x v y :
  (x < N.of_nat (length s))%N -> get (put s (N.to_nat x) v) y = if (y =? x)%N then v else get s y.
Proof.
  intros within. assert (below : (N.to_nat x < length s)%nat) by lia. unfold get.
  replace (y =? x)%N with (N.to_nat y =? N.to_nat x)%nat
    by (destruct (N.eqb_spec y x); [apply Nat.eqb_eq | apply Nat.eqb_neq]; lia).
  revert below. generalize (N.to_nat x) (N.to_nat y). clear.
  induction s; intros [] [] ?; simpl in *; auto with arith; lia.
Qed.

Lemma get_ext s t : length s = length t -> (forall x, get s x = get t x) -> s = t.
Proof.
  intros long same. apply (nth_ext _ _ 0 0 long). intros position _.
  rewrite <- (Nnat.Nat2N.id position). apply same.
Qed.

Lemma listed_iff x xs : existsb (N.eqb x) xs = true <-> In x xs.
Proof.
  rewrite existsb_exists. split; [now intros (y & ? & ->%N.eqb_eq) | eauto using N.eqb_refl].
Qed.

Lemma separate_iff count xs :
  separate count xs = true <-> NoDup xs /\ Forall (fun x => x < count)%N xs.
Proof.
  induction xs as [|x xs IH]; simpl; [repeat constructor |].
  rewrite !andb_true_iff, negb_true_iff, <- not_true_iff_false, listed_iff, IH, N.ltb_lt.
  rewrite NoDup_cons_iff, Forall_cons_iff. tauto.
Qed.

Lemma get_put_all s xs : forall vs,
  separate (N.of_nat (length s)) xs = true -> length vs = length xs ->
  map (get (put_all s xs vs)) xs = vs /\ forall y, ~ In y xs -> get (put_all s xs vs) y = get s y.
Proof.
  induction xs as [|x xs IH]; intros [|v vs]; try easy. simpl.
  intros [[within%N.ltb_lt fresh]%andb_prop rest]%andb_prop [= long].
  rewrite negb_true_iff, <- not_true_iff_false, listed_iff in fresh.
  destruct (IH vs rest long) as [listed others]. rewrite <- (put_all_length s xs vs) in within.
  split.
  - rewrite get_put, N.eqb_refl by assumption. f_equal. rewrite <- listed at 2.
    apply map_ext_in. intros y ?. rewrite get_put by assumption.
    now destruct (N.eqb_spec y x) as [-> |].
  - intros y ?. rewrite get_put by assumption. destruct (N.eqb_spec y x) as [-> |]; [tauto | auto].
Qed.

(** * What it takes for an action to succeed *)

Lemma bind_iff result f t : bind result f = Some t <-> exists s, result = Some s /\ f s = Some t.
Proof. destruct result; simpl; split; eauto; try easy; now intros (? & [= <-] & ?). Qed.

Lemma promising_iff kept result t :
  promising kept result = Some t <-> result = Some t /\ kept t = true.
Proof.
  destruct result as [s |]; simpl; [destruct (kept s) eqn:?; intuition congruence | easy].
Qed.

Lemma unchanged_iff xs s t : unchanged xs s t = true <-> Forall (fun x => get s x = get t x) xs.
Proof.
  unfold unchanged. rewrite forallb_forall, Forall_forall. now setoid_rewrite Z.eqb_eq.
Qed.

Lemma zeros_length count : length (zeros count) = count.
Proof. apply repeat_length. Qed.

Definition keeps_length (f : action) : Prop := forall s t, f s = Some t -> length t = length s.

Lemma through_iff xs f s t :
  keeps_length f ->
  through xs f s = Some t <->
  separate (N.of_nat (length s)) xs = true /\ length t = length s
  /\ f (map (get s) xs) = Some (map (get t) xs) /\ forall y, ~ In y xs -> get t y = get s y.
Proof.
  intros keeps. unfold through. destruct separate eqn:apart; [| easy]. rewrite bind_iff. split.
  - intros (vs & ran & [= <-]). rewrite put_all_length.
    destruct (get_put_all s xs vs apart) as [-> others]; [| easy].
    now rewrite (keeps _ _ ran), length_map.
  - intros (_ & long & ran & others). eexists. split; [exact ran | f_equal].
    destruct (get_put_all s xs (map (get t) xs) apart (length_map _ _)) as [listed rest].
    apply get_ext; [now rewrite put_all_length |]. intros y.
    destruct (in_dec N.eq_dec y xs); [now apply (ext_in_map listed) | now rewrite rest, others].
Qed.

Lemma lending_iff count f s t :
  keeps_length f ->
  lending count f s = Some t <-> f (s ++ zeros count) = Some (t ++ zeros count).
Proof.
  intros keeps. unfold lending. rewrite bind_iff. split.
  - intros (u & ran & clean). destruct forallb eqn:zero; [| easy]. injection clean as <-.
    rewrite ran, <- (firstn_skipn (length s) u) at 1. do 2 f_equal.
    apply keeps in ran. rewrite length_app, zeros_length in ran.
    replace count with (length (skipn (length s) u)) by (rewrite length_skipn; lia).
    apply Forall_eq_repeat, Forall_forall. rewrite forallb_forall in zero.
    now intros v ?%zero%Z.eqb_eq.
  - intros ran. eexists. split; [exact ran |]. apply keeps in ran. rewrite !length_app in ran.
    replace (length s) with (length t) by lia.
    rewrite skipn_app, firstn_app, skipn_all, firstn_all, Nat.sub_diag, app_nil_r. cbn [skipn app].
    now replace (forallb _ _) with true by (clear; now induction count).
Qed.

(** The rule for loops: [P k] relates the ends of [k] rounds. *)
Lemma repeated_ind (P : Z -> list Z -> Prop) rounds f s t :
  P 0 s -> (forall k u v, 0 <= k -> P k u -> f u = Some v -> P (k + 1) v) ->
  repeated rounds f s = Some t -> P (Z.max rounds 0) t.
Proof.
  intros first next. unfold repeated. destruct (Z.le_ge_cases rounds 0).
  - rewrite iter_nonpos, Z.max_r by assumption. now intros [= <-].
  - rewrite Z.max_l by assumption. revert t.
    apply (iter_invariant (fun k result => forall t, result = Some t -> P k t));
      [assumption | now intros t [= <-] |].
    intros k result natural IH t (u & ? & ?)%bind_iff. eauto.
Qed.

(** * Undoing *)

Definition undoes (g f : action) : Prop :=
  forall s t, f s = Some t -> g t = Some s /\ length t = length s.

Lemma undoes_keeps g f : undoes g f -> keeps_length f.
Proof. intros undone s t. apply undone. Qed.

Lemma through_undoes xs g f : undoes g f -> keeps_length g -> undoes (through xs g) (through xs f).
Proof.
  intros undone keeps s t. rewrite !through_iff by eauto using undoes_keeps.
  intros (apart & -> & ran%undone & others). repeat split; try easy. symmetry. auto.
Qed.

Lemma lending_undoes count g f :
  undoes g f -> keeps_length g -> undoes (lending count g) (lending count f).
Proof.
  intros undone keeps s t. rewrite !lending_iff by eauto using undoes_keeps.
  intros [back long]%undone. rewrite !length_app in long. split; [assumption | lia].
Qed.

Lemma repeated_undoes rounds g f : undoes g f -> undoes (repeated rounds g) (repeated rounds f).
Proof.
  intros undone s t ran.
  apply (repeated_ind (fun k u => repeated k g u = Some s /\ length u = length s)) in ran.
  - now destruct rounds.
  - easy.
  - intros k u v natural [back long] [step ?]%undone. unfold repeated.
    rewrite iter_succ_r by assumption. simpl. rewrite step. split; [exact back | congruence].
Qed.

Lemma lending_keeps count f : keeps_length f -> keeps_length (lending count f).
Proof. intros keeps s t ran%lending_iff%keeps; [rewrite !length_app in ran; lia | easy]. Qed.

Lemma ev_keeps f : keeps_length (fun vs => Some (‹f› vs)).
Proof. intros s t [= <-]. apply ev_length. Qed.

Lemma map_keeps change : keeps_length (fun vs => Some (map change vs)).
Proof. intros s t [= <-]. apply length_map. Qed.

Lemma rev_keeps : keeps_length (fun vs => Some (rev vs)).
Proof. intros s t [= <-]. apply length_rev. Qed.

Lemma map_undoes back change :
  (forall v, back (change v) = v) ->
  undoes (fun vs => Some (map back vs)) (fun vs => Some (map change vs)).
Proof.
  intros undone s t [= <-]. now rewrite length_map, map_map, (map_ext _ _ undone), map_id.
Qed.

Lemma unchanged_sym xs s t : unchanged xs s t = true -> unchanged xs t s = true.
Proof. rewrite !unchanged_iff. now apply Forall_impl. Qed.

Lemma reversal :
  (forall c backwards, undoes (run (negb backwards) c) (run backwards c))
  /\ (forall p backwards, undoes (perform (negb backwards) p) (perform backwards p)).
Proof.
  apply command_mutual_ind.
  - now intros b s t [= <-].
  - intros c IHc d IHd b s t. specialize (IHc b). specialize (IHd b).
    destruct b; cbn [run negb] in *; intros (u & first & second)%bind_iff;
      [apply IHd in first; apply IHc in second | apply IHc in first; apply IHd in second];
      destruct first, second as [-> ?]; split; assumption || congruence.
  - intros subtract x e b s t. cbn [run]. rewrite !promising_iff. intros [ran same%Z.eqb_eq].
    rewrite same, Z.eqb_refl. eapply through_undoes in ran as [back ?];
      [repeat split; eassumption | apply map_undoes | apply map_keeps].
    destruct b, subtract; simpl; lia.
  - intros x b. apply through_undoes; [apply map_undoes; lia | apply map_keeps].
  - intros x y b. apply through_undoes; [| apply rev_keeps].
    intros s t [= <-]. now rewrite rev_involutive, length_rev.
  - intros signed e body IH b s t. cbn [run]. rewrite !promising_iff.
    intros [ran [kept%unchanged_sym ->%Z.eqb_eq]%andb_prop]. rewrite kept, Z.eqb_refl.
    destruct (signed && _); now apply (repeated_undoes _ _ _ (IH _)) in ran.
  - intros test yes IHyes no IHno b s t. cbn [run]. rewrite !promising_iff.
    intros [ran [kept%unchanged_sym ->%eqb_prop]%andb_prop]. rewrite kept, eqb_reflx.
    destruct evaluate; [now apply IHyes in ran | now apply IHno in ran].
  - intros entry yes IHyes no IHno exit b s t. cbn [run]. rewrite !promising_iff, !if_negb.
    intros [ran ->%eqb_prop]. rewrite eqb_reflx.
    destruct evaluate; [now apply IHyes in ran | now apply IHno in ran].
  - intros count body IH b. apply lending_undoes; [apply IH | apply (undoes_keeps _ _ (IH _))].
  - intros setup IHsetup body IHbody b s t. cbn [run].
    intros (v & (u & [first ?]%IHsetup & [second ?]%IHbody)%bind_iff & [third ?]%IHsetup)%bind_iff.
    cbn [negb] in *. rewrite third. cbn [bind]. rewrite second. split; [assumption | congruence].
  - intros uncall f xs b s t. cbn [run].
    destruct b, uncall; cbn [xorb negb]; rewrite arity_inv;
      (apply through_undoes; [apply lending_undoes | apply lending_keeps]); try apply ev_keeps;
      intros u v [= <-]; rewrite ev_length; split; f_equal; apply inv_co_l || apply inv_co_r.
  - intros uncall p IH xs b s t. cbn [run]. rewrite <- negb_xorb_l.
    apply through_undoes; [apply IH | apply (undoes_keeps _ _ (IH _))].
  - intros parameters body IH b s t. cbn [perform]. destruct N.eqb eqn:counted; [| easy].
    intros [back ->]%IH. now rewrite counted.
Qed.

Lemma run_keeps backwards c : keeps_length (run backwards c).
Proof. eapply undoes_keeps, reversal. Qed.

Lemma perform_keeps backwards p : keeps_length (perform backwards p).
Proof. eapply undoes_keeps, reversal. Qed.

Lemma run_backwards c s t : run true c t = Some s <-> run false c s = Some t.
Proof. split; now intros []%reversal. Qed.

Theorem unexec_exec p xs ys : unexec p ys = Some xs <-> exec p xs = Some ys.
Proof. split; now intros []%reversal. Qed.
