//! Looks for proofs. Nothing here is trusted: the kernel checks whatever it finds.
//!
//! The search previews each step on a checker of its own, so both number things alike. It follows
//! one path to a contradiction at a time, and a case split calls [`Search::close`] again.

mod atoms;
mod cite;
mod conclude;
mod execute;
mod express;
mod functions;
mod labels;
mod leftover;
mod loops;
mod matching;
mod probe;
mod promises;
mod ranges;
mod relations;
mod samples;
mod shared;
mod strategy;
mod summary;
mod triggers;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
pub use labels::wire_formulas;
pub use leftover::{Leftover, OpenLoop};
pub use ranges::by_table;
pub use relations::{Guess, guesses};
pub use strategy::{Method, Route};

use super::arithmetic::{Effort, Fact, Outcome, Solver, conjuncts};
use super::kernel::{
    Checker, Citation, Code, Context, DefinitionId, FactId, Formula, Lemma, LemmaId, Refutation,
    Rejection, RunId, Statement, Step, each,
};
use super::lemmas::Available;
use crate::algebra::{Function, Int, Poly, Var};
use crate::limits::{Limit, Meter};

/// Why a search found no proof.
#[derive(Debug)]
pub enum Stuck {
    Rejected(Rejection),
    /// A case could not be closed. Only a theorem's own goal is described.
    Open(Option<Box<Leftover>>),
}

type Found<T = ()> = Result<T, Stuck>;

impl From<Rejection> for Stuck {
    fn from(rejection: Rejection) -> Stuck {
        Stuck::Rejected(rejection)
    }
}

impl From<Limit> for Stuck {
    fn from(limit: Limit) -> Stuck {
        Stuck::Rejected(limit.into())
    }
}

struct Search<'a> {
    checker: Checker<'a>,
    lemmas: Available<'a>,
    method: Method,
    /// Of the innermost refutation that is being written.
    steps: Vec<Step>,
    state: State,
    /// The trial runs that are under way, outermost first.
    probes: Vec<probe::Probe>,
    /// Whether a theorem stood in for a term that could have been opened.
    cited_a_compound: bool,
    /// Whether a loop or a function was met that `Method::guess` would say more about.
    could_guess: bool,
    /// Whether a procedure was run that `Route::Terms` would run as its term.
    could_use_terms: bool,
}

/// What holds on the current path.
#[derive(Clone, Default)]
struct State {
    solver: Solver,
    /// One for each definition that has been taken in.
    atoms: IndexVec<DefinitionId, atoms::Atom>,
    /// The cases that were chosen on the way here.
    path: Vec<Formula>,
    /// The arithmetic lemmas that have been applied, and to what.
    instances: Vec<(Citation, Vec<Poly>)>,
    shared: Vec<shared::SharedTerm>,
    /// The functions that have been looked at, each with the local lemma for its closed form.
    solved: Vec<(Arc<Function>, Option<LemmaId>)>,
    /// The variables of the theorem's parameters.
    parameters: Vec<Poly>,
    goal: Goal,
}

/// What belongs to the statement that is being refuted, and not to the context around it.
#[derive(Clone, Default)]
struct Goal {
    /// The next is the last.
    agenda: Vec<strategy::AgendaItem>,
    /// What to do when each machine of this goal finishes.
    returns: Vec<Return>,
    /// The runs whose outputs are as well known as they will be.
    done: Vec<RunId>,
    loops: Vec<KnownLoop>,
    /// The loop whose summary this goal is.
    summarised: Option<Code>,
    /// Whether that says only that the count is kept, so that the body does not matter.
    count_only: bool,
    /// The local lemma that may be cited once the first round of its loop is taken out.
    hypothesis: Option<LemmaId>,
    peeled: bool,
    /// Facts of the negated claim, which would only slow down questions about the run.
    deferred: Vec<FactId>,
    /// The first promise that this path takes as broken.
    broken: Option<Rc<leftover::BrokenPromise>>,
    stage: conclude::Stage,
    subject: Option<Rc<leftover::Subject>>,
    /// What was left before anything was unfolded, which is nearest to what the user wrote.
    first_failure: Option<Rc<Leftover>>,
}

/// A run of a loop, which a slightly longer one on the same wires can start with.
#[derive(Clone)]
struct KnownLoop {
    run: RunId,
    /// The run stops short of the loop that it was found for by fewer rounds than this.
    period: u32,
    /// Whether its outputs are known as polynomials.
    closed: bool,
}

#[derive(Clone, Copy)]
enum Return {
    /// The machine evaluates this run.
    Agree(RunId),
    /// It belongs to the innermost probe.
    Report,
}

impl<'a> Search<'a> {
    fn new(lemmas: Available<'a>, method: Method, meter: Meter) -> Search<'a> {
        Search {
            checker: Checker::new(lemmas.citable, meter),
            lemmas,
            method,
            steps: Vec::new(),
            state: State::default(),
            probes: Vec::new(),
            cited_a_compound: false,
            could_guess: false,
            could_use_terms: false,
        }
    }

    fn context(&self) -> &Context {
        &self.checker.context
    }

    /// The values for an expression over the theorem's parameters.
    fn parameter_values(&self) -> Vec<Option<Poly>> {
        self.state.parameters.iter().cloned().map(Some).collect()
    }

    /// Goes on until the current path ends in a contradiction.
    fn close(&mut self) -> Found {
        loop {
            if let Some(conflict) = self.state.solver.conflict() {
                self.steps.extend(conflict.refutation(self.context().facts().len_idx()));
                return Ok(());
            }
            let closed = if !self.state.goal.returns.is_empty() {
                self.execute()?
            } else if let Some(item) = self.state.goal.agenda.last().cloned() {
                self.take_up(item)?;
                false
            } else {
                self.conclude()?
            };
            if closed {
                return Ok(());
            }
        }
    }

    /// Takes a step, and tells the solver nothing of it.
    fn record(&mut self, step: Step) -> Found {
        self.checker.preview(&step)?;
        match (self.steps.last_mut(), step) {
            (Some(Step::Advance(before)), Step::Advance(count)) => *before += count,
            (_, step) => self.steps.push(step),
        }
        Ok(())
    }

    /// Takes a step, and tells the solver its facts.
    fn take(&mut self, step: Step) -> Found {
        let first = self.context().facts().len_idx();
        self.record(step)?;
        self.learn(each(first..self.context().facts().len_idx()))
    }

    fn learn(&mut self, facts: impl IntoIterator<Item = FactId>) -> Found {
        let Checker { context, meter, .. } = &mut self.checker;
        for number in facts {
            let fact = Fact::of_context(context.facts()[number].clone(), number);
            self.state.solver.assume(fact, meter)?;
        }
        Ok(self.state.solver.propagate(meter)?)
    }

    /// Learns facts as saying what the outputs of these runs are.
    fn learn_outputs(&mut self, runs: Range<RunId>, facts: Range<FactId>) -> Found {
        let others = self.state.solver.outputs.clone();
        self.state.solver.outputs = self.outputs(runs).chain(others.iter().copied()).collect();
        self.learn(each(facts))?;
        self.state.solver.outputs = others;
        Ok(())
    }

    fn outputs(&self, runs: Range<RunId>) -> impl Iterator<Item = Var> {
        self.context().runs()[runs].iter().flat_map(|run| &run.outputs).filter_map(Poly::last_var)
    }

    /// Only at the start of a refutation, where the kernel assumes the same.
    fn assume(&mut self, formula: Formula) -> Found {
        let first = self.context().facts().len_idx();
        self.checker.context.assume(formula)?;
        self.learn(each(first..self.context().facts().len_idx()))
    }

    /// Does some work and takes it back, but for the steps, which it returns.
    fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> Found<T>) -> Found<(T, Vec<Step>)> {
        let (mark, state) = self.save()?;
        let outer = std::mem::take(&mut self.steps);
        let result = work(self);
        self.checker.context.restore(mark);
        self.state = state;
        let steps = std::mem::replace(&mut self.steps, outer);
        Ok((result?, steps))
    }

    /// Keeps the work only if it says that it succeeded. The work must not split.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Found<bool>) -> Found<bool> {
        let (mark, state) = self.save()?;
        let outer = std::mem::take(&mut self.steps);
        let kept = or_open(work(self))?.unwrap_or(false);
        let steps = std::mem::replace(&mut self.steps, outer);
        if kept {
            self.steps.extend(steps);
        } else {
            self.checker.context.restore(mark);
            self.state = state;
        }
        Ok(kept)
    }

    fn save(&mut self) -> Found<(super::kernel::Mark, State)> {
        let size = self.state.atoms.len() + self.state.goal.done.len() + self.state.shared.len();
        self.checker.meter.spend(size as u64 / 8)?;
        Ok((self.context().mark(), self.state.clone()))
    }

    /// Whether a formula holds. If that is open, the case in which it holds is closed first.
    /// So a caller must change nothing before this that it could not bear to do twice.
    fn settle(&mut self, formula: &Formula) -> Found<bool> {
        if let Some(truth) = self.decide(formula)? {
            return Ok(truth);
        }
        let ((), steps) = self.aside(|search| {
            search.state.path.push(formula.clone());
            search.assume(formula.clone())?;
            search.close()
        })?;
        self.state.path.push(formula.negated());
        self.take(Step::Have(formula.negated(), steps))?;
        Ok(false)
    }

    /// Whether a formula is easily seen to hold or to fail. The solver is told which.
    fn decide(&mut self, formula: &Formula) -> Found<Option<bool>> {
        if let Some(truth) = self.glance(formula)? {
            return Ok(Some(truth));
        }
        for (truth, case) in [(true, formula.clone()), (false, formula.negated())] {
            if self.state.path.contains(&case) || self.have(case, Effort::LIGHT)? {
                return Ok(Some(truth));
            }
        }
        Ok(None)
    }

    fn glance(&mut self, formula: &Formula) -> Found<Option<bool>> {
        Ok(self.state.solver.truth(formula, &mut self.checker.meter)?)
    }

    /// Adds a formula, if arithmetic proves it.
    fn have(&mut self, formula: Formula, effort: Effort) -> Found<bool> {
        let Some(steps) = self.refute(&formula.negated(), effort)? else { return Ok(false) };
        self.take(Step::Have(formula, steps))?;
        Ok(true)
    }

    /// Whether arithmetic easily proves a formula.
    fn holds(&mut self, formula: &Formula) -> Found<bool> {
        match self.glance(formula)? {
            Some(truth) => Ok(truth),
            None => Ok(self.refute(&formula.negated(), Effort::LIGHT)?.is_some()),
        }
    }

    /// The steps by which arithmetic refutes an assumption.
    fn refute(&mut self, assumption: &Formula, effort: Effort) -> Found<Option<Refutation>> {
        let (mut solver, mut facts) = (self.state.solver.clone(), self.context().facts().len_idx());
        let meter = &mut self.checker.meter;
        for part in conjuncts(assumption) {
            solver.assume(Fact::of_context(part.clone(), facts), meter)?;
            facts += 1;
        }
        Ok(match solver.refute(effort, meter)? {
            Outcome::Refuted(conflict) => Some(conflict.refutation(facts)),
            Outcome::Open(_) => None,
        })
    }

    /// The refutation of the negation of a formula that is known to hold.
    fn justify(&mut self, formula: &Formula) -> Found<Refutation> {
        self.refute(&formula.negated(), Effort::FULL)?.ok_or(Stuck::Open(None))
    }

    fn normal(&mut self, p: &Poly) -> Found<Poly> {
        Ok(self.state.solver.normal(p, &mut self.checker.meter)?)
    }

    fn normals(&mut self, polys: &[Poly]) -> Found<Vec<Poly>> {
        polys.iter().map(|p| self.normal(p)).collect()
    }

    fn constant(&mut self, p: &Poly) -> Found<Option<Int>> {
        Ok(self.normal(p)?.as_constant())
    }

    /// Whether substitution alone makes two lists equal.
    fn alike(&mut self, a: &[Poly], b: &[Poly]) -> Found<bool> {
        for (a, b) in a.iter().zip(b) {
            if a != b && !self.normal(&(a - b))?.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn statement(&self, lemma: Lemma) -> Option<Arc<Statement>> {
        match lemma {
            Lemma::Theorem(index) => self.lemmas.statement(index),
            Lemma::Local(index) => Some(self.context().lemmas()[index].statement.clone()),
        }
    }
}

/// Turns a dead end into `None`, and lets only the end of time or work through.
fn or_open<T>(result: Found<T>) -> Found<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Stuck::Rejected(Rejection::Limit(limit))) if limit != Limit::Polynomial => {
            Err(limit.into())
        }
        Err(_) => Ok(None),
    }
}
