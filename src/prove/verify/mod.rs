//! Proves a contract, or a theorem about procedures, through its verification conditions.
//!
//! Only `certificate` is trusted. The rest looks for the notes and the proofs that it checks.

mod certificate;
mod guesses;
mod memory;
mod notes;
mod search;
mod site;
#[cfg(test)]
mod tests;
mod unproved;

pub use certificate::{Certificate, Subject};
pub use unproved::{Gap, Unproved};

use std::sync::Arc;

use super::kernel::Rejection;
use crate::limits::Meter;
use crate::program::{CheckedProcedure, Procedures, Statement};

/// Whether a procedure's contract has a certificate that does not rest on the one being made.
pub type IsLemma<'a> = &'a dyn Fn(&Arc<CheckedProcedure>) -> bool;

/// A certificate that the kernel has accepted.
pub fn verify(
    procedures: &Procedures,
    statement: &Statement,
    subject: &Subject,
    is_lemma: IsLemma,
    meter: &mut Meter,
) -> Result<Result<Certificate, Unproved>, Rejection> {
    let found = search::search(procedures, statement, subject, is_lemma, meter)?;
    if let Ok(certificate) = &found {
        certificate.check(procedures, subject, is_lemma, &mut meter.with_budget(meter.budget))?;
    }
    Ok(found)
}
