//! Runs terms, with the results of `ev` and at the cost of the arithmetic.
//!
//! A term is lowered to the register [`form`], which the `machine` interprets. `looping` hands a
//! long loop to `learn`, which jumps over rounds, or to `native`, which compiles them. Nothing here
//! knows a library name or the shape of any term. docs/engine.md tells the whole story.

mod arithmetic;
pub mod form;
mod formula;
mod learn;
mod looping;
mod machine;
#[cfg_attr(not(feature = "native"), path = "no_native.rs")]
mod native;
mod simplified;
mod stats;
mod symbolic;
mod undo;

use form::Form;
use machine::{Machine, Memory};

use crate::limits::Meter;
use crate::procedure::Interpreter;
pub use crate::procedure::Stop;
use crate::program::{Procedures, Program};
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
pub struct Engine(Kind);

enum Kind {
    Reference { term: Term, procedures: Procedures, check_promises: bool },
    Fast { form: Form, memory: Box<Memory> },
}

impl Engine {
    pub fn new(program: &Program, term: &Term, options: Options) -> Engine {
        let Options { reference, check_promises } = options;
        let lower = || Form::lower_within_limits(term, &program.theorems, check_promises);
        Engine(match if reference { None } else { lower() } {
            Some(form) => Kind::Fast { memory: Box::new(Memory::new(&form)), form },
            None => {
                let procedures = program.procedures.clone();
                Kind::Reference { term: term.clone(), procedures, check_promises }
            }
        })
    }

    /// There must be at least as many wires as the term's arity. After a stop they mean nothing.
    pub fn run(&mut self, wires: &mut [Int], meter: &mut Meter) -> Result<(), Stop> {
        match &mut self.0 {
            Kind::Reference { term, procedures, check_promises } => {
                let mut plain =
                    Interpreter { procedures, meter, promises_in_terms: *check_promises };
                let checked = term.procedure().and_then(|name| procedures.get(&name.declared));
                let is_clean = |from: usize| {
                    let rest = &wires[from..];
                    rest.iter().all(Int::is_zero)
                        || rest[..term.arity() - from].iter().all(Int::is_zero)
                };
                match checked.map(|checked| &checked.source) {
                    Some(source) if *check_promises && is_clean(source.parameters) => {
                        plain.exec(source, term.is_inverted(), wires)
                    }
                    _ => plain.ev(term, wires),
                }
            }
            Kind::Fast { form, memory } => {
                let result = Machine { form, memory, meter }.run(&form.main, wires);
                memory.undo.truncate(0);
                result
            }
        }
    }

    /// What the runs so far did with each loop, one to a line.
    pub fn stats(&self, sources: &Sources) -> Vec<String> {
        match &self.0 {
            Kind::Reference { .. } => {
                vec!["every loop: iterated by the reference engine".to_owned()]
            }
            Kind::Fast { form, memory } => memory.stats.report(form, sources),
        }
    }
}

#[cfg(test)]
mod tests;
