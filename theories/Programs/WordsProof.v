(** What the operations of [Programs/Words.v] are in ordinary arithmetic. *)

From Coq Require Import Bool ZArith Lia.
From RPP Require Import Iteration Programs.Words.
Local Open Scope Z_scope.

Lemma power_spec a k : power a k = a ^ Z.max k 0.
Proof.
  unfold power. destruct (Z.leb_spec (Z.abs a) 1), (Z.ltb_spec 0 k); try reflexivity.
  rewrite Z.max_l by lia. cbn [andb].
  assert (a = 0 \/ a = 1 \/ a = - (1)) as [-> | [-> | ->]] by lia.
  - rewrite Z.pow_0_l by assumption. now destruct Z.even.
  - rewrite Z.pow_1_l by lia. now destruct Z.even.
  - destruct (Z.even k) eqn:parity.
    + rewrite Z.pow_opp_even, Z.pow_1_l by (lia || now apply Z.even_spec). reflexivity.
    + rewrite Z.pow_opp_odd, Z.pow_1_l; [reflexivity | lia |].
      apply Z.odd_spec. now rewrite <- Z.negb_even, parity.
Qed.

Lemma shift_left_spec a k : shift_left a k = a * 2 ^ Z.max k 0.
Proof.
  unfold shift_left. destruct (Z.eqb_spec a 0) as [-> |]; [easy | apply Z.shiftl_mul_pow2; lia].
Qed.

Lemma shift_right_spec a k : shift_right a k = a / 2 ^ Z.max k 0.
Proof.
  unfold shift_right. pose proof (Z.log2_nonneg (Z.abs a)).
  rewrite Z.shiftr_div_pow2 by lia. set (enough := Z.log2 _ + 1).
  destruct (Z.le_ge_cases (Z.max k 0) enough);
    [now rewrite Z.min_l | rewrite Z.min_r by assumption].
  assert (Z.abs a < 2 ^ enough) by (apply Z.log2_lt_cancel; rewrite Z.log2_pow2; lia).
  assert (2 ^ enough <= 2 ^ Z.max k 0) by (apply Z.pow_le_mono_r; lia).
  assert (small : forall d, Z.abs a < d -> (if a <? 0 then -1 else 0) = a / d).
  { intros d ?. destruct (Z.ltb_spec a 0);
      [apply Z.div_unique with (a + d) | apply Z.div_unique with a]; lia. }
  rewrite <- !small by lia. reflexivity.
Qed.

Section Words.
  Variable bits : positive.
  Local Notation size := (2 ^ Zpos bits).

  Lemma size_large : 1 < size.
  Proof. now apply Z.pow_gt_1. Qed.

  Lemma is_word_spec n : is_word bits n = true <-> 0 <= n < size.
  Proof. unfold is_word. now rewrite Z.shiftl_1_l, andb_true_iff, Z.leb_le, Z.ltb_lt. Qed.

  Lemma wrap_spec n : wrap bits n = n mod size.
  Proof. now apply (Z.land_ones n (Zpos bits)). Qed.

  Lemma wrap_fixed n : wrap bits n = n <-> 0 <= n < size.
  Proof. pose proof size_large. rewrite wrap_spec, Z.mod_small_iff; lia. Qed.

  Lemma wrap_wrap n : wrap bits (wrap bits n) = wrap bits n.
  Proof. now rewrite !wrap_spec, Zmod_mod. Qed.

  Lemma wrap_xor a b : wrap bits (Z.lxor (wrap bits a) b) = wrap bits (Z.lxor a b).
  Proof.
    apply Z.bits_inj. intros i. unfold wrap. repeat rewrite ?Z.land_spec, ?Z.lxor_spec.
    now destruct (Z.testbit a i), (Z.testbit b i), (Z.testbit (_ - 1) i).
  Qed.

  Lemma rotate_spec n k :
    let k' := k mod Zpos bits in
    rotate bits n k = n mod 2 ^ (Zpos bits - k') * 2 ^ k' + n / 2 ^ (Zpos bits - k').
  Proof.
    intros k'. assert (0 <= k' < Zpos bits) by now apply Z.mod_pos_bound.
    unfold rotate. fold k'. rewrite wrap_spec, Z.shiftl_mul_pow2, Z.shiftr_div_pow2 by lia.
    now rewrite <- Zmult_mod_distr_r, <- Z.pow_add_r, Z.sub_add by lia.
  Qed.

  Lemma rotate_back n k :
    0 <= n < size -> 0 <= rotate bits n k < size /\ rotate bits (rotate bits n k) (- k) = n.
  Proof.
    intros within. assert (0 <= k mod Zpos bits < Zpos bits) by now apply Z.mod_pos_bound.
    rewrite !rotate_spec. destruct (Z.eq_dec (k mod Zpos bits) 0) as [idle | turns].
    { rewrite Z.mod_opp_l_z, idle, Z.sub_0_r, Z.pow_0_r by easy.
      now do 2 rewrite ?(Z.mod_small n), ?(Z.div_small n), ?Z.mul_1_r, ?Z.add_0_r by assumption. }
    rewrite Z.mod_opp_l_nz by easy. set (j := k mod Zpos bits) in *.
    replace (Zpos bits - (Zpos bits - j)) with j by lia.
    replace size with (2 ^ (Zpos bits - j) * 2 ^ j) in * by (rewrite <- Z.pow_add_r; f_equal; lia).
    assert (0 < 2 ^ j /\ 0 < 2 ^ (Zpos bits - j)) as [] by (split; apply Z.pow_pos_nonneg; lia).
    set (up := 2 ^ j) in *. set (down := 2 ^ (Zpos bits - j)) in *. clearbody up down.
    assert (0 <= n mod down < down) by now apply Z.mod_pos_bound.
    assert (high : 0 <= n / down < up) by (split; [apply Z.div_pos | apply Z.div_lt_upper_bound];
      lia).
    split; [nia |]. rewrite Z.div_add_l, (Z.add_comm (_ * up)), Z.mod_add by lia.
    rewrite (Z.mod_small _ _ high), (Z.div_small _ _ high).
    pose proof (Z.div_mod n down). lia.
  Qed.

  Lemma reciprocal_spec n : Z.odd n = true -> (n * reciprocal bits n) mod size = 1.
  Proof.
    intros [half odd]%Z.odd_spec. pose proof size_large. pose proof (Z.log2_up_nonneg (Zpos bits)).
    set (right k r := exists a b, n * r = 1 + a * 2 ^ 2 ^ k + b * size).
    assert (right (Z.log2_up (Zpos bits)) (reciprocal bits n)) as (a & b & ->).
    { unfold reciprocal.
      apply iter_invariant; [assumption | exists half, 0; change (2 ^ 2 ^ 0) with 2; lia |].
      intros k r natural (a & b & so_far). unfold right.
      rewrite wrap_spec, Z.mod_eq, Z.pow_add_r, Z.pow_mul_r, Z.pow_1_r, Z.pow_2_r by lia.
      set (q := _ / size). exists (- a * a), (- 2 * a * b * 2 ^ 2 ^ k - b * b * size - n * q).
      transitivity (n * r * (2 - n * r) - n * q * size); [| rewrite so_far]; ring. }
    assert (Zpos bits <= 2 ^ Z.log2_up (Zpos bits)) by now apply Z.log2_up_le_pow2.
    rewrite <- (Z.sub_add (Zpos bits) (2 ^ Z.log2_up _)), Z.pow_add_r, Z.mul_assoc by lia.
    rewrite !Z.mod_add by lia. now apply Z.mod_1_l.
  Qed.
End Words.
