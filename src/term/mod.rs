//! Terms, their arity and their inverse: Figures 1 to 4 of the paper. [`ev`] is Figure 5.
//!
//! A term is a shared graph. Using a definition twice costs a pointer, and inverting flips a flag
//! that [`Term::view`] pushes inwards one level at a time. `;;` and `‖` take any number of parts,
//! so that a long chain is wide and not deep.

mod deferred;
mod ev;
mod identity;
mod note;
#[cfg(test)]
pub mod random;
mod rewiring;

use std::sync::Arc;

use deferred::Deferred;
pub use deferred::{Lack, Unbounded};
pub use ev::{Watcher, ev, ev_watched};
pub use identity::NodeId;
pub use note::{Name, Note, Promise, Step};
pub use rewiring::Rewiring;

/// An integer of any size.
pub type Int = dashu_int::IBig;

/// A reversible primitive permutation.
///
/// Two terms are equal when they are the same tree, whatever their parts are named.
#[derive(Clone)]
pub struct Term {
    node: Arc<Node>,
    inverted: bool,
}

/// Figure 1, and the rewirings of Figure 6e.
#[derive(Debug)]
pub enum View<'a> {
    Id(usize),
    Ne,
    Su,
    Pr,
    Sw,
    Co(Parts<'a>),
    Pa(Parts<'a>),
    It(Term),
    If(Term, Term, Term),
    Rewire { rewiring: &'a Rewiring, inverted: bool },
}

enum Shape {
    Id(usize),
    Ne,
    Su,
    Sw,
    Co,
    Pa,
    It,
    If,
    Rewire(Rewiring),
    Noted(Box<Note>),
    Deferred(Box<Deferred>),
}

struct Node {
    shape: Shape,
    children: Vec<Term>,
    arity: usize,
    size: Int,
    depth: usize,
    stacked_wires: usize,
    /// Of the term, and of its inverse.
    fingerprints: [u64; 2],
}

impl Term {
    fn new(shape: Shape, children: Vec<Term>) -> Term {
        let arities = children.iter().map(Term::arity);
        // Figure 2. Sums saturate, and the front end refuses such widths.
        let arity = match &shape {
            Shape::Id(width) => *width,
            Shape::Ne | Shape::Su => 1,
            Shape::Sw => 2,
            Shape::Pa => arities.fold(0, usize::saturating_add),
            Shape::Co | Shape::Noted(_) | Shape::Deferred(_) => arities.max().unwrap_or(0),
            Shape::It | Shape::If => arities.max().unwrap_or(0).saturating_add(1),
            Shape::Rewire(rewiring) => rewiring.arity(),
        };
        let constructors = match &shape {
            Shape::Co | Shape::Pa => children.len() - 1,
            Shape::Noted(_) => 0,
            _ => 1,
        };
        let size = children.iter().fold(Int::from(constructors), |sum, child| sum + child.size());
        let depth = 1 + children.iter().map(Term::depth).max().unwrap_or(0);
        let below = children.iter().map(Term::stacked_wires).max();
        let own = if matches!(shape, Shape::Noted(_)) { 0 } else { arity };
        let stacked_wires = below.map_or(0, |below| below.saturating_add(own));
        let fingerprints = [false, true].map(|flip| identity::fingerprint(&shape, &children, flip));
        let node = Node { shape, children, arity, size, depth, stacked_wires, fingerprints };
        Term { node: Arc::new(node), inverted: false }
    }

    pub fn id(width: usize) -> Term {
        Term::new(Shape::Id(width), vec![])
    }

    pub fn ne() -> Term {
        Term::new(Shape::Ne, vec![])
    }

    pub fn su() -> Term {
        Term::new(Shape::Su, vec![])
    }

    pub fn pr() -> Term {
        Term::su().inv()
    }

    pub fn sw() -> Term {
        Term::new(Shape::Sw, vec![])
    }

    /// `f ;; g ;; …`
    pub fn co(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::chain(Shape::Co, parts.into_iter().collect())
    }

    /// `f ‖ g ‖ …`
    pub fn pa(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::chain(Shape::Pa, parts.into_iter().collect())
    }

    fn chain(shape: Shape, mut parts: Vec<Term>) -> Term {
        match parts.len() {
            0 | 1 => parts.pop().unwrap_or_else(|| Term::id(0)),
            _ => Term::new(shape, parts),
        }
    }

    pub fn it(body: Term) -> Term {
        Term::new(Shape::It, vec![body])
    }

    /// `If positive zero negative`
    pub fn select(positive: Term, zero: Term, negative: Term) -> Term {
        Term::new(Shape::If, vec![positive, zero, negative])
    }

    pub fn rewire(rewiring: Rewiring) -> Term {
        Term::new(Shape::Rewire(rewiring), vec![])
    }

    /// The same term with a note on it. Notes never change what a term means.
    pub fn noted(self, note: Note) -> Term {
        Term::new(Shape::Noted(Box::new(note)), vec![self])
    }

    /// The greater of the arity and the depth, or the estimate that a deferred term was given.
    pub fn extent(&self) -> usize {
        match &self.node.shape {
            Shape::Deferred(deferred) => deferred.extent,
            _ => self.arity().max(self.depth()),
        }
    }

    /// The name, if this is a procedure or the inverse of one, and no larger term.
    pub fn procedure(&self) -> Option<&Name> {
        let name = match &self.node.shape {
            Shape::Deferred(deferred) => &deferred.name,
            Shape::Noted(note) if let Note::Name(name) = &**note => name,
            _ => return None,
        };
        name.parameters.is_some().then_some(name)
    }

    /// The names of the first wires, if this is a procedure or the inverse of one.
    pub fn parameters(&self) -> Option<&[String]> {
        self.procedure()?.parameters.as_deref()
    }

    /// The node, which is built now if it was deferred.
    #[inline]
    fn built(&self) -> &Node {
        let Shape::Deferred(deferred) = &self.node.shape else { return &self.node };
        &deferred.built().0.node
    }

    pub fn arity(&self) -> usize {
        self.built().arity
    }

    /// The number of constructors in the expanded tree. A rewiring counts as one.
    pub fn size(&self) -> &Int {
        &self.built().size
    }

    /// How many levels a recursive walk goes down, notes included.
    pub fn depth(&self) -> usize {
        self.built().depth
    }

    /// The most wires that a recursive walk holds at once, if each level keeps a copy of its own.
    pub fn stacked_wires(&self) -> usize {
        self.built().stacked_wires
    }

    pub fn inv(&self) -> Term {
        self.inverted_if(true)
    }

    pub fn inverted_if(&self, flip: bool) -> Term {
        Term { node: Arc::clone(&self.node), inverted: self.inverted != flip }
    }

    /// The outermost constructor, under any notes. For an inverse this is Figure 4.
    pub fn view(&self) -> View<'_> {
        let (mut node, mut inverted) = (self.built(), self.inverted);
        loop {
            let child = |index: usize| node.children[index].inverted_if(inverted);
            let parts = |reversed| Parts { rest: node.children.iter(), inverted, reversed };
            return match &node.shape {
                Shape::Id(width) => View::Id(*width),
                Shape::Ne => View::Ne,
                Shape::Su if inverted => View::Pr,
                Shape::Su => View::Su,
                Shape::Sw => View::Sw,
                Shape::Pa => View::Pa(parts(false)),
                Shape::Co => View::Co(parts(inverted)),
                Shape::It => View::It(child(0)),
                Shape::If => View::If(child(0), child(1), child(2)),
                Shape::Rewire(rewiring) => View::Rewire { rewiring, inverted },
                Shape::Noted(_) | Shape::Deferred(_) => {
                    inverted ^= node.children[0].inverted;
                    node = node.children[0].built();
                    continue;
                }
            };
        }
    }

    /// The outermost note, and the term under it, in this term's direction.
    pub fn note(&self) -> Option<(&Note, Term)> {
        let node = self.built();
        match &node.shape {
            Shape::Noted(note) => Some((note, node.children[0].inverted_if(self.inverted))),
            _ => None,
        }
    }

    /// What lies directly under the outermost note or constructor, as it was written.
    pub fn children(&self) -> impl Iterator<Item = Term> {
        self.built().children.iter().cloned()
    }

    /// Whether this is the inverse of what was written: `f⁻¹`, where the outermost note names `f`.
    pub fn is_inverted(&self) -> bool {
        self.inverted
    }
}

/// The two or more parts of a `;;` or `‖`, from left to right.
#[derive(Clone, Debug)]
pub struct Parts<'a> {
    rest: std::slice::Iter<'a, Term>,
    inverted: bool,
    reversed: bool,
}

impl Iterator for Parts<'_> {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        let part = if self.reversed { self.rest.next_back() } else { self.rest.next() };
        Some(part?.inverted_if(self.inverted))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest.size_hint()
    }
}

impl ExactSizeIterator for Parts<'_> {}

impl Drop for Node {
    /// Frees a deep term without recursion.
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.children);
        while let Some(term) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(term.node) {
                orphans.append(&mut node.children);
                if let Shape::Noted(note) = &mut node.shape
                    && let Note::Name(name) = &mut **note
                {
                    orphans.append(&mut name.arguments);
                }
            }
        }
    }
}
