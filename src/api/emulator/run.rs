//! Drives the machine in slices, there and perhaps back.

use super::tracer::Tracer;
use super::{Assembly, Emulation, Energy, Options, Record, Sink, Streams};
use crate::api::{Diagnostic, Error, Job};
use crate::limits::Meter;
use crate::pisa::{self, Emulator, Location, Observer, Stop, Tally};

/// Between slices of this many steps, output is passed on and the job is asked whether to go on.
const SLICE: u64 = 1 << 16;

impl Assembly {
    /// Runs it until it halts.
    ///
    /// # Errors
    /// At a fault or a limit, with the source line and the registers, or if a place is unknown.
    pub fn run(
        &self,
        options: &Options,
        streams: Streams<'_>,
        job: &Job,
    ) -> Result<Emulation, Error> {
        self.emulate(options, streams, job, None)
    }

    /// As [`run`](Assembly::run), with a record for the certified emulator. There is one after a
    /// fault too, and after any limit but the job's own.
    pub fn record(
        &self,
        options: &Options,
        streams: Streams<'_>,
        job: &Job,
    ) -> (Result<Emulation, Error>, Option<Record>) {
        let (mut record, mut streamed) = (Record::default(), Vec::new());
        let mut copying = streams.output.map(|output| {
            let streamed = &mut streamed;
            move |bytes: &[u8]| {
                streamed.extend_from_slice(bytes);
                output(bytes);
            }
        });
        let streams = Streams {
            output: copying.as_mut().map(|sink| sink as Sink),
            trace: streams.trace.map(|sink| sink as Sink),
        };
        let outcome = self.emulate(options, streams, job, Some(&mut record));
        record.output.append(&mut streamed);
        (outcome, Some(record).filter(|record| !record.request().is_empty()))
    }

    fn emulate(
        &self,
        options: &Options,
        streams: Streams<'_>,
        job: &Job,
        mut record: Option<&mut Record>,
    ) -> Result<Emulation, Error> {
        let results = options.results.iter().map(|place| self.place(place));
        let results: Vec<Location> = results.collect::<Result<_, _>>()?;
        let start = self.starting_state(options)?;
        let (mut machine, mut tally) = (start.clone(), options.energy.map(|_| Tally::default()));
        let mut driver = Driver { assembly: self, streams, meter: job.meter() };
        let stop = driver.drive(&mut machine, options.max_steps, &mut tally)?;
        if let Some(record) = &mut record {
            let set = options.set.iter().map(|(place, _)| self.place(place));
            let set: Vec<Location> = set.collect::<Result<_, _>>()?;
            record.begin(&self.image, options, &start, &set, &results);
            record.end(&machine);
        }
        if stop != Stop::Halted {
            return Err(self.stopped(stop, &machine));
        }
        let counts = tally.map(|tally| tally.counts(&self.image, &start, &machine, &results));
        if let (Some(record), Some(counts)) = (&mut record, &counts) {
            record.energy(counts);
        }
        let cell = |(label, at): (&str, u32)| (label.to_owned(), machine.get(Location::Cell(at)));
        Ok(Emulation {
            data: self.image.data_labels().map(cell).collect(),
            output: String::from_utf8_lossy(&std::mem::take(machine.output())).into_owned(),
            steps: machine.steps,
            registers: machine.registers.to_vec(),
            energy: counts
                .zip(options.energy)
                .map(|(counts, technology)| Energy { counts, technology }),
            round_trip: options
                .round_trip
                .then(|| driver.round_trip(machine, &start, record))
                .transpose()?,
            lean: None,
        })
    }

    fn starting_state(&self, options: &Options) -> Result<Emulator<'_>, Error> {
        let mut machine = Emulator::new(
            &self.image,
            pisa::Options {
                check_overflow: options.check_overflow.unwrap_or(self.image.no_wrap),
                max_memory: options.max_memory.saturating_mul(1 << 20),
                hexadecimal: options.hexadecimal,
                silent: options.inverse,
            },
        );
        for (place, value) in &options.set {
            machine.set(self.place(place)?, *value);
        }
        if options.inverse {
            (machine.control.pc, machine.control.direction) = (self.finish()?, -1);
        }
        Ok(machine)
    }
}

struct Driver<'a, 's> {
    assembly: &'a Assembly,
    streams: Streams<'s>,
    meter: Meter,
}

impl Driver<'_, '_> {
    /// Runs until the machine stops or has taken this many steps.
    fn drive(
        &mut self,
        machine: &mut Emulator<'_>,
        steps: u64,
        tally: &mut Option<Tally>,
    ) -> Result<Stop, Error> {
        let (output, meter) = (&mut self.streams.output, &mut self.meter);
        match (&mut self.streams.trace, tally) {
            (Some(trace), tally) => {
                let mut both = (Tracer::new(self.assembly, trace), tally.take());
                let stop = slices(machine, steps, &mut both, output, meter);
                *tally = both.1;
                stop
            }
            (None, Some(tally)) => slices(machine, steps, tally, output, meter),
            (None, None) => slices(machine, steps, &mut (), output, meter),
        }
    }

    /// Undoes the run, and says what is wrong if the start does not return.
    fn round_trip(
        &mut self,
        mut machine: Emulator<'_>,
        start: &Emulator<'_>,
        record: Option<&mut Record>,
    ) -> Result<Result<(), Diagnostic>, Error> {
        let steps = machine.steps;
        machine.retrace();
        let stop = self.drive(&mut machine, steps, &mut None)?;
        if let Some(record) = record {
            record.way_back(&machine);
        }
        if stop == Stop::Paused && machine.is_back_at(start) {
            return Ok(Ok(()));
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
        let lost = Diagnostic::new(format!("the starting state did not return: {cause}"));
        Ok(Err(lost.with_help("`EMIT` discards a word, and cannot be undone")))
    }
}

fn slices(
    machine: &mut Emulator<'_>,
    steps: u64,
    observer: &mut impl Observer,
    output: &mut Option<Sink<'_>>,
    meter: &mut Meter,
) -> Result<Stop, Error> {
    loop {
        let stop = machine.run(SLICE.min(steps - machine.steps), observer);
        if let Some(output) = output.as_mut().filter(|_| !machine.output().is_empty()) {
            output(&std::mem::take(machine.output()));
        }
        if stop != Stop::Paused || machine.steps == steps {
            return Ok(stop);
        }
        meter.spend(SLICE).map_err(Error::limit)?;
    }
}
