//! The order in which proofs and counterexamples are looked for, and what comes of it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::evaluate::Counterexample;
use super::kernel::{self, Proof, Rejection, Round};
use super::lemmas::{Available, concluded_runs};
use super::refute::Refuter;
use super::search::{Leftover, Method, Stuck};
use crate::limits::{Limit, Meter};
use crate::program::{Hint, Program, Statement};
use crate::term::View;

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved,
    Refuted(Box<Counterexample>),
    Unknown(Unknown),
    /// The statement lies outside the language.
    Skipped,
}

#[derive(Clone, Debug)]
pub enum Unknown {
    /// What the plainest method left, and the parameters on which induction failed too.
    Open(Box<Leftover>, Vec<usize>),
    Stopped(Limit),
    /// The search went wrong, which is a fault in this program.
    Fault(&'static str),
}

/// A proof that the kernel has accepted, or any other verdict.
pub fn decide(
    program: &Program,
    statement: &Arc<Statement>,
    hints: &[Hint],
    lemmas: Available,
    meter: Meter,
) -> Result<Proof, Verdict> {
    let refuted = |found: Option<Counterexample>| match found {
        Some(counterexample) => Err(Verdict::Refuted(Box::new(counterexample))),
        None => Ok(()),
    };
    let mut refuter = Refuter::new(program, statement, meter.with_budget(meter.budget / 4));
    let mut plan = Plan::new(statement, hints);
    let (mut left, mut unknown) = (meter.budget, None);
    while let Some(method) = plan.next() {
        // No one method may use up what the later ones need.
        let attempt = method.attempt(statement, hints, lemmas, meter.with_budget(left / 2));
        left -= attempt.work.min(left);
        let checked = attempt.result.and_then(|proof| {
            kernel::check(statement, &proof, lemmas.citable, meter.with_budget(meter.budget))?;
            Ok(proof)
        });
        let failure = match checked {
            Ok(proof) => return Ok(proof),
            Err(Stuck::Open(leftover)) => Unknown::Open(leftover.unwrap_or_default(), Vec::new()),
            Err(Stuck::Rejected(Rejection::Limit(Limit::Time))) => return Err(Limit::Time.into()),
            Err(Stuck::Rejected(Rejection::Limit(Limit::Interrupt))) => {
                return Err(Limit::Interrupt.into());
            }
            Err(Stuck::Rejected(Rejection::Limit(limit))) => Unknown::Stopped(limit),
            Err(Stuck::Rejected(Rejection::Invalid(why))) => Unknown::Fault(why),
        };
        if let Unknown::Open(leftover, _) = &failure {
            refuted(refuter.near(&leftover.suspects)?)?;
            leftover.counters.iter().for_each(|&counter| plan.induct(counter, method));
        }
        if unknown.is_none() {
            refuted(refuter.small()?)?;
        }
        if attempt.could_guess && method.induction.is_none() {
            plan.add(Method { guess: true, ..method });
        }
        if attempt.cited_a_compound {
            plan.add(Method { open_all: true, ..method });
        }
        if unknown.is_none() || matches!(failure, Unknown::Fault(_)) {
            unknown = Some(failure);
        }
    }
    refuted(refuter.wide()?)?;
    refuted(refuter.crossings()?)?;
    Err(Verdict::Unknown(match unknown.unwrap_or(Unknown::Stopped(Limit::Work)) {
        Unknown::Open(leftover, _) => Unknown::Open(leftover, plan.inductions()),
        other => other,
    }))
}

struct Plan {
    waiting: VecDeque<Method>,
    all: Vec<Method>,
    /// Whether the claim is about a bare loop, whose first round can then be taken out.
    is_about_a_loop: bool,
}

impl Plan {
    fn new(statement: &Statement, hints: &[Hint]) -> Plan {
        let runs = concluded_runs(statement);
        let is_about_a_loop = runs.iter().any(|run| matches!(run.term.view(), View::It(_)));
        let mut plan = Plan { waiting: VecDeque::new(), all: Vec::new(), is_about_a_loop };
        for hint in hints {
            if let Hint::Induct(parameter) = hint {
                plan.induct(*parameter, Method::default());
            }
        }
        plan.add(Method::default());
        plan
    }

    /// Every method gets a quick try before any gets a thorough one.
    fn next(&mut self) -> Option<Method> {
        let quick = self.waiting.iter().position(|method| !method.thorough);
        let method = self.waiting.remove(quick.unwrap_or(0))?;
        self.add(Method { thorough: true, ..method });
        Some(method)
    }

    fn induct(&mut self, parameter: usize, like: Method) {
        let first = self.is_about_a_loop.then_some(Round::First);
        for round in [Round::Last].into_iter().chain(first) {
            self.add(Method { induction: Some((parameter, round)), guess: false, ..like });
        }
    }

    fn add(&mut self, method: Method) {
        if !self.all.contains(&method) {
            self.all.push(method);
            self.waiting.push_back(method);
        }
    }

    fn inductions(&self) -> Vec<usize> {
        let parameters = self.all.iter().filter_map(|method| Some(method.induction?.0));
        let parameters: std::collections::BTreeSet<usize> = parameters.collect();
        parameters.into_iter().collect()
    }
}
