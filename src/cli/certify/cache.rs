//! The compiled base theory, in the user's cache folder.
//!
//! An entry is built in a folder of its own and then renamed, so no run ever sees half of one.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::cannot_write;
use super::coqc::{self, Coq};
use crate::api::{CoqFolder, Job};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output;

/// The file with a hash of an entry's compiled files.
const SEAL: &str = "seal";
const UNFINISHED: &str = "unfinished-";

/// An unfinished entry this old was left by a run that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

pub enum Compiled {
    Cached(PathBuf),
    Temporary(TempDir),
}

impl Compiled {
    pub fn path(&self) -> &Path {
        match self {
            Compiled::Cached(path) => path,
            Compiled::Temporary(folder) => folder.path(),
        }
    }
}

pub fn compiled(coq: &Coq, base: &CoqFolder, job: &Job) -> Outcome<Compiled> {
    let entry = home().map(|home| home.join(key(coq, base)));
    if let Some(entry) = entry.as_ref().filter(|entry| is_whole(entry, base)) {
        return Ok(Compiled::Cached(entry.clone()));
    }
    let Some((entry, Ok(folder))) = entry.map(|entry| (entry.clone(), folder_beside(&entry)))
    else {
        output::remark("warning: no cache folder can be written, so Coq's work is not kept");
        return Ok(Compiled::Temporary(build(coq, base, coqc::scratch()?, job)?));
    };
    let folder = build(coq, base, folder, job)?;
    if entry.exists() && !is_whole(&entry, base) {
        // Dropping the temporary folder removes the damaged entry.
        let _ = folder_beside(&entry).and_then(|bin| fs::rename(&entry, bin.path().join("old")));
    }
    Ok(match fs::rename(folder.path(), &entry) {
        Ok(()) => Compiled::Cached(entry),
        // Another run has finished first.
        Err(_) => Compiled::Temporary(folder),
    })
}

fn home() -> Option<PathBuf> {
    let set = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let cache = set("XDG_CACHE_HOME").or_else(|| set("LOCALAPPDATA"));
    Some(cache.or_else(|| Some(set("HOME")?.join(in_home)))?.join("rpp"))
}

fn key(coq: &Coq, base: &CoqFolder) -> String {
    let mut hasher = DefaultHasher::new();
    coq.version.hash(&mut hasher);
    base.files.iter().for_each(|file| file.hash(&mut hasher));
    format!("coq-{:016x}", hasher.finish())
}

fn seal(folder: &Path, base: &CoqFolder) -> io::Result<String> {
    let mut hasher = DefaultHasher::new();
    for (name, _) in &base.files {
        fs::read(folder.join(name).with_extension("vo"))?.hash(&mut hasher);
    }
    Ok(format!("{:016x}\n", hasher.finish()))
}

fn is_whole(entry: &Path, base: &CoqFolder) -> bool {
    matches!((seal(entry, base), fs::read_to_string(entry.join(SEAL))), (Ok(a), Ok(b)) if a == b)
}

fn build(coq: &Coq, base: &CoqFolder, folder: TempDir, job: &Job) -> Outcome<TempDir> {
    let path = folder.path();
    if let Some(complaint) = coq.build(base, path, &[], job)? {
        let version = coq.version.split(' ').next().unwrap_or_default();
        let message = format!("Coq {version} fails on the base theory: {complaint}");
        return Err(Failure::bad_input(message).help("the theory is written for Coq 8.16"));
    }
    let sealed = seal(path, base).and_then(|seal| fs::write(path.join(SEAL), seal));
    sealed.map_err(|error| cannot_write(path, &error))?;
    Ok(folder)
}

/// A new folder in the cache. Those that killed runs have left are removed.
fn folder_beside(entry: &Path) -> io::Result<TempDir> {
    let home = entry.parent().unwrap_or(entry);
    fs::create_dir_all(home)?;
    for old in fs::read_dir(home)?.flatten() {
        let age =
            old.metadata().and_then(|data| data.modified()).ok().and_then(|t| t.elapsed().ok());
        if old.file_name().to_string_lossy().starts_with(UNFINISHED) && age > Some(ABANDONED_AFTER)
        {
            let _ = fs::remove_dir_all(old.path());
        }
    }
    tempfile::Builder::new().prefix(UNFINISHED).tempdir_in(home)
}
