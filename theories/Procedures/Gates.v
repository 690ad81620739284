(** Terms on numbered wires, as src/circuit/ builds them, but without the rewirings. *)

From RPP Require Export Procedures.Reversal Procedures.Source.

Notation wire := N (only parsing).

Inductive gate : Type :=
| Leaf (f : shape) (wires : list wire)
| Idle
| Before (first rest : gate)
| Inverse (g : gate)
| Within (setup body : gate)
| Rounds (signed : bool) (count : wire) (body : gate)
| Choose (flag : wire) (yes no : gate)
| Framed (g : gate) (** between two identities, which mark a promise *)
| Spanning (leading : list wire) (g : gate). (** with wires that it need not use *)

Definition series : list gate -> gate := fold_right Before Idle.

Definition within (setup body : list gate) : gate :=
  match setup with [] => series body | _ => Within (series setup) (series body) end.

Definition inverse_if (flip : bool) (g : gate) : gate := if flip then Inverse g else g.

(** In the order of their use, with repetitions. *)
Fixpoint wires_of (g : gate) (later : list wire) : list wire :=
  match g with
  | Leaf _ wires => wires ++ later
  | Idle => later
  | Before a b | Within a b => wires_of a (wires_of b later)
  | Inverse g | Framed g => wires_of g later
  | Rounds _ count body => count :: wires_of body later
  | Choose flag yes no => flag :: wires_of yes (wires_of no later)
  | Spanning leading g => leading ++ wires_of g later
  end.

(** It uses only wires that are [allowed]. *)
Fixpoint confined (allowed : wire -> bool) (g : gate) : bool :=
  match g with
  | Leaf _ wires => forallb allowed wires
  | Idle => true
  | Before a b | Within a b => confined allowed a && confined allowed b
  | Inverse g | Framed g | Spanning _ g => confined allowed g
  | Rounds _ count body => allowed count && confined allowed body
  | Choose flag yes no => allowed flag && (confined allowed yes && confined allowed no)
  end.

Definition avoids (w : wire) : gate -> bool := confined (fun other => negb (other =? w)%N).

(** * Meaning *)

Notation state := (wire -> Z) (only parsing).

Definition same (s t : state) : Prop := forall w, s w = t w.

Definition acts (f : rpp) (wires : list wire) (s t : state) : Prop :=
  ‹f› (map s wires) = map t wires /\ forall w, ~ In w wires -> t w = s w.

Fixpoint turns (R : state -> state -> Prop) (back : bool) (count : nat) (s t : state) : Prop :=
  match count with
  | O => same s t
  | S count => exists u, turns R back count s u /\ if back then R t u else R u t
  end.

Definition mix (chosen : wire -> bool) (s others : state) : state :=
  fun w => if chosen w then s w else others w.

Section Runs.
  Context `{Meanings}.

  Fixpoint runs (g : gate) (s t : state) : Prop :=
    match g with
    | Leaf f wires => acts (build term f) wires s t
    | Idle => same s t
    | Before a b => exists u, runs a s u /\ runs b u t
    | Inverse g => runs g t s
    | Within setup body => exists u v, runs setup s u /\ runs body u v /\ runs setup t v
    | Rounds signed count body =>
        let back := signed && (s count <? 0) in
        turns (runs body) back (Z.to_nat (if back then - s count else s count)) s t
    | Choose flag yes no => s flag = 1 /\ runs yes s t \/ s flag = 0 /\ runs no s t
    | Framed g | Spanning _ g => runs g s t
    end.

  Lemma runs_same g : forall s t s' t', runs g s t -> same s s' -> same t t' -> runs g s' t'.
  Proof.
    assert (itself : forall s, same s s) by easy. unfold same in *.
    induction g; cbn [runs]; intros s t s' t' ran before after; eauto.
    - destruct ran as [ran others]. split; [| intros; rewrite <- before, <- after; auto].
      now rewrite <- (map_ext _ _ before), <- (map_ext _ _ after).
    - intros w. now rewrite <- before, <- after.
    - destruct ran as (u & ? & ?). eauto 6.
    - destruct ran as (u & v & ? & ? & ?). exists u, v. eauto 6.
    - rewrite <- before. revert t t' ran after. generalize (signed && (s count <? 0)). intros back.
      induction (Z.to_nat _) as [|n IH]; cbn [turns]; intros t t' ran after.
      + intros w. now rewrite <- before, <- after.
      + destruct ran as (u & ? & ?). exists u. destruct back; eauto.
    - rewrite <- before. destruct ran as [[] | []]; eauto.
  Qed.

  (** The other wires may hold anything. *)
  Lemma runs_mixed allowed others g : forall s t,
    confined allowed g = true -> runs g s t ->
    runs g (mix allowed s others) (mix allowed t others).
  Proof.
    assert (mixed : forall s t, same s t -> same (mix allowed s others) (mix allowed t others)).
    { intros s t equal w. unfold mix. now rewrite equal. }
    assert (kept : forall s w, allowed w = true -> mix allowed s others w = s w).
    { intros s w yes. unfold mix. now rewrite yes. }
    induction g; cbn [runs confined]; intros s t; rewrite ?andb_true_iff; auto.
    - rewrite forallb_forall. intros inside [ran rest]. split.
      + now rewrite (map_ext_in _ s), (map_ext_in (mix _ _ _) t) by auto.
      + intros w outside. unfold mix. now rewrite rest.
    - intros [] (u & ? & ?). eauto.
    - intros [] (u & v & ? & ? & ?). exists (mix allowed u others), (mix allowed v others). auto.
    - intros []. rewrite kept by assumption. generalize (signed && (s count <? 0)). intros back.
      revert t. induction (Z.to_nat _) as [|n IH]; cbn [turns]; intros t; [auto |].
      intros (u & ? & ?). destruct back; eauto.
    - intros (? & ? & ?). rewrite kept by assumption. intros [[] | []]; auto.
  Qed.

  Lemma runs_outside allowed w g : forall s t,
    allowed w = false -> confined allowed g = true -> runs g s t -> t w = s w.
  Proof.
    intros s t outside. revert s t.
    induction g; cbn [runs confined]; intros s t; rewrite ?andb_true_iff; auto.
    - rewrite forallb_forall. intros inside [_ rest]. apply rest. intros ?%inside. congruence.
    - intros [] (u & ? & ?). transitivity (u w); auto.
    - symmetry. auto.
    - intros [] (u & v & ? & ? & ?). rewrite <- (IHg1 t v), (IHg2 u v); auto.
    - intros []. generalize (signed && (s count <? 0)). intros back.
      revert t. induction (Z.to_nat _) as [|n IH]; cbn [turns]; intros t; [auto |].
      intros (u & <-%IH & ?). destruct back; [symmetry |]; auto.
    - intros (? & ? & ?) [[] | []]; auto.
  Qed.

  Lemma runs_one g s t : runs g s t -> runs (series [g]) s t.
  Proof. now exists t. Qed.

  Lemma runs_app first second s u t :
    runs (series first) s u -> runs (series second) u t -> runs (series (first ++ second)) s t.
  Proof.
    revert s. induction first as [|g first IH]; simpl; intros s ran rest.
    - now apply (runs_same _ u t).
    - destruct ran as (v & ? & ?). eauto.
  Qed.

  Lemma runs_within setup body s u v t :
    runs (series setup) s u -> runs (series body) u v -> runs (series setup) t v ->
    runs (within setup body) s t.
  Proof. destruct setup; intros; [now apply (runs_same _ u v) | now exists u, v]. Qed.

  (** * Gates that add to a wire *)

  Definition adds (g : gate) (target : wire) (amount : Z) (s : state) : Prop :=
    forall z, runs g (set s target z) (set s target (z + amount)).

  Lemma set_same (s : state) w : same (set s w (s w)) s.
  Proof. intros other. unfold set. now destruct (N.eqb_spec other w) as [-> |]. Qed.

  Lemma runs_avoiding w z g s t :
    avoids w g = true -> runs g s t -> runs g (set s w z) (set t w z).
  Proof.
    intros apart ran. apply (runs_mixed _ (fun _ => z) _ _ _ apart) in ran.
    apply (runs_same _ _ _ _ _ ran); intros other; unfold mix, set; now destruct N.eqb.
  Qed.

  Lemma adds_now g target amount s :
    adds g target amount s -> runs g s (set s target (s target + amount)).
  Proof. intros added. now apply (runs_same _ _ _ _ _ (added (s target)) (set_same _ _)). Qed.

  Lemma adds_idle target s : adds Idle target 0 s.
  Proof. intros z. now rewrite Z.add_0_r. Qed.

  Lemma adds_before a b target m n s :
    adds a target m s -> adds b target n s -> adds (Before a b) target (m + n) s.
  Proof.
    intros first second z. rewrite Z.add_assoc. eexists. split; [apply first | apply second].
  Qed.

  Lemma adds_inverse flip g target amount s :
    adds g target amount s -> adds (inverse_if flip g) target (if flip then - amount else amount) s.
  Proof.
    destruct flip; [| easy]. intros added z. specialize (added (z + - amount)).
    now replace (z + - amount + amount) with z in added by lia.
  Qed.

  Lemma adds_repeated g target amount s count :
    adds g target amount s -> adds (series (repeat g count)) target (Z.of_nat count * amount) s.
  Proof.
    intros added. induction count as [|count IH]; [apply adds_idle |].
    replace (Z.of_nat (S count) * amount) with (amount + Z.of_nat count * amount) by lia.
    now apply adds_before.
  Qed.

  Lemma adds_one target s : adds (Leaf SSu [target]) target 1 s.
  Proof.
    intros z. unfold set. split; simpl; [now rewrite N.eqb_refl |].
    intros w other. destruct (N.eqb_spec w target); [subst; tauto | reflexivity].
  Qed.

  Lemma adds_within setup g target amount s u :
    avoids target (series setup) = true -> runs (series setup) s u -> adds g target amount u ->
    adds (within setup [g]) target amount s.
  Proof.
    intros apart ran added z.
    eapply runs_within; [| apply runs_one, added |]; now apply runs_avoiding.
  Qed.
End Runs.

(** * Rows of wires *)

Fixpoint row (first : wire) (count : nat) : list wire :=
  match count with O => [] | S count => first :: row (N.succ first) count end.

Lemma row_length count : forall first, length (row first count) = count.
Proof. induction count; simpl; auto. Qed.

Lemma in_row w count : forall first,
  In w (row first count) <-> (first <= w < first + N.of_nat count)%N.
Proof. induction count as [|count IH]; intros first; cbn [row In]; rewrite ?IH; lia. Qed.

Definition clean (s : state) (free : wire) : Prop := forall w, (free <= w)%N -> s w = 0.

Lemma clean_row s count : forall free, clean s free -> map s (row free count) = zeros count.
Proof.
  induction count as [|count IH]; intros free zero; simpl; [reflexivity |].
  rewrite zero, IH; [reflexivity | intros w ?; apply zero |]; lia.
Qed.

Lemma get_row vs : map (get vs) (row 0 (length vs)) = vs.
Proof.
  rewrite <- (map_nth_seq vs 0) at 3. change 0%N with (N.of_nat 0). generalize 0%nat.
  induction (length vs) as [|count IH]; intros first; cbn [row seq map]; [reflexivity |].
  rewrite <- Nnat.Nat2N.inj_succ, IH. unfold get. now rewrite Nnat.Nat2N.id.
Qed.
