//! Text to `Program` and back, for each input format.
//!
//! `parse` makes a `tree` of any text, `check` makes a program of a tree, and `load` takes each file
//! and its imports through both.

mod check;
mod lexer;
pub mod list;
mod load;
mod parse;
pub mod print;
mod resolver;
pub mod row;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod tree;

pub use check::is_built_in;
pub use lexer::Dialect;
#[cfg(test)]
pub use load::load_text;
pub use load::{in_order, library, load_files, load_text_with, load_what_is_whole, parse_term};
pub use parse::DECLARATIONS;
#[cfg(not(target_family = "wasm"))]
pub use resolver::bytes_of;
pub use resolver::{Resolver, read_stream, read_text};

/// A copy of the program with more text, which must load.
#[cfg(test)]
pub fn load_onto(program: &crate::program::Program, text: &str) -> crate::program::Program {
    let mut program = program.clone();
    load_text(&mut program, "test.rpp", text)
        .unwrap_or_else(|errors| panic!("{errors:?} in {text}"));
    program
}
