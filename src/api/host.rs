//! What the library may use of the world around it.

use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::Duration;

use super::Resolver;
use crate::limits::with_deep_stack;

/// Where files and time come from, and whether there are threads.
///
/// The default is the operating system. In WebAssembly it is [`bare`](Host::bare).
///
/// ```
/// use std::{collections::BTreeMap, time::Duration};
///
/// let files = BTreeMap::from([("two.rpp".into(), "def two := Su ;; Su".to_owned())]);
/// let mut program = rpp::Program::with_host(rpp::Host::new(files, || Duration::ZERO));
/// program.load_str("main.rpp", "import \"two.rpp\"")?;
/// assert_eq!(program.term("two")?.run([1])?, [3.into()]);
/// # Ok::<(), rpp::Error>(())
/// ```
#[derive(Clone)]
pub struct Host {
    pub(super) resolver: Arc<dyn Resolver>,
    pub(super) clock: Arc<dyn Fn() -> Duration + Send + Sync>,
    pub(super) memory_in_use: fn() -> usize,
    threads: bool,
}

impl Host {
    /// A host with no threads, on which all work is done on the caller's stack. The clock gives the
    /// time since any fixed moment, and is read only for a timeout.
    pub fn new(
        files: impl Resolver + 'static,
        clock: impl Fn() -> Duration + Send + Sync + 'static,
    ) -> Host {
        Host {
            resolver: Arc::new(files),
            clock: Arc::new(clock),
            memory_in_use: || 0,
            threads: false,
        }
    }

    /// A host with no files and no threads, whose clock stands still.
    pub fn bare() -> Host {
        Host::new(BTreeMap::new(), || Duration::ZERO)
    }

    /// The same host with other files, such as those of an editor with unsaved text.
    #[must_use]
    pub fn with_files(self, files: impl Resolver + 'static) -> Host {
        Host { resolver: Arc::new(files), ..self }
    }

    /// The same host, which can tell how many bytes are in use. Without that,
    /// [`Limits::max_memory`](crate::Limits::max_memory) bounds only the wires of a run.
    #[must_use]
    pub fn with_memory_gauge(self, memory_in_use: fn() -> usize) -> Host {
        Host { memory_in_use, ..self }
    }

    /// With threads, each call waits for one whose stack fits the deepest term. Without them, a
    /// term that is nested thousands of levels deep can overflow the caller's stack.
    #[must_use]
    pub fn with_threads(self, threads: bool) -> Host {
        Host { threads, ..self }
    }

    /// Does the work on that stack, if it has threads. Calls within it start no more threads, so wrap a long series
    /// of small calls in one.
    pub fn enter<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        if self.threads { with_deep_stack(work) } else { work() }
    }
}

#[cfg(target_family = "wasm")]
impl Default for Host {
    fn default() -> Host {
        Host::bare()
    }
}

/// The library only reads from a host, so a panic cannot leave one half changed.
impl UnwindSafe for Host {}
impl RefUnwindSafe for Host {}

/// A value that is used and dropped only on the host's deep stack.
pub(super) struct Deep<T: Send> {
    host: Host,
    value: Option<T>,
}

impl<T: Send> Deep<T> {
    pub fn new(host: &Host, make: impl FnOnce() -> T + Send) -> Deep<T> {
        Deep { host: host.clone(), value: Some(host.enter(make)) }
    }

    pub fn with<'a, R: Send>(&'a mut self, work: impl FnOnce(&'a mut T) -> R + Send) -> R {
        let value = self.value.as_mut().expect("only dropping takes the value");
        self.host.enter(|| work(value))
    }
}

impl<T: Send> Drop for Deep<T> {
    fn drop(&mut self) {
        let value = self.value.take();
        self.host.enter(|| drop(value));
    }
}
