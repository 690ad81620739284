//! Shifts, exclusive or, and words.
//!
//! `ev` counts in unary, so nothing here makes a power of 2 that is far above its operands and its
//! result: 1 + 2 in a word of 64 bits takes a few thousand steps.

use super::division::{divide, divide_natural, double, quotient_and_remainder};
use super::{Emit, Emitter, Wire, count_up_to};
use crate::algebra::{Expr, Int, Operator, Relation};
use crate::limits::MAX_EXPONENT;
use crate::term::Term;

/// A shift up to this is by a constant factor, which is cheaper than a loop.
const LARGEST_DIRECT_SHIFT: usize = 8;

/// `2 ^ k`, where a negative `k` reads as 0.
fn two_to(out: &mut Emitter, k: &Expr) -> Expr {
    if let Some(factor) = direct_factor(k) {
        return factor;
    }
    if let Some(k) = count_up_to(MAX_EXPONENT as usize, k) {
        return Expr::Pow(Box::new(Expr::constant(2)), k as u32);
    }
    let (power, rounds) = (out.fresh(&Expr::constant(1)), out.fresh(k));
    out.repeat(rounds, |out| double(out, power));
    Expr::Var(power)
}

fn direct_factor(k: &Expr) -> Option<Expr> {
    count_up_to(LARGEST_DIRECT_SHIFT, k).map(|k| Expr::Const(Int::ONE << k))
}

/// The least power of 2 above a natural number, or `2 ^ most` if that is less; and its exponent.
fn power_above(out: &mut Emitter, bound: &Expr, most: &Expr) -> (Wire, Wire) {
    let (bound, power, exponent) = (out.atom(bound), out.fresh(&Expr::constant(1)), out.ancilla());
    let (search, rounds) = (out.search(), out.fresh(most));
    out.repeat(rounds, |out| {
        out.search_round(
            search,
            |out, found| out.count_if(found, &(Expr::Var(power) - bound), Relation::Gt),
            |out| {
                double(out, power);
                out.increment(exponent);
            },
        );
    });
    (power, exponent)
}

/// `a << k`
pub fn shift_left(out: &mut Emitter, a: &Expr, k: &Expr) -> Expr {
    if let Some(factor) = direct_factor(k) {
        return a.clone() * factor;
    }
    let (a, result) = (out.atom(a), out.ancilla());
    let is_nonzero = out.flag(&a, Relation::Ne);
    out.when(is_nonzero, |out| {
        let factor = two_to(out, k);
        out.accumulate(result, &(a * factor));
    });
    Expr::Var(result)
}

/// `a >> k`
pub fn shift_right(out: &mut Emitter, a: &Expr, k: &Expr) -> Expr {
    let a = out.atom(a);
    let divisor = direct_factor(k)
        .unwrap_or_else(|| Expr::Var(power_above(out, &Operator::Abs.of([a.clone()]), k).0));
    quotient_and_remainder(out, &a, &divisor).0
}

/// `a % 2 ^ width`
pub fn wrap(out: &mut Emitter, a: &Expr, width: usize) -> Expr {
    let (a, width) = (out.atom(a), Expr::constant(width));
    if let Some(modulus) = direct_factor(&width) {
        return quotient_and_remainder(out, &a, &modulus).1;
    }
    let high = shift_right(out, &a, &width);
    a - shift_left(out, &high, &width)
}

/// `x 0 ↦ x % 2 ^ k, x >> k`
fn split(out: &mut Emitter, x: Wire, k: &Expr, high: Wire) {
    if let Some(modulus) = direct_factor(k) {
        return out.within(|out| out.operand(&modulus), |out, m| divide(out, x, m, high));
    }
    out.add_with(high, |out| shift_right(out, &Expr::Var(x), k));
    out.backwards(|out| out.add_with(x, |out| shift_left(out, &Expr::Var(high), k)));
}

/// Runs `body` on the bit of `x` that is worth `place`, and on the number that the bits above it
/// make. It may change them.
fn at_bit(
    out: &mut Emitter,
    (x, is_natural): (Wire, bool),
    place: Wire,
    body: impl FnOnce(&mut Emitter, Wire, Wire),
) {
    let divide = if is_natural { divide_natural } else { divide };
    let setup = |out: &mut Emitter| {
        let (bit, above, two) = (out.ancilla(), out.ancilla(), out.fresh(&Expr::constant(2)));
        divide(out, x, place, bit);
        divide(out, bit, two, above);
        (bit, above)
    };
    out.within(setup, |out, (bit, above)| body(out, bit, above));
}

/// `x ^= value`, where `x` may be a word. If the value is known to be natural and of so many `bits`,
/// the term is smaller.
pub fn xor(out: &mut Emitter, x: Wire, width: Option<usize>, value: &Expr, bits: Option<usize>) {
    if width == Some(1) {
        let setup = |out: &mut Emitter| match bits {
            Some(_) => out.operand(value),
            None => out.operand(&Operator::Abs.of([value.clone()])),
        };
        return out.within(setup, |out, turns| out.repeat(turns, |out| out.toggle(x)));
    }
    // A negative value turns over the bits that its complement leaves.
    let setup = |out: &mut Emitter| {
        let mask = out.fresh(value);
        let negative = bits.is_none().then(|| out.flag(&Expr::Var(mask), Relation::Lt));
        negative.into_iter().for_each(|negative| out.when(negative, |out| out.complement(mask)));
        let most = width.into_iter().chain(bits).min().map_or(Expr::Var(mask), Expr::constant);
        (mask, negative, power_above(out, &Expr::Var(mask), &most))
    };
    out.within(setup, |out, (mask, negative, (top, digits))| {
        let place = out.fresh(&Expr::constant(1));
        out.repeat(digits, |out| {
            at_bit(out, (mask, true), place, |out, is_set, _| {
                out.when(is_set, |out| {
                    at_bit(out, (x, width.is_some()), place, |out, bit, _| out.toggle(bit));
                });
            });
            double(out, place);
        });
        out.backwards(|out| out.add_natural(place, top));
        if let Some(negative) = negative {
            out.when(negative, |out| {
                out.complement(x);
                width.into_iter().for_each(|width| add_modulus(out, x, width));
            });
        }
    });
}

fn add_modulus(out: &mut Emitter, x: Wire, width: usize) {
    out.add_with(x, |out| two_to(out, &Expr::constant(width)));
}

/// `x += value` in a word. The ancilla `carry` ends at 0 exactly when `x` is one.
pub fn add_to_word(out: &mut Emitter, x: Wire, width: usize, value: &Expr, carry: Wire) {
    let width = Expr::constant(width);
    out.add(x, value);
    split(out, x, &width, carry);
    out.add_with(carry, |out| shift_right(out, &(Expr::Var(x) - value.clone()), &width));
}

pub fn negate_word(out: &mut Emitter, x: Wire, width: usize) {
    out.within(
        |out| out.flag(&Expr::Var(x), Relation::Ne),
        |out, is_nonzero| {
            out.when(is_nonzero, |out| {
                out.apply(&Term::ne(), &[x]);
                add_modulus(out, x, width);
            });
        },
    );
}

/// Towards the high bit, by `by` from 0 to the width. `rest` is the width less that.
pub fn rotate_word(out: &mut Emitter, x: Wire, by: &Expr, rest: &Expr) {
    out.scoped(|out| {
        let high = out.ancilla();
        split(out, x, rest, high);
        out.swap(x, high);
        out.backwards(|out| split(out, x, by, high));
    });
}

/// `x *= factor` in a word, for an odd factor.
pub fn multiply_word(out: &mut Emitter, x: Wire, width: usize, factor: &Expr) {
    out.scoped(|out| {
        let product = out.ancilla();
        out.add_with(product, |out| wrap(out, &(Expr::Var(x) * factor.clone()), width));
        out.backwards(|out| out.add_with(x, |out| word_quotient(out, product, width, factor)));
        out.swap(x, product);
    });
}

/// The word that gives `product` when it is multiplied by the odd factor. The factor's inverse is
/// large even where the quotient is small, so this is long division from the lowest bit: each set
/// bit stays as one of the quotient, and the rest of its multiple is taken from those above.
fn word_quotient(out: &mut Emitter, product: Wire, width: usize, factor: &Expr) -> Expr {
    let (half, _) = quotient_and_remainder(out, factor, &Expr::constant(2));
    let (rest, place) = (out.fresh(&Expr::Var(product)), out.fresh(&Expr::constant(1)));
    let (search, rounds) = (out.search(), out.fresh(&Expr::constant(width)));
    let has_no_more = |out: &mut Emitter, found| {
        out.within(
            |out| quotient_and_remainder(out, &Expr::Var(rest), &Expr::Var(place)).0,
            |out, left| out.count_if(found, &left, Relation::Eq),
        );
    };
    let step = |out: &mut Emitter| {
        at_bit(out, (rest, false), place, |out, bit, above| {
            out.when(bit, |out| out.backwards(|out| out.add(above, &half)));
        });
        double(out, place);
    };
    out.repeat(rounds, |out| out.search_round(search, has_no_more, step));
    wrap(out, &Expr::Var(rest), width)
}
