(** The syntax of the whole language of procedures: [src/program/procedure.rs].

    A variable is its position in the state, from 0. *)

From RPP Require Export Syntax Programs.Outcomes.

Inductive unary : Type := Opposite | Root | Absolute | First | Second.

Inductive binary : Type :=
| Plus | Minus | Times | Quotient | Residue | Least | Greatest | Monus | Paired
| Power | ShiftLeft | ShiftRight | BitAnd | BitXor | BitOr
| Equal | Unequal | Less | AtMost | Greater | AtLeast.

Inductive fold : Type := Sum | Product | All | Any.

(** A condition is an expression that gives 1 or 0, and [¬ ∧ ∨ →] are written with [Choice]. *)
Inductive expr : Type :=
| Const (n : Z)
| Read (variable : Z) (indices : list expr)
| Length (variable : Z) (indices : list expr)
| Unary (op : unary) (a : expr)
| Binary (op : binary) (a b : expr)
| Apply (f : list Z -> Z) (arguments : list expr) (** a [function] or a [primrec] *)
| Choice (test yes no : expr)
| Fold (how : fold) (from to body : expr) (** the index is a further variable of the body *)
| Promised (relation : binary) (a : expr). (** [a], which stands in this relation to 0 *)

Inductive type : Type :=
| Integer
| Word (bits : positive)
| Array (stated_length : option expr) (cell : type)
| Stack.

(** An index may read a place of its own statement only if that is not [changing]. *)
Record place : Type := Place { variable : Z; indices : list expr; changing : bool }.

Inductive operation : Type := Increase | Decrease | Xor | Multiply | Divide | RotateLeft
  | RotateRight.

Inductive command : Type :=
| Nothing
| Sequence (first rest : command)
| Update (how : operation) (target : place) (operands : list expr) (** a second is a modulus *)
| Negate (target : place)
| Swap (a b : place)
| Push (pop : bool) (a stack : place)
| Assert (test : expr)
| Loop (signed : bool) (count : expr) (body : command)
| Range (reversed : bool) (from to : expr) (body : command)
| From (entry : expr) (first second : command) (exit : expr)
| Plain (test : expr) (yes no : command)
| Janus (entry : expr) (yes no : command) (exit : expr)
| Local (t : type) (start : option expr) (body : command) (finish : option expr)
| With (setup body : command)
| Call (uncall : bool) (f : callee) (arguments : list place)
with callee : Type :=
| Term (f : rpp)
| Earlier (p : procedure)
| Member (position : Z) (** of the caller's group *)
with procedure : Type :=
(** One of a group of procedures that call each other. Most are alone in theirs. *)
| Procedure (group : list (list type * command)) (position : Z).
