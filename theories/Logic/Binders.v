(** The scope of a claim, and putting values for its variables: [src/algebra/binders.rs]. *)

From RPP Require Export Logic.Renaming.

Section Scope.
  (** The variables that may be read as numbers, and as lists. *)
  Variables numbers lists : N -> bool.

  (** There are [depth] ranges around it. *)
  Fixpoint scoped (depth : nat) (e : expr) : bool :=
    match e with
    | Const _ => true
    | Var x => numbers x
    | Bound outwards => Nat.ltb outwards depth
    | Neg a | Pow a _ | Promised _ a => scoped depth a
    | Add a b | Sub a b | Mul a b => scoped depth a && scoped depth b
    | Apply _ parts => forallb (scoped depth) parts
    | Cell x parts | Length x parts => lists x && forallb (scoped depth) parts
    | Choice test a b => scoped_condition depth test && scoped depth a && scoped depth b
    | Fold _ from to body => scoped depth from && scoped depth to && scoped (S depth) body
    end
  with scoped_condition (depth : nat) (c : condition) : bool :=
    match c with
    | Truth _ => true
    | Compare a _ b => scoped depth a && scoped depth b
    | Not a => scoped_condition depth a
    | And a b | Or a b | Implies a b => scoped_condition depth a && scoped_condition depth b
    | Quantified _ from to body =>
        scoped depth from && scoped depth to && scoped_condition (S depth) body
    | Lists _ a b => scoped_list depth a && scoped_list depth b
    end
  with scoped_list (depth : nat) (l : list_expr) : bool :=
    match l with
    | Of x parts => lists x && forallb (scoped depth) parts
    | Numbers parts => forallb (scoped depth) parts
    | Rows rows => forallb (scoped_list depth) rows
    end.
End Scope.

Section Replacement.
  (** The second is given how many ranges there are around the index. *)
  Variables (for_variable : N -> expr) (for_index : nat -> nat -> expr).

  Fixpoint replaced (depth : nat) (e : expr) : expr :=
    match e with
    | Const _ => e
    | Var x => for_variable x
    | Bound outwards => for_index depth outwards
    | Neg a => Neg (replaced depth a)
    | Add a b => Add (replaced depth a) (replaced depth b)
    | Sub a b => Sub (replaced depth a) (replaced depth b)
    | Mul a b => Mul (replaced depth a) (replaced depth b)
    | Pow a exponent => Pow (replaced depth a) exponent
    | Apply op arguments => Apply op (map (replaced depth) arguments)
    | Choice test a b => Choice (replaced_condition depth test) (replaced depth a) (replaced depth b)
    | Cell x indices => Cell x (map (replaced depth) indices)
    | Length x indices => Length x (map (replaced depth) indices)
    | Fold how from to body => Fold how (replaced depth from) (replaced depth to) (replaced (S depth) body)
    | Promised r a => Promised r (replaced depth a)
    end
  with replaced_condition (depth : nat) (c : condition) : condition :=
    match c with
    | Truth _ => c
    | Compare a r b => Compare (replaced depth a) r (replaced depth b)
    | Not a => Not (replaced_condition depth a)
    | And a b => And (replaced_condition depth a) (replaced_condition depth b)
    | Or a b => Or (replaced_condition depth a) (replaced_condition depth b)
    | Implies a b => Implies (replaced_condition depth a) (replaced_condition depth b)
    | Quantified q from to body =>
        Quantified q (replaced depth from) (replaced depth to) (replaced_condition (S depth) body)
    | Lists r a b => Lists r (replaced_list depth a) (replaced_list depth b)
    end
  with replaced_list (depth : nat) (l : list_expr) : list_expr :=
    match l with
    | Of x indices => Of x (map (replaced depth) indices)
    | Numbers cells => Numbers (map (replaced depth) cells)
    | Rows rows => Rows (map (replaced_list depth) rows)
    end.
End Replacement.

Definition below (n x : N) : bool := (x <? n)%N.
Definition nothing (_ : N) : bool := false.

(** It has only the first [n] variables, and each of its indices has its range. *)
Definition closed (n : N) : expr -> bool := scoped (below n) (below n) 0.
Definition closed_condition (n : N) : condition -> bool := scoped_condition (below n) (below n) 0.

Definition opening (index : expr) (depth outwards : nat) : expr :=
  if Nat.eqb outwards depth then index else Bound outwards.

(** The body of a range, at a closed index. *)
Definition expr_at (index : expr) : expr -> expr := replaced Var (opening index) 0.
Definition condition_at (index : expr) : condition -> condition := replaced_condition Var (opening index) 0.

(** The body of a function, at closed arguments. *)
Definition given (arguments : list expr) : expr -> expr :=
  replaced (fun x => nth (N.to_nat x) arguments (Const 0)) (fun _ => Bound) 0.
