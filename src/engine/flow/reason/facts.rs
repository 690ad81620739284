//! Facts that hold on the path to a point, and a small search for what follows from them.

use rustc_hash::FxHashMap;

use super::{Atom, Interval, Linear};

#[derive(Clone, Copy, Debug)]
pub enum Fact {
    /// At least 0.
    Natural(Linear),
    NotZero(Linear),
}

#[derive(Default)]
pub struct Facts {
    bounds: FxHashMap<Atom, Interval>,
    /// The sums of several atoms that are at least 0, under each of their atoms.
    sums: FxHashMap<Atom, Vec<Linear>>,
    not_zero: Vec<Linear>,
    log: Vec<Change>,
}

enum Change {
    Bounds(Atom, Interval),
    Sum(Atom),
    NotZero,
}

/// Of one search: how many facts a proof may chain, how many of the latest facts about an atom it
/// tries, and how many goals it may look at.
const MAX_CHAIN: usize = 5;
const MAX_CHOICES: usize = 12;
const MAX_GOALS: usize = 120;

/// How many of the latest facts are looked through for those that could serve.
const MAX_SCANNED: usize = 64;

impl Facts {
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Forgets what has been learned since the mark.
    pub fn forget(&mut self, mark: usize) {
        for change in self.log.drain(mark..).rev() {
            match change {
                Change::Bounds(atom, before) => drop(self.bounds.insert(atom, before)),
                Change::Sum(atom) => drop(self.sums.entry(atom).or_default().pop()),
                Change::NotZero => drop(self.not_zero.pop()),
            }
        }
    }

    fn bounds(&self, atom: Atom) -> Interval {
        self.bounds.get(&atom).copied().unwrap_or(atom.range())
    }

    /// By the bounds of its atoms alone.
    pub fn range(&self, sum: &Linear) -> Interval {
        sum.terms().iter().fold(Interval::point(sum.constant), |range, &(atom, factor)| {
            range + self.bounds(atom) * Interval::point(factor.into())
        })
    }

    pub fn restrict(&mut self, atom: Atom, to: Interval) {
        let before = self.bounds(atom);
        let after = before.meet(to);
        // A contradiction is true of no run, and nothing need be learned from it.
        if after != before && after.low <= after.high {
            self.log.push(Change::Bounds(atom, before));
            self.bounds.insert(atom, after);
        }
    }

    pub fn learn(&mut self, fact: Fact) {
        match fact {
            Fact::Natural(sum) => self.assume(sum),
            Fact::NotZero(sum) if self.proves(&sum) => self.assume(sum.offset(-1)),
            Fact::NotZero(sum) if self.proves(&sum.negated()) => self.assume(sum.opposite()),
            Fact::NotZero(sum) => {
                self.not_zero.push(sum);
                self.log.push(Change::NotZero);
            }
        }
    }

    /// That the sum is at least 0.
    pub fn assume(&mut self, sum: Linear) {
        let sum = sum.reduced();
        if self.range(&sum).low >= 0 {
            return;
        }
        for &(atom, factor) in sum.terms() {
            let reach = self.range(&sum.without(atom)).high.div_euclid(factor.abs().into());
            let Interval { low, high } = Interval::ANY;
            let bounds = if factor > 0 { (-reach, high) } else { (low, reach) };
            self.restrict(atom, Interval::new(bounds.0, bounds.1));
            if sum.terms().len() > 1 {
                self.sums.entry(atom).or_default().push(sum);
                self.log.push(Change::Sum(atom));
            }
        }
    }

    /// That the sum is at least 0.
    pub fn proves(&self, goal: &Linear) -> bool {
        self.search(*goal, &mut Vec::new(), &mut { MAX_GOALS })
    }

    pub fn proves_not_zero(&self, sum: &Linear) -> bool {
        let negated = sum.negated();
        let mut known = self.not_zero.iter().rev().take(MAX_SCANNED);
        known.any(|known| known == sum || *known == negated)
            || self.proves(&sum.offset(-1))
            || self.proves(&sum.opposite())
    }

    /// Removes the goal's latest atom, by a fact about it or by its bound.
    fn search<'a>(&'a self, goal: Linear, used: &mut Vec<&'a Linear>, goals: &mut usize) -> bool {
        let (goal, range) = (goal.reduced(), self.range(&goal));
        let Some(&(atom, factor)) = goal.terms().last() else { return range.low >= 0 };
        if range.low >= 0 || range.high < 0 || *goals == 0 {
            return range.low >= 0;
        }
        *goals -= 1;
        let factor = i128::from(factor);
        let facts = self.sums.get(&atom).filter(|_| used.len() < MAX_CHAIN).into_iter().flatten();
        let facts = facts
            .rev()
            .take(MAX_SCANNED)
            .filter(|fact| fact.factor(atom).signum() == factor.signum());
        let rest = |fact: &'a Linear| {
            Some((fact, goal.combined(fact.factor(atom).abs(), fact, -factor.abs())?))
        };
        let unused = facts.filter(|fact| !used.contains(fact));
        let choices: Vec<_> = unused.take(MAX_CHOICES).filter_map(rest).collect();
        if choices.iter().any(|(_, rest)| self.range(rest).low >= 0) {
            return true;
        }
        // The oldest facts are those of loops' heads, which most proofs need.
        for (fact, rest) in choices.into_iter().rev() {
            used.push(fact);
            let is_proved = self.search(rest, used, goals);
            used.pop();
            if is_proved {
                return true;
            }
        }
        let least = (self.bounds(atom) * Interval::point(factor)).low;
        self.search(goal.without(atom).offset(least), used, goals)
    }
}
