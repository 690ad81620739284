(** From Figure 11's syntax to terms. An encoding takes [z n 0 …] to [z + F n, n, 0 …]. *)

From RPP Require Import Rewiring Library Primrec.

(** Figure 12a, where [h] takes [z n 0 …] to [F n, z] and garbage. *)
Definition via h := h ;; inc ;; h⁻¹.

Definition encode_succ := Su ;; via Sw.
Definition encode_left := via (Id 1 ‖ unpair ;; ⌊1⌉).
Definition encode_right := via (Id 1 ‖ unpair ;; ⌊2⌉).
Definition encode_pair f g :=
  via (Id 1 ‖ (Sw ;; f) ;; Id 2 ‖ (Sw ;; g) ;; ⌊0, 3⌉ ;; Id 2 ‖ mkpair ;; ⌊2⌉).
Definition encode_comp f g := via (Id 1 ‖ (Sw ;; g) ;; ⌊0, 2, 3, 1⌉ ;; Id 2 ‖ f ;; ⌊2⌉).

(** [z ⟨a, b⟩ 0 … ↦ z, b, F a, a, 0 …] *)
Definition start f := Id 1 ‖ unpair ;; ⌊0, 2, 3, 1⌉ ;; Id 2 ‖ f.

(** Figures 13a and 13b: [s a n r 0 … ↦ a, n, G ⟨a, ⟨n, r⟩⟩, s, r, 0 …] *)
Definition advance g :=
  Id 2 ‖ mkpair ;; Id 1 ‖ mkpair ;; Id 1 ‖ Sw ;; Id 1 ‖ g ;;
  Id 2 ‖ unpair ;; Id 3 ‖ unpair ;; ⌊2, 3, 1, 0, 4⌉.

(** * The paper's history, [s ↦ mkpair s r]: Figures 12b and 13 *)

Definition paper_round g := advance g ;; Id 1 ‖ Su ‖ Id 1 ‖ mkpair ;; ⌊3, 0, 1, 2⌉.
Definition paper_prec f g :=
  via (start f ;; ⌊0, 1, 4, 3, 5, 2⌉ ;; Id 1 ‖ It (paper_round g) ;; ⌊5, 0⌉).

(** * The compact history, which keeps a running total [t] *)

(** [t s r 0 0 ↦ t + r, s (t + r + 1) + r, 0, 0, 0]. Division finds [s] and [r] again, so its
    inverse clears them. *)
Definition push :=
  ⌊1, 0, 3⌉ ;; mul ;; ⌊0, 3, 2⌉ ;; mul ;; Id 1 ‖ inc ;; ⌊0, 2⌉ ;; inc ;;
  ⌊1, 2, 3, 4⌉ ;; div⁻¹ ;; ⌊2⌉.
Definition compact_round g :=
  Id 1 ‖ advance g ;; ⌊1, 2, 3, 0⌉ ;; Id 1 ‖ Su ‖ Id 1 ‖ push ;; ⌊3, 4⌉.
Definition compact_prec f g :=
  via (start f ;; ⌊0, 1, 4, 5, 3, 6, 2⌉ ;; Id 1 ‖ It (compact_round g) ;; ⌊6, 0⌉).

(** * No history, for a step that only adds to the accumulator *)

Definition adding_round g :=
  Id 2 ‖ mkpair ;; Id 1 ‖ mkpair ;; g ;; Id 1 ‖ unpair ;; Id 2 ‖ unpair ;; Id 2 ‖ Su.
Definition adding_prec f g := via (start f ;; Id 1 ‖ It (adding_round g) ;; ⌊2⌉).

(** * The encoders, which differ only in how they treat [prec] with the step [G] *)

Fixpoint encode_with (prec : code -> rpp -> rpp -> rpp) (F : code) : rpp :=
  match F with
  | Zero => Id 2
  | Succ => encode_succ
  | Left => encode_left
  | Right => encode_right
  | Pair F G => encode_pair (encode_with prec F) (encode_with prec G)
  | Comp F G => encode_comp (encode_with prec F) (encode_with prec G)
  | Prec F G => prec G (encode_with prec F) (encode_with prec G)
  end.

Definition encode_paper : code -> rpp := encode_with (fun _ => paper_prec).

Definition encode_compact : code -> rpp :=
  encode_with (fun G => if adds G then adding_prec else compact_prec).
