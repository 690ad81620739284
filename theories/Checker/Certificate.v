(** What a generated certificate calls. *)

From RPP Require Procedures.Source.
From RPP Require Export Checker.ComputeProof.

Bind Scope positive_scope with ref.

Infix "&" := Then (at level 62, right associativity).

Definition meanings_of names shapes calls procedures : Meanings :=
  {| entries := fill names Empty 1 shapes; callable := {| bodies := calls |};
     named := procedures |}.

(** Numbers the blocks from 1, and gives each term in them its first number. *)
Definition blocks_of (g : graph) (described : list block) : table block :=
  let first c := match c with Term f => Term (canonical_in g f) | _ => c end in
  let tidy s := match map_form first s with
                | Placed inner places there => Placed inner places (canonical_in g there)
                | s => s
                end in
  let add '(number, t) '(Described span s undoing kept infallible) :=
    (Pos.succ number, store t number (Described span (tidy s) undoing kept infallible)) in
  snd (fold_left add described (xH, Empty)).

Definition program_of shapes functions described lowered : Program :=
  let g := graph_of shapes in
  {| terms := g; functions := functions; blocks := blocks_of g described; lowered := lowered |}.

(** Each equation has a certificate's definitions on its left, and only data on its right. *)
Lemma faithful_of names shapes calls procedures functions described lowered declarations :
  let meanings := meanings_of names shapes calls procedures in
  let program := program_of shapes functions described lowered in
  Source.declared procedures declarations ->
  names = named_terms entries shapes -> calls = map interpret functions ->
  ordered 1 shapes && natural_functions 0 functions && all_pass consistent blocks
  && all_lowered declarations = true ->
  @Faithful program meanings.
Proof.
  intros meanings program read named defined [[[]%andb_prop ?]%andb_prop tied]%andb_prop.
  assert (Consistent) by (split; [now apply graph_of_right, fill_described | assumption]).
  split; try assumption. now apply all_lowered_right with (2 := tied).
Qed.

(** A procedure's run is its term's too: [agreement] of [src/prove/reading.rs]. *)
Definition agreement `{Program} (backwards : bool) (number parameters : N) (f : ref) : statement :=
  let n := N.to_nat parameters in
  let wires first more := listed (map Var (upto first n) ++ repeat (Const 0) more) in
  let run f more := Run f (wires 0%N more) (wires parameters more) None in
  Statement (2 * parameters) 0 [run (OfProcedure backwards number parameters) O]
            (run (OfTerm (if backwards then opposite f else f)) (arity_at f - n)%nat).

Lemma agreement_valid `{Faithful} backwards number parameters f :
  Exec.agrees (Source.procedure_at named number) (term f) ->
  (if lookup (nodes terms) f then true else false) = true ->
  valid (agreement backwards number parameters f).
Proof.
  intros agreed known. apply for_all_iff. intros arguments _.
  assert (wide : arity_at f = arity (term f)).
  { unfold arity_at. destruct lookup eqn:found; [symmetry; now apply terms_right | easy]. }
  cbn [valid_at agreement lists for_all N.to_nat as_claim premises conclusion fold_right asserts].
  cbn [gives tail_of repeat]. rewrite passing_iff, !values_listed, !app_nil_r, !map_app, wide.
  rewrite !firstn_all2 by now rewrite !length_map, upto_length. intros [ran%agreed _].
  rewrite !length_map, upto_length in ran. rewrite <- !(values_listed _ (repeat _ _)).
  fold (noughts (arity (term f) - N.to_nat parameters)). rewrite values_noughts, <- ran.
  destruct backwards; unfold term; now rewrite ?term_opposite.
Qed.

Lemma by_table `{Faithful} calls limit rs s :
  callable = {| bodies := calls |} -> tabulates {| bodies := calls |} limit s rs = true ->
  valid (bounded s rs) -> valid s.
Proof. intros <- computed confined. now apply (tabulates_valid limit s rs). Qed.

(** These tactics leave all the work to [Qed], where the kernel would do it again in any case. *)

Ltac by_conversion := lazymatch goal with |- ?a = _ => exact_no_check (eq_refl a) end.

Ltac by_computation := vm_cast_no_check (eq_refl true).

(** Proves [valid s], where [cited] proves the statements that the refutation cites. *)
Tactic Notation "certify" constr(faithful) uconstr(on) constr(refutation) uconstr(cited) :=
  refine (@accepts_valid _ _ faithful _ _ on refutation cited _); by_computation.

(** Leaves to prove that the premises keep the parameters in the ranges. *)
Tactic Notation "tabulate" constr(faithful) constr(calls) constr(limit) uconstr(rs) :=
  refine (@by_table _ _ faithful calls limit rs _ _ _ _); [by_conversion | by_computation |].

Ltac by_agreement faithful agreed :=
  refine (@agreement_valid _ _ faithful _ _ _ _ _ _); [exact_no_check agreed | by_computation].

Ltac prove_faithful names shapes calls procedures functions described lowered declared :=
  let declarations := lazymatch type of declared with @Source.declared _ _ ?all => all end in
  refine (faithful_of names shapes calls procedures functions described lowered declarations
            _ _ _ _);
    [exact_no_check declared | by_conversion | by_conversion | by_computation].

Ltac by_certificate proof := exact_no_check proof.

(** When the kernel compares a statement with its data, it must unfold the data first. Otherwise it
    might compute a huge number, or expand a shared term to a tree. *)
Strategy 200
  [ Z.add Z.sub Z.mul Z.opp Z.pow Z.sqrt Z.abs Z.min Z.max Z.of_nat ediv emod monus recurse
    Pair.mkpair Pair.unpair fst snd Z.lt Z.le Z.gt Z.ge Z.eqb Z.ltb Z.leb Z.gtb Z.geb
    not negb andb orb implb ev arity inv rewire Exec.perform ].
