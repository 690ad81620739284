//! The kernel: the only code that can make a verdict "proved".
//!
//! It searches for nothing. It relies on `term` and `algebra`, and on no other part of the prover.

mod context;
mod formula;
mod machine;
mod meaning;
mod proof;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::sync::Arc;

pub use context::{Context, Definition, LocalLemma, Mark};
pub use formula::Formula;
pub use machine::Machine;
pub use proof::{Lemma, Proof, Refutation, Round, Step, Summand};

use crate::algebra::{Int, Poly};
use crate::limits::{Limit, Meter};
use crate::program::Statement;

/// The statement of a theorem, by its number, if it is proved and may be cited.
pub type Citable<'a> = &'a dyn Fn(usize) -> Option<&'a Statement>;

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
    Checker::new(citable, meter).prove(statement, &[], proof)
}

/// The search keeps a checker too, to see what its steps do. Only [`check`] gives a verdict.
pub struct Checker<'a> {
    pub context: Context,
    pub meter: Meter,
    citable: Citable<'a>,
}

impl<'a> Checker<'a> {
    pub fn new(citable: Citable<'a>, meter: Meter) -> Checker<'a> {
        Checker { context: Context::default(), meter, citable }
    }

    fn prove(
        &mut self,
        statement: &Arc<Statement>,
        fixed: &[Poly],
        proof: &Proof,
    ) -> Result<(), Rejection> {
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
            let below = Some((parameter, item(&arguments, parameter)?.clone()));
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
                let same_outputs = Formula::all_equal(&a.outputs, &b.outputs);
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
            _ => return self.evaluate(step),
        };
        self.context.assume(fact)
    }

    /// The steps on runs and machines that have no condition.
    fn evaluate(&mut self, step: &Step) -> Result<(), Rejection> {
        match *step {
            Step::Invert(run) => {
                let run = item(self.context.runs(), run)?.clone();
                self.context.add_run(run.term.inv(), run.outputs, run.inputs);
            }
            Step::Start(run) => {
                let run = item(self.context.runs(), run)?.clone();
                self.context.machines.push(Rc::new(Machine::new(run.term, run.inputs)));
            }
            Step::Finish => {
                ensure(self.machine()?.tasks.is_empty(), "the machine has tasks left")?;
                let Machine { term, inputs, wires, .. } = self.machine()?.clone();
                self.context.machines.pop();
                self.context.add_run(term, inputs, wires);
            }
            Step::Name => {
                let (term, inputs) = self.next_task()?;
                self.context.outputs(&term, &inputs);
            }
            Step::Use(run) => {
                let run = item(self.context.runs(), run)?.clone();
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
                wires[wire] = item(wires, wire)? - &zero;
            }
            _ => return Err(Rejection::Invalid("the step is not about a run")),
        }
        Ok(())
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
        ensure(follows && *factor > Int::ZERO, "the sum does not give the fact")?;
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

    fn congruent(&self, a: usize, b: usize) -> Result<Formula, Rejection> {
        match (item(self.context.definitions(), a)?, item(self.context.definitions(), b)?) {
            ((x, Definition::Apply(f, a)), (y, Definition::Apply(g, b))) if f == g => {
                Ok(Formula::all_equal(a, b).implies(Formula::Eq(&Poly::var(*x) - &Poly::var(*y))))
            }
            _ => Err(Rejection::Invalid("the definitions have different operators")),
        }
    }

    fn instance(&mut self, lemma: Lemma, arguments: &[Poly]) -> Result<Formula, Rejection> {
        let local = match lemma {
            Lemma::Local(index) => item(&self.context.lemmas, index)?.clone(),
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

    fn equation(&self, fact: usize) -> Result<&Poly, Rejection> {
        match item(self.context.facts(), fact)? {
            Formula::Eq(p) => Ok(p),
            _ => Err(Rejection::Invalid("the fact is not an equation")),
        }
    }

    fn machine(&mut self) -> Result<&mut Machine, Rejection> {
        let top = self.context.machines.last_mut();
        top.map(Rc::make_mut).ok_or(Rejection::Invalid("no machine is running"))
    }

    fn next_task(&self) -> Result<(crate::term::Term, Vec<Poly>), Rejection> {
        let task = self.context.machine().and_then(Machine::next);
        let (term, inputs) = task.ok_or(Rejection::Invalid("no task is left"))?;
        Ok((term.clone(), inputs.to_vec()))
    }
}

fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection::Invalid(otherwise)) }
}

fn item<T>(list: &[T], index: usize) -> Result<&T, Rejection> {
    list.get(index).ok_or(Rejection::Invalid("a number refers to nothing"))
}
