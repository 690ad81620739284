//! Coq projects, and the development in `theories/`.

mod procedures;
mod projects;
mod theory;

use std::path::Path;
use std::process::Command;

use crate::harness::{Folder, Output, capture};

fn certificate(project: &Folder, name: &str) -> String {
    std::fs::read_to_string(project.path(&format!("certificates/{name}"))).unwrap()
}

/// The usual steps. In a project that was built before, only what has changed is compiled.
pub fn make(project: &str) -> Output {
    let run = |program, arguments: &[&str]| {
        capture(Command::new(program).args(arguments).current_dir(project), "")
    };
    run("coq_makefile", &["-f", "_CoqProject", "-o", "Makefile"]).success();
    run("make", &["-j2"])
}

/// The names of the lemmas and theorems in a Coq file.
fn results(text: &str) -> Vec<&str> {
    let words = text.lines().map(|line| line.split_whitespace().take(2).collect::<Vec<_>>());
    let is_result = |words: &Vec<&str>| matches!(words[..], ["Lemma" | "Theorem" | "Corollary", _]);
    words.filter(is_result).map(|words| words[1]).collect()
}

/// What `Print Assumptions` says of all the results in these modules of a built project.
fn assumptions(project: &str, folders: &[&str], modules: &[(String, String)]) -> String {
    let (mut required, mut uses) = (String::new(), String::new());
    for (module, text) in modules {
        required += &format!("Require {module}.\n");
        uses.extend(results(text).iter().map(|name| format!("let used := @{module}.{name} in\n")));
    }
    let text = format!("{required}Definition all := {uses} tt.\nPrint Assumptions all.\n");
    std::fs::write(Path::new(project).join("Assumptions.v"), text).unwrap();
    let mut coqc = Command::new("coqc");
    capture(coqc.args(folders).arg("Assumptions.v").current_dir(project), "").success()
}

const CLOSED: &str = "Closed under the global context";
