(** Figure 5 on wires that hold polynomials: [src/prove/kernel/machine.rs]. *)

From RPP Require Export Checker.Unfolding.

(** What replaces a task: new tasks, new wires, and the condition under which they are right.
    Wires are counted from the first wire of the task. *)
Record outcome := Outcome { todo : list task; result : list poly; provided : formula }.

Definition move : Type := ref -> node -> list poly -> option outcome.

Definition outright (ts : list task) (ps : list poly) : option outcome :=
  Some (Outcome ts ps (All [])).

Definition pick {A} (default : A) (xs : list A) (order : list nat) : list A :=
  map (fun i => nth i xs default) order.

Fixpoint position (i : nat) (order : list nat) : nat :=
  match order with [] => O | j :: order => if Nat.eqb i j then O else S (position i order) end.

(** The inverse is guessed, and checked by rewiring it. *)
Definition rewired (inverted : bool) (front : list N) (ps : list poly) : option (list poly) :=
  let n := length ps in
  let listed := map N.to_nat front in
  let order := listed ++ others listed n in
  if distinct front && forallb (fun i => Nat.ltb i n) listed then
    if inverted then
      let guess := pick Nil ps (map (fun i => position i order) (seq 0 n)) in
      if list_eqb poly_eqb (pick Nil guess order) ps then Some guess else None
    else Some (pick Nil ps order)
  else None.

Definition moved (first : nat) (ts : list task) : list task :=
  map (fun '(f, i) => (f, first + i)%nat) ts.

Section Moves.
  Context `{Program}.

  Fixpoint side_by_side (first : nat) (parts : list ref) : option (list task) :=
    match parts with
    | [] => Some []
    | f :: parts =>
        match lookup (nodes terms) f with
        | Some n => option_map (cons (f, first)) (side_by_side (N.to_nat (width n) + first) parts)
        | None => None
        end
    end.

  Definition in_series (first : nat) (parts : list ref) : list task :=
    map (fun f => (f, first)) parts.

  (** One step that needs no proof. *)
  Definition advance : move := fun _ n ps =>
    match view n, ps with
    | SId _, _ => outright [] ps
    | SNe, p :: ps => outright [] (neg p :: ps)
    | SSu, p :: ps => outright [] (offset p 1 :: ps)
    | SPr, p :: ps => outright [] (offset p (-1) :: ps)
    | SSw, p :: q :: ps => outright [] (q :: p :: ps)
    | SCo parts, _ => outright (in_series 0 parts) ps
    | SPa parts, _ => match side_by_side 0 parts with Some ts => outright ts ps | None => None end
    | SRewire inverted front, _ =>
        let w := N.to_nat (width n) in
        match rewired inverted front (firstn w ps) with
        | Some new => outright [] (new ++ skipn w ps)
        | None => None
        end
    | _, _ => None
    end.

  Definition use (r : run) : move := fun f n ps =>
    let w := N.to_nat (width n) in
    if (ran r =? f)%positive && list_eqb poly_eqb (inputs r) (firstn w ps)
    then outright [] (outputs r ++ skipn w ps) else None.

  (** Takes one arm of an [If], provided that the sign selects it or an equal one. *)
  Definition branch (arm : N) : move := fun _ n ps =>
    match view n, ps with
    | SIf f g h, p :: _ =>
        let taken := nth (N.to_nat arm) [f; g; h] f in
        let if_taken other sign := if (other =? taken)%positive then [sign] else [] in
        Some (Outcome [(taken, 1%nat)] ps
                (Any (if_taken f (positive_ p) ++ if_taken g (Null p) ++ if_taken h (negative p))))
    | _, _ => None
    end.

  Definition skip : move := fun _ n ps =>
    match view n, ps with
    | SIt _, p :: _ => Some (Outcome [] ps (Nonneg (neg p)))
    | _, _ => None
    end.

  (** Takes the first or the last round out of an [It]. [su] is the number of [Su]. *)
  Definition peel (first : bool) (su : ref) : move := fun f n ps =>
    match view n, ps, lookup (nodes terms) su with
    | SIt body, p :: ps, Some {| view := SSu; canonical := su |} =>
        let rounds := if first then [(body, 1); (f, 0)] else [(f, 0); (body, 1)] in
        Some (Outcome (rounds ++ [(su, 0)]) (offset p (-1) :: ps) (Nonneg (offset p (-1))))
    | _, _, _ => None
    end%nat.

  (** Does a move on the next task. *)
  Definition play (mv : move) (m : machine) : option (machine * formula) :=
    match tasks m with
    | [] => None
    | (f, first) :: later =>
        match lookup (nodes terms) f, split_at first (wires m) with
        | Some n, Some (above, ps) =>
            option_map (fun o => ({| subject := subject m; initial := initial m;
                                     wires := above ++ result o;
                                     tasks := moved first (todo o) ++ later |}, provided o))
                       (mv f n ps)
        | _, _ => None
        end
    end.

  Definition advance_by (steps : N) (m : machine) : option machine :=
    N.iter steps
      (fun m => match m with
                | Some m => match play advance m with Some (m, All []) => Some m | _ => None end
                | None => None
                end)
      (Some m).

  (** Joins the next tasks, which are the parts of [n] and start at one wire. *)
  Definition group (n : node) (m : machine) : option machine :=
    match view n, tasks m with
    | SCo parts, (_, first) :: _ =>
        if list_eqb (fun s t => (fst s =? fst t)%positive && (snd s =? snd t)%nat)
                    (firstn (length parts) (tasks m)) (in_series first parts)
        then Some {| subject := subject m; initial := initial m; wires := wires m;
                     tasks := (canonical n, first) :: skipn (length parts) (tasks m) |}
        else None
    | _, _ => None
    end.
End Moves.
