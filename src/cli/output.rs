//! Where results and messages go. Unlike `println!`, nothing here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use super::failure::{Failure, Outcome, Status};
use crate::api::Diagnostic;

/// Gives `write` a buffered standard output, and flushes it even if `write` fails.
pub fn with_stdout(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> Outcome) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = write(&mut out);
    let flushed = out.flush();
    outcome.and(flushed.map_err(Failure::from))
}

pub fn print(text: &str) -> Outcome {
    with_stdout(|out| Ok(out.write_all(text.as_bytes())?))
}

/// Standard output for work whose exit status is a verdict, and which must therefore go on when
/// the reader has left or the disk is full.
#[derive(Default)]
pub struct Tolerant(Option<io::Error>);

impl Tolerant {
    pub fn print(&mut self, text: impl AsRef<[u8]>) {
        if self.0.is_none() {
            let mut out = io::stdout().lock();
            self.0 = out.write_all(text.as_ref()).and_then(|()| out.flush()).err();
        }
    }

    pub fn has_failed(&self) -> bool {
        self.0.is_some()
    }

    /// The work's own failure, or else that of the output.
    pub fn conclude(self, outcome: Outcome) -> Outcome {
        match (outcome, self.0) {
            (Ok(()) | Err(Failure { status: Status::ClosedPipe, .. }), Some(error)) => {
                Err(error.into())
            }
            (outcome, _) => outcome,
        }
    }
}

/// Whether a stream is a terminal that can do more than print lines.
pub fn is_capable_terminal(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    is_capable_terminal(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// A line on standard error. If that is closed, there is nobody left to tell.
pub fn remark(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    let colour = wants_colour(&io::stderr());
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        remark(format_args!("{gap}{}", diagnostic.render(colour)));
    }
}
