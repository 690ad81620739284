(** The operators of the language that Coq's [Z] lacks, on all of ℤ. *)

From Coq Require Import ZArith Lia.
From RPP Require Import Iteration.
Local Open Scope Z_scope.

(** Euclid's division: [emod a b] is never negative, except that [emod a 0 = a] and [ediv a 0 = 0].
    For a positive divisor they are Coq's [/] and [mod]. *)
Definition ediv (a b : Z) : Z := Z.sgn b * (a / Z.abs b).
Definition emod (a b : Z) : Z := a - b * ediv a b.

(** The subtraction of natural numbers, which stops at 0. *)
Definition monus (a b : Z) : Z := Z.max (a - b) 0.

Module Pair.
  Definition mkpair (a b : Z) : Z := if a <? b then b * b + a else a * a + a + b.

  Definition unpair (n : Z) : Z * Z :=
    let root := Z.sqrt n in
    let rest := n - root * root in
    if rest <? root then (rest, root) else (root, rest - root).
End Pair.

Lemma ediv_positive a b : 0 < b -> ediv a b = a / b.
Proof. intros positive. unfold ediv. rewrite Z.sgn_pos, Z.abs_eq; lia. Qed.

Lemma emod_positive a b : 0 < b -> emod a b = a mod b.
Proof. intros positive. unfold emod. rewrite ediv_positive, Z.mod_eq; lia. Qed.

Lemma emod_bounds a b : b <> 0 -> 0 <= emod a b < Z.abs b.
Proof.
  intros nonzero. unfold emod, ediv.
  rewrite Z.mul_assoc, Z.sgn_abs, <- Z.mod_eq by lia. apply Z.mod_pos_bound. lia.
Qed.

Lemma mkpair_natural a b : 0 <= a -> 0 <= b -> 0 <= Pair.mkpair a b.
Proof. unfold Pair.mkpair. destruct (a <? b); lia. Qed.

Lemma unpair_natural n : 0 <= n -> 0 <= fst (Pair.unpair n) /\ 0 <= snd (Pair.unpair n).
Proof.
  intros natural. pose proof (Z.sqrt_spec n natural) as bounds. cbv zeta in bounds.
  pose proof (Z.sqrt_nonneg n).
  unfold Pair.unpair.
  destruct (Z.ltb_spec (n - Z.sqrt n * Z.sqrt n) (Z.sqrt n)); cbn [fst snd]; lia.
Qed.

Lemma mkpair_unpair n : Pair.mkpair (fst (Pair.unpair n)) (snd (Pair.unpair n)) = n.
Proof.
  destruct (Z.lt_ge_cases n 0) as [negative | natural]; [now destruct n |].
  pose proof (Z.sqrt_spec n natural) as bounds. cbv zeta in bounds.
  unfold Pair.mkpair, Pair.unpair.
  destruct (Z.ltb_spec (n - Z.sqrt n * Z.sqrt n) (Z.sqrt n)); cbn [fst snd];
    match goal with |- context [?a <? ?b] => destruct (Z.ltb_spec a b) end; lia.
Qed.

Lemma unpair_mkpair a b : 0 <= a -> 0 <= b -> Pair.unpair (Pair.mkpair a b) = (a, b).
Proof.
  intros a_natural b_natural. unfold Pair.unpair.
  rewrite (Z.sqrt_unique _ (Z.max a b)); unfold Pair.mkpair; destruct (Z.ltb_spec a b);
    rewrite ?Z.max_l, ?Z.max_r by lia; try lia;
    match goal with |- context [?a <? ?b] => destruct (Z.ltb_spec a b) end; f_equal; lia.
Qed.

(** Primitive recursion: [base], and then [step k] for each [k] from 0 to [n - 1]. *)
Definition recurse (base : Z) (step : Z -> Z -> Z) (n : Z) : Z :=
  snd (Z.iter n (fun '(k, previous) => (k + 1, step k previous)) (0, base)).

Lemma recurse_zero base step : recurse base step 0 = base.
Proof. reflexivity. Qed.

Lemma recurse_succ base step n :
  0 <= n -> recurse base step (n + 1) = step n (recurse base step n).
Proof.
  intros natural. unfold recurse. rewrite iter_succ by assumption.
  set (last := Z.iter n _ _). enough (fst last = n) by (destruct last; simpl in *; congruence).
  apply (iter_invariant (fun k state => fst state = k)); auto. now intros k [] _ <-.
Qed.
