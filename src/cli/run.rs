//! `rpp run`

use std::io::{self, IsTerminal, Write};

use clap::{Args, ValueEnum};

use super::batch::Rows;
use super::failure::{Failure, Outcome};
use super::input::{self, Call, Files};
use super::watch::{Limits, Progress};
use super::{destination, output};
use crate::engine::{self, Engine, Stop};
use crate::limits::{Limit, Meter};
use crate::primrec;
use crate::program::Program;
use crate::syntax::table::Table;
use crate::term::{Int, Name, Note, Term};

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
    let mut meter = arguments.limits.enforced();
    let mut program = arguments.files.load()?;
    let (term, values) = arguments.call.read(&mut program)?;
    let mut runner = Runner::new(&program, &term, arguments.options);
    let outcome = output::with_stdout(|out| {
        if arguments.batch {
            runner.batch(&mut meter, out)
        } else {
            runner.once(values, &mut meter, out)
        }
    });
    runner.report_stats();
    outcome
}

/// A term that is ready to be run and to have its results printed.
pub struct Runner<'a> {
    program: &'a Program,
    term: Term,
    engine: Engine,
    options: Options,
    /// How many wires are a procedure's parameters, or else the arity.
    visible: usize,
}

impl<'a> Runner<'a> {
    pub fn new(program: &'a Program, term: &Term, options: Options) -> Runner<'a> {
        let term = term.inverted_if(options.inverse);
        let reference = options.engine == EngineKind::Reference;
        let engine =
            Engine::new(program, &term, engine::Options { reference, check_promises: true });
        let visible = match term.note() {
            Some((Note::Name(Name { parameters: Some(names), .. }), _)) => names.len(),
            _ => term.arity(),
        };
        Runner { program, term, engine, options, visible }
    }

    pub fn once(&mut self, values: Vec<Int>, meter: &mut Meter, out: &mut impl Write) -> Outcome {
        let progress = Progress::start("running", meter);
        let wires = self.run(values, meter)?;
        drop(progress);
        Ok(self.print(&wires, out)?)
    }

    fn batch(&mut self, meter: &mut Meter, out: &mut impl Write) -> Outcome {
        destination::refuse_feedback()?;
        // On a terminal the rows themselves are the progress.
        let on_terminal = io::stdout().is_terminal() || io::stdin().is_terminal();
        let _progress = (!on_terminal).then(|| Progress::start("running", meter));
        let parameters = self.term.procedure().and_then(|name| name.parameters.clone());
        let parameters = parameters.unwrap_or_default();
        let table = Table::new(&parameters, self.visible < self.term.arity());
        let mut rows = Rows::new(io::stdin().lock(), table)?;
        let mut warned = false;
        while let Some(values) = rows.next(|| out.flush())? {
            warned = warned || input::warn_of_ancillae(&self.term, &values);
            let wires = self.run(values, meter).map_err(|mut failure| {
                let place = format!("line {} of the input: ", rows.line());
                failure.diagnostics[0].message.insert_str(0, &place);
                failure
            })?;
            self.print(&wires, out)?;
            if on_terminal {
                out.flush()?;
            }
        }
        Ok(())
    }

    fn run(&mut self, values: Vec<Int>, meter: &mut Meter) -> Outcome<Vec<Int>> {
        let mut wires = input::wires(&self.term, values);
        meter.spend(1)?;
        self.engine.run(&mut wires, meter).map_err(|stop| self.failure(stop))?;
        Ok(wires)
    }

    fn failure(&self, stop: Stop) -> Failure {
        let outgrown =
            matches!(stop, Stop::Limit(Limit::Digits(_) | Limit::Memory(_) | Limit::Time));
        let failure = Failure::stopped(self.program, stop);
        match primrec::advice(self.program, &self.term) {
            Some(advice) if outgrown => failure.help(advice),
            _ => failure,
        }
    }

    fn print(&self, wires: &[Int], out: &mut impl Write) -> io::Result<()> {
        if self.options.json {
            let wires: Vec<String> = wires.iter().map(Int::to_string).collect();
            return writeln!(out, "{}", serde_json::json!({ "wires": wires }));
        }
        let shown = wires.iter().take(self.visible).chain(&wires[self.term.arity()..]);
        for (index, wire) in shown.enumerate() {
            out.write_all(if index == 0 { b"" } else { b" " })?;
            match i64::try_from(wire) {
                Ok(small) => write!(out, "{small}")?,
                Err(_) => write!(out, "{wire}")?,
            }
        }
        writeln!(out)
    }

    pub fn report_stats(&self) {
        if self.options.stats {
            for line in self.engine.stats(&self.program.sources) {
                output::remark(format_args!("{line}"));
            }
        }
    }
}
