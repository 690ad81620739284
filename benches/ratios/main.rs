//! Every benchmark, each beside its baseline: `cargo bench`, or `cargo bench -- FILTER`.
//!
//! It prints each case with its target, and fails if a target is missed. It needs `gcc`,
//! `coqc`, `lean` and GNU `time`.

mod certificates;
mod closed;
mod compilers;
mod harness;
mod loops;
mod pictures;
mod programs;
mod prover;
mod small;
mod targets;

use std::process::ExitCode;

fn main() -> ExitCode {
    let mut bench = harness::Bench::from_arguments();
    loops::cases(&mut bench);
    programs::cases(&mut bench);
    closed::cases(&mut bench);
    small::cases(&mut bench);
    prover::cases(&mut bench);
    targets::cases(&mut bench);
    compilers::cases(&mut bench);
    pictures::cases(&mut bench);
    certificates::cases(&mut bench);
    bench.finish()
}
