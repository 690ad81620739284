//! The rings in which an expression is computed.

use super::context::{Lowered, Lowering};
use super::state::Num;
use crate::algebra::{Expr, Int, Operator, Relation, integer};
use crate::engine::flow::code::{Binary, Cause, Size};
use crate::engine::flow::reason::Interval;

#[derive(Clone, Copy)]
pub enum Ring {
    Exact,
    /// Modulo 2ⁿ, where `n` is at most 64.
    Low(usize),
    /// Modulo a positive number.
    Modulo(Num),
}

impl Ring {
    /// What a variable of this width needs.
    pub fn of(width: Option<usize>) -> Ring {
        width.map_or(Ring::Exact, Ring::Low)
    }

    /// Of a temporary that holds its numbers.
    pub fn width(self) -> Option<usize> {
        match self {
            Ring::Exact => None,
            Ring::Low(bits) => Some(Size::of(Some(bits)).bits()),
            Ring::Modulo(_) => Some(64),
        }
    }
}

/// The value of a constant as people write one, such as `2 ^ 64 - 1`, whose parts need not fit.
pub fn closed_value(expr: &Expr) -> Option<Int> {
    closed_within(expr, 4)
}

fn closed_within(expr: &Expr, depth: usize) -> Option<Int> {
    const MAX_BITS: usize = 1024;
    let inner = |expr| {
        closed_within(expr, depth.checked_sub(1)?).filter(|it| integer::bits(it) <= MAX_BITS)
    };
    let power = |base: Int, exponent: usize| {
        (integer::bits(&base).max(1).saturating_mul(exponent) <= MAX_BITS)
            .then(|| base.pow(exponent))
    };
    match expr {
        Expr::Const(value) => Some(value.clone()),
        Expr::Neg(a) => Some(-inner(a)?),
        Expr::Add(a, b) => Some(inner(a)? + inner(b)?),
        Expr::Sub(a, b) => Some(inner(a)? - inner(b)?),
        Expr::Mul(a, b) => Some(inner(a)? * inner(b)?),
        Expr::Pow(base, exponent) => power(inner(base)?, *exponent as usize),
        Expr::Apply(Operator::Power, of) => {
            power(inner(&of[0])?, integer::saturated(&inner(&of[1])?))
        }
        Expr::Apply(Operator::ShiftLeft, of) => {
            Some(inner(&of[0])? * power(2.into(), integer::saturated(&inner(&of[1])?))?)
        }
        _ => None,
    }
}

impl Lowering<'_, '_> {
    pub fn constant(&mut self, value: &Int, ring: Ring) -> Lowered<Num> {
        let small =
            |value: &Int| i128::try_from(value).ok().filter(|&it| Interval::point(it).fits());
        let value = small(value).or_else(|| match ring {
            Ring::Exact => None,
            Ring::Low(bits) => small(&integer::wrap(value, bits)),
            Ring::Modulo(modulus) => small(&integer::rem(value, &modulus.constant()?.into())),
        });
        value.map_or_else(|| self.fail(Cause::Overflow), |value| Ok(Num::of(value)))
    }

    /// As a variable of this width takes it.
    pub fn fitted(&mut self, value: Num, width: Option<usize>) -> Lowered<Num> {
        match width {
            Some(width) => Ok(self.wrapped(value, width)),
            None => self.narrowed(value),
        }
    }

    /// A congruent number that a temporary of the ring's width can hold.
    pub fn member(&mut self, ring: Ring, value: Num) -> Lowered<Num> {
        match ring {
            Ring::Modulo(modulus) if !self.is_natural(value) => self.reduced(value, modulus),
            Ring::Modulo(_) => Ok(Num { range: value.range.meet(Interval::UNSIGNED), ..value }),
            _ => self.fitted(value, ring.width()),
        }
    }

    /// An `Add`, `Sub` or `Mul`.
    pub fn combine(&mut self, ring: Ring, how: Binary, a: Num, b: Num) -> Lowered<Num> {
        match ring {
            Ring::Exact => self.arithmetic(how, a, b),
            Ring::Low(bits) => Ok(self.wrapping(how, a, b, bits)),
            Ring::Modulo(modulus) => match self.unchecked(how, a, b) {
                Some(exact) => Ok(exact),
                None if how == Binary::Mul => self.product_modulo(a, b, modulus),
                None => self.sum_modulo(how, a, b, modulus),
            },
        }
    }

    /// At the least size that has so many bits.
    pub fn wrapping(&mut self, how: Binary, a: Num, b: Num, bits: usize) -> Num {
        let size = Size::of(Some(bits));
        let operand = self.code.binary(size, how, a.operand, b.operand);
        self.typed(operand, Some(size.bits()))
    }

    /// An `And`, `Or` or `Xor` that is right in so many bits.
    pub fn low_bitwise(&mut self, how: Binary, a: Num, b: Num, bits: usize) -> Lowered<Num> {
        let size = Size::of(Some(bits));
        let is_word = |it: Num| self.range(it).low >= 0 && self.code.size_of(it.operand) <= size;
        if is_word(a) && is_word(b) {
            self.bitwise(how, a, b)
        } else {
            Ok(self.wrapping(how, a, b, bits))
        }
    }

    /// To an exponent that is not negative. No square is taken that the result does not need.
    pub fn power(&mut self, ring: Ring, base: Num, exponent: Num) -> Lowered<Num> {
        if let Some(exponent) = exponent.constant() {
            let mut result = Num::of(1);
            for bit in (0..Interval::point(exponent).bits()).rev() {
                result = self.combine(ring, Binary::Mul, result, result)?;
                if exponent >> bit & 1 == 1 {
                    result = self.combine(ring, Binary::Mul, result, base)?;
                }
            }
            return Ok(result);
        } else if base.constant() == Some(2) && !matches!(ring, Ring::Modulo(_)) {
            return self.doubled(ring, Num::of(1), exponent);
        }
        let result = self.temporary(ring.width(), Num::of(1));
        let base = self.member(ring, base)?;
        let square = self.temporary(ring.width(), base);
        let exponent = self.wrapped(exponent, 64);
        let bits = self.temporary(Some(64), exponent);
        self.forever(&[result, square, bits], &|it| {
            let [left, factor] = [bits, square].map(|slot| it.state.slots[slot].numbers[0]);
            let lowest = it.wrapped(left, 1);
            let is_odd = it.compare(lowest, Relation::Ne, Num::of(0));
            it.when(is_odd, &mut |it| it.accumulate(ring, result, Binary::Mul, factor))?;
            let left = it.shift_right(left, Num::of(1))?;
            it.put(bits, left);
            let is_done = it.compare(left, Relation::Eq, Num::of(0));
            it.when(is_done, &mut Self::leave)?;
            it.accumulate(ring, square, Binary::Mul, factor)
        })?;
        Ok(self.take(result))
    }

    /// Into a temporary of the ring's width.
    pub fn accumulate(&mut self, ring: Ring, slot: usize, how: Binary, by: Num) -> Lowered {
        let total = self.combine(ring, how, self.state.slots[slot].numbers[0], by)?;
        self.member(ring, total).map(|total| self.put(slot, total))
    }
}
