import RPP.Kernel
import RPP.Checker.Arithmetic

/-!
# The fast forms of the arithmetic, for each checker that uses it
-/

namespace RPP.Checker

derive_fast Poly.var Poly.sub Poly.pow Poly.beqList Formula.implies Formula.cases Facts.assume
  Facts.refuted Facts.derives

end RPP.Checker
