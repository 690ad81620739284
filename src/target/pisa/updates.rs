//! The updates of one number, which is on a wire.

use super::arithmetic::add_product;
use super::bounds::Bounds;
use super::builder::Builder;
use super::numbers::{Mode, Number};
use super::routines::SCALE;
use super::scope::Scope;
use super::steps::{ONE, Word, ZERO};
use super::words::BITS;
use crate::algebra::{Expr, Operator, Relation};
use crate::pisa::Opcode::{Add, Neg, Rlv, Sub, Xor};
use crate::program::Operation;

/// `width` is the target's, if it is a word.
pub fn update(scope: &Scope, target: Word, width: Option<usize>, how: &Operation, value: &Expr) {
    use Operation::{
        AddModulo, Divide, Multiply, RotateLeft, RotateRight, Subtract, SubtractModulo,
    };
    let (b, low) = (scope.b, || scope.value(value, Mode::Low(1))[0]);
    let backwards = matches!(how, Subtract | SubtractModulo(_) | Divide | RotateRight);
    b.backwards_if(backwards, || match (how, width) {
        (Operation::Add | Subtract, None) => scope.add_to(target, value),
        (Operation::Add | Subtract, Some(width)) => b.within(
            || b.shift_up(low(), spare_bits(width)),
            |amount| at_the_top(b, target, width, || b.wrapping(Add, [target, amount])),
        ),
        (AddModulo(modulus) | SubtractModulo(modulus), _) => {
            add_modulo(scope, target, value, modulus);
        }
        (Operation::Xor, _) => xor(scope, target, width, value),
        (Multiply | Divide, None) => multiply(scope, target, value),
        (Multiply | Divide, Some(width)) => {
            let odd = || {
                let factor = low();
                b.require(b.and(factor, ONE).is_not(ZERO), "the factor of a word must be odd");
                factor
            };
            let scale = |factor| SCALE.run(b, &[factor], &[target]);
            b.within(odd, |factor| at_the_top(b, target, width, || scale(factor)));
        }
        (RotateLeft | RotateRight, _) => {
            let width = width.expect("only a word is rotated");
            let places = Operator::Mod.of([value.clone(), Expr::constant(width)]);
            b.within(|| scope.integer(&places), |by| rotate(b, target, width, by));
        }
    });
}

pub fn xor(scope: &Scope, target: Word, width: Option<usize>, value: &Expr) {
    scope.b.within(|| scope.of_width(value, width), |value| scope.b.op(Xor, [target, value]));
}

pub fn negate(b: &Builder, target: Word, width: Option<usize>) {
    match width {
        Some(width) => at_the_top(b, target, width, || b.wrapping(Neg, [target])),
        None => b.op(Neg, [target]),
    }
}

fn spare_bits(width: usize) -> Word {
    Word::Const((BITS - width) as i32)
}

/// At the top of its register, a word of any width wraps as the machine does.
fn at_the_top(b: &Builder, word: Word, width: usize, action: impl FnOnce()) {
    b.within(|| b.op(Rlv, [word, spare_bits(width)]), |()| action());
}

/// Towards the high bit, by less than the width.
fn rotate(b: &Builder, word: Word, width: usize, by: Word) {
    if width == BITS {
        return b.op(Rlv, [word, by]);
    }
    let rotated =
        |word, up, down| b.or(b.low_bits(b.shift_up(word, up), width), b.shift_down(word, down));
    let rest = || (b.minus(Word::Const(width as i32), by), b.fresh());
    b.within(rest, |(rest, new)| {
        b.within(|| rotated(word, by, rest), |value| b.op(Xor, [new, value]));
        b.within(|| rotated(new, rest, by), |value| b.op(Xor, [word, value]));
        b.swap(word, new);
    });
}

/// Adds the remainder `r`, or subtracts `m − r`. Afterwards the target is below `r` only in the second case.
fn add_modulo(scope: &Scope, target: Word, value: &Expr, modulus: &Expr) {
    let b = scope.b;
    let prepare = || {
        let (value, modulus) = (scope.dividend(value), scope.integer(modulus));
        let is_reduced = || b.and(b.less(target, modulus), b.less(Word::Const(-1), target));
        let broken = "the place must be at least 0 and below the modulus";
        b.within(is_reduced, |flag| b.require(flag.is_not(ZERO), broken));
        let positive = Number::of(modulus, Bounds::between(1, i32::MAX.into()));
        let rest = value.remainder(b, &positive, Mode::Low(1))[0];
        (rest, b.minus(modulus, rest), b.fresh())
    };
    b.within(prepare, |(rest, gap, stays)| {
        let flip_if_less = |x, y| b.within(|| b.less(x, y), |flag| b.op(Xor, [stays, flag]));
        flip_if_less(target, gap);
        b.when(stays.is_not(ZERO), || b.op(Add, [target, rest]));
        b.when(stays.is(ZERO), || b.op(Sub, [target, gap]));
        flip_if_less(target, rest);
        b.op(Xor, [stays, ONE]);
    });
}

/// The product is made beside the target, and its quotient clears that.
fn multiply(scope: &Scope, target: Word, value: &Expr) {
    let b = scope.b;
    let prepare = || {
        let factor = Number::of(scope.integer(value), scope.bounds(value).as_integer());
        b.require(factor.words[0].sign_is(Relation::Ne), "a factor of 0 cannot be undone");
        (factor, b.fresh())
    };
    b.within(prepare, |(factor, product)| {
        b.require(product.is(ZERO), "the division leaves a remainder");
        add_product(b, product, [factor.words[0], target]);
        let quotient = || Number::of(product, Bounds::INTEGER).quotient(b, &factor, Mode::Checked);
        b.within(quotient, |quotient| b.op(Xor, [target, quotient[0]]));
        b.swap(target, product);
    });
}
