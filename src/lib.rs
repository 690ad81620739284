//! Reversible Primitive Permutations: parse, run, invert and prove.

mod algebra;
mod circuit;
#[doc(hidden)]
pub mod cli;
mod draw;
mod engine;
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
