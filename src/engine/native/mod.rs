//! Runs a hot loop as machine code on 64-bit words.
//!
//! The code has one way out for every surprise: an overflow, a shortcut's guard that fails, a broken
//! promise or a long inner loop. It stops at the start of the round, and the interpreter runs that
//! round on big integers. So no step is lost, and nothing is reported from here.

mod codegen;
mod instructions;
mod jit;
pub mod program;
mod range;

use super::arithmetic::{allows_words, saturate};
use super::form::{RegisterForm, RoutineId};
use super::graph::flatten::{self, Effect};
use super::machine::{Loops, Machine};
use super::rounds::{Rounds, remaining};
use crate::algebra::Int;
use crate::limits::Limit;
use codegen::Plan;
use range::Range;

/// What compiling costs in the meter's units: once, and for each unit of an interpreted round.
const COMPILE_COST: u64 = 1 << 15;
const COMPILE_COST_PER_UNIT: u64 = 128;

/// About how many instructions run between two looks at the meter.
const INSTRUCTIONS_PER_CALL: u64 = 1 << 24;

/// About how many instructions make one of the meter's units.
const INSTRUCTIONS_PER_UNIT: u64 = 128;

/// A longer round gains little from sharing its checks with the next.
const MAX_UNROLLED_LENGTH: u64 = 48;

/// Code for small values proves most overflows impossible, and checks only that they stay small.
const RANGES: [Range; 2] = [Range::within_bits(58), Range::WORD];

/// One loop body's code.
#[derive(Default)]
pub struct Native {
    /// One for each of `RANGES`.
    versions: [Option<Version>; 2],
    /// The registers that have been 0 at every compilation, which are most likely ancillae.
    zeros: Option<Vec<bool>>,
    /// The work done for want of code.
    waited: u64,
    compilations: u64,
    /// The body is too large, or holds a constant that is.
    refused: bool,
    /// How many calls in a row ran no round, and how many chances to pass over now.
    failures: u32,
    rest: u32,
    slots: Vec<i64>,
}

struct Version {
    code: jit::Code,
    /// The registers that it takes to be 0.
    zeros: Vec<usize>,
    /// About how many instructions a round has.
    length: u64,
    /// How many rounds it runs between two checks.
    stride: u64,
    /// The sites of the loops inside it.
    enclosed: Vec<usize>,
}

impl Version {
    fn new(form: &RegisterForm, body: RoutineId, zeros: &[bool], range: Range) -> Option<Version> {
        let usage = &form[body].usage;
        let (mut flow, mut stride) = (flatten::flatten(form, body, zeros, 1)?, 1);
        let length = Plan::new(&flow, usage, range)?.length();
        let has_loop =
            flow.cycle.effects.iter().any(|(_, effect)| matches!(effect, Effect::Loop { .. }));
        if length <= MAX_UNROLLED_LENGTH && !has_loop {
            (flow, stride) = (flatten::flatten(form, body, zeros, Native::STRIDE)?, Native::STRIDE);
        }
        let plan = Plan::new(&flow, usage, range)?;
        let code = jit::Code::new(|builder, _| {
            plan.emit(builder);
            plan.slots()
        })?;
        let zeros =
            (0..zeros.len()).filter(|&reg| flow.graph.as_constant(flow.inputs[reg]).is_some());
        Some(Version { code, zeros: zeros.collect(), length, stride, enclosed: flow.enclosed })
    }
}

impl Native {
    /// About how many times faster than the interpreter it is.
    pub const SPEEDUP: u64 = 32;

    /// The rounds that it runs at a time are a factor of this. So it stops up to this many rounds
    /// before a surprise, and must be entered a multiple of this many rounds after the origin.
    pub const STRIDE: u64 = 4;

    #[cfg(test)]
    pub fn overdue() -> Native {
        Native { waited: u64::MAX / 2, ..Native::default() }
    }

    /// Runs as many rounds as it can in one go, perhaps none, and says how many. It stops early on
    /// coming back to the state `origin`.
    pub fn run(
        &mut self,
        machine: &mut Machine<impl Loops>,
        run: &mut Rounds,
        origin: &[Int],
    ) -> Result<u64, Limit> {
        if self.refused || self.rest > 0 || saturate(remaining(run.state)) < Native::STRIDE {
            self.rest = self.rest.saturating_sub(1);
            return Ok(0);
        }
        let usage = &machine.form[run.body].usage;
        self.slots.clear();
        for (value, usage) in run.state.iter().zip(usage) {
            // What is only added to starts at 0, so it may be of any size.
            let Ok(word) = (if usage.read { i64::try_from(value) } else { Ok(0) }) else {
                return Ok(0);
            };
            self.slots.push(word);
        }
        let range = usize::from(!self.slots.iter().all(|&word| RANGES[0].contains(word)));
        self.versions[range].take_if(|old| old.zeros.iter().any(|&reg| self.slots[reg] != 0));
        if self.versions[range].is_none() {
            self.versions[range] = self.compile(machine, run, RANGES[range])?;
        }
        let Some(version) = &self.versions[range] else { return Ok(0) };

        let affordable = machine.meter.budget.saturating_sub(machine.meter.spent());
        let instructions =
            INSTRUCTIONS_PER_CALL.min(affordable.saturating_mul(INSTRUCTIONS_PER_UNIT));
        let allowed = (instructions / version.length + 1).next_multiple_of(Native::STRIDE);
        let wanted = saturate(remaining(run.state)).min(allowed) / version.stride;
        self.slots.extend(
            origin[..usage.len()].iter().map(|value| i64::try_from(value).unwrap_or(i64::MIN)),
        );
        self.slots.extend([wanted as i64, allowed as i64]);
        version.code.call(&mut self.slots);
        let [.., rounds_left, fuel_left] = self.slots[..] else { unreachable!("two were added") };
        let rounds = (wanted - rounds_left as u64) * version.stride;

        for ((value, usage), &word) in run.state.iter_mut().zip(usage).zip(&self.slots) {
            if usage.read { *value = word.into() } else { *value += word }
        }
        run.state[usage.len()] -= rounds;
        version
            .enclosed
            .iter()
            .for_each(|&site| machine.memory.stats.loops[site].enclosed += rounds);
        self.failures = if rounds == 0 { (self.failures + 1).min(12) } else { 0 };
        self.rest = (1 << self.failures) - 1;
        let all_rounds = rounds + allowed - fuel_left.max(0) as u64;
        machine.meter.spend(8 + all_rounds * version.length / INSTRUCTIONS_PER_UNIT)?;
        Ok(rounds)
    }

    /// Compiles the body once the work done and to come makes up for it.
    fn compile(
        &mut self,
        machine: &mut Machine<impl Loops>,
        run: &Rounds,
        range: Range,
    ) -> Result<Option<Version>, Limit> {
        let cost = COMPILE_COST + COMPILE_COST_PER_UNIT * run.round_cost;
        self.waited += run.round_cost * Native::STRIDE;
        if self.waited.saturating_add(run.outlook()) < 2 * cost * (self.compilations + 1) {
            return Ok(None);
        }
        self.compilations += 1;
        machine.meter.spend(cost)?;
        let zeros = self.zeros.get_or_insert_with(|| vec![true; self.slots.len()]);
        zeros.iter_mut().zip(&self.slots).for_each(|(zero, &word)| *zero &= word == 0);
        let (form, zeros) = (machine.form, &zeros[..]);
        let version = allows_words(machine.meter)
            .then(|| Version::new(form, run.body, zeros, range))
            .flatten();
        self.refused = version.is_none();
        Ok(version)
    }
}
