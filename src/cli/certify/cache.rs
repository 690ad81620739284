//! The compiled theories, in the user's cache folder.
//!
//! An entry is one compiled file, keyed by all that went into it, with a seal that holds its hash.
//! An entry that does not match its seal is as good as none, so neither damage nor a run that was
//! killed can mislead a later one.

use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::api::{Assistant, Job};
use crate::cli::failure::Outcome;

const UNFINISHED: &str = "unfinished-";
const LOCK_POLL: Duration = Duration::from_millis(100);

pub struct Cache(PathBuf);

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The folder that the system has for caches.
pub fn home() -> Option<PathBuf> {
    let set = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    set("XDG_CACHE_HOME")
        .or_else(|| set("LOCALAPPDATA"))
        .or_else(|| Some(set("HOME")?.join(in_home)))
}

impl Cache {
    pub fn new(home: &Path, assistant: Assistant) -> Cache {
        Cache(home.join("rpp").join(assistant.key()))
    }

    /// Puts the entry at `object` if it is whole, and gives its hash.
    pub fn fetch(&self, key: u64, object: &Path) -> Option<u64> {
        let entry = self.entry(key, object);
        let bytes = fs::read(&entry).ok()?;
        let found = hash(&bytes);
        (fs::read_to_string(entry.with_extension("seal")).ok()? == seal(key, found))
            .then_some(())?;
        fs::hard_link(&entry, object).or_else(|_| fs::write(object, bytes)).ok()?;
        Some(found)
    }

    pub fn store(&self, key: u64, object: &Path, bytes: &[u8]) -> io::Result<()> {
        let entry = self.entry(key, object);
        self.replace(&entry, bytes)?;
        self.replace(&entry.with_extension("seal"), seal(key, hash(bytes)).as_bytes())
    }

    /// Waits until no other run is adding entries, so that none is compiled twice. Where files
    /// cannot be locked, it only costs time.
    pub fn lock(&self, job: &Job) -> Outcome<Option<File>> {
        let lock = fs::create_dir_all(&self.0).and_then(|()| File::create(self.0.join("lock")));
        let Ok(lock) = lock else { return Ok(None) };
        loop {
            match lock.try_lock() {
                Ok(()) => break,
                Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_POLL),
                Err(TryLockError::Error(_)) => return Ok(None),
            }
            job.check()?;
        }
        // With the lock held, an unfinished file is one that a killed run has left.
        for old in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            if old.file_name().to_string_lossy().starts_with(UNFINISHED) {
                let _ = fs::remove_file(old.path());
            }
        }
        Ok(Some(lock))
    }

    fn entry(&self, key: u64, object: &Path) -> PathBuf {
        self.0.join(format!("{key:016x}-{}", object.file_name().unwrap_or_default().display()))
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut file = tempfile::Builder::new().prefix(UNFINISHED).tempfile_in(&self.0)?;
        file.write_all(bytes)?;
        file.persist(path).map(drop).map_err(|error| error.error)
    }
}

/// With the key, so that no entry passes for another.
fn seal(key: u64, found: u64) -> String {
    format!("{key:016x} {found:016x}\n")
}
