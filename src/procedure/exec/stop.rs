//! Why a run ends early.

use crate::algebra::Int;
use crate::limits::{Limit, Meter};
use crate::program::Broken;
use crate::term::{Note, Watcher};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Limit(Limit),
    Broken(Box<Broken>),
}

pub type Ran<T = ()> = Result<T, Stop>;

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

impl From<Broken> for Stop {
    fn from(broken: Broken) -> Stop {
        Stop::Broken(Box::new(broken))
    }
}

/// Stops `ev` at a limit, and at the promises that are noted in the term if it is asked to.
pub struct TermWatcher<'m> {
    pub meter: &'m mut Meter,
    pub promises: bool,
}

impl Watcher for TermWatcher<'_> {
    type Stop = Stop;

    fn step(&mut self) -> Ran {
        Ok(self.meter.spend(1)?)
    }

    fn note(&mut self, note: &Note, wires: &[Int]) -> Ran {
        match note {
            Note::Promise(promise)
                if self.promises && promise.zero.iter().any(|&at| !wires[at].is_zero()) =>
            {
                Err(Broken::of(promise, |at| wires[at].clone().into()).into())
            }
            _ => Ok(()),
        }
    }
}
