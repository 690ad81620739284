//! Procedures in certificates, and their agreement with their terms.

use std::fs;

use super::{CLOSED, assumptions, certificate, make, results};
use crate::certificates::COMPILED;
use crate::harness::{Folder, rpp};

fn project() -> Folder {
    let folder = Folder::new();
    rpp(&["prove", COMPILED, "--coq", &folder.path("")]).success();
    folder
}

#[test]
fn a_procedure_is_written_with_its_own_names_and_takes_none_from_a_term() {
    let folder = project();
    let definitions = certificate(&folder, "Definitions.v");
    for text in [
        "Definition twin_proc : rpp := Su.",
        "Definition twin_proc_ : Exec.procedure :=\n  proc (x, y) {\n    y += x\n  }.",
        "proc (repeat_, Set_, u0E01', S) {\n    uncall twin_proc_ (S, Set_);",
        "local S {\n      local S, uncall_ {\n        S += uncall_ * uncall_ + ",
    ] {
        assert!(definitions.contains(text), "no `{text}` in:\n{definitions}");
    }
    let theorems = certificate(&folder, "Theorems.v");
    let agreed = results(&theorems).into_iter().filter_map(|name| name.strip_suffix("_agrees"));
    assert_eq!(agreed.collect::<Vec<_>>(), ["twin", "empty", "idle", "moves", "main"]);
}

#[test]
#[ignore = "needs coqc, coq_makefile and make"]
fn a_coq_file_cites_an_agreement_and_has_the_notation_s_words_to_itself() {
    let folder = project();
    let client = "From RPP Require Import Semantics.\n\
        From Certified Require Import Definitions Theorems.\n\
        Definition proc (local fi negate uncall : nat) := (swap, call, repeat 0 local).\n\
        Lemma undone : ‹twin⁻¹› [2; 5] = [2; 3].\n\
        Proof. exact (twin_agrees true [2; 5] [2; 3] eq_refl). Qed.\n";
    folder.file("certificates/Client.v", client);
    let listing = fs::read_to_string(folder.path("_CoqProject")).unwrap();
    folder.file("_CoqProject", listing + "certificates/Client.v\n");
    make(&folder.path("")).fails(0, &[]);
    let folders = ["-Q", "theories", "RPP", "-Q", "certificates", "Certified"];
    let modules = [("Certified.Theorems".to_string(), certificate(&folder, "Theorems.v"))];
    assert_eq!(assumptions(&folder.path(""), &folders, &modules), CLOSED);
}
