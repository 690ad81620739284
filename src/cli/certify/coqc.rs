//! Runs Coq's compiler.

use std::fs;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

use super::cannot_write;
use super::lifeline::Lifeline;
use crate::api::{Complaint, CoqFolder, Job};
use crate::cli::failure::{Failure, Outcome};

const COMPILER: &str = "coqc";
const POLL_EVERY: Duration = Duration::from_millis(5);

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

    /// Writes the files to a folder, and compiles them in turn. They may use the `known` folders.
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
        for (file, _) in &files.files {
            let mut command = compiler();
            lifeline.tie(&mut command);
            for (path, name) in known.iter().chain([&(Path::new("."), files.name)]) {
                command.arg("-Q").arg(path).arg(name);
            }
            // A pipe would fill up while nobody reads it.
            let mut log = tempfile::tempfile_in(folder).map_err(unwritable)?;
            command.args(["-q", "-noglob", "-w", "-all", file]).current_dir(folder);
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(log.try_clone()?);
            let status = wait(command.spawn().map_err(cannot_run)?, job)?;
            if !status.success() {
                let mut said = Vec::new();
                log.rewind().and_then(|()| log.read_to_end(&mut said)).map_err(cannot_run)?;
                if said.trim_ascii().is_empty() {
                    said = format!("`{COMPILER}` ended with {status}").into();
                }
                return Ok(Some(Complaint::new(file, &String::from_utf8_lossy(&said))));
            }
        }
        Ok(None)
    }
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

fn wait(mut child: Child, job: &Job) -> Outcome<ExitStatus> {
    loop {
        let status = child.try_wait().map_err(cannot_run)?;
        // Ctrl-C may reach Coq too, whose end then says nothing about a certificate.
        if let Err(limit) = job.check() {
            let _ = child.kill();
            let _ = child.wait();
            return Err(limit.into());
        }
        match status {
            Some(status) => return Ok(status),
            None => thread::sleep(POLL_EVERY),
        }
    }
}
