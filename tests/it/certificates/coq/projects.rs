//! What a Coq project says, and that it fails once it is altered.

use std::fs;

use super::{CLOSED, assumptions, certificate, make, results};
use crate::certificates::{FORMS, PROCEDURES};
use crate::harness::{Folder, rpp};

/// With each long line whole again.
fn unwrapped(text: &str) -> String {
    text.replace("\n    ", " ")
}

#[test]
fn a_project_keeps_the_names_and_states_the_theorems() {
    let folder = Folder::new();
    rpp(&["prove", FORMS, "--coq", &folder.path("")]).success();
    let text = certificate(&folder, "Definitions.v") + &certificate(&folder, "Theorems.v");
    for line in [
        "Definition match_ (fun_ end_ : rpp) : rpp := fun_ ‖ end_⁻¹.",
        "Definition σ₁' : rpp := Proofs⁻¹.",
        "Definition u0E01 : rpp := ⌊2, 0⌉⁻¹ ;; σ₁'.",
        "Theorem inc_def : forall (x : Z),\n  ‹inc› [x] = [x - 1].",
        "0 <= a -> 0 <= b -> 0 <= x -> ‹mul› [a; b; x] = [a; b; x + a * b].",
    ] {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    assert!(!text.contains("smuggled"));
}

#[test]
fn a_theorem_about_a_procedure_is_stated_of_exec_and_of_its_term() {
    let folder = Folder::new();
    rpp(&["prove", PROCEDURES, "--coq", &folder.path("")]).success();
    let text = unwrapped(&certificate(&folder, "Theorems.v"));
    for line in [
        "forwards_exec : forall (x y : Z),\n  Exec.exec step_proc [x; y] = Some [x + y; - x].",
        "forwards : forall (x y : Z),\n  ‹step› [x; y] = [x + y; - x].",
        "Exec.unexec step_proc [x + y; - x] = Some [x; y].",
        "(Exec.exec step_proc [x; y] = Some [x + y; - x] /\\ [z] = [c]) /\\ c = z",
        "= Datatypes.Some [x + y; - x] /\\ [Some] = [Some].",
    ] {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    // Its term runs on where the procedure stops, so this is false of the term.
    assert!(results(&text).contains(&"stops_exec") && !results(&text).contains(&"stops"));
}

#[test]
fn only_proved_theorems_get_a_certificate() {
    let folder = Folder::new();
    let file = folder.file("a.rpp", "theorem yes : 1 < 2\ntheorem no : 2 < 1");
    rpp(&["prove", &file, "--coq", &folder.path("")]).fails(1, &[]);
    assert_eq!(results(&certificate(&folder, "Theorems.v")), ["yes"]);
}

#[test]
fn a_project_replaces_only_its_own_files() {
    let folder = Folder::new();
    let (file, project) = (folder.file("a.rpp", "theorem t : 1 < 2"), folder.path(""));
    let mine = folder.file("theories/Syntax.v", "mine");
    rpp(&["prove", &file, "--coq", &project]).fails(2, &["Syntax.v` exists", "of its own"]);
    assert_eq!(fs::read_to_string(&mine).unwrap(), "mine");
    fs::remove_file(mine).unwrap();
    rpp(&["prove", &file, "--coq", &project]).success();
    rpp(&["prove", &file, "--coq", &project]).success();
    rpp(&["prove", &file, "--coq", &file]).fails(2, &["cannot write in"]);
}

#[test]
#[ignore = "needs coqc, coq_makefile and make"]
fn a_project_builds_without_assumptions_and_fails_once_altered() {
    let folder = Folder::new();
    let source = "
        def up := It Su
        theorem t (n : ℕ) : ‹up ;; sqrt› [0, n] = [0, n] ∨ n + 7 > 6
        proc shift(x, y) { if x > 0 { y += x + 41 } fi x > 0; local t { t += y; t -= y } }
        theorem shifts (x y : ℤ) (h : x > 0) : ‹shift› [x, y] = [x, y + (41 + x)]
        theorem cubes (a b c : ℕ) (h : 0 < a ∧ a ≤ b ∧ b ≤ c ∧ c < 13) : a ^ 3 + b ^ 3 ≠ c ^ 3";
    let (file, project) = (folder.file("a.rpp", source), folder.path(""));
    rpp(&["prove", &file, "tests/cases/primrec.rpp", "--coq", &project]).success();
    make(&project).success();
    let folders = ["-Q", "theories", "RPP", "-Q", "certificates", "Certified"];
    let theorems = [("Certified.Theorems".to_string(), certificate(&folder, "Theorems.v"))];
    assert_eq!(assumptions(&project, &folders, &theorems), CLOSED);

    let statement = ("Theorems.v", "n + 7 > 6", "n + 7 > 7");
    let data = ("Proofs.v", "Greater (Const 6)", "Greater (Const 7)");
    let hypothesis = ("Theorems.v", "0 <= n -> ‹up", "‹up");
    let definition = ("Definitions.v", "up : rpp := It Su", "up : rpp := It Pr");
    let function = ("Definitions.v", "(n + 1) * previous", "(n + 2) * previous");
    let procedure = ("Definitions.v", "y += x + 41", "y += x + 42");
    let promise = ("Definitions.v", "fi x > 0", "fi x > 1");
    let in_data = |old, new| ("Proofs.v", old, new);
    let declaration = in_data("1 (Add (Var 0) (Const 41))", "1 (Add (Var 0) (Const 42))");
    let block = in_data("(Add (Var 1) (Const 41))", "(Add (Var 1) (Const 42))");
    let range = in_data("Range 1 12]", "Range 1 11]");
    // It fails at 3, 4, 5.
    let squares = in_data(
        "3) (Pow (Var 1) 3)) Unequal (Pow (Var 2) 3)",
        "2) (Pow (Var 1) 2)) Unequal (Pow (Var 2) 2)",
    );
    for (edits, culprit) in [
        (vec![statement], "Theorem t "),
        (vec![hypothesis], "Theorem t "),
        (vec![statement, data], "Lemma valid"),
        (vec![definition], "Lemma faithful"),
        (vec![function], "Lemma faithful"),
        (vec![("Theorems.v", "Exec.exec shift", "Exec.unexec shift")], "Theorem shifts_exec"),
        (vec![procedure], "Lemma declared"),
        (vec![promise], "Lemma declared"),
        (vec![procedure, declaration], "Lemma faithful"),
        (vec![block], "Lemma faithful"),
        (vec![procedure, declaration, block], "Lemma agreed"),
        // What is said of a block: that it never fails, the wires that it keeps, and its inverse.
        (vec![in_data("] false", "] true")], "Lemma faithful"),
        (vec![in_data("(Const 41))) 2 [1]", "(Const 41))) 2 [0; 1]")], "Lemma faithful"),
        (vec![in_data("(Const 41))) 2 [1]", "(Const 41))) 1 [1]")], "Lemma faithful"),
        (vec![in_data("& Leave ", "& Fail ")], "Lemma valid"),
        (vec![in_data("& Evaluate & Evaluate ", "& Evaluate ")], "Lemma valid"),
        (vec![range], "Lemma valid"),
        (vec![in_data("; Range 1 12]", "]")], "Lemma valid"),
        (vec![squares], "Lemma valid"),
    ] {
        for (name, old, new) in edits {
            let text = unwrapped(&certificate(&folder, name));
            assert!(text.contains(old), "no `{old}` in {name}");
            folder.file(&format!("certificates/{name}"), text.replace(old, new));
        }
        let result = rejected_result(&folder);
        assert!(result.starts_with(culprit), "not {culprit}, but {result}");
        rpp(&["prove", &file, "tests/cases/primrec.rpp", "--coq", &project]).success();
    }
}

/// The first line of the lemma or the theorem at which `make` fails.
fn rejected_result(folder: &Folder) -> String {
    let said = make(&folder.path("")).fails(2, &["Error:"]).stderr;
    let (_, place) = said.split_once("File \"./certificates/").expect(&said);
    let (name, rest) = place.split_once("\", line ").expect(&said);
    let line = rest.split(',').next().unwrap().parse().unwrap();
    let text = certificate(folder, name);
    let is_result = |line: &&str| !results(line).is_empty();
    text.lines().take(line).filter(is_result).last().expect(&said).to_string()
}
