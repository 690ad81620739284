//! Errors and warnings as data. The command line and the public API each render them.

use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// What is wrong: lower case, and no full stop.
    pub message: String,
    /// A file that cannot be read has no place.
    pub span: Option<Span>,
    /// Other places that matter, each with a few words on why.
    pub related: Vec<(Span, String)>,
    /// What to try.
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
    /// The input may be right, but it is past a stated limit.
    Limit,
}

impl Diagnostic {
    pub fn unplaced(message: impl Into<String>) -> Diagnostic {
        let (severity, message) = (Severity::Error, message.into());
        Diagnostic { severity, message, span: None, related: Vec::new(), help: None }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span: Some(span), ..Diagnostic::unplaced(message) }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    pub fn limit(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Limit, ..Diagnostic::error(span, message) }
    }

    pub fn unplaced_limit(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Limit, ..Diagnostic::unplaced(message) }
    }

    pub fn too_deep(span: Span, limit: usize) -> Diagnostic {
        Diagnostic::limit(span, format!("this is past the nesting limit of {limit} levels"))
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn related(mut self, span: Span, why: impl Into<String>) -> Diagnostic {
        self.related.push((span, why.into()));
        self
    }

    /// Offers the candidate that is nearest to a misspelt name, if one is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl Iterator<Item = &'a str>) -> Diagnostic {
        const LONGEST_NAME: usize = 100;
        if name.len() > LONGEST_NAME {
            return self;
        }
        let (folded, tolerance) = (name.to_lowercase(), name.chars().count().div_ceil(3));
        let nearest = candidates
            .filter(|candidate| candidate.len().abs_diff(name.len()) <= 3 * tolerance)
            .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_lowercase()), candidate))
            .filter(|&(distance, _)| distance <= tolerance && distance < name.chars().count())
            .min();
        match nearest {
            Some((_, candidate)) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }
}

/// The start of a text that may be long or unprintable, fit for a message.
pub fn abridged(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::new();
    for (index, c) in text.chars().enumerate() {
        match c {
            _ if index == SHOWN => return shown + "…",
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// `1 wire`, `2 wires`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
