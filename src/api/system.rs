//! The operating system as a host. Nothing else under the command line reaches for it.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::{Host, Resolver};
use crate::syntax::bytes_of;

impl Default for Host {
    fn default() -> Host {
        let start = Instant::now();
        Host::new(Disk, move || start.elapsed()).with_threads(true)
    }
}

/// The [`Resolver`] that reads the file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Resolver for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        bytes_of(File::open(path)?)
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    /// A link to a folder is no folder here, so no search goes round in circles.
    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = (PathBuf, bool)> + '_> {
        let entries = folder.join(".").read_dir().into_iter().flatten().flatten();
        Box::new(entries.map(|entry| {
            (entry.file_name().into(), entry.file_type().is_ok_and(|kind| kind.is_dir()))
        }))
    }

    /// A pipe has no canonical path, and stands for itself.
    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_path_buf())
    }
}
