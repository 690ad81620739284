(** How a certificate writes a procedure of the whole language, with names for its variables.

    The words of the notation are keywords only where [Written] is imported. A certificate imports
    it within a section, so they reach no other file. *)

From RPP Require Import Programs.Forms.

(** Each piece is given how many variables are in scope. *)
Definition formula := Z -> expr.
Definition phrase := Z -> command.
Definition typing := Z -> type.

Inductive name : Type := Name (position : Z).

(** * Expressions *)

Definition number (n : Z) : formula := fun _ => Const n.
Definition read (x : name) : formula := fun _ => let (position) := x in Read position [].
Definition each (es : list formula) (size : Z) : list expr := map (fun e => e size) es.

Definition indexed (a i : formula) : formula := fun size =>
  match a size with Read x indices => Read x (indices ++ [i size]) | other => other end.

Definition length_of (a : formula) : formula := fun size =>
  match a size with Read x indices => Length x indices | other => other end.

Definition one (form : expr -> expr) (a : formula) : formula := fun size => form (a size).
Definition two (op : binary) (a b : formula) : formula := fun size => Binary op (a size) (b size).
Definition choice (c a b : formula) : formula := fun size => Choice (c size) (a size) (b size).

Definition ranging (how : fold) (from to : formula) (body : name -> formula) : formula :=
  fun size => Fold how (from size) (to size) (body (Name size) (size + 1)).

Fixpoint curried (count : nat) : Type := match count with O => Z | S count => Z ->
  curried count end.

Fixpoint uncurried (count first : nat) : curried count -> list Z -> Z :=
  match count with
  | O => fun value _ => value
  | S count => fun f ns => uncurried count (S first) (f (nth first ns 0)) ns
  end.

Definition applied (es : list formula) (f : curried (length es)) : formula :=
  fun size => Apply (uncurried _ 0 f) (each es size).

(** * Statements *)

Definition argument := Z -> place.

Definition place_of (changing : bool) (a : formula) : argument := fun size =>
  match a size with Read x indices => Place x indices changing | _ => Place (-1) [] changing end.

Definition update how (a : formula) (es : list formula) : phrase :=
  fun size => Update how (place_of true a size) (each es size).

Definition on_two (form : place -> place -> command) (a b : formula) : phrase :=
  fun size => form (place_of true a size) (place_of true b size).

Definition nothing : phrase := fun _ => Nothing.
Definition joining form (a b : phrase) : phrase := fun size => form (a size) (b size).

Definition plain (c : formula) (a b : phrase) : phrase :=
  fun size => Plain (c size) (a size) (b size).

Definition bracketed form (c : formula) (a b : phrase) (d : formula) : phrase :=
  fun size => form (c size) (a size) (b size) (d size).

Definition counted signed (count : formula) (a : phrase) : phrase :=
  fun size => Loop signed (count size) (a size).

Definition range reversed (from to : formula) (a : name -> phrase) : phrase :=
  fun size => Range reversed (from size) (to size) (a (Name size) (size + 1)).

Definition declare (t : typing) (start finish : option formula) (a : name -> phrase) : phrase :=
  fun size =>
  let here := option_map (fun e : formula => e size) in
  Local (t size) (here start) (a (Name size) (size + 1)) (here finish).

Definition invoke (uncall : bool) (f : callee) (arguments : list argument) : phrase :=
  fun size => Call uncall f (map (fun a : argument => a size) arguments).

(** * Procedures *)

(** The types of the parameters that are left, and the body. *)
Definition heading := Z -> list type * command.

Definition no_more (body : phrase) : heading := fun size => ([], body size).

Definition parameter (t : typing) (rest : name -> heading) : heading := fun size =>
  let (types, body) := rest (Name size) (size + 1) in (t size :: types, body).

Definition alone (h : heading) : procedure := Procedure [h 0] 0.

(** One of some procedures that call each other by their positions. *)
Definition together (members : list procedure) : Z -> procedure :=
  Procedure (flat_map (fun '(Procedure group _) => group) members).

Declare Custom Entry rpp_value.
Declare Custom Entry rpp_type.
Declare Custom Entry rpp_argument.
Declare Custom Entry rpp_callee.
Declare Custom Entry rpp_command.
Declare Custom Entry rpp_commands.
Declare Custom Entry rpp_locals.
Declare Custom Entry rpp_heading.

Module Written.
  Coercion number : Z >-> formula.
  Coercion read : name >-> formula.

  Notation "x" := x (in custom rpp_value at level 0, x constr at level 0).
  Notation "⌜ z ⌝" := (number z) (in custom rpp_value at level 0, z constr).
  Notation "( a )" := a (in custom rpp_value at level 0, a at level 200).
  Notation "f ( )" := (applied nil f) (in custom rpp_value at level 0, f constr at level 0).
  Notation "f ( a , .. , b )" := (applied (@cons formula a .. (@cons formula b nil) ..) f)
    (in custom rpp_value at level 0, f constr at level 0, a at level 200, b at level 200).
  Notation "a [ i ]" := (indexed a i)
    (in custom rpp_value at level 1, left associativity, i at level 200).
  Notation "'len' a" := (length_of a) (in custom rpp_value at level 10, a at level 1).
  Notation "√ a" := (one (Unary Root) a) (in custom rpp_value at level 10, a at level 1).
  Notation "'abs' a" := (one (Unary Absolute) a) (in custom rpp_value at level 10, a at level 1).
  Notation "'unpair1' a" := (one (Unary First) a) (in custom rpp_value at level 10, a at level 1).
  Notation "'unpair2' a" := (one (Unary Second) a) (in custom rpp_value at level 10, a at level 1).
  Notation "'promised' r a" := (one (Promised r) a)
    (in custom rpp_value at level 10, r global, a at level 1).
  Notation "'min' ( a , b )" := (two Least a b)
    (in custom rpp_value at level 0, a at level 200, b at level 200).
  Notation "'max' ( a , b )" := (two Greatest a b)
    (in custom rpp_value at level 0, a at level 200, b at level 200).
  Notation "'mkpair' ( a , b )" := (two Paired a b)
    (in custom rpp_value at level 0, a at level 200, b at level 200).
  Notation "a ^ b" := (two Power a b) (in custom rpp_value at level 30, right associativity).
  Notation "- a" := (one (Unary Opposite) a) (in custom rpp_value at level 35, a at level 35).
  Notation "a * b" := (two Times a b) (in custom rpp_value at level 40, left associativity).
  Notation "a / b" := (two Quotient a b) (in custom rpp_value at level 40, left associativity).
  Notation "a % b" := (two Residue a b) (in custom rpp_value at level 40, left associativity).
  Notation "a + b" := (two Plus a b) (in custom rpp_value at level 50, left associativity).
  Notation "a - b" := (two Minus a b) (in custom rpp_value at level 50, left associativity).
  Notation "a ∸ b" := (two Monus a b) (in custom rpp_value at level 50, left associativity).
  Notation "a << b" := (two ShiftLeft a b) (in custom rpp_value at level 52, left associativity).
  Notation "a >> b" := (two ShiftRight a b) (in custom rpp_value at level 52, left associativity).
  Notation "a & b" := (two BitAnd a b) (in custom rpp_value at level 54, left associativity).
  Notation "a ⊕ b" := (two BitXor a b) (in custom rpp_value at level 56, left associativity).
  Notation "a ||| b" := (two BitOr a b) (in custom rpp_value at level 58, left associativity).
  Notation "a = b" := (two Equal a b) (in custom rpp_value at level 70).
  Notation "a ≠ b" := (two Unequal a b) (in custom rpp_value at level 70).
  Notation "a < b" := (two Less a b) (in custom rpp_value at level 70).
  Notation "a ≤ b" := (two AtMost a b) (in custom rpp_value at level 70).
  Notation "a > b" := (two Greater a b) (in custom rpp_value at level 70).
  Notation "a ≥ b" := (two AtLeast a b) (in custom rpp_value at level 70).
  Notation "¬ a" := (choice a (number 0) (number 1))
    (in custom rpp_value at level 75, a at level 75).
  Notation "a ∧ b" := (choice a b (number 0)) (in custom rpp_value at level 80,
    right associativity).
  Notation "a ∨ b" := (choice a (number 1) b) (in custom rpp_value at level 85,
    right associativity).
  Notation "a → b" := (choice a b (number 1)) (in custom rpp_value at level 99,
    right associativity).
  Notation "'if' c 'then' a 'else' b" := (choice c a b)
    (in custom rpp_value at level 200, c at level 200, a at level 200, b at level 200).
  Notation "∑ i 'in' a … b , e" := (ranging Sum a b (fun i => e))
    (in custom rpp_value at level 200, i ident, a at level 99, b at level 99, e at level 200).
  Notation "∏ i 'in' a … b , e" := (ranging Product a b (fun i => e))
    (in custom rpp_value at level 200, i ident, a at level 99, b at level 99, e at level 200).
  Notation "∀ i 'in' a … b , e" := (ranging All a b (fun i => e))
    (in custom rpp_value at level 200, i ident, a at level 99, b at level 99, e at level 200).
  Notation "∃ i 'in' a … b , e" := (ranging Any a b (fun i => e))
    (in custom rpp_value at level 200, i ident, a at level 99, b at level 99, e at level 200).

  Notation ": 'ℤ'" := (fun _ => Integer) (in custom rpp_type at level 0).
  Notation ": 'word' n" := (fun _ => Word n%positive)
    (in custom rpp_type at level 0, n constr at level 0).
  Notation ": 'stack'" := (fun _ => Stack) (in custom rpp_type at level 0).
  Notation "[ ] t" := (fun size => Array None (t size)) (in custom rpp_type at level 0,
    t at level 0).
  Notation "[ n ] t" := (fun size => Array (Some ((n : formula) size)) (t size))
    (in custom rpp_type at level 0, n custom rpp_value at level 200, t at level 0).

  Notation "a" :=
    (place_of true a) (in custom rpp_argument at level 0, a custom rpp_value at level 1).
  Notation "'const' a" := (place_of false a)
    (in custom rpp_argument at level 0, a custom rpp_value at level 1).

  Notation "p" := (Earlier p) (in custom rpp_callee at level 0, p global).
  Notation "‹ f ›" := (Term f) (in custom rpp_callee at level 0, f constr).
  Notation "'itself'" := (Member 0) (in custom rpp_callee at level 0).
  Notation "'member' n" := (Member n) (in custom rpp_callee at level 0, n constr at level 0).

  Notation "{ }" := nothing (in custom rpp_commands at level 0).
  Notation "{ a ; .. ; b }" := (joining Sequence a .. (joining Sequence b nothing) ..)
    (in custom rpp_commands at level 0, a custom rpp_command, b custom rpp_command).

  Notation "x t , rest" := (declare t None None (fun x => rest))
    (in custom rpp_locals at level 0, x ident, t custom rpp_type, rest at level 0).
  Notation "x t a" := (declare t None None (fun x => a))
    (in custom rpp_locals at level 0, x ident, t custom rpp_type, a custom rpp_commands).
  Notation "x t = e a 'delocal' d" := (declare t (@Some formula e) (@Some formula d) (fun x => a))
    (in custom rpp_locals at level 0, x ident, t custom rpp_type, e custom rpp_value at level 200,
     a custom rpp_commands, d custom rpp_value at level 200).

  Notation "p += e" := (update Increase p (@cons formula e nil))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200).
  Notation "p -= e" := (update Decrease p (@cons formula e nil))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200).
  Notation "p += e 'mod' m" := (update Increase p (@cons formula e (@cons formula m nil)))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200,
     m custom rpp_value at level 200).
  Notation "p -= e 'mod' m" := (update Decrease p (@cons formula e (@cons formula m nil)))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200,
     m custom rpp_value at level 200).
  Notation "p ^= e" := (update Xor p (@cons formula e nil))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200).
  Notation "p *= e" := (update Multiply p (@cons formula e nil))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200).
  Notation "p /= e" := (update Divide p (@cons formula e nil))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200).
  Notation "p <<= e" := (update RotateLeft p (@cons formula e nil))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200).
  Notation "p >>= e" := (update RotateRight p (@cons formula e nil))
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      e custom rpp_value at level 200).
  Notation "'negate' p" := (fun size => Negate (place_of true p size))
    (in custom rpp_command at level 0, p custom rpp_value at level 1).
  Notation "'swap' p , q" := (on_two Swap p q)
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      q custom rpp_value at level 1).
  Notation "'push' p , q" := (on_two (Push false) p q)
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      q custom rpp_value at level 1).
  Notation "'pop' p , q" := (on_two (Push true) p q)
    (in custom rpp_command at level 0, p custom rpp_value at level 1,
      q custom rpp_value at level 1).
  Notation "'assert' c" := (fun size => Assert ((c : formula) size))
    (in custom rpp_command at level 0, c custom rpp_value at level 200).
  Notation "'repeat' e a" := (counted false e a)
    (in custom rpp_command at level 0, e custom rpp_value at level 200, a custom rpp_commands).
  Notation "'for' ( e ) a" := (counted true e a)
    (in custom rpp_command at level 0, e custom rpp_value at level 200, a custom rpp_commands).
  Notation "'for' i 'in' e … d a" := (range false e d (fun i => a))
    (in custom rpp_command at level 0, i ident, e custom rpp_value at level 99,
     d custom rpp_value at level 99, a custom rpp_commands).
  Notation "'for' i 'in' 'rev' e … d a" := (range true e d (fun i => a))
    (in custom rpp_command at level 0, i ident, e custom rpp_value at level 99,
     d custom rpp_value at level 99, a custom rpp_commands).
  Notation "'from' c a 'loop' b 'until' d" := (bracketed From c a b d)
    (in custom rpp_command at level 0, c custom rpp_value at level 200, a custom rpp_commands,
     b custom rpp_commands, d custom rpp_value at level 200).
  Notation "'if' c a" := (plain c a nothing)
    (in custom rpp_command at level 0, c custom rpp_value at level 200, a custom rpp_commands).
  Notation "'if' c a 'else' b" := (plain c a b)
    (in custom rpp_command at level 0, c custom rpp_value at level 200, a custom rpp_commands,
     b custom rpp_commands).
  Notation "'if' c a 'fi' d" := (bracketed Janus c a nothing d)
    (in custom rpp_command at level 0, c custom rpp_value at level 200, a custom rpp_commands,
     d custom rpp_value at level 200).
  Notation "'if' c a 'else' b 'fi' d" := (bracketed Janus c a b d)
    (in custom rpp_command at level 0, c custom rpp_value at level 200, a custom rpp_commands,
     b custom rpp_commands, d custom rpp_value at level 200).
  Notation "'local' a" := a (in custom rpp_command at level 0, a custom rpp_locals).
  Notation "'with' a 'do' b" := (joining With a b)
    (in custom rpp_command at level 0, a custom rpp_commands, b custom rpp_commands).
  Notation "'call' f ( )" :=
    (invoke false f nil) (in custom rpp_command at level 0, f custom rpp_callee).
  Notation "'uncall' f ( )" :=
    (invoke true f nil) (in custom rpp_command at level 0, f custom rpp_callee).
  Notation "'call' f ( a , .. , b )" := (invoke false f (cons a .. (cons b nil) ..))
    (in custom rpp_command at level 0, f custom rpp_callee, a custom rpp_argument,
      b custom rpp_argument).
  Notation "'uncall' f ( a , .. , b )" := (invoke true f (cons a .. (cons b nil) ..))
    (in custom rpp_command at level 0, f custom rpp_callee, a custom rpp_argument,
      b custom rpp_argument).

  Notation "x t , rest" := (parameter t (fun x => rest))
    (in custom rpp_heading at level 0, x ident, t custom rpp_type, rest at level 0).
  Notation "x t ) a" := (parameter t (fun x => no_more a))
    (in custom rpp_heading at level 0, x ident, t custom rpp_type, a custom rpp_commands).
  Notation "'proc' ( ) a" := (alone (no_more a)) (at level 10, a custom rpp_commands).
  Notation "'proc' ( h" := (alone h) (at level 10, h custom rpp_heading).
End Written.
