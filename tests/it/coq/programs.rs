//! Certificates of contracts, and of theorems on lists and words.

use super::{accepted, check};
use crate::harness::ROOT;

fn case(name: &str) -> String {
    format!("{ROOT}/tests/cases/programs/{name}.rpp")
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_every_form_of_statement_and_of_claim() {
    let output = check(&[&format!("{ROOT}/tests/claims/certified_programs.rpp")]);
    assert_eq!(accepted(&output), output.json()["theorems"].as_array().unwrap().len());
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_the_claims_about_janus() {
    assert_eq!(accepted(&check(&[&format!("{ROOT}/tests/cases/janus/claims.rpp")])), 5);
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_the_contracts_of_the_cases() {
    for name in ["arrays", "ciphers", "numbers", "signals", "sorting", "stacks"] {
        assert!(accepted(&check(&[&case(name)])) > 3, "{name}");
    }
}
