//! What has been typed and loaded. No failure takes a definition away.

use std::path::PathBuf;

use crate::cli::draw::theorem_named;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::prove::{Report, Standings};
use crate::cli::{input, output};
use crate::limits::Meter;
use crate::program::{Diagnostic, Origin, Program};
use crate::prove::{self, Prover};
use crate::source::Span;
use crate::syntax;

/// What messages call the text that was typed.
const TYPED: &str = "<input>";

#[derive(Clone, PartialEq, Eq)]
pub enum Entry {
    /// The files of `-f`, which are read together.
    Given(Vec<PathBuf>),
    File(PathBuf),
    Typed(String),
}

pub struct Workspace {
    pub program: Program,
    /// In order, for `reload` to go through again.
    entries: Vec<Entry>,
}

impl Workspace {
    pub fn new(files: Vec<PathBuf>) -> Outcome<Workspace> {
        let mut workspace = Workspace { program: syntax::library(), entries: vec![] };
        workspace.add(Entry::Given(files))?;
        Ok(workspace)
    }

    pub fn add(&mut self, entry: Entry) -> Outcome {
        let mut program = self.program.clone();
        // A file may have been edited since it was last read.
        program.files.clear();
        entry.load(&mut program)?;
        self.program = program;
        self.entries.push(entry);
        Ok(())
    }

    /// Returns false, and does nothing, if the text is cut short and no blank line has ended it.
    pub fn declare_if_finished(&mut self, text: &str, after_blank: bool) -> Outcome<bool> {
        match self.add(Entry::Typed(text.to_owned())) {
            Err(failure)
                if !after_blank
                    && failure.diagnostics.iter().all(|error| is_at_end(error, text)) =>
            {
                Ok(false)
            }
            outcome => outcome.map(|()| true),
        }
    }

    /// Changes nothing if a file has an error.
    pub fn reload(&mut self) -> Outcome {
        let old = &self.program;
        // The library's places are the same in both, and kept definitions point into the old texts.
        let mut program = Program { sources: old.sources.clone(), ..syntax::library() };
        for entry in &self.entries {
            match entry.load(&mut program) {
                Err(failure) if matches!(entry, Entry::Typed(_)) => {
                    failure.report();
                    output::remark(
                        "warning: this no longer loads; what it defined keeps its old meaning",
                    );
                    keep_typed(old, entry, &mut program);
                }
                outcome => outcome?,
            }
        }
        self.program = program;
        Ok(())
    }

    /// With no names, every theorem that was typed or loaded and is still in scope.
    pub fn prove(&self, names: &[String], meter: &mut Meter) -> Outcome {
        let program = &self.program;
        let named: Outcome<Vec<usize>> =
            names.iter().map(|name| theorem_named(program, name)).collect();
        let mut theorems = named?;
        if names.is_empty() {
            let in_scope = program.scope.theorems.values().copied();
            theorems
                .extend(in_scope.filter(|&index| program.theorems[index].origin == Origin::File));
            theorems.sort_unstable();
        }
        if theorems.is_empty() {
            return Err(Failure::bad_input("no theorem has been typed or loaded")
                .help("name one of the library's, as in `prove square_def`"));
        }
        let prover = Prover::new(program, prove::Options::default());
        let mut report = Report::new(program, false);
        report.decide(&prover, &theorems, meter)?;
        report.finish()
    }

    pub fn list_names(&self, meter: Meter) -> Outcome {
        let (scope, library) = (&self.program.scope, &self.program.library);
        let terms = scope.terms.iter().filter(|(name, own)| {
            library.terms.get(*name).is_none_or(|known| known.declared != own.declared)
        });
        let theorems = scope
            .theorems
            .iter()
            .filter(|(name, index)| library.theorems.get(*name) != Some(index));
        let mut standings = Standings::new(&self.program, meter);
        let theorems = theorems.map(|(name, &index)| Ok((standings.word(index)?, name.as_str())));
        let theorems: Vec<_> = theorems.collect::<Outcome<_>>()?;
        let with =
            |verdict| theorems.iter().filter(|one| one.0 == verdict).map(|one| one.1).collect();
        let mut text = String::new();
        for (kind, mut names) in [
            ("terms", terms.map(|(name, _)| name.as_str()).collect::<Vec<_>>()),
            ("functions", scope.functions.keys().map(String::as_str).collect()),
            ("theorems", with("proved")),
            ("refuted", with("refuted")),
            ("unknown", with("unknown")),
            ("skipped", with("skipped")),
        ] {
            names.sort_unstable();
            if !names.is_empty() {
                text += &format!("{kind}: {}\n", names.join(", "));
            }
        }
        output::print(&text)
    }
}

impl Entry {
    fn load(&self, program: &mut Program) -> Outcome {
        match self {
            Entry::Given(paths) => input::load(program, paths),
            Entry::File(path) => input::load(program, std::slice::from_ref(path)),
            Entry::Typed(text) => {
                let loaded = syntax::load_text(program, TYPED, text);
                input::show_warnings(program);
                loaded.map_err(|errors| Failure::diagnosed(&program.sources, errors))
            }
        }
    }
}

/// Carries over the terms and functions that a typed entry defined.
fn keep_typed(old: &Program, entry: &Entry, program: &mut Program) {
    let is_its = |span: Span| matches!(entry, Entry::Typed(text) if old.sources.get(span.file).text == syntax::text::clean(text));
    let terms = old.scope.terms.iter().filter(|(_, known)| is_its(known.span));
    program.scope.terms.extend(terms.map(|(name, known)| (name.clone(), known.clone())));
    let functions = old.scope.functions.iter().filter(|(_, known)| is_its(known.span));
    program.scope.functions.extend(functions.map(|(name, known)| (name.clone(), known.clone())));
}

fn is_at_end(error: &Diagnostic, text: &str) -> bool {
    error.span.is_some_and(|span| span.start as usize >= syntax::text::clean(text).trim_end().len())
}
