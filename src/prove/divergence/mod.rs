//! Shows that a run never reaches its end. A refutation trusts this.
//!
//! A *lap* leads from a point of the run back to that point: some rounds of a `from` loop, or the way
//! from a call to the same call inside it. From the state at hand we guess a set of states, and run
//! one lap on all of them at once. If none leaves the loop or returns, and each comes back into the
//! set, then so do all later ones.
//!
//! Promises are taken as kept, and inner loops and calls as ending. Where one is not, the run does not
//! reach its end either.

mod knowledge;
mod lap;
#[cfg(test)]
mod tests;

use knowledge::{Known, Slot, is_natural};
use lap::Lap;
use rustc_hash::FxHashSet;

use super::counterexample::Divergence;
use crate::algebra::{Int, Poly, Value, Var};
use crate::limits::{Limit, Meter};
use crate::procedure::{Cursor, Run};
use crate::program::{Command, Shape};

/// A run is left alone for so many steps.
const PATIENCE: u64 = 512;

/// The most times that a lap passes its own point.
const MAX_PERIOD: usize = 4;

/// The unknown that counts the laps so far.
const LAPS: Var = 0;

/// Where a number goes from its value at some point of a run.
#[derive(Clone, PartialEq, Eq)]
enum Trend {
    By(Int),
    /// It is never less again.
    Above,
    Below,
}

/// Tries each loop and call once whenever the steps of a run have doubled.
#[derive(Default)]
pub struct Lookout {
    steps: u64,
    tried: FxHashSet<*const Command>,
}

impl Lookout {
    pub fn step(&mut self) {
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.tried.clear();
        }
    }

    /// The run has just begun a recursive call, or the `loop` block of a `from`.
    pub fn look(&mut self, run: &Run, meter: &mut Meter) -> Result<Option<Divergence>, Limit> {
        let Some(&Cursor { owner: Some(command), .. }) = run.cursors.last() else {
            return Ok(None);
        };
        if self.steps < PATIENCE || !self.tried.insert(command) {
            return Ok(None);
        }
        let mut own = meter.with_budget(8 * self.steps);
        let found = divergence(run, command, &mut own);
        meter.spend(own.spent()).map(|()| found)
    }
}

fn divergence(run: &Run, command: &Command, meter: &mut Meter) -> Option<Divergence> {
    let (frame, backwards) = (run.frame(), run.cursors.last()?.runs_backwards());
    let (procedure, values) = (frame.procedure, &run.values[frame.base..]);
    meter.spend(Value::cells(values)).ok()?;
    let start = Vec::from_iter(values.iter().zip(&procedure.types).map(Slot::of));
    let mut lap = Lap { procedures: run.procedures, procedure, command, backwards, meter };
    let (period, trends) = (1..=MAX_PERIOD)
        .find_map(|period| Some((period, closed_set(&mut lap, period, &start)?)))?;
    let (mut at, mut moving) = (0, Vec::new());
    for ((slot, name), holds) in start.iter().zip(&procedure.variables).zip(&procedure.types) {
        let name = match holds.shape {
            Shape::Number => Some(name.clone()),
            Shape::Stack => Some(format!("len {name}")),
            Shape::Array(_) => None,
        };
        if let (Some(name), Some(Some(Trend::By(step)))) = (name, trends.get(at)) {
            moving.extend((!step.is_zero()).then(|| (name, step.clone())));
        }
        at += slot.numbers.len();
    }
    let is_call = lap.is_of_a_call();
    Some(Divergence { span: command.span, is_call, period, moving })
}

/// How each number goes on from `start`, if a lap is shown to keep to that. Nothing is said of a
/// number that has no trend.
fn closed_set(lap: &mut Lap, period: usize, start: &[Slot]) -> Option<Vec<Option<Trend>>> {
    let mut after = |mut state: Vec<Slot>| {
        for _ in 0..period {
            state = lap.pass(state)?;
        }
        let is_alike = state.iter().zip(start).all(|(a, b)| a.is_shaped_as(b));
        is_alike.then(|| Vec::from_iter(state.into_iter().flat_map(|slot| slot.numbers)))
    };
    let first: Vec<Poly> =
        start.iter().flat_map(|slot| slot.numbers.clone()).collect::<Option<_>>()?;
    let step = |(next, first): (Known, &Poly)| Some(Trend::By((&next? - first).as_constant()?));
    let mut trends = Vec::from_iter(after(start.to_vec())?.into_iter().zip(&first).map(step));
    loop {
        let mut members = trends.iter().zip(&first).zip(LAPS + 1..).map(member);
        let refilled = |slot: &Slot| Slot {
            lengths: slot.lengths.clone(),
            numbers: members.by_ref().take(slot.numbers.len()).collect(),
        };
        let results = after(start.iter().map(refilled).collect())?;
        let weakened = |((trend, first), result): ((&Option<Trend>, _), Known)| {
            weakened(trend.as_ref()?, &(&result? - first))
        };
        let weaker = Vec::from_iter(trends.iter().zip(&first).zip(results).map(weakened));
        if weaker == trends {
            return Some(trends);
        }
        trends = weaker;
    }
}

/// Any value that a number with this trend may have. The unknown `own` is used for no other.
fn member(((trend, first), own): ((&Option<Trend>, &Poly), Var)) -> Known {
    Some(match trend.as_ref()? {
        Trend::By(step) => first + &Poly::var(LAPS).scaled(step),
        Trend::Above => first + &Poly::var(own),
        Trend::Below => first - &Poly::var(own),
    })
}

/// The trend if a lap has kept it, and otherwise a weaker one. `moved` is from the first value.
fn weakened(trend: &Trend, moved: &Poly) -> Option<Trend> {
    match trend {
        Trend::By(step) if *moved == Poly::var(LAPS).plus(1).scaled(step) => Some(trend.clone()),
        Trend::By(_) | Trend::Above if is_natural(moved) => Some(Trend::Above),
        Trend::By(_) | Trend::Below if is_natural(&-moved) => Some(Trend::Below),
        _ => None,
    }
}
