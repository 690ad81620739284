//! Big-integer arithmetic that is charged to the meter, and refused before it outgrows it.

use dashu_int::ops::DivRemEuclid;

use crate::algebra::{Fraction, Int, Poly, Var, integer};
use crate::limits::{Limit, Meter};

pub static ZERO: Int = Int::ZERO;

/// The machine words of a number beyond the first.
pub fn words(value: &Int) -> u64 {
    integer::bits(value) as u64 / 64
}

pub fn total_words(values: &[Int]) -> u64 {
    values.iter().map(words).sum()
}

/// A natural number, or `u64::MAX` if it is larger.
pub fn saturate(value: &Int) -> u64 {
    u64::try_from(value).unwrap_or(u64::MAX)
}

#[inline]
pub fn word(value: &Int) -> Option<i64> {
    i64::try_from(value).ok()
}

/// Arithmetic on machine words would not notice a limit below their length.
#[inline]
pub fn allows_words(meter: &Meter) -> bool {
    meter.max_digits >= 19
}

pub fn is_positive(value: &Int) -> bool {
    !value.is_zero() && !is_negative(value)
}

pub fn is_negative(value: &Int) -> bool {
    value.sign() == dashu_int::Sign::Negative
}

/// Charges for a sum that has been computed. It is at most a bit longer than its parts.
#[inline]
pub fn admit(value: &Int, meter: &mut Meter) -> Result<(), Limit> {
    meter.allow_bits(integer::bits(value))
}

/// Charges for what a product or a quotient costs beyond reading its operands.
fn charge_product(a: u64, b: u64, meter: &mut Meter) -> Result<(), Limit> {
    meter.spend(1 + a.max(b) * a.min(b).min(256) / 8)
}

pub fn multiply(a: &Int, b: &Int, meter: &mut Meter) -> Result<Int, Limit> {
    if a.is_zero() || b.is_zero() {
        return Ok(Int::ZERO);
    }
    meter.allow_bits(integer::bits(a) + integer::bits(b) - 1)?;
    charge_product(words(a), words(b), meter)?;
    Ok(if std::ptr::eq(a, b) { a.sqr().into() } else { a * b })
}

/// The language's `/` and `%` at once.
pub fn divide(a: &Int, b: &Int, meter: &mut Meter) -> Result<(Int, Int), Limit> {
    if b.is_zero() {
        return Ok((Int::ZERO, a.clone()));
    }
    charge_product(words(a), words(b) + 8, meter)?;
    let (quotient, remainder) = a.div_rem_euclid(b);
    Ok((quotient, remainder.into()))
}

pub fn root(a: &Int, meter: &mut Meter) -> Result<Int, Limit> {
    charge_product(words(a), words(a), meter)?;
    Ok(integer::sqrt(a))
}

/// Adds a polynomial's value to `sum`.
#[inline]
pub fn accumulate<'a>(
    sum: &mut Int,
    poly: &Poly,
    value: impl Fn(Var) -> &'a Int,
    meter: &mut Meter,
) -> Result<(), Limit> {
    meter.spend(poly.terms().len() as u64)?;
    match sum_of_words(sum, poly, &value) {
        Some(word) if allows_words(meter) => *sum = word.into(),
        _ => sum_of_integers(sum, poly, value, meter)?,
    }
    Ok(())
}

#[inline]
fn sum_of_words<'a>(start: &Int, poly: &Poly, value: impl Fn(Var) -> &'a Int) -> Option<i64> {
    let mut sum = word(start)?;
    for (monomial, coefficient) in poly.terms() {
        let mut product = word(coefficient)?;
        for &(var, exponent) in monomial.powers() {
            let factor = word(value(var))?;
            product = (0..exponent).try_fold(product, |product, _| product.checked_mul(factor))?;
        }
        sum = sum.checked_add(product)?;
    }
    Some(sum)
}

fn sum_of_integers<'a>(
    sum: &mut Int,
    poly: &Poly,
    value: impl Fn(Var) -> &'a Int,
    meter: &mut Meter,
) -> Result<(), Limit> {
    for (monomial, coefficient) in poly.terms() {
        match *monomial.powers() {
            [] => *sum += coefficient,
            [(var, 1)] if coefficient.is_one() => *sum += value(var),
            [(var, 1)] if *coefficient == Int::NEG_ONE => *sum -= value(var),
            ref powers if powers.iter().any(|&(var, _)| value(var).is_zero()) => {}
            ref powers => {
                let mut factors =
                    powers.iter().flat_map(|&(var, exponent)| (0..exponent).map(move |_| var));
                let product = factors.try_fold(coefficient.clone(), |product, var| {
                    multiply(&product, value(var), meter)
                });
                *sum += product?;
            }
        }
    }
    admit(sum, meter)
}

/// The value of a fraction that is known to be a whole number here.
pub fn evaluate<'a>(
    fraction: &Fraction,
    value: impl Fn(Var) -> &'a Int,
    meter: &mut Meter,
) -> Result<Int, Limit> {
    let mut sum = Int::ZERO;
    accumulate(&mut sum, fraction.numerator(), value, meter)?;
    Ok(if fraction.denominator().is_one() { sum } else { sum / fraction.denominator() })
}
