//! Polynomial arithmetic that gives up before it grows large.

use super::{Fraction, Int, Poly, Var, integer};

/// The most terms that are kept in one polynomial.
pub const MAX_TERMS: usize = 256;

/// The highest degree that is kept.
const MAX_DEGREE: u32 = 256;

/// The longest coefficient that multiplication may make. Nothing else keeps a chain of squarings
/// from filling the memory before the meter sees a number.
const MAX_COEFFICIENT_BITS: usize = 1 << 22;

pub fn constant(value: impl Into<Int>) -> Fraction {
    Poly::constant(value).into()
}

pub fn variable(var: Var) -> Fraction {
    Poly::var(var).into()
}

pub fn terms(value: &Fraction) -> usize {
    value.numerator().terms().len()
}

pub fn product(a: &Fraction, b: &Fraction) -> Option<Fraction> {
    let bits = |value: &Fraction| {
        let coefficients = value.numerator().terms().iter().map(|(_, coefficient)| coefficient);
        coefficients.chain([value.denominator()]).map(integer::bits).max().unwrap_or(0)
    };
    let fits = terms(a) * terms(b) <= 8 * MAX_TERMS
        && a.numerator().degree() + b.numerator().degree() <= MAX_DEGREE
        && bits(a) + bits(b) <= MAX_COEFFICIENT_BITS;
    fits.then(|| a * b).filter(|product| terms(product) <= MAX_TERMS)
}

pub fn power(base: &Fraction, exponent: u32) -> Option<Fraction> {
    if exponent == 0 {
        return Some(constant(1));
    }
    let half = power(base, exponent / 2)?;
    let even = product(&half, &half)?;
    if exponent.is_multiple_of(2) { Some(even) } else { product(&even, base) }
}

/// Replaces every variable at once. Fails if `value` does.
pub fn substitute(
    fraction: &Fraction,
    mut value: impl FnMut(Var) -> Option<Fraction>,
) -> Option<Fraction> {
    let mut sum = constant(0);
    for (monomial, coefficient) in fraction.numerator().terms() {
        let mut term = (!coefficient.is_one()).then(|| constant(coefficient.clone()));
        for &(var, exponent) in monomial.powers() {
            let factor = value(var)?;
            for _ in 0..exponent {
                term = Some(match term {
                    Some(term) => product(&term, &factor)?,
                    None => factor.clone(),
                });
            }
        }
        let term = term.unwrap_or_else(|| constant(1));
        sum = if sum.numerator().is_zero() { term } else { &sum + &term };
    }
    let denominator = fraction.denominator();
    (terms(&sum) <= MAX_TERMS)
        .then(|| if denominator.is_one() { sum } else { sum.divided(denominator) })
}

/// [`super::sum_rounds`] of every gain, over the variable `rounds` and in terms of the values at the
/// start. Fails if one rests on itself, or is too large.
pub fn sum_rounds(mut gains: Vec<(Var, Fraction)>, rounds: Var) -> Option<Vec<(Var, Fraction)>> {
    const MAX_SUMMAND_DEGREE: u32 = 16;
    let totals = super::sum_rounds(&mut gains, &|var| Some(variable(var)), |gain, value| {
        let summand = substitute(gain, value)?;
        let is_low = summand.numerator().degree_in(rounds) <= MAX_SUMMAND_DEGREE;
        let total = is_low.then(|| summand.sum_below(rounds))?;
        (terms(&total) <= MAX_TERMS && total.numerator().degree() <= MAX_DEGREE).then_some(total)
    });
    gains.is_empty().then_some(totals)
}
