//! Claims with no run in them, each proved and checked, or false and not proved.

use super::{Reach, prove};
use crate::algebra::Condition;
use crate::limits::Meter;
use crate::prove::logic::{Sequent, check_sequent};
use crate::syntax;

/// The `requires` of each procedure are the facts, and each `ensures` is a claim.
pub fn sequents() -> Vec<(String, Vec<usize>, Sequent)> {
    let text = include_str!("../../../tests/proofs/sequents.rpp");
    let program = syntax::load_onto(&syntax::library(), text);
    let mut procedures: Vec<_> = program.procedures.iter().collect();
    procedures.sort_by_key(|(declared, _)| **declared);
    let mut found = Vec::new();
    for (_, checked) in procedures {
        let source = &checked.source;
        let dimensions: Vec<usize> = source.types.iter().map(|ty| ty.dimensions()).collect();
        for claim in &source.contract.ensures {
            let facts = source.contract.requires.iter().map(|fact| fact.condition.clone());
            let claim: Condition = claim.condition.clone();
            found.push((
                source.name.clone(),
                dimensions.clone(),
                Sequent { facts: facts.collect(), claim },
            ));
        }
    }
    found
}

#[test]
fn true_claims_are_proved_and_false_ones_are_not() {
    let mut wrong = Vec::new();
    for (name, dimensions, sequent) in sequents() {
        let meter = &mut Meter::default();
        let reach = Reach { work: 1_000_000, ..Reach::FAR };
        let found = prove(&dimensions, &sequent, reach, meter).unwrap();
        if let Ok(proof) = &found {
            assert_eq!(check_sequent(&dimensions, &sequent, proof, meter), Ok(()), "{name}");
        }
        if found.is_ok() == name.starts_with("false_") {
            wrong.push(name);
        }
    }
    assert_eq!(wrong, [""; 0]);
}
