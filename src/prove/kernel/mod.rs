//! The kernel: the only code that can make a verdict "proved".
//!
//! It searches for nothing. It relies on `term`, `algebra` and `program`, and on no other part of
//! the prover.

mod code;
mod compute;
mod context;
mod formula;
mod lower;
mod machine;
mod meaning;
mod numbers;
mod proof;
#[cfg(test)]
pub mod tests;
#[cfg(test)]
pub mod text;

use std::rc::Rc;
use std::sync::Arc;

use index_vec::{Idx, IndexSlice};

pub use code::{Code, Shape, places};
pub use compute::{Ranges, points, within};
pub use context::{Context, Definition, KnownRun, LocalLemma, Mark};
pub use formula::Formula;
pub use lower::Lowering;
pub use machine::{Machine, Task};
pub use numbers::{DefinitionId, FactId, LemmaId, RunId, each};
pub use proof::{Citation, Form, Lemma, Proof, Refutation, Round, Step, Summand};

use crate::algebra::{Int, Poly};
use crate::limits::{Limit, Meter};
use crate::program;

pub type Statement = program::Statement<Code>;
pub type Claim = program::Claim<Code>;
pub type Run = program::Run<Code>;

/// The statement, if it is proved and may be cited.
pub type Citable<'a> = &'a dyn Fn(Citation) -> Option<&'a Statement>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    Limit(Limit),
    Invalid(&'static str),
}

impl From<Limit> for Rejection {
    fn from(limit: Limit) -> Rejection {
        Rejection::Limit(limit)
    }
}

/// Succeeds only if the statement is true, given that the citable ones are.
pub fn check<'a>(
    statement: &Arc<Statement>,
    proof: &Proof,
    citable: Citable<'a>,
    meter: Meter,
) -> Result<(), Rejection> {
    let mut checker = Checker::new(citable, meter);
    let Some(ranges) = &proof.table else { return checker.prove(statement, &[], proof) };
    ensure(ranges.len() == statement.parameters(), "wrong number of ranges")?;
    let bounded = Proof { table: None, ..proof.clone() };
    checker.prove(&Arc::new(within(statement, ranges)), &[], &bounded)?;
    checker.tabulate(statement, ranges)
}

/// Succeeds only if no values of so many variables make all the formulas true.
pub fn check_contradiction(
    variables: usize,
    formulas: Vec<Formula>,
    steps: &[Step],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let mut checker = Checker::new(&|_| None, meter.clone());
    checker.context.fresh(variables);
    let checked = checker.refute(Formula::And(formulas), steps);
    *meter = checker.meter;
    checked
}

/// The search keeps a checker too, to see what its steps do. Only [`check`] gives a verdict.
pub struct Checker<'a> {
    pub context: Context,
    pub meter: Meter,
    citable: Citable<'a>,
    /// Whether every value is a number, so that operators and runs are computed and not named.
    computing: bool,
}

impl<'a> Checker<'a> {
    pub fn new(citable: Citable<'a>, meter: Meter) -> Checker<'a> {
        Checker { context: Context::default(), meter, citable, computing: false }
    }

    fn prove(
        &mut self,
        statement: &Arc<Statement>,
        fixed: &[Poly],
        proof: &Proof,
    ) -> Result<(), Rejection> {
        ensure(proof.table.is_none(), "only a whole theorem has a table")?;
        let mark = self.context.mark();
        let goal = self.open(statement, fixed, proof.induction)?;
        self.refute(goal.negated(), &proof.refutation)?;
        self.context.restore(mark);
        Ok(())
    }

    /// Makes variables for the parameters that are not fixed, adds the induction hypothesis, and
    /// returns the formula to prove.
    pub fn open(
        &mut self,
        statement: &Arc<Statement>,
        fixed: &[Poly],
        induction: Option<usize>,
    ) -> Result<Formula, Rejection> {
        ensure(fixed.len() <= statement.parameters(), "too many fixed parameters")?;
        self.context.check_scope(fixed)?;
        let arguments = [fixed, &self.context.fresh(statement.parameters() - fixed.len())].concat();
        if let Some(parameter) = induction {
            let bound = arguments.get(parameter).ok_or(Rejection::Invalid("no such parameter"))?;
            let below = Some((parameter, bound.clone()));
            let hypothesis =
                LocalLemma { statement: statement.clone(), fixed: fixed.into(), below };
            self.context.lemmas.push(hypothesis);
        }
        self.statement(statement, &arguments)
    }

    /// Checks that the assumption contradicts the context, and leaves the context as it was.
    fn refute(&mut self, assumption: Formula, steps: &[Step]) -> Result<(), Rejection> {
        let mark = self.context.mark();
        self.context.assume(assumption)?;
        steps.iter().try_for_each(|step| self.step(step))?;
        ensure(self.context.facts().last() == Some(&Formula::falsehood()), "no contradiction")?;
        self.context.restore(mark);
        Ok(())
    }

    pub fn step(&mut self, step: &Step) -> Result<(), Rejection> {
        self.step_with(step, &mut Checker::refute, &mut Checker::prove)
    }

    /// The same, taking the refutations and proofs inside the step on trust.
    pub fn preview(&mut self, step: &Step) -> Result<(), Rejection> {
        self.step_with(step, &mut |_, _, _| Ok(()), &mut |_, _, _, _| Ok(()))
    }

    fn step_with(
        &mut self,
        step: &Step,
        refute: &mut impl FnMut(&mut Self, Formula, &[Step]) -> Result<(), Rejection>,
        prove: &mut impl FnMut(&mut Self, &Arc<Statement>, &[Poly], &Proof) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        self.meter.spend(1)?;
        let fact = match step {
            Step::Derive { fact, factor, sum } => self.derive(fact, factor, sum)?,
            Step::Cases { fact, keep, others } => {
                let mut cases = item(self.context.facts(), *fact)?.cases().into_owned();
                let kept = (*keep < cases.len()).then(|| cases.remove(*keep));
                ensure(cases.len() == others.len(), "wrong number of cases")?;
                for (case, steps) in cases.into_iter().zip(others) {
                    refute(self, case, steps)?;
                }
                kept.unwrap_or_else(Formula::falsehood)
            }
            Step::Have(fact, steps) => {
                refute(self, fact.negated(), steps)?;
                fact.clone()
            }
            Step::Define(definition) => return self.context.define(definition.clone()).map(drop),
            Step::Unfold(index) => {
                let (var, definition) = item(self.context.definitions(), *index)?.clone();
                self.unfold(&Poly::var(var), &definition)?
            }
            Step::Clamp(index) => {
                let (var, definition) = item(self.context.definitions(), *index)?.clone();
                self.clamp(&Poly::var(var), &definition)?
            }
            Step::Congruent(a, b) => self.congruent(*a, *b)?,
            Step::Instance(lemma, arguments) => self.instance(*lemma, arguments)?,
            Step::Establish { statement, fixed, proof } => {
                prove(self, statement, fixed, proof)?;
                let (statement, fixed) = (statement.clone(), fixed.clone());
                self.context.lemmas.push(LocalLemma { statement, fixed, below: None });
                return Ok(());
            }
            Step::Agree(a, b) => {
                let (a, b) = (item(self.context.runs(), *a)?, item(self.context.runs(), *b)?);
                ensure(a.term == b.term, "the runs are of different terms")?;
                let broken = (!a.term.is_total()).then(|| &a.broken - &b.broken);
                let same_outputs = Formula::same_result(&a.outputs, &b.outputs, broken);
                Formula::all_equal(&a.inputs, &b.inputs).implies(same_outputs)
            }
            Step::Branch(_, steps) | Step::Skip(steps) | Step::Peel(_, steps) => {
                // The machine is moved only once the condition is proved without it.
                let mut moved = self.machine()?.clone();
                let condition = match step {
                    Step::Branch(arm, _) => moved.branch(*arm)?,
                    Step::Peel(round, _) => moved.peel(*round)?,
                    _ => moved.skip()?,
                };
                refute(self, condition.negated(), steps)?;
                *self.machine()? = moved;
                return Ok(());
            }
            Step::Keep(run, steps) => {
                let run = item(self.context.runs(), *run)?.clone();
                refute(self, Formula::Ne(run.broken), steps)?;
                self.context.add_run(run.term, run.inputs, run.outputs, Poly::ZERO);
                return Ok(());
            }
            Step::Leave(steps) => {
                let promise = self.promise()?;
                refute(self, promise.negated(), steps)?;
                return self.machine()?.leave();
            }
            Step::Fail(steps) => {
                let promise = self.promise()?;
                refute(self, promise, steps)?;
                let Machine { code, inputs, .. } = self.machine()?.clone();
                self.context.machines.pop();
                self.context.add_run(code, inputs.clone(), inputs, Poly::constant(1));
                return Ok(());
            }
            _ => return self.evaluate(step),
        };
        self.context.assume(fact)
    }

    /// The steps on runs and machines that have no condition.
    fn evaluate(&mut self, step: &Step) -> Result<(), Rejection> {
        match *step {
            Step::Invert(run) => {
                let run = self.successful(run)?;
                self.context.add_run(run.term.inv(), run.outputs, run.inputs, Poly::ZERO);
            }
            Step::Start(run) => {
                let run = item(self.context.runs(), run)?.clone();
                self.context.machines.push(Rc::new(Machine::new(run.term, run.inputs)));
            }
            Step::Finish => {
                ensure(self.machine()?.tasks.is_empty(), "the machine has tasks left")?;
                let Machine { code, inputs, wires, .. } = self.machine()?.clone();
                self.context.machines.pop();
                self.context.add_run(code, inputs, wires, Poly::ZERO);
            }
            Step::Name => {
                let (code, inputs) = self.next_task()?;
                self.context.run_of(&code, &inputs);
            }
            Step::Evaluate => {
                let (code, wires) = self.next_task()?;
                let exprs = match code.as_block().map(|block| block.shape()) {
                    Some(Shape::Add { value, .. }) => std::slice::from_ref(value),
                    Some(Shape::Local { enter, .. }) => enter,
                    _ => return Err(Rejection::Invalid("the task has no expression")),
                };
                let values = self.exprs_at(exprs, &wires)?;
                self.machine()?.enter(values)?;
            }
            Step::Use(run) => {
                let run = self.successful(run)?;
                ensure(self.next_task()? == (run.term, run.inputs), "the run is not the task's")?;
                self.machine()?.complete(&run.outputs)?;
            }
            Step::Advance(count) => {
                self.meter.spend(count as u64)?;
                let machine = self.machine()?;
                (0..count).try_for_each(|_| machine.advance())?;
            }
            Step::Group(ref chain) => self.machine()?.group(chain)?,
            Step::Rewrite { wire, fact } => {
                let zero = self.equation(fact)?.clone();
                let wires = &mut self.machine()?.wires;
                let value = wires.get_mut(wire).ok_or(Rejection::Invalid("no such wire"))?;
                *value = &*value - &zero;
            }
            _ => return Err(Rejection::Invalid("the step is not about a run")),
        }
        Ok(())
    }

    /// The condition under which the next task does not fail.
    pub fn promise(&mut self) -> Result<Formula, Rejection> {
        let machine = self.context.machines.last().cloned();
        if let Some((block, new, own)) = machine.as_deref().and_then(Machine::next_leave)
            && let Shape::Local { exit, .. } = block.shape()
        {
            return Ok(Formula::all_equal(new, &self.exprs_at(exit, own)?));
        }
        let (code, inputs) = self.next_task()?;
        Ok(Formula::Eq(self.context.run_of(&code, &inputs).broken.clone()))
    }

    fn successful(&self, run: RunId) -> Result<KnownRun, Rejection> {
        let run = item(self.context.runs(), run)?;
        ensure(run.broken.is_zero(), "the run may have failed").map(|()| run.clone())
    }

    fn derive(
        &mut self,
        fact: &Formula,
        factor: &Int,
        sum: &[Summand],
    ) -> Result<Formula, Rejection> {
        let mut total = Poly::ZERO;
        for summand in sum {
            total = &total + &self.summand(summand)?;
        }
        let slack = |p: &Poly| (&total - &p.scaled(factor)).as_constant();
        let exact = sum.iter().all(|summand| matches!(summand, Summand::Multiple(..)));
        let follows = match fact {
            Formula::Ge(p) => slack(p).is_some_and(|slack| slack < *factor),
            Formula::Eq(p) => exact && slack(p) == Some(Int::ZERO),
            _ => false,
        };
        ensure(*factor > Int::ZERO, "the factor is not positive")?;
        ensure(follows, "the sum does not give the fact")?;
        Ok(fact.clone())
    }

    fn summand(&mut self, summand: &Summand) -> Result<Poly, Rejection> {
        Ok(match summand {
            Summand::Square(p) => p.times(p, &mut self.meter)?,
            Summand::Multiple(p, fact) => {
                self.equation(*fact)?.clone().times(p, &mut self.meter)?
            }
            Summand::Product(scale, facts) => {
                ensure(*scale >= Int::ZERO, "an inequality is scaled by a negative number")?;
                let mut product = Poly::constant(scale.clone());
                for &fact in facts {
                    let Formula::Ge(p) = item(self.context.facts(), fact)? else {
                        return Err(Rejection::Invalid("the fact is not an inequality"));
                    };
                    product = product.times(p, &mut self.meter)?;
                }
                product
            }
        })
    }

    fn congruent(&self, a: DefinitionId, b: DefinitionId) -> Result<Formula, Rejection> {
        match (item(self.context.definitions(), a)?, item(self.context.definitions(), b)?) {
            ((x, Definition::Apply(f, a)), (y, Definition::Apply(g, b))) if f == g => {
                Ok(Formula::all_equal(a, b).implies(Formula::Eq(&Poly::var(*x) - &Poly::var(*y))))
            }
            _ => Err(Rejection::Invalid("the definitions have different operators")),
        }
    }

    fn instance(&mut self, lemma: Lemma, arguments: &[Poly]) -> Result<Formula, Rejection> {
        let local = match lemma {
            Lemma::Local(index) => item(self.context.lemmas(), index)?.clone(),
            Lemma::Theorem(index) => {
                let statement = (self.citable)(index);
                let statement = statement.ok_or(Rejection::Invalid("the theorem is not proved"))?;
                return self.statement(statement, arguments);
            }
        };
        let arguments = [&local.fixed, arguments].concat();
        let holds = self.statement(&local.statement, &arguments)?;
        let Some((parameter, bound)) = &local.below else { return Ok(holds) };
        let between = |low: &Poly, high: &Poly| {
            Formula::And(vec![Formula::Ge(low.clone()), Formula::positive(&(high - low))])
        };
        let value = &arguments[*parameter];
        Ok(Formula::Or(vec![between(value, bound), between(&-value, &-bound)]).implies(holds))
    }

    fn equation(&self, fact: FactId) -> Result<&Poly, Rejection> {
        match item(self.context.facts(), fact)? {
            Formula::Eq(p) => Ok(p),
            _ => Err(Rejection::Invalid("the fact is not an equation")),
        }
    }

    fn machine(&mut self) -> Result<&mut Machine, Rejection> {
        let top = self.context.machines.last_mut();
        top.map(Rc::make_mut).ok_or(Rejection::Invalid("no machine is running"))
    }

    fn next_task(&self) -> Result<(Code, Vec<Poly>), Rejection> {
        let task = self.context.machine().and_then(Machine::next);
        let (code, inputs) = task.ok_or(Rejection::Invalid("the next task is no run"))?;
        Ok((code.clone(), inputs.to_vec()))
    }
}

fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection::Invalid(otherwise)) }
}

fn item<I: Idx, T>(list: &IndexSlice<I, [T]>, index: I) -> Result<&T, Rejection> {
    list.get(index).ok_or(Rejection::Invalid("a number refers to nothing"))
}
