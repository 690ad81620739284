//! The kernel for claims with no run in them: lists, bounded quantifiers, sums, powers and bits.
//!
//! A proof lists some [`Rule`]s, each of which gives a formula that is always true. Those, the facts
//! and the negated claim then contradict each other by arithmetic alone, with all that is no
//! polynomial read as an unknown number. `theories/Logic/` is the same checker in Coq, proved sound.

mod goal;
mod ground;
mod laws;
mod rules;
#[cfg(test)]
mod tests;

pub use goal::{Goal, Item, Sequent};
pub use ground::{Atom, Atoms, Entry};
pub use laws::Law;
pub use rules::{Rule, Rules};

use super::kernel::{self, Refutation, Rejection};
use crate::limits::Meter;

/// Of one sequent.
#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// The positions of the facts that it uses.
    pub facts: Vec<usize>,
    pub rules: Vec<Rule>,
    /// It starts from the formulas of those facts, the negated claim and the rules, in that order,
    /// and has only `Derive`, `Cases` and `Have`.
    pub refutation: Refutation,
}

/// Succeeds only if the goal is valid. There is a proof for each of its sequents.
pub fn check(goal: &Goal, proofs: &[Proof], meter: &mut Meter) -> Result<(), Rejection> {
    let sequents = goal.sequents();
    if sequents.len() != proofs.len() {
        return Err(Rejection::Invalid("wrong number of proofs"));
    }
    let mut pairs = sequents.iter().zip(proofs);
    pairs.try_for_each(|(sequent, proof)| check_sequent(&goal.dimensions, sequent, proof, meter))
}

pub fn check_sequent(
    dimensions: &[usize],
    sequent: &Sequent,
    proof: &Proof,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let (mut atoms, mut rules, mut formulas) = (Atoms::default(), Rules::new(dimensions), vec![]);
    for &position in &proof.facts {
        let fact = sequent.facts.get(position).ok_or(Rejection::Invalid("no such fact"))?;
        rules.require_scoped(fact)?;
        formulas.push(atoms.formula(fact, meter)?);
    }
    rules.require_scoped(&sequent.claim)?;
    formulas.push(atoms.formula(&sequent.claim, meter)?.negated());
    for rule in &proof.rules {
        formulas.push(atoms.formula(&rules.apply(rule, meter)?, meter)?);
    }
    kernel::check_contradiction(atoms.len(), formulas, &proof.refutation, meter)
}
