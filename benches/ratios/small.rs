//! Small inputs, where only overheads count.

use std::path::PathBuf;

use fastrand::Rng;

use crate::harness::{Bench, Process, medians, scratch_file, timed};
use crate::loops::random_term;

pub fn cases(bench: &mut Bench) {
    let (run, version) = (Process::rpp(&["run", "inc", "1", "2"]), Process::rpp(&["--version"]));
    bench.ratio("`rpp run inc 1 2`", "`rpp --version`", 3.0, || run.run(), || version.run());
    batches(bench);
    bench.figure(
        "20 random terms on small rows, worst time over the reference engine's",
        "1×",
        || {
            let (mut rng, rows) = (Rng::with_seed(2), rows(20_000, 4, -3..=6));
            let ratios = std::iter::repeat_with(|| {
                // Three terms in a row, so that reading and printing do not hide the engines.
                let term = [(); 3].map(|()| random_term(&mut rng, 4, 2)).join(" ;; ");
                let batch = |engine| {
                    Process::rpp(&["run", &term, "--batch", "--engine", engine]).reading(&rows)
                };
                let [fast, reference] =
                    medians(|| ["fast", "reference"].map(|engine| timed(|| batch(engine).run())));
                fast.as_secs_f64() / reference.as_secs_f64()
            });
            let worst = ratios.take(20).fold(0.0, f64::max);
            (format!("{worst:.2}×"), worst <= 1.0)
        },
    );
}

fn batches(bench: &mut Bench) {
    let terms = [
        ("mul", 3, 3),
        ("sqrt", 1, 5),
        ("cp", 2, 4),
        ("cu", 1, 4),
        ("mkpair", 2, 5),
        ("unpair", 1, 5),
    ];
    for (term, inputs, arity) in terms {
        let case = format!("`{term} --batch`, 1e6 rows");
        if bench.wants(&case) {
            let rows = rows(1_000_000, inputs, 0..=999);
            let batch = |term: &str| Process::rpp(&["run", term, "--batch"]).reading(&rows);
            let (ours, idle) = (batch(term), batch(&format!("Id {arity}")));
            bench.ratio(&case, &format!("`Id {arity}`"), 3.0, || ours.run(), || idle.run());
        }
    }
    bench.figure("`sqrt --batch`, memory at 1e6 rows over 1e4", "1.1×", || {
        let peak = |count| {
            Process::rpp(&["run", "sqrt", "--batch"])
                .reading(&rows(count, 1, 0..=999))
                .peak_megabytes()
        };
        let growth = peak(1_000_000) / peak(10_000);
        (format!("{growth:.2}×"), growth <= 1.1)
    });
}

fn rows(count: usize, width: usize, values: std::ops::RangeInclusive<i32>) -> PathBuf {
    let mut rng = Rng::with_seed(3);
    let mut row =
        || (0..width).map(|_| rng.i32(values.clone()).to_string()).collect::<Vec<_>>().join(" ");
    scratch_file("rows.txt", &(0..count).map(|_| row() + "\n").collect::<String>())
}
