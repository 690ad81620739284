//! Expressions. Each is computed only as far as its use can tell: exactly, or in a smaller ring.

use super::context::{Lowered, Lowering};
use super::divide::exponent_of;
use super::ring::{Ring, closed_value};
use super::state::{Num, Spot};
use crate::algebra::{Expr, Operator, Relation, integer};
use crate::engine::flow::code::{Binary, Cause, Comparison, Operand, Size, Test};
use crate::engine::flow::reason::Interval;

impl Lowering<'_, '_> {
    pub fn exact(&mut self, expr: &Expr) -> Lowered<Num> {
        self.value(expr, Ring::Exact)
    }

    /// As a signed number.
    pub fn integer(&mut self, expr: &Expr) -> Lowered<Num> {
        let value = self.exact(expr)?;
        self.narrowed(value)
    }

    /// As a variable of this width takes it.
    pub fn stored_value(&mut self, expr: &Expr, width: Option<usize>) -> Lowered<Num> {
        let value = self.value(expr, Ring::of(width))?;
        self.fitted(value, width)
    }

    /// A number that is congruent to it in the ring.
    pub fn value(&mut self, expr: &Expr, ring: Ring) -> Lowered<Num> {
        self.shared.work += 1;
        if let Some(constant) = closed_value(expr) {
            return self.constant(&constant, ring);
        }
        let mut binary = |how, a, b| {
            let (a, b) = (self.value(a, ring)?, self.value(b, ring)?);
            self.combine(ring, how, a, b)
        };
        match expr {
            Expr::Add(a, b) => binary(Binary::Add, a, b),
            Expr::Sub(a, b) => binary(Binary::Sub, a, b),
            Expr::Mul(a, b) => binary(Binary::Mul, a, b),
            Expr::Const(constant) => self.constant(constant, ring),
            Expr::Var(variable) => Ok(match &self.state.arguments {
                Some(arguments) => self.settled(arguments[*variable]),
                None => self.get(&Spot::Slot(self.state.slot_of(*variable))),
            }),
            Expr::Bound(outwards) => Ok(self.state.bound[self.state.bound.len() - 1 - outwards]),
            Expr::Neg(a) => {
                let a = self.value(a, ring)?;
                self.combine(ring, Binary::Sub, Num::of(0), a)
            }
            Expr::Pow(base, exponent) => {
                let base = self.value(base, ring)?;
                self.power(ring, base, Num::of((*exponent).into()))
            }
            Expr::Apply(operator, arguments) => self.apply(operator, arguments, ring),
            Expr::If(condition, then, otherwise) => {
                let truth = self.truth(condition)?;
                self.choose(truth, &mut |it, holds| {
                    let value = it.value(if holds { then } else { otherwise }, ring)?;
                    if let Ring::Low(_) = ring { it.member(ring, value) } else { Ok(value) }
                })
            }
            Expr::Cell(place) => self.read(place),
            Expr::Length(place) => {
                let slot = self.state.slot_of(place.variable);
                self.address(slot, &place.indices)?;
                Ok(self.settled(self.state.slots[slot].numbers[place.indices.len()]))
            }
            Expr::Fold(fold, range, body) => self.fold(*fold, range, body, ring),
            Expr::Promised(relation, operand) => {
                let value = self.exact(operand)?;
                self.promise(value, *relation, Num::of(0), "an operand is out of range")?;
                Ok(self.settled(value))
            }
        }
    }

    fn apply(&mut self, operator: &Operator, arguments: &[Expr], ring: Ring) -> Lowered<Num> {
        match (operator, arguments) {
            (Operator::Div, [a, b]) => match self.divisor(b)? {
                Divisor::Power(exponent) => self.shifted_right(a, Num::of(exponent as i128), ring),
                Divisor::Other(b) => {
                    let a = self.exact(a)?;
                    self.quotient(a, b)
                }
            },
            (Operator::Mod, [a, b]) => match self.divisor(b)? {
                Divisor::Power(exponent) => self.low_bits(a, exponent, ring),
                Divisor::Other(b) => self.modulo(a, b),
            },
            (Operator::Power, [a, b]) => {
                let (a, b) = (self.value(a, ring)?, self.amount(b)?);
                self.power(ring, a, b)
            }
            (Operator::ShiftLeft, [a, b]) => {
                let (a, b) = (self.value(a, ring)?, self.amount(b)?);
                self.doubled(ring, a, b)
            }
            (Operator::ShiftRight, [a, b]) => {
                let by = self.amount(b)?;
                self.shifted_right(a, by, ring)
            }
            (Operator::BitAnd, [a, b]) => self.bits(Binary::And, a, b, ring),
            (Operator::BitOr, [a, b]) => self.bits(Binary::Or, a, b, ring),
            (Operator::BitXor, [a, b]) => self.bits(Binary::Xor, a, b, ring),
            _ => {
                let values: Lowered<Vec<Num>> = arguments.iter().map(|a| self.exact(a)).collect();
                self.apply_exactly(operator, values?, ring)
            }
        }
    }

    fn apply_exactly(&mut self, operator: &Operator, values: Vec<Num>, ring: Ring) -> Lowered<Num> {
        match (operator, &values[..]) {
            (Operator::Call(function), _) => self.call_function(function, values, ring),
            (Operator::Sqrt, &[a]) => self.root(a),
            (Operator::Abs, &[a]) => self.absolute(a),
            (Operator::Min, &[a, b]) => self.extreme(a, Relation::Le, b),
            (Operator::Max, &[a, b]) => self.extreme(a, Relation::Ge, b),
            (Operator::Monus, &[a, b]) => {
                let is_more = self.compare(a, Relation::Gt, b);
                self.choose(is_more, &mut |it, is_more| {
                    let difference = if is_more { it.subtract(a, b)? } else { Num::of(0) };
                    Ok(Num { range: difference.range.meet(Interval::UNSIGNED), ..difference })
                })
            }
            (Operator::Mkpair, &[a, b]) => {
                let is_less = self.compare(a, Relation::Lt, b);
                self.choose(is_less, &mut |it, is_less| {
                    let square = if is_less { it.multiply(b, b)? } else { it.multiply(a, a)? };
                    let sum = it.add(square, a)?;
                    if is_less { Ok(sum) } else { it.add(sum, b) }
                })
            }
            (Operator::First | Operator::Second, &[a]) => {
                let root = self.root(a)?;
                let square = self.multiply(root, root)?;
                let rest = self.subtract(a, square)?;
                let is_less = self.compare(rest, Relation::Lt, root);
                self.choose(is_less, &mut |it, is_less| match (
                    *operator == Operator::First,
                    is_less,
                ) {
                    (true, true) => Ok(rest),
                    (false, false) => it.subtract(rest, root),
                    _ => Ok(root),
                })
            }
            _ => unreachable!("an operator has its number of arguments"),
        }
    }

    /// An exponent, or the amount of a shift.
    fn amount(&mut self, expr: &Expr) -> Lowered<Num> {
        let amount = self.exact(expr)?;
        self.natural(amount)
    }

    fn divisor(&mut self, expr: &Expr) -> Lowered<Divisor> {
        let bits = closed_value(expr).filter(|value| *value > 0.into());
        if let Some(exponent) =
            bits.and_then(|it| it.trailing_zeros().filter(|&k| k + 1 == integer::bits(&it)))
        {
            return Ok(Divisor::Power(exponent));
        }
        let value = self.exact(expr)?;
        Ok(exponent_of(value).map_or(Divisor::Other(value), Divisor::Power))
    }

    /// `a % 2 ^ count`
    fn low_bits(&mut self, a: &Expr, count: usize, ring: Ring) -> Lowered<Num> {
        match ring {
            Ring::Low(bits) if bits <= count => self.value(a, ring),
            _ if count <= 64 => self.stored_value(a, Some(count)),
            _ => {
                let a = self.exact(a)?;
                let is_natural = self.compare(a, Relation::Ge, Num::of(0));
                self.check(is_natural, Cause::Overflow).map(|()| a)
            }
        }
    }

    fn modulo(&mut self, a: &Expr, modulus: Num) -> Lowered<Num> {
        let plainly = |it: &mut Self| {
            let was = std::mem::replace(&mut it.state.is_degenerate, true);
            let a = it.exact(a)?;
            it.state.is_degenerate = was;
            it.remainder(a, modulus)
        };
        if self.state.is_degenerate || matches!(a, Expr::Var(_) | Expr::Cell(_)) {
            return plainly(self);
        }
        let is_positive = self.is_positive(modulus);
        self.choose(is_positive, &mut |it, is_positive| match is_positive {
            true => it.residue_of(a, it.as_positive(modulus)),
            false => plainly(it),
        })
    }

    /// By a positive modulus.
    pub fn residue_of(&mut self, a: &Expr, modulus: Num) -> Lowered<Num> {
        let congruent = self.value(a, Ring::Modulo(modulus))?;
        self.reduced(congruent, modulus)
    }

    fn shifted_right(&mut self, a: &Expr, by: Num, ring: Ring) -> Lowered<Num> {
        let a = match (ring, by.constant(), a) {
            (Ring::Low(bits), Some(by), _) if bits as i128 + by <= 64 => {
                self.value(a, Ring::Low(bits + by as usize))?
            }
            (_, Some(count @ 1..), Expr::Mul(a, b))
                if count >= 64 || matches!(ring, Ring::Low(_)) =>
            {
                let (a, b) = (self.exact(a)?, self.exact(b)?);
                let is_long = (self.range(a) * self.range(b)).is_wide();
                if is_long && self.is_natural(a) && self.is_natural(b) {
                    return self.upper_product(a, b, count);
                }
                self.multiply(a, b)?
            }
            _ => self.exact(a)?,
        };
        self.shift_right(a, by)
    }

    /// The low 64 bits of `a * b >> by`, for natural factors.
    fn upper_product(&mut self, a: Num, b: Num, by: i128) -> Lowered<Num> {
        let high = self.code.wide(Binary::MulHigh, a.operand, b.operand);
        if by >= 64 {
            let high = self.number(high, Interval::UNSIGNED);
            return self.shift_right(high, Num::of(by - 64));
        }
        let low = self.code.wide(Binary::Mul, a.operand, b.operand);
        let low = self.code.wide(Binary::ShiftRight, low, Operand::Const(by as i64));
        let high = self.code.wide(Binary::ShiftLeft, high, Operand::Const(64 - by as i64));
        let both = self.code.wide(Binary::Or, high, low);
        Ok(self.number(both, Interval::UNSIGNED))
    }

    /// `a << by`
    pub fn doubled(&mut self, ring: Ring, a: Num, by: Num) -> Lowered<Num> {
        let size = match ring {
            Ring::Exact => return self.shift_left(a, by),
            Ring::Modulo(_) => {
                let factor = self.power(ring, Num::of(2), by)?;
                return self.combine(ring, Binary::Mul, a, factor);
            }
            Ring::Low(bits) => Size::of(Some(bits)),
        };
        let last = Num::of(size.bits() as i128 - 1);
        let is_short = self.proves(by, 0, last);
        let amount = if is_short {
            by.operand
        } else {
            self.code.wide(Binary::And, by.operand, last.operand)
        };
        let mut shifted = self.code.binary(size, Binary::ShiftLeft, a.operand, amount);
        if !is_short {
            let is_short = Test(Comparison::BelowOrEqual, by.operand, last.operand);
            shifted = self.code.select(size, is_short, shifted, Operand::Const(0));
        }
        Ok(self.typed(shifted, Some(size.bits())))
    }

    fn bits(&mut self, how: Binary, a: &Expr, b: &Expr, ring: Ring) -> Lowered<Num> {
        let mask_bits =
            |expr| closed_value(expr).filter(|mask| *mask >= 0.into()).map(|it| integer::bits(&it));
        let masked = mask_bits(a).or(mask_bits(b)).filter(|&bits| how == Binary::And && bits <= 64);
        let inner = match ring {
            Ring::Low(bits) => Some(masked.map_or(bits, |masked| masked.min(bits))),
            _ => masked,
        };
        let (x, y) = (self.value(a, Ring::of(inner))?, self.value(b, Ring::of(inner))?);
        match inner {
            Some(bits) if masked.is_none_or(|masked| masked > bits) => {
                self.low_bitwise(how, x, y, bits)
            }
            _ => self.bitwise(how, x, y),
        }
    }
}

enum Divisor {
    /// 2 to this.
    Power(usize),
    Other(Num),
}
