//! Conditions, which evaluate only what they need.

use super::compare::Truth;
use super::context::{Lowered, Lowering};
use super::ring::closed_value;
use super::state::Num;
use crate::algebra::{Condition, Expr, Int, Quantifier, Range, Relation};
use crate::engine::flow::code::Cause;
use crate::engine::flow::reason::Interval;

/// Of a connective: its sides, the truth of the first that decides it, and what it is then.
fn sides(condition: &Condition) -> Option<(&Condition, &Condition, bool, bool)> {
    match condition {
        Condition::And(a, b) => Some((a, b, false, false)),
        Condition::Or(a, b) => Some((a, b, true, true)),
        Condition::Implies(a, b) => Some((a, b, false, true)),
        _ => None,
    }
}

/// A constant that no machine word reaches.
fn huge(expr: &Expr) -> Option<Int> {
    closed_value(expr).filter(|it| !i128::try_from(it).is_ok_and(|it| Interval::point(it).fits()))
}

impl Lowering<'_, '_> {
    pub fn truth(&mut self, condition: &Condition) -> Lowered<Truth> {
        if let Some((a, b, deciding, outcome)) = sides(condition) {
            let is_decided = self.truth(a)?.is(deciding);
            return self.unless_decided(is_decided, b, outcome);
        }
        match condition {
            Condition::Const(truth) => Ok(Truth::Known(*truth)),
            Condition::Not(a) => Ok(self.truth(a)?.is(false)),
            Condition::Compare(a, relation, b) => self.comparison(a, *relation, b),
            Condition::Quantified(quantifier, range, body) => {
                let usual = *quantifier == Quantifier::All;
                Ok(self.finds(range, body, !usual)?.is(!usual))
            }
            _ => self.fail(Cause::Unsupported),
        }
    }

    fn comparison(&mut self, a: &Expr, relation: Relation, b: &Expr) -> Lowered<Truth> {
        let known = |a: &Int, b: &Int| Truth::Known(relation.holds(a, b));
        match (huge(a), huge(b)) {
            (Some(a), Some(b)) => Ok(known(&a, &b)),
            (Some(a), None) => self.exact(b).map(|_| known(&a, &Int::ZERO)),
            (None, Some(b)) => self.exact(a).map(|_| known(&Int::ZERO, &b)),
            (None, None) => {
                let (a, b) = (self.exact(a)?, self.exact(b)?);
                Ok(self.compare(a, relation, b))
            }
        }
    }

    /// `outcome` if it is decided, and otherwise the truth of the rest.
    fn unless_decided(
        &mut self,
        is_decided: Truth,
        rest: &Condition,
        outcome: bool,
    ) -> Lowered<Truth> {
        if let Truth::Known(is_decided) = is_decided {
            return if is_decided { Ok(Truth::Known(outcome)) } else { self.truth(rest) };
        }
        let mut otherwise = is_decided.facts(false).to_vec();
        let flag = self.choose(is_decided, &mut |it, is_decided| {
            if is_decided {
                return Ok(Num::of(1));
            }
            let is_same = it.truth(rest)?.is(outcome);
            otherwise.extend(is_same.facts(false));
            it.either(is_same, Num::of(1), Num::of(0))
        })?;
        let mut is_outcome = self.compare(flag, Relation::Ne, Num::of(0));
        if let Truth::Open(_, [fails, _]) = &mut is_outcome {
            fails.extend(otherwise);
        }
        Ok(is_outcome.is(outcome))
    }

    /// Whether the body has this truth at some index.
    fn finds(&mut self, range: &Range, body: &Condition, sought: bool) -> Lowered<Truth> {
        let (from, to) = (self.integer(&range.from)?, self.integer(&range.to)?);
        let (found, index) = (self.temporary(Some(1), Num::of(0)), self.temporary(None, from));
        self.forever(&[found, index], &|it| {
            let at = it.state.slots[index].numbers[0];
            let is_done = it.compare(at, Relation::Ge, to);
            it.when(is_done, &mut Self::leave)?;
            it.state.bound.push(at);
            it.leave_if(body, sought, &|it| {
                it.put(found, Num::of(1));
                it.leave()
            })?;
            it.state.bound.pop();
            it.add(at, Num::of(1)).map(|next| it.put(index, next))
        })?;
        let found = self.take(found);
        Ok(self.compare(found, Relation::Ne, Num::of(0)))
    }

    /// Lowers `action`, which no run gets past, wherever the condition turns out to have this truth.
    pub fn leave_if(
        &mut self,
        condition: &Condition,
        truth: bool,
        action: &dyn Fn(&mut Self) -> Lowered,
    ) -> Lowered {
        match (condition, sides(condition)) {
            (Condition::Not(a), _) => self.leave_if(a, !truth, action),
            (_, Some((a, b, deciding, outcome))) if outcome == truth => {
                self.leave_if(a, deciding, action)?;
                self.leave_if(b, truth, action)
            }
            (_, Some((a, b, deciding, _))) => {
                let is_open = self.truth(a)?.is(!deciding);
                self.when(is_open, &mut |it| it.leave_if(b, truth, action))
            }
            _ => {
                let is_so = self.truth(condition)?.is(truth);
                self.when(is_so, &mut |it| action(it))
            }
        }
    }
}
