//! A run as a table.

use super::{Error, Int, Job, Term};
use crate::trace::{self, Numerals, Opening, Procedure, Runner, Table};

/// How [`Term::trace`] tabulates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TraceOptions {
    /// How many levels of names, loops and choices, or of a procedure's statements, are opened.
    pub depth: usize,
    /// How many rounds are shown at each end of an open loop.
    pub rounds: usize,
    /// Do not shorten long numbers.
    pub full: bool,
    /// Follow the term that a procedure compiles to, with its ancillae, and not its statements.
    pub compiled: bool,
    /// Mark the values that change, in a terminal's colours.
    pub colour: bool,
}

impl Default for TraceOptions {
    fn default() -> TraceOptions {
        TraceOptions { depth: 0, rounds: 3, full: false, compiled: false, colour: false }
    }
}

/// The wires after each stage of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// A row for each stage, and a column for each wire or variable.
    pub table: String,
    /// The broken promise or the limit that ended the run. The table shows how it came about.
    pub stopped: Option<Error>,
}

impl Term {
    /// Tabulates a run on these values.
    ///
    /// # Errors
    /// If the table would be too large to read.
    pub fn trace(
        &self,
        values: Vec<Int>,
        options: &TraceOptions,
        job: &Job,
    ) -> Result<Trace, Error> {
        self.enter(|program| {
            let (procedure, mut wires) = self.followed(values, options.compiled);
            let (term, procedure) = (&self.term, procedure.as_ref());
            let failed = |error| Error::traced(&program.sources, error);
            let opening = Opening { depth: options.depth, lone_stage: true, procedure };
            let parts = trace::outline(term, opening).map_err(failed)?;
            let mut table =
                Table::new(program, term, procedure, Numerals::new(options.full), &wires);
            let outcome = trace::replay(
                &parts,
                &mut wires,
                options.rounds,
                &mut Runner::new(program, job.meter()),
                &mut |event, part, level, wires| table.record(event, part, level, wires),
            );
            match outcome.err() {
                Some(error @ trace::Error::TooLarge(_)) => Err(failed(error)),
                stop => {
                    Ok(Trace { table: table.render(options.colour), stopped: stop.map(failed) })
                }
            }
        })
    }

    /// The procedure to follow statement by statement, if it is one, and all the wires.
    pub(super) fn followed(
        &self,
        values: Vec<Int>,
        compiled: bool,
    ) -> (Option<Procedure>, Vec<Int>) {
        // Values past the parameters have no variable to be shown under.
        let procedure = Procedure::new(&self.term)
            .filter(|procedure| !compiled && values.len() <= procedure.parameters().len());
        (procedure, self.padded(values))
    }
}
