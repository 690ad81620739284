//! Many runs of one term.

use super::host::Deep;
use super::{Error, Int, Job, Term, Value, arguments};
use crate::engine::{self, Stop};
use crate::limits::{Limit, Meter};
use crate::primrec;

/// How a term is run. The results are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// With closed forms, learned rules and native code.
    #[default]
    Fast,
    /// Step by step, as the definition says.
    Reference,
}

/// A term made ready to run many times. What one run learns or compiles serves the next.
pub struct Runner {
    term: Term,
    engine: Deep<engine::Engine>,
}

impl Term {
    /// Makes it ready to run.
    pub fn runner(&self, engine: Engine) -> Runner {
        let options =
            engine::Options { reference: engine == Engine::Reference, check_promises: true };
        let make = || engine::Engine::new(&self.program.checked, &self.term, options);
        Runner { term: self.clone(), engine: Deep::new(&self.program.host, make) }
    }
}

impl Runner {
    /// Runs it, and gives what `rpp run` prints: the wires without a procedure's ancillae. Missing
    /// wires start at 0, and extra ones pass through.
    ///
    /// # Errors
    /// If the job ends it, or a procedure breaks a promise.
    pub fn run(&mut self, mut values: Vec<Int>, job: &Job) -> Result<Vec<Int>, Error> {
        if self.term.takes_values() {
            let values = values.into_iter().map(Value::from).collect();
            return arguments::numbers(self.run_values(values, job)?).map_err(|_| {
                Error::input("this procedure has a list among its parameters")
                    .help("use `run_values`")
            });
        }
        let count = self.term.parameters().map(<[String]>::len);
        // Only values past the parameters need the procedure's term, to count its ancillae.
        if let Some(count) = count.filter(|count| values.len() <= *count) {
            values.resize(count, Int::ZERO);
            return self.run_wires(values, job);
        }
        let mut wires = self.run_every_wire(values, job)?;
        if let Some(count) = count {
            wires.drain(count..self.term.arity());
        }
        Ok(wires)
    }

    /// As [`run`](Runner::run), with the ancillae too, unless it [takes values](Term::takes_values).
    pub fn run_every_wire(&mut self, values: Vec<Int>, job: &Job) -> Result<Vec<Int>, Error> {
        if self.term.takes_values() {
            return self.run(values, job);
        }
        self.run_wires(self.term.padded(values), job)
    }

    /// As [`run`](Runner::run), on values that may be lists. They are [filled](Term::filled) first.
    pub fn run_values(&mut self, values: Vec<Value>, job: &Job) -> Result<Vec<Value>, Error> {
        if !self.term.takes_values() {
            let wires = self.run(arguments::numbers(values)?, job)?;
            return Ok(wires.into_iter().map(Value::from).collect());
        }
        let mut values: Vec<_> = self.term.filled(values)?.into_iter().map(|it| it.0).collect();
        self.within(job, |engine, meter| engine.run_values(&mut values, meter))?;
        Ok(values.into_iter().map(Value).collect())
    }

    fn run_wires(&mut self, mut wires: Vec<Int>, job: &Job) -> Result<Vec<Int>, Error> {
        self.within(job, |engine, meter| engine.run(&mut wires, meter))?;
        Ok(wires)
    }

    pub(super) fn within(
        &mut self,
        job: &Job,
        run: impl FnOnce(&mut engine::Engine, &mut Meter) -> Result<(), Stop> + Send,
    ) -> Result<(), Error> {
        let term = &self.term;
        self.engine.with(|engine| {
            let mut meter = job.meter();
            meter.spend(1).map_err(Error::limit)?;
            run(engine, &mut meter).map_err(|stop| failure(term, stop))
        })
    }

    /// What the runs so far did with each loop, one to a line.
    pub fn stats(&mut self) -> Vec<String> {
        self.engine.with(|engine| engine.stats(&self.term.program.checked.sources))
    }
}

fn failure(term: &Term, stop: Stop) -> Error {
    let program = &term.program.checked;
    let outgrown = matches!(stop, Stop::Limit(Limit::Digits(_) | Limit::Memory(_) | Limit::Time));
    let advice =
        (outgrown && !term.takes_values()).then(|| primrec::advice(program, &term.term)).flatten();
    advice.into_iter().fold(Error::stopped(&program.sources, stop), Error::help)
}
