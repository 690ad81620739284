//! Brings a term and its wires together, with as short a rewiring as will do.

use rustc_hash::FxHashSet;

use crate::term::{Rewiring, Term};

/// A rewiring up to this long lists the term's own wires, which is the easiest to read.
const SHORT: usize = 16;

/// `Id offset ‖ term`
pub fn below(offset: usize, term: Term) -> Term {
    if offset == 0 { term } else { Term::pa([Term::id(offset), term]) }
}

/// `⌊…⌉`, of distinct wires.
pub fn rewire(front: impl Into<Vec<usize>>) -> Term {
    Term::rewire(Rewiring::new(front.into()).expect("a gate's wires are distinct"))
}

/// Runs a term on the wires at these positions.
pub fn place(term: Term, positions: Vec<usize>) -> Term {
    if positions.windows(2).all(|pair| pair[1] == pair[0] + 1) {
        return below(positions.first().copied().unwrap_or(0), term);
    }
    let (front, offset) = gather(positions);
    let there = rewire(front);
    Term::co([there.clone(), below(offset, term), there.inv()])
}

/// The wires to bring to the front so that those at the positions follow each other, and where
/// they then start.
fn gather(mut positions: Vec<usize>) -> (Vec<usize>, usize) {
    let used: FxHashSet<usize> = positions.iter().copied().collect();
    let unused = (0..).filter(|at| !used.contains(at));
    // The wires from here on are in order already, but for the unused ones between them.
    let rising = positions.windows(2).rposition(|pair| pair[0] > pair[1]).map_or(0, |at| at + 1);
    let last = positions[positions.len() - 1];
    // With as many gaps as wires, the other list is the shorter anyway.
    let gaps: Vec<usize> = unused.clone().take_while(|&at| at < last).take(used.len()).collect();
    let without_gaps = [&gaps, &positions[..rising]].concat();
    // A rewiring need not list the wires that follow by themselves.
    let mut follows = unused.clone().next().unwrap_or_default();
    while let Some(last) = positions.pop_if(|last| *last < follows) {
        follows = last;
    }
    if positions.len() <= without_gaps.len().max(SHORT) {
        (positions, 0)
    } else {
        (without_gaps, gaps.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{ev, random};

    #[test]
    fn a_placed_term_acts_on_its_wires_alone() {
        let mut rng = fastrand::Rng::with_seed(4);
        for _ in 0..500 {
            let parts = (0..rng.usize(1..20)).map(|_| random::term(&mut rng, 3, 1));
            let term = Term::pa(parts.collect::<Vec<_>>());
            let mut positions: Vec<usize> = (0..term.arity() + rng.usize(0..4)).collect();
            let mut wires = random::wires(&mut rng, positions.len(), 3);
            rng.shuffle(&mut positions);
            positions.truncate(term.arity());
            positions[rng.usize(0..=term.arity())..].sort_unstable();
            let mut expected = wires.clone();
            let mut own: Vec<_> = positions.iter().map(|&at| wires[at].clone()).collect();
            ev(&term, &mut own);
            positions.iter().zip(own).for_each(|(&at, value)| expected[at] = value);
            ev(&place(term, positions.clone()), &mut wires);
            assert_eq!(wires, expected, "{positions:?}");
        }
    }

    #[test]
    fn a_wide_term_that_is_nearly_in_place_gets_a_short_rewiring() {
        let positions = [2].into_iter().chain(3..1000).chain(1001..2000).collect();
        assert_eq!(gather(positions), (vec![0, 1, 1000], 3));
    }
}
