(** The meaning of a procedure of the whole language: [src/procedure/exec/run.rs].

    What rpp checks before a run is checked during the run here. So every procedure is reversible,
    with no side condition: see [Programs/Undoing.v]. *)

From RPP Require Export Programs.Changes.

Definition path_eq_dec := list_eq_dec Z.eq_dec.

(** [f] acts on what is seen [before] it, and the same must be seen [after] it. *)
Definition between {A} (same : forall a b : A, {a = b} + {a <> b})
    (before after : state -> outcome A) (f : A -> action) : action := fun s =>
  a <- before s; t <- f a s; b <- after t; promise same a b; Done t.

Definition at_places (places : list place) : (list path -> action) -> action :=
  between (list_eq_dec path_eq_dec) (locate places) (locate places).

Definition with_values (changed : list path) (es : list expr) : (list Z -> action) -> action :=
  let look s := map_all (eval changed s) es in between (list_eq_dec Z.eq_dec) look look.

(** [f] changes none of the variables that are read by [es]. *)
Definition controlled_by (es : list expr) (f : list Z -> action) : action :=
  let read (s : state) x := match item s x with Done v => v | _ => Number 0 end in
  let look s := Done (map (read s) (flat_map reads es)) in
  between (list_eq_dec value_eq_dec) look look (fun _ => with_values [] es f).

(** Runs [f] on the values at some paths. *)
Definition through (ps : list path) (f : action) : action := fun s =>
  promise apart ps;
  vs <- map_all (fun p => get p (Items s)) ps;
  ws <- f vs;
  promise (length ws =? length ps)%nat;
  match put_all ps ws (Items s) with Items t => Done t | Number _ => Broken end.

(** Lends [f] a further variable. *)
Definition lending (first last : state -> outcome value) (f : action) : action := fun s =>
  v <- first s; t <- f (s ++ [v]);
  match rev t with
  | w :: t => due <- last (rev t); promise value_eq_dec w due; Done (rev t)
  | [] => Broken
  end.

Definition expecting (truth : bool) (test : expr) : action := fun s =>
  found <- holds test s; promise eqb found truth; Done s.

(** A [from] loop after its entry. *)
Fixpoint looping (fuel : nat) (entry : expr) (first second : action) (exit : expr) : action :=
  fun s =>
  match fuel with
  | O => OutOfFuel
  | S fuel =>
      t <- first s; ends <- holds exit t;
      if ends then Done t
      else u <- second t; u <- expecting false entry u; looping fuel entry first second exit u
  end.

Definition type_at (scope : list type) (p : place) : type :=
  match item scope (variable p) with Done t => t | _ => Integer end.

Section Commands.
  Variables (fuel : nat) (call : bool -> callee -> action).

  (** [scope] has the type of each variable. *)
  Fixpoint run (scope : list type) (backwards : bool) (c : command) : action :=
    let inner := run scope backwards in
    let ends {A} (first last : A) := if backwards then (last, first) else (first, last) in
    match c with
    | Nothing => Done
    | Sequence first rest => fun s =>
        if backwards then bind (inner rest s) (inner first) else bind (inner first s) (inner rest)
    | Update how target operands =>
        let how := if backwards then inverse how else how in
        at_places [target] (fun ps =>
          with_values ps operands (fun ns => through ps (updating (type_at scope target) how ns)))
    | Negate target => at_places [target] (fun ps => through ps (negating (type_at scope target)))
    | Swap a b =>
        at_places [a; b] (fun ps =>
          match ps with
          | [p; q] => if path_eq_dec p q then through [p] Done
            else through ps (swapping (type_at scope a))
          | _ => fun _ => Broken
          end)
    | Push pop a stack =>
        at_places [a; stack] (fun ps => through ps (if xorb backwards pop then popping
          else pushing))
    | Assert test => expecting true test
    | Loop signed count body =>
        controlled_by [count] (fun ns =>
          let n := nth 0 ns 0 in
          if signed && (n <? 0) then upwards 0 (- n) (fun _ => run scope (negb backwards) body)
          else upwards 0 n (fun _ => inner body))
    | Range reversed from to body =>
        let round i :=
          let index _ := Done (Number i) in
          lending index index (run (scope ++ [Integer]) backwards body) in
        controlled_by [from; to] (fun ns =>
          (if xorb backwards reversed then downwards else upwards) (nth 0 ns 0) (nth 1 ns 0) round)
    | From entry first second exit => fun s =>
        let (entry, exit) := ends entry exit in
        s <- expecting true entry s; looping fuel entry (inner first) (inner second) exit s
    | Plain test yes no =>
        controlled_by [test] (fun ns => if is_set (nth 0 ns 0) then inner yes else inner no)
    | Janus entry yes no exit =>
        let (entry, exit) := ends entry exit in
        between bool_dec (holds entry) (holds exit) (fun taken => if taken then inner yes
          else inner no)
    | Local t start body finish =>
        let (start, finish) := ends start finish in
        lending (local_value t start) (local_value t finish) (run (scope ++ [t]) backwards body)
    | With setup body => fun s =>
        t <- run scope false setup s; u <- inner body t; run scope true setup u
    | Call uncall f arguments =>
        at_places arguments (fun ps => through ps (call (xorb backwards uncall) f))
    end.
End Commands.

Definition calling (perform : bool -> procedure -> action) group (backwards : bool) f : action :=
  match f with
  | Term f => running_term (if backwards then f⁻¹ else f)
  | Earlier p => perform backwards p
  | Member position => perform backwards (Procedure group position)
  end.

(** [fuel] bounds the depth of calls, and the rounds of any one [from] loop. *)
Fixpoint perform (fuel : nat) (backwards : bool) (p : procedure) : action := fun arguments =>
  match fuel, p with
  | O, _ => OutOfFuel
  | S fuel, Procedure group position =>
      member <- item group position;
      let (types, body) := member : list type * command in
      promise all_fit types arguments;
      results <- run fuel (calling (perform fuel) group) types backwards body arguments;
      promise all_fit types results;
      Done results
  end.

(** As [call p] and [uncall p]. *)
Definition exec (fuel : nat) : procedure -> action := perform fuel false.
Definition unexec (fuel : nat) : procedure -> action := perform fuel true.
