//! Intervals of integers.

use std::ops::{Add, Mul, Neg, Sub};

/// Both ends are included. One that is empty describes code that is never reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const SIGNED: Interval = Interval::new(i64::MIN as i128, i64::MAX as i128);
    pub const UNSIGNED: Interval = Interval::word(64);
    /// More than any sum of a few machine words.
    pub const ANY: Interval = Interval::within(120);

    pub const fn new(low: i128, high: i128) -> Interval {
        Interval { low, high }
    }

    pub const fn point(value: i128) -> Interval {
        Interval::new(value, value)
    }

    pub const fn word(bits: usize) -> Interval {
        Interval::new(0, (1 << bits) - 1)
    }

    /// From −2ⁿ to 2ⁿ.
    pub const fn within(bits: usize) -> Interval {
        Interval::new(-(1 << bits), 1 << bits)
    }

    pub fn contains(self, other: Interval) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn meet(self, other: Interval) -> Interval {
        Interval::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn single(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether 64 bits tell its numbers apart, read either with a sign or without.
    pub fn fits(self) -> bool {
        Interval::SIGNED.contains(self) || Interval::UNSIGNED.contains(self)
    }

    /// Whether it has numbers that must be read without a sign.
    pub fn is_wide(self) -> bool {
        self.high > Interval::SIGNED.high
    }

    pub fn magnitude(self) -> i128 {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    /// The least `n` such that it lies from −2ⁿ to 2ⁿ − 1.
    pub fn bits(self) -> usize {
        128 - self.high.max(!self.low).max(0).leading_zeros() as usize
    }
}

impl Add for Interval {
    type Output = Interval;

    fn add(self, other: Interval) -> Interval {
        Interval::new(self.low.saturating_add(other.low), self.high.saturating_add(other.high))
    }
}

impl Neg for Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval::new(self.high.saturating_neg(), self.low.saturating_neg())
    }
}

impl Sub for Interval {
    type Output = Interval;

    fn sub(self, other: Interval) -> Interval {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Interval;

    fn mul(self, other: Interval) -> Interval {
        let corner = |a: i128, b: i128| Interval::point(a.saturating_mul(b));
        let side = |a| corner(a, other.low).hull(corner(a, other.high));
        side(self.low).hull(side(self.high))
    }
}
