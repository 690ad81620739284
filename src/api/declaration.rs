//! What a program has declared.

use super::{Error, Place, Program};
use crate::program::{self, Diagnostic, Meaning};
use crate::source::Span;

/// A name in scope, from [`Program::declarations`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// As it is written in a term or a claim.
    pub name: String,
    /// What it names.
    pub kind: DeclarationKind,
    /// Its doc comment.
    pub doc: Option<String>,
    /// The whole declaration.
    pub place: Place,
    /// Whether it is the library's.
    pub is_library: bool,
}

/// What a [`Declaration`] declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeclarationKind {
    /// A `def` with no parameters, or a `proc`.
    Term,
    /// A `def` that takes terms.
    Scheme,
    /// A `primrec` function.
    Function,
    /// A `theorem` or a `lemma`, whether it is true or not.
    Theorem,
}

/// A claim that a [`Prover`](crate::Prover) of the same program can decide.
#[derive(Clone, Debug)]
pub struct Theorem {
    program: Program,
    pub(super) index: usize,
}

/// Where a [`Theorem`] was stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// In the library.
    Library,
    /// In a text or a file that was loaded.
    Loaded,
    /// In a file that one of those imports.
    Imported,
}

impl Program {
    /// Every name in scope, in alphabetical order.
    pub fn declarations(&self) -> Vec<Declaration> {
        let scope = &self.checked.scope;
        let terms = scope.terms.keys().filter_map(|name| self.declared_term(name));
        let functions = scope.functions.keys().filter_map(|name| self.declared_function(name));
        let theorems = scope.theorems.keys().filter_map(|name| self.declared_theorem(name));
        let mut all: Vec<Declaration> = terms.chain(functions).chain(theorems).collect();
        all.sort_by(|one, other| one.name.cmp(&other.name));
        all
    }

    /// The term or scheme of this name, or else the function, or else the theorem.
    pub fn declaration(&self, name: &str) -> Option<Declaration> {
        let found = self.declared_term(name).or_else(|| self.declared_function(name));
        found.or_else(|| self.declared_theorem(name))
    }

    /// Every theorem in the order of its declaration, those whose names are hidden too.
    pub fn theorems(&self) -> impl Iterator<Item = Theorem> {
        let all = self.checked.theorems.iter().enumerate();
        let stated = all.filter(|(_, theorem)| theorem.origin != program::Origin::Compiler);
        stated.map(|(index, _)| Theorem { program: self.clone(), index })
    }

    /// The theorem that has this name now.
    pub fn theorem(&self, name: &str) -> Result<Theorem, Error> {
        let known = &self.checked.scope.theorems;
        let index = *known.get(name).ok_or_else(|| {
            let error = Diagnostic::unplaced(format!("unknown theorem `{name}`"));
            Error::unplaced(error.suggest(name, known.keys().map(String::as_str)))
        })?;
        Ok(Theorem { program: self.clone(), index })
    }

    fn declared_term(&self, name: &str) -> Option<Declaration> {
        let known = self.checked.scope.terms.get(name)?;
        let kind = match known.meaning {
            Meaning::Term(_) => DeclarationKind::Term,
            Meaning::Scheme(_) => DeclarationKind::Scheme,
        };
        let is_library =
            self.checked.library.terms.get(name).is_some_and(|own| own.span == known.span);
        Some(Declaration { is_library, ..self.declared(name, kind, &known.doc, known.span) })
    }

    fn declared_function(&self, name: &str) -> Option<Declaration> {
        let known = self.checked.scope.functions.get(name)?;
        Some(self.declared(name, DeclarationKind::Function, &known.doc, known.span))
    }

    fn declared_theorem(&self, name: &str) -> Option<Declaration> {
        let known = &self.checked.theorems[*self.checked.scope.theorems.get(name)?];
        let declared = self.declared(name, DeclarationKind::Theorem, &known.doc, known.span);
        Some(Declaration { is_library: known.origin == program::Origin::Library, ..declared })
    }

    fn declared(
        &self,
        name: &str,
        kind: DeclarationKind,
        doc: &Option<String>,
        span: Span,
    ) -> Declaration {
        let place = Place::new(&self.checked.sources, span);
        Declaration { name: name.to_owned(), kind, doc: doc.clone(), place, is_library: false }
    }
}

impl Theorem {
    /// The name that it was declared with.
    pub fn name(&self) -> &str {
        &self.stated().name
    }

    /// From its keyword to the end of its claim.
    pub fn place(&self) -> Place {
        Place::new(&self.program.checked.sources, self.stated().span)
    }

    /// Where it was stated.
    pub fn origin(&self) -> Origin {
        match self.stated().origin {
            program::Origin::Library => Origin::Library,
            program::Origin::File => Origin::Loaded,
            _ => Origin::Imported,
        }
    }

    /// Whether a later theorem has taken its name.
    pub fn is_hidden(&self) -> bool {
        self.program.checked.scope.theorems.get(self.name()) != Some(&self.index)
    }

    pub(super) fn stated(&self) -> &program::Theorem {
        &self.program.checked.theorems[self.index]
    }
}
