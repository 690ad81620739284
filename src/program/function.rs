//! `primrec` declarations.

use std::sync::Arc;

use crate::algebra::Function;
use crate::source::Span;

#[derive(Debug)]
pub struct FunctionDefinition {
    /// What a call in an expression means.
    pub function: Arc<Function>,
    pub doc: Option<String>,
    /// The name in its declaration.
    pub declared: Span,
    /// The whole declaration.
    pub span: Span,
}
