(** The laws hold of all integers. *)

From Coq Require Import Lia.
From RPP Require Import Programs.WordsProof.
From RPP Require Export Logic.Laws Logic.Renaming.

Ltac bitwise :=
  apply Z.bits_inj'; intros ? ?;
  repeat rewrite ?Z.land_spec, ?Z.lor_spec, ?Z.lxor_spec, ?Z.lnot_spec, ?Z.bits_0 by assumption;
  now repeat match goal with |- context [Z.testbit ?a ?i] => destruct (Z.testbit a i) end.

Lemma land_complement x y : Z.land x (Z.lnot y) = x - Z.land x y.
Proof.
  enough (Z.land x (Z.lnot y) + Z.land x y = x) by lia. rewrite Z.add_nocarry_lxor; bitwise.
Qed.

Lemma lor_sum x y : Z.lor x y = x + y - Z.land x y.
Proof.
  enough (Z.land x (Z.lnot y) + y = Z.lor x y) by (rewrite land_complement in *; lia).
  rewrite Z.add_nocarry_lxor; bitwise.
Qed.

Lemma lxor_sum x y : Z.lxor x y = x + y - 2 * Z.land x y.
Proof.
  enough (Z.lxor x y + Z.land x y = Z.lor x y) by (rewrite lor_sum in *; lia).
  rewrite Z.add_nocarry_lxor; bitwise.
Qed.

Lemma land_at_most x y : 0 <= x \/ y < 0 -> Z.land x y <= x.
Proof.
  intros sign. enough (0 <= Z.land x (Z.lnot y)) by (rewrite land_complement in *; lia).
  rewrite Z.land_nonneg. unfold Z.lnot. lia.
Qed.

Lemma land_splits x y k : 0 <= k ->
  Z.land x y = 2 ^ k * Z.land (x / 2 ^ k) (y / 2 ^ k) + Z.land (x mod 2 ^ k) (y mod 2 ^ k).
Proof.
  intros natural. rewrite (Z.div_mod (Z.land x y) (2 ^ k)) at 1 by lia.
  rewrite <- !Z.shiftr_div_pow2, <- !Z.land_ones, Z.shiftr_land by assumption. f_equal. bitwise.
Qed.

Lemma lor_fits x y k : 0 <= k -> 0 <= x < 2 ^ k -> 0 <= y < 2 ^ k -> Z.lor x y < 2 ^ k.
Proof.
  intros natural first second. enough (high : Z.lor x y / 2 ^ k = 0) by (apply Z.div_small_iff in high; lia).
  now rewrite <- Z.shiftr_div_pow2, Z.shiftr_lor, !Z.shiftr_div_pow2, !Z.div_small.
Qed.

Theorem laws_hold `{Functions} v l x y z : truth v [] (law_at l x y z) = true.
Proof.
  apply truth_iff.
  destruct l; cbn [law_at all_of by_cases fold_right asserts related value_of map operate nth];
    generalize (value_of v [] x) (value_of v [] y) (value_of v [] z); clear; intros x y z;
    unfold power, shift_left, shift_right; rewrite ?power_spec, ?shift_left_spec, ?shift_right_spec;
    rewrite ?(ediv_positive _ (2 ^ _)), ?(emod_positive _ (2 ^ _)) by (apply Z.pow_pos_nonneg; lia).
  - pose proof (emod_bounds x y). repeat split; try lia; [unfold emod; lia | now intros ->].
  - nia.
  - pose proof (Z.sqrt_nonneg x). destruct (Z.lt_ge_cases x 0); [rewrite Z.sqrt_neg; lia |].
    pose proof (Z.sqrt_spec x). cbv zeta in *. nia.
  - lia.
  - lia.
  - lia.
  - unfold monus. lia.
  - unfold Pair.mkpair. destruct (Z.ltb_spec x y); lia.
  - unfold Pair.unpair. destruct (Z.ltb_spec (x - Z.sqrt x * Z.sqrt x) (Z.sqrt x)); cbn [fst snd]; lia.
  - split; intros sign; [| now rewrite Z.max_r by lia]. rewrite <- Z.pow_succ_r by lia. f_equal. lia.
  - intros []. rewrite !Z.max_l by lia. now apply Z.pow_add_r.
  - split; [apply Z.pow_pos_nonneg | intros; apply Z.pow_le_mono_r]; lia.
  - reflexivity.
  - reflexivity.
  - apply lxor_sum.
  - apply lor_sum.
  - pose proof (land_at_most x y). pose proof (Z.land_nonneg x y). pose proof (Z.land_comm x y). lia.
  - repeat split; intros ->; auto using Z.land_diag, Z.land_0_r, Z.land_m1_r.
  - rewrite <- land_complement. f_equal. unfold Z.lnot. lia.
  - intros ->. now rewrite <- Z.land_ones, Z.ones_equiv by lia.
  - apply land_splits. lia.
  - bitwise.
  - bitwise.
  - intros ->. repeat split; bitwise.
  - bitwise.
  - intros []. rewrite <- lor_sum. apply lor_fits; lia.
Qed.
