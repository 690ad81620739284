//! The certified emulator: Lean compiles it to C and links it, once, and the cache keeps it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use super::cache::{self, hash};
use super::pool::{Ended, Pool};
use super::workshop::{Workshop, write};
use crate::api::emulator::Record;
use crate::api::{Assistant, Diagnostic, Job, ProofFile};
use crate::cli::failure::{Failure, Outcome, Status};
use crate::cli::watch::Progress;

const NAME: &str = "the certified emulator";

pub struct CertifiedEmulator {
    workshop: Workshop,
    program: PathBuf,
}

impl CertifiedEmulator {
    /// From the cache, or else built.
    pub fn new(job: &Job) -> Outcome<CertifiedEmulator> {
        let workshop = Workshop::new(&[Assistant::Lean], cache::home().as_deref())?;
        let program = workshop.folder().join(format!("emulator{}", env::consts::EXE_SUFFIX));
        let (files, prefix) = (Record::sources(), workshop.compiler.prefix(workshop.folder())?);
        // It may link to libraries under the prefix.
        let texts: Vec<_> = files.iter().map(|file| file.text).collect();
        let key = hash((&workshop.compiler.version, &prefix, env::consts::ARCH, texts));
        let mut emulator = CertifiedEmulator { workshop, program };
        if !emulator.fetch(key) {
            let _progress = Progress::start(format!("building {NAME}, for later checks too"), job);
            let _lock = emulator.workshop.lock(job)?;
            if !emulator.fetch(key) {
                emulator.build(&files, &prefix.join("bin"), job)?;
                emulator.workshop.store(key, &emulator.program)?;
                emulator.workshop.warn_unless_kept();
            }
        }
        Ok(emulator)
    }

    /// Repeats a run, and says what differs.
    pub fn difference(&self, record: &Record, job: &Job) -> Outcome<Option<Diagnostic>> {
        let _progress = Progress::start(format!("running {NAME}"), job);
        let [request, output] = ["request", "output"].map(|it| self.workshop.folder().join(it));
        write(&request, record.request())?;
        let mut pool = Pool::new(NAME)?;
        pool.start(0, Command::new(&self.program).args([&request, &output]))?;
        let Ended { passed, said, .. } = pool.finish_one(job)?.expect("one was started");
        match fs::read(&output) {
            Ok(output) if passed => Ok(record.difference(&said, &output)),
            _ if said.contains("out of memory") => {
                let message = format!("{NAME} reached the memory limit (--max-memory)");
                Err(Failure::of(Status::Limit, Diagnostic::new(message)))
            }
            _ => Err(Failure::bad_input(format!("{NAME} failed: {}", last_lines(&said)))),
        }
    }

    fn fetch(&self, key: u64) -> bool {
        let cache = self.workshop.cache.as_ref();
        cache.is_some_and(|cache| cache.fetch(key, &self.program).is_some())
            && allow_running(&self.program)
    }

    fn build(&mut self, files: &[ProofFile], tools: &Path, job: &Job) -> Outcome {
        let sources = self.workshop.compile_to_c(files, job)?;
        // `leanc` is beside the real `lean`, and so may be the C compiler that it starts.
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([tools.to_owned()].into_iter().chain(env::split_paths(&path)));
        let path: OsString = path.unwrap_or_else(|_| tools.into());
        let leanc = |result: &Path| {
            let mut command = Command::new(tools.join("leanc"));
            command.env("PATH", &path).args(["-O1", "-DNDEBUG", "-o"]).arg(result);
            command
        };
        let objects: Vec<_> = sources.iter().map(|source| source.with_extension("o")).collect();
        let mut commands: Vec<_> = objects.iter().map(|object| leanc(object)).collect();
        for (command, source) in commands.iter_mut().zip(&sources) {
            command.arg("-c").arg(source);
        }
        run_all(commands, job)?;
        let mut link = leanc(&self.program);
        link.arg("-s").args(&objects);
        run_all(vec![link], job)
    }
}

/// Runs commands of `leanc` side by side.
fn run_all(mut waiting: Vec<Command>, job: &Job) -> Outcome {
    let mut pool = Pool::new("leanc")?;
    loop {
        while pool.has_room()
            && let Some(mut command) = waiting.pop()
        {
            pool.start(0, &mut command)?;
        }
        match pool.finish_one(job)? {
            None => return Ok(()),
            Some(Ended { passed: true, .. }) => {}
            Some(Ended { said, .. }) => {
                let message = format!("`leanc` cannot build {NAME}: {}", last_lines(&said));
                let help = "it needs Lean's own C compiler, or `cc`, or one that `LEAN_CC` names";
                return Err(Failure::bad_input(message).help(help));
            }
        }
    }
}

fn last_lines(said: &str) -> String {
    let lines: Vec<_> = said.trim().lines().collect();
    lines[lines.len().saturating_sub(4)..].join("\n")
}

#[cfg(unix)]
fn allow_running(program: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    fs::set_permissions(program, fs::Permissions::from_mode(0o700)).is_ok()
}

#[cfg(not(unix))]
fn allow_running(_: &Path) -> bool {
    true
}
