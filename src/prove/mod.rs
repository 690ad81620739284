//! Decides theorems. A search looks for a proof, and only the kernel can accept one. A refutation
//! is an input on which the terms were really run.

mod arithmetic;
mod attempt;
pub mod certificate;
pub mod conditions;
mod contracts;
mod counterexample;
mod divergence;
mod evaluate;
pub mod instances;
pub mod kernel;
mod lemmas;
pub mod logic;
mod narrow;
mod plan;
mod programs;
mod reading;
mod refute;
mod search;
mod stated;
mod terms;
#[cfg(test)]
mod tests;
pub mod theory;
mod verdict;
pub mod verify;

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::sync::Arc;

use contracts::{Mentions, contracts};
pub use counterexample::{Counterexample, Culprit, Divergence, Failure, Observation};
use evaluate::Evaluator;
use kernel::{Citation, Form, Proof, Statement};
use lemmas::{Available, Index};
use programs::Table;
pub use programs::{HintFault, Obstacle, Sampled, WrongHint};
use refute::Refuter;
pub use search::{Leftover, OpenLoop};
pub use stated::{Entry, Evidence, Stated, Verified};
use terms::{Promises, has_promise_inside_a_term};
pub use verdict::{Unknown, Verdict};
use verify::{Certificate, Subject};

use crate::algebra::Expr;
use crate::limits::{DEFAULT_BUDGET, Limit, Meter};
use crate::program::{Action, Called, CheckedProcedure, Command, Hint, Origin, Program};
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
    /// For each theorem that is not plain.
    tabulated: Vec<OnceCell<Result<Table, Verdict>>>,
    /// For each theorem that has verification conditions.
    verified: Vec<OnceCell<Option<Result<Certificate, Verdict>>>>,
    /// The theorem that is the contract of each procedure, by the procedure's address.
    contracts: BTreeMap<usize, usize>,
}

impl<'a> Prover<'a> {
    pub fn new(program: &'a Program, options: Options) -> Prover<'a> {
        let decided = program.theorems.iter().map(|_| Default::default()).collect();
        let tabulated = program.theorems.iter().map(|_| OnceCell::new()).collect();
        let index = Index::new(program, !options.keep_proofs);
        let verified = program.theorems.iter().map(|_| OnceCell::new()).collect();
        let contracts = program.theorems.iter().enumerate().filter_map(|(at, theorem)| {
            Some((Arc::as_ptr(theorem.statement.as_ref().ok()?.contract.as_ref()?).addr(), at))
        });
        let contracts = contracts.collect();
        Prover { program, options, index, decided, tabulated, verified, contracts }
    }

    /// The meter gives the deadline and the other limits, but not the budget.
    pub fn decide(&self, theorem: usize, meter: &Meter) -> &Verdict {
        if self.builds_on_contracts(theorem) && self.certificate(theorem, meter).is_some() {
            return &Verdict::Proved;
        }
        let verdict = self.decide_directly(theorem, meter);
        let statement = self.program.theorems[theorem].statement.as_ref();
        let is_open = match verdict {
            Verdict::Unknown(Unknown::Sampled(_)) => true,
            Verdict::Unknown(Unknown::Open(..) | Unknown::Stopped(Limit::Work)) => {
                statement.is_ok_and(|it| it.contract.is_some())
            }
            _ => false,
        };
        match is_open.then(|| self.verification(theorem, meter)).flatten() {
            Some(Ok(_)) => &Verdict::Proved,
            Some(Err(verdict)) => verdict,
            None => verdict,
        }
    }

    /// The proof through verification conditions, which is looked for if it has not been yet.
    pub fn certificate(&self, theorem: usize, meter: &Meter) -> Option<&Certificate> {
        self.verification(theorem, meter)?.as_ref().ok()
    }

    /// The theorem that is this procedure's contract.
    pub fn contract_of(&self, procedure: &Arc<CheckedProcedure>) -> Option<usize> {
        self.contracts.get(&Arc::as_ptr(procedure).addr()).copied()
    }

    fn verification(&self, theorem: usize, meter: &Meter) -> Option<&Result<Certificate, Verdict>> {
        // Only earlier contracts can be cited, so none takes part in its own proof.
        let is_lemma = |callee: &Arc<CheckedProcedure>| {
            let earlier = self.contract_of(callee).filter(|&it| it < theorem);
            earlier.is_some_and(|it| self.certificate(it, meter).is_some())
        };
        let verify = || {
            let (stated, procedures) = (&self.program.theorems[theorem], &self.program.procedures);
            let (subject, statement) =
                (Subject::of(stated, procedures)?, stated.statement.as_ref().ok()?);
            let within = |budget, sampled| {
                let meter = &mut meter.with_budget(budget);
                let work = || verify::verify(procedures, statement, &subject, &is_lemma, meter);
                verdict::of_verification(work, sampled)
            };
            if self.builds_on_contracts(theorem)
                && let Ok(certificate) = within(self.options.budget / 10, None)
            {
                return Some(Ok(certificate));
            }
            let sampled = match self.table(theorem, meter) {
                Some(Err(Verdict::Refuted(_))) => return None,
                Some(Err(Verdict::Unknown(Unknown::Sampled(sampled)))) => Some(sampled.clone()),
                _ => None,
            };
            Some(within(self.options.budget, sampled))
        };
        self.verified[theorem].get_or_init(verify).as_ref()
    }

    /// Whether it is the contract of a procedure that calls others with contracts. A short search
    /// for its proof then comes before any run, since a run pays for every callee again.
    fn builds_on_contracts(&self, theorem: usize) -> bool {
        let statement = self.program.theorems[theorem].statement.iter();
        let own = statement.flat_map(|it| &it.contract);
        let mut commands: Vec<&Command> = own.flat_map(|it| &it.source.body).collect();
        while let Some(command) = commands.pop() {
            commands.extend(command.blocks().flatten());
            if let Action::Call { callee, .. } = &command.action
                && let Called::Procedure(callee, _) = self.program.procedures.called(callee)
                && self.contract_of(callee).is_some_and(|it| it < theorem)
            {
                return true;
            }
        }
        false
    }

    /// By runs, or by the search for plain statements.
    fn decide_directly(&self, theorem: usize, meter: &Meter) -> &Verdict {
        match self.table(theorem, meter) {
            Some(Ok(_)) => &Verdict::Proved,
            Some(Err(verdict)) => verdict,
            None => &self.outcome(theorem, Form::Stated, meter).0,
        }
    }

    /// What runs make of a theorem, unless it is plain or skipped.
    fn table(&self, theorem: usize, meter: &Meter) -> Option<&Result<Table, Verdict>> {
        let statement = self.program.theorems[theorem].statement.as_ref().ok()?;
        let is_plain = self.index.statement(Citation::Theorem(theorem, Form::Stated)).is_some();
        let meter = meter.with_budget(self.options.budget);
        let decide = || verdict::decide_by_runs(self.program, statement, &meter);
        (!is_plain).then(|| self.tabulated[theorem].get_or_init(decide))
    }

    /// A hint that fails on a run which the theorem covers.
    pub fn wrong_hint(&self, theorem: usize, meter: &Meter) -> Option<WrongHint> {
        let statement = self.program.theorems[theorem].statement.as_ref().ok()?;
        let meter = meter.with_budget(self.options.budget / 50);
        programs::wrong_hint(&self.program.procedures, statement, meter).ok()?
    }

    /// Those of the theorems that are not plain or that verification conditions prove, and the
    /// contracts that those cite. None is refuted.
    pub fn stated(&self, theorems: &[usize], meter: &Meter) -> Stated<'_> {
        let (mut stated, procedures) = (Stated::new(), &self.program.procedures);
        let mut wanted: Vec<(usize, bool)> = theorems.iter().map(|&it| (it, false)).collect();
        while let Some((theorem, is_cited)) = wanted.pop() {
            let Ok(written) = &self.program.theorems[theorem].statement else { continue };
            let table = self.table(theorem, meter);
            let is_direct = matches!(self.decide_directly(theorem, meter), Verdict::Proved);
            let verdict = self.decide(theorem, meter);
            let needs_conditions = is_cited
                || matches!(verdict, Verdict::Proved) && !is_direct
                || matches!(table, Some(Ok(table)) if table.is_slow_to_certify());
            let evidence = match (verdict, table) {
                _ if stated.get(&theorem).is_some_and(Entry::is_verified) => continue,
                _ if needs_conditions && let Some(verified) = self.verified(theorem, meter) => {
                    wanted.extend(verified.all_cited().into_iter().map(|it| (it, true)));
                    Evidence::Conditions(verified)
                }
                (_, Some(Ok(table))) => Evidence::Table(table),
                (Verdict::Unknown(_), Some(_)) => Evidence::Open,
                _ => continue,
            };
            let statement = programs::certifiable(written, procedures);
            let statement = statement.filter(|_| table.is_some() || !is_direct);
            stated.insert(theorem, Entry { statement, evidence });
        }
        stated
    }

    fn verified(&self, theorem: usize, meter: &Meter) -> Option<Verified<'_>> {
        let subject = Subject::of(&self.program.theorems[theorem], &self.program.procedures)?;
        self.laid_out(subject, self.certificate(theorem, meter)?)
    }

    fn laid_out<'c>(&self, subject: Subject, certificate: &'c Certificate) -> Option<Verified<'c>> {
        // It has been made within the budget before, and a certificate must not be cut short.
        let made =
            certificate.conditions(&self.program.procedures, &subject, &mut Meter::default());
        let helpers = certificate.helpers.iter();
        let helpers =
            helpers.map(|(it, proof)| self.laid_out(Subject::Contract(it.clone()), proof));
        Some(Verified {
            subject,
            certificate,
            dimensions: made.ok()?.goal.dimensions,
            helpers: helpers.collect::<Option<_>>()?,
            cited: certificate
                .cited
                .iter()
                .map(|it| self.contract_of(it))
                .collect::<Option<_>>()?,
        })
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
                return (Verdict::Skipped, None);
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
