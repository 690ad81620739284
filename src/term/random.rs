//! Seeded random terms and wires for property tests.

use fastrand::Rng;

use super::{Int, Rewiring, Term};

/// A term of arity at most `width`, with at most `depth` levels of schemes.
pub fn term(rng: &mut Rng, width: usize, depth: usize) -> Term {
    if width == 0 {
        return Term::id(0);
    }
    if depth == 0 {
        return base(rng, width);
    }
    let inner = |rng: &mut Rng, width| term(rng, width, depth - 1);
    match rng.usize(0..10) {
        0..=3 => Term::co((0..rng.usize(2..4)).map(|_| inner(rng, width))),
        4 if width > 1 => {
            let top = rng.usize(1..width);
            Term::pa([inner(rng, top), inner(rng, width - top)])
        }
        5 | 6 if width > 1 => Term::it(inner(rng, width - 1)),
        7 if width > 1 => {
            Term::select(inner(rng, width - 1), inner(rng, width - 1), inner(rng, width - 1))
        }
        8 => inner(rng, width).inv(),
        _ => base(rng, width),
    }
}

fn base(rng: &mut Rng, width: usize) -> Term {
    let term = match rng.usize(0..9) {
        0 => Term::ne(),
        1 | 2 => Term::pr(),
        3 | 4 if width > 1 => Term::sw(),
        5 if width > 2 => {
            let mut front: Vec<usize> = (0..width).collect();
            rng.shuffle(&mut front);
            front.truncate(rng.usize(1..=width));
            Term::rewire(Rewiring::new(front).expect("a shuffle repeats no wire"))
        }
        _ => Term::su(),
    };
    match rng.usize(0..=width - term.arity()) {
        0 => term,
        offset => Term::pa([Term::id(offset), term]),
    }
}

/// Wires between `-bound` and `bound`.
pub fn wires(rng: &mut Rng, count: usize, bound: i64) -> Vec<Int> {
    (0..count).map(|_| Int::from(rng.i64(-bound..=bound))).collect()
}
