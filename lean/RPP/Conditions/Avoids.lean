import RPP.Programs.Forms

/-!
# Whether a statement names a variable

`Conditions/Locality.lean` shows that one that does not is blind to it.
-/

namespace RPP.Conditions

open Programs

mutual

def avoids (x : ℤ) : Expr → Bool
  | .const _ => true
  | .read y parts | .length y parts => x != y && allAvoid x parts
  | .apply _ parts => allAvoid x parts
  | .unary _ a | .promised _ a => avoids x a
  | .binary _ a b => avoids x a && avoids x b
  | .choice a b c | .fold _ a b c => avoids x a && avoids x b && avoids x c
termination_by structural e => e

def allAvoid (x : ℤ) : List Expr → Bool
  | [] => true
  | e :: es => avoids x e && allAvoid x es
termination_by structural es => es

end

def placesAvoid (x : ℤ) (places : List Place) : Bool :=
  places.all fun p => x != p.var && allAvoid x p.indices

def typeAvoids (x : ℤ) : Ty → Bool
  | .array (some length) cell => avoids x length && typeAvoids x cell
  | _ => true

def endAvoids (x : ℤ) (t : Ty) : Option Expr → Bool
  | some e => avoids x e
  | none => typeAvoids x t

def commandAvoids (x : ℤ) : Command → Bool
  | .nothing => true
  | .sequence a b | .with a b => commandAvoids x a && commandAvoids x b
  | .update _ p operands => placesAvoid x [p] && allAvoid x operands
  | .negate p => placesAvoid x [p]
  | .swap p q | .push _ p q => placesAvoid x [p, q]
  | .assert test => avoids x test
  | .loop _ count body => allAvoid x [count] && commandAvoids x body
  | .range _ low high body => allAvoid x [low, high] && commandAvoids x body
  | .from entry a b exit | .janus entry a b exit =>
    avoids x entry && avoids x exit && commandAvoids x a && commandAvoids x b
  | .plain test a b => allAvoid x [test] && commandAvoids x a && commandAvoids x b
  | .local t start body finish =>
    endAvoids x t start && endAvoids x t finish && commandAvoids x body
  | .call _ _ arguments => placesAvoid x arguments
termination_by structural c => c

end RPP.Conditions
