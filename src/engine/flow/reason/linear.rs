//! Short linear sums over the values of variables.

use super::Interval;
use crate::engine::flow::code::Var;

/// The bits of a variable, read in one way. Later variables come later in the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    var: u32,
    /// The width at which it is unsigned, or 0 if it has a sign.
    bits: u8,
}

impl Atom {
    pub fn signed(var: Var) -> Atom {
        Atom::unsigned(var, 0)
    }

    pub fn unsigned(var: Var, bits: usize) -> Atom {
        Atom { var: var.0 as u32, bits: bits as u8 }
    }

    pub fn var(self) -> Var {
        Var(self.var as usize)
    }

    /// What it can hold at all.
    pub fn range(self) -> Interval {
        if self.bits == 0 { Interval::SIGNED } else { Interval::word(self.bits.into()) }
    }
}

const MAX_TERMS: usize = 6;

/// With these, the value of a sum is far from the ends of an `i128`.
const MAX_FACTOR: i128 = 1 << 40;
const MAX_CONSTANT: i128 = 1 << 100;

/// Operations give `None` for a sum that is too long, or has too large a number in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub constant: i128,
    count: usize,
    /// In order, with no factor of 0.
    terms: [(Atom, i64); MAX_TERMS],
}

impl From<Atom> for Linear {
    fn from(atom: Atom) -> Linear {
        let mut sum = Linear { count: 1, ..Linear::default() };
        sum.terms[0] = (atom, 1);
        sum
    }
}

impl Linear {
    pub fn of(constant: i128) -> Linear {
        Linear { constant, ..Linear::default() }
    }

    pub fn terms(&self) -> &[(Atom, i64)] {
        &self.terms[..self.count]
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.terms().iter().map(|&(atom, _)| atom)
    }

    pub fn as_constant(&self) -> Option<i128> {
        (self.count == 0).then_some(self.constant)
    }

    pub fn factor(&self, of: Atom) -> i128 {
        self.terms().iter().find(|(atom, _)| *atom == of).map_or(0, |&(_, factor)| factor.into())
    }

    pub fn offset(mut self, by: i128) -> Linear {
        self.constant += by;
        self
    }

    pub fn negated(mut self) -> Linear {
        self.constant = -self.constant;
        self.terms.iter_mut().for_each(|(_, factor)| *factor = -*factor);
        self
    }

    /// Of a sum that is to be at least 0: the one that is so just when this is not.
    pub fn opposite(self) -> Linear {
        self.negated().offset(-1)
    }

    /// `self * own + other * times`
    pub fn combined(&self, own: i128, other: &Linear, times: i128) -> Option<Linear> {
        let mixed = |a: i128, b: i128, most: i128| {
            let sum = a.checked_mul(own)?.checked_add(b.checked_mul(times)?)?;
            (-most..=most).contains(&sum).then_some(sum)
        };
        let mut sum = Linear::of(mixed(self.constant, other.constant, MAX_CONSTANT)?);
        let (mut left, mut right) = (self.terms(), other.terms());
        while let Some(atom) = left.iter().take(1).chain(right.first()).map(|term| term.0).min() {
            let [a, b] = [&mut left, &mut right].map(|terms| match terms.split_first() {
                Some((first, rest)) if first.0 == atom => {
                    *terms = rest;
                    first.1
                }
                _ => 0,
            });
            let factor = mixed(a.into(), b.into(), MAX_FACTOR)?;
            if factor != 0 {
                *sum.terms.get_mut(sum.count)? = (atom, factor as i64);
                sum.count += 1;
            }
        }
        Some(sum)
    }

    pub fn minus(&self, other: &Linear) -> Option<Linear> {
        self.combined(1, other, -1)
    }

    pub fn times(&self, factor: i128) -> Option<Linear> {
        self.combined(factor, &Linear::of(0), 0)
    }

    pub fn without(&self, atom: Atom) -> Linear {
        let mut rest = Linear::of(self.constant);
        for &term in self.terms().iter().filter(|term| term.0 != atom) {
            rest.terms[rest.count] = term;
            rest.count += 1;
        }
        rest
    }

    /// Replaces these atoms, all at once.
    pub fn substituted(&self, values: &[(Atom, Linear)]) -> Option<Linear> {
        self.terms().iter().try_fold(Linear::of(self.constant), |sum, &(atom, factor)| {
            let value = values.iter().find(|(from, _)| *from == atom);
            sum.combined(1, &value.map_or(atom.into(), |(_, to)| *to), factor.into())
        })
    }

    fn common_factor(&self) -> i64 {
        let gcd = |mut a: i64, &(_, mut b): &(Atom, i64)| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a.abs()
        };
        self.terms().iter().fold(0, gcd)
    }

    /// For some integers, as `2x − 2y + 1` is not.
    pub fn may_be_zero(&self) -> bool {
        self.constant.checked_rem(self.common_factor().into()).unwrap_or(self.constant) == 0
    }

    /// A sum with factors as small as can be that is at least 0 just when this one is.
    pub fn reduced(mut self) -> Linear {
        let common = self.common_factor();
        if common > 1 {
            self.terms.iter_mut().for_each(|(_, factor)| *factor /= common);
            self.constant = self.constant.div_euclid(common.into());
        }
        self
    }
}
