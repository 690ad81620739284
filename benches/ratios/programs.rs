//! Programs on arrays, words and stacks against C written by hand: `cargo bench -- program`.

use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;

use fastrand::Rng;

use crate::harness::{Bench, Process, scratch_file};

const SOURCE: &str = "benches/programs/programs.rpp";
const BASELINE: &str = "C with no checks, `gcc -O2`";
const MEAN: &str = "programs on arrays and words, `rpp run`, geometric mean";

enum Argument {
    Text(&'static str),
    /// A file of so many lines, each of so many random numbers.
    Table(usize, usize, RangeInclusive<i64>),
}

use Argument::{Table, Text};

/// A procedure of `SOURCE`, which has a C file of its name, and its arguments.
type Case = (&'static str, &'static [Argument]);

const LOOPS: [Case; 5] = [
    ("cipher", &[Text("14000000"), Text("[1,2]"), Text("[3,4,5,6]")]),
    ("ring", &[Text("1000000"), Table(2000, 1, -1000..=1000), Table(2000, 1, -1000..=1000)]),
    ("lifting", &[Text("180000"), Table(4000, 1, 0..=255)]),
    ("sort", &[Table(130_000, 1, 0..=999_999), Table(130_000, 1, 0..=0)]),
    (
        "matrix",
        &[
            Text("350"),
            Table(200, 200, 0..=0),
            Table(200, 200, -1000..=1000),
            Table(200, 200, -1000..=1000),
        ],
    ),
];

const OTHERS: [Case; 2] = [
    ("recursion", &[Text("22000000"), Text("0")]),
    ("stacks", &[Text("1500"), Text("0"), Table(100_000, 1, 0..=1)]),
];

pub fn cases(bench: &mut Bench) {
    let ratios: Vec<f64> = LOOPS.iter().filter_map(|case| measure(bench, case, 1.3, 1.1)).collect();
    if ratios.len() == LOOPS.len() {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        bench.figure(MEAN, "1×", || (format!("{mean:.2}×"), mean <= 1.0));
    }
    for case in &OTHERS {
        measure(bench, case, 2.0, 1.5);
    }
    large_arrays(bench);
    janus(bench);
}

fn janus(bench: &mut Bench) {
    let case = "program in Janus, `rpp run`";
    if bench.wants(case) {
        let janus = Process::rpp(&["run", "benches/programs/mixed.ja"]);
        let own = Process::rpp(&["run", "-f", "benches/programs/mixed.rpp", "main"]);
        assert_eq!(janus.output().0, format!("total = {}", own.output().0));
        bench.ratio(case, "the same as `proc`s", 1.1, || janus.run(), || own.run());
    }
}

/// Gives the ratio of `rpp run`.
fn measure(bench: &mut Bench, case: &Case, run_at_most: f64, c_at_most: f64) -> Option<f64> {
    let (name, arguments) = *case;
    let (run, compiled) =
        (format!("program `{name}`, `rpp run`"), format!("program `{name}` compiled to C"));
    if !bench.wants(&run) && !bench.wants(&compiled) {
        return None;
    }
    let arguments: Vec<String> =
        arguments.iter().zip(1..).map(|(argument, seed)| argument.written(name, seed)).collect();
    let theirs = by_hand(name).with(&arguments);
    let ours = Process::rpp(&["run", "-f", SOURCE, name]).with(&arguments);
    let ratio = bench.compare(&run, BASELINE, run_at_most, &ours, &theirs);
    if bench.wants(&compiled) {
        let code = Process::rpp(&["compile", "-f", SOURCE, name, "--to", "c", "--main"]).output().0;
        let ours = Process::from_c(&format!("{name}-generated"), &code).with(&arguments);
        bench.compare(&compiled, BASELINE, c_at_most, &ours, &theirs);
    }
    ratio
}

fn large_arrays(bench: &mut Bench) {
    let (memory, time) =
        ("program on 1e7 cells from a file, bytes a cell", "program on 1e7 cells from a file");
    if !bench.wants(memory) && !bench.wants(time) {
        return;
    }
    let [small, large] = [1_000_000, 10_000_000].map(|cells| {
        let file = Table(cells, 1, 0..=999).written("cells", cells as u64);
        Process::rpp(&["run", "-f", SOURCE, "cells", &file])
    });
    bench.figure(memory, "12", || {
        let bytes = large.peak_megabytes() * 1e6 / 1e7;
        (format!("{bytes:.1}"), bytes <= 12.0)
    });
    bench.ratio(time, "1e6 cells", 12.0, || large.run(), || small.run());
}

fn by_hand(name: &str) -> Process {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    let read = |file: &str| fs::read_to_string(folder.join(file)).expect("the baseline exists");
    scratch_file("lists.h", &read("lists.h"));
    Process::from_c(name, &read(&format!("{name}.c")))
}

impl Argument {
    /// As a command line takes it.
    fn written(&self, case: &str, seed: u64) -> String {
        match self {
            Text(text) => (*text).to_owned(),
            Table(rows, columns, range) => {
                let mut rng = Rng::with_seed(seed);
                let cell = |at: usize| {
                    let gap = if at.is_multiple_of(*columns) { '\n' } else { ' ' };
                    format!("{}{gap}", rng.i64(range.clone()))
                };
                let text: String = (1..=rows * columns).map(cell).collect();
                format!("@{}", scratch_file(&format!("{case}-{seed}.txt"), &text).display())
            }
        }
    }
}
