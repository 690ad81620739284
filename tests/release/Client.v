(** Cites the certificate of files/names.rpp, procedures.rpp and primrec.rpp as release 0.1.0 wrote it. *)

From RPP Require Import Rewiring Operators Library.
From Certified Require Import Definitions Theorems.
Local Open Scope bool_scope.

Check ediv_.
Check fix_2.
Check bodies.
Check ident.
Check plus.
Check times.
Check fact.
Check power.
Check triangle.
Check scramble.
Check divisors_up_to.
Check is_prime.
Check (fix_ : rpp).
Check match_.
Check (Z_ : rpp).
Check (Proofs : rpp).
Check (σ₁' : rpp).
Check (u0E01 : rpp).
Check (inc : rpp).
Check (undone : rpp).
Check (terms : rpp).
Check (fibonacci : rpp).
Check (hypot : rpp).
Check (sum_of_cubes : rpp).
Check (haar : rpp).
Check (order : rpp).
Check (walk : rpp).
Check (add_square_of_sum : rpp).
Check (cancel : rpp).
Check (gingerbread : rpp).
Check (circle : rpp).
Check (encode_fact : rpp).

Check (fix_3 : forall (forall_ : Z),
  ‹fix_› [forall_] = [forall_ + 2]).
Check (Qed : forall (Z_2 list_ : Z) (nat : list Z),
  ‹Z_› (Z_2 :: list_ :: 0 :: nat) = Z_2 + 2 :: 0 :: list_ :: nat).
Check (ev_ : forall (inc_ λ : Z),
  0 <= inc_ -> ‹σ₁'› [inc_; λ] = [inc_; λ - 2 * inc_]).
Check (定理 : forall (a b : Z),
  ‹u0E01› [0; a; b] = [a; b - 2 * Z.max a 0; 0]).
Check (inc_def : forall (x : Z),
  ‹inc› [x] = [x - 1]).
Check (hidden : forall (a b x : Z),
  0 <= a -> 0 <= b -> 0 <= x -> ‹mul› [a; b; x] = [a; b; x + a * b]).
Check (twice_inverted : forall (a b : Z),
  ‹undone› [a; b] = [a; b + 1]).
Check (nothing :
  ‹terms› [] = []).
Check (connectives : forall (a b : Z),
  a <> b -> (a < b \/ a > b) /\ ~ (a <= b /\ a >= b) /\ ((a = b -> 1 = 2) -> 2 = 2)).
Check (tests : forall (a b : Z),
  (if negb (a <? b) && (negb (a =? b) || implb (a >=? b) (a >? b)) then 1 else 0) = (if a >? b
    then 1 else 0)).
Check (signs : forall (a b : Z),
  (- (a - (- b))) * (-1) - (a + b) + (- a) ^ 2 + (- (a ^ 2)) + (b ^ 2) ^ 0 = 1).
Check (operators : forall (a : Z),
  ediv a 0 = 0 /\ emod a 0 = a /\ emod a (-3) >= 0 /\ Z.sqrt (- Z.abs a) = 0 /\ Z.min a 0 <= Z.max
    a 0).
Check (pairs : forall (n : Z),
  0 <= n -> Pair.mkpair (fst (Pair.unpair n)) (snd (Pair.unpair n)) = n).
Check (assumed : forall (x y : Z),
  ‹Su› [x] = [y] -> y = x + 1).
Check (differs : forall (x : Z),
  ~ (‹Su› [x] = [x])).
Check (outputs : forall (n : Z),
  0 <= n -> (exists a b : Z, ‹Sw› [n; 1] = [a; b] /\ (exists c : Z, ‹Su› [b] = [c] /\ c = n + a))).
Check (no_output : forall (n : Z),
  0 <= n -> ~ (exists a : Z, ‹Su› [n] = [a] /\ a <= 0)).
Check (width :
  Z.of_nat (arity Z_) = 3).
Check (calls : forall (n k : Z),
  0 <= n -> 0 <= k -> fix_2 n k = k + n).
Check (clamps : forall (n : Z),
  n < 0 -> fix_2 n 5 = 5).
Check (form : forall (n : Z),
  0 <= n -> bodies n = (n + 1) * (n + 1) + 1).
Check (hypot_def : forall (z a b : Z),
  ‹hypot› [z; a; b; 0; 0; 0; 0; 0; 0] = [z + Z.sqrt (a * a + b * b); a; b; 0; 0; 0; 0; 0; 0]).
Check (nicomachus : forall (n : Z),
  0 <= n -> ‹sum_of_cubes› [n; 0; 0; 0; 0] = [n; ediv (n * n * (n + 1) * (n + 1)) 4; 0; 0; 0]).
Check (haar_def : forall (a b : Z),
  ‹haar› [a; b; 0; 0; 0; 0; 0; 0] = [ediv (a + b) 2; b - a; 0; 0; 0; 0; 0; 0]).
Check (order_def : forall (a b : Z),
  ‹order› [a; b; 0; 0; 0] = [Z.min a b; Z.max a b; if a >? b then 1 else 0; 0; 0]).
Check (walk_def : forall (n : Z),
  0 <= n -> (exists x y : Z, ‹walk› [n; 0; 0; 0; 0] = [n; x; y; 0; 0] /\ 0 <= x /\ 0 <= y /\ (x +
    y) * (x + y + 1) + 2 * x = 2 * n)).
Check (cancel_def : forall (z a b : Z),
  ‹cancel› [z; a; b; 0] = [z; a; b; 0]).
Check (triangle_closed : forall (n : Z),
  0 <= n -> 2 * triangle n = n * (n + 1)).
Check (counts_triangle : forall (n : Z),
  0 <= n -> ‹It (Su ;; Library.inc)› [n; 0; 0] = [n; n; triangle n]).
Check (encode_fact_rounds : forall (n : Z),
  0 <= n -> (exists t s : Z, (‹It (⌊3, 4, 2, 5⌉ ;; (add ;; Id 1 ‖ Su ;; Id 1 ‖ add_product ;; (add
    ;; Id 1 ‖ Su)⁻¹) ;; ⌊3, 4, 2, 5⌉⁻¹ ;; (⌊0, 1, 2, 4, 6⌉ ;; push ;; ⌊0, 1, 2, 4, 6⌉⁻¹) ;; (⌊2,
    5⌉ ;; Sw ;; ⌊2, 5⌉⁻¹) ;; Id 3 ‖ Su)› [n; 0; 0; 1; 0; 0; 0; 0] = [n; t; s; fact n; n; 0; 0; 0]
    /\ 0 <= t) /\ 0 <= s)).
Check (encode_fact_natural : forall (n : Z),
  0 <= n -> 0 <= fact n).
Check (encode_fact_def : forall (n z : Z),
  0 <= n -> ‹encode_fact› [z; n; 0; 0; 0; 0; 0; 0; 0] = [z + fact n; n; 0; 0; 0; 0; 0; 0; 0]).
Check (encodes_fact : forall (z n : Z),
  0 <= n -> ‹encode_fact› [z; n; 0; 0; 0; 0; 0; 0; 0] = [z + fact n; n; 0; 0; 0; 0; 0; 0; 0]).
