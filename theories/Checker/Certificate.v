(** What a generated certificate calls. *)

From RPP Require Export Checker.CheckProof.

Bind Scope positive_scope with ref.

Infix "&" := Then (at level 62, right associativity).

Definition meanings_of names shapes bodies : Meanings :=
  {| entries := fill names Empty 1 shapes; bodies := bodies |}.

Definition program_of shapes functions : Program :=
  {| terms := graph_of shapes; functions := functions |}.

(** Each equation has a certificate's definitions on its left, and only data on its right. *)
Lemma faithful_of names shapes bodies functions :
  let meanings := meanings_of names shapes bodies in
  names = named_terms entries shapes -> bodies = map interpret functions ->
  ordered 1 shapes && natural_functions 0 functions = true ->
  @Faithful (program_of shapes functions) meanings.
Proof.
  intros meanings named defined []%andb_prop.
  split; [now apply graph_of_right, fill_described | assumption ..].
Qed.

(** These tactics leave all the work to [Qed], where the kernel would do it again in any case. *)

Ltac by_conversion := lazymatch goal with |- ?a = _ => exact_no_check (eq_refl a) end.

Ltac by_computation := vm_cast_no_check (eq_refl true).

(** Proves [valid s], where [cited] proves the statements that the refutation cites. *)
Tactic Notation "certify" constr(faithful) uconstr(on) constr(refutation) uconstr(cited) :=
  refine (@accepts_valid _ _ faithful _ _ on refutation cited _); by_computation.

Ltac prove_faithful names shapes bodies functions :=
  refine (faithful_of names shapes bodies functions _ _ _);
    [by_conversion | by_conversion | by_computation].

Ltac by_certificate proof := exact_no_check proof.

(** When the kernel compares a statement with its data, it must unfold the data first. Otherwise it
    might compute a huge number, or expand a shared term to a tree. *)
Strategy 200
  [ Z.add Z.sub Z.mul Z.opp Z.pow Z.sqrt Z.abs Z.min Z.max Z.of_nat ediv emod monus recurse
    Pair.mkpair Pair.unpair fst snd Z.lt Z.le Z.gt Z.ge Z.eqb Z.ltb Z.leb Z.gtb Z.geb
    not negb andb orb implb ev arity inv rewire ].
