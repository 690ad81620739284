//! Sums, products, shifts and bit operations over ℤ. Each is checked unless its range fits.

use super::compare::Truth;
use super::context::{Lowered, Lowering};
use super::guess::SMALL;
use super::state::Num;
use crate::algebra::Relation;
use crate::engine::flow::code::{Binary, Cause, Comparison, Op, Operand, Size, Statement, Test};
use crate::engine::flow::reason::{Interval, Linear};

/// The most terms of a number's form, so that the difference of two is a form too.
const MAX_TERMS: usize = 3;

/// What each factor of a product is hoped to be.
const FACTOR: Interval = Interval::within(31);

impl Lowering<'_, '_> {
    /// The range of `a + b`, `a − b` or `a * b`, and its form if it has one.
    fn foreseen(&self, how: Binary, a: Num, b: Num) -> (Interval, Option<Linear>) {
        let (mut x, mut y) = (self.range(a), self.range(b));
        if how == Binary::Mul && !(x * y).fits() {
            (x, y) = (self.tightened(a, FACTOR), self.tightened(b, FACTOR));
        }
        let (mut range, form) = match (how, a.constant(), b.constant()) {
            (Binary::Add, ..) => (x + y, a.form.combined(1, &b.form, 1)),
            (Binary::Sub, ..) => (x - y, a.form.minus(&b.form)),
            (_, Some(factor), _) => (x * y, b.form.times(factor)),
            (_, _, Some(factor)) => (x * y, a.form.times(factor)),
            _ if a.form == b.form => ((x * y).meet(Interval::new(0, i128::MAX)), None),
            _ => (x * y, None),
        };
        if let Some(form) = form {
            range = self.tightened(Num { form, range, ..a }, Interval::SIGNED);
        }
        (range, form.filter(|form| form.terms().len() <= MAX_TERMS))
    }

    /// Its range, cut at either end of this one that it is proved to keep within.
    fn tightened(&self, number: Num, within: Interval) -> Interval {
        let (mut range, form, facts) = (self.range(number), number.form, &self.code.facts);
        if range.low < within.low && facts.proves(&form.offset(-within.low)) {
            range.low = within.low.min(range.high);
        }
        if range.high > within.high && facts.proves(&form.negated().offset(within.high)) {
            range.high = within.high.max(range.low);
        }
        range
    }

    fn formed(&mut self, operand: Operand, range: Interval, form: Option<Linear>) -> Num {
        match form {
            Some(form) if operand.var().is_some() => Num { operand, form, range },
            _ => self.number(operand, range),
        }
    }

    /// An `Add`, `Sub` or `Mul`, if it needs no check.
    pub fn unchecked(&mut self, how: Binary, a: Num, b: Num) -> Option<Num> {
        let (mut range, mut form) = self.foreseen(how, a, b);
        if !range.fits() && self.guesses.is_some() {
            self.guess_within(&[a, b], if form.is_some() { SMALL } else { FACTOR });
            (range, form) = self.foreseen(how, a, b);
        }
        if !range.fits() {
            return None;
        } else if let Some(value) = range.single() {
            return Some(Num::of(value));
        }
        let first = self.code.variables.len();
        let operand = match form {
            Some(form) if form.constant == 0 && matches!(form.terms(), [(_, 1)]) => {
                self.code.sum(&form)
            }
            _ => self.code.wide(how, a.operand, b.operand),
        };
        if let Some(var) = operand.var().filter(|var| var.0 >= first) {
            let is_wide = [range, self.range(a), self.range(b)].iter().any(|it| it.is_wide());
            self.code.variables[var.0].is_signed = !is_wide;
        }
        Some(self.formed(operand, range, form))
    }

    /// An `Add`, `Sub` or `Mul`.
    pub fn arithmetic(&mut self, how: Binary, a: Num, b: Num) -> Lowered<Num> {
        let (a, b) = (self.settled(a), self.settled(b));
        if let Some(result) = self.unchecked(how, a, b) {
            return Ok(result);
        }
        let (range, form) = self.foreseen(how, a, b);
        let is_unsigned = a.range.hull(b.range).is_wide() && a.range.low >= 0 && b.range.low >= 0;
        let room =
            if is_unsigned && how != Binary::Sub { Interval::UNSIGNED } else { Interval::SIGNED };
        let range = range.meet(room);
        if range.low > range.high {
            return self.fail(Cause::Overflow);
        }
        let operand = match is_unsigned {
            true => self.unsigned(how, a.operand, b.operand)?,
            false => {
                let (a, b) = (self.narrowed(a)?.operand, self.narrowed(b)?.operand);
                self.signed(how, a, b)
            }
        };
        Ok(self.formed(operand, range, form))
    }

    fn signed(&mut self, how: Binary, a: Operand, b: Operand) -> Operand {
        let (a, b) = if how != Binary::Sub && b < a { (b, a) } else { (a, b) };
        let op = Op::Binary(how, a, b);
        Operand::Var(self.code.checked(op).unwrap_or_else(|| {
            let (var, exit) = (self.code.integer(), self.exit(Cause::Overflow));
            self.code.emit(Statement::Checked(var, how, a, b, exit));
            self.code.remember(var, op);
            var
        }))
    }

    /// A difference has a sign, and a sum or a product has none.
    fn unsigned(&mut self, how: Binary, a: Operand, b: Operand) -> Lowered<Operand> {
        let (result, [zero, one]) = (self.code.wide(how, a, b), [0, 1].map(Operand::Const));
        let fits = match how {
            Binary::Add => Test(Comparison::BelowOrEqual, a, result),
            Binary::Mul => Test(Comparison::Equal, self.code.wide(Binary::MulHigh, a, b), zero),
            _ => {
                let borrow =
                    self.code.select(Size::Bits64, Test(Comparison::Below, a, b), one, zero);
                let sign = self.code.wide(Binary::ShiftRight, result, Operand::Const(63));
                Test(Comparison::Equal, borrow, sign)
            }
        };
        self.check(Truth::of(fits), Cause::Overflow).map(|()| result)
    }

    pub fn add(&mut self, a: Num, b: Num) -> Lowered<Num> {
        self.arithmetic(Binary::Add, a, b)
    }

    pub fn subtract(&mut self, a: Num, b: Num) -> Lowered<Num> {
        self.arithmetic(Binary::Sub, a, b)
    }

    pub fn multiply(&mut self, a: Num, b: Num) -> Lowered<Num> {
        self.arithmetic(Binary::Mul, a, b)
    }

    pub fn negate(&mut self, a: Num) -> Lowered<Num> {
        self.subtract(Num::of(0), a)
    }

    /// The lesser by `Le`, or the greater by `Ge`.
    pub fn extreme(&mut self, a: Num, relation: Relation, b: Num) -> Lowered<Num> {
        let is_first = self.compare(a, relation, b);
        let result = self.either(is_first, a, b)?;
        for other in [a, b] {
            let (low, high) =
                if relation == Relation::Le { (result, other) } else { (other, result) };
            self.assume(low, 0, high);
        }
        Ok(self.settled(result))
    }

    /// With 0 for a negative number.
    pub fn natural(&mut self, a: Num) -> Lowered<Num> {
        self.extreme(a, Relation::Ge, Num::of(0))
    }

    pub fn absolute(&mut self, a: Num) -> Lowered<Num> {
        let is_negative = self.compare(a, Relation::Lt, Num::of(0));
        self.choose(is_negative, &mut |it, is_negative| {
            let side = if is_negative { Interval::new(i128::MIN, -1) } else { Interval::UNSIGNED };
            let a = Num { range: a.range.meet(side), ..a };
            if is_negative { it.negate(a) } else { Ok(a) }
        })
    }

    /// The word of this width that is congruent to it.
    pub fn wrapped(&mut self, a: Num, width: usize) -> Num {
        let word = Interval::word(width);
        if word.contains(self.range(a)) {
            return self.settled(a);
        }
        let mask = Operand::Const(word.high as i64);
        let operand = self.code.binary(Size::of(Some(width)), Binary::And, a.operand, mask);
        self.number(operand, word)
    }

    /// An `And`, `Or` or `Xor`.
    pub fn bitwise(&mut self, how: Binary, a: Num, b: Num) -> Lowered<Num> {
        let (mut a, mut b) = (self.settled(a), self.settled(b));
        let masks: Vec<Num> = [a, b].into_iter().filter(|it| it.range.low >= 0).collect();
        let range = match masks.iter().map(|mask| mask.range.high).min() {
            Some(high) if how == Binary::And => Interval::new(0, high),
            _ if masks.len() == 2 => Interval::word(a.range.hull(b.range).bits()),
            _ => {
                (a, b) = (self.narrowed(a)?, self.narrowed(b)?);
                let high = Interval::word(a.range.hull(b.range).bits()).high;
                Interval::new(!high, high)
            }
        };
        // An index is as well computed at the size of its operands.
        let own = self.code.size_of(a.operand).max(self.code.size_of(b.operand));
        let operand = self.code.binary(own, how, a.operand, b.operand);
        let result = self.number(operand, range);
        if how == Binary::And {
            masks.into_iter().for_each(|mask| self.assume(result, 0, mask));
        }
        Ok(result)
    }

    /// By an amount that is not negative.
    pub fn shift_left(&mut self, a: Num, by: Num) -> Lowered<Num> {
        let (a, by) = (self.settled(a), self.settled(by));
        if let Some(by @ ..64) = by.constant() {
            return self.multiply(a, Num::of(1 << by));
        }
        let is_short = self.compare(by, Relation::Lt, Num::of(64));
        self.choose(is_short, &mut |it, is_short| {
            if !is_short {
                let is_zero = it.compare(a, Relation::Eq, Num::of(0));
                return it.check(is_zero, Cause::Overflow).map(|()| Num::of(0));
            }
            let range = a.range * Interval::new(1, 1 << by.range.high.clamp(0, 63));
            let shifted = it.code.wide(Binary::ShiftLeft, a.operand, by.operand);
            if range.fits() {
                return Ok(it.number(shifted, range));
            }
            let (back, room) = match a.range.low >= 0 {
                true => (Binary::ShiftRight, Interval::UNSIGNED),
                false => (Binary::ShiftRightSigned, Interval::SIGNED),
            };
            let back = it.code.wide(back, shifted, by.operand);
            it.check(Truth::of(Test(Comparison::Equal, back, a.operand)), Cause::Overflow)?;
            Ok(it.number(shifted, range.meet(room)))
        })
    }

    /// By an amount that is not negative.
    pub fn shift_right(&mut self, a: Num, by: Num) -> Lowered<Num> {
        let (a, by) = (self.settled(a), self.settled(by));
        let is_natural = self.is_natural(a);
        let (how, size) = match is_natural {
            true => (Binary::ShiftRight, self.code.size_of(a.operand)),
            false => (Binary::ShiftRightSigned, Size::Bits64),
        };
        let range = if is_natural { a.range.meet(Interval::UNSIGNED) } else { a.range };
        let at =
            |by: i128| Interval::new(range.low >> by.clamp(0, 64), range.high >> by.clamp(0, 64));
        let range = at(by.range.low).hull(at(by.range.high));
        if let Some(value) = range.single() {
            return Ok(Num::of(value));
        } else if by.constant() == Some(0) {
            return Ok(a);
        }
        let last = Num::of(size.bits() as i128 - 1);
        let amount = self.extreme(by, Relation::Le, last)?;
        let mut operand = self.code.binary(size, how, a.operand, amount.operand);
        if is_natural && !self.proves(by, 0, last) {
            let is_short = Test(Comparison::BelowOrEqual, by.operand, last.operand);
            operand = self.code.select(size, is_short, operand, Operand::Const(0));
        }
        let result = self.number(operand, range);
        if let Some(by @ ..40) = by.constant() {
            self.relate_quotient(a, 1 << by, result);
        }
        Ok(result)
    }

    pub fn relate_quotient(&mut self, a: Num, divisor: i128, quotient: Num) {
        if let Some(rest) = a.form.combined(1, &quotient.form, -divisor) {
            self.code.facts.assume(rest);
            self.code.facts.assume(rest.negated().offset(divisor - 1));
        }
    }

    pub fn root(&mut self, a: Num) -> Lowered<Num> {
        let a = self.natural(a)?;
        if let Some(value) = a.constant() {
            return Ok(Num::of(value.max(0).isqrt()));
        }
        let (range, is_wide) = (self.range(a), self.range(a).is_wide());
        let range = Interval::new(range.low.max(0).isqrt(), range.high.max(0).isqrt());
        let [one, two] = [1, 2].map(Operand::Const);
        let small =
            if is_wide { self.code.wide(Binary::ShiftRight, a.operand, two) } else { a.operand };
        let mut root = self.code.compute(Size::Bits64, Op::Sqrt(small));
        if is_wide {
            // It is twice the root of a quarter, or 1 more.
            let even = self.code.wide(Binary::Add, root, root);
            let odd = self.code.wide(Binary::Add, even, one);
            let fits =
                Test(Comparison::BelowOrEqual, self.code.wide(Binary::Mul, odd, odd), a.operand);
            root = self.code.select(Size::Bits64, fits, odd, even);
        }
        Ok(self.number(root, range))
    }
}
