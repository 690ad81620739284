//! Runs single stages through the engine, so that huge values cost what they do in `rpp run`.

use rustc_hash::FxHashMap;

use super::Stage;
use crate::engine::{Engine, Options, Stop};
use crate::limits::Meter;
use crate::program::Program;
use crate::term::{Int, NodeId, Term, View, ev};

pub struct Runner<'a> {
    program: &'a Program,
    pub meter: Meter,
    /// Each term is kept so that its node's identity stays its own.
    engines: FxHashMap<NodeId, (Term, Engine)>,
}

impl<'a> Runner<'a> {
    pub fn new(program: &'a Program, meter: Meter) -> Runner<'a> {
        Runner { program, meter, engines: FxHashMap::default() }
    }

    /// Runs a term on the wires from `first` on. If it stops early, their values are arbitrary.
    pub fn run(&mut self, term: &Term, first: usize, wires: &mut [Int]) -> Result<(), Stop> {
        let wires = &mut wires[first..];
        let compound =
            matches!(term.view(), View::Co(_) | View::Pa(_) | View::It(_) | View::If(..));
        if !compound && term.note().is_none() {
            ev(term, wires);
            return self.meter.spend(1).map_err(Stop::Limit);
        }
        let (_, engine) = self.engines.entry(term.node_id()).or_insert_with(|| {
            let options = Options { check_promises: true, ..Options::default() };
            (term.clone(), Engine::new(self.program, term, options))
        });
        engine.run(wires, &mut self.meter)
    }

    /// Runs the body of a loop `count` times, whatever its counter holds. A negative count undoes
    /// as many rounds.
    pub fn run_rounds(&mut self, stage: &Stage, count: Int, wires: &mut [Int]) -> Result<(), Stop> {
        let backwards = count < Int::ZERO;
        let count = if backwards { -count } else { count };
        let counter = std::mem::replace(&mut wires[stage.first], count);
        let outcome = self.run(&stage.term.inverted_if(backwards), stage.first, wires);
        wires[stage.first] = counter;
        outcome
    }
}
