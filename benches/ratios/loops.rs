//! Loops with no closed form against C, and how many random loops close.

use std::time::Duration;

use fastrand::Rng;
use rpp::{Int, Limits, Program};

use crate::harness::{Bench, Process, scratch_file};

pub const SOURCE: &str = concat!(
    include_str!("../../tests/cases/procedures.rpp"),
    "proc spring(n, x, v) { repeat n { v -= x / 200; x += v; v -= x / 200 } }
     proc orbit(n, d, x, y) { repeat n { x -= y / d; y += x / d } }
     proc feistel(n, k, x, y) { repeat n { x += (y % 65521 * (y % 65521) + k) % 1000003; swap x, y } }
     proc bounce(n, x, v) { repeat n { if x > 0 { v -= 3 + x / 1024 } else { v += 5 - x / 512 }; x += v } }"
);

/// A procedure, its rounds and other arguments, and its body in C.
type Loop = (&'static str, &'static str, &'static [(&'static str, &'static str)], &'static str);

/// No orbit comes round in time.
pub const LOOPS: [Loop; 6] = [
    (
        "gingerbread",
        "1000000000",
        &[("c", "1000000000000037"), ("x", "-100000000000000"), ("y", "3")],
        "long t = c - y + labs(x); y = x; x = t;",
    ),
    ("circle", "1000000000", &[("x", "1000000000000000"), ("y", "0")], "x -= y >> 4; y += x >> 4;"),
    (
        "spring",
        "200000000",
        &[("x", "1000000000000000"), ("v", "0")],
        "v -= FLOOR(x, 200); x += v; v -= FLOOR(x, 200);",
    ),
    (
        "orbit",
        "100000000",
        &[("d", "37"), ("x", "1000000000000000"), ("y", "0")],
        "x -= FLOOR(y, d); y += FLOOR(x, d);",
    ),
    (
        "feistel",
        "100000000",
        &[("k", "12345"), ("x", "1"), ("y", "2")],
        "long r = y % 65521, t = x + (r * r + k) % 1000003; x = y; y = t;",
    ),
    (
        "bounce",
        "200000000",
        &[("x", "1000000000000000"), ("v", "0")],
        "if (x > 0) v -= 3 + (x >> 10); else v += 5 - (x >> 9); x += v;",
    ),
];

pub fn cases(bench: &mut Bench) {
    let file = scratch_file("loops.rpp", SOURCE);
    for (name, rounds, variables, body) in LOOPS {
        let case = format!("`{name}`, {:e} rounds", rounds.parse::<u64>().expect("a count"));
        if !bench.wants(&case) {
            continue;
        }
        let (names, values): (Vec<&str>, Vec<&str>) =
            [("n", rounds)].iter().chain(variables).copied().unzip();
        let ours =
            Process::rpp(&["run", "--stats", name]).with(&values).with(&["-f"]).with(&[&file]);
        let theirs = Process::from_c(name, &c_program(&names, body)).with(&values);
        let (mut ran, mut expected) = (Default::default(), String::new());
        bench.ratio(
            &case,
            "C, `gcc -O2`",
            1.5,
            || ran = ours.output(),
            || expected = theirs.output().0,
        );
        let (result, stats) = ran;
        assert_eq!(result, expected, "{name}");
        let native_rounds =
            stats.split(" native rounds").next().and_then(|start| start.rsplit(' ').next());
        let length = native_rounds.expect("there is some text").len();
        assert!(length + 1 >= rounds.len(), "most rounds should really run: {stats}");
    }
    bench.figure("`circle`, memory at 1e9 rounds over 1e6", "1.1×", || {
        let circle = |rounds| {
            Process::rpp(&["run", "circle", rounds, "1000000000000000", "-f"]).with(&[&file])
        };
        let growth = circle("1000000000").peak_megabytes() / circle("1000000").peak_megabytes();
        (format!("{growth:.2}×"), growth <= 1.1)
    });
    bench.figure("300 random loops of 1e30 rounds, done in 0.4 s", "90%", || {
        let percent = random_loops_that_finish(300) * 100 / 300;
        (format!("{percent}%"), percent >= 90)
    });
}

pub fn c_program(names: &[&str], body: &str) -> String {
    let read = |(index, name)| format!("long {name} = atol(argv[{}]);", index + 1);
    format!(
        "#include <stdio.h>\n#include <stdlib.h>\n\
         #define FLOOR(a, d) ((a) / (d) - ((a) % (d) < 0))\n\
         int main(int argc, char **argv) {{\n{}\n\
         for (long i = 0; i < n; i++) {{ {body} }}\n\
         printf(\"{}\\n\", {});\n}}\n",
        names.iter().enumerate().map(read).collect::<String>(),
        vec!["%ld"; names.len()].join(" "),
        names.join(", ")
    )
}

fn random_loops_that_finish(count: usize) -> usize {
    let (mut rng, program) = (Rng::with_seed(1), Program::new());
    let limits = Limits::default().timeout(Duration::from_millis(400));
    let finishes = |_: &usize| {
        let term =
            program.term(&format!("It {}", random_term(&mut rng, 4, 3))).expect("it is a term");
        let wires = std::iter::repeat_with(|| Int::from(rng.i32(-20..=20))).take(4);
        term.run_within([Int::from(10).pow(30)].into_iter().chain(wires), limits).is_ok()
    };
    (0..count).filter(finishes).count()
}

/// A term of at most `width` wires, with every branch `depth` constructors deep.
pub fn random_term(rng: &mut Rng, width: usize, depth: usize) -> String {
    if depth == 0 {
        let base = ["Su", "Pr", "Ne", "Sw"][rng.usize(..if width > 1 { 4 } else { 3 })];
        return format!("(Id {} ‖ {base})", rng.usize(..=width - 1 - usize::from(base == "Sw")));
    }
    let (kind, top) = (if width > 1 { rng.usize(..5) } else { 0 }, rng.usize(1..width.max(2)));
    let mut part = |width| random_term(rng, width, depth - 1);
    match kind {
        0 | 1 => format!("({} ;; {})", part(width), part(width)),
        2 => format!("({} ‖ {})", part(top), part(width - top)),
        3 => format!("(It {})", part(width - 1)),
        _ => format!("(If {} {} {})", part(width - 1), part(width - 1), part(width - 1)),
    }
}
