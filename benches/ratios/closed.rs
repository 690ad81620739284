//! Loops with a closed form against the arithmetic that they stand for.

use dashu_int::ops::{BitTest, DivRem, SquareRootRem, UnsignedAbs};
use rpp::{Int, Program};

use crate::harness::{Bench, Process, number, scratch_file};

const ZERO: Int = Int::ZERO;
const DIRECT: &str = "`dashu-int`";

/// A library term, its inputs from two numbers of some length, and its outputs computed directly.
struct Function {
    name: &'static str,
    inputs: fn(usize) -> Vec<Int>,
    direct: fn(&[Int]) -> Vec<Int>,
}

const FUNCTIONS: [Function; 6] = [
    Function { name: "sqrt", inputs: one, direct: sqrt },
    Function {
        name: "div",
        inputs: |digits| vec![number(1, digits), ZERO, number(2, digits / 2)],
        direct: div,
    },
    Function { name: "cp", inputs: two, direct: cp },
    Function { name: "cu", inputs: one, direct: cu },
    Function { name: "mkpair", inputs: two, direct: mkpair },
    Function { name: "unpair", inputs: one, direct: unpair },
];

const PATHS: [(&str, &str); 2] = [
    ("pentagonal path", "It step[Su ;; Su ;; Su ;; Sw ‖ Su]"),
    ("quadratic path", "It step[Id 2 ‖ Su ;; ⌊2, 0⌉ ;; inc ;; ⌊2, 0⌉⁻¹ ;; Su ;; Sw]"),
];

pub fn cases(bench: &mut Bench) {
    let own_library = own_library();
    let mut user = Program::new();
    user.load_str("own.rpp", &own_library).expect("the library loads");
    for (author, program, at_most) in [("library", Program::new(), 2.0), ("user's", user, 20.0)] {
        for (function, digits) in FUNCTIONS.iter().flat_map(|f| [(f, 100_000), (f, 1_000_000)]) {
            let case = format!("{author} `{}`, {digits:e} digits", function.name);
            if bench.wants(&case) {
                let (term, inputs) =
                    (program.term(function.name).expect("a name"), (function.inputs)(digits));
                let run = || term.run(inputs.iter().cloned()).expect("it runs");
                assert!(run().starts_with(&(function.direct)(&inputs)), "{case}");
                bench.ratio(&case, DIRECT, at_most, run, || (function.direct)(&inputs));
            }
        }
    }
    let library = FUNCTIONS.iter().map(|f| (format!("`{}`", f.name), f.name, (f.inputs)(1000)));
    for (name, term, inputs) in
        library.chain(PATHS.map(|(name, term)| (name.to_owned(), term, one(1000))))
    {
        let inputs: Vec<String> = inputs.iter().map(Int::to_string).collect();
        let forwards = Process::rpp(&["run", term]).with(&inputs);
        let outputs: Vec<String> =
            forwards.output().0.split_whitespace().map(String::from).collect();
        let backwards = Process::rpp(&["run", "--inverse", term]).with(&outputs);
        bench.process(&format!("{name}, 1e3 digits, process"), &forwards, 0.05, 20.0);
        bench.process(&format!("{name} backwards, 1e3 digits, process"), &backwards, 0.05, 20.0);
    }
    fibonacci(bench);
    bench.figure(
        "user's `sqrt`, 1e6 digits, memory over the size of input and output",
        "20×",
        || {
            let file = scratch_file("own.rpp", &own_library);
            let peak = |digits| {
                let row = scratch_file("row.txt", &number(1, digits).to_string());
                Process::rpp(&["run", "sqrt", "--batch", "-f"])
                    .with(&[&file])
                    .reading(&row)
                    .peak_megabytes()
            };
            let wires = [one(1_000_000), sqrt(&one(1_000_000))].concat();
            let megabytes = wires.iter().map(Int::bit_len).sum::<usize>() as f64 / 8e6;
            let ratio = (peak(1_000_000) - peak(10)) / megabytes;
            (format!("{ratio:.1}×"), ratio <= 20.0)
        },
    );
}

/// The library's text with an idle stage in `step`, so that no theorem is about any of its paths.
fn own_library() -> String {
    let text =
        concat!(include_str!("../../library/paths.rpp"), include_str!("../../library/pairing.rpp"));
    assert!(text.contains("def step (h) :="));
    text.replace("def step (h) :=", "def step (h) := Id 1 ;;")
}

fn fibonacci(bench: &mut Bench) {
    const N: u32 = 10_000_000;
    let mut program = Program::new();
    program
        .load_str("procedures.rpp", include_str!("../../tests/cases/procedures.rpp"))
        .expect("it loads");
    let term = program.term("fibonacci").expect("a name");
    let (mut ours, mut theirs) = (vec![ZERO; 3], (ZERO, ZERO));
    let doubling = || {
        (0..N.bit_len()).rev().fold((ZERO, Int::ONE), |(a, b), bit| {
            let (even, odd) = (&a * ((&b << 1) - &a), Int::from(a.sqr() + b.sqr()));
            if N.bit(bit) { (odd.clone(), even + odd) } else { (even, odd) }
        })
    };
    let run = || ours = term.run([N, 0, 1]).expect("it runs");
    bench.ratio("`fibonacci`, n = 1e7", "fast doubling", 5.0, run, || theirs = doubling());
    assert!(ours[1..3] == [theirs.0, theirs.1]);
}

fn one(digits: usize) -> Vec<Int> {
    vec![number(1, digits)]
}

fn two(digits: usize) -> Vec<Int> {
    vec![number(1, digits), number(2, digits)]
}

fn root_and_rest(n: &Int) -> (Int, Int) {
    let (root, rest) = n.unsigned_abs().sqrt_rem();
    (root.into(), rest.into())
}

fn sqrt(wires: &[Int]) -> Vec<Int> {
    let (root, rest) = root_and_rest(&wires[0]);
    vec![wires[0].clone(), rest.clone(), (&root << 1) - rest, ZERO, root]
}

fn div(wires: &[Int]) -> Vec<Int> {
    let (quotient, rest) = (&wires[0]).div_rem(&wires[2] + Int::ONE);
    vec![wires[0].clone(), rest.clone(), &wires[2] - rest, ZERO, quotient]
}

fn triangle(side: &Int) -> Int {
    (side * (side + Int::ONE)) >> 1
}

fn cp(wires: &[Int]) -> Vec<Int> {
    vec![triangle(&(&wires[0] + &wires[1])) + &wires[0]]
}

fn cu(wires: &[Int]) -> Vec<Int> {
    let side = (root_and_rest(&((&wires[0] << 3) + Int::ONE)).0 - Int::ONE) >> 1;
    let x = &wires[0] - triangle(&side);
    vec![x.clone(), side - x]
}

fn mkpair(wires: &[Int]) -> Vec<Int> {
    let (a, b) = (&wires[0], &wires[1]);
    vec![if a < b { b.sqr() + a } else { a.sqr() + a + b }]
}

fn unpair(wires: &[Int]) -> Vec<Int> {
    let (root, rest) = root_and_rest(&wires[0]);
    if rest < root { vec![rest, root] } else { vec![root.clone(), rest - root] }
}
