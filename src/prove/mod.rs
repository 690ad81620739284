//! Decides theorems. A search looks for a proof, and only the kernel can accept one. A refutation
//! is an input on which the terms were really run.

mod arithmetic;
pub mod coq;
mod evaluate;
pub mod kernel;
mod lemmas;
mod narrow;
mod plan;
mod refute;
mod search;
#[cfg(test)]
mod tests;
mod verdict;

use std::cell::{Cell, OnceCell};

pub use evaluate::{Counterexample, Observation};
use kernel::Proof;
use lemmas::{Available, Index};
pub use search::{Leftover, OpenLoop};
pub use verdict::{Unknown, Verdict};

use crate::algebra::Expr;
use crate::limits::{DEFAULT_BUDGET, Limit, Meter};
use crate::program::{Hint, Origin, Program};
use crate::term::Term;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The work that one theorem may take.
    pub budget: u64,
    /// Cite a library theorem only after proving it.
    pub from_nothing: bool,
    /// Keep proofs for [`Prover::proof`]. They take more memory than all else.
    pub keep_proofs: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { budget: DEFAULT_BUDGET, from_nothing: false, keep_proofs: false }
    }
}

/// Decides each theorem of a program at most once, when it is asked for or wanted as a lemma.
pub struct Prover<'a> {
    program: &'a Program,
    options: Options,
    index: Index,
    decided: Vec<OnceCell<(Verdict, Option<Proof>)>>,
}

impl<'a> Prover<'a> {
    pub fn new(program: &'a Program, options: Options) -> Prover<'a> {
        let decided = program.theorems.iter().map(|_| OnceCell::new()).collect();
        Prover { program, options, index: Index::new(program, !options.keep_proofs), decided }
    }

    /// The meter gives the deadline and the other limits, but not the budget.
    pub fn decide(&self, theorem: usize, meter: &Meter) -> &Verdict {
        &self.outcome(theorem, meter).0
    }

    /// The proof that the kernel accepted, if proofs are kept.
    pub fn proof(&self, theorem: usize, meter: &Meter) -> Option<&Proof> {
        self.outcome(theorem, meter).1.as_ref()
    }

    /// Formulas for the wires before the first stage and after each, over the theorem's parameters.
    /// The wires start as the inputs of its first run, and only its hypotheses are assumed.
    pub fn wire_formulas(
        &self,
        theorem: usize,
        stages: &[(Term, usize)],
        meter: &Meter,
    ) -> Vec<Vec<Option<Expr>>> {
        let Some(statement) = self.index.statement(theorem) else { return Vec::new() };
        self.with_lemmas(theorem, meter, |lemmas| {
            search::wire_formulas(statement, stages, lemmas, meter.with_budget(self.options.budget))
        })
    }

    fn outcome(&self, theorem: usize, meter: &Meter) -> &(Verdict, Option<Proof>) {
        self.decided[theorem].get_or_init(|| {
            let stated = &self.program.theorems[theorem];
            let Some(statement) = self.index.statement(theorem) else {
                return (Verdict::Skipped, None);
            };
            let found = self.with_lemmas(theorem, meter, |lemmas| {
                let meter = meter.with_budget(self.options.budget);
                verdict::decide(self.program, stated, statement, lemmas, meter)
            });
            match found {
                Ok(proof) => (Verdict::Proved, Some(proof).filter(|_| self.options.keep_proofs)),
                Err(verdict) => (verdict, None),
            }
        })
    }

    fn with_lemmas<T>(&self, before: usize, meter: &Meter, work: impl FnOnce(Available) -> T) -> T {
        // Only earlier theorems can be cited, so no theorem takes part in its own proof.
        let citable = |theorem: usize| {
            let statement =
                self.index.statement(theorem.min(before)).filter(|_| theorem < before)?;
            let is_library = self.program.theorems[theorem].origin == Origin::Library;
            let taken_as_proved = is_library && !self.options.from_nothing;
            (taken_as_proved || matches!(self.decide(theorem, meter), Verdict::Proved))
                .then_some(&**statement)
        };
        let hinted = self.program.theorems[before].hints.iter().filter_map(|hint| match hint {
            Hint::Use { theorem, arguments: None } => Some(*theorem),
            _ => None,
        });
        let hinted: Vec<usize> = hinted.collect();
        let (index, saw_neighbour) = (&self.index, &Cell::new(false));
        work(Available {
            index,
            citable: &citable,
            before,
            hinted: &hinted,
            alone: false,
            saw_neighbour,
        })
    }
}

impl From<Limit> for Verdict {
    fn from(limit: Limit) -> Verdict {
        Verdict::Unknown(Unknown::Stopped(limit))
    }
}
