//! Functions of 32-bit words, modulo 2³². Each leaves its operands alone, and costs nothing where
//! constants decide it. A flag is 0 or 1.

use super::builder::Builder;
use super::routines::{TIMES, flip_if_below};
use super::steps::Word::{self, Const};
use super::steps::{ONE, Test, ZERO};
use crate::pisa::Opcode::{self, *};

/// A constant with more bits set than this is multiplied by in a loop.
const MOST_SHIFTS: u32 = 4;

pub const BITS: usize = 32;

impl Builder {
    pub fn xor(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const(a ^ b),
            (ZERO, word) => word,
            _ => self.updated(Xor, a, b),
        }
    }

    pub fn and(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const(a & b),
            (ZERO, _) | (_, ZERO) => ZERO,
            (Const(-1), word) | (word, Const(-1)) => word,
            (Const(_), _) => self.result(Andx, b, a),
            _ => self.result(Andx, a, b),
        }
    }

    pub fn or(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const(a | b),
            (ZERO, word) | (word, ZERO) => word,
            _ => self.result(Orx, a, b),
        }
    }

    pub fn plus(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const(a.wrapping_add(b)),
            (ZERO, word) => word,
            _ => self.updated(Add, a, b),
        }
    }

    pub fn minus(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const(a.wrapping_sub(b)),
            _ => self.updated(Sub, a, b),
        }
    }

    fn updated(&self, opcode: Opcode, a: Word, b: Word) -> Word {
        if b == ZERO {
            return a;
        }
        let result = self.copy(a);
        if opcode == Xor {
            self.op(Xor, [result, b])
        } else {
            self.wrapping(opcode, [result, b])
        }
        result
    }

    pub fn times(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const(a.wrapping_mul(b)),
            (Const(bits), word) | (word, Const(bits)) if bits.count_ones() <= MOST_SHIFTS => {
                let places = (0..BITS as i32).filter(|place| bits >> place & 1 == 1);
                places.fold(ZERO, |sum, place| self.plus(sum, self.shift_up(word, Const(place))))
            }
            _ => {
                let (product, digits) = (self.fresh(), self.fresh());
                TIMES.run(self, &[a, b], &[product, digits]);
                product
            }
        }
    }

    /// The upper half of the unsigned product, from the products of half words.
    pub fn times_high(&self, a: Word, b: Word) -> Word {
        if [a, b].contains(&ZERO) {
            return ZERO;
        }
        let high = |word| self.funnel(word, ZERO, Const(16));
        let low = |word| self.low_bits(word, 16);
        let ([a1, a0], [b1, b0]) = ([high(a), low(a)], [high(b), low(b)]);
        let first = self.plus(self.times(a1, b0), high(self.times(a0, b0)));
        let second = self.plus(self.times(a0, b1), low(first));
        self.plus(self.times(a1, b1), self.plus(high(first), high(second)))
    }

    /// By 0 to 31 places, as are the other shifts.
    pub fn shift_up(&self, word: Word, by: Word) -> Word {
        match (word, by) {
            (Const(word), Const(by)) => Const(word << by),
            (ZERO, _) | (_, ZERO) => word,
            _ => self.result(Sllvx, word, by),
        }
    }

    /// Copies the sign in.
    pub fn shift_down(&self, word: Word, by: Word) -> Word {
        match (word, by) {
            (Const(word), Const(by)) => Const(word >> by),
            (ZERO, _) | (_, ZERO) => word,
            _ => self.result(Sravx, word, by),
        }
    }

    /// Shifts `low` down, with the bits of `high` coming in.
    pub fn funnel(&self, low: Word, high: Word, by: Word) -> Word {
        if by == ZERO {
            return low;
        }
        let wrong = self.xor(high, self.sign(low));
        let wrong = match by {
            Const(by) => self.shift_up(wrong, Const(BITS as i32 - by)),
            _ => self.shift_up(self.shift_up(wrong, ONE), self.xor(by, Const(31))),
        };
        self.xor(self.shift_down(low, by), wrong)
    }

    /// −1 if the top bit is set, and otherwise 0.
    pub fn sign(&self, word: Word) -> Word {
        self.shift_down(word, Const(31))
    }

    pub fn low_bits(&self, word: Word, count: usize) -> Word {
        self.and(word, Const(((1u64 << count.min(BITS)) - 1) as i32))
    }

    pub fn less(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const((a < b).into()),
            _ => self.result(Sltx, a, b),
        }
    }

    /// `less` without signs.
    pub fn below(&self, a: Word, b: Word) -> Word {
        match (a, b) {
            (Const(a), Const(b)) => Const(((a as u32) < b as u32).into()),
            (_, ZERO) => ZERO,
            _ => {
                let flag = self.fresh();
                flip_if_below(self, flag, a, b);
                flag
            }
        }
    }

    pub fn equal(&self, a: Word, b: Word) -> Word {
        match self.same(a, b) {
            Test(Const(a), _, Const(b)) => Const((a == b).into()),
            test => {
                let flag = self.fresh();
                self.when(test, || self.op(Xor, [flag, ONE]));
                flag
            }
        }
    }

    /// A branch takes no constant but 0.
    pub fn same(&self, a: Word, b: Word) -> Test {
        if a.wire().and(b.wire()).is_some() { a.is(b) } else { self.xor(a, b).is(ZERO) }
    }

    /// Works out only the `count` words that are chosen: `then` if `flag` is not 0.
    pub fn choose(
        &self,
        flag: Word,
        count: usize,
        then: impl FnOnce() -> Vec<Word>,
        otherwise: impl FnOnce() -> Vec<Word>,
    ) -> Vec<Word> {
        if let Const(flag) = flag {
            return if flag != 0 { then() } else { otherwise() };
        }
        let chosen = self.several(count);
        self.when(flag.is_not(ZERO), || self.xor_each(&chosen, &then()));
        self.when(flag.is(ZERO), || self.xor_each(&chosen, &otherwise()));
        chosen
    }

    pub fn choose_one(
        &self,
        flag: Word,
        then: impl FnOnce() -> Word,
        otherwise: impl FnOnce() -> Word,
    ) -> Word {
        self.choose(flag, 1, || vec![then()], || vec![otherwise()])[0]
    }
}
