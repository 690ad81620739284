(** A term that fits a gate does what the gate does. *)

From RPP Require Export Procedures.Placement.

(** * Terms on wires *)

#[export] Instance acts_alike : Proper (alike ==> eq ==> eq ==> eq ==> iff) acts.
Proof. intros f g [_ equal] ? wires -> ? s -> ? t ->. unfold acts. now rewrite equal. Qed.

Lemma acts_id n wires s t : same s t -> acts (Id n) wires s t.
Proof. intros equal. split; [now apply map_ext | auto]. Qed.

Lemma acts_co f g wires s u t : acts f wires s u -> acts g wires u t -> acts (f ;; g) wires s t.
Proof. intros [first a] [second b]. split; [simpl; congruence | intros; rewrite b; auto]. Qed.

Lemma acts_inv f wires s t : acts f wires t s -> acts f⁻¹ wires s t.
Proof. intros [ran others]. split; [now apply ev_inv_iff | symmetry; auto]. Qed.

Lemma acts_apart f own others s t :
  acts f own s t -> (forall w, In w others -> ~ In w own) -> map t others = map s others.
Proof. intros [_ rest] apart. apply map_ext_in. auto. Qed.

Lemma nodup_app (first second : list wire) :
  NoDup (first ++ second) -> NoDup second /\ forall w, In w first -> ~ In w second.
Proof.
  induction first as [|v first IH]; simpl; [easy |]. intros [fresh [? ?]%IH]%NoDup_cons_iff.
  split; [assumption |]. intros w [<- |]; auto with datatypes.
Qed.

Lemma acts_below f wires n s t :
  NoDup wires -> (NoDup (skipn n wires) -> acts f (skipn n wires) s t) -> acts (Id n ‖ f) wires s t.
Proof.
  rewrite <- (firstn_skipn n wires) at 1. intros [distinct apart]%nodup_app acted.
  specialize (acted distinct). pose proof (acts_apart _ _ _ _ _ acted apart) as above.
  destruct acted as [ran others]. split.
  - simpl. now rewrite firstn_map, skipn_map, ran, <- above, <- map_app, firstn_skipn.
  - intros w outside. apply others. rewrite <- (firstn_skipn n wires) in outside.
    auto with datatypes.
Qed.

Lemma acts_begun f own : forall wires s t,
  begins own wires = true -> NoDup wires -> (arity f <= length own)%nat ->
  acts f own s t -> acts f wires s t.
Proof.
  intros wires s t begun. assert (exists rest, wires = own ++ rest) as [rest ->].
  { revert wires begun. induction own as [|v own IH]; intros [|w wires]; simpl; eauto; [easy |].
    destruct (N.eqb_spec v w) as [-> |]; [intros [rest ->]%IH; eauto | easy]. }
  intros [_ apart]%nodup_app enough acted. split; [| intros; apply acted; auto with datatypes].
  rewrite !map_app, ev_app, (proj1 acted), (acts_apart _ _ rest _ _ acted); try easy.
  - intros w ? ?. now apply (apart w).
  - now rewrite length_map.
Qed.

Lemma rewired_eq front wires :
  let positions := map N.to_nat front in
  rewired front wires
  = map (fun i => nth i wires 0%N) (positions ++ others positions (length wires)).
Proof.
  unfold rewired. cbv zeta. rewrite map_app, map_map. f_equal. unfold others.
  enough (general : forall before, unlisted front (N.of_nat (length before)) wires
    = map (fun i => nth i (before ++ wires) 0%N)
          (filter (fun i => negb (existsb (Nat.eqb i) (map N.to_nat front)))
                  (seq (length before) (length wires)))) by apply (general []).
  induction wires as [|w wires IH]; intros before; cbn [unlisted length seq filter]; [easy |].
  specialize (IH (before ++ [w])). rewrite length_app, Nat.add_1_r, <- app_assoc in IH.
  rewrite <- Nnat.Nat2N.inj_succ, IH.
  replace (existsb (Nat.eqb _) _) with (existsb (N.eqb (N.of_nat (length before))) front)
    by (clear; induction front; simpl; lia).
  destruct existsb; simpl; now rewrite ?nth_middle.
Qed.

Lemma acts_rewired f front wires s t :
  let there := rewire (map N.to_nat front) in
  separate (N.of_nat (length wires)) front = true -> NoDup wires ->
  (NoDup (rewired front wires) -> acts f (rewired front wires) s t) ->
  acts (there ;; f ;; there⁻¹) wires s t.
Proof.
  intros there [apart inside]%separate_iff distinct acted. rewrite rewired_eq in acted.
  set (order := _ ++ _) in acted.
  assert (below : Forall (fun i => i < length wires)%nat (map N.to_nat front)).
  { apply Forall_map. revert inside. apply Forall_impl. unfold variable. lia. }
  assert (listed : forall i, In i order <-> (i < length wires)%nat).
  { intros i. unfold order, others. rewrite in_app_iff, filter_In, in_seq.
    rewrite Forall_forall in below. specialize (below i).
    destruct existsb eqn:found; [| intuition lia].
    apply existsb_exists in found as (j & ? & <-%Nat.eqb_eq). tauto. }
  assert (moves : forall s, ‹there› (map s wires) = map s (map (fun i => nth i wires 0%N) order)).
  { intros u. unfold there. rewrite ev_rewire; rewrite ?length_map; [| | assumption].
    - rewrite map_map. apply map_ext_in. intros i ?%listed.
      now rewrite (nth_indep _ 0 (u 0%N)), map_nth by now rewrite length_map.
    - apply (NoDup_map_inv N.of_nat). now rewrite map_map, (map_ext _ _ Nnat.N2Nat.id), map_id. }
  destruct acted as [ran others].
  - apply (NoDup_incl_NoDup distinct).
    + now rewrite <- (length_map s (map _ _)), <- moves, ev_length, length_map.
    + intros w (i & ?%listed & <-)%(In_nth _ _ 0%N). now apply (in_map (fun i => nth i wires 0%N)).
  - split; [cbn [ev]; apply ev_inv_iff; now rewrite !moves |].
    intros w outside. apply others. intros (i & <- & ?%listed)%in_map_iff.
    now apply outside, nth_In.
Qed.

Lemma acts_turns (R : state -> state -> Prop) f (back : bool) w wires count s t :
  (forall u v, R u v -> acts f wires u v) -> ~ In w wires -> turns R back (Z.to_nat count) s t ->
  Z.iter count ‹if back then f⁻¹ else f› (map s wires) = map t wires
  /\ t w = s w /\ forall v, ~ In v (w :: wires) -> t v = s v.
Proof.
  intros round fresh turned.
  enough (Z.iter (Z.of_nat (Z.to_nat count)) ‹if back then f⁻¹ else f› (map s wires) = map t wires
          /\ forall v, ~ In v wires -> t v = s v) as [<- others].
  { split; [| split; auto with datatypes]. destruct count; easy || now rewrite Z2Nat.id. }
  revert t turned. induction (Z.to_nat count) as [|n IH]; cbn [turns]; intros t.
  - intros equal. split; [now apply map_ext | auto].
  - intros (u & [ran others]%IH & step).
    rewrite Nat2Z.inj_succ, <- Z.add_1_r, iter_succ, ran by lia.
    assert (acts (if back then f⁻¹ else f) wires u t) as [? kept]
      by (destruct back; auto using acts_inv).
    split; [assumption | intros; rewrite kept; auto].
Qed.

Section Soundness.
  Context `{Meanings} (terms : graph) (right : graph_right entries terms).

  Lemma shape_at_right r s : shape_at terms r = s -> alike (term r) (build term s).
  Proof. intros <-. unfold shape_at. destruct lookup eqn:found; [now apply right | easy]. Qed.

  Lemma width_at_right r n : width_at terms r = Some n -> arity (term r) = N.to_nat n.
  Proof.
    unfold width_at. destruct lookup eqn:found; intros [= <-].
    now apply right in found as (_ & _ & ?).
  Qed.

  Lemma equal_right r r' : equal terms r r' = true -> alike (term r) (term r').
  Proof.
    assert (first : forall r, alike (term r) (term (canonical_in terms r))).
    { intros f. unfold canonical_in. destruct lookup eqn:found; [now apply right | easy]. }
    intros equal%Pos.eqb_eq. now rewrite (first r), (first r'), equal.
  Qed.

  Lemma opposite_right r r' : equal terms r (opposite r') = true -> alike (term r) (term r')⁻¹.
  Proof. intros ->%equal_right. unfold term. now rewrite term_opposite. Qed.

  Lemma has_shape_right s r : has_shape terms s r = true -> alike (term r) (build term s).
  Proof.
    destruct s; cbn [has_shape]; try apply equal_right;
      (destruct shape_eq_dec; [auto using shape_at_right | easy]).
  Qed.

  Lemma is_identity_right r : is_identity terms r = true -> exists n, alike (term r) (Id n).
  Proof.
    unfold is_identity. destruct shape_at eqn:shaped; try easy. apply shape_at_right in shaped.
    eauto.
  Qed.

  Definition decides (check : ref -> list wire -> bool) (s t : state) : Prop :=
    forall r wires, check r wires = true -> NoDup wires -> acts (term r) wires s t.

  (** Takes apart a successful check, and says what it has learnt of each term. *)
  Ltac inspect :=
    repeat match goal with
    | passed : match ?scrutinee with _ => _ end = true |- _ =>
        lazymatch scrutinee with
        | context [if _ then _ else _] => destruct scrutinee eqn:?
        | _ => tryif is_var scrutinee then destruct scrutinee else destruct scrutinee eqn:?
        end; try discriminate passed
    | found : shape_at _ _ = _ |- _ =>
        apply shape_at_right in found; cbn [build map chain joined] in found
    | found : equal _ _ (opposite _) = true |- _ => apply opposite_right in found
    | found : has_shape _ _ _ = true |- _ => apply has_shape_right in found
    | found : is_identity _ _ = true |- _ => apply is_identity_right in found as []
    | found : (_ =? _)%N = true |- _ => apply N.eqb_eq in found; subst
    end;
    repeat match goal with known : alike (term _) _ |- _ => rewrite !known end.

  Lemma lowered_right check s t : decides check s t -> decides (lowered terms check) s t.
  Proof.
    intros sound r wires passed distinct. unfold lowered in passed.
    destruct (check r wires) eqn:direct; [auto |].
    destruct (shape_at terms r) as [| | | | | | [|above [|f []]] | | | |] eqn:?; try easy.
    inspect. auto using acts_below.
  Qed.

  Lemma placed_right check s t : decides check s t -> decides (placed terms check) s t.
  Proof.
    intros sound%lowered_right r wires passed distinct. unfold placed in passed.
    destruct (lowered terms check r wires) eqn:direct; [auto |].
    destruct (shape_at terms r) as [| | | | | [|there [|f [|back []]]] | | | | |] eqn:?; try easy.
    inspect. apply acts_rewired; auto.
  Qed.

  Lemma loop_body_right signed r f :
    loop_body terms signed r = Some f ->
    alike (term r) (if signed then It (term f) ;; Ne ;; It (term f)⁻¹ ;; Ne else It (term f)).
  Proof.
    unfold loop_body. destruct signed, (shape_at terms r) eqn:?; try easy.
    - destruct parts as [|there [|turn [|back [|turn' []]]]]; try easy.
      destruct (_ && _) eqn:parts; [apply andb_prop in parts as [[]%andb_prop] | easy].
      destruct (shape_at terms there) eqn:?; intros [= <-]. now inspect.
    - intros [= <-]. now inspect.
  Qed.

  Lemma fits_right g : forall s t, runs g s t ->
    decides (fits terms g) s t
    /\ forall parts wires, all_fit terms g parts wires = true -> NoDup wires ->
                           acts (chain Co (map term parts)) wires s t.
  Proof.
    induction g; intros s t ran; (split; [cbn [fits] | try easy]); cbn [runs] in ran.
    - apply placed_right. intros r all passed distinct.
      destruct width_at eqn:wide; [apply width_at_right in wide | now inspect].
      inspect. apply (acts_begun _ wires); try assumption.
      match goal with known : alike _ _ |- _ => rewrite <- known end. lia.
    - intros r wires passed _. inspect. now apply acts_id.
    - intros [] wires; [intros; now apply acts_id | easy].
    - destruct ran as (u & first & second).
      destruct (match g2 with Idle => _ | _ => _ end) eqn:last.
      + destruct g2; try easy. now apply IHg1, (runs_same _ s u).
      + apply IHg1 in first as [first _]. apply IHg2 in second as [_ second].
        apply placed_right. intros r wires passed distinct.
        destruct (shape_at terms r) as [| | | | | [|f parts] | | | | |] eqn:shaped; try easy.
        rewrite (shape_at_right _ _ shaped). cbn [build map]. rewrite chain_co_cons.
        destruct (fits terms g1 f wires) eqn:?; [| easy]. apply acts_co with u; auto.
    - destruct ran as (u & [first _]%IHg1 & [_ second]%IHg2).
      intros [|f parts] wires passed distinct; [easy |].
      change ((if fits terms g1 f wires then all_fit terms g2 parts wires else false) = true)
        in passed.
      cbn [map]. rewrite chain_co_cons. destruct (fits terms g1 f wires) eqn:?; [| easy].
      apply acts_co with u; auto.
    - intros r wires passed distinct. apply (IHg _ _ ran), acts_inv in passed; [| assumption].
      unfold term in passed.
      now rewrite term_opposite, inv_involute in passed.
    - destruct ran as (u & v & [first _]%IHg1 & [second _]%IHg2 & [third _]%IHg1).
      apply placed_right. intros r wires passed distinct.
      destruct (shape_at terms r) as [| | | | | [|there [|f [|back []]]] | | | | |] eqn:?; try easy.
      inspect. apply acts_co with v; [apply acts_co with u | apply acts_inv]; auto.
    - apply placed_right. intros r wires passed distinct.
      destruct loop_body as [f |] eqn:loop; [apply loop_body_right in loop | easy].
      inspect. apply NoDup_cons_iff in distinct as [fresh distinct].
      apply (acts_turns _ (term f) _ count wires) in ran as (ran & kept & others);
        [| intros u v step; now apply IHg | assumption].
      split; [| assumption]. cbn [map]. rewrite kept, <- ran.
      destruct signed; cbn [andb ev]; [rewrite Z.opp_involutive; f_equal | reflexivity].
      destruct (Z.ltb_spec (s count) 0);
        [rewrite (iter_nonpos (s count)) | rewrite (iter_nonpos (- s count))]; reflexivity || lia.
    - apply placed_right. intros r wires passed distinct.
      inspect. apply NoDup_cons_iff in distinct as [fresh distinct].
      destruct ran as [[flagged [ran _]%IHg1] | [flagged [ran _]%IHg2]];
        edestruct ran as [acted others]; try eassumption;
        (split; [| auto with datatypes]); cbn [map ev]; rewrite (others flag), flagged, acted; easy.
    - apply IHg in ran as [ran _]. apply placed_right. intros r wires passed distinct.
      destruct (shape_at terms r) as [| | | | | [|before [|f [|after []]]] | | | | |] eqn:?;
        try easy.
      inspect. now apply ran.
    - now apply IHg.
  Qed.

  Theorem fits_padded_right g s t : runs g s t -> decides (fits_padded terms g) s t.
  Proof.
    intros ran r wires passed distinct. unfold fits_padded in passed.
    pose proof (proj1 (fits_right g s t ran)) as sound.
    destruct (if is_identity terms r then _ else _) eqn:idle.
    { inspect. apply acts_id. intros w. symmetry. now apply (runs_outside (fun _ => false) w g). }
    destruct (fits terms g r wires) eqn:direct; [auto |].
    destruct (shape_at terms r) as [| | | | | | [|f [|rest []]] | | | |] eqn:?; try easy.
    clear idle. inspect. unfold acts. cbn [ev]. rewrite <- ev_split. now apply sound.
  Qed.
End Soundness.
