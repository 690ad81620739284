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
| Start (r : N)
| Finish
| Name
| Use (r : N)
| Advance (steps : N)
| Group (f : ref)
| Replace (wire fact : N)
| Branch (arm : N) (refutation : step)
| Skip (refutation : step)
| Peel (first : bool) (su : ref) (refutation : step).

Definition ensure (test : bool) : action unit := if test then ret tt else fail.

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

Fixpoint total (sum : list summand) : action poly :=
  match sum with [] => ret Nil | s :: sum => lift2 add (of_summand s) (total sum) end.

Definition exact (s : summand) : bool := match s with Multiple _ _ => true | _ => false end.

Definition derive (fact : formula) (factor : Z) (sum : list summand) : action unit :=
  do _ <- ensure (0 <? factor);
  do whole <- total sum;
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
    do f <- of_statement (says l) arguments;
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
    do goal <- of_statement s (held ++ new);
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
  Definition move_if (mv : move) (steps : action unit) : action unit :=
    do m <- top_machine;
    do played <- require (play mv m);
    do _ <- refute (negated (snd played)) steps;
    set_machine (fst played).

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
        do n <- node_of (opposite (ran r));
        add_run {| ran := canonical n; inputs := outputs r; outputs := inputs r |}
    | Agree i j =>
        do r <- item runs i;
        do s <- item runs j;
        do _ <- ensure (ran r =? ran s)%positive;
        assume (implies (all_equal (inputs r) (inputs s)) (all_equal (outputs r) (outputs s)))
    | Start i =>
        do r <- item runs i;
        push_machine
          {| subject := ran r; initial := inputs r; wires := inputs r; tasks := [(ran r, O)] |}
    | Finish =>
        do m <- top_machine;
        do _ <- ensure match tasks m with [] => true | _ => false end;
        do _ <- drop_machine;
        add_run {| ran := subject m; inputs := initial m; outputs := wires m |}
    | Name =>
        do m <- top_machine;
        do next <- require (hd_error (tasks m));
        do n <- node_of (fst next);
        do _ <- outputs_of (fst next) (firstn (N.to_nat (width n)) (skipn (snd next) (wires m)));
        ret tt
    | Use i =>
        do r <- item runs i;
        steer (fun m => match play (use r) m with Some (m, All []) => Some m | _ => None end)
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
