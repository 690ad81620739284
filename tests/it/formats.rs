//! Lean 3 developments and Yarel modules.

use serde_json::Value;

use crate::harness::{Folder, rpp};

fn run(file: &str, call: &[&str]) -> String {
    rpp(&[&["run", "-f", file], call].concat()).success()
}

/// Each theorem as `name verdict`.
pub fn verdicts(file: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_string();
    let report = rpp(&["prove", "--json", file]).json();
    let theorems = report["theorems"].as_array().unwrap().iter();
    theorems.map(|theorem| text(&theorem["name"]) + " " + &text(&theorem["verdict"])).collect()
}

#[test]
fn a_lean_development_is_proved_afresh() {
    let file = "tests/cases/development.lean";
    assert_eq!(run(file, &["add_root", "10", "17"]), "14 17 0 0 0 0");
    let expected = [
        "sandwich_arity skipped",
        "twiceᵢ_arity proved",
        "twiceᵢ_def proved",
        "add_root_def proved",
        "positive_def proved",
    ];
    assert_eq!(verdicts(file), expected);
    rpp(&["prove", file]).success();
}

#[test]
fn all_but_terms_and_lemmas_is_passed_over_in_lean() {
    let expected = [
        "inv_involute skipped",
        "ev_length skipped",
        "shift_def proved",
        "shift_zero proved",
        "shift.arity_eq proved",
        "less_def skipped",
        "short skipped",
        "whole skipped",
        "by_cases skipped",
        "truncated proved",
        "not_truncated refuted",
        "root_of_square proved",
        "first_def proved",
        "section_tail proved",
        "untyped_tail proved",
        "untyped_number proved",
        "closes_dot proved",
    ];
    assert_eq!(verdicts("tests/formats/forms.lean"), expected);
}

#[test]
fn a_lean_definition_that_is_no_term_still_hides_the_library() {
    rpp(&["run", "-f", "tests/formats/forms.lean", "less"])
        .fails(2, &["`less` is not defined as a term", "foundations.lean"]);
}

#[test]
fn lean_3_inverts_a_whole_application() {
    let file = Folder::new();
    let file = file.file("a.lean", "def a := If Su Su Su⁻¹");
    assert_eq!(rpp(&["run", "-f", &file, "a", "1", "0"]).fails(0, &["Lean 3"]).stdout, "1 -1\n");
}

#[test]
fn yarel_claims_are_proved() {
    let expected = ["product_def", "turn_def", "sign_def", "distance_def"];
    assert_eq!(
        verdicts("tests/cases/yarel/claims.rpp"),
        expected.map(|name| format!("{name} proved"))
    );
}

#[test]
fn the_last_wire_controls_a_yarel_loop() {
    let file = "tests/cases/yarel/products.rl";
    assert_eq!(run(file, &["product", "1", "-3", "4"]), "-11 -3 4");
    assert_eq!(run(file, &["turn", "1", "2", "3"]), "4 1 2");
    assert_eq!(run(file, &["sign", "0", "-7"]), "-1 -7");
    assert_eq!(run(file, &["adding.magnitude", "0", "-7"]), "7 -7");
}

#[test]
fn yarel_modules_are_found_beside_each_other_and_may_use_each_other() {
    let folder = Folder::new();
    let main = folder.file(
        "project/main/Main.rl",
        "import other.*\r\nmodule main {\r\n dcl f : 2 int\r\n def f := g ; /2 1//*x*/ ; /*y*//1 2/// z\r\n\
         ; other.h|h def h := neg dcl unused : int }",
    );
    folder.file("project/side/X.rl", "module other { def g := main.h | h def h := inc }");
    assert_eq!(run(&main, &["f", "1", "10"]), "12 1");
    let elsewhere = Folder::new();
    let chosen = elsewhere.file("Y.rl", "module other { def g := id | id def h := id }");
    assert_eq!(run(&main, &["-f", &chosen, "f", "1", "10"]), "10 -1");
}

#[test]
fn a_caret_escapes_a_yarel_name_and_a_count_of_0_is_one_wire() {
    let text = "module ^module { dcl ^inc : 0 int, int def ^inc := inc | ^neg def neg := dec }";
    assert_eq!(run(&Folder::new().file("a.rl", text), &["inc", "5", "5"]), "6 4");
}

#[test]
fn yarel_errors_name_their_cause() {
    let folder = Folder::new();
    folder.file("in/b.rl", "module b { def g := id }");
    folder.file("in/c.rl", "module c { def g := inc }");
    for (text, message) in [
        ("module a { def f := /1 1 1/ }", "not a permutation"),
        ("module a { def f := /1 3/ }", "not a permutation"),
        ("module a { def f := inc ; id|id }", "arity 2, and must have 1"),
        ("module a { def f := if[inc, id|id, id] }", "arity 2, and must have 1"),
        ("module a { dcl f : int, 2 int def f := inc }", "declared as 3"),
        ("module a { def f := g def g := f }", "in terms of itself"),
        ("module a { def f := sqrt }", "unknown name `sqrt`"),
        ("module a { dcl g : int def f := g }", "no `def`"),
        ("import nowhere.* module a { }", "cannot find the module `nowhere`"),
        ("import b.* import c.* module a { def f := g }", "both `b` and `c`"),
        ("module a { def f := id", "expected `}`"),
    ] {
        rpp(&["run", "-f", &folder.file("in/a.rl", text), "Su"]).fails(2, &[message, "a.rl:1:"]);
    }
}

#[test]
fn a_lean_development_may_build_the_pairing_for_itself() {
    let report = rpp(&["prove", "tests/formats/pairing.lean"]).success();
    assert!(report.ends_with("\n8 proved"), "{report}");
}

#[test]
fn a_wrong_yarel_function_is_refuted() {
    let folder = Folder::new();
    folder.file("sums.rl", "module sums { dcl add : 2 int def add := it[inc] }");
    let claim = "import \"sums.rl\"\ntheorem adds (z x : ℤ) : ‹sums.add› [z, x] = [z + x, x]";
    assert_eq!(verdicts(&folder.file("claim.rpp", claim)), ["adds refuted"]);
}
