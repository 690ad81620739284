//! Turns a plan into machine code and calls it. This is the crate's only `unsafe`.

#![allow(unsafe_code)]

use cranelift_codegen::ir::AbiParam;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::codegen::Plan;

type Entry = unsafe extern "C" fn(*mut i64);

pub struct Code {
    /// Owns the memory that `entry` points into. It is taken only when this is dropped.
    module: Option<JITModule>,
    entry: Entry,
    slots: usize,
}

impl Code {
    /// Fails where Cranelift has no back end, or the system gives no executable memory.
    pub fn new(plan: &Plan) -> Option<Code> {
        if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")) {
            return None;
        }
        let verify = if cfg!(debug_assertions) { "true" } else { "false" };
        let flags = [("opt_level", "speed"), ("enable_verifier", verify)];
        let mut module =
            JITModule::new(JITBuilder::with_flags(&flags, default_libcall_names()).ok()?);
        let mut context = module.make_context();
        context.func.signature.params.push(AbiParam::new(module.target_config().pointer_type()));
        let mut scratch = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        plan.emit(&mut builder);
        builder.finalize(module.target_config());
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let defined = module.define_function(id, &mut context);
        debug_assert!(defined.is_ok(), "{defined:?}");
        defined.ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: the function was defined above with one pointer parameter and no result, in the
        // platform's default calling convention.
        let entry =
            unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(id)) };
        Some(Code { module: Some(module), entry, slots: plan.slots() })
    }

    pub fn call(&self, slots: &mut [i64]) {
        assert_eq!(slots.len(), self.slots);
        // SAFETY: the module is alive, and the code touches no memory but its plan's slots.
        unsafe { (self.entry)(slots.as_mut_ptr()) }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: `entry` is the only pointer into the module, and it is dropped with it.
            unsafe { module.free_memory() }
        }
    }
}
