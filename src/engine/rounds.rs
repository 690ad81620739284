//! A loop while it runs.

use super::arithmetic::saturate;
use super::form::RoutineId;
use crate::algebra::Int;

pub struct Rounds<'a> {
    pub body: RoutineId,
    pub site: usize,
    /// The body's registers, and then the count that is still to run.
    pub state: &'a mut [Int],
    /// What the first round cost.
    pub round_cost: u64,
}

pub fn remaining(state: &[Int]) -> &Int {
    &state[state.len() - 1]
}

impl Rounds<'_> {
    pub fn is_done(&self) -> bool {
        remaining(self.state).is_zero()
    }

    /// What interpreting the other rounds would cost.
    pub fn outlook(&self) -> u64 {
        saturate(remaining(self.state)).saturating_mul(self.round_cost)
    }
}
