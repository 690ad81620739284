(** Every primitive recursive function has an encoding: Section 4 of the paper. *)

From RPP Require Import Runs Operators Library Algorithms Primrec Encoders.

Local Coercion Z.of_nat : nat >-> Z.

(** The paper's definition. *)
Definition encode (F : nat -> nat) (f : rpp) : Prop :=
  forall (z : Z) (n : nat),
    ‹f› (z :: Z.of_nat n :: repeat 0 (arity f - 2))
    = z + Z.of_nat (F n) :: Z.of_nat n :: repeat 0 (arity f - 2).

(** The same without the count of ancillae. *)
Definition computes (F : nat -> nat) (f : rpp) : Prop :=
  forall (z : Z) (n : nat), maps f [z; Z.of_nat n] [z + F n; Z.of_nat n].

Lemma encode_of_computes F f : computes F f -> encode F f.
Proof.
  intros runs z n. rewrite <- pad_nil.
  apply (ev_of_maps _ _ _ (2 + (arity f - 2)) (runs z n)). lia.
Qed.

(** * Pairing *)

Lemma pack_maps (a b : nat) : maps mkpair [Z.of_nat a; Z.of_nat b] [Z.of_nat (pack a b)].
Proof. rewrite of_nat_pack. run (mkpair_maps a b []). Qed.

Lemma unpack_maps (n : nat) : maps unpair [Z.of_nat n] [Z.of_nat (first n); Z.of_nat (second n)].
Proof. rewrite <- (pack_first_second n) at 1. apply maps_inv, pack_maps. Qed.

Lemma unpack_packed (a b : nat) : maps unpair [Z.of_nat (pack a b)] [Z.of_nat a; Z.of_nat b].
Proof. apply maps_inv, pack_maps. Qed.

(** * The cases without recursion *)

Lemma via_computes (F : nat -> nat) h :
  (forall n : nat, exists garbage, forall z,
    maps h [z; Z.of_nat n] (Z.of_nat (F n) :: z :: garbage)) ->
  computes F (via h).
Proof.
  intros prepares z n. destruct (prepares n) as [garbage runs].
  eapply maps_co; [eapply maps_co |]; [apply runs | apply inc_maps; lia | apply maps_inv, runs].
Qed.

Lemma zero_computes : computes (fun _ => O) (Id 2).
Proof. intros z n. run tt. Qed.

Lemma succ_computes : computes S encode_succ.
Proof. intros z n. unfold encode_succ, via. cbn [inv]. run inc_maps. Qed.

Lemma left_computes : computes first encode_left.
Proof. apply via_computes. intros n. eexists. intros z. run unpack_maps. Qed.

Lemma right_computes : computes second encode_right.
Proof. apply via_computes. intros n. eexists. intros z. run unpack_maps. Qed.

Section Schemes.
  Variables (F G : nat -> nat) (f g : rpp).
  Hypothesis f_computes : forall (z : Z) (n : nat), maps f [z; Z.of_nat n] [z + F n; Z.of_nat n].
  Hypothesis g_computes : forall (z : Z) (n : nat), maps g [z; Z.of_nat n] [z + G n; Z.of_nat n].

  Lemma pair_computes : computes (fun n => pack (F n) (G n)) (encode_pair f g).
  Proof.
    apply via_computes. intros n. eexists. intros z. run (f_computes, g_computes, pack_maps).
  Qed.

  Lemma comp_computes : computes (fun n => F (G n)) (encode_comp f g).
  Proof. apply via_computes. intros n. eexists. intros z. run (f_computes, g_computes). Qed.

  (** * Recursion *)

  Let R (a n : nat) : Z := recursion F G a n.
  Let H (n : nat) : nat := recursion F G (first n) (second n).

  Lemma start_maps z (n : nat) :
    maps (start f) [z; Z.of_nat n] [z; Z.of_nat (second n); R (first n) 0; Z.of_nat (first n)].
  Proof. unfold start. run (unpack_maps, f_computes). Qed.

  Lemma advance_maps s (a n : nat) :
    maps (advance g) [s; Z.of_nat a; Z.of_nat n; R a n]
      [Z.of_nat a; Z.of_nat n; R a (S n); s; R a n].
  Proof. unfold advance. run (pack_maps, g_computes, unpack_packed). Qed.

  (** A loop whose state is known but for a history. *)
  Lemma rounds_maps {history} (state : history -> nat -> list Z) round empty (n : nat) :
    (forall past k, exists more, maps round (state past k) (state more (S k))) ->
    exists past, maps (It round) (Z.of_nat n :: state empty O) (Z.of_nat n :: state past n).
  Proof.
    intros next.
    destruct (maps_it (fun k Y => exists past, Y = state past (Z.to_nat k)) round n (state empty O))
      as (Y & runs & past & ->); [lia | now exists empty | | rewrite Nat2Z.id in runs; eauto].
    intros k Y natural [past ->]. replace (Z.to_nat (k + 1)) with (S (Z.to_nat k)) by lia.
    destruct (next past (Z.to_nat k)). eauto.
  Qed.

  Lemma paper_prec_computes : computes H (paper_prec f g).
  Proof.
    apply via_computes. intros n.
    destruct (rounds_maps
      (fun (s k : nat) => [Z.of_nat s; Z.of_nat (first n); Z.of_nat k; R (first n) k])
      (paper_round g) O (second n)) as [s loop].
    - intros s k. eexists. unfold paper_round. run (advance_maps, pack_maps).
    - eexists. intros z. run (start_maps, loop).
  Qed.

  Lemma push_maps (t s r : nat) :
    maps push [Z.of_nat t; Z.of_nat s; Z.of_nat r]
      [Z.of_nat (t + r); Z.of_nat (s * (t + r + 1) + r)].
  Proof. unfold push. run (mul_maps, inc_maps, div_maps s r t). Qed.

  Lemma compact_prec_computes : computes H (compact_prec f g).
  Proof.
    apply via_computes. intros n.
    destruct (rounds_maps (fun (past : nat * nat) (k : nat) =>
                             [Z.of_nat (fst past); Z.of_nat (snd past);
                              Z.of_nat (first n); Z.of_nat k; R (first n) k])
                          (compact_round g) (O, O) (second n)) as [past loop].
    - intros [t s] k. eexists (_, _). cbn [fst snd]. unfold compact_round.
      run (advance_maps, push_maps).
    - eexists. intros z. run (start_maps, loop).
  Qed.

  Lemma adding_prec_computes :
    (forall z n r, G (pack z (pack n r)) = r + G (pack z (pack n 0)))%nat ->
    computes H (adding_prec f g).
  Proof.
    intros only_adds. apply via_computes. intros n.
    destruct (rounds_maps
      (fun (_ : unit) (k : nat) => [R (first n) k; Z.of_nat (first n); Z.of_nat k])
      (adding_round g) tt (second n)) as [_ loop].
    - intros _ k. exists tt. unfold adding_round, R. cbn [recursion]. rewrite only_adds.
      run (pack_maps, g_computes, unpack_packed).
    - eexists. intros z. run (start_maps, loop).
  Qed.
End Schemes.

(** * The theorems *)

Lemma encode_with_computes prec :
  (forall F G f g, computes (meaning F) f -> computes (meaning G) g ->
                   computes (meaning (Prec F G)) (prec G f g)) ->
  forall F, computes (meaning F) (encode_with prec F).
Proof.
  intros recurs. induction F.
  - apply zero_computes.
  - apply succ_computes.
  - apply left_computes.
  - apply right_computes.
  - now apply pair_computes.
  - now apply (comp_computes (meaning F1) (meaning F2)).
  - now apply recurs.
Qed.

Theorem encode_paper_correct F : encode (meaning F) (encode_paper F).
Proof. apply encode_of_computes, encode_with_computes. intros. now apply paper_prec_computes. Qed.

Theorem encode_compact_correct F : encode (meaning F) (encode_compact F).
Proof.
  apply encode_of_computes, encode_with_computes. clear. intros F G f g base step.
  destruct (adds G) eqn:added.
  - apply adding_prec_computes; auto using adds_correct.
  - now apply compact_prec_computes.
Qed.

Theorem completeness F : primrec F -> exists f, encode F f.
Proof. intros [c ->]%primrec_iff_code. exists (encode_paper c). apply encode_paper_correct. Qed.
