import RPP.Checker.FastArithmetic
import RPP.Logic.Check

/-! # The fast form of the checker for goals -/

namespace RPP.Logic

derive_fast check

end RPP.Logic
