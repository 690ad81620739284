//! Bounds on values, so that only an operation that can overflow is checked.

use crate::engine::graph::{Node, Value};

/// Both ends are included.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub const WORD: Range = Range::within_bits(63);

    pub const fn within_bits(bits: u32) -> Range {
        Range { low: -(1 << bits), high: (1 << bits) - 1 }
    }

    pub fn contains(self, word: i64) -> bool {
        (self.low..=self.high).contains(&word.into())
    }

    pub fn is_within(self, outer: Range) -> bool {
        outer.low <= self.low && self.high <= outer.high
    }

    /// What is left of it once an overflow has been ruled out.
    pub fn checked(self) -> Range {
        let clamp = |end: i128| end.clamp(Range::WORD.low, Range::WORD.high);
        Range { low: clamp(self.low), high: clamp(self.high) }
    }

    pub fn around<const N: usize>(points: [i128; N]) -> Range {
        let (low, high) = (points.into_iter().min(), points.into_iter().max());
        Range { low: low.unwrap_or(0), high: high.unwrap_or(0) }
    }

    pub fn plus(self, other: Range) -> Range {
        Range::around([self.low + other.low, self.high + other.high])
    }

    pub fn minus(self, other: Range) -> Range {
        Range::around([self.low - other.high, self.high - other.low])
    }

    pub fn times(self, b: Range) -> Range {
        Range::around([self.low * b.low, self.low * b.high, self.high * b.low, self.high * b.high])
    }

    fn magnitude(self) -> i128 {
        self.high.max(-self.low)
    }

    /// The range of a node's exact value, where its operands are words in these ranges. An input
    /// may be any word. There is none for a constant that is not a word.
    pub fn of(node: &Node, range_of: impl Fn(Value) -> Range) -> Option<Range> {
        let operands: Vec<Range> = node.operands().map(range_of).collect();
        Some(match (node, &operands[..]) {
            (Node::Const(constant), _) => Range::around([i64::try_from(constant).ok()?.into()]),
            (Node::Add(..), [a, b]) => a.plus(*b),
            (Node::Sub(..), [a, b]) => a.minus(*b),
            (Node::Mul(..), [a, b]) => a.times(*b),
            (Node::Div(..), [a, b]) if b.low > 0 => {
                Range::around([0, a.low.div_euclid(b.low), a.high.div_euclid(b.low)])
            }
            (Node::Div(..), [a, _]) => Range::around([-a.magnitude(), a.magnitude()]),
            (Node::Mod(..), [a, b]) if b.contains(0) => {
                Range::around([0, a.low, a.high, b.magnitude() - 1])
            }
            (Node::Mod(..), [_, b]) => Range::around([0, b.magnitude() - 1]),
            (Node::Sqrt(_), [a]) => Range::around([0, a.high.max(0).isqrt()]),
            (Node::Abs(_), [a]) => Range::around([0, a.magnitude()]),
            (Node::Less(..) | Node::Equal(..), _) => Range::around([0, 1]),
            (Node::Select(..), [_, a, b]) => Range::around([a.low, a.high, b.low, b.high]),
            _ => Range::WORD,
        })
    }
}
