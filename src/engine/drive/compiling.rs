//! Decides when a stretch runs as native code, and moves the run's state to the code and back.
//!
//! A stretch is compiled once the work that `exec` has done on it and is about to do would pay for
//! that. Every figure here is in the meter's units, so that no decision depends on a clock.

use super::closing::Strict;
use super::entry::Entry;
use super::patience::Patience;
use super::stretch::{Kind, Stretch, each_reachable, is_counted};
use crate::algebra::{Evaluator, Expr, Int, Value, integer};
use crate::engine::arithmetic::{allows_words, saturate};
use crate::engine::native::program::{Ending, Memory, Program};
use crate::engine::stats::Tally;
use crate::limits::{Limit, MAX_CALL_DEPTH, Meter};
use crate::procedure::{Cursor, Part, Run};
use crate::program::{Action, Command};
use crate::source::Span;

/// What compiling costs: once, and for each statement and operator of the source.
const COMPILE_COST: u64 = 1 << 15;
const COMPILE_COST_PER_NODE: u64 = 256;

/// What it costs to enter code and to come back from an exit.
const HANDOVER_COST: u64 = 64;

/// The guesses at the rounds of an inner loop, and at the work of a call.
const INNER_ROUNDS: u64 = 8;
const CALL_COST: u64 = 64;

/// The code does not count the calls that were written in place, so it stays this far from the limit.
const INLINED_DEPTH: usize = 1 << 14;

/// What the code of all stretches has in common.
pub type Shared = Memory;

pub struct Compiling {
    /// About what `exec` spends on the stretch, or on one round.
    weight: u64,
    /// The work done for want of code.
    waited: u64,
    due: Due,
    code: Code,
    patience: Patience,
}

/// The work that pays for compiling.
enum Due {
    AtLeast(u64),
    Exactly(u64),
}

enum Code {
    NotYet,
    Made(Box<(Entry, Program)>),
    Refused,
}

impl Compiling {
    pub fn new(stretch: &Stretch, compiles_after: Option<u64>) -> Compiling {
        let weight = match stretch.looped() {
            Some(command) => own_weight(command) + command.blocks().map(weight).sum::<u64>(),
            None => weight(stretch.block),
        };
        let due = compiles_after.map_or(Due::AtLeast(COMPILE_COST), Due::Exactly);
        Compiling { weight, waited: 0, due, code: Code::NotYet, patience: Patience::default() }
    }

    /// Whether it did the whole stretch. The engine's clock is `since` and the meter's reading.
    pub fn run<'a>(
        &mut self,
        stretch: &Stretch<'a>,
        run: &mut Run<'a>,
        memory: &mut Memory,
        tally: &mut Tally,
        since: u64,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        if self.patience.is_waiting(since.wrapping_add(meter.spent())) || !allows_words(meter) {
            return Ok(false);
        }
        if matches!(self.code, Code::NotYet) && self.pays(stretch, run, meter) {
            let made = Entry::compile(stretch, run);
            self.code = made.map_or(Code::Refused, |made| Code::Made(Box::new(made)));
            meter.spend(COMPILE_COST)?;
        }
        let Code::Made(made) = &self.code else { return Ok(false) };
        let (entry, program) = &**made;
        let (mut cost, count) = (HANDOVER_COST, stretch.count(run));
        let large = entry.set_aside(run);
        let (ending, rounds_left) = match entry.take_arguments(stretch, run, &mut cost) {
            Some(arguments) => enter(entry, program, arguments, stretch, run, memory, meter)?,
            None => Default::default(),
        };
        for (at, large) in large {
            run.values[at] = (large + run.values[at].number()).into();
        }
        let mut work = ending.work.max(if ending.is_finished { self.weight } else { 0 });
        match count {
            Some(count) if ending.has_begun => {
                let rounds = saturate(&(count - rounds_left));
                tally.compiled += rounds;
                work = work.max(rounds.saturating_mul(self.weight));
            }
            _ => tally.uncounted += work.div_ceil(self.weight),
        }
        tally.work += work;
        tally.exits += u64::from(ending.has_begun && !ending.is_finished);
        if work >= cost || (ending.is_finished && cost == HANDOVER_COST) {
            self.patience.succeed();
        } else {
            self.patience.fail(since.wrapping_add(meter.spent()), cost - HANDOVER_COST);
        }
        ending.limit.map_or(Ok(ending.is_finished), Err)
    }

    /// The heads of the loops that have vector code.
    pub fn vectorised(&self) -> &[Span] {
        if let Code::Made(made) = &self.code { made.1.vectorised() } else { &[] }
    }

    fn pays(&mut self, stretch: &Stretch, run: &Run, meter: &Meter) -> bool {
        self.waited = self.waited.saturating_add(self.weight);
        let times = match stretch.kind {
            Kind::Statement => terms_of_ranges(&stretch.block[0], run, meter),
            _ => stretch.count(run).map_or(0, |count| saturate(&count)),
        };
        let work = self.waited.saturating_add(times.saturating_mul(self.weight));
        if matches!(self.due, Due::AtLeast(least) if work >= least) {
            let mut nodes = 0;
            each_reachable(stretch, run.procedures, &mut |_, command| nodes += own_weight(command));
            self.due = Due::Exactly(COMPILE_COST + COMPILE_COST_PER_NODE * nodes);
        }
        matches!(self.due, Due::Exactly(due) if work >= due)
    }
}

/// Runs the code, and leaves the run where that ended. It also gives the unfinished rounds of a
/// counted loop.
fn enter<'a>(
    entry: &Entry,
    program: &Program,
    mut arguments: Vec<Value>,
    stretch: &Stretch<'a>,
    run: &mut Run<'a>,
    memory: &mut Memory,
    meter: &mut Meter,
) -> Result<(Ending, Int), Limit> {
    let most_calls = MAX_CALL_DEPTH.saturating_sub(run.frames.len() + INLINED_DEPTH);
    let terms = &mut **run.terms.as_mut().expect("the driver runs the terms");
    let mut rounds_left = Int::ZERO;
    let ending = program.run(&mut arguments, &entry.types, memory, terms, most_calls, meter);
    if ending.limit.is_some() {
        return Ok((ending, rounds_left));
    } else if ending.is_finished {
        entry.give_back(arguments, run);
        stretch.pass(run);
    } else if stretch.kind == Kind::Body {
        program.restore(run, memory, meter)?;
    } else {
        // The code's procedure has just this statement, so it is given a block of its own.
        if ending.has_begun {
            stretch.pass(run);
        }
        let (cursors, rounds) = (run.cursors.len(), run.rounds.len());
        let (backwards, rest) = (stretch.backwards, stretch.block);
        run.cursors.push(Cursor { owner: None, backwards, part: Part::Body, rest });
        program.restore(run, memory, meter)?;
        run.cursors.remove(cursors);
        if let Some(left) = run.rounds.get(rounds).filter(|_| is_counted(&stretch.block[0])) {
            rounds_left = left + 1;
        }
    }
    Ok((ending, rounds_left))
}

fn weight(block: &[Command]) -> u64 {
    let with_blocks = |command: &Command| {
        let inside = command.blocks().map(weight).fold(0, u64::saturating_add);
        own_weight(command).saturating_add(match command.action {
            Action::Loop { .. } | Action::Range { .. } | Action::From { .. } => {
                inside.saturating_mul(INNER_ROUNDS)
            }
            Action::Call { .. } => CALL_COST,
            _ => inside,
        })
    };
    block.iter().map(with_blocks).fold(0, u64::saturating_add).min(COMPILE_COST)
}

fn own_weight(command: &Command) -> u64 {
    let mut nodes = 2;
    command.each_expression(&mut |_| nodes += 1);
    nodes
}

/// A guess at how many terms the sums, products and quantifiers of a statement have.
fn terms_of_ranges(command: &Command, run: &Run, meter: &Meter) -> u64 {
    let (values, mut meter) = (&run.values[run.frame().base..], meter.with_budget(1 << 8));
    let (mut most, mut has_range) = (0, false);
    command.each_expression(&mut |expr| match expr {
        Expr::Bound(_) => has_range = true,
        Expr::Cell(place) if let Value::List(list) = &values[place.variable] => {
            most = most.max(list.cells.len());
        }
        Expr::Fold(_, range, _) => {
            let (count, mut is_open) = (range.to.clone() - range.from.clone(), false);
            count.walk(&mut |part| is_open |= matches!(part, Expr::Bound(_)));
            let count =
                (!is_open).then(|| Evaluator::new(Strict(values), &mut meter).value(&count));
            most = most.max(count.and_then(Result::ok).map_or(0, |n| integer::saturated(&n)));
        }
        _ => {}
    });
    if has_range { most as u64 } else { 0 }
}
