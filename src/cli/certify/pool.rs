//! Compilations that run side by side.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use super::lifeline::Lifeline;
use crate::api::Job;
use crate::cli::failure::{Failure, Outcome};

const POLL_EVERY: Duration = Duration::from_millis(5);

/// More would gain little, since most files import the one before.
const MAX_AT_ONCE: usize = 4;

/// All that it has started ends when it is dropped.
pub struct Pool {
    program: &'static str,
    running: Vec<Running>,
    lifeline: Lifeline,
}

struct Running {
    number: usize,
    child: Child,
    /// A pipe would fill up while nobody reads it.
    log: File,
}

pub struct Ended {
    pub number: usize,
    pub passed: bool,
    pub said: String,
}

impl Pool {
    pub fn new(program: &'static str) -> Outcome<Pool> {
        let lifeline = Lifeline::new().map_err(|error| cannot_run(program, &error))?;
        Ok(Pool { program, running: Vec::new(), lifeline })
    }

    pub fn has_room(&self) -> bool {
        self.running.len() < thread::available_parallelism().map_or(1, usize::from).min(MAX_AT_ONCE)
    }

    pub fn start(&mut self, number: usize, command: &mut Command) -> Outcome {
        self.lifeline.tie(command);
        let started = tempfile::tempfile().and_then(|log| {
            command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
            Ok(Running { number, child: command.spawn()?, log })
        });
        self.running.push(started.map_err(|error| cannot_run(self.program, &error))?);
        Ok(())
    }

    /// Waits for one of the compilations to end, if there is one.
    pub fn finish_one(&mut self, job: &Job) -> Outcome<Option<Ended>> {
        let failed = |error| cannot_run(self.program, &error);
        while !self.running.is_empty() {
            let statuses = self.running.iter_mut().map(|it| it.child.try_wait());
            let statuses: Vec<_> = statuses.collect::<Result<_, _>>().map_err(failed)?;
            // Ctrl-C may reach a compiler too, whose end then says nothing about its file.
            job.check()?;
            let ended = statuses.into_iter().enumerate().find_map(|(at, it)| Some((at, it?)));
            let Some((at, status)) = ended else {
                thread::sleep(POLL_EVERY);
                continue;
            };
            let (mut ended, mut said) = (self.running.remove(at), Vec::new());
            ended.log.rewind().and_then(|()| ended.log.read_to_end(&mut said)).map_err(failed)?;
            let mut said = String::from_utf8_lossy(&said).into_owned();
            if !status.success() && (status.code() != Some(1) || said.trim().is_empty()) {
                said += &format!("\n`{}` ended with {status}", self.program);
            }
            return Ok(Some(Ended { number: ended.number, passed: status.success(), said }));
        }
        Ok(None)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn cannot_run(program: &str, error: &io::Error) -> Failure {
    Failure::bad_input(format!("cannot run `{program}`: {}", error.kind()))
}
