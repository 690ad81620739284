//! Runs the terms that statements call.

use rustc_hash::FxHashMap;

use super::form::RegisterForm;
use super::lowered::{KEEPING_PROMISES, Lowered};
use crate::algebra::Int;
use crate::limits::Meter;
use crate::procedure::{Interpreter, Stop};
use crate::program::Program;
use crate::term::{NodeId, Term};

/// Each term is held, since a `NodeId` lasts only as long as its term. One past the limit on
/// registers has no form.
#[derive(Default)]
pub struct Terms(FxHashMap<NodeId, (Term, Option<Lowered>)>);

impl Terms {
    /// There is a wire for each of the term's.
    pub fn run(
        &mut self,
        program: &Program,
        term: &Term,
        wires: &mut [Int],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let lower = || RegisterForm::of_term(program, term, KEEPING_PROMISES).map(Lowered::new);
        match self.0.entry(term.node_id()).or_insert_with(|| (term.clone(), lower())) {
            (_, Some(lowered)) => lowered.run(wires, meter),
            (_, None) => {
                let procedures = &program.procedures;
                Interpreter { procedures, meter, promises_in_terms: true }.ev(term, wires)
            }
        }
    }

    pub fn lowered(&self) -> impl Iterator<Item = &Lowered> {
        self.0.values().filter_map(|(_, lowered)| lowered.as_ref())
    }
}
