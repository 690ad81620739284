//! The development in `theories/`.

use std::fs;

use super::{CLOSED, assumptions, make};
use crate::harness::{Folder, ROOT};

fn read(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/theories/{name}")).unwrap()
}

fn listed() -> Vec<String> {
    read("_CoqProject").lines().filter(|line| line.ends_with(".v")).map(String::from).collect()
}

#[test]
fn the_project_lists_every_file() {
    for folder in ["", "Checker/", "Procedures/", "Programs/", "Logic/", "Conditions/"] {
        for entry in fs::read_dir(format!("{ROOT}/theories/{folder}")).unwrap() {
            let name = format!("{folder}{}", entry.unwrap().file_name().display());
            assert!(!name.ends_with(".v") || listed().contains(&name), "{name}");
        }
    }
}

#[test]
#[ignore = "needs coqc, coq_makefile and make"]
fn every_result_is_proved_without_assumptions_or_warnings() {
    let folder = Folder::new();
    let mut files: Vec<_> = listed().into_iter().map(|name| (read(&name), name)).collect();
    let admitted = "Lemma open : False.\nAdmitted.\n";
    files.push((admitted.to_string(), "Admits.v".to_string()));
    folder.file("_CoqProject", read("_CoqProject") + "Admits.v\n");
    let mut modules = Vec::new();
    for (text, name) in files {
        folder.file(&name, &text);
        modules.push((format!("RPP.{}", name.trim_end_matches(".v").replace('/', ".")), text));
    }
    let project = folder.path("");
    let built = make(&project).fails(0, &[]);
    assert!(!built.stderr.contains("Warning"), "{}", built.stderr);
    let said = |modules| assumptions(&project, &["-Q", ".", "RPP"], modules);
    assert_eq!(said(&modules[..modules.len() - 1]), CLOSED);
    assert!(said(&modules[modules.len() - 1..]).contains("open : False"));
}
