//! Errors and warnings as data, with their places.

use std::fmt;
use std::ops::Range;

use crate::program;
use crate::source::{Sources, Span};

/// One error or warning. It displays as the command line shows it, with its source line.
#[derive(Clone)]
pub struct Diagnostic {
    pub(super) inner: program::Diagnostic,
    sources: Sources,
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work went on.
    Warning,
    /// The work failed.
    Error,
}

/// A stretch of a source text. It displays as `file:line`.
#[derive(Clone)]
pub struct Place {
    span: Span,
    sources: Sources,
}

impl Diagnostic {
    /// An error with no place, for a shell's own complaints.
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic::of(&Sources::default(), program::Diagnostic::unplaced(message))
    }

    pub(super) fn of(sources: &Sources, inner: program::Diagnostic) -> Diagnostic {
        Diagnostic { inner, sources: sources.clone() }
    }

    /// The same, with this advice.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { inner: self.inner.help(help), ..self }
    }

    /// The same, with "did you mean" as its advice if a candidate is near the misspelt name.
    #[must_use]
    pub fn suggesting<'a>(self, name: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
        Diagnostic { inner: self.inner.suggest(name, known), ..self }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        match self.inner.severity {
            program::Severity::Warning => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// What is wrong, in lower case and with no full stop.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// Where it is wrong. A limit or a file that cannot be read may have no place.
    pub fn place(&self) -> Option<Place> {
        self.inner.span.map(|span| Place::new(&self.sources, span))
    }

    /// Other places that matter, each with a few words on why.
    pub fn related(&self) -> impl Iterator<Item = (Place, &str)> {
        self.inner.related.iter().map(|(span, why)| (Place::new(&self.sources, *span), &**why))
    }

    /// What to try.
    pub fn help(&self) -> Option<&str> {
        self.inner.help.as_deref()
    }

    /// As it displays, in a terminal's colours if they are wanted.
    pub fn render(&self, colour: bool) -> String {
        self.inner.render(&self.sources, colour)
    }
}

impl Place {
    pub(super) fn new(sources: &Sources, span: Span) -> Place {
        Place { span, sources: sources.clone() }
    }

    /// The file's path as it was written, or the name that its text was loaded under.
    pub fn file(&self) -> &str {
        &self.sources.get(self.span.file).name
    }

    /// The line and the column of its first character. Both count from 1, the column in characters.
    pub fn start(&self) -> (usize, usize) {
        self.sources.line_and_column(self.span)
    }

    /// The line and the column just past its last character.
    pub fn end(&self) -> (usize, usize) {
        self.sources.line_and_column(Span { start: self.span.end, ..self.span })
    }

    /// The whole text as it was read: in UTF-8, with plain line ends and composed accents.
    pub fn source(&self) -> &str {
        &self.sources.get(self.span.file).text
    }

    /// Its bytes in the [`source`](Place::source).
    pub fn range(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }

    /// What stands there.
    pub fn text(&self) -> &str {
        self.sources.text(self.span)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(out)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.sources.place(self.span))
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self}:{}", self.start().1)
    }
}
