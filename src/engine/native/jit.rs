//! Turns instructions into machine code and calls it. This is the engine's only `unsafe`.

#![allow(unsafe_code)]

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, FuncRef, InstBuilder, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};

type Entry = unsafe extern "C" fn(*mut i64);

/// A function that takes a pointer to some words, its slots, and gives nothing.
pub struct Code {
    /// Owns the memory that `entry` points into. It is taken only when this is dropped.
    module: Option<JITModule>,
    entry: Entry,
    slots: usize,
}

/// Gives a function through which the code can call its host. That takes the slots, and keeps every
/// register, so a call that is seldom made costs a hot loop nothing.
pub type ImportHost<'a> = &'a mut dyn FnMut(&mut FunctionBuilder) -> FuncRef;

/// What the first slot points to while code with a host runs.
struct Host<'a> {
    serve: &'a mut dyn FnMut(&mut [i64]),
    slots: usize,
}

impl Code {
    /// `write` gives the number of slots. It fails where Cranelift has no back end, or the system
    /// gives no executable memory.
    pub fn new(write: impl FnOnce(&mut FunctionBuilder, ImportHost) -> usize) -> Option<Code> {
        if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")) {
            return None;
        }
        let verify = if cfg!(debug_assertions) { "true" } else { "false" };
        let flags = [
            ("opt_level", "speed"),
            ("enable_verifier", verify),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
        ];
        let mut module =
            JITModule::new(JITBuilder::with_flags(&flags, default_libcall_names()).ok()?);
        let (usual, mut slots, mut relay) = (module.isa().default_call_conv(), 0, None);
        let relay_signature = signature(CallConv::PreserveAll);
        let id = module.declare_anonymous_function(&signature(usual)).ok()?;
        define(&mut module, id, usual, |module, builder| {
            slots = write(builder, &mut |builder| {
                let declared = module.declare_anonymous_function(&relay_signature);
                let id = *relay.insert(declared.expect("it has no name to clash"));
                module.declare_func_in_func(id, builder.func)
            });
        })?;
        if let Some(relay) = relay {
            define(&mut module, relay, CallConv::PreserveAll, |_, it| write_relay(it, usual))?;
        }
        module.finalize_definitions().ok()?;
        // SAFETY: the function was defined above with one pointer parameter and no result, in the
        // platform's default calling convention.
        let entry =
            unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(id)) };
        Some(Code { module: Some(module), entry, slots })
    }

    pub fn slots(&self) -> usize {
        self.slots
    }

    /// For code that has no host.
    pub fn call(&self, slots: &mut [i64]) {
        assert_eq!(slots.len(), self.slots);
        // SAFETY: the module is alive. The code touches its slots, and the memory whose addresses
        // its caller and its host put there, within the lengths that they give. It cannot trap,
        // and it does not recurse.
        unsafe { (self.entry)(slots.as_mut_ptr()) }
    }

    /// The first slot is used up. A panic of the host cannot pass through the code, so it aborts.
    pub fn call_with_host(&self, slots: &mut [i64], serve: &mut dyn FnMut(&mut [i64])) {
        let mut host = Host { serve, slots: slots.len() };
        slots[0] = (&raw mut host).expose_provenance() as i64;
        self.call(slots);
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

fn signature(convention: CallConv) -> Signature {
    Signature { params: vec![AbiParam::new(I64)], ..Signature::new(convention) }
}

fn define(
    module: &mut JITModule,
    id: FuncId,
    convention: CallConv,
    write: impl FnOnce(&mut JITModule, &mut FunctionBuilder),
) -> Option<()> {
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    context.func.signature = signature(convention);
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    write(module, &mut builder);
    builder.finalize(module.target_config());
    let defined = module.define_function(id, &mut context);
    debug_assert!(defined.is_ok(), "{defined:?}");
    defined.ok()
}

fn write_relay(builder: &mut FunctionBuilder, usual: CallConv) {
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    builder.seal_block(block);
    let (slots, signature) =
        (builder.block_params(block)[0], builder.import_signature(signature(usual)));
    let callee = builder.ins().iconst(I64, call_host as Entry as usize as i64);
    builder.ins().call_indirect(signature, callee, &[slots]);
    builder.ins().return_(&[]);
}

/// # Safety
/// The slots must be those of a [`Code::call_with_host`] that is under way.
unsafe extern "C" fn call_host(slots: *mut i64) {
    // SAFETY: that call has put the address of its host in the first slot, which the code leaves
    // alone. Nothing else uses the host or the slots until this returns.
    unsafe {
        let host = &mut *std::ptr::with_exposed_provenance_mut::<Host>(*slots as usize);
        (host.serve)(std::slice::from_raw_parts_mut(slots, host.slots));
    }
}
