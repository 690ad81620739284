//! Large diagrams.

use fastrand::Rng;

use crate::harness::{Bench, Process, scratch_file};

pub fn cases(bench: &mut Bench) {
    let mut rng = Rng::with_seed(8);
    let blocks = ["Su", "Sw", "Ne", "inc", "dec", "less", "⌊2, 0, 1⌉", "If Su (Id 1) Pr", "It Pr"];
    let mut block = || format!("Id {} ‖ {}", rng.usize(0..6), blocks[rng.usize(..blocks.len())]);
    let chain = (0..1000).map(|_| block()).collect::<Vec<_>>().join(" ;; ");
    let file = scratch_file("chain.rpp", &format!("def chain := {chain}"));
    for (labels, inputs) in [("values", &["3", "1", "4", "1", "5"][..]), ("formulas", &[])] {
        for format in ["text", "svg", "latex", "html"] {
            let draw = Process::rpp(&["draw", "chain", "--format", format]).with(inputs);
            let case = format!("`draw` of 1,000 blocks with {labels}, as {format}");
            bench.process(&case, &draw.with(&["-f"]).with(&[&file]), 1.0, 100.0);
        }
    }
}
