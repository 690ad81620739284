import RPP.Conditions.Data
import RPP.Conditions.Facts

/-!
# What must hold for a statement to evaluate an expression

The twin of `src/prove/conditions/promises.rs`.
-/

namespace RPP.Conditions

open Logic

def sameIndices : List Expr → List Expr → Condition
  | i :: a, j :: b => .and (i ≐ j) (sameIndices a b)
  | _, _ => .truth true

def apartFrom (p : Site) : List Site → List Condition
  | [] => []
  | q :: others =>
    bif q.1.beq p.1 then .not (sameIndices p.2 q.2) :: apartFrom p others else apartFrom p others

def allApart : List Site → List Condition
  | [] => []
  | p :: rest => apartFrom p rest ++ allApart rest

/-- `outer` are the indices before these. -/
def inRange (a : Slot) (outer : List Expr) : List Expr → List Condition
  | [] => []
  | i :: rest => within i (a.length outer) :: inRange a (outer ++ [i]) rest

def insist (test : Bool) : List Condition := bif test then [] else [.truth false]

def inScope (state : List Slot) (x : ℕ) : Bool := x.blt state.length

mutual

/-- `changed` has variables of the procedure, with indices of the logic. There are `ranges` ranges
around the expression. -/
def promises (state : List Slot) (changed : List Site) (ranges : ℕ) : Expr → List Condition
  | .const _ => []
  | .bound outwards => insist (outwards.blt ranges)
  | .var x =>
    insist (inScope state x && (slotAt state x).kind.depth.beq 0) ++ apartFrom (x, []) changed
  | .neg a | .pow a _ => promises state changed ranges a
  | .add a b | .sub a b | .mul a b =>
    promises state changed ranges a ++ promises state changed ranges b
  | .apply _ arguments => allPromises state changed ranges arguments
  | .choice test a b =>
    conditionPromises state changed ranges test
      ++ ((promises state changed ranges a).map (.implies (conditionInLogic state test))
      ++ (promises state changed ranges b).map (.implies (.not (conditionInLogic state test))))
  | .cell x indices =>
    insist (inScope state x && (slotAt state x).kind.depth.beq indices.length)
      ++ (allPromises state changed ranges indices
      ++ (inRange (slotAt state x) [] (indices.map (inLogic state))
      ++ apartFrom (x, indices.map (inLogic state)) changed))
  | .length x indices =>
    insist (inScope state x && indices.length.blt (slotAt state x).kind.depth)
      ++ (allPromises state changed ranges indices
      ++ inRange (slotAt state x) [] (indices.map (inLogic state)))
  | .fold _ low high body =>
    promises state changed ranges low ++ (promises state changed ranges high
      ++ (promises state changed (ranges + 1) body).map
        (.quantified .all (inLogic state low) (inLogic state high)))
  | .promised r a => promises state changed ranges a ++ [.compare (inLogic state a) r (.const 0)]
termination_by structural e => e

def allPromises (state : List Slot) (changed : List Site) (ranges : ℕ) : List Expr → List Condition
  | [] => []
  | e :: es => promises state changed ranges e ++ allPromises state changed ranges es
termination_by structural es => es

def conditionPromises (state : List Slot) (changed : List Site) (ranges : ℕ) :
    Condition → List Condition
  | .truth _ => []
  | .compare a _ b => promises state changed ranges a ++ promises state changed ranges b
  | .not a => conditionPromises state changed ranges a
  | .and a b | .implies a b =>
    conditionPromises state changed ranges a
      ++ (conditionPromises state changed ranges b).map (.implies (conditionInLogic state a))
  | .or a b =>
    conditionPromises state changed ranges a
      ++ (conditionPromises state changed ranges b).map (.implies (.not (conditionInLogic state a)))
  | .quantified _ low high body =>
    promises state changed ranges low ++ (promises state changed ranges high
      ++ (conditionPromises state changed (ranges + 1) body).map
        (.quantified .all (inLogic state low) (inLogic state high)))
  | .lists .. => [.truth false]
termination_by structural c => c

end

end RPP.Conditions
