use std::path::Path;

use crate::limits::Meter;
use crate::program::{Origin, Program};
use crate::prove::{Options, Prover, Verdict};
use crate::syntax;

fn load(file: &str) -> Program {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(file);
    syntax::load_onto(&syntax::library(), &std::fs::read_to_string(path).unwrap())
}

/// The theorems of a file that are not proved. `ONLY=name` picks one, and `--nocapture` shows the work.
fn unproved(file: &str) -> Vec<String> {
    let program = load(file);
    let (prover, only) = (Prover::new(&program, Options::default()), std::env::var("ONLY").ok());
    let mut names = Vec::new();
    for (at, theorem) in program.theorems.iter().enumerate() {
        if theorem.origin != Origin::File || only.as_ref().is_some_and(|it| *it != theorem.name) {
            continue;
        }
        let work = std::sync::Arc::new(std::sync::atomic::AtomicU64::new(0));
        let (mut meter, counted) = (Meter::default(), work.clone());
        meter.watcher = Some(std::sync::Arc::new(move |more| {
            counted.fetch_add(more, std::sync::atomic::Ordering::Relaxed);
            Ok(())
        }));
        let verdict = prover.decide(at, &meter);
        let shown: String = format!("{verdict:?}").chars().take(200).collect();
        println!("{}: {work:?} {shown}", theorem.name);
        if !matches!(verdict, Verdict::Proved) {
            names.push(theorem.name.clone());
        }
    }
    names
}

macro_rules! all_proved {
    ($($name:ident)*) => {$(
        #[test]
        #[ignore = "slow without optimisation"]
        fn $name() {
            assert_eq!(unproved(concat!("cases/programs/", stringify!($name), ".rpp")), [""; 0]);
        }
    )*};
}

all_proved!(arrays ciphers numbers signals sorting stacks);
