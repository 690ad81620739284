//! What a front end produces: checked definitions and theorems, with their places in the source.

mod theorem;

use std::sync::Arc;

pub use theorem::{Claim, Hint, Origin, Run, Sort, Statement, Theorem, Variable};

use crate::source::Sources;

/// The library, and whatever was loaded after it.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sources: Sources,
    /// In the order of declaration, the library's first. A proof may use only earlier ones.
    pub theorems: Vec<Arc<Theorem>>,
}
