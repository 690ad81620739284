//! What a Lean file leaves behind for the Lean files that import it.

use std::sync::Arc;

use super::Definition;
use crate::source::{SharedMap, Span};

#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// By their full names, namespaces included.
    pub names: SharedMap<String, Entry>,
    pub namespaces: SharedMap<String, ()>,
    /// Those that are not `local`.
    pub notations: Vec<Notation>,
    /// What `export` has opened for good.
    pub exports: Vec<Opened>,
    /// An instance that may change what arithmetic means.
    pub instance: Option<Span>,
    /// An import that was not found, and is no part of Lean's own libraries.
    pub missing_import: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub meaning: Denotation,
    pub span: Span,
    pub private: bool,
    pub protected: bool,
}

#[derive(Clone, Debug)]
pub enum Denotation {
    /// One of our built-in words, which a file may define for itself as the paper does.
    BuiltIn(String),
    Term(Arc<Definition>),
    Unread,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notation {
    /// The first token that it introduces.
    pub token: String,
    pub precedence: Option<u32>,
    /// The function that it stands for, if our grammar has the token in that sense.
    pub function: Option<&'static str>,
    pub span: Span,
}

/// One namespace after `open` or `export`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Opened {
    pub namespace: String,
    /// After `as`.
    pub prefix: Option<String>,
    /// If there are any, the only names that it opens.
    pub only: Vec<String>,
    pub hidden: Vec<String>,
    /// Each new name with the old one.
    pub renamed: Vec<(String, String)>,
}

impl Environment {
    pub fn import(&mut self, other: &Environment) {
        for (name, declared) in &other.names {
            if !(declared.private && self.names.contains_key(name)) {
                self.names.insert(name.clone(), declared.clone());
            }
        }
        self.namespaces.extend(other.namespaces.clone());
        add_new(&mut self.notations, &other.notations);
        add_new(&mut self.exports, &other.exports);
        self.instance = self.instance.or(other.instance);
        self.missing_import = self.missing_import.or(other.missing_import);
    }
}

/// A file may be imported along many paths.
fn add_new<T: Clone + PartialEq>(known: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !known.contains(item) {
            known.push(item.clone());
        }
    }
}

impl Opened {
    /// The full name for which this makes `name` stand.
    pub fn expand(&self, name: &str) -> Option<String> {
        let name = match &self.prefix {
            Some(prefix) => name.strip_prefix(prefix.as_str())?.strip_prefix('.')?,
            None => name,
        };
        let is_in = |names: &[String]| names.iter().any(|listed| listed == name);
        let name = match self.renamed.iter().find(|(new, _)| new == name) {
            Some((_, old)) => old,
            None if is_in(&self.hidden) || !self.only.is_empty() && !is_in(&self.only) => {
                return None;
            }
            None => name,
        };
        Some(format!("{}.{name}", self.namespace))
    }
}
