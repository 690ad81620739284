(** What must hold for a statement to evaluate its expressions, and how it takes the values at its
    places and puts others back: [src/prove/conditions/promises.rs] and [places.rs]. *)

From RPP Require Export Conditions.Facts.

Definition same_indices (a b : list expr) : condition :=
  fold_right (fun '(a, b) => And (a == b)) (Truth true) (combine a b).

Definition apart_from (p : site) (others : list site) : list condition :=
  map (fun q => Not (same_indices (snd p) (snd q))) (filter (fun q => fst q =? fst p)%N others).

(** [outer] are the indices before these. *)
Fixpoint in_range (a : slot) (outer indices : list expr) : list condition :=
  match indices with
  | [] => []
  | i :: rest => within i (length_of a outer) :: in_range a (outer ++ [i]) rest
  end.

Definition unless (test : bool) : list condition := if test then [] else [Truth false].

Section Promises.
  (** [changed] has variables of the procedure, with indices of the logic. *)
  Variables (state : list slot) (changed : list site).

  Definition in_scope (x : N) : bool := (N.to_nat x <? length state)%nat.

  (** [ranges] is how many are around it. *)
  Fixpoint promises (ranges : nat) (e : expr) : list condition :=
    let inner := promises ranges in
    match e with
    | Const _ => []
    | Bound outwards => unless (outwards <? ranges)%nat
    | Var x => unless (in_scope x && (depth (slot_at state x) =? 0)%nat) ++ apart_from (x,
      []) changed
    | Neg a | Pow a _ => inner a
    | Add a b | Sub a b | Mul a b => inner a ++ inner b
    | Apply _ arguments => flat_map inner arguments
    | Choice test a b =>
        let taken := condition_in_logic state test in
        condition_promises ranges test ++ map (Implies taken) (inner a)
          ++ map (Implies (Not taken)) (inner b)
    | Cell x indices =>
        let found := map (in_logic state) indices in
        unless (in_scope x && (depth (slot_at state x) =? length indices)%nat)
          ++ flat_map inner indices
        ++ in_range (slot_at state x) [] found ++ apart_from (x, found) changed
    | Length x indices =>
        unless (in_scope x && (length indices <? depth (slot_at state x))%nat)
          ++ flat_map inner indices
        ++ in_range (slot_at state x) [] (map (in_logic state) indices)
    | Fold _ from to body =>
        inner from ++ inner to
        ++ map (Quantified All (in_logic state from) (in_logic state to)) (promises (S ranges) body)
    | Promised r a => inner a ++ [Compare (in_logic state a) r (Const 0)]
    end
  with condition_promises (ranges : nat) (c : condition) : list condition :=
    let inner := condition_promises ranges in
    match c with
    | Truth _ => []
    | Compare a _ b => promises ranges a ++ promises ranges b
    | Not a => inner a
    | And a b | Implies a b => inner a ++ map (Implies (condition_in_logic state a)) (inner b)
    | Or a b => inner a ++ map (Implies (Not (condition_in_logic state a))) (inner b)
    | Quantified _ from to body =>
        promises ranges from ++ promises ranges to
        ++ map (Quantified All (in_logic state from) (in_logic state to))
             (condition_promises (S ranges) body)
    | Lists _ _ _ => [Truth false]
    end.

  Definition all_promises (es : list expr) : list condition := flat_map (promises 0) es.
End Promises.

Fixpoint all_apart (sites : list site) : list condition :=
  match sites with [] => [] | p :: rest => apart_from p rest ++ all_apart rest end.

(** Those whose flag is set. *)
Definition masked {A} (mask : list bool) (l : list A) : list A :=
  map snd (filter fst (combine mask l)).

Definition set_slot (state : list slot) (x : N) (a : slot) : list slot :=
  change state (Z.of_N x) (fun _ => a).

(** A later value of the same variable. *)
Definition alike (a b : slot) : bool := if slot_eq_dec (with_value a b) b then true else false.

Section Places.
  Context `{Dimensions}.

  Definition names_of (state : list slot) : list expr -> builder (list expr) :=
    each (fun e => name (in_logic state e)).

  Definition evaluate state changed (es : list expr) : builder (list expr) :=
    let* names := names_of state es in assert (all_promises state changed es) >>> ret names.

  Definition evaluate_again before after changed (es names : list expr) : builder unit :=
    let again := all_promises after changed es in
    let same '(e, name) :=
      if expr_eq_dec (in_logic before e) (in_logic after e) then []
        else [in_logic after e == name] in
    assert ((if list_eq_dec condition_eq_dec (all_promises before changed es) again then []
      else again)
            ++ flat_map same (combine es names)).

  Definition locate_sites state (places : list (site * bool)) : builder (list site) :=
    each (fun p => require in_scope state (fst (fst p));
                   let* names := names_of state (snd (fst p)) in ret (fst (fst p), names)) places.

  Fixpoint locate_again before after changed (places : list (site * bool)) (sites : list site) :
    builder unit :=
    match places, sites with
    | p :: places, found :: sites =>
        evaluate_again before after changed (snd (fst p)) (snd found) >>>
        locate_again before after changed places sites
    | _, _ => ret tt
    end.

  Definition take (state : list slot) (p : site) : builder slot :=
    let whole := slot_at state (fst p) in
    match snd p with
    | [] => ret whole
    | indices =>
        require (depth whole =? length indices)%nat;
        assert (in_range whole [] indices) >>>
        let* a := declare (Kind (bits whole) 0 false) in
        assume [cell_of a [] == cell_of whole indices] >>> ret a
    end.

  Definition put_one (before state : list slot) (p : site) (old new : slot) : builder (list slot) :=
    let (x, indices) := p in
    let whole := slot_at state x in
    match indices with
    | [] => ret (set_slot state x new)
    | _ =>
        if (now new =? now old)%N && (now whole =? now (slot_at before x))%N then ret state
        else
          require alike (slot_at before x) whole && negb (is_stack whole)
            && (depth whole =? length indices)%nat;
          require kind_eq_dec new (Kind (bits whole) 0 false);
          let* next := renew whole in
          let value at_ := Choice (same_indices at_ indices) (cell_of new []) (cell_of whole at_) in
          assume [every next (depth whole) (fun at_ => cell_of next at_ == value at_)] >>>
          ret (set_slot state x next)
    end.

  Fixpoint put_back (before : list slot) (sites : list site) (old new : list slot) :
    builder (list slot) :=
    match sites, old, new with
    | [], [], [] => ret before
    | p :: sites, a :: old, b :: new => let* state := put_back before sites old new in
    put_one before state p a b
    | _, _, _ => refuse
    end.

  (** [act] is given names for the operands, and the values at the places. *)
  Definition on_places state (places : list (site * bool)) (operands : list expr)
    (must_be_apart : bool)
      (act : list expr -> list slot -> builder (list slot)) : builder (list slot) :=
    let* sites := locate_sites state places in
    let changed := masked (map snd places) sites in
    assert (flat_map (fun p => all_promises state changed (snd (fst p))) places) >>>
    let* names := evaluate state changed operands in
    assert (if must_be_apart then all_apart sites else []) >>>
    let* old := each (take state) sites in
    let* new := act names old in
    let* after := put_back state sites old new in
    require (length after =? length state)%nat;
    evaluate_again state after changed operands names >>>
    locate_again state after changed places sites >>> ret after.

  Definition test (state : list slot) (c : condition) : builder condition :=
    assert (condition_promises state [] 0 c) >>> ret (condition_in_logic state c).

  Definition expect (state : list slot) (c : condition) (truth : bool) : builder unit :=
    let* found := test state c in assert [if truth then found else Not found].

  (** What a local holds at one of its ends. *)
  Definition local state (width : option positive) (lengths : option (list expr))
    (given : option expr) : builder slot :=
    match given, lengths with
    | Some e, Some [] =>
        let k := Kind width 0 false in
        let* values := evaluate state [] [e] in
        let* a := declare k in assume [cell_of a [] == wrapped_as k (hd (Const 0) values)] >>> ret a
    | None, Some lengths => let* values := evaluate state [] lengths in
    zeros (Kind width (length lengths) false) values
    | None, None => zeros stack_kind [Const 0]
    | _, _ => refuse
    end.
End Places.
