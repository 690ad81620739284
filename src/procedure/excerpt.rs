//! Some statements of a procedure, as a procedure of their own.

use std::collections::BTreeSet;

use crate::algebra::{Expr, Place};
use crate::program::{Action, Command, Hints, Operation, Piece, Procedure, Shape, Test, Type};

pub struct Excerpt {
    /// It has no contract and no hints, and breaks a promise in the same words as the whole does.
    pub procedure: Procedure,
    /// For each of its parameters, the variable of the whole. They ascend.
    pub arguments: Vec<usize>,
}

/// The statements may also use numbers past the variables of the whole, for further integers.
pub fn excerpt(whole: &Procedure, statements: &[Command]) -> Excerpt {
    let mut locals = BTreeSet::new();
    declarations(statements, &mut locals);
    let mut used: BTreeSet<usize> = statements.iter().flat_map(Command::mentioned).collect();
    for &local in &locals {
        if let Shape::Array(lengths) = &whole.types[local].shape {
            let mut mention = |expr: &Expr| used.extend(expr.variable());
            lengths.iter().flatten().for_each(|length| length.walk(&mut mention));
        }
    }
    let arguments: Vec<usize> = used.difference(&locals).copied().collect();
    let locals: Vec<usize> = locals.into_iter().collect();
    let renaming = Renaming { arguments: &arguments, locals: &locals };
    let variables = || arguments.iter().chain(&locals);
    let name = |&at: &usize| whole.variables.get(at).cloned().unwrap_or_else(|| format!("#{at}"));
    let mut procedure = Procedure {
        name: whole.name.clone(),
        variables: variables().map(name).collect(),
        types: variables().map(|&at| renaming.type_of(whole, at)).collect(),
        parameters: arguments.len(),
        body: statements.to_vec(),
        ..Procedure::default()
    };
    renaming.block(&mut procedure.body);
    Excerpt { procedure, arguments }
}

fn declarations(block: &[Command], found: &mut BTreeSet<usize>) {
    for command in block {
        found.extend(command.declared());
        command.blocks().for_each(|block| declarations(block, found));
    }
}

struct Renaming<'a> {
    arguments: &'a [usize],
    locals: &'a [usize],
}

impl Renaming<'_> {
    fn number(&self, variable: usize) -> usize {
        let local = |_| self.locals.binary_search(&variable).map(|at| self.arguments.len() + at);
        self.arguments.binary_search(&variable).or_else(local).expect("every variable was found")
    }

    /// A local that becomes a parameter keeps only the lengths that are constants.
    fn type_of(&self, whole: &Procedure, variable: usize) -> Type {
        let mut found = whole.types.get(variable).cloned().unwrap_or(Type::INTEGER);
        if let Shape::Array(lengths) = &mut found.shape {
            if self.number(variable) < self.arguments.len() {
                let varies = |length: &mut Expr| !matches!(length, Expr::Const(_));
                lengths.iter_mut().for_each(|length| drop(length.take_if(varies)));
            }
            lengths.iter_mut().flatten().for_each(|length| self.expression(length));
        }
        found
    }

    fn block(&self, block: &mut [Command]) {
        block.iter_mut().for_each(|command| self.action(&mut command.action));
    }

    fn action(&self, action: &mut Action) {
        let variable = |variable: &mut usize| *variable = self.number(*variable);
        let place = |place: &mut Place| {
            variable(&mut place.variable);
            place.indices.iter_mut().for_each(|index| self.expression(index));
        };
        match action {
            Action::Update { target, operation, value } => {
                place(target);
                self.expression(value);
                if let Operation::AddModulo(modulus) | Operation::SubtractModulo(modulus) =
                    operation
                {
                    self.expression(modulus);
                }
            }
            Action::Negate(target) => place(target),
            Action::Swap(a, b) => [a, b].into_iter().for_each(place),
            Action::Push { place: moved, stack, .. } => {
                place(moved);
                variable(stack);
            }
            Action::Assert(test, _) => self.test(test),
            Action::Print(pieces) => pieces.iter_mut().for_each(|piece| match piece {
                Piece::Value(shown) | Piece::Lengths(shown) => variable(shown),
                Piece::Text(_) => {}
            }),
            Action::Loop { count, hints, body, .. } => {
                self.expression(count);
                *hints = Hints::default();
                self.block(body);
            }
            Action::Range { index, from, to, hints, body, .. } => {
                variable(index);
                [from, to].into_iter().for_each(|bound| self.expression(bound));
                *hints = Hints::default();
                self.block(body);
            }
            Action::From { entry, hints, first, second, exit } => {
                [entry, exit].into_iter().for_each(|test| self.test(test));
                *hints = Hints::default();
                [first, second].into_iter().for_each(|block| self.block(block));
            }
            Action::If { entry, then, otherwise, exit } => {
                exit.iter_mut().chain([entry]).for_each(|test| self.test(test));
                [then, otherwise].into_iter().for_each(|block| self.block(block));
            }
            Action::Local { variables, body, .. } => {
                variables.iter_mut().for_each(variable);
                self.block(body);
            }
            Action::Bind { variable: bound, start, body, end } => {
                variable(bound);
                [start, end].into_iter().for_each(|operand| self.expression(&mut operand.value));
                self.block(body);
            }
            Action::With { setup, body } => {
                [setup, body].into_iter().for_each(|block| self.block(block));
            }
            Action::Call { arguments, .. } => arguments.iter_mut().for_each(place),
        }
    }

    fn expression(&self, expr: &mut Expr) {
        *expr = expr.substitute(&|variable| Expr::Var(self.number(variable)));
    }

    fn test(&self, test: &mut Test) {
        test.condition = test.condition.substitute(&|variable| Expr::Var(self.number(variable)));
    }
}
