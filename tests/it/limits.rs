//! Large input works, and input past a stated limit is refused, all within caps on memory and
//! processor time.

use std::process::Command;

use crate::harness::{Folder, Output, RPP, capture};

/// The system ends the process past 3 GB of address space, most of it untouched stack, or 60 s.
fn capped(arguments: &[&str], input: &str) -> Output {
    let script = "ulimit -v 3000000 && ulimit -t 60 && exec \"$@\"";
    capture(Command::new("sh").args(["-c", script, "sh", RPP]).args(arguments), input)
}

fn with_file(name: &str, text: &str, arguments: &[&str]) -> Output {
    let folder = Folder::new();
    capped(&[arguments, &["-f", &folder.file(name, text)]].concat(), "")
}

/// `d0` is `first`, and each of the next definitions is `body` with `@` for the one before.
fn tower(first: &str, body: &str, height: usize) -> String {
    let storey = |n: usize| format!("def d{n} {}\n", body.replace('@', &format!("d{}", n - 1)));
    format!("def d0 {first}\n") + &(1..=height).map(storey).collect::<String>()
}

#[test]
fn a_chain_of_300_000_runs_and_prints() {
    let text = format!("def long := Su{}", " ;; Su".repeat(299_999));
    assert_eq!(with_file("a.rpp", &text, &["run", "long", "--inverse"]).success(), "-300000");
    assert_eq!(with_file("a.lean", &text, &["show", "long", "--json"]).json()["size"], 599_999);
    let yarel = format!("module m {{ def long := inc{} }}", ";inc".repeat(299_999));
    assert_eq!(with_file("a.rl", &yarel, &["run", "long"]).success(), "300000");
}

#[test]
fn many_long_numbers_meet_the_limit_on_memory() {
    let names: Vec<String> = (0..3000).map(|wire| format!("x{wire}")).collect();
    let copies: String = names.iter().map(|wire| format!("{wire} += a; ")).collect();
    let procedure =
        |name: &str, body: String| format!("proc {name}(a, {}) {{ {body} }}\n", names.join(", "));
    let text = procedure("once", format!("a += 2 ^ 1000000; {copies}"))
        + &procedure("often", format!("a += 2 ^ 1000000; repeat 1000000 {{ {copies} }}"))
        + &procedure("huge", format!("a += (2 ^ 1000000) ^ 30; {copies}"))
        + "theorem t : ‹once› [0] = [0]";
    for command in [
        &["run", "once"][..],
        &["run", "once", "--engine", "reference"],
        &["run", "often"],
        &["trace", "once"],
        &["prove"],
    ] {
        let arguments = [command, &["--max-memory", "150"]].concat();
        with_file("a.rpp", &text, &arguments).fails(3, &["150 MiB", "--max-memory"]);
    }
    with_file("a.rpp", &text, &["run", "huge", "--max-memory", "9000"])
        .fails(3, &["no more memory"]);
}

#[test]
fn an_error_in_a_long_line_is_shown_briefly() {
    let text = format!("def long := Su{} ;; Sv ;; Su", " ;; Su".repeat(100_000));
    let output = with_file("a.rpp", &text, &["run", "long"]).fails(2, &["a.rpp:1:600019", "Sv"]);
    assert!(output.stderr.len() < 1000);
}

#[test]
fn ten_thousand_definitions_may_each_use_the_last() {
    let text = tower(":= Su", ":= @ ;; Su", 10_000);
    for engine in ["fast", "reference"] {
        assert_eq!(
            with_file("a.rpp", &text, &["run", "d10000", "--engine", engine]).success(),
            "10001"
        );
    }
    let expanded = with_file("a.rpp", &text, &["show", "d10000", "--expand", "--json"]).json();
    let text = format!("def again := {}", expanded["term"].as_str().unwrap());
    assert_eq!(with_file("a.rpp", &text, &["run", "again"]).success(), "10001");
    let schemes = tower("(f) := f", "(f) := @ f ;; f", 10_000);
    assert_eq!(with_file("a.rpp", &schemes, &["run", "d10000 Su"]).success(), "10001");
    let backwards: String =
        (1..=10_000).rev().map(|n| format!("def d{n} := d{};inc ", n - 1)).collect();
    let yarel = format!("module m {{ {backwards} def d0 := inc }}");
    assert_eq!(with_file("a.rl", &yarel, &["run", "d10000"]).success(), "10001");
}

#[test]
fn a_long_session_stays_within_the_cap_on_time() {
    let round = |n| format!("def d{n} := Su\ntheorem t{n} : 1 < 2\nproc p{n}(a) {{ a += 1 }}\n");
    let declarations: String = (0..20_000).map(round).collect();
    let block = format!("proc long(a) {{\n{}}}\n", "  a += 1 -- one more\n".repeat(50_000));
    let chain = format!("def chain :=\n{}  Su\n", "  Su ;;\n".repeat(50_000));
    let input = declarations + &block + &chain + "d19999 ;; long ;; chain";
    assert_eq!(capped(&["repl", "--stop-on-error"], &input).success(), "100002");
}

#[test]
fn two_hundred_doublings_run_but_are_not_expanded() {
    let power = "1606938044258990275541962092341162602522202993782792835301376";
    let text = tower(":= Su", ":= @ ;; @", 200);
    assert_eq!(with_file("a.rpp", &text, &["run", "d200"]).success(), power);
    assert_eq!(
        with_file("a.rpp", &text, &["show", "d200", "--json"]).json()["term"],
        "d199 ;; d199"
    );
    with_file("a.rpp", &text, &["show", "d200", "--expand"]).fails(3, &["printing limit"]);
    let schemes = tower("(f) := f", "(f) := @ f ;; @ f", 200);
    assert_eq!(with_file("a.rpp", &schemes, &["run", "d200 Su"]).success(), power);
}

#[test]
fn schemes_that_expand_without_end_are_refused() {
    let text = tower("(f) := f ;; f", "(f) := @ (f ;; Su) ;; @ (f ;; Pr)", 200);
    with_file("a.rpp", &text, &["run", "d200 Su"]).fails(3, &["expansion limit"]);
    let text = tower("(f) := f ;; f", "(f) := @ (@ f)", 200);
    with_file("a.rpp", &text, &["run", "d200 Su"]).fails(3, &["nesting limit"]);
}

#[test]
fn too_many_wires_are_refused() {
    for term in ["Id 99999999999999999999999", "⌊1000000⌉", "Id 1000000 ‖ Su", "Id₉₉₉₉₉₉₉₉"]
    {
        capped(&["run", term], "").fails(3, &["arity limit"]);
    }
    with_file("a.rpp", &tower(":= Su", ":= @ ‖ @", 200), &["run", "Su"]).fails(3, &["arity limit"]);
    let claim = "theorem t : ‹Su› (repeat 0 (10 ^ 12)) = []";
    with_file("a.rpp", claim, &["run", "Su"]).fails(3, &["arity limit"]);
}

#[test]
fn theorems_too_wide_to_hold_are_refused() {
    let wide: String = (0..1000).map(|n| format!("theorem t{n} : ‹Id 900000› [] = []\n")).collect();
    with_file("a.rpp", &wide, &["run", "Su"]).fails(3, &["filled wires"]);
    let names: String = (0..200_000).map(|n| format!("x{n} ")).collect();
    for text in [format!("theorem t ({names}: ℤ) : 1 = 1"), format!("def s ({names}) := Su")] {
        with_file("a.rpp", &text, &["run", "Su"]).fails(3, &["1000 variables"]);
    }
}

#[test]
fn deep_nesting_is_refused() {
    let nest =
        |open: &str, core: &str, close: &str| open.repeat(200_000) + core + &close.repeat(200_000);
    for (name, text) in [
        ("a.rpp", format!("def a := {}", nest("(", "Su", ")"))),
        ("a.rpp", format!("def a := {}", nest("It[", "Su", "]"))),
        ("a.rpp", tower(":= Su", ":= @ ;; Su", 60_000)),
        ("a.rpp", tower(":= Su", ":= It @", 10_000)),
        ("a.rpp", tower(":= Id 900000", ":= @ ;; Su", 100)),
        ("a.rpp", format!("theorem t : {} = 1", nest("(", "1", ")"))),
        ("a.rpp", format!("theorem t : {} = 1", nest("", "1", " + 1"))),
        ("a.rpp", format!("theorem t : {} = 1", nest("↑", "1", ""))),
        ("a.rpp", format!("proc p(n) {{ {} }}", nest("repeat n {", "", "}"))),
        ("a.lean", format!("def a := {}", nest("It (", "Su", ")"))),
        ("a.rl", format!("module m {{ def a := {} }}", nest("inv[", "inc", "]"))),
    ] {
        with_file(name, &text, &["run", "Su"]).fails(3, &["nesting limit"]);
    }
    let unknown = format!("def a := {}", nest("unknown ", "Su", ""));
    with_file("a.rpp", &unknown, &["run", "Su"]).fails(2, &["stopped after 20 errors"]);
}

#[test]
fn the_deepest_term_runs_and_prints() {
    let text = format!("def a := {}Su{}", "Ne ;; (".repeat(99_000), ")".repeat(99_000));
    assert_eq!(with_file("a.rpp", &text, &["run", "a", "1"]).success(), "2");
    assert_eq!(with_file("a.rpp", &text, &["show", "a", "--json"]).json()["size"], 198_001);
}

#[test]
fn endless_input_is_refused() {
    capped(&["run", "-f", "/dev/zero", "Su"], "").fails(3, &["size limit"]);
    for arguments in [&["run", "--batch", "Su"][..], &["repl"]] {
        capped(arguments, &" ".repeat(33 << 20)).fails(3, &["size limit"]);
    }
}

#[test]
fn an_import_cycle_is_named() {
    let folder = Folder::new();
    folder.file("b.rpp", "import \"a.rpp\"");
    let first = folder.file("a.rpp", "import \"b.rpp\"");
    capped(&["run", "-f", &first, "Su"], "").fails(2, &["import cycle", "b.rpp →"]);
    let chain = |n: usize| folder.file(&format!("{n}.rpp"), format!("import \"{}.rpp\"", n + 1));
    let files: Vec<String> = (0..1100).map(chain).collect();
    capped(&["run", "-f", &files[0], "Su"], "").fails(3, &["nesting limit"]);
}

#[test]
fn a_result_with_too_many_digits_is_refused() {
    let squarings = "def s := square ;; Sw\ndef t := It s";
    let arguments = ["run", "t", "1000", "2", "--max-digits", "1000"];
    with_file("a.rpp", squarings, &arguments).fails(3, &["1000 digits", "--max-digits"]);
}

#[test]
fn a_long_literal_costs_in_step_with_its_digits() {
    let number = "7".repeat(200_000);
    let text = format!("proc f(a) {{ a += {number} }}");
    assert_eq!(with_file("a.rpp", &text, &["run", "f", "0"]).success(), number);
    let wires = with_file("a.rpp", &text, &["run", "f", "--json"]).json()["wires"].take();
    assert_eq!(wires, serde_json::json!([number, "0", "0"]));
}

#[test]
fn a_theorem_about_a_million_wires_takes_little_memory() {
    let text = "theorem first (x : ℤ) : ‹Su ‖ Id 999998› [x] = [x + 1]
        theorem last (n : ℕ) : ‹Id 999997 ‖ It Su› (repeat 0 999999) = repeat 0 999999";
    assert!(with_file("a.rpp", text, &["prove"]).success().ends_with("2 proved"));
}
