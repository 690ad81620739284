//! Procedures as the data of `theories/Conditions/Data.v`, which must read as `programs.rs` prints them.

use std::sync::Arc;

use super::data::number;
use super::logic::Logic;
use super::phrase::Phrase;
use super::programs::constant_arguments;
use super::statements::type_of;
use crate::algebra::{Condition, Expr, Place};
use crate::program::{
    Action, Called, CheckedProcedure, Command, Operation, Procedure, Procedures, Shape, Type,
};

pub struct Sources<'a> {
    procedures: &'a Procedures,
    pub logic: Logic<'a>,
    /// By number.
    pub declared: Vec<Arc<CheckedProcedure>>,
    pub data: Vec<Phrase>,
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

pub fn parameter_types(types: &[Type]) -> Phrase {
    Phrase::list(types.iter().map(|holds| match holds.shape {
        Shape::Stack => Phrase::atom("Forms.Stack"),
        _ => type_of(holds, |word| format!("Claims.{word}")),
    }))
}

fn option(value: Option<Phrase>) -> Phrase {
    Phrase::apply(if value.is_some() { "Some" } else { "None" }, value)
}

impl<'a> Sources<'a> {
    pub fn new(procedures: &'a Procedures, logic: Logic<'a>) -> Sources<'a> {
        Sources { procedures, logic, declared: Vec::new(), data: Vec::new() }
    }

    /// Its statements must call no term.
    pub fn number(&mut self, checked: &Arc<CheckedProcedure>) -> Phrase {
        if let Some(known) = self.declared.iter().position(|known| Arc::ptr_eq(known, checked)) {
            return Phrase::natural(known);
        }
        let (own, procedure) = (self.declared.len(), &checked.source);
        self.declared.push(checked.clone());
        self.data.push(Phrase::list([]));
        let mut scope = Scope { procedure, open: (0..procedure.parameters).collect() };
        let parts = [
            parameter_types(&procedure.types[..procedure.parameters]),
            self.block(&procedure.body, &mut scope),
        ];
        self.data[own] = self.logic.claims.share(Phrase::apply("@pair (list Forms.type) _", parts));
        Phrase::natural(own)
    }

    fn block(&mut self, block: &[Command], scope: &mut Scope) -> Phrase {
        let commands: Vec<Phrase> = block.iter().filter_map(|it| self.command(it, scope)).collect();
        commands.into_iter().rfold(Phrase::atom("Data.DNothing"), |rest, first| {
            self.logic.claims.node("Data.DSequence", [first, rest])
        })
    }

    fn command(&mut self, command: &Command, scope: &mut Scope) -> Option<Phrase> {
        let mut places: Vec<Phrase> = command.places().map(|it| self.site(it, scope)).collect();
        scope.open.extend(command.declared());
        let blocks: Vec<Phrase> = command.blocks().map(|it| self.block(it, scope)).collect();
        let (head, parts) = match &command.action {
            Action::Update { operation, value, .. } => {
                let operands = [value].into_iter().chain(operation.modulus());
                let operands = Phrase::list(operands.map(|it| self.expr(it, scope)));
                (
                    "DUpdate",
                    vec![
                        Phrase::atom(format!("Forms.{}", name(operation))),
                        places.remove(0),
                        operands,
                    ],
                )
            }
            Action::Negate(_) => ("DNegate", places),
            Action::Swap(..) => ("DSwap", places),
            Action::Push { backwards, stack, .. } => (
                "DPush",
                vec![number(backwards), places.remove(0), self.site(&Place::whole(*stack), scope)],
            ),
            Action::Assert(test, _) => ("DAssert", vec![self.condition(&test.condition, scope)]),
            Action::Print(_) => return None,
            Action::Loop { signed, count, .. } => {
                ("DLoop", [vec![number(signed), self.expr(count, scope)], blocks].concat())
            }
            Action::Range { downwards, from, to, .. } => {
                scope.open.pop();
                (
                    "DRange",
                    [vec![number(downwards), self.expr(from, scope), self.expr(to, scope)], blocks]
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
                let marked = |(site, is_constant): (Phrase, bool)| {
                    Phrase::apply("pair", [site, number(!is_constant)])
                };
                let arguments = Phrase::list(places.into_iter().zip(marks).map(marked));
                ("DCall", vec![number(*backwards != inverted), self.number(checked), arguments])
            }
        };
        Some(self.logic.claims.node(&format!("Data.{head}"), parts))
    }

    /// Around a body, with the innermost variable, which leaves the scope.
    fn local(&mut self, body: Phrase, ends: Option<[&Expr; 2]>, scope: &mut Scope) -> Phrase {
        let Type { width, shape } =
            &scope.procedure.types[scope.open.pop().expect("it is in scope")];
        let lengths = match shape {
            Shape::Number => Some(Phrase::list([])),
            Shape::Array(lengths) => {
                Some(Phrase::list(lengths.iter().flatten().map(|it| self.expr(it, scope))))
            }
            Shape::Stack => None,
        };
        let width = option(width.map(|width| Phrase::atom(format!("{width}%positive"))));
        let [start, end] = [0, 1].map(|at| option(ends.map(|ends| self.expr(ends[at], scope))));
        self.logic.claims.node("Data.DLocal", [width, option(lengths), start, body, end])
    }

    fn site(&mut self, Place { variable, indices }: &Place, scope: &Scope) -> Phrase {
        let indices = Phrase::list(indices.iter().map(|index| self.expr(index, scope)));
        Phrase::apply("pair", [number(scope.level(*variable)), indices])
    }

    fn expr(&mut self, expr: &Expr, scope: &Scope) -> Phrase {
        self.logic.expr(&expr.substitute(&|it| Expr::Var(scope.level(it))))
    }

    fn condition(&mut self, condition: &Condition, scope: &Scope) -> Phrase {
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
