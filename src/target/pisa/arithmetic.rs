//! Sums and products of integers, added in place. One that does not fit is an overflow.

use super::builder::Builder;
use super::code::SCRATCH;
use super::routines::{MULTIPLY, OVERFLOW, in_scratch};
use super::steps::{ONE, Test, Word};
use crate::algebra::{Int, Monomial, Relation};
use crate::engine::form::{Amount, Factor};
use crate::pisa::Opcode::{Add, Neg, Sub};

/// A multiple of a word is written out as additions up to this many.
const MOST_ADDITIONS: u32 = 8;

/// The amount must be one for small words.
pub fn add_amount(b: &Builder, target: Word, amount: &Amount) {
    let sum = amount.fraction().numerator();
    let small = |number: Int| i32::try_from(number).expect("coefficients are small");
    let times = |factor: Factor| small(sum.coefficient(&Monomial::power(factor.var(), 1)));
    let is_signed = |factor| matches!(factor, Factor::Whole(_));
    for (monomial, coefficient) in sum.terms() {
        let powers = monomial.powers().iter();
        let factors = powers.flat_map(|&(var, n)| vec![Factor::of(var); n as usize]);
        let count = small(coefficient.clone());
        match factors.collect::<Vec<_>>()[..] {
            [] => b.op(Add, [target, Word::Const(count)]),
            // `a·x + b·max x 0` is added by the sign of `x`, so that no partial sum is larger.
            [Factor::Whole(wire)] if times(Factor::Positive(wire)) != 0 => {}
            [Factor::Whole(wire)] => add_times(b, target, Word::Wire(wire), count),
            [Factor::Positive(wire)] => {
                let (word, below) = (Word::Wire(wire), times(Factor::Whole(wire)));
                for (sign, count) in [(Relation::Gt, count + below), (Relation::Lt, below)] {
                    b.when(word.sign_is(sign), || add_times(b, target, word, count));
                }
            }
            [first, second, ..] => {
                let factors = [first, second].map(|factor| Word::Wire(factor.register()));
                let add = || multiply(b, target, factors, is_signed(first), count);
                if is_signed(second) {
                    add()
                } else {
                    b.when(factors[1].sign_is(Relation::Gt), add)
                }
            }
        }
    }
}

pub fn add_product(b: &Builder, target: Word, factors: [Word; 2]) {
    match factors {
        [word, ONE] | [ONE, word] => b.op(Add, [target, word]),
        [Word::Const(count), word] | [word, Word::Const(count)] => match count.checked_abs() {
            Some(size) if size as u32 <= MOST_ADDITIONS => add_times(b, target, word, count),
            Some(size) => multiply(b, target, [Word::Const(size), word], false, count.signum()),
            None => multiply(b, target, [word, Word::Const(count)], true, 1),
        },
        _ => multiply(b, target, factors, true, 1),
    }
}

pub fn product(b: &Builder, left: Word, right: Word) -> Word {
    match (left, right) {
        (word, ONE) | (ONE, word) => word,
        (Word::Const(x), Word::Const(y)) if let Some(product) = x.checked_mul(y) => {
            Word::Const(product)
        }
        _ => {
            let product = b.fresh();
            add_product(b, product, [left, right]);
            product
        }
    }
}

/// Ends the run with an overflow unless the test holds.
pub fn require_fit(b: &Builder, test: Test) {
    b.when(!test, || b.call(OVERFLOW.0, &[], false));
}

/// Adds the product `count` times. Unless the first factor `is_signed`, it is its positive part.
fn multiply(b: &Builder, target: Word, factors: [Word; 2], is_signed: bool, count: i32) {
    let calls = |backwards| (0..count.abs()).for_each(|_| b.call(MULTIPLY.label, &[], backwards));
    in_scratch(b, &factors, &[target], || {
        calls(count < 0);
        if is_signed {
            b.within(|| b.op(Neg, [Word::Cpu(SCRATCH[0])]), |()| calls(count > 0));
        }
    });
}

fn add_times(b: &Builder, target: Word, source: Word, count: i32) {
    (0..count.abs()).for_each(|_| b.op(if count > 0 { Add } else { Sub }, [target, source]));
}
