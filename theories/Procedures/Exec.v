(** Procedures and their meaning.

    What rpp checks before a run is checked during the run here. So every procedure is reversible,
    with no side condition: see [Procedures/Reversal.v]. *)

From Coq Require Import Bool.
From RPP Require Export Semantics.

(** The parameters count from 0, and the locals in scope follow them, outermost first. *)
Definition variable := N.

Record expression (A : Type) : Type :=
  Expression { reads : list variable; evaluate : (variable -> Z) -> A }.
Arguments Expression {A}.
Arguments reads {A}.
Arguments evaluate {A}.

Inductive command : Type :=
| Nothing
| Sequence (first rest : command)
| Update (subtract : bool) (target : variable) (amount : expression Z)
| Negate (x : variable)
| Swap (x y : variable)
| Loop (signed : bool) (count : expression Z) (body : command)
| Plain (test : expression bool) (yes no : command)
| Janus (entry : expression bool) (yes no : command) (exit : expression bool)
| Locals (count : N) (body : command)
| With (setup body : command)
| CallTerm (uncall : bool) (f : rpp) (arguments : list variable)
| CallProcedure (uncall : bool) (p : procedure) (arguments : list variable)
with procedure : Type :=
| Procedure (parameters : N) (body : command).

(** * Actions *)

(** From the values of the variables to their new values, or to [None] at a broken promise. *)
Definition action := list Z -> option (list Z).

Definition get (s : list Z) (x : variable) : Z := nth (N.to_nat x) s 0.

Fixpoint put (s : list Z) (position : nat) (v : Z) : list Z :=
  match s, position with
  | [], _ => []
  | _ :: s, O => v :: s
  | first :: s, S position => first :: put s position v
  end.

Fixpoint put_all (s : list Z) (xs : list variable) (vs : list Z) : list Z :=
  match xs, vs with
  | x :: xs, v :: vs => put (put_all s xs vs) (N.to_nat x) v
  | _, _ => s
  end.

Definition zeros (count : nat) : list Z := repeat 0 count.

Definition bind (result : option (list Z)) (next : action) : option (list Z) :=
  match result with Some s => next s | None => None end.

Definition promising (kept : list Z -> bool) (result : option (list Z)) : option (list Z) :=
  bind result (fun s => if kept s then Some s else None).

(** No round if [rounds] is negative. *)
Definition repeated (rounds : Z) (f : action) : action :=
  fun s => Z.iter rounds (fun result => bind result f) (Some s).

(** The variables exist, and no two are the same. *)
Fixpoint separate (count : N) (xs : list variable) : bool :=
  match xs with
  | [] => true
  | x :: xs => (x <? count)%N && negb (existsb (N.eqb x) xs) && separate count xs
  end.

(** Runs [f] on the values of some variables. *)
Definition through (xs : list variable) (f : action) : action := fun s =>
  if separate (N.of_nat (length s)) xs
  then bind (f (map (get s) xs)) (fun vs => Some (put_all s xs vs))
  else None.

(** Lends [f] further variables, which start as 0 and must end so. *)
Definition lending (count : nat) (f : action) : action := fun s =>
  bind (f (s ++ zeros count)) (fun t =>
    if forallb (Z.eqb 0) (skipn (length s) t) then Some (firstn (length s) t) else None).

Definition unchanged (xs : list variable) (s t : list Z) : bool :=
  forallb (fun x => get s x =? get t x) xs.

(** * The interpreter *)

Fixpoint run (backwards : bool) (c : command) (s : list Z) : option (list Z) :=
  match c with
  | Nothing => Some s
  | Sequence first rest =>
      if backwards then bind (run backwards rest s) (run backwards first)
      else bind (run backwards first s) (run backwards rest)
  | Update subtract x e =>
      let amount := evaluate e (get s) in
      let change v := if xorb backwards subtract then v - amount else v + amount in
      promising (fun t => evaluate e (get t) =? amount)
        (through [x] (fun vs => Some (map change vs)) s)
  | Negate x => through [x] (fun vs => Some (map Z.opp vs)) s
  | Swap x y => through [x; y] (fun vs => Some (rev vs)) s
  | Loop signed e body =>
      let count := evaluate e (get s) in
      promising (fun t => unchanged (reads e) s t && (evaluate e (get t) =? count))
        (if signed && (count <? 0) then repeated (- count) (run (negb backwards) body) s
         else repeated count (run backwards body) s)
  | Plain test yes no =>
      let taken := evaluate test (get s) in
      promising (fun t => unchanged (reads test) s t && eqb (evaluate test (get t)) taken)
        (if taken then run backwards yes s else run backwards no s)
  | Janus entry yes no exit =>
      let taken := evaluate (if backwards then exit else entry) (get s) in
      promising (fun t => eqb (evaluate (if backwards then entry else exit) (get t)) taken)
        (if taken then run backwards yes s else run backwards no s)
  | Locals count body => lending (N.to_nat count) (run backwards body) s
  | With setup body => bind (bind (run false setup s) (run backwards body)) (run true setup)
  | CallTerm uncall f xs =>
      let f := if xorb backwards uncall then f⁻¹ else f in
      through xs (lending (arity f - length xs) (fun vs => Some (‹f› vs))) s
  | CallProcedure uncall p xs => through xs (perform (xorb backwards uncall) p) s
  end
with perform (backwards : bool) (p : procedure) (arguments : list Z) : option (list Z) :=
  let (parameters, body) := p in
  if (N.of_nat (length arguments) =? parameters)%N then run backwards body arguments else None.

(** As [call p] and [uncall p]. *)
Definition exec : procedure -> list Z -> option (list Z) := perform false.
Definition unexec : procedure -> list Z -> option (list Z) := perform true.

(** On each run that keeps its promises, the term does the same and gives back its ancillae. *)
Definition agrees (p : procedure) (f : rpp) : Prop :=
  forall (backwards : bool) xs ys,
    perform backwards p xs = Some ys ->
    let ancillae := zeros (arity f - length xs) in
    ‹if backwards then f⁻¹ else f› (xs ++ ancillae) = ys ++ ancillae.
