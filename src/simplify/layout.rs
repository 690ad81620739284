//! Writes a list of gates as a term, with as few `Id`s as it can.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::circuit::Gate;
use super::wiring::Wiring;
use super::{Law, Laws};
use crate::term::{NodeId, Term, View};

/// Gates that lie deeper than this in brackets get a stage each.
pub const MAX_NESTING: usize = 48;

pub fn lay_out(gates: &[Gate], laws: &mut Laws) -> Term {
    Term::co(stages(&gates.iter().collect::<Vec<_>>(), 0, 0, laws))
}

/// The stages of a chain that begins at wire `base`.
fn stages(gates: &[&Gate], base: usize, nesting: usize, laws: &mut Laws) -> Vec<Term> {
    if gates.len() == 1 || nesting > MAX_NESTING {
        return gates.iter().map(|gate| place(gate, base)).collect();
    }
    let mut bands = Bands::default();
    gates.iter().for_each(|gate| bands.add(gate.wires()));
    match &bands.0[..] {
        [] => Vec::new(),
        [whole] if whole.start == base => {
            let runs = runs(gates, whole);
            runs.into_iter().flat_map(|run| stages(run, base, nesting + 1, laws)).collect()
        }
        _ => vec![side_by_side(gates, &bands, base, nesting, laws)],
    }
}

fn place(gate: &Gate, base: usize) -> Term {
    match gate {
        Gate::Wiring(wiring) => wiring.to_term(base),
        Gate::Block { offset, term } if *offset == base => term.clone(),
        Gate::Block { offset, term } => Term::pa([Term::id(offset - base), term.clone()]),
    }
}

/// Cuts the gates into stretches, each a lone gate or too loosely knit to span `whole`.
fn runs<'a>(gates: &'a [&'a Gate], whole: &Range<usize>) -> Vec<&'a [&'a Gate]> {
    let (mut runs, mut start, mut bands) = (Vec::new(), 0, Bands::default());
    for (index, gate) in gates.iter().enumerate() {
        bands.add(gate.wires());
        if bands.0[0] == *whole && index > start {
            runs.push(&gates[start..index]);
            (start, bands) = (index, Bands(vec![gate.wires()]));
        }
    }
    runs.push(&gates[start..]);
    runs
}

fn side_by_side(
    gates: &[&Gate],
    bands: &Bands,
    base: usize,
    nesting: usize,
    laws: &mut Laws,
) -> Term {
    let mut members = vec![Vec::new(); bands.0.len()];
    for &gate in gates {
        members[bands.0.partition_point(|band| band.end <= gate.wires().start)].push(gate);
    }
    let (mut parts, mut next) = (Vec::new(), base);
    for (band, gates) in bands.0.iter().zip(members) {
        // A rewiring can skip wires at no cost.
        if band.start > next && !matches!(gates[..], [Gate::Wiring(_)]) {
            parts.push(Term::id(band.start - next));
            next = band.start;
        }
        let part = Term::co(stages(&gates, next, nesting + 1, laws));
        next += part.arity();
        parts.push(part);
    }
    laws.add(Law::FuseParallel);
    Term::pa(parts)
}

/// Ranges of wires that no gate joins, from the top down.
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
