(** The graph tells the truth about the terms that its numbers stand for. *)

From RPP Require Export Checker.Graph.

Section Graph.
  Variable entries : table rpp.
  Local Notation term := (term_in entries).

  Definition node_right (r : ref) (n : node) : Prop :=
    alike (term r) (term (canonical n)) /\ alike (term r) (build term (view n))
    /\ arity (term r) = N.to_nat (width n).

  Definition graph_right (g : graph) : Prop :=
    everywhere node_right (nodes g)
    /\ everywhere (fun _ => Forall (fun '(s, r) => alike (term r) (build term s))) (by_hash g).

  Lemma term_opposite r : term (opposite r) = (term r)⁻¹.
  Proof. destruct r; simpl; now rewrite ?inv_involute. Qed.

  Lemma build_inverse s : alike (build term (invert_shape s)) (build term s)⁻¹.
  Proof.
    destruct s as [| | | | | parts | parts | | | [] |]; cbn [invert_shape map_shape build negb];
      rewrite ?term_opposite, ?inv_involute; try reflexivity.
    - unfold rev'. rewrite <- rev_alt. induction parts as [|r parts IH]; [reflexivity |].
      cbn [rev map]. rewrite !map_app, chain_co_app, chain_co_cons, IH.
      cbn [map chain joined]. now rewrite term_opposite.
    - induction parts as [|r parts IH]; [reflexivity |].
      cbn [map]. now rewrite !chain_pa_cons, IH, term_opposite.
  Qed.

  Lemma build_mapped change s :
    (forall r, alike (term (change r)) (term r)) ->
    alike (build term (map_shape change s)) (build term s).
  Proof.
    intros harmless. destruct s; cbn [map_shape build]; rewrite ?harmless; try reflexivity;
      (induction parts as [|r parts IH]; [reflexivity |]); cbn [map];
      now rewrite ?chain_co_cons, ?chain_pa_cons, IH, harmless.
  Qed.

  Lemma distinct_right wires : distinct wires = true -> NoDup (map N.to_nat wires).
  Proof.
    induction wires as [|i wires IH]; simpl; [constructor |].
    intros [fresh rest]%andb_prop. constructor; [| auto].
    intros (j & ->%Nnat.N2Nat.inj & listed)%in_map_iff.
    rewrite (proj2 (existsb_exists _ _)) in fresh; [easy |]. eauto using N.eqb_refl.
  Qed.

  Lemma combined_right op join g :
    graph_right g ->
    (forall f parts, alike (chain join (f :: parts)) (join f (chain join parts))) ->
    (forall f f' m n, arity f = N.to_nat m -> arity f' = N.to_nat n ->
                      arity (join f f') = N.to_nat (op m n)) ->
    forall parts w, combined op g parts = Some w ->
      arity (chain join (map term parts)) = N.to_nat w.
  Proof.
    intros [right _] unfolds adds. induction parts as [|r parts IH]; intros w; cbn [combined map].
    - now intros [= <-].
    - destruct (lookup (nodes g) r) eqn:found, combined; intros [= <-].
      rewrite unfolds. apply adds; [now apply right | auto].
  Qed.

  Lemma width_of_right g s w :
    graph_right g -> width_of g s = Some w -> arity (build term s) = N.to_nat w.
  Proof.
    intros right.
    pose proof (combined_right N.max Co g right chain_co_cons ltac:(simpl; lia)) as series.
    destruct s; cbn [width_of build]; try now intros [= <-].
    - apply series.
    - apply combined_right; [assumption | apply chain_pa_cons | simpl; lia].
    - destruct combined eqn:inner; intros [= <-]. apply series in inner. simpl in *. lia.
    - destruct combined eqn:inner; intros [= <-]. apply series in inner. simpl in *. lia.
    - destruct distinct eqn:different; intros [= <-]. apply distinct_right in different.
      destruct inverted; rewrite ?arity_inv, arity_rewire by assumption;
        clear; unfold list_max; induction front; cbn [map fold_right]; lia.
  Qed.

  Lemma with_node_right g r n : graph_right g -> node_right r n -> graph_right (with_node g r n).
  Proof. intros [] new. split; [now apply everywhere_store | assumption]. Qed.

  Lemma intern_right g r w s :
    graph_right g -> alike (term r) (build term s) -> arity (term r) = N.to_nat w ->
    graph_right (intern g r w s).
  Proof.
    intros right shaped wide. unfold intern.
    set (bucket := match lookup (by_hash g) (hash s) with Some bucket => bucket | None => [] end).
    assert (old : Forall (fun '(s, r) => alike (term r) (build term s)) bucket).
    { unfold bucket. destruct lookup eqn:found; [now apply right in found | constructor]. }
    destruct find as [[s' first] |] eqn:found; apply with_node_right; try easy.
    - apply find_some in found as [listed equal]. rewrite Forall_forall in old.
      apply old in listed. destruct shape_eq_dec as [<- |]; [| easy].
      split; [| easy]. cbn [canonical]. now rewrite listed.
    - split; [apply right | apply everywhere_store; [apply right | now constructor]].
  Qed.

  Lemma add_node_right g r s :
    graph_right g -> alike (term r) (build term s) -> graph_right (add_node g r s).
  Proof.
    intros right shaped. unfold add_node. destruct width_of eqn:wide.
    - apply intern_right; [assumption | | rewrite shaped; eauto using width_of_right].
      rewrite build_mapped; [assumption |]. intros part. unfold canonical_in.
      destruct lookup eqn:found; [symmetry; now apply right in found as [] | reflexivity].
    - destruct s; try assumption. destruct lookup eqn:found; [| assumption].
      apply with_node_right; [assumption |]. unfold node_right. rewrite shaped. now apply right.
  Qed.

  (** Each entry from [k] on has its shape. *)
  Fixpoint described (k : positive) (shapes : list shape) : Prop :=
    match shapes with
    | [] => True
    | s :: shapes => term (xO k) = build term s /\ described (Pos.succ k) shapes
    end.

  Theorem graph_of_right shapes : described 1 shapes -> graph_right (graph_of shapes).
  Proof.
    unfold graph_of.
    assert (right : graph_right {| nodes := Empty; by_hash := Empty |}) by now split.
    revert right. generalize {| nodes := Empty; by_hash := Empty |} as g, 1%positive as k.
    induction shapes as [|s shapes IH]; intros g k right; [easy |]. intros [shaped rest].
    apply IH; [| assumption]. apply add_node_right; [apply add_node_right; now rewrite ?shaped |].
    now rewrite build_inverse, <- shaped.
  Qed.
End Graph.

(** * Entries from shapes and names *)

Lemma fill_keeps shapes : forall names entries k j,
  (j < k)%positive -> lookup (fill names entries k shapes) j = lookup entries j.
Proof.
  induction shapes as [|s shapes IH]; intros names entries k j earlier; [reflexivity |].
  destruct s as [| | | | | | | | | | []], names; cbn [fill];
    rewrite forced_eq, IH, lookup_store by lia;
    destruct (Pos.eqb_spec j k); reflexivity || lia.
Qed.

Lemma build_ext term term' s :
  (forall r, In r (children s) -> term r = term' r) -> build term s = build term' s.
Proof.
  destruct s; cbn [children build]; intros same; f_equal; auto using map_ext_in with datatypes.
Qed.

Theorem fill_described shapes : forall names entries k,
  let whole := fill names entries k shapes in
  ordered k shapes = true -> names = named_terms whole shapes -> described whole k shapes.
Proof.
  induction shapes as [|s shapes IH]; intros names entries k whole; [easy |].
  cbn [ordered described].
  destruct forallb eqn:earlier; [| easy]. rewrite forallb_forall in earlier. intros later named.
  assert (entry : forall f rest, whole = fill rest (store entries k f) (Pos.succ k) shapes ->
                                 term_in whole (xO k) = f).
  { intros f rest ->. simpl. now rewrite fill_keeps, lookup_store, Pos.eqb_refl by lia. }
  assert (stable : build (term_in entries) s = build (term_in whole) s).
  { apply build_ext. intros r below%earlier%Pos.ltb_lt.
    destruct r; unfold term_in, whole; now rewrite ?fill_keeps by lia. }
  assert (next : whole = fill names entries k (s :: shapes)) by reflexivity. clearbody whole.
  destruct s as [| | | | | | | | | | []]; cbn [fill] in next.
  11: destruct names as [|first names]; [easy | injection named as is_first named].
  all: rewrite forced_eq in next; split; [| subst whole; now apply IH].
  all: rewrite (entry _ _ next); assumption.
Qed.
