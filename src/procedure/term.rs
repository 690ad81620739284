//! A procedure's term, which is compiled when somebody first looks inside it.

use std::sync::Arc;

use super::compile::compile;
use super::lack::open_choices;
use crate::algebra::{Expr, Operator};
use crate::circuit::Operators;
use crate::program::{Action, CheckedProcedure, Command, Encoding, Encodings, Program};
use crate::term::{Lack, Name, Note, Term};

/// A procedure of a greater extent may have a term past the stated limits, and is compiled at once
/// so that they can be checked.
const MAX_DEFERRED_EXTENT: usize = 500;

/// The term under the procedure's name. The program must hold `encode F` for each function that
/// the procedure calls.
pub fn term(program: &Program, checked: &Arc<CheckedProcedure>, name: Name) -> Term {
    if !checked.is_plain {
        let lack = open_choices(&checked.source);
        return Term::lacking(name, lack.unwrap_or(Lack::TooLarge("it is not plain".into())));
    }
    let mut survey = Survey { program, encodings: Encodings::default() };
    let extent = checked.source.parameters + survey.block(&checked.source.body);
    let (library, checked, encodings) =
        (program.library.clone(), checked.clone(), survey.encodings);
    let build = move |name: &Name| {
        let term = compile(&Operators::of(&library), &encodings, &checked.source);
        term.noted(Note::Name(name.clone()))
    };
    if extent > MAX_DEFERRED_EXTENT {
        return build(&name);
    }
    Term::deferred(name, extent, move |name| Ok(build(name)))
}

/// Finds the encodings that a procedure needs, and its extent: its term has a few wires and a few
/// levels for each unit of that.
struct Survey<'a> {
    program: &'a Program,
    encodings: Encodings,
}

impl Survey<'_> {
    fn block(&mut self, block: &[Command]) -> usize {
        block.iter().map(|command| self.command(command)).max().unwrap_or(0)
    }

    fn command(&mut self, command: &Command) -> usize {
        let mut own = match &command.action {
            Action::Local { variables, .. } => variables.len(),
            Action::Call { callee, .. } => 1 + callee.plain().extent(),
            _ => 1,
        };
        command.each_expression(&mut |expr| {
            own += match expr {
                Expr::Pow(_, exponent) => 1 + (u32::BITS - exponent.leading_zeros()) as usize,
                Expr::Apply(Operator::Call(function), _) => {
                    let key = (function.clone(), Encoding::Compact);
                    let encoding = self.program.primrecs.encodings[&key].clone();
                    let extent = encoding.extent();
                    self.encodings.insert(key, encoding);
                    extent
                }
                _ => 1,
            }
        });
        own + command.blocks().map(|block| self.block(block)).max().unwrap_or(0)
    }
}
