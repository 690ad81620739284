//! Learns rules from the paths that a loop takes, and jumps over many rounds at once.
//!
//! A round is traced into a [`Rule`]. Whenever the latest rules repeat, they are composed, and the
//! state jumps to where that cycle ends. The jump is a rule again, so cycles nest: "walk a diagonal,
//! then hop" becomes one rule, and then all diagonals are skipped at once.
//!
//! Guards are always checked on the actual values. A poor guess costs time, never correctness.

mod jump;
mod linear;
mod orbit;
mod recurrence;
mod rule;
mod sequence;
mod trace;

use std::sync::Arc;

use orbit::{Finding, Orbit};
use rule::{Guards, Rule};
use rustc_hash::FxHashMap;

use super::arithmetic::saturate;
use super::form::RoutineId;
use super::machine::{Loops, Machine};
use super::rounds::remaining;
use crate::algebra::{Int, Var};
use crate::limits::{Limit, Meter};
use crate::procedure::Stop;

/// The most rules in a cycle.
const MAX_PERIOD: usize = 72;

/// The most rules that a loop is followed for on behalf of the loop around it.
const MAX_INNER_RULES: usize = 32;

/// How many rules for a round, and how many jumps of each rule, are tried before a new one is made.
const MAX_CANDIDATES: usize = 32;

/// A learner forgets everything when its rules and cycles grow larger than this.
const MAX_SIZE: u64 = 1 << 15;

/// Why a step was not taken.
pub enum Halt {
    Stop(Stop),
    /// The credit ran out, or the polynomials grew too large.
    GiveUp,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Stop(limit.into())
    }
}

/// A way to run loops that keeps a learner for each of them.
pub trait Learning: Loops {
    /// Lends out the learner of the loop with this body.
    fn with_learner<T>(
        machine: &mut Machine<Self>,
        body: RoutineId,
        work: impl FnOnce(&mut Machine<Self>, &mut Learner) -> T,
    ) -> T;
}

type RuleId = usize;

/// The rules of one loop body.
#[derive(Default)]
pub struct Learner {
    rules: Vec<Arc<Rule>>,
    ids: FxHashMap<Arc<Rule>, RuleId>,
    /// The rules for a single round.
    rounds: Candidates,
    /// For each rule, those that repeat it to the end of its orbit.
    jumps: Vec<Candidates>,
    /// `None` where the composition is too large.
    cycles: FxHashMap<Vec<RuleId>, Option<RuleId>>,
    size: u64,
    /// Tracing has failed before, perhaps because of the ancillae.
    pin_zeros: bool,
    /// The loop has run before, so it is likely to run again.
    seasoned: bool,
}

/// Rules to try, the one that last held first.
#[derive(Default)]
struct Candidates(Vec<RuleId>);

impl Candidates {
    fn add(&mut self, id: RuleId) {
        self.0.truncate(MAX_CANDIDATES - 1);
        self.0.insert(0, id);
    }

    /// Applies one whose guards hold.
    fn apply(
        &mut self,
        rules: &[Arc<Rule>],
        state: &mut [Int],
        meter: &mut Meter,
    ) -> Result<Option<RuleId>, Limit> {
        for (place, &id) in self.0.iter().enumerate() {
            if rules[id].holds(state, meter)? {
                rules[id].apply(state, meter)?;
                self.0[..=place].rotate_right(1);
                return Ok(Some(id));
            }
        }
        Ok(None)
    }
}

impl Learner {
    fn intern(&mut self, rule: Rule) -> RuleId {
        *self.ids.entry(Arc::new(rule)).or_insert_with_key(|rule| {
            self.size += rule.size();
            self.rules.push(Arc::clone(rule));
            self.jumps.push(Candidates::default());
            self.rules.len() - 1
        })
    }

    fn compose(
        &mut self,
        cycle: &[RuleId],
        width: usize,
        meter: &mut Meter,
    ) -> Result<Option<RuleId>, Limit> {
        if let [only] = cycle {
            return Ok(Some(*only));
        }
        if let Some(&known) = self.cycles.get(cycle) {
            return Ok(known);
        }
        let (mut values, mut guards) = (rule::unknowns(width), Some(Guards::default()));
        for rule in cycle.iter().map(|&id| &self.rules[id]) {
            guards = guards
                .and_then(|mut guards| rule.follow(&mut values, &mut guards).map(|()| guards));
            if guards.is_some() {
                let widest = values.iter().map(crate::algebra::bounded::terms).max().unwrap_or(0);
                meter.spend(4 * rule.size() * (2 + widest as u64))?;
            }
        }
        let id = guards.and_then(|guards| guards.into_rule(&values)).map(|rule| self.intern(rule));
        self.size += cycle.len() as u64;
        self.cycles.insert(cycle.to_vec(), id);
        Ok(id)
    }
}

/// One attempt to get through a loop by rules.
pub struct Walk<'a> {
    learner: &'a mut Learner,
    body: RoutineId,
    site: usize,
    /// The latest rules that were applied, with no gap.
    history: Vec<RuleId>,
    /// The history goes back to the start of the walk.
    is_whole: bool,
    /// Even the last jump should become a rule.
    wants_rules: bool,
    /// For rules whose orbits were wild: how often that was, and how many chances to pass over now.
    wild: FxHashMap<RuleId, (u32, u32)>,
}

impl<'a> Walk<'a> {
    pub fn new(learner: &'a mut Learner, body: RoutineId, site: usize) -> Walk<'a> {
        let wants_rules = std::mem::replace(&mut learner.seasoned, true);
        let (history, wild) = Default::default();
        Walk { learner, body, site, history, is_whole: true, wants_rules, wild }
    }

    /// Runs one round and then every jump that offers itself, and says how many rounds those skip.
    /// Tracing gives up, and leaves the state alone, when the meter passes `until`.
    pub fn step(
        &mut self,
        machine: &mut Machine<impl Learning>,
        state: &mut [Int],
        until: &mut u64,
    ) -> Result<u64, Halt> {
        if self.learner.size > MAX_SIZE {
            *self.learner = Learner { pin_zeros: self.learner.pin_zeros, ..Learner::default() };
            self.wild.clear();
            self.forget(usize::MAX);
        } else if self.history.len() > 4 * MAX_PERIOD {
            self.forget(self.history.len() - 2 * MAX_PERIOD);
        }
        machine.meter.spend(state.len() as u64)?;
        let round = self.round(machine, state, until)?;
        self.history.push(round);
        machine.memory.stats.loops[self.site].iterated += 1;
        let mut skipped = 0u64;
        while !remaining(state).is_zero() {
            let before = remaining(state).clone();
            if !self.jump(state, machine.meter)? {
                break;
            }
            let rounds = saturate(&(before - remaining(state)));
            machine.memory.stats.loops[self.site].jump(rounds);
            skipped = skipped.saturating_add(rounds);
        }
        Ok(skipped)
    }

    /// The few rules that take the state to the end of the loop. If there are none, the state is
    /// left somewhere on the way.
    fn rules_to_the_end(
        mut self,
        machine: &mut Machine<impl Learning>,
        state: &mut [Int],
        until: &mut u64,
    ) -> Result<Option<Vec<Arc<Rule>>>, Halt> {
        self.wants_rules = true;
        while self.is_whole && self.history.len() <= MAX_INNER_RULES {
            if remaining(state).is_zero() {
                return Ok(Some(
                    self.history.iter().map(|&id| Arc::clone(&self.learner.rules[id])).collect(),
                ));
            }
            match self.step(machine, state, until) {
                Err(Halt::GiveUp) if machine.meter.spent() <= *until => break,
                other => other?,
            };
        }
        Ok(None)
    }

    fn forget(&mut self, count: usize) {
        self.history.drain(..count.min(self.history.len()));
        self.is_whole = false;
    }

    fn round(
        &mut self,
        machine: &mut Machine<impl Learning>,
        state: &mut [Int],
        until: &mut u64,
    ) -> Result<RuleId, Halt> {
        let learner = &mut *self.learner;
        if let Some(id) = learner.rounds.apply(&learner.rules, state, machine.meter)? {
            return Ok(id);
        }
        let (mut next, height) = (state.to_vec(), machine.memory.undo.height());
        let traced = trace::round(machine, self.body, &mut next, learner.pin_zeros, until);
        machine.memory.undo.truncate(height);
        learner.pin_zeros |= traced.is_err() && machine.meter.spent() <= *until;
        let id = learner.intern(traced?);
        learner.rounds.add(id);
        state.swap_with_slice(&mut next);
        Ok(id)
    }

    /// Tries the last rule, and each cycle that the history ends in twice over, shortest first.
    fn jump(&mut self, state: &mut [Int], meter: &mut Meter) -> Result<bool, Limit> {
        let length = self.history.len();
        meter.spend(8 + length.min(MAX_PERIOD) as u64 / 4)?;
        for period in 1..=(length / 2).clamp(1, MAX_PERIOD).min(length) {
            let (earlier, cycle) = self.history.split_at(length - period);
            if (period == 1 || (earlier.last() == cycle.last() && earlier.ends_with(cycle)))
                && let Some(id) = self.learner.compose(cycle, state.len(), meter)?
                && self.repeat(id, state, meter)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Applies a rule for as long as its guards hold, if that can be done at once.
    fn repeat(&mut self, id: RuleId, state: &mut [Int], meter: &mut Meter) -> Result<bool, Limit> {
        let learner = &mut *self.learner;
        if let Some(jump) = learner.jumps[id].apply(&learner.rules, state, meter)? {
            self.history.push(jump);
            return Ok(true);
        }
        if let Some((_, rest @ 1..)) = self.wild.get_mut(&id) {
            *rest -= 1;
            return meter.spend(4).map(|()| false);
        }
        let rule = Arc::clone(&learner.rules[id]);
        match Orbit::find(&rule, state, meter)? {
            Finding::Brief => Ok(false),
            Finding::Polynomial(orbit) => self.follow(id, &orbit, state, meter),
            Finding::Wild => {
                let (failures, rest) = self.wild.entry(id).or_default();
                *failures += 1;
                *rest = 1 << (*failures).min(30);
                let jumped = linear::jump(&rule, state, *failures > 5, meter)?;
                if jumped {
                    self.wild.remove(&id);
                    self.forget(usize::MAX);
                }
                Ok(jumped)
            }
        }
    }

    fn follow(
        &mut self,
        id: RuleId,
        orbit: &Orbit,
        state: &mut [Int],
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let (rule, width) = (Arc::clone(&self.learner.rules[id]), state.len());
        let Some(exit) = orbit.exit(&rule, width as Var - 1, meter)? else { return Ok(false) };
        orbit.advance(&rule, &exit.times, state, meter)?;
        let wanted = self.wants_rules || !remaining(state).is_zero();
        match if wanted { jump::generalise(&rule, width, orbit, &exit, meter)? } else { None } {
            Some(jump) => {
                let jump = self.learner.intern(jump);
                self.learner.jumps[id].add(jump);
                self.history.push(jump);
            }
            None => self.forget(usize::MAX),
        }
        Ok(true)
    }
}
