use super::*;
use crate::limits::DEFAULT_BUDGET;
use crate::prove::counterexample::{Failure, Observation};
use crate::syntax;

fn load(text: &str) -> (Program, Statement) {
    let program = syntax::load_onto(&syntax::library(), text);
    let statement = program.theorems.last().unwrap().statement.clone().unwrap();
    (program, statement)
}

/// What runs make of the last theorem.
fn finding(text: &str) -> Finding {
    let (program, statement) = load(text);
    decide(&program, &statement, &Meter::default().with_budget(DEFAULT_BUDGET / 10)).unwrap()
}

#[track_caller]
fn refuted(text: &str) -> (String, Vec<Observation>) {
    let Finding::Refuted(found) = finding(text) else { panic!("not refuted: {text}") };
    let values: Vec<String> = found.parameters.iter().map(Value::to_string).collect();
    (values.join(" "), found.observations)
}

#[track_caller]
fn obstacle(text: &str) -> Obstacle {
    let Finding::Open(sampled) = finding(text) else { panic!("decided: {text}") };
    sampled.obstacle
}

const REVERSE: &str =
    "proc reverse(a[]) { for i in 0..len a / 2 { swap a[i], a[len a - 1 - i] } }\n";

#[test]
fn a_counterexample_is_as_short_and_as_small_as_it_gets() {
    for (claim, least) in [
        ("(a : list ℤ) : len a < 3", "[0,0,0]"),
        ("(a : list ℤ) (i : ℕ) : i < len a → a[i] ≥ 0", "[-1] 0"),
        ("(a b : list ℤ) : len a = len b + 2 → len b = 0", "[0,0,0] [0]"),
        ("(m : list (list ℤ)) : len m < 2 ∨ len m[0] < 1", "[[0],[0]]"),
        ("(x : u64) : x < 1000", "1000"),
        ("(x : u64) : x % 2 = 0 ∨ x > 1 ∧ x ≠ 2 ^ 64 - 1", "1"),
        ("(a : list ℤ) : len a ≠ 100", &format!("[{}]", ["0"; 100].join(","))),
    ] {
        assert_eq!(refuted(&format!("theorem t {claim}")).0, least, "{claim}");
    }
    let (values, _) = refuted(&format!("{REVERSE}theorem t (a : list ℤ) : ‹reverse› [a] = [a]"));
    assert!(["[0,1]", "[1,0]"].contains(&&*values), "{values}");
}

#[test]
fn inputs_are_bent_to_meet_what_a_contract_requires() {
    let text = "proc p(a[], zeros[], order[], r)
      requires len a > 3 ∧ len zeros = len a ∧ len order = len a ∧ r = 12345
      requires ∀ k in 0..len a, zeros[k] = 0
      requires ∀ k in 0..len a, 0 ≤ order[k] ∧ order[k] < len a ∧ ∀ l in 0..k, order[l] ≠ order[k]
      ensures r = 0 { }";
    assert!(refuted(text).0.starts_with("[0,0,0,0] [0,0,0,0] "));
}

#[test]
fn a_run_without_a_result_refutes_its_claim() {
    let failure = |text: &str| match refuted(text).1.pop() {
        Some(Observation::Failed { failure, .. }) => failure,
        other => panic!("{other:?}"),
    };
    let spins = "proc p(n) ensures true { if n > 2 { local m = n % 5 + 3 { call p(m) } } }";
    assert!(matches!(failure(spins), Failure::Endless(_)));
    assert!(matches!(
        failure("proc p(x : u8) { }\ntheorem t : ‹p› [256] = [256]"),
        Failure::Misfit(0)
    ));
    assert!(matches!(failure("proc p(a[]) ensures true { a[0] += 1 }"), Failure::Broken(_)));
}

#[test]
fn a_table_covers_every_input_or_proves_nothing() {
    // Each is false at one input, which sampling does not meet.
    assert_eq!(
        refuted("theorem t (x : u16) : x * x % 65521 ≠ 31337 * 31337 % 65521 ∨ x > 32000").0,
        "31337"
    );
    let bits = "theorem t (a : list u1) : len a ≤ 12 → (∑ k in 0..len a, a[k] * 3 ^ k) ≠ 7 * 11 * 13 * 199 + 27";
    let sum = |a: &str| {
        a[1..]
            .split([',', ']'])
            .zip(0..)
            .map(|(bit, k)| u32::from(bit == "1") * 3u32.pow(k))
            .sum::<u32>()
    };
    assert!(matches!(finding(bits), Finding::Proved(_)));
    assert_eq!(
        sum(&refuted(&bits.replace("7 * 11 * 13 * 199 + 27", "1000 * 199 + 351")).0),
        199_351
    );
    assert_eq!(obstacle("theorem t (x : u17) : x xor x = 0"), Obstacle::TooManyInputs);
    assert_eq!(obstacle("theorem t (x : ℤ) : x < 5 → x xor x = 0"), Obstacle::TooManyInputs);
    assert_eq!(
        obstacle("theorem t (a : list ℤ) : len a = 1 → a[0] xor 0 = a[0]"),
        Obstacle::TooManyInputs
    );
}

#[test]
fn what_coq_could_not_be_shown_by_runs_is_not_proved() {
    let spins = "proc p(x : u1) { call p(x) }\ntheorem t : ‹p› [0] ≠ [0]";
    assert_eq!(obstacle(spins), Obstacle::NoCertificate);
    let long = "proc p(x : u8) { repeat 10 ^ 9 { x += 1 } }\ntheorem t : ‹p› [0] = [0]";
    assert_eq!(obstacle(long), Obstacle::TooLong);
}

#[test]
fn a_hint_is_tested_where_it_must_hold() {
    let fault = |body: &str| {
        let (program, statement) = load(&format!("proc p(n, x) requires n ≥ 0 ∧ x = 0 {body}"));
        let meter = Meter::default().with_budget(200_000);
        wrong_hint(&program.procedures, &statement, meter).unwrap().map(|hint| hint.fault)
    };
    for right in [
        "{ for i in 0..n invariant x = i { x += 1 } }",
        "{ for i in rev 0..n invariant x = n - i { x += 1 } }",
        "{ for i in 3..n invariant i ≤ n { x += 1 } }",
        "{ repeat 2 { local k { from k = 0 decreases n - k loop { k += 1 } until k = n; k -= n } } }",
        "{ with { repeat n invariant x ≥ old(x) { x += 1 } } do { } }",
        "decreases n { if n > 0 { local m = n - 1 { call p(m, x); call p(m, x) } } }",
    ] {
        assert_eq!(fault(right), None, "{right}");
    }
    assert_eq!(
        fault("{ for i in 0..n invariant i < n ∨ n = 0 { x += 1 } }"),
        Some(HintFault::Invariant)
    );
    assert_eq!(fault("{ repeat n invariant x < 2 { x += 1 } }"), Some(HintFault::Invariant));
    let rises = "{ from x = 0 decreases x loop { x += 1 } until x = n }";
    assert_eq!(fault(rises), Some(HintFault::NoFall(0.into(), 1.into())));
    let below = "decreases n - 2 { if n > 0 { local m = n - 1 { call p(m, x) } } }";
    assert_eq!(fault(below), Some(HintFault::Negative((-1).into())));
}
