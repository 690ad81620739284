//! The public API, as another crate sees it.

use std::time::Duration;

use rpp::{ErrorKind, Int, Limits, Program, Verdict};

use crate::harness::ROOT;

#[test]
fn each_kind_of_error_is_told_apart() {
    let mut program = Program::new();
    program.load_str("leak.rpp", "proc leak(x) { local t { t += x } }").unwrap();
    let broken = program.term("leak").unwrap().run([3]).unwrap_err();
    assert_eq!(broken.kind(), ErrorKind::BrokenPromise);
    assert!(broken.to_string().contains("t = 3") && broken.to_string().contains("leak.rpp:1"));
    assert_eq!(program.load_file("nowhere.rpp").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(program.term("Id 9999999999").unwrap_err().kind(), ErrorKind::Limit);
    program.load_file(format!("{ROOT}/tests/cases/procedures.rpp")).unwrap();
    let soon = Limits::default().timeout(Duration::from_millis(10));
    let endless = program.term("circle").unwrap().run_within([i64::MAX, 1_000_000], soon);
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_term_outlives_later_declarations_and_prints_as_it_reads() {
    let mut program = Program::new();
    let term = program.term("It inc ;; Sw").unwrap().inverse();
    assert_eq!((term.to_string().as_str(), term.arity()), ("Sw ;; It inc⁻¹", 3));
    assert_eq!(program.term(&term.to_string()).unwrap(), term);
    program.load_str("other.rpp", "def inc := Ne").unwrap();
    assert_eq!(term.run([2, 3, 0, 9]).unwrap(), [3, 2, -6, 9].map(Int::from));
}

#[test]
fn a_deep_term_needs_no_large_stack_of_the_caller() {
    let text = format!("{}Su{}", "(Su ;; ".repeat(20_000), ")".repeat(20_000));
    let term = Program::new().term(&text).unwrap();
    assert_eq!(term.run([0]).unwrap(), [Int::from(20_001)]);
    assert_eq!(term.to_string(), text[1..text.len() - 1]);
}

#[test]
fn a_decision_gives_its_reasons() {
    let mut program = Program::new();
    let text = "lemma a (f : rpp) : 1 = 1 := rfl\nlemma b : ‹Su› [0] = [2] := rfl";
    program.load_str("claims.lean", text).unwrap();
    let [skipped, refuted] = &program.prove()[..] else { panic!("two lemmas were stated") };
    assert_eq!((skipped.verdict(), skipped.counterexample()), (Verdict::Skipped, None));
    assert_eq!(skipped.to_string(), "skipped a\n  it quantifies over terms");
    assert_eq!((refuted.name(), refuted.counterexample()), ("b", Some(&[][..])));
}
