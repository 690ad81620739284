(** The goal of a contract or of a theorem: [src/prove/conditions/statements.rs], [calls.rs] and
    [entry.rs]. *)

From RPP Require Export Conditions.Control.

(** It is about runs backwards if it is [inverted]. Its variables are the parameters as a run
    starts, and then as it ends. *)
Record contract : Type :=
  Contract { subject : nat; inverted : bool; requires : list condition; ensures : list condition;
             changes : list bool }.

(** The contract being proved has its measure, which must be below the [limit] at a call. *)
Record lemmas : Type := Lemmas { known : list (contract * option expr); limit : expr }.

Section Generator.
  Context `{Functions} `{Procedures} `{Dimensions} (given : lemmas).

  Fixpoint accept_all (types : list type) (arguments : list slot) : builder (list slot) :=
    match types, arguments with
    | [], [] => ret []
    | t :: types, a :: arguments => let* a := accept t a in let* rest :=
      accept_all types arguments in ret (a :: rest)
    | _, _ => refuse
    end.

  Section Calls.
    (** The statements of a procedure, by its number and the types in scope. *)
    Variable statement : nat -> list type -> bool -> source -> block.

    Definition inline (callee : nat) (d : list type * source) (backwards : bool) : block :=
      fun arguments =>
      let* results := statement callee (fst d) backwards (snd d) arguments in
      keep (map (fun _ => true) arguments) arguments results.

    Definition assert_requires (l : contract * option expr) (state : list slot) : builder unit :=
      assert (map (condition_in_logic state) (requires (fst l))
              ++ match snd l with
                 | Some measure => [Compare (Const 0) AtMost (limit given);
                                    Compare (in_logic state measure) Less (limit given)]
                 | None => []
                 end).

    Definition lemma_for (callee : nat) (backwards : bool) : option (contract * option expr) :=
      find (fun l => (subject (fst l) =? callee)%nat && Bool.eqb (inverted (fst l)) backwards)
           (known given).

    Definition invoke (callee : nat) (backwards : bool) : block := fun arguments =>
      match nth_error declarations callee with
      | None => refuse
      | Some d =>
          let* arguments := accept_all (fst d) arguments in
          let* note := next_note in
          let promised l state := assume (map (condition_in_logic state) (ensures (fst l))) in
          match note, lemma_for callee backwards, lemma_for callee false with
          | Inline, _, _ => inline callee d backwards arguments
          | ByContract, Some l, _ =>
              assert_requires l arguments >>>
              let* results := havoc (changes (fst l)) arguments in
              promised l (arguments ++ results) >>> ret results
          | ByContract, None, Some l =>
              let* results := inline callee d true arguments in
              assert_requires l results >>> promised l (results ++ arguments) >>> ret results
          | _, _, _ => refuse
          end
      end.

    (** What controls a counted loop or a plain [if] must be the very same after it. *)
    Definition steady (controls : list Forms.expr) (whole : condition) (before after : list slot) :
      builder (list slot) :=
      let seen state := condition_in_logic state whole :: condition_promises state [] 0 whole in
      let is_kept x :=
        (0 <=? x) && (now (slot_at before (Z.to_N x)) =? now (slot_at after (Z.to_N x)))%N in
      require (length after =? length before)%nat && forallb is_kept (flat_map reads controls);
      require list_eq_dec condition_eq_dec (seen before) (seen after);
      ret after.

    (** The setup has not seen what has changed, so its inverse gives back the rest. *)
    Definition undone (setup : command) (undo : block) (before ready after : list slot) :
      builder (list slot) :=
      let differs x := if slot_eq_dec (slot_at ready x) (slot_at after x) then false else true in
      let changed := filter differs (map N.of_nat (seq 0 (length ready))) in
      let moved state :=
        fold_right (fun x state => set_slot state x (slot_at after x)) state changed in
      if forallb (fun x => command_avoids (Z.of_N x) setup) changed then
        require (length ready =? length before)%nat;
        require list_eq_dec slot_eq_dec (moved ready) after; ret (moved before)
      else undo after.

    Definition permuted (a b : site) (before after : list slot) : list condition :=
      match a, b with
      | (x, [_]), (y, [_]) =>
          if (x =? y)%N
            then [Lists Permuted (Of (now (slot_at after x)) []) (Of (now (slot_at before x)) [])]
            else []
      | _, _ => []
      end.

    Definition step (own : nat) (scope : list type) (backwards : bool) (c : source) : block :=
      fun state =>
      let inner := statement own scope backwards in
      let size := Values.len scope in
      let ends {A} (first last : A) := if backwards then (last, first) else (first, last) in
      let type_of p := type_at scope (read_place size (p, true)) in
      let on_number p operands (f : list expr -> slot -> builder slot) :=
        on_places state [(p, true)] operands true (fun names old =>
          match old with
          | [a] => require kind_eq_dec a (Kind (width (type_of p)) 0 false); let* a :=
            f names a in ret [a]
          | _ => refuse
          end) in
      require (length state =? length scope)%nat;
      match c with
      | DNothing => ret state
      | DSequence first rest => let (first, rest) := ends first rest in let* state :=
        inner first state in inner rest state
      | DUpdate how p operands =>
          on_number p operands (fun names a =>
            update a (if backwards then inverse how else how) names)
      | DNegate p => on_number p [] (fun _ a => assign a (wrapped_as a (Neg (cell_of a []))))
      | DSwap p q =>
          require negb (fst p =? fst q)%N || (length (snd p) =? length (snd q))%nat;
          let* after := on_places state [(p, true); (q, true)] [] false (fun _ old =>
            match old with
            | [a; b] => require implb (is_stack a) (is_stack (kind_of (type_of p))); swap a b
            | _ => refuse
            end) in
          assume (permuted p q state after) >>> ret after
      | DPush pops p q =>
          on_places state [(p, true); (q, true)] [] true (fun _ old =>
            match old with
            | [a; stack] =>
                require kind_eq_dec a integer_kind; require kind_eq_dec stack stack_kind;
                if xorb backwards pops then pop a stack else push a stack
            | _ => refuse
            end)
      | DAssert c => expect state c true >>> ret state
      | DLoop signed count body =>
          let* values := evaluate state [] [count] in
          let rounds := hd (Const 0) values in
          let repeated backwards to :=
            let* to := name to in counted false (Const 0) to (fun _ =>
              statement own scope backwards body) state in
          let* after :=
            (if signed then branch (Compare rounds Less (Const 0))
              (repeated (negb backwards) (negated rounds))
                                   (repeated backwards rounds)
             else repeated backwards rounds) in
          steady [read_expr size count] (Compare count Equal (Const 0)) state after
      | DRange reversed from to body =>
          let* values := evaluate state [] [from; to] in
          let round i := lend i (statement own (scope ++ [Integer]) backwards body) (fun _ =>
            ret i) in
          let* after :=
            counted (xorb backwards reversed) (nth 0 values (Const 0)) (nth 1 values (Const 0))
            round state in
          steady [read_expr size from; read_expr size to] (Compare from Equal to) state after
      | DFrom entry first second exit =>
          let (entry, exit) := ends entry exit in
          let sized state {A} (m : builder A) := require (length state =? length scope)%nat; m in
          expect state entry true >>>
          let* state := inner first state in
          loop (fun state => sized state (let* stops := test state exit in ret (Not stops)))
               (fun state => let* state := inner second state in
               sized state (expect state entry false >>> inner first state))
               state
      | DPlain c yes no =>
          let* taken := test state c in
          let* after := branch taken (inner yes state) (inner no state) in
          steady [read_condition size c] c state after
      | DJanus entry yes no exit =>
          let (entry, exit) := ends entry exit in
          let arm c truth :=
            let* after := inner c state in
            require (length after =? length scope)%nat; expect after exit truth >>> ret after in
          let* taken := test state entry in branch taken (arm yes true) (arm no false)
      | DLocal width lengths start body finish =>
          let (start, finish) := ends start finish in
          let* a := local state width lengths start in
          lend a (statement own (scope ++ [local_type size width lengths]) backwards body)
               (fun state => require (length state =? length scope)%nat;
                 local state width lengths finish) state
      | DWith setup body =>
          let* ready := statement own scope false setup state in
          let* after := inner body ready in
          undone (reading own size setup) (statement own scope true setup) state ready after
      | DCall uncall callee arguments =>
          on_places state arguments [] true (fun _ => invoke callee (xorb backwards uncall))
      end.
  End Calls.

  (** [fuel] bounds the depth of statements and of inlined calls. *)
  Fixpoint statement (fuel : nat) (own : nat) (scope : list type) (backwards : bool) (c : source) :
    block :=
    match fuel with O => fun _ => refuse | S fuel =>
      step (statement fuel) own scope backwards c end.
End Generator.

(** * Contracts and theorems *)

Inductive input : Type := OfVariable (x : N) | OfNumber (e : expr) | OfNumbers (cells : list expr).

(** Its variables are the parameters, and then all the results of each run in turn. *)
Inductive script_step : Type :=
| Given (c : condition)
| Run (backwards : bool) (callee : nat) (inputs : list input)
| Show (c : condition).

Section Entry.
  Context `{Functions} `{Procedures} `{Dimensions} (fuel : nat) (cited : list contract).

  Definition unguarded : list (contract * option expr) := map (fun l => (l, None)) cited.

  Definition of_contract (l : contract) (measure : expr) : builder unit :=
    match nth_error declarations (subject l) with
    | None => refuse
    | Some d =>
        let* parameters := each parameter (fst d) in
        assume (map (condition_in_logic parameters) (requires l)) >>>
        let* limit := name (in_logic parameters measure) in
        let given := Lemmas ((l, Some measure) :: unguarded) limit in
        let* results := inline (statement given fuel) (subject l) d (inverted l) parameters in
        require list_eq_dec kind_eq_dec (map kind_of_slot parameters) (map kind_of (fst d));
        let* results := keep (changes l) parameters results in
        assert (map (condition_in_logic (parameters ++ results)) (ensures l))
    end.

  Definition argument (state : list slot) (i : input) : builder slot :=
    match i with
    | OfVariable x => require in_scope state x; ret (slot_at state x)
    | OfNumber e => let* a := declare integer_kind in assume [cell_of a [] == in_logic state e] >>>
    ret a
    | OfNumbers cells =>
        let* a := declare (Kind None 1 false) in
        assume [Lists Same (Of (now a) []) (Numbers (map (in_logic state) cells))] >>> ret a
    end.

  Fixpoint follow (steps : list script_step) (state : list slot) : builder unit :=
    match steps with
    | [] => ret tt
    | Given c :: rest => assume [condition_in_logic state c] >>> follow rest state
    | Show c :: rest => assert [condition_in_logic state c] >>> follow rest state
    | Run backwards callee inputs :: rest =>
        let given := Lemmas unguarded (Const 0) in
        let* arguments := each (argument state) inputs in
        let* results := invoke given (statement given fuel) callee backwards arguments in
        follow rest (state ++ results)
    end.

  Definition of_script (types : list type) (steps : list script_step) : builder unit :=
    let* parameters := each parameter types in follow steps parameters.
End Entry.

(** Variable 0 stands for any that is out of scope. *)
Definition goal_of (m : builder unit) (notes : list note) : list entry :=
  match m 1%N notes with Some (_, _, _, entries) => entries | None => [Assert (Truth false)] end.
