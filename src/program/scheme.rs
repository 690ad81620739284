//! Terms with holes, and how the holes are filled.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Diagnostic;
use crate::limits::{MAX_ARITY, MAX_DEPTH, MAX_SCHEME_NODES, MAX_STACKED_WIRES};
use crate::source::Span;
use crate::term::{Name, NodeId, Note, Term};

/// `def twice (f) := f ;; f`
#[derive(Debug)]
pub struct Scheme {
    pub name: String,
    pub declared: Span,
    pub parameters: Vec<String>,
    pub body: Template,
}

/// A term in which a scheme's parameters may stand.
#[derive(Debug)]
pub enum Template {
    Closed(Term),
    Parameter(usize),
    Build(Constructor, Vec<Template>),
}

/// A way to make a term from others.
#[derive(Clone, Debug)]
pub enum Constructor {
    Co,
    Pa,
    It(Span),
    If,
    Inverse,
    Apply(Arc<Scheme>),
}

/// The stated limit that a term is past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    Arity,
    Depth,
    StackedWires,
    SchemeNodes,
}

impl TooLarge {
    pub fn check(term: Term) -> Result<Term, TooLarge> {
        // A deferred term is far within the limits, or is checked when it is built.
        if term.is_unbuilt() {
            Ok(term)
        } else if term.arity() > MAX_ARITY {
            Err(TooLarge::Arity)
        } else if term.depth() > MAX_DEPTH {
            Err(TooLarge::Depth)
        } else if term.stacked_wires() > MAX_STACKED_WIRES {
            Err(TooLarge::StackedWires)
        } else {
            Ok(term)
        }
    }

    pub fn at(self, span: Span) -> Diagnostic {
        let what = if self == TooLarge::SchemeNodes { "applying this scheme" } else { "this term" };
        Diagnostic::limit(span, format!("{what} is past {}", self.limit()))
    }

    /// The words that name the limit.
    pub fn limit(self) -> String {
        match self {
            TooLarge::Arity => format!("the arity limit of {MAX_ARITY} wires"),
            TooLarge::Depth => format!("the nesting limit of {MAX_DEPTH} levels"),
            TooLarge::StackedWires => {
                format!("the nesting limit of {MAX_STACKED_WIRES} wires over all its levels")
            }
            TooLarge::SchemeNodes => format!("the expansion limit of {MAX_SCHEME_NODES} parts"),
        }
    }
}

/// Builds terms, and applies each scheme to the same arguments only once.
#[derive(Default)]
pub struct TermBuilder {
    /// The parts are kept beside the result, since a `NodeId` lasts only as long as its term.
    built: FxHashMap<(Key, Vec<NodeId>), (Vec<Term>, Term)>,
    nodes: usize,
    depth: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Co,
    Pa,
    If,
    Inverse,
    /// A loop or a scheme, by where it is written.
    Written(Span),
}

impl TermBuilder {
    pub fn build(
        &mut self,
        constructor: &Constructor,
        mut parts: Vec<Term>,
    ) -> Result<Term, TooLarge> {
        TooLarge::check(match constructor {
            Constructor::Co => Term::co(parts),
            Constructor::Pa => Term::pa(parts),
            Constructor::It(span) => {
                Term::it(parts.remove(0)).noted(Note::Place(*span, Vec::new()))
            }
            Constructor::If => Term::select(parts[0].clone(), parts[1].clone(), parts[2].clone()),
            Constructor::Inverse => parts[0].inv(),
            Constructor::Apply(scheme) => {
                self.fill(&scheme.body, &parts)?.noted(Note::Name(Name {
                    text: scheme.name.clone(),
                    declared: scheme.declared,
                    arguments: parts,
                    parameters: None,
                }))
            }
        })
    }

    fn fill(&mut self, template: &Template, arguments: &[Term]) -> Result<Term, TooLarge> {
        match template {
            Template::Closed(term) => Ok(term.clone()),
            Template::Parameter(index) => Ok(arguments[*index].clone()),
            Template::Build(..) if self.depth >= MAX_DEPTH => Err(TooLarge::Depth),
            Template::Build(constructor, parts) => {
                self.depth += 1;
                let parts = parts.iter().map(|part| self.fill(part, arguments)).collect();
                let term = Result::and_then(parts, |parts| self.build_once(constructor, parts));
                self.depth -= 1;
                term
            }
        }
    }

    fn build_once(
        &mut self,
        constructor: &Constructor,
        parts: Vec<Term>,
    ) -> Result<Term, TooLarge> {
        self.nodes += parts.len();
        if self.nodes > MAX_SCHEME_NODES {
            return Err(TooLarge::SchemeNodes);
        }
        let key = match constructor {
            Constructor::Co => Key::Co,
            Constructor::Pa => Key::Pa,
            Constructor::If => Key::If,
            Constructor::Inverse => Key::Inverse,
            Constructor::It(span) => Key::Written(*span),
            Constructor::Apply(scheme) => Key::Written(scheme.declared),
        };
        let key = (key, parts.iter().map(Term::node_id).collect());
        if let Some((_, term)) = self.built.get(&key) {
            return Ok(term.clone());
        }
        let term = self.build(constructor, parts.clone())?;
        self.built.insert(key, (parts, term.clone()));
        Ok(term)
    }
}

impl Drop for Scheme {
    /// Frees a long line of schemes, each using the last, without recursion.
    fn drop(&mut self) {
        let take =
            |scheme: &mut Scheme| std::mem::replace(&mut scheme.body, Template::Parameter(0));
        let mut orphans = vec![take(self)];
        while let Some(template) = orphans.pop() {
            if let Template::Build(constructor, parts) = template {
                orphans.extend(parts);
                if let Constructor::Apply(scheme) = constructor {
                    orphans.extend(Arc::into_inner(scheme).as_mut().map(take));
                }
            }
        }
    }
}
