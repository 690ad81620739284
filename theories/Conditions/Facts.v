(** A goal as it is built, and what it says of single variables: [src/prove/conditions/facts.rs],
    [state.rs] and [changes.rs].

    A [require] that Rust does not have is true by construction there. *)

From RPP Require Export Logic.Renaming Conditions.Data Logic.Goal.
From RPP Require Import Programs.Words.

Record kind : Type := Kind { bits : option positive; depth : nat; is_stack : bool }.

(** [now] holds the value, and [shape] has the same lengths. *)
Record slot : Type := Slot { kind_of_slot : kind; now : N; shape : N }.
Coercion kind_of_slot : slot >-> kind.

Definition kind_eq_dec (a b : kind) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition slot_eq_dec (a b : slot) : {a = b} + {a <> b}.
Proof. decide equality; auto using N.eq_dec, kind_eq_dec. Defined.

Definition integer_kind : kind := Kind None 0 false.

Fixpoint depth_of (t : type) : nat :=
  match t with Array _ cell => S (depth_of cell) | Stack => 1 | _ => 0 end.

Definition kind_of (t : type) : kind :=
  Kind (width t) (depth_of t) match t with Stack => true | _ => false end.

(** Each stated length, after how many indices it is met. *)
Fixpoint stated (t : type) : list (nat * Z) :=
  match t with
  | Array length cell =>
      match length with Some (Forms.Const n) => [(O, n)] | _ => [] end
      ++ map (fun '(outer, n) => (S outer, n)) (stated cell)
  | _ => []
  end.

Inductive note : Type :=
| Invariants (changed : list nat) (conditions : list condition) (measure : expr)
| Unroll (rounds : nat)
| Inline
| ByContract.

(** * Building *)

Class Dimensions := dimensions : list nat.

(** It is given the first free variable and the notes that are left. *)
Definition builder (A : Type) : Type := N -> list note -> option (A * N * list note * list entry).

Definition ret {A} (a : A) : builder A := fun n notes => Some (a, n, notes, []).
Definition refuse {A} : builder A := fun _ _ => None.
Definition emit (es : list entry) : builder unit := fun n notes => Some (tt, n, notes, es).

Definition then_ {A B} (m : builder A) (f : A -> builder B) : builder B := fun n notes =>
  match m n notes with
  | Some (a, n, notes, first) =>
      match f a n notes with Some (b, n, notes, rest) => Some (b, n, notes, first ++ rest) | None =>
        None end
  | None => None
  end.

Notation "'let*' a := m 'in' rest" := (then_ m (fun a => rest))
  (at level 200, a pattern, m at level 100, rest at level 200).
Notation "m >>> rest" := (then_ m (fun _ => rest)) (at level 100, right associativity,
  rest at level 200).
Notation "'require' test ; rest" := (if test then rest else refuse)
  (at level 200, test at level 99, rest at level 200).

Definition next_variable : builder N := fun n notes => Some (n, n, notes, []).

Definition next_note : builder note := fun n notes =>
  match notes with first :: rest => Some (first, n, rest, []) | [] => None end.

Definition fresh `{Dimensions} (depth : nat) : builder N := fun n notes =>
  if (nth (N.to_nat n) dimensions O =? depth)%nat then Some (n, N.succ n, notes, []) else None.

Definition assume (facts : list condition) : builder unit := emit (map Assume facts).
Definition assert (claims : list condition) : builder unit := emit (map Assert claims).

Definition scope (inner : builder unit) : builder unit := fun n notes =>
  match inner n notes with
  | Some (_, m, notes, es) => if (n <=? m)%N then Some (tt, m, notes, [Scope es]) else None
  | None => None
  end.

Definition arms {A} (test : condition) (yes no : builder A) : builder (A * A) := fun n notes =>
  match yes n notes with
  | Some (a, m, notes, first) =>
      match no m notes with
      | Some (b, k, notes, second) =>
          if (n <=? m)%N && (m <=? k)%N then Some ((a, b), k, notes, [Branch test first second])
            else None
      | None => None
      end
  | None => None
  end.

Definition each {A B} (f : A -> builder B) : list A -> builder (list B) :=
  fix all l := match l with [] => ret [] | a :: l => let* b := f a in let* bs :=
    all l in ret (b :: bs) end.

(** * Slots *)

Definition slot_at (state : list slot) (x : N) : slot :=
  nth (N.to_nat x) state (Slot integer_kind 0 0).

Definition in_logic (state : list slot) : expr -> expr :=
  rename (fun x => now (slot_at state x)) (fun x => shape (slot_at state x)).

Definition condition_in_logic (state : list slot) : condition -> condition :=
  rename_condition (fun x => now (slot_at state x)) (fun x => shape (slot_at state x)).

Definition cell_of (a : slot) (at_ : list expr) : expr :=
  match at_ with [] => Var (now a) | _ => Cell (now a) at_ end.

Definition length_of (a : slot) (at_ : list expr) : expr := Length (shape a) at_.

(** The same variable with the value of another. *)
Definition with_value (a b : slot) : slot :=
  Slot a (now b) (if is_stack a then shape b else shape a).

(** The indices of so many ranges, the outermost first. *)
Fixpoint bounds (count : nat) : list expr :=
  match count with O => [] | S count => Bound count :: bounds count end.

Fixpoint nest (a : slot) (count : nat) (body : condition) : condition :=
  match count with
  | O => body
  | S outer => nest a outer (Quantified All (Const 0) (length_of a (bounds outer)) body)
  end.

Definition every (a : slot) (count : nat) (body : list expr -> condition) : condition :=
  nest a count (body (bounds count)).

Notation "a == b" := (Compare a Equal b) (at level 70).

Definition within (value limit : expr) : condition :=
  And (Compare (Const 0) AtMost value) (Compare value Less limit).

Definition holds_words (a : slot) (width : option positive) : list condition :=
  match width with
  | Some width => [every a (depth a) (fun at_ => within (cell_of a at_) (Const (2 ^ Zpos width)))]
  | None => []
  end.

Definition stated_lengths (t : type) (a : slot) : list condition :=
  map (fun '(outer, n) => every a outer (fun at_ => length_of a at_ == Const n)) (stated t).

Definition wrapped_as (k : kind) (e : expr) : expr :=
  match bits k, e with
  | None, _ => e
  | Some width, Const n => Const (n mod 2 ^ Zpos width)
  | Some width, _ => Apply Mod [e; Const (2 ^ Zpos width)]
  end.

Definition negated (e : expr) : expr := match e with Const n => Const (- n) | _ => Neg e end.

Section Facts.
  Context `{Dimensions}.

  Definition name (e : expr) : builder expr :=
    match e with
    | Const _ | Var _ => ret e
    | _ => let* x := fresh 0 in assume [Var x == e] >>> ret (Var x)
    end.

  Definition declare (k : kind) : builder slot :=
    let* x := fresh (depth k) in let a := Slot k x x in assume (holds_words a (bits k)) >>> ret a.

  Definition renew (old : slot) : builder slot :=
    let* x := fresh (depth old) in
    let a := with_value old (Slot old x x) in
    let same outer := every a outer (fun at_ => Length x at_ == length_of a at_) in
    assume (holds_words a (bits old) ++ if is_stack old then []
      else map same (seq 0 (depth old))) >>>
    ret a.

  Definition assign (old : slot) (value : expr) : builder slot :=
    let* a := renew old in assume [cell_of a [] == value] >>> ret a.

  Definition parameter (t : type) : builder slot :=
    let* a := declare (kind_of t) in
    let even outer :=
      every a outer (fun at_ => length_of a at_ == length_of a (repeat (Const 0) outer)) in
    assume (map even (seq 1 (depth_of t - 1)) ++ stated_lengths t a) >>> ret a.

  Definition accept (t : type) (a : slot) : builder slot :=
    require (depth_of t =? depth a)%nat;
    let narrower := if kind_eq_dec (Kind (width t) 0 false) (Kind (bits a) 0 false) then None
      else width t in
    assert (holds_words a narrower ++ stated_lengths t a) >>>
    ret (Slot (kind_of t) (now a) (shape a)).

  Definition assert_same_lengths (a b : slot) : builder unit :=
    require (depth a =? depth b)%nat;
    if (shape a =? shape b)%N then ret tt
    else assert (map (fun outer => every a outer (fun at_ => length_of a at_ == length_of b at_))
      (seq 0 (depth a))).

  Definition assert_same (a b : slot) : builder unit :=
    if (now a =? now b)%N then ret tt
    else assert_same_lengths a b >>>
    assert [every a (depth a) (fun at_ => cell_of a at_ == cell_of b at_)].

  (** * Changes *)

  Definition rotated (a : slot) (width : positive) (by_ : expr) : builder slot :=
    let turned up low :=
      assign a (Add (Mul (Apply Mod [cell_of a []; low]) up) (Apply Div [cell_of a []; low])) in
    match by_ with
    | Const k => let k := k mod Zpos width in turned (Const (2 ^ k)) (Const (2 ^ (Zpos width - k)))
    | _ =>
        let* k := name (Apply Mod [by_; Const (Zpos width)]) in
        turned (Apply Power [Const 2; k]) (Apply Power [Const 2; Sub (Const (Zpos width)) k])
    end.

  Definition update (a : slot) (how : operation) (operands : list expr) : builder slot :=
    let x := cell_of a [] in
    let is_factor e := if bits a then Apply Mod [e; Const 2] == Const 1
      else Compare e Unequal (Const 0) in
    match how, operands, bits a with
    | Increase, [e], _ => assign a (wrapped_as a (Add x e))
    | Decrease, [e], _ => assign a (wrapped_as a (Sub x e))
    | Increase, [e; m], None => assert [within x m] >>> assign a (Apply Mod [Add x e; m])
    | Decrease, [e; m], None => assert [within x m] >>> assign a (Apply Mod [Sub x e; m])
    | Xor, [e], _ => assign a (Apply BitXor [x; wrapped_as a e])
    | Multiply, [e], _ => assert [is_factor e] >>> assign a (wrapped_as a (Mul x e))
    | Divide, [e], width =>
        assert (is_factor e :: if width then [] else [Apply Mod [x; e] == Const 0]) >>>
        let* quotient := renew a in
        assume [wrapped_as a (Mul (cell_of quotient []) e) == x] >>> ret quotient
    | RotateLeft, [e], Some width => rotated a width e
    | RotateRight, [e], Some width => rotated a width (negated e)
    | _, _, _ => refuse
    end.

  Definition swap (a b : slot) : builder (list slot) :=
    require kind_eq_dec a b;
    (if is_stack a then ret tt else assert_same_lengths a b) >>>
    ret [with_value a b; with_value b a].

  Definition stack_kind : kind := Kind None 1 true.

  Definition push (a stack : slot) : builder (list slot) :=
    let* next := renew stack in
    assume [length_of next [] == Add (length_of stack []) (Const 1);
            every stack 1 (fun at_ => cell_of next at_ == cell_of stack at_);
            cell_of next [length_of stack []] == cell_of a []] >>>
    let* zero := assign a (Const 0) in ret [zero; next].

  Definition pop (a stack : slot) : builder (list slot) :=
    let last := Sub (length_of stack []) (Const 1) in
    assert [cell_of a [] == Const 0; Compare (Const 0) AtMost last] >>>
    let* next := renew stack in
    assume [length_of next [] == last;
      every next 1 (fun at_ => cell_of next at_ == cell_of stack at_)] >>>
    let* top := assign a (cell_of stack [last]) in ret [top; next].

  (** Zeros, in lists of these lengths. *)
  Definition zeros (k : kind) (lengths : list expr) : builder slot :=
    let* a := declare k in
    let natural e := match e with Const n => Const (Z.max n 0) | _ => Apply Max [e; Const 0] end in
    let long outer :=
      every a outer (fun at_ => length_of a at_ == natural (nth outer lengths (Const 0))) in
    assume (map long (seq 0 (depth k)) ++ [every a (depth k) (fun at_ => cell_of a at_ == Const 0)])
      >>> ret a.
End Facts.
