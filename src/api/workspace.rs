//! A program that grows as somebody types, and can be read again.

use std::path::PathBuf;

use super::{Diagnostic, Error, Host, Program};
use crate::program;
use crate::source::Span;
use crate::syntax;

/// What messages call the text that was typed.
const TYPED: &str = "<input>";

/// What has been typed and loaded in a REPL or a notebook. No failure takes a definition away.
#[derive(Clone, Debug)]
pub struct Workspace {
    program: Program,
    /// In order, for `reload` to go through again.
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
enum Entry {
    Files(Vec<PathBuf>),
    Typed(String),
}

impl Workspace {
    /// One that holds the library.
    pub fn new(host: Host) -> Workspace {
        Workspace { program: Program::with_host(host), entries: vec![] }
    }

    /// All that it holds now.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// As [`Program::load_files`], but a file that was read before is read again.
    pub fn load_files(&mut self, paths: Vec<PathBuf>) -> Result<(), Error> {
        self.add(Entry::Files(paths))
    }

    /// Reads typed declarations.
    pub fn declare(&mut self, text: &str) -> Result<(), Error> {
        self.add(Entry::Typed(text.to_owned()))
    }

    /// Whether all that [`declare`](Workspace::declare) found wrong is that the text ends too soon.
    pub fn wants_more(error: &Error) -> bool {
        error.diagnostics().iter().all(|error| {
            // A later equation may give the case, or after `and` the function.
            let is_lack =
                ["the case ", "unknown function "].iter().any(|it| error.message().starts_with(it));
            error.place().is_some_and(|place| {
                let is_at_end = place.range().start >= place.source().trim_end().len();
                let is_function =
                    || place.source().lines().any(|line| line.trim_start().starts_with("function"));
                place.file() == TYPED && (is_at_end || is_lack && is_function())
            })
        })
    }

    /// Reads all files again, and then all that was typed. Gives the errors of the typed texts that
    /// no longer load, whose definitions keep their old meaning.
    ///
    /// # Errors
    /// If a file has one. Nothing is changed then.
    pub fn reload(&mut self) -> Result<Vec<Error>, Error> {
        let (old, mut stale) = (&self.program.checked, Vec::new());
        let mut program = Program::with_host(self.program.host.clone());
        // The library's places are the same in both, and kept definitions point into the old texts.
        program.edit().sources = old.sources.clone();
        for entry in &self.entries {
            match (entry.load(&mut program), entry) {
                (Err(error), Entry::Typed(text)) => {
                    stale.push(error);
                    keep_typed(old, &syntax::text::clean(text), program.edit());
                }
                (outcome, _) => outcome?,
            }
        }
        self.program = program;
        Ok(stale)
    }

    /// As [`Program::take_warnings`].
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.program.take_warnings()
    }

    fn add(&mut self, entry: Entry) -> Result<(), Error> {
        let mut program = self.program.clone();
        program.edit().files.clear();
        entry.load(&mut program)?;
        self.program = program;
        self.entries.push(entry);
        Ok(())
    }
}

impl Entry {
    fn load(&self, program: &mut Program) -> Result<(), Error> {
        match self {
            Entry::Files(paths) => program.load_files(paths),
            Entry::Typed(text) => program.load_str(TYPED, text),
        }
    }
}

/// Carries over the terms and functions that a typed text defined.
fn keep_typed(old: &program::Program, text: &str, new: &mut program::Program) {
    let is_its = |span: Span| old.sources.get(span.file).text == text;
    let terms = old.scope.terms.iter().filter(|(_, known)| is_its(known.span));
    new.scope.terms.extend(terms.map(|(name, known)| (name.clone(), known.clone())));
    let functions = old.scope.functions.iter().filter(|(_, known)| is_its(known.span));
    new.scope.functions.extend(functions.map(|(name, known)| (name.clone(), known.clone())));
}
