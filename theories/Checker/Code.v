(** What a run is of, a term or a block of statements: [src/prove/kernel/code.rs]. *)

From RPP Require Import Procedures.Source.
From RPP Require Export Checker.Actions Checker.Language.

(** Equal codes have one number. *)
Inductive code : Type := Term (f : ref) | Block (number : positive).

(** Expressions number the block's own wires. [there] is the rewiring of the [places]. *)
Inductive form : Type :=
| Adding (subtract : bool) (amount : expr)
| Series (parts : list code)
| Placed (inner : code) (places : list N) (there : ref)
| Local (enter : exprs) (body : code) (exit : exprs)
| Repeat (body : code)
| Select (positive zero negative : code).

(** With what a certificate says of it, which [consistent] checks: its inverse, wires that no run
    changes, and whether it never fails. *)
Record block :=
  Described { span : N; form_of : form; undoing : positive; kept : list N; infallible : bool }.

(** The program as data. [Meanings] has what it stands for. [lowered] has each procedure's block. *)
Class Program :=
  { terms : graph; functions : list function; blocks : table block; lowered : list positive }.

Definition code_eq_dec (c d : code) : {c = d} + {c <> d}.
Proof. decide equality; apply Pos.eq_dec. Defined.

Definition form_eq_dec (s t : form) : {s = t} + {s <> t}.
Proof.
  decide equality;
    auto using bool_dec, list_eq_dec, N.eq_dec, Pos.eq_dec, code_eq_dec, expr_eq_dec, exprs_eq_dec.
Defined.

Definition decided {P Q} (answer : {P} + {Q}) : bool := if answer then true else false.

Lemma decided_right {P Q} (answer : {P} + {Q}) : decided answer = true -> P.
Proof. now destruct answer. Qed.

Fixpoint count (es : exprs) : nat := match es with End => O | More _ es => S (count es) end.

Definition inside (s : form) : list code :=
  match s with
  | Adding _ _ => []
  | Series parts => parts
  | Placed part _ _ | Local _ part _ | Repeat part => [part]
  | Select f g h => [f; g; h]
  end.

Definition map_form (change : code -> code) (s : form) : form :=
  match s with
  | Adding _ _ => s
  | Series parts => Series (map change parts)
  | Placed inner places there => Placed (change inner) places there
  | Local enter body exit => Local enter (change body) exit
  | Repeat body => Repeat (change body)
  | Select f g h => Select (change f) (change g) (change h)
  end.

(** * Meaning *)

Section Meaning.
  Context `{Program} `{Bodies}.

  (** Drops the first wires, which must be what [exit] gives on the others. *)
  Definition leave (exit : exprs) : action := fun X =>
    let rest := skipn (count exit) X in
    if list_eq_dec Z.eq_dec (firstn (count exit) X) (values (get rest) exit) then Some rest
    else None.

  Definition act_form (act : code -> action) (s : form) : action :=
    match s with
    | Adding subtract e => fun X =>
        match X with
        | x :: rest => Some ((if subtract then Z.sub else Z.add) x (value (get X) e) :: rest)
        | [] => None
        end
    | Series parts => in_turn act parts
    | Placed inner places _ => through places (act inner)
    | Local enter body exit => fun X => act body (values (get X) enter ++ X) >>= leave exit
    | Repeat body => steered (fun x => repeated x (act body))
    | Select f g h => steered (fun x => act (by_sign x f g h))
    end.

  (** The same, but quick to compute where a long loop fails early. *)
  Definition run_form (act : code -> action) (s : form) : action :=
    match s with
    | Repeat body =>
        steered (fun x X => match x with Zpos k => until_broken k (act body) X | _ => Some X end)
    | _ => act_form act s
    end.

  (** A block's parts have lesser numbers, so its own number is enough [fuel]. *)
  Fixpoint act_by (run_term : ref -> list Z -> list Z) (fuel : nat) (c : code) : action :=
    match c, fuel with
    | Term f, _ => fun X => Some (run_term f X)
    | Block number, S fuel =>
        match lookup blocks number with
        | Some b => run_form (act_by run_term fuel) (form_of b)
        | None => fun _ => None
        end
    | Block _, O => fun _ => None
    end.
End Meaning.

Definition rank (c : code) : N := match c with Term _ => 0 | Block number => Npos number end.

Definition act `{Program} `{Meanings} (c : code) : action :=
  act_by (fun f => ‹term f›) (N.to_nat (rank c)) c.

(** * What the shape of a code shows *)

Definition upto (first : N) (count : nat) : list N := map N.of_nat (seq (N.to_nat first) count).

Section Shape.
  Context `{Program}.
  Local Open Scope N_scope.

  Definition described (c : code) : option block :=
    match c with Term _ => None | Block number => lookup blocks number end.

  Definition form_at (c : code) : option form := option_map form_of (described c).

  Definition shape_at (c : code) : option shape :=
    match c with Term f => option_map view (lookup (nodes terms) f) | Block _ => None end.

  Definition has_shape (c : code) (s : shape) : bool :=
    match shape_at c with Some own => decided (shape_eq_dec own s) | None => false end.

  Definition wire_count (c : code) : option N :=
    match c with
    | Term f => option_map width (lookup (nodes terms) f)
    | Block number => option_map span (lookup blocks number)
    end.

  Definition fits_in (wires : N) (c : code) : bool :=
    match wire_count c with Some w => w <=? wires | None => false end.

  Definition inverse (c : code) : code :=
    match c with
    | Term f => Term (canonical_in terms (opposite f))
    | Block number => Block match lookup blocks number with Some b => undoing b | None => number end
    end.

  Definition directed (backwards : bool) (c : code) : code := if backwards then inverse c else c.

  Definition keeps (c : code) (wire : N) : bool :=
    fits_in wire c
    || match described c with Some b => existsb (N.eqb wire) (kept b) | _ => false end.

  Definition total (c : code) : bool :=
    match described c with Some b => infallible b | None => true end.

  (** Whether a code on these [places] keeps a wire. *)
  Definition keeps_placed (c : code) (places : list N) (wire : N) : bool :=
    forallb (fun i => if wire_of places i =? wire then keeps c i else true)
            (upto 0 (length places)).

  Definition invert_form (s : form) : form :=
    map_form inverse
      match s with
      | Adding subtract e => Adding (negb subtract) e
      | Series parts => Series (rev' parts)
      | Local enter body exit => Local exit body enter
      | _ => s
      end.

  Definition form_fits (wires : N) (s : form) : bool :=
    match s with
    | Adding _ e => (0 <? wires) && forallb (fun i => (0 <? i) && (i <? wires)) (expr_reads e)
    | Series parts => forallb (fits_in wires) parts
    | Placed inner places _ => separate wires places && fits_in (size places) inner
    | Local enter body exit =>
        (count enter =? count exit)%nat && fits_in (N.of_nat (count enter) + wires) body
        && forallb (fun i => i <? wires) (exprs_reads enter)
        && forallb (fun i => i <? wires) (exprs_reads exit)
    | Repeat _ | Select _ _ _ => (0 <? wires) && forallb (fits_in (wires - 1)) (inside s)
    end.

  Definition form_keeps (s : form) (wire : N) : bool :=
    match s with
    | Adding _ _ => 0 <? wire
    | Series parts => forallb (fun part => keeps part wire) parts
    | Placed inner places _ => keeps_placed inner places wire
    | Local enter body _ => keeps body (N.of_nat (count enter) + wire)
    | Repeat _ | Select _ _ _ =>
        (wire =? 0) || forallb (fun part => keeps part (wire - 1)) (inside s)
    end.

  Definition form_total (s : form) : bool :=
    forallb total (inside s)
    && match s with
       | Local enter body exit =>
           decided (exprs_eq_dec enter exit) && forallb (keeps body) (upto 0 (count enter))
           && forallb (form_keeps s) (exprs_reads enter)
       | _ => true
       end.

  Definition consistent (number : positive) (b : block) : bool :=
    let s := form_of b in
    forallb (fun part => rank part <? Npos number) (inside s) && form_fits (span b) s
    && forallb (form_keeps s) (kept b) && (if infallible b then form_total s else true)
    && match lookup blocks (undoing b) with
       | Some back =>
           (undoing back =? number)%positive && decided (form_eq_dec (form_of back) (invert_form s))
       | None => false
       end.
End Shape.

Class Consistent {program : Program} {meanings : Meanings} : Prop := {
  terms_right : graph_right entries terms;
  blocks_consistent : all_pass consistent blocks = true;
}.
