(** A procedure that runs backwards undoes what it did forwards, and the other way round. *)

From RPP Require Import Programs.Words Programs.WordsProof Programs.ValuesProof.
From RPP Require Export Programs.Fuel.

Definition undoes (g f : action) : Prop := forall s t, f s = Done t -> g t = Done s.

(** Goes through a sequence of steps whose results are known. *)
Ltac replay :=
  repeat match goal with
         | known : ?step = _ |- context [?step] => progress rewrite known; cbn [bind eqb]
         end.

(** * Numbers *)

Lemma reduced_iff n m : (0 <=? n) && (n <? m) = true <-> 0 <= n < m.
Proof. now rewrite andb_true_iff, Z.leb_le, Z.ltb_lt. Qed.

Lemma integer_undone how operands n m :
  updated_integer how operands n = Done m -> updated_integer (inverse how) operands m = Done n.
Proof.
  destruct how, operands as [| e [| modulus []]]; cbn [updated_integer inverse]; try discriminate;
    intros ran; steps; try (f_equal; lia).
  - apply reduced_iff in Heqb. rewrite (proj2 (reduced_iff _ _)) by (apply Z.mod_pos_bound; lia).
    now rewrite Zminus_mod_idemp_l, Z.add_simpl_r, Z.mod_small.
  - apply reduced_iff in Heqb. rewrite (proj2 (reduced_iff _ _)) by (apply Z.mod_pos_bound; lia).
    now rewrite Zplus_mod_idemp_l, Z.sub_add, Z.mod_small.
  - now rewrite Z.lxor_assoc, Z.lxor_nilpotent, Z.lxor_0_r.
  - now rewrite Z_mod_mult, Z.div_mul by now destruct e.
  - destruct (andb_prop _ _ Heqb) as [nonzero exact%Z.eqb_eq]. rewrite nonzero, Z.mul_comm.
    f_equal. symmetry. now apply Z_div_exact_full_2; [destruct e |].
Qed.

Lemma word_undone bits how operands n m :
  wrap bits n = n -> updated_word bits how operands n = Done m ->
  wrap bits m = m /\ updated_word bits (inverse how) operands m = Done n.
Proof.
  intros word. pose proof (proj1 (wrap_fixed _ _) word) as within.
  destruct how, operands as [| e []]; cbn [updated_word inverse]; try discriminate; intros ran;
    steps.
  1-5: split; [apply wrap_wrap | f_equal; rewrite <- word at 2].
  - now rewrite !wrap_spec, Zminus_mod_idemp_l, Z.add_simpl_r.
  - now rewrite !wrap_spec, Zplus_mod_idemp_l, Z.sub_add.
  - now rewrite wrap_xor, Z.lxor_assoc, Z.lxor_nilpotent, Z.lxor_0_r.
  - rewrite !wrap_spec, Zmult_mod_idemp_l, <- Z.mul_assoc, <- Zmult_mod_idemp_r.
    now rewrite reciprocal_spec, Z.mul_1_r.
  - rewrite !wrap_spec, Zmult_mod_idemp_l, <- Z.mul_assoc, (Z.mul_comm _ e), <- Zmult_mod_idemp_r.
    now rewrite reciprocal_spec, Z.mul_1_r.
  - now destruct (rotate_back bits n e within) as [?%wrap_fixed ->].
  - destruct (rotate_back bits n (- e) within) as [?%wrap_fixed back].
    rewrite Z.opp_involutive in back. now rewrite back.
Qed.

Lemma on_number_undoes t g f :
  (forall n m, wrapped t n = n -> f n = Done m -> wrapped t m = m /\ g m = Done n) ->
  undoes (on_number t g) (on_number t f).
Proof.
  intros undone [| [n |] []] vs; try easy. simpl. destruct (Z.eqb_spec (wrapped t n) n); [| easy].
  intros (m & ran & [= <-])%bind_done. simpl.
  destruct (undone n m) as [-> ->]; now rewrite ?Z.eqb_refl.
Qed.

Lemma updating_undoes t how operands :
  undoes (updating t (inverse how) operands) (updating t how operands).
Proof.
  apply on_number_undoes. unfold wrapped.
  destruct (width t); auto using word_undone, integer_undone.
Qed.

Lemma negating_undoes t : undoes (negating t) (negating t).
Proof.
  apply on_number_undoes. unfold wrapped. intros n m word [= <-].
  destruct (width t); [| now rewrite Z.opp_involutive]. split; [apply wrap_wrap | f_equal].
  rewrite <- word at 2. rewrite !wrap_spec, <- Z.sub_0_l, Zminus_mod_idemp_r. f_equal. lia.
Qed.

(** * Lists and terms *)

Lemma swapping_undoes t : undoes (swapping t) (swapping t).
Proof.
  intros [| v [| w []]] vs; try easy. simpl. destruct t; try now intros [= <-].
  unfold same_shape. destruct value_eq_dec; [intros [= <-] | easy]. unfold swapping, same_shape.
  destruct value_eq_dec; congruence.
Qed.

Lemma popping_undoes : undoes popping pushing.
Proof.
  intros [| v [| [| l] []]] vs; try easy. intros [= <-]. simpl.
  now rewrite rev_unit, rev_involutive.
Qed.

Lemma pushing_undoes : undoes pushing popping.
Proof.
  intros [| [[] |] [| [| l] []]] vs; try easy. simpl. rewrite <- (rev_involutive l) at 2.
  now destruct (rev l); intros [= <-].
Qed.

Lemma numbers_iff vs : forall ns,
  map_all (fun v => match v with Number n => Done n | Items _ => Broken end) vs = Done ns
  <-> vs = map Number ns.
Proof.
  induction vs as [| [] vs IH]; intros ns; split; simpl; intros same; steps; try now destruct ns.
  - reflexivity.
  - simpl. f_equal. now apply IH.
  - destruct ns; [easy |]. now injection same as -> ->%IH.
Qed.

Lemma term_undoes f : undoes (running_term f⁻¹) (running_term f).
Proof.
  intros vs ws (ns & ->%numbers_iff & ran)%bind_done. cbv zeta in ran.
  set (count := (arity f - length ns)%nat) in *. remember (‹f› _) as wires eqn:result.
  destruct forallb eqn:clean; [injection ran as <- | easy].
  assert (long : length wires = (length ns + count)%nat)
    by now rewrite result, ev_length, length_app, repeat_length.
  assert (rest : skipn (length ns) wires = repeat 0 count).
  { replace count with (length (skipn (length ns) wires)) by (rewrite length_skipn; lia).
    apply Forall_eq_repeat, Forall_forall. rewrite forallb_forall in clean.
    now intros v ?%clean%Z.eqb_eq. }
  unfold running_term. rewrite (proj2 (numbers_iff _ _) eq_refl). cbn [bind].
  rewrite arity_inv, firstn_length_le by lia. fold count.
  rewrite <- rest, firstn_skipn, (proj2 (ev_inv_iff _ _ _) (eq_sym result)).
  rewrite skipn_app, firstn_app, skipn_all, firstn_all, Nat.sub_diag, app_nil_r, <- rest.
  cbn [skipn app]. now rewrite clean.
Qed.

(** * Statements *)

Lemma between_undoes {A} same before after (g f : A -> action) :
  (forall a, undoes (g a) (f a)) ->
    undoes (between same after before g) (between same before after f).
Proof.
  intros undone s t
    (a & first & (u & ran%undone & (b & last & kept)%bind_done)%bind_done)%bind_done.
  destruct (same a b) as [<- |]; steps. unfold between. replay. now destruct (same a a).
Qed.

Lemma through_undoes ps g f : undoes g f -> undoes (through ps g) (through ps f).
Proof.
  intros undone s t. unfold through. destruct (apart ps) eqn:distinct; [| easy].
  intros (vs & fetched & (ws & ran%undone & stored)%bind_done)%bind_done.
  destruct (Nat.eqb_spec (length ws) (length ps)) as [long |]; [| easy].
  destruct (put_all_back ps _ vs ws distinct long fetched) as [again back].
  destruct (put_all ps ws _); steps. replay.
  now rewrite (map_all_length _ _ _ fetched), Nat.eqb_refl.
Qed.

Lemma lending_undoes first last g f :
  undoes g f -> undoes (lending last first g) (lending first last f).
Proof.
  intros undone s t (v & starts & (u & ran%undone & rest)%bind_done)%bind_done.
  rewrite <- (rev_involutive u) in ran. destruct (rev u) as [| w others]; [easy |].
  apply bind_done in rest as (due & ends & kept). destruct (value_eq_dec w due) as [<- |]; steps.
  unfold lending. cbn [rev] in ran. replay. rewrite rev_unit, rev_involutive. replay.
  now destruct value_eq_dec.
Qed.

Lemma expecting_iff truth test s t :
  expecting truth test s = Done t <-> holds test s = Done truth /\ t = s.
Proof.
  unfold expecting. destruct (holds test s) as [[] | |], truth; simpl; intuition congruence.
Qed.

Section Looping.
  Variables (entry exit : expr) (first second first' second' : action).
  Hypotheses (on_first : undoes first' first) (on_second : undoes second' second).
  Let back fuel := looping fuel exit first' second' entry.

  (** [done] rounds lead from [origin] to [s]. *)
  Lemma looping_undone origin t fuel : forall done s,
    (forall u, first s = Done u -> back (S done) u = Done origin) ->
    looping fuel entry first second exit s = Done t ->
    holds exit t = Done true /\ back (done + fuel) t = Done origin.
  Proof.
    induction fuel as [| fuel IH]; intros done s so_far; [easy |]. cbn [looping].
    intros (u & ran%so_far & ([] & tested & rest)%bind_done)%bind_done.
    - injection rest as <-. split; [assumption |].
      destruct (looping_extends exit first' second' first' second' entry) with
        (fuel := S done) (more := (done + S fuel)%nat) (s := u);
        unfold back in *; try (now right); lia || congruence.
    - apply bind_done in
      rest as (v & turned%on_second & (w & [again ->]%expecting_iff & rest)%bind_done).
      rewrite Nat.add_succ_r. apply (IH (S done) v); [| assumption]. intros w step%on_first.
      unfold back in *. remember (S done) as more. cbn [looping]. unfold expecting.
      now replay.
  Qed.
End Looping.

Lemma run_undoes fuel call :
  (forall b f, undoes (call (negb b) f) (call b f)) ->
  forall c scope b, undoes (run fuel call scope (negb b) c) (run fuel call scope b c).
Proof.
  intros on_calls. induction c as [| c IHc d IHd | | | | | | ? ? body IH | ? ? ? body IH
    | entry c IHc d IHd exit | ? c IHc d IHd | ? c IHc d IHd | ? ? body IH | c IHc d IHd |];
    intros scope backwards; cbn [run]; repeat (apply between_undoes; intro).
  - now intros s t [= <-].
  - specialize (IHc scope backwards). specialize (IHd scope backwards).
    destruct backwards; cbn [negb] in *; intros s t (u & first & second)%bind_done;
      [apply IHd in first; apply IHc in second | apply IHc in first; apply IHd in second];
        now replay.
  - apply through_undoes. destruct backwards; [destruct how |]; apply updating_undoes.
  - apply through_undoes, negating_undoes.
  - destruct a0 as [| p [| q []]]; try easy. destruct path_eq_dec; apply through_undoes.
    + now intros s t [= <-].
    + apply swapping_undoes.
  - apply through_undoes. destruct backwards, pop; apply popping_undoes || apply pushing_undoes.
  - intros s t [? ->]%expecting_iff. now apply expecting_iff.
  - destruct (signed && _); intros s t; apply upwards_undone; intros _; apply IH.
  - rewrite <- negb_xorb_l. destruct xorb; intros s t; apply upwards_undone; intros i u v;
      rewrite ?Z.sub_sub_distr with (p := i), ?Z.sub_diag; apply lending_undoes, IH.
  - specialize (IHc scope backwards). specialize (IHd scope backwards).
    destruct backwards; cbn [negb] in *;
      intros s t (u & [entered ->]%expecting_iff & ran)%bind_done.
    all: apply (looping_undone _ _ _ _ _ _ IHc IHd s t fuel 0) in ran as [ended back];
      [unfold expecting; now replay | intros u step%IHc; cbn [looping]; now replay].
  - destruct is_set; auto.
  - specialize (IHc scope backwards). specialize (IHd scope backwards).
    destruct backwards; apply between_undoes; now intros [].
  - specialize (IH (scope ++ [t]) backwards). destruct backwards; now apply lending_undoes.
  - intros s t (u & first%IHc & (v & second%IHd & third%IHc)%bind_done)%bind_done.
    cbn [negb] in *. now replay.
  - rewrite <- negb_xorb_l. apply through_undoes, on_calls.
Qed.

Lemma perform_undoes fuel : forall b p, undoes (perform fuel (negb b) p) (perform fuel b p).
Proof.
  induction fuel as [| fuel IH]; intros b [group position] s t; [easy |]. cbn [perform].
  intros ([types body] & -> & ran)%bind_done. cbn [bind].
  destruct (all_fit types s) eqn:fit; [| easy].
  apply bind_done in ran as (u & ran%run_undoes & kept); [steps; now replay |].
  intros b' []; cbn [calling]; [| apply IH ..].
  destruct b'; cbn [negb]; [rewrite <- (inv_involute f) at 1 |]; apply term_undoes.
Qed.

Theorem unexec_exec fuel p xs ys : unexec fuel p ys = Done xs <-> exec fuel p xs = Done ys.
Proof. split; apply perform_undoes. Qed.
