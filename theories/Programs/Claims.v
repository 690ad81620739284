(** The words in which certificates state contracts, theorems about lists, and functions. *)

From Coq Require Import Permutation.
From RPP Require Import Programs.Words Programs.Execution.

(** * Runs *)

(** On these arguments the procedure ends, keeps every promise, and gives those results. It does
    not if an argument is not of its parameter's type. *)
Definition runs (p : procedure) (arguments results : list value) : Prop :=
  exists fuel, exec fuel p arguments = Done results.

Definition runs_back (p : procedure) (arguments results : list value) : Prop :=
  exists fuel, unexec fuel p arguments = Done results.

(** An argument is a [number], an array or a stack of [numbers], or [rows numbers] for a matrix. *)
Definition number : Z -> value := Number.
Definition rows {A} (each : A -> value) (l : list A) : value := Items (map each l).
Definition numbers : list Z -> value := rows number.

(** * Lists and words *)

Definition len {A} (l : list A) : Z := Z.of_nat (length l).

(** Out of range, a cell is 0 and a row is empty. *)
Definition cell (l : list Z) (i : Z) : Z := match item l i with Done n => n | _ => 0 end.
Definition row {A} (l : list (list A)) (i : Z) : list A := match item l i with Done r => r | _ => [] end.

Definition permutation {A} (a b : list A) : Prop := Permutation a b.
Definition word (bits n : Z) : Prop := 0 <= n < 2 ^ bits.

(** At every depth, the rows are equally long. *)
Fixpoint is_rectangular (v : value) : bool :=
  match v with
  | Number _ => true
  | Items l => forallb (fun r => is_rectangular r && same_shape r (hd r l)) l
  end.

Definition rectangular (v : value) : Prop := is_rectangular v = true.

(** * Expressions *)

Definition power := Words.power.
Definition shift_left := Words.shift_left.
Definition shift_right := Words.shift_right.

(** [from..to], without [to]. *)
Definition span (from to : Z) : list Z :=
  snd (Z.iter (to - from) (fun '(i, l) => (i - 1, i - 1 :: l)) (to, [])).

Definition sum (from to : Z) (f : Z -> Z) : Z := fold_right Z.add 0 (map f (span from to)).
Definition product (from to : Z) (f : Z -> Z) : Z := fold_right Z.mul 1 (map f (span from to)).

(** The conditions of an [if]. *)
Definition all_in (from to : Z) (test : Z -> bool) : bool := forallb test (span from to).
Definition any_in (from to : Z) (test : Z -> bool) : bool := existsb test (span from to).

Class Comparable (A : Type) := same_or_not : forall a b : A, {a = b} + {a <> b}.
#[export] Instance numbers_compare : Comparable Z := Z.eq_dec.
#[export] Instance lists_compare {A} (items : Comparable A) : Comparable (list A) := list_eq_dec items.

Definition is_same {A} `{Comparable A} (a b : A) : bool := if same_or_not a b then true else false.

Definition is_permutation {A} `{Comparable A} (a b : list A) : bool :=
  forallb (fun x => count_occ same_or_not a x =? count_occ same_or_not b x)%nat (a ++ b).

(** Functions that recurse together. Each has [k] base cases, and a step that gives its value at
    [n + k]. The [equations] are given the earlier values, by the member's position. *)
Definition recurrence (equations : (Z -> Z -> Z) -> list (list Z * (Z -> Z))) (member n : Z) : Z :=
  let next '(n, history) :=
    let earlier member m := cell (row history (n - 1 - m)) member in
    let value '(bases, step) := if n <? len bases then cell bases n else step (n - len bases) in
    (n + 1, map value (equations earlier) :: history) in
  cell (row (snd (Z.iter (Z.max n 0 + 1) next (0, []))) 0) member.
