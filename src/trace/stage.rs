//! A term or a procedure seen one level at a time, as a series of stages.

use std::cmp::Ordering;

use super::{Control, Error, Excess, Statement, Variable, caption};
use crate::limits::MAX_STAGES;
use crate::program::Program;
use crate::source::Span;
use crate::term::{Note, Step, Term, View};

#[derive(Clone, Debug)]
pub struct Stage {
    pub work: Work,
    /// A term's first wire, counted from the first wire of the whole term.
    pub first: usize,
    /// The stages of one `‖` share a slot, and each `;;` leads to the next.
    pub slot: usize,
}

#[derive(Clone, Debug)]
pub enum Work {
    /// What is left when `;;` and `‖` are taken apart and identities are dropped: a name, a compiled
    /// statement, a loop, a choice or a base function. It has at least one wire.
    Term(Term),
    Statement(Statement),
}

pub fn of_statements(statements: Vec<Statement>) -> Vec<Stage> {
    let stage = |(slot, statement)| Stage { work: Work::Statement(statement), first: 0, slot };
    statements.into_iter().enumerate().map(stage).collect()
}

/// The stages of a term, under its own name if it has one.
pub fn top_stages(term: &Term) -> Result<Vec<Stage>, Error> {
    match term.note() {
        // An encoding, `encode F`, is only another name for the construction inside it.
        Some((Note::Name(name), body)) if name.text.contains(' ') => top_stages(&body),
        Some((Note::Name(_), body)) => stages(&body, 0),
        _ => stages(term, 0),
    }
}

/// The stages of a term that starts at wire `first`, in an order in which they can run.
fn stages(term: &Term, first: usize) -> Result<Vec<Stage>, Error> {
    let mut splitter = Splitter { stages: vec![], visited: 0 };
    splitter.split(term, first, 0)?;
    Ok(splitter.stages)
}

struct Splitter {
    stages: Vec<Stage>,
    /// Identities count too: a shared graph can hold 2²⁰⁰ of them.
    visited: usize,
}

impl Splitter {
    /// Returns the first slot after the term.
    fn split(&mut self, term: &Term, mut first: usize, slot: usize) -> Result<usize, Error> {
        self.visited += 1;
        if self.visited > MAX_STAGES {
            return Err(Error::TooLarge(Excess::Stages));
        }
        match (term.note(), term.view()) {
            _ if term.arity() == 0 => Ok(slot),
            (Some((Note::Place(..), inner)), _) => self.split(&inner, first, slot),
            (None, View::Id(_)) => Ok(slot),
            (None, View::Co(mut parts)) => {
                parts.try_fold(slot, |slot, part| self.split(&part, first, slot))
            }
            (None, View::Pa(mut parts)) => parts.try_fold(slot, |end, part| {
                let after = self.split(&part, first, slot)?;
                first += part.arity();
                Ok(end.max(after))
            }),
            _ => {
                self.stages.push(Stage { work: Work::Term(term.clone()), first, slot });
                Ok(slot + 1)
            }
        }
    }
}

impl Stage {
    pub fn term(&self) -> Option<&Term> {
        if let Work::Term(term) = &self.work { Some(term) } else { None }
    }

    pub fn statement(&self) -> Option<&Statement> {
        if let Work::Statement(statement) = &self.work { Some(statement) } else { None }
    }

    /// Where it was written, if it is a statement, compiled or not.
    pub fn span(&self) -> Option<Span> {
        let compiled = || Some(self.step()?.span);
        self.statement().map(|statement| statement.command().span).or_else(compiled)
    }

    /// As it was written, on one line.
    pub fn caption(&self, program: &Program) -> String {
        match &self.work {
            Work::Term(term) => caption(program, term),
            Work::Statement(statement) => statement.caption(&program.sources),
        }
    }

    /// The variables from outside that a statement mentions.
    pub fn variables(&self) -> Option<Vec<Variable>> {
        if let Some(statement) = self.statement() {
            return Some(statement.variables());
        }
        let variables = self.step()?.variables.iter();
        let mut variables: Vec<_> =
            variables.map(|(name, wire)| Variable::wire(name, self.first + wire)).collect();
        variables.sort();
        Some(variables)
    }

    /// Those that come into being as it is entered. A term has all its wires from the start.
    pub fn inner_variables(&self) -> Vec<Variable> {
        self.statement().map(Statement::inner_variables).unwrap_or_default()
    }

    /// What the variables inside it belong to, unless they belong to the procedure around it.
    pub fn owner(&self) -> Option<&str> {
        match &self.work {
            Work::Term(term) if let Some((Note::Name(name), _)) = term.note() => Some(&name.text),
            Work::Term(_) => None,
            Work::Statement(statement) => Some(&statement.callee()?.source.name),
        }
    }

    /// The stages one level down. A body that has none is left out.
    pub fn bodies(&self, program: &Program) -> Result<Vec<(Control, Vec<Stage>)>, Error> {
        let mut bodies = vec![];
        match &self.work {
            Work::Term(term) => {
                for (control, body) in term_bodies(term) {
                    let first = self.first + usize::from(control != Control::Always);
                    bodies.push((control, stages(&body, first)?));
                }
            }
            Work::Statement(statement) => {
                let body = |control| of_statements(statement.body(&program.procedures, control));
                bodies.extend(statement.controls().iter().map(|&control| (control, body(control))));
            }
        }
        bodies.retain(|(_, stages)| !stages.is_empty());
        Ok(bodies)
    }

    fn step(&self) -> Option<&Step> {
        match self.term()?.note()? {
            (Note::Step(step), _) => Some(step),
            _ => None,
        }
    }
}

fn term_bodies(term: &Term) -> Vec<(Control, Term)> {
    match (term.note(), term.view()) {
        (Some((Note::Promise(_), _)), _) => vec![],
        (Some((_, inner)), _) => vec![(Control::Always, inner)],
        (None, View::It(body)) => vec![(Control::Rounds, body)],
        (None, View::If(positive, zero, negative)) => vec![
            (Control::Sign(Ordering::Greater), positive),
            (Control::Sign(Ordering::Equal), zero),
            (Control::Sign(Ordering::Less), negative),
        ],
        _ => vec![],
    }
}
