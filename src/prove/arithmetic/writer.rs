//! From a fact to the steps that derive it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fact::{Fact, Node, Part, Reason, Refuted, conjuncts};
use crate::algebra::Int;
use crate::prove::kernel::{FactId, Formula, Refutation, Step, Summand};

impl Fact {
    /// The steps that add this fact to a context whose next fact has this number, and its number then.
    pub fn steps(&self, facts: FactId) -> (Vec<Step>, FactId) {
        let mut writer = Writer::default();
        writer.place(self, false, &mut Vec::new());
        let steps = writer.write(None, facts).0;
        (steps, writer.number(self))
    }

    /// The steps that take a context whose next fact has this number to this contradiction.
    pub fn refutation(&self, facts: FactId) -> Refutation {
        let mut writer = Writer::default();
        writer.place(self, false, &mut Vec::new());
        writer.refutation(None, self, facts)
    }

    fn key(&self) -> Key {
        Rc::as_ptr(&self.0)
    }
}

type Key = *const Node;

/// Writes each fact once, under the innermost assumption that it rests on. A sum whose only use
/// is in another sum gets no step, and its parts go there.
#[derive(Default)]
struct Writer {
    /// Whether each has been met just once, and as a summand.
    placed: FxHashMap<Key, bool>,
    under: FxHashMap<Option<Key>, Vec<Fact>>,
    numbers: FxHashMap<Key, FactId>,
}

impl Writer {
    fn place(&mut self, fact: &Fact, is_summand: bool, open: &mut Vec<Fact>) {
        if let Some(is_single) = self.placed.get_mut(&fact.key()) {
            *is_single = false;
            return;
        }
        self.placed.insert(fact.key(), is_summand);
        let refuted = match &fact.0.reason {
            Reason::Context(_) | Reason::Assumed => return,
            Reason::Conjunct(whole, _) => return self.place(whole, false, open),
            Reason::Sum(_, parts) => {
                for part in parts {
                    let is_summand = multiple(part).is_some();
                    part.facts().iter().for_each(|fact| self.place(fact, is_summand, open));
                }
                &[][..]
            }
            Reason::Remaining { clause, others, .. } => {
                self.place(clause, false, open);
                others
            }
            Reason::Opposite(refuted) => std::slice::from_ref(refuted),
        };
        for Refuted { assumption, conflict } in refuted {
            open.push(assumption.clone());
            self.place(conflict, false, open);
            open.pop();
        }
        let innermost = fact.0.levels.checked_ilog2().map_or(0, |level| 1 << level);
        let owner = open.iter().rfind(|assumption| assumption.0.levels == innermost);
        self.under.entry(owner.map(Fact::key)).or_default().push(fact.clone());
    }

    fn number(&self, fact: &Fact) -> FactId {
        match &fact.0.reason {
            Reason::Context(number) => *number,
            Reason::Conjunct(whole, offset) => self.number(whole) + *offset,
            _ => self.numbers[&fact.key()],
        }
    }

    /// The steps under an assumption, and the number of the next fact after them.
    fn write(&mut self, assumption: Option<&Fact>, mut facts: FactId) -> (Vec<Step>, FactId) {
        let mut steps = Vec::new();
        let owned = self.under.remove(&assumption.map(Fact::key)).unwrap_or_default();
        for fact in assumption.into_iter().chain(&owned) {
            if self.merged(fact).is_some() {
                continue;
            }
            steps.extend(self.step(fact, facts));
            self.numbers.insert(fact.key(), facts);
            facts += conjuncts(fact.formula()).len();
        }
        (steps, facts)
    }

    fn refutation(&mut self, under: Option<&Fact>, conflict: &Fact, facts: FactId) -> Refutation {
        let (mut steps, facts) = self.write(under, facts);
        let number = self.number(conflict);
        if number + 1 != facts || *conflict.formula() != Formula::falsehood() {
            let sum = vec![Summand::Product(Int::ONE, vec![number])];
            steps.push(Step::Derive { fact: Formula::falsehood(), factor: Int::ONE, sum });
        }
        steps
    }

    fn step(&mut self, fact: &Fact, facts: FactId) -> Option<Step> {
        let mut inner =
            |case: &Refuted| self.refutation(Some(&case.assumption), &case.conflict, facts);
        Some(match &fact.0.reason {
            Reason::Context(_) | Reason::Assumed | Reason::Conjunct(..) => return None,
            Reason::Opposite(refuted) => Step::Have(fact.formula().clone(), inner(refuted)),
            Reason::Remaining { clause, keep, others } => {
                let others = others.iter().map(inner).collect();
                Step::Cases { fact: self.number(clause), keep: *keep, others }
            }
            Reason::Sum(factor, parts) => {
                let mut sum = Vec::new();
                self.add(parts, &Int::ONE, &mut sum);
                Step::Derive { fact: fact.formula().clone(), factor: factor.clone(), sum }
            }
        })
    }

    /// Its parts, if it gets no step. They add up to it exactly, and each can be scaled.
    fn merged<'f>(&self, fact: &'f Fact) -> Option<&'f [Part]> {
        let Reason::Sum(factor, parts) = &fact.0.reason else { return None };
        let is_exact = factor.is_one() && !fact.is_false();
        let has_square = parts.iter().any(|part| matches!(part, Part::Square(_)));
        (self.placed[&fact.key()] && is_exact && !has_square).then_some(parts)
    }

    fn add(&self, parts: &[Part], scale: &Int, sum: &mut Vec<Summand>) {
        for part in parts {
            if let Some((by, fact)) = multiple(part)
                && let Some(inner) = self.merged(fact)
            {
                self.add(inner, &(by * scale), sum);
                continue;
            }
            let summand = match part {
                Part::Multiple(p, fact) => Summand::Multiple(p.scaled(scale), self.number(fact)),
                Part::Square(p) => Summand::Square(p.clone()),
                Part::Product(by, facts) => {
                    Summand::Product(by * scale, facts.iter().map(|it| self.number(it)).collect())
                }
            };
            if !sum.iter_mut().any(|known| gather(known, &summand)) {
                sum.push(summand);
            }
        }
    }
}

/// The part as a number times one fact.
fn multiple(part: &Part) -> Option<(Int, &Fact)> {
    match part {
        Part::Multiple(p, fact) => Some((p.as_constant()?, fact)),
        Part::Product(by, facts) if facts.len() == 1 => Some((by.clone(), &facts[0])),
        _ => None,
    }
}

/// Adds the second to the first, if they are of the same facts.
fn gather(known: &mut Summand, more: &Summand) -> bool {
    match (known, more) {
        (Summand::Multiple(p, a), Summand::Multiple(q, b)) if a == b => *p = &*p + q,
        (Summand::Product(p, a), Summand::Product(q, b)) if a == b => *p += q,
        _ => return false,
    }
    true
}
