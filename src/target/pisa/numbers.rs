//! Arithmetic over ℤ, on numbers of one word or of several. Words are listed from the lowest.

use super::arithmetic::{product, require_fit};
use super::bounds::{Bounds, Interval};
use super::builder::Builder;
use super::routines::{DIVIDE, ROOT};
use super::steps::Word::{self, Const};
use super::steps::{ONE, ZERO};
use super::words::BITS;
use crate::algebra::{Int, Relation, integer};
use crate::pisa::Opcode::{Add, Sub};

/// An exact value, in as many words as [`Interval::words`] says.
#[derive(Clone, Debug)]
pub struct Number {
    pub words: Vec<Word>,
    pub bounds: Bounds,
}

/// How much of a value is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// All of it in one signed word, or else an overflow.
    Checked,
    /// So many of its lowest words.
    Low(usize),
}

impl Mode {
    pub fn words(self) -> usize {
        if let Mode::Low(count) = self { count } else { 1 }
    }

    pub fn constant(self, b: &Builder, value: &Int) -> Vec<Word> {
        if self == Mode::Checked {
            require_fit(b, Const(i32::try_from(value).is_ok().into()).is_not(ZERO));
        }
        let word = |at: usize| u32::try_from(integer::wrap(&(value >> (at * BITS)), BITS));
        (0..self.words()).map(|at| Const(word(at).expect("it has been wrapped") as i32)).collect()
    }

    pub fn zero(self) -> Vec<Word> {
        vec![ZERO; self.words()]
    }

    pub fn one(self) -> Vec<Word> {
        [&[ONE], &self.zero()[1..]].concat()
    }

    pub fn sum(self, b: &Builder, left: &[Word], right: &[Word], subtracts: bool) -> Vec<Word> {
        if self == Mode::Checked {
            let sum = b.copy(left[0]);
            b.op(if subtracts { Sub } else { Add }, [sum, right[0]]);
            return vec![sum];
        }
        let combine = |x, y| if subtracts { b.minus(x, y) } else { b.plus(x, y) };
        let carry_of = |x, y, result| match y {
            ZERO => ZERO,
            _ if subtracts => b.below(x, y),
            _ => b.below(result, x),
        };
        let (mut words, mut carry) = (Vec::new(), ZERO);
        for (&x, &y) in left.iter().zip(right) {
            let partial = combine(x, y);
            let word = combine(partial, carry);
            words.push(word);
            if words.len() < left.len() {
                carry = b.or(carry_of(x, y, partial), carry_of(partial, carry, word));
            }
        }
        words
    }

    pub fn product(self, b: &Builder, left: &[Word], right: &[Word]) -> Vec<Word> {
        let Mode::Low(count) = self else { return vec![product(b, left[0], right[0])] };
        let mut total = self.zero();
        for (i, j) in (0..count).flat_map(|i| (0..count - i).map(move |j| (i, j))) {
            let mut part = self.zero();
            part[i + j] = b.times(left[i], right[j]);
            if i + j + 1 < count {
                part[i + j + 1] = b.times_high(left[i], right[j]);
            }
            total = self.sum(b, &part, &total, false);
        }
        total
    }

    /// Squares from the top bit of the exponent down, so no step is larger than the result.
    pub fn power(self, b: &Builder, base: &[Word], exponent: Word) -> Vec<Word> {
        let next = |so_far: &[Word], place| {
            let rest = b.shift_down(exponent, place);
            let squared = || {
                let square = self.product(b, so_far, so_far);
                let odd = || self.product(b, base, &square);
                b.choose(b.and(rest, ONE), self.words(), odd, || square.clone())
            };
            b.choose(b.less(ZERO, rest), self.words(), squared, || so_far.to_vec())
        };
        if let Const(_) = exponent {
            return (0..31).rev().fold(self.one(), |so_far, place| next(&so_far, Const(place)));
        }
        let rounds = b.rounds(ZERO, Const(31));
        b.iterate(rounds, true, &self.one(), |so_far| next(so_far, rounds.index))
    }

    pub fn shift_left(self, b: &Builder, words: &[Word], by: &Number) -> Vec<Word> {
        let bits = words.len() * BITS;
        if let [word] = *words {
            let places = by.at_most(b, bits - 1);
            let is_near = by.less(b, &Number::small(bits));
            let shifted = b.choose_one(is_near, || b.shift_up(word, places), || ZERO);
            if self == Mode::Checked {
                require_fit(b, b.same(b.shift_down(shifted, places), word));
            }
            return vec![shifted];
        }
        let back = b.minus(Const(bits as i32), by.at_most(b, bits));
        shifted_down(b, &[&self.zero(), words].concat(), ZERO, back, words.len())
    }
}

impl Number {
    pub fn of(word: Word, bounds: Bounds) -> Number {
        Number { words: vec![word], bounds }
    }

    pub fn small(value: usize) -> Number {
        Number::of(Const(value as i32), Bounds::of_constant(&value.into()))
    }

    fn range(&self) -> Interval {
        self.bounds.any
    }

    /// −1 if it is negative, and otherwise 0.
    fn sign(&self, b: &Builder) -> Word {
        if self.range().is_natural() { ZERO } else { b.sign(self.words[self.words.len() - 1]) }
    }

    pub fn in_mode(&self, b: &Builder, mode: Mode) -> Vec<Word> {
        if mode == Mode::Checked && !self.range().is_integer() {
            let sign = b.sign(self.words[0]);
            for &word in &self.in_mode(b, Mode::Low(self.words.len().max(2)))[1..] {
                require_fit(b, b.same(word, sign));
            }
        }
        let mut words = self.words.clone();
        words.resize(mode.words(), if mode.words() > words.len() { self.sign(b) } else { ZERO });
        words
    }

    /// Both in as many words as the larger needs, and whether those have a sign.
    fn beside(&self, b: &Builder, other: &Number) -> (Vec<(Word, Word)>, bool) {
        let both = self.range().hull(other.range());
        let [ours, theirs] = [self, other].map(|it| it.in_mode(b, Mode::Low(both.words())));
        (ours.into_iter().zip(theirs).collect(), both.is_integer() || !both.is_natural())
    }

    pub fn less(&self, b: &Builder, other: &Number) -> Word {
        match (self.range(), other.range()) {
            (ours, theirs) if ours.1 < theirs.0 => return ONE,
            (ours, theirs) if ours.0 >= theirs.1 => return ZERO,
            _ => {}
        }
        let (pairs, is_signed) = self.beside(b, other);
        pairs.iter().enumerate().fold(ZERO, |lower, (at, &(x, y))| {
            let here =
                if is_signed && at == pairs.len() - 1 { b.less(x, y) } else { b.below(x, y) };
            if lower == ZERO { here } else { b.or(here, b.and(b.equal(x, y), lower)) }
        })
    }

    pub fn equal(&self, b: &Builder, other: &Number) -> Word {
        let pairs = self.beside(b, other).0;
        pairs.iter().map(|&(x, y)| b.equal(x, y)).reduce(|x, y| b.and(x, y)).unwrap_or(ONE)
    }

    /// The flag of the relation.
    pub fn compare(&self, b: &Builder, relation: Relation, other: &Number) -> Word {
        let flag = match relation {
            Relation::Eq | Relation::Ne => self.equal(b, other),
            Relation::Lt | Relation::Ge => self.less(b, other),
            Relation::Gt | Relation::Le => other.less(b, self),
        };
        b.xor(flag, Const(matches!(relation, Relation::Ne | Relation::Ge | Relation::Le).into()))
    }

    /// The nearest number from 0 to `most`.
    fn at_most(&self, b: &Builder, most: usize) -> Word {
        let is_above = || Number::small(most).less(b, self);
        let natural = || b.choose_one(is_above(), || Const(most as i32), || self.words[0]);
        b.choose_one(self.less(b, &Number::small(0)), || ZERO, natural)
    }

    pub fn shift_right(&self, b: &Builder, by: &Number) -> Number {
        let count = self.words.len();
        let words = if self.range().is_integer() {
            vec![b.shift_down(self.words[0], by.at_most(b, BITS - 1))]
        } else {
            shifted_down(b, &self.words, self.sign(b), by.at_most(b, count * BITS), count)
        };
        Number { words, bounds: self.bounds.or_zero() }
    }

    /// Its exponent, if it is always the same power of 2.
    pub fn logarithm(&self) -> Option<usize> {
        let power = self.range().only().filter(|&value| value > 0 && value.count_ones() == 1);
        power.map(|power| power.trailing_zeros() as usize)
    }

    pub fn quotient(&self, b: &Builder, by: &Number, mode: Mode) -> Vec<Word> {
        match by.logarithm() {
            Some(bits) => self.shift_right(b, &Number::small(bits)).in_mode(b, mode),
            None => self.divide(b, by, false, mode),
        }
    }

    pub fn remainder(&self, b: &Builder, by: &Number, mode: Mode) -> Vec<Word> {
        self.divide(b, by, true, mode)
    }

    /// The divisor's size must fit in one word.
    fn divide(&self, b: &Builder, by: &Number, remainder: bool, mode: Mode) -> Vec<Word> {
        let is_zero = if by.range().has_zero() { by.equal(b, &Number::small(0)) } else { ZERO };
        let undivided = || if remainder { self.in_mode(b, mode) } else { mode.zero() };
        b.choose(is_zero, mode.words(), undivided, || {
            let (sign, divisor_sign) = (self.sign(b), by.sign(b));
            let flipped: Vec<Word> = by.words.iter().map(|&it| b.xor(it, divisor_sign)).collect();
            let signs = vec![divisor_sign; flipped.len()];
            let size = only_word(b, &Mode::Low(flipped.len()).sum(b, &flipped, &signs, true));
            // Below 0, the quotient is `−1 − (−1 − a) / size`.
            let (rest, digits) = (b.fresh(), b.several(self.words.len()));
            for (&digit, &word) in digits.iter().zip(&self.words).rev() {
                b.xor_each(&[digit, digit], &[word, sign]);
                DIVIDE.run(b, &[size], &[rest, digit, b.fresh()]);
            }
            if remainder {
                let Interval(least, most) = by.range();
                let bounds = Bounds::between(0, (most.max(-least) - 1).clamp(0, u32::MAX.into()));
                let rest = b.plus(b.xor(rest, sign), b.and(size, sign));
                return Number::of(rest, bounds).in_mode(b, mode);
            }
            let words = digits.iter().map(|&digit| b.xor(digit, sign)).collect();
            let floor = Number { words, bounds: self.bounds.or_zero() }.in_mode(b, mode);
            let negated = || mode.sum(b, &mode.zero(), &floor, true);
            b.choose(divisor_sign, mode.words(), negated, || floor.clone())
        })
    }

    /// The number must be negative, or fit in one word.
    pub fn root(&self, b: &Builder) -> Number {
        let natural = || {
            let (rest, root) = (b.copy(only_word(b, &self.words)), b.fresh());
            ROOT.run(b, &[], &[rest, root, b.fresh()]);
            root
        };
        Number::of(b.choose_one(self.sign(b), || ZERO, natural), Bounds::of_type(Some(BITS / 2)))
    }
}

/// The lowest word of a natural number, which is an overflow if it has more.
fn only_word(b: &Builder, words: &[Word]) -> Word {
    words[1..].iter().for_each(|word| require_fit(b, word.is(ZERO)));
    words[0]
}

/// The lowest `count` words after a shift by at most `count` words. Above the last comes `fill`.
fn shifted_down(b: &Builder, words: &[Word], fill: Word, by: Word, count: usize) -> Vec<Word> {
    let (places, skipped) = (b.and(by, Const(BITS as i32 - 1)), b.shift_down(by, Const(5)));
    let word = |at: usize| words.get(at).copied().unwrap_or(fill);
    let shifted = |at: usize| match at < words.len() {
        true => b.funnel(word(at), word(at + 1), places),
        false => fill,
    };
    if let Const(skipped) = skipped {
        return (0..count).map(|at| shifted(at + skipped as usize)).collect();
    }
    let (all, result) = ((0..2 * count).map(shifted).collect::<Vec<_>>(), b.several(count));
    for from in 0..=count {
        b.when(b.same(skipped, Const(from as i32)), || b.xor_each(&result, &all[from..]));
    }
    result
}
