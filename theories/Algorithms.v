(** The library's algorithms that the completeness proof builds on: Figures 6, 8d and 10. *)

From RPP Require Import Runs Operators Library Schemes.

Lemma inc_maps n x X : 0 <= n -> maps inc (n :: x :: X) (n :: x + n :: X).
Proof.
  intros natural. eapply maps_from; [apply (maps_it_states (fun k => x + k :: X)) | same_wires].
  - assumption.
  - intros k _. run tt.
Qed.

Lemma dec_maps n x X : 0 <= n -> maps dec (n :: x :: X) (n :: x - n :: X).
Proof.
  intros natural. apply (maps_inv inc). pose proof (inc_maps n (x - n) X natural) as up. run up.
Qed.

Lemma mul_maps n m x X : 0 <= n -> 0 <= m -> maps mul (n :: m :: x :: X) (n :: m :: x + n * m :: X).
Proof.
  intros n_natural m_natural.
  eapply maps_from; [apply (maps_it_states (fun k => m :: x + k * m :: X)) | same_wires].
  - assumption.
  - intros k _. run inc_maps.
Qed.

Lemma square_maps n x X : 0 <= n -> maps square (n :: x :: 0 :: X) (n :: x + n * n :: 0 :: X).
Proof. intros natural. unfold square. run (inc_maps, mul_maps, dec_maps). Qed.

Lemma less_maps n m x X :
  0 <= n -> maps less (n :: m :: x :: X) (n :: m :: x + (if n <? m then 1 else 0) :: X).
Proof.
  intros natural.
  assert (sign : forall d, maps (If Su (Id 1) (Id 1)) (d :: x :: X)
                                (d :: x + (if 0 <? d then 1 else 0) :: X)).
  { intros d. apply maps_if. destruct d; cbn [Z.ltb Z.compare]; run tt. }
  replace (n <? m) with (0 <? m - n) by (destruct (Z.ltb_spec n m), (Z.ltb_spec 0 (m - n)); lia).
  unfold less. eapply maps_co; [eapply maps_co |].
  - now apply dec_maps.
  - eapply maps_pa; [evaluate | apply sign].
  - run inc_maps.
Qed.

Lemma step_down_maps h x y X :
  0 <= x -> 0 < y -> maps (step h) (x :: y :: 0 :: X) (x + 1 :: y - 1 :: 0 :: X).
Proof.
  intros natural above. exists 3%nat. intros [|[|[|n]]] wide; try lia. now apply step_down.
Qed.

Lemma step_hop_maps h x X y Y :
  maps h (x :: 0 :: X) (0 :: y :: Y) -> maps (step h) (x :: 0 :: 0 :: X) (0 :: y :: 0 :: Y).
Proof.
  intros [least hop]. exists (3 + least)%nat. intros [|[|[|n]]] wide; try lia.
  apply step_hop, (hop (2 + n)%nat). lia.
Qed.

(** A path that starts at [(0, d)], and that each hop moves [gap] diagonals outwards. The last wire
    counts the hops, and [before q] is the number of steps up to hop [q]. *)
Lemma walk h d gap (before : Z -> Z) n X :
  0 <= n -> 0 <= d -> 0 <= gap ->
  (forall x q, maps h (x :: 0 :: q :: X) (0 :: x + gap :: q + 1 :: X)) ->
  before 0 = 0 -> (forall q, before (q + 1) = before q + d + gap * q + 1) ->
  exists x y q, maps (It (step h)) (n :: 0 :: d :: 0 :: 0 :: X) (n :: x :: y :: 0 :: q :: X)
             /\ 0 <= x /\ 0 <= y /\ 0 <= q /\ x + y = d + gap * q /\ n = before q + x.
Proof.
  intros natural d_natural gap_natural hop start lap.
  destruct (maps_it (fun k W => exists x y q,
                       W = x :: y :: 0 :: q :: X /\ 0 <= x /\ 0 <= y /\ 0 <= q
                       /\ x + y = d + gap * q /\ k = before q + x)
                    (step h) n (0 :: d :: 0 :: 0 :: X)) as (W & runs & x & y & q & -> & facts).
  - assumption.
  - exists 0, d, 0. split; [reflexivity | lia].
  - intros k W _ (x & y & q & -> & facts). specialize (lap q).
    destruct (Z.eq_dec y 0) as [-> | above]; eexists; split.
    + apply step_hop_maps, hop.
    + do 3 eexists. split; [reflexivity | lia].
    + apply step_down_maps; lia.
    + do 3 eexists. split; [reflexivity | lia].
  - eauto.
Qed.

Lemma div_maps q r y X :
  0 <= q -> 0 <= r -> 0 <= y ->
  maps div (q * (r + y + 1) + r :: 0 :: r + y :: 0 :: 0 :: X)
           (q * (r + y + 1) + r :: r :: y :: 0 :: q :: X).
Proof.
  intros q_natural r_natural y_natural.
  destruct (walk (Sw ‖ Su) (r + y) 0 (fun q => q * (r + y + 1)) (q * (r + y + 1) + r) X)
    as (r' & y' & q' & runs & facts); try lia.
  - intros. run tt.
  - destruct (Z.div_mod_unique (r + y + 1) q q' r r') as [-> ->]; try lia.
    replace y' with y in runs by lia. exact runs.
Qed.

Lemma sqrt_maps s r X :
  0 <= r <= 2 * s ->
  maps sqrt (s * s + r :: 0 :: 0 :: 0 :: 0 :: X) (s * s + r :: r :: 2 * s - r :: 0 :: s :: X).
Proof.
  intros bounds.
  destruct (walk (Su ;; Su ;; Sw ‖ Su) 0 2 (fun s => s * s) (s * s + r) X)
    as (r' & y & s' & runs & facts); try nia.
  - intros. run tt.
  - assert (s' = s) as ->.
    { rewrite <- (Z.sqrt_unique (s * s + r) s'), (Z.sqrt_unique _ s); lia. }
    replace r' with r in runs by lia. replace y with (2 * s - r) in runs by lia. exact runs.
Qed.

(** * Pairing *)

Lemma less_yes n m x X : 0 <= n < m -> maps less (n :: m :: x :: X) (n :: m :: x + 1 :: X).
Proof.
  intros order. pose proof (less_maps n m x X) as runs.
  destruct (Z.ltb_spec n m); [apply runs |]; lia.
Qed.

Lemma less_no n m x X : 0 <= n -> m <= n -> maps less (n :: m :: x :: X) (n :: m :: x :: X).
Proof.
  intros natural order. pose proof (less_maps n m x X natural) as runs.
  destruct (Z.ltb_spec n m); [lia | now rewrite Z.add_0_r in runs].
Qed.

Lemma less_undone n m X : 0 <= n < m -> maps less⁻¹ (n :: m :: 1 :: X) (n :: m :: 0 :: X).
Proof. intros order. now apply maps_inv, (less_yes n m 0). Qed.

Lemma mkpair_in_maps a b X :
  0 <= a -> 0 <= b ->
  maps mkpair_in (a :: b :: 0 :: 0 :: 0 :: X) (a :: b :: Pair.mkpair a b :: 0 :: 0 :: X).
Proof.
  intros a_natural b_natural. unfold mkpair_in, Pair.mkpair.
  destruct (Z.ltb_spec a b); run (less_undone, less_yes, less_no, inc_maps, square_maps).
Qed.

Lemma unpair_in_maps a b X :
  0 <= a -> 0 <= b ->
  maps unpair_in (Pair.mkpair a b :: 0 :: 0 :: 0 :: 0 :: X)
    (Pair.mkpair a b :: a :: b :: 0 :: 0 :: X).
Proof.
  intros a_natural b_natural. unfold unpair_in, turn_corner, Pair.mkpair.
  destruct (Z.ltb_spec a b).
  - run (sqrt_maps b a, inc_maps, dec_maps, less_undone, less_yes).
  - run (sqrt_maps a (a + b), inc_maps, dec_maps, less_no).
Qed.

Lemma mkpair_maps a b X :
  0 <= a -> 0 <= b ->
  maps mkpair (a :: b :: 0 :: 0 :: 0 :: X) (Pair.mkpair a b :: 0 :: 0 :: 0 :: 0 :: X).
Proof. intros a_natural b_natural. unfold mkpair. run (mkpair_in_maps, unpair_in_maps a b). Qed.
