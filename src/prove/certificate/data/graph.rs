//! Terms as the numbered shapes of the theories' `Checker/Graph`.
//!
//! The shapes follow the printed terms exactly, schemes and double inverses included. So an
//! assistant can compare the two one level at a time, and never expands a shared term.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tree::{Tree, flag, leaf, node, number, numbers};
use crate::program::{Constructor, Scheme, Template};
use crate::prove::certificate::written::phrase::Phrase;
use crate::prove::certificate::written::{Definitions, Reading, named_or_bare};
use crate::source::Span;
use crate::term::{NodeId, Term, View};

/// `2k` is entry `k`, counted from 1, and `2k + 1` is its inverse.
pub type Ref = usize;

#[derive(Default)]
pub struct Graph {
    pub shapes: Vec<Tree>,
    /// What the entries `Same true` stand for, in order: a constant, an applied scheme or a
    /// term that is printed in parts.
    pub named: Vec<Phrase>,
    unnamed: FxHashMap<Tree, Ref>,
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
                // It must stop at a term that was printed in parts too, as it may be shared.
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
        let shape = match term.view() {
            View::Id(width) => node("SId", [number(width)]),
            View::Ne => leaf("SNe"),
            View::Su => leaf("SSu"),
            View::Pr => leaf("SPr"),
            View::Sw => leaf("SSw"),
            View::Rewire { rewiring, .. } => {
                node("SRewire", [flag(false), numbers(rewiring.front().iter().copied())])
            }
            View::Co(parts) => return self.formed(definitions, Constructor::Co, parts),
            View::Pa(parts) => return self.formed(definitions, Constructor::Pa, parts),
            View::It(f) => return self.formed(definitions, Constructor::It(Span::default()), [f]),
            View::If(f, g, h) => return self.formed(definitions, Constructor::If, [f, g, h]),
        };
        self.entry(shape)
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
            Constructor::Co => self.entry(node("SCo", [numbers(parts).scoped("positive")])),
            Constructor::Pa => self.entry(node("SPa", [numbers(parts).scoped("positive")])),
            Constructor::It(_) => self.entry(node("SIt", parts.into_iter().map(number))),
            Constructor::If => self.entry(node("SIf", parts.into_iter().map(number))),
            Constructor::Inverse if parts[0].is_multiple_of(2) => parts[0] + 1,
            Constructor::Inverse => self.entry(node("Same", [flag(false), number(parts[0])])) + 1,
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

    fn entry(&mut self, shape: Tree) -> Ref {
        *self.unnamed.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            2 * self.shapes.len()
        })
    }

    fn name(&mut self, name: Phrase, body: Ref) -> Ref {
        self.shapes.push(node("Same", [flag(true), number(body)]));
        self.named.push(name);
        2 * self.shapes.len()
    }
}
