//! `rpp repl`

mod command;
mod completion;
mod debugging;
mod pending;
mod reader;
mod workspace;

use std::io::Write;
use std::ops::ControlFlow;

use clap::Args;
use command::Command;
use debugging::Debugging;
use pending::Pending;
use reader::{Line, Reader};
use workspace::{Entry, Workspace};

use super::failure::{Failure, Outcome, Status};
use super::input::Files;
use super::watch::Limits;
use super::{output, run, show};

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
    debugging: Option<Debugging>,
    /// The lines of a declaration that is not finished yet.
    pending: Pending,
    limits: Limits,
    stop_on_error: bool,
}

pub fn main(arguments: Arguments) -> Outcome {
    let Arguments { files, stop_on_error, limits } = arguments;
    let workspace = Workspace::new(files.paths)?;
    let mut session =
        Session { workspace, debugging: None, pending: Pending::default(), limits, stop_on_error };
    let mut reader = Reader::new()?;
    loop {
        // Lowers the flag of an earlier Ctrl-C, so that the next one does not end the process.
        limits.cooperative();
        let line = match reader.read(session.prompt(), &session.workspace.program)? {
            Line::Text(line) => line,
            Line::Interrupted => {
                session.pending = Pending::default();
                continue;
            }
            Line::End => return session.finish_declaration(),
        };
        let is_command = || Command::is_unmistakable(&line, &session.workspace.program);
        if session.pending.ends_before(&line, !reader.is_terminal(), is_command) {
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
        match (self.pending.is_empty(), &self.debugging) {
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
                failure.report();
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn accept(&mut self, line: &str) -> Outcome<ControlFlow<()>> {
        if !self.pending.is_empty() || pending::starts_declaration(line) {
            let (mut pending, is_blank) =
                (std::mem::take(&mut self.pending), line.trim().is_empty());
            pending.push(line);
            if pending.needs_more(is_blank)
                || !self.workspace.declare_if_finished(pending.text(), is_blank)?
            {
                self.pending = pending;
            }
        } else if let Some(command) = Command::read(line, &self.workspace.program)? {
            return self.execute(command);
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Takes the pending declaration as it stands.
    fn finish_declaration(&mut self) -> Outcome {
        let text = std::mem::take(&mut self.pending).text().to_owned();
        let outcome = if text.is_empty() { Ok(()) } else { self.workspace.add(Entry::Typed(text)) };
        self.survive(outcome)
    }

    fn execute(&mut self, command: Command) -> Outcome<ControlFlow<()>> {
        let mut meter = self.limits.cooperative();
        let program = &mut self.workspace.program;
        match command {
            Command::Run { call, options } => {
                let (term, values) = call.read(program)?;
                let mut runner = run::Runner::new(program, &term, options);
                let outcome = output::with_stdout(|out| runner.once(values, &mut meter, out));
                runner.report_stats();
                outcome?;
            }
            Command::Show { term, options } => {
                output::with_stdout(|out| show::show(program, &term, options, meter, out))?;
            }
            Command::Prove { theorems } => self.workspace.prove(&theorems, &mut meter)?,
            Command::Draw(request) => request.answer(program, meter)?,
            Command::Path(request) => request.answer(program, meter)?,
            Command::Trace(request) => request.answer(program, meter)?,
            Command::Load { files } => {
                files.into_iter().try_for_each(|file| self.workspace.add(Entry::File(file)))?;
            }
            Command::Reload => self.workspace.reload()?,
            Command::Names => self.workspace.list_names(meter)?,
            Command::Debug(subject) => self.debugging = Some(Debugging::start(program, &subject)?),
            Command::Move(movement) => {
                let debugging = self.debugging.as_mut().ok_or_else(|| {
                    Failure::bad_input("no run is being debugged")
                        .help("start one, as in `debug square 5 1`")
                })?;
                debugging.make(movement, meter)?;
            }
            Command::Stop => self.debugging = None,
            Command::Help { command } => {
                let help = Command::help(command.as_deref())?;
                output::with_stdout(|out| Ok(writeln!(out, "{}", help.trim_end())?))?;
            }
            Command::StopOrQuit if self.debugging.take().is_some() => {}
            Command::Quit | Command::StopOrQuit => return Ok(ControlFlow::Break(())),
        }
        Ok(ControlFlow::Continue(()))
    }
}
