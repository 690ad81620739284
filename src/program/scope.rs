//! Definitions, and the names that stand for them.

use std::sync::Arc;

use super::{FunctionDefinition, Scheme};
use crate::source::{SharedMap, Span};
use crate::term::Term;

/// Terms, `primrec` functions and theorems each have names of their own.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub terms: SharedMap<String, Arc<Definition>>,
    pub functions: SharedMap<String, Arc<FunctionDefinition>>,
    /// Places in `Program::theorems`.
    pub theorems: SharedMap<String, usize>,
    /// Names that a Lean or Yarel file defines as something that is no term: where, and why not.
    pub passed_over: SharedMap<String, (Span, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Terms,
    Functions,
    Theorems,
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
        for (name, definition) in &inner.terms {
            self.define(name, definition.clone());
        }
        for (name, (declared, why)) in &inner.passed_over {
            self.pass_over(name, *declared, why);
        }
        self.functions.extend(inner.functions.clone());
        self.theorems.extend(inner.theorems.clone());
    }

    pub fn define(&mut self, name: &str, definition: Arc<Definition>) {
        self.passed_over.remove(name);
        self.terms.insert(name.to_string(), definition);
    }

    /// Hides a name without giving it a meaning.
    pub fn pass_over(&mut self, name: &str, declared: Span, why: &str) {
        self.terms.remove(name);
        self.passed_over.insert(name.to_string(), (declared, why.to_string()));
    }

    pub fn has(&self, namespace: Namespace, name: &str) -> bool {
        match namespace {
            Namespace::Terms => self.terms.contains_key(name),
            Namespace::Functions => self.functions.contains_key(name),
            Namespace::Theorems => self.theorems.contains_key(name),
        }
    }

    /// Takes a name's meaning away, since a declaration that would hide it has failed.
    pub fn withdraw(&mut self, namespace: Namespace, name: &str, declared: Span) {
        match namespace {
            Namespace::Terms => self.pass_over(name, declared, "it has an error"),
            Namespace::Functions => drop(self.functions.remove(name)),
            Namespace::Theorems => drop(self.theorems.remove(name)),
        }
    }

    /// The term that a name stands for, unless it is unknown or a scheme.
    pub fn term(&self, name: &str) -> Option<&Term> {
        match &self.terms.get(name)?.meaning {
            Meaning::Term(term) => Some(term),
            Meaning::Scheme(_) => None,
        }
    }
}
