//! Definitions and statements as a person reads them, in the [`Dialect`] of either assistant.

mod commands;
mod definitions;
mod dialect;
mod expressions;
mod functions;
pub mod names;
pub mod phrase;
mod procedures;
mod programs;
mod propositions;
mod spelling;
mod statements;
mod terms;
pub mod theorems;

pub use commands::constant_arguments;
pub use definitions::{Choices, Definitions, Kind};
pub use dialect::{
    Apply, Connectives, Dialect, Language, Name, Ranging, Signs, Word, relation_name,
};
pub use procedures::is_uncall;
pub use statements::{Locals, Proposition, has_type_premise, premises};
pub use terms::{Reading, named_or_bare};
