//! How large an expression can be, and so how many words it is worked out in.
//!
//! An integer has one word, and arithmetic on integers stops the run when it overflows. Arithmetic on
//! `u32` passes 32 bits as a matter of course, and gets all the words that it can need.

use super::formulas::formula;
use crate::algebra::{Expr, Fold, Int, Operator, Range};

/// The least and the greatest value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval(pub i128, pub i128);

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// In every run that has not overflowed.
    pub any: Interval,
    /// If all integers were tiny. It only chooses between two ways that are both right.
    usual: Interval,
}

const MOST_BITS: u32 = 126;

impl Interval {
    /// Stands for all of ℤ.
    pub const ALL: Interval = Interval(i128::MIN, i128::MAX);
    const INTEGER: Interval = Interval(i32::MIN as i128, i32::MAX as i128);

    pub fn only(self) -> Option<i128> {
        (self.0 == self.1).then_some(self.0)
    }

    pub fn lies_in(self, outer: Interval) -> bool {
        outer.0 <= self.0 && self.1 <= outer.1
    }

    pub fn is_integer(self) -> bool {
        self.lies_in(Interval::INTEGER)
    }

    pub fn is_natural(self) -> bool {
        self.0 >= 0
    }

    pub fn has_zero(self) -> bool {
        Interval(0, 0).lies_in(self)
    }

    /// In two's complement, but with no sign bit if it is natural.
    pub fn words(self) -> usize {
        (self.bits() + u32::from(!self.is_natural())).div_ceil(32).max(1) as usize
    }

    fn bits(self) -> u32 {
        i128::BITS - self.1.max(!self.0).leading_zeros()
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval(self.0.min(other.0), self.1.max(other.1))
    }

    fn clamped(self, to: Interval) -> Interval {
        Interval(self.0.clamp(to.0, to.1), self.1.clamp(to.0, to.1))
    }

    /// For an operation that is monotone in each operand.
    fn corners(self, other: Interval, of: impl Fn(i128, i128) -> Option<i128>) -> Interval {
        if [self, other].contains(&Interval::ALL) {
            return Interval::ALL;
        }
        let corners = [(self.0, other.0), (self.0, other.1), (self.1, other.0), (self.1, other.1)];
        let points = corners.into_iter().map(|(a, b)| Interval::point(of(a, b)));
        points.reduce(Interval::hull).expect("there are four")
    }

    fn point(value: Option<i128>) -> Interval {
        let value = value.filter(|value| value.unsigned_abs() >> MOST_BITS == 0);
        value.map_or(Interval::ALL, |value| Interval(value, value))
    }

    fn times(self, other: Interval) -> Interval {
        self.corners(other, i128::checked_mul)
    }

    /// With 0 and the negatives of its values.
    fn mirrored(self) -> Interval {
        self.times(Interval(-1, 1))
    }

    fn power(self, exponent: Interval) -> Interval {
        let exponent = exponent.clamped(Interval(0, u32::MAX.into()));
        let pow = |base: i128, exponent| base.checked_pow(exponent as u32);
        match (self.only(), exponent.only()) {
            _ if exponent.1 > MOST_BITS.into() => Interval::ALL,
            (Some(_), Some(_)) => self.corners(exponent, pow),
            _ if self.is_natural() => self.corners(exponent, pow),
            _ => self.mirrored().hull(Interval(1, 1)).corners(exponent, pow).mirrored(),
        }
    }

    fn remainder(self, divisor: Interval) -> Interval {
        let most = if divisor == Interval::ALL { i128::MAX } else { divisor.mirrored().1 - 1 };
        let most = if self.is_natural() { most.min(self.1) } else { most };
        match Interval(0, most.max(0)) {
            Interval(_, i128::MAX) => Interval::ALL,
            remainder if divisor.has_zero() => remainder.hull(self),
            remainder => remainder,
        }
    }

    fn bitwise(self, other: Interval) -> Interval {
        match self.hull(other) {
            both if both.bits() >= MOST_BITS => Interval::ALL,
            both if both.is_natural() => Interval(0, (1 << both.bits()) - 1),
            both => Interval(-1 << both.bits(), (1 << both.bits()) - 1),
        }
    }

    fn of_operator(operator: &Operator, a: Interval, b: Interval) -> Interval {
        match operator {
            Operator::Div if b.0 > 0 => a.corners(b, i128::checked_div_euclid),
            Operator::Div => a.mirrored(),
            Operator::Mod => a.remainder(b),
            Operator::Sqrt => Interval(0, a.1.clamp(0, u32::MAX.into()).isqrt()),
            Operator::Power => a.power(b),
            Operator::ShiftLeft => a.times(Interval(2, 2).power(b)),
            Operator::ShiftRight => a.corners(b.clamped(Interval(0, 127)), |a, by| Some(a >> by)),
            Operator::BitAnd => {
                let natural = [a, b].into_iter().filter(|operand| operand.is_natural());
                natural.map(|it| it.1).min().map_or_else(|| a.bitwise(b), |most| Interval(0, most))
            }
            Operator::BitXor | Operator::BitOr => a.bitwise(b),
            _ => unreachable!("the other operators have formulas"),
        }
    }
}

impl Bounds {
    pub const INTEGER: Bounds = Bounds { any: Interval::INTEGER, usual: Interval(-1, 1) };
    pub const LENGTH: Bounds = Bounds { any: Interval(0, i32::MAX as i128), usual: Interval(0, 1) };

    pub fn between(least: i128, most: i128) -> Bounds {
        Bounds::just(Interval(least, most))
    }

    fn just(interval: Interval) -> Bounds {
        Bounds { any: interval, usual: interval }
    }

    pub fn of_constant(value: &Int) -> Bounds {
        Bounds::just(Interval::point(value.try_into().ok()))
    }

    /// Of a word of this width, or of an integer.
    pub fn of_type(width: Option<usize>) -> Bounds {
        width.map_or(Bounds::INTEGER, |width| Bounds::between(0, (1 << width) - 1))
    }

    /// The ends of a range are integers.
    pub fn of_index(from: Bounds, to: Bounds) -> Bounds {
        from.as_integer().with(to.as_integer(), |from, to| Interval(from.0, from.0.max(to.1 - 1)))
    }

    /// Whether the value is worked out in as many words as it can need, and never overflows.
    pub fn is_exact(self) -> bool {
        self.any.is_integer() || (self.any != Interval::ALL && !self.usual.is_integer())
    }

    /// Of the value once it has been seen to fit in one signed word.
    pub fn as_integer(self) -> Bounds {
        self.with(Bounds::just(Interval::INTEGER), Interval::clamped)
    }

    pub fn or_zero(self) -> Bounds {
        self.with(Bounds::between(0, 0), Interval::hull)
    }

    fn with(self, other: Bounds, combine: impl Fn(Interval, Interval) -> Interval) -> Bounds {
        Bounds { any: combine(self.any, other.any), usual: combine(self.usual, other.usual) }
    }

    fn corners(self, other: Bounds, of: fn(i128, i128) -> Option<i128>) -> Bounds {
        self.with(other, |a, b| a.corners(b, of))
    }
}

pub struct Survey<'a> {
    /// Of a variable, a cell or a length.
    pub read: &'a dyn Fn(&Expr) -> Bounds,
    /// Of the indices of the ranges around the expression, the innermost last.
    pub indices: Vec<Bounds>,
}

impl Survey<'_> {
    pub fn of(&mut self, expr: &Expr) -> Bounds {
        match expr {
            Expr::Const(value) => Bounds::of_constant(value),
            Expr::Var(_) | Expr::Cell(_) | Expr::Length(_) => (self.read)(expr),
            Expr::Bound(outwards) => self.indices[self.indices.len() - 1 - outwards],
            Expr::Neg(a) => Bounds::between(0, 0).corners(self.of(a), i128::checked_sub),
            Expr::Add(a, b) => self.of(a).corners(self.of(b), i128::checked_add),
            Expr::Sub(a, b) => self.of(a).corners(self.of(b), i128::checked_sub),
            Expr::Mul(a, b) => self.of(a).with(self.of(b), Interval::times),
            Expr::Pow(base, exponent) => {
                self.of(base).with(Bounds::of_constant(&(*exponent).into()), Interval::power)
            }
            Expr::If(_, a, b) => self.of(a).with(self.of(b), Interval::hull),
            Expr::Promised(_, a) => self.of(a),
            Expr::Fold(Fold::Sum, range, body) => self.of_sum(range, body),
            Expr::Fold(Fold::Product, ..) => Bounds::just(Interval::ALL),
            Expr::Apply(operator, arguments) => self.of_operator(operator, arguments),
        }
    }

    fn of_sum(&mut self, range: &Range, body: &Expr) -> Bounds {
        let index = Bounds::of_index(self.of(&range.from), self.of(&range.to));
        self.indices.push(index);
        let each = self.of(body);
        self.indices.pop();
        index.with(each, |index, each| Interval(0, index.1 - index.0 + 1).times(each))
    }

    fn of_operator(&mut self, operator: &Operator, arguments: &[Expr]) -> Bounds {
        let arguments: Vec<Bounds> = arguments.iter().map(|argument| self.of(argument)).collect();
        if let Some(body) = formula(operator) {
            let read = |read: &Expr| arguments[read.variable().expect("it reads one")];
            return Survey { read: &read, indices: Vec::new() }.of(&body);
        }
        match (operator, &arguments[..]) {
            (Operator::Call(_), _) => Bounds::INTEGER,
            (_, &[a @ b] | &[a, b]) => a.with(b, |a, b| Interval::of_operator(operator, a, b)),
            _ => unreachable!("an operator has one operand or two"),
        }
    }
}
