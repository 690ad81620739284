//! The proofs of sequents, kept while the invariants around them come and go.

use rustc_hash::FxHashMap;

use crate::algebra::Condition;
use crate::limits::{Limit, Meter};
use crate::prove::instances::{self, Reach, Sketch};
use crate::prove::logic::{Proof, Sequent};

#[derive(Default)]
pub struct Memory {
    /// A proof numbers its own variables after these.
    dimensions: Vec<usize>,
    /// By its claim, each proof with the facts that it uses.
    proofs: FxHashMap<Condition, Vec<(Vec<Condition>, Proof)>>,
}

impl Memory {
    pub fn prove(
        &mut self,
        dimensions: &[usize],
        sequent: &Sequent,
        reach: Reach,
        meter: &mut Meter,
    ) -> Result<Result<Proof, Sketch>, Limit> {
        if self.dimensions != dimensions {
            *self = Memory { dimensions: dimensions.to_vec(), ..Memory::default() };
        }
        meter.spend(sequent.facts.len() as u64)?;
        let known = self.proofs.entry(sequent.claim.clone()).or_default();
        for (used, proof) in known.iter() {
            let position = |fact| sequent.facts.iter().position(|it| it == fact);
            if let Some(facts) = used.iter().map(position).collect() {
                return Ok(Ok(Proof { facts, ..proof.clone() }));
            }
        }
        let found = match instances::prove(dimensions, sequent, reach, meter) {
            Err(Limit::Polynomial | Limit::Digits(_)) => Err(Sketch::new()),
            found => found?,
        };
        if let Ok(proof) = &found {
            let used = proof.facts.iter().map(|&at| sequent.facts[at].clone());
            known.push((used.collect(), proof.clone()));
        }
        Ok(found)
    }
}
