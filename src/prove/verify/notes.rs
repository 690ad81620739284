//! The notes that are being tried for each loop and call.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::IsLemma;
use super::certificate::Subject;
use super::guesses::{Guesser, measures_of_recursion};
use super::site::{Candidates, Times, calls_itself};
use crate::algebra::{Expr, integer};
use crate::limits::{Limit, Meter};
use crate::program::{CheckedProcedure, Procedures, Statement};
use crate::prove::conditions::{Annotator, CallSite, Contract, Counter, LoopSite, Note};
use crate::source::Span;

/// The most rounds that are unrolled, in all.
const MAX_UNROLLED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Strategy {
    /// Whether a loop that has hints gets guesses too.
    doubts_hints: bool,
    /// Whether a callee's statements are used in place of its contract.
    inlines: bool,
    /// Whether a loop with constant bounds is unrolled.
    unrolls: bool,
    /// Whether a sequent may take a large part of the budget.
    pub is_patient: bool,
}

impl Strategy {
    pub const FIRST: Strategy =
        Strategy { doubts_hints: false, inlines: false, unrolls: false, is_patient: false };

    /// Whether its failure is about the program as the user sees it.
    pub fn is_telling(self) -> bool {
        !self.inlines && !self.unrolls
    }
}

/// The candidates that are left for one loop.
pub struct Annotation {
    pub span: Span,
    /// Of the variables of the logic at its head.
    pub names: BTreeMap<usize, String>,
    /// Those of them that a round may change.
    pub changed: Vec<usize>,
    /// How many invariants every such loop has. They come first.
    fixed: usize,
    candidates: Candidates,
}

/// A procedure, and whether it runs backwards.
pub type Directed = (Arc<CheckedProcedure>, bool);

pub struct Notes<'a> {
    is_lemma: IsLemma<'a>,
    guesser: Guesser<'a>,
    pub strategy: Strategy,
    /// Each part is set once a site has been met at which it would make a difference.
    untried: Strategy,
    /// By the places of their notes.
    pub loops: BTreeMap<usize, Annotation>,
    /// The rounds of each loop that is unrolled.
    unrolled: BTreeMap<usize, usize>,
    recursion: Vec<Expr>,
    /// The recursion that the last refusal was for, which needs a contract.
    pub wanted: Option<Directed>,
    /// Those for which one has been guessed.
    pub guessed: Vec<Directed>,
    /// By their notes, the calls that use a helper or the contract that is being proved.
    pub given: BTreeMap<usize, Directed>,
}

impl<'a> Notes<'a> {
    pub fn new(
        procedures: &'a Procedures,
        statement: &'a Statement,
        subject: &'a Subject,
        is_lemma: IsLemma<'a>,
        meter: &Meter,
    ) -> Notes<'a> {
        Notes {
            is_lemma,
            guesser: Guesser::new(procedures, statement, subject, meter),
            strategy: Strategy::FIRST,
            untried: Strategy::FIRST,
            loops: BTreeMap::new(),
            unrolled: BTreeMap::new(),
            recursion: Vec::new(),
            wanted: None,
            guessed: Vec::new(),
            given: BTreeMap::new(),
        }
    }

    pub fn restart(&mut self, strategy: Strategy, subject: &Subject) {
        self.strategy = strategy;
        (self.loops, self.unrolled, self.given) = Default::default();
        if let Subject::Contract(own) = subject {
            self.recursion = measures_of_recursion(&own.procedure.source, own.backwards);
        }
    }

    /// A guess, unless there has been one.
    pub fn contract(&mut self, caller: &Subject, of: Directed) -> Result<Option<Contract>, Limit> {
        if self.has_guessed(&of.0, of.1) {
            return Ok(None);
        }
        self.guessed.push(of.clone());
        self.guesser.contract(caller, &of.0, of.1).map(Some)
    }

    fn has_guessed(&self, procedure: &Arc<CheckedProcedure>, backwards: bool) -> bool {
        self.guessed.iter().any(|it| Arc::ptr_eq(&it.0, procedure) && it.1 == backwards)
    }

    pub fn next_strategy(&self) -> Option<Strategy> {
        let (last, untried) = (self.strategy, self.untried);
        Some(if last.is_patient {
            return None;
        } else if untried.doubts_hints && !last.doubts_hints {
            Strategy { doubts_hints: true, ..last }
        } else if untried.inlines && !last.inlines {
            Strategy { inlines: true, ..last }
        } else if untried.unrolls && !last.unrolls {
            Strategy { unrolls: true, ..last }
        } else {
            Strategy { is_patient: true, doubts_hints: true, ..Strategy::FIRST }
        })
    }

    /// That of the guesses since it was last asked for.
    pub fn take_work(&mut self) -> Result<u64, Limit> {
        self.guesser.take_work()
    }

    pub fn measure_of_recursion(&self) -> Expr {
        self.recursion.first().cloned().unwrap_or(Expr::constant(0))
    }

    pub fn is_optional(&self, (note, invariant): (usize, usize)) -> bool {
        invariant >= self.loops[&note].fixed
    }

    pub fn hint(&self, (note, invariant): (usize, usize)) -> Option<Span> {
        let Annotation { fixed, candidates, .. } = &self.loops[&note];
        candidates.invariants[invariant.checked_sub(*fixed)?].1
    }

    pub fn discard(&mut self, (note, invariant): (usize, usize)) {
        let annotation = self.loops.get_mut(&note).expect("an invariant has a loop");
        annotation.candidates.invariants.remove(invariant - annotation.fixed);
    }

    pub fn keep_only(&mut self, used: &BTreeSet<(usize, usize)>) {
        for (&note, Annotation { fixed, candidates, .. }) in &mut self.loops {
            let mut places = *fixed..;
            candidates
                .invariants
                .retain(|_| places.next().is_some_and(|at| used.contains(&(note, at))));
        }
    }

    /// For a loop, or for the recursion if the note is a call's.
    pub fn try_another_measure(&mut self, note: usize) -> bool {
        let of_loop = self.loops.get_mut(&note).map(|it| &mut it.candidates.measures);
        let measures = of_loop.unwrap_or(&mut self.recursion);
        measures.drain(..measures.len().min(1));
        !measures.is_empty()
    }

    fn annotation(&mut self, site: &LoopSite) -> Annotation {
        let mut candidates = Candidates::written(site);
        let is_hinted = !candidates.invariants.is_empty() && !site.backwards;
        let has_measure = site.counter.is_some() || !candidates.measures.is_empty();
        if is_hinted && has_measure && !self.strategy.doubts_hints {
            self.untried.doubts_hints = true;
        } else {
            candidates = self.guesser.candidates(site, candidates);
        }
        if site.counter.is_some() {
            candidates.measures.clear();
        }
        let named = site.head.0.iter().filter_map(|&(variable, slot)| {
            let name = site.procedure.variables.get(variable)?;
            let has_old = slot.kind.depth > 0 && variable < site.procedure.parameters;
            let first = has_old.then(|| (slot.shape, format!("old({name})")));
            Some(first.into_iter().chain([(slot.now, name.clone())]))
        });
        Annotation {
            span: site.command.span,
            names: named.flatten().collect(),
            changed: site.changed.iter().map(|&at| site.head.0[at].1.now).collect(),
            fixed: site.invariants().conditions.len(),
            candidates,
        }
    }

    fn rounds_to_unroll(&mut self, site: &LoopSite) -> Option<usize> {
        let Counter { from: Expr::Const(from), to: Expr::Const(to), .. } = site.counter? else {
            return None;
        };
        let rounds = integer::saturated(&(to - from));
        let earlier: usize = self.unrolled.range(..site.note).map(|(_, rounds)| rounds).sum();
        if rounds > MAX_UNROLLED - earlier {
            return None;
        }
        self.untried.unrolls = true;
        self.strategy.unrolls.then(|| *self.unrolled.entry(site.note).or_insert(rounds))
    }
}

impl Annotator for Notes<'_> {
    fn of_loop(&mut self, site: &LoopSite) -> Note {
        if let Some(rounds) = self.rounds_to_unroll(site) {
            return Note::Unroll(rounds);
        }
        if !self.loops.contains_key(&site.note) {
            let annotation = self.annotation(site);
            self.loops.insert(site.note, annotation);
        }
        let Candidates { invariants, measures } = &self.loops[&site.note].candidates;
        let (mut note, state) = (site.invariants(), Times::of(site.procedure).state(site));
        note.conditions.extend(invariants.iter().map(|(it, _)| state.condition(it)));
        if let Some(measure) = measures.first() {
            note.measure = state.expr(measure);
        }
        Note::Invariants(note)
    }

    fn of_call(&mut self, site: &CallSite) -> Note {
        let &CallSite { note, callee, backwards, given, is_own } = site;
        if let Some(given) = given.filter(|it| is_own || it.backwards == backwards) {
            self.given.insert(note, (callee.clone(), given.backwards));
            return Note::Contract;
        }
        let (is_lemma, is_recursive) = ((self.is_lemma)(callee), calls_itself(&callee.source.body));
        let looks_inside =
            (backwards || self.strategy.inlines) && !self.has_guessed(callee, backwards);
        if is_recursive && (!is_lemma || looks_inside) {
            // No note fits, since inlining would never end. This one is refused.
            self.wanted = Some((callee.clone(), backwards));
            return Note::Unroll(0);
        }
        self.untried.inlines |= is_lemma;
        if is_lemma && (!self.strategy.inlines || is_recursive) {
            Note::Contract
        } else {
            Note::Inline
        }
    }
}
