//! Contracts and hints, as a user meets them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::harness::{Folder, Output, ROOT, entries, rpp};

fn theorems(output: Output) -> Vec<Value> {
    output.json()["theorems"].as_array().unwrap().clone()
}

/// Proves a text that imports `JANUS`.
fn prove(text: &str) -> Output {
    let folder = Folder::new();
    folder.file("a.ja", JANUS);
    rpp(&["prove", "--json", &folder.file("b.rpp", format!("import \"a.ja\"\n{text}"))])
}

#[track_caller]
fn is_at(place: &Value, ending: &str) {
    assert!(place.as_str().is_some_and(|it| it.ends_with(ending)), "{place} is not at {ending}");
}

const JANUS: &str = "procedure count(int n, int x)
    if n > 0 then n -= 1 call count(n, x) n += 1 x += 2 fi n > 0
procedure twice(int n, int x) call count(n, x) call count(n, x)
procedure dot(int z, int a[], int b[]) z += size(a) * size(b)
procedure parity(int a[], int t, int z)
    call dot(z, a, a)
    local int i = 0
        from i = 0 loop t += a[i] i += 1 until i = size(a)
    delocal int i = size(a)
procedure steps(int n, int x, int y)
    iterate int i = n by -1 to 1 x += 1 end
    iterate int j = 0 by 2 to 2 * n y += 1 end
procedure plain(int x, int y) x += y
procedure faulty(int x) x += nothing";

#[test]
fn each_false_contract_gets_the_verdict_in_its_comment() {
    let file = "tests/cases/programs/false.rpp";
    let (found, text) = (
        theorems(rpp(&["prove", "--json", file])),
        fs::read_to_string(format!("{ROOT}/{file}")).unwrap(),
    );
    let comments: Vec<&str> = text.lines().filter(|line| line.starts_with("/--")).collect();
    assert_eq!(found.len(), comments.len());
    for (theorem, comment) in found.iter().zip(comments) {
        let verdict = if comment.contains("never refuted") { "proved" } else { "refuted" };
        assert_eq!(theorem["verdict"], verdict, "{theorem}");
    }
    let named = |name: &str| found.iter().find(|it| it["name"] == name).unwrap();
    for (name, values) in [
        ("swap_ends", json!({ "a": [] })),
        ("transfer", json!({ "a": ["0"], "i": "0", "j": "0", "x": "1" })),
        ("negation_moves", json!({ "x": "9223372036854775808" })),
        ("halve", json!({ "n": "1", "half": "0" })),
        ("descend", json!({ "n": "-1", "x": "0" })),
    ] {
        assert_eq!(named(name)["counterexample"], values);
    }
    is_at(&named("halve")["endless"], ":93");
    is_at(&named("descend")["endless"], ":104");
    is_at(&named("wrong_hint")["wrong_hint"]["place"], ":121");
}

#[test]
fn an_unknown_verdict_names_the_clause_the_loop_and_the_wrong_hint() {
    let found = &theorems(prove(
        "proc parity requires t = 0 ∧ ∀ k in 0..len a, a[k] % 2 = 1
           ensures len a % 2 = 0 → t % 2 = 0
           loop 1 invariant t % 2 = 0",
    ))[0];
    let (gaps, hint) = (&found["gaps"], &found["wrong_hint"]);
    is_at(&gaps[0]["place"], "b.rpp:3");
    is_at(&gaps[0]["loop"], "a.ja:8");
    assert!(gaps[0]["state"]["t"].as_str().unwrap().parse::<i64>().unwrap() % 2 != 0, "{found}");
    is_at(&hint["place"], "b.rpp:4");
    assert_eq!((&hint["input"]["a"], &hint["state"]), (&json!(["1"]), &json!({ "t": "1" })));

    let true_but_too_weak = &theorems(prove(
        "proc parity requires t = 0 ∧ ∀ k in 0..len a, a[k] % 2 = 1
           ensures len a % 2 = 0 → t % 2 = 0
           loop 1 invariant i % 2 = 0 → t % 2 = 0",
    ))[0];
    let lost = &true_but_too_weak["gaps"][1];
    is_at(&lost["place"], "b.rpp:4");
    assert_eq!(lost["problem"], "is not shown to hold again after a round");
    assert!(lost["state"]["i"].is_string() && true_but_too_weak["wrong_hint"].is_null());
}

#[test]
fn an_imported_procedure_takes_a_contract_and_hints() {
    let output = prove(
        "proc count requires n ≥ 0 ensures n = old(n) ∧ x = old(x) + 2 * n decreases n
         proc twice requires n ≥ 0 ensures x = old(x) + 4 * n
         proc plain ensures x = old(x) + y
         proc steps requires n ≥ 0
           loop 2 invariant 2 * y = 2 * old(y) + j
           loop 1 invariant x = old(x) + n - i
         proc parity loop 1
           invariant 0 ≤ i ∧ i ≤ len a ∧ t % 2 = i % 2
           decreases len a - i
         theorem even (a : list ℤ) (h : len a % 2 = 0 ∧ ∀ k in 0..len a, a[k] % 2 = 1) :
           ∃ b t z, ‹parity› [a, 0, 0] = [b, t, z] ∧ t % 2 = 0",
    );
    assert_eq!((output.status, &*output.stderr), (0, ""), "{}", output.stdout);
    assert_eq!(theorems(output).len(), 5);
    assert_eq!(theorems(prove("proc count ensures x = old(x) + 2 * n"))[0]["verdict"], "refuted");
}

#[test]
fn a_wrong_hint_is_named_for_a_theorem_too() {
    let output = prove(
        "proc steps loop 1 invariant x = 0\ntheorem t (n : ℕ) : ∃ x y, ‹steps› [n, 0, 0] = [n, x, y]",
    );
    output.fails(
        0,
        &["this invariant fails where x = 1, when `steps` is run for `t` at n = 1", "b.rpp:2:"],
    );
}

#[test]
fn clauses_that_do_not_fit_their_procedure_are_errors() {
    for (text, message) in [
        ("proc cuont ensures true", "did you mean `count`?"),
        ("proc faulty ensures true", "`nothing` is not declared"),
        ("proc inc ensures true", "`inc` is not a procedure"),
        ("proc count ensures i = 0", "`i`"),
        ("proc steps loop 1 invariant j = 0", "`j`"),
        ("proc parity loop 2 invariant true", "`parity` has 1 loop"),
        ("proc parity loop 0 invariant true", "counted from 1"),
        ("proc parity loop invariant true", "the number of a loop"),
        ("proc parity loop 1", "`invariant` or `decreases`"),
        ("proc parity loop 1 invariant true loop 1 decreases i", "given hints twice"),
        ("proc parity invariant true", "stands only before"),
        ("proc parity loop 1 ensures true", "stands only before"),
        ("proc count decreases n\nproc count ensures true", "a contract or hints already"),
        ("proc count ensures true\ntheorem count : 1 = 1", "declared twice"),
        ("proc fresh ensures true { }", "needs parameters"),
        ("proc f(n, x) { for n { x += 1 } }\nproc f loop 1 invariant true", "takes no hints"),
    ] {
        let errors = prove(text).fails(2, &[message, "b.rpp:"]).stderr;
        assert_eq!(errors.matches("error:").count(), 1, "{errors}");
    }
}

#[test]
fn every_procedure_of_the_examples_is_covered_by_a_proof() {
    let mut procedures = 0;
    for file in entries(&Path::new(ROOT).join("examples")).into_iter().filter(|it| it.is_file()) {
        let (path, text) = (file.to_str().unwrap(), fs::read_to_string(&file).unwrap());
        // A declaration starts a line, and calls only those above it.
        let (mut covered, mut words) = (BTreeSet::new(), Vec::new());
        for line in text.lines().rev().filter(|line| !line.starts_with(['-', '/'])) {
            words.splice(..0, line.split(|c: char| !c.is_alphanumeric() && c != '_'));
            let has_contract = words.iter().any(|word| ["requires", "ensures"].contains(word));
            match words[..] {
                ["proc", name, ..] => {
                    assert!(has_contract || covered.contains(name), "`{name}` in {path}");
                    procedures += 1;
                }
                ["theorem" | "def" | "primrec" | "function" | "const", ..] => {}
                _ => continue,
            }
            covered.extend(words.drain(..).skip(2));
        }
        if text.contains("\nproc ") {
            assert!(rpp(&["prove", path]).success().ends_with(" proved"), "{path}");
        }
    }
    assert!(procedures > 40, "{procedures}");
}
