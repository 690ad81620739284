//! `rpp repl`

mod command;
mod completion;
mod debugging;
mod reader;
mod theorems;

use std::ops::ControlFlow;

use clap::Args;
use command::Command;
use reader::{Line, Reader};

use super::failure::{Failure, Outcome, Status};
use super::input::{self, Files};
use super::output;
use super::watch::Limits;
use crate::api::{Debugger, Draft, Error, Workspace};

const EXAMPLES: &str = "\
Examples:
  rpp repl                            then type `help`
  rpp repl -f examples/walks.rpp      with a file that `reload` reads again
  echo 'square 5 1' | rpp repl        from a pipe, with no prompts

--timeout applies to each command.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    files: Files,
    /// End at the first command that fails, with its exit status
    #[arg(long)]
    stop_on_error: bool,
    #[command(flatten)]
    limits: Limits,
}

struct Session {
    workspace: Workspace,
    debugger: Option<Debugger>,
    /// The lines of a declaration that is not finished yet.
    draft: Draft,
    limits: Limits,
    stop_on_error: bool,
}

pub fn main(arguments: Arguments) -> Outcome {
    let Arguments { files, stop_on_error, limits } = arguments;
    let workspace = Workspace::new(input::host().clone());
    let mut session =
        Session { workspace, debugger: None, draft: Draft::default(), limits, stop_on_error };
    session.change(|workspace| workspace.load_files(files.paths))?;
    let mut reader = Reader::new()?;
    loop {
        // Lowers the flag of an earlier Ctrl-C, so that the next one does not end the process.
        limits.cooperative();
        let line = match reader.read(session.prompt(), session.workspace.program())? {
            Line::Text(line) => line,
            Line::Interrupted => {
                session.draft = Draft::default();
                continue;
            }
            Line::End => return session.finish_declaration(),
        };
        let is_command = || Command::is_unmistakable(&line, session.workspace.program());
        if session.draft.ends_before(&line, !reader.is_terminal(), is_command) {
            session.finish_declaration()?;
        }
        match session.accept(&line) {
            Ok(ControlFlow::Break(())) => return Ok(()),
            outcome => session.survive(outcome.map(drop))?,
        }
    }
}

impl Session {
    fn prompt(&self) -> &'static str {
        match (self.draft.is_empty(), &self.debugger) {
            (false, _) => "...> ",
            (true, Some(_)) => "debug> ",
            (true, None) => "rpp> ",
        }
    }

    /// Reports a failure and goes on, unless the session cannot or should not.
    fn survive(&self, outcome: Outcome) -> Outcome {
        match outcome {
            // The script has not reached its end, and status 0 would say that all of it holds.
            Err(failure) if self.stop_on_error && failure.status == Status::ClosedPipe => {
                Err(Failure::silent(Status::Unfinished))
            }
            Err(failure) if !self.stop_on_error && failure.status != Status::ClosedPipe => {
                output::diagnostics(&failure.diagnostics);
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// Shows the warnings of a change, whether it fails or not.
    fn change<T>(
        &mut self,
        change: impl FnOnce(&mut Workspace) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let outcome = change(&mut self.workspace);
        output::diagnostics(&self.workspace.take_warnings());
        outcome
    }

    fn accept(&mut self, line: &str) -> Outcome<ControlFlow<()>> {
        if self.draft.takes(line) {
            let (mut draft, is_blank) = (std::mem::take(&mut self.draft), line.trim().is_empty());
            draft.push(line);
            let is_due = !draft.needs_more(is_blank);
            match is_due.then(|| self.change(|workspace| workspace.declare(draft.text()))) {
                Some(Err(error)) if !is_blank && Workspace::wants_more(&error) => {
                    self.draft = draft
                }
                Some(outcome) => outcome?,
                None => self.draft = draft,
            }
        } else if let Some(command) = Command::read(line, self.workspace.program())? {
            return self.execute(command);
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Takes the unfinished declaration as it stands.
    fn finish_declaration(&mut self) -> Outcome {
        let draft = std::mem::take(&mut self.draft);
        if draft.is_empty() {
            return Ok(());
        }
        let outcome = self.change(|workspace| workspace.declare(draft.text()));
        self.survive(outcome.map_err(Failure::from))
    }

    fn execute(&mut self, command: Command) -> Outcome<ControlFlow<()>> {
        let (job, program) = (&self.limits.cooperative(), self.workspace.program());
        match command {
            Command::Run { call, options } => options.answer(program, &call, false, job)?,
            Command::Show { term, options } => options.answer(program, &term, job)?,
            Command::Prove { theorems } => theorems::prove(program, &theorems, job)?,
            Command::Draw(request) => request.answer(program, job)?,
            Command::Path(request) => request.answer(program, job)?,
            Command::Trace(request) => request.answer(program, job)?,
            Command::Load { files } => {
                for file in files {
                    self.change(|workspace| workspace.load_files(vec![file]))?;
                }
            }
            Command::Reload => {
                for stale in self.change(Workspace::reload)? {
                    output::diagnostics(stale.diagnostics());
                    output::remark(
                        "warning: this no longer loads; what it defined keeps its old meaning",
                    );
                }
            }
            Command::Names => theorems::list_names(program, job)?,
            Command::Debug(subject) => {
                debugging::print_status(self.debugger.insert(subject.debug(program, job)?))?;
            }
            Command::Move(movement) => {
                let debugger = self.debugger.as_mut().ok_or_else(|| {
                    Failure::bad_input("no run is being debugged")
                        .help("start one, as in `debug square 5 1`")
                })?;
                movement.make(debugger, job)?;
            }
            Command::Stop => self.debugger = None,
            Command::Help { command } => {
                output::print(&format!("{}\n", Command::help(command.as_deref())?.trim_end()))?;
            }
            Command::StopOrQuit if self.debugger.take().is_some() => {}
            Command::Quit | Command::StopOrQuit => return Ok(ControlFlow::Break(())),
        }
        Ok(ControlFlow::Continue(()))
    }
}
