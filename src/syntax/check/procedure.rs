//! `proc` declarations: their names are resolved here, and `procedure::check` sees that they can be
//! undone. A statement with a faulty name is left out, and the others are still checked.

use std::sync::Arc;

use super::checker::{Checker, Header};
use super::expression::{Expressions, Setting};
use super::term::{closed_term, is_built_in, unknown_term};
use crate::algebra::{Expr, Function, Operator, Place};
use crate::program::{
    Action, Callee, CheckedProcedure, Command, Diagnostic, Hints, Namespace, Operation, Procedure,
    Target, Test, Type,
};
use crate::syntax::tree::{self, Atom, Name, Statement, StatementKind};
use crate::term::Term;
use crate::{primrec, procedure};

/// The procedure's term, which bears its name.
pub fn procedure(checker: &mut Checker, header: &Header, tree: &tree::Procedure) -> Option<Term> {
    let numbers = Expressions::new(checker, Setting::Procedure);
    let mut body = Body { numbers, name: header.name.text, variables: Vec::new() };
    let parameters = body.declare(&tree.parameters).len();
    let (body, variables) = (body.block(&tree.body), body.variables);
    let types = vec![Type::INTEGER; variables.len()];
    let source = Procedure {
        name: header.name.text.to_string(),
        variables,
        types,
        parameters,
        body,
        ..Procedure::default()
    };
    let changes = procedure::check(&source, &checker.program.procedures);
    let changes =
        changes.map_err(|errors| errors.into_iter().for_each(|error| checker.report(error)));
    let changes = changes.ok().filter(|_| !checker.is_spoilt)?;
    each_function(&source.body, &mut |function| {
        drop(primrec::encode_compact(checker.program, function))
    });
    let name = header.name_note(Some(source.variables[..parameters].to_vec()));
    let checked = Arc::new(CheckedProcedure::new(source, changes, &checker.program.procedures));
    checker.program.procedures.insert(name.declared, checked.clone());
    Some(procedure::term(checker.program, &checked, name))
}

fn each_function(block: &[Command], visit: &mut dyn FnMut(&Arc<Function>)) {
    for command in block {
        command.each_expression(&mut |expr| {
            if let Expr::Apply(Operator::Call(function), _) = expr {
                visit(function);
            }
        });
        command.blocks().for_each(|inner| each_function(inner, visit));
    }
}

struct Body<'c, 'p, 'a> {
    numbers: Expressions<'c, 'p, 'a>,
    name: &'a str,
    /// The parameters, and then each local.
    variables: Vec<String>,
}

impl<'a> Body<'_, '_, 'a> {
    fn declare(&mut self, names: &[Name<'a>]) -> Vec<usize> {
        self.numbers.checker.require_distinct(names);
        let declare = |name: &Name<'a>| {
            self.numbers.variables.push(name.text, self.variables.len());
            self.variables.push(name.text.to_string());
            self.variables.len() - 1
        };
        names.iter().map(declare).collect()
    }

    fn block(&mut self, block: &[Statement<'a>]) -> Vec<Command> {
        let mut commands = Vec::with_capacity(block.len());
        for Statement { kind, span } in block {
            if let StatementKind::Broken { names, blocks } = kind {
                names.iter().for_each(|name| _ = self.numbers.variables.excuse(name.text));
                commands.extend(blocks.iter().flat_map(|inner| self.block(inner)));
            }
            commands.extend(self.action(kind).map(|action| Command { span: *span, action }));
        }
        commands
    }

    fn action(&mut self, kind: &StatementKind<'a>) -> Option<Action> {
        Some(match kind {
            StatementKind::Update { target, subtract, value } => {
                let (target, value) = (self.variable(target), self.numbers.expression(value));
                let operation = if *subtract { Operation::Subtract } else { Operation::Add };
                Action::Update { target: target?, operation, value }
            }
            StatementKind::Negate(name) => Action::Negate(self.variable(name)?),
            StatementKind::Swap(a, b) => {
                let (a, b) = (self.variable(a), self.variable(b));
                Action::Swap(a?, b?)
            }
            StatementKind::Loop { signed, count, head, body } => {
                let count = self.numbers.expression(count);
                Action::Loop {
                    signed: *signed,
                    count,
                    head: *head,
                    hints: Hints::default(),
                    body: self.block(body),
                }
            }
            StatementKind::If { entry, then, otherwise, exit } => Action::If {
                entry: self.test(entry),
                then: self.block(then),
                otherwise: self.block(otherwise),
                exit: exit.as_ref().map(|exit| self.test(exit)),
            },
            StatementKind::Local { names, head, body } => {
                let outer = self.numbers.variables.len();
                let (variables, body) = (self.declare(names), self.block(body));
                self.numbers.variables.truncate(outer);
                Action::Local { variables, head: *head, body }
            }
            StatementKind::With { setup, body } => {
                Action::With { setup: self.block(setup), body: self.block(body) }
            }
            StatementKind::Call { backwards, callee, arguments } => {
                let callee = self.callee(callee);
                let arguments: Vec<_> = arguments.iter().map(|name| self.variable(name)).collect();
                let arguments = arguments.into_iter().collect::<Option<_>>()?;
                Action::Call { backwards: *backwards, callee: callee?, arguments }
            }
            StatementKind::Broken { .. } => return None,
        })
    }

    fn test(&mut self, test: &tree::Test) -> Test {
        Test { condition: self.numbers.condition(&test.condition), span: test.span }
    }

    fn variable(&mut self, name: &Name) -> Option<Place> {
        let variable = self.numbers.variables.get(name.text);
        if variable.is_none() {
            self.numbers.unknown_variable(*name, "make it a parameter, or declare it with `local`");
        }
        variable.map(Place::whole)
    }

    fn callee(&mut self, tree: &tree::Term) -> Option<Callee> {
        if let Some(Atom::Name(name)) = tree.alone() {
            self.require_callable(*name)?;
        }
        let checker = &mut *self.numbers.checker;
        let term = closed_term(checker, tree)?;
        Some(Callee {
            target: Target::Term(term),
            text: checker.program.sources.text(tree.span).to_string(),
        })
    }

    fn require_callable(&mut self, name: Name) -> Option<()> {
        let checker = &mut *self.numbers.checker;
        let error = if name.text == self.name {
            Diagnostic::error(name.span, format!("`{}` calls itself", name.text))
                .help("recursion is not allowed; use `repeat` or `for`")
        } else if checker.program.scope.terms.contains_key(name.text) || is_built_in(name.text) {
            return Some(());
        } else if checker.inherits_error(Namespace::Terms, name.text)
            || !checker.blames_unknown_name()
        {
            return None;
        } else if let Some(&declared) = checker.foreseen.get(name.text) {
            let message = format!("`{}` is called before it is declared", name.text);
            let help = "a procedure may call only those above it, so that there is no recursion";
            Diagnostic::error(name.span, message).related(declared, "here").help(help)
        } else {
            unknown_term(checker, name, &[])
        };
        checker.report_once(error);
        None
    }
}
