//! What the operations give.

use super::code::{Binary, Comparison, Size, Test};

impl Size {
    /// The least that holds a word of this width, which is at most 64, or an integer.
    pub fn of(width: Option<usize>) -> Size {
        match width {
            Some(..=8) => Size::Bits8,
            Some(..=16) => Size::Bits16,
            Some(..=32) => Size::Bits32,
            _ => Size::Bits64,
        }
    }

    pub fn bits(self) -> usize {
        8 << self as usize
    }

    /// The low bits of a number, extended with zeros.
    pub fn cut(self, number: i64) -> i64 {
        number & (u64::MAX >> (64 - self.bits())) as i64
    }
}

impl Binary {
    /// There is no value for operands that it does not allow.
    pub fn apply(self, size: Size, a: i64, b: i64) -> Option<i64> {
        let (a, b, bits) = (size.cut(a), size.cut(b), size.bits() as u64);
        let (x, y) = (a as u64, b as u64);
        let amount = (y < bits).then_some(y);
        Some(size.cut(match self {
            Binary::Add => a.wrapping_add(b),
            Binary::Sub => a.wrapping_sub(b),
            Binary::Mul => a.wrapping_mul(b),
            Binary::MulHigh => ((u128::from(x) * u128::from(y)) >> 64) as i64,
            Binary::And => a & b,
            Binary::Or => a | b,
            Binary::Xor => a ^ b,
            Binary::ShiftLeft => a << amount?,
            Binary::ShiftRight => (x >> amount?) as i64,
            Binary::ShiftRightSigned => a >> amount?,
            Binary::RotateLeft => (x << amount? | x >> ((bits - y) % bits)) as i64,
            Binary::Div => x.checked_div(y)? as i64,
            Binary::Rem => x.checked_rem(y)? as i64,
        }))
    }
}

impl Comparison {
    pub fn holds(self, a: i64, b: i64) -> bool {
        match self {
            Comparison::Equal => a == b,
            Comparison::Unequal => a != b,
            Comparison::Less => a < b,
            Comparison::LessOrEqual => a <= b,
            Comparison::Below => (a as u64) < b as u64,
            Comparison::BelowOrEqual => a as u64 <= b as u64,
        }
    }
}

impl std::ops::Not for Test {
    type Output = Test;

    fn not(self) -> Test {
        let Test(comparison, a, b) = self;
        match comparison {
            Comparison::Equal => Test(Comparison::Unequal, a, b),
            Comparison::Unequal => Test(Comparison::Equal, a, b),
            Comparison::Less => Test(Comparison::LessOrEqual, b, a),
            Comparison::LessOrEqual => Test(Comparison::Less, b, a),
            Comparison::Below => Test(Comparison::BelowOrEqual, b, a),
            Comparison::BelowOrEqual => Test(Comparison::Below, b, a),
        }
    }
}
