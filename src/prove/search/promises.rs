//! The statements of procedures: their expressions, their promises, and the way to their terms.

use super::{Effort, Found, Return, Search, Stuck};
use crate::algebra::{Expr, Poly};
use crate::prove::kernel::{Citation, Formula, Lemma, RunId, Step};
use crate::prove::lemmas::concluded_runs;

impl Search<'_> {
    /// Does an `Add` or starts a `Local`, which has these expressions.
    pub(super) fn evaluate_task(&mut self, exprs: &[Expr]) -> Found {
        // A product of wires is far smaller once what is known of them is put in.
        let (mut read, mut is_linear) = (Vec::new(), true);
        for expr in exprs {
            expr.walk(&mut |inner| match inner {
                Expr::Var(wire) => read.push(*wire),
                Expr::Const(_) | Expr::Neg(_) | Expr::Add(..) | Expr::Sub(..) => {}
                _ => is_linear = false,
            });
        }
        if !is_linear {
            let mut wires = self.task().1;
            for wire in read {
                wires[wire] = self.normal(&wires[wire])?;
            }
            self.rewrite_wires(&wires, Effort::LIGHT)?;
        }
        self.record(Step::Evaluate)?;
        self.take_in_atoms(0)
    }

    /// Ends a `Local`.
    pub(super) fn leave_local(&mut self) -> Found {
        let promise = self.defining(|checker| checker.promise())?;
        self.take_in_atoms(0)?;
        let steps = match self.refute(&promise.negated(), Effort::LIGHT)? {
            Some(steps) => steps,
            None => {
                self.rule_out_failure(&promise)?;
                self.justify(&promise)?
            }
        };
        self.record(Step::Leave(steps))
    }

    /// Does the next task by this run of it, whether or not that is known to succeed.
    pub(super) fn pass_by(&mut self, run: RunId) -> Found {
        let promise = Formula::Eq(self.context().runs()[run].broken.clone());
        if !self.holds(&promise)? {
            self.rule_out_failure(&promise)?;
        }
        let run = self.successful(run)?.ok_or(Stuck::Open(None))?;
        self.record(Step::Use(run))
    }

    /// The run as the kernel can use it, if it is easily seen to succeed.
    pub(super) fn successful(&mut self, run: RunId) -> Found<Option<RunId>> {
        let broken = self.context().runs()[run].broken.clone();
        if broken.is_zero() {
            return Ok(Some(run));
        }
        let Some(steps) = self.refute(&Formula::Ne(broken), Effort::LIGHT)? else {
            return Ok(None);
        };
        self.record(Step::Keep(run, steps))?;
        Ok(Some(self.context().runs().last_idx()))
    }

    /// Closes the case in which the next task breaks its promise, and adds that it keeps it. In
    /// that case the run fails, so all that is known of the claim can go into the contradiction.
    fn rule_out_failure(&mut self, promise: &Formula) -> Found {
        let ((), steps) = self.aside(|search| {
            let broken = search.describe_promise(promise)?;
            search.state.goal.broken.get_or_insert(broken);
            search.assume(promise.negated())?;
            let Some(Return::Agree(run)) = search.state.goal.returns.pop() else {
                return search.report_failure();
            };
            let steps = search.justify(&promise.negated())?;
            search.record(Step::Fail(steps))?;
            search.take(Step::Agree(run, search.context().runs().last_idx()))?;
            search.close()
        })?;
        self.take(Step::Have(promise.clone(), steps))
    }

    /// Whether a run is of a procedure, and is known to keep its promises.
    pub(super) fn has_term(&mut self, run: RunId) -> Found<bool> {
        let known = &self.context().runs()[run];
        let promise = Formula::Eq(known.broken.clone());
        Ok(self.agreement(run).is_some() && self.glance(&promise)? == Some(true))
    }

    pub(super) fn agreement(&self, run: RunId) -> Option<Citation> {
        let (procedure, backwards) = self.context().runs()[run].term.procedure()?;
        Some(Citation::Agreement { procedure, backwards })
            .filter(|&it| (self.lemmas.citable)(it).is_some())
    }

    /// Adds that the term of a procedure gives what this successful run of it gives, and returns
    /// the term's run.
    pub(super) fn run_of_term(&mut self, run: RunId) -> Found<RunId> {
        let agreement = self.agreement(run).ok_or(Stuck::Open(None))?;
        let statement = self.lemmas.statement(agreement).ok_or(Stuck::Open(None))?;
        let (known, term) =
            (self.context().runs()[run].clone(), &concluded_runs(&statement)[0].term);
        self.instantiate(
            Lemma::Theorem(agreement),
            [&known.inputs[..], &known.outputs].concat(),
            1,
            0,
        )?;
        let mut inputs = known.inputs;
        inputs.resize(term.arity(), Poly::ZERO);
        self.context().find_run(term, &inputs).ok_or(Stuck::Open(None))
    }

    /// Adds that a run has the outputs of the newest others of its code, if it has their inputs.
    pub(super) fn compare_with_others(&mut self, run: RunId, most: usize) -> Found {
        let runs = self.context().runs();
        let others = runs
            .indices()
            .rev()
            .filter(|&other| other != run && runs[other].term == runs[run].term);
        let others: Vec<RunId> = others.take(most).collect();
        others.into_iter().try_for_each(|other| self.take(Step::Agree(other, run)))
    }
}
