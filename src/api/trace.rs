//! A run as a table.

use super::{Error, Int, Job, Term, Value};
use crate::algebra;
use crate::trace::{self, Opening, Runner, Subject, Table};

/// How [`Term::trace`] tabulates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TraceOptions {
    /// How many levels of names, loops and choices, or of a procedure's statements, are opened.
    pub depth: usize,
    /// How many rounds are shown at each end of an open loop.
    pub rounds: usize,
    /// Do not shorten long numbers and lists.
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
        self.trace_values(values.into_iter().map(Value::from).collect(), options, job)
    }

    /// As [`trace`](Term::trace), on values that may be lists. They are [filled](Term::filled) first.
    pub fn trace_values(
        &self,
        values: Vec<Value>,
        options: &TraceOptions,
        job: &Job,
    ) -> Result<Trace, Error> {
        let (subject, values) = self.followed(values, options.compiled, job)?;
        self.enter(|program| {
            let failed = |error| Error::traced(&program.sources, error);
            let opening = Opening { depth: options.depth, lone_stage: true, calls: None };
            let parts = trace::outline(program, &subject, opening).map_err(failed)?;
            let mut state = subject.start(values);
            let mut table = Table::new(program, &subject, options.full, &state).map_err(failed)?;
            let outcome = trace::replay(
                &subject,
                &parts,
                &mut state,
                options.rounds,
                &mut Runner::new(program, job.meter()),
                &mut |event, part, level, state| table.record(event, part, level, state),
            );
            match outcome.err() {
                Some(error @ trace::Error::TooLarge(_)) => Err(failed(error)),
                stop => {
                    Ok(Trace { table: table.render(options.colour), stopped: stop.map(failed) })
                }
            }
        })
    }

    /// What a run on these values follows, and what it starts from.
    pub(super) fn followed(
        &self,
        values: Vec<Value>,
        compiled: bool,
        job: &Job,
    ) -> Result<(Subject, Vec<algebra::Value>), Error> {
        let values = self.filled(values)?;
        if compiled && self.takes_values() {
            let (term, wires) = self.unfold_for(&values, None, job)?;
            return Ok((
                Subject::by_stage(&term.term),
                wires.into_iter().map(Into::into).collect(),
            ));
        }
        let subject = self.enter(|program| match compiled {
            true => Subject::by_stage(&self.term),
            false => Subject::by_statement(program, &self.term, values.len(), true),
        });
        Ok((subject, values.into_iter().map(|value| value.0).collect()))
    }
}
