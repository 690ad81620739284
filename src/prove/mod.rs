//! Decides theorems.

pub mod kernel;
