//! `rpp trace`

use std::io;

use clap::Args;

use super::failure::{Failure, Outcome};
use super::input::{self, Call, Files};
use super::output;
use super::watch::{Limits, Progress};
use crate::limits::Meter;
use crate::program::Program;
use crate::term::{Int, Term};
use crate::trace::{self, Error, Numerals, Opening, Procedure, Runner, Table};

const EXAMPLES: &str = "\
Examples:
  rpp trace square 5 1                the wires after each stage
  rpp trace square 5 26 --inverse     the same run, backwards
  rpp trace sqrt 1000000              the first and the last rounds of a loop
  rpp trace cp 2 3 --depth 2          two levels further in";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    request: Request,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args)]
#[group(id = "trace request")]
pub struct Request {
    #[command(flatten)]
    subject: Subject,
    /// Open this many levels of names, loops and choices, or of a procedure's statements
    #[arg(long, value_name = "N", default_value_t = 0)]
    depth: usize,
    /// Show this many rounds at each end of an open loop
    #[arg(long, value_name = "N", default_value_t = 3)]
    rounds: usize,
    /// Do not shorten long numbers
    #[arg(long)]
    full: bool,
}

/// A run to look into.
#[derive(Args)]
pub struct Subject {
    #[command(flatten)]
    call: Call,
    /// Run the term backwards
    #[arg(long)]
    inverse: bool,
    /// Follow the term that a procedure compiles to, with its ancillae, and not its statements
    #[arg(long)]
    compiled: bool,
}

pub fn main(arguments: Arguments) -> Outcome {
    let meter = arguments.limits.enforced();
    arguments.request.answer(&mut arguments.files.load()?, meter)
}

impl Subject {
    /// The term, the procedure to follow if it is one, and all the wires.
    pub fn read(&self, program: &mut Program) -> Outcome<(Term, Option<Procedure>, Vec<Int>)> {
        let (term, values) = self.call.read(program)?;
        let term = term.inverted_if(self.inverse);
        // Values past the parameters have no variable to be shown under.
        let procedure = Procedure::new(&term)
            .filter(|procedure| !self.compiled && values.len() <= procedure.parameters().len());
        let wires = input::wires(&term, values);
        Ok((term, procedure, wires))
    }
}

impl Request {
    pub fn answer(&self, program: &mut Program, mut meter: Meter) -> Outcome {
        let (term, procedure, mut wires) = self.subject.read(program)?;
        let (program, procedure) = (&*program, procedure.as_ref());
        let failed = |error| Failure::traced(program, error);
        let progress = Progress::start("tracing", &mut meter);
        let opening = Opening { depth: self.depth, lone_stage: true, procedure };
        let parts = trace::outline(&term, opening).map_err(failed)?;
        let mut table = Table::new(program, &term, procedure, Numerals::new(self.full), &wires);
        let runner = &mut Runner::new(program, meter);
        let outcome = trace::replay(
            &parts,
            &mut wires,
            self.rounds,
            runner,
            &mut |event, part, level, wires| table.record(event, part, level, wires),
        );
        drop(progress);
        // The rows up to a broken promise or a timeout show how it came about.
        let printed = match outcome {
            Err(Error::TooLarge(_)) => Ok(()),
            _ => output::print(&table.render(output::wants_colour(&io::stdout()))),
        };
        outcome.map_err(failed).and(printed)
    }
}
