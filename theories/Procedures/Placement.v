(** Whether a term of the graph is a given gate, with the rewirings of src/circuit/placement.rs.

    The gate leads the comparison, which so never looks inside a callee, and looks only once at a
    part that is also run backwards. *)

From RPP Require Export Procedures.Gates.

(** Unlike [&&] and [||], these do not compute their right side in vain. *)
Local Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Local Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Fixpoint begins (first wires : list wire) : bool :=
  match first, wires with
  | [], _ => true
  | v :: first, w :: wires => (v =? w)%N &&& begins first wires
  | _, [] => false
  end.

Fixpoint unlisted (front : list N) (position : N) (wires : list wire) : list wire :=
  match wires with
  | [] => []
  | w :: wires =>
      let rest := unlisted front (N.succ position) wires in
      if existsb (N.eqb position) front then rest else w :: rest
  end.

Definition rewired (front : list N) (wires : list wire) : list wire :=
  map (fun position => nth (N.to_nat position) wires 0%N) front ++ unlisted front 0 wires.

Section Fitting.
  Variable terms : graph.

  Definition shape_at (r : ref) : shape :=
    match lookup (nodes terms) r with Some n => view n | None => Same false r end.

  Definition width_at (r : ref) : option N := option_map width (lookup (nodes terms) r).

  Definition equal (r r' : ref) : bool := (canonical_in terms r =? canonical_in terms r')%positive.

  Definition has_shape (s : shape) (r : ref) : bool :=
    match s with
    | Same _ f => equal r f
    | _ => if shape_eq_dec (shape_at r) s then true else false
    end.

  Definition is_identity (r : ref) : bool := match shape_at r with SId _ => true | _ => false end.

  Definition lowered (check : ref -> list wire -> bool) r wires : bool :=
    check r wires |||
    match shape_at r with
    | SPa [above; f] =>
        match shape_at above with SId n => check f (skipn (N.to_nat n) wires) | _ => false end
    | _ => false
    end.

  Definition placed (check : ref -> list wire -> bool) r wires : bool :=
    lowered check r wires |||
    match shape_at r with
    | SCo [there; f; back] =>
        match shape_at there with
        | SRewire false front =>
            equal back (opposite there) &&& separate (N.of_nat (length wires)) front
            &&& lowered check f (rewired front wires)
        | _ => false
        end
    | _ => false
    end.

  (** The body of [It], or of [It f ;; Ne ;; It f⁻¹ ;; Ne]. *)
  Definition loop_body (signed : bool) (r : ref) : option ref :=
    let body r := match shape_at r with SIt f => Some f | _ => None end in
    if signed then
      match shape_at r with
      | SCo [there; turn; back; turn'] =>
          if has_shape SNe turn && equal back (opposite there) && has_shape SNe turn'
          then body there else None
      | _ => None
      end
    else body r.

  (** The term's first wire is the first of [wires], and so on. *)
  Fixpoint fits (g : gate) : ref -> list wire -> bool :=
    match g with
    | Leaf f own => placed (fun r wires =>
        has_shape f r &&& begins own wires
        &&& match width_at r with Some n => (n <=? N.of_nat (length own))%N | None => false end)
    | Idle => fun r _ => is_identity r
    | Before first rest =>
        if match rest with Idle => true | _ => false end then fits first
        else placed (fun r wires =>
          match shape_at r with
          | SCo (f :: parts) => fits first f wires &&& all_fit rest parts wires
          | _ => false
          end)
    | Inverse g => fun r => fits g (opposite r)
    | Within setup body => placed (fun r wires =>
        match shape_at r with
        | SCo [there; f; back] =>
            equal back (opposite there) &&& fits setup there wires &&& fits body f wires
        | _ => false
        end)
    | Rounds signed count body => placed (fun r wires =>
        match loop_body signed r, wires with
        | Some f, w :: wires => (w =? count)%N &&& fits body f wires
        | _, _ => false
        end)
    | Choose flag yes no => placed (fun r wires =>
        match shape_at r, wires with
        | SIf f f' _, w :: wires => (w =? flag)%N &&& fits yes f wires &&& fits no f' wires
        | _, _ => false
        end)
    | Framed g => placed (fun r wires =>
        match shape_at r with
        | SCo [before; f; after] => is_identity before &&& is_identity after &&& fits g f wires
        | _ => false
        end)
    | Spanning _ g => fits g
    end
  with all_fit (g : gate) (parts : list ref) (wires : list wire) : bool :=
    match g, parts with
    | Idle, [] => true
    | Before first rest, f :: parts => fits first f wires &&& all_fit rest parts wires
    | _, _ => false
    end.

  (** A whole procedure's term is padded with an identity, and is only that if it has no wires. *)
  Definition fits_padded (g : gate) (r : ref) (wires : list wire) : bool :=
    (is_identity r &&& confined (fun _ => false) g) ||| fits g r wires |||
    match shape_at r with
    | SPa [f; rest] => is_identity rest &&& fits g f wires
    | _ => false
    end.
End Fitting.
