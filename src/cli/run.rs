//! `rpp run`

use std::io::{self, IsTerminal, Write};

use clap::{Args, ValueEnum};

use super::failure::{Failure, Outcome};
use super::input::{self, Call, Files};
use super::output;
use super::watch::{Limits, Progress};
use crate::api::{Engine, Error, Int, Job, Program, Runner, Term};

const EXAMPLES: &str = "\
Examples:
  rpp run sqrt 27                 missing wires start at 0
  rpp run --inverse square 5 26   backwards
  rpp run 'It (Su ;; inc)' 100    any term, in quotes
  rpp run -f FILE NAME --batch    one run for each line of standard input";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    call: Call,
    #[command(flatten)]
    files: Files,
    /// Do one run for each line of standard input
    #[arg(long, conflicts_with = "values")]
    batch: bool,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args, Clone, Copy, Default)]
#[group(id = "run options")]
pub struct Options {
    /// Run the term backwards
    #[arg(long)]
    pub inverse: bool,
    /// How to run it
    #[arg(long, value_enum, default_value_t)]
    pub engine: EngineKind,
    /// Say on standard error which loops were closed, compiled or iterated
    #[arg(long)]
    pub stats: bool,
    /// Print every wire, ancillae too, as a JSON object on one line
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum EngineKind {
    /// Closed forms, learned rules and native code
    #[default]
    #[value(alias = "default")]
    Fast,
    /// Figure 5 of the paper, step by step
    Reference,
}

pub fn main(arguments: Arguments) -> Outcome {
    let job = arguments.limits.enforced();
    arguments.options.answer(&arguments.files.load()?, &arguments.call, arguments.batch, &job)
}

impl Options {
    pub fn answer(self, program: &Program, call: &Call, batch: bool, job: &Job) -> Outcome {
        let (term, values) = call.read(program, self.inverse)?;
        let mut runner = term.runner(match self.engine {
            EngineKind::Fast => Engine::Fast,
            EngineKind::Reference => Engine::Reference,
        });
        let outcome = output::with_stdout(|out| {
            if batch {
                return self.batch(&term, &mut runner, job, out);
            }
            let progress = Progress::start("running", job);
            let wires = self.run(&mut runner, values, job)?;
            drop(progress);
            Ok(self.print(&wires, out)?)
        });
        if self.stats {
            runner.stats().iter().for_each(output::remark);
        }
        outcome
    }

    fn batch(self, term: &Term, runner: &mut Runner, job: &Job, out: &mut impl Write) -> Outcome {
        // On a terminal the rows themselves are the progress.
        let on_terminal = io::stdout().is_terminal() || io::stdin().is_terminal();
        let _progress = (!on_terminal).then(|| Progress::start("running", job));
        let (mut rows, mut warned) = (term.rows(input::standard_input()?)?, false);
        while let Some(values) = rows.next(|| out.flush().map_err(Failure::from))? {
            if !warned && let Some(warning) = term.warning_for(&values) {
                output::diagnostics(&[warning]);
                warned = true;
            }
            let wires = self.run(runner, values, job).map_err(|error| rows.blame(error))?;
            self.print(&wires, out)?;
            if on_terminal {
                out.flush()?;
            }
        }
        Ok(())
    }

    fn run(self, runner: &mut Runner, values: Vec<Int>, job: &Job) -> Result<Vec<Int>, Error> {
        if self.json { runner.run_every_wire(values, job) } else { runner.run(values, job) }
    }

    fn print(self, wires: &[Int], out: &mut impl Write) -> io::Result<()> {
        if self.json {
            let wires: Vec<String> = wires.iter().map(Int::to_string).collect();
            return writeln!(out, "{}", serde_json::json!({ "wires": wires }));
        }
        for (index, wire) in wires.iter().enumerate() {
            out.write_all(if index == 0 { b"" } else { b" " })?;
            match i64::try_from(wire) {
                Ok(small) => write!(out, "{small}")?,
                Err(_) => write!(out, "{wire}")?,
            }
        }
        writeln!(out)
    }
}
