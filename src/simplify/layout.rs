//! Writes a list of links as a term, with as few `Id`s as it can.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::chain::Link;
use super::wiring::Wiring;
use super::{Law, Laws};
use crate::term::{NodeId, Term, View};

/// Links that lie deeper than this in brackets get a stage each.
pub const MAX_NESTING: usize = 48;

pub fn lay_out(links: &[Link], laws: &mut Laws) -> Term {
    Term::co(stages(&links.iter().collect::<Vec<_>>(), 0, 0, laws))
}

/// The stages of a chain that begins at wire `base`.
fn stages(links: &[&Link], base: usize, nesting: usize, laws: &mut Laws) -> Vec<Term> {
    if links.len() == 1 || nesting > MAX_NESTING {
        return links.iter().map(|link| place(link, base)).collect();
    }
    let mut bands = Bands::default();
    links.iter().for_each(|link| bands.add(link.wires()));
    match &bands.0[..] {
        [] => Vec::new(),
        [whole] if whole.start == base => {
            let runs = runs(links, whole);
            runs.into_iter().flat_map(|run| stages(run, base, nesting + 1, laws)).collect()
        }
        _ => vec![side_by_side(links, &bands, base, nesting, laws)],
    }
}

fn place(link: &Link, base: usize) -> Term {
    match link {
        Link::Wiring(wiring) => wiring.to_term(base),
        Link::Block { offset, term } if *offset == base => term.clone(),
        Link::Block { offset, term } => Term::pa([Term::id(offset - base), term.clone()]),
    }
}

/// Cuts the links into stretches, each a lone link or too loosely knit to span `whole`.
fn runs<'a>(links: &'a [&'a Link], whole: &Range<usize>) -> Vec<&'a [&'a Link]> {
    let (mut runs, mut start, mut bands) = (Vec::new(), 0, Bands::default());
    for (index, link) in links.iter().enumerate() {
        bands.add(link.wires());
        if bands.0[0] == *whole && index > start {
            runs.push(&links[start..index]);
            (start, bands) = (index, Bands(vec![link.wires()]));
        }
    }
    runs.push(&links[start..]);
    runs
}

fn side_by_side(
    links: &[&Link],
    bands: &Bands,
    base: usize,
    nesting: usize,
    laws: &mut Laws,
) -> Term {
    let mut members = vec![Vec::new(); bands.0.len()];
    for &link in links {
        members[bands.0.partition_point(|band| band.end <= link.wires().start)].push(link);
    }
    let (mut parts, mut next) = (Vec::new(), base);
    for (band, links) in bands.0.iter().zip(members) {
        // A rewiring can skip wires at no cost.
        if band.start > next && !matches!(links[..], [Link::Wiring(_)]) {
            parts.push(Term::id(band.start - next));
            next = band.start;
        }
        let part = Term::co(stages(&links, next, nesting + 1, laws));
        next += part.arity();
        parts.push(part);
    }
    laws.add(Law::FuseParallel);
    Term::pa(parts)
}

/// Ranges of wires that no link joins, from the top down.
#[derive(Default)]
struct Bands(Vec<Range<usize>>);

impl Bands {
    fn add(&mut self, wires: Range<usize>) {
        let first = self.0.partition_point(|band| band.end <= wires.start);
        let end = self.0.partition_point(|band| band.start < wires.end).max(first);
        let joined = self.0[first..end].iter();
        let joined =
            joined.fold(wires, |all, band| all.start.min(band.start)..all.end.max(band.end));
        self.0.splice(first..end, [joined]);
    }
}

/// The same function at an arity that is no smaller.
pub fn widen(term: &Term, arity: usize) -> Term {
    if term.arity() == arity {
        return term.clone();
    }
    stretch(term, arity, &mut FxHashSet::default()).unwrap_or_else(|| {
        let padding = Term::id(arity - term.arity());
        match term.view() {
            View::Pa(parts) if term.note().is_none() => Term::pa(parts.chain([padding])),
            _ => Term::pa([term.clone(), padding]),
        }
    })
}

/// Widens an `Id` or a rewiring that has no wire in use below it, which adds nothing to the size.
fn stretch(term: &Term, arity: usize, tried: &mut FxHashSet<NodeId>) -> Option<Term> {
    if !tried.insert(term.node_id()) {
        return None;
    }
    let mut stretch_one = |mut parts: Vec<Term>, arity| {
        let mut indexed = parts.iter().enumerate().rev();
        let (at, wider) =
            indexed.find_map(|(at, part)| Some((at, stretch(part, arity, tried)?)))?;
        parts[at] = wider;
        Some(parts)
    };
    match term.view() {
        View::Id(_) => Some(Term::id(arity)),
        View::Ne | View::Su | View::Pr => None,
        View::Sw | View::Rewire { .. } => Wiring::of(term, 0)?.to_wider_term(arity),
        View::Co(parts) => stretch_one(parts.collect(), arity).map(Term::co),
        View::Pa(parts) => {
            let mut parts: Vec<Term> = parts.collect();
            let last = parts.pop()?;
            parts.push(stretch(&last, last.arity() + (arity - term.arity()), tried)?);
            Some(Term::pa(parts))
        }
        View::It(body) => stretch(&body, arity - 1, tried).map(Term::it),
        View::If(f, g, h) => {
            let [f, g, h] = stretch_one(vec![f, g, h], arity - 1)?.try_into().ok()?;
            Some(Term::select(f, g, h))
        }
    }
}
