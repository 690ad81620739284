//! Certificates of contracts, and of theorems on lists and words.

use serde_json::json;

use super::{accepted, check};
use crate::harness::{ROOT, capture, command};

fn case(name: &str) -> String {
    format!("{ROOT}/tests/cases/programs/{name}.rpp")
}

#[test]
fn no_false_contract_is_proved_and_a_counterexample_names_its_lists() {
    let report = capture(&mut command(&["prove", "--json", &case("false")]), "").json();
    let theorems = report["theorems"].as_array().unwrap();
    let (last, others) = theorems.split_last().unwrap();
    for theorem in others {
        let may_be_open = ["halve", "descend"].contains(&theorem["name"].as_str().unwrap());
        let is_open = may_be_open && theorem["verdict"] == "unknown";
        assert!(theorem["verdict"] == "refuted" || is_open, "{theorem}");
    }
    assert_ne!(last["verdict"], "refuted");
    let found =
        |name: &str| &theorems.iter().find(|it| it["name"] == name).unwrap()["counterexample"];
    assert_eq!(found("swap_ends"), &json!({ "a": [] }));
    assert_eq!(found("transfer"), &json!({ "a": ["0"], "i": "0", "j": "0", "x": "1" }));
    assert_eq!(found("negation_moves"), &json!({ "x": "9223372036854775808" }));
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
