//! Expressions and conditions, as parts of a setup. Only what `exec` evaluates is run, since the rest
//! may be out of range, or too costly.

use super::expander::{Binding, Expander};
use super::operator::folded;
use crate::algebra::{Condition, Expr, Fold, Place, Quantifier, Range, Relation};
use crate::circuit::{Emit, Wire, division, stack};

#[derive(Clone, Copy)]
pub enum Truth {
    Known(bool),
    /// An ancilla that holds 1 or 0, and that nothing else reads.
    Flag(Wire),
}

impl Expander<'_> {
    /// A plain expression on wires that has this value after the setup.
    pub fn value(&mut self, expr: &Expr) -> Expr {
        if !self.budget.enter() {
            return Expr::constant(0);
        }
        self.budget.spend(1);
        let mut inner = |operand: &Expr| Box::new(self.value(operand));
        let value = match expr {
            Expr::Const(_) => expr.clone(),
            Expr::Neg(a) => folded(Expr::Neg(inner(a))),
            Expr::Add(a, b) => folded(Expr::Add(inner(a), inner(b))),
            Expr::Sub(a, b) => folded(Expr::Sub(inner(a), inner(b))),
            Expr::Mul(a, b) => folded(Expr::Mul(inner(a), inner(b))),
            Expr::Pow(a, exponent) => folded(Expr::Pow(inner(a), *exponent)),
            Expr::Var(variable) => match &self.frame.bindings[*variable] {
                Binding::Number(number) => number.clone(),
                _ => unreachable!("types have been checked"),
            },
            Expr::Bound(outwards) => {
                self.frame.bound[self.frame.bound.len() - 1 - outwards].clone()
            }
            Expr::Apply(operator, arguments) => self.operation(operator, arguments),
            Expr::If(condition, then, otherwise) => self.choice(condition, then, otherwise),
            Expr::Cell(place) => self.cell(place),
            Expr::Length(place) => self.length(place),
            Expr::Fold(Fold::Sum, range, body) => self.sum(range, body),
            Expr::Fold(Fold::Product, range, body) => self.product(range, body),
            Expr::Promised(relation, operand) => self.promised(*relation, operand),
        };
        self.budget.leave();
        value
    }

    pub fn truth(&mut self, condition: &Condition) -> Truth {
        if !self.budget.enter() {
            return Truth::Known(false);
        }
        let (truth, is_negated) = match condition {
            Condition::Const(known) => (Truth::Known(*known), false),
            Condition::Compare(a, relation, b) => (self.comparison(a, *relation, b), false),
            Condition::Not(inner) => (self.truth(inner), true),
            Condition::And(a, b) => (self.both((a, true), (b, true)), false),
            Condition::Or(a, b) => (self.both((a, false), (b, false)), true),
            Condition::Implies(a, b) => (self.both((a, true), (b, false)), true),
            Condition::Quantified(quantifier, range, body) => {
                let is_all = *quantifier == Quantifier::All;
                (self.exists(range, body, !is_all), is_all)
            }
            Condition::Lists(..) => unreachable!("statements compare no lists"),
        };
        self.budget.leave();
        self.as_wanted(truth, !is_negated)
    }

    /// `target += 1` if the condition has the `wanted` truth. It is clean.
    pub fn count(&mut self, target: Wire, condition: &Condition, wanted: bool) {
        self.within(
            |this| this.has(condition, wanted),
            |this, truth| this.add_truth(target, truth),
        );
    }

    pub fn choose(
        &mut self,
        truth: Truth,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        match truth {
            Truth::Known(true) => then(self),
            Truth::Known(false) => otherwise(self),
            Truth::Flag(flag) => self.branch(flag, then, otherwise),
        }
    }

    /// Whether a value on wires stands in this relation to 0.
    pub fn sign(&mut self, value: &Expr, relation: Relation) -> Truth {
        match value {
            Expr::Const(known) => Truth::Known(relation.holds(known, &0.into())),
            _ => Truth::Flag(self.out.flag(value, relation)),
        }
    }

    fn add_truth(&mut self, target: Wire, truth: Truth) {
        self.choose(truth, |this| this.out.increment(target), |_| {});
    }

    fn has(&mut self, condition: &Condition, wanted: bool) -> Truth {
        let truth = self.truth(condition);
        self.as_wanted(truth, wanted)
    }

    fn as_wanted(&mut self, truth: Truth, wanted: bool) -> Truth {
        match truth {
            Truth::Known(known) => return Truth::Known(known == wanted),
            Truth::Flag(flag) if !wanted => self.out.toggle(flag),
            Truth::Flag(_) => {}
        }
        truth
    }

    fn comparison(&mut self, a: &Expr, relation: Relation, b: &Expr) -> Truth {
        // A stack's code has the sign of its length, and is at hand.
        let mut side = |own: &Expr, other: &Expr| match own {
            Expr::Length(place)
                if *other == Expr::constant(0)
                    && let Binding::Stack(code) = self.frame.bindings[place.variable] =>
            {
                Expr::Var(code)
            }
            _ => self.value(own),
        };
        let (a, b) = (side(a, b), side(b, a));
        let difference = if b == Expr::constant(0) { a } else { folded(a - b) };
        self.sign(&difference, relation)
    }

    /// Whether two conditions both have the truths beside them.
    fn both(&mut self, first: (&Condition, bool), second: (&Condition, bool)) -> Truth {
        let flag = match self.has(first.0, first.1) {
            Truth::Known(false) => return Truth::Known(false),
            Truth::Known(true) => return self.has(second.0, second.1),
            Truth::Flag(flag) => flag,
        };
        let both = self.out.ancilla();
        self.when(flag, |this| {
            let truth = this.has(second.0, second.1);
            this.add_truth(both, truth);
        });
        Truth::Flag(both)
    }

    fn choice(&mut self, condition: &Condition, then: &Expr, otherwise: &Expr) -> Expr {
        let flag = match self.truth(condition) {
            Truth::Known(known) => return self.value(if known { then } else { otherwise }),
            Truth::Flag(flag) => flag,
        };
        let chosen = self.out.ancilla();
        let arm = |this: &mut Self, value: &Expr| {
            let value = this.value(value);
            this.out.accumulate(chosen, &value);
        };
        self.branch(flag, |this| arm(this, then), |this| arm(this, otherwise));
        Expr::Var(chosen)
    }

    fn promised(&mut self, relation: Relation, operand: &Expr) -> Expr {
        let value = self.value(operand);
        let value = self.out.atom(&value);
        let (opposite, broken) = match relation {
            Relation::Ne => (Relation::Eq, "division by zero"),
            _ => (Relation::Lt, "an exponent or a shift is negative"),
        };
        self.forbid(&value, opposite, || broken.to_owned());
        value
    }

    fn cell(&mut self, place: &Place) -> Expr {
        let Binding::Stack(code) = self.frame.bindings[place.variable] else {
            return self.locate(place, &[]).map_or(Expr::constant(0), |cell| self.read(&cell));
        };
        let name = &self.source().variables[place.variable];
        let broken = || format!("an index of `{name}` is out of range");
        let top = Expr::Length(Place::whole(place.variable)) - Expr::constant(1);
        if place.indices[0] == top {
            self.forbid(&Expr::Var(code), Relation::Le, broken);
            return stack::cell(&mut self.out, code, None);
        }
        let index = self.value(&place.indices[0]);
        let index = self.out.atom(&index);
        let above = self.value(&top) - index.clone();
        let above = self.out.atom(&above);
        self.forbid(&index, Relation::Lt, broken);
        self.forbid(&above, Relation::Lt, broken);
        stack::cell(&mut self.out, code, Some(&above))
    }

    fn length(&mut self, place: &Place) -> Expr {
        if let Binding::Stack(code) = self.frame.bindings[place.variable] {
            return stack::length(&mut self.out, code);
        }
        let dimension = self.indices(place, &[]).map(|indices| indices.len());
        Expr::constant(dimension.map_or(0, |at| self.frame.bindings[place.variable].lengths()[at]))
    }

    fn sum(&mut self, range: &Range, body: &Expr) -> Expr {
        let total = self.out.ancilla();
        self.each_index(
            range,
            |visit| body.walk(visit),
            |this| {
                this.add_with(total, |this| this.value(body));
            },
        );
        Expr::Var(total)
    }

    /// A factor of 0 could not be undone, so those are counted instead.
    fn product(&mut self, range: &Range, body: &Expr) -> Expr {
        let (total, zeros) = (self.out.fresh(&Expr::constant(1)), self.out.ancilla());
        let setup = |this: &mut Self| {
            let factor = this.value(body);
            let factor = this.out.atom(&factor);
            (this.sign(&factor, Relation::Eq), factor, this.out.ancilla())
        };
        self.each_index(
            range,
            |visit| body.walk(visit),
            |this| {
                this.within(setup, |this, (is_zero, factor, remainder)| {
                    this.choose(
                        is_zero,
                        |this| this.out.increment(zeros),
                        |this| division::multiply(&mut this.out, total, &factor, remainder),
                    );
                });
            },
        );
        let has_zero = Expr::Var(zeros).compare(Relation::Gt, Expr::constant(0));
        Expr::choose(has_zero, Expr::constant(0), Expr::Var(total))
    }

    /// Whether the body has the `wanted` truth at some index.
    fn exists(&mut self, range: &Range, body: &Condition, wanted: bool) -> Truth {
        let search = self.search();
        self.each_index(
            range,
            |visit| body.walk(visit),
            |this| {
                this.search_round(search, |this, found| this.count(found, body, wanted), |_| {});
            },
        );
        Truth::Flag(search.found)
    }

    /// `walk` visits the expressions of the round.
    fn each_index(
        &mut self,
        range: &Range,
        walk: impl FnOnce(&mut dyn FnMut(&Expr)),
        round: impl Fn(&mut Self),
    ) {
        let bounds = [self.value(&range.from), self.value(&range.to)];
        let (mut cells, is_bound) = (0, |part: &Expr| matches!(part, Expr::Bound(_)));
        walk(&mut |part| cells = cells.max(self.cells_indexed(part, &is_bound)));
        self.over_range(bounds, false, cells, |this, index| {
            this.frame.bound.push(index);
            round(this);
            this.frame.bound.pop();
        });
    }
}
