(** The values of [primrec] functions are natural. *)

From RPP Require Export Checker.Language.

(** No [Neg], no [Sub], no negative constant, and calls only of functions before [bound]. *)
Fixpoint natural (bound : N) (e : expr) : bool :=
  match e with
  | Const c => 0 <=? c
  | Var _ => true
  | Neg _ | Sub _ _ => false
  | Add a b | Mul a b | Choice _ a b => natural bound a && natural bound b
  | Pow a _ => natural bound a
  | Apply (Call k) _ => (k <? bound)%N
  | Apply _ arguments => naturals bound arguments
  end
with naturals (bound : N) (es : exprs) : bool :=
  match es with
  | End => true
  | More e es => natural bound e && naturals bound es
  end.

Definition natural_function (bound : N) (f : function) : bool :=
  match f with
  | Direct body => natural bound body
  | Recursive _ _ base step => natural bound base && natural bound step
  end.

Fixpoint natural_functions (first : N) (fs : list function) : bool :=
  match fs with
  | [] => true
  | f :: fs => natural_function first f && natural_functions (N.succ first) fs
  end.

Lemma natural_functions_nth fs : forall first i f,
  natural_functions first fs = true -> nth_error fs i = Some f ->
  natural_function (first + N.of_nat i) f = true.
Proof.
  induction fs as [|g fs IH]; intros first [|i] f; try easy; intros [here later]%andb_prop found.
  - injection found as <-. now rewrite N.add_0_r.
  - replace (first + N.of_nat (S i))%N with (N.succ first + N.of_nat i)%N by lia. auto.
Qed.

Lemma division_natural a b : 0 <= a -> 0 <= b -> 0 <= ediv a b /\ 0 <= emod a b.
Proof.
  intros a_natural b_natural. destruct (Z.eq_dec b 0) as [-> |]; [unfold emod, ediv; simpl; lia |].
  split; [rewrite ediv_positive; [apply Z.div_pos |] | apply emod_bounds]; lia.
Qed.

Section Functions.
  Context `{Bodies}.

  Lemma natural_right bound env :
    (forall k arguments, (k < bound)%N -> 0 <= call k arguments) -> (forall i, 0 <= env i) ->
    (forall e, natural bound e = true -> 0 <= value env e)
    /\ (forall es, naturals bound es = true -> forall i, 0 <= nth i (values env es) 0)
    /\ (condition -> True).
  Proof.
    intros calls variables.
    apply expr_mutual_ind with (P1 := fun _ => True); cbn [natural naturals value values]; auto;
      try lia.
    - intros op es IH checked. destruct op; [.. | apply calls; lia];
        pose proof (IH checked 0%nat) as a; pose proof (IH checked 1%nat) as b; cbn [operate];
        unfold monus; try lia.
      1-2: now apply division_natural.
      + apply Z.sqrt_nonneg.
      + now apply mkpair_natural.
      + now apply unpair_natural.
      + now apply unpair_natural.
    - intros test _ a IHa b IHb [? ?]%andb_prop. destruct passes; auto.
    - now intros _ [].
    - intros e IHe es IHes [? ?]%andb_prop []; simpl; auto.
  Qed.

  Lemma interpret_natural bound f arguments :
    (forall k arguments, (k < bound)%N -> 0 <= call k arguments) ->
    natural_function bound f = true -> 0 <= interpret f arguments.
  Proof.
    intros calls. destruct f as [body | on previous base step]; cbn [natural_function interpret].
    - apply natural_right; [assumption | lia].
    - intros [base_checked step_checked]%andb_prop.
      match goal with
      |- 0 <= recurse ?b ?s _ => apply (natlike_ind (fun n => 0 <= recurse b s n))
      end;
        [| intros n n_natural IH; unfold Z.succ; rewrite recurse_succ by assumption | lia];
        rewrite ?recurse_zero; apply (natural_right bound); try assumption;
        intros i; unfold set at 1; destruct N.eqb; try lia.
      unfold set. destruct N.eqb; lia.
  Qed.

  Lemma call_interprets fs k arguments :
    bodies = map interpret fs ->
    call k arguments
      = match nth_error fs (N.to_nat k) with Some f => interpret f arguments | None => 0 end.
  Proof.
    intros defined. unfold call. rewrite defined, <- nth_default_eq. unfold nth_default.
    rewrite nth_error_map. now destruct nth_error.
  Qed.

  Theorem call_natural fs :
    bodies = map interpret fs -> natural_functions 0 fs = true ->
    forall k arguments, 0 <= call k arguments.
  Proof.
    intros defined checked k. induction k as [k IH] using (well_founded_ind N.lt_wf_0).
    intros arguments. rewrite (call_interprets fs) by assumption.
    destruct nth_error eqn:found; [| reflexivity]. apply (interpret_natural k); [auto |].
    apply (natural_functions_nth _ _ _ _ checked) in found. now rewrite Nnat.N2Nat.id in found.
  Qed.
End Functions.
