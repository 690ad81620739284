//! What watches long work: `--timeout`, `--max-digits`, Ctrl-C and the progress line.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use clap::Args;

use super::failure::Failure;
use super::output;
use crate::limits::{DEFAULT_MAX_DIGITS, DEFAULT_MAX_MEMORY_MIB, Limit, Meter};

/// How long work has to notice that it must stop. One operation on huge numbers may never look.
const GRACE: Duration = Duration::from_millis(300);
const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Stop with status 3 after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Stop with status 3 at a number with more digits than this
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_DIGITS)]
    pub max_digits: usize,
    /// Stop with status 3 when this much memory is in use
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MAX_MEMORY_MIB)]
    pub max_memory: usize,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|value| Duration::try_from_secs_f64(value).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_string())
}

impl Limits {
    /// A meter whose clock starts now. Work that overruns it, or Ctrl-C, ends the process.
    pub fn enforced(&self) -> Meter {
        let meter = self.meter(interrupt(true));
        if let Some(deadline) = meter.deadline {
            thread::spawn(move || {
                thread::sleep(deadline.saturating_duration_since(Instant::now()));
                abandon(Limit::Time);
            });
        }
        meter
    }

    /// A meter whose clock starts now, for work that is left to stop by itself.
    pub fn cooperative(&self) -> Meter {
        self.meter(interrupt(false))
    }

    fn meter(&self, interrupt: Arc<AtomicBool>) -> Meter {
        let mut meter = Meter::default();
        meter.deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        meter.max_digits = self.max_digits;
        meter.max_memory = self.max_memory;
        super::memory::allow(self.max_memory);
        meter.interrupt = Some(interrupt);
        meter
    }
}

/// The flag that Ctrl-C raises, lowered. The first call decides whether Ctrl-C ends the process;
/// a second Ctrl-C while the flag is still up always does.
fn interrupt(fatal: bool) -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let flag = FLAG.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        let raised = flag.clone();
        // If no handler can be set, the system's own still ends the process.
        let _ = ctrlc::set_handler(move || {
            if raised.swap(true, Ordering::Relaxed) || fatal {
                abandon(Limit::Interrupt);
            }
        });
        flag
    });
    flag.store(false, Ordering::Relaxed);
    flag.clone()
}

fn abandon(limit: Limit) -> ! {
    thread::sleep(GRACE);
    erase_progress();
    let failure = Failure::from(limit);
    failure.report();
    std::process::exit(failure.status as i32)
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
    pub fn start(doing: impl Into<String>, meter: &mut Meter) -> Progress {
        if !output::is_capable_terminal(&io::stderr()) {
            return Progress(None);
        }
        let (doing, start) = (doing.into(), Instant::now());
        let pulse = meter.pulse.insert(Arc::new(AtomicU64::new(0))).clone();
        let (finish, finished) = mpsc::channel();
        let painter = thread::spawn(move || {
            let mut wait = Self::SHOWN_AFTER;
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let seconds = start.elapsed().as_secs_f64();
                let millions = pulse.load(Ordering::Relaxed) / 1_000_000;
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
