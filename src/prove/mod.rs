//! Decides theorems. A search looks for a proof, and only the kernel can accept one. A refutation
//! is an input on which the terms were really run.

mod arithmetic;
mod contracts;
pub mod coq;
mod evaluate;
pub mod kernel;
mod lemmas;
pub mod logic;
mod narrow;
mod plan;
mod reading;
mod refute;
mod search;
#[cfg(test)]
mod tests;
mod verdict;

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;

use contracts::{Mentions, contracts};
pub use evaluate::{Counterexample, Observation};
use evaluate::{Evaluator, Promises, has_promise_inside_a_term};
use kernel::{Citation, Form, Proof, Statement};
use lemmas::{Available, Index};
use refute::Refuter;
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
    /// Keep proofs for [`Prover::proofs`]. They take more memory than all else.
    pub keep_proofs: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { budget: DEFAULT_BUDGET, from_nothing: false, keep_proofs: false }
    }
}

/// Statements with their proofs, each after all that it cites.
pub type Proofs<'a> = BTreeMap<Citation, Proved<'a>>;

#[derive(Clone, Copy)]
pub struct Proved<'a> {
    pub statement: &'a Statement,
    /// The agreement of a procedure and its term has none: it is what the compiler is for.
    pub proof: Option<&'a Proof>,
}

/// With the proof, if there is one and proofs are kept.
type Outcome = (Verdict, Option<Proof>);

/// Decides each theorem of a program at most once, when it is asked for or wanted as a lemma.
pub struct Prover<'a> {
    program: &'a Program,
    options: Options,
    index: Index,
    /// For each theorem, by [`Form`].
    decided: Vec<[OnceCell<Outcome>; 2]>,
}

impl<'a> Prover<'a> {
    pub fn new(program: &'a Program, options: Options) -> Prover<'a> {
        let decided = program.theorems.iter().map(|_| Default::default()).collect();
        Prover { program, options, index: Index::new(program, !options.keep_proofs), decided }
    }

    /// The meter gives the deadline and the other limits, but not the budget.
    pub fn decide(&self, theorem: usize, meter: &Meter) -> &Verdict {
        &self.outcome(theorem, Form::Stated, meter).0
    }

    /// An input that the theorem covers, and on which a procedure inside a larger term breaks a
    /// promise. The theorem does not speak of that, but `rpp run` does.
    pub fn broken_inside_a_term(&self, theorem: usize, meter: &Meter) -> Option<Counterexample> {
        let (program, budget) = (self.program, self.options.budget / 100);
        let written = program.theorems[theorem].statement.as_ref().ok()?;
        self.index.statement(Citation::Theorem(theorem, Form::Stated))?;
        let mut runs = lemmas::runs(written).into_iter();
        if program.procedures.is_empty()
            || !runs.any(|run| has_promise_inside_a_term(program, &run.term))
        {
            return None;
        }
        let evaluator = Evaluator::new(program, written, Promises::InsideTerms);
        Refuter::new(evaluator, meter).small(budget).ok()?
    }

    /// Those of the theorems that are proved, in both forms, and all that their proofs cite or that
    /// the agreement of their procedures rests on. The prover must keep its proofs, and take no theorem on trust.
    pub fn proofs(&self, theorems: &[usize], meter: &Meter) -> Proofs<'_> {
        let proved = theorems.iter().filter(|&&n| matches!(self.decide(n, meter), Verdict::Proved));
        let mut wanted: Vec<_> = proved.map(|&n| Citation::Theorem(n, Form::Stated)).collect();
        let (mut proofs, mut mentions) = (Proofs::new(), Mentions::new(self.program));
        while let Some(citation) = wanted.pop() {
            let statement =
                self.index.statement(citation).filter(|_| !proofs.contains_key(&citation));
            let Some(statement) = statement else { continue };
            let mut proof = None;
            if let Citation::Theorem(number, form) = citation {
                let Some(found) = &self.outcome(number, form, meter).1 else { continue };
                wanted.extend(found.cited().into_iter().chain([self.index.of_terms(number)]));
                let procedures = mentions.new_in(number);
                let needed = procedures.iter().flat_map(|term| contracts(self.program, term));
                wanted.extend(needed.map(|known| Citation::Theorem(known.theorem, Form::Stated)));
                proof = Some(found);
            }
            proofs.insert(citation, Proved { statement, proof });
        }
        proofs
    }

    /// Formulas for the wires before the first stage and after each, over the theorem's parameters.
    /// The wires start as the inputs of its first run, and only its hypotheses are assumed.
    pub fn wire_formulas(
        &self,
        theorem: usize,
        stages: &[(Term, usize)],
        meter: &Meter,
    ) -> Vec<Vec<Option<Expr>>> {
        let Some(statement) = self.index.statement(self.index.of_terms(theorem)) else {
            return Vec::new();
        };
        self.with_lemmas(theorem, Form::Stated, meter, |lemmas| {
            search::wire_formulas(statement, stages, lemmas, meter.with_budget(self.options.budget))
        })
    }

    fn outcome(&self, theorem: usize, form: Form, meter: &Meter) -> &Outcome {
        self.decided[theorem][form as usize].get_or_init(|| {
            let Some(statement) = self.index.statement(Citation::Theorem(theorem, form)) else {
                return match &self.program.theorems[theorem].statement {
                    Ok(_) if form == Form::Stated => (Verdict::Unknown(Unknown::NotPlain), None),
                    _ => (Verdict::Skipped, None),
                };
            };
            let found = self.with_lemmas(theorem, form, meter, |lemmas| {
                let (stated, meter) =
                    (&self.program.theorems[theorem], meter.with_budget(self.options.budget));
                verdict::decide(self.program, stated, statement, lemmas, meter)
            });
            match found {
                Ok(proof) => (Verdict::Proved, Some(proof).filter(|_| self.options.keep_proofs)),
                Err(verdict) => (verdict, None),
            }
        })
    }

    fn with_lemmas<T>(
        &self,
        theorem: usize,
        form: Form,
        meter: &Meter,
        work: impl FnOnce(Available) -> T,
    ) -> T {
        let (index, before) = (&self.index, Citation::Theorem(theorem, form));
        // Only earlier statements can be cited, so none takes part in its own proof.
        let citable = |citation: Citation| {
            let statement = index.statement(citation).filter(|_| citation < before)?;
            let Citation::Theorem(number, form) = citation else { return Some(&**statement) };
            let is_library = self.program.theorems[number].origin == Origin::Library;
            let taken_as_proved = is_library && !self.options.from_nothing;
            (taken_as_proved || matches!(self.outcome(number, form, meter).0, Verdict::Proved))
                .then_some(&**statement)
        };
        let hinted = self.program.theorems[theorem].hints.iter().filter_map(|hint| match hint {
            Hint::Use { theorem, arguments: None } => Some(index.fitting_forms(*theorem, before)),
            _ => None,
        });
        let (hinted, saw_neighbour) = (&hinted.flatten().collect::<Vec<_>>(), &Cell::new(false));
        work(Available { index, citable: &citable, before, hinted, alone: false, saw_neighbour })
    }
}

impl From<Limit> for Verdict {
    fn from(limit: Limit) -> Verdict {
        Verdict::Unknown(Unknown::Stopped(limit))
    }
}
