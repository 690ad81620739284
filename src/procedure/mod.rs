//! Checks procedures, and compiles them to terms.

mod check;
mod compile;
mod effect;
#[cfg(test)]
mod interpret;
mod invert;
#[cfg(test)]
pub mod random;
#[cfg(test)]
mod tests;

pub use check::check;
pub use compile::compile;
pub use invert::inverse;
