use crate::algebra::{Int, Value};
use crate::limits::{Limit, Meter};
use crate::procedure::Interpreter;
use crate::program::Program;
use crate::prove::attempt;
use crate::prove::counterexample::Failure;
use crate::syntax;

fn load(body: &str) -> Program {
    syntax::load_onto(&syntax::library(), &format!("proc p(n, x, y) {{ {body} }}"))
}

fn values(start: [i32; 3]) -> Vec<Value> {
    start.map(|number| Int::from(number).into()).to_vec()
}

fn diverges(program: &Program, backwards: bool, start: [i32; 3]) -> bool {
    let term = program.scope.term("p").unwrap().inverted_if(backwards);
    let meter = &mut Meter::default().with_budget(8_000);
    let ending = attempt::exec(&program.procedures, &term, &values(start), &mut 0, meter);
    matches!(ending, Ok(Err(Failure::Diverges(_))))
}

#[test]
fn plain_divergence_is_shown() {
    for (body, start) in [
        ("from x = 0 loop { x += 1 } until 2 * x = n", [100_001, 0, 0]),
        ("from x = 0 loop { x += 1; y += x } until y = n ∨ x < 0", [-1, 0, 0]),
        ("from x = 1 loop { x *= 2 } until x = n", [1000, 1, 0]),
        ("from x = 0 loop { x += y; swap x, y } until x = n", [4, 0, 1]),
        ("from x = 0 loop { x += 1; if x % 2 = 0 { y += 2 } } until y = n", [1_000_001, 0, 0]),
        ("from x = 0 loop { x += 1; repeat x { y += n } } until x < 0", [1, 0, 0]),
        ("local s : stack { from len s = 0 loop { push x, s } until len s = n }", [-1, 0, 0]),
        ("local a[2] { from a[1] = 0 { } loop { a[1] -= 3 } until a[1] > a[0] }", [0; 3]),
        (
            "from x = 0 loop { local k = 0 { from k = 0 loop { k += 1 } until k = 9 } delocal 9; x += 1 } until false",
            [0; 3],
        ),
        ("if n ≠ 0 { local m = n - 2 { call p(m, x, y) }; x += 1 }", [100_001, 0, 0]),
        ("if n > 0 { local m = 2 * n { uncall p(m, x, y) } }", [1, 0, 0]),
        (
            "if n ≠ 0 { local m = 0 { call p(m, x, y) }; local m = n - 1 { call p(m, y, x) } }",
            [-1, 0, 0],
        ),
    ] {
        assert!(diverges(&load(body), false, start), "{body}");
    }
    assert!(diverges(&load("from x = 0 loop { x += 1 } until x = n"), true, [-1, -1, 0]));
}

#[test]
fn a_run_that_is_only_long_is_not_taken_for_endless() {
    for (body, start) in [
        ("from x = 0 loop { x += 1 } until 2 * x = n", [2_000_000, 0, 0]),
        ("from x = 0 loop { x += 1 } until x * x - n * x + 1 = 1 ∧ x > 0", [2_000_000, 0, 0]),
        ("from x = 0 loop { x += 1; if x = n { y += 1 } } until y > 0", [2_000_000, 0, 0]),
        ("from x = 0 loop { x += 1; y += x / n } until y > 0", [2_000_000, 0, 0]),
        ("local w : u20 = 1 { from w = 1 loop { w += 1 } until w = 0 } delocal 0", [0; 3]),
        (
            "local a[2] { from x = 0 loop { x += 1; a[x / n] += 1 } until a[1] > 0; a[0] -= n - 1; a[1] -= 1 }",
            [2_000_000, 0, 0],
        ),
        ("if n ≠ 0 { local m = n - 2 { call p(m, x, y) } }", [2_000_000, 0, 0]),
    ] {
        assert!(!diverges(&load(body), false, start), "{body}");
    }
}

#[rustfmt::skip]
const STATEMENTS: [&str; 20] = [
    "x += K", "y -= K", "x += y", "y -= n", "y += n % 3", "x -= n / 2", "y *= 2", "negate y",
    "swap x, y", "y ^= K", "if n % 2 = 0 { S }", "if n > L { S } else { S }", "repeat K { S }",
    "if n = L { S }", "for K { S }", "with { S } do { S }", "for i in rev 0..K { y += i; S }",
    "local t : u8 = n { x += t }", "local a[2] { with { a[n % 2] += n } do { y += a[1] } }",
    "local s : stack, t { with { t += n; push t, s } do { x += top s - len s } }",
];

#[rustfmt::skip]
const CONDITIONS: [&str; 10] = [
    "x = L", "x > L", "y ≤ -L", "x + y = n", "x * x = n + L", "x % 4 = 3 ∧ n > L", "n = L ∨ y > x",
    "¬ (x ≠ y - L)", "n > L → x < 0", "x / 2 = -L",
];

/// `S` stands for a statement, `C` for a condition, `K` for a small number and `L` for a large one.
fn filled(rng: &mut fastrand::Rng, shape: &str) -> String {
    let part = |letter| match letter {
        'S' => {
            let shape = rng.choice(STATEMENTS).unwrap();
            filled(rng, shape)
        }
        'C' => {
            let shape = rng.choice(CONDITIONS).unwrap();
            filled(rng, shape)
        }
        'K' => format!("({})", rng.i32(-2..4)),
        'L' => rng.i32(100..900).to_string(),
        _ => letter.to_string(),
    };
    shape.chars().map(part).collect()
}

#[test]
fn no_run_that_ends_is_said_to_diverge() {
    let (rng, mut shown, mut long) = (&mut fastrand::Rng::with_seed(16), 0, 0);
    let shapes = [
        "from n = 0 { S } loop { n += 1; S } until C",
        "from C loop { S; S; n -= 1 } until n = 0",
        "if ¬ (C) { n += 1; S; S; call p(n, x, y) } fi n > 0",
    ];
    let library = syntax::library();
    for round in 0..300 {
        let (body, backwards) = (filled(rng, shapes[round % 3]), round % 3 == 1);
        let program = syntax::load_onto(&library, &format!("proc p(n, x, y) {{ {body} }}"));
        let start = [0, rng.i32(-3..4), rng.i32(-3..4)];
        let (procedures, meter) = (&program.procedures, &mut Meter::default().with_budget(40_000));
        let source = &procedures.of(program.scope.term("p").unwrap()).unwrap().source;
        let mut interpreter = Interpreter { procedures, meter, promises_in_terms: false };
        let ending = interpreter.exec(source, backwards, &mut values(start));
        long += usize::from(ending.is_ok() && meter.spent() > 2_000);
        if diverges(&program, backwards, start) {
            assert_eq!(ending, Err(Limit::Work.into()), "{body} at {start:?}");
            shown += 1;
        }
    }
    assert!(shown > 20 && long > 10, "{shown} shown to diverge, and {long} long runs that end");
}
