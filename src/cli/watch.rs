//! What watches long work: `--timeout`, `--max-digits`, Ctrl-C and the progress line.

use std::io::{self, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use clap::Args;

use super::failure::Failure;
use super::{input, memory, output};
use crate::api::{self, Job};

/// How long work has to notice that it must stop. One operation on huge numbers may never look.
const GRACE: Duration = Duration::from_millis(300);
const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Stop with status 3 after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Stop with status 3 at a number with more digits than this
    #[arg(long, value_name = "N", default_value_t = api::Limits::DEFAULT_MAX_DIGITS)]
    pub max_digits: usize,
    /// Stop with status 3 when this much memory is in use
    #[arg(long, value_name = "MIB", default_value_t = api::Limits::DEFAULT_MAX_MEMORY)]
    pub max_memory: usize,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|value| Duration::try_from_secs_f64(value).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_string())
}

/// Raised by Ctrl-C.
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

impl Limits {
    /// A job that starts now. Work that overruns it, or Ctrl-C, ends the process.
    pub fn enforced(&self) -> Job {
        let job = self.start(true);
        if let Some(timeout) = self.timeout {
            let job = job.clone();
            thread::spawn(move || {
                thread::sleep(timeout);
                abandon(&job);
            });
        }
        job
    }

    /// A job that starts now, for work that is left to stop by itself.
    pub fn cooperative(&self) -> Job {
        self.start(false)
    }

    /// The first call decides whether Ctrl-C ends the process. A second Ctrl-C in one job always does.
    fn start(&self, interrupt_is_fatal: bool) -> Job {
        static HANDLER: Once = Once::new();
        // If no handler can be set, the system's own still ends the process.
        HANDLER.call_once(|| {
            let _ = ctrlc::set_handler(move || {
                if INTERRUPTED.swap(true, Ordering::Relaxed) || interrupt_is_fatal {
                    abandon(&Job::cancelled_when(input::host(), api::Limits::default(), || true));
                }
            });
        });
        INTERRUPTED.store(false, Ordering::Relaxed);
        let limits = api::Limits::default().max_digits(self.max_digits).max_memory(self.max_memory);
        memory::allow(self.max_memory);
        let limits = self.timeout.into_iter().fold(limits, api::Limits::timeout);
        Job::cancelled_when(input::host(), limits, || INTERRUPTED.load(Ordering::Relaxed))
    }
}

/// Ends the process as the job has ended, unless the work notices that first.
fn abandon(job: &Job) {
    thread::sleep(GRACE);
    if let Err(failure) = job.check().map_err(Failure::from) {
        erase_progress();
        output::diagnostics(&failure.diagnostics);
        std::process::exit(failure.status as i32)
    }
}

fn erase_progress() {
    if output::is_capable_terminal(&io::stderr()) {
        let _ = write!(io::stderr(), "{ERASE_LINE}");
    }
}

/// A line on the terminal that shows that long work goes on. Dropping it erases the line.
pub struct Progress(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

impl Progress {
    const SHOWN_AFTER: Duration = Duration::from_millis(700);
    const REDRAWN_EVERY: Duration = Duration::from_millis(200);

    /// `doing` is a few words, such as "running".
    pub fn start(doing: impl Into<String>, job: &Job) -> Progress {
        if !output::is_capable_terminal(&io::stderr()) {
            return Progress(None);
        }
        let (doing, start) = (doing.into(), Instant::now());
        let (job, before) = (job.clone(), job.steps());
        let (finish, finished) = mpsc::channel();
        let painter = thread::spawn(move || {
            let mut wait = Self::SHOWN_AFTER;
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let seconds = start.elapsed().as_secs_f64();
                let millions = (job.steps() - before) / 1_000_000;
                let line = format!("{doing}: {seconds:.1} s, {millions} M steps (Ctrl-C stops it)");
                let _ = write!(io::stderr(), "{ERASE_LINE}{line}");
                wait = Self::REDRAWN_EVERY;
            }
            if wait != Self::SHOWN_AFTER {
                erase_progress();
            }
        });
        Progress(Some((finish, painter)))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((finish, painter)) = self.0.take() {
            drop(finish);
            let _ = painter.join();
        }
    }
}
