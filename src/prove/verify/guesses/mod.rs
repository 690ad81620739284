//! The candidates of a loop. They come from the clauses, from what a round does, and from the numbers
//! in sample runs. Only those that hold on the runs are offered, since a failed proof costs far more.

mod clauses;
mod closed;
mod effect;
mod forms;
mod numeric;
mod progress;
mod recursion;
mod samples;

pub use numeric::measures_of_recursion;

use std::sync::Arc;

use effect::Effect;
use progress::Progress;
use samples::{Extent, Head, Samples};

use super::certificate::Subject;
use super::site::{Candidates, Times};
use crate::algebra::{Condition, Evaluator, Expr, Int, Lenient};
use crate::limits::{Limit, Meter};
use crate::program::{CheckedProcedure, Procedures, Statement};
use crate::prove::conditions::{Contract, LoopSite};

/// The work that one candidate may take on all the samples.
const MAX_TEST: u64 = 400_000;

/// Forms of one guess, the best first. The first that holds on the samples is taken.
type Alternatives = Vec<Condition>;

pub struct Guesser<'a> {
    procedures: &'a Procedures,
    statement: &'a Statement,
    subject: &'a Subject,
    samples: Samples,
    meter: Meter,
    /// How much of the meter's work has been taken.
    taken: u64,
    stopped: Option<Limit>,
}

impl<'a> Guesser<'a> {
    pub fn new(
        procedures: &'a Procedures,
        statement: &'a Statement,
        subject: &'a Subject,
        meter: &Meter,
    ) -> Guesser<'a> {
        let meter = meter.with_budget(meter.budget);
        let samples = Samples::default();
        Guesser { procedures, statement, subject, samples, meter, taken: 0, stopped: None }
    }

    /// What has been done since the last time, or the limit that it met.
    pub fn take_work(&mut self) -> Result<u64, Limit> {
        let earlier = std::mem::replace(&mut self.taken, self.meter.spent());
        self.stopped.map_or(Ok(self.taken - earlier), Err)
    }

    /// The written ones that no run refutes, and then the guesses.
    pub fn candidates(&mut self, site: &LoopSite, written: Candidates) -> Candidates {
        self.guess(site, written).unwrap_or_else(|limit| {
            self.stopped = Some(limit);
            Candidates::default()
        })
    }

    /// For a recursion that this subject calls, in a direction.
    pub fn contract(
        &mut self,
        caller: &Subject,
        callee: &Arc<CheckedProcedure>,
        backwards: bool,
    ) -> Result<Contract, Limit> {
        self.sample(Extent::Whole)?;
        let calls = self.samples.of_calls(&callee.source, backwards);
        recursion::contract(self.procedures, caller, (callee, backwards), calls, &mut self.meter)
    }

    fn sample(&mut self, extent: Extent) -> Result<(), Limit> {
        if self.samples.extent < extent {
            let Guesser { procedures, statement, subject, meter, .. } = self;
            self.samples = Samples::of(procedures, statement, subject, extent, meter)?;
        }
        Ok(())
    }

    fn guess(&mut self, site: &LoopSite, written: Candidates) -> Result<Candidates, Limit> {
        let is_own = matches!(self.subject, Subject::Contract(own)
            if std::ptr::eq(&own.procedure.source, site.procedure));
        self.sample(if is_own { Extent::OwnLoops } else { Extent::Whole })?;
        let Guesser { procedures, samples, meter, .. } = self;
        let heads = samples.at(site);
        let effect = Effect::of_round(procedures, site, meter)?;
        let progress = Progress::new(site, &effect);
        let guessed = [
            clauses::guesses(site, &progress),
            closed::guesses(site, &progress),
            numeric::guesses(site, &progress, heads, meter)?,
        ];
        let hinted = written.invariants.into_iter().map(|(hint, span)| {
            let provided = progress.is_ordered.clone().map(|it| it.implies(hint.clone()));
            ([hint].into_iter().chain(provided).collect(), span)
        });
        let (state, mut found) = (Times::of(site.procedure).state(site), Candidates::default());
        let is_known = |expr: &Expr| expr.variable().is_none_or(|it| state.find(it).is_some());
        for (alternatives, span) in hinted.chain(guessed.concat().into_iter().map(|it| (it, None)))
        {
            for candidate in alternatives {
                let mut is_scoped = true;
                candidate.walk(&mut |expr| is_scoped &= is_known(expr));
                if is_scoped && always(&candidate, heads, meter)? {
                    if found.invariants.iter().all(|known| known.0 != candidate) {
                        found.invariants.push((candidate, span));
                    }
                    break;
                }
            }
        }
        if site.counter.is_none() {
            for measure in written.measures.into_iter().chain(numeric::measures(site, &progress)) {
                if !found.measures.contains(&measure) && falls(&measure, heads, meter)? {
                    found.measures.push(measure);
                }
            }
        }
        Ok(found)
    }
}

/// There is no result if the work is too much, or its numbers too large.
fn bounded<T>(
    budget: u64,
    meter: &mut Meter,
    work: impl FnOnce(&mut Meter) -> Result<T, Limit>,
) -> Result<Option<T>, Limit> {
    let mut inner = meter.with_budget(budget);
    inner.max_digits = inner.max_digits.min(2_000);
    let result = work(&mut inner);
    meter.spend(inner.spent())?;
    match result {
        Err(limit @ (Limit::Time | Limit::Interrupt)) => Err(limit),
        result => Ok(result.ok()),
    }
}

fn always(candidate: &Condition, heads: &[Head], meter: &mut Meter) -> Result<bool, Limit> {
    let found = bounded(MAX_TEST, meter, |meter| {
        for head in heads {
            match Evaluator::new(Lenient(&head.values[..]), meter).holds(candidate) {
                Ok(false) => return Ok(false),
                Ok(true) | Err(Limit::Digits(_)) => {}
                Err(limit) => return Err(limit),
            }
        }
        Ok(true)
    });
    Ok(found?.unwrap_or(true))
}

fn falls(measure: &Expr, heads: &[Head], meter: &mut Meter) -> Result<bool, Limit> {
    let found = bounded(MAX_TEST, meter, |meter| {
        let mut value =
            |head: &Head| Evaluator::new(Lenient(&head.values[..]), meter).value(measure);
        for (head, last) in heads.iter().filter_map(|head| Some((head, &heads[head.follows?]))) {
            let last = value(last)?;
            if last < Int::ZERO || value(head)? >= last {
                return Ok(false);
            }
        }
        Ok(true)
    });
    Ok(found?.unwrap_or(true))
}
