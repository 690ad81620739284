//! Text to a tree. Nothing here reads a file, or knows what a name means.

mod binder;
mod boundary;
mod brackets;
mod callee;
mod clause;
mod cursor;
mod declaration;
mod formula;
mod habits;
mod janus;
mod lean;
mod statement;
mod term;
mod words;
mod yarel;

pub use boundary::DECLARATIONS;
pub use declaration::rpp_file;
pub use formula::power;
pub use habits::word_hint;
pub use janus::janus_file;
pub use lean::lean_file;
pub use term::whole_term;
pub use words::BUILT_IN_FUNCTIONS;
pub use yarel::{yarel_module, yarel_module_name};
