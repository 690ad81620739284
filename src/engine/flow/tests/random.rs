//! Programs that press on the reasoning: indices near their bounds, and numbers near overflow.

use fastrand::Rng;

use super::{Tally, seeds};
use crate::algebra::{Cells, Int, List, Value, integer};
use crate::limits::{Meter, with_deep_stack};
use crate::procedure::cases::Case;
use crate::procedure::{Interpreter, Stop};
use crate::program::Type;
use crate::syntax;

const PRELUDE: &str =
    "function mirror(i, n) := if i < 0 then -i else if i < n then i else 2 * (n - 1) - i
function fib(0) := 0 | fib(1) := 1 | fib(n + 2) := fib(n + 1) + fib(n)
function u(0, b) := b | u(n + 1, b) := v(n, b) - n
     and v(0, b) := 1 | v(1, b) := b / 2 | v(n + 2, b) := u(n + 1, b) * v(n, b)
primrec fact(0) := 1 | fact(n + 1) := (n + 1) * fact(n)
proc mix(p, q) { p += q; q -= p / 2 }
";

fn among(rng: &mut Rng, items: &[&str]) -> String {
    items[rng.usize(0..items.len())].to_owned()
}

/// Replaces each capital by what `part` makes of it.
fn filled(rng: &mut Rng, shapes: &[&str], part: &dyn Fn(&mut Rng, char) -> String) -> String {
    let shape = among(rng, shapes);
    shape
        .chars()
        .map(|it| if it.is_ascii_uppercase() { part(rng, it) } else { it.into() })
        .collect()
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    let leaves = ["x", "y", "w", "z", "h", "x", "y", "w", "K", "K"];
    let shapes = [
        "(E + E)",
        "(E - E)",
        "(E * E)",
        "(-E)",
        "(E / E)",
        "(E % E)",
        "(E / K)",
        "(E % K)",
        "(E * E % E)",
        "((E + E) % E)",
        "(E & E)",
        "(E & K)",
        "(E xor E)",
        "(E ||| E)",
        "(E << S)",
        "(E >> S)",
        "(E * E >> S)",
        "(E ^ N)",
        "(E ^ 2)",
        "(2 ^ S)",
        "(min E E)",
        "(max E E)",
        "(abs E)",
        "(sqrt E)",
        "(mkpair E E)",
        "((unpair E).1)",
        "((unpair E).2)",
        "fib(S)",
        "u(N, E)",
        "v(N, E)",
        "fact(N)",
        "(if C then E else E)",
        "(if C then E else E)",
        "(∑ k in N..N, k * E)",
        "(∏ k in 0..N, (k + E))",
        "L",
    ];
    filled(rng, if depth == 0 { &leaves } else { &shapes }, &|rng, kind| match kind {
        'K' => among(
            rng,
            &[
                "0",
                "1",
                "2",
                "3",
                "(-1)",
                "(-7)",
                "10",
                "255",
                "256",
                "(2 ^ 32)",
                "(2 ^ 62)",
                "(2 ^ 63 - 1)",
                "(2 ^ 63)",
                "(-(2 ^ 63))",
                "(2 ^ 64 - 1)",
                "(2 ^ 64)",
                "(2 ^ 70 + 5)",
            ],
        ),
        'S' => {
            among(rng, &["0", "1", "7", "31", "32", "63", "64", "65", "(h % 70 - 2)", "(h % 8)"])
        }
        'N' => among(rng, &["0", "1", "3", "(h % 6 - 1)", "(y % 5)"]),
        'C' => filled(
            rng,
            &["E R E", "E R E", "E R E ∧ E R E", "E R E ∨ ¬ E R E", "E R E → E R E"],
            &|rng, kind| match kind {
                'R' => among(rng, &["=", "≠", "<", "≤", ">", "≥"]),
                _ => expression(rng, 0),
            },
        ),
        'E' => expression(rng, depth - 1),
        _ => expression(rng, 0),
    })
}

fn arithmetic(rng: &mut Rng) -> String {
    let updates = [
        "r += E",
        "r -= E",
        "r ^= E",
        "r *= E",
        "r /= E",
        "o += E",
        "o ^= E",
        "o -= E",
        "o <<= E",
        "o >>= E",
        "o *= 2 * E + 1",
        "o /= 2 * E + 1",
        "local t { t += E mod E; swap r, t }",
        "if E < E { r += E } else { o += E }",
    ];
    let statement = filled(rng, &updates, &|rng, _| {
        let depth = rng.usize(1..=2);
        expression(rng, depth)
    });
    let [own, other] =
        [(); 2].map(|()| among(rng, &["1", "5", "8", "16", "31", "32", "33", "63", "64", "64"]));
    format!("proc main(r, o : u{own}, x, y, w : u64, z : u{other}, h : u8) {{\n{statement}\n}}")
}

fn loop_part(rng: &mut Rng, kind: char) -> String {
    let shapes: &[&str] = match kind {
        'F' => &["0", "0", "1", "2", "n", "(-1)", "len a / 2"],
        'T' => &[
            "len a",
            "len a",
            "len b",
            "len a - 1",
            "len a / 2",
            "(len a + 1) / 2",
            "n",
            "3",
            "len a - n",
        ],
        'I' => &[
            "i",
            "i",
            "i",
            "i",
            "i - 1",
            "i + 1",
            "0",
            "n",
            "i + n",
            "2 * i",
            "2 * i + 1",
            "len a - 1 - i",
            "(i - 1) % len a",
            "(i + 1) % len a",
            "(i + n) % len b",
            "mirror(i - 1, len a)",
            "i / 2",
            "mirror(2 * i + 2, len a)",
            "min (i + 1) (len a - 1)",
            "max (i - 2) 0",
            "3 * i - n",
            "n * n + i",
            "i & 3",
            "j",
        ],
        'P' => &["a[I]", "a[I]", "a[I]", "b[I]", "m[n][I]", "m[I][1]"],
        'C' => &[
            "i > 0",
            "i = 0",
            "i + 1 < len a",
            "i < n",
            "i % 2 = 0",
            "n > 1",
            "0 < i ∧ i < len a - 1",
        ],
        'D' => &["", "", "rev "],
        'S' => &[
            "P += P",
            "P += P",
            "P -= P + P",
            "swap P, P",
            "negate a[i]; a[i] += P",
            "x += P",
            "x += i",
            "x += b[I] * b[I]",
            "j += 1",
            "j -= 1",
            "P += j",
            "if C { S }",
            "if C { S } else { S }",
            "call mix(P, P)",
            "swap a, b",
            "push P, s",
            "if len s > 0 { local t { pop t, s; swap t, x; push t, s } } fi len s > 0",
            "if a[I] > 0 { x += 1 }",
            "with { S } do { S }",
            "x += ∑ k in 0..len b, ∑ l in 0..len b, b[k] * b[l]",
            "if ∃ k in 0..i, b[k] = b[I] { x -= 1 }",
        ],
        _ => &[
            "for i in DF..T {\nS\n}",
            "for i in DF..T {\nS\nS\n}",
            "repeat 2 { for i in DF..T {\nS\n}\n}",
            "local i = F {\nfrom i = F {\nS\n} loop { i += 1 } until i ≥ T\n} delocal max (F) (T)",
            "local i = T {\nfrom i = T loop { i -= 1\nS\nS\n} until i ≤ F\n} delocal min (F) (T)",
        ],
    };
    if kind != 'L' {
        return filled(rng, shapes, &loop_part);
    }
    let [from, to] = ['F', 'T'].map(|kind| loop_part(rng, kind));
    let shape = among(rng, shapes).replace('F', &from).replace('T', &to);
    filled(rng, &[&shape], &loop_part)
}

fn loops(rng: &mut Rng) -> String {
    format!("proc main(n, j, x, a[], b[], m[][], s : stack) {{\n{}\n}}", loop_part(rng, 'L'))
}

fn number(rng: &mut Rng, width: Option<usize>, one_in: usize) -> Int {
    let mut number = Int::from(rng.i32(-1..=3));
    if rng.usize(0..one_in) == 0 {
        number = match rng.usize(0..8) {
            0 => rng.i64(..).into(),
            1 => rng.i32(..).into(),
            at => number + (Int::ONE << [24, 31, 32, 42, 62, 63][at - 2]) - 1,
        };
        number *= [1, -1][rng.usize(0..2)];
    }
    match width {
        Some(width) => integer::wrap(&number, width),
        None => number.clamp(i64::MIN.into(), i64::MAX.into()),
    }
}

fn arguments(rng: &mut Rng, types: &[Type], one_in: usize) -> Vec<Value> {
    let (usual, cells_one_in) = (
        [rng.usize(0..4), rng.usize(4..24)][rng.usize(0..4).min(1)],
        [8, 1000][rng.usize(0..3).min(1)],
    );
    let argument = |kind: &Type| {
        let length = |_| if rng.usize(0..12) == 0 { rng.usize(0..24) } else { usual };
        let lengths: Vec<usize> = (0..kind.dimensions()).map(length).collect();
        if lengths.is_empty() {
            return number(rng, kind.width, one_in).into();
        }
        let cells: Cells =
            (0..lengths.iter().product()).map(|_: usize| number(rng, None, cells_one_in)).collect();
        List { lengths: lengths.into(), cells }.into()
    };
    types.iter().map(argument).collect()
}

/// With one scalar argument in so many extreme. Programs that the static checks refuse are left out.
fn held(write: fn(&mut Rng) -> String, count: u64, one_in: usize) -> Tally {
    let (prelude, mut tally) = (syntax::load_onto(&syntax::library(), PRELUDE), Tally::default());
    for seed in seeds(count) {
        let (mut rng, mut program) = (Rng::with_seed(seed), prelude.clone());
        let text = write(&mut rng);
        if syntax::load_text(&mut program, "random.rpp", &text).is_err() {
            continue;
        }
        let (main, procedures) = (program.scope.term("main").unwrap(), &program.procedures);
        let source = &procedures.of(main).unwrap().source;
        let case = |run: usize| {
            let (arguments, backwards) =
                (arguments(&mut rng, &source.types[..source.parameters], one_in), run % 2 == 1);
            let meter = &mut Meter::default().with_budget(100_000);
            let ending = Interpreter { procedures, meter, promises_in_terms: true }.exec(
                source,
                backwards,
                &mut arguments.clone(),
            );
            let shown: Vec<String> = arguments.iter().map(Value::to_string).collect();
            let name =
                format!("{text}\nseed {seed}, backwards {backwards}, on {}", shown.join(" "));
            let (program, term) = (program.clone(), main.inverted_if(backwards));
            (!matches!(ending, Err(Stop::Limit(_)))).then_some(Case {
                name,
                program,
                term,
                arguments,
                expected: Err(0),
            })
        };
        tally.hold(&(0..12).filter_map(case).collect::<Vec<_>>());
    }
    tally
}

#[test]
fn arithmetic_near_overflow_agrees_with_exec() {
    let tally = with_deep_stack(|| held(arithmetic, 800, 2));
    assert!(tally.finished > 5000 && tally.broken > 100 && tally.handed_over > 200, "{tally:?}");
}

#[test]
fn loops_near_the_bounds_agree_with_exec() {
    let tally = with_deep_stack(|| held(loops, 400, 12));
    assert!(tally.finished > 1000 && tally.broken > 500 && tally.handed_over > 20, "{tally:?}");
}
