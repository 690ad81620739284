use std::fmt;

use crate::engine::Stop;
use crate::program::{Diagnostic, Severity};
use crate::source::Sources;

/// Why loading or running failed. It displays as the command line shows it: each cause
/// with its place, its source line and what to try.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    text: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read, or a text is wrong.
    Input,
    /// A stated limit, or one of the [`Limits`](crate::Limits), was reached.
    Limit,
    /// In a procedure, a `local` did not end at 0 or a `fi` condition was wrong.
    BrokenPromise,
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn diagnosed(sources: &Sources, diagnostics: &[Diagnostic]) -> Error {
        let bad = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        let rendered: Vec<String> =
            diagnostics.iter().map(|one| one.render(sources, false)).collect();
        Error {
            kind: if bad { ErrorKind::Input } else { ErrorKind::Limit },
            text: rendered.join("\n\n"),
        }
    }

    pub(super) fn stopped(sources: &Sources, stop: Stop) -> Error {
        match stop {
            Stop::Limit(limit) => Error { kind: ErrorKind::Limit, text: limit.to_string() },
            Stop::Broken(promise, values) => {
                let text = Diagnostic::broken_promise(&promise, &values).render(sources, false);
                Error { kind: ErrorKind::BrokenPromise, text }
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.text.strip_prefix("error: ").unwrap_or(&self.text))
    }
}

/// As `Display`, since this is what `unwrap` and a failing `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
