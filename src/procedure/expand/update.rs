//! The statements that change places.

use std::ops::Range;

use super::expander::Expander;
use super::operator::folded;
use super::place::shape;
use crate::algebra::{Expr, Operator, Place, Relation};
use crate::circuit::{Emit, Wire, binary, division, rewire, stack};
use crate::program::Operation;
use crate::term::Term;

impl Expander<'_> {
    pub fn update(&mut self, target: &Place, operation: &Operation, written: &Expr) {
        let (width, name) =
            (self.width(target.variable), &self.source().variables[target.variable]);
        self.at_places([target], 0..0, |this, found| {
            let setup = |this: &mut Self| {
                let changed = [found[0].wires.clone()];
                let value = this.apart(&changed, written);
                let modulus = operation.modulus().map(|modulus| this.apart(&changed, modulus));
                let operands = this.operands(operation, width, value, modulus);
                (this.take(&found[0]), operands)
            };
            this.within(setup, |this, (x, operands)| {
                use Operation::{Divide, RotateRight, Subtract, SubtractModulo};
                let is_inverse =
                    matches!(operation, Subtract | SubtractModulo(_) | Divide | RotateRight);
                let bits = this.bits(written, &operands[0]);
                this.backwards_if(is_inverse, |this| {
                    this.change((x, width, name), operation, &operands, bits);
                });
            });
        });
    }

    /// What [`change`](Expander::change) takes, and the promises about it.
    fn operands(
        &mut self,
        operation: &Operation,
        width: Option<usize>,
        value: Expr,
        modulus: Option<Expr>,
    ) -> Vec<Expr> {
        if let (Operation::Add | Operation::Subtract, None) = (operation, width) {
            return vec![value];
        }
        let value = self.out.atom(&value);
        match (operation, width, modulus) {
            (_, _, Some(modulus)) => {
                let known = self.out.atom(&modulus);
                self.forbid(&known, Relation::Le, || "the modulus must be positive".into());
                return vec![value, Expr::Var(self.out.operand(&known))];
            }
            (Operation::Multiply | Operation::Divide, None, _) => {
                self.forbid(&value, Relation::Eq, || "a factor of 0 cannot be undone".into());
            }
            (Operation::Multiply | Operation::Divide, Some(_), _) => {
                let parity = self.remainder(&value, 2);
                self.forbid(&parity, Relation::Eq, || "the factor of a word must be odd".into());
            }
            (Operation::RotateLeft | Operation::RotateRight, Some(width), _) => {
                let by = self.remainder(&value, width);
                return vec![by.clone(), folded(Expr::constant(width) - by)];
            }
            _ => {}
        }
        vec![value]
    }

    fn remainder(&mut self, value: &Expr, modulus: usize) -> Expr {
        match folded(Operator::Mod.of([value.clone(), Expr::constant(modulus)])) {
            known @ Expr::Const(_) => known,
            _ => division::quotient_and_remainder(&mut self.out, value, &Expr::constant(modulus)).1,
        }
    }

    /// Of an operation and its inverse, this is the one that adds, multiplies or rotates left.
    fn change(
        &mut self,
        (x, width, name): (Wire, Option<usize>, &str),
        operation: &Operation,
        operands: &[Expr],
        bits: Option<usize>,
    ) {
        let value = &operands[0];
        match (operation, width) {
            (Operation::Add | Operation::Subtract, None) => self.out.add(x, value),
            (Operation::Add | Operation::Subtract, Some(width)) => {
                self.clearing(
                    &format!("`{name}` does not hold a word of {width} bits"),
                    |this, carry| {
                        binary::add_to_word(&mut this.out, x, width, value, carry);
                    },
                );
            }
            (Operation::AddModulo(_) | Operation::SubtractModulo(_), _) => {
                let m = self.out.operand(&operands[1]);
                let broken = || format!("`{name}` must be at least 0 and below the modulus");
                self.clearing(&broken(), |this, carry| {
                    division::add_modulo(&mut this.out, x, value, m, carry);
                });
                // A subtraction comes from here, and its carry shows nothing.
                let promises = |this: &mut Self| {
                    this.forbid(&Expr::Var(x), Relation::Lt, broken);
                    this.forbid(&(Expr::Var(x) - Expr::Var(m)), Relation::Ge, broken);
                };
                self.check(promises);
            }
            (Operation::Xor, _) => binary::xor(&mut self.out, x, width, value, bits),
            (Operation::Multiply | Operation::Divide, None) => {
                self.clearing(
                    &format!("dividing `{name}` leaves a remainder"),
                    |this, remainder| {
                        division::multiply(&mut this.out, x, value, remainder);
                    },
                );
            }
            (Operation::Multiply | Operation::Divide, Some(width)) => {
                binary::multiply_word(&mut self.out, x, width, value);
            }
            (Operation::RotateLeft | Operation::RotateRight, _) => {
                binary::rotate_word(&mut self.out, x, value, &operands[1]);
            }
        }
    }

    /// Gives `write` an ancilla, with the promise that it ends at 0.
    fn clearing(&mut self, broken: &str, write: impl FnOnce(&mut Self, Wire)) {
        self.promising(broken, |this| {
            let ancilla = this.out.ancilla();
            write(this, ancilla);
            vec![ancilla]
        });
    }

    /// Runs `body` on the wire of a number or a cell.
    fn on_place(&mut self, place: &Place, other: Range<Wire>, body: impl FnOnce(&mut Self, Wire)) {
        self.at_places([place], other, |this, found| {
            this.within(|this| this.take(&found[0]), body)
        });
    }

    pub fn negate(&mut self, place: &Place) {
        self.on_place(place, 0..0, |this, x| match this.width(place.variable) {
            Some(width) => binary::negate_word(&mut this.out, x, width),
            None => this.out.apply(&Term::ne(), &[x]),
        });
    }

    pub fn push(&mut self, place: &Place, list: usize) {
        let (wires, names) = (self.frame.bindings[list].wires(), &self.source().variables);
        let (code, occupied) = (wires.start, &names[place.variable]);
        self.on_place(place, wires, |this, x| {
            stack::push(&mut this.out, x, code);
            // A `pop` comes from here.
            let promises = |this: &mut Self| {
                let broken = || format!("`{occupied}` must be 0 to take the top of a stack");
                this.forbid(&Expr::Var(x), Relation::Ne, broken);
                let broken = || format!("`{}` is popped, and is empty", names[list]);
                this.forbid(&Expr::Var(code), Relation::Le, broken);
            };
            this.check(promises);
        });
    }

    pub fn swap(&mut self, a: &Place, b: &Place) {
        let shape = |place: &Place| shape(self.frame.bindings[place.variable].lengths());
        if a.is_whole() && b.is_whole() && shape(a) != shape(b) {
            let [a, b] = [a, b].map(|place| &self.source().variables[place.variable]);
            return self.fail(format!("`{a}` and `{b}` are swapped, and are not equally long"));
        }
        self.at_places([a, b], 0..0, |this, found| {
            let exchange = |this: &mut Self| {
                this.within(
                    |this| this.wires_at(&found),
                    |this, wires| match wires.len() {
                        0 => {}
                        2 => this.out.swap(wires[0], wires[1]),
                        count => this.out.apply(&rewire(Vec::from_iter(count / 2..count)), &wires),
                    },
                );
            };
            if !found[0].overlaps(&found[1]) {
                exchange(this);
            } else if found.iter().any(|cell| cell.offset.is_some()) {
                let are_apart =
                    |this: &mut Self| this.out.flag(&found[0].distance(&found[1]), Relation::Ne);
                this.within(are_apart, |this, are_apart| this.when(are_apart, exchange));
            }
        });
    }
}
