(** What a generated certificate calls for the agreement of a procedure and its term. *)

From RPP Require Import Checker.Context Procedures.Agreement.

(** [primrec F := G] gives [F] the body of [G], or a call of [G]. *)
Definition is_alias (functions : list function) (alias target : N) : bool :=
  let equal a b := if expr_eq_dec a b then true else false in
  match nth_error functions (N.to_nat alias), nth_error functions (N.to_nat target) with
  | Some (Direct body), other =>
      equal body (value_of (Call target) 1)
      || match other with Some (Direct body') => equal body body' | _ => false end
  | _, _ => false
  end.

Section Certify.
  Context `{Faithful} (procedures : list procedure).

  Lemma alias_fulfilled alias target scratch f :
    is_alias functions alias target = true ->
    fulfilled procedures (Encodes target 1 scratch f) ->
    fulfilled procedures (Encodes alias 1 scratch f).
  Proof.
    intros aliased encodes v z natural.
    enough (equal : call alias [v] = call target [v]) by (rewrite equal; now apply encodes).
    unfold is_alias in aliased. rewrite (call_interprets functions alias) by apply functions_right.
    destruct nth_error as [[body |] |]; try easy. destruct expr_eq_dec as [-> |].
    - change (call target [Z.max v 0] = call target [v]). now rewrite Z.max_l.
    - rewrite (call_interprets functions) by apply functions_right.
      destruct nth_error as [[body' |] |]; try easy. now destruct expr_eq_dec as [-> |].
  Qed.

  Theorem validated_agrees declarations contracts number f :
    declared procedures declarations -> Forall (fulfilled procedures) contracts ->
    match nth_error declarations (N.to_nat number) with
    | Some d => (compiled d =? f)%positive && validate terms contracts d
    | None => false
    end = true ->
    agrees (procedure_at procedures number) (term f).
  Proof.
    intros same known. destruct nth_error as [d |] eqn:found; [| easy].
    intros [<-%Pos.eqb_eq valid]%andb_prop. rewrite (declared_at _ _ _ _ same found).
    apply (validate_right procedures contracts terms functions); try assumption;
      [apply terms_right | apply functions_right].
  Qed.
End Certify.

(** These tactics leave all the work to [Qed]. After [start], each contract is given in turn. *)

Ltac start faithful declared := eapply (@validated_agrees _ _ faithful _ _ _ _ _ declared).

Ltac cite contract proof := refine (@Forall_cons _ _ contract _ _ _); [exact_no_check proof |].

Ltac cite_alias faithful contract target proof :=
  refine (@Forall_cons _ _ contract _ (@alias_fulfilled _ _ faithful _ _ target _ _ _ _) _);
    [vm_cast_no_check (eq_refl true) | exact_no_check proof |].
