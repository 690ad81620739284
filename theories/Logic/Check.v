(** The checker for goals: [src/prove/logic/mod.rs] and [goal.rs]. *)

From RPP Require Logic.Refutation.
From RPP Require Export Logic.Rules Logic.Ground Logic.Goal.

(** Of one assertion. *)
Record proof : Type := Proof { used : list N; rules : list Rule.rule; refutation : Refutation.step }.

(** What is known after an entry. *)
Fixpoint learnt (e : entry) : list condition :=
  match e with
  | Assume c | Assert c => [c]
  | Scope _ => []
  | Branch test first second =>
      map (Implies test) (flat_map learnt first) ++ map (Implies (Not test)) (flat_map learnt second)
  end.

Definition sequent : Type := list condition * condition.

Definition along (each : entry -> list condition -> list sequent) : list entry -> list condition -> list sequent :=
  fix all entries facts :=
    match entries with [] => [] | e :: entries => each e facts ++ all entries (facts ++ learnt e) end.

Fixpoint sequents (e : entry) (facts : list condition) : list sequent :=
  match e with
  | Assume _ => []
  | Assert c => [(facts, c)]
  | Scope inner => along sequents inner facts
  | Branch test first second => along sequents first (facts ++ [test]) ++ along sequents second (facts ++ [Not test])
  end.

Section Check.
  Context `{Functions} (dimensions : list nat) (table : list (nat * definition)).

  (** The formulas of the rules, where there are [n] variables before the first. *)
  Fixpoint applied (n : N) (rules : list Rule.rule) : option (list condition) :=
    match rules with
    | [] => Some []
    | r :: rules =>
        match formula_of dimensions table n r, applied (variables_after n r) rules with
        | Some c, Some later => provided (closed_condition (variables_after n r) c) (Some (c :: later))
        | _, _ => None
        end
    end.

  Definition check_sequent (s : sequent) (p : proof) : bool :=
    let n := N.of_nat (length dimensions) in
    let stated := map (fun i => nth (N.to_nat i) (fst s) (Truth true)) (used p) ++ [Not (snd s)] in
    match applied n (rules p) with
    | Some instances =>
        forallb (closed_condition n) stated && Refutation.refutes (refutation p) (formulas_of (stated ++ instances))
    | None => false
    end.

  Definition check (entries : list entry) (proofs : list proof) : bool :=
    Refutation.all_pairs check_sequent (along sequents entries []) proofs.
End Check.
