//! Reversible Primitive Permutations: parse, run, invert and prove.

mod algebra;
mod engine;
mod limits;
mod pisa;
mod program;
mod prove;
mod source;
mod syntax;
mod term;
