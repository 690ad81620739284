//! Polynomials in the number of rounds `k`, held as their differences at 0.
//!
//! The slice `d` stands for `Σ d[j]·C(k, j)`, so `d[1..]` is its own first difference.

use crate::algebra::{Int, integer};
use crate::engine::arithmetic::{self, is_negative, is_positive};
use crate::limits::{Limit, Meter};

/// Takes a sequence's values in turn, and keeps its differences.
#[derive(Clone, Default)]
pub struct Differences {
    at_start: Vec<Int>,
    at_end: Vec<Int>,
}

impl Differences {
    pub fn push(&mut self, mut value: Int) {
        for last in &mut self.at_end {
            let difference = &value - &*last;
            *last = std::mem::replace(&mut value, difference);
        }
        self.at_start.push(value.clone());
        self.at_end.push(value);
    }

    /// The polynomial of least degree through the values so far. There must be one.
    pub fn polynomial(&self) -> &[Int] {
        let last = self.at_start.iter().rposition(|difference| !difference.is_zero());
        &self.at_start[..=last.unwrap_or(0)]
    }

    pub fn degree(&self) -> usize {
        self.polynomial().len() - 1
    }
}

pub fn value_at(differences: &[Int], k: &Int, meter: &mut Meter) -> Result<Int, Limit> {
    let (mut value, mut scale) = (Int::ZERO, Int::ONE);
    for (j, difference) in differences.iter().enumerate().rev() {
        value = arithmetic::multiply(&value, &(k - Int::from(j)), meter)? + difference * &scale;
        scale *= j.max(1);
    }
    Ok(value / scale)
}

/// The least `k ≥ 0` at which the polynomial is negative. Its last difference must not be 0.
pub fn first_negative(differences: &[Int], meter: &mut Meter) -> Result<Option<Int>, Limit> {
    if differences.iter().all(|difference| !is_negative(difference)) {
        return Ok(None);
    }
    Ok(match differences {
        [start, ..] if is_negative(start) => Some(Int::ZERO),
        [start, slope] => Some(arithmetic::divide(start, &-slope, meter)?.0 + Int::ONE),
        [start, slope, a] => first_negative_of_quadratic(a, &(slope * 2 - a), &(start * 2), meter)?,
        _ => sign_changes(differences, &root_bound(differences), meter)?.into_iter().next(),
    })
}

/// For `a·k² + b·k + c` with `c ≥ 0`.
fn first_negative_of_quadratic(
    a: &Int,
    b: &Int,
    c: &Int,
    meter: &mut Meter,
) -> Result<Option<Int>, Limit> {
    let discriminant = arithmetic::multiply(b, b, meter)? - arithmetic::multiply(a, c, meter)? * 4;
    if is_negative(a) {
        let root = arithmetic::root(&discriminant, meter)?;
        return Ok(Some(arithmetic::divide(&(b + root), &(a * -2), meter)?.0 + Int::ONE));
    }
    if !is_negative(b) || !is_positive(&discriminant) {
        return Ok(None);
    }
    let root_rounded_up = arithmetic::root(&(discriminant - Int::ONE), meter)? + Int::ONE;
    let k = arithmetic::divide(&(-b - &root_rounded_up), &(a * 2), meter)?.0 + Int::ONE;
    // There may be no whole number between the two roots.
    Ok((arithmetic::multiply(a, &k, meter)? * 2 + b < root_rounded_up).then_some(k))
}

/// From here on the last difference outweighs all the others.
fn root_bound(differences: &[Int]) -> Int {
    let degree = differences.len() - 1;
    let leading = integer::bits(&differences[degree]);
    let excess = |j: usize| (integer::bits(&differences[j]) + 8).saturating_sub(leading);
    let shift = (0..degree).map(|j| excess(j).div_ceil(degree - j)).max().unwrap_or(0);
    Int::from(2 * degree) << shift
}

/// Each `k` in `1..=end` at which the polynomial is negative and was not at `k − 1`, or the reverse.
fn sign_changes(differences: &[Int], end: &Int, meter: &mut Meter) -> Result<Vec<Int>, Limit> {
    if differences.len() < 2 {
        return Ok(Vec::new());
    }
    let turning_points = sign_changes(&differences[1..], end, meter)?;
    let mut changes = Vec::new();
    let mut low = Point { k: Int::ZERO, value: differences[0].clone() };
    for k in turning_points.into_iter().chain([end.clone()]) {
        let high = Point { value: value_at(differences, &k, meter)?, k };
        if is_negative(&low.value) != is_negative(&high.value) {
            changes.push(crossing(differences, [low, high.clone()], meter)?);
        }
        low = high;
    }
    Ok(changes)
}

#[derive(Clone)]
struct Point {
    k: Int,
    value: Int,
}

/// The one sign change in a stretch where the polynomial is monotone. Halving the stretch makes
/// sure of an end, and Newton's steps in between make it quick.
fn crossing(differences: &[Int], mut ends: [Point; 2], meter: &mut Meter) -> Result<Int, Limit> {
    let mut halve = true;
    while &ends[1].k - &ends[0].k > Int::ONE {
        let [low, high] = &ends;
        let (low_bits, high_bits) = (integer::bits(&low.k), integer::bits(&high.k));
        let guess = if high_bits > low_bits + 1 {
            Int::ONE << ((low_bits + high_bits) / 2)
        } else if halve {
            (&low.k + &high.k) >> 1
        } else {
            let near =
                if integer::abs(&low.value) < integer::abs(&high.value) { low } else { high };
            let slope = value_at(&differences[1..], &near.k, meter)?;
            &near.k - arithmetic::divide(&near.value, &slope, meter)?.0
        };
        let k = guess.clamp(&low.k + Int::ONE, &high.k - Int::ONE);
        let value = value_at(differences, &k, meter)?;
        let side = usize::from(is_negative(&value) != is_negative(&low.value));
        ends[side] = Point { k, value };
        halve = !halve;
    }
    let [_, high] = ends;
    Ok(high.k)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through(values: impl Iterator<Item = Int>) -> Vec<Int> {
        let mut differences = Differences::default();
        values.for_each(|value| differences.push(value));
        differences.polynomial().to_vec()
    }

    #[test]
    fn the_first_negative_value_is_the_one_that_a_search_finds() {
        let (mut rng, meter) = (fastrand::Rng::with_seed(7), &mut Meter::default());
        for _ in 0..3000 {
            let roots: Vec<i64> = (0..rng.usize(0..6)).map(|_| rng.i64(-20..120)).collect();
            let (scale, offset) = (rng.i64(-2..=2), rng.i64(-30..30));
            let value =
                |k: i64| roots.iter().map(|root| 3 * k - root).product::<i64>() * scale + offset;
            let differences = through((0..7).map(|k| value(k).into()));
            assert_eq!(value_at(&differences, &50.into(), meter), Ok(value(50).into()));
            let expected = (0..100).find(|&k| value(k) < 0).map(Int::from);
            assert_eq!(first_negative(&differences, meter), Ok(expected), "{differences:?}");
        }
    }

    #[test]
    fn a_long_cube_root_takes_few_steps() {
        let root = Int::from(7).pow(2000);
        let differences = through((0..5).map(|k| root.pow(3) - Int::from(k).pow(3)));
        let mut meter = Meter::default().with_budget(2_000_000);
        assert_eq!(first_negative(&differences, &mut meter), Ok(Some(root + 1)));
    }
}
