//! What is looked into, and in which terms.

use std::sync::Arc;

use super::compiled::Compiled;
use super::frames::Frames;
use super::{Error, Stage, State, Statement, Variable, caption, stage};
use crate::algebra::Value;
use crate::program::{CheckedProcedure, Program};
use crate::term::{Int, Term};

pub struct Subject {
    pub term: Term,
    reading: Reading,
}

enum Reading {
    /// Stage by stage, on wires.
    Term,
    /// A plain procedure, by the statements that are noted in its term. So its formulas, its closed
    /// forms and its ancillae are those of a term.
    Compiled(Compiled),
    /// Any other procedure, which may have no term.
    Source(Arc<CheckedProcedure>),
}

impl Subject {
    pub fn by_stage(term: &Term) -> Subject {
        Subject { term: term.clone(), reading: Reading::Term }
    }

    /// A procedure by statement, and any other term by stage. So is a plain procedure that is `given`
    /// more values than it has parameters, since they have no variable to be shown under.
    pub fn by_statement(program: &Program, term: &Term, given: usize, into_calls: bool) -> Subject {
        let reading = match program.procedures.of(term) {
            Some(checked) if !checked.is_plain => Some(Reading::Source(checked.clone())),
            _ if term.parameters().is_some_and(|parameters| given > parameters.len()) => None,
            _ => Compiled::new(term, into_calls).map(Reading::Compiled),
        };
        Subject { term: term.clone(), reading: reading.unwrap_or(Reading::Term) }
    }

    /// The procedure, if it is followed without its term.
    pub fn source(&self) -> Option<&Arc<CheckedProcedure>> {
        if let Reading::Source(checked) = &self.reading { Some(checked) } else { None }
    }

    pub fn is_by_statement(&self) -> bool {
        !matches!(self.reading, Reading::Term)
    }

    pub fn title(&self, program: &Program) -> String {
        match self.source() {
            Some(checked) if self.term.is_inverted() => format!("{}⁻¹", checked.source.name),
            Some(checked) => checked.source.name.clone(),
            None => caption(program, &self.term),
        }
    }

    /// Only a procedure has any.
    pub fn parameters(&self) -> Vec<Variable> {
        let names = self.term.parameters().unwrap_or_default().iter().enumerate();
        match self.source() {
            Some(checked) => Variable::parameters(checked),
            None => names.map(|(at, name)| Variable::wire(name, at)).collect(),
        }
    }

    /// The outermost stages, under the term's own name if it has one.
    pub fn stages(&self, program: &Program) -> Result<Vec<Stage>, Error> {
        let Some(checked) = self.source() else { return stage::top_stages(&self.term) };
        let statements = Statement::all(&program.procedures, checked, self.term.is_inverted());
        Ok(stage::of_statements(statements))
    }

    /// The start of a run. Lists must be there and of their parameters' types; missing numbers are 0.
    pub fn start(&self, mut values: Vec<Value>) -> State {
        if let Some(checked) = self.source() {
            values.resize(checked.source.variables.len(), Value::ZERO);
            return State::Frames(Frames::new(values));
        }
        let mut wires: Vec<Int> = values.iter().map(|value| value.number().clone()).collect();
        wires.resize(wires.len().max(self.term.arity()), Int::ZERO);
        State::Wires(wires)
    }

    /// Whether a reader is told of the stage, and not only of what is in it.
    pub fn shows(&self, stage: &Stage) -> bool {
        !self.is_by_statement() || stage.span().is_some()
    }

    /// Whether the stage may have something in it to show.
    pub fn may_open(&self, stage: &Stage) -> bool {
        match (&self.reading, stage.term()) {
            (Reading::Compiled(compiled), Some(term)) => compiled.holds_statements(term),
            _ => true,
        }
    }
}
