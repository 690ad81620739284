//! What both compilers build with: terms on numbered wires, and expressions made of them.
//!
//! A [`Gate`] is a term with the list of wires that it acts on. Joining gates lays their wires out
//! and adds the rewirings. A gate spans only the wires that it uses, so terms grow in step with the
//! source however many variables are in scope.

pub mod binary;
mod constant;
pub mod division;
mod emitter;
mod expression;
mod operators;
mod placement;
#[cfg(test)]
pub mod random;
pub mod stack;

pub use emitter::{Emit, Emitter, Search, Toolkit, count_up_to};
pub use expression::Builder;
pub use operators::Operators;
use placement::place;
pub use placement::{below, rewire};
use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::term::{Note, Step, Term};

/// A wire's number, which is not its position in any term.
pub type Wire = usize;

/// A term whose first wire is `wires[0]`, and so on. The wires are distinct, and at least as many
/// as its arity.
#[derive(Clone, Debug)]
pub struct Gate {
    pub term: Term,
    pub wires: Vec<Wire>,
    /// The statement that it came from, with wire numbers until the gate is given its place.
    step: Option<Step>,
}

impl Gate {
    pub fn new(term: Term, wires: Vec<Wire>) -> Gate {
        debug_assert!(term.arity() <= wires.len());
        Gate { term, wires, step: None }
    }

    /// The gates one after the other. The `leading` wires come first, and then the others in the
    /// order of their first use.
    pub fn series(leading: &[Wire], gates: Vec<Gate>) -> Gate {
        let mut wires = Vec::new();
        let mut positions = FxHashMap::default();
        for &wire in leading.iter().chain(gates.iter().flat_map(|gate| &gate.wires)) {
            positions.entry(wire).or_insert_with(|| {
                wires.push(wire);
                wires.len() - 1
            });
        }
        Gate::new(Term::co(gates.into_iter().map(|gate| gate.placed(&positions))), wires)
    }

    /// `setup ;; body ;; setup⁻¹`, with one term for both ends, so that the engine and the prover
    /// see that they cancel.
    pub fn within(setup: Vec<Gate>, body: Vec<Gate>) -> Gate {
        if setup.is_empty() {
            return Gate::series(&[], body);
        }
        let setup = Gate::series(&[], setup);
        Gate::series(&setup.wires, body).map(|body| {
            let cleanup = setup.term.inv();
            Term::co([setup.term, body, cleanup])
        })
    }

    /// Runs `then` if the flag is 1 and `otherwise` if it is 0. Neither may use the flag.
    pub fn branch(flag: Wire, then: Vec<Gate>, otherwise: Vec<Gate>) -> Gate {
        let then = Gate::series(&[], then);
        Gate::series(&then.wires, otherwise)
            .controlled(flag, |otherwise| Term::select(then.term, otherwise, Term::id(0)))
    }

    /// Puts a wire in front, and makes a loop or a selection of the term.
    pub fn controlled(self, control: Wire, scheme: impl FnOnce(Term) -> Term) -> Gate {
        Gate::new(scheme(self.term), std::iter::once(control).chain(self.wires).collect())
    }

    pub fn map(self, change: impl FnOnce(Term) -> Term) -> Gate {
        Gate { term: change(self.term), ..self }
    }

    pub fn inverted_if(self, flip: bool) -> Gate {
        self.map(|term| term.inverted_if(flip))
    }

    /// Makes the arity cover every wire, the unused ones too.
    pub fn padded(self) -> Gate {
        let width = self.wires.len();
        self.map(|term| match term.arity() {
            0 => Term::id(width),
            arity if arity < width => Term::pa([term, Term::id(width - arity)]),
            _ => term,
        })
    }

    /// Marks the gate as one statement, with the names of some of its wires.
    pub fn statement(self, span: Span, variables: Vec<(String, Wire)>) -> Gate {
        Gate { step: Some(Step { span, variables }), ..self }
    }

    fn placed(self, positions: &FxHashMap<Wire, usize>) -> Term {
        let used = &self.wires[..self.term.arity()];
        let term = place(self.term, used.iter().map(|wire| positions[wire]).collect());
        let Some(mut step) = self.step else { return term };
        step.variables.iter_mut().for_each(|(_, wire)| *wire = positions[wire]);
        step.variables.retain(|(_, position)| *position < term.arity());
        term.noted(Note::Step(step))
    }
}
