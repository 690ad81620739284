//! `rpp prove`

use serde_json::Value;

use crate::harness::{Folder, Output, ROOT, rpp};

fn verdicts(output: &Output) -> Vec<(String, String)> {
    let text = |value: &Value| value.as_str().unwrap().to_string();
    let pair = |theorem: &Value| (text(&theorem["name"]), text(&theorem["verdict"]));
    output.json()["theorems"].as_array().unwrap().iter().map(pair).collect()
}

#[track_caller]
fn assert_all(verdict: &str, files: &[&str]) {
    let output = rpp(&[&["prove", "--json"], files].concat());
    let found = verdicts(&output);
    let others: Vec<_> = found.iter().filter(|theorem| theorem.1 != verdict).collect();
    assert!(!found.is_empty() && others.is_empty(), "{files:?}: {others:?}");
    assert_eq!(output.status, i32::from(verdict != "proved"));
}

fn prove(text: &str, options: &[&str]) -> Output {
    rpp(&[&["prove", &Folder::new().file("claims.rpp", text)], options].concat())
}

fn words(text: &str) -> Vec<String> {
    verdicts(&prove(text, &["--json"])).into_iter().map(|theorem| theorem.1).collect()
}

#[test]
fn the_library_is_proved_from_nothing_with_no_hints() {
    assert_all("proved", &[]);
    for file in std::fs::read_dir(format!("{ROOT}/library")).unwrap() {
        assert!(!std::fs::read_to_string(file.unwrap().path()).unwrap().contains(":= by"));
    }
}

#[test]
fn closed_forms_and_paths_are_proved() {
    assert_all("proved", &["tests/cases/polynomial.rpp", "tests/cases/paths.rpp"]);
    assert_all("proved", &["examples/pentagonal.rpp"]);
}

#[test]
fn other_paths_and_uses_of_the_library_are_proved() {
    assert_all("proved", &["tests/claims/paths.rpp"]);
}

#[test]
fn loops_that_flip_nest_and_branch_are_proved() {
    assert_all("proved", &["tests/claims/loops.rpp"]);
}

#[test]
fn loops_in_procedures_are_proved() {
    assert_all("proved", &["tests/claims/procedures.rpp"]);
}

#[test]
fn invariants_are_found() {
    assert_all("proved", &["tests/claims/invariants.rpp"]);
}

#[test]
fn arithmetic_is_proved() {
    assert_all("proved", &["tests/claims/arithmetic.rpp"]);
}

#[test]
fn claims_about_functions_are_proved() {
    assert_all("proved", &["tests/claims/functions.rpp"]);
}

/// Each claim is proved, but for those that are named `false_`.
#[track_caller]
fn assert_as_named(file: &str, count: usize) {
    let found = verdicts(&rpp(&["prove", "--json", file]));
    assert_eq!(found.len(), count);
    for (name, verdict) in found {
        assert_eq!(
            verdict,
            if name.starts_with("false_") { "refuted" } else { "proved" },
            "{name}"
        );
    }
}

#[test]
fn neither_a_misleading_lemma_nor_a_long_search_delays_a_verdict() {
    assert_as_named("tests/cases/faults/prover.rpp", 9);
}

#[test]
fn a_claim_about_a_procedure_includes_its_promises() {
    assert_as_named("tests/cases/faults/promises.rpp", 6);
    assert_all("proved", &["tests/claims/promises.rpp"]);
    let hidden = "proc leak(x) { local s { s += x } }
        theorem t (x s : ℤ) : ‹leak› [x, s] = [x, s + x]
        theorem u (x : ℤ) : ‹leak› [x, 1 - 1] = [x, x]";
    assert_eq!(words(hidden), ["refuted", "refuted"]);
}

#[test]
fn a_broken_promise_is_named_as_a_run_names_it() {
    let file = "tests/cases/faults/promises.rpp";
    let output = rpp(&["prove", file]).fails(1, &["warning: `true_of_the_term` covers a run"]);
    let words = "the local `s` does not return to 0 (x = 1, s = 1)";
    rpp(&["run", "-f", file, "leak", "1", "0"]).fails(1, &[words, "promises.rpp:7:"]);
    let report = format!("‹leak› [1, 0] breaks a promise at {file}:7\n           {words}\n");
    assert!(output.stdout.contains(&report), "{}", output.stdout);
    assert_eq!(output.stderr.matches("warning").count(), 1);
}

#[test]
fn a_promise_that_is_left_to_prove_is_named() {
    let text = "proc mark(a, b, c, z) {
          if a * a * a + b * b * b = c * c * c { z += 1 } fi a * b * c = 0 ∧ z = 1
        }
        theorem t (a b c : ℕ) (h : a > 0 ∧ b > 0) : ∃ z, ‹mark› [a, b, c, 0] = [a, b, c, z]";
    let output = prove(text, &["--budget", "2000000"]);
    assert!(output.stdout.starts_with("unknown"), "{}", output.stdout);
    assert!(output.stdout.contains("the `fi` condition must hold"), "{}", output.stdout);
    assert!(output.stdout.contains("claims.rpp:2"), "{}", output.stdout);
}

#[test]
fn an_ascription_to_the_naturals_stops_at_zero() {
    let text = "theorem t (a b : ℕ) (h : a < b) : (a - b : ℕ) < 0
        theorem u (x : ℤ) : (x : ℕ) = x
        theorem v (x : ℤ) (h : x ≥ 0) : (x : ℕ) = x";
    assert_eq!(words(text), ["refuted", "refuted", "proved"]);
    prove(text, &[]).fails(1, &["warning: this has an integer in it", "claims.rpp:2:"]);
}

#[test]
fn false_claims_are_refuted() {
    assert_all("refuted", &["tests/cases/false.rpp", "tests/claims/false.rpp"]);
}

#[test]
fn counterexamples_are_the_smallest() {
    let report = rpp(&["prove", "--json", "tests/cases/false.rpp"]).json();
    let value = |theorem: usize| report["theorems"][theorem]["counterexample"]["n"].clone();
    assert_eq!([0, 1, 4, 5].map(value), ["0", "-1", "123456789", "1000000"].map(Value::from));
}

#[test]
fn a_counterexample_shows_the_expected_and_actual_wires() {
    let output = rpp(&["prove", "examples/slip.rpp"]).fails(1, &[]);
    let expected = "\
refuted  div_as_printed  (examples/slip.rpp:4)
         at m = 0, n = 0
         ‹div› [0, 0, 0, 0, 0]
           expected [0, 0, 1, 0, 0]
           actual   [0, 0, 0, 0, 0]
proved   div_corrected
1 proved, 1 refuted
";
    assert_eq!(output.stdout, expected);
}

#[test]
fn an_unknown_goal_is_in_the_users_names() {
    let claim = "(n : ℕ) : ∃ p q, ‹It (inc ;; Sw)› [n, 1, 0] = [n, p, q] ∧ (n % 3 = 0 → q % 2 = 0)";
    let report = prove(&format!("theorem t {claim}"), &[]).fails(1, &[]).stdout;
    assert!(report.contains("left to prove: n % 3 ≠ 0 ∨ q % 2 = 0"), "{report}");
    assert!(report.contains("∃ p q, ‹It (inc ;; Sw)› [n, 1, 0] = [n, p, q] ∧ …"), "{report}");
}

/// True, and beyond the prover: it is Fermat's theorem for cubes.
const HARD: &str = "(a b c : ℕ) (h : a * b > 0) : a ^ 3 + b ^ 3 ≠ c ^ 3";

#[test]
fn only_proved_theorems_are_lemmas() {
    let text = format!(
        "theorem hard {HARD}
         theorem again {HARD} := by use hard(a, b, c)
         theorem wrong (n x : ℤ) : ‹It (inc ;; Sw)› [n, x, x] = [n, x, x]
         theorem follows (x : ℤ) : ‹It (inc ;; Sw)› [9, x, x] = [9, x, x] := by use wrong"
    );
    let found = verdicts(&prove(&text, &["--json", "--budget", "300000"]));
    let found: Vec<&str> = found.iter().map(|theorem| theorem.1.as_str()).collect();
    assert_eq!(found, ["unknown", "unknown", "refuted", "refuted"]);
}

#[test]
fn a_false_theorem_of_an_imported_file_is_no_lemma() {
    let folder = Folder::new();
    let claim = "(n : ℕ) : ‹It (inc ;; Sw)› [n, 1, 1] = [n, 1, 1]";
    folder.file("base.rpp", format!("theorem wrong {claim}"));
    assert_all(
        "refuted",
        &[&folder.file("user.rpp", format!("import \"base.rpp\"\ntheorem t {claim}"))],
    );
}

#[test]
fn a_theorem_serves_for_part_of_a_chain_at_any_offset() {
    let walk = "It step[Su ;; Su ;; Id 1 ;; Sw ‖ Su]";
    let text = format!(
        "theorem part (n : ℕ) : ∃ x y q, ‹{walk} ;; Ne› [n] = [-n, x, y, 0, q] ∧ x + y = 2 * q ∧ n = q * q + x
         theorem whole (k : ℕ) : ∃ x y q, ‹Id 1 ‖ (Su ;; {walk} ;; Ne ;; Su)› [0, k] = [0, -k, x, y, 0, q] ∧ k + 1 = q * q + x"
    );
    assert_eq!(words(&text), ["proved", "proved"]);
}

#[test]
fn definitions_that_double_are_evaluated_once_each() {
    let doubled = (0..200).map(|n| format!("def d{} := d{n} ;; d{n}\n", n + 1));
    let text = format!(
        "def d0 := Su\n{}theorem t (x : ℤ) : ‹d200› [x] = [x + 2 ^ 200]",
        doubled.collect::<String>()
    );
    assert_eq!(words(&text), ["proved"]);
}

#[test]
fn the_budget_gives_unknown_and_the_timeout_a_limit() {
    let text = "theorem t (n : ℕ) : ‹It (Su ;; inc)› [n] = [n, n, n * (n + 1) / 2]";
    assert!(prove(text, &["--budget", "100"]).fails(1, &[]).stdout.contains("--budget"));
    let late = prove(text, &["--json", "--timeout", "0"]).fails(3, &["--timeout"]);
    assert_eq!(verdicts(&late), [("t".into(), "unknown".into())]);
}

#[test]
fn a_polynomial_past_the_limit_is_refused() {
    prove("theorem t (a : ℕ) : (a + 1) ^ 9999 > 0", &[]).fails(3, &["degree 500"]);
}
