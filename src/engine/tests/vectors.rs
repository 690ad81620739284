//! Loops over arrays, at lengths around whole groups of rounds and values around overflow.

use fastrand::Rng;

use super::compiled::{IS_NATIVE, agrees, list};
use super::whole::{EAGER, engine_with};
use super::*;

/// Holds the loop against `exec` both ways, and says whether it has vector code.
fn compare(width: Option<u32>, body: &str, lengths: &[usize], rng: &mut Rng) -> bool {
    let of = width.map_or(String::new(), |width| format!(": u{width}"));
    let source = format!("proc f(a[] {of}, b[] {of}, c) {{ for i in 0..len a {{ {body} }} }}");
    let forwards = Case::new(&source, "f");
    let run = |case: Case| {
        let mut engine = engine_with(&case.program, &case.term, EAGER);
        for &length in lengths {
            let edge = 1i128 << [30, 31, 60, 61, 62, 63][rng.usize(..6)];
            let mut cell = |_| match width {
                Some(width) => rng.i128(0..1 << width),
                None if rng.usize(..length + 2) < 2 => [edge - 1, -edge][rng.usize(..2)],
                None => rng.i128(-99..99),
            };
            let (a, b) = (list((0..length).map(&mut cell)), list((0..=length).map(&mut cell)));
            let arguments = case.arguments(&format!("{a} {b} {}", rng.i32(-9..70)));
            agrees(&case, &mut engine, arguments).expect(&source);
        }
        engine.stats(&case.program.sources).iter().any(|line| line.ends_with("with vectors"))
    };
    [forwards.inverse(), forwards].map(run) == [true; 2]
}

#[test]
fn independent_rounds_run_as_vectors() {
    let bodies = [
        (None, "a[i] += b[i] - b[i + 1]"),
        (None, "a[i] -= (b[i] + b[i + 1] + 2) >> 2"),
        (None, "negate a[i]; a[i] += c * b[i] + i"),
        (None, "a[i] += max b[i] c; a[i] ^= b[i + 1] & 255"),
        (None, "swap a[i], b[i]"),
        (Some(8), "a[i] += b[i] xor i; a[i] <<= 3"),
        (Some(8), "a[i] -= if b[i] < b[i + 1] then b[i] else 200"),
        (Some(16), "a[i] *= 3; a[i] >>= c"),
        (Some(32), "a[i] ^= b[i] >> 5; a[i] -= b[i + 1] << 9"),
        (Some(5), "a[i] += b[i] + c; a[i] <<= 2"),
        (Some(64), "a[i] += min b[i] b[i + 1]; a[i] <<= 63"),
    ];
    let (lengths, mut rng) =
        ((0..20).chain([31, 32, 33, 64, 130]).collect::<Vec<_>>(), Rng::with_seed(1));
    let single = bodies
        .iter()
        .filter(|(width, body)| compare(*width, body, &lengths, &mut rng) != IS_NATIVE);
    assert_eq!(single.collect::<Vec<_>>(), [] as [&(_, _); 0]);
}

fn expression(depth: usize, rng: &mut Rng) -> String {
    if depth == 0 {
        let leaves = ["b[i]", "b[i]", "b[i + 1]", "b[i + 1]", "b[0]", "c", "i", "3", "200", "(-7)"];
        return leaves[rng.usize(..leaves.len())].to_owned();
    }
    let [a, b] = [(); 2].map(|()| expression(rng.usize(..depth), rng));
    match rng.usize(..12) {
        0 => format!("({a} >> {})", rng.usize(..9)),
        1 => format!("({a} << {})", rng.usize(..9)),
        2 => format!("(min {a} {b})"),
        3 => format!("(if {a} ≤ {b} then {b} else 1)"),
        other => format!("({a} {} {b})", ["+", "+", "-", "-", "*", "xor", "&", "|||"][other - 4]),
    }
}

#[test]
fn seeded_loops_agree_with_exec() {
    let has_vectors = |seed: &u64| {
        let mut rng = Rng::with_seed(*seed);
        let width =
            [None, None, None, Some(1), Some(8), Some(16), Some(32), Some(64)][rng.usize(..8)];
        let update =
            |_| format!("a[i] {}= {}", ["+", "-", "^"][rng.usize(..3)], expression(3, &mut rng));
        let body = (0..1 + seed % 2).map(update).collect::<Vec<_>>().join("; ");
        compare(width, &body, &[9, 16, 37, 70], &mut rng)
    };
    assert_eq!((0..40).filter(has_vectors).count() > 10, IS_NATIVE);
}
