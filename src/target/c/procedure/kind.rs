//! The C types of numbers.

use std::fmt;

use crate::engine::flow::{Size, Variable};
use crate::target::c::expression::literal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Word(Size),
}

impl Kind {
    pub const UNSIGNED: Kind = Kind::Word(Size::Bits64);

    pub fn of(variable: &Variable) -> Kind {
        match variable.size {
            Size::Bits64 if variable.is_signed => Kind::Signed,
            size => Kind::Word(size),
        }
    }

    /// For words of this width, or integers.
    pub fn holding(width: Option<usize>) -> Kind {
        if width.is_some() { Kind::Word(Size::of(width)) } else { Kind::Signed }
    }

    pub fn size(self) -> Size {
        if let Kind::Word(size) = self { size } else { Size::Bits64 }
    }

    /// Whether C computes with it as an `int`.
    pub fn is_promoted(self) -> bool {
        self.size() < Size::Bits32
    }

    /// Whether it has every value of the other.
    pub fn includes(self, other: Kind) -> bool {
        self == other || other.size() < self.size()
    }

    pub fn literal(self, number: i64) -> String {
        match (self, self.size().cut(number) as u64) {
            (Kind::Signed, _) => literal(number),
            (_, small @ ..0xFFFF) => small.to_string(),
            (_, large) => format!("0x{large:X}u"),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Signed => out.write_str("int64_t"),
            Kind::Word(size) => write!(out, "uint{}_t", size.bits()),
        }
    }
}
