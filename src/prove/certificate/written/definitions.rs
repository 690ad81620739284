//! Terms and schemes as definitions, under their own names.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::{Dialect, Language, Word};
use super::names::{self, Names};
use super::phrase::{Phrase, level};
use crate::algebra::Function;
use crate::program::{
    Constructor, Definition, Meaning, Origin, Plainness, Program, Scheme, Scope, Template,
};
use crate::prove::contracts::Mentions;
use crate::source::Span;
use crate::term::{Name, NodeId, Note, Term, View};

/// A longer term gets a definition of its own. So a shared part is never written out twice at
/// length, and the assistant's parser never goes deep.
const MAX_INLINE_BYTES: usize = 1_000;

/// Prints terms, and defines whatever they name on first use.
pub struct Definitions<'a> {
    pub dialect: &'static dyn Dialect,
    pub program: &'a Program,
    /// The definitions made since this was last taken.
    pub text: String,
    /// The identifiers of all definitions, by kind.
    pub made: Vec<(Kind, String)>,
    /// That of each procedure so far.
    pub languages: Vec<Language>,
    pub own: Names,
    pub library: Names,
    pub functions: FxHashMap<Arc<Function>, String>,
    pub identifiers: FxHashMap<Key, String>,
    /// By the places of their declarations.
    pub procedure_terms: FxHashMap<Span, Term>,
    /// Of the theorems that have their identifiers.
    theorem_names: FxHashSet<&'a str>,
    defined: FxHashSet<Key>,
    schemes: FxHashMap<Span, Arc<Scheme>>,
    /// Each term is kept, since a `NodeId` lasts only as long as its term.
    printed: FxHashMap<NodeId, (Term, Phrase)>,
    parts: FxHashMap<String, Phrase>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Part,
    Term,
    /// A scheme or a function.
    Parametric,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Term(NodeId),
    Scheme(Span),
    Function(Arc<Function>),
    Procedure(Span),
    /// A procedure for the `exec` of the whole language, by its address.
    Program(usize),
    Theorem(usize),
}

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

impl<'a> Definitions<'a> {
    /// Defines the library's terms.
    pub fn of_library(dialect: &'static dyn Dialect, program: &'a Program) -> Definitions<'a> {
        let mut definitions = Definitions {
            dialect,
            program,
            text: String::new(),
            made: Vec::new(),
            languages: Vec::new(),
            own: Names::new(dialect),
            library: Names::new(dialect),
            functions: FxHashMap::default(),
            identifiers: FxHashMap::default(),
            procedure_terms: FxHashMap::default(),
            theorem_names: FxHashSet::default(),
            defined: FxHashSet::default(),
            schemes: FxHashMap::default(),
            printed: FxHashMap::default(),
            parts: FxHashMap::default(),
        };
        let library = declared_in([&*program.library]);
        library.iter().for_each(|definition| definitions.reserve(definition));
        library.iter().for_each(|definition| definitions.define(definition));
        definitions
    }

    /// Goes on to define the terms and the functions of every file.
    pub fn add_files(&mut self) {
        let program = self.program;
        let scopes =
            || program.files.values().map(|module| &module.exports).chain([&program.scope]);
        let mut terms = declared_in(scopes());
        terms.retain(|definition| !self.identifiers.contains_key(&key(definition)));
        let mut plain = Plainness::new(&program.procedures);
        let procedure = |definition: &&Arc<Definition>| match &definition.meaning {
            Meaning::Term(term) if !plain.term(term) => program.procedures.of(term),
            _ => None,
        };
        let programs: Vec<_> = terms.iter().filter_map(procedure).collect();
        terms.retain(|definition| match &definition.meaning {
            Meaning::Term(term) => plain.term(term),
            Meaning::Scheme(scheme) => plain.template(&scheme.body),
        });
        let mut functions: Vec<_> = scopes().flat_map(|scope| scope.functions.values()).collect();
        functions.retain(|definition| !definition.is_constant);
        functions.sort_by_key(|definition| definition.declared);

        // What the user has named comes first, so that it keeps its name.
        std::mem::swap(&mut self.library, &mut self.own);
        if self.dialect.signs().names_theorems_first {
            self.name_theorems(&[Origin::File]);
            self.name_theorems(&[Origin::Import]);
        }
        terms.iter().for_each(|definition| self.reserve(definition));
        for function in functions.iter().map(|definition| &definition.function) {
            self.name(Key::Function(function.clone()), &function.name);
        }
        self.name_theorems(&[Origin::File, Origin::Import]);
        self.qualify_hidden_names();
        functions.iter().for_each(|definition| drop(self.function(&definition.function)));
        terms.iter().for_each(|definition| self.define(definition));
        programs.into_iter().for_each(|checked| drop(self.program(checked)));
        // A theorem may speak of a procedure whose name has since been given to something else.
        let mut mentions = Mentions::new(program);
        for term in (0..program.theorems.len()).flat_map(|theorem| mentions.new_in(theorem)) {
            self.know_procedure(&term);
        }
    }

    fn qualify_hidden_names(&mut self) {
        self.printed.clear();
        self.parts.clear();
        let library = self.identifiers.iter_mut().filter(|(key, _)| self.defined.contains(key));
        let made = self.made.iter_mut().map(|(_, identifier)| identifier);
        for identifier in library.map(|(_, identifier)| identifier).chain(made) {
            if self.own.contains(identifier) {
                identifier.insert_str(0, "Library.");
            }
        }
    }

    fn name_theorems(&mut self, origins: &[Origin]) {
        let theorems = self.program.theorems.iter().enumerate();
        for (index, theorem) in theorems.filter(|(_, it)| origins.contains(&it.origin)) {
            self.name(Key::Theorem(index), &theorem.name);
            self.theorem_names.insert(&theorem.name);
        }
    }

    fn name(&mut self, key: Key, name: &str) {
        let suffix = match key {
            _ if !self.theorem_names.contains(name) => "",
            Key::Theorem(_) => "",
            Key::Function(_) => "_function",
            _ => "_term",
        };
        self.identifiers
            .entry(key)
            .or_insert_with(|| self.own.claim(&[name, suffix].concat(), &[]));
    }

    fn reserve(&mut self, definition: &Definition) {
        self.name(key(definition), &definition.name);
        if let Meaning::Scheme(scheme) = &definition.meaning {
            self.schemes.insert(scheme.declared, scheme.clone());
        }
    }

    fn define(&mut self, definition: &Definition) {
        match &definition.meaning {
            Meaning::Term(term) if let Some(name) = term.procedure() => {
                self.know_procedure(term);
                self.procedure(name.declared);
            }
            Meaning::Term(term) => drop(self.term(term)),
            Meaning::Scheme(scheme) => drop(self.scheme(scheme)),
        }
    }

    /// The identifier that was reserved, or else a new one that hides nothing.
    pub fn identifier(&mut self, key: Key, description: &str) -> String {
        let claim = || self.own.claim(&names::hint(description), &[&self.library]);
        self.identifiers.entry(key).or_insert_with(claim).clone()
    }

    pub fn unused(&mut self, name: &str) -> String {
        self.own.claim(name, &[&self.library])
    }

    /// Identifiers for parameters, which hide no definition that has been made.
    pub fn locals<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Vec<String> {
        let mut locals = Names::new(self.dialect);
        names.into_iter().map(|name| locals.claim(name, &[&self.own, &self.library])).collect()
    }

    pub fn emit(&mut self, kind: Kind, identifier: &str, signature: &str, body: &str) {
        let gap = if body.len() > 50 || body.contains('\n') { "\n  " } else { " " };
        self.text += &self.dialect.definition(identifier, &format!("{signature} :={gap}{body}"));
        self.made.push((kind, identifier.to_string()));
    }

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

    fn scheme(&mut self, scheme: &Arc<Scheme>) -> String {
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

fn key(definition: &Definition) -> Key {
    match &definition.meaning {
        Meaning::Term(term) => Key::Term(term.node_id()),
        Meaning::Scheme(scheme) => Key::Scheme(scheme.declared),
    }
}

/// In the order of the sources.
fn declared_in<'a>(scopes: impl IntoIterator<Item = &'a Scope>) -> Vec<&'a Arc<Definition>> {
    let mut definitions: Vec<_> = scopes.into_iter().flat_map(|s| s.terms.values()).collect();
    definitions.sort_by_key(|definition| definition.declared);
    definitions
}
