//! Runs Coq's compiler.

use std::fs;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

use super::cannot_write;
use super::lifeline::Lifeline;
use crate::api::{Complaint, CoqFolder, Job};
use crate::cli::failure::{Failure, Outcome};

const COMPILER: &str = "coqc";
const POLL_EVERY: Duration = Duration::from_millis(5);

/// More would gain nothing: most files require the one before.
const MAX_AT_ONCE: usize = 4;

pub struct Coq {
    /// With the version of OCaml, on which compiled files depend too.
    pub version: String,
}

/// A folder that is removed when it is dropped.
pub fn scratch() -> Outcome<TempDir> {
    let folder = tempfile::Builder::new().prefix("rpp-coq-").tempdir();
    folder.map_err(|error| cannot_write(&std::env::temp_dir(), &error))
}

impl Coq {
    pub fn find() -> Outcome<Coq> {
        let cause = match Command::new(COMPILER).arg("--print-version").output() {
            Ok(output) if output.status.success() => {
                let version = String::from_utf8_lossy(&output.stdout).trim().to_string();
                return Ok(Coq { version });
            }
            Ok(output) => format!("ends with {}", output.status),
            Err(error) if error.kind() == io::ErrorKind::NotFound => "is not on the PATH".into(),
            Err(error) => format!("does not start: {}", error.kind()),
        };
        Err(Failure::bad_input(format!("`--check` needs Coq, and `{COMPILER}` {cause}")).help(
            "install Coq 8.16, with `sudo apt-get install coq` on Debian 12 or \
             `opam install coq.8.16.1` elsewhere; everything but `--check` works without it",
        ))
    }

    /// Writes the files to a folder, and compiles each once those that it requires are done. They
    /// may use the `known` folders.
    pub fn build(
        &self,
        files: &CoqFolder,
        folder: &Path,
        known: &[(&Path, &str)],
        job: &Job,
    ) -> Outcome<Option<Complaint>> {
        let unwritable = |error| cannot_write(folder, &error);
        for (file, text) in &files.files {
            let path = folder.join(file);
            fs::create_dir_all(path.parent().unwrap_or(folder)).map_err(unwritable)?;
            fs::write(path, text).map_err(unwritable)?;
        }
        let lifeline = Lifeline::new().map_err(cannot_run)?;
        let start = |file| -> Outcome<Compilation> {
            let mut command = compiler();
            lifeline.tie(&mut command);
            for (path, name) in known.iter().chain([&(Path::new("."), files.name)]) {
                command.arg("-Q").arg(path).arg(name);
            }
            // A pipe would fill up while nobody reads it.
            let log = tempfile::tempfile_in(folder).map_err(unwritable)?;
            command.args(["-q", "-noglob", "-w", "-all", file]).current_dir(folder);
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(log.try_clone()?);
            Ok(Compilation { file, child: command.spawn().map_err(cannot_run)?, log })
        };
        let most = thread::available_parallelism().map_or(1, usize::from).min(MAX_AT_ONCE);
        let mut waiting =
            Vec::from_iter(files.files.iter().map(|(file, text)| (*file, required(text))));
        let mut running: Vec<Compilation> = Vec::new();
        while !(waiting.is_empty() && running.is_empty()) {
            let is_ready = |at: usize| {
                let earlier = waiting[..at].iter().map(|(file, _)| *file);
                let mut unfinished = earlier.chain(running.iter().map(|it| it.file));
                unfinished.all(|file| !waiting[at].1.iter().any(|required| required == file))
            };
            if let Some(at) = (0..waiting.len()).find(|&at| running.len() < most && is_ready(at)) {
                running.push(start(waiting.remove(at).0)?);
            } else if let Some(complaint) = finish_one(&mut running, job)? {
                return Ok(Some(complaint));
            }
        }
        Ok(None)
    }
}

/// A run of Coq on one file, which ends when this is dropped.
struct Compilation<'a> {
    file: &'a str,
    child: Child,
    log: fs::File,
}

impl Drop for Compilation<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The paths that the words of a file's `Require` sentences would have as files.
fn required(text: &str) -> Vec<String> {
    let sentence = |rest| {
        let words = str::split_whitespace(rest);
        words.scan(false, |ended, word: &str| {
            let path = word.trim_end_matches('.').replace('.', "/") + ".v";
            (!std::mem::replace(ended, word.ends_with('.'))).then_some(path)
        })
    };
    text.split("Require").skip(1).flat_map(sentence).collect()
}

/// Coq goes down a long term on its stack, so it gets as much as the system allows.
fn compiler() -> Command {
    if !cfg!(unix) {
        return Command::new(COMPILER);
    }
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", r#"ulimit -s "$(ulimit -Hs)" 2>/dev/null; exec "$0" "$@""#, COMPILER]);
    shell
}

fn cannot_run(error: io::Error) -> Failure {
    Failure::bad_input(format!("cannot run `{COMPILER}`: {}", error.kind()))
}

/// Waits for one of the compilations to end, and takes it out.
fn finish_one(running: &mut Vec<Compilation>, job: &Job) -> Outcome<Option<Complaint>> {
    let (at, status) = loop {
        let statuses = running.iter_mut().map(|it| it.child.try_wait());
        let statuses: Vec<_> = statuses.collect::<Result<_, _>>().map_err(cannot_run)?;
        // Ctrl-C may reach Coq too, whose end then says nothing about a certificate.
        job.check()?;
        match statuses.into_iter().enumerate().find_map(|(at, status)| Some((at, status?))) {
            Some(ended) => break ended,
            None => thread::sleep(POLL_EVERY),
        }
    };
    let (mut ended, mut said) = (running.remove(at), Vec::new());
    if status.success() {
        return Ok(None);
    }
    ended.log.rewind().and_then(|()| ended.log.read_to_end(&mut said)).map_err(cannot_run)?;
    if said.trim_ascii().is_empty() {
        said = format!("`{COMPILER}` ended with {status}").into();
    }
    Ok(Some(Complaint::new(ended.file, &String::from_utf8_lossy(&said))))
}
