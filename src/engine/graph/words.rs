//! Evaluates a recipe on machine words, which is several times quicker while they suffice.

use smallvec::{SmallVec, smallvec};

use super::{Node, Recipe};
use crate::algebra::Int;
use crate::engine::arithmetic::word;

impl Recipe {
    /// As [`Recipe::apply`]. It changes nothing if it fails.
    pub(super) fn apply_to_words(&self, registers: &mut [Int]) -> Option<bool> {
        let mut room: SmallVec<[i64; 64]> = smallvec![0; self.nodes.len()];
        let words = &mut room[..];
        for (value, node) in self.nodes.iter().enumerate() {
            words[value] = match *node {
                Node::Const(ref constant) => word(constant)?,
                Node::Input => word(&registers[value])?,
                Node::Add(a, b) => words[a].checked_add(words[b])?,
                Node::Sub(a, b) => words[a].checked_sub(words[b])?,
                Node::Mul(a, b) => words[a].checked_mul(words[b])?,
                Node::Div(a, b) => words[a].checked_div_euclid(words[b])?,
                Node::Mod(a, b) => words[a].checked_rem_euclid(words[b])?,
                Node::Sqrt(a) => words[a].max(0).isqrt(),
                Node::Abs(a) => words[a].checked_abs()?,
                Node::Less(a, b) => (words[a] < words[b]).into(),
                Node::Equal(a, b) => (words[a] == words[b]).into(),
                Node::Select(test, a, b) => words[if words[test] == 0 { b } else { a }],
            };
        }
        let holds = self.guards.iter().all(|&guard| words[guard] != 0);
        if holds {
            self.outputs.iter().for_each(|&(reg, value)| registers[reg] = words[value].into());
        }
        Some(holds)
    }
}
