//! Each form of the language, at its corners.

use super::{Way, run, unfolded, wires};
use crate::algebra::{Int, Value};
use crate::circuit::stack;
use crate::limits::{Meter, with_deep_stack};
use crate::procedure::Sizes;
use crate::procedure::cases::Case;
use crate::syntax;
use crate::term::{Lack, Term, ev};

/// Runs `main` on each list of numbers, as `exec` does, both ways. Every run must be within reach.
fn assert_all_agree(text: &str, inputs: impl IntoIterator<Item = Vec<i64>>, way: Way) {
    let program = syntax::load_onto(&syntax::library(), text);
    let main = program.scope.term("main").unwrap().clone();
    let term = Term::co([unfolded(&program, &main, &Sizes::default()), Term::id(0)]);
    let mut compared = 0;
    for input in inputs {
        let arguments = input.iter().map(|&number| Int::from(number).into()).collect();
        let (name, program) = (format!("{text} on {input:?}"), program.clone());
        let case = Case { name, program, term: main.clone(), arguments, expected: Err(0) };
        let Ok(results) = case.exec() else { continue };
        let padded = |values: &[Value]| {
            let zeros = std::iter::repeat(Int::ZERO);
            Some(Ok(wires(&case, values)?.into_iter().chain(zeros).take(term.arity()).collect()))
        };
        let (before, after) = (padded(&case.arguments), padded(&results));
        assert_eq!(run(&case, &term, way), after, "{}", case.name);
        let case = Case { arguments: results, ..case };
        assert_eq!(run(&case, &term.inv(), way), before, "backwards {}", case.name);
        compared += 1;
    }
    assert!(compared > 0, "{text}");
}

fn pairs(first: &[i64], second: &[i64]) -> Vec<Vec<i64>> {
    first.iter().flat_map(|&a| second.iter().map(move |&b| vec![a, b, 0])).collect()
}

#[test]
fn every_operator_agrees_under_ev_on_both_signs() {
    let values = [
        "a & b",
        "a xor b",
        "a ||| b",
        "a & 3",
        "a << b",
        "a >> b",
        "a >> 40",
        "a ^ b",
        "2 ^ b + a / 2 + a % 3",
        "∑ i in a..b, i * i",
        "∏ i in a..b, i + 3",
        "if ∀ i in a..b, ∃ j in 0..i, j = 1 then 1 else 2",
        "if (a > 0 → b > 0) ∨ ¬(a < b) then 1 else 0",
    ];
    for value in values {
        let text = format!("proc main(a, b, z) {{ assert true; z += {value} }}");
        assert_all_agree(&text, pairs(&[-5, -1, 0, 1, 2, 6], &[-3, 0, 1, 2]), Way::Ev(2_000_000));
    }
}

#[test]
fn what_a_condition_rules_out_is_not_run() {
    let text = "proc main(a, b, z) {
        z += if a < 3 ∧ 2 ^ (2 ^ a) > b then 1 else if a ≥ 3 then 5 else 3 ^ (4 ^ a)
        if ∃ i in 0..a, 2 ^ (100 * i) > 0 { z += 1 }
    }";
    assert_all_agree(text, pairs(&[0, 1, 50], &[0, 9]), Way::Ev(200_000));
}

#[test]
fn updates_agree_under_ev() {
    for update in ["+= e", "-= e", "^= e", "*= e", "/= e", "<<= e", ">>= e", "<<= 2"] {
        for width in [1, 3] {
            let text = format!("proc main(x : u{width}, e, z) {{ x {update}; negate x }}");
            let words: Vec<i64> = (0..1 << width).collect();
            assert_all_agree(&text, pairs(&words, &[-3, 0, 1, 2, 11]), Way::Ev(2_000_000));
        }
    }
    for update in ["+= e mod 4", "-= 7 mod e", "^= e", "*= e", "/= e"] {
        let text = format!("proc main(x, e, z) {{ x {update} }}");
        assert_all_agree(&text, pairs(&[-6, -1, 0, 1, 3], &[-3, 0, 1, 6]), Way::Ev(2_000_000));
    }
}

#[test]
fn wide_words_are_cheap_under_ev_while_they_are_small() {
    for update in ["+= e", "^= e", "*= e", "<<= e", "<<= 3; x >>= 2; x /= 1", "^= e & x0"] {
        let text = format!("proc main(x : u64, e, x0 : u64) {{ x {update} }}");
        assert_all_agree(&text, pairs(&[0, 1, 6], &[1, 3]), Way::Ev(500_000));
    }
}

#[test]
fn wide_words_agree_at_their_edges() {
    let edges = [0, 1, 1 << 39, (1 << 40) - 1, 0x12_3456_789A];
    for update in ["+= e", "-= e", "^= e", "*= e", "/= e", "<<= e", ">>= 13", "+= e >> 9 & -2"] {
        let text = format!("proc main(x : u40, e, z) {{ x {update}; negate x }}");
        let inputs = pairs(&edges, &[-77, 1, i64::MAX]);
        assert_all_agree(&text, inputs, Way::Engine(2_000_000));
    }
}

#[test]
fn functions_agree() {
    let declarations = "
        primrec fact(0) := 1 | fact(n + 1) := (n + 1) * fact(n)
        primrec pred(0) := 0 | pred(n + 1) := n - 1
        function fib(0) := 0 | fib(1) := 1 | fib(n + 2) := fib(n + 1) + fib(n)
        function alt(0, b) := b | alt(1, b) := -1 | alt(2, b) := 2 | alt(n + 3, b) := n - alt(n, b)
        function u(0, b) := b | u(n + 1, b) := v(n, b) - u(n, b)
             and v(0, b) := 1 | v(1, b) := b | v(n + 2, b) := u(n, b) + v(n, b) * 2 - n
        function mixed(a, b) := fact(a) - fib(b) xor a";
    let inputs = || pairs(&[-2, 0, 1, 2, 3, 4, 7], &[-1, 3]);
    for value in ["fact(a)", "pred(a)", "fib(a)", "alt(a, b)", "u(a, b)", "v(a, b)", "mixed(a, b)"]
    {
        let text = format!("{declarations} proc main(a, b, z) {{ assert true; z += {value} }}");
        assert_all_agree(&text, inputs(), Way::Engine(1_000_000));
        assert_all_agree(&text, pairs(&[0, 2], &[1]), Way::Ev(1_000_000));
    }
    // These keep no history, so that they close.
    let text = format!("{declarations} proc main(a, b, z) {{ z += fib(a) % 7 + pred(b) }}");
    assert_all_agree(&text, pairs(&[3_000], &[5_000]), Way::Engine(100_000));
}

#[test]
fn a_statement_may_read_other_cells_of_what_it_changes() {
    let text = "proc twice(x, y) { x += 2 * y }
        proc main(i, j, z) { local a[3] { with {
            a[0] += 1; a[1] += 2
            a[i] += if i = j then 0 else a[j] * a[j]
            a[0] += if i = 0 then 1 else a[i]
            swap a[i], a[j]; swap a[2], a[j]
            if i ≠ j { call twice(a[i], a[j]) }
            for k in rev 0..3 { with { k += 1 } do { a[j] += k }; call twice(a[k], k) }
        } do { z += a[0] + 10 * a[1] + 20 * a[2] } } }";
    assert_all_agree(text, pairs(&[0, 1, 2], &[0, 1, 2]), Way::Ev(1_000_000));
}

#[test]
fn a_stack_is_one_number() {
    let code =
        |values: &[i8]| stack::code(values.iter().map(|&it| it.into()), &mut Meter::default());
    let codes =
        [&[][..], &[0], &[0, 0], &[-1], &[0, -1], &[1], &[1, 2]].map(|it| code(it).unwrap());
    assert_eq!(codes, [0, 1, 2, 3, 4, 7, 54].map(Int::from));
    let text = "proc main(a, b, z) { local s : stack { with { push a, s; push b, s } do {
        z += top s + 2 * s[0] + 3 * len s + (if len s > 0 then 1 else 0)
    } } }";
    assert_all_agree(text, pairs(&[-1, 0, 1], &[-2, 0, 1]), Way::Ev(2_000_000));
}

fn sized(text: &str, lengths: &[usize], fuel: u64) -> Term {
    let program = syntax::load_onto(&syntax::library(), text);
    let lengths = lengths.iter().map(|&length| ("a".to_owned(), vec![length])).collect();
    let (main, sizes) = (program.scope.term("main").unwrap(), Sizes { lengths, fuel: Some(fuel) });
    with_deep_stack(|| unfolded(&program, main, &sizes))
}

#[test]
fn recursion_is_shared() {
    let text = "proc main(n, x) {
        if n > 0 { local m = n - 1 { call main(m, x); x += 1; call main(m, x) } }
    }";
    let term = sized(text, &[], 200);
    assert!(*term.size() > Int::ONE << 200 && term.arity() < 1_000);
}

#[test]
fn a_long_loop_over_an_array_stays_a_loop() {
    let text = "proc main(a[]) { for i in 0..len a { for j in 0..i { a[i] += a[j] } } }";
    let (short, long) = (sized(text, &[3], 0), sized(text, &[900], 0));
    assert!(
        !format!("{short:?}").contains("(It (inv (rewire"),
        "constant indices need no rotation"
    );
    assert!(*long.size() < Int::from(10_000));
}

#[test]
fn a_term_is_built_on_demand_and_held_to_the_limits_then() {
    let text = "proc huge(a[2000000]) { a[0] += 1 }  proc fine(x : u8) { x += 1 }
        proc open(a[]) {}  proc fixed(a[2]) { call open(a) }
        proc counts(i) { from i = 0 loop { i += 1 } until i = 3 }  proc outer(i) { call counts(i) }";
    let program = syntax::load_onto(&syntax::library(), text);
    let term = |name| program.scope.term(name).unwrap();
    assert!(term("huge").is_unbuilt() && term("fine").is_unbuilt());
    assert!(matches!(term("huge").lack(), Some(Lack::TooLarge(_))));
    assert!(term("fine").lack().is_none() && term("fixed").lack().is_none());
    assert!(matches!(term("open").lack(), Some(Lack::Choice { unbounded: None, .. })));
    assert!(matches!(term("outer").lack(), Some(Lack::Choice { unbounded: Some(_), .. })));
    assert!(term("open") == term("open") && term("open") != term("outer"));
    assert!(*term("open") != Term::id(0) && *term("open") != term("open").inv());
}

#[test]
fn too_little_fuel_leaves_an_ancilla_dirty() {
    let looping = "proc main(n, x) { from x = 0 loop { x += 1 } until x = n }";
    let recursing = "proc main(n, x) { if n > 0 { local m = n - 1 { call main(m, x) }; x += 1 } }";
    for text in [looping, recursing] {
        let term = sized(text, &[], 3);
        for (n, backwards) in [(3, false), (3, true), (4, false), (4, true)] {
            let mut wires = vec![Int::ZERO; term.arity()];
            wires[..2].clone_from_slice(&[n, if backwards { n } else { 0 }].map(Int::from));
            ev(&term.inverted_if(backwards), &mut wires);
            assert_eq!(wires[2..].iter().all(Int::is_zero), n == 3, "{text} {wires:?}");
        }
    }
}
