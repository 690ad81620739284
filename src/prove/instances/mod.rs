//! Looks for the proof of a sequent of the [`logic`](super::logic). Nothing here is trusted.
//!
//! The arithmetic solver reads all that is no polynomial as an unknown number. Whenever it has values
//! that meet what it knows, `survey` follows them out from the claim, and `rules` and `sums` propose
//! instances about the atoms that matter there. Those that the values get wrong are added.

mod extract;
mod focus;
mod matching;
mod moduli;
mod pool;
mod rules;
mod sums;
mod survey;
#[cfg(test)]
pub mod tests;
mod words;
mod xors;

use pool::Pool;
use survey::Instances;

use super::arithmetic::{Effort, Outcome, Solver};
use super::logic::{Atom, Proof, Sequent};
use crate::algebra::{Expr, Int, Var};
use crate::limits::{Limit, Meter};

/// How hard to look.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// How far from the claim an instance may be. Following a definition adds nothing to that.
    pub distance: u32,
    pub work: u64,
}

impl Reach {
    pub const FAR: Reach = Reach { distance: 8, work: 20_000_000 };
}

/// Numbers for some variables, cells and lengths, under which no contradiction was found.
pub type Sketch = Vec<(Expr, Int)>;

/// The sequent has only variables whose dimensions are given.
pub fn prove(
    dimensions: &[usize],
    sequent: &Sequent,
    reach: Reach,
    meter: &mut Meter,
) -> Result<Result<Proof, Sketch>, Limit> {
    if let Some(kept) = focus::focused(sequent) {
        let facts = kept.iter().map(|&at| sequent.facts[at].clone()).collect();
        let (fewer, work) = (Sequent { facts, claim: sequent.claim.clone() }, reach.work / 2);
        if let Ok(mut proof) = search(dimensions, &fewer, Reach { work, ..reach }, meter)? {
            proof.facts.iter_mut().for_each(|position| *position = kept[*position]);
            return Ok(Ok(proof));
        }
    }
    search(dimensions, sequent, reach, meter)
}

fn search(
    dimensions: &[usize],
    sequent: &Sequent,
    reach: Reach,
    meter: &mut Meter,
) -> Result<Result<Proof, Sketch>, Limit> {
    let mut pool = Pool::new(dimensions, sequent, meter)?;
    let mut solver = Solver::default();
    for lemma in &pool.lemmas {
        lemma.facts().try_for_each(|fact| solver.assume(fact, meter))?;
    }
    words::drop_idle_wraps(&mut pool, &mut solver, meter)?;
    let solver = solver.asking();
    let mut instances = Instances::new(pool, reach.distance);
    Ok(match solver.refute_with(Effort::with_theory(reach.work), &mut instances, meter)? {
        Outcome::Refuted(conflict) => Ok(extract::proof(&instances.pool, &conflict, meter)?),
        Outcome::Open(example) => {
            let mut sketch = Sketch::new();
            for var in 0..instances.pool.atoms.len() as Var {
                let atom = &instances.pool.atoms.get(var).atom;
                if let Atom::Number(it @ (Expr::Var(_) | Expr::Cell(_) | Expr::Length(_))) = atom {
                    sketch.push((it.clone(), example.value(var, meter)?));
                }
            }
            Err(sketch)
        }
    })
}
