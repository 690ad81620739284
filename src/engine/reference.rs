//! Figure 5 under a meter.

use super::Stop;
use crate::limits::Meter;
use crate::term::{Int, Note, Term, Watcher, ev_watched};

pub fn run(
    term: &Term,
    wires: &mut [Int],
    check_promises: bool,
    meter: &mut Meter,
) -> Result<(), Stop> {
    ev_watched(term, wires, &mut Supervisor { meter, check_promises })
}

struct Supervisor<'a> {
    meter: &'a mut Meter,
    check_promises: bool,
}

impl Watcher for Supervisor<'_> {
    type Stop = Stop;

    fn step(&mut self) -> Result<(), Stop> {
        Ok(self.meter.spend(1)?)
    }

    fn note(&mut self, note: &Note, wires: &[Int]) -> Result<(), Stop> {
        match note {
            Note::Promise(promise)
                if self.check_promises
                    && promise.zero.iter().any(|&wire| !wires[wire].is_zero()) =>
            {
                let values = promise.shown.iter().map(|(_, wire)| wires[*wire].clone()).collect();
                Err(Stop::Broken(Box::new(promise.clone()), values))
            }
            _ => Ok(()),
        }
    }
}
