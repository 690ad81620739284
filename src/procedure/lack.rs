//! Which procedures have no single term, and the words for why not.

use crate::program::{Action, Command, Diagnostic, Procedure, Shape, Target};
use crate::source::Span;
use crate::term::{Lack, Term, Unbounded};

/// Refuses a procedure that has no single term, at the place where one is wanted. It builds the term.
pub fn require_term(term: &Term, wanted: Span) -> Result<(), Diagnostic> {
    let Some((name, lack)) = term.procedure().zip(term.lack()) else { return Ok(()) };
    Err(Diagnostic { span: Some(wanted), ..explain(&name.text, lack) })
}

/// The error for the procedure of this name. It has no place of its own.
pub fn explain(name: &str, lack: &Lack) -> Diagnostic {
    let refusal =
        Diagnostic::unplaced(format!("`{name}` has no single term, since {}", reason(lack)));
    match lack {
        Lack::Choice { unbounded, .. } => {
            let help = format!(
                "a procedure can `call` it, and `rpp show --expand {} {name}` prints one term",
                flags(lack)
            );
            let places = unbounded.iter().map(|(_, span)| *span);
            places.fold(refusal.help(help), |error, span| error.related(span, "this needs fuel"))
        }
        Lack::LocalLength(_, span) => refusal.related(*span, "declared here"),
        Lack::TooLarge(limit) => {
            Diagnostic::unplaced_limit(format!("the term of `{name}` is past {limit}"))
        }
    }
}

/// A clause to follow "since".
pub fn reason(lack: &Lack) -> String {
    match lack {
        Lack::Choice { arrays, unbounded } => {
            let names: Vec<String> = arrays.iter().map(|(name, _)| format!("`{name}`")).collect();
            let lengths = match &names[..] {
                [] => None,
                [only] => Some(format!("the length of {only} is not stated")),
                [most @ .., last] => {
                    Some(format!("the lengths of {} and {last} are not stated", most.join(", ")))
                }
            };
            let fuel = unbounded.map(|(unbounded, _)| match unbounded {
                Unbounded::Loop => "it runs a `from` loop".to_owned(),
                Unbounded::Recursion => "it runs a recursion".to_owned(),
            });
            lengths.into_iter().chain(fuel).collect::<Vec<_>>().join(", and ")
        }
        Lack::LocalLength(local, _) => format!("the length of `{local}` depends on the run"),
        Lack::TooLarge(limit) => format!("it would be past {limit}"),
    }
}

/// The flags of `rpp show` that choose a term, with `N` for each number.
pub fn flags(lack: &Lack) -> String {
    let Lack::Choice { arrays, unbounded } = lack else { return String::new() };
    let lengths = arrays.iter().map(|(name, stated)| length_flag(name, stated));
    lengths.chain(unbounded.map(|_| "--fuel N".to_owned())).collect::<Vec<_>>().join(" ")
}

pub fn length_flag(array: &str, stated: &[Option<usize>]) -> String {
    let each = stated.iter().map(|length| length.map_or("N".to_owned(), |known| known.to_string()));
    format!("--length {array}={}", each.collect::<Vec<_>>().join(","))
}

/// What is left to choose before the procedure has a term. Each callee has answered for itself.
pub fn open_choices(procedure: &Procedure) -> Option<Lack> {
    let parameters = procedure.variables.iter().zip(&procedure.types).take(procedure.parameters);
    let arrays: Vec<(String, Vec<Option<usize>>)> = parameters
        .filter(|(_, ty)| matches!(&ty.shape, Shape::Array(stated) if stated.contains(&None)))
        .map(|(name, ty)| {
            (name.clone(), (0..ty.dimensions()).map(|at| ty.stated_length(at)).collect())
        })
        .collect();
    let unbounded = procedure.body.iter().find_map(unbounded);
    (!arrays.is_empty() || unbounded.is_some()).then_some(Lack::Choice { arrays, unbounded })
}

fn unbounded(command: &Command) -> Option<(Unbounded, Span)> {
    match &command.action {
        Action::From { entry, .. } => Some((Unbounded::Loop, entry.span)),
        Action::Call { callee, .. } => match &callee.target {
            Target::Declared(_) => Some((Unbounded::Recursion, command.span)),
            Target::Term(term) => match term.known_lack()? {
                Lack::Choice { unbounded, .. } => *unbounded,
                _ => None,
            },
        },
        _ => command.blocks().flatten().find_map(unbounded),
    }
}
