//! Lake projects, and the package in `lean/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::FORMS;
use crate::harness::{Folder, Output, ROOT, capture, rpp, tree};

/// Lists each axiom that a declaration of the package rests on. The count shows that it looked.
const AXIOMS: &str = r#"
open Lean in
run_meta do
  let env ← getEnv
  let mut (axioms, count) := (({} : NameSet), 0)
  for name in env.header.moduleNames, data in env.header.moduleData do
    unless (`RPP).isPrefixOf name do continue
    for constant in data.constNames do
      axioms := (← collectAxioms constant).foldl .insert axioms
      count := count + 1
  IO.println s!"{(axioms.toArray.map toString).qsort (· < ·)} {decide (count > 5000)}"
"#;

fn certificate(project: &Path, name: &str) -> String {
    fs::read_to_string(project.join("Certificates").join(name)).unwrap()
}

fn lake(folder: &Path, arguments: &[&str]) -> Output {
    capture(Command::new("lake").args(arguments).current_dir(folder), "")
}

/// A copy of the package and of the example, in which Lake's work is kept from one run to the next.
fn workspace() -> PathBuf {
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("lake");
    let _ = fs::remove_dir_all(copy.join("lean/RPP"));
    for folder in ["lean", "examples/lean"] {
        for file in tree(&Path::new(ROOT).join(folder)) {
            let name = file.strip_prefix(ROOT).unwrap();
            if !name.iter().any(|part| part == ".lake" || part == "proofs") {
                fs::create_dir_all(copy.join(name).parent().unwrap()).unwrap();
                fs::copy(&file, copy.join(name)).unwrap();
            }
        }
    }
    copy
}

#[test]
fn a_project_keeps_the_names_and_states_the_theorems() {
    let folder = Folder::new();
    let project = PathBuf::from(folder.path(""));
    rpp(&["prove", FORMS, "--lean", &folder.path("")]).success();
    let text = certificate(&project, "Definitions.lean") + &certificate(&project, "Theorems.lean");
    for line in [
        "namespace Certified",
        "def «match» («fun» «end» : Term) : Term := «fun» ‖ «end»⁻¹",
        "theorem inc_def : ∀ (x : ℤ),",
    ] {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    assert!(!text.contains("smuggled"));
    for file in tree(&Path::new(ROOT).join("lean/RPP")) {
        let copy = project.join("rpp").join(file.strip_prefix(format!("{ROOT}/lean")).unwrap());
        assert!(fs::read(&copy).ok() == fs::read(&file).ok(), "{}", copy.display());
    }
}

#[test]
fn a_project_replaces_only_its_own_files() {
    let folder = Folder::new();
    let (file, project) = (folder.file("a.rpp", "theorem t : 1 < 2"), folder.path(""));
    let mine = folder.file("lakefile.toml", "mine");
    rpp(&["prove", &file, "--lean", &project]).fails(2, &["lakefile.toml` exists", "of its own"]);
    assert_eq!(fs::read_to_string(&mine).unwrap(), "mine");
    fs::remove_file(mine).unwrap();
    rpp(&["prove", &file, "--lean", &project]).success();
    rpp(&["prove", &file, "--lean", &project]).success();
}

#[test]
fn the_manual_shows_the_example_as_it_is() {
    let page = include_str!("../../../docs/certificates.md");
    assert!(page.contains(include_str!("../../../examples/lean/Client.lean")));
    assert!(page.contains(include_str!("../../../examples/lean/double.rpp")));
}

/// One test, since all its parts wait for the package to be built.
#[test]
#[ignore = "needs lean and lake"]
fn the_package_builds_and_a_project_cites_a_certificate_that_fails_once_altered() {
    let workspace = workspace();
    let (package, client) = (workspace.join("lean"), workspace.join("examples/lean"));
    lake(&package, &["build", "--wfail"]).success();
    rests_on_the_standard_axioms(&package);

    let (source, project) = (client.join("double.rpp"), client.join("proofs"));
    rpp(&["prove", source.to_str().unwrap(), "--lean", project.to_str().unwrap()]).success();
    assert!(lake(&client, &["build", "--wfail"]).success().contains("[3, 16]"));
    fails_once_altered(&client);
}

fn rests_on_the_standard_axioms(package: &Path) {
    let import = |file: &PathBuf| {
        let name = file.strip_prefix(package).unwrap().with_extension("");
        format!("import {}\n", name.to_str().unwrap().replace('/', "."))
    };
    let imports: String = tree(&package.join("RPP")).iter().map(import).collect();
    fs::write(package.join("Axioms.lean"), format!("import Lean\n{imports}{AXIOMS}")).unwrap();
    let said = lake(package, &["env", "lean", "Axioms.lean"]).success();
    assert_eq!(said, "#[Classical.choice, Quot.sound, propext] true");
}

fn fails_once_altered(client: &Path) {
    let source = "
        def up := It Su
        theorem t (n : ℕ) : ‹up› [0, n] = [0, n] ∧ n + 7 > 6
        function twice(0) := 0 | twice(n + 1) := twice(n) + 2
        theorem doubled : twice(3) = 6
        proc shift(x, y) { if x > 0 { y += x + 41 } fi x > 0 }
        theorem shifts (x y : ℤ) (h : x > 0) : ‹shift› [x, y] = [x, y + (41 + x)]
        proc raise(a[]) ensures ∀ k in 0..len a, a[k] = 5 + old(a[k]) {
          for i in 0..len a { a[i] += 5 }
        }";
    let (folder, project) = (Folder::new(), client.join("proofs"));
    let file = folder.file("a.rpp", source);
    let arguments = ["prove", &file, "--lean", project.to_str().unwrap()];
    let build = || lake(client, &["build", "Certificates.Theorems"]);
    rpp(&arguments).success();
    build().success();
    for (name, old, new) in [
        ("Theorems.lean", "n + 7 > 6", "n + 7 > 7"),
        ("Theorems.lean", "0 ≤ n → ‹up", "‹up"),
        ("Theorems.lean", "Exec.exec shift", "Exec.unexec shift"),
        ("Theorems.lean", "= 5 + ", "= 6 + "),
        ("Definitions.lean", "up : Term := It Su", "up : Term := It Pr"),
        ("Definitions.lean", ") + 2", ") + 3"),
        ("Definitions.lean", "y += x + 41", "y += x + 42"),
        ("Definitions.lean", "fi x > 0", "fi x > 1"),
        ("Definitions.lean", "a[i] += 5", "a[i] += 6"),
    ] {
        let text = certificate(&project, name);
        assert!(text.contains(old), "no `{old}` in {text}");
        fs::write(project.join("Certificates").join(name), text.replace(old, new)).unwrap();
        let said = build().fails(1, &[]).stdout;
        assert!(said.contains("(kernel)") || said.contains("mismatch"), "{new}: {said}");
        fs::write(project.join("Certificates").join(name), text).unwrap();
    }
}
