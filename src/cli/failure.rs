//! How a command fails: a message for standard error, and an exit status.

use std::io;

use crate::api::{Diagnostic, Error, ErrorKind};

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
}

impl Failure {
    /// For a command that has already said all there is to say.
    pub fn silent(status: Status) -> Failure {
        Failure { status, diagnostics: Vec::new() }
    }

    pub fn of(status: Status, cause: Diagnostic) -> Failure {
        Failure { status, diagnostics: vec![cause] }
    }

    pub fn bad_input(message: impl Into<String>) -> Failure {
        Failure::of(Status::BadInput, Diagnostic::new(message))
    }

    /// Says what to try.
    pub fn help(mut self, help: impl Into<String>) -> Failure {
        let last = self.diagnostics.pop().map(|last| last.with_help(help));
        self.diagnostics.extend(last);
        self
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let status = match error.kind() {
            ErrorKind::Input => Status::BadInput,
            ErrorKind::Limit => Status::Limit,
            ErrorKind::BrokenPromise => Status::Negative,
            ErrorKind::Cancelled => Status::Interrupted,
        };
        Failure { status, diagnostics: error.diagnostics().to_vec() }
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
