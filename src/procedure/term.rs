//! A procedure's term, which is compiled when somebody first looks inside it.

use std::sync::Arc;

use super::compile::compile;
use super::expand::{Request, expand};
use super::lack::open_choices;
use super::unfold::stated_lengths;
use crate::algebra::{Expr, Operator};
use crate::circuit::Operators;
use crate::limits::Meter;
use crate::program::{Action, CheckedProcedure, Command, Encoding, Encodings, Program};
use crate::term::{Name, Note, Term};

/// A procedure of a greater extent may have a term past the stated limits, and is compiled at once
/// so that they can be checked.
const MAX_DEFERRED_EXTENT: usize = 500;

/// The term under the procedure's name. The program must hold the procedure and, if it is plain,
/// `encode F` for each function that it calls.
pub fn term(program: &Program, checked: &Arc<CheckedProcedure>, name: Name) -> Term {
    if !checked.is_plain {
        return match open_choices(&checked.source) {
            Some(lack) => Term::lacking(name, lack),
            None => expanded(program, checked.clone(), name),
        };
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

/// The term of a procedure that is not plain, and leaves nothing to choose. Its size is not known
/// until it is built, so the limits are checked then.
fn expanded(program: &Program, checked: Arc<CheckedProcedure>, name: Name) -> Term {
    let (library, procedures) = (program.library.clone(), program.procedures.clone());
    Term::deferred(name, 0, move |name| {
        let (library, procedures, procedure) = (&*library, &procedures, &checked.source);
        let types = &procedure.types[..procedure.parameters];
        let lengths: Vec<Vec<usize>> = types.iter().filter_map(stated_lengths).collect();
        let request = Request { library, procedures, procedure, lengths: &lengths, fuel: 0 };
        let term = expand(&request, &mut Meter::default()).expect("this meter has no limit")?;
        let names = procedure.variables.iter().zip(&lengths);
        let parameters =
            Some(names.flat_map(|(name, lengths)| cell_names(name, lengths)).collect());
        Ok(term.noted(Note::Name(Name { parameters, ..name.clone() })))
    })
}

/// The name of each wire of a parameter, as in `m[1][0]`.
fn cell_names(name: &str, lengths: &[usize]) -> Vec<String> {
    let lengths = if lengths.contains(&0) { &[0] } else { lengths };
    lengths.iter().fold(vec![name.to_owned()], |rows, &length| {
        rows.iter().flat_map(|row| (0..length).map(move |at| format!("{row}[{at}]"))).collect()
    })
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
