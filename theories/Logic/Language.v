(** Claims with no run in them, as data: [src/algebra/expr.rs].

    They are read as [Lenient] reads them, so each has a value. [value_of] and [asserts] compute to
    the very words in which a certificate prints them. *)

From RPP Require Export Operators Programs.ClaimsProof.

Inductive operator : Type :=
| Div | Mod | Sqrt | Abs | Min | Max | Monus | Mkpair | First | Second
| Power | ShiftLeft | ShiftRight | BitAnd | BitXor | BitOr
| Call (function : N).

Inductive relation : Type := Equal | Unequal | Less | AtMost | Greater | AtLeast.
Inductive fold : Type := Sum | Product.
Inductive quantifier : Type := All | Any.
Inductive list_relation : Type := Same | Permuted.

(** [Bound 0] is the index of the innermost range. The ends of a range do not see its index. *)
Inductive expr : Type :=
| Const (n : Z)
| Var (x : N)
| Neg (a : expr)
| Add (a b : expr)
| Sub (a b : expr)
| Mul (a b : expr)
| Pow (a : expr) (exponent : N)
| Apply (op : operator) (arguments : list expr)
| Choice (test : condition) (a b : expr)
| Cell (x : N) (indices : list expr)
| Length (x : N) (indices : list expr)
| Bound (outwards : nat)
| Fold (how : fold) (from to body : expr)
| Promised (r : relation) (a : expr)
with condition : Type :=
| Compare (a : expr) (r : relation) (b : expr)
| Not (a : condition)
| And (a b : condition)
| Or (a b : condition)
| Implies (a b : condition)
| Truth (b : bool)
| Quantified (q : quantifier) (from to : expr) (body : condition)
| Lists (r : list_relation) (a b : list_expr)
with list_expr : Type :=
| Of (x : N) (indices : list expr)
| Numbers (cells : list expr)
| Rows (rows : list list_expr).

Fixpoint expr_eq_dec (a b : expr) : {a = b} + {a <> b}
with condition_eq_dec (a b : condition) : {a = b} + {a <> b}
with list_expr_eq_dec (a b : list_expr) : {a = b} + {a <> b}.
Proof.
  all: decide equality;
    lazymatch goal with
    | |- {@eq (list expr) _ _} + {_} => apply (list_eq_dec expr_eq_dec)
    | |- {@eq (list list_expr) _ _} + {_} => apply (list_eq_dec list_expr_eq_dec)
    | |- {@eq Z _ _} + {_} => apply Z.eq_dec
    | |- {@eq N _ _} + {_} => apply N.eq_dec
    | |- _ => decide equality; apply N.eq_dec
    end.
Defined.

(** * Meaning *)

(** The functions that [Call] refers to by number. *)
Class Functions := { function_at : N -> list Z -> Z }.

Definition valuation : Type := N -> value.

Definition related (r : relation) (a b : Z) : Prop :=
  match r with
  | Equal => a = b | Unequal => a <> b
  | Less => a < b | AtMost => a <= b | Greater => a > b | AtLeast => a >= b
  end.

Definition relatedb (r : relation) (a b : Z) : bool :=
  match r with
  | Equal => a =? b | Unequal => negb (a =? b)
  | Less => a <? b | AtMost => a <=? b | Greater => a >? b | AtLeast => a >=? b
  end.

(** The row or the cell at some indices. *)
Definition part (v : value) (indices : list Z) : value := fold_left row indices v.

Section Meaning.
  Context `{Functions}.

  Definition operate (op : operator) (values : list Z) : Z :=
    let a := nth 0 values 0 in
    let b := nth 1 values 0 in
    match op with
    | Div => ediv a b | Mod => emod a b
    | Sqrt => Z.sqrt a | Abs => Z.abs a
    | Min => Z.min a b | Max => Z.max a b
    | Monus => monus a b
    | Mkpair => Pair.mkpair a b
    | First => fst (Pair.unpair a) | Second => snd (Pair.unpair a)
    | Power => power a b | ShiftLeft => shift_left a b | ShiftRight => shift_right a b
    | BitAnd => Z.land a b | BitXor => Z.lxor a b | BitOr => Z.lor a b
    | Call k => function_at k values
    end.

  Variable v : valuation.

  (** [bound] has the indices of the ranges around it, the innermost first. *)
  Fixpoint value_of (bound : list Z) (e : expr) : Z :=
    let inner := value_of bound in
    match e with
    | Const n => n
    | Var x => as_number (v x)
    | Neg a => - inner a
    | Add a b => inner a + inner b
    | Sub a b => inner a - inner b
    | Mul a b => inner a * inner b
    | Pow a exponent => inner a ^ Z.of_N exponent
    | Apply op arguments => operate op (map inner arguments)
    | Choice test a b => if truth bound test then inner a else inner b
    | Cell x indices => as_number (part (v x) (map inner indices))
    | Length x indices => len (part (v x) (map inner indices))
    | Bound outwards => nth outwards bound 0
    | Fold how from to body =>
        match how with Sum => sum | Product => product end
          (inner from) (inner to) (fun i => value_of (i :: bound) body)
    | Promised _ a => inner a
    end
  with truth (bound : list Z) (c : condition) : bool :=
    match c with
    | Compare a r b => relatedb r (value_of bound a) (value_of bound b)
    | Not a => negb (truth bound a)
    | And a b => truth bound a && truth bound b
    | Or a b => truth bound a || truth bound b
    | Implies a b => implb (truth bound a) (truth bound b)
    | Truth b => b
    | Quantified q from to body =>
        match q with All => all_in | Any => any_in end
          (value_of bound from) (value_of bound to) (fun i => truth (i :: bound) body)
    | Lists r a b =>
        match r with Same => is_same | Permuted => is_permutation end
          (list_of bound a) (list_of bound b)
    end
  with list_of (bound : list Z) (l : list_expr) : value :=
    match l with
    | Of x indices => part (v x) (map (value_of bound) indices)
    | Numbers cells => numbers (map (value_of bound) cells)
    | Rows rows => Items (map (list_of bound) rows)
    end.

  (** The same as [truth], as a proposition. *)
  Fixpoint asserts (bound : list Z) (c : condition) : Prop :=
    match c with
    | Compare a r b => related r (value_of bound a) (value_of bound b)
    | Not a => ~ asserts bound a
    | And a b => asserts bound a /\ asserts bound b
    | Or a b => asserts bound a \/ asserts bound b
    | Implies a b => asserts bound a -> asserts bound b
    | Truth b => if b then True else False
    | Quantified All from to body =>
        forall i, value_of bound from <= i < value_of bound to -> asserts (i :: bound) body
    | Quantified Any from to body =>
        exists i, value_of bound from <= i < value_of bound to /\ asserts (i :: bound) body
    | Lists Same a b => list_of bound a = list_of bound b
    | Lists Permuted a b => permutation (list_of bound a) (list_of bound b)
    end.
End Meaning.

(** * Functions as equations: [src/algebra/function.rs] *)

Inductive definition : Type :=
| Direct (body : expr)
| Recursive (on : nat) (base step : expr)
| Formula (body : expr)
| Member (on : nat) (members : list (list expr * expr)) (position : Z).

(** Variable [i] holds the [i]th. *)
Definition holding (values : list value) : valuation := fun x => nth (N.to_nat x) values (Number 0).

(** What the equations of a function with so many parameters define. *)
Definition defined `{Functions} (parameters : nat) (f : definition) (given : list Z) : Z :=
  let at_values ns := value_of (holding (map Number ns)) [] in
  let arguments := map (fun i => nth i given 0) (seq 0 parameters) in
  let naturals := map (fun n => Z.max n 0) arguments in
  let setting ns on (n : Z) := firstn on ns ++ n :: skipn (S on) ns in
  match f with
  | Direct body => at_values naturals body
  | Recursive on base step =>
      recurse (at_values (setting naturals on 0) base)
              (fun n previous => at_values (setting naturals on n ++ [previous]) step)
              (nth on naturals 0)
  | Formula body => at_values arguments body
  | Member on members position =>
      let equations earlier '(bases, step) :=
        let all_at n k := map (fun m => earlier (Z.of_nat m) match k with O => n | _ =>
          n + Z.of_nat k end)
                              (seq 0 (length members)) in
        (map (at_values (setting arguments on 0)) bases,
         fun n => at_values (setting arguments on n
           ++ flat_map (all_at n) (rev (seq 0 (length bases)))) step) in
      recurrence (fun earlier => map (equations earlier) members) position (nth on arguments 0)
  end.

(** Each function is the one that its equations define. A certificate shows it by conversion. *)
Definition obeys `{Functions} (table : list (nat * definition)) : Prop :=
  forall k parameters f, nth_error table (N.to_nat k) = Some (parameters, f) ->
  forall given, function_at k given = defined parameters f given.
