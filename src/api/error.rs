//! Why a call failed.

use std::fmt;

use super::Diagnostic;
use crate::engine::Stop;
use crate::limits::Limit;
use crate::program::{self, Severity};
use crate::source::Sources;
use crate::syntax::{list, table};
use crate::trace;

/// Why a call failed: a kind, and one diagnostic or more. It displays as the command line shows
/// it: each cause with its place, its source line and what to try.
///
/// ```
/// let error = rpp::Program::new().load_str("a.rpp", "\ndef root := sqr").unwrap_err();
/// let [cause] = error.diagnostics() else { panic!("one name is wrong") };
/// let place = cause.place().unwrap();
/// assert_eq!((place.file(), place.start(), place.text()), ("a.rpp", (2, 13), "sqr"));
/// assert_eq!(cause.help(), Some("did you mean `sqrt`?"));
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read, or a text is wrong.
    Input,
    /// A stated limit, or one of the [`Limits`](crate::Limits), was reached.
    Limit,
    /// A procedure broke a promise: an index was out of range, say, or a `local` did not end at 0.
    BrokenPromise,
    /// The [`Job`](crate::Job) was cancelled.
    Cancelled,
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Its causes, of which there is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, diagnostics: vec![Diagnostic::new(message)] }
    }

    pub(super) fn input(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Input, message)
    }

    pub(super) fn limit(limit: Limit) -> Error {
        let kind = if limit == Limit::Interrupt { ErrorKind::Cancelled } else { ErrorKind::Limit };
        Error::new(kind, limit.to_string())
    }

    pub(super) fn diagnosed(sources: &Sources, errors: Vec<program::Diagnostic>) -> Error {
        let bad = errors.iter().any(|error| error.severity == Severity::Error);
        Error {
            kind: if bad { ErrorKind::Input } else { ErrorKind::Limit },
            diagnostics: errors.into_iter().map(|error| Diagnostic::of(sources, error)).collect(),
        }
    }

    pub(super) fn unplaced(error: program::Diagnostic) -> Error {
        Error::diagnosed(&Sources::default(), vec![error])
    }

    /// A run that ended early.
    pub(super) fn stopped(sources: &Sources, stop: Stop) -> Error {
        match stop {
            Stop::Limit(limit) => Error::limit(limit),
            Stop::Broken(broken) => {
                let broken = broken.diagnostic();
                Error { kind: ErrorKind::BrokenPromise, ..Error::diagnosed(sources, vec![broken]) }
            }
        }
    }

    /// A picture or a trace that could not be made.
    pub(super) fn traced(sources: &Sources, error: trace::Error) -> Error {
        match error {
            trace::Error::Stopped(stop) => Error::stopped(sources, stop),
            trace::Error::TooLarge(excess) => {
                Error::new(ErrorKind::Limit, excess.to_string()).help(excess.hint())
            }
        }
    }

    pub(super) fn help(mut self, help: impl Into<String>) -> Error {
        let last = self.diagnostics.pop().map(|last| last.with_help(help));
        self.diagnostics.extend(last);
        self
    }

    pub(super) fn of_list(fault: list::Fault) -> Error {
        match fault {
            list::Fault::Bad(cause) => Error::input(cause),
            list::Fault::Limit(limit) => Error::limit(limit),
        }
    }

    pub(super) fn of_table(table::Fault { line, cause, help }: table::Fault) -> Error {
        help.into_iter().fold(Error::input(cause).at_line(line), Error::help)
    }

    pub(super) fn at_line(self, line: usize) -> Error {
        self.within(&format!("line {line} of the input"))
    }

    /// The same error, said to be in something that only the caller knows, such as a file.
    #[must_use]
    pub fn within(mut self, place: &str) -> Error {
        self.diagnostics[0].inner.message.insert_str(0, &format!("{place}: "));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>();
        let text = text.join("\n\n");
        out.write_str(text.strip_prefix("error: ").unwrap_or(&text))
    }
}

/// As `Display`, since this is what `unwrap` and a failing `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
