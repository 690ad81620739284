//! Collects steps, and hands out wires that are 0.
//!
//! A value is worked out on fresh wires, and all that was needed on the way is kept.
//! [`Builder::within`] then uses it and runs those steps backwards, which clears the wires again.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::code::{SCRATCH, STACK};
use super::steps::{self, Routine, Step, Test, Word, ZERO};
use crate::algebra::Relation;
use crate::engine::form::Reg;
use crate::limits::MAX_PISA_CELLS;
use crate::pisa::Opcode::{self, *};
use crate::source::Span;

/// It is shared, so that the closures for the parts of one construct can all write to it.
#[derive(Default)]
pub struct Builder {
    steps: RefCell<Vec<Step>>,
    /// This wire and all later ones are 0 and free.
    free: Cell<usize>,
    /// The most wires in use so far.
    width: Cell<usize>,
    /// Of all routines so far.
    size: Cell<usize>,
    /// What a broken promise names.
    place: Cell<Span>,
}

/// The indices from `from` up to `to`, without it.
#[derive(Clone, Copy)]
pub struct Rounds {
    pub index: Word,
    pub from: Word,
    pub to: Word,
    /// That there is a round.
    pub any: Test,
}

impl Builder {
    /// From then on, steps are thrown away.
    pub fn is_full(&self) -> bool {
        self.size.get() > MAX_PISA_CELLS
    }

    /// The first `taken` wires are in use from the start.
    pub fn routine(&self, taken: usize, write: impl FnOnce()) -> Routine {
        self.free.set(taken);
        self.width.set(taken);
        Routine { steps: self.capture(write), width: self.width.get() }
    }

    /// The wires after the `given` ones hold the caller's values, and wait on the stack.
    pub fn subroutine(&self, given: usize, taken: usize, write: impl FnOnce()) -> Routine {
        let Routine { steps, width } = self.routine(taken, write);
        let save = || Reg::all(width).skip(given).for_each(|wire| self.push(Word::Wire(wire)));
        self.routine(width, || self.within(save, |()| self.append(steps)))
    }

    pub fn fresh(&self) -> Word {
        let wire = self.free.replace(self.free.get() + 1);
        self.width.set(self.width.get().max(wire + 1));
        Word::Wire(Reg::new(wire))
    }

    pub fn several(&self, count: usize) -> Vec<Word> {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub fn step(&self, step: Step) {
        self.size.set(self.size.get() + usize::from(!matches!(step, Step::Swap(..))));
        if !self.is_full() {
            self.steps.borrow_mut().push(step);
        }
    }

    /// The steps that `write` makes, which are not kept here.
    pub fn capture(&self, write: impl FnOnce()) -> Vec<Step> {
        let before = self.steps.take();
        write();
        self.steps.replace(before)
    }

    pub fn append(&self, steps: Vec<Step>) {
        self.steps.borrow_mut().extend(steps);
    }

    pub fn undo(&self, steps: &[Step]) {
        if !self.is_full() {
            self.size.set(self.size.get() + steps::size(steps));
            self.append(steps::inverse(steps));
        }
    }

    pub fn backwards_if(&self, backwards: bool, write: impl FnOnce()) {
        if backwards { self.append(steps::inverse(&self.capture(write))) } else { write() }
    }

    /// `setup`, `action`, and the inverse of `setup`, whose wires are then free again.
    pub fn within<T>(&self, setup: impl FnOnce() -> T, action: impl FnOnce(T)) {
        let (free, mut made) = (self.free.get(), None);
        let steps = self.capture(|| made = Some(setup()));
        let undoing = self.capture(|| self.undo(&steps));
        self.append(steps);
        self.cleanly(|| action(made.expect("the setup has run")));
        self.append(undoing);
        self.free.set(free);
    }

    fn cleanly(&self, write: impl FnOnce()) {
        let free = self.free.get();
        write();
        assert_eq!(self.free.get(), free, "a wire that is taken here would never be cleared");
    }

    /// The body must leave the test as it was.
    pub fn when(&self, test: Test, body: impl FnOnce()) {
        match test {
            Test(Word::Const(a), relation, Word::Const(b)) if relation.holds(&a, &b) => body(),
            Test(Word::Const(_), _, Word::Const(_)) => {}
            _ => self.pair(test, test, body),
        }
    }

    /// `first` holds only before the first round, and `last` only after the last.
    pub fn repeat(&self, first: Test, last: Test, round: impl FnOnce()) {
        self.pair(first, last, || self.cleanly(round));
    }

    fn pair(&self, entry: Test, exit: Test, body: impl FnOnce()) {
        let body = self.capture(body);
        if !body.is_empty() {
            self.step(Step::Pair { entry, body, exit });
        }
    }

    pub fn rounds(&self, from: Word, to: Word) -> Rounds {
        let any = match (from, to) {
            (ZERO, _) => to.sign_is(Relation::Gt),
            (_, ZERO) => from.sign_is(Relation::Lt),
            _ => self.result(Sltx, from, to).is_not(ZERO),
        };
        let [from, to] = [from, to].map(|end| if end == ZERO { end } else { self.on_wire(end) });
        Rounds { index: self.fresh(), from, to, any }
    }

    pub fn count(&self, rounds: Rounds, downwards: bool, round: impl FnOnce()) {
        let Rounds { index, from, to, any } = rounds;
        let (first, last) = if downwards { (to, from) } else { (from, to) };
        self.when(any, || {
            self.op(Xor, [index, first]);
            self.repeat(index.is(first), index.is(last), || {
                self.op(Sub, [index, Word::Const(downwards.into())]);
                round();
                self.op(Add, [index, Word::Const((!downwards).into())]);
            });
            self.op(Xor, [index, last]);
        });
    }

    /// Replaces a state in each round. The earlier states stay on the stack, to be undone from.
    pub fn iterate(
        &self,
        rounds: Rounds,
        downwards: bool,
        start: &[Word],
        next: impl FnOnce(&[Word]) -> Vec<Word>,
    ) -> Vec<Word> {
        let state: Vec<Word> = start.iter().map(|&word| self.copy(word)).collect();
        let replace = |new: Vec<Word>| {
            self.within(|| next(&state), |values| self.xor_each(&new, &values));
            for (&old, &new) in state.iter().zip(&new) {
                self.push(old);
                self.swap(old, new);
            }
        };
        self.count(rounds, downwards, || self.within(|| self.several(state.len()), replace));
        state
    }

    /// Broken promises in `write` name this place.
    pub fn at<T>(&self, place: Span, write: impl FnOnce() -> T) -> T {
        let outside = self.place.replace(place);
        let made = write();
        self.place.set(outside);
        made
    }

    pub fn require(&self, test: Test, broken: &str) {
        self.when(!test, || self.step(Step::Broken(self.place.get(), broken.into())));
    }

    pub fn call(&self, label: impl Into<Rc<str>>, wires: &[Word], backwards: bool) {
        let wires = wires.iter().map(|&word| wire(word)).collect();
        self.step(Step::Call { label: label.into(), wires, backwards });
    }

    pub fn swap(&self, a: Word, b: Word) {
        self.step(Step::Swap(wire(a), wire(b)));
    }

    /// Leaves it 0.
    pub fn push(&self, word: Word) {
        self.op(Add, [Word::Cpu(STACK), Word::Const(-1)]);
        self.op(Exch, [word, Word::Cpu(STACK)]);
    }

    pub fn copy(&self, word: Word) -> Word {
        let copy = self.fresh();
        self.op(Xor, [copy, word]);
        copy
    }

    pub fn on_wire(&self, word: Word) -> Word {
        if word.wire().is_some() { word } else { self.copy(word) }
    }

    /// What an instruction with two sources makes of them.
    pub fn result(&self, opcode: Opcode, a: Word, b: Word) -> Word {
        let result = self.fresh();
        self.op(opcode, [result, a, b]);
        result
    }

    pub fn xor_each(&self, targets: &[Word], values: &[Word]) {
        targets.iter().zip(values).for_each(|(&target, &value)| self.op(Xor, [target, value]));
    }

    /// An instruction that takes only registers. Any constant may stand for one that it reads.
    pub fn op<const N: usize>(&self, opcode: Opcode, operands: [Word; N]) {
        self.instruction(opcode, &operands, false);
    }

    /// Likewise, modulo 2³².
    pub fn wrapping<const N: usize>(&self, opcode: Opcode, operands: [Word; N]) {
        self.instruction(opcode, &operands, true);
    }

    fn instruction(&self, opcode: Opcode, given: &[Word], wraps: bool) {
        let mut operands = [ZERO; 3];
        operands[..given.len()].copy_from_slice(given);
        let is_loaded = |word: &Word| matches!(word, Word::Const(number) if *number != 0);
        let short = |number: i32| number.unsigned_abs() <= i16::MAX as u32;
        let (opcode, at, number) = match (opcode, operands) {
            (Add | Sub | Xor | Rlv | Rrv, [_, ZERO, _]) => return,
            (Xor, [target, Word::Const(bits), _]) if !short(bits) => {
                return self.xor_in_pieces(target, bits as u32);
            }
            (Xor, [_, Word::Const(bits), _]) => (Xori, 1, bits),
            (Add, [_, Word::Const(amount), _]) if short(amount) => (Addi, 1, amount),
            (Sub, [_, Word::Const(amount), _]) if short(amount) => (Addi, 1, -amount),
            (Rlv, [_, Word::Const(by), _]) => (Rl, 1, by),
            (Rrv, [_, Word::Const(by), _]) => (Rr, 1, by),
            _ if let Some(at) = operands.iter().position(is_loaded) => match (opcode, operands[at])
            {
                (Andx, Word::Const(bits)) if at == 2 && short(bits) => (Andix, at, bits),
                (Sllvx, Word::Const(by)) if at == 2 => (Sllx, at, by),
                (Sravx, Word::Const(by)) if at == 2 => (Srax, at, by),
                (_, constant) => {
                    operands[at] = Word::Cpu(SCRATCH[SCRATCH.len() - 1 - at]);
                    let load = || self.op(Xor, [operands[at], constant]);
                    return self.within(load, |()| self.instruction(opcode, &operands, wraps));
                }
            },
            _ => return self.step(Step::Op { opcode, operands, wraps }),
        };
        operands[at] = Word::Const(number);
        self.step(Step::Op { opcode, operands, wraps });
    }

    /// An immediate has 15 bits and a sign.
    fn xor_in_pieces(&self, target: Word, bits: u32) {
        let mut turned = 0;
        for place in [0, 15, 30] {
            let piece = (bits >> place & 0x7FFF) as i32;
            if piece != 0 {
                self.op(Rrv, [target, Word::Const(place - turned)]);
                self.op(Xor, [target, Word::Const(piece)]);
                turned = place;
            }
        }
        self.op(Rlv, [target, Word::Const(turned)]);
    }
}

fn wire(word: Word) -> Reg {
    word.wire().expect("only a wire is swapped or passed")
}
