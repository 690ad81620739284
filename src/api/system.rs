//! The operating system as a host. Nothing else under the command line reaches for it.

use std::time::Instant;

use super::Host;
pub use crate::syntax::Disk;

impl Default for Host {
    fn default() -> Host {
        let start = Instant::now();
        Host::new(Disk, move || start.elapsed()).with_threads(true)
    }
}
