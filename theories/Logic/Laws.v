(** What the operators mean, as formulas in [x], [y] and [z]: [src/prove/logic/laws.rs]. *)

From RPP Require Export Logic.Language.

Declare Scope claim_scope.
Delimit Scope claim_scope with claim.
Bind Scope claim_scope with expr condition.
Infix "+" := Add : claim_scope.
Infix "-" := Sub : claim_scope.
Infix "*" := Mul : claim_scope.
Notation "a = b" := (Compare a Equal b) : claim_scope.
Notation "a < b" := (Compare a Less b) : claim_scope.
Notation "a <= b" := (Compare a AtMost b) : claim_scope.
Infix "&&" := And : claim_scope.
Infix "||" := Or : claim_scope.
Infix "==>" := Implies (at level 90, right associativity) : claim_scope.

Definition all_of (parts : list condition) : condition := fold_right And (Truth true) parts.

Definition by_cases (value : expr) (test : condition) (yes no : expr) : condition :=
  (test ==> value = yes) && (Not test ==> value = no).

Module Law.
  Inductive law : Type :=
  | Division | Multiple | Root | Abs | Min | Max | Monus | Mkpair | Unpair
  | Power | PowerOfSum | PowerGrows | ShiftLeft | ShiftRight | Xor | Or
  | And | AndUnits | AndComplement | AndMask | AndSplits | AndAssociates
  | XorAssociates | XorUndoes | AndDistributes | OrFits.
End Law.

Definition law_at (l : Law.law) (x y z : expr) : condition :=
  let '(zero, one, two, ones) := (Const 0, Const 1, Const 2, Const (-1)) in
  let on op a b := Apply op [a; b] in
  let '(both, xor, power) := (on BitAnd, on BitXor, on Power) in
  let '(q, r, root, size) := (on Div x y, on Mod x y, Apply Sqrt [x], power two z) in
  match l with
  | Law.Division =>
      all_of [x = y * q + r; zero < y ==> (zero <= r) && (r < y);
              y < zero ==> (zero <= r) && (r + y < zero); y = zero ==> q = zero]
  | Law.Multiple =>
      zero < x ==> all_of [zero < y ==> x <= x * y; y < zero ==> x * y + x <= zero; y = zero ==> x * y = zero]
  | Law.Root =>
      all_of [zero <= root; x < (root + one) * (root + one); zero <= x ==> root * root <= x;
              x <= zero ==> root = zero]
  | Law.Abs => by_cases (Apply Abs [x]) (x < zero) (zero - x) x
  | Law.Min => by_cases (on Min x y) (x < y) x y
  | Law.Max => by_cases (on Max x y) (x < y) y x
  | Law.Monus => by_cases (on Monus x y) (x < y) zero (x - y)
  | Law.Mkpair => by_cases (on Mkpair x y) (x < y) (y * y + x) (x * x + x + y)
  | Law.Unpair =>
      let rest := x - root * root in
      by_cases (Apply First [x]) (rest < root) rest root
      && by_cases (Apply Second [x]) (rest < root) root (rest - root)
  | Law.Power => by_cases (power x y) (zero < y) (x * power x (y - one)) one
  | Law.PowerOfSum => (zero <= y) && (zero <= z) ==> power x (y + z) = power x y * power x z
  | Law.PowerGrows => zero < x ==> (zero < power x y) && (y <= z ==> power x y <= power x z)
  | Law.ShiftLeft => on ShiftLeft x y = x * power two y
  | Law.ShiftRight => on ShiftRight x y = on Div x (power two y)
  | Law.Xor => xor x y = x + y - two * both x y
  | Law.Or => on BitOr x y = x + y - both x y
  | Law.And =>
      all_of [both x y = both y x; zero <= x ==> (zero <= both x y) && (both x y <= x);
              (x < zero) && (y < zero) ==> both x y <= x]
  | Law.AndUnits => all_of [x = y ==> both x y = x; y = zero ==> both x y = zero; y = ones ==> both x y = x]
  | Law.AndComplement => both x (ones - y) = x - both x y
  | Law.AndMask => y = size - one ==> both x y = on Mod x size
  | Law.AndSplits =>
      both x y = size * both (on Div x size) (on Div y size) + both (on Mod x size) (on Mod y size)
  | Law.AndAssociates => both (both x y) z = both x (both y z)
  | Law.XorAssociates => xor (xor x y) z = xor x (xor y z)
  | Law.XorUndoes => z = xor x y ==> all_of [xor z y = x; xor y z = x; xor z x = y; xor x z = y]
  | Law.AndDistributes => both (xor x y) z = xor (both x z) (both y z)
  | Law.OrFits =>
      (zero <= x) && (x < size) && ((zero <= y) && (y < size)) ==> x + y - both x y < size
  end%claim.
