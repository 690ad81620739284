(** Whether a block is a procedure's statements, as [src/prove/kernel/lower.rs] puts them.

    Each statement is visited once. A part that runs again backwards is compared with the inverse of
    its first run, and a callee with the block that it has been given. *)

From RPP Require Import Procedures.Source.
From RPP Require Export Checker.Code.
Local Open Scope N_scope.

(** A code, and the variable on each of its wires. *)
Definition piece : Type := code * list N.

Definition piece_eq_dec (p q : piece) : {p = q} + {p <> q}.
Proof. decide equality; auto using list_eq_dec, N.eq_dec, code_eq_dec. Defined.

Fixpoint renamed (xs : list N) (e : expr) : expr :=
  match e with
  | Const _ => e
  | Var i => Var (wire_of xs i)
  | Neg a => Neg (renamed xs a)
  | Add a b => Add (renamed xs a) (renamed xs b)
  | Sub a b => Sub (renamed xs a) (renamed xs b)
  | Mul a b => Mul (renamed xs a) (renamed xs b)
  | Pow a exponent => Pow (renamed xs a) exponent
  | Apply op arguments => Apply op (all_renamed xs arguments)
  | Choice test a b => Choice (test_renamed xs test) (renamed xs a) (renamed xs b)
  end
with all_renamed (xs : list N) (es : exprs) : exprs :=
  match es with End => End | More e es => More (renamed xs e) (all_renamed xs es) end
with test_renamed (xs : list N) (test : condition) : condition :=
  match test with
  | Test a r b => Test (renamed xs a) r (renamed xs b)
  | TestNot a => TestNot (test_renamed xs a)
  | TestAnd a b => TestAnd (test_renamed xs a) (test_renamed xs b)
  | TestOr a b => TestOr (test_renamed xs a) (test_renamed xs b)
  | TestImplies a b => TestImplies (test_renamed xs a) (test_renamed xs b)
  end.

Definition listed (es : list expr) : exprs := fold_right More End es.
Definition noughts (count : nat) : exprs := listed (repeat (Const 0) count).
Definition flag_of (test : condition) : exprs := listed [Choice test (Const 1) (Const 0)].

Definition then_try {A B} (found : option A) (next : A -> option B) : option B :=
  match found with Some a => next a | None => None end.

Definition only_if {A} (test : bool) (found : option A) : option A := if test then found else None.

Fixpoint each_of {A B} (f : A -> option B) (xs : list A) : option (list B) :=
  match xs with
  | [] => Some []
  | x :: xs => then_try (f x) (fun y => option_map (cons y) (each_of f xs))
  end.

Definition satisfies {A} (found : option A) (test : A -> bool) : bool :=
  match found with Some a => test a | None => false end.

(** In this section [n] variables are in scope. *)
Section Pieces.
  Context `{Program}.

  Definition proper (n : N) (p : piece) : bool :=
    separate n (snd p) && fits_in (size (snd p)) (fst p).

  (** The same piece without a [Placed] around it, on just the variables that it takes. *)
  Definition bare (n : N) (xs : list N) (c : code) : option piece :=
    then_try (wire_count c) (fun w =>
      let p := match form_at c with
               | Some (Placed inner places _) => (inner, map (wire_of xs) places)
               | _ => (c, firstn (N.to_nat w) xs)
               end in
      only_if (proper n (c, xs) && proper n p) (Some p)).

  Definition opened (n : N) (p : piece) : option form := only_if (proper n p) (form_at (fst p)).

  Definition as_series (n : N) (p : piece) : option (list piece) :=
    match opened n p with Some (Series parts) => each_of (bare n (snd p)) parts | _ => None end.

  (** The body of a [Local] with these expressions. Its new variables are [n] and up. *)
  Definition as_local (n : N) (enter exit : exprs) (p : piece) : option piece :=
    match opened n p with
    | Some (Local enter' body exit') =>
        only_if (decided (exprs_eq_dec (all_renamed (snd p) enter') enter)
                 && decided (exprs_eq_dec (all_renamed (snd p) exit') exit))
                (bare (n + N.of_nat (count enter')) (upto n (count enter') ++ snd p) body)
    | _ => None
    end.

  (** The round of a [Repeat] that [x] counts. It may use the first [m] variables. *)
  Definition as_repeat (m n x : N) (p : piece) : option piece :=
    match opened n p, snd p with
    | Some (Repeat body), first :: xs => only_if (first =? x) (bare m xs body)
    | _, _ => None
    end.

  (** The round of [repeat e]. A local counts, unless a variable can. *)
  Definition as_loop (n : N) (e : expr) (p : piece) : option piece :=
    match as_local n (listed [e]) (listed [e]) p, e with
    | Some rounds, _ => as_repeat n (n + 1) n rounds
    | None, Var x => as_repeat n n x p
    | None, _ => None
    end.

  Definition undone (p : piece) : piece := (inverse (fst p), snd p).

  Definition as_signed_loop (n : N) (e : expr) (p : piece) : option piece :=
    match as_series n p with
    | Some [forth; back] =>
        then_try (as_loop n e forth) (fun round =>
        then_try (as_loop n (Neg e) back) (fun other =>
          only_if (decided (piece_eq_dec other (undone round))) (Some round)))
    | _ => None
    end.

  Definition as_choice (n : N) (entry exit : condition) (p : piece) : option (piece * piece) :=
    then_try (as_local n (flag_of entry) (flag_of exit) p) (fun choice =>
      match opened (n + 1) choice, snd choice with
      | Some (Select yes no _), first :: xs =>
          only_if (first =? n)
            (then_try (bare n xs yes) (fun yes => option_map (pair yes) (bare n xs no)))
      | _, _ => None
      end).

  (** What is inside the [Local] that watches those of the variables that might change, if any. *)
  Definition unwatched (n : N) (vs : list N) (p : piece) : option piece :=
    let stays (q : piece) := keeps_placed (fst q) (snd q) in
    if forallb (stays p) vs then Some p else
    match opened n p with
    | Some (Local enter _ _) =>
        let watched := map (wire_of (snd p)) (exprs_reads enter) in
        let copies := listed (map Var watched) in
        then_try (as_local n copies copies p) (fun q =>
          only_if (separate n (snd q) && forallb (fun x => existsb (N.eqb x) vs) watched
                   && forallb (fun x => existsb (N.eqb x) watched || stays q x) vs) (Some q))
    | _ => None
    end.

  Definition as_statements (n : N) (body : source) (p : piece) : option (list piece) :=
    match body with DSequence _ DNothing => Some [p] | _ => as_series n p end.

  Definition is_update (n : N) (subtract : bool) (x : N) (e : expr) (p : piece) : bool :=
    match opened n p, snd p with
    | Some (Adding down amount), first :: _ =>
        eqb down subtract && (first =? x) && decided (expr_eq_dec (renamed (snd p) amount) e)
    | _, _ => false
    end.

  Definition is_primitive (s : shape) (xs : list N) (p : piece) : bool :=
    has_shape (fst p) s && decided (list_eq_dec N.eq_dec (snd p) xs).

  Definition is_term_call (n : N) (c : code) (xs : list N) (p : piece) : bool :=
    satisfies (wire_count c) (fun w =>
      match (N.to_nat w - length xs)%nat with
      | O => decided (piece_eq_dec p (c, xs))
      | more => separate n xs
                && satisfies (as_local n (noughts more) (noughts more) p) (fun call =>
                     decided (piece_eq_dec call (c, xs ++ upto n more)))
      end).

  (** The block of a procedure with so many parameters. *)
  Definition lowering (number : N) (backwards : bool) (parameters : N) : option code :=
    then_try (nth_error lowered (N.to_nat number)) (fun b =>
      let c := directed backwards (Block b) in
      let takes c := satisfies (wire_count c) (N.eqb parameters) in
      only_if (takes (Block b) && takes c) (Some c)).

  (** Whether the pieces in turn are the statements of procedure number [own]. *)
  Fixpoint implements (own n : N) (c : source) (ps : list piece) : bool :=
    let block n body p := satisfies (as_statements n body p) (implements own n body) in
    let choice entry yes no exit p :=
      satisfies (as_choice n entry exit p)
                (fun arms => block n yes (fst arms) && block n no (snd arms)) in
    match c, ps with
    | DNothing, [] => true
    | DSequence first rest, p :: ps => implements own n first [p] && implements own n rest ps
    | DUpdate subtract x e, [p] => is_update n subtract x e p
    | DNegate x, [p] => is_primitive SNe [x] p
    | DSwap x y, [p] => is_primitive SSw [x; y] p
    | DLoop signed e body, [p] =>
        satisfies (unwatched n (expr_reads e) p) (fun p =>
          satisfies ((if signed then as_signed_loop else as_loop) n e p) (block n body))
    | DPlain test yes no, [p] =>
        satisfies (unwatched n (condition_reads test) p) (choice test yes no test)
    | DJanus entry yes no exit, [p] => choice entry yes no exit p
    | DLocals more body, [p] =>
        let zeros := noughts (N.to_nat more) in
        satisfies (as_local n zeros zeros p) (block (n + more) body)
    | DWith setup body, [p] =>
        match as_series n p with
        | Some [first; middle; last] =>
            decided (piece_eq_dec last (undone first)) && block n setup first && block n body middle
        | _ => false
        end
    | DCallTerm uncall f xs, [p] =>
        is_term_call n (Term (canonical_in terms (if uncall then opposite f else f))) xs p
    | DCallProcedure uncall number xs, [p] =>
        (number <? own)
        && satisfies (lowering number uncall (size xs)) (fun c => decided (piece_eq_dec p (c, xs)))
    | _, _ => false
    end.

  (** A procedure's own block is a series, or else its only statement. *)
  Definition is_lowered (declarations : list declaration) (number : N) : bool :=
    satisfies (nth_error declarations (N.to_nat number)) (fun d =>
      let n := declared_width d in
      satisfies (lowering number false n) (fun c =>
        let p := (c, upto 0 (N.to_nat n)) in
        implements number n (declared_body d)
          match as_series n p with Some ps => ps | None => [p] end)).

  Definition all_lowered (declarations : list declaration) : bool :=
    forallb (is_lowered declarations) (upto 0 (length lowered)).
End Pieces.

(** Each procedure has exactly the runs of its block. *)
Definition lowers_one `{Program} `{Meanings} (procedures : list procedure) (number : N) : Prop :=
  forall backwards X c, lowering number backwards (size X) = Some c ->
  perform backwards (procedure_at procedures number) X = act c X.

Definition lowers `{Program} `{Meanings} (procedures : list procedure) : Prop :=
  forall number, lowers_one procedures number.
