//! Puts a verdict into words, in the user's own names.

mod explainer;
mod leftover;
mod runs;

use explainer::Explainer;

use crate::program::{Diagnostic, Program, Theorem};
use crate::prove::{Counterexample, HintFault, Unknown, Verdict, WrongHint};

/// What there is to say beyond the word, as lines.
pub fn details(program: &Program, theorem: &Theorem, verdict: &Verdict) -> Vec<String> {
    let statement = match &theorem.statement {
        Ok(statement) => statement,
        Err(reason) => return vec![reason.clone()],
    };
    let explainer = Explainer { program, statement };
    match verdict {
        Verdict::Proved | Verdict::Skipped => Vec::new(),
        Verdict::Refuted(counterexample) => explainer.counterexample(counterexample),
        Verdict::Unknown(Unknown::Open(leftover, tried)) => explainer.leftover(leftover, tried),
        Verdict::Unknown(Unknown::Stopped(limit)) => vec![limit.to_string()],
        Verdict::Unknown(Unknown::Sampled(sampled)) => explainer.sampled(sampled),
        Verdict::Unknown(Unknown::Unproved(unproved, sampled)) => {
            explainer.unproved(unproved, sampled.as_ref())
        }
        Verdict::Unknown(Unknown::Fault(why)) => {
            vec![format!("internal error: {why}; please report this as a fault in rpp")]
        }
    }
}

/// The warning about what [`Prover::broken_inside_a_term`](crate::prove::Prover) has found.
pub fn broken_inside_a_term(
    program: &Program,
    theorem: &Theorem,
    found: Counterexample,
) -> Diagnostic {
    let lines = details(program, theorem, &Verdict::Refuted(Box::new(found)));
    let lines: Vec<&str> = lines.iter().map(|line| line.trim()).collect();
    let message =
        format!("`{}` covers a run that `rpp run` rejects: {}", theorem.name, lines.join(": "));
    Diagnostic::warning(theorem.span, message)
        .help("inside a larger term a procedure means its term, which makes no promises")
}

/// The warning about what [`Prover::wrong_hint`](crate::prove::Prover) has found.
pub fn wrong_hint(theorem: &Theorem, hint: &WrongHint) -> Diagnostic {
    let mut message = match &hint.fault {
        HintFault::Invariant => "this invariant fails".to_string(),
        HintFault::Negative(measure) => format!("this measure is {measure} and the run goes on"),
        HintFault::NoFall(last, next) => format!("this measure goes from {last} to {next}"),
    };
    if !hint.state.is_empty() {
        message +=
            &format!(" where {}", runs::equations(hint.state.iter().map(|it| (&it.0, &it.1))));
    }
    if let Some(at) = theorem.statement.as_ref().ok().and_then(|it| runs::at(it, &hint.parameters))
    {
        let purpose = match theorem.name == hint.procedure {
            true => String::new(),
            false => format!(" for `{}`", theorem.name),
        };
        message += &format!(", when `{}` is run{purpose} {at}", hint.procedure);
    }
    Diagnostic::warning(hint.span, message).help("a hint that is wrong is never used")
}
