//! How a command fails: a message for standard error, and an exit status.

use std::io;

use super::output;
use crate::engine::Stop;
use crate::limits::Limit;
use crate::program::{Diagnostic, Program, Severity};
use crate::source::Sources;
use crate::trace;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The reader of the output has seen enough.
    ClosedPipe = 0,
    /// A theorem is refuted or unknown, or a promise is broken.
    Negative = 1,
    BadInput = 2,
    Limit = 3,
    Interrupted = 130,
    /// The reader left a script whose status was to be a verdict. Shells report SIGPIPE so.
    Unfinished = 141,
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Failure {
    /// For a command that has already said all there is to say.
    pub fn silent(status: Status) -> Failure {
        Failure { status, diagnostics: Vec::new(), sources: Sources::default() }
    }

    pub fn new(status: Status, message: impl Into<String>) -> Failure {
        Failure { diagnostics: vec![Diagnostic::unplaced(message)], ..Failure::silent(status) }
    }

    pub fn bad_input(message: impl Into<String>) -> Failure {
        Failure::new(Status::BadInput, message)
    }

    pub fn limit(message: impl Into<String>) -> Failure {
        Failure::new(Status::Limit, message)
    }

    /// Errors that point into these sources.
    pub fn diagnosed(sources: &Sources, diagnostics: Vec<Diagnostic>) -> Failure {
        let bad = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        let status = if bad { Status::BadInput } else { Status::Limit };
        Failure { status, diagnostics, sources: sources.clone() }
    }

    /// A run that ended early.
    pub fn stopped(program: &Program, stop: Stop) -> Failure {
        match stop {
            Stop::Limit(limit) => limit.into(),
            Stop::Broken(promise, values) => {
                let diagnostics = vec![Diagnostic::broken_promise(&promise, &values)];
                Failure { status: Status::Negative, diagnostics, sources: program.sources.clone() }
            }
        }
    }

    /// A picture or a trace that could not be made.
    pub fn traced(program: &Program, error: trace::Error) -> Failure {
        match error {
            trace::Error::Stopped(stop) => Failure::stopped(program, stop),
            trace::Error::TooLarge(excess) => {
                Failure::limit(excess.to_string()).help(excess.hint())
            }
        }
    }

    /// Says what to try.
    pub fn help(mut self, help: impl Into<String>) -> Failure {
        if let Some(last) = self.diagnostics.last_mut() {
            last.help = Some(help.into());
        }
        self
    }

    pub fn report(&self) {
        output::diagnostics(&self.sources, &self.diagnostics);
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        let status = if limit == Limit::Interrupt { Status::Interrupted } else { Status::Limit };
        Failure::new(status, limit.to_string())
    }
}

/// An error while writing results.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::silent(Status::ClosedPipe),
            _ => Failure::bad_input(format!("cannot write the output: {error}")),
        }
    }
}

/// A diagnostic that has no place.
impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::diagnosed(&Sources::default(), vec![diagnostic])
    }
}
