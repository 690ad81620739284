//! `rpp prove --coq`, `--lean` and `--check`, and the two theories.

/// Makes a test for each assistant of each of these functions, which take its name.
macro_rules! with_each_assistant {
    ($($test:ident),* $(,)?) => {
        $(mod $test {
            #[test]
            #[ignore = "needs coqc"]
            fn coq() {
                super::$test("coq");
            }

            #[test]
            #[ignore = "needs lean"]
            fn lean() {
                super::$test("lean");
            }
        })*
    };
}

mod accepted;
#[cfg(unix)]
mod checking;
pub mod coq;
mod emulator;
mod lean;

use std::process::Command;

use crate::harness::{Output, ROOT, capture, command};

const FORMS: &str = "tests/it/certificates/forms.rpp";
const PROCEDURES: &str = "tests/it/certificates/procedures.rpp";
const COMPILED: &str = "tests/it/certificates/compiled.rpp";

/// `rpp prove --check=ASSISTANT --json`, with the cache that all tests share.
fn checking(assistant: &str, arguments: &[&str]) -> Command {
    let mut command = command(&["prove", &format!("--check={assistant}"), "--json"]);
    command.args(arguments).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

/// Asserts that the assistant accepts every proved theorem of these files, and gives their number.
#[track_caller]
fn accepted(assistant: &str, files: &[&str]) -> usize {
    all_accepted(assistant, &capture(&mut checking(assistant, files), ""))
}

#[track_caller]
fn all_accepted(assistant: &str, output: &Output) -> usize {
    let report = output.json();
    let theorems = report["theorems"].as_array().unwrap();
    let proved: Vec<_> = theorems.iter().filter(|theorem| theorem["verdict"] == "proved").collect();
    for theorem in &proved {
        assert_eq!(theorem[assistant], "accepted", "{theorem}\n{}", output.stderr);
    }
    proved.len()
}

#[test]
fn the_manual_names_results_that_exist() {
    let page = include_str!("../../../docs/certificates.md");
    let table = page.split("\n\n").find(|part| part.starts_with("| In the paper")).unwrap();
    let rows = Vec::from_iter(table.lines().skip(2).map(|row| Vec::from_iter(row.split('|'))));
    assert!(rows.len() > 25);
    for row in rows {
        let file = row[4].trim().trim_matches('`');
        let of_coq = if row[3].trim() == "the same" { row[2] } else { row[3] };
        for (names, path) in
            [(row[2], format!("lean/RPP/{file}.lean")), (of_coq, format!("theories/{file}.v"))]
        {
            for name in names.split('`').skip(1).step_by(2) {
                let text = std::fs::read_to_string(format!("{ROOT}/{path}")).expect(&path);
                let words = Vec::from_iter(text.split_whitespace());
                let keywords =
                    "abbrev def theorem inductive Definition Fixpoint Inductive Lemma Theorem";
                let declares = |pair: &[&str]| {
                    keywords.split(' ').any(|keyword| keyword == pair[0])
                        && pair[1].rsplit('.').next() == Some(name)
                };
                assert!(words.windows(2).any(declares), "no {name} in {path}");
            }
        }
    }
}
