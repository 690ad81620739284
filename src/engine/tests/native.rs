//! Loops that do not close, around the ends of a machine word. These tests pass through the
//! interpreter alone too, and check that native code ran where it is built.

use fastrand::Rng;

use super::*;
use crate::algebra::integer::{abs, div, mkpair, rem, sqrt, unpair};
use crate::term::random;

#[track_caller]
fn assert_compiled(engine: &Engine, rounds: u64) {
    let tally = tally(engine);
    assert_eq!(tally.compiled >= rounds, cfg!(feature = "native"), "{tally:?}");
}

fn edge_values() -> Vec<Int> {
    let sizes = [0, 1, 2, 7, 3_037_000_499, 3_037_000_500, 1 << 58, 1 << 62, 1 << 63, 1 << 64];
    let near = sizes.into_iter().flat_map(|size: i128| [size - 1, size, -size, -size - 1]);
    near.chain([3_037_000_499i128.pow(2), 3_037_000_499i128.pow(2) - 1]).map(Int::from).collect()
}

#[test]
fn the_examples_give_their_values() {
    let inputs = ints([1000, 1_000_000_007, -100_000_000, 3]);
    let outputs = ints([1000, 1_000_000_007, -1_762_782_096, 2_668_391_932]);
    Case::procedure("gingerbread").maps_both_ways(&inputs, &outputs);
    Case::procedure("circle")
        .maps_both_ways(&ints([1000, 1_000_000, 0]), &ints([1000, 938_823, -316_313]));
}

#[test]
fn each_operator_is_exact_at_the_edges() {
    type Meaning = fn(&Int, &Int) -> Int;
    let operators: [(&str, Meaning); 17] = [
        ("a + b", |a, b| a + b),
        ("a - b", |a, b| a - b),
        ("a * b", |a, b| a * b),
        ("a / b", div),
        ("a % b", rem),
        ("a / 16 + b % 16", |a, b| div(a, &16.into()) + rem(b, &16.into())),
        ("a / 7 + b % 1000003", |a, b| div(a, &7.into()) + rem(b, &1_000_003.into())),
        ("a / 9223372036854775807", |a, _| div(a, &i64::MAX.into())),
        ("a / -1 + b % -3", |a, b| -a + rem(b, &3.into())),
        ("a / 0 + b % 0", |_, b| b.clone()),
        ("abs a", |a, _| abs(a)),
        ("√a", |a, _| sqrt(a)),
        ("min a b", |a, b| a.min(b).clone()),
        ("max a b", |a, b| a.max(b).clone()),
        ("if a < b ∨ a = 0 then a else 1", |a, b| {
            if a < b || a.is_zero() { a.clone() } else { Int::ONE }
        }),
        ("mkpair a b", mkpair),
        ("(unpair a).1 - (unpair b).2", |a, b| unpair(a).0 - unpair(b).1),
    ];
    let (values, mut rng) = (edge_values(), Rng::with_seed(5));
    for (expression, meaning) in operators {
        // The operands go round three registers, and `i` keeps the state from repeating.
        let body =
            format!("z += {expression}; swap a, b; swap b, c; if i < 0 {{ z += 1 }}; i += 1");
        let case = Case::new(&format!("proc f(n, a, b, c, z, i) {{ repeat n {{ {body} }} }}"), "f");
        let mut engine = case.engine_that_iterates();
        for _ in 0..100 {
            let [a, b, c] = [(); 3].map(|()| values[rng.usize(..values.len())].clone());
            let total = (meaning(&a, &b) + meaning(&b, &c) + meaning(&c, &a)) * 20;
            let wires = case.wires(&[60.into(), a, b, c]);
            let result = run(&mut engine, &wires, u64::MAX).unwrap();
            assert_eq!(
                result,
                case.wires(&[&wires[..4], &[total, 60.into()]].concat()),
                "{expression}"
            );
        }
        assert_compiled(&engine, 10);
    }
}

#[test]
fn values_may_leave_a_word_and_come_back() {
    let case = Case::procedure("circle");
    let (mut x, mut y) = ((1i128 << 63) + (1 << 57), 5);
    let inputs = case.wires(&ints([20_000, x, y]));
    for _ in 0..20_000 {
        x -= y.div_euclid(16);
        y += x.div_euclid(16);
    }
    let mut engine = case.engine();
    assert_eq!(run(&mut engine, &inputs, u64::MAX).unwrap(), case.wires(&ints([20_000, x, y])));
    assert_compiled(&engine, 10_000);
    assert!(tally(&engine).iterated > 1000);
}

#[test]
fn inner_loops_run_closed_or_nested() {
    let source = "proc f(n, x, y) { repeat n {
        local i { repeat y % 50 { i += 1; x += i * i }; i -= y % 50 }
        local a, b { with { a += x % 100; repeat 11 { b += a / 3; swap a, b } } do { y += b } }
        repeat 3 { x += y % 5; y += x % 3 }
    } }";
    let (mut x, mut y) = (1i128, 2);
    for _ in 0..3000 {
        x += (1..=y % 50).map(|i| i * i).sum::<i128>();
        y += (0..11).fold((x % 100, 0), |(a, b), _| (b + a / 3, a)).1;
        for _ in 0..3 {
            x += y % 5;
            y += x % 3;
        }
    }
    let case = Case::new(source, "f");
    let mut engine = case.engine_that_iterates();
    let result = run(&mut engine, &case.wires(&ints([3000, 1, 2])), u64::MAX);
    assert_eq!(result.unwrap(), case.wires(&ints([3000, x, y])));
    assert_compiled(&engine, 2900);
}

#[test]
fn random_loops_agree_with_ev_at_the_edges() {
    let (mut rng, values, mut compiled) = (Rng::with_seed(6), edge_values(), 0);
    for _ in 0..120 {
        let case =
            Case { program: Program::default(), term: Term::it(random::term(&mut rng, 4, 4)) };
        let mut engine = case.engine_that_iterates();
        let mut reference =
            Engine::new(&case.program, &case.term, Options { reference: true, ..CHECKED });
        for edges in [0, 0, 1, 1, 2, 4] {
            let mut wires = random::wires(&mut rng, 5, 5);
            for _ in 0..edges {
                wires[rng.usize(1..5)] = &values[rng.usize(..values.len())] + rng.i8(-9..=9);
            }
            wires[0] = rng.u8(60..120).into();
            if let Ok(expected) = run(&mut reference, &wires, 30_000) {
                assert_eq!(
                    run(&mut engine, &wires, u64::MAX).unwrap(),
                    expected,
                    "{:?} {wires:?}",
                    case.term
                );
            }
        }
        compiled += tally(&engine).compiled;
    }
    assert_eq!(compiled > 3000, cfg!(feature = "native"), "{compiled}");
}

#[test]
fn a_loop_on_long_numbers_skips_its_constants_and_uncomputation() {
    let source =
        "proc mix(n, x, y) { repeat n { x += (y * y + 1234567) % 99999999977; swap x, y } }";
    let (mut x, mut y) = (power_of_ten(30), Int::ONE);
    let (case, inputs) = (Case::new(source, "mix"), [20_000.into(), x.clone(), y.clone()]);
    for _ in 0..20_000 {
        x += (&y * &y + 1_234_567) % Int::from(99_999_999_977u64);
        std::mem::swap(&mut x, &mut y);
    }
    let result = run(&mut case.engine(), &case.wires(&inputs), 20_000 * 100);
    assert_eq!(result.unwrap(), case.wires(&[20_000.into(), x, y]));
}
