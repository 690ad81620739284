import RPP.Checker.Check
import RPP.Checker.Compute
import RPP.Checker.FastArithmetic
import RPP.Checker.Functions

/-!
# The fast forms of the checker
-/

namespace RPP.Checker

derive_fast graphOf naturalFunctions allPass consistent allLowered accepts bounded
  tabulable holdsAt

end RPP.Checker
