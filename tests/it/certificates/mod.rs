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

use crate::harness::{Output, capture, command};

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
