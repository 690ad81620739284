//! Figure 5: the meaning of every program. Everything faster is tested against this.

use std::cmp::Ordering;
use std::convert::Infallible;

use super::{Int, Note, Term, View};

/// Runs a term step by step. It is total: a constructor with too few wires does nothing.
pub fn ev(term: &Term, wires: &mut [Int]) {
    let Ok(()) = ev_watched(term, wires, &mut ());
}

/// Looks on while [`ev_watched`] runs, and may stop it.
pub trait Watcher {
    type Stop;

    /// Called before each constructor is run.
    fn step(&mut self) -> Result<(), Self::Stop>;

    /// Called before a noted term is run.
    fn note(&mut self, note: &Note, wires: &[Int]) -> Result<(), Self::Stop>;
}

pub fn ev_watched<W: Watcher>(term: &Term, wires: &mut [Int], on: &mut W) -> Result<(), W::Stop> {
    if let Some((note, inner)) = term.note() {
        on.note(note, wires)?;
        return ev_watched(&inner, wires, on);
    }
    on.step()?;
    match (term.view(), wires) {
        (View::Ne, [x, ..]) => *x = -&*x,
        (View::Su, [x, ..]) => *x += 1,
        (View::Pr, [x, ..]) => *x -= 1,
        (View::Sw, [x, y, ..]) => std::mem::swap(x, y),
        (View::Co(parts), all) => {
            for f in parts {
                ev_watched(&f, all, on)?;
            }
        }
        (View::Pa(parts), mut rest) => {
            for f in parts {
                let (taken, dropped) = rest.split_at_mut(f.arity().min(rest.len()));
                ev_watched(&f, taken, on)?;
                rest = dropped;
            }
        }
        (View::It(f), [x, rest @ ..]) => {
            let mut rounds = Int::ZERO;
            while rounds < *x {
                ev_watched(&f, rest, on)?;
                rounds += 1;
            }
        }
        (View::If(f, g, h), [x, rest @ ..]) => match Ord::cmp(x, &Int::ZERO) {
            Ordering::Greater => ev_watched(&f, rest, on)?,
            Ordering::Equal => ev_watched(&g, rest, on)?,
            Ordering::Less => ev_watched(&h, rest, on)?,
        },
        (View::Rewire { rewiring, inverted }, all) => rewiring.apply(all, inverted),
        _ => {}
    }
    Ok(())
}

impl Watcher for () {
    type Stop = Infallible;

    fn step(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn note(&mut self, _: &Note, _: &[Int]) -> Result<(), Infallible> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Rewiring, random};

    #[test]
    fn the_inverse_undoes_a_run_on_lists_of_any_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let term = random::term(&mut rng, 4, 3);
            let length = rng.usize(0..6);
            let input = random::wires(&mut rng, length, 3);
            let mut wires = input.clone();
            ev(&Term::co([term.clone(), term.inv()]), &mut wires);
            assert_eq!(wires, input, "{term:?}");
        }
    }

    #[test]
    fn rewiring_brings_wires_to_the_front() {
        let mut wires = [10, 11, 12, 13, 14, 15].map(Int::from);
        ev(&Term::rewire(Rewiring::new(vec![4, 0, 3]).unwrap()), &mut wires);
        assert_eq!(wires, [14, 10, 13, 11, 12, 15].map(Int::from));
    }

    #[test]
    fn equality_sees_through_inverses_and_sharing() {
        let doubled = |seed: Term| (0..200).fold(seed, |term, _| Term::co([term.clone(), term]));
        assert!(doubled(Term::su()).inv() == doubled(Term::pr()));
        assert!(doubled(Term::su()) != doubled(Term::pr()));
    }
}
