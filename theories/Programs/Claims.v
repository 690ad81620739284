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

(** * Values *)

(** A stack is an [array] too, from its bottom. *)
Definition array : Type := list Z.
Definition matrix : Type := list array.

Definition number : Z -> value := Number.
Definition rows {A} (each : A -> value) (l : list A) : value := Items (map each l).
Coercion numbers (l : array) : value := rows number l.
Coercion table (m : matrix) : value := rows numbers m.

Definition items (v : value) : list value := match v with Items l => l | Number _ => [] end.
Definition as_number (v : value) : Z := match v with Number n => n | Items _ => 0 end.

(** Out of range, a row is empty and a cell is 0. *)
Definition row (v : value) (i : Z) : value := match item (items v) i with Done r => r | _ =>
  Items [] end.
Definition cell (v : value) (i : Z) : Z := as_number (row v i).
Definition len (v : value) : Z := Values.len (items v).

Definition permutation (a b : value) : Prop := Permutation (items a) (items b).

(** * Types *)

(** The rows of an array are equally long. *)
Definition is (t : type) (v : value) : Prop := fits t v = true.

Definition integer : type := Integer.
Definition word (bits : positive) : type := Word bits.
Definition any_length (cell : type) : type := Array None cell.
Definition of_length (length : Z) (cell : type) : type := Array (Some (Const length)) cell.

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
Definition is_same (a b : value) : bool := if value_eq_dec a b then true else false.

Definition is_permutation (a b : value) : bool :=
  let count v x := count_occ value_eq_dec (items v) x in
  forallb (fun x => count a x =? count b x)%nat (items a ++ items b).

(** Functions that recurse together. Each has [k] base cases, and a step that gives its value at
    [n + k]. The [equations] are given the earlier values, by the member's position. *)
Definition recurrence (equations : (Z -> Z -> Z) -> list (list Z * (Z -> Z))) (member n : Z) : Z :=
  let at_age (history : list array) age member :=
    match item history age with Done all => cell all member | _ => 0 end in
  let next '(n, history) :=
    let earlier member m := at_age history (n - 1 - m) member in
    let value '(bases, step) := if n <? len (numbers bases) then cell (numbers bases) n
                                else step (n - len (numbers bases)) in
    (n + 1, map value (equations earlier) :: history) in
  at_age (snd (Z.iter (Z.max n 0 + 1) next (0, []))) 0 member.
