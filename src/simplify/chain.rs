//! A chain of `;;` and `‖` as a list of links, which are cancelled and merged as they are added.

use std::ops::Range;

use super::wiring::Wiring;
use super::{Law, Laws};
use crate::term::Term;

#[derive(Clone, Debug)]
pub enum Link {
    Wiring(Wiring),
    /// `Id offset ‖ term`
    Block {
        offset: usize,
        term: Term,
    },
}

impl Link {
    pub fn new(term: &Term, offset: usize) -> Link {
        Wiring::of(term, offset)
            .map_or_else(|| Link::Block { offset, term: term.clone() }, Link::Wiring)
    }

    pub fn wires(&self) -> Range<usize> {
        match self {
            Link::Wiring(wiring) => wiring.wires(),
            Link::Block { offset, term } => *offset..offset + term.arity(),
        }
    }

    /// The block that does before `wiring` what this one does after it.
    fn before(&self, wiring: &Wiring) -> Option<Link> {
        let Link::Block { term, .. } = self else { return None };
        Some(Link::Block { offset: wiring.origin(self.wires())?, term: term.clone() })
    }
}

/// What two blocks in a row, on the same first wire, come to.
pub enum Joined {
    Nothing,
    One(Term),
}

pub type Join<'a> = dyn FnMut(&Term, &Term, &mut Laws) -> Option<Joined> + 'a;

pub struct Chain {
    pub links: Vec<Link>,
    pub laws: Laws,
    /// How many earlier links a new one looks at for a partner.
    reach: usize,
}

impl Chain {
    pub fn new(reach: usize) -> Chain {
        Chain { links: Vec::new(), laws: Laws::default(), reach }
    }

    pub fn push(&mut self, link: Link, join: &mut Join<'_>) {
        let mut waiting = vec![link];
        while let Some(link) = waiting.pop() {
            // What a rewrite takes off the end is added again, since it may now find a partner.
            let rewritten = match &link {
                Link::Wiring(wiring) => self.merge_wiring(wiring),
                Link::Block { offset, term } => self.join_block(*offset, term, join),
            };
            match rewritten {
                Some(again) => waiting.extend(again.into_iter().rev()),
                None => self.links.push(link),
            }
        }
    }

    fn nearby(&self) -> impl Iterator<Item = (usize, &Link)> {
        self.links.iter().enumerate().rev().take(self.reach)
    }

    /// Merges a rewiring with the one before it, if the blocks between them can step aside.
    fn merge_wiring(&mut self, later: &Wiring) -> Option<Vec<Link>> {
        if later.wires().is_empty() {
            self.laws.add(Law::DropIdentity);
            return Some(Vec::new());
        }
        let (index, earlier) = self.nearby().find_map(|(index, link)| match link {
            Link::Wiring(wiring) => Some((index, wiring)),
            Link::Block { .. } => None,
        })?;
        let between = &self.links[index + 1..];
        let mut again: Vec<Link> = between.iter().map_while(|link| link.before(earlier)).collect();
        let (rest, undone) = (&between[again.len()..], later.inverse());
        again.push(Link::Wiring(earlier.then(later)));
        for link in rest {
            again.push(link.before(&undone)?);
        }
        if !between.is_empty() {
            self.laws.add(Law::SlideRewiring);
        }
        self.laws.add(Law::MergeRewirings);
        self.links.truncate(index);
        Some(again)
    }

    /// Moves a block back to the last one that shares a wire with it, and tries to join the two.
    fn join_block(
        &mut self,
        offset: usize,
        later: &Term,
        join: &mut Join<'_>,
    ) -> Option<Vec<Link>> {
        let (mut start, mut laws, mut partner) = (offset, self.laws, None);
        for (index, link) in self.nearby() {
            let (ours, theirs) = (start..start + later.arity(), link.wires());
            match link {
                Link::Wiring(wiring) => {
                    start = wiring.origin(ours)?;
                    laws.add(Law::SlideRewiring);
                }
                _ if ours.end <= theirs.start || theirs.end <= ours.start => {
                    laws.add(Law::FuseParallel);
                }
                Link::Block { offset, term } => {
                    partner = (*offset == start).then_some((index, term));
                    break;
                }
            }
        }
        let (index, earlier) = partner?;
        let joined = join(earlier, later, &mut laws)?;
        self.laws = laws;
        let mut again = self.links.split_off(index);
        match joined {
            Joined::Nothing => _ = again.remove(0),
            Joined::One(term) => again[0] = Link::new(&term, start),
        }
        Some(again)
    }
}
