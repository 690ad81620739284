//! Text to `Program` and back, for each input format.

mod claim;
mod declaration;
mod disk;
mod equation;
mod expression;
mod file;
mod formula;
mod lean;
mod lexer;
mod load;
mod parser;
mod primrec;
pub mod print;
mod procedure;
mod resolver;
pub mod row;
pub mod table;
mod term;
#[cfg(test)]
mod tests;
pub mod text;
mod theorem;
mod variables;
mod yarel;

pub use declaration::is_built_in;
pub use disk::Disk;
#[cfg(test)]
pub use load::load_text;
pub use load::{library, load_files, load_text_with, parse_term};
pub use resolver::{Resolver, read_stream, read_text};

/// After this many errors in one file, the rest are not looked for.
const MAX_ERRORS: usize = 20;

/// A copy of the program with more text, which must load.
#[cfg(test)]
pub fn load_onto(program: &crate::program::Program, text: &str) -> crate::program::Program {
    let mut program = program.clone();
    load_text(&mut program, "test.rpp", text)
        .unwrap_or_else(|errors| panic!("{errors:?} in {text}"));
    program
}
