//! The flow form: a procedure as optimised imperative code over machine words. Native code and C
//! are both written from it. docs/flow.md describes it.

mod arithmetic;
mod code;
mod options;
mod print;
mod restore;
mod walk;

pub use code::*;
pub use options::Options;
pub use walk::walk;
