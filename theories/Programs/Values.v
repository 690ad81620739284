(** What variables hold, and where. *)

From RPP Require Export Programs.Outcomes.

(** [Items] are those of an array, of a row, or of a stack from its bottom. *)
Inductive value : Type :=
| Number (n : Z)
| Items (items : list value).

Fixpoint value_eq_dec (v w : value) : {v = w} + {v <> w}.
Proof. decide equality; [apply Z.eq_dec | apply (list_eq_dec value_eq_dec)]. Defined.

(** Zeros in the same shape. *)
Fixpoint blank (v : value) : value :=
  match v with Number _ => Number 0 | Items l => Items (map blank l) end.

Definition len {A} (l : list A) : Z := Z.of_nat (length l).

Fixpoint item {A} (l : list A) (i : Z) : outcome A :=
  match l with [] => Broken | a :: l => if i =? 0 then Done a else item l (i - 1) end.

Fixpoint change {A} (l : list A) (i : Z) (f : A -> A) : list A :=
  match l with [] => [] | a :: l => if i =? 0 then f a :: l else a :: change l (i - 1) f end.

(** A variable's number, and then some indices. *)
Definition path : Type := list Z.

Fixpoint get (p : path) (v : value) : outcome value :=
  match p, v with
  | [], _ => Done v
  | i :: p, Items l => bind (item l i) (get p)
  | _, _ => Broken
  end.

Fixpoint put (p : path) (new v : value) : value :=
  match p, v with
  | [], _ => new
  | i :: p, Items l => Items (change l i (put p new))
  | _, _ => v
  end.

Fixpoint put_all (ps : list path) (news : list value) (v : value) : value :=
  match ps, news with
  | p :: ps, new :: news => put p new (put_all ps news v)
  | _, _ => v
  end.

(** One is the other, or lies within it. *)
Fixpoint overlap (p q : path) : bool :=
  match p, q with
  | i :: p, j :: q => (i =? j) && overlap p q
  | _, _ => true
  end.

Fixpoint apart (ps : list path) : bool :=
  match ps with [] => true | p :: ps => negb (existsb (overlap p) ps) && apart ps end.

(** The parameters, and then the locals and indices in scope, outermost first. *)
Definition state : Type := list value.
