//! Gets past an `It` that no theorem covers.

use super::summary::Summary;
use super::{Effort, Found, KnownLoop, Search};
use crate::algebra::{Int, Poly};
use crate::prove::kernel::{Code, Formula, Round, Step};

/// A loop with a literal count up to this is unrolled without looking for its closed form.
const SHORT: u32 = 4;

/// The highest literal count that is unrolled when there is no closed form.
const LONG: u32 = 2_000;

/// The most rounds by which a loop may be longer than a known one, and the most values of a count
/// that are tried one by one.
const FEW: u32 = 16;

impl Search<'_> {
    pub(super) fn run_loop(&mut self, term: &Code, body: &Code) -> Found {
        let count = self.resolved(&self.task().1[0])?;
        let literal = count.as_constant().and_then(|n| u32::try_from(n.max(Int::ZERO)).ok());
        if let Some(rounds @ ..=SHORT) = literal {
            return self.unroll(rounds);
        }
        if self.decide(&Formula::Ge(count.clone()))? != Some(true)
            && !self.settle(&Formula::positive(&count))?
        {
            return self.unroll(0);
        }
        if self.extend_known_loop(term)? {
            return Ok(());
        }
        if self.state.goal.summarised.as_ref() == Some(term) {
            return self.leave_open();
        }
        if self.is_hypothesis_loop(term) {
            if !self.settle(&Formula::positive(&count))? {
                return self.unroll(0);
            }
            self.state.goal.peeled = true;
            return self.peel(Round::First);
        }
        if self.reuse(Some(Effort::LIGHT))? {
            return Ok(());
        }
        let wires =
            self.task().1.iter().map(|wire| self.resolved(wire)).collect::<Found<Vec<_>>>()?;
        self.rewrite_wires(&wires, Effort::LIGHT)?;
        let mut summary = self.summarise(body, &wires)?;
        if let Some(case) = self.deciding_case(&summary)? {
            return self.settle(&case).map(drop);
        }
        if summary.is_closed() && self.establish(term, &summary)? {
            return Ok(());
        }
        if let Some(rounds @ ..=LONG) = literal {
            return self.unroll(rounds);
        }
        if self.method.induction.is_none()
            && self.holds(&Formula::Ge(-&count.plus(-i64::from(FEW))))?
        {
            let rounds = self.settle_value(&count, FEW + 1)?;
            return self.unroll(rounds);
        }
        self.could_guess = true;
        if self.method.guess && self.probes.is_empty() {
            summary = self.summarise_with_guesses(body, &wires)?;
        }
        // A proof tries harder than a trial to see that a promise is kept.
        if (self.probes.is_empty() || !summary.may_fail) && self.establish(term, &summary)? {
            return Ok(());
        }
        self.leave_open()
    }

    /// The value of something that lies from 0 to below `end`, in a case for each.
    fn settle_value(&mut self, value: &Poly, end: u32) -> Found<u32> {
        for number in 0..end - 1 {
            if self.settle(&Formula::Eq(value.plus(-i64::from(number))))? {
                return Ok(number);
            }
        }
        Ok(end - 1)
    }

    fn unroll(&mut self, rounds: u32) -> Found {
        (0..rounds).try_for_each(|_| self.peel(Round::Last))?;
        let steps = self.justify(&Formula::Ge(-&self.task().1[0]))?;
        self.record(Step::Skip(steps))
    }

    fn peel(&mut self, round: Round) -> Found {
        let steps = self.justify(&Formula::Ge(self.task().1[0].plus(-1)))?;
        self.record(Step::Peel(round, steps))
    }

    /// Does the loop as a known run and a few more rounds.
    fn extend_known_loop(&mut self, term: &Code) -> Found<bool> {
        let wires = self.task().1;
        for known in self.state.goal.loops.clone().into_iter().rev() {
            let run = self.context().runs()[known.run].clone();
            if run.term != *term || !self.alike(&run.inputs[1..], &wires[1..])? {
                continue;
            }
            let more = &wires[0] - &run.inputs[0];
            let within = |end: u32| {
                let below = Formula::negative(&more.plus(-i64::from(end)));
                Formula::And(vec![Formula::Ge(more.clone()), below])
            };
            // A quotient, say, may grow by 0 or 1 from one case of an induction to the next.
            let end = match self.constant(&more)? {
                Some(_) => FEW,
                None => known.period.max(2),
            };
            if self.holds(&within(end))? {
                let rounds = self.settle_value(&more, end)?;
                (0..rounds).try_for_each(|_| self.peel(Round::Last))?;
                return self.use_run(known.run, false, Effort::FULL);
            }
        }
        Ok(false)
    }

    fn is_hypothesis_loop(&self, term: &Code) -> bool {
        let goal = &self.state.goal;
        goal.hypothesis.is_some() && !goal.peeled && self.machine().code == *term
    }

    /// Goes on with variables for the loop's outputs.
    fn leave_open(&mut self) -> Found {
        const MAX_COMPARED: usize = 4;
        let run = self.name_task()?;
        self.state.goal.done.push(run);
        self.state.goal.loops.push(KnownLoop { run, period: 1, closed: false });
        self.compare_with_others(run, MAX_COMPARED)?;
        self.pass_by(run)
    }

    /// A condition on values outside the loop, on which its body branches.
    fn deciding_case(&mut self, summary: &Summary) -> Found<Option<Formula>> {
        for case in summary.outer_cases() {
            let case = self.import_case(case, &summary.atoms)?;
            if self.decide(&case)?.is_none() {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }
}
