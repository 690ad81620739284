//! The term of a procedure that is not plain, for given lengths and fuel.
//!
//! A word and a stack are one wire each, and an array is a wire a cell. The term agrees with `exec`
//! on each run that keeps its promises and needs no more fuel. docs/terms.md tells how.

mod budget;
mod call;
mod expander;
mod expression;
mod function;
mod operator;
mod place;
mod promise;
mod statement;
#[cfg(test)]
mod tests;
mod update;

use budget::{Budget, Failure};
use expander::Expander;

use crate::circuit::{Operators, Toolkit};
use crate::limits::{Limit, Meter};
use crate::program::{Procedure, Procedures, Scope};
use crate::term::{Int, Lack, Term};

/// Past this size, a term whose loops over arrays stay loops is preferred if it is smaller.
const LARGEST_UNROLLED: usize = 2_000_000;

/// All that one of a procedure's terms depends on.
pub struct Request<'a> {
    pub library: &'a Scope,
    pub procedures: &'a Procedures,
    pub procedure: &'a Procedure,
    /// For each parameter. Only an array has any.
    pub lengths: &'a [Vec<usize>],
    pub fuel: u64,
}

/// The term, whose first wires are the parameters, or why there is none within the stated limits.
pub fn expand(request: &Request, meter: &mut Meter) -> Result<Result<Term, Lack>, Limit> {
    let toolkit = Toolkit::new(Operators::of(request.library));
    let mut attempt = |unrolls| {
        let mut expander = Expander::new(request, &toolkit, Budget::new(meter, unrolls));
        let term = expander.procedure(request.procedure, request.lengths.to_vec(), request.fuel);
        (expander.budget.has_unrolled, expander.budget.outcome(term))
    };
    let outcome = match attempt(true) {
        (false, outcome) | (_, outcome @ Err(Failure::Limit(_))) => outcome,
        (_, Ok(term)) if *term.size() <= Int::from(LARGEST_UNROLLED) => Ok(term),
        (_, unrolled) => match (unrolled, attempt(false).1) {
            (Ok(unrolled), Ok(rolled)) if unrolled.size() <= rolled.size() => Ok(unrolled),
            (Ok(unrolled), Err(Failure::Lack(_))) => Ok(unrolled),
            (_, rolled) => rolled,
        },
    };
    match outcome {
        Ok(term) => Ok(Ok(term)),
        Err(Failure::Lack(lack)) => Ok(Err(lack)),
        Err(Failure::Limit(limit)) => Err(limit),
    }
}

/// How many wires a variable of these lengths takes. It saturates.
pub fn wires_of(lengths: &[usize]) -> usize {
    lengths.iter().fold(1, |count, &length| count.saturating_mul(length))
}
