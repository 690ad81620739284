//! Polynomials with rational coefficients, which is what sums of polynomials are.

use std::ops::{Add, Mul, Sub};

use super::integer::{self, Int};
use super::{Poly, Var};

/// A polynomial over a positive denominator, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    numerator: Poly,
    denominator: Int,
}

impl From<Poly> for Fraction {
    fn from(numerator: Poly) -> Fraction {
        Fraction { numerator, denominator: Int::ONE }
    }
}

impl Fraction {
    /// The denominator must not be 0.
    pub fn new(numerator: Poly, denominator: Int) -> Fraction {
        if denominator.is_one() {
            return numerator.into();
        }
        let common = integer::gcd(&numerator.content(), &denominator) * denominator.signum();
        Fraction { numerator: numerator.divided(&common), denominator: denominator / common }
    }

    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    pub fn divided(&self, divisor: &Int) -> Fraction {
        Fraction::new(self.numerator.clone(), &self.denominator * divisor)
    }

    /// Replaces every variable at once.
    pub fn substitute(&self, value: impl Fn(Var) -> Fraction) -> Fraction {
        let mut sum = Fraction::from(Poly::ZERO);
        for (monomial, coefficient) in self.numerator.terms() {
            let mut product = Fraction::from(Poly::constant(coefficient.clone()));
            for &(var, exponent) in monomial.powers() {
                let factor = value(var);
                product = (0..exponent).fold(product, |product, _| &product * &factor);
            }
            sum = &sum + &product;
        }
        sum.divided(&self.denominator)
    }

    /// The sum of this polynomial's values for `var` from 0 to `k - 1`, with `var` standing for `k`.
    pub fn sum_below(&self, var: Var) -> Fraction {
        let variable = Poly::var(var);
        let (mut rest, mut sum) = (self.clone(), Fraction::from(Poly::ZERO));
        // kⁿ⁺¹/(n+1) has the difference kⁿ + lower powers, so each round lowers the degree of `rest`.
        while !rest.numerator.is_zero() {
            let next = rest.numerator.degree_in(var) + 1;
            let leading = rest.numerator.coefficients_in(var).pop().unwrap_or_default();
            let scale = Fraction::new(leading, &rest.denominator * Int::from(next));
            let power = variable.pow(next);
            rest = &rest - &(&scale * &(&variable.plus(1).pow(next) - &power).into());
            sum = &sum + &(&scale * &power.into());
        }
        sum
    }

    fn over_common_denominator(
        &self,
        other: &Fraction,
        join: fn(&Poly, &Poly) -> Poly,
    ) -> Fraction {
        if self.denominator == other.denominator {
            return Fraction::new(
                join(&self.numerator, &other.numerator),
                self.denominator.clone(),
            );
        }
        let left = self.numerator.scaled(&other.denominator);
        let right = other.numerator.scaled(&self.denominator);
        Fraction::new(join(&left, &right), &self.denominator * &other.denominator)
    }
}

impl Add for &Fraction {
    type Output = Fraction;

    fn add(self, other: &Fraction) -> Fraction {
        self.over_common_denominator(other, |a, b| a + b)
    }
}

impl Sub for &Fraction {
    type Output = Fraction;

    fn sub(self, other: &Fraction) -> Fraction {
        self.over_common_denominator(other, |a, b| a - b)
    }
}

impl Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: &Fraction) -> Fraction {
        Fraction::new(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_agree_with_adding_up() {
        let summand = &(&Poly::var(0).pow(5) * &Poly::var(1)) - &Poly::var(0).plus(7);
        let sum = Fraction::from(summand.clone()).sum_below(0);
        let mut total = Int::ZERO;
        for k in 0..12 {
            let values = [Int::from(k), Int::from(-3)];
            assert_eq!(sum.numerator().eval(&values), &total * sum.denominator());
            total += summand.eval(&values);
        }
    }
}
