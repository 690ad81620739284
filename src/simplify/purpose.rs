//! What the simplifier must leave alone, which depends on who wants the result.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{NodeId, Note, Term, View};

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Smallest,
    Brief,
    /// With the terms that must stay whole.
    BackEnd(&'a FxHashSet<Term>),
}

pub struct Guard<'a> {
    pub purpose: Purpose<'a>,
    /// Each node, held so that its identity stays unique, and whether there is a promise in it.
    promising: FxHashMap<NodeId, (Term, bool)>,
}

impl<'a> Guard<'a> {
    pub fn new(purpose: Purpose<'a>) -> Guard<'a> {
        Guard { purpose, promising: FxHashMap::default() }
    }

    pub fn is_known(&self, term: &Term) -> bool {
        let Purpose::BackEnd(known) = self.purpose else { return false };
        known.contains(term) || known.contains(&term.inv())
    }

    /// Whether a back end needs to see this term as one piece.
    pub fn is_sealed(&self, term: &Term) -> bool {
        let mut layers = std::iter::successors(Some(term.clone()), |noted| Some(noted.note()?.1));
        let is_named = |layer: Term| matches!(layer.note(), Some((Note::Name(_), _)));
        matches!(self.purpose, Purpose::BackEnd(_)) && (self.is_known(term) || layers.any(is_named))
    }

    pub fn is_identity(&mut self, term: &Term) -> bool {
        matches!(term.view(), View::Id(width) if width == 0 || !self.must_check(term))
    }

    /// Equality ignores promises, and a back end must check each one.
    pub fn are_same(&mut self, a: &Term, b: &Term) -> bool {
        a == b && !self.must_check(a) && !self.must_check(b)
    }

    fn must_check(&mut self, term: &Term) -> bool {
        if !matches!(self.purpose, Purpose::BackEnd(_)) {
            return false;
        }
        if let Some((_, found)) = self.promising.get(&term.node_id()) {
            return *found;
        }
        let found = matches!(term.note(), Some((Note::Promise(_), _)))
            || term.children().any(|child| self.must_check(&child));
        self.promising.insert(term.node_id(), (term.clone(), found));
        found
    }
}
