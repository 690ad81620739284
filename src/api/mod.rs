//! The public API. Its types are opaque wrappers, so that all behind them stays free to change.

mod decision;
mod error;
mod program;
mod term;

use std::time::{Duration, Instant};

pub use decision::{Decision, Verdict};
pub use error::{Error, ErrorKind};
pub use program::Program;
pub use term::Term;

use crate::limits::{DEFAULT_MAX_DIGITS, Meter};

/// When a run or a proof gives up. By default there is no timeout, and a number may have twenty
/// million digits.
///
/// ```
/// use rpp::{ErrorKind, Limits, Program};
///
/// let squarings = Program::new().term("It (square ;; Sw)")?;
/// let error = squarings.run_within([100, 2], Limits::default().max_digits(1000)).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit);
/// # Ok::<(), rpp::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    timeout: Option<Duration>,
    max_digits: Option<usize>,
}

impl Limits {
    /// Gives up after this long. One operation on huge numbers may overrun it.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Limits {
        Limits { timeout: Some(timeout), ..self }
    }

    /// Gives up at a number with more decimal digits than this.
    #[must_use]
    pub fn max_digits(self, digits: usize) -> Limits {
        Limits { max_digits: Some(digits), ..self }
    }

    fn meter(self) -> Meter {
        let mut meter = Meter::default();
        meter.deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        meter.max_digits = self.max_digits.unwrap_or(DEFAULT_MAX_DIGITS);
        meter
    }
}
