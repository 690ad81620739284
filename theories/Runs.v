(** Runs on a supply of zero wires, and a tactic that follows a term from left to right.

    A construction uses terms whose arity it does not know. [maps f X Y] spares it the counting:
    both lists are read as if zeros followed for ever. *)

From RPP Require Export Rewiring.

(** The first [n] wires of [X] and its zeros. *)
Fixpoint pad (n : nat) (X : list Z) : list Z :=
  match n with
  | O => []
  | S n => hd 0 X :: pad n (tl X)
  end.

Definition maps (f : rpp) (X Y : list Z) : Prop :=
  exists least, forall n, (least <= n)%nat -> ‹f› (pad n X) = pad n Y.

Definition same (X Y : list Z) : Prop := forall n, pad n X = pad n Y.

Lemma pad_length n X : length (pad n X) = n.
Proof. revert X. induction n; simpl; auto. Qed.

Lemma pad_app X Y n : pad (length X + n) (X ++ Y) = X ++ pad n Y.
Proof. induction X; simpl; congruence. Qed.

Lemma pad_add m n X : pad (m + n) X = pad m X ++ pad n (skipn m X).
Proof.
  revert X. induction m as [|m IH]; intros X; [reflexivity |].
  simpl. rewrite IH. destruct X; simpl; now rewrite ?skipn_nil.
Qed.

Lemma pad_nil n : pad n [] = repeat 0 n.
Proof. induction n; simpl; congruence. Qed.

Lemma same_refl X : same X X.
Proof. easy. Qed.

Lemma same_cons X Y : hd 0 X = hd 0 Y -> same (tl X) (tl Y) -> same X Y.
Proof. intros head tail [|n]; simpl; congruence. Qed.

(** * Rules *)

Lemma ev_of_maps f X Y n : maps f X Y -> (arity f <= n)%nat -> ‹f› (pad n X) = pad n Y.
Proof.
  intros [least runs] wide. specialize (runs (n + least)%nat ltac:(lia)).
  rewrite !pad_add, ev_app in runs by now rewrite pad_length.
  apply (f_equal (firstn n)) in runs.
  rewrite !firstn_app, ev_length, !pad_length, Nat.sub_diag, !app_nil_r in runs.
  now rewrite !firstn_all2 in runs by now rewrite ?ev_length, pad_length.
Qed.

Lemma maps_from f X X' Y : maps f X' Y -> same X X' -> maps f X Y.
Proof. intros [least runs] alike. exists least. intros n. rewrite alike. auto. Qed.

Lemma maps_to f X Y Y' : maps f X Y' -> same Y' Y -> maps f X Y.
Proof. intros [least runs] alike. exists least. intros n. rewrite <- alike. auto. Qed.

Lemma maps_inv f X Y : maps f Y X -> maps f⁻¹ X Y.
Proof. intros [least runs]. exists least. intros n wide. now apply ev_inv_iff, runs. Qed.

Lemma maps_co f g X Y W : maps f X Y -> maps g Y W -> maps (f ;; g) X W.
Proof.
  intros [i first] [j second]. exists (i + j)%nat. intros n wide. simpl.
  rewrite first, second; reflexivity || lia.
Qed.

Lemma maps_pa f g X Y W :
  ‹f› (pad (arity f) X) = Y -> maps g (skipn (arity f) X) W -> maps (f ‖ g) X (Y ++ W).
Proof.
  intros top [least bottom]. exists (arity f + least)%nat. intros n wide.
  replace n with (arity f + (n - arity f))%nat by lia.
  rewrite pad_add, ev_pa_app, top, bottom, <- pad_app by (rewrite ?pad_length; lia).
  now rewrite <- top, ev_length, pad_length.
Qed.

Lemma maps_of_ev f X Y : ‹f› (pad (arity f) X) = Y -> maps f X (Y ++ skipn (arity f) X).
Proof.
  intros runs. exists (arity f). intros n wide.
  replace n with (arity f + (n - arity f))%nat by lia.
  rewrite pad_add, ev_app, runs, <- pad_app by now rewrite pad_length.
  now rewrite <- runs, ev_length, pad_length.
Qed.

Lemma maps_if f g h x X Y :
  maps match x with Zpos _ => f | Z0 => g | Zneg _ => h end X Y ->
    maps (If f g h) (x :: X) (x :: Y).
Proof.
  intros [least runs]. exists (S least). intros [|n] wide; [lia |].
  simpl. rewrite <- runs by lia. now destruct x.
Qed.

Lemma maps_it (P : Z -> list Z -> Prop) f n X :
  0 <= n -> P 0 X ->
  (forall k Y, 0 <= k -> P k Y -> exists W, maps f Y W /\ P (k + 1) W) ->
  exists Y, maps (It f) (n :: X) (n :: Y) /\ P n Y.
Proof.
  intros natural first next. pattern n. apply natlike_ind; [| | exact natural].
  - exists X. split; [| assumption]. exists O. now intros [|m].
  - intros k k_natural (Y & [i so_far] & holds).
    destruct (next k Y k_natural holds) as (W & [j round] & still).
    exists W. split; [| assumption]. exists (S (i + j)). intros [|m] wide; [lia |].
    injection (so_far (S m) ltac:(lia)) as rounds.
    simpl. unfold Z.succ. now rewrite iter_succ, rounds, round by lia.
Qed.

Lemma maps_it_states (state : Z -> list Z) f n :
  0 <= n -> (forall k, 0 <= k -> maps f (state k) (state (k + 1))) ->
  maps (It f) (n :: state 0) (n :: state n).
Proof.
  intros natural next.
  destruct (maps_it (fun k Y => Y = state k) f n (state 0)) as (Y & runs & ->); auto.
  intros k Y k_natural ->. eauto.
Qed.

(** * The tactic *)

Ltac tidy := cbn [pad hd tl skipn app].

(** Compares two lists wire by wire, and fills in what is not yet known of either. *)
Ltac same_wires :=
  tidy; first
    [ apply same_refl
    | lazymatch goal with
      | |- same (_ :: _) _ => idtac
      | |- same _ (_ :: _) => idtac
      end;
      apply same_cons;
        [tidy; first [reflexivity | exact (eq_refl (Z.of_nat 0)) | lia] | same_wires] ].

(** Runs a closed term whose loops and selections do not depend on unknown wires. *)
Ltac evaluate :=
  lazymatch goal with
  | |- ‹?f› (pad _ ?X) = _ =>
      let g := eval compute in f in
      let n := eval compute in (arity g) in
      change f with g; change (arity g) with n;
      cbn [ev arity pad hd tl firstn skipn app Nat.add Nat.max]; reflexivity
  end.

Ltac compute_arity f :=
  let n := eval compute in (arity f) in change (arity f) with n.

Ltac by_fact facts :=
  lazymatch facts with
  | (?some, ?more) => first [by_fact some | by_fact more]
  | ?fact =>
      eapply maps_from; [first [simple eapply fact | simple apply maps_inv; simple eapply fact] |];
      [.. | same_wires]; lia
  end.

Ltac follow facts :=
  repeat match goal with |- context [skipn (arity ?f)] => compute_arity f end;
  tidy;
  lazymatch goal with
  | |- maps (_ ;; _) _ _ => eapply maps_co; [follow facts | follow facts]
  | |- maps (_ ‖ _) _ _ => eapply maps_pa; [evaluate | follow facts]
  | |- maps (If _ _ _) (?x :: _) _ =>
      first [ replace x with 0 by lia | replace x with 1 by lia ];
      eapply maps_if; cbv iota; follow facts
  | |- maps ?f _ _ =>
      lazymatch f with
      | Id _ => idtac | Su => idtac | Pr => idtac | Sw => idtac
      | rewire _ => idtac | (rewire _)⁻¹ => idtac
      | _ => fail
      end; eapply maps_of_ev; evaluate
  end || by_fact facts.

(** Proves [maps f X Y] from a tuple of facts about its named parts, used either way round. *)
Ltac run facts :=
  eapply maps_to;
  [ follow facts
  | repeat match goal with |- context [skipn (arity ?f)] => compute_arity f end; same_wires ].
