//! What the checks of one file share: its names, and what has gone wrong.
//!
//! A check reports its error and goes on, with `None` or a stand-in for what it could not build.
//! The declaration is then spoilt, and never enters the program. So is one that uses a spoilt
//! name, and that is no new error.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::{
    MAX_CONSTANT_DIGITS, MAX_CONSTANT_WORK, MAX_ERRORS, MAX_FILLED_WIRES, MAX_VARIABLES, Meter,
};
use crate::program::lean::Denotation;
use crate::program::{
    Definition, Diagnostic, Hint, Meaning, Module, Namespace, Origin, Program, Scope, Severity,
    Statement, TermBuilder, Theorem, abridged,
};
use crate::source::{FileId, Span};
use crate::syntax::tree::Name;

pub struct Checker<'p> {
    pub program: &'p mut Program,
    /// The names that this text has declared.
    pub own: Scope,
    /// Where this text declares each term, whether above or below what is being checked.
    pub foreseen: FxHashMap<String, Span>,
    pub errors: Vec<Diagnostic>,
    /// Of the declaration that is being checked.
    pub is_spoilt: bool,
    pub builder: TermBuilder,
    /// How many more wires the theorems may leave unwritten.
    pub fill_left: usize,
    /// For the work of computing constants.
    pub meter: Meter,
    /// Set while a Lean declaration is checked.
    pub lean: Option<LeanReading>,
    /// Of the theorems that this text states.
    origin: Origin,
    imported: Scope,
    spoilt: FxHashSet<(Namespace, String)>,
    /// Any unknown name may be one of a file that could not be read.
    lacks_import: bool,
    /// The messages of this declaration that are given only once.
    given: FxHashSet<String>,
}

/// How Lean reads the terms of one declaration.
pub struct LeanReading {
    /// What each name means, by its place. Parameters and unknown names are not here.
    pub names: FxHashMap<Span, Denotation>,
    /// Whether `s f⁻¹` inverts all of `s f`.
    pub inverts_application: bool,
}

/// What every declaration has.
#[derive(Clone)]
pub struct Header<'a> {
    pub name: Name<'a>,
    pub doc: Option<String>,
    pub span: Span,
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p mut Program, origin: Origin) -> Checker<'p> {
        let mut meter = Meter::default().with_budget(MAX_CONSTANT_WORK);
        meter.max_digits = MAX_CONSTANT_DIGITS;
        Checker {
            program,
            meter,
            own: Scope::default(),
            foreseen: FxHashMap::default(),
            errors: Vec::new(),
            is_spoilt: false,
            builder: TermBuilder::default(),
            fill_left: MAX_FILLED_WIRES,
            lean: None,
            origin,
            imported: Scope::default(),
            spoilt: FxHashSet::default(),
            lacks_import: false,
            given: FxHashSet::default(),
        }
    }

    /// What the file gives to those that import it, and its errors, with those of its `syntax`.
    pub fn finish(mut self, file: FileId, syntax: Vec<Diagnostic>) -> (Module, Vec<Diagnostic>) {
        for diagnostic in syntax {
            match diagnostic.severity {
                Severity::Warning => self.report(diagnostic),
                _ => self.errors.push(diagnostic),
            }
        }
        let Checker { own, imported: mut exports, spoilt, lacks_import, errors, .. } = self;
        exports.extend(&own);
        (Module { file, exports, spoilt, lacks_import, lean: Default::default() }, errors)
    }

    /// Brings another file's names into scope, under this file's own. `None` could not be read.
    pub fn import(&mut self, module: Option<&Module>) {
        self.lacks_import |= module.is_none_or(|module| module.lacks_import);
        let Some(module) = module else { return };
        self.spoilt.extend(module.spoilt.iter().cloned());
        self.imported.extend(&module.exports);
        self.program.scope.extend(&module.exports);
        self.program.scope.extend(&self.own);
    }

    pub fn start_declaration(&mut self) {
        self.is_spoilt = false;
        self.given.clear();
    }

    pub fn is_past_a_limit(&self) -> bool {
        self.errors.iter().any(|error| error.severity == Severity::Limit)
    }

    /// Whether another error would still be shown, and so is worth its cost.
    pub fn has_room(&self) -> bool {
        self.errors.len() < MAX_ERRORS && !self.is_past_a_limit()
    }

    /// Records an error or a warning.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if diagnostic.severity == Severity::Warning {
            let warnings = &mut self.program.warnings;
            return warnings.extend((warnings.len() < MAX_ERRORS).then_some(diagnostic));
        }
        self.is_spoilt = true;
        if self.has_room() || diagnostic.severity == Severity::Limit && !self.is_past_a_limit() {
            self.errors.push(diagnostic);
        }
    }

    /// The error for what stands at a place and is not `what`.
    pub fn expected(&self, what: &str, found: Span) -> Diagnostic {
        let text = abridged(self.program.sources.text(found));
        Diagnostic::error(found, format!("expected {what}, found `{text}`"))
    }

    pub fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    /// So that an unknown name is reported once, however often a declaration uses it.
    pub fn report_once(&mut self, error: Diagnostic) {
        if self.given.insert(error.message.clone()) {
            self.report(error);
        }
    }

    pub fn accept<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.report(error)).ok()
    }

    /// Whether the name's declaration has failed, which spoils this one too.
    pub fn inherits_error(&mut self, namespace: Namespace, name: &str) -> bool {
        let found = !self.spoilt.is_empty() && self.spoilt.contains(&(namespace, name.to_string()));
        self.is_spoilt |= found;
        found
    }

    /// Spoils the declaration for an unknown name, and says whether that deserves an error.
    pub fn blames_unknown_name(&mut self) -> bool {
        self.is_spoilt = true;
        !self.lacks_import && self.has_room()
    }

    /// Makes a name mean nothing, since its declaration has failed. An earlier one here stands.
    pub fn spoil(&mut self, namespace: Namespace, name: Name) {
        if !self.own.has(namespace, name.text) {
            self.spoilt.insert((namespace, name.text.to_string()));
            self.each_scope(|scope| scope.withdraw(namespace, name.text, name.span));
        }
    }

    pub fn each_scope(&mut self, change: impl FnMut(&mut Scope)) {
        [&mut self.own, &mut self.program.scope].into_iter().for_each(change);
    }

    pub fn state(
        &mut self,
        header: Header,
        statement: Result<Statement, String>,
        hints: Vec<Hint>,
    ) {
        let (name, index) = (header.name.text.to_string(), self.program.theorems.len());
        self.each_scope(|scope| _ = scope.theorems.insert(name.clone(), index));
        let Header { doc, span, .. } = header;
        let theorem = Theorem { name, doc, span, origin: self.origin, statement, hints };
        self.program.theorems.push_back(Arc::new(theorem));
    }

    /// Reports each name that an earlier one has already.
    pub fn require_distinct(&mut self, names: &[Name]) {
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(name.text, name.span) {
                self.report(declared_twice(*name, first));
            }
        }
    }

    pub fn allow_variables(&mut self, count: usize, span: Span) -> Option<()> {
        if count <= MAX_VARIABLES {
            return Some(());
        }
        let message = format!("this is past the limit of {MAX_VARIABLES} variables");
        self.refuse(Diagnostic::limit(span, message))
    }
}

impl Header<'_> {
    /// A procedure has `parameters`.
    pub fn name_note(&self, parameters: Option<Vec<String>>) -> crate::term::Name {
        let (text, declared) = (self.name.text.to_string(), self.name.span);
        crate::term::Name { text, declared, arguments: vec![], parameters }
    }

    pub fn define(self, meaning: Meaning) -> Arc<Definition> {
        let Header { name, doc, span } = self;
        Arc::new(Definition { name: name.text.into(), doc, declared: name.span, span, meaning })
    }
}

pub fn declared_twice(name: Name, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is declared twice", name.text))
        .related(first, "first declared here")
        .help("give one of them another name")
}
