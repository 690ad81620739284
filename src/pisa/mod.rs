//! The Pendulum instruction set (PISA): an assembler, an emulator and an energy model.
//!
//! The dialect is that of PendVM 2.0; `docs/pisa.md` lists where the two differ. Nothing here
//! knows about terms.

mod assemble;
mod emulator;
mod energy;
mod instruction;
mod memory;
mod printer;
#[cfg(test)]
mod tests;

pub use assemble::{HEADER, Image, NO_WRAP, WRAPS, assemble};
pub use emulator::{Control, Emulator, Location, Observer, Options, Stop};
pub use energy::{Counts, Estimates, Tally, Technology};
pub use instruction::{Instruction, Opcode, Register};
