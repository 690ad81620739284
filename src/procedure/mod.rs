//! Checks procedures, runs them, and compiles them to terms.

mod check;
mod compile;
mod effect;
mod excerpt;
mod exec;
mod expand;
mod invert;
mod janus;
mod lack;
mod promise;
#[cfg(test)]
pub mod random;
mod term;
#[cfg(test)]
mod tests;
mod unfold;

pub use check::check;
pub use effect::changed_arguments;
pub use excerpt::{Excerpt, excerpt};
pub use exec::{Cursor, Frame, Interpreter, Output, Part, Run, Stop, TermRunner};
pub use invert::{inverse, invert};
pub use janus::{first_values, write_line};
pub use lack::{explain, flags, reason, require_term};
pub use promise::promise_of;
pub use term::term;
#[cfg(test)]
pub use tests::cases;
pub use unfold::{Refusal, Sizes, Unfolded, layout, unfold};
