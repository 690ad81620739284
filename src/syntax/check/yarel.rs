//! Yarel modules. There the last wire controls a loop or a branch, and arities match exactly.
//!
//! A function may be used above its definition, and modules may use each other, so functions are
//! turned into terms on demand.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::checker::{Checker, Header, declared_twice};
use super::term_name::is_built_in;
use crate::limits::MAX_DEPTH;
use crate::program::{
    Constructor, Diagnostic, Meaning, Program, Scope, TermBuilder, TooLarge, counted,
};
use crate::source::Span;
use crate::syntax::parse::DECLARATIONS;
use crate::syntax::tree::Name;
use crate::syntax::tree::yarel::{self as tree, Arity, Member, Module, Reference, TermKind};
use crate::term::{Note, Rewiring, Term};

type Checked<T> = Result<T, Diagnostic>;

/// Where other modules come from.
pub trait Modules {
    /// The module that the file `user` names at a place, and the file that holds it.
    fn find(
        &mut self,
        program: &mut Program,
        name: &str,
        user: Option<&Path>,
        at: Span,
    ) -> Checked<(Module, PathBuf)>;
}

/// Declares the module's functions and those that it imports, each also as `Module.name`.
pub fn declare(
    checker: &mut Checker,
    module: Module,
    path: Option<&Path>,
    others: &mut dyn Modules,
) {
    let root = Rc::new(Indexed::new(module, path.map(Path::to_path_buf)));
    let modules = [(root.name.clone(), Ok(root.clone()))].into_iter().collect();
    let mut linker = Linker { checker, others, modules, terms: FxHashMap::default(), depth: 0 };
    let mut errors = root.errors.clone();
    for import in &root.imports {
        match linker.imported(&root, import) {
            Ok((source, names)) => drop(linker.export(&source, &names)),
            Err(error) => errors.push(error),
        }
    }
    errors.extend(linker.export(&root, &root.names()));
    // One fault is found again through each function that uses the faulty one.
    errors.sort_by_key(|error| error.span);
    errors.dedup_by_key(|error| error.span);
    errors.into_iter().for_each(|error| checker.report(error));
}

/// A module whose members can be found by name.
struct Indexed {
    name: String,
    path: Option<PathBuf>,
    imports: Vec<Reference>,
    arities: FxHashMap<String, Member<Arity>>,
    functions: FxHashMap<String, Member<tree::Term>>,
    errors: Vec<Diagnostic>,
}

impl Indexed {
    fn new(module: Module, path: Option<PathBuf>) -> Indexed {
        let Module { name, imports, arities, functions, diagnostics: mut errors } = module;
        let (arities, functions) = (by_name(arities, &mut errors), by_name(functions, &mut errors));
        Indexed { name, path, imports, arities, functions, errors }
    }

    /// In the order of their definitions.
    fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.functions.keys().cloned().collect();
        names.sort_by_key(|name| self.functions[name].declared);
        names
    }
}

fn by_name<T>(
    members: Vec<Member<T>>,
    errors: &mut Vec<Diagnostic>,
) -> FxHashMap<String, Member<T>> {
    let mut named: FxHashMap<String, Member<T>> = FxHashMap::default();
    for member in members {
        match named.get(&member.name) {
            Some(first) => errors.push(declared_twice(member.name(), first.declared)),
            None => drop(named.insert(member.name.clone(), member)),
        }
    }
    named
}

impl<T> Member<T> {
    fn name(&self) -> Name<'_> {
        Name { text: &self.name, span: self.declared }
    }

    fn header(&self) -> Header<'_> {
        Header { name: self.name(), doc: None, span: self.span }
    }
}

struct Linker<'c, 'p> {
    checker: &'c mut Checker<'p>,
    others: &'c mut dyn Modules,
    modules: FxHashMap<String, Checked<Rc<Indexed>>>,
    /// Each function by its place. It is `None` while its term is being built.
    terms: FxHashMap<Span, Option<Checked<Term>>>,
    depth: usize,
}

impl Linker<'_, '_> {
    /// Gives the errors of the functions that have no term.
    fn export(&mut self, source: &Rc<Indexed>, names: &[String]) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for name in names {
            let (function, qualified) =
                (&source.functions[name], format!("{}.{name}", source.name));
            let reserved = is_built_in(name) || DECLARATIONS.contains(&name.as_str());
            let term = self.function(source, name, function.declared);
            let definition = term.map(|term| function.header().define(Meaning::Term(term)));
            for spelling in [&qualified, name].into_iter().take(if reserved { 1 } else { 2 }) {
                self.checker.each_scope(|scope| match &definition {
                    Ok(definition) => scope.define(spelling, definition.clone()),
                    Err(error) => scope.pass_over(spelling, function.declared, &error.message),
                });
            }
            errors.extend(definition.err());
        }
        errors
    }

    fn module(&mut self, user: &Indexed, name: &str, at: Span) -> Checked<Rc<Indexed>> {
        if !self.modules.contains_key(name) {
            let found = self.others.find(self.checker.program, name, user.path.as_deref(), at);
            let module = found.and_then(|(module, path)| {
                let module = Indexed::new(module, Some(path));
                module.errors.first().cloned().map_or(Ok(Rc::new(module)), Err)
            });
            self.modules.insert(name.to_string(), module);
        }
        self.modules[name].clone()
    }

    /// The module that an import names, and the functions that it takes from there.
    fn imported(
        &mut self,
        user: &Indexed,
        import: &Reference,
    ) -> Checked<(Rc<Indexed>, Vec<String>)> {
        let source =
            self.module(user, import.module.as_deref().unwrap_or_default(), import.span)?;
        if import.name == "*" {
            return Ok((source.clone(), source.names()));
        }
        if !source.functions.contains_key(&import.name) {
            return Err(undefined(&source, &import.name, import.span));
        }
        Ok((source, vec![import.name.clone()]))
    }

    /// The module in which a name is defined: the user's own, or else an imported one.
    fn home(&mut self, user: &Rc<Indexed>, call: &Reference) -> Checked<Rc<Indexed>> {
        if let Some(module) = &call.module {
            return self.module(user, module, call.span);
        } else if user.functions.contains_key(&call.name) || user.arities.contains_key(&call.name) {
            return Ok(user.clone());
        }
        for wanted in [call.name.as_str(), "*"] {
            let mut homes: Vec<Rc<Indexed>> = Vec::new();
            for import in user.imports.iter().filter(|import| import.name == wanted) {
                let source =
                    self.module(user, import.module.as_deref().unwrap_or_default(), import.span)?;
                let is_new = !homes.iter().any(|home| Rc::ptr_eq(home, &source));
                if is_new && source.functions.contains_key(&call.name) {
                    homes.push(source);
                }
            }
            match &homes[..] {
                [] => {}
                [home] => return Ok(home.clone()),
                [first, second, ..] => {
                    let (name, first, second) = (&call.name, &first.name, &second.name);
                    let message =
                        format!("`{name}` is imported from both `{first}` and `{second}`");
                    return Err(Diagnostic::error(call.span, message)
                        .help(format!("write `{first}.{name}`")));
                }
            }
        }
        Ok(user.clone())
    }

    fn function(&mut self, home: &Rc<Indexed>, name: &str, at: Span) -> Checked<Term> {
        let function = home.functions.get(name).ok_or_else(|| undefined(home, name, at))?;
        let declared = function.declared;
        if let Some(known) = self.terms.get(&declared) {
            let recursive =
                || Diagnostic::error(at, format!("`{name}` is defined in terms of itself"));
            return known
                .clone()
                .unwrap_or_else(|| Err(recursive().help("Yarel has no recursion")));
        }
        self.terms.insert(declared, None);
        let term = self.term(home, &function.value).and_then(|term| match home.arities.get(name) {
            Some(dcl) if ![dcl.value.wires, dcl.value.sum].contains(&term.arity()) => {
                let message = format!("`{name}` is defined on {}", counted(term.arity(), "wire"));
                Err(Diagnostic::error(declared, message).related(
                    dcl.declared,
                    format!("but its arity is declared as {}", dcl.value.wires),
                ))
            }
            _ => TooLarge::check(term.noted(Note::Name(function.header().name_note(None))))
                .map_err(|limit| limit.at(declared)),
        });
        self.terms.insert(declared, Some(term.clone()));
        term
    }

    fn term(&mut self, user: &Rc<Indexed>, tree: &tree::Term) -> Checked<Term> {
        if self.depth >= MAX_DEPTH {
            return Err(Diagnostic::too_deep(tree.span, MAX_DEPTH));
        }
        self.depth += 1;
        let term = match &tree.kind {
            TermKind::Call(call) => {
                self.home(user, call).and_then(|home| self.function(&home, &call.name, call.span))
            }
            // This is the error that broke it.
            TermKind::Broken => Err(user.errors[0].clone()),
            _ => {
                let parts = tree.parts.iter().map(|part| self.term(user, part)).collect();
                Result::and_then(parts, |parts| build(&self.checker.program.library, tree, parts))
            }
        };
        self.depth -= 1;
        term
    }
}

fn build(library: &Scope, tree: &tree::Term, parts: Vec<Term>) -> Checked<Term> {
    let width = parts.first().map_or(0, Term::arity);
    let misfit = parts.iter().position(|part| part.arity() != width);
    if let (TermKind::Series | TermKind::If, Some(index)) = (&tree.kind, misfit) {
        let message = format!("this has arity {}, and must have {width}", parts[index].arity());
        return Err(Diagnostic::error(tree.parts[index].span, message)
            .related(tree.parts[0].span, format!("as this has {width}"))
            .help("arities match exactly in Yarel; widen a function with `| id`"));
    }
    let scheme = |name| match &library.terms[name].meaning {
        Meaning::Scheme(scheme) => Constructor::Apply(scheme.clone()),
        Meaning::Term(_) => unreachable!("the library's loops are schemes"),
    };
    let constructor = match &tree.kind {
        TermKind::Id => return Ok(Term::id(1)),
        TermKind::Inc => return Ok(Term::su()),
        TermKind::Dec => return Ok(Term::pr()),
        TermKind::Neg => return Ok(Term::ne()),
        TermKind::Permutation(wires) => return permutation(wires, tree.span),
        TermKind::Call(_) | TermKind::Broken => unreachable!("these have no parts to build from"),
        TermKind::Series => Constructor::Co,
        TermKind::Parallel => Constructor::Pa,
        TermKind::Inverse => Constructor::Inverse,
        TermKind::If => Constructor::If,
        TermKind::It => scheme("ItR"),
        TermKind::For => scheme("for"),
    };
    let term = TermBuilder::default().build(&constructor, parts).and_then(|term| {
        if !matches!(tree.kind, TermKind::It | TermKind::For | TermKind::If) {
            return Ok(term);
        }
        let control = Term::rewire(Rewiring::new(vec![width]).expect("one wire is not repeated"));
        TooLarge::check(Term::co([control.clone(), term, control.inv()]))
    });
    term.map_err(|limit| limit.at(tree.span))
}

fn permutation(wires: &[usize], span: Span) -> Checked<Term> {
    let in_range = |wire: &usize| wire.checked_sub(1).filter(|&index| index < wires.len());
    let front = wires.iter().map(in_range).collect::<Option<Vec<_>>>();
    front.and_then(|front| Rewiring::new(front).ok()).map(Term::rewire).ok_or_else(|| {
        Diagnostic::error(span, "this is not a permutation")
            .help(format!("list each number from 1 to {} once", wires.len()))
    })
}

fn undefined(module: &Indexed, name: &str, at: Span) -> Diagnostic {
    if module.arities.contains_key(name) {
        return Diagnostic::error(at, format!("`{name}` has a `dcl` and no `def`"));
    }
    Diagnostic::error(at, format!("unknown name `{name}` in the module `{}`", module.name))
        .help("define it, or import it")
        .suggest(name, module.functions.keys().map(String::as_str))
}
