//! The meaning of a procedure, as `ev` is that of a term. All else is tested against this.
//!
//! `run` holds the state, `step` and `call` say which statement comes next, `change` what those without
//! a block do, and `reader` what a statement may read. Each case serves both directions.

mod call;
mod change;
mod reader;
mod run;
mod step;
mod stop;

pub use run::{Cursor, Frame, Output, Part, Run, TermRunner};
pub use stop::Stop;
use stop::{Ran, TermWatcher};

use crate::algebra::{Int, Value};
use crate::limits::Meter;
use crate::program::{Procedure, Procedures};
use crate::term::{Term, ev_watched};

pub struct Interpreter<'a> {
    pub procedures: &'a Procedures,
    pub meter: &'a mut Meter,
    /// Also stop at a promise of a procedure that is part of a larger term. `rpp run` does; in a
    /// claim such a procedure means its term, which makes none.
    pub promises_in_terms: bool,
}

impl Interpreter<'_> {
    /// Runs a procedure on a value of the right type for each parameter. After a stop they mean
    /// nothing.
    pub fn exec(&mut self, procedure: &Procedure, backwards: bool, values: &mut [Value]) -> Ran {
        let mut run = Run::new(self.procedures, procedure, backwards, values);
        run.promises_in_terms = self.promises_in_terms;
        while run.step(self.meter)? {}
        run.give_back(values);
        Ok(())
    }

    /// Runs a procedure whose parameters are numbers on the first of the wires.
    pub fn exec_on_wires(
        &mut self,
        procedure: &Procedure,
        backwards: bool,
        wires: &mut [Int],
    ) -> Ran {
        let wires = &mut wires[..procedure.parameters];
        let mut values: Vec<Value> = wires.iter_mut().map(|n| std::mem::take(n).into()).collect();
        self.exec(procedure, backwards, &mut values)?;
        wires.iter_mut().zip(&values).for_each(|(wire, value)| wire.clone_from(value.number()));
        Ok(())
    }

    /// Runs a term by Figure 5.
    pub fn ev(&mut self, term: &Term, wires: &mut [Int]) -> Ran {
        let promises = self.promises_in_terms;
        ev_watched(term, wires, &mut TermWatcher { meter: self.meter, promises })
    }
}

#[cfg(test)]
mod tests;
