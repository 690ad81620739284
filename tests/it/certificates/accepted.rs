//! Both assistants accept the certificate of whatever is proved.

use std::fs;
use std::path::Path;

use super::{COMPILED, FORMS, PROCEDURES, accepted};
use crate::harness::{Folder, ROOT, entries, rpp};

with_each_assistant![
    the_library,
    the_examples,
    the_cases,
    the_claims,
    the_contracts_of_the_cases,
    every_form_of_statement_and_any_name,
    every_kind_of_block_and_table,
    each_statement_is_visited_once,
    no_shared_term_and_no_large_number_is_expanded,
    a_large_procedure_agrees_with_its_term,
];

/// The files go into one project, so the lemmas that they share are checked once.
fn accepted_in(assistant: &str, folders: &[&str]) -> usize {
    let mut files =
        Vec::from_iter(folders.iter().flat_map(|it| entries(&Path::new(ROOT).join(it))));
    files.retain(|path| path.extension().is_some_and(|ending| ending == "rpp" || ending == "lean"));
    files.sort();
    accepted(assistant, &Vec::from_iter(files.iter().map(|path| path.to_str().unwrap())))
}

fn the_library(assistant: &str) {
    assert!(accepted(assistant, &[]) > 40);
}

fn the_examples(assistant: &str) {
    assert!(accepted_in(assistant, &["examples"]) > 50);
}

fn the_cases(assistant: &str) {
    assert!(
        accepted_in(assistant, &["tests/cases", "tests/cases/faults", "tests/cases/yarel"]) > 50
    );
    assert_eq!(accepted_in(assistant, &["tests/cases/janus"]), 5);
    // Its names are those of built-in words, and each other's.
    assert!(accepted(assistant, &["tests/formats/misread.lean"]) > 0);
}

fn the_claims(assistant: &str) {
    // They have every form of statement, so none may go unproved.
    rpp(&["prove", "tests/claims/certified_programs.rpp", "tests/claims/shapes.rpp"]).success();
    assert!(accepted_in(assistant, &["tests/claims"]) > 100);
}

fn the_contracts_of_the_cases(assistant: &str) {
    assert!(accepted_in(assistant, &["tests/cases/programs"]) >= 48);
}

fn every_form_of_statement_and_any_name(assistant: &str) {
    let folder = Folder::new();
    let text = fs::read_to_string(format!("{ROOT}/{FORMS}")).unwrap();
    let copy =
        folder.file(if cfg!(unix) { "\"*) Quit. (* -\\ \n#exit.rpp" } else { "b.rpp" }, &text);
    assert_eq!(accepted(assistant, &[FORMS, &copy]), 2 * text.matches("\ntheorem ").count());
    assert_eq!(accepted(assistant, &["tests/it/certificates/names.rpp"]), 10);
}

fn every_kind_of_block_and_table(assistant: &str) {
    let text = fs::read_to_string(format!("{ROOT}/{PROCEDURES}")).unwrap();
    assert_eq!(accepted(assistant, &[PROCEDURES]), text.matches("\ntheorem ").count());
    assert!(accepted(assistant, &[COMPILED]) > 0);
}

fn each_statement_is_visited_once(assistant: &str) {
    let mut text = "proc calls0(n, x, y) { y += x }\n".to_string();
    for (old, new) in (0..100).zip(1..) {
        let call = format!("call calls{old}(n, x, y)");
        text += &format!("proc calls{new}(n, x, y) {{ {call}; {call} }}\n");
    }
    let nested =
        |before: &str, after: &str| format!("{} y += x {}", before.repeat(30), after.repeat(30));
    text += &format!("proc loops(n, x, y) {{ {} }}\n", nested("for n {", "}"));
    text += &format!("proc setups(n, x, y) {{ {} }}\n", nested("with {", "} do { negate y }"));
    for name in ["calls100", "loops", "setups"] {
        text += &format!(
            "proc undo_{name}(n, x, y) {{ call {name}(n, x, y); uncall {name}(n, x, y) }}\n\
             theorem {name}_undone (n x y : ℤ) : ‹undo_{name}› [n, x, y] = [n, x, y]\n"
        );
    }
    assert_eq!(accepted(assistant, &[&Folder::new().file("deep.rpp", text)]), 3);
}

fn no_shared_term_and_no_large_number_is_expanded(assistant: &str) {
    let mut text = "def d0 := Su\ndef twice (f) := f ;; f\ndef s0 (f) := f\n".to_string();
    for (old, new) in (0..200).zip(1..) {
        text += &format!("def d{new} := d{old} ;; d{old}\n");
        text += &format!("def s{new} (f) := s{old}[f] ;; s{old}[f]\n");
    }
    let nested = (0..200).fold("Su".to_string(), |inner, _| format!("twice[{inner}]"));
    let (large, chain) = ("9".repeat(3000), ["Su"; 3000].join(" ;; "));
    for (index, claim) in [
        "‹d200 ;; d200⁻¹› [x] = [x]".to_string(),
        "(within[d200⁻¹, Id 1]).arity = 1".to_string(),
        "‹s200[Su] ;; d200⁻¹› [x] = [x]".to_string(),
        format!("‹{nested} ;; d200⁻¹› [x] = [x]"),
        format!("‹{chain}› [x] = [x + 3000]"),
        format!("‹inc› [{large}, x] = [{large}, x + {large}]"),
        "(Id 900000 ‖ ⌊99999⌉).arity = 1000000".to_string(),
    ]
    .iter()
    .enumerate()
    {
        text += &format!("theorem t{index} (x : ℤ) : {claim}\n");
    }
    assert_eq!(accepted(assistant, &[&Folder::new().file("large.rpp", text)]), 7);
}

fn a_large_procedure_agrees_with_its_term(assistant: &str) {
    let nested = ["for n + 1 { ", "with { "].map(|head| head.repeat(40)).concat()
        + "a += b"
        + &[" } do { negate a }", " }"].map(|end| end.repeat(40)).concat();
    let long = "a += b / 2; b -= a * a + 1; ".repeat(300);
    let (sum, large) = (["b * n"; 300].join(" + "), "7".repeat(300));
    let text = format!(
        "proc main(a, b, n) {{ {nested}; {long} a += {sum} - {large} + b ^ 999999 }}\n\
         theorem idles : ‹It main› [0] = [0]"
    );
    assert_eq!(accepted(assistant, &[&Folder::new().file("large.rpp", text)]), 1);
}
