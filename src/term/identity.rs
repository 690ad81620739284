//! When two terms are the same.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Shape, Term, View};

/// One node of the graph in one direction. Unlike equality it tells notes apart, so it is the key
/// for work done once for each shared node. It is unique only while the term is alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(usize, bool);

impl Term {
    pub fn node_id(&self) -> NodeId {
        NodeId(Arc::as_ptr(&self.node) as usize, self.inverted)
    }

    fn fingerprint(&self) -> u64 {
        self.built().fingerprints[usize::from(self.inverted)]
    }
}

/// A hash of the tree, or of its inverse, that ignores notes.
pub(super) fn fingerprint(shape: &Shape, children: &[Term], inverted: bool) -> u64 {
    let mix = |hash: u64, word: u64| {
        let product = u128::from(hash.rotate_left(23) ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let child = |term: &Term| term.built().fingerprints[usize::from(term.inverted != inverted)];
    let parts = children.iter().map(child);
    match shape {
        Shape::Id(width) => mix(1, *width as u64),
        Shape::Ne => mix(2, 0),
        Shape::Su => mix(3, inverted.into()),
        Shape::Sw => mix(4, 0),
        Shape::Co if inverted => parts.rev().fold(5, mix),
        Shape::Co => parts.fold(5, mix),
        Shape::Pa => parts.fold(6, mix),
        Shape::It => parts.fold(7, mix),
        Shape::If => parts.fold(8, mix),
        Shape::Rewire(rewiring) => {
            rewiring.front().iter().map(|&wire| wire as u64).fold(mix(9, inverted.into()), mix)
        }
        Shape::Noted(_) => child(&children[0]),
        Shape::Deferred(_) => 0,
    }
}

impl PartialEq for Term {
    /// Fingerprints only ever say "no": a "yes" comes from comparing the graphs.
    fn eq(&self, other: &Term) -> bool {
        if self.fingerprint() != other.fingerprint() {
            return false;
        }
        if self.node_id() == other.node_id() {
            return true;
        }
        if self.lack().is_some() || other.lack().is_some() {
            return false;
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![(self.clone(), other.clone())];
        while let Some((left, right)) = pending.pop() {
            let pair = (left.node_id(), right.node_id());
            if pair.0 == pair.1 || !seen.insert(pair) {
                continue;
            }
            match (left.view(), right.view()) {
                (View::Id(a), View::Id(b)) if a == b => {}
                (View::Ne, View::Ne) | (View::Su, View::Su) => {}
                (View::Pr, View::Pr) | (View::Sw, View::Sw) => {}
                (View::Co(a), View::Co(b)) | (View::Pa(a), View::Pa(b)) if a.len() == b.len() => {
                    pending.extend(a.zip(b));
                }
                (View::It(a), View::It(b)) => pending.push((a, b)),
                (View::If(a, b, c), View::If(d, e, f)) => pending.extend([(a, d), (b, e), (c, f)]),
                (
                    View::Rewire { rewiring: a, inverted: a_inverted },
                    View::Rewire { rewiring: b, inverted: b_inverted },
                ) if a == b && a_inverted == b_inverted => {}
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parts, separator) = match self.view() {
            View::Co(parts) => (parts, " ;; "),
            View::Pa(parts) => (parts, " ‖ "),
            View::Id(width) => return write!(out, "(Id {width})"),
            View::It(body) => return write!(out, "(It {body:?})"),
            View::If(f, g, h) => return write!(out, "(If {f:?} {g:?} {h:?})"),
            View::Rewire { rewiring, inverted } => {
                let prefix = if inverted { "inv " } else { "" };
                return write!(out, "({prefix}(rewire {:?}))", rewiring.front());
            }
            base => return write!(out, "{base:?}"),
        };
        let parts: Vec<String> = parts.map(|part| format!("{part:?}")).collect();
        write!(out, "({})", parts.join(separator))
    }
}
