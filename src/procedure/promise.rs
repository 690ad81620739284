//! What a statement promises, in the words in which every part reports that it is broken.

use crate::program::{Action, Command, Procedure};
use crate::term::Promise;

/// The most variables whose values the report of a broken promise shows.
const MOST_SHOWN: usize = 12;

/// What a statement checks last, when it is run this way. The promise's wires are the procedure's
/// variables, and its `zero` is left to whoever gives them places.
pub fn promise_of(procedure: &Procedure, command: &Command, backwards: bool) -> Option<Promise> {
    let mut locals: &[usize] = &[];
    let (span, broken) = match &command.action {
        Action::If { entry, exit: Some(_), .. } if backwards => {
            let broken = "running backwards, this condition must hold after the first branch is \
                          undone, and fail after the second";
            (entry.span, broken.to_string())
        }
        Action::If { exit: Some(exit), .. } => {
            let broken =
                "the `fi` condition must hold after the first branch, and fail after the second";
            (exit.span, broken.to_string())
        }
        Action::Local { variables, head, .. } => {
            locals = variables;
            let broken = match locals {
                [only] => {
                    format!("the local `{}` does not return to 0", procedure.variables[*only])
                }
                _ => "these locals do not all return to 0".to_string(),
            };
            (*head, broken)
        }
        // A procedure makes its own promises, which name a closer line.
        Action::Call { callee, arguments, .. }
            if callee.parameters().is_none() && callee.term.arity() > arguments.len() =>
        {
            (command.span, format!("`{}` leaves its ancillae dirty", callee.text))
        }
        _ => return None,
    };
    let mut shown = [&command.mentioned(), locals].concat();
    shown.sort_unstable();
    // Of too many, the locals in question are the last.
    shown.drain(..shown.len().saturating_sub(MOST_SHOWN.max(locals.len())));
    let named = |variable: usize| (procedure.variables[variable].clone(), variable);
    Some(Promise { zero: Vec::new(), span, broken, shown: shown.into_iter().map(named).collect() })
}
