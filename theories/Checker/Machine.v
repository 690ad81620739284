(** Terms and blocks on wires that hold polynomials: [src/prove/kernel/machine.rs]. *)

From RPP Require Export Checker.Unfolding.

(** What replaces a task: new tasks, new wires, and the condition under which they are right.
    Wires are counted from the first wire of the task. *)
Record outcome := Outcome { todo : list task; result : list poly; provided : formula }.

Definition move : Type := code -> list poly -> option outcome.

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
        | Some n =>
            option_map (cons (Do (Term f), first))
                       (side_by_side (N.to_nat (width n) + first) parts)
        | None => None
        end
    end.

  Definition in_series (first : nat) (parts : list code) : list task :=
    map (fun c => (Do c, first)) parts.

  Definition advance_term (n : node) (ps : list poly) : option outcome :=
    match view n, ps with
    | SId _, _ => outright [] ps
    | SNe, p :: ps => outright [] (neg p :: ps)
    | SSu, p :: ps => outright [] (offset p 1 :: ps)
    | SPr, p :: ps => outright [] (offset p (-1) :: ps)
    | SSw, p :: q :: ps => outright [] (q :: p :: ps)
    | SCo parts, _ => outright (in_series 0 (map Term parts)) ps
    | SPa parts, _ => match side_by_side 0 parts with Some ts => outright ts ps | None => None end
    | SRewire inverted front, _ =>
        let w := N.to_nat (width n) in
        match rewired inverted front (firstn w ps) with
        | Some new => outright [] (new ++ skipn w ps)
        | None => None
        end
    | _, _ => None
    end.

  (** One step that needs no proof. *)
  Definition advance : move := fun c ps =>
    match c, form_at c with
    | Term f, _ => match lookup (nodes terms) f with Some n => advance_term n ps | None => None end
    | _, Some (Series parts) => outright (in_series 0 parts) ps
    | _, Some (Placed inner places there) =>
        if has_shape (Term there) (SRewire false places) && Exec.separate (size ps) places
        then outright (in_series 0 [Term there; inner; inverse (Term there)]) ps
        else None
    | _, _ => None
    end.

  Definition use (r : run) : move := fun c ps =>
    let w := length (inputs r) in
    if is_run c (firstn w ps) r && fits_in (size (inputs r)) c && poly_eqb (broken r) Nil
    then outright [] (outputs r ++ skipn w ps) else None.

  (** The arms of an [If] or a [Select]. *)
  Definition arms (c : code) : option (code * code * code) :=
    match shape_at c, form_at c with
    | Some (SIf f g h), _ => Some (Term f, Term g, Term h)
    | _, Some (Select f g h) => Some (f, g, h)
    | _, _ => None
    end.

  (** The round of an [It] or a [Repeat]. *)
  Definition round (c : code) : option code :=
    match shape_at c, form_at c with
    | Some (SIt f), _ => Some (Term f)
    | _, Some (Repeat body) => Some body
    | _, _ => None
    end.

  (** Takes one arm of a choice, provided that the sign selects it or an equal one. *)
  Definition branch (arm : N) : move := fun c ps =>
    match arms c, ps with
    | Some (f, g, h), p :: _ =>
        let taken := nth (N.to_nat arm) [f; g; h] f in
        let if_taken other sign := if code_eq_dec other taken then [sign] else [] in
        Some (Outcome [(Do taken, 1%nat)] ps
                (Any (if_taken f (positive_ p) ++ if_taken g (Null p) ++ if_taken h (negative p))))
    | _, _ => None
    end.

  Definition skip : move := fun c ps =>
    match round c, ps with
    | Some _, p :: _ => Some (Outcome [] ps (Nonneg (neg p)))
    | _, _ => None
    end.

  (** Takes the first or the last round out of a loop. [su] is the number of [Su]. *)
  Definition peel (first : bool) (su : ref) : move := fun c ps =>
    let su := Term (canonical_in terms su) in
    match round c, ps, has_shape su SSu with
    | Some body, p :: ps, true =>
        let rounds := if first then [(Do body, 1); (Do c, 0)] else [(Do c, 0); (Do body, 1)] in
        Some (Outcome (rounds ++ [(Do su, 0)]) (offset p (-1) :: ps) (Nonneg (offset p (-1))))
    | _, _, _ => None
    end%nat.

  (** Does an [Adding], or starts a [Local]. *)
  Definition evaluate (j : job) (ps : list poly) : action outcome :=
    match match j with Do c => form_at c | Drop _ => None end, ps with
    | Some (Adding subtract e), p :: rest =>
        do amount <- of_expr (bound_to ps) e;
        require (outright [] ((if subtract then sub else add) p amount :: rest))
    | Some (Local enter body exit), _ =>
        do new <- of_exprs (bound_to ps) enter;
        require (outright [(Do body, O); (Drop exit, O)] (new ++ ps))
    | _, _ => fail
    end.

  (** The condition under which a job does not fail. *)
  Definition promise (j : job) (ps : list poly) : action formula :=
    match j with
    | Do c => do parts <- taken c ps; lift (fun r => Null (broken r)) (run_of None c (fst parts))
    | Drop exit =>
        do parts <- require (split_at (count exit) ps);
        lift (all_equal (fst parts)) (of_exprs (bound_to (snd parts)) exit)
    end.

  (** Ends a [Local], provided that its promise is kept. *)
  Definition finish_local (j : job) (ps : list poly) : action outcome :=
    match j with
    | Do _ => fail
    | Drop exit => lift (Outcome [] (skipn (count exit) ps)) (promise j ps)
    end.

  (** The next job, the wires from its first on, and the machine that an outcome leads to. *)
  Definition next_job (m : machine) : option (job * list poly * (outcome -> machine)) :=
    match tasks m with
    | [] => None
    | (j, first) :: later =>
        option_map (fun '(above, ps) =>
                      (j, ps, fun o => {| subject := subject m; initial := initial m;
                                          wires := above ++ result o;
                                          tasks := moved first (todo o) ++ later |}))
                   (split_at first (wires m))
    end.

  (** Does a move that has no condition on the next task. *)
  Definition play (mv : move) (m : machine) : option machine :=
    match next_job m with
    | Some (Do c, ps, after) =>
        match mv c ps with Some ({| provided := All [] |} as o) => Some (after o) | _ => None end
    | _ => None
    end.

  Definition advance_by (steps : N) (m : machine) : option machine :=
    N.iter steps (fun m => match m with Some m => play advance m | None => None end) (Some m).

  Definition same_run (s t : task) : bool :=
    match s, t with
    | (Do c, i), (Do d, j) => decided (code_eq_dec c d) && (i =? j)%nat
    | _, _ => false
    end.

  (** Joins the next tasks, which are the parts of [n] and start at one wire. *)
  Definition group (n : node) (m : machine) : option machine :=
    match view n, tasks m with
    | SCo parts, (_, first) :: _ =>
        if list_eqb same_run (firstn (length parts) (tasks m)) (in_series first (map Term parts))
        then Some {| subject := subject m; initial := initial m; wires := wires m;
                     tasks := (Do (Term (canonical n)), first) :: skipn (length parts) (tasks m) |}
        else None
    | _, _ => None
    end.
End Moves.
