//! A tree to a checked program: names are resolved, and the rules of each form enforced. Nothing
//! here reads a file.

mod checker;
mod claim;
mod declaration;
mod equation;
mod expression;
mod figure;
pub mod lean;
mod procedure;
mod term;
mod theorem;
mod variables;
pub mod yarel;

pub use checker::Checker;
pub use declaration::{declare, foresee};
pub use term::{closed_term, is_built_in};
