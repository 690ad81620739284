(** What operators and [primrec] functions mean, as formulas: [src/prove/kernel/meaning.rs]. *)

From RPP Require Export Checker.TranslationProof.

Fixpoint update {A} (n : nat) (x : A) (xs : list A) : list A :=
  match xs, n with
  | [], _ => []
  | _ :: xs, O => x :: xs
  | y :: xs, S n => y :: update n x xs
  end.

Lemma map_update {A B} (f : A -> B) n x xs : map f (update n x xs) = update n (f x) (map f xs).
Proof. revert n. induction xs as [|y xs IH]; intros [|n]; simpl; now rewrite ?IH. Qed.

Lemma argument_update on x xs i :
  (N.to_nat on < length xs)%nat ->
    argument (update (N.to_nat on) x xs) i = set (argument xs) on x i.
Proof.
  unfold argument, set. replace (i =? on)%N with (N.to_nat i =? N.to_nat on)%nat by lia.
  generalize (N.to_nat on) as n, (N.to_nat i) as j.
  induction xs as [|y xs IH]; intros [|n] [|j]; simpl; auto with arith; lia.
Qed.

(** [x] is [a] if the test holds, and [b] if not. *)
Definition either (x : poly) (test : formula) (a b : poly) : formula :=
  Any [All [test; Null (sub x a)]; All [negated test; Null (sub x b)]].

Definition squared (p : poly) : poly := mul p p.

Definition quotient_bounds (x a b : poly) : formula :=
  let rest := sub a (mul b x) in
  let under size := All [positive_ size; Nonneg rest; positive_ (sub size rest)] in
  Any [under b; All [Null b; Null x]; under (neg b)].

Definition root_bounds (x a : poly) : formula :=
  All [Nonneg x; positive_ (sub (squared (offset x 1)) a);
       Any [Nonneg (sub a (squared x)); All [negative a; Null x]]].

Section Unfolding.
  Context `{Program}.

  (** What holds of [x = call k arguments] when no argument is negative. *)
  Definition equations (x : poly) (k : N) (f : function) (arguments : list poly) : action formula :=
    let known := bound_to arguments in
    match f with
    | Direct body => lift (fun p => Null (sub x p)) (of_expr known body)
    | Recursive on previous base step =>
        do n <- require (known on);
        do base <- of_expr known base;
        do before <- define (Applied (Call k) (update (N.to_nat on) (offset n (-1)) arguments));
        do step <- of_expr (set (set known on (Some (offset n (-1)))) previous (Some before)) step;
        ret (Any [All [Null n; Null (sub x base)]; All [positive_ n; Null (sub x step)]])
    end.

  Definition unfolded (x : poly) (d : definition) : action formula :=
    match d with
    | Chosen test a b => ret (either x test a b)
    | Applied Abs [a] => ret (either x (Nonneg a) a (neg a))
    | Applied Min [a; b] => ret (either x (Nonneg (sub b a)) a b)
    | Applied Max [a; b] => ret (either x (Nonneg (sub a b)) a b)
    | Applied Monus [a; b] => ret (either x (Nonneg (sub a b)) (sub a b) Nil)
    | Applied Div [a; b] => ret (quotient_bounds x a b)
    | Applied Sqrt [a] => ret (root_bounds x a)
    | Applied Mkpair [a; b] =>
        ret (either x (positive_ (sub b a)) (add (squared b) a) (add (add (squared a) a) b))
    | Applied First [n] =>
        do root <- define (Applied Sqrt [n]);
        let rest := sub n (squared root) in ret (either x (positive_ (sub root rest)) rest root)
    | Applied Second [n] =>
        do root <- define (Applied Sqrt [n]);
        let rest := sub n (squared root) in
        ret (either x (positive_ (sub root rest)) root (sub rest root))
    | Applied (Call k) arguments =>
        do f <- require (nth_error functions (N.to_nat k));
        do holding <- equations x k f arguments;
        ret (All [Nonneg x; implies (All (map Nonneg arguments)) holding])
    | _ => fail
    end.

  Fixpoint clamps (arguments : list poly) : action (list poly) :=
    match arguments with
    | [] => ret []
    | a :: arguments => lift2 cons (define (Applied Max [a; Nil])) (clamps arguments)
    end.

  (** A call reads its negative arguments as 0. *)
  Definition clamped (x : poly) (d : definition) : action formula :=
    match d with
    | Applied (Call k) arguments =>
        do arguments <- clamps arguments;
        lift (fun y => Null (sub x y)) (define (Applied (Call k) arguments))
    | _ => fail
    end.
End Unfolding.

Lemma truth_either v x test a b :
  eval v x = (if truth v test then eval v a else eval v b) -> truth v (either x test a b) = true.
Proof. simpl. autorewrite with values. destruct (truth v test); lia. Qed.

Lemma truth_quotient_bounds v x a b :
  eval v x = ediv (eval v a) (eval v b) -> truth v (quotient_bounds x a b) = true.
Proof.
  intros divides. pose proof (emod_bounds (eval v a) (eval v b)) as bounds.
  assert (eval v b = 0 -> eval v x = 0) by (rewrite divides; now intros ->).
  unfold emod in bounds. rewrite <- divides in bounds.
  cbn [quotient_bounds truth forallb existsb]. autorewrite with values. lia.
Qed.

Lemma truth_root_bounds v x a : eval v x = Z.sqrt (eval v a) -> truth v (root_bounds x a) = true.
Proof.
  intros root. pose proof (Z.sqrt_spec (eval v a)) as bounds. cbv zeta in bounds.
  pose proof (Z.sqrt_nonneg (eval v a)). pose proof (Z.sqrt_neg (eval v a)). rewrite <- root in *.
  unfold root_bounds, squared. cbn [truth forallb existsb]. autorewrite with values. clear root.
  nia.
Qed.

Section Soundness.
  Context `{Faithful}.

  Lemma value_ext env env' :
    (forall i, env i = env' i) ->
    (forall e, value env e = value env' e) /\ (forall es, values env es = values env' es)
    /\ (forall test, passes env test = passes env' test).
  Proof.
    intros same. apply expr_mutual_ind; intros; simpl; try congruence; auto.
    now replace (passes env test) with (passes env' test); destruct (passes env' test).
  Qed.

  Lemma recurse_ext env env' on previous base step n :
    (forall i, i <> on -> env i = env' i) ->
    let run env := recurse (value (set env on 0) base)
                           (fun n r => value (set (set env on n) previous r) step) n in
    run env = run env'.
  Proof.
    intros same run. unfold run, recurse.
    assert (reset : forall x i, set env on x i = set env' on x i)
      by (intros x i; unfold set; destruct (N.eqb_spec i on); auto).
    rewrite (proj1 (value_ext _ _ (reset 0))). f_equal. apply iter_ext. intros [k r]. f_equal.
    apply value_ext. intros i. unfold set at 1 3. now rewrite reset.
  Qed.

  Lemma interpret_ext f xs ys :
    (forall i, Z.max (argument xs i) 0 = Z.max (argument ys i) 0) ->
      interpret f xs = interpret f ys.
  Proof.
    intros same. destruct f; cbn [interpret]; [now apply value_ext |].
    rewrite same. now apply recurse_ext.
  Qed.

  Lemma interpret_step on previous base step xs :
    let f := Recursive on previous base step in
    let n := argument xs on - 1 in
    0 <= n -> (N.to_nat on < length xs)%nat ->
    interpret f xs = value (set (set (fun i => Z.max (argument xs i) 0) on n) previous
                                (interpret f (update (N.to_nat on) n xs))) step.
  Proof.
    intros f n natural listed. cbn [f interpret].
    replace (Z.max (argument xs on) 0) with (n + 1) by lia. rewrite recurse_succ by assumption.
    do 2 f_equal. rewrite argument_update by assumption.
    replace (Z.max (set (argument xs) on n on) 0) with n by (unfold set; rewrite N.eqb_refl; lia).
    apply recurse_ext. intros i other. rewrite argument_update by assumption.
    unfold set. now replace (i =? on)%N with false by lia.
  Qed.

  Lemma fits_natural v arguments :
    truth v (All (map Nonneg arguments)) = true ->
    fits v (bound_to arguments) (fun i => Z.max (argument (map (eval v) arguments) i) 0).
  Proof.
    cbn [truth]. rewrite forallb_forall. intros natural i p found.
    rewrite <- (fits_arguments v arguments i p found).
    apply nth_error_In, (in_map Nonneg), natural in found. cbn [truth] in found. lia.
  Qed.

  Lemma safe_equations P x k f arguments :
    safe P (equations x k f arguments) (fun holding v =>
      (forall xs, call k xs = interpret f xs) -> eval v x = call k (map (eval v) arguments) ->
      truth v (All (map Nonneg arguments)) = true -> truth v holding = true).
  Proof.
    destruct f as [body | on previous base step]; cbn [equations].
    - pass safe_of_expr as p. apply safe_ret. intros v [_ p_is] calls x_is fitting%fits_natural.
      cbn [truth]. rewrite eval_sub, x_is, calls, (p_is _ fitting). cbn [interpret]. lia.
    - pass safe_require as n. pass safe_of_expr as first. pass safe_define as before.
      pass safe_of_expr as next. apply safe_ret.
      intros v [[[[_ n_is] first_is] before_is] next_is] calls x_is fitting%fits_natural.
      pose proof (fitting on n n_is) as n_clamped. cbv beta in n_clamped.
      pose proof (fits_arguments v arguments on n n_is) as n_value.
      cbn [truth forallb existsb defined operate] in *. autorewrite with values.
      rewrite calls in x_is, before_is. rewrite map_update, eval_offset in before_is.
      destruct (Z.eq_dec (eval v n) 0) as [zero | positive].
      + enough (eval v x = eval v first) by lia.
        rewrite x_is. cbn [interpret]. rewrite <- n_clamped, zero. symmetry. apply first_is.
        intros i p found. rewrite (fitting i p found). unfold set.
        destruct (N.eqb_spec i on) as [-> |]; lia.
      + enough (eval v x = eval v next) by lia. rewrite x_is, interpret_step, <- n_value.
        * symmetry. apply next_is.
          apply fits_set; [apply fits_set; [assumption |] |]; intros p [= <-];
            [apply eval_offset | exact before_is].
        * lia.
        * rewrite length_map. apply nth_error_Some. unfold bound_to in n_is. congruence.
  Qed.

  Local Ltac by_either :=
    apply truth_either; unfold squared; autorewrite with values; cbn [truth eval];
    autorewrite with values.

  Theorem safe_unfolded P x d :
    safe P (unfolded x d) (fun f v => eval v x = defined v d -> truth v f = true).
  Proof.
    destruct d as [op arguments | test a b]; [| finish; apply truth_either].
    destruct op as [| | | | | | | | | | k];
      [(destruct arguments as [|a [|b [|]]]; try apply safe_fail) .. |]; cbn [unfolded].
    1: finish; apply truth_quotient_bounds.
    1: finish; apply truth_root_bounds.
    1-4: finish; cbn [defined operate map nth]; unfold monus; intros x_is; by_either;
         destruct Z.leb eqn:test; lia.
    1: finish; cbn [defined operate map nth]; unfold Pair.mkpair; intros x_is; by_either;
       destruct (_ <? _) eqn:test in x_is; destruct (0 <? _) eqn:same; lia.
    1-2: pass safe_define as root; apply safe_ret; cbn [defined operate map nth];
         unfold Pair.unpair; intros v [_ <-] x_is; by_either;
         destruct (_ <? _) eqn:test in x_is; destruct (0 <? _) eqn:same; cbn [fst snd] in x_is; lia.
    pass safe_require as f. pass safe_equations as holding. apply safe_ret.
    intros v [[_ found] equal] x_is. cbn [defined operate] in x_is.
    pose proof (call_natural _ functions_right functions_natural k (map (eval v) arguments)).
    cbn [truth forallb]. rewrite truth_implies.
    destruct (truth v (All _)); [rewrite equal; auto | ]; try (simpl; lia).
    intros xs. now rewrite (call_interprets _ _ _ functions_right), found.
  Qed.

  Lemma safe_clamps arguments : forall P,
    safe P (clamps arguments)
      (fun ps v => map (eval v) ps = map (fun x => Z.max x 0) (map (eval v) arguments)).
  Proof.
    induction arguments as [|a arguments IH]; intros P; [now apply safe_ret |].
    pass safe_define as p. pass IH as ps. finish. simpl. now f_equal.
  Qed.

  Theorem safe_clamped P x d :
    safe P (clamped x d) (fun f v => eval v x = defined v d -> truth v f = true).
  Proof.
    destruct d as [[| | | | | | | | | | k] arguments |]; try apply safe_fail.
    pass safe_clamps as natural. pass safe_define as y. apply safe_ret.
    cbn [truth defined operate]. intros v [[_ ->] y_is] x_is.
    enough (eval v x = eval v y) by (rewrite eval_sub; lia).
    rewrite x_is, y_is, !(call_interprets _ _ _ functions_right).
    destruct nth_error; [| reflexivity]. apply interpret_ext. intros i. unfold argument.
    rewrite (map_nth (fun x => Z.max x 0) _ 0). lia.
  Qed.
End Soundness.
