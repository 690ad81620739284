//! `rpp pisa`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};

use super::certify::CertifiedEmulator;
use super::failure::{Failure, Outcome, Status};
use super::output::{self, Tolerant};
use super::watch::{self, Limits, Progress};
use super::{destination, input};
use crate::api::emulator::{Assembly, Emulation, Options, Record, Sink, Streams, Technology};
use crate::api::{self, Job};

const EXAMPLES: &str = "\
Examples:
  rpp pisa mul.pal                prints the program's output
  rpp pisa mul.pal --round-trip   and checks that it runs back to its start
  rpp pisa mul.pal --check        and compares the run with the certified emulator's
  rpp pisa mul.pal --energy       with counts and estimates";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The assembly file, or - for standard input
    #[arg(value_name = "FILE.pal", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Run back again afterwards, and check that the starting state returns
    #[arg(long)]
    round_trip: bool,
    /// Run from FINISH back to START, and print the state there in place of the output
    #[arg(long, alias = "reverse")]
    inverse: bool,
    /// Start with a register or a DATA cell at this value, as in '$3=5' or w0=-1; may be repeated
    #[arg(long, value_name = "PLACE=INT")]
    set: Vec<String>,
    /// Have the certified emulator repeat the run, and compare the two; needs Lean
    #[arg(
        long,
        value_name = "ASSISTANT",
        value_parser = ["lean"],
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "lean"
    )]
    check: Option<String>,
    /// Show each step on standard error
    #[arg(long)]
    trace: bool,
    /// Print the output, the steps, the registers and the labelled DATA cells as a JSON object
    #[arg(long)]
    json: bool,
    /// Stop with status 3 when a sum wraps [default: only if line 2 is ";; no wrap"]
    #[arg(long, alias = "overflow")]
    check_overflow: bool,
    /// Let sums wrap whatever line 2 says
    #[arg(long, conflicts_with = "check_overflow")]
    wrap: bool,
    /// The base in which EMIT prints
    #[arg(long, value_parser = ["10", "16"], default_value = "10")]
    radix: String,
    /// Stop with status 3 after this many steps
    #[arg(long, value_name = "N", default_value_t = Options::default().max_steps)]
    max_steps: u64,
    /// Stop with status 3 when data cells take more than this
    #[arg(long, value_name = "MIB", default_value_t = Options::default().max_memory)]
    max_memory: usize,
    /// Stop with status 3 after this long
    #[arg(long, value_name = "SECONDS", value_parser = watch::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    energy: Energy,
}

#[derive(Args)]
#[group(id = "energy options")]
#[command(next_help_heading = "Energy")]
struct Energy {
    /// Count steps and bits, and estimate the energy of the run
    #[arg(long = "energy")]
    wanted: bool,
    /// A register that holds a result and so is not garbage; may be repeated
    #[arg(long = "result", value_name = "PLACE", requires = "wanted")]
    results: Vec<String>,
    /// T
    #[arg(long, value_name = "KELVINS", default_value = "300", value_parser = positive, requires = "wanted")]
    temperature: f64,
    /// C, of one bit
    #[arg(long, value_name = "FARADS", default_value = "1e-15", value_parser = positive, requires = "wanted")]
    capacitance: f64,
    /// V
    #[arg(long, value_name = "VOLTS", default_value = "1", value_parser = positive, requires = "wanted")]
    voltage: f64,
    /// R, through which a bit is charged
    #[arg(long, value_name = "OHMS", default_value = "1e4", value_parser = quantity, requires = "wanted")]
    resistance: f64,
    /// t, over which a bit is charged
    #[arg(long, value_name = "SECONDS", default_value = "1e-9", value_parser = positive, requires = "wanted")]
    step_time: f64,
    /// P, the power that the whole machine leaks
    #[arg(long, value_name = "WATTS", default_value = "1e-9", value_parser = quantity, requires = "wanted")]
    leakage: f64,
}

fn quantity(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..1e30).contains(number));
    number.ok_or("expected a number from 0 to 1e30, such as 300 or 1e-15")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    quantity(text).and_then(|number| if number > 0.0 { Ok(number) } else { Err("it cannot be 0") })
}

pub fn main(arguments: Arguments) -> Outcome {
    let max_digits = api::Limits::DEFAULT_MAX_DIGITS;
    // The emulator keeps its cells to `--max-memory` itself.
    let max_memory = arguments.max_memory.saturating_add(api::Limits::DEFAULT_MAX_MEMORY);
    let job = Limits { timeout: arguments.timeout, max_digits, max_memory }.enforced();
    let assembly = match arguments.file.to_str() {
        Some("-") => Assembly::from_reader("<stdin>", input::standard_input()?)?,
        _ => Assembly::from_file(input::host(), &arguments.file)?,
    };
    destination::check_standard_output()?;
    let mut out = Tolerant::default();
    let outcome = arguments.answer(&assembly, &job, &mut out);
    out.conclude(outcome)
}

struct Run {
    outcome: Outcome<Emulation>,
    /// For `--check`.
    record: Option<Record>,
    has_printed: bool,
}

impl Arguments {
    fn answer(&self, assembly: &Assembly, job: &Job, out: &mut Tolerant) -> Outcome {
        let options = self.options()?;
        let certified = self.check.is_some().then(|| CertifiedEmulator::new(job)).transpose()?;
        let Run { outcome, record, has_printed } = self.run(assembly, &options, job, out);
        let Some((certified, record)) = certified.zip(record) else {
            return self.report(outcome?, has_printed, out);
        };
        let difference = certified.difference(&record, job);
        let lean = difference.as_ref().ok().map(Option::is_none);
        let outcome =
            outcome.and_then(|run| self.report(Emulation { lean, ..run }, has_printed, out));
        let mut failure = match difference {
            Ok(None) => {
                if !self.json || outcome.is_err() {
                    output::remark("check: the certified emulator agrees");
                }
                return outcome;
            }
            Ok(Some(difference)) => Failure::of(Status::Negative, difference),
            Err(failure) => failure,
        };
        // How our own run failed is said too, unless one limit has stopped both.
        if let Err(own) = outcome
            && job.check().is_ok()
        {
            failure.diagnostics.splice(..0, own.diagnostics);
        }
        Err(failure)
    }

    fn report(&self, run: Emulation, has_printed: bool, out: &mut Tolerant) -> Outcome {
        if self.json {
            out.print(run.to_json() + "\n");
        } else {
            out.print(if self.inverse { run.state() } else { String::new() });
            if let Some(energy) = &run.energy {
                out.print(format!("{}{energy}", if has_printed { "\n" } else { "" }));
            }
        }
        match run.round_trip {
            Some(Err(lost)) => return Err(Failure::of(Status::Negative, lost)),
            Some(Ok(())) if !self.json => output::remark(format_args!(
                "round trip: {} steps there and back restored the starting state",
                run.steps
            )),
            _ => {}
        }
        Ok(())
    }

    fn run(&self, assembly: &Assembly, options: &Options, job: &Job, out: &mut Tolerant) -> Run {
        let (mut log, mut has_printed) = (BufWriter::new(io::stderr()), false);
        let reader_has_left = std::cell::Cell::new(false);
        // A round trip and a check give verdicts, which must not come before they are known.
        let leave_if = |has_failed: bool| {
            if has_failed && !self.round_trip && self.check.is_none() {
                reader_has_left.set(true);
                job.cancel();
            }
        };
        let mut print = |bytes: &[u8]| {
            has_printed = true;
            out.print(bytes);
            leave_if(out.has_failed());
        };
        let mut trace = |line: &[u8]| leave_if(log.write_all(line).is_err());
        let streams = Streams {
            output: (!self.json).then_some(&mut print as Sink),
            trace: self.trace.then_some(&mut trace as Sink),
        };
        let _progress = (!self.trace).then(|| Progress::start("running", job));
        let (outcome, record) = match self.check {
            Some(_) => assembly.record(options, streams, job),
            None => (assembly.run(options, streams, job), None),
        };
        let outcome = match outcome {
            Err(_) if reader_has_left.get() => Err(Failure::silent(Status::ClosedPipe)),
            outcome => outcome.map_err(Failure::from),
        };
        Run { outcome, record, has_printed }
    }

    fn options(&self) -> Outcome<Options> {
        let Energy { temperature, capacitance, voltage, resistance, step_time, leakage, .. } =
            self.energy;
        let technology =
            Technology { temperature, capacitance, voltage, resistance, step_time, leakage };
        Ok(Options {
            inverse: self.inverse,
            round_trip: self.round_trip,
            set: self.set.iter().map(|text| setting(text)).collect::<Outcome<_>>()?,
            check_overflow: (self.check_overflow || self.wrap).then_some(self.check_overflow),
            hexadecimal: self.radix == "16",
            max_steps: self.max_steps,
            max_memory: self.max_memory,
            energy: self.energy.wanted.then_some(technology),
            results: self.energy.results.clone(),
        })
    }
}

/// `PLACE=INT`
fn setting(text: &str) -> Outcome<(String, i32)> {
    let read =
        |(place, value): (&str, &str)| Some((place.trim().into(), value.trim().parse().ok()?));
    text.rsplit_once('=').and_then(read).ok_or_else(|| {
        Failure::bad_input(format!("`{text}` is not a place, `=` and an integer of 32 bits"))
    })
}
