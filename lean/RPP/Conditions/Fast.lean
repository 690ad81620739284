import RPP.Conditions.Generator
import RPP.Logic.Fast

/-! # The fast forms of the generator -/

namespace RPP.Conditions

derive_fast goalOf ofContract ofScript

end RPP.Conditions
