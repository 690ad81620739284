//! Division and multiplication in place. Under `ev` each costs as much as the larger of its
//! dividend and its product, whatever the divisor.

use super::{Emit, Emitter, Wire};
use crate::algebra::{Expr, Int, Operator, Relation};
use crate::term::Term;

/// `x m 0 ↦ x % m, m, x / m`, for natural `x` and positive `m`.
pub fn divide_natural(out: &mut Emitter, x: Wire, m: Wire, quotient: Wire) {
    out.share("divide_natural", &[x, m, quotient], |out| {
        let ([x, m, quotient], remainder, spare) = ([0, 1, 2], out.ancilla(), out.ancilla());
        out.apply(&Term::pr(), &[m]);
        out.apply(&out.operators.div, &[x, remainder, m, spare, quotient]);
        out.add_natural(m, remainder);
        out.increment(m);
        out.backwards(|out| {
            out.add_natural(x, remainder);
            out.apply(&out.operators.mul, &[quotient, m, x]);
        });
        out.swap(x, remainder);
    });
}

/// As [`divide_natural`], for `x` of either sign.
pub fn divide(out: &mut Emitter, x: Wire, m: Wire, quotient: Wire) {
    out.share("divide", &[x, m, quotient], |out| {
        let [x, m, quotient] = [0, 1, 2];
        let negative = out.flag(&Expr::Var(x), Relation::Lt);
        out.when(negative, |out| out.complement(x));
        divide_natural(out, x, m, quotient);
        out.when(negative, |out| {
            out.complement(quotient);
            out.complement(x);
            out.add_natural(x, m);
        });
        out.backwards(|out| out.count_if(negative, &Expr::Var(quotient), Relation::Lt));
    });
}

/// `a / m` and `a % m`, for positive `m`.
pub fn quotient_and_remainder(out: &mut Emitter, a: &Expr, m: &Expr) -> (Expr, Expr) {
    let (x, m, quotient) = (out.fresh(a), out.operand(m), out.ancilla());
    divide(out, x, m, quotient);
    (Expr::Var(quotient), Expr::Var(x))
}

/// `x 0 ↦ 0, 2x + bit`, where `bit` is on the second wire, for natural `x`.
pub fn append_bit(out: &mut Emitter, x: Wire, bit: Wire) {
    out.within(
        |out| out.fresh(&Expr::constant(2)),
        |out, two| out.backwards(|out| divide_natural(out, bit, two, x)),
    );
}

/// For natural `x`.
pub fn double(out: &mut Emitter, x: Wire) {
    out.share("double", &[x], |out| {
        let doubled = out.ancilla();
        append_bit(out, 0, doubled);
        out.swap(0, doubled);
    });
}

/// `x *= factor`, which is not 0. Backwards, the ancilla `remainder` ends as its name says.
pub fn multiply(out: &mut Emitter, x: Wire, factor: &Expr, remainder: Wire) {
    let setup = |out: &mut Emitter| match factor {
        Expr::Const(known) if *known > Int::ZERO => (out.operand(factor), None),
        _ => {
            let factor = Expr::Var(out.operand(factor));
            let negative = out.flag(&factor, Relation::Lt);
            (out.operand(&Operator::Abs.of([factor])), Some(negative))
        }
    };
    out.within(setup, |out, (magnitude, negative)| {
        out.backwards(|out| divide(out, remainder, magnitude, x));
        out.swap(x, remainder);
        if let Some(negative) = negative {
            out.when(negative, |out| out.apply(&Term::ne(), &[x]));
        }
    });
}

/// `x += value mod m`. The ancilla `carry` ends at 0 exactly when `0 ≤ x < m`, for positive `m`.
pub fn add_modulo(out: &mut Emitter, x: Wire, value: &Expr, m: Wire, carry: Wire) {
    out.add(x, value);
    divide(out, x, m, carry);
    out.add_with(carry, |out| {
        quotient_and_remainder(out, &(Expr::Var(x) - value.clone()), &Expr::Var(m)).0
    });
}

/// `base ^ exponent`, where a negative exponent reads as 0.
pub fn power(out: &mut Emitter, base: &Expr, exponent: &Expr) -> Expr {
    let (base, exponent, result) = (out.atom(base), out.atom(exponent), out.ancilla());
    out.increment(result);
    let by_rounds = |out: &mut Emitter| {
        let rounds = out.fresh(&exponent);
        out.repeat(rounds, |out| {
            let remainder = out.ancilla();
            multiply(out, result, &base, remainder);
        });
    };
    if matches!(&base, Expr::Const(known) if *known > Int::ONE) {
        by_rounds(out);
        return Expr::Var(result);
    }
    // The powers of 0, 1 and −1 depend only on the exponent's parity, and 0 is no factor.
    let by_parity = |out: &mut Emitter| {
        let positive = out.flag(&exponent, Relation::Gt);
        out.when(positive, |out| {
            let (_, parity) = quotient_and_remainder(out, &exponent, &Expr::constant(2));
            let is_odd = parity.compare(Relation::Gt, Expr::constant(0));
            let value = Expr::choose(is_odd, base.clone(), Operator::Abs.of([base.clone()]));
            out.accumulate(result, &(value - Expr::constant(1)));
        });
    };
    let is_small = out.flag(&(Operator::Abs.of([base.clone()]) - Expr::constant(1)), Relation::Le);
    out.branch(is_small, by_parity, by_rounds);
    Expr::Var(result)
}
