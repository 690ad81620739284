//! What is known of a variable's value when the code is written: a polynomial in unknowns.
//!
//! This is what finds that an ancilla is 0 again after it has been uncomputed, so that the guards
//! of a shortcut are decided here and not in the compiled loop.

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Expr, Int, Operator, Poly, Relation, Var, integer};
use crate::limits::Meter;

/// A larger polynomial becomes an unknown of its own.
const MAX_TERMS: usize = 16;
const MAX_DEGREE: u32 = 4;
const MAX_COEFFICIENT_BITS: usize = 256;

#[derive(Default)]
pub struct Values {
    count: Var,
    /// The same operation on the same values is the same unknown.
    named: FxHashMap<(Operation, Vec<Poly>), Poly>,
}

#[derive(PartialEq, Eq, Hash)]
enum Operation {
    Apply(Operator),
    Product,
    Power(u32),
    /// 1 if the operand stands in this relation to 0, and else 0.
    Test(Relation),
}

/// A value that a variable need not hold, because its uses can name the number.
pub fn constant(value: &Poly) -> Option<i64> {
    i64::try_from(value.as_constant()?).ok()
}

pub fn is_small(value: &Poly) -> bool {
    value.terms().len() <= MAX_TERMS
        && value.degree() <= MAX_DEGREE
        && value.terms().iter().all(|(_, factor)| integer::bits(factor) <= MAX_COEFFICIENT_BITS)
}

impl Values {
    pub fn unknown(&mut self) -> Poly {
        self.count += 1;
        Poly::var(self.count)
    }

    fn name(&mut self, operation: Operation, operands: Vec<Poly>) -> Poly {
        let fresh = self.unknown();
        self.named.entry((operation, operands)).or_insert(fresh).clone()
    }

    pub fn test(&mut self, value: Poly, relation: Relation) -> Poly {
        match value.as_constant() {
            Some(number) => Poly::constant(u8::from(relation.holds(&number, &Int::ZERO))),
            None => self.name(Operation::Test(relation), vec![value]),
        }
    }

    pub fn product(&mut self, a: Poly, b: Poly) -> Poly {
        let product = (a.terms().len() * b.terms().len() <= 4 * MAX_TERMS).then(|| &a * &b);
        product.filter(is_small).unwrap_or_else(|| self.name(Operation::Product, vec![a, b]))
    }

    /// `a` where the test is 1, and `b` where it is 0.
    pub fn choice(&mut self, test: &Poly, a: &Poly, b: &Poly) -> Poly {
        b + &self.product(test.clone(), a - b)
    }

    /// The expression with what is known worked out, and its value.
    pub fn fold(&mut self, expr: &Expr, variables: &[Poly]) -> (Expr, Poly) {
        let (folded, value) = match expr {
            Expr::Const(number) => (expr.clone(), Poly::constant(number.clone())),
            Expr::Var(variable) => (expr.clone(), variables[*variable].clone()),
            Expr::Neg(a) => return self.fold(&(Expr::constant(0) - (**a).clone()), variables),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => {
                let ((a, x), (b, y)) = (self.fold(a, variables), self.fold(b, variables));
                match (expr, constant(&x), constant(&y)) {
                    (Expr::Add(..), Some(0), _) | (Expr::Mul(..), Some(1), _) => (b, y),
                    (Expr::Add(..) | Expr::Sub(..), _, Some(0)) | (Expr::Mul(..), _, Some(1)) => {
                        (a, x)
                    }
                    (Expr::Add(..), ..) => (a + b, &x + &y),
                    (Expr::Sub(..), ..) => (a - b, &x - &y),
                    _ => (a * b, self.product(x, y)),
                }
            }
            Expr::Pow(base, exponent) => {
                let (base, value) = self.fold(base, variables);
                let power = match *exponent {
                    ..=MAX_DEGREE => (0..*exponent)
                        .fold(Poly::constant(1), |power, _| self.product(power, value.clone())),
                    _ => self.name(Operation::Power(*exponent), vec![value]),
                };
                (Expr::Pow(Box::new(base), *exponent), power)
            }
            Expr::Apply(operator, operands) => {
                let (operands, values): (Vec<_>, _) =
                    operands.iter().map(|a| self.fold(a, variables)).unzip();
                (operator.clone().of(operands), self.apply(operator, values))
            }
            Expr::If(condition, a, b) => {
                let (condition, test) = self.decide(condition, variables);
                let ((a, x), (b, y)) = (self.fold(a, variables), self.fold(b, variables));
                match constant(&test) {
                    Some(0) => (b, y),
                    Some(_) => (a, x),
                    None => (Expr::choose(condition, a, b), self.choice(&test, &x, &y)),
                }
            }
        };
        (value.as_constant().map_or(folded, Expr::Const), value)
    }

    fn apply(&mut self, operator: &Operator, operands: Vec<Poly>) -> Poly {
        let numbers: Option<Vec<Int>> = operands.iter().map(Poly::as_constant).collect();
        if let Some(Ok(result)) =
            numbers.map(|numbers| operator.apply(&numbers, &mut Meter::default()))
        {
            return Poly::constant(result);
        }
        // The closed forms know only positive parts, so these must cancel against them.

        match (operator, &operands[..]) {
            (Operator::Abs, [a]) => &self.positive_part(a).scaled(&Int::from(2)) - a,
            (Operator::Min, [a, b]) if b.is_zero() => a - &self.positive_part(a),
            (Operator::Max, [a, b]) if b.is_zero() => self.positive_part(a),
            _ => self.name(Operation::Apply(operator.clone()), operands),
        }
    }

    /// A value and its negative share one unknown.
    fn positive_part(&mut self, value: &Poly) -> Poly {
        if value.terms().last().is_some_and(|(_, leading)| *leading < Int::ZERO) {
            return value + &self.positive_part(&-value);
        }
        self.name(Operation::Apply(Operator::Max), vec![value.clone(), Poly::ZERO])
    }

    /// The condition with what is known worked out, and its value as 0 or 1.
    pub fn decide(&mut self, condition: &Condition, variables: &[Poly]) -> (Condition, Poly) {
        let not = |test: &Poly| &Poly::constant(1) - test;
        match condition {
            Condition::Compare(a, relation, b) => {
                let ((a, x), (b, y)) = (self.fold(a, variables), self.fold(b, variables));
                (a.compare(*relation, b), self.test(&x - &y, *relation))
            }
            Condition::Not(a) => {
                let (a, x) = self.decide(a, variables);
                (Condition::Not(Box::new(a)), not(&x))
            }
            Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
                let ((a, x), (b, y)) = (self.decide(a, variables), self.decide(b, variables));
                let (a, b) = (Box::new(a), Box::new(b));
                match condition {
                    Condition::And(..) => (Condition::And(a, b), self.product(x, y)),
                    Condition::Or(..) => {
                        (Condition::Or(a, b), not(&self.product(not(&x), not(&y))))
                    }
                    _ => (Condition::Implies(a, b), not(&self.product(x, not(&y)))),
                }
            }
        }
    }
}
