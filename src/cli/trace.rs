//! `rpp trace`

use std::io;

use clap::Args;

use super::failure::Outcome;
use super::input::{Call, Files};
use super::output;
use super::watch::{Limits, Progress};
use crate::api::{Debugger, Job, Program, Term, TraceOptions, Value};

const EXAMPLES: &str = "\
Examples:
  rpp trace square 5 1                the wires after each stage
  rpp trace square 5 26 --inverse     the same run, backwards
  rpp trace sqrt 1000000              the first and the last rounds of a loop
  rpp trace cp 2 3 --depth 2          two levels further in
  rpp trace -f FILE sort [3,1,2]      a procedure, statement by statement";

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
    #[arg(long, value_name = "N", default_value_t = TraceOptions::default().rounds)]
    rounds: usize,
    /// Do not shorten long numbers and lists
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
    /// For that term: the most rounds of a `from` loop, and the depth of recursion
    #[arg(long, value_name = "N", requires = "compiled")]
    fuel: Option<u64>,
}

pub fn main(arguments: Arguments) -> Outcome {
    let job = arguments.limits.enforced();
    arguments.request.answer(&arguments.files.load()?, &job)
}

impl Subject {
    pub fn debug(self, program: &Program, job: &Job) -> Outcome<Debugger> {
        let (term, values) = self.read(program, job)?;
        Ok(term.debug_values(values, self.compiled)?)
    }

    fn read(&self, program: &Program, job: &Job) -> Outcome<(Term, Vec<Value>)> {
        let (term, values) = self.call.read_values(program, self.inverse, job)?;
        if !self.compiled || !term.takes_values() {
            return Ok((term, values));
        }
        let (term, wires) = term.unfold_for(&values, self.fuel, job)?;
        Ok((term, wires.into_iter().map(Value::from).collect()))
    }
}

impl Request {
    pub fn answer(self, program: &Program, job: &Job) -> Outcome {
        let Request { subject, depth, rounds, full } = self;
        let ((term, values), compiled) = (subject.read(program, job)?, subject.compiled);
        let colour = output::wants_colour(&io::stdout());
        let progress = Progress::start("tracing", job);
        let trace = term.trace_values(
            values,
            &TraceOptions { depth, rounds, full, compiled, colour },
            job,
        )?;
        drop(progress);
        let printed = output::print(&trace.table);
        trace.stopped.map_or(printed, |error| Err(error.into()))
    }
}
