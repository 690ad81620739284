//! Rewirings as permutations, which can be composed.

use std::ops::Range;

use crate::term::{Rewiring, Term, View};

/// A rewiring that reaches further down than this is left as it was written.
const MAX_WIRES: usize = 1024;

/// Wire `i` receives the value of wire `self.0[i]`. The last wire listed does move.
#[derive(Clone, Debug)]
pub struct Wiring(Vec<usize>);

impl Wiring {
    /// What `Id offset ‖ term` does, if the term is `Sw` or a rewiring.
    pub fn of(term: &Term, offset: usize) -> Option<Wiring> {
        let end = offset.saturating_add(term.arity());
        if end > MAX_WIRES || !matches!(term.view(), View::Sw | View::Rewire { .. }) {
            return None;
        }
        let mut sources: Vec<usize> = (0..end).collect();
        match term.view() {
            View::Rewire { rewiring, inverted } => rewiring.apply(&mut sources[offset..], inverted),
            _ => sources.swap(offset, offset + 1),
        }
        Some(Wiring::trimmed(sources))
    }

    fn trimmed(mut sources: Vec<usize>) -> Wiring {
        while sources.last().is_some_and(|&source| source + 1 == sources.len()) {
            sources.pop();
        }
        Wiring(sources)
    }

    fn source(&self, wire: usize) -> usize {
        self.0.get(wire).copied().unwrap_or(wire)
    }

    /// From the first wire that moves to the last. It is empty for the identity.
    pub fn wires(&self) -> Range<usize> {
        (0..self.0.len()).find(|&wire| self.0[wire] != wire).unwrap_or(0)..self.0.len()
    }

    pub fn then(&self, next: &Wiring) -> Wiring {
        let wires = 0..self.0.len().max(next.0.len());
        Wiring::trimmed(wires.map(|wire| self.source(next.source(wire))).collect())
    }

    pub fn inverse(&self) -> Wiring {
        let mut sources = vec![0; self.0.len()];
        for (wire, &source) in self.0.iter().enumerate() {
            sources[source] = wire;
        }
        Wiring(sources)
    }

    /// Where the first of these wires came from, if they came together and in order.
    pub fn origin(&self, wires: Range<usize>) -> Option<usize> {
        let first = self.source(wires.start);
        // All wires past the listed ones stay, so one of them speaks for the rest.
        let mut checked = wires.start..wires.end.min(self.0.len() + 1);
        checked.all(|wire| self.source(wire) == first + (wire - wires.start)).then_some(first)
    }

    /// The shortest way to write it, with wires counted from `base`, above which none moves.
    pub fn to_term(&self, base: usize) -> Term {
        let mut front: Vec<usize> = self.0[base..].iter().map(|source| source - base).collect();
        if front == [1, 0] {
            return Term::sw();
        }
        let last_descent = front.windows(2).rposition(|pair| pair[0] > pair[1]);
        front.truncate(last_descent.map_or(0, |at| at + 1));
        Term::rewire(Rewiring::new(front).expect("a permutation repeats no wire"))
    }

    /// The same rewiring, written so that it has this greater arity.
    pub fn to_wider_term(&self, arity: usize) -> Option<Term> {
        let front = (arity <= MAX_WIRES).then(|| (0..arity).map(|wire| self.source(wire)))?;
        Some(Term::rewire(Rewiring::new(front.collect()).ok()?))
    }
}
