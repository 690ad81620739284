(** What is known at one point of a proof, and a program logic for the code that extends it. *)

From RPP Require Export Checker.Formula Checker.Functions Checker.LoweringProof Checker.Statement.

Class Faithful {program : Program} {meanings : Meanings} : Prop := {
  codes_consistent : Consistent;
  functions_right : bodies = map interpret functions;
  functions_natural : natural_functions 0 functions = true;
  lowered_right : lowers named;
}.
#[export] Existing Instance codes_consistent.

(** A value that is not a polynomial. *)
Inductive definition : Type :=
| Applied (op : operator) (arguments : list poly)
| Chosen (test : formula) (a b : poly).

(** If the code fails, [broken] is 1 and the outputs are the inputs. If not, [broken] is 0. *)
Record run := Ran { ran : code; inputs : list poly; outputs : list poly; broken : poly }.

(** For an induction hypothesis, one parameter must be nearer to 0 than a value: it is [below]. *)
Record lemma := { says : statement; fixed : list poly; below : option (N * poly) }.

(** A run, or the end of a [Local], whose new wires are still there. *)
Inductive job : Type := Do (c : code) | Drop (exit : exprs).

(** With its first wire. *)
Definition task : Type := job * nat.

Record machine := { subject : code; initial : list poly; wires : list poly; tasks : list task }.

(** The newest item of each list comes first. *)
Record context := Known {
  variables : N;
  facts : list formula;
  definitions : list (poly * definition);
  runs : list run;
  lemmas : list lemma;
  machines : list machine;
}.

(** * Code that extends a context, or fails *)

Definition action (A : Type) : Type := context -> option (A * context).

Definition ret {A} (a : A) : action A := fun c => Some (a, c).
Definition fail {A} : action A := fun _ => None.
Definition bind {A B} (m : action A) (next : A -> action B) : action B :=
  fun c => match m c with Some (a, c) => next a c | None => None end.
Definition current : action context := fun c => Some (c, c).
Definition change (f : context -> context) : action unit := fun c => Some (tt, f c).
Definition ensure (test : bool) : action unit := if test then ret tt else fail.
Definition require {A} (found : option A) : action A :=
  match found with Some a => ret a | None => fail end.

Notation "'do' x <- m ; next" := (bind m (fun x => next))
  (at level 200, x name, m at level 100, right associativity).

(** Items are numbered from the oldest. *)
Definition item {A} (part : context -> list A) (index : N) : action A :=
  do c <- current; require (nth_error (rev' (part c)) (N.to_nat index)).

Definition assume (f : formula) : action unit :=
  change (fun '(Known n fs ds rs ls ms) => Known n (rev_append (conjuncts f) fs) ds rs ls ms).
Definition add_definition (d : poly * definition) : action unit :=
  change (fun '(Known n fs ds rs ls ms) => Known n fs (d :: ds) rs ls ms).
Definition add_run (r : run) : action unit :=
  change (fun '(Known n fs ds rs ls ms) => Known n fs ds (r :: rs) ls ms).
Definition add_lemma (l : lemma) : action unit :=
  change (fun '(Known n fs ds rs ls ms) => Known n fs ds rs (l :: ls) ms).
Definition push_machine (m : machine) : action unit :=
  change (fun '(Known n fs ds rs ls ms) => Known n fs ds rs ls (m :: ms)).
Definition drop_machine : action unit :=
  change (fun '(Known n fs ds rs ls ms) => Known n fs ds rs ls (tl ms)).
Definition top_machine : action machine := do c <- current; require (hd_error (machines c)).

Fixpoint variables_from (first : N) (count : nat) : list poly :=
  match count with O => [] | S count => variable first :: variables_from (N.succ first) count end.

(** New variables, for values that depend only on what [scoped] has checked. *)
Definition fresh (scoped : N -> bool) (count : nat) : action (list poly) :=
  fun '(Known n fs ds rs ls ms) =>
    if scoped n
    then Some (variables_from n count, Known (n + N.of_nat count) fs ds rs ls ms)
    else None.

Definition node_of `{Program} (r : ref) : action node := require (lookup (nodes terms) r).

Lemma extend xs : forall n v, exists w, agree n v w /\
  forall u, agree (n + N.of_nat (length xs)) w u ->
    map (eval u) (variables_from n (length xs)) = xs.
Proof.
  induction xs as [|x xs IH]; intros n v; [now exists v |].
  destruct (IH (N.succ n) (set v n x)) as (w & keeps & gives). exists w. split.
  - intros var old. rewrite keeps by lia. unfold set. now replace (var =? n)%N with false by lia.
  - intros u same. cbn [length variables_from map] in *.
    rewrite gives, eval_variable, same, keeps by (try intros ? ?; try apply same; lia).
    unfold set. now rewrite N.eqb_refl.
Qed.

(** * What a context means *)

Definition ending (X : list Z) (result : option (list Z)) : Z * list Z :=
  match result with Some Y => (0, Y) | None => (1, X) end.

Lemma ending_zero X result Y : ending X result = (0, Y) <-> result = Some Y.
Proof. destruct result; simpl; intuition congruence. Qed.

Section Logic.
  Context `{Program} `{Meanings}.

  Definition defined (v : valuation) (d : definition) : Z :=
    match d with
    | Applied op arguments => operate op (map (eval v) arguments)
    | Chosen test a b => if truth v test then eval v a else eval v b
    end.

  Definition run_holds (v : valuation) (r : run) : Prop :=
    let X := map (eval v) (inputs r) in
    ending X (act (ran r) X) = (eval v (broken r), map (eval v) (outputs r)).

  Definition lemma_holds (v : valuation) (l : lemma) : Prop :=
    forall rest, let arguments := map (eval v) (fixed l) ++ rest in
    length arguments = N.to_nat (parameters (says l)) ->
    match below l with
    | Some (i, bound) => Z.abs (argument arguments i) < Z.abs (eval v bound)
    | None => True
    end -> valid_at (says l) arguments.

  Definition work (j : job) : Exec.action :=
    match j with Do c => act c | Drop exit => leave exit end.

  Definition perform : list task -> Exec.action :=
    in_turn (fun '(j, first) X => work j (skipn first X) >>= fun Y => Some (firstn first X ++ Y)).

  Definition machine_holds (v : valuation) (m : machine) : Prop :=
    perform (tasks m) (map (eval v) (wires m)) = act (subject m) (map (eval v) (initial m)).

  Record holds (v : valuation) (c : context) : Prop := {
    facts_hold : Forall (fun f => truth v f = true) (facts c);
    definitions_hold : Forall (fun d => eval v (fst d) = defined v (snd d)) (definitions c);
    runs_hold : Forall (run_holds v) (runs c);
    lemmas_hold : Forall (lemma_holds v) (lemmas c);
    machines_hold : Forall (machine_holds v) (machines c);
  }.

  (** Some values of the variables made so far satisfy [c] and [P], whatever later ones get. *)
  Definition possible (c : context) (P : valuation -> Prop) : Prop :=
    exists v, forall w, agree (variables c) v w -> holds w c /\ P w.

  (** If [m] succeeds, it keeps a possible context possible, and its result satisfies [Q]. *)
  Definition safe {A} (P : valuation -> Prop) (m : action A) (Q : A -> valuation -> Prop) : Prop :=
    forall c a c', m c = Some (a, c') -> possible c P -> possible c' (fun v => P v /\ Q a v).

  Lemma possible_weaken c (P Q : valuation -> Prop) :
    possible c P -> (forall v, holds v c -> P v -> Q v) -> possible c Q.
  Proof. intros [v model] weaker. exists v. intros w []%model. auto. Qed.

  Lemma safe_ret {A} (P : valuation -> Prop) (a : A) (Q : A -> valuation -> Prop) :
    (forall v, P v -> Q a v) -> safe P (ret a) Q.
  Proof. intros follows c ? ? [= <- <-] before. eapply possible_weaken; eauto. Qed.

  Lemma safe_fail {A} P Q : @safe A P fail Q.
  Proof. easy. Qed.

  Lemma safe_bind {A B} P (m : action A) (next : A -> action B) Q R :
    safe P m Q -> (forall a, safe (fun v => P v /\ Q a v) (next a) R) -> safe P (bind m next) R.
  Proof.
    intros first second c b c''. unfold bind. destruct (m c) as [[a c'] |] eqn:ran; [| easy].
    intros rest before. eapply possible_weaken; [eapply second; eauto | simpl; tauto].
  Qed.

  Lemma safe_weaken {A} (P : valuation -> Prop) (m : action A) (Q R : A -> valuation -> Prop) :
    safe P m Q -> (forall a v, P v -> Q a v -> R a v) -> safe P m R.
  Proof.
    intros strong weaker c a c' ran before. eapply possible_weaken; [eauto |].
    simpl. intuition auto.
  Qed.

  Lemma safe_current P : safe P current (fun c v => holds v c).
  Proof. intros c ? ? [= <- <-] before. eapply possible_weaken; eauto. Qed.

  Lemma safe_ensure P test : safe P (ensure test) (fun _ _ => test = true).
  Proof. destruct test; [now apply safe_ret | apply safe_fail]. Qed.

  Lemma safe_require {A} P (found : option A) : safe P (require found) (fun a _ => found = Some a).
  Proof. destruct found; [now apply safe_ret | apply safe_fail]. Qed.

  Lemma safe_item {A} (part : context -> list A) (Q : valuation -> A -> Prop) :
    (forall v c, holds v c -> Forall (Q v) (part c)) ->
    forall P index, safe P (item part index) (fun a v => Q v a).
  Proof.
    intros all P index. eapply safe_bind; [apply safe_current | intros c].
    eapply safe_weaken; [apply safe_require |]. intros a v [_ known%all] found%nth_error_In.
    unfold rev' in found. rewrite <- rev_alt, <- in_rev in found. rewrite Forall_forall in known.
    auto.
  Qed.

  Definition safe_fact := safe_item facts _ facts_hold.
  Definition safe_definition := safe_item definitions _ definitions_hold.
  Definition safe_run := safe_item runs _ runs_hold.
  Definition safe_lemma := safe_item lemmas _ lemmas_hold.

  Lemma safe_top_machine P : safe P top_machine (fun m v => machine_holds v m).
  Proof.
    eapply safe_bind; [apply safe_current | intros c]. eapply safe_weaken; [apply safe_require |].
    now intros m v [_ []%machines_hold] [= <-].
  Qed.

  Definition nothing : unit -> valuation -> Prop := fun _ _ => True.

  Lemma safe_change (P : valuation -> Prop) f :
    (forall c, variables (f c) = variables c) -> (forall v c, P v -> holds v c -> holds v (f c)) ->
    safe P (change f) nothing.
  Proof.
    intros same keeps c ? ? [= <- <-] [v model]. exists v. rewrite same. intros w []%model.
    unfold nothing. auto.
  Qed.

  Local Ltac changes :=
    intros; apply safe_change; [now intros [] | intros v [] ? []; split; simpl in *; auto].

  Lemma safe_assume (P : valuation -> Prop) f :
    (forall v, P v -> truth v f = true) -> safe P (assume f) nothing.
  Proof.
    changes. rewrite rev_append_rev. apply Forall_app. split; [| assumption].
    apply Forall_rev, Forall_forall, forallb_forall. rewrite truth_conjuncts. auto.
  Qed.

  Lemma safe_add_definition (P : valuation -> Prop) p d :
    (forall v, P v -> eval v p = defined v d) -> safe P (add_definition (p, d)) nothing.
  Proof. changes. Qed.

  Lemma safe_add_run (P : valuation -> Prop) r :
    (forall v, P v -> run_holds v r) -> safe P (add_run r) nothing.
  Proof. changes. Qed.

  Lemma safe_add_lemma (P : valuation -> Prop) l :
    (forall v, P v -> lemma_holds v l) -> safe P (add_lemma l) nothing.
  Proof. changes. Qed.

  Lemma safe_push_machine (P : valuation -> Prop) m :
    (forall v, P v -> machine_holds v m) -> safe P (push_machine m) nothing.
  Proof. changes. Qed.

  Lemma safe_drop_machine P : safe P drop_machine nothing.
  Proof. changes. destruct machines_hold0; simpl; auto. Qed.

  Lemma safe_fresh (wanted : valuation -> list Z) P scoped count :
    (forall n v w, scoped n = true -> agree n v w -> wanted w = wanted v) ->
    (forall v, length (wanted v) = count) ->
    safe P (fresh scoped count) (fun ps v => map (eval v) ps = wanted v).
  Proof.
    intros stable counted [n] ps c'. simpl. destruct (scoped n) eqn:checked; [| easy].
    intros [= <- <-] [v model]. destruct (extend (wanted v) n v) as (w & keeps & gives).
    rewrite counted in gives. exists w. simpl. intros u same.
    assert (old : agree n v u) by (intros var ?; rewrite same, keeps; lia).
    destruct (model u old) as [[] ?]. rewrite (stable n v u) by assumption. repeat split; auto.
  Qed.
End Logic.

Lemma safe_node_of `{Faithful} P r : safe P (node_of r) (fun n _ => node_right entries r n).
Proof. eapply safe_weaken; [apply safe_require |]. intros n v _. apply terms_right. Qed.

(** Passes the first action of a [do] by its rule, and names its result. *)
Tactic Notation "pass" uconstr(rule) "as" simple_intropattern(result) :=
  eapply safe_bind; [eapply rule | intros result; cbv beta].

(** Takes apart what the actions so far have established. *)
Ltac gathered :=
  let known := fresh in
  cbv beta; intros ?v known; cbv beta in known;
  repeat match goal with both : _ /\ _ |- _ => destruct both end.

Ltac finish := apply safe_ret; gathered.
