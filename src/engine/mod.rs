//! Runs terms and procedures, with the results of `ev` and `exec` and at the cost of the arithmetic.
//!
//! Either is lowered to the register [`form`], which the `machine` interprets. `looping` hands a
//! long loop to `learn`, which jumps over rounds, or to `native`, which compiles them. Nothing here
//! knows a library name or the shape of any term. docs/engine.md tells the whole story.

mod arithmetic;
pub mod flow;
pub mod form;
pub mod graph;
mod learn;
mod looping;
mod machine;
#[cfg_attr(not(feature = "native"), path = "no_native.rs")]
mod native;
mod rounds;
mod simplified;
mod stats;
mod undo;

use form::RegisterForm;
use looping::KnownLoops;
use machine::{Machine, Memory};

use crate::algebra::Value;
use crate::limits::Meter;
use crate::procedure::Interpreter;
pub use crate::procedure::Stop;
use crate::program::Program;
use crate::source::Sources;
use crate::term::{Int, Term};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Step by step: `exec` for a procedure, and Figure 5 for a term.
    pub reference: bool,
    /// Stop at a procedure's broken promise. Otherwise the run goes on, as `ev` does.
    pub check_promises: bool,
}

/// A term made ready to run many times. What one run learns or compiles serves the next.
pub struct Engine {
    program: Program,
    term: Term,
    options: Options,
    /// From the term, and from a procedure's statements, each once a run has needed it. There is
    /// none for the reference engine, nor past the limit on registers.
    lowered: [Option<Option<Lowered>>; 2],
}

struct Lowered {
    form: RegisterForm,
    memory: Memory,
    loops: KnownLoops,
}

impl Engine {
    pub fn new(program: &Program, term: &Term, options: Options) -> Engine {
        Engine { program: program.clone(), term: term.clone(), options, lowered: [None, None] }
    }

    /// There must be at least as many wires as the term's arity, or, if promises are checked, just
    /// a procedure's parameters. After a stop they mean nothing.
    pub fn run(&mut self, wires: &mut [Int], meter: &mut Meter) -> Result<(), Stop> {
        let parameters = self.as_procedure(wires);
        if let Some(Lowered { form, memory, loops }) = self.lowered(parameters.is_some()) {
            let mut machine = Machine { form, memory, loops, meter };
            let result = machine.run_main(&mut wires[..parameters.unwrap_or(form.width)]);
            memory.undo.truncate(0);
            return result;
        }
        let (procedures, promises_in_terms) =
            (&self.program.procedures, self.options.check_promises);
        let mut plain = Interpreter { procedures, meter, promises_in_terms };
        match parameters.and(procedures.of(&self.term)) {
            Some(checked) => plain.exec_on_wires(&checked.source, self.term.is_inverted(), wires),
            None => plain.ev(&self.term, wires),
        }
    }

    /// Runs a procedure on a value of the right type for each parameter, and checks its promises.
    /// After a stop they mean nothing.
    pub fn run_values(&mut self, values: &mut [Value], meter: &mut Meter) -> Result<(), Stop> {
        let procedures = &self.program.procedures;
        let checked = procedures.of(&self.term).expect("the term is a procedure's");
        if checked.is_plain {
            let mut wires: Vec<Int> = values.iter().map(|value| value.number().clone()).collect();
            self.run(&mut wires, meter)?;
            values.iter_mut().zip(wires).for_each(|(value, wire)| *value = wire.into());
            return Ok(());
        }
        let mut interpreter = Interpreter { procedures, meter, promises_in_terms: true };
        interpreter.exec(&checked.source, self.term.is_inverted(), values)
    }

    /// How many parameters there are, if this run is one of a procedure. It is one of the term if
    /// an ancilla starts as anything but 0.
    fn as_procedure(&self, wires: &[Int]) -> Option<usize> {
        let count = self.program.procedures.of(&self.term)?.source.parameters;
        let is_clean = |wires: &[Int]| wires[count..].iter().all(Int::is_zero);
        let is_clean = || is_clean(wires) || is_clean(&wires[..self.term.arity()]);
        (self.options.check_promises && is_clean()).then_some(count)
    }

    fn lowered(&mut self, as_procedure: bool) -> Option<&mut Lowered> {
        let Engine { program, term, options, lowered } = self;
        let lowered = lowered[usize::from(as_procedure)].get_or_insert_with(|| {
            let lower =
                if as_procedure { RegisterForm::of_procedure } else { RegisterForm::of_term };
            let kept = form::Options { keep_promises: options.check_promises, small_words: false };
            let form = (!options.reference).then(|| lower(program, term, kept)).flatten()?;
            Some(Lowered { memory: Memory::new(&form), loops: KnownLoops::new(&form), form })
        });
        lowered.as_mut()
    }

    /// What the runs so far did with each loop, one to a line.
    pub fn stats(&self, sources: &Sources) -> Vec<String> {
        let report = |lowered: &Option<Lowered>| match lowered {
            Some(Lowered { form, memory, .. }) => memory.stats.report(form, sources),
            None => vec!["every loop: iterated by the reference engine".to_owned()],
        };
        self.lowered.iter().flatten().flat_map(report).collect()
    }
}

#[cfg(test)]
mod tests;
