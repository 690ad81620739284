(** What a certificate calls: the goal is made from the procedure and checked, in one computation.
    Its tactics then give the theorem the form in which it is printed. *)

From RPP Require Logic.CheckProof.
From RPP Require Export Conditions.Soundness.

Definition functions_of (bodies : list (list Z -> Z)) : Functions :=
  {| function_at k := nth (N.to_nat k) bodies (fun _ => 0) |}.

Definition procedures_of (written : list procedure) (data : list (list type * source)) :
  Procedures :=
  {| procedure_at k := nth k written (Procedure [] 0); declarations := data |}.

Lemma obeys_by bodies equations :
  bodies = map (fun f => @defined (functions_of bodies) (fst f) (snd f)) equations ->
  @obeys (functions_of bodies) equations.
Proof.
  intros same k parameters f found given. cbn [function_at functions_of]. rewrite same at 1.
  now erewrite nth_error_nth by (apply map_nth_error; eassumption).
Qed.

Fixpoint numbered {A B} (f : nat -> A -> B) (first : nat) (l : list A) : list B :=
  match l with [] => [] | a :: l => f first a :: numbered f (S first) l end.

Lemma declared_by `{functions : Functions} written data :
  written = numbered (@declared_as functions (procedures_of written data)) 0 data ->
  @declared functions (procedures_of written data).
Proof.
  intros same k d. cbn [declarations procedure_at procedures_of]. revert same.
  generalize (@declared_as functions (procedures_of written data)). intros f ->.
  change (f k) with (f (0 + k)%nat). generalize O. revert k.
  induction data as [| e data IH]; intros [| k] first found; try easy; simpl in *.
  - injection found as ->. now rewrite Nat.add_0_r.
  - now rewrite IH, Nat.add_succ_r.
Qed.

Section Checked.
  Context `{Functions} `{Procedures} (equations : list (nat * definition)).
  Hypotheses (obeyed : obeys equations) (is_declared : declared).
  Variables (cited : list contract) (dimensions : list nat) (notes : list note)
    (proofs : list Check.proof).
  Hypothesis cited_are_true : Forall is_true cited.

  (** More than any procedure is deep. *)
  Definition fuel : nat := N.to_nat 200000.

  Definition accepted (m : builder unit) : bool :=
    (nth 0 dimensions O =? O)%nat && Check.check dimensions equations (goal_of m notes) proofs.

  Theorem contract_checked l measure : accepted (@of_contract _ _ dimensions fuel cited l measure)
    = true -> is_true l.
  Proof.
    intros [?%Nat.eqb_eq checked]%andb_prop.
    eapply (@contract_sound _ _ dimensions); eauto using CheckProof.check_valid.
  Qed.

  Theorem script_checked types steps :
    accepted (@of_script _ _ dimensions fuel cited types steps) = true -> forall xs,
      all_fit types xs = true -> claimed steps xs.
  Proof.
    intros [?%Nat.eqb_eq checked]%andb_prop xs.
    eapply (@script_sound _ _ dimensions); eauto using CheckProof.check_valid.
  Qed.
End Checked.

Ltac by_running := vm_cast_no_check (@eq_refl bool true).

Lemma fit_next t types x xs : fits t x = true -> all_fit types xs = true ->
  all_fit (t :: types) (x :: xs) = true.
Proof. simpl. now intros -> ->. Qed.

Lemma numbers_fit l : fits Stack (numbers l) = true /\ fits (Array None Integer) (numbers l) = true.
Proof.
  split; apply fits_iff; (split; [apply conforms_stack, Forall_map, Forall_forall; intros;
    now eexists | constructor]).
Qed.

(** The arguments are of their types, by their sorts or by the premises. *)
Ltac fitting :=
  lazymatch goal with
  | |- all_fit _ [] = true => reflexivity
  | |- all_fit ?types (?x :: ?xs) = true =>
      lazymatch eval hnf in types with ?t :: ?rest =>
        refine (fit_next t rest x xs _ _);
        [ lazymatch eval cbv in t with
          | Integer => reflexivity
          | Stack => exact (proj1 (numbers_fit _))
          | Array None Integer => exact (proj2 (numbers_fit _))
          | _ => assumption
          end
        | fitting ]
      end
  end.

(** Takes apart the conjunctions at the head of a hypothesis, and leaves it what follows them. *)
Ltac unpack known :=
  let claim := type of known in
  lazymatch eval hnf in claim with
  | _ /\ _ => let first := fresh in destruct known as [first known]; unpack first; unpack known
  | _ => idtac
  end.

(** The run gives the outputs as they are written. *)
Ltac by_run ran results :=
  lazymatch goal with |- ?gives ?outputs => refine (eq_ind results gives ran outputs _) end;
  repeat lazymatch goal with |- ?x :: ?xs = ?y :: ?ys => apply (f_equal2 (@cons value)) end;
  first [reflexivity | assumption | apply (f_equal number); assumption].
