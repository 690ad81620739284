//! Operators: worked out at once on constants, and otherwise written as cheaply as their operands allow.

use super::expander::Expander;
use crate::algebra::{Expr, Int, Operator, integer};
use crate::circuit::{Emitter, binary, count_up_to, division};
use crate::limits::{MAX_EXPONENT, Meter};

/// The value of an expression that reads no variable, unless it is long or slow to find. The term
/// for a long constant is larger than that for the expression.
pub fn constant(expr: &Expr) -> Option<Int> {
    const MOST_DIGITS: usize = 1_000;
    const MOST_WORK: u64 = 10_000;
    let mut meter = Meter::default().with_budget(MOST_WORK);
    meter.max_digits = MOST_DIGITS;
    expr.eval(&[], &mut meter).ok()
}

/// As a constant, if the operands are.
pub fn folded(expr: Expr) -> Expr {
    let is_known = |operand: &Expr| matches!(operand, Expr::Const(_));
    let are_known = match &expr {
        Expr::Neg(a) | Expr::Pow(a, _) => is_known(a),
        Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => is_known(a) && is_known(b),
        Expr::Apply(_, operands) => operands.iter().all(is_known),
        _ => false,
    };
    are_known.then(|| constant(&expr)).flatten().map_or(expr, Expr::Const)
}

impl Expander<'_> {
    pub fn operation(&mut self, operator: &Operator, arguments: &[Expr]) -> Expr {
        let operands: Vec<Expr> = arguments.iter().map(|argument| self.value(argument)).collect();
        let whole = folded(operator.clone().of(operands.iter().cloned()));
        // Most operators write a few hundred constructors.
        self.budget.spend(100);
        let out = &mut self.out;
        match (operator, &operands[..]) {
            _ if matches!(whole, Expr::Const(_)) => whole,
            (Operator::Call(function), _) => self.call_function(function, &operands),
            (Operator::Div | Operator::Mod, [a, m @ Expr::Const(known)]) if *known > Int::ZERO => {
                let (quotient, remainder) = division::quotient_and_remainder(out, a, m);
                if *operator == Operator::Div { quotient } else { remainder }
            }
            (Operator::Power, [base, exponent]) => {
                match count_up_to(MAX_EXPONENT as usize, exponent) {
                    Some(exponent) => Expr::Pow(Box::new(base.clone()), exponent as u32),
                    None => division::power(out, base, exponent),
                }
            }
            (Operator::ShiftLeft, [a, k]) => binary::shift_left(out, a, k),
            (Operator::ShiftRight, [a, k]) => binary::shift_right(out, a, k),
            (Operator::BitAnd | Operator::BitOr | Operator::BitXor, [a, b]) => {
                let bits = [0, 1].map(|at| self.bits(&arguments[at], &operands[at]));
                bitwise(&mut self.out, operator, (a, bits[0]), (b, bits[1]))
            }
            _ => whole,
        }
    }

    /// The most bits of an expression that has this value on wires, if it is sure to be natural.
    pub fn bits(&self, written: &Expr, value: &Expr) -> Option<usize> {
        self.most_bits(if let Expr::Const(_) = value { value } else { written })
    }

    fn most_bits(&self, expr: &Expr) -> Option<usize> {
        let both = |a, b| self.most_bits(a).zip(self.most_bits(b));
        match expr {
            Expr::Const(known) => (*known >= Int::ZERO).then(|| integer::bits(known)),
            Expr::Var(_) | Expr::Cell(_) => self.width(expr.variable()?),
            Expr::Add(a, b) => both(a, b).and_then(|(a, b)| a.max(b).checked_add(1)),
            Expr::Mul(a, b) => both(a, b).and_then(|(a, b)| a.checked_add(b)),
            Expr::If(_, a, b) => both(a, b).map(|(a, b)| a.max(b)),
            Expr::Apply(operator, operands) => match (operator, &operands[..]) {
                (Operator::BitAnd, [a, b]) => {
                    self.most_bits(a).into_iter().chain(self.most_bits(b)).min()
                }
                (Operator::BitOr | Operator::BitXor, [a, b]) => both(a, b).map(|(a, b)| a.max(b)),
                (Operator::ShiftRight, [a, _]) => self.most_bits(a),
                (Operator::ShiftLeft, [a, k]) => {
                    self.most_bits(a)?.checked_add(count_up_to(usize::MAX, k)?)
                }
                (Operator::Mod, [_, m @ Expr::Const(known)]) if !known.is_zero() => {
                    self.most_bits(m)
                }
                _ => None,
            },
            _ => None,
        }
    }
}

/// An operand, and its most bits if it is natural.
type Bounded<'e> = (&'e Expr, Option<usize>);

fn bitwise(out: &mut Emitter, operator: &Operator, a: Bounded, b: Bounded) -> Expr {
    if let (Some(..=1), Some(..=1)) = (a.1, b.1) {
        let [a, b] = [a.0.clone(), b.0.clone()];
        return match operator {
            Operator::BitAnd => a * b,
            Operator::BitOr => Operator::Max.of([a, b]),
            _ => Operator::Abs.of([a - b]),
        };
    }
    if *operator == Operator::BitAnd
        && let Some((other, width)) =
            [(a, b), (b, a)].into_iter().find_map(|(other, mask)| Some((other.0, ones(mask.0)?)))
    {
        return binary::wrap(out, other, width);
    }
    // The loop goes over the bits of the second operand.
    let (a, b) =
        if a.1.unwrap_or(usize::MAX) < b.1.unwrap_or(usize::MAX) { (b, a) } else { (a, b) };
    let (first, second) = (out.atom(a.0), out.atom(b.0));
    let different = out.fresh(&first);
    binary::xor(out, different, a.1.zip(b.1).map(|(a, b)| a.max(b)), &second, b.1);
    // The sum counts the bits that are in both twice, and the others once.
    let twice = match operator {
        Operator::BitAnd => first + second - Expr::Var(different),
        Operator::BitOr => first + second + Expr::Var(different),
        _ => return Expr::Var(different),
    };
    division::quotient_and_remainder(out, &twice, &Expr::constant(2)).0
}

/// How many bits a constant has, if they are all 1.
fn ones(mask: &Expr) -> Option<usize> {
    let Expr::Const(mask) = mask else { return None };
    (*mask >= Int::ZERO && (mask & (mask + Int::ONE)).is_zero()).then(|| integer::bits(mask))
}
