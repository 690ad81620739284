//! Runs terms.

pub mod form;
mod symbolic;

use crate::limits::{Limit, Meter};
use crate::program::Program;
use crate::term::{Int, Note, Promise, Term, Watcher, ev_watched};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Figure 5, step by step.
    pub reference: bool,
    /// Stop at a procedure's broken promise. Otherwise the run goes on, as `ev` does.
    pub check_promises: bool,
}

/// Why a run ended early.
#[derive(Clone, Debug)]
pub enum Stop {
    Limit(Limit),
    /// With the values of the promise's shown variables.
    Broken(Box<Promise>, Vec<Int>),
}

/// A term made ready to run many times.
pub struct Engine {
    term: Term,
    options: Options,
}

impl Engine {
    pub fn new(_program: &Program, term: &Term, options: Options) -> Engine {
        Engine { term: term.clone(), options }
    }

    /// There must be at least as many wires as the term's arity.
    pub fn run(&mut self, wires: &mut [Int], meter: &mut Meter) -> Result<(), Stop> {
        ev_watched(&self.term, wires, &mut Supervisor { meter, options: self.options })
    }
}

struct Supervisor<'a> {
    meter: &'a mut Meter,
    options: Options,
}

impl Watcher for Supervisor<'_> {
    type Stop = Stop;

    fn step(&mut self) -> Result<(), Stop> {
        self.meter.spend(1).map_err(Stop::Limit)
    }

    fn note(&mut self, note: &Note, wires: &[Int]) -> Result<(), Stop> {
        match note {
            Note::Promise(promise)
                if self.options.check_promises
                    && promise.zero.iter().any(|&wire| !wires[wire].is_zero()) =>
            {
                let values = promise.shown.iter().map(|(_, wire)| wires[*wire].clone()).collect();
                Err(Stop::Broken(Box::new(promise.clone()), values))
            }
            _ => Ok(()),
        }
    }
}
