//! Takes the idle wires out of a very wide run, since a proof costs time and memory for each wire.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::Expr;
use crate::program::Run;
use crate::term::{NodeId, Term, View};

/// Narrower runs stay as they are, so that theorems about their terms still apply.
pub const WIDE: usize = 5_000;

/// A shared term can lie at more places than are worth visiting.
const MAX_VISITS: usize = 200_000;

/// A run that holds just when this one does. It lacks the wires that only an `Id` spans, and that
/// hold the same number on both sides.
pub fn narrowed(run: &Run) -> Option<Run> {
    if run.inputs.len() != run.outputs.len() || run.inputs.len() < run.term.arity() {
        return None;
    }
    let sides = run.inputs.iter().zip(&run.outputs);
    let mut kept: Vec<bool> = sides.map(|(a, b)| a != b || !matches!(a, Expr::Const(_))).collect();
    mark(&run.term, 0, &mut kept, &mut FxHashSet::default())?;
    let mut before = vec![0];
    kept.iter().for_each(|&is| before.push(before[before.len() - 1] + usize::from(is)));
    let list = |all: &[Expr]| all.iter().zip(&kept).filter(|w| *w.1).map(|w| w.0.clone()).collect();
    let term = rebuild(&run.term, 0, &before, &mut FxHashMap::default());
    Some(Run { term, inputs: list(&run.inputs), outputs: list(&run.outputs), tail: run.tail })
}

/// The terms directly inside one that starts at this wire, each with its own first wire.
fn parts(term: &Term, mut at: usize) -> Vec<(Term, usize)> {
    let beside = |part: Term| {
        at += part.arity();
        (part.clone(), at - part.arity())
    };
    match term.view() {
        View::Pa(parts) => parts.map(beside).collect(),
        View::Co(parts) => parts.map(|part| (part, at)).collect(),
        View::It(f) => vec![(f, at + 1)],
        View::If(f, g, h) => [f, g, h].map(|arm| (arm, at + 1)).into(),
        _ => Vec::new(),
    }
}

fn mark(
    term: &Term,
    at: usize,
    kept: &mut [bool],
    seen: &mut FxHashSet<(NodeId, usize)>,
) -> Option<()> {
    if !seen.insert((term.node_id(), at)) {
        return Some(());
    }
    let own = match term.view() {
        _ if seen.len() > MAX_VISITS => return None,
        View::Id(_) | View::Co(_) | View::Pa(_) => 0,
        View::It(_) | View::If(..) => 1,
        _ => term.arity(),
    };
    kept[at..at + own].fill(true);
    parts(term, at).iter().try_for_each(|(part, at)| mark(part, *at, kept, seen))
}

/// `before` counts the kept wires before each wire.
fn rebuild(
    term: &Term,
    at: usize,
    before: &[usize],
    built: &mut FxHashMap<(NodeId, usize), Term>,
) -> Term {
    let width = before[at + term.arity()] - before[at];
    if width == term.arity() {
        return term.clone();
    }
    if let Some(known) = built.get(&(term.node_id(), at)) {
        return known.clone();
    }
    let inner = parts(term, at).into_iter().map(|(part, at)| rebuild(&part, at, before, built));
    let inner: Vec<Term> = inner.collect();
    let narrow = match (term.view(), &inner[..]) {
        (View::Co(_), _) => Term::co(inner),
        (View::Pa(_), _) => Term::pa(inner),
        (View::It(_), [f]) => Term::it(f.clone()),
        (View::If(..), [f, g, h]) => Term::select(f.clone(), g.clone(), h.clone()),
        _ => Term::id(width),
    };
    built.insert((term.node_id(), at), narrow.clone());
    narrow
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Int;
    use crate::term::{ev, random};

    #[test]
    fn a_narrowed_run_holds_just_when_the_run_does() {
        let holds = |run: &Run| {
            let value = |expr: &Expr| expr.eval(&[], &mut Default::default()).unwrap();
            let mut wires: Vec<Int> = run.inputs.iter().map(value).collect();
            ev(&run.term, &mut wires);
            wires.into_iter().eq(run.outputs.iter().map(value))
        };
        let (mut rng, mut dropped) = (fastrand::Rng::with_seed(5), 0);
        for _ in 0..500 {
            let [f, g, h] = [(); 3].map(|()| random::term(&mut rng, 3, 2));
            let gap = Term::id(rng.usize(..6));
            let term = Term::co([Term::it(Term::pa([f, gap.clone(), g])), Term::pa([gap, h])]);
            let inputs = random::wires(&mut rng, term.arity() + 1, 2);
            let mut outputs = inputs.clone();
            ev(&term, &mut outputs);
            outputs[rng.usize(..inputs.len())] += rng.u8(..2);
            let [inputs, outputs] =
                [inputs, outputs].map(|list| list.into_iter().map(Expr::Const).collect());
            let run = Run { term, inputs, outputs, tail: None };
            let narrow = narrowed(&run).unwrap();
            assert_eq!(holds(&narrow), holds(&run), "{run:?}");
            dropped += run.term.arity() - narrow.term.arity();
        }
        assert!(dropped > 500, "{dropped}");
    }
}
