//! Polynomials with integer coefficients, in one normal form.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use smallvec::{SmallVec, smallvec};

use super::integer::{self, Int};
use crate::limits::{Limit, MAX_DEGREE, MAX_POLYNOMIAL_TERMS, Meter};

pub type Var = u32;

/// Powers of variables, highest variable first. The derived order is lexicographic, with higher
/// variables weighing more, and multiplication preserves it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial(SmallVec<[(Var, u32); 2]>);

impl Monomial {
    pub fn power(var: Var, exponent: u32) -> Monomial {
        Monomial(if exponent == 0 { smallvec![] } else { smallvec![(var, exponent)] })
    }

    pub fn powers(&self) -> &[(Var, u32)] {
        &self.0
    }

    pub fn degree(&self) -> u32 {
        self.0.iter().map(|(_, exponent)| exponent).sum()
    }

    pub fn exponent(&self, var: Var) -> u32 {
        self.0.iter().find(|(other, _)| *other == var).map_or(0, |(_, exponent)| *exponent)
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        let mut product = self.0.clone();
        for &(var, exponent) in &other.0 {
            match product.binary_search_by(|(own, _)| var.cmp(own)) {
                Ok(at) => product[at].1 += exponent,
                Err(at) => product.insert(at, (var, exponent)),
            }
        }
        Monomial(product)
    }

    pub fn divided_by(&self, divisor: &Monomial) -> Option<Monomial> {
        let divides = divisor.0.iter().all(|&(var, exponent)| self.exponent(var) >= exponent);
        let left = self.0.iter().map(|&(var, exponent)| (var, exponent - divisor.exponent(var)));
        divides.then(|| Monomial(left.filter(|(_, exponent)| *exponent > 0).collect()))
    }
}

/// Terms in rising order of monomial, none of them zero, so equal polynomials are equal values.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poly(Vec<(Monomial, Int)>);

impl Poly {
    pub const ZERO: Poly = Poly(Vec::new());

    pub fn constant(value: impl Into<Int>) -> Poly {
        Poly::term(Monomial::default(), value.into())
    }

    pub fn var(var: Var) -> Poly {
        Poly::term(Monomial::power(var, 1), Int::ONE)
    }

    pub fn term(monomial: Monomial, coefficient: Int) -> Poly {
        if coefficient.is_zero() { Poly::ZERO } else { Poly(vec![(monomial, coefficient)]) }
    }

    /// The sum of terms given in any order.
    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, Int)>) -> Poly {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Poly(terms)
    }

    pub fn terms(&self) -> &[(Monomial, Int)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<Int> {
        self.last_var().is_none().then(|| self.constant_term())
    }

    pub fn constant_term(&self) -> Int {
        self.coefficient(&Monomial::default())
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Int {
        let found = self.0.binary_search_by(|(other, _)| other.cmp(monomial));
        found.map_or(Int::ZERO, |at| self.0[at].1.clone())
    }

    pub fn degree(&self) -> u32 {
        self.0.iter().map(|(monomial, _)| monomial.degree()).max().unwrap_or(0)
    }

    pub fn degree_in(&self, var: Var) -> u32 {
        self.0.iter().map(|(monomial, _)| monomial.exponent(var)).max().unwrap_or(0)
    }

    /// Every occurrence of a variable, so some come more than once.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.0.iter().flat_map(|(monomial, _)| monomial.0.iter().map(|(var, _)| *var))
    }

    /// The highest variable.
    pub fn last_var(&self) -> Option<Var> {
        Some(self.0.last()?.0.0.first()?.0)
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> Int {
        self.0.iter().fold(Int::ZERO, |gcd, (_, coefficient)| integer::gcd(&gcd, coefficient))
    }

    pub fn scaled(&self, factor: &Int) -> Poly {
        self.map_coefficients(|coefficient| coefficient * factor)
    }

    /// Divides each coefficient as the language's `/` does.
    pub fn divided(&self, divisor: &Int) -> Poly {
        self.map_coefficients(|coefficient| integer::div(coefficient, divisor))
    }

    fn map_coefficients(&self, map: impl Fn(&Int) -> Int) -> Poly {
        let terms = self.0.iter().map(|(monomial, old)| (monomial.clone(), map(old)));
        Poly(terms.filter(|(_, new)| !new.is_zero()).collect())
    }

    pub fn plus(&self, constant: impl Into<Int>) -> Poly {
        self + &Poly::constant(constant)
    }

    pub fn pow(&self, exponent: u32) -> Poly {
        (0..exponent).fold(Poly::constant(1), |power, _| &power * self)
    }

    /// The product, paid for on the meter, and refused if it would be too large.
    pub fn times(&self, other: &Poly, meter: &mut Meter) -> Result<Poly, Limit> {
        let terms = self.0.len() * other.0.len();
        if terms > MAX_POLYNOMIAL_TERMS || self.degree() + other.degree() > MAX_DEGREE {
            return Err(Limit::Polynomial);
        }
        let widest = |p: &Poly| p.0.iter().map(|term| integer::bits(&term.1)).max().unwrap_or(0);
        let bits = widest(self) + widest(other);
        meter.allow_bits(bits)?;
        meter.spend((terms * (1 + bits / 512)) as u64)?;
        Ok(self * other)
    }

    /// The power, under the limits of [`Poly::times`].
    pub fn raised(&self, exponent: u32, meter: &mut Meter) -> Result<Poly, Limit> {
        if exponent == 0 {
            return Ok(Poly::constant(1));
        }
        let half = self.raised(exponent / 2, meter)?;
        let even = half.times(&half, meter)?;
        if exponent.is_multiple_of(2) { Ok(even) } else { even.times(self, meter) }
    }

    /// The polynomials `cᵢ`, free of `var`, such that this one is `Σ cᵢ·varⁱ`.
    pub fn coefficients_in(&self, var: Var) -> Vec<Poly> {
        let mut by_power = vec![Vec::new(); self.degree_in(var) as usize + 1];
        for (monomial, coefficient) in &self.0 {
            let others = monomial.0.iter().copied().filter(|(other, _)| *other != var).collect();
            by_power[monomial.exponent(var) as usize].push((Monomial(others), coefficient.clone()));
        }
        by_power.into_iter().map(Poly::from_terms).collect()
    }

    /// Replaces every variable at once.
    pub fn substitute(&self, value: impl Fn(Var) -> Poly) -> Poly {
        Poly::from_terms(self.0.iter().flat_map(|(monomial, coefficient)| {
            let factors = monomial.0.iter().map(|&(var, exponent)| value(var).pow(exponent));
            factors.fold(Poly::constant(coefficient.clone()), |product, f| &product * &f).0
        }))
    }

    pub fn eval(&self, values: &[Int]) -> Int {
        let term = |(monomial, coefficient): &(Monomial, Int)| {
            let factors = monomial.0.iter().map(|&(var, n)| values[var as usize].pow(n as usize));
            factors.fold(coefficient.clone(), |product, factor| product * factor)
        };
        self.0.iter().map(term).sum()
    }

    fn merge(&self, other: &Poly, signed: impl Fn(&Int) -> Int) -> Poly {
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        let mut sum = Vec::with_capacity(left.len() + right.len());
        while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
            let (term, rests) = match a.0.cmp(&b.0) {
                Ordering::Less => (a.clone(), (left_rest, right)),
                Ordering::Greater => ((b.0.clone(), signed(&b.1)), (left, right_rest)),
                Ordering::Equal => ((a.0.clone(), &a.1 + signed(&b.1)), (left_rest, right_rest)),
            };
            if !term.1.is_zero() {
                sum.push(term);
            }
            (left, right) = rests;
        }
        sum.extend_from_slice(left);
        sum.extend(right.iter().map(|(monomial, value)| (monomial.clone(), signed(value))));
        Poly(sum)
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        self.merge(other, Int::clone)
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        self.merge(other, |coefficient| -coefficient)
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.map_coefficients(|coefficient| -coefficient)
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Poly::from_terms(pairs.map(|(a, b)| (a.0.times(&b.0), &a.1 * &b.1)))
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (monomial, coefficient) in self.0.iter().rev() {
            write!(out, "{coefficient:+}")?;
            for (var, exponent) in &monomial.0 {
                write!(out, "·v{var}")?;
                if *exponent > 1 {
                    write!(out, "^{exponent}")?;
                }
            }
        }
        if self.is_zero() { write!(out, "0") } else { Ok(()) }
    }
}
