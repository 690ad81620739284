(** How a certificate writes a procedure, with names for its variables.

    The words of the notation are keywords only where [Written] is imported. A certificate imports
    it within a section, so they reach no other file. *)

From Coq Require Import Bool.
From RPP Require Import Operators Procedures.Exec.

(** * Expressions *)

Definition number (z : Z) : expression Z := Expression [] (fun _ => z).
Definition read (x : variable) : expression Z := Expression [x] (fun env => env x).
Definition function {A} (f : A) : expression A := Expression [] (fun _ => f).

Definition applied {A B} (f : expression (A -> B)) (a : expression A) : expression B :=
  Expression (reads f ++ reads a) (fun env => evaluate f env (evaluate a env)).

Definition unary {A} (f : A -> A) (a : expression A) : expression A := applied (function f) a.

Definition binary {A B} (f : A -> A -> B) (a b : expression A) : expression B :=
  applied (applied (function f) a) b.

Definition choice (test : expression bool) (a b : expression Z) : expression Z :=
  Expression (reads test ++ reads a ++ reads b)
             (fun env => if evaluate test env then evaluate a env else evaluate b env).

(** * Statements *)

(** A command, given how many variables are in scope. *)
Definition phrase := N -> command.

Definition simply (c : command) : phrase := fun _ => c.
Definition around (form : command -> command) (a : phrase) : phrase := fun size => form (a size).

Definition joining (form : command -> command -> command) (a b : phrase) : phrase :=
  fun size => form (a size) (b size).

(** The same after some declarations, with how many variables are in scope then. *)
Definition declaring := N -> N * command.

Definition declare (rest : variable -> declaring) : declaring :=
  fun size => rest size (N.succ size).

Definition declared_in (body : phrase) : declaring := fun size => (size, body size).

Definition locals (d : declaring) : phrase :=
  fun size => let (inner, body) := d size in Locals (inner - size) body.

Definition parameters (d : declaring) : procedure :=
  let (size, body) := d 0%N in Procedure size body.

Declare Custom Entry rpp_formula.
Declare Custom Entry rpp_statement.
Declare Custom Entry rpp_block.
Declare Custom Entry rpp_arguments.

Module Written.
  Coercion number : Z >-> expression.
  Coercion read : variable >-> expression.

  Notation "x" := x (in custom rpp_formula at level 0, x constr at level 0).
  Notation "⌜ z ⌝" := (number z) (in custom rpp_formula at level 0, z constr).
  Notation "( a )" := a (in custom rpp_formula at level 0, a at level 200).
  Notation "f ( )" := (function f) (in custom rpp_formula at level 0, f constr at level 0).
  Notation "f ( a , .. , b )" := (applied .. (applied (function f) a) .. b)
    (in custom rpp_formula at level 0, f constr at level 0, a at level 200, b at level 200).
  Notation "a ^ b" := (@binary Z Z Z.pow a b)
    (in custom rpp_formula at level 30, right associativity).
  Notation "- a" := (@unary Z Z.opp a) (in custom rpp_formula at level 35, a at level 35).
  Notation "a * b" := (@binary Z Z Z.mul a b)
    (in custom rpp_formula at level 40, left associativity).
  Notation "a / b" := (@binary Z Z ediv a b)
    (in custom rpp_formula at level 40, left associativity).
  Notation "a % b" := (@binary Z Z emod a b)
    (in custom rpp_formula at level 40, left associativity).
  Notation "a + b" := (@binary Z Z Z.add a b)
    (in custom rpp_formula at level 50, left associativity).
  Notation "a - b" := (@binary Z Z Z.sub a b)
    (in custom rpp_formula at level 50, left associativity).
  Notation "a = b" := (@binary Z bool Z.eqb a b) (in custom rpp_formula at level 70).
  Notation "a ≠ b" := (@unary bool negb (@binary Z bool Z.eqb a b))
    (in custom rpp_formula at level 70).
  Notation "a < b" := (@binary Z bool Z.ltb a b) (in custom rpp_formula at level 70).
  Notation "a ≤ b" := (@binary Z bool Z.leb a b) (in custom rpp_formula at level 70).
  Notation "a > b" := (@binary Z bool Z.gtb a b) (in custom rpp_formula at level 70).
  Notation "a ≥ b" := (@binary Z bool Z.geb a b) (in custom rpp_formula at level 70).
  Notation "¬ a" := (@unary bool negb a) (in custom rpp_formula at level 75, a at level 75).
  Notation "a ∧ b" := (@binary bool bool andb a b)
    (in custom rpp_formula at level 80, right associativity).
  Notation "a ∨ b" := (@binary bool bool orb a b)
    (in custom rpp_formula at level 85, right associativity).
  Notation "a → b" := (@binary bool bool implb a b)
    (in custom rpp_formula at level 99, right associativity).
  Notation "'if' c 'then' a 'else' b" := (choice c a b)
    (in custom rpp_formula at level 200, c at level 200, a at level 200, b at level 200).

  Notation "( )" := (@nil variable) (in custom rpp_arguments at level 0).
  Notation "( x , .. , y )" := (@cons variable x .. (@cons variable y nil) ..)
    (in custom rpp_arguments at level 0, x constr at level 0, y constr at level 0).

  Notation "{ }" := (simply Nothing) (in custom rpp_block at level 0).
  Notation "{ a ; .. ; b }" := (joining Sequence a .. (joining Sequence b (simply Nothing)) ..)
    (in custom rpp_block at level 0, a custom rpp_statement at level 10,
     b custom rpp_statement at level 10).

  Notation "x += e" := (simply (Update false x e))
    (in custom rpp_statement at level 0, x global, e custom rpp_formula at level 200).
  Notation "x -= e" := (simply (Update true x e))
    (in custom rpp_statement at level 0, x global, e custom rpp_formula at level 200).
  Notation "'negate' x" := (simply (Negate x)) (in custom rpp_statement at level 10, x global).
  Notation "'swap' x , y" := (simply (Swap x y))
    (in custom rpp_statement at level 10, x global, y global).
  Notation "'repeat' e a" := (around (Loop false e) a)
    (in custom rpp_statement at level 10, e custom rpp_formula at level 200, a custom rpp_block).
  Notation "'for' e a" := (around (Loop true e) a)
    (in custom rpp_statement at level 10, e custom rpp_formula at level 200, a custom rpp_block).
  Notation "'if' c a" := (around (fun yes => Plain c yes Nothing) a)
    (in custom rpp_statement at level 10, c custom rpp_formula at level 200, a custom rpp_block).
  Notation "'if' c a 'else' b" := (joining (Plain c) a b)
    (in custom rpp_statement at level 10, c custom rpp_formula at level 200, a custom rpp_block,
     b custom rpp_block).
  Notation "'if' c a 'fi' d" := (around (fun yes => Janus c yes Nothing d) a)
    (in custom rpp_statement at level 10, c custom rpp_formula at level 200, a custom rpp_block,
     d custom rpp_formula at level 200).
  Notation "'if' c a 'else' b 'fi' d" := (joining (fun yes no => Janus c yes no d) a b)
    (in custom rpp_statement at level 10, c custom rpp_formula at level 200, a custom rpp_block,
     b custom rpp_block,
     d custom rpp_formula at level 200).
  Notation "'local' x , .. , y a" :=
    (locals (declare (fun x => .. (declare (fun y => declared_in a)) ..)))
    (in custom rpp_statement at level 10, x closed binder, y closed binder, a custom rpp_block).
  Notation "'with' a 'do' b" := (joining With a b)
    (in custom rpp_statement at level 10, a custom rpp_block, b custom rpp_block).
  Notation "'call' p xs" := (simply (CallProcedure false p xs))
    (in custom rpp_statement at level 10, p global, xs custom rpp_arguments).
  Notation "'uncall' p xs" := (simply (CallProcedure true p xs))
    (in custom rpp_statement at level 10, p global, xs custom rpp_arguments).
  Notation "'call' ‹ f › xs" := (simply (CallTerm false f xs))
    (in custom rpp_statement at level 10, f constr, xs custom rpp_arguments).
  Notation "'uncall' ‹ f › xs" := (simply (CallTerm true f xs))
    (in custom rpp_statement at level 10, f constr, xs custom rpp_arguments).

  Notation "'proc' ( ) a" := (parameters (declared_in a)) (at level 10, a custom rpp_block).
  Notation "'proc' ( x , .. , y ) a" :=
    (parameters (declare (fun x => .. (declare (fun y => declared_in a)) ..)))
    (at level 10, x closed binder, y closed binder, a custom rpp_block).
End Written.
