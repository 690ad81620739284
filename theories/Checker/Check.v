(** Proof objects, and the function that checks them: [src/prove/kernel/proof.rs] and [mod.rs].

    A proof assumes that the statement fails, and derives a contradiction. *)

From RPP Require Export Checker.Machine.

(** A polynomial that cannot be negative. *)
Inductive summand : Type :=
| Multiple (p : poly) (equation : N)
| Product (factor : Z) (inequalities : list N)
| Square (p : poly).

Inductive step : Type :=
| Done
| Then (first second : step)
| Derive (fact : formula) (factor : Z) (sum : list summand)
| Cases (fact keep : N) (refutations : list step)
| Have (fact : formula) (refutation : step)
| Define (d : definition)
| Unfold (d : N)
| Clamp (d : N)
| Congruent (d e : N)
| Cite (l : N) (arguments : list poly)
| Establish (s : statement) (fixed : list poly) (induction : option N) (refutation : step)
| Invert (r : N)
| Agree (r s : N)
| Keep (r : N) (refutation : step)
| Start (r : N)
| Finish
| Name
| Use (r : N)
| Advance (steps : N)
| Evaluate
| Leave (refutation : step)
| Fail (refutation : step)
| Group (f : ref)
| Replace (wire fact : N)
| Branch (arm : N) (refutation : step)
| Skip (refutation : step)
| Peel (first : bool) (su : ref) (refutation : step).

(** * Arithmetic *)

Definition equation (i : N) : action poly :=
  do f <- item facts i; match f with Null p => ret p | _ => fail end.

Fixpoint product_of (inequalities : list N) : action poly :=
  match inequalities with
  | [] => ret (constant 1)
  | i :: later =>
      do f <- item facts i; match f with Nonneg p => lift (mul p) (product_of later) | _ => fail end
  end.

Definition of_summand (s : summand) : action poly :=
  match s with
  | Multiple p i => lift (mul p) (equation i)
  | Product factor inequalities => lift (mul (constant (Z.abs factor))) (product_of inequalities)
  | Square p => ret (mul p p)
  end.

Fixpoint summed (sum : list summand) : action poly :=
  match sum with [] => ret Nil | s :: sum => lift2 add (of_summand s) (summed sum) end.

Definition exact (s : summand) : bool := match s with Multiple _ _ => true | _ => false end.

Definition derive (fact : formula) (factor : Z) (sum : list summand) : action unit :=
  do _ <- ensure (0 <? factor);
  do whole <- summed sum;
  let slack p := require (as_constant (sub whole (mul (constant factor) p))) in
  match fact with
  | Nonneg p => do c <- slack p; ensure (c <? factor)
  | Null p => do c <- slack p; ensure (forallb exact sum && (c =? 0))
  | _ => fail
  end.

(** * Refutations and lemmas *)

(** Checks that the assumption contradicts the context, and leaves the context as it was. *)
Definition refute (assumption : formula) (steps : action unit) : action unit :=
  fun c =>
    match (do _ <- assume assumption; steps) c with
    | Some (_, {| facts := last :: _ |}) =>
        if formula_within (variables c) assumption && formula_eqb last falsehood then Some (tt, c)
        else None
    | _ => None
    end.

Definition refute_each {A} (check : A -> action unit) : list A -> list formula -> action unit :=
  fix each refutations fs :=
    match refutations, fs with
    | [], [] => ret tt
    | r :: refutations, f :: fs => do _ <- refute f (check r); each refutations fs
    | _, _ => fail
    end.

Definition without {A} (n : nat) (xs : list A) : list A := firstn n xs ++ skipn (S n) xs.

Definition from_to (low high : poly) : formula := All [Nonneg low; positive_ (sub high low)].

Section Check.
  Context `{Program}.

  Definition instance (l : lemma) (rest : list poly) : action formula :=
    let arguments := fixed l ++ rest in
    do _ <- ensure (Nat.eqb (length arguments) (N.to_nat (parameters (says l))));
    do f <- of_statement None (says l) arguments;
    match below l with
    | None => ret f
    | Some (i, bound) =>
        let x := nth (N.to_nat i) arguments Nil in
        ret (implies (Any [from_to x bound; from_to (neg x) (neg bound)]) f)
    end.

  Definition hypothesis (s : statement) (held arguments : list poly) (induction : option N) :=
    match induction with
    | None => ret tt
    | Some i =>
        add_lemma {| says := s; fixed := held; below := Some (i, nth (N.to_nat i) arguments Nil) |}
    end.

  Definition attempt (s : statement) (held : list poly) (induction : option N)
    (steps : action unit) :=
    do new <- fresh (fun _ => true) (N.to_nat (parameters s) - length held);
    do _ <- hypothesis s held (held ++ new) induction;
    do goal <- of_statement None s (held ++ new);
    refute (negated goal) steps.

  (** Proves a statement whose first parameters are [held], and leaves the context as it was. *)
  Definition prove (s : statement) (held : list poly) (induction : option N) (steps : action unit)
      : action unit :=
    fun c =>
      if forallb (within (variables c)) held
      then option_map (fun _ => (tt, c)) (attempt s held induction steps c)
      else None.

  (** * Steps *)

  Definition congruent (d e : poly * definition) : option formula :=
    match d, e with
    | (x, Applied f ps), (y, Applied g qs) =>
        if operator_eq_dec f g then Some (implies (all_equal ps qs) (Null (sub x y))) else None
    | _, _ => None
    end.

  Definition set_machine (m : machine) : action unit := do _ <- drop_machine; push_machine m.

  Definition steer (next : machine -> option machine) : action unit :=
    do m <- top_machine; bind (require (next m)) set_machine.

  (** The machine is moved only once the condition is proved without it. *)
  Definition replace_job (plan : job -> list poly -> action outcome)
      (prove : formula -> action unit) :=
    do m <- top_machine;
    do next <- require (next_job m);
    let '(j, ps, after) := next in
    do o <- plan j ps; do _ <- prove (provided o); set_machine (after o).

  Definition by_refuting (steps : action unit) (f : formula) := refute (negated f) steps.

  Definition move_if (mv : move) (steps : action unit) : action unit :=
    replace_job (fun j ps => match j with Do c => require (mv c ps) | Drop _ => fail end)
                (by_refuting steps).

  Definition replaced (wire : nat) (zero : poly) (m : machine) : machine :=
    {| subject := subject m; initial := initial m; tasks := tasks m;
       wires := update wire (sub (nth wire (wires m) Nil) zero) (wires m) |}.

  Fixpoint check (s : step) : action unit :=
    match s with
    | Done => ret tt
    | Then first second => do _ <- check first; check second
    | Derive fact factor sum => do _ <- derive fact factor sum; assume fact
    | Cases i keep refutations =>
        do f <- item facts i;
        do _ <- refute_each check refutations (without (N.to_nat keep) (cases f));
        assume (nth (N.to_nat keep) (cases f) falsehood)
    | Have fact refutation => do _ <- refute (negated fact) (check refutation); assume fact
    | Define d => do _ <- define d; ret tt
    | Unfold i => do d <- item definitions i; bind (unfolded (fst d) (snd d)) assume
    | Clamp i => do d <- item definitions i; bind (clamped (fst d) (snd d)) assume
    | Congruent i j =>
        do d <- item definitions i;
        do e <- item definitions j;
        bind (require (congruent d e)) assume
    | Cite i arguments => do l <- item lemmas i; bind (instance l arguments) assume
    | Establish s held induction refutation =>
        do _ <- prove s held induction (check refutation);
        add_lemma {| says := s; fixed := held; below := None |}
    | Invert i =>
        do r <- item runs i;
        do _ <- ensure (poly_eqb (broken r) Nil);
        add_run (Ran (inverse (ran r)) (outputs r) (inputs r) Nil)
    | Agree i j =>
        do r <- item runs i;
        do s <- item runs j;
        do _ <- ensure (decided (code_eq_dec (ran r) (ran s)));
        let flag := unless_total (ran r) (sub (broken r) (broken s)) in
        assume (implies (all_equal (inputs r) (inputs s))
                        (same_result (outputs r) (outputs s) flag))
    | Keep i refutation =>
        do r <- item runs i;
        do _ <- refute (Nonnull (broken r)) (check refutation);
        add_run (Ran (ran r) (inputs r) (outputs r) Nil)
    | Start i =>
        do r <- item runs i;
        push_machine {| subject := ran r; initial := inputs r; wires := inputs r;
                        tasks := [(Do (ran r), O)] |}
    | Finish =>
        do m <- top_machine;
        do _ <- ensure match tasks m with [] => true | _ => false end;
        do _ <- drop_machine;
        add_run (Ran (subject m) (initial m) (wires m) Nil)
    | Name =>
        do m <- top_machine;
        match next_job m with
        | Some (Do c, ps, _) => do _ <- promise (Do c) ps; ret tt
        | _ => fail
        end
    | Use i => do r <- item runs i; steer (play (use r))
    | Evaluate => replace_job evaluate (fun f => ensure (formula_eqb f (All [])))
    | Leave refutation => replace_job finish_local (by_refuting (check refutation))
    | Fail refutation =>
        do m <- top_machine;
        do next <- require (next_job m);
        do kept <- promise (fst (fst next)) (snd (fst next));
        do _ <- refute kept (check refutation);
        do _ <- drop_machine;
        add_run (Ran (subject m) (initial m) (initial m) (constant 1))
    | Advance steps => steer (advance_by steps)
    | Group f => do n <- node_of f; steer (group n)
    | Replace wire i =>
        do zero <- equation i; steer (fun m => Some (replaced (N.to_nat wire) zero m))
    | Branch arm refutation => move_if (branch arm) (check refutation)
    | Skip refutation => move_if skip (check refutation)
    | Peel first su refutation => move_if (peel first su) (check refutation)
    end.

  (** The [cited] statements are the first lemmas. *)
  Definition accepts (cited : list statement) (s : statement) (induction : option N)
      (refutation : step) : bool :=
    let given := map (fun s => {| says := s; fixed := []; below := None |}) (rev cited) in
    if prove s [] induction (check refutation) (Known 0 [] [] [] given []) then true else false.
End Check.
