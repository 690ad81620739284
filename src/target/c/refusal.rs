//! Why there is no C for a term.

use crate::program::Diagnostic;
use crate::source::Span;
use crate::target::TooLarge;

#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    TooLarge(TooLarge),
    /// A word of more than 64 bits is declared or used here.
    WideWord(Span),
    /// This statement would make too much code.
    TooLong(Span),
}

impl From<TooLarge> for Refusal {
    fn from(limit: TooLarge) -> Refusal {
        Refusal::TooLarge(limit)
    }
}

impl From<Refusal> for Diagnostic {
    fn from(refusal: Refusal) -> Diagnostic {
        match refusal {
            Refusal::TooLarge(limit) => limit.into(),
            Refusal::WideWord(span) => {
                Diagnostic::error(span, "C has no type for a word of more than 64 bits")
                    .help("hold it in an array of `u64`; `rpp run` takes words of any width")
            }
            Refusal::TooLong(span) => Diagnostic::error(span, "this would make too much C").help(
                "functions are written out at each use, and `for e` and `with` in both \
                 directions; move an inner block to a procedure of its own",
            ),
        }
    }
}
