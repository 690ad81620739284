//! Decides theorems.

mod arithmetic;
pub mod coq;
pub mod kernel;
