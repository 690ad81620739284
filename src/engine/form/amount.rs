//! What an addition adds.

use crate::algebra::bounded;
use crate::algebra::{Expr, Fraction, Int, Monomial, Operator, Poly, Var, integer};
use crate::program::not_plain;

use super::Reg;

/// A polynomial in registers and their positive parts. It may have a denominator, but its value is
/// always a whole number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Amount(pub(super) Fraction);

/// What a variable of an amount's polynomial stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Factor {
    Whole(Reg),
    /// `max r 0`: how often a loop on `r` runs.
    Positive(Reg),
}

impl Factor {
    pub fn of(var: Var) -> Factor {
        let reg = Reg::new(var as usize / 2);
        if var.is_multiple_of(2) { Factor::Whole(reg) } else { Factor::Positive(reg) }
    }

    pub fn var(self) -> Var {
        match self {
            Factor::Whole(reg) => 2 * reg.index() as Var,
            Factor::Positive(reg) => 2 * reg.index() as Var + 1,
        }
    }

    pub fn register(self) -> Reg {
        let (Factor::Whole(reg) | Factor::Positive(reg)) = self;
        reg
    }
}

impl Amount {
    pub(super) fn constant(value: i32) -> Amount {
        Amount(Poly::constant(value).into())
    }

    /// The expression multiplied out, where variable `i` is `registers[i]`, if that can be done.
    pub(super) fn of(expr: &Expr, registers: &[Reg]) -> Option<Amount> {
        let part = |expr: &Expr| Amount::of(expr, registers).map(|amount| amount.0);
        let factor =
            |kind: fn(Reg) -> Factor, at: &usize| bounded::variable(kind(registers[*at]).var());
        let sum = match expr {
            Expr::Const(number) => bounded::constant(number.clone()),
            Expr::Var(at) => factor(Factor::Whole, at),
            Expr::Neg(a) => part(a)?.divided(&Int::NEG_ONE),
            Expr::Add(a, b) => &part(a)? + &part(b)?,
            Expr::Sub(a, b) => &part(a)? - &part(b)?,
            Expr::Mul(a, b) => bounded::product(&part(a)?, &part(b)?)?,
            Expr::Pow(base, exponent) => bounded::power(&part(base)?, *exponent)?,
            Expr::Apply(operator, arguments) => match (operator, &arguments[..]) {
                (Operator::Max, [Expr::Var(at), Expr::Const(zero)]) if zero.is_zero() => {
                    factor(Factor::Positive, at)
                }
                (Operator::Abs, [Expr::Var(at)]) => {
                    let positive = factor(Factor::Positive, at);
                    &(&positive + &positive) - &factor(Factor::Whole, at)
                }
                _ => return None,
            },
            Expr::If(..) => return None,
            _ => not_plain(),
        };
        Some(Amount(sum)).filter(Amount::is_short)
    }

    pub(super) fn is_short(&self) -> bool {
        bounded::terms(&self.0) <= bounded::MAX_TERMS
    }

    /// Whether it is a few copies of registers and of products of two, and a 16-bit constant.
    pub(super) fn is_for_small_words(&self) -> bool {
        let mut terms = self.0.numerator().terms().iter();
        self.0.denominator().is_one()
            && self.is_short()
            && terms.all(|(monomial, coefficient)| {
                let most = if monomial.degree() == 0 { i16::MAX } else { i8::MAX.into() };
                monomial.degree() <= 2 && integer::abs(coefficient) <= most.into()
            })
    }

    /// [`Factor::of`] says what its variables stand for.
    pub fn fraction(&self) -> &Fraction {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.numerator().is_zero()
    }

    /// The registers that it reads, some of them more than once.
    pub fn registers(&self) -> impl Iterator<Item = Reg> {
        self.0.numerator().vars().map(|var| Factor::of(var).register())
    }

    pub(super) fn negated(&self) -> Amount {
        Amount(self.0.divided(&Int::NEG_ONE))
    }

    pub(super) fn renamed(&self, mut name: impl FnMut(Reg) -> Reg) -> Amount {
        let terms = self.0.numerator().terms().iter().map(|(monomial, coefficient)| {
            let powers = monomial.powers().iter().map(|&(var, exponent)| {
                let factor = match Factor::of(var) {
                    Factor::Whole(reg) => Factor::Whole(name(reg)),
                    Factor::Positive(reg) => Factor::Positive(name(reg)),
                };
                Monomial::power(factor.var(), exponent)
            });
            (powers.fold(Monomial::default(), |all, power| all.times(&power)), coefficient.clone())
        });
        Amount(Fraction::new(Poly::from_terms(terms), self.0.denominator().clone()))
    }

    /// The amount with `−r` for each register `r` that is marked, unless that is too large.
    pub(super) fn with_signs(&self, negated: &[bool]) -> Option<Amount> {
        if !self.registers().any(|reg| negated[reg]) {
            return Some(self.clone());
        }
        let signed = |var| match Factor::of(var) {
            Factor::Whole(reg) if negated[reg] => -&Poly::var(var),
            Factor::Positive(reg) if negated[reg] => {
                &Poly::var(var) - &Poly::var(Factor::Whole(reg).var())
            }
            _ => Poly::var(var),
        };
        bounded::substitute(&self.0, |var| Some(signed(var).into())).map(Amount)
    }
}
