//! Checking certificates with Coq. Each case is the whole of `rpp prove --check`.

use std::path::Path;

use crate::harness::{Bench, Process, medians, scratch_file, timed};

const COLD: &str = "coq: the library's certificates, from an empty cache";

/// Its proof cites the longest chain of theorems in the library.
const SMALL: &str = "theorem swapped (a b : ℕ) : ‹mkpair ;; unpair ;; Sw› [a, b] = [b, a]\n";

pub fn cases(bench: &mut Bench) {
    let cache = tempfile::tempdir().expect("a temporary folder can be made");
    let library = checking(cache.path());
    bench.figure(COLD, "60 s", || within(60.0, timed(|| library.run()).as_secs_f64()));
    for (case, file) in [
        ("coq: one more small file", "tests/cases/polynomial.rpp".into()),
        ("coq: one more small file, which uses unpair", scratch_file("swapped.rpp", SMALL)),
    ] {
        let process = library.clone().with(&[file]);
        // If the cache is still empty, only the first sample is slow.
        bench.figure(case, "5 s", || {
            within(5.0, medians(|| [timed(|| process.run())])[0].as_secs_f64())
        });
    }
}

fn checking(cache: &Path) -> Process {
    let setting = format!("XDG_CACHE_HOME={}", cache.display());
    Process::new("env").with(&[&setting, env!("CARGO_BIN_EXE_rpp"), "prove", "--check"])
}

fn within(target: f64, seconds: f64) -> (String, bool) {
    (format!("{seconds:.1} s"), seconds <= target)
}
