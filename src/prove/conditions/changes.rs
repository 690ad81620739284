//! What the statements without a block do to the values of their places.

use super::facts::{Duty, Facts, size, within, wrapped};
use super::state::{Kind, Slot, State};
use crate::algebra::{Expr, Int, Operator, Relation, integer};
use crate::program::{Operation, Shape, Type};

impl Facts<'_> {
    /// The operands are constants or variables: the right side, and then any modulus.
    pub fn update(&mut self, slot: Slot, how: &Operation, operands: &[Expr]) -> Slot {
        use Operator::{BitXor, Mod};
        let (x, e, kind) = (slot.cell(&[]), operands[0].clone(), slot.kind);
        let zero = || Expr::constant(0);
        if matches!(how, Operation::Multiply | Operation::Divide) {
            self.promise([match kind.width {
                Some(_) => Mod.of([e.clone(), Expr::constant(2)]).equals(Expr::constant(1)),
                None => e.clone().compare(Relation::Ne, zero()),
            }]);
        }
        let value = match how {
            Operation::Add => wrapped(kind, x + e),
            Operation::Subtract => wrapped(kind, x - e),
            Operation::AddModulo(_) | Operation::SubtractModulo(_) => {
                self.promise([within(&x, operands[1].clone())]);
                let sum = if matches!(how, Operation::AddModulo(_)) { x + e } else { x - e };
                Mod.of([sum, operands[1].clone()])
            }
            Operation::Xor => BitXor.of([x, wrapped(kind, e)]),
            Operation::Multiply => wrapped(kind, x * e),
            Operation::Divide => {
                self.promise(
                    kind.width.is_none().then(|| Mod.of([x.clone(), e.clone()]).equals(zero())),
                );
                let quotient = self.renew(slot);
                self.assume(wrapped(kind, quotient.cell(&[]) * e).equals(x));
                return quotient;
            }
            Operation::RotateLeft => self.rotated(slot, e),
            Operation::RotateRight => self.rotated(slot, negated(e)),
        };
        self.assign(slot, value)
    }

    fn rotated(&mut self, slot: Slot, by: Expr) -> Expr {
        let width = slot.kind.width.expect("only a word is rotated");
        let [up, low] = match by {
            Expr::Const(by) => {
                let by = integer::saturated(&integer::rem(&by, &width.into()));
                [size(by), size(width - by)]
            }
            _ => {
                let by = self.name(Operator::Mod.of([by, Expr::constant(width)]));
                let exponents = [by.clone(), Expr::constant(width) - by];
                exponents.map(|exponent| Operator::Power.of([Expr::constant(2), exponent]))
            }
        };
        let [rest, high] =
            [Operator::Mod, Operator::Div].map(|it| it.of([slot.cell(&[]), low.clone()]));
        rest * up + high
    }

    pub fn negate(&mut self, slot: Slot) -> Slot {
        self.assign(slot, wrapped(slot.kind, Expr::Neg(slot.cell(&[]).into())))
    }

    pub fn swap(&mut self, a: Slot, b: Slot) -> Vec<Slot> {
        if !a.kind.is_stack {
            self.assert_same_lengths(Duty::Promise, a, b);
        }
        vec![a.holding(b), b.holding(a)]
    }

    pub fn push(&mut self, number: Slot, stack: Slot) -> Vec<Slot> {
        let (next, length) = (self.renew(stack), stack.length(&[]));
        self.assume(next.length(&[]).equals(length.clone() + Expr::constant(1)));
        self.assume(stack.every(1, |at| next.cell(at).equals(stack.cell(at))));
        self.assume(next.cell(&[length]).equals(number.cell(&[])));
        vec![self.assign(number, Expr::constant(0)), next]
    }

    pub fn pop(&mut self, number: Slot, stack: Slot) -> Vec<Slot> {
        let (zero, last) = (Expr::constant(0), stack.length(&[]) - Expr::constant(1));
        self.promise([
            number.cell(&[]).equals(zero.clone()),
            zero.compare(Relation::Le, last.clone()),
        ]);
        let next = self.renew(stack);
        self.assume(next.length(&[]).equals(last.clone()));
        self.assume(next.every(1, |at| next.cell(at).equals(stack.cell(at))));
        vec![self.assign(number, stack.cell(&[last])), next]
    }

    /// What a local holds at one of its ends: the value that is given, or else zeros.
    pub fn local(&mut self, state: &State, holds: &Type, given: Option<&Expr>) -> Slot {
        let (kind, zero) = (Kind::of(holds), || Expr::constant(0));
        if let Some(given) = given {
            let value = self.evaluate(state, &[], std::slice::from_ref(given)).remove(0);
            let slot = self.declare(kind);
            self.assume(slot.cell(&[]).equals(wrapped(kind, value)));
            return slot;
        }
        let lengths = self.evaluate(state, &[], &local_lengths(holds));
        let slot = self.declare(kind);
        for (depth, length) in lengths.into_iter().enumerate() {
            let length = match length {
                Expr::Const(length) => Expr::Const(length.max(Int::ZERO)),
                length => Operator::Max.of([length, zero()]),
            };
            self.assume(slot.every(depth, |at| slot.length(at).equals(length)));
        }
        self.assume(slot.every(kind.depth, |at| slot.cell(at).equals(zero())));
        slot
    }
}

/// Of each dimension of a local, as it starts.
pub fn local_lengths(holds: &Type) -> Vec<Expr> {
    match &holds.shape {
        Shape::Number => Vec::new(),
        Shape::Array(lengths) => lengths.iter().flatten().cloned().collect(),
        Shape::Stack => vec![Expr::constant(0)],
    }
}

pub fn negated(value: Expr) -> Expr {
    match value {
        Expr::Const(value) => Expr::Const(-value),
        value => Expr::Neg(value.into()),
    }
}
