//! Which atoms matter under some values, and how far from the claim each is.
//!
//! An atom matters if a formula that matters is true because of it. The instances that are proposed
//! for it matter in their turn, nearest first, until the values get one of them wrong.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::Triggers;
use super::pool::Pool;
use crate::algebra::{Int, Poly, Var};
use crate::limits::{Limit, Meter};
use crate::prove::arithmetic::{Fact, Model, Theory, is_linear};
use crate::prove::kernel::Formula;
use crate::prove::logic::{Atom, Rule};

/// The distance of a fact that shares no atom with what is nearer.
const UNRELATED: u32 = 3;

/// The distance up to which objections are made before products are looked into.
const SURE: u32 = 1;

/// The distance up to which they are made for a question.
const RELATED: u32 = 4;

/// What lasts from one survey to the next.
pub struct Instances<'a> {
    pub pool: Pool<'a>,
    farthest: u32,
    /// The lemma of each objection that the case at hand has taken in.
    objections: Vec<usize>,
    /// The facts of the sequent in which each atom stands.
    facts_of: FxHashMap<Var, Vec<usize>>,
    pub(super) triggers: FxHashMap<Var, Rc<Triggers>>,
    /// What is proposed for an atom on its own.
    pub(super) meanings: FxHashMap<Var, Rc<[(usize, u32)]>>,
    /// For the `∀` that says that two sums have equal terms, those sums.
    pub(super) compared: FxHashMap<Var, [Var; 2]>,
}

impl<'a> Instances<'a> {
    pub fn new(pool: Pool<'a>, farthest: u32) -> Instances<'a> {
        let mut facts_of = FxHashMap::<Var, Vec<usize>>::default();
        for (position, lemma) in pool.lemmas[..pool.claim()].iter().enumerate() {
            lemma.formula.each_poly(&mut |p| {
                p.vars().for_each(|var| facts_of.entry(var).or_default().push(position));
            });
        }
        let (objections, triggers, meanings, compared) = Default::default();
        Instances { pool, farthest, objections, facts_of, triggers, meanings, compared }
    }
}

impl Theory for Instances<'_> {
    fn objections(
        &mut self,
        model: &Model,
        thorough: bool,
        meter: &mut Meter,
    ) -> Result<Vec<Fact>, Limit> {
        self.objections.truncate(model.objections_taken().end);
        let farthest = match model.question() {
            _ if !thorough => SURE,
            Some(_) => RELATED,
            None => self.farthest,
        };
        let taken = self.objections[model.objections_taken()].iter().copied().collect();
        let (queue, seen, values, active, classes, instantiated, passing) = Default::default();
        let survey = Survey {
            of: self,
            model,
            meter,
            farthest,
            has_met_sum: false,
            taken,
            queue,
            seen,
            values,
            active,
            classes,
            instantiated,
            passing,
        };
        let mut facts = Vec::new();
        for position in survey.wrong()? {
            facts.extend(self.pool.lemmas[position].facts());
            self.objections.resize(model.objections_taken().end + facts.len(), position);
        }
        Ok(facts)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Lemma(usize),
    Atom(Var),
    Sums([Var; 2]),
    /// Of those up to this distance.
    Xors(u32),
}

pub struct Survey<'s, 'a> {
    pub of: &'s mut Instances<'a>,
    pub model: &'s Model<'s>,
    pub meter: &'s mut Meter,
    farthest: u32,
    has_met_sum: bool,
    taken: FxHashSet<usize>,
    queue: BTreeMap<u32, Vec<Task>>,
    seen: FxHashSet<Task>,
    values: FxHashMap<Var, Int>,
    /// One for each set of atoms that the equations make equal, with its distance.
    pub active: Vec<(Var, u32)>,
    classes: FxHashMap<(Atom, Vec<Poly>), Var>,
    /// Each quantifier with the normal form of each index at which it has been taken.
    pub instantiated: FxHashMap<(Var, Poly), u32>,
    /// Sums that were made only to be taken apart.
    pub passing: FxHashSet<Var>,
}

impl Survey<'_, '_> {
    /// The nearest lemmas that the values get wrong.
    fn wrong(mut self) -> Result<Vec<usize>, Limit> {
        let (claim, question) = (self.of.pool.claim(), self.model.question());
        match question {
            Some(form) => form.vars().for_each(|var| self.enqueue(Task::Atom(var), 0)),
            None => self.follow(claim, 0),
        }
        for position in 0..claim {
            if question.is_none() {
                self.follow(position, UNRELATED);
            }
            // A quantified fact is of no harm until an atom that matters is matched with it.
            let formula = self.of.pool.lemmas[position].formula.clone();
            self.justify(&formula, 0, true)?;
        }
        let mut wrong = Vec::new();
        while let Some(mut nearest) = self.queue.first_entry() {
            let distance = *nearest.key();
            let Some(task) = nearest.get_mut().pop() else {
                nearest.remove();
                if wrong.is_empty() { continue } else { break }
            };
            self.meter.spend(1)?;
            match task {
                _ if !self.seen.insert(task) => {}
                Task::Atom(var) => self.activate(var, distance)?,
                Task::Sums(sums) => self.compare_sums(sums, distance)?,
                Task::Xors(_) => {
                    for lemma in self.sort_xors()? {
                        if !self.taken.contains(&lemma) && !wrong.contains(&lemma) {
                            wrong.push(lemma);
                        }
                    }
                }
                Task::Lemma(position) => {
                    let formula = self.of.pool.lemmas[position].formula.clone();
                    if question.is_some() && !is_linear(&formula) {
                        continue;
                    }
                    if position <= claim
                        || self.taken.contains(&position)
                        || (self.holds(&formula)? && !self.model.leans_on(&formula, self.meter)?)
                    {
                        self.justify(&formula, distance, false)?;
                    } else {
                        wrong.push(position);
                    }
                }
            }
        }
        // The solver splits on the newest first.
        wrong.reverse();
        Ok(wrong)
    }

    pub fn follow(&mut self, lemma: usize, distance: u32) {
        self.enqueue(Task::Lemma(lemma), distance);
    }

    /// Later, when it is known which other sums matter as much.
    pub fn compare_later(&mut self, sums: [Var; 2], distance: u32) {
        self.enqueue(Task::Sums(sums), distance.max(1) + 1);
    }

    /// Later, when the others that matter as much have been met.
    pub fn sort_later(&mut self, distance: u32) {
        self.enqueue(Task::Xors(distance), distance + 1);
    }

    fn enqueue(&mut self, task: Task, distance: u32) {
        if distance <= self.farthest && !self.seen.contains(&task) {
            self.queue.entry(distance).or_default().push(task);
        }
    }

    pub fn reaches(&self, distance: u32) -> bool {
        distance <= self.farthest
    }

    pub fn propose(&mut self, rule: Rule, distance: u32) -> Result<Option<usize>, Limit> {
        if !self.reaches(distance) {
            return Ok(None);
        }
        self.meter.spend(8)?;
        let lemma = self.of.pool.lemma(rule, self.meter)?;
        Ok(lemma.inspect(|&lemma| self.follow(lemma, distance)))
    }

    /// Makes the atoms matter that the formula is true by, or just its quantified facts.
    fn justify(&mut self, formula: &Formula, distance: u32, facts_only: bool) -> Result<(), Limit> {
        match formula {
            Formula::And(parts) => {
                parts.iter().try_for_each(|part| self.justify(part, distance, facts_only))
            }
            Formula::Or(parts) => {
                for part in parts {
                    if self.holds(part)? {
                        return self.justify(part, distance, facts_only);
                    }
                }
                Ok(())
            }
            Formula::Ge(p) | Formula::Eq(p) | Formula::Ne(p) => {
                for var in p.vars() {
                    if !facts_only || self.is_general(var)? {
                        self.enqueue(Task::Atom(var), distance);
                    }
                }
                Ok(())
            }
        }
    }

    fn activate(&mut self, var: Var, distance: u32) -> Result<(), Limit> {
        if self.of.pool.is_sum(var) && !std::mem::replace(&mut self.has_met_sum, true) {
            // Sums are compared with each other, though they share no atom.
            for other in (0..self.of.pool.stated_atoms)
                .filter(|&it| self.of.pool.is_sum(it))
                .collect::<Vec<_>>()
            {
                for position in self.of.facts_of.get(&other).cloned().unwrap_or_default() {
                    self.follow(position, distance);
                }
            }
        }
        for position in self.of.facts_of.get(&var).cloned().unwrap_or_default() {
            self.follow(position, distance + u32::from(!self.defines(position, var)));
        }
        let entry = self.of.pool.atoms.get(var).clone();
        entry
            .operands
            .iter()
            .flat_map(Poly::vars)
            .for_each(|it| self.enqueue(Task::Atom(it), distance));
        if let Atom::Number(expr) = &entry.atom
            && !entry.operands.is_empty()
        {
            let normal = entry.operands.iter().map(|p| self.model.normal(p, self.meter));
            let class = (entry.head, normal.collect::<Result<_, _>>()?);
            let first = *self.classes.entry(class).or_insert(var);
            if first != var {
                // Its own consequences are those of the first.
                let rule = Rule::Congruent(self.of.pool.number(first).clone(), expr.clone());
                let lemma = self.propose(rule, distance)?;
                self.keep_equal_terms(lemma, [first, var]);
                return Ok(());
            }
        }
        self.consider(var, distance)?;
        self.active.push((var, distance));
        Ok(())
    }

    /// Whether the fact is an equation whose newest variable this atom is.
    fn defines(&self, position: usize, var: Var) -> bool {
        matches!(&*self.of.pool.lemmas[position].formula, Formula::Eq(p)
            if p.vars().filter_map(|it| Some((self.of.pool.number(it).variable()?, it))).max().is_some_and(|newest| newest.1 == var))
    }

    /// Times a positive number, which is the same for all.
    pub fn value(&mut self, p: &Poly) -> Result<Int, Limit> {
        if p.degree() > 1 {
            return self.model.scaled(p, self.meter);
        }
        self.meter.spend(1)?;
        let mut total = Int::ZERO;
        for (monomial, coefficient) in p.terms() {
            let var = monomial.powers().first().map_or(Var::MAX, |power| power.0);
            if !self.values.contains_key(&var) {
                let value =
                    self.model.scaled(&Poly::term(monomial.clone(), Int::ONE), self.meter)?;
                self.values.insert(var, value);
            }
            total += coefficient * &self.values[&var];
        }
        Ok(total)
    }

    pub fn holds(&mut self, formula: &Formula) -> Result<bool, Limit> {
        Ok(match formula {
            Formula::Ge(p) => self.value(p)? >= Int::ZERO,
            Formula::Eq(p) => self.value(p)?.is_zero(),
            Formula::Ne(p) => {
                self.value(&p.plus(-1))? >= Int::ZERO || self.value(&p.plus(1))? <= Int::ZERO
            }
            Formula::And(parts) | Formula::Or(parts) => {
                let decisive = matches!(formula, Formula::Or(_));
                for part in parts {
                    if self.holds(part)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
        })
    }

    pub fn are_equal(&mut self, a: &Poly, b: &Poly) -> Result<bool, Limit> {
        Ok(self.value(a)? == self.value(b)?)
    }
}
