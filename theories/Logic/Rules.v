(** The rules, each of which gives a formula that is always true: [src/prove/logic/rules.rs]. *)

From RPP Require Export Logic.Binders Logic.Laws.
Local Open Scope claim_scope.

Module Rule.
  Inductive rule : Type :=
  | Instance (c : condition) (index : expr)
  | Witness (c : condition)
  | Unfold (e : expr)
  | UnfoldLists (c : condition)
  | Congruent (a b : expr)
  | Split (whole middle : expr)
  | Compute (e : expr)
  | Law (l : Law.law) (x y z : expr).
End Rule.

Definition in_range (from to index : expr) : condition := (from <= index) && (index < to).

Definition provided {A} (test : bool) (result : option A) : option A := if test then result else None.

Definition each_of {A B} (f : A -> option B) : list A -> option (list B) :=
  fold_right (fun a rest => match f a, rest with Some b, Some bs => Some (b :: bs) | _, _ => None end) (Some []).

(** * Lists *)

Definition written_length (l : list_expr) : option nat :=
  match l with Of _ _ => None | Numbers cells => Some (length cells) | Rows rows => Some (length rows) end.

Definition length_of (l : list_expr) : expr :=
  match l with
  | Of x indices => Length x indices
  | Numbers cells => Const (Values.len cells)
  | Rows rows => Const (Values.len rows)
  end.

Definition count (l : list_expr) (value : expr) : expr :=
  let is_it item := Choice (item = value) (Const 1) (Const 0) in
  match l with
  | Of x indices => Fold Sum (Const 0) (length_of l) (is_it (Cell x (indices ++ [Bound 0])))
  | Numbers cells => fold_right (fun item rest => is_it item + rest) (Const 0) cells
  | Rows _ => Const 0
  end.

Section Lists.
  Variable dimensions : list nat.

  (** How many indices lead to a number, at the least. *)
  Definition depth_of (l : list_expr) : nat :=
    match l with
    | Of x indices => nth (N.to_nat x) dimensions O - length indices
    | Numbers _ => 1
    | Rows _ => 2
    end%nat.

  Definition equally_often (a b : list_expr) (value : expr) : option condition :=
    provided (Nat.eqb (depth_of a) 1 && Nat.eqb (depth_of b) 1) (Some (count a value = count b value)).

  (** At a constant, or else at the index of the innermost range. *)
  Definition item_of (l : list_expr) (position : option nat) : option (expr + list_expr) :=
    match l, position with
    | Of x indices, _ =>
        let indices := indices ++ [match position with Some k => Const (Z.of_nat k) | None => Bound 0 end] in
        Some (if Nat.eqb (depth_of l) 1 then inl (Cell x indices) else inr (Of x indices))
    | Numbers cells, Some k => option_map inl (nth_error cells k)
    | Rows rows, Some k => option_map inr (nth_error rows k)
    | _, None => None
    end.

  Definition same_items (a b : list_expr) (position : option nat) : option condition :=
    match item_of a position, item_of b position with
    | Some (inl a), Some (inl b) => Some (a = b)
    | Some (inr a), Some (inr b) => Some (Lists Same a b)
    | _, _ => None
    end.

  Definition all_items (a b : list_expr) : option condition :=
    let up_to count := option_map all_of (each_of (fun k => same_items a b (Some k)) (seq 0 count)) in
    match written_length a, written_length b with
    | None, None => option_map (Quantified All (Const 0) (length_of a)) (same_items a b None)
    | Some m, Some n => up_to (Nat.min m n)
    | Some n, None | None, Some n => up_to n
    end.

  Definition unfold_lists (c : condition) : option condition :=
    match c with
    | Lists Permuted a b => Some (c ==> length_of a = length_of b)
    | Lists Same a b =>
        let is items := let meaning := (length_of a = length_of b) && items in (c ==> meaning) && (meaning ==> c) in
        provided (Nat.ltb 0 (depth_of a) && Nat.ltb 0 (depth_of b)) (option_map is (all_items a b))
    | _ => None
    end.

  (** * Quantifiers *)

  Definition instance (c : condition) (index : expr) : option condition :=
    match c with
    | Quantified All from to body => Some (c && in_range from to index ==> condition_at index body)
    | Quantified Any from to body => Some (in_range from to index && condition_at index body ==> c)
    | Lists Permuted a b => option_map (Implies c) (equally_often a b index)
    | _ => None
    end.

  Definition witness (c : condition) (new : expr) : option condition :=
    match c with
    | Quantified All from to body =>
        Some (c || in_range from to new && (Not (condition_at new body) && Quantified All from new body))
    | Quantified Any from to body =>
        Some (Not c || in_range from to new && (condition_at new body && Not (Quantified Any from new body)))
    | Lists Permuted a b => option_map (fun same => c || Not same) (equally_often a b new)
    | _ => None
    end.
End Lists.

(** * Functions *)

Definition setting {A} (l : list A) (on : nat) (a : A) : list A := firstn on l ++ a :: skipn (S on) l.

Definition bodies (f : definition) : list expr :=
  match f with
  | Direct body | Formula body => [body]
  | Recursive _ base step => [base; step]
  | Member _ members _ => flat_map (fun '(bases, step) => step :: bases) members
  end.

Definition definition_eq_dec (f g : nat * definition) : sumbool (eq f g) (f <> g).
Proof. repeat first [apply expr_eq_dec | apply Z.eq_dec | apply Nat.eq_dec | decide equality]. Defined.

Section Functions.
  Variable table : list (nat * definition).

  (** The members of a recurrence stand together in the table. *)
  Definition stands_at (first : N) (parameters on : nat) (members : list (list expr * expr)) (m : nat) : bool :=
    match nth_error table (N.to_nat (first + N.of_nat m)) with
    | Some f => if definition_eq_dec f (parameters, Member on members (Z.of_nat m)) then true else false
    | None => false
    end.

  (** The equations of function [k] at these arguments. *)
  Definition equations (k : N) (f : definition) (arguments : list expr) : option expr :=
    let naturals := map (fun a => Apply Max [a; Const 0]) arguments in
    let at_most on bound := nth on arguments (Const 0) <= Const (Z.of_nat bound) in
    let back on places := nth on arguments (Const 0) - Const (Z.of_nat places) in
    match f with
    | Formula body => Some (given arguments body)
    | Direct body => Some (given naturals body)
    | Recursive on base step =>
        let earlier := Apply (Call k) (setting arguments on (back on 1%nat)) in
        provided (Nat.ltb on (length arguments))
          (Some (Choice (at_most on O) (given (setting naturals on (Const 0)) base)
                        (given (setting naturals on (back on 1%nat) ++ [earlier]) step)))
    | Member on members position =>
        let '(first, all) := ((k - Z.to_N position)%N, seq 0 (length members)) in
        let earlier places :=
          map (fun m => Apply (Call (first + N.of_nat m)) (setting arguments on (back on places))) all in
        match item members position with
        | Done (bases, step) =>
            let order := length bases in
            let step := given (setting arguments on (back on order) ++ flat_map earlier (seq 1 order)) step in
            let base k := Choice (at_most on k) (given (setting arguments on (Const 0)) (nth k bases (Const 0))) in
            provided (Nat.ltb on (length arguments) && Nat.ltb 0 order
                      && forallb (stands_at first (length arguments) on members) all)
              (Some (fold_right base step (seq 0 order)))
        | _ => None
        end
    end.

  Definition call (k : N) (arguments : list expr) : option expr :=
    match nth_error table (N.to_nat k) with
    | Some (parameters, f) =>
        provided (Nat.eqb parameters (length arguments) && forallb (scoped (fun _ => true) nothing 0) (bodies f))
          (equations k f arguments)
    | None => None
    end.

  (** * Numbers *)

  Definition joined (how : fold) : expr -> expr -> expr := match how with Sum => Add | Product => Mul end.

  (** What is read out of range is 0. *)
  Definition missing (e : expr) (x : N) (indices : list expr) : option condition :=
    match rev indices with
    | last :: outer => Some (in_range (Const 0) (Length x (rev outer)) last || (e = Const 0))
    | [] => None
    end.

  Definition unfold (e : expr) : option condition :=
    match e with
    | Choice test yes no => Some (by_cases e test yes no)
    | Promised _ a => Some (e = a)
    | Cell x indices => missing e x indices
    | Length x indices =>
        Some ((Const 0 <= e) && match missing e x indices with Some c => c | None => Truth true end)
    | Fold how from to body =>
        let last := to - Const 1 in
        Some (by_cases e (from < to) (joined how (Fold how from last body) (expr_at last body))
                       (Const match how with Sum => 0 | Product => 1 end))
    | Apply (Call k) arguments => option_map (Compare e Equal) (call k arguments)
    | _ => None
    end.
End Functions.

Definition is_expr (a b : expr) : bool := if expr_eq_dec a b then true else false.

Definition congruent (a b : expr) : option condition :=
  let pairwise same left right :=
    provided (same && Nat.eqb (length left) (length right))%bool
      (Some (all_of (map (fun '(p, q) => p = q) (combine left right)))) in
  option_map (fun premise => premise ==> a = b)
    match a, b with
    | Apply f first, Apply g second => pairwise (is_expr (Apply f []) (Apply g [])) first second
    | Cell x first, Cell y second | Length x first, Length y second => pairwise (x =? y)%N first second
    | Fold Sum from to p, Fold Sum from' to' q | Fold Product from to p, Fold Product from' to' q =>
        Some ((from = from') && ((to = to') && Quantified All from to (p = q)))
    | _, _ => None
    end.

Definition split_at (whole middle : expr) : option condition :=
  match whole with
  | Fold how from to body =>
      Some ((from <= middle) && (middle <= to)
            ==> whole = joined how (Fold how from middle body) (Fold how middle to body))
  | _ => None
  end.

(** The formula of a rule, where there are [n] variables. A witness is the next. *)
Definition formula_of `{Functions} dimensions table (n : N) (r : Rule.rule) : option condition :=
  match r with
  | Rule.Instance c index => provided (closed_condition n c && closed n index) (instance dimensions c index)
  | Rule.Witness c => provided (closed_condition n c) (witness dimensions c (Var n))
  | Rule.Unfold e => provided (closed n e) (unfold table e)
  | Rule.UnfoldLists c => provided (closed_condition n c) (unfold_lists dimensions c)
  | Rule.Congruent a b => congruent a b
  | Rule.Split whole middle => split_at whole middle
  | Rule.Compute e => provided (scoped nothing nothing 0 e) (Some (e = Const (value_of (holding []) [] e)))
  | Rule.Law l x y z => Some (law_at l x y z)
  end.

Definition variables_after (n : N) (r : Rule.rule) : N :=
  match r with Rule.Witness _ => N.succ n | _ => n end.
