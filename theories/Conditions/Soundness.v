(** A contract or a theorem is true if its goal is valid. *)

From RPP Require Export Conditions.GeneratorProof.

Fixpoint nested (dimensions : nat) : Type := match dimensions with O => Z | S inner =>
  list (nested inner) end.

Fixpoint as_value (dimensions : nat) : nested dimensions -> value :=
  match dimensions with O => number | S inner => rows (as_value inner) end.

(** There are integers and lists of them, with the dimensions of these types, of which [P] holds. *)
Fixpoint some_values (types : list type) (P : list value -> Prop) : Prop :=
  match types with
  | [] => P []
  | t :: types => exists x, some_values types (fun ys => P (as_value (depth_of t) x :: ys))
  end.

Lemma some_values_intro types : forall ys (P : list value -> Prop), all_fit types ys = true ->
  P ys -> some_values types P.
Proof.
  induction types as [| t types IH]; intros [| y ys] P; try easy.
  intros [[[even%regular_deep _] _]%fits_iff rest]%andb_prop holds.
  assert (exists x, y = as_value (depth_of t) x) as [x ->]; [| exists x; eauto]. simpl in even.
  revert even. clear. revert y.
  induction (depth_of t) as [| d IH]; intros [n | l] each; try easy; [now exists n |].
  induction each as [| r l [x ->]%IH _ [xs [= ->]]]; [now exists [] | now exists (x :: xs)].
Qed.

Section Meaning.
  Context `{Functions} `{Procedures}.

  Definition input_value (values : list value) (i : input) : value :=
    match i with
    | OfVariable x => holding values x
    | OfNumber e => number (value_of (holding values) [] e)
    | OfNumbers cells => numbers (map (value_of (holding values) []) cells)
    end.

  Fixpoint claimed (steps : list script_step) (values : list value) : Prop :=
    match steps with
    | [] => True
    | Given c :: rest => asserts (holding values) [] c -> claimed rest values
    | Show c :: rest => asserts (holding values) [] c /\ claimed rest values
    | Run backwards callee inputs :: rest =>
        some_values (parameter_types callee) (fun ys =>
          (if backwards then runs_back
            else runs) (procedure_at callee) (map (input_value values) inputs) ys
          /\ claimed rest (values ++ ys))
    end.

  Definition is_true (l : contract) : Prop := forall xs, meets l xs.

  (** A contract in the form in which a certificate states it. *)
  Lemma contract_claimed l xs : is_true l -> all_fit (parameter_types (subject l)) xs = true ->
    fold_right (fun c (rest : Prop) => asserts (holding xs) [] c -> rest)
      (some_values (parameter_types (subject l)) (fun ys =>
         (if inverted l then runs_back else runs) (procedure_at (subject l)) xs ys
         /\ fold_right (fun c => and (asserts (holding (xs ++ ys)) [] c)) True (ensures l)))
      (requires l).
  Proof.
    intros true_ fit. specialize (true_ xs fit).
    induction (requires l) as [| c cs IH]; [| simpl; auto].
    destruct true_ as (ys & ? & ensured & ?); [easy |].
    apply some_values_intro with ys; [eauto using later_fits |].
    split; [now destruct (inverted l) |]. now induction ensured.
  Qed.
End Meaning.

Section Proves.
  Context `{Functions} `{Dimensions}.

  (** As [yields], where nothing follows. *)
  Definition proves (m : builder unit) (w : world) (P : Prop) : Prop :=
    forall n notes a n' notes' entries, m n notes = Some (a, n', notes', entries) -> open n w ->
    sees w (fun v => entries_hold v entries True) -> P.

  Lemma yields_proves m w (P : Prop) : yields m w (fun _ _ => P) -> proves m w P.
  Proof.
    intros gives n notes a n' notes' es built free all.
    now destruct (gives _ _ _ _ _ _ built free _ all) as (? & ? & ? & ? & ?).
  Qed.

  Lemma proves_bind {A} (m : builder A) f w first P :
    yields m w first -> (forall a w', sees w' w -> first a w' -> proves (f a) w' P) ->
      proves (then_ m f) w P.
  Proof.
    intros on_m on_f n notes b n'' notes'' entries built free holding. unfold then_ in built.
    destruct (m n notes) as [[[[a n'] notes'] early] |] eqn:ran; [| easy].
    destruct (f a n' notes') as [[[[b' k] last] late] |] eqn:next; [| easy].
    injection built as -> -> -> <-.
    destruct (on_m _ _ _ _ _ _ ran free (fun v => entries_hold v late True))
      as (w' & ? & ? & ? & ?); [| eapply on_f; eauto].
    intros v ? ?. unfold entries_hold. rewrite <- fold_right_app. now apply holding.
  Qed.

  Lemma proves_so m w (P Q : Prop) : proves m w P -> (P -> Q) -> proves m w Q.
  Proof. unfold proves. eauto. Qed.

  Lemma proves_given m w (P Q : Prop) : (P -> proves m w Q) -> proves m w (P -> Q).
  Proof. unfold proves. eauto. Qed.

  Lemma proves_learn (P : Prop) m w Q : sees w (fun _ => P) -> (P -> proves m w Q) -> proves m w Q.
  Proof.
    intros seen go n notes a n' notes' es built free. pose proof free as (_ & (v & ? & ?) & _).
    eapply go; eauto.
  Qed.
End Proves.

Section Soundness.
  Context `{Functions} `{Procedures} `{Dimensions} (is_declared : declared) (fuel : nat)
    (cited : list contract).
  Hypotheses (cited_are_true : Forall is_true cited) (first_is_a_number : nth 0 dimensions O = O).

  Lemma valid_proves m notes (P : Prop) : valid dimensions (goal_of m notes) ->
    (forall w, proves m w P) -> P.
  Proof.
    unfold goal_of. intros all gives.
    set (origin x := match nth (N.to_nat x) dimensions O with O => Number 0 | _ => Items [] end).
    assert (typed dimensions origin) by (intros x; unfold origin; destruct (nth (N.to_nat x) _ _);
      constructor).
    destruct (m 1%N notes) as [[[[a n] rest] entries] |] eqn:built; [| now destruct (all origin)].
    apply (gives (typed dimensions) _ _ _ _ _ _ built).
    - split; [easy | split;
        [exists origin; split; [easy | unfold zeroed, origin; simpl;
        now rewrite first_is_a_number] |]].
      intros v x new ? _ ? y. unfold setting. now destruct (N.eqb_spec y x) as [-> |].
    - intros v ? _. now apply all.
  Qed.

  Lemma parameters_right types : forall xs w, all_fit types xs = true ->
    yields (each parameter types) w (fun slots w' => sees w' (fun v => stands v slots xs)).
  Proof.
    intros xs w fit. apply each_right. revert xs fit.
    induction types as [| t types IH]; intros [| x xs]; try easy.
    intros []%andb_prop. constructor; auto using parameter_right.
  Qed.

  Lemma unguarded_hold bound l xs : In l (unguarded cited) -> is_below bound (snd l) xs ->
    meets (fst l) xs.
  Proof.
    intros (? & <- & ?)%in_map_iff _. rewrite Forall_forall in cited_are_true.
    now apply cited_are_true.
  Qed.

  Theorem contract_sound l measure notes :
    valid dimensions (goal_of (of_contract fuel cited l measure) notes) -> is_true l.
  Proof.
    intros all xs. remember (Z.to_nat (value_of (holding xs) [] measure + 1)) as size eqn:sized.
    revert xs sized.
    induction size as [size IH] using lt_wf_ind. intros xs -> fit needed.
    apply (valid_proves _ _ _ all). intros w. apply yields_proves.
    unfold of_contract. destruct (nth_error _ _) as [d |] eqn:found; [| apply yields_refuse].
    assert (types : parameter_types (subject l) = fst d) by (unfold parameter_types;
      now erewrite nth_error_nth). rewrite types in *.
    past (parameters_right _ xs). intros slots standing.
    past assume_right; [look; now apply (clauses_iff v slots xs) |]. intros _ _.
    set (bound := value_of (holding xs) [] measure) in *.
    past (name_right _ bound); [look; now apply in_logic_values |]. intros limit named.
    set (given := Lemmas _ limit).
    assert (lemmas : forall l xs, In l (known given) -> is_below bound (snd l) xs ->
      meets (fst l) xs).
    { intros other ys [<- | ?]; [| now apply unguarded_hold]. intros []. eapply IH; [| reflexivity].
      lia. }
    eapply yields_bind;
      [apply (inline_right is_declared given bound _ (statement_right is_declared given bound lemmas
      fuel) _ d _ slots xs); now try look |].
    intros results w2 ? (ys & ran & ?). required as kinded. destruct (ran kinded) as [_ [n ended]].
    past (keep_right _ slots results xs ys). intros kept [next last]. past assert_right.
    intros ? checked.
    learn (Forall (asserts (holding (xs ++ ys)) []) (ensures l));
      [eapply clauses_iff; [eassumption | apply Forall2_app |]; eassumption |].
    intros ?. apply yields_ret. exists ys. rewrite <- kinded.
    split; [exists n; now apply ended | easy].
  Qed.

  Lemma argument_right slots s i w : sees w (fun v => stands v slots s) ->
    yields (argument slots i) w (fun a w' => sees w' (fun v => denotes v a (input_value s i))).
  Proof.
    intros standing. destruct i as [x | e | cells]; unfold argument.
    - required as _. apply yields_ret. look. now apply stands_at.
    - past (declare_right _ (input_value s (OfNumber e))); [apply conforms_number; now eexists |].
      intros a [_ known].
      past assume_right; [| intros _ _; apply yields_ret; now look]. look. each_fact. read.
      symmetry. now apply in_logic_values.
    - past (declare_right _ (input_value s (OfNumbers cells))); [apply conforms_stack, Forall_map,
        Forall_forall; intros; now eexists |].
      intros a [_ known]. past assume_right; [| intros _ _; apply yields_ret; now look]. look.
      each_fact.
      change (v (now a) = numbers (map (value_of v []) (map (in_logic slots) cells))).
      rewrite (in_logic_all v slots s) by easy. apply known.
  Qed.

  Lemma follow_right steps : forall slots s w, sees w (fun v => stands v slots s) ->
    proves (follow fuel cited steps slots) w (claimed steps s).
  Proof.
    induction steps as [| [c | backwards callee inputs | c] steps IH]; intros slots s w standing;
      cbn [follow claimed]; [easy | ..].
    - apply proves_given. intros.
      eapply proves_bind; [apply assume_right; look; each_fact;
        now apply (in_logic_asserts v slots s) |].
      intros _ w' ? _. apply IH. now look.
    - eapply proves_bind; [apply (each_mapped _ denotes (input_value s)); intros;
        apply argument_right; now look |]. intros arguments w1 ? fetched.
      set (given := Lemmas _ _). pose proof (unguarded_hold 0) as lemmas. eapply proves_bind.
      { refine (invoke_right is_declared given 0 lemmas _ (statement_right is_declared given 0
          lemmas fuel) _ _ _ _ _ _ _); [now look | exact fetched]. }
      intros results w2 ? (ys & [[n ran] ?] & ?).
      apply proves_so with (claimed steps (s ++ ys)); [apply IH; look; now apply Forall2_app |].
      intros. apply some_values_intro with ys; [easy | split; [| easy]].
      destruct backwards; exists n; now apply ran.
    - eapply proves_bind; [apply assert_right |]. cbv beta. intros _ w' ? checked.
      apply (proves_learn (asserts (holding s) [] c)); [look; apply (in_logic_asserts v slots s);
        now inversion checked |].
      intros. eapply proves_so; [apply (IH slots s); now look | easy].
  Qed.

  Theorem script_sound types steps notes xs :
    valid dimensions (goal_of (of_script fuel cited types steps) notes) -> all_fit types xs
      = true -> claimed steps xs.
  Proof.
    intros all fit. apply (valid_proves _ _ _ all). intros w.
    eapply proves_bind; [now apply (parameters_right _ xs) |].
    intros. now apply follow_right.
  Qed.
End Soundness.
