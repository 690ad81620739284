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
    /// By its claim, each sequent that was not proved, with the work that would not be enough.
    failures: FxHashMap<Condition, Vec<(Sequent, u64, Sketch)>>,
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
        let failed = self.failures.entry(sequent.claim.clone()).or_default();
        let mut same = failed.iter().filter(|it| it.0.facts.iter().eq(sequent.facts.iter()));
        if let Some((.., sketch)) = same.find(|it| reach.work <= it.1) {
            return Ok(Err(sketch.clone()));
        }
        let start = meter.spent();
        let found = match instances::prove(dimensions, sequent, reach, meter) {
            Err(Limit::Polynomial | Limit::Digits(_)) => Err(Sketch::new()),
            found => found?,
        };
        match &found {
            Ok(proof) => {
                let used = proof.facts.iter().map(|&at| sequent.facts[at].clone());
                known.push((used.collect(), proof.clone()));
            }
            Err(sketch) => {
                let ran_out = meter.spent() - start >= reach.work;
                let work = if ran_out { reach.work } else { u64::MAX };
                failed.push((sequent.clone(), work, sketch.clone()));
            }
        }
        Ok(found)
    }
}
