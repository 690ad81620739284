//! Definitions, and the names that stand for them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FunctionDefinition, Scheme};
use crate::source::Span;
use crate::term::Term;

/// Terms, `primrec` functions and theorems each have names of their own.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub terms: FxHashMap<String, Arc<Definition>>,
    pub functions: FxHashMap<String, Arc<FunctionDefinition>>,
    /// Places in `Program::theorems`.
    pub theorems: FxHashMap<String, usize>,
}

/// A `def` or a `proc`.
#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub doc: Option<String>,
    /// The name in its declaration, as in `Name::declared`.
    pub declared: Span,
    /// The whole declaration.
    pub span: Span,
    pub meaning: Meaning,
}

#[derive(Debug)]
pub enum Meaning {
    /// With its `Note::Name` outermost.
    Term(Term),
    Scheme(Arc<Scheme>),
}

impl Scope {
    /// Adds the names of `inner`, which hide those that are here.
    pub fn extend(&mut self, inner: &Scope) {
        self.terms.extend(inner.terms.clone());
        self.functions.extend(inner.functions.clone());
        self.theorems.extend(inner.theorems.clone());
    }

    /// The term that a name stands for, unless it is unknown or a scheme.
    pub fn term(&self, name: &str) -> Option<&Term> {
        match &self.terms.get(name)?.meaning {
            Meaning::Term(term) => Some(term),
            Meaning::Scheme(_) => None,
        }
    }
}
