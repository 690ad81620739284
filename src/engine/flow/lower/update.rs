//! The statements without a block. Each makes all its checks before it writes.

use super::context::{Lowered, Lowering};
use super::ring::Ring;
use super::state::{Address, Num, Spot};
use crate::algebra::{Expr, Place, Relation};
use crate::engine::flow::code::{Binary, Cause, MAX_LENGTH, Operand, Size, Statement};
use crate::engine::flow::reason::Interval;
use crate::program::Operation;
use crate::source::Span;

impl Lowering<'_, '_> {
    /// With the operation already in the direction of the run.
    pub fn update(&mut self, target: &Place, operation: &Operation, value: &Expr) -> Lowered {
        let spot = self.locate_changed(target)?;
        let old = self.get(&spot);
        let new = self.beside(vec![spot.clone()], |it| match it.width_of(&spot) {
            Some(width) => it.updated_word(old, operation, value, width),
            None => it.updated_integer(old, operation, value),
        })?;
        self.assign(&spot, new)
    }

    fn assign(&mut self, spot: &Spot, value: Num) -> Lowered {
        let value = self.fitted(value, self.width_of(spot))?;
        self.set(spot, value);
        Ok(())
    }

    fn updated_integer(&mut self, old: Num, operation: &Operation, value: &Expr) -> Lowered<Num> {
        if let Some(modulus) = operation.modulus() {
            let modulus = self.exact(modulus)?;
            let is_positive = self.is_positive(modulus);
            let unreduced = Cause::Broken("the place is not below the modulus");
            self.check(is_positive, unreduced)?;
            let modulus = self.as_positive(modulus);
            let is_reduced = self.is_below(old, modulus);
            self.check(is_reduced, unreduced)?;
            let how =
                if let Operation::AddModulo(_) = operation { Binary::Add } else { Binary::Sub };
            let value = self.value(value, Ring::Modulo(modulus))?;
            return self.sum_modulo(how, old, value, modulus);
        }
        let (value, zero) = (self.exact(value)?, Num::of(0));
        match operation {
            Operation::Add => return self.add(old, value),
            Operation::Subtract => return self.subtract(old, value),
            Operation::Xor => return self.bitwise(Binary::Xor, old, value),
            _ => self.promise(value, Relation::Ne, zero, "the factor is 0")?,
        }
        if *operation == Operation::Multiply {
            return self.multiply(old, value);
        }
        let rest = self.remainder(old, value)?;
        self.promise(rest, Relation::Eq, zero, "the division leaves a remainder")?;
        self.quotient(old, value)
    }

    fn updated_word(
        &mut self,
        old: Num,
        operation: &Operation,
        value: &Expr,
        width: usize,
    ) -> Lowered<Num> {
        if let Operation::RotateLeft | Operation::RotateRight = operation {
            return self.rotated(old, value, *operation == Operation::RotateLeft, width);
        }
        let mut value = self.value(value, Ring::Low(width))?;
        let how = match operation {
            Operation::Xor => return self.low_bitwise(Binary::Xor, old, value, width),
            Operation::Add => Binary::Add,
            Operation::Subtract => Binary::Sub,
            _ => {
                let lowest = self.wrapped(value, 1);
                self.promise(lowest, Relation::Ne, Num::of(0), "the factor of a word is even")?;
                if *operation == Operation::Divide {
                    value = self.inverse(value, width);
                }
                return Ok(self.wrapping(Binary::Mul, old, value, width));
            }
        };
        // A counter that is seen not to wrap keeps what is known of it.
        let range =
            if how == Binary::Add { old.range + value.range } else { old.range - value.range };
        match value.constant().is_some() && Interval::word(width).contains(range) {
            true => self.arithmetic(how, old, value),
            false => Ok(self.wrapping(how, old, value, width)),
        }
    }

    /// Of an odd word. It is its own in 3 bits, and each of Newton's steps doubles those.
    fn inverse(&mut self, odd: Num, width: usize) -> Num {
        let (mut inverse, mut right) = (odd, 3);
        while right < width {
            let product = self.wrapping(Binary::Mul, odd, inverse, width);
            let correction = self.wrapping(Binary::Sub, Num::of(2), product, width);
            inverse = self.wrapping(Binary::Mul, inverse, correction, width);
            right *= 2;
        }
        inverse
    }

    fn rotated(&mut self, word: Num, by: &Expr, is_left: bool, width: usize) -> Lowered<Num> {
        let (size, whole) = (Size::of(Some(width)), Operand::Const(width as i64));
        let by = match width.is_power_of_two() {
            true => self.stored_value(by, Some(width.ilog2() as usize))?,
            false => self.residue_of(by, Num::of(width as i128))?,
        };
        let rest = self.code.binary(Size::Bits8, Binary::Sub, whole, by.operand);
        let (up, down) = if is_left { (by.operand, rest) } else { (rest, by.operand) };
        let rotated = if width == size.bits() {
            let last = Operand::Const(width as i64 - 1);
            let up =
                if is_left { up } else { self.code.binary(Size::Bits8, Binary::And, up, last) };
            self.code.binary(size, Binary::RotateLeft, word.operand, up)
        } else {
            let high = self.code.binary(size, Binary::ShiftLeft, word.operand, up);
            let low = self.code.binary(size, Binary::ShiftRight, word.operand, down);
            self.code.binary(size, Binary::Or, high, low)
        };
        Ok(self.typed(rotated, Some(size.bits())))
    }

    pub fn negate_place(&mut self, place: &Place) -> Lowered {
        let spot = self.locate_changed(place)?;
        let old = self.get(&spot);
        let new = self.combine(Ring::of(self.width_of(&spot)), Binary::Sub, Num::of(0), old)?;
        self.assign(&spot, new)
    }

    /// `negate p; p += e`, or its inverse, as `p := e − p`. The span is the update's.
    pub fn reflect(&mut self, place: &Place, value: &Expr, span: Span) -> Lowered {
        let spot = self.locate_changed(place)?;
        let (old, ring) = (self.get(&spot), Ring::of(self.width_of(&spot)));
        self.state.span = span;
        let value = self.beside(vec![spot.clone()], |it| it.value(value, ring))?;
        let new = self.combine(ring, Binary::Sub, value, old)?;
        self.assign(&spot, new)
    }

    pub fn swap(&mut self, a: &Place, b: &Place) -> Lowered {
        let spots = self.locate(&[a, b], &|_| true)?;
        if let [Spot::Slot(a), Spot::Slot(b)] = spots[..]
            && let (Some(first), Some(second)) =
                (self.state.slots[a].list, self.state.slots[b].list)
        {
            let [lengths, others] = [a, b].map(|slot| self.state.slots[slot].numbers.clone());
            if self.lists[first.0].is_stack {
                self.put(a, others[0]);
                self.put(b, lengths[0]);
            } else {
                let due: Vec<_> = others.into_iter().map(Some).collect();
                self.require_lengths(&lengths, &due, "the arrays are not equally long")?;
            }
            [first, second].into_iter().for_each(|list| self.release_list(list));
            let cells = self.count_cells(a);
            self.code.emit(Statement::Swap(first, second, cells));
            return Ok(());
        }
        let (first, second) = (self.get(&spots[0]), self.get(&spots[1]));
        self.set(&spots[0], second);
        self.set(&spots[1], first);
        Ok(())
    }

    pub fn push(&mut self, place: &Place, stack: usize) -> Lowered {
        let (spot, stack) = (self.locate_changed(place)?, self.state.slot_of(stack));
        let (value, length) = (self.get(&spot), self.get(&Spot::Slot(stack)));
        let (top, exit) = (self.stack_cell(stack, length), self.exit(Cause::Limit));
        self.code.emit(Statement::Reserve(top.list, length.operand, exit));
        self.store(&top, value);
        self.set(&spot, Num::of(0));
        self.resize(stack, length, 1)
    }

    pub fn pop(&mut self, place: &Place, stack: usize) -> Lowered {
        let (spot, stack) = (self.locate_changed(place)?, self.state.slot_of(stack));
        let (old, length) = (self.get(&spot), self.get(&Spot::Slot(stack)));
        self.promise(old, Relation::Eq, Num::of(0), "it pops onto a place that is not 0")?;
        self.promise(length, Relation::Gt, Num::of(0), "the stack is empty")?;
        self.resize(stack, length, -1)?;
        let top = self.stack_cell(stack, self.state.slots[stack].numbers[0]);
        let value = self.load(&top);
        self.state.held.retain(|held| held.address != top);
        self.release(|it, held| !it.are_apart(&held.address, &top));
        self.set(&spot, value);
        Ok(())
    }

    fn stack_cell(&self, stack: usize, index: Num) -> Address {
        let list = self.state.slots[stack].list.expect("types have been checked");
        Address { list, indices: [index.form].into() }
    }

    /// A length is far from overflow, so this makes no check.
    fn resize(&mut self, stack: usize, length: Num, by: i128) -> Lowered {
        let length = self.add(length, Num::of(by))?;
        let range = length.range.meet(Interval::new(0, MAX_LENGTH.into()));
        self.put(stack, Num { range, ..length });
        Ok(())
    }
}
