//! From expressions and conditions to the steps that work them out on fresh wires.
//!
//! A word update wants only the low word of its right side, and so of the operands of `+ - * ^ <<`
//! and the bit operators. The other operators and the comparisons want exact operands.

use std::sync::Arc;

use super::arithmetic::add_product;
use super::bounds::{Bounds, Interval};
use super::builder::{Builder, Rounds};
use super::formulas::formula;
use super::lists::borrow;
use super::numbers::{Mode, Number};
use super::scope::{Scope, Spot, bind};
use super::steps::{ONE, Word, ZERO};
use super::subroutines::Source;
use super::words::BITS;
use crate::algebra::{
    Condition, Expr, Fold, Function, Operator, Place, Quantifier, Range, Relation,
};
use crate::pisa::Opcode::{Add, Xor};

impl<'a> Scope<'a> {
    pub fn exact(&self, expr: &Expr) -> Number {
        match self.bounds(expr) {
            bounds if bounds.is_exact() => self.whole(expr, bounds),
            bounds => Number { words: self.node(expr, Mode::Checked), bounds: bounds.as_integer() },
        }
    }

    fn whole(&self, expr: &Expr, bounds: Bounds) -> Number {
        Number { words: self.node(expr, Mode::Low(bounds.any.words())), bounds }
    }

    /// As [`Scope::exact`]. A product may pass 32 bits, as modular arithmetic needs.
    pub fn dividend(&self, expr: &Expr) -> Number {
        let (bounds, mut has_product) = (self.bounds(expr), false);
        expr.walk(&mut |part| match part {
            Expr::Mul(a, b) => has_product |= ![a, b].iter().any(|it| is_small_constant(it)),
            _ => has_product |= matches!(part, Expr::Pow(..)),
        });
        if has_product && bounds.any != Interval::ALL {
            return self.whole(expr, bounds);
        }
        self.exact(expr)
    }

    pub fn integer(&self, expr: &Expr) -> Word {
        self.value(expr, Mode::Checked)[0]
    }

    /// Modulo 2 to this power, or else as an integer.
    pub fn of_width(&self, expr: &Expr, width: Option<usize>) -> Word {
        let Some(bits) = width else { return self.integer(expr) };
        let word = self.value(expr, Mode::Low(1))[0];
        let fits = self.bounds(expr).any.lies_in(Bounds::of_type(width).any);
        if fits { word } else { self.b.low_bits(word, bits) }
    }

    pub fn value(&self, expr: &Expr, mode: Mode) -> Vec<Word> {
        match mode {
            Mode::Checked => self.exact(expr).in_mode(self.b, mode),
            Mode::Low(_) => self.node(expr, mode),
        }
    }

    /// `target += expr` for an integer. What can go straight to the target need not be cleared.
    pub fn add_to(&self, target: Word, expr: &Expr) {
        let is_exact = self.bounds(expr).is_exact();
        for (summand, negative) in if is_exact { vec![(expr, false)] } else { expr.summands() } {
            self.b.backwards_if(negative, || self.add_summand(target, summand));
        }
    }

    fn add_summand(&self, target: Word, summand: &Expr) {
        let (b, add) = (self.b, |factors| add_product(self.b, target, factors));
        match summand {
            Expr::Apply(call @ Operator::Call(function), operands) if formula(call).is_none() => {
                b.within(|| self.arguments(operands), |wires| self.call(function, wires, target));
            }
            _ if self.bounds(summand).is_exact() => b.within(|| [self.integer(summand), ONE], add),
            Expr::Mul(x, y) => b.within(|| [self.integer(x), self.integer(y)], add),
            Expr::Pow(x, n @ 1..) => {
                let factors = || {
                    let (x, n) = (self.integer(x), self.integer(&Expr::constant(n - 1)));
                    [x, Mode::Checked.power(b, &[x], n)[0]]
                };
                b.within(factors, add);
            }
            Expr::Fold(Fold::Sum, range, body) => b.within(
                || self.enter(range),
                |(rounds, inside)| b.count(rounds, false, || inside.add_to(target, body)),
            ),
            _ => b.within(|| [self.integer(summand), ONE], add),
        }
    }

    fn arguments(&self, operands: &[Expr]) -> Vec<Word> {
        operands.iter().map(|operand| self.b.copy(self.integer(operand))).collect()
    }

    fn call(&self, function: &Arc<Function>, mut wires: Vec<Word>, target: Word) {
        let label =
            self.subroutines.label(Source::Function(function.clone()), Some(&function.name));
        wires.push(target);
        self.b.call(label, &wires, false);
    }

    fn node(&self, expr: &Expr, mode: Mode) -> Vec<Word> {
        let (b, value) = (self.b, |operand: &Expr| self.value(operand, mode));
        match expr {
            Expr::Const(constant) => mode.constant(b, constant),
            Expr::Var(variable) => self.number(*variable).in_mode(b, mode),
            Expr::Bound(at) => self.indices[self.indices.len() - 1 - at].in_mode(b, mode),
            Expr::Cell(place) => self.cell(place).in_mode(b, mode),
            Expr::Length(place) => {
                place.indices.iter().enumerate().for_each(|(at, _)| _ = self.index(place, at));
                self.list(place.variable).length(place.indices.len()).in_mode(b, mode)
            }
            Expr::Neg(x) => mode.sum(b, &mode.zero(), &value(x), true),
            Expr::Add(x, y) => mode.sum(b, &value(x), &value(y), false),
            Expr::Sub(x, y) => mode.sum(b, &value(x), &value(y), true),
            Expr::Mul(x, y) => mode.product(b, &value(x), &value(y)),
            Expr::Pow(x, n) => mode.power(b, &value(x), self.integer(&Expr::constant(*n))),
            Expr::If(condition, x, y) if [&**x, y] == [&Expr::constant(1), &Expr::constant(0)] => {
                Number::of(self.truth(condition), Bounds::between(0, 1)).in_mode(b, mode)
            }
            Expr::If(condition, x, y) => {
                b.choose(self.truth(condition), mode.words(), || value(x), || value(y))
            }
            Expr::Fold(fold, range, body) => self.fold(*fold, range, body, mode),
            Expr::Apply(operator, operands) => self.apply(operator, operands, mode),
            Expr::Promised(relation, operand) => {
                let number = self.exact(operand);
                let broken = match relation {
                    Relation::Ne => "division by zero",
                    _ => "an exponent or a shift is negative",
                };
                b.require(number.compare(b, *relation, &Number::small(0)).is_not(ZERO), broken);
                number.in_mode(b, mode)
            }
        }
    }

    fn apply(&self, operator: &Operator, operands: &[Expr], mode: Mode) -> Vec<Word> {
        let (b, value) = (self.b, |operand: &Expr| self.value(operand, mode));
        if let Some(body) = formula(operator) {
            let arguments = bind(operands.iter().map(|operand| self.exact(operand)));
            return Scope::new(b, self.subroutines, &arguments).value(&body, mode);
        }
        let bitwise = |x, y, combine: fn(&Builder, Word, Word) -> Word| {
            value(x).into_iter().zip(value(y)).map(|(x, y)| combine(b, x, y)).collect()
        };
        match (operator, operands) {
            (Operator::Call(function), _) => {
                let result = b.fresh();
                self.call(function, self.arguments(operands), result);
                Number::of(result, Bounds::INTEGER).in_mode(b, mode)
            }
            (Operator::Sqrt, [x]) => self.exact(x).root(b).in_mode(b, mode),
            (Operator::Div, [x, y]) => self.exact(x).quotient(b, &self.exact(y), mode),
            (Operator::Mod, [x, y]) => match self.exact(y) {
                y if let Some(bits) = y.logarithm() => self.low_bits(x, bits).in_mode(b, mode),
                y => self.dividend(x).remainder(b, &y, mode),
            },
            (Operator::Power, [x, y]) if *x == Expr::constant(2) => {
                mode.shift_left(b, &mode.one(), &self.exact(y))
            }
            (Operator::Power, [x, y]) => mode.power(b, &value(x), self.integer(y)),
            (Operator::ShiftLeft, [x, y]) => mode.shift_left(b, &value(x), &self.exact(y)),
            (Operator::ShiftRight, [x, y]) => {
                self.exact(x).shift_right(b, &self.exact(y)).in_mode(b, mode)
            }
            (Operator::BitAnd, [x, y]) => bitwise(x, y, Builder::and),
            (Operator::BitXor, [x, y]) => bitwise(x, y, Builder::xor),
            (Operator::BitOr, [x, y]) => bitwise(x, y, Builder::or),
            _ => unreachable!("the other operators have formulas"),
        }
    }

    fn low_bits(&self, expr: &Expr, bits: usize) -> Number {
        let bounds = Bounds::of_type(Some(bits));
        let words = self.value(expr, Mode::Low(bounds.any.words())).into_iter().enumerate();
        let words = words.map(|(at, word)| self.b.low_bits(word, bits - at * BITS));
        Number { words: words.collect(), bounds }
    }

    /// The rounds of a range, and its index as a number.
    pub fn rounds(&self, from: &Expr, to: &Expr) -> (Rounds, Number) {
        let rounds = self.b.rounds(self.integer(from), self.integer(to));
        (rounds, Number::of(rounds.index, Bounds::of_index(self.bounds(from), self.bounds(to))))
    }

    fn enter(&self, range: &Range) -> (Rounds, Scope<'a>) {
        let ((rounds, index), mut inside) = (self.rounds(&range.from, &range.to), self.clone());
        inside.indices.push(index);
        (rounds, inside)
    }

    fn fold(&self, fold: Fold, range: &Range, body: &Expr, mode: Mode) -> Vec<Word> {
        let (b, (rounds, inside)) = (self.b, self.enter(range));
        let each = || inside.value(body, mode);
        match (fold, mode) {
            (Fold::Product, _) => {
                b.iterate(rounds, false, &mode.one(), |so_far| mode.product(b, &each(), so_far))
            }
            (Fold::Sum, Mode::Low(2..)) => {
                b.iterate(rounds, false, &mode.zero(), |so_far| mode.sum(b, so_far, &each(), false))
            }
            (Fold::Sum, _) => {
                let total = b.fresh();
                b.count(rounds, false, || match mode {
                    Mode::Checked => inside.add_to(total, body),
                    Mode::Low(_) => b.within(each, |words| b.wrapping(Add, [total, words[0]])),
                });
                vec![total]
            }
        }
    }

    /// The flag of a condition.
    pub fn truth(&self, condition: &Condition) -> Word {
        let b = self.b;
        match condition {
            Condition::Const(truth) => Word::Const((*truth).into()),
            Condition::Compare(x, relation, y) => {
                self.exact(x).compare(b, *relation, &self.exact(y))
            }
            Condition::Not(x) => b.xor(self.truth(x), ONE),
            Condition::And(x, y) => b.choose_one(self.truth(x), || self.truth(y), || ZERO),
            Condition::Or(x, y) => b.choose_one(self.truth(x), || ONE, || self.truth(y)),
            Condition::Implies(x, y) => b.choose_one(self.truth(x), || self.truth(y), || ONE),
            Condition::Quantified(quantifier, range, body) => {
                let usual = Word::Const((*quantifier == Quantifier::All).into());
                let (rounds, inside) = self.enter(range);
                b.xor(search(b, rounds, || b.xor(inside.truth(body), usual)), usual)
            }
            Condition::Lists(..) => unreachable!("statements compare no lists"),
        }
    }

    /// One index of a place, which is promised to be in range.
    fn index(&self, place: &Place, dimension: usize) -> Word {
        let (b, index) = (self.b, self.exact(&place.indices[dimension]));
        let broken = "an index is out of range";
        let length = self.list(place.variable).length(dimension);
        let is_inside = || match index.bounds.any {
            range if range.is_natural() => index.less(b, &length),
            // Without its sign, a negative word is larger than any length.
            range if range.is_integer() => b.below(index.words[0], length.words[0]),
            _ => b.and(index.compare(b, Relation::Ge, &Number::small(0)), index.less(b, &length)),
        };
        b.within(is_inside, |is_inside| b.require(is_inside.is_not(ZERO), broken));
        index.words[0]
    }

    pub fn address(&self, place: &Place) -> Word {
        let list = self.list(place.variable);
        let step = |offset, at| list.offset(self.b, offset, at, self.index(place, at));
        self.b.plus(list.base, (0..place.indices.len()).fold(ZERO, step))
    }

    fn cell(&self, place: &Place) -> Number {
        let (b, address) = (self.b, self.address(place));
        let spot = Spot { variable: place.variable, address: Some(address) };
        for changed in self.changed {
            spot.require_apart(b, *changed, "the statement reads a cell that it changes");
        }
        let value = b.fresh();
        borrow(b, address, |cell| b.op(Xor, [value, cell]));
        Number::of(value, Bounds::of_type(self.list(place.variable).ty.width))
    }
}

/// Whether there is a round with a flag that is set. No later one is tried.
fn search(b: &Builder, rounds: Rounds, flag: impl FnOnce() -> Word) -> Word {
    let (Rounds { index, from, to, any }, found, is_over) = (rounds, b.fresh(), b.fresh());
    b.when(any, || {
        b.op(Xor, [index, from]);
        b.repeat(index.is(from), is_over.is_not(ZERO), || {
            b.within(flag, |flag| b.op(Xor, [found, flag]));
            b.op(Add, [index, ONE]);
            b.within(|| b.or(found, b.equal(index, to)), |flag| b.op(Xor, [is_over, flag]));
        });
    });
    found
}

fn is_small_constant(expr: &Expr) -> bool {
    matches!(expr, Expr::Const(value) if i8::try_from(value).is_ok())
}
