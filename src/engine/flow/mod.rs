//! The flow form: a procedure as optimised imperative code over machine words. Native code and C
//! are both written from it. docs/flow.md describes it.

mod arithmetic;
mod builder;
mod code;
mod lower;
mod options;
mod print;
mod reason;
mod restore;
mod tidy;
mod walk;

pub use code::*;
pub use lower::lower;
pub use options::Options;
pub use walk::walk;

#[cfg(test)]
mod tests;
