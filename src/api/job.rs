//! When work gives up: at a limit, or because it was cancelled.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use super::{Error, Host};
use crate::limits::{DEFAULT_MAX_DIGITS, DEFAULT_MAX_MEMORY_MIB, Limit, Meter};

/// When a run or a proof gives up. By default there is no timeout, a number may have twenty
/// million digits, and work may take a GiB of memory.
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
    max_memory: Option<usize>,
}

impl Limits {
    /// The most digits of a number, unless [`max_digits`](Limits::max_digits) says otherwise.
    pub const DEFAULT_MAX_DIGITS: usize = DEFAULT_MAX_DIGITS;

    /// The most memory in MiB, unless [`max_memory`](Limits::max_memory) says otherwise.
    pub const DEFAULT_MAX_MEMORY: usize = DEFAULT_MAX_MEMORY_MIB;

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

    /// Gives up when a run's wires take this many MiB, or the
    /// [host's gauge](Host::with_memory_gauge) shows as much.
    #[must_use]
    pub fn max_memory(self, mebibytes: usize) -> Limits {
        Limits { max_memory: Some(mebibytes), ..self }
    }
}

/// [`Limits`] whose clock is running, over any number of calls. A clone is the same job, so another
/// thread can watch it or cancel it.
///
/// Loading, simplifying and compiling are not interrupted: the size of their input bounds them.
///
/// ```
/// use rpp::{Engine, ErrorKind, Job, Limits, Program};
///
/// let program = Program::new();
/// let job = Job::new(program.host(), Limits::default());
/// let mut counting = program.term("It Su")?.runner(Engine::Reference);
/// std::thread::scope(|scope| {
///     scope.spawn(|| job.cancel());
///     let error = counting.run(vec![u128::MAX.into()], &job).unwrap_err();
///     assert_eq!(error.kind(), ErrorKind::Cancelled);
/// });
/// # Ok::<(), rpp::Error>(())
/// ```
#[derive(Clone)]
pub struct Job {
    signals: Arc<Signals>,
    /// Nothing is spent on it: each call takes a copy.
    meter: Meter,
}

#[derive(Default)]
struct Signals {
    cancelled: AtomicBool,
    steps: AtomicU64,
}

impl Job {
    /// A job that starts now.
    pub fn new(host: &Host, limits: Limits) -> Job {
        Job::cancelled_when(host, limits, || false)
    }

    /// A job that also asks, every few thousand steps, whether it is cancelled. This serves where
    /// no other thread could call [`cancel`](Job::cancel).
    pub fn cancelled_when(
        host: &Host,
        limits: Limits,
        is_cancelled: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Job {
        let (signals, clock) = (Arc::new(Signals::default()), host.clock.clone());
        let deadline = limits.timeout.and_then(|timeout| clock().checked_add(timeout));
        let shared = signals.clone();
        let mut meter = Meter::default();
        meter.max_digits = limits.max_digits.unwrap_or(DEFAULT_MAX_DIGITS);
        meter.max_memory = limits.max_memory.unwrap_or(DEFAULT_MAX_MEMORY_MIB);
        let (unwatched, memory_in_use) = (meter.clone(), host.memory_in_use);
        meter.watcher = Some(Arc::new(move |steps| {
            shared.steps.fetch_add(steps, Ordering::Relaxed);
            if shared.cancelled.load(Ordering::Relaxed) || is_cancelled() {
                shared.cancelled.store(true, Ordering::Relaxed);
                return Err(Limit::Interrupt);
            }
            match deadline {
                Some(deadline) if clock() >= deadline => Err(Limit::Time),
                _ => unwatched.allow_bytes(memory_in_use()),
            }
        }));
        Job { signals, meter }
    }

    /// Makes the present call, and all later ones, end with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.signals.cancelled.store(true, Ordering::Relaxed);
    }

    /// About how much work has been done, as a sign of life.
    pub fn steps(&self) -> u64 {
        self.signals.steps.load(Ordering::Relaxed)
    }

    /// Fails if it is cancelled or past a limit, for work of the caller's own.
    pub fn check(&self) -> Result<(), Error> {
        self.meter().poll().map_err(Error::limit)
    }

    pub(super) fn meter(&self) -> Meter {
        self.meter.clone()
    }
}
