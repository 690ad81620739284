import RPP.Logic.Forms

/-! # What the operators mean, as formulas in `x`, `y` and `z`

It follows `src/prove/logic/laws.rs`. -/

namespace RPP.Logic

/-- The laws, by name. -/
inductive Law where
  | division | multiple | root | abs | min | max | monus | mkpair | unpair
  | power | powerOfSum | powerGrows | shiftLeft | shiftRight | xor | or
  | and | andUnits | andComplement | andMask | andSplits | andAssociates
  | xorAssociates | xorUndoes | andDistributes | orFits

-- In this file the signs build claims.
local infixl:65 (priority := high) " + " => Expr.add
local infixl:65 (priority := high) " - " => Expr.sub
local infixl:70 (priority := high) " * " => Expr.mul
local notation:50 (priority := high) a:51 " = " b:51 => Condition.compare a Relation.equal b
local notation:50 (priority := high) a:51 " < " b:51 => Condition.compare a Relation.less b
local notation:50 (priority := high) a:51 " ≤ " b:51 => Condition.compare a Relation.atMost b
local infixr:35 (priority := high) " ∧ " => Condition.and
local infixr:25 " ⟹ " => Condition.implies

/-- Their conjunction. -/
def allOf (parts : List Condition) : Condition := parts.foldr .and (.truth true)

/-- `value` is `if test then yes else no`. -/
def byCases (value : Expr) (test : Condition) (yes no : Expr) : Condition :=
  (test ⟹ value = yes) ∧ (test.not ⟹ value = no)

/-- What a law says. -/
def lawAt (l : Law) (x y z : Expr) : Condition :=
  let zero := Expr.const 0
  let one := Expr.const 1
  let two := Expr.const 2
  let ones := Expr.const (-1)
  let on op a b := Expr.apply op [a, b]
  let both := on .bitAnd
  let xor := on .bitXor
  let power := on .power
  let q := on .div x y
  let r := on .mod x y
  let root := Expr.apply .sqrt [x]
  let size := power two z
  match l with
  | .division =>
    allOf [x = y * q + r, zero < y ⟹ zero ≤ r ∧ r < y, y < zero ⟹ zero ≤ r ∧ r + y < zero,
      y = zero ⟹ q = zero]
  | .multiple =>
    zero < x ⟹
      allOf [zero < y ⟹ x ≤ x * y, y < zero ⟹ x * y + x ≤ zero, y = zero ⟹ x * y = zero]
  | .root =>
    allOf [zero ≤ root, x < (root + one) * (root + one), zero ≤ x ⟹ root * root ≤ x,
      x ≤ zero ⟹ root = zero]
  | .abs => byCases (.apply .abs [x]) (x < zero) (zero - x) x
  | .min => byCases (on .min x y) (x < y) x y
  | .max => byCases (on .max x y) (x < y) y x
  | .monus => byCases (on .monus x y) (x < y) zero (x - y)
  | .mkpair => byCases (on .mkpair x y) (x < y) (y * y + x) (x * x + x + y)
  | .unpair =>
    let rest := x - root * root
    byCases (.apply .first [x]) (rest < root) rest root ∧
      byCases (.apply .second [x]) (rest < root) root (rest - root)
  | .power => byCases (power x y) (zero < y) (x * power x (y - one)) one
  | .powerOfSum => zero ≤ y ∧ zero ≤ z ⟹ power x (y + z) = power x y * power x z
  | .powerGrows => zero < x ⟹ zero < power x y ∧ (y ≤ z ⟹ power x y ≤ power x z)
  | .shiftLeft => on .shiftLeft x y = x * power two y
  | .shiftRight => on .shiftRight x y = on .div x (power two y)
  | .xor => xor x y = x + y - two * both x y
  | .or => on .bitOr x y = x + y - both x y
  | .and =>
    allOf [both x y = both y x, zero ≤ x ⟹ zero ≤ both x y ∧ both x y ≤ x,
      x < zero ∧ y < zero ⟹ both x y ≤ x]
  | .andUnits =>
    allOf [x = y ⟹ both x y = x, y = zero ⟹ both x y = zero, y = ones ⟹ both x y = x]
  | .andComplement => both x (ones - y) = x - both x y
  | .andMask => y = size - one ⟹ both x y = on .mod x size
  | .andSplits =>
    both x y =
      size * both (on .div x size) (on .div y size) + both (on .mod x size) (on .mod y size)
  | .andAssociates => both (both x y) z = both x (both y z)
  | .xorAssociates => xor (xor x y) z = xor x (xor y z)
  | .xorUndoes => z = xor x y ⟹ allOf [xor z y = x, xor y z = x, xor z x = y, xor x z = y]
  | .andDistributes => both (xor x y) z = xor (both x z) (both y z)
  | .orFits => (zero ≤ x ∧ x < size) ∧ (zero ≤ y ∧ y < size) ⟹ x + y - both x y < size

end RPP.Logic
