//! The terms of procedures with words, arrays, stacks, `from` loops and recursion.

use rpp::{Host, Int, Job, Limits, Program, Sizes, Value};

use crate::harness::{Folder, Output, rpp, rpp_with_input};

const PROGRAMS: &str = "
    proc reverse(a[]) { for i in 0..len a / 2 { swap a[i], a[len a - 1 - i] } }
    proc trace(m[][2], t) { for i in 0..len m { t += m[i][i] } }
    proc pick(a[3], i, x : u8) { x += a[i] }
    proc spill(x, s : stack) { push x, s }
    proc count(i, n) { from i = 0 loop { i += 1 } until i ≥ n }
    proc outer(i, n) { call count(i, n) }
    proc twice(n, x) { if n > 0 { local m = n - 1 { call twice(m, x); x += 1; call twice(m, x) } } }
    proc plain(x, y) { x += y }
    proc huge(a[2000000]) { a[0] += 1 }
    def alias := reverse";

/// `rpp COMMAND -f FILE TERM …`, with the rest split on spaces.
fn on(command: &str, term: &str, rest: &str) -> Output {
    let folder = Folder::new();
    let file = folder.file("a.rpp", PROGRAMS);
    let rest: Vec<&str> = rest.split_whitespace().collect();
    rpp(&[&[command, "-f", &file, term], &rest[..]].concat())
}

/// Runs what `show` prints, and gives its first wires. The others must end at 0.
fn run_shown(term: &str, flags: &str, wires: &str) -> String {
    let (text, inputs) = (on("show", term, flags).success(), Vec::from_iter(wires.split(' ')));
    let [fast, reference] = ["fast", "reference"].map(|engine| {
        rpp(&[&["run", "--engine", engine, "--", &text], &inputs[..]].concat()).success()
    });
    assert_eq!(fast, reference);
    let outputs: Vec<&str> = fast.split(' ').collect();
    assert!(outputs[inputs.len()..].iter().all(|wire| *wire == "0"), "{fast}");
    outputs[..inputs.len()].join(" ")
}

#[test]
fn the_printed_term_runs_as_the_procedure_does() {
    for (term, flags, inputs, outputs) in [
        ("reverse", "--expand --length a=3", "1 2 3", "3 2 1"),
        ("alias", "--length a=2 --ascii", "1 2", "2 1"),
        ("trace", "--expand --length m=2,2", "1 2 3 4 10", "1 2 3 4 15"),
        ("trace", "--simplify --inverse --length m=2,2", "1 2 3 4 15", "1 2 3 4 10"),
        ("pick", "--expand", "5 -6 7 1 2", "5 -6 7 1 252"),
        ("pick", "--expand --length a=3 --fuel 9", "5 6 7 2 0", "5 6 7 2 7"),
        ("spill", "--expand", "2 7", "0 54"),
        ("outer", "--expand --fuel 4", "0 4", "4 4"),
        ("count⁻¹", "--expand --fuel 9", "4 4", "0 4"),
        ("twice", "--expand --fuel 3", "3 0", "3 7"),
    ] {
        assert_eq!(run_shown(term, flags, inputs), outputs, "{term} {flags}");
    }
}

#[test]
fn a_procedure_with_no_single_term_is_shown_without_one() {
    for term in ["reverse", "alias", "reverse⁻¹"] {
        let text = on("show", term, "--fuel 3").success();
        assert!(text.starts_with("proc reverse") && !text.contains("arity"), "{text}");
        assert!(text.contains("`--expand --length a=N` prints one"), "{text}");
    }
    let shown = on("show", "trace", "--json").json();
    assert_eq!(shown["parameters"][0], serde_json::json!({"name": "m", "type": "int[][2]"}));
    assert!(shown["no_term"].as_str().unwrap().contains("--length m=N,2"));
    assert!(["arity", "size", "term"].iter().all(|key| shown.get(key).is_none()));
    assert!(on("show", "huge", "").success().contains("past the arity limit"));
}

#[test]
fn a_term_is_shown_with_the_wires_of_each_parameter() {
    assert!(on("show", "pick", "").success().contains("-- wires: a on 0..3, i on 3, x on 4, then"));
    let shown = on("show", "trace", "--json --length m=1,2").json();
    let m = serde_json::json!({"name": "m", "type": "int[1][2]", "wires": [0, 2]});
    assert_eq!((&shown["parameters"][0], &shown["arity"]), (&m, &3.into()));
    assert_eq!(on("show", "plain", "--fuel 2").success(), on("show", "plain", "").success());
}

#[test]
fn a_faulty_choice_is_refused() {
    for (term, flags, message) in [
        ("reverse", "--expand", "add `--length a=N`"),
        ("reverse", "--simplify", "the length of `a` is not stated"),
        ("outer", "--expand", "add `--fuel N`"),
        ("twice", "--expand", "it runs a recursion"),
        ("reverse", "--length a=2 --length a=2", "given twice"),
        ("reverse", "--length aa=2", "did you mean `a`?"),
        ("reverse", "--length a=2,2", "has 1 dimension, and is given 2 lengths"),
        ("reverse", "--length a", "such as a=8"),
        ("reverse", "--length a=-1", "such as a=8"),
        ("count", "--fuel -1", "expected a number from 0"),
        ("trace", "--length m=2,3", "states the length 2, and is given 3"),
        ("trace", "--length t=1", "`t` is no array"),
        ("spill", "--length s=1", "a stack of any length is one wire"),
        ("plain", "--length a=1", "it has no array"),
        ("sqrt", "--length a=1", "this term is no procedure"),
        ("reverse ;; Su", "--length a=2", "`reverse` has no single term"),
        ("It outer", "--fuel 2", "this needs fuel"),
    ] {
        on("show", term, flags).fails(2, &[message]);
    }
}

#[test]
fn a_term_past_the_limits_is_refused() {
    for (term, flags, message) in [
        ("reverse", "--length a=99999999999999999999999", "arity limit"),
        ("trace", "--length m=9999999999999999999,2", "arity limit"),
        ("huge", "--expand", "arity limit"),
        ("huge ;; Su", "", "arity limit"),
        ("twice", "--expand --fuel 100", "less fuel"),
        ("twice", "--expand --fuel 100000000", "unfolding limit"),
    ] {
        on("show", term, flags).fails(3, &[message]);
    }
}

#[test]
fn a_single_term_stands_in_a_larger_one_and_keeps_its_promises() {
    assert!(on("run", "pick ;; pick", "5 6 200 2 0").success().starts_with("5 6 200 2 144 0"));
    for engine in ["fast", "reference"] {
        on("run", "pick ;; Su", &format!("5 6 7 3 --engine {engine}"))
            .fails(1, &["out of the range of its 3 cells (index = 3)", "a.rpp:4"]);
    }
}

#[test]
fn a_call_of_a_larger_term_changes_the_wires_that_its_arrays_have() {
    let folder = Folder::new();
    let text = "proc bump(a[2], c) { a[1] += c }
        proc user(p, q, r) { repeat q { call (bump ;; Id 0)(p, q, r) } }";
    rpp(&["run", "-f", &folder.file("a.rpp", text), "user"]).fails(2, &["may change `q`"]);
}

#[test]
fn the_repl_takes_the_same_flags() {
    let lines = "proc turn(a[]) { swap a[0], a[1] }\nshow --length a=2 turn --expand\n";
    assert!(rpp_with_input(&["repl"], lines).success().starts_with("Sw\n-- arity 2"));
}

#[test]
fn the_library_unfolds_a_procedure() {
    let mut program = Program::new();
    program.load_str("a.rpp", PROGRAMS).unwrap();
    let (job, term) =
        (Job::new(&Host::default(), Limits::default()), |name| program.term(name).unwrap());
    assert!(term("pick").require_term().is_ok() && term("count").require_term().is_err());
    assert!(term("alias") == term("reverse") && term("reverse") != term("count"));
    assert!(term("reverse") != term("Id 0") && term("reverse").to_string() == "reverse");

    let (spill, wires) =
        term("spill").unfold_for(&[2.into(), Value::list([1])], None, &job).unwrap();
    assert_eq!(spill.run(wires).unwrap()[..2], [0, 54].map(Int::from));

    let mut sizes = Sizes::default();
    sizes.fuel = Some(2);
    let count = term("count").unfold(&sizes, &job).unwrap();
    assert_eq!(count.run([0, 2]).unwrap()[..2], [2, 2].map(Int::from));
    assert!(count.run([0, 3]).unwrap_err().to_string().contains("more rounds than the fuel, 2"));
}
