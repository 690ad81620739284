//! Interprets the flattened body of a hot loop that native code cannot take.
//!
//! Its constants are folded and its uncomputation is gone, so it is mostly several times quicker.
//! But it computes every arm of a branch, so it is kept only while it really costs less.

use super::formula::Formula;
use super::formula::flatten::flatten;
use super::looping::Run;
use super::machine::Machine;
use crate::algebra::Int;
use crate::limits::Limit;

/// Flattening costs about as much as this many rounds.
const FLATTENING_ROUNDS: u64 = 256;

/// The formula is dropped after so many rounds in a row that it could not run, or ran slowly.
const MAX_MISSES: u32 = 8;

#[derive(Default)]
pub struct Simplified {
    formula: Option<Formula>,
    /// The rounds run without a formula since the last one was made.
    waited: u64,
    /// Each doubles the wait for the next.
    attempts: u32,
    misses: u32,
}

impl Simplified {
    /// Runs the body once, or says that it did not.
    pub fn round(&mut self, machine: &mut Machine, run: &mut Run) -> Result<bool, Limit> {
        let registers = &mut run.state[..machine.form[run.body].usage.len()];
        let Some(formula) = &self.formula else {
            self.waited += 1;
            if self.waited >= FLATTENING_ROUNDS << self.attempts {
                let zeros: Vec<bool> = registers.iter().map(Int::is_zero).collect();
                let formula =
                    flatten(machine.form, run.body, &zeros, 1).and_then(Formula::of_round);
                *self =
                    Simplified { formula, attempts: self.attempts + 1, ..Simplified::default() };
            }
            return Ok(false);
        };
        let before = machine.meter.spent();
        let applied = match formula.apply(registers, machine.meter) {
            // The number may belong to an arm that is not taken.
            Err(Limit::Digits(_)) => false,
            other => other?,
        };
        let is_quick = machine.meter.spent() - before <= 2 * run.round_cost;
        self.misses = if applied && is_quick { 0 } else { self.misses + 1 };
        self.formula.take_if(|_| self.misses == MAX_MISSES);
        Ok(applied)
    }
}
