(** How a builder is shown right. A *world* is the set of valuations that describe the run so far.
    Each fresh variable narrows it to the value that the run gives. *)

From RPP Require Export Conditions.Facts.

Definition world : Type := valuation -> Prop.
Definition zeroed (v : valuation) : Prop := v 0%N = Number 0.
Definition sees (w : world) (P : valuation -> Prop) : Prop := forall v, w v -> zeroed v -> P v.

Definition setting (v : valuation) (x : N) (new : value) : valuation :=
  fun y => if (y =? x)%N then new else v y.

Section Yields.
  Context `{Functions} `{Dimensions}.

  (** It has a valuation, and says nothing of the variables from [n] on. *)
  Definition open (n : N) (w : world) : Prop :=
    (0 < n)%N /\ (exists v, w v /\ zeroed v)
    /\ forall v x new, w v -> (n <= x)%N -> deep (nth (N.to_nat x) dimensions O) new ->
      w (setting v x new).

  (** If what [m] adds to the goal holds in [w], then so does the rest in some narrower world. *)
  Definition yields {A} (m : builder A) (w : world) (post : A -> world -> Prop) : Prop :=
    forall n notes a n' notes' entries, m n notes = Some (a, n', notes', entries) -> open n w ->
    forall rest, sees w (fun v => entries_hold v entries (rest v)) ->
    exists w', sees w' w /\ open n' w' /\ sees w' rest /\ post a w'.

  Lemma open_later n m w : (n <= m)%N -> open n w -> open m w.
  Proof.
    intros later (? & ? & free). split; [lia | split; [easy |]]. intros. apply free; auto. lia.
  Qed.

  Lemma yields_ret {A} (a : A) w (post : A -> world -> Prop) : post a w -> yields (ret a) w post.
  Proof. intros ? n notes ? ? ? ? [= <- <- <- <-] ? rest ?. now exists w. Qed.

  Lemma yields_refuse {A} w (post : A -> world -> Prop) : yields refuse w post.
  Proof. easy. Qed.

  (** In the second case the builder is looked at again, from the same world. *)
  Lemma yields_retry {A B} (m : builder A) (f : A -> builder B) w first post :
    yields m w first ->
    (forall a w', sees w' w -> first a w' -> yields (f a) w' post \/ yields (then_ m f) w post) ->
    yields (then_ m f) w post.
  Proof.
    intros on_m on_f n notes b n'' notes'' entries built free rest holding.
    pose proof built as whole.
    unfold then_ in built. destruct (m n notes) as [[[[a n'] notes'] early] |] eqn:ran; [| easy].
    destruct (f a n' notes') as [[[[b' k] later] late] |] eqn:next; [| easy].
    injection built as -> -> -> <-.
    destruct (on_m _ _ _ _ _ _ ran free (fun v => entries_hold v late (rest v)))
      as (w' & narrow & free' & goes_on & known).
    { intros v ? ?. unfold entries_hold. rewrite <- fold_right_app. now apply holding. }
    destruct (on_f a w' narrow known) as [on_rest | again]; [| now apply (again _ _ _ _ _ _ whole)].
    destruct (on_rest _ _ _ _ _ _ next free' rest goes_on) as (w'' & ? & ?). exists w''.
    unfold sees in *. auto.
  Qed.

  Lemma yields_bind {A B} (m : builder A) (f : A -> builder B) w first post :
    yields m w first -> (forall a w', sees w' w -> first a w' -> yields (f a) w' post) ->
      yields (then_ m f) w post.
  Proof. intros. eapply yields_retry; eauto. Qed.

  Lemma yields_last {A} (m : builder A) w first post :
    yields m w first -> (forall a w', sees w' w -> first a w' -> yields (ret a) w' post) ->
      yields m w post.
  Proof.
    intros on_m after n notes a n' notes' entries built.
    apply (yields_bind m ret w first post on_m after n notes a n' notes').
    unfold then_, ret. now rewrite built, app_nil_r.
  Qed.

  (** A world is not empty, so what holds throughout it holds. *)
  Lemma yields_learn (P : Prop) {A} (m : builder A) w post :
    sees w (fun _ => P) -> (P -> yields m w post) -> yields m w post.
  Proof.
    intros seen go n notes a n' notes' es built free. pose proof free as (_ & (v & ? & ?) & _).
    eapply go; eauto.
  Qed.

  Lemma assume_right facts w :
    sees w (fun v => Forall (asserts v []) facts) -> yields (assume facts) w (fun _ _ => True).
  Proof.
    intros true_ n notes ? ? ? ? [= <- <- <- <-] ? rest holding. exists w.
    split; [easy | split; [easy | split; [| easy]]].
    intros v inside zero. specialize (holding v inside zero).
    specialize (true_ v inside zero). cbv beta in *.
    induction true_ as [| c facts ?%truth_iff _ IH]; [easy | now apply IH, holding].
  Qed.

  Lemma assert_right claims w :
    yields (assert claims) w (fun _ w' => sees w' (fun v => Forall (asserts v []) claims)).
  Proof.
    intros n notes ? ? ? ? [= <- <- <- <-] ? rest holding. exists w.
    assert (both : sees w (fun v => Forall (asserts v []) claims /\ rest v)).
    { intros v inside zero. specialize (holding v inside zero).
      induction claims as [| c claims IH]; [now split |]. destruct holding as [?%truth_iff []%IH].
      auto. }
    split; [easy | split; [easy | split; intros v ? ?; now apply both]].
  Qed.

  Lemma fresh_right d new w :
    deep d new -> yields (fresh d) w (fun x w' => sees w' (fun v => v x = new)).
  Proof.
    intros fitting n notes x ? ? ? built (positive & (v & inside & zero) & free) rest holding.
    unfold fresh in built.
    destruct (Nat.eqb_spec (nth (N.to_nat n) dimensions O) d) as [<- |]; [| easy].
    injection built as <- <- <- <-.
    exists (fun v => w v /\ v n = new).
    split; [now intros ? [] | split; [| split; intros ? [] ?; now try apply holding]].
    split; [lia | split].
    - exists (setting v n new). unfold zeroed, setting at 2 3. rewrite N.eqb_refl.
      destruct (N.eqb_spec 0 n); [lia |]. auto using N.le_refl.
    - intros u x other [] ? ?. split; [apply free; auto; lia |]. unfold setting.
      destruct (N.eqb_spec n x); [lia | easy].
  Qed.

  Lemma next_variable_right w :
    yields next_variable w (fun first w' => exists origin,
      sees w' (fun v => forall x, (x < first)%N -> v x = origin x)).
  Proof.
    intros n notes ? ? ? ? [= <- <- <- <-] (positive & (origin & inside & zero) & free) rest
      holding.
    exists (fun v => w v /\ forall x, (x < n)%N -> v x = origin x).
    split; [now intros ? [] | split;
      [| split; [intros ? [] ?; now apply holding | exists origin; now intros ? []]]].
    split; [easy | split; [eauto |]]. intros v x new [? same] ? ?. split; [auto |]. intros y ?.
    unfold setting.
    destruct (N.eqb_spec y x); [lia | auto].
  Qed.

  Lemma next_note_right w : yields next_note w (fun _ _ => True).
  Proof. intros n [| first notes] ? ? ? ? [= <- <- <- <-] ? rest ?. now exists w. Qed.

  (** Only facts about the run leave a scope, and only if the run [enters] it. *)
  Lemma scope_right (enters : bool) (P : Prop) inner w :
    (enters = true -> yields inner w (fun _ _ => P)) -> yields (scope inner) w (fun _ _ =>
      enters = true -> P).
  Proof.
    intros within n notes ? ? ? ? built free rest holding. unfold scope in built.
    destruct (inner n notes) as [[[[[] m] later] es] |] eqn:ran; [| easy].
    destruct (N.leb_spec n m); [injection built as <- <- <- <- | easy]. exists w.
    split; [easy | split; [eauto using open_later | split; [intros v ? ?; now apply holding |]]].
    intros entered.
    destruct (within entered _ _ _ _ _ _ ran free (fun _ => True)) as (? & ? & ? & ? & ?); [| easy].
    intros v ? ?. now apply holding.
  Qed.

  Lemma arms_right {A} test (taken : bool) (yes no : builder A) w post :
    sees w (fun v => truth v [] test = taken) -> yields (if taken then yes else no) w post ->
    yields (arms test yes no) w (fun both => post (if taken then fst both else snd both)).
  Proof.
    intros known arm n notes ? ? ? ? built free rest holding. unfold arms in built.
    destruct (yes n notes) as [[[[a1 m] later] first] |] eqn:ran; [| easy].
    destruct (no m later) as [[[[a2 k] last] second] |] eqn:other; [| easy].
    destruct (N.leb_spec n m), (N.leb_spec m k); try easy. injection built as <- <- <- <-.
    assert (chosen : sees w (fun v => entries_hold v (if taken then first else second) (rest v))).
    { intros v inside zero. specialize (holding v inside zero). simpl in holding.
      rewrite (known v inside zero) in holding. now destruct taken. }
    destruct taken; [| eapply arm; eauto using open_later].
    destruct (arm _ _ _ _ _ _ ran free rest chosen) as (w' & ? & ? & ?). eauto using open_later.
  Qed.
End Yields.

(** Proves [sees w P] at a valuation [v], with all that is known of it. *)
Ltac look :=
  let v := fresh "v" in let inside := fresh "inside" in let zero := fresh "zero" in
  intros v inside zero; cbv beta;
  repeat match goal with
         | known : sees ?w _, within : ?w v |- _ => specialize (known v within zero); cbv beta in
         known
         end.

(** Goes past the first step of a builder by a lemma about it, and leaves its result and what is
    known of that to be introduced. *)
Tactic Notation "past" uconstr(rule) :=
  let narrow := (let a := fresh in intros a ? ?; cbv beta; revert a) in
  lazymatch goal with
  | |- yields (then_ _ _) _ _ => eapply yields_bind;
    [eapply rule; try solve [eassumption | look; eauto] | narrow]
  | _ => eapply yields_last; [eapply rule; try solve [eassumption | look; eauto] | narrow]
  end.

(** Goes on where a [require] has passed. *)
Tactic Notation "required" "as" simple_intropattern(name) :=
  lazymatch goal with |- yields (if ?test then _ else _) _ _ =>
    lazymatch type of test with
    | bool => let passed := fresh in destruct test eqn:passed;
      [revert passed; intros name | apply yields_refuse]
    | _ => destruct test as [name |]; [| apply yields_refuse]
    end
  end.

Tactic Notation "learn" constr(P) := apply (yields_learn P); [look |].
