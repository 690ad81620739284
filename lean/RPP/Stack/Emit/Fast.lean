import RPP.Kernel
import RPP.Stack.Emit.Program

/-! # The fast form of the pass from steps to cells -/

derive_fast RPP.Stack.Emit.Program.assemble RPP.Stack.Emit.withCalled
