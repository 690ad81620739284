//! Terms as the numbered shapes of `theories/Checker/Graph.v`.
//!
//! The shapes follow the printed terms exactly, schemes and double inverses included. So Coq can
//! compare the two one level at a time, and never expands a shared term.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::{Definitions, Reading, named_or_bare};
use super::phrase::Phrase;
use crate::program::{Constructor, Scheme, Template};
use crate::source::Span;
use crate::term::{NodeId, Term, View};

/// `2k` is entry `k`, counted from 1, and `2k + 1` is its inverse.
pub type Ref = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A constructor and its arguments, none of which is a term.
    Leaf(&'static str, Option<usize>),
    Rewire(Vec<usize>),
    /// `SCo` or `SPa`.
    Chain(&'static str, Vec<Ref>),
    /// `SIt`, `SIf` or `Same`.
    Node(&'static str, Vec<Ref>),
}

#[derive(Default)]
pub struct Graph {
    pub shapes: Vec<Shape>,
    /// What the entries `Same true` stand for, in order: a constant, an applied scheme or a
    /// term that is printed in parts.
    pub named: Vec<Phrase>,
    unnamed: FxHashMap<Shape, Ref>,
    /// Each term is kept, since a `NodeId` lasts only as long as its term.
    terms: FxHashMap<NodeId, (Term, Ref)>,
    applications: FxHashMap<(Span, Vec<Ref>), Ref>,
}

impl Graph {
    pub fn term(&mut self, definitions: &mut Definitions, term: &Term) -> Ref {
        let term = named_or_bare(term);
        if let Some(&(_, known)) = self.terms.get(&term.node_id()) {
            return known;
        }
        let reference = match definitions.reading(&term) {
            Reading::Inverse(inner) => self.formed(definitions, Constructor::Inverse, [inner]),
            Reading::Constant(inner) => {
                let inner = self.term(definitions, &inner);
                self.name(definitions.term(&term), inner)
            }
            Reading::Application(scheme, arguments) => {
                let arguments = arguments.iter().map(|f| self.written(definitions, f)).collect();
                self.apply(definitions, &scheme, arguments)
            }
            Reading::Plain => {
                let (plain, text) = (self.plain(definitions, &term), definitions.term(&term));
                // Coq must stop at a term that was printed in parts too, as it may be shared.
                let inside = term.children().map(|part| definitions.term(&part).text.len());
                if text.text.len() < inside.sum::<usize>() { self.name(text, plain) } else { plain }
            }
        };
        self.terms.insert(term.node_id(), (term, reference));
        reference
    }

    fn written(&mut self, definitions: &mut Definitions, term: &Term) -> (Phrase, Ref) {
        (definitions.term(term), self.term(definitions, term))
    }

    fn plain(&mut self, definitions: &mut Definitions, term: &Term) -> Ref {
        let leaf = match term.view() {
            View::Id(width) => Shape::Leaf("SId", Some(width)),
            View::Ne => Shape::Leaf("SNe", None),
            View::Su => Shape::Leaf("SSu", None),
            View::Pr => Shape::Leaf("SPr", None),
            View::Sw => Shape::Leaf("SSw", None),
            View::Rewire { rewiring, .. } => Shape::Rewire(rewiring.front().to_vec()),
            View::Co(parts) => return self.formed(definitions, Constructor::Co, parts),
            View::Pa(parts) => return self.formed(definitions, Constructor::Pa, parts),
            View::It(f) => return self.formed(definitions, Constructor::It(Span::default()), [f]),
            View::If(f, g, h) => return self.formed(definitions, Constructor::If, [f, g, h]),
        };
        self.entry(leaf)
    }

    fn formed(
        &mut self,
        definitions: &mut Definitions,
        constructor: Constructor,
        parts: impl IntoIterator<Item = Term>,
    ) -> Ref {
        let parts = parts.into_iter().map(|part| self.term(definitions, &part)).collect();
        self.form(&constructor, parts)
    }

    fn form(&mut self, constructor: &Constructor, parts: Vec<Ref>) -> Ref {
        match constructor {
            Constructor::Co => self.entry(Shape::Chain("SCo", parts)),
            Constructor::Pa => self.entry(Shape::Chain("SPa", parts)),
            Constructor::It(_) => self.entry(Shape::Node("SIt", parts)),
            Constructor::If => self.entry(Shape::Node("SIf", parts)),
            Constructor::Inverse if parts[0].is_multiple_of(2) => parts[0] + 1,
            Constructor::Inverse => self.entry(Shape::Node("Same false", parts)) + 1,
            Constructor::Apply(_) => unreachable!("an application needs its arguments' text"),
        }
    }

    fn apply(
        &mut self,
        definitions: &mut Definitions,
        scheme: &Arc<Scheme>,
        arguments: Vec<(Phrase, Ref)>,
    ) -> Ref {
        let (texts, references) = arguments.iter().cloned().unzip();
        let key = (scheme.declared, references);
        if let Some(&known) = self.applications.get(&key) {
            return known;
        }
        let (_, body) = self.fill(definitions, &scheme.body, &arguments);
        let reference =
            self.name(definitions.form(&Constructor::Apply(scheme.clone()), texts), body);
        self.applications.insert(key, reference);
        reference
    }

    fn fill(
        &mut self,
        definitions: &mut Definitions,
        template: &Template,
        arguments: &[(Phrase, Ref)],
    ) -> (Phrase, Ref) {
        let (constructor, parts) = match template {
            Template::Closed(term) => return self.written(definitions, term),
            Template::Parameter(index) => return arguments[*index].clone(),
            Template::Build(constructor, parts) => (constructor, parts),
        };
        let parts: Vec<_> = parts.iter().map(|p| self.fill(definitions, p, arguments)).collect();
        let (texts, references) = parts.iter().cloned().unzip();
        let reference = match constructor {
            Constructor::Apply(scheme) => self.apply(definitions, scheme, parts),
            _ => self.form(constructor, references),
        };
        (definitions.form(constructor, texts), reference)
    }

    fn entry(&mut self, shape: Shape) -> Ref {
        *self.unnamed.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            2 * self.shapes.len()
        })
    }

    fn name(&mut self, name: Phrase, body: Ref) -> Ref {
        self.shapes.push(Shape::Node("Same true", vec![body]));
        self.named.push(name);
        2 * self.shapes.len()
    }
}
