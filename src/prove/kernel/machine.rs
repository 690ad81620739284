//! Figure 5, and the statements of procedures, on wires that hold polynomials.

use super::code::{Block, Code, Shape};
use super::{Formula, Rejection, Round, ensure};
use crate::algebra::Poly;
use crate::term::{Term, View};

/// Doing the tasks on the wires gives what the code gives on the inputs, and fails if that does.
#[derive(Clone, Debug)]
pub struct Machine {
    pub code: Code,
    pub inputs: Vec<Poly>,
    pub wires: Vec<Poly>,
    /// Each with its first wire. The next is the last, and it fits within the wires.
    pub tasks: Vec<(Task, usize)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Task {
    Run(Code),
    /// The end of a `Local`, whose new wires are still there.
    Leave(Block),
}

impl Machine {
    /// There are as many inputs as the code's arity.
    pub(super) fn new(code: Code, inputs: Vec<Poly>) -> Machine {
        Machine { tasks: vec![(Task::Run(code.clone()), 0)], code, wires: inputs.clone(), inputs }
    }

    /// The next task's code and the wires that it takes, if it is a run.
    pub fn next(&self) -> Option<(&Code, &[Poly])> {
        let (Task::Run(code), at) = self.tasks.last()? else { return None };
        Some((code, &self.wires[*at..at + code.arity()]))
    }

    /// If the next task is the end of a `Local`: that, its new wires, and its own.
    pub fn next_leave(&self) -> Option<(&Block, &[Poly], &[Poly])> {
        let (Task::Leave(block), at) = self.tasks.last()? else { return None };
        let Shape::Local { exit, .. } = block.shape() else { return None };
        let (new, own) = self.wires[*at..].split_at(exit.len());
        Some((block, new, &own[..block.arity()]))
    }

    fn pop(&mut self) -> Result<(Code, usize), Rejection> {
        match self.tasks.pop() {
            Some((Task::Run(code), at)) => Ok((code, at)),
            _ => Err(Rejection::Invalid("the next task is no run")),
        }
    }

    /// Adds tasks that are to be done in this order.
    fn push(&mut self, tasks: impl IntoIterator<Item = (Code, usize)>) {
        let waiting = self.tasks.len();
        self.tasks.extend(tasks.into_iter().map(|(code, at)| (Task::Run(code), at)));
        self.tasks[waiting..].reverse();
    }

    pub(super) fn advance(&mut self) -> Result<(), Rejection> {
        let (code, at) = self.pop()?;
        let term = match code {
            Code::Term(term) => term,
            Code::Block(block) => {
                let parts = match block.shape() {
                    Shape::Series(parts) => parts.clone(),
                    Shape::Placed(code, there) => {
                        vec![there.clone().into(), code.clone(), there.inv().into()]
                    }
                    _ => return Err(Rejection::Invalid("the task needs a step of its own")),
                };
                self.push(parts.into_iter().map(|part| (part, at)));
                return Ok(());
            }
        };
        let wires = &mut self.wires[at..];
        match term.view() {
            View::Id(_) => {}
            View::Ne => wires[0] = -&wires[0],
            View::Su => wires[0] = wires[0].plus(1),
            View::Pr => wires[0] = wires[0].plus(-1),
            View::Sw => wires.swap(0, 1),
            View::Rewire { rewiring, inverted } => rewiring.apply(wires, inverted),
            View::Co(parts) => self.push(parts.map(|part| (part.into(), at))),
            View::Pa(parts) => self.push(parts.scan(at, |next, part| {
                let first = std::mem::replace(next, *next + part.arity());
                Some((part.into(), first))
            })),
            View::It(_) | View::If(..) => return Err(Rejection::Invalid("the task needs a proof")),
        }
        Ok(())
    }

    /// Does an `Add`, or starts a `Local`, given the values of its expressions.
    pub(super) fn enter(&mut self, values: Vec<Poly>) -> Result<(), Rejection> {
        let (Code::Block(block), at) = self.pop()? else { return Ok(()) };
        match block.shape() {
            Shape::Add { subtract: false, .. } => self.wires[at] = &self.wires[at] + &values[0],
            Shape::Add { subtract: true, .. } => self.wires[at] = &self.wires[at] - &values[0],
            shape => {
                self.wires.splice(at..at, values);
                self.tasks.push((Task::Leave(block.clone()), at));
                self.push(shape.parts().iter().map(|body| (body.clone(), at)));
            }
        }
        Ok(())
    }

    /// Drops the new wires of a `Local`, which is right if they are what they must be.
    pub(super) fn leave(&mut self) -> Result<(), Rejection> {
        let count = self.next_leave().ok_or(Rejection::Invalid("no local ends here"))?.1.len();
        if let Some((_, at)) = self.tasks.pop() {
            self.wires.drain(at..at + count);
        }
        Ok(())
    }

    /// Whether the next tasks are the parts of this `;;`, and start at one wire.
    pub fn continues_with(&self, chain: &Term) -> bool {
        let (View::Co(parts), Some((_, at))) = (chain.view(), self.tasks.last()) else {
            return false;
        };
        parts.len() <= self.tasks.len()
            && parts
                .zip(self.tasks.iter().rev())
                .all(|(part, task)| task.0 == Task::Run(part.into()) && task.1 == *at)
    }

    pub(super) fn group(&mut self, chain: &Term) -> Result<(), Rejection> {
        ensure(self.continues_with(chain), "the next tasks are not the term's parts")?;
        let (_, at) = self.pop()?;
        if let View::Co(parts) = chain.view() {
            self.tasks.truncate(self.tasks.len() + 1 - parts.len());
        }
        self.push([(chain.clone().into(), at)]);
        Ok(())
    }

    /// Takes the next task as done, with these outputs.
    pub(super) fn complete(&mut self, outputs: &[Poly]) -> Result<(), Rejection> {
        let (code, at) = self.pop()?;
        self.wires[at..at + code.arity()].clone_from_slice(outputs);
        Ok(())
    }

    /// This and the next two return the condition under which they are right.
    pub(super) fn branch(&mut self, arm: usize) -> Result<Formula, Rejection> {
        let (code, at) = self.pop()?;
        let (taken, condition) = Machine::arm(&code, arm, &self.wires[at..])
            .ok_or(Rejection::Invalid("the task has no such arm"))?;
        self.push([(taken, at + 1)]);
        Ok(condition)
    }

    pub(super) fn skip(&mut self) -> Result<Formula, Rejection> {
        let (code, at) = self.pop()?;
        ensure(code.round().is_some(), "the task is not a loop")?;
        Ok(Formula::Ge(-&self.wires[at]))
    }

    pub(super) fn peel(&mut self, round: Round) -> Result<Formula, Rejection> {
        let (code, at) = self.pop()?;
        let body = code.round().ok_or(Rejection::Invalid("the task is not a loop"))?;
        self.wires[at] = self.wires[at].plus(-1);
        let restore = (Term::su().into(), at);
        self.push(match round {
            Round::First => [(body, at + 1), (code, at), restore],
            Round::Last => [(code, at), (body, at + 1), restore],
        });
        Ok(Formula::Ge(self.wires[at].clone()))
    }

    /// An arm of a choice, and the signs that select it or an equal one.
    pub fn arm(code: &Code, arm: usize, wires: &[Poly]) -> Option<(Code, Formula)> {
        let arms = code.arms()?;
        let (taken, x) = (arms.get(arm)?, &wires[0]);
        let signs = [Formula::positive(x), Formula::Eq(x.clone()), Formula::negative(x)];
        let selecting = signs.into_iter().zip(&arms).filter(|(_, other)| *other == taken);
        Some((taken.clone(), Formula::Or(selecting.map(|(sign, _)| sign).collect())))
    }
}
