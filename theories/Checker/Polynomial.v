(** Polynomials with integer coefficients, in the normal form of [src/algebra/poly.rs].
    Soundness does not depend on that form: only completeness does. *)

From Coq Require Export ZArith List Lia Bool.
Export ListNotations.
Open Scope Z_scope.

Definition valuation := N -> Z.

(** Highest variable first. *)
Inductive monomial : Type :=
| One
| Times (var : N) (exponent : positive) (rest : monomial).

(** Lowest monomial first, and no coefficient is 0. *)
Inductive poly : Type :=
| Nil
| Plus (coefficient : Z) (m : monomial) (rest : poly).

Fixpoint product (v : valuation) (m : monomial) : Z :=
  match m with
  | One => 1
  | Times var exponent rest => v var ^ Zpos exponent * product v rest
  end.

Fixpoint eval (v : valuation) (p : poly) : Z :=
  match p with
  | Nil => 0
  | Plus c m rest => c * product v m + eval v rest
  end.

Fixpoint order (m n : monomial) : comparison :=
  match m, n with
  | One, One => Eq
  | One, _ => Lt
  | _, One => Gt
  | Times x i m, Times y j n =>
      match N.compare x y with
      | Eq => match Pos.compare i j with Eq => order m n | other => other end
      | other => other
      end
  end.

Fixpoint merge (m : monomial) : monomial -> monomial :=
  fix with_m n :=
    match m, n with
    | One, _ => n
    | _, One => m
    | Times x i m', Times y j n' =>
        match N.compare x y with
        | Eq => Times x (i + j) (merge m' n')
        | Gt => Times x i (merge m' n)
        | Lt => Times y j (with_m n')
        end
    end.

Definition plus_term (c : Z) (m : monomial) (rest : poly) : poly :=
  match c with Z0 => rest | _ => Plus c m rest end.

Definition constant (c : Z) : poly := plus_term c One Nil.
Definition variable (var : N) : poly := Plus 1 (Times var 1 One) Nil.

Fixpoint add (p : poly) : poly -> poly :=
  fix with_p q :=
    match p, q with
    | Nil, _ => q
    | _, Nil => p
    | Plus c m p', Plus d n q' =>
        match order m n with
        | Eq => plus_term (c + d) m (add p' q')
        | Lt => Plus c m (add p' q)
        | Gt => Plus d n (with_p q')
        end
    end.

Fixpoint scale (c : Z) (m : monomial) (p : poly) : poly :=
  match p with
  | Nil => Nil
  | Plus d n rest => plus_term (c * d) (merge m n) (scale c m rest)
  end.

Definition neg : poly -> poly := scale (-1) One.
Definition sub (p q : poly) : poly := add p (neg q).
Definition offset (p : poly) (c : Z) : poly := add p (constant c).

Fixpoint mul (p q : poly) : poly :=
  match p with
  | Nil => Nil
  | Plus c m rest => add (scale c m q) (mul rest q)
  end.

Fixpoint power (p : poly) (exponent : positive) : poly :=
  match exponent with
  | xH => p
  | xO half => let root := power p half in mul root root
  | xI half => let root := power p half in mul p (mul root root)
  end.

Definition pow (p : poly) (exponent : N) : poly :=
  match exponent with N0 => constant 1 | Npos exponent => power p exponent end.

Definition as_constant (p : poly) : option Z :=
  match p with Nil => Some 0 | Plus c One Nil => Some c | _ => None end.

Fixpoint poly_eqb (p q : poly) : bool :=
  match p, q with
  | Nil, Nil => true
  | Plus c m p, Plus d n q =>
      match order m n with Eq => if c =? d then poly_eqb p q else false | _ => false end
  | _, _ => false
  end.

(** * Values *)

Lemma order_eq m : forall n, order m n = Eq -> m = n.
Proof.
  induction m as [|x i m IH]; intros [|y j n]; try easy. simpl.
  destruct (N.compare_spec x y), (Pos.compare_spec i j); try easy. intros <-%IH. congruence.
Qed.

Lemma poly_eqb_eq p : forall q, poly_eqb p q = true -> p = q.
Proof.
  induction p as [|c m p IH]; intros [|d n q]; try easy. simpl.
  destruct (order m n) eqn:same, (Z.eqb_spec c d); try easy.
  apply order_eq in same. intros <-%IH. congruence.
Qed.

Section Values.
  Variable v : valuation.

  Lemma product_merge m : forall n, product v (merge m n) = product v m * product v n.
  Proof.
    induction m as [|x i m IHm]; induction n as [|y j n IHn]; cbn [merge product] in *; try ring.
    destruct (N.compare_spec x y) as [-> | |]; cbn [product];
      rewrite ?IHm, ?IHn, ?Pos2Z.inj_add, ?Z.pow_add_r by easy; cbn [product]; ring.
  Qed.

  Lemma eval_plus_term c m p : eval v (plus_term c m p) = c * product v m + eval v p.
  Proof. now destruct c. Qed.

  Lemma eval_constant c : eval v (constant c) = c.
  Proof. unfold constant. rewrite eval_plus_term. simpl. ring. Qed.

  Lemma eval_variable var : eval v (variable var) = v var.
  Proof. cbn [variable eval product]. ring. Qed.

  Lemma eval_add p : forall q, eval v (add p q) = eval v p + eval v q.
  Proof.
    induction p as [|c m p IHp]; induction q as [|d n q IHq]; cbn [add eval] in *; try ring.
    destruct (order m n) eqn:compared; [apply order_eq in compared as -> | |];
      rewrite ?eval_plus_term; cbn [eval]; rewrite ?IHp, ?IHq; cbn [eval]; ring.
  Qed.

  Lemma eval_scale c m p : eval v (scale c m p) = c * product v m * eval v p.
  Proof.
    induction p as [|d n p IH]; cbn [scale eval]; rewrite ?eval_plus_term, ?product_merge, ?IH;
      ring.
  Qed.

  Lemma eval_neg p : eval v (neg p) = - eval v p.
  Proof. unfold neg. rewrite eval_scale. cbn [product]. ring. Qed.

  Lemma eval_sub p q : eval v (sub p q) = eval v p - eval v q.
  Proof. unfold sub. now rewrite eval_add, eval_neg. Qed.

  Lemma eval_offset p c : eval v (offset p c) = eval v p + c.
  Proof. unfold offset. now rewrite eval_add, eval_constant. Qed.

  Lemma eval_mul p q : eval v (mul p q) = eval v p * eval v q.
  Proof. induction p as [|c m p IH]; cbn [mul eval]; rewrite ?eval_add, ?eval_scale, ?IH; ring. Qed.

  Lemma eval_pow p exponent : eval v (pow p exponent) = eval v p ^ Z.of_N exponent.
  Proof.
    destruct exponent as [|e]; [reflexivity |]. cbn [pow Z.of_N].
    induction e as [e IH | e IH |]; cbn [power]; rewrite ?eval_mul, ?IH.
    - rewrite Pos2Z.inj_xI, Z.pow_add_r, Z.pow_twice_r by easy. ring.
    - now rewrite Pos2Z.inj_xO, Z.pow_twice_r.
    - ring.
  Qed.

  Lemma as_constant_eval p c : as_constant p = Some c -> eval v p = c.
  Proof. destruct p as [|d [] []]; intros [= <-]; simpl; ring. Qed.
End Values.

#[export] Hint Rewrite eval_constant eval_variable eval_add eval_neg eval_sub eval_offset eval_mul
  eval_pow : values.

(** * Scope *)

Definition agree (bound : N) (v w : valuation) : Prop :=
  forall var, (var < bound)%N -> w var = v var.

Fixpoint monomial_within (bound : N) (m : monomial) : bool :=
  match m with
  | One => true
  | Times var _ rest => (var <? bound)%N && monomial_within bound rest
  end.

Fixpoint within (bound : N) (p : poly) : bool :=
  match p with
  | Nil => true
  | Plus _ m rest => monomial_within bound m && within bound rest
  end.

Lemma eval_within bound v w p : agree bound v w -> within bound p = true -> eval w p = eval v p.
Proof.
  intros same. induction p as [|c m p IH]; [easy |]. intros [first rest]%andb_prop.
  cbn [eval]. rewrite IH by assumption. do 2 f_equal. clear IH rest.
  induction m as [|var e m IH]; [easy |]. apply andb_prop in first as [below%N.ltb_lt rest].
  cbn [product]. now rewrite IH, same.
Qed.

Lemma evals_within bound v w ps :
  agree bound v w -> forallb (within bound) ps = true -> map (eval w) ps = map (eval v) ps.
Proof.
  intros same scoped. rewrite forallb_forall in scoped. apply map_ext_in. eauto using eval_within.
Qed.
