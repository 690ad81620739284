//! What has been defined so far, and under which names.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::{Dialect, Language};
use super::names::{self, Names};
use super::phrase::Phrase;
use crate::algebra::{Condition, Function};
use crate::program::{Definition, Meaning, Origin, Plainness, Program, Scheme, Scope};
use crate::prove::contracts::Mentions;
use crate::source::Span;
use crate::term::{NodeId, Term};

/// Prints terms, and defines whatever they name on first use.
pub struct Definitions<'a> {
    pub dialect: &'static dyn Choices,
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
    pub(super) defined: FxHashSet<Key>,
    pub(super) schemes: FxHashMap<Span, Arc<Scheme>>,
    /// Each term is kept, since a `NodeId` lasts only as long as its term.
    pub(super) printed: FxHashMap<NodeId, (Term, Phrase)>,
    pub(super) parts: FxHashMap<String, Phrase>,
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

/// A dialect, with its one part that has the printer write the pieces.
pub trait Choices: Dialect {
    /// What stands between `if` and `then`.
    fn test(&self, definitions: &mut Definitions, test: &Condition, variables: &[String])
    -> Phrase;
}

impl<'a> Definitions<'a> {
    /// Defines the library's terms.
    pub fn of_library(dialect: &'static dyn Choices, program: &'a Program) -> Definitions<'a> {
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
