//! Decides theorems.

mod arithmetic;
pub mod kernel;
