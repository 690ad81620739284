//! A register form with what its runs have learned.

use super::form::{self, RegisterForm};
use super::looping::KnownLoops;
use super::machine::{Machine, Memory};
use crate::algebra::Int;
use crate::limits::Meter;
use crate::procedure::Stop;

/// For a run that stops at a broken promise.
pub const KEEPING_PROMISES: form::Options =
    form::Options { keep_promises: true, small_words: false };

pub struct Lowered {
    pub form: RegisterForm,
    pub memory: Memory,
    pub loops: KnownLoops,
}

impl Lowered {
    pub fn new(form: RegisterForm) -> Lowered {
        Lowered { memory: Memory::new(&form), loops: KnownLoops::new(&form), form }
    }

    /// The registers after these wires are zeros. After a stop the wires mean nothing.
    pub fn run(&mut self, wires: &mut [Int], meter: &mut Meter) -> Result<(), Stop> {
        let Lowered { form, memory, loops } = self;
        let result = Machine { form, memory, loops, meter }.run_main(wires);
        memory.undo.truncate(0);
        result
    }
}
