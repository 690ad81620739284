//! How `--check` runs an assistant, seen through a script that stands in front of its compiler.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use super::{accepted, all_accepted, checking};
use crate::harness::{Folder, Output, capture, command, entries};

with_each_assistant![
    the_cache_survives_interrupted_and_concurrent_runs_and_damage,
    a_rejected_certificate_takes_only_its_users_with_it,
];

/// Runs the command with this line of shell before each compilation, whose file is `$file`.
fn intercepted(assistant: &str, command: &mut Command, folder: &Folder, line: &str) -> Output {
    let compiler = if assistant == "coq" { "coqc" } else { "lean" };
    let path = std::env::var("PATH").unwrap();
    let script =
        format!("#!/bin/sh\nfor file; do :; done\n{line}\nPATH='{path}' exec {compiler} \"$@\"\n");
    let script = folder.file(&format!("bin/{compiler}"), script);
    fs::set_permissions(script, fs::Permissions::from_mode(0o755)).unwrap();
    capture(command.env("PATH", format!("{}:{path}", folder.path("bin"))), "")
}

fn editing(file: &str, script: &str) -> String {
    format!("case $file in *{file}.*) sed '{script}' $file > edited; mv edited $file;; esac")
}

fn verdicts(assistant: &str, output: &Output) -> Vec<String> {
    let report = output.json();
    let theorems = report["theorems"].as_array().unwrap().iter();
    theorems.map(|theorem| theorem[assistant].as_str().unwrap().to_owned()).collect()
}

fn the_cache_survives_interrupted_and_concurrent_runs_and_damage(assistant: &str) {
    let folder = Folder::new();
    let file = folder.file("a.rpp", "theorem t (x : ℤ) : ‹Su› [x] = [x + 1]");
    assert_eq!(accepted(assistant, &[&file]), 1);
    // A copy of the shared cache that lacks one file.
    let entry = format!("rpp/{assistant}");
    let is_library = |path: &Path| path.to_str().unwrap().contains("-Library.");
    for path in entries(&Path::new(env!("CARGO_TARGET_TMPDIR")).join(&entry)) {
        if let Some(bytes) = fs::read(&path).ok().filter(|_| !is_library(&path)) {
            folder.file(&format!("cache/{entry}/{}", path.file_name().unwrap().display()), bytes);
        }
    }
    let library = || {
        let all = entries(Path::new(&folder.path(&format!("cache/{entry}"))));
        Vec::from_iter(all.into_iter().filter(|path| is_library(path)))
    };
    let command = || {
        let mut command = checking(assistant, &[&file]);
        command.env("XDG_CACHE_HOME", folder.path("cache"));
        command
    };
    let run = |line: &str| intercepted(assistant, &mut command(), &folder, line);

    assert_eq!(run("case $file in *Library.*) kill -9 $PPID; exit;; esac").status, -1);
    assert!(library().is_empty());

    let rivals = [(); 2].map(|()| command().stdout(Stdio::null()).spawn().unwrap());
    assert!(rivals.map(|mut rival| rival.wait().unwrap().success()) == [true; 2]);
    assert_eq!(library().len(), 2, "the compiled file and its seal");

    let no_base = "case $file in *Syntax.* | *Library.*) echo 'Error: again' >&2; exit 1;; esac";
    assert_eq!(all_accepted(assistant, &run(no_base)), 1);
    let other_version = format!("case $1 in --*version) echo 8.99; exit;; esac\n{no_base}");
    run(&other_version).fails(2, &["8.99 fails on the base theory", "again"]);

    for path in library() {
        fs::write(path, "cut short").unwrap();
        run(no_base).fails(2, &["again"]);
        assert_eq!(all_accepted(assistant, &run("")), 1);
    }
}

const LEMMA_AND_USER: &str = "def up := It (Su ;; Su)\n\
    theorem lemma1 (n : ℕ) : ‹up› [n, 41] = [n, 41 + 2 * n]\n\
    theorem user (n : ℕ) : ‹up ;; Sw› [n, 41] = [41 + 2 * n, n] := by use lemma1\n\
    theorem other : 1 < 2";

fn a_rejected_certificate_takes_only_its_users_with_it(assistant: &str) {
    let folder = Folder::new();
    let mut command = checking(assistant, &[&folder.file("a.rpp", LEMMA_AND_USER)]);
    let alter = editing("Theorems", r"s/\([;,]\) 41 + 2/\1 42 + 2/");
    let output = intercepted(assistant, &mut command, &folder, &alter).fails(1, &[]);
    assert_eq!(verdicts(assistant, &output), ["rejected", "rejected", "accepted"]);
}

/// Lean ends with status 0 on each of these.
#[test]
#[ignore = "needs lean"]
fn a_proof_with_any_further_axiom_is_rejected() {
    let folder = Folder::new();
    let file = folder.file("a.rpp", LEMMA_AND_USER);
    for (proof, axiom) in [("sorry", "sorryAx"), ("by native_decide", "native")] {
        let alter = editing("Theorems", &format!("/^theorem other/,$ s/unchecked%.*/{proof}/"));
        let output = intercepted("lean", &mut checking("lean", &[&file]), &folder, &alter);
        assert_eq!(verdicts("lean", &output), ["accepted", "accepted", "rejected"]);
        let why = output.fails(1, &[]).json()["theorems"][2]["lean_error"].to_string();
        assert!(why.contains("rests on the axiom") && why.contains(axiom), "{why}");
    }
    let silent = editing("Theorems", "/^#print axioms/d");
    let output = intercepted("lean", &mut checking("lean", &[&file]), &folder, &silent);
    assert_eq!(verdicts("lean", &output), ["rejected"; 3]);
}

#[test]
#[ignore = "needs lean"]
fn without_coq_check_alone_asks_lean() {
    let folder = Folder::new();
    let mut command = command(&["prove", "--check", &folder.file("a.rpp", "theorem t : 1 < 2")]);
    command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    let said = intercepted("coq", &mut command, &folder, "exit 127").success();
    assert!(said.ends_with("accepted by Lean  t\n1 proved, 1 accepted by Lean"), "{said}");
}

#[test]
fn without_an_assistant_check_says_how_to_install_it() {
    let folder = Folder::new();
    let file = folder.file("a.rpp", "theorem t : 1 < 2");
    let (coq, lean) = ("apt-get install coq", "elan toolchain install leanprover/lean4");
    for (flag, advice) in
        [("--check", &[coq, lean][..]), ("--check=coq", &[coq]), ("--check=lean", &[lean])]
    {
        let mut command = command(&["prove", flag, &file]);
        let output = capture(command.env("PATH", folder.path("")), "").fails(2, advice);
        assert!(output.stdout.starts_with("proved   t"));
    }
}
