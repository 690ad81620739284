//! A call takes its arguments and gives them back, which is passing by reference, since no two of
//! them overlap.

use super::change::{Spots, Variables};
use super::run::{Frame, Part, Run, TermRunner};
use super::stop::{Stop, TermWatcher};
use crate::algebra::{Int, Place, Value};
use crate::limits::{Limit, MAX_CALL_DEPTH, Meter};
use crate::procedure::effect::changed_arguments;
use crate::procedure::promise::{Fault, Spot};
use crate::program::{Called, Callee, Command};
use crate::term::{Term, ev_watched};

impl<'a> Run<'a> {
    pub(super) fn call(
        &mut self,
        command: &'a Command,
        callee: &'a Callee,
        arguments: &[Place],
        uncall: bool,
        backwards: bool,
        meter: &mut Meter,
    ) -> Result<(), Fault> {
        let (procedures, promises) = (self.procedures, self.promises_in_terms);
        let (caller, depth) = (self.frame(), self.frames.len());
        let mut variables = self.variables(meter);
        let spots = variables.locate(arguments, |spots| {
            changed_arguments(procedures, callee, spots.len())
                .into_iter()
                .map(|at| spots[at])
                .collect()
        })?;
        require_apart(&spots)?;
        let (procedure, inverted) = match procedures.called(callee) {
            Called::Procedure(checked, inverted) => (&checked.source, inverted),
            Called::Term(term) => {
                let term = term.inverted_if(uncall != backwards);
                let (values, types) = (&mut self.values[caller.base..], &caller.procedure.types);
                let ev: TermRunner = &mut |term, wires, meter| match &mut self.terms {
                    Some(runner) => runner(term, wires, meter),
                    None => ev_watched(term, wires, &mut TermWatcher { meter, promises }),
                };
                return run_term(
                    &mut Variables { values, types, meter },
                    command,
                    &term,
                    &spots,
                    ev,
                );
            }
        };
        for (parameter, spot) in spots.iter().enumerate() {
            if let (Value::List(list), None) = (&variables.values[spot.variable], spot.offset)
                && !procedure.types[parameter].admits_lengths_of(list)
            {
                return Err(Fault::wrong_length(spot.variable, procedure, parameter));
            }
        }
        if depth > MAX_CALL_DEPTH {
            return Err(Limit::Recursion.into());
        }
        let base = self.values.len();
        for Spot { variable, offset } in spots {
            let passed = match (&mut self.values[caller.base + variable], offset) {
                (Value::List(list), Some(offset)) => list.cells.get(offset).into(),
                (number @ Value::Number(_), _) => number.clone(),
                (list, None) => std::mem::take(list),
            };
            self.values.push(passed);
        }
        self.values.resize(base + procedure.variables.len(), Value::ZERO);
        self.frames.push(Frame { procedure, base });
        self.open(command, backwards, if uncall == inverted { Part::Body } else { Part::Reversed });
        Ok(())
    }

    /// No index reads what the callee has changed, so the cells are where they were.
    pub(super) fn come_back(
        &mut self,
        arguments: &[Place],
        meter: &mut Meter,
    ) -> Result<(), Fault> {
        let callee = self.frames.pop().expect("a call has its frame");
        let caller = self.frame();
        let (values, results) = self.values.split_at_mut(callee.base);
        let (values, types) = (&mut values[caller.base..], &caller.procedure.types[..]);
        for (place, result) in arguments.iter().zip(&mut *results) {
            if place.is_whole() {
                values[place.variable] = std::mem::take(result);
            }
        }
        let mut variables = Variables { values, types, meter };
        let spots = variables.locate(arguments, |_| Spots::new())?;
        for (spot, result) in spots.into_iter().zip(&*results) {
            if spot.offset.is_some() {
                variables.set(spot, result.number().clone());
            }
        }
        self.values.truncate(callee.base);
        Ok(())
    }
}

/// A term's further wires are added, as zeros.
fn run_term(
    variables: &mut Variables,
    call: &Command,
    term: &Term,
    spots: &[Spot],
    ev: TermRunner,
) -> Result<(), Fault> {
    let mut wires: Vec<Int> = spots.iter().map(|&spot| variables.get(spot)).collect();
    wires.resize(term.arity(), Int::ZERO);
    match ev(term, &mut wires, variables.meter) {
        Ok(()) => {}
        Err(Stop::Limit(limit)) => return Err(limit.into()),
        Err(Stop::Broken(mut broken)) => {
            broken.called_from(call.span);
            return Err(Fault::Inside(broken));
        }
    }
    let is_clean = wires[spots.len()..].iter().all(Int::is_zero);
    spots.iter().zip(wires).for_each(|(&spot, wire)| variables.set(spot, wire));
    if is_clean { Ok(()) } else { Err(Fault::AtEnd) }
}

/// The static checks have seen to it that no variable is passed twice.
fn require_apart(spots: &Spots) -> Result<(), Fault> {
    if spots.iter().all(|spot| spot.offset.is_none()) {
        return Ok(());
    }
    let mut sorted = spots.clone();
    sorted.sort_unstable();
    let twice = sorted.windows(2).find(|pair| pair[0].overlaps(pair[1]));
    twice.map_or(Ok(()), |pair| Err(Fault::PassedTwice(pair[1])))
}
