//! How `--check` runs Coq, seen through a script that stands in front of `coqc`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use super::{accepted, checking};
use crate::harness::{Folder, capture};

/// Has a command run this line of shell before each `coqc`.
fn before_coqc<'a>(command: &'a mut Command, folder: &Folder, line: &str) -> &'a mut Command {
    let path = std::env::var("PATH").unwrap();
    let script =
        folder.file("bin/coqc", format!("#!/bin/sh\n{line}\nPATH='{path}' exec coqc \"$@\"\n"));
    fs::set_permissions(script, fs::Permissions::from_mode(0o755)).unwrap();
    command.env("PATH", format!("{}:{path}", folder.path("bin")))
}

#[test]
#[ignore = "needs coqc"]
fn the_cache_survives_interrupted_and_concurrent_runs_and_damage() {
    let folder = Folder::new();
    let file = folder.file("a.rpp", "theorem t (x : ℤ) : ‹Su› [x] = [x + 1]");
    let command = || checking(&folder.path("cache"), &[&file]);
    let run = |line: &str| capture(before_coqc(&mut command(), &folder, line), "");
    let entries = || {
        let all = fs::read_dir(folder.path("cache/rpp")).unwrap().map(|entry| entry.unwrap());
        let finished = all.filter(|entry| entry.file_name().to_str().unwrap().starts_with("coq-"));
        finished.map(|entry| entry.path()).collect::<Vec<_>>()
    };

    assert_eq!(run("case $* in *Rewiring.v) kill -9 $PPID; exit;; esac").status, -1);
    assert!(entries().is_empty());

    let rivals = [(); 2].map(|()| command().stdout(Stdio::null()).spawn().unwrap());
    assert!(rivals.map(|mut rival| rival.wait().unwrap().success()) == [true; 2]);
    assert_eq!(entries().len(), 1);

    let no_base = "case $* in *Syntax.v) echo 'Error: again' >&2; exit 1;; esac";
    assert_eq!(accepted(&run(no_base)), 1);
    let other_version = format!("[ $1 = --print-version ] && echo 8.99 && exit\n{no_base}");
    run(&other_version).fails(2, &["Coq 8.99 fails on the base theory", "again"]);

    fs::write(entries()[0].join("Semantics.vo"), "cut short").unwrap();
    assert_eq!(accepted(&run("")), 1);
    assert_eq!(accepted(&run(no_base)), 1);
}

#[test]
#[ignore = "needs coqc"]
fn a_rejected_certificate_takes_only_its_users_with_it() {
    let folder = Folder::new();
    let source = "def up := It (Su ;; Su)\n\
        theorem lemma1 (n : ℕ) : ‹up› [n, 41] = [n, 41 + 2 * n]\n\
        theorem user (n : ℕ) : ‹up ;; Sw› [n, 41] = [41 + 2 * n, n] := by use lemma1\n\
        theorem other : 1 < 2";
    let mut command = checking(env!("CARGO_TARGET_TMPDIR"), &[&folder.file("a.rpp", source)]);
    let alter =
        "case $* in *Theorems.v) sed 's/; 41 + 2/; 42 + 2/' Theorems.v > a; mv a Theorems.v;; esac";
    let report = capture(before_coqc(&mut command, &folder, alter), "").fails(1, &[]).json();
    let verdicts = [0, 1, 2].map(|index| report["theorems"][index]["coq"].clone());
    assert_eq!(verdicts, ["rejected", "rejected", "accepted"]);
}
