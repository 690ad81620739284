//! Yarel modules. There the last wire controls a loop or a branch, and arities match exactly.
//!
//! A function may be used above its definition, and modules may use each other, so functions are
//! turned into terms on demand.

mod grammar;
mod search;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use grammar::{Module, Node, Reference, Tree};
use rustc_hash::FxHashMap;
use search::Search;

use super::MAX_ERRORS;
use super::declaration::is_built_in;
use super::lexer::Dialect;
use super::load::{Importer, Loaded};
use super::parser::{DECLARATIONS, Parsed, Parser, too_deep};
use super::resolver::{Resolver, read_text};
use super::term::too_large;
use crate::limits::MAX_DEPTH;
use crate::program::{
    Builder, Constructor, Definition, Diagnostic, Meaning, Program, Scope, TooLarge, counted,
};
use crate::source::{FileId, Span};
use crate::term::{Name, Note, Rewiring, Term};

/// Gives the module's functions and those that it imports, each also as `Module.name`.
pub fn load(program: &mut Program, file: FileId, importer: &Importer) -> Loaded<Scope> {
    let root = Rc::new(Located::parse(program, file, importer.current())?);
    let given = importer.given.iter().chain(program.files.keys()).cloned().collect();
    let mut linker = Linker {
        modules: [(root.module.name.clone(), Ok(root.clone()))].into_iter().collect(),
        root: root.clone(),
        given,
        resolver: importer.resolver,
        program,
        search: Search::default(),
        terms: FxHashMap::default(),
        depth: 0,
    };
    let mut exports = Scope::default();
    let mut errors = Vec::new();
    for import in &root.module.imports {
        match linker.imported(&root, import) {
            Ok((source, names)) => drop(linker.export(&source, &names, &mut exports)),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() {
        errors = linker.export(&root, &root.names(), &mut exports);
    }
    if errors.is_empty() {
        linker.program.scope.extend(&exports);
        return Ok(exports);
    }
    // One fault is found again through each function that uses the faulty one.
    errors.sort_by_key(|error| error.span);
    errors.dedup_by_key(|error| error.span);
    errors.truncate(MAX_ERRORS);
    Err(errors)
}

struct Located {
    module: Module,
    path: Option<PathBuf>,
}

impl Located {
    fn parse(program: &mut Program, file: FileId, path: Option<&Path>) -> Loaded<Located> {
        let source = program.sources.get(file).clone();
        let mut parser = Parser::new(program, &source.text, file, Dialect::Yarel);
        let module = parser.yarel_module();
        let module = parser.finish(module)?;
        Ok(Located { module, path: path.map(Path::to_path_buf) })
    }

    /// In the order of their definitions.
    fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.module.functions.keys().cloned().collect();
        names.sort_by_key(|name| self.module.functions[name].declared);
        names
    }
}

struct Linker<'a> {
    program: &'a mut Program,
    root: Rc<Located>,
    resolver: &'a dyn Resolver,
    given: Vec<PathBuf>,
    search: Search,
    modules: FxHashMap<String, Parsed<Rc<Located>>>,
    /// Each function by its place. It is `None` while its term is being built.
    terms: FxHashMap<Span, Option<Parsed<Term>>>,
    depth: usize,
}

impl Linker<'_> {
    /// Gives the errors of the functions that have no term.
    fn export(
        &mut self,
        source: &Rc<Located>,
        names: &[String],
        scope: &mut Scope,
    ) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for name in names {
            let (declared, span) =
                (source.module.functions[name].declared, source.module.functions[name].span);
            let qualified = format!("{}.{name}", source.module.name);
            let reserved = is_built_in(name) || DECLARATIONS.contains(&name.as_str());
            let spellings = [&qualified, name].into_iter().take(if reserved { 1 } else { 2 });
            match self.function(source, name, declared) {
                Ok(term) => {
                    let meaning = Meaning::Term(term);
                    let definition = Arc::new(Definition {
                        name: name.clone(),
                        doc: None,
                        declared,
                        span,
                        meaning,
                    });
                    spellings.for_each(|spelling| scope.define(spelling, definition.clone()));
                }
                Err(error) => {
                    spellings
                        .for_each(|spelling| scope.pass_over(spelling, declared, &error.message));
                    errors.push(error);
                }
            }
        }
        errors
    }

    fn module(&mut self, user: &Located, name: &str, at: Span) -> Parsed<Rc<Located>> {
        if !self.modules.contains_key(name) {
            let module = self.read_module(user, name, at).map(Rc::new);
            self.modules.insert(name.to_string(), module);
        }
        self.modules[name].clone()
    }

    fn read_module(&mut self, user: &Located, name: &str, at: Span) -> Parsed<Located> {
        let own =
            [user, &self.root].into_iter().filter_map(|module| module.path.as_ref()?.parent());
        let mut folders: Vec<PathBuf> = own.map(Path::to_path_buf).collect();
        // The folders above hold the neighbours.
        folders.extend(folders.clone().iter().map(|folder| folder.join("..")));
        let files = self.search.find(self.resolver, name, &self.given, &folders);
        let Some(path) = files.first() else {
            return Err(Diagnostic::error(at, format!("cannot find the module `{name}`"))
                .help("name its file with -f, or put it in or beside this file's folder"));
        };
        if let Some(other) = files.get(1) {
            let (path, other) = (path.display(), other.display());
            let message = format!("the module `{name}` is taken from `{path}`, not `{other}`");
            self.program.warnings.push(Diagnostic::warning(at, message).help("choose one with -f"));
        }
        let file =
            self.program.sources.add(path.display().to_string(), read_text(self.resolver, path)?);
        Located::parse(self.program, file, Some(path)).map_err(|mut errors| errors.remove(0))
    }

    /// The module that an import names, and the functions that it takes from there.
    fn imported(
        &mut self,
        user: &Located,
        import: &Reference,
    ) -> Parsed<(Rc<Located>, Vec<String>)> {
        let source =
            self.module(user, import.module.as_deref().unwrap_or_default(), import.span)?;
        if import.name == "*" {
            return Ok((source.clone(), source.names()));
        }
        if !source.module.functions.contains_key(&import.name) {
            return Err(undefined(&source.module, &import.name, import.span));
        }
        Ok((source, vec![import.name.clone()]))
    }

    /// The module in which a name is defined: the user's own, or else an imported one.
    fn home(&mut self, user: &Rc<Located>, call: &Reference) -> Parsed<Rc<Located>> {
        let own = &user.module;
        if let Some(module) = &call.module {
            return self.module(user, module, call.span);
        } else if own.functions.contains_key(&call.name) || own.arities.contains_key(&call.name) {
            return Ok(user.clone());
        }
        for wanted in [call.name.as_str(), "*"] {
            let mut homes: Vec<Rc<Located>> = Vec::new();
            for import in own.imports.iter().filter(|import| import.name == wanted) {
                let source =
                    self.module(user, import.module.as_deref().unwrap_or_default(), import.span)?;
                let is_new = !homes.iter().any(|home| Rc::ptr_eq(home, &source));
                if is_new && source.module.functions.contains_key(&call.name) {
                    homes.push(source);
                }
            }
            match &homes[..] {
                [] => {}
                [home] => return Ok(home.clone()),
                [first, second, ..] => {
                    let (name, first, second) =
                        (&call.name, &first.module.name, &second.module.name);
                    let message =
                        format!("`{name}` is imported from both `{first}` and `{second}`");
                    return Err(Diagnostic::error(call.span, message)
                        .help(format!("write `{first}.{name}`")));
                }
            }
        }
        Ok(user.clone())
    }

    fn function(&mut self, home: &Rc<Located>, name: &str, at: Span) -> Parsed<Term> {
        let function =
            home.module.functions.get(name).ok_or_else(|| undefined(&home.module, name, at))?;
        let declared = function.declared;
        if let Some(known) = self.terms.get(&declared) {
            let recursive =
                || Diagnostic::error(at, format!("`{name}` is defined in terms of itself"));
            return known
                .clone()
                .unwrap_or_else(|| Err(recursive().help("Yarel has no recursion")));
        }
        self.terms.insert(declared, None);
        let term =
            self.term(home, &function.body).and_then(|term| match home.module.arities.get(name) {
                Some(&(arity, dcl)) if arity != term.arity() => {
                    let message =
                        format!("`{name}` is defined on {}", counted(term.arity(), "wire"));
                    Err(Diagnostic::error(declared, message)
                        .related(dcl, format!("but its arity is declared as {arity}")))
                }
                _ => {
                    let name =
                        Name { text: name.into(), declared, arguments: vec![], parameters: None };
                    TooLarge::check(term.noted(Note::Name(name)))
                        .map_err(|limit| too_large(declared, limit))
                }
            });
        self.terms.insert(declared, Some(term.clone()));
        term
    }

    fn term(&mut self, user: &Rc<Located>, tree: &Tree) -> Parsed<Term> {
        if self.depth >= MAX_DEPTH {
            return Err(too_deep(tree.span, MAX_DEPTH));
        }
        self.depth += 1;
        let term = if let Node::Call(call) = &tree.node {
            self.home(user, call).and_then(|home| self.function(&home, &call.name, call.span))
        } else {
            let parts = tree.parts.iter().map(|part| self.term(user, part)).collect();
            Result::and_then(parts, |parts| build(&self.program.library, tree, parts))
        };
        self.depth -= 1;
        term
    }
}

fn build(library: &Scope, tree: &Tree, parts: Vec<Term>) -> Parsed<Term> {
    let width = parts.first().map_or(0, Term::arity);
    let misfit = parts.iter().position(|part| part.arity() != width);
    if let (Node::Series | Node::If, Some(index)) = (&tree.node, misfit) {
        let message = format!("this has arity {}, and must have {width}", parts[index].arity());
        return Err(Diagnostic::error(tree.parts[index].span, message)
            .related(tree.parts[0].span, format!("as this has {width}"))
            .help("arities match exactly in Yarel; widen a function with `| id`"));
    }
    let constructor = match &tree.node {
        Node::Base(term) => return Ok(term.clone()),
        Node::Call(_) => unreachable!("a call is resolved, not built"),
        Node::Series => Constructor::Co,
        Node::Parallel => Constructor::Pa,
        Node::Inverse => Constructor::Inverse,
        Node::If => Constructor::If,
        Node::Loop(scheme) => match &library.terms[*scheme].meaning {
            Meaning::Scheme(scheme) => Constructor::Apply(scheme.clone()),
            Meaning::Term(_) => unreachable!("the library's loops are schemes"),
        },
    };
    let term = Builder::default().build(&constructor, parts).and_then(|term| {
        if !matches!(tree.node, Node::Loop(_) | Node::If) {
            return Ok(term);
        }
        let control = Term::rewire(Rewiring::new(vec![width]).expect("one wire is not repeated"));
        TooLarge::check(Term::co([control.clone(), term, control.inv()]))
    });
    term.map_err(|limit| too_large(tree.span, limit))
}

fn undefined(module: &Module, name: &str, at: Span) -> Diagnostic {
    if module.arities.contains_key(name) {
        return Diagnostic::error(at, format!("`{name}` has a `dcl` and no `def`"));
    }
    Diagnostic::error(at, format!("unknown name `{name}` in the module `{}`", module.name))
        .help("define it, or import it")
        .suggest(name, module.functions.keys().map(String::as_str))
}
