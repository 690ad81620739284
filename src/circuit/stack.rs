//! A stack of integers on one wire.
//!
//! The empty stack is 0, and `x` on top of the stack `s` is `mkpair (fold x) s + 1`, where `fold`
//! takes 0, −1, 1, −2, 2, … to 0, 1, 2, 3, 4, …. So each natural number is one stack.

use super::division::append_bit;
use super::{Emit, Emitter, Wire};
use crate::algebra::{Expr, Int, Operator, Relation};
use crate::limits::{Limit, Meter};

/// The number that stands for these values, from the bottom.
pub fn code(values: impl IntoIterator<Item = Int>, meter: &mut Meter) -> Result<Int, Limit> {
    values.into_iter().try_fold(Int::ZERO, |below, value| {
        let folded = if value < Int::ZERO { -1 - 2 * value } else { 2 * value };
        Ok(Operator::Mkpair.apply(&[folded, below], meter)? + 1)
    })
}

/// `x 0 ↦ 0, fold x`
fn fold(out: &mut Emitter, x: Wire, folded: Wire) {
    out.share("fold", &[x, folded], |out| {
        let [x, folded] = [0, 1];
        out.count_if(folded, &Expr::Var(x), Relation::Lt);
        out.when(folded, |out| out.complement(x));
        append_bit(out, x, folded);
    });
}

/// As [`push`], of a value that is folded already.
fn push_folded(out: &mut Emitter, folded: Wire, stack: Wire) {
    out.apply(&out.operators.mkpair, &[folded, stack]);
    out.swap(folded, stack);
    out.increment(stack);
}

/// Moves `x` onto the stack, and leaves 0.
pub fn push(out: &mut Emitter, x: Wire, stack: Wire) {
    out.share("push", &[x, stack], |out| {
        let ([x, stack], folded) = ([0, 1], out.ancilla());
        fold(out, x, folded);
        push_folded(out, folded, stack);
    });
}

/// Two ancillae that take in a loop's garbage. They grow by a product, where a stack is squared.
#[derive(Clone, Copy)]
pub struct History([Wire; 2]);

impl History {
    pub fn new(out: &mut Emitter) -> History {
        History([out.ancilla(), out.ancilla()])
    }

    /// Leaves 0 in place of `x`.
    pub fn take(self, out: &mut Emitter, x: Wire) {
        self.take_natural(out, |out, folded| fold(out, x, folded));
    }

    fn take_natural(self, out: &mut Emitter, fill: impl FnOnce(&mut Emitter, Wire)) {
        out.scoped(|out| {
            let natural = out.ancilla();
            fill(out, natural);
            out.apply(&out.operators.push, &[self.0[0], self.0[1], natural]);
        });
    }

    fn take_top(self, out: &mut Emitter, stack: Wire) {
        self.take_natural(out, |out, top| out.backwards(|out| push_folded(out, top, stack)));
    }
}

pub fn length(out: &mut Emitter, stack: Wire) -> Expr {
    let (rest, length, history) = (out.fresh(&Expr::Var(stack)), out.ancilla(), History::new(out));
    // No stack is longer than its code.
    let search = out.search();
    out.repeat(stack, |out| {
        out.search_round(
            search,
            |out, found| out.count_if(found, &Expr::Var(rest), Relation::Eq),
            |out| {
                history.take_top(out, rest);
                out.increment(length);
            },
        );
    });
    Expr::Var(length)
}

/// The value that has so many above it, or else the top.
pub fn cell(out: &mut Emitter, stack: Wire, above: Option<&Expr>) -> Expr {
    let (rest, value) = (out.fresh(&Expr::Var(stack)), out.ancilla());
    if let Some(above) = above {
        let (history, rounds) = (History::new(out), out.fresh(above));
        out.repeat(rounds, |out| history.take_top(out, rest));
    }
    out.backwards(|out| push(out, value, rest));
    Expr::Var(value)
}
