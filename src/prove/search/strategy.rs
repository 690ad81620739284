//! Starts a proof: assumes that the statement fails, and plans its cases, hints and runs.

use std::rc::Rc;
use std::sync::Arc;

use super::leftover::Subject;
use super::{Found, Goal, Return, Search, Stuck, or_open};
use crate::algebra::Poly;
use crate::limits::Meter;
use crate::program::Hint;
use crate::prove::kernel::{
    Citation, FactId, Formula, Lemma, LemmaId, Proof, Round, RunId, Statement, Step, each,
};
use crate::prove::lemmas::Available;

/// One way to look for a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Method {
    /// The parameter, and the round of the loop that the hypothesis does not cover. With the last,
    /// the claim is the invariant. With the first, the other parameters may change.
    pub induction: Option<(usize, Round)>,
    /// Cite theorems about loops only, and evaluate all else.
    pub open_all: bool,
    /// Guess lemmas and prove them: a function's closed form, and what a loop keeps true.
    pub guess: bool,
    /// Go through every stage of arithmetic at full effort, where a first try gives up early.
    pub thorough: bool,
    pub route: Route,
    /// Prove the summaries of loops in trial runs too, for results that no kernel will see.
    pub prove_trials: bool,
}

/// How a run is found out about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Route {
    /// By evaluating its own code.
    #[default]
    Direct,
    /// A procedure that is known to keep its promises is evaluated as its term. That has theorems
    /// of its own, and cannot fail.
    Terms,
    /// Nothing is evaluated. The statement is about the terms of this one's procedures.
    From(Citation),
}

pub struct Attempt {
    pub result: Result<Proof, Stuck>,
    pub work: u64,
    /// Whether `open_all` would have made a difference.
    pub cited_a_compound: bool,
    /// Whether `guess` would have.
    pub could_guess: bool,
    /// Whether `Route::Terms` would have.
    pub could_use_terms: bool,
}

#[derive(Clone)]
pub enum AgendaItem {
    Split(Formula),
    /// Apply a theorem that a hint names.
    Cite(Citation, Vec<Poly>),
    /// Apply the induction hypothesis, with this parameter one nearer to 0.
    Hypothesis {
        lemma: LemmaId,
        arguments: Vec<Poly>,
        parameter: usize,
    },
    /// Where this implication's premise holds, take its conclusion and evaluate its runs.
    Discharge(FactId, std::ops::Range<RunId>),
    Evaluate(RunId),
    /// Where the runs of procedures from this one on succeed, tie them to the runs of their terms.
    Compile(RunId),
}

impl Method {
    pub fn attempt(
        self,
        statement: &Arc<Statement>,
        hints: &[Hint],
        lemmas: Available,
        meter: Meter,
    ) -> Attempt {
        let mut search = Search::new(lemmas, self, meter);
        let result = search.prove(statement, &[], self.induction, |search, arguments, claim| {
            search.state.parameters = arguments.to_vec();
            let subject = Subject { statement: statement.clone(), claim };
            search.state.goal.subject = Some(Rc::new(subject));
            if let Route::From(stated) = self.route {
                search.state.goal.agenda = vec![
                    AgendaItem::Compile(RunId::new(0)),
                    AgendaItem::Cite(stated, arguments.to_vec()),
                ];
                return Ok(());
            }
            hints.iter().rev().try_for_each(|hint| search.follow(hint))
        });
        let work = search.checker.meter.spent();
        Attempt {
            result,
            work,
            cited_a_compound: search.cited_a_compound,
            could_guess: search.could_guess,
            could_use_terms: search.could_use_terms,
        }
    }
}

impl Search<'_> {
    /// `prepare` gets the values of the parameters and the claim, and may add to the goal.
    pub(super) fn prove(
        &mut self,
        statement: &Arc<Statement>,
        fixed: &[Poly],
        induction: Option<(usize, Round)>,
        prepare: impl FnOnce(&mut Self, &[Poly], Formula) -> Found,
    ) -> Found<Proof> {
        let ((), refutation) = self.aside(|search| {
            let context = search.context();
            let (first, lemma, runs) =
                (context.variables(), context.lemmas().len_idx(), context.runs().len_idx());
            let free = (first..).map(Poly::var).take(statement.parameters() - fixed.len());
            let arguments: Vec<Poly> = free.collect();
            let whole = search.checker.open(statement, fixed, induction.map(|on| on.0))?;
            let [no_premise, claim] = &whole.cases()[..] else { return Err(Stuck::Open(None)) };

            let runs = runs..search.context().runs().len_idx();
            search.state.solver.outputs = search.outputs(runs.clone()).collect();
            search.state.goal = Goal {
                agenda: each(runs).rev().map(AgendaItem::Evaluate).collect(),
                ..Goal::default()
            };
            search.assume(no_premise.negated())?;
            search.assume_failure(claim)?;
            search.take_in_atoms(0)?;
            match induction {
                Some((_, Round::First)) => search.state.goal.hypothesis = Some(lemma),
                Some((parameter, Round::Last)) => {
                    let (arguments, parameter) = (arguments.clone(), parameter - fixed.len());
                    search.state.goal.agenda.push(AgendaItem::Hypothesis {
                        lemma,
                        arguments,
                        parameter,
                    });
                }
                None => {}
            }
            prepare(search, &arguments, claim.clone())?;
            search.close()
        })?;
        Ok(Proof { induction: induction.map(|on| on.0), refutation, table: None })
    }

    /// Adds a statement as a local lemma and gives its number, if it can be proved.
    pub(super) fn prove_lemma(
        &mut self,
        statement: Statement,
        induction: Option<(usize, Round)>,
    ) -> Found<Option<LemmaId>> {
        let statement = Arc::new(statement);
        let proof = self.prove(&statement, &[], induction, |_, _, _| Ok(()));
        let Some(proof) = or_open(proof)? else { return Ok(None) };
        let lemma = self.context().lemmas().len_idx();
        self.record(Step::Establish { statement, fixed: Vec::new(), proof })?;
        Ok(Some(lemma))
    }

    fn assume_failure(&mut self, claim: &Formula) -> Found {
        let first = self.context().facts().len_idx();
        self.checker.context.assume(claim.negated())?;
        let facts = self.context().facts();
        let is_clause = |&fact: &FactId| matches!(facts[fact], Formula::Or(_) | Formula::Ne(_));
        let (clauses, atoms): (Vec<_>, Vec<_>) = each(first..facts.len_idx()).partition(is_clause);
        self.state.goal.deferred = clauses;
        self.learn(atoms)
    }

    fn follow(&mut self, hint: &Hint) -> Found {
        let values = self.parameter_values();
        let items = match hint {
            Hint::Split(condition) => {
                vec![AgendaItem::Split(
                    self.defining(|checker| checker.condition(condition, &values))?,
                )]
            }
            Hint::Use { theorem, arguments: Some(arguments) } => {
                let arguments = arguments.iter().map(|argument| self.evaluate(argument, &values));
                let arguments: Vec<Poly> = arguments.collect::<Found<_>>()?;
                let forms = self.lemmas.index.fitting_forms(*theorem, self.lemmas.before);
                forms.map(|form| AgendaItem::Cite(form, arguments.clone())).collect()
            }
            Hint::Use { arguments: None, .. } | Hint::Induct(_) => return Ok(()),
        };
        self.state.goal.agenda.extend(items);
        self.take_in_atoms(0)
    }

    /// The item stays on the agenda until its cases are settled, so that each of them meets it.
    pub(super) fn take_up(&mut self, item: AgendaItem) -> Found {
        let mut next = Vec::new();
        match item {
            AgendaItem::Split(case) => drop(self.settle(&case)?),
            AgendaItem::Cite(theorem, arguments) => {
                let runs = self.context().runs().len_idx();
                if self.lemmas.statement(theorem).is_some() {
                    self.apply_theorem(theorem, arguments, 0)?;
                }
                let added = runs..self.context().runs().len_idx();
                self.state.goal.done.extend(each(added));
            }
            AgendaItem::Hypothesis { lemma, mut arguments, parameter } => {
                let value = arguments[parameter].clone();
                let nearer = if self.settle(&Formula::positive(&value))? {
                    Some(value.plus(-1))
                } else {
                    self.settle(&Formula::negative(&value))?.then(|| value.plus(1))
                };
                if let Some(nearer) = nearer {
                    arguments[parameter] = nearer;
                    next.push(self.apply_hypothesis(lemma, arguments)?);
                }
            }
            AgendaItem::Discharge(implication, runs) => {
                let premise = self.premise(implication);
                if self.settle(&premise)? {
                    let (steps, first) =
                        (self.justify(&premise)?, self.context().facts().len_idx());
                    self.record(Step::Cases { fact: implication, keep: 1, others: vec![steps] })?;
                    self.learn_outputs(runs.clone(), first..self.context().facts().len_idx())?;
                    next.extend(each(runs).rev().map(AgendaItem::Evaluate));
                }
            }
            AgendaItem::Compile(first) => {
                let runs = first..self.context().runs().len_idx();
                if let Some(run) = each(runs).find(|&run| self.agreement(run).is_some()) {
                    if self.settle(&Formula::Eq(self.context().runs()[run].broken.clone()))? {
                        let compiled = self.run_of_term(run)?;
                        self.compare_with_others(compiled, usize::MAX)?;
                    }
                    next.push(AgendaItem::Compile(run + 1));
                }
            }
            AgendaItem::Evaluate(mut run) => {
                if self.has_term(run)? {
                    self.could_use_terms |=
                        !self.context().runs()[run].term.is_total() || self.lemmas.has_neighbours();
                    if self.method.route == Route::Terms {
                        run = self.run_of_term(run)?;
                    }
                }
                self.record(Step::Start(run))?;
                self.state.goal.returns.push(Return::Agree(run));
            }
        }
        self.state.goal.agenda.pop();
        self.state.goal.agenda.extend(next);
        Ok(())
    }

    fn apply_hypothesis(&mut self, lemma: LemmaId, arguments: Vec<Poly>) -> Found<AgendaItem> {
        let runs = self.context().runs().len_idx();
        self.record(Step::Instance(Lemma::Local(lemma), arguments))?;
        let fact = self.context().facts().last_idx();
        let nearer = self.justify(&self.premise(fact))?;
        self.record(Step::Cases { fact, keep: 1, others: vec![nearer] })?;
        self.take_in_atoms(0)?;
        Ok(AgendaItem::Discharge(fact + 1, runs..self.context().runs().len_idx()))
    }

    /// Of a fact that is an implication.
    pub(super) fn premise(&self, fact: FactId) -> Formula {
        self.context().facts()[fact].cases()[0].negated()
    }
}
