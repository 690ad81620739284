(** The terms of [library/]. This file is generated: see docs/certificates.md. *)

From RPP Require Import Rewiring.

Definition inc : rpp := It Su.

Definition dec : rpp := It Pr.

Definition mul : rpp := It inc.

Definition square : rpp := Id 1 ‖ Sw ;; inc ;; mul ;; dec ;; Id 1 ‖ Sw.

Definition less : rpp := dec ;; Id 1 ‖ If Su (Id 1) (Id 1) ;; inc.

Definition ItR (f : rpp) : rpp := It f ;; Ne ;; It f ;; Ne.

Definition for_ (f : rpp) : rpp := It f ;; Ne ;; It f⁻¹ ;; Ne.

Definition step (h : rpp) : rpp :=
  Id 1 ‖ If Su (Id 1) (Id 1) ;; ⌊2, 0, 1⌉ ;; If (Su ‖ Pr) h (Id 2) ;; Sw ;; If Pr (Id 1) (Id 1) ;;
    Id 1 ‖ Sw.

Definition cp_in : rpp :=
  inc ;; Id 1 ‖ It (Su ;; inc) ;; Id 1 ‖ dec ;; dec ;; ⌊0, 3, 1⌉ ;; inc ;; Id 1 ‖ Sw.

Definition cu_in : rpp := It (step (Su ;; Sw)).

Definition cp : rpp := cp_in ;; ⌊2, 0, 1⌉ ;; cu_in⁻¹.

Definition cu : rpp := cp⁻¹.

Definition div : rpp := It (step (Sw ‖ Su)).

Definition sqrt : rpp := It (step (Su ;; Su ;; Sw ‖ Su)).

Definition mkpair_in : rpp :=
  ⌊0, 1, 3⌉ ;; less ;; ⌊2⌉ ;; If (Id 1 ‖ square ;; ⌊0, 2⌉ ;; inc ;; ⌊0, 2⌉⁻¹) (Id 1 ‖ inc ;; ⌊1⌉
    ;; Id 1 ‖ (square ;; inc) ;; ⌊1⌉) (Id 4) ;; ⌊2⌉⁻¹ ;; less⁻¹ ;; ⌊0, 1, 3⌉⁻¹.

Definition turn_corner : rpp :=
  Id 2 ‖ Su ;; less⁻¹ ;; ⌊2⌉ ;; If (Sw ;; dec) (Id 2) (Id 2) ;; ⌊2⌉⁻¹.

Definition unpair_in : rpp :=
  sqrt ;; Id 1 ‖ (inc ;; ⌊3, 1⌉ ;; dec ;; dec ;; ⌊2, 0⌉ ;; turn_corner ;; less ;; Id 2 ‖ Pr).

Definition mkpair : rpp := mkpair_in ;; ⌊2⌉ ;; unpair_in⁻¹.

Definition unpair : rpp := mkpair⁻¹.

Definition within (f g : rpp) : rpp := f ;; g ;; f⁻¹.

Definition on_sign (f g h : rpp) : rpp := within (If Su (Id 1) Pr ;; Sw) (If f g h).

Definition add : rpp := for_ Su.

Definition add_abs : rpp := ItR Su.

Definition add_product : rpp := for_ add.

Definition add_square : rpp := within (Id 1 ‖ Sw ;; add) add_product.

Definition add_min : rpp := within add⁻¹ (Id 1 ‖ dec) ;; Id 1 ‖ add.

Definition add_max : rpp :=
  within add⁻¹ (Id 1 ‖ inc) ;; within Sw (Id 1 ‖ add).

Definition add_less : rpp := within add⁻¹ (Id 1 ‖ If Su (Id 1) (Id 1)).

Definition add_equal : rpp := within add⁻¹ (Id 1 ‖ If (Id 1) Su (Id 1)).

Definition add_choice : rpp :=
  If (within Sw (Id 1 ‖ add)) (Id 1 ‖ add) (Id 1 ‖ add).

Definition add_laps : rpp := within (⌊0, 3, 1, 4, 5⌉ ;; div) (Id 4 ‖ add).

Definition add_floor : rpp :=
  within ⌊0, 3⌉ (on_sign add_laps (Id 0) (within (Ne ;; Pr) add_laps⁻¹ ;; Id 2 ‖ Pr)).

Definition add_quotient : rpp :=
  within ⌊1, 3⌉ (on_sign (within (Pr ;; Sw) add_floor) (Id 0) (within (Ne ;; Pr ;; Sw)
    add_floor⁻¹)).

Definition add_remainder : rpp :=
  within (⌊2⌉ ;; Id 1 ‖ add_quotient ;; ⌊1, 2, 3⌉) (Id 1 ‖ add_product⁻¹) ;; within Sw (Id 1 ‖ add).

Definition add_root : rpp :=
  within ⌊0, 2⌉ (on_sign (within (⌊0, 2, 3, 4, 5⌉ ;; sqrt) (Id 4 ‖ add)) (Id 0) (Id 0)).

Definition add_mkpair : rpp :=
  within (⌊0, 1, 3⌉ ;; add_less ;; ⌊2⌉) (If (Id 1 ‖ add_square) (within Sw (Id 1 ‖ add_square) ;;
    Id 1 ‖ add) (Id 0)) ;; within Sw (Id 1 ‖ add).

Definition add_first : rpp :=
  within ⌊0, 2⌉ (on_sign (within (⌊0, 2, 3, 4, 5⌉ ;; unpair_in ;; ⌊1, 5⌉) add) (Id 0) add).

Definition add_second : rpp :=
  within ⌊0, 2⌉ (on_sign (within (⌊0, 2, 3, 4, 5⌉ ;; unpair_in ;; ⌊2, 5⌉) add) (Id 0) (Id 0)).

Definition push : rpp :=
  ⌊1, 0, 3⌉ ;; mul ;; ⌊0, 3, 2⌉ ;; mul ;; Id 1 ‖ inc ;; ⌊0, 2⌉ ;; inc ;; ⌊1, 2, 3, 4⌉ ;; div⁻¹ ;;
    ⌊2⌉.
