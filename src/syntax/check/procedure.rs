//! `proc` declarations: their names are resolved here, and `procedure::check` sees that they can be
//! undone. A statement with a faulty name is left out, and the others are still checked.

use std::sync::Arc;

use super::checker::{Checker, Header};
use super::expression::{Expressions, Setting};
use super::term::closed_term;
use super::term_name::{is_built_in, unknown_term};
use super::types;
use crate::algebra::{Expr, Operator, Place};
use crate::program::{
    Action, Callee, CheckedProcedure, Command, Diagnostic, Namespace, Operation, Procedure, Shape,
    Target, Type,
};
use crate::source::Span;
use crate::syntax::tree::{self, Atom, Item, Name, Statement, StatementKind, TermKind};
use crate::term::Term;
use crate::{primrec, procedure};

/// The checked procedure, and its term, which bears its name.
pub fn procedure(
    checker: &mut Checker,
    header: &Header,
    tree: &tree::Procedure,
) -> Option<(Arc<CheckedProcedure>, Term)> {
    let numbers = Expressions::new(checker, Setting::Statement);
    let source = Body { numbers, name: header.name }.procedure(tree);
    let changes = procedure::check(&[(header.name.span, &source)], &checker.program.procedures);
    let changes =
        changes.map_err(|errors| errors.into_iter().for_each(|error| checker.report(error)));
    let changes = changes.ok().filter(|_| !checker.is_spoilt)?.remove(0);
    let name = header.name_note(Some(source.variables[..source.parameters].to_vec()));
    let checked = Arc::new(CheckedProcedure::new(source, changes, &checker.program.procedures));
    encode_functions(checker, &checked.source.body);
    checker.program.procedures.insert(name.declared, checked.clone());
    let term = procedure::term(checker.program, &checked, name);
    Some((checked, term))
}

fn encode_functions(checker: &mut Checker, block: &[Command]) {
    for command in block {
        command.each_expression(&mut |expr| {
            if let Expr::Apply(Operator::Call(function), _) = expr
                && function.is_primrec()
            {
                drop(primrec::encode_compact(checker.program, function));
            }
        });
        command.blocks().for_each(|inner| encode_functions(checker, inner));
    }
}

struct Body<'c, 'p, 'a> {
    numbers: Expressions<'c, 'p, 'a>,
    name: Name<'a>,
}

impl<'a> Body<'_, '_, 'a> {
    fn procedure(mut self, tree: &tree::Procedure<'a>) -> Procedure {
        let parameters = self.declare(&tree.parameters, false).len();
        let mut contract = self.numbers.contract(parameters, &tree.clauses);
        let (name, body) = (self.name.text.to_string(), self.block(&tree.body));
        let Expressions { variables, entry, .. } = self.numbers;
        let (variables, types) = (variables.names, variables.types);
        contract.old = entry.copies;
        Procedure { name, variables, types, parameters, contract, body }
    }

    fn declare(&mut self, variables: &[tree::Variable<'a>], is_local: bool) -> Vec<usize> {
        let names: Vec<Name> = variables.iter().map(|variable| variable.name).collect();
        self.numbers.checker.require_distinct(&names);
        let declare = |variable: &tree::Variable<'a>| {
            let holds = types::of(&mut self.numbers, variable, is_local);
            self.numbers.variables.declare(variable.name.text, holds)
        };
        variables.iter().map(declare).collect()
    }

    fn block(&mut self, block: &[Statement<'a>]) -> Vec<Command> {
        let mut commands = Vec::with_capacity(block.len());
        for Statement { kind, span } in block {
            if let StatementKind::Broken { names, blocks } = kind {
                names.iter().for_each(|name| _ = self.numbers.variables.excuse(name.text));
                commands.extend(blocks.iter().flat_map(|inner| self.block(inner)));
            }
            let outer = self.numbers.variables.len();
            commands.extend(self.action(kind).map(|action| Command { span: *span, action }));
            self.numbers.variables.truncate(outer);
        }
        commands
    }

    fn action(&mut self, kind: &StatementKind<'a>) -> Option<Action> {
        Some(match kind {
            StatementKind::Update { target, symbol, value, modulus } => {
                let (target, value) = (self.place(target), self.numbers.expression(value));
                let modulus = modulus.as_ref().map(|modulus| self.numbers.expression(modulus));
                Action::Update { target: target?, operation: operation(symbol, modulus), value }
            }
            StatementKind::Negate(place) => Action::Negate(self.place(place)?),
            StatementKind::Swap(a, b) => {
                let (a, b) = (self.place(a), self.place(b));
                Action::Swap(a?, b?)
            }
            StatementKind::Push { backwards, place, stack } => {
                let (place, stack) = (self.place(place), self.variable(*stack));
                Action::Push { backwards: *backwards, place: place?, stack: stack? }
            }
            StatementKind::Assert(clause) => Action::Assert(self.numbers.clause(clause), None),
            StatementKind::Loop { signed, count, head, hints, body } => {
                if *signed {
                    self.numbers.refuse_hints(hints);
                }
                let (count, hints) = (self.numbers.expression(count), self.numbers.hints(hints));
                Action::Loop { signed: *signed, count, head: *head, hints, body: self.block(body) }
            }
            StatementKind::Range { index, downwards, bounds, head, hints, body } => {
                let [from, to] = bounds.each_ref().map(|bound| self.numbers.expression(bound));
                let index = self.numbers.variables.declare(index.text, Type::INTEGER);
                let (hints, body) = (self.numbers.hints(hints), self.block(body));
                Action::Range { index, downwards: *downwards, from, to, head: *head, hints, body }
            }
            StatementKind::From { entry, hints, first, second, exit } => Action::From {
                entry: self.numbers.clause(entry),
                hints: self.numbers.hints(hints),
                first: self.block(first),
                second: self.block(second),
                exit: self.numbers.clause(exit),
            },
            StatementKind::If { entry, then, otherwise, exit } => Action::If {
                entry: self.numbers.clause(entry),
                then: self.block(then),
                otherwise: self.block(otherwise),
                exit: exit.as_ref().map(|exit| self.numbers.clause(exit)),
            },
            StatementKind::Local { variables, head, body } => {
                let (variables, body) = (self.declare(variables, true), self.block(body));
                Action::Local { variables, head: *head, body }
            }
            StatementKind::Bind { variable: written, start, body, end } => {
                let variable = self.declare(std::slice::from_ref(written), true)[0];
                if self.numbers.variables.types[variable].shape != Shape::Number {
                    let error = Diagnostic::error(written.span, "only a number starts at a value");
                    let help = "a local array starts as zeros, and a local stack empty";
                    self.numbers.checker.report(error.help(help));
                    let body = self.block(body);
                    return Some(Action::Local {
                        variables: vec![variable],
                        head: start.span,
                        body,
                    });
                }
                let (start, body) = (self.numbers.operand(start), self.block(body));
                let end =
                    end.as_ref().map_or_else(|| start.clone(), |end| self.numbers.operand(end));
                Action::Bind { variable, start, body, end }
            }
            StatementKind::With { setup, body } => {
                Action::With { setup: self.block(setup), body: self.block(body) }
            }
            StatementKind::Call { backwards, callee, arguments } => {
                let callee = self.callee(callee);
                let arguments: Vec<_> = arguments.iter().map(|place| self.place(place)).collect();
                let (arguments, (callee, inverted)) =
                    (arguments.into_iter().collect::<Option<_>>()?, callee?);
                Action::Call { backwards: *backwards != inverted, callee, arguments }
            }
            StatementKind::Broken { .. } => return None,
        })
    }

    fn variable(&mut self, name: Name) -> Option<usize> {
        let variable = self.numbers.variables.get(name.text);
        let help = "make it a parameter, or declare it with `local`";
        if variable.is_none() && self.numbers.checker.constant_named(name.text).is_some() {
            let message = format!("`{}` is a constant, and not a variable", name.text);
            let help = format!("put its value in one: `local t = {} {{ … }}`", name.text);
            self.numbers.checker.report(Diagnostic::error(name.span, message).help(help));
        } else if variable.is_none() {
            self.numbers.unknown_variable(name, help);
        }
        variable
    }

    fn place(&mut self, place: &tree::Place) -> Option<Place> {
        let variable = self.variable(place.name);
        let indices = place.indices.iter().map(|index| self.numbers.expression(index)).collect();
        Some(Place { variable: variable?, indices })
    }

    /// With whether it is the inverse of the procedure at hand.
    fn callee(&mut self, tree: &tree::Term) -> Option<(Callee, bool)> {
        if let Some(inverted) = self.calls_itself(tree) {
            // Its body may be checked once for each parameter.
            self.numbers.checker.allow_variables(self.numbers.entry.parameters, tree.span)?;
            let (target, text) = (Target::Declared(self.name.span), self.name.text.to_string());
            return Some((Callee { target, text }, inverted));
        } else if let Some(Atom::Name(name)) = tree.alone() {
            self.require_callable(*name)?;
        }
        let checker = &mut *self.numbers.checker;
        let target = Target::Term(closed_term(checker, tree)?);
        Some((Callee { target, text: checker.program.sources.text(tree.span).to_string() }, false))
    }

    /// Whether it does so inverted. In `f⁻¹`, as in any larger term, an earlier `f` comes first.
    fn calls_itself(&self, tree: &tree::Term) -> Option<bool> {
        let TermKind::Row(items) = &tree.kind else { return None };
        let [Item { atom: Atom::Name(name), inverses, .. }] = &items[..] else { return None };
        let is_earlier =
            *inverses > 0 && self.numbers.checker.program.scope.terms.contains_key(name.text);
        (name.text == self.name.text && !is_earlier).then_some(inverses % 2 == 1)
    }

    fn require_callable(&mut self, name: Name) -> Option<()> {
        let checker = &mut *self.numbers.checker;
        let error = if checker.program.scope.terms.contains_key(name.text) || is_built_in(name.text)
        {
            return Some(());
        } else if checker.inherits_error(Namespace::Terms, name.text)
            || !checker.blames_unknown_name()
        {
            return None;
        } else if let Some(&declared) = checker.foreseen.get(name.text) {
            called_early(name, declared)
        } else {
            unknown_term(checker, name, &[])
        };
        checker.report_once(error);
        None
    }
}

fn called_early(name: Name, declared: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is called before it is declared", name.text))
        .related(declared, "here")
        .help("a procedure may call only itself and those above it")
}

fn operation(symbol: &str, modulus: Option<Expr>) -> Operation {
    match symbol {
        "+=" => modulus.map_or(Operation::Add, Operation::AddModulo),
        "-=" => modulus.map_or(Operation::Subtract, Operation::SubtractModulo),
        "^=" => Operation::Xor,
        "*=" => Operation::Multiply,
        "/=" => Operation::Divide,
        "<<=" => Operation::RotateLeft,
        _ => Operation::RotateRight,
    }
}
