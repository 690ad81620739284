//! Where results and messages go. Unlike `println!`, nothing here panics on a closed pipe.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::Path;

use super::failure::{Failure, Outcome};
use crate::program::Diagnostic;
use crate::source::Sources;

/// Gives `write` a buffered standard output, and flushes it even if `write` fails.
pub fn with_stdout(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> Outcome) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = write(&mut out);
    let flushed = out.flush();
    outcome.and(flushed.map_err(Failure::from))
}

/// Writes a result to the file of `-o`, or else to standard output.
pub fn deliver(path: Option<&Path>, content: &str) -> Outcome {
    match path.filter(|&path| path != "-") {
        None => with_stdout(|out| Ok(out.write_all(content.as_bytes())?)),
        Some(path) => replace(path, content).map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => error.into(),
            kind => {
                Failure::bad_input(format!("cannot write `{}`: {}", path.display(), cause(kind)))
            }
        }),
    }
}

/// The system's own message would name the temporary file.
fn cause(kind: io::ErrorKind) -> String {
    match kind {
        io::ErrorKind::NotFound => "its folder does not exist".to_string(),
        _ => kind.to_string(),
    }
}

/// Either the whole new file is there afterwards, or the old one is.
fn replace(path: &Path, content: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, content);
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.prefix(".rpp").tempfile_in(path.parent().unwrap_or(&path))?;
    file.write_all(content.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(&path).map(drop).map_err(|error| error.error)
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

pub fn diagnostics(sources: &Sources, diagnostics: &[Diagnostic]) {
    let colour = wants_colour(&io::stderr());
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        remark(format_args!("{gap}{}", diagnostic.render(sources, colour)));
    }
}
