//! Terms and schemes, which are defined under their own names on first use.

use std::sync::Arc;

use super::definitions::{Definitions, Key, Kind};
use super::dialect::Word;
use super::phrase::{Phrase, level};
use crate::program::{Constructor, Scheme, Template};
use crate::source::Span;
use crate::term::{Name, Note, Term, View};

/// A longer term gets a definition of its own. So a shared part is never written out twice at
/// length, and the assistant's parser never goes deep.
const MAX_INLINE_BYTES: usize = 1_000;

/// How a term is written.
pub enum Reading {
    /// `f⁻¹`
    Inverse(Term),
    /// A name, and the term that it stands for.
    Constant(Term),
    Application(Arc<Scheme>, Vec<Term>),
    /// Its view.
    Plain,
}

impl Definitions<'_> {
    fn emit_term(&mut self, kind: Kind, identifier: &str, body: &Phrase) {
        self.emit(kind, identifier, &format!(": {}", self.word(Word::Term, &[])), &body.text);
    }

    pub fn term(&mut self, term: &Term) -> Phrase {
        let term = named_or_bare(term);
        if let Some((_, phrase)) = self.printed.get(&term.node_id()) {
            return phrase.clone();
        }
        let phrase = match self.reading(&term) {
            Reading::Inverse(inner) => {
                let inner = self.term(&inner);
                self.form(&Constructor::Inverse, vec![inner])
            }
            Reading::Constant(inner) => self.constant(&term, &inner),
            Reading::Application(scheme, arguments) => {
                self.formed(Constructor::Apply(scheme), arguments)
            }
            Reading::Plain => self.plain(&term),
        };
        self.printed.insert(term.node_id(), (term, phrase.clone()));
        phrase
    }

    /// The term has passed through [`named_or_bare`].
    pub fn reading(&self, term: &Term) -> Reading {
        let scheme = |name: &Name| {
            let scheme = self.schemes.get(&name.declared)?;
            (scheme.name == name.text && scheme.parameters.len() == name.arguments.len())
                .then(|| Reading::Application(scheme.clone(), name.arguments.clone()))
        };
        match term.note() {
            None if matches!(term.view(), View::Su | View::Pr) => Reading::Plain,
            _ if term.is_inverted() => Reading::Inverse(term.inv()),
            Some((Note::Name(name), inner)) => scheme(name).unwrap_or(Reading::Constant(inner)),
            _ => Reading::Plain,
        }
    }

    fn constant(&mut self, term: &Term, inner: &Term) -> Phrase {
        let key = Key::Term(term.node_id());
        let Some((Note::Name(name), _)) = term.note() else { return self.term(inner) };
        let identifier = self.identifier(key.clone(), &name.text);
        if self.defined.insert(key) {
            let body = self.term(inner);
            self.emit_term(Kind::Term, &identifier, &body);
        }
        Phrase::atom(identifier)
    }

    fn plain(&mut self, term: &Term) -> Phrase {
        match term.view() {
            View::Id(width) => Phrase::apply("Id", [self.dialect.natural(width)]),
            View::Ne => Phrase::atom("Ne"),
            View::Su => Phrase::atom("Su"),
            View::Pr => Phrase::atom("Pr"),
            View::Sw => Phrase::atom("Sw"),
            View::Co(parts) => self.formed(Constructor::Co, parts),
            View::Pa(parts) => self.formed(Constructor::Pa, parts),
            View::It(body) => self.formed(Constructor::It(Span::default()), [body]),
            View::If(f, g, h) => self.formed(Constructor::If, [f, g, h]),
            View::Rewire { rewiring, .. } if rewiring.front().is_empty() => {
                Phrase::apply(&self.word(Word::Rewire, &[]), [Phrase::atom("[]")])
            }
            View::Rewire { rewiring, .. } => {
                let wires = rewiring.front().iter().map(|&wire| self.dialect.natural(wire).text);
                Phrase::atom(format!("⌊{}⌉", wires.collect::<Vec<_>>().join(", ")))
            }
        }
    }

    fn formed(
        &mut self,
        constructor: Constructor,
        parts: impl IntoIterator<Item = Term>,
    ) -> Phrase {
        let parts = parts.into_iter().map(|part| self.term(&part)).collect();
        self.form(&constructor, parts)
    }

    /// Puts closed terms together.
    pub fn form(&mut self, constructor: &Constructor, parts: Vec<Phrase>) -> Phrase {
        self.join(constructor, parts, Definitions::shorten)
    }

    fn join(
        &mut self,
        constructor: &Constructor,
        parts: Vec<Phrase>,
        shorten: fn(&mut Self, Phrase) -> Phrase,
    ) -> Phrase {
        let (level, operator) = match constructor {
            Constructor::Co => (level::SERIES, ";;"),
            Constructor::Pa => (level::PARALLEL, "‖"),
            Constructor::It(_) => return shorten(self, Phrase::apply("It", parts)),
            Constructor::If => return shorten(self, Phrase::apply("If", parts)),
            Constructor::Inverse => {
                return Phrase::new(level::INVERSE, format!("{}⁻¹", parts[0].at_most(level::ATOM)));
            }
            Constructor::Apply(scheme) => {
                let application = Phrase::apply(&self.scheme(scheme), parts);
                return shorten(self, application);
            }
        };
        let joined = parts.into_iter().reduce(|a, b| shorten(self, a.left(level, operator, &b)));
        joined.unwrap_or_else(|| Phrase::apply("Id", [self.dialect.natural(0)]))
    }

    fn shorten(&mut self, phrase: Phrase) -> Phrase {
        if phrase.text.len() <= MAX_INLINE_BYTES {
            return phrase;
        }
        if let Some(part) = self.parts.get(&*phrase.text) {
            return part.clone();
        }
        let identifier = self.unused(&format!("part_{}", self.parts.len() + 1));
        self.emit_term(Kind::Part, &identifier, &phrase);
        self.parts.entry(phrase.to_string()).or_insert(Phrase::atom(identifier)).clone()
    }

    pub(super) fn scheme(&mut self, scheme: &Arc<Scheme>) -> String {
        let key = Key::Scheme(scheme.declared);
        let identifier = self.identifier(key.clone(), &scheme.name);
        if self.defined.insert(key) {
            // The parameters must not hide what the body names, so that is defined first.
            self.template(&scheme.body, &vec![String::new(); scheme.parameters.len()]);
            let parameters = self.locals(scheme.parameters.iter().map(String::as_str));
            let body = self.template(&scheme.body, &parameters);
            let sort = self.word(Word::Term, &parameters);
            let signature = format!("({} : {sort}) : {sort}", parameters.join(" "));
            self.emit(Kind::Parametric, &identifier, &signature, &body.text);
        }
        identifier
    }

    fn template(&mut self, template: &Template, parameters: &[String]) -> Phrase {
        match template {
            Template::Closed(term) => self.term(term),
            Template::Parameter(index) => Phrase::atom(parameters[*index].as_str()),
            Template::Build(constructor, parts) => {
                let parts = parts.iter().map(|part| self.template(part, parameters)).collect();
                self.join(constructor, parts, |_, open| open)
            }
        }
    }
}

/// Without the outer notes that are not names.
pub fn named_or_bare(term: &Term) -> Term {
    let mut term = term.clone();
    while let Some((_, inner)) = term.note().filter(|(note, _)| !matches!(note, Note::Name(_))) {
        term = inner;
    }
    term
}
