//! Files into a `Program`: reading, imports, and which names each file sees.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::lexer::Dialect;
use super::parser::Parser;
use super::resolver::{Resolver, check_size, read_text};
use super::{Disk, MAX_ERRORS, text, yarel};
use crate::limits::MAX_IMPORT_DEPTH;
use crate::program::{Diagnostic, Module, Origin, Program, Scope};
use crate::source::Span;
use crate::term::Term;

pub type Loaded<T> = Result<T, Vec<Diagnostic>>;

macro_rules! embedded {
    ($($file:literal),*) => {
        [$((concat!("library/", $file), include_str!(concat!("../../library/", $file)))),*]
    };
}

/// A program that holds the library, and nothing else yet.
pub fn library() -> Program {
    let mut program = Program::default();
    for (name, text) in embedded!("basic.rpp", "paths.rpp", "pairing.rpp", "operators.rpp") {
        let mut importer = Importer::new(&Disk, &[]);
        match importer.parse(&mut program, name, text.to_string(), Origin::Library) {
            Ok(_) => program.library = Arc::new(program.scope.clone()),
            Err(errors) => panic!("{}", errors[0].render(&program.sources, false)),
        }
    }
    program
}

/// Reads declarations in the present scope, where they may hide any name. The extension of `name`
/// tells the format. After an error, the program is as it was.
pub fn load_text_with(
    program: &mut Program,
    resolver: &dyn Resolver,
    name: &str,
    text: &str,
) -> Loaded<()> {
    check_size(name, text.len()).map_err(|error| vec![error])?;
    all_or_nothing(program, |program| {
        let text = text::clean(text).into_owned();
        Importer::new(resolver, &[]).parse(program, name, text, Origin::File).map(drop)
    })
}

/// The same, with imports from the disk.
#[cfg(test)]
pub fn load_text(program: &mut Program, name: &str, text: &str) -> Loaded<()> {
    load_text_with(program, &Disk, name, text)
}

/// Reads files that were named together, so that Yarel modules find each other in any order.
pub fn load_files(program: &mut Program, resolver: &dyn Resolver, paths: &[PathBuf]) -> Loaded<()> {
    paths.iter().try_for_each(|path| load_among(program, resolver, path, paths))
}

fn load_among(
    program: &mut Program,
    resolver: &dyn Resolver,
    path: &Path,
    given: &[PathBuf],
) -> Loaded<()> {
    all_or_nothing(program, |program| {
        // Earlier files only fill gaps: a file that loads alone means the same in company.
        let mut scope = program.scope.clone();
        scope.extend(&program.library);
        let mut importer = Importer::new(resolver, given);
        let module = importer.read(program, path, scope, Origin::File, None)?;
        program.scope.extend(&module.exports);
        for theorem in program.theorems.iter_mut() {
            if theorem.span.file == module.file && theorem.origin == Origin::Import {
                Arc::make_mut(theorem).origin = Origin::File;
            }
        }
        Ok(())
    })
}

/// Reads one term in the present scope.
pub fn parse_term(program: &mut Program, text: &str) -> Loaded<Term> {
    check_size("the term", text.len()).map_err(|error| vec![error])?;
    let file = program.sources.add("<term>".to_string(), text::clean(text).into_owned());
    let source = program.sources.get(file).clone();
    let mut parser = Parser::new(program, &source.text, file, Dialect::Rpp);
    let term = parser.term().and_then(|term| {
        if parser.at_end() { Ok(term) } else { Err(parser.expected("`;;` or `‖`")) }
    });
    parser.finish(term)
}

fn all_or_nothing(
    program: &mut Program,
    load: impl FnOnce(&mut Program) -> Loaded<()>,
) -> Loaded<()> {
    let before = program.clone();
    load(program).inspect_err(|_| {
        // The errors point into the new sources.
        *program = Program { sources: std::mem::take(&mut program.sources), ..before };
    })
}

/// What one load knows about the files around it.
pub struct Importer<'r> {
    pub resolver: &'r dyn Resolver,
    /// The files being read, outermost first: each as it was named, and its canonical path.
    open: Vec<(PathBuf, PathBuf)>,
    /// The files that the user named.
    pub given: Vec<PathBuf>,
}

impl<'r> Importer<'r> {
    fn new(resolver: &'r dyn Resolver, given: &[PathBuf]) -> Self {
        Importer { resolver, open: Vec::new(), given: given.to_vec() }
    }

    /// The file being read, unless a text was given instead.
    pub fn current(&self) -> Option<&Path> {
        self.open.last().map(|(path, _)| path.as_path())
    }

    /// The folder of the file being read.
    pub fn folder(&self) -> &Path {
        self.current().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The file that an `import` names. Windows paths are understood everywhere.
    pub fn locate(&self, written: &str) -> PathBuf {
        self.folder().join(written.replace('\\', "/"))
    }

    fn read(
        &mut self,
        program: &mut Program,
        path: &Path,
        scope: Scope,
        origin: Origin,
        import: Option<Span>,
    ) -> Loaded<Arc<Module>> {
        let placed = |error: Diagnostic| vec![Diagnostic { span: import, ..error }];
        let key = self.resolver.canonical(path);
        if let Some(module) = program.files.get(&key) {
            return Ok(module.clone());
        }
        self.check_nesting(path, &key).map_err(placed)?;
        let text = read_text(self.resolver, path).map_err(placed)?;
        let outer = std::mem::replace(&mut program.scope, scope);
        self.open.push((path.to_path_buf(), key.clone()));
        let module = self.parse(program, &path.display().to_string(), text, origin);
        self.open.pop();
        program.scope = outer;
        let module = Arc::new(module?);
        program.files.insert(key, module.clone());
        Ok(module)
    }

    fn check_nesting(&self, path: &Path, key: &Path) -> Result<(), Diagnostic> {
        if let Some(first) = self.open.iter().position(|(_, open)| open == key) {
            let cycle = self.open[first..].iter().map(|(named, _)| named.as_path()).chain([path]);
            let cycle: Vec<String> = cycle.map(|path| path.display().to_string()).collect();
            return Err(Diagnostic::unplaced(format!("import cycle: {}", cycle.join(" → ")))
                .help("move what the files share into one that imports neither"));
        }
        if self.open.len() >= MAX_IMPORT_DEPTH {
            return Err(Diagnostic::unplaced_limit(format!(
                "imports are past the nesting limit of {MAX_IMPORT_DEPTH}"
            )));
        }
        Ok(())
    }

    fn parse(
        &mut self,
        program: &mut Program,
        name: &str,
        text: String,
        origin: Origin,
    ) -> Loaded<Module> {
        let file = program.sources.add(name.to_string(), text);
        let (source, dialect) = (program.sources.get(file).clone(), dialect(Path::new(name)));
        if dialect == Dialect::Yarel {
            return Ok(Module { file, exports: yarel::load(program, file, self)? });
        }
        let mut parser = Parser::new(program, &source.text, file, dialect);
        parser.origin = origin;
        if dialect == Dialect::Lean {
            parser.lean_file(self)
        } else {
            parser.file(self)
        }
        let Parser { mut errors, own, imported: mut exports, .. } = parser;
        exports.extend(&own);
        if errors.len() >= MAX_ERRORS {
            errors.truncate(MAX_ERRORS);
            errors.push(Diagnostic::unplaced(format!("stopped after {MAX_ERRORS} errors")));
        }
        if errors.is_empty() { Ok(Module { file, exports }) } else { Err(errors) }
    }
}

impl Parser<'_> {
    /// Brings another file's names into scope, under this file's own. That file sees only the
    /// library and its own imports.
    pub fn import(&mut self, importer: &mut Importer, path: &Path, at: Span) -> Loaded<()> {
        let scope = Scope::clone(&self.program.library);
        let module = importer.read(self.program, path, scope, Origin::Import, Some(at))?;
        self.imported.extend(&module.exports);
        self.program.scope.extend(&module.exports);
        self.program.scope.extend(&self.own);
        Ok(())
    }
}

pub fn dialect(path: &Path) -> Dialect {
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "lean" => Dialect::Lean,
        Some(extension) if extension == "rl" => Dialect::Yarel,
        _ => Dialect::Rpp,
    }
}
