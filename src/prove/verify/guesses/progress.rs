//! Which rounds of a loop are done and which are to come, and the cells that they write.

use super::effect::Effect;
use super::forms::{Linear, ROUND, UNKNOWN, change, has, index, mentions, plus, replacing, tidy};
use crate::algebra::{Condition, Expr, Fold, Int, Operator, Place, Relation};
use crate::program::Action;
use crate::prove::conditions::LoopSite;
use crate::prove::verify::site::Times;

pub struct Progress<'a> {
    pub times: Times,
    pub effect: &'a Effect,
    /// The variables that a round may change, the counter among them.
    pub changed: Vec<usize>,
    pub count: Option<Count>,
    /// That the range of a `for` does not end before it starts.
    pub is_ordered: Option<Condition>,
}

/// A number or a length that goes up or down by 1. A round's index is the lower of its two values.
pub struct Count {
    pub now: Expr,
    pub start: Expr,
    pub end: Option<Expr>,
    pub downwards: bool,
}

/// The indices of some rounds, from the first up to the second.
pub type Rounds = [Option<Expr>; 2];

impl Count {
    pub fn done(&self) -> [Expr; 2] {
        let (start, now) = (self.start.clone(), self.now.clone());
        if self.downwards { [now, start] } else { [start, now] }
    }

    pub fn to_come(&self) -> Rounds {
        let (now, end) = (Some(self.now.clone()), self.end.clone());
        if self.downwards { [end, now] } else { [now, end] }
    }

    /// How many rounds it takes to get to this value.
    pub fn rounds_to(&self, value: Expr) -> Expr {
        tidy(&if self.downwards { self.start.clone() - value } else { value - self.start.clone() })
    }
}

impl<'a> Progress<'a> {
    pub fn new(site: &LoopSite, effect: &'a Effect) -> Progress<'a> {
        let times = Times::of(site.procedure);
        let changed = site.changed.iter().map(|&at| site.head.0[at].0.min(times.rounds)).collect();
        let mut progress = Progress { times, effect, changed, count: None, is_ordered: None };
        progress.count = match (&site.command.action, site.counter) {
            (Action::Range { index, from, to, .. }, Some(counter)) => {
                progress.is_ordered = Some(from.clone().compare(Relation::Le, to.clone()));
                let (start, end) = if counter.downwards { (to, from) } else { (from, to) };
                let (start, end) = (start.clone(), Some(end.clone()));
                Some(Count { now: Expr::Var(*index), start, end, downwards: counter.downwards })
            }
            (Action::Loop { signed, count, .. }, _) => {
                let end =
                    Some(if *signed { Operator::Abs.of([count.clone()]) } else { count.clone() });
                Some(Count {
                    now: Expr::Var(times.rounds),
                    start: Expr::constant(0),
                    end,
                    downwards: false,
                })
            }
            _ => effect.0.iter().find_map(|(target, _)| {
                let step =
                    progress.stride(target).filter(|it| *it == Int::ONE || *it == Int::NEG_ONE)?;
                let (start, downwards) = (progress.before(target), step < Int::ZERO);
                Some(Count { now: target.clone(), start, end: None, downwards })
            }),
        };
        progress
    }

    /// The constant that each round adds to a number or a length.
    fn stride(&self, target: &Expr) -> Option<Int> {
        let (_, value) =
            self.effect.0.iter().find(|it| it.0 == *target && !matches!(target, Expr::Cell(_)))?;
        let is_wrapped = mentions(value, |it| matches!(it, Expr::Apply(Operator::Mod, _)));
        match change(Fold::Sum, value, target)? {
            Expr::Const(step) if !is_wrapped => Some(step),
            _ => None,
        }
    }

    /// Whether this part itself reads what a round may change.
    pub fn is_changing(&self, part: &Expr) -> bool {
        match part {
            Expr::Length(_) => self.effect.0.iter().any(|it| it.0 == *part),
            _ => part.variable().is_some_and(|it| self.changed.contains(&it)),
        }
    }

    /// With all that changes as it was before the loop.
    pub fn before(&self, expr: &Expr) -> Expr {
        expr.substitute(&|it| {
            Expr::Var(if self.changed.contains(&it) { self.times.before(it) } else { it })
        })
    }

    /// An expression over the head, as it is in the round with the index [`ROUND`]. That is known
    /// for what moves by equal steps. The rest is left as it is.
    pub fn in_round(&self, expr: &Expr) -> Expr {
        let Some(count) = &self.count else { return expr.clone() };
        let then = plus(&Expr::Var(ROUND), count.downwards.into());
        tidy(&expr.rewrite(&|part| match *part == count.now {
            true => Some(then.clone()),
            false => Some(
                self.before(part) + Expr::Const(self.stride(part)?) * count.rounds_to(then.clone()),
            ),
        }))
    }

    /// The cells of an array that a round writes, with their values.
    pub fn cells(&self, array: usize) -> impl Iterator<Item = (&'a Place, &'a Expr)> {
        self.effect.0.iter().filter_map(move |(target, value)| match target {
            Expr::Cell(place) if place.variable == array => Some((place, value)),
            _ => None,
        })
    }

    /// What holds of the first so many [`index`]es of any cell that these rounds write.
    pub fn written(&self, array: usize, dimensions: usize, rounds: &Rounds) -> Condition {
        let each = self
            .cells(array)
            .map(|(place, _)| self.reaching(&place.indices[..dimensions], rounds).0);
        each.reduce(|a, b| a | b).unwrap_or(Condition::Const(false))
    }

    /// The same for one place, with the index of the round if the cell tells it.
    pub fn reaching(&self, indices: &[Expr], rounds: &Rounds) -> (Condition, Option<Expr>) {
        let (mut parts, mut found, round) = (Vec::new(), None::<Expr>, Expr::Var(ROUND));
        for (dimension, at) in indices.iter().map(|it| self.in_round(it)).enumerate() {
            let at =
                found.iter().fold(at, |at, found| tidy(&at.rewrite(&replacing(&round, found))));
            let (cell, mut rest) = (Expr::Var(index(dimension)), Linear::of(&at));
            let (slope, rest) = (rest.take(&round), rest.expr());
            if has(&rest, UNKNOWN)
                || has(&rest, ROUND)
                || mentions(&rest, |it| self.is_changing(it))
            {
                continue;
            } else if slope.is_zero() {
                parts.push(cell.equals(rest));
                continue;
            }
            let (size, offset) = match slope < Int::ZERO {
                true => (-slope, tidy(&(rest - cell))),
                false => (slope, tidy(&(cell - rest))),
            };
            let scaled = |bound: &Expr| tidy(&(Expr::Const(size.clone()) * bound.clone()));
            parts.extend(
                rounds[0].iter().map(|it| scaled(it).compare(Relation::Le, offset.clone())),
            );
            parts.extend(
                rounds[1].iter().map(|it| offset.clone().compare(Relation::Lt, scaled(it))),
            );
            found = Some(if size == Int::ONE {
                offset
            } else {
                let [rest, quotient] = [Operator::Mod, Operator::Div]
                    .map(|it| it.of([offset.clone(), Expr::Const(size.clone())]));
                parts.push(rest.equals(Expr::constant(0)));
                quotient
            });
        }
        (parts.into_iter().reduce(|a, b| a & b).unwrap_or(Condition::Const(true)), found)
    }

    /// Any round, if they are not counted.
    pub fn done(&self) -> Rounds {
        self.count.as_ref().map_or([None, None], |count| count.done().map(Some))
    }
}
