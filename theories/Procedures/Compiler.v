(** The compiler of src/procedure/compile.rs and src/circuit/expression.rs again, on gates.

    The two must change together. Where a fact about wires is cheaper to check than to prove, this
    one checks it. *)

From RPP Require Export Procedures.Placement.

(** What is known of a term, whose last [scratch] wires start and end as 0. *)
Inductive contract : Type :=
| Adds (amount : expr) (operands scratch : N) (f : ref) (** to the wire after its operands *)
| Encodes (function operands scratch : N) (f : ref) (** adds to its first wire *)
| Agrees (number : N) (f : ref).

Definition given {A B} (result : option A) (next : A -> option B) : option B :=
  match result with Some a => next a | None => None end.

Definition provided {A} (test : bool) (a : A) : option A := if test then Some a else None.

Local Notation "x <-? result ; next" := (given result (fun x => next))
  (at level 61, result at next level, right associativity).

Fixpoint first_of {A B} (pick : A -> option B) (items : list A) : option B :=
  match items with
  | [] => None
  | item :: items => match pick item with None => first_of pick items | found => found end
  end.

(** * Expressions as the compiler sees them *)

Fixpoint listed (es : exprs) : list expr :=
  match es with End => [] | More e es => e :: listed es end.

Definition truth (test : condition) : expr := Choice test (Const 1) (Const 0).

Definition is_constant (e : expr) (c : Z) : bool :=
  match e with Const c' => c' =? c | _ => false end.

(** A factor up to 3 is a repeated sum. *)
Definition small_factor (e : expr) : option nat :=
  match e with Const c => provided ((0 <=? c) && (c <=? 3)) (Z.to_nat (Z.min c 3)) | _ => None end.

(** A constant up to 16 is a row of [Su]. *)
Definition is_counted (c : Z) : bool := Z.abs c <=? 16.

Fixpoint summands (e : expr) (negative : bool) (later : list (expr * bool)) : list (expr * bool) :=
  match e with
  | Add a b => summands a negative (summands b negative later)
  | Sub a b => summands a negative (summands b (negb negative) later)
  | Neg a => summands a (negb negative) later
  | _ => if is_constant e 0 then later else (e, negative) :: later
  end.

Fixpoint expr_calls (e : expr) : bool :=
  match e with
  | Const _ | Var _ => false
  | Neg a | Pow a _ => expr_calls a
  | Add a b | Sub a b | Mul a b => expr_calls a || expr_calls b
  | Apply (Call _) _ => true
  | Apply _ arguments => exprs_call arguments
  | Choice test a b => condition_calls test || expr_calls a || expr_calls b
  end
with exprs_call (es : exprs) : bool :=
  match es with End => false | More e es => expr_calls e || exprs_call es end
with condition_calls (test : condition) : bool :=
  match test with
  | Test a _ b => expr_calls a || expr_calls b
  | TestNot a => condition_calls a
  | TestAnd a b | TestOr a b | TestImplies a b => condition_calls a || condition_calls b
  end.

(** What the operators of library/operators.rpp add. *)
Definition copy_of := Var 0.
Definition positive_part := Apply Max (More (Var 0) (More (Const 0) End)).
Definition square_of := Mul (Var 0) (Var 0).
Definition product_of := Mul (Var 0) (Var 1).
Definition choice_of := Choice (Test (Var 0) Greater (Const 0)) (Var 1) (Var 2).
Definition comparison_of (r : relation) := truth (Test (Var 0) r (Var 1)).
Definition value_of (op : operator) (count : nat) :=
  Apply op (fold_right More End (map Var (row 0 count))).

(** Digits in Fibonacci's base, the least first, and what is left of the value. *)
Fixpoint digits_of (fuel : nat) (weight next value : Z) : list bool * Z :=
  match fuel with
  | S fuel =>
      if value <? weight then ([], value)
      else let (digits, rest) := digits_of fuel next (weight + next) value in
           if weight <=? rest then (true :: digits, rest - weight) else (false :: digits, rest)
  | O => ([], value)
  end.

Definition shifted (values : Z * Z) (digit : bool) : Z * Z :=
  let a := fst values + Z.b2z digit in (snd values + a, a).

(** * Building a setup *)

(** From the first free wire to a result, the gates that must run first, and the new free wire. *)
Definition builder (A : Type) := wire -> option (A * list gate * wire).

Definition giving {A} (a : A) : builder A := fun free => Some (a, [], free).
Definition emit (g : gate) : builder unit := fun free => Some (tt, [g], free).
Definition reading_free {A} (f : wire -> option A) : builder A :=
  fun free => a <-? f free; Some (a, [], free).

Definition after {A B} (m : builder A) (next : A -> builder B) : builder B := fun free =>
  given (m free) (fun '(a, first, free) =>
  given (next a free) (fun '(b, second, free) => Some (b, first ++ second, free))).

Local Notation "x <-- m ; next" := (after m (fun x => next))
  (at level 61, m at next level, right associativity).

(** A new ancilla, which [fill] adds to. *)
Definition filled (fill : wire -> builder unit) : builder wire :=
  fun free => (_ <-- fill free; giving free) (N.succ free).

Definition branching (flag : wire) (yes no : builder unit) : builder unit := fun free =>
  given (yes free) (fun '(_, first, free) =>
  given (no free) (fun '(_, second, free) =>
  emit (Choose flag (series first) (series second)) free)).

Definition leaf (f : ref) : list wire -> gate := Leaf (Same false f).

(** Turns a gate that adds a truth value [t] into one that adds [1 - t]. *)
Definition opposite_if (negated : bool) (target : wire) (g : gate) : gate :=
  if negated then series [Inverse g; Leaf SSu [target]] else g.

Section Compiler.
  Variables (terms : graph) (contracts : list contract).

  Definition operation_at amount (operands : list wire) (target free : wire) : option gate :=
    first_of (fun c =>
      match c with
      | Adds amount' count scratch f =>
          if expr_eq_dec amount' amount then
            provided ((count =? N.of_nat (length operands))%N && separate free (target :: operands))
                     (leaf f (operands ++ target :: row free (N.to_nat scratch)))
          else None
      | _ => None
      end) contracts.

  Definition encoding_at function (operands : list wire) (target free : wire) : option gate :=
    first_of (fun c =>
      match c with
      | Encodes function' count scratch f =>
          if (function' =? function)%N then
            provided ((count =? N.of_nat (length operands))%N && separate free (target :: operands))
                     (leaf f (target :: operands ++ row free (N.to_nat scratch)))
          else None
      | _ => None
      end) contracts.

  Definition operation amount operands target := reading_free (operation_at amount operands target).

  Definition result amount operands : builder wire :=
    filled (fun target => g <-- operation amount operands target; emit g).

  Definition loading (shift : gate) (first : wire) (digits : list bool) : gate :=
    let steps (digit : bool) := if digit then [Leaf SSu [first]; shift] else [shift] in
    series (flat_map steps digits).

  Definition load (c : Z) : builder wire := fun free =>
    let (second, next) := (N.succ free, N.succ (N.succ free)) in
    let size := Z.abs c in
    let digits := rev' (fst (digits_of (Z.to_nat (2 * Z.log2 size + 2)) 1 2 size)) in
    add <-? operation_at copy_of [free] second next;
    let gate := loading (series [add; Leaf SSw [free; second]]) free digits in
    provided (fst (fold_left shifted digits (0, 0)) =? size)
             (free, gate :: if c <? 0 then [Leaf SNe [free]] else [], next).

  (** Squares and multiplies, up to the operator that gives the power and its operands. *)
  Fixpoint last_factor (base : wire) (exponent : positive) : builder (expr * list wire) :=
    let lower half :=
      if (half =? 1)%positive then giving base
      else last <-- last_factor base half; result (fst last) (snd last) in
    match exponent with
    | xH => giving (copy_of, [base])
    | xO half => w <-- lower half; giving (square_of, [w])
    | xI half => w <-- lower half; w <-- result square_of [w]; giving (product_of, [base; w])
    end.

  Fixpoint positive_parts (wires : list wire) : builder (list wire) :=
    match wires with
    | [] => giving []
    | w :: wires =>
        w <-- result positive_part [w]; rest <-- positive_parts wires; giving (w :: rest)
    end.

  Variable wire_of : variable -> option wire.

  Section Step.
    (** The gate that adds a smaller expression to a wire, if it runs right after the setup. *)
    Variable last_step : wire -> expr -> builder gate.

    Fixpoint accumulate (target : wire) (parts : list (expr * bool)) : builder unit :=
      match parts with
      | [] => giving tt
      | (e, negative) :: parts =>
          _ <-- (g <-- last_step target e; emit (inverse_if negative g)); accumulate target parts
      end.

    Definition add_up (e : expr) (target : wire) := accumulate target (summands e false []).

    Definition operand (e : expr) : builder wire :=
      match e with
      | Var x => reading_free (fun _ => wire_of x)
      | Const c => if is_counted c then filled (add_up e) else load c
      | _ => filled (add_up e)
      end.

    Fixpoint operands (earlier : list wire) (es : list expr) : builder (list wire) :=
      match es with
      | [] => giving []
      | e :: es =>
          w <-- operand e;
          w <-- (if existsb (N.eqb w) earlier then result copy_of [w] else giving w);
          rest <-- operands (w :: earlier) es; giving (w :: rest)
      end.

    Definition applying amount es target := wires <-- operands [] es; operation amount wires target.

    Definition set_flag (test : condition) (negated : bool) (flag : wire) : builder unit :=
      g <-- last_step flag (truth test); emit (opposite_if negated flag g).

    Definition both target a (negate_a : bool) b (negate_b : bool) : builder gate :=
      first <-- filled (set_flag a negate_a);
      if condition_calls b then
        second <-- filled (fun flag => branching first (set_flag b negate_b flag) (giving tt));
        operation copy_of [second] target
      else
        second <-- filled (set_flag b negate_b); operation (value_of Min 2) [first; second] target.

    Definition testing (target : wire) (test : condition) : builder gate :=
      let negating negated m := g <-- m; giving (opposite_if negated target g) in
      let comparing r a b := applying (comparison_of r) [a; b] target in
      match test with
      | Test a Equal b => negating false (comparing Equal a b)
      | Test a Unequal b => negating true (comparing Equal a b)
      | Test a Less b => negating false (comparing Less a b)
      | Test a AtLeast b => negating true (comparing Less a b)
      | Test a Greater b => negating false (comparing Less b a)
      | Test a AtMost b => negating true (comparing Less b a)
      | TestNot a => negating true (last_step target (truth a))
      | TestAnd a b => negating false (both target a false b false)
      | TestOr a b => negating true (both target a true b true)
      | TestImplies a b => negating true (both target a false b true)
      end.

    Definition choosing target test a b : builder gate :=
      flag <-- filled (set_flag test false);
      if expr_calls a || expr_calls b then
        w <-- filled (fun w => branching flag (add_up a w) (add_up b w));
        operation copy_of [w] target
      else wires <-- operands [] [a; b]; operation choice_of (flag :: wires) target.

    Definition multiple target (times : nat) (e : expr) : builder gate :=
      w <-- operand e; g <-- operation copy_of [w] target;
      giving (Spanning [w; target] (series (repeat g times))).

    Definition operating target (op : operator) (es : list expr) : builder gate :=
      match op, es with
      | Call function, _ =>
          wires <-- operands [] es; wires <-- positive_parts wires;
          reading_free (encoding_at function wires target)
      | Monus, [a; b] => applying positive_part [Sub a b] target
      | _, _ => applying (value_of op (length es)) es target
      end.

    Definition step (target : wire) (e : expr) : builder gate :=
      match e with
      | Const c =>
          if is_counted c
          then giving (inverse_if (c <? 0) (series (repeat (Leaf SSu [target]) (Z.abs_nat c))))
          else applying copy_of [e] target
      | Mul a b =>
          match small_factor a, small_factor b with
          | Some times, _ => multiple target times b
          | None, Some times => multiple target times a
          | None, None =>
              if expr_eq_dec a b then applying square_of [a] target
              else applying product_of [a; b] target
          end
      | Pow _ N0 => giving (Leaf SSu [target])
      | Pow base (Npos exponent) =>
          w <-- operand base; last <-- last_factor w exponent;
          operation (fst last) (snd last) target
      | Apply op arguments => operating target op (listed arguments)
      | Choice test a b =>
          if is_constant a 1 && is_constant b 0 then testing target test
          else choosing target test a b
      | _ => applying copy_of [e] target
      end.
  End Step.

  (** The fuel bounds how deep expressions nest. *)
  Fixpoint last_step (fuel : nat) (target : wire) (e : expr) (free : wire) :=
    match fuel with O => None | S fuel => step (last_step fuel) target e free end.

  (** Adds a summand, with every ancilla cleaned and free again. *)
  Definition add_cleanly fuel (target free : wire) (e : expr) : option gate :=
    given (last_step fuel target e free) (fun '(g, setup, _) =>
      provided (avoids target (series setup)) (within setup [g])).

  Fixpoint add_all fuel (target free : wire) (parts : list (expr * bool)) : option gate :=
    match parts with
    | [] => Some Idle
    | (e, negative) :: parts =>
        g <-? add_cleanly fuel target free e; rest <-? add_all fuel target free parts;
        Some (Before (inverse_if negative g) rest)
    end.

  Fixpoint wires_for (xs : list variable) : option (list wire) :=
    match xs with
    | [] => Some []
    | x :: xs => w <-? wire_of x; rest <-? wires_for xs; Some (w :: rest)
    end.

  (** The setup can be undone after the body if it reads no variable but [xs]. *)
  Definition guarded (xs : list variable) (free : wire) (setup : list gate) (body : gate) :=
    read <-? wires_for xs;
    provided (confined (fun w => if (free <=? w)%N then true else existsb (N.eqb w) read)
                       (series setup))
             [within setup [body]].

  (** A term on some variables, and on as many free wires as it needs. *)
  Definition calling (framed uncall : bool) (f : ref) xs (free : wire) : option (list gate) :=
    wires <-? wires_for xs; width <-? width_at terms f;
    let scratch := (N.to_nat width - length xs)%nat in
    let g := leaf f (wires ++ row free scratch) in
    Some [inverse_if uncall (if framed && (0 <? scratch)%nat then Framed g else g)].

  (** The body cannot see the wire that counts, so then a copy does, on a wire past the body's. *)
  Definition looping signed xs (free counter inner : wire) setup (body : gate) :=
    let used := wires_of body [] in
    if existsb (N.eqb counter) used then
      let copy := fold_left (fun free w => N.max free (N.succ w)) used inner in
      add <-? operation_at copy_of [counter] copy (N.succ copy);
      if (inner <=? copy)%N && avoids copy body
      then guarded xs free (setup ++ [add]) (Rounds signed copy body) else None
    else guarded xs free setup (Rounds signed counter body).
End Compiler.

(** * Statements *)

(** Gives [count] more variables the wires from [free] on. *)
Definition extended (wire_of : variable -> option wire) (size count free : N) (x : variable) :=
  if (x <? size)%N then wire_of x else provided (x <? size + count)%N (free + (x - size))%N.

Section Statements.
  Variables (terms : graph) (contracts : list contract) (fuel : nat).

  Definition term_of (number : N) : option ref :=
    first_of (fun c => match c with Agrees n f => provided (n =? number)%N f | _ => None end)
             contracts.

  (** There are [size] variables. *)
  Fixpoint compile (c : source) wire_of (size : N) (free : wire) : option (list gate) :=
    let smaller := last_step contracts wire_of fuel in
    match c with
    | DNothing => Some []
    | DSequence a b =>
        first <-? compile a wire_of size free; rest <-? compile b wire_of size free;
        Some (first ++ rest)
    | DUpdate subtract x e =>
        w <-? wire_of x; g <-? add_all contracts wire_of fuel w free (summands e false []);
        Some [inverse_if subtract g]
    | DNegate x => wires <-? wires_for wire_of [x]; Some [Leaf SNe wires]
    | DSwap x y => wires <-? wires_for wire_of [x; y]; Some [Leaf SSw wires]
    | DLoop signed e body =>
        given (operand contracts wire_of smaller e free) (fun '(counter, setup, inner) =>
          body <-? compile body wire_of size inner;
          looping contracts wire_of signed (expr_reads e) free counter inner setup (series body))
    | DPlain test yes no =>
        given (filled (set_flag smaller test false) free) (fun '(flag, setup, inner) =>
          yes <-? compile yes wire_of size inner; no <-? compile no wire_of size inner;
          guarded wire_of (condition_reads test) free setup (Choose flag (series yes) (series no)))
    | DJanus entry yes no exit =>
        let inner := N.succ free in
        first <-? add_cleanly contracts wire_of fuel free inner (truth entry);
        yes <-? compile yes wire_of size inner; no <-? compile no wire_of size inner;
        last <-? add_cleanly contracts wire_of fuel free inner (truth exit);
        let steps := [first; Choose free (series yes) (series no); Inverse last] in
        Some [Framed (Spanning [free] (series steps))]
    | DLocals count body =>
        body <-? compile body (extended wire_of size count free) (size + count) (free + count)%N;
        Some [Framed (Spanning (row free (N.to_nat count)) (series body))]
    | DWith setup body =>
        setup <-? compile setup wire_of size free; body <-? compile body wire_of size free;
        Some [within setup body]
    | DCallTerm uncall f xs => calling terms wire_of true uncall f xs free
    | DCallProcedure uncall number xs =>
        f <-? term_of number; calling terms wire_of false uncall f xs free
    end.
End Statements.

(** The wires from [first] on, each at its first use. *)
Fixpoint first_uses (first : wire) (seen : table unit) (wires : list wire) : list wire :=
  match wires with
  | [] => []
  | w :: wires =>
      match lookup seen (N.succ_pos w), (first <=? w)%N with
      | None, true => w :: first_uses first (store seen (N.succ_pos w) tt) wires
      | _, _ => first_uses first seen wires
      end
  end.

(** Far more than src/limits.rs lets expressions nest. *)
Definition most_levels : nat := N.to_nat 100000.

(** Whether the declaration's term is what its body compiles to. *)
Definition validate (terms : graph) (contracts : list contract) (d : declaration) : bool :=
  let n := declared_width d in
  match compile terms contracts most_levels (declared_body d) (extended (fun _ => None) 0 n 0) n n,
        width_at terms (compiled d) with
  | Some body, Some width =>
      let ancillae := first_uses n Empty (wires_of (series body) []) in
      (width =? n + N.of_nat (length ancillae))%N
      && fits_padded terms (series body) (compiled d) (row 0 (N.to_nat n) ++ ancillae)
  | _, _ => false
  end.
