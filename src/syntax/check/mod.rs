//! A tree to a checked program: names are resolved, and the rules of each form enforced. Nothing
//! here reads a file.

mod annotation;
mod call;
mod checker;
mod claim;
mod clause;
mod constant;
mod declaration;
mod equation;
mod exec;
mod expression;
mod figure;
pub mod janus;
pub mod lean;
mod list;
mod natural;
mod outputs;
mod procedure;
mod recursion;
mod term;
mod term_name;
mod theorem;
mod types;
mod variables;
mod wires;
pub mod yarel;

pub use checker::Checker;
pub use declaration::{declare, foresee};
pub use term::closed_term;
pub use term_name::is_built_in;
