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
