//! Procedures as the data of the theories' `Conditions/Data`, which must read as they are
//! written.

use std::sync::Arc;

use super::logic::Logic;
use super::tree::{Tree, chain, flag, leaf, list, node, number, optional, pair};
use crate::algebra::{Condition, Expr, Place};
use crate::program::{
    Action, Called, CheckedProcedure, Command, Operation, Procedure, Procedures, Shape, Type,
};
use crate::prove::certificate::written::constant_arguments;

pub struct Sources<'a> {
    procedures: &'a Procedures,
    pub logic: Logic<'a>,
    /// By number.
    pub declared: Vec<Arc<CheckedProcedure>>,
    pub data: Vec<Tree>,
}

/// The variables in scope, outermost first. Data numbers them so.
struct Scope<'p> {
    procedure: &'p Procedure,
    open: Vec<usize>,
}

impl Scope<'_> {
    fn level(&self, variable: usize) -> usize {
        self.open.iter().rposition(|&open| open == variable).expect("the variable is in scope")
    }
}

pub fn parameter_types(types: &[Type]) -> Tree {
    Tree::Typed(list(types.iter().map(parameter_type)).into(), "list Forms.type")
}

fn parameter_type(holds: &Type) -> Tree {
    if matches!(holds.shape, Shape::Stack) {
        return leaf("Forms.Stack");
    }
    let cell = holds.width.map_or(leaf("Forms.Integer"), |it| node("Forms.Word", [number(it)]));
    (0..holds.dimensions()).rev().fold(cell, |cell, depth| {
        let length =
            holds.stated_length(depth).map(|it| node("Forms.Const", [Tree::Number(it.into())]));
        node("Forms.Array", [optional(length), cell])
    })
}

impl<'a> Sources<'a> {
    pub fn new(procedures: &'a Procedures, logic: Logic<'a>) -> Sources<'a> {
        Sources { procedures, logic, declared: Vec::new(), data: Vec::new() }
    }

    /// Its statements must call no term.
    pub fn number(&mut self, checked: &Arc<CheckedProcedure>) -> Tree {
        if let Some(known) = self.declared.iter().position(|known| Arc::ptr_eq(known, checked)) {
            return Tree::Natural(known);
        }
        let (own, procedure) = (self.declared.len(), &checked.source);
        self.declared.push(checked.clone());
        self.data.push(list([]));
        let mut scope = Scope { procedure, open: (0..procedure.parameters).collect() };
        let types = parameter_types(&procedure.types[..procedure.parameters]);
        self.data[own] = pair(types, self.block(&procedure.body, &mut scope)).shared();
        Tree::Natural(own)
    }

    fn block(&mut self, block: &[Command], scope: &mut Scope) -> Tree {
        let commands = block.iter().filter_map(|it| self.command(it, scope));
        chain("Data.DSequence", commands, leaf("Data.DNothing"))
    }

    fn command(&mut self, command: &Command, scope: &mut Scope) -> Option<Tree> {
        let mut places: Vec<Tree> = command.places().map(|it| self.site(it, scope)).collect();
        scope.open.extend(command.declared());
        let blocks: Vec<Tree> = command.blocks().map(|it| self.block(it, scope)).collect();
        let (head, parts) = match &command.action {
            Action::Update { operation, value, .. } => {
                let operands = [value].into_iter().chain(operation.modulus());
                let operands = list(operands.map(|it| self.expr(it, scope)));
                (
                    "DUpdate",
                    vec![leaf(format!("Forms.{}", name(operation))), places.remove(0), operands],
                )
            }
            Action::Negate(_) => ("DNegate", places),
            Action::Swap(..) => ("DSwap", places),
            Action::Push { backwards, stack, .. } => (
                "DPush",
                vec![flag(*backwards), places.remove(0), self.site(&Place::whole(*stack), scope)],
            ),
            Action::Assert(test, _) => ("DAssert", vec![self.condition(&test.condition, scope)]),
            Action::Print(_) => return None,
            Action::Loop { signed, count, .. } => {
                ("DLoop", [vec![flag(*signed), self.expr(count, scope)], blocks].concat())
            }
            Action::Range { downwards, from, to, .. } => {
                scope.open.pop();
                (
                    "DRange",
                    [vec![flag(*downwards), self.expr(from, scope), self.expr(to, scope)], blocks]
                        .concat(),
                )
            }
            Action::From { entry, exit, .. } | Action::If { entry, exit: Some(exit), .. } => {
                let [entry, exit] =
                    [entry, exit].map(|it| vec![self.condition(&it.condition, scope)]);
                let head =
                    if matches!(command.action, Action::From { .. }) { "DFrom" } else { "DJanus" };
                (head, [entry, blocks, exit].concat())
            }
            Action::If { entry, .. } => {
                ("DPlain", [vec![self.condition(&entry.condition, scope)], blocks].concat())
            }
            Action::Local { variables, .. } => {
                return Some(
                    variables
                        .iter()
                        .fold(blocks[0].clone(), |body, _| self.local(body, None, scope)),
                );
            }
            Action::Bind { start, end, .. } => {
                return Some(self.local(
                    blocks[0].clone(),
                    Some([&start.value, &end.value]),
                    scope,
                ));
            }
            Action::With { .. } => ("DWith", blocks),
            Action::Call { backwards, callee, arguments } => {
                let Called::Procedure(checked, inverted) = self.procedures.called(callee) else {
                    unreachable!("a procedure that calls a term has no goal")
                };
                let marks = constant_arguments(self.procedures, callee, arguments);
                let marked = |(site, is_constant): (Tree, bool)| pair(site, flag(!is_constant));
                let arguments = list(places.into_iter().zip(marks).map(marked));
                ("DCall", vec![flag(*backwards != inverted), self.number(checked), arguments])
            }
        };
        Some(node(format!("Data.{head}"), parts))
    }

    /// Around a body, with the innermost variable, which leaves the scope.
    fn local(&mut self, body: Tree, ends: Option<[&Expr; 2]>, scope: &mut Scope) -> Tree {
        let Type { width, shape } =
            &scope.procedure.types[scope.open.pop().expect("it is in scope")];
        let lengths = match shape {
            Shape::Number => Some(list([])),
            Shape::Array(lengths) => {
                Some(list(lengths.iter().flatten().map(|it| self.expr(it, scope))))
            }
            Shape::Stack => None,
        };
        let width = optional(width.map(|width| number(width).scoped("positive")));
        let [start, end] = [0, 1].map(|at| optional(ends.map(|ends| self.expr(ends[at], scope))));
        node("Data.DLocal", [width, optional(lengths), start, body, end])
    }

    fn site(&mut self, Place { variable, indices }: &Place, scope: &Scope) -> Tree {
        let indices = list(indices.iter().map(|index| self.expr(index, scope)));
        pair(number(scope.level(*variable)), indices)
    }

    fn expr(&mut self, expr: &Expr, scope: &Scope) -> Tree {
        self.logic.expr(&expr.substitute(&|it| Expr::Var(scope.level(it))))
    }

    fn condition(&mut self, condition: &Condition, scope: &Scope) -> Tree {
        self.logic.condition(&condition.substitute(&|it| Expr::Var(scope.level(it))))
    }
}

fn name(operation: &Operation) -> &'static str {
    match operation {
        Operation::Add | Operation::AddModulo(_) => "Increase",
        Operation::Subtract | Operation::SubtractModulo(_) => "Decrease",
        Operation::Xor => "Xor",
        Operation::Multiply => "Multiply",
        Operation::Divide => "Divide",
        Operation::RotateLeft => "RotateLeft",
        Operation::RotateRight => "RotateRight",
    }
}
