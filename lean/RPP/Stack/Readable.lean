import RPP.Logic.Binders

/-! # The expressions that a statement may have -/

namespace RPP.Stack

open Logic (Expr Condition)

variable (size : ℕ)

mutual
/-- It has only the first `size` variables, lies within `depth` ranges, and compares no lists. -/
def isReadable (depth : ℕ) : Expr → Bool
  | .const _ => true
  | .var x => x < size
  | .bound outwards => outwards < depth
  | .neg a | .pow a _ | .promised _ a => isReadable depth a
  | .add a b | .sub a b | .mul a b => isReadable depth a && isReadable depth b
  | .apply _ parts => allReadable depth parts
  | .cell x parts | .length x parts => x < size && allReadable depth parts
  | .choice test a b => testIsReadable depth test && isReadable depth a && isReadable depth b
  | .fold _ low high body =>
    isReadable depth low && isReadable depth high && isReadable (depth + 1) body
termination_by structural e => e

def testIsReadable (depth : ℕ) : Condition → Bool
  | .truth _ => true
  | .compare a _ b => isReadable depth a && isReadable depth b
  | .not a => testIsReadable depth a
  | .and a b | .or a b | .implies a b => testIsReadable depth a && testIsReadable depth b
  | .quantified _ low high body =>
    isReadable depth low && isReadable depth high && testIsReadable (depth + 1) body
  | .lists .. => false
termination_by structural c => c

def allReadable (depth : ℕ) : List Expr → Bool
  | [] => true
  | e :: es => isReadable depth e && allReadable depth es
termination_by structural es => es
end

end RPP.Stack
