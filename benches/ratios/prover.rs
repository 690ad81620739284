//! The prover, as a whole process.

use crate::harness::{Bench, Process, scratch_file};

pub fn cases(bench: &mut Bench) {
    bench.process("prove the library", &Process::rpp(&["prove"]), 1.0, 200.0);
    let [hundred, thousand] = [100, 1_000].map(small_theorems);
    bench.ratio(
        "prove 1,000 small theorems",
        "100 of them",
        12.0,
        || thousand.run(),
        || hundred.run(),
    );
    let [ten, hundred] = [10, 100].map(chain);
    bench.ratio(
        "prove a chain of 100 contracts",
        "one of 10",
        13.0,
        || hundred.run(),
        || ten.run(),
    );
    for file in ["arrays", "ciphers", "numbers", "signals", "sorting", "stacks"] {
        let path = format!("{}/tests/cases/programs/{file}.rpp", env!("CARGO_MANIFEST_DIR"));
        let process = Process::rpp(&["prove", &path]);
        bench.process(&format!("prove the contracts of {file}.rpp"), &process, 2.0, 200.0);
    }
}

/// Each procedure has a loop of its own, and then calls the one before it.
fn chain(length: usize) -> Process {
    let link = |n: usize| {
        let call = if n == 1 { String::new() } else { format!("call p{}(a)", n - 1) };
        format!(
            "proc p{n}(a[])\n  ensures ∀ k in 0..len a, a[k] = old(a[k]) + {n}\n\
             {{\n  for i in 0..len a {{ a[i] += 1 }}\n  {call}\n}}\n"
        )
    };
    let text: String = (1..=length).map(link).collect();
    Process::rpp(&["prove"]).with(&[scratch_file(&format!("chain-{length}.rpp"), &text)])
}

/// They share their terms, so each could be a lemma for all the later ones.
fn small_theorems(count: usize) -> Process {
    let theorem = |k: usize| match k % 4 {
        0 => format!("(n : ℕ) (x : ℤ) : ‹square› [n + {k}, x] = [n + {k}, x + (n + {k}) ^ 2]"),
        1 => {
            format!("(n : ℕ) : ‹It (Su ;; inc)› [n, {k}] = [n, n + {k}, n * (n + 1) / 2 + {k} * n]")
        }
        2 => format!(
            "(m : ℕ) : ‹div› [m, 0, {k}] = [m, m % ({k} + 1), {k} - m % ({k} + 1), 0, m / ({k} + 1)]"
        ),
        _ => format!("(a : ℤ) : (a + {k} * 2) / 2 = a / 2 + {k}"),
    };
    let text: String = (0..count).map(|k| format!("theorem t{k} {}\n", theorem(k))).collect();
    Process::rpp(&["prove"]).with(&[scratch_file(&format!("theorems-{count}.rpp"), &text)])
}
