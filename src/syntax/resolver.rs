//! Where files come from. The caller decides: a disk, an editor's buffers, or nowhere.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::lexer::Dialect;
use super::text;
use crate::limits::MAX_FILE_BYTES;
use crate::program::Diagnostic;

/// Supplies the files that are loaded or imported.
pub trait Resolver: Send + Sync {
    /// The bytes of a file, in any encoding.
    ///
    /// # Errors
    /// Of the kind [`NotFound`](io::ErrorKind::NotFound) if there is no such file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Whether there is such a file. It is asked where a module may lie in several places.
    fn is_file(&self, path: &Path) -> bool {
        self.read(path).is_ok()
    }

    /// The name of each entry of a folder, and whether it is a folder itself. This serves to find
    /// Yarel modules, and to correct a misspelt path. The empty path is the current folder.
    fn entries(&self, _folder: &Path) -> Box<dyn Iterator<Item = (PathBuf, bool)> + '_> {
        Box::new(std::iter::empty())
    }

    /// One path for all the ways to name a file, so that it is read once and cycles are seen.
    fn canonical(&self, path: &Path) -> PathBuf {
        let mut canonical = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if canonical.file_name().is_some() => drop(canonical.pop()),
                component => canonical.push(component),
            }
        }
        canonical
    }
}

/// Files in memory, each under a path with no `.` or `..` in it.
impl Resolver for BTreeMap<PathBuf, String> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let text = self.get(&self.canonical(path)).ok_or(io::ErrorKind::NotFound)?;
        Ok(text.clone().into_bytes())
    }

    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = (PathBuf, bool)> + '_> {
        let folder = self.canonical(folder);
        let entry = |path: &PathBuf| {
            let mut within = path.strip_prefix(&folder).ok()?.iter();
            Some((PathBuf::from(within.next()?), within.next().is_some()))
        };
        Box::new(self.keys().filter_map(entry).collect::<BTreeSet<_>>().into_iter())
    }
}

/// The decoded and cleaned text of a file in any format.
pub fn read_text(resolver: &dyn Resolver, path: &Path) -> Result<String, Diagnostic> {
    let bytes = resolver.read(path).map_err(|error| {
        let name = path.file_name().filter(|_| error.kind() == io::ErrorKind::NotFound);
        let Some(name) = name else { return unreadable(path, &error) };
        let neighbours: Vec<_> = resolver.entries(&path.with_file_name("")).collect();
        let neighbours = neighbours.iter().filter_map(|(name, _)| name.to_str());
        unreadable(path, &error).suggest(&name.to_string_lossy(), neighbours)
    })?;
    decode(path, &bytes)
}

/// The same, from a stream that messages call `path`.
pub fn read_stream(path: &Path, stream: impl Read) -> Result<String, Diagnostic> {
    decode(path, &bytes_of(stream).map_err(|error| unreadable(path, &error))?)
}

/// Stops just past the size limit, so that an endless stream is refused.
pub fn bytes_of(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

fn decode(path: &Path, bytes: &[u8]) -> Result<String, Diagnostic> {
    let name = format!("`{}`", path.display());
    check_size(&name, bytes.len())?;
    text::decode_as(bytes, Dialect::of(path)).map_err(|error| {
        Diagnostic::unplaced(format!("cannot read {name} at line {}: {}", error.line, error.cause))
            .help("save it as UTF-8 text")
    })
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_string(),
        io::ErrorKind::IsADirectory => "it is a folder".to_string(),
        _ => error.to_string(),
    };
    Diagnostic::unplaced(format!("cannot read `{}`: {cause}", path.display()))
}

pub fn check_size(name: &str, bytes: usize) -> Result<(), Diagnostic> {
    if bytes > MAX_FILE_BYTES {
        let message = format!("{name} is past the size limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Diagnostic::unplaced_limit(message));
    }
    Ok(())
}
