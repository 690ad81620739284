//! Checking certificates. Each case is the whole of `rpp prove --check`.

use std::path::Path;

use crate::harness::{Bench, Process, medians, scratch_file, timed};

/// Its proof cites the longest chain of theorems in the library.
const SMALL: &str = "theorem swapped (a b : ℕ) : ‹mkpair ;; unpair ;; Sw› [a, b] = [b, a]\n";

pub fn cases(bench: &mut Bench) {
    for (assistant, cold) in [("coq", 60.0), ("lean", 300.0)] {
        let cache = tempfile::tempdir().expect("a temporary folder can be made");
        let library = checking(assistant, cache.path());
        let case = format!("{assistant}: the library's certificates, from an empty cache");
        bench.figure(&case, &format!("{cold} s"), || {
            within(cold, timed(|| library.run()).as_secs_f64())
        });
        // If the cache is still empty, only the first sample is slow.
        let case = format!("{assistant}: the library's certificates, with the theory built");
        bench.process(&case, &library, 30.0, 3000.0);
        for (case, file) in [
            ("one more small file", "tests/cases/polynomial.rpp".into()),
            ("one more small file, which uses unpair", scratch_file("swapped.rpp", SMALL)),
        ] {
            let process = library.clone().with(&[file]);
            bench.figure(&format!("{assistant}: {case}"), "5 s", || {
                within(5.0, medians(|| [timed(|| process.run())])[0].as_secs_f64())
            });
        }
    }
}

fn checking(assistant: &str, cache: &Path) -> Process {
    let setting = format!("XDG_CACHE_HOME={}", cache.display());
    let flag = format!("--check={assistant}");
    Process::new("env").with(&[&setting, env!("CARGO_BIN_EXE_rpp"), "prove", &flag])
}

fn within(target: f64, seconds: f64) -> (String, bool) {
    (format!("{seconds:.1} s"), seconds <= target)
}
