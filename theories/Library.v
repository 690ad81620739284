From RPP Require Import Rewiring.
Definition inc := It Su.
Definition dec := It Pr.
Definition mul := It inc.
Definition square := Id 1 ‖ Sw ;; inc ;; mul ;; dec ;; Id 1 ‖ Sw.
Definition less := dec ;; Id 1 ‖ If Su (Id 1) (Id 1) ;; inc.
Definition ItR f := It f ;; Ne ;; It f ;; Ne.
Definition for_ f := It f ;; Ne ;; It f⁻¹ ;; Ne.
Definition step h :=
  Id 1 ‖ If Su (Id 1) (Id 1) ;; ⌊2, 0, 1⌉ ;; If (Su ‖ Pr) h (Id 2) ;;
  Sw ;; If Pr (Id 1) (Id 1) ;; Id 1 ‖ Sw.
Definition div := It (step (Sw ‖ Su)).
Definition sqrt := It (step (Su ;; Su ;; Sw ‖ Su)).
Definition mkpair_in :=
  ⌊0, 1, 3⌉ ;; less ;; ⌊2⌉ ;;
  If (Id 1 ‖ square ;; ⌊0, 2⌉ ;; inc ;; ⌊0, 2⌉⁻¹)
     (Id 1 ‖ inc ;; ⌊1⌉ ;; Id 1 ‖ (square ;; inc) ;; ⌊1⌉)
     (Id 4) ;;
  ⌊2⌉⁻¹ ;; less⁻¹ ;; ⌊0, 1, 3⌉⁻¹.
Definition turn_corner :=
  Id 2 ‖ Su ;; less⁻¹ ;; ⌊2⌉ ;; If (Sw ;; dec) (Id 2) (Id 2) ;; ⌊2⌉⁻¹.
Definition unpair_in :=
  sqrt ;;
  Id 1 ‖ (inc ;; ⌊3, 1⌉ ;; dec ;; dec ;; ⌊2, 0⌉ ;; turn_corner ;; less ;; Id 2 ‖ Pr).
Definition mkpair := mkpair_in ;; ⌊2⌉ ;; unpair_in⁻¹.
Definition unpair := mkpair⁻¹.
