//! Primitive recursive functions, as a user meets them.

use crate::harness::{Folder, rpp};
use crate::procedures::{is_proved, is_refused_once, run};

const CASES: &str = "tests/cases/primrec.rpp";
const EXAMPLES: &str = "examples/arithmetic.rpp";

/// The first wire of a run, after a check that the arguments are kept and the ancillae are 0.
fn value(file: &str, term: &str, z: &str, arguments: &[&str]) -> String {
    let output = rpp(&[&["run", "-f", file, term, z], arguments].concat()).success();
    let wires: Vec<&str> = output.split(' ').collect();
    let (kept, ancillae) = wires[1..].split_at(arguments.len());
    assert!(kept == arguments && ancillae.iter().all(|wire| *wire == "0"), "{output}");
    wires[0].to_string()
}

#[test]
fn encodings_add_the_value_to_the_first_wire() {
    for (file, term, z, arguments, expected) in [
        (CASES, "encode_paper plus", "0", &["19"][..], "7"),
        (CASES, "encode_paper plus", "-20", &["228"], "-2"),
        (CASES, "encode plus", "0", &["1000500"], "1500"),
        (CASES, "encode times", "0", &["48"], "36"),
        (CASES, "(encode times)⁻¹", "0", &["1630"], "-1200"),
        (CASES, "encode (comp fact succ)", "0", &["4"], "120"),
        (CASES, "encode fact", "-1", &["20"], "2432902008176639999"),
        (CASES, "encode power", "0", &["2", "70"], "1180591620717411303424"),
        (CASES, "encode triangle", "0", &["1000000000000"], "500000000000500000000000"),
        (CASES, "encode is_prime", "0", &["1009"], "1"),
        (CASES, "encode is_prime", "0", &["1001"], "0"),
        (EXAMPLES, "encode previous", "0", &["49"], "6"),
        (EXAMPLES, "encode pred", "0", &["1000000000000"], "999999999999"),
        (EXAMPLES, "encode monus", "0", &["3", "5"], "0"),
        (EXAMPLES, "encode least_factor", "0", &["91", "50"], "7"),
    ] {
        assert_eq!(value(file, term, z, arguments), expected, "{term}");
    }
}

#[test]
fn the_theorems_of_the_cases_and_the_examples_are_proved() {
    is_proved(CASES);
    is_proved(EXAMPLES);
}

#[test]
fn the_contract_of_every_encoding_is_proved() {
    let mut text = format!("import \"{}/{CASES}\"\n", crate::harness::ROOT);
    let forms = ["ident", "plus", "times"].map(|name| ("encode_paper", name, "n"));
    let unary =
        ["ident", "plus", "times", "triangle", "is_prime"].map(|name| ("encode", name, "n"));
    let binary = ["power", "scramble", "divisors_up_to"].map(|name| ("encode", name, "m, n"));
    for (keyword, name, arguments) in [&forms[..], &unary, &binary].concat() {
        text += &format!(
            "theorem {keyword}_{name} (z : ℤ) (m n : ℕ) :
               ‹{keyword} {name}› [z, {arguments}] = [z + {name}({arguments}), {arguments}]\n"
        );
    }
    is_proved(&Folder::new().file("contracts.rpp", text));
}

#[test]
fn a_history_that_outgrows_the_limit_points_to_the_compact_encoding() {
    let run = ["run", "-f", CASES, "Su ;; encode_paper plus", "0", "3603", "--max-digits", "50000"];
    rpp(&run).fails(3, &["50000 digits", "`encode` computes the same function"]);
}

#[test]
fn each_fault_is_reported_once_at_its_line() {
    for (text, message) in [
        ("primrec f(0) := 1", "the case `f(n + 1)` is missing"),
        ("primrec f(a, k + 1) := a", "the case `f(a, 0)` is missing"),
        ("primrec f(0) := 1\n| f(0) := 2", "already covered"),
        ("primrec f(n) := 1\n| f(n + 1) := 2", "already covered"),
        ("primrec f(0) := 1\n| f(n + 1) := f(n + 1)", "the one call allowed here is `f(n)`"),
        ("primrec f(a, 0) := 1\n| f(a, n + 1) := f(a + 1, n)", "not primitive recursion"),
        ("primrec f(0) := 1\n| f(n + 1) := f(f(n))", "not primitive recursion"),
        ("primrec f(n + 1) := 1\n| f(0) := f(0)", "not primitive recursion"),
        ("primrec f(0) := 1\n| f(n + 2) := 1", "the cases are `0` and `n + 1`"),
        ("primrec f(0, n) := n\n| f(m, n + 1) := 1", "recursion on a second argument"),
        ("primrec f(0) := 1\n| f(a, n + 1) := 1", "`f` takes 1 argument, and has 2 here"),
        ("primrec f(a, 0) := 1\n| f(a, n + 1) := f(n)", "`f` takes 2 arguments, and is given 1"),
        ("primrec g(a, b) := a\nprimrec f(n) := g(n)", "`g` takes 2 arguments, and is given 1"),
        ("primrec g(a, b) := a\nprimrec f := comp g succ", "a part of a form takes 1"),
        ("primrec f(a, a) := a", "`a` is declared twice"),
        ("primrec f(n) := -n", "natural numbers"),
        ("primrec f := pair left", "`pair` takes 2 functions, and is given 1"),
        ("primrec f := comp f succ def t := encode f", "unknown function `f`"),
        ("primrec g(n) := n primrec f := comp g g def t := encode_paper f", "defined by equations"),
    ] {
        is_refused_once(text, message);
    }
}

#[test]
fn definitions_that_double_are_encoded_once_and_long_chains_are_refused() {
    let chain = |length: usize| {
        let links = (1..=length).map(|n| format!("primrec f{n} := pair f{0} f{0}\n", n - 1));
        format!("primrec f0 := zero\n{}def t := encode f{length}", links.collect::<String>())
    };
    assert_eq!(run(&chain(200), "Su").success(), "1");
    run(&chain(20_000), "Su").fails(3, &["nesting limit"]);
}
