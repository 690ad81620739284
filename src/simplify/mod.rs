//! Rewrites a term into one that is no larger, has the same arity and computes the same function
//! on lists that are at least that long.
//!
//! Each shared node is simplified once, from the leaves up. A chain of `;;` and `‖` is opened into
//! a [`Chain`], where links cancel and merge, and is then laid out again. A result replaces what
//! was written only if it is smaller. Inner results may lose wires that they do not use; the arity
//! is restored at the top.

mod chain;
mod law;
mod layout;
mod purpose;
#[cfg(test)]
mod tests;
mod wiring;

use rustc_hash::{FxHashMap, FxHashSet};

use chain::{Chain, Joined, Link};
use law::{Law, Laws};
use purpose::{Guard, Purpose};

use crate::term::{Int, NodeId, Note, Term, View};

/// How far back a link looks for one to cancel or merge with.
const REACH: usize = 64;
/// A chain opens up its parts until it has taken in this many links, and this many for each part.
const OPENED: (usize, usize) = (4096, 16);
/// After this many links in all, only neighbouring parts are compared.
const FUEL: usize = 4_000_000;
/// Two loops or branches in a row are not looked into if one is larger than this.
const LARGE: usize = 1000;
/// One pass can open the way for another.
const MAX_PASSES: usize = 4;

pub struct Simplified {
    pub term: Term,
    /// The laws that led to it.
    pub laws: Laws,
}

/// A definition whose body changes loses its name.
pub fn simplify(term: &Term) -> Simplified {
    simplify_with(term, Purpose::Smallest)
}

/// Leaves alone the definitions that would stay large, so that the result is short to write.
pub fn simplify_briefly(term: &Term) -> Simplified {
    simplify_with(term, Purpose::Brief)
}

/// For the back ends: definitions keep their names and their bounds, promises stay, and the terms
/// in `known` are not looked into, so that theorems about them still apply.
pub fn simplify_keeping(term: &Term, known: &FxHashSet<Term>) -> Term {
    simplify_with(term, Purpose::BackEnd(known)).term
}

fn simplify_with(term: &Term, purpose: Purpose<'_>) -> Simplified {
    let mut simplifier =
        Simplifier { guard: Guard::new(purpose), done: FxHashMap::default(), fuel: FUEL };
    let mut best = Simplified { term: term.clone(), laws: Laws::default() };
    for _ in 0..MAX_PASSES {
        let (narrow, laws) = simplifier.simplify(&best.term);
        let wide = layout::widen(&narrow, term.arity());
        if !is_better(&wide, &best.term) {
            break;
        }
        best.term = wide;
        best.laws.add_all(laws);
    }
    best
}

struct Simplifier<'a> {
    guard: Guard<'a>,
    /// Each node, held so that its identity stays unique, and what it became.
    done: FxHashMap<NodeId, (Term, Term, Laws)>,
    fuel: usize,
}

impl Simplifier<'_> {
    fn simplify(&mut self, term: &Term) -> (Term, Laws) {
        if term.is_inverted() {
            let (simpler, laws) = self.simplify(&term.inv());
            return (simpler.inv(), laws);
        }
        if let Some((_, simpler, laws)) = self.done.get(&term.node_id()) {
            return (simpler.clone(), *laws);
        }
        let mut laws = Laws::default();
        let (simpler, laws) = match self.rewrite(term, &mut laws) {
            Some(simpler)
                if is_better(&simpler, term)
                    && simpler.depth() <= term.depth() + 2 * layout::MAX_NESTING =>
            {
                (simpler, laws)
            }
            _ => (term.clone(), Laws::default()),
        };
        self.done.insert(term.node_id(), (term.clone(), simpler.clone(), laws));
        (simpler, laws)
    }

    fn part(&mut self, term: &Term, laws: &mut Laws) -> Term {
        let (simpler, used) = self.simplify(term);
        laws.add_all(used);
        simpler
    }

    fn rewrite(&mut self, term: &Term, laws: &mut Laws) -> Option<Term> {
        if self.guard.is_known(term) {
            return None;
        }
        if let Some((note, inner)) = term.note() {
            let simpler = self.part(&inner, laws);
            return match (note, self.guard.purpose) {
                (Note::Name(_), Purpose::BackEnd(_)) => Some(simpler.noted(note.clone())),
                (Note::Name(_), Purpose::Brief) if is_large(&simpler) => None,
                _ => Some(simpler),
            };
        }
        match term.view() {
            View::Co(parts) => Some(self.chain(parts.map(|part| (0, part)).collect(), laws)),
            View::Pa(parts) => Some(self.chain(stacked(parts, 0).collect(), laws)),
            View::It(body) => {
                let body = self.part(&body, laws);
                if self.guard.is_identity(&body) {
                    laws.add(Law::IdleLoop);
                    return Some(Term::id(0));
                }
                Some(Term::it(body))
            }
            View::If(f, g, h) => {
                let [f, g, h] = [f, g, h].map(|branch| self.part(&branch, laws));
                Some(self.select(f, g, h, laws))
            }
            View::Rewire { rewiring, .. }
                if rewiring.front().iter().copied().eq(0..rewiring.front().len()) =>
            {
                laws.add(Law::MergeRewirings);
                Some(Term::id(0))
            }
            _ => None,
        }
    }

    fn select(&mut self, f: Term, g: Term, h: Term, laws: &mut Laws) -> Term {
        if [&f, &g, &h].iter().all(|branch| self.guard.is_identity(branch)) {
            laws.add(Law::SameBranches);
            Term::id(0)
        } else if self.guard.are_same(&f, &g) && self.guard.are_same(&g, &h) {
            laws.add(Law::SameBranches);
            Term::pa([Term::id(1), f])
        } else {
            Term::select(f, g, h)
        }
    }

    /// Parts in the order in which they run, each with its first wire. Opening them up finds
    /// more to cancel but may need more `Id`s, so both ways are tried.
    fn chain(&mut self, parts: Vec<(usize, Term)>, laws: &mut Laws) -> Term {
        let allowance = OPENED.0 + OPENED.1 * parts.len();
        let parts: Vec<_> = self.cancel_as_written(parts, laws);
        let parts: Vec<_> = parts.iter().map(|(at, part)| (*at, self.part(part, laws))).collect();
        let mut best = self.build(&parts, 1, 0);
        if self.fuel > 0 {
            let opened = self.build(&parts, REACH, allowance);
            if opened.0.size() < best.0.size() {
                best = opened;
            }
        }
        laws.add_all(best.1);
        best.0
    }

    /// Two inverses that were written out separately may not simplify to the same shape.
    fn cancel_as_written(
        &mut self,
        parts: Vec<(usize, Term)>,
        laws: &mut Laws,
    ) -> Vec<(usize, Term)> {
        let mut kept: Vec<(usize, Term)> = Vec::with_capacity(parts.len());
        for (offset, part) in parts {
            if kept
                .pop_if(|last| last.0 == offset && self.guard.are_same(&last.1, &part.inv()))
                .is_some()
            {
                laws.add(Law::CancelInverse);
            } else {
                kept.push((offset, part));
            }
        }
        kept
    }

    fn build(
        &mut self,
        parts: &[(usize, Term)],
        reach: usize,
        mut allowance: usize,
    ) -> (Term, Laws) {
        let mut chain = Chain::new(reach);
        for (offset, part) in parts {
            let cost = usize::try_from(part.size()).ok().filter(|&size| size <= allowance);
            allowance -= cost.unwrap_or(0);
            self.add(&mut chain, *offset, part, cost.is_some());
        }
        let term = layout::lay_out(&chain.links, &mut chain.laws);
        (term, chain.laws)
    }

    fn add(&mut self, chain: &mut Chain, offset: usize, term: &Term, open: bool) {
        self.fuel = self.fuel.saturating_sub(1);
        if self.guard.is_identity(term) {
            return chain.laws.add(Law::DropIdentity);
        }
        let open = open && !self.guard.is_sealed(term);
        match term.view() {
            View::Co(parts) if open => {
                chain.laws.add(Law::Regroup);
                parts.for_each(|part| self.add(chain, offset, &part, open));
            }
            View::Pa(parts) if open => {
                chain.laws.add(Law::FuseParallel);
                stacked(parts, offset).for_each(|(at, part)| self.add(chain, at, &part, open));
            }
            _ => {
                let link = Link::new(term, offset);
                if offset > 0 && matches!(link, Link::Wiring(_)) {
                    chain.laws.add(Law::MergeRewirings);
                }
                chain.push(link, &mut |a, b, laws| self.join(a, b, laws));
            }
        }
    }

    fn join(&mut self, first: &Term, second: &Term, laws: &mut Laws) -> Option<Joined> {
        if self.guard.are_same(first, &second.inv()) {
            laws.add(Law::CancelInverse);
            return Some(Joined::Nothing);
        }
        let closed = |term: &Term| self.guard.is_sealed(term) || is_large(term);
        if self.fuel == 0 || closed(first) || closed(second) {
            return None;
        }
        let mut in_turn = |a, b| self.chain(vec![(0, a), (0, b)], laws);
        match (first.view(), second.view()) {
            (View::It(f), View::It(g)) => {
                let both = in_turn(f, g);
                laws.add(Law::CancelLoops);
                self.guard.is_identity(&both).then_some(Joined::Nothing)
            }
            (View::If(f, g, h), View::If(f2, g2, h2)) => {
                let (f, g, h) = (in_turn(f, f2), in_turn(g, g2), in_turn(h, h2));
                laws.add(Law::FuseBranches);
                match self.select(f, g, h, laws) {
                    both if self.guard.is_identity(&both) => Some(Joined::Nothing),
                    both => {
                        (*both.size() <= first.size() + second.size()).then_some(Joined::One(both))
                    }
                }
            }
            _ => None,
        }
    }
}

/// A tie keeps what was written, unless that is a rewiring which moves nothing.
fn is_better(new: &Term, old: &Term) -> bool {
    new.size() < old.size()
        || matches!((new.view(), old.view()), (View::Id(_), View::Rewire { .. }))
}

fn is_large(term: &Term) -> bool {
    *term.size() > Int::from(LARGE)
}

/// The parts of a `‖` that begins at wire `offset`, each with its first wire.
fn stacked(
    parts: impl Iterator<Item = Term>,
    offset: usize,
) -> impl Iterator<Item = (usize, Term)> {
    parts.scan(offset, |next, part| Some((std::mem::replace(next, *next + part.arity()), part)))
}
