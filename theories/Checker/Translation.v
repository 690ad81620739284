(** From statements to formulas: [src/prove/kernel/meaning.rs].
    Every value that is not a polynomial gets a variable, from left to right and inside out. *)

From RPP Require Procedures.Source.
From RPP Require Export Checker.Context.

Definition definition_eqb (d e : definition) : bool :=
  match d, e with
  | Applied f ps, Applied g qs => if operator_eq_dec f g then list_eqb poly_eqb ps qs else false
  | Chosen s a b, Chosen t c d => if formula_eqb s t then poly_eqb a c && poly_eqb b d else false
  | _, _ => false
  end.

Definition definition_within (d : definition) (bound : N) : bool :=
  match d with
  | Applied _ arguments => forallb (within bound) arguments
  | Chosen test a b => formula_within bound test && within bound a && within bound b
  end.

(** The variable that has this definition, which is a new one if none has. *)
Definition define (d : definition) : action poly :=
  do c <- current;
  match find (fun old => definition_eqb (snd old) d) (definitions c) with
  | Some old => ret (fst old)
  | None =>
      do new <- fresh (definition_within d) 1;
      do _ <- add_definition (hd Nil new, d);
      ret (hd Nil new)
  end.

Definition split_at {A} (n : nat) (xs : list A) : option (list A * list A) :=
  let front := firstn n xs in
  if Nat.eqb (length front) n then Some (front, skipn n xs) else None.

(** The values of a statement's variables. Those of an [exists] have none outside it. *)
Definition bindings := N -> option poly.

Definition bound_to (arguments : list poly) : bindings := fun i => nth_error arguments (N.to_nat i).

Definition lift {A B} (f : A -> B) (m : action A) : action B := do a <- m; ret (f a).
Definition lift2 {A B C} (f : A -> B -> C) (m : action A) (n : action B) : action C :=
  do a <- m; do b <- n; ret (f a b).

Definition applied (op : operator) (arguments : list poly) : action poly :=
  match op, arguments with
  | Mod, [a; b] => lift (fun quotient => sub a (mul b quotient)) (define (Applied Div arguments))
  | _, _ => define (Applied op arguments)
  end.

Fixpoint of_expr (known : bindings) (e : expr) : action poly :=
  match e with
  | Const c => ret (constant c)
  | Var i => require (known i)
  | Neg a => lift neg (of_expr known a)
  | Add a b => lift2 add (of_expr known a) (of_expr known b)
  | Sub a b => lift2 sub (of_expr known a) (of_expr known b)
  | Mul a b => lift2 mul (of_expr known a) (of_expr known b)
  | Pow a exponent => lift (fun base => pow base exponent) (of_expr known a)
  | Apply op arguments => bind (of_exprs known arguments) (applied op)
  | Choice test a b =>
      do test <- of_condition known test;
      do a <- of_expr known a;
      do b <- of_expr known b;
      define (Chosen test a b)
  end
with of_exprs (known : bindings) (es : exprs) : action (list poly) :=
  match es with
  | End => ret []
  | More e es => lift2 cons (of_expr known e) (of_exprs known es)
  end
with of_condition (known : bindings) (test : condition) : action formula :=
  match test with
  | Test a r b => lift2 (fun a => compared a r) (of_expr known a) (of_expr known b)
  | TestNot a => lift negated (of_condition known a)
  | TestAnd a b => lift2 (fun a b => All [a; b]) (of_condition known a) (of_condition known b)
  | TestOr a b => lift2 (fun a b => Any [a; b]) (of_condition known a) (of_condition known b)
  | TestImplies a b => lift2 implies (of_condition known a) (of_condition known b)
  end.

(** The variable that [output] is, if it still wants a value. *)
Definition unfound (known : bindings) (output : expr) : option N :=
  match output with
  | Var i => match known i with None => Some i | Some _ => None end
  | _ => None
  end.

Fixpoint any_unfound (known : bindings) (written : exprs) : bool :=
  match written with
  | End => false
  | More e written => if unfound known e then true else any_unfound known written
  end.

Fixpoint learn (known : bindings) (written : exprs) (actual : list poly) : bindings :=
  match written, actual with
  | More e written, p :: actual =>
      learn match unfound known e with Some i => set known i (Some p) | None => known end
            written actual
  | _, _ => known
  end.

(** For a table, where every value is a number: operators and runs are computed, and not named. *)
Record computer := { on_numbers : Bodies; run_numbers : code -> Exec.action }.

Definition number (p : poly) : Z := eval (fun _ => 0) p.

Section Claims.
  Context `{Program} (computing : option computer).

  Definition of_values (known : bindings) (es : exprs) : action (list poly) :=
    match computing with
    | None => of_exprs known es
    | Some how =>
        let is_number i := match known i with Some p => within 0 p | None => false end in
        let env i := match known i with Some p => number p | None => 0 end in
        do _ <- ensure (forallb is_number (Source.exprs_reads es));
        ret (map constant (@values (on_numbers how) env es))
    end.

  Definition new_run (c : code) (given : list poly) : action run :=
    let scoped bound := forallb (within bound) given in
    match computing with
    | None =>
        do new <- fresh scoped (length given);
        do flag <- fresh scoped (if total c then 0 else 1);
        ret (Ran c given new (hd Nil flag))
    | Some how =>
        do _ <- ensure (scoped 0%N);
        let X := map number given in
        let (flag, Y) := ending X (run_numbers how c X) in
        ret (Ran c given (map constant Y) (constant flag))
    end.

  Definition is_run (c : code) (given : list poly) (r : run) : bool :=
    if code_eq_dec (ran r) c then list_eqb poly_eqb (inputs r) given else false.

  (** The newest run with this code and these inputs, or else a new one. *)
  Definition run_of (c : code) (given : list poly) : action run :=
    do known <- current;
    match find (is_run c given) (runs known) with
    | Some r => ret r
    | None =>
        do _ <- ensure (fits_in (size given) c);
        do r <- new_run c given; do _ <- add_run r; ret r
    end.

  (** The first of the wires, as many as the code takes, and the others. *)
  Definition taken (c : code) (ps : list poly) : action (list poly * list poly) :=
    do wires <- require (wire_count c); require (split_at (N.to_nat wires) ps).

  Definition code_of (f : runner) : action code :=
    match f with
    | OfTerm f => ret (Term (canonical_in terms f))
    | OfBlock number => ret (Block number)
    | OfProcedure backwards number parameters =>
        require (lowering number backwards parameters)
    end.

  Definition unless_total (c : code) (flag : poly) : option poly :=
    if total c then None else Some flag.

  (** The outputs, and whether it fails. Wires past the code's pass through. *)
  Definition of_run (known : bindings) (f : runner) (given : exprs) :=
    do given <- of_values known given;
    do c <- code_of f;
    do parts <- taken c given;
    do r <- run_of c (fst parts);
    ret (outputs r ++ snd parts, unless_total c (broken r)).

  (** A variable that stands alone as an output of a conjunct can have only that value. *)
  Fixpoint witnesses (known : bindings) (c : claim) : action bindings :=
    match c with
    | Exists i body => lift (fun found => set found i None) (witnesses (set known i None) body)
    | Both a b => do found <- witnesses known a; witnesses found b
    | Run f given written _ =>
        if any_unfound known written
        then lift (fun actual => learn known written (fst actual)) (of_run known f given)
        else ret known
    | _ => ret known
    end.

  Fixpoint of_claim (known : bindings) (c : claim) : action formula :=
    match c with
    | Compare a r b =>
        do sides <- of_values known (More a (More b End));
        ret (compared (nth 0 sides Nil) r (nth 1 sides Nil))
    | Run f given written _ =>
        if Nat.eqb (count given) (count written)
        then lift2 (fun actual claimed => same_result (fst actual) claimed (snd actual))
                   (of_run known f given) (of_values known written)
        else ret falsehood
    | Arity f r number =>
        lift (fun n => if relatedb r (Z.of_N (width n)) number then Nonneg Nil else falsehood)
             (node_of f)
    | Not a => lift negated (of_claim known a)
    | Both a b => lift2 (fun a b => All [a; b]) (of_claim known a) (of_claim known b)
    | Either a b => lift2 (fun a b => Any [a; b]) (of_claim known a) (of_claim known b)
    | Implies a b => lift2 implies (of_claim known a) (of_claim known b)
    | Exists i body =>
        do found <- witnesses (set known i None) body; of_claim (set known i (found i)) body
    end.

  Fixpoint of_claims (known : bindings) (cs : list claim) : action (list formula) :=
    match cs with
    | [] => ret []
    | c :: cs => lift2 cons (of_claim known c) (of_claims known cs)
    end.

  Definition of_statement (s : statement) (arguments : list poly) : action formula :=
    lift2 (fun given => implies (All given))
          (of_claims (bound_to arguments) (premises s))
          (of_claim (bound_to arguments) (conclusion s)).
End Claims.
