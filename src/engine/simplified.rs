//! Interprets the flattened body of a hot loop that native code cannot take.
//!
//! Its constants are folded and its uncomputation is gone, so it is mostly several times quicker.
//! But it computes every arm of a branch, so it is kept only while it really costs less.

use super::graph::Recipe;
use super::graph::flatten::flatten;
use super::machine::{Loops, Machine};
use super::rounds::Rounds;
use crate::algebra::Int;
use crate::limits::Limit;

/// Flattening costs about as much as this many rounds.
const FLATTENING_ROUNDS: u64 = 256;

/// The recipe is dropped after so many rounds in a row that it could not run, or ran slowly.
const MAX_MISSES: u32 = 8;

#[derive(Default)]
pub struct Simplified {
    recipe: Option<Recipe>,
    /// The rounds run without a recipe since the last one was made.
    waited: u64,
    /// Each doubles the wait for the next.
    attempts: u32,
    misses: u32,
}

impl Simplified {
    /// Runs the body once, or says that it did not.
    pub fn round(
        &mut self,
        machine: &mut Machine<impl Loops>,
        run: &mut Rounds,
    ) -> Result<bool, Limit> {
        let registers = &mut run.state[..machine.form[run.body].usage.len()];
        let Some(recipe) = &self.recipe else {
            self.waited += 1;
            if self.waited >= FLATTENING_ROUNDS << self.attempts {
                let zeros: Vec<bool> = registers.iter().map(Int::is_zero).collect();
                let recipe = flatten(machine.form, run.body, &zeros, 1).and_then(Recipe::of_round);
                *self = Simplified { recipe, attempts: self.attempts + 1, ..Simplified::default() };
            }
            return Ok(false);
        };
        let before = machine.meter.spent();
        let applied = match recipe.apply(registers, machine.meter) {
            // The number may belong to an arm that is not taken.
            Err(Limit::Digits(_)) => false,
            other => other?,
        };
        let is_quick = machine.meter.spent() - before <= 2 * run.round_cost;
        self.misses = if applied && is_quick { 0 } else { self.misses + 1 };
        self.recipe.take_if(|_| self.misses == MAX_MISSES);
        Ok(applied)
    }
}
