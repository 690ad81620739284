//! `rpp pisa`

mod energy;
mod listing;
mod trace;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};
use serde_json::{Map, Value, json};

use super::failure::{Failure, Outcome, Status};
use super::output::{self, Tolerant};
use super::watch::{self, Limits, Progress};
use crate::limits::{
    DEFAULT_MAX_DIGITS, DEFAULT_MAX_MEMORY_MIB, DEFAULT_PISA_MEMORY_MIB, DEFAULT_PISA_STEPS, Meter,
};
use crate::pisa::{Location, Machine, Observer, Options, Stop, Tally};
use listing::Listing;
use trace::Tracer;

/// Between slices of this many steps, output is written and the clock is read.
const SLICE: u64 = 1 << 16;

const EXAMPLES: &str = "\
Examples:
  rpp pisa mul.pal                prints the program's output
  rpp pisa mul.pal --round-trip   and checks that it runs back to its start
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
    #[arg(long, value_name = "N", default_value_t = DEFAULT_PISA_STEPS)]
    max_steps: u64,
    /// Stop with status 3 when data cells take more than this
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_PISA_MEMORY_MIB)]
    max_memory: usize,
    /// Stop with status 3 after this long
    #[arg(long, value_name = "SECONDS", value_parser = watch::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    energy: energy::Arguments,
}

pub fn main(arguments: Arguments) -> Outcome {
    // The emulator keeps its cells to `--max-memory` itself.
    let max_memory = arguments.max_memory.saturating_add(DEFAULT_MAX_MEMORY_MIB);
    let limits = Limits { timeout: arguments.timeout, max_digits: DEFAULT_MAX_DIGITS, max_memory };
    let (meter, listing) = (limits.enforced(), Listing::read(&arguments.file)?);
    let mut session = Session { arguments: &arguments, listing: &listing, meter };
    let mut out = Tolerant::default();
    let outcome = session.run(&mut out);
    out.conclude(outcome)
}

struct Session<'a> {
    arguments: &'a Arguments,
    listing: &'a Listing,
    meter: Meter,
}

impl<'a> Session<'a> {
    fn run(&mut self, out: &mut Tolerant) -> Outcome {
        let (arguments, listing) = (self.arguments, self.listing);
        let results = arguments.energy.results.iter().map(|place| listing.place(place));
        let results = results.collect::<Outcome<Vec<Location>>>()?;
        let start = self.starting_state()?;
        let (mut machine, mut tally) =
            (start.clone(), arguments.energy.wanted.then(Tally::default));
        match self.drive(&mut machine, arguments.max_steps, &mut tally, out)? {
            Stop::Halted => {}
            stop => return Err(listing.stopped(stop, &machine)),
        }
        let counts = tally.map(|tally| tally.counts(&listing.image, &start, &machine, &results));
        let mut state = self.state(&mut machine);
        if arguments.inverse && !arguments.json {
            out.print(listing.state(&machine));
        }
        let round_trip = arguments.round_trip.then(|| self.round_trip(&mut machine, &start, out));
        let round_trip = round_trip.transpose()?;
        if arguments.json {
            state
                .extend(round_trip.as_ref().map(|lost| ("restored".into(), lost.is_none().into())));
            state.extend(counts.map(|counts| ("energy".into(), arguments.energy.json(&counts))));
            out.print(format!("{}\n", Value::Object(state)));
        } else if let Some(counts) = counts {
            let gap = if machine.has_printed() { "\n" } else { "" };
            out.print(format!("{gap}{}", arguments.energy.report(&counts)));
        }
        match round_trip {
            Some(Some(lost)) => return Err(lost),
            Some(None) if !arguments.json => output::remark(format_args!(
                "round trip: {} steps there and back restored the starting state",
                machine.steps
            )),
            _ => {}
        }
        Ok(())
    }

    fn starting_state(&self) -> Outcome<Machine<'a>> {
        let (arguments, image) = (self.arguments, &self.listing.image);
        let options = Options {
            check_overflow: arguments.check_overflow || (image.no_wrap && !arguments.wrap),
            max_memory: arguments.max_memory.saturating_mul(1 << 20),
            hexadecimal: arguments.radix == "16",
            silent: arguments.inverse,
        };
        let mut machine = Machine::new(image, options);
        for setting in &arguments.set {
            let (place, value) = self.listing.setting(setting)?;
            machine.set(place, value);
        }
        if arguments.inverse {
            (machine.control.pc, machine.control.direction) = (self.listing.finish()?, -1);
        }
        Ok(machine)
    }

    /// Runs until the machine stops or has taken this many steps.
    fn drive(
        &mut self,
        machine: &mut Machine<'_>,
        steps: u64,
        tally: &mut Option<Tally>,
        out: &mut Tolerant,
    ) -> Outcome<Stop> {
        if self.arguments.trace {
            let mut both = (Tracer::new(self.listing), tally.take());
            let stop = self.slices(machine, steps, &mut both, out);
            *tally = both.1;
            return stop;
        }
        let _progress = Progress::start("running", &mut self.meter);
        match tally {
            Some(tally) => self.slices(machine, steps, tally, out),
            None => self.slices(machine, steps, &mut (), out),
        }
    }

    fn slices(
        &mut self,
        machine: &mut Machine<'_>,
        steps: u64,
        observer: &mut impl Observer,
        out: &mut Tolerant,
    ) -> Outcome<Stop> {
        loop {
            let stop = machine.run(SLICE.min(steps - machine.steps), observer);
            if !self.arguments.json && !machine.output().is_empty() {
                out.print(std::mem::take(machine.output()));
            }
            if stop != Stop::Paused || machine.steps == steps {
                return Ok(stop);
            }
            // The status of a round trip is a verdict, which must not be given before it is known.
            if (observer.has_left() || out.has_failed()) && !self.arguments.round_trip {
                return Err(Failure::silent(Status::ClosedPipe));
            }
            self.meter.spend(SLICE)?;
        }
    }

    /// Undoes the run, and says what is wrong if the start does not return.
    fn round_trip(
        &mut self,
        machine: &mut Machine<'_>,
        start: &Machine<'_>,
        out: &mut Tolerant,
    ) -> Outcome<Option<Failure>> {
        let steps = machine.steps;
        machine.retrace();
        let stop = self.drive(machine, steps, &mut None, out)?;
        if stop == Stop::Paused && machine.is_back_at(start) {
            return Ok(None);
        }
        let changed = machine.differences(start).take(8);
        let changed =
            changed.map(|at| format!("{at} is {} and was {}", machine.get(at), start.get(at)));
        let cause = match changed.collect::<Vec<_>>().join(", ") {
            list if list.is_empty() || stop != Stop::Paused => {
                "the way back took another path".to_owned()
            }
            list => list,
        };
        let failure =
            Failure::new(Status::Negative, format!("the starting state did not return: {cause}"));
        Ok(Some(failure.help("`EMIT` discards a word, and cannot be undone")))
    }

    fn state(&self, machine: &mut Machine<'_>) -> Map<String, Value> {
        let cells = self.listing.image.data_labels();
        let data: Map<_, _> = cells
            .map(|(label, at)| (label.to_owned(), machine.get(Location::Cell(at)).into()))
            .collect();
        let output = String::from_utf8_lossy(&std::mem::take(machine.output())).into_owned();
        let fields = [
            ("output", output.into()),
            ("steps", machine.steps.into()),
            ("registers", json!(machine.registers)),
            ("data", data.into()),
        ];
        fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
    }
}
