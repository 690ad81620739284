//! Stands in for native code in a build without it.

use super::machine::{Loops, Machine};
use super::rounds::Rounds;
use crate::algebra::Int;
use crate::limits::Limit;

#[derive(Default)]
pub struct Native {}

impl Native {
    pub const SPEEDUP: u64 = 1;
    pub const STRIDE: u64 = 1;

    #[cfg(test)]
    pub fn overdue() -> Native {
        Native {}
    }

    /// Leaves every round to the interpreter.
    pub fn run(
        &mut self,
        _: &mut Machine<impl Loops>,
        _: &mut Rounds,
        _: &[Int],
    ) -> Result<u64, Limit> {
        Ok(0)
    }
}
