//! Euclidean division, and arithmetic modulo a positive number.

use super::compare::Truth;
use super::context::{Lowered, Lowering};
use super::state::Num;
use crate::algebra::Relation;
use crate::engine::flow::code::{Binary, Comparison, Op, Operand, Size, Test};
use crate::engine::flow::reason::Interval;

const ZERO: Operand = Operand::Const(0);

/// The `k` of 2ᵏ.
pub fn exponent_of(number: Num) -> Option<usize> {
    let value = number.constant().filter(|&value| value > 0 && value.count_ones() == 1)?;
    Some(value.trailing_zeros() as usize)
}

impl Lowering<'_, '_> {
    /// Lowers `positive` with the magnitude of a divisor, and with whether it is negative.
    fn by_sign(
        &mut self,
        divisor: Num,
        if_zero: Num,
        positive: &mut dyn FnMut(&mut Self, Num, bool) -> Lowered<Num>,
    ) -> Lowered<Num> {
        let is_positive = self.is_positive(divisor);
        self.choose(is_positive, &mut |it, is_positive| {
            if is_positive {
                return positive(it, it.as_positive(divisor), false);
            }
            let is_zero = it.compare(divisor, Relation::Eq, Num::of(0));
            it.choose(is_zero, &mut |it, is_zero| {
                if is_zero || divisor.range.low >= 0 {
                    return Ok(if_zero);
                }
                let range = Interval::new(divisor.range.low, divisor.range.high.min(-1));
                let magnitude = it.negate(Num { range, ..divisor })?;
                positive(it, magnitude, true)
            })
        })
    }

    /// In a trial it is guessed to be.
    pub fn is_positive(&mut self, number: Num) -> Truth {
        self.guess(number.form.offset(-1));
        self.compare(number, Relation::Gt, Num::of(0))
    }

    /// A number that has been found to be positive.
    pub fn as_positive(&self, number: Num) -> Num {
        let range = Interval::new(number.range.low.max(1), number.range.high.max(1));
        self.settled(Num { range, ..number })
    }

    pub fn quotient(&mut self, a: Num, b: Num) -> Lowered<Num> {
        self.by_sign(b, Num::of(0), &mut |it, b, is_negative| {
            let quotient = it.quotient_by_positive(a, b)?;
            if is_negative { it.negate(quotient) } else { Ok(quotient) }
        })
    }

    pub fn remainder(&mut self, a: Num, b: Num) -> Lowered<Num> {
        self.by_sign(b, a, &mut |it, b, _| it.reduced(a, b))
    }

    fn quotient_by_positive(&mut self, a: Num, b: Num) -> Lowered<Num> {
        if let Some(exponent) = exponent_of(b) {
            return self.shift_right(a, Num::of(exponent as i128));
        }
        let a = self.settled(a);
        let by = |b: i128| Interval::new(a.range.low.div_euclid(b), a.range.high.div_euclid(b));
        let range = by(b.range.low.max(1)).hull(by(b.range.high.max(1)));
        if let Some(value) = range.single() {
            return Ok(Num::of(value));
        }
        // For a negative `a` it is the complement of the quotient of the complement.
        let sign = self.sign_mask(a);
        let flipped = self.code.wide(Binary::Xor, a.operand, sign);
        let quotient = self.divided(Binary::Div, flipped, a.range.bits(), b);
        let quotient = self.code.wide(Binary::Xor, quotient, sign);
        let quotient = self.number(quotient, range);
        match b.constant() {
            Some(divisor) => self.relate_quotient(a, divisor, quotient),
            None if sign == ZERO => self.assume(quotient, 0, a),
            None => {}
        }
        Ok(quotient)
    }

    /// All ones if it is negative, and otherwise 0.
    fn sign_mask(&mut self, a: Num) -> Operand {
        match self.is_natural(a) {
            true => ZERO,
            false => self.code.wide(Binary::ShiftRightSigned, a.operand, Operand::Const(63)),
        }
    }

    /// An unsigned `Div` or `Rem` of so many bits, which is quicker if they are few.
    fn divided(&mut self, how: Binary, a: Operand, bits: usize, b: Num) -> Operand {
        let size = Size::of(Some(bits.max(b.range.bits()))).max(Size::Bits32);
        self.code.binary(size, how, a, b.operand)
    }

    /// The remainder by a positive modulus.
    pub fn reduced(&mut self, a: Num, modulus: Num) -> Lowered<Num> {
        let (a, zero) = (self.settled(a), Num::of(0));
        if self.expects(zero, 0, a) && self.expects(a, 1, modulus) {
            let range = a.range.meet(Interval::new(0, modulus.range.high - 1));
            return Ok(if range.low <= range.high { Num { range, ..a } } else { zero });
        } else if let Some(exponent) = exponent_of(modulus) {
            return Ok(self.wrapped(a, exponent));
        }
        let proves = |sum: Option<_>| sum.is_some_and(|sum| self.code.facts.proves(&sum));
        let is_near = proves(a.form.combined(1, &modulus.form, 1))
            && proves(modulus.form.combined(2, &a.form.offset(1), -1));
        let (sign, m) = (self.sign_mask(a), modulus.operand);
        let operand = if is_near {
            let correction = self.code.wide(Binary::And, sign, m);
            let natural = self.code.wide(Binary::Add, a.operand, correction);
            let less = self.code.wide(Binary::Sub, natural, m);
            match self.proves(a, 1, modulus) {
                true => natural,
                false => self.code.select(
                    Size::Bits64,
                    Test(Comparison::Below, natural, m),
                    natural,
                    less,
                ),
            }
        } else {
            // For a negative `a` it is the modulus plus the complement of that of the complement.
            let flipped = self.code.wide(Binary::Xor, a.operand, sign);
            let rest = self.divided(Binary::Rem, flipped, a.range.bits(), modulus);
            let rest = self.code.wide(Binary::Xor, rest, sign);
            let correction = self.code.wide(Binary::And, sign, m);
            self.code.wide(Binary::Add, rest, correction)
        };
        Ok(self.residue(operand, modulus))
    }

    /// What an operand holds that is known to be from 0 to below the modulus.
    fn residue(&mut self, operand: Operand, modulus: Num) -> Num {
        let residue = self.number(operand, Interval::new(0, modulus.range.high - 1));
        self.assume(residue, 1, modulus);
        residue
    }

    /// Like `reduced`, for a number that is likely to be so already.
    fn rarely_reduced(&mut self, a: Num, modulus: Num) -> Lowered<Num> {
        if modulus.constant().is_some() {
            return self.reduced(a, modulus);
        }
        // It is not to be guessed, since the loop is no slower for a number that is larger.
        let guesses = self.guesses.take();
        let is_reduced = self.is_below(a, modulus);
        self.guesses = guesses;
        let result = self.choose(is_reduced, &mut |it, is_reduced| match is_reduced {
            true => Ok(Num { range: Interval::new(0, modulus.range.high - 1), ..a }),
            false => it.reduced(a, modulus),
        })?;
        self.assume(result, 1, modulus);
        Ok(result)
    }

    /// The remainder of `a + b` or `a − b`. It never overflows.
    pub fn sum_modulo(&mut self, how: Binary, a: Num, b: Num, modulus: Num) -> Lowered<Num> {
        let (a, b) = (self.rarely_reduced(a, modulus)?, self.rarely_reduced(b, modulus)?);
        let (a, m) = (a.operand, modulus.operand);
        let taken = match how {
            Binary::Add => self.code.wide(Binary::Sub, m, b.operand),
            _ => b.operand,
        };
        let difference = self.code.wide(Binary::Sub, a, taken);
        let raised = self.code.wide(Binary::Add, difference, m);
        let is_short = Test(Comparison::Below, a, taken);
        let result = self.code.select(Size::Bits64, is_short, raised, difference);
        Ok(self.residue(result, modulus))
    }

    /// The remainder of `a * b`. It never overflows.
    pub fn product_modulo(&mut self, a: Num, b: Num, modulus: Num) -> Lowered<Num> {
        let [a, b] = [self.made_natural(a, modulus)?, self.made_natural(b, modulus)?];
        let high = self.code.wide(Binary::MulHigh, a, b);
        let is_short = Truth::of(Test(Comparison::Equal, high, ZERO));
        let result = self.choose(is_short, &mut |it, is_short| {
            let operand = match is_short {
                true => {
                    let low = it.code.wide(Binary::Mul, a, b);
                    it.code.wide(Binary::Rem, low, modulus.operand)
                }
                false => it.code.compute(Size::Bits64, Op::MulMod(a, b, modulus.operand)),
            };
            Ok(it.residue(operand, modulus))
        })?;
        self.assume(result, 1, modulus);
        Ok(result)
    }

    /// An unsigned number that is congruent to it.
    fn made_natural(&mut self, a: Num, modulus: Num) -> Lowered<Operand> {
        let is_negative = self.compare(a, Relation::Lt, Num::of(0));
        let natural = self.choose(is_negative, &mut |it, is_negative| match is_negative {
            true => it.reduced(a, modulus),
            false => Ok(Num { range: Interval::new(0, a.range.high.max(0)), ..a }),
        })?;
        Ok(natural.operand)
    }
}
