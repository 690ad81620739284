//! Figure 5 on wires that hold polynomials.

use super::{Formula, Rejection, Round, ensure};
use crate::algebra::Poly;
use crate::term::{Term, View};

/// Doing the tasks on the wires gives `ev term inputs`.
#[derive(Clone, Debug)]
pub struct Machine {
    pub term: Term,
    pub inputs: Vec<Poly>,
    pub wires: Vec<Poly>,
    /// Terms with their first wires. The next is the last, and each fits within the wires.
    pub tasks: Vec<(Term, usize)>,
}

impl Machine {
    /// There are as many inputs as the term's arity.
    pub(super) fn new(term: Term, inputs: Vec<Poly>) -> Machine {
        Machine { tasks: vec![(term.clone(), 0)], term, wires: inputs.clone(), inputs }
    }

    /// The next task's term, and the wires that it takes.
    pub fn next(&self) -> Option<(&Term, &[Poly])> {
        let (term, at) = self.tasks.last()?;
        Some((term, &self.wires[*at..at + term.arity()]))
    }

    fn pop(&mut self) -> Result<(Term, usize), Rejection> {
        self.tasks.pop().ok_or(Rejection::Invalid("no task is left"))
    }

    pub(super) fn advance(&mut self) -> Result<(), Rejection> {
        let (term, at) = self.pop()?;
        let (wires, waiting) = (&mut self.wires[at..], self.tasks.len());
        match term.view() {
            View::Id(_) => {}
            View::Ne => wires[0] = -&wires[0],
            View::Su => wires[0] = wires[0].plus(1),
            View::Pr => wires[0] = wires[0].plus(-1),
            View::Sw => wires.swap(0, 1),
            View::Rewire { rewiring, inverted } => rewiring.apply(wires, inverted),
            View::Co(parts) => self.tasks.extend(parts.map(|part| (part, at))),
            View::Pa(parts) => {
                let mut first = at;
                for part in parts {
                    let width = part.arity();
                    self.tasks.push((part, first));
                    first += width;
                }
            }
            View::It(_) | View::If(..) => return Err(Rejection::Invalid("the task needs a proof")),
        }
        self.tasks[waiting..].reverse();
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
                .all(|(part, task)| task.0 == part && task.1 == *at)
    }

    pub(super) fn group(&mut self, chain: &Term) -> Result<(), Rejection> {
        ensure(self.continues_with(chain), "the next tasks are not the term's parts")?;
        let (_, at) = self.pop()?;
        if let View::Co(parts) = chain.view() {
            self.tasks.truncate(self.tasks.len() + 1 - parts.len());
        }
        self.tasks.push((chain.clone(), at));
        Ok(())
    }

    /// Takes the next task as done, with these outputs.
    pub(super) fn complete(&mut self, outputs: &[Poly]) -> Result<(), Rejection> {
        let (term, at) = self.pop()?;
        self.wires[at..at + term.arity()].clone_from_slice(outputs);
        Ok(())
    }

    /// This and the next two return the condition under which they are right.
    pub(super) fn branch(&mut self, arm: usize) -> Result<Formula, Rejection> {
        let (term, at) = self.pop()?;
        let (taken, condition) = Machine::arm(&term, arm, &self.wires[at..])
            .ok_or(Rejection::Invalid("the task has no such arm"))?;
        self.tasks.push((taken, at + 1));
        Ok(condition)
    }

    pub(super) fn skip(&mut self) -> Result<Formula, Rejection> {
        let (term, at) = self.pop()?;
        ensure(matches!(term.view(), View::It(_)), "the task is not a loop")?;
        Ok(Formula::Ge(-&self.wires[at]))
    }

    pub(super) fn peel(&mut self, round: Round) -> Result<Formula, Rejection> {
        let (term, at) = self.pop()?;
        let View::It(body) = term.view() else {
            return Err(Rejection::Invalid("the task is not a loop"));
        };
        self.wires[at] = self.wires[at].plus(-1);
        self.tasks.push((Term::su(), at));
        self.tasks.extend(match round {
            Round::First => [(term, at), (body, at + 1)],
            Round::Last => [(body, at + 1), (term, at)],
        });
        Ok(Formula::Ge(self.wires[at].clone()))
    }

    /// An arm of an `If`, and the signs that select it or an equal one.
    pub fn arm(term: &Term, arm: usize, wires: &[Poly]) -> Option<(Term, Formula)> {
        let View::If(f, g, h) = term.view() else { return None };
        let (arms, x) = ([f, g, h], &wires[0]);
        let taken = arms.get(arm)?;
        let signs = [Formula::positive(x), Formula::Eq(x.clone()), Formula::negative(x)];
        let selecting = signs.into_iter().zip(&arms).filter(|(_, other)| *other == taken);
        Some((taken.clone(), Formula::Or(selecting.map(|(sign, _)| sign).collect())))
    }
}
