//! How each declaration of a `.rpp` file enters the scope.

use std::sync::Arc;

use super::checker::{Checker, Header, declared_twice};
use super::term_name::is_built_in;
use super::{annotation, equation, figure, procedure, term, theorem};
use crate::algebra::{Body, Expr, Function};
use crate::primrec;
use crate::procedure::require_term;
use crate::program::{
    Diagnostic, FunctionDefinition, Meaning, Namespace, Scheme, Statement, Template, TooLarge,
};
use crate::syntax::tree::{Clause, Declaration, DeclarationKind, Definition, File, Name};
use crate::term::{Note, Term};

/// Notes where the file declares its terms, for the error about a use above the declaration.
pub fn foresee(checker: &mut Checker, file: &File<DeclarationKind>) {
    for declaration in file.declarations.iter().rev() {
        if let DeclarationKind::Definition(name, _) | DeclarationKind::Procedure(name, _) =
            declaration.kind
        {
            checker.foreseen.insert(name.text.to_string(), name.span);
        }
    }
}

/// Checks any declaration but an import, and adds it to the program if it is whole.
pub fn declare(
    checker: &mut Checker,
    file: &File<DeclarationKind>,
    declaration: &Declaration<DeclarationKind>,
) {
    let Some(name) = declaration.kind.name() else { return };
    let namespaces: &[Namespace] = match file.tokens_in(declaration.span)[0].text {
        "proc" if let DeclarationKind::Annotation(_, tree) = &declaration.kind => {
            if is_contract(&tree.clauses) { &[Namespace::Theorems] } else { &[] }
        }
        "proc" if matches!(&declaration.kind, DeclarationKind::Procedure(_, it) if is_contract(&it.clauses)) => {
            &[Namespace::Terms, Namespace::Theorems]
        }
        "def" | "proc" => &[Namespace::Terms],
        "primrec" | "const" | "function" => &[Namespace::Functions],
        "theorem" | "lemma" => &[Namespace::Theorems],
        _ => &[Namespace::Terms, Namespace::Functions, Namespace::Theorems],
    };
    checker.start_declaration();
    checker.is_spoilt = !declaration.is_whole;
    let names = match &declaration.kind {
        DeclarationKind::Functions(group) => group.iter().map(|(name, _)| *name).collect(),
        _ => vec![name],
    };
    let claimed = || names.iter().flat_map(|name| namespaces.iter().map(move |it| (*it, *name)));
    if namespaces.len() < 3 {
        claimed().for_each(|(namespace, name)| require_free(checker, namespace, name));
    }
    let header = Header { name, doc: file.doc(declaration), span: declaration.span };
    if enter(checker, header, &declaration.kind).is_none() {
        claimed().for_each(|(namespace, name)| checker.spoil(namespace, name));
    }
}

/// Whether they make their procedure a theorem too.
fn is_contract(clauses: &[Clause]) -> bool {
    clauses.iter().any(|clause| matches!(clause.keyword, "requires" | "ensures"))
}

fn require_free(checker: &mut Checker, namespace: Namespace, name: Name) {
    let own = &checker.own;
    let first = match namespace {
        Namespace::Terms if is_built_in(name.text) => return checker.report(built_in(name)),
        Namespace::Terms => own.terms.get(name.text).map(|first| first.declared),
        Namespace::Functions => own.functions.get(name.text).map(|first| first.declared),
        Namespace::Theorems => {
            own.theorems.get(name.text).map(|&first| checker.program.theorems[first].span)
        }
    };
    let Some(error) = first.map(|first| declared_twice(name, first)) else { return };
    let is_shared = namespace == Namespace::Theorems && checker.foreseen.contains_key(name.text);
    let help = "a procedure with a contract is a theorem of its own name";
    checker.report_once(if is_shared { error.help(help) } else { error });
}

fn enter(checker: &mut Checker, header: Header, kind: &DeclarationKind) -> Option<()> {
    match kind {
        DeclarationKind::Definition(_, definition) => {
            let meaning = meaning(checker, &header, definition)?;
            define(checker, header, meaning);
        }
        DeclarationKind::Procedure(_, tree) => {
            let (checked, term) = procedure::procedure(checker, &header, tree)?;
            let meaning = term_meaning(checker, &header, term.clone())?;
            state_contract(
                checker,
                &header,
                &tree.clauses,
                Statement::of_contract(&checked, &term),
            );
            define(checker, header, meaning);
        }
        DeclarationKind::Annotation(name, tree) => {
            let (checked, term) = annotation::annotate(checker, *name, tree)?;
            state_contract(
                checker,
                &header,
                &tree.clauses,
                Statement::of_contract(&checked, &term),
            );
        }
        DeclarationKind::Figure(name, form) => {
            let target = figure::form(checker, form).filter(|_| !checker.is_spoilt)?;
            let alias =
                primrec::alias(&mut checker.program.primrecs, name.text, &target, name.span);
            define_function(checker, header, alias, false)?;
        }
        DeclarationKind::Equations(name, equations) => {
            let function = equation::primrec(checker, name.text, equations)?;
            define_equations(checker, header, function, false)?;
        }
        DeclarationKind::Functions(group) => {
            for (function, (name, _)) in equation::functions(checker, group)?.into_iter().zip(group)
            {
                define_equations(
                    checker,
                    Header { name: *name, ..header.clone() },
                    function,
                    false,
                )?;
            }
        }
        DeclarationKind::Constant(name, value) => {
            let body = Body::Formula(Expr::Const(checker.constant(value)?));
            let function = Function { name: name.text.to_string(), parameters: Vec::new(), body };
            define_equations(checker, header, function, true)?;
        }
        DeclarationKind::Theorem(_, proposition, hints) => {
            let (statement, hints) = theorem::theorem(checker, proposition, hints)?;
            let span = header.span.to(proposition.claim.span);
            checker.state(Header { span, ..header }, Ok(statement), hints);
        }
        DeclarationKind::Import(_) | DeclarationKind::Broken(_) => return None,
    }
    Some(())
}

fn state_contract(
    checker: &mut Checker,
    header: &Header,
    clauses: &[Clause],
    contract: Option<Statement>,
) {
    if let Some((contract, last)) = contract.zip(clauses.last()) {
        let span = header.span.to(last.span);
        checker.state(Header { span, ..header.clone() }, Ok(contract), Vec::new());
    }
}

/// The term or the scheme of a `def`.
pub fn meaning(checker: &mut Checker, header: &Header, tree: &Definition) -> Option<Meaning> {
    checker.allow_variables(tree.parameters.len(), header.name.span)?;
    checker.require_distinct(&tree.parameters);
    let taken = tree.parameters.iter().filter(|name| is_built_in(name.text));
    taken.for_each(|name| checker.report(built_in(*name)));
    let holes: Vec<&str> = tree.parameters.iter().map(|name| name.text).collect();
    match term::template(checker, &tree.body, &holes).filter(|_| !checker.is_spoilt)? {
        Template::Closed(term) if holes.is_empty() => {
            // Another name for a procedure of arrays or words takes the same arguments.
            if checker.program.procedures.of(&term).is_some_and(|procedure| !procedure.is_plain) {
                return Some(Meaning::Term(term));
            }
            term_meaning(checker, header, term.noted(Note::Name(header.name_note(None))))
        }
        body => {
            if let Template::Closed(term) = &body {
                checker.accept(require_term(term, tree.body.span))?;
            }
            let (name, declared) = (header.name.text.to_string(), header.name.span);
            let parameters = holes.into_iter().map(String::from).collect();
            Some(Meaning::Scheme(Arc::new(Scheme { name, declared, parameters, body })))
        }
    }
}

fn term_meaning(checker: &mut Checker, header: &Header, term: Term) -> Option<Meaning> {
    let term = TooLarge::check(term).map_err(|limit| limit.at(header.name.span));
    checker.accept(term).map(Meaning::Term)
}

fn define(checker: &mut Checker, header: Header, meaning: Meaning) {
    let definition = header.define(meaning);
    checker.each_scope(|scope| scope.define(&definition.name, definition.clone()));
}

fn define_equations(
    checker: &mut Checker,
    header: Header,
    function: Function,
    is_constant: bool,
) -> Option<()> {
    (!checker.is_spoilt).then_some(())?;
    let primrecs = &mut checker.program.primrecs;
    let function = primrec::declare_equations(primrecs, function, header.name.span);
    define_function(checker, header, function, is_constant)
}

fn define_function(
    checker: &mut Checker,
    Header { name, doc, span }: Header,
    function: Result<Arc<Function>, Diagnostic>,
    is_constant: bool,
) -> Option<()> {
    let function = checker.accept(function)?;
    let definition =
        Arc::new(FunctionDefinition { function, is_constant, doc, declared: name.span, span });
    checker.each_scope(|scope| drop(scope.functions.insert(name.text.into(), definition.clone())));
    Some(())
}

fn built_in(name: Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is built in", name.text)).help("choose another name")
}
