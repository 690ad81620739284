//! Procedures, as a user meets them.

use crate::harness::{Folder, Output, rpp};

const CASES: &str = "tests/cases/procedures.rpp";

fn run_file(file: &str, call: &str) -> Output {
    rpp(&[&["run", "-f", file], &call.split(' ').collect::<Vec<_>>()[..]].concat())
}

/// Runs a call such as `f 1 2`, with this text as the file `test.rpp`.
pub fn run(text: &str, call: &str) -> Output {
    run_file(&Folder::new().file("test.rpp", text), call)
}

/// Asserts that loading gives one error, on the last line of the text.
#[track_caller]
pub fn is_refused_once(text: &str, message: &str) {
    let place = format!("test.rpp:{}:", text.lines().count());
    let output = run(&format!("{text}\n"), "Su").fails(2, &[message, &place]);
    assert_eq!(output.stderr.matches("error:").count(), 1, "{}", output.stderr);
}

/// Asserts that every theorem of a file is proved.
#[track_caller]
pub fn is_proved(file: &str) {
    let report = rpp(&["prove", "--json", file]).json();
    let theorems = report["theorems"].as_array().unwrap();
    let open: Vec<_> = theorems.iter().filter(|theorem| theorem["verdict"] != "proved").collect();
    assert!(!theorems.is_empty() && open.is_empty(), "{file}: {open:?}");
}

#[test]
fn the_runs_in_comments_give_their_values() {
    for (file, call, expected) in [
        (CASES, "fibonacci 10 0 1", "10 55 89"),
        (
            CASES,
            "gingerbread 1000 1000000007 -100000000 3",
            "1000 1000000007 -1762782096 2668391932",
        ),
        (CASES, "circle 1000 1000000 0", "1000 938823 -316313"),
        (CASES, "circle 1000 938823 -316313 --inverse", "1000 1000000 0"),
        ("examples/wavelet.rpp", "haar4 10 12 20 26", "17 2 12 6"),
        ("examples/colour.rpp", "ycocg 255 128 0", "255 1 127"),
        ("examples/sorting.rpp", "sort3 30 10 20", "10 20 30 1 1 0"),
        ("examples/spiral.rpp", "spiral 9", "9 2 -1"),
    ] {
        assert_eq!(run_file(file, call).success(), expected);
    }
}

#[test]
fn the_theorems_of_the_cases_are_proved() {
    is_proved(CASES);
    is_proved("tests/cases/loops.rpp");
}

#[test]
fn operators_have_their_meaning_on_all_integers() {
    let text = "proc f(a, b, q, r, s) { q += a / b; r += a % b; s += √a }";
    for engine in ["fast", "reference"] {
        for (inputs, outputs) in [
            ("7 2", "3 1 2"),
            ("-7 2", "-4 1 0"),
            ("7 -2", "-3 1 2"),
            ("-7 -2", "4 1 0"),
            ("-7 0", "0 -7 0"),
        ] {
            let output = run(text, &format!("f {inputs} --engine {engine}"));
            assert_eq!(output.success(), format!("{inputs} {outputs}"));
        }
    }
}

#[test]
fn a_function_is_not_called_where_a_condition_rules_it_out() {
    let text = "primrec fact(0) := 1 | fact(n + 1) := (n + 1) * fact(n)
                proc f(n, a, b) {
                  a += if n < 9 then fact(n) else -1
                  if n < 9 ∧ fact(n) > 5 { b += 1 }
                }";
    assert_eq!(run(text, "f 1000000000000 --timeout 60").success(), "1000000000000 -1 0");
    assert_eq!(run(text, "f 4").success(), "4 24 1");
    assert_eq!(run(text, "f -4").success(), "-4 1 0");
}

#[test]
fn each_static_fault_is_reported_once_at_its_line() {
    let helpers = "proc bump(a, b) { a += b }\nproc outer(a, b) { call bump(b, a) }\n";
    for (body, message) in [
        ("x += y * x", "`x` occurs in its own update"),
        ("call bump(x, x)", "`x` is given twice"),
        ("swap y, y", "`y` is given twice"),
        ("repeat x { x -= 1 }", "changes `x`, which controls the loop"),
        ("for x + y { repeat x { negate x } }", "changes `x`, which controls the loop"),
        ("if x > y { swap x, y }", "changes `x` and `y`, which control the `if`"),
        ("if x = 0 { } else { uncall outer(y, x) }", "call may change `x`"),
        ("repeat y { call inc(x, y) }", "call may change `y`"),
        ("repeat x { with { x += y } do { y += 1 } }", "changes `x`"),
        ("call bump(x)", "`bump` takes 2 arguments, and is given 1"),
        ("call Su(x, y)", "`Su` takes at most 1 argument, and is given 2"),
        ("call bumb(x, y); call bumb(y, x)", "unknown name `bumb`"),
        ("z += 1; x += z; negate z", "unknown variable `z`"),
        ("local t { t += x }; y += t", "unknown variable `t`"),
        ("local t, t { }", "`t` is declared twice"),
        ("x = 1", "cannot be overwritten"),
        ("call bump(x, 1)", "a call takes variables"),
        ("if x { }", "expected a condition"),
    ] {
        is_refused_once(&format!("{helpers}proc f(x, y) {{\n{body} }}"), message);
    }
    is_refused_once(
        "proc f(x) { call g(x) } proc g(x) { call f(x) }",
        "only itself and those above it",
    );
    is_refused_once("proc f(x) { x += x } proc g(x) { call f(x) } def h := g", "its own update");
}

#[test]
fn a_loop_may_pass_its_count_to_a_call_that_keeps_it() {
    let text = "proc add_square_of_sum(z, a, b) { with { a += b } do { z += a * a } }
                proc f(n, a, b, c, d) {
                  repeat n {
                    call square(n, a); call less(a, n, b); call add_root(n, c)
                    call add_square_of_sum(d, n, b)
                  }
                }";
    assert_eq!(run(text, "f 4").success(), "4 64 0 8 64");
}

#[test]
fn a_broken_promise_names_its_line_and_values_in_both_directions() {
    let text = "proc leak(x) {\n local t { t += x }\n}
                proc guess(x) {\n if x > 0 { x += 1 }\n fi x > 5\n}
                proc root(n) {\n call sqrt(n)\n}";
    for (call, place, values) in [
        ("leak 3", "test.rpp:2:", "x = 3, t = 3"),
        ("leak 3 --inverse", "test.rpp:2:", "x = 3, t = -3"),
        ("guess 2", "test.rpp:6:", "x = 3"),
        ("guess 3 --inverse", "test.rpp:5:", "x = 3"),
        ("root 7", "test.rpp:9:", "n = 7"),
        ("root 7 --inverse", "test.rpp:9:", "n = 7"),
    ] {
        for engine in ["fast", "reference"] {
            run(text, &format!("{call} --engine {engine}")).fails(1, &[place, values]);
        }
    }
    assert_eq!(run(text, "guess 7").success(), "8");
}

#[test]
fn the_prover_finds_an_input_that_breaks_a_promise() {
    let text = "proc f(n, s) { local i { repeat n { i += 1 }; i -= n } }
                theorem clean (n : ℤ) : ‹f› [n, 0] = [n, 0]";
    let folder = Folder::new();
    let report = rpp(&["prove", "--json", &folder.file("test.rpp", text)]).fails(1, &[]).json();
    let input = report["theorems"][0]["counterexample"]["n"].as_str().unwrap();
    run(text, &format!("f {input}")).fails(1, &["the local `i` does not return to 0"]);
}

#[test]
fn the_inverse_and_the_expansion_can_be_pasted() {
    let source = std::fs::read_to_string(format!("{}/{CASES}", crate::harness::ROOT)).unwrap();
    for style in [&[][..], &["--ascii"]] {
        let inverse = rpp(&[&["show", "-f", CASES, "walk", "--inverse"], style].concat()).success();
        assert_eq!(run(&format!("{source}\n{inverse}"), "walk_inverse 7 1 2").success(), "7 0 0");
    }
    let expanded = rpp(&["show", "-f", CASES, "haar", "--expand", "--json"]).json();
    let output = rpp(&["run", expanded["term"].as_str().unwrap(), "4", "9"]).success();
    assert!(output.starts_with("6 5 0"), "{output}");
}

#[test]
fn deep_blocks_run_up_to_the_limit_and_are_refused_past_it() {
    let nested = |depth| {
        format!("proc f(x) {{ {} x += 1 {} }}", "local t {".repeat(depth), "}".repeat(depth))
    };
    assert_eq!(run(&nested(4_000), "f 1").success(), "2");
    run(&nested(100_000), "f 1").fails(3, &["nesting limit"]);
}
