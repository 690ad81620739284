//! Files into a `Program`: each is read, parsed and checked, and its imports with it.

mod lean;
mod yarel;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::check::lean::Development;
use super::check::{self, Checker};
use super::lexer::Dialect;
use super::resolver::{Resolver, check_size, read_text};
use super::tree::DeclarationKind;
use super::tree::lean::Command;
use super::{parse, text};
use crate::limits::{MAX_ERRORS, MAX_IMPORT_DEPTH};
use crate::program::{Diagnostic, Module, Origin, Program, Scope, Severity};
use crate::source::{FileId, Span};
use crate::term::Term;

pub type Loaded<T> = Result<T, Vec<Diagnostic>>;

macro_rules! embedded {
    ($($file:literal),*) => {
        [$((concat!("library/", $file), include_str!(concat!("../../../library/", $file)))),*]
    };
}

/// A program that holds the library, and nothing else yet.
pub fn library() -> Program {
    let (mut program, no_files) = (Program::default(), BTreeMap::new());
    let mut loader = Loader::new(&no_files, &[]);
    for (name, text) in embedded!("basic.rpp", "paths.rpp", "pairing.rpp", "operators.rpp") {
        loader.text(&mut program, name, text.to_string(), Origin::Library);
        if let Some(error) = loader.errors.first() {
            panic!("{}", error.render(&program.sources, false));
        }
        program.library = Arc::new(program.scope.clone());
    }
    program
}

/// Reads declarations in the present scope, where they may hide any name. The extension of `name`
/// tells the format. Those that have no error, and use none that has, enter the program.
pub fn load_what_is_whole(
    program: &mut Program,
    resolver: &dyn Resolver,
    name: &str,
    text: &str,
) -> Vec<Diagnostic> {
    let mut loader = Loader::new(resolver, &[]);
    match check_size(name, text.len()) {
        Ok(()) => drop(loader.text(
            program,
            name,
            text::clean_as(text, Dialect::of(Path::new(name))),
            Origin::File,
        )),
        Err(error) => loader.errors.push(error),
    }
    loader.errors
}

/// The same, but after an error the program is as it was.
pub fn load_text_with(
    program: &mut Program,
    resolver: &dyn Resolver,
    name: &str,
    text: &str,
) -> Loaded<()> {
    all_or_nothing(program, |program| load_what_is_whole(program, resolver, name, text))
}

/// The same, with imports from the disk.
#[cfg(test)]
pub fn load_text(program: &mut Program, name: &str, text: &str) -> Loaded<()> {
    load_text_with(program, &crate::api::Disk, name, text)
}

/// Reads files that were named together, so that Yarel modules find each other in any order, and
/// brings their names into scope. After an error, the program is as it was before that file.
pub fn load_files(program: &mut Program, resolver: &dyn Resolver, paths: &[PathBuf]) -> Loaded<()> {
    let load = |program: &mut Program, path| {
        // Earlier files only fill gaps: a file that loads alone means the same in company.
        let (mut loader, mut scope) = (Loader::new(resolver, paths), program.scope.clone());
        scope.extend(&program.library);
        if let Some(module) = loader.file(program, path, scope, None) {
            program.scope.extend(&module.exports);
            for theorem in program.theorems.iter_mut() {
                if theorem.span.file == module.file && theorem.origin == Origin::Import {
                    Arc::make_mut(theorem).origin = Origin::File;
                }
            }
        }
        loader.errors
    };
    paths.iter().try_for_each(|path| all_or_nothing(program, |program| load(program, path)))
}

/// Reads one term in the present scope.
pub fn parse_term(program: &mut Program, text: &str) -> Loaded<Term> {
    check_size("the term", text.len()).map_err(|error| vec![error])?;
    let file = program.sources.add("<term>".to_string(), text::clean(text).into_owned());
    let source = program.sources.get(file).clone();
    let (tree, diagnostics) = parse::whole_term(&source.text, file);
    let mut checker = Checker::new(program, Origin::File);
    let term = check::closed_term(&mut checker, &tree);
    let errors = in_order([diagnostics, checker.errors].concat());
    term.filter(|_| errors.is_empty()).ok_or(errors)
}

fn all_or_nothing(
    program: &mut Program,
    load: impl FnOnce(&mut Program) -> Vec<Diagnostic>,
) -> Loaded<()> {
    let before = program.clone();
    let errors = load(program);
    if errors.is_empty() {
        return Ok(());
    }
    // The errors point into the new sources.
    *program = Program { sources: std::mem::take(&mut program.sources), ..before };
    Err(errors)
}

/// The errors of one text from top to bottom, whichever stage found them.
pub fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| error.span);
    if errors.len() >= MAX_ERRORS {
        errors.truncate(MAX_ERRORS);
        errors.push(Diagnostic::unplaced(format!("stopped after {MAX_ERRORS} errors")));
    }
    errors
}

fn janus(mut checker: Checker, text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
    let tree = parse::janus_file(text, file);
    check::janus::declare(&mut checker, &tree, Span { file, start: 0, end: 0 });
    checker.finish(file, tree.diagnostics)
}

/// What one load knows about the files around it.
struct Loader<'r> {
    resolver: &'r dyn Resolver,
    /// The files that the user named.
    given: &'r [PathBuf],
    /// The files being read, outermost first: each as it was named, and its canonical path.
    open: Vec<(PathBuf, PathBuf)>,
    /// Those of each file come after those of its imports.
    errors: Vec<Diagnostic>,
}

impl<'r> Loader<'r> {
    fn new(resolver: &'r dyn Resolver, given: &'r [PathBuf]) -> Self {
        Loader { resolver, given, open: Vec::new(), errors: Vec::new() }
    }

    /// The file being read, unless a text was given instead.
    fn current(&self) -> Option<&Path> {
        self.open.last().map(|(path, _)| path.as_path())
    }

    fn folder(&self) -> &Path {
        self.current().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// A file that sees `scope`, and is named by the user or by an `import`.
    fn file(
        &mut self,
        program: &mut Program,
        path: &Path,
        scope: Scope,
        import: Option<Span>,
    ) -> Option<Arc<Module>> {
        let key = self.resolver.canonical(path);
        if let Some(module) = program.files.get(&key) {
            return Some(module.clone());
        }
        let text = self.check_nesting(path, &key).and_then(|()| read_text(self.resolver, path));
        let text =
            text.map_err(|error| self.errors.push(Diagnostic { span: import, ..error })).ok()?;
        let outer = std::mem::replace(&mut program.scope, scope);
        self.open.push((path.to_path_buf(), key.clone()));
        let origin = if import.is_some() { Origin::Import } else { Origin::File };
        let module = Arc::new(self.text(program, &path.display().to_string(), text, origin));
        self.open.pop();
        program.scope = outer;
        program.files.insert(key, module.clone());
        Some(module)
    }

    fn check_nesting(&self, path: &Path, key: &Path) -> Result<(), Diagnostic> {
        if let Some(first) = self.open.iter().position(|(_, open)| open == key) {
            let cycle = self.open[first..].iter().map(|(named, _)| named.as_path()).chain([path]);
            let cycle: Vec<String> = cycle.map(|path| path.display().to_string()).collect();
            return Err(Diagnostic::unplaced(format!("import cycle: {}", cycle.join(" → ")))
                .help("move what the files share into one that imports neither"));
        }
        if self.open.len() >= MAX_IMPORT_DEPTH {
            let message = format!("imports are past the nesting limit of {MAX_IMPORT_DEPTH}");
            return Err(Diagnostic::unplaced_limit(message));
        }
        Ok(())
    }

    fn text(&mut self, program: &mut Program, name: &str, text: String, origin: Origin) -> Module {
        let file = program.sources.add(name.to_string(), text);
        let source = program.sources.get(file).clone();
        let checker = Checker::new(program, origin);
        let (module, errors) = match Dialect::of(Path::new(name)) {
            Dialect::Rpp => self.rpp(checker, &source.text, file),
            Dialect::Lean => self.lean(checker, &source.text, file),
            Dialect::Yarel => self.yarel(checker, &source.text, file),
            Dialect::Janus | Dialect::ClassicJanus => janus(checker, &source.text, file),
        };
        self.errors.extend(in_order(errors));
        module
    }

    /// An imported file sees only the library and its own imports.
    fn import(&mut self, checker: &mut Checker, path: &Path, at: Span) -> Option<Arc<Module>> {
        let scope = Scope::clone(&checker.program.library);
        let module = self.file(checker.program, path, scope, Some(at));
        checker.import(module.as_deref());
        module
    }

    fn must_stop(&self, checker: &Checker) -> bool {
        checker.is_past_a_limit()
            || self.errors.len() > 5 * MAX_ERRORS
            || self.errors.iter().any(|error| error.severity == Severity::Limit)
    }

    fn rpp(&mut self, mut checker: Checker, text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
        let parse = |scope: &Scope| {
            let functions = scope.functions.clone();
            parse::rpp_file(text, file, Box::new(move |name| functions.contains_key(name)))
        };
        let (mut tree, mut next) = (parse(&checker.program.scope), 0);
        check::foresee(&mut checker, &tree);
        while let Some(declaration) = tree.declarations.get(next) {
            next += 1;
            match declaration.kind {
                _ if self.must_stop(&checker) => break,
                // Windows paths are understood everywhere.
                DeclarationKind::Import(Some(path)) => {
                    let located = self.folder().join(path.text.replace('\\', "/"));
                    let module = self.import(&mut checker, &located, path.span);
                    // An imported function called `xor` changes how the rest is read.
                    let mut names =
                        module.iter().flat_map(|module| module.exports.functions.keys());
                    if names.any(|name| tree.doubtful.contains(name.as_str())) {
                        tree = parse(&checker.program.scope);
                        next = tree.declarations.partition_point(|it| it.start < path.span.start);
                    }
                }
                DeclarationKind::Import(None) => checker.import(None),
                _ => check::declare(&mut checker, &tree, declaration),
            }
        }
        checker.finish(file, tree.diagnostics)
    }

    fn lean(&mut self, checker: Checker, text: &str, file: FileId) -> (Module, Vec<Diagnostic>) {
        let tree = parse::lean_file(text, file);
        let mut development = Development::new(checker, &tree, file);
        for declaration in &tree.declarations {
            if self.must_stop(&development.checker) {
                break;
            }
            let Command::Import(imports) = &declaration.kind else {
                development.declare(declaration);
                continue;
            };
            for import in imports {
                let at = import.module.span;
                if let Some(path) = lean::find(self.resolver, self.folder(), import) {
                    let module = self.import(&mut development.checker, &path, at);
                    module.inspect(|module| development.environment().import(&module.lean));
                } else if !lean::is_standard(import) {
                    development.environment().missing_import.get_or_insert(at);
                }
            }
        }
        let lean = std::mem::take(development.environment());
        let (module, errors) = development.checker.finish(file, tree.diagnostics.clone());
        (Module { lean, ..module }, errors)
    }

    fn yarel(
        &mut self,
        mut checker: Checker,
        text: &str,
        file: FileId,
    ) -> (Module, Vec<Diagnostic>) {
        let given = self.given.iter().chain(checker.program.files.keys()).cloned().collect();
        let mut search = yarel::Search::new(self.resolver, given, self.current());
        let module = parse::yarel_module(text, file);
        check::yarel::declare(&mut checker, module, self.current(), &mut search);
        checker.finish(file, Vec::new())
    }
}
