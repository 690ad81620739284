//! Text to `Program` and back, for each input format.

mod declaration;
mod equation;
mod expression;
mod formula;
mod lexer;
mod parser;
mod primrec;
mod procedure;
mod term;

/// After this many errors in one file, the rest are not looked for.
const MAX_ERRORS: usize = 20;
