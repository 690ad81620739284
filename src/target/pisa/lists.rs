//! Arrays and stacks in memory. A list's cells lie row by row from its base.

use super::arithmetic::product;
use super::bounds::Bounds;
use super::builder::Builder;
use super::code::{SCRATCH, STACK};
use super::numbers::Number;
use super::routines::STACK_FULL;
use super::steps::{ONE, Word, ZERO};
use crate::algebra::Relation;
use crate::limits::MAX_PISA_STACK_CELLS;
use crate::pisa::Opcode::{Add, Exch, Sub, Xor};
use crate::program::{Shape, Type};

/// The cells that are set aside for a stack. Those above its top are 0.
pub const STACK_ROOM: Word = Word::Const(MAX_PISA_STACK_CELLS as i32);

#[derive(Clone, Debug)]
pub struct List {
    pub base: Word,
    /// Outermost first. A stated length is a constant. Those after a 0 mean nothing.
    pub lengths: Vec<Word>,
    pub ty: Type,
}

impl List {
    /// Takes its cells from the machine's stack, where they are 0.
    pub fn allocate(b: &Builder, ty: &Type, lengths: Vec<Word>) -> List {
        let list = List { base: b.fresh(), lengths, ty: ty.clone() };
        b.op(Sub, [Word::Cpu(STACK), if list.is_stack() { STACK_ROOM } else { list.size(b) }]);
        b.op(Xor, [list.base, Word::Cpu(STACK)]);
        list
    }

    pub fn is_stack(&self) -> bool {
        self.ty.shape == Shape::Stack
    }

    pub fn length(&self, dimension: usize) -> Number {
        match self.lengths[dimension] {
            Word::Const(length) => Number::small(length as usize),
            length => Number::of(length, Bounds::LENGTH),
        }
    }

    fn size(&self, b: &Builder) -> Word {
        self.lengths.iter().fold(ONE, |size, &length| product(b, size, length))
    }

    /// The cell or row at `index` of the row at `offset`, counting all those of its depth.
    pub fn offset(&self, b: &Builder, offset: Word, dimension: usize, index: Word) -> Word {
        b.plus(b.times(offset, self.lengths[dimension]), index)
    }

    /// Runs the action on the address of each cell.
    fn each_cell(&self, b: &Builder, count: impl FnOnce() -> Word, action: impl FnOnce(Word)) {
        let rounds = || b.rounds(self.base, b.plus(self.base, count()));
        b.within(rounds, |rounds| b.count(rounds, false, || action(rounds.index)));
    }

    pub fn require_clean(&self, b: &Builder, broken: &str) {
        if self.is_stack() {
            return b.require(self.lengths[0].is(ZERO), broken);
        }
        let check = |address| borrow(b, address, |cell| b.require(cell.is(ZERO), broken));
        self.each_cell(b, || self.size(b), check);
    }

    /// Each length that is given must be the list's.
    pub fn require_lengths(&self, b: &Builder, lengths: &[Option<Word>], broken: &str) {
        require_equal(b, &self.lengths, lengths, broken);
    }

    /// The cells are moved, so that a list always lies where it was put.
    pub fn swap(&self, b: &Builder, other: &List) {
        if !self.is_stack() {
            return self.swap_cells(b, other.base, || self.size(b));
        }
        let (ours, theirs) = (self.lengths[0], other.lengths[0]);
        self.swap_cells(b, other.base, || b.choose_one(b.less(ours, theirs), || theirs, || ours));
        b.swap(ours, theirs);
    }

    /// Swaps its first cells with those from `base` on.
    pub fn swap_cells(&self, b: &Builder, base: Word, count: impl FnOnce() -> Word) {
        b.within(
            || b.minus(base, self.base),
            |distance| {
                self.each_cell(b, count, |address| {
                    let exchange = |there| borrow(b, address, |cell| b.op(Exch, [cell, there]));
                    b.within(|| b.plus(address, distance), exchange);
                });
            },
        );
    }

    /// Backwards, the two promises at the end are those of `pop`.
    pub fn push(&self, b: &Builder, value: Word) {
        let length = self.lengths[0];
        let check = |has_room: Word| b.when(has_room.is(ZERO), || b.call(STACK_FULL.0, &[], false));
        b.within(|| b.less(length, STACK_ROOM), check);
        b.within(|| b.op(Add, [self.base, length]), |()| b.op(Exch, [value, self.base]));
        b.op(Add, [length, ONE]);
        b.require(length.sign_is(Relation::Gt), "an empty stack is popped");
        b.require(value.is(ZERO), "a place must be 0 to take the top of a stack");
    }
}

/// Has the cell in a scratch register during the action.
pub fn borrow(b: &Builder, address: Word, action: impl FnOnce(Word)) {
    let cell = Word::Cpu(SCRATCH[0]);
    b.within(|| b.op(Exch, [cell, address]), |()| action(cell));
}

fn require_equal(b: &Builder, lengths: &[Word], due: &[Option<Word>], broken: &str) {
    let ([length, later @ ..], [first, rest @ ..]) = (lengths, due) else { return };
    if let Some(first) = *first {
        b.within(|| b.same(*length, first), |test| b.require(test, broken));
    }
    b.when(length.is_not(ZERO), || require_equal(b, later, rest, broken));
}
