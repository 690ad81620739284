//! Decides how a loop runs: by learned jumps, as native code, or round by round.
//!
//! Learning is paid for out of a credit. Iterating earns a small share of its own work, a jump
//! earns the work that it saved, and each failed attempt doubles the credit that the next one needs.
//! So a loop that will not close loses little, and one that will is always given enough in the end.
//! Every figure here is in the meter's units, so that no decision depends on a clock.

use super::arithmetic::{self, saturate};
use super::form::{Conjugate, RegisterForm, RoutineId, Usage};
use super::learn::{Halt, Learner, Learning, Walk};
use super::machine::{Loops, Machine};
use super::native::Native;
use super::rounds::{Rounds, remaining};
use super::simplified::Simplified;
use crate::algebra::Int;
use crate::limits::{Limit, Meter};
use crate::procedure::Stop;

/// A loop that will cost less than this just iterates.
const SHORT: u64 = 256;

/// The least credit that an attempt to learn begins with.
const LEAST_ATTEMPT: u64 = 1 << 11;

/// The most that a long loop is lent before it has earned anything, apart from its rounds' cost.
const ADVANCE: u64 = 1 << 16;

/// It is lent no more than one part in this many of what iterating would cost.
const LOAN: u64 = 16;

/// Iterating earns one part in this many.
const SHARE: u64 = 64;

/// Iterating would take many minutes beyond this cost, so learning gets half of the time.
const HOPELESS: u64 = 1 << 42;

/// What is known of one loop body.
pub struct Loop {
    learner: Learner,
    credit: u64,
    needed: u64,
    native: Native,
    simplified: Simplified,
}

impl Default for Loop {
    fn default() -> Loop {
        Loop {
            learner: Learner::default(),
            credit: 0,
            needed: LEAST_ATTEMPT,
            native: Native::default(),
            simplified: Simplified::default(),
        }
    }
}

#[cfg(test)]
impl Loop {
    /// It never learns, and is compiled at the first chance.
    pub fn that_only_iterates() -> Loop {
        Loop { needed: u64::MAX, native: Native::overdue(), ..Loop::default() }
    }
}

/// By the routine that is the loop's body. A loop is taken out while it runs.
pub struct KnownLoops(pub Vec<Option<Box<Loop>>>);

impl KnownLoops {
    pub fn new(form: &RegisterForm) -> KnownLoops {
        KnownLoops(form.routines.iter().map(|_| None).collect())
    }
}

impl Loops for KnownLoops {
    fn repeat(
        machine: &mut Machine<Self>,
        body: RoutineId,
        site: usize,
        state: &mut [Int],
    ) -> Result<(), Stop> {
        let result = machine.repeat(body, site, state);
        if let Err(Stop::Broken(_)) = result {
            machine.memory.rounds_at_a_stop = Some(remaining(state).clone());
        }
        result
    }
}

impl Learning for KnownLoops {
    fn with_learner<T>(
        machine: &mut Machine<Self>,
        body: RoutineId,
        work: impl FnOnce(&mut Machine<Self>, &mut Learner) -> T,
    ) -> T {
        machine.with_loop(body, |machine, known| work(machine, &mut known.learner))
    }
}

impl Machine<'_, KnownLoops> {
    fn repeat(&mut self, body: RoutineId, site: usize, state: &mut [Int]) -> Result<(), Stop> {
        let form = self.form;
        if let Some(Conjugate { outer, inner }) = &form[body].conjugate {
            let count = std::mem::take(&mut state[state.len() - 1]);
            self.call(outer, None, state)?;
            self.call(inner, Some((count, site)), state)?;
            return self.call(&outer.inverse(), None, state);
        }
        let origin = (saturate(remaining(state)) > 8).then(|| Origin(state.to_vec()));
        let mut run = Rounds { body, site, state, round_cost: 0 };
        let before = self.meter.spent();
        self.round(&mut run)?;
        run.round_cost = self.meter.spent() - before;
        if let Some(origin) = origin {
            self.skip_laps(&origin, &mut run)?;
        }
        if run.outlook() < SHORT {
            while !run.is_done() {
                self.round(&mut run)?;
            }
            return Ok(());
        }
        self.with_loop(body, |machine, known| machine.run_long(known, &mut run))
    }

    /// A body never runs inside itself, so what is known of it can be lent out.
    fn with_loop<T>(&mut self, body: RoutineId, work: impl FnOnce(&mut Self, &mut Loop) -> T) -> T {
        let mut known = self.loops.0[body.0].take().unwrap_or_default();
        let result = work(self, &mut known);
        self.loops.0[body.0] = Some(known);
        result
    }

    fn round(&mut self, run: &mut Rounds) -> Result<(), Stop> {
        let height = self.memory.undo.height();
        self.enter(run.body, &mut run.state[..self.form[run.body].usage.len()])?;
        self.memory.undo.truncate(height);
        self.count_round(run);
        Ok(())
    }

    fn count_round(&mut self, run: &mut Rounds) {
        run.state[run.state.len() - 1] -= Int::ONE;
        self.memory.stats.loops[run.site].iterated += 1;
    }

    fn run_long(&mut self, known: &mut Loop, run: &mut Rounds) -> Result<(), Stop> {
        let outlook = run.outlook();
        let size = run.round_cost + arithmetic::total_words(run.state);
        let mut advance = (outlook / LOAN).min(ADVANCE + 256 * size);
        let mut eager = outlook / LOAN >= known.needed;
        let share = if outlook > HOPELESS { 1 } else { SHARE };
        while !run.is_done() {
            if eager || known.credit >= known.needed {
                self.attempt_to_learn(known, run, known.credit.max(advance))?;
                (advance, eager) = (0, false);
            }
            let before = self.meter.spent();
            let shortfall = known.needed.saturating_sub(known.credit);
            self.iterate(known, run, before.saturating_add(shortfall.saturating_mul(share)))?;
            known.credit += (self.meter.spent() - before).div_ceil(share);
        }
        Ok(())
    }

    fn attempt_to_learn(
        &mut self,
        known: &mut Loop,
        run: &mut Rounds,
        credit: u64,
    ) -> Result<(), Stop> {
        let start = self.meter.spent();
        let mut until = start.saturating_add(credit);
        let mut walk = Walk::new(&mut known.learner, run.body, run.site);
        let (mut origin, mut steps) = (Origin(run.state.to_vec()), 0u64);
        while !run.is_done() && self.meter.spent() < until {
            let skipped = match walk.step(self, run.state, &mut until.clone()) {
                Ok(skipped) => skipped,
                Err(Halt::GiveUp) => break,
                Err(Halt::Stop(stop)) => return Err(stop),
            };
            let registers = &run.state[..run.state.len() - 1];
            let speedup = if arithmetic::total_words(registers) == 0 { Native::SPEEDUP } else { 1 };
            let saved = skipped.saturating_mul(run.round_cost) / speedup;
            let ceiling = self.meter.spent().saturating_add(credit.max(ADVANCE));
            until = until.saturating_add(saved).min(ceiling);
            self.skip_laps(&origin, run)?;
            // Jumps may pass over the origin, but those of a cycle keep landing on the same states.
            steps += 1;
            if steps.is_power_of_two() {
                origin = Origin(run.state.to_vec());
            }
        }
        if run.is_done() {
            known.credit = until.saturating_sub(self.meter.spent());
            known.needed = (known.needed / 2).max(LEAST_ATTEMPT);
        } else {
            known.credit = 0;
            known.needed = known.needed.max(self.meter.spent() - start).saturating_mul(2);
        }
        Ok(())
    }

    /// Runs rounds until the loop ends or the meter has reached `until`.
    fn iterate(&mut self, known: &mut Loop, run: &mut Rounds, until: u64) -> Result<(), Stop> {
        let origin = Origin(run.state.to_vec());
        while !run.is_done() {
            // Native code stops at the origin and before rounds that it cannot run.
            for _ in 0..Native::STRIDE {
                if !run.is_done() {
                    if known.simplified.round(self, run)? {
                        self.count_round(run)
                    } else {
                        self.round(run)?
                    }
                    self.skip_laps(&origin, run)?;
                }
            }
            let rounds = known.native.run(self, run, &origin.0)?;
            if rounds > 0 {
                self.memory.stats.loops[run.site].compiled += rounds;
                self.skip_laps(&origin, run)?;
            }
            if self.meter.spent() >= until {
                break;
            }
        }
        Ok(())
    }

    fn skip_laps(&mut self, origin: &Origin, run: &mut Rounds) -> Result<(), Limit> {
        let skipped = origin.skip_laps(&self.form[run.body].usage, run.state, self.meter)?;
        if skipped > 0 {
            self.memory.stats.loops[run.site].jump(skipped);
        }
        Ok(())
    }
}

/// An earlier state of a run. A body is a permutation, so if states repeat at all, this one does.
struct Origin(Vec<Int>);

impl Origin {
    /// If the body is about to read what it read at the origin, skips all whole laps, and returns
    /// their rounds. Registers that are only added to gain the same on each lap.
    fn skip_laps(
        &self,
        usage: &[Usage],
        state: &mut [Int],
        meter: &mut Meter,
    ) -> Result<u64, Limit> {
        let varies = |reg: usize| usage[reg].read && usage[reg].written;
        if (0..usage.len()).any(|reg| varies(reg) && state[reg] != self.0[reg]) {
            return Ok(0);
        }
        let period = remaining(&self.0) - remaining(state);
        let (laps, rest) = arithmetic::divide(remaining(state), &period, meter)?;
        for reg in (0..usage.len()).filter(|&reg| !usage[reg].read) {
            let gain = arithmetic::multiply(&(&state[reg] - &self.0[reg]), &laps, meter)?;
            state[reg] += gain;
        }
        let skipped = saturate(&(remaining(state) - &rest));
        state[usage.len()] = rest;
        Ok(skipped)
    }
}
