(** The value of an expression in a statement, and the values of a type: [src/algebra/eval.rs]. *)

From RPP Require Export Programs.Forms Programs.Values.
From RPP Require Import Operators Programs.Words.

Definition unary_value (op : unary) (a : Z) : Z :=
  match op with
  | Opposite => - a
  | Root => Z.sqrt a
  | Absolute => Z.abs a
  | First => fst (Pair.unpair a)
  | Second => snd (Pair.unpair a)
  end.

Definition binary_value (op : binary) (a b : Z) : Z :=
  match op with
  | Plus => a + b | Minus => a - b | Times => a * b
  | Quotient => ediv a b | Residue => emod a b
  | Least => Z.min a b | Greatest => Z.max a b
  | Monus => monus a b | Paired => Pair.mkpair a b
  | Power => power a b | ShiftLeft => shift_left a b | ShiftRight => shift_right a b
  | BitAnd => Z.land a b | BitXor => Z.lxor a b | BitOr => Z.lor a b
  | Equal => Z.b2z (a =? b) | Unequal => Z.b2z (negb (a =? b))
  | Less => Z.b2z (a <? b) | AtMost => Z.b2z (a <=? b)
  | Greater => Z.b2z (a >? b) | AtLeast => Z.b2z (a >=? b)
  end.

Definition is_set (n : Z) : bool := negb (n =? 0).

(** [∀] and [∃] evaluate no more once they are decided. *)
Definition folded (how : fold) (from to : Z) (body : Z -> outcome Z) : outcome Z :=
  match how with
  | Sum => upwards from to (fun i total => n <- body i; Done (total + n)) 0
  | Product => upwards from to (fun i total => n <- body i; Done (total * n)) 1
  | All => upwards from to (fun i so_far => if is_set so_far then body i else Done so_far) 1
  | Any => upwards from to (fun i so_far => if is_set so_far then Done so_far else body i) 0
  end.

(** It breaks a promise at an index out of range, and if it reads what is being [changed]. *)
Fixpoint eval (changed : list path) (s : state) (e : expr) : outcome Z :=
  let inner := eval changed s in
  match e with
  | Const n => Done n
  | Read x indices =>
      position <- map_all inner indices;
      promise negb (existsb (overlap (x :: position)) changed);
      v <- get (x :: position) (Items s);
      match v with Number n => Done n | Items _ => Broken end
  | Length x indices =>
      position <- map_all inner indices;
      v <- get (x :: position) (Items s);
      match v with Items l => Done (len l) | Number _ => Broken end
  | Unary op a => a <- inner a; Done (unary_value op a)
  | Binary op a b => a <- inner a; b <- inner b; Done (binary_value op a b)
  | Apply f arguments => ns <- map_all inner arguments; Done (f ns)
  | Choice test yes no => n <- inner test; if is_set n then inner yes else inner no
  | Fold how from to body =>
      from <- inner from; to <- inner to;
      folded how from to (fun i => eval changed (s ++ [Number i]) body)
  | Promised relation a => a <- inner a; promise is_set (binary_value relation a 0); Done a
  end.

Definition holds (test : expr) (s : state) : outcome bool := n <- eval [] s test; Done (is_set n).

(** The variables whose numbers it may read. *)
Fixpoint reads (e : expr) : list Z :=
  match e with
  | Const _ => []
  | Read x indices => x :: flat_map reads indices
  | Length _ parts | Apply _ parts => flat_map reads parts
  | Unary _ a | Promised _ a => reads a
  | Binary _ a b => reads a ++ reads b
  | Choice a b c | Fold _ a b c => reads a ++ reads b ++ reads c
  end.

(** Where the places are. No index may read one that is changing. *)
Definition locate (places : list place) (s : state) : outcome (list path) :=
  let path_of changed p := is <- map_all (eval changed s) (indices p); Done (variable p :: is) in
  changed <- map_all (path_of []) (filter changing places);
  map_all (path_of changed) places.

(** * Types *)

Fixpoint width (t : type) : option positive :=
  match t with Word bits => Some bits | Array _ cell => width cell | _ => None end.

Definition wrapped (t : type) (n : Z) : Z :=
  match width t with Some bits => wrap bits n | None => n end.

Definition same_shape (v w : value) : bool := if value_eq_dec (blank v) (blank w) then true
  else false.

Fixpoint fits (t : type) (v : value) : bool :=
  match t, v with
  | Integer, Number _ => true
  | Word bits, Number n => is_word bits n
  | Array stated cell, Items l =>
      match stated with Some (Const n) => len l =? n | _ => true end
      && forallb (fun row => fits cell row && same_shape row (hd row l)) l
  | Stack, Items l => forallb (same_shape (Number 0)) l
  | _, _ => false
  end.

Fixpoint all_fit (ts : list type) (vs : list value) : bool :=
  match ts, vs with
  | [], [] => true
  | t :: ts, v :: vs => fits t v && all_fit ts vs
  | _, _ => false
  end.

Fixpoint zeros_of (t : type) (s : state) : outcome value :=
  match t with
  | Integer | Word _ => Done (Number 0)
  | Array (Some count) cell =>
      count <- eval [] s count; row <- zeros_of cell s; Done (Items (repeat row (Z.to_nat count)))
  | Array None _ | Stack => Done (Items [])
  end.

(** What a local holds at one of its ends. *)
Definition local_value (t : type) (given : option expr) (s : state) : outcome value :=
  match given with
  | Some e => n <- eval [] s e; Done (Number (wrapped t n))
  | None => zeros_of t s
  end.
