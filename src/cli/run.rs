//! `rpp run`

use std::io::{self, IsTerminal, Write};

use clap::{Args, ValueEnum};

use super::failure::{Failure, Outcome};
use super::input::{self, Call, Files};
use super::watch::{Limits, Progress};
use super::{janus, output};
use crate::api::{Engine, Error, Int, Janus, Job, Program, Runner, Term, Value};

const EXAMPLES: &str = "\
Examples:
  rpp run sqrt 27                 missing wires start at 0
  rpp run --inverse square 5 26   backwards
  rpp run 'It (Su ;; inc)' 100    any term, in quotes
  rpp run -f FILE NAME [3,1,2]    an array or a stack; @DATA reads one from a file
  rpp run sort.ja                 the main procedure of a Janus program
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
    /// Print every wire, ancillae too, and the parameters by name, as a JSON object on one line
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
        let engine = match self.engine {
            EngineKind::Fast => Engine::Fast,
            EngineKind::Reference => Engine::Reference,
        };
        // A qualified name may end in `.j` too.
        if Janus::reads(&call.term) && program.term(&call.term).is_err() {
            if batch || self.inverse || self.json || !call.values.is_empty() {
                let message = "a Janus program takes no values, --batch, --inverse or --json";
                let help = format!("write `-f {}` and then one of its procedures", call.term);
                return Err(Failure::bad_input(message).help(help));
            }
            return janus::run(&call.term, engine, self.stats, job);
        }
        let (term, values) = call.read_values(program, self.inverse, job)?;
        let mut runner = term.runner(engine);
        let outcome = output::with_stdout(|out| {
            if batch {
                return self.batch(&term, &mut runner, job, out);
            }
            let progress = Progress::start("running", job);
            let values = self.run(&term, &mut runner, values, job)?;
            drop(progress);
            Ok(self.print(&term, &values, out)?)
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
        while let Some(values) = rows.next_values(|| out.flush().map_err(Failure::from))? {
            if !warned
                && values.len() > term.parameters().map_or(usize::MAX, <[String]>::len)
                && let Some(warning) = term.warning_for(&wires(&values))
            {
                output::diagnostics(&[warning]);
                warned = true;
            }
            let values = self.run(term, runner, values, job).map_err(|error| rows.blame(error))?;
            self.print(term, &values, out)?;
            if on_terminal {
                out.flush()?;
            }
        }
        Ok(())
    }

    fn run(
        self,
        term: &Term,
        runner: &mut Runner,
        values: Vec<Value>,
        job: &Job,
    ) -> Result<Vec<Value>, Error> {
        if self.json && !term.takes_values() {
            let wires = runner.run_every_wire(wires(&values), job)?;
            return Ok(wires.into_iter().map(Value::from).collect());
        }
        runner.run_values(values, job)
    }

    fn print(self, term: &Term, values: &[Value], out: &mut impl Write) -> io::Result<()> {
        if self.json {
            return print_json(term, values, out);
        }
        for (index, value) in values.iter().enumerate() {
            out.write_all(if index == 0 { b"" } else { b" " })?;
            match value.number().and_then(|number| i64::try_from(number).ok()) {
                Some(small) => out.write_all(itoa::Buffer::new().format(small).as_bytes())?,
                None => write!(out, "{value}")?,
            }
        }
        writeln!(out)
    }
}

fn wires(values: &[Value]) -> Vec<Int> {
    values.iter().filter_map(Value::number).cloned().collect()
}

/// Written as it goes, since a list may be most of the memory.
fn print_json(term: &Term, values: &[Value], out: &mut impl Write) -> io::Result<()> {
    let comma = |index: usize| if index == 0 { "" } else { "," };
    write!(out, "{{")?;
    if !term.takes_values() {
        write!(out, "\"wires\":[")?;
        for (index, wire) in values.iter().enumerate() {
            write!(out, "{}{}", comma(index), wire.json())?;
        }
        write!(out, "]{}", if term.parameters().is_some() { "," } else { "" })?;
    }
    if let Some(names) = term.parameters() {
        write!(out, "\"values\":{{")?;
        for (index, (name, value)) in names.iter().zip(values).enumerate() {
            write!(out, "{}{}:{}", comma(index), serde_json::json!(name), value.json())?;
        }
        write!(out, "}}")?;
    }
    writeln!(out, "}}")
}
