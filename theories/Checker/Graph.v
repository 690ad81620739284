(** Terms as a shared graph, in which equal terms get one number.

    The checker never computes with an [rpp], whose tree may be exponentially larger than its
    source. It knows a term by a number, and asks for its arity and its outermost constructor. *)

From RPP Require Export Checker.Table Checker.Equivalence.

(** Entry [k] of a list of shapes is [2 k], and its inverse is [2 k + 1]. *)
Definition ref := positive.

Definition opposite (r : ref) : ref :=
  match r with xO k => xI k | xI k => xO k | xH => xH end.

Inductive shape : Type :=
| SId (n : N)
| SNe
| SSu
| SPr
| SSw
| SCo (parts : list ref)
| SPa (parts : list ref)
| SIt (f : ref)
| SIf (f g h : ref)
| SRewire (inverted : bool) (front : list N)
| Same (named : bool) (f : ref).

Definition shape_eq_dec (s t : shape) : {s = t} + {s <> t}.
Proof. decide equality; auto using list_eq_dec, Pos.eq_dec, N.eq_dec, Bool.bool_dec. Defined.

Definition map_shape (change : ref -> ref) (s : shape) : shape :=
  match s with
  | SCo parts => SCo (map change parts)
  | SPa parts => SPa (map change parts)
  | SIt f => SIt (change f)
  | SIf f g h => SIf (change f) (change g) (change h)
  | Same named f => Same named (change f)
  | _ => s
  end.

Definition invert_shape (s : shape) : shape :=
  map_shape opposite
    match s with
    | SSu => SPr
    | SPr => SSu
    | SCo parts => SCo (rev' parts)
    | SRewire inverted front => SRewire (negb inverted) front
    | _ => s
    end.

(** * What the numbers stand for *)

Definition build (term : ref -> rpp) (s : shape) : rpp :=
  match s with
  | SId n => Id (N.to_nat n)
  | SNe => Ne
  | SSu => Su
  | SPr => Pr
  | SSw => Sw
  | SCo parts => chain Co (map term parts)
  | SPa parts => chain Pa (map term parts)
  | SIt f => It (term f)
  | SIf f g h => If (term f) (term g) (term h)
  | SRewire false front => rewire (map N.to_nat front)
  | SRewire true front => (rewire (map N.to_nat front))⁻¹
  | Same _ f => term f
  end.

Definition term_in (entries : table rpp) (r : ref) : rpp :=
  let entry k := match lookup entries k with Some f => f | None => Id 0 end in
  match r with xO k => entry k | xI k => (entry k)⁻¹ | xH => Id 0 end.

(** Builds the entries from [k] on. One that is marked as named is the next of [names]. *)
Fixpoint fill (names : list rpp) (entries : table rpp) (k : positive) (shapes : list shape) :
  table rpp :=
  match shapes with
  | [] => entries
  | s :: shapes =>
      let next f names :=
        forced (store entries k f) (fun entries => fill names entries (Pos.succ k) shapes) in
      match s, names with
      | Same true _, f :: names => next f names
      | _, _ => next (build (term_in entries) s) names
      end
  end.

(** What the shapes say that the names stand for. *)
Definition named_terms (entries : table rpp) : list shape -> list rpp :=
  flat_map (fun s => match s with Same true f => [term_in entries f] | _ => [] end).

Definition children (s : shape) : list ref :=
  match s with
  | SCo parts | SPa parts => parts
  | SIt f | Same _ f => [f]
  | SIf f g h => [f; g; h]
  | _ => []
  end.

(** Each entry from [k] on refers only to earlier ones. *)
Fixpoint ordered (k : positive) (shapes : list shape) : bool :=
  match shapes with
  | [] => true
  | s :: shapes =>
      if forallb (fun r => r <? xO k)%positive (children s)
      then ordered (Pos.succ k) shapes
      else false
  end.

(** * The graph *)

(** [canonical] is the first number of an equal term, and [view] has only such numbers. *)
Record node := { canonical : ref; width : N; view : shape }.

Record graph := { nodes : table node; by_hash : table (list (shape * ref)) }.

Definition hash (s : shape) : positive :=
  let mix h r := N.land (N.double (N.double h) + h + Npos r) 4095 in
  N.succ_pos
    match s with
    | SCo parts | SPa parts => fold_left mix parts 0%N
    | SIt f | SIf f _ _ => Npos f
    | SRewire _ front => fold_left mix (map N.succ_pos front) 0%N
    | _ => 0%N
    end.

Definition canonical_in (g : graph) (r : ref) : ref :=
  match lookup (nodes g) r with Some n => canonical n | None => r end.

Fixpoint combined (op : N -> N -> N) (g : graph) (parts : list ref) : option N :=
  match parts with
  | [] => Some 0%N
  | r :: parts =>
      match lookup (nodes g) r, combined op g parts with
      | Some n, Some rest => Some (op (width n) rest)
      | _, _ => None
      end
  end.

Fixpoint distinct (wires : list N) : bool :=
  match wires with
  | [] => true
  | i :: wires => negb (existsb (N.eqb i) wires) && distinct wires
  end.

Definition width_of (g : graph) (s : shape) : option N :=
  match s with
  | SId n => Some n
  | SNe | SSu | SPr => Some 1%N
  | SSw => Some 2%N
  | SCo parts => combined N.max g parts
  | SPa parts => combined N.add g parts
  | SIt f => option_map N.succ (combined N.max g [f])
  | SIf f f' f'' => option_map N.succ (combined N.max g [f; f'; f''])
  | SRewire _ front =>
      if distinct front then Some (fold_right (fun i => N.max (N.succ i)) 0%N front) else None
  | Same _ _ => None
  end.

Definition with_node (g : graph) (r : ref) (n : node) : graph :=
  {| nodes := store (nodes g) r n; by_hash := by_hash g |}.

Definition intern (g : graph) (r : ref) (w : N) (s : shape) : graph :=
  let bucket := match lookup (by_hash g) (hash s) with Some bucket => bucket | None => [] end in
  match find (fun old => if shape_eq_dec (fst old) s then true else false) bucket with
  | Some (_, first) => with_node g r {| canonical := first; width := w; view := s |}
  | None =>
      with_node {| nodes := nodes g; by_hash := store (by_hash g) (hash s) ((s, r) :: bucket) |}
                r {| canonical := r; width := w; view := s |}
  end.

(** A shape that makes no sense gets no node, so no proof can use it. *)
Definition add_node (g : graph) (r : ref) (s : shape) : graph :=
  match width_of g s, s with
  | Some w, _ => intern g r w (map_shape (canonical_in g) s)
  | None, Same _ f => match lookup (nodes g) f with Some n => with_node g r n | None => g end
  | None, _ => g
  end.

Fixpoint add_entries (g : graph) (k : positive) (shapes : list shape) : graph :=
  match shapes with
  | [] => g
  | s :: shapes =>
      add_entries (add_node (add_node g (xO k) s) (xI k) (invert_shape s)) (Pos.succ k) shapes
  end.

Definition graph_of : list shape -> graph := add_entries {| nodes := Empty; by_hash := Empty |} 1.
