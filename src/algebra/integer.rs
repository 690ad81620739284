//! The language's operators on all of ℤ.

use dashu_int::ops::{BitTest, DivEuclid, Gcd, RemEuclid, SquareRoot, UnsignedAbs};

pub type Int = dashu_int::IBig;

/// Rounds so that the remainder is never negative; `a / 0` is 0.
pub fn div(a: &Int, b: &Int) -> Int {
    if b.is_zero() { Int::ZERO } else { a.div_euclid(b) }
}

/// Never negative, except that `a % 0` is `a`.
pub fn rem(a: &Int, b: &Int) -> Int {
    if b.is_zero() { a.clone() } else { a.rem_euclid(b).into() }
}

/// Rounds down; the root of a negative number is 0.
pub fn sqrt(a: &Int) -> Int {
    if *a <= Int::ZERO { Int::ZERO } else { a.sqrt().into() }
}

pub fn abs(a: &Int) -> Int {
    a.unsigned_abs().into()
}

/// Never negative, and 0 only when both are.
pub fn gcd(a: &Int, b: &Int) -> Int {
    if a.is_zero() && b.is_zero() { Int::ZERO } else { a.gcd(b).into() }
}

pub fn mkpair(a: &Int, b: &Int) -> Int {
    if a < b { b * b + a } else { a * a + a + b }
}

/// `mkpair` undoes this on all of ℤ: a negative `n` gives `(n, 0)`.
pub fn unpair(n: &Int) -> (Int, Int) {
    let root = sqrt(n);
    let rest = n - &root * &root;
    if rest < root {
        (rest, root)
    } else {
        let second = rest - &root;
        (root, second)
    }
}

/// The length of the magnitude.
pub fn bits(a: &Int) -> usize {
    a.bit_len()
}

/// The word of this width that is congruent to `a`.
pub fn wrap(a: &Int, width: usize) -> Int {
    if is_word(a, width) { a.clone() } else { a & ((Int::ONE << width) - 1) }
}

/// Rotates a word towards its high bit.
pub fn rotate(word: &Int, by: &Int, width: usize) -> Int {
    let by = usize::try_from(rem(by, &width.into())).expect("it is below the width");
    wrap(&(word << by), width) | (word >> (width - by))
}

/// The word whose product with this odd number is 1.
pub fn word_inverse(odd: &Int, width: usize) -> Int {
    // Each round of Newton's method doubles the bits that are right.
    let (mut inverse, mut right) = (Int::ONE, 1);
    while right < width {
        right = width.min(2 * right);
        inverse = wrap(&(&inverse * (2 - odd * &inverse)), right);
    }
    inverse
}

/// A count: 0 for a negative number, and `usize::MAX` for one too large.
pub fn saturated(a: &Int) -> usize {
    usize::try_from(a).unwrap_or(if *a < Int::ZERO { 0 } else { usize::MAX })
}

pub fn is_word(a: &Int, width: usize) -> bool {
    *a >= Int::ZERO && bits(a) <= width
}
