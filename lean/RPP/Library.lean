import RPP.Rewiring

/-! The terms of `library/`. This file is generated. -/

namespace RPP.Library

def inc : Term := It Su

def dec : Term := It Pr

def mul : Term := It inc

def square : Term := Id 1 ‖ Sw ;; inc ;; mul ;; dec ;; Id 1 ‖ Sw

def less : Term := dec ;; Id 1 ‖ If Su (Id 1) (Id 1) ;; inc

def ItR (f : Term) : Term := It f ;; Ne ;; It f ;; Ne

def «for» (f : Term) : Term := It f ;; Ne ;; It f⁻¹ ;; Ne

def step (h : Term) : Term :=
  Id 1 ‖ If Su (Id 1) (Id 1) ;; ⌊2, 0, 1⌉ ;; If (Su ‖ Pr) h (Id 2) ;; Sw ;; If Pr (Id 1) (Id 1) ;;
    Id 1 ‖ Sw

def cp_in : Term :=
  inc ;; Id 1 ‖ It (Su ;; inc) ;; Id 1 ‖ dec ;; dec ;; ⌊0, 3, 1⌉ ;; inc ;; Id 1 ‖ Sw

def cu_in : Term := It (step (Su ;; Sw))

def cp : Term := cp_in ;; ⌊2, 0, 1⌉ ;; cu_in⁻¹

def cu : Term := cp⁻¹

def div : Term := It (step (Sw ‖ Su))

def sqrt : Term := It (step (Su ;; Su ;; Sw ‖ Su))

def mkpair_in : Term :=
  ⌊0, 1, 3⌉ ;; less ;; ⌊2⌉ ;; If (Id 1 ‖ square ;; ⌊0, 2⌉ ;; inc ;; ⌊0, 2⌉⁻¹) (Id 1 ‖ inc ;; ⌊1⌉
    ;; Id 1 ‖ (square ;; inc) ;; ⌊1⌉) (Id 4) ;; ⌊2⌉⁻¹ ;; less⁻¹ ;; ⌊0, 1, 3⌉⁻¹

def turn_corner : Term :=
  Id 2 ‖ Su ;; less⁻¹ ;; ⌊2⌉ ;; If (Sw ;; dec) (Id 2) (Id 2) ;; ⌊2⌉⁻¹

def unpair_in : Term :=
  sqrt ;; Id 1 ‖ (inc ;; ⌊3, 1⌉ ;; dec ;; dec ;; ⌊2, 0⌉ ;; turn_corner ;; less ;; Id 2 ‖ Pr)

def mkpair : Term := mkpair_in ;; ⌊2⌉ ;; unpair_in⁻¹

def unpair : Term := mkpair⁻¹

def within (f g : Term) : Term := f ;; g ;; f⁻¹

def on_sign (f g h : Term) : Term := within (If Su (Id 1) Pr ;; Sw) (If f g h)

def add : Term := «for» Su

def add_abs : Term := ItR Su

def add_product : Term := «for» add

def add_square : Term := within (Id 1 ‖ Sw ;; add) add_product

def add_min : Term := within add⁻¹ (Id 1 ‖ dec) ;; Id 1 ‖ add

def add_max : Term :=
  within add⁻¹ (Id 1 ‖ inc) ;; within Sw (Id 1 ‖ add)

def add_less : Term := within add⁻¹ (Id 1 ‖ If Su (Id 1) (Id 1))

def add_equal : Term := within add⁻¹ (Id 1 ‖ If (Id 1) Su (Id 1))

def add_choice : Term :=
  If (within Sw (Id 1 ‖ add)) (Id 1 ‖ add) (Id 1 ‖ add)

def add_laps : Term := within (⌊0, 3, 1, 4, 5⌉ ;; div) (Id 4 ‖ add)

def add_floor : Term :=
  within ⌊0, 3⌉ (on_sign add_laps (Id 0) (within (Ne ;; Pr) add_laps⁻¹ ;; Id 2 ‖ Pr))

def add_quotient : Term :=
  within ⌊1, 3⌉ (on_sign (within (Pr ;; Sw) add_floor) (Id 0) (within (Ne ;; Pr ;; Sw)
    add_floor⁻¹))

def add_remainder : Term :=
  within (⌊2⌉ ;; Id 1 ‖ add_quotient ;; ⌊1, 2, 3⌉) (Id 1 ‖ add_product⁻¹) ;; within Sw (Id 1 ‖ add)

def add_root : Term :=
  within ⌊0, 2⌉ (on_sign (within (⌊0, 2, 3, 4, 5⌉ ;; sqrt) (Id 4 ‖ add)) (Id 0) (Id 0))

def add_mkpair : Term :=
  within (⌊0, 1, 3⌉ ;; add_less ;; ⌊2⌉) (If (Id 1 ‖ add_square) (within Sw (Id 1 ‖ add_square) ;;
    Id 1 ‖ add) (Id 0)) ;; within Sw (Id 1 ‖ add)

def add_first : Term :=
  within ⌊0, 2⌉ (on_sign (within (⌊0, 2, 3, 4, 5⌉ ;; unpair_in ;; ⌊1, 5⌉) add) (Id 0) add)

def add_second : Term :=
  within ⌊0, 2⌉ (on_sign (within (⌊0, 2, 3, 4, 5⌉ ;; unpair_in ;; ⌊2, 5⌉) add) (Id 0) (Id 0))

def push : Term :=
  ⌊1, 0, 3⌉ ;; mul ;; ⌊0, 3, 2⌉ ;; mul ;; Id 1 ‖ inc ;; ⌊0, 2⌉ ;; inc ;; ⌊1, 2, 3, 4⌉ ;; div⁻¹ ;;
    ⌊2⌉

end RPP.Library
