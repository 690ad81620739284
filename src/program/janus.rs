//! The `main` of a Janus program.

use super::Procedure;
use crate::term::Term;

#[derive(Debug)]
pub struct JanusMain {
    /// A `local` for each variable, one inside the other. At the end of the innermost they hold
    /// their first values, which may have been computed.
    pub setup: Procedure,
    /// Of the procedure whose parameters are those variables. It ends by printing them.
    pub term: Term,
}
