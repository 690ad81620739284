(** What the library's schemes do, whatever term fills their hole. *)

From RPP Require Import Rewiring Library.

(** [ItR f] runs [f] as often as the absolute value of the counter. *)
Theorem ev_ItR f x X : ‹ItR f› (x :: X) = x :: Z.iter (Z.abs x) ‹f› X.
Proof. now destruct x. Qed.

(** [for f] runs [f] for a positive counter, and [f⁻¹] for a negative one. *)
Theorem ev_for f x X :
  ‹for_ f› (x :: X) = x :: Z.iter (Z.abs x) ‹if x <? 0 then f⁻¹ else f› X.
Proof. now destruct x. Qed.

(** Figure 9b: above the axis, a step goes down the diagonal. *)
Theorem step_down h x y X :
  0 <= x -> 0 < y -> ‹step h› (x :: y :: 0 :: X) = x + 1 :: y - 1 :: 0 :: X.
Proof.
  intros natural above. destruct y; try easy. destruct x; easy.
Qed.

(** Figure 9c: on the axis, a step is [h], provided that [h] brings [x] to 0. *)
Theorem step_hop h x X y Y :
  ‹h› (x :: 0 :: X) = 0 :: y :: Y -> ‹step h› (x :: 0 :: 0 :: X) = 0 :: y :: 0 :: Y.
Proof. intros hop. simpl. now rewrite hop. Qed.
