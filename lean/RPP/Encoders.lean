import RPP.Library
import RPP.Primrec

/-!
# From Figure 11's syntax to terms

An encoding of `F` takes `z n 0 …` to `z + F n, n, 0 …`. `⟨a, b⟩` stands for a packed pair.
-/

namespace RPP.Primrec

open Library

/-- Figure 12a, where `h` takes `z n 0 …` to `F n, z` and garbage. -/
def via (h : Term) : Term := h ;; inc ;; h⁻¹

def encodeSucc : Term := Su ;; via Sw
def encodeLeft : Term := via (Id 1 ‖ unpair ;; ⌊1⌉)
def encodeRight : Term := via (Id 1 ‖ unpair ;; ⌊2⌉)

def encodePair (f g : Term) : Term :=
  via (Id 1 ‖ (Sw ;; f) ;; Id 2 ‖ (Sw ;; g) ;; ⌊0, 3⌉ ;; Id 2 ‖ mkpair ;; ⌊2⌉)

def encodeComp (f g : Term) : Term := via (Id 1 ‖ (Sw ;; g) ;; ⌊0, 2, 3, 1⌉ ;; Id 2 ‖ f ;; ⌊2⌉)

/-- `z ⟨a, b⟩ 0 … ↦ z, b, F a, a, 0 …` -/
def start (f : Term) : Term := Id 1 ‖ unpair ;; ⌊0, 2, 3, 1⌉ ;; Id 2 ‖ f

/-- Figures 13a and 13b: `s a n r 0 … ↦ a, n, G ⟨a, ⟨n, r⟩⟩, s, r, 0 …` -/
def advance (g : Term) : Term :=
  Id 2 ‖ mkpair ;; Id 1 ‖ mkpair ;; Id 1 ‖ Sw ;; Id 1 ‖ g ;;
    Id 2 ‖ unpair ;; Id 3 ‖ unpair ;; ⌊2, 3, 1, 0, 4⌉

/-! ## The paper's history, `s ↦ ⟨s, r⟩`: Figures 12b and 13 -/

def paperRound (g : Term) : Term := advance g ;; Id 1 ‖ Su ‖ Id 1 ‖ mkpair ;; ⌊3, 0, 1, 2⌉

def paperPrec (f g : Term) : Term :=
  via (start f ;; ⌊0, 1, 4, 3, 5, 2⌉ ;; Id 1 ‖ It (paperRound g) ;; ⌊5, 0⌉)

/-! ## The compact history, which `push` keeps with a running total -/

def compactRound (g : Term) : Term :=
  Id 1 ‖ advance g ;; ⌊1, 2, 3, 0⌉ ;; Id 1 ‖ Su ‖ Id 1 ‖ push ;; ⌊3, 4⌉

def compactPrec (f g : Term) : Term :=
  via (start f ;; ⌊0, 1, 4, 5, 3, 6, 2⌉ ;; Id 1 ‖ It (compactRound g) ;; ⌊6, 0⌉)

/-! ## No history, for a step that only adds to the accumulator -/

def addingRound (g : Term) : Term :=
  Id 2 ‖ mkpair ;; Id 1 ‖ mkpair ;; g ;; Id 1 ‖ unpair ;; Id 2 ‖ unpair ;; Id 2 ‖ Su

def addingPrec (f g : Term) : Term := via (start f ;; Id 1 ‖ It (addingRound g) ;; ⌊2⌉)

/-! ## The encoders -/

/-- They differ only in `prec`, which is given the step's code and the terms of base and step. -/
def encodeWith (prec : Code → Term → Term → Term) : Code → Term
  | .zero => Id 2
  | .succ => encodeSucc
  | .left => encodeLeft
  | .right => encodeRight
  | .pair F G => encodePair (encodeWith prec F) (encodeWith prec G)
  | .comp F G => encodeComp (encodeWith prec F) (encodeWith prec G)
  | .prec F G => prec G (encodeWith prec F) (encodeWith prec G)

/-- The paper's encoder. -/
def encodePaper : Code → Term := encodeWith fun _ => paperPrec

/-- An encoder whose history stays small enough to run. -/
def encodeCompact : Code → Term := encodeWith fun G => if adds G then addingPrec else compactPrec

end RPP.Primrec
