//! The order in which proofs and counterexamples are looked for, and what comes of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::counterexample::Counterexample;
use super::evaluate::Evaluator;
use super::kernel::{self, Citation, Form, Proof, Rejection, Statement};
use super::lemmas::Available;
use super::plan::Plan;
use super::programs::{self, Finding, Sampled, Table};
use super::refute::Refuter;
use super::search::{self, Leftover, Method, Route, Stuck};
use super::terms::Promises;
use super::verify::{Certificate, Unproved};
use crate::algebra::Expr;
use crate::limits::{Limit, Meter};
use crate::program::{self, Hint, Program, Theorem};

/// The work after which a search is long, and waits for the cheap ways to a verdict.
const SHORT_SEARCH: u64 = 1_000_000;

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
    /// It is not plain, so no search for a proof takes it, and runs have not decided it.
    Sampled(Sampled),
    /// Some of its verification conditions are left. Runs have been tried, unless it is plain.
    Unproved(Unproved, Option<Sampled>),
    /// A fault in this program, and what it was.
    Fault(String),
}

/// What ends the work on a theorem.
enum Decided {
    Proved(Proof),
    Not(Verdict),
}

impl From<Limit> for Decided {
    fn from(limit: Limit) -> Decided {
        Decided::Not(limit.into())
    }
}

/// A proof of the statement that the kernel has accepted, or any other verdict. The statement is
/// the theorem's, as the prover reads it.
pub fn decide(
    program: &Program,
    theorem: &Theorem,
    statement: &Arc<Statement>,
    lemmas: Available,
    meter: Meter,
) -> Result<Proof, Verdict> {
    let Ok(written) = &theorem.statement else { return Err(Verdict::Skipped) };
    let is_plain = |hint: &&Hint| match hint {
        Hint::Split(condition) => condition.is_plain(),
        Hint::Use { theorem, arguments } => {
            lemmas.index.statement(Citation::Theorem(*theorem, Form::Stated)).is_some()
                && arguments.iter().flatten().all(Expr::is_plain)
        }
        Hint::Induct(_) => true,
    };
    let hints = &Vec::from_iter(theorem.hints.iter().filter(is_plain).cloned());
    let promises = match lemmas.before {
        Citation::Theorem(_, Form::OfTerms) => Promises::Ignored,
        _ => Promises::OfProcedures,
    };
    let work = || {
        let refuter = Refuter::new(Evaluator::new(program, written, promises), &meter);
        Trial { statement, hints, lemmas, refuter, meter: &meter, sampled: false }.run()
    };
    match guarded(work)? {
        Err(Decided::Proved(proof)) => Ok(proof),
        Err(Decided::Not(verdict)) => Err(verdict),
        Ok(unknown) => Err(Verdict::Unknown(unknown)),
    }
}

/// The same for a statement that is not plain, of which only a table can be a proof.
pub fn decide_by_runs(
    program: &Program,
    statement: &program::Statement,
    meter: &Meter,
) -> Result<Table, Verdict> {
    match guarded(|| programs::decide(program, statement, meter))?? {
        Finding::Proved(table) => Ok(table),
        Finding::Refuted(found) => Err(Verdict::Refuted(found)),
        Finding::Open(sampled) => Err(Verdict::Unknown(Unknown::Sampled(sampled))),
    }
}

/// The same for a proof through verification conditions, after what runs have shown.
pub fn of_verification(
    work: impl FnOnce() -> Result<Result<Certificate, Unproved>, Rejection>,
    sampled: Option<Sampled>,
) -> Result<Certificate, Verdict> {
    Err(Verdict::Unknown(match guarded(work)? {
        Ok(Ok(certificate)) => return Ok(certificate),
        Ok(Err(unproved)) => Unknown::Unproved(unproved, sampled),
        Err(Rejection::Limit(limit)) => Unknown::Stopped(limit),
        Err(Rejection::Invalid(why)) => rejected(why),
    }))
}

fn rejected(why: &str) -> Unknown {
    Unknown::Fault(format!("the kernel rejected the proof, since {why}"))
}

/// All that the work changes is its own, so a fault in it leaves the other theorems whole.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Verdict> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Verdict::Unknown(Unknown::Fault(text.to_string()))
    })
}

/// A plan under way, with a budget of its own.
///
/// An earlier theorem can lead a search astray. So from the first attempt that sees one, a second
/// line goes on just as it would if the theorem stood alone, and the two take turns.
#[derive(Clone)]
struct Line {
    plan: Plan,
    alone: bool,
    left: u64,
    /// The work after which an attempt gives way, to start again later with more.
    turn: u64,
    /// With that of the attempts that gave way.
    spent: u64,
    unknown: Option<Unknown>,
}

/// The work on one theorem. Its methods fail with the verdict, once there is one.
struct Trial<'a, 'l> {
    statement: &'a Arc<Statement>,
    hints: &'a [Hint],
    lemmas: Available<'l>,
    refuter: Refuter<'a>,
    meter: &'a Meter,
    /// Whether the cheap ways have been tried.
    sampled: bool,
}

impl Trial<'_, '_> {
    fn run(&mut self) -> Result<Unknown, Decided> {
        let from = match self.lemmas.before {
            Citation::Theorem(number, Form::OfTerms) => {
                Some(Citation::Theorem(number, Form::Stated))
            }
            _ => None,
        };
        let from = from.filter(|&stated| (self.lemmas.citable)(stated).is_some());
        let (plan, left) = (Plan::new(self.statement, self.hints, from), self.meter.budget);
        let first = Line { plan, alone: false, left, turn: SHORT_SEARCH, spent: 0, unknown: None };
        let mut lines = vec![first];
        loop {
            let busy = (0..lines.len()).filter_map(|at| Some((at, lines[at].plan.next()?)));
            let busy: Vec<(usize, Method)> = busy.collect();
            // The next turn is that of the line which will have done less by the end of it.
            let Some(&(at, method)) =
                busy.iter().min_by_key(|(at, _)| lines[*at].spent.saturating_add(lines[*at].turn))
            else {
                break;
            };
            let may_fork = lines.len() == 1 && self.lemmas.has_neighbours();
            if self.sampled && busy.len() == 1 && !may_fork {
                lines[at].turn = u64::MAX;
            }
            let before = may_fork.then(|| lines[at].clone());
            self.attempt(&mut lines[at], method)?;
            if let Some(before) = before.filter(|_| self.lemmas.saw_neighbour.get()) {
                // Lemmas help more often than they hinder, so the first line has a head start.
                lines.push(Line { alone: true, spent: before.spent + SHORT_SEARCH, ..before });
            }
            if !self.sampled && lines[at].spent >= SHORT_SEARCH {
                self.sample()?;
            }
        }
        if !self.sampled {
            self.sample()?;
        }
        refuted(self.refuter.all(self.meter.budget / 4)?)?;
        let faulty = lines.iter().position(|line| matches!(line.unknown, Some(Unknown::Fault(_))));
        let Line { plan, unknown, .. } = lines.swap_remove(faulty.unwrap_or(0));
        Ok(match unknown.unwrap_or(Unknown::Stopped(Limit::Work)) {
            Unknown::Open(leftover, _) => Unknown::Open(leftover, plan.inductions()),
            other => other,
        })
    }

    /// The cheap ways: some runs may refute a claim, and a few may be all that it speaks of.
    fn sample(&mut self) -> Result<(), Decided> {
        self.sampled = true;
        let (statement, budget) = (self.statement, self.meter.budget);
        refuted(self.refuter.all(budget / 50)?)?;
        let lemmas = Available { alone: true, ..self.lemmas };
        let mut found = search::by_table(statement, lemmas, self.meter.with_budget(budget / 50));
        if let Ok(Some(proof @ Proof { table: Some(ranges), .. })) = &found {
            refuted(self.refuter.each(kernel::points(ranges), budget / 4)?)?;
            let meter = self.meter.with_budget(budget / 4);
            if let Err(rejection) = kernel::check(statement, proof, lemmas.citable, meter) {
                found = Err(rejection.into());
            }
        }
        match found {
            Ok(Some(proof)) => Err(Decided::Proved(proof)),
            Err(Stuck::Rejected(Rejection::Limit(limit @ (Limit::Time | Limit::Interrupt)))) => {
                Err(limit.into())
            }
            _ => Ok(()),
        }
    }

    /// Tries a line's next method.
    fn attempt(&mut self, line: &mut Line, method: Method) -> Result<(), Decided> {
        let (meter, lemmas) = (self.meter, Available { alone: line.alone, ..self.lemmas });
        // No one method may use up what the later ones need.
        let share = line.left / 2;
        let attempt = method.attempt(
            self.statement,
            self.hints,
            lemmas,
            meter.with_budget(share.min(line.turn)),
        );
        line.spent = line.spent.saturating_add(attempt.work);
        let ran_out = matches!(attempt.result, Err(Stuck::Rejected(Rejection::Limit(Limit::Work))));
        if ran_out && line.turn < share {
            line.turn = line.turn.saturating_mul(4);
            return Ok(());
        }
        line.left -= attempt.work.min(line.left);
        line.plan.failed(method);
        let checked = attempt.result.and_then(|proof| {
            kernel::check(self.statement, &proof, lemmas.citable, meter.with_budget(meter.budget))?;
            Ok(proof)
        });
        let failure = match checked {
            Ok(proof) => return Err(Decided::Proved(proof)),
            Err(Stuck::Open(leftover)) => Unknown::Open(leftover.unwrap_or_default(), Vec::new()),
            Err(Stuck::Rejected(Rejection::Limit(limit @ (Limit::Time | Limit::Interrupt)))) => {
                return Err(limit.into());
            }
            Err(Stuck::Rejected(Rejection::Limit(limit))) => Unknown::Stopped(limit),
            Err(Stuck::Rejected(Rejection::Invalid(why))) => rejected(why),
        };
        if let Unknown::Open(leftover, _) = &failure {
            refuted(self.refuter.near(&leftover.suspects, meter.budget / 4)?)?;
            leftover.counters.iter().for_each(|&counter| line.plan.induct(counter, method));
        }
        if line.unknown.is_none() {
            refuted(self.refuter.small(meter.budget / 4)?)?;
        }
        if attempt.could_guess && method.induction.is_none() {
            line.plan.add(Method { guess: true, ..method });
        }
        if attempt.could_use_terms && method == Method::default() {
            line.plan.add(Method { route: Route::Terms, ..method });
        }
        if attempt.cited_a_compound {
            line.plan.add(Method { open_all: true, ..method });
        }
        if line.unknown.is_none() || matches!(failure, Unknown::Fault(_)) {
            line.unknown = Some(failure);
        }
        Ok(())
    }
}

fn refuted(found: Option<Counterexample>) -> Result<(), Decided> {
    found.map_or(Ok(()), |found| Err(Decided::Not(Verdict::Refuted(Box::new(found)))))
}
