//! Reversible Primitive Permutations: parse, run, invert and prove.
//!
//! RPP is a language in which every program is a permutation of lists of integers, and so can be
//! run backwards. A [`Program`] holds definitions and theorems, and reads [`Term`]s that use them.
//!
//! ```
//! use rpp::{Int, Program, Verdict};
//!
//! let mut program = Program::new();
//! program.load_str("example.rpp", "def triangle := It (Su ;; inc)")?;
//!
//! let triangle = program.term("triangle")?;
//! let wires = triangle.run([1_000_000_000])?;
//! assert_eq!(wires[2], Int::from(500_000_000_500_000_000_i64));
//! assert_eq!(triangle.inverse().run(wires)?, [1_000_000_000, 0, 0].map(Int::from));
//!
//! let claim = "theorem gauss (n : ℕ) : ‹triangle› [n] = [n, n, n * (n + 1) / 2]";
//! program.load_str("claim.rpp", claim)?;
//! assert_eq!(program.prove()[0].verdict(), Verdict::Proved);
//! # Ok::<(), rpp::Error>(())
//! ```
//!
//! All that the `rpp` command does is here, and it uses nothing else:
//!
//! | To | Use |
//! |---|---|
//! | read files, and list their names | [`Program`]; [`Workspace`] and [`Draft`] for a REPL |
//! | run | [`Term::run`]; [`Term::run_values`] and [`Value`] for arrays and stacks; [`Runner`] and [`Term::rows`] for many runs |
//! | prove and certify | [`Program::prove`]; [`Prover`] and [`Certificates`] |
//! | show | [`Program::describe`]; [`Term::unfold`] for a procedure's term on wires |
//! | draw | [`Term::draw`] and [`Term::plot_path`] |
//! | look inside a run | [`Term::trace`] and [`Debugger`] |
//! | compile | [`Term::to_c`], [`Term::to_pisa`] and the [`emulator`] |
//!
//! The library never prints. It takes files and time from a [`Host`], gives an [`Error`] as
//! [`Diagnostic`]s with their [`Place`]s, and does long work in a [`Job`] that can be cancelled.
//! Options can gain fields, so start from their `default()`.
//!
//! The default feature `native` compiles hot loops to machine code with Cranelift. Without it the
//! results are the same, and the build is much shorter. WebAssembly needs it off.

mod algebra;
mod api;
mod circuit;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod cli;
mod draw;
mod engine;
mod explain;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzz;
mod limits;
mod pisa;
mod primrec;
mod procedure;
mod program;
mod prove;
mod simplify;
mod source;
mod syntax;
mod target;
mod term;
mod trace;

pub use api::*;
